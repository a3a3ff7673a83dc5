"""Reads the input tables and checks them against one another."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import refuse_totals, require_listed
from nwrates.models.shared.input_checks import STAND_IN_YEAR
from nwrates.models.shared.input_tables import MAX_YEARS, read_table
from nwrates.models.shared.row_rules import require_rules
from nwrates.models.trm.inputs import tables
from nwrates.models.trm.inputs.customer_tables import (
    FORECAST,
    MAX_CUSTOMERS,
    NAMED_LIKE_THE_JOE,
    PreferenceCustomer,
    Settings,
    columns_beyond,
)
from nwrates.models.trm.inputs.tables import (
    SHAPE_TOLERANCE,
    CustomerMonths,
    RowOfCustomer,
    RowOfCustomerAndMonth,
    RowOfMonth,
)
from nwrates.support.pacific_time import FISCAL_MONTHS, fiscal_year_of, rate_period_months
from nwrates.support.wording import counted

M = TypeVar("M", bound=RowOfMonth)
C = TypeVar("C", bound=RowOfCustomerAndMonth)


@dataclass(frozen=True)
class Case:
    """The checked inputs. Each list is by customer, by month or by both; None is a missing row."""

    folder: InputFolder
    settings: Settings
    customers: list[PreferenceCustomer]
    retail_loads: list[list[tables.RetailLoad | None]]
    system: list[tables.SystemCapability | None]
    monthly_rates: list[tables.MonthlyPowerRates | None]
    annual_rates: list[tables.AnnualPowerRates | None]
    nlsl: list[list[tables.NewLargeSingleLoad | None]]
    existing_resources: list[list[tables.ExistingResources | None]]
    slice_ldd: list[list[tables.SliceAsLoadFollower | None]]
    block_shapes: list[CustomerMonths | None]
    load_factors: list[CustomerMonths | None]
    cdq: list[CustomerMonths | None]
    super_peak: list[CustomerMonths | None]
    irrigation: list[CustomerMonths | None]
    updates: list[tables.UpdateLogEntry]

    @property
    def is_blank(self) -> bool:
        return self.folder.is_blank


def read_case(folder: InputFolder) -> Case:
    settings = folder.case_settings(Settings, {"first_fiscal_year": str(STAND_IN_YEAR)})
    customers = _read_customers(folder, settings.joe_name)
    _leave_out_later_columns(folder, customers, settings.years)
    months = rate_period_months(settings.first_fiscal_year, settings.years)
    reader = _GridReader(folder, months, customers)
    retail_loads = _read_retail_loads(reader, needs_peaks=settings.peak_method == FORECAST)
    system = reader.by_month(tables.SystemCapability)
    if not folder.is_blank:
        reader.require_every_month(tables.SystemCapability, system)
    monthly_rates = reader.by_month(tables.MonthlyPowerRates)
    if any(monthly_rates):
        reader.require_every_month(tables.MonthlyPowerRates, monthly_rates)
    return Case(
        folder=folder,
        settings=settings,
        customers=customers,
        retail_loads=retail_loads,
        system=system,
        monthly_rates=monthly_rates,
        annual_rates=_read_annual_rates(folder, settings.years),
        nlsl=reader.by_customer_and_month(tables.NewLargeSingleLoad),
        existing_resources=reader.by_customer_and_month(tables.ExistingResources),
        slice_ldd=reader.by_customer_and_month(tables.SliceAsLoadFollower),
        block_shapes=_read_block_shapes(reader),
        load_factors=_read_load_factors(reader),
        cdq=reader.by_customer(tables.ContractDemandQuantities),
        super_peak=reader.by_customer(tables.SuperPeakCredits),
        irrigation=reader.by_customer(tables.IrrigationLoad),
        updates=read_table(folder, tables.UpdateLogEntry),
    )


@dataclass(frozen=True)
class _GridReader:
    """A reader that puts a table's rows in the order of the customers and of the months."""

    folder: InputFolder
    months: list[datetime.date]
    customers: list[PreferenceCustomer]

    def by_month(self, kind: type[M]) -> list[M | None]:
        rows = read_table(self.folder, kind)
        self._leave_out_other_months(rows)
        found = {row.month: row for row in rows}
        return [found.get(month) for month in self.months]

    def by_customer(self, kind: type[CustomerMonths]) -> list[CustomerMonths | None]:
        rows = read_table(self.folder, kind)
        self._require_known_customers(rows)
        found = {row.customer.casefold(): row for row in rows}
        return [found.get(row.customer.casefold()) for row in self.customers]

    def by_customer_and_month(self, kind: type[C]) -> list[list[C | None]]:
        rows = read_table(self.folder, kind)
        self._require_known_customers(rows)
        self._leave_out_other_months(rows)
        found = {(row.customer.casefold(), row.month): row for row in rows}
        grid = []
        for customer in self.customers:
            name = customer.customer.casefold()
            grid.append([found.get((name, month)) for month in self.months])
        return grid

    def require_every_month(
        self, kind: type[M], rows: Sequence[M | None], customer: str = ""
    ) -> None:
        """Refuse a table that has no row for some month of the rate period."""
        by_month = zip(self.months, rows, strict=True)
        missing = ", ".join(f"{month:%Y-%m}" for month, row in by_month if row is None)
        if missing:
            wanted = f"{customer} in {missing}" if customer else missing
            if not any(rows[-len(FISCAL_MONTHS) :]):  # the period may be longer than was meant
                wanted += f" (the years setting is {len(rows) // len(FISCAL_MONTHS)})"
            self.folder.require_rows(kind.table.name, [wanted])

    def _leave_out_other_months(self, rows: Sequence[RowOfMonth]) -> None:
        """Warn that rows outside the rate period are not used."""
        others = [row for row in rows if row.month not in self.months]
        why = f"outside the rate period, {self.months[0]:%Y-%m} to {self.months[-1]:%Y-%m}"
        months_in = Counter(map(fiscal_year_of, {row.month for row in others}))
        whole = sorted(year for year, count in months_in.items() if count == len(FISCAL_MONTHS))
        if whole:
            why += (
                f". The file also covers all of FY {', '.join(map(str, whole))}. To change the "
                f"rate period, set first_fiscal_year and years (1 to {MAX_YEARS}) in settings.csv"
            )
        self.folder.leave_out(others, why)

    def _require_known_customers(self, rows: Sequence[RowOfCustomer]) -> None:
        require_listed(rows, "customer", [row.customer for row in self.customers], "customers.csv")


def _read_customers(folder: InputFolder, joe_name: str) -> list[PreferenceCustomer]:
    rows = read_table(folder, PreferenceCustomer)
    if len(rows) > MAX_CUSTOMERS:
        raise rows[MAX_CUSTOMERS].fault("customer", f"at most {MAX_CUSTOMERS:,} customers")
    refuse_totals(rows, "customer")
    for row in rows:
        NAMED_LIKE_THE_JOE.require(row, joe_name=joe_name)
    return rows


def _read_retail_loads(
    reader: _GridReader, *, needs_peaks: bool
) -> list[list[tables.RetailLoad | None]]:
    loads = reader.by_customer_and_month(tables.RetailLoad)
    for customer, months in zip(reader.customers, loads, strict=True):
        reader.require_every_month(tables.RetailLoad, months, customer.customer)
        for row in filter(None, months):
            if needs_peaks and row.peak_mw is None:
                raise row.fault("peak_mw", "a peak (peak_method is set to 'forecast')")
    return loads


def _read_annual_rates(folder: InputFolder, years: int) -> list[tables.AnnualPowerRates | None]:
    rows = read_table(folder, tables.AnnualPowerRates)
    folder.leave_out([row for row in rows if row.year > years], _beyond_the_period(years))
    found = {row.year: row for row in rows}
    return [found.get(year) for year in range(1, years + 1)]


def _read_block_shapes(reader: _GridReader) -> list[CustomerMonths | None]:
    rows = reader.by_customer(tables.BlockShape)
    for row in filter(None, rows):
        total = sum(share or 0 for share in row.by_month)
        if total and abs(total - 1) > SHAPE_TOLERANCE:
            advice = f" This customer's factors add up to {total:.2%}."
            raise row.fault("customer", "monthly factors that add up to 100%", advice)
    return rows


def _read_load_factors(reader: _GridReader) -> list[CustomerMonths | None]:
    rows = reader.by_customer(tables.HlhLoadFactors)
    rules = [tables.load_factor_rule(month) for month in FISCAL_MONTHS]
    require_rules(list(filter(None, rows)), rules)
    return rows


def _leave_out_later_columns(
    folder: InputFolder, customers: Sequence[PreferenceCustomer], years: int
) -> None:
    """Warn that the customers' columns for years beyond the rate period are not used."""
    for name in columns_beyond(years):
        if rows := [row for row in customers if getattr(row, name) not in (None, "")]:
            others = f" and {counted(len(rows) - 1, 'other')}" if len(rows) > 1 else ""
            folder.caution(
                f"{rows[0].place}{others}, column {name}: not used; {_beyond_the_period(years)}."
            )


def _beyond_the_period(years: int) -> str:
    return f"beyond the rate period, because the years setting is {years}"
