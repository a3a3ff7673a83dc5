"""The sales forecasts of the BP-18 Transmission Rates Study, on the user's own history.

`inputs` declares and checks the input files, and `rules` has the study's arithmetic. In `sheets`,
`weather` and `loads` forecast loads; `markets`, `simulation` and `short_term_sales` forecast
short-term sales. Both halves fit their history with `series` and `regression`.
"""

from nwrates.inputs.folder import InputFolder
from nwrates.models.forecast.inputs.case import Case, SalesCase, read_case
from nwrates.models.forecast.inputs.tables import TABLES
from nwrates.models.forecast.notes import new_book
from nwrates.models.forecast.sheets.context import MODEL_FIT, Context
from nwrates.models.forecast.sheets.loads import add_load_sheets
from nwrates.models.forecast.sheets.markets import Markets
from nwrates.models.forecast.sheets.results import add_sales_sheet
from nwrates.models.forecast.sheets.short_term_sales import (
    ProductSales,
    add_network_sales,
    add_southern_sales,
)
from nwrates.models.forecast.sheets.simulation import Simulation
from nwrates.models.shared.model import Model, Size
from nwrates.sheets.book import Book
from nwrates.sheets.standard.result_tables import ResultTable


def lay_out(folder: InputFolder) -> Book:
    case = read_case(folder)
    book = new_book(case)
    context = Context(book, case.settings)

    loads = add_load_sheets(context, case.loads) if case.loads else None
    segments = _add_short_term_sales(context, case.sales) if case.sales else {}
    add_sales_sheet(context, loads, segments)
    book.order_sheets(*_sheet_order(case))
    return book


def _add_short_term_sales(context: Context, case: SalesCase) -> dict[str, ProductSales]:
    markets = Markets(context, case)
    simulation = Simulation(context, markets, case.replaced_draws)
    markets.check_forward_prices()
    segments = {}
    if case.network:
        segments["network"] = add_network_sales(context, case.network, markets, simulation)
    if case.southern:
        segments["southern-intertie"] = add_southern_sales(
            context, case.southern, markets, simulation
        )
    markets.spread.show()
    simulation.games.set_page_breaks()
    return segments


def _sheet_order(case: Case) -> list[str]:
    names = ["Sales", "Simulation", MODEL_FIT, "Customers", "Settings", "Points", "Resources"]
    if case.loads:
        names += [f"Point {number}" for number, _ in enumerate(case.loads.points, start=1)]
        names.append("Stations")
        names += [f"Weather {number}" for number, _ in enumerate(case.loads.stations, start=1)]
    return [*names, "Network", "Southern", "Flows", "Prices", "Draws", "Games"]


MODEL = Model(
    "forecast",
    lay_out,
    TABLES,
    exhibit=(
        ResultTable(
            "Network hourly sales by month",
            ("short_term_sales/*/network/hourly/*",),
            sheet="Months",
            is_charted=True,
        ),
    ),
    size=Size("the games setting", bytes_per_formula=550),
)
