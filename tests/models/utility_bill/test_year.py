"""A billed month and a budgeted one, worked by hand: invoices, Dispute, Board and scenarios."""

from datetime import date, datetime

import pytest

import nwrates
from tests.analysis.test_extract import assert_rebuilds
from tests.models.tariff.test_invoice import rows_of
from tests.models.utility_bill.cases import MODEL, november_2018, with_inputs
from tests.models.utility_bill.meters import values_by_key
from tests.support import (
    BUDGETED,
    DATA,
    SHORT_BLANK,
    calculated,
    input_cells,
    loaded,
    read_rows,
    recalculated,
)

# November's lines are worked in test_bills.py. Point 2's 2.125 MW pays Utility Delivery.
POWER = 200_000 - 30_000 + 12_760 + 54_800 + 14_420 - 11_878 - 2_200
TRANSMISSION = 20_724 + 4_512 + 4_857.22 + 725.50 + 2_726.38
TOTAL = POWER + TRANSMISSION + 250
# Budgeted: 7,200 MWh, and a 17 MW peak at $9 a kW.
NOVEMBER_BUDGET = (
    0.95 * (170_000 + 500 * 30 - 171 * 20 + 4_500 * 9)
    + (14_420 - 2_200)
    + (20_724 + 4_512 + 936 + 2_127.60 + 1_756.80 + 720 + 2_726.38 + 250)
)
# Budgeted: 10,500 MWh and a 20 MW peak, at twice the TOCA and November's delivery share.
DECEMBER_POWER = 0.95 * (340_000 - 500 * 30 - 1_894 * 20 + 2_500 * 10) + 14_880 - 2_200
DECEMBER_BUDGET = DECEMBER_POWER + 31_086 + 6_768 + 1_365 + 3_102.75 + 2_562 + 1_050 + 4_089.56
DEMAND_OVERBILLED, NT_OVERBILLED = 7_000 * 10, 12_000 * (1.772 - 1.727)
POWER_OVERBILLED = 0.95 * DEMAND_OVERBILLED


def to_the_cent(wanted):
    return pytest.approx(wanted, abs=0.001)


def row_named(path, sheet, label):
    """Return the stored values after a label in column A, without the blanks."""
    row = next(row for row in loaded(path, data_only=True)[sheet].values if row[0] == label)
    return [value for value in row[1:] if value not in (None, "", " ")]


def assert_results(values, wanted):
    assert {key: values[key] for key in wanted} == to_the_cent(wanted)


@pytest.mark.thorough
def test_only_the_month_with_all_its_intervals_is_billed(built):
    wanted = {"months_billed": 1, "hlh_mwh": 4008, "llh_mwh": 3247, "hlh_peak_mw": 18}
    wanted |= {"system_peak_mw": 12, "power": POWER, "transmission": TRANSMISSION, "total": TOTAL}
    wanted |= {"power_difference": POWER_OVERBILLED, "transmission_difference": NT_OVERBILLED}
    wanted |= {"overbilled": POWER_OVERBILLED + NT_OVERBILLED}
    for name, share in (("2018-11", 1), ("2018-12", 0), ("all", 1)):
        in_month = {f"{name}/{key}": share * value for key, value in wanted.items()}
        assert_results(recalculated(built(BUDGETED)).values, in_month)
    stored = loaded(built(BUDGETED), data_only=True)
    assert stored["Load"]["A2"].value.startswith("Next: paste Dec 2018 from row 2891")
    for sheet in ("About", "Bill", "Reconciliation", "Summary", "Invoice"):
        top = [cell.value for cell in stored[sheet]["A"][:12]]
        assert any(str(text).startswith("Overbilled by $67,040.00 in Nov 2018") for text in top)


def test_the_budget_its_variance_and_the_scenarios(built):
    rate_variance = 0.95 * 5_480 * (10 - 9)
    # 5 MW for 744 hours: Tier 2; NT, SCD and delivery; regulation, WECC and Peak; and reserves.
    data_center = 3_720 * 40 + 5_000 * 2.103 + 1_136 + 3_720 * 0.23 + 93 * 21.58
    wanted = {
        "2018-11/budget": NOVEMBER_BUDGET,
        "2018-12/budget": DECEMBER_BUDGET,
        "all/variance": TOTAL - NOVEMBER_BUDGET,
        "all/rate_variance": rate_variance,
        "all/load_variance": TOTAL - NOVEMBER_BUDGET - rate_variance,
        "all/outlook": TOTAL + DECEMBER_BUDGET,
        "scenario/Rate increase/change": 0.1 * (POWER + DECEMBER_POWER),
        "scenario/Battery/change": -1_500 * 10 * 0.95,
    }
    values = recalculated(built(BUDGETED)).values
    assert_results(values, wanted)
    assert values["scenario/Data center/change"] == pytest.approx(data_center, abs=0.02)
    price = values["scenario/Data center/added_usd_per_mwh"]
    assert price == pytest.approx(data_center / 3_720, abs=1e-5)


def test_the_board_page(built):
    path, kwh = built(BUDGETED), 7_255_000
    november = [POWER, TRANSMISSION, 250, TOTAL, NOVEMBER_BUDGET, TOTAL - NOVEMBER_BUDGET, 7_255]
    november += [100 * usd / kwh for usd in (POWER, TRANSMISSION, TOTAL)]
    november += [250_000, 100 * 250_000 / 7_000_000, TOTAL / 250_000 - 1]
    assert row_named(path, "Board", "Nov 2018") == pytest.approx(november)
    # December's budget and last year's December stay out of the year to date.
    assert row_named(path, "Board", "Year to date") == pytest.approx(november)
    december = row_named(path, "Board", "Dec 2018")
    assert [value for value in december if value] == to_the_cent([DECEMBER_BUDGET])
    outlook = [TOTAL + DECEMBER_BUDGET, NOVEMBER_BUDGET + DECEMBER_BUDGET]
    assert row_named(path, "Board", "Outlook, all months") == to_the_cent(outlook)


def test_the_dispute_page(built):
    wanted = {
        "Number and date": ["Power invoice P-118, dated 12/7/2018. Transmission invoice T-118. "],
        "Amount claimed": [67_040],
        "Tier 1 Demand": [124_800, 54_800, 70_000, "Quantity", "kW demand", 12_480, 5_480, 10, 10],
        "Low density discount": [-15_378, -11_878, -3_500, "Unknown (no quantity)"],
        "NT base charge": [21_264, 20_724, 540, "Rate", "kW", 12_000, 12_000, 1.772, 1.727],
        "Total": [67_040],
        "HLH peak": [datetime(2018, 11, 5), 7, 18],
        "Highest hour of the month": [datetime(2018, 11, 5), 6, 25],
        "Load at BPA's system peak": [datetime(2018, 11, 4), 25, 12],
    }
    found = {label: row_named(built(BUDGETED), "Dispute", label) for label in wanted}
    assert {label: found[label][: len(row)] for label, row in wanted.items()} == wanted
    assert found["Highest hour of the month"][-1].startswith("In light load hours")


def dispute_in(path):
    """Return the amount claimed, and each disputed line with its difference."""
    value_of = calculated(path)
    labels = [value_of(f"Dispute!A{row}") for row in range(1, 15)]
    claimed = value_of(f"Dispute!B{labels.index('Amount claimed') + 1}")
    return claimed, rows_of(value_of, "Dispute", labels.index("Charge") + 3, "AD")


@pytest.mark.thorough
def test_one_invoices_underbilling_does_not_hide_the_others_overbilling(built, tmp_path):
    typed = {"dispute_invoice": "Transmission", "invoice_amounts/amount_usd/composite/2018-11": 1e5}
    path = with_inputs(built(BUDGETED), typed, tmp_path)
    assert dispute_in(path) == (540, [("NT base charge", 540)])
    assert calculated(path)("Bill!A3").startswith("Overbilled by $540.00 in Nov 2018")


@pytest.mark.thorough
def test_nothing_is_claimed_for_an_invoice_that_is_too_low(built, tmp_path):
    typed = {"dispute_invoice": "Power", "invoice_amounts/amount_usd/composite/2018-11": 1e5}
    lines = [("Composite charge", -100_000), ("Tier 1 Demand", 70_000)]
    lines.append(("Low density discount", -3_500))
    assert dispute_in(with_inputs(built(BUDGETED), typed, tmp_path)) == (0, lines)


@pytest.mark.thorough
def test_a_listed_line_may_use_the_wording_of_the_grid(built, tmp_path):
    rebill = {"month": date(2018, 11, 1), "charge": "tier 1 demand", "amount_usd": -70_000}
    typed = {f"invoice/{name}/1": value for name, value in rebill.items()}
    lines = [("Low density discount", -3_500), ("NT base charge", 540)]
    assert dispute_in(with_inputs(built(BUDGETED), typed, tmp_path)) == (0, lines)


@pytest.mark.thorough
def test_it_builds_again_from_its_extract(built, tmp_path):
    assert_rebuilds(built(BUDGETED), MODEL, tmp_path)


@pytest.mark.parametrize("blank", [SHORT_BLANK, f"{MODEL}-blank"])
@pytest.mark.thorough(f"{MODEL}-blank")
def test_a_program_written_for_the_one_month_blank_gets_the_same_results(built, blank, tmp_path):
    released = DATA / "released" / "format-6"
    old = released / f"{MODEL}-blank.xlsx"
    old_keys, new_keys = ({it.key for it in input_cells(path)} for path in (old, built(blank)))
    assert old_keys - new_keys == set()

    hours = [row | {"load_mw": min(row["load_mw"], 20)} for row in november_2018()["load"]]
    typed = values_by_key(november_2018() | {"load": hours})
    typed |= {f"load/check_mw/{hour}": 10.5 for hour in range(1, 722)}
    for table, position, row in (
        ("invoice", 1, {"charge": "Power", "amount_usd": 240_000}),
        ("invoice", 2, {"charge": "Transmission", "amount_usd": 38_000}),
        ("other_charges", 1, {"label": "True-up", "amount_usd": -412.5}),
    ):
        row["month"] = date(2018, 11, 1)
        typed |= {f"{table}/{name}/{position}": value for name, value in row.items()}
    before = nwrates.recalc(with_inputs(old, typed, tmp_path)).values
    now = nwrates.recalc(with_inputs(built(blank), typed, tmp_path))
    assert now.warnings == ()
    keys = [row["key"] for row in read_rows(released / "key-cells" / f"{MODEL}-blank.csv")]
    assert (before["checks/failing"], before["all/demand"]) == (0, 54_800)
    assert_results(now.values, {key: before[key] for key in keys})
