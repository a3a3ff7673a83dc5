"""Reads what a workbook holds besides its values and formulas: comments, charts and so on.

Each thing is given in a form that stays the same when another program saves the file.
"""

import sys
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import RowColumn, SavedSheet
from nwrates.xlsx.formula_terms import formula_pattern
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
from nwrates.xlsx.reader import joined_text
from nwrates.xlsx.references import parse_reference
from nwrates.xlsx.styles import Styles

HYPERLINK, MERGED = "Hyperlink", "Merged cells"

_DEFAULT_WIDTH = 8.7
_SERIES_PARTS = ("cat", "val", "xVal", "yVal")
_UNTITLED = ("", "Chart Title")  # LibreOffice saves the placeholder as a title
_TWO_BOUNDS = ("between", "notBetween")


@dataclass(frozen=True)
class Rule:
    """A validation, a conditional format or a merger."""

    ranges: tuple[CellRange, ...]
    words: str
    formulas: tuple[str, ...] = ()  # as seen from the top left corner of the ranges

    @cached_property
    def corner(self) -> RowColumn:
        return min(span.top for span in self.ranges), min(span.left for span in self.ranges)


@dataclass
class SheetPresentation:
    """One sheet's presentation. Each dictionary is by the name of an aspect, such as "Comment"."""

    facts: dict[str, str]
    references: dict[str, list[str]]  # formulas without their equals sign
    notes: dict[str, dict[RowColumn, str]]
    rules: dict[str, list[Rule]]
    widths: list[tuple[range, float]]  # of spans of columns, ending with the default

    def width_of(self, column: int) -> float:
        """Return a column's width, which is 0 if it is hidden."""
        return next(width for columns, width in self.widths if column in columns)


class Presentation(NamedTuple):
    styles: Styles
    sheets: dict[str, SheetPresentation]  # chart sheets too, in order


def read_presentation(path: Path, sheets: Mapping[str, SavedSheet]) -> Presentation:
    """Return the presentation of a workbook whose `sheets` have been read."""
    with opened_archive(path) as archive:
        workbook, parts = fromstring(archive.read(workbook_part(archive))), parts_by_id(archive)
        styles, theme = (
            next(xml_of(archive, parts.values(), kind), Element("")) for kind in ("styles", "theme")
        )
        found = {}
        for listed in workbook.iterfind("{*}sheets/{*}sheet"):
            name, related = listed.attrib["name"], parts[part_id_of(listed)].name
            markup = sheets[name].markup if name in sheets else Element("")
            found[name] = _of_sheet(archive, markup, related_parts(archive, related))
            is_shown = listed.get("state", "visible") == "visible"
            found[name].facts["Sheet visibility"] = "shown" if is_shown else "hidden"
            area = name in sheets and sheets[name].names.defined.get(
                (name.casefold(), "_xlnm.print_area")
            )
            # openpyxl drops a print area that is a formula.
            is_plain = area and "(" not in formula_pattern(area.meaning)
            found[name].references["Print area"] = [area.meaning] if area and is_plain else []
        return Presentation(Styles(styles, theme), found)


def _of_sheet(
    archive: zipfile.ZipFile, markup: Element, related: Mapping[str | None, Part]
) -> SheetPresentation:
    drawings = list(xml_of(archive, related.values(), "drawing"))
    charts = [
        chart
        for kind, name in related.values()
        if kind == "drawing"
        for chart in xml_of(archive, related_parts(archive, name).values(), "chart")
    ]

    def within(roots: list[Element], path: str) -> list[Element]:
        return [found for root in roots for found in root.iterfind(path)]

    is_protected = any(is_on(found, "sheet") for found in markup.iterfind("{*}sheetProtection"))
    facts = {
        "Sheet protection": "on" if is_protected else "off",
        "Number of charts": str(len(charts)),
        "Number of pictures": str(len(within(drawings, ".//{*}pic"))),
        "Chart titles": _texts(within(charts, "{*}chart/{*}title")),
        "Text boxes": _texts(within(drawings, ".//{*}txBody")),
    }
    plotted = (within(charts, f".//{{*}}ser/{{*}}{part}/*/{{*}}f") for part in _SERIES_PARTS)
    comments = within(list(xml_of(archive, related.values(), "comments")), ".//{*}comment")
    notes = {
        "Comment": {
            cells.first_cell[1:]: " ".join("".join(map(joined_text, comment)).split())
            for comment in comments
            for cells in _ranges(comment.get("ref"))
        },
        HYPERLINK: {
            cells.first_cell[1:]: _destination(link, related)
            for link in markup.iterfind("{*}hyperlinks/{*}hyperlink")
            for cells in _ranges(link.get("ref"))
        },
    }
    mergers = markup.iterfind("{*}mergeCells/{*}mergeCell")
    rules = {
        "Validation": list(_validations(markup)),
        "Conditional format": list(_conditional_formats(markup)),
        MERGED: [Rule(_ranges(merger.get("ref")), "merged") for merger in mergers],
    }
    references = {"Chart range": [found.text or "" for part in plotted for found in part]}
    return SheetPresentation(facts, references, notes, rules, _widths(markup))


def _texts(elements: list[Element]) -> str:
    texts = ("".join(run.text or "" for run in each.iterfind(".//{*}t")) for each in elements)
    return "; ".join(
        sorted(" ".join(text.split()) for text in texts if text.strip() not in _UNTITLED)
    )


def _destination(link: Element, related: Mapping[str | None, Part]) -> str:
    """Return a link's web address or file. A place in the workbook is only noted, as it moves."""
    outside = related.get(part_id_of(link))
    is_outside = outside and not outside.name.startswith("#")
    return outside.name.partition("#")[0].rstrip("/") if outside and is_outside else "a cell"


def _ranges(addresses: str | None) -> tuple[CellRange, ...]:
    return tuple(found.cells for found in map(parse_reference, (addresses or "").split()) if found)


def _cells_of(owner: Element) -> tuple[CellRange, ...]:
    """Return a rule's cells. A newer kind of rule gives them in a child."""
    return _ranges(owner.get("sqref") or owner.findtext("{*}sqref"))


def _validations(markup: Element) -> Iterator[Rule]:
    for rule in markup.iterfind(".//{*}dataValidation"):
        kind, test = rule.get("type", "none"), rule.get("operator", "between")
        if kind == "none":
            if prompt := " ".join(rule.get("prompt", "").split()):
                yield Rule(_cells_of(rule), f"any value, with the message {prompt!r}")
            continue
        has_test = kind not in ("list", "custom")
        tags = ("formula1", "formula2")[: 1 + (has_test and test in _TWO_BOUNDS)]
        bounds = ("".join(found.itertext()) for tag in tags for found in rule.iterfind("{*}" + tag))
        yield Rule(_cells_of(rule), f"{kind} {test}" if has_test else kind, tuple(bounds))


def _conditional_formats(markup: Element) -> Iterator[Rule]:
    for owner in markup.iterfind(".//{*}conditionalFormatting"):
        for rule in owner.iterfind("{*}cfRule"):
            kind = rule.get("type", "")
            formulas = (*rule.iterfind("{*}formula"), *rule.iterfind("{*}f"))
            if kind in ("cellIs", "expression"):
                words = rule.get("operator", "") if kind == "cellIs" else "formula"
                yield Rule(_cells_of(owner), words, tuple(each.text or "" for each in formulas))
            else:  # each program writes the formulas of the other kinds in its own way
                yield Rule(_cells_of(owner), f"{kind} {rule.get('text', '')}".strip())


def _widths(markup: Element) -> list[tuple[range, float]]:
    defaults = [found.get("defaultColWidth") for found in markup.iterfind("{*}sheetFormatPr")]
    default, widths = float(next(filter(None, defaults), _DEFAULT_WIDTH)), []
    for span in markup.iterfind("{*}cols/{*}col"):
        columns = range(int(span.get("min", 1)), int(span.get("max", 0)) + 1)
        widths.append(
            (columns, 0.0 if is_on(span, "hidden") else float(span.get("width", default)))
        )
    return [*widths, (range(sys.maxsize), default)]
