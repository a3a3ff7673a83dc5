"""Reference calculation of the sales forecast.

It is independent of the workbook's formulas and of its builder's code, and is written from sections
2.2-2.5 of the BP-18 Transmission Rates Study.

It is not independent of the model's interpretations. The study only outlines its methods, so the
details follow its Notes sheet, the years of normal weather and the floor at 0 among them, and the
random draws are the workbook's own. Agreement is evidence only for the formulas.

Regressors are exact until they are fitted, so rounding cannot make one vary or differ from 0.
"""

from fractions import Fraction
from math import floor, inf, pi, sqrt

import numpy as np

from tests.reference.common import (
    days_of,
    fiscal_year,
    grouped,
    month_in,
    number,
    rows_in,
    settings_in,
    text,
    yes,
)

MONTHS = ("oct", "nov", "dec", "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep")
LEAST_MONTHS = 24
LOAD_TABLES = ("nt_system_peak", "nt_customer_peak", "nt_discount", "utility_delivery")
HUBS = {"ac": "np15", "dc": "sp15"}
DEFAULT_BASES = {"temperature_f": Fraction(65), "temperature_c": Fraction("18.3")}


def place(month):
    """In the fiscal year, with October as 0."""
    return (month + 3) % 12


def hours(month):
    return 24 * len(days_of(month))


def ratio(part, whole):
    return float(part / whole) if whole else 0.0


def column(rows, name):
    """{month: figure}, without the blanks."""
    return {month_in(row): number(row, name) for row in rows if text(row, name)}


def in_amw(rows, name):
    return {month: mwh / hours(month) for month, mwh in column(rows, name).items()}


def calendar_means(figures, default=0):
    """The mean of {month: figure} in each calendar month, from October."""
    groups = [[x for month, x in figures.items() if place(month) == p] for p in range(12)]
    return np.array([float(sum(xs) / len(xs) if xs else default) for xs in groups])


class Fit:
    """Least squares of a {month: figure} series on {name: {month: figure}} regressors."""

    def __init__(self, series, regressors, monthly, least_nonzero):
        self.series, self.regressors, self.monthly = series, regressors, monthly
        self.months = sorted(set(series).intersection(*regressors.values()))
        kept = [name for name, x in regressors.items() if self.is_usable(x, least_nonzero)]
        count = 12 if monthly else 1
        indicators = np.eye(count)[[self.group(month) for month in self.months]]
        x = np.column_stack([indicators, *(self.used(regressors[name]) for name in kept)])
        y = self.used(series)
        solution, _, rank, _ = np.linalg.lstsq(x, y, rcond=None)
        if rank < x.shape[1]:
            raise ValueError("regressors move together exactly, or a calendar month has no figure")
        self.residuals = y - x @ solution
        squares = self.residuals @ self.residuals
        self.error = sqrt(squares / (len(y) - rank))
        self.r_squared = 1 - ratio(squares, np.sum((y - y.mean()) ** 2))
        errors = self.error * np.linalg.norm(np.linalg.pinv(x), axis=1)
        left_out = dict.fromkeys(regressors, 0.0)
        self.constants, self.constant_errors = solution[:count], errors[:count]
        self.slopes = left_out | dict(zip(kept, solution[count:], strict=True))
        self.slope_errors = left_out | dict(zip(kept, errors[count:], strict=True))

    def group(self, month):
        return place(month) if self.monthly else 0

    def used(self, figures):
        return np.array([float(figures[month]) for month in self.months])

    def is_usable(self, x, least_nonzero):
        groups = grouped(self.months, self.group).values()
        varies = any(len({x[month] for month in months}) > 1 for months in groups)
        return varies and sum(x[month] != 0 for month in self.months) >= least_nonzero

    def at(self, months, **regressors):
        """Each regressor is an array whose last axis is `months`."""
        constants = self.constants[[self.group(month) for month in months]]
        return constants + sum(slope * regressors[name] for name, slope in self.slopes.items())

    def figures(self):
        return {
            "months": len(self.months),
            "r_squared": self.r_squared,
            "standard_error": self.error,
            "constants": self.constants,
            "constant_errors": self.constant_errors,
            **{f"slope/{name}": slope for name, slope in self.slopes.items()},
            **{f"standard_error/{name}": error for name, error in self.slope_errors.items()},
        }


class Case:
    """The inputs, and the results so far."""

    def __init__(self, tables):
        self.tables, self.settings = tables, settings_in(tables)
        year = int(self.setting("first_fiscal_year", None))
        self.start = year * 12 - 3
        self.years = int(self.setting("years", 2))
        self.period = range(self.start, self.start + 12 * self.years)
        self.hours = np.array([hours(month) for month in self.period])
        self.least_nonzero = self.setting("least_nonzero_months", 3)
        self.results = {
            "first_fiscal_year": float(year),
            "last_fiscal_year": float(fiscal_year(self.period[-1])),
        }

    def setting(self, name, default):
        return float(number(self.settings, name, default))

    def rows(self, table):
        return rows_in(self.tables, table)

    def in_period(self, by_calendar_month):
        """Spread the last axis, of twelve calendar months, over the months of the rate period."""
        return np.asarray(by_calendar_month)[..., [place(month) for month in self.period]]

    def report(self, prefix, figures):
        for name, figure in figures.items():
            self.results[f"{prefix}/{name}"] = np.asarray(figure, float).tolist()

    def report_months(self, before_year, figures, after_year=""):
        for year, months in enumerate(figures.reshape(self.years, 12), 1):
            self.report(f"{before_year}/{year}{after_year}", dict(zip(MONTHS, months, strict=True)))

    def fit(self, name, series, regressors, monthly=False):
        fit = Fit(series, regressors, monthly, self.least_nonzero)
        counts = np.bincount([place(month) for month in fit.months], minlength=12)
        if counts.min() < 2:
            raise ValueError(f"{name} needs each calendar month twice")
        self.report(f"fit/{name}", fit.figures())
        return fit

    def tested_fit(self, name, series, regressors, monthly=False, normals=None):
        fit = self.fit(name, series, regressors, monthly)
        self.report(f"fit/{name}", self.backtest(fit, normals))
        return fit

    def backtest(self, fit, normals):
        keep = max(LEAST_MONTHS, len(fit.months) - int(self.setting("backtest_months", 12)))
        earlier = {month: fit.series[month] for month in fit.months[:keep]}
        refit = Fit(earlier, fit.regressors, fit.monthly, self.least_nonzero)
        scored = [month for month in fit.months[keep:] if month - 12 in fit.months]

        def pick(figures, lag=0):
            return np.array([float(figures[month - lag]) for month in scored])

        def error(guesses):
            actual = pick(fit.series)
            return ratio(np.abs(np.maximum(0, guesses) - actual).sum(), actual.sum())

        regressors = {name: pick(x) for name, x in fit.regressors.items()}
        figures = {
            "backtest_months": len(scored),
            "backtest_error": error(refit.at(scored, **regressors)),
            "last_year_error": error(pick(fit.series, lag=12)),
        }
        if normals:
            regressors |= {name: x[[place(m) for m in scored]] for name, x in normals.items()}
            figures["normal_weather_error"] = error(refit.at(scored, **regressors))
        return figures


# Loads


def degree_days(rows, base):
    """{"hdd" and "cdd": {month: sum}}, for the months that have every day."""
    unit = next(unit for unit in DEFAULT_BASES if any(text(row, unit) for row in rows))
    base = number(base, "base_temperature", DEFAULT_BASES[unit])
    hdd, cdd = {}, {}
    for month, days in grouped(rows, lambda row: month_in(row, "date")).items():
        above = [number(day, unit) - base for day in days if text(day, unit)]
        if len(above) == len(days_of(month)):
            hdd[month] = sum(max(0, -degrees) for degrees in above)
            cdd[month] = sum(max(0, degrees) for degrees in above)
    return {"hdd": hdd, "cdd": cdd}


def weather_by_station(case):
    records = grouped(case.rows("temperatures"), lambda row: text(row, "station"))
    only = next(iter(records)) if len(records) == 1 else ""
    bases = {text(row, "station") or only: row for row in case.rows("stations")}
    weather = {name: degree_days(rows, bases.get(name, {})) for name, rows in records.items()}
    return weather | ({"": weather[only]} if only else {})


def normal_weather(case, sums):
    first, last = case.setting("normal_first_year", -inf), case.setting("normal_last_year", inf)
    kept = {month: x for month, x in sums.items() if first <= month // 12 <= last}
    if len(set(map(place, kept))) < 12:
        raise ValueError("normal weather needs each calendar month")
    return calendar_means(kept)


def peak_forecast(case, point, peaks, weather):
    normals = {name: normal_weather(case, sums) for name, sums in weather.items()}
    trend = {month: Fraction(month - case.start, 12) for month in peaks}
    fit = case.tested_fit(f"load/{point}", peaks, weather | {"trend": trend}, True, normals)
    future = {name: case.in_period(normal) for name, normal in normals.items()}
    future["trend"] = np.arange(len(case.period)) / 12  # section 2.2.1.1, step 2
    return np.maximum(0, fit.at(case.period, **future))


def coincidence(case, peaks, loads):
    ratios = {month: mw / peaks[month] for month, mw in loads.items() if peaks.get(month, 0) > 0}
    return case.in_period(calendar_means(ratios, default=1))


def discount(case, resource):
    limit = case.setting("short_distance_miles", 75)
    nearness = ratio(max(0, limit - number(resource, "miles")), limit)
    mw = case.in_period([float(number(resource, month)) for month in MONTHS])
    return mw * case.setting("short_distance_discount", 0.4) * nearness


def forecast_loads(case):
    weather = weather_by_station(case)
    points = {text(row, "point"): row for row in case.rows("points")}
    customers = {}

    def tables_of(customer):
        zeros = {table: np.zeros(len(case.period)) for table in LOAD_TABLES}
        return customers.setdefault(customer, zeros)

    for point, rows in grouped(case.rows("loads"), lambda row: text(row, "point")).items():
        about, peaks = points.get(point, {}), column(rows, "peak_mw")
        peak = peak_forecast(case, point, peaks, weather[text(about, "station")])
        at_system_peak = peak * coincidence(case, peaks, column(rows, "at_system_peak_mw"))
        at_customer_peak = peak * coincidence(case, peaks, column(rows, "at_customer_peak_mw"))
        tables = tables_of(text(about, "customer") or point)
        if yes(about, "nt", default=True):
            tables["nt_system_peak"] += at_system_peak
            tables["nt_customer_peak"] += at_customer_peak
        if yes(about, "utility_delivery"):
            tables["utility_delivery"] += at_system_peak
    for resource in case.rows("network_resources"):
        tables_of(text(resource, "customer"))["nt_discount"] += discount(case, resource)
    for table in LOAD_TABLES:
        for customer, tables in customers.items():
            case.report_months(f"{table}/{customer}", tables[table])
        total = sum(tables[table] for tables in customers.values())
        for year, months in enumerate(np.split(total, case.years), 1):
            case.report(f"{table}/{year}", {"mean_mw": months.mean()})


# Short-term sales


class Games:
    """History as {month: figure}, and each game's market as arrays of games by months."""

    def __init__(self, case, draws):
        self.case, self.draws = case, draws
        self.flows = {m: cfs / 1000 for m, cfs in column(case.rows("flows"), "flow_cfs").items()}
        self.spreads = {hub: self.spread_of(hub) for hub in HUBS.values()}
        past = {month: x for month, x in self.spreads["np15"].items() if month < case.start}
        fit = case.fit("spread", past, {"flow": self.flows}, monthly=True)
        years = self.whole_water_years()
        self.flow = case.setting("flow_scale", 1) * np.array([years[y] for y in self.drawn(years)])
        wetness = self.flow - np.mean(list(years.values()), axis=0)
        self.surprise = fit.slopes["flow"] * wetness + fit.error * self.normal("spread")

    def spread_of(self, hub):
        mid_c, far = (column(self.case.rows("prices"), f"{h}_usd_per_mwh") for h in ("mid_c", hub))
        return {month: far[month] - mid_c[month] for month in far if month in mid_c}

    def whole_water_years(self):
        years = grouped(sorted(self.flows), fiscal_year)
        whole = {y: [float(self.flows[m]) for m in ms] for y, ms in years.items() if ms[11:]}
        return {year: self.case.in_period(flows) for year, flows in whole.items()}

    def drawn(self, years):
        fixed, names = int(self.case.setting("water_year", 0)), list(years)
        return [fixed or names[floor(draw * len(names))] for draw in self.draws["water-year"]]

    def normal(self, quantity):
        return self.case.in_period(self.draws[quantity])

    def spread(self, hub):
        return self.surprise + [float(self.spreads[hub][month]) for month in self.case.period]

    def mwh(self, quantity, expected, deviation):
        """Three layers: the fit, the fit with its noise, and that floored at 0."""
        noisy = expected + deviation * self.normal(quantity)
        return np.array([expected, noisy, np.maximum(0, noisy)]) * self.case.hours


def report_segment(case, segment, layers, products):
    for product, sales in zip(("block-1", "block-2", "hourly"), products, strict=True):
        case.report_months("short_term_sales", sales, f"/{segment}/{product}")
    for year, in_year in enumerate(np.split(layers, case.years, axis=-1), 1):
        fitted, noisy, totals = in_year.sum(axis=-1)
        figures = {
            "mean_mwh": totals.mean(),
            "fit_mwh": fitted.mean(),  # a fit is linear, so this is the fit at the mean market
            "floor_adds_mwh": (totals - noisy).mean(),
            "standard_error_mwh": totals.std(ddof=1) / sqrt(len(totals)),
            "low_mwh": np.quantile(totals, case.setting("low_percentile", 0.05)),
            "median_mwh": np.median(totals),
            "high_mwh": np.quantile(totals, case.setting("high_percentile", 0.95)),
        }
        case.report(f"games/{segment}/{year}", figures)


def block_share(rows, name):
    """Of each calendar month's MWh in all the history."""
    block, total = np.zeros(12), np.zeros(12)
    for row in rows:
        at = place(month_in(row))
        block[at] += 24 * number(row, name)
        total[at] += number(row, "power_services_mwh") + number(row, "other_customers_mwh")
    return list(map(ratio, block, total))


def forecast_network(case, games):
    rows, flow = case.rows("network_sales"), {"flow": games.flows}
    both = flow | {"spread": games.spreads["np15"]}
    layers = 0
    for name, *model in (("power_services", flow, False), ("other_customers", both, True)):
        fit = case.tested_fit(name, in_amw(rows, f"{name}_mwh"), *model)
        expected = fit.at(case.period, flow=games.flow, spread=games.spread("np15"))
        layers += games.mwh(name.replace("_", "-"), expected, fit.error)
    mean = layers[-1].mean(axis=0)
    first, second = (mean * case.in_period(block_share(rows, f"block_{n}_mw_days")) for n in (1, 2))
    report_segment(case, "network", layers, (first / 24, second / 24, mean - first - second))


def intertie_mwh(case, games, line):
    rows, spreads = case.rows("southern_sales"), games.spreads[HUBS[line]]
    rates = column(rows, "hourly_rate_usd_per_mwh")
    history = {"net_spread": {m: spreads[m] - rate for m, rate in rates.items() if m in spreads}}
    fit = case.tested_fit(line, in_amw(rows, f"{line}_mwh"), history)
    deviations = dict(zip(fit.months, np.abs(fit.residuals) * sqrt(pi / 2), strict=True))
    scatter = case.fit(f"{line}_scatter", deviations, history)
    net = games.spread(HUBS[line]) - case.setting("southern_hourly_rate_usd_per_mwh", 10)
    deviation = np.maximum(0, scatter.at(case.period, net_spread=net))
    return games.mwh(line, fit.at(case.period, net_spread=net), deviation)


def forecast_southern(case, games):
    layers = sum(intertie_mwh(case, games, line) for line in HUBS)
    southward = layers[-1].mean(axis=0)
    first, second, hourly = (
        case.in_period(calendar_means(column(case.rows("southern_sales"), f"northward_{name}")))
        for name in ("block_1_mw_days", "block_2_mw_days", "hourly_mwh")
    )
    report_segment(case, "southern-intertie", layers, (first, second, hourly + southward))


def calculate(tables, draws):
    """{result key: figure}. `draws` has each quantity's array, by game and then by month."""
    case = Case(tables)
    if case.rows("loads"):
        forecast_loads(case)
    if case.rows("network_sales") or case.rows("southern_sales"):
        games = Games(case, draws)
        if case.rows("network_sales"):
            forecast_network(case, games)
        if case.rows("southern_sales"):
            forecast_southern(case, games)
    return case.results
