"""Finds the slots that have no value, and fills them if asked."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from nwrates.importing.problems import ImportProblems, consecutive_runs
from nwrates.importing.read.timestamps import DAY_S
from nwrates.importing.request import ImportRequest
from nwrates.importing.series.values import TimeSeries
from nwrates.importing.time.timeline import TimeGrid, Timeline
from nwrates.support.pacific_time import hours_in
from nwrates.support.wording import some_of

# Enough for a holiday weekend, and too little for a mistyped year.
_MAX_DAYS_BEYOND_FILE = 7
_MARKS_SHOWN = 3
_MAX_CHANCE_GAPS = 3


class _Gap(NamedTuple):
    slots: range
    place: str  # in the file
    found: str  # what the file has in place of values
    treatment: str | None


def treat_gaps(
    request: ImportRequest, all_series: list[TimeSeries], wanted: range, problems: ImportProblems
) -> None:
    """Fill or omit each gap with a warning, as the request says, or else report it as an error."""
    file, timeline = all_series[0].source.name, all_series[0].timeline
    reach = _MAX_DAYS_BEYOND_FILE * DAY_S // timeline.grid.step_s
    with_rows = sorted(timeline.rows_at)
    # Columns that lack the same slots for the same reason share one message.
    names: dict[_Gap, list[str]] = defaultdict(list)
    for series in all_series:
        known = sorted(series.values)
        empty = [
            slot for slot in wanted if slot not in series.values and slot not in series.refused
        ]
        for slots in consecutive_runs(empty):
            treatment = "left out" if request.omit_gaps else None
            if request.fill and all(slot in series.shares for slot in slots):
                series.values.update({slot: series.shares[slot] for slot in slots})
                treatment = "filled evenly from the register readings before and after the gap"
            elif request.fill:
                treatment = _fill(series.values, known, slots, request.fill, reach)
            place, found = _describe_gap(timeline, with_rows, series, slots)
            names[_Gap(slots, place, found, treatment)].append(series.label)
    for gap in sorted(names, key=lambda gap: (gap.slots.start, gap.slots.stop)):
        message = (
            f"{file}, {gap.place}, {timeline.grid.name_span(gap.slots)}: "
            f"found {gap.found} for {', '.join(names[gap])}"
        )
        if gap.treatment:
            problems.warn(f"{message}; {gap.treatment}.", "gap")
        elif request.fill:
            limit = f"{_MAX_DAYS_BEYOND_FILE} days beyond the file's first or last value"
            problems.add("gap", f"{message}; --fill extends only {limit}.")
        else:
            problems.add("gap", f"{message}.")
    if advice := _advice_on_cause(request, timeline.grid, [gap.slots for gap in names], wanted):
        problems.advise_instead("gap", advice)


def _advice_on_cause(
    request: ImportRequest, grid: TimeGrid, gaps: list[range], wanted: range
) -> str:
    """Return special advice if the gaps have a cause that filling would not fix."""
    missing = len(set(chain.from_iterable(gaps)))
    if len(gaps) > _MAX_CHANCE_GAPS and missing > len(wanted) / 2 and not request.fill:
        return (
            "Most intervals have no value, so filling the gaps would invent most of the table. If "
            "each row is the total energy for a longer interval, add --unit NAME=kWh (or MWh) to "
            "spread the energy over that interval. Otherwise, add --omit-gaps to write only the "
            "values that exist."
        )
    if gaps and not grid.is_daily and all(_is_the_repeated_hour(grid, gap) for gap in gaps):
        return (
            "The hour that repeats when daylight saving time ends is missing. If the file uses "
            "standard time all year, use a zone such as --zone PST. If the file just omits that "
            "hour, add --fill interpolate or --omit-gaps."
        )
    return ""


def _is_the_repeated_hour(grid: TimeGrid, gap: range) -> bool:
    day = grid.day_of(gap.start)
    is_early = grid.hours_in(range(grid.first_slot(day), gap.stop)) <= 3
    return is_early and grid.hours_in(gap) == 1 and hours_in(day) == 25


def _around(slots: Sequence[int], gap: range) -> tuple[int | None, int | None]:
    """Return the nearest of these slots before the gap, and the nearest after it."""
    following = bisect_left(slots, gap.start)
    before = slots[following - 1] if following else None
    after = slots[following] if following < len(slots) else None
    return before, after


def _fill(
    values: dict[int, float], known: list[int], gap: range, method: str, reach: int
) -> str | None:
    """Fill the gap, and return a description of how, or None if it is out of reach."""
    before, after = _around(known, gap)
    if before is not None and after is not None and method == "interpolate":
        slope = (values[after] - values[before]) / (after - before)
        values.update({slot: values[before] + slope * (slot - before) for slot in gap})
        return "filled by interpolation"
    if before is not None and (after is not None or gap[-1] - before <= reach):
        values.update(dict.fromkeys(gap, values[before]))
        return "filled with the previous value"
    if before is None and after is not None and after - gap[0] <= reach:
        values.update(dict.fromkeys(gap, values[after]))
        return "filled with the next value, because there is no earlier value"
    return None


def _describe_gap(
    timeline: Timeline, with_rows: Sequence[int], series: TimeSeries, gap: range
) -> tuple[str, str]:
    """Return where in the file the gap is, and what the file has there."""
    slots = with_rows[bisect_left(with_rows, gap.start) : bisect_left(with_rows, gap.stop)]
    if slots:
        marks = series.gap_marks(slots)
        if len(slots) < len(gap):
            marks.append("missing rows")
        return timeline.name_rows(slots), some_of(marks, _MARKS_SHOWN)
    before, after = _around(with_rows, gap)
    sides = []
    if before is not None:
        sides.append(f"after row {timeline.rows_at[before][0].number}")
    if after is not None:
        sides.append(f"before row {timeline.rows_at[after][0].number}")
    return " and ".join(sides), "no row"
