"""Each of the model's own checks can fail."""

import pytest

import nwrates
from tests.models.bp18.study import Study, published_tables
from tests.support import DATA, LAYOUT, edited, failing, identities_of, loaded, write_tables

NT = "Tables 14.1 and 14.2: NT load must be entered on both tables for every year"
ONE_YEAR = {
    "contracts": "Table 13: PTP sales must be entered for every year",
    "nt_system_peak": NT,
    "nt_customer_peak": NT,
    "utility_delivery": "Table 15: Utility Delivery load must be entered for every year",
}
DISCOUNTS = "Table 4: a short-distance discount must not exceed the sales that it reduces"
# For each list, its first row in the workbook of release 0.2.0, and in today's.
FIRST_ROWS = {
    ("Table 14.2", 1): (7, 7),
    ("Table 14.2", 2): (60, 59),
    ("Table 15", 1): (7, 7),
    ("Table 15", 2): (25, 24),
}
UNDER_OCTOBER = {
    f"{sheet}, year {year}: each row's MW must start in the Oct column"
    for sheet, year in FIRST_ROWS
}
SEGMENTS = {
    "Network": (7, 47, "C"),
    "Southern Intertie": (8, 15, "E"),
    "Utility Delivery": (9, 5, "F"),
    "Spare segment": (9, 12, "F"),
    "SCD and GSR": ("10.1", 48, "E"),
    "WECC": ("10.2", 5, "F"),
    "Peak": ("10.2", 11, "F"),
}


def test_mistakes_in_inputs_are_each_named(built, tmp_path):
    study = Study(built("bp18"))
    study.edits[study.at(2, 34, "E")] = 0.9
    study.edits[study.at("10.3", 36, "C")] = None
    study.edits |= {study.at(6, line, "D"): 0 for line in (3, 4)}
    study.edits[study.at(2, 30, "A")] = study.tables["revenue_credits"][0]["credit"]
    study.edits[study.at(11, 25, "H")] = 1.4
    wanted = {
        "Table 2: a credit must have only one line of segmentation factors",
        "Table 2: each credit's segmentation factors must add up to 100%",
        "Table 12, lines 42–50: each service with revenue must have a current rate",
        "Table 6: FPT must have both sales and revenue, or neither",
        "Table 11, column (H): a settled rate must not be on a heading's line",
    }
    for year in (1, 2):
        for table, sheet, discount in (
            ("contracts", f"Table 13.{year}", "PTP discount"),
            ("nt_system_peak", "Table 14.1", "NT discount"),
        ):
            study.use_spare_row(table, year, 5, customer="No product")
            study.use_spare_row(table, year, 5, customer="Positive", product=discount, miles=9)
            wanted |= {
                f"{sheet}, year {year}: every row with MW must have a product",
                f"{sheet}, year {year}: a distance must be entered only for a product that earns "
                "a discount",
                f"{sheet}, year {year}: discount MW must be negative, and other products' totals "
                "must not be negative",
            }
    assert set(failing(edited(built("bp18"), tmp_path / "in.xlsx", study.edits))) == wanted

    typed_over = {study.at(*place): 1 for place in SEGMENTS.values()}
    typed_over |= {study.at(9, line, "E"): 100 for line in (9, 10)}  # the spare segment's sales
    typed_over |= {study.at(12, 95, "E"): 1, study.at(3, 36, "B"): 1, study.at(1, 27, "B"): 1}
    found = failing(edited(built("bp18"), tmp_path / "over.xlsx", typed_over))
    wanted |= {it for it in identities_of(built("bp18")) if "listed twice" in it}
    assert set(found) - {LAYOUT} == identities_of(built("bp18")) - wanted - {
        *ONE_YEAR.values(),
        *UNDER_OCTOBER,
        DISCOUNTS,
    }


def test_a_row_pasted_from_the_released_workbook_fails_a_check(built, tmp_path):
    """Its months start two columns to the left of today's."""
    released = loaded(DATA / "released" / "format-6" / "bp18.xlsx", data_only=True)
    edits = {
        f"{sheet}!{cell.column_letter}{new_row}": cell.value
        for (sheet, _), (old_row, new_row) in FIRST_ROWS.items()
        for cell in released[sheet][f"A{old_row}:O{old_row}"][0]
    }
    assert set(failing(edited(built("bp18"), tmp_path / "in.xlsx", edits))) == UNDER_OCTOBER


@pytest.mark.parametrize("table", ONE_YEAR)
@pytest.mark.thorough(table=list(ONE_YEAR)[1:])
def test_a_year_left_out_of_a_table_fails_a_check(tmp_path, table):
    rows = [row for row in published_tables()[table] if row["year"] == "1"]
    report = nwrates.build(
        "bp18", inputs=write_tables(tmp_path / "in", {table: rows}), out=tmp_path
    )
    assert ONE_YEAR[table] in failing(report.path)


def test_a_discount_beyond_the_load_fails_a_check(built, tmp_path):
    study = Study(built("bp18"))
    study.use_spare_row("nt_system_peak", 1, -9000, customer="Made-up", product="NT discount")
    assert failing(edited(built("bp18"), tmp_path / "in.xlsx", study.edits)) == [DISCOUNTS]
