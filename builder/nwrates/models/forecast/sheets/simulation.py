"""The simulation's sheets: Draws, Games, and the games' statistics on Simulation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from nwrates.models.forecast import rules
from nwrates.models.forecast.inputs.draws import WATER_YEAR, draws_of
from nwrates.models.forecast.inputs.tables import ReplacedDraw
from nwrates.models.forecast.sheets.context import Context
from nwrates.models.forecast.sheets.markets import KCFS, Markets
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.units import MWH, NUMBER, PER_MWH
from nwrates.models.shared.wide_lists import keep_years_together
from nwrates.sheets.blocks import Axis, Ref, Rows
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import COUNT, FRACTION, YEAR, Bounds, Unit
from nwrates.support.pacific_time import FISCAL_MONTHS

SALES_AMW = Unit("aMW", 1)
_NORMAL_DRAW = Bounds(at_least=-10, at_most=10, required=True)

_MAX_SHARE_FROM_FLOOR = Constant(0.02)
_TO_CHANGE_GAMES = "To change the number of games, see “Making a new copy” on Notes."
_ANNUAL_HEADER_LINE = 4
_SEGMENTS = 2  # the annual table has room for each one's years
# Keyed by their part of a result's key.
_TITLES = {
    "mean": "Average",
    "standard_error": "Standard error of the average",
    "low": "Low",
    "median": "Median",
    "high": "High",
    "fit": "Regression estimate",
    "floor_adds": "Increase from setting negative sales to 0",
}


class Games:
    """The Draws and Games sheets: a row of draws and a row of formulas for each game."""

    def __init__(
        self, context: Context, markets: Markets, replaced: Iterable[ReplacedDraw]
    ) -> None:
        self._context = context
        self._draw_values = draws_of(context.settings.seed, context.settings.games)
        for row in replaced:
            month = 0 if row.quantity == WATER_YEAR else FISCAL_MONTHS.index(row.month.casefold())
            self._draw_values[row.quantity][row.game - 1][month] = row.draw
        self.axis = Axis.numbered("game", context.settings.games, Rows.SORTABLE)
        water_year_draw = self._start_draws_sheet()
        self.count = context.form.line(
            "Number of games", f.COUNTA(water_year_draw.cells), COUNT, _TO_CHANGE_GAMES
        )
        self.flow = self._start_games_sheet(markets, water_year_draw)  # by calendar month
        self._hours = _add_hours_row(context)
        deviation = self._add_spread_deviation(markets)

        # These three are by month of the rate period.
        self.deviation = context.in_its_month(deviation)
        self.average_flow = context.months.column(
            "Average streamflow in the games", self.average_of(self.flow), KCFS
        )
        self.average_deviation = context.months.column(
            "Average spread deviation in the games", self.average_of(deviation), PER_MWH
        )

    def add_normal_draws(self, quantity: str, label: str) -> Ref:
        """Add and return twelve columns of Draws, one for each calendar month."""
        values, across = self._draw_values[quantity], self._context.by_season
        return self._draws.input_grid(label, quantity, values, Unit("", 4), _NORMAL_DRAW, across)

    def set_page_breaks(self) -> None:
        """Call this once every series has its draws and its games."""
        for listing in (self._draws, self._games):
            keep_years_together(listing.sheet)

    def of_all(self, by_season: Ref) -> Ref:
        """Return, for each month of the rate period, the range of every game's value."""
        return self._context.in_its_month(by_season).over(self.axis)

    def average_of(self, by_season: Ref) -> Expr:
        return f.SUM(self.of_all(by_season)) / self.count

    def add_sales(self, label: str, formula: Expr, section: str, *, by_season: bool = False) -> Ref:
        """Add each game's sales, floored at 0. Pass `by_season` if every year is the same."""
        across = self._context.by_season if by_season else self._context.by_month
        return self._games.column(label, f.MAX(0, formula), SALES_AMW, section, across=across)

    def add_annual_sales(self, label: str, year: int, parts: Sequence[Ref]) -> Ref:
        """Add each game's MWh in a year, from grids that `add_sales` returned."""
        context = self._context
        hours = context.over_year(self._hours, year)
        mwh = []
        for sales in parts:
            if sales.columns is context.seasons:
                months = sales.over(context.seasons)
            else:
                months = context.over_year(sales, year)
            mwh.append(f.SUMPRODUCT(months, hours))
        return self._games.column(label, f.add_all(mwh), MWH, bold=True)

    def _start_draws_sheet(self) -> Ref:
        """Start the Draws sheet, and return its draws of the water year."""
        seed = self._context.settings.seed
        remark = (
            f"Generated from seed {seed}. The water year draw is uniform from 0 to 1; the other "
            "draws are standard normal."
        )
        sheet = self._context.book.sheet("Draws", Role.INPUT, "Random draws", remark)
        sheet.how_to_add = _TO_CHANGE_GAMES
        self._draws = listing_on(sheet, self.axis, ReplacedDraw.table.name)
        self._draws.labels("Game", self.axis.members, width=8)
        values = [game[0] for game in self._draw_values[WATER_YEAR]]
        return self._draws.inputs(
            "Water year draw", WATER_YEAR, values, Unit("0 to 1", 6), FRACTION
        )

    def _start_games_sheet(self, markets: Markets, water_year_draw: Ref) -> Ref:
        """Start the Games sheet, and return each game's flows."""
        context = self._context
        remark = "A game uses the same streamflows and draws in every year of the rate period."
        sheet = context.book.sheet("Games", Role.CALCULATION, "Simulation games", remark)
        self._games = games = listing_on(sheet, self.axis)
        games.labels("Game", self.axis.members, width=8)
        row = games.column(
            "October's position on Flows",
            markets.first_row_of(water_year_draw),
            NUMBER,
            helper=True,
        )
        games.column("Water year", f.INDEX(markets.water_year.cells, row), YEAR)
        recorded = f.INDEX(markets.flow.cells, row + context.season_number - 1)
        return games.column(
            "Streamflow", markets.flow_scale * recorded, KCFS, across=context.by_season
        )

    def _add_spread_deviation(self, markets: Markets) -> Ref:
        """Add and return what each game adds to the forward spreads."""
        context, spread = self._context, markets.spread
        usual_flow = context.months.column(
            "Historical average streamflow", markets.average_flow_in(context.season), KCFS
        )
        deviation = rules.spread_deviation(
            flow_slope=spread.fit.slopes["flow"],
            flow=self.flow,
            average_flow=context.by_calendar_month(usual_flow),
            noise=spread.statistics.standard_error
            * self.add_normal_draws("spread", "Price spread"),
        )
        return self._games.column(
            "Deviation from the forward spread", deviation, PER_MWH, across=context.by_season
        )


def _add_hours_row(context: Context) -> Ref:
    """Add each month's hours along a row, because SUMPRODUCT needs them shaped like a game's."""
    months, hours = context.months, context.hours
    row = Listing(months.sheet, Axis("row", ("by month",)), months.next_line + 2)
    return row.column("Hours", hours, hours.block.unit, across=context.by_month)["by month"]


@dataclass(frozen=True, kw_only=True)
class SimulatedSales:
    """The simulated sales of one series, in aMW."""

    in_each_game: Ref
    average: Ref  # this and the rest are by month of the rate period
    fit: Ref
    floor_adds: Ref


class Simulation:
    """The Simulation sheet: the statistics of the games, by year and by month."""

    def __init__(
        self, context: Context, markets: Markets, replaced: Iterable[ReplacedDraw]
    ) -> None:
        self._context = context
        self._low = context.setting(
            "low_percentile", "Low percentile", "Shown as Low on Simulation."
        )
        self._high = context.setting(
            "high_percentile", "High percentile", "Shown as High on Simulation."
        )
        context.book.check_none(
            "Settings: the low percentile must not exceed the high percentile",
            f.flag(self._low > self._high),
            "Swap the two percentiles.",
        )
        self.games = Games(context, markets, replaced)

        remark = f.join(
            "Results of ",
            self.games.count,
            " games. Low and High are the percentiles on Settings. The regression estimate is at "
            "the games' average streamflow and price spread. Apart from sampling error, the last "
            "two columns add up to the average.",
        )
        sheet = context.book.sheet("Simulation", Role.RESULT, "Simulated short-term sales", remark)
        sheet.portrait, sheet.frozen_rows, sheet.widths[1] = True, 2, 36
        titles = list(_TITLES.values())
        sheet.headers(_ANNUAL_HEADER_LINE, ["Annual sales, MWh", *titles], titles)
        self._sheet = sheet
        self._next_annual_line = _ANNUAL_HEADER_LINE + 1
        self._first_series_line = self._next_annual_line + _SEGMENTS * len(context.years) + 1
        self._next_series_line = self._first_series_line

    def summarize_months(
        self, label: str, sales: Ref, *, fit: Expr, average_noise: Expr
    ) -> SimulatedSales:
        """Add a series' monthly statistics. The average of the games is the forecast.

        `fit` is the fitted value at the games' average flow and spread.
        """
        context, months = self._context, self._start_monthly_table(label)
        by_month = context.in_its_month(sales) if sales.columns is context.seasons else sales

        def column(name: str, formula: Expr) -> Ref:
            title = _TITLES[name]
            ref = months.column(title, formula, SALES_AMW, bold=name == "mean")
            ref.block.cited_as = f"{label}, {title.lower()}"
            return ref

        formulas = self._statistics(by_month.over(self.games.axis)) | {"fit": fit}
        columns = {name: column(name, formula) for name, formula in formulas.items()}
        noise = context.months.column(f"{label}: average random error", average_noise, SALES_AMW)
        # Without rounding, floating-point error shows as -0.0.
        floor_adds = column("floor_adds", f.ROUND(columns["mean"] - columns["fit"] - noise, 10))
        return SimulatedSales(
            in_each_game=sales, average=columns["mean"], fit=columns["fit"], floor_adds=floor_adds
        )

    def _start_monthly_table(self, label: str) -> Listing:
        """Start a series' table on a new page. The first stands under the annual table."""
        sheet, line = self._sheet, self._next_series_line
        if line > self._first_series_line:
            sheet.page_breaks.append(line)
        sheet.text(line, 1, f"{label}: monthly sales", Look.HEADING)
        months = self._context.add_month_list(sheet, line + 1)
        self._next_series_line = months.next_line + 1
        return months

    def summarize_years(self, segment: str, label: str, parts: Sequence[SimulatedSales]) -> None:
        """Add each year's statistics for the sum of a segment's series."""
        for year in self._context.years:
            title = f"{label}, year {year}"
            totals = self.games.add_annual_sales(title, year, [part.in_each_game for part in parts])
            formulas = self._statistics(totals.cells) | {
                "fit": self._mwh_in(year, [part.fit for part in parts]),
                "floor_adds": self._mwh_in(year, [part.floor_adds for part in parts]),
            }
            cells = self._add_annual_line(f"games/{segment}/{year}", title, formulas)
            self._context.book.caution(
                f"{title}: setting negative sales to 0 raises the forecast by more than 2%",
                f.flag(cells["floor_adds"] > _MAX_SHARE_FROM_FLOOR * f.MAX(cells["fit"], 1)),
                "The forecast is the average of the games. Compare it with the regression "
                "estimate on the Simulation sheet.",
            )

    def _add_annual_line(self, key: str, title: str, formulas: dict[str, Expr]) -> dict[str, Ref]:
        sheet, line = self._sheet, self._next_annual_line
        self._next_annual_line += 1
        sheet.text(line, 1, title, Look.LABEL)
        cells = {}
        for column, (name, formula) in enumerate(formulas.items(), start=2):
            is_average = name == "mean"
            statistic = "average of games" if is_average else _TITLES[name].lower()
            label = f"Short-term sales, {title}: {statistic}"
            look = Look.BOLD_VALUE if is_average else Look.VALUE
            cells[name] = sheet.put(line, column, formula, look, MWH, label=label)
            self._context.book.result(f"{key}/{name}_mwh", label, cells[name], headline=is_average)
        return cells

    def _mwh_in(self, year: int, amw: Sequence[Ref]) -> Expr:
        context = self._context
        hours = context.over_year(context.hours, year)
        return f.add_all(f.SUMPRODUCT(context.over_year(series, year), hours) for series in amw)

    def _statistics(self, games: Ref) -> dict[str, Expr]:
        return {
            "mean": f.AVERAGE(games),
            "standard_error": f.STDEV(games) / f.SQRT(self.games.count),
            "low": f.PERCENTILE(games, self._low),
            "median": f.MEDIAN(games),
            "high": f.PERCENTILE(games, self._high),
        }
