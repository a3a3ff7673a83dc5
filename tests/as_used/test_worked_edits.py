"""Edits in LibreOffice whose words and figures are known beforehand."""

import pytest

import nwrates
from tests.as_used.office import needs_uno
from tests.support import DATA, Lists, read_rows

pytestmark = needs_uno


def on(sheet, *steps):
    return [(sheet, *step) for step in steps]


def row_of(path, sheet, heading, position):
    return int(Lists(path).at(sheet, heading, position).split("!")[1].lstrip("ABCDEFG"))


@pytest.mark.parametrize("model", ["trm"])
@pytest.mark.thorough
def test_result_keys_follow_a_customer_that_is_renamed_and_sorted(office, case_of, model, tmp_path):
    case = case_of(model)
    init = case.target("customers/customer")
    rename = ("type", init.rows.start, 1, "Zigzag PUD")
    sort = ("sort", init.whole_rows(init.rows[0], init.rows[-1]), 1, True)
    seen = office.edit(case.path, on("Init", rename, sort), saved := tmp_path / "sorted.xlsx")
    assert (seen.at(init.rows.start, 1), seen.status) == (
        "Basalt Flats Electric",
        "All checks pass",
    )
    assert seen.results == pytest.approx(case.as_built)
    labels = {it.key: it.label for it in nwrates.recalc(saved).results}
    assert labels["Alder Bluff PUD/rhwm_amw"] == "Zigzag PUD: RHWM"
    nwrates.extract(saved, tmp_path / "in")
    assert "Zigzag PUD" in {row["customer"] for row in read_rows(tmp_path / "in" / "nlsl.csv")}


@pytest.mark.parametrize("model", ["rto-west"])
def test_an_eleventh_utility_is_red_and_extract_gives_its_cells(office, case_of, model, tmp_path):
    steps = on("Data 4", ("insert_column", 12), ("type", 14, 12, 500))
    seen = office.edit(case_of(model).path, steps, saved := tmp_path / "eleven.xlsx")
    assert seen.status.startswith("Check failed: Data 4, ")
    assert "a value was entered just outside the input cells. Undo the change." in seen.status
    assert seen.status in seen.cells[0]
    warnings = nwrates.extract(saved, tmp_path / "in").warnings
    assert "Not extracted, because these cells are not input cells: Data 4!L14" in warnings


@pytest.mark.parametrize("model", ["rto-west"])
def test_a_deleted_line_is_called_deleted(office, case_of, model):
    seen = office.edit(case_of(model).path, on("Data 4", ("delete_row", 14)))
    assert "(B14:K14): cells were deleted. Undo the change." in seen.status


@pytest.mark.parametrize("model", ["bp18"])
@pytest.mark.thorough
def test_every_command_warns_of_a_row_without_formulas(office, case_of, model, tmp_path):
    contract = [("type", 12, 4, "Made-up Mill"), ("type", 12, 3, "PTP"), ("type", 12, 10, 50)]
    steps = on("Table 13.1", ("insert_row", 12), *contract)
    seen = office.edit(case_of(model).path, steps, saved := tmp_path / "bare.xlsx")
    assert "row 12 has entries but no formulas, so it is not counted. Copy a whole" in seen.status
    explained = []
    nwrates.explain(saved, "rate/nt", warn=explained.append)
    key = "costs/1/depreciation/network"
    for warnings in (
        explained,
        nwrates.recalc(saved).warnings,
        nwrates.sweep(saved, scenarios={"more": {key: "*=1.1"}}).warnings,
        nwrates.solve(saved, key, "unrounded/nt", 1.75).warnings,
    ):
        assert any(
            "Table 13.1: 1 inserted row not fully counted in the results: 12" in it
            for it in warnings
        )
    nwrates.extract(saved, tmp_path / "in")
    assert "Made-up Mill" in {row["customer"] for row in read_rows(tmp_path / "in/contracts.csv")}


@pytest.mark.parametrize("model", ["bp18"])
def test_rows_may_come_and_go_at_the_ends_of_two_lists_on_one_sheet(
    office, case_of, model, tmp_path
):
    def added_above(row, name):
        copy = ("copy", (row + 1, 1, row + 1, 30), row, 1)
        return ("insert_row", row), copy, ("type", row, 2, name)

    # Each sheet's lower list is edited first. October is in column F.
    steps = on("Table 14.2", *added_above(59, "Made-up Mill"), *added_above(7, "Made-up Mill"))
    steps += on("Table 14.2", ("type", 7, 6, 0.002))
    steps += on("Table 14.1", *added_above(63, "Made-up Mine"), ("delete_row", 8))
    office.edit(case_of(model).path, steps, saved := tmp_path / "ends.xlsx")
    with pytest.warns(UserWarning, match=r"G7 is [\d.]+, after 0.002"):
        assert {finding.kind for finding in nwrates.check(saved)} == {"layout changed"}
    assert "not carried over" not in str(nwrates.extract(saved, tmp_path / "in").warnings)
    added = [
        (row["customer"], row["year"])
        for table in ("nt_customer_peak", "nt_system_peak")
        for row in read_rows(tmp_path / f"in/{table}.csv")
        if row["customer"].startswith("Made-up")
    ]
    assert added == [("Made-up Mill", "1"), ("Made-up Mill", "2"), ("Made-up Mine", "2")]


@pytest.mark.parametrize("model", ["pnca"])
def test_a_row_inserted_between_two_pages_of_the_ledger_is_red(office, case_of, model):
    case = case_of(model)
    ledger = case.target("transactions/date")
    row = ledger.rows.start + 249
    steps = on("Ledger", ("insert_row", row), ("copy", ledger.whole_rows(row - 1, row - 1), row, 1))
    assert "Ledger: every row must be counted once" in office.edit(case.path, steps).status


@pytest.mark.parametrize("model", ["bp18"])
@pytest.mark.thorough("bp18")
def test_a_row_beyond_a_list_is_red_and_named_but_a_total_is_welcome(
    office, case_of, model, tmp_path
):
    def contract(row, name_column=2, month_column=6):
        return [("type", row, name_column, "Made-up Mill"), ("type", row, month_column, 50)]

    own_total = [("type", 110, 4, "Checked by hand"), ("copy", (101, 10, 101, 10), 110, 10)]
    steps = on("Table 13.1", *own_total) + on("Table 15", ("insert_row", 6), *contract(6))
    steps += on("Table 13.2", *contract(90, 4, 10))
    seen = office.edit(case_of(model).path, steps, saved := tmp_path / "beyond.xlsx", "Layout")
    assert [(sheet, fault) for sheet, _, fault, *_ in seen.cells[4:] if fault] == [
        ("Table 13.2", "a number is below the list's last row, so it is not counted"),
        ("Table 15", "an entry is above the list's blank first row, so it is not counted"),
    ]
    assert "Table 13.2: 1 row below the end of a list" in str(nwrates.recalc(saved).warnings)
    left = str(nwrates.extract(saved, tmp_path / "in").warnings)
    assert "Table 13.2!D90, J90" in left
    assert "Table 15!B6, F6" in left


@pytest.mark.parametrize("model", ["tariff"])
@pytest.mark.thorough
def test_a_list_that_outgrows_its_lines_of_the_bill_is_red(office, case_of, model):
    case = case_of(model)
    contracts = case.target("ir/id")
    last = contracts.filled_rows[-1]
    row = contracts.rows.stop + 2
    steps = on(
        contracts.sheet,
        *[("insert_row", last + 1)] * 3,
        ("copy", contracts.whole_rows(last, last), row, 1),
        ("clear", contracts.inputs_in(last, last)),
    )
    assert "a filled row is past the limit of 12 rows" in office.edit(case.path, steps).status


@pytest.mark.parametrize("model", ["pnca"])
def test_extract_names_a_row_at_the_edge_of_a_list_of_format_1(office, model, tmp_path):
    old = DATA / "released" / "format-1" / "pnca.xlsx"
    row = row_of(old, "Ledger", "Date", 0)
    entries = [37480, "Cascade Head Hydro", "Dry Coulee PUD", "initial", 100, 20]
    typed = [("type", row, column, it) for column, it in enumerate(entries, start=1)]
    office.edit(old, on("Ledger", ("insert_row", row), *typed), saved := tmp_path / "old.xlsx")
    warnings = nwrates.extract(saved, tmp_path / "in").warnings
    assert (
        f"Not extracted, because these cells are not input cells: Ledger!A{row}:F{row}" in warnings
    )


SETTLED_PTP = ("type", 30, 9, 1.4)
OTHER_COST = [("type", 34, 2, "Wildfire"), ("type", 34, 5, 8472), ("type", 38, 5, 8472)]


@pytest.mark.parametrize("model", ["bp18"])
@pytest.mark.parametrize(
    ("sheet", "steps", "status"),
    [
        ("Table 11", [SETTLED_PTP, ("cut", (30, 9, 30, 9), 28, 9)], "(I30): cells were cut"),
        ("Table 11", [SETTLED_PTP, ("sort", (5, 9, 70, 9), 9, True)], "Check failed"),
        ("Table 11", [("type", 29, 9, 1.4)], "must not be on a heading's line"),
        ("Table 11", [("type", 26, 9, 1.7)], "a formula was typed over"),  # IR
        ("Table 11", [("copy", (28, 8, 28, 8), 28, 9)], "Caution. A settled rate"),
        ("Table 1", [*OTHER_COST, ("cut", (34, 5, 34, 5), 34, 6)], "cells were cut"),
        ("Table 1", [*OTHER_COST, ("insert_row", 35)], "a row or column was inserted"),
        ("Carried values", [("sort", (5, 1, 42, 12), 7, True)], "rows were sorted or moved"),
        ("Carried values", [("cut", (5, 3, 5, 3), 7, 3)], "cells were cut"),
    ],
)
@pytest.mark.thorough
def test_a_misplaced_settlement_cost_or_review_is_named(
    office, case_of, model, sheet, steps, status
):
    assert status in office.edit(case_of(model).path, on(sheet, *steps)).status


@pytest.mark.parametrize("model", ["bp18"])
@pytest.mark.parametrize(("cap", "ptp"), [(1.45, 1.45), (1.5, 1.471)])
@pytest.mark.thorough
def test_a_cap_may_be_a_formula(office, case_of, model, cap, ptp):
    steps = on("Table 11", ("formula", 30, 9, f'=IF(H30>{cap};{cap};"")'))
    seen = office.edit(case_of(model).path, steps)
    assert seen.status == "All checks pass"
    assert seen.results["rate/ptp/long_term"] == ptp
    assert seen.results["rate/ir"] == pytest.approx(ptp + 0.322)
