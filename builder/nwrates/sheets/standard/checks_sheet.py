"""The Checks sheet, and the status that it gives to the top of every sheet.

It lists the Layout check, a guard on every block of typed numbers, and the model's own checks.
"""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from nwrates.sheets.blocks import Block, InputCells, Labels, Ref
from nwrates.sheets.book import Book, Check
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.citation import place_of
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.formula.guards import not_among, out_of_bounds
from nwrates.sheets.sheet import DEFAULT_WIDTH, Sheet
from nwrates.sheets.styles import CAUTIONING, FAILING, PASSING, REASSURING, Look, Role
from nwrates.sheets.units import COUNT, TEXT, Bounds, Unit

NAME = "Checks"
CLAIM_COLUMN, FOUND_COLUMN, STATUS_COLUMN, REMEDY_COLUMN = 1, 2, 3, 4
PASSED, FAILED = "OK", "FAIL"
STATUS_HEADER = STATUS_LABEL = "Status"
FAILING_LABEL = "Checks failing"
GUARD_ENDINGS = ("must have a valid entry", "must have valid entries")

_FIRST_LINE = 8
_DIFFERENCE = Unit("difference", 3)
# Far above binary noise in a sum of billions, and far below anything that is displayed.
_DEFAULT_TOLERANCE = 0.001

ALL_PASS = "All checks pass"
CHECK_FAILED = "Check failed: "
_SEE_CAUTIONS = "Caution. See the Cautions sheet."
_DIGITS_A_TITLE_LETTER = 1.3
_STATUS_WIDTH = 15


class ChecksSheet(NamedTuple):
    sheet: Sheet
    failing: Ref  # how many
    first_failure: Expr  # its claim and its remedy. It is an error if none fails.


def checks_sheet(book: Book, of_layout: Check) -> ChecksSheet:
    """Lay out the checks, causes before effects, so that the first failure is the one to fix."""
    sheet = Sheet(
        NAME,
        Role.GUIDE,
        "Tests that the inputs are valid and that the totals tie out.",
        widths={1: 74, 2: 14, 3: 9, 4: 62},
        frozen_rows=_FIRST_LINE - 1,
    )
    sheet.title(
        "Checks",
        "The Found column shows the number of problems or the size of a difference. Zero passes.",
    )
    label = "Tolerance (the largest difference that passes)"
    sheet.text(5, CLAIM_COLUMN, label)
    default = InputCells(
        "check_tolerance", [[_DEFAULT_TOLERANCE]], Bounds(0, at_most=10, required=True)
    )
    tolerance = sheet.put(5, FOUND_COLUMN, default, Look.INPUT, _DIFFERENCE, label)
    tolerance.block.cited_as = label
    titles = ["Check", "Found", STATUS_HEADER, "What to do if the check fails"]
    sheet.headers(_FIRST_LINE - 1, titles, ["Found"])

    identities_last = sorted(book.checks, key=lambda check: check.is_difference)
    checks = [of_layout, *_guards([*book.sheets, sheet]), *identities_last]
    for line, check in enumerate(checks, start=_FIRST_LINE):
        _write_check(sheet, line, check, tolerance)

    statuses = sheet.column(STATUS_COLUMN, _FIRST_LINE, len(checks))
    sheet.highlight(statuses, PASSED, PASSING)
    sheet.highlight(statuses, FAILED, FAILING)
    sheet.text(4, CLAIM_COLUMN, FAILING_LABEL, Look.BOLD_LABEL)
    count = f.count_where(statuses.cells.differs_from(PASSED))
    failing = sheet.put(4, FOUND_COLUMN, count, Look.BOLD_VALUE, COUNT, FAILING_LABEL)
    first = f.call("MATCH", FAILED, statuses.cells, 0)
    claim, remedy = (
        f.INDEX(sheet.column(column, _FIRST_LINE, len(checks)).cells, first)
        for column in (CLAIM_COLUMN, REMEDY_COLUMN)
    )
    # The quotation marks show that a claim is the check's name, and not a statement of fact.
    remedy_or_error = f.IFERROR(remedy, "A cell that this check uses contains an error.")
    with_claim = f.join("“", claim, "”. ", remedy_or_error)
    # Layout's remedy already says what is wrong, and where.
    in_words = f.join(CHECK_FAILED, f.IF(first.equals(1), remedy, with_claim))
    return ChecksSheet(sheet, failing, f.described(in_words, "the first failed check"))


def _write_check(sheet: Sheet, line: int, check: Check, tolerance: Ref) -> None:
    label = check.claim if isinstance(check.claim, str) else "Input check"
    unit = _DIFFERENCE if check.is_difference else COUNT
    sheet.text(line, CLAIM_COLUMN, check.claim, Look.RULED_TEXT)
    found = sheet.put(line, FOUND_COLUMN, check.found, Look.RULED_VALUE, unit, label)
    holds = f.ABS(found) <= tolerance if check.is_difference else found.equals(0)
    # An error upstream has to read as a failure, not spread to the overall status.
    status = f.IF(f.ISNUMBER(found), f.IF(holds, PASSED, FAILED), FAILED)
    sheet.put(line, STATUS_COLUMN, status, Look.STATUS, TEXT, label)
    sheet.text(line, REMEDY_COLUMN, check.remedy, Look.RULED_TEXT)


def _guards(sheets: list[Sheet]) -> Iterator[Check]:
    for sheet in sheets:
        for block in sorted(sheet.blocks, key=lambda block: (block.line, block.column)):
            if isinstance(block.content, InputCells) and block.content.guarded:
                if block.content.bounds:
                    yield _guard(block, out_of_bounds(block.ref, block.content.bounds))
                elif block.content.choices:
                    yield _guard(block, not_among(block.ref.cells, block.content))


def _guard(block: Block, faults: Expr) -> Check:
    assert isinstance(block.content, InputCells)
    ending = GUARD_ENDINGS[block.height * block.width > 1]
    return Check(
        lambda: f"{place_of(block.ref)} ({block.label.strip()}) {ending}",
        faults,
        block.content.instruction(block.unit),
        is_difference=False,
    )


def show_status(sheets: list[Sheet], failing: Ref, first_caution: Ref, first_failure: Expr) -> None:
    """Put the status on every sheet. It is calculated beside `failing`; the others copy it."""
    caution = f.IF(first_caution.equals(""), ALL_PASS, first_caution)
    status = f.IF(failing.equals(0), caution, first_failure)
    home = next(sheet for sheet in sheets if sheet is failing.block.sheet)
    original = _put(home, status)
    is_amber = f.AND(failing.equals(0), first_caution.differs_from(""))
    for sheet in sheets:
        if sheet is not home:
            _put(
                sheet, f.IF(is_amber, _SEE_CAUTIONS, original) if sheet.is_handed_out else original
            )


def _put(sheet: Sheet, status: Expr) -> Ref:
    shown = sheet.text(1, _status_column(sheet), status, Look.ALERT)
    shown.block.label = STATUS_LABEL
    sheet.highlight(shown, "Caution", CAUTIONING)
    sheet.highlight(shown, "All", REASSURING)
    return shown


def _status_column(sheet: Sheet) -> int:
    """Return the first column after the title, and see that it is in view and prints."""
    in_first_row = [block for block in sheet.blocks if block.line == 1]
    title = next((block for block in in_first_row if block.look is Look.TITLE), None)
    if title is None:
        column = max(block.column for block in in_first_row) + 1
    else:
        column = _column_after(title, sheet)
        if roomier := _column_after_case_name(sheet, column):
            return roomier
    if sheet.is_helper(column):
        sheet.first_helper_column = column + 1
    in_view = range(column, sheet.first_helper_column or column + 1)
    widths = [sheet.widths.get(each, DEFAULT_WIDTH) for each in in_view]
    sheet.widths[column] = max(widths[0], _STATUS_WIDTH - sum(widths[1:]))
    return column


def _column_after_case_name(sheet: Sheet, first: int) -> int | None:
    """Return the column that leaves the title most room, if any has room without being widened."""
    if not sheet.case_name_letters:
        return None
    last = sheet.last_printed_column or (sheet.first_helper_column or 0) - 1
    last = last if last > 0 else max(sheet.widths)
    widths = [sheet.widths.get(each, DEFAULT_WIDTH) for each in range(1, last + 1)]
    needed = (sheet.title_letters + sheet.case_name_letters) * _DIGITS_A_TITLE_LETTER
    chosen = None
    for column in range(first, last + 1):
        if sum(widths[column - 1 :]) >= _STATUS_WIDTH:
            chosen = column
        if sum(widths[: column - 1]) >= needed:
            break
    return chosen


def title_letters(sheet: Sheet, title: Block) -> int:
    """Return how many letters a sheet's title needs room for."""
    if isinstance(title.content, Labels):
        return len(str(title.content.resolved[0][0]))
    return sheet.title_letters


def _column_after(title: Block, sheet: Sheet) -> int:
    needed = title_letters(sheet, title) * _DIGITS_A_TITLE_LETTER
    if any(sheet.is_helper(block.column) for block in sheet.blocks):
        # The status has to stand left of the helpers, so the columns before it make the room.
        before = range(1, (sheet.first_helper_column or 1) - 1)
        lacking = needed - sum(sheet.widths.get(each, DEFAULT_WIDTH) for each in before)
        for each in before if lacking > 0 else ():
            sheet.widths[each] = sheet.widths.get(each, DEFAULT_WIDTH) + ceil(lacking / len(before))
    column, room = 1, 0.0
    while room < needed:
        room += sheet.widths.get(column, DEFAULT_WIDTH)
        column += 1
    return column
