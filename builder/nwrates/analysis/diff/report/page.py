"""Writes one sheet of a report from the top down, and formats its numbers."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from nwrates.analysis.diff.differences import Difference
from nwrates.analysis.paper import keep_together
from nwrates.sheets.styles import Look
from nwrates.sheets.writer.fitting import ROW_POINTS
from nwrates.sheets.writer.ignored_errors import text_checks
from nwrates.sheets.writer.printing import set_up_paper
from nwrates.sheets.writer.worksheet import Worksheet
from nwrates.xlsx.number_formats import GENERAL, NumberFormat
from nwrates.xlsx.values import Value

MAX_LABEL_LETTERS = 110
_LINE_POINTS, _MAX_POINTS = 13.0, 400.0
_LETTERS_PER_WIDTH = 1.08
_MAX_CELL_LETTERS = 32_000
_NEGLIGIBLE_FRACTION = 1e-8


class Page:
    """A sheet and its current row. Rows and columns count from 0, as in XlsxWriter."""

    def __init__(self, workbook: Any, name: str, widths: Sequence[float]) -> None:
        self.sheet = sheet = workbook.add_worksheet(name, Worksheet)
        self.widths, self.row = widths, 0
        self._lines = 1  # of text in the current row
        self._heights: dict[int, float] = {}
        self._section_starts: list[int] = []

        @cache
        def style(look: Look, number_format: str) -> Any:
            return workbook.add_format(look.properties | {"num_format": number_format})

        self._style = style
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        set_up_paper(sheet)

    def keep_sections_together(self, *, is_landscape: bool = False) -> None:
        starts = [*self._section_starts, self.row]
        keep_together(self.sheet, starts, self._heights, is_landscape=is_landscape)

    def next_row(self, min_points: float = ROW_POINTS) -> None:
        points = min(
            max(self._lines * _LINE_POINTS + 2 if self._lines > 1 else 0, min_points), _MAX_POINTS
        )
        self.sheet.set_row(self.row, points)
        self._heights[self.row] = points
        self.row, self._lines = self.row + 1, 1

    def title(self, text: str) -> None:
        self.text(0, text, Look.TITLE)
        self.next_row(24)

    def allow_page_break(self) -> None:
        self._section_starts.append(self.row)

    def heading(self, text: str) -> None:
        self.allow_page_break()
        self.next_row(8)
        self.text(0, text, Look.HEADING, columns=len(self.widths))
        self.next_row(18)

    def paragraph(self, text: str, look: Look = Look.LABEL) -> None:
        self.text(0, text, look, columns=len(self.widths))
        self.next_row()

    def headers(self, of_text: Sequence[str], of_numbers: Sequence[str]) -> None:
        for column, title in enumerate((*of_text, *of_numbers)):
            self.text(column, title, Look.HEADER_LEFT if column < len(of_text) else Look.HEADER)
        self.next_row()

    def text(self, column: int, text: str, look: Look = Look.RULED_TEXT, columns: int = 1) -> None:
        style = self._style(look, GENERAL)
        if columns > 1:
            self.sheet.merge_range(self.row, column, self.row, column + columns - 1, "", style)
        # XlsxWriter would take "<r>...</r>" for ready-made XML.
        text = text[:_MAX_CELL_LETTERS] + " " * text.endswith("</r>")
        self.sheet.write_string(self.row, column, text, style)
        self.sheet.ignore(self.cell(column), text_checks([text]))
        if look.properties.get("text_wrap"):
            letters = (sum(self.widths[column : column + columns]) - 2) * _LETTERS_PER_WIDTH
            lines = sum(math.ceil(len(line) / letters) for line in text.splitlines())
            self._lines = max(self._lines, lines)

    def value(self, column: int, value: Value, code: str, look: Look = Look.RULED_VALUE) -> None:
        if isinstance(value, float):
            self.sheet.write_number(self.row, column, value, self._style(look, code))
        else:
            text = "blank" if value is None else str(value)
            self.text(column, text, look if len(text) < self.widths[column] else Look.RULED_TEXT)

    def formula(
        self, column: int, formula: str, stored: float, code: str, look: Look = Look.RULED_VALUE
    ) -> None:
        self.sheet.write_formula(self.row, column, formula, self._style(look, code), stored)

    def cell(self, column: int, *, anchored: bool = False) -> str:
        return str(xl_rowcol_to_cell(self.row, column, anchored, anchored))

    def before_and_after(self, column: int, difference: Difference) -> None:
        """Write four cells: the value in A, the value in B, the change and the percent change."""
        change, amount, fraction = difference.change, difference.amount, difference.fraction
        shown = fixed_format(difference)
        self.value(column, change.old, shown.code)
        self.value(column + 1, change.new, shown.code)
        old, new, step = (self.cell(column + offset) for offset in range(3))
        if amount is None:
            self.text(column + 2, "")
        else:
            self.formula(column + 2, f"={new}-{old}", amount, signed_code(shown))
        if fraction is None:
            self.text(column + 3, "")
        else:
            self.formula(column + 3, f"={step}/ABS({old})", fraction, percent_code(fraction))


def fixed_format(difference: Difference) -> NumberFormat:
    """Return a format with fixed decimals, since General shows ten digits and no commas."""
    if difference.display_format.places is not None:
        return difference.display_format
    numbers = difference.numbers
    are_years = all(number.is_integer() and 1900 <= number <= 2200 for number in numbers)
    digits = 8 if difference.change.kind == "input" else 5
    rounded = [float(f"{number:.{digits}g}") for number in numbers]
    shown = NumberFormat(places=0, is_grouped=not are_years).widened_to_fit(rounded)
    return shown.widened_to_distinguish(*numbers) if len(numbers) == 2 else shown


def percent_code(fraction: float) -> str:
    shown = NumberFormat(places=2, is_percent=True)
    if abs(fraction) > _NEGLIGIBLE_FRACTION:
        shown = shown.widened_to_distinguish(0.0, fraction)
    return signed_code(shown, in_points=False)


def signed_code(shown: NumberFormat, *, in_points: bool = True) -> str:
    """Return the format code for a change. A change in a percentage is shown in points."""
    code = f'{shown.code}" pt"' if shown.is_percent and in_points else shown.code
    return f'+{code};-{code};"–"'
