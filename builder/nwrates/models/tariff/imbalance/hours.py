"""The hours and days of the period: dated as built, or numbered within whatever month is typed."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from itertools import groupby

from nwrates.models.shared.units import HOURS, NUMBER
from nwrates.models.tariff.case.hourly import HourlyData
from nwrates.models.tariff.months_sheet import BillingMonths
from nwrates.sheets.blocks import Axis, Mapped, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula import lookups
from nwrates.sheets.formula.expressions import Expr, Operand
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import DATE

MOST_DAYS_A_MONTH = 31
MOST_HOURS_A_MONTH = MOST_DAYS_A_MONTH * 24 + 1


class PeriodHours(ABC):
    axis: Axis
    days: Axis
    month_of_hour: Mapped
    month_of_day: Mapped
    _hours_of_month: Mapped

    def in_month(self, hourly: Ref) -> Ref:
        """For each month, the range of its hours."""
        return hourly.pick(self.axis, self._hours_of_month)

    @abstractmethod
    def dated(self, hourly: Listing, daily: Listing, day: Ref) -> tuple[Ref, Ref]:
        """New columns of each hour's date and its hour ending."""

    @abstractmethod
    def if_in_period(self, formula: Expr) -> Expr:
        """Empty text in a row that the month does not reach."""

    @abstractmethod
    def in_day(self, hourly: Ref) -> Ref:
        """For each day, a range that has its hours. `that_day` picks them from it."""

    @abstractmethod
    def that_day(self) -> list[tuple[Expr, Operand]]: ...

    @abstractmethod
    def of_its_day(self, daily: Ref) -> Expr: ...


class DatedHours(PeriodHours):
    """Each day and month has its own range, so that no formula scans more hours than it needs."""

    def __init__(self, months: BillingMonths, data: HourlyData) -> None:
        self.axis = Axis("hour", tuple(f"{day}/{hour}" for day, hour in data.hours))
        self.days = Axis("day", tuple(str(day) for day in data.days))
        days, positions = [day for day, _ in data.hours], months.axis.positions
        month_of = {day: positions[f"{day:%Y-%m}"] for day in data.days}
        month_numbers = [month_of[day] for day in days]
        self.month_of_hour = Mapped(self.axis, month_numbers, wording="that month")
        self.month_of_day = Mapped(self.days, list(month_of.values()), wording="that month")
        self._hours_of_month = _runs(months.axis, month_numbers, "that month")
        self._hours_of_day = _runs(self.days, days, "that day")
        day_numbers = [(day - data.days[0]).days for day in days]
        self._day_of_hour = Mapped(self.axis, day_numbers, wording="that day")

    def dated(self, hourly: Listing, daily: Listing, day: Ref) -> tuple[Ref, Ref]:
        date = hourly.column("Date", self.of_its_day(day), DATE)

        def next_hour(hour: Ref) -> Expr:
            return f.if_(date.equals(date.previous), hour.previous + 1, 1)

        return date, hourly.column("Hour ending", next_hour, NUMBER, width=8)

    def if_in_period(self, formula: Expr) -> Expr:
        return formula

    def in_day(self, hourly: Ref) -> Ref:
        return hourly.pick(self.axis, self._hours_of_day)

    def that_day(self) -> list[tuple[Expr, Operand]]:
        return []

    def of_its_day(self, daily: Ref) -> Expr:
        return daily.pick(self.days, self._day_of_hour)


class NumberedHours(PeriodHours):
    """For the one month of a blank workbook. There are rows for the longest that it could be."""

    def __init__(self, months: BillingMonths) -> None:
        self._months = months
        self.axis = Axis.numbered("hour", MOST_HOURS_A_MONTH)
        self.days = Axis.numbered("day", MOST_DAYS_A_MONTH)
        self.month_of_hour = Mapped(self.axis, [0] * len(self.axis))
        self.month_of_day = Mapped(self.days, [0] * len(self.days))
        self._hours_of_month = _runs(months.axis, self.month_of_hour.firsts, "that month")
        hours = f.if_(months.is_typed, months.hours, 0)
        self.count = months.listing.column("Hours to fill in", hours, HOURS)["1"]

    def dated(self, hourly: Listing, daily: Listing, day: Ref) -> tuple[Ref, Ref]:
        before = self._months.calendar.hours_from(self._months.period_start, day - 1)
        before = daily.column("Hours before it", before, HOURS)
        # These two stand beyond the date, the hour ending and the price.
        further = hourly.further_right(3)
        self.number = further.numbers("Hour of the month")
        day_number = f.count_where(before.cells < self.number)
        self._day_number = further.column("Day of the month", day_number, NUMBER)
        self._day = day
        self._date = hourly.column("Date", self.if_in_period(self.of_its_day(day)), DATE)
        hour = self.if_in_period(self.number - self.of_its_day(before))
        return self._date, hourly.column("Hour ending", hour, NUMBER, width=8)

    def if_in_period(self, formula: Expr) -> Expr:
        return f.if_(self.number <= self.count, formula, "")

    def in_day(self, hourly: Ref) -> Ref:
        return hourly.cells

    def that_day(self) -> list[tuple[Expr, Operand]]:
        return [(self._date.cells, self._day)]

    def of_its_day(self, daily: Ref) -> Expr:
        return f.worded(lookups.item(daily.cells, self._day_number), "{0} of its day", daily.cells)


def _runs(axis: Axis, values: Sequence[Hashable], wording: str) -> Mapped:
    """Each run of equal values as a range."""
    firsts, lasts, position = [], [], 0
    for _, run in groupby(values):
        firsts.append(position)
        position += len(list(run))
        lasts.append(position - 1)
    return Mapped(axis, firsts, lasts, wording)
