"""Workbooks as Excel saves them, with a user's own formulas and scratch work."""

import json
import subprocess
import sys

import openpyxl
import pytest

import nwrates
from nwrates.xlsx.references import FormulaCopier
from tests.analysis.excel_forms import Saved, Xml, formula, spill, what_if
from tests.models.tariff.worked import folder_of
from tests.support import DATA, EVERY_ENGINE, ROOT, assert_refused, edited, read_rows, run

RELEASED = DATA / "released" / "format-1"
CASES = ROOT.parent / "shared" / "cases" / "saved"
INPUT, COST = "Data 1!B24", 20_973_577
AVISTA = "Avista/company_rate_usd_per_kw_year"
RATE = pytest.approx(7.72, abs=0.005)
TABLE = {INPUT: formula("IFERROR(SUM(Table1[Cost]),0)", COST)}


@pytest.fixture
def saved(built, tmp_path):
    def save(cells, model="rto-west", **names):
        return Saved(built(model)).put(cells).define(**names).save(tmp_path / "saved.xlsx")

    return save


def beyond_the_engine(stored):
    """By name: the cells, and what the message must say."""
    reads = {INPUT: formula("IFERROR(Mine!A2,0)", stored)}

    def hidden(text, said):
        return {INPUT: formula(f"IFERROR({text},0)", stored)}, f"{INPUT}: nwrates {said}"

    return {
        "table": hidden("SUM(Table1[Cost])", "cannot calculate a table"),
        "link": hidden("'[1]Their costs'!A1", "cannot calculate a link"),
        "function": hidden("MYCOST(1)", "cannot calculate the function MYCOST"),
        "chance": hidden("RAND()", "cannot calculate the function RAND"),
        "name": hidden("cost", "cannot calculate the name cost"),
        "sheets": hidden("LARGE('Data 2:Data 3'!Z1,1)", "cannot calculate a 3-D reference"),
        "intersection": hidden("Z1:Z3 Y2:Z2", "cannot calculate an intersection"),
        "@": hidden("_xlfn.SINGLE(Z1:Z30)", "cannot calculate the @"),
        "spill's range": hidden("SUM(_xlfn.ANCHORARRAY(Z1))", "cannot calculate a spill"),
        "scratch": (
            {**reads, "Mine!A2": formula("a3+0", stored), "Mine!A3": formula("T[a]", stored)},
            f"Mine!A3, which {INPUT} uses",
        ),
        "whole column": (
            {INPUT: formula("SUM(mine!A:A)", stored), "Mine!A9": formula("[1]S!A1", stored)},
            f"Mine!A9, which {INPUT} uses",
        ),
        "spilled": (
            {**reads, "Mine!A1": spill("B1:B2*1", "A1:A2", stored)}
            | ({"Mine!A2": stored} if stored else {}),
            f"Mine!A2, which {INPUT} uses: nwrates cannot calculate a spill",
        ),
        "unmarked spill": (
            {**reads, "Mine!A2": formula("B1:B2*1", stored), "Mine!B1": COST, "Mine!B2": 1},
            f"Mine!A2, which {INPUT} uses: nwrates cannot calculate a spill",
        ),
        "what-if": (
            {**reads, "Mine!A2": what_if("A2:A3", stored)},
            "cannot calculate a what-if data table",
        ),
    }


@pytest.mark.parametrize("case", beyond_the_engine(COST))
def test_a_formula_beyond_the_engine_keeps_its_stored_value(saved, case):
    cells, message = beyond_the_engine(COST)[case]
    report = nwrates.recalc(saved(cells))
    (warning,) = report.warnings
    assert report.values[AVISTA] == RATE
    assert message in warning
    assert f"saved value, {COST}" in warning


@pytest.mark.parametrize("case", beyond_the_engine(None))
def test_with_no_stored_value_the_cell_is_named(saved, case):
    cells, message = beyond_the_engine(None)[case]
    assert_refused(run("recalc", saved(cells)), message, "no saved value")


def test_a_failure_of_the_engine_that_iferror_hides_is_noticed(saved):
    def cells(stored):
        text = "IFERROR(SUMPRODUCT(ABS(Mine!A1:A2)),0)"
        return {INPUT: formula(text, stored), "Mine!A1": 1 - COST, "Mine!A2": 1}

    report = nwrates.recalc(saved(cells(COST)))
    assert report.values[AVISTA] == RATE
    assert "returns 0). The cell keeps its saved value" in report.warnings[0]
    assert "gets #VALUE! inside this formula" in nwrates.recalc(saved(cells(None))).warnings[0]


def test_a_stored_value_that_is_out_of_date_gives_way_with_a_warning(saved):
    cells = {INPUT: formula("IFERROR(Mine!A1*1,0)", 5), "Mine!A1": COST}
    report = nwrates.recalc(saved(cells))
    assert report.values[AVISTA] == RATE
    assert f"shows 5, but its formula calculates to {COST}" in report.warnings[0]


@pytest.mark.parametrize(
    "command",
    [
        ["check"],
        ["inputs"],
        ["diff", "{built}"],
        ["diff", "{built}", "--attribute", AVISTA],
        ["explain", "Data 1:B24"],
        ["extract", "{folder}"],
        ["sweep", "--vary", "export_mw"],
        ["solve", "--vary", "load_mw/Avista", "--target", f"{AVISTA}=7"],
    ],
    ids=lambda it: it[0],
)
def test_every_command_uses_the_stored_value_and_says_so(saved, built, tmp_path, command):
    name, *rest = (it.format(built=built("rto-west"), folder=tmp_path / "out") for it in command)
    outcome = run(name, saved(TABLE), *rest)
    assert (outcome.exit_code, outcome.stderr.count("Warning:")) == (0, 1), outcome.output
    assert f"{INPUT}: nwrates cannot calculate a table" in outcome.stderr
    if name == "extract":
        assert str(COST) in read_rows(tmp_path / "out" / "utilities.csv")[0].values()
    lacking = saved({INPUT: formula("IFERROR(SUM(Table1[Cost]),0)")})
    assert_refused(run(name, lacking, *rest, *["--force"] * (name == "extract")), INPUT)


@pytest.mark.thorough("formulas")
@pytest.mark.parametrize("engine", EVERY_ENGINE)
def test_every_engine_keeps_stored_values_and_follows_names(saved, engine):
    cells = {
        INPUT: formula("Mine!A1+IFERROR(SUM(Table1[Cost]),0)*0", COST),
        "Data 4!B14": formula("SUM(loads)*growth"),
        "Mine!A1": spill("B1:B2*1", "A1:A2", COST),
        "Mine!C1": 1000,
        "Mine!C2": 241,
        "Mine!D1": formula("[1]Theirs!A1", 3),
        "Mine!CL1048576": " ",
        "Data 1!CL1048576": " ",
    }
    path = Saved(saved(cells, loads="Mine!$C$1:$C$2", growth="2-1")).strict().save(saved({}))
    report = nwrates.recalc(path, engine=engine)
    assert (report.values[AVISTA], len(report.warnings), report.failed_checks) == (RATE, 1, ())


def test_a_linked_build_takes_the_stored_value_and_says_so(built, saved, tmp_path):
    cost = next(it for it in nwrates.list_inputs(built("bp18")) if it.value == 303_091)
    path = saved({f"{cost.sheet}!{cost.cell}": formula("IFERROR(T[a],0)", cost.value)}, "bp18")
    case = {
        "settings": {"rates": "bp18", "first_month": "2017-10"},
        "reservations": "id,schedule,service,start,end,por_mw,pod_mw\n"
        "A,PTP,long-term,2017-01-01,2018-12-31,1,1",
    }
    folder = folder_of(case, tmp_path / "in")
    report = nwrates.build("tariff", inputs=folder, out=tmp_path, rates_from=path)
    assert report.values["all/point_to_point"] == 1471
    (warning,) = report.warnings
    assert "keeps its saved value, 303091" in warning


def test_a_long_chain_of_scratch_formulas_is_followed_at_once(saved):
    chain = {f"Mine!B{n}": formula(f"IFERROR(A{n}*2+B{n + 1},0)") for n in range(1, 8001)}
    report = nwrates.recalc(saved({**chain, "Mine!B8001": COST, INPUT: formula("Mine!B1")}))
    assert (report.values[AVISTA], report.warnings) == (RATE, ())


def test_python_callers_are_warned_too(saved):
    with pytest.warns(UserWarning, match="cannot calculate a table"):
        assert nwrates.check(saved(TABLE)) == []


def test_warnings_do_not_flood(saved):
    cells = {f"Mine!A{row}": formula("T[a]", 0) for row in range(1, 21)}
    total = formula(f"{COST}+SUM(Mine!A1:A20)", COST)
    warnings = nwrates.recalc(saved({**cells, INPUT: total})).warnings
    assert len(warnings) == 9
    assert "12 more" in warnings[-1]


@pytest.mark.parametrize(
    "text",
    [
        "IFERROR(Mine!B2,0)",
        "linked",
        'INDIRECT("Mine!B"&2)',
        "OFFSET(Mine!A1,1,1)",
        "SUMIF(Mine!A1:A2,1,Mine!B1:B2)",
        "IFERROR(VLOOKUP(7,Mine!A:B,2,FALSE),VLOOKUP(1,Mine!A:B,2,FALSE))",
        "_xlfn.LET(_xlpm.x,Mine!B2,_xlpm.x)",
    ],
)
def test_a_formula_that_can_be_followed_stays_live_in_a_sweep(saved, text):
    cells = {
        "Data 4!B14": formula(text),
        "Mine!A2": 1,
        "Mine!B2": formula("'Data 4'!C14/10"),
    }
    scenarios = {"more": {"load_mw/BC Hydro": "*=2"}}
    done = nwrates.sweep(saved(cells, linked="Mine!$B$2"), scenarios=scenarios, results=[AVISTA])
    base, more = (it.results[AVISTA] for it in done.scenarios)
    assert (more, done.warnings) == (pytest.approx(base / 2, rel=0.05), ())


def test_check_passes_over_scratch_work_and_explain_does_not(saved):
    path = saved(
        {
            "Mine!A1": spill("_xlfn._xlws.SORT(B1:B2)", "A1:A2", 1),
            "Mine!A2": 2,
            "Mine!C1": formula("SUM(_xlfn.ANCHORARRAY(A1))", 3),
            "Mine!C2": formula("SUM(Table1[Cost])"),
            "Mine!C3": formula("TODAY()", 40_000),
            "Mine!C4": formula('CELL("filename",A1)', "x.xlsx"),
            "Mine!C5": formula("C5+1", 0),
            "Mine!C6": formula("Summary!B72*2", 1),
            "Data 1!C61": what_if("C61:C62", 3),
            "Data 1!Q3": formula("1/0"),
            "Results!K2": formula("[1]Theirs!A1", 3),
        }
    )
    outcome = run("check", path)
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    assert nwrates.explain(path, "Mine!C6").value / 2 == RATE


def test_a_changed_formula_beyond_the_engine_is_still_a_finding(saved):
    outcome = run("check", saved({"Summary!C72": formula("MYRATE()")}))
    assert outcome.exit_code == 1
    assert "Summary!C72: formula changed" in outcome.stdout
    assert "is treated as the error #NAME?" in outcome.stderr


def test_the_marks_that_excel_adds_to_formulas_change_nothing(built, saved):
    sheet = openpyxl.load_workbook(built("rto-west"))["Summary"]
    cells = {
        "Summary!B72": formula(sheet["B72"].value[1:], None, 't="shared" ref="B72:C72" si="0"'),
        "Summary!C72": formula("", None, 't="shared" si="0"'),
        "Summary!D72": spill(sheet["D72"].value[1:], "D72"),
        "Summary!E72": formula(sheet["E72"].value[1:].replace("E71", "_xlfn.SINGLE(E71)")),
    }
    assert nwrates.check(saved(cells)) == []
    assert nwrates.diff(built("rto-west"), saved(cells)) == []


def test_a_shared_formula_is_copied_as_a_spreadsheet_copies_it():
    text = """=LOG10(A1)+$A1+A$1+$AB$12+SUM('Q1 A1'!A:$B,$10:11,Q1!Z9,{1,2},T[A1])&"A1"&1E5"""
    moved = """=LOG10(B3)+$A3+B$1+$AB$12+SUM('Q1 A1'!B:$B,$10:13,Q1!AA11,{1,2},T[A1])&"A1"&1E5"""
    assert FormulaCopier(text, 5, 5).copied_to(7, 6) == moved


def test_a_strict_file_is_read_with_its_dates(tmp_path):
    source = RELEASED / "pnca.xlsx"
    day = next(it for it in nwrates.list_inputs(source) if it.unit == "date" and it.value)
    cells = {f"{day.sheet}!{day.cell}": Xml(f' t="d"><v>{day.value}T00:00:00</v>')}
    assert nwrates.diff(source, Saved(source).put(cells).strict().save(tmp_path / "s.xlsx")) == []


def test_1904_dates_are_refused(built, tmp_path):
    saved = Saved(built("rto-west")).replace(
        "xl/workbook.xml", "<workbookPr", '<workbookPr date1904="1"'
    )
    path = saved.save(tmp_path / "mac.xlsx")
    assert_refused(run("diff", built("rto-west"), path), "1904 date system", "1,462 days")


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory as Linux gives it")
def test_a_stray_space_far_away_costs_nothing(saved, tmp_path):
    strays = {f"{sheet}!XFD1048576": " " for sheet in ("Data 1", "Results", "Mine")}
    path = saved({**strays, INPUT: formula("SUM(Mine!A:A)", COST), "Mine!A1": COST})
    script = (
        "import nwrates, sys; path, out = sys.argv[1:]; assert not nwrates.check(path); "
        "nwrates.extract(path, out); nwrates.sweep(path, vary='export_mw'); "
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    command = [sys.executable, "-c", script, path, tmp_path / "out"]
    assert int(subprocess.run(command, capture_output=True, check=True).stdout) < 400_000  # kB


@pytest.mark.thorough
def test_a_row_added_to_results_is_swept_solved_and_attributed(built, tmp_path):
    row = len(nwrates.recalc(built("bp18")).results) + 2
    added = {f"Results!A{row}": "mine", f"Results!B{row}": "=Scratch!A1"}
    cells = {k: formula(v[1:]) if v[0] == "=" else v for k, v in added.items()}
    source = Saved(built("bp18")).put({**cells, "Scratch!A1": formula("'Customer impact'!C34")})
    first = source.save(tmp_path / "a.xlsx")
    key = "costs/1/operations-and-maintenance/network"
    cost = next(it for it in nwrates.list_inputs(first) if it.key == key)
    second = source.put({f"{cost.sheet}!{cost.cell}": 350_000}).save(tmp_path / "b.xlsx")
    wanted = [nwrates.recalc(it).values["mine"] for it in (first, second)]
    assert 0 != wanted[0] != wanted[1]

    done = nwrates.sweep(first, scenarios={"more": {key: 350_000}}, results=["mine"])
    assert [it.results["mine"] for it in done.scenarios] == pytest.approx(wanted)
    assert nwrates.attribute(first, second, "mine").remainder == pytest.approx(0, abs=1e-6)
    assert nwrates.solve(first, key, "mine", wanted[1]).found


def test_a_check_that_a_user_added_fails_a_scenario(built, tmp_path):
    status = """=IF(Summary!B72>8,"FAIL","OK")"""
    path = edited(
        built("rto-west"), tmp_path / "e.xlsx", {"Checks!A90": "Mine", "Checks!C90": status}
    )
    done = nwrates.sweep(path, scenarios={"less": {"load_mw/Avista": 600}})
    assert [it.problem[:18] for it in done.scenarios] == ["", "Failed check: Mine"]


@pytest.mark.skipif(not CASES.is_dir(), reason="the saved cases are not beside the project")
@pytest.mark.parametrize("path", sorted(CASES.glob("*.xlsx")), ids=lambda it: it.stem)
def test_the_collected_cases(path, tmp_path):
    outcome = run("check", path)
    if path.stem == "dates-1904":
        assert_refused(outcome, "1904 date system")
        return
    is_input = path.stem.endswith("input")
    assert (outcome.exit_code, "saved value" in outcome.stderr) == (0, "spill-" in path.stem)
    if is_input:
        assert json.loads(run("recalc", path, "--json").stdout)[AVISTA] == RATE
        nwrates.extract(path, tmp_path)
        assert str(COST) in read_rows(tmp_path / "utilities.csv")[0].values()


@pytest.mark.parametrize(("count", "last_words"), [(8, "saved value"), (10, "2 more cells")])
def test_eight_warnings_are_given_and_the_rest_counted(saved, count, last_words):
    cells = {f"Data 4!{letter}14": formula("MYLOAD(1)", 1000) for letter in "BCDEFGHIJK"[:count]}
    warnings = [it for it in nwrates.recalc(saved(cells)).warnings if "caution" not in it]
    assert len(warnings) == min(count, 9)
    assert last_words in warnings[-1]
