"""The planted edits, and where each line and cell ends up. Addresses are the first workbook's."""

from dataclasses import dataclass, field

from openpyxl.utils import get_column_letter

from tests.planted.formula_text import COLUMNS, ROWS, address

INSERTED, DELETED, MOVED = "inserted", "deleted", "moved"
RENAMED, ADDED, REMOVED = "sheet renamed", "sheet added", "sheet removed"


@dataclass(eq=False)
class CellEdit:
    kind: str
    sheet: str
    new: dict  # by place: a value, a formula's text, or None
    relies_on: tuple = ()  # each sheet and place without which the edit would leave no trace

    def __str__(self):
        place, *others = self.new
        more = f", and so on to {address(others[-1])}" if others else ""
        return f"{self.kind}: {self.sheet}!{address(place)} to {self.new[place]!r}{more}"


@dataclass(eq=False)
class LineEdit:
    kind: str
    sheet: str
    axis: int
    action: str
    start: int  # new lines go before this one
    count: int
    before: int = 0  # moved lines go before this one
    copy_of: int = 0  # the line that new lines start as copies of
    typed: tuple = ()  # for each new line, its values by the line that crosses it

    @property
    def lines(self):
        return range(self.start, self.start + self.count)

    @property
    def span(self):
        """The lines whose order it disturbs: none, for an insertion."""
        if self.action == MOVED:
            return range(min(self.start, self.before), max(self.lines.stop, self.before))
        return self.lines if self.action == DELETED else range(self.start, self.start)

    @property
    def growth(self):
        return {INSERTED: self.count, DELETED: -self.count, MOVED: 0}[self.action]

    def shift_of(self, line):
        if self.action != MOVED:
            return self.growth if line >= self.start else 0
        is_forward = self.before > self.start
        if line in self.lines:
            return self.before - (self.lines.stop if is_forward else self.start)
        return (-self.count if is_forward else self.count) if line in self.span else 0

    def __str__(self):
        name = str if self.axis == ROWS else get_column_letter
        where = f"{name(self.start)}:{name(self.lines[-1])}"
        if self.action == INSERTED:
            where = f"{self.count} before {name(self.start)}"
        goal = f" to before {name(self.before)}" if self.before else ""
        return f"{self.kind}: {self.sheet}, {where}{goal}"


@dataclass(eq=False)
class SheetEdit:
    kind: str
    sheet: str
    new_name: str = ""
    position: int = 0
    rows: tuple = ()  # of an added sheet

    def __str__(self):
        return f"{self.kind}: {self.sheet}" + (f" to {self.new_name}" if self.new_name else "")


@dataclass
class Truth:
    """No two edits of the rows, or of the columns, of one sheet overlap."""

    edits: list = field(default_factory=list)

    def of_type(self, edit_type):
        return [edit for edit in self.edits if isinstance(edit, edit_type)]

    def line_edits(self, sheet, axis):
        return [it for it in self.of_type(LineEdit) if (it.sheet, it.axis) == (sheet, axis)]

    def name_of(self, sheet):
        """None if it is removed."""
        edits = [it for it in self.of_type(SheetEdit) if it.sheet == sheet]
        return (edits[0].new_name or None) if edits else sheet

    def deleted(self, sheet, axis):
        edits = self.line_edits(sheet, axis)
        return {line for edit in edits if edit.action == DELETED for line in edit.lines}

    def inserted(self, sheet, axis):
        """As numbered in the second workbook."""
        edits = [it for it in self.line_edits(sheet, axis) if it.action == INSERTED]
        return {line + self.offset_of(edit) for edit in edits for line in edit.lines}

    def offset_of(self, edit):
        """How far the other edits push this one."""
        others = self.line_edits(edit.sheet, edit.axis)
        return sum(other.growth for other in others if other.start < edit.start)

    def line_of(self, sheet, axis, line):
        edits = self.line_edits(sheet, axis)
        if any(edit.action == DELETED and line in edit.lines for edit in edits):
            return None
        return line + sum(edit.shift_of(line) for edit in edits)

    def place_of(self, sheet, place):
        new = tuple(self.line_of(sheet, axis, place[axis]) for axis in (ROWS, COLUMNS))
        return None if None in new else new

    def surviving(self, sheet, places):
        """Each place that is still there, with where it now is."""
        pairs = ((place, self.place_of(sheet, place)) for place in places)
        return {old: new for old, new in pairs if new} if self.name_of(sheet) else {}
