"""A transmission customer's bill, under BPA's 2004 schedules or under BP-18."""

from nwrates.inputs.folder import InputFolder
from nwrates.models.tariff import ancillary, network, other_charges, reservation_events
from nwrates.models.tariff.bill import bill, summary
from nwrates.models.tariff.case import read_case
from nwrates.models.tariff.charges import charge_sheets
from nwrates.models.tariff.imbalance import Imbalance
from nwrates.models.tariff.layout import Layout
from nwrates.models.tariff.meters import read_hourly
from nwrates.models.tariff.notes import NOTES, new_book
from nwrates.models.tariff.ratchets import Contracts, reactive_power
from nwrates.models.tariff.reservations import reservations
from nwrates.sheets.book import Book
from nwrates.sheets.styles import Role

# Each gets a sheet only if the case has its table.
_SUBJECTS = {
    "deferrals": reservation_events.deferrals,
    "network_load": network.network_load,
    "network_resources": network.network_resources,
    "advance_funding": other_charges.advance_funding,
    "eastern_intertie": other_charges.eastern_intertie,
    "ancillary": ancillary.monthly_services,
    "reserve_energy": ancillary.reserve_energy,
    "balancing": ancillary.balancing,
    "oversupply": ancillary.oversupply,
    "delivery": network.delivery,
    "reactive_power": reactive_power,
    "failures_to_comply": other_charges.failures_to_comply,
    "late_payments": other_charges.late_payments,
}


def lay_out(inputs: InputFolder) -> Book:
    case = read_case(inputs)
    book = new_book(case.settings.made_up)
    layout = Layout(book, case)

    reserved = reservations(layout)
    if case.has("interruptions"):
        reservation_events.interruptions(layout, reserved)
    if case.has("unauthorized_increases"):
        reservation_events.unauthorized_increases(layout, reserved)
    Contracts(layout).lay_out()
    for table, subject in _SUBJECTS.items():
        if case.has(table):
            subject(layout)
    if hourly := read_hourly(case):
        Imbalance(layout, hourly)

    charges = charge_sheets(layout)
    bill(layout, charges, summary(layout, charges))
    book.order_sheets("Bill", "Summary", *(it.name for it in book.sheets if it.role is Role.INPUT))
    book.notes += NOTES
    return book
