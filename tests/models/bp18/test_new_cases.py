"""New rate cases: the workbook against the reference, and both against identities and examples."""

from calendar import monthrange

import pytest

import nwrates
from tests.models.bp18.new_cases import (
    FEATURES,
    MW_COLUMNS,
    add_average_third_year,
    drop_second_year,
    features_of,
    published_with,
    random_case,
    row_named,
    set_values,
)
from tests.models.bp18.study import MONTHS
from tests.reference import bp18 as reference
from tests.reference.bp18_inputs import Inputs
from tests.reference.bp18_rates import PLACES
from tests.support import ROOT, read_rows, write_tables

SEEDS, CI_SEEDS = range(45), range(5)
EASTERN_RATES = ("im/long_term", "im/block_1", "im/block_2", "im/hourly", "ie")
# The rates that change with a segment's adjusted revenue requirement. FPT, IM and TGT are left
# out, because Tables 3 and 6 credit their revenue as it is billed, after any rounding.
RECOVERING_RATES = tuple(
    name
    for name in PLACES
    if name.partition("/")[0] in ("ptp", "nt", "is", "scd", "utility_delivery")
)


def close_to(wanted):
    return pytest.approx(wanted, rel=1e-10, abs=1e-8)


def starting(values, *prefixes):
    return {key: value for key, value in values.items() if key.startswith(prefixes)}


def changed(values, before):
    """Return the keys of `before` whose values differ."""
    return {key for key, value in before.items() if values[key] != close_to(value)}


@pytest.fixture
def built_results(tmp_path):
    def results_of(tables):
        report = nwrates.build("bp18", inputs=write_tables(tmp_path / "in", tables), out=tmp_path)
        assert report.failed_checks == ()
        return report.values

    return results_of


@pytest.fixture
def results_of(request, calculator):
    if calculator == "reference":
        return reference.results
    return request.getfixturevalue("built_results")


by_both = pytest.mark.parametrize("calculator", ["reference", "workbook"])
workbook_if_thorough = pytest.mark.parametrize(
    "calculator", ["reference", pytest.param("workbook", marks=pytest.mark.thorough)]
)


@pytest.fixture(scope="module")
def published():
    return reference.results(published_with())


# Random cases


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.thorough(seed=SEEDS[len(CI_SEEDS) :])
def test_a_random_case_matches_the_reference(built_results, seed):
    tables = random_case(seed)
    found, wanted = built_results(tables), reference.results(tables)
    assert {key: found.get(key) for key in wanted} == close_to(wanted)
    assert starting(found, "rate/", "unrounded/", "customer/").keys() <= wanted.keys()


def test_the_cases_in_ci_cover_every_feature_with_and_without_a_leap_day():
    for feature in FEATURES:
        assert {feature in features_of(seed) for seed in CI_SEEDS} == {True, False}, feature
    cases = [Inputs(random_case(seed)) for seed in CI_SEEDS]
    assert {len(case.years) for case in cases} == {1, 2, 3}
    assert {case.days_per_year > 365 for case in cases} == {True, False}


@pytest.mark.parametrize("seed", CI_SEEDS)
@pytest.mark.parametrize("column", ["requirement", "current_revenue", "proposed_revenue"])
def test_the_parts_of_the_reference_add_up_to_its_total(seed, column):
    values = reference.results(random_case(seed))
    *parts, total = (values[f"{part}/{column}_kusd"] for part in reference.REVENUE_LINES)
    assert sum(parts) == close_to(total)


def test_the_reference_gives_the_published_cases_results(published):
    stored = {row["key"]: row["value"] for row in read_rows(ROOT / "generated/key-cells/bp18.csv")}
    assert starting(stored, "rate/", "unrounded/", "customer/").keys() <= published.keys()
    wanted = {key: float(stored.get(key, 0)) for key in published}
    assert published == close_to(wanted)


# The length of the rate period


def case_with_steady_plant(**settings):
    """Return the published case with the first year's net plant in both years.

    Each year's adjustments are shared by that year's net plant, which is not linear in the plant.
    """
    tables = published_with(first_fiscal_year=2021, **settings)
    first, second = (row for row in tables["costs"] if row["item"] == "net-plant")
    second.update(first | {"year": 2})
    return tables


@by_both
@pytest.mark.parametrize("measure", ["12 NCP", "12 CP", "1 NCP", "1 CP"])
@pytest.mark.thorough(measure=["12 CP", "1 NCP", "1 CP"])
@pytest.mark.thorough("workbook")
def test_a_third_year_that_is_the_average_changes_no_result(results_of, measure):
    """An annual peak is the average of the years' peaks only if they fall in the same month."""
    tables = case_with_steady_plant(nt_allocation=measure)
    for table in ("nt_system_peak", "nt_customer_peak"):
        for row in tables[table]:
            row["dec_mw"] = float(row["dec_mw"]) * 1.1
    two_years = reference.results(tables)
    assert changed(results_of(add_average_third_year(tables)), two_years) == set()


def test_a_third_year_that_is_the_average_gives_the_published_rates(published):
    three_years = reference.results(add_average_third_year(published_with(first_fiscal_year=2021)))
    assert starting(three_years, "rate/") == starting(published, "rate/")


@workbook_if_thorough
def test_an_annual_peak_is_averaged_over_years_that_peak_in_different_months(results_of):
    def case_with_peaks(*peaks):
        tables = add_average_third_year(published_with(nt_allocation="1 NCP"))
        tables["nt_system_peak"] = [
            row for row in tables["nt_system_peak"] if row["product"] == "NT load"
        ]
        tables["nt_customer_peak"] = [
            {"year": year, "customer": reference.UNNAMED} | dict.fromkeys(MW_COLUMNS, 7000) | peak
            for year, peak in enumerate(peaks, 1)
        ]
        return tables

    apart = case_with_peaks({"dec_mw": 8000}, {"jan_mw": 9000}, {"jul_mw": 11500})
    together = reference.results(case_with_peaks(*[{"jan_mw": 9500}] * 3))
    assert changed(results_of(apart), together) == set()


@workbook_if_thorough
def test_one_year_has_that_years_costs_sales_and_days(results_of):
    values = results_of(drop_second_year(published_with(first_fiscal_year=2024)))
    assert values["unrounded/wecc"] == close_to(2650 * 1000 / 51_012_068)
    delivery_kusd = values["utility_delivery/requirement_kusd"]
    assert values["unrounded/utility_delivery"] == close_to(delivery_kusd / 166 / 12)
    assert values["unrounded/ptp/block_2"] == close_to(values["unrounded/ptp/long_term"] * 12 / 366)


# Roll-ins


@by_both
def test_a_full_roll_in_of_utility_delivery_moves_only_network_rates(results_of, published):
    values = results_of(published_with(roll_in_utility_delivery=1))
    assert (values["rate/ptp/long_term"], values["rate/utility_delivery"]) == (1.477, 0)
    moved_kusd = values["network/requirement_kusd"] - published["network/requirement_kusd"]
    assert moved_kusd == close_to(published["utility_delivery/requirement_kusd"])
    families = {key.split("/")[1] for key in changed(values, starting(published, "rate/"))}
    assert families == {"ptp", "nt", "ir", "fpt1", "utility_delivery"}


@workbook_if_thorough
def test_a_roll_in_of_the_eastern_intertie_moves_its_surplus_to_the_network(results_of, published):
    values = results_of(published_with(roll_in_eastern_intertie=1))
    assert [values[f"rate/{name}"] for name in EASTERN_RATES] == [0] * len(EASTERN_RATES)
    assert values["rate/tgt"] == 0.598
    # Table 3: the Network takes all of lines 26, 27 and 31, and no longer has a share of line 34.
    # Its share of line 35 falls too, because DSI Delivery loses its 2.052 on line 34.
    balance = 11339 - 675.347 - 12414.48
    moved_kusd = values["network/requirement_kusd"] - published["network/requirement_kusd"]
    assert moved_kusd == pytest.approx(balance + 1529.254 + 2.052 * 305.122 / 368.416, abs=0.01)


def case_with_level_short_term_sales(**settings):
    """Return the published case with the same short-term MW on every day.

    Table 5 weights the months equally, but revenue is billed by the day. With uneven sales, that
    leaves a surplus or deficiency that is not rounding, and that changes with the rates.
    """
    tables = published_with(**settings)
    for row in tables["short_term_sales"]:
        each_day = 200 * (24 if row["product"] == "hourly" else 1)
        for position, month in enumerate(MONTHS):
            row[month] = each_day * monthrange(2018, (position + 9) % 12 + 1)[1]
    return tables


def revenue_from_raising(tables, increase_of):
    """Return the revenue from raising each of `RECOVERING_RATES`. Revenue is linear in them."""
    values = reference.results(tables)
    rates = {name: values[f"rate/{name}"] + increase_of(name) for name in RECOVERING_RATES}
    settled = set_values(tables | {"settled_rates": []}, "settled_rates", rates)
    return -reference.results(settled)["settlement/shortfall_kusd"]


def surplus(values):
    return values["total/proposed_revenue_kusd"] - values["total/requirement_kusd"]


def surplus_before_rounding(tables, values):
    return surplus(values) + revenue_from_raising(
        tables, lambda name: values[f"unrounded/{name}"] - values[f"rate/{name}"]
    )


@by_both
@pytest.mark.parametrize(("delivery", "eastern"), [(0.7, 0.6), (1, 0), (0, 1), (1, 1), (0.2, 0.9)])
@pytest.mark.thorough(delivery=[1, 0, 0.2])
@pytest.mark.thorough("workbook")
def test_a_roll_in_changes_the_total_surplus_only_through_rounding(results_of, delivery, eastern):
    without = case_with_level_short_term_sales()
    tables = case_with_level_short_term_sales(
        roll_in_utility_delivery=delivery, roll_in_eastern_intertie=eastern
    )
    before, after = reference.results(without), results_of(tables)
    assert after["total/requirement_kusd"] == close_to(before["total/requirement_kusd"])
    # Rounding moves a rate by at most half a unit of its last decimal in each of the two cases.
    most_kusd = revenue_from_raising(without, lambda name: 10 ** -PLACES[name])
    assert abs(surplus(after) - surplus(before)) <= most_kusd
    assert surplus_before_rounding(tables, after) == pytest.approx(
        surplus_before_rounding(without, before), abs=1e-5
    )


# The other rules, each with an example that is worked from the published case


@workbook_if_thorough
def test_a_further_cost_in_one_year_reaches_its_segment_and_scd(results_of, published):
    tables = published_with()
    tables["costs"].append(
        {"year": 2, "item": "Made-up fund", "network_kusd": 8000, "ancillary_services_kusd": 600}
    )
    values = results_of(tables)
    keys = (
        f"{part}/requirement_kusd"
        for part in ("network", "scd_and_gsr", "generation_inputs", "total")
    )
    assert [values[key] - published[key] for key in keys] == close_to([4000, 300, 0, 4300])


@workbook_if_thorough
def test_a_spare_segment_like_utility_delivery_has_the_same_rate(results_of):
    tables = set_values(published_with(), "current_rates", {"spare_segment": 1.285})
    for row in tables["costs"]:
        row["spare_segment_kusd"] = row["utility_delivery_kusd"]
    for row in tables["revenue_credits"]:
        half = float(row["utility_delivery_share"] or 0) / 2
        row["spare_segment_share"] = row["utility_delivery_share"] = half
    inputs = Inputs(tables)
    row_named(tables, "annual_figures", "spare_segment_sales_mw").update(
        {f"year_{year}": inputs.total_mw("utility_delivery", year)[-1] for year in inputs.years}
    )
    values = results_of(tables)
    spare = {key: value for key, value in values.items() if "spare_segment" in key}
    assert spare == close_to(
        {key: values[key.replace("spare_segment", "utility_delivery")] for key in spare}
    )
    assert values["rate/spare_segment"] > 1


@workbook_if_thorough
def test_each_hourly_rate_has_its_own_peak_hours(results_of):
    hours = {"network": 6, "eastern": 8, "scd": 12}
    values = results_of(
        published_with(**{f"{name}_peak_hours_per_day": it for name, it in hours.items()})
    )
    for family, peak_hours in (("ptp", 6), ("im", 8), ("scd", 12), ("is", 5)):
        per_day = values[f"unrounded/{family}/block_1"]
        assert values[f"unrounded/{family}/hourly"] == close_to(per_day * 1000 / peak_hours)
    assert values["unrounded/ie"] == close_to(values["unrounded/im/hourly"])


@workbook_if_thorough
def test_net_plant_factors_from_table_1_credit_all_of_the_revenue(results_of):
    values = results_of(published_with(net_plant_factors="From Table 1"))
    assert (values["rate/ptp/long_term"], values["rate/scd/long_term"]) == (1.466, 0.327)
    assert values["revenue_credits/requirement_kusd"] == close_to(34716)


@workbook_if_thorough
def test_fpt3_at_fpt1_rates_is_the_same_as_selling_it_as_fpt1(results_of):
    as_fpt1 = published_with()
    for row in as_fpt1["contracts"]:
        row["product"] = row["product"].replace("FPT-3", "FPT-1")
    wanted = reference.results(as_fpt1)
    wanted |= {
        key.replace("fpt1", "fpt3"): rate for key, rate in starting(wanted, "rate/fpt1/").items()
    }
    assert changed(results_of(published_with(fpt3_rates="As FPT-1")), wanted) == set()


@workbook_if_thorough
def test_blank_fpt_revenue_is_sales_at_the_current_average_rates(results_of):
    def case_with_revenue(fpt, fpt3):
        tables = set_values(published_with(), "current_rates", {"fpt3/average": 1.5})
        for name, years in (("fpt_revenue_kusd", fpt), ("fpt3_revenue_kusd", fpt3)):
            row_named(tables, "annual_figures", name).update(year_1=years[0], year_2=years[1])
        return tables

    fpt3 = 741 * 1.5  # MW-months on Table 4, lines 4 and 23
    typed = case_with_revenue([10620 * 1.634 + fpt3, 10071 * 1.634 + fpt3], [fpt3] * 2)
    blank = case_with_revenue([None] * 2, [None] * 2)
    assert changed(results_of(blank), reference.results(typed)) == set()


@workbook_if_thorough
def test_a_verbs_total_may_be_entered_in_place_of_its_components(results_of, published):
    tables = published_with()
    for row in tables["generation_input_rates"]:
        if row["name"].startswith("verbs_30_60"):
            row["current"] = 1.2 if row["name"] == "verbs_30_60" else None
    assert changed(results_of(tables), published) == set()


@workbook_if_thorough
def test_a_settled_ptp_rate_moves_only_itself_and_ir(results_of, published):
    tables = set_values(published_with(), "settled_rates", {"ptp/long_term": 1.461})
    values, table_4 = results_of(tables), reference.calculate(published_with())
    assert changed(values, starting(published, "rate/", "unrounded/")) == {
        "rate/ptp/long_term",
        "rate/ir",
    }
    assert values["rate/ir"] == close_to(1.783)
    given_up = 0.01 * 12 * (table_4["4", "43", "O"] + table_4["4", "44", "O"])
    assert values["settlement/shortfall_kusd"] == close_to(given_up)
    segments = starting(published, *(f"{part}/" for part in reference.REVENUE_LINES))
    assert changed(values, segments) == {
        "network/proposed_revenue_kusd",
        "total/proposed_revenue_kusd",
    }


@workbook_if_thorough
def test_a_settled_fpt3_rate_keeps_its_split_and_a_settled_tgt_rate_its_credit(
    results_of, published
):
    settled = {"fpt3/average": 1.734, "tgt": 0.698, "fpt1/main_grid_terminal": 0.9}
    values = results_of(set_values(published_with(), "settled_rates", settled))
    fpt3, tgt, network_share = 741 * 0.1, 1730 * 12 * 0.1, 1.489 / 1.790
    wanted = {
        "network/proposed_revenue_kusd": fpt3 * network_share,
        "scd_and_gsr/proposed_revenue_kusd": fpt3 * (1 - network_share),
        "eastern_intertie/proposed_revenue_kusd": tgt,
        "eastern_intertie/requirement_kusd": 0,
        "settlement/shortfall_kusd": -fpt3 - tgt,
    }
    assert {key: values[key] - published[key] for key in wanted} == close_to(wanted)
