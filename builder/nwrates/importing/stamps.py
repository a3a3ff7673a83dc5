"""Times as people spell them: 01/31/14 1:05 PM, 2014-01-31T13:05-08:00, 24:00, HE 7."""

import re
from functools import lru_cache
from typing import NamedTuple

from nwrates.inputs.dates import readings_of_day
from nwrates.inputs.times import hour_of_day

MINUTE_S, HOUR_S, DAY_S = 60, 3_600, 86_400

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
_SHEET_MIDNIGHT = "1 day, 0:00:00"  # how a spreadsheet's 24:00 arrives


class ClockTime(NamedTuple):
    seconds: int  # since midnight
    utc_offset_s: int | None = None
    is_hour_number: bool = False  # it may count the day's hours, and not tell the time
    is_marked: bool = False  # as one of the two hours that share a name in autumn
    is_rounded: bool = False  # from a fraction of a second


def day_and_clock(stamp: str) -> tuple[str, str]:
    """The two parts of a stamp, as text. The second is empty if there is no time of day."""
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
    if bare_hour and readings_of_day(bare_hour[1]):
        return bare_hour[1], bare_hour[2]
    return text, ""


@lru_cache(maxsize=10_000)
def clock_named(text: str) -> ClockTime | None:
    if text == _SHEET_MIDNIGHT:
        return ClockTime(DAY_S)
    unmarked, marks = _MARK.subn("", text.casefold().removeprefix("'"))
    parts = _CLOCK.fullmatch(unmarked)
    if not parts:
        return None
    hour = int(parts["hour"])
    if parts["half"]:
        if hour > 12:
            return None
        hour = hour_of_day(hour, parts["half"])
    offset_s = offset_named(parts["zone"]) if parts["zone"] else None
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


def offset_named(text: str) -> int | None:
    """Seconds ahead of UTC, from lower-case text such as pst, -08:00 or utc-8."""
    if text in _HOURS_FROM_UTC:
        return _HOURS_FROM_UTC[text] * HOUR_S
    if parts := _OFFSET.fullmatch(text):
        size_s = int(parts[2]) * HOUR_S + int(parts[3] or 0) * MINUTE_S
        return -size_s if parts[1] == "-" else size_s
    return None


def is_stamp(text: str) -> bool:
    return bool(readings_of_day(day_and_clock(text)[0]))
