"""One utility's BPA bills, Load Following power and NT transmission, from its meter's readings.

This model has no rules.py. Its rules are those of trm and tariff, which are in shared/, and
sheets/lines.py puts them together.
"""

from nwrates.inputs.folder import InputFolder
from nwrates.models.shared.billing.notes import BILLS_BY_MONTH, note_made_up_rates
from nwrates.models.shared.billing.sheets import invoice
from nwrates.models.shared.billing.sheets.bill import add_month_shown_sheet, finish_bill_sheet
from nwrates.models.shared.billing.sheets.charges import add_charge_sheets
from nwrates.models.shared.billing.sheets.months import MONTH_SHOWN_KEY
from nwrates.models.shared.billing.sheets.summary import Summary
from nwrates.models.shared.links import LINKS
from nwrates.models.shared.model import Model, Size
from nwrates.models.utility_bill.inputs.case import read_case
from nwrates.models.utility_bill.inputs.tables import TABLES
from nwrates.models.utility_bill.notes import new_book
from nwrates.models.utility_bill.sheets import tabs
from nwrates.models.utility_bill.sheets.board import add_board_sheet
from nwrates.models.utility_bill.sheets.budget.budget import (
    Budget,
    list_results_without_budget,
    pass_through_entered,
)
from nwrates.models.utility_bill.sheets.budget.cautions import (
    add_budget_cautions,
    caution_outgrown_rhwm,
)
from nwrates.models.utility_bill.sheets.budget.inputs import BudgetInputs
from nwrates.models.utility_bill.sheets.budget.scenarios import Scenarios
from nwrates.models.utility_bill.sheets.checks import add_cautions, add_required_input_checks
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.models.utility_bill.sheets.dispute import INVOICE_CHOICE_KEY, add_dispute_sheet
from nwrates.models.utility_bill.sheets.invoice_grid import InvoiceGrid
from nwrates.models.utility_bill.sheets.invoices import ReconciledInvoices
from nwrates.models.utility_bill.sheets.lines import BillOnReadings, Terms, lines_with_details
from nwrates.models.utility_bill.sheets.load_chart import add_load_chart
from nwrates.models.utility_bill.sheets.meter import Meter
from nwrates.models.utility_bill.sheets.power_terms import PowerTerms
from nwrates.models.utility_bill.sheets.second_meter import compare_meters
from nwrates.models.utility_bill.sheets.summary import add_totals_by_part, add_what_ifs
from nwrates.models.utility_bill.sheets.transmission_terms import TransmissionTerms
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.tables.stacking import stack_sheets


def lay_out(folder: InputFolder) -> Book:
    case = read_case(folder)
    book = new_book(made_up=case.settings.made_up, has_budget=case.has_budget_sheets)
    note_made_up_rates(book, case.settings)
    book.stacks = tabs.stacks(case.has_budget_sheets)
    context = Context(book, case)
    budget_inputs = BudgetInputs(context) if case.has_budget_sheets else None
    meter = Meter(context, budget_inputs.is_budgeted if budget_inputs else None)
    power = PowerTerms(context, budget_inputs)
    transmission = TransmissionTerms(context, power, meter)

    billed = BillOnReadings(
        context,
        Terms.as_billed(context, power, transmission),
        meter.readings,
        amounts=context.add_monthly_listing(
            "As metered", "The bill on the billing meter's readings"
        ),
        determinants=context.add_monthly_listing("Determinants", "Billing determinants"),
    )
    for line in lines_with_details(context, meter, billed).values():
        context.add_lines(line)
    invoice_grid = InvoiceGrid(context, billed.lines)
    other_charges = invoice.add_other_charges(context)

    grids = add_charge_sheets(context)
    summary = Summary(context, grids, meter.sheet.month_note)
    lines = add_month_shown_sheet(context, grids)
    by_part = add_totals_by_part(context, summary, meter, billed)
    invoices = ReconciledInvoices(context, invoice_grid, lines, summary)
    add_what_ifs(context, meter, billed)
    add_cautions(context, power, transmission, meter, billed)
    budget = None
    if budget_inputs:
        pass_through = pass_through_entered(context, other_charges, invoice_grid)
        budget = Budget(context, budget_inputs, transmission, billed, summary, pass_through)
        add_budget_cautions(context, budget, meter.sheet.points)
        Scenarios(context, budget, power.allocation)
    else:
        list_results_without_budget(context, summary.total)
    caution_outgrown_rhwm(context, power.allocation, billed, budget)
    add_dispute_sheet(context, invoices, lines, meter, add_load_chart(context, meter))
    alerts = f.join(meter.alert_if_not_billed(), compare_meters(context, meter, billed))
    finish_bill_sheet(context, grids, lines, summary.total, alerts)
    add_board_sheet(context, meter, by_part, summary.total, budget)
    add_required_input_checks(context, power, meter)

    stack_sheets(book)
    tabs.announce(book, invoices.overbilling)
    tabs.set_column_widths(book)
    book.order_sheets(*(tabs.BLANK_TAB_ORDER if case.is_blank else tabs.TAB_ORDER))
    return book


MODEL = Model(
    "utility-bill",
    lay_out,
    TABLES,
    exhibit=(BILLS_BY_MONTH,),
    link=LINKS["utility-bill"],
    not_extracted=(MONTH_SHOWN_KEY, INVOICE_CHOICE_KEY),
    has_blank=True,
    size=Size("the setting months"),
)
