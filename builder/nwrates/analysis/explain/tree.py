"""Builds the tree of a cell's terms, down to the depth that was asked for."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from nwrates.analysis.explain.cells import CellDescriber
from nwrates.analysis.explain.usage import Usage, UsageFinder
from nwrates.errors import NwratesError
from nwrates.reports import Explanation
from nwrates.support.wording import counted
from nwrates.workbook.labels import looks_like_a_number
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange, place_at
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.formula_terms import terms_of

MAX_DEPTH = 200
NOT_TAKEN = "not used with these inputs"

_MATCHES_UNKNOWN = "the matching cells are not known"
_PICKS_ONE = re.compile(r"\b(MAX|MIN|MAXIFS|MINIFS|LARGE|SMALL|INDEX|[VHX]LOOKUP)\(")
_MAX_CELLS_OF_A_RANGE = 12
_REOPENED_BELOW = 4  # a cell cut short this near the limit is opened again if met higher up
_FREE_LINKS = 40  # links on one path that use up no depth; the limit ends circular references


class Explained(NamedTuple):
    """An explanation, with its numbers as text and any warnings about the workbook."""

    tree: Explanation
    shown: dict[tuple[str, str], str]  # each number in its cell's format, by sheet and cell
    warnings: tuple[str, ...]


def explanation_of(path: Path, cell: str, depth: int) -> Explained:
    """Explain the cell that a key or an address names, `depth` levels of terms deep."""
    if not 0 <= depth <= MAX_DEPTH:
        raise NwratesError(f"--depth: expected a number from 0 to {MAX_DEPTH}, found {depth}.")
    wanted = cell.strip()
    place = place_at(wanted)
    # The cell may be the user's scratch work, which is not otherwise recalculated.
    also_calculate = [CellRange.of_cell(*place)] if place else []
    cells = CellDescriber(Workbook(path, also_calculate=also_calculate))
    builder = _TreeBuilder(cells)
    tree = builder.cell(cells.find(wanted), depth, _FREE_LINKS)
    return Explained(tree, builder.shown, cells.warnings)


def is_link(node: Explanation) -> bool:
    """Return whether the node's formula only repeats another cell."""
    pattern, reads = terms_of(node.formula)
    return len(reads) == 1 and reads[0].size == 1 and len(pattern.lstrip("=+")) == 1


class _TreeBuilder:
    def __init__(self, cells: CellDescriber) -> None:
        self._cells, self._usage = cells, UsageFinder(cells)
        self._depth_opened: dict[CellPlace, int] = {}
        self.shown: dict[tuple[str, str], str] = {}

    def cell(self, place: CellPlace, depth: int, free_links: int) -> Explanation:
        """Return a cell's node with its terms. Up to `free_links` links use up no depth."""
        node, ranges = self._describe(place), self._cells.ranges_read(place)
        if free_links and ranges and is_link(node):
            return replace(node, terms=(self.cell(ranges[0].first_cell, depth, free_links - 1),))
        # A cell that many formulas share is opened up once, or the tree would grow without bound.
        if depth <= self._depth_opened.get(place, 0):
            return replace(node, omitted=len(ranges))
        self._depth_opened[place] = depth if depth < _REOPENED_BELOW else MAX_DEPTH
        usage = self._usage.usage_of(place)
        used = [read for read in ranges if read not in usage.unused]
        terms = [self._term(read, node, usage, depth - 1, free_links) for read in used]
        terms += [self._not_taken(read) for read in ranges if read in usage.unused]
        return replace(node, terms=tuple(terms))

    def _describe(self, place: CellPlace) -> Explanation:
        """Return a cell's node without its terms, and note in `shown` how its value is printed."""
        node = self._cells.describe(place)
        if isinstance(node.value, float):
            number_format = self._cells.workbook.number_format(*place)
            number_format = number_format.widened_to_distinguish(0.0, node.value)
            self.shown[node.sheet, node.cell] = number_format.show(node.value)
        elif isinstance(node.value, str) and not node.unit and looks_like_a_number(node.value):
            self.shown[node.sheet, node.cell] = f"the text {node.value!r}"
        return node

    def _term(
        self, read: CellRange, reader: Explanation, usage: Usage, depth: int, free_links: int
    ) -> Explanation:
        """Return the node for a cell or range that the formula of `reader` reads."""
        picked = usage.picked.get(read, [])
        if read.size == 1 and picked in ([], [read.first_cell]):
            return self.cell(read.first_cell, depth, free_links)
        if read in usage.picked and read not in usage.whole:
            filled = sorted(picked, key=lambda place: not self._cells.value(*place))
            node = Explanation(
                "range", read.sheet, read.address, counted(len(picked), "matching cell")
            )
        else:
            filled = self._nonzero_cells(read)
            if _PICKS_ONE.search(
                reader.formula
            ):  # the cell that it picked must be among those shown
                filled.sort(key=lambda place: self._cells.value(*place) != reader.value)
            first = set(picked)
            filled.sort(key=lambda place: place not in first)
            node = _range_node(read, len(filled))
            if read in usage.uncertain:
                node = replace(node, source=_MATCHES_UNKNOWN)
        terms = [self.cell(place, depth, free_links) for place in filled[:_MAX_CELLS_OF_A_RANGE]]
        return replace(node, terms=tuple(terms), omitted=len(filled) - len(terms))

    def _not_taken(self, read: CellRange) -> Explanation:
        """Return the unexpanded node for a term that stands only in a branch not taken."""
        if read.size == 1:
            node = self._describe(read.first_cell)
            node = replace(node, omitted=len(self._cells.ranges_read(read.first_cell)))
        else:
            node = _range_node(read, len(self._nonzero_cells(read)))
        return replace(node, source="; ".join(filter(None, (node.source, NOT_TAKEN))))

    def _nonzero_cells(self, read: CellRange) -> list[CellPlace]:
        filled = read.among(self._cells.workbook.sheets[read.sheet].cells)
        return [(read.sheet, *at) for at in filled if self._cells.value(read.sheet, *at)]


def _range_node(read: CellRange, filled: int) -> Explanation:
    label = counted(filled, "nonzero cell")
    return Explanation("range", read.sheet, read.address, label, omitted=filled)
