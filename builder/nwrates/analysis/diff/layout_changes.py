"""Lists the sheets, rows and columns that were added, removed or moved, given an alignment."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from nwrates.analysis.diff.aligning.grids import COLUMNS, ROWS
from nwrates.analysis.diff.aligning.line_map import LineMap, within
from nwrates.analysis.diff.aligning.workbooks import Alignment, SheetPair
from nwrates.analysis.diff.differences import PRESENT, Difference
from nwrates.reports import Change
from nwrates.support.wording import counted
from nwrates.workbook.labels import shortened
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellCover, column_letters
from nwrates.xlsx.contents import CellPlace

_MAX_QUOTED, _MAX_MOVES_LISTED = 4, 10


def layout_changes(
    alignment: Alignment, cells_read: Callable[[], CellCover]
) -> Iterator[Difference]:
    """Yield the changes. `cells_read` gives the cells that the new workbook's formulas read."""
    old, new = alignment.old, alignment.new
    for name in old.sheets:
        if name.casefold() not in alignment.by_old:
            cells = _cells_on(old, name)
            change = Change("layout", "", _summarize(old, cells), name, "", PRESENT, None)
            yield Difference(change, "Sheet removed", old_cells=cells)
    for name in new.sheets:
        pair = alignment.by_new.get(name.casefold())
        if pair is None:
            cells = _cells_on(new, name)
            change = Change("layout", "", _summarize(new, cells), name, "", None, PRESENT)
            yield Difference(change, "Sheet added", new_cells=cells)
            continue
        if pair.old != name:
            change = Change("layout", "", "", name, "", pair.old, f"renamed from {pair.old}")
            yield Difference(change, f"Renamed from {pair.old}")
        for axis in (ROWS, COLUMNS):
            if not pair.grid[axis].is_unchanged:
                yield from _LineChanges(alignment, pair, axis).differences(cells_read)


class _LineChanges:
    """The changes to one sheet's rows, or to its columns."""

    def __init__(self, alignment: Alignment, pair: SheetPair, axis: int) -> None:
        self._old, self._new, self._pair, self._axis = alignment.old, alignment.new, pair, axis
        self._old_cells = _CellsByLine(self._old, pair.old, axis)
        self._new_cells = _CellsByLine(self._new, pair.new, axis)
        self._noun = "row" if axis == ROWS else "column"

    def differences(self, cells_read: Callable[[], CellCover]) -> Iterator[Difference]:
        lines = self._pair.grid[self._axis]
        for deleted in _deletions_to_report(lines, self._old_cells):
            yield self._difference(f"{self._name(deleted)} deleted", deleted, range(0))
        for inserted in _deletions_to_report(lines.inverse, self._new_cells):
            note = ""
            if self._is_left_out(inserted, cells_read):
                note = "; no formula includes the new values, so check your totals"
            yield self._difference(f"{self._name(inserted)} inserted", range(0), inserted, note)
        if len(lines.moves()) > _MAX_MOVES_LISTED:
            before = range(min(lines.moved), max(lines.moved) + 1)
            after = range(min(lines.moved.values()), max(lines.moved.values()) + 1)
            count = counted(len(lines.moved), self._noun)
            text = f"{count} moved (possibly sorted) into {self._name(after)}"
            yield self._difference(text, before, after)
            return
        for old, new, length in lines.moves():
            before, after = range(old, old + length), range(new, new + length)
            text = f"{self._name(before)} moved to {'–'.join(dict.fromkeys(self._ends(after)))}"
            if old == new:
                text = f"{self._name(before)} stayed in place while other {self._noun}s moved past"
            yield self._difference(text, before, after)

    def _is_left_out(self, lines: range, cells_read: Callable[[], CellCover]) -> bool:
        """Return whether formulas skip these numbers, as a total skips a row below its range."""
        cells = self._new.sheets[self._pair.new].cells

        def numbers_in(span: range) -> list[CellPlace]:
            return [at for at in self._new_cells.on(span) if isinstance(cells[at[1:]], float)]

        numbers = numbers_in(lines)
        if not numbers or any(place in cells_read() for place in numbers):
            return False
        with_neighbors = numbers_in(range(lines.start - 1, lines.stop + 1))
        return any(place in cells_read() for place in with_neighbors)

    def _difference(self, text: str, before: range, after: range, note: str = "") -> Difference:
        """Describe lines by where they were and are. One range is empty unless they moved."""
        old_cells, new_cells = self._old_cells.on(before), self._new_cells.on(after)
        label = _summarize(self._new, new_cells) if after else _summarize(self._old, old_cells)
        old_address = ":".join(self._ends(before)) if before else None
        address = ":".join(self._ends(after or before))
        change = Change("layout", "", label + note, self._pair.new, address, old_address, text)
        description = text[0].upper() + text[1:]
        return Difference(change, description, old_cells=old_cells, new_cells=new_cells)

    def _ends(self, lines: range) -> list[str]:
        ends = lines[0], lines[-1]
        return [str(line) if self._axis == ROWS else column_letters(line) for line in ends]

    def _name(self, lines: range) -> str:
        first, last = self._ends(lines)
        return f"{self._noun} {first}" if first == last else f"{self._noun}s {first}–{last}"


class _CellsByLine:
    def __init__(self, workbook: Workbook, sheet: str, axis: int) -> None:
        self._cells: dict[int, list[CellPlace]] = defaultdict(list)
        for place in _cells_on(workbook, sheet):
            self._cells[place[1:][axis]].append(place)
        self._lines = sorted(self._cells)

    def on(self, lines: range) -> tuple[CellPlace, ...]:
        filled = within(self._lines, lines.start, lines.stop)
        return tuple(cell for line in filled for cell in self._cells[line])


def _deletions_to_report(lines: LineMap, cells: _CellsByLine) -> Iterator[range]:
    """Yield the deleted lines, except blank ones onto which others were cut and pasted."""
    pasted_over = {
        gap.old
        for gap in lines.gaps()
        if len(gap.old) == len(gap.new) and all(line in lines.inverse.moved for line in gap.new)
    }
    return (span for span in lines.deleted() if span not in pasted_over or cells.on(span))


def _cells_on(workbook: Workbook, sheet: str) -> tuple[CellPlace, ...]:
    return tuple((sheet, *at) for at in sorted(workbook.sheets[sheet].cells))


def _summarize(workbook: Workbook, cells: Sequence[CellPlace]) -> str:
    """Quote the first few cells, text before numbers, and count the values and formulas."""
    if not cells:
        return "blank"
    texts, numbers = [], []
    for place in cells[:1000]:
        value = workbook.readable_value(*place)
        if isinstance(value, str):
            texts.append(shortened(" ".join(value.split()), 40))
        elif isinstance(value, float):
            numbers.append(workbook.number_format(*place).show(value))
    quoted = [*dict.fromkeys(filter(None, texts)), *numbers][:_MAX_QUOTED]
    formulas = sum(workbook.is_calculated(*place) for place in cells)
    counts = [(len(cells) - formulas, "value"), (formulas, "formula")]
    totals = ", ".join(counted(count, noun) for count, noun in counts if count)
    more = ", …" if len(cells) > len(quoted) else ""
    return f"{', '.join(quoted)}{more} ({totals})" if quoted else totals
