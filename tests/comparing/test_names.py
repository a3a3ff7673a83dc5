"""Tables, 3-D references and a sheet's own names are followed, and their changes are causes."""

import zipfile

import pytest
import xlsxwriter

import nwrates
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.names import DefinedName, Names, Table
from tests.comparing.made_up import findings, saved, study, versions

NAMES = Names(
    {
        ("", "rate"): DefinedName("", "Rate", "Given!$B$1"),
        ("my bill", "rate"): DefinedName("My bill", "Rate", "Given!$B$2"),
        ("", "twice"): DefinedName("", "Twice", "Rate*2"),
        ("", "left"): DefinedName("", "Left", "Jan!XFD1"),
        ("", "months"): DefinedName("", "Months", "Jan:Feb!$A$1"),
        ("", "loop"): DefinedName("", "Loop", "Loop"),
    },
    {"t": Table("T", CellRange("Jan", 2, 2, 6, 4), ("Name", "MWh [net]", "No. #"), 1, 1)},
    ["Given", "Jan", "Feb", "My bill"],
)


@pytest.mark.parametrize(
    ("formula", "plain"),
    [
        ("rate+'My bill'!Rate+Feb!Rate", "Given!$B$1+Given!$B$2+Given!$B$1"),
        ('Twice&"Rate"', '(Given!$B$1*2)&"Rate"'),
        ("Left", "Jan!B4"),
        ("SUM(Months,Jan:Feb!B2)", "SUM('Jan'!$A$1,'Feb'!$A$1,'Jan'!B2,'Feb'!B2)"),
        ("T&T[]&T[#All]", "'Jan'!B3:D5&'Jan'!B3:D5&'Jan'!B2:D6"),
        ("T[name]&T[MWh '[net']]", "'Jan'!B3:B5&'Jan'!C3:C5"),
        ("T[[#This Row],[No. '#]]&T[@Name]&[@[Name]]", "'Jan'!D4&'Jan'!B4&'Jan'!B4"),
        ("T[[#Totals],[Name]:[MWh '[net']]]", "'Jan'!B6:C6"),
        ("T[[#Headers],[#Data],[Name]]", "'Jan'!B2:B5"),
        ("T[Other]+[1]!Rate+LARGE(Jan:Feb!A1,1)+Loop", None),
    ],
)
def test_a_formula_is_resolved_to_plain_references(formula, plain):
    assert NAMES.resolve(f"={formula}", ("Jan", 4, 3)).formula == f"={plain or formula}"


def changes(*paths):
    warnings = []
    found = nwrates.diff(*paths, warn=warnings.append)
    assert warnings == []
    return [(it.key or it.cell, it.old, it.new) for it in found if it.kind != "result"]


def effects(paths, cell):
    split = nwrates.attribute(*paths, cell, warn=pytest.fail)
    assert split.remainder == pytest.approx(0)
    return {effect.key: effect.amount for effect in split.effects}


def sales(path, loads, rows, price=2, column="MWh"):
    """A table that takes in the first `rows` of the loads."""
    with xlsxwriter.Workbook(path) as workbook:
        data, out = workbook.add_worksheet("Data"), workbook.add_worksheet("Out")
        columns = [{"header": name} for name in ("Customer", column, "Due")]
        data.add_table(0, 0, rows, 2, {"name": "Sales", "columns": columns})
        for row, load in enumerate(loads, 1):
            data.write_row(row, 0, [f"Customer {load}", load])
            if row <= 2:
                data.write_formula(row, 2, f"=Sales[[#This Row],[{column}]]*2", None, load * 2)
        out.write_row(0, 0, ["Price", price])
        out.write_formula("B2", f"=SUM(Sales[{column}])*B1", None, sum(loads[:rows]) * price)
    return path


def test_a_resized_table_is_listed_measured_and_explained(tmp_path):
    paths = sales(tmp_path / "a.xlsx", [10, 20, 30], 3), sales(tmp_path / "b.xlsx", [10, 20, 30], 2)
    assert changes(*paths) == [("Sales", "='Data'!A1:C4", "='Data'!A1:C3")]
    assert effects(paths, "Out:B2") == {"Sales": -60}
    assert [term.cell for term in nwrates.explain(paths[1], "Out:B2").terms] == ["B1", "B2:B3"]
    assert [term.cell for term in nwrates.explain(paths[1], "Data:C3").terms] == ["B3"]


def test_a_table_that_grew_with_a_row_or_renamed_a_column_is_no_edit(tmp_path):
    first = sales(tmp_path / "a.xlsx", [10, 20], 2)
    grown = sales(tmp_path / "b.xlsx", [10, 20, 30], 3, price=3)
    assert changes(first, grown) == [("B1", 2, 3), ("4:4", None, "row 4 inserted")]
    assert effects((first, grown), "Out:B2") == {"Out!B1": 30, "Data!4:4": 90}
    assert changes(first, sales(grown, [10, 20], 2, column="Load")) == [("B1", "MWh", "Load")]


def bill(path, total, names):
    given = {"A1": "Low", "B1": 1, "A2": "High", "B2": 2, "A3": "Load", "B3": 100, "B4": 50}
    sheets = {"In": given, "Out": {"A1": "Bill", "B1": ("=Rate*Load", total)}}
    return saved(path, sheets, names={"Rate": "=In!$B$1", "Load": "=In!$B$3"} | names)


def test_a_sheet_s_own_name_that_hides_another_is_the_cause(tmp_path):
    paths = (
        bill(tmp_path / "a.xlsx", 100, {}),
        bill(tmp_path / "b.xlsx", 200, {"Out!Rate": "=In!$B$2"}),
    )
    assert changes(*paths) == [("Rate", "nothing", "=In!$B$2")]
    assert effects(paths, "Out:B1") == {"Out!Rate": 100}
    assert effects(paths[::-1], "Out:B1") == {"Out!Rate": -100}
    assert [term.cell for term in nwrates.explain(paths[1], "Out:B1").terms] == ["B2", "B3"]


def test_two_names_in_one_formula_are_not_counted_twice(tmp_path):
    second = bill(tmp_path / "b.xlsx", 25, {"Rate": "=0.5", "Load": "=In!$B$4"})
    assert list(effects((bill(tmp_path / "a.xlsx", 100, {}), second), "Out:B1").values()) == [-75]


def test_a_name_that_nothing_uses_is_added_as_presentation(tmp_path):
    paths = bill(tmp_path / "a.xlsx", 100, {}), bill(tmp_path / "b.xlsx", 100, {"Spare": "=1"})
    assert [it.kind for it in nwrates.diff(*paths, presentation=True)] == ["presentation"]


def test_a_sheet_moved_into_a_span_is_the_cause(tmp_path):
    def year(total, **loads):
        sheets = {name: {"A1": f"Load {name}", "B1": load} for name, load in loads.items()}
        return sheets | {"Out": {"B1": ("=SUM(Jan:Mar!B1)", total)}}

    first, second = (
        year(60, Jan=10, Feb=20, Mar=30, X=500),
        year(561, Jan=10, Feb=21, X=500, Mar=30),
    )
    paths = versions(tmp_path, first, second)
    assert changes(*paths)[1:] == [("Jan:Mar", "Jan, Feb, Mar", "Jan, Feb, X, Mar")]
    assert effects(paths, "Out:B1") == {"Jan:Mar": 500, "Feb!B1": 1}


def repacked(path, copy, rename=str, edit=bytes):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            new.writestr(rename(name), edit(old.read(name)))
    return copy


def test_a_name_like_a_cell_stays_put_in_a_shared_formula(tmp_path):
    cells = {"A1": 1, "A2": 2, "C1": 5, "B1": ("=A1*YTD_19", 5), "B2": ("=A2*YTD_19", 10)}
    draft = saved(tmp_path / "draft.xlsx", {"S": cells}, names={"YTD_19": "=S!$C$1"})
    plain = repacked(draft, tmp_path / "a.xlsx", edit=lambda xml: xml.replace(b"D_19", b"D2019"))

    def share(xml):
        xml = xml.replace(b"<f>A2*YTD2019</f>", b'<f t="shared" si="0"/>')
        return xml.replace(b"<f>A1*", b'<f t="shared" si="0" ref="B1:B2">A1*')

    shared = repacked(plain, tmp_path / "b.xlsx", edit=share)
    assert changes(plain, shared) == []
    assert [term.cell for term in nwrates.explain(shared, "S:B2").terms] == ["A2", "C1"]


@pytest.mark.parametrize(
    ("rename", "edit"),
    [
        (lambda name: name.replace("sharedS", "SharedS").replace("sheet1", "Sheet1"), bytes),
        (lambda name: name.replace("workbook.", "Workbook."), bytes),
        (lambda name: name.removeprefix("xl/"), lambda xml: xml.replace(b'"xl/work', b'"work')),
    ],
    ids=["case", "workbook's case", "root"],
)
def test_the_parts_are_found_wherever_the_package_says(tmp_path, rename, edit):
    first, second = versions(tmp_path, study(), study({"A3": "Wages"}))
    odd = repacked(second, tmp_path / "odd.xlsx", rename, edit)
    assert findings(first, odd) == [("input", "Costs!A3", "Labor", "Wages")]
