"""The Summary sheet: each group's charges in each month, which are also the results."""

from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.units import CENTS, USD
from nwrates.models.tariff.bill_lines import GROUPS
from nwrates.models.tariff.charges import ChargeGrids
from nwrates.models.tariff.context import Context
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import TYPED_OVER
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.sheet import Chart
from nwrates.sheets.styles import Role
from nwrates.sheets.units import TEXT

# Scripts can count on these, whatever the customer uses.
_ALWAYS = ("point_to_point", "scd", "gsr", "energy_imbalance", "generation_imbalance")


class Summary:
    def __init__(self, context: Context, grids: ChargeGrids) -> None:
        book, months, sets = context.book, context.months, context.sets_billed
        self._context = context
        first_title = sets.title[months.axis.members[0]]
        has_one_set = f.count_where(sets.title.cells.differs_from(first_title)).equals(0)
        rates = f.if_(has_one_set, f.join(first_title, " rates"), "each month's rates")
        sheet = book.sheet(
            "Summary", Role.RESULT, "Charges month by month", context.subtitle(rates)
        )
        self._listing = listing = listing_on(sheet, months.axis)
        month = months.add_heading_to(listing)
        listing.caption("All months")

        by_group = self._group_columns(grids)
        total = f.rounded(f.total(*by_group.values()), CENTS.places)
        self.total = listing.column("Total", total, CENTS, bold=True)
        grand_total = self._list_results("total", self.total, headline=True)
        listing.column("Note", f.if_(sets.is_what_if > 0, "What-if", ""), TEXT, width=9)
        listing.column("Rate set", sets.title, TEXT)
        claim = "Summary: the months add up to all the charges"
        book.check_equal(claim, grand_total, f.total(grids.amounts.cells), TYPED_OVER)

        series = {GROUPS[group]: by_group[group] for group in grids.rows_of}
        book.cover_chart = chart = Chart("Charges by month", month, series, USD, "stacked")
        sheet.chart(listing.next_line + 2, chart, rows=22, columns=min(10, listing.next_column - 1))

    def add(self, key: str, label: str, formula: Expr) -> Ref:
        """A further column of dollars, which is a result too."""
        column = self._listing.column(label, formula, CENTS)
        self._list_results(key, column, headline=True)
        return column

    def _group_columns(self, grids: ChargeGrids) -> dict[str, Ref]:
        columns = {}
        for group, label in GROUPS.items():
            amount: Expr = Constant(0)
            if group in grids.rows_of:
                amount = f.total(grids.amounts.pick(grids.lines, grids.rows_of[group]))
                amount = f.worded(f.rounded(amount, CENTS.places), "sum of its lines on Charges")
            elif group not in _ALWAYS:
                continue
            columns[group] = self._listing.column(label, amount, CENTS)
            self._list_results(group, columns[group], headline=group in grids.rows_of)
        return columns

    def _list_results(self, key: str, column: Ref, *, headline: bool) -> Ref:
        """A column's figure for all the months, which it gives, and for each that has a name."""
        book, label, all_months = (
            self._context.book,
            column.block.label,
            self._listing.total(column),
        )
        book.result(f"all/{key}", label, all_months, headline=headline)
        if not self._context.case.is_blank:
            for month in self._listing.axis.members:
                book.result(f"{month}/{key}", f"{label}, {month}", column[month])
        return all_months
