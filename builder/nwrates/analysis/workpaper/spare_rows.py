"""Finds the unused spare rows of the lists, and plans their removal."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from nwrates.analysis.workpaper.losses import other_readers
from nwrates.sheets.standard.source_sheets import METHOD_NAME, NOTES_NAME
from nwrates.sheets.tables.matching import is_spare_key
from nwrates.sheets.writer.build_record import Area
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import CellPlace, Formula
from nwrates.xlsx.editing.edits import NewCell, WorkbookEdits
from nwrates.xlsx.editing.package import PackageEditor
from nwrates.xlsx.formula_terms import terms_of
from nwrates.xlsx.references import FormulaCopier, ranges_read_by

_Row = tuple[str, int]  # on a sheet


class _List(NamedTuple):
    """A list that has unused members. Each member has a row in every table along the list."""

    tops: set[_Row]  # the first row of each of those tables
    length: int
    unused: list[int]  # by position
    may_lose_any_row: bool  # if not, only its last rows

    def rows_of(self, position: int) -> set[_Row]:
        return {(sheet, top + position) for sheet, top in self.tops}

    def keep(self, position: int) -> None:
        self.unused[:] = [
            each
            for each in self.unused
            if each > position or (self.may_lose_any_row and each < position)
        ]


def present_range(workbook: Workbook, built_name: str, area: Area) -> CellRange | None:
    """Return where a recorded block stands now, with any rows inserted at the ends of its list."""
    placement = workbook.audit.placements[built_name]
    if area.down not in workbook.record.edged_lists:
        return placement.of_range(area.on_sheet(built_name))
    with_edges = area._replace(row=area.row - 1, height=area.height + 2)
    now = placement.of_range(with_edges.on_sheet(built_name))
    return now._replace(top=now.top + 1, bottom=now.bottom - 1) if now else None


def remove_spare_rows(workbook: Workbook, package: PackageEditor, edits: WorkbookEdits) -> None:
    """Add the removal of the spare rows that hold nothing of the user's, and that nothing needs.

    They are only emptied on a sheet that prints its row numbers, which are a publication's lines.
    """
    keeps_its_rows = package.prints_row_numbers
    lists = list(_lists_with_unused_rows(workbook, keeps_its_rows))
    used = {*package.commented_cells(), *workbook.scope.inputs, *_not_copied_down(workbook, edits)}
    _keep_rows_in_use(workbook, edits, lists, used)
    named = [
        read
        for _, formula, sheet in other_readers(workbook, package)
        for read in ranges_read_by(formula, sheet)
    ]
    _keep_rows_that_are_read(workbook, edits, lists, named)
    rows: dict[str, set[int]] = defaultdict(set)
    for listed in lists:
        for position in listed.unused:
            for sheet, row in listed.rows_of(position):
                rows[sheet].add(row)
    for sheet, row in _blank_inserted_rows(workbook, package):
        edits.sheets[sheet].remove_rows([row])
    for sheet, spare in rows.items():
        if keeps_its_rows(sheet):
            last = max(column for _, column in workbook.contents[sheet])
            cells = ((row, column) for row in spare for column in range(1, last + 1))
            edits.sheets[sheet].removed_cells.update(cells)
        else:
            edits.sheets[sheet].remove_rows(spare)
    _renumber_citations(workbook, edits, [sheet for sheet in rows if not keeps_its_rows(sheet)])


def _blank_inserted_rows(workbook: Workbook, package: PackageEditor) -> Iterator[_Row]:
    """Yield the empty rows inserted among a block's formulas, which would seem to be cleared."""
    commented = {(sheet, row) for sheet, row, _ in package.commented_cells()}
    for name in workbook.audit.moves:
        sheet = workbook.audit.placements[name].sheet
        filled = {row for row, _ in workbook.contents[sheet]}
        for block in workbook.record.sheets[name].formulas:
            now = present_range(workbook, name, block.area)
            if now and len(now.rows) > block.area.height:
                yield from {(sheet, row) for row in now.rows if row not in filled} - commented


def _not_copied_down(workbook: Workbook, edits: WorkbookEdits) -> Iterator[CellPlace]:
    """Yield the formulas outside the record, as in an inserted row, that are the user's own."""
    for name in workbook.audit.moves:
        sheet = workbook.audit.placements[name].sheet
        for (row, column), content in workbook.scope.others[sheet].items():
            if isinstance(content, Formula) and not edits.sheets[sheet].is_removed((row, column)):
                above = str(workbook.contents[sheet].get((row - 1, column)))
                copied = FormulaCopier(above, row - 1, column).copied_to(row, column)
                if terms_of(content) != terms_of(copied):
                    yield sheet, row, column


def _lists_with_unused_rows(
    workbook: Workbook, keeps_its_rows: Callable[[str], bool]
) -> Iterator[_List]:
    record = workbook.record
    ranges: dict[int | None, list[CellRange]] = defaultdict(list)
    across = set()
    for name, sheet in record.sheets.items():
        for block in sheet.blocks:
            across.add(block.area.across)
            if now := present_range(workbook, name, block.area):
                ranges[block.area.down].append(now)
    for axis in {*record.open_lists, *record.sortable_lists} - across:
        inputs = [each for each in workbook.inputs.blocks.values() if each.built.area.down == axis]
        lengths = {len(cells.rows) for cells in ranges[axis]} | {len(each.rows) for each in inputs}
        if not inputs or len(lengths) > 1:
            continue
        tops, (length,) = {(cells.sheet, cells.top) for cells in ranges[axis]}, lengths
        is_open = axis in record.open_lists and not any(keeps_its_rows(sheet) for sheet, _ in tops)
        listed = _List(tops, length, list(range(length)), is_open)
        for position in range(length):
            values = (value for block in inputs for value in block.values[position])
            if any(value not in (None, "") and not is_spare_key(value) for value in values):
                listed.keep(position)
        if len(listed.unused) == length:  # its ranges need a row
            listed.keep(0)
        yield listed


def _keep_rows_in_use(
    workbook: Workbook, edits: WorkbookEdits, lists: list[_List], used: Collection[CellPlace]
) -> None:
    """Keep each row that has a `used` cell, a note, a user's formula, or another table's cells."""
    in_use = {(sheet, row) for sheet, row, _ in used}
    in_use |= {
        (workbook.audit.placements[each.sheet].sheet, each.at[0])
        for each in workbook.audit.alterations
        if each.at
    }
    spans: dict[_Row, set[CellRange]] = defaultdict(set)  # the rows of each block that has this row
    for name, sheet in workbook.record.sheets.items():
        for block in sheet.blocks:
            now = present_range(workbook, name, block.area)
            if now and any(now.sheet == each for listed in lists for each, _ in listed.tops):
                for row in now.rows:
                    spans[now.sheet, row].add(now)
    columns_by_row: dict[_Row, list[int]] = defaultdict(list)
    for name in {sheet for listed in lists for sheet, _ in listed.tops}:
        for row, column in workbook.contents[name].keys() - edits.sheets[name].removed_cells:
            columns_by_row[name, row].append(column)

    def is_in_use(sheet: str, top: int, row: int, length: int) -> bool:
        cells, own_rows = workbook.contents[sheet], range(top, top + length)
        if (sheet, row) in in_use or any(each.rows != own_rows for each in spans[sheet, row]):
            return True
        recorded = {column for each in spans[sheet, row] for column in each.columns}
        for column in set(columns_by_row[sheet, row]) - recorded:
            is_label = all((each, column) in cells for each in own_rows)
            content = cells[row, column]
            if isinstance(content, Formula) or not (is_label or content == " "):
                return True
        return False

    for listed in lists:
        for position in list(listed.unused):
            if any(
                is_in_use(sheet, top, top + position, listed.length) for sheet, top in listed.tops
            ):
                listed.keep(position)


def _keep_rows_that_are_read(
    workbook: Workbook, edits: WorkbookEdits, lists: list[_List], named: Iterable[CellRange]
) -> None:
    """Keep each row without which a formula that stays, or a `named` range, would be #REF!."""

    def members() -> dict[_Row, tuple[_List, int]]:
        return {
            row: (listed, position)
            for listed in lists
            for position in listed.unused
            for row in listed.rows_of(position)
        }

    def is_spare(cells: CellRange) -> bool:
        return all((cells.sheet, row) in spare for row in cells.rows)

    spare = members()
    readings = [
        ((name, at[0]), read)
        for name, cells in workbook.contents.items()
        if name not in edits.removed_sheets
        for at, content in cells.items()
        if isinstance(content, Formula)
        and not edits.sheets[name].is_removed(at)
        and at not in edits.sheets[name].new_cells
        for read in ranges_read_by(content, name)
        if is_spare(read)
    ]
    readings += [(("", 0), read) for read in named]
    while needed := [read for reader, read in readings if reader not in spare and is_spare(read)]:
        for read in needed:
            listed, position = spare[read.sheet, read.top]
            listed.keep(position)
        spare = members()


def _renumber_citations(workbook: Workbook, edits: WorkbookEdits, shortened: list[str]) -> None:
    """Correct the fixed texts that cite rows or lines of the sheets that lose rows."""
    if not shortened:
        return
    placements = workbook.audit.placements
    built_names = {place.sheet: name for name, place in placements.items()}
    names = "|".join(map(re.escape, sorted(placements, key=len, reverse=True)))
    citation = re.compile(
        rf"(?:(?P<sheet>{names}), (?:columns? [A-Z–]+ from )?)?(?P<kind>(?i:line|row))s? "
        r"(?P<first>\d+[a-z]*)(?:–(?P<last>\d+[a-z]*))?\b"
    )

    def renumbered(found: re.Match[str], own_sheet: str) -> str:
        built_name = found["sheet"] or built_names.get(own_sheet, "")
        if built_name not in placements or placements[built_name].sheet not in shortened:
            return found[0]
        place, numbers = placements[built_name], workbook.record.sheets[built_name].line_numbers
        rows = {number: row for row, number in numbers.items()}
        cited = [found["first"], found["last"] or found["first"]]
        are_known = all(each in rows if numbers else each.isdecimal() for each in cited)
        # Only a sheet with line numbers has lines. Elsewhere, a line is a publication's.
        if not are_known or bool(numbers) != (found["kind"].lower() == "line"):
            return found[0]
        first, last = (rows[each] if numbers else int(each) for each in cited)
        kept = [
            (numbers.get(row, "") if numbers else str(new_row))
            for row in range(first, last + 1)
            if (now := place.rows.of(row)) and (new_row := edits.sheets[place.sheet].new_row(now))
        ]
        ends = dict.fromkeys((kept[0], kept[-1])) if kept else cited[:1]
        return found[0][: found.start("first") - found.start()] + "–".join(ends)

    inputs = {cell.place for cell in workbook.inputs.cells()}
    for built_name, place in placements.items():
        name, cells = place.sheet, workbook.contents[place.sheet]
        for at, content in cells.items():
            if type(content) is str and (name, *at) not in inputs and built_name != NOTES_NAME:
                own = str(cells.get((at[0], 1))) if built_name == METHOD_NAME else name
                text = citation.sub(lambda found, own=own: renumbered(found, own), content)  # type: ignore[misc]
                if text != content:
                    edits.sheets[name].new_cells.setdefault(at, NewCell(text))
