"""Inputs edited in the built workbook, against the independent reference."""

import pytest

import nwrates
from tests.models.bp18.study import Study, contested
from tests.reference import bp18 as reference
from tests.sampling import assert_other_engines_agree
from tests.support import (
    Lists,
    calculated,
    edited,
    errors_in,
    failing,
    needs_libreoffice,
)


@pytest.fixture
def study(built):
    return Study(built("bp18"))


@pytest.fixture
def saved(built, tmp_path):
    return lambda study: edited(built("bp18"), tmp_path / "edited.xlsx", study.edits)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.quick(seed=[0])
@pytest.mark.thorough(seed=range(1, 4))
def test_random_edits_match_the_reference_and_recover_each_requirement(study, saved, seed):
    path = saved(study.shuffle(seed))
    value_of, report = calculated(path), nwrates.recalc(path)
    assert study.departures(value_of) == []
    assert report.failed_checks == ()
    for segment in (
        "network",
        "southern_intertie",
        "utility_delivery",
        "scd_and_gsr",
        "wecc",
        "peak",
    ):
        needed = report.values[f"{segment}/requirement_kusd"]
        assert report.values[f"{segment}/unrounded_revenue_kusd"] == pytest.approx(needed)

    charges = reference.customer_charges(study.tables)
    del charges["Customers not itemized"]
    for row in range(7, 7 + len(charges)):
        found = [value_of(f"Customer impact!{column}{row}") for column in "BCFG"]
        assert found == pytest.approx(charges[value_of(f"Customer impact!A{row}")])


@needs_libreoffice
@pytest.mark.thorough
def test_the_three_engines_agree(study, saved):
    assert_other_engines_agree(saved(study.shuffle(5)))


@needs_libreoffice
@pytest.mark.thorough
def test_the_three_engines_agree_on_roll_ins_and_settled_rates(built):
    assert_other_engines_agree(contested(built("bp18")))


def test_the_case_in_which_iteration_oscillates_has_one_answer(study, saved):
    for row in study.tables["costs"]:
        if row["item"] == "operations-and-maintenance":
            address = study.at(1, row["source"].split()[-1], "D")
            study.put(row, "network_kusd", address, float(row["network_kusd"]) + 196)
    path = saved(study)
    value_of = calculated(path)
    assert study.departures(value_of) == []
    assert {value_of(study.at(6, 14, "F")), value_of(study.at(11, 26, "E"))} == {1.471, 1.472}
    assert abs(value_of(study.at("FPT solution", 19, "B"))) == 0.001
    assert failing(path) == []


@pytest.mark.parametrize("products", [["IR"], ["IM"], ["IR", "IM", "FPT-1", "FPT-3", "IS"]])
def test_products_with_no_sales_leave_no_error(study, saved, products):
    for product in products:
        study.sell(product, lambda: None)
    path = saved(study)
    value_of = calculated(path)
    assert errors_in(path, value_of) == []
    assert study.departures(value_of) == []
    assert value_of(study.at(7, 43, "F")) == pytest.approx(value_of(study.at(7, 50, "F")))
    assert failing(path) == ["Table 6: FPT must have both sales and revenue, or neither"] * (
        "FPT-1" in products
    )


@pytest.mark.parametrize(
    ("miles", "discount_mw"), [(None, 0), (0, 120), (30, 72), (75, 0), (80, 0)]
)
def test_a_new_reservation_earns_its_discount_and_lowers_the_rate(study, saved, miles, discount_mw):
    study.use_spare_row("contracts", 1, 300, customer="Made-up Mills", product="PTP", miles=miles)
    value_of = calculated(saved(study))
    assert value_of(study.at(4, 7, "C")) == pytest.approx(-260 - discount_mw)
    assert value_of(study.at(11, 26, "E")) < 1.471


def test_a_later_rate_period_changes_labels_and_february(study, saved):
    study.set("first_fiscal_year", 2023)
    value_of = calculated(saved(study))
    assert [value_of(study.at(5, line, "G")) for line in (1, "1b")] == [28, 29]
    assert value_of(study.at(4, 21, "A")) == "FY 2024"
    assert value_of("Table 11!F4") == "FY 2023–2024 Rates"
    assert value_of("Table 11!A1") == (
        "FY 2023–2024: Table 11. Summary of FY 2021–2022 and FY 2023–2024 Rates"
    )
    assert value_of(study.at(11, 25, "A")) == "PTP-23"
    assert value_of("Table 7!B4") == "FY 2023–2024"
    assert (
        value_of("Table 13.2!A1") == "FY 2023–2024: Table 13.2. 2024 Long-Term Transmission Demand"
    )


def test_a_credit_added_in_a_spare_line_reaches_the_rates_and_the_revenue(study, saved):
    for line, letter, value in (("27a", "A", "New"), ("27a", "C", 8472), ("56a", "E", 1)):
        study.edits[study.at(2, line, letter)] = value
    path = saved(study)
    value_of = calculated(path)
    assert value_of(study.at(11, 26, "E")) == 1.461  # half of 8,472 over 12 × 35,301 MW is 0.010
    assert [value_of(study.at(12, "91a", letter)) for letter in "ABG"] == ["New", 8472, 4236]
    assert failing(path) == []


def customers_shown(value_of):
    rows = (
        (value_of(f"Customer impact!A{row}"), value_of(f"Customer impact!B{row}"))
        for row in range(7, 120)
    )
    return {name: charge for name, charge in rows if name}


def test_customer_impact_overlooks_spaces_and_shows_a_new_customer(built, study, saved):
    before = customers_shown(calculated(built("bp18")))
    study.edits[Lists(built("bp18")).at("Table 13.1", "Company")] = "Grays  Harbor "
    study.use_spare_row("contracts", 1, 10, customer="Made-up Mill", product="PTP")
    path = saved(study)
    shown = customers_shown(calculated(path))
    assert shown["Grays Harbor"] == before["Grays Harbor"] > 0
    wanted = reference.customer_charges(study.tables)["Made-up Mill"][0]
    assert shown["Made-up Mill"] == pytest.approx(wanted)
    assert failing(path) == []
