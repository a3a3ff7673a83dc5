"""One running LibreOffice, which makes edits and says what its sheets then show."""

import functools
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from nwrates.engines.with_libreoffice import find_program

_SERVER = Path(__file__).with_name("office_server.py")


@functools.cache
def python_with_uno():
    """Debian's python3-uno is for Debian's own Python."""
    for python in ("/usr/bin/python3", sys.executable):
        if Path(python).exists():
            tried = subprocess.run([python, "-c", "import uno"], capture_output=True, check=False)
            if tried.returncode == 0:
                return python
    return None


needs_uno = pytest.mark.skipif(
    not os.environ.get("CI") and not python_with_uno(), reason="python3-uno is not installed"
)


class Seen(NamedTuple):
    results: dict
    status: str
    cells: list  # of the sheet that was edited last, or asked for, row by row

    @property
    def is_green(self):
        return self.results["checks/failing"] == 0

    def at(self, row, column):
        inside = row <= len(self.cells) and column <= len(self.cells[0])
        value = self.cells[row - 1][column - 1] if inside else None
        return None if value == "" else value


class Office:
    def __enter__(self):
        assert python_with_uno(), "python3-uno is not installed"
        self._server = subprocess.Popen(
            [python_with_uno(), str(_SERVER), find_program()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        return self

    def __exit__(self, *_):
        self._server.communicate(timeout=60)

    def edit(self, path, steps, save_as=None, look_at=None):
        """A step is a sheet, the name of a method of `office_server.Editor`, and its arguments."""
        sheet = look_at or steps[-1][0]
        shown = self._run(path, steps, save_as, read=[sheet, "About", "Results"])
        results = {key: value for key, value, *_ in shown["Results"][1:]}
        status = [text for text in shown["About"][0] if text != ""][-1]
        return Seen(results, status, shown[sheet])

    def save_edited(self, path, steps, save_as):
        """For any workbook. A step whose sheet is None is one of `office_server.BookEditor`."""
        self._run(path, [*steps, (None, "calculate")], save_as, read=[])

    def _run(self, path, steps, save_as, read):
        job = {"path": str(path), "steps": steps, "read": read, "save_as": save_as and str(save_as)}
        print(json.dumps(job), file=self._server.stdin, flush=True)
        return json.loads(self._server.stdout.readline())
