"""The manual's commands work as typed, print what it says, and its links lead somewhere."""

import re

import pytest

from tests.documented import commands_in, run_in
from tests.support import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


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
    assert followed("README.md", tmp_path).endswith("rto-west.xlsx: OK")
    assert (tmp_path / "changes.xlsx").exists()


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
