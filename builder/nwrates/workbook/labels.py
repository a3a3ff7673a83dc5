"""What a reader would call a cell: from the build record, or from the headings near the cell."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.values import CellError

_NOT_HEADINGS = {"n/a", "na", "tbd", "none", "#n/a", "#value!", "#ref!", "#div/0!"}
_NUMBER = re.compile(r"[-+(]?[$£€]?\d[\d,]{0,20}(\.\d+)?%?\)?")
_SOURCE_HEADING = "Source"
_MAX_ROW_PARTS = 3
_LONGEST = 70
_LONGEST_AFTER_FIRST = 32
_YEARS = range(1900, 2201)


class CellLabels:
    """Labels from the build record. A cell is given by its sheet and place as built."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._members = cache(lambda axis: workbook.record.members(axis) or [""])

    def of(self, sheet: str, row: int, column: int, *, with_line: bool = False) -> str:
        """Return the cell's label, such as "Costs, depreciation", or "" if it is in no block."""
        block = self._workbook.block_at(sheet, row, column)
        if block is None:
            return ""
        area = block.area
        row_key = self._members(area.down)[row - area.row]
        column_key = self._members(area.across)[column - area.column]
        label = self._workbook.named_inputs.label(area, row_key, column_key)
        line = self.line(sheet, row) if with_line else ""
        return f"{line}, {label}" if line else label

    def line(self, sheet: str, row: int) -> str:
        """Return the row's printed line number, or "" if that is simply the row number."""
        number = self._workbook.record.sheets[sheet].line_numbers.get(row)
        return f"line {number}" if number else ""


class _Texts(NamedTuple):
    """The cells of a sheet that could head others."""

    at: dict[tuple[int, int], str]
    columns_by_row: dict[int, list[int]]
    rows_by_column: dict[int, list[int]]


class Headings:
    """Labels for any workbook's cells, from the text to their left and above them."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._texts: dict[str, _Texts] = {}

    def of(self, sheet: str, row: int, column: int) -> str:
        """Return the cell's row heading and column heading together."""
        return joined((self.of_row(sheet, row, column), self.of_column(sheet, row, column)))

    def of_row(self, sheet: str, row: int, column: int) -> str:
        """Return the nearest run of text to the left: a name, then units, but no long remarks."""
        texts = self._texts_on(sheet)
        columns = texts.columns_by_row.get(row, [])
        end = bisect_left(columns, column)
        if end and (row, column) in texts.at:  # the cell is itself a heading or a remark
            return texts.at[row, columns[0]] if end <= _MAX_ROW_PARTS else ""
        cells = self._workbook.sheets[sheet].cells
        start = end - 1
        while start > 0 and not any(
            (row, between) in cells for between in range(columns[start - 1] + 1, columns[start])
        ):
            start -= 1
        run = columns[max(start, 0) : end]
        if start > 0:
            run = [columns[0], *run]  # such as a remark among numbers, far from the row's name
        first, *others = [texts.at[row, position] for position in run] or [""]
        parts = [first, *(text for text in others if len(text) <= _LONGEST_AFTER_FIRST)]
        return joined(parts[:_MAX_ROW_PARTS])

    def of_column(self, sheet: str, row: int, column: int) -> str:
        """Return the nearest text above or, in a column of text, the first text of that run."""
        texts = self._texts_on(sheet)
        rows = texts.rows_by_column.get(column, [])
        above = bisect_left(rows, row) - 1
        if above < 0:
            return ""
        if (row, column) in texts.at:
            # Unbroken runs share the difference between a row and its position in the list.
            run = rows[above] - above
            above = bisect_left(range(above), run, key=lambda index: rows[index] - index)
        return texts.at[rows[above], column]

    def _texts_on(self, name: str) -> _Texts:
        if name not in self._texts:
            sheet = self._workbook.sheets[name]
            texts = _Texts({}, defaultdict(list), defaultdict(list))
            source_columns = set()
            for row, column in sorted(sheet.cells):
                words = _words_in(sheet.displayed((row, column)))
                # A source describes a formula, and would misdescribe one that has been changed.
                if column in source_columns and words:
                    continue
                if words == _SOURCE_HEADING and column > 1 and self._workbook.is_ours:
                    source_columns.add(column)
                if text := words or self._as_period(name, row, column, step=(1, 0)):
                    texts.at[row, column] = text
                    texts.columns_by_row[row].append(column)
                if text := words or self._as_period(name, row, column, step=(0, 1)):
                    texts.at[row, column] = text
                    texts.rows_by_column[column].append(row)
            self._texts[name] = texts
        return self._texts[name]

    def _as_period(self, name: str, row: int, column: int, step: tuple[int, int]) -> str:
        """Return a date or year as a heading, if another is one `step` away, or else ""."""
        workbook = self._workbook
        shown = workbook.sheets[name].displayed((row, column))
        if not isinstance(shown, float) or shown < 1:
            return ""
        beside = [(name, row + way * step[0], column + way * step[1]) for way in (-1, 1)]
        if workbook.number_format(name, row, column).is_date:
            is_in_a_run = any(workbook.number_format(*place).is_date for place in beside)
            return str(workbook.readable_value(name, row, column)) if is_in_a_run else ""
        if not shown.is_integer() or int(shown) not in _YEARS:
            return ""
        is_in_a_run = any(workbook.stored_value(*at) in (shown - 1, shown + 1) for at in beside)
        return f"{shown:.0f}" if is_in_a_run else ""


def _words_in(shown: object) -> str:
    """Return a cell's text as a heading, or "" if it is a number or a placeholder such as n/a."""
    if not isinstance(shown, str) or isinstance(shown, CellError):
        return ""
    text = " ".join(shown.split())
    is_number = looks_like_a_number(text) and not (text.isdecimal() and int(text) in _YEARS)
    has_words = any(map(str.isalnum, text)) and text.casefold() not in _NOT_HEADINGS
    return shortened(text) if has_words and not is_number else ""


def looks_like_a_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text.strip()))


def joined(parts: Iterable[str]) -> str:
    """Join the parts with commas, leaving out blanks and repeats."""
    return ", ".join(dict.fromkeys(filter(None, parts)))


def shortened(text: str, longest: int = _LONGEST) -> str:
    return text if len(text) <= longest else text[: longest - 1].rstrip() + "…"
