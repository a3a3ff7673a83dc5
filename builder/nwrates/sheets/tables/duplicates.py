"""The guard on a printed table's typed row names."""

from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.citation import place_of
from nwrates.sheets.styles import Look
from nwrates.sheets.tables.table import PrintedTable
from nwrates.sheets.units import COUNT


def check_no_duplicates(
    book: Book, table: PrintedTable, names: Ref, label: str, *names_below: Ref
) -> None:
    """Count each name's repeats right of the source. Call it once the lines have their figures."""
    column, lists = table.source_column + 1, (names, *names_below)
    table.sheet.widths[column] = 11
    table.sheet.text(names.block.line - 1, column, "Duplicates", Look.FIGURE)
    repeats = []
    for own in lists:
        times = f.added(f.count_where(each.cells.equals(own)) for each in lists)
        others = f.if_(own.equals(""), 0, times - 1)
        repeats.append(
            table.column(column, COUNT).line(own, label, others, down=own.block.down, cited=False)
        )

    def claim() -> str:
        more = (f" and {place_of(it).rpartition(' ')[2]}" for it in names_below)
        return f"{place_of(names)}{''.join(more)}: no row is listed twice"

    book.check_none(
        claim,
        f.total(*(it.cells for it in repeats)),
        "Remove the duplicate row, or give it a name of its own.",
    )
