"""The same alignment on our own workbooks, with their records and without."""

import zipfile

import pytest

import nwrates
from tests.support import DATA, edited, read_rows, run, write_rows

pytestmark = pytest.mark.quick

RATE = "Avista/company_rate_usd_per_kw_year"


def without_record(source, target):
    with zipfile.ZipFile(source) as whole, zipfile.ZipFile(target, "w") as copy:
        for name in set(whole.namelist()) - {"docProps/custom.xml"}:
            copy.writestr(name, whole.read(name))
    return target


@pytest.fixture(scope="module")
def ledgers(tmp_path_factory):
    """Two builds, the second with a delivery put in after the first row."""
    folder = tmp_path_factory.mktemp("ledgers")
    prices = [
        {"date": f"2020-01-{day:02}", "on_peak_usd_per_mwh": 30, "off_peak_usd_per_mwh": 20}
        for day in range(1, 29)
    ]
    parties = {"from_party": "Made-up A", "to_party": "Made-up B", "kind": "initial"}
    rows = [
        {"date": f"2020-01-{day:02}", **parties, "on_peak_mwh": day, "off_peak_mwh": 0}
        for day in range(1, 27)
    ]
    paths = []
    for name, ledger in (("a", rows[:1] + rows[2:]), ("b", rows)):
        for table, listed in (("prices", prices), ("transactions", ledger)):
            lines = [listed[0].keys(), *(row.values() for row in listed)]
            write_rows(folder / name / f"{table}.csv", lines)
        paths.append(nwrates.build("pnca", inputs=folder / name, out=folder / name).path)
    return paths


def test_a_row_inserted_in_a_ledger_is_that_rows_inputs_alone(ledgers):
    changes = [it for it in nwrates.diff(*ledgers) if it.kind != "result"]
    assert {(it.kind, it.key.rpartition("/")[2], it.old) for it in changes} == {
        ("input", "2", None)
    }
    assert {it.new for it in changes} == {"2020-01-02", "Made-up A", "Made-up B", "initial", 2, 0}


def test_an_added_or_removed_row_is_one_effect(ledgers):
    key = "Made-up A/Made-up B/balance_usd"
    (added,) = nwrates.attribute(*ledgers, key).effects
    (removed,) = nwrates.attribute(*ledgers[::-1], key).effects
    assert (added.amount, removed.amount) == pytest.approx((2 * 30, -2 * 30))
    assert added.label.startswith("Row added: 2020-01-02, Made-up A")


def test_without_their_records_two_builds_still_differ_in_one_input(built, tmp_path):
    other = nwrates.build("rto-west", out=tmp_path, values={"load_mw/Avista": 1300}).path
    first = without_record(built("rto-west"), tmp_path / "a.xlsx")
    second, warnings = without_record(other, tmp_path / "b.xlsx"), []
    changes = nwrates.diff(first, second, warn=warnings.append)
    assert [(it.sheet, it.cell, it.new) for it in changes if it.kind != "result"] == [
        ("Data 4", "B14", 1300)
    ]
    assert "compared cell by cell" in warnings[0]
    with_records = {it.key: it.new for it in nwrates.diff(built("rto-west"), other)}
    assert {it.key: it.new for it in changes if it.key} | {"load_mw/Avista": 1300} == with_records
    split = nwrates.attribute(first, second, RATE, warn=warnings.append)
    assert [it.key for it in split.effects] == ["Data 4!B14"]
    assert split.remainder == pytest.approx(0, abs=1e-9)
    assert nwrates.explain(second, RATE).terms[0].cell == "B72"


def test_by_its_address_a_result_is_split_among_formulas_too(built, tmp_path):
    edits = {"Summary!B72": "=B71/'Data 4'!B14/500", "Data 4!B14": 2482}
    other = edited(built("rto-west"), tmp_path / "e.xlsx", edits)
    by_key = nwrates.attribute(built("rto-west"), other, RATE)
    by_address = nwrates.attribute(built("rto-west"), other, "Summary!B72", warn=[].append)
    assert [it.key for it in by_key.effects] == ["load_mw/Avista"]
    assert {it.key: it.amount for it in by_address.effects} == pytest.approx(
        {"Summary!B72": by_key.old, "load_mw/Avista": by_key.effects[0].amount}
    )


def test_a_formula_filled_across_is_one_finding(built, tmp_path):
    edits = {f"Summary!{it}72": f"={it}71/1000" for it in "BCD"}
    changes = nwrates.diff(built("rto-west"), edited(built("rto-west"), tmp_path / "e.xlsx", edits))
    assert [(it.cell, it.new) for it in changes if it.kind == "formula"] == [
        ("B72:D72", "=B71/1000")
    ]


def test_a_star_chooses_results_for_diff_and_sweep(built, tmp_path):
    other = edited(built("rto-west"), tmp_path / "e.xlsx", {"Data 4!B14": 1300, "Data 4!D14": 99})
    like = "*/company_rate_usd_per_kw_year"
    changes = [it for it in nwrates.diff(built("rto-west"), other, results=like) if not it.cell]
    assert [it.key for it in changes] == [
        like.replace("*", it) for it in ("BPA", "total", "Avista")
    ]
    run("sweep", other, "--vary", "export_mw", "--result", like, "--out", tmp_path / "s.csv")
    assert sum(it.endswith(like[1:]) for it in read_rows(tmp_path / "s.csv")[0]) >= 10


@pytest.mark.parametrize("model", ["rto-west"])
def test_a_formula_that_a_new_release_only_describes_differently_is_no_change(built, model):
    changes = nwrates.diff(DATA / "released" / "format-2" / "rto-west.xlsx", built(model))
    assert changes  # the newer workbook has more sheets
    assert [it for it in changes if it.sheet.startswith(("Summary", "Calc"))] == []


@pytest.mark.thorough("named")
@pytest.mark.parametrize("rates", ["by-date", "named"])
def test_a_new_rate_set_is_one_effect(tmp_path, rates):
    """40 MW of network load, at $3 a kW in place of $2."""
    paths = []
    for count, name in enumerate(("Old", "New"), 1):
        tables = {
            "rate_sets": ["set,based_on,first_month", "Old,bp18,2025-10", "New,Old,2026-11"],
            "own_rates": ["set,name,value", "Old,nt,2", "New,nt,3"],
        }
        tables = {table: lines[: count + 1] for table, lines in tables.items()}
        chosen = name if rates == "named" else rates
        tables["settings"] = ["name,value", f"rates,{chosen}", "first_month,2026-11", "months,1"]
        tables["network_load"] = ["month,peak_mw", "2026-11,40"]
        for table, lines in tables.items():
            write_rows(tmp_path / name / f"{table}.csv", [line.split(",") for line in lines])
        paths.append(nwrates.build("tariff", inputs=tmp_path / name, out=tmp_path / name).path)
    split = nwrates.attribute(*paths, "all/total")
    assert [effect.amount for effect in split.effects] == [pytest.approx(40_000)]
