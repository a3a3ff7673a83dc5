"""Turns addresses such as Costs:B30 into the inputs and results of a sweep, in any workbook."""

from collections.abc import Iterator, Mapping, Sequence

from nwrates.errors import NwratesError, suggestion
from nwrates.sheets.units import DATE, TEXT, Bounds, percent
from nwrates.sheets.writer.build_record import Area, InputArea
from nwrates.support.wording import some_of
from nwrates.workbook.input_keys import AxisMember, KeyedBlock, KeyedCell
from nwrates.workbook.labels import Headings
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellCover, CellRange, address_of, range_at
from nwrates.xlsx.contents import CellPlace, places_on
from nwrates.xlsx.values import ValueLookup

_MAX_NAMED = 5


def range_named(workbook: Workbook, address: str, origin: str) -> CellRange:
    """Return the cells at an address. `origin` is the file that the address came from."""
    typed = range_at(address)
    if typed is None:
        raise NwratesError(f'{origin}: expected an address such as "Costs:B30", found {address!r}.')
    sheet = workbook.find_sheet(typed.sheet)
    if sheet is None:
        raise NwratesError(
            f"{origin}: there is no sheet {typed.sheet!r}."
            f"{suggestion(typed.sheet, workbook.sheets)}"
        )
    return typed._replace(sheet=sheet)


def results_at(workbook: Workbook, address: str) -> dict[str, CellPlace]:
    """Return the cell at an address under that name, or each formula of a range under its own."""
    cells = range_named(workbook, address, str(workbook.path))
    found = sorted(cells.among(workbook.sheets[cells.sheet].calculated_cells()))
    if not found:
        raise NwratesError(f"{workbook.path}: expected a formula at {address}, found none.")
    if cells.size == 1:
        return {address: cells.first_cell}
    return {address_of(place): place for place in places_on(cells.sheet, found)}


def inputs_at(
    workbook: Workbook, address: str, origin: str, values: ValueLookup
) -> list[KeyedCell]:
    """Return the cell at an address, or the typed numbers of a range other than its dates."""
    cells, headings = range_named(workbook, address, origin), Headings(workbook)
    sheet = workbook.sheets[cells.sheet]
    if cells.size == 1:
        if filler := sheet.filled_by.get((cells.top, cells.left)):
            raise NwratesError(f"{origin}: {address} cannot be changed. It is part of {filler}.")
        return [_as_input(workbook, cells.first_cell, headings, values)]
    numbers = [
        _as_input(workbook, place, headings, values)
        for place in places_on(cells.sheet, sorted(cells.among(sheet.cells)))
        if not workbook.is_calculated(*place)
        and isinstance(values(*place), float)
        and not workbook.number_format(*place).is_date
    ]
    if not numbers:
        raise NwratesError(f"{origin}: expected typed numbers in {address}, found none.")
    return numbers


def unit_of(workbook: Workbook, place: CellPlace) -> str:
    """Return the unit that a cell's number format shows, or "" if it shows none."""
    shown = workbook.number_format(*place)
    if shown.is_date and not workbook.settings.is_1904:
        return DATE.name
    return percent(0).name if shown.is_percent else ""


def _as_input(
    workbook: Workbook, place: CellPlace, headings: Headings, values: ValueLookup
) -> KeyedCell:
    sheet, row, column = place
    value, unit = values(*place), unit_of(workbook, place)
    is_text = isinstance(value, str | bool)
    area = Area(row, column, 1, 1, headings.of(*place), TEXT.name if is_text else unit, None, None)
    bounds = None if is_text else Bounds(is_date=unit == DATE.name)
    block = KeyedBlock(
        sheet,
        InputArea(area, address_of(place), bounds, choices=[]),
        rows=[AxisMember(row, "")],
        columns=[AxisMember(column, "")],
        values=[[value]],
        is_recorded=False,
    )
    return KeyedCell(block, 0, 0)


def address_warnings(
    workbook: Workbook, inputs: Mapping[str, Sequence[KeyedCell]], precedents: CellCover
) -> Iterator[str]:
    """Warn of likely slips in addresses. `precedents` are the cells that the results may read."""
    unread, formulas = [], []
    for address, cells in inputs.items():
        if not any(cell.place in precedents for cell in cells):
            unread.append(address)
        elif any(workbook.is_calculated(*cell.place) for cell in cells):
            formulas.append(address)
    if unread:
        yield f"{workbook.path}: no selected result depends on {some_of(unread, _MAX_NAMED)}."
    if formulas:
        yield (
            f"{workbook.path}: a new value takes the place of the formula in "
            f"{some_of(formulas, _MAX_NAMED)}. The cells that it reads do not change."
        )
