"""Follows a user's formulas from the model's cells back through their scratch work."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from nwrates.workbook.recalculation.formula_scan import (
    ANY_SHEET,
    ScannedFormula,
    UnfollowableError,
    scan_cell,
)
from nwrates.workbook.recalculation.scope import ModelScope
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import CellPlace, SavedSheet, formulas_among


class NeededFor(Enum):
    """Why the model needs a calculated cell."""

    INPUT = auto()  # an input depends on the cell
    OTHER = auto()
    UNVERIFIED = auto()  # it may well be the model's own formula


class Dependent(NamedTuple):
    """The model's cell from which another was reached."""

    place: CellPlace
    needed_for: NeededFor


class Dependencies:
    """Every calculated cell that the model needs, other than its own unaltered formulas.

    The engine calculates the `live` ones. The `stuck` ones keep their stored values.
    """

    def __init__(
        self,
        sheets: Mapping[str, SavedSheet],
        scope: ModelScope,
        also_calculate: Sequence[CellRange],
    ) -> None:
        """Follow the references, also from the cells in `also_calculate`."""
        self.live: dict[CellPlace, ScannedFormula] = {}
        self.stuck: dict[CellPlace, str] = {}  # with what cannot be followed
        self.dependents: dict[CellPlace, Dependent] = {}
        self.ranges: set[CellRange] = set()  # all that the live ones may read
        self._sheets = sheets
        self._sheet_spellings = {name.casefold(): name for name in sheets}
        self._unseen = {
            name: formulas_among(scope.others[name])
            | (sheet.filled_by.keys() - scope.unaltered[name])
            for name, sheet in sheets.items()
        }
        self._maybe_read: list[tuple[list[CellRange], CellPlace]] = []

        self._follow(scope.inputs, NeededFor.INPUT)
        self._follow(scope.added, NeededFor.OTHER)
        self._follow(scope.unverified, NeededFor.UNVERIFIED)
        self._follow(self._take(also_calculate), NeededFor.OTHER)
        while self._maybe_read:
            ranges, place = self._maybe_read.pop()
            self._walk(self._take(ranges), Dependent(place, NeededFor.OTHER))

    def users_formulas(self) -> dict[CellPlace, ScannedFormula]:
        """Return the live formulas that are certainly not the model's own."""
        return {
            place: scanned
            for place, scanned in self.live.items()
            if self.dependents[place].needed_for is not NeededFor.UNVERIFIED
        }

    def located(self, ranges: Iterable[CellRange]) -> list[CellRange]:
        """Return the ranges with each sheet's name spelled as in the workbook."""
        found = []
        for cell_range in ranges:
            if cell_range.sheet == ANY_SHEET:
                found += [cell_range._replace(sheet=name) for name in self._sheets]
            elif name := self._sheet_spellings.get(cell_range.sheet.casefold()):
                found.append(cell_range._replace(sheet=name))
        return found

    def _follow(self, places: Sequence[CellPlace], needed_for: NeededFor) -> None:
        places = [place for place in places if place not in self.dependents]
        for sheet, row, column in places:
            self._unseen[sheet].discard((row, column))
        for place in places:
            self._walk([place], Dependent(place, needed_for))

    def _walk(self, waiting: list[CellPlace], dependent: Dependent) -> None:
        """Scan these cells and all that they read, noting each as live or stuck."""
        while waiting:
            place = waiting.pop()
            self.dependents[place] = dependent
            try:
                scanned = scan_cell(self._sheets, place)
            except UnfollowableError as obstacle:
                self.stuck[place] = str(obstacle)
                continue
            self.live[place] = scanned
            waiting += self._take(scanned.ranges)
            if scanned.may_read:
                self._maybe_read.append((scanned.may_read, dependent.place))

    def _take(self, ranges: Iterable[CellRange]) -> list[CellPlace]:
        """Return the calculated cells in these ranges that are not yet seen, and mark them seen."""
        places = []
        for cell_range in self.located(ranges):
            if cell_range not in self.ranges:
                self.ranges.add(cell_range)
                places += cell_range.take_from(self._unseen[cell_range.sheet])
        return places
