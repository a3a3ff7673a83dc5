"""Cautions on a budget's inputs, and on a load that has outgrown its share of Tier 1."""

from nwrates.models.shared.units import FINE_MWH, HOURS, MONTHS_PER_YEAR
from nwrates.models.utility_bill.inputs.meter_tables import GTA_DELIVERY, UTILITY_DELIVERY
from nwrates.models.utility_bill.sheets.allocation import Allocation
from nwrates.models.utility_bill.sheets.budget.budget import Budget
from nwrates.models.utility_bill.sheets.checks import (
    MAX_OVERALL_RATIO_TO_SHARE,
    MAX_PEAK_TO_AVERAGE,
)
from nwrates.models.utility_bill.sheets.context import HLH, Context
from nwrates.models.utility_bill.sheets.delivery_points import DeliveryPoints
from nwrates.models.utility_bill.sheets.lines import BillOnReadings
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.formula.guards import far_apart
from nwrates.sheets.units import COUNT, Unit

# Without the RHWM, the system shaped load stands in for it. These margins are ours, not BPA's:
# weather moves a year's load, and a part of a year follows its seasons.
_MARGIN_IN_A_YEAR, _MARGIN_IN_FEWER_MONTHS = Constant(1.15), Constant(1.5)
_LOWEST_PEAK_TO_AVERAGE = Constant(0.9999)  # a flat load's two are equal, but for rounding


def add_budget_cautions(context: Context, budget: Budget, points: DeliveryPoints) -> None:
    caution, inputs, readings = context.caution_by_month, budget.inputs, budget.bill.readings
    is_budgeted, peak_mw = inputs.is_budgeted.cells > 0, readings.hlh_peak_mw.cells
    average_mw = readings.hlh_mwh.cells / context.hours[HLH].cells
    units = "Check that the energy is in MWh, and the peaks are in MW."
    caution(
        "Budget inputs: a month has no energy or no peak",
        "It is budgeted as a month with no load. To leave a month out, clear its row.",
        is_budgeted,
        f.either(*(column.cells.equals(0) for column in readings.columns)),
    )
    caution(
        "Budget inputs: the HLH peak is below the average HLH load, or over "
        f"{MAX_PEAK_TO_AVERAGE} times it",
        units,
        f.either(
            peak_mw < average_mw * _LOWEST_PEAK_TO_AVERAGE,
            peak_mw > average_mw * Constant(MAX_PEAK_TO_AVERAGE),
        ),
    )
    for what, first, second in (
        (
            "the load at the system peak and the HLH peak",
            readings.at_system_peak_mw,
            readings.hlh_peak_mw,
        ),
        ("the HLH and the LLH energy", readings.hlh_mwh, readings.llh_mwh),
    ):
        caution(
            f"Budget inputs: {what} differ by a factor of more than {MAX_PEAK_TO_AVERAGE}",
            units,
            *far_apart(first.cells, second.cells, MAX_PEAK_TO_AVERAGE),
        )
    tier_1, shaped = (
        f.SUM(*(column.cells for column in by_period.values()))
        for by_period in (budget.bill.tier_1_mwh, budget.bill.system_shaped_mwh)
    )
    context.book.caution(
        "Budget inputs: the budgeted Tier 1 load and the system shaped load differ in sign, or by "
        f"a factor of more than {MAX_OVERALL_RATIO_TO_SHARE}",
        f.flag(f.AND(*far_apart(tier_1, shaped, MAX_OVERALL_RATIO_TO_SHARE))),
        f"{units} Check that the TOCA has its % sign.",
    )
    has_budget = f.SUM(inputs.is_budgeted.cells) > 0
    caution(
        "Budget inputs: a month is neither billed nor budgeted, so the outlook leaves it out",
        "Type its budgeted load.",
        context.is_priced.cells.equals(0),
        has_budget,
    )
    for delivery, name in (
        (UTILITY_DELIVERY, "utility_delivery_share"),
        (GTA_DELIVERY, "gta_delivery_share"),
    ):
        share = inputs.typed[name]
        caution(
            f"Budget inputs: “{share.block.label}” is blank, so the budget has no such charge",
            "A delivery point pays it, but no month is billed yet. Type the share of your load.",
            is_budgeted,
            share.cells.equals(""),
            f.count_where(points.delivery.cells.equals(delivery)) > 0,
            f.SUM(context.is_billed.cells).equals(0),
        )
    context.book.caution(
        "Budget inputs: the budget has rates but no load",
        f.IF(has_budget, 0, inputs.rates.count_entries() + f.COUNTA(inputs.rate_set)),
        "Those rates have no effect. Type the budgeted load, or clear them.",
    )


def caution_outgrown_rhwm(
    context: Context, allocation: Allocation, billed: BillOnReadings, budget: Budget | None
) -> None:
    """Add the caution on Tier 1 load beyond the RHWM, in any twelve months or in all so far."""
    months, is_priced = context.months, context.is_priced
    title = "Tier 1 load in the twelve months that end with each month"
    listing = context.add_monthly_listing("Tier 1 load", title)
    numbers = months.number.cells
    in_year = (
        numbers <= months.number,
        numbers > months.number - MONTHS_PER_YEAR,
        is_priced.cells > 0,
    )

    def in_twelve_months(label: str, by_month: Ref, unit: Unit) -> Ref:
        return listing.column(label, f.sum_where(by_month.cells, *in_year), unit)

    def energy(label: str, name: str) -> Ref:
        mwh: Expr = f.SUM(*getattr(billed, name).values())
        if budget is not None:
            mwh = f.IF(context.is_billed > 0, mwh, f.SUM(*getattr(budget.bill, name).values()))
        in_month = listing.column(f"{label} in the month", mwh, FINE_MWH)
        return in_twelve_months(label, in_month, FINE_MWH)

    tier_1 = energy("Tier 1 load", "tier_1_mwh")
    shaped = energy("System shaped load", "system_shaped_mwh")
    count = in_twelve_months("Months billed or budgeted", is_priced, COUNT)
    hours = in_twelve_months("Hours", months.hours, HOURS)
    # The comparison is on Cautions, since its margins are no part of the bill.
    is_year = count.cells.equals(MONTHS_PER_YEAR)
    is_last = months.number.cells.equals(f.MAXIFS(numbers, (is_priced.cells, 1)))
    excess = tier_1.cells - hours.cells * allocation.threshold_amw
    has_rhwm = allocation.rhwm_amw > 0
    advice = (
        "The excess is priced here at the load shaping rates. BPA would move lasting growth to "
        "Tier 2 or your own supply, which may cost far more. Enter it as Above-RHWM load on "
        "Settings, or as an added load on Scenarios."
    )
    context.caution_by_month(
        "Settings: a year's load outruns the RHWM and the Above-RHWM amount",
        advice,
        is_year,
        excess
        > f.IF(has_rhwm, allocation.rhwm_amw, 0) * hours.cells
        + f.IF(has_rhwm, 0, _MARGIN_IN_A_YEAR) * shaped.cells,
    )
    context.caution_by_month(
        "Settings: the load so far outruns the TOCA's share of Tier 1 and the Above-RHWM amount",
        advice,
        count.cells < MONTHS_PER_YEAR,
        is_last,
        excess > shaped.cells * _MARGIN_IN_FEWER_MONTHS,
    )
