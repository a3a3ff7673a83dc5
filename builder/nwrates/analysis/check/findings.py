"""What `check` finds in a workbook, and the shorter warnings that other commands give of it."""

from collections.abc import Iterator

from nwrates.analysis.check.stray_cells import rows_beyond_lists, strays_in, uncounted_rows
from nwrates.reports import Finding
from nwrates.support.memory import gc_paused
from nwrates.support.wording import counted, some_of
from nwrates.workbook.labels import CellLabels
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import cell_name
from nwrates.xlsx.contents import CellContents, Formula, RowColumn, content_text, value_of
from nwrates.xlsx.values import CellError, ValueLookup, agree, trimmed

_MAX_LISTED = 5


@gc_paused()
def findings_in(workbook: Workbook) -> list[Finding]:
    """Return all findings, causes first: changed formulas, failed checks, errors, stale results."""
    workbook.require_ours()
    workbook.start_calculating()
    if workbook.has_record:
        # Compare every formula, instead of trusting the checksum.
        workbook.audit = workbook.full_audit
        findings = formula_findings(workbook)
    else:
        message = (
            "the hidden record of the original formulas has been removed (Excel's Document "
            "Inspector can do this), so the formulas cannot be checked. Copy your inputs into a "
            "newly built workbook."
        )
        findings = [Finding("not verified", "", "", message)]
    model_cells = _model_cells(workbook)  # before the report, which waits for the engine
    findings += workbook.report.failed_checks
    return findings + _errors_then_stale_results(workbook, model_cells)


def _errors_then_stale_results(
    workbook: Workbook, model_cells: dict[str, set[RowColumn]]
) -> list[Finding]:
    values = workbook.values
    errors, stale = [], []
    for sheet, cells in model_cells.items():
        stored = workbook.sheets[sheet].stored
        for at in sorted(_possibly_stale(sheet, cells, stored, values)):
            fresh = values(sheet, *at)
            if isinstance(fresh, CellError):
                errors.append(Finding("error cell", sheet, cell_name(*at), str(fresh)))
            # A formula saved with no result at all, as openpyxl saves it, misleads nobody.
            elif at in stored and not agree(trimmed(value_of(stored[at])), trimmed(fresh)):
                shown, calculated = content_text(stored[at]), content_text(fresh)
                message = (
                    f"the file shows {shown}, but the formula calculates to {calculated}. "
                    "Recalculate the workbook in Excel and save it."
                )
                stale.append(Finding("stale result", sheet, cell_name(*at), message))
    return errors + stale


def _possibly_stale(
    sheet: str, cells: set[RowColumn], stored: CellContents, values: ValueLookup
) -> Iterator[RowColumn]:
    """Yield the cells, except those whose stored number or text agrees with the fresh one."""
    yield from cells.difference(stored)
    for at, shown in stored.items():
        if at in cells:
            fresh = values(sheet, at[0], at[1])
            if type(fresh) is float and type(shown) is float:
                if fresh != shown and not agree(shown, fresh):
                    yield at
            elif isinstance(fresh, CellError) or ("" if fresh is None else fresh) != shown:
                yield at


def _model_cells(workbook: Workbook) -> dict[str, set[RowColumn]]:
    """Return the cells to check for errors and stale results, leaving out scratch work."""
    scope = workbook.scope
    cells = {name: set(unaltered) for name, unaltered in scope.unaltered.items()}
    for sheet, row, column in (*scope.inputs, *scope.added, *scope.unverified):
        cells[sheet].add((row, column))
    for name, contents in scope.others.items():
        pasted_errors = {at for at, content in contents.items() if isinstance(content, CellError)}
        if not pasted_errors:
            continue
        for cell_range in scope.ranges:
            if cell_range.sheet == name:
                cells[name].update(cell_range.among(pasted_errors))
    return cells


def formula_findings(workbook: Workbook) -> list[Finding]:
    """Return whatever makes the workbook calculate differently from its build."""
    audit, labels = workbook.audit, CellLabels(workbook)
    findings = []
    for name, why in audit.lost.items():
        message = f"{why}, so formulas that are on the sheet or refer to it were not checked."
        findings.append(Finding("not verified", name, "", message))
    for name, change in audit.moves.items():
        findings.append(Finding("layout changed", audit.placements[name].sheet, "", f"{change}."))
    order = {name: position for position, name in enumerate(workbook.record.sheets)}
    alterations = sorted(audit.alterations, key=lambda found: (order[found.sheet], found.built_at))
    for altered in alterations:
        assert altered.at
        kind = "formula changed" if isinstance(altered.found, Formula) else "formula typed over"
        label = labels.of(altered.sheet, *altered.built_at, with_line=True)
        message = f"{label}: expected {altered.expected}, found {content_text(altered.found)}"
        sheet = audit.placements[altered.sheet].sheet
        findings.append(Finding(kind, sheet, cell_name(*altered.at), message))
    findings += strays_in(workbook)
    return findings


def warnings_for(workbook: Workbook) -> tuple[str, ...]:
    """Return the warnings that go with results when the workbook no longer calculates as built."""
    if workbook.is_as_built or not workbook.has_record:
        return ()
    audit, warnings = workbook.audit, []
    altered = [
        f"{audit.placements[alteration.sheet].sheet}!{cell_name(*alteration.at)}"
        for alteration in audit.alterations
        if alteration.at
    ]
    if altered:
        how_many, listed = counted(len(altered), "formula"), some_of(altered, _MAX_LISTED)
        warnings.append(
            f"{how_many} changed or typed over: {listed}. Run `nwrates check` for details."
        )
    for name, why in audit.lost.items():
        if workbook.record.sheets[name].inputs or name in workbook.contents:
            warnings.append(f"{name}: {why}, so its formulas may have been changed.")
    for sheet, rows in uncounted_rows(workbook).items():
        listed = some_of([str(row) for row in rows], _MAX_LISTED)
        warnings.append(
            f"{sheet}: {counted(len(rows), 'inserted row')} not fully counted in the results: "
            f"{listed}. Use one of the list's empty rows, or copy the formulas from an adjacent "
            "row."
        )
    for sheet, rows in rows_beyond_lists(workbook).items():
        listed = some_of([str(row) for row in rows], _MAX_LISTED)
        warnings.append(
            f"{sheet}: {counted(len(rows), 'row')} below the end of a list, and not counted in the "
            f"results: {listed}. Use the empty rows inside the list."
        )
    return tuple(f"{workbook.path}: {warning}" for warning in warnings)
