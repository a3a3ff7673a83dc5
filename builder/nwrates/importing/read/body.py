"""Walks the rows under the header, keeps those that --where asks for, and picks their cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, islice
from typing import NamedTuple

from nwrates.errors import NwratesError
from nwrates.importing.problems import ImportProblems
from nwrates.importing.read import headings, timestamps
from nwrates.importing.read.across import DayColumn, columns_across
from nwrates.importing.read.header import SECTION, SourceHeader
from nwrates.importing.read.source_table import SourceRow
from nwrates.importing.request import DATE_COLUMNS, ImportRequest
from nwrates.importing.units import unit_named
from nwrates.inputs.cells import Cell, cell_text, filled_texts, has_digits, padded, tidy
from nwrates.inputs.rows import Entry, spelling_key
from nwrates.support.wording import some_of

_MINUTE_HEADING = re.compile(r"minute|min|.*interval.*")
_VALUES_SHOWN = 20
_SECTION = -1  # in place of a position


class BodyRow(NamedTuple):
    number: int
    section: int  # a new one starts wherever the header is repeated
    cells: list[Cell]
    meter: str = ""  # the titles of its section that name a meter
    is_merged: bool = False  # its date is that of a row above

    def text(self, position: int) -> str:
        return str(self.section) if position == _SECTION else cell_text(self.cells[position])


def _position_or_section(header: SourceHeader, pick: str) -> int:
    is_section = pick.casefold() == SECTION and not header.matches(pick)
    return _SECTION if is_section else header.position(pick)


class UsedColumns:
    """The positions, from 0, of the columns that were asked for."""

    def __init__(self, request: ImportRequest, header: SourceHeader) -> None:
        self._file = header.file_name
        time = [header.position(pick) for pick in request.time]
        self.date, self.clock = time[:DATE_COLUMNS], time[DATE_COLUMNS:]
        if len(time) == 3 and _MINUTE_HEADING.fullmatch(spelling_key(header.cells[time[2]])):
            self.date, self.clock = time[:1], time[1:]
        if request.hour:
            self.clock = [header.position(request.hour)]
        self.second = [header.position(request.until)] if request.until else self.clock
        picks = [] if request.across else request.picks
        self.values = [header.position(pick) for _, pick in picks]
        _refuse_unlike_parts(header, [name for name, _ in picks], self.values)
        self.across: list[DayColumn] = []
        for words in request.across.values():
            self.across = columns_across(header.cells, words, f"{self._file}, row {header.row}")
            self.values = [column.position for column in self.across]
        self.points = [_position_or_section(header, pick) for pick in request.sum_over]
        used = {*time, *self.second, *self.values}
        for at in used.intersection(self.points):
            raise NwratesError(
                f"--sum-over: expected a column of names, such as meters, found "
                f"{header.title(at)!r}, which gives the times or the values."
            )
        self._flag = headings.flag_column(header.cells)
        self.meters = [at for at in headings.meter_columns(header.cells) if at not in used]
        firsts = self.values[:1] if self.across else self.values
        self.units = [headings.unit_column(header.cells, at) for at in firsts]
        self.timed = self.clock[0] if self.clock else self.date[-1]  # has the times of day
        self.other_end = headings.other_end_column(header.cells, self.timed, used)
        if request.until or self.across:
            self.other_end = None
        optional = filter(None, [self._flag, self.other_end, *self.units])
        self.last = max(*used, *self.points, *self.meters, *optional, 0)
        titled = [position for position, cell in enumerate(header.cells) if cell]
        last_titled = titled[-1] if titled else len(header.cells) - 1
        while any(header.under[last_titled + 1 : last_titled + 2]):  # a heading merged over columns
            last_titled += 1
        self.table_width = max(self.last, last_titled) + 1

    def row_of(self, row: BodyRow) -> SourceRow:
        """Return the used cells of one of the file's rows."""
        number, section, cells, meter, _ = row
        if len(self.date) == 1:
            stamp = cell_text(cells[self.date[0]])
        else:
            stamp = timestamps.joined_date([cell_text(cells[at]) for at in self.date])
        day, clock = timestamps.split_stamp(stamp)
        hour_or_end_cell = self.hour_or_end_cell(cells) if self.second else ""
        value_cells = [cells[position] for position in self.values]
        stray = self._stray(number, cells) if len(cells) > self.table_width else None
        flag = "" if self._flag is None else cell_text(cells[self._flag]).casefold()
        point = ", ".join(filter(None, map(row.text, self.points))) if self.points else ""
        if self.meters:
            meter = ", ".join(filter(None, map(row.text, self.meters)))
        other_end = "" if self.other_end is None else row.text(self.other_end)
        when = stamp, day, clock, hour_or_end_cell
        return SourceRow(number, *when, value_cells, stray, section, flag, point, meter, other_end)

    def hour_or_end_cell(self, cells: list[Cell]) -> str:
        """Return the --hour or --until cell, joined with the minute if that has a column."""
        first, *minute = (cell_text(cells[at]) for at in self.second)
        return f"{first}:{minute[0].zfill(2)}" if minute else first

    def _stray(self, number: int, cells: list[Cell]) -> Entry | None:
        for position in range(self.table_width, len(cells)):
            if cells[position] != "":
                title = f"#{position + 1} (no heading)"
                return Entry(cells[position], self._file, number, title, None)
        return None


def _refuse_unlike_parts(header: SourceHeader, names: list[str], positions: list[int]) -> None:
    """Raise if --add repeats a column, or gives one whose heading shows another unit."""
    for (name, first), (other_name, at) in combinations(zip(names, positions, strict=True), 2):
        unit, other_unit = unit_named(header.heading(first)), unit_named(header.heading(at))
        if name == other_name and (first == at or (unit and other_unit and unit != other_unit)):
            expected = "each column once" if first == at else f"a column in {unit}"
            raise NwratesError(
                f"{header.file_name}, row {header.row or 1}, --add {name}: expected {expected}, "
                f"found {header.heading(at) or header.title(at)!r}{' twice' * (first == at)}."
            )


def body_rows(header: SourceHeader, length: int) -> Iterator[BodyRow]:
    """Yield the data rows, padded to `length`, skipping repeated headers and their titles."""
    rows = enumerate(header.view.rows(), start=1)
    top = [filled_texts(cells) for _, cells in islice(rows, header.row)]
    height = 2 if header.lower else 1
    titles, header_rows = list(filter(None, top[:-height])), top[-height:]
    if header.under:
        header_rows.append(filled_texts(header.under))
    starts = {cells[0] for cells in header_rows if cells}
    section, has_rows, meter = 1, False, _meter_in(titles)
    held: list[BodyRow] = []  # dropped as the next section's titles if a header follows
    for number, cells in rows:
        first = next((cell for cell in cells if cell != ""), None)
        if first is None:
            continue
        first = cell_text(first)
        if (
            first in starts
            and filled_texts(cells) in header_rows
            and not _is_first_subheading(header, number)
        ):
            if has_rows and filled_texts(cells) == header_rows[0]:
                meter = _meter_in(filled_texts(title.cells) for title in held) or meter
                section, has_rows, held = section + 1, False, []
            continue
        row = BodyRow(number, section, padded(cells, length), meter)
        if titles and _is_like_a_title(first, cells, titles):
            held.append(row)
            if len(held) > len(titles):
                yield held.pop(0)
            continue
        yield from held
        held.clear()
        has_rows = True
        yield row
    yield from held


def _meter_in(titles: Iterable[list[str]]) -> str:
    """Return the titles that name a meter, such as "Meter 1002", as one text."""
    return ", ".join(" ".join(title) for title in titles if headings.METER_TITLE.match(title[0]))


def _is_first_subheading(header: SourceHeader, number: int) -> bool:
    """Return whether the row is the words under the header, kept once to check for stray cells."""
    return number == header.row + 1 and list(header.under) != header.cells


def _is_like_a_title(first: str, cells: Sequence[Cell], titles: list[list[str]]) -> bool:
    """Return whether a row resembles a title, as "Meter, 1002" resembles "Meter, 1001".

    Any lone cell of words resembles a title of one cell.
    """
    if first[0].isdigit():
        return False
    if not first[0].isalpha():  # a rule of stars or dashes
        return not has_digits(first) and filled_texts(cells) in titles
    filled = len(cells) - cells.count("")
    as_long = [title for title in titles if len(title) == filled]
    if filled == 1:
        return bool(as_long) and not timestamps.is_stamp(first)
    return any(title[0] == first for title in as_long)


def with_merged_dates(rows: Iterable[BodyRow], columns: UsedColumns) -> Iterator[BodyRow]:
    """Give a row that has a time but no date the date above it, as a merged cell would."""
    above: list[Cell] | None = None
    for row in rows:
        cells = row.cells
        if above and any(cells[at] == "" for at in columns.date):
            if _has_a_time(cells, columns):
                cells = list(cells)
                for at in columns.date:
                    cells[at] = cells[at] or above[at]
                row = row._replace(cells=cells, is_merged=True)
            else:
                above = None
        if all(cells[at] != "" for at in columns.date):
            above = cells
        yield row


def _has_a_time(cells: list[Cell], columns: UsedColumns) -> bool:
    if not columns.clock:  # a year or a month may be merged over its days, or a date over its times
        return len(columns.date) > 1 and cells[columns.date[-1]] != ""
    text = columns.hour_or_end_cell(cells)
    return bool(text) and timestamps.is_time_of_day(text)


class WhereFilter:
    """Keeps the rows that --where asks for, and reports the values that no row had."""

    def __init__(self, where: Sequence[tuple[str, str]], header: SourceHeader) -> None:
        self._header = header
        # For each column's position, its texts by their lower case.
        self._wanted: dict[int, dict[str, str]] = {}
        self._same_heading: dict[int, list[int]] = {}  # other columns with the same heading
        for column, value in where:
            self._wanted.setdefault(self._position(column), {})[tidy(value).casefold()] = value
        self._seen: dict[int, dict[str, str]] = {position: {} for position in self._wanted}
        self._any_kept = False
        self.positions = [*self._wanted, *chain.from_iterable(self._same_heading.values())]

    def _position(self, column: str) -> int:
        header, found = self._header, self._header.matches(column)
        if len(found) > 1 and len({header.cells[at] for at in found}) == 1:
            self._same_heading[found[0]] = found[1:]
            return found[0]
        return _position_or_section(header, column)

    def keeps(self, row: BodyRow) -> bool:
        is_kept = True
        for position, values in self._wanted.items():
            text = row.text(position)
            if any(cell_text(row.cells[at]) != text for at in self._same_heading.get(position, ())):
                self._header.position(self._header.cells[position])  # raises: which is meant?
            self._seen[position][text.casefold()] = text
            if text.casefold() not in values:
                is_kept = False
        self._any_kept |= is_kept
        return is_kept

    def _title(self, position: int) -> str:
        return SECTION if position == _SECTION else self._header.title(position)

    def report(self, problems: ImportProblems) -> None:
        """Raise if no row was kept, and warn of unmatched values. Call it after the last row."""
        if not any(self._seen.values()):
            return
        file = self._header.file_name
        if not self._any_kept:
            held = "; ".join(self._describe_values(position) for position in self._wanted)
            raise NwratesError(f"{file}: no row matches --where. The column {held}.")
        for position, values in self._wanted.items():
            title = self._title(position)
            for lower_case, value in values.items():
                if lower_case not in self._seen[position]:
                    problems.warn(f"{file}: no row has {value!r} in the column {title}.")

    def _describe_values(self, position: int) -> str:
        texts = sorted(repr(text) for text in self._seen[position].values())
        return f"{self._title(position)} contains {some_of(texts, _VALUES_SHOWN)}"
