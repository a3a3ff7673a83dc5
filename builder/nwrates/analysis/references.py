"""The cell references in a formula's text, whichever program wrote it."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import formualizer

from nwrates.sheets.addresses import cell_name, column_letters, column_number, sheet_prefix

_CORNER = r"(\$?)([A-Z]{1,3})(\$?)(\d+)"
# Quoted text comes first, so that nothing inside it is taken for a reference.
_TEXT_OR_REFERENCE = re.compile(
    rf"""("(?:[^"]|"")*")|(?<![\w.])(?:('(?:[^']|'')+'|[\w.]+)!)?{_CORNER}(?::{_CORNER})?(?![\w(])""",
    re.IGNORECASE,
)
_DELETED = re.compile(r"(?:(?:'(?:[^']|'')+'|[\w.]+)!)?#REF!")


class Span(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        corners = cell_name(self.top, self.left), cell_name(self.bottom, self.right)
        return sheet_prefix(self.sheet) + ":".join(dict.fromkeys(corners))

    def meets(self, other: "Span") -> bool:
        return (
            self.sheet == other.sheet
            and max(self.top, other.top) <= min(self.bottom, other.bottom)
            and max(self.left, other.left) <= min(self.right, other.right)
        )


def references_in(formula: str, sheet: str) -> Iterator[Span]:
    """`sheet` is the one on which the formula stands."""
    return (_span(found, sheet) for found in _TEXT_OR_REFERENCE.finditer(formula) if not found[1])


def reworded(formula: str, sheet: str, wording: Callable[[Span], str]) -> str:
    return _TEXT_OR_REFERENCE.sub(lambda found: found[1] or wording(_span(found, sheet)), formula)


def moved(formula: str, sheet: str, move: Callable[[Span], Span | None]) -> str:
    """As a spreadsheet rewrites it when cells move. None stands for cells that were deleted."""

    def rewrite(found: re.Match[str]) -> str:
        if found[1]:
            return found[1]
        span = move(_span(found, sheet))
        if span is None:
            return "#REF!"
        text = f"{found[3]}{column_letters(span.left)}{found[5]}{span.top}"
        if found[8]:
            text += f":{found[7]}{column_letters(span.right)}{found[9]}{span.bottom}"
        return sheet_prefix(span.sheet) * bool(found[2]) + text

    return _TEXT_OR_REFERENCE.sub(rewrite, formula)


def shape_of(formula: str) -> str:
    """What stays of a formula wherever it and its terms are moved."""
    return (
        _DELETED.sub("", _TEXT_OR_REFERENCE.sub(r"\1", formula))
        .replace(" ", "")
        .upper()
        .replace("_XLFN.", "")
    )


def meaning_of(formula: str) -> str:
    """The formula without what differs between programs: spaces, case, quotes and anchors."""
    try:
        return formualizer.parse(formula).to_formula().replace("$", "")
    except (formualizer.ParserError, formualizer.TokenizerError):
        return formula


def _span(found: re.Match[str], own_sheet: str) -> Span:
    sheet = found[2] or own_sheet
    if found[2] and sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    rows = int(found[6]), int(found[10] or found[6])
    columns = column_number(found[4]), column_number(found[8] or found[4])
    return Span(sheet, min(rows), min(columns), max(rows), max(columns))
