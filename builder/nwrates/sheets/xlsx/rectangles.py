"""Rectangles of like cells, whose XML is made a row at a time, as the file is saved.

It is what XlsxWriter would write cell by cell, without an object and a formula's text held for
each. A test compares the two.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any
from xml.sax.saxutils import escape

from nwrates.sheets.addresses import column_letters
from nwrates.sheets.formula.patterns import Pattern

_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")


class SharedText(int):
    """A text's position in the workbook's table of strings."""

    __slots__ = ()


@dataclass(eq=False)
class Rectangle:
    rows: range  # counted from 1
    columns: range
    style: Any
    values: Sequence[Any]  # row by row: the formulas' results, or else the constants
    formulas: Pattern | None

    def value_at(self, row: int, column: int) -> Any:
        return self.values[self.rows.index(row) * len(self.columns) + self.columns.index(column)]

    def xml_by_row(self, style_number: int) -> Iterator[str]:
        places = product(self.rows, map(column_letters, self.columns))
        starts = (f'<c r="{column}{row}" s="{style_number}"' for row, column in places)
        if self.formulas is None:
            cells = map(_constant, starts, self.values)
        else:
            escaped = Pattern(escape(self.formulas.text.removeprefix("=")), self.formulas.slots)
            texts = escaped.texts(len(self.rows), len(self.columns))
            cells = map(_formula, starts, texts, self.values)
        if len(self.columns) == 1:
            return cells
        return map("".join, zip(*[cells] * len(self.columns), strict=True))


def stored_text(result: str) -> tuple[str, str]:
    """The type of a formula's result that is text or an error, and what is stored for it."""
    if type(result) is str:  # an engine gives its errors a class of their own
        return "str", result
    return "e", result if result in _ERRORS else "#VALUE!"  # the file format has no others


def _constant(start: str, value: float | None) -> str:
    if value is None:
        return f"{start}/>"
    if type(value) is SharedText:
        return f'{start} t="s"><v>{value:d}</v></c>'
    return f"{start}><v>{value:.16G}</v></c>"


def _formula(start: str, formula: str, result: float | str | None) -> str:
    if result is None:
        return f'{start} t="str"><f>{formula}</f><v></v></c>'
    if isinstance(result, str):
        kind, text = stored_text(result)
        return f'{start} t="{kind}"><f>{formula}</f><v>{escape(text)}</v></c>'
    if isinstance(result, bool):
        return f'{start} t="b"><f>{formula}</f><v>{result:d}</v></c>'
    return f"{start}><f>{formula}</f><v>{result}</v></c>"
