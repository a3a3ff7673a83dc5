"""How the monthly tables map to grids of cells, and how `extract` reads those grids back."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from nwrates.errors import NwratesError
from nwrates.inputs.rows import Row, holds_numbers
from nwrates.models.shared.columns import cell_value_in
from nwrates.models.shared.extractors import (
    SETTING_FACT,
    CsvRow,
    CsvValue,
    SavedInputs,
    beside,
    filled,
    labeled,
    present_names,
)
from nwrates.models.shared.input_tables import USUAL_YEARS
from nwrates.sheets.blocks import CellValue
from nwrates.support.pacific_time import rate_period_months

TWELVE_MONTH_GRID = "months"  # the last part of such a grid's input key
PEAK_NAMES = "peak_customer"  # likewise for the names on I_CSP, which shares I_TRL's table


def grids_of(kind: type[Row]) -> dict[str, list[str]]:
    """Return the numeric columns that each grid holds, by the last part of the grid's key.

    An HLH column and the LLH column after it share a grid, and alternate in it: `hlh_mwh` and
    `llh_mwh` are in `mwh`, and `market_hlh_usd_per_mwh` and its LLH twin are in `market`. Any other
    column has a grid under its own name.
    """
    grids: dict[str, list[str]] = {}
    for name, info in kind.model_fields.items():
        if "hlh_" in name:
            subject, _, unit = name.partition("hlh_")
            grids[subject.removesuffix("_") or unit] = [name, f"{subject}llh_{unit}"]
        elif holds_numbers(info) and "llh_" not in name:
            grids[name] = [name]
    return grids


def grid_line(months: Sequence[Row | None], columns: Sequence[str]) -> list[CellValue]:
    """Return the values of one line of a grid. A month that has no row is blank."""
    line: list[CellValue] = []
    for row in months:
        line += [None if row is None else cell_value_in(row, name) for name in columns]
    return line


def by_month(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Return the rows of a table whose grids are one line each, leaving out blank months."""
    return _with_months(saved, _values_by_month(saved, table, kind))


def every_month_or_none(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Return a row for every month, or no rows if all are blank. The file may not skip a month."""
    monthly_values = _values_by_month(saved, table, kind)
    if not filled(monthly_values):
        return []
    return [
        {"month": month} | row for month, row in zip(_months_of(saved), monthly_values, strict=True)
    ]


@dataclass(frozen=True)
class ByCustomerAndMonth:
    """The extractor for a table whose grids have a line for each customer."""

    blank_is_zero: bool = False  # whether the file needs a 0 where a cell may be blank

    def __call__(self, saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
        grids = _saved_grids(saved, table, kind)
        blank: CsvRow = {name: None for columns in grids.values() for name in columns}
        # A repeated name keeps both its lines, so that the next build refuses it.
        found: dict[tuple[CsvValue, int, str], CsvRow] = {}
        for grid, columns in grids.items():
            times_seen: Counter[CsvValue] = Counter()
            lines = saved.block(f"{table}/{grid}").values
            for customer, line in zip(_customers_of(saved, table, grid), lines, strict=True):
                monthly_values = _with_months(saved, _split_by_month(line, columns))
                times_seen[customer] += bool(monthly_values)
                for row in monthly_values:
                    identity = customer, times_seen[customer], str(row["month"])
                    found.setdefault(
                        identity, {"customer": customer, "month": None} | blank
                    ).update(row)
        rows = list(found.values())
        if self.blank_is_zero:
            return [row | {name: row[name] or 0 for name in blank} for row in rows]
        return rows


def by_customer(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Return the rows of a grid that has a line for each customer and twelve monthly columns."""
    customers = _customers_of(saved, table, TWELVE_MONTH_GRID)
    return labeled("customer", customers, saved.grid(f"{table}/{TWELVE_MONTH_GRID}"))


def _saved_grids(saved: SavedInputs, table: str, kind: type[Row]) -> dict[str, list[str]]:
    """Return the grids that this workbook has. It may be older than some of the columns."""
    return {grid: names for grid, names in grids_of(kind).items() if f"{table}/{grid}" in saved}


def _split_by_month(line: Sequence[CsvValue], columns: Sequence[str]) -> list[CsvRow]:
    """Split one line of a grid into a row for each month."""
    starts = range(0, len(line), len(columns))
    return [dict(zip(columns, line[start:], strict=False)) for start in starts]


def _values_by_month(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Return a row for each month, from grids that are one line each."""
    grids = _saved_grids(saved, table, kind).items()
    return beside(
        *(_split_by_month(saved.values(f"{table}/{grid}"), names) for grid, names in grids)
    )


def _customers_of(saved: SavedInputs, table: str, grid: str) -> list[CsvValue]:
    """Return the customer of each line of a grid, under its current name on Init."""
    on_init = saved.values("customers/customer")
    names_key = f"{table}/{PEAK_NAMES if grid == 'peak_mw' else 'customer'}"
    if names_key not in saved:  # before format 3, the lines were in the order of Init
        return on_init
    return present_names(saved.values(names_key), on_init, saved.values("customers/key"))


def _with_months(saved: SavedInputs, rows: Sequence[CsvRow]) -> list[CsvRow]:
    """Return the filled rows with their months. With none, the first year may be blank too."""
    return labeled("month", _months_of(saved), rows) if filled(rows) else []


def _months_of(saved: SavedInputs) -> list[str]:
    year = saved.value("first_fiscal_year")
    if not isinstance(year, float) or not 1900 < year < 9000:
        found = "nothing" if year is None else repr(year)
        raise NwratesError(f"Input first_fiscal_year: expected a year, found {found}.")
    years = saved.facts.get(SETTING_FACT + "years", USUAL_YEARS)  # older workbooks lack the setting
    return [f"{month:%Y-%m}" for month in rate_period_months(int(year), int(years))]
