"""The rates from the Rate Analysis Model (RAM), and each year's charges at those rates."""

from dataclasses import dataclass, replace
from enum import Enum
from itertools import count

from nwrates.models.shared import tiered_rate_rules as tiered
from nwrates.models.shared.input_lists import HEADER_LINE, InputList
from nwrates.models.shared.units import MONTHS_PER_YEAR, USD
from nwrates.models.shared.wide_lists import MONTH_WIDTH
from nwrates.models.trm.inputs.tables import AnnualPowerRates, MonthlyPowerRates
from nwrates.models.trm.sheets.context import Context, CustomerQuantity, Whose
from nwrates.models.trm.sheets.determinants import DeterminantSheets
from nwrates.models.trm.sheets.input_sheets import add_monthly_grid
from nwrates.models.trm.sheets.toca import TocaSheet
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT, Unit
from nwrates.support.pacific_time import FISCAL_MONTHS

ONLY = "only"  # part of the monthly rates' input keys
ONE_ROW = Axis("row", (ONLY,))
_PER_MW = Unit("$/MW")
_LINES_PER_RATE = 4  # two lines of headings, the values and a gap


@dataclass(frozen=True)
class RamRates:
    annual: InputList
    demand_usd_per_kw: Ref  # by month
    # By period
    demand_usd_per_mw: Ref
    load_shaping_usd_per_mwh: Ref
    market_usd_per_mwh: Ref


def add_rate_sheets(context: Context) -> RamRates:
    """Add the RAM Market Prices and RAM Rates sheets."""
    remark = "These prices are used only to value self-supply on REP_template."
    prices = context.book.sheet("RAM Market Prices", Role.INPUT, "Market prices", remark)
    prices.frozen_columns = 1
    market = _add_monthly_rate(context, prices, HEADER_LINE, "Market price", grid="market")

    remark = "Rates from the Rate Analysis Model (RAM). A blank rate is treated as 0."
    sheet = context.book.sheet("RAM Rates", Role.INPUT, "Power rates", remark)
    sheet.frozen_columns = 1
    years = Listing(sheet, context.time.years, HEADER_LINE, AnnualPowerRates.table.name)
    years.column("Year", context.hours.year_name, TEXT)
    annual = InputList(context.book, years)
    annual.add(AnnualPowerRates, context.case.annual_rates, but=("year",))

    lines = count(years.next_line + 1, _LINES_PER_RATE)
    load_shaping = _add_monthly_rate(
        context, sheet, next(lines), "Load shaping rate", grid="load_shaping"
    )
    demand = _add_monthly_rate(context, sheet, next(lines), "Demand rate", grid="demand_usd_per_kw")
    by_period = Listing(sheet, ONE_ROW, next(lines))
    by_period.labels("", ["Demand rate per MW"])
    rate = tiered.demand_rate_usd_per_mw(context.time.in_its_month(demand))
    across = replace(context.hours.by_period(_PER_MW), titled=False)
    demand_per_mw = by_period.column("Demand rate per MW", rate, _PER_MW, across=across)
    _break_every_twelve_columns(sheet, demand_per_mw)
    return RamRates(
        annual=annual,
        demand_usd_per_kw=demand,
        demand_usd_per_mw=_as_one_line(demand_per_mw),
        load_shaping_usd_per_mwh=load_shaping,
        market_usd_per_mwh=market,
    )


def _add_monthly_rate(context: Context, sheet: Sheet, line: int, label: str, *, grid: str) -> Ref:
    kind, months = MonthlyPowerRates, context.case.monthly_rates
    listing = Listing(sheet, ONE_ROW, line, kind.table.name)
    listing.labels("", [label], width=26)
    rate = add_monthly_grid(context, listing, label, kind, [months], grid=grid, titled=False)
    _break_every_twelve_columns(sheet, rate)
    return _as_one_line(rate)


def _as_one_line(grid: Ref) -> Ref:
    """Return a one-row grid as a line, which Method cites by its label alone."""
    return grid.block.spanning(grid.block.label, None, grid.block.across)


def _break_every_twelve_columns(sheet: Sheet, grid: Ref) -> None:
    axis = grid.block.across
    assert axis is not None
    sheet.widths |= dict.fromkeys(grid.block.columns, MONTH_WIDTH)
    sheet.column_breaks += [grid.at(axis, first) for first in axis.members[:: len(FISCAL_MONTHS)]]


class Charge(Enum):
    """The lines of a bill, by their labels."""

    COMPOSITE = "Composite"
    NON_SLICE = "Non-Slice"
    SLICE = "Slice"
    LOAD_SHAPING = "Load shaping"
    DEMAND = "Demand"
    LOW_DENSITY = "Low Density Discount"
    IRRIGATION = "Irrigation Rate Discount"
    TIER_2 = "Tier 2"
    TOTAL = "Total"


class PowerChargesSheet:
    """The Charges sheet. `itemized` has the charges and discounts that add up to `total`."""

    def __init__(
        self, context: Context, toca: TocaSheet, determinants: DeterminantSheets, rates: RamRates
    ) -> None:
        remark = (
            "Load shaping and demand are billed to the JOE, so a member's total excludes them. "
            "The JOE's row adds them to its members' other charges."
        )
        title = "Annual charges at the rates on RAM Rates"
        sheet = context.book.sheet("Charges", Role.CALCULATION, title, remark)
        self._context = context
        self._determinants = determinants
        self._rates = rates
        self._listing = context.add_customer_listing(sheet)

        self.itemized: dict[Charge, CustomerQuantity] = {}
        for charge, share, rate_column in (
            (Charge.COMPOSITE, toca.toca, "composite_usd"),
            (Charge.NON_SLICE, toca.non_slice_toca, "non_slice_usd"),
            (Charge.SLICE, toca.slice_share, "slice_usd"),
        ):
            self._add_item(charge, _annual_toca_charge(share.each, rates.annual[rate_column]))
        billed_to_joe_alone = self._add_load_shaping_and_demand()
        self._add_discounts(toca.forgiven_toca.each)
        tier_1 = f.add_all(item.each for item in self.itemized.values())
        self.tier_1 = self._add_column("Total Tier 1 charges", tier_1, joe_adds=billed_to_joe_alone)
        self.tier_2 = self._add_item(
            Charge.TIER_2, self._tier_2(Whose.EACH), joe_in_all=self._tier_2(Whose.JOE)
        )
        self.total = self._add_column(
            Charge.TOTAL.value,
            self.tier_1.each + self.tier_2.each,
            joe_in_all=self.tier_1.joe + self.tier_2.joe,
        )

    def _add_load_shaping_and_demand(self) -> Expr:
        """Add those two charges. Return the JOE's sum of them, which no member's row includes."""
        shaping_mwh, demand_mw = self._determinants.load_shaping, self._determinants.demand
        load_shaping = self._add_item(
            Charge.LOAD_SHAPING,
            self._load_shaping(shaping_mwh.each),
            joe_alone=self._load_shaping(shaping_mwh.joe),
        )
        demand = self._add_item(
            Charge.DEMAND, self._demand(demand_mw.each), joe_alone=self._demand(demand_mw.joe)
        )
        return load_shaping.joe + demand.joe

    def _add_discounts(self, forgiven_toca: Ref) -> None:
        determinants, rates = self._determinants, self._rates.annual
        # As for a load follower, both rates apply to the whole TOCA.
        low_density = tiered.low_density_discount_usd(
            on_toca_usd=_annual_toca_charge(
                forgiven_toca, rates["composite_usd"] + rates["non_slice_usd"]
            ),
            on_load_shaping_usd=self._load_shaping(determinants.ldd_load_shaping.each),
            on_demand_usd=self._demand(determinants.ldd_demand.each),
        )
        self._add_item(Charge.LOW_DENSITY, low_density)
        irrigation = tiered.irrigation_discount_usd(
            determinants.irrigation.annual.each,
            self._context.init["irrigation_discount_usd_per_mwh"],
        )
        self._add_item(Charge.IRRIGATION, irrigation)

    def _load_shaping(self, mwh: Ref) -> Expr:
        over_the_year = self._context.time.over_the_year
        rate = self._rates.load_shaping_usd_per_mwh
        return tiered.load_shaping_charge_usd(over_the_year(mwh), over_the_year(rate))

    def _demand(self, mw: Ref) -> Expr:
        over_the_year = self._context.time.over_the_year
        rate = self._rates.demand_usd_per_mw
        return tiered.demand_charge_usd(over_the_year(mw), over_the_year(rate))

    def _tier_2(self, whose: Whose) -> Expr:
        determinants, rates = self._determinants, self._rates.annual
        short_term = tiered.tier_2_charge_usd(
            determinants.tier_2_short_term.annual.of(whose), rates["tier_2_str_usd_per_mwh"]
        )
        load_growth = tiered.tier_2_charge_usd(
            determinants.tier_2_load_growth.annual.of(whose), rates["tier_2_lgr_usd_per_mwh"]
        )
        return short_term + load_growth

    def _add_item(self, charge: Charge, formula: Expr, **joe: Expr) -> CustomerQuantity:
        self.itemized[charge] = self._add_column(charge.value, formula, **joe)
        return self.itemized[charge]

    def _add_column(self, label: str, formula: Expr, **joe: Expr) -> CustomerQuantity:
        """Add a column for each year. `joe` takes the JOE arguments of `Context.add_quantity`."""
        across = self._context.hours.by_year
        return self._context.add_quantity(self._listing, label, formula, USD, across, **joe)


def _annual_toca_charge(share: Expr, monthly_rate: Expr) -> Expr:
    return tiered.toca_charge_usd(share, monthly_rate) * MONTHS_PER_YEAR
