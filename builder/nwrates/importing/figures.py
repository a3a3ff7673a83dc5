"""Reads the figures of one column: scaled, and told apart from the marks of a gap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from nwrates.importing.problems import ImportProblems
from nwrates.importing.request import ImportRequest
from nwrates.importing.source_table import SourceRow, SourceTable
from nwrates.importing.timeline import Timeline
from nwrates.importing.units import LoadUnit
from nwrates.inputs.cells import Cell, cell_text
from nwrates.inputs.rows import LARGEST, Entry, number_in
from nwrates.inputs.table_reader import decimal_mark_of
from nwrates.inputs.valueless import ERROR_VALUE


@dataclass(kw_only=True)
class FigureColumn:
    name: str
    position: int  # in SourceRow.figures
    source: SourceTable
    decimal_mark: str | None
    timeline: Timeline
    unit: LoadUnit | None
    factor: float  # with that of its unit
    low: float
    high: float
    _numbers: dict[Cell, float | None] = field(default_factory=dict)

    @property
    def is_register(self) -> bool:
        return self.unit is not None and self.unit.is_register

    def value(self, row: SourceRow, slot: int) -> float | None:
        """None for a gap. Raises for digits that make no number, which no fill should hide.

        A register's is its reading in MWh, until registers.py takes the differences.
        """
        number = self._in_mw(row, slot)
        return (
            number if number is not None and (self.is_register or self.is_valid(number)) else None
        )

    def is_valid(self, value: float) -> bool:
        return self.low <= value <= self.high

    def _in_mw(self, row: SourceRow, slot: int) -> float | None:
        number = self._number(row)
        if number is None or self.unit is None or not self.unit.is_energy or self.is_register:
            return number
        return number / self.timeline.grid.hours_in(self.timeline.slots_of(row, slot))

    def gap_marks(self, slots: Sequence[int]) -> list[str]:
        """What the rows of these slots have in place of a value."""
        placed = [(row, slot) for slot in slots for row in self.timeline.rows_at[slot]]
        valueless = [row for row, _ in placed]
        numbers = [self._in_mw(row, slot) for row, slot in placed]
        texts = dict.fromkeys(
            cell_text(row.figures[self.position])
            for row, number in zip(valueless, numbers, strict=True)
            if number is None
        )
        marks = [repr(text[:40]) if text else "a blank" for text in texts]
        outside = sorted({number for number in numbers if number is not None})
        if outside and self.is_register:
            marks.insert(0, "no usable pair of readings")
        elif outside:
            ends = dict.fromkeys(f"{number:.12g}" for number in (outside[0], outside[-1]))
            marks.insert(0, f"{' to '.join(ends)} (outside --valid)")
        return marks

    def _number(self, row: SourceRow) -> float | None:
        cell = row.figures[self.position]
        if cell not in self._numbers:
            title = row.across.title if row.across else self.source.figure_titles[self.position]
            entry = Entry(cell, self.source.name, row.number, title, self.decimal_mark)
            self._numbers[cell] = self._scaled(entry)
        return self._numbers[cell]

    def _scaled(self, entry: Entry) -> float | None:
        text = entry.text
        if not any(map(str.isdigit, text)) or ERROR_VALUE.fullmatch(text):
            return None  # a lone dash too: from a meter it is no reading, not an accountant's zero
        number = number_in(entry, "a number")
        if not abs(number * self.factor) < LARGEST:
            raise entry.fault("a number of at most 15 digits once scaled")
        return number * self.factor


def figure_columns_of(
    request: ImportRequest, source: SourceTable, timeline: Timeline, problems: ImportProblems
) -> list[FigureColumn]:
    cells = set(chain.from_iterable(row.figures for row in source.rows))
    texts = {cell for cell in cells if isinstance(cell, str)}
    mark = decimal_mark_of(texts, source.reading, problems.warn)
    columns = []
    for position, name in enumerate(request.names):
        low, high = request.valid.get(name, (None, None))
        unit = request.units.get(name)
        column = FigureColumn(
            name=name,
            position=position,
            source=source,
            decimal_mark=mark,
            timeline=timeline,
            unit=unit,
            factor=request.scale.get(name, 1) * (unit.to_mega if unit else 1),
            low=-math.inf if low is None else low,
            high=math.inf if high is None else high,
        )
        columns.append(column)
    return columns
