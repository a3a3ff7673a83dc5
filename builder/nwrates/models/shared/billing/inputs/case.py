"""A bill's inputs once they are read: its settings, its period, and the rows within the period."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeAlias, TypeVar

from nwrates.errors import NwratesError
from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import Row
from nwrates.models.shared.billing.inputs.rate_sets import RateSets, read_rate_sets
from nwrates.models.shared.billing.inputs.tables import (
    BY_DATE,
    EARLIEST_YEAR,
    LATEST_YEAR,
    BillingHourRow,
    BillingSettings,
    TariffRate,
)
from nwrates.models.shared.input_checks import STAND_IN_YEAR
from nwrates.models.shared.input_tables import TableRow
from nwrates.support.pacific_time import days_from, hours_in, month_after
from nwrates.support.wording import counted, some_of

T = TypeVar("T", bound=TableRow)
H = TypeVar("H", bound=BillingHourRow)
S = TypeVar("S", bound=BillingSettings)
Hour: TypeAlias = tuple[date, int]  # a day and an hour ending
RowsByKind: TypeAlias = Mapping[type[TableRow], list[Any]]

_GAPS_SHOWN = 8
_IF_BLANK = {"rates": BY_DATE, "first_month": f"{STAND_IN_YEAR}-01", "months": "1"}


@dataclass(frozen=True)
class BillingPeriod:
    """The consecutive months that are billed."""

    months: list[date]  # their first days

    @classmethod
    def starting(cls, first_month: date, months: int) -> "BillingPeriod":
        return cls([month_after(first_month, later) for later in range(months)])

    @property
    def start(self) -> date:
        return self.months[0]

    @cached_property
    def end(self) -> date:
        """Return the day after the period's last day."""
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
        """Warn that these rows are outside the period, and so do not reach the workbook."""
        folder.leave_out(rows, f"outside the billing period, {self}")

    def one_for_each_month(
        self,
        folder: InputFolder,
        rows: list[T],
        month_of: Callable[[T], date] = attrgetter("month"),
        *,
        needed: Collection[date] | None = None,
    ) -> list[T | None]:
        """Return one row for each month, in order. A table with no rows at all stays empty.

        If only some months are `needed`, any other month without a row has None.
        """
        if not rows:
            return []
        by_month = {month_of(row): row for row in rows}
        needed = self.months if needed is None else sorted(needed)
        missing = [f"{month:%Y-%m}" for month in needed if month not in by_month]
        folder.require_rows(rows[0].table.name, missing)
        self.leave_out(folder, [row for row in rows if not self.covers(month_of(row))])
        return [by_month.get(month) for month in self.months]


@dataclass(frozen=True)
class BillingCase:
    """The inputs that every bill has. A model's `Case` adds its own."""

    folder: InputFolder
    period: BillingPeriod
    rate_sets: RateSets
    lists: RowsByKind

    @property
    def is_blank(self) -> bool:
        return self.folder.is_blank

    def rows(self, kind: type[T]) -> list[T]:
        return self.lists[kind]


def read_settings(folder: InputFolder, kind: type[S], if_blank: Mapping[str, str] = {}) -> S:
    """Read the settings, and check the billing period.

    `if_blank` has the placeholders that a blank workbook uses for a model's own required settings.
    Its `months` is the most that such a workbook can hold.
    """
    if_blank = {**_IF_BLANK, **if_blank}
    settings = folder.case_settings(kind, if_blank)
    if not EARLIEST_YEAR <= settings.first_month.year <= LATEST_YEAR:
        raise settings.fault("first_month", f"a month from {EARLIEST_YEAR} to {LATEST_YEAR}")
    if folder.is_blank and settings.months > (most := int(if_blank["months"])):
        period = "one month" if most == 1 else f"{most} months"
        raise settings.fault(
            "months", f"at most {most}, because a blank workbook bills only {period}"
        )
    return settings


def read_chosen_sets(
    folder: InputFolder, kind: type[TariffRate], settings: S, period: BillingPeriod, second: str
) -> tuple[RateSets, S]:
    """Read the rate sets. Return them, and the settings with the sets that they choose resolved.

    `second` is the model's setting that may choose another set, beside `rates`.
    """
    chosen = {key: name for key in ("rates", second) if (name := getattr(settings, key))}
    sets = read_rate_sets(folder, kind, chosen.values())
    named = {key: sets.name_in(settings, key) for key in chosen}
    if study := folder.linked:
        months = None if "first_month" in folder.left_blank else period.months
        named = _using_study(folder, sets, named, months)
        settings = settings.model_copy(
            update={"made_up_rates": settings.made_up_rates or study.made_up}
        )
    return sets, settings.model_copy(update=named)


def _using_study(
    folder: InputFolder, sets: RateSets, named: dict[str, str], months: list[date] | None
) -> dict[str, str]:
    """Return the settings' sets, changed if need be so that the linked study's set is used.

    `months` is None in a blank workbook whose first month is still to be typed.
    """
    assert folder.linked
    assert sets.study
    study = sets.study.set
    if months is None:
        if "rates" in folder.left_blank:
            return named | {"rates": study}
        months = [sets.study.first_month]
    elif sets.is_only_study_in(months):  # by date, it would tie with BP-18 in the same years
        named = {key: study if name == BY_DATE else name for key, name in named.items()}
    if any(sets.draws_on_study(name, months) for name in named.values()):
        return named
    folder.caution(
        f"The rates setting, {named['rates']}, is not used: the rates come from your rate model, "
        f"{folder.linked.file_name}."
    )
    return named | {"rates": study}


def require_hour(row: Row, column: str, day: date) -> None:
    """Refuse a row whose hour ending is beyond the 23, 24 or 25 hours of its day."""
    if (getattr(row, column) or 0) > hours_in(day):
        raise row.fault(column, f"an hour from 1 to {hours_in(day)} on {day}")


def hour_of(row: BillingHourRow) -> Hour:
    return row.date, row.hour_ending


def one_for_each_hour(rows: Sequence[H], hours: list[Hour], whose: str = "") -> list[H]:
    """Return the row for each of `hours`, in order, and refuse a file that lacks any.

    `whose` goes into the error, as in " for Wind 1".
    """
    for row in rows:
        require_hour(row, "hour_ending", row.date)
    by_hour = {hour_of(row): row for row in rows}
    if missing := [hour for hour in hours if hour not in by_hour]:
        file = rows[0].entry("date").file
        gaps = [_describe_gap(run, by_hour) for run in _runs_of(missing)]
        raise NwratesError(
            f"{file}: there is no row{whose} for {counted(len(missing), 'hour')} of the billing "
            f"period: {some_of(gaps, _GAPS_SHOWN, '; ')}. Add the missing hours (0 if no energy "
            "flowed). Or estimate them from the adjacent readings with `nwrates import --fill "
            "interpolate`."
        )
    return [by_hour[hour] for hour in hours]


def _runs_of(hours: list[Hour]) -> list[list[Hour]]:
    """Split the hours into runs of consecutive hours."""
    runs: list[list[Hour]] = []
    for hour in hours:
        if runs and runs[-1][-1] == _hour_before(hour):
            runs[-1].append(hour)
        else:
            runs.append([hour])
    return runs


def _describe_gap(run: list[Hour], found: Mapping[Hour, BillingHourRow]) -> str:
    """Return a run of missing hours as text, with the file's row that comes before the gap."""
    (first_day, first_hour), (last_day, last_hour) = run[0], run[-1]
    text = f"{first_day} hour {first_hour}"
    if len(run) > 1:
        text += f" to {last_day} hour {last_hour}"
    if before := found.get(_hour_before(run[0])):
        text += f" (after row {before.entry('date').row})"
    return text


def _hour_before(hour: Hour) -> Hour:
    day, number = hour
    if number > 1:
        return day, number - 1
    yesterday = day - timedelta(days=1)
    return yesterday, hours_in(yesterday)
