"""The billing period, and the rows that fall within it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import TypeAlias, TypeVar

from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import Row
from nwrates.models.shared.input_tables import TableRow
from nwrates.support.pacific_time import days_from, hours_in, month_after

M = TypeVar("M", bound=TableRow)
Hour: TypeAlias = tuple[date, int]  # a day and an hour ending


@dataclass(frozen=True)
class BillingPeriod:
    months: list[date]  # their first days

    @classmethod
    def starting(cls, first_month: date, months: int) -> "BillingPeriod":
        return cls([month_after(first_month, later) for later in range(months)])

    @property
    def start(self) -> date:
        return self.months[0]

    @cached_property
    def end(self) -> date:
        """The day after its last."""
        return month_after(self.months[-1])

    @cached_property
    def days(self) -> list[date]:
        return list(days_from(self.start, self.end))

    @cached_property
    def hours(self) -> list[Hour]:
        return [(day, hour) for day in self.days for hour in range(1, hours_in(day) + 1)]

    def __str__(self) -> str:
        if len(self.months) == 1:
            return f"{self.start:%Y-%m}"
        return f"{self.start:%Y-%m} to {self.months[-1]:%Y-%m}"

    def covers(self, day: date) -> bool:
        return self.start <= day < self.end

    def leave_out(self, folder: InputFolder, rows: Sequence[Row]) -> None:
        folder.leave_out(rows, f"outside the billing period, {self}")

    def one_for_each_month(
        self,
        folder: InputFolder,
        rows: list[M],
        month_of: Callable[[M], date] = attrgetter("month"),
    ) -> list[M]:
        """In order. A table with no rows at all stays empty."""
        if not rows:
            return []
        by_month = {month_of(row): row for row in rows}
        missing = [f"{month:%Y-%m}" for month in self.months if month not in by_month]
        folder.require_rows(rows[0].table.name, missing)
        self.leave_out(folder, [row for row in rows if not self.covers(month_of(row))])
        return [by_month[month] for month in self.months]


def require_hour(row: Row, column: str, day: date) -> None:
    if (getattr(row, column) or 0) > hours_in(day):
        raise row.fault(column, f"an hour from 1 to {hours_in(day)} on {day}")
