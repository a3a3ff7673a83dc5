"""What a column's heading says of its times, or of whose values the rows hold."""

import re
from collections.abc import Collection, Sequence

from nwrates.importing.read.timestamps import HOUR_S, parse_offset
from nwrates.inputs.rows import spelling_key

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")  # also in IntervalEnd
_STEM = r"(?:interval|period|hour|date|time)"
_SIDES = {
    "begin": re.compile(r"start(?:ing|s)?|begin(?:ning|s)?|\bhb\b|^from\b|\bfrom(?= date| time|$)"),
    "end": re.compile(
        r"ending|(?:\b|(?<=interval)|(?<=period)|(?<=hour)|(?<=time))ends?"
        r"|\bhe\b|^to\b|\bto(?= date| time|$)|through|\bstop\b"
    ),
}
_TIME_WORDS = re.compile(rf"(?:{_STEM}|stamp|local)*")
_TIME_HEADING = re.compile(rf"(?:{_STEM}|stamp|local|utc|start|end|ending)+")
_FROM_UTC = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z])( ?[-+] ?\d[\d:]*)?")
_STANDARD_HOURS = {"pacific": -8, "mountain": -7, "central": -6, "eastern": -5}
_FLAG = re.compile(
    r"(is)?(dst|daylight(savings?)?(time)?|repeat(ed)?hour|timezone|tz)(flag|indicator|ind)?"
)
_UNIT = re.compile(r"(uom|(usage|energy|value)?units?(ofmeasure|ofmeasurement)?)\d?")
_METER = (
    r"(meter|mtr|account|acct|customer|premises?|site|(sub)?station|feeder|channel|device|recorder"
    r"|location|(service|delivery|usage|meter(ing)?)? ?point|point ?of ?delivery|pod|esi|serial"
    r"|service(?: ?agreement| ?address)?|facility|building|badge|s[dp]p?(?=id)|msn|nmi|mpan)"
    r" ?(serial)? ?(id|no|num|nbr|number|name|code)?"
)
_METER_HEADING = re.compile(_METER)
METER_TITLE = re.compile(rf"{_METER}\b(?! read| data| report| bal)", re.IGNORECASE)
TOTAL = re.compile(r"(?<![a-z])(?:(?:sub)?totals?|sum|all|combined)(?![a-z])", re.IGNORECASE)


def words_in(heading: str) -> list[str]:
    return [word.casefold() for word in _WORD.findall(heading)]


def side_in(heading: str) -> str | None:
    """Return the one end of an interval that the heading names: "begin", "end" or None."""
    words = " ".join(words_in(heading))
    sides = [side for side, pattern in _SIDES.items() if pattern.search(words)]
    return sides[0] if len(sides) == 1 else None


def other_end_column(headings: Sequence[str], own: int, used: Collection[int]) -> int | None:
    """Return the column with the other end of each interval, such as End beside Start."""

    def stem(at: int) -> str:
        words = " ".join(words_in(headings[at]))
        return spelling_key(_SIDES["begin"].sub("", _SIDES["end"].sub("", words)))

    others = [
        at
        for at, heading in enumerate(headings)
        if at not in used and side_in(heading) not in (None, side_in(headings[own]))
        if stem(at) == stem(own) or _TIME_WORDS.fullmatch(stem(at))
    ]
    return max(others, key=lambda at: (stem(at) == stem(own), "time" in stem(at)), default=None)


def utc_zone_in(heading: str) -> str | None:
    """Return the zone if the heading says UTC, or an offset from UTC."""
    found = _FROM_UTC.search(heading.casefold().replace("−", "-"))
    zone = f"UTC{found[1] or ''}".replace(" ", "") if found else ""
    return zone if parse_offset(zone.casefold()) is not None else None


def offsets_in(heading: str) -> set[int]:
    """Return the UTC offsets, in seconds, of the zones that the heading names."""
    words = words_in(heading)
    names = [utc_zone_in(heading) or ""] + [word for word in words if word.endswith(("st", "dt"))]
    offsets_s = {parse_offset(name.casefold()) for name in names}
    for zone, hours in _STANDARD_HOURS.items():
        if {zone, f"{zone[0]}pt", f"{zone[0]}t"} & set(words):
            offsets_s.add(hours * HOUR_S)
            offsets_s.add(None if "standard" in words else (hours + 1) * HOUR_S)
    return {offset_s for offset_s in offsets_s if offset_s is not None}


def flag_column(headings: Sequence[str]) -> int | None:
    """Return the column that tells the fall's repeated hours apart: DSTFlag or Time Zone, say."""
    return next(iter(_headed(headings, _FLAG)), None)


def meter_columns(headings: Sequence[str]) -> list[int]:
    """Return the columns whose headings say that they name a meter, an account or a site."""
    return _headed(headings, _METER_HEADING)


def unit_column(headings: Sequence[str], values: int) -> int | None:
    """Return the column of units that belongs to the column of values at this position."""
    units = _headed(headings, _UNIT)
    if len(units) < 2:
        return next(iter(units), None)
    if not units[0] or _TIME_HEADING.fullmatch(spelling_key(headings[units[0] - 1])):
        return max((at for at in units if at < values), default=None)  # units come first
    return min((at for at in units if at > values), default=None)


def _headed(headings: Sequence[str], pattern: re.Pattern[str]) -> list[int]:
    return [at for at, heading in enumerate(headings) if pattern.fullmatch(spelling_key(heading))]
