"""The trials for workbooks matched by key: one for each changed input, or added or removed row."""

import re
from collections import defaultdict
from functools import cached_property
from typing import TypeAlias

from nwrates.analysis.diff.attribution import MAX_SINGLE_TRIALS, Experiment, Groups, Trial
from nwrates.analysis.diff.by_key import KeyMatcher, entered_value
from nwrates.analysis.diff.periods import without_period
from nwrates.analysis.whatif.trials import ModelTrials
from nwrates.workbook.input_keys import KeyedCell, KeyedInputs
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.values import Value

_Row: TypeAlias = tuple[int | None, int] | None  # the list, and the row's position in it
_YEAR_IN_KEY = re.compile(r"/\d(?=/|$)")


class InputExperiment(Experiment):
    def __init__(self, key: str, matcher: KeyMatcher, groups: Groups) -> None:
        self._matcher, self._groups = matcher, groups
        self._old_runner = ModelTrials(matcher.old, [key])
        super().__init__(key, self._old_runner.base[key], matcher.new.report.values.get(key), repr)
        self._old_cells = {old.place: old for old, _ in matcher.input_pairs if old}
        self._new_cells = {new.place: new for _, new in matcher.input_pairs if new}

    @cached_property
    def _new_runner(self) -> ModelTrials:
        return ModelTrials(self._matcher.new, [self.name])

    def run(self, trial: Trial) -> Value:
        runner = self._new_runner if trial.is_undo else self._old_runner
        cells = self._new_cells if trial.is_undo else self._old_cells
        edits = [(cells[place], value) for place, value in trial.contents.items()]
        return runner.run(edits).results[self.name]

    def trials(self) -> list[Trial]:
        """Return a trial for each row or cell or, if there are too many, for each input block."""
        before, after = self._matcher.old.inputs, self._matcher.new.inputs
        old_rows, new_rows = _filled_rows(before), _filled_rows(after)
        rows: dict[tuple[bool, _Row], list[KeyedCell]] = defaultdict(list)
        singles = []
        for old, new in self._matcher.input_pairs:
            if new and after.is_open_list(new.block) and _row_of(old) not in old_rows:
                rows[True, _row_of(new)].append(new)
            elif old and before.is_open_list(old.block) and _row_of(new) not in new_rows:
                rows[False, _row_of(old)].append(old)
            elif old:
                singles.append((old, new.value if new else None))

        inputs = {self._groups.get(cell.key, cell.key) for cell, _ in singles}
        by_block = len(rows) + len(inputs) > MAX_SINGLE_TRIALS
        trials: dict[tuple[str, str, bool], dict[CellPlace, Value]] = defaultdict(dict)
        for (is_added, _), cells in rows.items():
            verb, first = "added" if is_added else "removed", cells[0]
            if by_block:
                key, label = first.block.built.key, f"{first.block.sheet}: rows {verb}"
            else:
                values = [(after if is_added else before).described(cell).value for cell in cells]
                texts = [value for value in values if isinstance(value, str)]
                key, label = first.key, f"Row {verb}: {', '.join(texts[:4]) or first.key}"
            trials[key, label, is_added] |= dict.fromkeys(cell.place for cell in cells)
        for cell, value in singles:
            if by_block:
                key, label = cell.block.built.key, cell.block.built.area.label
                if self._groups:  # so that a table's years make one trial
                    key, label = _YEAR_IN_KEY.sub("/*", key), without_period(label)
            else:
                key, label = cell.key, before.described(cell).label
            trials[key, label, False][cell.place] = value
        return [
            Trial(key, label, contents, is_undo)
            for (key, label, is_undo), contents in trials.items()
        ]


def _row_of(cell: KeyedCell | None) -> _Row:
    return (cell.block.built.area.down, cell.down) if cell else None


def _filled_rows(inputs: KeyedInputs) -> set[_Row]:
    return {
        _row_of(cell)
        for cell in inputs.cells()
        if inputs.is_open_list(cell.block) and entered_value(cell) is not None
    }
