"""The Layout sheet: whether the cells are still where the formulas expect them."""

from collections import defaultdict
from collections.abc import Iterator

from nwrates.sheets.blocks import Axis, Block, Labels, Located, Mapped, NumberedSheet, Ref, Rows
from nwrates.sheets.book import Book, Check
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr, ModelError, as_expr
from nwrates.sheets.formula.references import references_in
from nwrates.sheets.integrity.calculated_cells import resized_checks, typed_over_checks
from nwrates.sheets.integrity.checks import DELETED, IntegrityCheck, Probe
from nwrates.sheets.integrity.fixed_inputs import cut_checks, error_checks, size_checks
from nwrates.sheets.integrity.lists import GrowingList, outside_entries_check
from nwrates.sheets.integrity.row_order import order_checks
from nwrates.sheets.integrity.sheet_map import SheetMap, holds_inputs, say_how_to_add
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.units import COUNT, TEXT

# A blank among their cells changes nothing.
_POSITION_INDEPENDENT = ("SUM", "MAX", "MIN", "AVERAGE", "COUNTA")

NAME, FAULT_LABEL = "Layout", "Problem found"
CLAIM = "Layout: cells must stay where the formulas expect them"
_SHEET, _PART, _FAULT, _LOOKS_FOR, _REMEDY = 1, 2, 3, 4, 5
_PROBE_LINE, _FIRST_LINE = 3, 5
ZERO_LINE, ZERO_COLUMN = _PROBE_LINE, _FAULT  # of the 0 that column charts plot


def integrity_checks(book: Book, probe: Probe) -> list[IntegrityCheck]:
    """Return the checks, causes before effects. This adds columns to lists, so call it once."""
    read_elsewhere: set[Block] = set()
    read_by_position: dict[NumberedSheet, list[Ref]] = defaultdict(list)
    for reader, ref, function in _references(book):
        _require_safe(reader, ref)
        if reader is not None and not reader.is_beside(ref.block):
            read_elsewhere.add(ref.block)
        if isinstance(ref.rows, Located):
            ref = Ref(ref.block, ref.rows.axis.span, ref.columns)
        is_by_position = function not in _POSITION_INDEPENDENT and not ref.block.may_be_resized
        if ref.is_range and is_by_position and not holds_inputs(ref.block):
            read_by_position[ref.block.sheet].append(ref)

    # A deleted row puts other sheets out of order too, so every size is looked at first.
    of_sizes: list[IntegrityCheck] = []
    of_errors: list[IntegrityCheck] = []
    of_inputs: list[IntegrityCheck] = []
    of_calculations: list[IntegrityCheck] = []
    for sheet in book.sheets:
        sheet_map = SheetMap(sheet)
        say_how_to_add(sheet_map)
        of_sizes += size_checks(sheet_map)
        of_errors += error_checks(sheet_map)
        growing = [place for place in sheet_map.lists() if place.axis.grows]
        for ordinal, place in enumerate(growing, start=1):
            listed = GrowingList(sheet_map, place)
            listed.mark_edges(ordinal)
            of_sizes += listed.checks(probe, book.room_for.get(place.axis))
        of_inputs += filter(
            None,
            (
                outside_entries_check(sheet_map, place)
                for place in sheet_map.lists()
                if place.inputs
            ),
        )
        of_calculations += resized_checks(sheet_map, read_by_position[sheet])
        orders = list(order_checks(sheet_map, read_elsewhere))
        has_inputs = any(map(holds_inputs, sheet.blocks))
        (of_inputs if has_inputs else of_calculations).extend(orders)
        of_inputs += cut_checks(sheet_map)
        of_calculations += typed_over_checks(sheet_map, probe)
    return of_sizes + of_errors + of_inputs + of_calculations


def _references(book: Book) -> Iterator[tuple[Block | None, Ref, str]]:
    """Yield each reference with its function and its reader, which is None on standard sheets."""
    for sheet in book.sheets:
        for block in sheet.blocks:
            if isinstance(block.content, Expr):
                yield from ((block, *found) for found in references_in(block.content))
    others = [check.found for check in book.checks] + [caution.count for caution in book.cautions]
    for formula in (*others, *(result.cell for result in book.results.values())):
        yield from ((None, *found) for found in references_in(formula))


def _require_safe(reader: Block | None, ref: Ref) -> None:
    """Raise ModelError if a formula reads a list in a way that its allowed edits would break."""
    axis = ref.block.down
    if axis is None or axis.rows is Rows.FIXED:
        return
    what = (
        f"{'a standard sheet' if reader is None else repr(reader.label)} reads {ref.block.label!r}"
    )
    is_one_row = isinstance(ref.rows, int) and ref.rows in range(len(axis))
    if is_one_row:
        raise ModelError(f"{what} in one row, which a sort would give to another")
    if not axis.grows:
        return
    if isinstance(ref.rows, Mapped) and ref.rows.lasts is None:
        raise ModelError(f"{what} in another row, which may be deleted: use a range")
    if isinstance(ref.rows, Axis):
        assert reader is not None
        if (reader.sheet, reader.line) != (ref.block.sheet, ref.block.line):
            raise ModelError(f"{what} row by row from outside its list: use `Ref.located`")


def layout_sheet(book: Book) -> tuple[Sheet, Check]:
    """Return the Layout sheet, and its line for Checks."""
    purpose = "Detects cells that were inserted, deleted, cut, sorted or typed over."
    widths: dict[int, float] = {_SHEET: 22, _PART: 60, _FAULT: 52, _LOOKS_FOR: 26, _REMEDY: 110}
    sheet = Sheet(NAME, Role.GUIDE, purpose, widths=widths, frozen_rows=_FIRST_LINE - 1)
    sheet.title(
        NAME,
        f"{purpose} Addresses are as of before any rows were inserted. Do not edit the 0 below, "
        "which the charts use.",
    )
    sheet.headers(
        _FIRST_LINE - 1, ["Sheet", "Cells checked", FAULT_LABEL, "Checked for", "How to fix it"]
    )
    pair = Axis.numbered("probe", 2)
    probe = sheet.put(_PROBE_LINE, _SHEET, as_expr(""), Look.PLAIN, TEXT, "Probe", across=pair)
    sheet.put(ZERO_LINE, ZERO_COLUMN, as_expr(0), Look.FINE_PRINT, COUNT, "Zero")
    sheet.first_helper_column = _REMEDY  # the status quotes the one that applies

    line = _FIRST_LINE
    for check in integrity_checks(book, Probe(probe.cells)):
        count = len(check.parts)
        texts = {
            _SHEET: [check.sheet.name] * count,
            _PART: check.parts,
            _LOOKS_FOR: [check.looks_for] * count,
            _REMEDY: [check.remedy] * count,
        }
        for column, values in texts.items():
            look = {_SHEET: Look.PLAIN, _PART: Look.LABEL}.get(column, Look.FINE_PRINT)
            sheet.put(line, column, Labels([[value] for value in values]), look, down=check.down)
        wording = f"any problem with the cells on {check.sheet.name}"
        fault = f.described(f.IFERROR(check.fault, DELETED), wording)
        sheet.put(line, _FAULT, fault, Look.ALERT, TEXT, FAULT_LABEL, down=check.down)
        line += count

    name, part, faults, remedy = (
        sheet.column(column, _FIRST_LINE, line - _FIRST_LINE).cells
        for column in (_SHEET, _PART, _FAULT, _REMEDY)
    )
    first = f.first_text_in(faults)
    name_1, part_1, fault_1, remedy_1 = (
        f.INDEX(cells, first) for cells in (name, part, faults, remedy)
    )
    found = f.join(name_1, ", ", part_1, ": ", fault_1, ". ", remedy_1)
    advice = f.IF(
        f.ISNUMBER(first), found, "See the Layout sheet for the problem and its location."
    )
    count_found = f.call("ROWS", faults) - f.COUNTBLANK(faults)
    return sheet, Check(CLAIM, count_found, advice, is_difference=False)
