"""A sample of the long run, and the edits that are most likely to give a wrong figure."""

import re
import shutil
from random import Random

import openpyxl
import pytest
from openpyxl.worksheet.cell_range import CellRange

import nwrates
from tests.as_used.office import needs_uno
from tests.as_used.trial import KEPT, LOST, RED, RIGHT, SAID, WRONG, Case, plan_of
from tests.blanks import BLANK_WORKBOOKS

pytestmark = needs_uno

EDITS_A_MODEL = 2
FAR_RIGHT = 200  # columns
READINGS = "load/time"  # the first column of the blank utility bill's Load
NAMED_EDITS = [
    ("trm", "total_retail_load/customer", "sort inputs", RIGHT, KEPT),
    ("pnca", "parties/party", "sort whole", RIGHT, KEPT),
    ("pnca", "transactions/date", "insert at the middle, with formulas", RIGHT, KEPT),
    ("pnca", "transactions/date", "insert at the middle, bare", RED, KEPT),
    ("tariff", "fpt/id", "insert at the top, with formulas", RIGHT, KEPT),
    ("tariff", "reservations/id", "delete a row", RIGHT, KEPT),
    ("tariff-blank", "invoice/month", "sort whole", RIGHT, KEPT),
    ("utility-bill", "other_charges/month", "insert at the top, with formulas", RIGHT, KEPT),
    ("utility-bill", "load/load_mw", "sort whole", RED, SAID),
    ("bp18", "current_rates/peak", "insert a blank row", RIGHT, KEPT),
    ("bp18", "revenue_credits/credit", "sort whole", RIGHT, KEPT),
    ("bp18", "contracts/1/printed_line", "insert at the foot, with formulas", RIGHT, KEPT),
    ("bp18", "short_term_sales/1/network/block-2", "delete a row", RED, SAID),
    ("rto-west", "third_party_usd", "delete a row", RIGHT, KEPT),
    ("rto-west", "load_mw", "cut a cell aside", RED, SAID),
    ("rto-west", "long_term_transfer_usd", "cut down", RED, SAID),
]


@pytest.mark.parametrize("model", ["rto-west", "bp18"])  # the others take longer
@pytest.mark.thorough("bp18")
def test_a_sample_of_ordinary_edits_is_right_or_red(office, case_of, model):
    case = case_of(model)
    sample = Random(model).sample(list(plan_of(case, seed=0, every=False)), EDITS_A_MODEL)
    outcomes = [case.tried(office, target, kind) for target, kind in sample]
    assert [it for it in outcomes if not it.is_sound] == []


@pytest.mark.parametrize("model", [*nwrates.MODELS, *BLANK_WORKBOOKS])
@pytest.mark.thorough(*(set(nwrates.MODELS) - {"rto-west"}), *BLANK_WORKBOOKS)
def test_layout_misses_a_cut_in_no_block_of_inputs(office, case_of, model):
    case, random = case_of(model), Random(model)
    # Of a year's readings Layout watches only the first. The next test cuts a later one.
    places = {it.name: list(it.values)[: 7 if it.name == READINGS else None] for it in case.targets}
    cut = {it.name: (it, *random.choice(places[it.name])) for it in case.targets}
    steps = [
        (target.sheet, "cut", (row, column, row, column), row, FAR_RIGHT + column)
        for target, row, column in cut.values()
    ]
    steps += [(target.sheet, "type", row, column, 0.125) for target, row, column in cut.values()]
    layout = office.edit(case.path, steps, look_at="Layout").cells
    faulty = [(sheet, part) for sheet, part, fault, *_ in layout if "were cut" in str(fault)]

    def names(part, target, row, column):
        if area := re.search(r"\(([A-Z]+\d+(:[A-Z]+\d+)?)\)$", part):
            return (row, column) in set(CellRange(area[1]).cells)
        return part == f"List starting in row {target.rows.start}"

    assert [
        name
        for name, (target, *at) in cut.items()
        if not any(sheet == target.sheet and names(part, target, *at) for sheet, part in faulty)
    ] == []


@pytest.mark.parametrize("model", ["utility-bill-blank"])
@pytest.mark.parametrize("edit", ["aside", "a row aside", "onto the next point", "down"])
@pytest.mark.thorough
def test_a_cut_deep_in_the_readings_is_right_or_red(office, case_of, model, edit):
    case = case_of(model)
    load = case.target(READINGS)
    row, first, last = load.rows[2000], load.columns[1], load.columns[3]
    steps = {
        "aside": [("cut", (row, first, row, first), row, FAR_RIGHT), ("type", row, first, 3500)],
        "a row aside": [
            ("cut", (row, first, row, last), row, FAR_RIGHT),
            *(("type", row, column, 2000) for column in range(first, last + 1)),
        ],
        "onto the next point": [
            ("cut", (row, first, row, first), row, first + 1),
            ("type", row, first, 3500),
        ],
        "down": [
            ("cut", (row, first, row, last), row + 1, first),
            *(("type", row, column, 2000) for column in range(first, last + 1)),
        ],
    }[edit]
    seen = office.edit(case.path, [(load.sheet, *it) for it in steps])
    if seen.is_green:
        cells = [(row + down, column) for down in (0, 1) for column in range(first, last + 1)]
        plain = case.typed_plainly(load.sheet, {at: seen.at(*at) for at in cells})
        assert plain["all/total"] != case.as_built["all/total"]
        assert seen.results["all/total"] == pytest.approx(plain["all/total"], abs=0.001, rel=0)
    else:
        assert "Readings were cut or dragged" in seen.status


@pytest.mark.parametrize(("model", "block", "edit", "workbook", "extract"), NAMED_EDITS)
@pytest.mark.thorough(
    "tariff",
    "tariff-blank",
    "insert at the middle, bare",
    "utility-bill",
    "contracts/1/printed_line",
    "revenue_credits/credit",
    "short_term_sales/1/network/block-2",
    "trm",
)
@pytest.mark.thorough("bp18")
def test_a_named_edit(office, case_of, model, block, edit, workbook, extract):
    case = case_of(model)
    outcome = case.tried(office, case.target(block), edit)
    assert (outcome.workbook, outcome.extract) == (workbook, extract), outcome.detail


@pytest.mark.parametrize("model", ["rto-west"])
def test_the_trial_sees_through_a_workbook_that_is_always_green(
    office, case_of, model, tmp_path, monkeypatch
):
    folder = shutil.copytree(case_of(model).path.parent, tmp_path / "case")
    workbook = openpyxl.load_workbook(folder / f"{model}.xlsx")
    workbook["Checks"]["B4"] = "=0"
    workbook.save(folder / f"{model}.xlsx")
    monkeypatch.setattr("nwrates.workflows.extract.cells_left_out", lambda opened: {})
    case = Case(model, folder)
    target = case.target("load_mw")
    assert case.tried(office, target, "cut a cell aside").workbook == WRONG
    assert case.tried(office, target, "insert at the foot, bare").extract == LOST
