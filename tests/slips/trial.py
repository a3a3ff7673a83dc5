"""Makes ordinary slips in a built workbook's inputs, and sees whether its status notices."""

import re
from typing import NamedTuple

import nwrates
from nwrates.analysis.whatif.trials import ModelTrials
from nwrates.workbook.input_keys import keyed_cells_of
from nwrates.workbook.workbook import Workbook
from tests.blanks import model_of
from tests.filled_blanks import values_for

FACTORS = {"×1,000": 1000, "÷1,000": 0.001, "sign": -1, "percent": 100}
COLUMN, ROW, CELL = "column", "row", "cell"
RED, AMBER, SMALL, MISSED = "red", "amber", "small", "missed"
MATERIAL_SHARE = 0.01

# These feed no result: the published figures, and the tolerance of Checks.
_NOT_OF_THE_CASE = ("printed/", "check_tolerance")


class Slip(NamedTuple):
    key: str  # of a block of inputs
    extent: str  # all of the block, the row that has its largest value, or that value alone
    name: str

    def __str__(self):
        return f"{self.key}, {self.extent}, {self.name}"


def built_in(folder, workbook):
    """Build a model's example, or a blank such as utility-bill-blank with a case typed in."""
    model = model_of(workbook)
    values = {} if model == workbook else values_for(workbook)
    return nwrates.build(model, out=folder, blank=model != workbook, values=values).path


class Case:
    def __init__(self, path):
        self._runner = ModelTrials(Workbook(path), [])
        base = self._runner.run([])
        assert (base.problem, base.cautions) == ("", ())
        self._base = base.results

    def slips(self):
        """Every slip in one block of each kind. Blocks of other years or points are alike."""
        kinds = {}
        for key, block in self._runner.inputs.blocks.items():
            bounds = block.built.bounds
            is_numeric = bounds and not bounds.is_date and not key.startswith(_NOT_OF_THE_CASE)
            if is_numeric and self._cells(key, COLUMN):
                kinds.setdefault(re.sub(r"/(\d|[A-Z][a-z]+ [\w ]+)(?=/|$)", "/*", key), key)
        for key in kinds.values():
            is_fraction = self._runner.inputs.blocks[key].built.area.unit == "fraction"
            extents = {len(self._cells(key, extent)): extent for extent in (COLUMN, ROW, CELL)}
            for extent in extents.values():
                for name in FACTORS:
                    if name != "percent" or is_fraction:
                        yield Slip(key, extent, name)

    def verdict(self, slip):
        cells, factor = self._cells(slip.key, slip.extent), FACTORS[slip.name]
        outcome = self._runner.run([(cell, cell.value * factor) for cell in cells])
        if outcome.problem:
            return RED
        if outcome.cautions:
            return AMBER
        has_moved = any(_is_material(self._base[key], now) for key, now in outcome.results.items())
        return MISSED if has_moved else SMALL

    def _cells(self, key, extent):
        cells = keyed_cells_of(self._runner.inputs.blocks[key])
        cells = [cell for cell in cells if isinstance(cell.value, float) and cell.value]
        if extent == COLUMN or not cells:
            return cells
        largest = max(cells, key=lambda cell: abs(cell.value))
        return [largest] if extent == CELL else [it for it in cells if it.down == largest.down]


def _is_material(before, after):
    if isinstance(before, float) and isinstance(after, float):
        return abs(after - before) > max(abs(before) * MATERIAL_SHARE, 1e-6)
    return before != after
