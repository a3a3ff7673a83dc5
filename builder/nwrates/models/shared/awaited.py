"""The date that a blank workbook waits for. It opens clean, but calculates nothing undated."""

from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr

STAND_IN_YEAR = 2000  # dates are reckoned from it meanwhile, so that no cell is an error


def require_once_begun(book: Book, typed: Ref, entries: Expr, remedy: str) -> None:
    """`entries` counts what has been filled in elsewhere."""
    claim = f"{typed.block.sheet.name}: “{typed.block.label}” is filled in"
    book.check_none(claim, f.if_(typed.equals(""), entries, 0), remedy)
