"""The `Model` class, which is all that the commands know of a model."""

import csv
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import nwrates.templates
from nwrates.inputs.folder import InputFolder
from nwrates.models.shared.extractors import CsvTables, SavedInputs
from nwrates.models.shared.input_tables import TableRow
from nwrates.models.shared.links import Link
from nwrates.sheets.book import Book, PublishedValue
from nwrates.sheets.standard.result_tables import ResultTable


@dataclass(frozen=True)
class Size:
    """What makes a model's case large, used to refuse one that will not fit in memory."""

    to_reduce: str = "the number of rows in its largest tables"
    # By table: the least memory that a build takes for each row, whatever the rest of the case.
    least_kb_per_row: Mapping[str, float] = field(default_factory=dict)
    bytes_per_formula: int = 400  # in the engine, at its peak


@dataclass(frozen=True)
class NextCase:
    """How `init --after` makes the next case's input tables from a saved workbook."""

    # From the workbook's tables, its results, and the number of years if that is to change.
    tables: Callable[[CsvTables, Mapping[str, float], int | None], CsvTables]
    # Further tables, from the case that those tables lay out.
    records: Callable[[Book], CsvTables]


@dataclass(frozen=True)
class Model:
    name: str
    lay_out: Callable[[InputFolder], Book]
    tables: Sequence[type[TableRow]]
    exhibit: Sequence[ResultTable] = ()  # what `exhibit` shows
    link: Link | None = None
    next_case: NextCase | None = None
    # Keys of the inputs that only choose what a sheet shows, or that a build fills in by itself.
    not_extracted: Sequence[str] = ()
    has_blank: bool = False  # whether it can be laid out from a blank folder
    size: Size = field(default_factory=Size)

    @property
    def templates(self) -> Path:
        return Path(nwrates.templates.__file__).parent / self.name

    def tables_in(self, saved: SavedInputs) -> CsvTables:
        """Return the input tables from which a workbook with these inputs can be built again."""
        saved.pass_over(*self.not_extracted)
        tables = {}
        for kind in self.tables:
            rows = kind.table.extractor(saved, kind.table.name, kind)
            if rows is not None:
                tables[kind.table.name] = rows
        return tables


def read_published_values(path: Path) -> list[PublishedValue]:
    """Read key, printed, rounding_limit and cause. The decimals give the printed precision."""
    with path.open(encoding="utf-8", newline="") as file:
        return [
            PublishedValue(
                row["key"],
                float(row["printed"]),
                len(row["printed"].partition(".")[2]),
                row["cause"],
                float(row["rounding_limit"] or 0),
            )
            for row in csv.DictReader(file)
        ]
