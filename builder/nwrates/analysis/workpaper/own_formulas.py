"""The formulas that a user has changed or added: how a workpaper marks and lists them."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil

from nwrates.analysis.check.stray_cells import strays_in
from nwrates.analysis.diff.differences import FormulaEdits, formula_difference, group_formula_edits
from nwrates.sheets.standard import about_sheet as about
from nwrates.sheets.standard.source_sheets import METHOD_NAME, NOTES_NAME
from nwrates.sheets.writer.build_record import InputArea
from nwrates.support.wording import counted
from nwrates.workbook.labels import CellLabels
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import column_letters
from nwrates.xlsx.contents import Formula, content_text
from nwrates.xlsx.editing.edits import NewCell, WorkbookEdits
from nwrates.xlsx.references import parse_reference

NOTICE_CELL, _PARAGRAPH_CELL = (3, 1), (4, 1)
_NOTICE = (
    "Workpaper. Its formulas are live, but edits to it are not guarded: nothing warns of a cut, a "
    "sort, an inserted row, or a mistyped input or formula, and its cautions do not update. Unused "
    "rows were removed, so add any new entry to the original workbook."
)
_EXCEPT = "Except for the shaded cells (see Notes): "
_LINE_POINTS, _MOST_POINTS, _LETTERS_PER_LINE, _MOST_LETTERS = 13.5, 400, 110, 4000


def own_formulas(workbook: Workbook) -> dict[str, FormulaEdits]:
    """Return the original and the present content of each formula changed or added, by sheet."""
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


def marks_and_notices(copy: Workbook) -> WorkbookEdits:
    """Return the edits that say what a workpaper is, and that mark and list the user's formulas."""
    edits, own = WorkbookEdits(), own_formulas(copy)
    for stray in strays_in(copy):  # a number outside the input cells that the model picks up
        if found := parse_reference(stray.cell):
            at = found.cells.top, found.cells.left
            own[stray.sheet][at] = None, copy.contents[stray.sheet][at]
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
    if marked := sum(len(sheet.highlighted) for sheet in edits.sheets.values()):
        notice += f" Its author changed or added {counted(marked, 'cell')}, shaded orange."
    if notes:
        notice += " The author's changes are listed at the bottom of Notes."
    first = edits.sheets[about.NAME]
    first.new_cells[NOTICE_CELL] = NewCell(
        notice, _PARAGRAPH_CELL, 4 * _LINE_POINTS, about.PAGE_COLUMNS
    )
    first.highlighted.add(NOTICE_CELL)
    return edits


def _notes_on(copy: Workbook, own: dict[str, FormulaEdits]) -> Iterator[tuple[str, str]]:
    labels = CellLabels(copy)
    for name in copy.sheets:
        cells = own.get(name, {})
        if name not in copy.record.sheets:
            yield name, f"Sheet added, with {counted(len(cells), 'formula')}."
            continue
        for changed in group_formula_edits(name, cells):
            old, new = cells[changed.top, changed.left]
            edit = formula_difference(
                changed, labels.of(*changed.first_cell, with_line=True), old, new
            )
            title = edit.title if old or isinstance(new, Formula) else "Number added"
            was = f" Originally: {old}" if old else ""
            where = " in its first cell" if changed.size > 1 else ""
            yield edit.address, f"{title}. Now{where}: {content_text(new)}{was}"


def _retract_sources(
    copy: Workbook, edits: WorkbookEdits, name: str, row: int, column: int
) -> None:
    """Qualify the words that describe a changed formula, beside it or on Method."""
    cells = copy.contents[name]
    for (above, source), heading in cells.items():
        text = cells.get((row, source)) if heading == "Source" and above < row else None
        if type(text) is str and not isinstance(copy.block_at(name, row, source), InputArea):
            edits.sheets[name].new_cells[row, source] = NewCell(_EXCEPT + text)
    block, method = copy.block_at(name, row, column), copy.contents.get(METHOD_NAME, {})
    for (line, first), sheet in method.items():
        is_its_line = block and (first, sheet, method.get((line, 3))) == (1, name, block.area.label)
        if block and is_its_line and column_letters(block.area.column) in str(method[line, 2]):
            edits.sheets[METHOD_NAME].new_cells[line, 4] = NewCell(f"{_EXCEPT}{method[line, 4]}")
