"""Applies edits to a whole workbook: its sheets, and all the parts that refer to their cells."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from html import unescape
from itertools import count
from pathlib import Path
from xml.etree.ElementTree import fromstring
from xml.sax.saxutils import escape, quoteattr

from nwrates.xlsx.contents import CellPlace, SavedSheet
from nwrates.xlsx.editing.edits import WorkbookEdits
from nwrates.xlsx.editing.worksheet import WorksheetEditor, attributes_in, element, written
from nwrates.xlsx.package import (
    PROPERTIES_PART,
    WORKBOOK_PART,
    Part,
    opened_archive,
    part_id_of,
    parts_by_id,
)
from nwrates.xlsx.references import REF_ERROR, parse_reference

_TYPES_PART, _SUMMARY_PART = "[Content_Types].xml", "docProps/app.xml"
_HIGHLIGHT_FILL = (
    '<fill><patternFill patternType="solid"><fgColor rgb="FFFFD699"/></patternFill></fill>'
)
_CHART_PART = re.compile(r"xl/charts/chart[^/]*\.xml")
_CHART_RANGE = re.compile(r"<((?:\w+:)?f)>([^<]*)</\1>")
_WITH_ADDRESSES = ("comments", "threadedComment", "table")
_PROPERTY_FORMAT = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}"
_VALUE_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/docPropsVTypes"


class PackageEditor:
    """A workbook's parts, by their names in the archive."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with opened_archive(path) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
            self._by_id = parts_by_id(archive)
            listed = fromstring(self.parts[WORKBOOK_PART]).iterfind("{*}sheets/{*}sheet")
            self._sheets = {each.attrib["name"]: self._by_id[part_id_of(each)] for each in listed}
        self._highlighted: dict[str, str] = {}  # the new style's number, by the old one's

    def commented_cells(self) -> Iterator[CellPlace]:
        for sheet, part in self._sheets.items():
            for related in self._related_to(part.name):
                if related.kind == "comments":
                    addresses = re.findall(r'\bref="([^"]+)"', self._text(related.name))
                    for found in filter(None, map(parse_reference, addresses)):
                        yield sheet, found.cells.top, found.cells.left

    def has_drawing(self, sheet: str) -> bool:
        drawings = (
            part for part in self._related_to(self._sheets[sheet].name) if part.kind == "drawing"
        )
        return any(b"Anchor" in self.parts[part.name] for part in drawings)

    def charted_ranges(self) -> Iterator[str]:
        for name in filter(_CHART_PART.fullmatch, self.parts):
            for _, formula in _CHART_RANGE.findall(self._text(name)):
                yield unescape(formula)

    def broken_references(self) -> dict[str, int]:
        """Count #REF! in each part. A sheet goes by its name."""
        sheets = {part.name: name for name, part in self._sheets.items()}
        return {
            sheets.get(name, name): content.count(REF_ERROR.encode())
            for name, content in self.parts.items()
        }

    def prints_row_numbers(self, sheet: str) -> bool:
        xml = self.parts[self._sheets[sheet].name]
        return bool(re.search(rb'<printOptions[^>]* headings="(1|true)"', xml))

    def apply(self, edits: WorkbookEdits, sheets: Mapping[str, SavedSheet]) -> None:
        """Make the edits. `sheets` has the formulas as they are, and the results to store."""
        first = next(iter(self._sheets))
        for name, saved in sheets.items():
            if name not in edits.removed_sheets:
                editor, part = WorksheetEditor(name, saved, edits), self._sheets[name].name
                xml = editor.edited(self._text(part), self._highlight)
                xml = re.sub(r' tabSelected="\w+"', "", xml)
                if name == first:
                    xml = xml.replace("<sheetView ", '<sheetView tabSelected="1" ', 1)
                self.parts[part] = xml.encode()
                self._move_related_parts(name, editor, edits)
        for name in self.parts:
            if _CHART_PART.fullmatch(name):
                self.parts[name] = _chart_after(self._text(name), edits).encode()
            elif name.startswith("xl/pivotCache/pivotCacheDefinition"):
                self.parts[name] = _pivot_source_after(self._text(name), edits).encode()
        self._edit_workbook_part(edits, sheets)
        stale = [part for part in self._by_id.values() if part.kind == "calcChain"]
        for unused in (*stale, *(self._sheets[name] for name in edits.removed_sheets)):
            self._remove(unused.name)

    def set_properties(self, properties: Mapping[str, str], replacing: str) -> None:
        """Add custom properties, in place of those whose names start with `replacing`."""
        xml = element("property").sub(
            lambda found: found[0] * (not attributes_in(found[1])["name"].startswith(replacing)),
            self._text(PROPERTIES_PART),
        )
        added = "".join(
            f'<property fmtid="{_PROPERTY_FORMAT}" pid="0" name={quoteattr(name)}>'
            f"<vt:lpwstr>{escape(value)}</vt:lpwstr></property>"
            for name, value in properties.items()
        )
        if "xmlns:vt" not in xml.partition("<property ")[0]:
            xml = xml.replace("<Properties ", f'<Properties xmlns:vt="{_VALUE_TYPES}" ', 1)
        numbers = count(2)  # as the format requires
        xml = xml.replace("</Properties>", f"{added}</Properties>")
        xml = re.sub(r' pid="\d+"', lambda _: f' pid="{next(numbers)}"', xml)
        self.parts[PROPERTIES_PART] = xml.encode()

    def _text(self, name: str) -> str:
        return self.parts[name].decode()

    def _related_to(self, name: str) -> Iterator[Part]:
        for link in fromstring(self.parts.get(_links_of(name), b"<none/>")):
            target = posixpath.join("/", posixpath.dirname(name), link.attrib["Target"])
            part = Part(link.attrib["Type"].rpartition("/")[2], posixpath.normpath(target)[1:])
            if part.name in self.parts:
                yield part

    def _move_related_parts(
        self, sheet: str, editor: WorksheetEditor, edits: WorkbookEdits
    ) -> None:
        """Move a sheet's charts, comments and tables up with their rows."""

        def row_from_zero(found: re.Match[str]) -> str:
            ends = edits.sheets[sheet].new_ends(1, int(found[2]))
            return f"{found[1]}{ends[1] if ends else 0}<"

        if not edits.sheets[sheet].removed_rows:
            return
        for kind, name in self._related_to(self._sheets[sheet].name):
            if kind in _WITH_ADDRESSES:
                xml = re.sub(
                    r'\bref="([^"]+)"',
                    lambda found: f'ref="{editor.new_addresses(found[1])}"',
                    self._text(name),
                )
                self.parts[name] = xml.encode()
            elif kind in ("drawing", "vmlDrawing"):
                xml = self.parts[name].decode("latin-1")  # a comment's box may not be UTF-8
                xml = re.sub(r"(<(?:\w+:)?[rR]ow>)(\d+)<", row_from_zero, xml)
                self.parts[name] = xml.encode("latin-1")

    def _edit_workbook_part(self, edits: WorkbookEdits, sheets: Mapping[str, SavedSheet]) -> None:
        names = list(self._sheets)
        kept = [name for name in names if name not in edits.removed_sheets]

        def listed_sheet(found: re.Match[str]) -> str:
            return found[0] * (unescape(attributes_in(found[1])["name"]) in kept)

        def defined_name(found: re.Match[str]) -> str:
            attributes, sheet = attributes_in(found[1]), ""
            if "localSheetId" in attributes:
                sheet = names[int(attributes["localSheetId"])]
                if sheet not in kept:
                    return ""
                attributes["localSheetId"] = str(kept.index(sheet))
            if attributes["name"].endswith("Print_Area") and sheet in sheets:
                last_row = max((row for row, _ in sheets[sheet].cells), default=0)
                if any(row > last_row for row, _ in edits.sheets[sheet].new_cells):
                    return ""  # so that the added rows print too
            formula = edits.new_formula(unescape(found[2] or ""), sheet)
            return written("definedName", attributes, escape(formula))

        xml = element("sheet").sub(listed_sheet, self._text(WORKBOOK_PART))
        xml = element("definedName").sub(defined_name, xml)
        self.parts[WORKBOOK_PART] = re.sub(r' (activeTab|firstSheet)="\d+"', "", xml).encode()
        if _SUMMARY_PART in self.parts:  # its list of sheets is optional
            xml = element("HeadingPairs").sub("", self._text(_SUMMARY_PART))
            self.parts[_SUMMARY_PART] = element("TitlesOfParts").sub("", xml).encode()

    def _remove(self, name: str) -> None:
        self.parts.pop(name, None)
        self.parts.pop(_links_of(name), None)
        ending = f'{name.removeprefix("xl/")}"'
        for listing, entry in (
            (_TYPES_PART, "Override"),
            (_links_of(WORKBOOK_PART), "Relationship"),
        ):
            xml = element(entry).sub(
                lambda found: found[0] * (ending not in found[1]), self._text(listing)
            )
            self.parts[listing] = xml.encode()

    def _highlight(self, style: str) -> str:
        """Return the number of a copy of a style that has the highlight as its fill."""
        if style not in self._highlighted:
            name = next(part.name for part in self._by_id.values() if part.kind == "styles")
            xml = self._text(name)
            fills = _children(xml, "fills", "fill")
            if _HIGHLIGHT_FILL not in fills:
                fills.append(_HIGHLIGHT_FILL)
            styles = _children(xml, "cellXfs", "xf")
            old = element("xf").fullmatch(styles[int(style)])
            assert old
            fill = {"fillId": str(fills.index(_HIGHLIGHT_FILL)), "applyFill": "1"}
            styles.append(written("xf", attributes_in(old[1]) | fill, old[2]))
            for parent, children in (("fills", fills), ("cellXfs", styles)):
                new = written(parent, {"count": str(len(children))}, "".join(children))
                xml = element(parent).sub(new.replace("\\", r"\\"), xml, count=1)
            self.parts[name], self._highlighted[style] = xml.encode(), str(len(styles) - 1)
        return self._highlighted[style]


def _links_of(name: str) -> str:
    folder, file = posixpath.split(name)
    return f"{folder}/_rels/{file}.rels"


def _children(xml: str, parent: str, child: str) -> list[str]:
    found = element(parent).search(xml)
    assert found
    return [each[0] for each in element(child).finditer(found[2])]


def _pivot_source_after(xml: str, edits: WorkbookEdits) -> str:
    def moved(found: re.Match[str]) -> str:
        source = attributes_in(found[1])
        if "ref" in source and "sheet" in source and "r:id" not in source:  # in this workbook
            source["ref"] = edits.new_formula(source["ref"], unescape(source["sheet"]))
        return written("worksheetSource", source)

    return element("worksheetSource").sub(moved, xml)


def _chart_after(xml: str, edits: WorkbookEdits) -> str:
    """Adjust a chart's ranges. A series whose cells are gone plots one 0."""
    prefix = "c:" if "<c:chartSpace" in xml else ""
    xml = _CHART_RANGE.sub(
        lambda found: written(found[1], {}, escape(edits.new_formula(unescape(found[2]), ""))), xml
    )
    zero = '<{0}numLit><{0}ptCount val="1"/><{0}pt idx="0"><{0}v>0</{0}v></{0}pt></{0}numLit>'
    return element(f"{prefix}numRef").sub(
        lambda found: zero.format(prefix) if f">{REF_ERROR}<" in found[0] else found[0], xml
    )
