"""The dated rows of the user's file, with only the cells that were asked for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from nwrates.importing.read.across import DayColumn
from nwrates.importing.read.timestamps import ClockTime, is_stamp, split_stamp
from nwrates.inputs.cells import Cell
from nwrates.inputs.files import FileView
from nwrates.inputs.rows import Entry

_ZERO = re.compile(r"-?0*[.,]?0+", re.ASCII)
_DAYLIGHT_MARK = re.compile(r"y|yes|true|t|1|x|dst|[a-z]dt")


class SourceRow(NamedTuple):
    """The used cells of one row of the user's file. Its time is still text."""

    number: int
    stamp: str
    day: str  # the two parts of the stamp
    clock: str
    hour_or_end_cell: str  # in the --hour or --until column
    value_cells: list[Cell]
    stray: Entry | None  # a cell beyond the last heading
    section: int = 1
    flag: str = ""  # in a column for daylight saving time or the zone, in lower case
    point: str = ""  # its cells in the --sum-over columns
    meter: str = ""  # as a column or its section's title names it
    other_end: str = ""  # in a column such as End, which no option names
    end: str = ""  # of a range of time
    across: DayColumn | None = None

    @property
    def last_day(self) -> str:
        """Return the date in the --until cell, or at the end of the row's range, as text."""
        if self.end:  # a range of clock times stays within its day
            return split_stamp(self.end)[0] if is_stamp(self.end) else self.day
        return split_stamp(self.hour_or_end_cell)[0]

    @property
    def is_marked_daylight(self) -> bool:
        return bool(self.flag and _DAYLIGHT_MARK.fullmatch(self.flag))

    @property
    def is_blank(self) -> bool:
        return all(cell == "" for cell in self.value_cells)

    @property
    def is_blank_or_zero(self) -> bool:
        return all(not cell or _ZERO.fullmatch(str(cell)) for cell in self.value_cells)


@dataclass(frozen=True)
class SourceTable:
    """The dated rows of a file, with what its layout says of their times and units."""

    view: FileView
    rows: list[SourceRow]
    time_title: str
    hour_or_end_title: str
    value_titles: list[str]
    value_headings: list[str]  # with any unit that stands under them
    has_separate_hours: bool  # the hours have their own column, or run across the row
    stamps: str | None  # which end of its interval a time marks, if the layout says
    clock_heading: str  # of the column with the times of day
    other_end_title: str
    numbered: Mapping[str, ClockTime]  # when each numbered interval ends
    point: str = ""  # its name, if these are the rows of one of the points that --sum-over adds

    @property
    def name(self) -> str:
        return self.view.name

    def points(self) -> list["SourceTable"]:
        """Return a table for each name in the --sum-over column, or else just this table."""
        by_name: dict[str, list[SourceRow]] = {}
        for row in self.rows:
            by_name.setdefault(row.point.casefold(), []).append(row)
        return [replace(self, rows=rows, point=rows[0].point) for rows in by_name.values()]

    def entry(self, row: SourceRow, *, second: bool = False) -> Entry:
        """Return the row's --time cell, or its `second` (--hour or --until), for an error."""
        if second and row.across:
            return Entry(row.value_cells[0], self.name, row.number, row.across.title, None)
        if second:
            return Entry(row.hour_or_end_cell, self.name, row.number, self.hour_or_end_title, None)
        return Entry(row.stamp, self.name, row.number, self.time_title, None)
