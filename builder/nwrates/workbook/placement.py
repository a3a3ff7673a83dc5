"""Where a sheet's cells stand now, after rows or columns were inserted or deleted.

This is guessed from labels and formula patterns; the audit tests it against every reference.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import groupby, pairwise, product
from typing import TypeAlias

from nwrates.sheets.writer.build_record import Area, SheetRecord, landmark
from nwrates.xlsx.addresses import CellRange, column_letters
from nwrates.xlsx.contents import CellContents, Formula, RowColumn
from nwrates.xlsx.formula_terms import formula_pattern

_BEYOND_ANY_SHEET = 1 << 21
_UNMOVED = ((0, 0),)

# A cell's mark is its label or its formula's pattern. A line's signature is its cells' marks.
_Signature: TypeAlias = frozenset[str]

_MAX_LINES_COMPARED = 2000  # the comparison is quadratic in a list of similar rows
_ROW, _COLUMN = 0, 1


@dataclass(frozen=True)
class LineShifts:
    """How far a sheet's rows, or its columns, have moved. A "line" is a row or a column.

    Each anchor pairs a line's number as built with its number now. The lines after it have moved by
    as much, up to the next anchor.
    """

    anchors: tuple[tuple[int, int], ...] = _UNMOVED
    vague: frozenset[int] = frozenset()  # anchors that end a list which changed somewhere inside

    def of(self, built: int) -> int | None:
        """Return the line's present number, or None if it was deleted."""
        if self.anchors is _UNMOVED:
            return built
        following = bisect_right(self.anchors, (built, _BEYOND_ANY_SHEET))
        anchor_built, anchor_now = self.anchors[following - 1]
        now = anchor_now + built - anchor_built
        is_deleted = following < len(self.anchors) and now >= self.anchors[following][1]
        return None if is_deleted else now

    def remaining(self, built: Iterable[int]) -> Iterator[int]:
        """Return the present numbers of these lines, leaving out the deleted ones."""
        if self.anchors == _UNMOVED:
            return filter(None, built)
        return filter(None, map(self.of, built))

    @property
    def inverse(self) -> "LineShifts":
        """The shifts that lead from present numbers back to those as built."""
        if self.anchors is _UNMOVED:
            return LineShifts()
        return LineShifts(tuple((now, built) for built, now in self.anchors))

    def ends(self, built: range) -> tuple[int, int] | None:
        """Return a range's present first and last lines, or None if all its lines were deleted."""
        first = next(self.remaining(built), None)
        last = next(self.remaining(reversed(built)), None)
        return (first, last) if first and last else None

    @property
    def changed_only_in_lists(self) -> bool:
        return all(built in self.vague for built, _ in self.anchors[1:])

    def described(self, noun: str, name: Callable[[int], str]) -> Iterator[str]:
        """Yield each change in words. Inserted lines are numbered as now, deleted ones as built."""
        for (built, now), (next_built, next_now) in pairwise(self.anchors):
            growth = (next_now - now) - (next_built - built)
            count = abs(growth)
            change = "inserted" if growth > 0 else "deleted"
            nouns = f"{noun}s" if count > 1 else noun
            if next_built in self.vague:
                list_end = next_now - 1 if growth < 0 else next_now
                yield f"{count} {nouns} {change} in the list that ends at {noun} {name(list_end)}"
            else:
                after = next_now if growth > 0 else next_built
                first, last = name(after - count), name(after - 1)
                lines = first if first == last else f"{first}–{last}"
                yield f"{nouns} {lines} {change}"


@dataclass(frozen=True)
class Placement:
    """A built sheet's present name, and how its rows and columns have moved."""

    sheet: str  # its name now
    rows: LineShifts = LineShifts()
    columns: LineShifts = LineShifts()

    def of(self, row: int, column: int) -> RowColumn | None:
        """Return where a built cell stands now, or None if it was deleted."""
        new_row, new_column = self.rows.of(row), self.columns.of(column)
        return (new_row, new_column) if new_row and new_column else None

    def cells_of(self, built: Area) -> Iterator[RowColumn]:
        """Return where a block's cells stand now, leaving out the deleted ones."""
        return product(self.rows.remaining(built.rows), self.columns.remaining(built.columns))

    def of_range(self, built: CellRange) -> CellRange | None:
        """Return where a built range stands now. It grows and shrinks with the lines inside it."""
        if len(self.rows.anchors) == len(self.columns.anchors) == 1:  # nothing has moved
            return CellRange(self.sheet, built.top, built.left, built.bottom, built.right)
        rows, columns = self.rows.ends(built.rows), self.columns.ends(built.columns)
        if not rows or not columns:
            return None
        (top, bottom), (left, right) = rows, columns
        return CellRange(self.sheet, top, left, bottom, right)

    def described(self, built_name: str) -> str:
        """Return what has moved, in words, or an empty string if nothing has."""
        changes = [f"renamed from {built_name}"] if built_name != self.sheet else []
        changes += self.rows.described("row", str)
        changes += self.columns.described("column", column_letters)
        return "; ".join(changes)


def labels_in(cells: CellContents) -> dict[RowColumn, str]:
    """Return each typed text in the form in which the record keeps its landmarks."""
    return {at: landmark(text) for at, text in cells.items() if type(text) is str}


def likely_placement(name: str, sheet: SheetRecord, cells: CellContents) -> Placement:
    """Guess which rows and columns of a built sheet were inserted or deleted."""
    built = _marks_as_built(sheet)
    known = set(built.values())
    marks = labels_in(cells)
    marks |= {at: formula_pattern(text) for at, text in cells.items() if isinstance(text, Formula)}
    found = {at: mark for at, mark in marks.items() if mark in known}
    rows = _aligned(_signatures(built, _ROW), _signatures(found, _ROW))
    columns = _aligned(_signatures(built, _COLUMN), _signatures(found, _COLUMN))
    return Placement(name, rows, columns)


def _marks_as_built(sheet: SheetRecord) -> dict[RowColumn, str]:
    marks = {at: text for text, at in sheet.landmarks.items()}
    for block in sheet.formulas:
        _, _, first_formula = next(block.cells())
        cells = product(block.area.rows, block.area.columns)
        marks |= dict.fromkeys(cells, formula_pattern(first_formula))
    return marks


def _signatures(marks: Mapping[RowColumn, str], coordinate: int) -> dict[int, _Signature]:
    """Return the signature of each row, or each column, that has a mark, in order."""
    by_line = defaultdict(set)
    for at, mark in marks.items():
        by_line[at[coordinate]].add(mark)
    return {line: frozenset(by_line[line]) for line in sorted(by_line)}


def _aligned(built: dict[int, _Signature], found: dict[int, _Signature]) -> LineShifts:
    """Return the shifts that line up the built signatures with those found.

    A position here counts only the lines that have a signature.
    """
    old_lines, new_lines = list(built), list(found)
    old, new = list(built.values()), list(found.values())
    matches = _matching_positions(old, new)
    taken = set(matches.values())
    anchors = [(0, 0)]
    vague = set()

    def follows_a_shortened_list(position: int) -> bool:
        before = position - 1
        return before > 0 and before not in matches and old[before] == old[before - 1]

    def add_anchor(built_line: int, line_now: int, *, is_vague: bool) -> None:
        last_built, last_now = anchors[-1]
        if line_now - built_line != last_now - last_built:
            anchors.append((built_line, line_now))
            if is_vague:
                vague.add(built_line)

    for position, matched in matches.items():
        # A copied row is taken to stand before the last of its list, where totals include it.
        last = matched
        while last + 1 < len(new) and last + 1 not in taken and new[last + 1] == old[position]:
            last += 1
        is_vague = last > matched or follows_a_shortened_list(position)
        add_anchor(old_lines[position], new_lines[last], is_vague=is_vague)
    last_lines_are_gone = matches and max(matches) < len(old) - 1 and max(taken) == len(new) - 1
    if last_lines_are_gone:
        is_vague = follows_a_shortened_list(len(old))
        add_anchor(old_lines[-1] + 1, new_lines[-1] + 1, is_vague=is_vague)
    return LineShifts(tuple(anchors), frozenset(vague))


def _matching_positions(old: Sequence[_Signature], new: Sequence[_Signature]) -> dict[int, int]:
    """Map each old position that has a match to its new position, in order."""
    old_runs, new_runs = _runs_of(old), _runs_of(new)
    if [old[run.start] for run in old_runs] == [new[run.start] for run in new_runs]:
        # Lists have grown or shrunk, and nothing else has changed.
        pairs = zip(old_runs, new_runs, strict=True)
        return {built: now for runs in pairs for built, now in zip(*runs, strict=False)}
    if len(old) == len(new):
        return {position: position for position in range(len(old))}
    head = _common_prefix_length(old, new)
    tail = _common_prefix_length(reversed(old[head:]), reversed(new[head:]))
    matches = {position: position for position in range(head)}
    old_middle, new_middle = old[head : len(old) - tail], new[head : len(new) - tail]
    if max(len(old_middle), len(new_middle)) <= _MAX_LINES_COMPARED:
        matcher = SequenceMatcher(a=old_middle, b=new_middle, autojunk=False)
        for old_start, new_start, size in matcher.get_matching_blocks():
            for step in range(size):
                matches[head + old_start + step] = head + new_start + step
    for from_end in range(tail, 0, -1):
        matches[len(old) - from_end] = len(new) - from_end
    # A list's rows match from its top, so that its added rows stand inside it.
    first_free = 0
    for position, matched in matches.items():
        while matched > first_free and new[matched - 1] == new[matched]:
            matched -= 1
        matches[position], first_free = matched, matched + 1
    return matches


def _runs_of(signatures: Sequence[_Signature]) -> list[range]:
    """Return the positions of each run of equal signatures."""
    runs = (list(run) for _, run in groupby(range(len(signatures)), key=signatures.__getitem__))
    return [range(run[0], run[-1] + 1) for run in runs]


def _common_prefix_length(old: Iterable[_Signature], new: Iterable[_Signature]) -> int:
    count = 0
    for old_signature, new_signature in zip(old, new, strict=False):
        if old_signature != new_signature:
            break
        count += 1
    return count
