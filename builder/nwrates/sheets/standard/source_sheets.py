"""The sheets that tie a workbook to its source document: Method, Notes and Published."""

from dataclasses import replace
from functools import partial

from nwrates.sheets.blocks import InputCells
from nwrates.sheets.book import Book, ListedResult, PublishedValue
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.citation import columns_of, place_of, source_text
from nwrates.sheets.formula.expressions import Constant
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import NOTABLE, PASSING, Look, Role
from nwrates.sheets.units import ANY_AMOUNT, COUNT, TEXT

METHOD_NAME, NOTES_NAME, PUBLISHED_NAME = "Method", "Notes", "Published"
PRINTED_KEY = "printed/"
_FIRST_LINE = 8
_LABEL, _WHERE, _PRINTED, _COMPUTED, _DIFFERENCE, _STATUS, _CAUSE = range(1, 8)
_SAME, _DIFFERENT = "Matches", "Differs"
_BEYOND_ROUNDING = "The difference is too large to be due to rounding."


def method_sheet(book: Book) -> Sheet | None:
    """Return the sheet that gives the source of each column with no room for one beside it."""
    explained = [(sheet, ref) for sheet in book.sheets for ref in sheet.explained]
    if not explained:
        return None
    purpose = "How each calculated column is computed, in words."
    widths: dict[int, float] = {1: 20, 2: 21, 3: 30, 4: 88}
    method = Sheet(METHOD_NAME, Role.GUIDE, purpose, widths=widths, frozen_rows=4)
    method.title(METHOD_NAME, f"{purpose} Names in square brackets are other columns or inputs.")
    method.headers(4, ["Sheet", "Location", "Column heading", "Calculation and source"])
    for line, (sheet, ref) in enumerate(explained, start=5):
        texts = sheet.name, columns_of(ref.block), ref.block.label
        for column, text in enumerate(texts, start=1):
            method.text(line, column, text, Look.RULED_TEXT)
        method.text(line, 4, partial(source_text, ref), Look.RULED_TEXT)
    return method


def notes_sheet(book: Book) -> Sheet:
    """Return the sheet of interpretations, where the source is silent, unclear or misprinted."""
    purpose = "Interpretations made where the source document is silent, unclear or in error."
    sheet = Sheet(NOTES_NAME, Role.GUIDE, purpose, widths={1: 28, 2: 120}, frozen_rows=4)
    sheet.title(NOTES_NAME, purpose)
    sheet.headers(4, ["Topic", "Note"])
    for line, (where, text) in enumerate(book.notes.items(), start=5):
        sheet.text(line, 1, where, Look.RULED_TEXT)
        sheet.text(line, 2, text, Look.RULED_TEXT)
    return sheet


def published_sheet(book: Book) -> Sheet | None:
    """Return the sheet of results beside their published values, if the case has any."""
    known = [published for published in book.printed if published.key in book.results]
    if not known:
        return None
    sheet = Sheet(
        PUBLISHED_NAME,
        Role.GUIDE,
        "Key results compared with the published values.",
        widths={_LABEL: 50, _WHERE: 19, _PRINTED: 13, _COMPUTED: 13}
        | {_DIFFERENCE: 12, _STATUS: 10, _CAUSE: 42},
        frozen_rows=_FIRST_LINE - 1,
    )
    sheet.title(
        "Comparison with published values",
        "This comparison assumes the published inputs. If you change an input, the differences "
        "show the effect of your change and are not errors.",
    )
    numbers = ["Published", "Calculated", "Difference"]
    titles = ["Result", "Location", *numbers, "Status", "Reason for the difference"]
    sheet.headers(_FIRST_LINE - 1, titles, numbers)
    for line, published in enumerate(known, start=_FIRST_LINE):
        _compare(sheet, line, published, book.results[published.key])

    statuses = sheet.column(_STATUS, _FIRST_LINE, len(known))
    for line, status, style in ((4, _SAME, PASSING), (5, _DIFFERENT, NOTABLE)):
        sheet.highlight(statuses, status, style)
        sheet.text(line, _LABEL, status, Look.BOLD_LABEL)
        count = f.count_where(statuses.cells.equals(status))
        sheet.put(line, _WHERE, count, Look.BOLD_VALUE, COUNT, status)
    return sheet


def _compare(sheet: Sheet, line: int, published: PublishedValue, result: ListedResult) -> None:
    unit = result.cell.block.unit
    unit = replace(unit, places=published.places - 2 if unit.percent else published.places)
    sheet.text(line, _LABEL, result.label, Look.RULED_TEXT)
    sheet.text(line, _WHERE, lambda: place_of(result.cell), Look.RULED_TEXT)
    as_printed = InputCells(PRINTED_KEY + published.key, [[published.printed]], ANY_AMOUNT)
    printed = sheet.put(line, _PRINTED, as_printed, Look.INPUT, unit, published.key)
    computed = sheet.put(line, _COMPUTED, result.cell, Look.RULED_VALUE, unit, published.key)
    gap = f.ROUND(computed, published.places) - printed
    difference = sheet.put(
        line, _DIFFERENCE, f.ROUND(gap, published.places), Look.RULED_VALUE, unit, published.key
    )
    status = f.IF(difference.equals(0), _SAME, _DIFFERENT)
    sheet.put(line, _STATUS, status, Look.STATUS, TEXT, published.key)
    can_be_rounding = f.ABS(difference) <= Constant(published.rounding_limit)
    cause = f.IF(can_be_rounding, published.cause, _BEYOND_ROUNDING) if published.cause else ""
    sheet.text(line, _CAUSE, cause, Look.RULED_TEXT)
