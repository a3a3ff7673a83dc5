"""No cell opens with a green triangle, and nothing else is switched off."""

from collections import Counter

import pytest

from nwrates.sheets.blocks import Axis, InputCells
from nwrates.sheets.formula import functions as f
from nwrates.sheets.styles import Look
from nwrates.sheets.units import TEXT
from tests.second_opinions.reading import cells_in, opened, planted
from tests.second_opinions.tools import EVERY_FILE
from tests.second_opinions.triangles import flagged, marks, needless, shown
from tests.second_opinions.writing import finished
from tests.sheets.kit import formula, new_sheet, numbers


@pytest.mark.parametrize("model", [*EVERY_FILE, "awkward"])
@pytest.mark.thorough("forecast", "tariff")
def test_just_the_cells_that_would_show_a_triangle_are_marked(written, model):
    package = opened(written(model))
    found = flagged(package)
    assert shown(package, found) == []
    # Its later hours are marked for when they are filled, which the budgeted case tests.
    if model != "utility-bill-blank":
        assert needless(package, found) == []
    marked = Counter((name, *at) for name, area, _ in marks(package) for at in cells_in(area))
    assert max(marked.values()) == 1
    # A list of names is marked as a whole, spare rows and all.
    assert len(marked) < 2 * len(found) + 500
    # Excel checks cells against their validation only inside a table.
    assert not any("tables/" in part for part in package.parts)


def test_each_rule_finds_its_worked_case_and_the_kit_marks_it(tmp_path):
    sheet = new_sheet()
    texts = [["007", "Oct-56", "2004-10", "Unit 7"]]
    sheet.put(
        1, 1, InputCells("names", texts), Look.INPUT_TEXT, TEXT, across=Axis.numbered("name", 4)
    )
    row = numbers(sheet, 3, [1, 2, 3])
    first_two = row.pick(row.axes[0], range(2))
    formula(sheet, 3, f.SUM(row.cells), column=4)  # beside its own range, and whole
    formula(sheet, 5, -row["1"], column=1)
    formula(sheet, 5, f.SUM(first_two), column=2)  # the odd one out, and leaves out C3
    formula(sheet, 5, -row["3"], column=3)
    numbers(sheet, 7, ["12"])  # a true fault, which keeps its triangle
    package = opened(finished(tmp_path / "trial.xlsx", sheet))
    found = flagged(package)
    assert {it[1:] for it in found} == {
        (1, 1, "numberStoredAsText"),
        (1, 2, "twoDigitTextYear"),
        (5, 2, "formula"),
        (5, 2, "formulaRange"),
        (7, 1, "numberStoredAsText"),
    }
    assert shown(package, found) == [("Trial", 7, 1, "numberStoredAsText")]


@pytest.mark.parametrize("model", ["rto-west"])
def test_a_lost_mark_and_a_needless_one_are_found(built, model, tmp_path):
    change = ('<ignoredError sqref="[^"]*"', '<ignoredError sqref="A1"')
    package = opened(planted(built(model), tmp_path / "faulty.xlsx", "worksheets/", *change))
    assert shown(package, flagged(package))
    assert needless(package, flagged(package))
