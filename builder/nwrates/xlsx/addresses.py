"""Cell addresses and ranges in A1 notation. Rows and columns count from 1, unlike XlsxWriter's."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cache
from itertools import product
from string import ascii_uppercase
from typing import NamedTuple, TypeAlias

from nwrates.errors import NwratesError

RowColumn: TypeAlias = tuple[int, int]
CellPlace: TypeAlias = tuple[str, int, int]  # a sheet, a row and a column

# A colon may stand for the !, which no single kind of quotes protects in every shell.
_ADDRESS = re.compile(
    r"=?'?(?P<sheet>.+?)'?[!:]\$?(?P<column>[A-Za-z]{1,3})\$?(?P<row>[1-9]\d{0,6})"
)
_RANGE = re.compile(r"[!:]\$?[A-Z]{1,3}\$?\d+:\$?[A-Z]{1,3}\$?\d+$")

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384


@cache
def column_letters(column: int) -> str:
    """Return A for column 1, AA for column 27, and so on."""
    leading, last = divmod(column - 1, 26)
    return (column_letters(leading) if leading > 0 else "") + ascii_uppercase[last]


@cache
def column_number(letters: str) -> int:
    """Return 1 for A, 27 for AA, and so on, even beyond a sheet's last column."""
    # XlsxWriter's helper reads AAAA as A, which would hide a cell that lies outside any sheet.
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def sheet_prefix(sheet: str) -> str:
    """Return a sheet's name for a reference, always quoted. spelling.py drops needless quotes."""
    return "'" + sheet.replace("'", "''") + "'!"


def place_at(address: str) -> CellPlace | None:
    """Parse an address that a user typed, such as Rates!C6. Return None for other text."""
    if not (found := _ADDRESS.fullmatch(address.strip())):
        return None
    if _RANGE.search(address):
        raise NwratesError(f"Expected one cell, found the range {address.strip()!r}.")
    return found["sheet"].replace("''", "'"), int(found["row"]), column_number(found["column"])


def range_at(address: str) -> "CellRange | None":
    """Parse a cell or a range that a user typed, such as Rates:C6:C9. Return None otherwise."""
    text = address.strip()
    start, _, end = text.rpartition(":")
    is_range = _RANGE.search(text.upper()) and _ADDRESS.fullmatch(start)
    corners = [place_at(start), place_at(f"Sheet!{end}")] if is_range else [place_at(text)]
    first, last = corners[0], corners[-1]
    if first is None or last is None:
        return None
    (top, bottom), (left, right) = sorted((first[1], last[1])), sorted((first[2], last[2]))
    return CellRange(first[0], top, left, bottom, right)


def address_of(place: CellPlace) -> str:
    """Return a cell's address for a message, without quotes."""
    sheet, row, column = place
    return f"{sheet}!{cell_name(row, column)}"


def places_on(sheet: str, cells: Iterable[RowColumn]) -> list[CellPlace]:
    """Return these cells of a sheet in reading order."""
    return [(sheet, row, column) for row, column in sorted(cells)]


class CellRange(NamedTuple):
    """A rectangle of cells on a named sheet, including all four edges."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of_cell(cls, sheet: str, row: int, column: int) -> "CellRange":
        return cls(sheet, row, column, row, column)

    @classmethod
    def of_sheet(cls, sheet: str) -> "CellRange":
        return cls(sheet, 1, 1, LAST_ROW, LAST_COLUMN)

    def __str__(self) -> str:
        return sheet_prefix(self.sheet) + self.address

    @property
    def address(self) -> str:
        """Return an address such as B2:C9, B2 for a single cell, or B:C for whole columns."""
        if (self.top, self.bottom) == (1, LAST_ROW):
            return f"{column_letters(self.left)}:{column_letters(self.right)}"
        first, last = cell_name(self.top, self.left), cell_name(self.bottom, self.right)
        return first if first == last else f"{first}:{last}"

    @property
    def first_cell(self) -> CellPlace:
        return self.sheet, self.top, self.left

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    def among(self, cells: Collection[RowColumn]) -> list[RowColumn]:
        """Return those of `cells` that lie in the range, without walking a vast empty range."""
        rows, columns = self.rows, self.columns
        if self.size > len(cells):
            return [(row, column) for row, column in cells if row in rows and column in columns]
        return [at for at in product(rows, columns) if at in cells]

    def take_from(self, cells: set[RowColumn]) -> list[CellPlace]:
        """Remove those of `cells` that lie in the range, and return them in reading order."""
        found = self.among(cells)
        cells.difference_update(found)
        return places_on(self.sheet, found)

    def overlaps(self, other: "CellRange") -> bool:
        return (
            self.sheet == other.sheet
            and max(self.top, other.top) <= min(self.bottom, other.bottom)
            and max(self.left, other.left) <= min(self.right, other.right)
        )


class CellCover:
    """The cells of many ranges, for testing with `in`."""

    def __init__(self, ranges: Iterable[CellRange]) -> None:
        self._cells: set[CellPlace] = set()
        # Ranges that span the same columns are many, and the different spans few.
        self._rows: dict[str, dict[tuple[int, int], list[tuple[int, int]]]] = {}
        for sheet, top, left, bottom, right in set(ranges):
            if top == bottom and left == right:
                self._cells.add((sheet, top, left))
            else:
                spans = self._rows.setdefault(sheet, defaultdict(list))
                spans[left, right].append((top, bottom))
        self._merged: dict[tuple[str, int], list[tuple[int, int]]] = {}

    def __contains__(self, place: CellPlace) -> bool:
        if place in self._cells:
            return True
        sheet, row, column = place
        if (sheet, column) not in self._merged:
            self._merged[sheet, column] = self._rows_covered(sheet, column)
        covered = self._merged[sheet, column]
        following = bisect_right(covered, (row, LAST_ROW))
        return following > 0 and row <= covered[following - 1][1]

    def _rows_covered(self, sheet: str, column: int) -> list[tuple[int, int]]:
        """Return the first and last row of each covered stretch of a column, in order."""
        spans = self._rows.get(sheet, {}).items()
        ends = [pair for (left, right), rows in spans if left <= column <= right for pair in rows]
        merged: list[tuple[int, int]] = []
        for top, bottom in sorted(ends):
            if merged and top <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(bottom, merged[-1][1])
            else:
                merged.append((top, bottom))
        return merged
