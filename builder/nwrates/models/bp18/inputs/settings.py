"""The declaration of settings.csv: the rate period, and the methods that a case may choose."""

from typing import Annotated, Literal

from pydantic import Field

from nwrates.inputs.rows import Fraction, Name, NotNegativeOrBlank, Year, column
from nwrates.models.bp18.names import STUDY_NAME, STUDY_YEARS, LoadMeasure
from nwrates.models.shared import plausible
from nwrates.models.shared.input_tables import (
    MAX_YEARS,
    USUAL_YEARS,
    IfAbsent,
    OneToThree,
    TableRow,
    settings_table,
)
from nwrates.models.shared.transmission_rates import DistanceLimit
from nwrates.models.shared.units import DAYS, HOURS, KUSD, MW, PER_KW_MONTH
from nwrates.sheets.units import percent

_HoursOfADay = Annotated[float, Field(ge=1, le=24), HOURS]
_HoursOrBlank = Annotated[float | None, Field(ge=1, le=24), HOURS]
_RollIn = Annotated[Fraction, percent(1)]
_ELSE_HEAVY_LOAD_HOURS = "Blank means `heavy_load_hours_per_day`."


class Settings(TableRow):
    table = settings_table(IfAbsent.TEMPLATE)

    first_fiscal_year: Year = column("The first fiscal year of the rate period")
    years: OneToThree = column(
        "The number of fiscal years in the rate period. It cannot be changed in the workbook.",
        USUAL_YEARS,
    )
    case_name: Name = column(
        "The name shown on every sheet. If it is blank, a case for other years than the study's "
        "is named for its years.",
        "",
        label="Name of this case (optional)",
    )
    current_years: Annotated[int | None, Field(ge=1, le=MAX_YEARS)] = column(
        "The number of years of the current rates, for headings only. Blank means `years`.",
        None,
        label="Years of the current rates (blank: as many as the rate period)",
    )
    nt_allocation: LoadMeasure = column(
        "The NT load used to allocate Network costs: the 12-month average (12) or the annual peak "
        "(1), at the system's peak (CP) or at each customer's own peak (NCP)",
        label="NT load measure for allocating Network costs",
    )
    scd_nt_allocation: Literal["As Network", LoadMeasure] = column(
        "The NT load used to allocate SCD costs. `As Network` means the same as `nt_allocation`.",
        label="NT load measure for SCD costs (your selection)",
    )
    weekdays_per_week: Annotated[float, Field(ge=1, le=7), DAYS] = column(
        "Peak days per week, for the daily block 1 and hourly rates (the 5 in 7/5)",
        label="Peak days per week",
    )
    heavy_load_hours_per_day: _HoursOfADay = column(
        "Heavy load hours per day, for the hourly rates (the 16 in 24/16)",
        label="Heavy load hours per day",
    )
    southern_peak_hours_per_day: _HoursOfADay = column(
        "Peak hours per day, for the Southern Intertie hourly rate (the 5 in 24/5)",
        label="Southern Intertie peak hours per day",
    )
    network_peak_hours_per_day: _HoursOrBlank = column(
        f"Peak hours per day for the Network's hourly rate. {_ELSE_HEAVY_LOAD_HOURS}",
        None,
        label="Network peak hours per day (blank: heavy load hours)",
    )
    eastern_peak_hours_per_day: _HoursOrBlank = column(
        f"Peak hours per day for the hourly IM and IE rates. {_ELSE_HEAVY_LOAD_HOURS}",
        None,
        label="Eastern Intertie peak hours per day (blank: heavy load hours)",
    )
    scd_peak_hours_per_day: _HoursOrBlank = column(
        f"Peak hours per day for the hourly SCD and GSR rates. {_ELSE_HEAVY_LOAD_HOURS}",
        None,
        label="SCD and GSR peak hours per day (blank: heavy load hours)",
    )
    short_distance_miles: DistanceLimit = column(
        "The distance at which the short-distance discount ends",
        label="Discount applies below this distance (circuit miles)",
    )
    short_distance_discount: Annotated[Fraction, percent(1)] = column(
        "The maximum short-distance discount, at 0 miles", label="Maximum discount (at zero miles)"
    )
    montana_agreement_cost_kusd: Annotated[NotNegativeOrBlank, KUSD] = column(
        "The Eastern Intertie's annual cost under the Montana Intertie Agreement, which sets the "
        "TGT rate",
        label="Eastern Intertie Costs",
        plausible=plausible.kusd(100, 200_000),
    )
    tgt_sales_mw: Annotated[NotNegativeOrBlank, MW] = column(
        "Townsend-Garrison (TGT) sales, in MW", label="TGT Sales", plausible=plausible.mw(10, 5000)
    )
    roll_in_utility_delivery: _RollIn = column(
        "The fraction of Utility Delivery that is recovered through Network rates",
        0,
        label="Utility Delivery rolled into the Network",
    )
    roll_in_eastern_intertie: _RollIn = column(
        "The fraction of the Eastern Intertie that is recovered through Network rates",
        0,
        label="Eastern Intertie rolled into the Network",
    )
    net_plant_factors: Literal["As entered", "From Table 1"] = column(
        "How to divide the revenue credits whose basis is `net plant`: by their entered factors, "
        "or by each segment's share of average net plant (§3.1)",
        "As entered",
        label="Factors for the net plant credits on Table 2",
    )
    fpt3_rates: Literal["Frozen", "As FPT-1"] = column(
        "Whether the FPT-3 rates stay at their current values, or are adjusted in this case",
        "Frozen",
        label="FPT-3 rates",
    )
    spare_segment_name: Name = column(
        "The name shown for the spare segment", "", label="Name of the spare segment (optional)"
    )
    credits_ptp_rate: Annotated[NotNegativeOrBlank, PER_KW_MONTH] = column(
        "The long-term PTP rate at which Table 16.2 was forecast. It affects only a caution.",
        None,
        label="PTP rate assumed ($/kW-month)",
        plausible=plausible.BY_RATE_UNIT[PER_KW_MONTH.name],
    )
    made_up: bool = column(
        "Enter yes to label this workbook, and bills at its rates, as containing made-up numbers",
        False,
    )

    @property
    def is_study_period(self) -> bool:
        return (self.first_fiscal_year, self.years) == (STUDY_YEARS[0], len(STUDY_YEARS))

    @property
    def is_published_case(self) -> bool:
        """Return whether this is the study's case, perhaps with changed inputs, and no other."""
        return self.is_study_period and self.case_name in ("", STUDY_NAME)
