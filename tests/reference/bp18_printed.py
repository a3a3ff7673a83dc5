"""Puts the tables of a two-year BP-18 reference calculation on the study's lines and columns."""

from math import fsum

from tests.reference.bp18_costs import CREDIT_LINES
from tests.reference.bp18_inputs import SPARE, by_column

MONTH_COLUMNS = "CDEFGHIJKLMNO"  # twelve months, then the year
# For each table, {the first line of a block: how many lines lower the second year prints it}.
SECOND_YEAR_OFFSETS = {
    "1": {2: 9},
    "2": {57: 29},
    "3": {2: 12},
    "4": {3: 19, 58: 4, 69: 2},
    "5": {4: 8},
    "6": {3: 1, 21: 3},
    "9": {2: 1},
    "10.2": {2: 1},
}
YEAR_COLUMNS = {1: "C", 2: "D"}  # on Table 10.1


def _printed_line(table, line):
    """Return the study's number for a line, or None if the study has no such line."""
    year, line = line if isinstance(line, tuple) else (1, line)
    if isinstance(line, str) and line not in CREDIT_LINES:
        return None
    if year == 1:
        return line
    offsets = SECOND_YEAR_OFFSETS[table]
    return line + offsets[max(first for first in offsets if first <= line)]


def _table_1_cells(rows):
    cells = by_column({line: row[:SPARE] for line, row in rows.items()}, lambda line: "CDEFGHI")
    cells.update({(line, "B"): fsum(rows[line]) for line in rows.keys() - {3, 12, 21}})
    return cells


def _table_2_cells(rows):
    amounts = {line: row for line, row in rows.items() if line in (*CREDIT_LINES, 28)}
    segments = {line: row[:SPARE] for line, row in rows.items() if line not in amounts}
    cells = by_column(amounts, lambda line: "BCDEF")
    # Unlike Tables 1 and 3, this one prints the delivery segments before the interties.
    cells.update(by_column(segments, lambda line: "DEHIFGJ" if line < 57 else "BCFGDEH"))
    cells.update({(line, "C"): fsum(rows[line]) for line in rows.keys() & range(29, 57)})
    return cells


def _table_3_cells(rows):
    return by_column({line: row[:SPARE] for line, row in rows.items()}, lambda line: "BCDEFGH")


def _table_4_cells(rows):
    # Annual peaks fill only the last column.
    return by_column(rows, lambda line: MONTH_COLUMNS[-len(rows[line]) :])


def _table_5_cells(rows):
    # The days in each month fill all columns but the last.
    return by_column(rows, lambda line: MONTH_COLUMNS[: len(rows[line])])


def _table_12_cells(rows):
    return by_column(rows, lambda line: {5: "B", 6: "B", 18: "DG", 20: "DG"}.get(line, "BCDEFGH"))


_CELLS_OF_ROWS = {
    "1": _table_1_cells,
    "2": _table_2_cells,
    "3": _table_3_cells,
    "4": _table_4_cells,
    "5": _table_5_cells,
    "12": _table_12_cells,
}


def _cells(table, content):
    if table in _CELLS_OF_ROWS:
        rows = {_printed_line(table, line): row for line, row in content.items()}
        rows.pop(None, None)
        return _CELLS_OF_ROWS[table](rows)
    return {
        (_printed_line(table, line), YEAR_COLUMNS.get(column, column)): value
        for (line, column), value in content.items()
    }


def printed_cells(tables):
    """Return {(table, line, column): value} for every cell that the study prints."""
    return {
        (table, str(line), column): value
        for table, content in tables.items()
        for (line, column), value in _cells(table, content).items()
    }
