"""Chooses what a report says, apart from how it is laid out."""

from collections.abc import Sequence
from typing import NamedTuple

from nwrates.analysis.diff.attribution import nonzero_effects
from nwrates.analysis.diff.comparison import Comparison
from nwrates.analysis.diff.differences import Difference
from nwrates.analysis.diff.periods import as_one, by_input
from nwrates.errors import NwratesError
from nwrates.reports import REMAINDER_LABEL, Attribution, Effect
from nwrates.support.wording import counted, distinct_names
from nwrates.xlsx.values import same

_MAX_STEPS = 8


class Waterfall(NamedTuple):
    result: Difference
    split: Attribution
    steps: list[Effect]  # the bars, which add up to the result's change


class ReportContents:
    """What a report says. It charts `attribute`, or else the first result that changed."""

    def __init__(
        self, comparison: Comparison, results: Sequence[str], attribute: str | None
    ) -> None:
        self.headlines = comparison.matcher.headlines
        self.chosen = comparison.results_named(results)
        candidates = [*self.chosen, *self.headlines]
        if attribute:
            candidates = comparison.results_named([attribute])
            others = [result for result in self.headlines if result.name != candidates[0].name]
            self.headlines = [*candidates, *others]
        self.waterfall = _waterfall(comparison, candidates, attribute)
        self.file_names = distinct_names([comparison.first, comparison.second])
        self.alerts = _alerts(comparison)  # after the waterfall, which may add warnings
        self.edits, self.results = comparison.matcher.edits, comparison.changed_results()
        self.presentation = comparison.matcher.presentation
        self.edits_by_input = [as_one(group) for group in by_input(self.edits)]


def _waterfall(
    comparison: Comparison, candidates: Sequence[Difference], attribute: str | None
) -> Waterfall | None:
    charted = next((result for result in candidates if result.has_changed and result.amount), None)
    if not charted:
        return None
    try:
        split = comparison.attribution(attribute or charted.name, for_report=True)
    except NwratesError as error:
        comparison.warn(f"The report has no chart. {error}")
        return None
    return Waterfall(charted, split, _steps_of(split))


def _alerts(comparison: Comparison) -> list[str]:
    """Return the notices and warnings, with "Workbook A" and "Workbook B" in place of the paths."""
    alerts = comparison.alerts()
    paths = (str(comparison.first), "A"), (str(comparison.second), "B")
    for path, letter in sorted(paths, key=lambda pair: -len(pair[0])):  # one may contain the other
        alerts = [alert.replace(path, f"Workbook {letter}") for alert in alerts]
    return alerts


def _steps_of(split: Attribution) -> list[Effect]:
    """Return the largest effects, one step for all the smaller ones, and any remainder."""
    steps = nonzero_effects(split)
    if len(steps) > _MAX_STEPS:
        steps, smaller = steps[: _MAX_STEPS - 1], steps[_MAX_STEPS - 1 :]
        total = sum(effect.amount for effect in smaller)
        steps.append(Effect("", counted(len(smaller), "smaller change"), total))
    if not same(split.new - split.remainder, split.new):
        steps.append(Effect("", REMAINDER_LABEL, split.remainder))
    return steps
