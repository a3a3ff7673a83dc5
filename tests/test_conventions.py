"""What holds for every model. A new model is covered by being listed in MODELS."""

import re
from itertools import pairwise

import pytest
from openpyxl.formula import Tokenizer
from openpyxl.worksheet.cell_range import MultiCellRange

import nwrates
from nwrates.sheets.formula.functions import ALLOWED_FUNCTIONS
from nwrates.support.version import FORMAT_VERSION
from tests.second_opinions.reading import opened
from tests.second_opinions.tools import needs_ironcalc
from tests.support import (
    BUDGETED,
    GUARD,
    calculated,
    cells_of,
    disagreements,
    edited,
    errors_in,
    formulas_of,
    is_input,
    loaded,
    model_of,
    needs_libreoffice,
    recalculated,
)

pytestmark = pytest.mark.parametrize("model", [*nwrates.MODELS, BUDGETED])

# Nothing, an average of two, the calendar, and powers of ten.
CONSTANTS_ALLOWED = {0, 2, 7, 12, 24, *(10**power for power in range(7))}
OWN_CONSTANTS = {
    "bp18": {3},  # the rounded rates that add up to IR, and where a year's last two digits start
    "tariff": {3, 90, 91, 92},  # a quarter's months and days, and the letters of a month's name
    "utility-bill": {3, 4},  # the letters of a month's name, and the quarters of an hour
    "trm": {3, 5},  # its election codes
    "forecast": {29, 30, 31},  # a month's last days
}
# A change since the build holds the size of binary noise.
CHANGES = ("About!F", "About!G", "Results!F", "Results!G")
AS_BUILT = ("About!E", "Results!E")
BILLS = ("tariff", "utility-bill", BUDGETED)
LONGEST_RATEMAKING, LONGEST_FORMULA, LONGEST_WATCH = 210, 420, 2000


def tokens_of(path):
    """Of formulas that differ only in their rows, one stands for all."""
    alike = {
        (at.partition("!")[0], re.sub(r"(?<=[A-Z$])\d+", "", text)): (at, text)
        for at, text in formulas_of(path).items()
    }
    return [(at, token) for at, text in alike.values() for token in Tokenizer(text).items]


def numbers_but_places(tokens):
    """Yield each number in the formulas, except the places to which ROUND rounds."""
    open_calls = []
    for (at, token), (_, after) in pairwise([*tokens, tokens[0]]):
        if token.subtype == "OPEN":
            open_calls.append(token.value)
        elif token.subtype == "CLOSE":
            open_calls.pop()
        elif token.subtype == "NUMBER":
            is_places = open_calls[-1:] == ["ROUND("] and after.subtype == "CLOSE"
            if not is_places:
                yield at, float(token.value)


def is_among_rate_sets(sheet, row):
    """There each rate is guarded in its own row."""
    above = sheet.iter_rows(max_row=row, max_col=1, values_only=True)
    return sheet.title == "Rates" and ("Rate or rule",) in above


def assert_stored_results_equal(path, value_of):
    stored, addresses = cells_of(path, data_only=True), formulas_of(path)
    assert len(addresses) > 100
    assert errors_in(path, value_of) == []
    assert disagreements(addresses, lambda at: stored[at].value, value_of) == []


@needs_ironcalc
@pytest.mark.thorough("forecast")
@pytest.mark.thorough("tariff")
def test_stored_results_are_what_a_second_engine_calculates_and_none_is_an_error(
    built, by_second_engine, model
):
    assert_stored_results_equal(built(model), by_second_engine(model))


@needs_libreoffice
@pytest.mark.thorough("bp18", "tariff", "trm", "pnca", "forecast", "utility-bill", BUDGETED)
def test_stored_results_are_what_libreoffice_calculates(built, model):
    path = built(model)
    assert_stored_results_equal(path, calculated(path, "libreoffice"))


def test_only_allowed_functions_are_called(built, model):
    called = {
        t.value[:-1].removeprefix("_xlfn.") for _, t in tokens_of(built(model)) if t.type == "FUNC"
    } - {""}
    assert "SUM" in called
    assert called <= ALLOWED_FUNCTIONS


def test_formulas_are_short_bounded_and_hide_no_factor(built, model):
    tokens = tokens_of(built(model))
    numbers = list(numbers_but_places(tokens))
    # The guards hold each input's bounds, and the cautions and Layout what was built.
    guards = ("Checks!", "Cautions!", "Layout!", *["Rates!H", "Rates!I"] * (model in BILLS))
    guards += ("Cross-checks!", "Published!G")  # their limits feed no result
    allowed = CONSTANTS_ALLOWED | OWN_CONSTANTS.get(model_of(model), set())
    hidden = [(at, n) for at, n in numbers if n not in allowed and not at.startswith(guards)]
    hidden = [(at, n) for at, n in hidden if not (at.startswith(CHANGES) and n < 0.001)]
    assert hidden == []
    bounded = re.compile(r"('[^\[\]]+'!|\w+!)?\$?[A-Z]+\$?\d+(:\$?[A-Z]+\$?\d+)?")
    assert [at for at, t in tokens if t.subtype == "RANGE" and not bounded.fullmatch(t.value)] == []
    for at, text in formulas_of(built(model)).items():
        is_a_watch = at.startswith("Layout!") or '"! Moved"' in text  # it feeds no result
        is_a_watch |= at.startswith("Checks!") and text.count('<>"') > 5  # a term for each choice
        assert len(text) <= (LONGEST_WATCH if is_a_watch else LONGEST_FORMULA), at


def test_a_witness_can_read_each_ratemaking_formula_aloud(built, model):
    """Guards, labels and the lookups of names may be longer."""
    lengths = {}
    for name, sheet in opened(built(model)).sheets.items():
        if name not in ("Checks", "Cautions", "Layout", "Cross-checks", "By key"):
            hidden = [int(column.get("min")) for column in sheet.all("col") if column.get("hidden")]
            for (row, column), cell in sheet.cells.items():
                if cell.formula and cell.type == "n" and not (hidden and column >= hidden[0]):
                    lengths[sheet.address(row, column)] = len(cell.formula)
    assert len(lengths) > 100
    assert {at: n for at, n in lengths.items() if n > LONGEST_RATEMAKING} == {}


def test_numbers_are_typed_only_in_validated_input_cells_and_formulas_never_are(built, model):
    cells = cells_of(built(model))
    typed = {at: cell for at, cell in cells.items() if isinstance(cell.value, int | float)}
    assert [at for at, cell in typed.items() if at.startswith(AS_BUILT) and is_input(cell)] == []
    typed = {at: cell for at, cell in typed.items() if not at.startswith(AS_BUILT)}
    if model == "bp18":  # column A has the printed line numbers
        typed = {at: cell for at, cell in typed.items() if cell.column > 1}
    assert typed
    assert [at for at, cell in typed.items() if not is_input(cell)] == []
    assert [at for at, cell in cells.items() if cell.data_type == "f" and is_input(cell)] == []
    validated = {
        f"{sheet.title}!{sheet.cell(*at).coordinate}"
        for sheet in next(iter(cells.values())).parent.parent
        for rule in sheet.data_validations.dataValidation
        for area in MultiCellRange(rule.sqref).ranges
        for at in area.cells
    }
    assert set(typed) - validated == set()


@pytest.mark.thorough("forecast", "tariff")
def test_text_in_any_block_of_typed_numbers_fails_that_blocks_guard(built_small, model, tmp_path):
    path = built_small(model)
    workbook = loaded(path)
    edits = {
        f"{sheet.title}!{area.coord.split(':')[-1]}": "n/a"
        for sheet in workbook
        if sheet.title != "Published"
        for rule in sheet.data_validations.dataValidation
        if "!" not in rule.formula1  # a pick from a list in the workbook has its model's own check
        for area in rule.sqref.ranges
        if not is_among_rate_sets(sheet, area.min_row)
    }
    guards = {
        f"C{remedy.row}" for remedy in workbook["Checks"]["D"] if GUARD.match(str(remedy.value))
    }
    failed = nwrates.recalc(edited(path, tmp_path / "text.xlsx", edits)).failed_checks
    # The settled rates share one guard, which has to count each of them.
    shared = [at for at in edits if model == "bp18" and at.startswith("Table 11!I")]
    assert len(guards) == len(edits) - len(shared[1:])
    if shared:
        assert any(f"must be a valid entry ({len(shared)} problems)" in it.message for it in failed)
    assert guards <= {finding.cell for finding in failed}


def test_it_opens_on_about_with_the_standard_sheets_visible_and_linked(built, model):
    workbook = loaded(built(model))
    assert workbook.active.title == workbook.sheetnames[0] == "About"
    assert {"Checks", "Cautions", "Layout", "Notes", "Results"} <= set(workbook.sheetnames)
    assert {sheet.sheet_state for sheet in workbook} == {"visible"}
    links = [cell.hyperlink.location for cell in workbook["About"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in workbook.sheetnames[1:]]
    assert any(sheet._charts for sheet in workbook)
    assert (
        f"model {model_of(model)}, workbook format {FORMAT_VERSION}"
        in workbook["About"]["A2"].value
    )


def test_every_sheet_has_the_status_in_its_first_row(built, model):
    stored = loaded(built(model), data_only=True)
    assert [it.title for it in stored if "All checks pass" not in next(it.values)] == []


def test_every_result_is_a_live_reference_with_a_unit_and_a_label(built, model):
    rows = list(loaded(built(model))["Results"].iter_rows(2, max_col=4, values_only=True))
    assert len({key for key, *_ in rows}) == len(rows) > 1
    for _, value, unit, label in rows:
        assert re.fullmatch(r"=('[^']+'|\w+)![A-Z]+\d+", value)
        assert unit
        assert label


def test_no_formula_needs_array_evaluation_beyond_sumproduct(built, model):
    """Engines differ on any function of a range inside SUMPRODUCT, such as MAX."""
    nested = re.compile(r"SUMPRODUCT\((?:MAX|MIN|IF|ABS|INT)\(")
    assert [at for at, text in formulas_of(built(model)).items() if nested.search(text)] == []


def test_the_templates_raise_no_caution(built, model):
    report = recalculated(built(model))
    assert (report.values["checks/cautions"], report.warnings) == (0, ())


@pytest.mark.quick("rto-west")
@pytest.mark.thorough("forecast", "tariff", BUDGETED)
def test_it_passes_its_own_audit(built, model):
    assert nwrates.check(built(model)) == []
