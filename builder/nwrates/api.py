"""The public functions. Each imports its machinery when called, to keep start-up quick."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from nwrates.engines import DEFAULT_ENGINE
from nwrates.errors import NwratesError
from nwrates.models.registry import MODELS, model_named
from nwrates.reports import (
    Attribution,
    Change,
    Explanation,
    Extracted,
    Finding,
    Input,
    Report,
    Solution,
    Sweep,
)

DEFAULT_OUT, DEFAULT_DEPTH, DEFAULT_PERCENT = "generated", 3, 10.0

_Path: TypeAlias = str | PathLike[str]
_Values: TypeAlias = Mapping[str, float | str | bool | date | None]
_Warn: TypeAlias = Callable[[str], object] | None


def build(
    model: str,
    *,
    inputs: _Path | None = None,
    out: _Path = DEFAULT_OUT,
    force: bool = False,
    values: _Values | None = None,
    blank: bool = False,
    **links: _Path | None,
) -> Report:
    """Write `<out>/<model>.xlsx` and `<out>/key-cells/<model>.csv`.

    A workbook that is read-only, or was saved since it was built, is replaced only with `force`.
    `values` gives single inputs by key, as `--set` does.
    `blank` writes `<model>-blank.xlsx`, which has no example data.
    `links` names another model's workbook to take values from, such as `rates_from`.
    """
    from nwrates.workflows.build import build_workbook, save_builds

    folder = None if inputs is None else Path(inputs)
    sources = {argument: Path(path) for argument, path in links.items() if path is not None}
    built = build_workbook(
        model_named(model), folder, Path(out), force, sources, values or {}, blank
    )
    save_builds([built], force)
    return built.report


def init(
    model: str,
    folder: _Path,
    *,
    blank: bool = False,
    after: _Path | None = None,
    years: int | None = None,
    warn: _Warn = None,
) -> list[Path]:
    """Copy a model's templates into a folder, unless any of them is there already.

    With `blank`, the example's tables have their headings alone.
    With `after`, the files are those of the rate case that follows that workbook's. It has as many
    years as that one, unless `years` is given.
    """
    from nwrates.support.saving import write_atomically
    from nwrates.workflows.blank import blank_files

    chosen = model_named(model)
    if years is not None and after is None:
        raise NwratesError("--years needs --after: nwrates init bp18 DIR --after FILE --years N")
    if blank and after is not None:
        raise NwratesError("Use either --blank or --after, not both.")
    if after is not None:
        from nwrates.workflows.next_case import files_of_next_case

        files, remarks = files_of_next_case(chosen, Path(after), years, Path(folder))
        _pass_on(remarks, warn)
    elif blank:
        files = blank_files(chosen)
    else:
        files = {
            template.name: template.read_bytes() for template in chosen.templates.glob("*.csv")
        }
    copies = {Path(folder, name): files[name] for name in sorted(files)}
    if taken := [copy.name for copy in copies if copy.exists() or copy.is_symlink()]:
        raise NwratesError(f"{folder} already contains {', '.join(taken)}. Nothing was copied.")
    write_atomically(copies)
    return list(copies)


def recalc(path: _Path, *, engine: str = DEFAULT_ENGINE) -> Report:
    """Recalculate a workbook from its own formulas. The file is not changed."""
    from nwrates.analysis.check.findings import warnings_for
    from nwrates.workbook.workbook import Workbook

    opened = Workbook(Path(path), engine)
    report = opened.report
    return replace(report, warnings=(*warnings_for(opened), *report.warnings))


def check(path: _Path, *, engine: str = DEFAULT_ENGINE, warn: _Warn = None) -> list[Finding]:
    """Return altered formulas, failed checks, error cells and stale results; none if all is well.

    Cautions and other warnings go to `warn`, or else to Python's `warnings`.

    A stored result is stale if it is off by more than 0.00002 and one part in ten million. An
    edited baseline is not reported.
    """
    from nwrates.analysis.check.findings import findings_in
    from nwrates.workbook.workbook import Workbook

    opened = Workbook(Path(path), engine)
    findings = findings_in(opened)
    _pass_on(opened.report.warnings, warn)
    return findings


def list_inputs(source: _Path, *, inputs: _Path | None = None, warn: _Warn = None) -> list[Input]:
    """Return every input cell of a workbook, or of a model as a build would lay it out."""
    if source in MODELS:
        from nwrates.inputs.folder import InputFolder
        from nwrates.workflows.model_sheets import keyed_inputs_on, sheets_of

        model = model_named(str(source))
        folder = InputFolder(model.templates, None if inputs is None else Path(inputs))
        found = keyed_inputs_on(*sheets_of(model, folder))
        _pass_on(folder.warnings, warn)
    elif inputs is not None:
        raise NwratesError(
            f"Use --inputs with a model name ({', '.join(MODELS)}), not with a workbook file such "
            f"as {source}."
        )
    else:
        from nwrates.workbook.workbook import Workbook

        opened = Workbook(Path(source))
        found = opened.inputs
        _pass_on(opened.warnings, warn)
    return [found.described(cell) for cell in found.cells()]


def diff(
    first: _Path,
    second: _Path,
    *,
    warn: _Warn = None,
    results: Sequence[str] = (),
    out: _Path | None = None,
    attribute: str | None = None,
    force: bool = False,
    presentation: bool = False,
) -> list[Change]:
    """Return the changed inputs, formulas and layout of two workbooks, then the moved results.

    `results` narrows those to some keys or addresses, in which * stands for anything. `out` is a
    report to write, whose chart splits the change in the result `attribute`. With
    `presentation`, changes to formats, comments, hidden rows and the like come last.
    """
    from nwrates.workflows.diff import run_diff

    compared = run_diff(
        Path(first),
        Path(second),
        attribute=attribute,
        results=_as_tuple(results),
        out=None if out is None else Path(out),
        force=force,
    )
    _pass_on(compared.warnings, warn)
    listed = [*compared.differences, *(compared.presentation if presentation else ())]
    return [difference.change for difference in listed]


def attribute(first: _Path, second: _Path, result: str, *, warn: _Warn = None) -> Attribution:
    """Split the change in a result, named by its key or its address, among the edits."""
    from nwrates.analysis.diff.comparison import Comparison

    comparison = Comparison(Path(first), Path(second))
    split = comparison.attribution(result)
    _pass_on(comparison.warnings, warn)
    return split


def exhibit(
    base: _Path,
    cases: Sequence[_Path],
    out: _Path,
    *,
    results: Sequence[str] = (),
    force: bool = False,
) -> Sweep:
    """Write a workbook that puts the cases beside the base, and return a `Scenario` for each.

    `results` are keys, or addresses in the base workbook, to show in place of the usual tables.
    """
    from nwrates.workflows.exhibit import write_exhibit

    others = [cases] if isinstance(cases, str | PathLike) else cases
    return write_exhibit([*map(Path, (base, *others))], _as_tuple(results), Path(out), force)


def workpaper(path: _Path, out: _Path, *, force: bool = False) -> Report:
    """Write a copy of a workbook without its edit guards, and return the copy's `Report`."""
    from nwrates.workflows.workpaper import write_workpaper

    return write_workpaper(Path(path), Path(out), force)


def explain(
    path: _Path, cell: str, *, depth: int = DEFAULT_DEPTH, warn: _Warn = None
) -> Explanation:
    """Return how a cell is calculated, down to its inputs.

    `cell` is a result key, an input key, or an address such as "'Table 7'!G57".
    """
    from nwrates.analysis.explain.tree import explanation_of

    explained = explanation_of(Path(path), cell, depth)
    _pass_on(explained.warnings, warn)
    return explained.tree


def extract(path: _Path, folder: _Path, *, force: bool = False) -> Extracted:
    """Write a workbook's inputs as files from which it can be built again.

    Changed inputs that no table holds, such as the calendar's rules, go to overrides.csv. Cells
    that only pick what a sheet shows are not kept, nor are the values on Published. A row that a
    build would refuse is still written, with a warning.
    """
    from nwrates.workflows.extract import extract_inputs

    return extract_inputs(Path(path), Path(folder), force)


def sweep(
    path: _Path,
    *,
    scenarios: _Path | Mapping[str, _Values] | None = None,
    ranges: Mapping[str, tuple[float, float, int]] | None = None,
    vary: Sequence[str] = (),
    percent: float = DEFAULT_PERCENT,
    results: Sequence[str] = (),
    out: _Path | None = None,
    force: bool = False,
) -> Sweep:
    """Calculate the workbook as it stands, then each scenario. `out` is a .csv or .xlsx file.

    `scenarios` is the path of a table, or maps each scenario's name to its values by key. `ranges`
    maps keys to (low, high, steps), and takes numbers but not dates. Each key in `vary` is lowered
    and raised by `percent`. The three kinds may be mixed. `results` are keys, in which * stands for
    anything, or addresses; the default is the headline results.

    The base case's cautions are warnings. Each further caution is given once, with the first
    scenario that raises it, and leaves that scenario's status at ok.
    """
    from nwrates.workflows.sweep import run_sweep

    table = scenarios if scenarios is None or isinstance(scenarios, Mapping) else Path(scenarios)
    target = None if out is None else Path(out)
    vary, results = _as_tuple(vary), _as_tuple(results)
    return run_sweep(Path(path), table, ranges or {}, vary, percent, results, target, force)


def solve(
    path: _Path,
    vary: str,
    result: str,
    target: float,
    *,
    between: tuple[float, float] | None = None,
) -> Solution:
    """Find the value of the input `vary` at which `result` equals `target`.

    If `vary` names several cells, the unknown is one factor on them all, and `between` limits that
    factor. The search widens from the current value, within the cell's bounds and to about half a
    million times its size, or across all of `between`. It then bisects.
    """
    from nwrates.analysis.whatif.solve import find_solution

    return find_solution(Path(path), vary, result, target, between)


def _as_tuple(names: Sequence[str]) -> tuple[str, ...]:
    """Return the names, taking a lone string as one name and not as its letters."""
    return (names,) if isinstance(names, str) else tuple(names)


def _pass_on(messages: Iterable[str], warn: _Warn) -> None:
    """Pass on the warnings of a function whose result has no field for them."""
    for message in messages:
        if warn:
            warn(message)
        else:
            warnings.warn(message, stacklevel=3)
