"""The Reconciliation sheet: invoiced and calculated charges, with the largest difference first."""

from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple

from nwrates.models.shared.billing.sheets.bill import LinesShown
from nwrates.models.shared.billing.sheets.context import Billing
from nwrates.models.shared.billing.sheets.invoice import Invoices, PairedInvoice, pair_with_bill
from nwrates.models.shared.billing.sheets.months import NO_MONTH, NO_SOURCE
from nwrates.models.shared.billing.sheets.number_formats import (
    CHARGE,
    PRICE,
    PUBLISHED_PRICE,
    QUANTITY,
    format_prices,
    format_quantities,
)
from nwrates.models.shared.billing.sheets.summary import Summary
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.transmission_rules import amount_usd
from nwrates.models.shared.units import CENTS, NUMBER
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Operand
from nwrates.sheets.sheet import PrintedPart
from nwrates.sheets.styles import NOTABLE, Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT, Unit

AGREES, ONLY_INVOICED, NOT_INVOICED = "Agrees", "Only on the invoice", "Not on the invoice"
BY_QUANTITY, BY_RATE, BOTH = "Quantity", "Rate", "Quantity and rate"
UNKNOWN = "Unknown"
NO_QUANTITY, SEVERAL = f"{UNKNOWN} (no quantity)", f"{UNKNOWN} (group total)"
OTHER_UNIT = f"{UNKNOWN} (units differ)"

_MAX_LABEL_WIDTH = 40


class _Differences(NamedTuple):
    """Columns of Invoice. The quantity and rate parts are "" if a difference cannot be split."""

    total: Ref
    from_quantity: Ref
    from_rate: Ref
    price_invoiced: Ref
    cause: Ref


@dataclass(frozen=True)
class ReconciledRows:
    """The columns of Reconciliation's list. Quantities and rates are "" unless they are known."""

    ranking: Listing  # on Reconciliation rows
    entry: Ref  # the row's position among the invoice's entries, or 0
    bill_line: Ref  # or among the lines of the bill
    count: Ref  # how many rows are filled
    label: Ref
    invoiced: Ref
    computed: Ref
    difference: Ref
    cause: Ref
    unit: Ref
    quantities: list[Ref]  # as invoiced, then as calculated
    prices: list[Ref]


class Reconciliation:
    """The Reconciliation sheet, and the invoice's columns on Summary."""

    def __init__(
        self,
        context: Billing,
        lines: LinesShown,
        summary: Summary,
        invoices: Invoices,
        spare_lines: int = 0,
    ) -> None:
        """`spare_lines` are left under the totals, from `next_line`, for a model's own table."""
        tolerance, shown = context.settings.invoice_tolerance, context.shown
        assert tolerance is not None
        entries = invoices.entries.listing
        is_calculation = entries.sheet.role is Role.CALCULATION
        with nullcontext() if is_calculation else entries.helper_columns():
            invoice = pair_with_bill(lines, invoices)
            differences = _add_differences(invoice, tolerance)
            ranks = _add_ranks(invoice, differences.total, lines)
        self.invoiced, self.computed, self.difference = _add_to_summary(context, invoices, summary)

        customer = context.settings.customer
        remark = f.join(f.unless_blank(customer, f.join(customer, ". ")), shown.name)
        remark = f.join(remark, ". A positive difference means that the invoice is higher.")
        remark = f.IF(context.months.is_typed, remark, NO_MONTH)
        title = "Invoiced vs. calculated"
        self.sheet = context.book.sheet("Reconciliation", Role.RESULT, title, remark)
        form = Form(self.sheet, source_columns=8)
        axis = Axis.numbered("reconciled charge", len(entries.axis) + lines.room)
        line = form.next_line + 5 + spare_lines
        listing = Listing(self.sheet, axis, line, opening_row=True, explained=False)
        self.rows = _add_ranked_rows(context, listing, invoice, differences, lines, ranks)
        self.sheet.frozen_rows = 0 if spare_lines else line + 1
        self._add_totals(context, form, summary, invoice)
        self.next_line = form.next_line

    def _add_totals(
        self, context: Billing, form: Form, summary: Summary, invoice: PairedInvoice
    ) -> None:
        shown, count = context.shown, self.rows.count
        no_invoice = (
            "There is no invoice to reconcile for this month. Enter one on the Invoice sheet, or "
            "pick another month on the Bill sheet."
        )
        remark = f.IF(count > 0, NO_SOURCE, no_invoice)
        form.line("Invoiced", shown.of(self.invoiced), CENTS, remark)
        compared = f.IF(count > 0, self.computed, shown.of(summary.total))
        form.line("Calculated", compared, CENTS, NO_SOURCE)
        total_difference = form.line(
            "Difference", shown.of(self.difference), CENTS, _units_remark(invoice), bold=True
        )
        findings = count - f.count_where(self.rows.cause.cells.equals(AGREES))
        tolerance = context.settings.invoice_tolerance
        assert tolerance is not None
        remark = f.join("These differ by more than the invoice tolerance on Settings, $", tolerance)
        form.line("Charges to review", findings, NUMBER, f.join(remark, "."), bold=True)
        context.book.check_equal(
            "Reconciliation: the differences must add up to the month's difference on Summary",
            f.SUM(self.rows.difference.cells),
            total_difference,
            "Look on Invoice for a row whose charge has no name.",
        )


def _units_remark(invoice: PairedInvoice) -> Expr:
    scale = invoice.unit_scale.cells
    count = f.count_where(scale > 0, scale.differs_from(1), invoice.lines_in_group.cells <= 1)
    words = f.join("Quantities converted between kW and MW, or kWh and MWh: ", count)
    return f.IF(count > 0, words, NO_SOURCE)


def _add_to_summary(
    context: Billing, invoices: Invoices, summary: Summary
) -> tuple[Ref, Expr, Ref]:
    """Add each month's invoiced total and difference to Summary.

    Return the invoiced totals, the computed total of the month shown, and the differences. A month
    with no invoice has a difference of 0.
    """
    invoiced = summary.add_result("invoiced", "Invoiced", f.ROUND(invoices.total, CENTS.places))
    difference, computed = invoiced - summary.total, context.shown.of(summary.total)
    if invoices.missing:
        left_out = summary.add_column("Not compared (invoice not entered)", invoices.missing.amount)
        difference, computed = difference + left_out, computed - context.shown.of(left_out)
    difference = f.IF(invoices.count > 0, f.ROUND(difference, CENTS.places), 0)
    difference = summary.add_result("difference", "Invoiced less calculated", difference)
    return invoiced, computed, difference


def _add_differences(invoice: PairedInvoice, tolerance: Ref) -> _Differences:
    """Add the columns that split each difference by quantity and rate, and name its cause."""
    column, computed = invoice.entries.listing.column, invoice.computed
    invoiced_qty, computed_qty = invoice.quantity_invoiced, invoice.quantity_computed
    total = column("Difference", f.ROUND(invoice.invoiced - computed, CENTS.places), CENTS)
    has_unit = invoice.unit_scale > 0
    is_one_line = invoice.lines_in_group <= 1
    can_split = f.AND(f.ISNUMBER(invoiced_qty), has_unit, computed_qty.differs_from(0), is_one_line)
    # The quantity is priced at the computed rate, and the rate has the rest.
    from_quantity = amount_usd(invoiced_qty - computed_qty, invoice.price_computed)
    from_quantity = f.IF(can_split, from_quantity, "")
    from_quantity = column("Due to quantity", from_quantity, CENTS)
    is_split = f.ISNUMBER(from_quantity)
    from_rate = f.IF(is_split, f.ROUND(total - from_quantity, CENTS.places), "")
    from_rate = column("Due to rate", from_rate, CENTS)

    by_quantity, by_rate = f.ABS(from_quantity), f.ABS(from_rate)
    has_one_cause = f.MIN(by_quantity, by_rate) <= tolerance
    split = f.IF(has_one_cause, f.IF(by_quantity > by_rate, BY_QUANTITY, BY_RATE), BOTH)
    unsplit = f.IF(invoice.lines_in_group > 1, SEVERAL, f.IF(has_unit, NO_QUANTITY, OTHER_UNIT))
    unsplit = f.IF(computed.equals(0), ONLY_INVOICED, unsplit)
    unsplit = column("Cause, if the difference cannot be split", unsplit, TEXT, width=24)
    cause = f.IF(is_split, split, unsplit)
    cause = f.IF(invoice.is_first > 0, f.IF(f.ABS(total) > tolerance, cause, AGREES), "")
    cause = column("Cause", cause, TEXT, width=24)
    return _Differences(total, from_quantity, from_rate, _add_invoiced_price(invoice), cause)


def _add_invoiced_price(invoice: PairedInvoice) -> Ref:
    """Add the rate that the invoice implies, without the noise of its rounding to the cent."""
    column, quantity = invoice.entries.listing.column, invoice.quantity_invoiced
    implied = f.IF(f.ISNUMBER(quantity), f.divide_or_zero(invoice.invoiced, quantity), 0)
    implied = column("Invoiced amount ÷ quantity", implied, PRICE)

    def if_it_gives_the_amount(price: Expr, otherwise: Expr) -> Expr:
        invoiced = f.ROUND(invoice.invoiced, CENTS.places)
        return f.IF(amount_usd(quantity, price).equals(invoiced), price, otherwise)

    price = if_it_gives_the_amount(f.ROUND(implied, PUBLISHED_PRICE.places), implied)
    price = if_it_gives_the_amount(invoice.price_computed, price)
    wording = "{0} if that gives the invoiced amount; otherwise {1}, rounded if that gives it too"
    price = f.IF(implied.equals(0), 0, price)
    price = f.described(price, wording, invoice.price_computed, implied)
    return column("Invoiced rate", price, PRICE)


def _add_ranks(invoice: PairedInvoice, difference: Ref, lines: LinesShown) -> tuple[Ref, Ref]:
    """Rank the invoice's charges and the lines that it lacks together, largest difference first.

    Return a column of ranks for each of the two lists. A row that is not shown has the rank 0.
    """
    invoice_listing, line_listing = invoice.entries.listing, lines.listing
    label = "Sort key (absolute difference + 1)"  # so that one of 0 ranks above a blank row
    invoice_size = f.IF(invoice.is_first > 0, f.ABS(difference) + 1, 0)
    invoice_size = invoice_listing.column(label, invoice_size, CENTS)
    line_size = f.IF(invoice.not_invoiced > 0, f.ABS(lines.amount) + 1, 0)
    line_size = line_listing.column(label, line_size, CENTS)

    def rank(size: Ref, number: Ref, ahead_in_other_list: Expr) -> Expr:
        equal_and_earlier = f.count_where(size.cells.equals(size), number.cells <= number)
        place = f.count_where(size.cells > size) + equal_and_earlier + ahead_in_other_list
        return f.described(
            f.IF(size > 0, place, 0), "the rank of {0} among the invoice and bill lines", size
        )

    invoice_rank = rank(invoice_size, invoice.number, f.count_where(line_size.cells > invoice_size))
    line_rank = rank(
        line_size, line_listing.numbers(), f.count_where(invoice_size.cells >= line_size)
    )
    invoice_rank = invoice_listing.column("Rank", invoice_rank, NUMBER)
    return invoice_rank, line_listing.column("Rank", line_rank, NUMBER)


def _add_ranked_rows(
    context: Billing,
    listing: Listing,
    invoice: PairedInvoice,
    differences: _Differences,
    lines: LinesShown,
    ranks: tuple[Ref, Ref],
) -> ReconciledRows:
    """Add Reconciliation's rows, in the order of the ranks that `_add_ranks` gave."""
    invoice_rank, line_rank = ranks
    title = "What each row of Reconciliation shows"
    ranking_sheet = context.book.sheet("Reconciliation rows", Role.CALCULATION, title)
    ranking = listing_on(ranking_sheet, listing.axis, opening_row=True)
    rank = ranking.numbers("Rank")

    def position(label: str, ranks: Ref) -> Ref:
        found = f.MATCH(rank, ranks.cells)
        return ranking.column(label, f.IF(f.ISNUMBER(found), found, 0), NUMBER)

    invoice_row = position("Position on Invoice", invoice_rank)
    bill_line = position("Position in Selected month", line_rank)
    count = f.count_where(invoice_row.cells + bill_line.cells > 0)
    count = Form(ranking_sheet, ranking.next_line + 1).line("Rows filled", count, NUMBER)

    def column(label: str, invoiced: Ref, otherwise: Operand, unit: Unit, width: float = 14) -> Ref:
        if isinstance(otherwise, Expr):
            otherwise = f.IF(bill_line > 0, otherwise, "")
        formula = f.IF(invoice_row > 0, f.INDEX(invoiced.cells, invoice_row), otherwise)
        return listing.column(label, formula, unit, width=width)

    def of_line(by_line: Ref) -> Expr:
        return f.INDEX(by_line.cells, bill_line)

    amount, tolerance = of_line(lines.amount), context.settings.invoice_tolerance
    assert tolerance is not None
    label_width = min(context.plan.label_width, _MAX_LABEL_WIDTH)
    name = column("Charge", invoice.entries.label, of_line(lines.label), TEXT, width=label_width)
    invoiced = column("Invoiced", invoice.invoiced, Constant(0), CHARGE)
    computed = column("Calculated", invoice.computed, amount, CHARGE)
    difference = column("Difference", differences.total, -amount, CHARGE, width=13)
    if_not_invoiced = f.IF(f.ABS(amount) > tolerance, NOT_INVOICED, AGREES)
    cause = column("Cause", differences.cause, if_not_invoiced, TEXT, width=20)
    is_split = f.ISNUMBER(listing.ahead(5, "Due to quantity", CHARGE))

    def if_split(label: str, of_charge: Ref, unit: Unit) -> Ref:
        formula = f.IF(is_split, f.INDEX(of_charge.cells, invoice_row), "")
        return listing.column(label, formula, unit, width=10 if unit is TEXT else 12)

    sheet, units = listing.sheet, if_split("Unit", invoice.unit, TEXT)
    quantities = [
        if_split("Invoiced quantity", invoice.quantity_invoiced, QUANTITY),
        if_split("Calculated quantity", invoice.quantity_computed, QUANTITY),
    ]
    prices = [
        if_split("Invoiced rate", differences.price_invoiced, PUBLISHED_PRICE),
        if_split("Calculated rate", invoice.price_computed, PUBLISHED_PRICE),
    ]
    for quantity, price in zip(quantities, prices, strict=True):
        format_quantities(sheet, quantity, units)
        format_prices(sheet, price, units)
    with listing.helper_columns():  # a page has no room for them
        column("Due to quantity", differences.from_quantity, "", CHARGE)
        column("Due to rate", differences.from_rate, "", CHARGE)
    sheet.print_area = PrintedPart(listing.first_line, count)

    for start in (ONLY_INVOICED, NOT_INVOICED, BY_QUANTITY, BY_RATE, UNKNOWN):
        sheet.highlight(cause, start, NOTABLE)
    sheet.spare_digits = 0
    return ReconciledRows(
        ranking=ranking,
        entry=invoice_row,
        bill_line=bill_line,
        count=count,
        label=name,
        invoiced=invoiced,
        computed=computed,
        difference=difference,
        cause=cause,
        unit=units,
        quantities=quantities,
        prices=prices,
    )
