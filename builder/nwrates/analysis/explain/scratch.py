"""A scratch engine that evaluates the parts of one formula from the values that are shown."""

from collections.abc import Sequence

import formualizer

from nwrates.analysis.explain.cells import CellDescriber
from nwrates.engines.excel_rules import register_functions, with_excel_rules
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.formula_terms import terms_of
from nwrates.xlsx.tokens import Part, text_of
from nwrates.xlsx.values import CellError, Value, as_value

_MAX_CELLS = 50_000
_TRIAL_SHEET = "trial of a condition"


class Scratch:
    """Every reference that it is given must name its sheet."""

    def __init__(self, cells: CellDescriber) -> None:
        self.cells = cells
        self._loaded: set[CellRange] = set()
        self._engine = formualizer.Workbook()
        register_functions(self._engine)
        for name in dict.fromkeys((*cells.workbook.sheets, _TRIAL_SHEET)):
            self._engine.add_sheet(name)

    def ranges_in(self, formula: str) -> list[CellRange]:
        return [
            read._replace(sheet=name)
            for read in terms_of(formula).reads
            if (name := self.cells.workbook.find_sheet(read.sheet))
        ]

    def load(self, reads: Sequence[CellRange]) -> bool:
        """Put the ranges' values in the engine. Return False if one has too many cells."""
        for read in set(reads) - self._loaded:
            cells = read.among(self.cells.workbook.sheets[read.sheet].cells)
            if len(cells) > _MAX_CELLS:
                return False
            self._loaded.add(read)
            for at in cells:
                value = self.cells.value(read.sheet, *at)
                if isinstance(value, CellError) or value is None:
                    self._engine.set_formula(read.sheet, *at, "=NA()" if value else '=""')
                else:
                    self._engine.set_value(read.sheet, *at, value)
        return True

    def evaluate(self, expression: str) -> Value:
        """Return the expression's value, or an error if it does not give a single value."""
        try:
            self._engine.set_formula(_TRIAL_SHEET, 1, 1, with_excel_rules(f"={expression}"))
            value = self._engine.evaluate_cell(_TRIAL_SHEET, 1, 1)
            spills = self._engine.inspect_cell(f"'{_TRIAL_SHEET}'!A1").cell.spill is not None
        except Exception:  # the engine has many ways to refuse, and then nothing is known
            return CellError("#VALUE!")
        return CellError("#VALUE!") if spills or isinstance(value, dict | list) else as_value(value)

    def argument(self, parts: Sequence[Part]) -> Value:
        """Return the value of one argument of a function."""
        return self.evaluate(f"({text_of(parts)})")  # not a last step, so never set to 0
