"""The manual's commands work as typed, print what it says, and its links lead somewhere."""

import dataclasses
import inspect
import re
import shlex
import subprocess
import sys
from datetime import datetime, timedelta

import click
import pytest

import nwrates
from nwrates.cli import main
from tests.documented import commands_in, run_in
from tests.support import ROOT, read_rows, write_rows

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
FOR_CONTRIBUTORS = {"CONTRIBUTING", "agreement", "benchmarks", "kit", "second-opinions", "testing"}
USERS_PAGES = [page for page in PAGES if page.stem not in FOR_CONTRIBUTORS]


def blocks_on(page, languages):
    found = re.findall(r"^ *```(\w*)\n(.*?)^ *```", page.read_text("utf-8"), re.M | re.DOTALL)
    return [code for language, code in found if language in languages]


def typed_on(page):
    """Return the lines of its shell blocks, and the nwrates commands in its other text."""
    blocks = blocks_on(page, ("sh", "bash", "shell"))
    lines = [line.strip() for block in blocks for line in re.split(r"(?<!\\)\n", block)]
    elsewhere = re.findall(r"(?:`|^\$ )(nwrates [^`\n]+)", page.read_text("utf-8"), re.M)
    return [line for line in (*lines, *elsewhere) if line]


def parsing_error(line):
    """Return why the CLI would refuse the command, or "". Nothing is run."""
    name, *arguments = shlex.split(line.replace("\\\n", ""), comments=True)[1:]
    if name in ("--help", "--version", "COMMAND"):
        return ""
    if name not in main.commands:
        return "no such command"
    try:
        main.commands[name].make_context(name, [it for it in arguments if it != "--help"])
    except click.MissingParameter as error:
        # A sentence may mention a command, or one of its options, without the rest.
        return error.format_message() if arguments and arguments[0][0] != "-" else ""
    except click.UsageError as error:
        return error.format_message()
    return ""


def suits_every_shell(line):
    """Return whether cmd, PowerShell and sh all pass these arguments to nwrates as typed."""
    outside_quotes = re.sub(r'"[^"$`!\\]+"', "", line)
    return (
        line.startswith("nwrates ") and re.fullmatch(r"[\w ./:=+%-]*", outside_quotes) is not None
    )


@pytest.mark.quick
def test_every_command_parses():
    lines = [(page, it) for page in PAGES for it in typed_on(page) if it.startswith("nwrates ")]
    assert len(lines) > 50
    lines.remove((ROOT / "CONTRIBUTING.md", "nwrates build purchases"))  # a model that it adds
    errors = [(page.name, line, parsing_error(line)) for page, line in lines]
    assert [error for error in errors if error[-1]] == []


@pytest.mark.quick
def test_users_commands_suit_cmd_powershell_and_sh():
    lines = [(page.name, line) for page in USERS_PAGES for line in typed_on(page)]
    assert [(page, line) for page, line in lines if not suits_every_shell(line)] == []


@pytest.mark.quick
def test_no_users_page_needs_a_unix_tool():
    tool = re.compile(r"(?:^|`)(?:awk|printf|sed|head|tail|cat|cp|mv|rm|grep) [^`\n]*", re.M)
    found = [(it.name, use) for it in USERS_PAGES for use in tool.findall(it.read_text("utf-8"))]
    assert found == []


@pytest.mark.quick
@pytest.mark.parametrize(
    "line", ["nwrates make", "nwrates build --output a", "nwrates diff a.xlsx"]
)
def test_a_wrong_command_would_be_noticed(line):
    assert parsing_error(line)


@pytest.mark.quick
@pytest.mark.parametrize(
    "line",
    [
        "cp a.csv b.csv",
        "nwrates inputs bp18 | head",
        "nwrates inputs bp18 'O&M'",
        "nwrates build \\\n  bp18",
        "nwrates build bp18 # a comment",
        "nwrates build bp18 --set costs*=2",
        'nwrates build "$model"',
    ],
)
def test_a_command_for_unix_alone_would_be_noticed(line):
    assert not suits_every_shell(line)


@pytest.mark.quick
def test_the_reference_lists_the_whole_public_interface():
    page = (ROOT / "docs/reference.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)(.*)", page, re.M)

    def words_of(name, after):
        (row,) = [rest for first, rest in rows if first == name and rest.startswith(after)]
        return set(re.findall(r"[\w-]+", row))

    for name, command in main.commands.items():
        if name != "import":  # its options are on its own page
            options = {it for each in command.params for it in each.opts if it.startswith("--")}
            assert {it for it in words_of(name, " ") if it.startswith("--")} == options
    for name in nwrates.__all__:
        public = getattr(nwrates, name)
        assert f"`{name}" in page
        if dataclasses.is_dataclass(public):
            assert {field.name for field in dataclasses.fields(public)} <= words_of(name, "`")
        elif inspect.isfunction(public) and public is not nwrates.import_table:
            assert set(inspect.signature(public).parameters) - {"links"} <= words_of(name, "(")


def followed(page, folder):
    """What its commands print, those in tables too. A difference found is no failure."""
    (folder / "docs").symlink_to(ROOT / "docs")
    in_tables = re.findall(r"\| `(nwrates [^`]*)` \|", (ROOT / page).read_text("utf-8"))
    commands = [it for it in (*commands_in(page), *in_tables) if it.startswith("nwrates ")]
    forgiving = [f"{it} || test $? = 1" if " diff " in it else it for it in commands]
    return " ".join(run_in(folder, forgiving).stdout.split())


@pytest.mark.thorough("docs/rate-case.md", "docs/next-case.md")
@pytest.mark.parametrize("page", ["docs/compare.md", "docs/rate-case.md", "docs/next-case.md"])
def test_a_tutorial_prints_what_it_says(page, tmp_path):
    printed = followed(page, tmp_path)
    blocks = re.findall(r"```text\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    shown = [" ".join(it.removesuffix("…").split()) for it in "".join(blocks).splitlines()]
    assert len(shown) > 5
    assert [it for it in shown if it not in printed] == []


@pytest.mark.thorough
def test_the_readmes_commands_run_in_order(tmp_path):
    followed("README.md", tmp_path)
    assert (tmp_path / "study/bp18.xlsx").exists()
    assert (tmp_path / "changes.xlsx").exists()


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("page", "written"),
    [("input-files", "my-case/out/rto-west.xlsx"), ("workbooks", "blanks/trm-blank.xlsx")],
)
def test_a_reference_pages_commands_run(page, written, tmp_path):
    followed(f"docs/{page}.md", tmp_path)
    assert (tmp_path / written).exists()


@pytest.mark.thorough
def test_the_commands_for_upgrading_run(tmp_path):
    (tmp_path / "old.xlsx").symlink_to(ROOT / "tests/data/released/format-6/tariff.xlsx")
    followed("docs/upgrading.md", tmp_path)
    assert nwrates.check(tmp_path / "new/tariff.xlsx", warn=print) == []


def run_python_on(page, folder):
    (code,) = blocks_on(ROOT / page, ("python",))
    subprocess.run([sys.executable, "-c", code], cwd=folder, check=True)


@pytest.mark.thorough
def test_the_references_python_runs(tmp_path):
    run_python_on("docs/reference.md", tmp_path)


@pytest.mark.thorough
def test_the_examples_of_importing_run(tmp_path):
    times = [datetime(2023, 6, 1) + timedelta(minutes=15 * step) for step in range(96)]
    meters = {"Alder": 250, "Birch": 500}
    tables = {
        "meter": [("Start", "Usage (kWh)"), *((time, 250) for time in times)],
        "wide": [("Start", *meters), *((time, *meters.values()) for time in times)],
        "long": [("Start", "Meter", "kWh"), *((t, *it) for t in times for it in meters.items())],
    }
    for name, rows in tables.items():
        write_rows(tmp_path / f"{name}.csv", rows)
    followed("docs/import.md", tmp_path)
    run_python_on("docs/import.md", tmp_path)
    for name, load in {"load": 3, "total": 3, "june": 1}.items():
        assert [float(it["load_mw"]) for it in read_rows(tmp_path / f"{name}.csv")] == [load] * 24


@pytest.mark.thorough
def test_the_commands_for_filing_run_in_order(tmp_path):
    followed("docs/filing.md", tmp_path)
    assert {"exhibit.xlsx", "workpaper.xlsx"} <= {it.name for it in tmp_path.iterdir()}


def anchors_on(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", it.lower()).replace(" ", "-") for it in headings}


@pytest.mark.quick
def test_every_link_leads_to_a_file_and_a_heading():
    links = [
        (page, *link)
        for page in PAGES
        for link in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    ]
    assert len(links) > 100
    broken = []
    for page, path, anchor in links:
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_on(target)):
            broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
