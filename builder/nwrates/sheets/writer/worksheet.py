"""A worksheet that overrides XlsxWriter's private methods, whose version is therefore bounded.

It holds rectangles of like cells, and makes their XML a row at a time as the file is saved. A test
compares that with what XlsxWriter writes cell by cell.

Skipping the search in `_prepare_formula` writes the tariff example in about 30% less time with
XlsxWriter 3.3.6, and 80% less with 3.2.9. That Excel obeys only the last entry of ignored errors
for a cell is reported in https://github.com/jmcnamara/XlsxWriter/issues/952.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import xlsxwriter.worksheet

from nwrates.sheets.formula.patterns import Pattern
from nwrates.xlsx.addresses import cell_name, column_letters
from nwrates.xlsx.engine_file import escape
from nwrates.xlsx.formula_limits import require_within_excel_limits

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

    def xml_by_row(self) -> Iterator[str]:
        style_number = self.style._get_xf_index()  # styles are numbered as they are first saved
        if len(self.values) == 1:  # most rectangles
            start = f'<c r="{column_letters(self.columns[0])}{self.rows[0]}" s="{style_number}"'
            if self.formulas is None:
                return iter([_constant(start, self.values[0])])
            return iter([_formula(start, escape(self.formulas.first[1:]), self.values[0])])
        places = product(self.rows, map(column_letters, self.columns))
        starts = (f'<c r="{column}{row}" s="{style_number}"' for row, column in places)
        if self.formulas is None:
            cells = map(_constant, starts, self.values)
        else:
            escaped = Pattern(escape(self.formulas.text[1:]), self.formulas.slots)
            texts = escaped.texts(len(self.rows), len(self.columns))
            cells = map(_formula, starts, texts, self.values)
        if len(self.columns) == 1:
            return cells
        return map("".join, zip(*[cells] * len(self.columns), strict=True))


class Band:
    """Rectangles that stand side by side on the same rows, such as the columns of a list."""

    def __init__(self, first: Rectangle) -> None:
        self.rectangles = [first]
        self._sources: list[Iterator[str]] = []

    def next_row(self) -> str:
        if not self._sources:
            self._sources = [rectangle.xml_by_row() for rectangle in self.rectangles]
        return "".join(map(next, self._sources))


def bands_of(rectangles: Sequence[Rectangle]) -> list[Band]:
    bands: list[Band] = []
    for rectangle in sorted(
        rectangles,
        key=lambda rectangle: (rectangle.rows.start, rectangle.rows.stop, rectangle.columns.start),
    ):
        last = bands[-1].rectangles[-1] if bands else None
        if last and last.rows == rectangle.rows and last.columns.stop == rectangle.columns.start:
            bands[-1].rectangles.append(rectangle)
        else:
            bands.append(Band(rectangle))
    return bands


def stored_text(result: str) -> tuple[str, str]:
    """Return the cell type, and the text to store, for a result that is text or an error."""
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
    if type(result) is float:
        return f"{start}><f>{formula}</f><v>{result!r}</v></c>"
    if result is None:
        return f'{start} t="str"><f>{formula}</f><v></v></c>'
    if isinstance(result, str):
        kind, text = stored_text(result)
        return f'{start} t="{kind}"><f>{formula}</f><v>{escape(text)}</v></c>'
    if isinstance(result, bool):
        return f'{start} t="b"><f>{formula}</f><v>{result:d}</v></c>'
    return f"{start}><f>{formula}</f><v>{result}</v></c>"


class Worksheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
    table: dict[int, dict[int, Any]]  # the cells, by row and column

    def __init__(self) -> None:
        super().__init__()
        self._ignored: dict[tuple[str, ...], list[str]] = defaultdict(list)
        self._rectangles: list[Rectangle] = []

    def write_rectangle(
        self,
        rows: range,
        columns: range,
        style: Any,
        values: Sequence[Any],
        formulas: Pattern | None = None,
    ) -> None:
        """Write constants, or `formulas` and their results, row by row. Rows count from 1."""
        for corner in (0, -1):
            if self._check_dimensions(rows[corner] - 1, columns[corner] - 1):
                raise ValueError(f"{self.name} has no cell at {rows[corner]}, {columns[corner]}")
        if formulas is None:
            values = [self._shared(value) if isinstance(value, str) else value for value in values]
        else:
            *_, longest = formulas.extremes(len(rows), len(columns))
            require_within_excel_limits(longest, f"{self.name}!{cell_name(rows[0], columns[0])}")
        self._rectangles.append(Rectangle(rows, columns, style, values, formulas))

    def data_validation(
        self, top: int, left: int, bottom: int, right: int, options: dict[str, Any]
    ) -> None:
        self._check_rule(options, f"The validation of {self.name}!{cell_name(top + 1, left + 1)}")
        super().data_validation(top, left, bottom, right, options)

    def conditional_format(
        self, top: int, left: int, bottom: int, right: int, options: dict[str, Any]
    ) -> None:
        self._check_rule(options, f"The color rule of {self.name}!{cell_name(top + 1, left + 1)}")
        super().conditional_format(top, left, bottom, right, options)

    def _check_rule(self, options: dict[str, Any], where: str) -> None:
        for key in ("criteria", "value", "source", "minimum", "maximum"):
            term = options.get(key, "")
            if isinstance(term, list):  # the file holds a list of choices as one text
                term = _quoted(",".join(term))
            elif key == "value" and options.get("type") == "text":
                term = _quoted(term)
            require_within_excel_limits(str(term), where)

    def _shared(self, text: str) -> SharedText | None:
        return SharedText(self.str_table._get_shared_string_index(text)) if text else None

    def _write_sheet_data(self) -> None:
        """Enter each band in XlsxWriter's table of cells, at both ends of its rows, then write."""
        for band in bands_of(self._rectangles):
            first, last = band.rectangles[0], band.rectangles[-1]
            left, right = first.columns[0] - 1, last.columns[-1] - 1
            for row in first.rows:
                cells = self.table[row - 1]
                cells[right] = None  # only so that the row's span takes it in
                cells[left] = band
        super()._write_sheet_data()
        self.table.clear()
        self._rectangles.clear()

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        if type(cell) is Band:
            self.fh.write(cell.next_row())
        elif cell is not None:
            super()._write_cell(row, col, cell)

    def _get_range_data(self, top: int, left: int, bottom: int, right: int) -> list[Any]:
        """Return a chart's copy of some cells. XlsxWriter asks before any sheet is saved."""
        own, rows = self.table, range(top, bottom + 1)
        self.table = {row: dict(own[row]) for row in rows if row in own}
        for rectangle in self._rectangles:
            overlap = (
                _both(rectangle.rows, top + 1, bottom + 1),
                _both(rectangle.columns, left + 1, right + 1),
            )
            for row, column in product(*overlap):
                self.table.setdefault(row - 1, {})[column - 1] = _cell_at(rectangle, row, column)
        data = list(super()._get_range_data(top, left, bottom, right))
        self.table = own
        return data

    def ignore(self, cells: str, checks: tuple[str, ...]) -> None:
        """Switch off some of Excel's background checks on a range. Give each cell only once.

        Excel obeys only the last entry that covers a cell, and XlsxWriter's `ignore_errors`
        cannot put two checks in one entry.
        """
        if checks:
            self._ignored[checks].append(cells)

    def _write_ignored_errors(self) -> None:
        if self._ignored:
            self._xml_start_tag("ignoredErrors")
            for checks, ranges in self._ignored.items():
                flags = [(check, 1) for check in checks]
                self._xml_empty_tag("ignoredError", [("sqref", " ".join(ranges)), *flags])
            self._xml_end_tag("ignoredErrors")

    def _write_formula(
        self, row: int, col: int, formula: str, cell_format: Any = None, value: Any = 0
    ) -> int:
        """Write a formula without XlsxWriter's slow search for dynamic array functions."""
        if self._check_dimensions(row, col):
            return -1
        require_within_excel_limits(formula, f"{self.name}!{cell_name(row + 1, col + 1)}")
        cell = xlsxwriter.worksheet.CellFormulaTuple
        self.table[row][col] = cell(self._prepare_formula(formula), cell_format, value)
        return 0

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Prepare a formula, skipping a slow search for newer functions. The kit marks those."""
        if expand_future_functions:  # a rule or a validation; there are few
            return str(super()._prepare_formula(formula, True))
        return formula.removeprefix("=")

    def _xml_formula_element(
        self, formula: str, result: Any, attributes: list[tuple[str, Any]]
    ) -> None:
        """Write a formula's XML. XlsxWriter would store "" as a number, and "#N/A" as an error."""
        if isinstance(result, str):
            kind, result = stored_text(result)
            attributes = [attribute for attribute in attributes if attribute[0] != "t"]
            attributes.append(("t", kind))
        super()._xml_formula_element(formula, result, attributes)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _both(span: range, first: int, last: int) -> range:
    return range(max(span.start, first), min(span.stop, last + 1))


def _cell_at(rectangle: Rectangle, row: int, column: int) -> Any:
    """Return a rectangle's cell as XlsxWriter would hold it."""
    value, kinds = rectangle.value_at(row, column), xlsxwriter.worksheet
    if rectangle.formulas:
        return kinds.CellFormulaTuple("", None, "" if value is None else value)
    if value is None:
        return kinds.CellBlankTuple(None)
    kind = kinds.CellStringTuple if type(value) is SharedText else kinds.CellNumberTuple
    return kind(value, None)
