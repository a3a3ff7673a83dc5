"""Writes sheets as a finished .xlsx file, with their results stored."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import cache
from itertools import accumulate, groupby, product
from math import isfinite
from operator import attrgetter
from typing import Any

from xlsxwriter.utility import xl_range

from nwrates.sheets.blocks import Block, CellValue, InputCells, Labels
from nwrates.sheets.book import Book
from nwrates.sheets.formula.a1_formulas import first_formula_of, pattern_of, saved_contents_of
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.formula.patterns import Pattern
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import FAILING, Look, Role
from nwrates.sheets.units import TEXT
from nwrates.sheets.writer import checksum
from nwrates.sheets.writer.build_record import STAMP_PROPERTY, stamp, to_properties
from nwrates.sheets.writer.cell_rules import highlight_changes, holds_stray_text, validation_of
from nwrates.sheets.writer.charts import StoredResult, draw
from nwrates.sheets.writer.fitting import ROW_POINTS, Fitting
from nwrates.sheets.writer.ignored_errors import IgnoredErrors, Numbers
from nwrates.sheets.writer.package import StreamedWorkbook
from nwrates.sheets.writer.printing import pages_of, set_up_printing
from nwrates.sheets.writer.recorder import record_of
from nwrates.sheets.writer.worksheet import Worksheet
from nwrates.support import progress
from nwrates.xlsx.addresses import cell_name, column_letters, sheet_prefix
from nwrates.xlsx.spelling import without_needless_quotes

_LONGEST_SURE_TEXT = 16_000  # XlsxWriter cuts a text that Excel could not hold

# A real date would make every build differ.
_CREATED = datetime(2000, 1, 1)
_PIXELS_PER_DIGIT, _PIXELS_PER_POINT = 7, 4 / 3


def write_block(worksheet: Worksheet, block: Block, style: Any, stored: StoredResult) -> list[Any]:
    """Write a block, and return what its cells show, row by row."""
    content, top, left = block.content, block.row, block.column
    rows, columns = range(top, top + block.height), range(left, left + block.width)
    formulas = None
    if isinstance(content, Expr):
        name, pattern = block.sheet.name, pattern_of(block, content)
        values = [stored(name, row, column) for row, column in product(rows, columns)]
        formulas = Pattern(without_needless_quotes(pattern.text), pattern.slots)
    else:
        by_row = content.resolved if isinstance(content, Labels) else content.values
        values = [value for row in by_row for value in row]
    if block.is_bulk:  # its empty cells take the column's style
        if filled := max((n for n, value in enumerate(values, 1) if value is not None), default=0):
            worksheet.write_rectangle(rows[:filled], columns, style, values[:filled])
    elif _is_rectangle(block, values):
        worksheet.write_rectangle(rows, columns, style, values, formulas)
    else:
        _write_cell_by_cell(worksheet, block, style, values)
    return values


def _is_rectangle(block: Block, values: Sequence[Any]) -> bool:
    """Return whether the block can be written whole, without XlsxWriter's per-cell handling."""
    content = block.content
    if not values or len(values) != block.height * block.width or block.merged_columns > 1:
        return False
    if isinstance(content, Expr):
        return True
    return not (isinstance(content, Labels) and content.link_to) and all(map(_is_ordinary, values))


def _is_ordinary(value: CellValue) -> bool:
    if isinstance(value, str):
        return len(value) <= _LONGEST_SURE_TEXT and not value.endswith("</r>")
    return value is None or isfinite(value)


def _write_cell_by_cell(
    worksheet: Worksheet, block: Block, style: Any, values: Sequence[Any]
) -> None:
    for (row, column, content), value in zip(saved_contents_of(block), values, strict=True):
        if block.merged_columns > 1:
            last = column + block.merged_columns - 1
            worksheet.merge_range(row - 1, column - 1, row - 1, last - 1, "", style)
        if isinstance(block.content, Expr):
            worksheet.write_formula(
                row - 1, column - 1, content, style, "" if value is None else value
            )
        elif value is None or value == "":
            worksheet.write_blank(row - 1, column - 1, None, style)
        elif isinstance(value, str):
            # XlsxWriter would take "<r>...</r>" for ready-made XML.
            text = f"{value} " if value.endswith("</r>") else value
            worksheet.write_string(row - 1, column - 1, text, style)
        else:
            worksheet.write_number(row - 1, column - 1, value, style)


def finished(book: Book, sheets: list[Sheet], stored: StoredResult) -> bytes:
    return filled_in(book, sheets, stored).saved()


def filled_in(book: Book, sheets: list[Sheet], stored: StoredResult) -> StreamedWorkbook:
    """Return the unsaved workbook. It copies the results, so the engine can be freed first."""
    workbook = StreamedWorkbook()
    workbook.set_properties({"title": book.title, "author": "nwrates", "created": _CREATED})
    workbook.set_size(2400, 1400)
    workbook.set_tab_ratio(85)
    workbook.set_custom_property(STAMP_PROPERTY, stamp(book.model))
    workbook.set_custom_property(checksum.PROPERTY, checksum.PLACEHOLDER)
    for name, value in to_properties(record_of(book, sheets)):
        workbook.set_custom_property(name, value)

    @cache
    def style(look: Look, number_format: str, small_print: bool, is_helper: bool) -> Any:
        # LibreOffice would print a hidden cell's overflow to its left, on the page's edge.
        alignment = {"align": "left"} if is_helper else {}
        return workbook.add_format(
            look.properties_in(small_print) | alignment | {"num_format": number_format}
        )

    numbers = Numbers(sheets)
    sizes = [sum(block.height * block.width for block in sheet.blocks) for sheet in sheets]
    for sheet, cells_before in zip(sheets, accumulate(sizes, initial=0), strict=False):
        progress.report(f"writing {sheet.name}", 0.55 + 0.15 * cells_before / sum(sizes))
        _write_sheet(workbook, sheet, style, stored, IgnoredErrors(sheet, numbers))
    progress.report("saving", 0.7)
    return workbook


def _write_sheet(
    workbook: Any,
    sheet: Sheet,
    style: Callable[[Look, str, bool, bool], Any],
    stored: StoredResult,
    ignored_errors: IgnoredErrors,
) -> None:
    worksheet = workbook.add_worksheet(sheet.name, Worksheet)
    fitting = Fitting(sheet)
    column_styles = {}

    def write(block: Block) -> None:
        # The text format keeps a name such as =1+1 or 007 text when a user edits it.
        is_text_input = isinstance(block.content, InputCells) and block.unit is TEXT
        number_format = "@" if is_text_input else block.unit.number_format
        is_helper = sheet.is_helper(block.column)
        cell_style = style(block.look, number_format, sheet.is_small_print, is_helper)
        values = write_block(worksheet, block, cell_style, stored)
        if block.is_bulk:
            column_styles[block.column] = cell_style
        fitting.see(block, values)
        ignored_errors.see(block, values)
        if isinstance(block.content, InputCells):
            if rule := validation_of(block.content, block.unit, cell_name(block.row, block.column)):
                worksheet.data_validation(*_corners(block), rule)
        elif isinstance(block.content, Labels) and block.content.link_to:
            target = f"internal:{sheet_prefix(block.content.link_to)}A1"
            worksheet.write_url(*_corners(block)[:2], target, cell_style, block.content.link_to)

    subtitles = [block for block in sheet.blocks if block.look is Look.SUBTITLE]
    for block in sheet.blocks:
        if block.look is not Look.SUBTITLE:
            write(block)
    pages = pages_of(sheet, fitting.widths)
    for block in subtitles:
        _wrap_if_too_long(sheet, block, pages.across[0], fitting, stored)
        write(block)
    for cells, checks in ignored_errors.found():
        worksheet.ignore(cells, checks)
    _highlight(workbook, worksheet, sheet)
    _format_conditionally(workbook, worksheet, sheet)
    highlight_changes(workbook, worksheet, sheet)
    for placed in sheet.charts:
        top = sheet.first_row_of(placed.line)
        fitting.reserve(range(top, top + placed.rows))
        digits = sum(fitting.widths[column] for column in range(1, placed.columns + 1))
        height = placed.rows * ROW_POINTS * _PIXELS_PER_POINT
        chart = draw(workbook, placed.chart, stored, digits * _PIXELS_PER_DIGIT, height - 4)
        chart.show_hidden_data()  # it may plot helper columns
        worksheet.insert_chart(top - 1, 0, chart, {"description": placed.chart.title})
    heights = fitting.heights()
    first_bulk_row = min((block.row for block in sheet.blocks if block.is_bulk), default=0)
    for row, points in heights.items():
        if row < first_bulk_row:  # a row's style wins over a column's
            worksheet.set_row(row - 1, points, style(Look.PLAIN, "General", False, False))
        elif points != ROW_POINTS:
            worksheet.set_row(row - 1, points)
    _set_up_screen(worksheet, sheet, fitting.widths, column_styles)
    set_up_printing(workbook, worksheet, sheet, pages, heights)


def _wrap_if_too_long(
    sheet: Sheet, subtitle: Block, page: range, fitting: Fitting, stored: StoredResult
) -> None:
    """Merge a subtitle's cells across the page, if the page's edge would cut it off."""
    if isinstance(subtitle.content, Labels):
        text = subtitle.content.resolved[0][0]
    else:
        text = stored(sheet.name, subtitle.row, subtitle.column)
    columns = range(subtitle.column, page.stop)
    is_alone = sum(block.line == subtitle.line for block in sheet.blocks) == 1
    if is_alone and columns and fitting.overflows(str(text or ""), subtitle.look, columns):
        subtitle.look, subtitle.merged_columns = Look.WRAPPED_SUBTITLE, len(columns)


def _set_up_screen(
    worksheet: Any, sheet: Sheet, widths: Mapping[int, float], styles: Mapping[int, Any]
) -> None:
    worksheet.set_tab_color(sheet.role.value)
    if sheet.frozen_rows or sheet.frozen_columns:
        worksheet.freeze_panes(sheet.frozen_rows, sheet.frozen_columns)
    last = max(block.columns[-1] for block in sheet.blocks)
    for column in range(1, last + 1):
        grouping = {"level": 1, "hidden": True} if sheet.is_helper(column) else {}
        worksheet.set_column(column - 1, column - 1, widths[column], styles.get(column), grouping)
    if sheet.is_helper(last):  # the next column has the button that expands the group
        worksheet.set_column(last, last, None, None, {"collapsed": True})


def _corners(block: Block) -> tuple[int, int, int, int]:
    top, left = block.row - 1, block.column - 1
    return top, left, top + block.height - 1, left + block.width - 1


def _highlight(workbook: Any, worksheet: Any, sheet: Sheet) -> None:
    for block, start, colors in sheet.highlights:
        rule = {"type": "text", "criteria": "begins with", "value": start}
        worksheet.conditional_format(
            *_corners(block), rule | {"format": workbook.add_format(colors)}
        )
    for block, start, colors, columns in sheet.row_highlights:
        cell = f"${column_letters(block.column)}{block.row}"
        rule = {"type": "formula", "criteria": f'=LEFT({cell},{len(start)})="{start}"'}
        top, _, bottom, _ = _corners(block)
        worksheet.conditional_format(
            top, 0, bottom, columns - 1, rule | {"format": workbook.add_format(colors)}
        )
    failing = workbook.add_format(FAILING)
    for block in sheet.blocks:
        if isinstance(block.content, InputCells) and block.content.bounds:
            holds_text = holds_stray_text(block.content.bounds, cell_name(block.row, block.column))
            worksheet.conditional_format(
                *_corners(block), {"type": "formula", "criteria": holds_text, "format": failing}
            )
    if sheet.role is not Role.GUIDE:
        _highlight_typed_over(worksheet, sheet, failing)


def _format_conditionally(workbook: Any, worksheet: Any, sheet: Sheet) -> None:
    for block, condition, unit in sheet.conditional_units:
        style = workbook.add_format({"num_format": unit.number_format})
        rule = {"type": "formula", "criteria": first_formula_of(block, condition), "format": style}
        worksheet.conditional_format(*_corners(block), rule)


def _highlight_typed_over(worksheet: Any, sheet: Sheet, failing: Any) -> None:
    """Color any formula that is typed over. Layout can tell only that a range has lost one."""
    formulas = [block for block in sheet.blocks if isinstance(block.content, Expr)]
    # A cell in the rule is counted from the first range, which must then be the top left one.
    for column, in_column in groupby(sorted(formulas, key=_corner_by_column), attrgetter("column")):
        blocks = list(in_column)
        first = cell_name(blocks[0].row, column)
        rule = {
            "type": "formula",
            "criteria": f"=AND(NOT(ISBLANK({first})),NOT(_xlfn.ISFORMULA({first})))",
            "format": failing,
            "multi_range": " ".join(xl_range(*_corners(block)) for block in blocks),
        }
        worksheet.conditional_format(*_corners(blocks[0]), rule)


def _corner_by_column(block: Block) -> tuple[int, int]:
    return block.column, block.row
