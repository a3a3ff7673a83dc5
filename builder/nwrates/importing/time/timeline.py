"""The timeline: time divided into numbered slots of equal length, and the rows in each slot."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from nwrates.importing.problems import name_rows
from nwrates.importing.read.source_table import SourceRow
from nwrates.importing.read.timestamps import DAY_S, EPOCH, HOUR_S
from nwrates.support import pacific_time

_PACIFIC = ZoneInfo(pacific_time.ZONE)


@dataclass(frozen=True)
class TimeGrid:
    """Slots of `step_s` seconds. Days are numbered by ordinal, and shorter slots from 1970."""

    step_s: int

    @property
    def is_daily(self) -> bool:
        return self.step_s == DAY_S

    def first_slot(self, day: date) -> int:
        """Return the first slot of a day in Pacific prevailing time."""
        if self.is_daily:
            return day.toordinal()
        hours = round(datetime.combine(day, time(), _PACIFIC).timestamp() / HOUR_S)
        return hours * HOUR_S // self.step_s

    def hours_in(self, slots: range) -> float:
        if self.is_daily:
            hourly = TimeGrid(HOUR_S)
            first, following = self.day_of(slots.start), self.day_of(slots.stop)
            return hourly.first_slot(following) - hourly.first_slot(first)
        return len(slots) * self.step_s / HOUR_S

    def day_of(self, slot: int) -> date:
        return date.fromordinal(slot) if self.is_daily else self._moment(slot).date()

    def name_span(self, slots: range) -> str:
        """Return the slots' days or Pacific times, as a message gives them."""
        if self.is_daily:
            first, last = self.day_of(slots[0]), self.day_of(slots[-1])
            return str(first) if first == last else f"{first} through {last}"
        start, end = self._moment(slots.start), self._moment(slots.stop)
        start_zone = f" {start:%Z}" if start.tzname() != end.tzname() else ""
        end_day = f"{end.date()} " if start.date() != end.date() else ""
        return f"{start:%Y-%m-%d %H:%M}{start_zone} to {end_day}{end:%H:%M %Z}"

    def _moment(self, slot: int) -> datetime:
        return (EPOCH + timedelta(seconds=slot * self.step_s)).astimezone(_PACIFIC)


@dataclass(frozen=True)
class Timeline:
    """The rows that give values for each slot of a grid. A row may cover several slots."""

    grid: TimeGrid
    rows_at: dict[int, list[SourceRow]]
    is_ending: bool = False  # whether a row's time is at the end of its slots
    longer: dict[int, range] = field(default_factory=dict)  # slots of multi-slot rows, by id(row)

    def name_rows(self, slots: Iterable[int]) -> str:
        """Return the numbers of the rows in these slots, such as 'rows 5-9, 12'."""
        return name_rows(row.number for slot in slots for row in self.rows_at.get(slot, ()))

    def slots_of(self, row: SourceRow, slot: int) -> range:
        """Return all the slots of a row that is in the given slot."""
        return self.longer.get(id(row)) or range(slot, slot + 1)

    def place(self, row: SourceRow, slots: range) -> None:
        for slot in slots:
            self.rows_at.setdefault(slot, []).append(row)
        if len(slots) > 1:
            self.longer[id(row)] = slots


def combined(timelines: Sequence[Timeline], grid: TimeGrid) -> Timeline:
    """Return one timeline with all their rows, on a grid whose step divides each of theirs."""
    if len(timelines) == 1 and timelines[0].grid == grid:
        return timelines[0]
    result = Timeline(grid, {}, timelines[0].is_ending)
    for timeline in timelines:
        parts = timeline.grid.step_s // grid.step_s
        for slot, rows in timeline.rows_at.items():
            for row in rows:
                slots = timeline.slots_of(row, slot)
                if slot == slots.start:
                    result.place(row, range(slots.start * parts, slots.stop * parts))
    return result
