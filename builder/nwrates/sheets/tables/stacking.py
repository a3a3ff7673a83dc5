"""Puts several sheets on one, each under the one before, for a workbook with few tabs.

The code that lays a sheet out need not know of it. Call `stack_sheets` once all are finished.
"""

from dataclasses import replace

from nwrates.sheets.blocks import Block, Labels
from nwrates.sheets.book import Book, Stack
from nwrates.sheets.formula.expressions import ModelError
from nwrates.sheets.integrity.sheet_map import SheetMap, say_how_to_add
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look
from nwrates.sheets.tables.helper_columns import last_visible_column, move_helper_columns

_FIRST_ROW, _ROWS_BETWEEN = 4, 3


def stack_sheets(book: Book) -> None:
    for stack in book.stacks:
        parts = {name: book.parts.pop(name) for name in stack.parts}
        book.sheets = [sheet for sheet in book.sheets if sheet not in parts.values()]
        _fill(book.sheet(stack.name, stack.role, stack.title, stack.remark), stack, parts)
        book.parts.pop(stack.name, None)


def _fill(host: Sheet, stack: Stack, parts: dict[str, Sheet]) -> None:
    host.frozen_columns = 1
    host.first_helper_column = max(map(last_visible_column, parts.values())) + 1
    has_table_of_contents = len(parts) > stack.most_parts_unlisted
    row = _FIRST_ROW + (len(parts) + 1) * has_table_of_contents
    for number, (name, part) in enumerate(parts.items()):
        if part.print_area:
            raise ModelError(f"{name} has a print area of its own, and cannot be stacked")
        if has_table_of_contents:
            host.text(_FIRST_ROW + number, 1, f"Row {row}: {name}", Look.PLAIN)
        move_helper_columns(part, host.first_helper_column)
        for column, width in part.widths.items():
            width = min(width, stack.widest_first_column if column == 1 else stack.widest_column)
            host.widths[column] = max(host.widths.get(column, 0), width)
        say_how_to_add(SheetMap(part))
        host.advice_given += set(part.advice_given).difference(host.advice_given)
        _make_title_a_heading(part, f"{name}: " if has_table_of_contents else "")
        row = _move(part, name, host, row) + _ROWS_BETWEEN + 1


def _make_title_a_heading(part: Sheet, start: str) -> None:
    title = next(block for block in part.blocks if block.look is Look.TITLE)
    assert isinstance(title.content, Labels)
    text = str(title.content.resolved[0][0])
    repeats_name = start.removesuffix(": ").casefold() in text.casefold()
    title.look, title.content = Look.HEADING, Labels([[text if repeats_name else start + text]])


def _move(part: Sheet, name: str, host: Sheet, first_row: int) -> int:
    """Move a sheet's blocks onto the host, and return its last row there."""

    def row_of(line: int) -> int:
        return first_row - 1 + part.row_of(line)

    for placed in part.charts:
        top = first_row - 1 + part.first_row_of(placed.line)
        host.charts.append(replace(placed, line=top, is_on_empty_lines=True))
    blocks: list[Block] = part.all_blocks
    for block in blocks:
        block.sheet, block.line, block.part = host, row_of(block.line), name
    host.blocks += part.blocks
    host.highlights += part.highlights
    host.row_highlights += part.row_highlights
    host.conditional_units += part.conditional_units
    host.explained += part.explained
    host.page_breaks += map(row_of, part.page_breaks)
    host.list_headings |= {
        row_of(first): row_of(heading) for first, heading in part.list_headings.items()
    }

    last_rows = [row_of(placed.line) for placed in part.charts]
    for block in part.blocks:
        last_rows.append(block.row - 1 + (block.down.span.stop if block.down else 1))
    return max(last_rows)
