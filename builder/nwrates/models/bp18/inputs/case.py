"""Reads the input tables into a `Case`, and checks them against one another."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import isclose
from typing import TypeVar

from nwrates.errors import NwratesError, suggestion
from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import by_spelling_key, refuse_totals, require_unique, spelling_key
from nwrates.models.bp18 import names
from nwrates.models.bp18.inputs import tables
from nwrates.models.bp18.inputs.settings import Settings
from nwrates.models.bp18.names import CUT_SHORT, NOT_ITEMIZED, RATE_SETS, year_columns
from nwrates.models.bp18.segments import SEGMENTS
from nwrates.models.shared.input_tables import MAX_YEARS, TableRow, read_named_values, read_table
from nwrates.models.shared.transmission_rates import GENERATION_INPUT_LINES, require_within

Y = TypeVar("Y", bound=tables.MonthlyDemand | tables.SegmentCosts | tables.ShortTermSales)
D = TypeVar("D", bound=tables.MonthlyDemand)

_ROUNDING_OF_A_TOTAL = 0.0001


@dataclass(frozen=True)
class Case:
    """All the inputs of one rate case."""

    settings: Settings
    costs: dict[tuple[int, str], tables.SegmentCosts]  # by year, and item in lowercase
    credits: list[tables.RevenueCredit]
    annual: dict[str, tables.AnnualValue]
    current_rates: dict[str, tables.CurrentRate]
    settled_rates: dict[str, float | None]
    generation_inputs: dict[str, tables.GenerationInputRate]
    short_term: dict[tuple[int, str, str], tables.ShortTermSales]  # by year, segment and product
    contracts: list[tables.ContractDemand]
    system_peak: list[tables.SystemPeakLoad]
    customer_peak: list[tables.CustomerPeakLoad]
    delivery: list[tables.UtilityDeliveryLoad]
    transmission_credits: list[tables.TransmissionCredit]
    carried: dict[str, tables.CarriedValues]
    made_up: bool
    forecast_notice: str = ""  # what a linked forecast replaced

    @property
    def years(self) -> range:
        return _years_of(self.settings)

    def annual_value(self, name: str, year: int) -> float | None:
        row = self.annual.get(name)
        return getattr(row, f"year_{year}") if row else None

    def other_costs(self) -> list[str]:
        """Return the cost items that the study does not have, each as it is first spelled."""
        spellings: dict[str, str] = {}
        for (_, item), row in self.costs.items():
            if item not in names.COST_ITEMS:
                spellings.setdefault(item, row.item)
        return list(spellings.values())

    def named_customers(self) -> list[str]:
        """Return the names of the customers that pay a charge, in alphabetical order."""
        return _names_in([*self.delivery, *self.system_peak, *self.contracts])

    def names_cut_short(self) -> list[str]:
        """Return the named customers whose names are marked as truncated."""
        rows = (*self.delivery, *self.system_peak, *self.contracts)
        marked = _names_in([row for row in rows if row.reference.casefold() == CUT_SHORT])
        folded = {name.casefold() for name in marked}
        return [name for name in self.named_customers() if name.casefold() in folded]


def _names_in(rows: list[tables.MonthlyDemand]) -> list[str]:
    """Return the distinct customer names, ignoring case and stray spaces as the workbook does."""
    names = (" ".join(filter(None, row.customer.split(" "))) for row in rows)
    spellings = {name.casefold(): name for name in names}
    spellings.pop(NOT_ITEMIZED.casefold(), None)
    return [spellings[name] for name in sorted(spellings)]


def read_case(folder: InputFolder) -> Case:
    settings = folder.settings(Settings)
    years = _years_of(settings)
    short_term = _in_period(folder, read_table(folder, tables.ShortTermSales), years)
    return Case(
        settings=settings,
        costs=_read_costs(folder, years),
        credits=_read_credits(folder, settings),
        annual=_read_annual_values(folder, years),
        current_rates=_read_current_rates(folder),
        settled_rates=_read_settled_rates(folder),
        generation_inputs=_read_generation_inputs(folder),
        short_term={(row.year, row.segment, row.product): row for row in short_term},
        contracts=_read_demands(folder, tables.ContractDemand, years),
        system_peak=_read_demands(folder, tables.SystemPeakLoad, years),
        customer_peak=_read_demands(folder, tables.CustomerPeakLoad, years),
        delivery=_read_demands(folder, tables.UtilityDeliveryLoad, years),
        transmission_credits=_read_transmission_credits(folder, years),
        carried=read_named_values(folder, tables.CarriedValues),
        made_up=settings.made_up,
    )


def _years_of(settings: Settings) -> range:
    return range(1, settings.years + 1)


def _in_period(folder: InputFolder, rows: list[Y], years: range) -> list[Y]:
    """Return the rows of the rate period, with a caution for any later rows of the user's."""
    later = [row for row in rows if row.year not in years]
    if later and folder.is_own(later[0].table.name):
        folder.leave_out(later, f"the years setting is {len(years)}")
    return [row for row in rows if row.year in years]


def _check_year_columns(
    folder: InputFolder, rows: Sequence[TableRow], pattern: str, years: range
) -> None:
    """Require a column for each year of the rate period, and caution on any later values."""
    if not rows:
        return
    table = rows[0].table.name
    for name in year_columns(pattern, years):
        if not rows[0].has_column(name):
            raise _lacks_a_year(folder, table, f"missing column {name}", years)
    for name in year_columns(pattern, range(years.stop, MAX_YEARS + 1)):
        if folder.is_own(table) and any(getattr(row, name) for row in rows):
            folder.caution(
                f"{folder.path_of(table)}: the column {name} is not used; the years setting is "
                f"{len(years)}."
            )


def _lacks_a_year(folder: InputFolder, table: str, fault: str, years: range) -> NwratesError:
    if folder.is_own(table):
        return NwratesError(f"{folder.path_of(table)}: {fault}. The years setting is {len(years)}.")
    return NwratesError(
        f"The years setting is {len(years)}, but the published {table}.csv has only two years. "
        f"Supply your own file. `nwrates init bp18 DIR --after FILE --years {len(years)}` starts "
        "all the files from an earlier workbook."
    )


def _read_costs(folder: InputFolder, years: range) -> dict[tuple[int, str], tables.SegmentCosts]:
    rows = read_table(folder, tables.SegmentCosts)
    refuse_totals(rows, "item")
    costs = {(row.year, row.item.casefold()): row for row in _in_period(folder, rows, years)}
    table = tables.SegmentCosts.table.name
    if absent := set(years) - {year for year, _ in costs}:
        raise _lacks_a_year(folder, table, f"there is no row for year {min(absent)}", years)
    missing = [wanted for wanted in product(years, names.COST_ITEMS) if wanted not in costs]
    for (year, item), row in product(missing, rows):
        is_other_cost = row.year == year and row.item not in names.COST_ITEMS
        if is_other_cost and (advice := suggestion(row.item, [item])):
            raise row.fault("item", f"a row for {item} in year {year}", advice)
    folder.require_rows(table, [f"year {year}, {item}" for year, item in missing])
    _refuse_sums_of_costs(costs)
    return costs


def _refuse_sums_of_costs(costs: dict[tuple[int, str], tables.SegmentCosts]) -> None:
    """Refuse Table 1's total line under any name, because it would count as a further cost."""
    totals = {
        key: sum(getattr(row, f"{segment}_kusd") or 0 for segment in SEGMENTS)
        for key, row in costs.items()
    }
    for (year, item), row in costs.items():
        others = sum(
            total
            for (its_year, its_item), total in totals.items()
            if its_year == year and its_item not in (item, names.NET_PLANT)
        )
        is_sum = isclose(totals[year, item], others, rel_tol=_ROUNDING_OF_A_TOTAL)
        if item not in names.COST_ITEMS and others and is_sum:
            advice = (
                " This row is the sum of the year's other costs. Delete it: the workbook "
                "calculates its own totals."
            )
            raise row.fault("item", "a further cost", advice)


def _read_credits(folder: InputFolder, settings: Settings) -> list[tables.RevenueCredit]:
    rows, years = read_table(folder, tables.RevenueCredit), _years_of(settings)
    refuse_totals(rows, "credit")
    _check_year_columns(folder, rows, "{}_kusd", years)
    for row in rows:
        is_on_net_plant = " ".join(row.basis.split()).casefold() == names.NET_PLANT_BASIS
        if is_on_net_plant and settings.net_plant_factors == names.FROM_TABLE_1:
            continue
        total = sum(getattr(row, f"{segment}_share") or 0 for segment in SEGMENTS)
        has_revenue = any(getattr(row, name) for name in year_columns("{}_kusd", years))
        if has_revenue and abs(total - 1) > tables.SHARE_TOLERANCE:
            raise row.fault(
                "credit",
                "segment shares that add up to 100%",
                f" The shares add up to {total:.2%}.",
            )
    return rows


def _read_annual_values(folder: InputFolder, years: range) -> dict[str, tables.AnnualValue]:
    rows = read_named_values(folder, tables.AnnualValue)
    _check_year_columns(folder, list(rows.values()), "{}", years)
    for name, row in rows.items():
        blanks = [column for column in year_columns("{}", years) if getattr(row, column) is None]
        may_be_calculated = name in names.FPT_REVENUES
        is_calculated = may_be_calculated and len(blanks) == len(years)
        if blanks and not is_calculated and name not in names.ADDED_SALES:
            advice = " To have it calculated, leave every year blank." if may_be_calculated else ""
            raise row.fault(blanks[0], "a number of at least 0", advice)
    return rows


def _read_current_rates(folder: InputFolder) -> dict[str, tables.CurrentRate]:
    rows = read_named_values(folder, tables.CurrentRate)
    for name in rows.keys() & names.CURRENT_RATES:
        require_within(rows[name], "value", tables.CurrentRate.bounds_of(name))
    return rows


def _read_settled_rates(folder: InputFolder) -> dict[str, float | None]:
    rows, known = read_table(folder, tables.SettledRate), by_spelling_key(names.CURRENT_RATES)
    require_unique(rows, "name", lambda row: spelling_key(row.name), "name")
    for row in rows:
        if spelling_key(row.name) not in known:
            advice = suggestion(row.name, names.CURRENT_RATES)
            if spelling_key(row.name) == "ir":
                advice = " The IR rate is the sum of the long-term PTP, SCD and GSR rates."
            elif spelling_key(row.name) in by_spelling_key(GENERATION_INPUT_LINES):
                advice = " Enter this rate in generation_input_rates.csv."
            raise row.fault("name", "one of the names in current_rates.csv", advice)
    return {known[spelling_key(row.name)]: row.value for row in rows}


def _read_generation_inputs(folder: InputFolder) -> dict[str, tables.GenerationInputRate]:
    rows = read_named_values(folder, tables.GenerationInputRate)
    for name in GENERATION_INPUT_LINES:
        row = rows[name]
        for column in RATE_SETS:
            require_within(row, column, tables.GenerationInputRate.bounds_of(name))
        components = (rows[part] for part in tables.GenerationInputRate.components_of(name))
        if row.current is not None and any(part.current is not None for part in components):
            advice = " This rate is the sum of its three components, unless they are all blank."
            raise row.fault("current", "a blank", advice)
        if tables.GenerationInputRate.is_component(name) and row.proposed is not None:
            raise row.fault("proposed", "a blank", " Only the total has a proposed rate.")
    return rows


def _read_demands(folder: InputFolder, kind: type[D], years: range) -> list[D]:
    rows = read_table(folder, kind)
    refuse_totals(rows, "customer")
    require_unique(
        rows,
        "customer",
        lambda row: tuple(row.model_dump(exclude={"printed_line"}).values()),
        "reservation or load (enter a different reference for each)",
    )
    return _in_period(folder, rows, years)


def _read_transmission_credits(
    folder: InputFolder, years: range
) -> list[tables.TransmissionCredit]:
    rows = read_table(folder, tables.TransmissionCredit)
    refuse_totals(rows, "request")
    if folder.is_own(tables.TransmissionCredit.table.name):
        for pattern in ("credit_{}_kusd", "interest_{}_kusd"):
            _check_year_columns(folder, rows, pattern, years)
    elif len(years) > len(names.STUDY_YEARS):  # they affect no rate, so the build goes on
        folder.caution(
            "Tables 16.1 and 16.2 are empty in the third year. Supply transmission_credits.csv."
        )
    return rows
