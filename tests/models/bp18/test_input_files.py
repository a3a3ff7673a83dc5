"""Cases built from users' own files."""

from random import Random

import pytest

import nwrates
from nwrates.inputs.folder import InputFolder
from nwrates.models.bp18 import MODEL
from nwrates.models.bp18.inputs.case import read_case
from tests.models.bp18.study import MONTHS, Study, published_tables
from tests.reference import bp18 as reference
from tests.support import assert_fault, assert_refused, calculated, run, write_tables


@pytest.mark.thorough
def test_a_full_list_of_contracts_and_other_credits(tmp_path):
    random, tables = Random(3), published_tables()
    products = ["PTP"] * 6 + ["PTP no SCD", "IS", "IM", "IR", "FPT-1", "FPT-3"]
    tables["contracts"] = [
        {"year": 1 + n % 2, "customer": f"Made-up {n % 90}", "reference": n, "product": product}
        | {"miles": random.choice([None, random.randint(0, 99)]) if product == "PTP" else None}
        | {f"{month}_mw": random.randint(0, 80) for month in MONTHS}
        for n in range(1500)
        for product in [random.choice(products)]
    ]
    credits = tables["revenue_credits"]
    credits += [credits[1] | {"credit": f"Made-up credit {n}"} for n in range(30)]
    report = nwrates.build("bp18", inputs=write_tables(tmp_path / "in", tables), out=tmp_path)
    assert report.failed_checks == ()
    assert any("a proposed rate is negative" in it for it in report.warnings)  # so many credits
    study, value_of = Study(report.path), calculated(report.path)
    study.tables = tables
    assert study.departures(value_of) == []
    row = next(r for r in range(6, 300) if value_of(f"Customer impact!A{r}") == "Made-up 7")
    found = [value_of(f"Customer impact!{column}{row}") for column in "BCFG"]
    assert found == pytest.approx(reference.customer_charges(tables)["Made-up 7"])


def test_credits_can_be_removed(tmp_path):
    tables = {"revenue_credits": published_tables()["revenue_credits"][:3]}
    report = nwrates.build("bp18", inputs=write_tables(tmp_path / "in", tables), out=tmp_path)
    assert report.failed_checks == ()
    assert report.values["revenue_credits/proposed_revenue_kusd"] == (4841 + 4682) / 2 + 242


@pytest.mark.parametrize(
    ("table", "row", "change", "message"),
    [
        ("costs", 0, {"year": 2018}, "row 2, year: expected a whole number"),
        ("costs", 0, {"item": "depreciation"}, "duplicates row 2"),
        ("costs", 0, None, "there is no row for year 1, net-plant"),
        ("costs", 0, {"network_kusd": -1}, "row 2, network_kusd"),
        ("costs", 3, {"item": "depreciaton"}, "Did you mean 'depreciation'?"),  # codespell:ignore
        ("costs", 0, {"year": 4}, "row 2, year: expected a whole number from 1 to 3"),
        ("annual_figures", 0, {"year_2": ""}, "row 2, year_2: expected a number"),
        ("annual_figures", 4, {"year_2": ""}, "To have it calculated, leave every year blank."),
        ("settings", 11, {"value": 4}, "expected a whole number from 1 to 3"),
        ("settings", 13, {"value": 50}, "expected a number from 0 to 1"),
        ("revenue_credits", 1, {"network_share": 0.4}, "The shares add up to 88.82%"),
        ("current_rates", 18, {"name": "ntt"}, "Did you mean 'nt'?"),
        ("annual_figures", 0, None, "there is no row for wecc_cost_kusd"),
        ("generation_input_rates", 4, {"current": 1.2}, "the sum of its three components"),
        ("contracts", 0, {"product": "IS", "miles": 5}, "A distance applies only to PTP or"),
        ("contracts", 0, {"product": "PTP discount"}, "Enter a discount as a negative"),
        (
            "contracts",
            0,
            {"customer": "Grays Harbor Total"},
            "the workbook calculates its own totals",
        ),
        ("nt_system_peak", 0, {"product": "NT resource"}, "a distance in the miles column"),
        ("utility_delivery", 0, {"oct_mw": -1}, "row 2, oct_mw"),
        ("settings", 1, {"value": "4 CP"}, "expected one of 12 NCP, 12 CP, 1 NCP, 1 CP"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(tmp_path, table, row, change, message):
    assert_fault("bp18", tmp_path, table, row, change, message)


def assert_build_refused(tmp_path, tables, *fragments):
    folder, out = write_tables(tmp_path / "in", tables), tmp_path / "out"
    assert_refused(run("build", "bp18", "--inputs", folder, "--out", out), *fragments)
    assert not out.exists()


def tables_for(years, *names):
    """Return these published tables, and the settings with another number of years."""
    tables = published_tables()
    next(row for row in tables["settings"] if row["name"] == "years")["value"] = years
    return {name: tables[name] for name in ("settings", *names)}


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("ptp/longterm_rate", 1.4, "Did you mean 'ptp/long_term'?"),
        ("IR", 1.7, "The IR rate is the sum of the long-term PTP, SCD and GSR rates."),
        ("spinning", 11, "Enter this rate in generation_input_rates.csv."),
        ("NT", 1.6, "duplicates row 2"),
        ("tgt", -1, "row 3, value: expected a number of at least 0"),
    ],
)
def test_a_wrong_settled_rate_is_refused(tmp_path, name, value, message):
    rows = [{"name": "nt", "value": 1.7}, {"name": name, "value": value}]
    assert_build_refused(tmp_path, {"settled_rates": rows}, "settled_rates.csv", message)


def test_table_1s_total_line_is_not_taken_for_another_cost(tmp_path):
    rows = published_tables()["costs"]
    printed = (12771, 650409, 90989, 11280, 2738, 1565, 266096)
    total = dict(
        zip(rows[0], (1, "Total Transmission Revenue Requirement", *printed), strict=False)
    )
    fragments = "costs.csv, row 14, item", "the sum of the year's other costs"
    assert_build_refused(tmp_path, {"costs": [*rows, total]}, *fragments)


def test_items_may_be_spelled_freely_and_any_other_item_is_another_cost(tmp_path):
    rows = published_tables()["costs"]
    rows[0]["item"], rows[4]["item"] = "Net Plant", "NET_INTEREST"
    rows += [{"year": 1, "item": "Wildfire"}, {"year": 2, "item": "wildfire", "network_kusd": 5}]
    case = read_case(InputFolder(MODEL.templates, write_tables(tmp_path, {"costs": rows})))
    assert case.other_costs() == ["Wildfire"]
    assert case.costs[1, "net-interest"].network_kusd == 121_401
    assert case.costs[2, "wildfire"].network_kusd == 5


def test_a_third_year_needs_the_users_own_files(tmp_path):
    fragments = "the published costs.csv has only two years", "--after FILE --years 3"
    assert_build_refused(tmp_path, tables_for(3), *fragments)


@pytest.mark.parametrize(
    ("lacking", "message"),
    [
        ("costs", "costs.csv: there is no row for year 3"),
        ("revenue_credits", "revenue_credits.csv: missing column year_3_kusd"),
        ("annual_figures", "annual_figures.csv: missing column year_3"),
        ("transmission_credits", "transmission_credits.csv: missing column credit_year_3_kusd"),
    ],
)
def test_a_file_that_lacks_a_year_is_refused(tmp_path, lacking, message):
    tables = tables_for(3, "costs", "revenue_credits", "annual_figures", "transmission_credits")
    for name in tables.keys() - {"settings", lacking}:
        for row in list(tables[name]):
            row |= {key.replace("year_2", "year_3"): row[key] for key in row if "year_2" in key}
            if row.get("year") == "2":
                tables[name].append(row | {"year": 3})
    assert_build_refused(tmp_path, tables, message, "The years setting is 3.")


def test_years_beyond_the_rate_period_are_cautioned_only_in_the_users_own_files(tmp_path):
    own = ("costs", "revenue_credits", "annual_figures", "contracts")
    folder = write_tables(tmp_path / "in", tables_for(1, *own))
    report = nwrates.build("bp18", inputs=folder, out=tmp_path)
    assert report.failed_checks == ()
    assert report.values["total/requirement_kusd"] == pytest.approx(1_035_848)  # Table 1, line 9
    unused = [it.message for it in report.cautions if "the years setting is 1" in it.message]
    assert sorted(message.partition(".csv")[0] for message in unused) == sorted(own)


def test_the_published_transmission_credits_are_cautioned_in_a_third_year(tmp_path):
    tables = tables_for(3, "costs", "revenue_credits", "annual_figures")
    tables["costs"] += [row | {"year": 3} for row in tables["costs"] if row["year"] == "2"]
    tables["revenue_credits"] = [row | {"year_3_kusd": 0} for row in tables["revenue_credits"]]
    tables["annual_figures"] = [row | {"year_3": 1} for row in tables["annual_figures"]]
    folder = InputFolder(MODEL.templates, write_tables(tmp_path, tables))
    read_case(folder)
    assert ["are empty in the third year" in it for it in folder.warnings] == [True]
