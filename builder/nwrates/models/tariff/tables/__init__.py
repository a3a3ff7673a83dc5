"""The input tables, by subject."""

from nwrates.models.shared.billing import invoice_tables, rate_tables
from nwrates.models.shared.input_tables import TableRow
from nwrates.models.tariff.tables import (
    contracts,
    hourly,
    point_to_point,
    services,
    settings,
)

# Each of these has a sheet to itself.
LISTS: tuple[type[TableRow], ...] = (
    point_to_point.Reservation,
    point_to_point.SecondaryPoints,
    point_to_point.Interruption,
    point_to_point.UnauthorizedIncrease,
    contracts.FptContract,
    contracts.IrContract,
    contracts.Facility,
    contracts.MeasuredDemand,
    point_to_point.Deferral,
    services.NetworkLoad,
    services.NetworkResource,
    services.AdvanceFunding,
    services.EasternIntertie,
    services.AncillaryEnergy,
    services.ReserveEnergy,
    services.BalancedResource,
    services.Oversupply,
    services.DeliveryPeaks,
    services.ReactivePower,
    services.FailureToComply,
    services.LatePayment,
    invoice_tables.OtherCharge,
    invoice_tables.InvoiceLine,
)

TABLES: tuple[type[TableRow], ...] = (
    settings.Settings,
    rate_tables.TariffRate,
    rate_tables.RateSetRow,
    rate_tables.OwnRate,
    *LISTS,
    hourly.LoadHour,
    hourly.GenerationHour,
    hourly.ResourceInTesting,
    hourly.HourlyPrice,
    hourly.SpillDay,
)
