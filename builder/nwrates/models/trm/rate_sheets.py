"""The rates and prices that come from the Rate Analysis Model (RAM)."""

from dataclasses import dataclass, replace
from itertools import count

from nwrates.models.shared import tiered_rate_rules as tiered
from nwrates.models.shared.input_lists import HEADER_LINE, InputList
from nwrates.models.trm.context import Context
from nwrates.models.trm.input_grids import monthly_grid
from nwrates.models.trm.tables import AnnualPowerRates, MonthlyPowerRates
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT, Unit

_ONLY = "only"
_ONE_ROW = Axis("row", (_ONLY,))
_LINES_A_RATE = 4  # its two lines of headings, its figures and a gap


@dataclass(frozen=True)
class RamRates:
    annual: InputList
    demand_usd_per_kw: Ref  # by month
    # By period
    demand_usd_per_mw: Ref
    load_shaping_usd_per_mwh: Ref
    market_usd_per_mwh: Ref


def rate_sheets(context: Context) -> RamRates:
    remark = "They value self-supply on REP_template."
    prices = context.book.sheet("RAM Market Prices", Role.INPUT, "Market prices", remark)
    prices.frozen_columns = 1
    market = _monthly_rate(context, prices, HEADER_LINE, "Market price, $/MWh", grid="market")

    remark = (
        "Composite, non-Slice and Slice rates are a month's, for 1% of TOCA. A blank rate "
        "charges nothing."
    )
    sheet = context.book.sheet("RAM Rates", Role.INPUT, "Power rates", remark)
    sheet.frozen_columns = 1
    annual = _annual_rates(context, sheet)
    lines = count(annual.listing.next_line + 1, _LINES_A_RATE)
    load_shaping = _monthly_rate(
        context, sheet, next(lines), "Load shaping, $/MWh", grid="load_shaping"
    )
    demand = _monthly_rate(context, sheet, next(lines), "Demand, $/kW", grid="demand_usd_per_kw")
    return RamRates(
        annual=annual,
        demand_usd_per_kw=demand,
        demand_usd_per_mw=_demand_rate_by_period(context, sheet, next(lines), demand),
        load_shaping_usd_per_mwh=load_shaping,
        market_usd_per_mwh=market,
    )


def _annual_rates(context: Context, sheet: Sheet) -> InputList:
    listing = Listing(sheet, context.time.years, HEADER_LINE, AnnualPowerRates.table.name)
    listing.column("Year", context.hours.year_name, TEXT)
    rates = InputList(context.book, listing)
    rates.add(AnnualPowerRates, context.case.annual_rates, but=("year",))
    return rates


def _monthly_rate(context: Context, sheet: Sheet, line: int, label: str, *, grid: str) -> Ref:
    kind, months = MonthlyPowerRates, context.case.monthly_rates
    listing = Listing(sheet, _ONE_ROW, line, kind.table.name)
    listing.labels("", [label], width=30)
    return monthly_grid(context, listing, label, kind, [months], grid=grid, titled=False)[_ONLY]


def _demand_rate_by_period(context: Context, sheet: Sheet, line: int, usd_per_kw: Ref) -> Ref:
    listing = Listing(sheet, _ONE_ROW, line)
    listing.labels("", ["Demand, $/MW, by period"])
    rate = tiered.demand_rate_usd_per_mw(context.time.in_its_month(usd_per_kw))
    across = replace(context.hours.by_period, titled=False)
    return listing.column("Demand rate", rate, Unit("$/MW"), across=across)[_ONLY]
