"""Compares a workbook's formulas with its build record, allowing for cells that have moved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from nwrates.engines.with_formualizer import normalize_formula
from nwrates.sheets.formula.patterns import Pattern
from nwrates.sheets.writer.build_record import BuildRecord, FormulaArea, SheetRecord
from nwrates.workbook.placement import LineShifts, Placement, labels_in, likely_placement
from nwrates.xlsx.addresses import CellRange, cell_name, sheet_prefix
from nwrates.xlsx.contents import CellContents, Formula, RowColumn
from nwrates.xlsx.formula_terms import formula_pattern
from nwrates.xlsx.references import moved, ranges_read_by
from nwrates.xlsx.spelling import spelled_like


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
    """How a workbook differs from its record. Sheets go by their names as built.

    A sheet is "lost" if it has been removed, or if its cells' moves could not be followed.
    """

    placements: dict[str, Placement]
    lost: dict[str, str] = field(default_factory=dict)  # why a sheet's formulas were not compared
    readable: set[str] = field(default_factory=set)  # lost sheets whose inputs are still certain
    alterations: list[Alteration] = field(default_factory=list)
    # The blocks, with their sheets, that have not moved and differ at most in spelling.
    verbatim: list[tuple[str, FormulaArea]] = field(default_factory=list)

    @property
    def moves(self) -> dict[str, str]:
        """What has moved on each sheet, in words."""
        moves = {}
        for name, placement in self.placements.items():
            if name not in self.lost and (change := placement.described(name)):
                moves[name] = change
        return moves

    @property
    def is_in_place(self) -> bool:
        """Whether every sheet and cell still stands where it was built."""
        return not self.lost and not self.moves

    def can_find_cells_on(self, name: str) -> bool:
        """Return whether the present places of the sheet's inputs are certain."""
        return name not in self.lost or name in self.readable


def audit_of(record: BuildRecord, contents: Mapping[str, CellContents]) -> FormulaAudit:
    """Find the sheets, rows and columns that have moved, and the formulas that were altered."""
    auditor = _Auditor(record, contents)
    auditor.find_sheets()
    auditor.find_verbatim_blocks()
    auditor.find_moves()
    auditor.reject_unconfirmed_moves()
    audit = auditor.audit
    if audit.lost:
        audit.alterations = auditor.alterations_under(audit.placements)
    audit.alterations = [alteration for alteration in audit.alterations if alteration.at]
    if not audit.is_in_place:
        audit.verbatim = []
    return audit


def reach_of(name: str, block: FormulaArea) -> list[CellRange]:
    """Return, for each term of a block's formula, the rectangle that the whole block reads."""
    if not block.pattern.slots:  # as most blocks are
        return ranges_read_by(block.pattern.text.format(), name)
    first_formula, last_formula = block.pattern.extremes(block.area.height, block.area.width)
    first_ranges = ranges_read_by(first_formula, name)
    if first_formula == last_formula:
        return first_ranges
    terms = zip(first_ranges, ranges_read_by(last_formula, name), strict=True)
    return [first._replace(bottom=last.bottom, right=last.right) for first, last in terms]


class _Auditor:
    """The steps of an audit, each of which fills in more of `audit`."""

    def __init__(self, record: BuildRecord, contents: Mapping[str, CellContents]) -> None:
        self._record, self._contents = record, contents
        self.audit = FormulaAudit({})
        # By each block's sheet and first cell: those of its cells that need a closer look.
        self._differing: dict[tuple[str, int, int], set[RowColumn]] = {}

    def find_sheets(self) -> None:
        """Find each built sheet, even if it was renamed, or else mark it as lost."""
        for name, sheet in self._record.sheets.items():
            name_now = name if name in self._contents else self._new_name_of(sheet)
            self.audit.placements[name] = Placement(name_now or name)
            if not name_now:
                self.audit.lost[name] = "the sheet has been removed"

    def find_verbatim_blocks(self) -> None:
        """Compare each block with the cells where it was built, before any move is considered."""
        for name, sheet in self._record.sheets.items():
            if name in self._contents:
                for block in sheet.formulas:
                    differing = _differing_cells(block, self._contents[name])
                    self._differing[name, block.area.row, block.area.column] = differing
                    if not differing:
                        self.audit.verbatim.append((name, block))

    def find_moves(self) -> None:
        """Guess what has moved. Take the guess if a label moved, or if it explains formulas."""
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

    def reject_unconfirmed_moves(self) -> None:
        """Mark a sheet as lost if the formulas that cite it do not bear out its guessed moves."""
        moves = self.audit.moves
        if not moves:
            return
        cited_wrongly = self._sheets_cited_wrongly()
        for name, change in moves.items():
            if self.audit.placements[name].sheet in cited_wrongly:
                self.audit.lost[name] = f"{change}, and some formulas were not updated to match"
                if self._inputs_are_certain(name):
                    self.audit.readable.add(name)

    def alterations_under(self, placements: Mapping[str, Placement]) -> list[Alteration]:
        """Return the formulas that count as altered if the sheets' cells are placed this way."""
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
        if not needs_rewriting:
            differing = self._differing[name, block.area.row, block.area.column]
            if not differing:
                return
        for row, column, built in block.cells():
            if not needs_rewriting and (row, column) not in differing:
                continue
            at = placement.of(row, column) if has_moved else (row, column)
            expected = moved(built, name, move) if needs_rewriting else built
            found = cells.get(at) if at else None
            passes = isinstance(found, Formula) and (cites_lost or _are_equivalent(found, expected))
            if not passes:
                yield Alteration(name, (row, column), block, at, expected, found)

    def _new_name_of(self, sheet: SheetRecord) -> str | None:
        """Return the name of the one unknown sheet that has over half of this sheet's labels."""
        candidates = []
        for name, cells in self._contents.items():
            if name not in self._record.sheets:
                shared_labels = sheet.landmarks.keys() & labels_in(cells).values()
                if len(shared_labels) > len(sheet.landmarks) / 2:
                    candidates.append(name)
        return candidates[0] if len(candidates) == 1 else None

    def _sheets_cited_wrongly(self) -> set[str]:
        """Return the sheets cited by formulas that are right except for those references."""
        sheets = set()
        for alteration in self.audit.alterations:
            expected, found = alteration.expected, alteration.found
            if isinstance(found, Formula) and formula_pattern(found) == formula_pattern(expected):
                here = self.audit.placements[alteration.sheet].sheet
                wrong = set(ranges_read_by(expected, here)) ^ set(ranges_read_by(found, here))
                sheets |= {cell_range.sheet for cell_range in wrong}
        return sheets

    def _inputs_are_certain(self, name: str) -> bool:
        """Return whether only list rows came or went, and no input depends on which ones."""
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


def _are_equivalent(found: str, expected: str) -> bool:
    """Return whether two formulas differ only in spelling. The quickest test comes first."""
    return (
        found == expected
        or found == spelled_like(found, expected)
        or normalize_formula(found) == normalize_formula(expected)
    )


def _differing_cells(block: FormulaArea, cells: CellContents) -> set[RowColumn]:
    """Return the block's cells that lack the text as built, spelled like the block's first cell."""
    area = block.area
    if not block.pattern.slots and area.height == area.width == 1:  # as most blocks are
        content, formula = cells.get((area.row, area.column)), block.pattern.text.format()
        if type(content) is Formula and (
            content == formula or content == spelled_like(content, formula)
        ):
            return set()
    found = list(map(cells.get, product(area.rows, area.columns)))
    pattern = Pattern(spelled_like(str(found[0]), block.pattern.text), block.pattern.slots)
    built = list(pattern.texts(area.height, area.width))
    if found == built and set(map(type, found)) == {Formula}:
        return set()
    return {
        at
        for at, content, formula in zip(product(area.rows, area.columns), found, built, strict=True)
        if content != formula or type(content) is not Formula
    }


def _moved_label(sheet: SheetRecord, cells: CellContents, placement: Placement) -> str:
    """Describe the first label that is not where the placement puts it, or return ""."""
    labels = labels_in(cells)
    for at, text in labels.items():
        built_at = sheet.landmarks.get(text)
        if built_at and (expected := placement.of(*built_at)) and labels.get(expected) != text:
            return f"cells have moved ({text!r} from {cell_name(*built_at)} to {cell_name(*at)})"
    return ""
