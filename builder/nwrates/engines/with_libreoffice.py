"""LibreOffice as an engine: a real spreadsheet application, run headless."""

import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from datetime import date, time, timedelta
from itertools import chain
from pathlib import Path

import openpyxl
from openpyxl.utils.datetime import to_excel

from nwrates.errors import NwratesError
from nwrates.xlsx.values import CellError, Value, ValueLookup, as_value

PROGRAM_VARIABLE = "NWRATES_LIBREOFFICE"
TIME_LIMIT_VARIABLE = "NWRATES_LIBREOFFICE_SECONDS"
_DEFAULT_TIME_LIMIT_SECONDS = 300
# The installers for macOS and Windows do not put it on the PATH.
_USUAL_PLACES = (
    "soffice",
    "libreoffice",
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
)
# Left to guess, it would open a damaged file as text.
_IMPORT_FILTERS = {".xls": "MS Excel 97", ".ods": "calc8"}
# Unless it recalculates an .ods file, a formula that shows nothing is converted as showing 0.
_SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="ODFRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""


def recalculate_bytes(xlsx: bytes) -> ValueLookup:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # LibreOffice would show the stored results without recalculating; openpyxl drops them.
        stripped = Path(folder, "book.xlsx")
        workbook = openpyxl.load_workbook(io.BytesIO(xlsx))
        for worksheet in workbook.worksheets:
            # For each print title it paginates every sheet, which is most of its time to open.
            worksheet._print_rows = worksheet._print_cols = None
        workbook.save(stripped)
        saved = convert(stripped, "xlsx", Path(folder, "out")).read_bytes()
    cells = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(saved), read_only=True, data_only=True):
        sheet.reset_dimensions()  # or every row is padded out to the farthest filled column
        for cell in chain.from_iterable(sheet.iter_rows()):
            if cell.value is not None:
                cells[sheet.title, cell.row, cell.column] = _value(cell.value, cell.data_type)
    return lambda sheet, row, column: cells.get((sheet, row, column))


def _value(stored: object, data_type: str) -> Value:
    if data_type == "e":
        return CellError(stored)
    if isinstance(stored, date | time | timedelta):  # openpyxl converts a date's number
        return as_value(to_excel(stored))
    return as_value(stored)


def is_installed() -> bool:
    return _program() is not None


def _program() -> str | None:
    chosen = os.environ.get(PROGRAM_VARIABLE)
    return next(filter(None, map(shutil.which, [chosen] if chosen else _USUAL_PLACES)), None)


def find_program() -> str:
    """Return the path of soffice, or raise NwratesError if it is not installed."""
    if program := _program():
        return program
    chosen = os.environ.get(PROGRAM_VARIABLE)
    where = f" at {chosen}" if chosen else ""
    raise NwratesError(
        f"LibreOffice was not found{where}. Leave out --engine, install LibreOffice, or set the "
        f"environment variable {PROGRAM_VARIABLE} to the full path of its soffice program."
    )


def convert(source: Path, extension: str, folder: Path) -> Path:
    """Open a file and save it into `folder` in the given format."""
    program, seconds = find_program(), _time_limit_seconds()
    # A private profile keeps clear of the user's settings and of any open LibreOffice window.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        Path(profile, "user").mkdir()
        Path(profile, "user", "registrymodifications.xcu").write_text(_SETTINGS, "utf-8")
        options = [f"-env:UserInstallation={Path(profile).as_uri()}", "--headless", "--norestore"]
        job = ["--convert-to", extension, "--outdir", str(folder), str(source.resolve())]
        if import_filter := _IMPORT_FILTERS.get(source.suffix.casefold()):
            options.append(f"--infilter={import_filter}")
        with subprocess.Popen(
            [program, *options, *job],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        ) as process:
            try:
                output, _ = process.communicate(timeout=seconds)
            except subprocess.TimeoutExpired:
                raise NwratesError(
                    f"LibreOffice did not finish within {seconds:g} seconds. To allow more time, "
                    f"set the environment variable {TIME_LIMIT_VARIABLE} to a number of seconds."
                ) from None
            finally:
                if process.returncode is None:
                    _stop_with_children(process.pid)
    saved = folder / f"{source.stem}.{extension}"
    if not saved.exists():
        last_line = output.decode(errors="replace").strip().rpartition("\n")[2]
        message = last_line.removeprefix("Error: ") or f"exit status {process.returncode}"
        raise NwratesError(f"LibreOffice could not open the workbook: {message}")
    return saved


def _time_limit_seconds() -> float:
    text = os.environ.get(TIME_LIMIT_VARIABLE, str(_DEFAULT_TIME_LIMIT_SECONDS))
    if not text.replace(".", "", 1).isdecimal():
        raise NwratesError(f"{TIME_LIMIT_VARIABLE}: expected a number of seconds, found {text!r}.")
    return float(text)


def _stop_with_children(pid: int) -> None:
    # soffice is a launcher: stopping it alone would leave the application running.
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True, check=False)
    else:
        os.killpg(pid, signal.SIGKILL)
