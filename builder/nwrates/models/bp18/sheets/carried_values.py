"""The Carried values sheet, which finds the inputs that are still those of an earlier case."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from nwrates.models.bp18.input_groups import INPUT_GROUPS, TOTAL_PLACES
from nwrates.models.bp18.inputs.tables import CarriedValues
from nwrates.models.bp18.sheets.context import Context
from nwrates.models.shared.columns import NO, YES, cell_value_in
from nwrates.sheets.blocks import Axis, InputCells, Lettering, Ref
from nwrates.sheets.book import Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Kind
from nwrates.sheets.styles import NOTABLE, Look
from nwrates.sheets.tables.printed_table import PrintedTable
from nwrates.sheets.units import A_YEAR, ANY_AMOUNT, COUNT, TEXT, YEAR, Bounds, Unit
from nwrates.xlsx.addresses import column_number

_CARRIED = "Carried"
_COMMA, _LONGEST_LIST = ", ", Constant(999)
_TOTAL = Unit("total", 1)
_REMARK = (
    "A line is “Carried” while its inputs for any year add up to an earlier case's total. Change "
    "those inputs, or enter yes under Reviewed if they are right for this case. One changed value "
    "in each year clears a line, so check the others too. Leave the earlier case's year and "
    "totals as they are."
)


def add_carried_values(context: Context) -> None:
    """Add the sheet and its caution. Call this once every input has its cell."""
    book, case = context.book, context.case
    rows = {
        name: row
        for name, row in case.carried.items()
        if any(True for _ in INPUT_GROUPS[name].cells_in(book, year=1))
    }
    titles = ["Inputs", "Reviewed", "Status", "Years carried", "Entered for the case of FY"]
    titles += ["Total then", "Total in the year before"]
    titles += [*(f"Total now, {title}" for title in context.year_titles), "Table to list"]
    lines = range(1, len(rows) + 1)
    table = context.table(
        "Carried values",
        titles,
        _REMARK,
        lines=lines,
        widths=(44, 32),
        value_width=10,
        lettering=Lettering.NONE,
    )
    table.sheet.last_printed_column = table.column_at("G") + len(context.years)
    axis = Axis("group of inputs", tuple(rows))

    def add_inputs(letter: str, name: str, unit: Unit, bounds: Bounds | None = None) -> Ref:
        values = [[cell_value_in(row, name)] for row in rows.values()]
        choices = () if bounds else (YES, NO, "")
        cells = InputCells(f"{CarriedValues.table.name}/{name}", values, bounds, choices)
        corner, label = (
            (table.row_of(1), table.column_at(letter)),
            titles[column_number(letter) - 1],
        )
        return table.sheet.put(*corner, cells, Look.INPUT, unit, label, down=axis)

    reviewed = add_inputs("B", "reviewed", TEXT)
    entered_for = add_inputs("E", "first_fiscal_year", YEAR, A_YEAR)
    totals_then = [
        add_inputs("F", "total", _TOTAL, Bounds(required=True)),
        add_inputs("G", "earlier_total", _TOTAL, ANY_AMOUNT),
    ]

    matches = []
    for column, year in enumerate(context.years, start=table.column_at("H")):
        now = _add_totals(context, table.column(column, _TOTAL), axis, year)
        is_as_then = f.OR(*(f.ROUND(now - then, TOTAL_PLACES).equals(0) for then in totals_then))
        matches.append(f.AND(now.differs_from(0), is_as_then))
    is_cleared = f.OR(reviewed.equals(YES), entered_for.equals(context.fiscal_years[1]))
    years = f.IF(is_cleared, 0, f.add_all(map(f.flag, matches)))
    years = table.column("D", COUNT).line(1, "Years carried", years, down=axis, cited=False)
    status = table.column("C", TEXT).line(
        1, "Status", f.IF(years > 0, _CARRIED, ""), down=axis, cited=False
    )
    table.sheet.highlight(status, _CARRIED, NOTABLE)
    listed = _list_tables(table.column(table.source_column - 1, TEXT), years)
    # The `formulas` engine's TEXTJOIN does not skip empty text, so each title has its own comma.
    joined = f.call("TEXTJOIN", "", 0, listed, result=Kind.TEXT)
    tables = f.call("MID", joined, Constant(len(_COMMA) + 1), _LONGEST_LIST, result=Kind.TEXT)
    book.cautions.insert(
        0,
        Caution(
            "Some tables still hold values carried from an earlier case",
            f.count_where(years.cells > 0),
            "Enter this case's values, or mark them as reviewed on the Carried values sheet.",
            first=tables,
        ),
    )


def _add_totals(context: Context, column: PrintedTable, axis: Axis, year: int) -> Ref:
    """Add a column with the sum of each group's inputs for a year."""
    for line, name in enumerate(axis.members, start=1):
        group = INPUT_GROUPS[name]
        if year == 1 or group.is_yearly:
            total = f.SUM(*_joined_ranges(group.cells_in(context.book, year)))
            total = f.described(total, f"sum of these inputs on {group.table}")
            column.line(line, f"{group.table}: {group.label}", total, cited=year == 1)
    return column.cells(1, axis)


def _joined_ranges(blocks: Iterable[Ref]) -> Iterator[Expr]:
    """Yield the blocks' ranges, with single cells that stand one under another as one range."""
    ordered = enumerate(sorted(blocks, key=lambda cells: cells.block.line))
    for _, group in groupby(ordered, key=lambda pair: pair[1].block.line - pair[0]):
        first, *others = (cells for _, cells in group)
        if others and not first.axes:
            yield first.block.spanning("", Axis.numbered("line", len(others) + 1), None).cells
        else:
            yield from (cells.cells for cells in (first, *others))


def _list_tables(column: PrintedTable, years_carried: Ref) -> Ref:
    """Add a helper column that names each table with carried values once, and return its range."""
    (axis,) = years_carried.axes
    lines = enumerate(axis.members)
    for title, group in groupby(lines, key=lambda pair: INPUT_GROUPS[pair[1]].table):
        positions = [position for position, _ in group]
        years = f.SUM(years_carried.pick(axis, range(positions[0], positions[-1] + 1)))
        column.line(positions[0] + 1, title, f.IF(years > 0, _COMMA + title, ""), cited=False)
    return column.run(1, len(axis))
