"""What the edit test and the slip test type into each blank workbook."""

import functools
import tempfile
from pathlib import Path

from nwrates.workbook.input_keys import with_date_as_text
from tests.blanks import entries_for_blank, example_for_blank
from tests.made_up_year import made_up_year
from tests.support import write_tables

_MONTHS, _MONTHS_BILLED = 3, 2
_BUDGET_COLUMNS = ("month", "hlh_mwh", "llh_mwh", "hlh_peak_mw", "system_peak_mw", "load_mwh")
_BUDGET = (
    ("2026-10", 9700, 5900, 27, 26, None),
    ("2026-11", 10_000, 7600, 32, None, None),
    ("2026-12", None, None, 34, None, 20_000),
)
_OPTIONAL_TABLES = {
    "adjustments": [
        {
            "month": "2026-10",
            "unmetered_peak_mw": 1.2,
            "utility_unmetered_peak_mw": 0.5,
            "gta_unmetered_peak_mw": 0.4,
            "oversupply_cost_usd": 900_000,
        }
    ],
    "network_resources": [
        {"month": month, "resource": "Tansy Falls", "hlh_generation_mw": 3, "miles": 12}
        for month in ("2026-10", "2026-11")
    ],
    "other_charges": [{"month": "2026-11", "label": "Meter rental", "amount_usd": 412.5}],
    "invoice": [{"month": "2026-11", "charge": "Meter rental", "amount_usd": 412.5}],
    "budget": [dict(zip(_BUDGET_COLUMNS, row, strict=True)) for row in _BUDGET],
    "budget_rates": [{"month": "2026-11", "composite_usd": 2_050_000, "demand_usd_per_kw": 9}],
    "scenarios": [
        {"scenario": "Rates up", "power_rates_change": 0.09, "transmission_rates_change": 0.2},
        {"scenario": "Growth", "load_growth": 0.03},
        {
            "scenario": "Cold storage",
            "added_load_mw": 4,
            "added_from": "2026-11",
            "added_served_by": "own-supply",
            "own_supply_usd_per_mwh": 70,
        },
        {"scenario": "Battery"},
    ],
    "scenario_loads": [
        {"scenario": "Battery", "month": month, "hlh_mwh": -100, "llh_mwh": 115}
        | {"hlh_peak_mw": -2, "system_peak_mw": -1}
        for month in ("2026-10", "2026-11", "2026-12")
    ],
}
# The TOCA, Above-RHWM load and discount follow from these, and so are not typed.
_RHWM_SETTINGS = {
    "rhwm_amw": 21.9,
    "region_rhwm_amw": 7009,
    "gross_requirement_amw": 23.3,
    "eligible_low_density_discount": 0.05,
    "next_year_growth": 0.015,
}
_CALCULATED = ("toca", "low_density_discount", "above_hwm_amw", "tier_2_amw")


def quarter_with_a_budget():
    """Return the tables of the made-up year's first quarter, with every optional table in use."""
    tables, priced = made_up_year(_MONTHS_BILLED, _MONTHS), made_up_year(_MONTHS, _MONTHS)
    settings = [row for row in tables["settings"] if row["name"] not in _CALCULATED]
    settings += [{"name": name, "value": value} for name, value in _RHWM_SETTINGS.items()]
    tables |= {name: priced[name] for name in ("power_rates", "contract")}
    tables["own_rates"].append({"set": "FY2027", "name": "gta_delivery", "value": 1.25})
    return tables | _OPTIONAL_TABLES | {"settings": settings}


@functools.cache
def values_for(workbook):
    """Return values by key: the model's example, or for `utility-bill` the quarter above."""
    if workbook != "utility-bill-blank":
        return example_for_blank(workbook)
    size = {"months": _MONTHS}
    with tempfile.TemporaryDirectory() as folder:
        inputs = write_tables(Path(folder), quarter_with_a_budget())
        entries = entries_for_blank("utility-bill", inputs, blank_settings=size)
    return size | {
        cell.key: with_date_as_text(value, cell.block.built.area.unit) for cell, value in entries
    }
