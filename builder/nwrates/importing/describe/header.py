"""Finds a file's header without being told any heading, by looking for where dated rows start."""

from collections.abc import Sequence
from itertools import islice, takewhile

from nwrates.errors import NwratesError
from nwrates.importing.describe.columns import DATE_HEADING
from nwrates.importing.read.files import OpenedFile
from nwrates.importing.read.header import (
    MAX_TITLE_ROWS,
    SourceHeader,
    green_button_header,
    header_at,
    is_number,
    two_row_header,
)
from nwrates.importing.read.timestamps import may_be_date
from nwrates.inputs.cells import cell_text, has_digits
from nwrates.inputs.files import FileView

_MAX_ROWS_SEARCHED = MAX_TITLE_ROWS + 5
_MAX_DATED_TITLES = 10
_COLUMNS_SEARCHED = 40  # dates are looked for in only this many columns


def find_tables(file: OpenedFile) -> list[SourceHeader]:
    """Return the header of each sheet's table, or of a text file under its best separator."""
    if file.is_green_button:
        return [green_button_header(file)]
    headers: list[SourceHeader] = []
    errors = []
    for view in file.views:
        try:
            headers += filter(None, [_table_in(view)])
        except NwratesError as error:  # quotes can break under a separator that is not the file's
            errors.append(error)
    if errors and not headers:
        raise errors[0]
    if headers and headers[0].view.separator:
        return [max(headers, key=lambda header: len(header.cells))]
    return headers


def _table_in(view: FileView) -> SourceHeader | None:
    rows = islice(view.rows(), _MAX_ROWS_SEARCHED)
    top = [[cell_text(cell) for cell in row] for row in rows]
    filled = [n for n, cells in enumerate(top, 1) if any(cells) and not cells[0].startswith("# ")]
    # Dated rows among the titles, such as "First day, 6/1/2023", can look like a small table.
    best, best_cells, end = None, -1, 0
    for at, number in enumerate(filled):
        if at < end or not _starts_the_data([top[n - 1] for n in filled[at : at + 2]]):
            continue
        block = list(
            takewhile(lambda row: not _is_headings(row), (top[n - 1] for n in filled[at:]))
        )
        end, cells = at + len(block), sum(len(row) - row.count("") for row in block)
        if len(block) <= _MAX_DATED_TITLES and not (at and _is_headings(top[filled[at - 1] - 1])):
            cells = 0
        is_a_section = best is not None and _shape(top[filled[best] - 1]) == _shape(top[number - 1])
        if cells > best_cells and not is_a_section:
            best, best_cells = at, cells
    return None if best is None else _header_above(view, top, filled[:best], filled[best])


def _shape(cells: list[str]) -> list[bool]:
    """Return which of a row's first cells are dates."""
    return [may_be_date([cell]) and not is_number(cell) for cell in cells[:_COLUMNS_SEARCHED]]


def _starts_the_data(rows: Sequence[list[str]]) -> bool:
    """Return whether the first row is data. A title may have a date too, but words follow it."""
    first = rows[0]
    if len(first) < 2:
        return False
    is_like_the_rest = all(len(row) == len(first) and has_digits("".join(row)) for row in rows)
    are_headings = any(map(_is_headings, rows))
    return _has_a_date(first) and is_like_the_rest and not are_headings


def _has_a_date(cells: list[str]) -> bool:
    cells = cells[:_COLUMNS_SEARCHED]
    is_split = len(cells) >= 3 and any(map(_is_a_year, cells))  # into a year, month and day
    return is_split or any(may_be_date([cell]) for cell in cells if cell)


def _is_a_year(text: str) -> bool:
    return len(text) == 4 and text.isdecimal() and text[:2] in ("18", "19", "20", "21")


def _is_headings(cells: list[str]) -> bool:
    texts = list(filter(None, cells))
    return len(texts) > 1 and not _has_a_date(cells) and not any(map(is_number, texts))


def _names_a_date(header: SourceHeader) -> bool:
    return bool(DATE_HEADING.search(header.cells[0].casefold()))


def _header_above(
    view: FileView, top: list[list[str]], above: list[int], first_row: int
) -> SourceHeader:
    """Return the header above the first row of data: one row, two joined, or blank if none."""
    width = len(top[first_row - 1])
    wide = [n for n in above[-2:] if len(top[n - 1]) >= width - 1 and any(top[n - 1][1:])]
    if not wide or wide[-1] != above[-1]:
        return SourceHeader(view, first_row - 1, [""] * width)
    lower = header_at(view, top, wide[-1])
    if len(wide) == 1 or wide[0] + 1 != wide[1] or _has_a_date(top[wide[0] - 1]):
        return lower
    upper = header_at(view, top, wide[0])
    if _names_a_date(lower) and not _names_a_date(upper) and all(lower.cells + upper.cells):
        return lower  # under a title such as "Meter, A"
    pairs = list(zip(upper.cells, lower.cells, strict=False))
    if all(name for name, under in pairs if under):  # the lower row only gives units or formats
        return upper
    is_a_title = all(under for name, under in pairs if name) and len(set(lower.cells)) == len(pairs)
    return lower if is_a_title else two_row_header(upper) or lower
