"""The Other charges and Invoice sheets, and how an invoice's rows are paired with Bill's lines."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from nwrates.inputs.rows import spelling_key
from nwrates.models.shared.billing.inputs.charge_names import IS_A_TOTAL, add_total_test, key_of
from nwrates.models.shared.billing.inputs.tables import InvoiceLine, OtherCharge
from nwrates.models.shared.billing.sheets.bill import LinesShown
from nwrates.models.shared.billing.sheets.bill_lines import label_of
from nwrates.models.shared.billing.sheets.context import Billing
from nwrates.models.shared.billing.sheets.months import OUTSIDE_PERIOD
from nwrates.models.shared.billing.sheets.number_formats import (
    LUMP_SUM,
    PRICE,
    QUANTITY,
    show_extra_decimals,
)
from nwrates.models.shared.input_lists import InputList, listing_on
from nwrates.models.shared.units import CENTS, FLAG, KW_PER_MW, NUMBER
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT, Unit

_SPARE_LINES = 40
_NAME_WIDTH = 36
PASS_THROUGH_GROUP = "other"
_TWICE = Constant(2)
_TENTH = 1 / Constant(10)
_RATIO = Unit("", 6)
_HOW_TO_ENTER = (
    "Pick each charge's name, or its group, from the list. The quantity is optional, and is in "
    "the unit shown on the Bill sheet. Reconciliation shows the differences."
)


class MissingInvoices(NamedTuple):
    """The parts of a bill, such as Power, that are not compared because they have no invoice."""

    amount: Expr  # in each month
    line_shown: Expr  # each line's share of that amount, in the month on Bill


class LineKeys(NamedTuple):
    """The lookup names of each line of the bill, and of its group."""

    line: Ref
    group: Ref


class InvoiceEntries(NamedTuple):
    """The columns of the list whose rows are paired with Bill's lines."""

    listing: Listing
    label: Ref
    key: Ref  # the lookup name; "" unless the row is in the month on Bill
    amount: Ref
    quantity: Ref


@dataclass(frozen=True)
class Invoices:
    """All that has been entered from invoices."""

    entries: InvoiceEntries
    keys: LineKeys
    count: Expr  # of each month's entries
    total: Expr  # in each month
    missing: MissingInvoices | None = None  # for a bill whose parts are invoiced separately


@dataclass(frozen=True)
class PairedInvoice:
    """The columns that compare each invoiced charge with the bill, in the month shown.

    A charge may have several rows on Invoice. Its values are in the first of them.
    """

    entries: InvoiceEntries
    number: Ref
    is_first: Ref  # 1 or 0
    invoiced: Ref
    computed: Ref
    quantity_invoiced: Ref  # in Bill's unit; "" unless each of its rows gives one
    unit_scale: Ref  # what the typed quantity was multiplied by; 0 if its unit is unknown
    quantity_computed: Ref
    unit: Ref  # Bill's
    price_computed: Ref
    lines_in_group: Ref  # how many lines with an amount the row covers by naming their group
    not_invoiced: Ref  # down the lines of the bill: 1 if it has an amount, and no row covers it


def add_other_charges(context: Billing) -> InputList:
    """Add the Other charges sheet, whose pass-through charges are billed as typed."""
    remark = (
        "BPA charges that this workbook does not calculate: "
        f"{context.plan.pass_through_examples}, and prior-period adjustments. Enter each one "
        "here, to add it to the calculated bill, and also as an invoice line. Type a credit as a "
        "negative number."
    )
    charges = context.add_list_sheet(OtherCharge, "Other charges", "Pass-through charges", remark)
    charges.name_in_messages = "pass-through charges"
    charges.listing.sheet.widths[charges["label"].block.column] = _NAME_WIDTH
    month, months = charges.date("month"), context.months
    context.add_line(
        PASS_THROUGH_GROUP,
        label=label_of(charges["label"]),
        section="As entered",
        factor=Constant(1),
        unit=LUMP_SUM,
        price=months.if_billed(months.in_month_of(month, charges["amount_usd"])),
        rows=charges.axis,
    )
    twice = charges.times_listed("month", "label", "amount_usd") > 1
    outside = months.is_outside(month)
    _finish(charges, "label", {OUTSIDE_PERIOD: outside, "Listed twice, and billed twice": twice})
    return charges


def _finish(inputs: InputList, name: str, cautions: Mapping[str, Expr]) -> Ref:
    """Add a list's problems and cautions, with the test for totals, and return its name keys."""
    with inputs.listing.helper_columns():
        key = inputs.listing.column("Lookup name", key_of(inputs[name]), TEXT, width=24)
        is_total = add_total_test(inputs.listing, key)
    inputs.finish({IS_A_TOTAL: is_total > 0}, cautions=cautions)
    return key


class InvoiceList:
    """The Invoice sheet, on which each row names its month and its charge."""

    def __init__(
        self,
        context: Billing,
        lines: LinesShown,
        title: str = "Invoice lines",
        remark: str = _HOW_TO_ENTER,
        renamed: Callable[[Ref], Expr] | None = None,
    ) -> None:
        """`renamed` turns the lookup name of a user's own wording into that of its line."""
        self.inputs = invoice = context.add_list_sheet(
            InvoiceLine,
            "Invoice",
            title,
            remark,
            spare_rows=_SPARE_LINES,
            suggestions={"charge": _add_charge_names(context, lines)},
        )
        for text in ("charge", "wording"):
            invoice.listing.sheet.widths[invoice[text].block.column] = _NAME_WIDTH
        show_extra_decimals(invoice.listing.sheet, invoice["quantity"])
        month = invoice.date("month")
        self.in_month = month.cells.equals(context.months.first_day)
        is_sum = _equals_other_rows(invoice, month)
        cautions = {
            OUTSIDE_PERIOD: context.months.is_outside(month),
            "Equals the sum of the other rows. Is it a total?": is_sum,
        }
        name = _finish(invoice, "charge", cautions)

        def key_column(label: str, names: Ref) -> Ref:
            return lines.listing.column(label, key_of(names), TEXT, width=24)

        self.keys = LineKeys(
            key_column("Lookup name of the line", lines.label),
            key_column("Lookup name of the group", lines.group),
        )
        column = partial(invoice.listing.column, unit=TEXT, width=24, helper=True)
        self.name = name if renamed is None else column("Lookup name on Bill", renamed(name))
        group_name = _group_key_to_name(self.name, context.plan.groups)
        self.group_name = column("Lookup name, if a group", group_name)
        key = f.IF(_names_a_line(self.name, self.keys.line, lines), self.name, self.group_name)
        key = f.IF(month.equals(context.shown.first_day), key, "")
        self.key = column("Name to match, for the month on Bill", key)

    def as_invoices(self) -> Invoices:
        """Return the invoices of a bill that has no other place to enter them."""
        typed, amount = self.inputs, self.inputs["amount_usd"]
        return Invoices(
            InvoiceEntries(typed.listing, typed["charge"], self.key, amount, typed["quantity"]),
            self.keys,
            count=f.count_where(self.in_month),
            total=f.sum_where(amount.cells, self.in_month),
        )


def _add_charge_names(context: Billing, lines: LinesShown) -> Ref:
    """Add the sheet of names that Invoice offers: parts, groups, and lines that have an amount."""
    has_amount = f.flag(lines.amount.differs_from(0))
    so_far = lines.listing.column("Lines so far", lambda own: own.previous + has_amount, NUMBER)
    title = "The choices in the Charge list on Invoice"
    sheet = context.book.sheet("Charge names", Role.CALCULATION, title)
    names = {part: part for part in context.plan.parts if part not in context.plan.groups.values()}
    names |= context.plan.groups
    groups = listing_on(sheet, Axis("group", tuple(names)))
    groups.labels("Name", list(names.values()), width=60)
    above = sheet.region(groups.next_line - 1, 1, TEXT)
    row, filled = f.call("ROW") - f.call("ROW", above), f.MAX(so_far.cells)
    name = f.INDEX(lines.label.cells, f.MATCH(row, so_far.cells))
    name = f.described(f.IF(row > filled, "", name), "each line of Bill in turn")
    sheet.text(groups.next_line, 1, name, Look.PLAIN, down=lines.listing.axis)
    both = Axis.numbered("name", len(names) + len(lines.listing.axis))
    return sheet.region(groups.first_line, 1, TEXT, down=both)


def pair_with_bill(lines: LinesShown, invoices: Invoices) -> PairedInvoice:
    """Add the columns that find each invoiced charge's lines, amounts and quantities."""
    invoice, key = invoices.entries, invoices.entries.key
    column = invoice.listing.column
    number, same_charge = invoice.listing.numbers(), key.cells.equals(key)
    is_first = f.flag(f.count_where(same_charge, number.cells < number).equals(0))
    is_first = column("First row with this name", f.unless_blank(key, is_first), FLAG)
    coverage = _Coverage(lines, *invoices.keys, key, invoices.missing)

    def in_first_row(label: str, formula: Expr, unit: Unit) -> Ref:
        return column(label, f.IF(is_first > 0, formula, 0), unit)

    is_covered_line = coverage.invoiced_as.cells.equals(key)
    invoiced = f.sum_where(invoice.amount.cells, same_charge)
    invoiced = in_first_row("Invoiced", invoiced, CENTS)
    computed = in_first_row("Calculated", f.sum_where(lines.amount.cells, is_covered_line), CENTS)
    computed_qty = f.sum_where(coverage.quantity.cells, is_covered_line)
    computed_qty = in_first_row("Calculated quantity", computed_qty, QUANTITY)
    typed_qty = f.sum_where(_add_signed_quantities(invoice, same_charge).cells, same_charge)
    # At a negative rate, such as a discount's, the amount's sign is not the quantity's.
    typed_qty = f.IF(
        computed_qty * computed < 0, f.SIGN(computed_qty) * f.ABS(typed_qty), typed_qty
    )
    has_quantities = f.count_where(same_charge, invoice.quantity.cells.equals("")).equals(0)
    typed_qty = in_first_row("Net quantity entered", f.IF(has_quantities, typed_qty, ""), QUANTITY)
    scale = _add_unit_scale(invoice, typed_qty, computed_qty, invoiced, computed)
    invoiced_qty = f.IF(f.ISNUMBER(typed_qty), typed_qty * scale, "")
    invoiced_qty = column("Invoiced quantity", invoiced_qty, QUANTITY)
    unit, price = _add_unit_and_price(invoice, lines, is_covered_line, computed, computed_qty)
    group_lines = f.sum_where(coverage.by_group.cells, is_covered_line)
    return PairedInvoice(
        entries=invoice,
        number=number,
        is_first=is_first,
        invoiced=invoiced,
        computed=computed,
        quantity_invoiced=invoiced_qty,
        unit_scale=scale,
        quantity_computed=computed_qty,
        unit=unit,
        price_computed=price,
        lines_in_group=in_first_row("Bill lines matched by group", group_lines, NUMBER),
        not_invoiced=coverage.not_invoiced,
    )


def _add_unit_and_price(
    invoice: InvoiceEntries, lines: LinesShown, is_covered: Expr, amount: Ref, quantity: Ref
) -> tuple[Ref, Ref]:
    """Add the unit and rate of a charge's line on Bill. Several lines give their average rate."""
    column, is_billed = invoice.listing.column, lines.amount.cells.differs_from(0)
    count = f.IF(amount.equals(0), 0, f.count_where(is_covered, is_billed))
    count = column("Bill lines matched", count, NUMBER)
    first = f.IF(count > 0, f.first_where(is_covered, is_billed), 0)
    first = column("Position of the first line", first, NUMBER)
    unit = column("Unit on Bill", f.IF(first > 0, f.INDEX(lines.unit.cells, first), ""), TEXT)
    average = f.divide_or_zero(amount, quantity)
    price = f.IF(count.equals(1), f.INDEX(lines.price.cells, first), average)
    return unit, column("Rate on Bill", price, PRICE)


def _equals_other_rows(invoice: InputList, month: Ref) -> Expr:
    """Return whether a row equals the sum of its month's other rows, as a total would."""
    amount, in_month = invoice["amount_usd"], month.cells.equals(month)
    others = f.sum_where(amount.cells, in_month) - amount
    is_sum = f.ROUND(others - amount, CENTS.places).equals(0)
    # Equal amounts are left alone: they are a charge and its rebill.
    other_amounts = f.count_where(
        in_month, amount.cells.differs_from(amount), amount.cells.differs_from(0)
    )
    is_alone = f.count_where(in_month, amount.cells.equals(amount)).equals(1)
    return f.AND(amount.differs_from(0), is_alone, other_amounts > 1, is_sum)


def _add_signed_quantities(invoice: InvoiceEntries, same_charge: Expr) -> Ref:
    """Add the column of what each row contributes to its charge's quantity."""
    column, amount, quantity = invoice.listing.column, invoice.amount, invoice.quantity
    size = column("Absolute amount", f.ABS(amount), CENTS)
    # A small row that repeats a larger row's quantity corrects the rate, and adds no quantity.
    larger = f.count_where(same_charge, quantity.cells.equals(quantity), size.cells > size * _TWICE)
    # A credit or a reversal may show its quantity without the minus.
    signed = f.IF(size.equals(0), quantity + 0, f.SIGN(amount) * f.ABS(quantity))
    signed = f.unless_blank(quantity, f.IF(larger > 0, 0, signed))
    return column("Quantity, with the amount's sign", signed, quantity.block.unit)


def _add_unit_scale(
    invoice: InvoiceEntries, typed_qty: Ref, computed_qty: Ref, invoiced: Ref, computed: Ref
) -> Ref:
    """Add the column that converts a typed quantity to Bill's unit, or is 0 if none can.

    Another unit shows as a quantity and a rate that are both far off, in opposite directions.
    """
    column = invoice.listing.column
    has_zero = (typed_qty * computed_qty * computed).equals(0)
    quantity = f.IF(f.ISNUMBER(typed_qty), f.IF(has_zero, 1, f.ABS(typed_qty / computed_qty)), 1)
    quantity = column("Quantity, invoiced ÷ calculated", quantity, _RATIO)
    rate = f.ABS(f.divide_or_zero(invoiced, computed)) / quantity
    rate = column("Rate, invoiced ÷ calculated", rate, _RATIO)

    def is_near_1(value: Expr) -> Expr:
        # Narrow enough to tell 1,000 from a month's hours, as between aMW and MWh.
        return f.ABS(value - 1) < _TWICE * _TENTH

    is_in_kilo = f.OR(is_near_1(quantity / KW_PER_MW), is_near_1(rate * KW_PER_MW))
    is_in_mega = f.OR(is_near_1(quantity * KW_PER_MW), is_near_1(rate / KW_PER_MW))
    scale = f.IF(
        f.AND(quantity > _TWICE, rate * _TWICE < 1),
        f.IF(is_in_kilo, 1 / KW_PER_MW, 0),
        f.IF(f.AND(quantity * _TWICE < 1, rate > _TWICE), f.IF(is_in_mega, KW_PER_MW, 0), 1),
    )
    wording = "1,000 or 1/1,000 if {0} and {1} suggest it; 0 for an unknown unit; otherwise 1"
    return column("Unit conversion factor", f.described(scale, wording, quantity, rate), _RATIO)


class _Coverage:
    """The columns of Selected month that say which invoiced charge covers each line of the bill.

    A line is matched by its own name if the invoice has that name, and otherwise by its group.
    """

    def __init__(
        self,
        lines: LinesShown,
        line_key: Ref,
        group: Ref,
        invoiced_keys: Ref,
        missing: MissingInvoices | None,
    ) -> None:
        column, keys = lines.listing.column, invoiced_keys.cells
        if lines.part is not lines.group:
            part = f.without(f.LOWER(lines.part), " -")
            wider = f.IF(f.count_where(keys.equals(group)) > 0, group, part)
            group = column("Lookup name of the group or bill section", wider, TEXT, width=22)
        by_name = f.unless_blank(line_key, f.flag(f.count_where(keys.equals(line_key)) > 0))
        by_name = column("Invoiced by name", by_name, FLAG)
        is_unmatched = f.AND(by_name.equals(0), lines.amount.differs_from(0))
        has_group = f.flag(f.count_where(keys.equals(group)) > 0)
        has_group = f.IF(_names_a_line(group, line_key, lines), 0, has_group)
        self.by_group = column("Invoiced by group", f.IF(is_unmatched, has_group, 0), FLAG)
        invoiced_as = f.IF(by_name > 0, line_key, f.IF(self.by_group > 0, group, ""))
        self.invoiced_as = column("Invoiced as", invoiced_as, TEXT, width=24)
        quantity = f.IF(lines.unit.equals(LUMP_SUM), 0, lines.factor)
        self.quantity = column("Quantity, except pass-through charges", quantity, QUANTITY)
        has_invoice = f.flag(f.count_where(keys.differs_from("")) > 0)
        if missing:
            has_invoice = f.IF(missing.line_shown.equals(0), has_invoice, 0)
        omitted = f.IF(is_unmatched, (1 - self.by_group) * has_invoice, 0)
        self.not_invoiced = column("Not on the invoice", omitted, FLAG)


def _names_a_line(key: Ref, line_keys: Ref, lines: LinesShown) -> Expr:
    """Return whether a line with an amount has this name, which then does not mean a group.

    A pass-through charge may be named like a group.
    """
    return f.count_where(line_keys.cells.equals(key), lines.amount.cells.differs_from(0)) > 0


def _group_key_to_name(key: Ref, groups: Mapping[str, str]) -> Expr:
    """Return the key unchanged, unless it is a group's key on Results: then the group's name."""
    others = {
        spelling_key(group): Constant(spelling_key(name))
        for group, name in groups.items()
        if spelling_key(group) != spelling_key(name)
    }
    return f.switch(key, others, otherwise=key)
