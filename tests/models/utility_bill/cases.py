"""A month that can be worked by hand, and helpers for it and for the example."""

from datetime import date

import nwrates
from tests.models.utility_bill.meters import timestamp
from tests.support import ROOT, edited, input_cells, run, tables_in, write_tables

MODEL = "utility-bill"
INVOICE_COLUMNS = ("amount_usd", "quantity", "rate")
LOAD_COLUMNS = ("hlh_mwh", "llh_mwh", "hlh_peak_mw", "system_peak_mw")


def example():
    return tables_in(ROOT / "templates" / MODEL)


def built_from(tables, folder, model=MODEL, **options):
    return nwrates.build(model, inputs=write_tables(folder / "in", tables), out=folder, **options)


def refusal_of(tables, folder):
    outcome = run("build", MODEL, "--inputs", write_tables(folder / "in", tables), "--out", folder)
    assert not (folder / f"{MODEL}.xlsx").exists()
    return outcome


def settings_of(**values):
    return [{"name": name, "value": value} for name, value in values.items()]


def with_inputs(path, values, folder, others=None):
    """A copy of the workbook, with these inputs typed in by key, and `others` by address."""
    cells = {it.key: f"{it.sheet}!{it.cell}" for it in input_cells(path)}
    edits = {cells[key]: value for key, value in values.items()} | (others or {})
    return edited(path, folder / "edited.xlsx", edits)


def november_2018():
    """10 MW in each of its 721 hours, but for four. It has 25 heavy days, or 400 heavy hours."""
    unusual = {
        (22, 10): 30,  # Thanksgiving
        (4, 25): 12,  # the last hour of the long Sunday, and the system's peak
        (5, 6): 25,  # an hour too early to be heavy
        (5, 7): 18,  # the HLH peak
    }
    hours = [(day, hour) for day in range(1, 31) for hour in range(1, 26 if day == 4 else 25)]
    rates = {"composite_usd": 2_000_000, "non_slice_usd": -300_000, "demand_usd_per_kw": 10}
    rates |= {"load_shaping_hlh_usd_per_mwh": 30, "load_shaping_llh_usd_per_mwh": 20}
    rates |= {"system_hlh_mwh": 3_000_000, "system_llh_mwh": 3_000_000}
    rates |= {"tier_2_usd_per_mwh": 40, "irrigation_discount_usd_per_mwh": 11}
    contract = {"cdq_kw": 2000, "super_peak_mw": 0.5, "above_hwm_amw": 1, "tier_2_amw": 0.5}
    contract |= {"existing_hlh_mwh": 100, "existing_llh_mwh": 50, "irrigation_mwh": 200}
    return {
        "settings": settings_of(
            first_month="2018-11",
            months=1,
            rates="bp18",
            toca=0.001,
            low_density_discount=0.05,
            utility_delivery_share=0.5,
        ),
        "load": [
            {
                "date": date(2018, 11, day),
                "hour_ending": hour,
                "load_mw": unusual.get((day, hour), 10),
            }
            for day, hour in hours
        ],
        "system_peaks": [{"date": "2018-11-04", "hour_ending": 25}],
        "power_rates": [{"month": "2018-11"} | rates],
        "contract": [{"month": "2018-11"} | contract],
    }


def budget_for(month, **settings):
    """Return one month's budget, at the worked November's power rates, with no meter readings."""
    given = {"first_month": month, "months": 1, "rates": "by-date", "toca": 0.0014} | settings
    return {
        "settings": settings_of(**given),
        "power_rates": [november_2018()["power_rates"][0] | {"month": month}],
        "budget": [{"month": month} | dict(zip(LOAD_COLUMNS, (4400, 3500, 14, 12), strict=True))],
    }


def hours_without_a_spike():
    """Return November's load with Thanksgiving's extra energy in two hours, so as to be green."""
    spread = {(22, 10): 20, (22, 11): 20}
    return [
        row | {"load_mw": spread.get((row["date"].day, row["hour_ending"]), row["load_mw"])}
        for row in november_2018()["load"]
    ]


def interval_ending(row, interval):
    """Return the timestamp of a meter that ends each day at 24:00."""
    time = timestamp((row["date"], row["hour_ending"]), interval, 15)
    return f"{row['date']} 24:00" if time.endswith(" 00:00") else time


def quarter_hours_of(hourly):
    """Return the same load as 15-minute kWh at two points. Point 2 is 2 MW before its losses."""
    return [
        {
            "date": row["date"],
            "hour_ending": row["hour_ending"],
            "interval": interval,
            "time": interval_ending(row, interval),
            "load_mw": round((row["load_mw"] - 2.125) * 250 + swing_kwh, 2),
            "point_2": 500,
        }
        for row in hourly
        for interval, swing_kwh in enumerate((-30, 10, 70, -50), start=1)
    ]


def budgeted_months():
    """The worked November from interval data, with its invoices, and a December not yet billed.

    Both months have a budget. The power invoice bills demand on the 25 MW of a light hour, and
    the transmission invoice has NT at $1.772 for $1.727. December has 400 heavy hours of 744.
    """
    tables = november_2018()
    (rates,), (contract,) = tables["power_rates"], tables["contract"]
    yearly = {name: rates.pop(name) for name in ("composite_usd", "non_slice_usd")}
    yearly["tier_2_usd_per_mwh"] = rates.pop("tier_2_usd_per_mwh")
    november, december = {"month": "2018-11"}, {"month": "2018-12"}
    invoiced = {
        "composite": (200_000,),
        "non_slice": (-30_000,),
        "load_shaping_hlh": (15_240,),
        "load_shaping_llh": (-2_480,),
        "demand": (124_800, 12_480, 10),
        "tier_2": (14_420,),
        "low_density_discount": (-15_378,),
        "irrigation_discount": (-2_200,),
        "nt": (21_264, 12, 1_772),  # in MW
        "scd": (4_512,),
        "regulation": (943.15,),
        "spinning": (2_143.85,),
        "supplemental": (1_770.22,),
        "wecc": (362.75,),
        "peak": (362.75,),
        "utility_delivery": (2_726.38,),
        "transmission_pass_through_1": (250,),
    }
    return tables | {
        "settings": settings_of(
            customer="Made-up PUD",
            first_month="2018-11",
            months=2,
            rates="bp18",
            toca=0.002,
            low_density_discount=0.05,
            interval_minutes=15,
            meter_unit="kWh",
            **yearly,
        ),
        "load": quarter_hours_of(hours_without_a_spike()),
        "delivery_points": [
            {"point": 1, "name": "Town"},
            {"point": 2, "name": "Mill", "loss_factor": 1.0625, "delivery": "utility"},
        ],
        "power_rates": [rates, rates | december],
        "contract": [contract | {"toca": 0.001}, contract | december],
        "invoice_amounts": [
            november | {"charge": charge} | dict(zip(INVOICE_COLUMNS, values, strict=False))
            for charge, values in invoiced.items()
        ],
        "invoice_wording": [
            {"charge": "demand", "wording": "Tier 1 Demand"},
            {"charge": "transmission_pass_through_1", "wording": "Meter rental"},
        ],
        "invoice_numbers": [
            november
            | {"power_number": "P-118", "power_date": "2018-12-07", "transmission_number": "T-118"}
        ],
        "last_year": [
            november | {"total_usd": 250_000, "load_mwh": 7000},
            december | {"total_usd": 400_000, "load_mwh": 9000},
        ],
        "budget": [
            november | dict(zip(LOAD_COLUMNS, (4000, 3200, 17, 12), strict=True)),
            december | dict(zip(LOAD_COLUMNS, (6000, 4500, 20, 18), strict=True)),
        ],
        "budget_rates": [november | {"demand_usd_per_kw": 9}],
        "scenarios": [
            {"scenario": "Rate increase", "power_rates_change": 0.1},
            {"scenario": "Data center", "added_load_mw": 5, "added_from": "2018-12"},
            {"scenario": "Battery"},
        ],
        "scenario_loads": [december | {"scenario": "Battery", "hlh_peak_mw": -1.5}],
    }
