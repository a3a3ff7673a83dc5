"""Inputs that are each legal, but do not agree with one another."""

import pytest

import nwrates
from tests.models.bp18.study import Study
from tests.support import (
    built_case,
    calculated,
    cautioned,
    cautions_of,
    edited,
    failing,
    input_cells,
)

LEFT_OVER = "Some tables still hold values carried from an earlier case"
FPT = "Table 6: FPT revenue does not match"
ANCILLARY = "Revenue test: the ancillary rates do not match"
FACTORS = "Table 2: the net plant factors"
CONTRACT = "Eastern Intertie or DSI Delivery revenue"
YEARS = "An amount differs too much between two years"
ON_PLANT = "Table 1: a cost is too large or too small"
TWINS = "A proposed rate is more than 5 times"
SETTLED = "A settled rate is more than 5 times"
HALF_SETTLED = "Table 11: an FPT schedule has settled components or a settled average rate"
ROUNDING = "Reconciliation: each proposed rate must equal its calculated rate, apart from rounding"
TABLES = (1, 2, 3, 4, 5, 6, 10.1, 10.2, 10.3, 11, 12, 13, 14.1, 14.2, 15, 16.1, 16.2)
ITEMS = (
    *("net-plant", "operations-and-maintenance", "acquisition-and-ancillary"),
    *("depreciation", "net-interest", "planned-net-revenues"),
)

# What is changed, and what one of its cautions says. The amounts are from the study's tables.
SLIPS = {
    "only the year moved": (
        {"first_fiscal_year": 2020},
        LEFT_OVER,
        f"(35 instances). {', '.join(f'Table {it}' for it in TABLES)}. ",
    ),
    # (862.125 / 2 + 61.75) MW × 1.634 × 12
    "FPT sales halved": ({"sales/*/FPT-1/*": "-=50%"}, FPT, "18382 vs. 9663.068"),
    # Half of 130,044.5, less the published surplus of 5,095
    "ancillary O&M": (
        {"costs/*/operations-and-maintenance/ancillary_services": "+=50%"},
        ANCILLARY,
        "$59.9 million a year is not recovered",
    ),
    "ancillary acquisition": (
        {"costs/*/acquisition-and-ancillary/ancillary_services": "*=0.001"},
        ANCILLARY,
        "$102.2 million a year is over-recovered",
    ),
    # 10.67% of 18,748
    "plant doubled": (
        {"costs/*/net-plant/southern_intertie": "*=2"},
        FACTORS,
        "Southern Intertie credits, by the entered factors and by net plant ($000): 2000.412 vs.",
    ),
    "DSI costs gone": ({"costs/*/*/dsi_delivery": 0}, CONTRACT, "Industry (DSI) Delivery revenue"),
    "a cost's sign": (
        {"costs/2/depreciation/network": -211488},
        YEARS,
        "Table 1, depreciation: 202895 vs. -211488",
    ),
    "a credit's sign": ({"revenue_credits/16/year_1_kusd": "*=-1"}, YEARS, "-7733 vs. 7379"),
    "a month in GW": ({"sales/1/IS/oct": 6.022}, YEARS, "Southern Intertie: 6.022 vs. 6002"),
    "a month in kWh": (
        {"short_term_sales/2/network/hourly/may": "*=1000"},
        YEARS,
        "Table 5, Network hourly: 451896 vs. 434328000",
    ),
    "a year in millions": ({"scd_direct_om_kusd/1": 75.07}, YEARS, "75.07 vs. 76663"),
    "both years in millions": ({"costs/*/net-interest/network": "*=0.001"}, ON_PLANT, "128.097"),
    "net revenues in dollars": (
        {"costs/1/planned-net-revenues/ancillary_services": 105_000},
        ON_PLANT,
        "52471 vs. 167780",
    ),
    "a row's month in kW": ({"contracts/1/mw/1/oct": 10_000}, "Table 13.1 or", "10000 MW"),
    "own peaks tripled": ({"nt_customer_peak/*/mw": "*=3"}, "NT load at the system", "6517.776"),
    "a rate in $/kWh": ({"current_rates/ptp/hourly": 0.00428}, TWINS, "4.23 vs. 0.004"),
    "a settled rate": ({"generation_input_rates/spinning/proposed": 0.012}, TWINS, "Table 10.3"),
    "a year with no credits": (
        {"revenue_credits/*/year_2_kusd": 0},
        YEARS,
        "Table 2, total: 35224 vs. 0",
    ),
    "spare sales in one year": (
        {"costs/*/other/1/spare_segment": 1200, "spare_segment_sales_mw/1": 100},
        YEARS,
        "Table 9, Spare segment sales: 100 vs. 0",
    ),
    "settled in $/MW": ({"settled_rates/nt": 1700}, SETTLED, "1700 vs. 1.727"),
    "settled at 0 for none": ({"settled_rates/nt": 0}, SETTLED, "0 vs. 1.727"),
    "settled with no cost": ({"settled_rates/gsr/long_term": 215}, SETTLED, "215 vs. 0"),
    "only an FPT average": ({"settled_rates/fpt1/average": 1.6}, HALF_SETTLED, "Enter both"),
    "only an FPT part": ({"settled_rates/fpt3/main_grid_terminal": 0.7}, HALF_SETTLED, "both"),
    "credits at another rate": (
        {"credits_ptp_rate": 1.2},
        "Table 16.2: the proposed PTP rate is over 20%",
        "assumes a PTP rate of 1.2, but 1.471 is proposed",
    ),
}
WHAT_IFS = (
    *(f"costs/{year}/{item}/network" for year in "1*" for item in ITEMS),
    *("costs/*/*/southern_intertie", "costs/*/*/eastern_intertie", "costs/*/*/dsi_delivery"),
    *("contracts/1/mw", "nt_system_peak/*/mw", "nt_customer_peak/2/mw", "utility_delivery/2/mw"),
    *("sales/1/IS", "short_term_sales/2", "revenue_credits/*/year_1_kusd", "tgt_sales_mw"),
)
FIXED = {
    "FPT revenue too": {"sales/*/FPT-1/*": "-=50%", "fpt_revenue_kusd": "*=0.534"},
    "SCD's O&M too": {
        "costs/*/operations-and-maintenance/ancillary_services": "+=50%",
        "scd_direct_om_kusd": "+=65022",
    },
    "factors from Table 1": {
        "costs/*/net-plant/southern_intertie": "*=2",
        "net_plant_factors": "From Table 1",
    },
    "no rate assumed": {"settled_rates/ptp/long_term": 1, "credits_ptp_rate": None},
    "settled at a cost of 0": {"settled_rates/gsr/long_term": 0},
    "another basis": {"costs/*/net-plant/southern_intertie": "*=2", "revenue_credits/basis": "own"},
}


@pytest.fixture(scope="module")
def tried(built):
    scenarios = {name: values for name, (values, _, _) in SLIPS.items()} | FIXED
    scenarios |= {f"{key} {by}": {key: by} for key in WHAT_IFS for by in ("+=30%", "-=30%")}
    swept = nwrates.sweep(built("bp18"), scenarios=scenarios, results="rate/nt")
    return {it.name: it for it in swept.scenarios}


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_raises_a_caution_that_names_it(tried, name):
    _, subject, finding = SLIPS[name]
    assert tried[name].problem == ""
    (message,) = (it.message for it in tried[name].cautions if it.message.startswith(subject))
    assert finding in message


def test_what_ifs_and_the_remedies_offered_raise_nothing(tried):
    others = [it for name, it in tried.items() if name not in SLIPS]
    assert len(others) > 2 * len(WHAT_IFS)
    assert [it for it in others if it.problem or it.cautions] == []


def test_a_half_rolled_forward_case_lists_the_tables_left_behind(tmp_path):
    first = built_case("bp18/half-rolled-forward", tmp_path).cautions
    (message,) = (it.message for it in first if it.message.startswith(LEFT_OVER))
    assert f"(29 instances). {', '.join(f'Table {it}' for it in TABLES[1:])}. " in message


def test_the_eastern_intertie_moved_to_the_network_needs_its_revenue_moved_too(built, tmp_path):
    study = Study(built("bp18"))
    for row in study.tables["costs"]:
        line = row["source"].split()[-1]
        together = float(row["network_kusd"]) + float(row["eastern_intertie_kusd"])
        study.edits |= {study.at(1, line, "D"): together, study.at(1, line, "F"): 0}
    for line, row in enumerate(study.tables["revenue_credits"], start=29):
        together = float(row["network_share"] or 0) + float(row["eastern_intertie_share"] or 0)
        study.edits |= {study.at(2, line, "E"): together, study.at(2, line, "I"): 0}
    report = nwrates.recalc(edited(built("bp18"), tmp_path / "moved.xlsx", study.edits))
    assert report.values["rate/is/long_term"] == 1.021
    (caution,) = report.cautions
    assert "Eastern Intertie revenue and costs ($000): 12414.48 vs. 0." in caution.message

    study.edits[study.at(8, 22, "C")] = 0
    for line, letter, value in (("27a", "A", "TGT"), ("56a", "E", 1)):
        study.edits[study.at(2, line, letter)] = value
    study.edits |= {study.at(2, "27a", letter): 12_414 for letter in "CD"}
    report = nwrates.recalc(edited(built("bp18"), tmp_path / "whole.xlsx", study.edits))
    assert report.cautions == report.failed_checks == ()


def test_every_caution_can_be_raised(built, tried, tmp_path):
    path = built("bp18")
    cells = {it.key: f"{it.sheet}!{it.cell}" for it in input_cells(path)}
    edits = {at: 0 for key, at in cells.items() if key.startswith("short_term_sales/2/")}
    edits[Study(path).at(1, 4, "D")] = -1e7
    edits[cells["revenue_credits/factors_of/1"]] = "No such credit"
    edits |= {cells[f"contracts/1/customer/{row}"]: f"Made-up Mill {row}" for row in range(1, 6)}
    for table in ("nt_system_peak", "nt_customer_peak", "utility_delivery"):
        edits[cells[f"{table}/2/mw/1/oct"]] = 50_000
    raised = cautioned(edited(path, tmp_path / "b.xlsx", edits))
    messages = [caution.message for it in tried.values() for caution in it.cautions]
    others = cautions_of(path) - raised
    assert [each for each in others if not any(it.startswith(each) for it in messages)] == []


def test_a_rate_typed_over_is_not_called_rounding(built, tmp_path):
    study = Study(built("bp18"))
    path = edited(built("bp18"), tmp_path / "typed.xlsx", {"Table 11!F30": "=1.400"})
    assert failing(path) == [
        ROUNDING,
        "Network: Revenue test must explain the whole surplus or deficiency",
    ]
    value_of = calculated(path)
    # (1.400 − 1.47105) × 25,917 MW × 12
    assert value_of(study.at("Revenue test", 1, "L")) == pytest.approx(-22_096, abs=2)
    assert abs(value_of(study.at("Revenue test", 1, "G"))) < 100


@pytest.mark.parametrize(
    ("line", "rate"),
    [(26, 1.472), (22, 1.797), (34, 9.55), (50, 0.06), (56, 0.321)],
    ids=["PTP", "IR", "IS hourly", "WECC", "SCD"],
)
def test_a_rate_just_beyond_rounding_fails(built, tmp_path, line, rate):
    edits = {Study(built("bp18")).at(11, line, "E"): f"={rate}"}
    assert ROUNDING in failing(edited(built("bp18"), tmp_path / "typed.xlsx", edits))


def test_a_rate_fed_to_table_6_has_to_be_its_root_rounded(built, tmp_path):
    edits = {Study(built("bp18")).at("FPT solution", 14, "B"): "=1.472"}
    found = failing(edited(built("bp18"), tmp_path / "typed.xlsx", edits))
    assert "FPT solution: the PTP rate used in Table 6 must agree with Table 7" in found
