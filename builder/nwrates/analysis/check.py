"""Audits a workbook: its formulas against their record, its own checks, and its results."""

from collections.abc import Iterator
from pathlib import Path

from nwrates.analysis.audit import Alteration, audit_of
from nwrates.analysis.contents import Formula, contents_of, value_of, written
from nwrates.analysis.labels import Labels
from nwrates.analysis.opened import Opened
from nwrates.analysis.recalc import failed_checks
from nwrates.analysis.strays import strays_in
from nwrates.engines.values import CellError, agree
from nwrates.reports import Finding
from nwrates.sheets.addresses import cell_name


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


def _finding(altered: Alteration, sheet: str, labels: Labels) -> Finding:
    assert altered.at
    kind = "formula changed" if isinstance(altered.found, Formula) else "formula typed over"
    label = labels.of(altered.sheet, *altered.built_at, with_line=True)
    message = f"{label}: found {written(altered.found)}; built as {altered.expected}"
    return Finding(kind, sheet, cell_name(*altered.at), message)


def _stale_results(opened: Opened) -> Iterator[Finding]:
    """A formula saved with no result at all, as openpyxl saves it, misleads nobody."""
    for sheet, cells in contents_of(opened.path, stored=True).items():
        for at, content in cells.items():
            if isinstance(opened.contents[sheet].get(at), Formula):
                stored, fresh = value_of(content), opened.values(sheet, *at)
                if not isinstance(fresh, CellError) and not agree(stored, fresh):
                    message = f"the file shows {written(stored)}; it calculates to {written(fresh)}"
                    yield Finding("stale result", sheet, cell_name(*at), message)
