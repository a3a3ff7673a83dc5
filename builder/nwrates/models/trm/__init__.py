"""BPA's Tiered Rate Methodology billing determinants model, as described in July 2010.

`inputs` declares and checks the input files. The arithmetic is in `rules` and in
shared/tiered_rate_rules.py. `lay_out` adds the sheets in the order in which values flow.
"""

from nwrates.inputs.folder import InputFolder
from nwrates.models.shared.model import Model, Size
from nwrates.models.shared.wide_lists import keep_years_together
from nwrates.models.trm.inputs.case import read_case
from nwrates.models.trm.inputs.tables import TABLES
from nwrates.models.trm.notes import new_book
from nwrates.models.trm.sheets import results
from nwrates.models.trm.sheets.cautions import add_cautions, review_customers
from nwrates.models.trm.sheets.charges import PowerChargesSheet, add_rate_sheets
from nwrates.models.trm.sheets.context import Context
from nwrates.models.trm.sheets.customer import CUSTOMER_SHOWN, add_customer_sheet
from nwrates.models.trm.sheets.determinants import DeterminantSheets
from nwrates.models.trm.sheets.input_sheets import (
    LoadInputs,
    add_required_input_checks,
    add_update_log_sheet,
)
from nwrates.models.trm.sheets.toca import Region, TocaSheet
from nwrates.models.trm.sheets.validation import add_validation_sheet
from nwrates.sheets.book import Book
from nwrates.sheets.standard.result_tables import ResultTable

# The inputs that every case needs come before the optional ones, which keep the source's order.
_FIRST_SHEETS = ("Customer", "Settings", "Init", "I_T1SC", "I_TRL")
_LAST_SHEETS = ("Charges", "Review", "Matching", "By key", "Hours", "Calendar")


def lay_out(folder: InputFolder) -> Book:
    case = read_case(folder)
    book = new_book(case.settings.made_up, case.settings.years)
    context = Context(book, case)

    inputs = LoadInputs(context)
    toca = TocaSheet(context, inputs)
    region = Region(context, toca)
    determinants = DeterminantSheets(context, inputs, toca)
    rates = add_rate_sheets(context)
    charges = PowerChargesSheet(context, toca, determinants, rates)

    results.add_ram_sheet(context, region, toca, determinants)
    results.add_residential_exchange_sheet(context, toca, determinants, rates, charges)
    results.add_risk_sheet(context, region, inputs.system, determinants)
    add_validation_sheet(context, toca, determinants)
    region.mark_totals()
    review_customers(context, inputs, toca, determinants)
    add_cautions(context, inputs, toca, determinants, rates)
    add_update_log_sheet(context)
    results.add_results(context, region, inputs.system, toca, determinants, charges)
    add_customer_sheet(context, toca, determinants, rates, charges)

    if case.is_blank:
        add_required_input_checks(context, inputs.system)

    for listing in context.listings_with_totals:
        keep_years_together(listing.sheet)
    keep_years_together(context.named_customers.calculations.sheet, month_width=7)

    placed = (*_FIRST_SHEETS, *_LAST_SHEETS)
    between = [sheet.name for sheet in book.sheets if sheet.name not in placed]
    book.order_sheets(*_FIRST_SHEETS, *between, *_LAST_SHEETS)
    return book


MODEL = Model(
    "trm",
    lay_out,
    TABLES,
    exhibit=(
        ResultTable(
            "Annual charges by customer",
            ("*/*/charges_usd",),
            totals=("total/*/charges_usd",),
            sheet="Customers",
            is_charted=True,
            is_sorted_by_change=True,
        ),
    ),
    not_extracted=(CUSTOMER_SHOWN, "customers/key"),
    has_blank=True,
    size=Size("the number of customers, or the years setting", {"customers": 350}),
)
