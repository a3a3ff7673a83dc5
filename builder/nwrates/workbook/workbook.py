"""Any saved workbook, with our build record if it has one.

What only our own workbooks need is imported where it is used. Loading the kit and the engine takes
longer than comparing two small files.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from nwrates.engines import DEFAULT_ENGINE, start_recalculating
from nwrates.errors import NwratesError
from nwrates.reports import Report
from nwrates.support.memory import gc_paused
from nwrates.workbook.identity import identify
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import (
    CONSTANT_FORMULAS,
    CellContents,
    Formula,
    RowColumn,
    SavedSheet,
    value_of,
)
from nwrates.xlsx.formula_terms import Terms, terms_of
from nwrates.xlsx.number_formats import DAYS_TO_1904, NumberFormat
from nwrates.xlsx.package import WorkbookSettings, read_settings
from nwrates.xlsx.reader import read_sheets
from nwrates.xlsx.values import Value, ValueLookup, as_value

if TYPE_CHECKING:
    from nwrates.sheets.writer.build_record import BuildRecord, FormulaArea, InputArea
    from nwrates.workbook.audit import FormulaAudit
    from nwrates.workbook.input_keys import KeyedInputs
    from nwrates.workbook.recalculation.calculation import Recalculation
    from nwrates.workbook.recalculation.scope import ModelScope


class Workbook:
    """A saved workbook, whoever made it. Each part is read when it is first asked for.

    Every workbook has cells and stored values. One that nwrates built also has a model, and can
    be recalculated into `values` and a `report`. If it still has its build `record`, it also has
    an `audit` of its formulas and keyed `inputs`. Asking for a part that the file lacks raises
    an NwratesError that says so.
    """

    def __init__(
        self, path: Path, engine: str = DEFAULT_ENGINE, also_calculate: Sequence[CellRange] = ()
    ) -> None:
        """Open the file. Cells in `also_calculate` are calculated even if nothing reads them."""
        self.path = path
        self.identity = identify(path)
        self.file = self.identity.file  # the .xlsx to read: `path`, or a converted copy of it
        self._engine = engine
        spellings = {name.casefold(): name for name in self.identity.sheet_names}
        self.also_calculate = [
            cells._replace(sheet=spellings.get(cells.sheet.casefold(), cells.sheet))
            for cells in also_calculate
        ]
        self._blocks_by_column: dict[str, dict[int, list[FormulaArea | InputArea]]] = {}

    # Cells and stored values, which every workbook has.

    @cached_property
    def sheets(self) -> dict[str, SavedSheet]:
        return read_sheets(self.file, with_styles=True)

    def sheet(self, name: str) -> SavedSheet:
        """Return one sheet, without reading the others for its sake."""
        if "sheets" in vars(self):
            return self.sheets[name]
        return read_sheets(self.file, with_styles=True, only=[name])[name]

    def read_cells(self) -> None:
        """Read the cells now, so that typed inputs are taken from them without a calculation."""
        _ = self.sheets

    @cached_property
    def contents(self) -> dict[str, CellContents]:
        """What is written in each filled cell, by sheet."""
        return {name: sheet.cells for name, sheet in self.sheets.items()}

    @cached_property
    def settings(self) -> WorkbookSettings:
        return read_settings(self.file)

    @cached_property
    def terms(self) -> dict[str, dict[RowColumn, Terms]]:
        """The pattern and references of every formula, by sheet."""
        return {
            name: {at: terms_of(cell) for at, cell in cells.items() if isinstance(cell, Formula)}
            for name, cells in self.contents.items()
        }

    def find_sheet(self, name: str) -> str | None:
        """Return the sheet's name as the workbook spells it, ignoring case, or None."""
        spellings = self._sheet_spellings
        return spellings.get(name.casefold()) or spellings.get(name.casefold().strip())

    @cached_property
    def _sheet_spellings(self) -> dict[str, str]:
        trimmed = {name.casefold().strip(): name for name in self.sheets}  # as a user types it
        return trimmed | {name.casefold(): name for name in self.sheets}

    def is_calculated(self, sheet: str, row: int, column: int) -> bool:
        """Return whether the cell holds a formula, or is filled by an array or a what-if table."""
        saved, at = self.sheets[sheet], (row, column)
        return at in saved.filled_by or isinstance(saved.cells.get(at), Formula)

    def number_format(self, sheet: str, row: int, column: int) -> NumberFormat:
        return self.settings.number_format_of(self.sheets[sheet], (row, column))

    def stored_value(self, sheet: str, row: int, column: int) -> Value:
        """Return the cell's typed value, or the result that was saved with its formula."""
        return value_of(self.sheets[sheet].displayed((row, column)))

    def readable_value(self, sheet: str, row: int, column: int) -> Value:
        """Return the cell's stored value, with a date as text."""
        value = self.stored_value(sheet, row, column)
        if (
            isinstance(value, float)
            and value >= 1
            and self.number_format(sheet, row, column).is_date
        ):
            from nwrates.sheets.units import DATE
            from nwrates.workbook.input_keys import with_date_as_text

            return with_date_as_text(value + DAYS_TO_1904 * self.settings.is_1904, DATE.name)
        return value

    def clean_stored_values(self) -> None:
        """Undo two quirks of other programs. Call this before relying on stored values alone.

        A result stored as a placeholder is dropped, and a constant saved as a formula becomes a
        constant again. An audit must see both as they were saved, so reading does not do this.
        """
        sheets = self.sheets.values()
        # XlsxWriter stores 0 for every formula. Some programs store empty text.
        has_results = any(any(sheet.stored.values()) for sheet in sheets)
        has_placeholders = self.settings.asks_for_calculation and not has_results
        for sheet in sheets:
            if has_placeholders:
                sheet.stored.clear()
            for at, content in sheet.cells.items():
                if type(content) is Formula and content in CONSTANT_FORMULAS:
                    sheet.cells[at] = CONSTANT_FORMULAS[content]
                    sheet.stored.pop(at, None)

    @property
    def lacks_results(self) -> bool:
        """Whether it has formulas but stores no results, as after a save by openpyxl."""
        sheets = self.sheets.values()
        has_results = any(sheet.stored for sheet in sheets)
        return not has_results and any(sheet.calculated_cells() for sheet in sheets)

    @property
    def stored_value_warnings(self) -> list[str]:
        warnings = []
        if self.file != self.path:
            warnings.append("the file was read through LibreOffice, which may recalculate it.")
        if self.settings.is_calculation_manual:
            warnings.append("calculation is set to manual, so the saved values may be out of date.")
        return [f"{self.path}: {warning}" for warning in warnings]

    # The model and its build record, which only our own workbooks have.

    @property
    def is_ours(self) -> bool:
        """Whether nwrates built it."""
        return bool(self.identity.model)

    def require_ours(self) -> None:
        if not self.is_ours:
            raise NwratesError(
                f"{self.path}: not an nwrates workbook. Make one with `nwrates build`."
            )

    @property
    def model(self) -> str:
        self.require_ours()
        return self.identity.model

    def require_standard_sheets(self) -> None:
        """Raise unless the workbook is ours and still has its Results and Checks sheets."""
        self.require_ours()
        if missing := self._missing_standard_sheets():
            raise NwratesError(f"{self.path}: the {missing[0]} sheet has been removed or renamed.")

    def _missing_standard_sheets(self) -> list[str]:
        from nwrates.sheets.standard import checks_sheet, results_sheet

        required = results_sheet.NAME, checks_sheet.NAME
        return [name for name in required if name not in self.identity.sheet_names]

    @cached_property
    def _record(self) -> BuildRecord | None:
        if not self.is_ours:
            return None
        from nwrates.sheets.writer.build_record import from_properties

        return from_properties(self.identity.properties)

    @property
    def has_record(self) -> bool:
        return self._record is not None

    @property
    def can_use_record(self) -> bool:
        """Whether it still has its record and the sheets that give its results."""
        return self.is_ours and not self._missing_standard_sheets() and self.has_record

    @property
    def record(self) -> BuildRecord:
        if self._record is None:
            self.require_ours()
            raise NwratesError(
                f"{self.path}: the hidden record of its inputs and formulas has been removed "
                "(Excel's Document Inspector can do this). The workbook can still be recalculated. "
                "To use this command, copy your inputs into a newly built workbook."
            )
        return self._record

    @property
    def is_as_built(self) -> bool:
        """Whether its checksum shows that nothing has changed since the build."""
        return self.identity.is_as_built

    @cached_property
    def audit(self) -> FormulaAudit:
        """How its formulas and layout differ from the record."""
        from nwrates.workbook.audit import FormulaAudit
        from nwrates.workbook.placement import Placement

        if self.is_as_built:
            return FormulaAudit({name: Placement(name) for name in self.record.sheets})
        return self.full_audit

    @cached_property
    @gc_paused()
    def full_audit(self) -> FormulaAudit:
        """The audit from comparing every formula, even if the checksum is intact."""
        from nwrates.workbook.audit import audit_of

        return audit_of(self.record, self.contents)

    def block_at(self, sheet: str, row: int, column: int) -> FormulaArea | InputArea | None:
        """Return the recorded block that holds a cell, given the cell's place as it was built."""
        if sheet not in self._blocks_by_column:
            by_column = defaultdict(list)
            for block in self.record.sheets[sheet].blocks:
                for spanned in block.area.columns:
                    by_column[spanned].append(block)
            self._blocks_by_column[sheet] = by_column
        blocks = self._blocks_by_column[sheet][column]
        return next((block for block in blocks if row in block.area.rows), None)

    # Recalculation.

    @cached_property
    @gc_paused()
    def scope(self) -> ModelScope:
        """Which cells belong to the model, as opposed to the user's scratch work."""
        from nwrates.workbook.recalculation.scope import scope_of, scope_without_record

        if not self.has_record:
            return scope_without_record(self.sheets)
        return scope_of(self.record, self.audit, self.sheets)

    @cached_property
    @gc_paused()
    def calculation(self) -> Recalculation | None:
        """The recalculation of an edited file. None if an engine can take the file as it is."""
        self.require_standard_sheets()
        if self.is_as_built:
            return None
        from nwrates.workbook.recalculation.calculation import Recalculation

        verbatim = self.audit.verbatim if self.has_record else []
        return Recalculation(
            self.path, self.sheets, self.scope, self._engine, self.also_calculate, verbatim
        )

    @cached_property
    def values(self) -> ValueLookup:
        """The freshly calculated value of each cell."""
        if self.calculation:
            return self.calculation.values
        return start_recalculating(self.path, self._engine)

    def start_calculating(self) -> None:
        """Set the engine to work now, so that it runs beside whatever comes before `values`."""
        _ = self.values

    @property
    def warnings(self) -> tuple[str, ...]:
        """Warnings about values that could not be recalculated. Cautions are not among them."""
        from nwrates.sheets.standard import cautions_sheet

        warnings = self.calculation.warnings if self.calculation else []
        was_built = self.has_record and cautions_sheet.NAME in self.record.sheets
        if was_built and self.cautions_sheet_name not in self.identity.sheet_names:
            warnings += ["the Cautions sheet has been removed, so no cautions can be shown."]
        return tuple(f"{self.path}: {warning}" for warning in warnings)

    @property
    def cautions_sheet_name(self) -> str:
        """The present name of the Cautions sheet, which the user may have renamed."""
        from nwrates.sheets.standard import cautions_sheet

        placement = self.audit.placements.get(cautions_sheet.NAME) if self.has_record else None
        return placement.sheet if placement else cautions_sheet.NAME

    @cached_property
    def report(self) -> Report:
        """The recalculated results, failed checks and cautions."""
        from nwrates.workbook.results import report_of

        report = report_of(
            self.path,
            self.model,
            self.values,
            self.cautions_sheet_name,
            lambda sheet, row, column: self.contents[sheet].get((row, column)),
        )
        return replace(report, warnings=(*self.warnings, *report.warnings))

    # Inputs.

    @property
    def inputs(self) -> KeyedInputs:
        """The input cells by key. Raises if some cannot be found with certainty."""
        self.require_inputs_in_place()
        return self.named_inputs

    @cached_property
    def named_inputs(self) -> KeyedInputs:
        """The input cells, for their keys and labels. Those on a lost sheet read as blank."""
        from nwrates.workbook.input_keys import KeyedInputs

        audit = self.audit
        lost = {
            audit.placements[name].sheet for name in audit.lost if not audit.can_find_cells_on(name)
        }
        typed = self.contents if self._has_only_typed_inputs() else {}

        def value(sheet: str, row: int, column: int) -> Value:
            if sheet in lost:
                return None
            if sheet in typed and _is_plain(content := typed[sheet].get((row, column))):
                return as_value(content)
            return self.values(sheet, row, column)

        return KeyedInputs(self.record, audit.placements, value)

    def _has_only_typed_inputs(self) -> bool:
        """Return whether the cells have been read, and no formula can have filled an input."""
        if self._engine != DEFAULT_ENGINE or "sheets" not in vars(self):
            return False
        return not (self.calculation and self.calculation.dependencies.dependents)

    @property
    def lost_inputs(self) -> str:
        """Where and why some inputs cannot be found with certainty. Empty if all can be."""
        for sheet, reason in self.audit.lost.items():
            if self.record.sheets[sheet].inputs and not self.audit.can_find_cells_on(sheet):
                return f"{self.path}, {sheet}: {reason}"
        return ""

    def require_inputs_in_place(self) -> None:
        if self.lost_inputs:
            raise NwratesError(
                f"{self.lost_inputs}. The inputs cannot be located reliably. Undo the change, or "
                "copy the input values into a newly built workbook."
            )


def _is_plain(content: object) -> bool:
    """Return whether an engine would give this constant back unchanged."""
    if type(content) is str:
        return content.isprintable() and "_x" not in content
    return content is None or type(content) is float
