"""The invoice grid: the bill's lines down, the months across, and amounts, quantities and rates."""

from collections.abc import Mapping
from dataclasses import replace

from nwrates.models.shared.billing.inputs.charge_names import add_total_test, key_of
from nwrates.models.shared.billing.sheets.bill_lines import BillLines
from nwrates.models.shared.billing.sheets.invoice import PASS_THROUGH_GROUP
from nwrates.models.shared.billing.sheets.number_formats import LUMP_SUM, show_extra_decimals
from nwrates.models.shared.columns import cell_value_in, column_spec
from nwrates.models.shared.input_lists import InputList, listing_on
from nwrates.models.shared.tiered_rate_rules import PERCENTAGE_POINTS
from nwrates.models.shared.units import CENTS, FLAG, KW_PER_MW
from nwrates.models.utility_bill.inputs.invoice_tables import (
    CHARGES_BY_INVOICE,
    InvoiceAmount,
    InvoiceWording,
)
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.book import Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT

_PASS_THROUGH = "pass-through"
_LEAST_MISMATCH = 1 / KW_PER_MW  # of the amount, since an invoice prints its quantities rounded
_HOW_TO_ADD = "A line that is not listed goes under Other invoice lines."


class InvoiceGrid:
    """The three grids on Invoice. Its pass-through rows become lines of the bill."""

    def __init__(self, context: Context, lines: Mapping[str, BillLines]) -> None:
        self._context = context
        self._parts = {name: part for part, names in CHARGES_BY_INVOICE.items() for name in names}
        self._labels = [
            str(lines[name].label) if name in lines else _pass_through_label(name)
            for name in self._parts
        ]
        self.axis = Axis("invoice line", tuple(self._parts), titles=tuple(self._labels))
        self._add_amounts()
        for name in self._parts:
            if name not in lines:
                context.add_line(
                    PASS_THROUGH_GROUP,
                    label=self.name_on_bill[name],
                    section="As invoiced",
                    factor=Constant(1),
                    unit=LUMP_SUM,
                    price=context.months.if_billed(self.amounts[name]),
                )
        units = [str(lines[name].unit) if name in lines else LUMP_SUM for name in self._parts]
        remark = "Optional. A quantity or a rate shows which of the two caused a difference."
        quantities = self._start("Invoice quantities", "Quantities invoiced", remark, units)
        self._quantities = self._add_grid(quantities, "quantity")
        remark = "Optional. Type each rate in dollars per unit of the invoice's own quantity."
        rates = self._start("Invoice rates", "Rates invoiced", remark, units)
        self._rates = self._add_grid(rates, "rate")
        self._caution_arithmetic(rates)

    def rows_of(self, part: str, *, pass_through_only: bool = False) -> Ref:
        """Return the range of one invoice's amounts, in each month."""
        names = [
            name
            for name in CHARGES_BY_INVOICE[part]
            if "pass_through" in name or not pass_through_only
        ]
        first = self.axis.positions[names[0]]
        return self.amounts.pick(self.axis, range(first, first + len(names)))

    def in_month_shown(self) -> tuple[Ref, Ref]:
        """Add and return the columns of the amounts and the quantities, or "" where blank."""
        column, shown = self.listing.column, self._context.shown.of

        def typed(label: str, grid: Ref) -> Ref:
            value = f.IF(f.ISNUMBER(shown(grid)), shown(grid), "")
            return column(f"{label}, in the month on Bill", value, grid.block.unit, helper=True)

        amount, quantity = typed("Amount", self.amounts), typed("Quantity", self._quantities)
        rate = typed("Rate", self._rates)
        can_divide = f.AND(f.ISNUMBER(amount), f.ISNUMBER(rate), rate.differs_from(0))
        implied = f.IF(f.ISNUMBER(quantity), quantity, f.IF(can_divide, amount / rate, ""))
        label = "Quantity, or else amount ÷ rate"
        return amount, column(label, implied, quantity.block.unit, helper=True)

    def _start(self, name: str, title: str, remark: str, units: list[str] | None = None) -> Listing:
        sheet = self._context.book.sheet(name, Role.INPUT, title, remark)
        sheet.how_to_add = "kW and MW, or kWh and MWh, are converted." if units else _HOW_TO_ADD
        listing = listing_on(sheet, self.axis, InvoiceWording.table.name)
        self._charges = listing.labels("Charge", self._labels, width=34)
        if units:
            listing.labels("Unit on Bill", units)
            listing.labels("Invoice", list(self._parts.values()))
        return listing

    def _add_grid(self, listing: Listing, name: str) -> Ref:
        context, spec = self._context, column_spec(InvoiceAmount, name)
        assert spec.bounds is not None
        given = {(str(row.charge), row.month): row for row in context.case.rows(InvoiceAmount)}
        rows = [
            [given.get((charge, month)) for month in context.case.period.months]
            for charge in self._parts
        ]
        values = [[cell_value_in(row, name) for row in by_month] for by_month in rows]
        listing.key, across = InvoiceAmount.table.name, replace(context.months.across, titled=False)
        grid = listing.input_grid(
            f"Invoiced {spec.label.lower()}", name, values, spec.unit, spec.bounds, across
        )
        if spec.unit is not CENTS:
            show_extra_decimals(listing.sheet, grid)
        context.filled_cells[f"Invoice {name}"] = f.COUNTA(grid.cells)
        return grid

    def _add_amounts(self) -> None:
        book = self._context.book
        remark = (
            "Type each amount as invoiced, with a minus for a credit. An amount in a pass-through "
            "row is accepted unchecked, and is added to the calculated bill under your wording."
        )
        self.listing = listing = self._start("Invoice amounts", "Amounts invoiced", remark)
        given = {str(row.charge): row for row in self._context.case.rows(InvoiceWording)}
        typed = InputList(book, listing)
        typed.add(
            InvoiceWording, [given.get(name) for name in self._parts], ["wording"], text_width=30
        )
        self.part = listing.labels("Invoice", list(self._parts.values()))
        self.amounts = self._add_grid(listing, "amount_usd")
        for line, part in enumerate(CHARGES_BY_INVOICE):
            listing.caption(f"{part} invoice, total", lines_below=line)
            listing.under(self.amounts, f"{part.lower()} total", f.SUM(self.rows_of(part)), line)

        wording, charge = typed["wording"], self._charges
        with listing.helper_columns():
            column = listing.column
            self.label = column("Name to show", f.IF(wording.equals(""), charge, wording), TEXT)
            on_bill = f.IF(f.contains(charge, _PASS_THROUGH), self.label, charge)
            self.name_on_bill = column("Name on Bill", on_bill, TEXT)
            self.key = column("Lookup name on Bill", key_of(self.name_on_bill), TEXT)
            self.wording_key = column("Lookup name of the wording", key_of(wording), TEXT)
            is_total = add_total_test(listing, self.wording_key)
        book.check_none(
            "Invoice: no line of the grid may be a total",
            f.SUM(is_total.cells),
            "Clear the row whose wording names a total: the workbook calculates totals. If it is a "
            "charge, reword it.",
        )
        book.check_none(
            "Invoice: a pass-through row must not be named like another line of the grid",
            f.count_where(self._add_namesakes(listing).cells > 1),
            "Type that amount in the other line's row, or reword the pass-through row.",
        )

    def _add_namesakes(self, listing: Listing) -> Ref:
        count = f.count_where(self.key.cells.equals(self.key))
        return listing.column("Rows with this name", count, FLAG, helper=True)

    def _caution_arithmetic(self, listing: Listing) -> None:
        """Add the caution on a quantity and a rate that do not multiply to their amount."""
        context, months = self._context, self._context.months
        amount, quantity, rate = self.amounts, self._quantities, self._rates
        product = f.ABS(quantity * rate)
        # The rate may be in mills or cents, or a percentage typed without its sign.
        products = product, product / KW_PER_MW, product * KW_PER_MW, product / PERCENTAGE_POINTS
        nearest = f.MIN(*(f.ABS(each - f.ABS(amount)) for each in products))
        tolerance = context.settings.invoice_tolerance
        assert tolerance is not None
        is_off = f.AND(product > 0, nearest > tolerance + f.ABS(amount) * _LEAST_MISMATCH)
        given = f.COUNT(quantity, rate)
        is_off = f.IF(f.ISNUMBER(amount), f.IF(given > 1, f.flag(is_off), 0), f.flag(given > 0))
        is_off = f.described(is_off, "1 if {0} × {1} is not {2}", quantity, rate, amount)
        across = replace(months.across, titled=False)
        is_off = listing.column("Does not multiply", is_off, FLAG, across=across, helper=True)
        in_row = listing.column("In any month", f.SUM(is_off.over(months.axis)), FLAG, helper=True)
        first = f.INDEX(self.label.cells, f.first_where(in_row.cells > 0))
        context.book.cautions.append(
            Caution(
                "Invoice: a quantity or a rate has no amount, or the two do not multiply to it",
                f.SUM(in_row.cells),
                "Check what you typed against the invoice. Only the amount counts toward a "
                "difference.",
                first=f.join("The first is “", first, "”"),
            )
        )


def _pass_through_label(name: str) -> str:
    part, _, number = name.partition("_pass_through_")
    return f"{part.capitalize()} {_PASS_THROUGH} charge {number}"
