"""Lays out a declared table's input cells, with columns that say what is wrong in each row."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace

from nwrates.inputs.rows import Row, holds
from nwrates.models.shared.columns import (
    FILE_ONLY,
    NO,
    YES,
    cell_value_in,
    cell_value_of,
    column_spec,
    in_words,
    must_be_filled,
)
from nwrates.models.shared.input_checks import days_allowed, is_mid_month
from nwrates.models.shared.input_tables import InputTable, TableRow
from nwrates.models.shared.row_rules import RowRule
from nwrates.sheets.blocks import Axis, CellValue, InputCells, Ref, Rows
from nwrates.sheets.book import Book, Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Role
from nwrates.sheets.tables import remarks
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import DATE, MONTH, TEXT

SPARE_ROWS = 8
HEADER_LINE = 4
_TEXT_WIDTH = 10


def settings_form(book: Book, title: str = "Settings", value_width: float = 14) -> Form:
    sheet = book.sheet("Settings", Role.INPUT, title)
    sheet.widths, sheet.portrait = {1: 50, 2: value_width, 3: 58}, True
    return Form(sheet)


def setting(
    form: Form,
    settings: Row,
    name: str,
    label: str,
    remark: str = "",
    *,
    among: Ref | None = None,
    empty: bool = False,
) -> Ref:
    """Add a form's line for one setting, with its declared unit, bounds and choices.

    An `empty` setting waits to be filled in, so its model must check that it is there when needed.
    """
    kind, value = type(settings), getattr(settings, name)
    may_be_blank = holds(kind.model_fields[name], type(None))
    spec = column_spec(kind, name, required=not may_be_blank)
    shown, bounds = NO if value is False else cell_value_of(value), spec.bounds
    if empty:
        shown, bounds = None, bounds and replace(bounds, required=False)
    cell = InputCells(name, [[shown]], bounds, spec.choices, among)
    return form.line(label, cell, spec.unit, remark)


def listing_on(sheet: Sheet, axis: Axis, key: str = "", *, opening_row: bool = False) -> Listing:
    """Start a sheet's one list in the usual place, with its headings and first column frozen."""
    sheet.frozen_rows, sheet.frozen_columns = HEADER_LINE + 1, 1
    return Listing(sheet, axis, HEADER_LINE, key, opening_row=opening_row)


@dataclass
class InputList:
    """A list of input columns, by their names in the file. Calculated columns may follow them."""

    book: Book
    listing: Listing
    columns: dict[str, Ref] = field(default_factory=dict)
    pick_lists: dict[str, Ref] = field(default_factory=dict)
    pick_lists_bind: bool = True  # if not, they only suggest
    name_in_messages: str = ""  # if the table's title is not like its file's name
    _required: list[Ref] = field(default_factory=list)
    _without_times: dict[str, Ref] = field(default_factory=dict)
    _rows: Sequence[Row | None] = ()
    _table: InputTable | None = None

    @property
    def axis(self) -> Axis:
        return self.listing.axis

    def __getitem__(self, name: str) -> Ref:
        return self.columns[name]

    def add(
        self,
        kind: type[Row],
        rows: Sequence[Row | None],
        names: Iterable[str] = (),
        *,
        but: Collection[str] = (),
        full: bool = False,
        text_width: float = _TEXT_WIDTH,
    ) -> None:
        """Add the columns in `names`, or else every column of the table but those in `but`.

        A `full` list has no spare rows, so a required value may never be blank.
        """
        self._rows = rows
        if issubclass(kind, TableRow):
            self._table = kind.table
        for name in names or _columns_in_cells(kind, but):
            required = must_be_filled(kind.model_fields[name])
            spec = column_spec(kind, name, required=required and full)
            values = _cell_values(kind, rows, name)
            if spec.bounds is None:
                among = self.pick_lists.get(name)
                ref = self.listing.names(
                    spec.label, name, values, spec.choices, text_width, among, self.pick_lists_bind
                )
            else:
                ref = self.listing.inputs(spec.label, name, values, spec.unit, spec.bounds)
            self.columns[name] = ref
            if required:
                self._required.append(ref)

    def count_entries(self) -> Expr:
        formula = f.COUNTA(self._input_row().cells)
        return f.described(
            formula, f"the number of filled input cells on {self.listing.sheet.name}"
        )

    def is_yes(self, name: str) -> Expr:
        return self[name].equals(YES)

    def date(self, name: str, listing: Listing | None = None) -> Ref:
        """Return a column with the date's day alone, or its month's first day.

        Calculate with this column, since the typed cell may hold a time of day. It is added on
        first use, to this list or to another with the same rows.
        """
        if name not in self._without_times:
            entered = self[name]
            label = entered.block.label
            if entered.block.unit is MONTH:
                label, formula = f"{label} (first day)", f.month_start(entered)
            else:
                label, formula = f"{label} (without time of day)", f.INT(entered)
            formula = f.unless_blank(entered, formula)
            listing = listing or self.listing
            is_helper = listing.sheet.role is not Role.CALCULATION
            self._without_times[name] = listing.column(label, formula, DATE, helper=is_helper)
        return self._without_times[name]

    def times_listed(self, *names: str) -> Expr:
        """Return how many rows match this row in all the named columns."""
        columns = [
            self.date(name) if self[name].block.unit.date_format else self[name] for name in names
        ]
        return f.count_where(*(column.cells.equals(column) for column in columns))

    def find(self, name: str, wanted: Expr, column: Ref) -> Expr:
        """Return `column` from the row whose column `name` equals `wanted`, or 0 if none does."""
        formula = f.sum_where(column.cells, self[name].cells.equals(wanted))
        return f.described(formula, "{0} for {1}", column.cells, wanted)

    def count_of(self, name: str, wanted: Expr) -> Expr:
        """Return how many rows have `wanted` in their column `name`."""
        return f.count_where(self[name].cells.equals(wanted))

    def lacks(self, name: str, wanted: Expr) -> Expr:
        return self.count_of(name, wanted).equals(0)

    def declared_problems(self) -> dict[str, Expr]:
        """Return the tests of the table's row rules. `finish` puts them first unless given them."""
        rules = self._table.rules if self._table else ()
        return {rule.problem: rule.is_broken(self.columns) for rule in rules}

    def count_breaking(self, rule: RowRule) -> Expr:
        """Return how many rows break a one-comparison rule, in a list with no Problem column."""
        whole_columns = {name: column.cells for name, column in self.columns.items()}
        return f.count_where(rule.is_broken(whole_columns))

    def finish(
        self,
        problems: Mapping[str, Expr] | None = None,
        *,
        cautions: Mapping[str, Expr] | None = None,
        calculations: Listing | None = None,
    ) -> None:
        """Add the Problem and Caution columns, and the check and caution that count them.

        Where there are many tests, give another list of the same rows to hold most of them.
        """
        helpers: AbstractContextManager[None] = nullcontext()
        if calculations is not None and calculations.sheet.role is not Role.CALCULATION:
            helpers = calculations.helper_columns()
        with helpers:
            self._add_problems(self._all_problems(problems or {}), calculations)
            if cautions:
                self._add_cautions(cautions, calculations)

    def _all_problems(self, own: Mapping[str, Expr]) -> dict[str, Expr]:
        """Return the tests that follow from the declaration, and then the model's own."""
        tests = {}
        if blanks := [cell.equals("") for cell in self._required]:
            tests["Incomplete: a required cell is blank"] = f.OR(*blanks)
        if wholes := [column for column in self.columns.values() if _must_be_whole(column)]:
            fractions = (column.differs_from(f.INT(column)) for column in wholes)
            tests["Not a whole number"] = f.OR(*fractions)
        for cell in self.columns.values():
            if cell.block.unit is MONTH:
                tests[f"{cell.block.label}: type {days_allowed(cell)}"] = is_mid_month(cell)
        unique = self._table.unique if self._table else ()
        if unique and self.columns.keys() >= set(unique):  # a month may follow from the row's place
            tests["Listed twice"] = self.times_listed(*unique) > 1
        tests |= {name: test for name, test in self.declared_problems().items() if name not in own}
        tests |= own
        return tests

    def _add_problems(self, tests: Mapping[str, Expr], calculations: Listing | None) -> None:
        column = remarks.remark_column(
            self.listing, remarks.PROBLEM, tests, self._is_spare(), calculations
        )
        names = self.columns.get(self._name_column())
        remedy = "The table's Problem column says what is wrong in each row."
        self.book.check_none(
            f"{self.listing.sheet.name}: problems in {self._table_in_words}",
            remarks.count_of(column),
            remarks.first_of(column, names, remedy),
        )

    def _add_cautions(self, tests: Mapping[str, Expr], calculations: Listing | None) -> None:
        column = remarks.remark_column(
            self.listing, remarks.CAUTION, tests, self._is_spare(), calculations
        )
        name = self._name_column()
        caution = Caution(
            subject=f"{self.listing.sheet.name}: rows to review in {self._table_in_words}",
            count=remarks.count_of(column),
            advice="The table's Caution column gives the reason for each row.",
            first=remarks.first_of(column, self.columns.get(name)),
            by_row=column,
            row_sources=[_source_of(row, name) for row in self._rows],
        )
        self.book.cautions.append(caution)

    @property
    def _table_in_words(self) -> str:
        return f"the {self.name_in_messages or in_words(self.listing.key)} table"

    def _is_spare(self) -> Expr:
        """Return the condition that the row is empty.

        The first cell is tried first, because formualizer's COUNTA slows down as a list grows.
        """
        first = next(iter(self.columns.values()))
        return f.IF(first.equals(""), f.COUNTA(self._input_row()), 1).equals(0)

    def _input_row(self) -> Ref:
        first = next(iter(self.columns.values())).block
        across = Axis.numbered("input column", len(self.columns))
        sheet = self.listing.sheet
        row = sheet.region(first.line, first.column, TEXT, down=self.axis, across=across)
        return row.over(across)

    def _name_column(self) -> str:
        """Return the name of the first column of free text, or "" if there is none."""
        for name, ref in self.columns.items():
            cells = ref.block.content
            if isinstance(cells, InputCells) and not cells.bounds and not cells.choices:
                return name
        return ""


def input_list(
    book: Book,
    sheet: Sheet,
    kind: type[TableRow],
    rows: Sequence[Row],
    *,
    spare_rows: int = SPARE_ROWS,
    pick_lists: Mapping[str, Ref] | None = None,
    pick_lists_bind: bool = True,
) -> InputList:
    """Start a sheet's one list, with all of a table's columns. Call `finish` on it last."""
    table = kind.table.name
    axis = Axis.numbered(f"row of {table}", len(rows) + spare_rows, Rows.GROWING)
    listed = InputList(book, listing_on(sheet, axis, table))
    listed.pick_lists, listed.pick_lists_bind = dict(pick_lists or {}), pick_lists_bind
    listed.add(kind, rows)
    return listed


def _columns_in_cells(kind: type[Row], but: Collection[str]) -> list[str]:
    return [
        name
        for name, info in kind.model_fields.items()
        if FILE_ONLY not in info.metadata and name not in but
    ]


def _cell_values(kind: type[Row], rows: Sequence[Row | None], name: str) -> list[CellValue]:
    if kind.model_fields[name].default is True:  # a blank would mean yes
        return [None if row is None else cell_value_in(row, name) or NO for row in rows]
    return [cell_value_in(row, name) for row in rows]


def _source_of(row: Row | None, name_column: str) -> str:
    """Return where a row came from, such as "reservations.csv, row 2 (LT-1)"."""
    if row is None:
        return ""
    if not name_column:
        return row.place
    return f"{row.place} ({getattr(row, name_column)})"


def _must_be_whole(column: Ref) -> bool:
    cells = column.block.content
    return isinstance(cells, InputCells) and cells.bounds is not None and cells.bounds.whole
