"""The tables that every bill has: its settings, its rate sets, its other charges and its invoice.

A model's own monthly and hourly tables build on `BillingMonthRow` and `BillingHourRow`.
"""

import datetime
from collections.abc import Collection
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
    column,
)
from nwrates.models.shared import plausible
from nwrates.models.shared.billing import extractors
from nwrates.models.shared.billing.inputs.charge_names import no_totals_in
from nwrates.models.shared.billing.inputs.rate_definitions import RATES
from nwrates.models.shared.columns import FILE_ONLY
from nwrates.models.shared.input_tables import IfAbsent, InputTable, TableRow, settings_table
from nwrates.models.shared.row_rules import RowRule
from nwrates.sheets.formula import functions as f
from nwrates.sheets.units import Unit

BY_DATE = "by-date"
DEFAULT_TOLERANCE_USD = 1
_MAX_MONTHS = 240
EARLIEST_YEAR, LATEST_YEAR = 1990, 2170  # of the first month

HourEnding = Annotated[int, Field(ge=1, le=25)]
AnyRate = Annotated[float, MAY_BE_PERCENT, MAY_BE_NONE]  # `bounds_of` gives each rate's bounds


class BillingSettings(CaseSettings, TableRow):
    table = settings_table(IfAbsent.REFUSED)

    customer: Name = column("The name on the bill", "")
    rates: Name = column(
        f"The rate set: `2004`, `bp18`, a set in rate_sets.csv, or `{BY_DATE}` to use the set in "
        "effect in each month"
    )
    first_month: Month = column(f"The first month billed, from {EARLIEST_YEAR} to {LATEST_YEAR}")
    months: Annotated[int, Field(ge=1, le=_MAX_MONTHS)] = column("How many months are billed")
    reactive_self_supply: FractionOrBlank = column(
        "The share of reactive supply that the customer provides itself", None
    )
    reserve_rate: Literal["standard", "default"] = column(
        "Which operating reserve rate applies. Use `default` only if BPA bills you its higher "
        "Default Rate (the study's Table 11, lines 37 and 39).",
        "standard",
    )
    invoice_tolerance_usd: NotNegative = column(
        "An invoice line agrees if it is within this amount of the calculated charge",
        DEFAULT_TOLERANCE_USD,
        plausible=plausible.usd(0, 500),
    )
    made_up_rates: bool = column(
        "Enter yes to note on the About tab that a rate set was calculated from sample data", False
    )


class BillingMonthRow(TableRow):
    """A row of a table whose sheet has one row for each month of the period, and no spare rows."""

    month: Annotated[Month, FILE_ONLY] = column("The month")


def monthly_table(
    name: str, meaning: str, rules: tuple[RowRule, ...] = (), *, required: bool = False
) -> InputTable:
    """Declare the table of a `BillingMonthRow`."""
    meaning += " Enter a row for every month billed" + ("." if required else ", or no rows at all.")
    return InputTable(
        name,
        meaning,
        IfAbsent.REFUSED if required else IfAbsent.EMPTY,
        needs_a_row=required,
        unique=("month",),
        rules=rules,
        extractor=extractors.every_month,
    )


class BillingHourRow(TableRow):
    """A row of a table whose sheet has one row for each hour of the period, and no spare rows."""

    date: Annotated[datetime.date, FILE_ONLY] = column("The day")
    hour_ending: Annotated[HourEnding, FILE_ONLY] = column("The hour")


def hourly_table(name: str, meaning: str) -> InputTable:
    """Declare the table of a `BillingHourRow`."""
    return InputTable(
        name,
        f"{meaning} Enter a row for every hour of the months billed.",
        unique=("hour_ending", "date"),
        one_row_for="hour",
        extractor=extractors.every_hour,
    )


def rates_table(names: Collection[str]) -> InputTable:
    """Declare rates.csv for a model that uses these rates.

    Add a new rate last, so that a column pasted from an older workbook still lines up.
    """
    return InputTable(
        "rates",
        "The rates and rules of the 2004 and BP-18 rate sets. A row that is left out keeps its "
        "default values.",
        IfAbsent.TEMPLATE,
        extractor=extractors.rate_sets,
        names=names,
        may_omit=names,
    )


class TariffRate(TableRow):
    table = rates_table(RATES)

    name: Name = column("Which rate or rule")
    tr04: AnyRate = column("Its value in the 2004 set")
    bp18: AnyRate = column("Its value in the BP-18 set")
    tr04_section: Name = column(
        "The source that the bill cites for the 2004 value", "Your own value"
    )
    bp18_section: Name = column(
        "The source that the bill cites for the BP-18 value", "Your own value"
    )


_DATES_ARE_IN_ORDER = RowRule(
    "Ends before it begins",
    lambda row: f.AND(row["last_month"].differs_from(""), row["last_month"] < row["first_month"]),
    column="last_month",
    wanted="a month no earlier than {first_month:%Y-%m}",
)


class RateSetRow(TableRow):
    table = InputTable(
        "rate_sets",
        "The names and dates of your own rate sets, each based on another set. Enter their rates "
        "in own_rates.csv. The built-in `bp16` set stays available whether or not you list it.",
        IfAbsent.TEMPLATE,
        unique=("set",),
        rules=(_DATES_ARE_IN_ORDER,),
    )

    set: Name = column("The rate set's name")
    based_on: Name = column("The set that supplies any value that is not in own_rates.csv")
    first_month: Month = column("The first month in which the set is in effect")
    last_month: Annotated[datetime.date | None, "month"] = column(
        "The last month in effect. If blank, the set applies until the next set starts.", None
    )


class OwnRate(TableRow):
    table = InputTable(
        "own_rates",
        "The rates and rules in which each set of rate_sets.csv differs from its base set. The "
        "built-in `bp16` rates stay available whether or not you list them.",
        IfAbsent.TEMPLATE,
        extractor=extractors.own_rates,
    )

    set: Name = column("A `set` in rate_sets.csv")
    name: Name = column(
        "The rate's name, as in rates.csv. Enter its value in the same unit as there."
    )
    value: Annotated[float | None, MAY_BE_PERCENT, MAY_BE_NONE] = column(
        "The rate's value. If blank, the base set's value applies."
    )
    section: Name = column("The source that the bill cites for the value", "")


class NetworkResource(TableRow):
    table = InputTable(
        "network_resources",
        "NT resources near their load, which earn a credit under BP-18.",
        unique=("resource", "month"),
    )

    month: Month = column("The month")
    resource: Name = column("The resource's name on the bill")
    hlh_generation_mw: NotNegative = column(
        "Average output in heavy load hours",
        label="Average HLH generation",
        plausible=plausible.PART_OF_A_LOAD,
    )
    miles: NotNegative = column("The distance from the load", label="Distance to load")


class OtherCharge(TableRow):
    table = InputTable(
        "other_charges",
        "Pass-through charges, which are billed as entered and not calculated: losses, imbalance "
        "market charges, surcharges, and prior-period adjustments.",
        rules=(no_totals_in("label"),),
    )

    month: Month = column("The month in which the charge is billed")
    label: Name = column("The charge's name on the bill")
    amount_usd: float = column(
        "The amount. A credit is negative.", plausible=plausible.usd(-5_000_000, 5_000_000)
    )


class InvoiceLine(TableRow):
    table = InputTable(
        "invoice",
        "The lines of an invoice. Rows with the same month and charge are added up.",
        rules=(no_totals_in("charge"),),
    )

    month: Month = column("The month invoiced")
    charge: Name = column("The charge's name as shown on Bill, or a group such as `scd`")
    amount_usd: float = column("The amount. A credit is negative.")
    quantity: Annotated[float | None, Unit("", 2)] = column(
        "The quantity billed, in the unit shown on Bill. kW and MW, or kWh and MWh, are converted.",
        None,
    )
    wording: Name = column(
        "The invoice's own description, for reference only", "", label="Wording on the invoice"
    )
