"""Tells the model's cells in a saved workbook from the scratch work that a user has added."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from nwrates.sheets.standard import cautions_sheet, checks_sheet, results_sheet
from nwrates.sheets.writer.build_record import BuildRecord, FormulaArea, InputArea
from nwrates.workbook.audit import FormulaAudit, reach_of
from nwrates.xlsx.addresses import LAST_ROW, CellRange, sheet_prefix
from nwrates.xlsx.contents import CellContents, CellPlace, RowColumn, SavedSheet, places_on

# A row added to one of these sheets is reported like the others, if it fills the first of these
# columns. It runs to the second.
_LISTS = {
    results_sheet.NAME: (results_sheet.KEY_COLUMN, results_sheet.LABEL_COLUMN),
    checks_sheet.NAME: (checks_sheet.STATUS_COLUMN, checks_sheet.REMEDY_COLUMN),
    cautions_sheet.NAME: (cautions_sheet.STATUS_COLUMN, cautions_sheet.ADVICE_COLUMN),
}


@dataclass
class ModelScope:
    """The cells that belong to the model, on sheets that go by their present names.

    The three lists hold only calculated cells. `inputs` are formulas in input cells, and
    `unverified` are formulas that could not be compared with a record.
    """

    unaltered: dict[str, set[RowColumn]]  # the formulas that are as they were built
    others: dict[str, CellContents]  # every other filled cell: as a rule, far fewer
    ranges: set[CellRange] = field(default_factory=set)  # the model's cells, and what they read
    inputs: list[CellPlace] = field(default_factory=list)
    added: list[CellPlace] = field(default_factory=list)  # changed formulas, new results and so on
    unverified: list[CellPlace] = field(default_factory=list)


def scope_without_record(sheets: Mapping[str, SavedSheet]) -> ModelScope:
    """Return the scope of a workbook with no record, in which every formula is unverified."""
    scope = ModelScope({}, {})
    for name, sheet in sheets.items():
        scope.unaltered[name], scope.others[name] = set(), sheet.cells
        scope.unverified += places_on(name, sheet.calculated_cells())
    return scope


def scope_of(
    record: BuildRecord, audit: FormulaAudit, sheets: Mapping[str, SavedSheet]
) -> ModelScope:
    """Sort a workbook's cells into the model's and the rest, going by its record and audit."""
    finder = _ScopeFinder(audit, sheets)
    for name, built in record.sheets.items():
        if name not in audit.lost:
            finder.claim_formulas(name, built.formulas)
        for inputs in built.inputs:
            finder.claim_inputs(name, inputs)
    finder.claim_altered_formulas()
    finder.claim_lost_sheets()
    finder.claim_what_the_model_reads()
    for name, (key_column, last_column) in _LISTS.items():
        if name in record.sheets:
            finder.claim_added_rows(name, key_column, last_column)
    scope = finder.scope
    for name, sheet in sheets.items():
        unaltered = scope.unaltered[name]
        scope.others[name] = {
            at: content for at, content in sheet.cells.items() if at not in unaltered
        }
    return scope


class _ScopeFinder:
    """Gives each calculated cell to the first claim on it. What is left is scratch work."""

    def __init__(self, audit: FormulaAudit, sheets: Mapping[str, SavedSheet]) -> None:
        self._audit, self._sheets = audit, sheets
        self._unclaimed = {name: sheet.calculated_cells() for name, sheet in sheets.items()}
        self.scope = ModelScope({name: set() for name in sheets}, {})

    def claim_formulas(self, built_name: str, blocks: Iterable[FormulaArea]) -> None:
        placement = self._audit.placements[built_name]
        sheet, unclaimed = placement.sheet, self._unclaimed[placement.sheet]
        lost = [sheet_prefix(name) for name in self._audit.lost]
        ranges = set()  # as built; many blocks read the same ones
        for block in blocks:
            cells = unclaimed.intersection(placement.cells_of(block.area))
            unclaimed -= cells
            if lost and any(prefix in block.pattern.text for prefix in lost):
                self.scope.unverified += places_on(sheet, cells)
            else:
                self.scope.unaltered[sheet] |= cells
                ranges.update(reach_of(built_name, block))
            ranges.add(block.area.on_sheet(built_name))
        self.scope.ranges.update(self._present_ranges(ranges))
        self._unclaimed[sheet] = set(unclaimed)  # rebuilt, since an emptied set is slow to walk

    def claim_inputs(self, built_name: str, block: InputArea) -> None:
        for cell_range in self._present_ranges([block.area.on_sheet(built_name)]):
            self.scope.ranges.add(cell_range)
            self.scope.inputs += self._claim(cell_range)

    def claim_altered_formulas(self) -> None:
        altered = {(alteration.sheet, alteration.at) for alteration in self._audit.alterations}
        for built_name, at in sorted(altered):
            sheet = self._audit.placements[built_name].sheet
            if at in self.scope.unaltered[sheet]:
                self.scope.unaltered[sheet].remove(at)
                self.scope.added.append((sheet, *at))

    def claim_lost_sheets(self) -> None:
        for built_name in self._audit.lost:
            sheet = self._audit.placements[built_name].sheet
            self.scope.unverified += places_on(sheet, self._unclaimed.get(sheet, ()))
            self._unclaimed[sheet] = set()

    def claim_what_the_model_reads(self) -> None:
        ranges = [read for read in self.scope.ranges if self._unclaimed[read.sheet]]
        for cell_range in sorted(ranges):
            self.scope.added += self._claim(cell_range)

    def claim_added_rows(self, built_name: str, key_column: int, last_column: int) -> None:
        """Claim the rows that the user has added to Results, Checks or Cautions."""
        sheet = self._audit.placements[built_name].sheet
        if sheet not in self._sheets:
            return
        keys = CellRange(sheet, top=1, left=key_column, bottom=LAST_ROW, right=key_column)
        for row, _ in keys.among(self._sheets[sheet].cells):
            whole_row = CellRange(sheet, top=row, left=1, bottom=row, right=last_column)
            self.scope.added += self._claim(whole_row)

    def _present_ranges(self, as_built: Iterable[CellRange]) -> Iterator[CellRange]:
        """Yield where these ranges stand now, leaving out any that are deleted or lost."""
        for built in as_built:
            is_certain = self._audit.can_find_cells_on(built.sheet)
            if is_certain and (now := self._audit.placements[built.sheet].of_range(built)):
                yield now

    def _claim(self, cell_range: CellRange) -> list[CellPlace]:
        return cell_range.take_from(self._unclaimed[cell_range.sheet])
