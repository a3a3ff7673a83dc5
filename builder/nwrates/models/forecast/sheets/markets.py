"""Streamflow and prices: their history, the water years to draw from, and the forward spreads."""

from collections.abc import Mapping
from datetime import date

from nwrates.models.forecast import rules
from nwrates.models.forecast.inputs.case import SalesCase
from nwrates.models.forecast.inputs.tables import HubPrices, Streamflow
from nwrates.models.forecast.sheets.context import Context, MonthlyHistory
from nwrates.models.forecast.sheets.regression import RegressionSample
from nwrates.models.forecast.sheets.series import FittedSeries
from nwrates.models.shared.transmission_rules import fiscal_year_of
from nwrates.models.shared.units import FLAG, MONTHS_PER_YEAR, NUMBER, PER_MWH
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.units import YEAR, Unit

KCFS = Unit("kcfs", 1)
_CFS_PER_KCFS = Constant(1000)


def spread_label(hub: str) -> str:
    return f"{hub} minus Mid-C"


class Markets:
    """The Flows and Prices sheets, and the fit of the NP-15 spread to streamflow."""

    def __init__(self, context: Context, case: SalesCase) -> None:
        self._context = context
        self._add_flows_sheet(case.flows)
        self._add_flow_settings()
        self._add_prices_sheet(case.prices)
        self.spread = self._fit_spread()

    def add_flow_column(self, history: MonthlyHistory) -> tuple[Ref, Expr]:
        """Add a flow column to another history. Return it, and the flag that the flow is known."""
        flow = history.column("Streamflow", self._flows.at(self.flow, history.month), KCFS)
        return flow, self._flows.at(self._has_flow, history.month)

    def average_flow_in(self, season: Expr) -> Expr:
        """Return a calendar month's average flow over the whole water years."""
        return f.AVERAGEIFS(
            self.flow.cells, (self._in_whole_year.cells, 1), (self._flows.season.cells, season)
        )

    def spread_in(self, hub: str, month: Expr) -> Expr:
        return self._prices.at(self._spreads[hub], month)

    def has_prices_in(self, month: Expr) -> Expr:
        return self._prices.at(self._has_prices, month)

    def first_row_of(self, draw: Expr) -> Expr:
        """Return the row of Flows at which a game's water year begins."""
        drawn = rules.drawn_water_year(draw, self._whole_years)
        number = f.IF(self._chosen_number > 0, self._chosen_number, drawn)
        wording = (
            "the position on Flows of October of the water year selected on Settings or, if none "
            f"is, of complete water year number {0}"
        )
        return f.described(f.MATCH(number, self._year_number.cells), wording, drawn)

    def check_forward_prices(self) -> None:
        context = self._context
        lacks = context.months.column(
            "Prices missing", 1 - self.has_prices_in(context.month), NUMBER
        )
        context.book.check_zero(
            "Prices: every month of the rate period must have forward prices",
            f.SUM(lacks.cells),
            f"Enter prices at all three hubs for each of the {len(context.period)} months.",
        )

    def _add_flows_sheet(self, rows: Mapping[date, Streamflow]) -> None:
        context = self._context
        remark = (
            "Each game draws one complete water year (October through September) from this history."
        )
        sheet = context.book.sheet("Flows", Role.INPUT, "Monthly streamflow at The Dalles", remark)
        sheet.portrait = True
        self._flows = history = MonthlyHistory(context, sheet, Streamflow.table.name, rows)
        cfs = history.add_inputs(Streamflow, rows)["flow_cfs"]
        self.flow = history.column("Streamflow", cfs / _CFS_PER_KCFS, KCFS)
        self._has_flow = history.column("Has streamflow", f.flag(f.ISNUMBER(cfs)), FLAG)
        self.water_year = year = history.column("Water year", fiscal_year_of(history.month), YEAR)
        months_known = f.SUMIFS(self._has_flow.cells, (year.cells, year))
        wording = "this row's water year has streamflow in all 12 months"
        is_complete = f.described(months_known.equals(MONTHS_PER_YEAR), wording)
        self._in_whole_year = history.column("In a complete water year", f.flag(is_complete), FLAG)
        begins_whole_year = self._in_whole_year * f.flag(history.season.equals(1))
        self._year_number = history.column(
            "Running count of complete water years",
            lambda own: own.previous + begins_whole_year,
            NUMBER,
        )
        sheet.mark_helpers(self._has_flow, self._year_number)

    def _add_flow_settings(self) -> None:
        context, numbers = self._context, self._year_number.cells
        self.flow_scale = context.setting(
            "flow_scale",
            "Streamflow multiplier (all games)",
            "Enter 1 to use the historical flows.",
        )
        chosen = context.setting(
            "water_year",
            "Use one water year in all games",
            "Enter a year, or leave blank to draw water years at random.",
        )
        self._whole_years = context.form.line(
            "Complete water years on Flows", f.MAX(numbers), NUMBER, "Years with all twelve months."
        )
        chosen_number = f.MAXIFS(
            numbers, (self.water_year.cells, chosen), (self._in_whole_year.cells, 1)
        )
        self._chosen_number = context.form.line(
            "Index of the selected water year",
            f.unless_blank(chosen, chosen_number),
            NUMBER,
            "Its position among the complete water years, or 0 if none is selected.",
        )
        context.book.check_none(
            "Settings: the chosen water year must have all twelve months on Flows",
            f.flag(f.AND(chosen > 0, self._chosen_number.equals(0))),
            "Choose another water year, or leave the cell blank.",
        )

    def _add_prices_sheet(self, rows: Mapping[date, HubPrices]) -> None:
        context = self._context
        remark = (
            "Historical prices, followed by forward prices for the rate period. A month is used "
            "only if it has all three hubs. Forward prices after the rate period are not used."
        )
        sheet = context.book.sheet("Prices", Role.INPUT, "Monthly prices", remark)
        self._prices = history = MonthlyHistory(context, sheet, HubPrices.table.name, rows)
        prices = history.add_inputs(HubPrices, rows)
        mid_c = prices["mid_c_usd_per_mwh"]
        california = {"NP-15": prices["np15_usd_per_mwh"], "SP-15": prices["sp15_usd_per_mwh"]}
        known = [f.ISNUMBER(price) for price in (mid_c, *california.values())]
        self._has_prices = history.column("Has prices", f.flag(f.AND(*known)), FLAG, helper=True)
        self._spreads = {
            hub: history.column(spread_label(hub), self._has_prices * (price - mid_c), PER_MWH)
            for hub, price in california.items()
        }

    def _fit_spread(self) -> FittedSeries:
        history = self._prices
        flow, has_flow = self.add_flow_column(history)
        is_past = f.flag(history.month < self._context.start)
        sample = RegressionSample(
            history=history,
            actual=self._spreads["NP-15"],
            used=history.column("In regression", self._has_prices * has_flow * is_past, FLAG),
            regressors={"flow": flow},
            by_season=True,
        )
        return FittedSeries(self._context, "spread", spread_label("NP-15"), sample)
