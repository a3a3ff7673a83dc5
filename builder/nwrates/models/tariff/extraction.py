"""From a workbook's inputs back to its tables."""

from itertools import count

from nwrates.inputs.rows import Row
from nwrates.models.extraction import Record, Tables, TypedInputs, beside, is_filled
from nwrates.models.tariff import tables as t
from nwrates.models.tariff.rates import RATES
from nwrates.models.typed_rows import YES
from nwrates.pacific import month_after

_LISTS: dict[str, type[Row]] = {
    "reservations": t.Reservation,
    "secondary_points": t.SecondaryPoints,
    "interruptions": t.Interruption,
    "unauthorized_increases": t.Increase,
    "deferrals": t.Deferral,
    "network_resources": t.NetworkResource,
    "fpt": t.FptContract,
    "ir": t.IrContract,
    "facilities": t.Facility,
    "demands": t.Demand,
    "advance_funding": t.AdvanceFunding,
    "reserve_energy": t.ReserveEnergy,
    "balancing": t.Balancing,
    "oversupply": t.Oversupply,
    "reactive_power": t.ReactivePower,
    "failures_to_comply": t.FailureToComply,
    "late_payments": t.LatePayment,
}
_MONTHLY: dict[str, type[Row]] = {
    "network_load": t.NetworkLoad,
    "eastern_intertie": t.EasternIntertie,
    "ancillary": t.Ancillary,
    "delivery": t.Delivery,
}


def tables_of(typed: TypedInputs) -> Tables:
    typed.pass_over("month_shown", "points/point")
    rates = beside([{"name": name} for name in RATES], typed.columns("rates", t.Rate.model_fields))
    tables = {"settings": typed.settings(t.Settings), "rates": rates}
    for table, kind in _LISTS.items():
        if typed.columns(table, kind.model_fields):
            tables[table] = typed.rows(table, kind)
    first = typed.day("first_month")
    for table, kind in _MONTHLY.items():
        if rows := typed.columns(table, kind.model_fields):
            months: list[Record] = [
                {"month": f"{month_after(first, n):%Y-%m}"} for n in range(len(rows))
            ]
            tables[table] = beside(months, rows) * any(map(is_filled, rows))
    return tables | _hourly(typed) if "spill_days/spill" in typed else tables


def _hourly(typed: TypedInputs) -> Tables:
    hours: list[Record] = [
        dict(zip(("date", "hour_ending"), hour.split("/"), strict=True))
        for hour in typed.block("prices/price_usd_per_mwh").rows
    ]
    days = typed.block("spill_days/spill")
    tables: Tables = {
        "prices": beside(hours, typed.columns("prices", t.Price.model_fields)),
        "spill_days": [
            {"date": day}
            for day, (spill,) in zip(days.rows, days.values, strict=True)
            if str(spill).casefold() == YES
        ],
    }
    if load := typed.columns("energy_imbalance", t.Metered.model_fields):
        tables["energy_imbalance"] = beside(hours, load)
    if resources := typed.columns("resources", ["resource", "kind", "testing_start"]):
        tables["resources"] = [
            {name: row[name] for name in t.Resource.model_fields} for row in resources
        ]
        tables["generation_imbalance"] = [
            {"resource": resource["resource"], "kind": resource["kind"], **row}
            for number, resource in zip(count(1), resources)
            for row in beside(
                hours, typed.columns(f"generation_imbalance/{number}", t.Metered.model_fields)
            )
        ]
    return tables
