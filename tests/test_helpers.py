"""The short cuts that keep the tests quick change nothing that they prove."""

from datetime import date, datetime

import openpyxl
import pytest

from tests import sharing
from tests.editing import put_cells
from tests.reference_engine import calculated_by_formulas
from tests.sampling import sample_of, sampled_by_formulas
from tests.support import calculated, disagreements, edited, formulas_of, recalculated

EDITS = {
    "Data 4!B14": 1300.25,
    "Data 4!C14": None,
    "Data 4!D14": " <a> & b ",
    "Data 4!E14": "#N/A",
    "Data 4!F14": True,
    "Data 4!G14": "",
    "Data 1!B6": "='Data 4'!B14*2",
    "Summary!B72": 5,
    # Cells that the file lacks: in a row that it has, between its rows, and after them.
    "Summary!Z8": 1,
    "Summary!X8": "text",
    "Data 4!H3": 2,
    "Data 4!B9": 3,
    "Data 4!B900": 4,
    "Data 4!A900": 5,
    "Data 4!A800": 6,
}


def contents_of(path):
    """In the order of the file, so that a cell out of place shows."""
    return [
        (sheet.title, cell.coordinate, cell.value, cell.data_type, cell.fill, cell.number_format)
        for sheet in openpyxl.load_workbook(path, read_only=True)
        for row in sheet.reset_dimensions() or sheet.iter_rows()
        for cell in row
        if cell.value is not None or cell.fill is not None
    ]


@pytest.mark.parametrize(
    ("model", "edits", "as_text"),
    [
        ("rto-west", EDITS, False),
        ("rto-west", EDITS, True),
        (
            "pnca",
            {"Ledger!A7": datetime(2002, 8, 13, 14, 30), "Ledger!A8": date(2003, 1, 1)},
            False,
        ),
    ],
)
@pytest.mark.thorough("pnca")
def test_an_edit_is_what_openpyxl_would_save(built, model, edits, as_text, tmp_path):
    workbook = openpyxl.load_workbook(built(model))
    put_cells(workbook, edits, as_text)
    workbook.save(tmp_path / "plain.xlsx")
    spliced = edited(built(model), tmp_path / "spliced.xlsx", edits, as_text)
    assert contents_of(spliced) == contents_of(tmp_path / "plain.xlsx")


def test_a_file_that_is_written_again_is_read_again(built, tmp_path):
    path, seen = tmp_path / "edited.xlsx", set()
    for load in (1000, 2000):
        edited(built("rto-west"), path, {"Data 4!B14": f"={load}"})
        assert formulas_of(path)["Data 4!B14"] == f"={load}"
        assert calculated(path)("Data 4!B14") == load
        seen.add(recalculated(path).values["Avista/company_rate_usd_per_kw_year"])
    assert len(seen) == 2


def test_a_sample_has_each_kind_of_formula_and_finds_where_engines_differ(tmp_path):
    workbook, path = openpyxl.Workbook(), tmp_path / "trial.xlsx"
    for row, figure in enumerate([1, 2, 3, -4, 5, 0, 6], start=1):
        workbook.active.append([figure, f"=A{row}*2", f'=IF(B{row}=0,"",B{row})'])
    workbook.active["D1"], workbook.active["D2"] = "=SUM(B1:B7)+COUNT(C1:C7)", "=RAND()"
    workbook.save(path)
    cells = {at.partition("!")[2] for at in sample_of(path)}
    assert cells == {"B1", "B4", "B6", "B7", "C1", "C4", "C6", "C7", "D1", "D2"}
    sample, value_of = sampled_by_formulas(path)
    (found,) = disagreements(sample, calculated(path), value_of)
    assert found.startswith("Sheet!D2")
    with pytest.raises(AssertionError, match="not in the sample"):
        value_of("Sheet!B2")


def test_compiling_a_pattern_once_gives_each_cell_its_own_result(tmp_path):
    workbook, path = openpyxl.Workbook(), tmp_path / "trial.xlsx"
    workbook.create_sheet("A1 sheet").append([10, 20, 30])
    for row, letter in enumerate("ABC", start=1):
        workbook.active.append(
            [
                row * 2,
                f"=A{row}-$A$2",  # in row 2 both references are to one cell
                f"='A1 sheet'!{letter}1/A{row}",
                f'="A{row}"&A{row}',
                f"=SUM(A$1:A{row})+LOG10(100)",
                f"=ROWS(A$1:A{row})+ROW()",
                f"=ISFORMULA(E{row})",
            ]
        )
    workbook.save(path)
    value_of = calculated_by_formulas(path)
    assert [value_of(f"Sheet!{letter}3") for letter in "BCDEFG"] == [2, 5, "A36", 14, 6, True]
    assert disagreements(formulas_of(path), calculated(path, "formulas"), value_of) == []


@pytest.mark.thorough
def test_compiling_a_pattern_once_changes_no_result_of_a_whole_study(built, by_formulas):
    path = built("rto-west")
    as_shipped, shared = calculated(path, "formulas"), by_formulas("rto-west")
    assert [at for at in formulas_of(path) if as_shipped(at) != shared(at)] == []


def test_a_shared_folder_is_filled_once_and_a_change_to_it_is_noticed(tmp_path, monkeypatch):
    monkeypatch.setattr(sharing, "SHARED", tmp_path)
    sharing.shared_folder("case", lambda folder: (folder / "a.csv").write_text("first"))
    folder = sharing.shared_folder("case", lambda _: pytest.fail("filled twice"))
    assert sharing.changed_folders() == []
    (folder / "a.csv").write_text("second")
    assert sharing.changed_folders() == ["case"]
