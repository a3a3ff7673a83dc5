"""The RTO West Stage 2 illustrative company rate calculation of March 29, 2002.

A section letter (§) is that of the filing's narrative. `sheets/` has the printed sheets: Data 1 to
5 in `data.py`, Calc 1 to 3 in `calculations.py`, and the Summary in `summary.py`.
"""

from pathlib import Path

from nwrates.inputs.folder import InputFolder
from nwrates.models.rto_west.inputs.case import read_case
from nwrates.models.rto_west.inputs.tables import TABLES
from nwrates.models.rto_west.notes import new_book
from nwrates.models.rto_west.sheets import calculations, checks, summary
from nwrates.models.rto_west.sheets.context import Context
from nwrates.models.rto_west.sheets.data import add_data_sheets
from nwrates.models.shared.model import Model, Size, read_published_values
from nwrates.sheets.book import Book
from nwrates.sheets.standard.result_tables import ResultTable


def lay_out(folder: InputFolder) -> Book:
    """Read the case, and lay out the sheets in the order in which their values are needed."""
    book = new_book()
    context = Context(book, read_case(folder))

    data = add_data_sheets(context)
    expired = calculations.add_expired_contracts(context)
    pool = calculations.add_recovery_pool(context, data.short_term, expired)
    allocations = calculations.add_cost_allocations(context, data, pool)

    before = summary.add_rates_before(context, data)
    after = summary.add_rates_after(context, before, pool, allocations)
    totals = summary.add_balance(context, before, after, allocations)
    fee, exports = summary.add_access_fee(context, before)

    summary.add_chart(context, before, after)
    checks.check_loads(context, data, expired)
    checks.compare_utility_inputs(context, data, expired, before)
    checks.compare_settings(context, before, pool, allocations, exports)
    checks.check_balances(book, before, after, totals, pool)
    summary.list_results_by_utility(context, before, after)
    summary.list_single_results(book, fee, pool, allocations, totals)
    checks.check_utility_names(context)
    book.printed += read_published_values(Path(__file__).with_name("published.csv"))
    return book


MODEL = Model(
    "rto-west",
    lay_out,
    TABLES,
    exhibit=(
        ResultTable(
            "Post-RTO West rate with all charges",
            ("*/post_rto_rate_usd_per_kw_year",),
            totals=("total/post_rto_rate_usd_per_kw_year",),
            sheet="Utilities",
            is_charted=True,
        ),
        ResultTable(
            "Post-RTO West cost with all charges",
            ("*/post_rto_cost_usd",),
            totals=("total/post_rto_cost_usd",),
            sheet="Utilities",
        ),
    ),
    size=Size("the number of utilities"),
)
