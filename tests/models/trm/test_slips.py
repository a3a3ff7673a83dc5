"""Ordinary slips and awkward cases: each is right, fails a check, or gets a caution."""

import pytest

import nwrates
from tests.models.trm.cases import built_from
from tests.support import (
    DATA,
    Lists,
    assert_one_caution,
    built_case,
    calculated,
    cautioned,
    cautions_of,
    edited,
    tables_in,
)


@pytest.mark.parametrize(
    ("case", "warning"),
    [
        ("one-utility", "cannot be the whole region"),
        ("peaks-ignored", "the source of CSP is not “forecast”"),
        ("one-rate-row", "blank for some years but not all"),
        ("nlsl-demand", "“Subtract average NLSL from demand” is set to no"),
        ("irrigation-uncapped", "row 2 (A): Irrigation load exceeds purchases"),
        ("negative-tier1", "row 2 (A): Tier 1 load is negative"),
    ],
)
def test_a_doubtful_case_gets_a_caution(case, warning, tmp_path):
    assert_one_caution(built_case(f"trm/{case}", tmp_path), warning)


def test_unused_locks_name_their_setting(tmp_path):
    report = built_case("trm/locks-ignored", tmp_path, values={"region_chwm_amw": 7000})
    assert_one_caution(report, "“RHWM Process is complete” is set to no")


def test_one_utility_with_the_regions_total(tmp_path):
    report = built_case("trm/one-utility", tmp_path, values={"region_chwm_amw": 7000})
    assert (report.failed_checks, report.warnings) == ((), ())
    # Its TOCA of 95 in 7,000 at $1.7 million a point, and 10 aMW of Tier 2 at $50.
    for year in (2014, 2015):
        assert report.values[f"A/{year}/charges_usd"] == pytest.approx(32_065_714, abs=0.5)


def test_the_system_shape_is_as_typed(tmp_path):
    path = built_case("trm/shape-reshaped", tmp_path).path
    lists, value_of = Lists(path), calculated(path)
    shape = [value_of(lists.at("I_T1SC", "System shape", period)) for period in range(48)]
    assert shape == [41_000, 32_000] * 24


def test_an_oversupplied_slice_customer_fails(tmp_path):
    (failed,) = built_case("trm/slice-oversupplied", tmp_path).failed_checks
    assert "must not exceed its Gross Requirement (off by 20)" in failed.message


def test_a_members_small_amount_counts_in_the_aggregate_only(tmp_path):
    report = built_case("trm/joe-small", tmp_path)
    assert (report.failed_checks, report.warnings) == ((), ())
    above = [report.values[f"{whose}/2014/above_hwm_amw"] for whose in ("A", "JOE", "total")]
    assert above == pytest.approx([0, 0.6, 0.6])
    value_of = calculated(report.path)
    column = next(it for it in "BDFHJLNP" if value_of(f"Charges!{it}3") == "Low Density Discount")
    assert value_of(f"Charges!{column}7") == pytest.approx(-863_338, abs=0.5)


def test_months_outside_the_rate_period_are_named(tmp_path):
    tables = tables_in(DATA / "cases" / "trm" / "joe-small")
    tables["nlsl"] = [{"customer": "A", "month": "2003-10", "hlh_mwh": 5, "llh_mwh": 5}]
    warning = "nlsl.csv, row 2: not used; outside the rate period, 2013-10 to 2015-09"
    assert_one_caution(built_from(tables, tmp_path), warning)


def test_every_caution_can_be_raised(built, tmp_path):
    path = built("trm")
    lists = Lists(path)
    remarks = {
        0: ({"Fixed amount": 3}, "Fixed amount is unused without election 2 or 3"),
        3: ({"Election": 2}, "Enter a fixed amount for election 2 or 3"),
        4: ({"Election": 0}, "Election is 0 (no CHWM), but CHWM is not 0"),
        5: ({}, "I_Slice and I_SliceLDD are for Slice/Block only"),
        7: ({"Locked TOCA, year 1": 0.2}, "Slice/Block cannot lock requirement or TOCA"),
        9: ({"Irrigation Rate Discount": None}, "Enter the Irrigation Rate Discount, $/MWh"),
    }
    edits = {"I_SliceLDD!B12": 5, "I_CSP!B15": 1, "I_CDQLoadfactors!B7": 0.5, "I_NLSL!B20": 1}
    for row, (typed, _) in remarks.items():
        edits |= lists.row("Init", row, typed)
    edits |= {lists.at("RAM Rates", "Tier 2 LGR", year): None for year in (0, 1)}
    edits[lists.at("RAM Rates", "Slice", 1)] = None
    edits["RAM Market Prices!C6"] = None
    first = edited(path, tmp_path / "first.xlsx", edits)
    value_of = calculated(first)
    for row, (_, remark) in remarks.items():
        assert value_of(lists.at("Init", "Caution", row)) == f"? {remark}"

    edits[lists.beside("Settings", "Source of Customer System Peak (CSP)")] = "forecast"
    edits[lists.beside("Settings", "First fiscal year")] = 2016
    edits[lists.at("I_T1SC", "Capability")] = 1e8
    second = edited(path, tmp_path / "second.xlsx", edits)
    low_peak = calculated(second)(lists.at("Init", "Caution", 8))
    assert low_peak == "? A peak is below the average HLH load"
    assert cautions_of(path) - cautioned(first) - cautioned(second) == set()


def test_a_setting_by_key_shapes_the_workbook_in_any_letter_case(tmp_path):
    with pytest.raises(nwrates.NwratesError, match="there is no row for A in 2015-10"):
        built_case("trm/joe-small", tmp_path, values={"First_Fiscal_Year": 2015})


def test_a_joe_named_total_leaves_the_totals_their_keys(tmp_path):
    usual = built_case("trm/joe-small", tmp_path / "usual").values
    renamed = built_case("trm/joe-small", tmp_path / "renamed", values={"joe_name": "total"}).values
    assert renamed == {key.replace("JOE/", "total (JOE)/"): it for key, it in usual.items()}


@pytest.mark.parametrize(("may_mwh", "cautions"), [(14_880, 0), (14_890, 1)])
def test_a_customer_may_irrigate_with_all_that_it_buys(may_mwh, cautions, tmp_path):
    """A buys all its load, which is a flat 20 MW: 14,880 MWh in May."""
    tables = tables_in(DATA / "cases" / "trm" / "irrigation-uncapped")
    tables["customers"][0]["chwm_amw"], tables["customers"][1]["chwm_amw"] = 20, 80
    tables["irrigation_mwh"][0]["may"] = may_mwh
    warnings = built_from(tables, tmp_path).warnings
    assert sum("Irrigation load exceeds purchases" in it for it in warnings) == cautions
