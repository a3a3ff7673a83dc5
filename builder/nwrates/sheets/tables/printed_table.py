"""A table as a document prints it: numbered lines, each with a label, values and a source."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import count, groupby
from typing import TypeAlias

from nwrates.sheets.blocks import Axis, CellValues, InputCells, Labels, Lettering, Ref, value_look
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.citation import letters_of, place_of, source_text
from nwrates.sheets.formula.expressions import Expr, Operand
from nwrates.sheets.formula.references import with_references
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look
from nwrates.sheets.units import COUNT, TEXT, Unit
from nwrates.xlsx.addresses import column_letters, column_number

# A printed line number, such as 7 or "21b", or a name for a row that has none.
Line: TypeAlias = int | str

LETTERS_ROW = 3  # under the sheet's title
_NUMBER_COLUMN = 1
_TITLES_OVER_TEXT = ("Units", "Basis")

_IN_BRACES = re.compile(r"(\{[^{}]+\})")


class Total(Enum):
    SUM = auto()
    SAME_FORMULA = auto()  # the line's formula applied to the totals of its terms
    NONE = auto()


def total_of(values: Ref, axis: Axis, total: Total) -> Expr:
    content = values.block.content
    if total is Total.SAME_FORMULA and isinstance(content, Expr):
        return with_references(content, lambda ref: ref.total if ref.columns is axis else ref)
    return f.SUM(values.over(axis))


@dataclass(frozen=True)
class PrintedTable:
    """A table of numbered lines. `column` says where values go, and `line` puts them there.

    A line's number is its worksheet row, unless `plan` has given the lines rows of their own. A
    column is given by its printed letter, (A) being the labels, or by its worksheet number.
    """

    sheet: Sheet
    label_column: int
    source_at: str | int
    live_words: Mapping[str, Ref] = field(default_factory=dict)  # see `as_displayed`
    label_span: int = 1  # how many columns are merged
    source_span: int = 1

    # Set by `column`.
    value_column: int = 0
    unit: Unit = TEXT
    across: Axis | None = None
    total_column: int = 0

    # Shared with every table that `column` returns.
    _rows: dict[Line, int] = field(default_factory=dict)
    _cited_by_row: dict[int, list[Ref]] = field(default_factory=dict)

    @property
    def source_column(self) -> int:
        return self.column_at(self.source_at)

    def plan(self, *lines: Line | Sequence[Line]) -> None:
        """Give these lines the next rows, and show their numbers left of the labels."""
        for run in lines:
            for line in [run] if isinstance(run, int | str) else run:
                self.plan_as(line, line if str(line)[0].isdigit() else None)

    def plan_as(self, line: Line, number: Line | None) -> None:
        """Give a line the next row, and show another number for it, or none."""
        self._rows[line] = row = LETTERS_ROW + 1 + len(self._rows)
        if number is not None:
            self.sheet.line_numbers[row] = str(number)
            self.sheet.put(row, _NUMBER_COLUMN, Labels([[number]]), Look.LINE_NUMBER)

    def number_of(self, line: Line | Ref) -> str:
        """Return the number that a line shows."""
        return self.sheet.number_of(self.row_of(line))

    def letter_of(self, column: int) -> str:
        """Return the printed letter of a worksheet column, in parentheses."""
        return f"({column_letters(column - self.label_column + 1)})"

    def show_letters(self, last_letter: str, lettering: Lettering) -> None:
        """Head the columns with their printed letters, and have sources cite them."""
        self.sheet.lettering = lettering
        columns = range(self.label_column, self.column_at(last_letter) + 1)
        for position, column in enumerate(columns, start=1):
            is_text = column in (self.label_column, self.source_column)
            look = Look.CAPTION_LEFT if is_text else Look.CAPTION
            self.sheet.text(LETTERS_ROW, column, f"({column_letters(position)})", look)

    def row_of(self, line: Line | Ref) -> int:
        """Return a line's row. A reference to values already put stands for their line."""
        if isinstance(line, Ref):
            return line.block.line
        return self._rows[line] if self._rows else int(line)

    def column_at(self, place: str | int) -> int:
        return place if isinstance(place, int) else self.label_column + column_number(place) - 1

    def column(
        self, place: str | int, unit: Unit, *, across: Axis | None = None, total_in: str | int = 0
    ) -> "PrintedTable":
        """Return the same table, set to put values in this column, or from it along an axis."""
        return replace(
            self,
            value_column=self.column_at(place),
            unit=unit,
            across=across,
            total_column=self.column_at(total_in),
        )

    def totals_only(self) -> "PrintedTable":
        """Return the table for lines with one value, in the total column. Labels run up to it."""
        table = self.column(self.total_column, self.unit)
        return replace(table, label_span=self.total_column - self.label_column)

    def line(
        self,
        line: Line | Ref,
        label: str,
        content: Expr | InputCells,
        unit: Unit | None = None,
        *,
        bold: bool = False,
        section: str = "",
        cited: bool = True,
        name: str = "",
        down: Axis | None = None,
        total: Total = Total.SUM,
    ) -> Ref:
        """Put calculated or typed values. The first values on a line give it its label.

        The Source column describes all of a line's values that are `cited`, with the `section` of
        the document. Checks and audits call them by their label, unless they have a `name`. Values
        `down` an axis fill a run of lines, whose labels `row_labels` puts.
        """
        row, look = self.row_of(line), value_look(content, bold)
        name = as_audited(name or label, self.live_words)
        at, unit = (row, self.value_column), unit or self.unit
        values = self.sheet.put(*at, content, look, unit, name, down=down, across=self.across)
        values.block.section = section
        if self.total_column and total is not Total.NONE:
            self._put_total(values, total, bold)
        if row not in self._cited_by_row:
            if down is None:
                self._put_label(row, label, bold)
            self._put_source(row, down)
        if cited:
            self._cited_by_row[row].append(values)
        return values

    def row_labels(
        self,
        first: Line,
        labels: Sequence[str] | Expr | InputCells,
        down: Axis,
        name: str = "Label",
    ) -> Ref:
        look = Look.INPUT_LABEL if isinstance(labels, InputCells) else Look.LABEL
        content = Labels([[label] for label in labels]) if isinstance(labels, Sequence) else labels
        row = self.row_of(first)
        return self.sheet.put(row, self.label_column, content, look, TEXT, name, down=down)

    def cells(self, line: Line | Ref, down: Axis | None = None) -> Ref:
        """Return this column's cells on a line, which may be put piece by piece, or later."""
        row = self.row_of(line)
        return self.sheet.region(row, self.value_column, self.unit, down=down, across=self.across)

    def run(self, first: Line | Ref, last: Line | Ref) -> Ref:
        """Return this column's cells from one line to another, as a range."""
        down = Axis.numbered("line", self.row_of(last) - self.row_of(first) + 1)
        return self.cells(first, down).over(down)

    def sum(self, first: Line | Ref, last: Line | Ref) -> Expr:
        """Return the sum of this column from one line through another."""
        return f.SUM(self.run(first, last))

    def sum_of(self, lines: Iterable[Line | Ref]) -> Expr:
        """Return the sum of this column on these lines, which need not be adjacent."""
        ordered = enumerate(sorted(lines, key=self.row_of))
        groups = groupby(ordered, key=lambda pair: self.row_of(pair[1]) - pair[0])
        runs = [[line for _, line in group] for _, group in groups]
        return f.SUM(
            *(self.run(run[0], run[-1]) if len(run) > 1 else self.cells(run[0]) for run in runs)
        )

    def header(self, line: Line, titles: Sequence[str]) -> None:
        """Put titles from the label column on, skipping the source and any axis's columns."""
        row = self.row_of(line)
        if self._rows:
            self.sheet.text(row, _NUMBER_COLUMN, "Line", Look.HEADER_CENTER)
        axis_width = 0 if self.across is None else len(self.across)
        passed_over = {
            self.source_column,
            *range(self.value_column, self.value_column + axis_width),
        }
        free = (column for column in count(self.label_column) if column not in passed_over)
        by_column = dict(zip(free, titles, strict=False))
        for column in range(max(by_column) + 1, self.source_column):
            by_column[column] = ""
        by_column[self.source_column] = "Source"
        for column, title in sorted(by_column.items()):
            is_text = (
                column in (self.label_column, self.source_column) or title in _TITLES_OVER_TEXT
            )
            look = Look.HEADER_LEFT if is_text else Look.HEADER
            self.sheet.text(row, column, as_displayed(title, self.live_words), look)

    def column_labels(self, line: Line, labels: Expr | InputCells, name: str) -> Ref:
        """Put the part of a header that runs along the axis."""
        look = Look.INPUT_HEADER if isinstance(labels, InputCells) else Look.HEADER
        row = self.row_of(line)
        return self.sheet.put(row, self.value_column, labels, look, TEXT, name, across=self.across)

    def heading(self, line: Line, text: str, look: Look = Look.HEADING) -> None:
        wording = as_displayed(text, self.live_words)
        self.sheet.text(self.row_of(line), self.label_column, wording, look)

    def note(self, line: Line, place: str | int, text: str) -> None:
        self.sheet.text(self.row_of(line), self.column_at(place), text, Look.SOURCE)

    def footnote(self, text: str) -> None:
        """Put a note under the lines that have been planned."""
        row = max(self._rows.values()) + 2
        width = max(self.sheet.widths) - self.label_column + 1
        self.sheet.text(row, self.label_column, text, Look.SOURCE, merged_columns=width)

    def _put_total(self, values: Ref, total: Total, bold: bool) -> None:
        assert self.across is not None
        block, formula = values.block, total_of(values, self.across, total)
        at, name = (block.line, self.total_column), f"{block.label}, total"
        look = value_look(formula, bold)
        block.total = self.sheet.put(*at, formula, look, block.unit, name, down=block.down)
        # Where columns have letters, sources cite the letter instead of saying "total".
        block.total.block.is_total = self.sheet.lettering is Lettering.NONE

    def _put_label(self, row: int, label: str, bold: bool) -> None:
        wording = as_displayed(label, self.live_words)
        look = Look.BOLD_LABEL if bold else Look.LABEL
        self.sheet.text(row, self.label_column, wording, look, merged_columns=self.label_span)

    def _put_source(self, row: int, down: Axis | None) -> None:
        cited = self._cited_by_row.setdefault(row, [])

        def sources() -> CellValues:
            height = 1 if down is None else len(down)
            return [[self._source_of(cited, offset)] for offset in range(height)]

        source = self.sheet.put(row, self.source_column, Labels(sources), Look.SOURCE, down=down)
        source.block.merged_columns = self.source_span

    def _source_of(self, cited: Sequence[Ref], row_in_run: int) -> str:
        """Return a line's Source text, in which columns with the same source share a sentence."""
        columns_by_text: dict[str, list[Ref]] = defaultdict(list)
        for values in sorted(cited, key=lambda ref: ref.block.column):
            columns_by_text[source_text(values, row_in_run)].append(values)
        if len(columns_by_text) == 1 or self.sheet.lettering is Lettering.NONE:
            return ". ".join(columns_by_text)
        return ". ".join(
            f"{', '.join(map(letters_of, columns))}: {text}"
            for text, columns in columns_by_text.items()
        )


def as_displayed(label: str, live_words: Mapping[str, Ref]) -> str | Expr:
    """Return the label, as a formula if it has words in braces such as "Sales in {year 1}"."""
    cells = {"{" + word + "}": cell for word, cell in live_words.items()}
    pieces = [piece for piece in _IN_BRACES.split(label) if piece]
    if not any(piece in cells for piece in pieces):
        return label
    parts: list[Operand] = [cells.get(piece, piece) for piece in pieces]
    return f.join(*parts)


def as_audited(label: str, live_words: Mapping[str, Ref]) -> str:
    """Return the label without its braces, so that checks read the same in any year."""
    for word in live_words:
        label = label.replace("{" + word + "}", word)
    return label


def check_no_duplicates(
    book: Book, table: PrintedTable, names: Ref, label: str, *names_below: Ref
) -> None:
    """Add a column that counts each name's repeats, and its check. Call this last."""
    column, lists = table.source_column + 1, (names, *names_below)
    table.sheet.widths[column] = 11
    table.sheet.text(names.block.line - 1, column, "Duplicates", Look.VALUE)
    repeats = []
    for own in lists:
        times = f.add_all(f.count_where(each.cells.equals(own)) for each in lists)
        others = f.IF(own.equals(""), 0, times - 1)
        repeats.append(
            table.column(column, COUNT).line(own, label, others, down=own.block.down, cited=False)
        )
    table.sheet.mark_helpers(*repeats)

    def claim() -> str:
        more = (f" and {place_of(column).rpartition(' ')[2]}" for column in names_below)
        return f"{place_of(names)}{''.join(more)}: a name must not be listed twice"

    book.check_none(
        claim,
        f.SUM(*(column.cells for column in repeats)),
        "Remove the duplicate row, or rename it.",
    )
