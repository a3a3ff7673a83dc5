"""Places rows that each cover a day, several days or a month."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta
from itertools import pairwise

from nwrates.errors import NwratesError
from nwrates.importing.problems import ImportProblems, name_rows
from nwrates.importing.read.source_table import SourceRow, SourceTable
from nwrates.importing.read.timestamps import DAY_S, HOUR_S, parse_clock, split_stamp
from nwrates.importing.request import MAX_INTERVALS, ImportRequest
from nwrates.importing.time.timeline import TimeGrid, Timeline
from nwrates.importing.time.zones import TimeStamp
from nwrates.inputs.dates import is_month_end, parse_day
from nwrates.support.pacific_time import month_after

_DAY = timedelta(1)
ISOLATED_DAYS_ADVICE = (
    "the rows are several days apart, so each row may be the energy for a longer period. Put each "
    "period's first and last day in two columns, and name the columns with --time and --until."
)


def place_by_day(
    request: ImportRequest,
    source: SourceTable,
    stamps: Sequence[TimeStamp],
    days: dict[str, date],
    problems: ImportProblems,
    *,
    is_ending: bool,
) -> Timeline:
    """Return a timeline of days, with each row in every day that it covers."""
    firsts = {stamp.day for stamp in stamps}
    has_ends = bool(request.until) or any(stamp.row.end for stamp in stamps)
    is_monthly = not has_ends and _are_months(request, firsts)
    ends_next_day = _ends_are_starts(stamps, days, firsts)
    periods_meet = bool(request.until) and not request.duplicates and _periods_meet(stamps, days)
    if periods_meet:
        problems.warn(
            f"{source.name}: each period ends on the day that the next period begins. That day is "
            "counted in the later period."
        )
    is_daily_energy = request.has_energy and not (has_ends or is_monthly or request.has_register)
    if is_daily_energy and are_isolated_days(firsts):
        message = f"{source.name}: {ISOLATED_DAYS_ADVICE}"
        if not request.omit_gaps:
            raise NwratesError(f"{message} If each row covers only one day, add --omit-gaps.")
        problems.warn(f"{message} Each row is treated as one day.")
    is_ending = is_ending or (is_monthly and all(day.day > 1 for day in firsts))
    timeline, placed = Timeline(TimeGrid(DAY_S), {}, is_ending), 0
    short: list[SourceRow] = []
    for row, first, _ in stamps:
        last = days.get(row.last_day) if request.until or row.end else first
        if not last:
            continue
        if is_monthly:
            first, last = first.replace(day=1), month_after(first) - _DAY
        elif periods_meet or (ends_next_day and row.end):
            last -= _DAY
        if last < first and (request.covers(first) or request.covers(last)):
            error = source.entry(row, second=not row.end).fault(f"a day no earlier than {first}")
            problems.add("unreadable value", error)
        slots = range(first.toordinal(), last.toordinal() + 1)
        placed += len(slots)
        if placed > MAX_INTERVALS:
            raise NwratesError(f"{source.name}: the rows cover more than {MAX_INTERVALS:,} days.")
        timeline.place(row, slots)
        if row.other_end and not row.end and _is_shorter(row, first, last):
            short.append(row)
    if short:
        problems.warn(
            f"{source.name}, {name_rows(row.number for row in short)}: each row is used for a "
            f"whole {'month' if is_monthly else 'day'}, but the column {source.other_end_title} "
            f"gives a shorter period, such as {short[0].other_end!r} in row {short[0].number}. If "
            "the periods are whole days, name their first and last with --time and --until."
        )
    return timeline


def _is_shorter(row: SourceRow, first: date, last: date) -> bool:
    """Return whether a column such as End cuts short the days in which a row is placed."""
    text, clock_text = split_stamp(row.other_end)
    days, clock = parse_day(text).values(), parse_clock(clock_text)
    if any(day in (first - _DAY, last + _DAY) for day in days):
        return False
    if first == last:
        return bool(first in days and clock and 0 < clock.seconds < DAY_S - HOUR_S)
    return not {first, last} & set(days) and any(first < day < last for day in days)


def are_isolated_days(days: Collection[date]) -> bool:
    """Return whether no two of the days are consecutive, as with weekly values or bills."""
    return len(days) > 2 and not any(day + _DAY in days for day in days)


def _periods_meet(stamps: Sequence[TimeStamp], days: dict[str, date]) -> bool:
    """Return whether each period ends on the day that the next begins, as billing periods do."""
    periods = sorted((stamp.day, days.get(stamp.row.last_day, stamp.day)) for stamp in stamps)
    meet = all(last == following for (_, last), (following, _) in pairwise(periods))
    return len(periods) > 1 and meet and all(first < last for first, last in periods)


def _are_months(request: ImportRequest, days: set[date]) -> bool:
    """Return whether each row stands for its month: all are on a first day, or all on a last."""
    if request.treats_gaps and not (request.is_monthly or request.has_energy):
        return False  # they are readings of single days, such as a reservoir's level
    months = {day.replace(day=1) for day in days}
    is_a_run = any(month_after(month) in months for month in months)
    is_one_month = len(days) == 1 and request.is_monthly and not request.treats_gaps
    are_edges = days == months or all(map(is_month_end, days))
    return (is_a_run or is_one_month) and are_edges


def _ends_are_starts(stamps: Sequence[TimeStamp], days: dict[str, date], firsts: set[date]) -> bool:
    """Return whether ranges exclude their last date: they end at 00:00, or as the next starts."""
    ranged = [stamp for stamp in stamps if stamp.row.end]
    if not ranged:
        return False
    ends = [(stamp.day, days.get(stamp.row.last_day)) for stamp in ranged]
    has_midnights = all(stamp.row.clock and "23:59" not in stamp.row.end for stamp in ranged)
    meet = sum(last in firsts for _, last in ends)
    return all(first != last for first, last in ends) and (has_midnights or 2 * meet >= len(ends))
