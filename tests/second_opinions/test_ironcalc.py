"""IronCalc is written to follow Excel on blanks, text and arrays."""

import openpyxl
import pytest

import nwrates
from nwrates.xlsx.values import agree
from tests.second_opinions.reading import opened, planted
from tests.second_opinions.tools import in_ironcalc, needs_ironcalc
from tests.sheets.test_functions import halves, trial_of, worked_cases
from tests.support import BUDGETED

pytestmark = needs_ironcalc


def disagreements(path):
    """Empty text, an empty number and 0 all differ here, as they do in Excel."""
    value_of = in_ironcalc(path)
    pairs = [
        (sheet, at, cell.value, value_of(sheet.name, *at))
        for sheet in opened(path).sheets.values()
        for at, cell in sheet.cells.items()
        if cell.formula
    ]
    assert len(pairs) > 100
    return [
        f"{sheet.address(*at)}: stored {stored!r}, IronCalc {theirs!r}"
        for sheet, at, stored, theirs in pairs
        if type(stored) is not type(theirs) or not agree(stored, theirs)
    ]


@pytest.mark.parametrize("model", [*nwrates.MODELS, BUDGETED, "awkward"])
@pytest.mark.thorough("forecast", "tariff", "trm", "pnca", "utility-bill")  # as test_conventions.py
@pytest.mark.thorough(BUDGETED)
def test_every_stored_result_is_what_ironcalc_calculates(written, model):
    assert disagreements(written(model)) == []


@pytest.mark.parametrize("cases_on", [worked_cases, halves])
def test_ironcalc_gives_the_worked_value(tmp_path, cases_on):
    path, wanted = trial_of(tmp_path, cases_on)
    workbook = openpyxl.load_workbook(path)
    workbook.save(path)  # IronCalc wants the styles that a draft leaves out
    value_of, wrong = in_ironcalc(path), {}
    for address, value in wanted.items():
        cell = workbook.active[address.partition("!")[2]]
        found = value_of("Trial", cell.row, cell.column)
        # IronCalc cannot fit along a row, as this case does. The models' fits run down columns.
        is_its_own_gap = "LINEST(" in cell.value and found == "#REF!"
        if found != ("" if value is None else value) and not is_its_own_gap:
            wrong[cell.value] = found
    assert wrong == {}


@pytest.mark.parametrize("model", ["rto-west"])
@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        pytest.param(r"</f><v>(\d\d+\.\d+)<", r"</f><v>1\1<", id="a wrong number"),
        pytest.param("</f><v>All checks pass<", "</f><v>Failing<", id="wrong text"),
        pytest.param(r' t="str"(><f>[^<]*</f><v></v>)', r"\1", id="empty text as a number"),
    ],
)
def test_a_planted_stored_result_is_found(built, model, tmp_path, pattern, replacement):
    faulty = planted(built(model), tmp_path / "faulty.xlsx", "/sheet1.xml$", pattern, replacement)
    (found,) = disagreements(faulty)
    assert found.startswith("About!")
