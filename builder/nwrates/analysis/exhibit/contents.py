"""What an exhibit says, apart from where its numbers came from and how it is laid out."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from nwrates.analysis.check.findings import warnings_for
from nwrates.sheets.standard.result_tables import ResultTable
from nwrates.workbook.results import names_like
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.number_formats import NumberFormat
from nwrates.xlsx.values import Value, same

MAX_CASES = 8  # with the base case. More would print too small.


class Case(NamedTuple):
    name: str
    source: str  # its file, with the checksum
    changes: Sequence[str]  # from the base case, in words
    alerts: Sequence[str]


class Row(NamedTuple):
    label: str
    unit: str
    shown: NumberFormat
    values: Sequence[Value]  # in each case, the base case first
    is_total: bool = False

    @property
    def changes(self) -> list[float | None]:
        """Each other case's difference from the base case, or None unless both are numbers."""
        base, *others = self.values
        return [
            (0.0 if same(value, base) else value - base)
            if isinstance(value, float) and isinstance(base, float)
            else None
            for value in others
        ]

    @property
    def largest_change(self) -> float:
        return max(abs(change or 0) for change in self.changes)


class Table(NamedTuple):
    plan: ResultTable
    rows: Sequence[Row]


@dataclass(frozen=True)
class Exhibit:
    cases: Sequence[Case]
    tables: Sequence[Table]
    notices: Sequence[str] = ()  # about all the cases


def source_of(path: Path, shown_as: str) -> str:
    with path.open("rb") as file:
        return f"{shown_as}, SHA-256 {hashlib.file_digest(file, 'sha256').hexdigest()}"


def formula_alerts(workbook: Workbook) -> list[str]:
    """Say if a workbook no longer calculates as it was built, though every case may be alike."""
    return [text.removeprefix(f"{workbook.path}: ") for text in warnings_for(workbook)]


def default_tables(plans: Sequence[ResultTable], headlines: Sequence[str]) -> list[ResultTable]:
    """Return a model's tables, after its headline results unless it has its own first sheet."""
    if any(not plan.sheet for plan in plans):
        return list(plans)
    return [ResultTable("Headline results", tuple(headlines)), *plans]


def keys_in(plan: ResultTable, known: Collection[str]) -> tuple[list[str], list[str]]:
    """Return the keys of a table's ordinary rows, and those of its totals."""

    def matching(patterns: tuple[str, ...]) -> list[str]:
        return list(dict.fromkeys(key for each in patterns for key in names_like(each, known)))

    totals = matching(plan.totals)
    left_out = {*totals, *matching(plan.but)}
    return [key for key in matching(plan.keys) if key not in left_out], totals


def chosen_table(rows: Sequence[Row]) -> Table:
    """Return the table of the results that the user asked for."""
    is_one_unit = len({row.unit for row in rows}) == 1 and bool(rows[0].unit)
    return Table(ResultTable("Results", (), is_charted=is_one_unit), rows)


def tables_of(plans: Sequence[ResultTable], rows: Mapping[str, Row]) -> list[Table]:
    """Fill a model's tables from its results by key, less those that are 0 in every case."""
    tables = []
    for plan in plans:
        keys, total_keys = keys_in(plan, rows)
        listed = [rows[key] for key in keys if any(rows[key].values)]
        if plan.is_sorted_by_change:
            # A row that some case lacks has no change to show, but comes before the unchanged.
            listed.sort(key=lambda row: (-row.largest_change, None not in row.values))
        totals = [rows[key]._replace(is_total=True) for key in total_keys if any(rows[key].values)]
        if len(listed) < len(keys):
            plan = replace(
                plan, remark=f"{plan.remark} Lines that are 0 in every case are left out."
            )
        if listed:
            tables.append(Table(plan, _without_shared_ending(listed, totals)))
    return tables


def _without_shared_ending(listed: Sequence[Row], totals: Sequence[Row]) -> list[Row]:
    """Drop the words after a colon that every listed label ends in, as the title says them."""
    endings = [row.label.rpartition(": ")[2] for row in listed]
    shared = f": {endings[0]}" if len(set(endings)) == 1 else ""
    return [row._replace(label=row.label.removesuffix(shared)) for row in (*listed, *totals)]
