"""Finds the spreadsheet cells that calamine reports as blank although they are not.

An error value, or a formula saved without its result, would otherwise be read as 0.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import TypeAlias
from xml.etree import ElementTree

# Sheet, row and column counted from 0, and what to show for the cell.
Valueless: TypeAlias = tuple[str, int, int, str]

UNCALCULATED = "#(formula saved without its result)"
ERROR_VALUE = re.compile(
    rf"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!)|Err:\d+|{re.escape(UNCALCULATED)}"
)

_XLSX_SIGNS = re.compile(rb't="e"|(?:</f>|<f[^>]*/>)(?:<v ?/>|<v></v>|</c>)')
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def valueless_cells(data: bytes) -> Iterator[Valueless]:
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return _in_xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return _in_ods(archive.read("content.xml"))
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        suspect = any(_XLSX_SIGNS.search(archive.read(name)) for name in sheets)
    return _in_xlsx(data) if suspect else iter(())


def _in_xlsx(data: bytes) -> Iterator[Valueless]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that only saving would lose
        written, stored = (
            openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (False, True)
        )
    for sheet in written.worksheets:
        for row in sheet.iter_rows():
            for cell in (cell for cell in row if cell.data_type in "ef"):
                result = stored[sheet.title][cell.coordinate]
                at = sheet.title, cell.row - 1, cell.column - 1
                if result.data_type == "e":
                    yield *at, str(result.value)
                elif result.value is None and result.data_type == "n":  # else it gave empty text
                    yield *at, UNCALCULATED


def _in_xls(data: bytes) -> Iterator[Valueless]:
    import xlrd

    for sheet in xlrd.open_workbook(file_contents=data, logfile=io.StringIO()).sheets():
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield sheet.name, row, column, xlrd.error_text_from_code[cell.value]


def _in_ods(content: bytes) -> Iterator[Valueless]:
    if b'value-type="error"' not in content:
        return
    for table in ElementTree.fromstring(content).iter(f"{_ODS_TABLE}table"):
        name, row = table.get(f"{_ODS_TABLE}name", ""), 0
        for cells in table.iter(f"{_ODS_TABLE}table-row"):
            column = 0
            for cell in cells:
                if "error" in cell.attrib.values():
                    yield name, row, column, "".join(cell.itertext())
                column += int(cell.get(f"{_ODS_TABLE}number-columns-repeated", 1))
            row += int(cells.get(f"{_ODS_TABLE}number-rows-repeated", 1))
