"""Changes of presentation are listed briefly, leave the status 0, and follow inserted rows."""

import json

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment

import nwrates
from tests.as_used.office import Office, needs_uno
from tests.support import ROOT, run

OURS = ROOT / "generated" / "rto-west.xlsx"
USUAL = {
    "format": {"num_format": "$#,##0.00", "bg_color": "#FFFFCC"},
    "comment": "From the budget",
    "limit": 10_000,
    "validated": "B2:B9",
    "highlighted": "=B2>$D$1",
    "charted": "$B$2:$B$4",
    "hidden_row": 5,
    "hidden_column": "C:C",
    "hides_sheet": False,
    "merged": "A7:B7",
}


def costs(path, **changes):
    look = USUAL | changes
    with xlsxwriter.Workbook(path) as workbook:
        sheet, other = workbook.add_worksheet("Costs"), workbook.add_worksheet("Notes")
        sheet.write_row("A1", ["Item", "Cost", "Code", 50])
        for row, name in enumerate(("Power", "Labor", "Debt", "Rent", "Other"), 1):
            sheet.write_row(row, 0, [name, None, row])
            sheet.write(row, 1, 100 * row, workbook.add_format(look["format"]))
        sheet.merge_range(look["merged"], "Made up", workbook.add_format())
        sheet.write_comment("B4", look["comment"])
        rule = {"validate": "decimal", "criteria": "<", "value": look["limit"]}
        sheet.data_validation(look["validated"], rule)
        bold = workbook.add_format({"bold": True})
        sheet.conditional_format(
            "B2:B6", {"type": "formula", "criteria": look["highlighted"], "format": bold}
        )
        chart = workbook.add_chart({"type": "column"})
        chart.add_series({"values": f"=Costs!{look['charted']}"})
        other.insert_chart("B2", chart)
        sheet.set_row(look["hidden_row"] - 1, None, None, {"hidden": True})
        sheet.set_column(look["hidden_column"], None, None, {"hidden": True})
        if look["hides_sheet"]:
            other.hide()
    return path


def listed(first, second):
    changes = nwrates.diff(first, second, presentation=True, warn=lambda _: None)
    return [(it.label, it.cell) for it in changes if it.kind == "presentation"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"format": USUAL["format"] | {"num_format": "$#,##0.00,"}}, [("Number format", "B2:B6")]),
        (
            {"format": {"num_format": "$#,##0.00", "bold": 1}},
            [("Font", "B2:B6"), ("Fill", "B2:B6")],
        ),
        ({"comment": "Do not file"}, [("Comment", "B4")]),
        ({"limit": 1e9}, [("Validation", "B2:B9")]),
        ({"validated": "B2:B6"}, [("Validation", "B7:B9")]),
        ({"highlighted": "=B2>D1"}, [("Conditional format", "B2:B6")]),
        ({"charted": "$B$2:$B$3"}, [("Chart range", "")]),
        ({"hidden_row": 4}, [("Rows", "4:4"), ("Rows", "5:5")]),
        ({"hidden_column": "C:D"}, [("Columns", "D:D")]),
        ({"hides_sheet": True}, [("Sheet visibility", "")]),
        ({"merged": "A7:C7"}, [("Merged cells", "C7")]),
    ],
)
def test_each_kind_is_listed(tmp_path, change, expected):
    assert listed(costs(tmp_path / "a.xlsx"), costs(tmp_path / "b.xlsx", **change)) == expected


def test_they_leave_the_status_alone_and_enter_json_only_with_all(tmp_path):
    paths = costs(tmp_path / "a.xlsx"), costs(tmp_path / "b.xlsx", comment="Do not file")
    outcome = run("diff", *paths, "--out", tmp_path / "report.xlsx")
    assert outcome.exit_code == 0
    assert "Costs!B4  Comment: From the budget -> Do not file" in outcome.stdout
    assert "No differences" not in outcome.stdout
    assert json.loads(run("diff", *paths, "--json").stdout) == nwrates.diff(*paths) == []
    everything = run("diff", *paths, "--json", "--all")
    assert (everything.exit_code, json.loads(everything.stdout)[0]["kind"]) == (0, "presentation")
    report = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert any("Do not file" in row for row in report["Changes"].values)


def test_saving_again_with_openpyxl_changes_nothing(tmp_path):
    first = costs(tmp_path / "a.xlsx")
    openpyxl.load_workbook(first).save(tmp_path / "b.xlsx")
    assert listed(first, tmp_path / "b.xlsx") == []


@needs_uno
def test_nor_does_inserting_and_deleting_in_libreoffice(tmp_path):
    first, second = costs(tmp_path / "a.xlsx"), tmp_path / "b.xlsx"
    with Office() as office:
        for path, steps in (
            (first, [("Costs", "insert_row", 3), ("Costs", "insert_column", 2)]),
            (first, [("Costs", "delete_row", 3), ("Costs", "rename", "Our costs")]),
        ):
            office.save_edited(path, steps, second)
            assert listed(path, second) == []


@needs_uno
@pytest.mark.thorough
def test_nor_does_inserting_in_a_workbook_of_ours(tmp_path):
    steps = [("Data 1", "insert_row", 20), ("Summary", "insert_column", 3)]
    with Office() as office:
        office.save_edited(OURS, steps, tmp_path / "b.xlsx")
    assert listed(OURS, tmp_path / "b.xlsx") == []


def edited(path, edit):
    workbook = openpyxl.load_workbook(OURS)
    edit(workbook)
    workbook.save(path)
    return path


def test_our_own_workbooks_are_compared_beyond_their_keys(tmp_path):
    def edit(workbook):
        workbook["Data 1"]["B24"].comment = Comment("Check this", "A. Analyst")
        workbook["Data 1"]["A1"] = "Our title"
        workbook["Data 1"]["P24"] = 17

    second = edited(tmp_path / "b.xlsx", edit)
    scratch = "Label or scratch work"
    assert listed(OURS, second) == [(scratch, "A1"), (scratch, "P24"), ("Comment", "B24")]
    assert nwrates.diff(OURS, second) == []


def test_scratch_work_that_a_changed_formula_reads_is_a_cause(tmp_path):
    def with_factor(factor):
        def edit(workbook):
            workbook.create_sheet("Mine")["A1"] = factor
            workbook["Summary"]["E72"] = f"{workbook['Summary']['E72'].value}*Mine!A1"

        return edited(tmp_path / f"{factor}.xlsx", edit)

    first, *results = nwrates.diff(with_factor(1), with_factor(2), warn=pytest.fail)
    assert (first.kind, first.sheet, first.cell, first.new) == ("input", "Mine", "A1", 2)
    assert {result.kind for result in results} == {"result"}
