"""Puts a model's sheets between the ones that every workbook has."""

from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.a1_formulas import contents_of
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.standard.about_sheet import about_sheet
from nwrates.sheets.standard.cautions_sheet import cautions_sheet
from nwrates.sheets.standard.checks_sheet import checks_sheet, show_status, title_letters
from nwrates.sheets.standard.layout_sheet import layout_sheet
from nwrates.sheets.standard.likely_slips import likely_slips
from nwrates.sheets.standard.results_sheet import (
    CAUTIONS_KEY,
    FAILING_KEY,
    LABEL_COLUMN,
    results_sheet,
)
from nwrates.sheets.standard.results_sheet import NAME as RESULTS
from nwrates.sheets.standard.source_sheets import method_sheet, notes_sheet, published_sheet
from nwrates.sheets.tables.helper_columns import last_visible_column, move_helper_columns


def assemble(book: Book) -> list[Sheet]:
    """Return every sheet, in order. Call this once, when the model is complete."""
    _name_the_case(book, book.sheets)
    _move_helpers(book.sheets)
    layout, layout_check = layout_sheet(book)
    checks, failing, first_failure = checks_sheet(book, layout_check)
    book.result(FAILING_KEY, "Checks failing", failing)
    book.cautions[:0] = likely_slips(book)
    cautions, cautioned, first_caution = cautions_sheet(book)
    book.result(CAUTIONS_KEY, "Cautions", cautioned)
    results = results_sheet(book)
    guides = [
        method_sheet(book),
        checks,
        cautions,
        layout,
        published_sheet(book),
        notes_sheet(book),
        results,
    ]
    contents = [*book.sheets, *(guide for guide in guides if guide)]
    first_finding = f.IF(failing.equals(0), first_caution, first_failure)
    about = about_sheet(book, contents, failing, cautioned, first_finding, results)
    sheets = [about, *contents]
    _name_the_case(book, [sheet for sheet in sheets if sheet not in book.sheets])
    _move_helpers(sheets)
    show_status(sheets, failing, first_caution, first_failure)
    for sheet in sheets:
        sheet.require_no_overlap()
    return sheets


def _name_the_case(book: Book, sheets: list[Sheet]) -> None:
    if book.case_name is None:
        return
    for sheet in sheets:
        # Results has no title, so its widest heading takes the name.
        column = LABEL_COLUMN if sheet.name == RESULTS else 1
        title = next(block for block in sheet.blocks if (block.line, block.column) == (1, column))
        sheet.title_letters = title_letters(sheet, title)
        sheet.case_name_letters = book.case_name.letters
        words = title.content
        own = words if isinstance(words, Expr) else str(next(contents_of(title))[2])
        title.content, title.label = f.join(book.case_name.prefix, own), "Title"


def _move_helpers(sheets: list[Sheet]) -> None:
    for sheet in sheets:
        if sheet.first_helper_column is None:
            move_helper_columns(sheet, last_visible_column(sheet) + 1)
