"""The trials for workbooks matched by content: one for each changed input or formula.

Rows, columns and sheets cannot be added to the old workbook, so their effect is what still
separates it from the new one after every other edit is made. A cell whose stored value the engine
cannot reproduce is "held" at that value, and an edit that may pass through one is not measured.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from nwrates.analysis.diff.attribution import (
    MAX_SINGLE_TRIALS,
    TOGETHER,
    Contents,
    Experiment,
    Trial,
    measured_last,
)
from nwrates.analysis.diff.by_content import ContentMatcher
from nwrates.analysis.diff.differences import Difference
from nwrates.errors import NwratesError
from nwrates.reports import Effect
from nwrates.support import progress
from nwrates.support.wording import counted, some_of
from nwrates.workbook.checked_engine import CheckedEngine, reason_lines
from nwrates.workbook.precedents import Precedents
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import CellPlace, Formula, content_text
from nwrates.xlsx.references import ranges_read_by
from nwrates.xlsx.values import Value, agree, same

_MAX_NAMED, _MAX_NAMED_IN_GROUP = 5, 4
_MAX_GROUPS = 200
_SHEET, _ROW, _COLUMN = range(3)  # indexes into a CellPlace


class _Edit(NamedTuple):
    difference: Difference
    contents: Contents  # as typed in the old workbook, or empty if it cannot be typed there


class _Side:
    """One workbook in the engine, and the cells that the result depends on there."""

    def __init__(self, workbook: Workbook, cell: CellPlace) -> None:
        self.workbook, self._cell, self.engine = workbook, cell, CheckedEngine(workbook)
        precedents, held = Precedents(workbook), self.engine.held
        self._precedents = precedents.reach_of([cell]).cells
        reached = precedents.reach_of([cell], stop_at=held).calculated
        self.held = {place: held[place] for place in sorted(reached & held.keys())}
        self._read_by_held = precedents.read_by(precedents.reach_of(self.held).calculated)

    def feeds_result(self, cells: Collection[CellPlace]) -> bool:
        return any(place in self._precedents for place in cells)

    def feeds_held_cell(self, cells: Collection[CellPlace]) -> bool:
        return any(place in self._read_by_held for place in cells)

    def result(self) -> Value:
        return self.engine.value(self._cell)

    def describe_held_cells(self, name: str) -> list[str]:
        if not self.held:
            return []
        cells = counted(len(self.held), "cell")
        heading = (
            f"{self.workbook.path}: {name} may depend on {cells} that nwrates cannot recalculate:"
        )
        return [heading, *reason_lines(self.held)]


class CellExperiment(Experiment):
    def __init__(self, name: str, matcher: ContentMatcher) -> None:
        self._alignment, self._warn = matcher.alignment, matcher.warnings.append
        edits = matcher.edits
        old, new = matcher.find_cell(name)
        before, after = matcher.old.stored_value(*old), matcher.new.stored_value(*new)
        if before is None and after is None:
            raise NwratesError(f"--attribute {name}: the cell is empty in both workbooks.")
        super().__init__(name, before, after, content_text)
        progress.report("checking that the workbooks recalculate", 0)
        self._first, self._second = _Side(matcher.old, old), _Side(matcher.new, new)
        measurable, blocked = self._relevant_edits(edits)
        self._report_held_cells(measurable, blocked)
        # Whether these edits are all that separates the two values.
        self._is_complete = not blocked and self._held_cells_agree()
        translated = [_Edit(edit, self._contents_in_old(edit)) for edit in measurable]
        self._typable = [edit for edit in translated if edit.contents]
        self._untypable = [edit.difference for edit in translated if not edit.contents]

    def trials(self) -> list[Trial]:
        return _group_edits(self._typable, self._first.engine.content)

    def run(self, trial: Trial) -> Value:
        side = self._second if trial.is_undo else self._first
        with side.engine.trying(trial.contents):
            return side.result()

    def starting_value(self) -> Value:
        return self._first.result()

    def counts_failure_as_zero(self, trial: Trial, value: Value) -> bool:
        self._warn(
            f"Changing only {trial.key} gives {content_text(value)}, so its effect is included in "
            "the remainder."
        )
        return False

    def remaining_effects(self) -> list[Effect]:
        """Make every typable edit, and credit the distance that is left to the other edits."""
        if not self._is_complete:
            if addresses := [edit.address for edit in self._untypable]:
                self._warn(
                    f"The remainder includes the changes to {some_of(addresses, _MAX_NAMED)}."
                )
            return []
        with self._first.engine.trying(_all_contents(self._typable)):
            reached = self._first.result()
            if self._untypable:
                effects = self._layout_effects(reached) if isinstance(reached, float) else []
                return list(map(measured_last, effects)) if self._typable else effects
        # An engine that gets both workbooks right may still fail to pass a change along.
        if not agree(reached, self.new):
            raise NwratesError(
                "--attribute: after applying all the edits, nwrates calculates "
                f"{content_text(reached)}, but {self._second.workbook.path} shows "
                f"{content_text(self.new)}. The difference cannot be broken down by edit."
            )
        return []

    def _relevant_edits(
        self, edits: Sequence[Difference]
    ) -> tuple[list[Difference], list[Difference]]:
        """Return the edits that may reach the result: those measurable, and those blocked."""
        first, second = self._first, self._second
        relevant = [
            edit
            for edit in edits
            if first.feeds_result(edit.old_cells) or second.feeds_result(edit.new_cells)
        ]
        measurable: list[Difference] = []
        blocked: list[Difference] = []
        for edit in relevant:
            is_blocked = (
                first.feeds_held_cell(edit.old_cells)
                or second.feeds_held_cell(edit.new_cells)
                or any(place in second.held for place in edit.new_cells)
            )
            (blocked if is_blocked else measurable).append(edit)
        return measurable, blocked

    def _report_held_cells(
        self, measurable: Sequence[Difference], blocked: Sequence[Difference]
    ) -> None:
        """Warn of any held cells, or raise if they leave nothing to measure."""
        sides = self._first, self._second
        held = "\n".join(line for side in sides for line in side.describe_held_cells(self.name))
        if not held:
            return
        if not measurable and (blocked or not same(self.old, self.new)):
            raise NwratesError(
                f"--attribute {self.name}: the difference in this result cannot be broken down by "
                f"edit.\n{held}"
            )
        if blocked:
            count = counted(len(blocked), "change")
            addresses = some_of([edit.address for edit in blocked], _MAX_NAMED)
            self._warn(
                f"{held}\nNo effect is shown for {count} that may affect those cells: {addresses}."
            )
        else:
            self._warn(
                f"{held}\nThose cells keep their last saved values. None of the listed changes "
                "affects them."
            )

    def _held_cells_agree(self) -> bool:
        """Return whether no held cell changed, as one does when a link brings in a new value."""
        old, new = self._alignment.old, self._alignment.new
        for place in self._second.held:
            origin = self._alignment.old_place(place)
            if origin is None or not same(old.stored_value(*origin), new.stored_value(*place)):
                return False
        return True

    def _contents_in_old(self, edit: Difference) -> Contents:
        if edit.change.kind == "layout":
            return {}
        contents = {}
        for old, new in zip(edit.old_cells, edit.new_cells, strict=True):
            content = self._second.engine.content(new)
            if isinstance(content, Formula):
                content = self._alignment.translate_to_old(content, new[0])
                if content is None:
                    return {}
            contents[old] = content
        return contents

    def _layout_effects(self, start: float) -> list[Effect]:
        """Return an effect for each layout change if those add up, and otherwise one for them all.

        That one also covers the formulas that read cells the old workbook lacks.
        """
        edits = self._untypable
        layout = [edit for edit in edits if edit.change.kind == "layout"]
        if len(layout) <= MAX_SINGLE_TRIALS:
            effects = [self._effect_of_clearing(edit, start) for edit in layout]
            if agree(start + sum(effect.amount for effect in effects), self.new):
                return [effect for effect in effects if effect.amount]
        main = layout or edits
        key = main[0].address if len(main) == 1 else "layout"
        label = some_of([_short_title(edit) for edit in main], _MAX_NAMED, "; ")
        if layout and len(layout) < len(edits):
            label += f", with {counted(len(edits) - len(layout), 'changed formula')}"
        return [Effect(key, label, self.new - start)]

    def _effect_of_clearing(self, edit: Difference, start: float) -> Effect:
        """Measure added or removed cells by clearing them in the workbook that has them."""
        cleared = dict.fromkeys(edit.old_cells or edit.new_cells)
        trial = Trial(edit.address, _short_title(edit), cleared, is_undo=not edit.old_cells)
        is_move = edit.old_cells and edit.new_cells
        amount = None if is_move else self.amount_of(trial, start, self.run(trial))
        return Effect(trial.key, trial.label, amount or 0.0)


def _short_title(edit: Difference) -> str:
    return ": ".join(filter(None, (edit.description, edit.change.label.partition(" (")[0])))


def _all_contents(edits: Iterable[_Edit]) -> Contents:
    return {place: content for edit in edits for place, content in edit.contents.items()}


def _group_edits(edits: Sequence[_Edit], old_content: Callable[[CellPlace], object]) -> list[Trial]:
    """Return the trials, joining edits that depend on each other or are too many to try singly."""
    linked = _linked_edits(edits, old_content)
    taken = {index for indexes in linked for index in indexes}
    unlinked = [edit for index, edit in enumerate(edits) if index not in taken]
    trials = [_trial_of(group) for group in _group_by_place(unlinked)]
    for indexes in linked:
        members = [edits[index] for index in indexes]
        addresses = [edit.difference.address for edit in members]
        name = next(filter(None, (edit.difference.change.label for edit in members)), "")
        label = f"{name}: {TOGETHER} {some_of(addresses, _MAX_NAMED_IN_GROUP)}".removeprefix(": ")
        trials.append(Trial(addresses[0], label, _all_contents(members)))
    return trials


def _linked_edits(
    edits: Sequence[_Edit], old_content: Callable[[CellPlace], object]
) -> list[list[int]]:
    """Return the indexes of the edits that only make sense together.

    When an input is cut and pasted, one cell is cleared, another is filled, and formulas switch
    between them. So link each formula to the added cells it reads, and the cleared cells it read.
    Two edits that rewrite one formula, as two of its names do, are linked too.
    """
    added: dict[CellPlace, int] = {}
    cleared: dict[CellPlace, int] = {}
    rewritten: dict[CellPlace, int] = {}
    for index, (_, cells) in enumerate(edits):
        rewritten |= dict.fromkeys(cells, index)
        added |= {place: index for place in cells if old_content(place) is None}
        cleared |= {place: index for place, content in cells.items() if content is None}
    group_of = {index: [index] for index in range(len(edits))}
    for index, (_, cells) in enumerate(edits):
        for place, content in cells.items():
            links: list[int | None] = [rewritten[place]]
            links += [added.get(read) for read in _cells_read(content, place[0])]
            links += [cleared.get(read) for read in _cells_read(old_content(place), place[0])]
            for other in links:
                if other is not None and group_of[other] is not group_of[index]:
                    joined = sorted(group_of[index] + group_of[other])
                    group_of |= dict.fromkeys(joined, joined)
    return [group for index, group in group_of.items() if len(group) > 1 and group[0] == index]


def _cells_read(content: object, sheet: str) -> list[CellPlace]:
    """Return the single cells, as opposed to ranges, that a formula on this sheet reads."""
    if not isinstance(content, Formula):
        return []
    return [read.first_cell for read in ranges_read_by(content, sheet) if read.size == 1]


def _group_by_place(edits: Sequence[_Edit]) -> list[list[_Edit]]:
    """Keep a few edits apart. Group many by row or column, whichever is fewer, or by sheet."""

    def group_by(part: int, members: Sequence[_Edit]) -> list[list[_Edit]]:
        groups = defaultdict(list)
        for edit in members:
            groups[edit.difference.new_cells[0][part]].append(edit)
        return list(groups.values())

    if len(edits) <= MAX_SINGLE_TRIALS:
        return [[edit] for edit in edits]
    sheets, lines = group_by(_SHEET, edits), []
    for on_sheet in sheets:
        rows, columns = group_by(_ROW, on_sheet), group_by(_COLUMN, on_sheet)
        lines += rows if len(rows) <= len(columns) else columns
    return lines if len(lines) <= _MAX_GROUPS else sheets


def _trial_of(members: Sequence[_Edit]) -> Trial:
    """Return one trial, named for the range that the edits span and what their labels share."""
    edits = [member.difference for member in members]
    if len(edits) == 1:
        return Trial(edits[0].address, edits[0].title, members[0].contents)
    sheets, rows, columns = zip(*(place for edit in edits for place in edit.new_cells), strict=True)
    span = CellRange(sheets[0], min(rows), min(columns), max(rows), max(columns))
    labels = [edit.change.label.split(", ") for edit in edits]
    shared = ", ".join(part for part in labels[0] if all(part in label for label in labels))
    label = f"{shared or span.sheet} ({counted(len(edits), 'change')})"
    return Trial(f"{span.sheet}!{span.address}", label, _all_contents(members))
