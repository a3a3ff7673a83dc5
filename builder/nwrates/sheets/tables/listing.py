"""A list: one row for each member of an axis, and a column for each quantity."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from nwrates.sheets.blocks import (
    Axis,
    CellValue,
    CellValues,
    InputCells,
    Labels,
    Ref,
    Rows,
    value_look,
)
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.citation import section_mark
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.formula.references import with_references
from nwrates.sheets.sheet import Sheet, Wording
from nwrates.sheets.styles import Look
from nwrates.sheets.units import MONTH, TEXT, Bounds, Unit

_VALUE_WIDTH, _TEXT_WIDTH = 12, 14
_WIDEST_TITLE = 6  # columns
_NUMBER = Unit("", grouped=False)


@dataclass(frozen=True)
class Across:
    """The second axis of a grid, with its column headings."""

    axis: Axis
    headings: Expr | Sequence[str]
    unit: Unit = TEXT
    titled: bool = False  # whether the grid's label stands over its headings
    captions: Sequence[str] = ()  # in place of the unit


@dataclass
class Listing:
    """A list whose headings are on `line`, with units below. Columns are added left to right."""

    sheet: Sheet
    axis: Axis
    line: int
    key: str = ""  # the start of its inputs' keys
    next_column: int = 1
    opening_row: bool = False  # a blank row above the first, for `Ref.previous`
    explained: bool = True
    _has_inputs: bool = False
    _adds_helpers: bool = False

    def __post_init__(self) -> None:
        self.opening_row = self.opening_row or self.axis.has_edges
        self.sheet.list_headings[self.first_line] = self.line

    @property
    def first_line(self) -> int:
        return self.line + (3 if self.opening_row else 2)

    @property
    def next_line(self) -> int:
        return self.first_line + self.axis.span.stop

    @property
    def row_number(self) -> Expr:
        """Return 1, 2, 3 and so on down the list, however rows are inserted or deleted."""
        above = self.sheet.region(self.first_line - 1, 1, TEXT)
        return f.described(f.call("ROW") - f.call("ROW", above), "the row's number in the list")

    def names(
        self,
        label: str,
        name: str,
        values: Sequence[CellValue],
        choices: Sequence[str] = (),
        width: float = _TEXT_WIDTH,
        among: Ref | None = None,
        only_among: bool = True,
    ) -> Ref:
        """Add a column of text inputs. Rows beyond the values are spare."""
        allowed = (*choices, "") if choices else ()
        texts = self._padded([[v] for v in values], 1)
        inputs = InputCells(self._key(name), texts, None, allowed, among, only_among)
        longest = max((len(str(value)) for value in {*values, *choices} if value), default=0)
        return self._put(label, inputs, Look.INPUT_TEXT, TEXT, max(width, min(longest + 3, 50)))

    def inputs(
        self, label: str, name: str, values: Sequence[CellValue], unit: Unit, bounds: Bounds
    ) -> Ref:
        inputs = InputCells(self._key(name), self._padded([[v] for v in values], 1), bounds)
        return self._put(label, inputs, Look.INPUT, unit)

    def inputs_by_row(self, label: str, cells: Sequence[tuple[str, InputCells, Unit]]) -> Ref:
        """Add a column of inputs whose rows each have their own name, key, bounds and unit."""
        sheet, column = self.sheet, self.next_column
        for line, (name, inputs, unit) in enumerate(cells, start=self.first_line):
            sheet.put(line, column, inputs, Look.INPUT, unit, f"{label}, {name}")
        ref = sheet.region(self.first_line, column, _NUMBER, label, down=self.axis)
        return self._headed(ref, None, None, "")

    def input_grid(
        self, label: str, name: str, values: CellValues, unit: Unit, bounds: Bounds, across: Across
    ) -> Ref:
        inputs = InputCells(self._key(name), self._padded(values, len(across.axis)), bounds)
        return self._put(label, inputs, Look.INPUT, unit, across=across)

    def labels(self, label: str, values: Sequence[str], width: float = _TEXT_WIDTH) -> Ref:
        return self._put(label, Labels([[value] for value in values]), Look.PLAIN, TEXT, width)

    def column(
        self,
        label: str,
        formula: Expr | Callable[[Ref], Expr],
        unit: Unit,
        section: str = "",
        *,
        bold: bool = False,
        width: float | None = None,
        across: Across | None = None,
        helper: bool = False,
    ) -> Ref:
        """Add a calculated column. For a running total, give a function of the column itself."""
        if not isinstance(formula, Expr):
            formula = formula(self.ahead(0, label, unit))
        if self._has_inputs and self.axis.rows is not Rows.FIXED:
            formula = with_references(formula, self._safe_from_sorting)
        look = Look.PLAIN if unit is TEXT else value_look(formula, bold)
        shown = unit if unit is TEXT else replace(unit, dash_for_zero=True)
        ref = self._put(label, formula, look, shown, width, across, section)
        if self.explained:
            self.sheet.explain(ref)
        if helper:
            self.sheet.mark_helpers(ref)
        return ref

    @contextmanager
    def helper_columns(self) -> Iterator[None]:
        """Mark as helpers all the columns that are added inside the `with` block."""
        before, self._adds_helpers = self._adds_helpers, True
        yield
        self._adds_helpers = before

    def by_row(
        self,
        label: str,
        formulas: Sequence[Expr],
        unit: Unit,
        across: Across | None = None,
        section: str = "",
    ) -> Ref:
        """Add a column or grid with a different formula in each row."""
        sheet, column = self.sheet, self.next_column
        axis = None if across is None else across.axis
        look = Look.PLAIN if unit is TEXT else Look.VALUE
        rows = [
            sheet.put(line, column, formula, look, unit, label, across=axis)
            for line, formula in enumerate(formulas, start=self.first_line)
        ]
        for row in rows:
            row.block.section = section
        if self.explained:
            sheet.explain(rows[0])
        ref = sheet.region(self.first_line, column, unit, label, down=self.axis, across=axis)
        return self._headed(ref, None, across, section)

    def numbers(self, label: str = "Row") -> Ref:
        """Add a column of 1, 2, 3 and so on. The list must have an opening row."""
        if self.axis.grows:
            return self.column(label, self.row_number, _NUMBER, width=7)
        return self.column(label, lambda own: own.previous + 1, _NUMBER, width=7)

    def counting(self, label: str, first: Expr, unit: Unit) -> Ref:
        """Add a column of consecutive days or years. The list must have an opening row."""
        return self.column(label, lambda own: f.MAX(first, own.previous + 1), unit)

    def months(self, first: Expr) -> Ref:
        """Add a column of consecutive months' first days. The list must have an opening row."""

        def next_month(own: Ref) -> Expr:
            formula = f.IF(own.previous > 0, f.EDATE(own.previous, 1), first)
            return f.described(formula, "each month from {0}", first)

        return self.column("Month", next_month, MONTH, width=13)

    def further_right(self, columns: int) -> "Listing":
        """Return a list of the same rows that starts so many columns to the right."""
        return replace(self, next_column=self.next_column + columns)

    def skip_filled_columns(self) -> None:
        """Move the next column past those that were added through `further_right`."""
        in_list = [block for block in self.sheet.blocks if block.down is self.axis]
        self.next_column = max(block.column + block.width for block in in_list)

    def ahead(self, columns: int, label: str, unit: Unit) -> Ref:
        """Return a reference to a column that is yet to be added, so many right of the next."""
        return self.sheet.region(
            self.first_line, self.next_column + columns, unit, label, down=self.axis
        )

    def under(self, ref: Ref, name: str, formula: Expr, lines_below: int = 0) -> Ref:
        """Put a value under a column, or a row of values under a grid."""
        block, line = ref.block, self.next_line + lines_below
        label = f"{block.label}, {name}"
        cell = self.sheet.put(
            line, block.column, formula, Look.BOLD_VALUE, block.unit, label, across=block.across
        )
        cell.block.cited_as = label
        return cell

    def total(self, ref: Ref) -> Ref:
        return self.under(ref, "total", f.SUM(ref.over(self.axis)))

    def caption(self, text: Wording, column: int = 1, lines_below: int = 0) -> None:
        self.sheet.text(self.next_line + lines_below, column, text, Look.BOLD_LABEL)

    def set_caption(self, column: Ref, wording: Expr) -> None:
        """Replace the unit under a column's heading with text that follows an input."""
        place = self.line + 1, column.block.column
        caption = next(each for each in self.sheet.blocks if (each.line, each.column) == place)
        caption.content, caption.label = wording, "Label"

    def _safe_from_sorting(self, ref: Ref) -> Ref:
        """Read another sheet's row by position, since a sort would carry a plain reference away."""
        is_elsewhere = ref.rows is self.axis and ref.block.sheet is not self.sheet
        return ref.located(self.row_number) if is_elsewhere else ref

    def _key(self, name: str) -> str:
        return f"{self.key}/{name}" if self.key else name

    def _padded(self, values: CellValues, width: int) -> CellValues:
        spare_row = [None] * width
        return [*values, *[spare_row] * (len(self.axis) - len(values))]

    def _put(
        self,
        label: str,
        content: Expr | InputCells | Labels,
        look: Look,
        unit: Unit,
        width: float | None = None,
        across: Across | None = None,
        section: str = "",
    ) -> Ref:
        line, column = self.first_line, self.next_column
        self._has_inputs |= isinstance(content, InputCells)
        axis = None if across is None else across.axis
        ref = self.sheet.put(line, column, content, look, unit, label, down=self.axis, across=axis)
        return self._headed(ref, width, across, section)

    def _headed(self, ref: Ref, width: float | None, across: Across | None, section: str) -> Ref:
        sheet, column, axis = self.sheet, self.next_column, ref.block.across
        label, unit = ref.block.label, ref.block.unit
        ref.block.cited_as, ref.block.section = label, section
        ref.block.is_helper = self._adds_helpers
        is_text = unit is TEXT
        if across is None:
            sheet.text(self.line, column, label, Look.HEADER_LEFT if is_text else Look.HEADER)
        else:
            names = across.headings
            if across.titled:
                merged = min(len(across.axis), _WIDEST_TITLE)
                sheet.text(self.line - 1, column, label, Look.GROUP, merged_columns=merged)
            headings = names if isinstance(names, Expr) else Labels([names])
            sheet.put(self.line, column, headings, Look.HEADER, across.unit, label, across=axis)
        caption = "" if is_text or unit.date_format or unit.percent else unit.name
        caption = "\n".join(filter(None, (caption, section_mark(section))))
        captions = Labels([(across and across.captions) or [caption] * ref.block.width])
        look = Look.CAPTION_LEFT if is_text else Look.CAPTION
        sheet.put(self.line + 1, column, captions, look, across=axis)
        self.next_column += ref.block.width
        least = width or (_TEXT_WIDTH if is_text else _VALUE_WIDTH)
        if across is None:  # the label stands in this column, and its words must not break
            least = max(least, max(map(len, label.split()), default=0) + 2)
        for each in range(column, self.next_column):
            sheet.widths[each] = max(sheet.widths.get(each, 0), least)
        return ref
