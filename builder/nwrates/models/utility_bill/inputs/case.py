"""Reads the input tables, and checks them against one another."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import require_listed, require_unique
from nwrates.models.shared.billing.inputs.case import (
    BillingCase,
    BillingPeriod,
    read_chosen_sets,
    read_settings,
    require_hour,
)
from nwrates.models.shared.billing.inputs.tables import InvoiceLine, NetworkResource, OtherCharge
from nwrates.models.shared.input_tables import TableRow, read_table
from nwrates.models.shared.row_rules import require_rules
from nwrates.models.utility_bill.inputs.budget_tables import (
    MAX_SCENARIOS,
    BudgetMonth,
    Scenario,
    ScenarioLoad,
)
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
    RHWM_RULES,
    SHARES_FIT_THE_LOAD,
    YEARLY_RATES,
    Adjustments,
    BudgetRates,
    ContractMonth,
    LastYear,
    NetworkRate,
    PowerRates,
    Settings,
)

_BUDGET_SETTINGS = ("hlh_ratio", "system_peak_ratio", "next_year_growth", "budget_rate_set")


@dataclass(frozen=True)
class Case(BillingCase):
    settings: Settings
    meter: MeterReadings

    @property
    def has_budget_sheets(self) -> bool:
        """Return False only for a case of hourly files that says nothing of a budget."""
        has_settings = any(
            getattr(self.settings, name) != Settings.model_fields[name].default
            for name in _BUDGET_SETTINGS
        )
        has_rows = any(self.rows(kind) for kind in (BudgetMonth, BudgetRates, Scenario))
        return has_settings or has_rows or not self.meter.is_hourly_mw

    @property
    def shows_budget_results(self) -> bool:
        return self.is_blank or bool(self.rows(BudgetMonth))


def read_case(folder: InputFolder) -> Case:
    """Read all the input tables, and refuse any that do not fit the period or one another."""
    settings = read_settings(folder, Settings, {"months": str(MONTHS_IN_A_BLANK)})
    require_rules([settings], [SHARES_FIT_THE_LOAD, *RHWM_RULES])
    if settings.toca is None and not settings.region_rhwm_amw and not folder.is_blank:
        if not settings.has_column("toca"):
            folder.require_rows(Settings.table.name, ["toca"])
        raise settings.fault("toca", "a number from 0 to 1", " Or give the two RHWMs.")
    period = BillingPeriod.starting(settings.first_month, settings.months)
    rate_sets, settings = read_chosen_sets(folder, NetworkRate, settings, period, "budget_rate_set")

    def by_month(kind: type[TableRow], needed: Collection[date] = ()) -> list[Any]:
        return period.one_for_each_month(folder, read_table(folder, kind), needed=needed)

    budget = by_month(BudgetMonth)
    meter = read_meter(folder, period, settings, has_budget=any(budget))
    billed = period.months[: meter.months_billed]
    priced = {*billed, *(row.month for row in budget if row)}
    points = read_table(folder, DeliveryPoint)
    marked = sum(point.delivery == UTILITY_DELIVERY for point in points)
    DELIVERY_IS_GIVEN_ONCE.require(settings, utility_delivery_points=marked)

    amounts = read_table(folder, InvoiceAmount)
    period.leave_out(folder, [row for row in amounts if not period.covers(row.month)])
    lists: dict[type[TableRow], list[Any]] = {
        DeliveryPoint: points,
        BudgetMonth: budget,
        SystemPeak: _read_system_peaks(folder, period, billed),
        **{kind: by_month(kind, priced) for kind in (PowerRates, ContractMonth)},
        **{kind: by_month(kind) for kind in (Adjustments, LastYear, InvoiceNumbers, BudgetRates)},
        InvoiceAmount: [row for row in amounts if period.covers(row.month)],
        **{
            kind: read_table(folder, kind)
            for kind in (InvoiceWording, NetworkResource, OtherCharge, InvoiceLine)
        },
        **_read_scenarios(folder),
    }
    contracts = lists[ContractMonth] or [None] * settings.months
    for rates, contract in zip(lists[PowerRates], contracts, strict=False):
        if rates and rates.month in priced:
            _require_rates(settings, rates, contract)
    return Case(folder, period, rate_sets, lists, settings, meter)


def _read_scenarios(folder: InputFolder) -> dict[type[TableRow], list[Any]]:
    scenarios, loads = read_table(folder, Scenario), read_table(folder, ScenarioLoad)
    for extra in scenarios[MAX_SCENARIOS:]:
        raise extra.fault("scenario", f"no more than {MAX_SCENARIOS} scenarios")
    require_listed(loads, "scenario", [row.scenario for row in scenarios], "scenarios.csv")
    return {Scenario: scenarios, ScenarioLoad: loads}


def _require_rates(settings: Settings, rates: PowerRates, contract: ContractMonth | None) -> None:
    """Refuse a billed or budgeted month that lacks a rate which it needs."""
    yearly = {f"yearly_{name}": getattr(settings, name) for name in YEARLY_RATES}
    tier_2_amw = contract and contract.tier_2_amw
    outside = {name: "" if value is None else value for name, value in yearly.items()} | {
        "is_priced": 1,
        "tier_2_amw": (settings.tier_2_amw if tier_2_amw is None else tier_2_amw) or 0,
        "irrigation_mwh": (contract and contract.irrigation_mwh) or 0,
    }
    for rule in RATE_RULES:
        rule.require(rates, **outside)


def _read_system_peaks(
    folder: InputFolder, period: BillingPeriod, billed: list[date]
) -> list[SystemPeak | None]:
    """Return the system's peak hour for each month of the period."""
    rows = read_table(folder, SystemPeak, is_waived=not billed)
    for row in rows:
        require_hour(row, "hour_ending", row.date)
    require_unique(rows, "date", _month_of, "month")
    return period.one_for_each_month(folder, rows, _month_of, needed=billed)


def _month_of(peak: SystemPeak) -> date:
    return peak.date.replace(day=1)
