"""Each quick way of reading, comparing or calculating gives what the careful way does."""

from itertools import product

import pytest

import nwrates
from nwrates.engines.with_formualizer import normalize_formula, recalculate_bytes
from nwrates.workbook.recalculation.calculation import filled_ranges
from nwrates.workbook.workbook import Workbook
from nwrates.workflows import extract
from nwrates.xlsx.engine_file import engine_copy
from nwrates.xlsx.spelling import spelled_like
from tests.analysis.excel_forms import Saved, formula
from tests.support import DATA


def test_another_spelling_keeps_the_meaning():
    built = "='Days'!A1+'T1'!A1+'In force'!A1*1E-07&\"'Days'!A1 1E-07\"&'Bob''s'!A1"
    normalize_for_engine = (
        "=Days!A1+'T1'!A1+'In force'!A1*0.0000001&\"'Days'!A1 1E-07\"&'Bob''s'!A1"
    )
    assert spelled_like("=1", built) == normalize_for_engine
    assert spelled_like(built, built) == built
    assert normalize_formula(normalize_for_engine) == normalize_formula(built)


def largest_block(opened):
    sheets = opened.record.sheets.items()
    blocks = [(name, it) for name, sheet in sheets for it in sheet.formulas if it.pattern.slots]
    return max(blocks, key=lambda it: it[1].area.height * it[1].area.width)


@pytest.mark.parametrize("as_text", [False, True])
def test_one_odd_cell_keeps_its_block_from_being_filled(built, tmp_path, as_text):
    sheet, block = largest_block(Workbook(built("rto-west")))
    *_, (row, column, text) = block.cells()
    address = f"{sheet}!{chr(64 + column)}{row}"
    content = text if as_text else formula("41+1")
    opened = Workbook(Saved(built("rto-west")).put({address: content}).save(tmp_path / "a"))
    assert [it.at for it in opened.audit.alterations] == [(row, column)]
    assert opened.values(sheet, row, column) == (text if as_text else 42)


def assert_filling_changes_no_value(path):
    opened = Workbook(path)
    filled = filled_ranges(opened.full_audit.verbatim)
    assert filled
    others = {name: dict(cells) for name, cells in opened.contents.items()}
    for name, ranges in filled.items():
        for at in (at for it in ranges for at in product(it.rows, it.columns)):
            del others[name][at]
    quick = recalculate_bytes(engine_copy(others, filled))
    careful = recalculate_bytes(path.read_bytes())
    places = [(name, *at) for name, cells in opened.contents.items() for at in cells]
    assert [it for it in places if quick(*it) != careful(*it)] == []


@pytest.mark.thorough(*(it for it in nwrates.MODELS if it != "rto-west"))
@pytest.mark.parametrize("model", nwrates.MODELS)
def test_shared_formulas_give_the_same_values(built, model):
    assert_filling_changes_no_value(built(model))


@pytest.mark.thorough
@pytest.mark.parametrize("model", ["bp18", "tariff", "trm", "pnca", "forecast"])
def test_shared_formulas_give_the_same_values_in_the_first_format(model):
    assert_filling_changes_no_value(DATA / "released" / "format-1" / f"{model}.xlsx")


@pytest.mark.parametrize(
    ("cells", "is_alike"),
    [
        pytest.param({}, True, marks=pytest.mark.thorough),
        ({"Data 1!B24": 123.25, "Mine!A1": formula("1+1", 2)}, True),
        pytest.param({"Data 1!B24": formula("100+23", 123)}, False, marks=pytest.mark.thorough),
        pytest.param({"Results!B2": 1}, False, marks=pytest.mark.thorough),
        pytest.param({"Results!A2": "another key"}, False, marks=pytest.mark.thorough),
    ],
)
def test_extract_calculates_unless_the_rebuilt_cells_are_the_same(
    built, tmp_path, monkeypatch, cells, is_alike
):
    path = Saved(built("rto-west")).put(cells).save(tmp_path / "saved.xlsx")
    compare, verdicts = extract.is_equivalent, []
    monkeypatch.setattr(extract, "is_equivalent", lambda *it: verdicts.append(compare(*it)))
    warnings = nwrates.extract(path, tmp_path / "inputs").warnings
    assert verdicts == [is_alike]
    assert not (is_alike and warnings)


def test_extract_notices_a_figure_that_its_files_lose(built, tmp_path, monkeypatch):
    write = extract._csv
    monkeypatch.setattr(extract, "_csv", lambda *it: write(*it).replace(b"20973577", b"30973577"))
    (warning,) = nwrates.extract(built("rto-west"), tmp_path / "inputs").warnings
    assert warning.startswith("A workbook rebuilt from these files will differ from yours in")


def test_typed_inputs_are_those_that_the_engine_holds(built):
    read, unread = Workbook(built("rto-west")), Workbook(built("rto-west"))
    read.read_cells()
    assert read.inputs.blocks == unread.inputs.blocks
    assert "values" not in vars(read)
