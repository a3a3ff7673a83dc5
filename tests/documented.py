"""Runs the commands that the manual prints, as a shell would."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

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


def run_case(folder, page, case):
    """Imports a case's public files, then builds it as its model's page says."""
    return run_in(
        folder, commands_in("docs/import.md", f" {case}/") + commands_in(page, f" {case}/")
    )
