"""Parses a table's rows into the fields that a model declares. Errors name file, row and column."""

import math
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import date
from functools import cache, lru_cache
from types import NoneType
from typing import Annotated, Any, Literal, NamedTuple, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, ValidationError
from pydantic.fields import FieldInfo

from nwrates.errors import NwratesError, suggestion
from nwrates.inputs import dates
from nwrates.inputs.cells import ERROR_VALUE, Cell, cell_text, spelled_number
from nwrates.inputs.dates import DateOrder
from nwrates.inputs.safe_csv import unescaped
from nwrates.support.wording import counted

# Annotations on a field's type that say what else its column may hold.
MAY_HAVE_TIME, MAY_BE_PERCENT, MAY_BE_NONE = "time of day", "percentage", "none"
NO_LIMIT = math.inf  # what the word none is read as

Name = Annotated[str, Field(max_length=100, pattern=r"^[^\x00-\x1f\x7f]*$")]
Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
NotNegativeOrBlank = Annotated[float | None, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
FractionOrBlank = Annotated[float | None, Field(ge=0, le=1)]
Day = Annotated[date, MAY_HAVE_TIME]  # `Row.hours_of` gives the time
Month = Annotated[date, "month"]  # its first day
Year = Annotated[int, Field(ge=1987, le=2200)]  # from the first daylight saving rule in use here

# Beyond this a spreadsheet no longer holds every digit.
LARGEST = 1e15
_TOTAL_ROW = re.compile(r"(?:(?:.* |sub-?|grand)?totals?|sum):?", re.IGNORECASE)
_PLAIN_NUMBER = re.compile(r"-?\d+(?:\.\d+)?", re.ASCII)
_SHORT_NUMBER = re.compile(r"-?\d{1,14}(?:\.\d+)?", re.ASCII)
_YES = {"yes", "y", "true", "1", "x"}
_NO = {"no", "n", "false", "0"}
_LIMIT_WORDS = {"gt": "above", "ge": "of at least", "le": "no greater than"}


class Entry(NamedTuple):
    """One cell of a user's file, with its place and what is needed to parse it."""

    cell: Cell
    file: str
    row: int  # 0 for an argument, whose option and key stand in `file` and `column`
    column: str
    decimal_mark: str | None  # None if the file leaves it open
    date_order: DateOrder | None = None
    century_end: int = dates.USUAL_CENTURY_END

    @property
    def text(self) -> str:
        return unescaped(cell_text(self.cell))

    @property
    def place(self) -> str:
        return f"{self.file}, row {self.row}" if self.row else self.file

    @property
    def place_and_column(self) -> str:
        return f"{self.place}{',' if self.row else ''} {self.column}".strip()

    @property
    def far_future_year(self) -> int | None:
        """Return the year, if the cell is a date whose two-digit year is implausibly far ahead."""
        return dates.far_future_year(dates.split_day_and_hours(self.text)[0], self.century_end)

    def fault(self, expected: str, advice: str = "") -> NwratesError:
        """Return an error, for the caller to raise, that says what was expected and found."""
        shown = self.text if len(self.text) <= 60 else self.text[:57] + "..."
        found = repr(shown) if shown else "a blank cell"
        if year := self.far_future_year:
            found += f" (read as {year})"
        return NwratesError(f"{self.place_and_column}: expected {expected}, found {found}.{advice}")


def column(
    meaning: str, default: object = ..., *, label: str = "", plausible: object = None
) -> Any:
    """Declare a field, with its meaning for the manual.

    `label` heads its cells, if its name would not do. `plausible` is the range of its true values,
    if the usual range for its unit would not do.
    """
    heading: dict[str, Any] = {"title": label} if label else {}
    info = Field(default, description=meaning, **heading)
    if plausible is not None:
        info.metadata.append(plausible)
    return info


class Row(BaseModel):
    """A validated row of an input table, which remembers the cells that it came from.

    A field with a default is an optional column. A field that allows None may be left blank.
    """

    model_config = ConfigDict(frozen=True, defer_build=True)
    _entries: Mapping[str, Entry] = PrivateAttr()

    def entry(self, field: str) -> Entry:
        if field in self._entries:
            return self._entries[field]
        # An optional column that the file lacks is as good as blank.
        return next(iter(self._entries.values()))._replace(cell="", column=field)

    def has_column(self, field: str) -> bool:
        return field in self._entries

    @property
    def place(self) -> str:
        return next(iter(self._entries.values())).place

    def hours_of(self, field: str) -> float | None:
        """Return the time of day that was given with a date, in clock hours."""
        may_have_time = MAY_HAVE_TIME in type(self).model_fields[field].metadata
        if not may_have_time or field not in self._entries:
            return None
        return dates.split_day_and_hours(self.entry(field).text)[1]

    def fault(self, field: str, expected: str, advice: str = "") -> NwratesError:
        return self.entry(field).fault(expected, advice)


class CaseSettings(Row):
    """Settings of a model whose templates are an example, and not a published case."""

    made_up: bool = column("Enter yes to label the workbook as containing sample data", False)
    date_order: Literal["month-first", "day-first", "as-shown"] = column(
        "How to read an ambiguous date such as 1/2/2004, if no other date settles the order",
        "as-shown",
    )


R = TypeVar("R", bound=Row)


@lru_cache(maxsize=10_000)
def spelling_key(text: str) -> str:
    """Return a heading or a choice without its case, spaces and punctuation, for matching."""
    return "".join(letter for letter in text.casefold() if letter.isalnum())


def by_spelling_key(names: Iterable[str]) -> dict[str, str]:
    """Index the names by `spelling_key`, to look up what a user typed."""
    return {spelling_key(name): name for name in names}


@cache
def holds_numbers(field: FieldInfo) -> bool:
    return holds(field, int) or holds(field, float)


@cache
def holds_days(field: FieldInfo) -> bool:
    return holds(field, date) and "month" not in field.metadata


def holds(field: FieldInfo, kind: type) -> bool:
    """Return whether the field's type is `kind`, or a union that includes it."""
    return kind in _kinds(field)


@cache
def _kinds(field: FieldInfo) -> tuple[object, ...]:
    return get_args(field.annotation) or (field.annotation,)


def parse_row(kind: type[R], entries: Mapping[str, Entry]) -> R:
    """Return the row that these cells make, or raise an error that names the first bad cell."""
    values: dict[str, Any] = {}
    fields = kind.model_fields
    for name, entry in entries.items():
        field = fields[name]
        if entry.cell != "":
            values[name] = _value(entry, name, field)
        elif field.is_required() and holds(field, NoneType):
            values[name] = None
    try:
        row = kind(**values)
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
        raise entries[name].fault(_expected(fields[name])) from None
    row._entries = entries
    return row


def require_unique(rows: Iterable[R], field: str, key: Callable[[R], Hashable], what: str) -> None:
    """Raise an error at `field` if two rows have the same key, which messages call `what`."""
    firsts: dict[Hashable, R] = {}
    for row in rows:
        if (first := firsts.setdefault(key(row), row)) is not row:
            there = first.entry(field)
            file = "" if there.file == row.entry(field).file else f" of {there.file}"
            advice = f" This row duplicates row {there.row}{file}."
            raise row.fault(field, f"one row for each {what}", advice)


def require_listed(rows: Iterable[Row], field: str, names: Sequence[str], where: str) -> None:
    """Raise if a row's field is not one of the names, which messages say are listed in `where`."""
    known = {name.casefold() for name in names}
    for row in rows:
        found = row.entry(field).text
        if found.casefold() not in known:
            raise row.fault(field, f"a name listed in {where}", suggestion(found, names))


def refuse_totals(rows: Iterable[Row], field: str) -> None:
    """Raise if a row is a total, which would be counted twice if pasted with its list."""
    for row in rows:
        if _TOTAL_ROW.fullmatch(row.entry(field).text):
            raise row.fault(
                field, f"a {field}", " Delete this row: the workbook calculates its own totals."
            )


@cache
def choices_of(field: FieldInfo) -> tuple[str, ...]:
    return get_args(field.annotation) if get_origin(field.annotation) is Literal else ()


@cache
def limits_of(field: FieldInfo) -> dict[str, float]:
    """Return the field's bounds, keyed by gt, ge and le."""
    return {
        name: getattr(rule, name)
        for name in _LIMIT_WORDS
        for rule in field.metadata
        if hasattr(rule, name)
    }


@cache
def _expected(field: FieldInfo) -> str:
    """Describe the values that the field accepts, for an error message."""
    if choices := choices_of(field):
        return "one of " + ", ".join(choices)
    if holds(field, date):
        return "a date such as 2004-10-31" if holds_days(field) else "a month such as 2004-10"
    if holds(field, bool):
        return "yes or no"
    if not holds_numbers(field):
        return "a name of 1 to 100 characters, on one line"
    limits = limits_of(field)
    within = " and ".join(f"{_LIMIT_WORDS[name]} {limit:.15g}" for name, limit in limits.items())
    if "ge" in limits and "le" in limits:
        within = f"from {limits['ge']:.15g} to {limits['le']:.15g}"
    number = "a whole number" if holds(field, int) else "a number"
    number = f"{number} {within}".strip()
    return f"{number}, or {MAY_BE_NONE}" if MAY_BE_NONE in field.metadata and limits else number


def _value(entry: Entry, name: str, field: FieldInfo) -> float | str | date:
    cell = entry.cell
    is_short = isinstance(cell, str) and entry.decimal_mark == "." and _SHORT_NUMBER.fullmatch(cell)
    if is_short and holds_numbers(field):
        return float(str(cell))  # most cells of a large file
    if ERROR_VALUE.fullmatch(entry.text):
        raise entry.fault(
            _expected(field),
            " Open the file in Excel, fix any error in the cell, and save the file.",
        )
    if holds_numbers(field):
        if MAY_BE_NONE in field.metadata and entry.text.casefold() == MAY_BE_NONE:
            return NO_LIMIT
        is_fraction = limits_of(field).get("le") == 1 or MAY_BE_PERCENT in field.metadata
        return number_in(entry, _expected(field), is_fraction=is_fraction)
    if choices := choices_of(field):
        return choice_in(entry, choices)
    if holds(field, date):
        if holds_days(field):
            day = day_in(entry, may_have_time=MAY_HAVE_TIME in field.metadata)
        else:
            day = _month_in(entry, _expected(field), may_be_last_day=name != "first_month")
        if day is None:
            advice = f" Years from {dates.FIRST_YEAR} to {dates.LAST_YEAR} are accepted."
            if MAY_HAVE_TIME in field.metadata:
                advice += " A time may follow, as in 2004-10-31 14:15, but not a time zone."
            raise entry.fault(_expected(field), advice)
        return day
    if holds(field, bool):
        if entry.text.casefold() not in _YES | _NO:
            raise entry.fault(_expected(field))
        return entry.text.casefold() in _YES
    return entry.text


def _month_in(entry: Entry, expected: str, *, may_be_last_day: bool) -> date | None:
    """Return the month's first day. A start on the last day would take in the whole month."""
    month = dates.parse_month(entry.text, entry.century_end)
    days = dates.parse_day(entry.text, entry.century_end).values()
    if days and (month is None or (not may_be_last_day and any(map(dates.is_month_end, days)))):
        allowed = "first or last day" if may_be_last_day else "first day"
        raise entry.fault(expected, f" A full date must be the month's {allowed}.")
    return month


def warn_of_far_future_years(entries: Iterable[Entry], warn: Callable[[str], object]) -> None:
    """Give one warning if any two-digit years are read as implausibly far ahead."""
    if late := [entry for entry in entries if entry.far_future_year]:
        first, year = late[0], late[0].far_future_year
        others = f" (and {counted(len(late) - 1, 'similar date')})" if len(late) > 1 else ""
        warn(
            f"{first.place_and_column}: {first.text!r} is read as {year}, over "
            f"{dates.PLAUSIBLE_YEARS_AHEAD} years from now{others}. "
            "Write the year with four digits."
        )


def day_in(entry: Entry, *, may_have_time: bool = False) -> date | None:
    """Return the cell's day, or None if it is no date. Raise if the date order is ambiguous."""
    text = dates.split_day_and_hours(entry.text)[0] if may_have_time else entry.text
    days = dates.parse_day(text, entry.century_end)
    if not entry.date_order and dates.is_ambiguous(days):
        either = " or ".join(day.isoformat() for day in days.values())
        advice = (
            f" It could mean {either}. Write the date as year-month-day, or set date_order to "
            "month-first or day-first in settings.csv."
        )
        raise entry.fault("an unambiguous date", advice)
    return dates.day_in_order(days, entry.date_order)


def choice_in(entry: Entry, choices: Sequence[str]) -> str:
    for choice in choices:
        if spelling_key(choice) == spelling_key(entry.text):
            return choice
    raise entry.fault("one of " + ", ".join(choices), suggestion(entry.text, choices))


def number_in(entry: Entry, expected: str, *, is_fraction: bool = False) -> float:
    """Return the cell's number, or raise. Only a fraction may be written as a percentage."""
    number = entry.cell if isinstance(entry.cell, float) else _number(entry, expected, is_fraction)
    if not abs(number) < LARGEST:
        raise entry.fault("a number of at most 15 digits")
    return number


def _number(entry: Entry, expected: str, is_fraction: bool) -> float:
    if entry.decimal_mark == "." and _PLAIN_NUMBER.fullmatch(entry.text):
        return float(entry.text)
    values, is_percent = spelled_number(entry.text)
    if not values or (is_percent and not is_fraction):
        raise entry.fault(expected)
    if entry.decimal_mark in values:
        return values[entry.decimal_mark]
    if len(values) == 1:
        raise entry.fault(
            "the same decimal separator as in the rest of the file",
            " The file uses both decimal points and decimal commas.",
        )
    if values["."] != values[","]:
        raise entry.fault(
            "an unambiguous number",
            f" It could mean {values['.']:.15g} or {values[',']:.15g}, because some files use a "
            f"comma as the decimal point. If you mean {max(values.values(), key=abs):.15g}, remove "
            "the thousands separator. Otherwise, add a zero after the last digit.",
        )
    return values["."]
