"""The checks, cautions and refusals of interval data, the invoice grid, budgets and scenarios.

A recalculation is slow, so each case makes many independent mistakes at once. A mistake is what
is typed, followed by the words of each finding that it must bring about.
"""

import re
from datetime import date, datetime

import pytest

import nwrates
from tests.models.utility_bill.cases import (
    LOAD_COLUMNS,
    MODEL,
    budgeted_months,
    built_from,
    refusal_of,
    settings_of,
    with_inputs,
)
from tests.reference.common import settings_in
from tests.support import (
    BUDGETED,
    LAYOUT,
    OF_A_PLAUSIBLE_RANGE,
    SHORT_BLANK,
    assert_refused,
    cautions_of,
    identities_of,
    loaded,
    run,
    subject_of,
    write_tables,
)

NOVEMBER, DECEMBER = date(2018, 11, 1), date(2018, 12, 1)
BEGUN = {"first_month": NOVEMBER, "rates": "bp18", "toca": 0.001}


def row(table, position, **cells):
    return {f"{table}/{name}/{position}": value for name, value in cells.items()}


def readings(column, values):
    return {f"load/{column}/{n}": value for n, value in enumerate(values, start=1)}


def rates_for(*months):
    rates = dict(budgeted_months()["power_rates"][0])
    del rates["month"]
    typed = {"composite_usd": 2_000_000, "non_slice_usd": -300_000}
    for month in months:
        typed |= row("power_rates", month, **rates)
    return typed


def resource(position, month, mw):
    cells = {"month": month, "resource": "Made-up Falls", "hlh_generation_mw": mw, "miles": 10}
    return row("network_resources", position, **cells)


# In a finding's words, "…" stands for any text.
FAILURES = {
    "lists and grids": (
        BUDGETED,
        (
            {"load/point_2/2000": None},
            "Load: no reading may be missing before the last one…Row 2006 … for Point 2",
        ),
        (
            {"utility_delivery_share": 0.5},
            "Settings: Utility Delivery must be given by point or as a share",
        ),
        (
            {"invoice_wording/wording/power_pass_through_1": "Total amount due"},
            "Invoice: no line of the grid may be a total",
        ),
        (
            {"invoice_wording/wording/power_pass_through_2": "demand charge"},
            "Invoice: a pass-through row must not be named like another line",
        ),
        (
            {"adjustments/utility_unmetered_peak_mw/2018-11": 1},
            "Settings: problems in the adjustments table…The delivery peaks exceed",
        ),
        (
            resource(1, NOVEMBER, None),
            "Settings: problems in the network resources table…Made-up Falls",
        ),
        (
            {"budget/load_mwh/2018-12": 11_000},
            "Budget inputs: problems in the budgeted load table…do not add up to the total",
        ),
        (
            {"budget_rate_set": "bp26"},
            "Budget inputs, Budget's rate set: every month must have a rate set",
        ),
        (
            {"gross_requirement_amw": 12},
            "Settings: a gross requirement or an eligible discount needs both RHWMs",
        ),
        (
            {"scenarios/load_growth/4": 0.02},
            "Scenarios: problems in the scenarios table",
        ),
        (
            row("scenario_loads", 2, scenario="Solar", month=DECEMBER, hlh_mwh=-100),
            "Scenarios: problems in the scenario loads table…No scenario has this name",
        ),
        (
            {"scenario_loads/hlh_peak_mw/1": -150},
            "Scenarios: no change may take a month's energy or peak below 0…“Battery”, Dec 2018",
        ),
        (
            {"tier_2_usd_per_mwh": None},
            "Rates: problems in the power rates table…Tier 2 purchase has no rate",
            "Scenarios: a load that is added on Tier 2 needs a Tier 2 rate…“Data center”, Dec 2018",
        ),
    ),
    "settings": (
        BUDGETED,
        (
            {"interval_minutes": 60},
            "Load: the readings must end with the last month…Row 1472 is past the end",
            "Load: each timestamp must match the calendar…Row 7 ",
            "Settings: each billed month's system peak hour must be filled in…Dec 2018",
        ),
        (
            {"region_rhwm_amw": 7000},
            "Settings: the sum of all RHWMs needs your own RHWM",
            "Settings: the sum of all RHWMs needs a gross requirement…Nov 2018",
        ),
        (
            {"power_rates/demand_usd_per_kw/2018-12": None},
            "Rates: each billed or budgeted month's power rates must be filled in…Dec 2018",
            "Rates: problems in the power rates table…Missing: Demand rate",
        ),
        (
            {"budget/hlh_peak_mw/2018-11": None},
            "Budget inputs: problems in the budgeted load table…a required cell is blank",
        ),
    ),
}
CAUTIONS = {
    "wrong sizes": (
        BUDGETED,
        (
            row("load", 2885, load_mw=2000, point_2=500),
            "Load: the last month with readings is a part month…Dec 2018 has 1 of its 2976",
        ),
        (
            {"loss_factor/3": 1.02},
            "Settings: a delivery point has a loss factor or a delivery charge, but no readings",
        ),
        (
            {"invoice_amounts/amount_usd/nt/2018-12": 30_000},
            "Invoice: a month has an invoice but not all of its load…Dec 2018",
        ),
        (
            {"invoice_amounts/quantity/demand/2018-11": 12_840},
            "Invoice: a quantity or a rate has no amount, or the two do not…“Tier 1 Demand”",
        ),
        (
            row("scenario_loads", 10, scenario="Data center", month=NOVEMBER, hlh_peak_mw=500),
            "Scenarios: a peak is raised to over 5 times the average HLH load…“Data center”",
        ),
        (resource(1, NOVEMBER, 900), "Settings: the short-distance credit exceeds the NT base"),
        (resource(2, date(2019, 1, 1), 1), "Settings: rows to review in the network resources"),
        (
            {"budget/system_peak_mw/2018-11": 0},
            "Budget inputs: a month has no energy or no peak…Nov 2018",
        ),
        (
            {"budget/system_peak_mw/2018-12": 1.8},
            "Budget inputs: the load at the system peak and the HLH peak differ",
        ),
        (
            {"budget/hlh_mwh/2018-12": 600_000},
            "Budget inputs: the HLH peak is below the average HLH load…Dec 2018",
            "Budget inputs: the HLH and the LLH energy differ…Dec 2018",
            "Budget inputs: the budgeted Tier 1 load and the system shaped load differ",
            "Settings: the load so far outruns the TOCA's share of Tier 1",
        ),
        (
            {"scenarios/added_load_mw/2": 10},
            "Scenarios: an added load of 10 aMW or more may be a New Large Single…“Data center”",
        ),
        (
            {"rhwm_amw": 20, "region_rhwm_amw": 7000, "gross_requirement_amw": 15},
            "Scenarios: your RHWM has room for some of a load…“Data center”",
        ),
        (
            {"scenarios/added_served_by/2": "own-supply"},
            "Scenarios: rows to review in the scenarios table…Own supply has no price",
        ),
        (
            {"scenario_loads/month/1": date(2019, 1, 1)},
            "Scenarios: rows to review in the scenario loads table…billing period",
        ),
    ),
    "inputs with no effect": (
        BUDGETED,
        (
            {"rates": "2004", "adjustments/oversupply_cost_usd/2018-11": 600_000},
            "Settings: an input has no effect, because the month's rate set has no oversupply",
        ),
        (
            resource(1, NOVEMBER, 1),
            "Settings: an input has no effect, because the month's rate set has no short-distance",
        ),
        (
            row("budget", "2018-12", **dict.fromkeys(LOAD_COLUMNS)),
            "Budget inputs: a month is neither billed nor budgeted…Dec 2018",
            "Scenarios: rows to review in the scenario loads table…neither billed nor budgeted",
        ),
        (
            {"scenarios/added_from/2": date(2019, 1, 1)},
            "Scenarios: rows to review in the scenarios table…None of its months is billed",
        ),
        (
            row("rate_sets", 2, set="Made up", based_on="bp18", first_month=date(2017, 10, 1))
            | {"budget_rate_set": "by-date"},
            "Budget inputs, Budget's rate set: two rate sets in effect have the same first month",
        ),
    ),
    "before the first bill": (
        SHORT_BLANK,
        (
            BEGUN
            | rates_for(1, 2)
            | row("budget", 1, load_mwh=7000, hlh_peak_mw=15)
            | row("budget", 2, load_mwh=7000, hlh_peak_mw=15)
            | {"first_month": date(2018, 9, 1)},
            "Rates: the year's composite rate is used in a later fiscal year…Oct 2018",
        ),
        (
            {"delivery_points/delivery/1": "utility", "delivery_points/delivery/2": "gta"},
            "Budget inputs: “Share at Utility Delivery points” is blank",
            "Budget inputs: “Share at GTA delivery points” is blank",
        ),
        (
            row("load", 1, load_mw=8, point_2=7000),
            "Load: one point's readings are over 500 times another's",
            "Load: the last month with readings is a part month…Sep 2018 has 1 of its 720",
        ),
        (
            readings("check_mw", [15, 15]),
            "Load: the check meter has more readings than the billing meter",
        ),
        (
            {"load/time/1": datetime(2018, 9, 1), "load/time/2": datetime(2018, 9, 1, 1)},
            "Load: the first timestamp is midnight, so each is read as the start",
        ),
    ),
    "pasted twice": (
        SHORT_BLANK,
        (
            BEGUN
            | rates_for(1, 2)
            | row("system_peaks", 1, date=date(2018, 11, 5), hour_ending=8)
            | row("system_peaks", 2, date=date(2018, 12, 5), hour_ending=8)
            | readings("load_mw", [4 + n % 721 / 1000 for n in range(721 + 744)]),
            "Load: a month starts with the same readings as an earlier month…Dec 2018",
        ),
        (
            readings("point_2", [4.01 + n % 721 / 1000 for n in range(721 + 744)]),
            "Load: Point 2 reads almost the same as Point 1",
        ),
        (
            {"budget_rates/demand_usd_per_kw/1": 9},
            "Budget inputs: the budget has rates but no load",
        ),
    ),
}
TYPED_OVER = (
    "Budget: load, rates and pass-through charges must add up to the variance",
    "Budget: the outlook by charge must equal the outlook by month",
    "Scenarios: the changes by charge must add up to each scenario's change",
    "Load: each row's total must be that of its own readings",
)
OUTGROWN = (
    "Settings: a year's load outruns the RHWM and the Above-RHWM amount…Sep 2019",
    "Scenarios: a scenario's load outruns the RHWM and the Above-RHWM amount…“Growth”",
)


def says(message, words):
    return re.search(".*".join(map(re.escape, words.split("…"))), message)


def assert_findings(findings, wanted):
    """Assert that each of the wordings is found, and nothing else but plausible ranges."""
    messages = [it.message for it in findings if not OF_A_PLAUSIBLE_RANGE.search(subject_of(it))]
    missing = [words for words in wanted if not any(says(it, words) for it in messages)]
    others = [it for it in messages if not any(says(it, words) for words in wanted)]
    assert (missing, others) == ([], [])


def wordings_in(*cases):
    return [words for _, *mistakes in cases for _, *wordings in mistakes for words in wordings]


def report_on(built, case, folder):
    workbook, *mistakes = case
    typed = {key: value for cells, *_ in mistakes for key, value in cells.items()}
    return nwrates.recalc(with_inputs(built(workbook), typed, folder))


@pytest.mark.parametrize("name", FAILURES)
def test_each_mistake_fails_its_checks(built, name, tmp_path):
    report = report_on(built, FAILURES[name], tmp_path)
    assert_findings(report.failed_checks, wordings_in(FAILURES[name]))


@pytest.mark.parametrize("name", CAUTIONS)
def test_each_likely_mistake_gets_its_cautions(built, name, tmp_path):
    report = report_on(built, CAUTIONS[name], tmp_path)
    assert report.failed_checks == ()
    assert_findings(report.cautions, wordings_in(CAUTIONS[name]))


def test_a_formula_that_is_typed_over_fails_its_identity(built, tmp_path):
    path = built(BUDGETED)
    results = {key: re.sub("[=']", "", cell) for key, cell, *_ in loaded(path)["Results"].values}
    keys = ("2018-11/load_variance", "2018-12/outlook", "scenario-1/change")
    edits = {results[key]: 1 for key in keys} | {"Load!J100": 11}
    report = nwrates.recalc(with_inputs(path, {}, tmp_path, edits))
    assert_findings(report.failed_checks, [*TYPED_OVER, LAYOUT])


def budgeted_year():
    """A fiscal year of 12 aMW with no meter data, for a utility whose RHWM is 10 aMW."""
    months = [f"{2018 + (n + 9) // 12}-{(n + 9) % 12 + 1:02}" for n in range(12)]
    rates = budgeted_months()["power_rates"][0] | {"tier_2_usd_per_mwh": 40}
    rates |= {"composite_usd": 2_000_000, "non_slice_usd": -300_000}
    settings = {"rhwm_amw": 10, "region_rhwm_amw": 7000, "eligible_low_density_discount": 0.05}
    return {
        "settings": settings_of(first_month=months[0], months=12, rates="bp18", **settings),
        "power_rates": [rates | {"month": month} for month in months],
        "budget": [{"month": month, "load_mwh": 8760, "hlh_peak_mw": 18} for month in months],
        "scenarios": [{"scenario": "Growth"}],
    }


def test_a_year_that_outgrows_its_rhwm_gets_a_caution(tmp_path):
    report = built_from(budgeted_year(), tmp_path, values={"above_hwm_amw": 0.9})
    assert report.failed_checks == ()
    assert_findings(report.cautions, OUTGROWN)
    found = [report.values[f"2019-09/{key}"] for key in ("toca", "applicable_ldd")]
    assert found == pytest.approx([10 / 7000, 0.05 * 12 / 10])


@pytest.mark.thorough
def test_calculated_above_rhwm_load_covers_the_budget_but_not_a_scenarios_growth(tmp_path):
    report = built_from(budgeted_year(), tmp_path)
    assert (report.failed_checks, report.warnings) == ((), ())
    assert report.values["2019-09/above_hwm_amw"] == pytest.approx(2)
    grown = nwrates.recalc(with_inputs(report.path, {"scenarios/load_growth/1": 0.09}, tmp_path))
    assert_findings(grown.cautions, OUTGROWN[1:])
    less = nwrates.recalc(with_inputs(report.path, {"gross_requirement_amw": 10.5}, tmp_path))
    assert_findings(less.cautions, OUTGROWN)


def raised_in_a_year(subjects):
    """Return those of the checks or cautions that a test of this file raises."""
    wordings = [*wordings_in(*FAILURES.values(), *CAUTIONS.values()), *TYPED_OVER, *OUTGROWN]
    starts = tuple(words.partition("…")[0] for words in wordings)
    return {subject for subject in subjects if subject.startswith(starts)}


def test_every_check_and_caution_that_the_example_lacks_is_raised_in_a_year(built):
    """test_faults.py raises the rest."""
    for subjects_of in (identities_of, cautions_of):
        further = subjects_of(built(BUDGETED)) - subjects_of(built(MODEL))
        assert further - raised_in_a_year(further) == set()


def test_a_build_fails_on_scenarios_that_cannot_be_priced_and_names_them(tmp_path):
    tables = {name: rows[:1] for name, rows in budgeted_year().items()}
    tables["settings"] = settings_of(first_month="2018-10", months=1, rates="bp18", toca=0.002)
    del tables["power_rates"][0]["tier_2_usd_per_mwh"]
    tables["scenarios"] = [{"scenario": "Solar"}, {"scenario": "Mill", "added_load_mw": 2}]
    tables["scenario_loads"] = [{"scenario": "Solar", "month": "2018-10", "hlh_mwh": -9000}]
    folder = write_tables(tmp_path / "in", tables)
    outcome = run("build", MODEL, "--inputs", folder, "--out", tmp_path)
    assert outcome.exit_code == 1
    assert says(outcome.stderr, "needs a Tier 2 rate…First in “Mill”, Oct 2018. Type the Tier 2")
    assert says(outcome.stderr, "below 0…First in “Solar”, Oct 2018. Check that the changes")


@pytest.mark.parametrize(
    ("table", "position", "change", "message"),
    [
        (
            "load",
            9,
            None,
            "no row with interval 2 for 1 hour of the billing period: 2018-11-01 hour 3",
        ),
        ("load", 1, {"interval": 1}, "row 3, hour_ending: expected one row for each"),
        ("load", 0, {"interval": 5}, "row 2, interval: expected a whole number from 1 to 4"),
        ("load", 5, {"point_2": ""}, "row 7, point_2: expected a number of at least 0, found a"),
        ("load", 5, {"point_3": 1}, "row 2, point_3: expected a number of at least 0, found a"),
        ("load", 0, {"time": "2018-11-01T07:15Z"}, "but not a time zone"),
        ("adjustments", 0, {"unmetered_peak_mw": 0.29}, "expected a part of unmetered_peak_mw"),
        ("delivery_points", 1, {"point": 7}, "row 3, point: expected a whole number from 1 to 6"),
        ("delivery_points", 1, {"point": 1}, "duplicates row 2"),
        (
            "delivery_points",
            1,
            {"loss_factor": 0.02},
            "loss_factor: expected a number from 0.5 to 2",
        ),
        ("delivery_points", 1, {"delivery": "yes"}, "one of utility, gta, none"),
        ("invoice_amounts", 0, {"charge": "Total"}, "row 2, charge: expected one of composite"),
        ("invoice_amounts", 1, {"charge": "composite"}, "duplicates row 2"),
        ("invoice_wording", 0, {"wording": "Total amount due"}, "row 2, wording: expected"),
        ("power_rates", 1, None, "there is no row for 2018-12"),
        ("contract", 1, None, "there is no row for 2018-12"),
        ("budget", 0, {"hlh_mwh": ""}, "Give hlh_mwh and llh_mwh, or else load_mwh alone."),
        ("budget", 0, {"llh_mwh": ""}, "llh_mwh: expected a number, since hlh_mwh is given"),
        ("budget", 0, {"load_mwh": 7300}, "load_mwh: expected hlh_mwh plus llh_mwh, or a blank"),
        ("budget", 0, {"hlh_peak_mw": ""}, "row 2, hlh_peak_mw: expected a number of at least 0"),
        ("budget", 1, {"month": "2018-11"}, "duplicates row 2"),
        (
            "scenarios",
            0,
            {"power_rates_change": 9},
            "power_rates_change: expected a number from -1",
        ),
        ("scenarios", 1, {"scenario": "rate increase"}, "duplicates row 2"),
        ("scenarios", 1, {"added_served_by": "tier-1"}, "one of tier-2, own-supply, load-shaping"),
        ("scenario_loads", 0, {"scenario": "Solar"}, "scenarios.csv"),
    ],
)
def test_a_fault_in_a_file_is_named(table, position, change, message, tmp_path):
    tables = budgeted_months()
    del tables["load"][48:]  # a part month is quicker to read
    peaks = {"utility_unmetered_peak_mw": 0.1, "gta_unmetered_peak_mw": 0.2}
    tables["adjustments"] = [{"month": "2018-11", "unmetered_peak_mw": 0.3} | peaks]
    tables[table][position : position + 1] = [tables[table][position] | change] if change else []
    assert_refused(refusal_of(tables, tmp_path), f"{table}.csv", message)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"interval_minutes": 5}, "one of 15, 30, 60"),
        ({"interval_minutes": 30}, "interval: expected at most 2, since interval_minutes is 30"),
        ({"meter_unit": "kVA"}, "one of kWh, MWh, kW, MW"),
        ({"months": 13}, "at most 12, unless load.csv is hourly MW with no timestamps"),
        ({"utility_delivery_share": 0.5}, "delivery_points.csv marks the Utility Delivery points"),
        ({"toca": ""}, "Or give the two RHWMs."),
        ({"region_rhwm_amw": 7000}, "rhwm_amw"),
        ({"region_rhwm_amw": 7000, "rhwm_amw": 7001}, "no greater than region_rhwm_amw"),
        ({"gross_requirement_amw": 12}, "a blank, unless rhwm_amw and region_rhwm_amw are given"),
        ({"composite_usd": ""}, "Or give the year's value in settings.csv."),
        ({"budget_rate_set": "bp26"}, "one of 2004, bp18, bp16, by-date"),
    ],
)
def test_a_setting_that_does_not_fit_is_named(settings, message, tmp_path):
    tables = budgeted_months()
    del tables["load"][48:]
    tables["settings"] = settings_of(**settings_in(tables) | settings)
    assert_refused(refusal_of(tables, tmp_path), message)


def test_hourly_rows_are_not_taken_for_quarter_hours(tmp_path):
    tables = budgeted_months()
    tables["load"] = tables["load"][:48:4]
    assert_refused(refusal_of(tables, tmp_path), "in a column named interval")


def test_a_thirteenth_scenario_is_refused(tmp_path):
    tables = budgeted_year() | {"scenarios": [{"scenario": f"Case {n}"} for n in range(13)]}
    assert_refused(refusal_of(tables, tmp_path), "scenarios.csv, row 14", "no more than 12")
