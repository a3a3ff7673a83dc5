"""The documented bills on real meter data, against the independent reference."""

import pytest

from tests.documented import needs_public_data
from tests.public_cases import agreement_text, build_public_case
from tests.reference import tariff as reference
from tests.support import read_rows, tables_in


@pytest.mark.thorough
@needs_public_data
@pytest.mark.parametrize(("case", "months"), [("wind", 6), ("load", 12)])
def test_a_real_meter_is_billed_as_the_reference_bills_it(tmp_path, case, months):
    build_public_case(tmp_path, case)
    rows = read_rows(tmp_path / case / "out" / "key-cells" / "tariff.csv")
    found = {row["key"]: float(row["value"]) for row in rows}
    wanted = {key: usd for key, usd in reference.bill(tables_in(tmp_path / case)).items() if usd}
    assert len(wanted) == 2 * months
    assert {key: found[key] for key in wanted} == pytest.approx(wanted, abs=0.001)
    assert f"${-found['all/total']:,.2f} for {case}" in agreement_text()
