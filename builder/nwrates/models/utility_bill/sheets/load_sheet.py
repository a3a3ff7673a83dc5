"""The Load sheet, where the meter's readings are pasted, and the hourly MW that follow from them.

`HourlyLoadSheet` has a row for each dated hour, for files of hourly MW. `IntervalLoadSheet` has
numbered rows that take any interval and unit, and its hours are on a sheet of their own.
"""

from abc import ABC, abstractmethod
from dataclasses import replace

from nwrates.models.shared import plausible
from nwrates.models.shared.billing.sheets.hours import DatedHours, NumberedHours, PeriodHours
from nwrates.models.shared.columns import cell_value_in, column_spec
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.units import FINE_MW, FLAG, HOURS, KW_PER_MW, NUMBER
from nwrates.models.utility_bill.extractors import INTERVALS_PER_HOUR
from nwrates.models.utility_bill.inputs.meter_tables import POINT_COLUMNS, MeteredLoad
from nwrates.models.utility_bill.sheets.context import HLH, HOLIDAYS_ARE_LIGHT, Context
from nwrates.models.utility_bill.sheets.delivery_points import MULTIPLIER, DeliveryPoints
from nwrates.models.utility_bill.sheets.timestamps import MeterClock
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.standard.likely_slips import cautions_on_series
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import COUNT, DATE, DATE_AND_TIME, TEXT, PlausibleRange, Unit

PART_MONTH, NO_LOAD = "Part month", "No load yet"

_QUARTERS = max(INTERVALS_PER_HOUR.values())
_READING = Unit("", 3)
# In any of the units. The hourly MW have the usual range.
_ANY_READING = PlausibleRange(
    0.00001, 15_000_000, "Check the value for a typo or a meter error code.", spike=2
)
_HOURLY_LOAD = replace(
    plausible.HOURLY_LOAD, advice="Check the unit on Settings, and that hour's readings on Load."
)
_CHECK_METER = "Check meter is optional: it is your own meter on the whole load, and is not added."


class LoadSheet(ABC):
    """What both layouts have. A subclass adds the sheet in `_add_readings`."""

    hours: PeriodHours
    listing: Listing  # of the readings
    hourly: Listing
    per_hour: Expr  # how many rows of readings make an hour
    typed_check: Ref
    load: Ref  # in each hour, with losses
    check: Ref  # the same, on the check meter; "" in an hour that is not compared

    def __init__(self, context: Context, hours: PeriodHours) -> None:
        self._context, self.hours = context, hours
        book, months, calendar = context.book, context.months, context.calendar
        sheet = book.sheet("Meter", Role.CALCULATION, "How the readings on Load are read")
        self._form = Form(sheet, source_columns=4)
        self.points = DeliveryPoints(context)
        before = calendar.hours_from(months.period_start, months.first_day - 1)
        self.hours_before = months.listing.column("Hours before this month", before, HOURS)
        days_billed = f.SUMPRODUCT(context.is_billed.cells, months.days.cells)
        self.last_day_billed = self._form.line(
            "Last day billed", months.period_start + days_billed - 1, DATE
        )

        sheet = book.sheet("Days", Role.CALCULATION, "The days of the period")
        self.daily = listing_on(sheet, hours.days, opening_row=True)
        self.day = self.daily.counting("Date", months.period_start, DATE)
        has_heavy = calendar.has_heavy_hours(self.day, HOLIDAYS_ARE_LIGHT)
        has_heavy = self.daily.column("Has HLH", has_heavy, FLAG)

        self._add_readings()
        self.is_heavy = self.hourly.column(
            HLH, hours.heavy_flag(calendar, self.hour_ending, has_heavy), FLAG
        )
        self._find_months_billed()

    @abstractmethod
    def _add_readings(self) -> None:
        """Add the Load sheet and the hourly columns."""

    @abstractmethod
    def in_hour(self, column: Expr, number: Expr) -> Expr:
        """Return a column's average in the hour of the period that has this number."""

    def _add_dates(self, input_count: int) -> None:
        dates = self.hours.add_date_columns(self.hourly, self.daily, self.day, input_count)
        self._context.book.hours[self.hours.axis] = dates
        self.date, self.hour_ending = dates

    def _add_input(self, name: str, label: str = "", usual: PlausibleRange | None = None) -> Ref:
        """Add a column of load.csv. With a `usual` range of its own, it has no fixed unit."""
        spec, rows = column_spec(MeteredLoad, name), self._context.case.meter.rows
        assert spec.bounds is not None
        unit, bounds = spec.unit, spec.bounds
        if usual:
            unit, bounds = _READING, replace(bounds, plausible=usual)
        values = [cell_value_in(row, name) for row in rows]
        return self.listing.inputs(label or spec.label, name, values, unit, bounds)

    def _check_factor(self, to_mw: Expr) -> Ref:
        typed = self._context.settings.check_loss_factor
        factor = f.IF(typed.equals(""), 1, typed) * to_mw
        return self._form.line("Check meter: multiplier to MW with losses", factor, MULTIPLIER)

    def _find_months_billed(self) -> None:
        """Add the columns that say which months have all their readings, and the related checks."""
        book, months, points = self._context.book, self._context.months, self.points
        column, form = months.listing.column, self._form
        complete = f.MINIFS(points.unbroken.cells, (points.is_in_use.cells, 1))
        self.rows_complete = complete = form.line("Rows with every reading", complete, COUNT)
        needed = column("Rows of readings needed", months.hours * self.per_hour, COUNT)
        filled = f.MAX(0, f.MIN(needed, complete - self.hours_before * self.per_hour))
        self.rows_filled = filled = column("Rows of readings filled", filled, COUNT)
        self.rows_needed = needed
        note = f.IF(filled.equals(needed), "", f.IF(filled > 0, PART_MONTH, NO_LOAD))
        self.month_note = column("Why not billed", f.IF(months.is_typed, note, NO_LOAD), TEXT)

        longest = f.MAX(points.readings.cells)
        lacking = f.first_where(points.unbroken.cells.equals(complete), points.is_in_use.cells > 0)
        gap = f.join(
            *("Row ", self.row_of(complete + 1), " has no reading for "),
            f.INDEX(points.titles.cells, lacking),
            ". Paste the readings of every point in use, from the first row on, with no gaps. "
            "Enter 0 where no energy flowed.",
        )
        claim = "Load: no reading may be missing before the last one"
        book.check_none(claim, f.flag(longest > complete), gap)
        in_period = f.SUM(needed.cells)
        book.check_none(
            "Load: the readings must end with the last month",
            f.IF(months.is_typed, f.MAX(0, longest - in_period), 0),
            f.join(
                *("Row ", self.row_of(in_period + 1), " is past the end of the last month. "),
                "Check the interval on Settings, and that no readings were pasted twice.",
            ),
        )

    def row_of(self, position: Expr) -> Expr:
        """Return the worksheet row of the reading at a position, counted from 1."""
        opening = self.listing.sheet.region(self.listing.first_line - 1, 1, TEXT)
        return f.call("ROW", opening) + position


class HourlyLoadSheet(LoadSheet):
    def __init__(self, context: Context) -> None:
        super().__init__(context, DatedHours(context.months, context.case.period))

    def _add_readings(self) -> None:
        remark = (
            "Enter each hour's average MW, not kW. The day that daylight saving time starts has "
            f"23 hours, and the day that it ends has 25. {_CHECK_METER}"
        )
        sheet = self._context.book.sheet("Load", Role.INPUT, "Hourly load", remark)
        sheet.portrait = True
        self.listing = self.hourly = listing_on(sheet, self.hours.axis, "load", opening_row=True)
        self.per_hour, count = Constant(1), len(self.points.axis)
        self._add_dates(input_count=count + 1)
        labels = [f"Point {n + 1}" for n in range(count)] if count > 1 else ["Load"]
        typed = [self._add_input(*pair) for pair in zip(POINT_COLUMNS, labels, strict=False)]
        self.typed_check = check = self._add_input("check_mw")
        self.load = self.points.add_total(self.listing, typed, self._form, to_mw=Constant(1))
        is_compared = f.AND(f.ISNUMBER(check), self.date <= self.last_day_billed)
        check_mw = f.IF(is_compared, check * self._check_factor(Constant(1)), "")
        self.check = self.listing.column("Check meter, with losses", check_mw, FINE_MW)

    def in_hour(self, column: Expr, number: Expr) -> Expr:
        return f.INDEX(column, number)


class IntervalLoadSheet(LoadSheet):
    hours: NumberedHours

    def __init__(self, context: Context) -> None:
        super().__init__(context, NumberedHours(context.months))

    def _add_readings(self) -> None:
        context, form = self._context, self._form
        meter = context.settings.meter
        assert meter is not None
        counts = {minutes: Constant(count) for minutes, count in INTERVALS_PER_HOUR.items()}
        per_hour = f.switch(f.text_of(meter.interval_minutes), counts, otherwise=1)
        self.per_hour = per_hour = form.line("Intervals in an hour", per_hour, COUNT)
        to_mw = {"kWh": per_hour / KW_PER_MW, "MWh": per_hour, "kW": 1 / KW_PER_MW}
        to_mw_cell = form.line("MW for a reading of 1", f.switch(meter.unit, to_mw, 1), MULTIPLIER)
        # Each quarter of an hour lies in one interval, so one formula serves all three lengths.
        self._rows_back = [
            form.line(f"Rows from quarter hour {quarter} to the hour's last row", rows, COUNT)
            for quarter, rows in (
                (1, per_hour - 1),
                (2, f.INT(per_hour / Constant(2))),
                (3, f.INT(per_hour / Constant(_QUARTERS))),
            )
        ]

        sheet = context.book.sheet("Load", Role.INPUT, "Meter readings")
        axis = Axis.numbered("interval", len(self.hours.axis) * _QUARTERS)
        self.listing = listing = listing_on(sheet, axis, "load", opening_row=True)
        times = listing.ahead(1, "Timestamp", DATE_AND_TIME)
        clock = MeterClock(context, form, times, per_hour, self.hours.count * per_hour)
        calendar_time = clock.add_column_to(listing)
        times = self._add_input("time")
        sheet.widths[times.block.column] = sheet.widths[calendar_time.block.column]
        typed = [
            self._add_input(name, f"Point {number}", _ANY_READING)
            for number, name in enumerate(POINT_COLUMNS, start=1)
        ]
        self.typed_check = self._add_input("check_mw", usual=_ANY_READING)
        for column in (times, *typed, self.typed_check):
            column.block.is_bulk = True  # DeliveryPoints.add_total makes them safe from cuts
        for point, column in zip(self.points.axis.members, typed, strict=True):
            name = self.points.names[point]
            listing.set_caption(
                column, f.join(f.unless_blank(name, f.join(name, ", ")), meter.unit)
            )
        listing.set_caption(self.typed_check, f.text_of(meter.unit))
        total = self.points.add_total(listing, typed, form, to_mw_cell)
        clock.add_checks(calendar_time, times, self.row_of)
        self._add_hours_sheet(total, self._check_factor(to_mw_cell))

    def _add_hours_sheet(self, total: Ref, check_factor: Ref) -> None:
        book = self._context.book
        remark = "Each hour's load is the average of its four quarter hours on Load."
        sheet = book.sheet("Hours", Role.CALCULATION, "The load by hour", remark)
        sheet.portrait = True
        self.hourly = hourly = listing_on(sheet, self.hours.axis, opening_row=True)
        self._add_dates(input_count=0)
        hourly.skip_filled_columns()
        last = self.hours.number * self.per_hour
        last = hourly.column("Position of its last reading", last, NUMBER, helper=True)
        load = f.AVERAGE(*self._quarters(total.cells, last))
        load = f.described(load, "the hour's average of {0}", total.cells)
        self.load = hourly.column("Load", load, FINE_MW)
        book.cautions += cautions_on_series(book, self.load, _HOURLY_LOAD)

        quarters = self._quarters(self.typed_check.cells, last)
        is_whole = f.COUNT(*quarters).equals(Constant(_QUARTERS))
        is_compared = f.AND(is_whole, self.date <= self.last_day_billed)
        factor = f.described(
            f.IF(is_compared, check_factor, 0),
            "{0}, if the hour is billed and has all its {1}",
            check_factor,
            self.typed_check.cells,
        )
        factor = hourly.column("Check meter's multiplier", factor, MULTIPLIER, helper=True)
        check = f.described(
            f.IF(factor > 0, f.AVERAGE(*quarters) * factor, ""),
            "the hour's average of {0} × {1}, unless that is 0",
            self.typed_check.cells,
            factor,
        )
        self.check = hourly.column("Check meter", check, FINE_MW)

    def _quarters(self, column: Expr, last: Expr) -> list[Expr]:
        """Return the readings of an hour's four quarters, given the position of its last one."""
        return [*(f.INDEX(column, last - rows) for rows in self._rows_back), f.INDEX(column, last)]

    def in_hour(self, column: Expr, number: Expr) -> Expr:
        label = "Position of that hour's last reading"
        last = self._context.months.listing.column(label, number * self.per_hour, NUMBER)
        return f.SUM(*self._quarters(column, last)) / Constant(_QUARTERS)

    def _find_months_billed(self) -> None:
        """Also say, at the top of Load, what to paste next and where."""
        super()._find_months_billed()
        months, sheet, meter = (
            self._context.months,
            self.listing.sheet,
            self._context.settings.meter,
        )
        assert meter is not None
        is_waiting = self.month_note.cells.differs_from("")
        next_paste = f.join(
            *("Next: paste ", months.first_where(is_waiting), " from row "),
            *(self.row_of(self.rows_complete + 1), ", as values, in "),
            *(meter.interval_minutes, "-minute ", meter.unit, ". "),
        )
        next_paste = f.IFERROR(next_paste, "Every month has its readings. ")
        next_paste = f.IF(months.is_typed, next_paste, "Type the first month on Settings. ")
        sheet.set_subtitle(f.join(next_paste, "The interval and the unit are on Settings."))
        sheet.how_to_add = f"Timestamps are optional, and are verified. {_CHECK_METER}"
