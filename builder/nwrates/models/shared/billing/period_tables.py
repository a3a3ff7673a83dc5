"""The kinds of table that have a row for each month, or each hour, of the billing period."""

import datetime
from typing import Annotated

from pydantic import Field

from nwrates.inputs.rows import Month, column
from nwrates.models.shared.billing import shapes
from nwrates.models.shared.columns import FILE_ONLY
from nwrates.models.shared.input_tables import IfAbsent, InputTable, TableRow
from nwrates.models.shared.row_rules import RowRule

HourEnding = Annotated[int, Field(ge=1, le=25)]


class BillingMonthRow(TableRow):
    """Of a table whose sheet has a row for each month of the period, and no spare ones."""

    month: Annotated[Month, FILE_ONLY] = column("The month")


def monthly_table(
    name: str, meaning: str, rules: tuple[RowRule, ...] = (), *, required: bool = False
) -> InputTable:
    meaning += " Give every month of the period" + ("." if required else ", or no rows at all.")
    return InputTable(
        name,
        meaning,
        IfAbsent.REFUSED if required else IfAbsent.EMPTY,
        needs_a_row=required,
        unique=("month",),
        rules=rules,
        shape=shapes.every_month,
    )


class BillingHourRow(TableRow):
    """Of a table whose sheet has a row for each hour of the period, and no spare ones."""

    date: Annotated[datetime.date, FILE_ONLY] = column("The day")
    hour_ending: Annotated[HourEnding, FILE_ONLY] = column("The hour")


def hourly_table(name: str, meaning: str, *, required: bool = False) -> InputTable:
    return InputTable(
        name,
        f"{meaning} Give every hour of the period.",
        IfAbsent.REFUSED if required else IfAbsent.EMPTY,
        needs_a_row=required,
        unique=("hour_ending", "date"),
        one_row_for="hour",
        shape=shapes.every_hour,
    )
