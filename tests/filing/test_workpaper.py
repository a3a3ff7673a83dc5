"""The workpaper of each model, as it was built."""

import re
from collections import defaultdict

import pytest

import nwrates
from nwrates.workbook.workbook import Workbook
from tests.analysis.excel_forms import Saved
from tests.filing.support import (
    GREEN,
    assert_refused_for,
    assert_same_results,
    assert_unbroken,
    formulas_in,
    status_of,
    texts_in,
)
from tests.filled_blanks import values_for
from tests.models.bp18.new_cases import add_average_third_year
from tests.models.bp18.study import published_tables
from tests.reference_engine import calculated_by_formulas
from tests.second_opinions.test_schema import schema_faults
from tests.second_opinions.tools import calculated_by_ironcalc, needs_ironcalc, needs_validator
from tests.sharing import shared_folder
from tests.support import (
    DATA,
    PUBLISHED_MODELS,
    assert_refused,
    calculated,
    needs_libreoffice,
    recalculated,
    run,
    write_tables,
)

THREE_YEARS, FILLED_BLANK = "bp18-three-years", "utility-bill-blank"
CASES = (*nwrates.MODELS, THREE_YEARS, FILLED_BLANK)
MAIN_TABLES = {
    "rto-west": "gross_revenue_requirement_usd",
    "bp18": "costs/1/operations",
    "pnca": "transactions/on_peak_mwh",
    "utility-bill": "load/",
    "trm": "total_retail_load/",
    "tariff": "reservations/por_mw",
    "forecast": "loads/Juniper Bench/peak_mw",
}
STUDY_LINE = re.compile(r"Table [\d.]+ line \d+")
NUMBER = re.compile(r"\d+[a-z]?(–\d+[a-z]?)?")
every_case = pytest.mark.parametrize("model", CASES)
only_published_in_ci = pytest.mark.thorough(*set(CASES) - set(PUBLISHED_MODELS))
only_rto_west_in_ci = pytest.mark.thorough(*set(CASES) - {"rto-west"})


@pytest.fixture(scope="module")
def pair_of(built_small):
    """Return a function that gives a case's workbook and its workpaper."""

    def build_three_years(out):
        inputs = write_tables(out / "in", add_average_third_year(published_tables()))
        nwrates.build("bp18", inputs=inputs, out=out)

    def fill_blank(out):
        nwrates.build("utility-bill", out=out, blank=True, values=values_for(FILLED_BLANK))

    opened = {}

    def pair(model):
        if model not in opened:
            opened.clear()  # they are large
            build = {THREE_YEARS: build_three_years, FILLED_BLANK: fill_blank}.get(model)
            source = (
                next(shared_folder(model + "-filed", build).glob("*.xlsx"))
                if build
                else built_small(model)
            )
            folder = shared_folder(
                f"workpaper-{model}", lambda out: nwrates.workpaper(source, out / "copy.xlsx")
            )
            opened[model] = Workbook(source), Workbook(folder / "copy.xlsx")
        return opened[model]

    return pair


def results_by(value_of, workbook):
    rows = sorted(row for row, column in workbook.contents["Results"] if column == 2)[1:]
    return {workbook.contents["Results"][row, 1]: value_of(f"Results!B{row}") for row in rows}


def stored_results(workbook):
    return results_by(lambda at: workbook.stored_value("Results", int(at[9:]), 2), workbook)


@every_case
@only_published_in_ci
def test_it_has_the_same_results_and_says_that_it_is_not_guarded(pair_of, model):
    source, copy = pair_of(model)
    assert_same_results(stored_results(copy), stored_results(source))
    assert_unbroken(copy)
    first_sheet = next(iter(copy.contents.values()))
    assert "edits to it are not guarded" in first_sheet[3, 1]
    assert status_of(copy) == GREEN or stored_results(source)["checks/cautions"]
    assert copy.full_audit.alterations == []


@every_case
@only_published_in_ci
def test_nothing_is_left_of_the_guards_or_the_baselines(pair_of, model):
    _, copy = pair_of(model)
    assert not {"Layout", "Cross-checks"} & copy.sheets.keys()
    traces = re.compile(r"^(Order|End|Top|no\. \d+|Baseline.*)$|Layout sheet|must have valid")
    assert [at for at, text in texts_in(copy).items() if traces.search(text)] == []
    assert [each for each in formulas_in(copy) if "! Moved" in each or "Layout" in each] == []
    assert {column for row, column in copy.contents["Results"] if row > 1} <= {1, 2, 3, 4}


@every_case
@only_published_in_ci
def test_a_list_keeps_an_unused_row_only_if_it_has_no_other(pair_of, model):
    _, copy = pair_of(model)
    blocks = copy.inputs.blocks.values()
    for axis in copy.record.open_lists:
        rows = list(zip(*(it.values for it in blocks if it.built.area.down == axis), strict=True))
        unused = [row for row in rows if all(cell is None for cells in row for cell in cells)]
        assert not unused or len(rows) == 1


@pytest.mark.parametrize("model", PUBLISHED_MODELS)
def test_the_formulas_are_few_and_short(pair_of, model):
    before, after = ([len(each) for each in formulas_in(it)] for it in pair_of(model))
    assert sum(after) < 0.4 * sum(before)
    assert max(after) <= 205


def cited_rows(workbook):
    """Yield each text that cites a row or line, with the labels of the blocks in that row."""
    names = "|".join(sorted(map(re.escape, workbook.record.sheets), key=len, reverse=True))
    citation = re.compile(
        rf"(?:({names}), (?:columns? \S+ from )?)?\b((?i:line|row))s? (\d+[a-z]*)"
    )
    for (sheet, row, _), text in sorted(texts_in(workbook).items()):
        if sheet in ("About", "Checks", "Cautions", "Layout", "Cross-checks", "Notes", "Results"):
            continue
        own = workbook.contents[sheet].get((row, 1)) if sheet == "Method" else sheet
        for name, kind, number in citation.findall(STUDY_LINE.sub("", text)):
            if (name := name or own) in workbook.sheets and name != "Cross-checks":
                lines = {n: r for r, n in workbook.record.sheets[name].line_numbers.items()}
                is_line = lines and kind.lower() == "line"
                cited = lines.get(number) if is_line else int(number.rstrip("abcdefgh"))
                blocks = workbook.record.sheets[name].blocks
                labels = {it.area.label for it in blocks if cited in it.area.rows}
                yield text, labels or {workbook.contents[name].get((cited, 1))}


@every_case
@only_published_in_ci
def test_a_text_that_cites_a_row_still_finds_it(pair_of, model):
    source, copy = pair_of(model)
    meant = defaultdict(list)
    for text, labels in cited_rows(source):
        meant[NUMBER.sub("", text)].append(labels)
    wrong = [
        text
        for text, labels in cited_rows(copy)
        if (before := meant[NUMBER.sub("", text)]) and not any(labels <= it for it in before)
    ]
    assert wrong == []
    of_the_study = (set(filter(STUDY_LINE.search, texts_in(it).values())) for it in (copy, source))
    assert set.issubset(*of_the_study)


def with_an_input_changed(workbook, key, folder):
    cell = next(each for each in nwrates.list_inputs(workbook.path) if each.key == key)
    changes = {f"{cell.sheet}!{cell.cell}": cell.value * 1.5}
    return Saved(workbook.path).put(changes).save(folder / workbook.path.name)


def an_input_that_matters(workbook):
    """Return the key of the largest amount in one of the model's main tables."""
    inputs = nwrates.list_inputs(workbook.path)
    table = MAIN_TABLES[workbook.model]
    cells = [it for it in inputs if it.key.startswith(table) and isinstance(it.value, float)]
    return max(cells, key=lambda cell: cell.value).key


ENGINES = {
    "formualizer": calculated,
    "formulas": calculated_by_formulas,
    "libreoffice": lambda path: calculated(path, "libreoffice"),
    "ironcalc": calculated_by_ironcalc,
}


@every_case
@pytest.mark.parametrize(
    "engine",
    [
        "formualizer",
        pytest.param("ironcalc", marks=needs_ironcalc),
        pytest.param("libreoffice", marks=[needs_libreoffice, pytest.mark.thorough]),
        pytest.param("formulas", marks=pytest.mark.thorough),
    ],
)
@only_rto_west_in_ci
def test_every_engine_gives_the_sources_results_after_an_input_is_changed(
    pair_of, model, engine, tmp_path
):
    source, copy = pair_of(model)
    key = an_input_that_matters(source)
    wanted = recalculated(with_an_input_changed(source, key, tmp_path)).values
    assert wanted != pytest.approx(stored_results(source))
    value_of = ENGINES[engine](with_an_input_changed(copy, key, tmp_path))
    assert_same_results(results_by(value_of, copy), wanted)


@every_case
@only_rto_west_in_ci
def test_the_other_commands_work_on_it(pair_of, model, tmp_path):
    source, copy = pair_of(model)
    assert run("check", copy.path).exit_code == 0
    for name, workbook in (("source", source), ("copy", copy)):
        nwrates.extract(workbook.path, tmp_path / name)
    for table in (tmp_path / "source").glob("*.csv"):
        assert (tmp_path / "copy" / table.name).read_text() == table.read_text()
    key, result = an_input_that_matters(copy), copy.record.headlines[0]
    assert nwrates.explain(copy.path, result).value == pytest.approx(stored_results(copy)[result])
    changed = with_an_input_changed(copy, key, tmp_path)
    changes = nwrates.diff(copy.path, changed)
    assert [each.key for each in changes if each.kind != "result"] == [key]
    sweeps = [nwrates.sweep(it.path, vary=[key], results=[result]) for it in (source, copy)]
    for before, after in zip(*(it.scenarios for it in sweeps), strict=True):
        assert_same_results(after.results, before.results)


@needs_validator
@every_case
@only_rto_west_in_ci
def test_it_follows_the_schema(pair_of, model):
    assert schema_faults(pair_of(model)[1].path) == []


@pytest.mark.parametrize("number", range(1, 7))
def test_a_workbook_of_an_earlier_format_is_refused(number, tmp_path):
    source = DATA / "released" / f"format-{number}" / "rto-west.xlsx"
    outcome = run("workpaper", source, "--out", tmp_path / "copy.xlsx")
    assert_refused(outcome, "built by an earlier release", "nwrates extract")


@pytest.mark.parametrize("model", ["rto-west"])
def test_the_command_overwrites_only_when_forced_and_never_its_source(pair_of, model, tmp_path):
    source, copy = (it.path for it in pair_of(model))
    (out := tmp_path / "copy.xlsx").write_text("mine")
    assert_refused(run("workpaper", source, "--out", out), "--force")
    assert_refused(run("workpaper", source, "--out", source, "--force"), "being copied")
    assert run("workpaper", source, "--out", out, "--force").exit_code == 0
    assert out.read_bytes() == copy.read_bytes()
    assert_refused_for(out, "already a workpaper")
