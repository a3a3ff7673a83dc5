"""Decides which columns give the time, which tell series apart, and which hold the values."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from nwrates.errors import NwratesError
from nwrates.importing import units
from nwrates.importing.describe.columns import Column, Kind
from nwrates.importing.describe.command import Command
from nwrates.importing.read.across import DayColumn, days_across, main_set
from nwrates.importing.read.body import BodyRow
from nwrates.importing.read.header import SECTION
from nwrates.importing.read.headings import flag_column, unit_column, utc_zone_in
from nwrates.importing.units import REGISTER, LoadUnit

_LOAD_HEADING = re.compile(r"load|demand|usage|consumption")
_RESERVED_NAMES = ("", "date", "month", "hour ending")  # the table has such columns of its own

DEFAULT_NAME = "value"
_MAX_NAMES = 5000  # in a column that tells series apart
_MAX_PICKS_SHOWN, _MAX_PICK_LENGTH = 12, 48


@dataclass(frozen=True)
class TimeColumns:
    """The columns to propose for --time, --hour and --until."""

    date: list[Column]  # one, or its parts
    hour: Column | None = None
    until: Column | None = None
    date_choices: Sequence[Column] = ()  # if any, the user has to choose among these dates

    @property
    def all(self) -> list[Column]:
        return [*self.date, *filter(None, (self.hour, self.until))]

    @property
    def clock_column(self) -> Column:
        return self.hour or self.date[-1]


def time_columns(columns: Sequence[Column], *, is_wide: bool) -> TimeColumns:
    """Choose the time columns. `is_wide` says that each row holds a whole day's intervals."""
    dates = [column for column in columns if column.kind is Kind.DATE]
    dates = [column for column in dates if len(column.sample) > 1] or dates  # skip a print date
    clocks = [] if is_wide else [column for column in columns if column.kind is Kind.CLOCK]
    # The finest clock gives the times, as Interval does beside Hour.
    finest = [
        each for each in clocks if 2 * len(each.texts) > max(len(c.texts) for c in clocks) + 2
    ]
    clocks = finest or clocks
    hour = next((column for column in clocks if column.side == "begin"), next(iter(clocks), None))
    parts = {column.part: column for column in columns if column.kind is Kind.PART}
    if not dates and {"year", "month"} <= parts.keys():
        date = [parts[name] for name in ("year", "month", "day") if name in parts]
        if hour and "minute" in parts:
            return TimeColumns([*date, hour, parts["minute"]])
        return TimeColumns(date, hour)
    if not dates:
        raise NwratesError(
            f"{columns[0].header.file_name}: expected a column of dates such as 2017-10-31, with "
            "or without a time, found none."
        )
    if timed := [column for column in dates if column.has_clocks and not is_wide]:
        # They name the same intervals, so prefer a heading that gives the zone or the side.
        timed.sort(key=lambda column: (not utc_zone_in(column.heading), column.side is None))
        return TimeColumns(timed[:1])
    if len(dates) == 1 and hour and "minute" in parts and len(hour.sample) <= 25:
        return TimeColumns([*dates, hour, parts["minute"]])
    starts = [column for column in dates if column.side == "begin"]
    ends = [column for column in dates if column.side == "end"]
    if len(starts) == len(ends) == 1:
        return TimeColumns(starts, hour, None if hour or is_wide else ends[0])
    return TimeColumns(dates[:1], hour, date_choices=dates if len(dates) > 1 else ())


def day_sets(columns: Sequence[Column]) -> dict[str, list[DayColumn]]:
    """Return the main set of a day's columns, or every set if the user has to choose."""
    days = days_across(columns[0].header.cells)
    main = main_set(days)
    return days if main is None else {main: days[main]}


def number_columns(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column.kind is Kind.NUMBER]


def name_for(column: Column, unit: LoadUnit | None) -> str:
    """Return an output name for the column: one that the models use, if the heading shows it."""
    if units.may_be_usd_per_mwh(column.heading):
        return "price_usd_per_mwh"
    if unit and (unit.name != "MW" or _LOAD_HEADING.search(column.words)):
        return "load_mw"
    if column.words in _RESERVED_NAMES or units.has_a_qualified_unit(column.heading):
        return DEFAULT_NAME
    return "_".join(column.words.split()[:3])


@dataclass(frozen=True)
class Divider:
    """A column that tells a file's series apart, for --where; or else the file's sections."""

    pick: str
    title: str
    names: list[str]  # one for each row that is tried
    choices: list[str]


def divider_of(column: Column, rows: Sequence[BodyRow]) -> Divider:
    names = [row.text(column.position) for row in rows]
    # "Alder" and "ALDER" are one series to --where.
    choices = {text.casefold(): text for text in reversed(column.texts) if text}
    is_whole = len(rows) > 0.9 * column.texts.total()  # then leave out the words of undated rows
    kept = set(map(str.casefold, names)) if is_whole else choices
    return Divider(column.pick, column.title, names, sorted(choices[key] for key in kept if key))


def find_dividers(
    columns: Sequence[Column], times: Sequence[Column], rows: Sequence[BodyRow]
) -> list[Divider]:
    """Choose dividers one at a time, each leaving the fewest rows with the same time and series."""
    flag = flag_column(columns[0].header.cells)
    candidates = [
        divider_of(column, rows)
        for column in columns
        if column.kind is Kind.NAME
        and 1 < len(column.texts) <= _MAX_NAMES
        and column.position != flag
        if 2 * column.texts[""] < column.texts.total() and 2 * len(column.texts) <= len(rows)
    ]
    candidates.sort(key=lambda candidate: len(candidate.title))  # the shortest title wins a tie
    sections = [str(row.section) for row in rows]
    candidates.append(Divider(SECTION, SECTION, sections, list(dict.fromkeys(sections))))
    keys = [tuple(row.cells[column.position] for column in times) for row in rows]
    chosen: list[Divider] = []
    while repeats := len(keys) - len(set(keys)):
        left = [len(keys) - len(set(zip(keys, each.names, strict=True))) for each in candidates]
        if min(left) > 0.95 * repeats:
            break
        chosen.append(candidates[left.index(min(left))])
        keys = [(*key, name) for key, name in zip(keys, chosen[-1].names, strict=True)]
    return chosen


class ValueOptions:
    """Proposes the options that name the values and their unit: --column or --across, --unit."""

    def __init__(self, columns: Sequence[Column], sets: Mapping[str, list[DayColumn]]) -> None:
        self._sets = sets
        first_of_each_set = [columns[day[0].position] for day in sets.values()]
        self.columns = first_of_each_set or number_columns(columns)
        self.are_registers = False
        # For each column, the units in its column of units, with None for one such as kVArh.
        self._listed: dict[int, set[LoadUnit | None]] = {}
        for column in self.columns:
            at = unit_column(column.header.cells, column.position)
            texts = [] if at is None else filter(units.may_be_a_unit, columns[at].texts)
            listed = set(map(units.parse_unit, texts))
            self._listed[column.position] = listed if any(listed) else set()
        found_units = set(map(self.unit_of, self.columns))
        self.unit = found_units.pop() if len(found_units) == 1 else None
        names = {name_for(column, self.unit_of(column)) for column in self.columns}
        self._name = names.pop() if len(names) == 1 and (self.unit or not sets) else DEFAULT_NAME

    def unit_of(self, column: Column) -> LoadUnit | None:
        listed = self._listed[column.position]
        if column.unit or len(listed) != 1 or units.is_price(column.heading):
            return column.unit
        return next(iter(listed))

    def add_column(self, command: Command, guess: str) -> None:
        value_columns, start = self.columns, f"{self._name}="
        if len(self._sets) > 1:
            command.choose("--across", "SET", list(self._sets), "the columns", start=start)
        elif self._sets:
            command.add("--across", self._name)
        elif len(value_columns) == 1:
            command.add("--column", start + value_columns[0].pick)
        else:
            shown = value_columns if len(value_columns) <= _MAX_PICKS_SHOWN else []
            varied_first = sorted(shown, key=lambda column: len(column.texts) == 1)
            picks = list(map(_short_pick, varied_first))
            meaning = "the heading or number of a column of values"
            if not any(units.is_price(column.heading) for column in value_columns):
                meaning += f" (--add {start}COLUMN adds another to it)"
            command.choose("--column", "COLUMN", picks, meaning, start=start, guess=guess)

    def add_unit(self, command: Command, *, never_falls: bool) -> str | None:
        """Add --unit or a choice of unit, if needed, and return what to tell the user about it."""
        unit, name = self.unit, self._name
        if all(units.is_price(column.heading) for column in self.columns):
            return None
        if never_falls and (unit or len(self.columns) == 1):
            totals = [unit.name] if unit and unit.is_energy else ["kWh", "MWh", "Wh"]
            others = [unit.name] if unit else [*totals, "kW", "MW"]
            choices = [*(total + REGISTER for total in totals), *others]
            command.choose("--unit", "UNIT", choices, "the unit of the values", start=f"{name}=")
            self.are_registers = bool(unit and unit.is_energy)
            return "the values never decrease, so they may be a meter's running total"
        if unit:
            if unit.name != "MW":
                command.add("--unit", f"{name}={unit.name}")
            stated_in = "heading" if self.columns[0].unit else "column of units"
            return f"the {stated_in} says {unit.name}"
        if any(units.has_a_qualified_unit(column.heading) for column in self.columns):
            found = (
                "a heading has a unit such as thousands of kWh or kWh per day, so you may also "
                "need --scale"
            )
        elif any(len(listed) > 1 for listed in self._listed.values()):
            found = "varies by row"
        elif any(self._listed.values()):
            found = "a column gives a unit, but the unit may not apply to every value"
        elif any(unit and unit.name != "MW" for unit in map(self.unit_of, self.columns)):
            found = "varies by column, as listed above"
        else:
            return f"unknown. A load that is not in MW needs --unit {name}=UNIT."
        choices = [f"--unit {name}=UNIT", "delete the word to keep the values as they are"]
        command.choose("", "UNIT", choices, "to convert a column of load or energy to MW", guess="")
        return found


def _short_pick(column: Column) -> str:
    return column.pick if len(column.pick) <= _MAX_PICK_LENGTH else f"#{column.position + 1}"
