"""Turns a text or spreadsheet file into rows of cells, however it was saved.

A workbook is read in time and memory that follow its filled cells. Calamine is fast, but it holds
the whole rectangle from A1 to a sheet's last cell, and it ends the process if that does not fit.
So it is given only plain files; the modules xlsx, xls and ods read the others cell by cell.
"""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Protocol, TypeAlias

from nwrates.errors import NwratesError, is_out_of_memory
from nwrates.inputs import ods, xlsx
from nwrates.inputs.cells import INVISIBLE, Cell, cell_of, tidy
from nwrates.inputs.sparse import FilledCells, padded_rows
from nwrates.support.limits import MAX_INPUT_BYTES, require_within_limits

Warn: TypeAlias = Callable[[str], None]
# Each call gives a sheet's rows afresh, from the first.
RowReader: TypeAlias = Callable[[], Iterator[list[Cell]]]

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_SEPARATORS = ",;\t|"
ZIP_SIGNATURE = b"PK\x03\x04"
_SPREADSHEET_SIGNATURES = (ZIP_SIGNATURE, b"\xd0\xcf\x11\xe0")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class FileView:
    """One way to see a file as rows: split by one separator, or as one sheet of a workbook."""

    name: str
    separator: str | None
    rows: RowReader

    def first_rows(self, count: int, errors: list[NwratesError]) -> Iterator[list[Cell]]:
        """Yield up to `count` rows. At bad quotes, add the error to `errors` and stop.

        Quotes can break merely because this view's separator is not the file's.
        """
        try:
            yield from islice(self.rows(), count)
        except NwratesError as error:
            errors.append(error)

    @property
    def advice_on_stray_cells(self) -> str:
        return (
            " Put quotation marks around any value that contains a comma."
            if self.separator == ","
            else ""
        )


def read_views(path: Path, warn: Warn) -> list[FileView]:
    """Return a view for each sheet of a workbook, or for each separator that a text may use."""
    return views_of(str(path), read_bytes(path), warn)


def read_bytes(path: Path) -> bytes:
    try:
        require_within_limits(path, MAX_INPUT_BYTES)
        return path.read_bytes()
    except OSError as error:
        raise NwratesError(f"{path}: cannot be read ({error.strerror}).") from error


def views_of(path: str, data: bytes, warn: Warn) -> list[FileView]:
    """Return the views of a file's bytes. `path` is what messages call the file."""
    if data.startswith(_SPREADSHEET_SIGNATURES):
        return _sheets(path, data)
    text = INVISIBLE.sub("", decoded(path, data, warn))
    return [_separated(path, text, separator) for separator in _SEPARATORS]


def decoded(path: str, data: bytes, warn: Warn) -> str:
    """Return a text file's contents, in the encoding that its bytes show."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if encoding is None:
        # A legacy code page cannot be told from a few letters, so assume the usual one and warn.
        try:
            text = data.decode("cp1252")
        except UnicodeDecodeError:
            pass
        else:
            warn(
                f"{path}, row {line}: the text is not UTF-8, so it was read as Windows-1252. Check "
                "any names with accents."
            )
            return text
    raise NwratesError(f"{path}, row {line}: unknown text encoding. Save the file as CSV UTF-8.")


def _separated(path: str, text: str, separator: str) -> FileView:
    def rows() -> Iterator[list[Cell]]:
        # The csv module refuses spaces after a closing quote, which people do type.
        padded_quote = rf'(?<=[^"])" +(?={re.escape(separator)}|\r|\n|\Z)'
        lines = io.StringIO(re.sub(padded_quote, '"', text) if '" ' in text else text, newline="")
        row_number = 0
        try:
            for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
                row_number += 1
                yield [tidy(cell) for cell in row]
        except csv.Error as error:
            raise NwratesError(
                f"{path}, row {row_number + 1}: a quotation mark is not closed, or text "
                f"follows it ({error})."
            ) from error

    return FileView(path, separator, rows)


def _sheets(path: str, data: bytes) -> list[FileView]:
    try:
        reader = _reader_for(data)
        if reader.suits_calamine(data):
            sheets = _read_with_calamine(data)
        else:
            filled = reader.filled_cells(data)
            sheets = {name: partial(padded_rows, cells) for name, cells in filled.items()}
    except Exception as error:  # each library has its own ways to reject a damaged file
        if is_out_of_memory(error):
            raise
        raise NwratesError(f"{path}: not a readable spreadsheet ({error}).") from error
    return [FileView(f"{path}, sheet {name}", None, rows) for name, rows in sheets.items()]


class _FormatReader(Protocol):
    """One of the modules xlsx, xls and ods."""

    def suits_calamine(self, data: bytes) -> bool: ...

    def filled_cells(self, data: bytes) -> dict[str, FilledCells]: ...


def _reader_for(data: bytes) -> _FormatReader:
    if not data.startswith(b"PK"):
        from nwrates.inputs import xls  # xlrd is slow to load, and seldom needed

        return xls
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return ods if ods.CONTENT in archive.namelist() else xlsx


def _read_with_calamine(data: bytes) -> dict[str, RowReader]:
    from python_calamine import CalamineWorkbook

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets: dict[str, RowReader] = {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=False)
        rows = [list(map(cell_of, row)) for row in sheet.to_python(skip_empty_area=False)]
        sheets[name] = rows.__iter__
    return sheets
