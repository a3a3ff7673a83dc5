"""Audits a workbook: its formulas against their record, its own checks, and its results."""

import math
from collections.abc import Iterator
from datetime import date, time, timedelta
from pathlib import Path

from openpyxl.utils.datetime import to_excel

from nwrates.analysis.audit import Alteration, audit_of, reach_of
from nwrates.analysis.contents import Formula, contents_of
from nwrates.analysis.labels import Labels
from nwrates.analysis.opened import Opened
from nwrates.analysis.recalc import failed_checks
from nwrates.analysis.references import Span
from nwrates.engines.values import CellError, Value, plain
from nwrates.reports import Finding
from nwrates.sheets.addresses import cell_name

# Engines differ by this much in a regression, and where sums of billions cancel.
_RELATIVE_NOISE, _ABSOLUTE_NOISE = 1e-7, 2e-5


def findings_in(path: Path, engine: str) -> list[Finding]:
    """Causes come before their effects: changed formulas, failed checks, then error cells."""
    opened = Opened(path, engine)
    contents, values = opened.contents, opened.values
    if opened.has_record:
        opened.audit = audit_of(opened.record, contents)  # even if the seal is whole
        findings = formula_findings(opened)
    else:
        message = "the document properties that record the original formulas have been removed."
        findings = [Finding("not verified", "", "", message)]
    findings += failed_checks(path, values)
    for sheet, cells in contents.items():
        for at in cells:
            if isinstance(value := values(sheet, *at), CellError):
                findings.append(Finding("error cell", sheet, cell_name(*at), str(value)))
    return [*findings, *_stale_results(opened)]


def formula_findings(opened: Opened) -> list[Finding]:
    """Whatever makes the workbook calculate otherwise than as it was built."""
    audit, labels = opened.audit, Labels(opened)
    order = {name: position for position, name in enumerate(opened.record.sheets)}
    altered = sorted(audit.alterations, key=lambda it: (order[it.sheet], it.built_at))
    return [
        *(
            Finding(
                "not verified",
                name,
                "",
                f"{why}, so formulas on it or citing it were not compared.",
            )
            for name, why in audit.lost.items()
        ),
        *(
            Finding("layout changed", audit.placements[name].sheet, "", f"{change}.")
            for name, change in audit.moves.items()
        ),
        *(_finding(it, audit.placements[it.sheet].sheet, labels) for it in altered),
        *strays_in(opened),
    ]


def written(content: object) -> str:
    if content is None:
        return "nothing"
    return content if isinstance(content, Formula) else repr(_plain(content)).removesuffix(".0")


def _finding(altered: Alteration, sheet: str, labels: Labels) -> Finding:
    assert altered.at
    kind = "formula changed" if isinstance(altered.found, Formula) else "formula typed over"
    label = labels.of(altered.sheet, *altered.built_at, with_line=True)
    message = f"{label}: found {written(altered.found)}; built as {altered.expected}"
    return Finding(kind, sheet, cell_name(*altered.at), message)


def strays_in(opened: Opened) -> Iterator[Finding]:
    """Figures in cells that were built empty but that a formula reads, such as a row in a sum."""
    if opened.is_as_built:
        return
    audit, strays = opened.audit, {}
    for name, sheet in opened.record.sheets.items():
        placed = audit.placements[name]
        if name in audit.lost:
            continue
        figures = {at for at, it in opened.contents[placed.sheet].items() if type(it) is not str}
        for block in sheet.blocks:
            area = block.area
            figures -= {placed.of(row, column) for row in area.rows for column in area.columns}
        strays[name] = sorted(figures)
    if not any(strays.values()):
        return
    read = {
        (span.sheet, audit.placements[span.sheet].of_span(span)): block.area.label
        for name, sheet in opened.record.sheets.items()
        for block in sheet.formulas
        for span in reach_of(name, block)
        if strays.get(span.sheet)
    }
    for name, cells in strays.items():
        sheet_name = audit.placements[name].sheet
        spans = {span: label for (on, span), label in read.items() if on == name and span}
        for at in cells:
            cell = Span(sheet_name, *at, *at)
            if readers := [label for span, label in spans.items() if span.meets(cell)]:
                found = written(opened.contents[sheet_name][at])
                message = f"found {found} outside the model's cells, where {readers[0]!r} reads it"
                yield Finding("stray figure", sheet_name, cell_name(*at), message)


def _stale_results(opened: Opened) -> Iterator[Finding]:
    """A formula saved with no result at all, as openpyxl saves it, misleads nobody."""
    for sheet, cells in contents_of(opened.path, stored=True).items():
        for at, content in cells.items():
            if isinstance(opened.contents[sheet].get(at), Formula):
                stored, fresh = _plain(content), opened.values(sheet, *at)
                if not isinstance(fresh, CellError) and not agree(stored, fresh):
                    message = f"the file shows {written(stored)}; it calculates to {written(fresh)}"
                    yield Finding("stale result", sheet, cell_name(*at), message)


def agree(first: Value, second: Value) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=_RELATIVE_NOISE, abs_tol=_ABSOLUTE_NOISE)
    return first == second


def _plain(content: object) -> Value:
    """openpyxl turns a number in a date format into a date."""
    return plain(to_excel(content) if isinstance(content, date | time | timedelta) else content)
