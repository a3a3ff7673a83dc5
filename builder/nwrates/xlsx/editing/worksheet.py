"""Applies edits to the XML of one worksheet."""

import re
from collections import defaultdict
from collections.abc import Callable
from html import unescape
from typing import TypeAlias
from xml.sax.saxutils import escape

from nwrates.xlsx.addresses import cell_name, column_number
from nwrates.xlsx.contents import Formula, SavedSheet
from nwrates.xlsx.editing.edits import WorkbookEdits
from nwrates.xlsx.references import FormulaCopier, parse_reference
from nwrates.xlsx.values import CellError

# Takes a style's number, and returns that of the same style with a colored background.
Highlighter: TypeAlias = Callable[[str], str]

_ATTRIBUTE = re.compile(r'([\w:]+)="([^"]*)"')
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_ADDRESSED = ("conditionalFormatting", "dataValidation", "mergeCell", "hyperlink", "ignoredError")
_FILTER_RANGE = re.compile(r'(<(?:autoFilter|sortState|sortCondition)\b[^>]*? ref=")([^"]+)')
_CONTAINERS = ("dataValidations", "mergeCells", "hyperlinks", "ignoredErrors")


def element(name: str) -> re.Pattern[str]:
    """Return a pattern for an element, whose groups are its attributes and its content."""
    return re.compile(rf"<{name}((?:\s[^>]*?)?)(?:/>|>(.*?)</{name}>)", re.DOTALL)


def attributes_in(text: str) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(text))


def written(name: str, attributes: dict[str, str], content: str | None = None) -> str:
    start = name + "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{start}>{content}</{name}>" if content else f"<{start}/>"


_DATA, _ROW, _CELL, _FORMULA = map(element, ("sheetData", "row", "c", "f"))


class WorksheetEditor:
    def __init__(self, name: str, saved: SavedSheet, edits: WorkbookEdits) -> None:
        self._name, self._saved, self._all_edits = name, saved, edits
        self._edits = edits.sheets[name]

    def edited(self, xml: str, highlight: Highlighter) -> str:
        """Return the sheet's XML with the edits made. Raise KeyError for a form not known here."""
        data = _DATA.search(xml)
        if data is None:
            raise KeyError("sheetData")
        rows = self._rows(data[2] or "", highlight)
        before, after = xml[: data.start()], xml[data.end() :]
        return f"{self._head(before)}<sheetData>{rows}</sheetData>{self._tail(after)}"

    def new_addresses(self, addresses: str) -> str:
        """Return a list of ranges as it stands after the edits."""
        found = filter(None, map(parse_reference, addresses.split()))
        moved = (self._all_edits.new_range(each.range_from(self._name)) for each in found)
        return " ".join(cells.address for cells in moved if cells)

    def _rows(self, xml: str, highlight: Highlighter) -> str:
        edits = self._edits
        rows: dict[int, dict[str, str]] = defaultdict(dict)
        cells: dict[int, dict[int, tuple[dict[str, str], str]]] = defaultdict(dict)
        for row_attributes, content in _ROW.findall(xml):
            attributes = attributes_in(row_attributes)
            row = int(attributes["r"])
            rows[row] = attributes
            for cell_attributes, inner in _CELL.findall(content):
                attributes = attributes_in(cell_attributes)
                cells[row][column_number(attributes["r"].rstrip("0123456789"))] = attributes, inner
        for (row, column), new in edits.new_cells.items():
            like_row, like_column = new.style_of or (row, column)
            style = cells[like_row].get(like_column, ({}, ""))[0].get("s", "0")
            cells[row][column] = {"s": style}, ""
            rows[row] |= {"ht": str(new.row_points), "customHeight": "1"} if new.row_points else {}

        parts = []
        for row, attributes in sorted(rows.items()):
            if new_row := edits.new_row(row):
                content = "".join(
                    self._cell(row, column, new_row, *cell, highlight)
                    for column, cell in sorted(cells[row].items())
                    if (row, column) not in edits.removed_cells
                )
                attributes.pop("spans", None)
                parts.append(written("row", attributes | {"r": str(new_row)}, content))
        return "".join(parts)

    def _cell(
        self,
        row: int,
        column: int,
        new_row: int,
        attributes: dict[str, str],
        inner: str,
        highlight: Highlighter,
    ) -> str:
        at = row, column
        attributes["r"] = cell_name(new_row, column)
        if at in self._edits.highlighted:
            attributes["s"] = highlight(attributes.get("s", "0"))
        new = self._edits.new_cells.get(at)
        content = new.content if new else self._saved.cells.get(at)
        if isinstance(content, Formula):
            # A shared formula is written out, since its first cell may be gone.
            found = _FORMULA.search(inner)
            kind = attributes_in(found[1]) if found and 't="array"' in found[1] else {}
            kind |= {"ref": self.new_addresses(kind["ref"])} if kind else {}
            text = self._all_edits.new_formula(content, self._name).removeprefix("=")
            value_type, value = _typed(self._saved.stored.get(at))
            inner = written("f", kind, escape(text)) + (f"<v>{value}</v>" if value_type else "")
        elif new:
            value_type, value = _typed(content)
            inner = f"<v>{value}</v>" if value_type else ""
            if value_type == "str":
                value_type, inner = "inlineStr", f'<is><t xml:space="preserve">{value}</t></is>'
        else:
            return written("c", attributes, inner)
        attributes.pop("t", None)
        return written(
            "c", attributes | ({"t": value_type} if value_type not in "n" else {}), inner
        )

    def _head(self, xml: str) -> str:
        """Edit what comes before the cells."""
        xml = element("dimension").sub("", xml)  # optional, and no longer true
        if not self._all_edits.expands_groups:
            return xml

        def expanded(column: re.Match[str]) -> str:
            attributes = attributes_in(column[1])
            attributes.pop("collapsed", None)
            if attributes.pop("outlineLevel", "0") != "0":
                attributes.pop("hidden", None)
            return written("col", attributes)

        return re.sub(r' outlineLevelCol="\d+"', "", element("col").sub(expanded, xml))

    def _tail(self, xml: str) -> str:
        """Edit what comes after the cells: merges, rules, links and page breaks."""
        merges = "".join(
            written("mergeCell", {"ref": f"{cell_name(*at)}:{cell_name(at[0], new.last_column)}"})
            for at, new in self._edits.new_cells.items()
            if new.last_column
        )
        xml = xml.replace("</mergeCells>", f"{merges}</mergeCells>")
        for name in _ADDRESSED:
            xml = element(name).sub(lambda found, name=name: self._addressed(name, found), xml)  # type: ignore[misc]
        for name in _CONTAINERS:
            xml = element(name).sub(lambda found, name=name: _uncounted(name, found), xml)  # type: ignore[misc]
        xml = _FILTER_RANGE.sub(
            lambda found: found[1] + (self.new_addresses(found[2]) or found[2]), xml
        )
        # Excel keeps here the rules that read another sheet.
        xml = element("xm:sqref").sub(
            lambda found: written("xm:sqref", {}, self.new_addresses(found[2]) or found[2]), xml
        )
        xml = element("xm:f").sub(lambda found: written("xm:f", {}, self._formula(found[2])), xml)
        return element("rowBreaks").sub(self._page_breaks, xml)

    def _formula(self, xml: str) -> str:
        return escape(self._all_edits.new_formula(unescape(xml), self._name))

    def _addressed(self, name: str, found: re.Match[str]) -> str:
        """Return an element that applies to some cells, or nothing if they are gone."""
        attributes, content = attributes_in(found[1]), found[2] or ""
        key = "ref" if "ref" in attributes else "sqref"
        left = [each for each in attributes[key].split() if self.new_addresses(each)]
        if name == "conditionalFormatting" and (unwanted := self._all_edits.removed_rules):
            content = element("cfRule").sub(
                lambda rule: rule[0] * (unwanted not in rule[0]), content
            )
            left = left if "<cfRule" in content else []
        if not left:
            return ""
        if "location" in attributes:  # of a link
            attributes["location"] = self._formula(attributes["location"]).replace('"', "&quot;")
        # A rule's formula is written for its first cell, which may now be another.
        old, new = (parse_reference(text) for text in (attributes[key].split()[0], left[0]))
        assert old
        assert new
        first_row = next(row for row in new.cells.rows if self._edits.new_row(row))

        def moved(formula: re.Match[str]) -> str:
            copier = FormulaCopier(unescape(formula[2]), old.cells.top, old.cells.left)
            copied = escape(copier.copied_to(first_row, new.cells.left))
            return f"<{formula[1]}>{self._formula(copied)}</{formula[1]}>"

        content = re.sub(r"<(formula[12]?)>(.*?)</\1>", moved, content, flags=re.DOTALL)
        return written(name, attributes | {key: self.new_addresses(" ".join(left))}, content)

    def _page_breaks(self, found: re.Match[str]) -> str:
        breaks = {}
        for text, _ in element("brk").findall(found[2] or ""):
            attributes = attributes_in(text)
            if ends := self._edits.new_ends(1, int(attributes["id"])):
                breaks[ends[1]] = written("brk", attributes | {"id": str(ends[1])})
        counts = dict.fromkeys(("count", "manualBreakCount"), str(len(breaks)))
        return written("rowBreaks", counts, "".join(breaks.values())) if breaks else ""


def _uncounted(name: str, found: re.Match[str]) -> str:
    """Return a list of elements without its optional count, or nothing if it is empty."""
    attributes = attributes_in(found[1])
    attributes.pop("count", None)
    return written(name, attributes, found[2]) if (found[2] or "").strip() else ""


def _typed(value: object) -> tuple[str, str]:
    """Return the type and the text of a value in a file. No value has no type."""
    if value is None:
        return "", ""
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, CellError):
        return "e", str(value)
    if isinstance(value, str):
        return "str", escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
    return "n", repr(value).removesuffix(".0")
