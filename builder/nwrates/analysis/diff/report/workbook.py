"""Lays out the report: a short summary, then every change, result and warning in full."""

import io
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from nwrates.analysis.diff.differences import Difference
from nwrates.analysis.diff.report.contents import ReportContents
from nwrates.analysis.diff.report.page import MAX_LABEL_LETTERS, Page, fixed_format
from nwrates.analysis.diff.report.waterfall import WaterfallWriter
from nwrates.analysis.paper import PORTRAIT_WIDTH
from nwrates.sheets.styles import Look
from nwrates.sheets.writer import checksum
from nwrates.sheets.writer.package import CheckedWorkbook
from nwrates.support.wording import counted, with_unit
from nwrates.workbook.labels import shortened

_TITLE = "Workbook comparison"
_VALUE_HEADERS = ("In A", "In B", "Change", "% change")
_NOUNS = {"input": "input", "formula": "formula edit", "layout": "layout change"}
_MAX_ROWS = 50_000
# Limits that keep the summary short.
_MAX_RESULTS, _MAX_EDITS, _MAX_ALERTS = 15, 8, 3
_MAX_VALUE_LETTERS, _MAX_ALERT_LETTERS = 30, 420


def render_report(contents: ReportContents) -> bytes:
    """Return the report as the bytes of an .xlsx file."""
    output = io.BytesIO()
    with CheckedWorkbook(output, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": _TITLE, "author": "nwrates"})
        workbook.set_custom_property(checksum.PROPERTY, checksum.PLACEHOLDER)
        waterfall = WaterfallWriter(workbook, contents.waterfall) if contents.waterfall else None
        _write_summary(workbook, contents, waterfall)
        if changes := [*contents.edits, *contents.presentation]:
            _write_changes(workbook, changes)
        if contents.results:
            _write_results(workbook, contents.results)
        if contents.alerts:
            _write_warnings(workbook, contents.alerts)
        if waterfall:
            waterfall.write_chart_data()
    return checksum.with_checksum(output.getvalue())


def _write_summary(
    workbook: Any, contents: ReportContents, waterfall: WaterfallWriter | None
) -> None:
    page = Page(workbook, "Summary", (48, 20, 15, 15, 14, 10))
    page.title(_TITLE)
    page.paragraph("Workbook A is {}. Workbook B is {}.".format(*contents.file_names), Look.SOURCE)
    page.paragraph(_opening_sentences(contents))
    for alert in contents.alerts[:_MAX_ALERTS]:
        page.paragraph(shortened(" ".join(alert.split()), _MAX_ALERT_LETTERS), Look.NOTICE)
    _write_how_many_more(page, len(contents.alerts) - _MAX_ALERTS, "warning", "Warnings")
    _summarize_results(page, "Headline results", contents.headlines)
    if waterfall:
        edits = (*contents.edits, *contents.edits_by_input)
        waterfall.write_section(page, {edit.name: edit.address for edit in edits})
    _summarize_results(page, "Selected results", contents.chosen)
    if contents.edits:
        _summarize_edits(page, contents)
    if contents.presentation:
        changes = counted(len(contents.presentation), "change")
        page.paragraph(f"See the Changes sheet for {changes} of presentation.", Look.SOURCE)
    page.keep_sections_together()


def _opening_sentences(contents: ReportContents) -> str:
    if not contents.edits and not contents.results:
        only = "differ only in presentation" if contents.presentation else "do not differ"
        return f"The workbooks {only}."
    counts = Counter(edit.change.kind for edit in contents.edits)
    kinds = [counted(counts[kind], noun) for kind, noun in _NOUNS.items() if counts[kind]]
    edits = " and ".join(filter(None, (", ".join(kinds[:-1]), *kinds[-1:])))
    moved = counted(len(contents.results), "result") if contents.results else "No results"
    cause = f"B differs from A in {edits}" if edits else "No inputs or formulas differ"
    sentence = f"{cause}. {moved} changed."
    if not contents.waterfall:
        return sentence
    result, split, _ = contents.waterfall
    shown = fixed_format(result)
    verb = "increased" if split.new > split.old else "decreased"
    old, unit = with_unit(shown.show(split.old), result.unit)
    new, _ = with_unit(shown.show(split.new), result.unit)
    values = f"from {old} to {new}" + (f" ({unit})" if unit else "")
    share = f", or {abs(result.fraction):,.2%}" if result.fraction else ""
    return f"“{result.change.label or result.name}” {verb} {values}{share}. {sentence}"


def _summarize_results(page: Page, heading: str, results: Sequence[Difference]) -> None:
    if not results:
        return
    page.heading(heading)
    page.headers(["Result", "Unit" if results[0].change.key else "Cell"], _VALUE_HEADERS)
    for result in results[:_MAX_RESULTS]:
        page.text(0, shortened(result.change.label or result.name, MAX_LABEL_LETTERS))
        page.text(1, result.unit if result.change.key else result.address)
        page.before_and_after(2, result)
        page.next_row()
    more = sum(result.has_changed for result in results[_MAX_RESULTS:])
    _write_how_many_more(page, more, "result", "Results")


def _summarize_edits(page: Page, contents: ReportContents) -> None:
    """List the first few edits, starting with those that moved the charted result most."""
    effects = contents.waterfall.split.effects if contents.waterfall else ()
    ranks = {effect.key: rank for rank, effect in enumerate(effects)}
    edits = sorted(contents.edits_by_input, key=lambda edit: ranks.get(edit.name, len(ranks)))
    page.heading("Changes made")
    page.headers(["Item", "Cell"], _VALUE_HEADERS)
    for edit in edits[:_MAX_EDITS]:
        page.text(1, edit.address)
        if edit.change.kind == "input":
            page.text(0, shortened(edit.label_with_unit, MAX_LABEL_LETTERS))
            page.before_and_after(2, _with_short_values(edit))
        else:
            page.text(0, shortened(edit.change.label or edit.change.sheet, MAX_LABEL_LETTERS))
            page.text(2, edit.description, columns=len(_VALUE_HEADERS))
        page.next_row()
    _write_how_many_more(page, len(edits) - _MAX_EDITS, "change", "Changes")


def _write_how_many_more(page: Page, count: int, noun: str, sheet: str) -> None:
    if count > 0:
        page.paragraph(f"See the {sheet} sheet for {counted(count, f'more {noun}')}.", Look.SOURCE)


def _with_short_values(edit: Difference) -> Difference:
    old, new = (
        shortened(value, _MAX_VALUE_LETTERS) if isinstance(value, str) else value
        for value in (edit.change.old, edit.change.new)
    )
    return replace(edit, change=replace(edit.change, old=old, new=new))


def _write_changes(workbook: Any, edits: Sequence[Difference]) -> None:
    page = Page(workbook, "Changes", (20, 38, 20, 29, 29, 14, 10))
    page.title("All changes")
    page.paragraph("Cell addresses refer to workbook B, except for deleted cells.", Look.SOURCE)
    for edit in _table_rows(page, ["Type", "Item", "Cell"], edits):
        change = edit.change
        page.text(0, edit.description or change.kind.capitalize())
        page.text(1, edit.label_with_unit)
        page.text(2, edit.address)
        if change.kind == "input":
            page.before_and_after(3, edit)
            continue
        is_described = change.kind == "layout" and not edit.description.startswith("Stray")
        for column, text in enumerate((change.old, change.new, "", ""), start=3):
            page.text(column, "" if is_described else str(text or ""))


def _write_results(workbook: Any, results: Sequence[Difference]) -> None:
    page = Page(workbook, "Results", (46, 42, 15, 16, 16, 15, 10))
    page.title("All results that changed")
    has_keys = bool(results[0].change.key)
    if has_keys:
        remark, headers = "In the order of the Results sheet.", ["Result", "Key", "Unit"]
    else:
        remark, headers = (
            "Final results, which no formula uses, are listed first.",
            ["Result", "Cell", "Type"],
        )
    page.paragraph(remark, Look.SOURCE)
    for result in _table_rows(page, headers, results):
        page.text(0, result.change.label)
        page.text(1, result.name)
        page.text(2, result.unit if has_keys else "Final" if result.is_unread else "Intermediate")
        page.before_and_after(3, result)


def _write_warnings(workbook: Any, alerts: Sequence[str]) -> None:
    page = Page(workbook, "Warnings", [PORTRAIT_WIDTH])
    page.sheet.fit_to_pages(1, 0)
    page.title("Warnings")
    for alert in alerts:
        page.text(0, alert)
        page.next_row()


def _table_rows(
    page: Page, headers: Sequence[str], rows: Sequence[Difference]
) -> Iterator[Difference]:
    """Lay out a long table, and yield each row in turn for the caller to fill in."""
    sheet, header_row = page.sheet, page.row
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(header_row)
    sheet.freeze_panes(header_row + 1, 0)
    page.headers(headers, _VALUE_HEADERS)
    for row in rows[:_MAX_ROWS]:
        yield row
        page.next_row()
    if len(rows) > _MAX_ROWS:
        page.paragraph(
            f"{len(rows) - _MAX_ROWS:,} more are not shown. To list them all, use --csv."
        )
