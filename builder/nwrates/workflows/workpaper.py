"""Runs `workpaper`: removes a workbook's guards, and proves that the copy has the same results."""

import io
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from nwrates.analysis.check.findings import warnings_for
from nwrates.analysis.workpaper.guards import without_guards
from nwrates.analysis.workpaper.losses import require_nothing_lost
from nwrates.analysis.workpaper.own_formulas import marks_and_notices, own_formulas
from nwrates.analysis.workpaper.record import WORKPAPER_FACT, record_after
from nwrates.analysis.workpaper.spare_rows import remove_spare_rows
from nwrates.errors import NwratesError
from nwrates.reports import Report
from nwrates.sheets.standard import about_sheet, cautions_sheet, layout_sheet
from nwrates.sheets.standard.results_sheet import CAUTIONS_KEY, FAILING_KEY
from nwrates.sheets.standard.source_sheets import METHOD_NAME, NOTES_NAME
from nwrates.sheets.writer import checksum
from nwrates.sheets.writer.build_record import PART_PROPERTY, STAMP, STAMP_PROPERTY, to_properties
from nwrates.support import progress
from nwrates.support.memory import gc_paused
from nwrates.support.saving import write_atomically
from nwrates.support.wording import some_of
from nwrates.workbook.recalculation.formula_scan import ANY_SHEET
from nwrates.workbook.workbook import Workbook
from nwrates.workflows.overwriting import require_free
from nwrates.xlsx.addresses import LAST_COLUMN, LAST_ROW, CellRange, address_of
from nwrates.xlsx.contents import Formula
from nwrates.xlsx.editing.edits import WorkbookEdits
from nwrates.xlsx.editing.package import PackageEditor
from nwrates.xlsx.values import agree

_MOST_NAMED = 5
_FIRST_FORMAT = 7  # earlier ones do not record which cells are guards and baselines
_REBUILD = (
    "rebuild the workbook with `nwrates extract` and `nwrates build`, and repeat any change that "
    "you made to a formula."
)
_EVERY_CELL = (CellRange(ANY_SHEET, 1, 1, LAST_ROW, LAST_COLUMN),)
_EDITED_SHEETS = (about_sheet.NAME, cautions_sheet.NAME, NOTES_NAME, METHOD_NAME)


@gc_paused()
def write_workpaper(path: Path, out: Path, force: bool) -> Report:
    require_free(out, [".xlsx"], [path], force, read_as="the workbook being copied")
    progress.report("reading", 0)
    source = Workbook(path, also_calculate=_EVERY_CELL)
    _require_whole(source)
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, out.name)
        edits = without_guards(source)
        draft.write_bytes(_stripped(source, edits))
        progress.report("checking", 0.5)
        copy = Workbook(draft, also_calculate=_EVERY_CELL)
        report = copy.report
        _require_same_values(source, copy, edits)
        progress.report("saving", 0.8)
        content = _finished(copy, is_unedited=source.is_as_built)
        warnings = [
            text.replace(str(draft), str(out)) for text in (*warnings_for(copy), *report.warnings)
        ]
    write_atomically({out: content})
    return replace(report, path=out, warnings=tuple(warnings))


def _require_whole(source: Workbook) -> None:
    source.require_standard_sheets()
    if WORKPAPER_FACT in source.record.facts:
        raise NwratesError(f"{source.path} is already a workpaper.")
    stamp = STAMP.search(source.identity.properties.get(STAMP_PROPERTY, ""))
    if not stamp or int(stamp["format"]) < _FIRST_FORMAT:
        raise NwratesError(f"{source.path} was built by an earlier release. First {_REBUILD}")
    source.read_cells()
    for name, why in source.audit.lost.items():
        failures = source.report.failed_checks
        remedy = f"Fix this first. {failures[0]}" if failures else f"Undo the change. Or {_REBUILD}"
        raise NwratesError(
            f"{source.path}, {name}: {why}, so your changes cannot be listed. {remedy}"
        )
    for name in _EDITED_SHEETS:
        if name in source.record.sheets and name not in source.sheets:
            raise NwratesError(f"{source.path}: the {name} sheet has been renamed. Undo that.")


def _stripped(source: Workbook, edits: WorkbookEdits) -> bytes:
    """Return the copy without its guards. The removal of its spare rows is added to `edits`."""
    package = PackageEditor(source.file)
    already_broken = package.broken_references()
    require_nothing_lost(source, package, edits)
    remove_spare_rows(source, package, edits)
    package.set_properties(dict(to_properties(record_after(source, edits))), PART_PROPERTY)
    try:
        package.apply(edits, source.sheets)
    except KeyError:
        raise NwratesError(
            f"{source.path}: the program that saved this file wrote it in an unusual way. Open "
            "it in Excel or LibreOffice, and save it again."
        ) from None
    for where, how_many in package.broken_references().items():
        if how_many > already_broken[where]:
            raise NwratesError(
                f"{source.path}, {where}: a workpaper cannot carry a link, a validation rule or a "
                "conditional format that refers to a guard or to a spare row. Remove it."
            )
    return _zipped(package)


def _require_same_values(source: Workbook, copy: Workbook, edits: WorkbookEdits) -> None:
    """Refuse a copy whose results, checks or user's formulas come out differently."""
    before, after = source.report, copy.report
    moved = [
        address_of((name, row, column))
        for name, cells in own_formulas(source).items()
        for row, column in cells
        if (now := edits.sheets[name].new_row(row))
        and (row, column) not in edits.sheets[name].removed_cells
        and not agree(source.values(name, row, column), copy.values(name, now, column))
    ]
    values = after.values
    moved += [
        key
        for key, value in before.values.items()
        if key not in (FAILING_KEY, CAUTIONS_KEY) and not agree(value, values.get(key))
    ]
    failed = [
        each for each in before.failed_checks if not each.message.startswith(layout_sheet.CLAIM)
    ]
    if len(after.failed_checks) != len(failed):
        moved += [check.message for check in after.failed_checks] or ["the failed checks"]
    if moved:
        raise NwratesError(
            f"{source.path}: without the guards and spare rows, these would differ: "
            f"{some_of(moved, _MOST_NAMED)}. Look for a formula of yours that counts rows."
        )


def _finished(copy: Workbook, *, is_unedited: bool) -> bytes:
    """Return the copy with its marks and notices, and with fresh results stored."""
    package, edits = PackageEditor(copy.path), marks_and_notices(copy)
    for name, sheet in copy.sheets.items():
        for at, content in sheet.cells.items():
            if isinstance(content, Formula):
                value = copy.values(name, *at)
                sheet.stored[at] = "" if value is None else value
    package.apply(edits, copy.sheets)
    # With a valid checksum, other commands would not look for the user's changes.
    package.set_properties({checksum.PROPERTY: checksum.PLACEHOLDER}, checksum.PROPERTY)
    return checksum.with_checksum(_zipped(package)) if is_unedited else _zipped(package)


def _zipped(package: PackageEditor) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in package.parts.items():
            archive.writestr(checksum.entry(name), content)
    return output.getvalue()
