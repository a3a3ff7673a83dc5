"""Plans a sweep's scenarios, from a table, ranges or a percentage, and runs them on a workbook."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, product
from pathlib import Path
from typing import NamedTuple

from nwrates.analysis.whatif.any_workbook import load_trials
from nwrates.analysis.whatif.edits import NewValue, edits_of, entries_of, whole_percent_warning
from nwrates.analysis.whatif.trials import Trials
from nwrates.errors import NwratesError
from nwrates.inputs.files import Warn
from nwrates.inputs.rows import Entry
from nwrates.inputs.table_reader import ExpectedColumns, headings_beside, read_entries
from nwrates.reports import Finding, Scenario
from nwrates.support import progress
from nwrates.workbook.input_keys import with_date_as_text
from nwrates.xlsx.values import Value, without_noise

MAX_SCENARIOS = 100_000
# The engine keeps about 90 kB for each scenario of bp18, until the workbook is loaded again.
_SCENARIOS_PER_LOAD = 2500
BASE = "base"
_NAME_COLUMN = "scenario"


class ScenarioPlan(NamedTuple):
    """A scenario before it is run: its name, and the entries that change its inputs."""

    name: str
    entries: list[Entry]
    group: str  # scenarios of one group share a bar of the tornado chart


def from_table(path: Path, warn: Warn) -> Iterator[ScenarioPlan]:
    """Read a column of names and a column for each input key. A blank leaves its input as is."""
    keys = headings_beside(path, _NAME_COLUMN)
    if not keys:
        raise NwratesError(
            f"{path}: expected a column for at least one input key, found only the {_NAME_COLUMN} "
            "column."
        )
    columns = ExpectedColumns([_NAME_COLUMN, *keys], (), numeric=keys, dated=keys)
    rows = read_entries(path, columns, warn)
    if not rows:
        raise NwratesError(f"{path}: the file has no data rows.")
    _require_within_limit(len(rows), str(path))
    taken = {BASE}
    for row in rows:
        name = row.pop(_NAME_COLUMN)
        if not name.text or name.text.casefold() in taken:
            raise name.fault(f"a unique name other than {BASE}")
        taken.add(name.text.casefold())
        yield ScenarioPlan(name.text, [entry for entry in row.values() if entry.text], name.text)


def from_mappings(scenarios: Mapping[str, Mapping[str, NewValue]]) -> Iterator[ScenarioPlan]:
    return (ScenarioPlan(name, entries_of(values, ""), name) for name, values in scenarios.items())


def from_ranges(ranges: Mapping[str, tuple[float, float, int]]) -> Iterator[ScenarioPlan]:
    """Yield a scenario for every combination of the ranges' steps."""
    if not ranges:
        return
    for key, (low, high, steps) in ranges.items():
        if steps < 2 or not math.isfinite(high - low):
            raise NwratesError(
                f"--range {key}: LOW and HIGH must be numbers, and STEPS must be at least 2."
            )
    _require_within_limit(math.prod(steps for _, _, steps in ranges.values()), "--range")
    levels = [_even_steps(low, high, steps) for low, high, steps in ranges.values()]
    group = " and ".join(ranges)
    for combination in product(*levels):
        values = dict(zip(ranges, combination, strict=True))
        name = "; ".join(f"{key} = {value:.12g}" for key, value in values.items())
        yield ScenarioPlan(name, entries_of(values, ""), group)


def _even_steps(low: float, high: float, steps: int) -> list[float]:
    return [float(f"{low + (high - low) * step / (steps - 1):.12g}") for step in range(steps)]


def from_percentage(keys: Sequence[str], percent: float) -> Iterator[ScenarioPlan]:
    """Yield two scenarios for each key: one down by the percentage, and one up."""
    if not 0 < percent < math.inf:
        raise NwratesError(f"--percent: expected a number above 0, found {percent:g}.")
    for key, change in product(dict.fromkeys(keys), (-percent, percent)):
        entries = entries_of({key: f"*={1 + change / 100:.12g}"}, "")
        yield ScenarioPlan(f"{key} {change:+g}%", entries, group=key)


def _require_within_limit(scenarios: int, place: str) -> None:
    if scenarios > MAX_SCENARIOS:
        raise NwratesError(
            f"{place}: found {scenarios:,} scenarios; the limit is {MAX_SCENARIOS:,}."
        )


class SweepRun(NamedTuple):
    """A finished sweep, with all that is needed to write it out."""

    scenarios: list[Scenario]  # the workbook as it stands comes first
    groups: list[str]
    trials: Trials
    warnings: tuple[str, ...]


def run_scenarios(path: Path, planned: Sequence[ScenarioPlan], results: Sequence[str]) -> SweepRun:
    """Run the base case, then each planned scenario, collecting these results."""
    if not planned:
        raise NwratesError("No scenarios were specified. Add --scenarios, --range or --vary.")
    progress.report("loading", 0)
    origins = {entry.column: entry.file or str(path) for plan in planned for entry in plan.entries}
    saved_at = _time_saved(path)
    trials = load_trials(path, origins, results)
    plans = [ScenarioPlan(BASE, entries=[], group=BASE), *planned]
    scenarios = []
    for done, plan in enumerate(plans):
        progress.report(f"{done:,} of {len(planned):,}", done / len(plans))
        # If the user has saved the file meanwhile, keep to the version that the sweep began with.
        if done and done % _SCENARIOS_PER_LOAD == 0 and _time_saved(path) == saved_at:
            trials = load_trials(path, origins, results)
        scenarios.append(_run_scenario(plan, trials))
    progress.report("", 1)
    return SweepRun(
        scenarios=scenarios,
        groups=[plan.group for plan in plans],
        trials=trials,
        warnings=(
            *trials.warnings,
            *_percent_warnings(planned, trials),
            *_caution_warnings(path, scenarios),
        ),
    )


def _time_saved(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None


def _run_scenario(plan: ScenarioPlan, trials: Trials) -> Scenario:
    cells = trials.cells
    inputs: dict[str, Value] = {entry.column: entry.cell for entry in plan.entries}
    try:
        edits = edits_of((entry, cells[entry.column]) for entry in plan.entries)
    except NwratesError as fault:
        return Scenario(plan.name, inputs, results={}, problem=str(fault))
    # A key of one cell is listed with the value that the cell took, and not as it was written.
    new_values = {cell.place: value for cell, value in edits}
    for key in inputs:
        if len(cells[key]) == 1:
            cell = cells[key][0]
            inputs[key] = with_date_as_text(new_values[cell.place], cell.block.built.area.unit)
    outcome = trials.run(edits)
    return Scenario(plan.name, inputs, outcome.results, outcome.problem, outcome.cautions)


def _percent_warnings(planned: Sequence[ScenarioPlan], trials: Trials) -> Iterator[str]:
    """Warn once for each address whose percentage may have been given as a whole number."""
    warnings: dict[str, str] = {}
    for entry in (entry for plan in planned for entry in plan.entries):
        if warning := whole_percent_warning(entry, trials.cells[entry.column]):
            warnings.setdefault(entry.column, warning)
    return (f"{trials.workbook.path}: {warning}" for warning in warnings.values())


def _caution_warnings(path: Path, scenarios: Sequence[Scenario]) -> Iterator[str]:
    """Yield the base case's cautions, then each other caution once, however often it is raised."""
    base, *others = scenarios
    yield from (f"{path}: {caution}" for caution in base.cautions)
    in_base = {caution.cell for caution in base.cautions}
    raised: dict[str, list[tuple[str, Finding]]] = defaultdict(list)
    for scenario in others:
        for caution in scenario.cautions:
            if caution.cell not in in_base:
                raised[caution.cell].append((scenario.name, caution))
    for (name, caution), *rest in raised.values():
        more = f" and {len(rest):,} more" if rest else ""
        yield f"In scenario {name!r}{more}: {caution}"


def scenario_table(scenarios: Sequence[Scenario]) -> list[list[Value]]:
    """Return a header, then a row for each scenario."""
    input_keys = dict.fromkeys(chain.from_iterable(scenario.inputs for scenario in scenarios))
    result_keys = list(scenarios[0].results)
    input_headings = [f"input:{key}" for key in input_keys]
    rows: list[list[Value]] = [["scenario", "status", *result_keys, *input_headings]]
    for scenario in scenarios:
        results = [without_noise(scenario.results.get(key)) for key in result_keys]
        inputs = [scenario.inputs.get(key) for key in input_keys]
        rows.append([scenario.name, scenario.problem or "ok", *results, *inputs])
    return rows
