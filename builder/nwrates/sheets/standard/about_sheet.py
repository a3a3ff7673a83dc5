"""The About sheet, which opens first."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count

from nwrates.sheets.blocks import Labels, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet, Wording
from nwrates.sheets.standard.status_line import ALL_PASS
from nwrates.sheets.styles import FAILING, NOTABLE, PASSING, Look, Role
from nwrates.sheets.units import TEXT
from nwrates.sheets.xlsx.build_record import stamp

_PAGE_COLUMNS = 4
_CHART_ROWS = 19
_FAILURE_LINES = 3
_INDEPENDENCE = "This workbook is an independent implementation. It is not the publisher's."
_EDITING = (
    "Watch the status at the top of each sheet. If the results cannot follow an edit, such as a "
    "cut or a row inserted without formulas, it turns red and says what to do."
)


def about_sheet(
    book: Book, contents: list[Sheet], failing: Ref, cautions: Ref, first_failure: Expr
) -> Sheet:
    sheet = Sheet("About", Role.GUIDE, "", widths={1: 18, 2: 34, 3: 14, 4: 56}, portrait=True)
    sheet.title(book.title, stamp(book.model))
    lines = count(4)
    _paragraph(sheet, next(lines), book.description)
    _paragraph(sheet, next(lines), f"Source: {book.publication} {_INDEPENDENCE}")
    if book.notice:
        _paragraph(sheet, next(lines), book.notice, Look.NOTICE)

    if book.to_fill_in:
        _heading(sheet, lines, "What to fill in")
        _links(sheet, lines, book.to_fill_in)

    _heading(sheet, lines, "Checks")
    verdict = f.if_(failing.equals(0), ALL_PASS, f.join("Failing: ", failing))
    line = next(lines)
    status = sheet.put(line, 1, verdict, Look.STATUS, TEXT, "Check status")
    sheet.highlight(status, "All", PASSING)
    sheet.highlight(status, "Failing", FAILING)
    remark = f.if_(cautions.equals(0), "", f.join("Cautions: ", cautions, ". See that sheet."))
    cautioned = sheet.put(line, 2, remark, Look.STATUS, TEXT, "Caution status")
    sheet.highlight(cautioned, "Cautions", NOTABLE)
    line = next(lines)
    _paragraph(sheet, line, f.if_(failing.equals(0), "", first_failure), Look.WRAPPED_ALERT)
    sheet.least_text_lines[line] = _FAILURE_LINES

    _heading(sheet, lines, "Headline results")
    for result in book.results.values():
        if result.headline:
            line, unit = next(lines), replace(result.cell.block.unit, prefix="")
            sheet.text(line, 1, result.label, Look.RULED_TEXT, merged_columns=2)
            sheet.put(line, 3, result.cell, Look.BOLD_FIGURE, unit, result.key)
            sheet.text(line, 4, unit.name, Look.SOURCE)
    if book.cover_chart:
        next(lines)
        sheet.chart(next(lines), book.cover_chart, _CHART_ROWS, _PAGE_COLUMNS)

    _heading(sheet, lines, "How to use it")
    for step in (*book.how_to_use, _EDITING):
        _paragraph(sheet, next(lines), step)

    _heading(sheet, lines, "Legend")
    for sample, look, meaning in (
        ("Input", Look.INPUT, "Typed once, here. Change it and everything follows."),
        ("Formula", Look.FIGURE, "Calculated. The Source column says from what."),
        ("Result", Look.BOLD_FIGURE, "A calculated subtotal or result."),
        ("Tabs", Look.FIGURE, "Navy for results, rose for workings, teal for inputs, grey guides."),
    ):
        line = next(lines)
        sheet.text(line, 1, sample, look)
        sheet.text(line, 2, meaning, merged_columns=_PAGE_COLUMNS - 1)

    _heading(sheet, lines, "Contents")
    _links(sheet, lines, {listed.name: listed.purpose for listed in contents})
    return sheet


def _links(sheet: Sheet, lines: Iterator[int], words_by_sheet: Mapping[str, str]) -> None:
    for name, words in words_by_sheet.items():
        line = next(lines)
        sheet.put(line, 1, Labels([[name]], link_to=name), Look.LINK)
        sheet.text(line, 2, words, merged_columns=_PAGE_COLUMNS - 1)


def _heading(sheet: Sheet, lines: Iterator[int], text: str) -> None:
    next(lines)
    sheet.text(next(lines), 1, text, Look.HEADING)


def _paragraph(sheet: Sheet, line: int, text: Wording, look: Look = Look.LABEL) -> None:
    sheet.text(line, 1, text, look, merged_columns=_PAGE_COLUMNS)
