"""A made-up sheet of stacked blocks with the same labels, and edits that swap or rework them.

After a rework, a block has the old formulas of another, so only the labels can pair the rows.
"""

import random

import openpyxl

from tests.planted.formula_text import ROWS
from tests.planted.made_up import CLASSES
from tests.planted.truth import MOVED, CellEdit, LineEdit

SHEET = "Rates"
_HEADINGS = ("Discount", "Net price", "Surcharge", "Tax", "Credit", "Margin")
_FORMULAS = ("={0}*0.9", "={0}-2", "=ROUND({0}/12,2)", "=MAX({0},35)", "={0}*{0}/100", "=1/{0}")
_FIRST_PRICE_ROW = 3


def write_blocks(path, seed):
    seeded, workbook = random.Random(seed), openpyxl.Workbook()
    sheet, summary = workbook.active, workbook.create_sheet("Summary")
    sheet.title = SHEET
    classes, years = seeded.sample(CLASSES, seeded.randint(3, 6)), seeded.randint(3, 8)
    sheet.append(["Class (made up)", *range(2025, 2025 + years)])
    sheet.append(["Full price"])
    for name in classes:
        sheet.append([name, *(seeded.randint(300, 990) / 10 for _ in range(years))])
    count = seeded.randint(3, 6)
    headings, formulas = seeded.sample(_HEADINGS, count), seeded.sample(_FORMULAS, count)
    for heading, formula in zip(headings, formulas, strict=True):
        top = sheet.max_row + 2
        sheet.cell(top, 1, heading)
        for row, name in enumerate(classes, _FIRST_PRICE_ROW):
            prices = (sheet.cell(row, 2 + year).coordinate for year in range(years))
            sheet.append([name, *map(formula.format, prices)])
        summary.append([heading, *(f"={SHEET}!{column}{top + 1}" for column in "BCD")])
    sheet.cell(sheet.max_row + 2, 1, "Prices are in $/MWh.")
    workbook.save(path)


def _blocks(book):
    """The rows of each block of formulas, from its heading to its last row."""
    labels = {row: text for (row, column), text in book.sheets[SHEET].typed.items() if column == 1}
    tops = [row for row, text in sorted(labels.items()) if text in _HEADINGS]
    return [range(top, top + tops[1] - tops[0] - 1) for top in tops]


def _two_neighbors(book, seeded):
    blocks = _blocks(book)
    upper = seeded.randrange(len(blocks) - 1)
    return blocks[upper], blocks[upper + 1]


def _swap(kind, upper, lower):
    """The lower block goes above the upper one, with the blank row that follows it."""
    return LineEdit(kind, SHEET, ROWS, MOVED, lower.start, len(lower) + 1, before=upper.start)


def _rework(kind, book, block, like):
    formulas = book.sheets[SHEET].formulas
    new = {
        (row, column): formulas[row - block.start + like.start, column]
        for row, column in formulas
        if row in block
    }
    return CellEdit(kind, SHEET, new)


def swapped(kind, book, seeded):
    return [_swap(kind, *_two_neighbors(book, seeded))]


def reworked(kind, book, seeded):
    """Two blocks stay where they are, and exchange their formulas."""
    one, other = seeded.sample(_blocks(book), 2)
    return [_rework(kind, book, one, other), _rework(kind, book, other, one)]


def swapped_and_reworked(kind, book, seeded):
    """Two blocks swap places, and one of them takes the formulas of the other."""
    both = _two_neighbors(book, seeded)
    return [_rework(kind, book, *seeded.sample(both, 2)), _swap(kind, *both)]


BLOCK_EDITS = {
    "blocks swapped": swapped,
    "blocks reworked": reworked,
    "blocks swapped and reworked": swapped_and_reworked,
}
