"""Compares a check meter with the billing meter: by month, in dollars, and day by day."""

from typing import NamedTuple

from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.units import CENTS, DAYS, FINE_MWH, FLAG, HOURS, NUMBER
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.models.utility_bill.sheets.lines import BillOnReadings
from nwrates.models.utility_bill.sheets.meter import Meter
from nwrates.models.utility_bill.sheets.summary import add_alternative_bill
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import NOTABLE, Role
from nwrates.sheets.units import DATE, TEXT, Unit, percent

_RUNS_LISTED = 12
_NOISE_PLACES = 6
_SHARE = percent(2)
_VARIANCE_FOUND = "Variance"


class _DailyComparison(NamedTuple):
    """Daily columns, which cover only the hours that the check meter has."""

    billing_mwh: Ref
    difference_mwh: Ref
    has_variance: Ref  # 1 or 0
    run: Ref  # the number of the day's run of consecutive days with a variance, or 0


def compare_meters(context: Context, meter: Meter, billed: BillOnReadings) -> Expr:
    """Add the comparison, and return Bill's alert: empty text if the meters agree that month."""
    days, months = _compare_days(context, meter), context.months
    has_readings = f.COUNTA(meter.sheet.typed_check.cells) > 0
    remark = f.IF(
        has_readings,
        "Covers hours with both readings. A positive variance means the check meter read higher.",
        "No check meter has been entered. If you have your own meter on the same load, paste its "
        "readings on the Load sheet.",
    )
    listing = context.add_monthly_listing("Check meter", "Meter variance", remark)
    listing.caption("All months")
    column = listing.column
    load, second = meter.hours.in_month(meter.load), meter.hours.in_month(meter.check)
    compared = second.differs_from(""), *meter.hours.month_conditions()

    hours = column("Hours compared", f.count_where(*compared), HOURS)
    billing = column("Billing meter", f.sum_where(load, *compared), FINE_MWH)
    other = column("Check meter", f.sum_where(second, *compared), FINE_MWH)
    difference = f.ROUND(other - billing, _NOISE_PLACES)
    difference = column("Variance (check less billing meter)", difference, FINE_MWH, bold=True)
    share = f.ROUND(f.divide_or_zero(difference, billing), _SHARE.decimals)  # never -0.00%
    share = column("Variance (%)", share, _SHARE)
    dates = meter.sheet.day.cells
    in_month = dates >= months.first_day, dates <= months.last_day
    variance_days = f.sum_where(days.has_variance.cells, *in_month)
    variance_days = column("Days with meter variance", variance_days, DAYS)
    has_every_hour = hours.equals(months.hours)
    change = add_alternative_bill(
        context, billed, "On the check meter", meter.readings_of(meter.check, has_every_hour)
    )
    change = column(
        "Bill change if billed on the check meter",
        f.IF(has_every_hour, change, 0),
        CENTS,
        bold=True,
    )
    verdict = f.IF(variance_days > 0, _VARIANCE_FOUND, "Meters agree")
    verdict = f.join(
        verdict, f.IF(has_every_hour, "", "; no bill change is calculated (hours missing)")
    )
    verdict = column("Finding", f.IF(hours > 0, verdict, ""), TEXT, width=24)
    listing.sheet.highlight(verdict, _VARIANCE_FOUND, NOTABLE)

    _, all_billing, _, all_difference = map(listing.total, (hours, billing, other, difference))
    listing.under(share, "all months", f.divide_or_zero(all_difference, all_billing))
    case = context.case
    is_headline = case.is_blank or any(row and row.check_mw is not None for row in case.meter.rows)
    context.list_results("meter_difference_mwh", difference, all_difference)
    context.list_results(
        "days_meters_part", variance_days, listing.total(variance_days), headline=is_headline
    )
    context.list_results("on_second_meter", change, listing.total(change), headline=is_headline)
    _list_runs(context, meter, days)
    alert = "There is a meter variance this month. See Peaks. "
    return f.IF(context.shown.of(variance_days) > 0, alert, "")


def _compare_days(context: Context, meter: Meter) -> _DailyComparison:
    """Add the daily columns that compare the two meters.

    Hours above and hours below are summed separately, so that a meter with a wrong clock shows too.
    """
    column = meter.sheet.daily.column
    load, second = meter.hours.in_day(meter.load), meter.hours.in_day(meter.check)
    compared = [dates.equals(day) for dates, day in meter.hours.day_criteria()]
    compared.append(second.differs_from(""))

    billing = column("Billing meter, in hours compared", f.sum_where(load, *compared), FINE_MWH)
    difference = column("Difference", f.sum_where(second, *compared) - billing, FINE_MWH)
    is_higher = *compared, second > load
    exceeded = f.sum_where(load, *is_higher)
    exceeded = column("Billing meter, where the check meter is higher", exceeded, FINE_MWH)
    above = column("Check meter higher by", f.sum_where(second, *is_higher) - exceeded, FINE_MWH)
    below = column("Check meter lower by", f.MAX(0, above - difference), FINE_MWH)
    beyond = f.ROUND(above + below - context.settings.meter_tolerance * billing, _NOISE_PLACES)
    has_variance = column("Variance exceeds tolerance", f.flag(beyond > 0), FLAG)
    starts_a_run = f.flag(has_variance > has_variance.previous)
    so_far = column("Variance periods so far", lambda own: own.previous + starts_a_run, NUMBER)
    run = column("Variance period number", has_variance * so_far, NUMBER)
    return _DailyComparison(billing, difference, has_variance, run)


def _list_runs(context: Context, meter: Meter, days: _DailyComparison) -> None:
    """Add the table of the runs of consecutive days on which the meters differ."""
    runs = f.MAX(days.run.cells)
    too_many = f.join(
        f"The first {_RUNS_LISTED} of ",
        runs,
        " periods. The Days table on Calculations flags every day.",
    )
    title = "Periods of meter variance"
    sheet = context.book.sheet("Runs of days", Role.RESULT, title)
    listing = listing_on(sheet, Axis.numbered("run", _RUNS_LISTED))
    remark = f.IF(runs > 0, "Each row covers consecutive days.", "No day exceeds the tolerance.")
    rows = f.call("ROWS", listing.ahead(1, "Last day", DATE).cells)
    sheet.set_subtitle(f.IF(runs > rows, too_many, remark))
    in_run = days.run.cells, listing.row_number

    def column(label: str, formula: Expr, unit: Unit) -> Ref:
        return listing.column(label, f.IF(listing.row_number <= runs, formula, ""), unit)

    column("First day", f.MINIFS(meter.sheet.day.cells, in_run), DATE)
    column("Last day", f.MAXIFS(meter.sheet.day.cells, in_run), DATE)
    column("Days", f.SUMIFS(days.has_variance.cells, in_run), DAYS)
    billing = column("Billing meter", f.SUMIFS(days.billing_mwh.cells, in_run), FINE_MWH)
    difference = f.SUMIFS(days.difference_mwh.cells, in_run)
    difference = column("Variance (check less billing meter)", difference, FINE_MWH)
    column("Variance (%)", f.divide_or_zero(difference, billing), _SHARE)
