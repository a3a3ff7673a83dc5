"""Makes the workpaper's build record, so that every command works on the copy too.

It records the original formulas, and so still shows the user's changes as changes.
"""

from collections.abc import Callable, Sequence
from itertools import count, pairwise

from nwrates.analysis.workpaper.spare_rows import present_range
from nwrates.sheets.formula.patterns import Pattern, Slot
from nwrates.sheets.writer.build_record import Area, BuildRecord, FormulaArea, SheetRecord
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange, column_letters, sheet_prefix
from nwrates.xlsx.contents import Formula
from nwrates.xlsx.editing.edits import WorkbookEdits
from nwrates.xlsx.references import FormulaCopier, Reference, ranges_read_by, replace_references

WORKPAPER_FACT = "workpaper"


def record_after(workbook: Workbook, edits: WorkbookEdits) -> BuildRecord:
    """Return the record of the workbook as the user left it, with these edits made."""
    record, placements = workbook.record, workbook.audit.placements
    sheets = {
        placements[name].sheet: _SheetRecorder(workbook, edits, name).record()
        for name in record.sheets
        if placements[name].sheet not in edits.removed_sheets
    }
    axes = list(record.axes)
    for sheet in sheets.values():
        for block in sheet.inputs:
            if block.area.down is not None and record.is_numbered(block.area.down):
                axes[block.area.down] = block.area.height
    facts = record.facts | {WORKPAPER_FACT: "yes"}
    return record._replace(sheets=sheets, axes=axes, facts=facts, guard_sheets=())


class _SheetRecorder:
    def __init__(self, workbook: Workbook, edits: WorkbookEdits, built_name: str) -> None:
        self._workbook, self._all_edits, self._built_name = workbook, edits, built_name
        self._placement = workbook.audit.placements[built_name]
        self._name = self._placement.sheet
        self._edits = edits.sheets[self._name]
        self._built_rows = self._placement.rows.inverse
        self._originals = {
            altered.at: altered.expected
            for altered in workbook.audit.alterations
            if altered.sheet == built_name
        }

    def record(self) -> SheetRecord:
        built = self._workbook.record.sheets[self._built_name]
        inputs = [
            block._replace(area=self._area(block.area, *found))
            for block in built.inputs
            if (found := self._cells_left(block.area))
        ]
        landmarks = {
            text: (row, now[1])
            for text, at in built.landmarks.items()
            if (now := self._placement.of(*at))
            and now not in self._edits.removed_cells
            and now not in self._edits.new_cells
            and (row := self._edits.new_row(now[0]))
        }
        line_numbers = {
            row: number
            for built_row, number in built.line_numbers.items()
            if (now_row := self._placement.rows.of(built_row))
            and (row := self._edits.new_row(now_row))
        }
        formulas = list(filter(None, map(self._formulas_left, built.formulas)))
        return SheetRecord(formulas, inputs, landmarks, line_numbers)

    def _cells_left(self, area: Area) -> tuple[list[int], range] | None:
        """Return a block's rows that stay, as numbered before the edits, and its columns."""
        now = present_range(self._workbook, self._built_name, area)
        rows = (
            [row for row in now.rows if not self._edits.is_removed((row, now.left))] if now else []
        )
        return (rows, now.columns) if now and rows else None

    def _area(self, built: Area, rows: list[int], columns: range) -> Area:
        top = self._edits.new_row(rows[0])
        assert top
        return built._replace(row=top, column=columns[0], height=len(rows), width=len(columns))

    def _original(self, row: int, column: int) -> str:
        """Return a cell's formula before any change. An inserted row's is that of the row above."""
        above = row
        while self._built_rows.of(above) is None:
            above -= 1
        at = above, column
        formula = str(self._originals.get(at) or self._workbook.contents[self._name].get(at))
        return formula if above == row else FormulaCopier(formula, *at).copied_to(row, column)

    def _formulas_left(self, block: FormulaArea) -> FormulaArea | None:
        if not (found := self._cells_left(block.area)):
            return None
        rows, columns = found
        text, wording = block.pattern.first, block.wording
        if new := self._edits.new_cells.get((rows[0], columns[0])):
            if not isinstance(new.content, Formula):
                return None
            text, wording = new.content, "the outcome of the checks and cautions"

        def ranges_at(row: int, column: int) -> list[CellRange]:
            formula = str(new.content) if new else self._original(row, column)
            return ranges_read_by(self._all_edits.new_formula(formula, self._name), self._name)

        down = [ranges_at(row, columns[0]) for row in rows]
        across = [ranges_at(rows[0], column) for column in columns]
        return FormulaArea(
            self._area(block.area, rows, columns),
            _pattern_of(text, down, across),
            wording,
            block.section,
        )


def _pattern_of(
    formula: str, down: list[list[CellRange]], across: list[list[CellRange]]
) -> Pattern:
    """Return a formula's pattern, given what it reads in each cell of its first column and row."""
    expected = len(ranges_read_by(formula, ""))
    # A row that was inserted without its formulas takes the ranges of any other row.
    usual = next(
        (ranges for ranges in down if len(ranges) == expected), ranges_read_by(formula, "")
    )
    down, across = (
        [ranges if len(ranges) == expected else usual for ranges in way] for way in (down, across)
    )
    slots: list[Slot] = []
    positions = count()

    def coordinate(position: int, pick: Callable[[CellRange], int], *, is_column: bool) -> str:
        for way in (down, across):
            numbers = [pick(ranges[position]) for ranges in way]
            if len(set(numbers)) > 1:
                slots.append(_slot(numbers, is_column=is_column, moves_down=way is down))
                return "{}"
        return column_letters(numbers[0]) if is_column else str(numbers[0])

    def with_slots(reference: Reference) -> str:
        position, corners = next(positions), []
        picks = (
            (lambda cells: cells.left, lambda cells: cells.top),
            (lambda cells: cells.right, lambda cells: cells.bottom),
        )
        for corner, (column, row) in zip(reference.corners, picks, strict=False):
            letters = coordinate(position, column, is_column=True)
            corners.append(
                corner.column_anchor
                + letters
                + corner.row_anchor
                + coordinate(position, row, is_column=False)
            )
        prefix = _escaped(sheet_prefix(usual[position].sheet)) if reference.prefix else ""
        return prefix + ":".join(corners)

    return Pattern(replace_references(_escaped(formula), with_slots), tuple(slots))


def _escaped(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _slot(numbers: Sequence[int], *, is_column: bool, moves_down: bool) -> Slot:
    strides = {later - earlier for earlier, later in pairwise(numbers)}
    if len(strides) == 1 and min(strides) > 0:
        return Slot(is_column, numbers[0], moves_down, stride=min(strides))
    return Slot(is_column, numbers[0], moves_down, [number - numbers[0] for number in numbers])
