"""Writes sheets as an .xlsx file, twice: once bare, to be calculated, then whole, with results."""

import io
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter

from nwrates.sheets import seal
from nwrates.sheets.addresses import cell_name, sheet_prefix
from nwrates.sheets.blocks import Block, Fixed, Typed
from nwrates.sheets.book import Book
from nwrates.sheets.charts import draw
from nwrates.sheets.expressions import Expr
from nwrates.sheets.fitting import ROW_POINTS, Fitting
from nwrates.sheets.formula import pattern_of
from nwrates.sheets.record import STAMP_PROPERTY, record_of, stamp, to_properties
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import FAILING, Look
from nwrates.sheets.units import TEXT
from nwrates.sheets.validation import validation_of

StoredResult = Callable[[str, int, int], float | str | bool | None]

# A real date would make every build differ.
_CREATED = datetime(2000, 1, 1)
_PIXELS_PER_DIGIT, _PIXELS_PER_POINT = 7, 4 / 3
_US_LETTER = 1


def draft(sheets: list[Sheet]) -> bytes:
    """Inputs and formulas only."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        for sheet in sheets:
            worksheet = workbook.add_worksheet(sheet.name)
            for block in sheet.blocks:
                for row, column, formula, value in _cells(block, lambda *_: 0):
                    _write_cell(worksheet, row, column, formula, value, None)
    return output.getvalue()


def finished(book: Book, sheets: list[Sheet], stored: StoredResult) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": book.title, "author": "nwrates", "created": _CREATED})
        workbook.set_size(2400, 1400)
        workbook.set_tab_ratio(85)
        workbook.set_custom_property(STAMP_PROPERTY, stamp(book.model))
        workbook.set_custom_property(seal.PROPERTY, seal.UNSEALED)
        for name, value in to_properties(record_of(sheets)):
            workbook.set_custom_property(name, value)

        @cache
        def style(look: Look, number_format: str) -> Any:
            return workbook.add_format(look.properties | {"num_format": number_format})

        for sheet in sheets:
            _write_sheet(workbook, sheet, style, stored)
    return seal.sealed(output.getvalue())


def _cells(block: Block, stored: StoredResult) -> Iterator[tuple[int, int, str | None, Any]]:
    content = block.content
    if isinstance(content, Expr):
        area = block.row, block.column, block.height, block.width
        for row, column, formula in pattern_of(block, content).fill(*area):
            yield row, column, formula, stored(block.sheet.name, row, column)
    else:
        values = content.resolved if isinstance(content, Fixed) else content.values
        for row, column, value in block.place(values):
            yield row, column, None, value


def _write_cell(
    worksheet: Any, row: int, column: int, formula: str | None, value: Any, style: Any
) -> None:
    at = row - 1, column - 1
    if formula:
        worksheet.write_formula(*at, formula, style, value)
    elif value is None or value == "":
        worksheet.write_blank(*at, None, style)
    elif isinstance(value, str):
        # XlsxWriter would take "<r>...</r>" for ready-made XML.
        worksheet.write_string(*at, value + " " * value.endswith("</r>"), style)
    else:
        worksheet.write_number(*at, value, style)


def _write_sheet(
    workbook: Any, sheet: Sheet, style: Callable[[Look, str], Any], stored: StoredResult
) -> None:
    worksheet = workbook.add_worksheet(sheet.name)
    fitting = Fitting(sheet)
    for block in sheet.blocks:
        # The text format keeps a name such as =1+1 or 007 text when a user edits it.
        typed_text = isinstance(block.content, Typed) and block.unit is TEXT
        cell_style = style(block.look, "@" if typed_text else block.unit.number_format)
        cells = list(_cells(block, stored))
        for row, column, formula, value in cells:
            if block.merged_columns > 1:
                last = column + block.merged_columns - 1
                worksheet.merge_range(row - 1, column - 1, row - 1, last - 1, "", cell_style)
            _write_cell(worksheet, row, column, formula, value, cell_style)
        fitting.see(block, ((row, column, value) for row, column, _, value in cells))
        if isinstance(block.content, Typed) and (rule := validation_of(block.content)):
            worksheet.data_validation(*_corners(block), rule)
        elif isinstance(block.content, Fixed) and block.content.link_to:
            target = f"internal:{sheet_prefix(block.content.link_to)}A1"
            worksheet.write_url(*_corners(block)[:2], target, cell_style, block.content.link_to)

    _highlight(workbook, worksheet, sheet)
    for placed in sheet.charts:
        top = sheet.first_row_of(placed.line)
        fitting.reserve(range(top, top + placed.rows))
        digits = sum(fitting.widths[column] for column in range(1, placed.columns + 1))
        height = placed.rows * ROW_POINTS * _PIXELS_PER_POINT
        chart = draw(workbook, placed.chart, digits * _PIXELS_PER_DIGIT, height - 4)
        worksheet.insert_chart(top - 1, 0, chart, {"description": placed.chart.title})
    for row, points in fitting.heights().items():
        if points != ROW_POINTS:
            worksheet.set_row(row - 1, points)
    for column, width in sorted(fitting.widths.items()):
        worksheet.set_column(column - 1, column - 1, width)
    _set_up_page(worksheet, sheet)


def _corners(block: Block) -> tuple[int, int, int, int]:
    top, left = block.row - 1, block.column - 1
    return top, left, top + block.height - 1, left + block.width - 1


def _highlight(workbook: Any, worksheet: Any, sheet: Sheet) -> None:
    for block, start, colours in sheet.highlights:
        rule = {"type": "text", "criteria": "begins with", "value": start}
        worksheet.conditional_format(
            *_corners(block), rule | {"format": workbook.add_format(colours)}
        )
    failing = workbook.add_format(FAILING)
    for block in sheet.blocks:
        if isinstance(block.content, Typed) and block.content.bounds:
            holds_text = f"=ISTEXT({cell_name(block.row, block.column)})"
            worksheet.conditional_format(
                *_corners(block), {"type": "formula", "criteria": holds_text, "format": failing}
            )


def _set_up_page(worksheet: Any, sheet: Sheet) -> None:
    worksheet.set_tab_color(sheet.role.value)
    worksheet.hide_gridlines(2)
    if sheet.frozen_rows or sheet.frozen_columns:
        worksheet.freeze_panes(sheet.frozen_rows, sheet.frozen_columns)
    if sheet.frozen_rows:
        worksheet.repeat_rows(0, sheet.frozen_rows - 1)
    if sheet.prints_row_numbers:
        worksheet.print_row_col_headers()
    if not sheet.portrait:
        worksheet.set_landscape()
    worksheet.set_paper(_US_LETTER)
    worksheet.set_margins(0.4, 0.4, 0.5, 0.6)
    worksheet.fit_to_pages(1, 0)
    worksheet.set_h_pagebreaks([sheet.first_row_of(line) - 1 for line in sheet.page_breaks])
    worksheet.set_footer("&L&8&F, &A&R&8Page &P of &N")
