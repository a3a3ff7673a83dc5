"""A transmission customer's bill at any dated set of rates, and its invoice reconciled with it."""

from collections.abc import Callable

from nwrates.inputs.folder import InputFolder
from nwrates.models.shared.billing.inputs.tables import InvoiceLine, OtherCharge
from nwrates.models.shared.billing.notes import BILLS_BY_MONTH, note_made_up_rates
from nwrates.models.shared.billing.sheets import invoice
from nwrates.models.shared.billing.sheets.bill import add_month_shown_sheet, finish_bill_sheet
from nwrates.models.shared.billing.sheets.charges import add_charge_sheets
from nwrates.models.shared.billing.sheets.months import MONTH_SHOWN_KEY
from nwrates.models.shared.billing.sheets.reconciliation import Reconciliation
from nwrates.models.shared.billing.sheets.summary import Summary
from nwrates.models.shared.input_tables import TableRow
from nwrates.models.shared.links import LINKS
from nwrates.models.shared.model import Model, Size
from nwrates.models.tariff.inputs import point_to_point_tables, service_tables
from nwrates.models.tariff.inputs.case import read_case
from nwrates.models.tariff.inputs.tables import TABLES
from nwrates.models.tariff.notes import new_book
from nwrates.models.tariff.sheets import ancillary, network, other_charges, tabs
from nwrates.models.tariff.sheets.checks import add_required_input_checks
from nwrates.models.tariff.sheets.comparison import add_comparison_sheet
from nwrates.models.tariff.sheets.context import Context
from nwrates.models.tariff.sheets.contracts import add_contract_service
from nwrates.models.tariff.sheets.imbalance import add_imbalance
from nwrates.models.tariff.sheets.point_to_point.increases import add_unauthorized_increases
from nwrates.models.tariff.sheets.point_to_point.interruptions import add_interruptions
from nwrates.models.tariff.sheets.point_to_point.reservations import add_reservations
from nwrates.models.tariff.sheets.reactive_power import add_reactive_power
from nwrates.sheets.book import Book

# The subjects that depend on no other. Each is laid out only if the case has its input file.
_SUBJECTS: dict[type[TableRow], Callable[[Context], object]] = {
    service_tables.AdvanceFunding: other_charges.add_advance_funding,
    service_tables.EasternIntertie: other_charges.add_eastern_intertie,
    service_tables.AncillaryEnergy: ancillary.add_monthly_services,
    service_tables.ReserveEnergy: ancillary.add_reserve_energy,
    service_tables.BalancedResource: ancillary.add_balancing,
    service_tables.Oversupply: ancillary.add_oversupply,
    service_tables.DeliveryPeaks: network.add_delivery,
    service_tables.ReactivePower: add_reactive_power,
    service_tables.FailureToComply: other_charges.add_failures_to_comply,
    service_tables.LatePayment: other_charges.add_late_payments,
    OtherCharge: invoice.add_other_charges,
}


def lay_out(folder: InputFolder) -> Book:
    case = read_case(folder)
    book = new_book(case.settings.made_up, is_blank=case.is_blank)
    note_made_up_rates(book, case.settings)
    book.stacks = tabs.stacks_for(case)
    context = Context(book, case)

    reserved = add_reservations(context)
    if case.has(point_to_point_tables.Interruption):
        add_interruptions(context, reserved)
    if case.has(point_to_point_tables.UnauthorizedIncrease):
        add_unauthorized_increases(context, reserved)
    add_contract_service(context)
    if case.has(point_to_point_tables.Deferral):
        other_charges.add_deferrals(context)
    network.add_network_service(context)
    for kind, add_subject in _SUBJECTS.items():
        if case.has(kind):
            add_subject(context)
    if case.hourly:
        add_imbalance(context, case.hourly)

    grids = add_charge_sheets(context)
    summary = Summary(context, grids)
    summary.add_chart()
    lines = add_month_shown_sheet(context, grids)
    finish_bill_sheet(context, grids, lines, summary.total)
    if case.has(InvoiceLine):
        Reconciliation(context, lines, summary, invoice.InvoiceList(context, lines).as_invoices())
    if context.settings.compare_with is not None:
        add_comparison_sheet(context, grids, summary, context.settings.compare_with, lines.room)

    if case.is_blank:
        add_required_input_checks(context)
    tabs.arrange_tabs(book, is_blank=case.is_blank)
    return book


MODEL = Model(
    "tariff",
    lay_out,
    TABLES,
    exhibit=(BILLS_BY_MONTH,),
    link=LINKS["tariff"],
    not_extracted=(MONTH_SHOWN_KEY, "points/point"),
    has_blank=True,
    size=Size("the months setting, or the number of hourly meters and reservations"),
)
