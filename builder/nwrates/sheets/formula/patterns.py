"""One formula for a whole block: text with slots for the coordinates that move."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, repeat
from typing import NamedTuple

from nwrates.sheets.addresses import column_letters


class Slot(NamedTuple):
    is_column: bool
    start: int
    moves_down: bool  # else it moves as the formula goes across
    steps: Sequence[int] | None = None  # distances from the start, if they are uneven
    stride: int = 1  # or the distance from each to the next

    def distances(self, height: int, width: int) -> Sequence[int]:
        count = height if self.moves_down else width
        return self.steps or range(0, count * self.stride, self.stride)


@dataclass(frozen=True)
class Pattern:
    text: str
    slots: tuple[Slot, ...]

    def fill(
        self, row: int, column: int, height: int, width: int
    ) -> Iterator[tuple[int, int, str]]:
        """Row, column and formula of each cell of a rectangle, row by row."""
        rows = [row + down for down in range(height) for _ in range(width)]
        coordinates = [_coordinates(slot, height, width) for slot in self.slots]
        formulas = map(self.text.format, *coordinates) if self.slots else repeat(self.text.format())
        return zip(rows, cycle(range(column, column + width)), formulas, strict=False)

    def extremes(self, height: int, width: int) -> Iterator[str]:
        """The formula with every coordinate at its least, then with every one at its greatest."""
        for pick in (min, max):
            yield self.text.format(
                *(
                    (column_letters if it.is_column else str)(
                        it.start + pick(_ends_or_all(it.distances(height, width)))
                    )
                    for it in self.slots
                )
            )


def _ends_or_all(distances: Sequence[int]) -> Sequence[int]:
    return (distances[0], distances[-1]) if isinstance(distances, range) else distances


def _coordinates(slot: Slot, height: int, width: int) -> list[str]:
    written = column_letters if slot.is_column else str
    along = [written(slot.start + step) for step in slot.distances(height, width)]
    if not slot.moves_down:
        return along * height
    return along if width == 1 else [text for text in along for _ in range(width)]
