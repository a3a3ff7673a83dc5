"""Gathers an exhibit from saved workbooks, by comparing each with the first."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from string import ascii_uppercase
from typing import NamedTuple

from nwrates.analysis.diff.by_key import KeyMatcher
from nwrates.analysis.diff.comparison import Comparison
from nwrates.analysis.diff.differences import Difference
from nwrates.analysis.diff.periods import as_one, by_input
from nwrates.analysis.diff.report.page import fixed_format
from nwrates.analysis.exhibit.contents import (
    Case,
    Exhibit,
    Row,
    Table,
    chosen_table,
    default_tables,
    formula_alerts,
    keys_in,
    source_of,
    tables_of,
)
from nwrates.errors import NwratesError, suggestion
from nwrates.reports import Scenario
from nwrates.sheets.book import MADE_UP
from nwrates.sheets.standard.result_tables import ResultTable
from nwrates.sheets.standard.source_sheets import PRINTED_KEY, PUBLISHED_NAME
from nwrates.support import progress
from nwrates.support.wording import distinct_names
from nwrates.workbook.result_cells import place_named
from nwrates.workbook.results import names_like, says_made_up
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import address_of, place_at
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.values import Value

_NAME_KEY = "case_name"


class Gathered(NamedTuple):
    exhibit: Exhibit
    scenarios: list[Scenario]
    warnings: list[str]


def gather(paths: Sequence[Path], results: Sequence[str], plans: Sequence[ResultTable]) -> Gathered:
    """Compare the workbooks. The exhibit shows `results`, or else the tables of `plans`."""
    comparisons = []
    for done, path in enumerate(paths[1:]):
        progress.report(f"comparing {path.name}", done / (len(paths) - 1))
        comparisons.append(Comparison(paths[0], path))
    workbooks = [comparisons[0].matcher.old, *(each.matcher.new for each in comparisons)]
    rows = _Rows(comparisons, workbooks)
    tables = [chosen_table(rows.named(results))] if results else rows.default_tables(plans)

    edits = [[], *(list(_edits_of(comparison)) for comparison in comparisons)]
    files = distinct_names(paths)
    cases, scenarios = [], []
    for position, (name, workbook) in enumerate(
        zip(_case_names(workbooks), workbooks, strict=True)
    ):
        report = workbook.report if workbook.can_use_record else None
        failures = (
            [f"Failed check: {check.message}" for check in report.failed_checks] if report else []
        )
        cautions = report.cautions if report else ()
        alerts = [*failures, *(f"Caution: {caution.message}" for caution in cautions)]
        alerts += formula_alerts(workbook) if report else []
        changes = [_in_words(as_one(group)) for group in by_input(edits[position])]
        cases.append(Case(name, source_of(workbook.path, files[position]), changes, alerts))
        inputs = {
            edit.name: edit.change.new for edit in edits[position] if edit.change.kind == "input"
        }
        values = {key: row.values[position] for key, row in rows.found.items()}
        scenarios.append(Scenario(name, inputs, values, " ".join(failures), cautions))
    warnings = list(dict.fromkeys(text for each in comparisons for text in each.warnings))
    is_made_up = any(each.can_use_record and says_made_up(each.values) for each in workbooks)
    notices = [*[MADE_UP] * is_made_up, *(_with_names(text, paths, files) for text in warnings)]
    warnings += [
        f"{each.path}: {caution}"
        for each, case in zip(workbooks, scenarios, strict=True)
        for caution in case.cautions
    ]
    return Gathered(Exhibit(cases, tables, notices), scenarios, warnings)


class _Rows:
    """Finds each result in every workbook: by its key, or else by its cell in the first one."""

    def __init__(self, comparisons: Sequence[Comparison], workbooks: Sequence[Workbook]) -> None:
        self._comparisons, self._workbooks, self._base = comparisons, workbooks, workbooks[0]
        self.found: dict[str, Row] = {}  # the rows handed out, by key or address
        self._by_key: dict[str, Row] = {}
        if all(isinstance(each.matcher, KeyMatcher) for each in comparisons):
            named = [each.matcher.named_results for each in comparisons]
            labels = [{each.key: each.label for each in it.report.results} for it in workbooks]
            for key in dict.fromkeys(key for results in named for key in results):
                row = _row_of([results.get(key) for results in named])
                label = _label_for_all([each.get(key) for each in labels])
                self._by_key[key] = row._replace(label=label or row.label)

    def named(self, patterns: Sequence[str]) -> list[Row]:
        for pattern in map(str.strip, patterns):
            if keys := names_like(pattern, self._by_key):
                self.found |= {key: self._by_key[key] for key in keys}
            elif self._by_key and not place_at(pattern):
                raise NwratesError(
                    f"No result matches {pattern!r}.{suggestion(pattern, self._by_key)}"
                )
            else:
                self._add_cell(self._place_of(pattern))
        return list(self.found.values())

    def default_tables(self, plans: Sequence[ResultTable]) -> list[Table]:
        if self._by_key:
            plans = default_tables(plans, self._base.record.headlines)
            for plan in plans:
                keys, totals = keys_in(plan, self._by_key)
                self.found |= {key: self._by_key[key] for key in (*keys, *totals)}
            return tables_of(plans, self._by_key)
        for comparison in self._comparisons:
            for result in comparison.matcher.headlines:
                self._add_cell(
                    result.old_cells[0] if result.old_cells else self._place_of(result.name)
                )
        if not self.found:
            raise NwratesError(
                "No result differs between the workbooks. Choose cells with --result."
            )
        return [
            Table(ResultTable("Final results that changed most", ()), list(self.found.values()))
        ]

    def _place_of(self, name: str) -> CellPlace:
        sheet, row, column = place_named(self._base, name)
        if not (found := self._base.find_sheet(sheet)):
            advice = suggestion(sheet, self._base.sheets)
            raise NwratesError(f"{self._base.path}: there is no sheet {sheet!r}.{advice}")
        return found, row, column

    def _add_cell(self, place: CellPlace) -> None:
        differences = [each.result_at(place) for each in self._comparisons]
        row, address = _row_of(differences), address_of(place)
        if self._by_key:  # the other results are recalculated, and a saved value may be stale
            places = [place, *(each.new_cells[0] for each in differences)]
            pairs = zip(self._workbooks, places, strict=True)
            row = row._replace(values=[workbook.values(*at) for workbook, at in pairs])
        self.found[address] = row._replace(
            label=f"{row.label} ({address})" if row.label else address
        )


def _label_for_all(labels: Sequence[str | None]) -> str:
    """Return a result's label, with any other case's, since a row may be another customer's."""
    first = next(filter(None, labels), "")
    ending = ": " + first.rpartition(": ")[2]
    if not all(label.endswith(ending) for label in filter(None, labels)):
        ending = ""
    others = [
        f"{letter}: {label.removesuffix(ending)}"
        for letter, label in zip(ascii_uppercase, labels, strict=False)
        if label and label != first
    ]
    return f"{first.removesuffix(ending)} [{'; '.join(others)}]{ending}" if others else first


def _row_of(in_each_case: Sequence[Difference | None]) -> Row:
    """Return a result's row, given its difference from the base case wherever it exists."""
    found = [difference for difference in in_each_case if difference]
    shown = max(map(fixed_format, found), key=lambda shown: shown.places or 0)
    if found[0].cell_format.places is not None:  # as published, even if a change is too small
        shown = found[0].cell_format
    values = [difference.change.new if difference else None for difference in in_each_case]
    return Row(
        found[0].change.label or found[0].name * bool(found[0].change.key),
        found[0].unit,
        shown,
        [found[0].change.old, *values],
    )


def _case_names(workbooks: Sequence[Workbook]) -> list[str]:
    """Return the name that each workbook gives its case, or else its file's or its folder's."""
    paths = [workbook.path.absolute() for workbook in workbooks]
    names = distinct_names([path.with_suffix("") for path in paths])
    if len({path.stem for path in paths}) == 1:
        names = distinct_names([path.parent for path in paths])
    for position, workbook in enumerate(workbooks):
        cells = workbook.named_inputs.blocks.get(_NAME_KEY) if workbook.can_use_record else None
        if cells and cells.values[0][0]:
            names[position] = str(cells.values[0][0])
    return names


def _edits_of(comparison: Comparison) -> Iterator[Difference]:
    """Yield the edits, apart from the case's name and the comparison that only one name has."""
    for edit in comparison.matcher.edits:
        change = edit.change
        is_published_sheet = change.key.startswith(PRINTED_KEY) or (
            change.sheet == PUBLISHED_NAME and comparison.matcher.old.is_ours
        )
        if change.key != _NAME_KEY and not is_published_sheet:
            yield edit


def _in_words(edit: Difference) -> str:
    change = edit.change
    if change.kind == "layout":
        return f"{edit.address}: {edit.description}"
    if change.kind == "formula":
        return f"{edit.address}, {edit.title}: from {change.old} to {change.new}"
    shown = fixed_format(edit)

    def text(value: Value) -> str:
        if isinstance(value, float):
            return shown.show(value)
        return "blank" if value is None else str(value)

    return f"{edit.address}, {edit.label_with_unit}: from {text(change.old)} to {text(change.new)}"


def _with_names(text: str, paths: Sequence[Path], names: Sequence[str]) -> str:
    """Return a warning with the files' short names, as a reader does not need the folders."""
    for path, name in sorted(zip(paths, names, strict=True), key=lambda pair: -len(str(pair[0]))):
        text = text.replace(str(path), name)
    return text
