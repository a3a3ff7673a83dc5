"""Each row's place in time: which slots of which grid it gives figures for."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain

from nwrates.importing.grid import TimeGrid
from nwrates.importing.source_table import SourceRow


@dataclass(frozen=True)
class Timeline:
    grid: TimeGrid
    rows_at: dict[int, list[SourceRow]]
    is_ending: bool = False  # whether a row's time is at the end of its slots
    longer: dict[int, range] = field(default_factory=dict)  # the slots of a row with several, by id

    def rows_in(self, slots: Iterable[int]) -> list[SourceRow]:
        return list(chain.from_iterable(self.rows_at.get(slot, ()) for slot in slots))

    def slots_of(self, row: SourceRow, slot: int) -> range:
        """All those of a row that stands in this one."""
        return self.longer.get(id(row)) or range(slot, slot + 1)

    def place(self, row: SourceRow, slots: range) -> None:
        for slot in slots:
            self.rows_at.setdefault(slot, []).append(row)
        if len(slots) > 1:
            self.longer[id(row)] = slots
