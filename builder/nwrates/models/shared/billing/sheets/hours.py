"""The hours and days of the billing period, for the sheets that have a row for each.

A workbook that is built from files has `DatedHours`. A blank workbook has `NumberedHours`, whose
dates follow from the first month that the user types.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from datetime import date
from itertools import groupby

from nwrates.models.shared.billing.inputs.case import BillingPeriod
from nwrates.models.shared.billing.sheets.months import NO_MONTH, BillingMonths
from nwrates.models.shared.calendar import Calendar
from nwrates.models.shared.units import HOURS, NUMBER
from nwrates.sheets.blocks import Axis, Mapped, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Operand
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import DATE
from nwrates.support.pacific_time import month_after

_DAY_HOURS, _MONTHS_IN_A_LEAP_CYCLE = 24, 48
MAX_DAYS_PER_MONTH = 31
MAX_HOURS_PER_MONTH = MAX_DAYS_PER_MONTH * _DAY_HOURS + 1
_NIGHT_MARGIN = Constant(1.03)  # a flat industrial load varies by less
_HOW_TO_PASTE = "Paste every hour of the month in order, starting in the first yellow cell."


class PeriodHours(ABC):
    """The axes of the period's hours and days, and the formulas that relate them and the months."""

    axis: Axis
    days: Axis
    date: Ref  # each hour's, once `add_date_columns` has added it
    _months: BillingMonths
    month_of_hour: Mapped
    month_of_day: Mapped
    _hours_of_month: Mapped
    _hours_of_day: Mapped
    _months_overlap = False  # whether a month's range may include hours of its neighbors

    def in_month(self, hourly: Ref) -> Ref:
        """Return a range that includes each month's hours. Filter it with `month_criteria`."""
        return hourly.pick(self.axis, self._hours_of_month)

    def month_criteria(self) -> list[tuple[Expr, Operand]]:
        """Return the SUMIFS criteria, if any, that pick one month's hours from `in_month`."""
        if not self._months_overlap:
            return []
        dates, months = self.in_month(self.date), self._months
        return [(dates, f.join(">=", months.first_day)), (dates, f.join("<=", months.last_day))]

    def month_conditions(self) -> list[Expr]:
        """Return `month_criteria` as conditions, for `count_where` and its kin."""
        if not self._months_overlap:
            return []
        dates = self.in_month(self.date)
        return [dates >= self._months.first_day, dates <= self._months.last_day]

    def in_day(self, hourly: Ref) -> Ref:
        """Return a range that includes each day's hours. Filter it with `day_criteria`."""
        return hourly.pick(self.axis, self._hours_of_day)

    def heavy_flag(self, calendar: Calendar, hour: Ref, has_heavy_hours: Ref) -> Expr:
        """Return 1 in a heavy load hour, and otherwise 0. `has_heavy_hours` is a daily flag."""
        in_span = f.AND(hour >= calendar.first_hour, hour <= calendar.last_hour)
        return self.if_in_period(f.IF(in_span, self.for_each_hour(has_heavy_hours), 0))

    @abstractmethod
    def add_date_columns(
        self, hourly: Listing, daily: Listing, day: Ref, input_count: int
    ) -> tuple[Ref, Ref]:
        """Add and return the columns of each hour's date and hour ending.

        `input_count` is the number of input columns that will follow them.
        """

    @abstractmethod
    def if_in_period(self, formula: Expr) -> Expr:
        """Return the formula, but with empty text in the rows beyond the end of the period."""

    @abstractmethod
    def day_criteria(self) -> list[tuple[Expr, Operand]]:
        """Return the SUMIFS criteria, if any, that pick one day's hours from `in_day`."""

    @abstractmethod
    def for_each_hour(self, daily: Ref) -> Expr:
        """Return, for each hour, the value that a daily column has on that hour's day."""


class DatedHours(PeriodHours):
    """Hours whose dates are fixed at build time.

    Each day and each month has its own range, so that no formula scans more hours than it needs.
    """

    def __init__(self, months: BillingMonths, period: BillingPeriod) -> None:
        self._months = months
        self.axis = Axis("hour", tuple(f"{day}/{hour}" for day, hour in period.hours))
        self.days = Axis("day", tuple(str(day) for day in period.days))
        days, positions = [day for day, _ in period.hours], months.axis.positions
        month_of = {day: positions[f"{day:%Y-%m}"] for day in period.days}
        month_numbers = [month_of[day] for day in days]
        self.month_of_hour = Mapped(self.axis, month_numbers, wording="that month")
        self.month_of_day = Mapped(self.days, list(month_of.values()), wording="that month")
        self._hours_of_month = _runs(months.axis, month_numbers, "that month")
        self._hours_of_day = _runs(self.days, days, "that day")
        day_numbers = [(day - period.days[0]).days for day in days]
        self._day_of_hour = Mapped(self.axis, day_numbers, wording="that day")

    def add_date_columns(
        self, hourly: Listing, daily: Listing, day: Ref, input_count: int
    ) -> tuple[Ref, Ref]:
        self.date = hourly.column("Date", self.for_each_hour(day), DATE)

        def next_hour(hour: Ref) -> Expr:
            return f.IF(self.date.equals(self.date.previous), hour.previous + 1, 1)

        return self.date, hourly.column("Hour ending", next_hour, NUMBER, width=8)

    def if_in_period(self, formula: Expr) -> Expr:
        return formula

    def day_criteria(self) -> list[tuple[Expr, Operand]]:
        return []

    def for_each_hour(self, daily: Ref) -> Expr:
        return daily.pick(self.days, self._day_of_hour)


class NumberedHours(PeriodHours):
    """Rows for the longest possible period of up to twelve months.

    A month or a day starts in a row that depends on the first month, so its range is a little wider
    than it is. `month_of_hour` and `month_of_day` hold only for a period of one month.
    """

    def __init__(self, months: BillingMonths) -> None:
        self._months, count = months, len(months.axis)
        self.days = Axis.numbered("day", max(_days_in(count)))
        self.axis = Axis.numbered("hour", len(self.days) * _DAY_HOURS + 1)
        self.month_of_hour = Mapped(self.axis, [0] * len(self.axis))
        self.month_of_day = Mapped(self.days, [0] * len(self.days))
        self._months_overlap = count > 1
        spans = [range(min(_days_in(n)), max(_days_in(n + 1))) for n in range(count)]
        self._hours_of_month = _hours_around(months.axis, spans, "that month")
        days = [range(day, day + 1) for day in range(len(self.days))]
        self._hours_of_day = _hours_around(self.days, days, "that day")
        hours = f.IF(months.is_typed, months.hours, 0)
        hours = months.listing.column("Hours to fill in", hours, HOURS)
        self.count = months.listing.total(hours)

    def add_date_columns(
        self, hourly: Listing, daily: Listing, day: Ref, input_count: int
    ) -> tuple[Ref, Ref]:
        before = self._months.calendar.hours_from(self._months.period_start, day - 1)
        before = daily.column("Hours before this day", before, HOURS)
        # Keep the helper columns to the right of the date, the hour ending and the inputs.
        further = hourly.further_right(2 + input_count)
        with further.helper_columns():
            self.number = further.numbers("Hour of the period")
            day_number = f.last_at_most(self.number - 1, before.cells)
            self._day_number = further.column("Day of the period", day_number, NUMBER)
        self._day = day
        self.date = hourly.column("Date", self.if_in_period(self.for_each_hour(day)), DATE)
        hour = self.if_in_period(self.number - self.for_each_hour(before))
        return self.date, hourly.column("Hour ending", hour, NUMBER, width=8)

    def if_in_period(self, formula: Expr) -> Expr:
        return f.IF(self.number <= self.count, formula, "")

    def day_criteria(self) -> list[tuple[Expr, Operand]]:
        return [(self.in_day(self.date), self._day)]

    def for_each_hour(self, daily: Ref) -> Expr:
        return f.described(f.INDEX(daily.cells, self._day_number), "{0} for that day", daily.cells)

    def check_every_hour(self, book: Book, columns: Sequence[Ref], *, is_used: Expr) -> None:
        """Add a check that pasted columns have all the month's hours, while `is_used` holds."""
        is_within, is_beyond = self.number.cells <= self.count, self.number.cells > self.count
        faults: list[Expr] = []
        found: list[Expr | str] = []
        for column in columns:
            faults.append(f.count_where(column.cells.equals(""), is_within))
            faults.append(f.count_where(column.cells.differs_from(""), is_beyond))
            found += [f", and {column.block.label} has ", f.COUNTA(column.cells)]
        month, sheet = self._months.name["1"], book.sheet_of(columns[0])
        sheet.how_to_add = _HOW_TO_PASTE
        first = columns[0].cells
        empty = _describe_first_row(first, first.equals(""), is_within, fault="is empty")
        extra = _describe_first_row(
            first, first.differs_from(""), is_beyond, fault="is past the month's end"
        )
        advice = ". Fill in every row that has a date, and no others."
        remedy = f.join(month, " has ", self.count, " hours", *found, empty, extra, advice)
        book.check_none(
            f"{sheet.name}: each hour of the month must have one value",
            f.IF(f.AND(self._months.is_typed, is_used), f.add_all(faults), 0),
            f.IF(self._months.is_typed, remedy, NO_MONTH),
        )


def caution_night_peak(book: Book, load_mw: Ref, sheet_name: str = "") -> None:
    """Add a caution for an hourly load that is higher at night, as one stamped in UTC is."""
    assert load_mw.block.down is not None
    _, hour_ending = book.hours[load_mw.block.down]

    def energy(first_hour: int, last_hour: int) -> Expr:
        hours = (hour_ending.cells, f">={first_hour}"), (hour_ending.cells, f"<={last_hour}")
        return f.SUMIFS(load_mw.cells, *hours)

    # UTC is 7 or 8 hours ahead, which puts the evening peak and the night in these hours.
    night, morning = energy(2, 4), energy(10, 12)
    night -= f.MAX(load_mw.cells)  # one wild hour has a caution of its own
    book.caution(
        f"{sheet_name or load_mw.block.sheet.name}: the load is higher from 1 to 4 a.m. than from "
        "9 a.m. to noon",
        f.flag(f.AND(morning > 0, night > morning * _NIGHT_MARGIN)),
        "Night load is rarely the higher. Check that the hours are in Pacific time, not UTC.",
    )


def _describe_first_row(cells: Ref, *conditions: Expr, fault: str) -> Expr:
    """Return a sentence on the first row that meets the conditions, or empty text."""
    row = f.call("ROW", Ref(cells.block, -1, 0)) + f.first_where(*conditions)
    return f.IFERROR(f.join(". Row ", row, f" {fault}"), "")


def _days_in(months: int) -> set[int]:
    """Return the numbers of days that so many consecutive months may have."""
    starts = (month_after(date(2000, 1, 1), later) for later in range(_MONTHS_IN_A_LEAP_CYCLE))
    return {(month_after(start, months) - start).days for start in starts}


def _hours_around(axis: Axis, days: Sequence[range], wording: str) -> Mapped:
    """Map each member to the hours of its days, and one more at each end for a clock change."""
    firsts = [max(0, span.start * _DAY_HOURS - 1) for span in days]
    return Mapped(axis, firsts, [span.stop * _DAY_HOURS for span in days], wording)


def _runs(axis: Axis, values: Sequence[Hashable], wording: str) -> Mapped:
    """Map each member of the axis to the positions of one run of equal values."""
    firsts, lasts, position = [], [], 0
    for _, run in groupby(values):
        firsts.append(position)
        position += len(list(run))
        lasts.append(position - 1)
    return Mapped(axis, firsts, lasts, wording)
