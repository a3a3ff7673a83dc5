"""Reads the filled cells of an .xlsx data file.

Calamine knows shared strings, date formats and both date systems, but it holds a sheet as a full
rectangle. So it is given a copy in which each sheet's cells are stacked in column A, and the
values that it returns are put back in their places.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from html import escape
from xml.etree.ElementTree import Element

from nwrates.inputs.cells import UNCALCULATED, cell_of
from nwrates.inputs.sparse import Extent, FilledCells, are_compact, require_on_sheet
from nwrates.xlsx.addresses import column_number
from nwrates.xlsx.reader import cell_elements, joined_text

# Tags may have a prefix, as in <x:c>. Most patterns start with plain letters, which is fast.
_WORKSHEET = re.compile(rb"<(?:\w+:)?worksheet[\s>]")
_COLUMN = re.compile(rb"""r=["']([A-Za-z]+)\d+["'][^>/]*>""")  # not <c r="A1"/>, which is empty
_ROW = re.compile(rb"""r=["'][A-Za-z]+(\d+)["'][^>/]*>""")
_ROW_TAG = re.compile(rb"""row\b(?:[^>]*?\sr=["'](\d+))?""")
_NO_RESULT = rb"\s*(?:</(?:\w+:)?c>|<(?:\w+:)?v\s*(?:/>|></))"
_VALUELESS_SIGNS = (
    re.compile(rb"""t=["']e["']"""),
    re.compile(rb"f>" + _NO_RESULT),
    re.compile(rb"f(?<=[<:]f)\b[^>]*/>" + _NO_RESULT),
)


def suits_calamine(data: bytes) -> bool:
    """Return whether every sheet is compact and has no valueless cell, without parsing any."""
    extents = []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for xml in map(archive.read, _sheet_parts(archive)):
            if any(sign.search(xml) for sign in _VALUELESS_SIGNS):
                return False
            extents.append(_extent(xml))
    return are_compact(extents)


def filled_cells(data: bytes) -> dict[str, FilledCells]:
    from python_calamine import CalamineWorkbook

    copy, places_by_sheet = _stacked(data)
    workbook = CalamineWorkbook.from_filelike(copy)
    sheets: dict[str, FilledCells] = {name: {} for name in workbook.sheet_names}
    for name, filled in sheets.items():
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=False)
        stack = [value for [value] in sheet.to_python()]
        if not stack:  # a chart sheet
            continue
        places = places_by_sheet[int(cell_of(stack[0]))]
        for (row, column), value in zip(places, stack[1:], strict=False):
            if (cell := cell_of(value)) != "":
                require_on_sheet(row, column)
                filled.setdefault(row, {})[column] = cell
    return sheets


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[str]:
    for name in archive.namelist():
        with archive.open(name) as part:
            if _WORKSHEET.search(part.read(2_000)):
                yield name


def _extent(xml: bytes) -> Extent:
    """Return an upper bound on a sheet's extent. Its own <dimension> can be wrong either way."""
    columns = _COLUMN.findall(xml)
    width = max((column_number(letters.decode()) for letters in set(columns)), default=0)
    height = max(map(int, set(_ROW.findall(xml))), default=0)
    cells = xml.count(b"/c>") + xml.count(b":c>")
    if cells > len(columns):  # some have no address, and follow the one before
        numbers = _ROW_TAG.findall(xml)
        height = max(height, max(int(number or 0) for number in numbers) + numbers.count(b""))
        width += max(row.count(b"<c") + row.count(b":c") for row in xml.split(b"row>"))
    return Extent(height, width, cells)


def _stacked(data: bytes) -> tuple[io.BytesIO, list[list[tuple[int, int]]]]:
    """Return the stacked copy, and the row and column (from 0) of each cell of each sheet.

    A1 of a stacked sheet says which list of places is its own.
    """
    copy = io.BytesIO()
    places_by_sheet: list[list[tuple[int, int]]] = []
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        sheet_parts = set(_sheet_parts(source))
        for name in source.namelist():
            if name not in sheet_parts:
                target.writestr(name, source.read(name))
                continue
            places = []
            stack = io.StringIO()
            stack.write(f"<worksheet><sheetData><row><c><v>{len(places_by_sheet)}</v></c></row>")
            with source.open(name) as part:
                for row, column, cell in cell_elements(part):
                    if xml := _without_address(cell):
                        places.append((row - 1, column - 1))
                        stack.write(f"<row>{xml}</row>")
            stack.write("</sheetData></worksheet>")
            target.writestr(name, stack.getvalue())
            places_by_sheet.append(places)
    copy.seek(0)
    return copy, places_by_sheet


def _without_address(cell: Element) -> str:
    """Return a cell's XML for the stacked copy, or "" if the cell is blank."""
    namespace = cell.tag.removesuffix("c")  # a Strict file has its own
    kind, value = cell.get("t", "n"), cell.findtext(f"{namespace}v")
    if (inline := cell.find(f"{namespace}is")) is not None:
        return _as_text(joined_text(inline))
    if not value:
        # A formula that gave empty text is marked as text.
        has_no_result = kind in ("n", "e") and cell.find(f"{namespace}f") is not None
        return _as_text(UNCALCULATED) if has_no_result else ""
    if kind == "e":
        return _as_text(value)
    return f"<c{_attributes(cell.get('s'), cell.get('t'))}><v>{escape(value)}</v></c>"


def _as_text(text: str) -> str:
    return f'<c t="inlineStr"><is><t>{escape(text)}</t></is></c>'


@cache
def _attributes(style: str | None, kind: str | None) -> str:
    given = {"s": style, "t": kind}
    return "".join(f' {name}="{escape(value)}"' for name, value in given.items() if value)
