"""Tells whether a file is a readable workbook, and one of ours, before an engine gets it."""

import atexit
import re
import shutil
import zipfile
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from xml.etree import ElementTree

from nwrates.errors import NwratesError
from nwrates.support.limits import MAX_WORKBOOK_BYTES, require_within_limits
from nwrates.support.version import FORMAT_VERSION
from nwrates.xlsx.package import DAMAGE, counts_days_from_1904, custom_properties, workbook_part

# How each kind of file that LibreOffice converts for us begins.
_CONVERTED = {".xls": b"\xd0\xcf\x11\xe0", ".ods": b"PK"}


@dataclass(frozen=True)
class WorkbookIdentity:
    """What can be learned of a workbook without reading its cells."""

    file: Path  # the workbook itself, or a temporary .xlsx copy of an .xls or .ods file
    model: str  # empty for a workbook that is not ours
    sheet_names: list[str]
    properties: dict[str, str]
    is_as_built: bool = False  # by its checksum


def identify(path: Path) -> WorkbookIdentity:
    """Return what the file is, whoever made it. Raise if it cannot be read safely."""
    try:
        require_within_limits(path, MAX_WORKBOOK_BYTES)
        file = _as_xlsx(path)
        with zipfile.ZipFile(file) as archive:
            listing = ElementTree.fromstring(archive.read(workbook_part(archive)))
            properties = custom_properties(archive)
            stamp = _stamp_in(archive, properties)
            is_as_built = bool(stamp) and _is_intact(file)
            # A checksum that matches has tested every part already.
            if not is_as_built and (damaged := archive.testzip()):
                raise zipfile.BadZipFile(damaged)
    except OSError as error:
        raise NwratesError(f"{path}: cannot be read ({error.strerror}).") from error
    except DAMAGE as error:
        raise NwratesError(
            f"{path}: not a readable .xlsx workbook. It is corrupt, protected by a password, "
            "or saved in another format, such as .xlsb. Save a copy as .xlsx."
        ) from error
    names = [sheet.get("name", "") for sheet in listing.iterfind(".//{*}sheet")]
    if not stamp:
        return WorkbookIdentity(file, "", names, properties)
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
    return WorkbookIdentity(file, stamp["model"], names, properties, is_as_built)


def _stamp_in(archive: zipfile.ZipFile, properties: dict[str, str]) -> re.Match[str] | None:
    # Other workbooks are told apart without loading the kit.
    if "nwrates" not in str(properties) and "nwrates" not in _all_text(archive):
        return None
    from nwrates.sheets.writer.build_record import STAMP, STAMP_PROPERTY

    # Some programs strip the properties; the stamp on the About sheet then still stands.
    return STAMP.search(properties.get(STAMP_PROPERTY) or _all_text(archive))


def _is_intact(file: Path) -> bool:
    from nwrates.sheets.writer.checksum import is_intact

    return is_intact(file)


def _as_xlsx(path: Path) -> Path:
    """Return the path of the workbook in .xlsx form, converting it if it is .xls or .ods."""
    signature = _CONVERTED.get(path.suffix.casefold())
    with path.open("rb") as file:
        if not signature or file.read(len(signature)) != signature:
            return path
    return _converted(path.resolve(), path, path.stat().st_mtime_ns)


@lru_cache(maxsize=16)
def _converted(source: Path, shown_as: Path, _saved_at: int) -> Path:
    import tempfile

    from nwrates.engines.with_libreoffice import convert, is_installed

    if not is_installed():
        raise NwratesError(
            f"{shown_as}: reading an {source.suffix} file needs LibreOffice, which was not found. "
            "Save a copy as .xlsx, or install LibreOffice."
        )
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    try:
        copy = convert(source, "xlsx", folder)
    except NwratesError as failure:
        reason = str(failure).rstrip(".")
        raise NwratesError(f"{shown_as}: {reason}. Save a copy as .xlsx.") from failure
    require_within_limits(copy, MAX_WORKBOOK_BYTES)
    return copy


def _all_text(archive: zipfile.ZipFile) -> str:
    """Return the XML of the shared strings and the first sheet, where the stamp would be."""
    parts = {"xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"}.intersection(archive.namelist())
    return "".join(archive.read(part).decode(errors="replace") for part in sorted(parts))
