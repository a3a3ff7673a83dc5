"""The formula in a printed table's total column."""

from enum import Enum, auto

from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.formula.terms import with_references


class Total(Enum):
    SUM = auto()
    SAME_FORMULA = auto()  # the line's formula applied to the totals of its terms
    NONE = auto()


def total_of(figures: Ref, axis: Axis, total: Total) -> Expr:
    content = figures.block.content
    if total is Total.SAME_FORMULA and isinstance(content, Expr):
        return with_references(content, lambda ref: ref.total if ref.columns is axis else ref)
    return f.total(figures.over(axis))
