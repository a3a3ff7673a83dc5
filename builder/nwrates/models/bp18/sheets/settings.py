"""The Settings sheet, apart from the years and names that `Context` needs first."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from nwrates.models.bp18.names import FROM_TABLE_1, FROZEN, STUDY_YEARS
from nwrates.models.bp18.rules import TermFactors
from nwrates.models.bp18.sheets.context import Context
from nwrates.models.shared.units import DAYS_PER_WEEK, FACTOR, HOURS_PER_DAY, MWH_PER_GWH
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import CaseName
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.units import TEXT, Unit


@dataclass(frozen=True)
class SettingCells:
    """The cells of the Settings sheet that the tables use."""

    nt_allocation: Ref
    scd_allocation: Ref
    network_factors: TermFactors
    southern_factors: TermFactors
    eastern_factors: TermFactors
    scd_factors: TermFactors
    distance_limit: Ref
    largest_discount: Ref
    delivery_roll_in: Ref
    eastern_roll_in: Ref
    takes_factors_from_table_1: Expr  # a condition
    is_fpt3_frozen: Expr  # a condition


def add_settings(context: Context, days_of_each_year: Iterable[Ref]) -> SettingCells:
    """Add the rest of Settings: the methods, and the factors for short-term rates."""
    table = context.settings_table
    days = table.line(5, "Days in an average year", f.AVERAGE(*days_of_each_year), Unit("days", 1))
    hours = days * HOURS_PER_DAY / MWH_PER_GWH
    thousand_hours = table.line(6, "Hours in an average year / 1,000", hours, Unit("000 h", 3))

    table.heading(7, "Cost allocation")
    nt_allocation = context.setting_line(table, 8, "nt_allocation")
    chosen = context.setting_line(table, 9, "scd_nt_allocation")
    applied = f.IF(chosen.equals("As Network"), nt_allocation, chosen)
    scd_allocation = table.line(10, "NT load measure for SCD costs (in use)", applied, TEXT)

    table.heading(11, "Short-term rates")
    weekdays = context.setting_line(table, 12, "weekdays_per_week")
    heavy_hours = context.setting_line(table, 13, "heavy_load_hours_per_day")
    peak_hours = context.setting_line(table, 14, "southern_peak_hours_per_day")
    table.heading(18, "Short-distance discount")
    weekday = table.line(15, "Weekday factor", DAYS_PER_WEEK / weekdays, FACTOR)
    hourly = table.line(
        16, "Hourly factor from heavy load hours", HOURS_PER_DAY / heavy_hours, FACTOR
    )
    southern = table.line(17, "Southern Intertie hourly factor", HOURS_PER_DAY / peak_hours, FACTOR)
    distance_limit = context.setting_line(table, 19, "short_distance_miles")
    largest_discount = context.setting_line(table, 20, "short_distance_discount")

    # Many sources cite these, and read better with a name than with a line number.
    days.block.cited_as = "days per year"
    thousand_hours.block.cited_as = "hours per year / 1,000"
    weekday.block.cited_as = "weekday factor"
    southern.block.cited_as = "Southern Intertie hourly factor"

    factors = TermFactors(days=days, thousand_hours=thousand_hours, weekday=weekday, hourly=hourly)

    def own_factors(line: int, service: str, setting: str) -> TermFactors:
        hours = context.setting_line(table, line, setting)
        factor = f.IF(f.ISBLANK(hours), hourly, HOURS_PER_DAY / hours)
        factor = table.line(line + 1, f"{service} hourly factor", factor, FACTOR)
        factor.block.cited_as = factor.block.label
        return replace(factors, hourly=factor)

    table.heading(21, "Roll-ins and other methods")
    table.heading(26, "Hourly rates by segment")
    _name_the_case(context)
    return SettingCells(
        nt_allocation=nt_allocation,
        scd_allocation=scd_allocation,
        network_factors=own_factors(27, "Network", "network_peak_hours_per_day"),
        southern_factors=replace(factors, hourly=southern),
        eastern_factors=own_factors(29, "Eastern Intertie", "eastern_peak_hours_per_day"),
        scd_factors=own_factors(31, "SCD", "scd_peak_hours_per_day"),
        distance_limit=distance_limit,
        largest_discount=largest_discount,
        delivery_roll_in=context.setting_line(table, 22, "roll_in_utility_delivery"),
        eastern_roll_in=context.setting_line(table, 23, "roll_in_eastern_intertie"),
        takes_factors_from_table_1=context.setting_line(table, 24, "net_plant_factors").equals(
            FROM_TABLE_1
        ),
        is_fpt3_frozen=context.setting_line(table, 25, "fpt3_rates").equals(FROZEN),
    )


def _name_the_case(context: Context) -> None:
    """Start every title with the case's name, or else its years, unless they are the study's."""
    table, period = context.settings_table, context.rate_period
    name = context.setting_line(table, 34, "case_name")
    study_period = "FY {}–{}".format(*STUDY_YEARS)
    unnamed = f.IF(period.equals(study_period), "", f.join(period, ": "))
    prefix = f.IF(name.equals(""), unnamed, f.join(name, ": "))
    wording = "{0}, or else {1} if that is not the study's"
    prefix = table.line(35, "Start of each title", f.described(prefix, wording, name, period), TEXT)
    letters = max(len(context.case.settings.case_name), len(study_period)) + len(": ")
    context.book.case_name = CaseName(prefix, letters)
