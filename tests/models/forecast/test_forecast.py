"""The regressions, the games, edits in the workbook, and the link to the rate model."""

import re

import numpy
import pytest

import nwrates
from nwrates.models.forecast.inputs.draws import draws_of
from tests.documented import needs_public_data
from tests.models.forecast import example
from tests.models.forecast.cases import (
    assert_matches_reference,
    built_from,
    constants_in,
    draws_in,
    expected,
)
from tests.models.forecast.random_cases import random_case
from tests.public_cases import agreement_text, build_public_case
from tests.sampling import sampled_by_formulas
from tests.support import (
    ROOT,
    SMALLER,
    Lists,
    assert_refused,
    calculated,
    disagreements,
    edited,
    formulas_of,
    needs_libreoffice,
    recalculated,
    run,
    tables_in,
    write_tables,
)

TEMPLATES = ROOT / "templates" / "forecast"
TITLES = {
    "NP-15 minus Mid-C": "spread",
    "Power Services": "power_services",
    "Other customers": "other_customers",
    "AC Intertie": "ac",
    "AC Intertie volatility": "ac_scatter",
    "DC Intertie": "dc",
    "DC Intertie volatility": "dc_scatter",
}


def set_in(tables, **settings):
    kept = [row for row in tables["settings"] if row["name"] not in settings]
    tables["settings"] = kept + [{"name": name, "value": it} for name, it in settings.items()]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.thorough(seed=range(1, 8))
def test_random_cases_match_the_reference(seed, tmp_path):
    tables = random_case(seed, 3, 28 + 5 * seed, 25)
    assert_matches_reference(built_from(tables, tmp_path).path, tables)


@needs_libreoffice
@pytest.mark.thorough
def test_the_three_engines_agree_and_their_coefficients_are_numpys(tmp_path):
    tables = random_case(3, 1, 27, 3)
    path = built_from(tables, tmp_path).path
    wanted = expected(path, tables)
    fast, every = calculated(path), formulas_of(path)
    for compared, value_of in (
        (every, fast),
        (every, calculated(path, "libreoffice")),
        sampled_by_formulas(path, also="LINEST|^Model fit!|^Results!"),
    ):
        fits = constants_in(path, value_of)
        assert len(fits) == 8
        for title, constants in fits.items():
            series = TITLES.get(title) or "load/" + title.removesuffix(" peak")
            assert constants == pytest.approx(wanted[f"fit/{series}/constants"], rel=1e-6, abs=1e-6)
        results = {value_of(f"Results!A{n}"): value_of(f"Results!B{n}") for n in range(2, 500)}
        slopes = {key: it for key, it in wanted.items() if "/slope/" in key}
        assert {key: results[key] for key in slopes} == pytest.approx(slopes, rel=1e-6, abs=1e-9)
        assert disagreements(compared, fast, value_of, 1e-7) == []


def test_the_templates_are_the_known_process(tmp_path):
    written = tables_in(write_tables(tmp_path, example.example()))
    assert written | {"draws": []} == tables_in(TEMPLATES)


@pytest.mark.thorough
def test_the_fits_recover_the_known_process(built):
    values = recalculated(built("forecast")).values
    misses = [
        abs(values[f"fit/{series}/slope/{name}"] - slope) / error
        for series, slopes in example.SLOPES.items()
        for name, slope in slopes.items()
        if (error := values[f"fit/{series}/standard_error/{name}"])
    ]
    # Sound standard errors cover two misses in three, and nearly all at three times the size.
    assert len(misses) == 17
    assert sum(miss < 1 for miss in misses) >= 9
    assert max(misses) < 3
    assert values["fit/load/Driftwood Spit/slope/cdd"] == pytest.approx(0, abs=1e-12)
    assert min(values[f"fit/{line}_scatter/slope/net_spread"] for line in ("ac", "dc")) > 0


def test_the_studys_coincidence_example(tmp_path):
    tables = {name: rows for name, rows in tables_in(TEMPLATES).items() if "sales" not in name}
    for row in tables["loads"]:
        row |= {"peak_mw": 4, "at_customer_peak_mw": 3, "at_system_peak_mw": None}
    values = built_from(tables, tmp_path).values
    assert values["nt_system_peak/Sea Stack Electric/1/jul"] == pytest.approx(4)
    assert values["nt_customer_peak/Sea Stack Electric/1/jul"] == pytest.approx(4 * 0.75)
    assert not any(key.startswith("short_term") for key in values)


@pytest.mark.thorough
def test_history_settings_and_a_spare_month_edited_in_the_workbook(built_small, tmp_path):
    path, tables = built_small("forecast"), tables_in(TEMPLATES)
    set_in(tables, **SMALLER["forecast"])
    lists = Lists(path)
    edits = {
        lists.at("Point 1", "POD peak", 5): None,
        lists.at("Point 1", "POD load at customer's peak", 5): None,
        lists.at("Point 1", "POD load at BPA's system peak", 5): None,
        lists.at("Point 1", "POD peak", 91): 55,
        lists.at("Stations", "Base temperature", 0): 95,  # no cooling is left
        lists.at("Stations", "Base temperature", 1): 55,  # and the coast gains some
        lists.at("Points", "Customer", 1): "Sea Stack Electric",
        lists.at("Points", "NT", 2): "no",
        lists.at("Network", "Power Services", 3): 900_000,
        lists.at("Flows", "Streamflow", 30): None,
        lists.beside("Settings", "Months held out for the back-test"): 20,
        lists.beside("Settings", "Assumed Southern Intertie hourly rate, $/MWh"): 30,
        lists.at("Draws", "Water year draw", 0): 0.999999,
    }
    edits |= {
        f"Weather 1!{lists.workbook['Weather 1'].cell(98, 2 + n).coordinate}": 60 for n in range(31)
    }
    del tables["loads"][5]
    tables["loads"].append({"point": "Juniper Bench", "month": "2016-05", "peak_mw": 55})
    tables["temperatures"] += [
        {"station": "Sagebrush Field", "date": f"2016-05-{day:02}", "temperature_f": 60}
        for day in range(1, 32)
    ]
    tables["stations"][0]["base_temperature"], tables["stations"][1]["base_temperature"] = 95, 55
    tables["points"][1]["customer"], tables["points"][2]["nt"] = "Sea Stack Electric", "no"
    tables["network_sales"][3]["power_services_mwh"] = 900_000
    del tables["flows"][30]
    set_in(tables, backtest_months=20, southern_hourly_rate_usd_per_mwh=30)
    assert_matches_reference(edited(path, tmp_path / "edited.xlsx", edits), tables)


@pytest.mark.thorough
def test_sales_are_never_negative(built_small, tmp_path):
    path = built_small("forecast")
    at = Lists(path).beside("Settings", "Assumed Southern Intertie hourly rate, $/MWh")
    values = nwrates.recalc(edited(path, tmp_path / "dear.xlsx", {at: 500})).values
    assert values["games/southern-intertie/1/low_mwh"] == 0
    assert min(it for key, it in values.items() if key.startswith("short_term")) >= 0


@pytest.mark.thorough
def test_the_draws_are_standard_seeded_and_can_be_replaced(built, tmp_path):
    draws = draws_of(1, 3500)
    assert (numpy.mean(draws["ac"]), numpy.std(draws["ac"])) == pytest.approx((0, 1), abs=0.02)
    assert abs(numpy.corrcoef(numpy.ravel(draws["ac"]), numpy.ravel(draws["dc"]))[0, 1]) < 0.02
    assert draws_in(built("forecast"))["dc"].tolist() == draws["dc"][:300] != draws_of(2, 300)["dc"]
    tables = random_case(1, 1, 30, 4)
    tables["draws"] = [{"game": 2, "quantity": "ac", "month": "Nov", "draw": 3.5}]
    assert draws_in(built_from(tables, tmp_path).path)["ac"][1, 1] == 3.5


@pytest.mark.thorough
def test_a_wetter_year_sells_more_short_term_and_lowers_the_ptp_rate(built_small, tmp_path):
    path = built_small("forecast")
    flows = [float(row["flow_cfs"]) for row in tables_in(TEMPLATES)["flows"]]
    by_year = {1987 + n: sum(flows[12 * n : 12 * n + 12]) for n in range(30)}
    at = Lists(path).beside("Settings", "Use one water year in all games")
    outcomes = []
    for year in (min(by_year, key=by_year.get), max(by_year, key=by_year.get)):
        forecast = edited(path, tmp_path / f"{year}.xlsx", {at: year})
        rates = nwrates.build("bp18", sales_from=forecast, out=tmp_path / str(year))
        assert rates.failed_checks == ()
        outcomes.append(nwrates.recalc(forecast).values | rates.values)
    dry, wet = outcomes
    assert wet["games/network/1/mean_mwh"] > 1.3 * dry["games/network/1/mean_mwh"]
    assert wet["rate/ptp/long_term"] < dry["rate/ptp/long_term"] - 0.01


@pytest.mark.thorough
def test_the_forecast_lands_in_tables_5_14_and_15(built, tmp_path):
    assert run("build", "bp18", "--sales-from", built("forecast"), "--out", tmp_path).exit_code == 0
    sales, study = recalculated(built("forecast")).values, Lists(tmp_path / "bp18.xlsx").workbook
    value_of = calculated(tmp_path / "bp18.xlsx")

    def line(table, number, letter):
        row = next(cell.row for cell in study[table]["A"] if cell.value == number)
        return value_of(f"{table}!{letter}{row}")

    assert [
        line("Table 5", 13, "E"),
        line("Table 5", 28, "D"),
        line("Table 4", 11, "P"),
        line("Table 4", 13, "P"),
        line("Table 4", 36, "P"),
    ] == pytest.approx(
        [
            sales["short_term_sales/2/network/block-2/nov"],
            sales["short_term_sales/1/southern-intertie/hourly/oct"],
            -sales["nt_discount/1/mean_mw"],
            sales["nt_system_peak/1/mean_mw"],
            sales["nt_customer_peak/2/mean_mw"],
        ]
    )
    assert study["Table 15"]["F7"].value == pytest.approx(
        sales["utility_delivery/Larkspur Power/1/oct"]
    )
    assert re.search(
        "forecast.xlsx .* 5, Table 14.1, Table 14.2, Table 15. .* are made up",
        study["About"]["A6"].value,
    )


@pytest.mark.thorough
def test_a_forecast_without_nt_load_says_that_the_published_loads_stand(tmp_path):
    values = {"games": 2, "points/nt": "no"}
    forecast = nwrates.build("forecast", out=tmp_path, values=values).path
    (warning,) = nwrates.build("bp18", sales_from=forecast, out=tmp_path).warnings
    assert "Tables 14.1 and 14.2 are unchanged" in warning


def test_a_forecast_of_another_period_or_another_model_is_refused(built, built_small, tmp_path):
    folder = write_tables(
        tmp_path / "in", {"settings": [{"name": "first_fiscal_year", "value": 2020}]}
    )
    link = ["build", "bp18", "--out", tmp_path / "out", "--sales-from"]
    assert_refused(
        run(*link, built_small("forecast"), "--inputs", folder),
        "to be 2020, as in the rate model, found 2018",
    )
    assert_refused(run(*link, built("rto-west")), "expected a forecast workbook")


@pytest.mark.thorough
@needs_public_data
def test_real_load_temperatures_and_flows(tmp_path):
    done = build_public_case(tmp_path, "history")
    assert "no complete month of temperatures for 2018-01" in done.stderr
    path = tmp_path / "history" / "out" / "forecast.xlsx"
    assert_matches_reference(path, tables_in(tmp_path / "history"))
    values, page = nwrates.recalc(path).values, agreement_text()
    for error in ("backtest", "normal_weather", "last_year"):
        assert f"{values[f'fit/load/BPAT/{error}_error']:.1%}" in page
