"""How a table's rows stand in a workbook's cells, and so how `extract` reads them back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

from nwrates.inputs.rows import Row
from nwrates.models.shared.saved_inputs import (
    SETTING_FACT,
    CsvRow,
    CsvValue,
    SavedInputs,
    filled,
    labelled,
)

# It is given the table's name and columns. None means that the workbook has no such table.
Shape: TypeAlias = Callable[[SavedInputs, str, type[Row]], list[CsvRow] | None]


def plain_list(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    """A column of cells for each column of the file."""
    rows = saved.columns(table, kind.model_fields)
    return filled(rows) if rows else None


@dataclass(frozen=True)
class LabelledList:
    """A list in which one column has no cells, but follows from each row's place."""

    column: str
    labels: Callable[[SavedInputs], Iterable[CsvValue]]  # they may go on for ever

    def __call__(self, saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
        rows = saved.columns(table, kind.model_fields)
        if not filled(rows):  # as in a blank workbook, which has no date to count from
            return [] if rows else None
        return labelled(self.column, self.labels(saved), rows)


def settings(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """From their cells, or else as the build was given them."""
    rows: list[CsvRow] = []
    for name in kind.model_fields:
        if name in saved:
            rows.append({"name": name, "value": saved.value(name)})
        elif given := saved.facts.get(SETTING_FACT + name):
            rows.append({"name": name, "value": given})
    return rows
