"""The Sales sheet, and the results that the rate model takes."""

from collections.abc import Mapping

from nwrates.models.forecast.layout import Layout
from nwrates.models.forecast.loads import TABLES, Loads
from nwrates.models.forecast.sales import Products
from nwrates.models.rate_period import YEARS
from nwrates.models.units import FINE_MW, MW_DAYS, MWH
from nwrates.sheets import functions as f
from nwrates.sheets.blocks import Ref
from nwrates.sheets.expressions import Expr
from nwrates.sheets.listing import Listing
from nwrates.sheets.styles import Role

_SEGMENTS = {"network": "Network", "southern-intertie": "Southern Intertie"}


def sales_sheet(layout: Layout, loads: Loads | None, segments: Mapping[str, Products]) -> None:
    book = layout.book
    remark = "A year's MW are the mean of its months; its MW-days and MWh are their sum."
    sheet = book.sheet("Sales", Role.RESULT, "The sales forecast", remark)
    sheet.alert_column = 6
    listing = layout.month_list(sheet)
    for below, fiscal_year in enumerate((layout.first_year, layout.first_year + 1)):
        listing.caption(f.join("FY ", fiscal_year), lines_below=below)
    book.result("first_fiscal_year", "First fiscal year", layout.first_year)

    if loads:
        _load_columns(layout, listing, loads)
    for segment, products in segments.items():
        for product, formula in products.items():
            label = f"{_SEGMENTS[segment]} {product.replace('-', ' ')}"
            sold = listing.column(label, formula, MWH if product == "hourly" else MW_DAYS)
            for year in YEARS:
                _annual(listing, sold, year, f.total(layout.over_year(sold, year)))
            for month in layout.period.members:
                key = month.replace("/", f"/{segment}/{product}/")
                book.result(f"short_term_sales/{key}", f"{label}, {month}", sold[month])


def _load_columns(layout: Layout, listing: Listing, loads: Loads) -> None:
    book = layout.book
    for table, mw in loads.mw.items():
        label = TABLES[table]
        total = listing.column(label, f.total(mw.over(loads.customers)), FINE_MW)
        for year in YEARS:
            mean = _annual(listing, total, year, f.mean(layout.over_year(total, year)))
            headline = table != "nt_discount"
            book.result(f"{table}/{year}/mean_mw", f"{label}, year {year}", mean, headline=headline)
        for customer in loads.customers.members:
            for month in layout.period.members:
                cell = mw.at(loads.customers, customer).at(layout.period, month)
                book.result(f"{table}/{customer}/{month}", f"{customer}: {label}, {month}", cell)


def _annual(listing: Listing, column: Ref, year: int, formula: Expr) -> Ref:
    return listing.under(column, f"year {year}", formula, lines_below=year - 1)
