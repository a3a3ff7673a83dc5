"""`exhibit`, and the same sheets in a sweep's workbook."""

import hashlib
import shutil

import pytest

import nwrates
from docs.render import pages_of, printed
from nwrates.sheets.book import MADE_UP
from nwrates.workbook.workbook import Workbook
from tests.analysis.excel_forms import Saved
from tests.comparing.made_up import saved, study, with_row_inserted
from tests.comparing.test_report import rows_of
from tests.filing.test_workpaper import an_input_that_matters
from tests.models.bp18.new_cases import add_average_third_year
from tests.models.bp18.study import published_tables
from tests.second_opinions.test_schema import schema_faults
from tests.second_opinions.tools import calculated_by_ironcalc, needs_ironcalc, needs_validator
from tests.support import (
    assert_refused,
    cells_of,
    formulas_of,
    input_cells,
    loaded,
    needs_libreoffice,
    recalculated,
    run,
    write_tables,
)

rto_west = pytest.mark.parametrize("model", ["rto-west"])
bp18 = pytest.mark.parametrize("model", ["bp18"])


def case(source, target, values):
    """Return a copy in which inputs, by key, have been typed."""
    cells = {cell.key: f"{cell.sheet}!{cell.cell}" for cell in input_cells(source)}
    return Saved(source).put({cells[key]: value for key, value in values.items()}).save(target)


def text_of(path, sheet="Exhibit"):
    return "\n".join(" ".join(map(str, row)) for row in rows_of(path, sheet))


def row_named(path, sheet, label):
    return next(row for row in rows_of(path, sheet) if row and row[0] == label)


def assert_formulas_give_their_stored_values(path):
    value_of, stored = calculated_by_ironcalc(path), cells_of(path, data_only=True)
    formulas = list(formulas_of(path))
    assert len(formulas) > 20
    wanted = pytest.approx([stored[at].value for at in formulas], abs=1e-6)
    assert [value_of(at) for at in formulas] == wanted


@pytest.fixture(scope="module")
def allocations(built, tmp_path_factory):
    """Return the exhibit of bp18's 12 NCP, 12 CP and 1 CP, and those three workbooks."""
    folder, base = tmp_path_factory.mktemp("allocations"), built("bp18")
    cases = [
        case(base, folder / f"{name}.xlsx", {"nt_allocation": name}) for name in ("12 CP", "1 CP")
    ]
    return nwrates.exhibit(base, cases, folder / "exhibit.xlsx").path, [base, *cases]


@bp18
def test_three_allocations_stand_side_by_side(allocations, model):
    exhibit, workbooks = allocations
    assert loaded(exhibit).sheetnames == ["Exhibit", "Rates", "Customers"]
    assert row_named(exhibit, "Rates", "NT")[2:7] == pytest.approx(
        [1.727, 1.519, 1.78, -0.208, 0.053]
    )
    customers = [row for row in rows_of(exhibit, "Customers") if row[1:2] == ["$000"]]
    impacts = [max(map(abs, row[5:7])) for row in customers[:-2]]
    assert impacts == sorted(impacts, reverse=True)
    for column in (2, 3, 4):
        assert sum(row[column] for row in customers[:-1]) == pytest.approx(customers[-1][column])
    assert "from 12 NCP to 1 CP" in text_of(exhibit)
    for path in workbooks:
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        assert f"{path.name}, SHA-256 {digest}" in text_of(exhibit)
    assert len(loaded(exhibit)["Exhibit"]._charts) == 1


@needs_libreoffice
@bp18
def test_three_allocations_print_on_four_pages_at_8_points(allocations, model, tmp_path):
    pages = pages_of(printed(allocations[0], tmp_path))
    assert len(pages) <= 4
    assert min(page.smallest_points for page in pages) >= 8
    assert [page.sheet for page in pages if "###" in page.text] == []


@needs_ironcalc
@bp18
def test_the_changes_are_formulas(allocations, model):
    assert_formulas_give_their_stored_values(allocations[0])


@needs_validator
@bp18
@pytest.mark.thorough
def test_it_follows_the_schema(allocations, model):
    assert schema_faults(allocations[0]) == []


@bp18
@pytest.mark.thorough
def test_a_sweep_has_the_same_tables_after_its_own_sheets(allocations, model, tmp_path):
    exhibit, (base, *_) = allocations
    scenarios = {name: {"nt_allocation": name} for name in ("12 CP", "1 CP")}
    swept = nwrates.sweep(base, scenarios=scenarios, out=tmp_path / "sweep.xlsx").path
    assert loaded(swept).sheetnames == ["Tornado", "Scenarios", "Exhibit", "Rates", "Customers"]
    for sheet in ("Rates", "Customers"):
        rows, wanted = (rows_of(path, sheet)[4:] for path in (swept, exhibit))
        assert [row[:2] for row in rows] == [row[:2] for row in wanted]
        assert [row[2:] for row in rows] == [pytest.approx(row[2:], abs=1e-6) for row in wanted]


@rto_west
def test_a_sweep_of_chosen_results_has_an_exhibit_of_them(built, model, tmp_path):
    scenarios, key = {"=1+1": {"load_mw/Avista": 1300}}, "Avista/company_rate_usd_per_kw_year"
    swept = nwrates.sweep(built(model), scenarios=scenarios, results=[key], out=tmp_path / "s.xlsx")
    values = [scenario.results[key] for scenario in swept.scenarios]
    assert row_named(swept.path, "Exhibit", "Avista: Company Rate")[2:4] == pytest.approx(values)
    assert "B: =1+1" in text_of(swept.path)


@pytest.fixture(scope="module")
def six_cases(built, tmp_path_factory):
    """Return an exhibit in which each case raises every utility's revenue requirement."""
    folder, base = tmp_path_factory.mktemp("six"), built("rto-west")
    costs = {it.key: it.value for it in input_cells(base) if it.key.startswith("gross_revenue")}
    cases = [
        case(base, folder / f"up {n}%.xlsx", {key: it * (1 + n / 100) for key, it in costs.items()})
        for n in range(1, 6)
    ]
    return nwrates.exhibit(base, cases, folder / "exhibit.xlsx").path


@needs_ironcalc
@rto_west
def test_six_cases_put_wide_changes_under_the_values_and_list_every_edit(six_cases, model):
    values, changes = (
        row[2:] for row in rows_of(six_cases, "Utilities") if row[:2] == ["BPA", "$"]
    )
    assert changes == pytest.approx([value - values[0] for value in values[1:]])
    assert_formulas_give_their_stored_values(six_cases)
    assert text_of(six_cases).count("See the Changes sheet for 5 more changes.") == 5
    assert text_of(six_cases, "Changes").count("Gross Revenue Requirement") == 50


@needs_libreoffice
@rto_west
@pytest.mark.thorough
def test_six_cases_print_at_8_points(six_cases, model, tmp_path):
    pages = pages_of(printed(six_cases, tmp_path))
    assert min(page.smallest_points for page in pages) >= 8
    assert [page.sheet for page in pages if "###" in page.text] == []


@rto_west
def test_a_failed_check_a_caution_and_a_renamed_row_are_stated(built, model, tmp_path):
    failing = case(built(model), tmp_path / "failing.xlsx", {"load_mw/Avista": -5})
    values = {"utility/BPA": "=1+1", "load_mw/Avista": 1_241_000}
    doubtful, out = case(built(model), tmp_path / "doubtful.xlsx", values), tmp_path / "out.xlsx"
    outcome = run("exhibit", built(model), failing, doubtful, "--out", out)
    assert outcome.exit_code == 1
    assert "failing.xlsx: Failed check: Data 4, line 14" in outcome.stderr
    first, second = text_of(out).split("C: doubtful")[:2]
    assert "Failed check: Data 4, line 14" in first
    assert "Caution: " in second
    assert "BPA [C: =1+1]" in text_of(out, "Utilities")
    assert not any("1+1" in formula for formula in formulas_of(out).values())


@rto_west
@pytest.mark.thorough
def test_the_base_cases_warnings_are_not_repeated(built, model, tmp_path):
    values = {"load_mw/Avista": 1_241_000, "export_mw": -1}
    base = case(built(model), tmp_path / "base.xlsx", values)
    out = nwrates.exhibit(base, [base], tmp_path / "out.xlsx").path
    assert text_of(out).count("Failed check") == len(recalculated(base).failed_checks)
    assert "Every warning about case A applies" in text_of(out)


@rto_west
def test_results_are_chosen_by_key_wildcard_and_address(built, model, tmp_path):
    other = case(built(model), tmp_path / "other.xlsx", {"load_mw/Avista": 1300})
    wanted = ["access_fee_usd_per_kw_year", "*/gmc_usd", "Summary:B72"]
    base, changed = nwrates.exhibit(
        built(model), [other], tmp_path / "x.xlsx", results=wanted
    ).scenarios
    assert len(base.results) == 13
    key = "Avista/company_rate_usd_per_kw_year"
    assert changed.results["Summary!B72"] == pytest.approx(recalculated(other).values[key])
    outcome = run("exhibit", built(model), other, "--out", tmp_path / "y.xlsx", "--result", "gmc")
    assert_refused(outcome, "No result matches 'gmc'")


def test_a_cell_of_anyones_workbook_is_followed_past_an_inserted_row(tmp_path):
    first = saved(tmp_path / "a.xlsx", study())
    second, out = saved(tmp_path / "b.xlsx", with_row_inserted()), tmp_path / "out.xlsx"
    arguments = "exhibit", first, second, "--out", out
    assert run(*arguments, "--result", "Costs:C6").exit_code == 0
    (row,) = (row for row in rows_of(out, "Exhibit") if row and row[0].endswith("(Costs!C6)"))
    assert row[1:] == pytest.approx([200, 224, 24, 0.12])
    assert_refused(run(*arguments), "--force")
    assert run(*arguments, "--force").exit_code == 0
    assert row_named(out, "Exhibit", "Rate (Rates!B2)")[1:3] == [5, 5.6]
    assert_refused(run(*arguments, "--force", "--result", "Cost:C6"), "no sheet 'Cost'")
    assert_refused(run("exhibit", first, second, "--out", second, "--force"), "being compared")
    assert_refused(run("exhibit", first, *[second] * 8, "--out", out, "--force"), "from 2 to 8")
    assert_refused(run("exhibit", first, first, "--out", out, "--force"), "No result differs")


@bp18
@pytest.mark.thorough
def test_a_case_with_more_years_another_name_and_another_customer(built, model, tmp_path):
    tables = add_average_third_year(published_tables())
    for row in tables["nt_system_peak"]:
        row["customer"] = "Made-up PUD" if row["customer"] == "Clark" else row["customer"]
    inputs = write_tables(tmp_path / "in", tables)
    other = nwrates.build(model, inputs=inputs, out=tmp_path, values={"case_name": "Three years"})
    out = nwrates.exhibit(built(model), [other.path], tmp_path / "out.xlsx").path
    assert "B: Three years" in text_of(out)
    (row,) = (row for row in rows_of(out, "Customers") if row and "Made-up PUD" in row[0])
    assert row[2] == "none"


@pytest.mark.parametrize("model", sorted(set(nwrates.MODELS) - {"bp18", "rto-west"}))
@pytest.mark.thorough
def test_every_model_has_its_headlines_and_a_list(built_small, model, tmp_path):
    base = Workbook(built_small(model))
    other = case(base.path, tmp_path / "other.xlsx", {an_input_that_matters(base): 123})
    out = nwrates.exhibit(base.path, [other], tmp_path / "out.xlsx").path
    assert "Headline results" in text_of(out)
    assert MADE_UP in text_of(out)
    assert len(rows_of(out, loaded(out).sheetnames[1])) > 3


@rto_west
@pytest.mark.thorough
def test_a_workpaper_stands_beside_its_source(built, model, tmp_path):
    source = shutil.copy(built(model), tmp_path)
    copy = nwrates.workpaper(source, tmp_path / "copy.xlsx").path
    out = nwrates.exhibit(source, [copy], tmp_path / "out.xlsx").path
    assert row_named(out, "Utilities", "BPA")[4] == 0
