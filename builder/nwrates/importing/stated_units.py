"""Units that a file states below its headings: in a column, or over a later section."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from nwrates.errors import NwratesError
from nwrates.importing.problems import ImportProblems
from nwrates.importing.request import ImportRequest
from nwrates.importing.source_table import SourceRow, SourceTable
from nwrates.importing.units import unit_named, unit_shown_by
from nwrates.inputs.cells import cell_text
from nwrates.inputs.rows import Entry
from nwrates.support.wording import some_of


def with_unit_of_column(
    request: ImportRequest,
    source: SourceTable,
    first_cells: Mapping[str, Entry],
    problems: ImportProblems,
) -> SourceTable:
    """`first_cells` has the first of each text in the column of units, by its lower case."""
    cells = list(first_cells.values())
    if not any(unit_named(cell.text) for cell in cells):
        return source  # they may be generating units
    if len(cells) == 1:
        headings = [
            it if unit_shown_by(it) else f"{it} ({cells[0].text})" for it in source.figure_headings
        ]
        return replace(source, figure_headings=headings)
    found = some_of([f"{cell.text!r} from row {cell.row}" for cell in cells], 4)
    message = (
        f"{source.name}, column {cells[0].column}: found {found}; wanted one unit. Import each "
        f"by itself, with --where and --append."
    )
    if request.units:
        raise NwratesError(message)
    problems.warn(message)
    return source


def refuse_a_new_unit(source: SourceTable, undated: Sequence[SourceRow]) -> None:
    for row in undated:
        if source.rows[0].number < row.number < source.rows[-1].number:
            for cell, heading in zip(row.figures, source.figure_headings, strict=False):
                before, after = unit_shown_by(heading), unit_shown_by(cell_text(cell))
                if before and after and before != after:
                    raise NwratesError(
                        f"{source.name}, row {row.number}: found the heading {cell!r}, where the "
                        f"figures above are in {before.name}. Split the file there, and import "
                        "the second part with --append."
                    )
