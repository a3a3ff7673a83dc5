"""Three years through every link: a forecast, a settled rate case on it, and two bills."""

import pytest

import nwrates
from tests.models.forecast.test_forecast import TEMPLATES, set_in
from tests.models.tariff.test_rate_sets import case
from tests.models.utility_bill.cases import budget_for, built_from
from tests.support import calculated, loaded, tables_in, write_rows

SETTLED = {"ptp/long_term": 1.5, "nt": 1.75}
MONTH = "2021-11"  # in FY 2022, the third year


def forecast_from_2020(folder):
    """Return the example's forecast for FY 2020-2022. Its forward prices move two years on."""
    tables = tables_in(TEMPLATES)
    set_in(tables, first_fiscal_year=2020, years=3, games=5)
    for row in tables["prices"][-36:]:
        row["month"] = f"{int(row['month'][:4]) + 2}{row['month'][4:]}"
    return built_from(tables, folder, "forecast")


def notices_on(report):
    return " ".join(str(cell.value) for cell in loaded(report.path)["About"]["A"])


@pytest.mark.thorough
def test_a_month_of_the_third_year_is_billed_at_the_settled_rates(built, tmp_path):
    forecast = forecast_from_2020(tmp_path / "forecast")
    assert (forecast.failed_checks, forecast.values["last_fiscal_year"]) == ((), 2022)

    folder = tmp_path / "case"
    nwrates.init("bp18", folder, after=built("bp18"), years=3)
    write_rows(folder / "settled_rates.csv", [("name", "value"), *SETTLED.items()])
    study = nwrates.build("bp18", inputs=folder, sales_from=forecast.path, out=tmp_path / "study")
    assert (study.failed_checks, study.values["last_fiscal_year"]) == ((), 2022)
    assert {name: study.values[f"rate/{name}"] for name in SETTLED} == SETTLED
    entered = [it.value for it in nwrates.list_inputs(study.path) if isinstance(it.value, float)]
    for key in ("short_term_sales/3/network/hourly/nov", "nt_system_peak/Larkspur Power/3/nov"):
        assert pytest.approx(forecast.values[key]) in entered, key

    tariff = built_from(case(MONTH), tmp_path / "tariff", "tariff", rates_from=study.path)
    assert tariff.values[f"{MONTH}/point_to_point"] == 100_000 * SETTLED["ptp/long_term"]

    tables = budget_for(MONTH)
    tables["load"] = [
        {"date": f"{MONTH}-{day:02}", "hour_ending": hour, "load_mw": 10 + hour % 3}
        for day in range(1, 31)
        for hour in range(1, 26 if day == 7 else 25)  # the clocks go back on the 7th
    ]
    tables["system_peaks"] = [{"date": f"{MONTH}-16", "hour_ending": 8}]  # 12 MW, as budgeted
    utility = built_from(tables, tmp_path / "utility", rates_from=study.path)
    assert utility.values[f"{MONTH}/network_integration"] == 12_000 * SETTLED["nt"]
    assert utility.values[f"{MONTH}/rate_variance"] == 0

    for bill in (tariff, utility):
        assert bill.failed_checks == ()
        assert [it for it in bill.warnings if "expired" in it or "rates setting" in it] == []
        assert "FY 2020-2022 study" in calculated(bill.path)("Bill!A2")
        assert "a study with made-up inputs" in notices_on(bill)
