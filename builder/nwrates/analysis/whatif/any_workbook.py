"""Tries new inputs on anyone's workbook, but only where the engine can follow its formulas."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from nwrates.analysis.check.findings import warnings_for
from nwrates.analysis.whatif.by_address import inputs_at, results_at, unit_of
from nwrates.analysis.whatif.edits import CellEdit
from nwrates.analysis.whatif.indirect import PrecedentsThroughIndirect
from nwrates.analysis.whatif.trials import (
    ModelTrials,
    TrialOutcome,
    Trials,
    errors_in,
    first_problem,
)
from nwrates.errors import NwratesError
from nwrates.support.wording import counted, some_of
from nwrates.workbook.checked_engine import CheckedEngine, reason_lines
from nwrates.workbook.input_keys import KeyedCell
from nwrates.workbook.precedents import Precedents
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import range_at
from nwrates.xlsx.contents import CellPlace

_MAX_NAMED = 3


def load_trials(path: Path, inputs: Mapping[str, str], results: Sequence[str]) -> Trials:
    """Load a workbook for trials. `inputs` are keys or addresses, with the file each came from."""
    # An address may be of a user's scratch work, which is not otherwise recalculated.
    addressed = [cells for key in (*inputs, *results) if (cells := range_at(key))]
    workbook = Workbook(path, also_calculate=addressed)
    trials: Trials
    if workbook.is_ours:
        trials = ModelTrials(workbook, results)
        trials.warnings += [*warnings_for(workbook), *workbook.warnings]
    else:
        trials = AnyWorkbookTrials(workbook, results)
    trials.find_inputs(inputs)
    return trials


class AnyWorkbookTrials(Trials):
    """Anyone's workbook, with inputs and results given by address.

    The engine holds a cell that it cannot reproduce at its saved value. A trial gives no value
    for a result if its edits may reach that result through such a cell.
    """

    def __init__(self, workbook: Workbook, addresses: Sequence[str]) -> None:
        if not addresses:
            raise NwratesError(
                f"{workbook.path}: nwrates did not build this workbook, so it has no headline "
                'results. Name a result by its address, as in --result "Rates:B3".'
            )
        if workbook.settings.rounds_as_displayed:
            raise NwratesError(
                f"{workbook.path}: nwrates cannot calculate with the setting 'precision as "
                "displayed'. Turn it off in a copy, if the results do not depend on it."
            )
        workbook.clean_stored_values()
        places: dict[str, CellPlace] = {}
        for address in addresses:
            places |= results_at(workbook, address)
        super().__init__(workbook, places)
        self.units = {key: unit_of(workbook, place) for key, place in places.items()}
        self._engine = CheckedEngine(workbook)
        self._precedents: Precedents = Precedents(workbook)
        self._held_behind: dict[str, list[CellPlace]] = {}  # the held cells each result may read
        self._stopped_by: dict[frozenset[CellPlace], dict[str, list[CellPlace]]] = {}

    def find_inputs(self, origins: Mapping[str, str]) -> None:
        super().find_inputs(origins)
        if self._engine.held:
            inputs = {cell.place for cells in self.cells.values() for cell in cells}
            self._precedents = PrecedentsThroughIndirect(self.workbook, self._engine, inputs)
            places = self.result_places.items()
            self._held_behind = {key: self._held_cells_behind(place) for key, place in places}
        self.warnings += self._warnings_of_saved_values()

    def _held_cells_behind(self, result: CellPlace) -> list[CellPlace]:
        held = self._engine.held
        return sorted(self._precedents.reach_of([result], stop_at=held).calculated & held.keys())

    def _warnings_of_saved_values(self) -> list[str]:
        """Warn of the held cells that a result may read, or raise if they have no saved value."""
        workbook, warnings = self.workbook, self.workbook.stored_value_warnings
        held = {place for places in self._held_behind.values() for place in places}
        cells = f"{counted(len(held), 'cell')} that nwrates cannot recalculate"
        if held and workbook.lacks_results:
            raise NwratesError(
                f"{workbook.path}: the file was saved without formula results, and a result may "
                f"depend on {cells}. Open the workbook in Excel and save it.\n{self._reasons(held)}"
            )
        if workbook.lacks_results:
            warnings.append(
                f"{workbook.path}: the file was saved without formula results, so there was "
                "nothing to check the calculation against. Open the workbook in Excel and save it."
            )
        if held:
            warnings.append(
                f"{workbook.path}: a result may depend on {cells}. They keep their saved values, "
                f"and no result is given where a change may reach them.\n{self._reasons(held)}"
            )
        return warnings

    def _reasons(self, places: Iterable[CellPlace]) -> str:
        return "\n".join(reason_lines({place: self._engine.held[place] for place in places}))

    def _find_cells(self, key: str, origin: str) -> list[KeyedCell]:
        return inputs_at(self.workbook, key, origin, lambda *place: self._engine.value(place))

    def run(self, edits: Sequence[CellEdit]) -> TrialOutcome:
        contents = {cell.place: value for cell, value in edits}
        stopped = self._results_stopped(contents)
        with self._engine.trying(contents):
            results = {
                key: None if key in stopped else self._engine.value(place)
                for key, place in self.result_places.items()
            }
        problems = [self._why_stopped(stopped)] if stopped else []
        return TrialOutcome(results, first_problem([*problems, *errors_in(results)]), cautions=())

    def require_followable(self, cells: Sequence[KeyedCell]) -> None:
        if stopped := self._results_stopped([cell.place for cell in cells]):
            raise NwratesError(f"{self.workbook.path}: {self._why_stopped(stopped)}")

    def _results_stopped(self, edited: Collection[CellPlace]) -> dict[str, list[CellPlace]]:
        """Return the results that the edits may reach through held cells, each with those cells."""
        changed = frozenset(edited)
        if changed not in self._stopped_by and any(self._held_behind.values()):
            reached = self._precedents.dependents_of(changed) - changed
            self._stopped_by[changed] = {
                key: through
                for key, held in self._held_behind.items()
                if (through := [place for place in held if place in reached])
            }
        return self._stopped_by.get(changed, {})

    def _why_stopped(self, stopped: dict[str, list[CellPlace]]) -> str:
        reasons = self._reasons({place for places in stopped.values() for place in places})
        return (
            f"{some_of(list(stopped), _MAX_NAMED)} cannot be calculated, because the change may "
            f"pass through {' '.join(reasons.split())}"
        )
