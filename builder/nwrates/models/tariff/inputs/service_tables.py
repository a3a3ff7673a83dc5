"""The tables of network service, ancillary services, delivery and the other charges."""

from typing import Annotated, Literal

from nwrates.inputs.rows import (
    Day,
    Fraction,
    FractionOrBlank,
    Month,
    Name,
    NotNegative,
    NotNegativeOrBlank,
    Positive,
    column,
)
from nwrates.models.shared import plausible
from nwrates.models.shared.billing.inputs.tables import BillingMonthRow, HourEnding, monthly_table
from nwrates.models.shared.input_tables import InputTable, TableRow
from nwrates.models.shared.row_rules import Columns, RowRule
from nwrates.sheets.formula.expressions import Expr

BalancingService = Literal[
    "verbs_30_60",
    "verbs_30_15",
    "verbs_csgi",
    "verbs_uncommitted",
    "verbs_solar",
    "verbs_solar_15_minute",
    "derbs_inc",
    "derbs_dec",
]

_AT_PEAK = "in the hour of the Monthly Transmission Peak Load"
_UNMETERED = "For points without hourly meters, the sum of each point's monthly peak"
# Reserves and curtailments are called for when power is scarce, and so not cheap.
_EVENT_PRICE = plausible.rate(1, 5000, "$/MWh", "$/kWh")
_PartOfLoadMwOrBlank = Annotated[NotNegativeOrBlank, plausible.PART_OF_A_LOAD]
_FacilityCost = Annotated[NotNegative, plausible.usd(1000, 100_000_000)]
_ContractMwOrBlank = Annotated[NotNegativeOrBlank, plausible.CONTRACT_MW]
_EventMwh = Annotated[NotNegative, plausible.mwh(0.05, 5000)]
_EventPrice = Annotated[float, _EVENT_PRICE]


class HourlyEvent(TableRow):
    date: Day = column("The day")
    hour_ending: HourEnding = column("The hour ending")


class NetworkLoad(BillingMonthRow):
    table = monthly_table("network_load", "Load under Network Integration (NT) service.")

    peak_mw: NotNegative = column(
        f"Metered load {_AT_PEAK}", label="Load at system peak", plausible=plausible.mw(0.2, 15_000)
    )
    unmetered_peak_mw: _PartOfLoadMwOrBlank = column(
        _UNMETERED, None, label="Peaks at points without hourly meters"
    )
    declared_csl_mw: _PartOfLoadMwOrBlank = column("Declared customer-served load (CSL)", None)
    actual_csl_hlh_mwh: NotNegativeOrBlank = column(
        "Actual CSL in heavy load hours, as total MWh for the month",
        None,
        label="Actual CSL in HLH",
    )
    actual_csl_at_peak_mw: _PartOfLoadMwOrBlank = column(f"Actual CSL {_AT_PEAK}", None)
    waived: FractionOrBlank = column(
        "The share of any unauthorized increase that BPA waived. Enter as 5% or 0.05.",
        None,
        label="Unauthorized increase waived",
    )


class AdvanceFunding(TableRow):
    table = InputTable(
        "advance_funding",
        "True-ups of facilities that were paid for in advance.",
        unique=("facility", "month"),
    )

    facility: Name = column("The facility's name on the bill")
    month: Month = column("The month of the true-up")
    actual_cost_usd: _FacilityCost = column("The facility's actual cost")
    advance_paid_usd: _FacilityCost = column("The amount paid in advance")


CAPACITY_IS_WITHIN_THE_TOTAL = RowRule(
    "Your capacity requirement exceeds the total",
    lambda row: row["capacity_mw"] > row["total_capacity_mw"],
    column="capacity_mw",
    wanted="at most total_capacity_mw",
)


class EasternIntertie(BillingMonthRow):
    table = monthly_table(
        "eastern_intertie",
        "Townsend-Garrison (TGT) and Eastern Intertie (IE) service.",
        rules=(CAPACITY_IS_WITHIN_THE_TOTAL,),
    )

    annual_cost_usd: NotNegativeOrBlank = column(
        "The line's total annual cost",
        None,
        label="Total annual cost of the line",
        plausible=plausible.usd(100_000, 100_000_000),
    )
    nonfirm_revenue_usd: NotNegativeOrBlank = column(
        "Non-firm revenue from all users",
        None,
        label="Non-firm revenue",
        plausible=plausible.usd(0, 2_000_000),
    )
    capacity_mw: _ContractMwOrBlank = column(
        "Your capacity requirement", None, label="Your capacity requirement"
    )
    total_capacity_mw: NotNegativeOrBlank = column(
        "All users' capacity requirement, including yours",
        None,
        label="Total capacity requirement",
        plausible=plausible.mw(100, 5000),
    )
    investment_ratio: NotNegativeOrBlank = column(
        "Townsend-Broadview investment divided by Townsend-Garrison investment",
        None,
        label="Investment ratio, Broadview ÷ Garrison",
        plausible=plausible.number(0.05, 20),
    )
    exchanged_mw: _ContractMwOrBlank = column(
        "Townsend-Broadview capacity that BPA gets from you by exchange",
        None,
        label="Broadview capacity exchanged to BPA",
    )
    nonfirm_mwh: NotNegativeOrBlank = column(
        "Your energy under the IE rate",
        None,
        label="Non-firm energy",
        plausible=plausible.mwh(1, 500_000),
    )


class AncillaryEnergy(BillingMonthRow):
    table = monthly_table(
        "ancillary",
        "The energy that is billed for regulation, operating reserves, and the WECC and Peak "
        "Reliability charges.",
    )

    load_mwh: NotNegativeOrBlank = column("Load in BPA's control area", None)
    hydro_mwh: NotNegativeOrBlank = column(
        "Hydro generation in the control area that serves firm load", None, label="Hydro generation"
    )
    non_hydro_mwh: NotNegativeOrBlank = column(
        "Other generation in the control area that serves firm load",
        None,
        label="Non-hydro generation",
    )
    interruptible_imports_mwh: NotNegativeOrBlank = column(
        "Imports that can be interrupted", None, plausible=plausible.mwh(1, 500_000)
    )


class ReserveEnergy(HourlyEvent):
    table = InputTable(
        "reserve_energy",
        "Energy delivered from operating reserves.",
        unique=("reserve", "date", "hour_ending"),
    )

    reserve: Literal["spinning", "supplemental"] = column("The type of reserve")
    mwh: _EventMwh = column("The energy delivered", label="Energy delivered")
    price_usd_per_mwh: _EventPrice = column("The hourly market index price")
    returned: bool = column("Whether the energy was returned, and so is not billed", False)


class BalancedResource(TableRow):
    table = InputTable(
        "balancing",
        "Resources that take balancing service under BP-18.",
        unique=("resource", "service", "month"),
    )

    month: Month = column("The month")
    resource: Name = column("The resource's name on the bill")
    service: BalancingService = column("The name of the service's rate in rates.csv")
    mw: NotNegative = column(
        "For VERBS, installed MW. For DERBS, the month's total of the hourly inc or dec billing "
        "factors, in MW (not the plant's output).",
        label="Billing factor",
        plausible=plausible.mw(0.2, 50_000),
    )


def own_part_mw(hour: Columns) -> Expr:
    """Return the customer's part of the area's schedules, with its TOCA share of federal ones."""
    return hour["own_scheduled_mw"] + hour["toca"] * hour["federal_scheduled_mw"]


_OWN_PART_IS_WITHIN_THE_AREA = RowRule(
    "Your share of generation exceeds the area total",
    lambda hour: own_part_mw(hour) > hour["area_scheduled_mw"],
    column="area_scheduled_mw",
    wanted="at least your scheduled generation plus your share of federal generation",
)


class Oversupply(HourlyEvent):
    table = InputTable(
        "oversupply",
        "Hours in which BPA paid to displace generation, which are billed under BP-18.",
        unique=("date", "hour_ending"),
        rules=(_OWN_PART_IS_WITHIN_THE_AREA,),
    )

    displacement_cost_usd: NotNegative = column(
        "BPA's total displacement cost in the hour",
        label="BPA's total displacement cost",
        plausible=plausible.usd(0, 2_000_000),
    )
    area_scheduled_mw: Positive = column(
        "All generation scheduled in BPA's control area",
        label="All scheduled generation in the control area",
        plausible=plausible.mw(1000, 40_000),
    )
    own_scheduled_mw: NotNegativeOrBlank = column(
        "Your own scheduled generation", None, label="Your scheduled generation"
    )
    federal_scheduled_mw: NotNegativeOrBlank = column(
        "Scheduled federal generation",
        None,
        label="Scheduled federal generation",
        plausible=plausible.mw(1000, 40_000),
    )
    toca: FractionOrBlank = column(
        "A power customer's Tier One Cost Allocator", None, plausible=plausible.TOCA
    )


class DeliveryPeaks(BillingMonthRow):
    table = monthly_table(
        "delivery", "Load subject to the Utility Delivery or GTA delivery charge."
    )

    utility_peak_mw: _PartOfLoadMwOrBlank = column(
        f"Utility Delivery load {_AT_PEAK}", None, label="Utility Delivery load at system peak"
    )
    utility_unmetered_peak_mw: _PartOfLoadMwOrBlank = column(
        _UNMETERED, None, label="Utility Delivery peaks without hourly meters"
    )
    uft_credit_mw: _PartOfLoadMwOrBlank = column(
        "Utility Delivery service that is already paid for under UFT",
        None,
        label="Load already paid for under UFT",
    )
    gta_peak_mw: _PartOfLoadMwOrBlank = column(
        f"GTA delivery load {_AT_PEAK}", None, label="GTA load at system peak"
    )
    gta_unmetered_peak_mw: _PartOfLoadMwOrBlank = column(
        _UNMETERED, None, label="GTA peaks without hourly meters"
    )


class ReactivePower(TableRow):
    table = InputTable(
        "reactive_power",
        "Each point's highest hourly demands. Include the 11 months before the billing period.",
        unique=("point", "month"),
    )

    point: Name = column("The point's name on the bill")
    month: Month = column("The month")
    peak_kw: NotNegative = column(
        "Peak real power, which sets the deadband",
        label="Peak real power",
        plausible=plausible.kw(100, 5_000_000),
    )
    lagging_hlh_kvar: NotNegativeOrBlank = column(
        "Lagging reactive power in heavy load hours", label="Lagging demand in HLH"
    )
    leading_llh_kvar: NotNegativeOrBlank = column(
        "Leading reactive power in light load hours", label="Leading demand in LLH"
    )
    reverse_flow: bool = column(
        "Whether real power flow reversed. If so, the month's reactive readings are not counted.",
        False,
        label="Reverse flow (yes or no)",
    )


class FailureToComply(HourlyEvent):
    table = InputTable(
        "failures_to_comply",
        "Hours in which an order to curtail, shed or redispatch was not followed.",
        unique=("date", "hour_ending"),
    )

    mwh: _EventMwh = column(
        "The energy not curtailed, shed or redispatched", label="Energy not curtailed"
    )
    mid_c_usd_per_mwh: _EventPrice = column("The Mid-Columbia price index", label="Mid-C price")
    california_usd_per_mwh: float | None = column(
        "The California price index", None, label="California price", plausible=_EVENT_PRICE
    )
    cost_incurred_usd: NotNegativeOrBlank = column(
        "BPA's cost from the failure", None, label="Resulting cost to BPA"
    )
    force_majeure: bool = column("Whether the failure is excused, and so not billed", False)


class LatePayment(TableRow):
    table = InputTable(
        "late_payments", "Late payments, on which interest is billed.", unique=("invoice", "paid")
    )

    invoice: Name = column("The late invoice's name on the bill")
    amount_usd: NotNegative = column(
        "The amount paid late", plausible=plausible.usd(1, 100_000_000)
    )
    due: Day = column("The due date", label="Date due")
    paid: Day = column("The payment date", label="Date paid")
    annual_rate: Fraction = column(
        "The annual interest rate. Enter as 5% or 0.05.",
        label="Annual interest rate",
        plausible=plausible.share(0.005, 0.25),
    )
