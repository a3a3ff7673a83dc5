"""Rate periods of one year and of three."""

import pytest

import nwrates
from tests.models.forecast.cases import assert_matches_reference, built_from
from tests.models.forecast.random_cases import random_case
from tests.models.forecast.test_forecast import TEMPLATES, set_in
from tests.support import (
    Lists,
    assert_refused,
    calculated,
    edited,
    failing,
    input_cells,
    run,
    tables_in,
    write_tables,
)


@pytest.fixture(scope="module")
def three_years(tmp_path_factory):
    """A case's workbook and its tables."""
    tables = random_case(0, 1, 28, 5, years=3)
    return built_from(tables, tmp_path_factory.mktemp("three")).path, tables


def with_inputs(path, values, folder):
    cells = {it.key: f"{it.sheet}!{it.cell}" for it in input_cells(path)}
    return edited(path, folder / "edited.xlsx", {cells[key]: it for key, it in values.items()})


def southern_only(**settings):
    tables = tables_in(TEMPLATES)
    set_in(tables, games=2, **settings)
    return {name: tables[name] for name in ("settings", "southern_sales", "flows", "prices")}


def test_three_years_match_the_reference(three_years):
    assert_matches_reference(*three_years)


@pytest.mark.parametrize(("years", "seed"), [(1, 0), (1, 1), (1, 2), (3, 1), (3, 2), (3, 3)])
@pytest.mark.thorough
def test_random_cases_match_the_reference(years, seed, tmp_path):
    tables = random_case(seed, 1 + seed, 28 + 5 * seed, 5, years)
    assert_matches_reference(built_from(tables, tmp_path).path, tables)


@pytest.mark.parametrize("years", [1, 3])
@pytest.mark.thorough
def test_an_edit_in_the_last_year_is_calculated_and_extracted(years, three_years, tmp_path):
    tables = random_case(0, 1, 28, 5, years)
    path = three_years[0] if years == 3 else built_from(tables, tmp_path).path
    last = tables["prices"][-1]
    last["np15_usd_per_mwh"] = 70
    path = with_inputs(path, {f"prices/np15_usd_per_mwh/{last['month']}": 70}, tmp_path)
    assert_matches_reference(path, tables)

    assert nwrates.extract(path, tmp_path / "again").warnings == ()
    again = nwrates.build("forecast", inputs=tmp_path / "again", out=tmp_path / "out")
    assert again.values == pytest.approx(nwrates.recalc(path).values)


def test_a_price_cleared_in_the_third_year_fails_a_check(three_years, tmp_path):
    path, tables = three_years
    cleared = {f"prices/mid_c_usd_per_mwh/{tables['prices'][-1]['month']}": None}
    assert failing(with_inputs(path, cleared, tmp_path)) == [
        "Prices: every month of the rate period must have forward prices"
    ]


def test_the_chart_plots_each_month_of_the_period_at_its_own_forecast(three_years):
    path, _ = three_years
    lists, value_of = Lists(path), calculated(path)
    sheet = lists.workbook["Network"]
    heading = "Power Services: fitted, or forecast if not in regression"
    column = sheet[lists.at("Network", heading).partition("!")[2]].column_letter
    plotted = [value_of(f"Network!{cell.coordinate}") for cell in sheet[column] if cell.value][-36:]
    averages = [value_of(lists.at("Simulation", "Average", n, nth=1)) for n in range(36)]
    hours = [value_of(lists.at("Months", "Hours", n)) for n in range(36)]
    assert plotted == pytest.approx([amw * n for amw, n in zip(averages, hours, strict=True)])


def test_prices_for_two_years_of_three_are_refused(tmp_path):
    tables = southern_only(years=3)
    del tables["prices"][-12:]
    assert_refused(
        run("build", "forecast", "--inputs", write_tables(tmp_path, tables), "--out", tmp_path),
        "prices.csv",
        "the rate period, 2017-10 to 2020-09, but some are missing for 2019-10",
    )


@pytest.mark.parametrize("years", [0, 4, 2.5])
def test_another_number_of_years_is_refused(years, tmp_path):
    outcome = run("build", "forecast", "--set", f"years={years}", "--out", tmp_path)
    assert_refused(outcome, "years", f"found '{years}'")


@pytest.mark.thorough
def test_your_own_prices_after_the_period_get_a_caution(tmp_path):
    tables = southern_only()
    for row in tables["prices"][-2:]:
        row["mid_c_usd_per_mwh"] = 25
    (warning,) = built_from(tables, tmp_path).warnings
    assert "row 127 and 1 other row: not used; after the rate period, 2017-10 to 2019-09" in warning


@pytest.mark.thorough
def test_the_example_runs_for_any_period_and_its_first_year_stays(tmp_path):
    short, long = (
        nwrates.build("forecast", out=tmp_path / str(years), values={"years": years, "games": 10})
        for years in (1, 3)
    )
    assert short.warnings == long.warnings == ()
    assert (short.values["last_fiscal_year"], long.values["last_fiscal_year"]) == (2018, 2020)
    differing = [key for key, it in short.values.items() if it != pytest.approx(long.values[key])]
    assert differing == ["last_fiscal_year"]
