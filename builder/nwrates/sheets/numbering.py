"""A sheet's name and the numbers of its rows: all that a reference to its cells needs."""

from collections import defaultdict
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any


class Lettering(Enum):
    """When sources cite a sheet's printed column letters, (A) being worksheet column B."""

    NONE = auto()
    FROM_OTHER_SHEETS = auto()  # each of its lines has one figure
    ALWAYS = auto()


@dataclass(eq=False)
class NumberedSheet:
    """Blocks are put on lines. A line's row is further down where room was made above it."""

    name: str
    line_numbers: dict[int, str] = field(default_factory=dict, kw_only=True)  # printed, by row
    lettering: Lettering = field(default=Lettering.NONE, kw_only=True)
    # Every block that lies on it, whether it is written there or only refers to its cells.
    claimed_by: list[Any] = field(default_factory=list, init=False, repr=False)
    _added_rows: dict[int, int] = field(default_factory=lambda: defaultdict(int), init=False)
    _known_rows: dict[int, int] = field(default_factory=dict, init=False, repr=False)  # by line

    def row_of(self, line: int) -> int:
        if line not in self._known_rows:
            added = sum(rows for before, rows in self._added_rows.items() if before <= line)
            self._known_rows[line] = line + added
        return self._known_rows[line]

    def number_of(self, row: int) -> str:
        """The line number by which a reader finds a row."""
        return self.line_numbers.get(row) or str(row)

    def make_room(self, before_line: int, rows: int) -> None:
        """Move this line and all later ones down."""
        self._added_rows[before_line] += rows
        self._known_rows.clear()
