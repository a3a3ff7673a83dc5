"""Input folders and workbooks saved with earlier releases. Add to these; never change them."""

import pytest

import nwrates
from nwrates.version import FORMAT_VERSION
from tests.support import DATA, read_rows, same_value

SAVED = sorted((DATA / "released").glob("format-*/*.xlsx"))
each_saved = pytest.mark.parametrize("saved", SAVED, ids=lambda p: f"{p.parent.name}/{p.stem}")


def lost_results(saved, report):
    released = read_rows(saved.parent / "key-cells" / f"{saved.stem}.csv")
    assert released
    now = report.values
    return [
        row["key"] for row in released if not same_value(float(row["value"]), now.get(row["key"]))
    ]


def test_the_current_format_has_a_saved_case_of_each_model():
    current = {saved.stem for saved in SAVED if saved.parent.name == f"format-{FORMAT_VERSION}"}
    assert current == set(nwrates.MODELS)


@each_saved
def test_a_released_workbook_opens_whole(saved):
    assert nwrates.check(saved) == []
    assert lost_results(saved, nwrates.recalc(saved)) == []


@each_saved
def test_a_released_input_folder_gives_the_same_results(saved, tmp_path):
    report = nwrates.build(saved.stem, inputs=saved.with_suffix(""), out=tmp_path)
    assert report.warnings == ()
    assert lost_results(saved, report) == []


@each_saved
def test_a_released_workbook_upgrades_through_extract(saved, tmp_path):
    assert nwrates.extract(saved, tmp_path).warnings == ()  # it warns of any result that moves
