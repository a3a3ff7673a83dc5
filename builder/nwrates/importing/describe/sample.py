"""Reads a table's rows once, and picks the days on which to try commands if there are many."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from nwrates.importing.read.body import BodyRow, body_rows
from nwrates.importing.read.files import OpenedFile, require_row_limit
from nwrates.importing.read.header import SourceHeader
from nwrates.importing.read.timestamps import split_stamp
from nwrates.inputs import dates
from nwrates.inputs.cells import Cell, cell_text
from nwrates.support import progress

_MAX_TRIED_WHOLE, _SAMPLED = 60_000, 36_000  # intervals; a year has 35,040 of 15 minutes
_ROWS_BETWEEN_REPORTS = 10_000
READ = 0.4  # the share of the work that is reading, roughly


class Sample(NamedTuple):
    """The rows of a large table's first days, and what all its dates show."""

    rows: list[BodyRow]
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
    """Return a large table's first days, whatever the order of its rows; None if it is small.

    If the dates are not plain, the sample is the first rows.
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
        return Sample(rows[:count], "", None)
    row_days: list[date] = []
    for stamp in stamps:  # a row with no date goes with the row above it
        row_days.append(days[texts[stamp]] or (row_days[-1] if row_days else known[0]))
    last = sorted(row_days)[count]
    kept = [row for row, day in zip(rows, row_days, strict=True) if day <= last]
    return Sample(kept, f"{known[0]} to {known[-1]}", order)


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
