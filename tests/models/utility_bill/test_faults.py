"""What is refused in a file, and what fails a check or gets a caution in the workbook."""

import re
from datetime import date

import pytest

import nwrates
from tests.models.utility_bill.cases import (
    MODEL,
    built_from,
    november_2018,
    refusal_of,
    with_inputs,
)
from tests.models.utility_bill.test_year_faults import raised_in_a_year
from tests.support import (
    LAYOUT,
    ROOT,
    SHORT_BLANK,
    assert_one_caution,
    assert_refused,
    calculated,
    cautioned,
    cautions_of,
    failing,
    identities_of,
    loaded,
    read_rows,
    recalculated,
)


@pytest.mark.parametrize(
    ("table", "row", "change", "message"),
    [
        ("load", 30, None, "there is no row for 1 hour of the billing period: 2018-11-02 hour 7"),
        ("load", 1, {"hour_ending": 1}, "row 3, hour_ending: expected one row for each hour"),
        ("load", 0, {"hour_ending": 25}, "an hour from 1 to 24 on 2018-11-01"),
        (
            "load",
            0,
            {"load_mw": ""},
            "row 2, load_mw: expected a number of at least 0, found a blank",
        ),
        ("load", 0, {"load_mw": -1}, "at least 0"),
        ("system_peaks", 0, {"date": "2018-11-05"}, "an hour from 1 to 24 on 2018-11-05"),
        (
            "system_peaks",
            0,
            {"date": "2018-12-02", "hour_ending": 8},
            "there is no row for 2018-11",
        ),
        ("system_peaks", 0, None, "It is required"),
        ("power_rates", 0, None, "It is required"),
        ("power_rates", 0, {"month": "2018-10"}, "there is no row for 2018-11"),
        ("power_rates", 0, {"demand_usd_per_kw": 10_000}, "from 0 to 100"),
        ("power_rates", 0, {"tier_2_usd_per_mwh": ""}, "since contract.csv has tier_2_amw"),
        ("power_rates", 0, {"irrigation_discount_usd_per_mwh": ""}, "has irrigation_mwh"),
        ("contract", 0, {"month": "2018-10"}, "there is no row for 2018-11"),
        ("settings", 1, {"value": 37}, "from 1 to 36"),
        ("settings", 2, {"value": "bp26"}, "one of 2004, bp18, bp16, by-date"),
        ("settings", 3, None, "there is no row for toca"),
        ("settings", 4, {"value": 5}, "from 0 to 1"),
        ("settings", 5, {"name": "non_hydro_share"}, "no more than 1 minus hydro_share"),
    ],
)
def test_a_fault_in_a_file_is_named(table, row, change, message, tmp_path):
    tables = november_2018()
    tables[table][row : row + 1] = [tables[table][row] | change] if change else []
    assert_refused(refusal_of(tables, tmp_path), f"{table}.csv", message)


def test_a_month_has_one_system_peak(tmp_path):
    tables = november_2018()
    tables["system_peaks"].append({"date": "2018-11-20", "hour_ending": 8})
    assert_refused(refusal_of(tables, tmp_path), "system_peaks.csv, row 3", "duplicates row 2")


def test_a_set_shared_with_tariff_names_what_is_unused_and_what_has_expired(tmp_path):
    tables = november_2018()
    del tables["contract"]
    tables["settings"][0]["value"], tables["settings"][2]["value"] = "2029-11", "by-date"
    for row in (*tables["load"], *tables["system_peaks"], *tables["power_rates"]):
        row.update({name: str(it).replace("2018-", "2029-") for name, it in row.items()})
    tables["rate_sets"] = [{"set": "Made up", "based_on": "bp16", "first_month": "2025-10"}]
    own = {"ptp/long_term": 2, "nt": 2, "peak": 0}
    tables["own_rates"] = [{"set": "Made up", "name": n, "value": v} for n, v in own.items()]
    report = built_from(tables, tmp_path)
    unused, _, expired, ended = sorted(report.warnings, key=lambda it: "contracts end" in it)
    assert "a month is after September 2028, when the power contracts end" in ended
    assert "own_rates.csv, row 2: not used; no line of this bill uses that rate" in unused
    assert "have not entered the current one (6 instances)" in expired
    assert (report.values["all/network_integration"], report.values["all/scd"]) == (24_000, 4200)
    # SCD, regulation, both reserves, WECC and delivery
    alert = (
        "Charges that use expired rates because you have not entered current ones: 6. See the "
        "Source column."
    )
    assert calculated(report.path)("Bill!A6") == alert


def test_its_transmission_rates_are_those_of_tariff():
    for name in ("rates.csv", "rate_sets.csv", "own_rates.csv"):
        ours, theirs = (read_rows(ROOT / "templates" / it / name) for it in (MODEL, "tariff"))
        wanted = {row["name"] for row in read_rows(ROOT / "templates" / MODEL / "rates.csv")}
        theirs = [row for row in theirs if row.get("name", "nt") in wanted]
        assert sorted(ours, key=str) == sorted(theirs, key=str)


def test_every_check_can_fail(built, tmp_path):
    path = built(MODEL)
    typed = {
        "first_month": date(2018, 8, 20),
        "rates": "bp26",
        "toca": None,
        "non_hydro_share": 0.2,
        "month_shown": "Never",
        "power_rates/tier_2_usd_per_mwh/2018-10": None,
        "other_charges/amount_usd/1": None,
        "invoice/charge/1": None,
        "rate_sets/first_month/1": None,
        "own_rates/3/nt": 1000,
        "rates/tr04/first_fiscal_year": 2006,
        "calendar/first_hour": 24,
    }
    results = {key: re.sub("[=']", "", cell) for key, cell, *_ in loaded(path)["Results"].values}
    typed_over = {results["2018-09/total"]: 1, results["2018-09/load_mwh"]: 1}
    failed = failing(with_inputs(path, typed, tmp_path, typed_over))
    in_tariffs_tests = {
        "Reconciliation: the differences must add up to the month's difference on Summary"
    }
    others = identities_of(path) - in_tariffs_tests - set(failed)
    assert others == raised_in_a_year(others)
    assert set(failed) - identities_of(path) == {LAYOUT}


@pytest.mark.parametrize(
    ("key", "value", "problem"),
    [
        ("system_peaks/date/2018-10", date(2018, 11, 1), "Not in this month"),
        ("system_peaks/hour_ending/2018-11", 25, "That day has no such hour"),
        ("system_peaks/hour_ending/2018-11", 8.5, "Not a whole number"),
        ("contract/irrigation_mwh/2018-10", 5, "Irrigation load has no rate"),
    ],
)
@pytest.mark.thorough(25, 8.5, 5)
def test_a_problem_names_its_row(built, key, value, problem, tmp_path):
    report = nwrates.recalc(with_inputs(built(MODEL), {key: value}, tmp_path))
    assert problem in report.failed_checks[-1].message


def test_every_caution_can_be_raised(built, tmp_path):
    path = built(MODEL)
    typed = {
        "load/load_mw/2018-09-01/1": 0,
        "load/load_mw/2018-09-01/10": 250,
        "toca": 0.34812,
        "contract/toca/2018-10": 0.00003,
        "contract/above_hwm_amw/2018-11": 1600,
        "contract/tier_2_amw/2018-09": 2,
        "contract/cdq_kw/2018-09": 2.1,
        "contract/super_peak_mw/2018-10": 500,
        "contract/irrigation_mwh/2018-09": 900_000,
        "other_charges/month/1": date(2019, 1, 1),
        "invoice/month/1": date(2019, 1, 1),
        "reserve_rate": "default",
        "rate_sets/set/2": "Made up",
        "rate_sets/based_on/2": "2004",
        "rate_sets/first_month/2": date(2017, 10, 1),
    }
    slips = with_inputs(path, typed, tmp_path)
    assert failing(slips) == []
    raised_above = {
        "Rates: an expired rate is billed because you have not entered the current one",
        "Settings: a month is after September 2028, when the power contracts end",
    }
    assert raised_above <= cautions_of(path)
    unraised = cautions_of(path) - cautioned(slips) - raised_above
    unraised -= raised_in_a_year(unraised)
    in_worked_slips = (
        "out of line with the TOCA",
        "one meter reads over",
        "higher from 1 to 4 a.m.",
    )
    assert [it for it in unraised if not any(part in it for part in in_worked_slips)] == []
    assert any("First in Oct 2018" in it.message for it in recalculated(slips).cautions)


def test_a_blank_with_a_month_names_all_that_it_lacks(built, tmp_path):
    typed = {"first_month": date(2026, 11, 1)} | {f"load/load_mw/{n}": 10 for n in range(1, 722)}
    path = with_inputs(built(SHORT_BLANK), typed, tmp_path)
    assert failing(path) == [
        "Settings, Rate set: every month must have a rate set",
        "Settings: “TOCA” must be filled in",
        "Settings: each billed month's system peak hour must be filled in",
        "Rates: each billed or budgeted month's power rates must be filled in",
    ]
    assert "Complete the row for Nov 2026" in recalculated(path).failed_checks[-1].message


@pytest.mark.thorough
def test_a_month_that_lacks_its_last_hour_is_not_billed(built, tmp_path):
    typed = {"first_month": date(2026, 11, 1), "rates": "bp18", "toca": 0.001}
    typed |= {f"load/load_mw/{hour}": 10 for hour in range(1, 721)}
    path = with_inputs(built(SHORT_BLANK), typed, tmp_path)
    report = recalculated(path)
    assert (report.values["all/months_billed"], report.values["all/total"]) == (0, 0)
    assert_one_caution(report, "part month", "Nov 2026 has 720 of its 721 readings")
    assert calculated(path)("Bill!A6").startswith("Part month")
