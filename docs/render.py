"""Renders a workbook's printed pages to PNG files. Needs LibreOffice and poppler's tools.

Usage: python docs/render.py WORKBOOK FOLDER [DOTS_PER_INCH [SHEET...]]

Each file is named for its sheet and its page of that sheet, as in "Bill-1.png". Only the first rows
of a long sheet are printed. Each sheet's pages and smallest type are listed.
"""

import re
import subprocess
import sys
import zipfile
from collections.abc import Collection
from html import unescape
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from nwrates.engines.with_libreoffice import convert

MOST_ROWS, MOST_PICTURES = 300, 6  # of a sheet
_ZOOM = 3  # the most that pdftohtml takes. It rounds sizes to whole points after it zooms.


class Page(NamedTuple):
    number: int
    sheet: str
    text: str
    smallest_points: float
    size_inches: tuple[float, float]


def printed(workbook: Path, folder: Path, sheets: Collection[str] = ()) -> Path:
    """Print these sheets, or all of them, to a PDF file in the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    copy = folder / workbook.name
    with zipfile.ZipFile(workbook) as original, zipfile.ZipFile(copy, "w") as shortened:
        for name in original.namelist():
            content = original.read(name)
            if name == "xl/workbook.xml":
                content = _with_less_to_print(content.decode(), sheets).encode()
            shortened.writestr(name, content)
    pdf = convert(copy, "pdf", folder)
    copy.unlink()
    return pdf


def _with_less_to_print(workbook_xml: str, sheets: Collection[str]) -> str:
    names = [unescape(name) for name in re.findall(r'<sheet name="([^"]*)"', workbook_xml)]

    def shortened(defined: re.Match[str]) -> str:
        if sheets and names[int(defined["sheet"])] not in sheets:
            return ""
        return re.sub(r"(?<=\$)\d+(?=<)", lambda row: str(min(int(row[0]), MOST_ROWS)), defined[0])

    if sheets:
        workbook_xml = workbook_xml.replace(' state="visible"', "")
        workbook_xml = re.sub(
            r'<sheet name="([^"]*)"',
            lambda tag: tag[0] + ("" if unescape(tag[1]) in sheets else ' state="hidden"'),
            workbook_xml,
        )
        first = min(map(names.index, sheets))
        workbook_xml = workbook_xml.replace("<workbookView ", f'<workbookView activeTab="{first}" ')
    pattern = r'<definedName name="_xlnm.Print_\w+" localSheetId="(?P<sheet>\d+)">.*?</definedName>'
    return re.sub(pattern, shortened, workbook_xml)


def pages_of(pdf: Path) -> list[Page]:
    """Return each page's text and smallest type. Its footer names its sheet."""
    command = ["pdftohtml", "-xml", "-stdout", "-i", "-q", "-zoom", str(_ZOOM), pdf]
    xml = subprocess.run(command, check=True, capture_output=True).stdout
    pages, points = [], {}
    for page in ElementTree.fromstring(xml).iter("page"):
        points |= {font.get("id"): int(font.attrib["size"]) for font in page.iter("fontspec")}
        texts = [("".join(text.itertext()), text.get("font")) for text in _visible_texts(page)]
        all_text = "\n".join(text for text, _ in texts)
        if not all_text.strip():  # LibreOffice sometimes counts one page more than it fills
            continue
        footer = re.search(r"\.xlsx, (.+)", all_text)
        smallest = min(points[font] for text, font in texts if text.strip()) / _ZOOM
        width, height = (int(page.attrib[side]) / _ZOOM / 72 for side in ("width", "height"))
        sheet = footer[1] if footer else "Unnamed"
        pages.append(Page(int(page.attrib["number"]), sheet, all_text, smallest, (width, height)))
    return pages


def _visible_texts(page: ElementTree.Element) -> list[ElementTree.Element]:
    """Leave out the ### that LibreOffice draws, clipped, for a hidden column at the page's edge."""

    def right_edge(text: ElementTree.Element) -> int:
        return int(text.attrib["left"]) + int(text.attrib["width"])

    texts = list(page.iter("text"))
    hashes = [text for text in texts if "".join(text.itertext()) == "###"]
    footer_top = max((int(text.attrib["top"]) for text in texts), default=0)
    body = [text for text in texts if text not in hashes and int(text.attrib["top"]) < footer_top]
    edge = max(map(right_edge, body), default=0)
    return [text for text in texts if text not in hashes or right_edge(text) <= edge]


def save_page(pdf: Path, number: int, png: Path, *options: str) -> None:
    """`options` are pdftoppm's."""
    one_page = ["-f", str(number), "-l", str(number), "-singlefile"]
    stem = str(png).removesuffix(".png")
    subprocess.run(["pdftoppm", "-png", *one_page, *options, pdf, stem], check=True)


def render(workbook: Path, folder: Path, dots_per_inch: str = "100", *wanted: str) -> None:
    pdf = printed(workbook, folder, wanted)
    for sheet, its_pages in groupby(pages_of(pdf), key=lambda page: page.sheet):
        pages = list(its_pages)
        smallest = min(page.smallest_points for page in pages)
        print(f"{sheet}: {len(pages)} page(s), smallest type {smallest:.1f} points")
        for position, page in enumerate(pages[:MOST_PICTURES], start=1):
            save_page(pdf, page.number, folder / f"{sheet}-{position}.png", "-r", dots_per_inch)


if __name__ == "__main__":
    render(Path(sys.argv[1]), Path(sys.argv[2]), *sys.argv[3:])
