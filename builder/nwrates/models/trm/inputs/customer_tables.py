"""The declarations of the settings, and of the customers on Init."""

from typing import Annotated, Any, Literal

from pydantic import Field

from nwrates.inputs.rows import (
    CaseSettings,
    Fraction,
    FractionOrBlank,
    Name,
    NotNegative,
    NotNegativeOrBlank,
    Year,
    column,
)
from nwrates.models.shared import plausible
from nwrates.models.shared.columns import YES
from nwrates.models.shared.input_tables import (
    USUAL_YEARS,
    IfAbsent,
    InputTable,
    OneToThree,
    TableRow,
    settings_table,
)
from nwrates.models.shared.row_rules import Columns, RowRule
from nwrates.models.shared.transmission_rates import MOST_USD_PER_MWH
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.units import percent

MAX_CUSTOMERS = 2000
LOAD_FOLLOWING, SLICE = "load-following", "slice-block"
LOAD_FACTORS, FORECAST = "load-factors", "forecast"
LOAD_GROWTH_POOL = "LGR"
TOCA_SHARE = percent(4)

Tier2Pool = Literal["STR", "LGR"]

_CUSTOMER_AMW = plausible.mw(0.01, 3000)
_SLICE_SHARES = ("slice_share", "slice_share_year_2", "slice_share_year_3")
# The columns of each group are declared side by side in this order, so Init can read one grid.
_COLUMNS_BY_YEAR = (
    ("election", "election_year_2", "election_year_3"),
    ("fixed_amw", "fixed_year_2_amw", "fixed_year_3_amw"),
    ("tier_2_pool", "tier_2_pool_year_2", "tier_2_pool_year_3"),
    _SLICE_SHARES,
    ("locked_gross_1_amw", "locked_gross_2_amw", "locked_gross_3_amw"),
    ("locked_above_hwm_1_amw", "locked_above_hwm_2_amw", "locked_above_hwm_3_amw"),
    ("locked_toca_1", "locked_toca_2", "locked_toca_3"),
    ("locked_tier_1_share_1", "locked_tier_1_share_2", "locked_tier_1_share_3"),
)
_FIXED, _POOL, _SLICE = "Fixed amount", "Tier 2 pool", "Slice %"
_LOCKED_GROSS, _LOCKED_ABOVE = "Locked Gross Requirement", "Locked Above-RHWM load"
_LOCKED_TOCA, _LOCKED_T1 = "Locked TOCA", "Locked T1 Percentage"
_CustomerAmwOrBlank = Annotated[NotNegativeOrBlank, _CUSTOMER_AMW]
_SliceShareOrBlank = Annotated[FractionOrBlank, TOCA_SHARE, plausible.share(0.0002, 1)]
_TocaOrBlank = Annotated[FractionOrBlank, TOCA_SHARE, plausible.TOCA]


def _carried_to(year: int, label: str, blank: object = None) -> Any:
    """Declare a later year's column, whose blank carries the previous year's value forward."""
    meaning = f"{label} for year {year}. If blank, the value for year {year - 1} applies."
    return column(meaning, blank, label=f"{label}, year {year}")


def _locked_in(year: int, label: str, remark: str = "") -> Any:
    """Declare a year's column of locked values."""
    meaning = f"{label} for year {year}. If blank, it is calculated. {remark}".strip()
    return column(meaning, None, label=f"{label}, year {year}")


def columns_beyond(years: int) -> list[str]:
    """Return the columns of customers.csv that a rate period of this length does not use."""
    return [name for names in _COLUMNS_BY_YEAR for name in names[years:]]


class Settings(CaseSettings, TableRow):
    table = settings_table(IfAbsent.REFUSED)

    first_fiscal_year: Annotated[Year, Field(ge=1988)] = column(
        "The rate period's first fiscal year. A fiscal year starts the previous October."
    )
    years: OneToThree = column(
        "The number of fiscal years in the rate period. It cannot be changed in the workbook.",
        USUAL_YEARS,
    )
    rhwm_locked: bool = column(
        "Whether the RHWM Process is complete, so that its final (locked) values in customers.csv "
        "replace the calculated values",
        False,
    )
    holidays_are_light: bool = column("Whether NERC holidays are light load hours", True)
    peak_method: Literal["load-factors", "forecast"] = column(
        "Whether Customer System Peaks come from `load_factors.csv` or from `peak_mw`", LOAD_FACTORS
    )
    joe_name: Name = column("The name of the Joint Operating Entity (JOE)", "JOE")
    joe_diversity: Fraction = column(
        "The JOE's peak divided by the sum of its members' peaks",
        0.9,
        plausible=plausible.share(0.5, 1),
    )
    demand_deducts_nlsl: bool = column(
        "Whether a New Large Single Load's average HLH load is subtracted from the demand billing "
        "determinant",
        False,
    )
    above_hwm_threshold_amw: Annotated[float, Field(ge=0, le=100)] = column(
        "Above-RHWM load below this amount is not served by Tier 2 or self-supply, except under "
        "election 5 and for the JOE",
        1,
        plausible=plausible.mw(0.1, 100),
    )
    system_february_days: Annotated[int | None, Field(ge=28, le=29)] = column(
        "Enter 28 if every February in system_capability.csv is based on 28 days. Leave blank if "
        "a leap year's February includes the 29th.",
        None,
    )
    region_chwm_amw: Annotated[float | None, Field(gt=0)] = column(
        "The CHWM of the whole region, if you list only some of its customers",
        None,
        plausible=plausible.mw(50, 15_000),
    )


def is_slice(customer: Columns) -> Expr:
    return customer["product"].equals(SLICE)


def follows_load(customer: Columns) -> Expr:
    return f.flag(is_slice(customer)).equals(0)


def _has_slice_share(customer: Columns) -> Expr:
    """Return the condition that any year has a Slice share. A workbook lacks unused years."""
    return f.OR(*(customer[name] > 0 for name in _SLICE_SHARES if name in customer))


_CUSTOMER_RULES = (
    RowRule(
        "A JOE member must be Load Following",
        lambda customer: f.AND(is_slice(customer), customer["joe_member"].equals(YES)),
        column="product",
        wanted=f"{LOAD_FOLLOWING} for a member of the JOE",
    ),
    RowRule(
        "Only Slice/Block can have a Slice %",
        lambda customer: f.AND(follows_load(customer), _has_slice_share(customer)),
        column=_SLICE_SHARES,
        wanted=f"a blank cell for a {LOAD_FOLLOWING} customer",
    ),
)


# This rule reads the setting joe_name, which case.py supplies for a file and Settings for cells.
NAMED_LIKE_THE_JOE = RowRule(
    "The name is the same as the JOE's",
    lambda customer: customer["customer"].equals(customer["joe_name"]),
    column="customer",
    wanted="a name other than the JOE's",
    advice="The workbook adds the JOE's own row, with the name in the joe_name setting.",
)


class PreferenceCustomer(TableRow):
    table = InputTable(
        "customers",
        f"The customers, up to {MAX_CUSTOMERS:,}. Do not list the JOE: the workbook adds its row. "
        "Locked values are final values from the RHWM Process, which replace the calculated "
        "values if `rhwm_locked` is yes. A value for a year after the rate period is not used, "
        "and triggers a warning.",
        IfAbsent.REFUSED,
        needs_a_row=True,
        unique=("customer",),
        rules=_CUSTOMER_RULES,
    )

    customer: Name = column("The customer's name")
    product: Literal["load-following", "slice-block"] = column("The product that it buys")
    chwm_amw: NotNegative = column("Contract High Water Mark", plausible=_CUSTOMER_AMW)
    election: Annotated[int, Field(ge=0, le=5)] = column(
        "How Above-RHWM load is served. 1: all by Tier 2. 2: a fixed amount by Tier 2, and the "
        "rest by self-supply. 3: a fixed amount by self-supply, and the rest by Tier 2. 4: all by "
        "self-supply. 5: all by self-supply, even if below the threshold. 0: the customer has no "
        "CHWM."
    )
    election_year_2: Annotated[int | None, Field(ge=0, le=5)] = _carried_to(2, "Election")
    election_year_3: Annotated[int | None, Field(ge=0, le=5)] = _carried_to(3, "Election")
    fixed_amw: _CustomerAmwOrBlank = column(
        "The fixed amount that Tier 2 serves under election 2, or that is self-supplied under "
        "election 3",
        None,
        label=_FIXED,
    )
    fixed_year_2_amw: _CustomerAmwOrBlank = _carried_to(2, _FIXED)
    fixed_year_3_amw: _CustomerAmwOrBlank = _carried_to(3, _FIXED)
    tier_2_pool: Tier2Pool = column(
        "The Tier 2 rate that applies: short-term (STR) or load growth (LGR)", "STR", label=_POOL
    )
    tier_2_pool_year_2: Tier2Pool = _carried_to(2, _POOL, "")
    tier_2_pool_year_3: Tier2Pool = _carried_to(3, _POOL, "")
    slice_share: _SliceShareOrBlank = column(
        "A Slice/Block customer's Slice percentage. Enter as 5% or 0.05.", None, label=_SLICE
    )
    slice_share_year_2: _SliceShareOrBlank = _carried_to(2, _SLICE)
    slice_share_year_3: _SliceShareOrBlank = _carried_to(3, _SLICE)
    entity_id: Name = column("BPA's ID for the customer, for reference only", "")
    preference: Literal["yes", "no"] = column(
        "Whether this is a preference customer. If not, it is left out of every calculation.",
        YES,
        label="Preference customer",
    )
    joe_member: bool = column(
        "Whether the customer is a member of the JOE. Members must be Load Following.", False
    )
    rpsa: bool = column(
        "Whether the customer has signed a Residential Purchase and Sale Agreement (RPSA). If so, "
        "the workbook calculates the share of its load that Tier 1 serves (T1 Percentage).",
        False,
        label="RPSA signed",
    )
    ldd_eligible: FractionOrBlank = column(
        "The eligible Low Density Discount. Enter as 5% or 0.05.",
        None,
        label="Eligible LDD",
        plausible=plausible.LOW_DENSITY_DISCOUNT,
    )
    irrigation_discount_usd_per_mwh: Annotated[float | None, Field(ge=0, le=MOST_USD_PER_MWH)] = (
        column("The Irrigation Rate Discount, in $/MWh", None, label="Irrigation Rate Discount")
    )
    locked_rhwm_amw: _CustomerAmwOrBlank = column(
        "The final Rate Period High Water Mark. If blank, it is calculated.", None
    )
    locked_gross_1_amw: _CustomerAmwOrBlank = _locked_in(
        1, _LOCKED_GROSS, "For Load Following only."
    )
    locked_gross_2_amw: _CustomerAmwOrBlank = _locked_in(2, _LOCKED_GROSS)
    locked_gross_3_amw: _CustomerAmwOrBlank = _locked_in(3, _LOCKED_GROSS)
    locked_above_hwm_1_amw: _CustomerAmwOrBlank = _locked_in(
        1, _LOCKED_ABOVE, "Enter the amount before the threshold is applied."
    )
    locked_above_hwm_2_amw: _CustomerAmwOrBlank = _locked_in(2, _LOCKED_ABOVE)
    locked_above_hwm_3_amw: _CustomerAmwOrBlank = _locked_in(3, _LOCKED_ABOVE)
    locked_toca_1: _TocaOrBlank = _locked_in(1, _LOCKED_TOCA, "For Load Following only.")
    locked_toca_2: _TocaOrBlank = _locked_in(2, _LOCKED_TOCA)
    locked_toca_3: _TocaOrBlank = _locked_in(3, _LOCKED_TOCA)
    locked_tier_1_share_1: _TocaOrBlank = _locked_in(1, _LOCKED_T1)
    locked_tier_1_share_2: _TocaOrBlank = _locked_in(2, _LOCKED_T1)
    locked_tier_1_share_3: _TocaOrBlank = _locked_in(3, _LOCKED_T1)
