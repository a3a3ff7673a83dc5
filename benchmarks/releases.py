"""Two copies of nwrates, side by side: the working tree's, and the last release's from git."""

import compileall
import io
import os
import shutil
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

from measuring import ENOUGH_SECONDS, Cost, measure

ROOT = Path(__file__).resolve().parents[1]
OLD_COMMIT = "2056c33"  # release 0.2.0
_WHERE_IT_RUNS_FROM = (
    "import nwrates, nwrates.templates as templates; print(nwrates.__file__, templates.__file__, "
    "sep='\\n')"
)


@dataclass(frozen=True)
class Release:
    name: str
    folder: Path  # it holds the package, laid out as an installed one

    @property
    def environment(self) -> dict[str, str]:
        return os.environ | {"PYTHONPATH": str(self.folder)}

    def measure(
        self, *arguments: object, status: int = 0, enough_seconds: float = ENOUGH_SECONDS
    ) -> Cost:
        command = [sys.executable, "-P", "-m", "nwrates", *arguments]
        return measure(command, self.environment, status=status, enough_seconds=enough_seconds)


def todays(folder: Path) -> Release:
    return _installed("now", ROOT, folder)


def old(folder: Path) -> Release:
    command = ["git", "-C", str(ROOT), "archive", OLD_COMMIT, "builder", "templates"]
    with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(command))) as archive:
        archive.extractall(folder / "source", filter="data")
    return _installed(OLD_COMMIT, folder / "source", folder)


def _installed(name: str, source: Path, folder: Path) -> Release:
    """With its templates inside it, or an editable install would lend it the working tree's."""
    release = Release(name, folder / name)
    package = release.folder / "nwrates"
    shutil.copytree(source / "builder" / "nwrates", package)
    shutil.copytree(source / "templates", package / "templates")
    compileall.compile_dir(package, quiet=1)
    command = [sys.executable, "-P", "-c", _WHERE_IT_RUNS_FROM]
    for path in subprocess.check_output(command, env=release.environment, text=True).splitlines():
        if not Path(path).is_relative_to(package):
            sys.exit(f"Release {name} would run {path}, which is not its own.")
    return release
