"""Cautions about inputs that look like mistakes, and the checks for inputs that are missing."""

from nwrates.models.shared.billing.sheets.hours import caution_night_peak
from nwrates.models.shared.input_checks import require_once_begun
from nwrates.models.shared.units import FINE_MWH, HOURS_PER_DAY, KW_PER_MW, NUMBER
from nwrates.models.utility_bill.inputs.meter_tables import GTA_DELIVERY, UTILITY_DELIVERY
from nwrates.models.utility_bill.sheets.context import HLH, LLH, Context
from nwrates.models.utility_bill.sheets.delivery_points import DeliveryPoints
from nwrates.models.utility_bill.sheets.lines import BillOnReadings
from nwrates.models.utility_bill.sheets.load_sheet import PART_MONTH
from nwrates.models.utility_bill.sheets.meter import Meter
from nwrates.models.utility_bill.sheets.power_terms import PowerTerms
from nwrates.models.utility_bill.sheets.tabs import TO_FILL_IN
from nwrates.models.utility_bill.sheets.transmission_terms import TransmissionTerms
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.formula.guards import far_apart

# Far beyond any real month, and well short of a mistake such as kW for MW, or a missing % sign.
_MAX_RATIO_TO_SHARE = 20
MAX_PEAK_TO_AVERAGE = 5
# Below 4, so as to catch quarter-hour data that was taken for hourly.
MAX_OVERALL_RATIO_TO_SHARE = 3
_MAX_RATIO_OF_METERS = 2
_MAX_RATIO_OF_POINTS = 500
_TWIN_METERS = 0.02
_LAST_FISCAL_YEAR = 2028
_HOURS_SAMPLED, _WEEK_HOURS = (12, 24, 100), Constant(7) * HOURS_PER_DAY


def add_cautions(
    context: Context,
    power: PowerTerms,
    transmission: TransmissionTerms,
    meter: Meter,
    billed: BillOnReadings,
) -> None:
    _caution_readings(context, meter)
    _caution_power(context, power, meter, billed)
    _caution_transmission(context, transmission, billed)


def _caution_readings(context: Context, meter: Meter) -> None:
    """Add the cautions on the readings themselves: what is missing, repeated or out of scale."""
    book, months, sheet = context.book, context.months, meter.sheet
    is_part = sheet.month_note.cells.equals(PART_MONTH)
    filled, needed = (
        f.sum_where(rows.cells, is_part) for rows in (sheet.rows_filled, sheet.rows_needed)
    )
    part_month = f.join(
        months.first_where(is_part), " has ", filled, " of its ", needed, " readings"
    )
    book.cautions.append(
        Caution(
            "Load: the last month with readings is a part month, so it is not billed",
            f.count_where(is_part),
            "Add the rest of its readings. If these run over from the month before, check that "
            "month's readings and their interval.",
            first=f.IFERROR(part_month, ""),
        )
    )
    book.caution(
        "Load: hours with a load of 0",
        f.count_where(meter.load.cells.equals(0), sheet.date.cells <= sheet.last_day_billed),
        "Those hours are billed as 0 MW. If the meter was out of service, enter estimates.",
    )
    caution_night_peak(book, meter.load, "Load")
    _caution_repeated_month(context, meter)

    is_read = meter.check.cells.differs_from("")
    first_mwh, second_mwh = f.sum_where(meter.load.cells, is_read), f.SUM(meter.check.cells)
    book.caution(
        f"Load: one meter reads over {_MAX_RATIO_OF_METERS} times the other",
        f.flag(f.AND(*far_apart(first_mwh, second_mwh, _MAX_RATIO_OF_METERS))),
        "Check that the check meter has the same unit and interval as the billing meter, and "
        "covers the whole load.",
    )
    check_readings = f.COUNT(sheet.typed_check.cells)
    book.caution(
        "Load: the check meter has more readings than the billing meter",
        f.MAX(0, check_readings - f.MAX(sheet.points.readings.cells)),
        "Only the hours of billed months are compared. Check that the rows line up.",
    )
    _caution_points(context, sheet.points, check_readings)


def _caution_repeated_month(context: Context, meter: Meter) -> None:
    """Add the caution on a month whose readings are those of the month before, pasted again."""
    months, load = context.months, meter.load.cells
    if len(months.axis) == 1 or context.case.meter.is_hourly_mw:  # whose rows were dated in a file
        return
    before, column = meter.sheet.hours_before, months.listing.column

    def three_hours(label: str, start: Expr) -> Ref:
        hours = (f.INDEX(load, start + Constant(hour)) for hour in _HOURS_SAMPLED)
        formula = f.described(months.if_billed(f.add_all(hours)), "the sum of three {0}", load)
        return column(label, formula, FINE_MWH)

    sample = three_hours("Load in three hours of the first week", before)
    later = three_hours("Load in the same hours a week later", before + _WEEK_HOURS)
    is_alike = sample.cells.equals(sample), later.cells.equals(later)
    earlier = f.count_where(*is_alike, months.number.cells < months.number)
    # A load that repeats every week is made up, and may well repeat from month to month too.
    earlier = f.IF(sample.equals(later), 0, earlier)
    context.caution_by_month(
        "Load: a month starts with the same readings as an earlier month",
        "Check that the earlier month's readings were not pasted again.",
        column("Earlier months with the same readings", earlier, NUMBER).cells > 0,
    )


def _caution_points(context: Context, points: DeliveryPoints, check_readings: Expr) -> None:
    book, sums = context.book, points.sums.cells
    has_terms = f.either(
        points.loss_factor.cells.differs_from(""),
        *(points.delivery.cells.equals(charge) for charge in (UTILITY_DELIVERY, GTA_DELIVERY)),
    )
    book.caution(
        "Settings: a delivery point has a loss factor or a delivery charge, but no readings",
        f.count_where(has_terms, points.readings.cells.equals(0), points.readings["1"] > 0),
        "Paste that point's readings on Load, or clear its row under Delivery points.",
    )
    if len(points.axis) == 1:
        return
    book.caution(
        f"Load: one point's readings are over {_MAX_RATIO_OF_POINTS} times another's",
        f.count_where(sums > 0, sums * Constant(_MAX_RATIO_OF_POINTS) < f.MAX(sums)),
        "Check that every point is in the same unit.",
    )
    first, second = points.sums["1"], points.sums["2"]
    is_twin = f.ABS(second - first) < first * Constant(_TWIN_METERS)
    is_alone = f.SUM(points.is_in_use.cells).equals(Constant(2)), check_readings.equals(0)
    book.caution(
        "Load: Point 2 reads almost the same as Point 1, like a check meter, and is added to it",
        f.flag(f.AND(is_twin, second.differs_from(first), *is_alone, points.names["2"].equals(""))),
        "If it is a check meter, move its readings to that column. If not, name it on Settings.",
    )


def _caution_transmission(
    context: Context, terms: TransmissionTerms, billed: BillOnReadings
) -> None:
    """Add the cautions on optional transmission inputs that are too large, or have no effect."""
    caution, is_billed, rates = (
        context.caution_by_month,
        context.months.where_billed(),
        context.rates,
    )
    caution(
        "Settings: the short-distance credit exceeds the NT base charge",
        "Check that each network resource's generation is in average MW.",
        terms.credited_mw.cells > billed.network_mw.cells,
        *is_billed,
    )
    for inputs, rate, what in (
        (terms.resource_mw, "nt_distance_discount", "short-distance credit"),
        (terms.adjustments["oversupply_cost_usd"], "oversupply", "oversupply charge"),
    ):
        caution(
            f"Settings: an input has no effect, because the month's rate set has no {what}",
            "Check the rate set, or clear the input.",
            inputs.cells > 0,
            inputs.cells.differs_from(""),
            rates[rate].cells.equals(0),
            *is_billed,
        )


def _caution_power(
    context: Context, terms: PowerTerms, meter: Meter, billed: BillOnReadings
) -> None:
    """Add the cautions that compare the load with the contract and the TOCA."""
    caution, readings, months = context.caution_by_month, meter.readings, context.months
    load_mwh, peak_mw = readings.load_mwh.cells, readings.hlh_peak_mw.cells
    has_load = load_mwh > 0
    first_year = months.fiscal_year[months.axis.members[0]]
    caution(
        "Rates: the year's composite rate is used in a later fiscal year",
        "BPA's rates may change on October 1. Type that month's rates in its own row.",
        months.fiscal_year.cells > first_year,
        terms.typed_rates["composite_usd"].cells.equals(""),
        *months.where_priced(),
    )
    caution(
        f"Settings: a month is after September {_LAST_FISCAL_YEAR}, when the power contracts end",
        "It is priced by the rules of those contracts. The next contracts have other rules.",
        months.fiscal_year.cells > Constant(_LAST_FISCAL_YEAR),
        *months.where_priced(),
        is_lasting=True,
    )
    average_mw = readings.hlh_mwh.cells / context.hours[HLH].cells
    caution(
        f"Load: the HLH peak is over {MAX_PEAK_TO_AVERAGE} times the average HLH load (aHLH)",
        "That peak sets the demand charge. Find its hour on Peaks, and check the reading.",
        peak_mw > average_mw * Constant(MAX_PEAK_TO_AVERAGE),
    )

    tier_1_mwh = billed.tier_1_mwh[HLH].cells + billed.tier_1_mwh[LLH].cells
    all_tier_1, all_shaped = (
        f.SUM(by_period[HLH].cells, by_period[LLH].cells)
        for by_period in (billed.tier_1_mwh, billed.system_shaped_mwh)
    )
    mismatch = far_apart(all_tier_1, all_shaped, MAX_OVERALL_RATIO_TO_SHARE)
    context.book.caution(
        "Load: the load is out of line with the TOCA: Tier 1 load and system shaped load differ by "
        f"a factor of more than {MAX_OVERALL_RATIO_TO_SHARE}",
        f.flag(f.AND(all_tier_1 > 0, *mismatch)),
        "Check that the TOCA has its % sign, and the unit and the interval of the readings.",
    )
    times = Constant(_MAX_RATIO_TO_SHARE)
    for period in (HLH, LLH):
        tier_1, shaped = billed.tier_1_mwh[period].cells, billed.system_shaped_mwh[period].cells
        units = "Check that the load is in MW, RT1SC is in MWh, and the TOCA has its % sign."
        against = f"{_MAX_RATIO_TO_SHARE} times"
        caution(
            f"Peaks: the {period} Tier 1 load is over {against} the system shaped load",
            units,
            tier_1 > shaped * times,
        )
        caution(
            f"Peaks: the {period} system shaped load is over {against} the Tier 1 load",
            units,
            shaped > tier_1 * times,
            tier_1 > 0,
        )
        caution(
            f"Settings: existing resources and Above-RHWM load exceed the {period} load",
            "The Tier 1 load is then negative and earns a credit. Check the contract's units.",
            tier_1 < 0,
            has_load,
        )

    contract = {name: column.cells for name, column in terms.contract.items()}
    caution(
        "Settings: the Tier 2 purchase exceeds the Above-RHWM load",
        "Enter Above-RHWM load including your Tier 2 purchase. Otherwise this workbook counts the "
        "difference in both Tier 1 and Tier 2.",
        contract["tier_2_amw"] > contract["above_hwm_amw"],
    )
    caution(
        "Settings: the CDQ is less than a thousandth of the peak",
        "Check that the CDQ is in kW, not MW.",
        contract["cdq_kw"] > 0,
        contract["cdq_kw"] < peak_mw,
    )
    caution(
        "Settings: the CDQ plus the Super Peak credit exceeds the HLH peak",
        "Check that the CDQ is in kW, and the credit in MW.",
        contract["cdq_kw"] + contract["super_peak_mw"] * KW_PER_MW > peak_mw * KW_PER_MW,
        has_load,
    )
    caution(
        "Settings: irrigation load exceeds Tier 1 load",
        "The discount is applied to all the irrigation load. Check that it is in MWh.",
        contract["irrigation_mwh"] > 0,
        contract["irrigation_mwh"] > tier_1_mwh,
        has_load,
    )


def add_required_input_checks(context: Context, terms: PowerTerms, meter: Meter) -> None:
    """Add the checks that each billed month has all that a bill needs."""
    book, settings, months = context.book, context.settings, context.months
    if context.case.is_blank:
        book.to_fill_in = TO_FILL_IN
        filled_cells = f.add_all([f.COUNTA(settings.toca), *context.filled_cells.values()])
        context.check_month_is_typed(filled_cells)
    is_needed = f.IF(terms.allocation.is_used, 0, f.flag(months.is_typed))
    remedy = "Type the TOCA with a % sign, as in 0.25%. Or give the two RHWMs."
    require_once_begun(book, settings.toca, is_needed, remedy)
    # A row that is only partly filled has a message in its Problem column.
    for cell, what, is_needed_in in (
        (meter.system_peaks["date"], "billed month's system peak hour", months.where_billed()),
        (
            terms.typed_rates["demand_usd_per_kw"],
            "billed or budgeted month's power rates",
            months.where_priced(),
        ),
    ):
        is_lacking = cell.cells.equals(""), *is_needed_in
        month = f.IFERROR(months.first_where(*is_lacking), "the month")
        book.check_none(
            f"{cell.block.sheet.name}: each {what} must be filled in",
            f.count_where(*is_lacking),
            f.join("Complete the row for ", month, " in that table."),
        )
