"""How a model describes its bill: the groups in a `BillPlan`, and each charge as `BillLines`."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from nwrates.models.shared.billing.sheets.number_formats import PRICE, QUANTITY
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.formula.references import references_in
from nwrates.sheets.tables.listing import Across, Listing
from nwrates.sheets.units import TEXT, Unit

LinePrice: TypeAlias = Expr | Callable[[Ref], Expr]  # a function gets the line's factor


@dataclass(frozen=True, kw_only=True)
class BillPlan:
    """What differs between one model's bill and another's, apart from its lines."""

    title: str
    groups: Mapping[str, str]  # in the bill's order, by their keys on Results
    pass_through_examples: str
    rates_noun: str = "rates"
    always_listed: Collection[str] = ()  # groups that are results even if they have no line
    # Each part's groups, by the part's name. A bill with parts has subtotals by part, not by group.
    parts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    factor_noun: str = "Billing factor"  # what the rate schedules call the quantity billed
    label_width: float = 48  # of the column of charges, on Bill and Reconciliation
    # Whether the period fills month by month, so that its later months may not be billed yet.
    fills_by_month: bool = False

    def part_of(self, group: str) -> str:
        """Return the part of the bill, such as Power, that includes a group."""
        return next(name for name, groups in self.parts.items() if group in groups)


@dataclass(frozen=True, kw_only=True)
class BillLines:
    """One line of the bill, or one for each of a list's `rows`. Its charge is factor × price."""

    group: str
    label: str | Expr
    section: str | Expr
    factor: Expr
    unit: str | Expr  # of the factor
    price: LinePrice
    rows: Axis | None = None
    detail: str | Expr = ""  # explains the factor in words, for the month that Bill shows
    rate: str | Expr = ""  # the rate, or family of rates, that the price comes from


def move_into_columns(listing: Listing, lines: BillLines, months: Across, number: int) -> BillLines:
    """Add a helper column to a list for each formula of its lines, and return the new lines.

    A row that a user inserts in the list then brings its whole charge with it. Each row may have
    several lines on the bill, and `number` says which of them this is.
    """

    def column(label: str, formula: Expr, unit: Unit, width: float | None = None) -> Expr:
        terms = [ref for ref, _ in references_in(formula)]
        if isinstance(formula, Ref) or not any(ref.rows is listing.axis for ref in terms):
            return formula
        across = months if any(months.axis in ref.axes for ref in terms) else None
        title = label if number == 1 else f"{label}, the row's charge {number}"
        return listing.column(title, formula, unit, width=width, across=across, helper=True)

    def text(label: str, wording: str | Expr, width: float) -> str | Expr:
        return wording if isinstance(wording, str) else column(label, wording, TEXT, width)

    assert isinstance(lines.price, Expr)
    return replace(
        lines,
        label=text("Name on the bill", lines.label, width=40),
        section=text("Source on the bill", lines.section, width=22),
        unit=text("Unit on the bill", lines.unit, width=10),
        detail=text("Detail on the bill", lines.detail, width=44),
        rate=text("Name of the rate", lines.rate, width=22),
        factor=column("Quantity billed", lines.factor, QUANTITY),
        price=column("Rate billed", lines.price, PRICE),
    )


def label_of(name: Ref, *rest: str | Expr) -> Expr:
    """Return the label of a list row's line on the bill, which is blank for a spare row."""
    return f.unless_blank(name, f.join(name, *rest))
