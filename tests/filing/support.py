"""What the tests of workpapers share."""

import re
import zipfile

import pytest

import nwrates
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.contents import Formula
from nwrates.xlsx.values import CellError
from tests.support import same_value

# A workpaper's cautions do not update, and its guards are not counted.
COUNTS = ("checks/failing", "checks/cautions")
GREEN = "All checks pass; edits are not guarded"


def workpaper_of(source):
    """Return the workpaper, once it is seen to have its source's results and no broken cell."""
    report = nwrates.workpaper(source, source.with_name(f"{source.stem}-workpaper.xlsx"))
    assert_same_results(report.values, nwrates.recalc(source).values)
    copy = Workbook(report.path)
    assert_unbroken(copy)
    return copy


def assert_same_results(found, wanted):
    assert list(found) == list(wanted)
    keys = (key for key in wanted if key not in COUNTS)
    assert [key for key in keys if not same_value(found[key], wanted[key], 1e-9)] == []


def assert_unbroken(copy):
    with zipfile.ZipFile(copy.path) as archive:
        assert [name for name in archive.namelist() if b"#REF!" in archive.read(name)] == []
    for sheet in copy.sheets.values():
        assert [at for at, value in sheet.stored.items() if isinstance(value, CellError)] == []


def assert_refused_for(source, *fragments):
    out = source.with_name("refused.xlsx")
    with pytest.raises(nwrates.NwratesError) as refusal:
        nwrates.workpaper(source, out)
    assert [part for part in fragments if part not in str(refusal.value)] == [], refusal.value
    assert not out.exists()


def formulas_in(workbook):
    sheets = workbook.contents.values()
    return [cell for cells in sheets for cell in cells.values() if isinstance(cell, Formula)]


def texts_in(workbook):
    """Return the typed texts, by sheet, row and column."""
    return {
        (name, *at): cell
        for name, cells in workbook.contents.items()
        for at, cell in cells.items()
        if type(cell) is str
    }


def listed_changes(copy):
    """Return what the bottom of Notes says of each changed cell or added sheet."""
    notes = copy.contents["Notes"]
    return {
        topic: notes[row, 2]
        for (row, column), topic in notes.items()
        if column == 1 and re.search(r"\. Now|^Sheet added", str(notes.get((row, 2))))
    }


def status_of(workbook):
    return workbook.stored_value("Checks", 1, 2)
