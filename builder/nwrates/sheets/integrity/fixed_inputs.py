"""Checks on the input cells whose rows may not be inserted or deleted."""

from collections.abc import Iterator

from nwrates.sheets.blocks import Axis, Block, Labels, Mapped, Pick, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Kind, Operand
from nwrates.sheets.formula.guards import address_at
from nwrates.sheets.integrity import checks as w
from nwrates.sheets.integrity.checks import IntegrityCheck
from nwrates.sheets.integrity.row_order import label_moved
from nwrates.sheets.integrity.sheet_map import (
    SheetMap,
    holds_inputs,
    range_name,
    rows_of,
)
from nwrates.sheets.units import TEXT

_CELLS_A_FORMULA = 36
_ERROR_REMEDY = "Replace the error with the correct value."
_REMEDY = (
    "Undo the change. These cells must stay where they are: type or paste into them, copy instead "
    "of cutting, and clear the contents instead of deleting cells."
)


def size_checks(sheet_map: SheetMap) -> Iterator[IntegrityCheck]:
    """Yield a check of each block's size. For a single cell, it also detects a cut."""
    for block in _fixed_inputs(sheet_map):
        rows, columns = rows_of(block), range(block.column, block.column + block.width)
        is_single = block.height * block.width == 1
        tests: list[tuple[Expr, Operand]] = []
        if is_single:
            tests.append((f.flag(_is_in_place(sheet_map, block, 0, 0)).equals(0), w.CUT))
        else:
            tests.append((_is_resized(sheet_map, rows, columns), w.RESIZED))
        if (
            block.height == 1
            and (moved := label_moved(sheet_map, block.row, block.column)) is not None
        ):
            tests.append((moved, w.SORTED))
        tests.append((f.OR(*values_outside(sheet_map, block, rows)), w.OUTSIDE))
        part, fault = _part(block, rows, columns), w.first_fault(*tests)
        looks_for = w.CUT_CELLS if is_single else w.ROWS_AND_COLUMNS
        yield IntegrityCheck(sheet_map.sheet, [part], fault, _REMEDY, looks_for)


def error_checks(sheet_map: SheetMap) -> Iterator[IntegrityCheck]:
    """Yield one for each block of several cells, in which an error would pass for a cut."""
    for block in _fixed_inputs(sheet_map):
        if block.height * block.width == 1:
            continue
        rows, columns = rows_of(block), range(block.column, block.column + block.width)
        cells = block.ref.cells
        culprit: Operand = "a cell"
        if min(block.height, block.width) == 1 and block.unit is not TEXT:
            address = address_at(cells, f.first_error_in(cells))
            culprit = f.IFERROR(address, "a cell")
        has_error = f.call("ISERROR", f.call("SUM", cells), result=Kind.CONDITION)
        fault = w.first_fault((has_error, f.join(culprit, w.HOLDS_AN_ERROR)))
        part = _part(block, rows, columns)
        yield IntegrityCheck(sheet_map.sheet, [part], fault, _ERROR_REMEDY, "Error values")


def cut_checks(sheet_map: SheetMap) -> Iterator[IntegrityCheck]:
    """Yield checks that compare a few cells, read one by one, with the range they should fill."""
    for block in _fixed_inputs(sheet_map):
        if block.height * block.width == 1:
            continue
        for left in range(0, block.width, _CELLS_A_FORMULA):
            columns = range(left, min(left + _CELLS_A_FORMULA, block.width))
            depth = min(_CELLS_A_FORMULA // len(columns), block.height)
            # The first cells still show a cut of the whole block, which ranges would follow.
            whole_parts, rest = divmod(depth if block.is_bulk else block.height, depth)
            yield _cut_check(sheet_map, block, range(0, whole_parts * depth, depth), depth, columns)
            if rest:
                top = block.height - rest
                yield _cut_check(sheet_map, block, range(top, top + 1), rest, columns)


def values_outside(sheet_map: SheetMap, block: Block, rows: range) -> list[Expr]:
    """Return tests for a value in a line inserted at a block's edge, or just above or below."""
    columns = range(block.column, block.column + block.width)
    count = f.COUNTA if block.unit is TEXT and block.height > 1 else w.count_numbers
    inside = sheet_map.cells(rows, columns)
    above, below = (sheet_map.lasting_rows_at(row) for row in (rows.start - 1, rows.stop))
    edges = [sheet_map.cells(edge_rows, columns) for edge_rows in (above, below)]
    taller = sheet_map.cells(range(above.start, below.stop), columns)
    found = [count(taller) > count(inside, *edges)]
    if block.width > 1 and block.column > 1:
        sides = [sheet_map.cells(rows, column) for column in (columns.start - 1, columns.stop)]
        wider = sheet_map.cells(rows, range(columns.start - 1, columns.stop + 1))
        found.append(w.count_numbers(wider) > w.count_numbers(inside, *sides))
    if block.ref.axes:
        for edge_rows, edge in zip((above, below), edges, strict=True):
            if all(map(_is_wording, sheet_map.blocks_in(edge_rows, columns))):
                # The user's own formulas, such as a total, are welcome there.
                numbers = w.count_numbers(edge)
                found.append(f.IF(numbers > 0, numbers - w.count_formulas(edge), 0) > 0)
    return found


def _fixed_inputs(sheet_map: SheetMap) -> list[Block]:
    blocks = [block for block in sheet_map.sheet.blocks if holds_inputs(block)]
    fixed = [block for block in blocks if block.down is None or not block.down.grows]
    return sorted(fixed, key=lambda block: (block.row, block.column))


def _is_wording(block: Block) -> bool:
    # A label that is asked for later is a source, and so text.
    content = block.content
    if not isinstance(content, Labels):
        return False
    rows = () if callable(content.values) else content.values
    return not any(isinstance(value, int | float) for row in rows for value in row)


def _is_resized(sheet_map: SheetMap, rows: range, columns: range) -> Expr:
    cells = sheet_map.cells(rows, columns)
    sizes = {"ROWS": len(rows), "COLUMNS": len(columns)}
    tests = [f.call(name, cells).differs_from(Constant(n)) for name, n in sizes.items() if n > 1]
    return tests[0] if len(tests) == 1 else f.OR(*tests)


def _is_in_place(sheet_map: SheetMap, block: Block, row: Pick, column: int) -> Expr:
    """Return the condition that a cell is still beside its label and under its heading."""
    others = (other for other in sheet_map.blocks_in(rows_of(block)) if not holds_inputs(other))
    label_column = next((other.column for other in others), block.columns.stop)
    cell, label = Ref(block, row, column), Ref(block, row, label_column - block.column)
    return w.false_on_error(f.AND(w.row_of(cell).equals(w.row_of(label)), w.in_its_column(cell)))


def _cut_check(
    sheet_map: SheetMap, block: Block, tops: range, depth: int, columns: range
) -> IntegrityCheck:
    """Return the check for the parts of a block that start at `tops`, counted from its corner."""
    parts = Axis.numbered("part", len(tops))

    def lower(by: int) -> range:
        return range(tops.start + by, tops.stop + by, tops.step)

    cells = [
        Ref(block, Mapped(parts, lower(row)), column) for row in range(depth) for column in columns
    ]
    whole = Ref(block, Mapped(parts, tops, lower(depth - 1)), columns)
    in_place = _is_in_place(sheet_map, block, Mapped(parts, tops), columns.start)
    fault = w.unless_true(f.AND(in_place, w.cells_match_range(cells, whole)), w.CUT)
    on_sheet = range(block.column + columns.start, block.column + columns.stop)
    first_row = block.row
    names = [
        _part(block, range(first_row + top, first_row + top + depth), on_sheet) for top in tops
    ]
    return IntegrityCheck(sheet_map.sheet, names, fault, _REMEDY, w.CUT_CELLS, down=parts)


def _part(block: Block, rows: range, columns: range) -> str:
    return f"{block.label} ({range_name(rows, columns)})"
