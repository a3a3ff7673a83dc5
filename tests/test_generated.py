"""generated/ has to be what the code builds. To refresh it, run `nwrates build`, and again
with --blank.
"""

import pytest
from python_calamine import CalamineWorkbook

import nwrates
from nwrates.sheets.writer.checksum import is_intact
from tests.blanks import BLANK_WORKBOOKS
from tests.second_opinions.tools import needs_ironcalc
from tests.support import ROOT, cells_of, edited, loaded, read_rows, same_value

GENERATED = ROOT / "generated"
SHOWN = 60


def facts_of(path):
    facts = {}
    stored = cells_of(path, data_only=True)
    for at, cell in cells_of(path).items():
        facts[f"{at} content"] = cell.value
        if cell.data_type == "f":
            facts[f"{at} stored result"] = stored[at].value
        if cell.has_style:
            facts[f"{at} style"] = f"{cell.number_format} {cell.fill.fgColor.rgb} {cell.font.b}"
    workbook = loaded(path)
    facts["sheets"] = str(workbook.sheetnames)
    for sheet in workbook:
        widths = [(name, round(column.width)) for name, column in sheet.column_dimensions.items()]
        facts[f"{sheet.title} layout"] = f"{widths} {sheet.freeze_panes} {len(sheet._charts)}"
    return facts


def differences(committed, fresh):
    return [
        f"{name}: committed {committed.get(name)!r}, now {fresh.get(name)!r}"
        for name in {**committed, **fresh}
        if not same_value(committed.get(name), fresh.get(name))
    ]


def require_none(found, path):
    if found:
        heading = f"{path.name} differs in {len(found)} places; run `nwrates build` and commit it:"
        pytest.fail("\n  ".join([heading, *found[:SHOWN]]), pytrace=False)


def key_cells_in(path):
    return {
        f"{row['key']} {column}": float(text) if column == "value" else text
        for row in read_rows(path)
        for column, text in row.items()
    }


@pytest.mark.parametrize("model", [*nwrates.MODELS, *BLANK_WORKBOOKS])
def test_the_committed_workbook_is_what_the_code_builds(built, model):
    committed = GENERATED / f"{model}.xlsx"
    assert is_intact(committed)
    # With the same bytes there is nothing to compare, and test_conventions.py audits them.
    if committed.read_bytes() != built(model).read_bytes():
        require_none(differences(facts_of(committed), facts_of(built(model))), committed)
        assert nwrates.check(committed) == []


@pytest.mark.quick
@pytest.mark.parametrize("model", nwrates.MODELS)
def test_the_committed_key_cells_are_what_a_build_stores(built, model):
    committed = GENERATED / "key-cells" / f"{model}.csv"
    with CalamineWorkbook.from_path(built(model)) as workbook:
        rows = workbook.get_sheet_by_name("Results", load_merged_cells=False).to_python()[1:]
    fresh = {
        f"{row[0]} {column}": value
        for row in rows
        for column, value in zip(("key", "value", "unit", "label"), row, strict=False)
    }
    require_none(differences(key_cells_in(committed), fresh), committed)


@needs_ironcalc
@pytest.mark.parametrize("model", nwrates.MODELS)
def test_the_committed_key_cells_are_what_a_second_engine_gives(built, by_second_engine, model):
    committed = GENERATED / "key-cells" / f"{model}.csv"
    value_of, rows = by_second_engine(model), loaded(built(model))["Results"].max_row
    fresh = {
        f"{value_of(f'Results!A{row}')} {column}": value_of(f"Results!{letter}{row}")
        for row in range(2, rows + 1)
        for letter, column in zip("ABCD", ("key", "value", "unit", "label"), strict=True)
    }
    require_none(differences(key_cells_in(committed), fresh), committed)


def test_a_stale_workbook_is_reported_cell_by_cell(built, tmp_path):
    stale = edited(built("rto-west"), tmp_path / "stale.xlsx", {"Summary!B19": "=B8+B10"})
    found = differences(facts_of(stale), facts_of(built("rto-west")))
    assert "Summary!B19 content: committed '=B8+B10', now '=B8+B10+B14+B16'" in found
