"""An invoice against the bill, and how the Bill and Imbalance sheets read."""

from datetime import date
from itertools import takewhile

import pytest

import nwrates
from tests.documented import commands_in, run_in
from tests.models.tariff.cells import Cells
from tests.models.tariff.test_reference import built_from
from tests.models.tariff.worked import CASES, folder_of
from tests.support import ROOT, assert_one_caution, calculated, edited, failing

PTP = {"schedule": "PTP", "service": "long-term", "start": "2017-10-01", "end": "2019-09-30"}
SCD = "Scheduling, control and dispatch, "
# Worked from Tables 10.3 and 11. A has 24 MW of discount: 100 × 0.4 × (75 − 30) / 75.
RIGHT_LINES = {
    "A: PTP, long-term": (111_796, 76_000),
    "B: PTP, days 1-5": (17_000, 250_000),
    "b: ptp day 6 on": (4_800, 100_000),
    "NT base charge": (69_080, 40_000),
    "scd": (32_200 + 3_750 + 1_100 + 15_040, None),
    "Losses": (-250.25, None),
}


def case_invoiced(lines):
    settings = {"rates": "bp18", "first_month": "2017-12", "months": 2}
    weekly = {"service": "weekly", "start": "2018-01-08", "end": "2018-01-14"}
    return {
        "settings": [{"name": name, "value": value} for name, value in settings.items()],
        "reservations": [
            PTP | {"id": "A", "por_mw": 100, "pod_mw": 100, "short_distance_miles": 30},
            PTP | weekly | {"id": "B", "por_mw": 50, "pod_mw": 50},
        ],
        "network_load": [{"month": it, "peak_mw": 40} for it in ("2017-12", "2018-01")],
        "other_charges": [{"month": "2018-01", "label": "Losses", "amount_usd": -250.25}],
        "invoice": [
            {"month": "2018-01", "charge": charge, "amount_usd": usd, "quantity": quantity}
            for charge, (usd, quantity) in lines.items()
        ],
    }


def rows_of(value_of, sheet, first, columns):
    rows = ([value_of(f"{sheet}!{it}{row}") for it in columns] for row in range(first, first + 30))
    return list(takewhile(lambda row: row[0] is not None, map(tuple, rows)))


def reconciled(value_of, columns):
    """Return the rows of Reconciliation's table of charges."""
    heading = next(row for row in range(1, 30) if value_of(f"Reconciliation!A{row}") == "Charge")
    return rows_of(value_of, "Reconciliation", heading + 3, columns)


def findings(path):
    """Charge, difference, cause, and the parts from the quantity and from the rate."""
    return [row for row in reconciled(calculated(path), "ADEKL") if row[2] != "Agrees"]


@pytest.fixture(scope="module")
def agreed(tmp_path_factory):
    return built_from(case_invoiced(RIGHT_LINES), tmp_path_factory.mktemp("agreed"))


def test_a_right_invoice_has_no_finding_and_a_month_without_one_no_difference(agreed):
    assert (agreed.failed_checks, agreed.warnings, findings(agreed.path)) == ((), (), [])
    assert len(rows_of(calculated(agreed.path), "Reconciliation", 12, "A")) == len(RIGHT_LINES)
    assert agreed.values["all/invoiced"] == agreed.values["2018-01/total"] == 254_515.75
    assert (agreed.values["2017-12/difference"], agreed.values["all/difference"]) == (0, 0)


def test_four_faults_show_as_those_four_with_their_causes(tmp_path):
    lines = RIGHT_LINES | {
        "A: PTP, long-term": (147_100, 100_000),  # without its discount
        "NT base charge": (69_400, 40_000),  # at BP-16's rate
        "Meter rental": (900, 1),
    }
    del lines["b: ptp day 6 on"]
    report = built_from(case_invoiced(lines), tmp_path)
    assert findings(report.path) == [
        ("A: PTP, long-term", 35_304, "Quantity", 35_304, 0),
        ("B: PTP, day 6 on", -4_800, "Not on the invoice", None, None),
        ("Meter rental", 900, "Only on the invoice", None, None),
        ("NT base charge", 320, "Rate", 0, 320),
    ]
    assert (report.failed_checks, report.warnings) == ((), ())
    assert report.values["2018-01/difference"] == 31_724
    assert calculated(report.path)("Reconciliation!B7") == 4


def test_lines_typed_in_the_workbook_are_added_up_and_held_to_the_tolerance(agreed, tmp_path):
    cells = Cells(agreed.path)
    added = [("NT base charge", 2_000, 1_000), (f"{SCD}NT", 15_040, None), ("gsr", 0.75, None)]
    edits = {cells.at("invoice", "amount_usd", 5): -200.25}
    for position, (charge, usd, quantity) in enumerate(added, start=6):
        row = {"month": date(2018, 1, 1), "charge": charge, "amount_usd": usd, "quantity": quantity}
        edits |= cells.row("invoice", position, row)
    path = edited(agreed.path, tmp_path / "more.xlsx", edits)
    assert findings(path) == [
        ("scd", 15_040, "Unknown (group total)", None, None),
        ("NT base charge", 2_000, "Quantity and rate", 1_727, 273),
        ("Losses", 50, "Unknown (no quantity)", None, None),
    ]
    edits[cells["invoice_tolerance_usd"]] = 2_000
    assert [it[0] for it in findings(edited(agreed.path, tmp_path / "lax.xlsx", edits))] == ["scd"]


def test_a_credits_quantity_and_pass_through_charges_named_like_groups(tmp_path):
    """Half a day of 24 MW is cut, at $0.068 a kW-day."""
    lines = {"D: interruption credit": (-900, 12_000), "Other": (100, None), "GSR": (520, 77)}
    tables = case_invoiced(lines | {"D: PTP, days 1–5": (1_632, None), "scd": (360, None)})
    one_day = {"service": "daily", "start": "2018-01-09", "end": "2018-01-09", "non_firm": "yes"}
    tables["reservations"] = [PTP | one_day | {"id": "D", "por_mw": 24, "pod_mw": 24}]
    tables["interruptions"] = [{"reservation": "D", "date": "2018-01-09", "hours": 12}]
    tables["other_charges"] += [
        {"month": "2018-01", "label": label, "amount_usd": usd}
        for label, usd in (("Other", 100), ("GSR", 500))
    ]
    del tables["network_load"]
    path = built_from(tables, tmp_path).path
    assert findings(path) == [
        ("Losses", 250.25, "Not on the invoice", None, None),
        ("D: interruption credit", -84, "Rate", 0, -84),
        ("GSR", 20, "Unknown (no quantity)", None, None),
    ]
    assert calculated(path)("Bill!G10") == "At the rate in Table 11 line 27"


def test_the_month_shown_can_be_stepped_from_the_first(tmp_path):
    report = built_from(case_invoiced({}), tmp_path, values={"month_shown": "+=1"})
    assert (report.failed_checks, calculated(report.path)("Bill!B5")) == ((), "Jan 2018")


def test_the_bill_has_groups_subtotals_and_each_reservations_mw(agreed):
    value_of = calculated(agreed.path)
    assert (value_of("Bill!B5"), value_of("Bill!B7")) == ("Jan 2018", 254_515.75)
    assert rows_of(value_of, "Bill", 9, "AEG")[:6] == [
        ("A: PTP, long-term", 111_796, "100 MW, 24% short-distance discount"),
        ("B: PTP, days 1–5", 17_000, "50 MW for 5 days"),
        ("B: PTP, day 6 on", 4_800, "50 MW for 2 days"),
        ("Subtotal: Point-to-point", 133_596, None),
        ("NT base charge", 69_080, None),
        ("Subtotal: Network integration", 69_080, None),
    ]


def test_each_kind_of_reservation_is_explained_and_older_charge_names_still_match(tmp_path):
    tables = case_invoiced({"IR": (17_930, None), "Wind: verbs_30_60": (10_100, None)})
    day = {"start": "2018-01-09", "end": "2018-01-09", "por_mw": 20, "pod_mw": 20}
    tables["reservations"] = [
        PTP | {"id": "A", "por_mw": 20.5, "pod_mw": 20},
        PTP | {"id": "B", "start": "2018-01-22", "por_mw": 10, "pod_mw": 10},
        PTP | day | {"id": "C", "service": "daily", "discount": 0.15},
        PTP | day | {"id": "D", "service": "hourly", "start_hour_ending": 7, "end_hour_ending": 22},
    ]
    tables["ir"] = [{"id": "I", "demand_mw": 10}]
    wind = {"month": "2018-01", "resource": "Wind", "service": "verbs_30_60", "mw": 10}
    tables["balancing"] = [wind]
    value_of = calculated(built_from(tables, tmp_path).path)
    assert [detail for (detail,) in rows_of(value_of, "Bill", 9, "G")] == [
        "20.5 MW for 31 days",
        "10 MW for 10 of 31 days",
        "20 MW for 1 day, 15% discount",
        "20 MW for 16 hours",
    ]
    assert ("Wind: VERBS 30-60",) in rows_of(value_of, "Bill", 9, "A")
    causes = dict(rows_of(value_of, "Reconciliation", 12, "AE"))
    assert (causes["IR"], causes["Wind: verbs_30_60"]) == ("Agrees", "Agrees")


@pytest.mark.parametrize("picked", ["dec 2017", "2017-12", 1, "1", 43070, None])
def test_the_month_is_picked_by_its_name_its_date_or_its_number(agreed, picked, tmp_path):
    value_of = calculated(edited(agreed.path, tmp_path / "picked.xlsx", {"Bill!B4": picked}))
    assert (value_of("Bill!B5"), value_of("Checks!B4")) == ("Dec 2017", 0)
    assert value_of("Reconciliation!C4").startswith("There is no invoice to reconcile")


def test_an_amount_that_no_row_would_list_fails(agreed, tmp_path):
    path = edited(
        agreed.path, tmp_path / "dash.xlsx", {Cells(agreed.path).at("invoice", "charge"): "-"}
    )
    assert failing(path) == [
        "Reconciliation: the differences must add up to the month's difference on Summary"
    ]


def test_a_total_pasted_with_its_lines_is_refused_in_a_file_and_red_in_a_cell(agreed, tmp_path):
    with pytest.raises(nwrates.NwratesError, match=r"row 8, charge: .*, found 'Total'"):
        built_from(case_invoiced(RIGHT_LINES | {"Total": (254_515.75, None)}), tmp_path)
    path = edited(
        agreed.path,
        tmp_path / "total.xlsx",
        {Cells(agreed.path).at("other_charges", "label"): "TOTAL"},
    )
    assert failing(path) == ["Invoice: problems in the pass-through charges table"]


def test_a_tolerance_without_an_invoice_is_named(tmp_path):
    tables = {"settings": case_invoiced({})["settings"]}
    report = built_from(tables, tmp_path, values={"invoice_tolerance_usd": 5})
    assert_one_caution(report, "invoice_tolerance_usd setting is not used")


def test_a_month_beyond_the_period_fails(agreed, tmp_path):
    path = edited(agreed.path, tmp_path / "picked.xlsx", {"Bill!B4": "Feb 2018"})
    assert failing(path) == ["Bill: the month to show must be in the billing period"]


def test_the_costliest_hours_are_listed_with_ties_in_order(tmp_path):
    """At $40, 20 MW over 200 costs 3 × 40 + 12 × 44 + 5 × 50, and 2 MW over costs 80."""
    load = [[5, 10, 200, 202], [4, 10, 200, 220], [4, 9, 200, 220], [6, 10, 200, 198]]
    folder = folder_of(
        CASES["a load 20 MW over a 200 MW schedule is in all three bands"]
        | {"load": load, "prices": []},
        tmp_path / "in",
    )
    value_of = calculated(nwrates.build("tariff", inputs=folder, out=tmp_path).path)
    rows = rows_of(value_of, "Imbalance summary", 26, "BCEF")[:3]
    assert rows == [(38264, 9, 20, 898), (38264, 10, 20, 898), (38265, 10, 2, 80)]
    assert value_of("Imbalance summary!B29") is None
    by_day = rows_of(value_of, "Imbalance summary", 41, "ABC")
    assert by_day[3:6] == [(4, 1796, 0), (5, 80, 0), (6, 0, -80)]


def test_the_tutorials_commands_give_its_findings(tmp_path):
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    done = run_in(tmp_path, commands_in("docs/invoice.md"))
    assert "Warning" not in done.stderr
    for usd in ("$181,110.40", "$199,960.40"):
        assert usd in done.stdout
        assert usd in (ROOT / "docs" / "invoice.md").read_text("utf-8")
    assert findings(tmp_path / "november" / "out" / "tariff.xlsx") == [
        ("LT-1: PTP, long-term", 19_200, "Quantity", 19_200, 0),
        ("Utility delivery", -4_500, "Not on the invoice", None, None),
        ("NT base charge", 4_000, "Rate", 0, 4_000),
        ("Meter rental", 150, "Only on the invoice", None, None),
    ]
