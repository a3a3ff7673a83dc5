"""Renders a workbook's printed pages to PNG files. Needs LibreOffice and poppler's tools.

Usage: python docs/render.py WORKBOOK FOLDER [DOTS_PER_INCH [SHEET...]]

Each file is named for its sheet and its page of that sheet, as in "Bill-1.png".
"""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

from nwrates.engines.with_libreoffice import convert


def render(workbook: Path, folder: Path, dots_per_inch: str = "130", *sheets: str) -> None:
    pdf = convert(workbook, "pdf", folder)
    text = subprocess.run(["pdftotext", "-layout", pdf, "-"], check=True, capture_output=True)
    footer = re.compile(rf"{re.escape(workbook.name)}, (.+?) +Page \d+ of")
    pages_so_far: Counter[str] = Counter()
    for number, page in enumerate(text.stdout.decode().split("\f")[:-1], start=1):
        sheet = found[1] if (found := footer.search(page)) else "Unnamed"
        pages_so_far[sheet] += 1
        if not sheets or sheet in sheets:
            one_page = ["-f", str(number), "-l", str(number), "-singlefile"]
            name = folder / f"{sheet}-{pages_so_far[sheet]}"
            subprocess.run(
                ["pdftoppm", "-png", "-r", dots_per_inch, *one_page, pdf, name], check=True
            )


if __name__ == "__main__":
    render(Path(sys.argv[1]), Path(sys.argv[2]), *sys.argv[3:])
