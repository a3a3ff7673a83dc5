"""Parses and scales each column's cells, gives each slot one value, and reports duplicates."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from statistics import fmean
from typing import TypeAlias

from nwrates.errors import NwratesError
from nwrates.importing.problems import ImportProblems, consecutive_runs, name_rows
from nwrates.importing.read.source_table import SourceRow, SourceTable
from nwrates.importing.request import ImportRequest
from nwrates.importing.time.timeline import Timeline
from nwrates.importing.units import LoadUnit
from nwrates.inputs.cells import ERROR_VALUE, Cell, cell_text, has_digits
from nwrates.inputs.rows import LARGEST, Entry, number_in
from nwrates.inputs.table_reader import infer_decimal_mark
from nwrates.support.wording import some_of

_VALUES_SHOWN = 4
_MAX_ACCIDENTAL_DUPLICATES = 2  # more duplicates than these may be whole series

# Slots, keyed by the numbers of their rows and a description of the conflict.
_Conflicts: TypeAlias = dict[tuple[tuple[int, ...], str], list[int]]


@dataclass(kw_only=True)
class TimeSeries:
    """A column to import: how to read its cells, and its values, which later stages change."""

    name: str
    position: int  # in SourceRow.value_cells
    source: SourceTable
    decimal_mark: str | None
    timeline: Timeline
    unit: LoadUnit | None
    factor: float  # --scale times the unit's factor to MW or MWh
    low: float
    high: float
    part: str = ""  # its point or column, if it is one of several that are added
    parts: Sequence[str] = ()  # those that were added, if it is their sum
    values: dict[int, float] = field(default_factory=dict)  # by slot
    # A register's slots between two readings that are far apart, each with its even share.
    shares: dict[int, float] = field(default_factory=dict)
    refused: set[int] = field(default_factory=set)  # already reported, so not also gaps
    _numbers: dict[Cell, float | None] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """Return what messages call the series: its name, with the part if it is one."""
        return f"{self.name} ({self.part})" if self.part else self.name

    @property
    def title(self) -> str:
        """Return what messages call the column of the user's file."""
        return self.source.value_titles[self.position]

    @property
    def heading(self) -> str:
        """Return the heading in the user's file, with any unit that is stated for it."""
        return self.source.value_headings[self.position]

    def place_of(self, slots: range) -> str:
        """Return the file, rows and times of these slots, for the start of a message."""
        rows, times = self.timeline.name_rows(slots), self.timeline.grid.name_span(slots)
        return f"{self.source.name}, {rows}, {times}"

    @property
    def is_register(self) -> bool:
        return self.unit is not None and self.unit.is_register

    def values_in(self, rows: Sequence[SourceRow], slot: int) -> list[float]:
        """Return the values of a slot's rows. A register's are still its readings, in MWh.

        Digits that make no number raise an error, since no fill should hide them.
        """
        values = []
        for row in rows:
            if row.stray:
                raise row.stray.fault("a blank cell", self.source.view.advice_on_stray_cells)
            number = self._converted_value(row, slot)
            if number is not None and (self.is_register or self.is_valid(number)):
                values.append(number)
        return values

    def as_read(self, slots: Iterable[int]) -> dict[int, float]:
        """Return the file's own number for each row in these slots, keyed by its first slot."""
        numbers, last = {}, None
        for slot in slots:
            for row in self.timeline.rows_at.get(slot, ()):
                if (number := self._numbers.get(row.value_cells[self.position])) is not None:
                    if row is not last:
                        numbers[slot], last = number / self.factor, row
                    break
        return numbers

    def is_valid(self, value: float) -> bool:
        return self.low <= value <= self.high

    def _converted_value(self, row: SourceRow, slot: int) -> float | None:
        number = self._number(row)
        if number is None or self.unit is None or not self.unit.is_energy or self.is_register:
            return number
        return number / self.timeline.grid.hours_in(self.timeline.slots_of(row, slot))

    def gap_marks(self, slots: Sequence[int]) -> list[str]:
        """Describe what the rows of these slots have in place of a value."""
        placed = [(row, slot) for slot in slots for row in self.timeline.rows_at[slot]]
        numbers = [self._converted_value(row, slot) for row, slot in placed]
        texts = dict.fromkeys(
            cell_text(row.value_cells[self.position])
            for (row, _), number in zip(placed, numbers, strict=True)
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
        cell = row.value_cells[self.position]
        if cell not in self._numbers:
            title = row.across.title if row.across else self.title
            entry = Entry(cell, self.source.name, row.number, title, self.decimal_mark)
            self._numbers[cell] = self._scaled(entry)
        return self._numbers[cell]

    def _scaled(self, entry: Entry) -> float | None:
        text = entry.text
        if not has_digits(text) or ERROR_VALUE.fullmatch(text):
            return None  # a lone dash too: from a meter it is no reading, not an accountant's zero
        number = number_in(entry, "a number")
        if not abs(number * self.factor) < LARGEST:
            raise entry.fault("a number of at most 15 digits after scaling")
        return number * self.factor


def decimal_mark_of(source: SourceTable, problems: ImportProblems) -> str | None:
    cells = set(chain.from_iterable(row.value_cells for row in source.rows))
    texts = {cell for cell in cells if isinstance(cell, str)}
    return infer_decimal_mark(texts, source.view, problems.warn)


def empty_series(
    request: ImportRequest, source: SourceTable, timeline: Timeline, mark: str | None
) -> list[TimeSeries]:
    """Return a series, without its values yet, for each column that is read."""
    all_series = []
    for position, (name, _) in enumerate(request.picks):
        column = source.value_titles[position] if name in dict(request.add) else ""
        low, high = request.valid.get(name, (None, None))
        unit = request.units.get(name)
        series = TimeSeries(
            name=name,
            part=", ".join(filter(None, (source.point, column))),
            position=position,
            source=source,
            decimal_mark=mark,
            timeline=timeline,
            unit=unit,
            factor=request.scale.get(name, 1) * (unit.to_mega if unit else 1),
            low=-math.inf if low is None else low,
            high=math.inf if high is None else high,
        )
        all_series.append(series)
    return all_series


def read_values(
    request: ImportRequest, all_series: list[TimeSeries], wanted: range, problems: ImportProblems
) -> None:
    """Give each series its values, reporting bad cells and duplicates within `wanted`.

    Slots outside `wanted` are kept, so that gaps can be filled from them.
    """
    errors: list[str] = []
    merged: list[int] = []
    conflicting: _Conflicts = defaultdict(list)
    for slot, rows in sorted(all_series[0].timeline.rows_at.items()):
        conflicts = []
        if len(rows) > 1:
            rows = sorted(rows, key=lambda row: row.number)
        for series in all_series:
            try:
                values = series.values_in(rows, slot)
            except NwratesError as error:
                series.refused.add(slot)
                if slot in wanted:
                    errors.append(str(error))
                continue
            if len(values) > 1 and len(set(values)) > 1:
                conflicts.append(_resolve_conflict(series, slot, values, request.duplicates))
            elif values:
                series.values[slot] = values[0]
        if conflicts and slot in wanted:
            numbers = tuple(row.number for row in rows)
            conflicting[numbers, "; ".join(conflicts)].append(slot)
        elif len(rows) > 1 and slot in wanted:
            merged.append(slot)
    for message in dict.fromkeys(errors):  # one row may cover many slots
        problems.add("unreadable value", message)
    for run in consecutive_runs(merged):
        problems.warn(
            f"{all_series[0].place_of(run)}: duplicate rows with the same values were merged.",
            "merged duplicate",
        )
    _report_conflicts(request, all_series[0], conflicting, problems)


def _report_conflicts(
    request: ImportRequest, series: TimeSeries, conflicts: _Conflicts, problems: ImportProblems
) -> None:
    """Report each conflict. Advise --where if whole series overlap: --duplicates would mix them."""
    timeline = series.timeline
    for (numbers, found), slots in conflicts.items():
        when = timeline.grid.name_span(range(slots[0], slots[-1] + 1))
        message = f"{series.source.name}, {name_rows(numbers)}, {when}: {found}."
        if request.duplicates:
            problems.warn(message, "resolved duplicate")
        else:
            problems.add("conflicting duplicate", message)
    slots = list(chain.from_iterable(conflicts.values()))
    if len(slots) <= _MAX_ACCIDENTAL_DUPLICATES:
        return
    sections = ({row.section for row in timeline.rows_at[slot]} for slot in slots)
    if all(len(numbers) > 1 for numbers in sections):
        advice = (
            "The file has several tables, one below another, that cover the same times. Add "
            "--where section=1 for the first table, --where section=2 for the second, and so on. "
            "To add the tables, use --sum-over section."
        )
        problems.advise_instead("conflicting duplicate", advice)
    elif len(slots) > len(timeline.rows_at) / 2:
        advice = (
            "Most timestamps appear in several rows, so the file has several meters or other "
            "series. Pick one with --where COLUMN=VALUE, or add them with --sum-over COLUMN. To "
            "list the choices, run `nwrates import FILE` with no options."
        )
        problems.advise_instead("conflicting duplicate", advice)


def _resolve_conflict(
    series: TimeSeries, slot: int, values: Sequence[float], rule: str | None
) -> str:
    """Apply the --duplicates rule, if there is one, and return a description of the conflict."""
    shown = some_of([f"{value:.12g}" for value in values], _VALUES_SHOWN)
    found = f"{series.label} has the values {shown}"
    if rule is None:
        series.refused.add(slot)
        return found
    series.values[slot] = {"first": values[0], "last": values[-1], "mean": fmean(values)}[rule]
    return f"{found}, of which the {'average' if rule == 'mean' else rule} is used"
