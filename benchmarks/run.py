"""Measures nwrates side by side with what it replaces. Usage: python benchmarks/run.py [PART...]

The parts are recalc, sweep, write and size; by default, all. It prints Markdown tables.
"""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import cases
import openpyxl
import rivals

import nwrates
from nwrates.engines.with_libreoffice import find_program

NWRATES = [sys.executable, "-m", "nwrates"]
TIMER = Path(__file__).with_name("timer.py")
MOST_RUNS, ENOUGH_SECONDS = 9, 15
SWEPT_KEY, SWEPT_SCENARIOS = "costs/1/operations-and-maintenance/network", 2000

Table = Iterator[tuple[object, ...]]


def measure(*command: object) -> tuple[float, float]:
    """Median seconds and peak megabytes of a whole process."""
    seconds: list[float] = []
    while len(seconds) < MOST_RUNS and sum(seconds) < ENOUGH_SECONDS:
        launch = [sys.executable, "-S", str(TIMER), *map(str, command)]
        elapsed, megabytes = map(float, subprocess.check_output(launch).split())
        seconds.append(elapsed)
    return statistics.median(seconds), megabytes


@cache
def built(folder: Path, model: str, size: int) -> tuple[Path, float, float]:
    """The workbook, seconds and megabytes. Size 0 is the model's own templates."""
    case = folder / f"{model}-{size}"
    if size:
        cases.CASES[model][1](case, size)
    options = ["--inputs", case] * bool(size) + ["--out", case / "out"]
    return case / "out" / f"{model}.xlsx", *measure(*NWRATES, "build", model, *options)


def recalc(folder: Path) -> Table:
    yield "`recalc` of", "nwrates, s", "Against", "Its seconds", "Times faster", "Aim"
    for name, model, size, aim in (
        ("bp18", "bp18", 0, 5),
        ("A year's hourly bill", "tariff", 1, 3),
    ):
        path = built(folder, model, size)[0]
        ours, _ = measure(*NWRATES, "recalc", path)
        # Stripping the stored results makes LibreOffice calculate. That step is not timed, nor is
        # the first run, which makes its profile.
        openpyxl.load_workbook(path).save(bare := folder / "bare.xlsx")
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [
            find_program(),
            profile,
            "--headless",
            "--convert-to",
            "xlsx",
            "--outdir",
            str(folder / "saved"),
            str(bare),
        ]
        subprocess.run(command, check=True, capture_output=True)
        theirs, _ = measure(*command)
        yield name, f"{ours:.2f}", "LibreOffice", f"{theirs:.2f}", f"{theirs / ours:.1f}", aim
        if model == "bp18":
            theirs, _ = measure(*NWRATES, "recalc", path, "--engine", "formulas")
            yield name, f"{ours:.2f}", "`formulas`", f"{theirs:.2f}", f"{theirs / ours:.1f}", 30


def sweep(folder: Path) -> Table:
    yield "`sweep` of bp18", "Scenarios a second", "Times `formulas`", "Aim"
    path = built(folder, "bp18", 0)[0]
    cell = next(it for it in nwrates.list_inputs(path) if it.key == SWEPT_KEY)
    theirs = rivals.formulas_scenarios_per_second(path, cell.sheet, cell.cell)
    span = f"{SWEPT_KEY}=250000:350000:{SWEPT_SCENARIOS}"
    ours = SWEPT_SCENARIOS / measure(*NWRATES, "sweep", path, "--range", span)[0]
    yield "`formulas`, already loaded", f"{theirs:.2f}", 1, ""
    name = f"nwrates, {SWEPT_SCENARIOS:,} scenarios, whole process"
    yield name, f"{ours:,.0f}", f"{ours / theirs:,.0f}", "200 a second; 100 times"


def write(folder: Path) -> Table:
    yield "`build` at usual size", "Cells", "nwrates, s", "Bare XlsxWriter, s", "Times", "Aim"
    for model in (it for it in nwrates.MODELS if it != "rto-west"):
        path, ours, _ = built(folder, model, 1)
        command = [sys.executable, rivals.__file__, str(path), str(folder / "bare.xlsx")]
        cells, theirs = map(float, subprocess.check_output(command).split())
        figures = (f"{it:.1f}" for it in (ours, theirs, ours / theirs))
        yield model, f"{cells:,.0f}", *figures, "at most 3"


def size(folder: Path) -> Table:
    yield "`build`", "Templates", "Usual size", "That is", "Ten times that"
    yield "`--help`", "{:.2f} s, {:,.0f} MB".format(*measure(*NWRATES, "--help")), "", "", ""
    for model, (usual, _) in cases.CASES.items():
        costs = ["{:.2f} s, {:,.0f} MB".format(*built(folder, model, it)[1:]) for it in (0, 1, 10)]
        yield model, *costs[:2], usual, costs[2]


PARTS: dict[str, Callable[[Path], Table]] = {it.__name__: it for it in (recalc, sweep, write, size)}


def main(*names: str) -> None:
    if not PARTS.keys() >= set(names):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        for name in names or PARTS:
            for number, row in enumerate(PARTS[name](Path(folder))):
                print("|", " | ".join(map(str, row)), "|", flush=True)
                print("|---" * len(row) + "|\n" if not number else "", end="")
            print()


if __name__ == "__main__":
    main(*sys.argv[1:])
