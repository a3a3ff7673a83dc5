"""A workbook's inputs, as a model reads them to write its tables again."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple, TypeAlias

from nwrates.errors import NwratesError

CsvValue: TypeAlias = float | str | bool | None  # a date is text
CsvRow: TypeAlias = dict[str, CsvValue]
CsvTables: TypeAlias = dict[str, list[CsvRow]]

SETTING_FACT = "setting/"


class SavedBlock(NamedTuple):
    rows: list[str]  # the members of its axes
    columns: list[str]
    values: list[list[CsvValue]]


class SavedInputs:
    """It notes the blocks that are read. What differs in the others goes to overrides.csv."""

    def __init__(self, blocks: Mapping[str, SavedBlock], facts: Mapping[str, str]) -> None:
        self._blocks, self.facts = blocks, facts
        self.unread = set(blocks)

    def __contains__(self, key: str) -> bool:
        return key in self._blocks

    def block(self, key: str) -> SavedBlock:
        self.unread.discard(key)
        return self._blocks[key]

    def value(self, key: str) -> CsvValue:
        return self.values(key)[0] if key in self else None

    def values(self, key: str) -> list[CsvValue]:
        """Of a row or a column."""
        return [value for row in self.block(key).values for value in row]

    def day(self, key: str) -> date:
        """A month stands for its first day, and a time of day is dropped."""
        value = self.value(key)
        text = str(value)[: len("2004-10-31")]
        if len(text) == len("2004-10"):
            text += "-01"
        try:
            return date.fromisoformat(text)
        except ValueError:
            found = "nothing" if value is None else repr(value)
            raise NwratesError(f"The input {key}: found {found}; wanted a date.") from None

    def grid(self, key: str, heading: str = "{}") -> list[CsvRow]:
        """Each row, by the members across."""
        block = self.block(key)
        return [
            dict(zip(map(heading.format, block.columns), row, strict=True)) for row in block.values
        ]

    def columns(self, table: str, names: Iterable[str]) -> list[CsvRow]:
        """Each row of those columns <table>/<name> that the workbook has, spare rows included."""
        found = {
            name: self.values(f"{table}/{name}") for name in names if f"{table}/{name}" in self
        }
        return [dict(zip(found, row, strict=True)) for row in zip(*found.values(), strict=True)]

    def pass_over(self, *keys: str) -> None:
        """For cells that only choose what a sheet shows, or that a build fills in by itself."""
        self.unread.difference_update(keys)


def filled(rows: Iterable[CsvRow]) -> list[CsvRow]:
    return [row for row in rows if is_filled(row)]


def is_filled(row: CsvRow) -> bool:
    return any(value is not None for value in row.values())


def beside(*parts: Sequence[CsvRow]) -> list[CsvRow]:
    """Lists of the same rows, joined."""
    rows = []
    for pieces in zip(*parts, strict=True):
        row: CsvRow = {}
        for piece in pieces:
            row |= piece
        rows.append(row)
    return rows


def labelled(column: str, labels: Iterable[CsvValue], rows: Iterable[CsvRow]) -> list[CsvRow]:
    """The filled rows, each with its label in front."""
    return [
        {column: label} | row for label, row in zip(labels, rows, strict=False) if is_filled(row)
    ]
