"""`init --after` starts the next rate case, and `extract` gives any case's files back."""

from typing import NamedTuple

import pytest

import nwrates
from nwrates.reports import Report
from tests.models.bp18.study import Study, contested, published_tables, tried, typed
from tests.stored import stored_sheets
from tests.support import (
    DATA,
    assert_refused,
    calculated,
    edited,
    recalculated,
    run,
    tables_in,
)

CARRIED = "Some tables still hold values carried from an earlier case"
# Not Tables 6 and 11, whose FPT revenue and current rates are right for the new case.
CARRIED_TABLES = [
    *("1", "2", "3", "4", "5", "9", "10.1", "10.2", "10.3"),
    *("12", "13", "14.1", "14.2", "15", "16.1", "16.2"),
]
LISTED_BY_YEAR = (
    *("costs", "short_term_sales", "contracts"),
    *("nt_system_peak", "nt_customer_peak", "utility_delivery"),
)


class NextCase(NamedTuple):
    tables: dict
    report: Report


def files_after(source, folder, *options):
    outcome = run("init", "bp18", folder, "--after", source, *options)
    assert outcome.exit_code == 0, outcome.output
    return tables_in(folder)


def case_after(source, folder, *options):
    tables = files_after(source, folder / "in", *options)
    report = nwrates.build("bp18", inputs=folder / "in", out=folder)
    assert report.failed_checks == ()
    return NextCase(tables, report)


def by_name(rows, column="value"):
    return {row["name"]: row[column] for row in rows}


def tables_carried(cautions):
    """Return the numbers of the tables that the caution lists. There must be no other caution."""
    assert [it.message for it in cautions if not it.message.startswith(CARRIED)] == []
    listed = (it.message.split(". ")[1].replace("Table ", "") for it in cautions)
    return [table for tables in listed for table in tables.split(", ")]


def assert_round_trip(report, tmp_path):
    """Extract a workbook's files and build from them. Return the files and the new report."""
    assert nwrates.extract(report.path, tmp_path / "extracted").warnings == ()
    again = nwrates.build("bp18", inputs=tmp_path / "extracted", out=tmp_path / "again")
    assert again.values == pytest.approx(report.values)
    assert [it.message for it in again.cautions] == [it.message for it in report.cautions]
    return tables_in(tmp_path / "extracted"), again


@pytest.fixture(scope="module")
def earlier(built):
    return contested(built("bp18"))


@pytest.fixture(scope="module")
def three_years(earlier, tmp_path_factory):
    return case_after(earlier, tmp_path_factory.mktemp("three-years"), "--years", 3)


def test_the_period_advances_and_the_methods_stay(three_years):
    settings = by_name(three_years.tables["settings"])
    wanted = {
        "first_fiscal_year": "2020",
        "years": "3",
        "current_years": "2",
        "case_name": "",
        "roll_in_utility_delivery": "0.5",
        "spare_segment_name": "Made-up Tie",
    }
    assert {name: settings[name] for name in wanted} == wanted
    assert three_years.report.values["last_fiscal_year"] == 2022


def test_the_proposed_rates_become_current_whether_settled_or_not(earlier, three_years):
    tables, proposed = three_years.tables, recalculated(earlier).values
    current = {name: float(value) for name, value in by_name(tables["current_rates"]).items()}
    assert current == {name: proposed[f"rate/{name}"] for name in current}
    assert (current["ptp/long_term"], current["spare_segment"], len(current)) == (1.4, 1, 48)
    assert tables["settled_rates"] == []
    published = by_name(published_tables()["generation_input_rates"], "proposed")
    for column in ("current", "proposed"):
        found = by_name(tables["generation_input_rates"], column)
        assert {name: float(rate or 0) for name, rate in found.items()} == {
            name: float(rate or 0) for name, rate in published.items()
        }


def test_each_year_starts_from_the_last_one(three_years):
    tables = three_years.tables
    for name in LISTED_BY_YEAR:
        first, *others = (
            [row | {"year": None} for row in tables[name] if row["year"] == year] for year in "123"
        )
        assert first
        assert others == [first, first], name
    costs = {row["item"]: row for row in tables["costs"]}
    assert costs["depreciation"]["network_kusd"] == "211488"
    assert costs["Wildfire"]["southern_intertie_kusd"] == "1100"
    credit = tables["revenue_credits"][1]
    assert {credit[f"{it}_kusd"] for it in ("prior_year", "year_1", "year_3")} == {"4682"}
    annual = by_name(tables["annual_figures"], "year_3")
    assert (annual["wecc_cost_kusd"], annual["spare_segment_sales_mw"]) == ("2680", "110")
    assert annual["fpt_revenue_kusd"] == annual["fpt3_revenue_kusd"] == ""
    assert float(annual["spinning_revenue_kusd"]) == pytest.approx(23_518, abs=0.5)  # Table 12 (F)
    for rates in ("current", "proposed"):  # Table 16.2, line 36 (D)
        rows = [row for row in tables["transmission_credits"] if row["rates"] == rates]
        assert sum(float(row["credit_year_3_kusd"] or 0) for row in rows) == 8922


def revenue_by_line(path, column):
    rows = stored_sheets(path, "Table 12")["Table 12"].rows
    place = ord(column) - ord("A") + 1
    return {str(row[0]): row[place] for row in rows if isinstance(row[place], int | float)}


def test_revenue_at_current_rates_is_the_last_years_at_proposed_rates(built, earlier, three_years):
    study, value_of = Study(built("bp18")), calculated(earlier)
    # FPT-1 is now priced at its rounded rate, and regulation on the last year's load alone.
    fpt1_rate = recalculated(earlier).values["rate/fpt1/average"]
    restated = {"2": 839.25 * 12 * fpt1_rate, "40": 51_772.15 * 0.13}
    lines = (3, 4, *range(9, 17), *range(23, 33), *range(41, 53), 56, "56a", 58, 60, 93)
    wanted = {str(line): value_of(study.at(12, line, "F")) for line in (*lines, *range(64, 92))}
    for column in "BCD":
        found = revenue_by_line(three_years.report.path, column)
        assert {line: found[line] for line in wanted} == pytest.approx(wanted, abs=0.001)
        assert {line: found[line] for line in restated} == pytest.approx(restated)
        more = sum(found[line] - value_of(study.at(12, line, "F")) for line in restated)
        assert found["95"] == pytest.approx(value_of(study.at(12, 95, "F")) + more, abs=0.05)


def test_only_the_published_case_is_compared_with_the_study(built, three_years):
    def sheet_names(path):
        return [row[0] for row in stored_sheets(path, "About")["About"].rows]

    def notes(path):
        return str(stored_sheets(path, "Notes")["Notes"].rows)

    published, later = built("bp18"), three_years.report.path
    assert "Published" in sheet_names(published)
    assert "Published" not in sheet_names(later)
    assert sheet_names(later)[0] == "FY 2020–2022: Transmission rates study"
    for misprint in ("the study shows $1.662", "Bonnets Ferry", "column letters are garbled"):
        assert misprint in notes(published)
        assert misprint not in notes(later)
    assert "Utility Delivery roll-in" in notes(later)


@pytest.mark.parametrize(("name", "is_published"), [("BP-18", True), ("Joint Party 1", False)])
@pytest.mark.thorough
def test_a_case_with_its_own_name_is_not_the_published_one(tmp_path, name, is_published):
    report = nwrates.build("bp18", out=tmp_path, values={"case_name": name})
    about = [row[0] for row in stored_sheets(report.path, "About")["About"].rows]
    assert about[0].startswith(f"{name}: ")
    assert ("Published" in about) == is_published


def test_a_table_is_listed_until_it_is_changed_in_every_year_or_reviewed(three_years):
    assert tables_carried(three_years.report.cautions) == CARRIED_TABLES
    load, reviewed = "balancing_area_load_mwh", "carried_values/reviewed"
    cleared = {
        "two years changed": ({f"{load}/1": "+=1", f"{load}/3": "+=1"}, []),
        "every year changed": ({load: "+=1"}, ["10.2"]),
        "reviewed": ({f"{reviewed}/{load}": "yes"}, ["10.2"]),
        "not reviewed": ({f"{reviewed}/{load}": "no"}, []),
        "one of its lines": ({f"{reviewed}/scd_direct_om_kusd": "yes"}, []),
        "each of its lines": (
            {f"{reviewed}/scd_direct_om_kusd": "yes", "scd_overheads_kusd": "+=1"},
            ["10.1"],
        ),
        "all reviewed": ({reviewed: "yes"}, CARRIED_TABLES),
    }
    scenarios = {name: values for name, (values, _) in cleared.items()}
    scenarios["a later period"] = {"first_fiscal_year": 2023}
    scenarios["FPT-1 halved"] = {"sales/*/FPT-1": "-=50%"}
    scenarios["no current FPT rates"] = {"current_rates/*/average": 0}
    scenarios["a third year tripled"] = {"scd_direct_om_kusd/3": "*=3"}
    found = tried(three_years.report.path, scenarios)
    for name, (_, tables) in cleared.items():
        wanted = [table for table in CARRIED_TABLES if table not in tables]
        assert (found[name].problem, tables_carried(found[name].cautions)) == ("", wanted), name
    assert "11" in tables_carried(found["a later period"].cautions)

    # FPT revenue at current rates is now a formula.
    before, halved = three_years.report.values, found["FPT-1 halved"]
    lost = before["total/current_revenue_kusd"] - halved.results["total/current_revenue_kusd"]
    rate = float(by_name(three_years.tables["current_rates"])["fpt1/average"])
    assert lost == pytest.approx(839.25 / 2 * 12 * rate)
    assert tables_carried(halved.cautions) == CARRIED_TABLES
    assert "Enter the current average FPT rates" in found["no current FPT rates"].problem
    assert "direct O&M, years 2 and 3: 76663 vs." in str(found["a third year tripled"].cautions)


@pytest.mark.thorough
def test_extract_gives_back_what_was_typed_into_a_three_year_case(three_years, tmp_path):
    values = {
        "case_name": "BP-20",
        "settled_rates/nt": 1.7,
        "costs/3/other/2/network": 500,
        "carried_values/reviewed/contracts": "yes",
    }
    path = typed(three_years.report.path, tmp_path / "typed.xlsx", values)
    # There would be a warning if a workbook built from the files had any other result.
    assert nwrates.extract(path, tmp_path / "files").warnings == ()
    tables, before = tables_in(tmp_path / "files"), three_years.tables
    assert tables.keys() == before.keys()
    assert by_name(tables["settings"]) == by_name(before["settings"]) | {"case_name": "BP-20"}
    assert by_name(tables["settled_rates"]) == {"nt": "1.7"}
    assert by_name(tables["annual_figures"], "year_3") == by_name(
        before["annual_figures"], "year_3"
    )
    unnamed = [row["network_kusd"] for row in tables["costs"] if row["item"] == "Unnamed cost 2"]
    assert unnamed == ["500"]
    marks = by_name(tables["carried_values"], "reviewed")
    assert [name for name, mark in marks.items() if mark == "yes"] == ["contracts"]


@pytest.mark.thorough
def test_a_contested_case_is_rebuilt_from_its_extract(earlier, tmp_path):
    tables, again = assert_round_trip(recalculated(earlier), tmp_path)
    assert by_name(tables["settled_rates"]) == {"ptp/long_term": "1.4"}
    assert by_name(tables["carried_values"], "reviewed")["revenue_credits"] == "yes"
    assert again.values["rate/spare_segment"] == 1


@pytest.mark.thorough
def test_a_three_year_case_is_rebuilt_from_its_extract(three_years, tmp_path):
    values = {"settled_rates/nt": 1.7, "carried_values/reviewed/contracts": "yes"}
    path = typed(three_years.report.path, tmp_path / "typed.xlsx", values)
    _, again = assert_round_trip(recalculated(path), tmp_path)
    assert tables_carried(again.cautions) == [it for it in CARRIED_TABLES if it != "13"]


@pytest.mark.thorough
def test_one_year_follows_two_and_is_rebuilt_from_its_extract(built, tmp_path):
    tables, report = case_after(built("bp18"), tmp_path, "--years", 1)
    assert report.values["first_fiscal_year"] == report.values["last_fiscal_year"] == 2020
    assert report.values["total/requirement_kusd"] == pytest.approx(1_051_837)  # Table 1, line 18
    assert tables_carried(report.cautions) == [it for it in CARRIED_TABLES if it != "9"]
    extracted, _ = assert_round_trip(report, tmp_path)
    for files in (tables, extracted):
        assert {row["year"] for name in LISTED_BY_YEAR for row in files[name]} == {"1"}
        assert "year_2" not in str([rows[:1] for rows in files.values()])

    settings = by_name(files_after(report.path, tmp_path / "next")["settings"])
    assert (settings["first_fiscal_year"], settings["years"]) == ("2021", "1")


@pytest.mark.thorough
def test_two_years_follow_three_from_the_third(three_years, tmp_path):
    values = {"costs/3/depreciation/network": 220_000, "carried_values/reviewed/contracts": "yes"}
    path = typed(three_years.report.path, tmp_path / "typed.xlsx", values)
    tables, report = case_after(path, tmp_path, "--years", 2)
    depreciation = [row["network_kusd"] for row in tables["costs"] if row["item"] == "depreciation"]
    assert depreciation == ["220000", "220000"]
    assert "year_3" not in str([rows[:1] for rows in tables.values()])
    assert tables_carried(report.cautions) == CARRIED_TABLES  # a review is of one case only
    assert calculated(report.path)("Table 11!A1") == (
        "FY 2023–2024: Table 11. Summary of FY 2020–2022 and FY 2023–2024 Rates"
    )
    rate = float(by_name(tables["current_rates"])["ptp/long_term"])
    assert rate == recalculated(path).values["rate/ptp/long_term"]


@pytest.mark.parametrize("number", range(1, 7))
@pytest.mark.thorough(number=range(2, 6))
@pytest.mark.thorough(1)
def test_a_released_workbook_starts_the_next_case(tmp_path, number):
    source = DATA / "released" / f"format-{number}" / "bp18.xlsx"
    tables = files_after(source, tmp_path)
    assert tables.keys() == published_tables().keys()
    settings, rates = by_name(tables["settings"]), by_name(tables["current_rates"])
    wanted = {"first_fiscal_year": "2020", "years": "2", "fpt3_rates": "Frozen", "made_up": "no"}
    assert {name: settings[name] for name in wanted} == wanted
    assert [rates[it] for it in ("ptp/long_term", "nt", "is/hourly")] == ["1.471", "1.727", "9.56"]
    assert by_name(tables["carried_values"], "total")["costs/net-plant"] == "5945000"


@pytest.mark.thorough
def test_the_oldest_format_and_todays_start_the_same_case(built, tmp_path):
    today = case_after(built("bp18"), tmp_path / "today").report
    for number in (1, 6):
        source = DATA / "released" / f"format-{number}" / "bp18.xlsx"
        released = case_after(source, tmp_path / str(number)).report
        assert released.values == pytest.approx(today.values)
        assert tables_carried(released.cautions) == tables_carried(today.cautions)


@pytest.mark.thorough
def test_a_changed_formula_sets_the_current_rates_with_a_warning(built, tmp_path):
    edits = {Study(built("bp18")).at(11, 47, "G"): "=0.25"}  # the lagging power factor
    path = edited(built("bp18"), tmp_path / "witness.xlsx", edits)
    outcome = run("init", "bp18", tmp_path / "in", "--after", path)
    assert "This change is not carried over" in outcome.stderr
    assert by_name(tables_in(tmp_path / "in")["current_rates"])["power_factor/lagging"] == "0.25"


def test_a_workbook_that_fails_a_check_starts_nothing(built, tmp_path):
    path = typed(built("bp18"), tmp_path / "failed.xlsx", {"costs/1/other/1/spare_segment": 5})
    outcome = run("init", "bp18", tmp_path / "in", "--after", path)
    assert_refused(outcome, "failed.xlsx: fix this workbook first.", "Spare segment")
    assert not (tmp_path / "in").exists()


@pytest.mark.parametrize(
    ("model", "source", "options", "message"),
    [
        ("bp18", "rto-west", (), "--after expected a bp18 workbook, found a rto-west workbook."),
        ("rto-west", "rto-west", (), "not with rto-west."),
        ("bp18", "bp18", ("--years", 4), "--years"),
        pytest.param("bp18", "bp18", ("--years", 0), "--years", marks=pytest.mark.thorough),
        ("bp18", "bp18", ("--blank",), "Use either --blank or --after, not both."),
        ("bp18", None, ("--years", 3), "--years needs --after"),
    ],
)
def test_a_wrong_command_starts_nothing(built, tmp_path, model, source, options, message):
    after = ("--after", built(source)) if source else ()
    assert_refused(run("init", model, tmp_path / "in", *after, *options), message)
    assert not (tmp_path / "in").exists()


@pytest.mark.thorough
def test_a_folder_that_is_taken_is_left_alone(built, tmp_path):
    (tmp_path / "costs.csv").write_text("mine")
    outcome = run("init", "bp18", tmp_path, "--after", built("bp18"))
    assert_refused(outcome, "already contains costs.csv. Nothing was copied.")
    assert [(it.name, it.read_text()) for it in tmp_path.iterdir()] == [("costs.csv", "mine")]
