"""Every edit to a workbook is carried into its workpaper, or else is refused by name."""

import re
import zipfile

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink

import nwrates
from tests.analysis.excel_forms import RELATIONS, Saved, formula, spill, what_if
from tests.as_used.office import Office, needs_uno
from tests.as_used.trial import copy_without_print_titles
from tests.filing.support import (
    GREEN,
    assert_refused_for,
    listed_changes,
    status_of,
    texts_in,
    workpaper_of,
)
from tests.second_opinions.test_schema import schema_faults
from tests.second_opinions.tools import VALIDATOR, needs_validator
from tests.support import edited, run

ORANGE = "FFFFD699"
rto_west = pytest.mark.parametrize("model", ["rto-west"])
pnca = pytest.mark.parametrize("model", ["pnca"])
# pnca's Ledger has entries in rows 7 to 159, and spare rows from there to 259.
LAST_ENTRY = 159


def changed_by_openpyxl(source, folder, change):
    workbook = openpyxl.load_workbook(source)
    change(workbook)
    workbook.save(folder / "edited.xlsx")
    return folder / "edited.xlsx"


def chart_of(sheet, cells):
    chart = BarChart()
    chart.add_data(Reference(sheet, range_string=f"'{sheet.title}'!{cells}"))
    return chart


def part_of(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(name).decode()


@rto_west
def test_a_users_formulas_are_carried_marked_and_listed(built, model, tmp_path):
    def change(workbook):
        workbook["Summary"]["B72"] = "=B71/B94/1000*1.02"
        workbook["Data 4"]["B14"] = "=1200+50"
        workbook["Data 1"]["R10"] = "Ask Avista"
        workbook["Data 1"]["A12"].comment = Comment("Perhaps a refund", "Witness")
        workbook.create_sheet("Mine")["A1"] = "=Summary!B72*2"
        workbook["Mine"].add_chart(chart_of(workbook["Summary"], "B72:K72"))
        workbook.create_sheet("Testimony")["A1"] = "Page 4"

    copy = workpaper_of(changed_by_openpyxl(built(model), tmp_path, change))
    listed = listed_changes(copy)
    assert list(listed) == ["Summary!B72", "Data 4!B14", "Mine", "Testimony"]
    assert listed["Summary!B72"].endswith(
        "Now: =B71/B94/1000*1.02 Originally: =IF(AND(B94=0,B71=0),0,B71/B94/1000)"
    )
    assert copy.contents["Summary"][72, 13].startswith("Except for the shaded cells (see Notes)")
    assert "changed or added 2 cells" in copy.contents["About"][3, 1]
    assert copy.stored_value("Mine", 1, 1) == pytest.approx(2 * copy.stored_value("Summary", 72, 2))
    assert status_of(copy) == GREEN
    saved = openpyxl.load_workbook(copy.path)
    assert saved["Summary"]["B72"].fill.fgColor.rgb == saved["Data 4"]["B14"].fill.fgColor.rgb
    assert saved["Summary"]["B72"].fill.fgColor.rgb == ORANGE
    assert saved["Data 1"]["R10"].value == "Ask Avista"
    assert saved["Data 1"]["A12"].comment.text == "Perhaps a refund"
    assert len(saved["Mine"]._charts) == 1
    assert "Summary!B72" in run("check", copy.path).output


@rto_west
def test_a_formula_that_was_typed_over_is_never_green(built, model, tmp_path):
    source = edited(built(model), tmp_path / "edited.xlsx", {"Summary!B72": 9.5})
    copy = workpaper_of(source)
    assert "typed over" in listed_changes(copy)["Summary!B72"]
    assert status_of(copy).startswith("Caution")
    assert "typed over" in copy.report.cautions[-1].message


@rto_west
@pytest.mark.thorough
def test_a_raised_caution_and_a_failed_check_stay(built, model, tmp_path):
    edits = {"Data 4!B14": 1_241_000, "Data 1!A6": "Plant", "Data 1!B6": 5_000_000}
    source = edited(built(model), tmp_path / "edited.xlsx", edits)
    outcome = run("workpaper", source, "--out", tmp_path / "copy.xlsx")
    before, after = nwrates.recalc(source), nwrates.recalc(tmp_path / "copy.xlsx")
    assert outcome.exit_code == 1
    assert len(after.failed_checks) == len(before.failed_checks) > 0
    assert [it.message for it in after.cautions] == [it.message for it in before.cautions] != []


@rto_west
@pytest.mark.parametrize(
    ("edits", "named"),
    [
        ({"Data 4!B14": "many"}, "Data 4, line 14"),
        ({"Layout!G9": "Checked by me"}, "Layout!G9"),
        ({"Summary!P5": "=Results!E2"}, "Summary!P5"),
        ({"Summary!P5": "=ROWS(Checks!A8:A25)"}, "Summary!P5"),
        *(
            pytest.param(*case, marks=pytest.mark.thorough)
            for case in (
                ({"Checks!F9": "Checked by me"}, "Checks!F9"),
                ({"Cautions!H20": 12}, "Cautions!H20"),
                ({"About!A3": "Exhibit 4"}, "About!A3"),
                ({"Layout!C9": '=""'}, "Layout!C9"),
                ({"Results!F2": "=B2-E2+1"}, "Results!F2"),
                ({"Data 1!O7": 7}, "Data 1"),
                ({"Summary!P5": "=OFFSET(B5,1,0)"}, "Summary!P5"),
                ({"Summary!P5": "=SUM('Data 1:Data 4'!B14)"}, "Summary!P5"),
                ({"Data 1!B25": 500}, "Data 1"),
            )
        ),
    ],
)
def test_what_cannot_be_carried_is_refused_by_name(built, model, edits, named, tmp_path):
    assert_refused_for(edited(built(model), tmp_path / "edited.xlsx", edits), named)


def comment_on_a_guard(workbook):
    workbook["Checks"]["A9"].comment = Comment("Why?", "Witness")
    return "Checks!A9"


def name_for_a_baseline(workbook):
    workbook.defined_names["before"] = DefinedName("before", attr_text="Results!$E$2")
    return "the name before"


def chart_of_the_baselines(workbook):
    workbook["Summary"].add_chart(chart_of(workbook["Results"], "E2:E9"))
    return "'Results'!$E$2:$E$9"


def chart_on_layout(workbook):
    workbook["Layout"].add_chart(chart_of(workbook["Summary"], "B72:K72"))
    return "Layout: "


def validation_from_layout(workbook):
    rule = DataValidation("list", "Layout!$A$5:$A$9", sqref="P5")
    workbook["Summary"].add_data_validation(rule)
    return "Summary: "


def renamed_notes(workbook):
    workbook["Notes"].title = "Remarks"
    return "Notes sheet has been renamed"


@rto_west
@pytest.mark.thorough
@pytest.mark.parametrize(
    "change",
    [
        *(comment_on_a_guard, name_for_a_baseline, chart_of_the_baselines, chart_on_layout),
        *(validation_from_layout, renamed_notes),
    ],
)
def test_whatever_else_needs_a_guard_is_refused(built, model, change, tmp_path):
    named = []
    source = changed_by_openpyxl(built(model), tmp_path, lambda it: named.append(change(it)))
    assert_refused_for(source, *named)


@pnca
@pytest.mark.thorough
def test_a_spare_row_stays_if_anything_of_the_users_needs_it(built, model, tmp_path):
    def change(workbook):
        ledger, mine = workbook["Ledger"], workbook.create_sheet("Mine")
        for row in (7, 170, 259):
            ledger.cell(row, 50, f"note {row}")
        ledger["A180"].comment = Comment("comment", "Witness")
        ledger["G190"] = '=IF(1=1,"",5)'
        workbook.defined_names["later"] = DefinedName("later", attr_text="Ledger!$E$200")
        mine["A1"], mine["A2"] = "=Ledger!E210+1", "=SUM(ledger!E7:E250)"
        mine["A3"].hyperlink = Hyperlink("A3", location="Ledger!A180")
        ledger.auto_filter.ref = "A4:G259"

    copy = workpaper_of(changed_by_openpyxl(built(model), tmp_path, change))
    saved = openpyxl.load_workbook(copy.path)
    ledger, mine = saved["Ledger"], saved["Mine"]
    assert [ledger.cell(row, 50).value for row in (160, 166)] == ["note 170", "note 259"]
    assert ledger["A161"].comment.text == "comment"
    assert ledger["G162"].value == '=IF(1=1,"",5)'
    assert saved.defined_names["later"].attr_text == "Ledger!$E$163"
    assert (mine["A1"].value, mine["A2"].value) == ("=Ledger!E164+1", "=SUM(ledger!E7:E164)")
    assert mine["A3"].hyperlink.location == "Ledger!A161"
    assert ledger.auto_filter.ref == "A4:G166"


def as_excel_writes(source):
    saved = Saved(source)
    saved.put(
        {
            "Mine!A1": formula("Ledger!E7*2", 580, 't="shared" ref="A1:A2" si="0"'),
            "Mine!A2": formula("", 120, 't="shared" si="0"'),
            "Mine!B1": spill("Ledger!E7:E8*2", "B1:B2", 580),
            "Mine!B2": 120,
            "Mine!C1": spill("SUM((Ledger!E7:E259>1000000)*1)", "C1", 0),
            "Mine!D1": formula("_xlfn.MAXIFS(Ledger!E7:E259,Ledger!E7:E259,60)", 60),
        }
    )
    mine, office = saved.part_of("Mine"), "http://schemas.microsoft.com/office"
    saved.replace(
        mine,
        "<worksheet ",
        '<worksheet xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
        f'mc:Ignorable="x14ac" xmlns:x14ac="{office}/spreadsheetml/2009/9/ac" ',
    )
    saved.replace(mine, '<row r="1">', '<row r="1" spans="1:4" x14ac:dyDescent="0.25">')
    saved.replace(
        mine,
        "</worksheet>",
        '<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}" '
        f'xmlns:x14="{office}/spreadsheetml/2009/9/main">'
        f'<x14:dataValidations count="1" xmlns:xm="{office}/excel/2006/main">'
        '<x14:dataValidation type="list"><x14:formula1><xm:f>Ledger!$B$7:$B$259</xm:f>'
        "</x14:formula1><xm:sqref>E1</xm:sqref></x14:dataValidation></x14:dataValidations>"
        "</ext></extLst></worksheet>",
    )
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml"
    saved.parts["xl/calcChain.xml"] = "<calcChain/>"
    saved.replace(
        "[Content_Types].xml",
        "</Types>",
        f'<Override PartName="/xl/calcChain.xml" ContentType="{kind}"/></Types>',
    )
    return saved.replace(
        "xl/_rels/workbook.xml.rels",
        "</Relationships>",
        f'<Relationship Id="rId800" Type="{RELATIONS}/calcChain" Target="calcChain.xml"/>'
        "</Relationships>",
    )


@needs_validator
@pnca
@pytest.mark.thorough
def test_the_forms_that_excel_writes_are_carried(built, model, tmp_path):
    saved = as_excel_writes(built(model))
    copy = workpaper_of(saved.save(tmp_path / "edited.xlsx"))
    xml = part_of(copy.path, saved.part_of("Mine"))
    assert re.findall("<(?:xm:)?f[ >].*?</", xml) == [
        "<f>Ledger!E7*2</",
        '<f t="array" ref="B1:B2">Ledger!E7:E8*2</',
        f'<f t="array" ref="C1">SUM((Ledger!E7:E{LAST_ENTRY}&gt;1000000)*1)</',
        f"<f>_xlfn.MAXIFS(Ledger!E7:E{LAST_ENTRY},Ledger!E7:E{LAST_ENTRY},60)</",
        "<f>Ledger!E8*2</",
        f"<xm:f>Ledger!$B$7:$B${LAST_ENTRY}</",
    ]
    assert "calcChain" not in part_of(copy.path, "[Content_Types].xml")
    assert schema_faults(copy.path) == []


@rto_west
@pytest.mark.thorough
def test_a_what_if_table_is_refused(built, model, tmp_path):
    saved = Saved(built(model)).put({"Data 1!R30": what_if("R30:R31", 5), "Data 1!R31": 6})
    assert_refused_for(saved.save(tmp_path / "edited.xlsx"), "Data 1!R30")


@pytest.fixture(scope="module")
def in_libreoffice(built, tmp_path_factory):
    """Return a function that edits a model's example in LibreOffice, and gives the saved file."""
    with Office() as office:

        def saved(model, *steps):
            folder = tmp_path_factory.mktemp("office")
            copy_without_print_titles(built(model), folder / "built.xlsx")
            office.save_edited(folder / "built.xlsx", steps, folder / "edited.xlsx")
            return folder / "edited.xlsx"

        yield saved


def copied_row(sheet, row):
    """Return the steps that insert, above a row, a copy of it."""
    return (sheet, "insert_row", row), (sheet, "copy", (row + 1, 1, row + 1, 60), row, 1)


@needs_uno
@rto_west
@pytest.mark.thorough
def test_rows_that_were_inserted_and_a_sheet_that_was_renamed(in_libreoffice, model):
    source = in_libreoffice(
        model,
        *copied_row("Calc 3", 8),
        ("Data 2", "insert_row", 9),
        ("Data 1", "type", 12, 1, "Plant"),
        ("Data 1", "type", 12, 2, 20_973_577),
        ("Summary", "formula", 72, 2, "=B71/B94/1000*1.02"),
        ("Data 4", "rename", "Loads"),
    )
    copy = workpaper_of(source)
    assert list(listed_changes(copy)) == ["Summary!B72"]
    assert status_of(copy) == GREEN
    assert "Plant" in texts_in(copy).values()


@needs_uno
@rto_west
@pytest.mark.thorough
def test_a_changed_reference_in_an_inserted_row_is_listed(in_libreoffice, model):
    """The audit takes row 14 for the new one, and so has no formula to compare it with."""
    steps = *copied_row("Calc 3", 8), ("Calc 3", "formula", 14, 12, "=SUM(C14:K14)")
    (listed,) = listed_changes(workpaper_of(in_libreoffice(model, *steps))).values()
    assert listed.endswith("Now: =SUM(C14:K14) Originally: =SUM(B14:K14)")


@needs_uno
@pytest.mark.parametrize("model", ["bp18"])
@pytest.mark.thorough
def test_contracts_that_were_added_deleted_and_sorted(in_libreoffice, model):
    source = in_libreoffice(
        model,
        *copied_row("Table 13.1", 12),
        ("Table 13.1", "type", 12, 4, "Made-up Mill"),
        ("Table 14.2", "delete_row", 9),
        ("Table 13.2", "sort", (7, 2, 20, 17), 4, False),
    )
    copy = workpaper_of(source)
    assert listed_changes(copy) == {}
    assert "Made-up Mill" in texts_in(copy).values()
    assert copy.full_audit.alterations == []
    if VALIDATOR.exists():  # LibreOffice's own file has faults
        assert len(schema_faults(copy.path)) <= len(schema_faults(source))


@pnca
@pytest.mark.thorough
def test_a_spare_row_that_was_filled_far_down_is_kept(built, model, tmp_path):
    entry = (38409, "Cascade Head Hydro", "Dry Coulee PUD", "initial", 100)
    edits = {f"Ledger!{column}200": value for column, value in zip("ABCDE", entry, strict=True)}
    copy = workpaper_of(edited(built(model), tmp_path / "edited.xlsx", edits))
    assert copy.contents["Ledger"][LAST_ENTRY + 1, 1] == entry[0]


@needs_uno
@rto_west
@pytest.mark.thorough
@pytest.mark.parametrize(
    "steps",
    [
        [("Data 4", "cut", (14, 2, 14, 2), 22, 2)],
        [("Data 4", "insert_column", 5)],
        [("Data 4", "delete_row", 14)],
        [("Data 1", "insert_row", 8), ("Data 1", "type", 8, 2, 500)],
    ],
)
def test_a_fault_that_the_guards_found_is_refused(in_libreoffice, model, steps):
    assert_refused_for(in_libreoffice(model, *steps), steps[0][0])
