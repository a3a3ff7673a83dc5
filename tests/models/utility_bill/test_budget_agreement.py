"""The budget and its scenarios, against the hourly bill and against the reference."""

from fractions import Fraction

import pytest

import nwrates
from tests.made_up_budget import made_up_budget
from tests.models.utility_bill.cases import (
    MODEL,
    built_from,
    november_2018,
    settings_of,
    with_inputs,
)
from tests.models.utility_bill.meters import assert_same_results, numbered, values_by_key
from tests.models.utility_bill.random_cases import random_budget
from tests.reference import utility_budget as reference
from tests.reference.common import days_of, month_in, settings_in
from tests.reference.utility_bill import hour_in, hours_of, is_heavy
from tests.reference.utility_budget import DETERMINANTS
from tests.support import SHORT_BLANK

ROWS_IN_THE_BLANK = {"other_charges": 8, "network_resources": 24}
CENT = {"abs": 0.001, "rel": 0}


def assert_matches(report, wanted):
    assert report.failed_checks == ()
    assert_same_results(report.values, wanted)


# Against the hourly bill. No expected value in this part comes from the reference.

MONTHS = ("2026-11", "2026-12")  # a day of 25 hours, and two holidays
SYSTEM_PEAKS = [{"date": "2026-11-17", "hour_ending": 18}, {"date": "2026-12-08", "hour_ending": 8}]
SHARES = {"utility_delivery_share": 0.375, "gta_delivery_share": 0.125}
RHWM, GROSS, ELIGIBLE_DISCOUNT = 20, 22.5, 0.05
FLAT_MW, OWN_SUPPLY_PRICE = 6.5, 57.3
POWER_RATES = {"composite_usd": 2_143_210, "non_slice_usd": -351_234, "demand_usd_per_kw": 10.37}
POWER_RATES |= {"load_shaping_hlh_usd_per_mwh": 46.21, "load_shaping_llh_usd_per_mwh": 33.77}
POWER_RATES |= {"tier_2_usd_per_mwh": 61.43, "irrigation_discount_usd_per_mwh": 11.35}
GTA_RATE = 0.946
TRANSMISSION_RATES = {"nt": 2.123, "nt_load_shaping": 0.211, "scd/nt": 0.412, "wecc": 0.04}
TRANSMISSION_RATES |= {"gsr/long_term": 0.067, "utility_delivery": 1.655, "regulation": 0.44}
TRANSMISSION_RATES |= {"spinning": 11.05, "supplemental": 7.22, "peak": 0.03}
LOAD = {
    (day, hour): 17 + 7 * is_heavy((day, hour)) + (day.day * 37 + hour * 53) % 101 / 13
    for month in MONTHS
    for day, hour in hours_of(days_of(month_in({"month": month})))
}


def hourly_case(load=LOAD, power=1, transmission=1, gross=GROSS, in_december=None):
    """Return a case in which every line of the bill has an amount, with its rates multiplied."""
    months = [{"month": month} for month in MONTHS]
    settings = {"first_month": MONTHS[0], "months": 2, "rates": "by-date"}
    settings |= {"rhwm_amw": RHWM, "region_rhwm_amw": 7000, "gross_requirement_amw": gross}
    contract = {"cdq_kw": 1500, "super_peak_mw": 0.2, "irrigation_mwh": 120}
    contract |= {"existing_hlh_mwh": 300, "existing_llh_mwh": 200}
    adjustments = {"unmetered_peak_mw": 1.5, "oversupply_cost_usd": 600_000}
    adjustments |= {"utility_unmetered_peak_mw": 0.7, "gta_unmetered_peak_mw": 0.4}
    power_rates = {name: rate * power for name, rate in POWER_RATES.items()}
    power_rates |= {"system_hlh_mwh": 3_100_000, "system_llh_mwh": 2_300_000}
    own_rates = {name: rate * transmission for name, rate in TRANSMISSION_RATES.items()}
    own_rates["gta_delivery"] = GTA_RATE * power
    points = dict(zip(("load_mw", "point_2", "point_3"), (*SHARES.values(), 0.5), strict=True))
    return {
        "settings": settings_of(**settings, eligible_low_density_discount=ELIGIBLE_DISCOUNT),
        "load": [
            {"date": day, "hour_ending": hour} | {it: mw * share for it, share in points.items()}
            for (day, hour), mw in load.items()
        ],
        "delivery_points": [{"point": 1, "delivery": "utility"}, {"point": 2, "delivery": "gta"}],
        "system_peaks": SYSTEM_PEAKS,
        "power_rates": [month | power_rates for month in months],
        "rate_sets": [{"set": "Own", "based_on": "bp18", "first_month": MONTHS[0]}],
        "own_rates": [{"set": "Own", "name": it, "value": rate} for it, rate in own_rates.items()],
        "contract": [months[0] | contract, months[1] | contract | (in_december or {})],
        "adjustments": [month | adjustments for month in months],
        "network_resources": [
            month | {"resource": "Made-up Falls", "hlh_generation_mw": 1.3, "miles": 22}
            for month in months
        ],
        "other_charges": [months[1] | {"label": "Meter rental", "amount_usd": 412.5}],
    }


def hourly_load(growth=0, from_december=0, throughout=0, with_solar=False):
    def solar_mw(hour):
        return max(0, 5 - abs(hour[1] - 12)) * 0.83 if with_solar else 0

    return {
        hour: mw * (1 + growth)
        - solar_mw(hour)
        + throughout
        + from_december * (hour[0].month == 12)
        for hour, mw in LOAD.items()
    }


def solar_changes(scenario, growth=0):
    """Yield what the solar plant changes in each month, a row for each number."""
    for month, peak in zip(MONTHS, SYSTEM_PEAKS, strict=True):
        found = []
        for load in (hourly_load(growth), hourly_load(growth, with_solar=True)):
            its = {hour: mw for hour, mw in load.items() if f"{hour[0]:%Y-%m}" == month}
            heavy = [mw for hour, mw in its.items() if is_heavy(hour)]
            light = [mw for hour, mw in its.items() if not is_heavy(hour)]
            found.append((sum(heavy), sum(light), max(heavy), its[hour_in(peak)]))
        for name, before, after in zip(DETERMINANTS, *found, strict=True):
            yield {"scenario": scenario, "month": month, name: after - before}


def december_contract(tier_2_mw):
    """Return the contract amounts that an analyst would type for the flat load's month."""
    return {
        "above_hwm_amw": GROSS - RHWM + FLAT_MW,
        "tier_2_amw": GROSS - RHWM + tier_2_mw,
        "low_density_discount": ELIGIBLE_DISCOUNT * (GROSS + FLAT_MW) / RHWM,
    }


FLAT = {"added_load_mw": FLAT_MW, "added_from": MONTHS[1]}
WITH_FLAT = hourly_load(from_december=FLAT_MW)
# Each scenario's row, and the arguments of `hourly_case` that make the same change by hand.
SCENARIOS = {
    "power": ({"power_rates_change": 0.09}, {"power": 1.09}),
    "transmission": ({"transmission_rates_change": 0.24}, {"transmission": 1.24}),
    "growth": ({"load_growth": 0.03}, {"load": hourly_load(0.03)}),
    "tier-2": (FLAT, {"load": WITH_FLAT, "in_december": december_contract(FLAT_MW)}),
    "own-supply": (
        FLAT | {"added_served_by": "own-supply", "own_supply_usd_per_mwh": OWN_SUPPLY_PRICE},
        {"load": WITH_FLAT, "in_december": december_contract(0)},
    ),
    "load-shaping": (FLAT | {"added_served_by": "load-shaping"}, {"load": WITH_FLAT}),
    "forecast": (
        {"added_load_mw": FLAT_MW},
        {"load": hourly_load(throughout=FLAT_MW), "gross": GROSS + FLAT_MW},
    ),
    "solar": ({}, {"load": hourly_load(with_solar=True)}),
    "everything": (
        FLAT
        | {"power_rates_change": 0.09, "transmission_rates_change": -0.05, "load_growth": 0.03},
        {
            "load": hourly_load(0.03, FLAT_MW, with_solar=True),
            "power": 1.09,
            "transmission": 0.95,
            "in_december": december_contract(FLAT_MW),
        },
    ),
}
SCENARIO_TABLES = {
    "scenarios": [{"scenario": name} | row for name, (row, _) in SCENARIOS.items()],
    "scenario_loads": [*solar_changes("solar"), *solar_changes("everything", 0.03)],
}


@pytest.fixture(scope="module")
def metered(tmp_path_factory):
    """The results of the hourly case, with every scenario."""
    report = built_from(hourly_case() | SCENARIO_TABLES, tmp_path_factory.mktemp("metered"))
    assert report.failed_checks == ()
    return report.values


@pytest.fixture(scope="module")
def budgeted(metered, tmp_path_factory):
    """The results of the same case with no meter data, and a budget of its determinants."""
    tables = hourly_case() | SCENARIO_TABLES | {"load": [], "system_peaks": []}
    tables["budget"] = [
        {"month": month} | SHARES | {name: metered[f"{month}/{name}"] for name in DETERMINANTS}
        for month in MONTHS
    ]
    report = built_from(tables, tmp_path_factory.mktemp("budgeted"))
    assert report.failed_checks == ()
    return report.values


def test_a_budget_of_a_bills_determinants_equals_that_bill(metered, budgeted):
    assert budgeted["all/months_billed"] == 0
    for month in (*MONTHS, "all"):
        assert budgeted[f"{month}/budget"] == pytest.approx(metered[f"{month}/total"], **CENT)
    assert all(metered[f"all/{group}"] for group in ("demand", "tier_2", "gta_delivery", "other"))


@pytest.mark.parametrize("name", SCENARIOS)
@pytest.mark.thorough(name=[it for it in SCENARIOS if it != "everything"])
def test_a_scenario_equals_the_hourly_bill_changed_by_hand(name, metered, budgeted, tmp_path):
    by_hand = built_from(hourly_case(**SCENARIOS[name][1]), tmp_path).values
    own_supply_usd = FLAT_MW * 744 * OWN_SUPPLY_PRICE if name == "own-supply" else 0
    total = by_hand["all/total"] + own_supply_usd
    change, added_mwh = (
        total - metered["all/total"],
        by_hand["all/load_mwh"] - metered["all/load_mwh"],
    )
    wanted = {
        "change": change,
        "cents_per_kwh_change": (total / by_hand["all/load_mwh"] - metered["all/usd_per_mwh"]) / 10,
    }
    if name in ("tier-2", "own-supply", "load-shaping", "forecast"):
        wanted["added_usd_per_mwh"] = change / added_mwh
    assert abs(change) > 1000
    for results in (metered, budgeted):
        assert_same_results(results, {f"scenario/{name}/{key}": it for key, it in wanted.items()})


@pytest.mark.parametrize("seed", range(100, 106))
@pytest.mark.thorough
def test_a_budget_of_a_random_bills_determinants_has_no_variance(seed, tmp_path):
    tables = random_budget(seed, ("2026-11", "2027-03")[seed % 2], 1, metered=1, scenarios=0)
    settings = settings_in(tables) | {"budget_rate_set": None}
    tables |= {"settings": settings_of(**settings), "budget": [], "budget_rates": []}
    month, bill = settings["first_month"], built_from(tables, tmp_path / "bill").values
    tables["budget"] = [{"month": month} | {it: bill[f"{month}/{it}"] for it in DETERMINANTS}]
    results = built_from(tables, tmp_path / "both").values
    wanted = dict.fromkeys(reference.VARIANCES, 0) | {"budget": bill["all/total"]}
    assert_same_results(results, {f"all/{key}": usd for key, usd in wanted.items()})


# Against the reference


def test_the_reference_gives_a_high_water_mark_worked_by_hand():
    # The budget has 206,700 MWh, or 23.596 aMW, and existing resources supply 1,200 MWh of that.
    tables = made_up_budget(scenarios=())
    for row in tables["contract"]:
        row |= {"existing_hlh_mwh": 60, "existing_llh_mwh": 40}
    results, gross, rhwm = reference.budget(tables), Fraction(205_500, 8760), Fraction("22.2")
    assert results["2027-09/toca"] == rhwm / 7105
    assert results["2027-09/above_hwm_amw"] == gross - rhwm
    assert results["2027-09/applicable_ldd"] == gross / rhwm / 20


def november_with_a_budget(**settings):
    tables = november_2018()
    row = {"month": "2018-11", "hlh_mwh": 4000, "llh_mwh": 3200, "hlh_peak_mw": 18}
    return tables | {"settings": settings_of(**settings_in(tables) | settings), "budget": [row]}


def test_the_budgets_rate_set_gives_its_short_distance_credit(tmp_path):
    tables = november_with_a_budget(budget_rate_set="2004")  # which has no such credit
    tables["network_resources"] = [
        {"month": "2018-11", "resource": "Made-up Dam", "hlh_generation_mw": 1, "miles": 0}
    ]
    assert_matches(built_from(tables, tmp_path), reference.budget(tables))


def test_a_pass_through_charge_may_have_part_of_a_cent(tmp_path):
    tables = november_with_a_budget()
    tables["other_charges"] = [{"month": "2018-11", "label": "Study fee", "amount_usd": 100.004}]
    assert_matches(built_from(tables, tmp_path), reference.budget(tables))


def shapes(seeds, *cases):
    """Return the arguments of `random_budget` for each seed, taking the cases in turn."""
    return [(seed, *cases[seed % len(cases)]) for seed in seeds]


@pytest.mark.parametrize(
    ("seed", "first_month", "months", "metered", "has_rhwm"),
    [
        (0, "2026-10", 24, 0, True),  # two fiscal years, each with its own gross requirement
        (1, "2027-08", 4, 2, True),
        *shapes(range(2, 6), ("2025-10", 36, 0, True), ("2025-10", 36, 2, True)),
        *shapes(range(6, 8), ("2026-01", 36, 0, True), ("2026-05", 30, 1, False)),
        *shapes(range(8, 14), ("2027-10", 12, 0, True), ("2026-10", 12, 2, True)),
        *shapes(range(14, 20), ("2027-02", 3, 0, False), ("2027-09", 2, 0, True)),
        *shapes(
            range(20, 32),
            ("2027-02", 3, 1, False),
            ("2026-09", 4, 3, True),
            ("2024-02", 2, 2, False),
        ),
    ],
)
@pytest.mark.thorough
def test_random_budgets(seed, first_month, months, metered, has_rhwm, tmp_path):
    scenarios = 12 if seed in (2, 9, 20) else 3
    tables = random_budget(seed, first_month, months, metered, has_rhwm, scenarios)
    assert_matches(built_from(tables, tmp_path), reference.budget(tables))


@pytest.mark.parametrize(
    ("seed", "first_month", "months", "metered", "has_rhwm"),
    [
        *shapes(range(40, 46), ("2027-09", 2, 0, True), ("2027-02", 2, 0, False)),
        *shapes(range(46, 50), ("2026-11", 2, 1, True), ("2027-02", 2, 1, False)),
        *shapes(range(50, 53), ("2026-10", 12, 0, True), ("2027-01", 12, 0, True)),
    ],
)
@pytest.mark.thorough
def test_random_budgets_typed_into_the_blank(
    seed, first_month, months, metered, has_rhwm, built, tmp_path
):
    tables = random_budget(seed, first_month, months, metered, has_rhwm)
    tables |= {name: tables.get(name, [])[:rows] for name, rows in ROWS_IN_THE_BLANK.items()}
    blank = built(SHORT_BLANK if months == 2 else f"{MODEL}-blank")
    report = nwrates.recalc(with_inputs(blank, values_by_key(tables), tmp_path))
    assert_matches(report, numbered(reference.budget(tables), tables))


@pytest.mark.parametrize("months_billed", [0, 3])
@pytest.mark.thorough
def test_the_made_up_budget_has_only_the_data_centers_caution(months_billed, tmp_path):
    tables = made_up_budget(months_billed)
    report = built_from(tables, tmp_path)
    assert_matches(report, reference.budget(tables))
    assert ["New Large Single Load" in it.message for it in report.cautions] == [True]


@pytest.mark.parametrize(
    ("column", "mw", "cautions"),
    [("hlh_peak_mw", 500, 1), ("system_peak_mw", 500, 1), ("hlh_peak_mw", 0.5, 0)],
)
def test_a_scenarios_peak_in_kw_gets_a_caution(column, mw, cautions, tmp_path):
    tables = november_with_a_budget() | {"scenarios": [{"scenario": "Chargers"}]}
    tables["scenario_loads"] = [{"scenario": "Chargers", "month": "2018-11", column: mw}]
    messages = [it.message for it in built_from(tables, tmp_path).cautions]
    assert sum("average HLH load. First in “Chargers”" in it for it in messages) == cautions
