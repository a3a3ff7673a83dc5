"""A cell's formula in words, with its values and source, as a tree down to the inputs."""

import re
from dataclasses import replace
from pathlib import Path

from nwrates.analysis.audit.doubts import doubts_about
from nwrates.analysis.cell_labels import CellLabels
from nwrates.analysis.opened_workbook import OpenedWorkbook
from nwrates.analysis.saved.cell_range import CellRange
from nwrates.analysis.saved.contents import CellPlace, Formula
from nwrates.analysis.saved.input_keys import with_date_as_text
from nwrates.analysis.saved.references import ranges_read_by, reworded
from nwrates.analysis.saved.results import result_rows
from nwrates.errors import NwratesError, suggestion
from nwrates.reports import Explanation
from nwrates.sheets.addresses import cell_name, column_number
from nwrates.sheets.standard import results_sheet
from nwrates.sheets.xlsx.build_record import FormulaArea
from nwrates.support.wording import counted

MAX_DEPTH = 200
_MOST_OF_A_RANGE = 12
_REOPENED_BELOW = 4  # a cell cut short this near the limit is opened again if met higher up
# A colon may stand for the !, which no one kind of quotes protects in every shell.
_ADDRESS = re.compile(
    r"=?'?(?P<sheet>.+?)'?[!:]\$?(?P<column>[A-Za-z]{1,3})\$?(?P<row>[1-9]\d{0,6})"
)


def explanation_of(path: Path, cell: str, depth: int) -> tuple[Explanation, tuple[str, ...]]:
    """The tree, and the workbook's warnings."""
    if not 0 <= depth <= MAX_DEPTH:
        raise NwratesError(f"--depth: found {depth}; wanted a number from 0 to {MAX_DEPTH}.")
    place = _place_at(cell.strip())
    opened = OpenedWorkbook(path, also=[CellRange.of_cell(*place)] if place else [])
    explainer = _Explainer(opened)
    return explainer.cell(*explainer.find(cell.strip()), depth), (
        *doubts_about(opened),
        *opened.warnings,
    )


def _place_at(address: str) -> CellPlace | None:
    if not (found := _ADDRESS.fullmatch(address)):
        return None
    return found["sheet"].replace("''", "'"), int(found["row"]), column_number(found["column"])


class _Explainer:
    def __init__(self, opened: OpenedWorkbook) -> None:
        self._opened, self._labels = opened, CellLabels(opened)
        audit = opened.audit
        self._built_names = {
            placement.sheet: name
            for name, placement in audit.placements.items()
            if name not in audit.lost
        }
        self._sheet_spellings = {name.casefold(): name for name in opened.contents}
        self._altered = {(altered.sheet, *altered.built_at) for altered in audit.alterations}
        self._keys = {cell.place: cell.key for cell in opened.named_inputs.cells()}
        self._depth_opened: dict[CellPlace, int] = {}

    def find(self, wanted: str) -> CellPlace:
        opened = self._opened
        rows = result_rows(opened.path, opened.values)
        if wanted in rows:
            return self._source_of_result(rows[wanted])
        place = _place_at(wanted)
        # A key may look like an address with a colon.
        if place and ("!" in wanted or not opened.named_inputs.select(wanted)):
            name, row, column = place
            if name.casefold() not in self._sheet_spellings:
                raise NwratesError(
                    f"{opened.path}: has no sheet {name!r}.{suggestion(name, opened.contents)}"
                )
            return self._sheet_spellings[name.casefold()], row, column
        cells = opened.named_inputs.select(wanted)
        if len(cells) == 1:
            return cells[0].place
        raise NwratesError(
            f"{opened.path}: found {wanted!r}; wanted a result key, an input key, or an address "
            f'such as "Table 7:G57".{suggestion(wanted, rows)}'
        )

    def cell(self, sheet: str, row: int, column: int, depth: int) -> Explanation:
        node = self._described(sheet, row, column)
        ranges = []
        for read in dict.fromkeys(ranges_read_by(node.formula, sheet)):
            if name := self._sheet_spellings.get(read.sheet.casefold()):
                ranges.append(read._replace(sheet=name))
        # A cell that many formulas share is opened up once, or the tree would grow without bound.
        if depth <= self._depth_opened.get((sheet, row, column), 0):
            return replace(node, omitted=len(ranges))
        self._depth_opened[sheet, row, column] = depth if depth < _REOPENED_BELOW else MAX_DEPTH
        return replace(node, terms=tuple(self._term(read, depth - 1) for read in ranges))

    def _source_of_result(self, row: int) -> CellPlace:
        """The cell that a row of Results merely repeats, or else that row's own."""
        contents = self._opened.contents
        formula = str(contents[results_sheet.NAME].get((row, results_sheet.VALUE_COLUMN)))
        ranges = ranges_read_by(formula, results_sheet.NAME)
        has_nothing_else = reworded(formula, results_sheet.NAME, lambda _: "") == "="
        if len(ranges) == 1 and has_nothing_else and ranges[0].sheet in contents:
            return ranges[0].first_cell
        return results_sheet.NAME, row, results_sheet.VALUE_COLUMN

    def _term(self, read: CellRange, depth: int) -> Explanation:
        if read.size == 1:
            return self.cell(*read.first_cell, depth)
        cells = read.among(self._opened.contents[read.sheet])
        filled = [at for at in cells if self._opened.values(read.sheet, *at)]
        terms = tuple(self.cell(read.sheet, *at, depth) for at in filled[:_MOST_OF_A_RANGE])
        return Explanation(
            kind="range",
            sheet=read.sheet,
            cell=read.address,
            label=f"{counted(len(filled), 'cell')} other than 0",
            terms=terms,
            omitted=len(filled) - len(terms),
        )

    def _built_place(self, sheet: str, row: int, column: int) -> CellPlace | None:
        built_name = self._built_names.get(sheet)
        if built_name is None:
            return None
        placement = self._opened.audit.placements[built_name]
        built_row = placement.rows.inverse.of(row)
        built_column = placement.columns.inverse.of(column)
        return (built_name, built_row, built_column) if built_row and built_column else None

    def _described(self, sheet: str, row: int, column: int) -> Explanation:
        """The cell without its terms."""
        node = self._as_found(sheet, row, column)
        built = self._built_place(sheet, row, column)
        block = self._opened.block_at(*built) if built else None
        if not built or not block:
            return node
        built_sheet, built_row, _ = built
        sources = [self._labels.line(built_sheet, built_row)]
        if isinstance(block, FormulaArea) and built in self._altered:
            node = replace(node, kind="changed formula" if node.formula else "typed over")
        elif isinstance(block, FormulaArea):
            node = replace(node, words=block.wording)
            sources.append(block.section)
        return replace(
            node,
            label=self._labels.of(*built),
            value=with_date_as_text(node.value, block.area.unit),
            unit=block.area.unit,
            source="; ".join(filter(None, sources)),
        )

    def _as_found(self, sheet: str, row: int, column: int) -> Explanation:
        """What can be said of any cell, even one that the record does not know."""
        content = self._opened.contents[sheet].get((row, column))
        formula = str(content) if isinstance(content, Formula) else ""
        key = self._keys.get((sheet, row, column), "")
        if key:
            kind = "input"
        elif formula:
            kind = "formula"
        else:
            kind = "value"
        return Explanation(
            kind=kind,
            sheet=sheet,
            cell=cell_name(row, column),
            label="",
            value=self._opened.values(sheet, row, column),
            formula=formula,
            words=reworded(formula, sheet, self._named).removeprefix("="),
            key=key,
        )

    def _named(self, read: CellRange) -> str:
        built = self._built_place(*read.first_cell) if read.size == 1 else None
        label = self._labels.of(*built) if built else ""
        return f"[{label}]" if label else str(read)
