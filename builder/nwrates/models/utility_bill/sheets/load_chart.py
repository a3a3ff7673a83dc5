"""The chart of the hourly load in the month on Bill, with its two peak hours marked."""

from nwrates.models.shared.billing.sheets.hours import MAX_DAYS_PER_MONTH, MAX_HOURS_PER_MONTH
from nwrates.models.shared.units import FINE_MW, HOURS, HOURS_PER_DAY, NUMBER
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.models.utility_bill.sheets.meter import Meter
from nwrates.sheets.blocks import Axis
from nwrates.sheets.formula import functions as f
from nwrates.sheets.sheet import Chart
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import DATE, Unit

_DAY = Unit("day", 2)
_CHART_LINE, _CHART_ROWS, _CHART_COLUMNS = 3, 20, 10


def add_load_chart(context: Context, meter: Meter) -> Chart:
    """Add the chart's points, put it on Peaks, and return it."""
    book, shown, months, readings = context.book, context.shown, context.months, meter.readings
    remark = "Rows past the end of the month repeat its last hour."
    sheet = book.sheet("Chart data", Role.CALCULATION, "The points of the chart on Peaks", remark)
    form = Form(sheet, source_columns=4)
    before = form.line("Hours before the month on Bill", shown.of(meter.sheet.hours_before), HOURS)
    count = form.line("Hours in that month", shown.of(months.hours), HOURS)
    marks = {}
    for name, peak, mw in (
        ("HLH peak, for the demand charge", meter.hlh_peak, readings.hlh_peak_mw),
        ("System peak, for transmission", meter.system_peak, readings.at_system_peak_mw),
    ):
        # Counted in hours, as the curve is, so that a mark stays on it after a clock change.
        peak_day = form.line(f"{name}: date", f.MAX(shown.first_day, shown.of(peak.day)), DATE)
        earlier = context.calendar.hours_from(shown.first_day, peak_day - 1)
        earlier = form.line(f"{name}: hours before that date", earlier, HOURS)
        day = 1 + (earlier + shown.of(peak.hour_ending)) / HOURS_PER_DAY
        marks[name] = (
            form.line(f"{name}: day", day, _DAY),
            form.line(f"{name}: load", shown.of(mw), FINE_MW),
        )

    axis = Axis.numbered("hour drawn", MAX_HOURS_PER_MONTH)
    listing = Listing(sheet, axis, form.next_line + 1, opening_row=True)
    hour = listing.column("Hour of the month", lambda own: f.MIN(own.previous + 1, count), NUMBER)
    day = listing.column("Day of the month", 1 + hour / HOURS_PER_DAY, _DAY)
    load = listing.column("Load", f.INDEX(meter.load.cells, before + hour), FINE_MW)

    span = 1, MAX_DAYS_PER_MONTH + 1
    chart = Chart("Hourly load", day, {"Load": load}, Unit("MW", 1), "curve", span, marks)
    which = f.join("For the month selected on Bill: ", shown.name)
    sheet = book.sheet("Load chart", Role.RESULT, "Hourly load and the two billed peaks", which)
    sheet.chart(_CHART_LINE, chart, _CHART_ROWS, _CHART_COLUMNS)
    return chart
