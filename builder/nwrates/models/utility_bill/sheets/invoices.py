"""Joins the invoice grid with the list of other invoice lines, and reconciles each invoice."""

from typing import NamedTuple

from nwrates.models.shared.billing.sheets.bill import LinesShown
from nwrates.models.shared.billing.sheets.invoice import (
    InvoiceEntries,
    InvoiceList,
    Invoices,
    MissingInvoices,
)
from nwrates.models.shared.billing.sheets.number_formats import CHARGE, QUANTITY
from nwrates.models.shared.billing.sheets.reconciliation import AGREES, Reconciliation
from nwrates.models.shared.billing.sheets.summary import Summary
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.units import CENTS, FLAG, NUMBER
from nwrates.models.utility_bill.inputs.invoice_tables import CHARGES_BY_INVOICE, InvoiceNumbers
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.models.utility_bill.sheets.invoice_grid import InvoiceGrid
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import NOTABLE, Look, Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import COUNT, TEXT

_OVERBILLED, _UNDERBILLED, _NOT_ENTERED = "Overbilled", "Underbilled", "Not entered"
_ROWS_TO_INSERT = 20  # in the list, beyond its spare rows
_LINES_OF_THE_TABLE = 7
_TWICE = Constant(2)


class _OneInvoice(NamedTuple):
    """The monthly columns of the power invoice, or of the transmission invoice."""

    is_missing: Ref  # 1 or 0
    invoiced: Ref
    computed: Ref


class ReconciledInvoices:
    """The Reconciliation sheet, the rest of Invoice, and each invoice's columns on Summary."""

    def __init__(
        self, context: Context, grid: InvoiceGrid, lines: LinesShown, summary: Summary
    ) -> None:
        self._context, self._grid, self._lines = context, grid, lines
        months = context.months
        remark = "Optional. The Dispute sheet quotes them."
        title = "Invoice numbers and dates"
        self.numbers = context.add_monthly_sheet(InvoiceNumbers, "Invoice numbers", title, remark)
        remark = (
            "For a line that the grid lacks, a rebill, or one amount for a whole group. Pick the "
            "charge from the list, or type the invoice's wording. The quantity is optional."
        )
        self._list = InvoiceList(context, lines, "Other invoice lines", remark, self._key_on_bill)
        self._listed = listed = self._list.as_invoices()
        self._part_of_row = self._add_part_of_each_row()
        self._by_part = {part: self._add_invoice(part) for part in CHARGES_BY_INVOICE}

        count = listed.count + f.COUNT(grid.amounts.over(grid.axis))
        self._count = count = months.listing.column("Invoice lines entered", count, COUNT)
        entries, self.part_of_entry = self._add_entries()
        total = listed.total + f.SUM(grid.amounts.over(grid.axis))
        invoices = Invoices(
            entries, listed.keys, months.if_billed(count), months.if_billed(total), self._missing()
        )
        self.sheet = Reconciliation(context, lines, summary, invoices, _LINES_OF_THE_TABLE)
        differences = {
            part: summary.add_result(
                f"{part.lower()}_difference",
                f"Of that, on the {part.lower()} invoice",
                f.IF(each.is_missing > 0, 0, f.ROUND(each.invoiced - each.computed, CENTS.places)),
                headline=False,
            )
            for part, each in self._by_part.items()
        }
        self._add_table_by_invoice()
        self.overbilling = self._add_overbilling(summary, differences)
        context.caution_by_month(
            "Invoice: a month has an invoice but not all of its load, so it is not reconciled",
            "Paste the rest of the month's readings on Load.",
            count.cells > 0,
            context.is_billed.cells.equals(0),
        )

    def _key_on_bill(self, name: Ref) -> Expr:
        """Return the lookup name of the line that has this wording, or else the name itself."""
        is_wording = self._grid.wording_key.cells.equals(name)
        of_line = f.INDEX(self._grid.key.cells, f.first_where(is_wording))
        return f.unless_blank(name, f.IF(f.count_where(is_wording) > 0, of_line, name))

    def _add_part_of_each_row(self) -> Ref:
        """Add the column that says which part of the bill each row of the list names, if any."""
        lines, name, keys = self._lines, self._list.name, self._list.keys
        column = self._list.inputs.listing.column
        is_named = f.either(
            keys.line.cells.equals(name),
            keys.group.cells.equals(self._list.group_name),
            lines.part.cells.equals(name),
        )
        matches = f.unless_blank(name, f.count_where(is_named))
        matches = column("Bill lines with this name", matches, NUMBER, helper=True)
        part = f.IF(matches > 0, f.INDEX(lines.part.cells, f.first_where(is_named)), "")
        part = f.described(part, "the bill section that includes {0}", name)
        part = column("Bill section", part, TEXT, helper=True)
        unmatched = f.sum_where(
            self._listed.entries.amount.cells, self._list.in_month, part.cells.equals("")
        )
        label = "Invoiced under unrecognized names"
        self._unmatched = self._context.months.listing.column(label, unmatched, CENTS)
        return part

    def _add_invoice(self, part: str) -> _OneInvoice:
        months, lines, grid = self._context.months, self._lines, self._grid
        column, in_list = (
            months.listing.column,
            (self._list.in_month, self._part_of_row.cells.equals(part)),
        )
        amounts = lines.monthly_amounts.over(lines.listing.axis)
        computed = f.sum_where(amounts, lines.part.cells.equals(part))
        computed += f.SUM(grid.rows_of(part, pass_through_only=True))
        computed = column(f"{part} invoice, as calculated", months.if_billed(computed), CENTS)
        invoiced = f.SUM(grid.rows_of(part))
        invoiced += f.sum_where(self._listed.entries.amount.cells, *in_list)
        invoiced = column(f"{part} invoice, as invoiced", months.if_billed(invoiced), CENTS)
        # Large rows under unknown names may be this part's invoice, in its own wording.
        is_missing = f.AND(
            (f.COUNT(grid.rows_of(part)) + f.count_where(*in_list)).equals(0),
            f.ABS(self._unmatched) * _TWICE <= f.ABS(computed),
        )
        is_missing = column(f"{part} invoice not entered", f.flag(is_missing), FLAG)
        return _OneInvoice(is_missing, invoiced, computed)

    def _missing(self) -> MissingInvoices:
        """Add the columns of the amounts that are not compared, for lack of their invoice."""
        context, lines, typed = self._context, self._lines, self._list
        amounts, keys, across = lines.monthly_amounts, typed.keys, context.months.across
        by_part = {part: invoice.is_missing for part, invoice in self._by_part.items()}
        # A pass-through charge that no row names is assumed to be on the missing invoice.
        is_listed = f.either(
            typed.name.cells.equals(keys.line),
            typed.group_name.cells.equals(keys.line),
            typed.group_name.cells.equals(keys.group),
        )
        rows = f.count_where(typed.in_month, is_listed)
        in_grid = f.count_where(self._grid.key.cells.equals(keys.line))
        rows += lines.listing.column("Rows of the invoice grid with its name", in_grid, COUNT)
        pass_through = f.IF(amounts.equals(0), 0, f.IF(rows > 0, 0, f.MAX(*by_part.values())))
        label = "Pass-through charge not compared"
        pass_through = lines.listing.column(label, pass_through, FLAG, across=across)
        left_out = f.IF(amounts.equals(0), 0, amounts * f.switch(lines.part, by_part, pass_through))
        left_out = f.described(left_out, "{0}, if its invoice has not been entered", amounts)
        label = "Not compared (invoice not entered)"
        left_out = lines.listing.column(label, left_out, CHARGE, across=across)
        return MissingInvoices(
            amount=f.ROUND(f.SUM(left_out.over(lines.listing.axis)), CENTS.places),
            line_shown=context.shown.of(left_out),
        )

    def _add_entries(self) -> tuple[InvoiceEntries, Ref]:
        """Add one list of the grid's rows and the list's, and return it with each row's part."""
        context, grid, listed = self._context, self._grid, self._listed.entries
        title = "The rows of Invoice, for the month on Bill"
        sheet = context.book.sheet("Invoice entries", Role.CALCULATION, title)
        room = len(listed.listing.axis) + _ROWS_TO_INSERT
        context.book.room_for[listed.listing.axis] = room
        axis = Axis.numbered("invoice entry", len(grid.axis) + room)
        listing = listing_on(sheet, axis, opening_row=True)
        number, in_grid = listing.numbers("Entry"), f.call("ROWS", grid.key.cells)
        # The list's range starts with its blank opening row, and ends with its blank closing row.
        position = f.MIN(number - in_grid + 1, f.call("ROWS", listed.key.cells))
        position = f.IF(number > in_grid, position, 0)
        position = listing.column("Position in Other invoice lines", position, NUMBER)

        def either(of_grid: Ref, of_list: Ref) -> Expr:
            from_list = f.INDEX(of_list.cells, position)
            if of_list.block.unit is TEXT:
                from_list = f.text_of(from_list)
            else:
                from_list = f.IF(f.ISNUMBER(from_list), from_list, "")
            return f.IF(position > 0, from_list, f.INDEX(of_grid.cells, number))

        amount, quantity = grid.in_month_shown()
        typed = listing.column("Amount entered", either(amount, listed.amount), CENTS)
        counts = f.AND(f.ISNUMBER(typed), context.shown.of(context.is_billed) > 0)

        column = listing.column
        entries = InvoiceEntries(
            listing,
            label=column("Charge", either(grid.label, listed.label), TEXT),
            key=column("Name to match", f.IF(counts, either(grid.key, listed.key), ""), TEXT),
            amount=column("Amount", f.IF(counts, typed, 0), CENTS),
            quantity=column("Quantity", either(quantity, listed.quantity), QUANTITY),
        )
        return entries, column("Bill section", either(grid.part, self._part_of_row), TEXT)

    def _add_table_by_invoice(self) -> None:
        """Add Reconciliation's table of the two invoices and the other lines."""
        context, shown, whole = self._context, self._context.shown.of, self.sheet
        sheet, has_invoice = whole.sheet, whole.rows.count > 0
        left_out = [
            f.IF(
                shown(invoice.is_missing) > 0,
                f"{part} charges are not compared, because no invoice was entered. ",
                "",
            )
            for part, invoice in self._by_part.items()
        ]
        sheet.text(whole.next_line, 1, f.IF(has_invoice, f.join(*left_out), ""), Look.ALERT)
        names = (*(f"{part} invoice" for part in self._by_part), "Other lines")
        listing = Listing(sheet, Axis("invoice", names), whole.next_line + 1, explained=False)
        listing.labels("Invoice", names)

        def column(label: str, by_part: list[Expr], of_all: Expr) -> Ref:
            rest = f.ROUND(of_all - f.SUM(*by_part), CENTS.places)
            return listing.by_row(label, [*by_part, f.IF(has_invoice, rest, 0)], CHARGE)

        invoices = self._by_part.values()
        invoiced = column(
            "Invoiced", [shown(it.invoiced) for it in invoices], shown(whole.invoiced)
        )
        compared: list[Expr] = [
            context.shown.calculations.line(
                f"{part} charges compared",
                f.IF(shown(invoice.is_missing) > 0, 0, shown(invoice.computed)),
                CHARGE,
            )
            for part, invoice in self._by_part.items()
        ]
        computed = column("Calculated", compared, whole.computed)
        difference = listing.column(
            "Difference", f.ROUND(invoiced - computed, CENTS.places), CHARGE
        )
        tolerance = context.settings.invoice_tolerance
        assert tolerance is not None
        finding = f.IF(difference > 0, _OVERBILLED, _UNDERBILLED)
        agreed = f.IF(invoiced.equals(0), _NOT_ENTERED, AGREES)
        finding = listing.column(
            "Finding", f.IF(f.ABS(difference) > tolerance, finding, agreed), TEXT
        )
        for start in (_OVERBILLED, _UNDERBILLED):
            sheet.highlight(finding, start, NOTABLE)

    def _add_overbilling(self, summary: Summary, differences: dict[str, Ref]) -> Ref:
        """Add each month's overbilling, and return the sentence that announces it, or else ""."""
        context, months = self._context, self._context.months
        tolerance = context.settings.invoice_tolerance
        assert tolerance is not None
        # One invoice's underbilling does not hide the other's overbilling.
        by_invoice = f.add_all(f.MAX(0, difference) for difference in differences.values())
        excess = f.ROUND(f.MAX(self.sheet.difference, by_invoice), CENTS.places)
        overbilled = f.IF(excess > tolerance, excess, 0)
        overbilled = summary.add_result("overbilled", _OVERBILLED, overbilled)
        is_overbilled = overbilled.cells > 0
        count = f.count_where(is_overbilled)
        words = f.join(
            *(f"{_OVERBILLED} by ", f.dollars(f.SUM(overbilled.cells)), " in "),
            f.IF(count > 1, f.join(count, " months, starting with "), ""),
            *(
                months.first_where(is_overbilled),
                ". Pick the month on Bill, then see Reconciliation.",
            ),
        )
        words = f.described(f.IF(count > 0, words, ""), "the overbilling, in words")
        return context.shown.calculations.line("Overbilling", words, TEXT)
