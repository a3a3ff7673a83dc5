"""The time and memory of a whole process, and how they are printed."""

import statistics
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

MOST_RUNS, ENOUGH_SECONDS = 5, 4
ONCE = 0  # as `enough_seconds`
_TIMER = Path(__file__).with_name("timer.py")

Table = Iterator[tuple[object, ...]]  # the headings, and then the rows


class CommandError(Exception):
    """A command ended with a status that makes its time meaningless."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def measure(
    command: Sequence[object],
    environment: Mapping[str, str] | None = None,
    *,
    status: int = 0,
    enough_seconds: float = ENOUGH_SECONDS,
) -> Cost:
    """The medians of as many runs as fill `enough_seconds`. Each must end with `status`."""
    words = [str(word) for word in command]
    runs: list[Cost] = []
    while len(runs) < MOST_RUNS and sum(run.seconds for run in runs) <= enough_seconds:
        launch = [sys.executable, "-S", str(_TIMER), *words]
        done = subprocess.run(launch, env=environment, capture_output=True, text=True, check=True)
        found, seconds, megabytes = done.stdout.split()
        if int(found) != status:
            said = done.stderr.strip().rpartition("\n")[2]
            raise CommandError(f"`{' '.join(words)}` ended with status {found}. {said}")
        runs.append(Cost(float(seconds), float(megabytes)))
    return Cost(*map(statistics.median, zip(*runs, strict=True)))


def ratio(first: float, second: float) -> str:
    return f"{first / second:.2f}"


def print_table(table: Table) -> None:
    """In Markdown, each row as soon as it is measured."""
    for number, row in enumerate(table):
        print("|", " | ".join(map(str, row)), "|", flush=True)
        if number == 0:
            print("|---" * len(row) + "|", flush=True)
