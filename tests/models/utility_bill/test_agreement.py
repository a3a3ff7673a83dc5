"""The same customer in utility-bill, in trm and in tariff."""

import pytest

from tests.models.utility_bill.cases import built_from, settings_of
from tests.models.utility_bill.random_cases import random_case
from tests.reference import utility_bill as reference
from tests.reference.common import settings_in


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.thorough(1)
def test_its_transmission_lines_are_those_of_tariff(seed, tmp_path):
    tables = random_case(seed, "2018-02", 2)
    shares = {"hydro_share": 0.7, "non_hydro_share": 0.2, "control_area_share": 0.8}
    shares["utility_delivery_share"] = 0.4
    tables["settings"] = settings_of(**settings_in(tables) | shares)
    ours = built_from(tables, tmp_path / "ours").values

    both = ("rates", "first_month", "months", "reactive_self_supply", "reserve_rate")
    case = {name: tables[name] for name in ("rate_sets", "own_rates") if name in tables}
    case["settings"] = [row for row in tables["settings"] if row["name"] in both]
    months, metered = ("2018-02", "2018-03"), reference.bill(tables)
    for month in months:
        mwh, mw = float(metered[f"{month}/load_mwh"]), float(metered[f"{month}/system_peak_mw"])
        for name, row in (
            ("network_load", {"peak_mw": mw}),
            ("delivery", {"utility_peak_mw": 0.4 * mw}),
            (
                "ancillary",
                {"load_mwh": 0.8 * mwh, "hydro_mwh": 0.7 * mwh, "non_hydro_mwh": 0.2 * mwh},
            ),
        ):
            case.setdefault(name, []).append({"month": month} | row)
    theirs = built_from(case, tmp_path / "theirs", "tariff").values

    names = {it: it for it in ("network_integration", "scd", "gsr", "reserves", "delivery")}
    names |= {"wecc_and_peak": "other", "transmission": "total"}
    for month in months:
        wanted = {name: theirs[f"{month}/{key}"] for name, key in names.items()}
        assert {name: ours[f"{month}/{name}"] for name in names} == pytest.approx(wanted, abs=0.001)
        assert wanted["transmission"] > 0
