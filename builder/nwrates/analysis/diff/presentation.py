"""Lists the changes that move no number: formats, comments, validation, hidden rows and the like.

Each is looked for where the alignment says that its cells went, so an inserted row changes nothing.

Cells that are filled in both workbooks are compared by number format, font, font color, fill, which
sides have borders, horizontal alignment, locking and hyperlink. Any cell is compared by comment,
validation, merging and the conditions of its conditional formats, but not by a rule's colors or
messages. A column's width counts if it changed by over 15% and one character. Grouping, frozen
panes and the formats of parts of a text are not compared.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from operator import itemgetter
from typing import TypeAlias

from nwrates.analysis.diff.aligning.line_map import LineMap, Run, merge_runs
from nwrates.analysis.diff.aligning.workbooks import Alignment, SheetPair
from nwrates.analysis.diff.differences import (
    Difference,
    differ_as_entered,
    presentation_difference,
    rectangles,
)
from nwrates.errors import NwratesError
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import column_letters
from nwrates.xlsx.contents import RowColumn
from nwrates.xlsx.formula_terms import terms_of
from nwrates.xlsx.number_formats import GENERAL
from nwrates.xlsx.presentation import HYPERLINK, MERGED, Rule, SheetPresentation, read_presentation
from nwrates.xlsx.references import FormulaCopier
from nwrates.xlsx.styles import BORDERS, NUMBER_FORMAT, looks_the_same

_Setting: TypeAlias = tuple[str, str, str]  # an aspect, with its old and its new setting
_Found: TypeAlias = Iterator[tuple[_Setting, str]]  # with the cells or lines, as in B

_COSMETIC = {"Font", "Font color", "Fill", BORDERS, "Alignment", "Column width"}  # listed last
_WIDTH_TOLERANCE = 0.15  # programs measure a column's width in different ways
_MARGIN = 100  # LibreOffice cuts rules off some way past the filled cells


def presentation_changes(alignment: Alignment, pairs: Iterable[SheetPair]) -> list[Difference]:
    """Return the changes to the workbook's sheets as a whole, and those on these sheets."""
    try:
        changes = list(_Comparer(alignment).differences(pairs))
    except (NwratesError, ValueError):  # a damaged style or chart must not stop the comparison
        return [presentation_difference("Formats, comments and charts", "", "", "", "unreadable")]
    return sorted(changes, key=lambda edit: edit.change.label in _COSMETIC)


class _Comparer:
    def __init__(self, alignment: Alignment) -> None:
        self._alignment, self._old, self._new = alignment, alignment.old, alignment.new
        self._before, self._after = (
            read_presentation(workbook.file, workbook.sheets) for workbook in (self._old, self._new)
        )
        self._style_changes = cache(self._compare_styles)

    def differences(self, pairs: Iterable[SheetPair]) -> Iterator[Difference]:
        before, after = self._before.sheets, self._after.sheets
        by_old, by_new = self._alignment.by_old, self._alignment.by_new
        was = [by_old[name.casefold()].new for name in before if name.casefold() in by_old]
        now = [name for name in after if name.casefold() in by_new]
        if displaced := [at for at, name in enumerate(was) if name != now[at]]:
            orders = (", ".join(order[displaced[0] : displaced[-1] + 1]) for order in (was, now))
            yield presentation_difference("Order of sheets", "", "", *orders)
        old_charts = sorted(before.keys() - self._old.sheets.keys())
        new_charts = sorted(after.keys() - self._new.sheets.keys())
        if old_charts != new_charts:
            names = ", ".join(old_charts), ", ".join(new_charts)
            yield presentation_difference("Chart sheets", "", "", *names)
        for name in old_charts:
            if name in new_charts:
                yield from _grouped(name, self._of_whole_sheet(None, before[name], after[name]))
        for pair in pairs:
            yield from _grouped(pair.new, self._of_sheet(pair, before[pair.old], after[pair.new]))

    def _of_sheet(self, pair: SheetPair, old: SheetPresentation, new: SheetPresentation) -> _Found:
        yield from self._of_whole_sheet(pair, old, new)
        yield from self._of_lines(pair, old, new)
        cells: dict[_Setting, set[RowColumn]] = defaultdict(set)
        for setting, at in self._of_cells(pair, old, new):
            cells[setting].add(at)
        for setting, changed in cells.items():
            yield from ((setting, block.address) for block in rectangles(pair.new, changed))
        for aspect in new.rules:
            yield from self._of_rules(pair, aspect, old.rules[aspect], new.rules[aspect])

    def _of_whole_sheet(
        self, pair: SheetPair | None, old: SheetPresentation, new: SheetPresentation
    ) -> _Found:
        for aspect, fact in new.facts.items():
            if old.facts[aspect] != fact:
                yield (aspect, old.facts[aspect], fact), ""
        for aspect in new.references:
            olds, news = (dict.fromkeys(side.references[aspect]) for side in (old, new))
            kept = [both for both in product(olds, news) if self._is_same(pair, *both)]
            gone = [text for text in olds if all(text != first for first, _ in kept)]
            come = [text for text in news if all(text != second for _, second in kept)]
            if gone or come:
                yield (aspect, ", ".join(gone), ", ".join(come)), ""

    def _of_lines(self, pair: SheetPair, old: SheetPresentation, new: SheetPresentation) -> _Found:
        rows, columns = pair.grid
        was, now = self._old.sheets[pair.old].hidden_rows, self._new.sheets[pair.new].hidden_rows
        changed: dict[_Setting, list[int]] = defaultdict(list)
        last_row, last_column = _extent(self._new, pair.new)
        for row, row_now in _paired(rows, was, now):
            if (row in was) != (row_now in now) and row_now <= last_row:
                changed["Rows", _shown(row not in was), _shown(row in was)].append(row_now)
        for column, column_now in _paired(columns, (), range(1, last_column + 1)):
            first, second = old.width_of(column), new.width_of(column_now)
            if bool(first) != bool(second):
                changed["Columns", _shown(bool(first)), _shown(bool(second))].append(column_now)
            elif abs(first - second) > 1 + _WIDTH_TOLERANCE * first:
                changed["Column width", f"{first:.0f}", f"{second:.0f}"].append(column_now)
        for setting, lines in changed.items():
            name = str if setting[0] == "Rows" else column_letters
            for start, _, length in merge_runs([Run(line, line, 1) for line in sorted(lines)]):
                yield setting, f"{name(start)}:{name(start + length - 1)}"

    def _of_cells(
        self, pair: SheetPair, old: SheetPresentation, new: SheetPresentation
    ) -> Iterator[tuple[_Setting, RowColumn]]:
        """Yield the changes to comments and links, and to the styles of cells filled in both."""
        before, after = self._old.sheets[pair.old], self._new.sheets[pair.new]
        old_styles, new_styles, changes = before.styles, after.styles, self._style_changes
        merged = {span.first_cell[1:] for rule in new.rules[MERGED] for span in rule.ranges}
        # Few pairs of styles occur, and as a rule none is a change, which is quick to see.
        in_place = set(zip(old_styles.values(), map(new_styles.get, old_styles), strict=True))
        is_unchanged = pair.grid.is_unchanged and not any(changes(*both) for both in in_place)
        for at, now in () if is_unchanged else pair.grid.pairs(before.cells):
            if now in after.cells:
                for setting in changes(old_styles.get(at), new_styles.get(now)):
                    # Programs differ in which of the merged cells holds their borders.
                    if not (setting[0] == BORDERS and now in merged) and not _is_automatic(setting):
                        yield setting, now
        for aspect, notes in new.notes.items():
            origins = {now: at for at, now in pair.grid.pairs(old.notes[aspect])}
            for now, at in sorted((origins | dict(pair.grid.inverse.pairs(notes))).items()):
                first, second = old.notes[aspect].get(at, ""), notes.get(now, "")
                # LibreOffice drops a link from an empty cell.
                is_kept = aspect != HYPERLINK or (at in before.cells and now in after.cells)
                if first != second and is_kept:
                    yield (aspect, first, second), now

    def _compare_styles(self, old: str | None, new: str | None) -> list[_Setting]:
        before, after = self._before.styles.of_cell(old), self._after.styles.of_cell(new)
        settings = ((aspect, before[aspect], after[aspect]) for aspect in after)
        return [setting for setting in settings if not looks_the_same(*setting)]

    def _of_rules(self, pair: SheetPair, aspect: str, old: list[Rule], new: list[Rule]) -> _Found:
        """Compare the rules cell by cell, since programs join and split their ranges at will.

        Rules change only at the edges of their ranges, so one cell stands for each piece of the
        sheet that those edges cut out.
        """
        if pair.grid.is_unchanged:
            shared = set(old) & set(new)
            old, new = ([rule for rule in rules if rule not in shared] for rules in (old, new))
        if not old and not new:
            return
        last_row, last_column = (end + _MARGIN for end in _extent(self._new, pair.new))
        olds, news = ([span for rule in rules for span in rule.ranges] for rules in (old, new))
        rows = _pieces(pair.grid.rows, [s.rows for s in olds], [s.rows for s in news], last_row)
        columns = _pieces(
            pair.grid.columns, [s.columns for s in olds], [s.columns for s in news], last_column
        )
        changed: dict[_Setting, set[RowColumn]] = defaultdict(set)
        old_rows, new_rows = sorted({run.old for run in rows}), sorted({run.new for run in rows})
        for across, (column, column_now, _) in enumerate(columns):
            in_old = _in_column(old, column, old_rows)
            in_new = _in_column(new, column_now, new_rows)
            for down, (row, row_now, _) in enumerate(rows if in_old or in_new else ()):
                before, after = in_old.get(row, []), in_new.get(row_now, [])
                if not self._are_same(pair, before, (row, column), after, (row_now, column_now)):
                    changed[aspect, _words(before), _words(after)].add((down, across))
        for setting, pieces in changed.items():
            for block in rectangles(pair.new, pieces):
                bottom, right = rows[block.bottom], columns[block.right]
                cells = block._replace(
                    top=rows[block.top].new,
                    left=columns[block.left].new,
                    bottom=bottom.new + bottom.length - 1,
                    right=right.new + right.length - 1,
                )
                yield setting, cells.address

    def _are_same(
        self, pair: SheetPair, old: list[Rule], at: RowColumn, new: list[Rule], now: RowColumn
    ) -> bool:
        """Return whether two cells have the same rules, in any order."""
        kept = [
            (first, second)
            for first, second in product(old, new)
            if (first.words, len(first.formulas)) == (second.words, len(second.formulas))
            and all(
                self._is_same(pair, *both) and not differ_as_entered(*both)
                for both in zip(_seen_from(first, at), _seen_from(second, now), strict=True)
            )
        ]
        # Not sets, since a rule with thousands of ranges is slow to hash.
        olds, news = [rule for rule, _ in kept], [rule for _, rule in kept]
        return all(rule in olds for rule in old) and all(rule in news for rule in new)

    def _is_same(self, home: SheetPair | None, old: str, new: str) -> bool:
        return self._alignment.is_same_formula(home, terms_of(old), terms_of(new))


def _grouped(sheet: str, found: _Found) -> Iterator[Difference]:
    """Yield one difference for all the cells of a sheet that changed in the same way."""
    addresses = defaultdict(list)
    for setting, address in found:
        addresses[setting].append(address)
    for (aspect, old, new), listed in addresses.items():
        yield presentation_difference(aspect, sheet, ",".join(listed), old, new)


def _is_automatic(setting: _Setting) -> bool:
    """Return whether this is just the number format that LibreOffice gives to TRUE and FALSE."""
    aspect, *codes = setting
    return aspect == NUMBER_FORMAT and GENERAL in codes and "TRUE" in "".join(codes)


def _shown(is_shown: bool) -> str:
    return "shown" if is_shown else "hidden"


def _extent(workbook: Workbook, sheet: str) -> RowColumn:
    """Return the last filled row and the last filled column."""
    cells = workbook.sheets[sheet].cells
    return max(cells, default=(0, 0))[0], max(map(itemgetter(1), cells), default=0)


def _paired(lines: LineMap, old: Iterable[int], new: Iterable[int]) -> list[tuple[int, int]]:
    """Return the old and new number of each of these lines that is in both versions."""
    pairs = {(line, lines.get(line)) for line in old} | {(lines.inverse.get(n), n) for n in new}
    return sorted(((was, now) for was, now in pairs if was and now), key=lambda pair: pair[1])


def _pieces(lines: LineMap, old: list[range], new: list[range], last: int) -> list[Run]:
    """Cut the lines that both versions have, up to `last`, at the edges of these spans."""
    olds, news = (
        {end for span in spans for end in (span.start, span.stop)} for spans in (old, new)
    )
    starts = {run.new for run in (*lines.kept, *lines.moves())}
    pairs = [pair for pair in _paired(lines, olds, news | starts) if pair[1] <= last]
    stops = [*(now for _, now in pairs[1:]), last + 1]
    return [Run(was, now, stop - now) for (was, now), stop in zip(pairs, stops, strict=False)]


def _in_column(rules: Sequence[Rule], column: int, rows: Sequence[int]) -> dict[int, list[Rule]]:
    """Return the rules at each of these rows that has any. The rows must be in order."""
    found = defaultdict(list)
    for rule in rules:
        for span in rule.ranges:
            if span.left <= column <= span.right:
                for row in rows[bisect_left(rows, span.top) : bisect_right(rows, span.bottom)]:
                    found[row].append(rule)
    return found


def _seen_from(rule: Rule, at: RowColumn) -> list[str]:
    return [FormulaCopier(formula, *rule.corner).copied_to(*at) for formula in rule.formulas]


def _words(rules: Sequence[Rule]) -> str:
    return "; ".join(f"{rule.words} {', '.join(rule.formulas)}".strip() for rule in rules)
