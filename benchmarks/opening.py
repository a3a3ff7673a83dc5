"""The parts that measure what a user waits for in LibreOffice."""

import json
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import cases
from bench import TEMPLATES, Bench
from measuring import Table, ratio
from openpyxl.utils import coordinate_to_tuple
from releases import OLD_COMMIT

import nwrates
from nwrates.engines.with_libreoffice import find_program
from tests.as_used.office import python_with_uno
from tests.made_up_year import made_up_year, values_by_key

_TIMER = Path(__file__).with_name("office_timer.py")
_FIRST_TRANSACTION, _ON_PEAK_COLUMN = 8, 5  # typed in the Ledger of both releases
_EDITS_OF_A_YEAR = {
    "Editing the year's composite rate": "composite_usd",
    "Editing the NT rate": "own_rates/2/nt",
    "Editing one reading": "load/point_2/20000",
}

Place = tuple[str, int, int]  # a sheet, a row and a column


@contextmanager
def _timer(bench: Bench) -> Iterator[Callable[[Path, list[Place]], list[float]]]:
    """Start LibreOffice, and yield a function that times opening a file and editing each cell."""
    command = [python_with_uno(), str(_TIMER), find_program()]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as app:

        def timed(path: Path, cells: list[Place]) -> list[float]:
            assert app.stdin
            assert app.stdout
            print(json.dumps({"path": str(path), "cells": cells}), file=app.stdin, flush=True)
            return list(json.loads(app.stdout.readline()))

        # The first file that it opens pays for loading Calc itself.
        timed(bench.built(bench.now, "rto-west", TEMPLATES).path, [])
        yield timed


def office(bench: Bench) -> Table:
    """In a LibreOffice that is already running, headless, until it gives every result.

    Opening is timed once. An edit adds 1 MWh to one transaction, and is the median of three.
    """
    yield "In LibreOffice", f"{OLD_COMMIT}, s", "Now, s", "Times as fast"
    with _timer(bench) as timed:
        for model in bench.among("trm", "forecast", "pnca"):
            edits = _ledger_edits(bench.scale) if model == "pnca" else {}
            old, now = (
                timed(bench.built(it, model).path, [*edits.values()]) for it in bench.releases
            )
            names = [f"Opening {model}, {cases.CASES[model][0]}", *edits]
            for name, before, after in zip(names, old, now, strict=True):
                yield name, f"{before:.2f}", f"{after:.2f}", ratio(before, after)


def year(bench: Bench) -> Table:
    """The blank utility bill, filled with a year of 15-minute kWh at three points.

    It also has timestamps, a check meter and every invoice. It is timed as `office` times a file.
    """
    yield "The filled blank in LibreOffice", "Seconds"
    values = values_by_key(made_up_year())
    path = nwrates.build("utility-bill", blank=True, values=values, out=bench.folder / "year").path
    inputs = {it.key: it for it in nwrates.list_inputs(path)}
    cells = [inputs[key] for key in _EDITS_OF_A_YEAR.values()]
    with _timer(bench) as timed:
        times = timed(path, [(it.sheet, *coordinate_to_tuple(it.cell)) for it in cells])
    for name, seconds in zip(["Opening", *_EDITS_OF_A_YEAR], times, strict=True):
        yield name, f"{seconds:.2f}"


def _ledger_edits(scale: float) -> dict[str, Place]:
    """An early row costs the most, since every later balance depends on it."""
    later_rows = round(cases.TRANSACTIONS * scale) - 4
    places = {"top": 0, "middle": later_rows // 2, "foot": later_rows}
    return {
        f"One edit at the ledger's {name}": ("Ledger", _FIRST_TRANSACTION + down, _ON_PEAK_COLUMN)
        for name, down in places.items()
    }
