"""A month that can be worked by hand, and helpers for it and for the example."""

from datetime import date

import nwrates
from tests.support import ROOT, edited, input_cells, tables_in, write_tables

MODEL = "utility-bill"


def example():
    return tables_in(ROOT / "templates" / MODEL)


def built_from(tables, folder, model=MODEL, **options):
    return nwrates.build(model, inputs=write_tables(folder / "in", tables), out=folder, **options)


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
