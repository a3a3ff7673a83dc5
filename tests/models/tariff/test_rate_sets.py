"""Dated rate sets, a user's own, and a second set beside the first."""

from datetime import date

import pytest

import nwrates
from nwrates.models.shared.billing.sheets import bill
from tests.models.tariff.cells import Cells
from tests.models.tariff.random_rate_sets import random_case_across_sets
from tests.models.tariff.test_reference import assert_bills_match, built_from, set_to
from tests.reference.tariff_rates import BP16, BP18
from tests.stored import stored_sheets
from tests.support import (
    ROOT,
    assert_one_caution,
    assert_refused,
    calculated,
    cautioned,
    edited,
    failing,
    read_rows,
    run,
    status_on,
    write_tables,
)

RESERVATION = {"id": "A", "schedule": "PTP", "service": "long-term", "por_mw": 100, "pod_mw": 100}
RESERVATION |= {"start": "2015-10-01", "end": "2030-09-30"}
MINE = {"set": "Mine", "based_on": "bp18", "first_month": "2026-10"}


def case(first_month, months=1, rates="by-date", **tables):
    settings = {"rates": rates, "first_month": first_month, "months": months}
    rows = [{"name": name, "value": value} for name, value in settings.items()]
    return {"settings": rows, "reservations": [RESERVATION], **tables}


def own(name, value, of="Mine"):
    return {"set": of, "name": name, "value": value}


@pytest.mark.parametrize(("seed", "months"), [(0, 2), (1, 13), (2, 3), (3, 5), (5, 3), (6, 2)])
@pytest.mark.thorough
def test_random_bills_across_sets(seed, months, tmp_path):
    """tests/as_used bills meters under such sets too, a month at a time."""
    tables = random_case_across_sets(seed, months, hourly=months == 2)
    if seed == 0:
        del tables["generation_imbalance"]
        tables.pop("resources", None)
    assert_bills_match(built_from(tables, tmp_path), tables)


def test_twelve_months_from_april_2017_are_billed_at_bp16_and_then_bp18(tmp_path):
    months = [f"{2017 + n // 12}-{n % 12 + 1:02}" for n in range(3, 15)]
    tables = case("2017-04", 12, network_load=[{"month": it, "peak_mw": 10} for it in months])
    report = built_from(tables, tmp_path)
    assert_bills_match(report, {name: as_text(rows) for name, rows in tables.items()})
    # Table 11, lines 26 and 24
    assert [report.values[f"{it}/point_to_point"] for it in months] == [148_900] * 6 + [147_100] * 6
    assert [report.values[f"{it}/network_integration"] for it in months[5:7]] == [17_350, 17_270]
    summary = stored_sheets(report.path, "Summary")["Summary"].rows
    assert [it for row in summary for it in row if it in ("bp16", "BP-18")][5:7] == [
        "bp16",
        "BP-18",
    ]
    assert "At each month's rates" in summary[1][0]
    assert not any("What-if" in row for row in summary)


def as_text(rows):
    return [{name: str(value) for name, value in row.items()} for row in rows]


def test_every_value_of_bp16_is_the_references():
    shipped = read_rows(ROOT / "templates" / "tariff" / "own_rates.csv")
    values = {name: it and float(it) for name, it in BP18.items()}
    values |= {row["name"]: float(row["value"]) for row in shipped} | {"first_fiscal_year": 2016}
    assert values == {name: it and float(it) for name, it in BP16.items()}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    """September and October 2026, of which no set covers the first."""
    rates = [own("ptp/long_term", 2), own("scd/long_term", 0.322)]
    tables = case("2026-09", 2, rate_sets=[MINE], own_rates=rates)
    set_to(tables, "compare_with", "BP-18")
    return built_from(tables, tmp_path_factory.mktemp("compared"))


def test_a_month_that_no_set_covers_fails_and_is_named(compared):
    (failed,) = compared.failed_checks
    assert "No rate set covers Sep 2026." in failed.message
    assert compared.values["2026-10/point_to_point"] == 200_000


def test_a_set_typed_in_spare_cells_is_billed_compared_and_extracted(compared, tmp_path):
    cells = Cells(compared.path)
    new = {"set": 2027, "based_on": "mine", "first_month": date(2026, 9, 1)}
    edits = cells.row("rate_sets", 2, new) | {cells["own_rates/3/scd/long_term"]: 0.5}
    edits |= {cells[f"{key}/1/ptp/long_term"]: None for key in ("own_rates", "own_sections")}
    path = edited(compared.path, tmp_path / "typed.xlsx", edits)
    report, value_of = nwrates.recalc(path), calculated(path)
    assert (report.failed_checks, report.warnings) == ((), ())
    assert [report.values[f"2026-{it}/total"] for it in ("09", "10")] == [250_000, 232_200]
    assert report.values["all/compared_total"] == 2 * (147_100 + 32_200)
    assert [value_of(f"Bill!F{row}") for row in (9, 11)] == ["Mine, as typed", "2027, as typed"]

    rows = [[value_of(f"Comparison!{it}{row}") for it in "ABCDE"] for row in range(4, 42)]
    by_name = {name: values for name, *values in rows}
    assert by_name["A: PTP, long-term"] == pytest.approx([400_000, 294_200, -105_800, -0.2645])
    assert by_name["Total"][:3] == [482_200, 358_600, -123_600]

    assert nwrates.extract(path, tmp_path / "in").warnings == ()
    again = nwrates.build("tariff", inputs=tmp_path / "in", out=tmp_path, values={"rates": "bp16"})
    assert again.values["2026-10/point_to_point"] == 147_100  # the cleared rate stays cleared


def test_comparison_says_when_it_has_more_charges_than_rows(monkeypatch, tmp_path):
    monkeypatch.setattr(bill, "_MIN_ROOM", 1)
    monkeypatch.setattr(bill, "_count_lines_in_use", lambda context: 2)
    tables = case("2017-10", rates="bp18")
    set_to(tables, "compare_with", "2004")  # which adds a third charge, for reactive supply
    rows = stored_sheets(built_from(tables, tmp_path).path, "Comparison")["Comparison"].rows
    alert, _, _, *charges = [row[0] for row in rows][-5:]
    assert alert.startswith("Only the first 2 fit here.")
    assert charges == ["A: PTP, long-term", "Scheduling, control and dispatch, Network, long-term"]


def test_slips_in_the_cells_of_a_set_fail_a_check(compared, tmp_path):
    cells = Cells(compared.path)
    for number, (edits, words) in enumerate(
        [
            ({cells["own_rates/2/ptp/long_term"]: 1471}, "from 0 to 100"),
            ({cells["own_rates/2/solar_exempt"]: 0.5}, "a whole number"),
            ({cells["own_rates/2/ptp/block_1"]: "none"}, "from 0 to 10"),
            (
                {cells["own_rates/4/ptp/long_term"]: 1},
                "a rate set that has rates typed in must have a name",
            ),
            ({cells.at("rate_sets", "based_on", 0): "Mine"}, "Base set is not listed above"),
            ({cells.at("rate_sets", "set", 1): "BP 18"}, "This name is already in use"),
            ({cells.at("rate_sets", "last_month", 1): date(2020, 1, 1)}, "Ends before it begins"),
            (
                {cells["rates"]: "bp26"},
                "Pick by-date, 2004, bp18 or a set of your own.",
            ),
        ]
    ):
        path = edited(compared.path, tmp_path / f"{number}.xlsx", {cells["rates"]: "bp18"} | edits)
        assert words in status_on("Bill", calculated(path))
    unknown = {cells["rates"]: "bp18", cells["compare_with"]: "bp26"}
    path = edited(compared.path, tmp_path / "unknown.xlsx", unknown)
    assert failing(path) == ["Settings, Compare with: every month must have a rate set"]


def test_two_sets_that_begin_together_get_a_caution(compared, tmp_path):
    cells = Cells(compared.path)
    twin = {"set": "Twin", "based_on": "2004", "first_month": date(2026, 10, 1)}
    edits = cells.row("rate_sets", 2, twin) | {cells["compare_with"]: "by-date"}
    path = edited(compared.path, tmp_path / "twins.xlsx", edits)
    twins = "two rate sets in effect have the same first month"
    assert cautioned(path) == {
        f"Settings, Rate set: {twins}",
        f"Settings, Compare with: {twins}",
        "Settings, Compare with: both sides of the comparison use the same rate set",
        "Rates: an expired rate is billed because you have not entered the current one",
    }
    assert nwrates.recalc(path).values["2026-10/point_to_point"] == 102_800


@pytest.mark.parametrize(
    ("sets", "rates", "message"),
    [
        ([MINE | {"based_on": "bp19"}], [], "row 2, based_on: expected one of"),
        ([MINE | {"based_on": "mine"}], [], "that is not based on this one"),
        ([MINE | {"set": "BP-18"}], [], "a name other than 2004, bp18 and by-date"),
        ([MINE | {"last_month": "2026-09"}], [], "a month no earlier than 2026-10"),
        ([MINE, MINE | {"set": "mine"}], [], "duplicates row 2"),
        ([MINE], [own("nt", 1727)], "from 0 to 100 for nt"),
        ([MINE], [own("ptp/longterm rate", 1)], "Did you mean 'ptp/long_term'?"),
        ([MINE], [own("nt", 1, of="Yours")], "List the set in rate_sets.csv"),
        ([MINE], [own("nt", 1), own("NT", 2)], "duplicates row 2"),
    ],
)
def test_a_faulty_set_is_refused(sets, rates, message, tmp_path):
    inputs = write_tables(tmp_path / "in", case("2026-10", rate_sets=sets, own_rates=rates))
    assert_refused(run("build", "tariff", "--inputs", inputs, "--out", tmp_path), message)


def test_a_line_of_several_rates_says_when_only_some_were_typed(tmp_path):
    contract = {"id": "F", "schedule": "FPT-1", "demand_mw": 1, "main_grid_terminal": 1}
    rates = [own("fpt1/main_grid_distance", 0.09)]
    tables = case("2026-10", rate_sets=[MINE], own_rates=rates, fpt=[contract])
    assert calculated(built_from(tables, tmp_path).path)("Bill!F11") == "Mine, as typed and others"


def test_a_study_that_no_month_would_take_by_date_is_not_ignored(built, tmp_path):
    report = built_from(case("2016-11"), tmp_path, rates_from=built("bp18"))
    assert_one_caution(report, "The rates setting, by-date, is not used")
    assert report.values["all/point_to_point"] == 147_100


def test_a_study_feeds_the_compared_set_and_leaves_the_first_alone(built, tmp_path):
    tables = case("2017-04", rates="bp16", own_rates=[own("last_fiscal_year", 2030, of="bp16")])
    set_to(tables, "compare_with", "bp18")
    report = built_from(tables, tmp_path, rates_from=built("bp18"))
    assert (report.values["all/total"], report.values["all/compared_total"]) == (179_000, 179_300)
    (warning,) = report.warnings
    assert "row 2: not used; a set's dates come from rate_sets.csv" in warning
