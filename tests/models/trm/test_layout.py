"""The order of sheets and columns, and where the wide sheets break between printed pages."""

import pytest

import nwrates
from tests.models.trm.cases import built_from
from tests.support import DATA, calculated, edited, loaded, tables_in

RELEASED = DATA / "released" / "format-6" / "trm.xlsx"


def test_a_row_of_the_released_i_trl_has_todays_months_and_periods(built):
    """Users paste rows by position, and no check can tell an HLH load from an LLH load."""

    def columns_of(path):
        months, periods, _, loads = loaded(path, data_only=True)["I_TRL"]["B4:AW7"]
        columns = zip(months, periods, loads, strict=True)
        return [(month.value, period.value[:3], load.value) for month, period, load in columns]

    released = columns_of(RELEASED)
    assert len({(month, period) for month, period, _ in released}) == 48
    assert columns_of(built("trm")) == released


def test_an_ldd_pasted_from_the_released_init_under_entity_id_gets_a_caution(built, tmp_path):
    (chwm_to_ldd,) = loaded(RELEASED, data_only=True)["Init"]["G19:P19"]
    edits = {f"Init!{to}8": cell.value for to, cell in zip("CDEFGHIJKL", chwm_to_ldd, strict=True)}
    (caution,) = nwrates.recalc(edited(built("trm"), tmp_path / "pasted.xlsx", edits)).cautions
    assert "Entity ID is a fraction" in caution.message


@pytest.mark.thorough
def test_a_blank_numbers_its_years_until_the_first_is_typed(built, tmp_path):
    blank = built("trm-blank")
    typed = edited(blank, tmp_path / "typed.xlsx", {"Settings!B4": 2026})
    for path, names in ((blank, ["Year 1", "Year 2"]), (typed, ["FY 2026", "FY 2027"])):
        assert [calculated(path)(f"RAM Rates!A{row}") for row in (6, 7)] == names


def page_starts(sheet):
    return [2, *(column_break.id + 1 for column_break in sheet.col_breaks.brk)]


@pytest.mark.parametrize("name", ["I_TRL", "Tier1", "LoadShp", "Demand"])
def test_a_page_holds_six_months_of_hlh_and_llh_beside_the_names(built, name):
    sheet = loaded(built("trm"))[name]
    starts = page_starts(sheet)[:5]
    assert starts == [2, 14, 26, 38, 50]
    for start in starts[:4]:
        assert [sheet.cell(5, start + n).value[:3] for n in range(12)] == ["HLH", "LLH"] * 6
        assert sheet.cell(3, start).value == sheet["B3"].value
    assert (sheet.print_title_cols, sheet.print_title_rows) == ("$A:$A", "$1:$5")


@pytest.mark.parametrize("name", ["TOCA", "Charges", "REP_template"])
def test_no_page_separates_the_years_of_a_quantity(built, name):
    sheet = loaded(built("trm"))[name]
    starts = page_starts(sheet)[1:]
    assert starts
    assert all(sheet.cell(3, start).value for start in starts)


def test_a_long_name_leaves_room_for_six_months(tmp_path):
    tables = tables_in(DATA / "cases" / "trm" / "one-utility")
    for row in (*tables["customers"], *tables["total_retail_load"]):
        row["customer"] = "Public Utility District No. 1 of a Made-Up County"
    workbook = loaded(built_from(tables, tmp_path).path)
    for name in ("I_TRL", "TRL"):
        assert page_starts(workbook[name]) == [2, 14, 26, 38, 50]


def test_the_required_inputs_come_first(built):
    workbook = loaded(built("trm"))
    assert workbook.sheetnames[1:6] == ["Customer", "Settings", "Init", "I_T1SC", "I_TRL"]
    assert workbook["Settings"]["A4"].value == "First fiscal year"
    headings = [cell.value for cell in workbook["Init"][4][:4]]
    assert headings == ["Customer", "Product", "CHWM", "Election"]
