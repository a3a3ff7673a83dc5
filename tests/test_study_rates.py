"""A study's rates in both bills, for a rate period of any length."""

import pytest

import nwrates
from nwrates.inputs.folder import InputFolder, Linked
from nwrates.models.registry import model_named
from nwrates.models.tariff.inputs import case as tariff_case
from nwrates.models.utility_bill.inputs import case as utility_case
from tests.models.tariff.test_rate_sets import MINE, case, own
from tests.models.tariff.test_reference import set_to
from tests.models.utility_bill.cases import budget_for, built_from, november_2018
from tests.support import (
    assert_one_caution,
    calculated,
    loaded,
    read_rows,
    recalculated,
    run,
    write_tables,
)

RATES = {"ptp/long_term": 2, "nt": 3, "scd/nt": 0.5, "fpt3/main_grid_terminal": 6}
READERS = {"tariff": tariff_case.read_case, "utility-bill": utility_case.read_case}
NOTICE = "One of the rate sets comes from a study with made-up inputs."


@pytest.fixture
def study(built, monkeypatch):
    """Return a function that makes up a study's results, which any `rates_from` then gives."""

    def of_years(first, last, made_up=False):
        results = dict(recalculated(built("bp18")).values)
        results |= {f"rate/{name}": rate for name, rate in RATES.items()}
        results |= {"first_fiscal_year": first, "last_fiscal_year": last, "rate/spare_segment": 9}
        known = {key: value for key, value in results.items() if value is not None}
        linked = Linked("study.xlsx", known, made_up)
        monkeypatch.setattr("nwrates.workflows.build.linked_results", lambda *_: linked)
        return linked

    return of_years


def read(model, tables, linked, folder):
    """Return the case as read from these tables, or else from a blank folder."""
    own_folder = write_tables(folder, tables) if tables else None
    inputs = InputFolder(model_named(model).templates, own_folder, blank=not tables)
    inputs.linked = linked
    return READERS[model](inputs)


def about(report):
    return " ".join(str(cell.value) for cell in loaded(report.path)["About"]["A"])


@pytest.mark.parametrize(
    ("last", "name", "last_month"),
    [
        (2029, "FY 2029 study", "2029-09"),
        (2031, "FY 2029-2031 study", "2031-09"),
        (None, "FY 2029-2030 study", "2030-09"),  # an older workbook
    ],
)
def test_the_set_has_the_studys_years(study, last, name, last_month, tmp_path):
    found = read("tariff", case(last_month), study(2029, last), tmp_path)
    row = found.rate_sets.study
    assert (f"{row.first_month:%Y-%m}", f"{row.last_month:%Y-%m}") == ("2028-10", last_month)
    assert (row.set, found.settings.rates, found.folder.warnings) == (name, name, [])


def test_each_of_three_years_is_billed_at_the_studys_rates(study, tmp_path):
    study(2028, 2030)
    contract = {"id": "F", "schedule": "FPT-3", "demand_mw": 2, "main_grid_terminal": 1}
    tables = case("2028-09", 14, fpt=[contract])
    report = built_from(tables, tmp_path, "tariff", rates_from="study", values={"month_shown": 14})
    assert (report.failed_checks, report.warnings) == ((), ())
    for month in ("2028-09", "2028-10", "2029-10"):
        billed = [report.values[f"{month}/{group}"] for group in ("point_to_point", "fpt")]
        assert billed == [100_000 * 2, 2_000 * 6 / 12]
    assert calculated(report.path)("Bill!A6") is None  # neither a what-if nor expired


@pytest.mark.thorough
def test_a_month_after_a_one_year_study_is_not_billed_at_it_in_silence(study, tmp_path):
    study(2029, 2029)
    by_date = built_from(case("2029-09", 2), tmp_path, "tariff", rates_from="study")
    assert "No rate set covers Oct 2029" in by_date.failed_checks[0].message
    named = built_from(case("2029-10", rates="bp18"), tmp_path / "named", "tariff", rates_from="it")
    assert calculated(named.path)("Bill!A6").startswith("What-if")


@pytest.mark.thorough
def test_a_study_that_a_newer_set_hides_by_date_is_not_ignored(study, tmp_path):
    newer = MINE | {"based_on": "bp16", "first_month": "2029-10"}
    found = read("tariff", case("2029-10", rate_sets=[newer]), study(2029, 2031), tmp_path)
    assert found.settings.rates == "FY 2029-2031 study"
    (warning,) = found.folder.warnings
    assert warning.startswith("The rates setting, by-date, is not used")


@pytest.mark.thorough
def test_other_dates_typed_for_the_studys_set_get_a_caution(study, tmp_path):
    typed = {"set": "FY 2029 study", "based_on": "bp18", "first_month": "2028-10"}
    found = read("tariff", case("2028-10", rate_sets=[typed]), study(2029, 2029), tmp_path)
    (warning,) = found.folder.warnings
    assert "rate_sets.csv, row 2: not used; the base and dates of FY 2029 study" in warning


@pytest.mark.parametrize("model", READERS)
@pytest.mark.thorough
def test_a_blank_starts_at_the_studys_set_with_no_caution(study, model, tmp_path):
    found = read(model, None, study(2026, 2028), tmp_path)
    assert (found.settings.rates, found.folder.warnings) == ("FY 2026-2028 study", [])


@pytest.mark.thorough
@pytest.mark.parametrize("model", READERS)
def test_a_blank_is_built_with_a_studys_rates(study, model, tmp_path):
    study(2026, 2028, made_up=True)
    report = nwrates.build(
        model, blank=True, rates_from="study", out=tmp_path, values={"months": 1}
    )
    assert (report.failed_checks, report.warnings) == ((), ())
    assert NOTICE in about(report)


@pytest.mark.parametrize(
    ("rates", "budget_set", "resolved"),
    [
        ("by-date", "", ("FY 2026-2028 study", "")),
        ("bp18", "bp18", ("FY 2026-2028 study", "FY 2026-2028 study")),
        ("FY 2026-2028 study", "bp18", ("FY 2026-2028 study", "bp18")),
        ("bp16", "by-date", ("bp16", "FY 2026-2028 study")),
    ],
)
def test_the_budgets_set_is_chosen_as_a_compared_set_is(
    study, rates, budget_set, resolved, tmp_path
):
    tables = budget_for("2027-11", rates=rates, budget_rate_set=budget_set)
    found = read("utility-bill", tables, study(2026, 2028), tmp_path)
    assert (found.settings.rates, found.settings.budget_rate_set) == resolved
    assert found.folder.warnings == []


@pytest.mark.thorough
def test_a_utility_is_billed_and_budgeted_in_a_studys_third_year(study, tmp_path):
    study(2017, 2019, made_up=True)
    tables = november_2018()
    tables["budget"] = budget_for("2018-11")["budget"]
    set_to(tables, "rates", "by-date")
    linked = built_from(tables, tmp_path, rates_from="study")
    assert linked.failed_checks == ()
    # The load at the system's peak is 12 MW, billed and budgeted.
    assert (linked.values["all/network_integration"], linked.values["all/scd"]) == (36_000, 6_000)
    assert linked.values["all/rate_variance"] == 0
    assert NOTICE in about(linked)


@pytest.mark.thorough
def test_a_budget_adopted_at_bp18_shows_what_the_study_changed(study, tmp_path):
    study(2017, 2019)
    tables = november_2018()
    tables["budget"] = budget_for("2018-11")["budget"]
    set_to(tables, "rates", "FY 2017-2019 study")
    set_to(tables, "budget_rate_set", "bp18")
    variance = built_from(tables, tmp_path, rates_from="study").values["all/rate_variance"]
    assert variance == pytest.approx(12_000 * (3 - 1.727 + 0.5 - 0.376))


@pytest.mark.thorough
def test_a_utilitys_extracted_folder_builds_with_or_without_the_study(study, tmp_path):
    study(2026, 2028, made_up=True)
    first = built_from(budget_for("2027-11"), tmp_path, rates_from="study")
    assert (first.failed_checks, first.warnings) == ((), ())
    assert nwrates.extract(first.path, tmp_path / "again").warnings == ()
    names = {row["name"] for row in read_rows(tmp_path / "again" / "own_rates.csv")}
    assert names.isdisjoint({"ptp/long_term", "spare_segment"})
    for link in ("study", None):
        again = nwrates.build(
            "utility-bill", inputs=tmp_path / "again", out=tmp_path / str(link), rates_from=link
        )
        assert (again.values, again.warnings) == (first.values, ())
        assert NOTICE in about(again)


@pytest.mark.thorough
def test_a_rate_that_the_study_lacks_has_expired_in_its_third_year(study, tmp_path):
    study(2026, 2028)
    tables = case("2027-11", delivery=[{"month": "2027-11", "gta_peak_mw": 1}])
    report = built_from(tables, tmp_path, "tariff", rates_from="study")
    assert_one_caution(report, "an expired rate is billed", "GTA delivery")


@pytest.mark.thorough
def test_a_utilitys_own_rate_that_the_study_replaces_is_named(study, tmp_path):
    tables = budget_for("2027-11")
    tables["rates"] = [{"name": "nt", "tr04": 1, "bp18": 2}]
    tables["own_rates"] = [own("ptp/long_term", 1, of="bp16")]
    unused, replaced = read("utility-bill", tables, study(2026, 2028), tmp_path).folder.cautions
    assert unused == "own_rates.csv, row 2: not used; no line of this bill uses that rate."
    assert replaced.startswith("rates.csv, row 2: not used; the bp18 rates come from your rate")


@pytest.mark.thorough
def test_the_published_study_leaves_the_example_utilitys_bills_unchanged(built, tmp_path):
    outcome = run("build", "utility-bill", "--rates-from", built("bp18"), "--out", tmp_path)
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    values = nwrates.recalc(tmp_path / "utility-bill.xlsx").values
    assert values == recalculated(built("utility-bill")).values
