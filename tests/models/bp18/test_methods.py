"""Roll-ins, settled rates and the other methods that a party may type into the workbook.

The expected values are worked from the published tables. Amounts are in $000 a year.
"""

import pytest

from tests.models.bp18.study import Study, contested, tried, typed
from tests.support import calculated, edited, failing, loaded, recalculated, status_on

# The MW of Table 4 and Table 10.1, averaged over the rate period.
PTP_MW, IR_MW, FPT1_MW, FPT3_MW = 25_916.333, 121.917, 862.125, 61.75
PAYING_SCD_MW = 26_103.333 + 6004.5 + 16 + IR_MW
# What $1/kW-month earns from FPT-1, which moves with PTP and SCD: Table 6, lines 6 and 7.
FPT1_REVENUE = 12 * FPT1_MW * 1.6581 / 1.79

SCENARIOS = {
    "nothing": {"roll_in_utility_delivery": 0},
    "delivery": {"roll_in_utility_delivery": 1},
    "half of delivery": {"roll_in_utility_delivery": 0.5},
    "eastern": {"roll_in_eastern_intertie": 1},
    "half of eastern": {"roll_in_eastern_intertie": 0.5},
    "eastern and TGT": {"roll_in_eastern_intertie": 1, "montana_agreement_cost_kusd": 0},
    "settled PTP": {"settled_rates/ptp/long_term": 1.4},
    "settled SCD": {"settled_rates/scd/long_term": 0.3},
    "settled NT, above cost": {"settled_rates/nt": 1.8},
    "settled at cost": {"settled_rates/nt": 1.727},
    "settled eastern": {"settled_rates/im/long_term": 0.4, "settled_rates/tgt": 0.5},
    **{
        f"settled {name}": {
            f"settled_rates/{name}/average": 1.6,
            f"settled_rates/{name}/main_grid_terminal": 0.7,
        }
        for name in ("fpt1", "fpt3")
    },
    "another Network cost": {"costs/*/other/1/network": 8472},
    "another cost in one year": {"costs/2/other/3/network": 8472},
    "another ancillary cost": {"costs/*/other/1/ancillary_services": 10_000},
    "spare": {"costs/*/other/1/spare_segment": 1200, "spare_segment_sales_mw": 100},
    "spare with plant": {
        "costs/*/net-plant/spare_segment": 100_000,
        "costs/*/depreciation/spare_segment": 4000,
        "spare_segment_sales_mw": 100,
        "net_plant_factors": "From Table 1",
    },
    "Network hours": {"network_peak_hours_per_day": 8},
    "eastern hours": {"eastern_peak_hours_per_day": 8},
    "SCD hours": {"scd_peak_hours_per_day": 8},
    "all hours": {"heavy_load_hours_per_day": 8},
    "all hours, each": {f"{it}_peak_hours_per_day": 8 for it in ("network", "eastern", "scd")},
    "factors": {"net_plant_factors": "From Table 1"},
    "FPT-3": {"fpt3_rates": "As FPT-1"},
}
UNSOLD = {"costs/*/other/1/spare_segment": 1200}


def ptp_rate(more_costs=0, more_mw=0):
    """Return Table 7's line 2, less frozen FPT-3 revenue, over its line 25 and FPT-1."""
    costs, mw = 638_276 - 1022 + more_costs, 35_301.2 + more_mw
    return pytest.approx(costs / (12 * mw + FPT1_REVENUE), abs=3e-5)


def scd_rate(more_costs=0, more_mw=0):
    """Return the same for Table 10.1's lines 14 and 26."""
    costs, mw = 164_644 - 207 + more_costs, 41_800 + more_mw
    return pytest.approx(costs / (12 * mw + FPT1_REVENUE), abs=3e-5)


@pytest.fixture(scope="module")
def scenarios(built):
    return tried(built("bp18"), SCENARIOS | {"unsold": UNSOLD})


@pytest.fixture(scope="module")
def results(scenarios):
    return {name: scenario.results for name, scenario in scenarios.items()}


@pytest.fixture(scope="module")
def moved(results):
    """Return a function that gives the rates that a scenario changes."""

    def rates_moved_by(name):
        return {
            key.removeprefix("rate/"): value
            for key, value in results[name].items()
            if key.startswith("rate/") and value != results["nothing"][key]
        }

    return rates_moved_by


def schedules_of(rates):
    return {name.partition("/")[0] for name in rates}


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_status_stays_green_and_revenue_still_meets_the_requirement(scenarios, results, name):
    assert (scenarios[name].problem, scenarios[name].cautions) == ("", ())
    found = results[name]
    surplus = found["total/proposed_revenue_kusd"] - found["total/requirement_kusd"]
    # The generation inputs earn 5,095 too much. Rounding PTP and SCD can move 0.0005 × 12 × MW.
    limit = 0.0005 * 12 * (35_301 + 41_800)
    assert surplus + found["settlement/shortfall_kusd"] == pytest.approx(5095, abs=limit)


@pytest.mark.parametrize(
    ("name", "fraction", "ptp", "delivery"),
    [("delivery", 1, 1.477, 0), ("half of delivery", 0.5, 1.474, 0.642)],
)
def test_a_delivery_roll_in_moves_only_network_rates(results, moved, name, fraction, ptp, delivery):
    assert results[name]["unrounded/ptp/long_term"] == ptp_rate(more_costs=2564 * fraction)
    rates = moved(name)
    assert (rates["ptp/long_term"], rates["utility_delivery"]) == (ptp, delivery)
    assert rates["ir"] == pytest.approx(ptp + 0.322)
    assert schedules_of(rates) == {"ptp", "nt", "ir", "fpt1", "utility_delivery"}


@pytest.mark.parametrize(
    ("name", "fraction", "im", "ie"), [("eastern", 1, 0, 0), ("half of eastern", 0.5, 0.254, 0.73)]
)
def test_an_eastern_roll_in_brings_its_credits_and_tgt_revenue(results, name, fraction, im, ie):
    found = results[name]
    assert [found[f"rate/{it}"] for it in ("im/long_term", "ie", "tgt")] == [im, ie, 0.598]
    # Table 3: the Network takes lines 26, 27 and 31, and each segment gives up its line 34.
    more = (11_339 - 675 - 12_414 + 1529) * fraction
    assert found["unrounded/ptp/long_term"] == ptp_rate(more_costs=more)
    southern = found["southern_intertie/requirement_kusd"]
    assert southern == pytest.approx(81_153 + 233 * fraction, abs=1)


def test_ending_tgt_too_leaves_the_network_the_whole_eastern_intertie(results):
    found = results["eastern and TGT"]
    assert found["unrounded/ptp/long_term"] == ptp_rate(more_costs=11_339 - 675 + 1529)
    assert found["eastern_intertie/proposed_revenue_kusd"] == 0


@pytest.mark.parametrize(
    ("name", "rates", "monthly_shortfall"),
    [
        ("settled PTP", {"ptp/long_term": 1.4, "ir": 1.722}, 0.071 * (PTP_MW + IR_MW)),
        ("settled SCD", {"scd/long_term": 0.3, "ir": 1.771}, 0.022 * PAYING_SCD_MW),
        ("settled NT, above cost", {"nt": 1.8}, -0.073 * 6395.5),
        ("settled at cost", {}, 0),
        ("settled eastern", {"im/long_term": 0.4, "tgt": 0.5}, 0.109 * 16 + 0.098 * 1730),
        # Table 12 prices FPT-1 at Table 6's unrounded line 12.
        ("settled fpt1", {"fpt1/average": 1.6, "fpt1/main_grid_terminal": 0.7}, 0.06083 * FPT1_MW),
        ("settled fpt3", {"fpt3/average": 1.6, "fpt3/main_grid_terminal": 0.7}, 0.034 * FPT3_MW),
    ],
)
def test_a_settled_rate_moves_only_itself_ir_and_the_revenue(
    results, moved, name, rates, monthly_shortfall
):
    found, before = results[name], results["nothing"]
    assert moved(name) == pytest.approx(rates)
    shortfall = pytest.approx(12 * monthly_shortfall, abs=0.05)
    assert found["settlement/shortfall_kusd"] == shortfall
    assert before["total/proposed_revenue_kusd"] - found["total/proposed_revenue_kusd"] == shortfall
    at_cost = [key for key in found if key.startswith("unrounded/") or "/requirement" in key]
    assert [key for key in at_cost if found[key] != before[key]] == []


def test_customers_pay_the_settled_rates(results):
    key = "customer/Grays Harbor/proposed_kusd"  # 284 MW of PTP
    assert results["settled PTP"][key] == pytest.approx(284 * 12 * (1.4 + 0.322))
    assert results["settled SCD"][key] == pytest.approx(284 * 12 * (1.471 + 0.3))
    for name in ("settled PTP", "settled SCD", "settled NT, above cost", "settled fpt3"):
        key = "all_customers/proposed_kusd"
        saved = results["nothing"][key] - results[name][key]
        assert saved == pytest.approx(results[name]["settlement/shortfall_kusd"]), name


def test_another_cost_is_recovered_from_its_own_segment(results, moved):
    assert results["another Network cost"]["unrounded/ptp/long_term"] == ptp_rate(8472)
    assert results["another cost in one year"]["unrounded/ptp/long_term"] == ptp_rate(8472 / 2)
    assert results["another ancillary cost"]["unrounded/scd/long_term"] == scd_rate(10_000)
    assert schedules_of(moved("another Network cost")) == {"ptp", "nt", "ir", "fpt1"}
    assert schedules_of(moved("another ancillary cost")) == {"scd", "ir", "fpt1"}


def test_the_spare_segment_recovers_its_own_costs(scenarios, results, moved):
    assert moved("spare") == {"spare_segment": 1200 / 100 / 12}
    assert results["spare"]["spare_segment/proposed_revenue_kusd"] == 1200
    assert "Spare segment: revenue at unrounded rates must equal" in scenarios["unsold"].problem


def test_the_spare_segment_shares_credits_and_adjustments_by_net_plant(results):
    # Table 1, line 20; Table 2's net plant credits; Table 3, lines 34 and 35, as they then are.
    credits = 18_748 * 100_000 / 5_973_749
    adjustments = (1883 + 372) * 100_000 / (5_973_749 - 86_740)
    found = results["spare with plant"]["spare_segment/requirement_kusd"]
    assert found == pytest.approx(4000 - credits - adjustments, abs=0.5)


def test_each_hourly_design_moves_only_its_own_segment(results, moved):
    # With 8 hours for 16, each hourly MW of Tables 7 and 8 counts 7/5 × 24/16 times more.
    network_mw, southern_mw = 379.688 * 2.1, 73.89 * 2.1
    assert results["Network hours"]["unrounded/ptp/long_term"] == ptp_rate(more_mw=network_mw)
    assert moved("Network hours")["ptp/hourly"] == round(1.4393 * 12 / 8.76 * 7 / 5 * 3, 2)
    assert schedules_of(moved("Network hours")) == {"ptp", "nt", "ir", "fpt1"}

    hourly = round((11_339 - 675) / 1746 / 8.76 * 7 / 5 * 3, 2)
    assert moved("eastern hours") == {"im/hourly": hourly, "ie": hourly}

    assert results["SCD hours"]["unrounded/scd/long_term"] == scd_rate(0, network_mw + southern_mw)
    assert moved("SCD hours")["scd/hourly"] == round(0.3146 * 12 / 8.76 * 7 / 5 * 3, 2)
    assert schedules_of(moved("SCD hours")) == {"scd", "ir", "fpt1"}
    assert results["all hours, each"] == results["all hours"]


def test_net_plant_factors_from_table_1_give_the_rates_in_notes(moved):
    assert (moved("factors")["ptp/long_term"], moved("factors")["scd/long_term"]) == (1.466, 0.327)


def test_unfrozen_fpt3_rates_are_those_of_fpt1(results, moved):
    found = results["FPT-3"]
    fpt1 = {key: value for key, value in found.items() if key.startswith("rate/fpt1/")}
    assert len(fpt1) == 9
    assert {key: found[key.replace("fpt1", "fpt3")] for key in fpt1} == fpt1
    assert schedules_of(moved("FPT-3")) == {"fpt3"}
    more = found["total/proposed_revenue_kusd"] - results["nothing"]["total/proposed_revenue_kusd"]
    assert more == pytest.approx((1.66083 - 1.634) * 12 * FPT3_MW, abs=0.05)


def texts_on(sheet, value_of, columns="AB"):
    cells = (f"{sheet}!{column}{row}" for row in range(1, 60) for column in columns)
    return [text for text in map(value_of, cells) if text and isinstance(text, str)]


def test_a_settlement_is_shown_as_such_under_a_green_status(built):
    study, value_of = Study(built("bp18")), calculated(contested(built("bp18")))
    assert status_on("Table 11", value_of) == "All checks pass"
    columns = [value_of(study.at(11, 26, letter)) for letter in "EGHI"]
    assert columns == pytest.approx([1.4, 1.474, 1.4, -0.074])
    assert [value_of(study.at("Rates", 1, letter)) for letter in "DF"] == [1.4, 1.474]
    shortfall = 0.074 * 12 * (PTP_MW + IR_MW)
    causes = [value_of(study.at("Revenue test", 1, letter)) for letter in "KL"]
    assert causes == pytest.approx([-shortfall, 0], abs=0.01)
    assert (
        "Revenue given up by settled rates: $23.122 million a year. See Revenue test."
    ) in texts_on("About", value_of)
    assert not any("Revenue given up" in it for it in texts_on("About", calculated(built("bp18"))))


def test_a_settlement_above_cost_is_said_to_add_revenue(built, tmp_path):
    higher = typed(built("bp18"), tmp_path / "higher.xlsx", {"settled_rates/ptp/long_term": 1.481})
    millions = round(0.01 * 12 * (PTP_MW + IR_MW) / 1000, 3)
    assert (
        f"Revenue added by settled rates: ${millions} million a year. See Revenue test."
    ) in texts_on("About", calculated(higher))


def test_table_16_2_says_when_the_ptp_rate_is_not_the_one_it_assumes(built):
    notice = "This table assumes a PTP rate of 1.471, but 1.4 is proposed."
    assert texts_on("Table 16.2", calculated(contested(built("bp18"))), "B")[-1] == notice
    assert texts_on("Table 16.2", calculated(built("bp18")), "B")[-1].startswith("PTP rate assumed")


def test_the_typed_names_are_shown_wherever_they_apply(built):
    study, value_of = Study(built("bp18")), calculated(contested(built("bp18")))
    for sheet in loaded(built("bp18")).sheetnames:
        title = value_of("Results!D1" if sheet == "Results" else f"{sheet}!A1")
        assert title.startswith("Joint Party 1: "), sheet
    labels = [(9, 7), (11, 65), (12, "56a"), ("Revenue test", 4)]
    places = ["Table 1!K4", "Table 3!J4", *(study.at(*place, "A") for place in labels)]
    assert set(map(value_of, places)) == {"Made-up Tie"}
    assert value_of(study.at(11, 66, "E")) == 1
    assert [value_of(study.at(1, "26b", letter)) for letter in "AE"] == ["Wildfire", 1000]


def with_formulas_changed(built, tmp_path, changes):
    """Return the study, and its workbook with some text added to each of these formulas."""
    study = Study(built("bp18"))
    for place, text in changes.items():
        sheet, cell = study.at(*place).split("!")
        study.edits[f"{sheet}!{cell}"] = f"=({study.workbook[sheet][cell].value[1:]}){text}"
    return study, edited(built("bp18"), tmp_path / "witness.xlsx", study.edits)


def assert_every_rate_follows(study, path, ptp, scd):
    value_of = calculated(path)
    fpt1 = 18_382 / 12 / 923.875 * (ptp + scd) / 1.79
    found = [value_of(study.at(11, line, "E")) for line in (26, 56, 22, 10)]
    assert found == pytest.approx([ptp, scd, ptp + scd, round(fpt1, 3)])
    found = [value_of(study.at(6, line, "F")) for line in (14, 10, 12)]
    assert found == pytest.approx([ptp, ptp + scd, fpt1])


def test_a_witness_who_changes_the_costs_on_tables_7_and_10_1_moves_every_rate(built, tmp_path):
    changes = {(7, 2, "C"): "-20000", ("10.1", 14, "E"): "+10000"}
    study, path = with_formulas_changed(built, tmp_path, changes)
    found = recalculated(path).values
    assert found["unrounded/ptp/long_term"] == ptp_rate(-20_000)
    assert found["unrounded/scd/long_term"] == scd_rate(10_000)
    assert_every_rate_follows(study, path, ptp=1.425, scd=0.341)
    # The Network's 20,000 is now recovered from no one.
    assert failing(path) == [
        "Revenue test: the revenue requirements must add up to Table 1 plus any GSR cost"
    ]


@pytest.mark.thorough
def test_a_witness_who_shifts_costs_from_ptp_and_ir_to_nt_moves_every_rate(built, tmp_path):
    changes = {(7, 29, "E"): "*0.9", (7, 32, "E"): "*0.9", (7, 35, "E"): "*0.9+0.1"}
    study, path = with_formulas_changed(built, tmp_path, changes)
    found = recalculated(path).values
    assert found["unrounded/ptp/long_term"] == ptp_rate(more_mw=35_301.2 / 9)
    assert_every_rate_follows(study, path, ptp=1.327, scd=0.322)
    assert failing(path) == []


@pytest.mark.thorough
def test_a_ptp_percentage_changed_alone_reaches_table_6_and_fails_a_check(built, tmp_path):
    study, path = with_formulas_changed(built, tmp_path, {(7, 46, "E"): "*0.9"})
    value_of = calculated(path)
    assert value_of(study.at(11, 26, "E")) == value_of(study.at(6, 14, "F")) == 1.327
    assert "Network: revenue at unrounded rates must equal the revenue requirement" in failing(path)


@pytest.mark.parametrize("entry", ["1.400", " ", -1])
@pytest.mark.thorough
def test_a_settled_rate_that_is_not_a_rate_fails_a_check(built, tmp_path, entry):
    edits = {Study(built("bp18")).at(11, 26, "H"): entry}
    found = failing(edited(built("bp18"), tmp_path / "typed.xlsx", edits))
    assert "Table 11, column (H): each settled rate must be a valid entry" in found
