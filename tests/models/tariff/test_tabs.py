"""The bill has few tabs, one for each service, whichever tables a case has."""

import pytest
from openpyxl.utils import coordinate_to_tuple

import nwrates
from tests.models.tariff.test_slips import one_month
from tests.support import input_cells, loaded

MOST_TABS = 25
TABLES_BY_TAB = {
    "Point-to-point": (
        "reservations secondary_points interruptions unauthorized_increases deferrals"
    ),
    "Network integration": "network_load delivery network_resources",
    "Ancillary services": "ancillary reserve_energy balancing oversupply resources spill_days",
    "Other transmission": "fpt ir facilities demands advance_funding eastern_intertie",
    "Penalties and interest": "points reactive_power failures_to_comply late_payments",
    "Invoice": "invoice other_charges",
}


@pytest.mark.parametrize("model", ["tariff", "tariff-blank"])
@pytest.mark.thorough("tariff-blank")
def test_each_service_has_one_tab_among_at_most_25(built, model):
    assert len(loaded(built(model)).sheetnames) <= MOST_TABS
    cells = sorted(input_cells(built(model)), key=lambda cell: coordinate_to_tuple(cell.cell))
    for tab, tables in TABLES_BY_TAB.items():
        from_the_top = (cell.key.partition("/")[0] for cell in cells if cell.sheet == tab)
        assert list(dict.fromkeys(from_the_top)) == tables.split()
        # After a row is deleted, `extract` finds the bottom of a tab's first list by this mark.
        assert sum(row.count("End") for row in loaded(built(model))[tab].values) == 1


def test_a_table_that_is_alone_on_its_tab_keeps_its_frozen_headings(tmp_path):
    path = nwrates.build("tariff", inputs=one_month(tmp_path, "2004-04"), out=tmp_path).path
    assert loaded(path)["Point-to-point"].freeze_panes == "B6"
    assert TABLES_BY_TAB.keys() & loaded(path).sheetnames == {"Point-to-point"}
