"""Small cases, and the comparison of a whole workbook with the reference."""

import pytest
from openpyxl.utils import get_column_letter

import nwrates
from tests.reference import trm as reference
from tests.support import calculated, write_tables

FIRST_ROW = 7
MONTHLY_CHARGES = {
    "Composite charge": "composite",
    "Non-Slice charge": "non_slice",
    "Slice charge": "slice",
    "Load shaping charge": "load_shaping",
    "Demand charge": "demand",
    "Tier 2 charge": "tier_2",
    "Low Density Discount": "low_density_discount",
    "Irrigation Rate Discount": "irrigation_discount",
    "Total charges": "total",
}


def built_from(tables, tmp_path, **values):
    inputs = write_tables(tmp_path / "in", tables)
    return nwrates.build("trm", inputs=inputs, out=tmp_path, values=values)


def assert_monthly_charges_match(sheet, tables, name):
    """`sheet` is Customer as stored, with this name picked."""
    months = reference.monthly_charges(tables, name)
    for heading, key in MONTHLY_CHARGES.items():
        wanted = [month[key] for month in months]
        assert sheet.column(heading) == pytest.approx(wanted, rel=1e-9, abs=1e-6), (name, heading)


def assert_matches_reference(path, tables, value_of=None):
    wanted, value_of = reference.calculate(tables), value_of or calculated(path)
    names = [row["customer"] for row in tables["customers"]]
    periods, years = range(len(wanted["hours"])), range(len(wanted["hours"]) // 24)
    captions = ("Total", "Total (partial)")
    joe_row = next(row for row in range(FIRST_ROW, 99) if value_of(f"TOCA!A{row + 1}") in captions)
    rows = {name: FIRST_ROW + n for n, name in enumerate(names)} | {
        "JOE": joe_row,
        "total": joe_row + 1,
    }
    assert len(wanted["grids"]) == 19
    for sheet, by_row in wanted["grids"].items():
        for name, row in rows.items():
            found = [
                value_of(f"{sheet}!{get_column_letter(2 + period)}{row}") for period in periods
            ]
            assert found == pytest.approx(by_row[name], abs=1e-6), (sheet, name)

    for key, sheet, title in (
        ("gross_amw", "TOCA", "Gross Requirement"),
        ("above_hwm_amw", "TOCA", "Above-RHWM load"),
        ("toca", "TOCA", "TOCA"),
        ("non_slice_toca", "TOCA", "Non-Slice TOCA"),
        ("tier_1_share", "TOCA", "T1 Percentage (for REP)"),
        ("applicable_ldd", "TOCA", "Applicable LDD"),
        ("tier_2_amw", "TOCA", "Tier 2"),
        ("charges_usd", "Charges", "Total"),
    ):
        first = next(
            c for c in range(1, 199) if value_of(f"{sheet}!{get_column_letter(c)}3") == title
        )
        for name, row in rows.items():
            if name in names or key in wanted["annual"][name]:
                found = [value_of(f"{sheet}!{get_column_letter(first + n)}{row}") for n in years]
                assert found == pytest.approx(wanted["annual"][name][key], abs=1e-6), (key, name)
    assert nwrates.recalc(path).failed_checks == ()
