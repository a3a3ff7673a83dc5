"""Finds correct blocks that Excel's background checks would mark with a green triangle.

A block's formula is read once, not cell by cell, so this adds little to a large build. Excel's
exact rules are not published. These are our broad interpretations, and have not been compared with
Excel:

- Number stored as text: text such as 007, $000 or (5%).
- Two-digit year: text such as Oct-56 or 1/2/03.
- Inconsistent formula: a formula between two that are fills of each other, when it is not.
- Formula omits adjacent cells: a range with a number, or an empty numeric input, just beyond an end
  that has no `$`.

Error values keep their triangles. The check against list validation applies only inside Excel
tables, and the workbooks have none.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from nwrates.sheets.blocks import Block, InputCells, Labels
from nwrates.sheets.formula.a1_formulas import pattern_of
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.formula.patterns import Pattern, Slot
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.units import TEXT
from nwrates.xlsx.addresses import cell_name, column_number, sheet_prefix

# The checks, as the file names them.
NUMBER_AS_TEXT, TWO_DIGIT_YEAR = "numberStoredAsText", "twoDigitTextYear"
INCONSISTENT, OMITS_CELLS = "formula", "formulaRange"

_DIGIT = re.compile(r"\d")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_LOOKALIKES = {
    NUMBER_AS_TEXT: re.compile(r"[-+($ ]*(\d[\d,]*(\.\d*)?|\.\d+)(e[-+]?\d+)?[%) ]*", re.I),
    TWO_DIGIT_YEAR: re.compile(
        rf" *(\d\d?[-/](\d\d?[-/])?|(\d\d?[-/ ])?{_MONTH}[-/ ](\d\d?, *)?)\d\d *", re.I
    ),
}
# In a pattern's text, {} stands for a coordinate that moves.
_CELL = r"(\$?)([A-Z]+|\{\})(\$?)(\d+|\{\})"
# Text and sheet names are matched too, so that nothing inside them is taken for a cell.
_CELLS = re.compile(rf"\"[^\"]*\"|'[^']*'|{_CELL}")
_RANGES = re.compile(rf"\"[^\"]*\"|((?:'[^']*')+!)?{_CELL}(?::{_CELL})?")


def text_checks(values: Iterable[object]) -> tuple[str, ...]:
    """Return the checks that these values would trip, as text that looks like a number or date."""
    texts = {value for value in values if isinstance(value, str) and _DIGIT.search(value)}
    if not texts:
        return ()
    return tuple(check for check, form in _LOOKALIKES.items() if any(map(form.fullmatch, texts)))


class Numbers:
    """Which cells of a workbook hold numbers, or are inputs that wait for one."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self._columns: dict[tuple[str, int], bytearray] = {}  # 1 in each such row
        for sheet in sheets:
            prefix, length = sheet_prefix(sheet.name), _last_row(sheet) + 1
            for block in filter(_is_numeric, sheet.blocks):
                rows, columns = _area_of(block)
                for column in columns:
                    if (prefix, column) not in self._columns:
                        self._columns[prefix, column] = bytearray(length)
                    self._columns[prefix, column][rows.start : rows.stop] = b"\1" * len(rows)

    def any_in(self, prefix: str, rows: range, columns: range) -> bool:
        return any(
            self._columns.get((prefix, column), b"").find(1, rows.start, rows.stop) >= 0
            for column in columns
        )


class IgnoredErrors:
    """Collects a sheet's blocks and values, then gives the ranges whose triangles to turn off."""

    def __init__(self, sheet: Sheet, numbers: Numbers) -> None:
        self._numbers = numbers
        self._seen: list[tuple[Block, tuple[str, ...]]] = []
        length = _last_row(sheet) + 2
        self._formulas: dict[int, list[str]] = defaultdict(lambda: [""] * length)  # by column, row

    def see(self, block: Block, values: Iterable[object]) -> None:
        content, (rows, columns) = block.content, _area_of(block)
        if not rows or not columns:
            return
        checks: tuple[str, ...] = ()
        if isinstance(content, InputCells):
            if not content.bounds:  # text among typed numbers is a fault, and keeps its triangle
                checks = text_checks([*values, *content.choices])
        elif isinstance(content, Labels) or block.unit is TEXT:
            checks = text_checks(values)
        if isinstance(content, Expr):
            pattern = pattern_of(block, content)
            if _omits_cells(block, pattern, self._numbers):
                checks += (OMITS_CELLS,)
            formulas = _relative_formulas(block, pattern)
            for step, column in enumerate(columns):
                self._formulas[column][rows.start : rows.stop] = formulas[step :: len(columns)]
        self._seen.append((block, checks))

    def found(self) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Yield ranges that do not overlap, each with the checks that it would trip."""
        tops: dict[tuple[int, range, tuple[str, ...]], int] = {}  # by the row just below
        for block, checks in self._seen:
            rows, columns = _area_of(block)
            if isinstance(block.content, Expr) and self._is_inconsistent(rows, columns):
                checks += (INCONSISTENT,)
            if checks:  # it joins a like range that ends just above it
                top = tops.pop((rows.start, columns, checks), rows.start)
                tops[rows.stop, columns, checks] = top
        for (below, columns, checks), top in tops.items():
            first, last = cell_name(top, columns[0]), cell_name(below - 1, columns[-1])
            yield first if first == last else f"{first}:{last}", checks

    def _is_inconsistent(self, rows: range, columns: range) -> bool:
        """Return whether some cell stands between two that match each other but not it."""

        def formulas(column: int, down: int = 0) -> list[str]:
            return self._formulas[column][rows.start + down : rows.stop + down]

        trios: set[tuple[str, str, str]] = set()
        for column in columns:
            trios.update(
                zip(formulas(column - 1), formulas(column), formulas(column + 1), strict=True)
            )
            trios.update(
                zip(formulas(column, -1), formulas(column), formulas(column, 1), strict=True)
            )
        return any(before and before == after != own for before, own, after in trios)


def _relative_formulas(block: Block, pattern: Pattern) -> list[str]:
    """Return each cell's formula, row by row, in a form that filling does not change.

    As in R1C1 notation, a coordinate with no `$` is counted from the formula's own cell.
    """
    moving, slots, top = iter(pattern.slots), [], block.row

    def counted(anchor: str, coordinate: str, is_column: bool) -> str:
        own = 0 if anchor else block.column if is_column else top
        if coordinate != "{}":
            return f"{anchor}{(column_number(coordinate) if is_column else int(coordinate)) - own}"
        slot = next(moving)
        steps = slot.steps if slot.stride == 1 else slot.distances(block.height, block.width)
        if not anchor and slot.moves_down != is_column:  # the formula's own cell moves that way too
            if not steps:
                return str(slot.start - own)
            steps = [step - position for position, step in enumerate(steps)]
        slots.append(Slot(False, slot.start - own, slot.moves_down, steps))
        return anchor + "{}"

    def cell(match: re.Match[str]) -> str:
        if not match[2]:
            return match[0]
        return f"[{counted(match[1], match[2], True)},{counted(match[3], match[4], False)}]"

    text = _CELLS.sub(cell, pattern.text)
    if not slots:
        return [text.format()] * (block.height * block.width)
    return list(map(sys.intern, Pattern(text, tuple(slots)).texts(block.height, block.width)))


class _End(NamedTuple):
    """The least and greatest row, or column, at which a block's ranges start or end."""

    least: int
    greatest: int
    anchored: bool


def _omits_cells(block: Block, pattern: Pattern, numbers: Numbers) -> bool:
    """Return whether a number stands just beyond an end of a range that has no `$`."""
    if ":" not in pattern.text:
        return False
    extremes = map(_RANGES.findall, pattern.extremes(block.height, block.width))
    for (prefix, *least), (_, *greatest) in zip(*extremes, strict=True):
        if not least[-1]:  # text, or a single cell
            continue
        left, top, right, bottom = (
            _End(number(least[at + 1]), number(greatest[at + 1]), anchored=bool(least[at]))
            for at, number in ((0, column_number), (2, int), (4, column_number), (6, int))
        )
        rows, columns = range(top.least, bottom.greatest + 1), range(left.least, right.greatest + 1)
        beside = [(span, columns) for span in _beyond(top, bottom)]
        beside += [(rows, span) for span in _beyond(left, right)]
        for area in beside:
            # A total that stands at the end of its own range omits nothing.
            is_itself = not prefix and area == _area_of(block)
            if not is_itself and numbers.any_in(prefix or sheet_prefix(block.sheet.name), *area):
                return True
    return False


def _beyond(start: _End, end: _End) -> Iterator[range]:
    """Yield the rows or columns just outside a range, in a direction in which it runs."""
    if (start.least, start.greatest) != (end.least, end.greatest):
        for side, step in ((start, -1), (end, 1)):
            if not side.anchored:
                yield range(side.least + step, side.greatest + step + 1)


def _is_numeric(block: Block) -> bool:
    if isinstance(block.content, Labels):
        return any(
            isinstance(value, int | float) for row in block.content.resolved for value in row
        )
    return block.unit is not TEXT


def _area_of(block: Block) -> tuple[range, range]:
    top, left = block.row, block.column
    return range(top, top + block.height), range(left, left + block.width)


def _last_row(sheet: Sheet) -> int:
    return max((block.row + block.height - 1 for block in sheet.blocks), default=0)
