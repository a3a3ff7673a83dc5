"""Times whole commands, as a user meets them. Usage: python benchmarks/run.py [WORD]

With a word, only the measurements whose name contains it are run.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nwrates

NWRATES = [sys.executable, "-m", "nwrates"]
MOST_RUNS, ENOUGH_SECONDS = 9, 20


def measure(command: list[str]) -> tuple[float, float, int]:
    """Median seconds, peak megabytes and the number of runs."""
    seconds: list[float] = []
    while len(seconds) < MOST_RUNS and sum(seconds) < ENOUGH_SECONDS:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds.append(time.perf_counter() - start)
        if status:
            sys.exit(f"{' '.join(command)} failed")
    return statistics.median(seconds), usage.ru_maxrss / 1024, len(seconds)


def main(word: str = "") -> None:
    with tempfile.TemporaryDirectory() as folder:
        out = str(Path(folder, "out"))
        commands = {"--help": [*NWRATES, "--help"]} | {
            f"build {model}": [*NWRATES, "build", model, "--out", out] for model in nwrates.MODELS
        }
        print("| Command | Seconds | Peak MB | Runs |\n|---|---|---|---|")
        for name, command in commands.items():
            if word in name:
                print("| `{}` | {:.2f} | {:,.0f} | {} |".format(name, *measure(command)))


if __name__ == "__main__":
    main(*sys.argv[1:2])
