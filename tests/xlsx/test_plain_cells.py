"""The quick way to read a sheet gives what the XML parser gives, or else leaves it the sheet."""

import io
from dataclasses import replace
from xml.etree.ElementTree import ParseError, tostring

import pytest

from nwrates.xlsx import plain_cells
from nwrates.xlsx.plain_cells import NotPlainError
from nwrates.xlsx.reader import _SheetReader
from tests.analysis.excel_forms import MAIN

pytestmark = pytest.mark.quick

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n'
PLAIN = [
    '<c r="A1"><v>1.5</v></c><c r="B1" s="2"/><c r="C1" s="3"></c><c r="D1" s="4"><v></v></c>',
    '<c r="A1" s="1" t="n"><f aca="false">B1+1</f><v>0</v></c><c r="AA1"><f>B1</f></c>',
    '<c r="A1" t="s"><v>0</v></c><c r="B1" t="b"><v>0</v></c><c r="C1" t="e"><v>#N/A</v></c>',
    '<c r="A1" t="str"><f>&quot;é&amp;lt;&quot;&amp;B1&lt;&gt;1</f><v>&amp;lt;_x000D_</v></c>',
    '<c r="A1" t="str"><f>""</f><v></v></c><c r="B1" t="d"><v>2020-01-02</v></c>',
    '<c r="A1"><f t="shared" ref="A1:B1" si="0">C1</f></c><c r="B1"><f t="shared" si="0"/></c>',
    '<c r="A1"><f t="array" ref="A1:B1">C1:D1</f><v>1</v></c><c r="B1" s="1"><f ca="1"/></c>',
    '<c r="A1" s="1"><f aca="false"></f></c>',
]
NOT_PLAIN = [
    '<c r="A1"><v>1</v></c><c><v>2</v></c>',
    '<c r="A1"><v>1</v></c><!-- <c r="B1"><v>2</v></c> -->',
    '<c r="A1" t="str"><v><![CDATA[<c r="B1"><v>2</v></c>]]></v></c>',
    '<c r="A1" t="inlineStr"><is><t>a</t></is></c>',
    '<c t="s" r="A1"><v>0</v></c>',
    '<c r="A1"><f>1+&#10;2</f></c>',
    '<c r="A1"><f>1+\r\n2</f></c>',
    '<c r="A1" t="str"><v>&#65;</v></c>',
    '<c r="A1"><f>B1&C1</f></c>',
]


def sheet_xml(cells, declaration=DECLARATION):
    others = "".join(f'<row r="{n}" hidden="1"><c r="A{n}"><v>{n}</v></c></row>' for n in (2, 3, 4))
    return (
        f'{declaration}<worksheet xmlns="{MAIN}"><sheetData><row r="1">{cells}</row>{others}'
        '<row r="9"/></sheetData><mergeCells><mergeCell ref="A5:B5"/></mergeCells></worksheet>'
    ).encode()


def read(way, xml):
    sheet = way(_SheetReader(["text"], None, with_styles=True), io.BytesIO(xml))
    kinds = [(at, type(content)) for at, content in (*sheet.cells.items(), *sheet.stored.items())]
    return replace(sheet, markup=tostring(sheet.markup)), kinds


@pytest.mark.parametrize("cells", PLAIN)
def test_plain_cells_are_read_as_the_parser_reads_them_wherever_chunks_end(monkeypatch, cells):
    xml = sheet_xml(cells)
    expected = read(_SheetReader.read, xml)
    for chunk_bytes in range(xml.index(b"<row"), len(xml) + 1):
        monkeypatch.setattr(plain_cells, "_CHUNK_BYTES", chunk_bytes)
        assert read(_SheetReader.read_plain, xml) == expected


@pytest.mark.parametrize("cells", NOT_PLAIN)
def test_any_other_form_is_left_to_the_parser(cells):
    with pytest.raises(NotPlainError):
        read(_SheetReader.read_plain, sheet_xml(cells))


@pytest.mark.parametrize(
    "declaration", [DECLARATION.replace("UTF-8", "ISO-8859-1"), DECLARATION + "<!DOCTYPE a>"]
)
def test_another_encoding_or_a_document_type_is_left_to_the_parser(declaration):
    with pytest.raises(NotPlainError):
        read(_SheetReader.read_plain, sheet_xml(PLAIN[0], declaration))


def test_a_sheet_that_is_cut_short_is_never_read():
    xml = sheet_xml(PLAIN[0])
    for length in range(len(xml)):
        with pytest.raises((NotPlainError, ParseError)):
            read(_SheetReader.read_plain, xml[:length])
