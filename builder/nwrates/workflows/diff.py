"""Runs `diff`: compares two workbooks, and writes the report if one is asked for."""

from dataclasses import dataclass
from pathlib import Path

from nwrates.analysis.diff.comparison import Comparison
from nwrates.analysis.diff.differences import Difference
from nwrates.reports import Attribution
from nwrates.support.memory import gc_paused


@dataclass(frozen=True)
class DiffOutcome:
    differences: list[Difference]
    presentation: list[Difference]  # the changes that move no number
    attribution: Attribution | None
    attributed: Difference | None  # the result whose change the attribution splits
    warnings: list[str]
    is_complete: bool  # false if a warning tells of something that was not compared


@gc_paused()
def run_diff(
    first: Path,
    second: Path,
    *,
    attribute: str | None = None,
    results: tuple[str, ...] = (),
    out: Path | None = None,
    force: bool = False,
) -> DiffOutcome:
    if out:
        from nwrates.workflows.overwriting import require_free

        require_free(
            out, [".xlsx"], [first, second], force, read_as="one of the workbooks being compared"
        )
    comparison = Comparison(first, second)
    differences = [*comparison.matcher.edits, *comparison.changed_results(results)]
    comparison.check_causes()
    attribution = comparison.attribution(attribute) if attribute else None
    attributed = comparison.results_named([attribute])[0] if attribute else None
    if out:
        from nwrates.analysis.diff.report.contents import ReportContents
        from nwrates.analysis.diff.report.workbook import render_report
        from nwrates.support.saving import write_atomically

        write_atomically({out: render_report(ReportContents(comparison, results, attribute))})
    matcher = comparison.matcher
    return DiffOutcome(
        differences,
        matcher.presentation,
        attribution,
        attributed,
        comparison.warnings,
        matcher.is_complete,
    )
