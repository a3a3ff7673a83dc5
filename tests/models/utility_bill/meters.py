"""A meter's timestamps, and a case's inputs and results by the keys of the blank workbook."""

from datetime import UTC, date, datetime, timedelta, timezone

from tests.reference.common import (
    PACIFIC,
    day_in,
    first_day,
    midnight,
    month_in,
    month_name,
    number,
    rows_in,
    settings_in,
    text,
)
from tests.reference.utility_bill import hour_in, intervals_per_hour

CLOCKS = {"prevailing": PACIFIC, "standard": timezone(timedelta(hours=-8))}
# The tables with a row for each month, and the column that gives the month.
MONTHLY = dict.fromkeys(("power_rates", "contract", "adjustments", "last_year"), "month")
MONTHLY |= dict.fromkeys(("budget", "budget_rates"), "month")
MONTHLY |= {"invoice_numbers": "month", "system_peaks": "date"}
LISTS = ("network_resources", "other_charges", "invoice", "scenario_loads")
# Whatever these hold is text, even if it looks like a number, as the rate set 2004 does.
TEXTS = ("rates", "based_on", "set", "power_number", "transmission_number")
TEXTS += ("budget_rate_set", "scenario")
# The blank's length is fixed when it is built, and it has no cell for the notice.
NOT_IN_THE_BLANK = ("months", "made_up")
# A tenth of a cent would be too coarse for these results.
RATIOS = ("toca", "applicable_ldd", "above_hwm_amw", "cents_per_kwh_change", "usd_per_mwh")


def timestamp(hour, interval, minutes, marks="end", clock="prevailing"):
    """Return what a clock shows at the start or the end of an interval, or only the day."""
    day, hour_ending = hour
    start = datetime.fromtimestamp((midnight(day) + hour_ending - 1) * 3600, UTC)
    instant = start + timedelta(minutes=minutes * (interval - (marks != "end")))
    return f"{instant.astimezone(CLOCKS[clock]):%Y-%m-%d{'' if marks == 'date' else ' %H:%M'}}"


def typed(column, value):
    """Return a file's text as the number, date or text that a user would enter."""
    if column in TEXTS:
        return value
    if column in ("month", "first_month", "last_month", "added_from"):
        return first_day(month_in({"month": value}))
    for convert in (float, date.fromisoformat, datetime.fromisoformat):
        try:
            return convert(value)
        except ValueError:
            continue
    return value


def values_by_key(tables):
    """Return {input key of the blank workbook: value} for everything in the period."""
    return {key: value for _, key, value in entries_in(tables)}


def entries_in(tables):
    """Yield the number of the month that each value is for (or None), its key and the value."""
    settings = settings_in(tables)
    first, months = month_in(settings, "first_month"), int(number(settings, "months"))

    def in_period(table, column="month"):
        numbered = ((month_in(row, column) - first + 1, row) for row in rows_in(tables, table))
        return [(month, row) for month, row in numbered if 1 <= month <= months]

    def entries(month, pattern, row, *left_out):
        for column in row:
            if text(row, column) and column not in left_out:
                yield month, pattern.format(column), typed(column, text(row, column))

    yield from entries(None, "{}", settings, *NOT_IN_THE_BLANK)
    for row in rows_in(tables, "delivery_points"):
        point = text(row, "point")
        yield from entries(None, f"delivery_points/{{}}/{point}", row, "point", "loss_factor")
        if text(row, "loss_factor"):
            yield None, f"loss_factor/{point}", float(number(row, "loss_factor"))
    # The blank's first set is bp16.
    own_sets = [row for row in rows_in(tables, "rate_sets") if row["set"] != "bp16"]
    for position, row in enumerate(own_sets, start=2):
        yield from entries(None, f"rate_sets/{{}}/{position}", row)
        rates = {it["name"]: it["value"] for it in tables["own_rates"] if it["set"] == row["set"]}
        yield from entries(None, f"own_rates/{position}/{{}}", rates)
    for row in rows_in(tables, "invoice_wording"):
        yield from entries(None, f"invoice_wording/{{}}/{row['charge']}", row, "charge")
    for position, row in enumerate(rows_in(tables, "scenarios"), start=1):
        yield from entries(None, f"scenarios/{{}}/{position}", row)

    for table, column in MONTHLY.items():
        for month, row in in_period(table, column):
            yield from entries(month, f"{table}/{{}}/{month}", row, "month")
    for table in LISTS:
        for position, (month, row) in enumerate(in_period(table), start=1):
            yield from entries(month, f"{table}/{{}}/{position}", row)
    for month, row in in_period("invoice_amounts"):
        pattern = f"invoice_amounts/{{}}/{row['charge']}/{month}"
        yield from entries(month, pattern, row, "month", "charge")

    per_hour, start = intervals_per_hour(settings), midnight(first_day(first))
    for month, row in in_period("load", "date"):
        hours_before = midnight(day_in(row)) - start + hour_in(row)[1] - 1
        position = hours_before * per_hour + int(number(row, "interval", 1))
        yield from entries(month, f"load/{{}}/{position}", row, "date", "hour_ending", "interval")


def numbered(results, tables):
    """Return the results under the blank's keys, in which 2026-11/total may be month-2/total."""
    settings = settings_in(tables)
    first = month_in(settings, "first_month")
    prefixes = {month_name(first + n): f"month-{n + 1}" for n in range(int(settings["months"]))}
    parts = ((*key.split("/", 1), value) for key, value in results.items())
    # The blank knows a scenario by its number only.
    return {
        f"{prefixes.get(prefix, prefix)}/{name}": value
        for prefix, name, value in parts
        if prefix != "scenario"
    }


def assert_same_results(results, wanted):
    """Dollars must agree to a tenth of a cent, and ratios to nine decimal places."""
    differing = {
        key: (results[key], float(value))
        for key, value in wanted.items()
        if not abs(results[key] - value) <= (1e-9 if key.endswith(RATIOS) else 0.001)
    }
    assert not differing, f"found and expected: {differing}"
