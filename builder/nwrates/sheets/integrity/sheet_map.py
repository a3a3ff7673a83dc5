"""Finds what stands where on a finished sheet, and adds the margin notes of its lists."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from nwrates.sheets.blocks import Axis, Block, InputCells, Labels, Pick, Ref, Rows
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr, Kind
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look
from nwrates.sheets.units import TEXT, Unit
from nwrates.xlsx.addresses import cell_name

_WIDTH = 9
_NUMBER = Unit("", grouped=False)

_ADVICE = {
    Rows.GROWING: "To add an entry, use an empty row, or copy a whole row and insert it.",
    Rows.GROWING_INSIDE: (
        "To add an entry, use an empty row, or copy a whole row and insert it between two others."
    ),
    Rows.SORTABLE: "To add an entry, use an empty row. You may sort, but not insert or delete.",
    Rows.FIXED: "Do not insert, delete or sort these rows. Rows cannot be added in Excel.",
}
_SUBTITLE_LINE = 2


def rows_of(block: Block) -> range:
    return range(block.row, block.row + block.height)


def holds_inputs(block: Block) -> bool:
    return isinstance(block.content, InputCells)


def range_name(rows: range, columns: range) -> str:
    first, last = cell_name(rows[0], columns[0]), cell_name(rows[-1], columns[-1])
    return first if first == last else f"{first}:{last}"


@dataclass(frozen=True)
class ListPlace:
    """The blocks that run down one axis, side by side, from left to right."""

    axis: Axis
    blocks: list[Block]

    @property
    def inputs(self) -> list[Block]:
        return list(filter(holds_inputs, self.blocks))

    @property
    def line(self) -> int:
        return self.blocks[0].line

    @property
    def rows(self) -> range:
        return rows_of(self.blocks[0])


class SheetMap:
    """The areas of a sheet's blocks, as they were when the map was made."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._areas = [(rows_of(block), block.columns, block) for block in sheet.blocks]
        self._areas.sort(key=lambda area: area[1].start)
        self._growing = [rows for rows, _, block in self._areas if block.down and block.down.grows]
        self._origin = sheet.region(1, 1, TEXT).block
        self.last_row = max(rows.stop for rows, _, _ in self._areas) - 1

    def cells(self, rows: int | range, columns: int | range) -> Ref:
        """Return a reference to cells by their worksheet row and column numbers."""
        return Ref(self._origin, _from_zero(rows), _from_zero(columns))

    def blocks_in(self, rows: range, columns: range | None = None) -> Iterator[Block]:
        """Yield the blocks that overlap an area, from left to right."""
        for its_rows, its_columns, block in self._areas:
            if _overlap(rows, its_rows) and (columns is None or _overlap(columns, its_columns)):
                yield block

    def lists(self) -> list[ListPlace]:
        found: dict[tuple[int, Axis], list[Block]] = defaultdict(list)
        for rows, _, block in self._areas:
            if block.down is not None and len(block.down) > 1:
                found[rows.start, block.down].append(block)
        places = [ListPlace(axis, blocks) for (_, axis), blocks in found.items()]
        return sorted(places, key=lambda place: place.rows.start)

    def lasting_rows_at(self, row: int) -> range:
        """Return the row, or its whole list if it may be deleted: a range survives a deletion."""
        return next((rows for rows in self._growing if row in rows), range(row, row + 1))


def _from_zero(numbers: int | range) -> Pick:
    return numbers - 1 if isinstance(numbers, int) else range(numbers.start - 1, numbers.stop - 1)


def _overlap(first: range, second: range) -> bool:
    return first.start < second.stop and second.start < first.stop


def margin_column(sheet_map: SheetMap, place: ListPlace, title: str, content: Expr | Labels) -> Ref:
    """Add a narrow helper column to a list, so that a sort or a row copy takes it along."""
    sheet = sheet_map.sheet
    heading = sheet.list_headings.get(place.line)
    top = place.rows.start if heading is None else sheet.row_of(heading)
    ends = [block.columns.stop for block in sheet_map.blocks_in(range(top, place.rows.stop))]
    first_helper = sheet.first_helper_column or 1
    column = max(*ends, first_helper)
    gap = range(max((end for end in ends if end <= first_helper), default=1), first_helper)
    if gap and not place.axis.grows:
        # Sort takes in the cells that touch a list, so a row of spaces joins it to its helpers.
        across, last_line = Axis.numbered("column", len(gap)), place.line + len(place.axis) - 1
        sheet.put(last_line, gap.start, Labels([[" "] * len(gap)]), Look.PLAIN, across=across)
    sheet.widths[column] = max(sheet.widths.get(column, 0), _WIDTH)
    if heading is not None:
        sheet.text(heading, column, title, Look.HEADER_CENTER)
        sheet.text(heading + 1, column, "", Look.CAPTION)
    unit = _NUMBER if isinstance(content, Expr) and content.kind is Kind.NUMBER else TEXT
    return sheet.put(place.line, column, content, Look.LINE_NUMBER, unit, title, down=place.axis)


def say_how_to_add(sheet_map: SheetMap) -> None:
    """Put the advice on adding rows under the subtitle, or at its end if that row is taken."""
    sheet = sheet_map.sheet
    lists = [place for place in sheet_map.lists() if place.inputs]
    if not lists or lists[0].blocks[0].part:  # each part of a stack has had its own
        return
    advice = sheet.how_to_add or _ADVICE[lists[0].axis.rows]
    sheet.advice_given.append(advice)
    next_row = range(_SUBTITLE_LINE + 1, _SUBTITLE_LINE + 2)
    subtitle = next(block for block in sheet.blocks if block.look is Look.SUBTITLE)
    remark = subtitle.content
    if not any(sheet_map.blocks_in(next_row)) and (isinstance(remark, Expr) or _text_of(remark)):
        sheet.text(next_row.start, 1, advice, Look.SUBTITLE)
    elif isinstance(remark, Expr):
        subtitle.content = f.join(remark, f" {advice}")
    else:
        subtitle.content = Labels([[f"{_text_of(remark)} {advice}".strip()]])


def _text_of(label: object) -> str:
    assert isinstance(label, Labels)
    return str(label.resolved[0][0])
