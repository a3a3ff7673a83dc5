"""Opens the user's file, taking it out of a .zip or .gz within the size limits."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO

from nwrates.errors import NwratesError, suggestion
from nwrates.importing.problems import ImportProblems
from nwrates.importing.read import green_button, html_table
from nwrates.inputs.cells import tidy
from nwrates.inputs.files import ZIP_SIGNATURE, FileView, decoded, read_bytes, views_of
from nwrates.support.limits import MAX_INPUT_BYTES, require_size
from nwrates.support.wording import some_of

_GZIP, _EMPTY_ZIP = b"\x1f\x8b", b"PK\x05\x06"
_TAR_MARK, _TAR_MARK_AT = b"ustar", 257
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "META-INF/manifest.xml", "mimetype"}
_CHUNK_BYTES = 1_000_000
_START_BYTES = 4_000
_OTHER_EXCEL_FORMATS = re.compile(r"MIME-Version:|\s*<\?xml.*<(?:\w+:)?Workbook\b", re.DOTALL)
_MEMBERS_SHOWN = 20
# The ways in which the standard library rejects a damaged archive.
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)

MAX_ROWS = 2_000_000


class SeveralMembersError(NwratesError):
    """An archive holds several files, and --member does not say which to read."""

    def __init__(self, path: Path, members: list[str]) -> None:
        listed = some_of([repr(member) for member in members], _MEMBERS_SHOWN)
        super().__init__(f"{path} contains {listed}. Choose one file with --member.")
        self.members = members


def unpack(path: Path, member: str | None) -> tuple[str, bytes]:
    """Return what messages call the file, and its contents, unpacked if it is a .zip or a .gz."""
    name, data = str(path), read_bytes(path)
    try:
        if _is_archive(data, name):
            name, data = _from_zip(path, data, member)
        elif member is not None:
            raise NwratesError(f"{path} is not a .zip archive. Leave out --member.")
        elif data.startswith(_GZIP):
            data = _read_within_limit(name, lambda: gzip.GzipFile(fileobj=io.BytesIO(data)))
        else:
            return name, data
        _refuse_nested_archive(name, data)
    except _DAMAGED as error:
        raise NwratesError(
            f"{path}: the archive is damaged or incomplete ({error}). Download or create it again."
        ) from error
    return name, data


def _is_archive(data: bytes, name: str) -> bool:
    """Return whether the data is a zip archive other than a workbook."""
    if not data.startswith((ZIP_SIGNATURE, _EMPTY_ZIP)):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return not _WORKBOOK_PARTS & set(archive.namelist())
    except _DAMAGED:
        return name.casefold().endswith(".zip")


def _from_zip(path: Path, data: bytes, member: str | None) -> tuple[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {info.filename: info for info in archive.infolist() if _is_user_file(info)}
        chosen = members[_choose_member(path, list(members), member)]
        name = f"{path}, file {chosen.filename}"
        if chosen.flag_bits & 1:
            raise NwratesError(f"{name}: the file is password-protected. Unzip it first.")
        # The other methods unpack a block whole, whatever size it turns out to have.
        if chosen.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NwratesError(
                f"{name}: the compression method is not supported. Unzip the file first."
            )
        return name, _read_within_limit(name, lambda: archive.open(chosen))


def _is_user_file(member: zipfile.ZipInfo) -> bool:
    """Return whether the member is a real file: not a folder, hidden, or added by macOS."""
    parts = PurePosixPath(member.filename).parts
    is_hidden = any(part.startswith((".", "__MACOSX")) and part != ".." for part in parts)
    return bool(parts) and not member.is_dir() and not is_hidden


def _choose_member(path: Path, names: list[str], asked: str | None) -> str:
    if not names:
        raise NwratesError(f"{path}: the archive is empty.")
    if asked is None:
        if len(names) > 1:
            raise SeveralMembersError(path, names)
        return names[0]
    if asked in names:
        return asked
    matches = [name for name in names if f"/{name}".casefold().endswith(f"/{asked}".casefold())]
    if len(matches) == 1:
        return matches[0]
    listed = some_of([repr(name) for name in matches or names], _MEMBERS_SHOWN)
    raise NwratesError(
        f"--member: expected one of {listed}, found {asked!r}.{suggestion(asked, names)}"
    )


def _read_within_limit(name: str, opened: Callable[[], IO[bytes] | gzip.GzipFile]) -> bytes:
    """Read a stream, measuring it first so that an oversized stream takes no memory."""
    size_bytes = 0
    with opened() as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            size_bytes += len(chunk)
            if size_bytes > MAX_INPUT_BYTES:
                limit = f"{MAX_INPUT_BYTES // _CHUNK_BYTES:,} MB"
                raise NwratesError(
                    f"{name}: the file is too large when unzipped; the limit is {limit}."
                )
    with opened() as stream:
        return stream.read(size_bytes)


def _refuse_nested_archive(name: str, data: bytes) -> None:
    is_tar = data.startswith(_TAR_MARK, _TAR_MARK_AT) and b"\0" in data[:_TAR_MARK_AT]
    if is_tar or data.startswith(_GZIP) or _is_archive(data, name):
        raise NwratesError(f"{name}: the archive contains another archive. Unzip it first.")
    if data.startswith(ZIP_SIGNATURE):
        with zipfile.ZipFile(io.BytesIO(data)) as workbook:
            require_size(name, sum(info.file_size for info in workbook.infolist()), MAX_INPUT_BYTES)


@dataclass(frozen=True)
class OpenedFile:
    """The user's file, as the views in which its table might be found."""

    name: str
    views: list[FileView]  # with each separator, or of each sheet
    lines: int = 0  # of a text file
    series: dict[str, green_button.Series] = field(default_factory=dict)  # by name

    @property
    def is_green_button(self) -> bool:
        return bool(self.series)

    def sheet_of(self, view: FileView) -> str:
        return view.name.removeprefix(f"{self.name}, sheet ")


def open_file(
    path: Path, member: str | None, sheet: str | None, problems: ImportProblems
) -> OpenedFile:
    """Open text, a workbook, a web page or Green Button XML, narrowed by --member and --sheet."""
    name, data = unpack(path, member)
    start = data[:_START_BYTES].decode("ascii", "ignore").replace("\0", "")  # in any encoding
    if _OTHER_EXCEL_FORMATS.match(start):
        raise NwratesError(
            f"{name}: the file is an XML Spreadsheet 2003 or a single-file web page. Open it in "
            "Excel, and save it as .xlsx."
        )
    if html_table.is_html(start) and "naesb.org/espi" not in start:
        rows = html_table.rows_of(name, decoded(name, data, problems.warn))
        file = OpenedFile(name, [FileView(name, ",", rows.__iter__)])
    elif green_button.is_xml(start):
        rows, series = green_button.read_feed(name, data, problems)
        file = OpenedFile(name, [FileView(name, ",", rows.__iter__)], series=series)
    else:
        views = views_of(name, data, problems.warn)
        # Counted on the bytes, so that an oversized file is refused before it is parsed.
        lines = max(data.count(b"\n"), data.count(b"\r"), 1) if views and views[0].separator else 0
        require_row_limit(name, lines)
        file = OpenedFile(name, views, lines)
    return file if sheet is None else _select_sheet(file, sheet)


def require_row_limit(name: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise NwratesError(f"{name}: the file has {rows:,} rows; the limit is {MAX_ROWS:,}.")


def _select_sheet(file: OpenedFile, sheet: str) -> OpenedFile:
    if any(view.separator for view in file.views):
        raise NwratesError(f"{file.name} is a text file and has no sheets. Leave out --sheet.")
    for view in file.views:
        if tidy(file.sheet_of(view)).casefold() == tidy(sheet).casefold():
            return OpenedFile(file.name, [view])
    sheets = ", ".join(map(file.sheet_of, file.views))
    raise NwratesError(f"{file.name}: there is no sheet {sheet!r}. The sheets are {sheets}.")
