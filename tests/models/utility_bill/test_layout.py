"""How the bill reads on paper, and the order of the inputs."""

import subprocess
from datetime import date

import pytest

from docs.render import printed
from nwrates.models.shared.billing.sheets import bill
from tests.models.tariff.test_invoice import rows_of
from tests.models.utility_bill.cases import MODEL, built_from, november_2018, with_inputs
from tests.support import calculated, input_cells, loaded, needs_libreoffice, recalculated


def test_the_bill_ends_in_its_total(built):
    assert rows_of(calculated(built(MODEL)), "Bill", 9, "AE")[-3:] == [
        ("Resource support service", 412.5),
        ("Subtotal: Pass-through charges", 412.5),
        ("Total amount due", 840_936.35),
    ]


@pytest.fixture(scope="module")
def november(tmp_path_factory):
    """The worked month, with a finely quoted rate, and hardly any spare rows on Bill."""
    tables = november_2018()
    tables["power_rates"][0]["tier_2_usd_per_mwh"] = 39.1234
    tables["other_charges"] = [{"month": "2018-11", "label": "True-up", "amount_usd": -412.5}]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bill, "_MIN_ROOM", 0)
        patch.setattr(bill, "_count_lines_in_use", lambda _: 20)
        return built_from(tables, tmp_path_factory.mktemp("november")).path


@needs_libreoffice
def test_each_quantity_and_rate_is_shown_in_the_format_of_its_unit(november, tmp_path):
    command = ["pdftotext", "-layout", printed(november, tmp_path, ["Bill"]), "-"]
    text = " ".join(subprocess.check_output(command, text=True).split())
    for line in (
        "Non-Slice charge 0.10000 TOCA (%) ($300,000.00) ($30,000.00)",
        "Demand charge 5,480 kW demand $10.00 $54,800.00",
        "Tier 2 charge 360.50 MWh $39.12340 $14,103.99",
        "Low density discount $237,560.00 $ of Tier 1 -5.000% ($11,878.00)",
        "NT base charge 12,000 kW $1.727 $20,724.00",
        "True-up 1 lump sum ($412.50) ($412.50)",
    ):
        assert line in text


def test_a_bill_with_more_lines_than_rows_fails_a_check(november, tmp_path):
    typed = {}
    for row in range(1, 9):
        cells = {"month": date(2018, 11, 1), "label": f"Surcharge {row}", "amount_usd": 100}
        typed |= {f"other_charges/{name}/{row}": value for name, value in cells.items()}
    path = with_inputs(november, typed, tmp_path)
    (failure,) = recalculated(path).failed_checks
    assert "more lines than Bill has rows" in failure.message


@pytest.mark.parametrize(
    "keys",
    [
        ("toca", "system_peaks/date/2018-09", "contract/cdq_kw/2018-09", "hydro_share"),
        ("own_rates/2/nt", "own_rates/1/nt", "rates/bp18/nt", "rates/tr04/nt"),
        ("invoice/month/1", "other_charges/month/1"),
    ],
)
def test_what_the_user_must_fill_in_comes_first(built, keys):
    workbook, by_key = loaded(built(MODEL)), {cell.key: cell for cell in input_cells(built(MODEL))}
    cells = [workbook[by_key[key].sheet][by_key[key].cell] for key in keys]
    places = [(cell.row, cell.column) for cell in cells]
    assert places == sorted(places)
