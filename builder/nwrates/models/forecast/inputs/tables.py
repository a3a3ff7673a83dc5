"""The declarations of the input tables: the settings, then loads, then short-term sales."""

import datetime
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from nwrates.inputs.rows import (
    CaseSettings,
    Fraction,
    Month,
    Name,
    NotNegative,
    NotNegativeOrBlank,
    Year,
    column,
)
from nwrates.models.forecast import extractors, rules
from nwrates.models.forecast.inputs.draws import DrawnQuantity
from nwrates.models.shared import plausible
from nwrates.models.shared.columns import FILE_ONLY
from nwrates.models.shared.extractors import LabeledList
from nwrates.models.shared.input_tables import (
    USUAL_YEARS,
    IfAbsent,
    InputTable,
    OneToThree,
    TableRow,
    TwelveMonths,
    settings_table,
)
from nwrates.models.shared.row_rules import Columns, RowRule
from nwrates.models.shared.transmission_rates import DistanceLimit, RatePerMwh
from nwrates.models.shared.units import MWH
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.units import Unit
from nwrates.support.pacific_time import rate_period_months

MAX_POINTS = 200
GAMES_IN_THE_STUDY = 3500
FIRST_YEAR = 1901  # spreadsheets have no dates before 1900, and disagree about that year's
CELSIUS, FAHRENHEIT = "temperature_c", "temperature_f"
DEFAULT_BASES = {CELSIUS: 18.3, FAHRENHEIT: 65.0}
HIGHEST_CELSIUS_BASE = 40  # a higher base must have been meant as Fahrenheit

_NOT_USED = "Not used by the forecast. Clear this column to remove the warning about it."
_MONTHLY_PRICE = plausible.POWER_RATE  # a month's average has none of an hour's extremes

PastYearOrBlank = Annotated[int | None, Field(ge=FIRST_YEAR, le=2200)]
_MonthlyPriceOrBlank = Annotated[float | None, _MONTHLY_PRICE]
_NetworkSalesMwhOrBlank = Annotated[NotNegativeOrBlank, MWH, plausible.mwh(1000, 10_000_000)]
_SouthernSalesMwhOrBlank = Annotated[NotNegativeOrBlank, MWH, plausible.mwh(100, 3_000_000)]


class Settings(CaseSettings, TableRow):
    table = settings_table(IfAbsent.REFUSED)

    first_fiscal_year: Year = column("The rate period's first fiscal year")
    years: OneToThree = column(
        "The number of fiscal years in the rate period. It cannot be changed in the workbook.",
        USUAL_YEARS,
    )
    games: Annotated[int, Field(ge=2, le=35_000)] = column(
        "The number of games (simulation trials)", GAMES_IN_THE_STUDY
    )
    seed: Annotated[int, Field(ge=0)] = column(
        "Any whole number. The same seed repeats the same random draws.", 1
    )
    backtest_months: Annotated[int, Field(ge=0, le=120)] = column(
        "The most recent months of history that are set aside to test the forecast (the back-test)",
        12,
    )
    least_nonzero_months: Annotated[int, Field(ge=1, le=120)] = column(
        "The minimum number of months with a nonzero value for a variable to be used in a "
        "regression",
        3,
    )
    flow_scale: Annotated[float, Field(ge=0, le=10)] = column(
        "A multiplier on streamflow, in all games", 1, plausible=plausible.number(0.2, 3)
    )
    water_year: PastYearOrBlank = column("If entered, all games use this one water year", None)
    southern_hourly_rate_usd_per_mwh: RatePerMwh = column(
        "The Southern Intertie hourly rate assumed for the rate period", 10
    )
    short_distance_miles: DistanceLimit = column(
        "The distance at which the short-distance discount falls to zero", 75
    )
    short_distance_discount: Fraction = column(
        "The maximum short-distance discount, at 0 miles. Enter as 40% or 0.4.", 0.4
    )
    low_percentile: Fraction = column(
        "The percentile of the games that is shown as Low",
        0.05,
        plausible=plausible.share(0.001, 0.5),
    )
    high_percentile: Fraction = column(
        "The percentile of the games that is shown as High", 0.95, plausible=plausible.share(0.5, 1)
    )
    normal_first_year: PastYearOrBlank = column(
        "The first calendar year of normal weather. If blank, the station's first year.", None
    )
    normal_last_year: PastYearOrBlank = column(
        "The last calendar year of normal weather. If blank, the station's last year.", None
    )

    @property
    def rate_period(self) -> list[datetime.date]:
        return rate_period_months(self.first_fiscal_year, self.years)

    @property
    def history_ends_by(self) -> int:
        """Return the last year that a historical record could be for."""
        return max(datetime.date.today().year, self.rate_period[-1].year)


class HistoryRow(TableRow):
    """A row of a monthly history. On a sheet, the row's position gives its month."""

    month: Annotated[Month, FILE_ONLY] = column(f"The month, in {FIRST_YEAR} or later")


def _history_table(name: str, meaning: str, row_rules: tuple[RowRule, ...] = ()) -> InputTable:
    return InputTable(
        name, meaning, unique=("month",), rules=row_rules, extractor=extractors.monthly_history
    )


def _within_own_peak(name: str) -> RowRule:
    return RowRule(
        "The load exceeds the point's own peak",
        lambda row: row[name] > row["peak_mw"],
        column=name,
        wanted="at most the month's peak_mw",
    )


class PointPeaks(HistoryRow):
    table = InputTable(
        "loads",
        f"The monthly peaks of up to {MAX_POINTS} points of delivery (PODs). Required unless your "
        "input files include short-term sales.",
        unique=("month", "point"),
        one_row_for="month",
        rules=(_within_own_peak("at_customer_peak_mw"), _within_own_peak("at_system_peak_mw")),
        extractor=extractors.history_for_each_point,
    )

    point: Annotated[Name, FILE_ONLY] = column("The point of delivery")
    peak_mw: NotNegativeOrBlank = column("The POD's own maximum hourly load", label="POD peak")
    at_customer_peak_mw: NotNegativeOrBlank = column(
        "The POD's load in the hour of its customer's peak",
        None,
        label="POD load at customer's peak",
    )
    at_system_peak_mw: NotNegativeOrBlank = column(
        "The POD's load in the hour of BPA's transmission system peak",
        None,
        label="POD load at BPA's system peak",
    )
    hlh_mwh: Annotated[float | None, FILE_ONLY] = column(_NOT_USED, None)
    llh_mwh: Annotated[float | None, FILE_ONLY] = column(_NOT_USED, None)


class DeliveryPoint(TableRow):
    table = InputTable(
        "points",
        "Each point of delivery's customer, weather station and services. If the file has any "
        "rows, it must list every point in `loads.csv`.",
        unique=("point",),
        extractor=extractors.list_of_points,
    )

    point: Annotated[Name, FILE_ONLY] = column("The point's name in `loads.csv`")
    customer: Name = column("The customer's name. If blank, the point's name is used.", "")
    station: Annotated[Name, FILE_ONLY] = column(
        "The point's weather station. Required if there is more than one station.", ""
    )
    nt: bool = column("Whether the point takes NT service", True, label="NT")
    utility_delivery: bool = column(
        "Whether the point takes Utility Delivery service", False, label="Utility Delivery"
    )


class DailyTemperature(TableRow):
    table = InputTable(
        "temperatures",
        "Daily temperatures, all in Celsius or all in Fahrenheit. Required if your input files "
        "include loads.",
        unique=("date", "station"),
        one_row_for="station and day",
        extractor=extractors.days_for_each_station,
    )

    date: datetime.date = column(f"The day, in {FIRST_YEAR} or later")
    station: Name = column("The weather station. It can be blank if there is only one.", "")
    temperature_c: Annotated[float | None, Field(ge=-60, le=50), Unit("°C", 1)] = column(
        "The day's average temperature", None, label="Temperature"
    )
    temperature_f: Annotated[float | None, Field(ge=-76, le=122), Unit("°F", 1)] = column(
        "The day's average temperature", None, label="Temperature"
    )


# This rule applies only where the temperatures are in Celsius.
BASE_IN_FAHRENHEIT = RowRule(
    "The base temperature is in Fahrenheit",
    lambda row: row["base_temperature"] > Constant(HIGHEST_CELSIUS_BASE),
    column="base_temperature",
    wanted="degrees Celsius, to match the temperatures",
)


class StationBase(TableRow):
    table = InputTable(
        "stations",
        "The base temperature for degree days, with one row for each station. The default is "
        f"{DEFAULT_BASES[FAHRENHEIT]:g} °F or {DEFAULT_BASES[CELSIUS]:g} °C.",
        extractor=LabeledList("station", extractors.station_names),
    )

    station: Annotated[Name, FILE_ONLY] = column(
        "The station's name in `temperatures.csv`. If blank, the row applies to every station "
        "that has no row of its own.",
        "",
    )
    base_temperature: Annotated[float, Field(ge=0, le=100)] = column(
        f"In the same scale as the temperatures. At most {HIGHEST_CELSIUS_BASE} in Celsius.",
        plausible=plausible.number(5, 80),
    )


class DesignatedResource(TwelveMonths, TableRow):
    table = InputTable(
        "network_resources",
        "The resources that qualify for the NT short-distance discount. Each month's value is the "
        "average MW in heavy load hours, and applies in every year.",
        unique=("customer", "resource"),
        extractor=extractors.list_with_generation,
    )

    customer: Name = column("The customer whose load the resource serves")
    resource: Name = column("The resource's name")
    miles: NotNegative = column(
        "The distance from the resource to that load", label="Miles to load"
    )


class Streamflow(HistoryRow):
    table = _history_table(
        "flows", "Streamflow at The Dalles. Required if your input files include short-term sales."
    )

    flow_cfs: NotNegativeOrBlank = column(
        "The month's average streamflow",
        label="Streamflow",
        plausible=replace(plausible.number(20_000, 2_000_000), step=20),
    )


class HubPrices(HistoryRow):
    table = _history_table(
        "prices",
        "Historical prices, and forward prices for every month of the rate period. Required if "
        "your input files include short-term sales.",
    )

    mid_c_usd_per_mwh: _MonthlyPriceOrBlank = column("The price at Mid-Columbia", label="Mid-C")
    np15_usd_per_mwh: _MonthlyPriceOrBlank = column(
        "The price in northern California", label="NP-15"
    )
    sp15_usd_per_mwh: _MonthlyPriceOrBlank = column(
        "The price in southern California", label="SP-15"
    )


def _within_sales(block: str) -> RowRule:
    """Return the rule that blocks fit within sales: one a block, so a refusal names no blank."""

    def is_broken(row: Columns) -> Expr:
        all_sales = row["power_services_mwh"] + row["other_customers_mwh"]
        hourly = rules.sold_hourly_mwh(all_sales, row["block_1_mw_days"], row["block_2_mw_days"])
        return f.AND(row[block] > 0, rules.blocks_exceed_sales(hourly))

    return RowRule(
        "Block 1 and 2 sales exceed total sales",
        is_broken,
        column=block,
        wanted="Block 1 and Block 2 sales that total at most the month's sales",
        advice="One MW-day is 24 MWh.",
    )


class NetworkSales(HistoryRow):
    table = _history_table(
        "network_sales",
        "Historical short-term PTP sales on the Network. Sales not in Block 1 or 2 are hourly.",
        (_within_sales("block_1_mw_days"), _within_sales("block_2_mw_days")),
    )

    power_services_mwh: _NetworkSalesMwhOrBlank = column(
        "Sales to Power Services, all products", label="Power Services"
    )
    other_customers_mwh: _NetworkSalesMwhOrBlank = column(
        "Sales to all other customers, all products"
    )
    block_1_mw_days: NotNegativeOrBlank = column(
        "Block 1 sales (days 1-5), in MW-days. Also include them in the two MWh columns.",
        None,
        label="Of which Block 1 (days 1–5)",
    )
    block_2_mw_days: NotNegativeOrBlank = column(
        "Block 2 sales (days 6+), in MW-days. Also include them in the two MWh columns.",
        None,
        label="Of which Block 2 (days 6+)",
    )


class SouthernSales(HistoryRow):
    table = _history_table(
        "southern_sales", "Historical short-term sales on the Southern Intertie."
    )

    ac_mwh: _SouthernSalesMwhOrBlank = column(
        "Hourly, north to south, on the AC Intertie", label="North to south, AC, hourly"
    )
    dc_mwh: _SouthernSalesMwhOrBlank = column(
        "Hourly, north to south, on the DC Intertie", label="North to south, DC, hourly"
    )
    hourly_rate_usd_per_mwh: NotNegativeOrBlank = column(
        "The Southern Intertie hourly transmission rate in effect that month",
        label="Hourly transmission rate",
        plausible=plausible.rate(0.5, 100, "$/MWh", "$/kWh"),
    )
    northward_block_1_mw_days: NotNegativeOrBlank = column(
        "Block 1, south to north", None, label="South to north, Block 1"
    )
    northward_block_2_mw_days: NotNegativeOrBlank = column(
        "Block 2, south to north", None, label="South to north, Block 2"
    )
    northward_hourly_mwh: Annotated[NotNegativeOrBlank, MWH] = column(
        "Hourly, south to north",
        None,
        label="South to north, hourly",
        plausible=plausible.mwh(10, 1_000_000),
    )


class ReplacedDraw(TableRow):
    table = InputTable(
        "draws",
        "Each row replaces one of the random draws that the seed generates. This file is rarely "
        "needed; to run one water year, use the `water_year` setting.",
        unique=("game", "quantity", "month"),
        one_row_for="draw",
        extractor=extractors.changed_draws,
    )

    game: Annotated[int, Field(ge=1)] = column("The game's number, from 1")
    quantity: DrawnQuantity = column("The variable whose draw is replaced")
    month: Name = column("`oct` ... `sep`. Leave blank for the water year draw.", "")
    draw: float = column(
        "For the water year, a number from 0 to 1 (not a year) that picks among the historical "
        "years, from first to last. For other variables, standard deviations from the average."
    )


TABLES = (
    Settings,
    PointPeaks,
    DeliveryPoint,
    DailyTemperature,
    StationBase,
    DesignatedResource,
    Streamflow,
    HubPrices,
    NetworkSales,
    SouthernSales,
    ReplacedDraw,
)
