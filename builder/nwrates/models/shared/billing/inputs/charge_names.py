"""How the names of charges are matched, and how an invoice's totals are told from its lines."""

from nwrates.models.shared.row_rules import Columns, RowRule
from nwrates.models.shared.units import FLAG
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT

IS_A_TOTAL = "This is a total: delete the row"

# Text pasted from a PDF or a web page has its own hyphens, dashes and spaces.
_DASHES = "-\u00ad\u2010\u2011\u2012\u2013\u2014\u2212"
_SPACES = " \u00a0\u2009\u200b\u202f"
_IGNORED = _DASHES + _SPACES + "_,:"
# Longer words come before the shorter ones inside them.
_WORDS_OF_A_TOTAL = (
    *("totals", "total", "grand", "invoice", "amount", "due", "payable", "balance", "net"),
    *("current", "charges", "bill", "power", "transmission"),
)


def key_of(name: Expr) -> Expr:
    """Return the name in lowercase, without spaces, dashes, commas and colons."""
    return f.without(f.LOWER(name), _IGNORED)


def no_totals_in(column: str) -> RowRule:
    """Return the rule that refuses a total, which would count its lines twice."""

    def is_total(row: Columns) -> Expr:
        marked = _marked(key_of(row[column]))
        return _is_total(marked, _other_words(marked))

    return RowRule(
        IS_A_TOTAL,
        is_total,
        column=column,
        wanted="a single charge, not a total",
        advice="Delete this row: the workbook calculates totals. If it is a charge, rename it.",
    )


def add_total_test(listing: Listing, key: Ref) -> Ref:
    """Add the test of `no_totals_in` to a list, and return the column that is 1 for a total.

    The test is too long for one cell, so it takes three columns.
    """
    marked = listing.column("Lookup name, between < and >", _marked(key), TEXT, width=24)
    others = listing.column(
        "Lookup name without “total”, “due”, etc.", _other_words(marked), TEXT, width=24
    )
    is_total = f.described(f.flag(_is_total(marked, others)), "1 if {0} names a total", key)
    return listing.column("Is a total", is_total, FLAG)


def _marked(key: Expr) -> Expr:
    """Return the name between < and >, so that a search can match its start or its end."""
    return f.join("<", f.without(key, "$()."), ">")


def _other_words(marked: Expr) -> Expr:
    """Return what is left of a marked name without the words that a total may have."""
    return f.without(marked, _WORDS_OF_A_TOTAL, "words such as total and due")


def _is_total(marked: Expr, other_words: Expr) -> Expr:
    """Return a condition that holds for "Total due", but not for "Total retail load true-up"."""
    says_total = (f.contains(marked, word) for word in ("total", "due", "amount"))
    parts = ("total>", "totals>", "<subtotal", "<sum>", "<currentcharges>")
    return f.OR(
        f.AND(other_words.equals("<>"), f.OR(*says_total)),
        *(f.contains(marked, part) for part in parts),
    )
