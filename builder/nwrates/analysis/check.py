"""Audits a workbook: its own checks, error cells, and its formulas against their record."""

from collections.abc import Iterator
from pathlib import Path

import formualizer

from nwrates.analysis.contents import Cells, Formula, contents_of
from nwrates.analysis.recalc import failed_checks, recalculated
from nwrates.analysis.workbook import identify
from nwrates.engines.values import CellError, Values
from nwrates.reports import Finding
from nwrates.sheets.addresses import cell_name, sheet_prefix
from nwrates.sheets.record import Record, SheetRecord, from_properties, landmark


def findings_in(path: Path, engine: str) -> list[Finding]:
    """Causes come before their effects: changed formulas, failed checks, then error cells."""
    workbook = identify(path)
    contents = contents_of(path)
    values = recalculated(workbook, engine)
    return [
        *_formula_findings(from_properties(workbook.properties), contents),
        *failed_checks(path, values),
        *_error_cells(contents, values),
    ]


def _error_cells(contents: dict[str, Cells], values: Values) -> Iterator[Finding]:
    for sheet, cells in contents.items():
        for at in cells:
            if isinstance(value := values(sheet, *at), CellError):
                yield Finding("error cell", sheet, cell_name(*at), str(value))


def _formula_findings(record: Record | None, contents: dict[str, Cells]) -> Iterator[Finding]:
    if record is None:
        message = "the document properties that record the original formulas have been removed."
        yield Finding("not verified", "", "", message)
        return
    rearranged = {
        name: reason
        for name, sheet in record.sheets.items()
        if (reason := _rearrangement(sheet, contents.get(name)))
    }
    for name, sheet in record.sheets.items():
        if name in rearranged:
            message = f"{rearranged[name]}, so formulas on it or citing it were not compared."
            yield Finding("not verified", name, "", message)
        else:
            moved_prefixes = [sheet_prefix(moved) for moved in rearranged]
            yield from _altered_formulas(name, sheet, contents[name], moved_prefixes)


def _rearrangement(sheet: SheetRecord, cells: Cells | None) -> str:
    if cells is None:
        return "the sheet has been removed or renamed"
    labels = {at: landmark(text) for at, text in cells.items() if type(text) is str}
    for at, text in labels.items():
        built_at = sheet.landmarks.get(text)
        if built_at and labels.get(built_at) != text:
            return f"cells have moved ({text!r} from {cell_name(*built_at)} to {cell_name(*at)})"
    return ""


def _altered_formulas(
    name: str, sheet: SheetRecord, cells: Cells, moved_prefixes: list[str]
) -> Iterator[Finding]:
    altered = {}
    for area, pattern in sheet.formulas:
        cites_moved_cells = any(prefix in pattern.text for prefix in moved_prefixes)
        for row, column, built in pattern.fill(area.row, area.column, area.height, area.width):
            found = cells.get((row, column))
            if not isinstance(found, Formula):
                kind = "formula typed over"
            elif cites_moved_cells or found == built or _meaning(found) == _meaning(built):
                continue
            else:
                kind = "formula changed"
            shown = found if isinstance(found, Formula) else repr(found)
            message = (
                f"{area.label}: found {'nothing' if found is None else shown}; built as {built}"
            )
            altered[row, column] = Finding(kind, name, cell_name(row, column), message)
    return (altered[at] for at in sorted(altered))


def _meaning(formula: str) -> str:
    """The formula without what differs between programs: spaces, case, quotes and anchors."""
    try:
        return formualizer.parse(formula).to_formula().replace("$", "")
    except (formualizer.ParserError, formualizer.TokenizerError):
        return formula
