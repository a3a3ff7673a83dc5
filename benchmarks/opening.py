"""The part that measures what a user waits for in LibreOffice."""

import json
import subprocess
from pathlib import Path

import cases
from bench import TEMPLATES, Bench
from measuring import Table, ratio
from releases import OLD_COMMIT

from nwrates.engines.with_libreoffice import find_program
from tests.as_used.office import python_with_uno

_TIMER = Path(__file__).with_name("office_timer.py")
_FIRST_TRANSACTION, _ON_PEAK_COLUMN = 8, 5  # typed in the Ledger of both releases


def office(bench: Bench) -> Table:
    """In a LibreOffice that is already running, headless, until it gives every result.

    Opening is timed once. An edit adds 1 MWh to one transaction, and is the median of three.
    """
    yield "In LibreOffice", f"{OLD_COMMIT}, s", "Now, s", "Times as fast"
    command = [python_with_uno(), str(_TIMER), find_program()]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as app:

        def timed(path: Path, cells: list[tuple[str, int, int]]) -> list[float]:
            assert app.stdin
            assert app.stdout
            print(json.dumps({"path": str(path), "cells": cells}), file=app.stdin, flush=True)
            return list(json.loads(app.stdout.readline()))

        # The first file that it opens pays for loading Calc itself.
        timed(bench.built(bench.now, "rto-west", TEMPLATES).path, [])
        for model in bench.among("trm", "forecast", "pnca"):
            edits = _ledger_edits(bench.scale) if model == "pnca" else {}
            old, now = (
                timed(bench.built(it, model).path, [*edits.values()]) for it in bench.releases
            )
            names = [f"Opening {model}, {cases.CASES[model][0]}", *edits]
            for name, before, after in zip(names, old, now, strict=True):
                yield name, f"{before:.2f}", f"{after:.2f}", ratio(before, after)


def _ledger_edits(scale: float) -> dict[str, tuple[str, int, int]]:
    """An early row costs the most, since every later balance depends on it."""
    later_rows = round(cases.TRANSACTIONS * scale) - 4
    places = {"top": 0, "middle": later_rows // 2, "foot": later_rows}
    return {
        f"One edit at the ledger's {name}": ("Ledger", _FIRST_TRANSACTION + down, _ON_PEAK_COLUMN)
        for name, down in places.items()
    }
