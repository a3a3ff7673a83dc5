"""Classifies a table's columns as dates, times, numbers or names, and lists them for the user."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property, partial

from nwrates.importing.read import headings, timestamps
from nwrates.importing.read.across import DayColumn, count_within_an_hour, numbered_intervals
from nwrates.importing.read.header import SourceHeader, is_number, matching_columns
from nwrates.importing.units import LoadUnit, unit_in_heading
from nwrates.inputs.cells import Cell, cell_text, has_digits
from nwrates.support.wording import counted, some_of

_SAMPLED = 300
_WORDS = re.compile(r"[a-z]+")
DATE_HEADING = re.compile(r"date|time|day|month|start|when|period|stamp|epoch|unix|read at|\bdt\b")
_HOUR_WORDS = {"hour", "hr", "he", "hb", "hourending", "time", "start", "interval", "hhmm"}
_NAME_HEADING = re.compile(r"(id|no|code|meter|station|site|account|channel|node|type|version)$")
_PARTS = {"year": "year", "yr": "year", "month": "month", "mo": "month", "day": "day", "dy": "day"}
_PARTS |= {"minute": "minute", "min": "minute"}
_INTERVAL_HEADING = re.compile(r"\bint|interval|period|slot|quarter|block|hour|\b(sp|he|hh|seq)\b")
_EXTREME_WORDS = {"peak", "max", "maximum", "minimum"}

_MAX_SHOWN, _MAX_TITLE_WIDTH, _MAX_NAME_WIDTH = 150, 48, 30


class Kind(Enum):
    DATE = "dates"
    PART = "part of the date"
    CLOCK = "times of day"
    NUMBER = "numbers"
    NAME = "names"
    EMPTY = "empty"


@dataclass
class Column:
    """A column of the file, and what its heading and cells suggest that it holds."""

    header: SourceHeader
    position: int
    texts: Counter[str]  # how often each text occurs

    @property
    def title(self) -> str:
        return self.header.title(self.position)

    @property
    def pick(self) -> str:
        """Return how an option would name the column: by its heading if unique, else by number."""
        title = self.header.cells[self.position]
        is_unique = matching_columns(title, self.header.cells) == [self.position]
        return title if is_unique and "=" not in title else f"#{self.position + 1}"

    @property
    def words(self) -> str:
        return " ".join(_WORDS.findall(self.header.cells[self.position].casefold()))

    @property
    def heading(self) -> str:
        return self.header.heading(self.position)

    @property
    def unit(self) -> LoadUnit | None:
        return unit_in_heading(self.heading)

    @property
    def part(self) -> str | None:
        """Return the part of a date or time that the heading names, such as "year"."""
        is_numbered = all(text.isdecimal() and len(text) < 3 for text in self.sample)
        if is_numbered and "interval" in self.words:  # of an hour, so it stands for the minute
            return "minute" if count_within_an_hour(set(map(int, self.sample))) else None
        return _PARTS.get(self.words)

    @property
    def side(self) -> str | None:
        """Return the end of an interval that the heading names: "begin", "end" or None."""
        return headings.side_in(self.header.cells[self.position])

    @property
    def missing_count(self) -> int:
        """Return how many of the cells have no digits."""
        return sum(count for text, count in self.texts.items() if not has_digits(text))

    @cached_property
    def sample(self) -> list[str]:
        """Return a few hundred of the distinct texts that have digits, evenly spread."""
        with_digits = [text for text in self.texts if has_digits(text)]
        return with_digits[:: max(1, len(with_digits) // _SAMPLED)]

    @cached_property
    def has_clocks(self) -> bool:
        starts = ((timestamps.split_range(text) or (text,))[0] for text in self.sample)
        clocks = (timestamps.parse_clock(timestamps.split_stamp(text)[1]) for text in starts)
        is_since_1970 = all(text.isdecimal() and len(text) > 8 for text in self.sample)
        return is_since_1970 or any(clock and clock.seconds for clock in clocks)

    @cached_property
    def kind(self) -> Kind:
        if not any(self.texts):
            return Kind.EMPTY
        is_numeric = self._mostly(is_number)
        if self.part and self._are_parts():
            return Kind.PART
        if (
            _INTERVAL_HEADING.search(self.words)
            and not self.unit
            and numbered_intervals(self.texts)
        ):
            return Kind.CLOCK
        is_named_a_date = bool(DATE_HEADING.search(self.words)) and not self.unit
        may_be_dates = not is_numeric or is_named_a_date or (not self.words and not self.position)
        if may_be_dates and self._mostly(_is_a_date):
            return Kind.DATE
        is_named_an_hour = bool(_HOUR_WORDS & set(self.words.split())) and not self.unit
        if (
            (is_named_an_hour or not is_numeric)
            and self._mostly(partial(timestamps.is_time_of_day, may_be_tight=True))
            and len(self.sample) > 1
            and not _EXTREME_WORDS & set(self.words.split())
        ):
            return Kind.CLOCK
        is_a_name = _NAME_HEADING.search(self.words.replace(" ", ""))
        if is_numeric and not (is_a_name or headings.meter_columns([self.words])):
            return Kind.NUMBER
        return Kind.NAME

    def _mostly(self, test: Callable[[str], object]) -> bool:
        """Return whether most texts with digits pass the test, unless plain words dominate."""
        are_words = len(self.texts) > 4 + 2 * len(self.sample) and len(self.sample) < _SAMPLED
        passed = sum(bool(test(text)) for text in self.sample)
        return bool(self.sample) and not are_words and passed >= 0.8 * len(self.sample)

    def _are_parts(self) -> bool:
        if self.part == "month" and not self.sample:
            return True  # months given by name
        digits = 4 if self.part == "year" else 2
        return self._mostly(lambda text: text.isdecimal() and len(text) <= digits)


def _is_a_date(text: str) -> bool:
    ends = timestamps.split_range(text)
    return timestamps.is_stamp(ends[0]) if ends else timestamps.may_be_date([text])


def columns_of(header: SourceHeader, rows: Sequence[list[Cell]]) -> list[Column]:
    return [
        Column(header, position, Counter(cell_text(row[position]) for row in rows))
        for position in range(len(header.cells))
    ]


def column_lines(columns: Sequence[Column], days: Mapping[str, list[DayColumn]]) -> Iterator[str]:
    """Yield the lines that list the columns, with one line for each day's set of intervals."""
    in_a_day = {interval.position for day in days.values() for interval in day}
    filled = [column for column in columns if column.kind is not Kind.EMPTY]
    shown = [column for column in filled if column.position not in in_a_day]
    width = min(max(len(column.title) for column in shown), _MAX_TITLE_WIDTH)
    yield "Columns:"
    for column in shown[:_MAX_SHOWN]:
        number, title = f"#{column.position + 1}", column.header.cells[column.position]
        yield f"  {number:<5}{title:<{width}}  {_describe_contents(column)}"
    if len(shown) > _MAX_SHOWN:
        yield f"  ... and {len(shown) - _MAX_SHOWN:,} more"
    for day in days.values():
        yield f"  {day[0].title} to {day[-1].title}: {len(day)} intervals of one day in each row"


def _describe_contents(column: Column) -> str:
    texts = list(filter(None, column.texts))
    if column.kind is Kind.NAME:
        names = [text[:_MAX_NAME_WIDTH] for text in texts]
        return f"{counted(len(names), 'name')}: {some_of(names, 3)}"
    example = f"{'always' if len(texts) == 1 else 'such as'} {(column.sample or texts)[0]}"
    if column.kind is not Kind.NUMBER:
        return f"{column.kind.value}, {example}"
    unit = f" in {column.unit.name}" if column.unit else ""
    missing = f"; missing in {counted(column.missing_count, 'row')}" if column.missing_count else ""
    return f"numbers{unit}, {example}{missing}"
