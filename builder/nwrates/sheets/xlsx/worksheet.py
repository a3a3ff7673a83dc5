"""Every use of XlsxWriter's private methods. Its version is bounded for their sake."""

from collections import defaultdict
from typing import Any

import xlsxwriter.worksheet

_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")


class Worksheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self._ignored: dict[tuple[str, ...], list[str]] = defaultdict(list)

    def ignore(self, cells: str, checks: tuple[str, ...]) -> None:
        """Switch off some of Excel's background checks on a range. Give each cell only once.

        Excel heeds only the last entry that covers a cell, and XlsxWriter's `ignore_errors`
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
        """Skips a slow search for dynamic array functions, of which the kit allows none."""
        if self._check_dimensions(row, col):
            return -1
        cell = xlsxwriter.worksheet.CellFormulaTuple
        self.table[row][col] = cell(self._prepare_formula(formula), cell_format, value)
        return 0

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Skips a slow search for newer functions, which the kit has marked already."""
        if expand_future_functions:  # a rule or a validation; there are few
            return str(super()._prepare_formula(formula, True))
        return formula.removeprefix("=")

    def _xml_formula_element(
        self, formula: str, result: Any, attributes: list[tuple[str, Any]]
    ) -> None:
        """XlsxWriter would store empty text as a number, and text such as "#N/A" as an error."""
        if isinstance(result, str):
            is_error = type(result) is not str  # an engine gives its errors a class of their own
            if is_error and result not in _ERRORS:
                result = "#VALUE!"  # the file format has no others
            attributes = [it for it in attributes if it[0] != "t"]
            attributes.append(("t", "e" if is_error else "str"))
        super()._xml_formula_element(formula, result, attributes)
