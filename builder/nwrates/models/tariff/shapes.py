"""How the tables that are not plain lists stand in cells, so that `extract` can read them back."""

from datetime import date, timedelta

from nwrates.inputs.rows import Row
from nwrates.models.shared.columns import YES
from nwrates.models.shared.saved_inputs import CsvRow, SavedInputs, beside, is_filled
from nwrates.support.pacific_time import days_from, hours_in, month_after

SHIPPED_SETS_FACT = "shipped_sets"


def rate_sets(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """A row for each rate that the workbook has.

    A column of text is one block. A figure has a cell of its own, except in format 1.
    """
    names = saved.block(f"{table}/tr04_section").rows
    rows: list[CsvRow] = [{"name": name} for name in names]
    for column in kind.model_fields:
        key = f"{table}/{column}"
        if key in saved:
            values = saved.values(key)
        elif f"{key}/{names[0]}" in saved:
            values = [saved.value(f"{key}/{name}") for name in names]
        else:
            continue
        rows = beside(rows, [{column: value} for value in values])
    return rows


def own_rates(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    """A shipped set gets its blanks too, so that a figure which was cleared does not come back."""
    if "rate_sets/set" not in saved:  # before format 4
        return None
    shipped = saved.facts[SHIPPED_SETS_FACT].split(",")
    rows: list[CsvRow] = []
    for number, name in enumerate(saved.values("rate_sets/set"), start=1):
        key = f"{table}/{number}"
        cells = saved.values(key), saved.values(f"own_sections/{number}")
        for rate, value, section in zip(saved.block(key).rows, *cells, strict=True):
            if value is not None or section is not None or name in shipped:
                rows.append({"set": name, "name": rate, "value": value, "section": section})
    return rows


def every_month(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    """All the months of the period, blank ones too, or no rows if all are blank."""
    rows = saved.columns(table, kind.model_fields)
    if not rows:
        return None
    if not any(is_filled(row) for row in rows):
        return []
    first = saved.day("first_month")
    return [{"month": f"{month_after(first, n):%Y-%m}"} | row for n, row in enumerate(rows)]


def every_hour(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    rows = saved.columns(table, kind.model_fields)
    if not any(map(is_filled, rows)):
        return None
    return [hour | row for hour, row in zip(_hours(saved), rows, strict=True) if is_filled(row)]


def every_hour_of_each_resource(
    saved: SavedInputs, table: str, kind: type[Row]
) -> list[CsvRow] | None:
    """Each resource has a row on Resources, and its hours on a numbered sheet."""
    resources = saved.columns("resources", kind.model_fields)
    if not resources:
        return None
    rows = []
    for number, resource in enumerate(resources, start=1):
        hours = every_hour(saved, f"{table}/{number}", kind) or []
        rows += [resource | hour for hour in hours]
    return rows or None


def days_marked_spill(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    """The workbook lists every day, with a yes beside those of the file."""
    key = f"{table}/spill"
    if key not in saved:
        return None
    marks = zip(saved.block(key).rows, saved.values(key), strict=True)
    days = [day for day, mark in marks if str(mark).casefold() == YES]
    if days and days[0].isdecimal():  # in a blank workbook
        days = [str(_first_day(saved) + timedelta(int(day) - 1)) for day in days]
    return [{"date": day} for day in days]


def _hours(saved: SavedInputs) -> list[CsvRow]:
    """Every hourly sheet has the rows of Prices, named like 2004-10-31/25, or else numbered."""
    names = saved.block("prices/price_usd_per_mwh").rows
    if names[0].isdecimal():
        first = _first_day(saved)
        days = days_from(first, month_after(first, 2))
        in_turn = [f"{day}/{hour}" for day in days for hour in range(1, hours_in(day) + 1)]
        names = in_turn[: len(names)]
    return [dict(zip(("date", "hour_ending"), name.split("/"), strict=True)) for name in names]


def _first_day(saved: SavedInputs) -> date:
    return saved.day("first_month").replace(day=1)
