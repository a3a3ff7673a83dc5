"""Writes a saved workbook's inputs back to a folder of plain files."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from nwrates.analysis.check.equivalence import is_equivalent
from nwrates.analysis.check.findings import formula_findings
from nwrates.analysis.check.stray_cells import addresses_of, cells_left_out
from nwrates.engines.with_formualizer import recalculate_bytes
from nwrates.errors import NwratesError
from nwrates.inputs.files import SUFFIXES
from nwrates.inputs.folder import OVERRIDES, InputFolder
from nwrates.inputs.safe_csv import csv_for_people
from nwrates.models.registry import model_named
from nwrates.models.shared.extractors import CsvRow, CsvTables, SavedBlock, SavedInputs
from nwrates.models.shared.model import Model
from nwrates.reports import Extracted
from nwrates.sheets.book import Book
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.standard.results_sheet import CAUTIONS_KEY
from nwrates.sheets.standard.source_sheets import PRINTED_KEY
from nwrates.sheets.units import MONTH
from nwrates.sheets.writer.draft import draft
from nwrates.support import progress
from nwrates.support.memory import gc_paused
from nwrates.support.saving import write_atomically
from nwrates.support.wording import counted, some_of
from nwrates.workbook.input_keys import KeyedBlock, keyed_cells_of, with_date_as_text
from nwrates.workbook.placement import Placement
from nwrates.workbook.results import report_of
from nwrates.workbook.workbook import Workbook
from nwrates.workflows.model_sheets import keyed_inputs_on, sheets_of
from nwrates.xlsx.values import Value, agree, same

_SHOWN = 5


@gc_paused()
def extract_inputs(path: Path, folder: Path, force: bool) -> Extracted:
    opened = Workbook(path)
    model = model_named(opened.model)
    templates = {template.stem for template in model.templates.glob("*.csv")}
    existing = _table_files_in(folder, {*templates, OVERRIDES})
    if existing and not force:
        raise NwratesError(
            f"{folder} already contains {', '.join(existing)}. Choose an empty folder, or "
            "overwrite the files with --force."
        )
    progress.report("reading", 0.05)
    saved = saved_inputs(opened)
    files = csv_files(model, model.tables_in(saved))
    warnings = warnings_of_what_is_left(opened)
    progress.report("checking", 0.5)
    warnings += _try_out(opened, files, saved.unread, folder)
    if left := [name for name in existing if name not in files]:
        raise NwratesError(
            f"{folder} also contains {', '.join(left)}, which a build would read too. "
            "Move those files out of the folder."
        )
    write_atomically({folder / name: content for name, content in files.items()})
    progress.report("", 1)
    return Extracted(model.name, tuple(folder / name for name in sorted(files)), tuple(warnings))


def saved_inputs(opened: Workbook) -> SavedInputs:
    opened.read_cells()
    blocks = {key: _saved_block(block) for key, block in opened.inputs.blocks.items()}
    saved = SavedInputs(blocks, opened.record.facts)
    saved.pass_over(*(key for key in blocks if key.startswith(PRINTED_KEY)))
    return saved


def csv_files(model: Model, tables: CsvTables) -> dict[str, bytes]:
    return {
        f"{name}.csv": _csv(rows, model.templates / f"{name}.csv") for name, rows in tables.items()
    }


def warnings_of_what_is_left(opened: Workbook) -> list[str]:
    """Return warnings of the changes to a workbook that its input tables do not hold."""
    # The tables do hold the rows that were added to a list, and lack those that were deleted.
    with_resized_lists = {
        name
        for name, placement in opened.audit.placements.items()
        if placement == Placement(name, placement.rows) and placement.rows.changed_only_in_lists
    }
    findings = [
        finding
        for finding in formula_findings(opened)
        if not (finding.kind == "layout changed" and finding.sheet in with_resized_lists)
    ]
    warnings = list(opened.warnings)
    warnings += [
        f"This change is not carried over, because only inputs are extracted: {finding}"
        for finding in findings[:_SHOWN]
    ]
    if len(findings) > _SHOWN:
        warnings.append(f"`nwrates check` lists {len(findings) - _SHOWN} similar changes.")
    for sheet, cells in cells_left_out(opened).items():
        addresses = addresses_of(cells)
        warnings.append(
            f"Not extracted, because these cells are not input cells: {sheet}!{addresses}"
        )
    return warnings


def _table_files_in(folder: Path, tables: set[str]) -> list[str]:
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    return [
        path.name
        for path in paths
        if path.stem.casefold() in tables and path.suffix.casefold() in SUFFIXES
    ]


def _saved_block(block: KeyedBlock) -> SavedBlock:
    unit = block.built.area.unit
    values = [[_file_value(value, unit) for value in row] for row in block.values]
    rows, columns = [row.key for row in block.rows], [column.key for column in block.columns]
    return SavedBlock(rows, columns, values)


def _file_value(value: Value, unit: str) -> Value:
    """Return a cell's value for a file. Before format 7, any day could stand for its month."""
    text = with_date_as_text(value, unit)
    is_month = unit == MONTH.name and isinstance(value, float) and isinstance(text, str)
    return str(text)[: len("2004-10")] if is_month else text


def _csv(rows: list[CsvRow], template: Path) -> bytes:
    if not rows:
        return template.read_bytes().splitlines(keepends=True)[0]
    columns = list({name: None for row in rows for name in row})
    return csv_for_people([columns, *([row.get(name) for name in columns] for row in rows)])


def _try_out(
    opened: Workbook, files: dict[str, bytes], unread: set[str], shown_as: Path
) -> list[str]:
    """Lay the model out from the files, add what they lack as overrides, and compare results."""
    model = model_named(opened.model)
    defaults: dict[str, Value] = {}  # if the files are refused, every other input is kept
    try:
        book, sheets = sheets_from_files(model, files, shown_as)
        blocks = keyed_inputs_on(book, sheets).blocks
        defaults = {
            cell.key: cell.value
            for key in unread & blocks.keys()
            for cell in keyed_cells_of(blocks[key])
        }
        if overrides := _overrides(opened, unread, defaults):
            _, sheets = sheets_from_files(model, files | overrides, shown_as)
    except NwratesError as fault:
        return [f"Fix this before you build. {fault}"]
    finally:
        files |= _overrides(opened, unread, defaults)
    if is_equivalent(opened, sheets):
        return []
    rebuilt = report_of(opened.path, model.name, recalculate_bytes(draft(sheets))).values
    # Cautions about the input files go with those files, and a later release has more.
    moved = [
        key
        for key, built_value in opened.report.values.items()
        if key in rebuilt and key != CAUTIONS_KEY and not agree(built_value, rebuilt[key])
    ]
    how_many, listed = counted(len(moved), "result"), some_of(moved, _SHOWN)
    return (
        [f"A workbook rebuilt from these files will differ from yours in {how_many}: {listed}"]
        if moved
        else []
    )


def sheets_from_files(
    model: Model, files: Mapping[str, bytes], shown_as: Path
) -> tuple[Book, list[Sheet]]:
    """Lay out a model from files that are not yet written. Errors name the folder `shown_as`."""
    with tempfile.TemporaryDirectory() as scratch:
        write_atomically({Path(scratch, name): content for name, content in files.items()})
        try:
            return sheets_of(model, InputFolder(model.templates, Path(scratch)))
        except NwratesError as fault:
            raise NwratesError(str(fault).replace(scratch, str(shown_as))) from None


def _overrides(opened: Workbook, keys: set[str], defaults: Mapping[str, Value]) -> dict[str, bytes]:
    rows = [
        [cell.key, with_date_as_text(cell.value, block.built.area.unit)]
        for key, block in opened.inputs.blocks.items()
        if key in keys
        for cell in keyed_cells_of(block)
        if not same(cell.value, defaults.get(cell.key))
    ]
    return {f"{OVERRIDES}.csv": csv_for_people([["key", "value"], *rows])} if rows else {}
