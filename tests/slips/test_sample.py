"""A seeded sample of the long run, and that no kind of input lacks a plausible range."""

from random import Random

import pytest

import nwrates
from nwrates.analysis.whatif.trials import ModelTrials
from nwrates.inputs.folder import InputFolder
from nwrates.models.registry import model_named
from nwrates.sheets.blocks import InputCells
from nwrates.workbook.input_keys import keyed_cells_of
from nwrates.workbook.workbook import Workbook
from nwrates.workflows.model_sheets import sheets_of
from tests.blanks import model_of
from tests.slips.listed import LISTED, is_listed
from tests.slips.trial import AMBER, MISSED, Case, built_in
from tests.support import DATA, OF_A_PLAUSIBLE_RANGE, loaded, subject_of

SAMPLE_SIZE = 25
# Their legal bounds are already as narrow as a plausible range would be.
NEEDS_NO_RANGE = (
    *("weekdays_per_week", "heavy_load_hours_per_day", "southern_peak_hours_per_day"),
    *("network_peak_hours_per_day", "eastern_peak_hours_per_day", "scd_peak_hours_per_day"),
    *("temperatures/", "draws/", "rates/tr04/interest_days", "rates/bp18/interest_days"),
    "own_rates/",  # the Caution column of Rates has a range for each row
    "settled_rates/",  # a caution compares each with its cost-based rate
    "carried_values/",  # totals that enter no result
    # Their unit is that of their line, against which they are reconciled.
    *("invoice/quantity", "invoice_amounts/quantity", "invoice_amounts/rate"),
)


@pytest.mark.parametrize("model", [*nwrates.MODELS, "utility-bill-blank"])
@pytest.mark.thorough("forecast", "tariff", "trm", "utility-bill-blank")
def test_a_slip_that_moves_a_headline_is_red_or_amber_or_listed(built, model, tmp_path):
    case = Case(built(model) if model in nwrates.MODELS else built_in(tmp_path, model))
    sample = Random(model).sample(list(case.slips()), SAMPLE_SIZE)
    verdicts = {slip: case.verdict(slip) for slip in sample}
    assert AMBER in verdicts.values()
    missed = [slip for slip, verdict in verdicts.items() if verdict == MISSED]
    assert [str(slip) for slip in missed if not is_listed(model_of(model), slip)] == []


def test_the_trial_finds_what_the_last_release_missed():
    case = Case(DATA / "released" / "format-6" / "rto-west.xlsx")
    slips = [slip for slip in case.slips() if slip.key == "operating_cost_usd"]
    assert {slip.name for slip in slips if case.verdict(slip) == MISSED} == {"×1,000", "÷1,000"}


def test_the_listed_slips_are_of_real_models():
    assert set(LISTED) <= set(nwrates.MODELS)


@pytest.mark.parametrize("name", nwrates.MODELS)
def test_every_measured_input_has_a_plausible_range(name):
    model = model_named(name)
    book, _ = sheets_of(model, InputFolder(model.templates, None, [], blank=model.has_blank))
    inputs = [it.content for sheet in book.sheets for it in sheet.blocks]
    numeric = [it for it in inputs if isinstance(it, InputCells) and it.bounds]
    measured = [it for it in numeric if not (it.bounds.is_date or it.bounds.whole)]
    assert measured
    lacking = [it.key for it in measured if it.bounds.plausible is None]
    assert [key for key in lacking if not key.startswith(NEEDS_NO_RANGE)] == []


@pytest.mark.parametrize("model", nwrates.MODELS)
@pytest.mark.thorough("forecast", "trm", "pnca", "tariff")
def test_every_caution_of_a_plausible_range_can_be_raised(built_small, model):
    runner = ModelTrials(Workbook(built_small(model)), [])
    blocks = [it for it in runner.inputs.blocks.values() if it.built.bounds]
    measured = [it for it in blocks if not (it.built.bounds.is_date or it.built.bounds.whole)]
    # Far above any range, and wild in each block's second cell.
    edits = [
        (cell, 1e14 if number == 1 else 1e11)
        for block in measured
        for number, cell in enumerate(keyed_cells_of(block))
    ]
    raised = {subject_of(it) for it in runner.run(edits).cautions}
    subjects = {
        row[0] for row in loaded(built_small(model))["Cautions"].iter_rows(7, values_only=True)
    }
    of_ranges = set(filter(OF_A_PLAUSIBLE_RANGE.search, subjects))
    assert len(of_ranges) > 5
    assert of_ranges - raised == set()
