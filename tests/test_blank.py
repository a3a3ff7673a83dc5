"""Blank workbooks and blank folders."""

from datetime import date

import pytest

import nwrates
from nwrates.sheets.book import MADE_UP
from tests.blanks import BLANK_MODELS, BLANK_WORKBOOKS, example_for_blank
from tests.sampling import assert_other_engines_agree
from tests.second_opinions.tools import calculated_by_ironcalc, needs_ironcalc
from tests.support import (
    ROOT,
    SHORT_BLANK,
    assert_refused,
    calculated,
    cells_of,
    disagreements,
    edited,
    errors_in,
    failing,
    formulas_of,
    input_cells,
    needs_libreoffice,
    read_rows,
    recalculated,
    run,
    status_on,
    write_rows,
)

GENERATED = ROOT / "generated"


@pytest.fixture
def blank_of(built):
    """Return a function that gives a committed blank, or for utility-bill a shorter one."""
    return lambda model: (
        built(SHORT_BLANK) if model == "utility-bill" else GENERATED / f"{model}-blank.xlsx"
    )


def typed(path, values, folder):
    """Return a copy of a blank workbook, with these inputs by key."""
    cells = {it.key: f"{it.sheet}!{it.cell}" for it in input_cells(path)}
    return edited(path, folder / "typed.xlsx", {cells[key]: it for key, it in values.items()})


def hours(column, count, first=1):
    return {f"{column}/{hour}": 10 for hour in range(first, first + count)}


@needs_ironcalc
@pytest.mark.parametrize("model", [*BLANK_WORKBOOKS, SHORT_BLANK])
@pytest.mark.thorough("tariff-blank", "trm-blank", "utility-bill-blank")
def test_it_opens_clean_on_what_to_fill_in(built, model):
    path = built(model)
    value_of, report = calculated(path), recalculated(path)
    assert (report.failed_checks, report.warnings, errors_in(path, value_of)) == ((), (), [])
    assert disagreements(formulas_of(path), value_of, calculated_by_ironcalc(path)) == []
    about = [value_of(f"About!A{row}") for row in range(1, 12)]
    assert "What to fill in" in about
    assert MADE_UP not in about
    texts = (cell.value for cell in cells_of(path).values() if isinstance(cell.value, str))
    assert not any("made up" in text.casefold() for text in texts)


@pytest.mark.parametrize(
    ("model", "values", "claims"),
    [
        (
            "tariff",
            {"network_load/peak_mw/1": 5, "generation_imbalance/2/actual_mw/1": 1},
            [
                "Generation imbalance 2: the resource must have a name",
                "Settings: “Month” must be filled in",
            ],
        ),
        ("utility-bill", {"toca": 0.003}, ["Settings: “First month” must be filled in"]),
        (
            "trm",
            {"system_capability/mwh/1/hlh": 5},
            [
                "Settings: “First fiscal year” must be filled in",
                "I_T1SC: the capability must be entered for every month, HLH and LLH",
            ],
        ),
        (
            "pnca",
            {"prices/on_peak_usd_per_mwh/1": 5},
            ["Settings: “Start date” must be filled in"],
        ),
    ],
)
@pytest.mark.thorough("tariff")
def test_nothing_is_calculated_undated_under_green(blank_of, model, values, claims, tmp_path):
    assert failing(typed(blank_of(model), values, tmp_path)) == claims


@pytest.mark.parametrize("model", ["tariff"])
@pytest.mark.thorough("tariff")
def test_too_few_or_too_many_hours_are_counted_against_the_months(blank_of, model, tmp_path):
    values = {"first_month": date(2026, 11, 1), "rates": "bp18", "spill_days/spill/31": "yes"}
    values |= hours("energy_imbalance/scheduled_mw", 721) | hours("energy_imbalance/actual_mw", 720)
    values |= hours("prices/price_usd_per_mwh", 744)
    values |= {"resources/resource/1": "Made-up Ridge", "resources/kind/1": "wind"}
    values |= {"resources/resource/2": "Made-up Creek", "resources/kind/2": "other"}
    values |= hours("generation_imbalance/2/scheduled_mw", 721)
    values |= hours("generation_imbalance/2/actual_mw", 721, first=2)
    path = typed(blank_of(model), values, tmp_path)
    sheets = ("Energy imbalance", "Generation imbalance 1", "Generation imbalance 2", "Prices")
    assert failing(path) == [f"{it}: each hour of the month must have one value" for it in sheets]
    status = status_on("Bill", calculated(path))
    assert "Nov 2026 has 721 hours, and Scheduled has 721, and Actual has 720." in status
    assert "a day after the end of the month is marked" in str(recalculated(path).cautions)


@pytest.mark.parametrize("model", BLANK_MODELS)
def test_a_blank_folder_has_headings_and_default_rates_alone(model, tmp_path):
    assert run("init", model, tmp_path, "--blank").exit_code == 0
    templates = ROOT / "templates" / model
    assert {it.name for it in tmp_path.iterdir()} == {it.name for it in templates.glob("*.csv")}
    with_rows = {it.stem for it in tmp_path.iterdir() if read_rows(it)}
    assert with_rows <= {"settings", "rates", "rate_sets", "own_rates"}
    assert {row["value"] for row in read_rows(tmp_path / "settings.csv")} == {""}
    outcome = run("build", model, "--inputs", tmp_path, "--out", tmp_path / "out")
    assert_refused(outcome, "prices.csv" if model == "pnca" else "found a blank cell")


@pytest.mark.parametrize("model", BLANK_MODELS)
@pytest.mark.thorough("tariff", "trm", "pnca")
def test_one_that_is_still_blank_can_be_extracted(blank_of, model, tmp_path):
    extracted = nwrates.extract(blank_of(model), tmp_path)
    assert extracted.warnings[0].startswith("Fix this before you build")


def test_a_blank_folder_builds_once_it_has_its_settings(tmp_path):
    nwrates.init("pnca", tmp_path, blank=True)
    header = ("date", "on_peak_usd_per_mwh", "off_peak_usd_per_mwh")
    write_rows(tmp_path / "prices.csv", [header, ("2026-11-02", 40, 30)])
    report = nwrates.build("pnca", inputs=tmp_path, out=tmp_path / "out", values={"spare_rows": 2})
    assert (report.failed_checks, report.warnings) == ((), ())


def test_what_cannot_be_blank_is_refused(tmp_path):
    for arguments, message in (
        (("build", "bp18", "--out", tmp_path), "--blank works with tariff, trm, pnca"),
        (("init", "forecast", tmp_path), "forecast has no blank workbook"),
        (("build", "trm", "--inputs", tmp_path, "--out", tmp_path), "takes no input files"),
        (("build", "tariff", "--set", "months=2", "--out", tmp_path), "bills only one month"),
    ):
        assert_refused(run(*arguments, "--blank"), message)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.thorough
@needs_libreoffice
@needs_ironcalc
def test_four_engines_agree_on_a_filled_blank_with_an_invoice_and_a_comparison(tmp_path):
    values = example_for_blank("tariff-blank")
    path = nwrates.build("tariff", out=tmp_path, blank=True, values=values).path
    assert disagreements(formulas_of(path), calculated(path), calculated_by_ironcalc(path)) == []
    assert_other_engines_agree(path)
