"""The Bill sheet: one month's lines that have an amount, with subtotals and the amount due.

Three sheets of calculations stand behind it: Selected month, Bill rows and Expired rates.
"""

from dataclasses import dataclass
from typing import NamedTuple

from nwrates.models.shared.billing.inputs.rate_definitions import RATES, family_of
from nwrates.models.shared.billing.inputs.rate_sets import BP18
from nwrates.models.shared.billing.sheets.charges import ChargeGrids
from nwrates.models.shared.billing.sheets.context import Billing
from nwrates.models.shared.billing.sheets.number_formats import (
    CHARGE,
    PUBLISHED_PRICE,
    QUANTITY,
    format_prices,
    format_quantities,
)
from nwrates.models.shared.input_checks import place_of_table
from nwrates.models.shared.input_lists import SPARE_ROWS, listing_on
from nwrates.models.shared.units import CENTS, FLAG, NUMBER
from nwrates.sheets.blocks import Axis, Mapped, Ref
from nwrates.sheets.book import TYPED_OVER, Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Operand
from nwrates.sheets.sheet import PrintedPart
from nwrates.sheets.styles import NAVY, SUBTOTAL, Look, Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT

_EXPIRED = "Charges that use expired rates because you have not entered current ones: "
_SUBTOTAL, _TOTAL = "Subtotal: ", "Total amount due"
_TOTAL_COLORS = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY}
# Most possible lines belong to spare rows, and LibreOffice would print a row for each of them.
_MIN_ROOM = 100


@dataclass(frozen=True)
class LinesShown:
    """The columns of Selected month, which has every possible line in the month that Bill shows."""

    listing: Listing
    label: Ref
    group: Ref
    part: Ref  # the subtotal that includes the line: its group, if the bill has no parts
    factor: Ref
    unit: Ref  # on Quantities
    price: Ref
    amount: Ref
    monthly_amounts: Ref  # on Charges, across all the months
    room: int  # how many of the lines Bill can list


class _BillRows(NamedTuple):
    """The columns that decide what each row of Bill shows."""

    axis: Axis
    line: Ref  # the position of the row's line, or 0
    total_label: Ref  # in a row with a subtotal or the total; otherwise ""
    total_amount: Ref
    filled: Ref  # how many rows show anything


class _BillColumn(NamedTuple):
    title: str
    source: Ref  # the values of all the lines, from which each row picks one
    width: float
    in_total: Operand = ""


def add_month_shown_sheet(context: Billing, grids: ChargeGrids) -> LinesShown:
    title, remark = "Every possible bill line, for the month on Bill", context.shown.name
    sheet = context.book.sheet("Selected month", Role.CALCULATION, title, remark)
    listing = listing_on(sheet, grids.lines, opening_row=True)

    plan = context.plan
    label = listing.column("Line", f.text_of(grids.labels), TEXT, width=46)
    part = group = listing.column("Group", grids.groups, TEXT, width=22)
    if plan.parts:
        parts = [plan.part_of(name) for name, rows in grids.rows_of.items() for _ in rows]
        part = listing.labels("Bill section", parts)
    return LinesShown(
        listing=listing,
        label=label,
        group=group,
        part=part,
        factor=listing.column(plan.factor_noun, context.shown.of(grids.factors), QUANTITY),
        unit=grids.units,
        price=listing.column("Rate", context.shown.of(grids.prices), PUBLISHED_PRICE),
        amount=listing.column("Amount", context.shown.of(grids.amounts), CHARGE),
        monthly_amounts=grids.amounts,
        room=min(len(grids.lines), max(_count_lines_in_use(context), _MIN_ROOM)),
    )


def _count_lines_in_use(context: Billing) -> int:
    """Return how many lines can have an amount before the user fills any spare rows."""
    counts = (1 if each.rows is None else len(each.rows) - SPARE_ROWS for each in context.lines)
    return sum(max(count, 0) for count in counts)


def finish_bill_sheet(
    context: Billing, grids: ChargeGrids, lines: LinesShown, totals: Ref, alert: Expr | None = None
) -> None:
    """Add the lines, the subtotals and the amount due to Bill.

    `totals` are the monthly totals on Summary. `alert` is a model's own warning for the top of the
    sheet, which is empty text when there is nothing to say.
    """
    book, shown, form = context.book, context.shown, context.shown.form
    sheet, rows = form.sheet, _add_bill_rows(context, grids, lines)
    rates = f.join(shown.of(context.sets_billed.title), f" {context.plan.rates_noun}")
    sheet.set_subtitle(context.subtitle(rates))
    alerts = _rates_alert(context, grids, lines)
    if alert is not None:
        alert = f.described(alert, "the warning at the top of Bill, if any")
        alerts = f.join(shown.calculations.line("Warning on the month", alert, TEXT), alerts)
    sheet.text(form.next_line, 1, alerts, Look.ALERT)
    form.next_line += 1

    first_line = form.next_line + 2
    amounts = _add_bill_columns(context, first_line, grids, lines, rows)
    due = f.ROUND(f.SUMIFS(amounts.cells, (rows.line.cells, ">0")), CENTS.places)
    remark = "Quantities are shown rounded. Each amount uses the unrounded quantity."
    due = form.line("Amount due", due, CENTS, remark, bold=True)
    claim = "Bill: the lines must add up to the month's total on Summary"
    no_room = (
        f"The month has more lines than Bill has rows. See {place_of_table(book, 'Charges')}, or "
        "make a larger copy with the nwrates program (nwrates extract, then nwrates build)."
    )
    rows_short = rows.filled - f.call("ROWS", amounts.cells)
    difference = f.IF(rows_short > 0, rows_short, due - shown.of(totals))
    book.check_zero(claim, difference, f.IF(rows_short > 0, no_room, TYPED_OVER))

    sheet.print_area = PrintedPart(first_line, rows.filled)


def _rates_alert(context: Billing, grids: ChargeGrids, lines: LinesShown) -> Expr:
    """Return the warning that the bill is a what-if or uses expired rates, or else empty text."""
    shown = context.shown
    is_expired = f.IF(lines.amount.equals(0), 0, _caution_expired_rates(context, grids))
    count = f.SUM(lines.listing.column("Billed at an expired rate", is_expired, FLAG).cells)
    count = shown.calculations.line("Lines at an expired rate", count, NUMBER)
    expired = f.IF(count > 0, f.join(_EXPIRED, count, ". See the Source column."), "")
    what_if = f"What-if: these {context.plan.rates_noun} were not in effect"
    return f.IF(shown.of(context.sets_billed.is_what_if) > 0, what_if, expired)


def _add_bill_rows(context: Billing, grids: ChargeGrids, lines: LinesShown) -> _BillRows:
    """Add the columns that list the lines with an amount, and a subtotal after each group."""
    column, count = lines.listing.column, len(grids.lines)
    is_listed = f.flag(lines.amount.differs_from(0))
    continues_group = lines.part.equals(lines.part.previous)
    subtotal = column(
        "Running subtotal",
        lambda own: f.IF(continues_group, own.previous, 0) + lines.amount,
        CHARGE,
    )
    lines_in_group = column(
        "Lines in the subtotal so far",
        lambda own: f.IF(continues_group, own.previous, 0) + is_listed,
        NUMBER,
    )
    row_after = Mapped(grids.lines, range(1, count + 1), wording="next row")
    is_last = lines.part.differs_from(lines.part.pick(grids.lines, row_after))
    has_subtotal = column(
        "Followed by a subtotal", f.flag(f.AND(is_last, lines_in_group > 0)), FLAG
    )
    rows_so_far = column(
        "Bill rows so far", lambda own: own.previous + is_listed + has_subtotal, NUMBER
    )

    subtotals = len(context.plan.parts or grids.rows_of)
    axis = Axis.numbered("row of the bill", lines.room + subtotals + 1)
    calculations = context.shown.calculations
    listing = Listing(calculations.sheet, axis, calculations.next_line + 3, opening_row=True)
    row, filled = listing.numbers("Row of the bill"), rows_so_far[grids.lines.members[-1]]
    position = f.IF(row > filled, 0, f.count_where(rows_so_far.cells < row) + 1)
    position = listing.column("Position in Selected month", position, NUMBER)
    is_last_row = f.flag(f.INDEX(rows_so_far.cells, position).equals(row))
    ends_group = is_last_row * f.INDEX(has_subtotal.cells, position)
    subtotal_of = f.IF(position > 0, position * ends_group, 0)
    subtotal_of = listing.column("Position, if a subtotal", subtotal_of, NUMBER)
    line = listing.column("Position, if a charge", position - subtotal_of, NUMBER)
    last_row = calculations.line("Rows filled, with the total", filled + 1, NUMBER)

    def in_total_rows(of_subtotal: Expr, of_total: Operand) -> Expr:
        return f.IF(subtotal_of > 0, of_subtotal, f.IF(row.equals(last_row), of_total, ""))

    label = in_total_rows(f.join(_SUBTOTAL, f.INDEX(lines.part.cells, subtotal_of)), _TOTAL)
    amount = in_total_rows(
        f.ROUND(f.INDEX(subtotal.cells, subtotal_of), CENTS.places),
        f.ROUND(f.SUM(lines.amount.cells), CENTS.places),
    )
    label = listing.column("Subtotal or total", label, TEXT, width=26)
    return _BillRows(axis, line, label, listing.column("Amount", amount, CHARGE), last_row)


def _add_bill_columns(
    context: Billing, line: int, grids: ChargeGrids, lines: LinesShown, rows: _BillRows
) -> Ref:
    """Add Bill's rows from `line` down, and return the column of amounts."""
    sheet, plan = context.shown.form.sheet, context.plan
    columns = [
        _BillColumn("Charge", lines.label, plan.label_width, rows.total_label),
        _BillColumn(plan.factor_noun, lines.factor, 12),
        _BillColumn("Unit", lines.unit, 11),
        _BillColumn("Rate", lines.price, 11),
        _BillColumn("Amount", lines.amount, 14, rows.total_amount),
        _BillColumn("Source", grids.sections, 22),
        _BillColumn("Detail", grids.details, 42),
    ]
    numeric_titles = [column.title for column in columns if column.source.block.unit is not TEXT]
    sheet.headers(line - 1, [column.title for column in columns], numeric_titles)
    sheet.frozen_rows, sheet.spare_digits = line - 1, 0
    shown = []
    for number, column in enumerate(columns, start=1):
        unit, value = column.source.block.unit, f.INDEX(column.source.cells, rows.line)
        formula = f.IF(rows.line > 0, f.text_of(value) if unit is TEXT else value, column.in_total)
        look = Look.PLAIN if unit is TEXT else Look.VALUE
        shown.append(sheet.put(line, number, formula, look, unit, column.title, down=rows.axis))
        sheet.widths[number] = column.width

    labels, quantities, units, prices, amounts, *_ = shown
    format_quantities(sheet, quantities, units)
    format_prices(sheet, prices, units)
    sheet.highlight_rows(labels, _SUBTOTAL, SUBTOTAL, len(columns))
    sheet.highlight_rows(labels, _TOTAL, _TOTAL_COLORS, len(columns))
    return amounts


def _caution_expired_rates(context: Billing, grids: ChargeGrids) -> Expr:
    """Add the Expired rates sheet and its caution, and return each line's flag in the month shown.

    A rate that a user's set leaves blank comes from the set's base, which may have expired.
    """
    book, months, sets = context.book, context.months, context.rate_sets
    number, rates, uses = context.budgeted_rates or (context.sets_billed.number, context.rates, {})
    # A shipped set that is named for a later month is a what-if, and Bill says so.
    is_later = f.AND(months.first_day > sets.last_day[BP18], number > Constant(sets.shipped_count))
    is_later = f.described(
        f.flag(is_later), "1 if the month is after BP-18 ended and uses a rate set of your own"
    )
    is_later = months.listing.column("Uses your own rate set, after BP-18", is_later, FLAG)

    names = [name for name in context.case.rate_sets.names if RATES[name].is_price]
    title = "Expired rates that are billed because you have not entered current ones"
    sheet = book.sheet("Expired rates", Role.CALCULATION, title)
    listing = listing_on(sheet, Axis("price", tuple(names)))
    label = listing.labels("Rate", [RATES[name].label for name in names], width=52)
    name = listing.labels("Name in input files", names, width=42)
    family = listing.labels(
        "Name when billed with related rates", [family_of(name) for name in names], width=18
    )

    # A blank rate takes its base's citation along with its value.
    sections = context.rates_by_set.sections.on(listing.axis)
    cited = f.INDEX(sections.over(sets.axis), number)
    shipped_sections = sections.pick(sets.axis, range(sets.shipped_count))
    is_blank = f.count_where(shipped_sections.equals(cited)) > 0
    uses_rate = f.either(grids.rates.cells.equals(name), grids.rates.cells.equals(family))
    is_billed = f.count_where(uses_rate, grids.amounts.over(grids.lines).differs_from(0)) > 0
    if uses:
        budgeted = listing.by_row("Budgeted", [uses[name] for name in names], FLAG, months.across)
        is_billed = f.OR(is_billed, budgeted > 0)
    has_value = rates.values.on(listing.axis).differs_from(0)
    expired = f.IF(is_later > 0, f.flag(f.AND(is_blank, has_value, is_billed)), 0)
    expired = f.described(
        expired, "1 if the month's rate set leaves {0} blank and a bill line uses that rate", name
    )
    expired = listing.column("Expired", expired, FLAG, across=months.across)
    in_any = listing.column("In any month", f.MAX(expired.over(months.axis)), FLAG)
    shown = listing.column("In the month on Bill", context.shown.of(expired), FLAG)

    first = f.MATCH(Constant(1), in_any.cells)
    book.cautions.append(
        Caution(
            subject="Rates: an expired rate is billed because you have not entered the current one",
            count=f.SUM(in_any.cells),
            advice="Type the current rate in your set's column on the Rates sheet. "
            "Type 0 if the rate is no longer charged. For every rate and month affected, see "
            f"{place_of_table(book, 'Expired rates')}.",
            first=f.join("The first is “", f.INDEX(label.cells, first), "”"),
        )
    )
    is_line_rate = f.either(name.cells.equals(grids.rates), family.cells.equals(grids.rates))
    return f.flag(f.count_where(is_line_rate, shown.cells > 0) > 0)
