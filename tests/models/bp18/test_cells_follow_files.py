"""What the tables declare for their files holds in their cells too."""

from nwrates.inputs.folder import InputFolder
from nwrates.models.bp18 import MODEL
from nwrates.models.bp18.inputs.tables import UtilityDeliveryLoad
from nwrates.sheets.blocks import InputCells
from tests.models.bp18.study import Study
from tests.support import edited, failing, write_rows


def test_an_empty_list_of_loads_shows_as_many_decimals_as_a_filled_one(tmp_path):
    write_rows(tmp_path / "utility_delivery.csv", [list(UtilityDeliveryLoad.model_fields)])
    book = MODEL.lay_out(InputFolder(MODEL.templates, tmp_path))
    (sheet,) = [it for it in book.sheets if it.name == "Table 15"]
    inputs = [it for it in sheet.blocks if isinstance(it.content, InputCells)]
    assert [it.unit.places for it in inputs if it.label.startswith("Monthly MW")] == [3, 3]


def test_one_positive_month_of_a_discount_fails_a_check(built, tmp_path):
    study = Study(built("bp18"))
    spare_row = len(study.listed("contracts", 1))
    study.use_spare_row("contracts", 1, -5, customer="Made-up", product="PTP discount")
    study.edits[study.list_cell("contracts", 1, spare_row, "Mar")] = 1
    assert failing(edited(built("bp18"), tmp_path / "in.xlsx", study.edits)) == [
        "Table 13.1, year 1: discount MW must be negative, and other products' totals must not be "
        "negative"
    ]


def test_a_name_typed_twice_fails_a_check(built, tmp_path):
    study = Study(built("bp18"))
    edits = {study.at(2, 1, "A"): "Twice", study.at(2, 27, "A"): "twice"}
    edits |= {study.at(1, "8a", "A"): "Twice", study.at(1, "8c", "A"): "twice"}
    for table in ("16.1", "16.2"):  # the second is in the COI list
        edits |= {study.at(table, 2, "A"): "Twice", study.at(table, 33, "A"): "TWICE"}
    assert failing(edited(built("bp18"), tmp_path / "in.xlsx", edits)) == [
        "Table 1, lines 8a–8c: a name must not be listed twice",
        "Table 2, lines 1–27d: a name must not be listed twice",
        "Table 16.1, lines 2–23b and 24–33b: a name must not be listed twice",
        "Table 16.2, lines 2–23b and 24–33b: a name must not be listed twice",
    ]
