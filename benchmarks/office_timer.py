"""Times LibreOffice. It runs under a Python that has `uno`, and so stands alone.

Its argument is the program. Each line of its input names a workbook and some cells. Each line of
its output has the seconds to open that, then to edit each.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parents[1]))

from tests.as_used.office_server import Editor, connect, properties

EDITS_OF_EACH_CELL = 3


def look_at_results(document: Any) -> None:
    """LibreOffice calculates a cell only when something asks for it."""
    Editor(document.Sheets.getByName("Results")).shown()


def seconds_to_edit(document: Any, sheet: str, row: int, column: int) -> float:
    cell = Editor(document.Sheets.getByName(sheet)).cell(row, column)
    assert cell.Type.value == "VALUE", f"{sheet} has no typed figure in row {row}"
    seconds = []
    for _ in range(EDITS_OF_EACH_CELL):
        start = time.perf_counter()
        cell.Value += 1
        look_at_results(document)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def run(desktop: Any, path: str, cells: list[Any]) -> list[float]:
    start = time.perf_counter()
    url = Path(path).as_uri()
    document = desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True))
    try:
        look_at_results(document)
        opening = time.perf_counter() - start
        return [opening, *(seconds_to_edit(document, *cell) for cell in cells)]
    finally:
        document.close(True)


def main(program: str) -> None:
    pipe = f"nwrates{os.getpid()}"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [program, f"-env:UserInstallation={Path(profile).as_uri()}", "--headless"]
        command += ["--norestore", f"--accept=pipe,name={pipe};urp;"]
        quiet = subprocess.DEVNULL
        with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet):
            desktop = connect(pipe)
            try:
                for line in sys.stdin:
                    print(json.dumps(run(desktop, **json.loads(line))), flush=True)
            finally:
                desktop.terminate()


if __name__ == "__main__":
    main(sys.argv[1])
