"""Renders a workbook's printed pages to PNG files. Needs LibreOffice and poppler's tools.

Usage: python docs/render.py WORKBOOK FOLDER [DOTS_PER_INCH [SHEET...]]

Each file is named for its sheet and its page of that sheet, as in "Bill-1.png".
"""

import re
import subprocess
import sys
from pathlib import Path

from nwrates.engines.with_libreoffice import convert


def sheet_of_each_page(pdf: Path) -> list[str]:
    """By their footers."""
    text = subprocess.run(["pdftotext", "-layout", pdf, "-"], check=True, capture_output=True)
    footers = (re.search(r"\.xlsx, (.+?) +Page", it) for it in text.stdout.decode().split("\f"))
    return [found[1] if found else "Unnamed" for found in footers][:-1]


def save_page(pdf: Path, number: int, png: Path, *options: str) -> None:
    """`options` are pdftoppm's."""
    one_page = ["-f", str(number), "-l", str(number), "-singlefile"]
    subprocess.run(["pdftoppm", "-png", *one_page, *options, pdf, png.with_suffix("")], check=True)


def render(workbook: Path, folder: Path, dots_per_inch: str = "130", *wanted: str) -> None:
    pdf = convert(workbook, "pdf", folder)
    sheets = sheet_of_each_page(pdf)
    for number, sheet in enumerate(sheets, start=1):
        if not wanted or sheet in wanted:
            png = folder / f"{sheet}-{sheets[:number].count(sheet)}.png"
            save_page(pdf, number, png, "-r", dots_per_inch)


if __name__ == "__main__":
    render(Path(sys.argv[1]), Path(sys.argv[2]), *sys.argv[3:])
