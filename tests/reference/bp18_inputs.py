"""The inputs of the BP-18 reference calculation, and the arithmetic that its tables share."""

from calendar import monthrange
from collections import defaultdict
from decimal import ROUND_HALF_UP, Decimal
from math import fsum

MONTHS = ("oct", "nov", "dec", "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep")

# In the column order of Tables 1 and 3. The study has no spare segment.
SEGMENTS = (
    "generation_integration",
    "network",
    "southern_intertie",
    "eastern_intertie",
    "utility_delivery",
    "dsi_delivery",
    "ancillary_services",
    "spare_segment",
)
GENERATION, NETWORK, SOUTHERN, EASTERN, UTILITY, DSI, ANCILLARY, SPARE = range(len(SEGMENTS))


def is_blank(value):
    return value is None or str(value).strip() == ""


def number(value):
    return 0.0 if is_blank(value) else float(value)


def named(rows, column):
    return defaultdict(float, {row["name"]: number(row.get(column)) for row in rows})


def divide(numerator, denominator):
    return numerator / denominator if denominator else 0.0


def change(old, new):
    if old:
        return new / old - 1
    return None if new else 0.0


def rounded(value, places):
    # Cutting to 15 digits first keeps a decimal tie a tie despite binary noise.
    return float(Decimal(f"{value:.15g}").quantize(Decimal(10) ** -places, ROUND_HALF_UP))


def mean(values):
    return fsum(values) / len(values)


def add(*rows):
    return [fsum(column) for column in zip(*rows, strict=True)]


def scale(row, factor):
    return [value * factor for value in row]


def sum_rows(rows, width):
    # The row of zeros keeps the width when there are no rows.
    return add([0.0] * width, *rows)


def with_mean(values):
    # A simple mean: weighting months by their days fits the printed tables worse.
    return [*values, mean(values)]


def monthly_mw(row):
    return [number(row.get(f"{month}_mw")) for month in MONTHS]


def column_of(table, column, first, last):
    return [table[line, column] for line in range(first, last + 1)]


def put(table, column, first, values):
    for line, value in enumerate(values, first):
        table[line, column] = value


def by_column(rows, columns_of):
    """Turn {line: row} into {(line, column): value}."""
    return {
        (line, column): value
        for line, row in rows.items()
        for column, value in zip(columns_of(line), row, strict=True)
    }


class Inputs:
    """The input tables, with the look-ups and calendar that several tables share."""

    def __init__(self, tables):
        self.tables = tables
        self.settings = {
            row["name"]: row["value"] for row in self.rows("settings") if not is_blank(row["value"])
        }
        self.years = range(1, int(self.setting("years", 2)) + 1)
        self.annual = {
            year: named(self.rows("annual_figures"), f"year_{year}") for year in self.years
        }
        self.days = {year: self._days_in_months(year) for year in self.years}
        self.days_per_year = mean([sum(self.days[year]) for year in self.years])
        self.weekday_factor = divide(7, self.setting("weekdays_per_week"))
        self.network_hourly_factor = self._hourly_factor("network_peak_hours_per_day")
        self.southern_hourly_factor = self._hourly_factor("southern_peak_hours_per_day")
        self.eastern_hourly_factor = self._hourly_factor("eastern_peak_hours_per_day")
        self.scd_hourly_factor = self._hourly_factor("scd_peak_hours_per_day")
        self.fpt3_is_frozen = self.settings.get("fpt3_rates") != "As FPT-1"

    def _days_in_months(self, year):
        fiscal_year = int(self.setting("first_fiscal_year")) + year - 1
        fall = [monthrange(fiscal_year - 1, month)[1] for month in range(10, 13)]
        return fall + [monthrange(fiscal_year, month)[1] for month in range(1, 10)]

    def _hourly_factor(self, name):
        hours = self.setting(name, self.setting("heavy_load_hours_per_day"))
        return self.weekday_factor * divide(24, hours)

    def setting(self, name, default=0):
        return number(self.settings.get(name, default))

    def each_year(self, name):
        """Return a row of annual_figures.csv, with one value for each year."""
        return [self.annual[year][name] for year in self.years]

    def is_blank_in_all_years(self, name):
        rows = self.rows("annual_figures", name=name)
        return all(is_blank(row.get(f"year_{year}")) for row in rows for year in self.years)

    def average(self, table, line):
        """Return the rate period's simple average of a line that each year repeats."""
        return [
            mean(values) for values in zip(*(table[year, line] for year in self.years), strict=True)
        ]

    def put_years(self, table, line, column, values):
        """Put each year's value on `line`, and the average where the study prints it, two below."""
        for year, value in zip(self.years, values, strict=True):
            table[(year, line), column] = value
        table[line + 2, column] = mean(values)

    def rows(self, table, year=None, **wanted):
        return [
            row
            for row in self.tables.get(table, ())
            if (year is None or number(row["year"]) == year)
            and all(row[column] == value for column, value in wanted.items())
        ]

    def total_mw(self, table, year, **wanted):
        """Twelve monthly totals and their mean."""
        rows = self.rows(table, year, **wanted)
        return with_mean(sum_rows(map(monthly_mw, rows), len(MONTHS)))

    def discount(self, row):
        """The short-distance discount as a fraction of the row's MW (§2.2.1.3, §2.2.2.1)."""
        if is_blank(row.get("miles")):  # zero is a distance, and earns the whole discount
            return 0.0
        limit = self.setting("short_distance_miles")
        saved = max(limit - number(row["miles"]), 0)
        return self.setting("short_distance_discount") * divide(saved, limit)

    def discount_mw(self, table, year, product):
        """Twelve monthly discounts, negative as Table 4 prints them, and their mean."""
        rows = self.rows(table, year, product=product)
        discounts = [scale(monthly_mw(row), -self.discount(row)) for row in rows]
        return with_mean(sum_rows(discounts, len(MONTHS)))

    def term_rates(self, annual, hourly_factor):
        """The monthly, block 1, block 2 and hourly rates for a $/kW-year rate (§4.3)."""
        daily = annual / self.days_per_year
        return [annual / 12, daily * self.weekday_factor, daily, daily / 24 * 1000 * hourly_factor]
