"""The trials for workbooks matched by key: one for each changed input, or added or removed row."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from nwrates.analysis.diff.attribution import MAX_SINGLE_TRIALS, Experiment, Groups, Trial
from nwrates.analysis.diff.by_key import InputPair, KeyMatcher, entered_value
from nwrates.analysis.diff.periods import without_period
from nwrates.analysis.whatif.trials import ModelTrials
from nwrates.support.wording import counted
from nwrates.workbook.input_keys import KeyedCell, KeyedInputs, keyed_cells_of
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.values import Value

_Row: TypeAlias = tuple[int | None, int] | None  # the list, and the row's position in it
_YEAR_IN_KEY = re.compile(r"/\d(?=/|$)")


class _Step(NamedTuple):
    """A trial, with both workbooks' cells, so that it can still be made in either."""

    key: str
    label: str
    is_undo: bool
    pairs: Sequence[InputPair]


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
        pairs = self._matcher.input_pairs
        added, removed = (
            _rows_of_one_side(pairs, 1, after, before),
            _rows_of_one_side(pairs, 0, before, after),
        )
        rows: dict[tuple[bool, _Row], list[InputPair]] = defaultdict(list)
        singles = []
        for index, (old, new) in enumerate(pairs):
            if index in added:
                rows[True, added[index]].append((None, new))
            elif index in removed:
                rows[False, removed[index]].append((old, None))
            elif old:
                singles.append((old, new))

        inputs = {self._groups.get(cell.key, cell.key) for cell, _ in singles}
        by_block = len(rows) + len(inputs) > MAX_SINGLE_TRIALS
        steps = []
        for (is_added, _), members in rows.items():
            cells = [cell for pair in members if (cell := pair[is_added])]
            verb, first = "added" if is_added else "removed", cells[0]
            if by_block:
                key, label = first.block.built.key, f"{first.block.sheet}: rows {verb}"
            else:
                values = [(after if is_added else before).described(cell).value for cell in cells]
                texts = [value for value in values if isinstance(value, str)]
                key, label = first.key, f"Row {verb}: {', '.join(texts[:4]) or first.key}"
            steps.append(_Step(key, label, is_added, members))
        for cell, new in singles:
            if by_block:
                key, label = cell.block.built.key, cell.block.built.area.label
                if self._groups:  # so that a table's years make one trial
                    key, label = _YEAR_IN_KEY.sub("/*", key), without_period(label)
            else:
                key, label = cell.key, before.described(cell).label
            steps.append(_Step(key, label, False, [(cell, new)]))
        for side, inputs_lacking in ((1, before), (0, after)):
            steps = _joined_by_names(steps, side, inputs_lacking)
        trials: dict[tuple[str, str, bool], dict[CellPlace, Value]] = defaultdict(dict)
        for key, label, is_undo, changed in steps:
            for pair in changed:
                if target := pair[is_undo]:
                    source = pair[not is_undo]
                    trials[key, label, is_undo][target.place] = source.value if source else None
        return [
            Trial(key, label, contents, is_undo)
            for (key, label, is_undo), contents in trials.items()
        ]


def _joined_by_names(steps: list[_Step], side: int, other: KeyedInputs) -> list[_Step]:
    """Join the steps that only make sense together, such as a new rate set and its rates.

    They are in different tables, and share a name that is on one `side` of the pairs and is not
    among the `other` workbook's inputs.
    """
    users: dict[str, dict[int, Hashable]] = defaultdict(dict)  # each step's table
    for index, step in enumerate(steps):
        for pair in step.pairs:
            if (cell := pair[side]) and isinstance(cell.value, str):
                table = cell.block.built.area.down
                users[cell.value.casefold()][index] = cell.key if table is None else table
    shared = {name: found for name, found in users.items() if len(set(found.values())) > 1}
    if not shared:
        return steps
    known = {"yes", "no", *(str(cell.value).casefold() for cell in other.cells())}
    group_of = {index: [index] for index in range(len(steps))}
    for name in shared.keys() - known:
        joined = sorted({member for index in shared[name] for member in group_of[index]})
        group_of |= dict.fromkeys(joined, joined)
    result = []
    for members in (group for index, group in group_of.items() if group[0] == index):
        first, *others = group = [steps[index] for index in members]
        pairs = [pair for step in group for pair in step.pairs]
        is_undo = any(step.is_undo for step in group)
        if others and all(pair[is_undo] for pair in pairs):
            label = f"{first.label}, with {counted(len(others), 'related change')}"
            group = [_Step(first.key, label, is_undo, pairs)]
        result += group
    return result


def _row_of(cell: KeyedCell | None) -> _Row:
    return (cell.block.built.area.down, cell.down) if cell else None


def _rows_of_one_side(
    pairs: Sequence[InputPair], side: int, own: KeyedInputs, other: KeyedInputs
) -> dict[int, _Row]:
    """Return, by index, the pairs that belong to a row of a list that only one `side` has filled.

    A list of fixed length has such rows too, such as rate set 3. That row also owns the entries in
    a table with its number, such as own_rates/3.
    """
    cells = {index: cell for index, pair in enumerate(pairs) if (cell := pair[side])}
    named = {_row_of(cell) for cell in cells.values() if _is_numbered_name(cell)}
    listed = {
        index: cell
        for index, cell in cells.items()
        if own.is_open_list(cell.block) or _row_of(cell) in named
    }
    axes = {cell.block.built.area.down for cell in listed.values()}
    axes |= {cell.block.built.area.down for n in listed if (cell := pairs[n][1 - side])}
    filled = {
        _row_of(cell)
        for block in other.blocks.values()
        if block.built.area.down in axes
        for cell in keyed_cells_of(block)
        if entered_value(cell) is not None
    }
    rows = {
        n: _row_of(cell) for n, cell in listed.items() if _row_of(pairs[n][1 - side]) not in filled
    }
    by_number = {
        cells[n].block.rows[cells[n].down].key: row
        for n, row in rows.items()
        if not own.is_open_list(cells[n].block)
    }
    for index, cell in cells.items():
        number = cell.block.built.key.rpartition("/")[2]
        if number in by_number and entered_value(pairs[index][1 - side]) is None:
            rows[index] = by_number[number]
    return rows


def _is_numbered_name(cell: KeyedCell) -> bool:
    return isinstance(cell.value, str) and cell.block.rows[cell.down].key.isdecimal()
