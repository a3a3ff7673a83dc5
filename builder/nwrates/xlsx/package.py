"""Opens the zip package of an .xlsx file, and reads what it holds besides its cells."""

import posixpath
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, fromstring

from nwrates.errors import NwratesError
from nwrates.xlsx.contents import RowColumn, SavedSheet
from nwrates.xlsx.number_formats import BUILT_IN, GENERAL, NumberFormat, number_format_of

PROPERTIES_PART = "docProps/custom.xml"
WORKBOOK_PART = "xl/workbook.xml"
# What reading a damaged file may raise.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    EOFError,
    KeyError,
    RuntimeError,  # how zipfile reports encryption and unknown compression
    ValueError,
)


@contextmanager
def opened_archive(path: Path) -> Iterator[zipfile.ZipFile]:
    """Open a workbook. Damage that is found while it is open raises NwratesError."""
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (*DAMAGE, OSError, IndexError) as error:
        raise NwratesError(f"{path}: not a readable .xlsx workbook ({error}).") from error


class Part(NamedTuple):
    """One file inside the package."""

    kind: str  # such as worksheet or sharedStrings
    name: str  # in the archive


def part_id_of(listed: Element) -> str | None:
    """Return the key in `parts_by_id` of a sheet or a link that the workbook lists."""
    return next((value for name, value in listed.items() if name.endswith("}id")), None)


def related_parts(archive: zipfile.ZipFile, source: str) -> dict[str | None, Part]:
    """Return the parts that a part refers to, by id. The source "" is the package itself.

    A part's name ignores case. One that is outside the package is named as the file gives it.
    """
    folder, name = posixpath.split(source)
    relations = _as_stored(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    parts = {}
    for link in fromstring(archive.read(relations)) if relations in archive.NameToInfo else ():
        target = link.get("Target", "")
        if link.get("TargetMode") != "External":
            path = posixpath.normpath(posixpath.join("/", folder, target.replace("\\", "/")))
            target = _as_stored(archive, path.lstrip("/"))
        parts[link.get("Id")] = Part(link.attrib["Type"].rpartition("/")[2], target)
    return parts


def _as_stored(archive: zipfile.ZipFile, name: str) -> str:
    if name in archive.NameToInfo:
        return name
    wanted = unquote(name).casefold()
    return next((each for each in archive.NameToInfo if unquote(each).casefold() == wanted), name)


def xml_of(archive: zipfile.ZipFile, parts: Iterable[Part], kind: str) -> Iterator[Element]:
    """Yield the root of each of these parts that is of this kind, and is in the package."""
    for part in parts:
        if part.kind == kind and part.name in archive.NameToInfo:
            yield fromstring(archive.read(part.name))


def workbook_part(archive: zipfile.ZipFile) -> str:
    """Return the name of the part that lists the sheets."""
    parts = related_parts(archive, "").values()
    return next((name for kind, name in parts if kind == "officeDocument"), WORKBOOK_PART)


def parts_by_id(archive: zipfile.ZipFile) -> dict[str | None, Part]:
    return related_parts(archive, workbook_part(archive))


def is_on(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def counts_days_from_1904(workbook: Element) -> bool:
    return any(is_on(setting, "date1904") for setting in workbook.iterfind("{*}workbookPr"))


def custom_properties(archive: zipfile.ZipFile) -> dict[str, str]:
    if PROPERTIES_PART not in archive.namelist():
        return {}
    listed = fromstring(archive.read(PROPERTIES_PART))
    return {entry.get("name", ""): "".join(entry.itertext()).strip() for entry in listed}


@dataclass(frozen=True)
class WorkbookSettings:
    """What belongs to a workbook as a whole."""

    number_formats: dict[str | None, str]  # by a cell's style
    names: dict[tuple[str, str], str]  # what each stands for, by its sheet (or none) and name
    links: dict[str, str]  # the file that a formula's [1] stands for, without its folder
    is_1904: bool
    is_calculation_manual: bool
    asks_for_calculation: bool  # when it is next opened
    is_iterative: bool  # whether it calculates circular references
    rounds_as_displayed: bool
    macros: int | None  # a checksum, if there are any

    def number_format_of(self, sheet: SavedSheet, at: RowColumn) -> NumberFormat:
        """Return a cell's number format. The sheet must have been read with its styles."""
        return number_format_of(self.number_formats.get(sheet.styles.get(at), GENERAL))


def read_settings(path: Path) -> WorkbookSettings:
    with opened_archive(path) as archive:
        workbook = fromstring(archive.read(workbook_part(archive)))
        parts = parts_by_id(archive)
        by_kind = {kind: name for kind, name in parts.values() if name in archive.NameToInfo}
        styles, macros = by_kind.get("styles"), by_kind.get("vbaProject")
        calculation = next((found.attrib for found in workbook.iterfind("{*}calcPr")), {})
        return WorkbookSettings(
            number_formats=_number_formats(fromstring(archive.read(styles))) if styles else {},
            names=_names(workbook),
            links=_links(archive, workbook, parts),
            is_1904=counts_days_from_1904(workbook),
            is_calculation_manual=calculation.get("calcMode") == "manual",
            asks_for_calculation=calculation.get("fullCalcOnLoad") == "1",
            is_iterative=calculation.get("iterate") in ("1", "true"),
            rounds_as_displayed=calculation.get("fullPrecision") in ("0", "false"),
            macros=archive.getinfo(macros).CRC if macros else None,
        )


def _number_formats(styles: Element) -> dict[str | None, str]:
    codes = BUILT_IN | {
        int(custom.attrib["numFmtId"]): custom.get("formatCode", GENERAL)
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    formats: dict[str | None, str] = {
        str(position): codes.get(int(style.get("numFmtId", 0)), GENERAL)
        for position, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }
    return formats | {None: formats.get("0", GENERAL)}


def _names(workbook: Element) -> dict[tuple[str, str], str]:
    """Return the defined names, without the program's own, such as print areas."""
    listed = workbook.iterfind("{*}sheets/{*}sheet")
    sheets = {str(position): sheet.attrib["name"] for position, sheet in enumerate(listed)}
    return {
        (sheets.get(name.get("localSheetId", ""), ""), name.attrib["name"]): name.text or ""
        for name in workbook.iterfind(".//{*}definedName")
        if not name.attrib["name"].startswith("_xl") and not is_on(name, "hidden")
    }


def _links(
    archive: zipfile.ZipFile, workbook: Element, parts: Mapping[str | None, Part]
) -> dict[str, str]:
    """Return the name of each linked file, by its number. The files are never opened."""
    links = {}
    for number, listed in enumerate(workbook.iterfind(".//{*}externalReference"), start=1):
        if part := parts.get(part_id_of(listed)):
            for linked in list(related_parts(archive, part.name).values())[:1]:
                links[str(number)] = PureWindowsPath(unquote(linked.name)).name
    return links
