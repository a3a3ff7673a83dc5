"""Matches two of our own workbooks by the input and result keys in their build records."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from nwrates.analysis.check.stray_cells import strays_in
from nwrates.analysis.diff.aligning.line_map import LineMap
from nwrates.analysis.diff.aligning.lines import align_lines
from nwrates.analysis.diff.aligning.pairing import Line, LineCell
from nwrates.analysis.diff.causes import no_cause_warning
from nwrates.analysis.diff.differences import (
    PRESENT,
    PRESENTATION,
    Difference,
    FormulaEdits,
    formula_difference,
    group_formula_edits,
)
from nwrates.analysis.diff.unkeyed import unkeyed_changes
from nwrates.engines.with_formualizer import normalize_formula
from nwrates.reports import Change
from nwrates.sheets.book import MADE_UP
from nwrates.sheets.standard import results_sheet
from nwrates.sheets.tables.matching import KEY_LABEL, is_spare_key
from nwrates.sheets.writer.build_record import FormulaArea
from nwrates.support.memory import gc_paused
from nwrates.support.wording import counted
from nwrates.workbook.audit import Alteration
from nwrates.workbook.input_keys import KeyedBlock, KeyedCell, KeyedInputs, keyed_cells_of
from nwrates.workbook.labels import CellLabels
from nwrates.workbook.results import result_rows, says_made_up
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import cell_name
from nwrates.xlsx.contents import CellPlace, Formula, content_text
from nwrates.xlsx.number_formats import GENERAL_FORMAT, NumberFormat
from nwrates.xlsx.values import Value, same_to_digits, without_noise

InputPair: TypeAlias = tuple[KeyedCell | None, KeyedCell | None]  # in the old workbook and the new
_Identify: TypeAlias = Callable[[KeyedCell], Hashable]


class KeyMatcher:
    """Compares freshly calculated results, and finds edited formulas through each one's audit."""

    def __init__(self, old: Workbook, new: Workbook) -> None:
        self.old, self.new = old, new
        old.start_calculating()
        new.start_calculating()
        if not (old.is_as_built and new.is_as_built):
            # The cells will be needed anyway, and with them the inputs need not await the engine.
            old.read_cells()
            new.read_cells()
        self.input_pairs, self._moved_rows = _pair_changed_inputs(old.inputs, new.inputs)
        self.warnings = [*old.warnings, *new.warnings]
        self.is_complete = not (old.audit.lost or new.audit.lost)

    @cached_property
    def edits(self) -> list[Difference]:
        kinds = "input", "formula", "layout"
        return [edit for kind in kinds for edit in self._changes if edit.change.kind == kind]

    @property
    def presentation(self) -> list[Difference]:
        return [edit for edit in self._changes if edit.change.kind == PRESENTATION]

    @cached_property
    @gc_paused()
    def _changes(self) -> list[Difference]:
        inputs = [self._input_difference(*pair) for pair in self.input_pairs]
        formulas = [*self._edited_formulas(), *self._formulas_built_differently()]
        keyed = [*inputs, *formulas, *self._layout_changes()]
        return [*keyed, *unkeyed_changes(self.old, self.new, keyed)]

    def unexplained(self) -> list[str]:
        """Return a warning if results changed although no input, formula or layout did."""
        if self.edits or not self.changed_results:
            return []
        advice = "A label that formulas use may have changed, or two releases may differ."
        return [no_cause_warning(self.changed_results, advice)]

    @cached_property
    def changed_results(self) -> list[Difference]:
        return [result for result in self.named_results.values() if result.has_changed]

    @cached_property
    def named_results(self) -> dict[str, Difference]:
        old, new = self.old.report, self.new.report
        before, after, formats = old.values, new.values, _result_formats(self.new)
        results = {}
        for result in (*old.results, *new.results):
            key = result.key
            values = before.get(key), after.get(key)
            change = Change("result", key, result.label, "", "", *values, result.unit)
            results[key] = Difference(change, cell_format=formats.get(key, GENERAL_FORMAT))
        return results

    @cached_property
    def headlines(self) -> list[Difference]:
        keys = dict.fromkeys((*self.new.record.headlines, *self.old.record.headlines))
        return [self.named_results[key] for key in keys if key in self.named_results]

    def has_unkeyed_edits(self) -> bool:
        """Return whether any edit is to a cell that has no input key."""
        return any(edit.new_cells for edit in self.edits)

    def notices(self) -> list[str]:
        """Return the failed checks, and the notice that inputs are made up if either has it."""
        both = self.old, self.new
        failures = [
            f"{workbook.path} fails a check: {check.message}"
            for workbook in both
            for check in workbook.report.failed_checks
        ]
        is_made_up = any(says_made_up(workbook.values) for workbook in both)
        return [*failures, MADE_UP] if is_made_up else failures

    def _input_difference(self, before: KeyedCell | None, after: KeyedCell | None) -> Difference:
        old = self.old.inputs.described(before) if before else None
        new = self.new.inputs.described(after) if after else None
        # A row that has been cleared has its name only in the old workbook.
        named = new if new and (new.value is not None or not old) else old
        assert named
        values = old.value if old else None, new.value if new else None
        inputs, cell = (self.new.inputs, after) if after else (self.old.inputs, before)
        assert cell
        return Difference(
            Change("input", named.key, named.label, named.sheet, named.cell, *values, named.unit),
            is_in_fixed_list=not inputs.is_open_list(cell.block),
        )

    def _layout_changes(self) -> Iterator[Difference]:
        old, new = _layout_remarks(self.old), _layout_remarks(self.new)
        for sheet, cell in old | new:
            before, after = old.get((sheet, cell)), new.get((sheet, cell))
            if before != after:
                yield _layout_difference(sheet, cell, before, after)
        for sheet, rows in self._moved_rows.items():
            remark = f"{counted(rows, 'row')} moved within a list"
            yield _layout_difference(sheet, "", PRESENT, remark)

    def _edited_formulas(self) -> Iterator[Difference]:
        old, new = _alterations(self.old), _alterations(self.new)
        old_labels, new_labels = CellLabels(self.old), CellLabels(self.new)
        edits: dict[str, FormulaEdits] = defaultdict(dict)
        labels = {}
        for place, altered in (old | new).items():
            before = old[place].found if place in old else Formula(altered.expected)
            after = new[place].found if place in new else Formula(altered.expected)
            if altered.at and _normalized(before) != _normalized(after):
                workbook, names = (self.new, new_labels) if place in new else (self.old, old_labels)
                sheet = workbook.audit.placements[altered.sheet].sheet
                edits[sheet][altered.at] = before, after
                labels[sheet, *altered.at] = names.of(*place, with_line=True)
        for sheet, contents in edits.items():
            for cells in group_formula_edits(sheet, contents):
                label = labels[cells.first_cell]
                if cells.size > 1:
                    label += f", and {counted(cells.size - 1, 'more cell')}"
                yield formula_difference(cells, label, *contents[cells.top, cells.left])

    def _formulas_built_differently(self) -> Iterator[Difference]:
        """Yield the lines that two builds, or two releases, wrote with different formulas."""
        old_lines, new_lines = _built_lines(self.old), _built_lines(self.new)
        for (sheet, label), new in new_lines.items():
            old = old_lines.get((sheet, label))
            # Two releases may describe one formula in different words.
            if old and old.wording != new.wording and old.pattern != new.pattern:
                cell = cell_name(new.area.row, new.area.column)
                wordings = old.wording, new.wording
                change = Change("formula", "", f"{label}, original formula", sheet, cell, *wordings)
                yield Difference(change, "Already different when the workbooks were built")


def _result_formats(workbook: Workbook) -> dict[str, NumberFormat]:
    name = results_sheet.NAME
    sheet = workbook.sheet(name)
    return {
        key: workbook.settings.number_format_of(sheet, (row, results_sheet.VALUE_COLUMN))
        for key, row in result_rows(workbook.path, workbook.values).items()
    }


def _alterations(workbook: Workbook) -> dict[CellPlace, Alteration]:
    """Return the altered formulas, by where they were built."""
    return {(altered.sheet, *altered.built_at): altered for altered in workbook.audit.alterations}


def _normalized(content: object) -> object:
    return normalize_formula(content_text(content))


def _built_lines(workbook: Workbook) -> dict[tuple[str, str], FormulaArea]:
    """Return the recorded lines of formulas by sheet and label, where the label is unique."""
    lines = {}
    for name, sheet in workbook.record.sheets.items():
        counts = Counter(block.area.label for block in sheet.formulas)
        for block in sheet.formulas:
            if counts[block.area.label] == 1:
                lines[name, block.area.label] = block
    return lines


def _layout_remarks(workbook: Workbook) -> dict[tuple[str, str], str]:
    """Return what the audit says of the layout, by sheet and cell ("" for a whole sheet)."""
    audit = workbook.audit
    built_names = {placement.sheet: name for name, placement in audit.placements.items()}
    remarks = {(built_names.get(name, name), ""): PRESENT for name in workbook.identity.sheet_names}
    for name, change in audit.moves.items():
        remarks[name, ""] = change
    for name, reason in audit.lost.items():
        remarks[name, ""] = f"{reason}; its formulas were not compared"
    for stray in strays_in(workbook):
        remarks[stray.sheet, stray.cell] = stray.message
    return remarks


def _layout_difference(sheet: str, cell: str, old: str | None, new: str | None) -> Difference:
    if cell:
        text = "Stray value"
    elif old is None or new is None:
        text = "Sheet added" if old is None else "Sheet removed"
    else:
        text = f"only in A: {old}" if new == PRESENT else new
    return Difference(Change("layout", "", "", sheet, cell, old, new), text[0].upper() + text[1:])


def _pair_changed_inputs(
    old: KeyedInputs, new: KeyedInputs
) -> tuple[list[InputPair], Counter[str]]:
    """Return the input cells that differ, and the number of list rows that moved on each sheet.

    A table's rows are paired by position, by name or by content, whichever finds fewest changes:
    a renamed row is one change by position, and an inserted row is one change by name.
    """
    changed: list[InputPair] = []
    moved_rows: Counter[str] = Counter()
    for keys in _tables(old, new):
        if all(_is_unchanged(old.blocks.get(key), new.blocks.get(key)) for key in keys):
            continue
        before, after = _cells_of(old, keys), _cells_of(new, keys)
        pairs = _changed_pairs(before, after, lambda cell: cell.key, lambda cell: cell.key)
        if not pairs:
            continue
        pairs = min(pairs, _changed_pairs(before, after, old.named_key, new.named_key), key=len)
        if before and after and old.is_open_list(before[0].block):
            rows, by_content = _pair_by_content(before, after)
            if len(by_content) < len(pairs):
                pairs = by_content
                moved_rows.update(after[0].block.sheet for _ in rows.moved)
        changed += pairs
    return changed, moved_rows


def _is_unchanged(old: KeyedBlock | None, new: KeyedBlock | None) -> bool:
    if not old or not new:
        return False
    return (old.rows, old.columns, old.values) == (new.rows, new.columns, new.values)


def _tables(old: KeyedInputs, new: KeyedInputs) -> list[list[str]]:
    """Group the keys of the input blocks that share their rows."""
    tables: dict[Hashable, list[str]] = defaultdict(list)
    for key, block in old.blocks.items():
        down = block.built.area.down
        tables[key if down is None else down].append(key)
    return [*tables.values(), [key for key in new.blocks if key not in old.blocks]]


def _cells_of(inputs: KeyedInputs, keys: Sequence[str]) -> list[KeyedCell]:
    blocks = (inputs.blocks[key] for key in keys if key in inputs.blocks)
    return [cell for block in blocks for cell in keyed_cells_of(block)]


def _pair_by_content(
    before: Sequence[KeyedCell], after: Sequence[KeyedCell]
) -> tuple[LineMap, list[InputPair]]:
    """Align a list's rows like those of any sheet. Return the map and the cells that differ."""
    columns: dict[tuple[str, str], int] = {}

    def column_of(cell: KeyedCell) -> int:
        name = cell.block.built.key, cell.block.columns[cell.across].key
        return columns.setdefault(name, len(columns) + 1)

    def lines(cells: Sequence[KeyedCell]) -> dict[int, Line]:
        by_row: dict[int, set[LineCell]] = defaultdict(set)
        for cell in cells:
            column = column_of(cell)
            if (value := entered_value(cell)) is not None:
                by_row[cell.down + 1].add((column, without_noise(value)))
        return {row: Line(frozenset(found)) for row, found in by_row.items()}

    rows = align_lines(lines(before), lines(after))
    return rows, _changed_pairs(
        before,
        after,
        lambda old: (rows.get(old.down + 1) or ("deleted", old.down), column_of(old)),
        lambda new: (new.down + 1, column_of(new)),
    )


def _changed_pairs(
    before: Sequence[KeyedCell], after: Sequence[KeyedCell], old_id: _Identify, new_id: _Identify
) -> list[InputPair]:
    """Pair the cells that have the same identity, and return the pairs that differ."""
    olds, news = _index(before, old_id), _index(after, new_id)
    pairs = ((olds.get(identity), news.get(identity)) for identity in olds | news)
    return [
        (old, new)
        for old, new in pairs
        if not same_to_digits(entered_value(old), entered_value(new))
        and not _is_key_of_added_or_removed_row(old, new)
    ]


def _index(cells: Sequence[KeyedCell], identify: _Identify) -> dict[Hashable, KeyedCell]:
    """Index cells by identity. Cells that share one are told apart by their order."""
    counts: Counter[Hashable] = Counter()
    index: dict[Hashable, KeyedCell] = {}
    for cell in cells:
        identity = identify(cell)
        counts[identity] += 1
        index[identity, counts[identity]] = cell
    return index


def _is_key_of_added_or_removed_row(*sides: KeyedCell | None) -> bool:
    """Return whether this is the key cell of a row that was added or removed."""
    is_key = any(cell and cell.block.built.area.label == KEY_LABEL for cell in sides)
    return is_key and any(cell is None or is_spare_key(cell.value) for cell in sides)


def entered_value(cell: KeyedCell | None) -> Value:
    """Return what the user entered. The placeholder key of a spare row counts as blank."""
    return None if cell is None or is_spare_key(cell.value) else cell.value
