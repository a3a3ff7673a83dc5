"""Finds the edit guards, the cautions and the baselines, and plans their removal."""

import re
from collections.abc import Iterator
from itertools import product

from nwrates.errors import NwratesError
from nwrates.sheets.book import TYPED_OVER as SEE_LAYOUT
from nwrates.sheets.integrity.checks import TYPED_OVER
from nwrates.sheets.integrity.lists import ROW_LABEL
from nwrates.sheets.standard import about_sheet as about
from nwrates.sheets.standard import cautions_sheet as cautions
from nwrates.sheets.standard import checks_sheet as checks
from nwrates.sheets.standard import layout_sheet as layout
from nwrates.sheets.standard import results_sheet as results
from nwrates.workbook.results import caution_rows, check_rows
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange, cell_name
from nwrates.xlsx.contents import CellPlace, Formula, RowColumn
from nwrates.xlsx.editing.edits import NewCell, WorkbookEdits
from nwrates.xlsx.references import ranges_read_by

_ORDER_MARK = re.compile(r"no\. \d+")
_MOST_HEADING_ROWS = 3  # from a list's heading to its first row
_PASSED = f"{checks.ALL_PASS}; edits are not guarded"
_CAUTIONED = "Caution. See the Cautions sheet."
_FAILED = f"{checks.CHECK_FAILED}see the Checks sheet."
_CAUTIONS_REMARK = (
    "The cautions that were raised when this copy was made. They do not update, and they cite "
    "rows as numbered in the original."
)
_LOOK_FOR = "Look for cells that were deleted, moved or typed over."
_TYPED_OVER_CAUTION = {
    cautions.SUBJECT_COLUMN: "The author typed over or cleared one or more formulas",
    cautions.FOUND_COLUMN: 1.0,
    cautions.STATUS_COLUMN: cautions.RAISED,
    cautions.FIRST_COLUMN: None,
    cautions.ADVICE_COLUMN: "The cells are shaded orange, and listed at the bottom of Notes.",
}


def without_guards(workbook: Workbook) -> WorkbookEdits:
    """Return the edits that remove the guards. Raise if a guard has found a fault.

    One fault is carried instead: a formula that was typed over becomes a caution.
    """
    return _GuardRemover(workbook).edits


def is_row_guard(content: object) -> bool:
    """Return whether this is the formula of a list's Row column."""
    return isinstance(content, Formula) and '"! Moved"' in content


class _GuardRemover:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook, self._record = workbook, workbook.record
        # Each sheet's present name, by its name as built.
        self._names = {name: place.sheet for name, place in workbook.audit.placements.items()}
        self.edits = WorkbookEdits(removed_rules="ISFORMULA", expands_groups=True)
        self._is_typed_over = False
        guard_sheets = {layout.NAME, *self._record.guard_sheets}
        self.edits.removed_sheets = {self._names[name] for name in guard_sheets}
        self._remove_guards_on_checks()
        self._freeze_cautions()
        self._shorten_the_status()
        for name in self._names.keys() - guard_sheets:
            self._remove_margins(name)
            self._remove_baselines(name)
            self._remove_advice(name)
        self._edit_about(guard_sheets)

    def _cells_labeled(self, name: str, label: str) -> Iterator[CellRange]:
        """Yield the present places of a sheet's blocks of formulas that have a label."""
        placement = self._workbook.audit.placements[name]
        for block in self._record.sheets[name].formulas:
            if block.area.label == label and (now := placement.of_range(block.area.on_sheet(name))):
                yield now

    def _write(self, place: CellPlace, content: object) -> None:
        self.edits.sheets[place[0]].new_cells[place[1:]] = NewCell(content)

    def _remove_guards_on_checks(self) -> None:
        workbook, name = self._workbook, checks.NAME
        failures = {finding.cell: finding for finding in workbook.report.failed_checks}
        guards = []
        for row in check_rows(workbook.path, workbook.values):
            claim = str(workbook.values(name, row, checks.CLAIM_COLUMN))
            failure = failures.get(cell_name(row, checks.STATUS_COLUMN))
            if claim != layout.CLAIM and not claim.endswith(checks.GUARD_ENDINGS):
                at = row, checks.REMEDY_COLUMN
                remedy = workbook.contents[name].get(at)
                if isinstance(remedy, str) and SEE_LAYOUT in remedy:
                    self._write((name, *at), type(remedy)(remedy.replace(SEE_LAYOUT, _LOOK_FOR)))
                continue
            guards.append(row)
            if failure and claim == layout.CLAIM:
                self._require_only_typed_over(str(failure))
            elif failure:
                raise self._refusal(str(failure))
        self.edits.sheets[name].remove_rows(guards)

    def _refusal(self, fault: str) -> NwratesError:
        return NwratesError(
            f"{self._workbook.path}: fix this workbook first, because a workpaper would no longer "
            f"show the problem. {fault}"
        )

    def _require_only_typed_over(self, failure: str) -> None:
        """Raise unless all that Layout has found is formulas typed over, which can be listed."""
        sheet, values = self._names[layout.NAME], self._workbook.values
        for cells in self._cells_labeled(layout.NAME, layout.FAULT_LABEL):
            for row in cells.rows:
                fault = values(sheet, row, cells.left)
                if fault == TYPED_OVER:
                    self._is_typed_over = True
                elif fault:
                    where = f"{values(sheet, row, 1)}, {values(sheet, row, 2)}"
                    raise self._refusal(f"{where}: {fault}.")
        if not self._is_typed_over:
            raise self._refusal(failure)

    def _freeze_cautions(self) -> None:
        """Keep the raised cautions as text, and remove the others."""
        workbook, name = self._workbook, cautions.NAME
        built = workbook.scope.unaltered[name]
        statuses = {
            row: workbook.values(name, row, cautions.STATUS_COLUMN)
            for row in caution_rows(workbook.values, name)
            if (row, cautions.STATUS_COLUMN) in built and row >= cautions.FIRST_LINE
        }
        raised = [row for row, status in statuses.items() if status == cautions.RAISED]
        # One more row takes the caution of formulas typed over, or says that there is no caution.
        others = [row for row in statuses if row not in raised]
        spare = others[:1] if self._is_typed_over or not raised else []
        for row, column in workbook.contents[name]:
            if row in (*raised, *spare) and column <= cautions.ADVICE_COLUMN:
                value = workbook.values(name, row, column) if row in raised else None
                self._write((name, row, column), value)
            elif row in (*raised, *spare) and (row, column) in built:
                self.edits.sheets[name].removed_cells.add((row, column))
        texts = _TYPED_OVER_CAUTION if self._is_typed_over else {1: "No caution was raised."}
        for row, (column, text) in product(spare, texts.items()):
            self._write((name, row, column), text)
        self.edits.sheets[name].remove_rows(others[len(spare) :])
        self._write((name, 2, 1), _CAUTIONS_REMARK)

    def _shorten_the_status(self) -> None:
        """Replace the formulas that quote the first failed check or caution."""
        (failing,) = self._cells_labeled(checks.NAME, checks.FAILING_LABEL)
        (count,) = self._cells_labeled(cautions.NAME, cautions.COUNT_LABEL)
        verdict = f'IF({count}=0,"{_PASSED}","{_CAUTIONED}")'
        for cells in self._cells_labeled(cautions.NAME, cautions.FIRST_LABEL):
            self._write(cells.first_cell, Formula(f'=IF({count.address}=0,"","{_CAUTIONED}")'))
        for status in self._cells_labeled(checks.NAME, checks.STATUS_LABEL):
            self._write(
                status.first_cell, Formula(f'=IF({failing.address}=0,{verdict},"{_FAILED}")')
            )
            sheet = about.NAME
            for at in self._workbook.scope.unaltered[sheet]:
                reads = ranges_read_by(str(self._workbook.contents[sheet][at]), sheet)
                if any(read.sheet == checks.NAME and read.size > 1 for read in reads):
                    self._write((sheet, *at), Formula(f'=IF({status}="{_PASSED}","",{status})'))

    def _remove_margins(self, built_name: str) -> None:
        """Remove each list's Row or Order column, with its heading."""
        name = self._names[built_name]
        cells, removed = self._workbook.contents[name], self.edits.sheets[name].removed_cells
        starts = [(each.top, each.left) for each in self._cells_labeled(built_name, ROW_LABEL)]
        for (row, column), content in cells.items():
            if content == "Order":
                below = (cells.get((row + step, column)) for step in range(_MOST_HEADING_ROWS + 1))
                if any(_ORDER_MARK.fullmatch(str(each)) for each in below):
                    starts.append((row + _MOST_HEADING_ROWS, column))
        for row, column in starts:
            top = next(
                (
                    above
                    for above in range(row - _MOST_HEADING_ROWS, row)
                    if cells.get((above, column)) in ("Row", "Order")
                ),
                row,
            )
            while row == top or _is_margin(cells.get((row + 1, column))):
                row += 1
            removed.update(product(range(top, row + 1), [column]))

    def _remove_baselines(self, built_name: str) -> None:
        placement = self._workbook.audit.placements[built_name]
        cells = self._workbook.contents[placement.sheet]
        removed: set[RowColumn] = set()
        for area in self._record.sheets[built_name].baselines:
            for row, column in placement.cells_of(area):
                changes = {(row, column + 1), (row, column + 2)}
                removed |= {
                    (row, column),
                    *changes & self._workbook.scope.unaltered[placement.sheet],
                }
        above = {(row - 1, column) for row, column in removed}
        removed |= {at for at in above if cells.get(at) in results.HEADERS}
        for (_, labels), content in cells.items() if built_name == results.NAME else ():
            if content == results.BASELINE_LABEL_HEADER:
                removed |= {at for at in cells if at[1] == labels}
        self.edits.sheets[placement.sheet].removed_cells |= removed

    def _remove_advice(self, built_name: str) -> None:
        """Remove the sentences on how to add rows, since the spare rows are gone."""
        name = self._names[built_name]
        for advice in self._record.sheets[built_name].advice:
            for at, content in self._workbook.contents[name].items():
                if type(content) is str and content.endswith(advice):
                    self._write((name, *at), content.removesuffix(advice).strip() or None)

    def _edit_about(self, guard_sheets: set[str]) -> None:
        name = about.NAME
        edits = self.edits.sheets[name]
        for (row, column), content in self._workbook.contents[name].items():
            if type(content) is not str:
                continue
            if column == 1 and (
                content in guard_sheets or content.startswith((about.EDITING, about.BASELINE_NOTE))
            ):
                edits.remove_rows([row])
            elif content.startswith(results.PURPOSE):
                self._write((name, row, column), f"{results.PURPOSE}.")


def _is_margin(content: object) -> bool:
    """Return whether a cell belongs to a Row or Order column, below its heading."""
    if isinstance(content, Formula):
        return is_row_guard(content)
    return bool(_ORDER_MARK.fullmatch(str(content)) or re.fullmatch(r"End( \d+)?", str(content)))
