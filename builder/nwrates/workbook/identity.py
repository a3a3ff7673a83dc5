"""Tells whether a file is a readable workbook, and one of ours, before an engine gets it."""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from nwrates.errors import NwratesError
from nwrates.sheets.writer.build_record import STAMP, STAMP_PROPERTY
from nwrates.support.limits import MAX_WORKBOOK_BYTES, require_within_limits
from nwrates.support.version import FORMAT_VERSION
from nwrates.xlsx.package import DAMAGE, counts_days_from_1904, custom_properties, workbook_part


@dataclass(frozen=True)
class WorkbookIdentity:
    """What can be learned of a workbook without reading its cells."""

    path: Path
    model: str  # empty for a workbook that is not ours
    sheet_names: list[str]
    properties: dict[str, str]


def identify(path: Path) -> WorkbookIdentity:
    """Return what the file is, whoever made it. Raise if it cannot be read safely."""
    try:
        require_within_limits(path, MAX_WORKBOOK_BYTES)
        with zipfile.ZipFile(path) as archive:
            if damaged := archive.testzip():
                raise zipfile.BadZipFile(damaged)
            listing = ElementTree.fromstring(archive.read(workbook_part(archive)))
            properties = custom_properties(archive)
            # Some programs strip the properties; the stamp on the About sheet then still stands.
            stamp = STAMP.search(properties.get(STAMP_PROPERTY) or _all_text(archive))
    except OSError as error:
        raise NwratesError(f"{path}: cannot be read ({error.strerror}).") from error
    except DAMAGE as error:
        raise NwratesError(
            f"{path}: not a readable .xlsx workbook. It is corrupt, protected by a password, "
            "or saved in another format, such as .xls, .xlsb or .ods. Save a copy as .xlsx."
        ) from error
    names = [sheet.get("name", "") for sheet in listing.iterfind(".//{*}sheet")]
    if not stamp:
        return WorkbookIdentity(path, "", names, properties)
    if int(stamp["format"]) > FORMAT_VERSION:
        raise NwratesError(
            f"{path}: the file has workbook format {stamp['format']}; this release reads formats "
            f"up to {FORMAT_VERSION}. Upgrade nwrates."
        )
    if counts_days_from_1904(listing):
        raise NwratesError(
            f"{path}: the workbook uses the 1904 date system, which shifts every date by 1,462 "
            "days. In Excel, clear 'Use 1904 date system' under File > Options > Advanced, check "
            "any date that was typed while it was on, and save."
        )
    return WorkbookIdentity(path, stamp["model"], names, properties)


def _all_text(archive: zipfile.ZipFile) -> str:
    """Return the XML of the shared strings and the first sheet, where the stamp would be."""
    parts = {"xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"}.intersection(archive.namelist())
    return "".join(archive.read(part).decode(errors="replace") for part in sorted(parts))
