"""Chooses where a list that is several pages wide breaks between its columns."""

from math import floor

from nwrates.sheets.blocks import Block
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look

MONTH_WIDTH = 10.5  # holds 9,999,999
_MONTHS = 12
_PAGE_WIDTH, _PADDING = 169, 0.72  # in digits, on a landscape page at the smallest scale
_WIDEST_NAME = 38  # leaves room for twelve numbers in the millions
_TITLE_COLUMNS = 6


def keep_years_together(sheet: Sheet, month_width: float = MONTH_WIDTH) -> None:
    """Break the pages of a sheet's one list so that a grid's columns print in twelves.

    Twelve columns are a year's months, or six months of HLH and LLH. No shorter grid is split.
    Call it once the list has all its columns. A grid's title is repeated over each twelve columns.
    """
    helpers = {column for block in sheet.all_blocks if block.is_helper for column in block.columns}
    line = min(sheet.list_headings.values())
    headings = [
        block
        for block in sheet.blocks
        if block.line == line and block.column > 1 and block.column not in helpers
    ]
    sheet.widths[1] = min(sheet.widths[1], _WIDEST_NAME)
    room = left = _PAGE_WIDTH - sheet.widths[1] - _PADDING
    month_width = min(month_width, floor(10 * (room / _MONTHS - _PADDING)) / 10)
    for heading in sorted(headings, key=lambda block: block.column):
        if heading.width % _MONTHS == 0:
            sheet.widths |= dict.fromkeys(heading.columns, month_width)
            _repeat_title(sheet, heading)
        for first in range(0, heading.width, _MONTHS):
            columns = heading.columns[first : first + _MONTHS]
            needed = sum(sheet.widths[column] + _PADDING for column in columns)
            if needed > left:
                axis = heading.across
                start = heading.ref.at(axis, axis.members[first]) if axis else heading.ref
                sheet.column_breaks.append(start)
                left = room
            left -= needed


def _repeat_title(sheet: Sheet, heading: Block) -> None:
    for column in heading.columns[_MONTHS::_MONTHS]:
        title = heading.label
        sheet.text(heading.line - 1, column, title, Look.GROUP, merged_columns=_TITLE_COLUMNS)
