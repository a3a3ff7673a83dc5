"""The Cautions sheet: inputs that are allowed but look like mistakes, or that have no effect."""

from typing import NamedTuple

from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import Book, Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Kind, as_expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import NOTABLE, PASSING, Look, Role
from nwrates.sheets.units import COUNT, TEXT

NAME = "Cautions"
SUBJECT_COLUMN, FOUND_COLUMN, STATUS_COLUMN, FIRST_COLUMN, ADVICE_COLUMN = 1, 2, 3, 4, 5
_POSITION_COLUMN = 6
CLEAR, RAISED, UNKNOWN = "OK", "CAUTION", "Unknown"
STATUS_HEADER = "Status"
COUNT_LABEL, FIRST_LABEL = "Cautions", "First caution"
FILE_ADVICE = (
    "This caution comes from the input files. Fix the files and run nwrates build again. To "
    "dismiss the caution instead, clear its text in column A."
)
# It identifies such a caution in a saved workbook, including one from an earlier release.
FILE_ADVICE_WORDINGS = (
    FILE_ADVICE,
    "This was noticed in the input files. Mend them and build again, or clear the text on the "
    "left to accept it.",
)

FIRST_LINE = 7


class CautionsSheet(NamedTuple):
    sheet: Sheet
    raised: Ref  # how many
    first_caution: Ref  # in words, or empty text


def cautions_sheet(book: Book) -> CautionsSheet:
    """Lay out the files' cautions and then the book's, which list causes before effects."""
    purpose = "Inputs that are allowed but look like mistakes, or that have no effect."
    sheet = Sheet(
        NAME,
        Role.GUIDE,
        purpose,
        widths={1: 58, 2: 9, 3: 11, 4: 36, 5: 48, 6: 9},
        frozen_rows=FIRST_LINE - 1,
        first_helper_column=_POSITION_COLUMN,
    )
    sheet.title(
        "Cautions",
        f"{purpose} A caution does not fail a check. Range tests ignore blanks and zeros.",
    )
    titles = [
        "Possible mistake",
        "Count",
        STATUS_HEADER,
        "First instance",
        "What to do",
        "Position",
    ]
    sheet.headers(FIRST_LINE - 1, titles, ["Count", "Position"])

    cautions = []
    for line, message in enumerate(book.file_cautions, start=FIRST_LINE):
        own_text = sheet.region(line, SUBJECT_COLUMN, TEXT)
        cautions.append(Caution(message, f.COUNTA(own_text), FILE_ADVICE))
    cautions += sorted(book.cautions, key=lambda caution: caution.is_lasting)
    for line, caution in enumerate(cautions, start=FIRST_LINE):
        _write_caution(sheet, line, caution)

    count: Expr = Constant(0)
    first_caution = as_expr("")
    if cautions:
        statuses = sheet.column(STATUS_COLUMN, FIRST_LINE, len(cautions))
        sheet.highlight(statuses, CLEAR, PASSING)
        sheet.highlight(statuses, RAISED, NOTABLE)
        count = f.count_where(statuses.cells.equals(RAISED))
        first_caution = _first_in_words(sheet, statuses)
    sheet.text(4, SUBJECT_COLUMN, "Cautions raised", Look.BOLD_LABEL)
    counted = sheet.put(4, FOUND_COLUMN, count, Look.BOLD_VALUE, COUNT, COUNT_LABEL)
    first_caution = f.IF(counted.equals(0), "", first_caution)
    first_caution = sheet.text(4, FIRST_COLUMN, first_caution, Look.SOURCE, merged_columns=2)
    first_caution.block.label, sheet.least_text_lines[4] = FIRST_LABEL, 3
    return CautionsSheet(sheet, counted, first_caution)


def _first_in_words(sheet: Sheet, statuses: Ref) -> Expr:
    position = f.call("MATCH", RAISED, statuses.cells, 0)
    subject, first, advice = (
        f.INDEX(sheet.column(column, FIRST_LINE, statuses.block.height).cells, position)
        for column in (SUBJECT_COLUMN, FIRST_COLUMN, ADVICE_COLUMN)
    )
    words = f.join(subject, ". ", f.IF(first.equals(""), "", f.join(first, ". ")), advice)
    # A caution about the files ends in a period of its own.
    words = f.call("SUBSTITUTE", words, ".. ", ". ", result=Kind.TEXT)
    return f.described(
        f.join("Caution. ", f.IFERROR(words, "See the Cautions sheet.")), "the first caution"
    )


def _write_caution(sheet: Sheet, line: int, caution: Caution) -> None:
    label = caution.subject
    sheet.text(line, SUBJECT_COLUMN, label, Look.RULED_TEXT)
    found = sheet.put(line, FOUND_COLUMN, caution.count, Look.RULED_VALUE, COUNT, label)
    # An error upstream fails a check. It must not spread to the count of cautions.
    status = f.IF(f.ISNUMBER(found), f.IF(found.equals(0), CLEAR, RAISED), UNKNOWN)
    status = sheet.put(line, STATUS_COLUMN, status, Look.STATUS, TEXT, label)
    if caution.position is not None and caution.name_at is not None:
        position = f.IF(status.equals(RAISED), f.call("IFERROR", caution.position, ""), "")
        position = sheet.put(line, _POSITION_COLUMN, position, Look.RULED_VALUE, COUNT, label)
        # A grid of over 32,767 cells has no position, and so its caution names no cell.
        first: Expr | str = f.IF(f.ISNUMBER(position), caution.name_at(position), "")
    else:
        first = "" if caution.first is None else f.IF(status.equals(RAISED), caution.first, "")
    sheet.text(line, FIRST_COLUMN, first, Look.RULED_TEXT)
    sheet.text(line, ADVICE_COLUMN, caution.advice, Look.RULED_TEXT)
