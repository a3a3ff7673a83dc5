"""`sweep` and `solve` by cell address, in anyone's workbook; and .xls and .ods files."""

from datetime import date

import openpyxl
import pytest

import nwrates
from nwrates.analysis.whatif import scenarios as sweeping
from nwrates.engines import recalculate
from nwrates.engines.with_libreoffice import PROGRAM_VARIABLE, convert
from nwrates.xlsx.addresses import place_at
from tests.comparing.made_up import saved
from tests.documented import PUBLIC_DATA, needs_public_data
from tests.support import assert_refused, edited, needs_libreoffice, run, write_rows

COSTS = {
    **{"A1": "Wages", "B1": 100, "A2": "Fuel", "B2": 60, "A3": "Interest", "B3": ("=25+15", 40)},
    **{"A4": "Total cost", "B4": ("=SUM(B1:B3)", 200), "A6": "Remark", "B6": 7},
}
RATES = {"A1": "Sales", "B1": 40, "A3": "Rate", "B3": ("=Costs!B4/B1", 5)}


def study(folder, costs=None, rates=None, **options):
    sheets = {"Costs": COSTS | (costs or {}), "Rates": RATES | (rates or {})}
    return saved(folder / "study.xlsx", sheets, **options)


def rates_of(done, result="Rates:B3"):
    return [scenario.results.get(result) for scenario in done.scenarios]


def test_each_kind_of_scenario_takes_addresses(tmp_path):
    path = study(tmp_path)
    before = path.read_bytes()
    write_rows(tmp_path / "cases.csv", [["scenario", "Costs!B2"], ["Dear fuel", "+=40"]])
    done = nwrates.sweep(
        path,
        scenarios=tmp_path / "cases.csv",
        ranges={"rates:b1": (20, 50, 2)},
        vary=["Costs:B1"],
        results=["Rates:B3"],
    )
    assert rates_of(done) == pytest.approx([5, 6, 10, 4, 4.75, 5.25])
    assert (done.warnings, path.read_bytes()) == ((), before)


def test_a_range_scales_its_typed_numbers_and_reports_its_formulas(tmp_path):
    done = nwrates.sweep(study(tmp_path), vary=["Costs:A1:B4"], results=["Costs:B1:B6"])
    assert done.scenarios[2].results == pytest.approx({"Costs!B3": 40, "Costs!B4": 216})


def test_solve_from_the_command_line(tmp_path):
    outcome = run("solve", study(tmp_path), "--vary", "Costs:B2", "--target", "Rates:B3=6.5")
    assert outcome.exit_code == 0
    assert "Rates:B3 meets the target with Costs:B2 at 120." in outcome.output


def test_a_cell_takes_a_value_as_if_it_were_typed(tmp_path):
    rates = {
        **{"C1": True, "C2": "-", "C3": 0.25, "C4": date(2024, 1, 31), "C5": "007"},
        "D1": ("=IF(C1=TRUE,1,2)+SUM(C2)+C3+MONTH(C4)*100+LEN(C5)*1000", 3101.25),
    }
    path = study(tmp_path, rates=rates, formats={"C3": "0%", "C4": "yyyy-mm-dd"})
    cases = {"C1": "FALSE", "C2": "10", "C3": "+=5%", "C4": "2024-03-01", "C5": "0007"}
    scenarios = {cell: {f"Rates:{cell}": value} for cell, value in cases.items()}
    base, *others = rates_of(
        nwrates.sweep(path, scenarios=scenarios, results="Rates:D1"), "Rates:D1"
    )
    assert [other - base for other in others] == pytest.approx([1, 10, 0.05, 200, 1000])


@pytest.mark.parametrize(
    ("held", "value", "percentage"),
    [
        *((0.02, 3, "300%"), (0.02, "+=1", "102%"), (0, 1, "100%")),
        *((0.02, "300%", None), (0.02, 0.5, None), (0.9, 1.2, None), (0.02, "*=100", None)),
    ],
)
def test_a_percentage_given_as_a_whole_number_gets_a_warning(tmp_path, held, value, percentage):
    path = study(tmp_path, rates={"C3": held, "D1": ("=1+C3", 1 + held)}, formats={"C3": "0%"})
    scenarios = {name: {"Rates:C3": value} for name in ("one", "another")}
    warnings = nwrates.sweep(path, scenarios=scenarios, results="Rates:D1").warnings
    expected = f"Rates:C3 is a percentage, and {value} makes it {percentage}."
    assert [expected in it for it in warnings] == [True] * bool(percentage)


def test_a_long_sweep_gives_the_same_after_it_loads_the_workbook_again(tmp_path, monkeypatch):
    monkeypatch.setattr(sweeping, "_SCENARIOS_PER_LOAD", 2)
    done = nwrates.sweep(study(tmp_path), vary=["Costs:B6", "Costs:B2"], results="Rates:B3")
    assert rates_of(done) == pytest.approx([5, 5, 5, 4.85, 5.15])
    assert len(done.warnings) == 1


def test_a_workbook_saved_during_a_long_sweep_does_not_change_its_results(tmp_path, monkeypatch):
    def save_with_twice_the_sales(*arguments):
        if not saves:
            saves.append(study(tmp_path, rates={**RATES, "B1": 80, "B3": ("=Costs!B4/B1", 2.5)}))
        return run_scenario(*arguments)

    path, saves, run_scenario = study(tmp_path), [], sweeping._run_scenario
    monkeypatch.setattr(sweeping, "_SCENARIOS_PER_LOAD", 2)
    monkeypatch.setattr(sweeping, "_run_scenario", save_with_twice_the_sales)
    done = nwrates.sweep(path, vary=["Costs:B2"], results="Rates:B3")
    assert saves == [path]
    assert rates_of(done) == pytest.approx([5, 4.85, 5.15])


def test_likely_slips_in_an_address_get_a_warning(tmp_path):
    done = nwrates.sweep(study(tmp_path), vary=["Costs:B6", "Costs:B3"], results="Rates:B3")
    assert rates_of(done) == pytest.approx([5, 5, 5, 4.9, 5.1])
    unread, formula = done.warnings
    assert "no selected result depends on Costs:B6" in unread
    assert "takes the place of the formula in Costs:B3" in formula


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--vary Costs:B1", "Name a result by its address"),
        ("--vary Cost:B1 --result Rates:B3", "no sheet 'Cost'. Did you mean 'Costs'?"),
        ("--vary wages --result Rates:B3", "expected an address such as"),
        ("--vary Costs:B1 --result Rates:B1", "expected a formula at Rates:B1, found none"),
        ("--vary Costs:A1:A4 --result Rates:B3", "expected typed numbers in Costs:A1:A4"),
    ],
)
def test_a_wrong_address_is_refused(tmp_path, options, message):
    assert_refused(run("sweep", study(tmp_path), *options.split()), message)


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=IFERROR(MYMACRO(B2),40)", "the function MYMACRO"),
        ("=B2-19", "the file shows 40 and nwrates calculates 41"),
    ],
)
def test_no_result_is_given_past_a_formula_that_the_engine_cannot_follow(tmp_path, formula, reason):
    path = study(tmp_path, costs={"B3": (formula, 40)})
    done = nwrates.sweep(path, vary=["Costs:B1", "Costs:B2"], results="Rates:B3")
    assert rates_of(done) == pytest.approx([5, 4.75, 5.25, None, None])
    for text in (done.scenarios[-1].problem, done.warnings[0]):
        assert "Costs!B3" in text
        assert reason in text
    outcome = run("solve", path, "--vary", "Costs:B2", "--target", "Rates:B3=6")
    assert_refused(outcome, "Rates:B3 cannot be calculated", "Costs!B3", reason)


def test_indirect_is_followed_unless_the_input_can_change_its_address(tmp_path):
    costs = {"B7": ("=MYMACRO(B1,Rates!C1)", 80)}
    rates = {"C1": 4, "B3": ('=INDIRECT("Costs!B"&C1)/B1', 5)}
    path = study(tmp_path, costs, rates)
    done = nwrates.sweep(path, vary="Costs:B1", results="Rates:B3")
    assert (rates_of(done), done.warnings) == (pytest.approx([5, 4.75, 5.25]), ())
    done = nwrates.sweep(path, scenarios={"other": {"Rates:C1": 7}}, results="Rates:B3")
    assert rates_of(done) == [5, None]
    path = study(tmp_path, costs, {"C1": 7, "B3": (rates["B3"][0], 2)})
    assert rates_of(nwrates.sweep(path, vary="Costs:B1", results="Rates:B3")) == [2, None, None]


def test_a_file_without_results_is_swept_only_if_every_formula_can_be_calculated(tmp_path):
    path = edited(study(tmp_path), tmp_path / "e.xlsx", {"Rates!B1": 50})
    done = nwrates.sweep(path, vary="Costs:B1", results="Rates:B3")
    assert rates_of(done) == pytest.approx([4, 3.8, 4.2])
    assert "saved without formula results" in done.warnings[0]
    path = edited(path, tmp_path / "f.xlsx", {"Costs!B3": "=MYMACRO(1)"})
    assert_refused(run("sweep", path, "--vary", "Costs:B1", "--result", "Rates:B3"), "Costs!B3")


def test_precision_as_displayed_is_refused(tmp_path):
    book = openpyxl.load_workbook(study(tmp_path))
    book.calculation.fullPrecision = False
    book.save(path := tmp_path / "rounded.xlsx")
    outcome = run("sweep", path, "--vary", "Costs:B1", "--result", "Rates:B3")
    assert_refused(outcome, "precision as displayed")


def test_the_sweeps_workbook_is_labeled_from_the_cells_headings(tmp_path):
    options = {"scenarios": {"Dear fuel": {"Costs:B2": 100}}, "vary": "Costs:B1"}
    nwrates.sweep(study(tmp_path), results="Rates:B3", out=tmp_path / "out.xlsx", **options)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book["Tornado"]["A4"].value.startswith("Rate: 5")
    assert [book["Tornado"][cell].value for cell in ("A7", "A8")] == [
        "Dear fuel",
        "Wages: 90 to 110",
    ]


def test_in_our_own_workbook_an_address_keeps_its_inputs_bounds_and_checks(built):
    path, result = built("rto-west"), "Avista/company_rate_usd_per_kw_year"
    load = next(it for it in nwrates.list_inputs(path) if it.key == "load_mw/Avista")
    address, rate = f"{load.sheet}:{load.cell}", nwrates.explain(path, result, depth=0)
    rate_address = f"{rate.sheet.upper()}:{rate.cell}"
    by_key = nwrates.sweep(path, vary=load.key, results=result)
    by_address = nwrates.sweep(path, vary=address, results=rate_address)
    assert rates_of(by_address, rate_address) == rates_of(by_key, result)
    assert len(set(rates_of(by_key, result))) == 3
    refused = nwrates.sweep(path, scenarios={"negative": {address: -5}}).scenarios[1]
    assert "expected a number" in refused.problem


def test_in_our_own_workbook_scratch_work_can_be_varied_and_reported(built, tmp_path):
    edits = {"Data 4!B14": "='Calc 1'!P1*1000", "Calc 1!P1": 1.241, "Calc 1!P2": "=P1*2"}
    path = edited(built("rto-west"), tmp_path / "e.xlsx", edits)
    result = "Avista/company_rate_usd_per_kw_year"
    done = nwrates.sweep(path, vary="calc 1:P1", results=[result, "calc 1:P2"])
    by_key = nwrates.sweep(built("rto-west"), vary="load_mw/Avista", results=result)
    assert rates_of(done, result) == pytest.approx(rates_of(by_key, result))
    assert rates_of(done, "calc 1:P2") == pytest.approx([2.482, 2.2338, 2.7302])


@needs_libreoffice
@pytest.mark.parametrize("kind", ["xls", pytest.param("ods", marks=pytest.mark.thorough)])
def test_older_formats_are_read_through_libreoffice(tmp_path, kind):
    blank = {"C1": ('=IF(B1>0,"","None")', "")}
    source = study(tmp_path, rates=blank)
    path = convert(source, kind, tmp_path / "converted")
    assert nwrates.solve(path, "Costs:B2", "Rates:B3", 6.5).inputs == {"Costs!B2": 120}
    assert nwrates.explain(path, "Rates:B3", warn=[].append).terms[0].value == 200
    warnings = []
    changes = nwrates.diff(path, study(tmp_path, {"B6": 8}, blank), warn=warnings.append)
    assert [(it.cell, it.old, it.new) for it in changes if it.kind in ("input", "result")] == [
        ("B6", 7, 8)
    ]
    assert f"{path}: the file was read through LibreOffice" in warnings[0]
    assert [it.name for it in path.parent.iterdir()] == [path.name]


def test_without_libreoffice_an_older_format_is_refused_with_advice(tmp_path, monkeypatch):
    monkeypatch.setenv(PROGRAM_VARIABLE, str(tmp_path / "none"))
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    outcome = run("explain", tmp_path / "old.xls", "Rates:B3")
    assert_refused(outcome, "old.xls: reading an .xls file needs LibreOffice", "Save a copy")


@needs_public_data
@needs_libreoffice
@pytest.mark.thorough
def test_ofgems_tariff_cap_agrees_with_libreoffice_for_five_inputs(tmp_path):
    path = PUBLIC_DATA / "workbooks" / "ofgem-tariff-cap.xlsx"
    inputs = {
        "3k EBIT!E8": 0.03,
        "3l HAP!E13": 0.02,
        "3h OC !E10": 95.5,
        "3j PAAC PAP!G8": 20.25,
        "3g CPIH!G17": 99.0,
    }
    scenarios = {address: {address: value} for address, value in inputs.items()}
    results = ["1a Default tariff cap:C14:P60", "Cap Table:D13"]
    base, *swept = nwrates.sweep(path, scenarios=scenarios, results=results).scenarios
    for scenario, (address, value) in zip(swept, inputs.items(), strict=True):
        if scenario.problem:
            assert scenario.results.pop("Cap Table:D13") is None
            assert "pass through Cap Table!D13" in scenario.problem
        value_of = recalculate(edited(path, tmp_path / "e.xlsx", {address: value}), "libreoffice")
        expected = {key: value_of(*place_at(key)) for key in scenario.results}
        assert scenario.results == pytest.approx(expected, rel=1e-9)
        assert len(expected) >= 296
        assert any(base.results[key] != expected[key] for key in expected)
    assert swept[0].problem
