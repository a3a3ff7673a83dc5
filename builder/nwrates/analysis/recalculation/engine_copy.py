"""Writes cells as a bare workbook for an engine: no styles, names, tables or stored results."""

import re
from collections import defaultdict
from collections.abc import Mapping
from xml.sax.saxutils import escape

from nwrates.analysis.saved.contents import ArrayFormula, CellContents, Formula
from nwrates.engines.values import CellError
from nwrates.sheets.addresses import cell_name
from nwrates.sheets.xlsx.bare_file import bare_file
from nwrates.support.garbage_collection import gc_paused

UNKNOWN = CellError("#NAME?")

_OLD_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}
_NOT_FOR_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@gc_paused()
def engine_copy(sheets: Mapping[str, CellContents]) -> bytes:
    return bare_file(list(sheets), map(_rows_xml, sheets.values()))


def _rows_xml(cells: CellContents) -> str:
    rows = defaultdict(list)
    for row, column in sorted(cells):
        rows[row].append(_cell_xml(cell_name(row, column), cells[row, column]))
    return "".join(f'<row r="{row}">{"".join(line)}</row>' for row, line in rows.items())


def _cell_xml(address: str, content: object) -> str:
    if isinstance(content, Formula):
        kind = f' t="array" ref="{address}"' if isinstance(content, ArrayFormula) else ""
        return f'<c r="{address}"><f{kind}>{escape(content[1:])}</f></c>'
    if isinstance(content, CellError):
        code = content if content in _OLD_ERRORS else "#VALUE!"
        return f'<c r="{address}" t="e"><v>{code}</v></c>'
    if isinstance(content, bool):
        return f'<c r="{address}" t="b"><v>{int(content)}</v></c>'
    if isinstance(content, str):
        text = escape(_NOT_FOR_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", content))
        return f'<c r="{address}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    return f'<c r="{address}"><v>{content!r}</v></c>'


def stand_in(stored: object) -> object:
    """What the engine gets in place of a formula that it cannot follow."""
    if stored is None:
        return UNKNOWN
    # Some engines take a cell of empty text for a blank, unless a formula gives it.
    return Formula('=""') if stored == "" else stored
