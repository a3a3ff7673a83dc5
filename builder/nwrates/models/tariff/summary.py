"""The Summary sheet: each group's charges in each month, which are also the results."""

from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.units import CENTS, USD
from nwrates.models.tariff.bill import subtitle
from nwrates.models.tariff.bill_lines import GROUPS
from nwrates.models.tariff.charges import ChargeGrids
from nwrates.models.tariff.context import Context
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import TYPED_OVER, Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant
from nwrates.sheets.sheet import Chart
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import MONTH, TEXT

# Scripts can count on these, whatever the customer uses.
_ALWAYS = ("point_to_point", "scd", "gsr", "energy_imbalance", "generation_imbalance")


def summary_sheet(context: Context, grids: ChargeGrids) -> Ref:
    """Gives each month's total."""
    book, months = context.book, context.months
    sheet = book.sheet("Summary", Role.RESULT, "Charges month by month", subtitle(context))
    listing = listing_on(sheet, months.axis)
    month = listing.column("Month", months.first_day, MONTH)
    listing.caption("All months")
    by_group = _group_columns(listing, grids)
    total = f.rounded(f.total(*by_group.values()), CENTS.places)
    total = listing.column("Total", total, CENTS, bold=True)
    listing.column("Note", f.if_(months.what_if > 0, "What-if", ""), TEXT, width=9)

    for group, column in by_group.items():
        _list_results(book, listing, group, column, headline=group in grids.rows_of)
    grand_total = _list_results(book, listing, "total", total, headline=True)
    claim = "Summary: the months add up to all the charges"
    book.check_equal(claim, grand_total, f.total(grids.amounts.cells), TYPED_OVER)

    series = {GROUPS[group]: by_group[group] for group in grids.rows_of}
    book.cover_chart = chart = Chart("Charges by month", month, series, USD, "stacked")
    sheet.chart(listing.next_line + 2, chart, rows=22, columns=min(10, listing.next_column - 1))
    return total


def _group_columns(listing: Listing, grids: ChargeGrids) -> dict[str, Ref]:
    columns = {}
    for group, label in GROUPS.items():
        if group in grids.rows_of:
            amount = f.total(grids.amounts.pick(grids.lines, grids.rows_of[group]))
            amount = f.worded(f.rounded(amount, CENTS.places), "sum of its lines on Charges")
            columns[group] = listing.column(label, amount, CENTS)
        elif group in _ALWAYS:
            columns[group] = listing.column(label, Constant(0), CENTS)
    return columns


def _list_results(book: Book, listing: Listing, key: str, column: Ref, *, headline: bool) -> Ref:
    """A column's figure for each month and for all of them. Gives the latter."""
    label, all_months = column.block.label, listing.total(column)
    book.result(f"all/{key}", label, all_months, headline=headline)
    for month in listing.axis.members:
        book.result(f"{month}/{key}", f"{label}, {month}", column[month])
    return all_months
