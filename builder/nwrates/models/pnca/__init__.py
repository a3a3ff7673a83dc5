"""Interchange energy under the Pacific Northwest Coordination Agreement, as priced from 2002.

`inputs` declares and checks the input files, and `rules` has the schedule's arithmetic. Of the
modules in `sheets`, read `ledger` first.
"""

from nwrates.inputs.folder import InputFolder
from nwrates.models.pnca.inputs.case import read_case
from nwrates.models.pnca.inputs.tables import TABLES
from nwrates.models.pnca.notes import TO_FILL_IN, new_book
from nwrates.models.pnca.sheets.accounts import add_accounts_sheet, add_balances_sheet, add_results
from nwrates.models.pnca.sheets.context import Context
from nwrates.models.pnca.sheets.ledger import Ledger
from nwrates.models.pnca.sheets.statement import add_statement_sheet
from nwrates.models.shared.input_checks import require_once_begun
from nwrates.models.shared.model import Model, Size
from nwrates.sheets.book import Book
from nwrates.sheets.standard.result_tables import ResultTable


def lay_out(folder: InputFolder) -> Book:
    case = read_case(folder)
    book = new_book(case.settings.made_up)
    context = Context(book, case)

    ledger = Ledger(context)
    accounts = add_accounts_sheet(context, ledger)
    add_balances_sheet(context, accounts)
    add_statement_sheet(context, ledger, accounts)
    add_results(context, accounts)
    if case.is_blank:
        book.to_fill_in = TO_FILL_IN
        entries = ledger.transactions.count_entries() + context.prices.typed.count_entries()
        remedy = "Enter August 1 of the year in which the ledger's first operating year begins."
        require_once_begun(book, context.settings.typed_first_day, entries, remedy)
    book.order_sheets(
        "Statement",
        "Balances",
        "Cash-outs",
        "Settings",
        "Parties",
        "Prices",
        "Ledger",
        "Years",
        "Accounts",
    )
    return book


MODEL = Model(
    "pnca",
    lay_out,
    TABLES,
    exhibit=(
        ResultTable("Closing balances", ("*/*/balance_usd",), sheet="Parties", is_charted=True),
        ResultTable("Closing balances of energy", ("*/*/balance_mwh",), sheet="Parties"),
    ),
    not_extracted=("statement/party", "statement/other_party", "statement/month", "parties/key"),
    has_blank=True,
    size=Size(
        "the number of transactions or of parties", {"transactions": 12}, bytes_per_formula=900
    ),
)
