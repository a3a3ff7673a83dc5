"""Works out the table's figures for each of its periods."""

from collections.abc import Iterator, Sequence
from datetime import date
from math import fsum
from typing import NamedTuple

from nwrates.importing.grid import TimeGrid
from nwrates.importing.periods import OutputPeriod, hours_of
from nwrates.importing.request import ImportRequest
from nwrates.importing.series import TimeSeries
from nwrates.support import pacific_time


class TableRow(NamedTuple):
    period: OutputPeriod
    figures: list[float]


def table_rows(
    request: ImportRequest, periods: Sequence[OutputPeriod], all_series: Sequence[TimeSeries]
) -> Iterator[TableRow]:
    """A period with a gap still in it is left out whole."""
    for period in periods:
        if request.omit_gaps and any(it not in s.values for s in all_series for it in period.slots):
            continue
        if request.table == "monthly-load":
            yield TableRow(period, _monthly_load(request, period.day, all_series[0]))
        else:
            yield TableRow(period, [mean_of(series, period.slots) for series in all_series])


def texts_of(request: ImportRequest, row: TableRow) -> list[str]:
    day, hour_ending, _ = row.period
    texts = [*request.constants.values(), f"{day:%Y-%m}" if request.is_monthly else str(day)]
    if hour_ending:
        texts.append(str(hour_ending))
    return texts + [f"{it + 0.0:.12g}" for it in row.figures]  # adding zero clears the sign of -0.0


def mean_of(series: TimeSeries, slots: range) -> float:
    """A load that --unit gave is weighted by its days' hours, so that its energy is kept."""
    grid = series.column.timeline.grid
    if grid.is_daily and series.column.unit:
        mwh = (series.values[it] * grid.hours_in(range(it, it + 1)) for it in slots)
        return fsum(mwh) / grid.hours_in(slots)
    return fsum(series.values[slot] for slot in slots) / len(slots)


def hours_of_month(grid: TimeGrid, month: date) -> Iterator[OutputPeriod]:
    for day in pacific_time.days_from(month, pacific_time.month_after(month)):
        yield from hours_of(grid, day)


def _monthly_load(request: ImportRequest, month: date, load: TimeSeries) -> list[float]:
    heavy_mw: list[float] = []
    light_mw: list[float] = []
    for day, hour_ending, slots in hours_of_month(load.column.timeline.grid, month):
        has_heavy = pacific_time.has_heavy_hours(day, holidays_are_light=request.holidays)
        is_heavy = has_heavy and hour_ending in pacific_time.HEAVY_HOURS_ENDING
        (heavy_mw if is_heavy else light_mw).append(mean_of(load, slots))
    peak_mw = max(heavy_mw if request.peak == "hlh" else heavy_mw + light_mw)
    return [fsum(heavy_mw), fsum(light_mw), peak_mw]
