"""The least that an engine needs: inputs and formulas, without styles or stored results.

Its XML is written directly because it is thrown away; XlsxWriter takes ten times as long.
A formula that is filled over several cells is written once, as a shared one, and so parsed once.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from xml.sax.saxutils import escape

from nwrates.engines.spelling import respelt
from nwrates.sheets.addresses import cell_name, column_letters
from nwrates.sheets.blocks import Block
from nwrates.sheets.formula.a1_formulas import pattern_of
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.formula.fills import fills_of
from nwrates.sheets.formula.patterns import Pattern
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.xlsx.bare_file import bare_file
from nwrates.sheets.xlsx.block_contents import contents_of

_Cells = Iterator[tuple[int, str]]  # a row, and the XML of some cells in it, from left to right


def draft(sheets: list[Sheet]) -> bytes:
    return bare_file([sheet.name for sheet in sheets], map(_rows, sheets))


def _rows(sheet: Sheet) -> str:
    rows: dict[int, list[str]] = defaultdict(list)
    shared_numbers = count()
    for block in sorted(sheet.blocks, key=lambda block: block.column):
        if isinstance(block.content, Expr):
            pattern = pattern_of(block, block.content)
            cells = _formulas(block, Pattern(respelt(pattern.text), pattern.slots), shared_numbers)
        else:
            cells = _constants(block)
        for row, xml in cells:
            rows[row].append(xml)
    return "".join(f'<row r="{row}">{"".join(rows[row])}</row>' for row in sorted(rows))


def _constants(block: Block) -> _Cells:
    for row, column, value in contents_of(block):
        if isinstance(value, str):
            if value:
                text = f'<t xml:space="preserve">{escape(value)}</t>'
                yield row, f'<c r="{cell_name(row, column)}" t="inlineStr"><is>{text}</is></c>'
        elif value is not None:
            yield row, f'<c r="{cell_name(row, column)}"><v>{value:.16G}</v></c>'


def _formulas(block: Block, pattern: Pattern, shared_numbers: Iterator[int]) -> _Cells:
    top, left = block.row, block.column
    if block.height * block.width == 1:  # most blocks, and they have nothing to share
        yield top, f'<c r="{cell_name(top, left)}"><f>{escape(pattern.first[1:])}</f></c>'
        return
    for fill in fills_of(pattern, block.height, block.width):
        rows = range(top + fill.rows.start, top + fill.rows.stop)
        columns = [column_letters(left + step) for step in fill.columns]
        first, last = f"{columns[0]}{rows[0]}", f"{columns[-1]}{rows[-1]}"
        formula = escape(fill.formula[1:])
        if first == last:
            yield rows[0], f'<c r="{first}"><f>{formula}</f></c>'
            continue
        shared = f'<f t="shared" si="{next(shared_numbers)}"'
        yield rows[0], f'<c r="{first}">{shared} ref="{first}:{last}">{formula}</f></c>'
        copies = [f'<c r="{column}{{0}}">{shared}/></c>' for column in columns]
        yield rows[0], "".join(copies[1:]).format(rows[0])
        whole_row = "".join(copies)
        for row in rows[1:]:
            yield row, whole_row.format(row)
