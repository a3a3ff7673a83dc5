"""Converts clock times in a zone to instants, including on the days when the clocks change.

An instant is a number of seconds since 1970 in UTC.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from nwrates.errors import NwratesError, suggestion
from nwrates.importing.read.source_table import SourceRow
from nwrates.importing.read.timestamps import DAY_S, EPOCH, HOUR_S, ClockTime, parse_offset
from nwrates.support import pacific_time

_PREVAILING = {
    "pacific": pacific_time.ZONE,
    "mountain": "America/Denver",
    "central": "America/Chicago",
    "eastern": "America/New_York",
}

_EPOCH_DAY = EPOCH.toordinal()
_HOUR_25 = 24  # hours are counted here from 0
_FROM_25_TO_2_S = 23 * HOUR_S


def parse_zone(name: str | None) -> tzinfo:
    """Return the zone that --zone names. Without one it is UTC, and stamps must have offsets."""
    name = name or "UTC"
    spelling = name.strip().casefold()
    if (offset_s := parse_offset(spelling)) is not None:
        return timezone(timedelta(seconds=offset_s))
    if spelling in _PREVAILING:
        return ZoneInfo(_PREVAILING[spelling])
    known = _PREVAILING | {zone.casefold(): zone for zone in available_timezones()}
    if spelling not in known:
        raise NwratesError(
            "--zone: expected pacific, UTC, an offset such as UTC-8, or a name such as "
            f"America/Boise, found {name!r}.{suggestion(name, known.values())}"
        )
    return ZoneInfo(known[spelling])


def instant_of(day: date, seconds: int, zone: tzinfo, fold: int = 0) -> int:
    """Return the instant at which the zone's clock shows this many seconds past midnight."""
    moment = datetime.combine(day, time(), zone) + timedelta(seconds=seconds)
    return round(moment.replace(fold=fold).timestamp())


def both_instants(day: date, seconds: int, zone: tzinfo) -> tuple[int, int]:
    """Return a time's first and second instants: equal as a rule, reversed if it is skipped."""
    return instant_of(day, seconds, zone, fold=0), instant_of(day, seconds, zone, fold=1)


def length_of_day_s(day: date, zone: tzinfo) -> int:
    return instant_of(day, DAY_S, zone) - instant_of(day, 0, zone)


class TimeStamp(NamedTuple):
    """A row with its day and time of day parsed."""

    row: SourceRow
    day: date
    clock: ClockTime

    def sort_key(self) -> tuple[date, int]:
        return self.day, self.clock.seconds

    @property
    def is_marked(self) -> bool:
        """Return whether a mark or a flag sets the row apart from the other repeated hour."""
        return self.clock.is_marked or self.row.is_marked_daylight


class Instants:
    """Each stamp's instant in `seconds`, or None if its day has no such time; and what to report.

    `ending` says that each stamp marks the end of its interval.
    """

    def __init__(
        self,
        stamps: Sequence[TimeStamp],
        zone: tzinfo,
        *,
        ending: bool,
        hour_25: str | None,
        were_reversed: bool,
    ) -> None:
        self.seconds: list[int | None] = [None] * len(stamps)
        self.placeholders: set[int] = set()  # positions of rows for no real hour
        # Stamps whose repeated hour the file does not settle, and the meaning assumed for hour 25.
        self.ambiguous_hour_25: list[tuple[TimeStamp, str]] = []
        self.ambiguous_repeats: list[TimeStamp] = []
        self.doubles_a_spring_hour = False
        self._zone, self._ending, self._hour_25 = zone, ending, hour_25
        self._counts_in_spring, self._were_reversed = False, were_reversed
        self._find_instants(stamps)

    def _find_instants(self, stamps: Sequence[TimeStamp]) -> None:
        by_day = defaultdict(list)
        for position, (_, day, clock) in enumerate(stamps):
            if clock.utc_offset_s is None:
                by_day[day].append(position)
            elif self._ending or clock.seconds < DAY_S:
                midnight_s = (day.toordinal() - _EPOCH_DAY) * DAY_S
                self.seconds[position] = midnight_s + clock.seconds - clock.utc_offset_s
        lengths_s = {day: length_of_day_s(day, self._zone) for day in by_day}
        # Spring comes first, since it may show what hour 25 means.
        for day in sorted(by_day, key=lengths_s.__getitem__):
            of_day = [stamps[position] for position in by_day[day]]
            start, length_s = instant_of(day, 0, self._zone), lengths_s[day]
            if length_s > DAY_S:
                day_before = [stamps[at] for at in by_day.get(day - timedelta(1), ())]
                instants = self._on_fall_back_day(day, of_day, day_before)
            elif length_s < DAY_S and not self._counts_to_23(of_day):
                instants = self._by_the_clock(day, [stamp.clock.seconds for stamp in of_day])
            else:
                instants = [start + stamp.clock.seconds for stamp in of_day]
            latest = start + length_s - (0 if self._ending else 1)
            for position, instant in zip(by_day[day], instants, strict=True):
                if instant is not None and instant <= latest:
                    self.seconds[position] = instant
            if length_s <= DAY_S:
                self._find_placeholders(stamps, by_day[day], is_short=length_s < DAY_S)

    def _hour_of(self, stamp: TimeStamp) -> int:
        return (stamp.clock.seconds - self._ending) // HOUR_S

    def _counts_to_23(self, stamps: Sequence[TimeStamp]) -> bool:
        """Return whether the short day's hours are counted 1-23, and so are not clock hours."""
        if not all(stamp.clock.is_hour_number for stamp in stamps):
            return False
        filled = {self._hour_of(stamp) for stamp in stamps if not stamp.row.is_blank}
        nonzero = {self._hour_of(stamp) for stamp in stamps if not stamp.row.is_blank_or_zero}
        counts = {1, 2} <= filled and 23 not in filled
        counts |= {1, 2, 22} <= nonzero and 23 not in nonzero  # a 0 holds the place of hour 24
        self._counts_in_spring |= counts and 22 in filled
        return counts

    def _on_fall_back_day(
        self, day: date, stamps: Sequence[TimeStamp], day_before: Sequence[TimeStamp]
    ) -> Sequence[int | None]:
        """Return the instants of the 25-hour day, whether its hours are counted or by the clock."""
        clocks_s = [stamp.clock.seconds for stamp in stamps]
        is_second = _marked_as_second(stamps, day_before)
        extra = [stamp for stamp in stamps if self._hour_of(stamp) == _HOUR_25]
        may_count = extra and all(stamp.clock.is_hour_number for stamp in stamps)
        if may_count and (
            not self._ending or self._meaning_of_25(stamps, extra[0], day_before) == "last"
        ):
            return [instant_of(day, 0, self._zone) + seconds for seconds in clocks_s]
        if extra and self._ending:
            is_second = [seconds > DAY_S for seconds in clocks_s]
            clocks_s = [at_s - _FROM_25_TO_2_S if at_s > DAY_S else at_s for at_s in clocks_s]
        elif is_second is None and (self._were_reversed or not _are_in_order(clocks_s)):
            self.ambiguous_repeats += _repeated(stamps)
        return self._by_the_clock(day, clocks_s, is_second)

    def _meaning_of_25(
        self, stamps: Sequence[TimeStamp], extra: TimeStamp, day_before: Sequence[TimeStamp]
    ) -> str:
        """Return whether hour 25 is the "repeated" hour or the day's "last".

        Some markets call the repeated hour 25, but sorting the rows puts it last either way.
        """
        if self._hour_25:
            return self._hour_25
        marked = {self._hour_of(stamp) for stamp in stamps if stamp.is_marked}
        if marked and 0 not in marked and not any(stamp.is_marked for stamp in day_before):
            return "repeated" if _HOUR_25 in marked else "last"
        hours = [self._hour_of(stamp) for stamp in stamps]
        follows_hour_2 = hours[hours.index(_HOUR_25) - 1] == 1
        others = [hour for hour in hours if hour != _HOUR_25]
        meaning = "repeated" if follows_hour_2 else "last"
        if not (others == sorted(others) if follows_hour_2 else self._counts_in_spring):
            self.ambiguous_hour_25.append((extra, meaning))
        return meaning

    def _by_the_clock(
        self, day: date, clocks_s: list[int], is_second: Sequence[bool] | None = None
    ) -> list[int | None]:
        """Return the instants of clock times. Without `is_second`, row order settles repeats."""
        times = Counter(clocks_s)
        seen: Counter[int] = Counter()
        instants: list[int | None] = []
        latest_s, gone_back, are_in_order = -1, False, _are_in_order(clocks_s)
        for position, seconds in enumerate(clocks_s):
            early, late = both_instants(day, seconds, self._zone)
            is_doubled = times[seconds] > max(times[seconds - HOUR_S], 1)
            if self._ending and (early > late or (early == late and is_doubled)):
                # Hours that end 1, 2, 4 or 1, 2, 2, 3 are named by the clock as it ran within them.
                early, late = both_instants(day, seconds - 1, self._zone)
                early, late = early + 1, late + 1
            if early > late:  # skipped in spring
                instants.append(None)
                continue
            if early < late:
                gone_back = gone_back or (are_in_order and seconds < latest_s)
                latest_s = seconds
            by_order = seen[seconds] % 2 == 1 if times[seconds] > 1 else gone_back
            instants.append(late if (is_second[position] if is_second else by_order) else early)
            seen[seconds] += 1
        return instants

    def _find_placeholders(
        self, stamps: Sequence[TimeStamp], positions: list[int], *, is_short: bool
    ) -> None:
        """Record blanks and zeros for an hour that the day lacks: a 25th, or the skipped one."""
        instants = {self.seconds[position] for position in positions}
        if None not in instants and len(instants) == len(positions):
            return
        at_instant = defaultdict(list)
        for position in positions:
            at_instant[self.seconds[position]].append(position)
        for instant, sharing in at_instant.items():
            names = {(stamps[at].clock.seconds, stamps[at].clock.is_marked) for at in sharing}
            if instant is not None and len(names) == 1:
                continue
            empty = [at for at in sharing if stamps[at].row.is_blank_or_zero]
            if instant is not None and len(empty) == len(sharing):
                real_hour = min(empty, key=lambda at: stamps[at].row.is_blank)
                empty.remove(real_hour)
            self.placeholders.update(empty)
            self.doubles_a_spring_hour |= is_short and instant is not None and not empty


def _repeated(stamps: Sequence[TimeStamp]) -> list[TimeStamp]:
    times = Counter(stamp.clock.seconds for stamp in stamps)
    return [stamp for stamp in stamps if times[stamp.clock.seconds] > 1]


def _marked_as_second(
    stamps: Sequence[TimeStamp], day_before: Sequence[TimeStamp]
) -> list[bool] | None:
    """Return whether each stamp is in the second repeated hour, or None if no marks say.

    A mark on the repeated hour alone is on the second. If the hours before have the mark too, it
    means daylight time, and so is on the first.
    """
    repeated = _repeated(stamps)
    if len({stamp.is_marked for stamp in repeated}) < 2:
        return None
    first_repeated_s = min(stamp.clock.seconds for stamp in repeated)
    before = [stamp for stamp in stamps if stamp.clock.seconds < first_repeated_s] or day_before
    before = [stamp for stamp in before if not stamp.row.is_blank]
    means_daylight = bool(before) and all(stamp.is_marked for stamp in before)
    return [stamp.is_marked != means_daylight for stamp in stamps]


def _are_in_order(clocks_s: Sequence[int]) -> bool:
    """Return whether the times ascend, apart from going back once by less than an hour."""
    backs = [earlier - later for earlier, later in pairwise(clocks_s) if later < earlier]
    return len(backs) <= 1 and sum(backs) < HOUR_S
