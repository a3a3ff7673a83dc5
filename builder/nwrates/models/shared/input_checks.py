"""Checks and cautions on inputs that several models share."""

from itertools import chain

from nwrates.inputs.folder import InputFolder
from nwrates.sheets.blocks import InputCells, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Kind

_PLACES = 4

STAND_IN_YEAR = 2000  # a blank workbook's year until one is typed, so that no cell is an error


def unless_example(folder: InputFolder, table: str, inputs: list[Ref], count: Expr) -> Expr:
    """Return a caution's count, or 0 while these inputs still add up to the example's sum.

    An example has values for more settings than can be chosen at once, so that each can be tried.
    """
    if not folder.holds_example(table):
        return count
    sum_now = f.SUM(*(ref.cells for ref in inputs))
    sum_as_built = Constant(round(_sum_as_built(inputs), _PLACES + 2))
    is_unchanged = f.ROUND(sum_now - sum_as_built, _PLACES).equals(0)
    formula = f.IF(is_unchanged, 0, count)
    return f.described(formula, "{0}, once the example's values have been changed", count)


def _sum_as_built(inputs: list[Ref]) -> float:
    total = 0.0
    for ref in inputs:
        cells = ref.block.content
        assert isinstance(cells, InputCells)
        values = chain.from_iterable(cells.values)
        total += sum(value for value in values if isinstance(value, int | float))
    return total


def require_once_begun(book: Book, typed: Ref, entries: Expr, remedy: str) -> None:
    """Add a check that a blank workbook's cell is filled in once `entries` is above 0."""
    claim = f"{typed.block.sheet.name}: “{typed.block.label}” must be filled in"
    book.check_none(claim, f.IF(typed.equals(""), entries, 0), remedy)


def place_of_table(book: Book, name: str) -> str:
    """Return where a reader finds a table, such as "the Months table on Calculations"."""
    tab = book.tab_of(name)
    return f"the {name} table" if tab == name else f"the {name} table on the {tab} sheet"


def is_mid_month(cell: Ref) -> Expr:
    """Return the condition that a month cell holds a day that cannot stand for its month."""
    other_day = cell if _needs_first_day(cell) else cell + 1
    is_inside = f.MONTH(cell - 1).equals(f.MONTH(other_day))
    formula = f.call("IF", cell > 1, is_inside, 0, result=Kind.CONDITION)
    return f.described(formula, f"{{0}} is not {days_allowed(cell)}", cell)


def days_allowed(cell: Ref) -> str:
    """Return the days that a month cell accepts, in words."""
    return "the 1st of the month" if _needs_first_day(cell) else "the 1st or last day of the month"


def check_month_cell(book: Book, place: str, cell: Ref) -> None:
    """Add the check for a single month cell. A list has it in its Problem column."""
    book.check_none(
        f"{place}: {cell.block.label} must be {days_allowed(cell)}",
        f.flag(is_mid_month(cell)),
        "For November 2026, type 11/1/2026. Partial months are not supported.",
    )


def _needs_first_day(cell: Ref) -> bool:
    # Something that begins on November 30 would be applied to all of November.
    assert isinstance(cell.block.content, InputCells)
    return cell.block.content.key.endswith(("first_month", "added_from"))
