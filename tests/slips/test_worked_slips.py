"""Slips that once moved a bill under a green status, and what the workbook now says of each."""

import csv
import functools
from datetime import datetime, timedelta

import pytest
from openpyxl.utils import get_column_letter

import nwrates
from nwrates.analysis.whatif.trials import ModelTrials
from nwrates.workbook.input_keys import keyed_cells_of
from nwrates.workbook.workbook import Workbook
from tests.as_used.office import Office, needs_uno
from tests.as_used.trial import copy_without_print_titles
from tests.blanks import example_for_blank
from tests.documented import PUBLIC_DATA, needs_public_data
from tests.support import (
    assert_one_caution,
    built_case,
    calculated,
    edited,
    errors_in,
    input_cells,
    read_rows,
    status_on,
)

LOAD = "load/load_mw"


@pytest.fixture(scope="module")
def runner_of(built):
    return functools.cache(lambda model: ModelTrials(Workbook(built(model)), []))


def cells_in(runner, key):
    return list(keyed_cells_of(runner.inputs.blocks[key]))


def address_of(cell):
    _, row, column = cell.place
    return f"{get_column_letter(column)}{row}"


def cautions_after(runner, edits):
    outcome = runner.run(edits)
    assert outcome.problem == ""
    return [caution.message for caution in outcome.cautions]


@pytest.mark.parametrize(
    ("model", "key", "value", "words"),
    [
        ("utility-bill", "power_rates/tier_2_usd_per_mwh", 0.039, "$/MWh, not $/kWh"),
        ("utility-bill", "power_rates/load_shaping_llh_usd_per_mwh", 0.022, "$/MWh, not $/kWh"),
        ("utility-bill", "power_rates/non_slice_usd", 300_000, "check its minus sign"),
        ("trm", "total_retail_load/mwh", 218_700_000, "MWh, not kWh"),
        ("pnca", "transactions/on_peak_mwh", 390_000, "MWh, not kWh"),
        ("rto-west", "long_term_transfer_usd", 43_000_000_000, "dollars, not thousands"),
    ],
)
def test_a_value_outside_its_range_is_named_with_its_likely_slip(
    runner_of, model, key, value, words
):
    runner = runner_of(model)
    cell = [it for it in cells_in(runner, key) if it.value][-2]
    first = cautions_after(runner, [(cell, float(value))])[0]
    assert f"{address_of(cell)} is {value}. " in first
    assert words in first


def test_a_percentage_is_named_as_one(runner_of):
    runner = runner_of("utility-bill")
    (cell,) = cells_in(runner, "low_density_discount")
    (message,) = cautions_after(runner, [(cell, 0.55)])
    assert "range of 0.2% to 20%" in message
    assert f"{address_of(cell)} is 55%." in message


@pytest.mark.parametrize(
    ("name", "value"), [("regulation", 0.00013), ("spinning", 0.01182), ("nt", 0.001727)]
)
def test_a_transmission_rate_in_the_wrong_unit_is_named(runner_of, name, value):
    runner = runner_of("utility-bill")
    typed = cells_in(runner, f"rates/bp18/{name}")
    own = [it for it in cells_in(runner, "own_rates/1") if it.key.endswith(f"/{name}")]
    for cell in (*typed, *own):
        first = runner.run([(cell, value)]).cautions[0].message
        assert f"{address_of(cell)} is outside" in first


@pytest.mark.thorough
def test_quarter_hours_that_were_averaged_do_not_fit_the_toca(runner_of):
    runner = runner_of("utility-bill")
    cells = cells_in(runner, LOAD) + cells_in(runner, "load/check_mw")
    (message,) = cautions_after(runner, [(it, it.value / 4) for it in cells])
    assert "out of line with the TOCA" in message


def test_a_second_meter_in_another_unit(runner_of):
    runner = runner_of("utility-bill")
    edits = [(it, it.value / 4) for it in cells_in(runner, "load/check_mw")]
    (message,) = cautions_after(runner, edits)
    assert "one meter reads over 2 times the other" in message


@pytest.mark.parametrize(
    ("model", "keys"),
    [
        ("utility-bill", (LOAD, "load/check_mw")),
        ("tariff", ("energy_imbalance/scheduled_mw", "energy_imbalance/actual_mw")),
    ],
)
@pytest.mark.thorough("tariff")
@pytest.mark.thorough("utility-bill")
def test_a_load_in_utc_peaks_at_night(runner_of, model, keys):
    runner, edits = runner_of(model), []
    for key in keys:
        cells = cells_in(runner, key)
        edits += [(cell, cells[number - 8].value) for number, cell in enumerate(cells)]
    assert any("not UTC" in message for message in cautions_after(runner, edits))


@pytest.mark.parametrize(("hour", "slip"), [(3, lambda _: 9999.0), (15, lambda mw: mw * 3)])
@pytest.mark.parametrize(
    ("model", "key", "day"),
    [
        ("utility-bill", LOAD, "2018-11-14"),
        ("utility-bill", "load/check_mw", "2018-11-14"),
        ("tariff", "energy_imbalance/actual_mw", "2004-10-14"),
        ("tariff", "energy_imbalance/scheduled_mw", "2004-10-14"),
        ("tariff", "generation_imbalance/2/actual_mw", "2004-10-14"),
        ("tariff", "prices/price_usd_per_mwh", "2004-10-14"),
    ],
)
def test_a_wild_hour_is_named(runner_of, model, key, day, hour, slip):
    runner = runner_of(model)
    (cell,) = (it for it in cells_in(runner, key) if it.key.endswith(f"{day}/{hour}"))
    first = cautions_after(runner, [(cell, slip(cell.value))])[0]
    year, month, _ = day.split("-")
    assert f"{address_of(cell)} ({month}/14/{year}, hour ending {hour}) is " in first


@pytest.mark.parametrize(
    ("key", "factor", "words"),
    [
        ("energy_imbalance/scheduled_mw", 0.25, "scheduled and actual energy differ"),
        ("generation_imbalance/2/actual_mw", -1, "scheduled and actual energy differ"),
        ("ancillary/load_mwh", 0.001, "generation is over 100 times the load"),
        ("network_load/actual_csl_hlh_mwh", 0.001, "differs from declared CSL"),
        ("prices/price_usd_per_mwh", 0.001, "$/MWh, not $/kWh"),
    ],
)
def test_a_whole_column_in_another_unit_or_sign(runner_of, key, factor, words):
    runner = runner_of("tariff")
    edits = [(it, it.value * factor) for it in cells_in(runner, key)]
    assert any(words in message for message in cautions_after(runner, edits))


def test_one_month_of_a_grid_is_named_beside_the_month_before(runner_of):
    runner = runner_of("bp18")
    cells = cells_in(runner, "contracts/1/mw")
    cell = max(reversed(cells), key=lambda it: it.value or 0)
    before = cells[cells.index(cell) - 1].value
    first = cautions_after(runner, [(cell, -20.0)])[0]
    assert f"{address_of(cell)} is -20, after {before:g}. " in first


def test_a_peak_in_kw(tmp_path):
    assert_one_caution(built_case("tariff/peak-in-kw", tmp_path), "is 40000.", "MW, not kW")


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    """The blank utility bill filled in for November 2018, and its cells of load."""
    values, out = example_for_blank("utility-bill"), tmp_path_factory.mktemp("month")
    path = nwrates.build("utility-bill", out=out, blank=True, values=values | {"months": 1}).path
    return path, [it for it in input_cells(path) if it.key.startswith(LOAD)][:744]


def status_after(path, edits, tmp_path):
    changed = edited(path, tmp_path / "changed.xlsx", edits)
    value_of = calculated(changed)
    return status_on("Bill", value_of), errors_in(changed, value_of)


@pytest.mark.thorough
def test_a_load_pasted_one_row_low_names_the_empty_row(month, tmp_path):
    path, load = month
    values = [None, *(it.value for it in load)]
    edits = {f"Load!{it.cell}": value for it, value in zip(load, values, strict=False)}
    status, _ = status_after(path, edits, tmp_path)
    assert f"Row {load[0].cell[1:]} has no reading for Point 1" in status


def test_an_error_value_in_the_load_is_named(month, tmp_path):
    path, load = month
    status, _ = status_after(path, {f"Load!{load[99].cell}": "#N/A"}, tmp_path)
    assert f": {load[99].cell} contains an error, such as #N/A" in status


def test_empty_text_below_the_month_hides_no_wild_hour(month, tmp_path):
    path, load = month
    edits = {f"Load!{load[730].cell}": '=""'}
    assert status_after(path, edits, tmp_path) == ("All checks pass", [])
    status, _ = status_after(path, edits | {f"Load!{load[2].cell}": 9999}, tmp_path)
    assert f"{load[2].cell} is 9999" in status


@needs_uno
def test_libreoffice_names_the_same_cells(month, built, tmp_path):
    path, load = month
    copy_without_print_titles(path, tmp_path / "bill.xlsx")
    copy_without_print_titles(built("rto-west"), tmp_path / "rto.xlsx")
    transfer = [it for it in input_cells(built("rto-west")) if "transfer" in it.key and it.value][7]
    row = int(load[50].cell[1:])
    trials = [
        ("bill", ("Load", "paste", row, 3, [9999]), f"C{row} is 9999"),
        ("bill", ("Load", "formula", row, 3, "=NA()"), f"C{row} contains an error"),
        (
            "rto",
            ("Data 3", "paste", int(transfer.cell[1:]), ord(transfer.cell[0]) - 64, [2e9]),
            f"{transfer.cell} is 2000000000",
        ),
    ]
    with Office() as office:
        for name, step, words in trials:
            assert words in office.edit(tmp_path / f"{name}.xlsx", [step]).status


@needs_public_data
def test_the_real_load_shaping_rates_get_no_caution(runner_of):
    runner = runner_of("utility-bill")
    for row in read_rows(PUBLIC_DATA / "pf24-load-shaping.csv"):
        edits = [
            (cell, float(row[f"{period}_usd_per_mwh"]))
            for period in ("hlh", "llh")
            for cell in cells_in(runner, f"power_rates/load_shaping_{period}_usd_per_mwh")
        ]
        assert cautions_after(runner, edits) == []


@needs_public_data
@pytest.mark.parametrize("area", ["BPAT", "GCPD", "SCL", "TPWR"])
@pytest.mark.thorough
def test_a_real_load_gets_no_caution_but_for_a_true_spike(runner_of, area):
    """Each is put in the example's months, with the TOCA that fits it."""
    runner = runner_of("utility-bill")
    cells = cells_in(runner, LOAD)
    first_end_utc = datetime.fromisoformat(cells[0].key.split("/")[2]) + timedelta(hours=8)
    with open(PUBLIC_DATA / "eia930" / f"{area}.csv", encoding="utf-8") as file:
        rows = [row for row in csv.reader(file) if row[0] >= str(first_end_utc)][1 : len(cells) + 1]
    load_mw = []
    for _, demand, forecast in rows:
        load_mw.append(float(next(filter(str.isdigit, (demand, forecast)), 0)) or load_mw[-1])
    toca = sum(load_mw) / len(load_mw) / 7500
    edits = list(zip(cells, load_mw, strict=True))
    edits += [
        (it, None) for key in ("load/check_mw", "contract/cdq_kw") for it in cells_in(runner, key)
    ]
    edits += [(it, toca) for key in ("toca", "contract/toca") for it in cells_in(runner, key)]
    messages = cautions_after(runner, edits)
    if area == "SCL":
        assert "(11/16/2018, hour ending 17) is 6063, after 1149" in messages[0]
        spike = load_mw.index(6063)
        edits[spike] = cells[spike], load_mw[spike - 1]
        messages = cautions_after(runner, edits)
    assert messages == []
