"""Sweeps and solves, against separate builds."""

import json

import openpyxl
import pytest

import nwrates
from tests.support import SMALLER, assert_refused, edited, read_rows, run, write_rows

OM = "costs/1/operations-and-maintenance/network"
BOTH_YEARS = "costs/*/operations-and-maintenance/network"
PTP, UNROUNDED = "rate/ptp/long_term", "unrounded/ptp/long_term"
AVISTA = "Avista/company_rate_usd_per_kw_year"
SCENARIOS = {
    "rto-west": [{"load_mw": "*=1.1"}, {"pool_collected_usd": 1e7}],
    "bp18": [{BOTH_YEARS: "+=196"}, {"nt_allocation": "1 CP", "contracts/1/mw": "*=0.9"}],
    "tariff": [{"rates": "bp18"}, {"prices": "*=2"}],
    "utility-bill": [{"toca": 0.004, "rates": "2004"}, {"load/load_mw": "*=1.1"}],
    "trm": [{"customers/election/1": 2, "system_capability": "*=0.9"}],
    "pnca": [{"prices/on_peak_usd_per_mwh": "+=3"}],
    "forecast": [{"flow_scale": 1.2, "stations/base_temperature": "+=2"}],
}


@pytest.mark.parametrize("model", nwrates.MODELS)
@pytest.mark.thorough("bp18", "tariff", "forecast", "trm", "pnca", "utility-bill")
def test_a_sweeps_rows_equal_separate_builds(built_small, model, tmp_path):
    path = built_small(model)
    before = path.read_bytes()
    scenarios = {f"case {n}": values for n, values in enumerate([*SCENARIOS[model], {}])}
    base, *rows, last = nwrates.sweep(path, scenarios=scenarios).scenarios
    for row, values in zip(rows, SCENARIOS[model], strict=True):
        separate = nwrates.build(model, out=tmp_path, values=SMALLER.get(model, {}) | values)
        assert row.results == pytest.approx({key: separate.values[key] for key in base.results})
        assert bool(row.problem) == bool(separate.failed_checks)
    assert any(row.results != pytest.approx(base.results) for row in rows)
    assert (last.results, path.read_bytes()) == (base.results, before)


def test_formulas_that_a_user_added_are_followed_and_restored(built, tmp_path):
    path = edited(
        built("rto-west"),
        tmp_path / "e.xlsx",
        {"Data 4!B14": "='Calc 1'!P1", "Calc 1!P1": "='Data 4'!D14/10"},
    )
    scenarios = {"typed": {"load_mw/Avista": 1241}, "followed": {"load_mw/BPA": "*=2"}}
    base, typed, followed = (
        it.results[AVISTA]
        for it in nwrates.sweep(path, scenarios=scenarios, results=[AVISTA]).scenarios
    )
    assert base == nwrates.recalc(path).values[AVISTA]
    assert typed == nwrates.recalc(built("rto-west")).values[AVISTA]
    assert followed < 0.6 * base


def test_a_table_with_failing_scenarios(built, tmp_path):
    rows = [
        ["Scenario", "load_mw/Avista", "component_usd/1/BPA", "note"],
        ["Growth", "*=1.05", "", "five percent"],
        ["No load", "-1", "", ""],
        ["=Half a breakdown", "", "1,000", ""],
    ]
    write_rows(tmp_path / "cases.csv", rows)
    command = [
        "sweep",
        built("rto-west"),
        "--scenarios",
        tmp_path / "cases.csv",
        "--result",
        AVISTA,
    ]
    outcome = run(*command, "--out", tmp_path / "out.csv")
    assert (outcome.exit_code, outcome.stderr.count("Failed: ")) == (1, 2)
    assert outcome.stdout.startswith("Wrote the base case and 3 scenarios")
    base, growth, no_load, half = read_rows(tmp_path / "out.csv")
    assert (base["status"], growth["status"], growth["input:load_mw/Avista"]) == (
        "ok",
        "ok",
        "1303.05",
    )
    assert "cases.csv, row 3, load_mw/Avista: expected a number of at least 0" in no_load["status"]
    assert (half["scenario"], half[AVISTA]) == ("'=Half a breakdown", base[AVISTA])
    assert half["status"].startswith("Failed check: Data 1")
    assert run(*command).stdout == (tmp_path / "out.csv").read_text()
    assert_refused(run(*command, "--out", tmp_path / "out.csv"), "--force")
    assert_refused(run(*command, "--out", tmp_path / "cases.csv", "--force"), "this command reads")


def test_ranges_give_every_combination(built):
    done = nwrates.sweep(
        built("rto-west"), ranges={"export_mw": (4000, 5000, 3), "load_mw/Avista": (1000, 2000, 2)}
    )
    assert [tuple(it.inputs.values()) for it in done.scenarios[1:]] == [
        (mw, load) for mw in (4000, 4500, 5000) for load in (1000, 2000)
    ]


def test_a_tornado_has_its_widest_bar_first(built, tmp_path):
    keys = ["costs/*/depreciation/network", "tgt_sales_mw", BOTH_YEARS, "balancing_area_load_mwh"]
    done = nwrates.sweep(
        built("bp18"), vary=keys, percent=5, results=[UNROUNDED], out=tmp_path / "t.xlsx"
    )
    workbook = openpyxl.load_workbook(done.path)
    bars = [row for row in workbook["Tornado"].iter_rows(7, values_only=True) if row[0]]
    assert [key for *_, key in bars] == [BOTH_YEARS, keys[0], keys[1]]
    base, *moved = (it.results[UNROUNDED] for it in done.scenarios)
    assert bars[0][1:3] == pytest.approx((moved[4] - base, moved[5] - base))
    assert (len(workbook["Tornado"]._charts), workbook["Scenarios"].max_row) == (1, 6 + 9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "No scenarios were specified"),
        (["--vary", "export_mv"], "Did you mean 'export_mw'"),
        (["--vary", "export_mw", "--result", "Avista/rate"], "no result is named"),
        (["--vary", "export_mw", "--percent", "0"], "above 0"),
        (["--vary", "export_mw", "--out", "x.txt"], "ends in .csv or .xlsx"),
        (["--range", "export_mw=1:2"], "LOW:HIGH:STEPS"),
        (["--range", "export_mw=1:2:1"], "STEPS must be at least 2"),
        (["--range", "export_mw=1:2:1e9"], "the limit is 100,000"),
        (["--scenarios", "absent.csv"], "cannot be read"),
    ],
)
def test_an_unusable_sweep_is_refused(built, options, message):
    assert_refused(run("sweep", built("rto-west"), *options), message)


@pytest.mark.thorough
def test_the_om_that_holds_ptp_at_its_old_rate(built, tmp_path):
    found = nwrates.solve(built("bp18"), BOTH_YEARS, PTP, 1.489)
    assert (found.found, found.result, found.problem) == (True, 1.489, "")
    assert found.inputs[OM] == pytest.approx(303_091 * found.factor)
    assert nwrates.build("bp18", out=tmp_path, values=found.inputs).values[PTP] == 1.489
    factors = found.lowest - 1e-6, found.lowest, found.highest, found.highest + 1e-6
    ends = nwrates.sweep(
        built("bp18"), scenarios={str(it): {BOTH_YEARS: f"*={it}"} for it in factors}
    )
    assert [it.results[PTP] for it in ends.scenarios[1:]] == [1.488, 1.489, 1.489, 1.490]


def test_a_smooth_result_is_met_exactly_and_one_already_met_is_left(built):
    rate = nwrates.recalc(built("rto-west")).values["access_fee_usd_per_kw_year"]
    found = nwrates.solve(built("rto-west"), "export_mw", "access_fee_usd_per_kw_year", rate * 0.99)
    assert (found.found, found.lowest, found.factor) == (True, None, None)
    assert found.result == pytest.approx(rate * 0.99, rel=1e-8)
    assert nwrates.solve(built("bp18"), OM, PTP, 1.471).inputs == {OM: 303_091}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([OM, "--target", f"{PTP}=1.4895"], "jumps from 1.489 to 1.49"),
        ([OM, "--target", "rate/tgt=1"], "rate/tgt stays at 0.598"),
        (
            [OM, "--target", f"{PTP}=1.6", "--between", "300000:310000"],
            "ranges only from 1.467 to 1.479",
        ),
        (
            ["first_fiscal_year", "--target", "first_fiscal_year=2020.5"],
            "jumps from 2,020 to 2,021",
        ),
    ],
)
def test_it_says_when_there_is_no_solution(built, options, message):
    outcome = run("solve", built("bp18"), "--vary", *options)
    assert outcome.exit_code == 1
    assert message in outcome.stdout


def test_only_figures_can_be_solved_for(built):
    assert_refused(
        run("solve", built("bp18"), "--vary", "nt_allocation", "--target", f"{PTP}=1"),
        "contains text",
    )


def test_solve_reaches_far_from_a_blank_and_takes_targets_as_people_write_them(built):
    key = "BPA/company_rate_usd_per_kw_year"
    outcome = run(
        "solve",
        built("rto-west"),
        "--vary",
        "pool_collected_usd",
        "--target",
        f"{key}=$21",
        "--json",
    )
    values = json.loads(outcome.stdout)["inputs"]
    _, tried = nwrates.sweep(built("rto-west"), scenarios={"it": values}, results=key).scenarios
    assert tried.results[key] == pytest.approx(21)
