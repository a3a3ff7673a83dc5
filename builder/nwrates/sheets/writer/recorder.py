"""Makes a workbook's build record from its sheets."""

from collections import Counter

from nwrates.sheets.blocks import Axis, Block, InputCells, Labels, Rows
from nwrates.sheets.book import Book
from nwrates.sheets.formula.a1_formulas import pattern_of
from nwrates.sheets.formula.citation import in_words, section_mark
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.writer.build_record import (
    Area,
    BuildRecord,
    FormulaArea,
    InputArea,
    SheetRecord,
    landmark,
)

_MOST_LANDMARKS = 200  # from one block


def record_of(book: Book, sheets: list[Sheet], *, with_formulas: bool = True) -> BuildRecord:
    axes: dict[Axis, int] = {}  # each one's position in the record
    records = {sheet.name: _sheet_record(sheet, axes, with_formulas) for sheet in sheets}
    return BuildRecord(
        sheets=records,
        axes=[len(axis) if axis.is_numbered else list(axis.members) for axis in axes],
        facts=book.facts,
        headlines=[result.key for result in book.results.values() if result.headline],
        open_lists=[position for axis, position in axes.items() if axis.grows],
        edged_lists=[position for axis, position in axes.items() if axis.has_edges],
        sortable_lists=[position for axis, position in axes.items() if axis.rows is Rows.SORTABLE],
        guard_sheets=[sheet.name for sheet in sheets if sheet.is_guard],
    )


def _sheet_record(sheet: Sheet, axes: dict[Axis, int], with_formulas: bool) -> SheetRecord:
    formulas, inputs, baselines = [], [], []
    for block in sheet.blocks:
        content = block.content
        if isinstance(content, InputCells):
            area = _area_of(block, axes)
            inputs.append(InputArea(area, content.key, content.bounds, list(content.choices)))
        elif isinstance(content, Expr) and with_formulas:
            area, pattern = _area_of(block, axes), pattern_of(block, content)
            wording, section = in_words(block, content), section_mark(block.section)
            formulas.append(FormulaArea(area, pattern, wording, section))
        elif isinstance(content, Labels) and content.record_of is not None:
            baselines.append(_area_of(block, axes))
    landmarks = _landmarks_on(sheet) if with_formulas else {}
    return SheetRecord(
        formulas, inputs, landmarks, sheet.line_numbers, baselines, sheet.advice_given
    )


def _area_of(block: Block, axes: dict[Axis, int]) -> Area:
    down = None if block.down is None else axes.setdefault(block.down, len(axes))
    across = None if block.across is None else axes.setdefault(block.across, len(axes))
    size = block.row, block.column, block.height, block.width
    return Area(*size, block.label, block.unit.name, down, across)


def _landmarks_on(sheet: Sheet) -> dict[str, tuple[int, int]]:
    free_lists = [
        block for block in sheet.blocks if block.down and block.down.rows is not Rows.FIXED
    ]
    # A line number in such a row goes with it in a sort, which moves no input out of its list.
    sortable = {row for block in free_lists for row in range(block.row, block.row + block.height)}
    labels = []
    for block in sheet.blocks:
        if isinstance(block.content, Labels) and block.content.record_of is None:
            for row, column, text in block.place(block.content.resolved[:_MOST_LANDMARKS]):
                if text and isinstance(text, str) and row not in sortable:
                    labels.append((landmark(text), (row, column)))
    times = Counter(text for text, _ in labels)
    return {text: place for text, place in labels if times[text] == 1}
