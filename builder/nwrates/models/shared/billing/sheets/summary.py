"""The Summary sheet: each month's total, and below it each group's charges. All are results."""

from math import ceil

from nwrates.models.shared.billing.sheets.charges import ChargeGrids
from nwrates.models.shared.billing.sheets.context import Billing
from nwrates.models.shared.input_lists import HEADER_LINE
from nwrates.models.shared.units import CENTS, USD
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import TYPED_OVER
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.sheet import Chart
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT

_MAX_GROUPS_ACROSS = 8  # so that the sheet is one page wide
_CHART_ROWS = 18


class Summary:
    """The Summary sheet. A model may add columns to its table of totals."""

    def __init__(self, context: Billing, grids: ChargeGrids, note: Expr | None = None) -> None:
        """`note` is text that says why a month is not billed, if any may not be."""
        book, months, sets = context.book, context.months, context.sets_billed
        self._context = context
        first_title = sets.title[months.axis.members[0]]
        has_another = sets.title.cells.differs_from(first_title), *months.where_billed()
        has_one_set = f.count_where(*has_another).equals(0)
        what = context.plan.rates_noun
        rates = f.IF(has_one_set, f.join(first_title, f" {what}"), f"each month's {what}")
        self.sheet = book.sheet("Summary", Role.RESULT, "Monthly charges", context.subtitle(rates))
        self.sheet.frozen_columns = 1
        self._totals, self._month = self._start_table(HEADER_LINE, caption_columns=3)
        self._totals.column("Rate set", sets.title, TEXT)
        what_if = f.IF(sets.is_what_if > 0, "What-if", "")
        note = what_if if note is None else f.IF(note.equals(""), what_if, note)
        self._totals.column("Note", note, TEXT)

        self._billed_groups = list(grids.rows_of)
        self.by_group = self._add_group_tables(grids)
        total = f.ROUND(f.SUM(*self.by_group.values()), CENTS.places)
        total = f.described(total, "the sum of the charges by group")
        self.total = self._totals.column("Total", total, CENTS, bold=True)
        grand_total = self._totals.total(self.total)
        context.list_results("total", self.total, grand_total, headline=True)
        claim = "Summary: the monthly totals must equal the sum of all charges"
        book.check_equal(claim, grand_total, f.SUM(grids.amounts.cells), TYPED_OVER)

    def add_chart(self) -> None:
        """Add a chart of the groups by month, under the totals and on About."""
        labels = self._context.plan.groups
        series = {labels[group]: self.by_group[group] for group in self._billed_groups}
        chart = Chart("Charges by month", self._month, series, USD, "stacked")
        self._context.book.cover_chart = chart
        self.sheet.chart(self._totals.next_line + 2, chart, _CHART_ROWS, _MAX_GROUPS_ACROSS)

    def add_column(self, label: str, formula: Expr) -> Ref:
        """Add a column of dollars, with its total, that is not a result."""
        column = self._totals.column(label, formula, CENTS)
        self._totals.total(column)
        return column

    def add_result(self, key: str, label: str, formula: Expr, *, headline: bool = True) -> Ref:
        """Add a column of dollars, with its total, and list it on Results."""
        column = self._totals.column(label, formula, CENTS)
        self._context.list_results(key, column, self._totals.total(column), headline=headline)
        return column

    def _start_table(self, line: int, caption_columns: int = 1) -> tuple[Listing, Ref]:
        """Return a new table with a row for each month, and its Month column."""
        listing = Listing(self.sheet, self._context.months.axis, line, explained=False)
        month = self._context.months.add_heading_to(listing)
        listing.explained = True
        self.sheet.text(
            listing.next_line, 1, "All months", Look.BOLD_LABEL, merged_columns=caption_columns
        )
        return listing, month

    def _add_group_tables(self, grids: ChargeGrids) -> dict[str, Ref]:
        """Add a column for each group, in as many tables as it takes to fit across a page."""
        plan = self._context.plan
        groups = [key for key in plan.groups if key in grids.rows_of or key in plan.always_listed]
        across = ceil(len(groups) / ceil(len(groups) / _MAX_GROUPS_ACROSS))
        line = self._totals.next_line + 4
        self.sheet.text(line - 1, 1, "Charges by group", Look.HEADING)
        columns = {}
        for start in range(0, len(groups), across):
            listing, _ = self._start_table(line)
            for group in groups[start : start + across]:
                columns[group] = self._add_group_column(listing, grids, group)
            line = listing.next_line + 2
        return columns

    def _add_group_column(self, listing: Listing, grids: ChargeGrids, group: str) -> Ref:
        plan = self._context.plan
        amount: Expr = Constant(0)
        if group in grids.rows_of:
            amount = f.SUM(grids.amounts.pick(grids.lines, grids.rows_of[group]))
            wording = "the sum of the group's lines in the Charges table"
            amount = f.described(f.ROUND(amount, CENTS.places), wording)
        column = listing.column(plan.groups[group], amount, CENTS)
        is_headline = group in grids.rows_of and not plan.parts
        self._context.list_results(group, column, listing.total(column), headline=is_headline)
        return column
