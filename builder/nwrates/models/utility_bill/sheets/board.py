"""The Board sheet: one page with the year to date, beside the budget and last year."""

from collections.abc import Mapping

from nwrates.models.shared.billing.sheets.months import NO_MONTH
from nwrates.models.shared.units import MWH, USD
from nwrates.models.utility_bill.inputs.tables import LastYear
from nwrates.models.utility_bill.sheets.budget.budget import Budget
from nwrates.models.utility_bill.sheets.context import (
    CENTS_PER_KWH,
    PASS_THROUGH,
    Context,
    cents_per_kwh,
)
from nwrates.models.utility_bill.sheets.load_sheet import PART_MONTH
from nwrates.models.utility_bill.sheets.meter import Meter
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.sheet import Chart
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import PERCENT_CHANGE, TEXT

_CHART_ROWS = 14


def add_board_sheet(
    context: Context,
    meter: Meter,
    by_part: Mapping[str, Ref],
    total_usd: Ref,
    budget: Budget | None,
) -> None:
    """Add the Board sheet, and the table of last year's totals on Settings."""
    book, months, customer = context.book, context.months, context.settings.customer
    count = f.SUM(context.is_billed.cells)
    last = f.IF(count > 1, f.join(" through ", f.INDEX(months.name.cells, count)), "")
    span = f.join(months.name[months.axis.members[0]], last)
    remark = f.IF(count > 0, f.join(span, ", as calculated."), "No month is billed yet.")
    remark = f.join(f.unless_blank(customer, f.join(customer, ". ")), remark)
    remark = f.IF(months.is_typed, remark, NO_MONTH)
    sheet = book.sheet("Board", Role.RESULT, "BPA costs, year to date", remark)
    listing = Listing(sheet, months.axis, 4, explained=False)
    note = meter.sheet.month_note
    heading = f.IF(note.equals(PART_MONTH), f.join(months.name, " (part month)"), months.name)
    heading = listing.column("Month", heading, TEXT, width=20)
    listing.caption("Year to date")
    listing.explained = True

    usd = {part: listing.column(part, amounts, USD) for part, amounts in by_part.items()}
    parts = dict(usd)
    usd["Total"] = listing.column("Total", total_usd, USD, bold=True)
    totals = {name: listing.total(column) for name, column in usd.items()}
    if budget is not None:
        _add_budget(context, listing, budget, usd["Total"])
    load = listing.column("Load", meter.readings.load_mwh, MWH)
    all_load = listing.total(load)
    for name in (name for name in usd if name != PASS_THROUGH):
        label = "Average cost" if name == "Total" else f"{name} cost"
        cents = listing.column(
            label, cents_per_kwh(usd[name], load), CENTS_PER_KWH, bold=name == "Total"
        )
        listing.under(cents, "year to date", cents_per_kwh(totals[name], all_load))
    _add_last_year(context, listing, usd["Total"])

    names = sheet.region(listing.first_line, 1, TEXT, down=months.axis)
    book.cover_chart = chart = Chart("The bill by month", names, parts, USD, "stacked")
    sheet.chart(listing.next_line + 3, chart, _CHART_ROWS, listing.next_column - 1)
    sheet.widths |= dict.fromkeys(range(2, listing.next_column), 11)
    sheet.spare_digits, sheet.is_handed_out = 0, True


def _add_budget(context: Context, listing: Listing, budget: Budget, total_usd: Ref) -> None:
    """Add the budget and the variance, and under the year to date, the outlook for the year."""
    usd = listing.column("Budget", budget.total, USD)
    listing.under(usd, "year to date", f.SUMPRODUCT(usd.cells, context.is_billed.cells))
    variance = listing.column("Over (under) budget", budget.variance, USD)
    listing.total(variance)
    covered, count = f.SUM(context.is_priced.cells), f.call("ROWS", usd.cells)
    caption = f.IF(covered < count, f.join("Outlook, ", covered, " months"), "Outlook, all months")
    listing.caption(caption, lines_below=1)
    listing.under(total_usd, "outlook", f.SUM(budget.outlook.cells), lines_below=1)
    listing.under(usd, "all months", f.SUM(usd.cells), lines_below=1)


def _add_last_year(context: Context, listing: Listing, total_usd: Ref) -> None:
    """Add the columns of the same months a year earlier. Their totals cover only billed months."""
    months = context.months
    remark = "Optional. Beside each month, type the totals of the same month a year earlier."
    typed = context.add_monthly_sheet(
        LastYear, "Last year", "Last year's totals, for Board", remark
    )
    usd = listing.column("Last year's total", months.if_billed(typed["total_usd"] + 0), USD)
    all_usd, is_given = listing.total(usd), usd.cells.differs_from(0)
    cents = cents_per_kwh(usd, typed["load_mwh"])
    cents = listing.column("Last year's cost", cents, CENTS_PER_KWH)
    mwh = typed["load_mwh"].cells
    has_both = cents.cells.differs_from(0)
    overall = cents_per_kwh(f.sum_where(usd.cells, has_both), f.sum_where(mwh, has_both))
    listing.under(cents, "year to date", overall)
    change = f.divide_or_zero(total_usd - usd, usd)
    change = listing.column("Change in total", change, PERCENT_CHANGE)
    like_months = f.sum_where(total_usd.cells, is_given)
    listing.under(change, "year to date", f.divide_or_zero(like_months - all_usd, all_usd))

    given = f.count_where(is_given)
    is_partial = f.AND(given > 0, given < f.SUM(context.is_billed.cells))
    partial = f.join("Last year's total and the change cover only the months given: ", given, ".")
    listing.sheet.text(listing.next_line + 2, 1, f.IF(is_partial, partial, ""), Look.FINE_PRINT)
