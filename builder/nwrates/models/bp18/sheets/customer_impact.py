"""The Customer impact sheet: each customer's annual charges at current and proposed rates.

Each row of Tables 13 to 15 gets its charge and its payer, and this sheet adds up the rows by payer.
Under its list of customers it shows new names: those that a user has typed on Tables 13 to 15 but
not in the list.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from nwrates.models.bp18.names import (
    CURRENT,
    NOT_ITEMIZED,
    PROPOSED,
    RATE_SETS,
    RELEASED_NOT_ITEMIZED,
)
from nwrates.models.bp18.sheets.context import Context
from nwrates.models.bp18.sheets.rate_design import AllInRates, RateDesign
from nwrates.models.bp18.sheets.tables.table_04_and_05_sales import SalesForecast
from nwrates.models.bp18.sheets.tables.table_13_to_15_demand import DemandList, DemandLists
from nwrates.models.shared.input_tables import MAX_YEARS
from nwrates.models.shared.units import MONTHS_PER_YEAR, NUMBER
from nwrates.sheets.blocks import Axis, Ref, Rows
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Operation, as_expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import COUNT, TEXT, Unit, percent

CUSTOMERS_SHOWN_KEY = "customer_impact/customer"
ALL_CUSTOMERS = "All customers"
FINE_KUSD = Unit("$000", 1)

_NOBODY, _UNLISTED = 0, -1  # the payers of a row that names no customer, and a new one
_NT_TABLE = "Table 14.1"
_PARTIAL_DATA = "partial data"

_STUDY_REMARK = (
    "$000 per year. Do not cite these amounts as bill impacts. Our copy of the study's Tables 13 "
    "to 15 is incomplete, so with the BP-18 inputs any customer may be missing rows, and no named "
    "customer has its intertie, FPT or IR charges or its PTP discount."
)
_REMARK = (
    "$000 per year, for each customer's own rows on Tables 13 to 15. While there are charges under "
    f"“{NOT_ITEMIZED}”, a customer's amounts may not be its whole bill."
)

_SPARE_ROWS, _NEW_NAME_ROWS = 10, 5
_HEADER_LINE = 4
_PERCENT_WIDTH, _HELPER_WIDTH, _NARROW_WIDTH = 9, 20, 7
_UNITEMIZED_LINE, _TOTAL_LINE = 1, 2  # below the caption of the new names


@dataclass(frozen=True)
class _ChargedList:
    """The payer, MW and charges of one year's list on Tables 13 to 15, as ranges."""

    names: Ref  # without stray spaces
    payers: Ref  # the customer's position on Customer impact, or else _NOBODY or _UNLISTED
    annual_mw: Ref
    charges: dict[str, Ref]  # by rate set


@dataclass(frozen=True)
class Charges:
    """One column of charges on Customer impact."""

    listed: Ref  # down the list
    unlisted: Ref  # down the new names
    not_itemized: Ref
    total: Ref


@dataclass(frozen=True)
class Impact:
    """The cells of Customer impact that Results uses."""

    sheet: Sheet
    listed_names: Ref
    unlisted_names: Ref
    listed_coverage: Ref  # "partial data", or blank
    average: dict[str, Charges]  # over the years, by rate set

    def through_both_lists(self, column: Ref) -> Ref:
        """Return a column's range from the top of the list through the new names below it."""
        top, last = column.block, self.unlisted_names.block
        down = Axis.numbered("customer row", last.line + last.height - top.line + 1)
        cells = self.sheet.region(top.line - 1, top.column, top.unit, top.label, down=down)
        cells.block.may_be_resized = True
        return cells.cells


def add_customer_impact(
    context: Context, sales: SalesForecast, design: RateDesign, all_in: AllInRates
) -> Impact:
    """Add the sheet, and the columns on Tables 13 to 15 that it adds up."""
    remark = _STUDY_REMARK if context.case.settings.is_published_case else _REMARK
    remark += (
        f" “{_PARTIAL_DATA.capitalize()}” means that at least one year is missing, and counts as 0 "
        "in the average."
    )
    for name in context.case.names_cut_short():
        remark += f" The study truncates the name “{name}”."
    sheet = context.titled_sheet("Customer impact", remark)
    sheet.frozen_rows, sheet.frozen_columns = _HEADER_LINE + 1, 1
    sheet.repeats_frozen_rows = True
    sheet.how_to_add = "Customers that you add to Tables 13 to 15 appear at the bottom."
    names = context.case.named_customers()
    axis = Axis.numbered("customer", len(names) + _SPARE_ROWS, Rows.GROWING)
    listed = Listing(sheet, axis, _HEADER_LINE, key="customer_impact")
    customer = listed.names("Customer", "customer", names, width=26)
    lists = _add_row_charges(sales.demands, design, all_in, customer)

    # The column of new names is filled last, from helper columns that follow all the others.
    name_column = Listing(sheet, Axis.numbered("new name", _NEW_NAME_ROWS), listed.next_line + 2)
    name_column.explained = False
    new_name, unlisted = (
        name_column.ahead(0, "Added customers", TEXT),
        name_column.further_right(1),
    )
    columns = _Columns(listed, unlisted, new_name)

    by_year: dict[int, dict[str, Charges]] = {}
    for year in context.years:
        parts = {
            rate_set: [
                columns.charges_on(f"{table}, year {year}", years[year], rate_set)
                for table, years in lists.items()
            ]
            for rate_set in RATE_SETS
        }
        columns.heading(f.join("FY ", context.fiscal_years[year]), width=4)
        by_year[year] = {
            rate_set: columns.charges(rate_set, parts[rate_set], all_in.on_table_4(year, rate_set))
            for rate_set in RATE_SETS
        }
        for charges in by_year[year].values():
            charges.listed.block.cited_as += f", year {year}"
        columns.changes(by_year[year][PROPOSED], by_year[year][CURRENT])
    columns.heading("Rate period average", width=len(RATE_SETS))
    average = {
        rate_set: columns.average(rate_set, [year[rate_set] for year in by_year.values()])
        for rate_set in RATE_SETS
    }

    coverage = _Coverage(lists, sales.demands.customer_peak, unlisted)
    impact = Impact(
        sheet=sheet,
        listed_names=customer,
        unlisted_names=new_name,
        listed_coverage=coverage.mark(
            listed, customer, lambda rows: f.COUNTIFS(rows.payers, columns.position)
        ),
        average=average,
    )
    coverage.mark(
        unlisted,
        new_name,
        lambda rows: f.unless_blank(new_name, f.count_where(rows.names.equals(new_name))),
    )
    by_title = {
        f"{table}, year {year}": years[year]
        for year in context.years
        for table, years in lists.items()
    }
    name_column.by_row("Added customers", _find_new_names(unlisted, new_name, by_title), TEXT)
    context.book.caution(
        f"Customer impact: all {_NEW_NAME_ROWS} rows for added customers are in use, so "
        "more customers may be missing",
        f.flag(has_no_spare_names(new_name)),
        "Type those customers' names in blank rows of the list.",
    )
    if len(context.years) == MAX_YEARS:  # so that it still prints one page wide
        sheet.is_small_print, sheet.spare_digits = True, 0
        for block in sheet.blocks:
            if block.down is axis and not block.is_helper and block.unit is not TEXT:
                sheet.widths[block.column] = _NARROW_WIDTH
    return impact


def _add_row_charges(
    demands: DemandLists, design: RateDesign, all_in: AllInRates, listed: Ref
) -> dict[str, dict[int, _ChargedList]]:
    """Add payers and charges to the lists, and return them by table and year.

    Table 14.2 is left out, because no charge is billed on it.
    """

    def charged(rows: DemandList, rate: str) -> _ChargedList:
        names, payers = _add_payers(rows, listed)
        charges = {
            rate_set: _add_charges(rows, design.rates(rate_set)[rate], all_in, rate_set)
            for rate_set in RATE_SETS
        }
        return _ChargedList(names, payers, rows.annual_mw.cells, charges)

    tables = {
        "Table 13": (demands.contracts, "ptp/long_term"),
        _NT_TABLE: (demands.system_peak, "nt"),
        "Table 15": (demands.delivery, "utility_delivery"),
    }
    return {
        table: {year: charged(lists[year], rate) for year in lists}
        for table, (lists, rate) in tables.items()
    }


def _add_payers(rows: DemandList, listed: Ref) -> tuple[Ref, Ref]:
    """Add the columns that say who pays each row, and return the ranges of names and of payers."""
    with rows.listing.helper_columns():
        name = f.TRIM(rows.columns["customer"])
        name = rows.listing.column("Customer name", name, TEXT, width=_HELPER_WIDTH)
        position = f.call("IFERROR", f.first_where(listed.cells.equals(name)), Constant(_UNLISTED))
        is_nobody = f.OR(
            *(name.equals(words) for words in ("", NOT_ITEMIZED, RELEASED_NOT_ITEMIZED))
        )
        wording = f"the row number of {{0}} in {{1}} ({_UNLISTED} if not listed)"
        payer = f.described(f.IF(is_nobody, _NOBODY, position), wording, name, listed.cells)
        payer = rows.listing.column(
            "Row number in the customer list", payer, NUMBER, width=_HELPER_WIDTH
        )
    return name.cells, payer.cells


def _add_charges(rows: DemandList, base_rate: Ref, all_in: AllInRates, rate_set: str) -> Ref:
    """Add the column of each row's annual charge, and return its range.

    In a list that has products, each row pays its product's all-in rate, and a distance discount
    applies only to the base rate.
    """
    rate: Expr = base_rate
    if rows.distance_discount is not None:
        # A product is one of a few choices, so it has no wildcards.
        rates, product = all_in.by_rate_set[rate_set], rows.columns["product"]
        undiscounted = f.call("SUMIFS", rates, all_in.products, product)
        undiscounted = f.described(undiscounted, "{0} for {1}", rates, product)
        rate = undiscounted - rows.distance_discount * base_rate
    label = f"Annual charge at {rate_set} rates"
    charge = rows.annual_mw * MONTHS_PER_YEAR * rate
    return rows.listing.column(label, charge, FINE_KUSD, width=_HELPER_WIDTH, helper=True).cells


class _Columns:
    """Adds each column three times: to the list, to the new names, and to the totals below."""

    def __init__(self, listed: Listing, unlisted: Listing, new_name: Ref) -> None:
        self._listed, self._unlisted = listed, unlisted
        self._new_name = new_name
        # The 1 is added because the list's range starts at its blank opening row.
        self.position = listed.column(
            "Row number in this list", listed.row_number + 1, NUMBER, helper=True
        )
        unlisted.column("Row number in this list", unlisted.row_number, NUMBER, helper=True)
        listed.caption("Total of listed customers")
        unlisted.caption("Other added customers")
        unlisted.caption(NOT_ITEMIZED, lines_below=_UNITEMIZED_LINE)
        unlisted.caption(ALL_CUSTOMERS, lines_below=_TOTAL_LINE)

    def heading(self, words: Expr | str, width: int) -> None:
        """Put a heading over the next columns, `width` of them."""
        sheet, column = self._listed.sheet, self._listed.next_column
        sheet.text(_HEADER_LINE - 1, column, words, Look.GROUP, merged_columns=width)

    def charges_on(self, table: str, rows: _ChargedList, rate_set: str) -> Charges:
        """Add a helper column of the charges on one list, at one set of rates."""
        label, charges = f"{table}, {rate_set} rates", rows.charges[rate_set]

        def add_column(listing: Listing, paid: Expr) -> Ref:
            return listing.column(label, paid, FINE_KUSD, width=_HELPER_WIDTH, helper=True)

        listed = add_column(self._listed, f.SUMIFS(charges, (rows.payers, self.position)))
        by_name = f.sum_where(charges, rows.names.equals(self._new_name))
        unlisted = add_column(self._unlisted, f.unless_blank(self._new_name, by_name))
        not_itemized = f.SUMIFS(charges, (rows.payers, _NOBODY))
        return Charges(listed, unlisted, *self._add_totals(unlisted, not_itemized, f.SUM(charges)))

    def charges(self, rate_set: str, parts: Sequence[Charges], on_table_4: Expr) -> Charges:
        """Add a column of one year's charges at one set of rates, from its helper columns."""
        label = f"At {rate_set} rates"
        listed = self._listed.column(label, f.add_all(part.listed for part in parts), FINE_KUSD)
        unlisted = f.add_all(part.unlisted for part in parts)
        unlisted = self._unlisted.column(label, unlisted, FINE_KUSD)
        not_itemized, total = self._add_totals(
            unlisted,
            not_itemized=f.add_all(part.not_itemized for part in parts) + on_table_4,
            total=f.add_all(part.total for part in parts) + on_table_4,
        )
        others = total - not_itemized - self._listed.total(listed) - f.SUM(unlisted.cells)
        self._unlisted.under(unlisted, "other added customers", f.ROUND(others, 3))
        return Charges(listed, unlisted, not_itemized, total)

    def average(self, rate_set: str, years: Sequence[Charges]) -> Charges:
        label = f"Average at {rate_set} rates"
        listed = f.average_of(year.listed for year in years)
        unlisted = f.average_of(year.unlisted for year in years)
        listed = self._listed.column(label, listed, FINE_KUSD)
        unlisted = self._unlisted.column(label, unlisted, FINE_KUSD)
        self._listed.total(listed)
        not_itemized = f.average_of(year.not_itemized for year in years)
        total = f.average_of(year.total for year in years)
        return Charges(listed, unlisted, *self._add_totals(unlisted, not_itemized, total))

    def changes(self, new: Charges, old: Charges) -> None:
        """Add the columns of the change in dollars and in percent."""
        self._listed.column("Change", new.listed - old.listed, FINE_KUSD, bold=True)
        self._listed.column(
            "Percent change",
            f.relative_change(new.listed, old.listed),
            percent(1),
            width=_PERCENT_WIDTH,
        )
        amount = self._unlisted.column("Change", new.unlisted - old.unlisted, FINE_KUSD, bold=True)
        share = self._unlisted.column(
            "Percent change",
            f.relative_change(new.unlisted, old.unlisted),
            percent(1),
            width=_PERCENT_WIDTH,
        )
        self._add_totals(amount, new.not_itemized - old.not_itemized, new.total - old.total)
        self._add_totals(
            share,
            f.relative_change(new.not_itemized, old.not_itemized),
            f.relative_change(new.total, old.total),
        )

    def _add_totals(self, column: Ref, not_itemized: Expr, total: Expr) -> tuple[Ref, Ref]:
        return (
            self._unlisted.under(column, NOT_ITEMIZED.lower(), not_itemized, _UNITEMIZED_LINE),
            self._unlisted.under(column, ALL_CUSTOMERS.lower(), total, _TOTAL_LINE),
        )


def _find_new_names(unlisted: Listing, names: Ref, lists: Mapping[str, _ChargedList]) -> list[Expr]:
    """Return, for each row, the first name that is neither in the list nor in a row above.

    Each list gets two helper columns: where its first such name is, and the name so far.
    """
    axis, rows = unlisted.axis, range(len(unlisted.axis))
    so_far: list[Expr] = [as_expr("")] * len(axis)
    with unlisted.helper_columns():
        for table, charged in lists.items():
            cells, is_name = charged.names, charged.payers < _NOBODY
            firsts = []
            for row in rows:
                is_new = (Operation("<>", cells, names.pick(axis, above)) for above in range(row))
                firsts.append(f.call("IFERROR", f.first_where(is_name, *is_new), 0))
            positions = unlisted.by_row(
                f"Row number of the next added customer on {table}", firsts, NUMBER
            )
            found = []
            for row, earlier in zip(rows, so_far, strict=True):
                position = positions.pick(axis, row)
                name = f.IF(position > 0, f.text_of(f.INDEX(cells, position)), "")
                found.append(
                    f.IF(earlier.equals(""), name, earlier) if isinstance(earlier, Ref) else name
                )
            column = unlisted.by_row("Next added customer found", found, TEXT)
            unlisted.sheet.widths[positions.block.column] = _HELPER_WIDTH
            so_far = [column.pick(axis, row) for row in rows]
    return so_far


def has_no_spare_names(names: Ref) -> Expr:
    """Return the condition that every row for new names is in use."""
    (axis,) = names.axes
    return names[axis.members[-1]].differs_from("")


class _Coverage:
    """Marks the customers whose rows on Tables 13 to 15 seem to be incomplete.

    A gap counts only in a table that has MW for customers not itemized, which could hold the
    missing rows. A complete list therefore marks nobody, even a customer who buys in only one year.
    """

    def __init__(
        self,
        lists: Mapping[str, Mapping[int, _ChargedList]],
        own_peaks: Mapping[int, DemandList],
        unlisted: Listing,
    ) -> None:
        """Count each table's rows of MW not itemized, under the next helper columns."""
        self._lists, self._own_peaks = lists, own_peaks
        self._unitemized_rows: dict[str, Ref] = {}
        line = unlisted.next_line + _UNITEMIZED_LINE
        for column, (table, years) in enumerate(lists.items(), start=unlisted.next_column):
            count = f.add_all(
                f.count_where(rows.payers.equals(_NOBODY), rows.annual_mw > 0)
                for rows in years.values()
            )
            label = f"Rows with MW not itemized on {table}"
            cell = unlisted.sheet.put(line, column, count, Look.BOLD_VALUE, COUNT, label)
            cell.block.cited_as = label
            self._unitemized_rows[table] = cell

    def mark(self, listing: Listing, name: Ref, count_rows: Callable[[_ChargedList], Expr]) -> Ref:
        """Add the column of marks, after helper columns that count the customer's rows."""

        def add_count(label: str, counts: Expr, wording: str) -> Ref:
            return listing.column(
                label,
                f.described(counts, wording, name),
                COUNT,
                width=_HELPER_WIDTH,
                helper=True,
            )

        years_with_rows = {
            table: add_count(
                f"Years with rows on {table}",
                f.add_all(f.SIGN(count_rows(rows)) for rows in years.values()),
                f"number of years in which {table} has a row for {{0}}",
            )
            for table, years in self._lists.items()
        }
        own_peaks = add_count(
            "Rows on Table 14.2",
            f.unless_blank(
                name,
                f.add_all(
                    f.count_where(rows.columns["customer"].cells.equals(name))
                    for rows in self._own_peaks.values()
                ),
            ),
            "number of rows for {0} on Table 14.2, in all years",
        )
        gaps = []
        for table, years in years_with_rows.items():
            # Load on Table 14.2 also shows an NT customer, which needs every year on Table 14.1.
            evidence = years + own_peaks if table == _NT_TABLE else years
            lacks_a_year = years < Constant(len(self._own_peaks))
            gaps.append(f.AND(evidence > 0, lacks_a_year, self._unitemized_rows[table] > 0))
        flag = f.described(
            f.IF(f.OR(*gaps), _PARTIAL_DATA, ""),
            f"“{_PARTIAL_DATA}” if Table 13, 14.1 or 15 has the customer's rows in only some "
            "years, or if only Table 14.2 has its NT load. A table counts only while it has MW not "
            "itemized",
        )
        return listing.column("Data coverage", flag, TEXT)
