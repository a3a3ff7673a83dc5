"""A set of edits to a saved workbook, and where its cells stand after them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from nwrates.xlsx.addresses import LAST_ROW, CellRange
from nwrates.xlsx.contents import RowColumn
from nwrates.xlsx.references import REF_ERROR, Reference, replace_references


class NewCell(NamedTuple):
    """A cell's new content: a `Formula`, a constant, or None for nothing."""

    content: object
    style_of: RowColumn | None = None  # another cell on the sheet, if it is not to keep its own
    row_points: float | None = None  # the height of its row
    last_column: int | None = None  # to merge it through


@dataclass
class SheetEdits:
    """The edits to one sheet, by the addresses from before any row is removed."""

    removed_rows: list[int] = field(default_factory=list)  # in order
    removed_cells: set[RowColumn] = field(default_factory=set)  # with their styles
    new_cells: dict[RowColumn, NewCell] = field(default_factory=dict)
    highlighted: set[RowColumn] = field(default_factory=set)

    def remove_rows(self, rows: Iterable[int]) -> None:
        self.removed_rows = sorted({*self.removed_rows, *rows})

    def is_removed(self, at: RowColumn) -> bool:
        return at in self.removed_cells or self.new_row(at[0]) is None

    def new_row(self, row: int) -> int | None:
        ends = self.new_ends(row, row)
        return ends and ends[0]

    def new_ends(self, top: int, bottom: int) -> tuple[int, int] | None:
        """Return the first and last row of a range, or None if all its rows are removed."""
        first = top - bisect_left(self.removed_rows, top)
        last = bottom if bottom == LAST_ROW else bottom - bisect_right(self.removed_rows, bottom)
        return (first, last) if first <= last else None


@dataclass
class WorkbookEdits:
    sheets: dict[str, SheetEdits] = field(default_factory=lambda: defaultdict(SheetEdits))
    removed_sheets: set[str] = field(default_factory=set)
    removed_rules: str = ""  # conditional formats go if their formulas contain this
    expands_groups: bool = False  # of collapsed columns

    def new_range(self, cells: CellRange) -> CellRange | None:
        """Return where a range stands after the edits, or None if nothing is left of it."""
        if cells.sheet in self.removed_sheets:
            return None
        edits = self.sheets.get(cells.sheet)
        if edits is None:  # a script may have written the name in another case
            spellings = (name for name in self.sheets if name.lower() == cells.sheet.lower())
            edits = self.sheets.get(next(spellings, ""))
        if edits is None or not edits.removed_rows:
            return cells
        ends = edits.new_ends(cells.top, cells.bottom)
        return ends and cells._replace(top=ends[0], bottom=ends[1])

    def new_formula(self, formula: str, sheet: str) -> str:
        """Adjust a formula's references, as a spreadsheet does when rows are deleted."""

        def follow(reference: Reference) -> str | None:
            if not reference.is_on_one_sheet:
                return None
            cells = reference.range_from(sheet)
            target = self.new_range(cells)
            if target == cells:
                return None
            return reference.prefix + reference.address_at(target) if target else REF_ERROR

        return replace_references(formula, follow)
