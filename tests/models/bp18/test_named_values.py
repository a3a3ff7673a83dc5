"""A case saved today still builds when a later release adds a name to a table of named values."""

import shutil
from dataclasses import replace

import pytest

import nwrates
from nwrates.inputs.folder import InputFolder
from nwrates.models.bp18 import MODEL
from nwrates.models.bp18.inputs.case import read_case
from nwrates.models.bp18.inputs.tables import AnnualValue, CurrentRate, GenerationInputRate
from nwrates.models.shared.model import Model
from tests.support import DATA, read_rows, same_value

RELEASED = DATA / "released" / "format-1"
ADDED = "added_later"
TEMPLATE_ROWS = {
    AnnualValue: f"{ADDED},1,2,,\n",
    CurrentRate: f"{ADDED},3,,\n",
    GenerationInputRate: f"{ADDED},4,5,,\n",
}


@pytest.fixture
def add_name(tmp_path, monkeypatch):
    """As a release would, to the declaration and the template. No sheet gets a line for it."""
    templates = shutil.copytree(MODEL.templates, tmp_path / "templates")
    monkeypatch.setattr(Model, "templates", templates)

    def add(kind, may_omit):
        table = replace(kind.table, names=(*kind.table.names, ADDED), may_omit=may_omit)
        monkeypatch.setattr(kind, "table", table)
        with (templates / f"{table.name}.csv").open("a", encoding="utf-8") as file:
            file.write(TEMPLATE_ROWS[kind])

    return add


@pytest.fixture
def later_release(add_name):
    for kind in TEMPLATE_ROWS:
        add_name(kind, may_omit=(*kind.table.may_omit, ADDED))


def assert_builds_as_released(folder, out):
    case = read_case(InputFolder(MODEL.templates, folder))
    assert case.annual_value(ADDED, year=2) == 2
    assert case.current_rates[ADDED].value == 3
    assert case.generation_inputs[ADDED].proposed == 5

    report = nwrates.build("bp18", inputs=folder, out=out)
    assert (report.warnings, report.failed_checks) == ((), ())
    released = read_rows(RELEASED / "key-cells" / "bp18.csv")
    assert released
    for row in released:
        assert same_value(float(row["value"]), report.values[row["key"]]), row["key"]


@pytest.mark.usefixtures("later_release")
def test_a_released_folder_takes_the_new_values_from_the_templates(tmp_path):
    assert_builds_as_released(RELEASED / "bp18", tmp_path)


@pytest.mark.usefixtures("later_release")
@pytest.mark.thorough
def test_an_extract_leaves_out_the_values_that_its_workbook_lacks(tmp_path):
    folder = tmp_path / "extracted"
    assert nwrates.extract(RELEASED / "bp18.xlsx", folder).warnings == ()
    for kind in TEMPLATE_ROWS:
        names = [row["name"] for row in read_rows(folder / f"{kind.table.name}.csv")]
        assert names == [name for name in kind.table.names if name not in kind.table.may_omit]
    assert_builds_as_released(folder, tmp_path)


@pytest.mark.parametrize("kind", TEMPLATE_ROWS)
def test_a_new_name_that_may_not_be_omitted_would_break_a_released_folder(add_name, kind):
    add_name(kind, may_omit=kind.table.may_omit)
    with pytest.raises(nwrates.NwratesError, match=f"there is no row for {ADDED}"):
        read_case(InputFolder(MODEL.templates, RELEASED / "bp18"))
