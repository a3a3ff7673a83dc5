"""What the sheets share: their frames, the utilities' names, and lines of input cells."""

from nwrates.inputs.rows import Row
from nwrates.models.rto_west.extractors import UTILITY_NAMES_KEY, row_names_key
from nwrates.models.rto_west.inputs.case import AmountsByRow, Case
from nwrates.models.rto_west.notes import SHEET_TITLES
from nwrates.models.shared.columns import column_spec, must_be_filled
from nwrates.models.shared.units import USD
from nwrates.sheets.blocks import Axis, CellValue, InputCells, Ref, Rows
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.printed_table import PrintedTable, check_no_duplicates

PRINTED_UTILITIES = 10
VALUE_WIDTH = 10.0
FOR_CHECKS = "Error Checks (0 = OK)"
_TOTAL_WIDTH, _SOURCE_WIDTH = 12, 60
_SPARE_ROWS = 5


class Context:
    """The workbook being built, its case, and an empty table for each printed sheet.

    A table has a column for each utility, and then the total.
    """

    def __init__(self, book: Book, case: Case) -> None:
        self.book, self.case = book, case
        self.utilities = Axis("utility", tuple(row.utility for row in case.utilities))
        self.payers = self.utilities.alias("payer")
        self.receivers = self.utilities.alias("receiver")
        self.changed_headings: dict[str, list[Expr]] = {}  # counts, by sheet

        self.summary = self._add_sheet("Summary", Role.RESULT)
        self.calc_1 = self._add_sheet("Calc 1", Role.CALCULATION)
        self.calc_2 = self._add_sheet("Calc 2", Role.CALCULATION)
        self.calc_3 = self._add_sheet("Calc 3", Role.CALCULATION)
        self.data_1 = self._add_sheet("Data 1", Role.INPUT)
        self.data_2 = self._add_sheet("Data 2", Role.INPUT)
        self.data_3 = self._add_sheet("Data 3", Role.INPUT)
        self.data_4 = self._add_sheet("Data 4", Role.INPUT)
        self.data_5 = self._add_sheet("Data 5", Role.CALCULATION, extra_columns=2, label_width=15)
        self.access_fee = self._add_access_fee_sheet()
        self.summary.sheet.frozen_rows, self.summary.sheet.repeats_frozen_rows = 3, True
        self.data_1.sheet.frozen_rows = 4
        self.calc_1.sheet.frozen_rows = self.calc_3.sheet.frozen_rows = 5

        # The names are typed here once; every other heading follows.
        self.data_1.header(4, ["Utility", "Total"])
        names = InputCells(UTILITY_NAMES_KEY, [self.utilities.members])
        self.names = self.data_1.column_labels(4, names, "Utility")

    def header(
        self,
        table: PrintedTable,
        line: int,
        corner: str = "",
        last_titles: tuple[str, ...] = ("Total",),
    ) -> None:
        """Add a header line of the utilities' names, between a corner title and the last titles."""
        assert table.across is not None
        table.header(line, [corner, *last_titles])
        names = self.names.by(table.across)
        headings = table.column_labels(line, names, table.across.name.capitalize())
        takes_inputs_by_utility = table.sheet.role is Role.INPUT or table is self.calc_3
        if takes_inputs_by_utility and corner != FOR_CHECKS:
            changed = f.count_where(headings.cells.differs_from(names.cells))
            self.changed_headings.setdefault(table.sheet.name, []).append(changed)

    def utility_rows(self, table: PrintedTable, first_line: int, axis: Axis) -> Ref:
        """Label a line for each utility, in the place of the ten printed lines."""
        table.sheet.fit(axis, range(first_line, first_line + PRINTED_UTILITIES))
        return table.row_labels(first_line, self.names.by(axis), axis, axis.name.capitalize())

    def utility_line(self, table: PrintedTable, line: int, name: str) -> Ref:
        """Add a column of utilities.csv as a line of inputs across the utilities."""
        return self._input_line(table, line, name, list(self.case.utilities))

    def setting_line(self, table: PrintedTable, line: int, name: str) -> Ref:
        """Add a setting's input cell, with its declared label, unit and bounds."""
        return self._input_line(table, line, name, [self.case.settings])

    def add_amount_list(
        self,
        table: PrintedTable,
        lines: range,
        label: str,
        key: str,
        kind: type[Row],
        rows: AmountsByRow,
    ) -> Ref:
        """Add named rows of amounts, with spare rows, and return each utility's range.

        `kind` is the input table that declares the amounts. The list grows beyond its printed
        lines only when it would fill them.
        """
        length = len(lines) if len(rows) < len(lines) else len(rows) + _SPARE_ROWS
        axis_name = key.removesuffix("_usd").replace("_", " ")
        axis = Axis.numbered(axis_name, length, Rows.GROWING_INSIDE)
        table.sheet.fit(axis, lines)

        utilities = self.utilities.members
        names: list[list[CellValue]] = [[None] for _ in range(length)]
        values: list[list[CellValue]] = [[None] * len(utilities) for _ in range(length)]
        for position, (name, by_utility) in enumerate(rows.items()):
            names[position] = [name]
            values[position] = [by_utility.get(utility) for utility in utilities]

        spec = column_spec(kind, "amount_usd")
        cells = InputCells(key, values, spec.bounds)
        amounts = table.line(lines.start, label, cells, spec.unit, down=axis)
        name_cells = InputCells(row_names_key(key), names)
        row_names = table.row_labels(lines.start, name_cells, axis, axis.name.capitalize())
        check_no_duplicates(self.book, table, row_names, label)
        return amounts.over(axis)

    def _input_line(self, table: PrintedTable, line: int, name: str, rows: list[Row]) -> Ref:
        kind = type(rows[0])
        spec = column_spec(kind, name, required=must_be_filled(kind.model_fields[name]))
        values = [getattr(row, name) for row in rows]
        return table.line(line, spec.label, InputCells(name, [values], spec.bounds), spec.unit)

    def _add_sheet(
        self, name: str, role: Role, extra_columns: int = 0, label_width: int = 30
    ) -> PrintedTable:
        full_name, title, purpose = SHEET_TITLES[name]
        total_column = len(self.utilities) + 2
        source_column = total_column + extra_columns + 1
        value_widths = dict.fromkeys(range(2, source_column), VALUE_WIDTH)
        sheet = Sheet(name, role, purpose, frozen_rows=2, frozen_columns=1)
        sheet.widths = {
            1: label_width,
            **value_widths,
            source_column - 1: _TOTAL_WIDTH,
            source_column: _SOURCE_WIDTH,
        }
        # Ten utilities and their total then fit one page's width.
        sheet.is_small_print, sheet.spare_digits = True, 0
        sheet.prints_row_numbers = True
        sheet.title(title, f"RTO West Pricing Model, {full_name}. Dollar amounts are annual.")
        self.book.sheets.append(sheet)
        table = PrintedTable(sheet, label_column=1, source_at=source_column)
        return table.column("B", USD, across=self.utilities, total_in=total_column)

    def _add_access_fee_sheet(self) -> PrintedTable:
        title = "External Interface Access Fee"
        purpose = f"The {title}. This sheet is not in the filing."
        sheet = Sheet("Access Fee", Role.RESULT, purpose, {1: 46, 2: 16, 3: _SOURCE_WIDTH})
        sheet.portrait = sheet.prints_row_numbers = True
        sheet.title(title, "The filing defines this fee in §F.23, but does not calculate it.")
        self.book.sheets.append(sheet)
        return PrintedTable(sheet, label_column=1, source_at=3).column("B", USD)
