"""Random bills, and bills edited in the workbook, against the independent reference."""

from datetime import date

import pytest

import nwrates
from tests.models.bp18.study import Study
from tests.models.tariff.cells import Cells
from tests.models.tariff.random_cases import random_case
from tests.reference import tariff as reference
from tests.sampling import assert_other_engines_agree
from tests.support import (
    ROOT,
    assert_refused,
    calculated,
    edited,
    loaded,
    needs_libreoffice,
    run,
    tables_in,
    write_tables,
)

HOURLY = ("prices", "energy_imbalance", "generation_imbalance", "spill_days", "resources")


def assert_bills_match(report, tables):
    wanted = reference.bill(tables)
    assert report.failed_checks == ()
    assert {key: report.values.get(key, 0) for key in wanted} == pytest.approx(wanted, abs=0.001)


def built_from(tables, tmp_path, **options):
    return nwrates.build(
        "tariff", inputs=write_tables(tmp_path / "in", tables), out=tmp_path, **options
    )


def set_to(tables, name, value):
    tables["settings"] = [row for row in tables["settings"] if row["name"] != name]
    tables["settings"].append({"name": name, "value": value})


@pytest.fixture
def example():
    tables = tables_in(ROOT / "templates" / "tariff")
    return {name: rows for name, rows in tables.items() if name not in HOURLY}


@pytest.mark.parametrize(("seed", "months"), [(n, (5, 14, 1, 2)[n % 4]) for n in range(10)])
@pytest.mark.thorough(seed=range(1, 10))
def test_random_bills_without_meters(seed, months, tmp_path):
    tables = random_case(seed, months, hourly=False)
    assert_bills_match(built_from(tables, tmp_path), tables)


@pytest.mark.parametrize(("seed", "months"), [(1, 1), (20, 1), (21, 2), (22, 1)])
@pytest.mark.thorough
def test_random_bills_with_meters(seed, months, tmp_path):
    tables = random_case(seed, months)
    assert_bills_match(built_from(tables, tmp_path), tables)


@pytest.mark.thorough
@needs_libreoffice
def test_the_three_engines_agree_on_every_other_charge(tmp_path):
    path = built_from(random_case(2, 1, hourly=False), tmp_path).path
    assert_other_engines_agree(path)


@pytest.mark.thorough
def test_the_example_has_every_line_under_one_rate_set_or_the_other(built, tmp_path):
    tables, path = tables_in(ROOT / "templates" / "tariff"), built("tariff")
    assert_bills_match(nwrates.recalc(path), tables)
    set_to(tables, "rates", "bp18")
    switched = edited(path, tmp_path / "bp18.xlsx", {Cells(path)["rates"]: "bp18"})
    assert_bills_match(nwrates.recalc(switched), tables)

    old, new = calculated(path), calculated(switched)
    assert (old("Bill!A6"), new("Bill!A6")) == (None, "What-if: these rates were not in effect")
    column_a = loaded(path)["Calculations"]["A"]
    starts = {str(cell.value).partition(":")[0]: cell.row for cell in column_a}
    rows = [row for row in range(starts["Charges"], starts["Calendar"]) if column_a[row - 1].value]
    names = {row: (old(f"Calculations!A{row}") or "").rpartition(": ")[2] for row in rows[3:]}
    charged = {
        name
        for row, name in names.items()
        if any(it(f"Calculations!{column}{row}") for it in (old, new) for column in "CD")
    }
    listed = set(names.values())
    ancillary = {line for line in listed if "Intertie, " in line and "Eastern" not in line}
    at_no_gsr = {"FPT reactive supply", "IR reactive supply"}
    assert listed - charged - ancillary == {"", "IM, day 6 on", *at_no_gsr}
    assert len(ancillary & charged) == 12


@pytest.mark.thorough
def test_a_spare_row_and_another_month_typed_in_the_workbook(example, tmp_path):
    path = built_from(example, tmp_path).path
    new = {"id": "New", "schedule": "IS", "service": "daily", "por_mw": 7, "pod_mw": 9}
    start, end = date(2004, 10, 28), date(2004, 11, 2)
    cells = Cells(path)
    edits = cells.row("reservations", 9, new | {"start": start, "end": end})
    edits |= {cells["rates"]: 2004, cells["first_month"]: date(2004, 10, 1), "Bill!B4": 2}
    report = nwrates.recalc(edited(path, tmp_path / "edited.xlsx", edits))

    example["reservations"].append(new | {"start": str(start), "end": str(end)})
    set_to(example, "first_month", "2004-10")
    for table in ("network_load", "eastern_intertie", "ancillary", "delivery"):
        for row, month in zip(example[table], ("2004-10", "2004-11"), strict=True):
            row["month"] = month
    wanted = reference.bill(example)["2004-11/total"]
    assert report.failed_checks == ()
    assert calculated(report.path)("Bill!B7") == pytest.approx(wanted, abs=0.001)


@pytest.mark.thorough
def test_a_higher_requirement_reaches_one_customers_bill(built, tmp_path):
    study = Study(built("bp18"))
    costs = {study.at(1, 4, "D"): 303091 + 42361, study.at(1, 13, "D"): 304952 + 42361}
    dearer = edited(built("bp18"), tmp_path / "study.xlsx", costs)
    rate = nwrates.recalc(dearer).values["rate/ptp/long_term"]
    tables = {
        "settings": [
            {"name": n, "value": v}
            for n, v in (("rates", 2004), ("first_month", "2018-01"), ("months", 1))
        ],
        "reservations": [
            {"id": "A", "schedule": "PTP", "service": "long-term", "por_mw": 100, "pod_mw": 100}
            | {"start": "2017-10-01", "end": "2019-09-30"}
        ],
    }
    report = built_from(tables, tmp_path, rates_from=dearer)
    assert rate == 1.569
    assert report.values["2018-01/point_to_point"] == 156_900
    assert calculated(report.path)("Bill!F9") == "Table 11 line 26 of study.xlsx"


def test_the_published_study_gives_the_built_in_bp18_rates(built, example, tmp_path):
    set_to(example, "rates", "bp18")
    assert_bills_match(built_from(example, tmp_path, rates_from=built("bp18")), example)


def test_rates_come_only_from_a_sound_study(built, tmp_path):
    broken = edited(built("bp18"), tmp_path / "broken.xlsx", {"Table 1!E8": "n/a"})
    for model, source, message in (
        ("tariff", built("rto-west"), "expected a bp18 workbook"),
        ("tariff", broken, "fix this workbook first"),
        ("bp18", built("bp18"), "applies only to tariff and utility-bill"),
    ):
        assert_refused(run("build", model, "--rates-from", source, "--out", tmp_path), message)
