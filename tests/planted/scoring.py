"""Counts the edits that `diff` found and missed, and what it falsely reported.

An edit is found only if its findings have the right kind, address, old and new. A wrong description
counts twice: as a miss and as a false report. Where the files cannot tell two descriptions apart,
either is accepted:

- which of several adjacent blank or identical lines was inserted, deleted or moved;
- which of two adjacent blocks moved past the other;
- a formula or name that turned to #REF! because its cell was deleted may be reported or not;
- a filled range that a row or column edit cuts through may be one finding, or one for each piece.

The `result` findings must be exactly the cells that hold a formula in both workbooks and whose
stored values differ. They are counted by the cell, and all else by the edit.
"""

import datetime
import math
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise

from openpyxl.utils.datetime import to_excel

from tests.planted.cell_edits import is_figure
from tests.planted.formula_text import COLUMNS, ROWS, address, corners_of
from tests.planted.layout_edits import LINES
from tests.planted.planning import reordered
from tests.planted.truth import (
    ADDED,
    DELETED,
    INSERTED,
    MOVED,
    REMOVED,
    RENAMED,
    CellEdit,
    LineEdit,
    SheetEdit,
    Truth,
)

FOUND, MISSED, FALSE = "found", "missed", "falsely reported"
RESULTS = "results that moved"
_DATES = datetime.date | datetime.time | datetime.timedelta


@dataclass
class Score:
    counts: Counter = field(default_factory=Counter)  # by kind of edit and verdict
    faults: list = field(default_factory=list)

    def add(self, kind, verdict, what):
        self.counts[kind, verdict] += 1
        if verdict != FOUND:
            self.faults.append(f"{verdict}: {what}")


def score(first, second, truth, findings):
    return _Scorer(first, second, truth, findings).score()


def in_brief(finding):
    return f"{finding.kind} {finding.sheet}!{finding.cell} {finding.old!r} -> {finding.new!r}"


def are_alike(one, other):
    one, other = (to_excel(it) if isinstance(it, _DATES) else it for it in (one, other))
    if is_figure(one) and is_figure(other):
        return math.isclose(one, other, rel_tol=1e-11, abs_tol=1e-9)
    return is_figure(one) == is_figure(other) and _or_none(one) == _or_none(other)


def moved_results(first, second, truth):
    """Old and new, by sheet and cell in the second workbook."""
    results = {}
    for name, sheet in first.sheets.items():
        for old, new in truth.surviving(name, sheet.formulas).items():
            later = second.sheets[truth.name_of(name)]
            if new in later.formulas and not are_alike(sheet.stored[old], later.stored[new]):
                results[later.name, address(new)] = sheet.stored[old], later.stored[new]
    return results


def _or_none(value):
    return None if value == "" else value


def _is_value(reported, value):
    if isinstance(value, _DATES) and isinstance(reported, str):
        readable = datetime.time if isinstance(value, datetime.time) else datetime.datetime
        try:
            return are_alike(readable.fromisoformat(reported), value)
        except ValueError:
            return False
    return are_alike(reported, value)


def _is_text_of(reported, content):
    if content is None:
        return reported == "nothing"
    if is_figure(content):
        try:
            return math.isclose(float(reported.replace(",", "")), content, rel_tol=1e-9)
        except ValueError:
            return False
    if isinstance(content, str) and not content.startswith("="):
        return reported in (content, repr(content))  # typed text may be in quotation marks
    return _is_value(reported, content)


def _places_in(cells):
    start, end = corners_of(cells)[0], corners_of(cells)[-1]
    rows, columns = (range(start[axis], end[axis] + 1) for axis in (ROWS, COLUMNS))
    return [(row, column) for row in rows for column in columns]


def _lines_in(cells, axis):
    """None unless the text is such as 5:7 for rows, or C:D for columns."""
    if not re.fullmatch(r"\d+:\d+" if axis == ROWS else "[A-Z]+:[A-Z]+", str(cells)):
        return None
    start, end = corners_of(cells)
    return range(start[axis], end[axis] + 1)


def _kind_claimed(finding):
    """The row of the table in which a false report is counted."""
    if finding.kind == "result":
        return RESULTS
    if finding.kind == "input":
        return "value " + {finding.old: "added", finding.new: "cleared"}.get(None, "changed")
    if finding.kind == "formula":
        return "formula, any change"
    if not finding.cell:
        return {finding.old: ADDED, finding.new: REMOVED}.get(None, RENAMED)
    lines = LINES[ROWS if _lines_in(finding.cell, ROWS) else COLUMNS]
    return f"{lines} {next((it for it in (DELETED, MOVED) if it in finding.new), 'inserted, any')}"


class _Scorer:
    def __init__(self, first, second, truth, findings):
        self.first, self.second, self.truth = first, second, truth
        self.left = [it for it in findings if it.kind != "result"]  # not yet accounted for
        self.results = [it for it in findings if it.kind == "result"]
        self.as_described = {}  # each edit of lines, in the equivalent form in which it was found

    def score(self):
        total = Score()
        finders = {CellEdit: self.take_cells, LineEdit: self.take_lines, SheetEdit: self.take_sheet}
        for edit in self.truth.edits:
            total.add(edit.kind, FOUND if finders[type(edit)](edit) else MISSED, edit)
        for finding in self.left:
            if not self.is_of_lost_cells(finding):
                total.add(_kind_claimed(finding), FALSE, in_brief(finding))
        described = Truth([self.as_described.get(edit, edit) for edit in self.truth.edits])
        expected = moved_results(self.first, self.second, described)
        for finding in self.results:
            values = expected.get(cell := (finding.sheet, finding.cell))
            is_right = values and all(map(_is_value, (finding.old, finding.new), values))
            total.add(RESULTS, FOUND if is_right else FALSE, in_brief(finding))
            if is_right:
                del expected[cell]
        for (sheet, cell), (old, new) in expected.items():
            total.add(RESULTS, MISSED, f"result {sheet}!{cell} {old!r} -> {new!r}")
        return total

    def take(self, kind, sheet, is_right):
        for finding in self.left:
            if (finding.kind, finding.sheet) == (kind, sheet) and is_right(finding):
                self.left.remove(finding)
                return finding
        return None

    def versions_of(self, name):
        return self.first.sheets[name], self.second.sheets[self.truth.name_of(name)]

    def take_sheet(self, edit):
        expected = {
            ADDED: (None, "present"),
            REMOVED: ("present", None),
            RENAMED: (edit.sheet, f"renamed from {edit.sheet}"),
        }[edit.kind]
        name = edit.new_name or edit.sheet
        return self.take("layout", name, lambda it: (it.cell, it.old, it.new) == ("", *expected))

    def take_lines(self, edit):
        name = self.truth.name_of(edit.sheet)
        finding = self.take("layout", name, lambda it: self.equivalent(edit, it))
        if finding:
            self.as_described[edit] = self.equivalent(edit, finding)
        return finding

    def equivalent(self, edit, finding):
        """The edit that a finding describes, if that would have had the planted one's effect."""
        now, was = (_lines_in(cells, edit.axis) for cells in (finding.cell, finding.old))
        if not now or edit.action not in finding.new:
            return None
        earlier, later = self.versions_of(edit.sheet)
        offset, across = self.truth.offset_of(edit), 1 - edit.axis
        if edit.action == INSERTED:
            lines = later.lines(edit.axis, ignoring=self.truth.inserted(edit.sheet, across))
            undone = replace(edit, action=DELETED, start=edit.start + offset)
            claimed = replace(undone, start=now.start, count=len(now))
            is_same = len(now) == edit.count and reordered(lines, claimed) == reordered(
                lines, undone
            )
            return replace(edit, start=now.start - offset) if is_same and not finding.old else None
        if not was or len(was) != len(now):
            return None
        claimed = replace(edit, start=was.start, count=len(was))
        if edit.action == MOVED:
            goal = now.start - offset
            claimed.before = goal + len(was) if goal > was.start else goal
        elif was != now or len(was) != edit.count:
            return None
        lines = earlier.lines(edit.axis, ignoring=self.truth.deleted(edit.sheet, across))
        return claimed if reordered(lines, claimed) == reordered(lines, edit) else None

    def take_cells(self, edit):
        earlier, later = self.versions_of(edit.sheet)
        places = self.truth.surviving(edit.sheet, edit.new)
        if any(old in earlier.formulas or new in later.formulas for old, new in places.items()):
            return self.take_formulas(edit, places)
        taken = [self.take_input(later, new, earlier.at(old)) for old, new in places.items()]
        return all(taken)

    def take_input(self, later, place, old):
        def is_right(it):
            is_there = it.cell == address(place)
            return is_there and _is_value(it.old, old) and _is_value(it.new, later.at(place))

        return self.take("input", later.name, is_right)

    def take_formulas(self, edit, places):
        earlier, later = self.versions_of(edit.sheet)
        origins = {new: old for old, new in places.items()}
        wanted, lost = set(origins), self.lost_in(edit.sheet)
        inserted = [self.truth.inserted(edit.sheet, axis) for axis in (ROWS, COLUMNS)]

        def is_right(finding):
            cells = _places_in(finding.cell) if finding.cell else []
            others = [it for it in cells if it not in wanted and it not in lost]
            return (
                wanted.intersection(cells)
                and all(row in inserted[ROWS] or at in inserted[COLUMNS] for row, at in others)
                and _is_text_of(finding.old, earlier.at((lost | origins).get(cells[0])))
                and _is_text_of(finding.new, later.at(cells[0]))
            )

        pieces = 1 + sum(
            math.dist(one, other) != 1 or one in lost or other in lost
            for one, other in pairwise(places.values())
        )
        for _ in range(pieces):
            if finding := self.take("formula", later.name, is_right):
                wanted.difference_update(_places_in(finding.cell))
        return not wanted

    def lost_in(self, name):
        """The formulas that gained a #REF!: where each was, by where it is."""
        earlier, later = self.versions_of(name)
        return {
            new: old
            for old, new in self.truth.surviving(name, earlier.formulas).items()
            if later.formulas.get(new, "").count("#REF!") > earlier.formulas[old].count("#REF!")
        }

    def is_of_lost_cells(self, finding):
        if finding.kind != "formula":
            return False
        if not finding.cell:
            lost = {name for (_, name), text in self.second.names.items() if "#REF!" in text}
            return any(name in finding.key for name in lost) and finding.old != finding.new
        names = [it for it in self.first.sheets if self.truth.name_of(it) == finding.sheet]
        return any(self.lost_in(it).keys() >= set(_places_in(finding.cell)) for it in names)
