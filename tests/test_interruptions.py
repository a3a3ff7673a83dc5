"""A command that cannot finish says so in one line, never with status 1, and changes no file."""

import os
import stat
import subprocess
import sys
from pathlib import Path

import click
import pytest

import nwrates
from nwrates.cli import main
from nwrates.support.saving import write_atomically
from tests.support import assert_refused, edited, run

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="tests/windows/ tries Windows")
DAILY = ["--time", "day", "--column", "price=price", "--as", "daily"]


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def run_process(*arguments, setup="", **options):
    """Run nwrates in a process of its own, after the Python statements in `setup`."""
    script = f"import os, signal\nfrom nwrates.cli import main\n{setup}\nmain()"
    options.setdefault("stdout", subprocess.PIPE)
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True, **options)
    return done.returncode, done.stderr


def lock(monkeypatch, name):
    """Refuse to rename or replace a file, as Windows does while Excel has it open."""
    replace = os.replace

    def replace_unless_locked(source, target):
        if name in (Path(source).name, Path(target).name):
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", replace_unless_locked)


def test_extract_with_one_file_open_changes_none(built, tmp_path, monkeypatch):
    paths = nwrates.init("rto-west", tmp_path)
    for path in paths:
        path.write_text("mine")
    paths[0].unlink()
    before = snapshot(tmp_path)
    for path in paths[1:]:
        with monkeypatch.context() as patch:
            # extract also writes these names in a scratch folder.
            patch.setattr("nwrates.workflows.extract._try_out", lambda *_: [])
            lock(patch, path.name)
            outcome = run("extract", built("rto-west"), tmp_path, "--force")
        assert_refused(outcome, f"{path}: cannot be written", "No file was changed", "close it")
        assert snapshot(tmp_path) == before
    assert run("extract", built("rto-west"), tmp_path, "--force").exit_code == 0
    assert sorted(tmp_path.iterdir()) == paths
    assert b"mine" not in snapshot(tmp_path).values()


def test_a_failed_init_leaves_no_folder(tmp_path, monkeypatch):
    lock(monkeypatch, "utilities.csv")
    assert_refused(run("init", "rto-west", tmp_path / "cases" / "new"), "utilities.csv")
    assert snapshot(tmp_path) == {}


def test_a_build_of_two_models_writes_both_or_neither(tmp_path, monkeypatch):
    lock(monkeypatch, "pnca.csv")
    outcome = run("build", "rto-west", "pnca", "--out", tmp_path)
    assert_refused(outcome, "pnca.csv")
    assert (outcome.stdout, snapshot(tmp_path)) == ("", {})


def test_a_file_that_cannot_be_restored_is_kept_and_named(tmp_path, monkeypatch):
    first, second = tmp_path / "a.csv", tmp_path / "b.csv"
    first.write_text("mine")
    replace = os.replace

    def replace_only_once(source, target):
        replace(source, target)
        lock(monkeypatch, first.name)

    monkeypatch.setattr(os, "replace", replace_only_once)
    with pytest.raises(nwrates.NwratesError, match="could not be restored") as raised:
        write_atomically({first: b"new", second: b"new"})
    (kept,) = tmp_path.iterdir()
    assert kept.read_text() == "mine"
    assert kept.name in str(raised.value)


@pytest.mark.parametrize("name", ["rto-west.xlsx", "key-cells/rto-west.csv"])
def test_a_read_only_file_is_replaced_only_by_force(tmp_path, name):
    nwrates.build("rto-west", out=tmp_path)
    (tmp_path / name).chmod(stat.S_IREAD)
    before = snapshot(tmp_path)
    command = ["build", "rto-west", "--out", tmp_path, "--set", "load_mw/Avista=1300"]
    assert_refused(run(*command), f"{tmp_path / name} is read-only", "--force")
    assert snapshot(tmp_path) == before
    assert run(*command, "--force").exit_code == 0
    assert snapshot(tmp_path).keys() == before.keys()
    assert (tmp_path / name).read_bytes() != before[tmp_path / name]
    assert not (tmp_path / name).stat().st_mode & stat.S_IWRITE


def test_import_does_not_append_to_a_read_only_file(tmp_path):
    source, out = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text("day,price\n2018-01-14,2\n")
    out.write_text("date,price\n2018-01-13,1\n")
    out.chmod(stat.S_IREAD)
    assert_refused(run("import", source, out, *DAILY, "--append"), "is read-only")
    assert out.read_text() == "date,price\n2018-01-13,1\n"


@needs_linux
@pytest.mark.parametrize(
    ("name", "step", "status", "message"),
    [
        ("SIGINT", "fsync", 130, "Interrupted."),
        ("SIGTERM", "fsync", 143, "Stopped by SIGTERM."),
        ("SIGTERM", "replace", 143, "Stopped by SIGTERM."),
    ],
)
def test_a_signal_while_saving_leaves_the_old_files(tmp_path, name, step, status, message):
    (tmp_path / "rto-west.xlsx").write_text("mine")
    before = snapshot(tmp_path)
    # With replace, the signal comes again while the old file is being put back.
    setup = (
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"step = os.{step}\n"
        f"os.{step} = lambda *arguments: (step(*arguments), signal.raise_signal(signal.{name}))"
    )
    ended = run_process("build", "rto-west", "--out", tmp_path, "--force", setup=setup)
    assert ended == (status, f"Error: {message}\n")
    assert snapshot(tmp_path) == before


@needs_linux
def test_a_signal_that_the_caller_ignores_stays_ignored(tmp_path):
    setup = (
        "signal.signal(signal.SIGHUP, signal.SIG_IGN)\n"
        "os.fsync = lambda _: signal.raise_signal(signal.SIGHUP)"
    )
    assert run_process("init", "rto-west", tmp_path, setup=setup) == (0, "")


@needs_linux
@pytest.mark.parametrize("command", ["--help", "diff"])
def test_a_full_disk_on_standard_output(built, tmp_path, command):
    changed = edited(built("rto-west"), tmp_path / "b.xlsx", {"Data 4!B14": 1300})
    arguments = [built("rto-west"), changed] if command == "diff" else []
    with open("/dev/full", "w") as full:
        status, said = run_process(command, *arguments, stdout=full)
    assert status == 2
    assert said.endswith("Error: The output could not be written (No space left on device).\n")
    assert "Traceback" not in said


@needs_linux
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_pipe_that_closes_partway(unbuffered):
    setup = (
        "import click\n"
        "main.add_command(click.Command('long', callback=lambda: click.echo('x' * 1_000_000)))"
    )
    with subprocess.Popen(
        ["head", "-c", "1"], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
    ) as reader:
        environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
        ended = run_process("long", setup=setup, stdout=reader.stdin, env=environment)
    assert ended == (
        2,
        "Error: The output could not be written (the program reading it has closed).\n",
    )


@needs_linux
def test_import_runs_out_of_memory(tmp_path):
    source = tmp_path / "in.csv"
    source.write_text("day,price\n" + "2018-01-14,2\n" * 1_000_000)
    setup = (
        "import psutil, nwrates.importing.run\n"
        "process = psutil.Process()\n"
        "process.rlimit(psutil.RLIMIT_AS, [process.memory_info().vms + 40_000_000] * 2)"
    )
    ended = run_process("import", source, tmp_path / "out.csv", *DAILY, setup=setup)
    assert ended == (2, "Error: Out of memory. Close other programs, or use a smaller file.\n")
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize(
    "step", ["engines.with_formualizer.LoadedWorkbook.calculate", "sheets.writer.checksum._digest"]
)
def test_a_lack_of_memory_is_not_blamed_on_the_workbook(built, monkeypatch, step):
    def run_out(*_):
        raise MemoryError

    path = built("rto-west")
    monkeypatch.setattr(f"nwrates.{step}", run_out)
    with pytest.raises(MemoryError):
        nwrates.recalc(path)


def test_a_bug_keeps_its_traceback_but_is_not_a_difference():
    setup = "import nwrates\nnwrates.check = lambda *_, **__: 1 / 0"
    status, said = run_process("check", "a.xlsx", setup=setup)
    assert status == 2
    assert said.endswith("ZeroDivisionError: division by zero\n")


def test_click_is_told_not_to_expand_patterns_on_windows(monkeypatch):
    monkeypatch.setattr(click.Group, "main", lambda _, **options: options)
    assert main.main() == {"windows_expand_args": False}
