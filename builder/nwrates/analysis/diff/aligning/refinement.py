"""Corrects an alignment that makes formulas look changed.

Among blank or identical lines, the cells cannot show where a line was inserted. Three kinds of hint
often can: references, stored results, and #REF! errors. Each suspect sheet is realigned with each
kind of hint, and the new alignment is kept if it implies fewer edits.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import product

from nwrates.analysis.diff.aligning.grids import (
    COLUMNS,
    ROWS,
    HintPair,
    Hints,
    LineHints,
    edit_cost,
    realign,
)
from nwrates.analysis.diff.aligning.labels import paired_by_labels
from nwrates.analysis.diff.aligning.pairing import LineCell
from nwrates.analysis.diff.aligning.workbooks import Alignment, SheetPair, round_numbers
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import Formula
from nwrates.xlsx.references import DELETED

_LIKELY_DELETION_SIZES, _MAX_OTHER_SIZES = (1, 2, 3), 3
_HINTS_TO_FORCE_A_PAIR = 10  # enough to outweigh two shifts
_ROUNDS = 3  # correcting one sheet may correct the hints for another
_COPIED_FORMULA_COST = 0.01  # a formula that was changed and filled across is one edit


def refine_alignment(alignment: Alignment) -> None:
    refiner = _Refiner(alignment)
    for _ in range(_ROUNDS):
        improved = [refiner.improve(pair) for pair in refiner.suspects()]
        if not any(improved):
            break
    for pair in alignment.pairs:
        pair.set_grid(paired_by_labels(pair.grid, pair.old_cells, pair.new_cells))


class _Refiner:
    def __init__(self, alignment: Alignment) -> None:
        self._alignment = alignment
        self._sheets_read: dict[SheetPair, set[str]] = {}  # by each sheet's old formulas

    def suspects(self) -> list[SheetPair]:
        """Return the sheets at either end of a reference that the alignment does not explain."""
        alignment, found = self._alignment, set()
        for pair in alignment.pairs:
            for _, _, old, new in alignment.formula_pairs(pair):
                for first, second in zip(old.reads, new.reads, strict=True):
                    if not alignment.is_same_reference(pair, first, second):
                        found |= {pair, alignment.by_old.get(first.sheet, pair)}
        return [pair for pair in alignment.pairs if pair in found]

    def improve(self, pair: SheetPair) -> bool:
        """Give a sheet the cheapest alignment that any hints lead to. Return whether it changed."""
        best = before = pair.grid
        least_cost = None
        for hints in (
            self._hints_from_references(pair),
            self._hints_from_results(pair),
            *self._hints_from_ref_errors(pair, ROWS),
            *self._hints_from_ref_errors(pair, COLUMNS),
        ):
            grid = realign(before, pair.old_cells, pair.new_cells, hints)
            if grid not in (before, best):
                least_cost = self._cost(pair) if least_cost is None else least_cost
                pair.set_grid(grid)
                if (cost := self._cost(pair)) < least_cost:
                    best, least_cost = grid, cost
                pair.set_grid(best)
        return best != before

    def _cost(self, pair: SheetPair) -> float:
        """Estimate how many edits explain the sheet and the formulas that read it."""
        changed = Counter(
            (reader.old, old.pattern)
            for reader in self._readers_of(pair)
            for _, _, old, new in self._alignment.formula_pairs(reader)
            if not self._alignment.is_same_formula(reader, old, new)
        )
        formulas = len(changed) + _COPIED_FORMULA_COST * changed.total()
        return edit_cost(pair.grid, pair.old_cells, pair.new_cells) + formulas

    def _readers_of(self, pair: SheetPair) -> Iterator[SheetPair]:
        """Yield the sheet itself and the sheets that read it."""
        for other in self._alignment.pairs:
            if other not in self._sheets_read:
                formulas = self._alignment.old.terms[other.old].values()
                self._sheets_read[other] = {read.sheet for each in formulas for read in each.reads}
            if other is pair or pair.old.casefold() in self._sheets_read[other]:
                yield other

    def _hints_from_results(self, pair: SheetPair) -> HintPair:
        old, new = self._alignment.old.sheets[pair.old], self._alignment.new.sheets[pair.new]
        return Hints(round_numbers(old.stored)), Hints(round_numbers(new.stored))

    def _hints_from_ref_errors(self, pair: SheetPair, axis: int) -> Iterator[HintPair]:
        """Yield hints for each guess at how many lines were deleted before each #REF!.

        Where every line reads the one before it, a #REF! marks the line just after a deletion.
        """
        broken = [
            (at[axis], now[axis])
            for at, now, old, new in self._alignment.formula_pairs(pair)
            for first, second in zip(old.reads, new.reads, strict=True)
            if second is DELETED and not first.sheet and _lines_of(first, axis)[0] == at[axis] - 1
        ]
        if not broken:
            return
        first, first_now = min(broken)
        breaks = sorted({now for _, now in broken})
        sizes = {*_LIKELY_DELETION_SIZES, *map(len, pair.grid[axis].deleted()[:_MAX_OTHER_SIZES])}
        guesses = {(size,) * len(breaks) for size in sizes}
        if len(breaks) == 2:
            guesses.update(product(_LIKELY_DELETION_SIZES, repeat=2))
        for guess in sorted(guesses):
            old_lines: dict[int, set[LineCell]] = {}
            new_lines: dict[int, set[LineCell]] = {}
            offset = first - first_now
            for now, size in zip(breaks, guess, strict=True):
                old_lines[now - 1 + offset] = new_lines[now - 1] = _forcing_hints(now - 1)
                offset += size
                old_lines[now + offset] = new_lines[now] = _forcing_hints(now)
            yield _on_axis(old_lines, axis), _on_axis(new_lines, axis)

    def _hints_from_references(self, pair: SheetPair) -> HintPair:
        """Identify cells by what they read on other sheets, and lines by what reads them."""
        alignment = self._alignment

        def old_target(read: CellRange) -> object:
            other = alignment.by_old.get(read.sheet)
            return (other.new.casefold(), other.grid.get(read[1:3])) if other else read[:2]

        def new_target(read: CellRange) -> object:
            return (read.sheet, read[1:3]) if read.sheet in alignment.by_new else read[:2]

        old_cells = {
            at: targets
            for at, terms in alignment.old.terms[pair.old].items()
            if (targets := tuple(old_target(read) for read in terms.reads if read.sheet))
        }
        new_cells = {
            at: targets
            for at, terms in alignment.new.terms[pair.new].items()
            if (targets := tuple(new_target(read) for read in terms.reads if read.sheet))
        }
        old_rows, new_rows = self._hints_from_readers(pair, ROWS)
        old_columns, new_columns = self._hints_from_readers(pair, COLUMNS)
        return Hints(old_cells, (old_rows, old_columns)), Hints(new_cells, (new_rows, new_columns))

    def _hints_from_readers(self, pair: SheetPair, axis: int) -> tuple[LineHints, LineHints]:
        """Hint that two lines are the same if formulas that read the one now read the other."""
        votes: Counter[tuple[int, int]] = Counter()
        for first, second in self._references_to(pair, axis):
            lines, lines_now = _lines_of(first, axis), _lines_of(second, axis)
            votes.update({(lines[0], lines_now[0]), (lines[-1], lines_now[-1])})
        last = max((at[axis] for at in pair.old_cells), default=0)
        old: dict[int, set[LineCell]] = {}
        new: dict[int, set[LineCell]] = {}
        for (line, line_now), _ in votes.most_common():
            if line <= last and line not in old and line_now not in new:
                old[line] = new[line_now] = {(0, line)}
        return old, new

    def _references_to(self, pair: SheetPair, axis: int) -> Iterator[tuple[CellRange, CellRange]]:
        """Yield the old and new form of each reference to the sheet.

        Skip those from its own lines that hold only formulas, whose pairing is what is uncertain.
        """
        typed = {at[axis] for at, cell in pair.old_cells.items() if not isinstance(cell, Formula)}
        old_name, new_name = pair.old.casefold(), pair.new.casefold()
        for reader in self._readers_of(pair):
            for at, _, old, new in self._alignment.formula_pairs(reader):
                for first, second in zip(old.reads, new.reads, strict=True):
                    if reader is pair and not first.sheet and not second.sheet:
                        if at[axis] in typed and _lines_of(first, axis)[0] != at[axis]:
                            yield first, second
                    elif (first.sheet, second.sheet) == (old_name, new_name):
                        yield first, second


def _lines_of(cells: CellRange, axis: int) -> range:
    return cells.rows if axis == ROWS else cells.columns


def _on_axis(hints: LineHints, axis: int) -> Hints:
    return Hints({}, (hints, {}) if axis == ROWS else ({}, hints))


def _forcing_hints(line: int) -> set[LineCell]:
    return {(-n, line) for n in range(_HINTS_TO_FORCE_A_PAIR)}
