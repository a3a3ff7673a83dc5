"""Loads any workbook in the engine, trusting it only where it reproduces the stored results."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import count

from nwrates.engines import failures_named
from nwrates.engines.excel_rules import with_excel_rules
from nwrates.engines.with_formualizer import LoadedWorkbook
from nwrates.support.memory import gc_paused
from nwrates.support.wording import counted, some_of
from nwrates.workbook.precedents import Precedents
from nwrates.workbook.recalculation.formula_scan import (
    UnfollowableError,
    scan_cell,
    with_formulas_counted,
)
from nwrates.workbook.recalculation.miscalculations import differs_from_stored
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange, address_of
from nwrates.xlsx.contents import (
    ArrayFormula,
    CellContents,
    CellPlace,
    Formula,
    content_text,
    value_of,
)
from nwrates.xlsx.engine_file import engine_copy, stand_in
from nwrates.xlsx.values import CellError, Value

_CAREFUL_ROUNDS = 4  # each costs a whole calculation, and finds the next link of a chain
_MAX_NAMED, _MAX_REASONS = 5, 4
_UNRELIABLE_FUNCTIONS = ("INDIRECT", "OFFSET", "TRANSPOSE", "TODAY", "NOW")


class CheckedEngine:
    """A workbook loaded in the default engine, for trying edits on.

    A cell that the engine cannot reproduce keeps its stored value, and `held` gives the reason.
    """

    @gc_paused()
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self.held: dict[CellPlace, str] = {}
        with failures_named(workbook.path):
            self._contents = {name: self._contents_of(name) for name in workbook.sheets}
            rewritten = {name: _for_engine(cells) for name, cells in self._contents.items()}
            for rounds_done in count():
                for name, row, column in self.held:
                    rewritten[name][row, column] = self._contents[name][row, column]
                self._loaded = LoadedWorkbook(engine_copy(rewritten))
                self._loaded.calculate()
                if not self._hold_what_differs(effects_too=rounds_done >= _CAREFUL_ROUNDS):
                    break

    def value(self, place: CellPlace) -> Value:
        return self._loaded.value(*place)

    def content(self, place: CellPlace) -> object:
        """Return a cell as the engine has it, with the defined names in a formula expanded."""
        sheet, row, column = place
        return self._contents[sheet].get((row, column))

    @contextmanager
    def trying(self, edits: Mapping[CellPlace, object]) -> Iterator[None]:
        """Recalculate with these cell contents, and undo them on leaving the block."""
        before = {place: self.content(place) for place in edits}
        try:
            self._put(edits)
            yield
        finally:
            self._put(before)

    def _put(self, edits: Mapping[CellPlace, object]) -> None:
        with failures_named(self._workbook.path):
            for (sheet, row, column), content in edits.items():
                self._contents[sheet][row, column] = content
                if isinstance(content, Formula | CellError):
                    formula = content if isinstance(content, Formula) else "=NA()"
                    self._loaded.set_formula(sheet, row, column, with_excel_rules(formula))
                else:
                    self._loaded.set(sheet, row, column, value_of(content))
            self._loaded.calculate()

    def _contents_of(self, name: str) -> CellContents:
        """Return a sheet's cells for the engine, holding the formulas that it cannot follow."""
        sheets = self._workbook.sheets
        sheet = sheets[name]
        contents = dict(sheet.cells)
        for at in sheet.calculated_cells():
            try:
                scanned = scan_cell(sheet, name, at)
            except UnfollowableError as obstacle:
                self.held[name, *at] = f"nwrates cannot calculate {obstacle}"
                contents[at] = stand_in(sheet.displayed(at))
            else:
                kind = ArrayFormula if isinstance(sheet.cells[at], ArrayFormula) else Formula
                contents[at] = kind(with_formulas_counted(scanned.formula, name, sheets))
        return contents

    def _hold_what_differs(self, *, effects_too: bool) -> bool:
        """Hold the cells that differ from their stored results, and return whether any does.

        A cell that only inherits a difference waits for its cause to be held, unless `effects_too`.
        """
        sheets = self._workbook.sheets
        different = {
            name: {
                at
                for at in sheet.stored
                if (name, *at) not in self.held
                and differs_from_stored(sheet, at, self._loaded.value(name, *at))
            }
            for name, sheet in sheets.items()
        }

        @cache
        def has_difference(read: CellRange) -> bool:
            return bool(read.among(different[read.sheet]))

        places = [(name, *at) for name, cells in different.items() for at in sorted(cells)]
        ranges_named = Precedents(self._workbook).ranges_named
        causes = [place for place in places if not any(map(has_difference, ranges_named(place)))]
        for place in places if effects_too or not causes else causes:
            name, row, column = place
            self.held[place] = self._why_different(place)
            self._contents[name][row, column] = stand_in(sheets[name].displayed((row, column)))
        return bool(places)

    def _why_different(self, place: CellPlace) -> str:
        name, row, column = place
        pattern = self._workbook.terms[name][row, column].pattern
        fresh = self.value(place)
        for function in _UNRELIABLE_FUNCTIONS:
            if f"{function}(" in pattern:
                return f"nwrates gets a different result from {function}"
        if isinstance(fresh, CellError):
            return f"nwrates calculates {fresh}"
        stored = content_text(self._workbook.stored_value(*place))
        return (
            f"the file shows {stored} and nwrates calculates {content_text(fresh)}, "
            "so the saved value may be out of date"
        )


def _for_engine(cells: CellContents) -> CellContents:
    return {
        at: type(content)(with_excel_rules(content)) if isinstance(content, Formula) else content
        for at, content in cells.items()
    }


def supply_results(workbook: Workbook, miscalculated: Collection[CellPlace] = ()) -> str:
    """Calculate and store the results of a workbook saved without any, and return a warning.

    `miscalculated` are formulas that the engine is known to get wrong. They, the held cells and all
    that depend on either are left without a result.
    """
    engine = CheckedEngine(workbook)
    unknown = Precedents(workbook).dependents_of([*engine.held, *miscalculated])
    for name, formulas in workbook.terms.items():
        for at in formulas:
            if (name, *at) not in unknown:
                value = engine.value((name, *at))
                workbook.sheets[name].stored[at] = "" if value is None else value
    warning = (
        f"{workbook.path}: the file was saved without formula results, so nwrates calculated them"
    )
    if unknown:
        warning += f", except for {counted(len(unknown), 'cell')} that it cannot calculate"
    return f"{warning}. To confirm the results, open the workbook in Excel and save it."


def reason_lines(reasons: Mapping[CellPlace, str]) -> list[str]:
    """Return indented lines that name the held cells, grouped by why they are held."""
    by_reason = defaultdict(list)
    for place, reason in sorted(reasons.items()):
        by_reason[reason].append(address_of(place))
    lines = [f"  {some_of(cells, _MAX_NAMED)}: {why}." for why, cells in by_reason.items()]
    if (more := len(lines) - _MAX_REASONS) > 0:
        lines[_MAX_REASONS:] = [
            f"  Other cells cannot be recalculated, for {counted(more, 'other reason')}."
        ]
    return lines
