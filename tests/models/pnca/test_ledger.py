"""The worked example, random ledgers against the reference, and a ledger kept in the workbook."""

from datetime import date

import pytest

import nwrates
from tests.documented import needs_public_data
from tests.models.pnca.random_cases import random_case
from tests.public_cases import agreement_text, build_public_case
from tests.reference import pnca as reference
from tests.sampling import assert_other_engines_agree
from tests.support import (
    ROOT,
    Lists,
    calculated,
    edited,
    needs_libreoffice,
    tables_in,
    write_tables,
)

COLUMNS = ("date", "from_party", "to_party", "kind", "on_peak_mwh", "off_peak_mwh", "supplier")
HEADINGS = (
    "Date",
    "From party",
    "To party",
    "Type",
    "On-peak energy",
    "Off-peak energy",
    "Original supplier",
)
WORKED = [
    ("2003-03-03", "A", "B", "initial", 100, 50),
    ("2003-03-09", "A", "B", "initial", 60, 40),
    ("2003-03-10", "B", "A", "return", 100, 0),
    ("2003-03-11", "A", "B", "initial", 50, 0),
    ("2003-03-12", "B", "A", "return", 120, 80),
]
PRICES = {"2003-03-03": (40, 20), "2003-03-09": (None, 25), "2003-03-11": (70, None)}


def tables_of(rows, prices, **more):
    return {
        "transactions": [dict(zip(COLUMNS, row, strict=False)) for row in rows],
        "prices": [
            {"date": day, "on_peak_usd_per_mwh": on, "off_peak_usd_per_mwh": off}
            for day, (on, off) in prices.items()
        ],
        **more,
    }


def built_from(tables, tmp_path):
    return nwrates.build("pnca", inputs=write_tables(tmp_path / "in", tables), out=tmp_path)


def assert_settles_alike(report, tables):
    assert report.failed_checks == ()
    found = {key: value for key, value in report.values.items() if "checks/" not in key}
    assert found == pytest.approx(reference.settle(tables), abs=1e-4)


@pytest.mark.parametrize(
    ("rows", "mwh", "usd", "last_rate", "last_charge"),
    [(2, 250, 7500, 25, 2500), (3, 150, 4500, 30, 3000), (5, 0, 0, 40, 8000)],
)
@pytest.mark.quick(rows=[5])
def test_the_worked_example_in_any_file_order(tmp_path, rows, mwh, usd, last_rate, last_charge):
    report = built_from(tables_of(reversed(WORKED[:rows]), PRICES), tmp_path)
    value_of, lists = calculated(report.path), Lists(report.path)
    assert [report.values[f"A/B/balance_{unit}"] for unit in ("mwh", "usd")] == [mwh, usd]
    last = [value_of(lists.at("Ledger", heading, rows - 1)) for heading in ("Rate", "Charge")]
    assert last == [last_rate, last_charge]
    assert [value_of("Balances!C6"), value_of("Balances!B7")] == [usd, -usd]


def test_holidays_are_off_peak_as_observed(tmp_path):
    off_peak = ["2004-07-05", "2004-12-25", "2005-05-30", "2005-09-05", "2005-11-24", "2006-01-02"]
    on_peak = ["2004-07-03", "2004-12-24", "2004-12-27", "2005-05-23", "2005-11-17", "2006-01-03"]
    days = sorted(off_peak + on_peak)
    tables = tables_of(
        [(day, "A", "B", "initial", 1, 0) for day in days], dict.fromkeys(days, (9, -2))
    )
    path = built_from(tables, tmp_path).path
    value_of, lists = calculated(path), Lists(path)
    charges = [value_of(lists.at("Ledger", "Charge", row)) for row in range(len(days))]
    assert charges == [-2 if day in off_peak else 9 for day in days]


@pytest.mark.parametrize(("refill", "balance", "paid"), [(0.979, 4500, 0), (0.98, 0, 7500 - 3000)])
def test_a_cash_out_needs_98_percent(tmp_path, refill, balance, paid):
    rows = [*WORKED[:3], ("2003-07-31", "B", "A", "loan", 7, 0)]
    values = built_from(
        tables_of(rows, PRICES, reservoirs=[{"year": 2003, "refill": refill}]), tmp_path
    ).values
    assert [values[f"A/B/{key}"] for key in ("balance_usd", "cashed_out_usd")] == [balance, paid]
    assert values["A/B/loaned_mwh"] == (-7 if balance else 0)


@pytest.mark.quick
def test_a_transfer_leaves_the_supplier_owed_the_same(tmp_path):
    rows = [*WORKED[:2], ("2003-03-10", "B", "C", "transfer", 100, 0, "A")]
    values = built_from(tables_of(rows, PRICES), tmp_path).values
    assert [values[f"A/{other}/balance_{unit}"] for other in "BC" for unit in ("mwh", "usd")] == [
        150,
        4500,
        100,
        3000,
    ]
    assert "B/C/balance_usd" not in values


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.thorough(seed=range(1, 4))
def test_random_ledgers_match_the_reference(seed, tmp_path):
    tables = random_case(seed, 450, 3 + seed, 4)
    assert_settles_alike(built_from(tables, tmp_path), tables)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.thorough(seed=range(1, 3))
def test_when_all_energy_is_returned_the_money_nets_to_zero(seed, tmp_path):
    values = built_from(random_case(seed, 250, 4, 2, settle_up=True), tmp_path).values
    balances = [value for key, value in values.items() if "/balance_" in key]
    assert values["initial_usd"] > 10_000
    assert balances == pytest.approx([0] * len(balances), abs=1e-6)


def test_closing_balances_are_carried_over_blocks_with_and_without_each_kind(tmp_path, monkeypatch):
    monkeypatch.setattr("nwrates.models.pnca.sheets.ledger.PAGE_ROWS", 4)
    tables = random_case(0, 60, 3, 2)
    tables["settings"] = [{"name": "spare_rows", "value": 6}]
    assert_settles_alike(built_from(tables, tmp_path), tables)


@needs_libreoffice
@pytest.mark.thorough
def test_the_three_engines_agree(tmp_path, monkeypatch):
    monkeypatch.setattr(
        "nwrates.models.pnca.sheets.ledger.PAGE_ROWS", 15
    )  # to carry balances forward
    tables = random_case(5, 40, 3, 1)
    tables["settings"] = [{"name": "spare_rows", "value": 2}]
    path = built_from(tables, tmp_path).path
    assert_other_engines_agree(path)


def test_a_ledger_kept_in_the_spare_rows(tmp_path):
    tables = tables_of(WORKED[:2], PRICES)
    path = built_from(tables, tmp_path).path
    lists = Lists(path)
    later = [*WORKED[2:4], ("2003-04-01", "B", "C", "transfer", 50, 0, "A")]
    edits = {lists.at("Parties", "Party", 2): "C"}
    for position, (day, *row) in enumerate(later, start=2):
        edits |= lists.row(
            "Ledger", position, dict(zip(HEADINGS, (date.fromisoformat(day), *row), strict=False))
        )
    report = nwrates.recalc(edited(path, tmp_path / "kept.xlsx", edits))
    assert report.failed_checks == ()
    assert report.values["A/B/balance_usd"] == 6000
    assert calculated(report.path)("Balances!D6") == 2000


@pytest.mark.parametrize(
    ("pair", "month"),
    [((1, 0), "2003-02"), ((0, 1), "2004-07"), ((2, 3), "2004-07"), ((3, 0), "2004-08")],
)
def test_the_statement_for_a_chosen_pair_and_month(built, tmp_path, pair, month):
    tables, path = tables_in(ROOT / "templates" / "pnca"), built("pnca")
    party, other = (tables["parties"][n]["party"] for n in pair)
    picks = {
        "Statement!C4": party,
        "Statement!C5": other,
        "Statement!C6": date.fromisoformat(f"{month}-15"),
    }
    value_of, lists = calculated(edited(path, tmp_path / "picked.xlsx", picks)), Lists(path)
    cells = {
        "opening_mwh": "C9",
        "opening_usd": "D9",
        "closing_mwh": "C11",
        "closing_usd": "D11",
        "loaned_mwh": "C12",
        "interim_usd": "D16",
        "cash_out_usd": "D17",
    }
    found = {key: value_of(f"Statement!{cell}") for key, cell in cells.items()}
    assert found == pytest.approx(reference.statement(tables, party, other, month), abs=1e-6)

    def is_theirs(row):
        sides = [{row["supplier"], row[it]} for it in ("from_party", "to_party")]
        return {party, other} in (
            sides if row["supplier"] else [{row["from_party"], row["to_party"]}]
        )

    rows = [
        row for row in tables["transactions"] if row["date"].startswith(month) and is_theirs(row)
    ]

    def listed(heading):
        return [value_of(lists.at("Statement", heading, n)) for n in range(len(rows) + 1)]

    names = [row["kind"].replace("-", " ").replace("initial", "initial delivery") for row in rows]
    assert listed("Type") == [*map(str.capitalize, names), None]
    assert sum(listed("Charge")[:-1]) == pytest.approx(found["closing_usd"] - found["opening_usd"])
    assert value_of("Statement!D18") == pytest.approx(found["interim_usd"] + found["cash_out_usd"])


@pytest.mark.thorough
@needs_public_data
def test_a_made_up_year_settles_on_real_prices(tmp_path):
    build_public_case(tmp_path, "pnca-case")
    report = nwrates.recalc(tmp_path / "pnca-case" / "out" / "pnca.xlsx")
    assert_settles_alike(report, tables_in(tmp_path / "pnca-case"))
    cashed_out_usd = report.values["Made-up North/Made-up South/cashed_out_usd"]
    assert f"${cashed_out_usd:,.2f}" in agreement_text()
