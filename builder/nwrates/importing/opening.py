"""Opens the user's file, whatever it is packed in, as the tables that it might hold."""

from dataclasses import dataclass
from pathlib import Path

from nwrates.errors import NwratesError
from nwrates.importing import green_button
from nwrates.importing.containers import unpacked
from nwrates.importing.problems import ImportProblems
from nwrates.inputs.cells import tidy
from nwrates.inputs.files import FileReading, readings_of

MAX_ROWS = 2_000_000


@dataclass(frozen=True)
class OpenedFile:
    name: str
    ways: list[FileReading]  # with each separator, or of each sheet
    lines: int = 0  # of a text file
    is_green_button: bool = False

    def sheet_of(self, reading: FileReading) -> str:
        return reading.name.removeprefix(f"{self.name}, sheet ")


def opened_file(
    path: Path, member: str | None, sheet: str | None, problems: ImportProblems
) -> OpenedFile:
    name, data = unpacked(path, member)
    if green_button.is_xml(data):
        rows = green_button.rows_of(name, data, problems)
        file = OpenedFile(name, [FileReading(name, ",", rows.__iter__)], is_green_button=True)
    else:
        ways = readings_of(name, data, problems.warn)
        # Counted on the bytes, so that an oversized file is refused before it is parsed.
        lines = max(data.count(b"\n"), data.count(b"\r"), 1) if ways and ways[0].separator else 0
        require_few_enough(name, lines)
        file = OpenedFile(name, ways, lines)
    return file if sheet is None else _one_sheet(file, sheet)


def require_few_enough(name: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise NwratesError(f"{name}: holds {rows:,} rows; the limit is {MAX_ROWS:,}.")


def _one_sheet(file: OpenedFile, sheet: str) -> OpenedFile:
    if any(way.separator for way in file.ways):
        raise NwratesError(f"{file.name} is a text file and has no sheets. Leave out --sheet.")
    for way in file.ways:
        if tidy(file.sheet_of(way)).casefold() == tidy(sheet).casefold():
            return OpenedFile(file.name, [way])
    sheets = ", ".join(map(file.sheet_of, file.ways))
    raise NwratesError(f"{file.name}: found no sheet {sheet!r}. The sheets are {sheets}.")
