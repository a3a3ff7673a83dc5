"""The Results sheet: key cells under stable names, each with its baseline and its change since."""

from collections.abc import Iterator, Sequence

from nwrates.sheets.blocks import Block, Labels, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.integrity.checks import false_on_error
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.units import PERCENT_CHANGE, TEXT, YEAR, Unit, change_in

HEADERS = BASELINE_HEADER, CHANGE_HEADER, PERCENT_HEADER = "Baseline", "Change", "% change"
CHANGED, ERROR, FROM_ZERO, LABEL_CHANGED = "changed", "error", "from 0", "label changed"

# Programs differ in the last digits of a number, and by more where large amounts cancel. So a
# change has to exceed both a tiny part of the number, and a part of the last digit that is shown.
_RELATIVE_NOISE = Constant(1e-12)
_PLACES_BEYOND_SHOWN = 4

NAME, PURPOSE = "Results", "Every result in one list"
KEY_COLUMN, VALUE_COLUMN, UNIT_COLUMN, LABEL_COLUMN = 1, 2, 3, 4
BASELINE_COLUMN, CHANGE_COLUMN, PERCENT_COLUMN = 5, 6, 7
BASELINE_LABEL_COLUMN = 8  # only in a workbook in which some label follows an input
KEY_HEADER, BASELINE_LABEL_HEADER = "Key", "Baseline label"
_PAGE_WIDTH, _WIDEST_TEXT = 160, 56
FAILING_KEY, CAUTIONS_KEY = "checks/failing", "checks/cautions"


def has_baseline(book: Book) -> bool:
    """Return False for a blank workbook: a change from an empty case would tell nothing."""
    return not book.to_fill_in


def put_baseline(sheet: Sheet, line: int, column: int, live: Ref, look: Look = Look.RECORD) -> Ref:
    """Put a baseline cell, which stays empty until the build has calculated `live`."""
    label = f"{live.block.label}, baseline"
    return sheet.put(line, column, Labels([[None]], record_of=live), look, live.block.unit, label)


def put_change(sheet: Sheet, now: Ref, baseline: Ref, is_relabeled: Expr | None) -> None:
    """Put the change in units and in percent, in the two cells to the right of `baseline`."""
    line, column = baseline.block.line, baseline.block.column
    unit, name = now.block.unit, now.block.label
    formula = f.described(_change(now, baseline), "{0} − {1}", now, baseline)
    label = f"{name}, change"
    change = sheet.put(line, column + 1, formula, Look.CHANGE, change_in(unit), label)

    has_percent = not (unit is TEXT or unit is YEAR or unit.date_format)
    share = _share(change, baseline) if has_percent else Constant("")
    if is_relabeled is not None:
        # The baseline may be another customer's, and that matters more than a percentage.
        share = f.call("IF", false_on_error(is_relabeled), LABEL_CHANGED, share, result=share.kind)
    formula = f.described(share, "{0} as a percentage of {1}", change, baseline)
    share_unit = PERCENT_CHANGE if has_percent else TEXT
    sheet.put(line, column + 2, formula, Look.CHANGE, share_unit, f"{name}, change in percent")


def baselines_on(sheets: Sequence[Sheet]) -> Iterator[tuple[Block, Block]]:
    """Yield each cell that `put_baseline` left empty, with the cell whose result it is to hold."""
    for sheet in sheets:
        for block in sheet.blocks:
            if isinstance(block.content, Labels) and block.content.record_of is not None:
                yield block, block.content.record_of.block


def _change(now: Ref, baseline: Ref) -> Expr:
    """Return the difference, 0 if there is none, or a word unless both values are numbers."""
    is_alike = f.text_of(now).equals(f.text_of(baseline))
    in_words = f.IFERROR(f.IF(is_alike, 0, CHANGED), ERROR)
    if now.block.unit is TEXT:
        return in_words
    noise = f.ABS(baseline) * _RELATIVE_NOISE + _negligible(now.block.unit)
    difference = f.IF(f.ABS(now - baseline) > noise, now - baseline, 0)
    are_numbers = f.call("COUNT", now, baseline).equals(Constant(2))
    return f.call("IF", are_numbers, difference, in_words)


def _share(change: Ref, baseline: Ref) -> Expr:
    """Return the change as a share. It has the change's sign, even if the value is a credit."""
    size = f.ABS(baseline)
    share = f.IF(size > _negligible(baseline.block.unit), change / size, FROM_ZERO)
    return f.IF(change.equals(0), 0, f.IF(f.ISNUMBER(change), share, ""))


def _negligible(unit: Unit) -> Constant:
    return Constant(float(f"1e-{unit.decimals + _PLACES_BEYOND_SHOWN}"))


def results_sheet(book: Book) -> Sheet:
    with_baseline = has_baseline(book)
    has_live_labels = not all(isinstance(result.label, str) for result in book.results.values())
    titles, widths = _columns(book, with_baseline, with_baseline and has_live_labels)
    purpose = PURPOSE + (", with its change from the baseline." if with_baseline else ".")
    sheet = Sheet(NAME, Role.GUIDE, purpose, widths=widths, frozen_rows=1)
    sheet.last_printed_column = PERCENT_COLUMN if with_baseline else None
    for line, result in enumerate(book.results.values(), start=2):
        unit = result.cell.block.unit
        sheet.text(line, KEY_COLUMN, result.key, Look.RULED_TEXT)
        value = sheet.put(line, VALUE_COLUMN, result.cell, Look.RULED_VALUE, unit, result.key)
        sheet.text(line, UNIT_COLUMN, unit.name, Look.RULED_TEXT)
        label = sheet.text(line, LABEL_COLUMN, result.label, Look.RULED_TEXT)
        if with_baseline:
            is_relabeled = None
            if not isinstance(result.label, str):
                was = put_baseline(sheet, line, BASELINE_LABEL_COLUMN, label, Look.RECORD_TEXT)
                is_relabeled = label.differs_from(was)
            baseline = put_baseline(sheet, line, BASELINE_COLUMN, value)
            put_change(sheet, value, baseline, is_relabeled)

    sheet.headers(1, titles, ["Value", *HEADERS])
    return sheet


def _columns(
    book: Book, with_baseline: bool, with_baseline_label: bool
) -> tuple[list[str], dict[int, float]]:
    """Return the headings and widths. Labels wrap, so that the printed columns fit one page."""
    titles = [KEY_HEADER, "Value", "Unit", "Label"]
    widths: dict[int, float] = {VALUE_COLUMN: 14, UNIT_COLUMN: 15}
    if with_baseline:
        titles += HEADERS
        widths |= {BASELINE_COLUMN: 14, CHANGE_COLUMN: 17, PERCENT_COLUMN: 13}
    widths[KEY_COLUMN] = min(_WIDEST_TEXT, max(map(len, book.results)) + 2)
    widths[LABEL_COLUMN] = min(_WIDEST_TEXT, _PAGE_WIDTH - sum(widths.values()))
    if with_baseline_label:
        titles.append(BASELINE_LABEL_HEADER)
        # Narrow, to keep the status beside it in view. Its text runs on under the status.
        widths[BASELINE_LABEL_COLUMN] = 16
    return titles, widths


def is_not_in_baseline(results: Sheet, book: Book, label: Ref, baseline: Ref) -> Expr:
    """Return the condition that no row of Results has this baseline label and value."""
    rows = len(book.results)
    labels = results.column(BASELINE_LABEL_COLUMN, 2, rows).cells
    baselines = results.column(BASELINE_COLUMN, 2, rows, baseline.block.unit).cells
    return f.count_where(labels.equals(label), baselines.equals(baseline)).equals(0)
