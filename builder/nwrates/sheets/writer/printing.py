"""Sets a sheet up for US Letter, so that its smallest type prints at 7 points or more.

A sheet is never shrunk below 79%, at which its 9-point captions print at 7. One page then holds
about 128 units of column width in portrait, and 168 in landscape. Frozen rows head every page,
unless a later table has other headings. So a long table that shares its tab does not repeat its
headings. On a second page across, a long title is cut short.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from nwrates.sheets.blocks import Block
from nwrates.sheets.sheet import PrintedPart, Sheet
from nwrates.sheets.styles import SMALL_FONT_POINTS, Look
from nwrates.sheets.writer.charts import corners_of
from nwrates.xlsx.addresses import sheet_prefix

SMALLEST_PRINTED_POINTS = 7
# One more than would do, since a printer rounds the size of type.
SMALLEST_SCALE_PERCENT = ceil(100 * SMALLEST_PRINTED_POINTS / SMALL_FONT_POINTS) + 1

_US_LETTER = 1
_POINTS_PER_INCH = 72
_SHORT_SIDE_INCHES, _LONG_SIDE_INCHES = 8.5, 11
_SIDE_MARGIN_INCHES, _TOP_MARGIN_INCHES, _BOTTOM_MARGIN_INCHES = 0.3, 0.5, 0.6
# On paper a unit of width is an 11-point Calibri digit, which is 6% wider than on screen.
_POINTS_PER_DIGIT, _PADDING_DIGITS = 5.6, 5 / 7
_ROW_NUMBER_POINTS = 30
_PAGE_FILL = 0.96  # programs differ a little on how many rows a page holds
_LEAST_ROOM_TO_START = 1 / 3  # of a page, for a table that is longer than one

_HEADERS = (Look.HEADER, Look.HEADER_LEFT, Look.HEADER_CENTER)
_SUBTITLES = (Look.SUBTITLE, Look.WRAPPED_SUBTITLE)
_SOURCE_HEADINGS = (Look.HEADER_LEFT, Look.CAPTION_LEFT)


@dataclass(frozen=True)
class Pages:
    """How a sheet's columns fall on paper."""

    is_portrait: bool
    across: Sequence[range]  # the columns of each page, without those that are repeated
    percent: int

    @property
    def height_points(self) -> float:
        """Return the total height of the rows that one page holds, before they are shrunk."""
        inches = _LONG_SIDE_INCHES if self.is_portrait else _SHORT_SIDE_INCHES
        inches -= _TOP_MARGIN_INCHES + _BOTTOM_MARGIN_INCHES
        return _PAGE_FILL * inches * _POINTS_PER_INCH * 100 / self.percent


def pages_of(sheet: Sheet, widths: Mapping[int, float]) -> Pages:
    """Put the sheet on one page's width, if need be without its sources, or else on several."""

    def percent(columns: range, is_portrait: bool) -> int:
        repeated = range(1, min(columns.start, _repeated_columns(sheet) + 1))
        points = sum(widths[each] + _PADDING_DIGITS for each in (*repeated, *columns))
        points = points * _POINTS_PER_DIGIT + _ROW_NUMBER_POINTS * sheet.prints_row_numbers
        inches = _SHORT_SIDE_INCHES if is_portrait else _LONG_SIDE_INCHES
        return min(100, int(100 * (inches - 2 * _SIDE_MARGIN_INCHES) * _POINTS_PER_INCH / points))

    visible = range(1, (sheet.last_printed_column or _last_visible_column(sheet)) + 1)
    without_sources = range(1, _last_column_before_sources(sheet, visible) + 1)
    for columns in () if sheet.column_breaks else (visible, without_sources):
        for is_portrait in (True, False) if sheet.portrait else (False,):
            if percent(columns, is_portrait) >= SMALLEST_SCALE_PERCENT:
                return Pages(is_portrait, [columns], percent(columns, is_portrait))

    starts = [1]
    chosen_starts = {corners_of(ref)[2] + 1 for ref in sheet.column_breaks}
    for column in without_sources[_repeated_columns(sheet) + 1 :]:
        is_full = percent(range(starts[-1], column + 1), is_portrait=False) < SMALLEST_SCALE_PERCENT
        if is_full or column in chosen_starts:
            starts.append(column)
    across = [range(*ends) for ends in pairwise([*starts, without_sources.stop])]
    fitting = min(percent(columns, is_portrait=False) for columns in across)
    return Pages(False, across, max(fitting, SMALLEST_SCALE_PERCENT))


def set_up_paper(worksheet: Any) -> None:
    worksheet.hide_gridlines(2)
    worksheet.set_paper(_US_LETTER)
    side = _SIDE_MARGIN_INCHES
    worksheet.set_margins(side, side, _TOP_MARGIN_INCHES, _BOTTOM_MARGIN_INCHES)
    worksheet.set_footer(f"&L&{SMALL_FONT_POINTS}&F, &A&R&{SMALL_FONT_POINTS}Page &P of &N")


def set_up_printing(
    workbook: Any, worksheet: Any, sheet: Sheet, pages: Pages, heights: Mapping[int, float]
) -> None:
    set_up_paper(worksheet)
    if not pages.is_portrait:
        worksheet.set_landscape()
    if sheet.prints_row_numbers:
        worksheet.print_row_col_headers()
    if len(pages.across) == 1:
        worksheet.fit_to_pages(1, 0)
    else:  # Excel ignores breaks between columns when it fits a sheet to pages
        worksheet.set_print_scale(pages.percent)
        worksheet.set_v_pagebreaks([columns.start - 1 for columns in pages.across[1:]])
        worksheet.repeat_columns(0, _repeated_columns(sheet) - 1)
    if repeated := _repeated_rows(sheet):
        worksheet.repeat_rows(0, repeated - 1)
    worksheet.set_h_pagebreaks([row - 1 for row in _page_starts(sheet, pages, heights, repeated)])
    last_row, last_column = max(heights), pages.across[-1][-1]
    # Without a print area on every sheet, LibreOffice takes several times as long to open a file.
    if sheet.print_area is None:
        worksheet.print_area(0, 0, last_row - 1, last_column - 1)
    else:
        formula = _filled_rows(sheet, sheet.print_area, last_row, last_column)
        workbook.define_name(f"{sheet_prefix(sheet.name)}_xlnm.Print_Area", formula)


def _filled_rows(sheet: Sheet, part: PrintedPart, last_row: int, last_column: int) -> str:
    """Return a print area that ends at the list's last filled row, whatever the user types."""
    own, (home, top, left, *_) = sheet_prefix(sheet.name), corners_of(part.rows_filled)
    count = sheet_prefix(home) + xl_rowcol_to_cell(top, left, True, True)
    first, last = (
        xl_rowcol_to_cell(row - 1, last_column - 1, True, True)
        for row in (sheet.row_of(part.first_line), last_row)
    )
    return f"={own}$A$1:INDEX({own}{first}:{last},MAX(1,{count}))"


def _last_visible_column(sheet: Sheet) -> int:
    ends = [block.columns[-1] for block in sheet.blocks]
    last = max(*ends, *(placed.columns for placed in sheet.charts), 1)
    return (sheet.first_helper_column or 0) - 1 if sheet.is_helper(last) else last


def _last_column_before_sources(sheet: Sheet, visible: range) -> int:
    """Return the last column that holds more than sources and their headings."""
    with_sources = {block.column for block in sheet.blocks if block.look is Look.SOURCE}

    def is_source(block: Block) -> bool:
        is_heading = block.look in _SOURCE_HEADINGS and block.column in with_sources
        return is_heading or block.look is Look.SOURCE

    shown = [block for block in sheet.blocks if block.column in visible and not is_source(block)]
    ends = [block.column + block.width - 1 for block in shown]
    return min(visible[-1], max(*ends, *(placed.columns for placed in sheet.charts), 1))


def _repeated_columns(sheet: Sheet) -> int:
    return max(1, sheet.frozen_columns)


def _repeated_rows(sheet: Sheet) -> int:
    """Return how many rows head every page: the frozen ones, unless a later table has its own."""
    headers = {block.row for block in sheet.blocks if block.look in _HEADERS}
    has_later_table = headers and min(headers) <= sheet.frozen_rows < max(headers)
    if has_later_table and not sheet.repeats_frozen_rows:
        titles = [block.row for block in sheet.blocks if block.look in _SUBTITLES]
        return min(*titles, min(headers) - 1, sheet.frozen_rows)
    return sheet.frozen_rows


def _page_starts(
    sheet: Sheet, pages: Pages, heights: Mapping[int, float], repeated_rows: int
) -> Iterator[int]:
    """Yield the rows that the model starts a page with, and those that keep a table together."""
    chosen = {sheet.first_row_of(line) for line in sheet.page_breaks}
    room = pages.height_points - sum(heights[row] for row in range(1, repeated_rows + 1))
    starts = sorted({repeated_rows + 1, *chosen, *_table_starts(sheet)})
    used = 0.0
    for start, stop in pairwise([*starts, max(heights) + 1]):
        if start <= repeated_rows:
            continue
        needed = sum(heights[row] for row in range(start, stop))
        needed_here = needed if needed <= room else room * _LEAST_ROOM_TO_START
        is_nearly_empty = used < room * _LEAST_ROOM_TO_START / 2
        if start in chosen or (used + needed_here > room and not is_nearly_empty):
            yield start
            used = 0
        used = (used + needed) % room


def _table_starts(sheet: Sheet) -> Iterator[int]:
    """Yield the first row of each table or chart, counting the headings that stand just above."""
    is_text = (Look.HEADING, *_SUBTITLES, Look.TITLE, Look.GROUP, *_HEADERS)
    tops = {block.row for block in sheet.blocks if block.look in (Look.HEADING, *_HEADERS)}
    tops |= {sheet.first_row_of(placed.line) for placed in sheet.charts}
    headings = {block.row for block in sheet.blocks if block.look in is_text}
    contents = {block.row + block.height - 1 for block in sheet.blocks if block.look not in is_text}
    contents |= {sheet.first_row_of(placed.line) + placed.rows - 1 for placed in sheet.charts}
    contents -= headings
    for top in tops:
        above = max((row for row in contents if row < top), default=None)
        if above is not None:
            yield min(row for row in headings | tops if row > above)
