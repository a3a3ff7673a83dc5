"""Corrects an alignment that pairs rows by their formulas, against what their labels say.

When blocks of a model are reworked, a row's old formulas may turn up under another heading. A row
is known by its label or, if the label repeats, by the label together with the heading above it.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import TypeAlias

from nwrates.analysis.diff.aligning.grids import Cells, Grid
from nwrates.analysis.diff.aligning.lines import align_lines
from nwrates.analysis.diff.aligning.pairing import Line, LineCell

_Rows: TypeAlias = Mapping[int, list[LineCell]]  # each row's cells, from left to right
_Name: TypeAlias = tuple[LineCell | None, LineCell]  # a heading, if it needs one, and a label

_MAX_CELLS_BEFORE_LABEL = 1  # such as a line number


def paired_by_labels(grid: Grid, old: Cells, new: Cells) -> Grid:
    """Return the grid with each row paired with its namesake, unless typed values say otherwise."""
    texts = ((at, cell) for at, cell in old.items() if type(cell) is str)
    if grid.is_unchanged and (old == new or all(new.get(at) == text for at, text in texts)):
        return grid
    columns = grid.columns
    before = _rows_of({(row, columns.get(column)): cell for (row, column), cell in old.items()})
    after = _rows_of({at: cell for at, cell in new.items() if columns.inverse.get(at[1])})
    old_names, new_names = _rows_by_name(before), _rows_by_name(after)

    def typed_in_common(row: int | None, now: int | None) -> int:
        shared = set(before.get(row or 0, ())).intersection(after.get(now or 0, ()))
        return sum(type(content) in (str, float) for _, content in shared)

    namesakes, taken = dict[int, int](), set[int]()
    for name, row in old_names.items():
        now = new_names.get(name)
        if now and row not in namesakes and now not in taken:
            rivals = (row, grid.rows.get(row)), (grid.rows.inverse.get(now), now)
            if rivals[0][1] == now or all(
                typed_in_common(*rival) <= typed_in_common(row, now) for rival in rivals
            ):
                namesakes[row] = now
                taken.add(now)
    if all(grid.rows.get(row) == now for row, now in namesakes.items()):
        return grid
    old_lines = {row: Line(frozenset(cells)) for row, cells in before.items()}
    new_lines = {row: Line(frozenset(cells)) for row, cells in after.items()}
    for row, now in namesakes.items():  # cells that nothing else has force the pair
        positions = range(1, max(len(before[row]), 2) + 1)
        old_lines[row] = new_lines[now] = Line(frozenset((n, f"\0{row}") for n in positions))
    return Grid(align_lines(old_lines, new_lines), columns)


def _rows_of(cells: Mapping[tuple[int, int | None], object] | Cells) -> _Rows:
    rows: dict[int, list[LineCell]] = defaultdict(list)
    for (row, column), content in cells.items():
        if column:
            rows[row].append((column, content))
    return {row: sorted(rows[row]) for row in sorted(rows)}


def _rows_by_name(rows: _Rows) -> dict[_Name, int]:
    """Return the rows that a label identifies, alone or under its heading."""
    texts = {row: [cell for cell in cells if type(cell[1]) is str] for row, cells in rows.items()}
    firsts = {row: found[0] for row, found in texts.items() if found}
    in_column = Counter(column for column, _ in firsts.values())
    # Text far along a row is only a remark, unless most rows have theirs in that column.
    labels = {
        row: text
        for row, text in firsts.items()
        if text in rows[row][: _MAX_CELLS_BEFORE_LABEL + 1] or 2 * in_column[text[0]] > len(rows)
    }
    counts = Counter(labels.values())
    blocks: dict[LineCell | None, list[int]] = defaultdict(list)
    heading = None
    for row, label in labels.items():
        starts_block = row - 1 not in rows or all(type(cell) is str for _, cell in rows[row])
        if starts_block and counts[label] == 1:
            heading = label
        blocks[heading].append(row)
    names: dict[_Name, int] = {
        (None, text): row for row, text in labels.items() if counts[text] == 1
    }
    for heading, block in blocks.items():
        # A label that repeats within a block shows that a heading was missed.
        if heading and len({labels[row] for row in block}) == len(block):
            names |= {(heading, labels[row]): row for row in block}
    return names
