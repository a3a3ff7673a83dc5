"""Cautions as every model has them: in the workbook, in its results and on the command line."""

import pytest

import nwrates
from tests.models.bp18.study import published_tables
from tests.support import (
    DATA,
    assert_one_caution,
    assert_refused,
    calculated,
    edited,
    input_cells,
    run,
    status_on,
    write_rows,
    write_tables,
)

SETTINGS = [("name", "value"), ("rates", "2004"), ("first_month", "2004-10"), ("months", 1)]
RESERVATIONS = [
    ("id", "schedule", "service", "start", "end", "por_mw", "pod_mw"),
    ("A", "PTP", "long-term", "2005-01-01", "2005-12-31", 10, 10),
]


@pytest.fixture
def folder(tmp_path):
    write_rows(tmp_path / "in" / "settings.csv", SETTINGS)
    return tmp_path / "in"


def test_a_caution_warns_and_leaves_the_exit_status_alone(tmp_path):
    case, path = DATA / "cases" / "tariff" / "long-term-three-days", tmp_path / "tariff.xlsx"
    for command in (
        ("build", "tariff", "--inputs", case, "--out", tmp_path),
        ("recalc", path, "--json"),
        ("check", path),
    ):
        outcome = run(*command)
        assert outcome.exit_code == 0
        assert outcome.stderr.count("Warning:") == 1
        assert "(L): Marked long-term, but runs less than a year" in outcome.stderr
    value_of = calculated(path)
    status = status_on("Bill", value_of)
    assert status.startswith("Caution. Point-to-point: ")
    assert "(L): Marked long-term, but runs less than a year" in status
    assert any(value_of(f"About!A{row}") == status for row in range(4, 12))
    assert any(
        value_of(f"About!B{row}") == "Cautions: 1. See the Cautions sheet." for row in range(4, 12)
    )


def test_a_caution_about_the_files_has_no_path_and_can_be_accepted(folder, tmp_path):
    write_rows(folder / "reservation.csv", RESERVATIONS)
    (folder / "notes.md").write_text("For the meeting")
    report = nwrates.build("tariff", inputs=folder, out=tmp_path)
    assert len(report.warnings) == 2
    (caution,) = report.cautions
    assert caution.message.startswith("reservation.csv: not used, because the file name is not")
    assert "Did you mean 'reservations.csv'?" in caution.message
    accepted = edited(report.path, tmp_path / "accepted.xlsx", {"Cautions!A7": None})
    assert nwrates.recalc(accepted).values["checks/cautions"] == 0
    assert nwrates.check(accepted) == []


def test_an_unknown_column_is_a_caution_and_an_encoding_is_not(folder, tmp_path):
    (folder / "ir.csv").write_bytes("id,demand_mw,miles\nCañon,5,20\n".encode("cp1252"))
    report = nwrates.build("tariff", inputs=folder, out=tmp_path)
    assert len(report.warnings) == 2
    assert ["'miles' is not recognized" in it.message for it in report.cautions] == [True]


@pytest.mark.parametrize("key", ["first_month", "First_Month", "FIRST MONTH"])
@pytest.mark.parametrize("in_file", [False, True])
@pytest.mark.thorough("first_month", "First_Month")
def test_a_setting_given_by_key_also_moves_the_result_keys(folder, key, in_file, tmp_path):
    write_rows(folder / "reservations.csv", RESERVATIONS)
    write_rows(
        folder / "overrides.csv", [("key", "value"), (key, "2005-02" if in_file else "2001-01")]
    )
    values = {} if in_file else {key: "2005-02"}
    report = nwrates.build("tariff", inputs=folder, out=tmp_path, values=values)
    assert report.values["2005-02/point_to_point"] == 10_280
    assert ("2004-10/total" in report.values, report.warnings) == (False, ())


def test_a_setting_given_twice_is_refused(folder, tmp_path):
    twice = ("--set", "months=2", "--set", "Months=3")
    assert_refused(
        run("build", "tariff", "--inputs", folder, "--out", tmp_path, *twice),
        "expected only one value",
    )


def test_a_first_month_that_is_stepped_leaves_the_keys_and_says_so(folder, tmp_path):
    report = nwrates.build("tariff", inputs=folder, out=tmp_path, values={"first_month": "+=31"})
    assert_one_caution(report, "do not update, and still start at 2004-10")


def test_files_that_show_opposite_date_orders_settle_nothing(folder, tmp_path):
    write_rows(folder / "spill_days.csv", [("date",), ("13/10/2004",)])
    write_rows(folder / "prices.csv", [("date",), ("10/13/2004",)])
    row = ("A", "PTP", "daily", "10/4/2004", "10/5/2004", 1, 1)
    write_rows(folder / "reservations.csv", [RESERVATIONS[0], row])
    outcome = run("build", "tariff", "--inputs", folder, "--out", tmp_path)
    assert_refused(outcome, "could mean 2004-10-04 or 2004-04-10")


@pytest.mark.thorough
def test_what_a_linked_workbook_replaces_is_named(built, folder, tmp_path):
    write_rows(folder / "rates.csv", [("name", "tr04", "bp18"), ("nt", 1, 2)])
    report = nwrates.build("tariff", inputs=folder, out=tmp_path, rates_from=built("bp18"))
    rate, setting = (it.message for it in report.cautions)
    assert setting.startswith("The rates setting, 2004, is not used")
    assert (
        rate == "rates.csv, row 2: not used; the bp18 rates come from your rate model, bp18.xlsx."
    )

    rows = published_tables()["utility_delivery"]
    rows[0]["oct_mw"] = 77
    inputs = write_tables(tmp_path / "study", {"utility_delivery": rows})
    forecast = DATA / "released" / "format-1" / "forecast.xlsx"
    report = nwrates.build("bp18", inputs=inputs, out=tmp_path, sales_from=forecast)
    assert_one_caution(report, "utility_delivery.csv, row 2: not used")


@pytest.mark.parametrize(
    ("model", "key", "value"),
    [
        ("bp18", "current_rates/nt", 1735),
        ("bp18", "generation_input_rates/verbs_solar/proposed", 280),
        ("bp18", "short_distance_miles", 75_000),
        ("trm", "monthly_rates/demand_usd_per_kw", 9000),
        ("pnca", "former_rate_usd_per_mwh", 22_550),
        ("pnca", "calendar/day", 1.5),
    ],
)
def test_a_pasted_rate_that_does_not_fit_its_unit_fails(built, model, key, value, tmp_path):
    cell = next(it for it in input_cells(built(model)) if it.key.startswith(key))
    path = edited(built(model), tmp_path / "pasted.xlsx", {f"{cell.sheet}!{cell.cell}": value})
    assert any("Type a" in it.message for it in nwrates.recalc(path).failed_checks)
