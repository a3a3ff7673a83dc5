"""Blocks, which are labeled rectangles of cells, and references that pick from them by axis."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any, TypeAlias

from nwrates.sheets.formula.expressions import Expr, Kind, ModelError
from nwrates.sheets.formula.patterns import Pattern
from nwrates.sheets.styles import Look
from nwrates.sheets.units import TEXT, Bounds, Unit

CellValue: TypeAlias = float | str | None
CellValues: TypeAlias = Sequence[Sequence[CellValue]]


class Lettering(Enum):
    """Whether a sheet's sources cite its printed column letters; (A) is worksheet column B."""

    NONE = auto()
    FROM_OTHER_SHEETS = auto()  # each of its lines has one value
    ALWAYS = auto()


@dataclass(eq=False)
class NumberedSheet:
    """A sheet's name and row numbers, which are all that a reference to its cells needs.

    Blocks are put on lines. A line's row is lower down wherever room was made above it.
    """

    name: str
    line_numbers: dict[int, str] = field(default_factory=dict, kw_only=True)  # printed, by row
    lettering: Lettering = field(default=Lettering.NONE, kw_only=True)
    # The blocks that are written on it, and also those that only stand for a range of its cells.
    all_blocks: list[Any] = field(default_factory=list, init=False, repr=False)
    _added_rows: dict[int, int] = field(default_factory=lambda: defaultdict(int), init=False)
    _known_rows: dict[int, int] = field(default_factory=dict, init=False, repr=False)  # by line

    def row_of(self, line: int) -> int:
        if line not in self._known_rows:
            added = sum(rows for before, rows in self._added_rows.items() if before <= line)
            self._known_rows[line] = line + added
        return self._known_rows[line]

    def number_of(self, row: int) -> str:
        """Return the line number by which a reader finds a row."""
        return self.line_numbers.get(row) or str(row)

    def make_room(self, before_line: int, rows: int) -> None:
        """Move this line and all later ones down."""
        self._added_rows[before_line] += rows
        self._known_rows.clear()


class Rows(Enum):
    """What a user may do to a list's rows. Layout reports anything more."""

    FIXED = auto()
    SORTABLE = auto()
    # These may be inserted and deleted too, so no formula outside a row reads it by address.
    GROWING = auto()  # between a blank opening row and a closing one, which its ranges include
    GROWING_INSIDE = auto()  # in a printed table, which has no room for those


@dataclass(frozen=True, eq=False)
class Axis:
    """An ordered list of things over which a value varies, such as utilities or months."""

    name: str
    members: tuple[str, ...]
    rows: Rows = Rows.FIXED
    titles: tuple[str, ...] = ()  # what a reader calls the members, if not by their names

    @classmethod
    def numbered(cls, name: str, length: int, rows: Rows = Rows.FIXED) -> Axis:
        return cls(name, tuple(str(number) for number in range(1, length + 1)), rows)

    @property
    def grows(self) -> bool:
        return self.rows in (Rows.GROWING, Rows.GROWING_INSIDE)

    @property
    def has_edges(self) -> bool:
        return self.rows is Rows.GROWING

    @property
    def span(self) -> range:
        """Return the positions that a range along this axis covers, with any blank edge rows."""
        return range(-1, len(self) + 1) if self.has_edges else range(len(self))

    def part(self, positions: slice) -> Axis:
        return Axis(self.name, self.members[positions])

    def alias(self, name: str) -> Axis:
        """Return the same members under another name, for the second side of a square table."""
        return Axis(name, self.members)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {member: position for position, member in enumerate(self.members)}

    @cached_property
    def is_numbered(self) -> bool:
        return all(member == str(number) for number, member in enumerate(self.members, start=1))

    def title_of(self, position: int) -> str:
        """Return a member as a source cites it, such as "year 2"."""
        member = (self.titles or self.members)[position]
        return f"{self.name} {member}" if self.is_numbered else member

    def __len__(self) -> int:
        return len(self.members)


@dataclass(frozen=True)
class InputCells:
    """The cells that a user may edit. Text inputs have no bounds."""

    key: str
    values: CellValues
    bounds: Bounds | None = None
    choices: tuple[str, ...] = ()  # what text may be; "" among them allows a blank
    among: Ref | None = None  # or a list in the workbook to pick it from
    only_among: bool = True  # if not, other text may be typed too
    guarded: bool = True  # by a line on Checks; if not, its model guards it beside the cell

    def instruction(self, unit: Unit) -> str:
        """Return the sentence that tells a user what the cells accept."""
        if self.bounds:
            return f"{self.bounds.instruction(is_percent=unit.percent)}."
        return f"Type one of these choices: {', '.join(filter(None, self.choices))}."


@dataclass(frozen=True)
class Labels:
    """Fixed text. A callable is called when the sheet is written and its rows are final."""

    values: CellValues | Callable[[], CellValues]
    link_to: str | None = None
    record_of: Ref | None = None  # a formula, whose result at the build it is to hold

    @cached_property
    def resolved(self) -> CellValues:
        return self.values() if callable(self.values) else self.values


def value_look(content: Expr | InputCells, bold: bool = False) -> Look:
    """Return the style of a value's cell. `bold` marks a subtotal or a result."""
    if isinstance(content, InputCells):
        return Look.INPUT
    return Look.BOLD_VALUE if bold else Look.VALUE


@dataclass(eq=False)
class Block:
    sheet: NumberedSheet
    line: int
    column: int
    content: Expr | InputCells | Labels
    look: Look
    unit: Unit = TEXT
    label: str = ""
    down: Axis | None = None
    across: Axis | None = None
    merged_columns: int = 1
    row_names: Ref | None = None
    total: Ref | None = None
    is_total: bool = False
    pattern: Pattern | None = None
    cited_as: str = ""  # a name that sources use instead of its line
    section: str = ""  # of the publication
    part: str = ""  # the name of its table, on a sheet that is a stack of several
    may_be_resized: bool = False  # a range that is read only beside another in the same rows
    # An input column too long to handle cell by cell. The whole worksheet column gets its style,
    # and Layout does not look for cuts, which its model must make either harmless or red.
    is_bulk: bool = False
    is_helper: bool = False  # a column that a reader does not need; see tables/helper_columns.py

    def __post_init__(self) -> None:
        self.sheet.all_blocks.append(self)

    def __repr__(self) -> str:
        """Return a short form. The default would print every block that this one reads."""
        return f"Block({self.sheet.name!r}, {self.line}, {self.column}, {self.label!r})"

    def is_beside(self, other: Block) -> bool:
        """Return whether the other block is on the same sheet, and in the same part of it."""
        return self.sheet is other.sheet and self.part == other.part

    @property
    def row(self) -> int:
        return self.sheet.row_of(self.line)

    @property
    def height(self) -> int:
        return 1 if self.down is None else len(self.down)

    @property
    def width(self) -> int:
        return 1 if self.across is None else len(self.across)

    @property
    def columns(self) -> range:
        return range(self.column, self.column + self.width * self.merged_columns)

    def place(self, values: CellValues) -> Iterator[tuple[int, int, CellValue]]:
        """Yield the row, column and value of each of the block's cells."""
        for row, entries in enumerate(values, start=self.row):
            for column, entry in enumerate(entries, start=self.column):
                yield row, column, entry

    def spanning(self, label: str, down: Axis | None, across: Axis | None) -> Ref:
        """Return a reference to a larger rectangle that starts at this block's first cell."""
        whole = Block(self.sheet, self.line, self.column, Labels([]), Look.VALUE, self.unit, label)
        whole.down, whole.across, whole.cited_as = down, across, label
        return whole.ref

    @property
    def ref(self) -> Ref:
        return Ref(
            self,
            0 if self.down is None else self.down,
            0 if self.across is None else self.across,
        )


@dataclass(frozen=True, eq=False)
class Mapped:
    """A reference's position in another block, or its span there, for each member of an axis."""

    axis: Axis
    firsts: Sequence[int]
    lasts: Sequence[int] | None = None
    wording: str = ""  # how a source describes it, as in "previous row"


@dataclass(frozen=True, eq=False)
class Located:
    """The row that stands at a calculated position in a list's range, counting from 1."""

    axis: Axis
    position: Expr


# In each direction a reference follows an axis, stays on one position, or spans several.
Pick: TypeAlias = Axis | int | range | Mapped | Located


def _spans(pick: Pick) -> bool:
    return isinstance(pick, range) or (isinstance(pick, Mapped) and pick.lasts is not None)


def _spans_several(pick: Pick) -> bool:
    if isinstance(pick, Mapped) and pick.lasts is not None:
        return any(first != last for first, last in zip(pick.firsts, pick.lasts, strict=True))
    return isinstance(pick, range) and len(pick) > 1


@dataclass(frozen=True, eq=False)
class Ref(Expr):
    block: Block
    rows: Pick
    columns: Pick

    @property
    def kind(self) -> Kind:
        return Kind.TEXT if self.block.unit is TEXT else Kind.NUMBER

    @property
    def is_range(self) -> bool:
        return _spans(self.rows) or _spans(self.columns)

    @property
    def has_several_cells(self) -> bool:
        return _spans_several(self.rows) or _spans_several(self.columns)

    @property
    def axes(self) -> list[Axis]:
        return [pick for pick in (self.rows, self.columns) if isinstance(pick, Axis)]

    @property
    def total(self) -> Ref:
        """Return the same line's cell in its table's total column."""
        if self.block.total is None:
            raise ModelError(f"{self.block.label!r} has no total")
        return replace(self.block.total, rows=self.rows)

    @property
    def cells(self) -> Ref:
        """Return the range along every axis that the reference still follows."""
        return self.over(*self.axes)

    def over(self, *axes: Axis) -> Ref:
        """Return the range that runs along these axes."""
        ref = self
        for axis in axes:
            ref = ref.pick(axis, axis.span)
        return ref

    def at(self, axis: Axis, member: str) -> Ref:
        if member not in axis.positions:
            raise ModelError(f"{axis.name} has no member {member!r}")
        return self.pick(axis, axis.positions[member])

    def __getitem__(self, member: str) -> Ref:
        holders = [axis for axis in self.axes if member in axis.positions]
        if len(holders) != 1:
            raise ModelError(f"{member!r} is on {len(holders)} axes of {self.block.label!r}")
        return self.at(holders[0], member)

    def by(self, *aliases: Axis) -> Ref:
        """Return the same cells with aliases in place of their axes, the row axis first."""
        if [axis.members for axis in self.axes] != [alias.members for alias in aliases]:
            raise ModelError(f"{self.block.label!r} does not have the members of its new axes")
        new = iter(aliases)
        rows, columns = (
            next(new) if isinstance(pick, Axis) else pick for pick in (self.rows, self.columns)
        )
        return Ref(self.block, rows, columns)

    def on(self, axis: Axis) -> Ref:
        """Return the cells whose members have the same names as the members of another axis."""
        holders = [own for own in self.axes if own.positions.keys() >= axis.positions.keys()]
        if len(holders) != 1:
            raise ModelError(f"{self.block.label!r} lacks the members of {axis.name}")
        positions = [holders[0].positions[member] for member in axis.members]
        return self.pick(holders[0], Mapped(axis, positions))

    @property
    def previous(self) -> Ref:
        """Return the row before. For the first row, that is the blank row above the list."""
        axis = self.axes[0]
        return self.pick(axis, Mapped(axis, range(-1, len(axis) - 1), wording="previous row"))

    @property
    def above(self) -> Ref:
        """Return the range from the opening row to the row before, which survives a deletion."""
        axis = self.axes[0]
        firsts, lasts = [-1] * len(axis), range(-1, len(axis) - 1)
        return self.pick(axis, Mapped(axis, firsts, lasts, "rows above"))

    def located(self, position: Expr) -> Ref:
        """Return the cell at a calculated position in the column, wherever rows have moved."""
        assert isinstance(self.rows, Axis)
        return replace(self, rows=Located(self.rows, position))

    def pick(self, axis: Axis, pick: Pick) -> Ref:
        if self.rows is axis:
            return replace(self, rows=pick)
        if self.columns is axis:
            return replace(self, columns=pick)
        raise ModelError(f"{self.block.label!r} does not vary by {axis.name}")
