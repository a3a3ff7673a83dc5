"""Runs `workpaper`: removes a workbook's guards, and proves that the copy has the same results."""

import io
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from nwrates.analysis.check.findings import warnings_for
from nwrates.analysis.workpaper.guards import without_guards
from nwrates.analysis.workpaper.own_formulas import marks_and_notices, require_nothing_lost
from nwrates.analysis.workpaper.record import WORKPAPER_FACT, record_after
from nwrates.analysis.workpaper.spare_rows import remove_spare_rows
from nwrates.errors import NwratesError
from nwrates.reports import Report
from nwrates.sheets.standard import about_sheet
from nwrates.sheets.standard.results_sheet import FAILING_KEY
from nwrates.sheets.standard.source_sheets import NOTES_NAME
from nwrates.sheets.writer import checksum
from nwrates.sheets.writer.build_record import PART_PROPERTY, to_properties
from nwrates.support import progress
from nwrates.support.memory import gc_paused
from nwrates.support.saving import write_atomically
from nwrates.support.wording import some_of
from nwrates.workbook.workbook import Workbook
from nwrates.workflows.overwriting import require_free
from nwrates.xlsx.contents import Formula
from nwrates.xlsx.editing.package import PackageEditor
from nwrates.xlsx.values import agree

_MOST_NAMED = 5


@gc_paused()
def write_workpaper(path: Path, out: Path, force: bool) -> Report:
    require_free(out, [".xlsx"], [path], force, read_as="the workbook being copied")
    progress.report("reading", 0)
    source = Workbook(path)
    _require_whole(source)
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, out.name)
        draft.write_bytes(_without_guards(source))
        progress.report("checking", 0.5)
        copy = Workbook(draft)
        report = copy.report
        _require_same_results(source, report)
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
    source.read_cells()
    for name, why in source.audit.lost.items():
        raise NwratesError(
            f"{source.path}, {name}: {why}, so your changes cannot be listed. Undo the change."
        )
    for name in {about_sheet.NAME, NOTES_NAME} - source.sheets.keys():
        raise NwratesError(f"{source.path}: the {name} sheet has been removed or renamed.")


def _without_guards(source: Workbook) -> bytes:
    package, edits = PackageEditor(source.file), without_guards(source)
    commented = set(package.commented_cells())
    copied = {
        (name, *at)
        for name, sheet in edits.sheets.items()
        for at in sheet.removed_cells
        if '"! Moved"' in str(source.contents[name].get(at))
    }
    require_nothing_lost(source, edits, commented, copied)
    remove_spare_rows(source, edits, commented, package.prints_row_numbers)
    package.set_properties(dict(to_properties(record_after(source, edits))), PART_PROPERTY)
    try:
        package.apply(edits, source.sheets)
    except KeyError:
        raise NwratesError(
            f"{source.path}: the program that saved this file wrote it in an unusual way. Open "
            "it in Excel or LibreOffice, and save it again."
        ) from None
    return _zipped(package)


def _require_same_results(source: Workbook, copy: Report) -> None:
    """Refuse a copy that differs. Only its count of failed checks may, for a formula typed over."""
    values = copy.values
    moved = [
        key
        for key, value in source.report.values.items()
        if key != FAILING_KEY and not agree(value, values.get(key))
    ]
    if not source.report.failed_checks:
        moved += [check.message for check in copy.failed_checks]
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
