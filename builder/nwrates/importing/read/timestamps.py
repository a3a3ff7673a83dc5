"""Parses times as people spell them: 01/31/14 1:05 PM, 2014-01-31T13:05-08:00, 24:00, HE 7.

A stamp is a date with or without a time of day. This module also splits ranges of time, and
recognizes spellings that only a whole column can settle, such as 061523 or Unix time.
"""

import re
from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from nwrates.errors import NwratesError
from nwrates.inputs import dates
from nwrates.inputs.cells import has_digits
from nwrates.inputs.dates import FIRST_YEAR, LAST_YEAR

MINUTE_S, HOUR_S, DAY_S = 60, 3_600, 86_400
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)  # add to it: Windows has no timestamps before 1970

_DAY_AND_CLOCK = tuple(
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(.*?\d)(?:,? (?:at |- )?|[t_:])(\d\d?(?::|[.h]\d\d(?![./\d])| ?[ap]\.?m).*)",
        r"(.*\d)(?:t| (?=he ?\d))(\d\d.*|he.*)",
        r"(\d{8}|\d{4}-\d\d-\d\d(?= )) ?(\d{4}(?:\d\d)?)",
    )
)
_DAY_AND_HOUR = re.compile(r"(.*\d),? (?:hour |hr |h)?(\d\d? ?(?:\*|dst)?)", re.ASCII)
_MARK = re.compile(r"(?<=[\dm]) ?(?:\*|\(?dst\)?|(?<=\d)x)$", re.ASCII)
_SERIAL = re.compile(r"(\d{5})[.,](\d+)", re.ASCII)
_CLOCK = re.compile(
    r"(?:he ?)?(?P<hour>\d\d?)"
    r"(?:\.0|[:.h]?(?P<minute>[0-5]\d)(?:[:.]?(?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<zone>[-+a-z][-+:\w]*)? ?\*?",
    re.ASCII,
)
_OFFSET = re.compile(r"(?:utc|gmt)?([-+])(0?\d|1[0-4])(?::?(00|30|45))?", re.ASCII)
_HOURS_FROM_UTC = {"z": 0, "utc": 0, "gmt": 0, "pst": -8, "pdt": -7, "mst": -7, "mdt": -6}
_HOURS_FROM_UTC |= {"cst": -6, "cdt": -5, "est": -5, "edt": -4}
SPREADSHEET_MIDNIGHT = "1 day, 0:00:00"  # how a spreadsheet's 24:00 is read

_BETWEEN = re.compile(r" (?:to|through|-|–|—) |[–—]|(?<=[\dz])/(?=\d{4}-\d\d-)", re.ASCII)
_TIGHT = re.compile(r"(.*(?:\d|[ap]m)) ?- ?(\d\d?(?::?\d\d){0,2} ?(?:[ap]m)?)", re.ASCII)
_DIGITS = re.compile(r"(\d+)(?:\.0+)?", re.ASCII)
_YEAR = re.compile(r"\d{4}", re.ASCII)
_EPOCH_DIGITS = {9: 1, 10: 1, 13: 1000}  # Unix time's digits, and its ticks per second
_SERIAL_OF_2060 = 58_441
_SAMPLED = 100
_MAX_OFFSETS = 2  # a zone has at most a standard and a daylight offset


class ClockTime(NamedTuple):
    """A time of day, and what its spelling shows about how to interpret it."""

    seconds: int  # since midnight
    utc_offset_s: int | None = None
    is_hour_number: bool = False  # a bare number, which may count hours instead of telling time
    is_marked: bool = False  # by *, DST or x, as one of the fall's two repeated hours
    is_rounded: bool = False  # from a fraction of a second


def split_stamp(stamp: str) -> tuple[str, str]:
    """Return a stamp's date and time of day as text. The time is empty if there is none."""
    text = stamp.casefold().removeprefix("'")
    for pattern in _DAY_AND_CLOCK:
        if parts := pattern.fullmatch(text):
            return parts[1], parts[2]
    if serial := _SERIAL.fullmatch(text):  # what a date cell shows once its format is lost
        hours, minutes = divmod(round(float(f"0.{serial[2]}") * DAY_S / MINUTE_S), 60)
        if hours == 24:
            return str(int(serial[1]) + 1), "0:00"
        return serial[1], f"{hours}:{minutes:02}"
    bare_hour = _DAY_AND_HOUR.fullmatch(text)
    if bare_hour and dates.parse_day(bare_hour[1]):
        return bare_hour[1], bare_hour[2]
    return text, ""


@lru_cache(maxsize=10_000)
def parse_clock(text: str) -> ClockTime | None:
    """Return the time of day or hour number that the text gives, or None."""
    if text == SPREADSHEET_MIDNIGHT:
        return ClockTime(DAY_S)
    unmarked, marks = _MARK.subn("", text.casefold().removeprefix("'"))
    parts = _CLOCK.fullmatch(unmarked)
    if not parts:
        return None
    hour = int(parts["hour"])
    if parts["half"]:
        if hour > 12:
            return None
        hour = dates.hour_of_day(hour, parts["half"])
    offset_s = parse_offset(parts["zone"]) if parts["zone"] else None
    if parts["zone"] and offset_s is None:
        return None
    # Spreadsheets store 01:00 as 00:59:59.999 often enough.
    exact_second = float((parts["second"] or "0").replace(",", "."))
    second = round(exact_second)
    seconds = hour * HOUR_S + int(parts["minute"] or 0) * MINUTE_S + second
    is_number = not (parts["minute"] or parts["half"] or parts["zone"])
    latest_s = DAY_S + HOUR_S if is_number else DAY_S  # the long day has an hour 25
    if seconds > latest_s:
        return None
    return ClockTime(seconds, offset_s, is_number, marks > 0, second != exact_second)


def parse_offset(text: str) -> int | None:
    """Return the seconds ahead of UTC, from lower-case text such as pst, -08:00 or utc-8."""
    if text in _HOURS_FROM_UTC:
        return _HOURS_FROM_UTC[text] * HOUR_S
    if parts := _OFFSET.fullmatch(text):
        size_s = int(parts[2]) * HOUR_S + int(parts[3] or 0) * MINUTE_S
        return -size_s if parts[1] == "-" else size_s
    return None


def is_stamp(text: str) -> bool:
    return bool(dates.parse_day(split_stamp(text)[0]))


def split_range(text: str, *, may_be_tight: bool = False) -> tuple[str, str] | None:
    """Return the start and end of a range such as 13:00 - 14:00, or None.

    A tight range, 13:00-14:00, looks like a UTC offset, so it counts only with `may_be_tight`.
    """
    text = text.casefold()
    if dates.parse_day(text):
        return None
    parts = _BETWEEN.split(text)
    if len(parts) != 2:
        tight = _TIGHT.fullmatch(text) if may_be_tight else None
        parts = list(tight.groups()) if tight else []
    if not parts:
        return None
    start, end = (part.strip() for part in parts)
    if is_stamp(start) and is_stamp(end):
        return start, end
    start_clock = split_stamp(start)[1] if is_stamp(start) else start
    return (start, end) if parse_clock(start_clock) and parse_clock(end) else None


def is_time_of_day(text: str, *, may_be_tight: bool = False) -> bool:
    """Return whether the text is a time, a military time such as 130, or a range of times."""
    clock = parse_clock(text) or parse_clock(text.zfill(4))
    return bool(clock or split_range(text, may_be_tight=may_be_tight))


def split_ranges(texts: Collection[str], *, dated: bool) -> dict[str, tuple[str, str]]:
    """Split each text, if most are ranges. If `dated`, a range must start with a date."""
    timed = [text for text in texts if has_digits(text)]  # titles between sections have no vote
    sample = timed[:: max(1, len(timed) // _SAMPLED)] + timed[:_SAMPLED]
    tight_ends = {found[2] for text in sample if (found := _TIGHT.fullmatch(text.casefold()))}
    may_be_tight = len(tight_ends) > _MAX_OFFSETS + 1

    def ends_of(text: str) -> tuple[str, str] | None:
        ends = split_range(text, may_be_tight=may_be_tight)
        return ends if ends and is_stamp(ends[0]) == dated else None

    sample = [text for text in sample if not text[0].isalpha() or is_stamp(text) or ends_of(text)]
    if 2 * sum(bool(ends_of(text)) for text in sample) <= len(sample):
        return {}
    return {text: ends for text in texts if (ends := ends_of(text))}


def joined_date(parts: Sequence[str]) -> str:
    """Join a year, month and day; a year and month; or a date and time into one stamp."""
    if len(parts) == 2 and not _YEAR.fullmatch(parts[0]):
        return " ".join(parts).strip()
    year, month, day = [*parts, "1"][:3]
    if month.isdecimal() and 1 <= int(month[:3]) <= len(dates.MONTH_NAMES):
        month = dates.MONTH_NAMES[int(month) - 1][:3].title()
    return f"{day} {month} {year}".strip()


def may_be_date(cells: Sequence[str]) -> bool:
    """Return whether one row's --time cells could be a date, before the whole column is known."""
    text = cells[0] if len(cells) == 1 else joined_date(cells[:3])
    is_compact = text.isdecimal() and len(text) in (6, *_EPOCH_DIGITS)
    return is_stamp(text) or is_compact or bool(split_range(text) or dates.parse_month(text))


def standard_spellings(texts: Collection[str], has_date_order: bool, place: str) -> dict[str, str]:
    """Return a stamp for each text that is a month, a Unix time or a run of digits."""
    with_digits = [text for text in texts if has_digits(text)]
    numbers = {
        text: found[1] for text in with_digits if (found := _DIGITS.fullmatch(text.lstrip("'")))
    }
    if 2 * len(numbers) > len(with_digits):
        respell = _spelling_of_numbers(list(numbers.values()), has_date_order, place)
        return {text: respell(digits) for text, digits in numbers.items()} if respell else {}
    if 2 * sum(map(is_stamp, with_digits[:100])) >= len(with_digits[:100]):
        return {}
    months = {text: month for text in with_digits if (month := dates.parse_month(text))}
    return {
        text: str(month) if dates.short_year_in(text) is None else f"{month:1 %b %y}"
        for text, month in months.items()
        if not is_stamp(text)
    }


def _spelling_of_numbers(
    numbers: list[str], has_date_order: bool, place: str
) -> Callable[[str], str] | None:
    lengths = set(map(len, numbers))
    days_and_hours = (dates.parse_day(text[:8]) and int(text[8:]) <= 25 for text in numbers)
    if lengths == {10} and all(days_and_hours):
        return lambda digits: f"{digits[:8]} {digits[8:]}"
    if lengths <= _EPOCH_DIGITS.keys():
        return _since_1970
    if lengths <= {5, 6} and not _are_serials(numbers):
        return _spelling_of_six_digits(numbers, has_date_order, place)
    return None


def _since_1970(digits: str) -> str:
    seconds = round(int(digits) / _EPOCH_DIGITS[len(digits)])
    return f"{EPOCH + timedelta(seconds=seconds):%Y-%m-%dT%H:%M:%S}Z"


def _are_serials(numbers: list[str]) -> bool:
    """Return whether the numbers are a spreadsheet's serial dates.

    A spreadsheet drops the first zero of 061523, which then looks like a serial date in 2068.
    """
    if any(len(digits) == 6 for digits in numbers):
        return False
    if not all(dates.parse_day(_year_last(digits)) for digits in numbers):
        return True
    is_far_off = min(map(int, numbers)) >= _SERIAL_OF_2060
    steps_by_hundreds = len(numbers) > 2 and len({digits[-2:] for digits in numbers}) == 1
    return not (is_far_off or steps_by_hundreds)


def _year_last(digits: str) -> str:
    digits = digits.zfill(6)
    return f"{digits[:2]}/{digits[2:4]}/{digits[4:]}"


def _year_first(digits: str) -> str:
    digits = digits.zfill(6)
    return joined_date([digits[:2], digits[2:4], digits[4:]])


def _year_and_month(digits: str) -> str:
    is_a_year = FIRST_YEAR <= int(digits[:4]) <= LAST_YEAR
    return f"{digits[:4]}-{digits[4:]}-01" if len(digits) == 6 and is_a_year else ""


def _spelling_of_six_digits(
    numbers: list[str], has_date_order: bool, place: str
) -> Callable[[str], str] | None:
    """Return the respelling that makes every number a date, preferring consecutive dates."""
    days_apart = {_year_last: 1, _year_first: 1, _year_and_month: 31}
    spread = {}
    for respell, usual_days in days_apart.items():
        parsed = [dates.parse_day(respell(digits)) for digits in numbers]
        orders = set.intersection(*map(set, parsed))
        runs = [[days[order] for days in parsed] for order in orders]
        if runs:
            spread[respell] = min((max(run) - min(run)).days for run in runs) / usual_days
    close = [respell for respell in spread if spread[respell] <= 2 * len(numbers)] or list(spread)
    if has_date_order and _year_last in spread:
        return _year_last
    if len(close) > 1:
        raise NwratesError(
            f"{place}: in the date {numbers[0]!r}, the year could be first or last. If the year is "
            "last, add --date-order month-first or day-first. If the year is first, write the "
            "dates in the form 2017-10-31."
        )
    return close[0] if close else None
