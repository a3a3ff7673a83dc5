"""Pairs the sheets of two workbooks, and maps cells and references from one to the other."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import product

from nwrates.analysis.diff.aligning.grids import Cells, Grid, best_grid
from nwrates.analysis.diff.aligning.line_map import LineMap
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import LAST_COLUMN, LAST_ROW, CellRange
from nwrates.xlsx.contents import ArrayFormula, CellPlace, Formula, RowColumn
from nwrates.xlsx.formula_terms import Terms, moved_to, terms_of
from nwrates.xlsx.references import DELETED

_LINK = re.compile(r"^\[(\d+)\]")
_COUNTS_LINES = re.compile(r"\b([VH]LOOKUP|INDEX|OFFSET)\(")
# For pairing sheets, whose similarity runs from 0 to 1.
_CERTAIN_SIMILARITY, _MIN_SIMILARITY = 0.9, 0.4
_SAME_NAME_BONUS, _DISTANCE_PENALTY = 0.5, 0.01
_MIN_DISTINCT_SHARED = 5


class SheetPair:
    """A sheet in both workbooks: its two names, its cells in each, and the map between them."""

    def __init__(self, old: str, new: str, old_cells: Cells, new_cells: Cells) -> None:
        self.old, self.new, self.old_cells, self.new_cells = old, new, old_cells, new_cells
        self.set_grid(best_grid(old_cells, new_cells))

    def set_grid(self, grid: Grid) -> None:
        self.grid, self._is_unchanged = grid, grid.is_unchanged
        self._explained: dict[tuple[CellRange, CellRange], bool] = {}

    def explains(self, old: CellRange, new: CellRange) -> bool:
        """Return whether Excel itself could have adjusted a reference from `old` to `new`."""
        if self._is_unchanged:
            return old[1:] == new[1:]
        explained = self._explained.get((old, new))
        if explained is None:
            rows, columns = self.grid
            in_rows = _explains(rows, old.rows, new.rows, LAST_ROW)
            explained = in_rows and _explains(columns, old.columns, new.columns, LAST_COLUMN)
            self._explained[old, new] = explained
        return explained


class Alignment:
    """The map between two workbooks. `by_old` and `by_new` take sheet names in lower case."""

    def __init__(
        self, old: Workbook, new: Workbook, cells_of: Callable[[Workbook, str], Cells]
    ) -> None:
        """Align the workbooks by the cells that `cells_of` gives for each sheet."""
        self.old, self.new = old, new
        old_cells = {name: cells_of(old, name) for name in old.sheets}
        new_cells = {name: cells_of(new, name) for name in new.sheets}
        self.pairs = [
            SheetPair(first, second, old_cells[first], new_cells[second])
            for first, second in _pair_sheets(old_cells, new_cells).items()
        ]
        self.by_old = {pair.old.casefold(): pair for pair in self.pairs}
        self.by_new = {pair.new.casefold(): pair for pair in self.pairs}

    @property
    def is_unchanged(self) -> bool:
        """Whether a reference that is written the same in both workbooks means the same cells."""
        return (
            len(self.pairs) == len(self.old.sheets) == len(self.new.sheets)
            and self.old.settings.links == self.new.settings.links
            and all(pair.old == pair.new and pair.grid.is_unchanged for pair in self.pairs)
        )

    def old_place(self, place: CellPlace) -> CellPlace | None:
        pair = self.by_new.get(place[0].casefold())
        at = pair.grid.inverse.get(place[1:]) if pair else None
        return (pair.old, *at) if pair and at else None

    def new_place(self, place: CellPlace) -> CellPlace | None:
        pair = self.by_old.get(place[0].casefold())
        at = pair.grid.get(place[1:]) if pair else None
        return (pair.new, *at) if pair and at else None

    def formula_pairs(self, pair: SheetPair) -> Iterator[tuple[RowColumn, RowColumn, Terms, Terms]]:
        """Yield the old and new position and terms of each formula that kept its pattern."""
        olds, news = self.old.terms[pair.old], self.new.terms[pair.new]
        for at, now in pair.grid.pairs(olds):
            old, new = olds[at], news.get(now)
            if new and old.pattern == new.pattern:
                yield at, now, old, new

    def is_same_formula(self, home: SheetPair | None, old: Terms, new: Terms) -> bool:
        """Return whether two formulas on the sheet `home` differ only as the layout does."""
        if old.pattern != new.pattern:
            return False
        for first, second in zip(old.reads, new.reads, strict=True):
            if not self.is_same_reference(home, first, second):
                return False
        return True

    def is_same_reference(self, home: SheetPair | None, old: CellRange, new: CellRange) -> bool:
        """Return whether the layout changes alone turn one reference on `home` into the other."""
        pair = self.by_old.get(old.sheet) if old.sheet else home
        if new is DELETED:
            return old is DELETED or self._was_deleted(pair, old)
        if pair is None:
            return old[1:] == new[1:] and self._is_same_unpaired_sheet(old.sheet, new.sheet)
        if pair is not (self.by_new.get(new.sheet) if new.sheet else home):
            return False
        return pair.explains(old, new)

    def translate_to_old(self, formula: Formula, sheet: str) -> Formula | None:
        """Rewrite a formula of the new workbook with the old workbook's addresses.

        Return None if it reads cells that the old lacks, or indexes a range that changed size.
        """
        terms = terms_of(formula)
        if isinstance(formula, ArrayFormula) or DELETED in terms.reads:
            return None
        moves = {}
        for read in terms.reads:
            old = self._old_range(read, sheet)
            if old is None or (old.size != read.size and _COUNTS_LINES.search(terms.pattern)):
                return None
            moves[read] = old
        return Formula(moved_to(formula, moves))

    def _old_range(self, new: CellRange, home: str) -> CellRange | None:
        pair = self.by_new.get(new.sheet or home.casefold())
        if pair is None:
            return None
        rows, columns = pair.grid.inverse
        top, bottom = rows.get(new.top), rows.get(new.bottom)
        left, right = columns.get(new.left), columns.get(new.right)
        if len(new.rows) == LAST_ROW:
            top, bottom = 1, LAST_ROW
        if len(new.columns) == LAST_COLUMN:
            left, right = 1, LAST_COLUMN
        if not (top and bottom and left and right) or top > bottom or left > right:
            return None
        return CellRange(pair.old, top, left, bottom, right)

    def _was_deleted(self, pair: SheetPair | None, old: CellRange) -> bool:
        if pair is None:
            return self.old.find_sheet(old.sheet) is not None
        return pair.grid.rows.deletes_all(old.rows) or pair.grid.columns.deletes_all(old.columns)

    def _is_same_unpaired_sheet(self, old: str, new: str) -> bool:
        """Compare the names of sheets in a linked workbook, or of spans such as Jan:Dec."""
        if old.startswith("["):
            return _with_file_name(old, self.old) == _with_file_name(new, self.new)
        ends = [self.by_old.get(end) for end in old.split(":")]
        return new in (old, ":".join(end.new.casefold() if end else "" for end in ends))


def _explains(lines: LineMap, old: range, new: range, last: int) -> bool:
    if old[-1] == new[-1] == last:  # a range that runs to the sheet's edge cannot grow
        return old[0] == new[0] == 1 or lines.explains(old[:1], new[:1])
    return lines.explains(old, new)


def _with_file_name(sheet: str, workbook: Workbook) -> str:
    """Replace a link's number, which each workbook assigns in its own way, with the file's name."""
    links = workbook.settings.links
    return _LINK.sub(lambda found: f"[{links.get(found[1], found[1]).casefold()}]", sheet)


def comparable_cells(workbook: Workbook, name: str) -> Cells:
    """Return a sheet's typed values and formula patterns. Cells that an array fills all match."""
    sheet = workbook.sheets[name]
    cells = round_numbers(sheet.cells)
    cells |= dict.fromkeys(sheet.filled_by.keys() & cells.keys(), ("filled",))
    return cells | {at: terms.pattern for at, terms in workbook.terms[name].items()}


def round_numbers(cells: Cells) -> dict[RowColumn, object]:
    """Round to 12 significant digits, because programs save different numbers of them."""
    return {
        at: float(f"{value:.12g}") if isinstance(value, float) else value
        for at, value in cells.items()
    }


def _pair_sheets(old: Mapping[str, Cells], new: Mapping[str, Cells]) -> dict[str, str]:
    """Return the new name of each old sheet that is still there, in the new workbook's order."""
    old_counts = {name: Counter(filter(None, cells.values())) for name, cells in old.items()}
    new_counts = {name: Counter(filter(None, cells.values())) for name, cells in new.items()}
    matches = {
        name: name
        for name in old
        if name in new and _similarity(old_counts[name], new_counts[name]) >= _CERTAIN_SIMILARITY
    }
    olds = [(position, name) for position, name in enumerate(old) if name not in matches]
    news = [(position, name) for position, name in enumerate(new) if name not in matches]
    candidates = []
    for (old_position, first), (new_position, second) in product(olds, news):
        score = _similarity(old_counts[first], new_counts[second])
        score += _SAME_NAME_BONUS * (first.casefold() == second.casefold())
        if score >= _MIN_SIMILARITY:
            score -= _DISTANCE_PENALTY * abs(old_position - new_position) / len(new)
            candidates.append((score, first, second))
    for _, first, second in sorted(candidates, reverse=True):
        if first not in matches and second not in matches.values():
            matches[first] = second
    order = list(new)
    return dict(sorted(matches.items(), key=lambda match: order.index(match[1])))


def _similarity(old: Counter[object], new: Counter[object]) -> float:
    """Return the share of two sheets' contents that they have in common."""
    if not old and not new:
        return 1.0
    shared = old.keys() & new.keys()
    of_distinct = 2 * len(shared) / (len(old) + len(new))
    # A schedule repeats a few formulas many times, so count cells too, unless too few are shared.
    cells = sum(min(old[content], new[content]) for content in shared)
    of_cells = 2 * cells / (old.total() + new.total())
    return max(of_distinct, of_cells) if len(shared) >= _MIN_DISTINCT_SHARED else of_distinct
