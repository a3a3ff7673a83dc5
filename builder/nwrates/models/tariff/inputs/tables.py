"""The settings, and the list of all the input tables. The others are declared by subject."""

from typing import Annotated

from nwrates.inputs.rows import MAY_BE_NONE, Name, NotNegativeOrBlank, column
from nwrates.models.shared import plausible
from nwrates.models.shared.billing.inputs import tables as billing_tables
from nwrates.models.shared.billing.inputs.tables import BY_DATE, BillingSettings
from nwrates.models.shared.input_tables import TableRow
from nwrates.models.tariff.inputs import (
    contract_tables,
    hourly_tables,
    point_to_point_tables,
    service_tables,
)

# The tables that are laid out as lists, with a row for each row of the file.
LISTS: tuple[type[TableRow], ...] = (
    point_to_point_tables.Reservation,
    point_to_point_tables.SecondaryPoints,
    point_to_point_tables.Interruption,
    point_to_point_tables.UnauthorizedIncrease,
    contract_tables.FptContract,
    contract_tables.IrContract,
    contract_tables.Facility,
    contract_tables.MeasuredDemand,
    point_to_point_tables.Deferral,
    service_tables.NetworkLoad,
    billing_tables.NetworkResource,
    service_tables.AdvanceFunding,
    service_tables.EasternIntertie,
    service_tables.AncillaryEnergy,
    service_tables.ReserveEnergy,
    service_tables.BalancedResource,
    service_tables.Oversupply,
    service_tables.DeliveryPeaks,
    service_tables.ReactivePower,
    service_tables.FailureToComply,
    service_tables.LatePayment,
    billing_tables.OtherCharge,
    billing_tables.InvoiceLine,
)


class Settings(BillingSettings):
    price_cap_usd_per_mwh: Annotated[NotNegativeOrBlank, MAY_BE_NONE] = column(
        "The WECC price cap, for unauthorized increases. Blank uses the rate set's `price_cap`.",
        None,
        plausible=plausible.PENALTY_RATE,
    )
    compare_with: Name = column(f"A second rate set, or `{BY_DATE}`, to compare with the first", "")


TABLES: tuple[type[TableRow], ...] = (
    Settings,
    billing_tables.TariffRate,
    billing_tables.RateSetRow,
    billing_tables.OwnRate,
    *LISTS,
    hourly_tables.LoadHour,
    hourly_tables.GenerationHour,
    hourly_tables.ResourceInTesting,
    hourly_tables.HourlyPrice,
    hourly_tables.SpillDay,
)
