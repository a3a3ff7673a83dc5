"""How `extract` reads back the billing tables that are not plain lists."""

from collections.abc import Iterator
from datetime import date
from itertools import islice

from nwrates.inputs.rows import Row
from nwrates.models.shared.extractors import CsvRow, SavedInputs, beside, is_filled
from nwrates.support.pacific_time import days_from, hours_in, month_after

SHIPPED_SETS_FACT = "shipped_sets"


def rate_sets(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Return a row of rates.csv for each rate that the workbook has.

    A column of text is one input block. Each number is an input of its own, except in format 1.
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
    """Return the rows of own_rates.csv, or None if the workbook has no derived sets.

    A shipped set gets its blanks too, so that a value that the user cleared does not come back.
    """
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
    """Return a row for every month of the period, or no rows if all the months are blank."""
    rows = saved.columns(table, kind.model_fields)
    if not rows:
        return None
    if not any(is_filled(row) for row in rows):
        return []
    first = saved.day("first_month")
    return [{"month": f"{month_after(first, n):%Y-%m}"} | row for n, row in enumerate(rows)]


def every_hour(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    """Return a row for each filled hour, or None if there is none."""
    rows = saved.columns(table, kind.model_fields)
    if not any(map(is_filled, rows)):
        return None
    hours = _hours(saved, f"{table}/{next(iter(rows[0]))}")
    return [hour | row for hour, row in zip(hours, rows, strict=True) if is_filled(row)]


def _hours(saved: SavedInputs, key: str) -> list[CsvRow]:
    """Return the date and hour ending of each row of an hourly input.

    The rows are named like 2004-10-31/25, or numbered in a blank workbook.
    """
    names = saved.block(key).rows
    if names[0].isdecimal():
        return list(islice(hours_from(first_day_of(saved)), len(names)))
    return [dict(zip(("date", "hour_ending"), name.split("/"), strict=True)) for name in names]


def hours_from(first_day: date) -> Iterator[CsvRow]:
    """Yield the date and hour ending of every hour, without end."""
    for day in days_from(first_day, date.max):
        for hour in range(1, hours_in(day) + 1):
            yield {"date": str(day), "hour_ending": str(hour)}


def first_day_of(saved: SavedInputs) -> date:
    """Return the first day of the billing period."""
    return saved.day("first_month").replace(day=1)
