"""Gathers an exhibit from a sweep's scenarios."""

from collections.abc import Sequence

from nwrates.analysis.exhibit.contents import (
    Case,
    Exhibit,
    Row,
    chosen_table,
    formula_alerts,
    source_of,
    tables_of,
)
from nwrates.analysis.whatif.scenarios import SweepRun
from nwrates.analysis.whatif.sweep_display import Heading, SweepHeadings, as_adjustment
from nwrates.sheets.book import MADE_UP
from nwrates.sheets.standard.result_tables import ResultTable
from nwrates.workbook.results import says_made_up
from nwrates.xlsx.number_formats import NumberFormat
from nwrates.xlsx.values import Value


def exhibit_of(sweep: SweepRun, plans: Sequence[ResultTable]) -> Exhibit:
    """Return the scenarios side by side, in the tables of `plans` or else in one table."""
    headings, workbook = SweepHeadings(sweep), sweep.trials.workbook
    rows = {
        result.key: Row(
            result.label,
            result.unit_name,
            NumberFormat(result.unit.places, result.unit.percent, result.unit.grouped),
            [scenario.results.get(result.key) for scenario in sweep.scenarios],
        )
        for result in headings.results
    }
    cases = []
    for scenario in sweep.scenarios:
        changes = [
            _in_words(varied, scenario.inputs[varied.key])
            for varied in headings.inputs
            if varied.key in scenario.inputs
        ]
        alerts = [scenario.problem, *(f"Caution: {each.message}" for each in scenario.cautions)]
        is_base = scenario is sweep.scenarios[0]
        alerts += formula_alerts(workbook) if is_base else []
        source = source_of(workbook.path, workbook.path.name) if is_base else ""
        name = headings.name_in_words(scenario.name, is_made_of_keys=False)
        cases.append(Case(name, source, changes, list(filter(None, alerts))))
    tables = tables_of(plans, rows) if plans else [chosen_table(list(rows.values()))]
    is_made_up = workbook.is_ours and says_made_up(workbook.values)
    return Exhibit(cases, tables, [MADE_UP] if is_made_up else [])


def _in_words(varied: Heading, value: Value) -> str:
    shown = " ".join(varied.show(value)) if isinstance(value, float) else as_adjustment(value)
    return f"{varied.label}: {'blank' if shown is None else shown}".strip()
