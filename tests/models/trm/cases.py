"""Small cases, and the comparison of a whole workbook with the reference."""

import pytest
from openpyxl.utils import get_column_letter

import nwrates
from tests.reference import trm as reference
from tests.support import calculated, write_tables

FIRST_ROW = 7


def built_from(tables, tmp_path):
    return nwrates.build("trm", inputs=write_tables(tmp_path / "in", tables), out=tmp_path)


def assert_matches_reference(path, tables, value_of=None):
    wanted, value_of = reference.calculate(tables), value_of or calculated(path)
    names = [row["customer"] for row in tables["customers"]]
    joe_row = next(row for row in range(FIRST_ROW, 99) if value_of(f"TOCA!A{row + 1}") == "Total")
    rows = {name: FIRST_ROW + n for n, name in enumerate(names)} | {
        "JOE": joe_row,
        "total": joe_row + 1,
    }
    assert len(wanted["grids"]) == 19
    for sheet, by_row in wanted["grids"].items():
        for name, row in rows.items():
            found = [
                value_of(f"{sheet}!{get_column_letter(2 + period)}{row}") for period in range(48)
            ]
            assert found == pytest.approx(by_row[name], abs=1e-6), (sheet, name)

    for key, sheet, title in (
        ("gross_amw", "TOCA", "Gross requirement"),
        ("above_hwm_amw", "TOCA", "Above HWM, step 2"),
        ("toca", "TOCA", "TOCA"),
        ("non_slice_toca", "TOCA", "Non-Slice TOCA"),
        ("tier_1_share", "TOCA", "T1 percentage"),
        ("applicable_ldd", "TOCA", "Applicable LDD"),
        ("tier_2_amw", "TOCA", "Tier 2"),
        ("charges_usd", "Charges", "Total"),
    ):
        first = next(
            c for c in range(1, 99) if value_of(f"{sheet}!{get_column_letter(c)}3") == title
        )
        for name, row in rows.items():
            if name in names or key in wanted["annual"][name]:
                found = [value_of(f"{sheet}!{get_column_letter(first + n)}{row}") for n in (0, 1)]
                assert found == pytest.approx(wanted["annual"][name][key], abs=1e-6), (key, name)
    assert nwrates.recalc(path).failed_checks == ()
