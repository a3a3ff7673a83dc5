"""Reads the input tables, and checks them against one another."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import require_unique
from nwrates.models.shared.billing.inputs.case import (
    BillingCase,
    BillingPeriod,
    read_settings,
    require_hour,
)
from nwrates.models.shared.billing.inputs.rate_sets import read_rate_sets
from nwrates.models.shared.billing.inputs.tables import InvoiceLine, NetworkResource, OtherCharge
from nwrates.models.shared.input_tables import TableRow, read_table
from nwrates.models.shared.row_rules import require_rules
from nwrates.models.utility_bill.inputs.invoice_tables import (
    InvoiceAmount,
    InvoiceNumbers,
    InvoiceWording,
)
from nwrates.models.utility_bill.inputs.meter_readings import MeterReadings, read_meter
from nwrates.models.utility_bill.inputs.meter_tables import (
    UTILITY_DELIVERY,
    DeliveryPoint,
    SystemPeak,
)
from nwrates.models.utility_bill.inputs.tables import (
    DELIVERY_IS_GIVEN_ONCE,
    MONTHS_IN_A_BLANK,
    RATE_RULES,
    SHARES_FIT_THE_LOAD,
    YEARLY_RATES,
    Adjustments,
    ContractMonth,
    LastYear,
    NetworkRate,
    PowerRates,
    Settings,
)


@dataclass(frozen=True)
class Case(BillingCase):
    settings: Settings
    meter: MeterReadings


def read_case(folder: InputFolder) -> Case:
    """Read all the input tables, and refuse any that do not fit the period or one another."""
    settings = read_settings(folder, Settings, {"toca": "0", "months": str(MONTHS_IN_A_BLANK)})
    require_rules([settings], [SHARES_FIT_THE_LOAD])
    period = BillingPeriod.starting(settings.first_month, settings.months)
    rate_sets = read_rate_sets(folder, NetworkRate)
    settings = settings.model_copy(update={"rates": rate_sets.name_in(settings, "rates")})
    meter = read_meter(folder, period, settings)
    points = read_table(folder, DeliveryPoint)
    marked = sum(point.delivery == UTILITY_DELIVERY for point in points)
    DELIVERY_IS_GIVEN_ONCE.require(settings, utility_delivery_points=marked)

    def by_month(kind: type[TableRow], needed: int) -> list[Any]:
        return period.one_for_each_month(folder, read_table(folder, kind), needed=needed)

    amounts = read_table(folder, InvoiceAmount)
    period.leave_out(folder, [row for row in amounts if not period.covers(row.month)])
    lists: dict[type[TableRow], list[Any]] = {
        DeliveryPoint: points,
        SystemPeak: _read_system_peaks(folder, period, meter.months_billed),
        **{kind: by_month(kind, meter.months_billed) for kind in (PowerRates, ContractMonth)},
        **{kind: by_month(kind, 0) for kind in (Adjustments, LastYear, InvoiceNumbers)},
        InvoiceAmount: [row for row in amounts if period.covers(row.month)],
        InvoiceWording: read_table(folder, InvoiceWording),
        NetworkResource: read_table(folder, NetworkResource),
        OtherCharge: read_table(folder, OtherCharge),
        InvoiceLine: read_table(folder, InvoiceLine),
    }
    contracts = lists[ContractMonth] or [None] * settings.months
    for rates, contract in zip(lists[PowerRates][: meter.months_billed], contracts, strict=False):
        _require_rates(settings, rates, contract)
    return Case(folder, period, rate_sets, lists, settings, meter)


def _require_rates(settings: Settings, rates: PowerRates, contract: ContractMonth | None) -> None:
    """Refuse a billed month that lacks a rate which it needs."""
    yearly = {f"yearly_{name}": getattr(settings, name) for name in YEARLY_RATES}
    tier_2_amw = contract and contract.tier_2_amw
    outside = {name: "" if value is None else value for name, value in yearly.items()} | {
        "is_billed": 1,
        "tier_2_amw": (settings.tier_2_amw if tier_2_amw is None else tier_2_amw) or 0,
        "irrigation_mwh": (contract and contract.irrigation_mwh) or 0,
    }
    for rule in RATE_RULES:
        rule.require(rates, **outside)


def _read_system_peaks(
    folder: InputFolder, period: BillingPeriod, months_billed: int
) -> list[SystemPeak | None]:
    """Return the system's peak hour for each month of the period."""
    rows = read_table(folder, SystemPeak)
    for row in rows:
        require_hour(row, "hour_ending", row.date)
    require_unique(rows, "date", _month_of, "month")
    return period.one_for_each_month(folder, rows, _month_of, needed=months_billed)


def _month_of(peak: SystemPeak) -> date:
    return peak.date.replace(day=1)
