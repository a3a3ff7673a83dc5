"""The committed blank workbooks, filled in with LibreOffice alone."""

from collections import defaultdict

import pytest

import nwrates
from tests.as_used.office import needs_uno
from tests.as_used.trial import copy_without_print_titles
from tests.blanks import entries_for_blank
from tests.models.tariff.random_rate_sets import random_case_across_sets
from tests.models.utility_bill.random_cases import random_case as utility_case
from tests.reference import tariff as reference
from tests.reference import utility_bill
from tests.support import ROOT, recalculated, write_tables

pytestmark = needs_uno


def filled_in(office, model, inputs, folder, **options):
    """Each run of cells down a column is pasted at once."""
    runs = defaultdict(list)
    for cell, value in entries_for_blank(model, inputs):
        sheet, row, column = cell.place
        in_column = runs[sheet, column]
        if not in_column or in_column[-1][0] + len(in_column[-1][1]) != row:
            in_column.append((row, []))
        in_column[-1][1].append(value)
    steps = [
        (sheet, "paste", row, column, values)
        for (sheet, column), in_column in runs.items()
        for row, values in in_column
    ]
    blank = folder / "blank.xlsx"
    copy_without_print_titles(ROOT / "generated" / f"{model}-blank.xlsx", blank)
    return office.edit(blank, steps, **options)


@pytest.mark.parametrize(
    ("case", "month", "hours"), [(0, "2026-11", 721), (1, "2027-03", 743), (2, "2028-02", 696)]
)
@pytest.mark.thorough
def test_a_month_is_billed_at_a_typed_set(office, case, month, hours, tmp_path):
    tables = random_case_across_sets(case, 1, first_month=month)
    assert len(tables["prices"]) == hours
    inputs = write_tables(tmp_path / "in", tables)
    saved = tmp_path / "saved.xlsx" if case == 0 else None
    seen = filled_in(office, "tariff", inputs, tmp_path, save_as=saved)
    wanted = {key.replace(month, "all"): usd for key, usd in reference.bill(tables).items()}
    assert seen.is_green, seen.status
    assert {key: seen.results[key] for key in wanted} == pytest.approx(wanted, abs=0.001)
    if saved:  # it warns if a build from the files would give other results
        assert nwrates.extract(saved, tmp_path / "out").warnings == ()


@pytest.mark.parametrize(("case", "month"), [(0, "2026-11"), (1, "2027-03"), (2, "2028-02")])
@pytest.mark.thorough
def test_a_utilitys_month_is_billed(office, case, month, tmp_path):
    tables = utility_case(case, month, 1)
    saved = tmp_path / "saved.xlsx"
    inputs = write_tables(tmp_path / "in", tables)
    seen = filled_in(office, "utility-bill", inputs, tmp_path, save_as=saved)
    wanted = {key.replace(month, "all"): it for key, it in utility_bill.bill(tables).items()}
    assert seen.is_green, seen.status
    assert {key: seen.results[key] for key in wanted} == pytest.approx(wanted, abs=0.001)
    assert nwrates.extract(saved, tmp_path / "out").warnings == ()


@pytest.mark.parametrize("model", ["trm", "pnca"])
@pytest.mark.thorough("trm")
def test_the_example_typed_into_a_blank_gives_its_results(office, built, model, tmp_path):
    seen = filled_in(office, model, None, tmp_path)
    example = recalculated(built(model)).values
    assert seen.is_green, seen.status
    as_dated = {
        key.replace("year-1", "2012").replace("year-2", "2013"): value
        for key, value in seen.results.items()
        if key != "checks/cautions"
    }
    assert as_dated == pytest.approx({key: example[key] for key in as_dated})
