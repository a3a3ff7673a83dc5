"""Rolls a rate case's input tables forward to those of the next case."""

from collections.abc import Mapping

from nwrates.errors import NwratesError
from nwrates.models.bp18 import names
from nwrates.models.bp18.input_groups import INPUT_GROUPS
from nwrates.models.bp18.inputs import tables
from nwrates.models.bp18.inputs.settings import Settings
from nwrates.models.bp18.names import CURRENT, PRIOR_YEAR, PROPOSED, year_columns
from nwrates.models.shared.columns import NO
from nwrates.models.shared.extractors import SETTING_FACT, CsvRow, CsvTables, CsvValue
from nwrates.models.shared.input_tables import MAX_YEARS, USUAL_YEARS
from nwrates.sheets.book import Book

_LISTED_BY_YEAR = (
    tables.SegmentCosts,
    tables.ShortTermSales,
    tables.ContractDemand,
    tables.SystemPeakLoad,
    tables.CustomerPeakLoad,
    tables.UtilityDeliveryLoad,
)
_REVENUE_PLACES = 3  # of $000


def tables_of_next_case(
    saved: CsvTables, results: Mapping[str, float], years: int | None
) -> CsvTables:
    """Return the tables for the rate period that follows, each year a copy of the last one."""
    settings = {row["name"]: row["value"] for row in saved["settings"]}
    last_year = int(settings.get("years") or USUAL_YEARS)
    if years is not None and not 1 <= years <= MAX_YEARS:
        raise NwratesError(f"--years: expected a number from 1 to {MAX_YEARS}, found {years}.")
    period = _NextPeriod(last_year, range(1, (years or last_year) + 1))
    settings |= {
        "first_fiscal_year": results["first_fiscal_year"] + last_year,
        "years": len(period.years),
        "current_years": last_year,
        "case_name": None,
    }
    for name, field in Settings.model_fields.items():  # an older workbook has fewer
        if name not in settings and not field.is_required():
            settings[name] = NO if field.default is False else field.default
    proposed_credits = [row for row in saved["transmission_credits"] if row["rates"] == PROPOSED]
    return {
        "settings": [{"name": name, "value": value} for name, value in settings.items()],
        **{kind.table.name: period.listed(saved[kind.table.name]) for kind in _LISTED_BY_YEAR},
        "revenue_credits": [period.across(row, "{}_kusd") for row in saved["revenue_credits"]],
        "annual_figures": [
            period.across(row, "{}") for row in _at_new_current_rates(saved, last_year)
        ],
        "current_rates": [
            {"name": row["name"], "value": results[f"rate/{row['name']}"]}
            for row in saved["current_rates"]
        ],
        "settled_rates": [],
        "generation_input_rates": [
            {"name": row["name"], CURRENT: row.get(PROPOSED), PROPOSED: row.get(PROPOSED)}
            for row in saved["generation_input_rates"]
        ],
        "transmission_credits": [
            period.across(row | {"rates": rate_set}, "credit_{}_kusd", "interest_{}_kusd")
            for rate_set in names.RATE_SETS
            for row in proposed_credits
        ],
    }


class _NextPeriod:
    """Copies the last year of a case into each year of the next."""

    def __init__(self, last_year: int, years: range) -> None:
        self._last_year, self.years = last_year, years

    def listed(self, rows: list[CsvRow]) -> list[CsvRow]:
        """Roll forward a table that has rows for each year."""
        latest = [row for row in rows if row["year"] == self._last_year]
        return [
            {name: value for name, value in row.items() if name != "printed_line"} | {"year": year}
            for year in self.years
            for row in latest
        ]

    def across(self, row: CsvRow, *patterns: str) -> CsvRow:
        """Roll forward a row that has columns for each year, and perhaps for the prior year."""
        rolled: CsvRow = {}
        for name, value in row.items():
            for pattern in patterns:
                prior, *own = year_columns(pattern, range(PRIOR_YEAR, self._last_year + 1))
                if name in (prior, *own):
                    columns = [prior] if name == prior else year_columns(pattern, self.years)
                    rolled |= dict.fromkeys(columns, row[own[-1]])
                    break
            else:
                rolled[name] = value
        return rolled


def _at_new_current_rates(saved: CsvTables, last_year: int) -> list[CsvRow]:
    """Return the annual values, with each revenue at current rates restated at the new ones."""
    (column,) = year_columns("{}", [last_year])
    rates = {str(row["name"]): row for row in saved["generation_input_rates"]}
    restated: dict[CsvValue, CsvValue] = dict.fromkeys(names.FPT_REVENUES)  # to be calculated
    for row in saved["annual_figures"]:
        service = str(row["name"]).removesuffix("_revenue_kusd")
        if service in names.RATED_SERVICES and row[column]:
            parts = (service, *tables.GenerationInputRate.components_of(service))
            current = sum(float(rates[part].get(CURRENT) or 0) for part in parts)
            ratio = float(rates[service][PROPOSED] or 0) / current if current else 0
            restated[row["name"]] = round(float(row[column] or 0) * ratio, _REVENUE_PLACES)
    return [
        row | {column: restated.get(row["name"], row[column])} for row in saved["annual_figures"]
    ]


def record_of_carried_values(book: Book) -> CsvTables:
    """Return carried_values.csv for a case that is laid out just as it was rolled forward."""
    first_year = int(book.facts[f"{SETTING_FACT}first_fiscal_year"])
    earlier_year = first_year - int(book.facts[f"{SETTING_FACT}current_years"])
    rows: list[CsvRow] = [
        {
            "name": name,
            "reviewed": None,
            # The current rates are right for as long as the case directly follows the earlier one.
            "first_fiscal_year": first_year if name.startswith("current_rates") else earlier_year,
            "total": group.total_in(book, year=1),
        }
        for name, group in INPUT_GROUPS.items()
    ]
    return {tables.CarriedValues.table.name: rows}
