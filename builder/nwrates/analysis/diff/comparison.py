"""The pipeline of `diff`: choose a matcher, list the differences, and attribute a change."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from nwrates.analysis.diff.attribution import TOGETHER, Groups, is_mostly_remainder
from nwrates.analysis.diff.by_content import ContentMatcher
from nwrates.analysis.diff.differences import Difference
from nwrates.analysis.diff.periods import as_one, by_input, label_of
from nwrates.errors import NwratesError, suggestion
from nwrates.reports import Attribution
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import place_at
from nwrates.xlsx.contents import CellPlace

if TYPE_CHECKING:
    from nwrates.analysis.diff.by_key import KeyMatcher

_BY_CONTENT = "so the workbooks are compared cell by cell, using their last saved values."


class Comparison:
    """Two workbooks, matched by key if both build records can be used, and otherwise by content.

    Either `matcher` lists the `edits` (to inputs, formulas and layout), the changes of
    `presentation`, the `changed_results`, the `named_results` that a pattern can select, and the
    `headlines` that a report leads with.
    A result that is asked for by its address is always found by content.
    """

    def __init__(self, first: Path, second: Path) -> None:
        self.first, self.second = first, second
        self._warnings: list[str] = []
        self._attributions: dict[tuple[str, bool, bool], Attribution] = {}
        old, new = Workbook(first), Workbook(second)
        self._by_key = self._match_by_key(old, new)
        self._by_content = None if old.is_ours and new.is_ours else ContentMatcher(old, new)
        self.matcher = self._by_key or self._match_by_content()

    @property
    def warnings(self) -> list[str]:
        by_key = self._by_key.warnings if self._by_key else []
        by_content = self._by_content.warnings if self._by_content else []
        return list(dict.fromkeys((*self._warnings, *by_key, *by_content)))

    def warn(self, message: str) -> None:
        self._warnings.append(message)

    def alerts(self) -> list[str]:
        """Return the warnings, after the notices that a reader of the report alone would miss."""
        notices = self._by_key.notices() if self._by_key else []
        return [*notices, *self.warnings]

    def changed_results(self, patterns: Sequence[str] = ()) -> list[Difference]:
        """Return the results that changed: all of them, or those that the patterns select."""
        if not patterns:
            return self.matcher.changed_results
        chosen = [result for result in self.results_named(patterns) if result.has_changed]
        for pattern in patterns:
            results = self._results_like(pattern)
            if not any(result.has_changed for result in results):
                is_empty = results[0].change.new is None
                self.warn(f"{pattern} {'is empty in both' if is_empty else 'did not change'}.")
        return chosen

    def check_causes(self) -> None:
        """Add a warning if some result changed although no listed edit reaches it."""
        self._warnings += self.matcher.unexplained()

    def results_named(self, patterns: Sequence[str]) -> list[Difference]:
        """Return results by key or address. Those that one * matches come largest change first."""
        found: dict[str, Difference] = {}
        for pattern in patterns:
            found |= {result.name: result for result in self._results_like(pattern)}
        return list(found.values())

    def attribution(self, name: str, *, for_report: bool = False) -> Attribution:
        """Split the change in a result among the edits.

        For a result key, edited formulas are left in the remainder, except `for_report`. A report
        also measures an input's changes in several years or months as one.
        """
        # Imported here, so that a plain comparison starts sooner.
        from nwrates.analysis.diff.cell_trials import CellExperiment
        from nwrates.analysis.diff.input_trials import InputExperiment

        by_key = self._by_key
        if by_key and name not in by_key.named_results and place_at(name):
            by_key = None
        if by_key and for_report and by_key.has_unkeyed_edits():
            by_key = None
        groups = self._groups(by_address=by_key is None) if for_report else {}
        request = name, by_key is None, bool(groups)
        if request not in self._attributions:
            experiment = (
                InputExperiment(name, by_key, groups)
                if by_key
                else CellExperiment(name, self._match_by_content())
            )
            self._attributions[request] = experiment.attribute(groups)
        split = self._attributions[request]
        if is_mostly_remainder(split):
            self.warn(
                "The remainder is larger than every listed effect, so the individual effects "
                "explain little of the change."
            )
        return self._with_keys(split) if self._by_key else split

    def _groups(self, *, by_address: bool) -> Groups:
        groups: dict[str, tuple[str, str]] = {}
        for group in by_input(self.matcher.edits):
            if len(group) > 1:
                names = (edit.address if by_address else edit.name for edit in group)
                groups |= dict.fromkeys(names, (as_one(group).name, label_of(group)))
        return groups

    def result_at(self, place: CellPlace) -> Difference:
        """Return the two values of a cell that is given by its place in the first workbook."""
        return self._match_by_content().result_from(place)

    def _match_by_key(self, old: Workbook, new: Workbook) -> "KeyMatcher | None":
        """Return the matcher by key, or None, with a warning if a workbook of ours prevents it."""
        both = old, new
        if old.is_ours and new.is_ours and old.model != new.model:
            raise NwratesError(
                f"{old.path} is a {old.model} workbook, but {new.path} is a {new.model} workbook. "
                "Compare two workbooks of the same model."
            )
        if unusable := [workbook for workbook in both if not workbook.can_use_record]:
            for path in (workbook.path for workbook in unusable if workbook.is_ours):
                self.warn(
                    f"{path}: the Results sheet, the Checks sheet or the hidden record of the "
                    f"original formulas is missing, {_BY_CONTENT}"
                )
            return None
        for workbook in both:
            if workbook.is_as_built:  # it is calculated while the other is read
                workbook.start_calculating()
        for workbook in both:
            if workbook.lost_inputs:
                self.warn(f"{workbook.lost_inputs}, {_BY_CONTENT}")
        from nwrates.analysis.diff.by_key import KeyMatcher  # which loads the kit and the engine

        return None if self._warnings else KeyMatcher(old, new)

    def _match_by_content(self) -> ContentMatcher:
        if not self._by_content:
            self._by_content = ContentMatcher(Workbook(self.first), Workbook(self.second))
        return self._by_content

    def _results_like(self, pattern: str) -> list[Difference]:
        results = self.matcher.named_results
        pattern = pattern if pattern in results else pattern.strip()
        if pattern in results:
            return [results[pattern]]
        if "*" not in pattern and (place_at(pattern) or not self._by_key):
            return [self._match_by_content().result_at(pattern)]
        from nwrates.workbook.results import names_like

        if found := [results[name] for name in names_like(pattern, results)]:
            return sorted(found, key=lambda result: -abs(result.amount or 0))
        raise NwratesError(f"No result matches {pattern!r}.{suggestion(pattern, results)}")

    def _with_keys(self, split: Attribution) -> Attribution:
        """Give each effect that was found by address the key and label that the record has."""
        edits = {edit.address: edit for edit in self.matcher.edits if edit.change.kind != "layout"}
        effects = [
            replace(effect, key=edit.change.key or effect.key, label=edit.title)
            if (edit := edits.get(effect.key)) and TOGETHER not in effect.label
            else effect
            for effect in split.effects
        ]
        return replace(split, effects=tuple(effects))
