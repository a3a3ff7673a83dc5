"""Compares what is written in a workbook with its record, allowing for cells that have moved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from nwrates.analysis.saved.alignment import labels_in, likely_placement
from nwrates.analysis.saved.cell_range import CellRange
from nwrates.analysis.saved.contents import CellContents, Formula, RowColumn
from nwrates.analysis.saved.placement import LineShifts, Placement
from nwrates.analysis.saved.references import meaning_of, moved, ranges_read_by, shape_of
from nwrates.sheets.addresses import cell_name, sheet_prefix
from nwrates.sheets.xlsx.build_record import BuildRecord, FormulaArea, SheetRecord


class Alteration(NamedTuple):
    """A cell built as a formula that now holds something else."""

    sheet: str  # as built, like `built_at`
    built_at: RowColumn
    block: FormulaArea
    at: RowColumn | None  # None if its row or column was deleted
    expected: str
    found: object


@dataclass
class FormulaAudit:
    """Sheets go by the names with which they were built."""

    placements: dict[str, Placement]
    lost: dict[str, str] = field(default_factory=dict)  # why a sheet's formulas were not compared
    readable: set[str] = field(default_factory=set)  # lost sheets whose inputs are still certain
    alterations: list[Alteration] = field(default_factory=list)

    @classmethod
    def untouched(cls, record: BuildRecord) -> "FormulaAudit":
        return cls({name: Placement(name) for name in record.sheets})

    @property
    def moves(self) -> dict[str, str]:
        """What has moved on each sheet, in words."""
        moves = {}
        for name, placement in self.placements.items():
            if name not in self.lost and (change := placement.described(name)):
                moves[name] = change
        return moves

    def can_find_cells_on(self, name: str) -> bool:
        return name not in self.lost or name in self.readable


def audit_of(record: BuildRecord, contents: Mapping[str, CellContents]) -> FormulaAudit:
    auditor = _Auditor(record, contents)
    auditor.find_sheets()
    auditor.find_moves()
    auditor.give_up_doubted_moves()
    audit = auditor.audit
    if audit.lost:
        audit.alterations = auditor.alterations_under(audit.placements)
    audit.alterations = [alteration for alteration in audit.alterations if alteration.at]
    return audit


def reach_of(name: str, block: FormulaArea) -> list[CellRange]:
    """For each term of a block's formula, the rectangle that it reads from any of its cells."""
    least, greatest = block.pattern.extremes(block.area.height, block.area.width)
    terms = zip(ranges_read_by(least, name), ranges_read_by(greatest, name), strict=True)
    return [first._replace(bottom=last.bottom, right=last.right) for first, last in terms]


class _Auditor:
    def __init__(self, record: BuildRecord, contents: Mapping[str, CellContents]) -> None:
        self._record, self._contents = record, contents
        self.audit = FormulaAudit({})

    def find_sheets(self) -> None:
        for name, sheet in self._record.sheets.items():
            name_now = name if name in self._contents else self._new_name_of(sheet)
            self.audit.placements[name] = Placement(name_now or name)
            if not name_now:
                self.audit.lost[name] = "the sheet has been removed"

    def find_moves(self) -> None:
        """A guess at what has moved is taken if a label has moved, or if it explains formulas."""
        audit = self.audit
        audit.alterations = self.alterations_under(audit.placements)
        suspects = {alteration.sheet for alteration in audit.alterations}
        for name, sheet in self._record.sheets.items():
            if name in audit.lost:
                continue
            placement = audit.placements[name]
            cells = self._contents[placement.sheet]
            has_moved_label = bool(_moved_label(sheet, cells, placement))
            if not has_moved_label and name not in suspects:
                continue
            likely = likely_placement(placement.sheet, sheet, cells)
            if likely != placement:
                remaining = self.alterations_under(audit.placements | {name: likely})
                if has_moved_label or len(remaining) < len(audit.alterations):
                    audit.placements[name], audit.alterations = likely, remaining
            if unexplained := _moved_label(sheet, cells, audit.placements[name]):
                audit.lost[name] = unexplained

    def give_up_doubted_moves(self) -> None:
        moves = self.audit.moves
        if not moves:
            return
        doubted = self._sheets_cited_wrongly()
        for name, change in moves.items():
            if self.audit.placements[name].sheet in doubted:
                self.audit.lost[name] = f"{change}, and not every formula has followed"
                if self._inputs_are_certain(name):
                    self.audit.readable.add(name)

    def alterations_under(self, placements: Mapping[str, Placement]) -> list[Alteration]:
        """If the sheets' cells stand so."""
        shifted = {name for name, placement in placements.items() if placement != Placement(name)}
        alterations: list[Alteration] = []
        for name, sheet in self._record.sheets.items():
            if name not in self.audit.lost:
                for block in sheet.formulas:
                    alterations += self._alterations_in(name, block, placements, shifted)
        return alterations

    def _alterations_in(
        self, name: str, block: FormulaArea, placements: Mapping[str, Placement], shifted: set[str]
    ) -> Iterator[Alteration]:
        def move(built: CellRange) -> CellRange | None:
            return placements[built.sheet].of_range(built)

        placement = placements[name]
        cells = self._contents[placement.sheet]
        has_moved = name in shifted
        cites_lost = any(sheet_prefix(other) in block.pattern.text for other in self.audit.lost)
        cites_shifted = any(sheet_prefix(other) in block.pattern.text for other in shifted)
        needs_rewriting = has_moved or cites_lost or cites_shifted
        for row, column, built in block.cells():
            at = placement.of(row, column) if has_moved else (row, column)
            expected = moved(built, name, move) if needs_rewriting else built
            found = cells.get(at) if at else None
            passes = isinstance(found, Formula) and (
                found == expected or cites_lost or meaning_of(found) == meaning_of(expected)
            )
            if not passes:
                yield Alteration(name, (row, column), block, at, expected, found)

    def _new_name_of(self, sheet: SheetRecord) -> str | None:
        """That of the one unknown sheet which has more than half of this one's labels."""
        candidates = []
        for name, cells in self._contents.items():
            if name not in self._record.sheets:
                shared_labels = sheet.landmarks.keys() & labels_in(cells).values()
                if len(shared_labels) > len(sheet.landmarks) / 2:
                    candidates.append(name)
        return candidates[0] if len(candidates) == 1 else None

    def _sheets_cited_wrongly(self) -> set[str]:
        """A formula that is right but for a reference to a moved sheet shows a wrong guess."""
        sheets = set()
        for alteration in self.audit.alterations:
            expected, found = alteration.expected, alteration.found
            if isinstance(found, Formula) and shape_of(found) == shape_of(expected):
                here = self.audit.placements[alteration.sheet].sheet
                wrong = set(ranges_read_by(expected, here)) ^ set(ranges_read_by(found, here))
                sheets |= {cell_range.sheet for cell_range in wrong}
        return sheets

    def _inputs_are_certain(self, name: str) -> bool:
        """They are, if only rows of lists have come or gone, and no input depends on which."""
        placement = self.audit.placements[name]
        if not placement.rows.changed_only_in_lists or placement.columns != LineShifts():
            return False
        areas = [block.area for block in self._record.sheets[name].inputs]
        open_lists = [area for area in areas if area.down in self._record.open_lists]
        if any(area.height > 1 for area in areas if area not in open_lists):
            return False
        # Single lines that look alike are such a list too, and each holds its own input.
        return all(
            any(area.row <= end <= area.rows.stop + 1 for area in open_lists)
            for end in placement.rows.vague
        )


def _moved_label(sheet: SheetRecord, cells: CellContents, placement: Placement) -> str:
    """Words on the first label that is not where the placement puts it. Empty if there is none."""
    labels = labels_in(cells)
    for at, text in labels.items():
        built_at = sheet.landmarks.get(text)
        if built_at and (expected := placement.of(*built_at)) and labels.get(expected) != text:
            return f"cells have moved ({text!r} from {cell_name(*built_at)} to {cell_name(*at)})"
    return ""
