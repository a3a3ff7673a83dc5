"""Renders a workbook's printed pages to PNG files. Needs LibreOffice and pdftoppm.

Usage: python docs/render.py WORKBOOK FOLDER [DOTS_PER_INCH]
"""

import subprocess
import sys
from pathlib import Path

from nwrates.engines.with_libreoffice import convert


def render(workbook: Path, folder: Path, dots_per_inch: str = "130") -> None:
    pdf = convert(workbook, "pdf", folder)
    subprocess.run(["pdftoppm", "-png", "-r", dots_per_inch, pdf, pdf.with_suffix("")], check=True)


if __name__ == "__main__":
    render(Path(sys.argv[1]), Path(sys.argv[2]), *sys.argv[3:4])
