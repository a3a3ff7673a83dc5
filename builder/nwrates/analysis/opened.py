"""A workbook as the tools see it. Each part is read when it is first asked for."""

from collections import defaultdict
from functools import cached_property
from pathlib import Path

from nwrates.analysis.audit import Audit, audit_of
from nwrates.analysis.contents import Cells, contents_of
from nwrates.analysis.keys import Inputs
from nwrates.analysis.recalc import recalculated, report_of
from nwrates.analysis.workbook import identify
from nwrates.engines import DEFAULT_ENGINE
from nwrates.engines.values import Values
from nwrates.errors import NwratesError
from nwrates.reports import Report
from nwrates.sheets.record import FormulaArea, InputArea, Record, from_properties
from nwrates.sheets.seal import is_intact


class Opened:
    def __init__(self, path: Path, engine: str = DEFAULT_ENGINE) -> None:
        self.path, self._engine = path, engine
        self.workbook = identify(path)
        self._record = from_properties(self.workbook.properties)
        self._blocks: dict[str, dict[int, list[FormulaArea | InputArea]]] = {}

    @property
    def has_record(self) -> bool:
        return self._record is not None

    @property
    def record(self) -> Record:
        if self._record is None:
            raise NwratesError(
                f"{self.path}: the document properties that record its inputs and formulas have "
                "been removed. It can still be recalculated."
            )
        return self._record

    @cached_property
    def is_as_built(self) -> bool:
        return is_intact(self.path)

    @cached_property
    def contents(self) -> dict[str, Cells]:
        return contents_of(self.path)

    @cached_property
    def audit(self) -> Audit:
        if self.is_as_built:
            return Audit.untouched(self.record)
        return audit_of(self.record, self.contents)

    @cached_property
    def values(self) -> Values:
        return recalculated(self.workbook, self._engine)

    @cached_property
    def report(self) -> Report:
        return report_of(self.path, self.workbook.model, self.values)

    @cached_property
    def named_inputs(self) -> Inputs:
        """For their names alone: a sheet that is lost has blank ones."""
        lost = {
            self.audit.placements[name].sheet
            for name in self.audit.lost.keys() - self.audit.readable
        }
        return Inputs(
            self.record,
            self.audit.placements,
            lambda sheet, *at: None if sheet in lost else self.values(sheet, *at),
        )

    @property
    def inputs(self) -> Inputs:
        self.require_inputs_in_place()
        return self.named_inputs

    def require_inputs_in_place(self) -> None:
        for sheet, reason in self.audit.lost.items():
            if self.record.sheets[sheet].inputs and sheet not in self.audit.readable:
                raise NwratesError(
                    f"{self.path}, {sheet}: {reason}. Its inputs cannot be found with certainty; "
                    "undo that, or copy their values into a newly built workbook."
                )

    def block_at(self, sheet: str, row: int, column: int) -> FormulaArea | InputArea | None:
        """By the sheet's name and the cell's place as they were built."""
        if sheet not in self._blocks:
            self._blocks[sheet] = defaultdict(list)
            for block in self.record.sheets[sheet].blocks:
                for each in block.area.columns:
                    self._blocks[sheet][each].append(block)
        return next((it for it in self._blocks[sheet][column] if row in it.area.rows), None)
