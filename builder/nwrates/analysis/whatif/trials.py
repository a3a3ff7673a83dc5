"""Tries new inputs on a workbook that is loaded once. The file is never changed."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from nwrates.analysis.whatif.by_address import address_warnings, inputs_at, results_at, unit_of
from nwrates.analysis.whatif.edits import CellEdit, cells_with_key
from nwrates.engines import failures_named
from nwrates.engines.with_formualizer import LoadedWorkbook
from nwrates.errors import NwratesError, suggestion
from nwrates.reports import Finding
from nwrates.sheets.standard import cautions_sheet, checks_sheet, layout_sheet, results_sheet
from nwrates.sheets.writer.build_record import FormulaArea
from nwrates.workbook.audit import reach_of
from nwrates.workbook.input_keys import KeyedCell, KeyedInputs
from nwrates.workbook.precedents import Precedents
from nwrates.workbook.results import (
    caution_rows,
    check_rows,
    failed_checks,
    names_like,
    raised_cautions,
    result_rows,
)
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange, range_at
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.values import CellError, Value, ValueLookup


class TrialOutcome(NamedTuple):
    """A trial's results and cautions. `problem` names any failed check or result in error."""

    results: dict[str, Value]
    problem: str
    cautions: tuple[Finding, ...]


class Trials(ABC):
    """A workbook loaded in the engine, and the results that are wanted of it."""

    def __init__(self, workbook: Workbook, result_places: dict[str, CellPlace]) -> None:
        self.workbook, self.result_places = workbook, result_places
        self.units: dict[str, str] = {}  # of the results
        self.cells: dict[str, list[KeyedCell]] = {}  # those that each input key or address names
        self.warnings: list[str] = []

    def find_inputs(self, origins: Mapping[str, str]) -> None:
        """Fill `cells` for these keys or addresses, each given with the file that it came from."""
        self.cells = {key: self._find_cells(key, origin) for key, origin in origins.items()}
        unrecorded = {
            key: cells
            for key, cells in self.cells.items()
            if not any(cell.block.is_recorded for cell in cells)
        }
        if unrecorded:
            reach = Precedents(self.workbook).reach_of(self.result_places.values())
            self.warnings += address_warnings(self.workbook, unrecorded, reach.cells)

    @abstractmethod
    def _find_cells(self, key: str, origin: str) -> list[KeyedCell]: ...

    @abstractmethod
    def run(self, edits: Sequence[CellEdit]) -> TrialOutcome:
        """Calculate with these edits, then put the cells back as they were."""

    def label_of(self, cell: KeyedCell) -> str:
        return cell.block.built.area.label

    def require_followable(self, cells: Sequence[KeyedCell]) -> None:  # noqa: B027
        """Raise if the engine cannot carry a change in these cells through to the results."""


class ModelTrials(Trials):
    """One of our workbooks, pruned to the formulas that the wanted results need."""

    def __init__(self, workbook: Workbook, keys: Sequence[str]) -> None:
        """Load the workbook. `keys` name the results wanted, or the headline ones if empty."""
        self._path, self._cautions_sheet = workbook.path, workbook.cautions_sheet_name
        workbook.require_standard_sheets()
        workbook.require_inputs_in_place()
        is_as_built = workbook.calculation is None
        with failures_named(workbook.path):
            self._loaded, self._values = _load(workbook)
            rows = result_rows(workbook.path, self._values)
            super().__init__(workbook, _results(workbook, keys or workbook.record.headlines, rows))
            failing = _results(workbook, [results_sheet.FAILING_KEY], rows)
            self._freeze_layout(workbook)
            for place in _unneeded_formulas(workbook, (self.result_places | failing).values()):
                self._loaded.set_formula(*place, "=0")  # clearing takes a thousand times as long
            self._loaded.calculate()
        self._check_rows = check_rows(workbook.path, self._values)
        self._caution_rows = caution_rows(self._values, self._cautions_sheet)
        # One count is quicker to read than every line, but misses a line that a user has added.
        self._failing_count = failing[results_sheet.FAILING_KEY] if is_as_built else None
        self.inputs = KeyedInputs(workbook.record, workbook.audit.placements, self._values)
        self.base = self.run([]).results
        self.units = {
            key: str(self._values(results_sheet.NAME, rows[key], results_sheet.UNIT_COLUMN) or "")
            if key in rows
            else unit_of(workbook, place)
            for key, place in self.result_places.items()
        }

    def _find_cells(self, key: str, origin: str) -> list[KeyedCell]:
        # A key may look like an address with a colon.
        if self.inputs.select(key) or not range_at(key):
            return cells_with_key(self.inputs, key, origin)
        recorded = {cell.place: cell for cell in self.inputs.cells()}
        cells = inputs_at(self.workbook, key, origin, self._values)
        return [recorded.get(cell.place, cell) for cell in cells]

    def label_of(self, cell: KeyedCell) -> str:
        if cell.block.is_recorded:
            return self.inputs.described(cell).label
        return super().label_of(cell)

    def run(self, edits: Sequence[CellEdit]) -> TrialOutcome:
        loaded = self._loaded
        formulas = [loaded.formula(*cell.place) for cell, _ in edits]
        for cell, value in edits:
            loaded.set(*cell.place, value)
        try:
            with failures_named(self._path):
                return self._outcome()
        finally:
            for (cell, _), formula in zip(edits, formulas, strict=True):
                if formula:
                    loaded.set_formula(*cell.place, formula)
                else:
                    loaded.set(*cell.place, cell.value)

    def _freeze_layout(self, workbook: Workbook) -> None:
        """Replace the Layout sheet's formulas with their findings.

        They read every cell, so each trial would recalculate them, but no trial moves a cell.
        """
        built = workbook.record.sheets.get(layout_sheet.NAME)
        if built is None or not workbook.audit.is_in_place:
            return
        if not workbook.is_as_built:
            self._loaded.calculate()
        places: list[CellPlace] = []
        for block in built.formulas:
            if block.area.row > 1:
                places += product([layout_sheet.NAME], block.area.rows, block.area.columns)
        findings = ["" if workbook.is_as_built else self._values(*place) or "" for place in places]
        for place, finding in zip(places, findings, strict=True):
            self._loaded.set_formula(*place, '="' + str(finding).replace('"', '""') + '"')

    def _outcome(self) -> TrialOutcome:
        self._loaded.calculate()
        results = {key: self._values(*place) for key, place in self.result_places.items()}
        problems = []
        if not self._failing_count or self._values(*self._failing_count) != 0:
            for check in failed_checks(self._values, self._check_rows, self._loaded.formula):
                problems.append(f"Failed check: {check.message}")
        cautions = tuple(raised_cautions(self._values, self._cautions_sheet, self._caution_rows))
        return TrialOutcome(results, first_problem([*problems, *errors_in(results)]), cautions)


def errors_in(results: Mapping[str, Value]) -> list[str]:
    return [f"{key} is {value}." for key, value in results.items() if isinstance(value, CellError)]


def first_problem(problems: Sequence[str]) -> str:
    """Return the first problem with a count of the others, or "" if there is none."""
    more = f" ({len(problems) - 1} more not shown.)" if len(problems) > 1 else ""
    return problems[0] + more if problems else ""


def _results(
    workbook: Workbook, patterns: Sequence[str], rows: Mapping[str, int]
) -> dict[str, CellPlace]:
    """Return the cells of the results that these keys or addresses name. `rows` are of Results."""
    places: dict[str, CellPlace] = {}
    for pattern in patterns:
        if keys := names_like(pattern, rows):
            places |= {
                key: (results_sheet.NAME, rows[key], results_sheet.VALUE_COLUMN) for key in keys
            }
        elif range_at(pattern):
            places |= results_at(workbook, pattern)
        else:
            raise NwratesError(
                f"{workbook.path}: no result is named {pattern!r}.{suggestion(pattern, rows)} "
                "Run `nwrates recalc` to list the results."
            )
    return places


def _load(workbook: Workbook) -> tuple[LoadedWorkbook, ValueLookup]:
    """Load the workbook in the engine, and return it with a lookup of its current values."""
    calculation = workbook.calculation
    if calculation is None:
        loaded = LoadedWorkbook(workbook.file.read_bytes())
        return loaded, loaded.value
    loaded = LoadedWorkbook(calculation.for_engine())
    if calculation.dependencies.live:
        loaded.calculate()  # a key may be a formula of the user's
    return loaded, calculation.completed(loaded.value)


def _unneeded_formulas(workbook: Workbook, results: Iterable[CellPlace]) -> Iterator[CellPlace]:
    """Yield the formulas that feed none of these results, no check, caution or user's formula.

    The record says what reads what, so nothing is yielded if cells have moved.
    """
    if not workbook.audit.is_in_place:
        return
    unread: dict[str, dict[CellRange, FormulaArea]] = defaultdict(dict)
    for name, sheet in workbook.record.sheets.items():
        for block in sheet.formulas:
            if name != layout_sheet.NAME:  # its formulas have been frozen
                unread[name][block.area.on_sheet(name)] = block
    wanted = [*unread[checks_sheet.NAME], *unread[cautions_sheet.NAME]]
    wanted += [CellRange.of_cell(*place) for place in results]
    wanted += workbook.also_calculate
    if workbook.calculation:
        wanted += workbook.calculation.dependencies.ranges
    seen = set(wanted)
    while wanted:
        read = wanted.pop()
        blocks = unread[read.sheet]
        now_read = [cell_range for cell_range in blocks if cell_range.overlaps(read)]
        for cell_range in now_read:
            terms = set(reach_of(read.sheet, blocks.pop(cell_range))) - seen
            seen |= terms
            wanted += terms
    for name, blocks in unread.items():
        for cell_range in blocks:
            yield from product([name], cell_range.rows, cell_range.columns)
