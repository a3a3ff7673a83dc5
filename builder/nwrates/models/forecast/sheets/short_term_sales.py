"""Short-term sales on the Network and the Southern Intertie: history, fits, games and products."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import TypeAlias

from nwrates.models.forecast import rules
from nwrates.models.forecast.inputs.tables import HistoryRow, NetworkSales, SouthernSales
from nwrates.models.forecast.sheets.context import Context, MonthlyHistory
from nwrates.models.forecast.sheets.markets import Markets, spread_label
from nwrates.models.forecast.sheets.regression import RegressionSample
from nwrates.models.forecast.sheets.series import FittedSeries
from nwrates.models.forecast.sheets.simulation import SALES_AMW, SimulatedSales, Simulation
from nwrates.models.shared.units import FLAG, HOURS, MONTHS_PER_YEAR, MWH, PER_MWH
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Role

# Each product's formula, by month of the rate period: MW-days for blocks, MWh for hourly.
ProductSales: TypeAlias = dict[str, Expr]

_NETWORK_SECTION = "2.2.2.2"
_SOUTHERN_SECTION = "2.3.1.2"
_SOUTHERN_HUBS = {"ac": "NP-15", "dc": "SP-15"}  # by path of the intertie


class SalesHistory(MonthlyHistory):
    """A segment's sheet. Its series are entered in MWh and fitted in aMW."""

    def __init__(
        self,
        context: Context,
        kind: type[HistoryRow],
        rows: Mapping[date, HistoryRow],
        *,
        sheet_name: str,
        title: str,
        remark: str,
    ) -> None:
        remark += " Clear a value to leave that month out of its regression."
        sheet = context.book.sheet(sheet_name, Role.INPUT, title, remark)
        super().__init__(context, sheet, kind.table.name, rows)
        self.context = context
        self.inputs = self.add_inputs(kind, rows)
        self._hours = self.column("Hours", rules.hours_in(self.month), HOURS, helper=True)

    def fit(
        self,
        key: str,
        label: str,
        mwh: Ref,
        regressors: dict[str, Ref],
        *,
        known: Expr,
        by_season: bool,
    ) -> FittedSeries:
        """Fit and back-test one series. `known` is 1 in the months that have every regressor."""
        amw = self.column(label, mwh / self._hours, SALES_AMW)
        mwh.block.cited_as, amw.block.cited_as = f"{mwh.block.label}, MWh", f"{label}, aMW"
        self.sheet.column_breaks.append(amw)
        used = self.column(f"{label}: in regression", f.flag(f.ISNUMBER(mwh)) * known, FLAG)
        sample = RegressionSample(
            history=self, actual=amw, used=used, regressors=regressors, by_season=by_season
        )
        series = FittedSeries(self.context, key, label, sample, shares_sheet=True)
        series.back_test(
            " and ".join("flows" if name == "flow" else "prices" for name in regressors)
        )
        return series

    def show(self, mwh: Ref, series: FittedSeries, simulated: SimulatedSales) -> None:
        """Add a series to Model fit, with a chart of its history, fit and forecast."""
        # An unfitted month outside the rate period is plotted at the nearest year's forecast.
        position: Expr = self.season
        for earlier_years in self.context.years[:-1]:
            year_begins = f.EDATE(self.context.start, Constant(12 * earlier_years))
            position += f.IF(self.month >= year_begins, MONTHS_PER_YEAR, 0)
        outlook = f.INDEX(simulated.average.cells, position)
        outlook = f.described(outlook, "{0} for that month", simulated.average.cells)
        series.show(series.chart(mwh, outlook, scale=self._hours))


def forecast_mwh(context: Context, *parts: SimulatedSales) -> Expr:
    return f.add_all(part.average * context.hours for part in parts)


def add_network_sales(
    context: Context, rows: Mapping[date, NetworkSales], markets: Markets, simulation: Simulation
) -> ProductSales:
    """Add the Network's history, fits and games, and return its sales by product."""
    title = "Short-term PTP sales on the Network"
    remark = (
        "The two MWh columns cover all products, so they include the Block 1 and Block 2 sales."
    )
    history = SalesHistory(
        context, NetworkSales, rows, sheet_name="Network", title=title, remark=remark
    )
    sold = history.inputs
    block_1, block_2 = sold["block_1_mw_days"], sold["block_2_mw_days"]
    all_sales = history.column(
        "Total sales", sold["power_services_mwh"] + sold["other_customers_mwh"], MWH
    )
    hourly = history.column("Hourly sales", rules.sold_hourly_mwh(all_sales, block_1, block_2), MWH)
    context.book.check_none(
        "Network: a month's Block 1 and Block 2 sales must not exceed its total sales",
        f.count_where(rules.blocks_exceed_sales(hourly.cells)),
        "Find the month in which “Hourly sales” is negative, and correct or clear its inputs.",
    )

    flow, has_flow = markets.add_flow_column(history)
    spread = history.column(
        spread_label("NP-15"), markets.spread_in("NP-15", history.month), PER_MWH
    )
    power_services = _simulate_power_services(history, simulation, {"flow": flow}, known=has_flow)
    others = _simulate_other_customers(
        history,
        markets,
        simulation,
        {"flow": flow, "spread": spread},
        known=has_flow * markets.has_prices_in(history.month),
    )
    simulation.summarize_years("network", "Network", [power_services, others])
    mwh = context.months.column(
        "Network sales", forecast_mwh(context, power_services, others), MWH, bold=True
    )

    # Each calendar month is split among the products as it was in all the history.
    def in_the_past(column: Ref) -> Expr:
        return history.in_season(column, context.season)

    return {
        "block-1": mwh * f.divide_or_zero(in_the_past(block_1), in_the_past(all_sales)),
        "block-2": mwh * f.divide_or_zero(in_the_past(block_2), in_the_past(all_sales)),
        "hourly": mwh * rules.hourly_share(in_the_past(hourly), in_the_past(all_sales)),
    }


def _simulate_power_services(
    history: SalesHistory, simulation: Simulation, regressors: dict[str, Ref], *, known: Expr
) -> SimulatedSales:
    """Simulate sales to Power Services, which follow streamflow."""
    games, mwh = simulation.games, history.inputs["power_services_mwh"]
    label = mwh.block.label
    series = history.fit("power_services", label, mwh, regressors, known=known, by_season=False)
    error = series.statistics.standard_error
    draws = games.add_normal_draws("power-services", label)
    in_a_game = series.fit.at({"flow": games.flow}) + error * draws
    simulated = simulation.summarize_months(
        label,
        games.add_sales(label, in_a_game, _NETWORK_SECTION, by_season=True),
        fit=series.fit.at({"flow": games.average_flow}),
        average_noise=error * games.average_of(draws),
    )
    history.show(mwh, series, simulated)
    return simulated


def _simulate_other_customers(
    history: SalesHistory,
    markets: Markets,
    simulation: Simulation,
    regressors: dict[str, Ref],
    *,
    known: Expr,
) -> SimulatedSales:
    """Simulate sales to other customers, which follow the season, streamflow and the spread."""
    context, games, mwh = history.context, simulation.games, history.inputs["other_customers_mwh"]
    label = mwh.block.label
    series = history.fit("other_customers", label, mwh, regressors, known=known, by_season=True)
    forward = context.months.column(
        f"Forward {spread_label('NP-15')}", markets.spread_in("NP-15", context.month), PER_MWH
    )
    error = series.statistics.standard_error
    draws = games.add_normal_draws("other-customers", label)
    drawn = {"flow": context.in_its_month(games.flow), "spread": forward + games.deviation}
    in_a_game = series.fit.at(drawn) + error * context.in_its_month(draws)
    simulated = simulation.summarize_months(
        label,
        games.add_sales(label, in_a_game, _NETWORK_SECTION),
        fit=series.fit.at(
            {"flow": games.average_flow, "spread": forward + games.average_deviation}
        ),
        average_noise=error * games.average_of(draws),
    )
    history.show(mwh, series, simulated)
    return simulated


def add_southern_sales(
    context: Context, rows: Mapping[date, SouthernSales], markets: Markets, simulation: Simulation
) -> ProductSales:
    """Add the Southern Intertie's history, fits and games, and return its sales by product."""
    title = "Short-term sales on the Southern Intertie"
    remark = (
        "The AC and DC columns are north to south only. South-to-north sales are added to them."
    )
    history = SalesHistory(
        context, SouthernSales, rows, sheet_name="Southern", title=title, remark=remark
    )
    assumed_rate = context.setting(
        "southern_hourly_rate_usd_per_mwh",
        "Assumed Southern Intertie hourly rate, $/MWh",
        "The study assumes $10/MWh.",
    )
    ac = _simulate_southward("ac", history, markets, simulation, assumed_rate=assumed_rate)
    dc = _simulate_southward("dc", history, markets, simulation, assumed_rate=assumed_rate)
    simulation.summarize_years("southern-intertie", "Southern Intertie north to south", [ac, dc])
    return {
        "block-1": _past_average(history, "northward_block_1_mw_days"),
        "block-2": _past_average(history, "northward_block_2_mw_days"),
        "hourly": forecast_mwh(context, ac, dc) + _past_average(history, "northward_hourly_mwh"),
    }


def _simulate_southward(
    path: str, history: SalesHistory, markets: Markets, simulation: Simulation, *, assumed_rate: Ref
) -> SimulatedSales:
    """Simulate a path's southward sales. They and their variance follow the net spread."""
    context, games, hub = history.context, simulation.games, _SOUTHERN_HUBS[path]
    mwh, rate = history.inputs[f"{path}_mwh"], history.inputs["hourly_rate_usd_per_mwh"]
    label, net_label = f"{path.upper()} Intertie", f"{spread_label(hub)}, net of rate"
    past = history.column(net_label, markets.spread_in(hub, history.month) - rate, PER_MWH)
    known = markets.has_prices_in(history.month) * f.flag(f.ISNUMBER(rate))
    series = history.fit(path, label, mwh, {"net_spread": past}, known=known, by_season=False)
    title = f"{label} volatility"
    observed = history.column(title, rules.deviation_estimate(series.residual), SALES_AMW)
    sample = replace(series.sample, actual=observed)
    scatter = FittedSeries(context, f"{path}_scatter", title, sample, shares_sheet=True)

    forward = context.months.column(
        net_label, markets.spread_in(hub, context.month) - assumed_rate, PER_MWH
    )
    draws = games.add_normal_draws(path, label)
    drawn = {"net_spread": forward + games.deviation}
    noise = f.MAX(0, scatter.fit.at(drawn)) * context.in_its_month(draws)
    sales = games.add_sales(label, series.fit.at(drawn) + noise, _SOUTHERN_SECTION)

    # That noise again, for all the games at once.
    deviations = scatter.fit.at({"net_spread": forward + games.deviation.over(games.axis)})
    total_noise = f.sum_where(deviations * games.of_all(draws), deviations > 0)
    simulated = simulation.summarize_months(
        label,
        sales,
        fit=series.fit.at({"net_spread": forward + games.average_deviation}),
        average_noise=total_noise / games.count,
    )
    history.show(mwh, series, simulated)
    scatter.show()
    return simulated


def _past_average(history: SalesHistory, name: str) -> Expr:
    """Return a column's average in each calendar month, over the rows that have a value."""
    sold = history.inputs[name]
    context, label = history.context, sold.block.label
    known = history.column(f"{label}: entered", f.flag(f.ISNUMBER(sold)), FLAG, helper=True)
    average = history.average_in_season(sold, known, context.season)
    return context.months.column(label, average, sold.block.unit)
