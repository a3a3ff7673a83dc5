"""Splits the change in a result among the edits between two workbooks.

Each edit is a trial: make it alone in the old workbook, recalculate, and see how far the result
moves. An edit that the old workbook has no room for, such as an added row, is undone in the new
workbook instead. What the effects leave unexplained is the remainder. The trials come from
`input_trials` for workbooks matched by key, and from `cell_trials` for those matched by content.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from nwrates.errors import NwratesError
from nwrates.reports import Attribution, Effect
from nwrates.support import progress
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.values import Value, same

Contents: TypeAlias = Mapping[CellPlace, Any]  # the values or formulas to type, by cell
Groups: TypeAlias = Mapping[str, tuple[str, str]]  # by an edit's name: its group's name and label

TOGETHER = "combined effect of the edits to"
MAX_SINGLE_TRIALS = 50  # beyond this, edits are tried in groups


class Trial(NamedTuple):
    key: str
    label: str
    contents: Contents
    is_undo: bool = False  # whether it is made in the new workbook, to take the edit out


class Experiment(ABC):
    """The trials for one result, and an engine in which to run them."""

    def __init__(self, name: str, old: Value, new: Value, show: Callable[[Value], str]) -> None:
        """Take the result's two values. `show` writes them in the error if they are not numbers."""
        if not isinstance(old, float) or not isinstance(new, float):
            raise NwratesError(
                f"--attribute {name}: expected a number in both workbooks, found {show(old)} and "
                f"{show(new)}."
            )
        self.name, self.old, self.new = name, old, new

    def attribute(self, groups: Groups) -> Attribution:
        """Run every trial, a group's as one, and return the effects from largest to smallest."""
        trials, start, effects = _joined(self.trials(), groups), self.starting_value(), []
        for done, trial in enumerate(trials):
            progress.report("attributing", done / len(trials))
            value = self.run(trial)
            amount = self.amount_of(trial, start, value)
            if amount is None and not self.counts_failure_as_zero(trial, value):
                continue
            effect = Effect(trial.key, trial.label, 0.0 if amount is None else amount)
            effects.append(measured_last(effect) if trial.is_undo and len(trials) > 1 else effect)
        effects += self.remaining_effects()
        effects.sort(key=lambda effect: -abs(effect.amount))
        return Attribution(self.name, self.old, self.new, tuple(effects))

    def amount_of(self, trial: Trial, start: Value, value: Value) -> float | None:
        """Return a trial's effect, given the value that it led to, or None if that is no number."""
        if not isinstance(value, float) or not isinstance(start, float):
            return None
        return self.new - value if trial.is_undo else value - start

    @abstractmethod
    def trials(self) -> Sequence[Trial]: ...

    @abstractmethod
    def run(self, trial: Trial) -> Value:
        """Return the result with the trial's contents typed in, and then restore the cells."""

    def starting_value(self) -> Value:
        """Return the engine's value for the result in the old workbook."""
        return self.old

    def counts_failure_as_zero(self, trial: Trial, value: Value) -> bool:
        """Return whether to list a trial that gave no number, as when it needs another edit."""
        return True

    def remaining_effects(self) -> list[Effect]:
        """Return the effects of the edits that cannot be tried alone."""
        return []


def _joined(trials: Sequence[Trial], groups: Groups) -> list[Trial]:
    contents: dict[tuple[str, str, bool], dict[CellPlace, Any]] = defaultdict(dict)
    for trial in trials:
        key, label = groups.get(trial.key, (trial.key, trial.label))
        contents[key, label, trial.is_undo] |= trial.contents
    return [Trial(key, label, cells, is_undo) for (key, label, is_undo), cells in contents.items()]


def measured_last(effect: Effect) -> Effect:
    """Label an effect that, unlike the others, includes its interactions with them."""
    return replace(effect, label=f"{effect.label} (applied after the other edits)")


def nonzero_effects(split: Attribution) -> list[Effect]:
    """Return the effects that are more than rounding noise."""
    return [effect for effect in split.effects if not same(split.old + effect.amount, split.old)]


def is_mostly_remainder(split: Attribution) -> bool:
    """Return whether the remainder is larger than every effect and than the whole change."""
    amounts = [abs(effect.amount) for effect in split.effects]
    is_largest = abs(split.remainder) > max([*amounts, abs(split.new - split.old)])
    return is_largest and not same(split.new + split.remainder, split.new)
