"""Runs a sweep from its options, and saves the results."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from nwrates.analysis.exhibit.contents import MAX_CASES, Exhibit, default_tables, keys_in
from nwrates.analysis.exhibit.from_sweep import exhibit_of
from nwrates.analysis.whatif import scenarios as plans
from nwrates.analysis.whatif.edits import NewValue
from nwrates.analysis.whatif.scenarios import ScenarioPlan, SweepRun, run_scenarios, scenario_table
from nwrates.inputs.rows import warn_of_far_future_years
from nwrates.inputs.safe_csv import csv_for_people
from nwrates.models.registry import model_named
from nwrates.reports import Sweep
from nwrates.support.saving import write_atomically
from nwrates.workbook.result_cells import result_places
from nwrates.workflows.overwriting import require_free


def run_sweep(
    path: Path,
    scenarios: Path | Mapping[str, Mapping[str, NewValue]] | None,
    ranges: Mapping[str, tuple[float, float, int]],
    vary: Sequence[str],
    percent: float,
    results: Sequence[str],
    out: Path | None,
    force: bool,
) -> Sweep:
    warnings: list[str] = []
    if isinstance(scenarios, Path):
        planned = list(plans.from_table(scenarios, warnings.append))
    else:
        planned = list(plans.from_mappings(scenarios or {}))
        entries = (entry for plan in planned for entry in plan.entries)
        warn_of_far_future_years(entries, warnings.append)
    named = list(planned)
    planned += [*plans.from_ranges(ranges), *plans.from_percentage(vary, percent)]
    if out:
        read = [path, scenarios]
        require_free(out, [".csv", ".xlsx"], read, force, read_as="a file that this command reads")
    done = run_scenarios(path, planned, results)
    if out and out.suffix.casefold() == ".csv":
        write_atomically({out: csv_for_people(scenario_table(done.scenarios))})
    elif out:
        from nwrates.analysis.whatif.sweep_workbook import as_workbook

        write_atomically({out: as_workbook(done, _exhibit(done, named, results))})
    return Sweep(tuple(done.scenarios), out, (*warnings, *done.warnings))


def _exhibit(
    done: SweepRun, named: Sequence[ScenarioPlan], results: Sequence[str]
) -> Exhibit | None:
    """Return the named scenarios side by side, if they are few enough to fit a page."""
    if not 0 < len(named) < MAX_CASES:
        return None
    if results:
        return exhibit_of(done._replace(scenarios=done.scenarios[: len(named) + 1]), plans=())
    workbook = done.trials.workbook
    tables = default_tables(model_named(workbook.model).exhibit, workbook.record.headlines)
    known = result_places(workbook)
    keys = [key for table in tables for part in keys_in(table, known) for key in part]
    return exhibit_of(run_scenarios(workbook.path, named, keys), tables)
