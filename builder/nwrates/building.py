"""From input files to a saved workbook with true stored results."""

import csv
import io
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from nwrates.analysis.recalc import report_of
from nwrates.collector import collector_paused
from nwrates.engines.values import Value
from nwrates.engines.with_formualizer import recalculate_bytes
from nwrates.inputs.folder import InputFolder
from nwrates.models import package_of, templates_of
from nwrates.reports import Report
from nwrates.saving import require_replaceable, write_atomically
from nwrates.sheets import writer
from nwrates.sheets.assembly import assemble
from nwrates.sheets.book import Book

_FORMULA_STARTS = ("=", "+", "-", "@")


@collector_paused()
def build_workbook(model: str, inputs: Path | None, out: Path, force: bool) -> Report:
    folder = InputFolder(templates_of(model), inputs)
    path = out / f"{model}.xlsx"
    require_replaceable(path, force)

    book: Book = import_module(package_of(model)).lay_out(folder)
    sheets = assemble(book)
    values = recalculate_bytes(writer.draft(sheets))
    report = report_of(path, model, values)
    workbook = writer.finished(book, sheets, lambda *cell: _stored(values(*cell)))

    require_replaceable(path, force)  # again: a long build leaves time to open and save it
    write_atomically({path: workbook, out / "key-cells" / f"{model}.csv": key_cells(report)})
    return replace(report, headlines=_headlines(book, report), warnings=tuple(folder.warnings))


def key_cells(report: Report) -> bytes:
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(["key", "value", "unit", "label"])
    for result in report.results:
        rows.writerow(map(_csv_cell, (result.key, result.value, result.unit, result.label)))
    return text.getvalue().encode()


def _stored(value: Value) -> float | str | bool:
    return "" if value is None else value


def _csv_cell(value: Value) -> str:
    if isinstance(value, float):
        # Binary noise differs between engines and processors; it must not show as a change.
        return f"{round(value, 9) + 0.0:.12g}"
    text = str(_stored(value))
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def _headlines(book: Book, report: Report) -> tuple[str, ...]:
    rows = []
    for result in report.results:
        listed = book.results[result.key]
        if listed.headline:
            unit = replace(listed.cell.block.unit, prefix="")
            figure = unit.show(result.value) if isinstance(result.value, float) else result.value
            rows.append((result.label, str(figure), "" if unit.percent else result.unit))
    label_width, figure_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    return tuple(
        f"{label:<{label_width}}  {figure:>{figure_width}} {unit}" for label, figure, unit in rows
    )
