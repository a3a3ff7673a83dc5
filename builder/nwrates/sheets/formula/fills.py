"""Cuts a block into rectangles, each of which is its first formula filled down and across."""

from collections.abc import Iterator, Sequence
from operator import sub
from typing import NamedTuple

from nwrates.sheets.addresses import column_letters
from nwrates.sheets.formula.patterns import Pattern, Slot


class Fill(NamedTuple):
    """Its rows and columns are counted from the block's first cell."""

    rows: range
    columns: range
    formula: str


class _Run(NamedTuple):
    positions: range
    coordinates: dict[int, str]  # at the first of them, with any `$`, by the number of the slot


def fills_of(pattern: Pattern, height: int, width: int) -> Iterator[Fill]:
    """The formulas read the same cells as the pattern's, but may differ in their `$` anchors.

    A coordinate that has no slot needs no care: the pattern has anchored it already.
    """
    if height == width == 1:  # most blocks
        yield Fill(range(1), range(1), pattern.first)
        return
    text = pattern.text.replace("${}", "{}")
    runs_across = list(_runs(pattern.slots, width, down=False))
    for down in _runs(pattern.slots, height, down=True):
        for across in runs_across:
            coordinates = down.coordinates | across.coordinates
            formula = text.format(*(coordinates[n] for n in range(len(pattern.slots))))
            yield Fill(down.positions, across.positions, formula)


def _runs(slots: Sequence[Slot], length: int, *, down: bool) -> Iterator[_Run]:
    """Stretches along which each coordinate either stays, or keeps pace with the formula."""
    moving = {n: slot for n, slot in enumerate(slots) if slot.moves_down == down}
    distances = {n: slot.distances(length, length) for n, slot in moving.items()}
    # Filling moves a row only downwards, and a column only across.
    paces = [int(slot.is_column != down) for slot in moving.values()]
    steps = list(zip(*map(_jumps, distances.values()), strict=True)) or [()] * (length - 1)
    fillable = {
        step
        for step in set(steps)
        if all(jump in (0, pace) for jump, pace in zip(step, paces, strict=True))
    }
    first = 0
    while first < length:
        last = first
        while last < length - 1 and steps[last] == steps[first] and steps[last] in fillable:
            last += 1
        coordinates = {}
        for n, slot in moving.items():
            anchor = "$" if distances[n][last] == distances[n][first] else ""
            at = slot.start + distances[n][first]
            coordinates[n] = anchor + (column_letters(at) if slot.is_column else str(at))
        yield _Run(range(first, last + 1), coordinates)
        first = last + 1


def _jumps(distances: Sequence[int]) -> Iterator[int]:
    return map(sub, distances[1:], distances)
