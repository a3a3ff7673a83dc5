"""Turns a register's running total into the average load between consecutive readings.

A reading with only a date is placed at the start of its day, unless --stamps is end. A rollover is
bridged. A reset or a change of meter is a gap, and --fill spreads the energy evenly across a missed
reading.
"""

import math
from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import NamedTuple

from nwrates.importing.problems import ImportProblems
from nwrates.importing.series.values import TimeSeries
from nwrates.importing.time.timeline import Timeline
from nwrates.importing.units import names_a_register, unit_in_heading

_MAX_ROLLOVER_RATIO = 3  # a rollover implying more than this times the peak load is a reset
_MAX_MISSED = 200  # readings in a row
# How many rising values suggest a register: if the heading names a register, if the values start
# far above zero, and otherwise.
_MIN_IF_NAMED, _MIN_IF_HIGH, _MIN_IF_LOW = 3, 12, 50
_MIN_MONTHS_IF_HIGH, _MIN_MONTHS_IF_LOW, _MIN_DAYS_A_BILL = 3, 6, 25  # for monthly energy
_STEPS_FROM_ZERO = 20
_VALUES_PER_FALL = 200


class _Reading(NamedTuple):
    at: int  # the slot at whose start it was taken
    slots: range  # of its row
    mwh: float
    meter: str


def never_falls(series: TimeSeries, slots: Iterable[int]) -> bool:
    """Return whether the file's numbers look like a register's: rising, except at a rollover.

    A load that rises through one morning, or one season, is too short a run to count.
    """
    numbers = series.as_read(slots)
    values = list(numbers.values())
    steps = list(pairwise(value for value, _ in groupby(values)))
    rises = [later - earlier for earlier, later in steps if later > earlier]
    has_a_rollover = any(later < earlier / 2 for earlier, later in steps)
    allowed = max(round(len(steps) / _VALUES_PER_FALL), has_a_rollover)
    if not rises or len(steps) - len(rises) > allowed:
        return False
    if names_a_register(series.heading):
        return len(steps) + 1 >= _MIN_IF_NAMED
    starts_high = values[0] > _STEPS_FROM_ZERO * max(rises)
    unit, grid = series.unit or unit_in_heading(series.heading), series.timeline.grid
    hours = grid.hours_in(range(min(numbers), max(numbers))) / (len(values) - 1)
    if unit and unit.is_energy and hours >= _MIN_DAYS_A_BILL * 24:
        return len(steps) + 1 >= (_MIN_MONTHS_IF_HIGH if starts_high else _MIN_MONTHS_IF_LOW)
    return len(steps) + 1 >= (_MIN_IF_HIGH if starts_high else _MIN_IF_LOW)


def unmeasured_slots(timeline: Timeline, held: range) -> range:
    """Return the slots of the row at one end of the file that only starts or ends the count."""
    edge = held[0] if timeline.is_ending else held[-1]
    return timeline.slots_of(timeline.rows_at[edge][0], edge)


def take_differences(series: TimeSeries, wanted: range, problems: ImportProblems) -> None:
    """Replace the series' readings with loads in MW, allowing for outliers and rollovers."""
    timeline = series.timeline
    grid, readings = timeline.grid, _readings_of(series)
    series.values.clear()

    def warn(reading: _Reading, what: str) -> None:
        if wanted.start <= reading.at <= wanted.stop:
            rows = timeline.name_rows(reading.slots[:1])
            problems.warn(f"{series.source.name}, {rows}: the register {what}.", "register problem")

    usable: list[_Reading] = []
    for position, reading in enumerate(readings):
        following = readings[position + 1 : position + _MAX_MISSED]
        if usable and _is_outlier(usable[-1], reading, following):
            warn(
                reading,
                f"reads {reading.mwh / series.factor:.12g}, which does not fit the readings around "
                "it; left out",
            )
        else:
            usable.append(reading)
    loads_mw = [
        (later.mwh - earlier.mwh) / grid.hours_in(range(earlier.at, later.at))
        for earlier, later in pairwise(usable)
    ]
    highest_mw = max((mw * math.copysign(1, series.factor) for mw in loads_mw), default=0)
    for (earlier, later), mw in zip(pairwise(usable), loads_mw, strict=True):
        slots = range(earlier.at, later.at)
        if earlier.meter and later.meter and earlier.meter != later.meter:
            warn(later, "is that of another meter, so the energy since the last reading is unknown")
            continue
        if mw * series.factor < 0:
            before, after = earlier.mwh / series.factor, later.mwh / series.factor
            dial = 10 ** math.floor(math.log10(max(before, 1)) + 1)
            mw += dial * series.factor / grid.hours_in(slots)
            fall = f"drops from {before:.12g} to {after:.12g}"
            if abs(mw) > highest_mw * _MAX_ROLLOVER_RATIO:
                warn(
                    later, f"{fall}, which looks like a reset, so that interval's energy is unknown"
                )
                continue
            warn(later, f"{fall}; treated as a rollover at {dial:,}")
        if series.is_valid(mw):
            is_one_interval = slots == (later if timeline.is_ending else earlier).slots
            (series.values if is_one_interval else series.shares).update(dict.fromkeys(slots, mw))


def _readings_of(series: TimeSeries) -> list[_Reading]:
    timeline, by_time = series.timeline, {}
    for slot, mwh in series.values.items():
        row = timeline.rows_at[slot][0]
        slots = timeline.slots_of(row, slot)
        at = slots.stop if timeline.is_ending else slots.start
        by_time[at] = _Reading(at, slots, mwh, row.meter.casefold())
    return [by_time[at] for at in sorted(by_time)]


def _is_outlier(before: _Reading, reading: _Reading, later: list[_Reading]) -> bool:
    """Return whether the count resumes as if this reading, such as a stray 0, were absent."""
    last, own = abs(before.mwh), abs(reading.mwh)
    if own < last:
        following = next((abs(other.mwh) for other in later if other.mwh != reading.mwh), own)
        return following >= last
    following = abs(later[0].mwh) if later else own
    return last <= following < own
