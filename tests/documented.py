"""Runs the commands that the manual prints, as a shell would, and reads the counts it gives."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.sharing import shared_folder
from tests.support import ROOT

PUBLIC_DATA = ROOT.parent / "shared" / "data"
needs_public_data = pytest.mark.skipif(
    not PUBLIC_DATA.is_dir(), reason="the public data files are not beside the project"
)


def commands_in(page, containing=""):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    lines = [line for block in blocks for line in block.replace("\\\n", "").splitlines()]
    return [line for line in lines if containing in line]


def run_in(folder, commands):
    assert commands
    if not (folder / "data").exists() and PUBLIC_DATA.is_dir():
        (folder / "data").symlink_to(PUBLIC_DATA)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = ["sh", "-ec", "\n".join(commands)]
    done = subprocess.run(
        script, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def case_of(command):
    """The folder that an import command writes to, or else its file."""
    return shlex.split(command)[3].partition("/")[0]


def imported_case(case):
    """The shared folder in which docs/public-files.md has been followed for one case."""

    def fill(folder):
        commands = [it for it in commands_in("docs/public-files.md") if case_of(it) == case]
        (folder / "stderr.txt").write_text(run_in(folder, commands).stderr, "utf-8")
        (folder / "data").unlink()

    return shared_folder(f"imported-{case}", fill)


def documented_counts(page):
    """Return the four counts in each row of the page's table of agreement with print."""
    text = (ROOT / page).read_text("utf-8")
    table = text.partition("| Further off |\n")[2].partition("\n\n")[0]
    rows = [line.strip("|").split("|")[1:] for line in table.splitlines()[1:]]
    return [[int(count.replace(",", "")) for count in row] for row in rows]


def gap_counts(gaps):
    """Return how many values were compared, and how many are off by 0, by 1 and by more."""
    sizes = [min(abs(gap), 2) for gap in gaps]
    return [len(sizes), *map(sizes.count, range(3))]
