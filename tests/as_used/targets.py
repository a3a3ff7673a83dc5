"""Every list and every other block of inputs in a model."""

from collections import defaultdict
from dataclasses import dataclass

from nwrates.analysis.whatif.edits import entries_of
from nwrates.inputs.folder import InputFolder
from nwrates.models.registry import model_named
from nwrates.sheets.blocks import InputCells, Rows
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Role
from nwrates.workflows.model_sheets import sheets_of
from tests.blanks import model_of
from tests.filled_blanks import values_for

MOST_ROWS_OF_TOTALS = 3


@dataclass(frozen=True)
class Target:
    """Input cells that stand side by side, in one row or down a list."""

    sheet: str
    name: str
    rows: range
    freedom: Rows
    values: dict  # by row and column; None in an empty cell
    numeric: frozenset  # columns
    grids: tuple  # the columns of each block that is more than one wide
    formulas: tuple  # the columns of the formulas in its rows
    last_column: int  # of anything in its rows
    stands_alone: bool  # nothing in its rows is more than one high
    last_row_of_sheet: int
    is_last: bool  # only its totals stand below it

    @property
    def columns(self):
        return sorted({column for _, column in self.values})

    @property
    def is_list(self):
        return len(self.rows) > 1

    @property
    def filled_rows(self):
        """A name that is only waiting for its figures does not count."""
        telling = self.numeric or self.columns[:1]
        return [row for row in self.rows if any(self.values[row, it] is not None for it in telling)]

    def inputs_in(self, top, bottom):
        return top, self.columns[0], bottom, self.columns[-1]

    def whole_rows(self, top, bottom):
        return top, 1, bottom, self.last_column


def targets_of(model, inputs):
    """A blank workbook, such as tariff-blank, has a case typed in."""
    chosen = model_named(model_of(model))
    if model == chosen.name:
        folder = InputFolder(chosen.templates, inputs)
    else:
        given = entries_of(values_for(model), "--set")
        folder = InputFolder(chosen.templates, None, given, blank=True)
    _, sheets = sheets_of(chosen, folder)
    return [it for sheet in sheets if sheet.role is not Role.GUIDE for it in _targets_on(sheet)]


def _targets_on(sheet):
    last_row = max(block.row + block.height - 1 for block in sheet.blocks)
    side_by_side = defaultdict(list)
    for block in sheet.blocks:
        if isinstance(block.content, InputCells):
            side_by_side[range(block.row, block.row + block.height)].append(block)
    for rows, blocks in sorted(side_by_side.items(), key=lambda it: (it[0].start, it[0].stop)):
        beside = [
            it for it in sheet.blocks if it.row < rows.stop and rows.start < it.row + it.height
        ]
        yield Target(
            sheet=sheet.name,
            name=blocks[0].content.key,
            rows=rows,
            freedom=blocks[0].down.rows if blocks[0].down else Rows.FIXED,
            values={
                (row, column): value
                for block in blocks
                for row, column, value in block.place(block.content.values)
            },
            numeric=frozenset(it for b in blocks if b.content.bounds for it in _columns_of(b)),
            grids=tuple(_columns_of(block) for block in blocks if block.width > 1),
            formulas=tuple(
                sorted({it for b in beside if isinstance(b.content, Expr) for it in _columns_of(b)})
            ),
            last_column=max(it.column + it.width * it.merged_columns - 1 for it in beside),
            stands_alone=all(it.height == 1 for it in beside),
            last_row_of_sheet=last_row,
            is_last=last_row < rows.stop + MOST_ROWS_OF_TOTALS,
        )


def _columns_of(block):
    return range(block.column, block.column + block.width)
