"""Finds results by their stored keys, which needs neither a build record nor a recalculation."""

from functools import cache

from nwrates.errors import NwratesError, suggestion
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import place_at
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.values import agree


def result_places(workbook: Workbook) -> dict[str, CellPlace]:
    """Return the cell of each result, by key. A workbook that is not ours has none."""
    if not workbook.is_ours:
        return {}
    from nwrates.sheets.standard import results_sheet as results  # the kit is slow to load

    sheet = workbook.sheets.get(results.NAME)
    if sheet is None:
        return {}
    rows = sorted(row for row, column in sheet.cells if column == results.KEY_COLUMN)
    keys = {str(sheet.displayed((row, results.KEY_COLUMN))): row for row in rows}
    keys.pop(results.KEY_HEADER, None)
    return {key: (results.NAME, row, results.VALUE_COLUMN) for key, row in keys.items()}


def place_named(workbook: Workbook, wanted: str) -> CellPlace:
    """Return the cell for a result key or an address. Its sheet is as typed, and may not exist."""
    keys = result_places(workbook)
    place = keys.get(wanted) or place_at(wanted)
    if place is None:
        raise NwratesError(
            f'{workbook.path}: expected an address such as "Summary:B7", found {wanted!r}.'
            f"{suggestion(wanted, keys)}"
        )
    return place


def repeats_live_result(workbook: Workbook, place: CellPlace) -> bool:
    """Return whether the cell is a baseline value that only repeats its live result.

    Being a typed value, such a cell would otherwise pass for an input.
    """
    sheet, row, column = place
    live = _baseline_columns().get(sheet, {}).get(column) if workbook.is_ours else None
    if live is None or not workbook.is_calculated(sheet, row, live):
        return False
    return agree(workbook.stored_value(*place), workbook.stored_value(sheet, row, live))


@cache
def _baseline_columns() -> dict[str, dict[int, int]]:
    """Return, by sheet, each column of baseline values, and the live column that it records."""
    from nwrates.sheets.standard import about_sheet as about
    from nwrates.sheets.standard import results_sheet as results

    return {
        about.NAME: {about.BASELINE_COLUMN: about.VALUE_COLUMN},
        results.NAME: {
            results.BASELINE_COLUMN: results.VALUE_COLUMN,
            results.BASELINE_LABEL_COLUMN: results.LABEL_COLUMN,
        },
    }
