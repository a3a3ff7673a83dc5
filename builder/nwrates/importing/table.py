"""Chooses the output table's hours, days or months, computes their values, and summarizes it."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from math import fsum
from typing import NamedTuple

from nwrates.errors import NwratesError
from nwrates.importing.problems import ImportProblems
from nwrates.importing.read.timestamps import HOUR_S
from nwrates.importing.request import MAX_INTERVALS, ImportRequest
from nwrates.importing.series.registers import unmeasured_slots
from nwrates.importing.series.values import TimeSeries
from nwrates.importing.time.timeline import TimeGrid, Timeline
from nwrates.support import pacific_time
from nwrates.support.wording import some_of

_PARTS_SHOWN = 12


class OutputPeriod(NamedTuple):
    """The hour, day or month of one output row, and the slots that it covers."""

    day: date  # the period's first day
    hour_ending: int | None
    slots: range


def output_periods(
    request: ImportRequest, timeline: Timeline, file: str, problems: ImportProblems
) -> list[OutputPeriod]:
    """Return the whole periods to write, and warn of a partial period at either end."""
    grid = timeline.grid
    span = _span(request, timeline, file, problems)
    periods = [
        period
        for period in _overlapping_periods(request, grid, span)
        if span.start <= period.slots.start and period.slots.stop <= span.stop
    ]
    unit = {"hourly": "hour", "daily": "day"}.get(request.table, "month")
    if not periods:
        raise NwratesError(
            f"{file}: the file covers {grid.name_span(span)}, which does not include a full {unit}."
        )
    before = range(span.start, periods[0].slots.start)
    after = range(periods[-1].slots.stop, span.stop)
    for part in (before, after):
        if part:
            problems.warn(f"{file}, {grid.name_span(part)}: not a full {unit}; left out.")
    return periods


def _span(request: ImportRequest, timeline: Timeline, file: str, problems: ImportProblems) -> range:
    """Return the slots of the days asked for. An open end goes as far as the file has values."""
    grid, rows_at = timeline.grid, timeline.rows_at
    filled = [slot for slot, rows in rows_at.items() if not all(row.is_blank for row in rows)]
    if not filled:
        problems.stop_if_any(file)
        raise NwratesError(f"{file}: found no values for {', '.join(request.names)}.")
    extent = range(min(filled), max(filled) + 1)
    if request.has_register:
        edge = unmeasured_slots(timeline, extent)
        start, stop = (edge.stop, extent.stop) if timeline.is_ending else (extent.start, edge.start)
        extent = range(start, stop)
        if not extent:
            raise NwratesError(f"{file}: expected at least two register readings, found one.")
    first, last = request.first_day, request.last_day
    span = range(
        grid.first_slot(first) if first else extent.start,
        grid.first_slot(last + timedelta(1)) if last else extent.stop,
    )
    if span.stop <= extent.start or extent.stop <= span.start:
        raise NwratesError(
            f"{file}: the file covers {grid.name_span(extent)}, which includes none of the "
            "requested days."
        )
    is_spread = grid.is_daily and request.table in ("hourly", "monthly-load")
    intervals = len(span) * 24 if is_spread else len(span)
    if intervals > MAX_INTERVALS:
        raise NwratesError(
            f"{file}: {grid.name_span(span)} is {intervals:,} intervals; the limit is "
            f"{MAX_INTERVALS:,}. Look for a mistyped year, or add --from and --through."
        )
    blank_slots = [
        slot
        for slot in rows_at
        if ((slot < span.start and not first) or (slot >= span.stop and not last))
        and all(row.is_blank for row in rows_at[slot])
    ]
    if blank_slots:
        rows = timeline.name_rows(blank_slots)
        problems.warn(
            f"{file}, {rows}: blank values at the start or end of the file were left out."
        )
    return span


def _overlapping_periods(
    request: ImportRequest, grid: TimeGrid, span: range
) -> Iterator[OutputPeriod]:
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
    """Yield the 23, 24 or 25 hours of a Pacific day."""
    start = grid.first_slot(day)
    per_hour = HOUR_S // grid.step_s  # 0 on a daily grid, where every hour has the day's slot
    for hour in range(pacific_time.hours_in(day)):
        first = start + hour * per_hour
        yield OutputPeriod(day, hour + 1, range(first, first + max(per_hour, 1)))


class TableRow(NamedTuple):
    period: OutputPeriod
    values: list[float]


def table_rows(
    request: ImportRequest, periods: Sequence[OutputPeriod], all_series: Sequence[TimeSeries]
) -> Iterator[TableRow]:
    """Yield a row for each period. Under --omit-gaps, a period with any gap is left out."""
    for period in periods:
        gaps = (slot not in series.values for series in all_series for slot in period.slots)
        if request.omit_gaps and any(gaps):
            continue
        if request.table == "monthly-load":
            yield TableRow(period, _monthly_load(request, period.day, all_series[0]))
        else:
            yield TableRow(period, [average_of(series, period.slots) for series in all_series])


def format_row(request: ImportRequest, row: TableRow) -> list[str]:
    day, hour_ending, _ = row.period
    texts = [*request.constants.values(), f"{day:%Y-%m}" if request.is_monthly else str(day)]
    if hour_ending:
        texts.append(str(hour_ending))
    return texts + [f"{value + 0.0:.12g}" for value in row.values]  # + 0.0 turns -0 into 0


def average_of(series: TimeSeries, slots: range) -> float:
    """Return the slots' average. A daily load with --unit is weighted by hours, to keep energy."""
    grid = series.timeline.grid
    if grid.is_daily and series.unit:
        mwh = (series.values[slot] * grid.hours_in(range(slot, slot + 1)) for slot in slots)
        return fsum(mwh) / grid.hours_in(slots)
    return fsum(series.values[slot] for slot in slots) / len(slots)


def hours_of_month(grid: TimeGrid, month: date) -> Iterator[OutputPeriod]:
    for day in pacific_time.days_from(month, pacific_time.month_after(month)):
        yield from hours_of(grid, day)


def _monthly_load(request: ImportRequest, month: date, load: TimeSeries) -> list[float]:
    """Return the month's heavy-load MWh, light-load MWh and peak MW."""
    heavy_mw: list[float] = []
    light_mw: list[float] = []
    for day, hour_ending, slots in hours_of_month(load.timeline.grid, month):
        has_heavy = pacific_time.has_heavy_hours(day, holidays_are_light=request.holidays)
        is_heavy = has_heavy and hour_ending in pacific_time.HEAVY_HOURS_ENDING
        (heavy_mw if is_heavy else light_mw).append(average_of(load, slots))
    peak_mw = max(heavy_mw if request.peak == "hlh" else heavy_mw + light_mw)
    return [fsum(heavy_mw), fsum(light_mw), peak_mw]


def summarize(
    request: ImportRequest, rows: Sequence[TableRow], all_series: Sequence[TimeSeries]
) -> Iterator[str]:
    """Yield the table's span, totals and extremes, which make a wrong unit or zone obvious."""
    grid = all_series[0].timeline.grid
    if request.table == "monthly-load":
        hours = (hour for row in rows for hour in hours_of_month(grid, row.period.day))
        rows = [TableRow(hour, [average_of(all_series[0], hour.slots)]) for hour in hours]

    def when(period: OutputPeriod) -> str:
        if period.hour_ending:
            return f"{period.day} hour {period.hour_ending}"
        return f"{period.day:%Y-%m}" if request.is_monthly else str(period.day)

    yield f"From {when(rows[0].period)} through {when(rows[-1].period)}, Pacific time"
    for position, series in enumerate(all_series):
        name, values = series.name, [row.values[position] for row in rows]
        is_load = series.unit or request.wants_mw(name)
        if is_load:
            lengths = (
                1 if row.period.hour_ending else grid.hours_in(row.period.slots) for row in rows
            )
            mwh = fsum(mw * hours for mw, hours in zip(values, lengths, strict=True))
            total, unit = f"total {_format_value(mwh)} MWh", " MW"
        else:
            average = fsum(values) / len(values)
            total, unit = (
                f"total {_format_value(fsum(values))}, average {_format_value(average)}",
                "",
            )
        extremes = (
            f"{word} {_format_value(value)}{unit} ({when(rows[values.index(value)].period)})"
            for word, value in (("lowest", min(values)), ("highest", max(values)))
        )
        yield f"{name}: {total}; {'; '.join(extremes)}"
        if series.parts:
            yield f"{name} is the sum of {some_of(series.parts, _PARTS_SHOWN, ' + ')}"


def _format_value(value: float) -> str:
    if abs(value) < 1:
        return f"{value + 0.0:.4g}"
    return f"{value:,.3f}".rstrip("0").removesuffix(".")
