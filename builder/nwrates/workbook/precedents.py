"""Traces which cells a cell depends on, and which depend on it, in any workbook."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cache
from itertools import product
from typing import NamedTuple

from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellCover, CellRange
from nwrates.xlsx.contents import CellPlace, Formula
from nwrates.xlsx.formula_terms import Terms, terms_of, without_texts
from nwrates.xlsx.names import NameKey

# INDIRECT, a what-if table, or a table or a sheet's name that could not be resolved.
_MAY_READ_ANYTHING = re.compile(r"\b(INDIRECT|TABLE)\(|\w\[|\w!\w")
_SMALL_RANGE = 64


class Reach(NamedTuple):
    """Everything that some cells depend on, including those cells."""

    calculated: set[CellPlace]
    cells: CellCover


class _Meaning(NamedTuple):
    """What a formula's pattern means once its names are spelled out."""

    pattern: str
    reads: tuple[CellRange, ...]  # through the names
    used: set[NameKey]
    may_read_anything: bool


_UNKNOWN = Terms(Formula(), ()), _Meaning("", (), set(), may_read_anything=True)


class Precedents:
    """The references between a workbook's cells, going by the text of its formulas."""

    def __init__(self, workbook: Workbook, *, for_few_cells: bool = False) -> None:
        """Pass `for_few_cells` to parse only the formulas that are asked about."""
        self._workbook, self._has_terms = workbook, not for_few_cells
        self._sheets_in = cache(lambda home, span: workbook.sheets[home].names.sheets_in(span))
        self._meanings: dict[tuple[str, str], _Meaning] = {}  # by sheet and pattern

    def ranges_named(self, place: CellPlace) -> list[CellRange]:
        """Return the ranges that a calculated cell's formula names, directly or through names."""
        terms, meaning = self._formula_behind(place)
        return self._located(place[0], terms.reads + meaning.reads)

    def users_of_names(self) -> dict[NameKey, list[CellPlace]]:
        """Return the formulas that use each defined name, table and span of sheets."""
        users = defaultdict(list)
        for sheet, formulas in self._workbook.terms.items():
            samples = {terms.pattern: at for at, terms in formulas.items()}
            named = {
                p for p, at in samples.items() if "[" in p or self._meaning(p, (sheet, *at)).used
            }
            sheets_read = {read.sheet for terms in formulas.values() for read in terms.reads}
            has_spans = any(":" in name for name in sheets_read)
            for at, (pattern, reads) in formulas.items():
                if pattern in named or has_spans:
                    spans = {("", read.sheet) for read in reads if ":" in read.sheet}
                    for key in self._meaning(pattern, (sheet, *at)).used | spans:
                        users[key].append((sheet, *at))
        return users

    def pattern_of(self, place: CellPlace) -> str:
        """Return a calculated cell's pattern, with its names spelled out and its texts emptied."""
        return self._formula_behind(place)[1].pattern

    def ranges_possibly_read(self, place: CellPlace) -> list[CellRange]:
        """Return all that a cell may read, even through INDIRECT, OFFSET and the like."""
        terms, meaning = self._formula_behind(place)
        if meaning.may_read_anything:
            return [CellRange.of_sheet(name) for name in self._workbook.sheets]
        named, pattern = self._located(place[0], terms.reads + meaning.reads), meaning.pattern
        if "OFFSET(" in pattern:
            return [CellRange.of_sheet(read.sheet) for read in named]
        if named and ("SUMIF(" in pattern or "AVERAGEIF(" in pattern):
            # They stretch the range that they add to the size of the one that they test.
            down = max(read.bottom - read.top for read in named)
            across = max(read.right - read.left for read in named)
            return [
                read._replace(bottom=read.top + down, right=read.left + across)
                if read.size > 1
                else read
                for read in named
            ]
        return named

    def reach_of(self, places: Iterable[CellPlace], stop_at: Collection[CellPlace] = ()) -> Reach:
        """Return all that these cells depend on, without looking behind those in `stop_at`."""
        unseen = {name: sheet.calculated_cells() for name, sheet in self._workbook.sheets.items()}
        waiting = [CellRange.of_cell(*place) for place in places]
        ranges, calculated = set(waiting), set()
        while waiting:
            read = waiting.pop()
            for place in read.take_from(unseen[read.sheet]):
                calculated.add(place)
                if place not in stop_at:
                    further = set(self.ranges_possibly_read(place)) - ranges
                    ranges |= further
                    waiting += further
        return Reach(calculated, CellCover(ranges))

    def read_by(self, places: Iterable[CellPlace]) -> CellCover:
        """Return the cells that these cells may read directly."""
        return CellCover(read for place in places for read in self.ranges_possibly_read(place))

    def dependents_of(
        self, places: Collection[CellPlace], among: Iterable[CellPlace] | None = None
    ) -> set[CellPlace]:
        """Return these cells, and all whose values may depend on theirs.

        With `among`, only paths through those calculated cells are followed.
        """
        if not places:
            return set()
        if among is None:
            sheets = self._workbook.sheets.items()
            among = ((name, *at) for name, saved in sheets for at in saved.calculated_cells())
        readers = defaultdict(list)
        for place in among:
            for read in self.ranges_possibly_read(place):
                readers[read].append(place)
        small: dict[CellPlace, list[CellRange]] = defaultdict(list)
        large: dict[str, set[CellRange]] = defaultdict(set)
        for read in readers:
            if read.size > _SMALL_RANGE:
                large[read.sheet].add(read)
                continue
            for cell in product([read.sheet], read.rows, read.columns):
                small[cell].append(read)
        dependents, waiting = set(places), list(places)
        while waiting:
            sheet, row, column = waiting.pop()
            met = [
                span
                for span in large[sheet]
                if span.top <= row <= span.bottom and span.left <= column <= span.right
            ]
            large[sheet].difference_update(met)
            for read in (*met, *small.pop((sheet, row, column), ())):
                fresh = set(readers.pop(read, ())) - dependents
                dependents |= fresh
                waiting += fresh
        return dependents

    def cells_read(self) -> CellCover:
        """Return the cells that any formula names."""
        ranges = []
        for sheet, formulas in self._workbook.terms.items():
            reads: set[CellRange] = set()
            for at, terms in formulas.items():
                reads.update(terms.reads, self._meaning(terms.pattern, (sheet, *at)).reads)
            ranges += self._located(sheet, reads)
        return CellCover(ranges)

    def _located(self, home: str, reads: Iterable[CellRange]) -> list[CellRange]:
        """Return the ranges on each sheet that they span, without those of other workbooks."""
        return [
            CellRange(name, read.top, read.left, read.bottom, read.right)
            for read in reads
            for name in (self._sheets_in(home, read.sheet) if read.sheet else (home,))
        ]

    def _formula_behind(self, place: CellPlace) -> tuple[Terms, _Meaning]:
        """Return the terms and meaning of the formula that fills a cell: its own or its array's."""
        sheet, at = place[0], place[1:]
        saved = self._workbook.sheets[sheet]
        at = saved.filled_from.get(at, at)
        if not isinstance(formula := saved.cells.get(at), Formula):
            return _UNKNOWN
        terms = self._workbook.terms[sheet][at] if self._has_terms else terms_of(formula)
        return terms, self._meaning(terms.pattern, (sheet, *at))

    def _meaning(self, pattern: str, place: CellPlace) -> _Meaning:
        if meaning := self._meanings.get((place[0], pattern)):
            return meaning
        resolved = self._workbook.sheets[place[0]].names.resolve(pattern, place)
        spelled_out, reads = terms_of(resolved.formula)
        code = without_texts(spelled_out)
        meaning = _Meaning(code, reads, resolved.used, bool(_MAY_READ_ANYTHING.search(code)))
        if not resolved.depends_on_cell:
            self._meanings[place[0], pattern] = meaning
        return meaning
