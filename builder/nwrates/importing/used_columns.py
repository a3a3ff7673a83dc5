"""Where the columns that were asked for stand, and how one of the file's rows is read by them."""

import re

from nwrates.importing.across import columns_across
from nwrates.importing.header import SourceHeader
from nwrates.importing.request import DATE_COLUMNS, ImportRequest
from nwrates.importing.source_table import ColumnOfADay, SourceRow
from nwrates.importing.spellings import joined_date
from nwrates.importing.stamps import day_and_clock
from nwrates.inputs.cells import Cell, cell_text
from nwrates.inputs.rows import Entry, spelling_key

_FLAG_HEADING = re.compile(
    r"(is)?(dst|daylight(savings?)?(time)?|repeat(ed)?hour|timezone|tz)(flag|indicator|ind)?"
)
_UNIT_HEADING = re.compile(r"uom|(usage|energy|value)?units?(ofmeasure(ment)?)?")


def flag_column(header: SourceHeader) -> int | None:
    """One that tells autumn's two hours apart, such as DSTFlag, or Time Zone with its EDT."""
    keys = map(spelling_key, header.cells)
    return next((at for at, key in enumerate(keys) if _FLAG_HEADING.fullmatch(key)), None)


def unit_column(header: SourceHeader) -> int | None:
    keys = map(spelling_key, header.cells)
    return next((at for at, key in enumerate(keys) if _UNIT_HEADING.fullmatch(key)), None)


class UsedColumns:
    """Positions are counted from 0."""

    def __init__(self, request: ImportRequest, header: SourceHeader) -> None:
        self._file = header.reading.name
        time = [header.position(pick) for pick in request.time]
        self.date, self.clock = time[:DATE_COLUMNS], time[DATE_COLUMNS:]
        if len(time) == 3 and spelling_key(header.cells[time[2]]) in ("minute", "min"):
            self.date, self.clock = time[:1], time[1:]
        if request.hour:
            self.clock = [header.position(request.hour)]
        self.second = [header.position(request.until)] if request.until else self.clock
        self.figures = [header.position(pick) for pick in request.columns.values()]
        self.across: list[ColumnOfADay] = []
        for words in request.across.values():
            found = columns_across(header.cells, words, f"{self._file}, row {header.row}")
            self.across = [ColumnOfADay(at, header.title(at), ends) for at, ends in found]
            self.figures = [column.position for column in self.across]
        self._flag = flag_column(header)
        self.unit = unit_column(header)
        self.last = max(*time, *self.second, *self.figures, self._flag or 0, self.unit or 0)
        titled = [position for position, cell in enumerate(header.cells) if cell]
        last_titled = titled[-1] if titled else len(header.cells) - 1
        while any(header.under[last_titled + 1 : last_titled + 2]):  # a merged heading's others
            last_titled += 1
        self.table_width = max(self.last, last_titled) + 1

    def row_of(self, number: int, section: int, cells: list[Cell]) -> SourceRow:
        if len(self.date) == 1:
            stamp = cell_text(cells[self.date[0]])
        else:
            stamp = joined_date([cell_text(cells[at]) for at in self.date])
        day, clock = day_and_clock(stamp)
        second_cell = self.second_cell(cells) if self.second else ""
        figures = [cells[position] for position in self.figures]
        stray = self._stray(number, cells) if len(cells) > self.table_width else None
        flag = "" if self._flag is None else cell_text(cells[self._flag]).casefold()
        return SourceRow(number, stamp, day, clock, second_cell, figures, stray, section, flag)

    def second_cell(self, cells: list[Cell]) -> str:
        first, *minute = (cell_text(cells[at]) for at in self.second)
        return f"{first}:{minute[0].zfill(2)}" if minute else first

    def _stray(self, number: int, cells: list[Cell]) -> Entry | None:
        for position in range(self.table_width, len(cells)):
            if cells[position] != "":
                title = f"#{position + 1}, which has no heading"
                return Entry(cells[position], self._file, number, title, None)
        return None
