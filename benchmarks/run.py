"""Measures nwrates beside its last release and what it replaces, and prints Markdown tables.

It needs git, LibreOffice with python3-uno, and the development install.
"""

import argparse
import inspect
import os
import platform
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))  # the tests drive LibreOffice

import auditing
import building
import calculating
import cases
import comparing
import opening
import releases
from bench import Bench
from measuring import ENOUGH_SECONDS, MOST_RUNS, CommandError, Table, print_table

from tests.as_used.office import python_with_uno
from tests.documented import PUBLIC_DATA

PARTS: dict[str, Callable[[Bench], Table]] = {
    "build": building.build,
    "bare": building.bare,
    "audit": auditing.audit,
    "recalc": calculating.recalc,
    "sweep": calculating.sweep,
    "office": opening.office,
    "year": opening.year,
    "diff": comparing.diff,
    "size": building.size,
    "formulas": calculating.formulas,
}
ONLY_IF_NAMED = ("formulas",)
NEED_UNO = ("audit", "office", "year", "diff")


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "parts",
        nargs="*",
        metavar="PART",
        help=f"of {', '.join(PARTS)}; by default all but the last",
    )
    add(
        "--scale", type=float, default=1, help="shrinks every made-up case, as 0.1 does for a trial"
    )
    add("--model", action="append", choices=cases.CASES, help="only this one; may be repeated")
    workbooks = PUBLIC_DATA / "workbooks"
    add("--workbooks", type=Path, default=workbooks, help="the folder of the public workbooks")
    options = parser.parse_args()
    if unknown := [name for name in options.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}; there are {', '.join(PARTS)}")
    if options.scale <= 0:
        parser.error("--scale must be above 0")
    options.parts = options.parts or [name for name in PARTS if name not in ONLY_IF_NAMED]
    if set(options.parts) & set(NEED_UNO) and not python_with_uno():
        parser.error(f"these parts need python3-uno: {', '.join(NEED_UNO)}")
    return options


def print_method(scale: float) -> None:
    packages = ", ".join(f"{name} {version(name)}" for name in ("formualizer", "XlsxWriter"))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {packages}.")
    print(
        "A command's time and peak memory are those of its whole process. They are the medians of "
        f"up to {MOST_RUNS} runs, but one that takes over {ENOUGH_SECONDS} s may run only once."
    )
    if scale != 1:
        print(f"Every made-up case is {scale:g} of the size that its name says.")


def run_part(name: str, bench: Bench) -> bool:
    """Whether it finished. One that fails does not cost the run its other parts."""
    start = time.perf_counter()
    print(f"\n## {name}\n\n{inspect.getdoc(PARTS[name])}\n", flush=True)
    try:
        print_table(PARTS[name](bench))
    except CommandError as error:
        print(f"\nStopped: {error}", flush=True)
        return False
    print(f"\nThis part took {time.perf_counter() - start:.0f} s.", flush=True)
    return True


def main() -> None:
    options = read_options()
    print_method(options.scale)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        bench = Bench(
            folder=folder,
            old=releases.old(folder),
            now=releases.todays(folder),
            scale=options.scale,
            models=options.model or list(cases.CASES),
            public_workbooks=options.workbooks.resolve(),
        )
        finished = [run_part(part, bench) for part in options.parts]
    sys.exit(0 if all(finished) else 1)


if __name__ == "__main__":
    main()
