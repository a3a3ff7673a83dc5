"""The tables of the invoice grid, whose lines are listed already, and of the invoices' numbers."""

import datetime
from typing import Annotated, Literal, get_args

from nwrates.inputs.rows import MAY_BE_PERCENT, Month, Name, column
from nwrates.models.shared.billing.inputs.charge_names import no_totals_in
from nwrates.models.shared.billing.inputs.tables import BillingMonthRow
from nwrates.models.shared.input_tables import InputTable, TableRow
from nwrates.models.utility_bill import extractors
from nwrates.sheets.units import Unit

POWER, TRANSMISSION = "Power", "Transmission"

_PowerCharge = Literal[
    "composite",
    "non_slice",
    "load_shaping_hlh",
    "load_shaping_llh",
    "demand",
    "tier_2",
    "low_density_discount",
    "irrigation_discount",
    "gta_delivery",
    "power_pass_through_1",
    "power_pass_through_2",
    "power_pass_through_3",
]
_TransmissionCharge = Literal[
    "nt",
    "nt_short_distance",
    "nt_load_shaping",
    "scd",
    "gsr",
    "regulation",
    "spinning",
    "supplemental",
    "wecc",
    "peak",
    "utility_delivery",
    "oversupply",
    "transmission_pass_through_1",
    "transmission_pass_through_2",
    "transmission_pass_through_3",
]
_Charge = Literal[_PowerCharge, _TransmissionCharge]
CHARGES_BY_INVOICE: dict[str, tuple[str, ...]] = {
    POWER: get_args(_PowerCharge),
    TRANSMISSION: get_args(_TransmissionCharge),
}


class InvoiceAmount(TableRow):
    table = InputTable(
        "invoice_amounts",
        "The grid on the Invoice sheet: an invoice's lines as printed. A pass-through amount is "
        "added to the calculated bill too. Rows of invoice.csv are added to these.",
        unique=("charge", "month"),
        extractor=extractors.invoice_amounts,
    )

    month: Month = column("The month invoiced")
    charge: _Charge = column("The line of the bill")
    amount_usd: float | None = column("The amount. A credit is negative.", None)
    quantity: Annotated[float | None, Unit("", 2)] = column(
        "The quantity billed. kW and MW, or kWh and MWh, are converted.", None
    )
    rate: Annotated[float | None, MAY_BE_PERCENT, Unit("", 3)] = column(
        "The rate billed, in dollars per unit of the quantity", None
    )


class InvoiceWording(TableRow):
    table = InputTable(
        "invoice_wording",
        "What your invoices call the lines of the bill. Rows of invoice.csv may use these names.",
        unique=("charge",),
        rules=(no_totals_in("wording"),),
        extractor=extractors.invoice_wording,
    )

    charge: _Charge = column("The line of the bill")
    wording: Name = column("Its name on your invoices", "", label="Wording on your invoices")


class InvoiceNumbers(BillingMonthRow):
    table = InputTable(
        "invoice_numbers",
        "Each month's invoice numbers and dates, which the Dispute sheet quotes.",
        unique=("month",),
        extractor=extractors.filled_months,
    )

    power_number: Name = column("The power invoice's number", "", label="Power invoice number")
    power_date: datetime.date | None = column("Its date", None, label="Power invoice date")
    transmission_number: Name = column(
        "The transmission invoice's number", "", label="Transmission invoice number"
    )
    transmission_date: datetime.date | None = column(
        "Its date", None, label="Transmission invoice date"
    )
