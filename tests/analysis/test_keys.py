"""Inputs by key: listing them, and setting them in a build."""

import json
from datetime import date, datetime

import pytest

import nwrates
from tests.support import assert_refused, cells_of, edited, input_cells, is_input, run, write_rows


def inputs_of(path):
    return {it.key: it.value for it in nwrates.list_inputs(path)}


@pytest.mark.parametrize("model", nwrates.MODELS)
@pytest.mark.thorough("forecast", "tariff", "bp18", "trm", "utility-bill")
def test_every_input_cell_has_a_key_of_its_own(built, model):
    listed = list(input_cells(built(model)))
    assert listed == nwrates.list_inputs(model)
    assert len({it.key.casefold() for it in listed}) == len(listed)
    yellow = {at for at, cell in cells_of(built(model)).items() if is_input(cell)}
    assert {f"{it.sheet}!{it.cell}" for it in listed} == {at for at in yellow if "About!" not in at}


def test_the_list_is_narrowed_by_words():
    outcome = run("inputs", "rto-west", "LOAD", "avista")
    assert outcome.stdout.split()[:4] == ["load_mw/Avista", "1,241", "MW", "Data"]
    assert len(outcome.stdout.splitlines()) == 1
    assert (
        json.loads(run("inputs", "rto-west", "pool_collected", "--all", "--json").stdout)[0][
            "value"
        ]
        is None
    )


def test_set_gives_what_typing_in_the_workbook_gives(built, tmp_path):
    options = ["load_mw/avista=1,300", "load_mw/BPA+=100", "export_mw*=2", "pto_share_of_gmc=50%"]
    assert (
        run("build", "rto-west", "--out", tmp_path, *(f"--set={it}" for it in options)).exit_code
        == 0
    )
    listed = {it.key: it for it in nwrates.list_inputs("rto-west")}
    wanted = {
        "load_mw/Avista": 1300,
        "load_mw/BPA": listed["load_mw/BPA"].value + 100,
        "export_mw": 9000,
        "pto_share_of_gmc": 0.5,
    }
    assert inputs_of(tmp_path / "rto-west.xlsx") == inputs_of(built("rto-west")) | wanted
    typed = edited(
        built("rto-west"),
        tmp_path / "typed.xlsx",
        {f"{listed[key].sheet}!{listed[key].cell}": it for key, it in wanted.items()},
    )
    assert nwrates.recalc(typed).values == nwrates.recalc(tmp_path / "rto-west.xlsx").values
    assert nwrates.check(tmp_path / "rto-west.xlsx") == []


@pytest.mark.thorough
def test_names_wildcards_dates_choices_and_settings_that_shape_the_workbook(tmp_path):
    values = {
        "months": 1,
        "reservations/por_mw/LT-1": 120,
        "reservations/end/1": date(2009, 9, 30),
        "reservations/service/ST-2": "Daily",
        "reservations/short_distance_miles/1": None,
        "ir/*/IR-A": "*=2",
    }
    now = inputs_of(nwrates.build("tariff", out=tmp_path, values=values).path)
    assert "network_load/peak_mw/2004-10" not in now
    keys = (
        "reservations/por_mw/1",
        "reservations/end/1",
        "reservations/short_distance_miles/1",
        "ir/demand_mw/1",
        "ir/id/1",
    )
    assert [now[key] for key in keys] == [120, "2009-09-30", None, 90, "IR-A"]


def test_overrides_are_read_from_the_folder_and_set_comes_after(tmp_path):
    write_rows(tmp_path / "in" / "overrides.csv", [["key", "value"], ["load_mw/Avista", "1,000"]])
    report = nwrates.build(
        "rto-west", inputs=tmp_path / "in", out=tmp_path, values={"load_mw/Avista": "+=5"}
    )
    assert (report.warnings, inputs_of(report.path)["load_mw/Avista"]) == ((), 1005)
    write_rows(tmp_path / "in" / "overrides.csv", [["key", "value"], ["load_mw/Nobody", 1]])
    assert_refused(
        run("build", "rto-west", "--inputs", tmp_path / "in", "--out", tmp_path),
        "overrides.csv, row 2: no input",
    )


def test_a_setting_given_by_set_wins_over_an_override(tmp_path):
    write_rows(tmp_path / "in" / "overrides.csv", [["key", "value"], ["export_mw", 1]])
    report = nwrates.build(
        "rto-west", inputs=tmp_path / "in", out=tmp_path, values={"export_mw": 2}
    )
    assert inputs_of(report.path)["export_mw"] == 2


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("lod_mw/Avista=5", "Did you mean 'load_mw/Avista'"),
        ("load_mw/Avista=-1", "--set load_mw/Avista: expected a number of at least 0"),
        ("load_mw/Avista-=2000", "The new value would be -759"),
        ("load_mw/Avista=5%", "found '5%'"),
        ("export_mw=", "found a blank cell"),
        ("export_mw=many", "--set export_mw: expected a number of at least 0, found 'many'"),
        ("export_mw", "expected KEY=VALUE"),
    ],
)
def test_a_bad_key_or_value_is_refused(tmp_path, option, message):
    assert_refused(run("build", "rto-west", "--out", tmp_path / "out", "--set", option), message)
    assert not (tmp_path / "out").exists()


def test_the_start_of_a_key_scales_amounts_but_not_dates_or_hours(built):
    scenarios = {"late": {"late_payments/amount_usd": "*=1.21"}, "both": {"late_payments": "*=1.1"}}
    scenarios |= {"hours": {"reserve_energy": "*=1.1"}, "date": {"late_payments/due": "*=1.1"}}
    base, late, both, hours, day = nwrates.sweep(
        built("tariff"), scenarios=scenarios, results="all/total"
    ).scenarios
    assert both.results == late.results != base.results  # the amount and its rate, each by 1.1
    assert hours.problem == ""
    assert "expected a date" in day.problem


def test_a_blank_cell_takes_no_relative_change(tmp_path):
    outcome = run("build", "rto-west", "--out", tmp_path, "--set", "pool_collected_usd+=1000")
    assert_refused(outcome, "The cell is blank")


def test_a_time_of_day_in_a_date_cell_is_shown(built, tmp_path):
    path = edited(built("pnca"), tmp_path / "e.xlsx", {"Ledger!A7": datetime(2002, 8, 13, 14, 30)})
    assert inputs_of(path)["transactions/date/1"] == "2002-08-13 14:30:00"
