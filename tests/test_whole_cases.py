"""`formulas` and LibreOffice recalculate a whole small case of each model without a printed study.

Every cell must agree with its stored result, and the results of `formulas` with tests/reference/.
The two studies are recalculated whole for their test_published.py and for test_conventions.py.
"""

import pytest

import nwrates
from tests.models.forecast import cases as forecast_cases
from tests.models.forecast.random_cases import random_case as random_forecast
from tests.models.pnca.random_cases import random_case as random_ledger
from tests.models.tariff import worked
from tests.models.trm.cases import assert_matches_reference as assert_trm_matches_reference
from tests.models.trm.random_cases import random_case as random_customers
from tests.models.utility_bill.cases import budgeted_months, built_from, november_2018
from tests.reference import pnca, tariff, utility_bill
from tests.reference_engine import calculated_by_formulas
from tests.sharing import shared_folder
from tests.support import (
    PUBLISHED_MODELS,
    calculated,
    cells_of,
    disagreements,
    errors_in,
    formulas_of,
    loaded,
    needs_libreoffice,
    tables_in,
    write_tables,
)

WORKED_BILLS = (
    "only the month's highest unauthorized increase is billed, at twice the rate",
    "customer-served load at exactly 60% is deducted from the base charge and from SCD",
    "regulation and reserves, with energy bought or returned",
    "TGT with 1,730 of 1,746 MW",
    "a load 20 MW over a 200 MW schedule is in all three bands",
)


def write_tariff(folder):
    """Write one month of point-to-point, network and ancillary service, with an hourly meter."""
    case = {name: table for bill in WORKED_BILLS for name, table in worked.CASES[bill].items()}
    case["reservations"] += "\nB,PTP,weekly,2004-10-04,2004-10-10,50,50"
    worked.folder_of(case, folder)


def write_pnca(folder):
    """Write two years with every kind of transaction, a cash-out and an interim payment."""
    tables = random_ledger(30, transactions=24, parties=3, years=2)
    tables["reservoirs"] = tables["reservoirs"][:2]  # later rows would add years of daily prices
    tables["settings"] = [{"name": "spare_rows", "value": 2}]
    write_tables(folder, tables)


WRITE_INPUTS = {
    "tariff": write_tariff,
    "trm": lambda folder: write_tables(folder, random_customers(7, customers=3, years=1)),
    "pnca": write_pnca,
    "forecast": lambda folder: write_tables(folder, random_forecast(3, 1, months=26, games=3)),
    "utility-bill": lambda folder: write_tables(folder, november_2018()),
}
REFERENCES = {"tariff": tariff.bill, "pnca": pnca.settle, "utility-bill": utility_bill.bill}


def small_case(model):
    """Return the path of the model's small workbook, and its input tables."""

    def fill(folder):
        WRITE_INPUTS[model](folder / "in")
        with pytest.MonkeyPatch.context() as patch:
            # Short pages make so short a ledger carry its balances forward.
            patch.setattr("nwrates.models.pnca.sheets.ledger.PAGE_ROWS", 10)
            nwrates.build(model, inputs=folder / "in", out=folder)

    folder = shared_folder(f"whole-{model}", fill)
    return folder / f"{model}.xlsx", tables_in(folder / "in")


def assert_matches_stored_results(model, path, value_of):
    stored = cells_of(path, data_only=True)
    tolerance = 1e-7 if model == "forecast" else 1e-11  # engines solve a regression differently
    assert errors_in(path, value_of) == []
    assert disagreements(formulas_of(path), lambda at: stored[at].value, value_of, tolerance) == []


def assert_matches_reference(model, path, tables, value_of):
    rows = range(2, loaded(path)["Results"].max_row + 1)
    results = {value_of(f"Results!A{row}"): value_of(f"Results!B{row}") for row in rows}
    assert results["checks/failing"] == 0
    if model == "trm":
        assert_trm_matches_reference(path, tables, value_of)
    elif model == "forecast":
        expected = forecast_cases.expected(path, tables)
        expected = {key: value for key, value in expected.items() if "/constant" not in key}
        assert {key: results[key] for key in expected} == pytest.approx(expected, 1e-7, 1e-7)
    else:
        expected = REFERENCES[model](tables)
        # A bill has no result for a group of charges that the case lacks.
        found = {key: results.get(key, 0) for key in expected}
        assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.quick
def test_every_model_has_a_whole_case():
    assert {*WRITE_INPUTS, *PUBLISHED_MODELS} == set(nwrates.MODELS)


@pytest.mark.parametrize("model", WRITE_INPUTS)
def test_formulas_gives_every_stored_result_and_those_of_the_reference(model):
    path, tables = small_case(model)
    value_of = calculated_by_formulas(path)
    assert_matches_stored_results(model, path, value_of)
    assert_matches_reference(model, path, tables, value_of)


@pytest.mark.thorough
def test_formulas_gives_every_stored_result_of_interval_data_with_a_budget(tmp_path):
    """One month takes four minutes, because `formulas` reads a whole range for each INDEX."""
    path = built_from(budgeted_months(), tmp_path, values={"months": 1}).path
    assert_matches_stored_results("utility-bill", path, calculated_by_formulas(path))


@needs_libreoffice
@pytest.mark.parametrize("model", WRITE_INPUTS)
@pytest.mark.thorough("forecast", "trm", "pnca")
def test_libreoffice_gives_every_stored_result(model):
    path, _ = small_case(model)
    assert_matches_stored_results(model, path, calculated(path, "libreoffice"))
