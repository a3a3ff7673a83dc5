"""What each month's bill takes from the hourly load: its energy, and its two peak hours."""

from dataclasses import dataclass

from nwrates.models.shared.input_lists import InputList, listing_on
from nwrates.models.shared.units import FINE_MW, NUMBER
from nwrates.models.utility_bill.inputs.meter_tables import SystemPeak
from nwrates.models.utility_bill.sheets.context import HLH, Context
from nwrates.models.utility_bill.sheets.load_sheet import HourlyLoadSheet, IntervalLoadSheet
from nwrates.models.utility_bill.sheets.readings import Readings
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import TYPED_OVER
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import COUNT, DATE, TEXT


@dataclass(frozen=True)
class PeakHour:
    """The hour of a peak in each month. Both columns are 0 while it is not known."""

    day: Ref
    hour_ending: Ref


class Meter:
    """The sheets System peaks and Metered load. A month that is not billed has readings of 0."""

    def __init__(self, context: Context, is_budgeted: Ref | None) -> None:
        self._context, months = context, context.months
        layout = HourlyLoadSheet if context.case.meter.is_hourly_mw else IntervalLoadSheet
        self.sheet = sheet = layout(context)
        months.bill_where(sheet.month_note.equals(""), is_budgeted)
        self.hours, self.load, self.check = sheet.hours, sheet.load, sheet.check
        if not context.case.is_blank:
            months.check_first_month_unchanged(context.book)
        self.system_peaks = context.add_monthly_sheet(
            SystemPeak,
            "System peaks",
            "Transmission system peak hour",
            "This is BPA's peak hour, not your utility's. Take it from the transmission invoice.",
        )
        self.system_peaks.name_in_messages = "transmission system peak hour"
        self._system_peak_number = self._add_system_peak_number(self.system_peaks)

        remark = "Heavy load hours (HLH) are hours ending 7 to 22, except on Sundays and holidays."
        listing = context.add_monthly_listing("Metered load", "Metered load", remark)
        self.readings = self.readings_of(self.load, context.is_billed > 0).add_columns_to(listing)
        is_heavy = self.hours.in_month(sheet.is_heavy).equals(1)
        self.hlh_peak = self.add_peak_hour(listing, "HLH peak", self.readings.hlh_peak_mw, is_heavy)
        self.system_peak = PeakHour(
            listing.column("System peak: day", self.at_system_peak(sheet.date), DATE),
            listing.column(
                "System peak: hour ending", self.at_system_peak(sheet.hour_ending), NUMBER
            ),
        )
        self._list_results(listing)
        self._point_mw = self._add_points_at_system_peak()
        self._add_checks()

    def _add_checks(self) -> None:
        """Add checks that Load's heavy hours match the calendar's, and that no load is missed."""
        book, is_dated, sheet = self._context.book, self._context.months.is_typed, self.sheet
        marked, counted = f.SUM(sheet.is_heavy.cells), f.SUM(self._context.hours[HLH].cells)
        book.check_zero(
            "Load: the number of heavy load hours must match the calendar",
            f.IF(is_dated, marked - counted, 0),
            "If you changed a holiday in the Calendar table on Calculations, restore it. No "
            "holiday may be observed on a Sunday or on the same day as another.",
        )
        hourly_mwh = f.sum_where(self.load.cells, sheet.date.cells <= sheet.last_day_billed)
        book.check_zero(
            "Peaks: the monthly energy must add up to the hourly load",
            hourly_mwh - f.SUM(self.readings.load_mwh.cells),
            TYPED_OVER,
        )

    def alert_if_not_billed(self) -> Expr:
        """Return Bill's alert that its month lacks readings, or else empty text."""
        note = self._context.shown.of(self.sheet.month_note)
        return f.unless_blank(note, f.join(note, ": a month is billed once it has all its load. "))

    def readings_of(self, hourly_mw: Ref, is_complete: Expr) -> Readings:
        """Return each month's readings from an hourly column, or 0 unless the month is complete."""
        load, in_month = self.hours.in_month(hourly_mw), self.hours.month_criteria()
        is_heavy = self.hours.in_month(self.sheet.is_heavy)

        def if_complete(reading: Expr) -> Expr:
            wording = "{0}, if the month has every hour"
            return f.described(f.IF(is_complete, reading, 0), wording, reading)

        return Readings(
            hlh_mwh=if_complete(f.SUMIFS(load, (is_heavy, 1), *in_month)),
            llh_mwh=if_complete(f.SUMIFS(load, (is_heavy, 0), *in_month)),
            hlh_peak_mw=if_complete(f.MAXIFS(load, (is_heavy, 1), *in_month)),
            at_system_peak_mw=if_complete(self.at_system_peak(hourly_mw)),
        )

    def at_system_peak(self, hourly: Ref) -> Expr:
        """Return an hourly column's value in the hour of each month's system peak, or 0."""
        number = self._system_peak_number
        return f.IF(number > 0, f.INDEX(hourly.cells, number), 0)

    def share_at_points(self, delivery: str) -> Expr:
        """Return the share of the load at the system peak that pays one of the delivery charges."""
        points = self.sheet.points
        at_points = f.sum_where(
            self._point_mw.over(points.axis), points.delivery.cells.equals(delivery)
        )
        return f.divide_or_zero(at_points, self.readings.at_system_peak_mw)

    def add_peak_hour(self, listing: Listing, label: str, mw: Ref, *conditions: Expr) -> PeakHour:
        """Add the day and hour ending of the month's first hour with this load."""
        hours = self.hours
        first = f.first_where(
            hours.in_month(self.load).equals(mw), *conditions, *hours.month_conditions()
        )
        position = self._context.months.listing.column(
            f"{label}: position in the month", f.IF(mw > 0, first, 0), NUMBER
        )

        def of_that_hour(hourly: Ref) -> Expr:
            return f.IF(position > 0, f.INDEX(hours.in_month(hourly), position), 0)

        return PeakHour(
            listing.column(f"{label}: day", of_that_hour(self.sheet.date), DATE),
            listing.column(f"{label}: hour ending", of_that_hour(self.sheet.hour_ending), NUMBER),
        )

    def _add_system_peak_number(self, peaks: InputList) -> Ref:
        """Add the column of the system peak's position among the period's hours, or 0."""
        months, calendar = self._context.months, self._context.calendar
        day, hour = peaks.date("date", months.listing), peaks["hour_ending"]
        is_elsewhere = f.OR(day < months.first_day, day > months.last_day)
        hours_that_day = f.IF(is_elsewhere, 0, calendar.hours_on(day))
        hours_that_day = months.listing.column(
            "Hours on the system peak day", hours_that_day, NUMBER
        )
        peaks.finish(
            {"Not in this month": is_elsewhere, "That day has no such hour": hour > hours_that_day}
        )
        before = calendar.hours_from(months.period_start, day - 1)
        number = f.described(before, "hours in the period before {0}", day) + hour
        number = months.if_billed(f.IF(f.AND(hour >= 1, hour <= hours_that_day), number, 0))
        return months.listing.column("System peak: hour of the period", number, NUMBER)

    def _add_points_at_system_peak(self) -> Ref:
        """Add the table of each point's load, with losses, in each month's system peak hour."""
        context, points, number = self._context, self.sheet.points, self._system_peak_number
        months, title = context.months, "Each delivery point's load at the system peak"
        listing = listing_on(
            context.book.sheet("Point peaks", Role.CALCULATION, title), points.axis
        )
        listing.column("Point", points.titles, TEXT)
        mw = f.IF(number > 0, self.sheet.in_hour(points.columns, number) * points.factors, 0)
        wording = "the point's average reading in the system peak hour × {0}"
        mw = f.described(mw, wording, points.factors)
        return listing.column("Load at the system peak", mw, FINE_MW, across=months.across)

    def _list_results(self, listing: Listing) -> None:
        results, readings = self._context.list_results, self.readings
        listing.caption("All months")
        count = listing.column("Months billed", self._context.is_billed, COUNT, helper=True)
        results("months_billed", count, listing.total(count), headline=True)
        results("hlh_mwh", readings.hlh_mwh, listing.total(readings.hlh_mwh))
        results("llh_mwh", readings.llh_mwh, listing.total(readings.llh_mwh))
        results("load_mwh", readings.load_mwh, listing.total(readings.load_mwh))
        for key, peak in (
            ("hlh_peak_mw", readings.hlh_peak_mw),
            ("system_peak_mw", readings.at_system_peak_mw),
        ):
            results(key, peak, listing.under(peak, "highest", f.MAX(peak.cells)))
