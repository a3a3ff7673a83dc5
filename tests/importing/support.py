"""Runs the command on small made-up files."""

import re
import shlex
from datetime import datetime, timedelta
from pathlib import Path

from click.testing import CliRunner

from nwrates.cli import main
from tests.support import DATA

HOURLY = "--time time --column mw=load --zone pacific --stamps begin"
DAILY = "--time day --column usd=price --as daily"
EXPORTS = DATA / "cases" / "import-exports"


def invoke(arguments):
    return CliRunner().invoke(main, ["import", *arguments], catch_exceptions=False)


def attempt(content, options, name="in.csv"):
    if content is not None:
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return invoke([name, "out.csv", *shlex.split(options)])


def imported(content, options, name="in.csv"):
    """The lines under the header, and the warnings."""
    result = attempt(content, options, name)
    assert result.exit_code == 0, result.stderr
    return Path("out.csv").read_text("utf-8").splitlines()[1:], result.stderr


def numbers(content, options):
    return [float(line.rpartition(",")[2]) for line in imported(content, options)[0]]


def refusal(content, options, name="in.csv"):
    out = Path("out.csv")
    before = out.read_bytes() if out.exists() else None
    result = attempt(content, options, name)
    assert result.exit_code == 2, result.output
    assert (out.read_bytes() if out.exists() else None) == before
    return result.stderr


def total_mwh(content, options, name="in.csv"):
    """The sum of an hourly table's last column, and the warnings."""
    rows, warnings = imported(content, f"{options} --force", name)
    return round(sum(float(row.rpartition(",")[2]) for row in rows), 6), warnings


def export(name):
    return (EXPORTS / name).read_bytes()


def run_proposed(description, **choices):
    """Runs each command of a description, with the choices made, and returns what each prints."""
    choices = {"ZONE": "pacific", "SIDE": "begin", "ORDER": "month-first"} | choices
    printed = []
    for line in re.findall("^nwrates import (.*)", description, re.M):
        words = [re.sub(r"CHOOSE_(\w+)", lambda m: choices[m[1]], w) for w in shlex.split(line)]
        result = invoke([*filter(None, words), "--force"])
        assert result.exit_code == 0, result.stderr
        printed.append(result.stdout)
    return printed


def meter(start, loads, minutes=60):
    first = datetime.fromisoformat(start)
    lines = (f"{first + timedelta(minutes=minutes * n)},{load}\n" for n, load in enumerate(loads))
    return "time,load\n" + "".join(lines)


def described(content, name="in.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    result = invoke([name])
    assert result.exit_code == 0, result.stderr
    return result.stdout
