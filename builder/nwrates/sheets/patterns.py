"""One formula for a whole block: text with slots for the coordinates that move."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from nwrates.sheets.addresses import column_letters


class Slot(NamedTuple):
    is_column: bool
    start: int
    moves_down: bool  # else it moves as the formula goes across
    steps: Sequence[int] | None = None  # distances from the start, if not 0, 1, 2 and so on


@dataclass(frozen=True)
class Pattern:
    text: str
    slots: tuple[Slot, ...]

    def formula(self, down: int, across: int) -> str:
        coordinates: list[int | str] = []
        for is_column, start, moves_down, steps in self.slots:
            step = down if moves_down else across
            position = start + (step if steps is None else steps[step])
            coordinates.append(column_letters(position) if is_column else position)
        return self.text.format(*coordinates)

    def fill(
        self, row: int, column: int, height: int, width: int
    ) -> Iterator[tuple[int, int, str]]:
        """Row, column and formula of each cell of a rectangle."""
        for down in range(height):
            for across in range(width):
                yield row + down, column + across, self.formula(down, across)
