"""Recalculates a workbook that someone has saved, and so may hold anything that Excel can.

An engine gets a bare copy: the model, and as much of the user's own work as the model reads.
A formula that it cannot follow is replaced there by its stored value, with a warning.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count, product
from pathlib import Path

from nwrates.engines import DEFAULT_ENGINE, failures_named, recalculate, start_recalculating
from nwrates.engines.excel_rules import with_excel_rules
from nwrates.engines.with_formualizer import LoadedWorkbook
from nwrates.errors import NwratesError
from nwrates.sheets.writer.build_record import FormulaArea
from nwrates.sheets.writer.draft import ranges_filled_by
from nwrates.support.memory import gc_paused
from nwrates.workbook.recalculation.dependencies import Dependencies, NeededFor
from nwrates.workbook.recalculation.formula_scan import with_formulas_counted
from nwrates.workbook.recalculation.miscalculations import (
    agree_or_both_fail,
    differs_from_stored,
    hidden_errors,
    miscalculated,
    results_without_noise,
)
from nwrates.workbook.recalculation.scope import ModelScope
from nwrates.xlsx.addresses import CellRange, address_of, column_letters
from nwrates.xlsx.contents import (
    ArrayFormula,
    CellContents,
    CellPlace,
    Formula,
    RowColumn,
    SavedSheet,
    content_text,
    value_of,
)
from nwrates.xlsx.engine_file import UNKNOWN, FilledRange, engine_copy, stand_in
from nwrates.xlsx.references import FormulaCopier
from nwrates.xlsx.tokens import without_at_sign
from nwrates.xlsx.values import CellError, Value, ValueLookup

_MAX_WARNINGS = 8
_CAREFUL_ROUNDS = 3  # each costs a whole calculation, and finds the next link of a chain
_FAR_ROW = 20_000
_FEWEST_CELLS = 8  # a smaller block is not worth writing as a shared formula


class Recalculation:
    """The recalculation of one edited workbook, with its values and warnings."""

    def __init__(
        self,
        path: Path,
        sheets: Mapping[str, SavedSheet],
        scope: ModelScope,
        engine: str,
        also_calculate: Sequence[CellRange],
        verbatim: Sequence[tuple[str, FormulaArea]],
    ) -> None:
        """Find the user's formulas that the model needs, and verify them in the default engine.

        `verbatim` are unaltered blocks, with their sheets, as the audit lists them.
        """
        self._verbatim = verbatim
        self._path, self._sheets, self._scope, self._engine = path, sheets, scope, engine
        self._value_warnings: list[str] = []
        self._by_default_engine: ValueLookup | None = None
        with failures_named(path):
            self.dependencies = Dependencies(sheets, scope, also_calculate)
            self._farthest_read = self._farthest_rows_and_columns()
            self._hold_at_stored_values(self.dependencies.stuck)
            if self.dependencies.users_formulas():
                self._by_default_engine = self._calculate_and_verify()

    @cached_property
    def values(self) -> ValueLookup:
        """The value of every cell. Another engine is checked against the default one."""
        verified = self._by_default_engine
        if verified and self._engine == DEFAULT_ENGINE:
            return self.completed(verified)
        values = self._by_chosen_engine()
        if verified and (disagreements := self._disagreements(verified, values)):
            self._hold_at_stored_values(disagreements)
            values = self._by_chosen_engine()
        return self.completed(values)

    @property
    def warnings(self) -> list[str]:
        warnings = [*map(self._stuck_warning, self.dependencies.stuck), *self._value_warnings]
        more = len(warnings) - _MAX_WARNINGS
        if more > 0:
            return [*warnings[:_MAX_WARNINGS], f"{more:,} more cells have similar warnings."]
        return warnings

    def for_engine(self) -> bytes:
        """Return the engine's copy with each formula written out, so that any can be changed."""
        return engine_copy(self._engine_cells({}))

    def for_default_engine(self) -> bytes:
        """Return the engine's copy with shared formulas, which load faster."""
        return engine_copy(self._engine_cells(self._filled), self._filled)

    def completed(self, values: ValueLookup) -> ValueLookup:
        """Extend `values` with the stored values of the cells that the engine was not given."""
        left_out: dict[CellPlace, Value] = {}
        for name, sheet in self._sheets.items():
            bottom, right = self._farthest_read[name]
            for (row, column), content in self._scope.others[name].items():
                is_constant = not isinstance(content, Formula)
                is_given = is_constant and row <= bottom and column <= right
                if not is_given and (name, row, column) not in self.dependencies.dependents:
                    left_out[name, row, column] = value_of(sheet.displayed((row, column)))

        def value(sheet: str, row: int, column: int) -> Value:
            place = sheet, row, column
            return left_out[place] if place in left_out else values(sheet, row, column)

        return value

    @cached_property
    def _filled(self) -> dict[str, list[FilledRange]]:
        return filled_ranges(self._verbatim)

    def _farthest_rows_and_columns(self) -> dict[str, RowColumn]:
        """Return the last row and column that any formula reads on each sheet."""
        farthest = dict.fromkeys(self._sheets, (0, 0))
        for read in (*self._scope.ranges, *self.dependencies.ranges):
            bottom, right = farthest[read.sheet]
            farthest[read.sheet] = max(bottom, read.bottom), max(right, read.right)
        return farthest

    @gc_paused()
    def _engine_cells(
        self, without: Mapping[str, Sequence[FilledRange]], engine: str = DEFAULT_ENGINE
    ) -> dict[str, CellContents]:
        """Return the cells to give an engine, by sheet, leaving out the ranges in `without`."""
        copies = {name: self._model_cells(name, without.get(name, ())) for name in self._sheets}
        for (name, row, column), scanned in self.dependencies.live.items():
            is_array = isinstance(self._sheets[name].cells[row, column], ArrayFormula)
            kind = ArrayFormula if is_array else Formula
            formula = with_formulas_counted(scanned.formula, name, self._sheets)
            if engine == DEFAULT_ENGINE:
                formula = with_excel_rules(formula)
            copies[name][row, column] = kind(formula)
        for name, row, column in self.dependencies.stuck:
            copies[name][row, column] = stand_in(self._stored((name, row, column)))
        return copies

    def _model_cells(self, name: str, without: Sequence[FilledRange]) -> CellContents:
        """Return a sheet's unaltered formulas, and its constants as far as anything reads."""
        cells = self._sheets[name].cells
        bottom, right = self._farthest_read[name]
        constants = {
            at: content
            for at, content in self._scope.others[name].items()
            if not isinstance(content, Formula) and at[0] <= bottom and at[1] <= right
        }
        left_out = (product(filled.rows, filled.columns) for filled in without)
        formulas = {
            at: Formula(with_formulas_counted(without_at_sign(str(cells[at])), name, self._sheets))
            for at in self._scope.unaltered[name].difference(*left_out)
        }
        return constants | formulas

    def _calculate_and_verify(self) -> ValueLookup:
        """Calculate, hold the formulas that come out wrong, and repeat until none does."""
        for rounds_done in count():
            loaded = LoadedWorkbook(self.for_default_engine(), threads=True)
            loaded.calculate()
            wrong = miscalculated(
                loaded,
                self._sheets,
                self.dependencies,
                self._calculate_with,
                effects_too=rounds_done >= _CAREFUL_ROUNDS,
            )
            if not wrong:
                break
            self._hold_at_stored_values(wrong)
        self._value_warnings = [
            *self._warnings_for_stale_inputs(loaded),
            *self._warnings_for_unconfirmed(loaded),
        ]
        return loaded.value

    def _calculate_with(self, formulas: Mapping[CellPlace, str]) -> ValueLookup:
        copies = self._engine_cells(self._filled)
        for (name, row, column), formula in formulas.items():
            copies[name][row, column] = Formula(formula)
        return LoadedWorkbook(engine_copy(copies, self._filled), threads=True).calculate()

    def _by_chosen_engine(self) -> ValueLookup:
        if self._engine == DEFAULT_ENGINE:
            return start_recalculating(self._path, self._engine, self.for_default_engine())
        copies = self._engine_cells({}, self._engine)
        for name, cells in copies.items():
            self._drop_far_spaces(name, cells)
        return recalculate(self._path, self._engine, engine_copy(copies))

    def _drop_far_spaces(self, name: str, cells: CellContents) -> None:
        """Remove stray spaces far down a sheet, since other engines walk every row down to them.

        That happens when a range such as A:A takes one in. If the space does count, the engine's
        result disagrees with the default engine's, and so is noticed.
        """
        bottoms = [read.bottom for read in self._scope.ranges if read.sheet == name]
        last_row = max([_FAR_ROW, *bottoms])
        far_cells = [(row, column) for row, column in cells if row > last_row]
        for at in far_cells:
            if str(cells[at]).isspace():
                del cells[at]

    def _disagreements(self, verified: ValueLookup, values: ValueLookup) -> dict[CellPlace, str]:
        """Return the user's formulas on which another engine disagrees with the default one."""
        reasons = {}
        for place in self.dependencies.users_formulas():
            expected, found = verified(*place), values(*place)
            if not isinstance(expected, CellError) and not agree_or_both_fail(expected, found):
                text = content_text(found)
                reasons[place] = f"the formula ({self._engine} returns {text})"
        return reasons

    def _hold_at_stored_values(self, obstacles: Mapping[CellPlace, str]) -> None:
        """Stop calculating these cells. Raise if an input needs one that has no stored value."""
        for place, obstacle in obstacles.items():
            feeds_an_input = self.dependencies.dependents[place].needed_for is NeededFor.INPUT
            if feeds_an_input and self._stored(place) is None:
                raise NwratesError(
                    f"{self._path}: {self._locate(place)}: nwrates cannot calculate {obstacle}, "
                    "and the file has no saved value for the cell. Open the workbook in Excel, "
                    "save it, and run the command again."
                )
            self.dependencies.live.pop(place, None)
        self.dependencies.stuck |= obstacles

    def _stuck_warning(self, place: CellPlace) -> str:
        stored = self._stored(place)
        outcome = (
            "The file has no saved value for the cell, so the cell is treated as the error "
            f"{UNKNOWN}"
            if stored is None
            else f"The cell keeps its saved value, {content_text(stored)}, even if inputs change."
        )
        obstacle = self.dependencies.stuck[place]
        return f"{self._locate(place)}: nwrates cannot calculate {obstacle}. {outcome}"

    def _warnings_for_stale_inputs(self, loaded: LoadedWorkbook) -> Iterator[str]:
        """Warn of each formula in an input cell whose stored result is out of date."""
        for place in self._scope.inputs:
            if place not in self.dependencies.live:
                continue
            name, row, column = place
            fresh = loaded.value(*place)
            if differs_from_stored(self._sheets[name], (row, column), fresh):
                yield (
                    f"{self._locate(place)}: the file shows {content_text(self._stored(place))}, "
                    f"but its formula calculates to {content_text(fresh)}. The calculated value is "
                    "used."
                )

    def _warnings_for_unconfirmed(self, loaded: LoadedWorkbook) -> Iterator[str]:
        """Warn of the user's formulas that may be miscalculated, with no stored result to tell."""
        unconfirmed = {
            place: scanned
            for place, scanned in self.dependencies.users_formulas().items()
            if self._stored(place) is None
        }
        for place, error in hidden_errors(unconfirmed, self._calculate_with).items():
            yield (
                f"{self._locate(place)}: nwrates gets {error} inside this formula, and the formula "
                "suppresses the error. Excel may give a different result. To confirm the result, "
                "open the workbook in Excel and save it."
            )
        noisy = results_without_noise(unconfirmed, self._calculate_with, loaded.value)
        for place, other in noisy.items():
            yield (
                f"{self._locate(place)}: its formula calculates to "
                f"{content_text(loaded.value(*place))}, but Excel might give "
                f"{content_text(other)}, because a comparison depends on floating-point rounding. "
                "Use ROUND on the numbers being compared."
            )

    def _stored(self, place: CellPlace) -> object:
        name, row, column = place
        return self._sheets[name].displayed((row, column))

    def _locate(self, place: CellPlace) -> str:
        """Return the cell's address, with that of the model's cell that led to it."""
        dependent = self.dependencies.dependents[place].place
        if dependent == place:
            return address_of(place)
        return f"{address_of(place)}, which {address_of(dependent)} uses"


def filled_ranges(verbatim: Sequence[tuple[str, FormulaArea]]) -> dict[str, list[FilledRange]]:
    """Return, by sheet, the verbatim blocks that can be loaded as shared formulas."""
    found: dict[str, list[FilledRange]] = defaultdict(list)
    for sheet, block in verbatim:
        if _can_be_filled(block):
            found[sheet] += ranges_filled_by(block.pattern, block.area.rows, block.area.columns)
    return found


def _can_be_filled(block: FormulaArea) -> bool:
    pattern, area = block.pattern, block.area
    # Counts of formulas are put in cell by cell.
    if area.height * area.width < _FEWEST_CELLS or "ISFORMULA" in pattern.text:
        return False
    # The coordinates that are the same in every cell must be anchored, or filling would move them.
    anchored = (
        "$" + (column_letters if slot.is_column else str)(slot.start) for slot in pattern.slots
    )
    formula = pattern.text.replace("${}", "{}").format(*anchored)
    return FormulaCopier(formula, 1, 1).copied_to(area.height, area.width) == formula
