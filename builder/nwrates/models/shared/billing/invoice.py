"""The Invoice sheet, and how its lines are paired with those of the Bill."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from nwrates.inputs.rows import spelling_key
from nwrates.models.shared.billing.bill import LinesShown
from nwrates.models.shared.billing.bill_lines import label_of
from nwrates.models.shared.billing.context import Billing
from nwrates.models.shared.billing.invoice_tables import InvoiceLine, OtherCharge
from nwrates.models.shared.billing.months_sheet import OUTSIDE
from nwrates.models.shared.input_lists import InputList
from nwrates.models.shared.units import CENTS, FLAG, NUMBER
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.units import TEXT, Unit

_SPARE_LINES = 40
_NAME_WIDTH = 50
_FREE_UNIT = "$"
_IGNORED_IN_A_NAME = " -–_,:"


@dataclass(frozen=True)
class PairedInvoice:
    """Each charge that the invoice of the month on Bill names is worked out in its first row."""

    listed: InputList
    number: Ref
    is_first: Ref  # 1 or 0
    invoiced: Ref
    computed: Ref
    quantity_invoiced: Ref  # "" unless each of its rows gives one
    quantity_computed: Ref
    lines_in_group: Ref  # how many lines with an amount it takes in as their group
    not_invoiced: Ref  # down the lines of the bill: 1 if it has an amount, and no row covers it


def other_charges(context: Billing) -> None:
    remark = (
        f"What is not computed here: {context.plan.free_lines_are_for}, and "
        "adjustments of earlier months. Credits are negative."
    )
    free = context.list_sheet(OtherCharge, "Other charges", "Free lines of the bill", remark)
    free.listing.sheet.widths[free["label"].block.column] = _NAME_WIDTH
    month = free.date("month")
    context.bill(
        "other",
        label=label_of(free["label"]),
        section="As typed",
        factor=context.months.in_month_of(month, free["amount_usd"]),
        unit=_FREE_UNIT,
        price=Constant(1),
        rows=free.axis,
    )
    twice = free.times_listed("month", "label", "amount_usd") > 1
    outside = context.months.is_outside(month)
    free.finish(cautions={OUTSIDE: outside, "Listed twice, and billed twice": twice})


def invoice_sheet(context: Billing, lines: LinesShown, choices: Ref) -> PairedInvoice:
    """`choices` are the names that a charge may be picked from."""
    remark = (
        "Name each charge as Bill does, or by its group. A quantity is in Bill's unit. "
        "Reconciliation shows the differences."
    )
    listed = context.list_sheet(
        InvoiceLine,
        "Invoice",
        "The invoice's lines",
        remark,
        spare_rows=_SPARE_LINES,
        suggestions={"charge": choices},
    )
    for name in ("charge", "wording"):
        listed.listing.sheet.widths[listed[name].block.column] = _NAME_WIDTH
    quantity, factor_unit = listed["quantity"].block, context.plan.factor_unit
    if factor_unit.optional_places:
        quantity.unit = replace(factor_unit, name="", dash_for_zero=False)
    month, column = listed.date("month"), listed.listing.column
    listed.finish(cautions={OUTSIDE: context.months.is_outside(month)})

    as_typed = f.if_(month.equals(context.shown.first_day), _key_of(listed["charge"]), "")
    as_typed = column("Its name, if in the month on Bill", as_typed, TEXT, width=24)
    line_keys = lines.listing.column("Line, as matched", _key_of(lines.label), TEXT, width=24)
    as_a_group = _with_group_by_name(as_typed, context.plan.groups)
    key = f.if_(_names_a_line(as_typed, line_keys, lines), as_typed, as_a_group)
    key = column("As matched", f.unless_blank(as_typed, key), TEXT, width=24)
    number, alike = listed.listing.numbers(), key.cells.equals(key)
    is_first = f.unless_blank(key, f.flag(f.count_where(alike, number.cells < number).equals(0)))
    is_first = column("First of that name", is_first, FLAG)
    covered = _Covered(lines, line_keys, key)

    def in_first_row(label: str, formula: Expr, unit: Unit) -> Ref:
        return column(label, f.if_(is_first > 0, formula, 0), unit)

    its_lines = covered.under.cells.equals(key)
    invoiced = in_first_row("Invoiced", f.sum_where(listed["amount_usd"].cells, alike), CENTS)
    computed = in_first_row("Computed", f.sum_where(lines.amount.cells, its_lines), CENTS)
    ours = f.sum_where(covered.quantity.cells, its_lines)
    ours = in_first_row("Quantity computed", ours, factor_unit)
    # An invoice may show a credit's quantity without its minus.
    theirs = f.sum_where(listed["quantity"].cells, alike)
    theirs = f.if_(f.all_of(ours < 0, invoiced * computed > 0), -f.absolute(theirs), theirs)
    has_quantities = f.count_where(alike, listed["quantity"].cells.equals("")).equals(0)
    theirs = in_first_row("Quantity invoiced", f.if_(has_quantities, theirs, ""), factor_unit)
    return PairedInvoice(
        listed=listed,
        number=number,
        is_first=is_first,
        invoiced=invoiced,
        computed=computed,
        quantity_invoiced=theirs,
        quantity_computed=ours,
        lines_in_group=in_first_row(
            "Lines taken in by its group", f.sum_where(covered.by_group.cells, its_lines), NUMBER
        ),
        not_invoiced=covered.not_invoiced,
    )


class _Covered:
    """Columns on Month shown. A line falls under its own name if invoiced so, else its group's."""

    def __init__(self, lines: LinesShown, own: Ref, invoiced_keys: Ref) -> None:
        column, keys = lines.listing.column, invoiced_keys.cells
        group = column("Group, as matched", _key_of(lines.group), TEXT, width=22)
        if lines.part is not lines.group:
            wider = f.if_(f.count_where(keys.equals(group)) > 0, group, _key_of(lines.part))
            group = column("Or its part, if the invoice lacks the group", wider, TEXT, width=22)
        by_name = f.unless_blank(own, f.flag(f.count_where(keys.equals(own)) > 0))
        by_name = column("Invoiced by its name", by_name, FLAG)
        is_left = f.all_of(by_name.equals(0), lines.amount.differs_from(0))
        has_group = f.flag(f.count_where(keys.equals(group)) > 0)
        has_group = f.if_(_names_a_line(group, own, lines), 0, has_group)
        self.by_group = column("Invoiced by its group", f.if_(is_left, has_group, 0), FLAG)
        under = f.if_(by_name > 0, own, f.if_(self.by_group > 0, group, ""))
        self.under = column("Invoiced as", under, TEXT, width=24)
        quantity = f.if_(lines.unit.equals(_FREE_UNIT), 0, lines.factor)
        self.quantity = column(
            "Quantity, unless it is a free line", quantity, lines.factor.block.unit
        )
        has_invoice = f.flag(f.count_where(keys.differs_from("")) > 0)
        missing = f.if_(is_left, (1 - self.by_group) * has_invoice, 0)
        self.not_invoiced = column("Not on the invoice", missing, FLAG)


def _names_a_line(key: Ref, line_keys: Ref, lines: LinesShown) -> Expr:
    """A free line may be named like a group. The name then means that line."""
    return f.count_where(line_keys.cells.equals(key), lines.amount.cells.differs_from(0)) > 0


def _key_of(name: Expr) -> Expr:
    return f.without(name, _IGNORED_IN_A_NAME)


def _with_group_by_name(key: Ref, groups: Mapping[str, str]) -> Expr:
    """A group's key on Results is its name too, but for a few."""
    others = {
        spelling_key(group): Constant(spelling_key(name))
        for group, name in groups.items()
        if spelling_key(group) != spelling_key(name)
    }
    return f.switch(key, others, otherwise=key)
