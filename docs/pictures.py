"""Makes the tutorials' pictures, from their own cases. It needs what render.py does.

Usage: python docs/pictures.py, with `nwrates` on the path
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))  # the tests have the made-up utility

from render import pages_of, printed, save_page

import nwrates
from tests.made_up_budget import SCENARIOS, made_up_budget, values_by_key

DOCS = Path(__file__).parent
GENERATED = DOCS.parent / "generated"
DOTS_PER_INCH, MARGIN_DOTS = 170, 60


def save_top_of(workbook: Path, heights_dots: dict[str, int], page: str, scratch: Path) -> None:
    """Save the top of each named sheet's first page."""
    pdf = printed(workbook, scratch / "printed", heights_dots)
    pages = pages_of(pdf)
    for sheet, height_dots in heights_dots.items():
        crop = ["-r", DOTS_PER_INCH, "-y", MARGIN_DOTS, "-H", height_dots]
        number = next(each.number for each in pages if each.sheet == sheet)
        save_page(pdf, number, DOCS / "pictures" / f"{page}-{sheet.lower()}.png", *map(str, crop))


def follow(page: str, scratch: Path) -> None:
    """A difference that `diff` finds gives the status 1."""
    for commands in re.findall(r"```sh\n(.*?)```", (DOCS / f"{page}.md").read_text("utf-8"), re.S):
        if subprocess.run(["sh", "-ec", commands], cwd=scratch, check=False).returncode > 1:
            raise SystemExit(f"{page}.md: a command failed")


def pictures_of_a_utility(scratch: Path) -> None:
    def filled_blank(name: str, values: dict[str, object]) -> Path:
        return nwrates.build("utility-bill", blank=True, values=values, out=scratch / name).path

    december = {"month_shown": "Dec 2026", "dispute_note": "December 25 is a NERC holiday."}
    year = filled_blank("year", values_by_key(made_up_budget(4, scenarios=())) | december)
    heights = {"Invoice": 1210, "Bill": 860, "Reconciliation": 800, "Dispute": 1130, "Board": 1140}
    save_top_of(year, heights, "monthly-bill", scratch)
    budget = filled_blank("budget", values_by_key(made_up_budget(scenarios=SCENARIOS)))
    save_top_of(budget, {"Budget": 720, "Scenarios": 1170}, "budget", scratch)


def main(scratch: Path) -> None:
    (scratch / "docs").symlink_to(DOCS)
    follow("invoice", scratch)
    checked = scratch / "november" / "out" / "tariff.xlsx"
    save_top_of(checked, {"Bill": 660, "Reconciliation": 560}, "invoice", scratch)
    save_top_of(GENERATED / "tariff-blank.xlsx", {"About": 700}, "invoice", scratch)

    reports = {"rate-case": ("report.xlsx", 1250), "compare": ("rate-report.xlsx", 1020)}
    for page, (report, height_dots) in reports.items():
        follow(page, scratch)
        save_top_of(scratch / report, {"Summary": height_dots}, page, scratch)

    pictures_of_a_utility(scratch)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
