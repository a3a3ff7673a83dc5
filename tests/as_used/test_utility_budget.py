"""A utility with no meter data budgets in the blank, then adds scenarios, in LibreOffice."""

import pytest

import nwrates
from tests.as_used.office import needs_uno
from tests.as_used.test_utility_year import steps_for
from tests.as_used.trial import copy_without_print_titles
from tests.made_up_budget import SCENARIOS, made_up_budget
from tests.models.utility_bill.cases import MODEL, settings_of
from tests.models.utility_bill.meters import assert_same_results, numbered, values_by_key
from tests.reference import utility_budget as reference
from tests.reference.common import settings_in
from tests.support import SHORT_BLANK

pytestmark = needs_uno

RATES_UP, ON_TIER_2, ON_OWN_SUPPLY, BATTERY = SCENARIOS
# The data center starts in the second month. Two months cannot give the gross requirement.
MARCH_AND_APRIL = {"first_month": "2027-03", "months": 2, "gross_requirement_amw": "23.6"}


def budget_for(months, *scenarios):
    tables = made_up_budget(scenarios=scenarios)
    if months == 12:
        return tables
    return tables | {"settings": settings_of(**settings_in(tables) | MARCH_AND_APRIL)}


@pytest.mark.parametrize("months", [2, 12])
@pytest.mark.thorough
def test_the_blank_takes_a_budget_and_then_scenarios(office, built, months, tmp_path):
    blank = built(f"{MODEL}-blank" if months == 12 else SHORT_BLANK)
    cells = {it.key: it for it in nwrates.list_inputs(blank)}
    path, entered = tmp_path / "blank.xlsx", {}
    copy_without_print_titles(blank, path)

    stages = ((), (RATES_UP, BATTERY), (RATES_UP, BATTERY, ON_TIER_2, ON_OWN_SUPPLY))
    for stage, scenarios in enumerate(stages):
        tables, saved = budget_for(months, *scenarios), tmp_path / f"stage-{stage}.xlsx"
        new = {key: value for key, value in values_by_key(tables).items() if key not in entered}
        pasted, typed = steps_for(new, cells)
        assert pasted == []
        seen, wanted = office.edit(path, typed, save_as=saved), reference.budget(tables)
        has_data_center = ON_TIER_2 in scenarios
        assert seen.is_green, seen.status
        assert seen.results["checks/cautions"] == has_data_center, seen.status
        assert ("New Large Single Load" if has_data_center else "All checks pass") in seen.status
        assert_same_results(seen.results, numbered(wanted, tables))
        path, entered = saved, entered | new

    assert nwrates.extract(path, tmp_path / "files").warnings == ()
    rebuilt = nwrates.build(MODEL, inputs=tmp_path / "files", out=tmp_path / "rebuilt").values
    assert (rebuilt["checks/failing"], rebuilt["checks/cautions"]) == (0, 1)
    assert_same_results(rebuilt, wanted)
