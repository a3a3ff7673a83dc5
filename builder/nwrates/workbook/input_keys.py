"""Gives each input cell a key, such as costs/1/depreciation/network, a label and a value."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from difflib import get_close_matches
from functools import cached_property
from itertools import product
from typing import NamedTuple

from nwrates.reports import Input
from nwrates.sheets.units import DATE, MONTH, day_of
from nwrates.sheets.writer.build_record import Area, BuildRecord, InputArea
from nwrates.workbook.placement import LineShifts, Placement
from nwrates.xlsx.addresses import cell_name
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.values import Value, ValueLookup

_NOT_NAMES = ("printed_line",)
_WORD = re.compile(r"[^\W_]+")
_SECONDS_PER_DAY = 86_400
_SUGGESTIONS = 3
_MAX_COMPARED = 5000


class AxisMember(NamedTuple):
    """One row or column of a block of inputs."""

    line: int | None  # its row or column now, or None if that was deleted
    key: str


@dataclass(frozen=True)
class KeyedBlock:
    """A recorded block of inputs, with its present rows, columns and values."""

    sheet: str
    built: InputArea
    rows: list[AxisMember]
    columns: list[AxisMember]
    values: list[list[Value]]
    is_recorded: bool = True  # False for any other cell, given by its address


class KeyedCell(NamedTuple):
    """One input cell, by its position in its block, counted from 0."""

    block: KeyedBlock
    down: int
    across: int

    @property
    def key(self) -> str:
        block = self.block
        return _joined(block.built.key, block.rows[self.down].key, block.columns[self.across].key)

    @property
    def value(self) -> Value:
        return self.block.values[self.down][self.across]

    @property
    def place(self) -> CellPlace:
        row, column = self.block.rows[self.down].line, self.block.columns[self.across].line
        return self.block.sheet, row or 0, column or 0


def with_date_as_text(value: Value, unit: str) -> Value:
    """Return a date's serial number as text, and any other value unchanged."""
    if isinstance(value, float) and unit in (DATE.name, MONTH.name) and value >= 1:
        days, seconds = divmod(round(value * _SECONDS_PER_DAY), _SECONDS_PER_DAY)
        day = day_of(days)
        if seconds:
            return f"{day} {timedelta(seconds=seconds)}"
        return f"{day:%Y-%m}" if unit == MONTH.name and day.day == 1 else day.isoformat()
    return value


class KeyedInputs:
    """All of a workbook's input cells, by key, wherever they have moved to."""

    def __init__(
        self, record: BuildRecord, placements: Mapping[str, Placement], values: ValueLookup
    ) -> None:
        self._record = record
        self.blocks: dict[str, KeyedBlock] = {}
        for name, sheet in record.sheets.items():
            for built in sheet.inputs:
                self.blocks[built.key] = self._block(built, placements[name], values)

    def _block(self, built: InputArea, placement: Placement, values: ValueLookup) -> KeyedBlock:
        area, sheet = built.area, placement.sheet
        if ends := self._ends_of_open_list(area, placement.rows):
            # Rows may have come and gone, so they are numbered afresh.
            first, last = ends
            rows = [AxisMember(row, str(row - first + 1)) for row in range(first, last + 1)]
        else:
            rows = self._members(area.rows, area.down, placement.rows)
        columns = self._members(area.columns, area.across, placement.columns)
        grid = [
            [values(sheet, row, column) if row and column else None for column, _ in columns]
            for row, _ in rows
        ]
        return KeyedBlock(sheet, built, rows, columns, grid)

    def _ends_of_open_list(self, area: Area, shifts: LineShifts) -> tuple[int, int] | None:
        """Return the present first and last rows of an open list, or None for any other block."""
        if area.down not in self._record.open_lists:
            return None
        if area.down in self._record.edged_lists:
            opening, closing = shifts.of(area.row - 1), shifts.of(area.rows.stop)
            if opening and closing:
                return opening + 1, closing - 1
        return shifts.ends(area.rows)

    def _members(self, built: range, axis: int | None, shifts: LineShifts) -> list[AxisMember]:
        keys = self._record.members(axis) or [""]
        return [AxisMember(shifts.of(line), key) for line, key in zip(built, keys, strict=False)]

    def is_open_list(self, block: KeyedBlock) -> bool:
        """Return whether the user may add rows to the block, or delete some."""
        return block.built.area.down in self._record.open_lists

    def cells(self) -> Iterator[KeyedCell]:
        for block in self.blocks.values():
            yield from keyed_cells_of(block)

    @cached_property
    def _names(self) -> dict[int | None, dict[str, str]]:
        """The user's names for the rows of each numbered list, from its first free-text column."""
        names: dict[int | None, dict[str, str]] = {}
        for block in self.blocks.values():
            area, built = block.built.area, block.built
            is_free_text = not (built.bounds or built.choices or built.key.endswith(_NOT_NAMES))
            if is_free_text and area.width == 1 and self._record.is_numbered(area.down):
                rows = zip(block.rows, block.values, strict=True)
                names.setdefault(area.down, {row.key: str(name) for row, (name,) in rows if name})
        return names

    def label(self, area: Area, row_key: str, column_key: str) -> str:
        parts = [area.label]
        for axis, key in ((area.down, row_key), (area.across, column_key)):
            # Most hyphens stay, since names and dates have them.
            words = key.replace("-and-", " and ").replace("_", " ")
            default = f"no. {key}" if self._record.is_numbered(axis) else words
            parts.append(self._names.get(axis, {}).get(key, default))
        return ", ".join(filter(None, parts))

    def named_key(self, cell: KeyedCell) -> str:
        """Return the cell's key with its row's name in place of the row's number."""
        block = cell.block
        row = block.rows[cell.down].key
        name = self._names.get(block.built.area.down, {}).get(row, row)
        return _joined(block.built.key, name, block.columns[cell.across].key)

    def described(self, cell: KeyedCell) -> Input:
        """Return the cell as `nwrates inputs` lists it."""
        block, area = cell.block, cell.block.built.area
        label = self.label(area, block.rows[cell.down].key, block.columns[cell.across].key)
        sheet, row, column = cell.place
        return Input(
            key=cell.key,
            value=with_date_as_text(cell.value, area.unit),
            unit=area.unit,
            label=label,
            sheet=sheet,
            cell=cell_name(row, column),
        )

    def select(self, pattern: str) -> list[KeyedCell]:
        """Return the cell with this key, or else the filled amounts whose keys begin with it.

        A `*` stands for any one part of a key, and a row's name may stand for its number.
        """
        wanted = pattern.strip().strip("/").casefold()
        found = self._cells_by_key.get(wanted) or list(self._cells_under(wanted.split("/")))
        found = _preferring(found, lambda cell: cell.key.casefold() == wanted)
        found = _preferring(found, lambda cell: cell.block.built.bounds is not None)
        found = _preferring(found, _is_amount)
        return _preferring(found, lambda cell: cell.value is not None)

    @cached_property
    def _cells_by_key(self) -> dict[str, list[KeyedCell]]:
        cells: dict[str, list[KeyedCell]] = {}
        for cell in self.cells():
            cells.setdefault(cell.key.casefold(), []).append(cell)
        return cells

    def _cells_under(self, parts: Sequence[str]) -> Iterator[KeyedCell]:
        """Yield the cells whose keys begin with these parts, which are in lower case."""
        expressions = ["[^/]+" if part == "*" else re.escape(part) for part in parts]
        start = re.compile("/".join(expressions) + "(/|$)")
        for key, block in self.blocks.items():
            pairs = zip(parts, key.casefold().split("/"), strict=False)
            if not all(wanted in ("*", found) for wanted, found in pairs):
                continue
            for cell in keyed_cells_of(block):
                if start.match(cell.key.casefold()) or start.match(self.named_key(cell).casefold()):
                    yield cell

    def nearest(self, pattern: str, others: Sequence[str] = ()) -> list[str]:
        """Return the keys that a mistyped key may have meant, also considering `others`."""
        words = set(_WORD.findall(pattern.casefold()))

        def shared_words(key: str) -> int:
            return len(words.intersection(_WORD.findall(key.casefold())))

        keys = {*self.blocks, *others, *(self.named_key(cell) for cell in self.cells())}
        likely = sorted(keys, key=lambda key: (-shared_words(key), len(key), key))[:_MAX_COMPARED]
        return get_close_matches(pattern, likely, _SUGGESTIONS)


def _joined(block_key: str, row_key: str, column_key: str) -> str:
    return "/".join(filter(None, (block_key, row_key, column_key)))


def _preferring(cells: list[KeyedCell], test: Callable[[KeyedCell], bool]) -> list[KeyedCell]:
    """Return the cells that pass the test, or all of them if none does."""
    return [cell for cell in cells if test(cell)] or cells


def _is_amount(cell: KeyedCell) -> bool:
    """Return whether the cell holds an amount, and not a date, an hour, a year or a code."""
    bounds = cell.block.built.bounds
    return bounds is not None and not (bounds.is_date or bounds.whole)


def keyed_cells_of(block: KeyedBlock) -> Iterator[KeyedCell]:
    """Yield the block's cells, except those that have been deleted."""
    for (down, row), (across, column) in product(enumerate(block.rows), enumerate(block.columns)):
        if row.line and column.line:
            yield KeyedCell(block, down, across)
