"""Finds, parses and rewrites the cell references in a formula, whichever program wrote it.

A reference is a cell, a rectangle, or whole rows or columns. Names and tables are not references.
This parser is our own because formualizer's is several times slower and gives no bounds for A:B.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from nwrates.xlsx.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    CellRange,
    column_letters,
    column_number,
    sheet_prefix,
)

REF_ERROR = "#REF!"
DELETED = CellRange(REF_ERROR, 0, 0, 0, 0)  # what a reference to deleted cells reads

# The grammar, which tokens.py and spelling.py share.
TEXT_PATTERN = r'"[^"]*(?:""[^"]*)*"'
QUOTED_SHEET_PATTERN = r"'(?:[^']++|'')++'"
# A table's column, in which an apostrophe escapes the next character, or a link's number.
BRACKETS_PATTERN = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\]'])*\])*\]"
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?\d+"
_CELL = rf"(?:{_COLUMN}{_ROW}|{REF_ERROR})"
# Costs, [1]Costs or Jan:Mar
_BARE_SHEET = rf"(?:\[[^\]]+\])?(?:(?!{_CELL}:)[\w.]++:)?[\w.]++"
_SHEET = rf"(?:{QUOTED_SHEET_PATTERN}|{_BARE_SHEET}|#REF)"
_ADDRESS = rf"(?:{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})"
REFERENCE_PATTERN = rf"(?<![\w.$\]])(?:{_SHEET}!)?{_ADDRESS}(?![\w.(!\[])"

# Text, brackets and quotes are matched too, so that nothing inside is taken for a reference.
_CANDIDATE = re.compile(
    f"({TEXT_PATTERN}|{REFERENCE_PATTERN}|{BRACKETS_PATTERN}|{QUOTED_SHEET_PATTERN})"
)
_SHEET_AND_ADDRESS = re.compile(f"({_SHEET}!)?({_ADDRESS})")
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)(\d+))?")


class Corner(NamedTuple):
    """One end of a reference. The row is None in A:B, and the column is None in 3:4."""

    row: int | None
    column: int | None
    row_anchor: str  # "$" or ""
    column_anchor: str

    def moved_to(self, row: int, column: int) -> str:
        """Return the corner's text at another place, with the same anchors."""
        letters = self.column_anchor + column_letters(column) if self.column else ""
        return letters + (f"{self.row_anchor}{row}" if self.row else "")


class Reference(NamedTuple):
    """A parsed reference, such as 'Data 1'!$A$1:$C$9."""

    cells: CellRange  # its sheet is empty if the text names none
    prefix: str  # the sheet as it is written, with the !
    address: str

    @property
    def corners(self) -> list[Corner]:
        """Return one corner for a single cell, two for a range, and none if either is #REF!."""
        if REF_ERROR in self.address:
            return []
        return [_parse_corner(text) for text in self.address.split(":")]

    @property
    def is_deleted(self) -> bool:
        return self.cells is DELETED

    @property
    def is_on_one_sheet(self) -> bool:
        """Return False for deleted cells, another workbook's cells, and a range of sheets."""
        return not (self.is_deleted or "[" in self.prefix or ":" in self.prefix)

    def range_from(self, own_sheet: str) -> CellRange:
        """Return the cells that it reads when the formula stands on `own_sheet`."""
        if self.prefix or self.is_deleted:
            return self.cells
        return CellRange(own_sheet, *self.cells[1:])

    def address_at(self, target: CellRange) -> str:
        """Return the address of another range, with this reference's $ anchors."""
        ends = (target.top, target.left), (target.bottom, target.right)
        pairs = zip(self.corners, ends, strict=False)
        return ":".join(corner.moved_to(*end) for corner, end in pairs)


def split_references(formula: str) -> list[str]:
    """Cut a formula into pieces, of which only those at odd positions can be references.

    The other pieces at odd positions are in quotes or brackets. `parse_reference` tells them apart.
    """
    return _CANDIDATE.split(formula)


@lru_cache(maxsize=20_000)
def parse_reference(text: str) -> Reference | None:
    """Parse text such as B7, A:C or 'Data 1'!$A$1:$C$9. Return None for anything else."""
    if not (found := _SHEET_AND_ADDRESS.fullmatch(text)):
        return None
    prefix, address = found.groups("")
    if prefix == REF_ERROR or REF_ERROR in address:  # a cell of a deleted sheet is #REF!A1
        return Reference(DELETED, prefix, address)
    start, _, end = address.partition(":")
    first, last = _parse_corner(start), _parse_corner(end or start)
    top, bottom = (1, LAST_ROW) if first.row is None else sorted((first.row, last.row or 0))
    left, right = sorted((first.column or 1, last.column or LAST_COLUMN))
    if top < 1 or bottom > LAST_ROW or right > LAST_COLUMN:  # a name, such as ZZZ1
        return None
    sheet = prefix[1:-2].replace("''", "'") if prefix.startswith("'") else prefix[:-1]
    return Reference(CellRange(sheet, top, left, bottom, right), prefix, address)


@lru_cache(maxsize=20_000)
def _parse_corner(text: str) -> Corner:
    found = _CORNER.fullmatch(text)
    assert found
    column_anchor, letters, row_anchor, digits = found.groups("")
    row, column = int(digits) if digits else None, column_number(letters) if letters else None
    return Corner(row, column, row_anchor, column_anchor)


def references_in(formula: str) -> list[Reference]:
    return list(filter(None, map(parse_reference, split_references(formula)[1::2])))


def replace_references(formula: str, replacement: Callable[[Reference], str | None]) -> str:
    """Return the formula with other text for each reference. None leaves a reference as it is."""
    pieces = split_references(formula)
    for position in range(1, len(pieces), 2):
        reference = parse_reference(pieces[position])
        if reference and (text := replacement(reference)) is not None:
            pieces[position] = text
    return "".join(pieces)


def ranges_read_by(formula: str, sheet: str) -> list[CellRange]:
    """Return the ranges of its own workbook that a formula on `sheet` refers to."""
    return [found.range_from(sheet) for found in references_in(formula) if found.is_on_one_sheet]


def reworded(formula: str, sheet: str, wording: Callable[[CellRange], str]) -> str:
    """Return the formula with other words for each range that `ranges_read_by` finds."""
    return replace_references(
        formula, lambda found: wording(found.range_from(sheet)) if found.is_on_one_sheet else None
    )


def moved(formula: str, sheet: str, move: Callable[[CellRange], CellRange | None]) -> str:
    """Rewrite a formula as a spreadsheet does when cells move. `move` gives None if deleted."""

    def follow(reference: Reference) -> str | None:
        if not reference.is_on_one_sheet:
            return None
        if not (target := move(reference.range_from(sheet))):
            return REF_ERROR
        return (reference.prefix and sheet_prefix(target.sheet)) + reference.address_at(target)

    return replace_references(formula, follow)


class FormulaCopier:
    """Copies a formula to other cells, which is how a shared formula is read.

    openpyxl's Translator takes over four times as long for each cell, refuses A1#, and leaves the
    first cell of A1:INDEX(B:B,2) where it was.
    """

    def __init__(self, formula: str, row: int, column: int) -> None:
        """Prepare to copy the formula that stands at this row and column."""
        self._row, self._column = row, column
        self._slots: list[tuple[bool, int]] = []  # whether it is a row, and how far from the cell
        escaped = formula.replace("{", "{{").replace("}", "}}")
        self._template = replace_references(escaped, self._with_slots)

    @property
    def is_anchored(self) -> bool:
        """Return whether the formula reads the same cells wherever it is copied."""
        return not self._slots

    def copied_to(self, row: int, column: int) -> str:
        coordinates = [
            row + distance if is_row else column_letters(max(column + distance, 1))
            for is_row, distance in self._slots
        ]
        return self._template.format(*coordinates)

    def _with_slots(self, reference: Reference) -> str:
        corners = ":".join(map(self._corner_with_slots, reference.corners))
        return reference.prefix + (corners or reference.address)

    def _corner_with_slots(self, corner: Corner) -> str:
        text = ""
        if corner.column and corner.column_anchor:
            text += f"${column_letters(corner.column)}"
        elif corner.column:
            text += "{}"
            self._slots.append((False, corner.column - self._column))
        if corner.row and corner.row_anchor:
            text += f"${corner.row}"
        elif corner.row:
            text += "{}"
            self._slots.append((True, corner.row - self._row))
        return text
