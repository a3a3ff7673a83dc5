"""The settings, and the rate sets."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from nwrates.inputs.rows import (
    MAY_BE_NONE,
    MAY_BE_PERCENT,
    CaseSettings,
    FractionOrBlank,
    Month,
    Name,
    NotNegative,
    NotNegativeOrBlank,
    column,
)
from nwrates.models.shared.input_tables import IfAbsent, InputTable, TableRow, settings_table
from nwrates.models.shared.row_rules import Columns, RowRule
from nwrates.models.tariff import shapes
from nwrates.models.tariff.rates import RATES
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr

BY_DATE = "by-date"
MAX_MONTHS = 240
USUAL_TOLERANCE_USD = 1
FIRST_YEAR, LAST_YEAR = 1990, 2170  # of the first month

AnyRate = Annotated[float, MAY_BE_PERCENT, MAY_BE_NONE]  # each has its own bounds, in rates.py


class Settings(CaseSettings, TableRow):
    table = settings_table(IfAbsent.REFUSED)

    customer: Name = column("The name on the bill", "")
    rates: Name = column(
        f"The rate set: `2004`, `bp18`, one in rate_sets.csv, or `{BY_DATE}` for each month's own"
    )
    first_month: Month = column(f"The first month billed, from {FIRST_YEAR} to {LAST_YEAR}")
    months: Annotated[int, Field(ge=1, le=MAX_MONTHS)] = column("How many months are billed")
    reactive_self_supply: FractionOrBlank = column(
        "The share of reactive supply that the customer provides itself", None
    )
    reserve_rate: Literal["standard", "default"] = column(
        "Which operating reserve rate applies. BP-18 has a higher default rate.", "standard"
    )
    price_cap_usd_per_mwh: Annotated[NotNegativeOrBlank, MAY_BE_NONE] = column(
        "The WECC price cap, for unauthorized increases. Blank takes the set's `price_cap`.", None
    )
    compare_with: Name = column(f"A second rate set, or `{BY_DATE}`, to show beside the first", "")
    invoice_tolerance_usd: NotNegative = column(
        "The difference up to which a line of the invoice agrees", USUAL_TOLERANCE_USD
    )
    made_up_rates: bool = column("Whether About says that the BP-18 rates are made up", False)


class TariffRate(TableRow):
    table = InputTable(
        "rates",
        "The rates and rules of the two whole sets, each with the bounds of its own unit. A row "
        "left out keeps its default.",
        IfAbsent.TEMPLATE,
        shape=shapes.rate_sets,
        names=RATES,
        may_omit=RATES,
    )

    name: Name = column("Which rate or rule")
    tr04: AnyRate = column("Its figure in the 2004 set")
    bp18: AnyRate = column("Its figure in the BP-18 set")
    tr04_section: Name = column("What the bill cites for the 2004 figure", "Your own figure")
    bp18_section: Name = column("What the bill cites for the BP-18 figure", "Your own figure")


def _ends_before_it_begins(row: Columns) -> Expr:
    return f.all_of(row["last_month"].differs_from(""), row["last_month"] < row["first_month"])


_DATES_ARE_IN_ORDER = RowRule(
    "Ends before it begins",
    _ends_before_it_begins,
    column="last_month",
    wanted="a month no earlier than {first_month:%Y-%m}",
)


class RateSetRow(TableRow):
    table = InputTable(
        "rate_sets",
        "Sets that differ from another in some rates. A set of the template's that is not listed "
        "is kept.",
        IfAbsent.TEMPLATE,
        unique=("set",),
        rules=(_DATES_ARE_IN_ORDER,),
    )

    set: Name = column("Its name")
    based_on: Name = column("The set whose figures it has, unless own_rates.csv gives others")
    first_month: Month = column("The first month in which it is in force")
    last_month: Annotated[date | None, "month"] = column(
        "The last. Blank runs until the next set begins.", None
    )


class OwnRate(TableRow):
    table = InputTable(
        "own_rates",
        "The rates and rules in which each set of rate_sets.csv differs from its base. A row of "
        "the template's that is left out is kept.",
        IfAbsent.TEMPLATE,
        shape=shapes.own_rates,
    )

    set: Name = column("A `set` in rate_sets.csv")
    name: Name = column("A `name` in rates.csv, whose unit and bounds it has")
    value: Annotated[float | None, MAY_BE_PERCENT, MAY_BE_NONE] = column(
        "Its figure. Blank is as in the base."
    )
    section: Name = column("What the bill cites for it", "")
