"""Days and months as people spell them: 2004-10-31, 10/31/04, 31 Oct 2004, Oct-04."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Literal, TypeAlias

Order: TypeAlias = Literal["month-first", "day-first"]

FIRST_YEAR, LAST_YEAR = 1870, 2200
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_MIDNIGHT = re.compile(r"[ t](?:0?0:00(?::00(?:\.0+)?)?z?|12:00(?::00)? ?am)$")
_PARTS = re.compile(r"(\d+)(?:st|nd|rd|th)?|([a-z]+)", re.ASCII)
_ONLY_PARTS = re.compile(r"[\da-z ,./-]+", re.ASCII)
_DAY_ZERO = date(1899, 12, 30)
_SERIALS = range(20_000, 110_000)  # what a date cell shows once its format is lost


@lru_cache(maxsize=100_000)
def readings_of_day(text: str) -> dict[Order, date]:
    """The day that the text names under each order of day and month. Empty if it names none."""
    numbers, named_month = _parts(text)
    match numbers, named_month:
        case [compact], None if len(compact) == 8:
            return _both(_day(compact[:4], int(compact[4:6]), compact[6:]))
        case [serial], None if int(serial) in _SERIALS:
            return _both(_DAY_ZERO + timedelta(int(serial)))
        case [year, month, day], None if len(year) == 4:
            return _both(_day(year, int(month), day))
        case [first, second, year], None:
            days = _day(year, int(first), second), _day(year, int(second), first)
            orders: tuple[Order, Order] = "month-first", "day-first"
            return {order: day for order, day in zip(orders, days, strict=True) if day}
        case [first, second], int(month_number):
            year, day = (first, second) if len(first) == 4 else (second, first)
            return _both(_day(year, month_number, day))
    return {}


def month_named(text: str) -> date | None:
    """The first day of the month. A whole date must be that day."""
    numbers, named_month = _parts(text)
    match numbers, named_month:
        case [year], int(month_number):
            return _day(year, month_number, "1")
        case [compact], None if len(compact) == 6:
            return _day(compact[:4], int(compact[4:]), "1")
        case [first, second], None if 4 in (len(first), len(second)):
            year, month = (first, second) if len(first) == 4 else (second, first)
            return _day(year, int(month), "1")
    return next((day for day in readings_of_day(text).values() if day.day == 1), None)


def order_shown(texts: Iterable[str]) -> Order | None:
    """The order that some date in a file can only be in, unless others show the opposite."""
    readings = map(readings_of_day, texts)
    shown = {order for days in readings if len(days) == 1 for order in days}
    return shown.pop() if len(shown) == 1 else None


def _parts(text: str) -> tuple[list[str], int | None]:
    text = _MIDNIGHT.sub("", _WEEKDAY.sub("", text.casefold().removeprefix("'")))
    if len(text) > 30 or not _ONLY_PARTS.fullmatch(text):
        return [], None
    parts = _PARTS.findall(text)
    words = [word for _, word in parts if word]
    months = [
        number
        for word in words
        for number, name in enumerate(_MONTH_NAMES, start=1)
        if len(word) >= 3 and name.startswith(word)
    ]
    if len(words) > 1 or len(months) != len(words):
        return [], None
    return [digits for digits, _ in parts if digits], next(iter(months), None)


def _day(year: str, month: int, day: str) -> date | None:
    try:
        whole_year = datetime.strptime(year, "%y").year if len(year) == 2 else int(year)
        return date(whole_year, month, int(day)) if FIRST_YEAR <= whole_year <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None


def _both(day: date | None) -> dict[Order, date]:
    return {"month-first": day, "day-first": day} if day else {}
