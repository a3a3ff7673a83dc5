"""What follows from the declarations of the tables."""

from nwrates.inputs.rows import column
from nwrates.models.shared.extractors import SavedBlock, SavedInputs
from nwrates.models.trm.inputs.tables import SystemCapability
from tests.support import Lists, edited, failing


def test_monthly_columns_are_extracted_if_the_workbook_has_them():
    class Wider(SystemCapability):
        loss_hlh_mwh: float | None = column("", None)
        loss_llh_mwh: float | None = column("", None)
        peak_mw: float | None = column("", None)
        added_since_mw: float | None = column("", None)

    lines = {
        "first_fiscal_year": [2012.0],
        "wider/mwh": range(48),
        "wider/loss": range(100, 148),
        "wider/peak_mw": range(200, 224),
    }
    blocks = {key: SavedBlock([], [], [list(line)]) for key, line in lines.items()}
    assert Wider.table.extractor(SavedInputs(blocks, {}), "wider", Wider)[1] == {
        "month": "2011-11",
        "hlh_mwh": 2,
        "llh_mwh": 3,
        "loss_hlh_mwh": 102,
        "loss_llh_mwh": 103,
        "peak_mw": 201,
    }


def test_a_load_factor_of_0_fails_in_a_cell_as_in_a_file(built, tmp_path):
    edits = {"I_CDQLoadfactors!B7": 0, "I_CDQLoadfactors!C7": None}
    broken = edited(built("trm"), tmp_path / "zero.xlsx", edits)
    assert failing(broken) == ["I_CDQLoadfactors: a load factor must not be 0"]


def test_an_undated_log_entry_fails_in_a_cell_as_in_a_file(built, tmp_path):
    path = built("trm")
    edits = {Lists(path).at("Update log", "Change", 1): "New loads"}
    broken = edited(path, tmp_path / "undated.xlsx", edits)
    assert failing(broken) == ["Update log: problems in the update log table"]
