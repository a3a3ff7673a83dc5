"""The declarations of the input tables, other than the two in customer_tables.py."""

from dataclasses import replace
from itertools import count
from typing import Annotated, Any

from pydantic import Field, create_model

from nwrates.inputs.rows import (
    Day,
    FractionOrBlank,
    Month,
    Name,
    NotNegative,
    NotNegativeOrBlank,
    column,
)
from nwrates.models.shared import plausible
from nwrates.models.shared.extractors import LabeledList
from nwrates.models.shared.input_tables import (
    IfAbsent,
    InputTable,
    OneToThree,
    TableRow,
    TwelveMonths,
)
from nwrates.models.shared.row_rules import RowRule
from nwrates.models.shared.transmission_rates import MOST_USD_PER_KW_MONTH, MOST_USD_PER_MWH
from nwrates.models.shared.units import FINE_MW, KW, MWH, USD
from nwrates.models.trm import extractors
from nwrates.models.trm.inputs.customer_tables import PreferenceCustomer, Settings
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.units import percent

SHAPE_TOLERANCE = 0.001  # twelve factors, each rounded to a hundredth of a percent

# A customer whose highest value is under 50 was probably entered in aMW.
_ENERGY = plausible.with_floor_on_highest(plausible.LOAD_MWH, 50)
_SHAPING = replace(plausible.mwh(-1_000_000, 1_000_000), step=None)  # it changes sign
_PER_POINT = replace(USD, name="$ per percentage point per month")
_MwOrBlank = Annotated[NotNegativeOrBlank, FINE_MW]
_PerMwhOrBlank = Annotated[float | None, Field(ge=-MOST_USD_PER_MWH, le=MOST_USD_PER_MWH)]
_ShapingMwhOrBlank = Annotated[float | None, MWH, _SHAPING]


class RowOfCustomer(TableRow):
    customer: Name = column("The customer's name in customers.csv")


class RowOfMonth(TableRow):
    month: Month = column(
        "A month of the rate period. Other months are not used, and trigger a warning."
    )


class RowOfCustomerAndMonth(RowOfMonth, RowOfCustomer):
    pass


class DiurnalEnergy(RowOfMonth):
    hlh_mwh: Annotated[NotNegative, MWH, _ENERGY] = column("Energy in heavy load hours")
    llh_mwh: Annotated[NotNegative, MWH, _ENERGY] = column("Energy in light load hours")


class CustomerEnergy(RowOfCustomerAndMonth, DiurnalEnergy):
    pass


def _by_customer_and_month(
    name: str, meaning: str, if_absent: IfAbsent = IfAbsent.EMPTY, *, blank_is_zero: bool = False
) -> InputTable:
    return InputTable(
        name,
        meaning,
        if_absent,
        needs_a_row=if_absent is IfAbsent.REFUSED,
        unique=("month", "customer"),
        one_row_for="customer and month",
        extractor=extractors.ByCustomerAndMonth(blank_is_zero),
    )


class RetailLoad(CustomerEnergy):
    table = _by_customer_and_month(
        "total_retail_load",
        "Total Retail Load, for every customer in every month of the rate period.",
        IfAbsent.REFUSED,
    )

    peak_mw: _MwOrBlank = column(
        "The Customer System Peak in heavy load hours. Required if `peak_method` is set to "
        "`forecast`.",
        None,
    )


class SystemCapability(DiurnalEnergy):
    table = InputTable(
        "system_capability",
        "The RHWM Tier 1 System Capability (RT1SC), for every month of the rate period.",
        IfAbsent.REFUSED,
        needs_a_row=True,
        unique=("month",),
        extractor=extractors.by_month,
    )

    hlh_mwh: Annotated[NotNegative, MWH, plausible.SYSTEM_MWH] = column(
        "Energy in heavy load hours"
    )
    llh_mwh: Annotated[NotNegative, MWH, plausible.SYSTEM_MWH] = column(
        "Energy in light load hours"
    )


class NewLargeSingleLoad(CustomerEnergy):
    table = _by_customer_and_month(
        "nlsl", "New Large Single Loads. A missing month is 0.", blank_is_zero=True
    )


class ExistingResources(CustomerEnergy):
    table = _by_customer_and_month(
        "existing_resources",
        "The output of the customers' Existing Resources. A missing month is 0.",
        blank_is_zero=True,
    )


class SliceAsLoadFollower(RowOfCustomerAndMonth):
    table = _by_customer_and_month(
        "slice_ldd",
        "A Slice/Block customer's billing determinants from the previous year's data, calculated "
        "as if it were Load Following, before applying the Low Density Discount. The workbook "
        "calculates any that you leave blank from this rate period's data.",
    )

    hlh_mwh: _ShapingMwhOrBlank = column("Load shaping in heavy load hours")
    llh_mwh: _ShapingMwhOrBlank = column("Load shaping in light load hours")
    demand_mw: _MwOrBlank = column("Demand")


class CustomerMonths(TwelveMonths, RowOfCustomer):
    """A customer's value for each month from October to September."""


def _twelve_month_table(name: str, meaning: str, value_type: object) -> type[CustomerMonths]:
    """Declare a table of twelve monthly columns, all of `value_type`, with its bounds and unit."""
    columns: dict[str, Any] = {
        month: (value_type, column(str(info.description)))
        for month, info in TwelveMonths.model_fields.items()
    }
    kind: type[CustomerMonths] = create_model(name, __base__=CustomerMonths, **columns)
    kind.table = InputTable(
        name,
        f"{meaning} The same values apply in every year.",
        unique=("customer",),
        extractor=extractors.by_customer,
    )
    return kind


BlockShape = _twelve_month_table(
    "block_shapes",
    "The share of a Slice/Block customer's annual Block in each month. The twelve shares must add "
    "up to 100%. A Block with no shares is flat.",
    Annotated[FractionOrBlank, percent(2)],
)
HlhLoadFactors = _twelve_month_table(
    "load_factors",
    "Average HLH load (aHLH) divided by peak load. It must be above 0. A blank is treated as 100%.",
    Annotated[FractionOrBlank, percent(1), plausible.share(0.1, 1)],
)
ContractDemandQuantities = _twelve_month_table(
    "cdq_kw", "Contract Demand Quantities. A blank is 0.", Annotated[NotNegativeOrBlank, KW]
)
SuperPeakCredits = _twelve_month_table(
    "super_peak_mw", "Super Peak credits. A blank is 0.", _MwOrBlank
)
IrrigationLoad = _twelve_month_table(
    "irrigation_mwh",
    "Load that qualifies for the Irrigation Rate Discount. A blank is 0.",
    Annotated[NotNegativeOrBlank, MWH],
)


def typed_as_zero(load_factor: Expr) -> tuple[Expr, Expr]:
    """Return the conditions that together mean a load factor is 0 and not merely blank."""
    return load_factor.differs_from(""), load_factor.equals(0)


def load_factor_rule(month: str) -> RowRule:
    """Return the rule that a month's load factor is not 0, for files and for cells."""
    return RowRule(
        "A load factor is 0",
        lambda row: f.AND(*typed_as_zero(row[month])),
        column=month,
        wanted="a load factor above 0, or a blank cell",
    )


class AnnualPowerRates(TableRow):
    table = InputTable(
        "annual_rates",
        "The rates that apply for a whole year. A blank rate is treated as 0.",
        unique=("year",),
        extractor=LabeledList("year", lambda saved: count(1)),
    )

    year: OneToThree = column(
        "The year of the rate period, from 1. A later year is not used, and triggers a warning."
    )
    composite_usd: Annotated[float | None, _PER_POINT] = column(
        "The composite rate, in $ per percentage point of TOCA per month",
        None,
        plausible=plausible.COMPOSITE_RATE,
    )
    non_slice_usd: Annotated[float | None, _PER_POINT] = column(
        "The non-Slice rate, in $ per percentage point of non-Slice TOCA per month",
        None,
        label="Non-Slice",
        plausible=plausible.NON_SLICE_RATE,
    )
    slice_usd: Annotated[float | None, _PER_POINT] = column(
        "The Slice rate, in $ per percentage point of Slice per month",
        None,
        plausible=plausible.usd(-5_000_000, 5_000_000),
    )
    tier_2_str_usd_per_mwh: _PerMwhOrBlank = column("The Tier 2 short-term rate", None)
    tier_2_lgr_usd_per_mwh: _PerMwhOrBlank = column("The Tier 2 load growth rate", None)


class MonthlyPowerRates(RowOfMonth):
    table = InputTable(
        "monthly_rates",
        "The rates and prices that vary by month. If the file has any rows, it needs every month "
        "of the rate period. A blank rate is treated as 0.",
        unique=("month",),
        extractor=extractors.every_month_or_none,
    )

    load_shaping_hlh_usd_per_mwh: _PerMwhOrBlank = column("The HLH load shaping rate", None)
    load_shaping_llh_usd_per_mwh: _PerMwhOrBlank = column("The LLH load shaping rate", None)
    demand_usd_per_kw: Annotated[float | None, Field(ge=0, le=MOST_USD_PER_KW_MONTH)] = column(
        "The demand rate", None
    )
    market_hlh_usd_per_mwh: _PerMwhOrBlank = column(
        "The HLH market price, used to value self-supply", None
    )
    market_llh_usd_per_mwh: _PerMwhOrBlank = column(
        "The LLH market price, used to value self-supply", None
    )


class UpdateLogEntry(TableRow):
    table = InputTable("update_log", "Your own record of changes to the inputs.")

    date: Day = column("The date of the change")
    change: Annotated[Name, Field(max_length=1000)] = column("What was changed")


TABLES = (
    Settings,
    PreferenceCustomer,
    RetailLoad,
    SystemCapability,
    NewLargeSingleLoad,
    ExistingResources,
    SliceAsLoadFollower,
    BlockShape,
    HlhLoadFactors,
    ContractDemandQuantities,
    SuperPeakCredits,
    IrrigationLoad,
    AnnualPowerRates,
    MonthlyPowerRates,
    UpdateLogEntry,
)
