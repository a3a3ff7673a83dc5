"""One formula for a whole block: text with slots for the coordinates that move."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, cycle, repeat
from operator import add
from typing import NamedTuple, TypeVar

from nwrates.sheets.addresses import column_letters

T = TypeVar("T")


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

    @property
    def first(self) -> str:
        """The formula of its first cell."""
        starts = ((it, it.start + it.steps[0] if it.steps else it.start) for it in self.slots)
        return self.text.format(*(column_letters(at) if it.is_column else at for it, at in starts))

    def fill(
        self, row: int, column: int, height: int, width: int
    ) -> Iterator[tuple[int, int, str]]:
        """Row, column and formula of each cell of a rectangle, row by row."""
        rows = _each_repeated(range(row, row + height), width)
        columns = cycle(range(column, column + width))
        return zip(rows, columns, self.texts(height, width), strict=False)

    def texts(self, height: int, width: int) -> Iterator[str]:
        """The formulas alone. Each is made only when it is asked for."""
        if not self.slots or height == width == 1:
            return repeat(self.first, height * width)
        template = self.text.replace("%", "%%").format(*["%s"] * len(self.slots))  # for speed
        coordinates = (_coordinates(slot, height, width) for slot in self.slots)
        return map(template.__mod__, zip(*coordinates, strict=False))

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


def _coordinates(slot: Slot, height: int, width: int) -> Iterator[int | str]:
    numbers = map(add, repeat(slot.start), slot.distances(height, width))
    along: Iterator[int | str] = map(column_letters, numbers) if slot.is_column else numbers
    if slot.moves_down:
        return _each_repeated(along, width)
    return chain.from_iterable(repeat(list(along), height))


def _each_repeated(items: Iterable[T], times: int) -> Iterator[T]:
    return iter(items) if times == 1 else chain.from_iterable(map(repeat, items, repeat(times)))
