"""The formulas that a user has changed or added: whether a workpaper can carry them, and how."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from math import ceil

from nwrates.analysis.diff.differences import FormulaEdits, formula_difference, group_formula_edits
from nwrates.errors import NwratesError
from nwrates.sheets.standard import about_sheet as about
from nwrates.sheets.standard.source_sheets import METHOD_NAME, NOTES_NAME
from nwrates.support.wording import counted
from nwrates.workbook.labels import CellLabels
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import address_of, column_letters
from nwrates.xlsx.contents import CellPlace, Formula, content_text
from nwrates.xlsx.editing.edits import NewCell, WorkbookEdits
from nwrates.xlsx.references import ranges_read_by

_HIDES_ITS_REFERENCES = re.compile(r"\b(INDIRECT|OFFSET|TABLE)\(", re.IGNORECASE)
_NOTICE = (
    "Workpaper. Its formulas are live, but edits to it are not guarded: nothing warns of a cut, a "
    "sort, an inserted row, or a mistyped input or formula. It has no spare rows, and its cautions "
    "do not update."
)
_NOTICE_CELL, _PARAGRAPH_CELL = (3, 1), (4, 1)
_CHANGED_SOURCE = "Changed from the original formula. See Notes."
_LINE_POINTS, _MOST_POINTS, _LETTERS_PER_LINE, _MOST_LETTERS = 13.5, 400, 110, 4000


def own_formulas(workbook: Workbook) -> dict[str, FormulaEdits]:
    """Return the original and the present content of each cell whose formula is the user's."""
    found: dict[str, FormulaEdits] = defaultdict(dict)
    for name, cells in workbook.scope.others.items():
        for at, content in cells.items():
            if isinstance(content, Formula):
                found[name][at] = None, content
    for altered in workbook.audit.alterations:
        assert altered.at
        name = workbook.audit.placements[altered.sheet].sheet
        found[name][altered.at] = Formula(altered.expected), altered.found
    return found


def require_nothing_lost(
    workbook: Workbook,
    edits: WorkbookEdits,
    commented: Collection[CellPlace],
    copied: Collection[CellPlace],
) -> None:
    """Raise if removing the guards would drop or break something of the user's.

    `copied` are the guards that came with a list's inserted rows.
    """

    def refuse(place: CellPlace | str, what: str) -> NwratesError:
        where = place if isinstance(place, str) else address_of(place)
        return NwratesError(f"{workbook.path}, {where}: a workpaper cannot carry {what}")

    def is_gone(name: str, row: int, column: int) -> bool:
        sheet = edits.sheets[name]
        return (
            name in edits.removed_sheets
            or sheet.is_removed((row, column))
            or (row, column) in sheet.new_cells
        )

    def reads_a_guard(formula: str, name: str) -> bool:
        return any(
            is_gone(sheet, *at)
            for read in ranges_read_by(formula, name)
            if (sheet := workbook.find_sheet(read.sheet))
            for at in read.among(workbook.contents[sheet])
            if (sheet, *at) not in copied
        )

    leaves_out = "a guard, a caution or a baseline, which a workpaper leaves out."
    for name, cells in own_formulas(workbook).items():
        for at, (_, content) in cells.items():
            place = name, *at
            if is_gone(*place) and place not in copied:
                raise refuse(
                    place,
                    f"your change, because the cell is {leaves_out} "
                    "Restore the cell, or move your formula.",
                )
            if not isinstance(content, Formula) or place in copied:
                continue
            if hidden := _HIDES_ITS_REFERENCES.search(content):
                raise refuse(
                    place,
                    f"this formula, because {hidden[1].upper()} does not follow cells "
                    "when rows are removed. Use direct references.",
                )
            if reads_a_guard(content, name):
                raise refuse(place, f"this formula, because it uses {leaves_out}")
    for (name, defined), formula in workbook.settings.names.items():
        if reads_a_guard(formula, name):
            raise refuse(f"the name {defined}", f"this name, because it refers to {leaves_out}")
    for place in commented:
        if is_gone(*place) and place[1:] not in edits.sheets[place[0]].new_cells:
            raise refuse(place, f"this comment, because the cell is {leaves_out} Move the comment.")


def marks_and_notices(copy: Workbook) -> WorkbookEdits:
    """Return the edits that say what a workpaper is, and that mark and list the user's formulas."""
    edits, own = WorkbookEdits(), own_formulas(copy)
    for name, cells in own.items():
        if name in copy.record.sheets:
            edits.sheets[name].highlighted.update(cells)
            for at, (original, _) in cells.items():
                if original is not None:
                    _retract_sources(copy, edits, name, *at)
    notes = list(_notes_on(copy, own))
    last_row = max(row for row, _ in copy.contents[NOTES_NAME])
    for row, texts in enumerate(notes, start=last_row + 1):
        points = min(ceil(len(texts[1]) / _LETTERS_PER_LINE + 1) * _LINE_POINTS, _MOST_POINTS)
        for column, text in enumerate(texts, start=1):
            cell = NewCell(text[:_MOST_LETTERS], (last_row, column), points)
            edits.sheets[NOTES_NAME].new_cells[row, column] = cell

    notice = _NOTICE
    if own:
        how_many = counted(sum(map(len, own.values())), "formula")
        notice += (
            f" It has {how_many} changed or added by its author, shaded orange and listed at the "
            "bottom of Notes."
        )
    first = edits.sheets[about.NAME]
    first.new_cells[_NOTICE_CELL] = NewCell(
        notice, _PARAGRAPH_CELL, 4 * _LINE_POINTS, about.PAGE_COLUMNS
    )
    first.highlighted.add(_NOTICE_CELL)
    return edits


def _notes_on(copy: Workbook, own: dict[str, FormulaEdits]) -> Iterator[tuple[str, str]]:
    labels = CellLabels(copy)
    for name, cells in own.items():
        if name not in copy.record.sheets:
            yield name, f"Sheet added, with {counted(len(cells), 'formula')}."
            continue
        for changed in group_formula_edits(name, cells):
            old, new = cells[changed.top, changed.left]
            edit = formula_difference(
                changed, labels.of(*changed.first_cell, with_line=True), old, new
            )
            was = f" Originally: {old}" if old else ""
            where = " in its first cell" if changed.size > 1 else ""
            yield edit.address, f"{edit.title}. Now{where}: {content_text(new)}{was}"


def _retract_sources(
    copy: Workbook, edits: WorkbookEdits, name: str, row: int, column: int
) -> None:
    """Replace the words that described a changed formula, beside it or on Method."""
    cells = copy.contents[name]
    for (above, source), heading in cells.items():
        if heading == "Source" and above < row and type(cells.get((row, source))) is str:
            edits.sheets[name].new_cells[row, source] = NewCell(_CHANGED_SOURCE)
    block, method = copy.block_at(name, row, column), copy.contents.get(METHOD_NAME, {})
    for (line, first), sheet in method.items():
        is_its_line = block and (first, sheet, method.get((line, 3))) == (1, name, block.area.label)
        if block and is_its_line and column_letters(block.area.column) in str(method[line, 2]):
            text = f"{method[line, 4]} (except the shaded cells; see Notes)"
            edits.sheets[METHOD_NAME].new_cells[line, 4] = NewCell(text)
