"""Tells apart the series of a file in which several rows have the same time."""

from collections.abc import Sequence
from dataclasses import dataclass

from nwrates.importing.body import BodyRow
from nwrates.importing.describing.columns import Column, Kind
from nwrates.importing.header import SECTION
from nwrates.importing.used_columns import flag_column
from nwrates.inputs.cells import cell_text

_MOST_NAMES = 5000


@dataclass(frozen=True)
class Divider:
    """A column for --where, or else the file's sections."""

    pick: str
    title: str
    names: list[str]  # one for each row

    @property
    def choices(self) -> list[str]:
        return sorted(set(filter(None, self.names)))


def dividers_of(
    columns: Sequence[Column], times: Sequence[Column], rows: Sequence[BodyRow]
) -> list[Divider]:
    """Each in turn is the one that leaves the fewest rows with the same time and series."""
    flag = flag_column(columns[0].header)
    candidates = [
        Divider(it.pick, it.title, [cell_text(row.cells[it.position]) for row in rows])
        for it in columns
        if it.kind is Kind.NAME and 1 < len(it.texts) <= _MOST_NAMES and it.position != flag
        if 2 * it.texts[""] < len(rows) and 2 * len(it.texts) <= len(rows)
    ]
    candidates.sort(key=lambda it: len(it.title))  # of several alike, the plainest
    candidates.append(Divider(SECTION, SECTION, [str(row.section) for row in rows]))
    keys = [tuple(row.cells[it.position] for it in times) for row in rows]
    chosen: list[Divider] = []
    while repeats := len(keys) - len(set(keys)):
        left = [len(keys) - len(set(zip(keys, it.names, strict=True))) for it in candidates]
        if min(left) > 0.95 * repeats:
            break
        chosen.append(candidates[left.index(min(left))])
        keys = [(*key, name) for key, name in zip(keys, chosen[-1].names, strict=True)]
    return chosen
