"""Decides which hours, days or months the table has."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from nwrates.errors import NwratesError
from nwrates.importing.grid import TimeGrid
from nwrates.importing.problems import ImportProblems, rows_named
from nwrates.importing.registers import unmeasured_slots
from nwrates.importing.request import MAX_INTERVALS, ImportRequest
from nwrates.importing.stamps import HOUR_S
from nwrates.importing.timeline import Timeline
from nwrates.support import pacific_time


class OutputPeriod(NamedTuple):
    day: date  # its first
    hour_ending: int | None
    slots: range


def periods_of(
    request: ImportRequest, timeline: Timeline, file: str, problems: ImportProblems
) -> list[OutputPeriod]:
    grid = timeline.grid
    span = _span(request, timeline, file, problems)
    periods = [
        period
        for period in _touched(request, grid, span)
        if span.start <= period.slots.start and period.slots.stop <= span.stop
    ]
    unit = {"hourly": "hour", "daily": "day"}.get(request.table, "month")
    if not periods:
        raise NwratesError(f"{file}: covers {grid.named(span)}, which holds no whole {unit}.")
    before = range(span.start, periods[0].slots.start)
    after = range(periods[-1].slots.stop, span.stop)
    for part in (before, after):
        if part:
            problems.warn(f"{file}, {grid.named(part)}: not a whole {unit}; left out.")
    return periods


def _span(request: ImportRequest, timeline: Timeline, file: str, problems: ImportProblems) -> range:
    """The days asked for; at an end left open, as far as the file has figures."""
    grid, rows_at = timeline.grid, timeline.rows_at
    filled = [slot for slot, rows in rows_at.items() if not all(row.is_blank for row in rows)]
    if not filled:
        problems.stop_if_any(file)
        raise NwratesError(f"{file}: found no figures for {', '.join(request.names)}.")
    held = range(min(filled), max(filled) + 1)
    if request.has_register:
        edge = unmeasured_slots(timeline, held)
        held = range(edge.stop, held.stop) if timeline.is_ending else range(held.start, edge.start)
        if not held:
            raise NwratesError(f"{file}: found one reading; wanted two or more of a register.")
    first, last = request.first_day, request.last_day
    span = range(
        grid.first_slot(first) if first else held.start,
        grid.first_slot(last + timedelta(1)) if last else held.stop,
    )
    if span.stop <= held.start or held.stop <= span.start:
        raise NwratesError(f"{file}: covers {grid.named(held)}, none of the days asked for.")
    is_spread = grid.is_daily and request.table in ("hourly", "monthly-load")
    intervals = len(span) * 24 if is_spread else len(span)
    if intervals > MAX_INTERVALS:
        raise NwratesError(
            f"{file}: {grid.named(span)} is {intervals:,} intervals; the limit is "
            f"{MAX_INTERVALS:,}. Look for a mistyped year, or give --from and --through."
        )
    blank_slots = [
        slot
        for slot in rows_at
        if ((slot < span.start and not first) or (slot >= span.stop and not last))
        and all(row.is_blank for row in rows_at[slot])
    ]
    if blank_slots:
        rows = rows_named(row.number for row in timeline.rows_in(blank_slots))
        problems.warn(f"{file}, {rows}: blank, at an end of the file; left out.")
    return span


def _touched(request: ImportRequest, grid: TimeGrid, span: range) -> Iterator[OutputPeriod]:
    first, last = grid.day_of(span[0]), grid.day_of(span[-1])
    day = first.replace(day=1) if request.is_monthly else first
    while day <= last:
        following = pacific_time.month_after(day) if request.is_monthly else day + timedelta(1)
        if request.table == "hourly":
            yield from hours_of(grid, day)
        else:
            yield OutputPeriod(day, None, range(grid.first_slot(day), grid.first_slot(following)))
        day = following


def hours_of(grid: TimeGrid, day: date) -> Iterator[OutputPeriod]:
    start = grid.first_slot(day)
    per_hour = HOUR_S // grid.step_s  # 0 on a daily grid, where every hour has the day's slot
    for hour in range(pacific_time.hours_in(day)):
        first = start + hour * per_hour
        yield OutputPeriod(day, hour + 1, range(first, first + max(per_hour, 1)))
