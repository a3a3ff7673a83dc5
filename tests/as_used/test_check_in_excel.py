"""The cells and values of docs/check-in-excel.md, followed in LibreOffice."""

import pytest

import nwrates
from tests.as_used.office import needs_uno
from tests.support import ROOT, read_rows

pytestmark = [needs_uno, pytest.mark.thorough]

PAGE = (ROOT / "docs/check-in-excel.md").read_text("utf-8")
BILL, STUDY = ROOT / "generated/utility-bill.xlsx", ROOT / "generated/bp18.xlsx"
GREEN = "All checks pass"


def test_the_steps_in_the_bill(office):
    about = office.edit(BILL, [(None, "calculate")], look_at="About")
    assert about.at(1, 3) == GREEN
    assert f"`C16` should show ${about.at(16, 3):,.2f}" in PAGE
    results = office.edit(BILL, [(None, "calculate")], look_at="Results")
    assert {row[5] for row in results.cells[1:]} == {0}

    september = office.edit(BILL, [("Bill", "enter", 4, 2, "Sep 2018")])
    assert f"`B7` should show ${september.at(7, 2):,.2f}" in PAGE
    assert (september.at(27, 1), september.at(28, 1)) == ("Total amount due", None)
    november = office.edit(BILL, [("Bill", "enter", 4, 2, "Nov 2018")])
    assert november.at(28, 1) == "Total amount due"
    assert office.edit(BILL, [], look_at="Settings").at(17, 1) == "TOCA"


def test_the_steps_in_the_study(office, tmp_path):
    sheet, saved = "Table 13.1", tmp_path / "saved.xlsx"
    steps = [
        (sheet, "insert_row", 9),
        (sheet, "copy", (8, 1, 8, 100), 9, 1),
        (sheet, "type", 9, 7, "NEW"),
    ]
    about = office.edit(STUDY, steps, look_at="About")
    assert about.status == GREEN
    assert f"`C15` should fall from {about.at(15, 5):.3f} to {about.at(15, 3):.3f}" in PAGE

    in_order = office.edit(STUDY, [*steps, (sheet, "sort", (7, 1, 15, 100), 10, False)], saved)
    assert (in_order.status, in_order.results["rate/nt"]) == (GREEN, about.at(15, 3))
    assert f"`J7` should be {in_order.at(7, 10):g}," in PAGE
    assert not office.edit(STUDY, [("Table 1", "cut", (8, 5, 8, 5), 9, 5)]).is_green

    (finding,) = nwrates.check(saved)
    assert "1 row inserted" in finding.message
    nwrates.extract(saved, tmp_path / "inputs")
    assert any("NEW" in row.values() for row in read_rows(tmp_path / "inputs/contracts.csv"))
