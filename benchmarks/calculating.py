"""The parts that measure `recalc` and `sweep`."""

from pathlib import Path

import openpyxl
import rivals
from bench import TEMPLATES, USUAL, Bench
from measuring import ONCE, Table, measure, ratio

import nwrates
from nwrates.engines.with_libreoffice import find_program

_RECALCULATED = {
    "bp18": ("bp18 as published", TEMPLATES),
    "tariff": ("A year's hourly bill", USUAL),
}
_SWEPT_KEY, _SWEPT_SCENARIOS = "costs/1/operations-and-maintenance/network", 2000


def recalc(bench: Bench) -> Table:
    """LibreOffice converts the same file headlessly, so its time includes starting and saving.

    Its profile is already made, and the stored results already stripped so that it must calculate.
    """
    yield "`recalc` of", "Release", "nwrates, s", "LibreOffice, s", "Times as fast"
    for model in bench.among(*_RECALCULATED):
        name, size = _RECALCULATED[model]
        for release in bench.releases:
            path = bench.built(release, model, size).path
            ours = release.measure("recalc", path).seconds
            theirs = _seconds_in_libreoffice(path, bench.folder)
            yield name, release.name, f"{ours:.2f}", f"{theirs:.2f}", ratio(theirs, ours)


def sweep(bench: Bench) -> Table:
    """Each scenario changes one Network cost of bp18, and gives the headlines and the status."""
    count = max(2, round(_SWEPT_SCENARIOS * bench.scale))
    yield f"`sweep` of {count:,} scenarios", "Whole process", "Scenarios a second"
    for release in bench.releases:
        path = bench.built(release, "bp18", TEMPLATES).path
        cost = release.measure("sweep", path, "--range", f"{_SWEPT_KEY}=250000:350000:{count}")
        yield release.name, cost, f"{count / cost.seconds:,.0f}"


def formulas(bench: Bench) -> Table:
    """bp18 in the reference engine. In a sweep its loading is not counted."""
    yield "bp18", "formualizer", "`formulas`", "Times as fast"
    path = bench.built(bench.now, "bp18", TEMPLATES).path
    ours = bench.now.measure("recalc", path).seconds
    theirs = bench.now.measure("recalc", path, "--engine", "formulas").seconds
    yield "`recalc`, s", f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:,.0f}"

    span = f"{_SWEPT_KEY}=250000:350000:{_SWEPT_SCENARIOS}"
    ours = _SWEPT_SCENARIOS / bench.now.measure("sweep", path, "--range", span).seconds
    cell = next(it for it in nwrates.list_inputs(path) if it.key == _SWEPT_KEY)
    theirs = rivals.formulas_scenarios_per_second(path, cell.sheet, cell.cell)
    yield "Scenarios a second", f"{ours:,.0f}", f"{theirs:.2f}", f"{ours / theirs:,.0f}"


def _seconds_in_libreoffice(path: Path, folder: Path) -> float:
    stripped, profile = folder / "stripped.xlsx", folder / "profile"
    openpyxl.load_workbook(path).save(stripped)
    command = [find_program(), f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", str(folder / "converted"), str(stripped)]
    if not profile.exists():
        measure(command, enough_seconds=ONCE)
    return measure(command).seconds
