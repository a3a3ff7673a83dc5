"""The same customer in utility-bill, in trm and in tariff."""

import pytest

from tests.models.trm.cases import MONTHLY_CHARGES
from tests.models.utility_bill.cases import built_from, november_2018, settings_of
from tests.models.utility_bill.random_cases import random_case
from tests.reference import utility_bill as reference
from tests.reference.common import settings_in
from tests.stored import stored_sheets

CUSTOMER = "Made-up PUD"
FISCAL_MONTHS = ("oct", "nov", "dec", "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep")
SYSTEM_MWH = {"hlh": 3_000_000, "llh": 2_100_000}
YEARS_RATES = {"composite_usd": 2_123_456, "non_slice_usd": -345_678}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.thorough(seed=range(1, 6))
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


@pytest.mark.parametrize("rates", ["2004", "bp18"])
@pytest.mark.thorough
def test_its_unmetered_points_credit_and_oversupply_are_those_of_tariff(rates, tmp_path):
    month = {"month": "2018-11"}
    unmetered = {"utility_unmetered_peak_mw": 0.7, "gta_unmetered_peak_mw": 0.4}
    resources = [month | {"resource": "Made-up Falls", "hlh_generation_mw": 1.3, "miles": 22}]
    tables = november_2018()
    tables["settings"] = settings_of(first_month="2018-11", months=1, rates=rates, toca=0.001)
    tables["delivery_points"] = [{"point": 1, "delivery": "gta"}]
    tables["network_resources"] = resources
    tables["adjustments"] = [
        month | unmetered | {"unmetered_peak_mw": 1.5, "oversupply_cost_usd": 600_000}
    ]
    ours = built_from(tables, tmp_path / "ours").values

    hour = {"date": "2018-11-06", "hour_ending": 3, "displacement_cost_usd": 1_000_000}
    hour |= {"area_scheduled_mw": 10_000, "federal_scheduled_mw": 6000, "toca": 0.001}
    case = {
        "settings": settings_of(first_month="2018-11", months=1, rates=rates),
        "network_load": [month | {"peak_mw": 12, "unmetered_peak_mw": 1.5}],
        "network_resources": resources,
        "delivery": [month | unmetered | {"gta_peak_mw": 12}],
        "oversupply": [hour],
    }
    theirs = built_from(case, tmp_path / "theirs", "tariff").values

    found = {it: ours[f"all/{it}"] for it in ("network_integration", "scd", "gsr")}
    found["delivery"] = ours["all/delivery"] + ours["all/gta_delivery"]
    found["other"] = ours["all/oversupply"]
    assert found == pytest.approx({it: theirs[f"all/{it}"] for it in found}, abs=0.001)
    assert found["other"] == (600 if rates == "bp18" else 0)


def months_rates(number):
    return {
        "load_shaping_hlh_usd_per_mwh": 25.13 + number,
        "load_shaping_llh_usd_per_mwh": 19.77 + number,
        "demand_usd_per_kw": 6.31 + number / 2,
    }


def trm_case(metered, months):
    """One utility of the region, whose load is well above its high water mark."""
    amw = float(metered["all/load_mwh"]) / 8784
    customer = {"customer": CUSTOMER, "product": "load-following", "chwm_amw": 0.3 * amw}
    customer |= {"election": 2, "fixed_amw": 0.1 * amw, "ldd_eligible": 0.02}
    customer["irrigation_discount_usd_per_mwh"] = 11.35
    columns = {"hlh_mwh": "hlh_mwh", "llh_mwh": "llh_mwh", "peak_mw": "hlh_peak_mw"}
    own = {"customer": CUSTOMER}
    return {
        "settings": settings_of(
            first_fiscal_year=2024,
            years=1,
            region_chwm_amw=7000,
            peak_method="forecast",
            above_hwm_threshold_amw=0,
        ),
        "customers": [customer],
        "total_retail_load": [
            own | {"month": it} | {to: float(metered[f"{it}/{key}"]) for to, key in columns.items()}
            for it in months
        ],
        "system_capability": [
            {"month": it, "hlh_mwh": SYSTEM_MWH["hlh"], "llh_mwh": SYSTEM_MWH["llh"]}
            for it in months
        ],
        "existing_resources": [own | {"month": it, "hlh_mwh": 40, "llh_mwh": 30} for it in months],
        "cdq_kw": [own | dict.fromkeys(FISCAL_MONTHS, 150)],
        "super_peak_mw": [own | dict.fromkeys(FISCAL_MONTHS, 0.05)],
        "irrigation_mwh": [own | dict.fromkeys(FISCAL_MONTHS, 20)],
        "annual_rates": [{"year": 1, "tier_2_str_usd_per_mwh": 41.27} | YEARS_RATES],
        "monthly_rates": [{"month": it} | months_rates(n) for n, it in enumerate(months)],
    }


@pytest.mark.parametrize("seed", [0, 2, 3])
@pytest.mark.thorough
def test_its_power_lines_are_those_of_trm_to_within_their_rounding(seed, tmp_path):
    drawn = random_case(seed, "2023-10", 12)
    metered = reference.bill(drawn)
    months = sorted({key[:7] for key in metered if not key.startswith("all/")})
    trm = built_from(trm_case(metered, months), tmp_path / "trm", "trm")
    sheets = stored_sheets(trm.path, "Customer", "TOCA")

    # What a utility copies from its contract is here what trm has worked out.
    contract = {it: trm.values[f"{CUSTOMER}/2024/{it}"] for it in ("above_hwm_amw", "tier_2_amw")}
    contract |= {"cdq_kw": 150, "super_peak_mw": 0.05, "irrigation_mwh": 20}
    contract |= {"existing_hlh_mwh": 40, "existing_llh_mwh": 30}
    rates = YEARS_RATES | {f"system_{period}_mwh": mwh for period, mwh in SYSTEM_MWH.items()}
    rates |= {"tier_2_usd_per_mwh": 41.27, "irrigation_discount_usd_per_mwh": 11.35}
    tables = {
        "settings": settings_of(
            first_month="2023-10",
            months=12,
            rates="bp18",
            toca=trm.values[f"{CUSTOMER}/2024/toca"],
            low_density_discount=sheets["TOCA"].by_label("Applicable LDD")[CUSTOMER],
        ),
        "load": drawn["load"],
        "system_peaks": drawn["system_peaks"],
        "contract": [{"month": it} | contract for it in months],
        "power_rates": [{"month": it} | rates | months_rates(n) for n, it in enumerate(months)],
    }
    ours = built_from(tables, tmp_path / "ours").values

    lines_in = {"load_shaping": 2, "low_density_discount": 2, "power": 8}  # half a cent for each
    for heading, charge in MONTHLY_CHARGES.items():
        if charge != "slice":
            key, theirs = charge.replace("total", "power"), sheets["Customer"].column(heading)
            close = pytest.approx(theirs, abs=0.005 * lines_in.get(key, 1) + 1e-6, rel=0)
            assert [ours[f"{it}/{key}"] for it in months] == close
            assert any(theirs), charge
