"""The power and transmission invoices, each against its own part of the bill."""

from datetime import date

import pytest

from nwrates.models.shared.billing.sheets import reconciliation
from tests.models.tariff.test_invoice import findings, reconciled
from tests.models.utility_bill.cases import MODEL, with_inputs
from tests.second_opinions.reading import opened
from tests.support import calculated, recalculated

# The example's November invoice. Row 7 is all of Transmission, which agrees; row 8 is a
# pass-through charge of $412.50, and row 9 a $150 meter rental that the bill lacks.
OVERBILLED = 30_652.26


def without_rows(*rows):
    columns = ("month", "charge", "amount_usd", "quantity")
    return {f"invoice/{column}/{row}": None for row in rows for column in columns}


@pytest.mark.parametrize(
    ("typed", "difference", "missing"),
    [
        ({}, OVERBILLED, None),
        (without_rows(7), OVERBILLED, "Transmission"),
        (without_rows(7, 8, 9), OVERBILLED - 150, "Transmission"),
        (without_rows(*range(1, 7), 8, 9) | {"invoice/amount_usd/7": 105_967.41}, 7, "Power"),
        (without_rows(8), OVERBILLED - 412.5, None),  # both invoices, and neither has that charge
        ({"invoice/charge/7": "NT service"}, OVERBILLED, None),  # it is there, in other words
    ],
)
def test_each_invoice_is_set_against_its_own_part(built, typed, difference, missing, tmp_path):
    path = with_inputs(built(MODEL), typed, tmp_path)
    report, value_of = recalculated(path), calculated(path)
    assert (report.failed_checks, report.warnings) == ((), ())
    assert report.values["all/difference"] == pytest.approx(difference, abs=0.001)
    invoiced, computed = value_of("Reconciliation!B4"), value_of("Reconciliation!B5")
    assert invoiced - computed == pytest.approx(difference, abs=0.001)
    alert = missing and f"{missing} charges are not compared, because no invoice was entered. "
    assert value_of("Reconciliation!A8") == alert
    if missing:
        assert "Not on the invoice" not in [row[2] for row in findings(path)]


def test_a_month_that_bill_does_not_show_is_compared_by_part_too(built, tmp_path):
    power = recalculated(built(MODEL)).values["2018-10/power"]
    typed = {"month": date(2018, 10, 31), "charge": "Power", "amount_usd": power + 25}
    typed = {f"invoice/{column}/10": value for column, value in typed.items()}
    report = recalculated(with_inputs(built(MODEL), typed, tmp_path))
    assert (report.failed_checks, report.values["2018-10/difference"]) == ((), 25)


def test_quantities_in_kwh_and_mw_give_the_same_findings(built, tmp_path):
    typed = {"invoice/quantity/5": 1_153_600, "invoice/quantity/4": 10.863}
    path = with_inputs(built(MODEL), typed, tmp_path)
    assert findings(path) == findings(built(MODEL))
    assert ("Tier 2 charge", -1_153.6, "Rate", 0, -1_153.6) in findings(path)
    assert calculated(path)("Reconciliation!C6").endswith("kWh and MWh: 2")


def test_a_quantity_in_amw_is_named_as_the_cause(built, tmp_path):
    path = with_inputs(built(MODEL), {"invoice/quantity/5": 1.6}, tmp_path)
    cause = "Unknown (units differ)"
    assert ("Tier 2 charge", -1_153.6, cause, None, None) in findings(path)


def test_a_rebilled_credit_keeps_its_quantity(built, tmp_path):
    """The non-Slice rate is negative, so its reversal is a positive amount."""
    typed = {}
    for row, usd in ((10, 105_420), (11, -105_000)):
        cells = {"month": date(2018, 11, 1), "charge": "Non-Slice charge", "quantity": 0.3514}
        typed |= {f"invoice/{name}/{row}": it for name, it in (cells | {"amount_usd": usd}).items()}
    path = with_inputs(built(MODEL), typed, tmp_path)
    assert ("Non-Slice charge", 420, "Rate", 0, 420) in findings(path)


def test_the_old_name_of_the_pass_through_group_still_matches(built, tmp_path):
    for name in ("Other", "Pass-through charges"):
        path = with_inputs(built(MODEL), {"invoice/charge/8": name}, tmp_path)
        assert findings(path) == findings(built(MODEL))


def test_reconciliation_shows_the_rates_and_not_amount_over_quantity(built):
    rows = reconciled(calculated(built(MODEL)), "AFIJ")
    assert rows[:3] == [
        ("Demand charge", "kW demand", 11.5, 11.5),  # $91,426.24 ÷ 7,950.1075 kW is 11.5000005
        ("Low density discount", "$ of Tier 1", -0.055, -0.055),
        ("Tier 2 charge", "MWh", 38, 39),
    ]


def test_every_cause_of_a_difference_is_shown_in_amber(built):
    rules = opened(built("utility-bill")).sheets["Reconciliation"].all("cfRule")
    starts = tuple(rule.get("text") for rule in rules if rule.get("type") == "beginsWith")
    causes = [
        *("Quantity", "Rate", "Quantity and rate", "Only on the invoice", "Not on the invoice"),
        *(reconciliation.NO_QUANTITY, reconciliation.SEVERAL, reconciliation.OTHER_UNIT),
    ]
    assert [cause for cause in [*causes, "Agrees"] if not cause.startswith(starts)] == ["Agrees"]
