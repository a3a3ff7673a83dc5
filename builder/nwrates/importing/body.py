"""The rows under the header: without its repeats and their titles, and with merged dates filled."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from nwrates.importing.header import SourceHeader
from nwrates.importing.spellings import range_in
from nwrates.importing.stamps import clock_named, is_stamp
from nwrates.importing.used_columns import UsedColumns
from nwrates.inputs.cells import Cell, cell_text, padded


class BodyRow(NamedTuple):
    number: int
    section: int  # a new one starts wherever the header is repeated
    cells: list[Cell]
    is_merged: bool = False  # its date is that of a row above


def body_rows(header: SourceHeader, length: int) -> Iterator[BodyRow]:
    """Each has at least `length` cells."""
    rows = enumerate(header.reading.rows(), start=1)
    top = [_texts(cells) for _, cells in islice(rows, header.row)]
    height = 2 if header.lower else 1
    titles, headings = list(filter(None, top[:-height])), top[-height:]
    if header.under:
        headings.append(_texts(header.under))
    starts = {cells[0] for cells in headings if cells}
    section, has_rows = 1, False
    held: list[BodyRow] = []  # they are the next section's titles, if its header follows
    for number, cells in rows:
        first = next((cell for cell in cells if cell != ""), None)
        if first is None:
            continue
        first = cell_text(first)
        if first in starts and _texts(cells) in headings and not _is_news(header, number):
            if has_rows and _texts(cells) == headings[0]:
                section, has_rows, held = section + 1, False, []
            continue
        row = BodyRow(number, section, padded(cells, length))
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


def _is_news(header: SourceHeader, number: int) -> bool:
    """The words under the header are read once, since a stray cell may stand among them."""
    return number == header.row + 1 and list(header.under) != header.cells


def _texts(cells: Iterable[Cell]) -> list[str]:
    return [cell_text(cell) for cell in cells if cell != ""]


def _is_like_a_title(first: str, cells: Sequence[Cell], titles: list[list[str]]) -> bool:
    """Such as "Meter, 1002" for "Meter, 1001", or any one cell of words for another."""
    if not first[0].isalpha():
        return False
    filled = len(cells) - cells.count("")
    as_long = [title for title in titles if len(title) == filled]
    if filled == 1:
        return bool(as_long) and not is_stamp(first)
    return any(title[0] == first for title in as_long)


def with_merged_dates(rows: Iterable[BodyRow], columns: UsedColumns) -> Iterator[BodyRow]:
    """A row with a time and no date has that of the row above, as a merged cell does."""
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
    text = columns.second_cell(cells)
    return bool(text and (clock_named(text) or clock_named(text.zfill(4)) or range_in(text)))
