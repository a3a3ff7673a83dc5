"""The parts that measure `build`."""

import subprocess
import sys

import cases
import rivals
from bench import Bench
from measuring import CommandError, Table, ratio
from releases import OLD_COMMIT

_TENFOLD = 10


def build(bench: Bench) -> Table:
    """Each release builds its own workbook from the same folder, at the usual size."""
    yield "`build`", "Case", OLD_COMMIT, "Now", "Times as fast", "Share of the memory"
    for model in bench.models:
        old, now = (bench.built(release, model).cost for release in bench.releases)
        gains = ratio(old.seconds, now.seconds), ratio(now.megabytes, old.megabytes)
        yield model, cases.CASES[model][0], old, now, *gains


def bare(bench: Bench) -> Table:
    """Bare XlsxWriter writes the same cells once from memory: no styles, results or start-up."""
    yield "`build`", "Cells", "Now, s", "Bare XlsxWriter, s", "Times as long"
    for model in bench.models:
        path, cost = bench.built(bench.now, model)
        command = [sys.executable, rivals.__file__, str(path), str(bench.folder / "bare.xlsx")]
        cells, theirs = map(float, subprocess.check_output(command).split())
        times = ratio(cost.seconds, theirs)
        yield model, f"{cells:,.0f}", f"{cost.seconds:.2f}", f"{theirs:.2f}", times


def size(bench: Bench) -> Table:
    """Ten times the usual size, but three for utility-bill, whose limit is 36 months.

    The old release is left out: it would double the length of the run.
    """
    yield "`build`", "Usual size", "Ten times that", "Times as long", "Times the memory"
    for model in bench.models:
        usual = bench.built(bench.now, model).cost
        try:
            path, large = bench.built(bench.now, model, _TENFOLD)
        except CommandError as error:  # such as too little memory; the other models may still fit
            yield model, usual, error, "", ""
        else:
            path.unlink()
            growth = ratio(large.seconds, usual.seconds), ratio(large.megabytes, usual.megabytes)
            yield model, usual, large, *growth
