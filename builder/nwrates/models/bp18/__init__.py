"""BPA's BP-18 Transmission Rates Study: from revenue requirement to rates to revenue.

A section number (§) is the study's. `rules.py` has its arithmetic, and `sheets/` its tables.
"""

from pathlib import Path

from nwrates.inputs.folder import InputFolder
from nwrates.models.bp18.inputs.case import read_case
from nwrates.models.bp18.inputs.forecast_link import with_forecast
from nwrates.models.bp18.inputs.tables import TABLES
from nwrates.models.bp18.next_case import record_of_carried_values, tables_of_next_case
from nwrates.models.bp18.notes import new_book
from nwrates.models.bp18.sheets.carried_values import add_carried_values
from nwrates.models.bp18.sheets.context import Context
from nwrates.models.bp18.sheets.cross_checks import add_cautions
from nwrates.models.bp18.sheets.customer_impact import CUSTOMERS_SHOWN_KEY, add_customer_impact
from nwrates.models.bp18.sheets.rate_design import (
    add_all_in_rates,
    design_rates,
    start_determinants,
)
from nwrates.models.bp18.sheets.reconciliation import ProductPricing
from nwrates.models.bp18.sheets.results import (
    EXHIBIT,
    add_rate_summary,
    list_customer_results,
    list_results,
)
from nwrates.models.bp18.sheets.revenue_test import add_revenue_test
from nwrates.models.bp18.sheets.settings import add_settings
from nwrates.models.bp18.sheets.tables.table_04_and_05_sales import (
    SalesForecast,
    add_table_4,
    add_table_5,
)
from nwrates.models.bp18.sheets.tables.table_12_revenue import RevenueTable
from nwrates.models.bp18.sheets.tables.table_13_to_15_demand import add_tables_13_to_15
from nwrates.models.bp18.sheets.tables.table_16_transmission_credits import add_tables_16
from nwrates.models.shared.links import LINKS
from nwrates.models.shared.model import Model, NextCase, Size, read_published_values
from nwrates.sheets.blocks import InputCells
from nwrates.sheets.book import Book


def lay_out(folder: InputFolder) -> Book:
    """Read the case, and lay out the sheets in the order in which their values are needed."""
    case = read_case(folder)
    if folder.linked:
        case = with_forecast(case, folder.linked, folder)
    book = new_book(case)
    context = Context(book, case)

    short_term = add_table_5(context)  # first, because it counts the days of the year
    settings = add_settings(context, short_term.days_of_each_year)
    demands = add_tables_13_to_15(context, settings)
    sales = SalesForecast(demands, add_table_4(context, demands), short_term)
    design = design_rates(context, settings, sales)
    determinants = start_determinants(context)
    revenue = RevenueTable(context, sales, design, determinants)
    add_tables_16(context, design.comparison.proposed["ptp/long_term"])

    list_results(context, settings, design)
    products = ProductPricing(sales, design, settings.scd_factors)
    surpluses = add_revenue_test(context, design, revenue, products)
    add_cautions(context, settings, sales, design, surpluses["generation_inputs"])
    add_rate_summary(context, design.comparison)
    all_in = add_all_in_rates(determinants, design, sales)
    impact = add_customer_impact(context, sales, design, all_in)
    list_customer_results(context, impact)
    add_carried_values(context)
    if case.settings.is_published_case:
        book.printed += read_published_values(Path(__file__).with_name("published.csv"))
    _complete_input_labels(book)
    return book


def _complete_input_labels(book: Book) -> None:
    """Add the year and the service to input labels, for lists that lack the sheet's headings."""
    for sheet in book.sheets:
        for block in sheet.blocks:
            if isinstance(block.content, InputCells):
                if block.content.key.startswith("scd_") and "SCD" not in block.label:
                    block.label = f"SCD: {block.label}"
                for year in {"1", "2", "3"}.intersection(block.content.key.split("/")):
                    block.label = block.label.removeprefix(f"FY year {year} ") + f" (year {year})"


MODEL = Model(
    "bp18",
    lay_out,
    TABLES,
    exhibit=EXHIBIT,
    link=LINKS["bp18"],
    next_case=NextCase(tables_of_next_case, record_of_carried_values),
    not_extracted=(CUSTOMERS_SHOWN_KEY,),
    size=Size("the number of rows in contracts.csv", {"contracts": 3}),
)
