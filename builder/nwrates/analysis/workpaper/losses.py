"""Refuses a workpaper that would drop or break something that the user has added or changed."""

import re
from collections.abc import Iterator

from nwrates.analysis.workpaper.guards import is_row_guard
from nwrates.analysis.workpaper.own_formulas import NOTICE_CELL, own_formulas
from nwrates.errors import NwratesError
from nwrates.sheets.standard import about_sheet as about
from nwrates.sheets.standard import layout_sheet as layout
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange, address_of
from nwrates.xlsx.contents import CellPlace, Formula
from nwrates.xlsx.editing.edits import WorkbookEdits
from nwrates.xlsx.editing.package import PackageEditor
from nwrates.xlsx.references import ranges_read_by, references_in

_HIDES_ITS_REFERENCES = re.compile(r"\b(INDIRECT|OFFSET|TABLE)\(", re.IGNORECASE)
_LEFT_OUT = "a guard, a caution or a baseline, which a workpaper leaves out"
_DEFAULT_STYLES = (None, "0")


def require_nothing_lost(workbook: Workbook, package: PackageEditor, edits: WorkbookEdits) -> None:
    """Raise, naming the place, if removing the guards would lose something of the user's."""
    for where, what in _Losses(workbook, package, edits):
        raise NwratesError(f"{workbook.path}, {where}: a workpaper cannot carry {what}")


def other_readers(workbook: Workbook, package: PackageEditor) -> Iterator[tuple[str, str, str]]:
    """Yield each defined name and chart range: in words, its formula, and that formula's sheet."""
    for (sheet, name), formula in workbook.settings.names.items():
        yield f"the name {name}", formula, sheet
    zero = CellRange.of_cell(layout.NAME, layout.ZERO_LINE, layout.ZERO_COLUMN)
    zero_now = workbook.audit.placements[layout.NAME].of_range(zero)
    for formula in package.charted_ranges():
        if ranges_read_by(formula, "") != [zero_now]:  # the copy's charts have a 0 of their own
            yield f"the chart of {formula}", formula, ""


class _Losses:
    """Yields where each loss is, and what would be lost there."""

    def __init__(self, workbook: Workbook, package: PackageEditor, edits: WorkbookEdits) -> None:
        self._workbook, self._package, self._edits = workbook, package, edits

    def __iter__(self) -> Iterator[tuple[str, str]]:
        for name, cells in own_formulas(self._workbook).items():
            for at, (original, content) in cells.items():
                place = name, *at
                if original is None and is_row_guard(content):  # it came with an inserted row
                    continue
                if self._is_gone(place):
                    remedy = "Restore the cell, or move your formula."
                    yield address_of(place), f"your change to {_LEFT_OUT}. {remedy}"
                elif isinstance(content, Formula) and (why := self._obstacle(content, name)):
                    yield address_of(place), f"this formula, because {why}"
        for words, formula, sheet in other_readers(self._workbook, self._package):
            if why := self._obstacle(formula, sheet):
                yield words, f"it, because {why}"
        for place in self._notes():
            yield address_of(place), "what is typed in this cell. Move it to the Notes sheet."
        for place in self._package.commented_cells():
            if self._is_removed(place):
                yield address_of(place), f"a comment on {_LEFT_OUT}. Move the comment."
        for name in filter(self._package.has_drawing, sorted(self._edits.removed_sheets)):
            yield name, "a chart or picture on this sheet, which it leaves out. Move it."

    def _is_removed(self, place: CellPlace) -> bool:
        name = place[0]
        return name in self._edits.removed_sheets or self._edits.sheets[name].is_removed(place[1:])

    def _is_gone(self, place: CellPlace) -> bool:
        return self._is_removed(place) or place[1:] in self._edits.sheets[place[0]].new_cells

    def _obstacle(self, formula: str, own_sheet: str) -> str:
        """Return why a formula would not work in the copy, or "" if it would."""
        if hidden := _HIDES_ITS_REFERENCES.search(formula):
            function = hidden[1].upper()
            return f"{function} does not follow cells when rows are removed. Use direct references."
        if any(":" in each.prefix and "[" not in each.prefix for each in references_in(formula)):
            return "it uses a range of sheets, which may lose different rows. Name each sheet."
        for read in ranges_read_by(formula, own_sheet):
            sheet = self._workbook.find_sheet(read.sheet)
            cells = read.among(self._workbook.contents[sheet]) if sheet else ()
            if sheet and any(self._is_gone((sheet, *at)) for at in cells):
                return f"it uses {_LEFT_OUT}."
        return ""

    def _notes(self) -> Iterator[CellPlace]:
        """Yield the values typed in empty cells that the copy removes, or takes for its notice."""
        workbook = self._workbook
        if NOTICE_CELL in workbook.contents[about.NAME]:
            yield about.NAME, *NOTICE_CELL
        for built_name, built in workbook.record.sheets.items():
            placement = workbook.audit.placements[built_name]
            name = placement.sheet
            if name not in self._edits.removed_sheets and not self._edits.sheets[name].removed_rows:
                continue
            corners = [(block.area.rows[-1], block.area.columns[-1]) for block in built.blocks]
            last_row, last_column = map(max, zip(*corners, *built.landmarks.values(), strict=True))
            rows, columns = placement.rows.inverse, placement.columns.inverse
            for row, column in workbook.scope.others[name]:
                is_outside = not (
                    0 < (rows.of(row) or 0) <= last_row
                    and 0 < (columns.of(column) or 0) <= last_column
                )
                is_plain = workbook.sheets[name].styles.get((row, column)) in _DEFAULT_STYLES
                if (is_outside or is_plain) and self._is_removed((name, row, column)):
                    yield name, row, column
