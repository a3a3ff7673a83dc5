"""Reads a table's rows once, and picks the days on which to try commands if there are many."""

from bisect import bisect_left
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from nwrates.importing.read.body import BodyRow, body_rows
from nwrates.importing.read.files import OpenedFile, require_row_limit
from nwrates.importing.read.header import SourceHeader
from nwrates.importing.read.timestamps import split_stamp
from nwrates.inputs import dates
from nwrates.inputs.cells import Cell, cell_text
from nwrates.support import progress
from nwrates.support.pacific_time import hours_in

_MAX_TRIED_WHOLE, _SAMPLED = 60_000, 36_000  # intervals; a year has 35,040 of 15 minutes
_ROWS_BETWEEN_REPORTS = 10_000
READ = 0.4  # the share of the work that is reading, roughly


class Sample(NamedTuple):
    """The rows of some consecutive days of a large table, and what all its dates show."""

    rows: list[BodyRow]
    days: str  # which they are, in words
    span: str
    order: dates.DateOrder | None


def read_rows(file: OpenedFile, header: SourceHeader) -> tuple[SourceHeader, list[BodyRow]]:
    """Return the header over cells that are held in memory, and the rows under it."""
    cells = []
    for number, row in enumerate(header.view.rows()):
        if file.lines and number % _ROWS_BETWEEN_REPORTS == 0:
            progress.report("reading", READ * number / file.lines)
        cells.append(row)
    require_row_limit(file.name, len(cells))
    header = replace(header, view=replace(header.view, rows=cells.__iter__))
    rows = list(body_rows(header, len(header.cells)))
    return header, rows[1:] if header.under and rows[0].number == header.row + 1 else rows


def sample_of(rows: list[BodyRow], date_position: int, intervals_a_row: int) -> Sample | None:
    """Return some days of a large table, whatever the order of its rows; None if it is small.

    They include the first change of the clocks, which shows the zone. If the dates are not plain,
    the sample is the first rows.
    """
    if len(rows) * intervals_a_row <= _MAX_TRIED_WHOLE:
        return None
    stamps = [cell_text(row.cells[date_position]) for row in rows]
    texts = {stamp: split_stamp(stamp)[0] for stamp in set(stamps)}
    order = dates.order_shown(set(texts.values()))
    days = {text: dates.day_in_order(dates.parse_day(text), order) for text in set(texts.values())}
    known = sorted(filter(None, days.values()))
    count = max(_SAMPLED // intervals_a_row, 1)
    if 2 * len(known) <= len(days):
        return Sample(rows[:count], "its first rows", "", None)
    row_days: list[date] = []
    for stamp in stamps:  # a row with no date goes with the row above it
        row_days.append(days[texts[stamp]] or (row_days[-1] if row_days else known[0]))
    in_order = sorted(row_days)
    change = next((day for day in known if hours_in(day) != 24), known[0])
    start = 0 if change < in_order[count] else bisect_left(in_order, change - timedelta(1))
    start = min(start, len(rows) - count)
    first, last = in_order[start], in_order[start + count - 1]
    kept = [row for row, day in zip(rows, row_days, strict=True) if first <= day <= last]
    return Sample(kept, f"{first} to {last}", f"{known[0]} to {known[-1]}", order)


def without_rows(header: SourceHeader, rows: list[BodyRow], kept: list[BodyRow]) -> SourceHeader:
    """Return the header over a copy of its view in which the rows that are not kept are empty."""
    cells: list[list[Cell]] = list(header.view.rows())
    for row in rows:
        cells[row.number - 1] = []
    for row in kept:
        cells[row.number - 1] = row.cells
    while not cells[-1]:
        cells.pop()
    return replace(header, view=replace(header.view, rows=cells.__iter__))
