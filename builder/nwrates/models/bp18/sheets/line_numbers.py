"""Numbers a table's lines, for a rate period of any length.

The code calls a line by its number in the study, and a later year's line by `in_year`. The numbers
shown are counted down the table, so with two years they are the study's.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from string import digits
from typing import TypeAlias

from nwrates.models.bp18.names import FY
from nwrates.sheets.tables.printed_table import Line, PrintedTable

_ADDED_HEADING = "Lines added to the study's table"


class Added(str):
    """A line that the study lacks, such as "8a", and that would move the lines below it."""


@dataclass(frozen=True)
class EachYear:
    """The first year's lines of a section that is repeated for each year."""

    lines: Sequence[Line]


Lines: TypeAlias = Sequence[Line | EachYear]


def in_year(line: Line, year: int) -> Line:
    """Return the name of a line of `EachYear` in one of the years."""
    return line if year == 1 else f"{line} in year {year}"


def plan_lines(table: PrintedTable, lines: Lines, years: range, *, keep_addresses: bool) -> None:
    """Give each line its row and its number.

    With `keep_addresses`, the `Added` lines go below all the others, under their year.
    """
    numbers, number = count(1), 0
    moved: dict[int | None, list[tuple[Line, Line | None]]] = defaultdict(list)
    for line, year in _with_years(lines, years):
        name = in_year(line, year or 1)
        shown: Line | None = None
        if isinstance(line, int):
            shown = number = next(numbers)
        elif line[0].isdigit():
            shown = f"{number}{line.lstrip(digits)}"
        if keep_addresses and isinstance(line, Added):
            moved[year].append((name, shown))
        else:
            table.plan_as(name, shown)
    if moved:
        table.plan("gap above added lines")
    if len(moved) > 1:
        table.sheet.page_breaks.append(table.row_of("gap above added lines") + 1)
    for year, added in moved.items():
        heading = _ADDED_HEADING
        if len(moved) > 1:
            heading += f", {FY[year]}" if year else ", rate period"
        table.plan(heading)
        table.heading(heading, heading)
        for name, shown in added:
            table.plan_as(name, shown)


def _with_years(lines: Lines, years: range) -> Iterator[tuple[Line, int | None]]:
    for entry in lines:
        if isinstance(entry, EachYear):
            yield from ((line, year) for year in years for line in entry.lines)
        else:
            yield entry, None
