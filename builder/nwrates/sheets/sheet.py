"""A sheet, which collects blocks by line number. Its rows are settled when it is written."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal

from nwrates.sheets.blocks import Axis, Block, InputCells, Labels, NumberedSheet, Ref
from nwrates.sheets.formula.expressions import Expr, Kind, ModelError
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.units import TEXT, Unit
from nwrates.xlsx.addresses import cell_name

Wording = str | Expr | Callable[[], str]

DEFAULT_WIDTH = 9


@dataclass(frozen=True)
class Chart:
    """A chart. Its categories and series all run along one axis; its marks are single points."""

    title: str
    categories: Ref
    series: Mapping[str, Ref]
    unit: Unit
    kind: Literal["column", "stacked", "line", "curve"] = "column"
    # A curve's categories are numbers within a span, and it may have single points marked on it.
    span: tuple[int, int] = (0, 0)
    marks: Mapping[str, tuple[Ref, Ref]] = field(default_factory=dict)


@dataclass(frozen=True)
class PlacedChart:
    chart: Chart
    line: int
    rows: int
    columns: int
    is_on_empty_lines: bool = False  # from its line down. If not, room was made above that line.


@dataclass(frozen=True)
class PrintedPart:
    """What to print of a sheet that ends in a list whose last rows may show nothing."""

    first_line: int  # of the list
    rows_filled: Ref


@dataclass(eq=False)
class Sheet(NumberedSheet):
    role: Role
    purpose: str
    widths: dict[int, float] = field(
        default_factory=dict
    )  # minimum widths; long numbers widen them
    spare_digits: float = 1  # so that an edit which lengthens a number does not show ####
    is_small_print: bool = False  # for a table that could not otherwise be one page wide
    is_guard: bool = False  # it only feeds cautions, so a workpaper leaves it out
    is_handed_out: bool = False  # to outsiders, so its status does not quote a caution
    title_letters: int = 40  # the room to leave before the status, if its title is a formula
    case_name_letters: int = 0  # further room before the status, as far as the sheet has it
    frozen_rows: int = 0
    repeats_frozen_rows: bool = False  # in print, because they also head its later tables
    frozen_columns: int = 0
    portrait: bool = False  # if it fits
    prints_row_numbers: bool = False
    page_breaks: list[int] = field(default_factory=list)  # lines that start a printed page
    column_breaks: list[Ref] = field(default_factory=list)  # cells whose columns do
    first_helper_column: int | None = None  # once its helper columns have been moved there
    blocks: list[Block] = field(default_factory=list)
    charts: list[PlacedChart] = field(default_factory=list)
    highlights: list[tuple[Block, str, Mapping[str, Any]]] = field(default_factory=list)
    row_highlights: list[tuple[Block, str, Mapping[str, Any], int]] = field(default_factory=list)
    conditional_units: list[tuple[Block, Expr, Unit]] = field(default_factory=list)
    last_printed_column: int | None = None  # where later ones are in view, but need not print
    print_area: PrintedPart | None = None
    explained: list[Ref] = field(default_factory=list)  # the columns that Method describes
    list_headings: dict[int, int] = field(default_factory=dict)  # the line of each, by first line
    least_text_lines: dict[int, int] = field(default_factory=dict)  # for text that may come later
    how_to_add: str = ""  # to its list, where the usual advice does not fit
    advice_given: list[str] = field(default_factory=list)  # of either kind, which a workpaper drops

    def first_row_of(self, line: int) -> int:
        """Return the top row of a line, counting any chart that stands on it."""
        charts = [
            placed for placed in self.charts if placed.line == line and not placed.is_on_empty_lines
        ]
        extra = sum(placed.rows - 1 for placed in charts)
        return self.row_of(line) - extra

    def fit(self, axis: Axis, lines: range) -> None:
        """Make room for a list where the publication has `lines`, if the list is longer."""
        self.make_room(lines.stop, max(0, len(axis) - len(lines)))

    def put(
        self,
        line: int,
        column: int,
        content: Expr | InputCells | Labels,
        look: Look,
        unit: Unit = TEXT,
        label: str = "",
        *,
        down: Axis | None = None,
        across: Axis | None = None,
    ) -> Ref:
        block = Block(self, line, column, content, look, unit, label, down, across)
        if isinstance(content, Expr):
            if content.kind is not block.ref.kind:
                raise ModelError(f"{label!r} is a {content.kind.value}, shown as {unit.name}")
        elif not callable(content.values):
            if [len(row) for row in content.values] != [block.width] * block.height:
                raise ModelError(f"the values of {label!r} do not match its axes")
            if isinstance(content, InputCells) and (content.bounds is None) != (
                block.ref.kind is Kind.TEXT
            ):
                raise ModelError(f"{label!r}: typed numbers need bounds, and typed text has none")
        self.blocks.append(block)
        return block.ref

    def text(
        self,
        line: int,
        column: int,
        wording: Wording,
        look: Look = Look.LABEL,
        *,
        merged_columns: int = 1,
        down: Axis | None = None,
    ) -> Ref:
        """Put a label, which may be a formula if it has to follow an input."""
        if isinstance(wording, Expr):
            ref = self.put(line, column, wording, look, label="Label", down=down)
        else:
            fixed = Labels([[wording]] if isinstance(wording, str) else lambda: [[wording()]])
            ref = self.put(line, column, fixed, look)
        ref.block.merged_columns = merged_columns
        return ref

    def title(self, title: Wording, subtitle: Wording) -> None:
        self.text(1, 1, title, Look.TITLE)
        self.text(2, 1, subtitle, Look.SUBTITLE)

    def set_subtitle(self, wording: Expr) -> None:
        """Replace the subtitle with a formula that reads cells added after the sheet was."""
        subtitle = next(block for block in self.blocks if block.look is Look.SUBTITLE)
        subtitle.content, subtitle.label = wording, "Label"

    def headers(self, line: int, titles: Sequence[str], numeric: Sequence[str] = ()) -> None:
        """Put a header row from column A. Titles also listed in `numeric` are aligned right."""
        for column, title in enumerate(titles, start=1):
            self.text(line, column, title, Look.HEADER if title in numeric else Look.HEADER_LEFT)

    def column(self, column: int, first_line: int, length: int, unit: Unit = TEXT) -> Ref:
        return self.region(first_line, column, unit, down=Axis.numbered("line", length))

    def region(
        self,
        line: int,
        column: int,
        unit: Unit,
        label: str = "",
        *,
        down: Axis | None = None,
        across: Axis | None = None,
    ) -> Ref:
        """Return a reference to cells that are put piece by piece, or later, as one block.

        Sources cite it by `label`, if it has one.
        """
        block = Block(self, line, column, Labels([]), Look.VALUE, unit, label, down, across)
        block.cited_as = label
        return block.ref

    def chart(self, line: int, chart: Chart, rows: int, columns: int) -> None:
        """Put a chart from column A. It takes one line, and moves later lines down."""
        self.make_room(line, rows - 1)
        self.charts.append(PlacedChart(chart, line, rows, columns))

    def mark_helpers(self, *columns: Ref) -> None:
        """Have these columns moved to the right, collapsed on screen and left out of print."""
        for column in columns:
            column.block.is_helper = True

    def is_helper(self, column: int) -> bool:
        return self.first_helper_column is not None and column >= self.first_helper_column

    def explain(self, ref: Ref) -> None:
        """List a block on the Method sheet, where it has no room for a source beside it."""
        self.explained.append(ref)

    def highlight(self, ref: Ref, start: str, style: Mapping[str, Any]) -> None:
        """Color those cells of a block whose text begins with `start`."""
        self.highlights.append((ref.block, start, style))

    def highlight_rows(self, ref: Ref, start: str, style: Mapping[str, Any], columns: int) -> None:
        """Color the first `columns` columns of each row whose cell begins with `start`."""
        self.row_highlights.append((ref.block, start, style, columns))

    def format_when(self, ref: Ref, condition: Expr, unit: Unit) -> None:
        """Show a block's cell in another number format while a condition on this sheet holds.

        Of several conditions, the first that holds applies.
        """
        self.conditional_units.append((ref.block, condition, unit))

    def require_no_overlap(self) -> None:
        spans = defaultdict(list)
        for block in self.blocks:
            row = block.row
            for offset in range(block.width * block.merged_columns):
                spans[block.column + offset].append((row, row + block.height))
        for column, in_column in spans.items():
            for (_, end), (start, _) in pairwise(sorted(in_column)):
                if start < end:
                    raise ModelError(f"two blocks share {self.name}!{cell_name(start, column)}")
