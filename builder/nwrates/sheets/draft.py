"""The least that an engine needs: inputs and formulas, without styles or stored results.

Its XML is written directly because it is thrown away; XlsxWriter takes ten times as long.
"""

import io
import zipfile
from collections import defaultdict
from xml.sax.saxutils import escape, quoteattr

from nwrates.sheets.addresses import column_letters
from nwrates.sheets.cells import cells_of
from nwrates.sheets.expressions import Expr
from nwrates.sheets.sheet import Sheet

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def draft(sheets: list[Sheet]) -> bytes:
    parts = {f"worksheets/sheet{n}.xml": sheet for n, sheet in enumerate(sheets, start=1)}
    listed = "".join(
        f'<sheet name={quoteattr(sheet.name)} sheetId="{n}" r:id="rId{n}"/>'
        for n, sheet in enumerate(sheets, start=1)
    )
    types = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>'
        for part, kind in (("workbook.xml", "sheet.main"), *((it, "worksheet") for it in parts))
    )
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr(
            "[Content_Types].xml",
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">{types}<Default Extension="rels"'
            ' ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>',
        )
        archive.writestr("_rels/.rels", _relationships("officeDocument", ["xl/workbook.xml"]))
        archive.writestr("xl/_rels/workbook.xml.rels", _relationships("worksheet", list(parts)))
        archive.writestr(
            "xl/workbook.xml",
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">'
            f"<sheets>{listed}</sheets></workbook>",
        )
        for part, sheet in parts.items():
            archive.writestr(f"xl/{part}", _worksheet(sheet))
    return output.getvalue()


def _relationships(kind: str, targets: list[str]) -> str:
    entries = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for n, target in enumerate(targets, start=1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{entries}</Relationships>'


def _worksheet(sheet: Sheet) -> str:
    rows: dict[int, list[str]] = defaultdict(list)
    for block in sorted(sheet.blocks, key=lambda block: block.column):
        is_formula = isinstance(block.content, Expr)
        for row, column, content in cells_of(block):
            at = f"{column_letters(column)}{row}"
            if not isinstance(content, str):
                if content is not None:
                    rows[row].append(f'<c r="{at}"><v>{content:.16G}</v></c>')
            elif is_formula:
                rows[row].append(f'<c r="{at}"><f>{escape(content[1:])}</f></c>')
            elif content:
                text = f'<t xml:space="preserve">{escape(content)}</t>'
                rows[row].append(f'<c r="{at}" t="inlineStr"><is>{text}</is></c>')
    body = "".join(f'<row r="{row}">{"".join(rows[row])}</row>' for row in sorted(rows))
    return f'<worksheet xmlns="{_MAIN}"><sheetData>{body}</sheetData></worksheet>'
