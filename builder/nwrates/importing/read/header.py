"""Finds the header row under any title rows, and the columns that the user named."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from nwrates.errors import NwratesError, suggestion
from nwrates.importing.read import green_button
from nwrates.importing.read.across import days_across
from nwrates.importing.read.files import OpenedFile
from nwrates.importing.read.timestamps import is_stamp, may_be_date
from nwrates.importing.request import ImportRequest
from nwrates.inputs.cells import cell_text, has_digits, spelled_number, tidy
from nwrates.inputs.files import FileView
from nwrates.inputs.rows import spelling_key
from nwrates.support.wording import some_of

MAX_TITLE_ROWS = 200
SECTION = "section"  # what --where calls each part of a file that repeats its header
_COLUMNS_SHOWN = 60
_POSITION = re.compile(r"#([1-9]\d{0,4})", re.ASCII)


@dataclass(frozen=True)
class SourceHeader:
    """A file's header row. A pick is how an option names a column: by heading, or as #3."""

    view: FileView
    row: int  # 0 if the file has none
    cells: list[str]
    lower: Sequence[str] = ()  # of a header in two rows, whose `cells` join them
    under: Sequence[str] = ()  # the row under it, if that holds words such as units

    @property
    def file_name(self) -> str:
        """Return what messages call the file, with its sheet or archive member."""
        return self.view.name

    def matches(self, pick: str) -> list[int]:
        """Return the positions that a pick may mean. In two rows, the lower heading counts too."""
        joined, lower = matching_columns(pick, self.cells), matching_columns(pick, self.lower)
        return lower if lower and len(joined) != 1 else joined

    def heading(self, position: int) -> str:
        """Return a column's heading with the word under it, which may give its unit."""
        under = self.under[position] if position < len(self.under) else ""
        return f"{self.cells[position]} {under}".strip()

    def title(self, position: int) -> str:
        """Return what messages call a column: its heading, or else its number."""
        return self.cells[position] or f"#{position + 1}"

    def position(self, pick: str) -> int:
        """Return the one position that a pick means, or raise an error listing the columns."""
        found = self.matches(pick)
        if len(found) == 1:
            return found[0]
        place = f"{self.file_name}, row {self.row or 1}"
        listed = found or [at for at, cell in enumerate(self.cells) if cell or at == 0]
        titles = some_of([f"#{at + 1} {self.cells[at]!r}" for at in listed], _COLUMNS_SHOWN)
        if found:
            raise NwratesError(
                f"{place}: {pick!r} could be any of the columns {titles}. "
                f"Give more of the name, or a position such as '#{found[0] + 1}'."
            )
        raise NwratesError(
            f"{place}: there is no column {pick!r}.{suggestion(pick, self.cells)} "
            f"The columns are {titles}."
        )


def find_header(request: ImportRequest, file: OpenedFile) -> SourceHeader:
    """Return the row, in any view of the file, that best matches the columns asked for."""
    if file.is_green_button:
        return green_button_header(file)
    picks = [*request.time, request.hour, request.until, *request.columns.values()]
    picks += [column for _, column in request.add]
    dividers = [*dict(request.where), *request.sum_over]
    picks += [column for column in dividers if column.casefold() != SECTION]
    names = {pick for pick in picks if pick and not _POSITION.fullmatch(pick)}
    candidates = _candidates(request, file, by_name=bool(names or request.across))
    scored = [(_score(header, names, request), header) for header in candidates]
    top_score, best = max(scored, key=lambda pair: pair[0])
    rivals = [header for score, header in scored if score.names_found == top_score.names_found]
    sheets = dict.fromkeys(header.file_name for header in rivals)
    if top_score.names_found == len(names) + len(request.across) and len(sheets) > 1:
        raise NwratesError(
            f"{' and '.join(sheets)} each contain the table. Choose one with --sheet."
        )
    return best


def green_button_header(file: OpenedFile) -> SourceHeader:
    return SourceHeader(file.views[0], 0, list(green_button.COLUMNS))


def header_at(view: FileView, top: Sequence[list[str]], row: int) -> SourceHeader:
    under = top[row] if row < len(top) and _is_words(top[row]) else ()
    return SourceHeader(view, row, top[row - 1], under=under)


def two_row_header(header: SourceHeader) -> SourceHeader | None:
    """Join a header with the words under it. An upper heading spans the blanks to its right."""
    if not header.under or not any(header.cells[1:]):  # a lone cell is a title
        return None
    joined, above = [], ""
    for upper, lower in zip_longest(header.cells, header.under, fillvalue=""):
        above = upper or (above if lower else "")
        joined.append(f"{above} {lower}".strip())
    return SourceHeader(header.view, header.row + 1, joined, lower=header.under)


def _is_words(cells: Sequence[str]) -> bool:
    return any(cells) and not any(is_number(cell) or is_stamp(cell) for cell in cells if cell)


def is_number(text: str) -> bool:
    return has_digits(text) and bool(spelled_number(text).by_decimal_mark)


def _candidates(request: ImportRequest, file: OpenedFile, *, by_name: bool) -> list[SourceHeader]:
    """Return the rows that could be the header, or raise if there are none."""
    candidates: list[SourceHeader] = []
    errors: list[NwratesError] = []
    for view in file.views:
        top = [list(map(cell_text, row)) for row in view.first_rows(MAX_TITLE_ROWS + 2, errors)]
        numbers = [n for n, cells in enumerate(top, start=1) if len(cells) > 1 and any(cells)]
        rows = [header_at(view, top, n) for n in numbers if n <= MAX_TITLE_ROWS + 1]
        if by_name:
            candidates += [*rows, *filter(None, map(two_row_header, rows))]
        else:
            candidates += _above_first_date(request.time, rows)
    if candidates:
        return candidates
    if errors and len(errors) == len(file.views):
        raise errors[0]
    raise no_table_error(file)


def no_table_error(file: OpenedFile) -> NwratesError:
    return NwratesError(
        f"{file.name}: no table was found in the first {MAX_TITLE_ROWS} rows. A table needs a "
        "column of dates and a column of numbers, separated by commas, semicolons or tabs."
    )


def matching_columns(pick: str, cells: Sequence[str]) -> list[int]:
    """Return a pick's positions, from 0: exact headings, else other spellings, else prefixes."""
    if numbered := _POSITION.fullmatch(pick):
        number = int(numbered[1])
        return [number - 1] if number <= len(cells) else []
    text, spelling = tidy(pick).casefold(), spelling_key(tidy(pick))
    exact = [at for at, cell in enumerate(cells) if text and cell.casefold() == text]
    if exact or not spelling:
        return exact
    spellings = [spelling_key(cell) for cell in cells]
    alike = [at for at, found in enumerate(spellings) if found == spelling]
    return alike or [at for at, found in enumerate(spellings) if found.startswith(spelling)]


class _Score(NamedTuple):
    """A candidate header's rank. With no name found, the wordiest row is the one to list."""

    names_found: int
    is_one_row: bool
    is_no_comment: bool
    words: int


def _score(header: SourceHeader, names: set[str], request: ImportRequest) -> _Score:
    has_intervals = bool(request.across and days_across(header.cells))
    return _Score(
        names_found=sum(1 for name in names if header.matches(name)) + has_intervals,
        is_one_row=not header.lower,
        is_no_comment=not header.cells[0].startswith("#"),
        words=sum(1 for cell in header.cells if any(map(str.isalpha, cell))),
    )


def _above_first_date(time: Sequence[str], rows: Sequence[SourceHeader]) -> list[SourceHeader]:
    """Return the row above the first date, for when every column is picked by position."""
    above: list[str] = []
    for row in rows:
        cells = [row.cells[at] for pick in time for at in matching_columns(pick, row.cells)]
        if len(cells) == len(time) and may_be_date(cells):
            titles = above if len(above) >= len(row.cells) else [""] * len(row.cells)
            return [SourceHeader(row.view, row.row - 1, titles)]
        above = row.cells
    return []
