"""The settings, the power rates and the contract, and the list of all the input tables."""

from typing import Annotated, Literal

from pydantic import Field

from nwrates.inputs.rows import (
    Fraction,
    FractionOrBlank,
    Name,
    NotNegative,
    NotNegativeOrBlank,
    column,
)
from nwrates.models.shared import plausible
from nwrates.models.shared.billing.inputs.rate_definitions import FISCAL_YEAR_NAMES
from nwrates.models.shared.billing.inputs.tables import (
    BillingMonthRow,
    BillingSettings,
    InvoiceLine,
    NetworkResource,
    OtherCharge,
    OwnRate,
    RateSetRow,
    TariffRate,
    monthly_table,
    rates_table,
)
from nwrates.models.shared.columns import column_spec
from nwrates.models.shared.input_tables import InputTable, TableRow
from nwrates.models.shared.row_rules import Columns, RowRule
from nwrates.models.shared.transmission_rates import MOST_USD_PER_KW_MONTH, MOST_USD_PER_MWH
from nwrates.models.shared.units import FACTOR, FINE_MW, MWH
from nwrates.models.utility_bill import extractors
from nwrates.models.utility_bill.inputs.budget_tables import (
    BudgetMonth,
    Change,
    Scenario,
    ScenarioLoad,
)
from nwrates.models.utility_bill.inputs.invoice_tables import (
    InvoiceAmount,
    InvoiceNumbers,
    InvoiceWording,
)
from nwrates.models.utility_bill.inputs.meter_tables import (
    DeliveryPoint,
    LossFactor,
    MeteredLoad,
    SystemPeak,
)
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.units import Unit, percent

TOCA = percent(5)
_MAX_MONTHS, MONTHS_IN_A_BLANK = 36, 12
_PER_POINT = Unit("$ per percentage point per month", 2, prefix="$")

# The settings that hold a value for the whole year. A month's own value of that name wins.
YEARLY_RATES = (
    "composite_usd",
    "non_slice_usd",
    "tier_2_usd_per_mwh",
    "irrigation_discount_usd_per_mwh",
)
YEARLY_AMOUNTS = ("above_hwm_amw", "tier_2_amw")
_ELSE_YEARLY = "If blank, the value in settings.csv applies."
_AS_RATES = "As in power_rates.csv"
_NOISE_PLACES = 6

_CompositeRate = Annotated[NotNegativeOrBlank, _PER_POINT, plausible.COMPOSITE_RATE]
_NonSliceRate = Annotated[float | None, _PER_POINT, plausible.NON_SLICE_RATE]
_PerMwh = Annotated[float | None, Field(ge=-MOST_USD_PER_MWH, le=MOST_USD_PER_MWH)]
_DemandRate = Annotated[float | None, Field(ge=0, le=MOST_USD_PER_KW_MONTH)]
_IrrigationRate = Annotated[float | None, Field(ge=0, le=MOST_USD_PER_MWH)]
_SystemMwh = Annotated[NotNegativeOrBlank, MWH, plausible.SYSTEM_MWH]
_PartOfLoadMwOrBlank = Annotated[NotNegativeOrBlank, FINE_MW, plausible.PART_OF_A_LOAD]
_AboveRhwmAmwOrBlank = Annotated[NotNegativeOrBlank, plausible.mw(0.01, 1000)]


class Settings(BillingSettings):
    months: Annotated[int, Field(ge=1, le=_MAX_MONTHS)] = column(
        "How many months the workbook holds. A month is billed once it has all its load."
    )
    toca: Annotated[FractionOrBlank, TOCA] = column(
        "The Tier One Cost Allocator (TOCA). Enter it as 0.25% or 0.0025. It is required unless "
        "`rhwm_amw` and `region_rhwm_amw` are given.",
        None,
        plausible=plausible.TOCA,
    )
    low_density_discount: Annotated[FractionOrBlank, percent(3)] = column(
        "The applicable low density discount, after any adjustment for Above-RHWM load. Enter it "
        "as 5% or 0.05.",
        None,
        plausible=plausible.LOW_DENSITY_DISCOUNT,
    )
    utility_delivery_share: FractionOrBlank = column(
        "The share of the load at the system peak that is taken at Utility Delivery points, if "
        "delivery_points.csv does not mark them",
        None,
    )
    control_area_share: Fraction = column(
        "The share of the load in BPA's control area, on which the regulation, WECC and Peak "
        "Reliability charges are billed",
        1,
    )
    hydro_share: Fraction = column(
        "The share of total load that hydro generation in BPA's control area serves, for "
        "operating reserves",
        1,
    )
    non_hydro_share: FractionOrBlank = column(
        "The share of total load that other generation in BPA's control area serves. If blank, it "
        "is 100% minus `hydro_share`.",
        None,
    )
    meter_tolerance: Fraction = column(
        "The allowed daily difference between the billing and check meters, as a share of that "
        "day's load",
        0.01,
        plausible=plausible.share(0.0001, 0.2),
    )
    what_if_mw: Annotated[NotNegative, FINE_MW] = column(
        "The peak reduction to test in the what-ifs, in MW", 1
    )
    what_if_growth: Annotated[float, Field(ge=-1, le=1)] = column(
        "The load growth for the what-if", 0.01, plausible=plausible.share(-0.9, 0.9)
    )
    interval_minutes: Literal["15", "30", "60"] = column(
        "The length of the meter's intervals", "60"
    )
    meter_unit: Literal["kWh", "MWh", "kW", "MW"] = column(
        "The unit of every reading: an interval's energy, or its average demand", "MW"
    )
    time_marks: Literal["auto", "end", "start", "date"] = column(
        "Whether a timestamp marks its interval's end, its start, or only its date. With `auto`, "
        "the first two timestamps decide.",
        "auto",
    )
    meter_clock: Literal["prevailing", "standard"] = column(
        "Whether the timestamps follow daylight saving time, or stay on Pacific Standard Time",
        "prevailing",
    )
    check_loss_factor: LossFactor = column(
        "What the check meter's readings are multiplied by. If blank, it is 1.", None
    )
    composite_usd: _CompositeRate = column("The composite rate for the whole year", None)
    non_slice_usd: _NonSliceRate = column("The non-Slice rate for the whole year", None)
    tier_2_usd_per_mwh: _PerMwh = column("The Tier 2 rate for the whole year", None)
    irrigation_discount_usd_per_mwh: _IrrigationRate = column(
        "The irrigation discount for the whole year", None
    )
    above_hwm_amw: _AboveRhwmAmwOrBlank = column("Above-RHWM load for the whole year", None)
    tier_2_amw: _AboveRhwmAmwOrBlank = column("The Tier 2 purchase for the whole year", None)
    modified_toca: Annotated[FractionOrBlank, TOCA] = column(
        "The Modified TOCA, by which oversupply costs are shared. If blank, the TOCA applies.",
        None,
        plausible=plausible.TOCA,
    )
    rhwm_amw: Annotated[NotNegativeOrBlank, plausible.mw(0.05, 1000)] = column(
        "The rate period high water mark (RHWM)", None
    )
    region_rhwm_amw: Annotated[NotNegativeOrBlank, plausible.mw(3000, 15_000)] = column(
        "The sum of all customers' RHWMs. With it, the TOCA, Above-RHWM load and applicable "
        "discount are calculated wherever they are not given.",
        None,
    )
    gross_requirement_amw: Annotated[NotNegativeOrBlank, plausible.mw(0.05, 2000)] = column(
        "The year's forecast load less existing resources. If blank, it comes from a budget of all "
        "twelve months of the fiscal year.",
        None,
    )
    eligible_low_density_discount: Annotated[FractionOrBlank, percent(3)] = column(
        "The low density discount before the adjustment for Above-RHWM load",
        None,
        plausible=plausible.LOW_DENSITY_DISCOUNT,
    )
    above_hwm_threshold_amw: NotNegative = column(
        "Calculated Above-RHWM load under this amount stays in Tier 1",
        1,
        plausible=plausible.mw(0.1, 10),
    )
    hlh_ratio: Annotated[float, Field(ge=0.5, le=1.5), FACTOR] = column(
        "For a budget's `load_mwh`: the average HLH load over the average load of all hours",
        1.08,
        plausible=plausible.number(0.9, 1.3),
    )
    system_peak_ratio: Annotated[float, Field(ge=0, le=1.5), FACTOR] = column(
        "For a budget with no `system_peak_mw`: that load over the HLH peak",
        0.97,
        plausible=plausible.number(0.4, 1.1),
    )
    next_year_growth: Change = column("The load growth in next year's budget inputs", None)
    budget_rate_set: Name = column(
        "The transmission rate set that the budget assumed. If blank, `rates` applies.", ""
    )


RHWM_RULES = (
    RowRule(
        "the sum of all RHWMs needs your own RHWM, which must be a part of it",
        lambda row: f.AND(
            row["region_rhwm_amw"] > 0,
            f.OR(row["rhwm_amw"].equals(0), row["rhwm_amw"] > row["region_rhwm_amw"]),
        ),
        column="rhwm_amw",
        wanted="a number above 0 and no greater than region_rhwm_amw",
    ),
    RowRule(
        "a gross requirement or an eligible discount needs both RHWMs",
        lambda row: f.AND(
            row["region_rhwm_amw"].equals(0),
            row["gross_requirement_amw"] + row["eligible_low_density_discount"] > 0,
        ),
        column=("gross_requirement_amw", "eligible_low_density_discount"),
        wanted="a blank, unless rhwm_amw and region_rhwm_amw are given",
    ),
)

SHARES_FIT_THE_LOAD = RowRule(
    "The hydro and other generation shares must not total more than 100%",
    lambda settings: settings["hydro_share"] + settings["non_hydro_share"] > 1,
    column="non_hydro_share",
    wanted="no more than 1 minus hydro_share, which is {hydro_share:g}",
)


DELIVERY_IS_GIVEN_ONCE = RowRule(
    "Utility Delivery must be given by point or as a share of the load, not both",
    lambda row: f.AND(row["utility_delivery_share"] > 0, row["utility_delivery_points"] > 0),
    column="utility_delivery_share",
    wanted="a blank, since delivery_points.csv marks the Utility Delivery points",
)


class PowerRates(BillingMonthRow):
    table = monthly_table(
        "power_rates",
        "The power rates and Tier 1 system capability (RT1SC), from the rate schedule.",
        required=True,
    )

    composite_usd: _CompositeRate = column(
        f"The composite rate, in $ per percentage point of TOCA per month. {_ELSE_YEARLY}",
        None,
        label="Composite rate",
    )
    non_slice_usd: _NonSliceRate = column(
        f"The non-Slice rate, in the same unit. It may be negative. {_ELSE_YEARLY}",
        None,
        label="Non-Slice rate",
    )
    load_shaping_hlh_usd_per_mwh: _PerMwh = column(
        "The HLH load shaping rate", label="Load shaping rate, HLH"
    )
    load_shaping_llh_usd_per_mwh: _PerMwh = column(
        "The LLH load shaping rate", label="Load shaping rate, LLH"
    )
    demand_usd_per_kw: _DemandRate = column("The demand rate", label="Demand rate")
    system_hlh_mwh: _SystemMwh = column(
        "The whole Tier 1 system's HLH output", label="Tier 1 system capability (RT1SC), HLH"
    )
    system_llh_mwh: _SystemMwh = column(
        "The whole Tier 1 system's LLH output", label="Tier 1 system capability (RT1SC), LLH"
    )
    tier_2_usd_per_mwh: _PerMwh = column(
        f"The Tier 2 rate, for a month with Tier 2 purchases. {_ELSE_YEARLY}",
        None,
        label="Tier 2 rate",
    )
    irrigation_discount_usd_per_mwh: _IrrigationRate = column(
        f"The irrigation discount in $/MWh, for a month with irrigation load. {_ELSE_YEARLY}", None
    )


class BudgetRates(BillingMonthRow):
    table = InputTable(
        "budget_rates",
        "The power rates that the budget assumed, where they differ from those in effect.",
        unique=("month",),
        extractor=extractors.filled_months,
    )

    composite_usd: _CompositeRate = column(_AS_RATES, None, label="Composite rate")
    non_slice_usd: _NonSliceRate = column(_AS_RATES, None, label="Non-Slice rate")
    load_shaping_hlh_usd_per_mwh: _PerMwh = column(_AS_RATES, None, label="Load shaping rate, HLH")
    load_shaping_llh_usd_per_mwh: _PerMwh = column(_AS_RATES, None, label="Load shaping rate, LLH")
    demand_usd_per_kw: _DemandRate = column(_AS_RATES, None, label="Demand rate")
    tier_2_usd_per_mwh: _PerMwh = column(_AS_RATES, None, label="Tier 2 rate")
    irrigation_discount_usd_per_mwh: _IrrigationRate = column(_AS_RATES, None)


class ContractMonth(BillingMonthRow):
    table = monthly_table("contract", "The power contract's monthly amounts. A blank amount is 0.")

    cdq_kw: NotNegativeOrBlank = column("The contract demand quantity (CDQ)", None)
    super_peak_mw: Annotated[NotNegativeOrBlank, FINE_MW] = column(
        "The Super Peak credit", None, label="Super Peak credit"
    )
    above_hwm_amw: _AboveRhwmAmwOrBlank = column(
        "The total Above-RHWM load (flat), including both Tier 2 and self-supplied amounts. "
        f"{_ELSE_YEARLY}",
        None,
        label="Above-RHWM load",
    )
    tier_2_amw: _AboveRhwmAmwOrBlank = column(
        f"The part of the Above-RHWM load that is bought at Tier 2 rates. {_ELSE_YEARLY}",
        None,
        label="Tier 2 purchase",
    )
    existing_hlh_mwh: NotNegativeOrBlank = column(
        "Existing resources' HLH output", None, label="Existing resources, HLH"
    )
    existing_llh_mwh: NotNegativeOrBlank = column(
        "Existing resources' LLH output", None, label="Existing resources, LLH"
    )
    irrigation_mwh: NotNegativeOrBlank = column(
        "The load that is eligible for the irrigation discount", None, label="Irrigation load"
    )
    toca: Annotated[FractionOrBlank, TOCA] = column(
        "This month's TOCA, as in a later fiscal year. If blank, the value in settings.csv "
        "applies.",
        None,
        label="TOCA, if different this month",
        plausible=plausible.TOCA,
    )
    low_density_discount: Annotated[FractionOrBlank, percent(3)] = column(
        "This month's low density discount. If blank, the value in settings.csv applies.",
        None,
        label="LDD, if different this month",
        plausible=plausible.LOW_DENSITY_DISCOUNT,
    )


def _rate_rule(rate: str, amount: str = "") -> RowRule:
    """Return the rule that a month has a rate, if it is billed or budgeted and has the `amount`."""

    def is_broken(month: Columns) -> Expr:
        tests = [month["is_priced"] > 0, month[rate].equals("")]
        if rate in YEARLY_RATES:
            tests.append(month[f"yearly_{rate}"].equals(""))
        return f.AND(*tests, *([month[amount] > 0] if amount else []))

    if amount:
        problem = f"{column_spec(ContractMonth, amount).label} has no rate"
        return RowRule(
            problem, is_broken, rate, f"a rate, since contract.csv has {amount} in that month"
        )
    advice = "Or give the year's value in settings.csv." if rate in YEARLY_RATES else ""
    problem = f"Missing: {column_spec(PowerRates, rate).label}"
    return RowRule(problem, is_broken, rate, "a number", advice)


# Each rule is on a row of PowerRates. It also reads the yearly rates and the month's contract.
RATE_RULES = (
    *(_rate_rule(rate) for rate in ("composite_usd", "non_slice_usd", "demand_usd_per_kw")),
    *(_rate_rule(f"load_shaping_{period}_usd_per_mwh") for period in ("hlh", "llh")),
    *(_rate_rule(f"system_{period}_mwh") for period in ("hlh", "llh")),
    _rate_rule("tier_2_usd_per_mwh", "tier_2_amw"),
    _rate_rule("irrigation_discount_usd_per_mwh", "irrigation_mwh"),
)


def _exceed_all_peaks(row: Columns) -> Expr:
    at_delivery_points = row["utility_unmetered_peak_mw"] + row["gta_unmetered_peak_mw"]
    return f.ROUND(at_delivery_points - row["unmetered_peak_mw"], _NOISE_PLACES) > 0


class Adjustments(BillingMonthRow):
    table = InputTable(
        "adjustments",
        "Points of delivery that have no hourly meter, and oversupply. A blank amount is 0.",
        unique=("month",),
        rules=(
            RowRule(
                "The delivery peaks exceed the peaks of all such points",
                _exceed_all_peaks,
                column=("utility_unmetered_peak_mw", "gta_unmetered_peak_mw"),
                wanted="a part of unmetered_peak_mw",
            ),
        ),
        extractor=extractors.filled_months,
    )

    unmetered_peak_mw: _PartOfLoadMwOrBlank = column(
        "For points without hourly meters, the sum of each point's monthly peak",
        None,
        label="Peaks at points without hourly meters",
    )
    utility_unmetered_peak_mw: _PartOfLoadMwOrBlank = column(
        "The part of those peaks that is at Utility Delivery points",
        None,
        label="Of those, at Utility Delivery points",
    )
    gta_unmetered_peak_mw: _PartOfLoadMwOrBlank = column(
        "The part of those peaks that is at GTA delivery points",
        None,
        label="Of those, at GTA delivery points",
    )
    oversupply_cost_usd: NotNegativeOrBlank = column(
        "The region's oversupply cost that falls on BPA Power Services' generation, and that its "
        "customers share",
        None,
        label="Oversupply cost to all power customers",
        plausible=plausible.usd(100, 100_000_000),
    )


class LastYear(BillingMonthRow):
    table = InputTable(
        "last_year",
        "The totals of a year earlier, for the Board sheet. `month` is the month of this year.",
        unique=("month",),
        extractor=extractors.filled_months,
    )

    total_usd: float | None = column(
        "The whole bill of a year earlier", None, label="Last year's bill"
    )
    load_mwh: NotNegativeOrBlank = column(
        "The load of a year earlier", None, label="Last year's load"
    )


class NetworkRate(TariffRate):
    table = rates_table(
        (
            *FISCAL_YEAR_NAMES,
            *("gsr/long_term", "scd/nt", "nt", "nt_load_shaping", "utility_delivery", "regulation"),
            *("spinning", "spinning_default", "supplemental", "supplemental_default"),
            *("wecc", "peak", "hydro_reserve", "non_hydro_reserve", "load_reserve"),
            *("gta_delivery", "short_distance_miles", "nt_distance_discount", "metering_factor"),
            "oversupply",
        )
    )


TABLES: tuple[type[TableRow], ...] = (
    Settings,
    MeteredLoad,
    SystemPeak,
    PowerRates,
    ContractMonth,
    NetworkRate,
    RateSetRow,
    OwnRate,
    OtherCharge,
    InvoiceLine,
    InvoiceAmount,
    InvoiceWording,
    InvoiceNumbers,
    DeliveryPoint,
    NetworkResource,
    Adjustments,
    LastYear,
    BudgetMonth,
    BudgetRates,
    Scenario,
    ScenarioLoad,
)
