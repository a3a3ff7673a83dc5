"""The worked example, random cases, and edits in the workbook itself."""

from datetime import date, timedelta

import pytest

import nwrates
from tests.documented import needs_public_data
from tests.models.trm.cases import assert_matches_reference, built_from
from tests.models.trm.random_cases import random_case
from tests.public_cases import build_public_case
from tests.reference import trm as reference
from tests.sampling import assert_other_engines_agree
from tests.support import (
    ROOT,
    Lists,
    calculated,
    edited,
    needs_libreoffice,
    tables_in,
)

MONTHS = [f"{2011 + (9 + n) // 12}-{(9 + n) % 12 + 1:02}" for n in range(24)]


def flat(amw, **whose):
    """Level load. Only the sum matters here, so the clock changes are left to cancel out."""
    days = [(date.fromisoformat(f"{month}-28") + timedelta(4)) for month in MONTHS]
    hours = [24 * (day - timedelta(day.day)).day for day in days]
    return [
        whose | {"month": month, "hlh_mwh": amw * 400, "llh_mwh": amw * (in_month - 400)}
        for month, in_month in zip(MONTHS, hours, strict=True)
    ]


@pytest.fixture
def worked():
    amounts = {"A": (500, 480), "B": (300, 250), "C": (200, 180.6)}
    system = reference.calculate(tables_in(ROOT / "templates" / "trm"))["hours"]
    return {
        "settings": [{"name": "first_fiscal_year", "value": 2012}],
        "customers": [
            {"customer": name, "product": "load-following", "chwm_amw": chwm, "election": 1}
            for name, (chwm, _) in amounts.items()
        ],
        "total_retail_load": [
            row for name, (_, amw) in amounts.items() for row in flat(amw, customer=name)
        ],
        "system_capability": [
            {"month": month, "hlh_mwh": 900 * system[2 * n], "llh_mwh": 900 * system[2 * n + 1]}
            for n, month in enumerate(MONTHS)
        ],
    }


@pytest.mark.quick
def test_the_worked_example(worked, tmp_path):
    report = built_from(worked, tmp_path)
    values = report.values
    assert (report.failed_checks, report.warnings) == ((), ())
    assert [values["2012/hours"], values["2013/hours"]] == [8784, 8760]
    assert [values[f"{name}/rhwm_amw"] for name in "ABC"] == pytest.approx([450, 270, 180])
    for year in (2012, 2013):
        assert [values[f"{name}/{year}/toca"] for name in "ABC"] == pytest.approx(
            [0.5, 250 / 900, 0.2]
        )
        assert [values[f"{name}/{year}/above_hwm_amw"] for name in "ABC"] == pytest.approx(
            [30, 0, 0]
        )

    fifth = edited(
        report.path, tmp_path / "5.xlsx", {Lists(report.path).at("Init", "Election", 2): 5}
    )
    assert nwrates.recalc(fifth).values["C/2012/above_hwm_amw"] == pytest.approx(0.6)


def test_exactly_one_amw_above_the_mark_counts(worked, tmp_path):
    worked["total_retail_load"][48:] = flat(181, customer="C")
    assert built_from(worked, tmp_path).values["C/2012/above_hwm_amw"] == pytest.approx(1)


def test_a_typical_february_gains_its_leap_day(worked, tmp_path):
    worked["settings"].append({"name": "system_february_days", "value": 28})
    for row in worked["system_capability"][4::12]:
        row |= {"hlh_mwh": 900 * 384, "llh_mwh": 900 * 288}
    report = built_from(worked, tmp_path)
    assert report.values["system_capability_amw"] == pytest.approx(900)
    shape = Lists(report.path).at("I_T1SC", "System shape", 8)
    assert calculated(report.path)(shape) == pytest.approx(900 * 400)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.thorough(seed=range(1, 5))
def test_random_cases_match_the_reference_on_every_sheet(seed, tmp_path):
    tables = random_case(seed, 9)
    assert_matches_reference(built_from(tables, tmp_path).path, tables)


@needs_libreoffice
@pytest.mark.thorough
def test_the_three_engines_agree(tmp_path):
    path = built_from(random_case(7, 3), tmp_path).path
    assert_other_engines_agree(path)


@pytest.mark.thorough
def test_elections_products_locks_and_a_spare_row_changed_in_the_workbook(built, tmp_path):
    path, tables = built("trm"), tables_in(ROOT / "templates" / "trm")
    lists, edits = Lists(path), {}
    for row, heading, column, value in (
        (0, "Election", "election", 2),
        (1, "Election, year 2", "election_year_2", 3),
        (2, "Product", "product", "slice-block"),
        (2, "Slice %", "slice_share", 0.03),
        (3, "JOE member", "joe_member", "yes"),
        (6, "Locked Gross Requirement, year 1", "locked_gross_1_amw", 250),
        (7, "Product", "product", "load-following"),
        (7, "Slice %", "slice_share", None),
    ):
        tables["customers"][row][column] = edits[lists.at("Init", heading, row)] = value
    tables["slice_ldd"] = []
    for label, name, value in (
        ("RHWM Process is complete", "rhwm_locked", "yes"),
        ("NERC holidays are LLH", "holidays_are_light", "no"),
        ("Subtract average NLSL from demand", "demand_deducts_nlsl", "yes"),
    ):
        next(it for it in tables["settings"] if it["name"] == name)["value"] = value
        edits[lists.beside("Settings", label)] = value
    new = {"customer": "New", "product": "load-following", "chwm_amw": 5, "election": 1}
    edits |= lists.row(
        "Init",
        12,
        dict(zip(("Customer", "Product", "CHWM", "Election"), new.values(), strict=True)),
    )
    edits |= {
        f"I_TRL!{lists.workbook['I_TRL'].cell(19, 2 + n).coordinate}": 3000 for n in range(48)
    }
    tables["customers"].append(new)
    tables["total_retail_load"] += [
        {"customer": "New", "month": it, "hlh_mwh": 3000, "llh_mwh": 3000} for it in MONTHS
    ]
    assert_matches_reference(edited(path, tmp_path / "edited.xlsx", edits), tables)


@pytest.mark.parametrize("name", ["Basalt Flats Electric", "Tri-Valley Pool"])
@pytest.mark.thorough
def test_the_customer_page_follows_the_name_picked(built, tmp_path, name):
    wanted = reference.calculate(tables_in(ROOT / "templates" / "trm"))
    row = "JOE" if "Pool" in name else name
    path = edited(built("trm"), tmp_path / "picked.xlsx", {"Customer!B4": name})
    value_of, lists = calculated(path), Lists(path)
    assert value_of(lists.beside("Customer", "Total charges, $")) == pytest.approx(
        wanted["annual"][row]["charges_usd"][0]
    )
    assert value_of(lists.at("Customer", "Load shaping, LLH", 23)) == pytest.approx(
        wanted["grids"]["LoadShp"][row][47]
    )
    assert value_of(lists.at("Customer", "Demand", 1)) == pytest.approx(
        wanted["grids"]["Demand"][row][2]
    )


def test_the_exports_hold_the_totals(built):
    wanted, path = reference.calculate(tables_in(ROOT / "templates" / "trm")), built("trm")
    value_of, lists, total = (
        calculated(path),
        Lists(path),
        lambda sheet: wanted["grids"][sheet]["total"][14],
    )
    assert value_of(lists.at("Exports to RAM", "LoadShp", 14)) == pytest.approx(total("LoadShp"))
    tier_1_amw = (total("Tier1") + total("SliceTake")) / wanted["hours"][14]
    assert value_of(lists.at("RiskMod_template", "Total Tier 1 obligation", 14)) == pytest.approx(
        tier_1_amw
    )
    paid = value_of("REP_template!G24") + value_of("REP_template!K24")
    assert paid == pytest.approx(wanted["annual"]["total"]["charges_usd"][0])


@pytest.mark.thorough
@needs_public_data
def test_three_real_utilities_with_stand_in_contracts(tmp_path):
    build_public_case(tmp_path, "trm-case")
    assert_matches_reference(
        tmp_path / "trm-case" / "out" / "trm.xlsx", tables_in(tmp_path / "trm-case")
    )
