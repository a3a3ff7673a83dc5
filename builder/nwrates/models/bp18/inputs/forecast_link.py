"""The link that takes Tables 5, 14 and 15 from the results of a forecast workbook."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from nwrates.errors import NwratesError
from nwrates.inputs.folder import InputFolder, Linked
from nwrates.models.bp18.inputs import tables
from nwrates.models.bp18.inputs.case import Case
from nwrates.models.shared.input_tables import TableRow
from nwrates.support.pacific_time import FISCAL_MONTHS
from nwrates.support.wording import counted

D = TypeVar("D", bound=tables.MonthlyDemand)


def with_forecast(case: Case, forecast: Linked, folder: InputFolder) -> Case:
    """Return the case with each table that the forecast covers replaced by the forecast."""
    forecast_year = forecast.results["first_fiscal_year"]
    case_year = case.settings.first_fiscal_year
    if forecast_year != case_year:
        raise NwratesError(
            f"{forecast.file_name}: expected the first fiscal year to be {case_year}, as in the "
            f"rate model, found {forecast_year:.0f}. "
            "Set first_fiscal_year to the same year in both models."
        )
    # A forecast of format 6 or earlier always has two years.
    last_year = forecast.results.get("last_fiscal_year", forecast_year + 1)
    if (years := round(last_year - forecast_year) + 1) != len(case.years):
        raise NwratesError(
            f"{forecast.file_name}: expected {counted(len(case.years), 'year')}, as in the rate "
            f"model, found {years}. Set years to the same number in both models."
        )

    def warn_if_edited(kind: type[TableRow], replaced: Sequence[TableRow]) -> None:
        """Warn that replaced rows are left out, if the user had changed them from the template."""
        published = [_without_notes(row) for row in folder.default_rows(kind.table.name, kind)]
        changed = [row for row in replaced if _without_notes(row) not in published]
        folder.leave_out(changed, f"the values come from {forecast.file_name} instead")

    printed_tables = []
    if short_term := _short_term_sales(forecast):
        covered = [row for sale, row in case.short_term.items() if sale in short_term]
        warn_if_edited(tables.ShortTermSales, covered)
        case = replace(case, short_term=case.short_term | short_term)
        printed_tables += ["5"]

    if loads := _demands(forecast, "nt_system_peak", tables.SystemPeakLoad, product="NT load"):
        loads += _demands(
            forecast, "nt_discount", tables.SystemPeakLoad, sign=-1, product="NT discount"
        )
        own_peaks = _demands(forecast, "nt_customer_peak", tables.CustomerPeakLoad)
        warn_if_edited(tables.SystemPeakLoad, case.system_peak)
        warn_if_edited(tables.CustomerPeakLoad, case.customer_peak)
        case = replace(case, system_peak=loads, customer_peak=own_peaks)
        printed_tables += ["14.1", "14.2"]
    elif _monthly_results(forecast, "nt_system_peak"):
        folder.caution(
            f"{forecast.file_name}: the forecast has no NT load, so Tables 14.1 and 14.2 "
            "are unchanged."
        )

    if delivery := _demands(forecast, "utility_delivery", tables.UtilityDeliveryLoad):
        warn_if_edited(tables.UtilityDeliveryLoad, case.delivery)
        case = replace(case, delivery=delivery)
        printed_tables += ["15"]

    if not printed_tables:
        raise NwratesError(f"{forecast.file_name}: the forecast has no sales or load to bring in.")
    listed = ", ".join(f"Table {number}" for number in printed_tables)
    notice = f"Sales from {forecast.file_name} were copied as values into {listed}."
    return replace(case, forecast_notice=notice, made_up=case.made_up or forecast.made_up)


def _without_notes(row: TableRow) -> dict[str, Any]:
    """Return a row's values, less the columns that only describe it, which older folders lack."""
    return row.model_dump(exclude=set(tables.NOTE_COLUMNS))


def _short_term_sales(forecast: Linked) -> dict[tuple[int, str, str], tables.ShortTermSales]:
    sales = {}
    for name, months in _monthly_results(forecast, "short_term_sales").items():
        year, segment, product = name.split("/")
        columns = {"year": int(year), "segment": segment, "product": product, **months}
        sales[int(year), segment, product] = tables.ShortTermSales.model_validate(columns)
    return sales


def _demands(
    forecast: Linked, prefix: str, kind: type[D], *, sign: int = 1, product: str = ""
) -> list[D]:
    """Return a row for each customer and year that has load in the results under a prefix."""
    rows = []
    for name, months in _monthly_results(forecast, prefix).items():
        if not any(months.values()):
            continue
        customer, _, year = name.rpartition("/")
        columns: dict[str, Any] = {f"{month}_mw": sign * mw for month, mw in months.items()}
        columns |= {"customer": customer, "year": int(year)}
        if product:
            columns["product"] = product
        # An error would have no file row to name, so the cell's guard catches a bad value instead.
        rows.append(kind.model_construct(**columns))
    return rows


def _monthly_results(forecast: Linked, prefix: str) -> dict[str, dict[str, float]]:
    """Return the twelve months of each name, from the result keys <prefix>/<name>/<month>."""
    by_name: dict[str, dict[str, float]] = defaultdict(dict)
    for key, value in forecast.results.items():
        name, _, month = key.removeprefix(f"{prefix}/").rpartition("/")
        if key.startswith(f"{prefix}/") and month in FISCAL_MONTHS:
            by_name[name][month] = value
    return by_name
