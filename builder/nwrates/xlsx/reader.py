"""Reads the filled cells of a workbook from its XML, with the results that were stored.

openpyxl would take one pass for formulas and another for results, and reads no Strict file.
Namespaces are ignored here, which is all that a Strict file needs, apart from its dates.
"""

import re
import zipfile
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, fromstring

from nwrates.support.memory import gc_paused
from nwrates.xlsx.addresses import column_number
from nwrates.xlsx.contents import ArrayFormula, Formula, RowColumn, SavedSheet
from nwrates.xlsx.names import DefinedName, NameKey, Names, Table
from nwrates.xlsx.package import (
    Part,
    is_on,
    opened_archive,
    part_id_of,
    parts_by_id,
    related_parts,
    workbook_part,
    xml_of,
)
from nwrates.xlsx.plain_cells import NotPlainError, PlainCell, PlainSheet
from nwrates.xlsx.references import FormulaCopier, parse_reference
from nwrates.xlsx.values import CellError

_CHUNK_BYTES = 1 << 14
_DAY_ZERO = datetime(1899, 12, 30)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_MOST_EMPTY_CELLS = 100_000  # of a spill; beyond this, only its filled cells are marked


@gc_paused()
def read_sheets(
    path: Path, *, with_styles: bool = False, only: Container[str] | None = None
) -> dict[str, SavedSheet]:
    """Return every worksheet by name, or just those named in `only`."""
    with opened_archive(path) as archive:
        workbook = fromstring(archive.read(workbook_part(archive)))
        parts = parts_by_id(archive)
        texts = _shared_texts(archive, parts.values())
        listed = {
            sheet.attrib["name"]: parts[part_id_of(sheet)]
            for sheet in workbook.iterfind("{*}sheets/{*}sheet")
        }
        worksheets = {name: part.name for name, part in listed.items() if part.kind == "worksheet"}
        tables: dict[str, Table] = {}
        names = Names(_defined_names(workbook, list(listed)), tables, list(worksheets))
        sheets = {}
        for name, part in worksheets.items():
            own_tables = list(xml_of(archive, related_parts(archive, part).values(), "table"))
            tables |= {table.name.casefold(): table for table in _tables(name, own_tables)}
            if only is None or name in only:
                try:
                    with archive.open(part) as file:
                        sheet = _SheetReader(texts, names, with_styles).read_plain(file)
                except NotPlainError:
                    with archive.open(part) as file:
                        sheet = _SheetReader(texts, names, with_styles).read(file)
                sheets[name] = sheet
                sheet.is_filtered = any(
                    owner.find("{*}autoFilter/{*}filterColumn/*") is not None
                    for owner in (sheet.markup, *own_tables)
                )
        return sheets


def cell_elements(
    sheet_xml: IO[bytes], sheet: SavedSheet | None = None
) -> Iterator[tuple[int, int, Element]]:
    """Yield the row, the column and the element of each cell that has anything in it.

    A `sheet` is given its hidden rows and its markup along the way.
    """
    row, roots = 0, list[Element]()
    for row_element in _stream_children(sheet_xml, "*/{*}sheetData", roots):
        row, column = int(row_element.get("r") or row + 1), 0
        if sheet and is_on(row_element, "hidden"):
            sheet.hidden_rows.add(row)
        for cell in row_element:
            if address := cell.get("r"):
                letters = address.rstrip("0123456789")
                row, column = int(address[len(letters) :]), column_number(letters)
            else:  # it follows the cell before
                column += 1
            if len(cell):
                yield row, column, cell
    if sheet:
        sheet.markup = roots[0]


def joined_text(element: Element) -> str:
    """Return a text that may come in several runs, each with its own font."""
    if len(element) == 1 and _without_namespace(element[0].tag) == "t":  # as nearly all are
        return element[0].text or ""
    runs = (*element.iterfind("{*}t"), *element.iterfind("{*}r/{*}t"))
    return "".join(run.text or "" for run in runs)


def _stream_children(file: IO[bytes], parent_path: str, roots: list[Element]) -> Iterator[Element]:
    """Yield an element's children and then drop them, so that a sheet is never all in memory.

    iterparse would do this too, but is slower because it reports every element at every depth.
    What is left of the document is added to `roots`.
    """
    builder = TreeBuilder()
    document = builder.start("document", {})  # a handle on the tree while it is being built
    parser, parent = XMLParser(target=builder), None
    while chunk := file.read(_CHUNK_BYTES):
        parser.feed(chunk)
        if parent is None:
            parent = document.find(parent_path)
        else:
            yield from parent[:-1]  # the last child may be unfinished
            del parent[:-1]
    parser.close()
    for parent in document.findall(parent_path):
        yield from parent
        parent.clear()
    roots += document


def _shared_texts(archive: zipfile.ZipFile, parts: Iterable[Part]) -> list[str]:
    names = {part.kind: part.name for part in parts}
    if not names.get("sharedStrings"):
        return []
    with archive.open(names["sharedStrings"]) as file:
        return [_unescaped(joined_text(entry)) for entry in _stream_children(file, "*", [])]


def _defined_names(workbook: Element, sheets: Sequence[str]) -> dict[NameKey, DefinedName]:
    owners = {str(position): name for position, name in enumerate(sheets)}
    names = (
        DefinedName(owners.get(name.get("localSheetId", ""), ""), name.attrib["name"], name.text)
        for name in workbook.iterfind(".//{*}definedName")
        if name.text
    )
    return {(name.sheet.casefold(), name.name.casefold()): name for name in names}


def _tables(sheet: str, elements: Iterable[Element]) -> Iterator[Table]:
    for table in elements:
        columns = table.iterfind("{*}tableColumns/{*}tableColumn")
        if reference := parse_reference(table.get("ref", "")):
            yield Table(
                table.get("displayName") or table.get("name", ""),
                reference.range_from(sheet),
                tuple(_unescaped(column.get("name", "")) for column in columns),
                header_rows=int(table.get("headerRowCount", 1)),
                totals_rows=int(table.get("totalsRowCount", 0)),
            )


class _SheetReader:
    def __init__(self, texts: list[str], names: Names, with_styles: bool) -> None:
        self._texts, self._with_styles, self._sheet = texts, with_styles, SavedSheet(names)
        self._shared: dict[str | None, FormulaCopier] = {}
        self._filled_ranges: list[tuple[str, str]] = []  # each address, and what fills it

    def read_plain(self, file: IO[bytes]) -> SavedSheet:
        """Return what `read` would in little over half the time, or else raise NotPlainError."""
        plain = PlainSheet(file)
        for cells in plain.batches():
            self._add_plain(cells)
        if any(cell_elements(plain.without_cells(), self._sheet)):
            raise NotPlainError
        return self._finished()

    def _add_plain(self, plain_cells: Iterable[PlainCell]) -> None:
        cells, stored, styles = self._sheet.cells, self._sheet.stored, self._sheet.styles
        with_styles = self._with_styles
        for at, style, kind, attributes, written, text in plain_cells:
            if text and not kind:
                value: object = float(text)
            else:
                value = None if text is None else self._value(kind, text)
            if attributes:
                formula = self._formula(_attributes_in(attributes), written[1:], at)
            else:
                formula = None if written == "=" else Formula(written)
            if formula:
                cells[at] = formula
                if value is not None:
                    stored[at] = value
            elif value is not None:
                cells[at] = value
            elif text is None and not attributes:
                continue
            if with_styles:
                styles[at] = style

    def read(self, file: IO[bytes]) -> SavedSheet:
        sheet = self._sheet
        for row, column, cell in cell_elements(file, sheet):
            at, kind = (row, column), cell.get("t")
            formula: Formula | None = None
            value: object = None
            for child in cell:
                tag, text = _without_namespace(child.tag), child.text or ""
                if tag == "v" and value is None:
                    value = self._value(kind, text)
                elif tag == "f":
                    formula = self._formula(child.attrib, text, at)
                elif tag == "is" and kind == "inlineStr":
                    value = _unescaped(joined_text(child))
            if formula:
                sheet.cells[at] = formula
                if value is not None:
                    sheet.stored[at] = value
            elif value is not None:
                sheet.cells[at] = value
            if self._with_styles:
                sheet.styles[at] = cell.get("s")
        return self._finished()

    def _finished(self) -> SavedSheet:
        for address, filler in self._filled_ranges:
            self._mark_filled(address, filler)
        return self._sheet

    def _value(self, kind: str | None, text: str) -> object:
        if kind in ("str", "inlineStr"):
            return _unescaped(text)
        if not text:
            return None
        match kind:
            case "s":
                return self._texts[int(text)]
            case "b":
                return text in ("1", "true")
            case "e":
                return CellError(text)
            case "d":
                return _serial_of_iso_date(text)
        return float(text)

    def _formula(self, attributes: Mapping[str, str], text: str, at: RowColumn) -> Formula | None:
        kind = attributes.get("t")
        if kind == "dataTable":
            self._filled_ranges.append((attributes.get("ref", ""), "a what-if data table"))
            return Formula(f"=TABLE({attributes.get('r1', '')},{attributes.get('r2', '')})")
        if kind == "shared" and not text:
            return Formula(self._shared[attributes.get("si")].copied_to(*at))
        if not text:  # Excel marks the cells of some spills with an empty formula
            return None
        if kind == "shared":
            self._shared[attributes.get("si")] = FormulaCopier(f"={text}", *at)
        if kind != "array":
            return Formula(f"={text}")
        address = attributes.get("ref", "")
        if len(set(address.split(":"))) > 1:
            self._filled_ranges.append((address, "a spilled range or array formula"))
        return ArrayFormula(f"={text}")

    def _mark_filled(self, address: str, filler: str) -> None:
        """Record that a spill or a what-if data table fills the cells at this address."""
        reference = parse_reference(address)
        if not reference or reference.is_deleted:
            return
        filled = reference.cells
        if filled.size <= _MOST_EMPTY_CELLS:
            cells = list(product(filled.rows, filled.columns))
        else:
            cells = filled.among(self._sheet.cells)
        self._sheet.filled_by |= dict.fromkeys(cells, filler)
        self._sheet.filled_from |= dict.fromkeys(cells, (filled.top, filled.left))


@lru_cache(maxsize=1000)
def _attributes_in(xml: str) -> Mapping[str, str]:
    return fromstring(f"<f{xml}/>").attrib


@cache
def _without_namespace(tag: str) -> str:
    return tag.rpartition("}")[2]


def _serial_of_iso_date(text: str) -> float:
    """Return the day number of a date, or of a time alone, which a Strict file writes as text."""
    if ":" in text[:4]:
        text = f"{_DAY_ZERO.date()}T{text.lstrip('T')}"
    moment = datetime.fromisoformat(text).replace(tzinfo=None)
    return (moment - _DAY_ZERO) / timedelta(days=1)


def _unescaped(text: str) -> str:
    """Restore the characters that XML cannot hold, which a file writes as _x000D_."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text
