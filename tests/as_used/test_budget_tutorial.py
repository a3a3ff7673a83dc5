"""docs/budget.md, typed from its tables and example file into the blank in LibreOffice."""

import csv
import re

import pytest
from openpyxl.utils import coordinate_to_tuple

import nwrates
from tests.as_used.office import needs_uno
from tests.as_used.trial import copy_without_print_titles
from tests.made_up_budget import made_up_budget
from tests.reference import utility_budget as reference
from tests.support import ROOT

pytestmark = [needs_uno, pytest.mark.thorough]

PAGE = (ROOT / "docs" / "budget.md").read_text("utf-8")
MONTHS_FILE = ROOT / "docs" / "examples" / "budget-months.csv"
# The input keys, in the order of those rows or columns.
SETTINGS = (
    *("first_month", "utility_delivery_share", "rhwm_amw", "region_rhwm_amw"),
    *("eligible_low_density_discount", "composite_usd", "non_slice_usd", "tier_2_usd_per_mwh"),
)
RATES = ("scd/nt", "nt", "utility_delivery", "regulation", "spinning", "supplemental")
RATES += ("wecc", "peak")
LOAD = ("hlh_mwh", "llh_mwh", "hlh_peak_mw", "system_peak_mw")
BY_MONTH = (
    *(f"budget/{name}" for name in LOAD),
    "contract/cdq_kw",
    *(f"power_rates/load_shaping_{period}_usd_per_mwh" for period in ("hlh", "llh")),
    *(f"power_rates/{name}" for name in ("demand_usd_per_kw", "system_hlh_mwh", "system_llh_mwh")),
)
DATA_CENTER = {"added_load_mw": "15", "added_from": "4/1/2027"}
SCENARIOS = (
    {"power_rates_change": "9%", "transmission_rates_change": "9%"},
    DATA_CENTER,
    DATA_CENTER | {"added_served_by": "own-supply", "own_supply_usd_per_mwh": "55"},
    {},
)


def tables_on_the_page():
    """Return each table's rows of cells, without its headings."""
    return [
        [[cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines()[2:]]
        for table in re.findall(r"(?:^\|.*\n)+", PAGE, re.MULTILINE)
    ]


def keystrokes():
    """Return {input key: text} for the budget, and then for the scenarios."""
    settings, (rates,), scenarios = tables_on_the_page()
    _, *months = csv.reader(MONTHS_FILE.read_text("utf-8").splitlines())
    budget = {key: row[-1] for key, row in zip(SETTINGS, settings, strict=True)}
    rate_set = {"set": "FY2027", "based_on": "bp18", "first_month": "10/1/2026"}
    budget |= {f"rate_sets/{name}/2": text for name, text in rate_set.items()}
    budget |= {f"own_rates/2/{name}": text for name, text in zip(RATES, rates, strict=True)}
    changes = {}
    for n, (month, *numbers) in enumerate(months, start=1):
        budget |= {f"{key}/{n}": text for key, text in zip(BY_MONTH, numbers, strict=True)}
        battery = {"scenario": "Battery", "month": f"{month} 1, {2026 + (n > 3)}"}
        battery |= dict(zip(LOAD, ("-170", "200", "-2", "-1"), strict=True))
        changes |= {f"scenario_loads/{name}/{n}": text for name, text in battery.items()}
    for n, ((name, *_), typed) in enumerate(zip(scenarios, SCENARIOS, strict=True), start=1):
        typed = {"scenario": name} | typed
        changes |= {f"scenarios/{column}/{n}": text for column, text in typed.items()}
    return budget, changes


def in_dollars(usd):
    return f"${usd:,.0f}" if usd >= 0 else f"(${-usd:,.0f})"


def test_the_tutorial_gives_the_results_that_it_shows(office, built, tmp_path):
    blank = built("utility-bill-blank")
    cells = {it.key: it for it in nwrates.list_inputs(blank)}
    for key in (BY_MONTH[0], BY_MONTH[4], BY_MONTH[5]):  # where each block is pasted
        first = cells[f"{key}/1"]
        assert f"`{first.cell}` on **{first.sheet}**" in PAGE
    copy_without_print_titles(blank, tmp_path / "blank.xlsx")
    budget, changes = (
        [(cells[key].sheet, "enter", *coordinate_to_tuple(cells[key].cell), it[key]) for key in it]
        for it in keystrokes()
    )
    wanted = reference.budget(made_up_budget())

    seen = office.edit(tmp_path / "blank.xlsx", budget, save_as=tmp_path / "budget.xlsx")
    assert seen.status == "All checks pass"
    assert seen.results["all/budget"] == pytest.approx(wanted["all/budget"], abs=0.001, rel=0)
    assert f"**{in_dollars(seen.results['all/budget'])}**" in PAGE

    seen = office.edit(tmp_path / "budget.xlsx", changes, look_at="Dispute")
    for n, (name, _, shown) in enumerate(tables_on_the_page()[-1], start=1):
        change = seen.results[f"scenario-{n}/change"]
        assert change == pytest.approx(wanted[f"scenario/{name}/change"], abs=0.001, rel=0)
        assert in_dollars(change) == shown
    assert f"${seen.results['scenario-2/added_usd_per_mwh']:.2f}/MWh" in PAGE
    assert f"by {seen.results['scenario-2/cents_per_kwh_change']:.3f} cents" in PAGE
    assert (seen.results["checks/failing"], seen.results["checks/cautions"]) == (0, 1)
    assert "Data center" not in str(seen.cells)  # the page that goes to BPA
