"""The RTO West Stage 2 illustrative company rate calculation of 29 March 2002."""

from pathlib import Path

from nwrates.inputs.folder import InputFolder
from nwrates.models.published import printed_figures
from nwrates.models.rto_west import calculations, data, transfers
from nwrates.models.rto_west.case import read_case
from nwrates.models.rto_west.layout import Layout
from nwrates.models.rto_west.notes import new_book
from nwrates.models.rto_west.outputs import list_checks, list_results, show_chart
from nwrates.models.rto_west.summary import access_fee, balance, rates_after, rates_before
from nwrates.sheets.book import Book


def lay_out(inputs: InputFolder) -> Book:
    case = read_case(inputs)
    book = new_book()
    layout = Layout(book, case.names)

    gross = data.revenue_requirements(layout, case)
    credits = data.revenue_credits(layout, case)
    long_term, short_term = transfers.transfer_payments(layout, case)
    loads = data.loads(layout, case)
    history = transfers.short_term_history(layout, short_term, credits)

    expired = calculations.expired_contracts(layout, case)
    pool = calculations.revenue_pool(layout, case, history, expired)
    charges = calculations.cost_allocations(layout, case, gross, credits, loads, history, pool)

    before = rates_before(layout, gross, credits, long_term, short_term, loads.load)
    after = rates_after(layout, before, expired, pool, charges)
    sides = balance(layout, before, after, charges)
    fee = access_fee(layout, case, before)

    show_chart(layout, before, after)
    list_checks(layout, before, after, sides, pool)
    list_results(layout, before, after, sides, pool, charges, fee)
    layout.finish()
    book.printed += printed_figures(Path(__file__).with_name("published.csv"))
    return book
