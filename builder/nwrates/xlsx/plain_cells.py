"""Takes the cells out of a sheet's XML with one regular expression, which is quicker than a parser.

It knows only the plain form in which Excel, LibreOffice and nwrates write nearly every sheet.
What is left over still goes to the parser, and a sheet with anything else in it goes there whole.
"""

import io
import re
from collections.abc import Iterator
from typing import IO, Any, TypeAlias

from nwrates.xlsx.addresses import RowColumn, column_number

# Its place, style and type (None for a number), its formula's attributes, "=" with any formula,
# and the text of its value.
PlainCell: TypeAlias = tuple[RowColumn, str | None, str | None, str | None, str, str | None]

_CHUNK_BYTES, _LONGEST_ROW_BYTES = 1 << 18, 1 << 23
_START, _END, _END_OF_ROW = b"<sheetData>", b"</sheetData>", b"</row>"
_DECLARATION = re.compile(rb'<\?xml version="1.0" encoding="(?i:UTF-8)"[^<>]*\?>')
_CELL = re.compile(
    r'<c r="([A-Z]++)([0-9]++)"(?: s="([0-9]++)"|)(?: t="n"| t="([a-z]++)"|)(?:/>|>'
    r'(?:<f(?: aca="false"(?=>[^<])|(?=>[^<])|((?: [a-z]++="[\w:]*+")+))(?:>([^<]*+)</f>|/>)|)'
    r"(?:<v>([^<]*+)</v>|)</c>)",
    re.ASCII,
)
_PIECES_PER_CELL = _CELL.groups + 1
_ROWS_ALONE = re.compile(r'(?:<row r="[^<>]*+>|</row>)*')
_ENTITIES = {"&quot;": '"', "&apos;": "'", "&lt;": "<", "&gt;": ">", "&amp;": "&"}  # & comes last
_OTHER_ENTITY = re.compile("&(?!quot;|apos;|lt;|gt;|amp;)")


class NotPlainError(Exception):
    """The sheet has something that takes an XML parser to read."""


class PlainSheet:
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._left_over = file, io.BytesIO()

    def batches(self) -> Iterator[Iterator[PlainCell]]:
        """Yield the cells, some rows at a time, so that the XML is never all in memory."""
        head, start, waiting = self._file.read(_CHUNK_BYTES).partition(_START)
        # A comment or another encoding could make text look like cells.
        if not start or not _DECLARATION.match(head) or b"<!" in head or b"<?" in head[1:]:
            raise NotPlainError
        self._left_over.write(head + start)
        while chunk := self._file.read(_CHUNK_BYTES):
            rows, end, waiting = (waiting + chunk).rpartition(_END_OF_ROW)
            if len(waiting) > _LONGEST_ROW_BYTES:
                raise NotPlainError
            yield self._cells_in(rows + end)
        rows, end, tail = waiting.partition(_END)
        yield self._cells_in(rows)
        self._left_over.write(end + tail)

    def without_cells(self) -> IO[bytes]:
        """Return the rest of the XML, once all the cells have been taken."""
        self._left_over.seek(0)
        return self._left_over

    def _cells_in(self, xml: bytes) -> Iterator[PlainCell]:
        pieces: list[Any] = _CELL.split(xml.decode(errors="surrogateescape"))
        between, letters, rows, styles, kinds, attributes, formulas, values = (
            pieces[first::_PIECES_PER_CELL] for first in range(_PIECES_PER_CELL)
        )
        left_over = "".join(between)
        if not (left_over.isprintable() and _ROWS_ALONE.fullmatch(left_over)):
            raise NotPlainError
        self._left_over.write(left_over.encode())
        if "&" in _checked(values):
            values = [text and _without_entities(text) for text in values]
        _checked(formulas)
        written = _without_entities("=" + "\0=".join([text or "" for text in formulas])).split("\0")
        places = zip(map(int, rows), map(column_number, letters), strict=True)
        return zip(places, styles, kinds, attributes, written, values, strict=False)


def _checked(texts: list[str | None]) -> str:
    """Return the texts joined, unless a parser might refuse one or read it differently."""
    joined = " ".join(filter(None, texts))
    if not joined.isprintable() or _OTHER_ENTITY.search(joined):
        raise NotPlainError
    return joined


def _without_entities(text: str) -> str:
    if "&" in text:
        for entity, character in _ENTITIES.items():
            text = text.replace(entity, character)
    return text
