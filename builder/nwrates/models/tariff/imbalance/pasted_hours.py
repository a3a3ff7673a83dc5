"""Checks on the hours that are pasted into a blank workbook: each column has all, or none."""

from collections.abc import Sequence

from nwrates.models.shared.columns import YES
from nwrates.models.tariff.context import Context
from nwrates.models.tariff.imbalance.deviations import MeterSheet
from nwrates.models.tariff.imbalance.hours import NumberedHours
from nwrates.models.tariff.imbalance.prices import ImbalancePrices
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr

HOW_TO_PASTE = "Paste all the month's hours, in order, from the first yellow cell down; or none."


def check_pasted_hours(
    context: Context, hours: NumberedHours, prices: ImbalancePrices, meters: Sequence[MeterSheet]
) -> None:
    entries = []
    for meter in meters:
        typed, name = meter.typed, meter.meter.name
        count = typed.count_entries() + (0 if isinstance(name, str) else f.count_filled(name))
        context.entries[typed.listing.sheet.name] = count
        entries.append(typed.count_entries())
        if not isinstance(name, str):
            context.book.check_none(
                f"Resources: {typed.listing.sheet.name} has a name",
                f.if_(name.equals(""), typed.count_entries(), 0),
                "Give its name and its kind.",
            )
        columns = typed["scheduled_mw"], typed["actual_mw"]
        _require_every_hour(context, hours, columns, is_used=count > 0)
    context.entries["Prices"] = prices.typed.count_entries()
    is_used = f.added([*entries, prices.typed.count_entries()]) > 0
    _require_every_hour(context, hours, [prices.price], is_used=is_used)
    context.book.caution(
        "Days: a spill on a day that the month lacks",
        f.count_where(prices.spill.cells.equals(YES), prices.day.cells > context.months.period_end),
        "It has no effect. Check the month on Settings, or clear it.",
    )


def _require_every_hour(
    context: Context, hours: NumberedHours, columns: Sequence[Ref], *, is_used: Expr
) -> None:
    is_within, is_beyond = hours.number.cells <= hours.count, hours.number.cells > hours.count
    faults: list[Expr] = []
    found: list[Expr | str] = []
    for column in columns:
        faults.append(f.count_where(column.cells.equals(""), is_within))
        faults.append(f.count_where(column.cells.differs_from(""), is_beyond))
        found += [f", and {column.block.label} has ", f.count_filled(column.cells)]
    month, sheet = context.months.name["1"], context.book.sheet_of(columns[0])
    sheet.how_to_add = HOW_TO_PASTE
    advice = ". Fill each row that has a date, and no other."
    context.book.check_none(
        f"{sheet.name}: each hour of the month is there once",
        f.if_(f.all_of(context.months.is_typed, is_used), f.added(faults), 0),
        f.join(month, " has ", hours.count, " hours", *found, advice),
    )
