"""The Sales sheet, and the results that the rate model takes."""

from collections.abc import Mapping

from nwrates.models.forecast.sheets.context import Context
from nwrates.models.forecast.sheets.loads import DISCOUNT_REMARK, LOAD_LABELS, CustomerLoads
from nwrates.models.forecast.sheets.short_term_sales import ProductSales
from nwrates.models.shared.units import FINE_MW, MW_DAYS, MWH
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Listing

_SEGMENT_LABELS = {"network": "Network", "southern-intertie": "Southern Intertie"}
_PRODUCT_LABELS = {"block-1": "Block 1", "block-2": "Block 2", "hourly": "hourly"}
_MONTHS_PER_PAGE = 24  # so that no year is split


def add_sales_sheet(
    context: Context, loads: CustomerLoads | None, segments: Mapping[str, ProductSales]
) -> None:
    book = context.book
    remark = "The fiscal year rows show the average of the monthly MW, and total MW-days and MWh."
    if loads:
        remark += f" {DISCOUNT_REMARK}"
    if "southern-intertie" in segments:
        remark += (
            " Southern Intertie Blocks 1 and 2 are south to north only; hourly is both directions."
        )
    sheet = book.sheet("Sales", Role.RESULT, "Sales forecast", remark)
    listing = context.add_month_list(sheet)
    sheet.page_breaks += range(listing.first_line, listing.next_line, _MONTHS_PER_PAGE)[1:]
    for later in range(len(context.years)):
        year = context.first_year + Constant(later) if later else context.first_year
        listing.caption(f.join("FY ", year), lines_below=later)
    book.result("first_fiscal_year", "First fiscal year", context.first_year)
    book.result("last_fiscal_year", "Last fiscal year", context.last_year)

    if loads:
        _add_load_columns(context, listing, loads)
    for segment, products in segments.items():
        _add_product_columns(context, listing, segment, products)


def _add_load_columns(context: Context, listing: Listing, loads: CustomerLoads) -> None:
    book = context.book
    for key, mw in loads.mw.items():
        label, headline = LOAD_LABELS[key], key != "nt_discount"
        total = listing.column(label, f.SUM(mw.over(loads.customers)), FINE_MW)
        for year in context.years:
            average = f.AVERAGE(context.over_year(total, year))
            average = listing.under(total, f"year {year}", average, lines_below=year - 1)
            book.result(
                f"{key}/{year}/mean_mw", f"{label}, year {year}", average, headline=headline
            )
        for customer in loads.customers.members:
            for month in context.period.members:
                cell = mw.at(loads.customers, customer).at(context.period, month)
                book.result(
                    f"{key}/{customer}/{month}", f"{customer}: {label}, {_in_words(month)}", cell
                )


def _add_product_columns(
    context: Context, listing: Listing, segment: str, products: ProductSales
) -> None:
    for product, formula in products.items():
        label = f"{_SEGMENT_LABELS[segment]} {_PRODUCT_LABELS[product]}"
        sold = listing.column(label, formula, MWH if product == "hourly" else MW_DAYS, width=10)
        for year in context.years:
            total = f.SUM(context.over_year(sold, year))
            listing.under(sold, f"year {year}", total, lines_below=year - 1)
        for month in context.period.members:
            year_number, month_name = month.split("/")
            key = f"short_term_sales/{year_number}/{segment}/{product}/{month_name}"
            context.book.result(key, f"{label}, {_in_words(month)}", sold[month])


def _in_words(month: str) -> str:
    """Return a month of the rate period, such as "1/oct", as "Oct of year 1"."""
    year, name = month.split("/")
    return f"{name.capitalize()} of year {year}"
