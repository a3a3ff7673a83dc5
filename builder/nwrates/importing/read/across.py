"""Finds the interval columns of a file that has one row per day, such as HE1 to HE24.

It also reads the numbers of a day's intervals, such as 1 to 96, where they run down a column.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from nwrates.errors import NwratesError
from nwrates.importing.read import timestamps
from nwrates.importing.read.timestamps import DAY_S, HOUR_S, SPREADSHEET_MIDNIGHT, ClockTime
from nwrates.inputs.rows import spelling_key

# Such as hour01, HE 2*, H2DST, kWh 96, 00:15 or 1:00 AM (MW).
_LABEL = re.compile(
    r"(?P<before>[^\d]*?)(?P<time>\d{1,4}(?::\d\d){0,2}(?: ?[ap]m\b)?)"
    r"(?P<mark> ?_?(?:\*|\(?dst\)?|[xbr]$))?(?P<after>[^\d]*)",
    re.ASCII,
)
_NUMBER = re.compile(r"(\d{1,4})(?:\.0+)?", re.ASCII)
_HOUR_AND_NUMBER = re.compile(r"(\d\d?):(\d\d)", re.ASCII)
_STEPS_S = {24: HOUR_S, 48: HOUR_S // 2, 96: HOUR_S // 4, 144: HOUR_S // 6, 288: HOUR_S // 12}


class DayColumn(NamedTuple):
    """A column that holds one interval of every day, and the time at which that interval ends."""

    position: int
    title: str
    ends: ClockTime


class _Label(NamedTuple):
    position: int
    title: str
    time: str
    is_marked: bool


def days_across(headings: Sequence[str]) -> dict[str, list[DayColumn]]:
    """Return each set of columns that makes up a day, keyed by the words its headings share."""
    if len(headings) < min(_STEPS_S):
        return {}
    by_words: dict[str, list[_Label]] = defaultdict(list)
    for position, heading in enumerate(headings):
        text = "24:00" if heading == SPREADSHEET_MIDNIGHT else heading.casefold()
        if ends := timestamps.split_range(text, may_be_tight=True):
            text = ends[0]
        if label := _LABEL.fullmatch(text):
            words = spelling_key(label["before"] + label["after"])
            by_words[words].append(_Label(position, heading, label["time"], bool(label["mark"])))
    days = {words: _columns_if_whole_day(labels) for words, labels in by_words.items()}
    return {words: day for words, day in days.items() if day}


def numbered_intervals(texts: Collection[str]) -> dict[str, ClockTime]:
    """Return when each interval ends, if the texts number the intervals of a day; else {}."""
    numbers = {text: int(found[1]) for text in texts if (found := _NUMBER.fullmatch(text))}
    shift = 0 in numbers.values()
    seen = {number + shift for number in numbers.values()}
    for count, step_s in reversed(_STEPS_S.items()):
        an_hour = count // 24
        in_day = sum(number <= count + an_hour for number in seen)
        is_whole = in_day >= 0.9 * count and bool({count, count - an_hour} & seen)
        if step_s < HOUR_S and is_whole and in_day >= 0.75 * len(seen):  # else they are HHMM
            return {
                text: ClockTime((number + shift) * step_s, is_hour_number=True)
                for text, number in numbers.items()
            }
    return {}


def intervals_of_hours(texts: Collection[str]) -> dict[str, ClockTime]:
    """Return when each interval ends, if texts such as 7:04 give an hour and its interval."""
    found = filter(None, map(_HOUR_AND_NUMBER.fullmatch, texts))
    pairs = {pair[0]: (int(pair[1]), int(pair[2])) for pair in found}
    numbers = {number for _, number in pairs.values()}
    if not count_within_an_hour(numbers):
        return {}
    first_hour = 0 if any(not hour for hour, _ in pairs.values()) else 1
    step_s = HOUR_S // len(numbers)
    return {
        text: ClockTime((hour - first_hour) * HOUR_S + number * step_s, is_hour_number=True)
        for text, (hour, number) in pairs.items()
    }


def count_within_an_hour(numbers: set[int]) -> bool:
    """Return whether the numbers are those of an hour's intervals, such as 1 to 4."""
    return any(numbers == set(range(1, count // 24 + 1)) for count in _STEPS_S if count > 24)


def columns_across(headings: Sequence[str], words: str, place: str) -> list[DayColumn]:
    """Return a day's columns. `words` chooses among several sets, such as kWh and kVArh."""
    days = days_across(headings)
    if not days:
        raise NwratesError(
            f"{place}: no hourly or interval columns were found. --across needs 24, 48, 96, 144 or "
            "288 headings, such as HE1 to HE24 or 00:15 to 24:00."
        )
    chosen = spelling_key(words) if words else main_set(days)
    if chosen not in days:
        sets = ", ".join(f"{name!r} (from {day[0].title!r})" for name, day in days.items())
        raise NwratesError(
            f"{place}: there are several sets of interval columns: {sets}. Choose one with "
            "--across NAME=SET."
        )
    return days[chosen]


def main_set(days: dict[str, list[DayColumn]]) -> str | None:
    """Return the only set that is not flags, if any. FERC Form 714 has hour01_f beside hour01."""
    flags = {words + ending for words in days for ending in ("f", "flag", "status", "quality")}
    others = days.keys() - flags
    return others.pop() if len(others) == 1 else None


def _columns_if_whole_day(labels: list[_Label]) -> list[DayColumn]:
    """Return the columns if they step evenly through a day, with or without an extra hour."""
    times = list(dict.fromkeys(label.time for label in labels))
    count = next((n for n in _STEPS_S if len(times) in (n, n + n // 24)), None)
    if count is None:
        return []
    step_s = _STEPS_S[count]
    if_numbered = [int(time) * step_s for time in times] if all(map(str.isdecimal, times)) else []
    for seconds in (if_numbered, _seconds_if_timed(times)):
        in_order = sorted(seconds)
        if in_order and in_order[0] in (0, step_s):
            shift_s = step_s - in_order[0]  # from the beginning of its interval to the end
            if in_order == [in_order[0] + step_s * n for n in range(len(times))]:
                ends_s = [time_s + shift_s for time_s in seconds]
                return _columns(labels, dict(zip(times, ends_s, strict=True)))
    return []


def _seconds_if_timed(times: list[str]) -> list[int]:
    seconds = []
    for time in times:
        late = re.fullmatch(r"(2[45]):?(\d\d)(?::00)?", time)  # in the extra hour
        clock = timestamps.parse_clock(time.zfill(4) if time.isdecimal() else time)
        if late:
            seconds.append(int(late[1]) * HOUR_S + int(late[2]) * 60)
        elif clock:
            seconds.append(clock.seconds)
        else:
            return []
    if seconds[-1] == 0:  # a last midnight ends the day
        seconds[-1] = DAY_S
    return seconds


def _columns(labels: list[_Label], ends_s: dict[str, int]) -> list[DayColumn]:
    """Return the labels' columns. A heading's second use is for the hour repeated in the fall."""
    columns, seen = [], set()
    for position, title, time, is_marked in labels:
        ends = ClockTime(ends_s[time], is_hour_number=True, is_marked=is_marked or time in seen)
        columns.append(DayColumn(position, title, ends))
        if not is_marked:
            seen.add(time)
    return columns
