"""The settings, the power rates and the contract, and the list of all the input tables."""

from typing import Annotated, Literal

from pydantic import Field

from nwrates.inputs.rows import Fraction, FractionOrBlank, NotNegative, NotNegativeOrBlank, column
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
from nwrates.models.shared.units import FINE_MW, MWH
from nwrates.models.utility_bill import extractors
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
from nwrates.sheets.formula.expressions import Constant, Expr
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
_A_WATT = Constant(0.000001)  # in MW: room for floating-point error in a sum

_CompositeRate = Annotated[NotNegativeOrBlank, _PER_POINT, plausible.COMPOSITE_RATE]
_NonSliceRate = Annotated[float | None, _PER_POINT, plausible.NON_SLICE_RATE]
_PerMwh = Annotated[float | None, Field(ge=-MOST_USD_PER_MWH, le=MOST_USD_PER_MWH)]
_IrrigationRate = Annotated[float | None, Field(ge=0, le=MOST_USD_PER_MWH)]
_SystemMwh = Annotated[NotNegativeOrBlank, MWH, plausible.SYSTEM_MWH]
_PartOfLoadMwOrBlank = Annotated[NotNegativeOrBlank, FINE_MW, plausible.PART_OF_A_LOAD]
_AboveRhwmAmwOrBlank = Annotated[NotNegativeOrBlank, plausible.mw(0.01, 1000)]


class Settings(BillingSettings):
    months: Annotated[int, Field(ge=1, le=_MAX_MONTHS)] = column(
        "How many months the workbook holds. A month is billed once it has all its load."
    )
    toca: Annotated[Fraction, TOCA] = column(
        "The Tier One Cost Allocator (TOCA). Enter it as 0.25% or 0.0025.",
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
    demand_usd_per_kw: Annotated[float | None, Field(ge=0, le=MOST_USD_PER_KW_MONTH)] = column(
        "The demand rate", label="Demand rate"
    )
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
    """Return the rule that a billed month has a rate, if it has the `amount` that needs one."""

    def is_broken(month: Columns) -> Expr:
        tests = [month["is_billed"] > 0, month[rate].equals("")]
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


class Adjustments(BillingMonthRow):
    table = InputTable(
        "adjustments",
        "Points of delivery that have no hourly meter, and oversupply. A blank amount is 0.",
        unique=("month",),
        rules=(
            RowRule(
                "The delivery peaks exceed the peaks of all such points",
                lambda row: (
                    row["utility_unmetered_peak_mw"] + row["gta_unmetered_peak_mw"]
                    > row["unmetered_peak_mw"] + _A_WATT
                ),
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
)
