"""Starts the input files of the next case from a saved workbook."""

import csv
from pathlib import Path

from nwrates.analysis.check.findings import warnings_for
from nwrates.errors import NwratesError
from nwrates.models.registry import every_model
from nwrates.models.shared.extractors import CsvRow
from nwrates.models.shared.model import Model
from nwrates.workbook.workbook import Workbook
from nwrates.workflows.extract import (
    csv_files,
    saved_inputs,
    sheets_from_files,
    warnings_of_what_is_left,
)
from nwrates.workflows.links import results_to_build_on


def files_of_next_case(
    model: Model, source: Path, years: int | None, folder: Path
) -> tuple[dict[str, bytes], list[str]]:
    """Return each input file's content by its name, and the warnings about the source."""
    if model.next_case is None:
        names = ", ".join(other.name for other in every_model() if other.next_case)
        raise NwratesError(f"--after works only with {names}, not with {model.name}.")
    opened = Workbook(source)
    results = results_to_build_on(opened, "--after", model.name)
    tables = model.next_case.tables(model.tables_in(saved_inputs(opened)), results, years)
    for name, rows in tables.items():
        _add_units(rows, model.templates / f"{name}.csv")
    files = csv_files(model, tables)
    book, _ = sheets_from_files(model, files, folder)
    files |= csv_files(model, model.next_case.records(book))
    warnings = [*warnings_for(opened), *opened.report.warnings, *warnings_of_what_is_left(opened)]
    return files, list(dict.fromkeys(warnings))


def _add_units(rows: list[CsvRow], template: Path) -> None:
    """Give each named value the unit that the template shows, for whoever edits the file."""
    with template.open(encoding="utf-8", newline="") as file:
        units = {row.get("name"): row["unit"] for row in csv.DictReader(file) if "unit" in row}
    for row in rows:
        if "name" in row and (unit := units.get(str(row["name"]))):
            row["unit"] = unit
