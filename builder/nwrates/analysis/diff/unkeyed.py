"""Compares what the keys of two of our own workbooks leave out: labels, scratch work and looks."""

import filecmp
from collections.abc import Iterator, Sequence

from nwrates.analysis.diff.aligning.grids import Cells
from nwrates.analysis.diff.aligning.workbooks import Alignment, SheetPair, round_numbers
from nwrates.analysis.diff.definitions import definition_changes
from nwrates.analysis.diff.differences import (
    Difference,
    formula_difference,
    presentation_difference,
)
from nwrates.analysis.diff.presentation import presentation_changes
from nwrates.reports import Change
from nwrates.workbook.labels import Headings
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellCover, CellRange, cell_name
from nwrates.xlsx.contents import CONSTANT_FORMULAS, CellContents, Formula, value_of
from nwrates.xlsx.formula_terms import terms_of
from nwrates.xlsx.values import same_to_digits


def unkeyed_changes(old: Workbook, new: Workbook, keyed: Sequence[Difference]) -> list[Difference]:
    """Return the changes besides those already found by key.

    A cell of the user's that the model reads is an edit, and any other is presentation. What two
    builds merely laid out differently for their inputs is left out.
    """
    if old.is_as_built and new.is_as_built and (keyed or filecmp.cmp(old.path, new.path, False)):
        return []
    reshaped = {name for name in old.record.sheets if _shape(old, name) != _shape(new, name)}
    moved = reshaped.union(old.audit.moves, old.audit.lost, new.audit.moves, new.audit.lost)

    def cells_to_align(workbook: Workbook, name: str) -> Cells:
        if name in workbook.record.sheets and name not in moved:
            return {}  # the audits have shown that every cell is where it was built
        return {
            at: terms_of(content).pattern if isinstance(content, Formula) else content
            for at, content in round_numbers(workbook.contents[name]).items()
        }

    alignment = Alignment(old, new, cells_to_align)
    pairs = [pair for pair in alignment.pairs if not (keyed and pair.old in reshaped)]
    calculations = filter(None, (old.calculation, new.calculation))
    read = CellCover(cells for each in calculations for cells in each.dependencies.ranges)
    listed = {(edit.change.sheet, edit.change.cell) for edit in keyed}
    found = [
        *(change for pair in pairs for change in _cell_changes(alignment, pair, read)),
        *(() if reshaped else definition_changes(alignment)),
    ]
    found = [edit for edit in found if (edit.change.sheet, edit.change.cell or None) not in listed]
    return [*found, *presentation_changes(alignment, pairs)]


def _shape(workbook: Workbook, name: str) -> list[tuple[range, range]]:
    sheet = workbook.record.sheets.get(name)
    return [(block.area.rows, block.area.columns) for block in sheet.blocks] if sheet else []


def _cells_outside_blocks(workbook: Workbook, sheet: str) -> CellContents:
    """Return a sheet's cells other than the model's inputs, formulas and baselines."""
    cells = dict(workbook.sheets[sheet].cells)
    for name, placement in workbook.audit.placements.items():
        if placement.sheet == sheet:
            if name in workbook.audit.lost:
                return {}
            for block in workbook.record.sheets[name].blocks:
                for at in placement.cells_of(block.area):
                    cells.pop(at, None)
    return cells


def _cell_changes(alignment: Alignment, pair: SheetPair, read: CellCover) -> Iterator[Difference]:
    """Yield the changes outside the model's blocks. `read` is what the user's formulas feed it."""
    old, new = alignment.old, alignment.new
    before, after = _cells_outside_blocks(old, pair.old), _cells_outside_blocks(new, pair.new)
    origins = {now: at for at, now in pair.grid.pairs(before)}
    origins |= pair.grid.inverse.pairs(after)
    labels = Headings(new)
    for now, at in sorted(origins.items()):
        first, second = (
            CONSTANT_FORMULAS.get(content, content) if type(content) is Formula else content
            for content in (old.contents[pair.old].get(at), new.contents[pair.new].get(now))
        )
        is_formula = isinstance(first, Formula), isinstance(second, Formula)
        if all(is_formula):
            if alignment.is_same_formula(pair, terms_of(str(first)), terms_of(str(second))):
                continue
        elif same_to_digits(value_of(first), value_of(second)):
            continue
        place, cell = (pair.new, *now), cell_name(*now)
        if place not in read and (pair.old, *at) not in read:
            texts = (
                str(value_of(c)).removesuffix(".0") if c is not None else ""
                for c in (first, second)
            )
            yield presentation_difference("Label or scratch work", pair.new, cell, *texts)
        elif any(is_formula):
            yield formula_difference(CellRange.of_cell(*place), labels.of(*place), first, second)
        else:
            values = value_of(first), value_of(second)
            change = Change("input", "", labels.of(*place), pair.new, cell, *values)
            yield Difference(change, new_cells=(place,))
