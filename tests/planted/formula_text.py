"""Takes the text of a formula apart, with no help from the parser that is being tested."""

import re
from typing import NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter

ROWS, COLUMNS = 0, 1  # an axis is also an index into a place, which is (row, column)

_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_TOKEN = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*")
    |(?P<reference>(?:(?:'(?:[^']|'')+'|[\w.]+)!)?
        (?:{_CELL}(?::{_CELL})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d+:\$?\d+)(?![\w(]))
    |(?P<function>[A-Za-z_][\w.]*\()
    |(?P<name>[A-Za-z_][\w.]*)
    |(?P<number>\d+\.?\d*(?:E[-+]?\d+)?)
    |(?P<sign>.)""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    kind: str
    text: str


def tokens_of(formula):
    return [Token(match.lastgroup, match[0]) for match in _TOKEN.finditer(formula)]


def address(place):
    return f"{get_column_letter(place[COLUMNS])}{place[ROWS]}"


def sheet_of(reference, own_sheet):
    sheet = reference.rpartition("!")[0]
    return sheet.removeprefix("'").removesuffix("'").replace("''", "'") or own_sheet


def corners_of(reference):
    """One place or two. A whole column has no row, and a whole row no column."""
    corners = []
    for corner in reference.rpartition("!")[2].replace("$", "").split(":"):
        letters, digits = re.fullmatch(r"([A-Z]*)(\d*)", corner).groups()
        column = column_index_from_string(letters) if letters else None
        corners.append((int(digits) if digits else None, column))
    return corners


def ending_at(reference, place):
    """The reference with its last corner at another place, and its dollar signs kept."""
    row, column = place
    return re.sub(r"[A-Z]+(\$?)\d+$", rf"{get_column_letter(column)}\g<1>{row}", reference)


def seen_from_line(formula, sheet, axis, line):
    """Equal for the formulas of two lines that would still be equal if the lines changed places."""
    parts = []
    for kind, text in tokens_of(formula):
        is_local = kind == "reference" and sheet_of(text, sheet) == sheet
        if is_local and all(corner[axis] == line for corner in corners_of(text)):
            parts.append(tuple(corner[1 - axis] for corner in corners_of(text)))
        else:
            parts.append(text)
    return tuple(parts)


def without_references(formula):
    return [text for kind, text in tokens_of(formula) if kind != "reference"]


def for_libreoffice(formula):
    def spelled(kind, text):
        if kind == "reference" and "!" in text:
            sheet, _, cells = text.rpartition("!")
            return f"${sheet}.{cells}"
        return ";" if text == "," else text

    return "".join(spelled(*token) for token in tokens_of(formula))
