"""The About sheet, which opens first."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count

from nwrates.sheets.blocks import Labels, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet, Wording
from nwrates.sheets.standard import results_sheet
from nwrates.sheets.standard.checks_sheet import ALL_PASS
from nwrates.sheets.styles import CAUTIONING, FAILING, NOTABLE, PASSING, Look, Role
from nwrates.sheets.units import TEXT
from nwrates.sheets.writer.build_record import stamp

NAME = "About"
# The columns of the headline results. A label takes up two.
LABEL_COLUMN, VALUE_COLUMN, UNIT_COLUMN = 1, 3, 4
BASELINE_COLUMN, CHANGE_COLUMN, PERCENT_COLUMN = 5, 6, 7

_WIDTHS = (18, 32, 14, 12, 14, 17, 13)
PAGE_COLUMNS = len(_WIDTHS)
_CHART_ROWS = 19
_FAILURE_LINES = 3
_INDEPENDENCE = "This workbook is an independent implementation, not an official one."
EDITING = (
    "Watch the status at the top of each sheet. If an edit breaks the formulas, such as cutting "
    "and pasting cells or inserting a row without formulas, the status turns red and says how to "
    "fix the problem. Amber is a caution: an input looks like a mistake, or has no effect. Beside "
    "a table row, ! marks a problem and ? marks a caution."
)
BASELINE_NOTE = (
    "Baseline is the value when this workbook was created, and Change is the effect of your edits "
    "since then. Both columns are for information only. The Results sheet shows them for every "
    "result."
)
_RELABELED = (
    f' "{results_sheet.LABEL_CHANGED.capitalize()}" means that the row had a different name in the '
    "baseline. The Results sheet gives the original name."
)
_LEGEND = (
    ("Input", Look.INPUT, "A value that you can change. The results update automatically."),
    ("Formula", Look.VALUE, "A calculated value. The Source column or Method sheet explains it."),
    ("Result", Look.BOLD_VALUE, "A calculated subtotal or result."),
    (
        "Tab colors",
        Look.VALUE,
        "Navy for results, teal for inputs, pink for calculations, and gray for reference.",
    ),
)


def about_sheet(
    book: Book,
    contents: list[Sheet],
    failing: Ref,
    cautions: Ref,
    first_finding: Expr,
    results: Sheet,
) -> Sheet:
    """Return the About sheet. `first_finding` words the first failed check or caution."""
    sheet = Sheet(NAME, Role.GUIDE, "", widths=dict(enumerate(_WIDTHS, start=1)), portrait=True)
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
    verdict = f.IF(failing.equals(0), ALL_PASS, f.join("Failing: ", failing))
    line = next(lines)
    status = sheet.put(line, 1, verdict, Look.STATUS, TEXT, "Check status")
    sheet.highlight(status, "All", PASSING)
    sheet.highlight(status, "Failing", FAILING)
    remark = f.IF(
        cautions.equals(0), "", f.join("Cautions: ", cautions, ". See the Cautions sheet.")
    )
    cautioned = sheet.put(line, 2, remark, Look.STATUS, TEXT, "Caution status")
    sheet.highlight(cautioned, "Cautions", NOTABLE)
    if book.finding is not None:
        _paragraph(sheet, next(lines), book.finding, Look.ALERT)
    line = next(lines)
    sheet.highlight(
        _paragraph(sheet, line, first_finding, Look.WRAPPED_ALERT), "Caution", CAUTIONING
    )
    sheet.least_text_lines[line] = _FAILURE_LINES

    _heading(sheet, lines, "Headline results")
    _headlines(sheet, lines, book, results)
    if book.cover_chart:
        next(lines)
        sheet.chart(next(lines), book.cover_chart, _CHART_ROWS, PAGE_COLUMNS)

    _heading(sheet, lines, "How to use this workbook")
    for step in (*book.how_to_use, EDITING):
        _paragraph(sheet, next(lines), step)

    _heading(sheet, lines, "Legend")
    for sample, look, meaning in _LEGEND:
        line = next(lines)
        sheet.text(line, 1, sample, look)
        sheet.text(line, 2, meaning, merged_columns=PAGE_COLUMNS - 1)

    _heading(sheet, lines, "Contents")
    _links(sheet, lines, {listed.name: listed.purpose for listed in contents})
    return sheet


def _headlines(sheet: Sheet, lines: Iterator[int], book: Book, results: Sheet) -> None:
    has_baseline = results_sheet.has_baseline(book)
    line = next(lines)
    sheet.text(line, LABEL_COLUMN, "Result", Look.HEADER_LEFT, merged_columns=2)
    sheet.text(line, VALUE_COLUMN, "Value", Look.HEADER)
    sheet.text(line, UNIT_COLUMN, "Unit", Look.HEADER_LEFT)
    if has_baseline:
        for column, title in enumerate(results_sheet.HEADERS, start=BASELINE_COLUMN):
            sheet.text(line, column, title, Look.HEADER)
    headlines = [result for result in book.results.values() if result.headline]
    for result in headlines:
        line, unit = next(lines), replace(result.cell.block.unit, prefix="")
        label = sheet.text(line, LABEL_COLUMN, result.label, Look.RULED_TEXT, merged_columns=2)
        value = sheet.put(line, VALUE_COLUMN, result.cell, Look.BOLD_VALUE, unit, result.key)
        sheet.text(line, UNIT_COLUMN, unit.name, Look.RULED_TEXT)
        if has_baseline:
            baseline = results_sheet.put_baseline(sheet, line, BASELINE_COLUMN, value)
            is_relabeled = None
            if not isinstance(result.label, str):
                is_relabeled = results_sheet.is_not_in_baseline(results, book, label, baseline)
            results_sheet.put_change(sheet, value, baseline, is_relabeled)
    if has_baseline:
        has_fixed_labels = all(isinstance(result.label, str) for result in headlines)
        remark = BASELINE_NOTE if has_fixed_labels else BASELINE_NOTE + _RELABELED
        _paragraph(sheet, next(lines), remark, Look.SOURCE)


def _links(sheet: Sheet, lines: Iterator[int], words_by_sheet: Mapping[str, str]) -> None:
    for name, words in words_by_sheet.items():
        line = next(lines)
        sheet.put(line, 1, Labels([[name]], link_to=name), Look.LINK)
        sheet.text(line, 2, words, merged_columns=PAGE_COLUMNS - 1)


def _heading(sheet: Sheet, lines: Iterator[int], text: str) -> None:
    next(lines)
    sheet.text(next(lines), 1, text, Look.HEADING)


def _paragraph(sheet: Sheet, line: int, text: Wording, look: Look = Look.LABEL) -> Ref:
    return sheet.text(line, 1, text, look, merged_columns=PAGE_COLUMNS)
