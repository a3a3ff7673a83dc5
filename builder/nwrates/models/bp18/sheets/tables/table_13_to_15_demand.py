"""Tables 13.1 to 15: demand and load by customer, whose totals feed Tables 4 and 9."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, get_args

from nwrates.models.bp18.inputs import tables
from nwrates.models.bp18.names import NOT_ITEMIZED, ContractProduct, LoadProduct
from nwrates.models.bp18.sheets.context import Context
from nwrates.models.bp18.sheets.settings import SettingCells
from nwrates.models.shared.columns import cell_value_in, column_spec
from nwrates.models.shared.input_tables import MONTH_TITLES
from nwrates.models.shared.transmission_rules import short_distance_discount
from nwrates.models.shared.units import FINE_MW, MONTHS_PER_YEAR, MW
from nwrates.sheets.blocks import Axis, Block, Ref, Rows
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.integrity.checks import count_numbers
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look
from nwrates.sheets.tables.listing import Across, Listing
from nwrates.sheets.tables.printed_table import LETTERS_ROW
from nwrates.sheets.units import YEAR, percent
from nwrates.xlsx.addresses import column_letters

# The keys of a list's totals that are not products.
DISCOUNT, ALL_ROWS = "Short-distance discount", "all rows"

_ALWAYS_LISTED = {"PTP", "PTP no SCD", "PTP discount"}
_SPARE_ROWS = 10
_HEADER_LINE = LETTERS_ROW + 1
_REMARK = f"MW. “{NOT_ITEMIZED}” is the part of each published total whose customers are unknown."


class _Column(NamedTuple):
    """A column before the months: an input, or else the same text in every row."""

    name: str  # in the input file
    width: float
    heading: str = ""  # if not the declared label
    text: str = ""


# These widths leave no room to spare: a year has to fit across one printed page.
_MONTH_WIDTHS = {MW: 5.5, FINE_MW: 7.5}
_DISTANCE_WIDTH, _DISCOUNT_WIDTH, _YEAR_WIDTH, _AVERAGE_WIDTH = 6.5, 5, 4.5, 7.5
_LINE, _COMPANY = _Column("printed_line", 4), _Column("customer", 17)
_CUSTOMER_ID, _PRODUCT = _Column("customer_id", 5), _Column("product", 10)
_EMPTY = _Column("", 3.3)  # the study has a letter for it, but no heading
# From the study's column (A) on.
_PRINTED_COLUMNS: dict[type[tables.MonthlyDemand], tuple[_Column, ...]] = {
    tables.ContractDemand: (
        _EMPTY,
        _PRODUCT,
        _COMPANY,
        _CUSTOMER_ID,
        _Column("contract", 9),
        _Column("reference", 9.5, "AREF"),
        _Column("product_group", 8.5),
        _Column("type", 7),
    ),
    tables.SystemPeakLoad: (_COMPANY, _CUSTOMER_ID, _Column("reference", 10.5), _PRODUCT),
    tables.CustomerPeakLoad: (
        _COMPANY,
        _CUSTOMER_ID,
        _Column("reference", 8),
        _Column("", 15, "Product", "Customer Peak Load"),
    ),
    tables.UtilityDeliveryLoad: (
        _COMPANY,
        _CUSTOMER_ID,
        _EMPTY,
        _Column("reference", 20, "Delivery point"),
    ),
}


@dataclass(frozen=True)
class DemandList:
    """One year's list on one of Tables 13 to 15."""

    listing: Listing
    columns: dict[str, Ref]  # the inputs other than the months, by their names in the file
    monthly_mw: Ref
    annual_mw: Ref
    totals: dict[str, Ref]  # across the months: each product and DISCOUNT, or else ALL_ROWS
    distance_discount: Ref | None = None


@dataclass(frozen=True)
class DemandLists:
    """The lists of Tables 13, 14.1, 14.2 and 15, each by year."""

    contracts: dict[int, DemandList]
    system_peak: dict[int, DemandList]
    customer_peak: dict[int, DemandList]
    delivery: dict[int, DemandList]


def add_tables_13_to_15(context: Context, settings: SettingCells) -> DemandLists:
    case = context.case
    products = _listed_products(case.contracts)
    listed_contracts = [row for row in case.contracts if row.product in products]
    contracts = _DemandTable(context, settings, tables.ContractDemand, listed_contracts, products)
    system_peak = _DemandTable(
        context, settings, tables.SystemPeakLoad, case.system_peak, get_args(LoadProduct)
    )
    customer_peak = _DemandTable(context, settings, tables.CustomerPeakLoad, case.customer_peak)
    delivery = _DemandTable(context, settings, tables.UtilityDeliveryLoad, case.delivery)
    demands = DemandLists(
        contracts={
            year: contracts.add_sheet(f"Table 13.{year}", [year])[year] for year in context.years
        },
        system_peak=system_peak.add_sheet("Table 14.1", context.years),
        customer_peak=customer_peak.add_sheet("Table 14.2", context.years),
        delivery=delivery.add_sheet("Table 15", context.years),
    )
    _check_every_year(context, demands)
    return demands


def _listed_products(contracts: Sequence[tables.ContractDemand]) -> list[str]:
    """Return the products that Table 13 lists. Others have no named customer, and go on Table 4."""
    named = {row.product for row in contracts if row.customer != NOT_ITEMIZED}
    return [product for product in get_args(ContractProduct) if product in named | _ALWAYS_LISTED]


@dataclass(frozen=True)
class _DemandTable:
    """Lays out one input table as a list for each year."""

    context: Context
    settings: SettingCells
    kind: type[tables.MonthlyDemand]
    rows: Sequence[tables.MonthlyDemand]
    products: Sequence[str] = ()  # those that its lists may hold

    def add_sheet(self, name: str, years: Sequence[int]) -> dict[int, DemandList]:
        """Add a sheet that has a list for each of these years, one under another."""
        sheet = self.context.titled_sheet(name, _REMARK)
        # A year is named below the frozen rows, because those repeat on every printed page.
        sheet.frozen_rows, sheet.frozen_columns = _HEADER_LINE, self._company_column
        sheet.is_small_print = sheet.repeats_frozen_rows = True
        sheet.spare_digits = -0.5
        lists, header_line = {}, _HEADER_LINE
        for year in years:
            lists[year] = demands = self._add_list(sheet, header_line, year, len(years) > 1)
            header_line = demands.listing.next_line + len(demands.totals) + 1
        printed_columns = range(2, demands.monthly_mw.block.columns.stop)
        for position, column in enumerate(printed_columns, start=1):
            is_month = column in demands.monthly_mw.block.columns
            look = Look.CAPTION if is_month else Look.CAPTION_CENTER
            sheet.text(LETTERS_ROW, column, f"({column_letters(position)})", look)
        return lists

    @property
    def _columns(self) -> list[_Column]:
        return [_LINE, *_PRINTED_COLUMNS[self.kind]]

    @property
    def _company_column(self) -> int:
        return self._columns.index(_COMPANY) + 1

    def _add_list(
        self, sheet: Sheet, header_line: int, year: int, shares_sheet: bool
    ) -> DemandList:
        context, table, rules = self.context, self.kind.table.name, self.kind.product_rules
        rows = [row for row in self.rows if row.year == year]
        axis = Axis.numbered(f"{table} row of year {year}", len(rows) + _SPARE_ROWS, Rows.GROWING)
        listing = Listing(sheet, axis, header_line, f"{table}/{year}")
        listing.explained = header_line == _HEADER_LINE  # a sheet's later lists are like its first
        columns, fixed_text = self._add_text_columns(listing, rows)
        mw = self._add_months(listing, rows)
        fiscal_year = context.fiscal_years[year]
        _set_caption(listing, self._company_column, f.join("Fiscal Year ", fiscal_year))

        discount = None
        if rules is not None:
            columns["miles"], discount = self._add_distance(listing, rows)
        if shares_sheet:  # so that a page in the middle of a long list names its year too
            own_year = f.unless_blank(columns["customer"], fiscal_year)
            _set_width(sheet, listing.column("FY", own_year, YEAR), _YEAR_WIDTH)
        # Table 4 reads the monthly totals of a list that has products, and not its averages.
        average = f.SUM(mw.over(context.months)) / MONTHS_PER_YEAR
        annual_mw = listing.column("Annual average", average, mw.block.unit, helper=bool(rules))
        _set_width(sheet, annual_mw, _AVERAGE_WIDTH)

        if rules is None or discount is None:
            sums = {ALL_ROWS: f.SUM(mw.over(axis))}
        else:
            sums = {
                product: f.sum_where(mw.over(axis), columns["product"].cells.equals(product))
                for product in self.products
            }
            sums[DISCOUNT] = sums.pop(rules.discount) - f.SUMPRODUCT(discount.cells, mw.over(axis))
        totals = _add_totals(listing, mw, annual_mw, sums, year, fiscal_year)
        demands = DemandList(listing, columns, mw, annual_mw, totals, discount)
        where = f"{sheet.name}, year {year}"
        if rules is None:
            _check_months_start_under_october(context, fixed_text, where)
        else:
            _check_rows(context, demands, rules, where)
        return demands

    def _add_text_columns(
        self, listing: Listing, rows: Sequence[tables.MonthlyDemand]
    ) -> tuple[dict[str, Ref], list[Ref]]:
        """Add the columns that stand before the months. Return the inputs, and then the others."""
        inputs, fixed_text = {}, []
        for name, width, heading, text in self._columns:
            if name:
                heading = heading or column_spec(self.kind, name).label
                values = [cell_value_in(row, name) for row in rows]
                choices = self.products if name == "product" else ()
                inputs[name] = column = listing.names(heading, name, values, choices)
                if name in tables.NOTE_COLUMNS:  # without an indent, for which there is no room
                    column.block.look = Look.INPUT_FINE_PRINT
                    _block_at(
                        listing.sheet, listing.line, column.block.column
                    ).look = Look.HEADER_CENTER
            else:
                column = listing.labels(heading, [text] * len(listing.axis))
                fixed_text.append(column)
            _set_width(listing.sheet, column, width)
        return inputs, fixed_text

    def _add_months(self, listing: Listing, rows: Sequence[tables.MonthlyDemand]) -> Ref:
        bounds = column_spec(self.kind, tables.MONTH_COLUMNS[0]).bounds
        assert bounds is not None
        values, months = [row.monthly_mw for row in rows], Across(self.context.months, MONTH_TITLES)
        mw = listing.input_grid("Monthly MW", "mw", values, self.kind.mw_unit, bounds, months)
        _set_width(listing.sheet, mw, _MONTH_WIDTHS[self.kind.mw_unit])
        return mw

    def _add_distance(
        self, listing: Listing, rows: Sequence[tables.MonthlyDemand]
    ) -> tuple[Ref, Ref]:
        """Add and return two columns that the study lacks: a distance, and its discount."""
        spec = column_spec(self.kind, "miles")
        assert spec.bounds is not None
        values = [cell_value_in(row, "miles") for row in rows]
        miles = listing.inputs(spec.label, "miles", values, spec.unit, spec.bounds)
        limit, largest = self.settings.distance_limit, self.settings.largest_discount
        earned = f.IF(f.ISBLANK(miles), 0, short_distance_discount(miles, limit, largest))
        discount = listing.column("SDD", earned, percent(1), section="2.2")
        _set_width(listing.sheet, miles, _DISTANCE_WIDTH)
        _set_width(listing.sheet, discount, _DISCOUNT_WIDTH)
        return miles, discount


def _set_width(sheet: Sheet, cells: Ref, width: float) -> None:
    sheet.widths |= dict.fromkeys(cells.block.columns, width)


def _block_at(sheet: Sheet, line: int, column: int) -> Block:
    return next(block for block in sheet.blocks if (block.line, block.column) == (line, column))


def _set_caption(listing: Listing, column: int, words: Expr) -> None:
    """Put words under a text column's heading, where a number column has its unit."""
    sheet, line = listing.sheet, listing.line + 1
    sheet.blocks.remove(_block_at(sheet, line, column))
    sheet.text(line, column, words, Look.BOLD_LABEL)


def _add_totals(
    listing: Listing,
    mw: Ref,
    annual_mw: Ref,
    formulas: dict[str, Expr],
    year: int,
    fiscal_year: Ref,
) -> dict[str, Ref]:
    """Add a line under the list for each total, with its annual average."""
    sheet, look, unit, months = listing.sheet, Look.BOLD_VALUE, mw.block.unit, mw.block.across
    first_column, average_column = mw.block.column, annual_mw.block.column
    totals = {}
    for line, (name, formula) in enumerate(formulas.items(), start=listing.next_line):
        label = "Total" if name == ALL_ROWS else f"{name} total"
        with_year = f.join(f"{label}, FY ", fiscal_year)
        sheet.text(line, 2, with_year, Look.BOLD_LABEL, merged_columns=first_column - 2)
        total = sheet.put(line, first_column, formula, look, unit, label, across=months)
        average = sheet.put(
            line, average_column, f.AVERAGE(total.cells), look, unit, f"{label}, average"
        )
        if listing.explained:
            sheet.explain(total)
        total.block.total, total.block.cited_as = average, f"{label}, year {year}"
        average.block.cited_as = f"{sheet.name}: annual average, year {year}"
        totals[name] = total
    return totals


def _check_months_start_under_october(context: Context, fixed_text: list[Ref], where: str) -> None:
    """Add the check that catches a row pasted from release 0.2.0, whose October was in column D."""
    context.book.check_none(
        f"{where}: each row's MW must start in the Oct column",
        count_numbers(*(column.cells for column in fixed_text)),
        "A number is to the left of Oct, as in a row pasted from an older workbook. Clear it, and "
        "paste the twelve months again, starting under Oct.",
    )


def _check_rows(
    context: Context, demands: DemandList, rules: tables.ProductRules, where: str
) -> None:
    """Add the checks of a list's products, distances and signs."""
    book, annual_mw = context.book, demands.annual_mw.cells
    columns = {name: column.cells for name, column in demands.columns.items()}
    book.check_none(
        f"{where}: every row with MW must have a product",
        f.count_where(columns["product"].equals(""), annual_mw.differs_from(0)),
        "Choose the row's product from the drop-down list.",
    )

    wrong_distances = f.count_where(*rules.misplaced_distance(columns))
    if rules.distance_required_for:
        wrong_distances += f.count_where(*rules.missing_distance(columns))
    allowed = " or ".join(rules.distance_allowed_for)
    required = " Each of those rows must have a distance." if rules.distance_required_for else ""
    book.check_none(
        f"{where}: a distance must be entered only for a product that earns a discount",
        wrong_distances,
        f"Leave Distance blank unless the row's product is {allowed}.{required}",
    )

    wrong_signs = [f.count_where(*rules.positive_discount(columns, demands.monthly_mw.cells))]
    for name, total in demands.totals.items():
        wrong_signs.append(f.count_where(total.cells > 0 if name == DISCOUNT else total.cells < 0))
    book.check_none(
        f"{where}: discount MW must be negative, and other products' totals must not be negative",
        f.add_all(wrong_signs),
        f"Enter the MW in each “{rules.discount}” row as negative numbers, and check the signs in "
        "the other rows.",
    )


def _check_every_year(context: Context, demands: DemandLists) -> None:
    """Check that no list lacks a year, which would understate its sales and so raise a rate."""

    def annual(lists: dict[int, DemandList], total: str) -> list[Ref]:
        return [lists[year].totals[total].total for year in context.years]

    def check(claim: str, totals: list[Ref]) -> None:
        is_incomplete = f.AND(f.MAX(*totals) > 0, f.MIN(*totals) <= 0)
        remedy = "Add the missing rows, or clear all these rows if there are no such sales."
        context.book.check_none(claim, f.flag(is_incomplete), remedy)

    nt = annual(demands.system_peak, "NT load") + annual(demands.customer_peak, ALL_ROWS)
    check("Tables 14.1 and 14.2: NT load must be entered on both tables for every year", nt)
    if len(context.years) > 1:
        ptp, delivery = annual(demands.contracts, "PTP"), annual(demands.delivery, ALL_ROWS)
        check("Table 13: PTP sales must be entered for every year", ptp)
        check("Table 15: Utility Delivery load must be entered for every year", delivery)
