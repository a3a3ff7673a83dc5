"""How `extract` reads back the tables that are not plain lists."""

from nwrates.inputs.rows import Row
from nwrates.models.shared.billing import extractors
from nwrates.models.shared.extractors import CsvRow, SavedInputs, beside, is_filled, labeled
from nwrates.support.pacific_time import month_after

INTERVALS_PER_HOUR = {"15": 4, "30": 2, "60": 1}  # by the setting interval_minutes


def meter_readings(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    """Return a row for each filled interval, as it was pasted, with the columns that are in use."""
    minutes = str(saved.value("interval_minutes")).removesuffix(".0")
    count = INTERVALS_PER_HOUR.get(minutes, 1)
    if count == 1:
        rows = extractors.every_hour(saved, table, kind) or []
    else:
        readings = saved.columns(table, kind.model_fields)
        hours = extractors.hours_from(extractors.first_day_of(saved)) if readings else ()
        intervals = (hour | {"interval": n + 1} for hour in hours for n in range(count))
        pairs = zip(intervals, readings, strict=False)
        rows = [interval | row for interval, row in pairs if is_filled(row)]
    in_use = {"load_mw"} | {name for row in rows for name in row if row[name] is not None}
    return [{name: row[name] for name in row if name in in_use} for row in rows] or None


def delivery_points(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    if "loss_factor" not in saved:  # before format 7
        return None
    factors: list[CsvRow] = [{"loss_factor": factor} for factor in saved.values("loss_factor")]
    rows = beside(saved.columns(table, kind.model_fields), factors)
    return labeled("point", range(1, len(rows) + 1), rows)


def filled_months(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    """Return a row for each month that has any value."""
    rows = extractors.every_month(saved, table, kind)
    return rows and [row for row in rows if is_filled(row | {"month": None})]


def invoice_amounts(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    """Return a row for each month and line that has an amount, a quantity or a rate."""
    keys = {name: f"{table}/{name}" for name in kind.model_fields if f"{table}/{name}" in saved}
    if not keys:  # before format 7
        return None
    grids = {name: saved.block(key) for name, key in keys.items()}
    rows: list[CsvRow] = []
    for later in range(len(grids["amount_usd"].columns)):
        for line, charge in enumerate(grids["amount_usd"].rows):
            values = {name: grid.values[line][later] for name, grid in grids.items()}
            if is_filled(values):
                month = month_after(saved.day("first_month"), later)
                rows.append({"month": f"{month:%Y-%m}", "charge": charge} | values)
    return rows


def invoice_wording(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    if f"{table}/wording" not in saved:  # before format 7
        return None
    charges = saved.block(f"{table}/wording").rows
    return labeled("charge", charges, saved.columns(table, ["wording"]))
