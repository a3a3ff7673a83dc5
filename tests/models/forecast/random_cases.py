"""Seeded, made-up but valid forecast inputs, with gaps, blanks and sales near 0."""

from collections import Counter
from itertools import product
from math import cos, floor, pi

from tests.models.drawing import Dice, as_read, as_settings
from tests.reference.common import days_of, month_in, month_name
from tests.reference.forecast import MONTHS, hours, place

PLACES = ("Alder", "basalt", "Chert", "Dipper", "eGret", "Marmot", "Pika", "Yarrow")
COAST = "Fog Point"


class Draw(Dice):
    def __init__(self, seed, months, years):
        super().__init__(seed)
        self.years = years
        self.year = self.randint(2012, 2030)
        self.start = self.year * 12 - 3
        end = self.start - self.randint(2, 17)
        self.history = range(end - months, end)
        first = min(self.history[0] - place(self.history[0]), end - place(end) - 36)
        last = min(end + self.randint(0, 8), self.start + 2)
        self.flow_months = range(first - self.pick(0, 1, 5, 11), last)
        self.water_years = range((first + 3) // 12, (last + 3) // 12)

    def spare_month(self, other=None):
        """Now and then, a month that leaves two of its calendar month, which is not `other`'s."""
        thrice = [
            m for m in self.history if len(self.history[(m - self.history[0]) % 12 :: 12]) > 2
        ]
        return self.maybe(self.choice([m for m in thrice if not other or (m - other) % 12]), 0.5)


def season(month, peak):
    """1 in the calendar month `peak` (January is 0), and -1 half a year from it."""
    return cos((month - peak) * pi / 6)


def settings(draw, games):
    return {
        "first_fiscal_year": draw.year,
        "years": draw.years,
        "games": games,
        "seed": draw.maybe(draw.randint(1, 999)),
        "backtest_months": draw.pick(None, None, 1, 6, 18),
        "least_nonzero_months": draw.pick(None, None, None, 2, 5),
        "flow_scale": draw.pick(None, None, 0.7, 1.15),
        "water_year": draw.maybe(draw.choice(draw.water_years), 0.25),
        "southern_hourly_rate_usd_per_mwh": draw.pick(None, None, 3.5, 14),
        "short_distance_miles": draw.pick(None, None, None, 60),
        "short_distance_discount": draw.pick(None, None, None, 0.25),
        "low_percentile": draw.pick(None, 0.1),
        "high_percentile": draw.pick(None, 0.83),
        "made_up": "yes",
    }


class Station:
    """Temperatures are drawn as °F above the base, and written in the case's unit."""

    def __init__(self, draw, name, unit):
        self.name, self.gap, self.above, self.rows = name, draw.spare_month(), {}, []
        usual, degree = (65, 1) if unit == "temperature_f" else (18.3, 5 / 9)
        self.base = draw.maybe(round(usual - draw.uniform(0, 5), 1))
        hot_months = draw.sample(draw.history, draw.pick(0, 1, 2))
        months = range(draw.history[0] - draw.randint(1, 14), draw.history[-1] + draw.randint(1, 4))
        for month in months:
            mean = self.above[month] = draw.gauss(-13 + 19 * season(month, 6), 3)
            days = days_of(month)
            if month == self.gap or (month == months[0] and draw.chance(0.5)):
                days.remove(draw.choice(days))
            for day in days:
                above = draw.gauss(mean, 5)
                if name == COAST:
                    above = 4 if month in hot_months and day.day < 4 else min(0, above / 2 - 6)
                temperature = round((self.base or usual) + above * degree, 1)
                self.rows.append({"date": day, "station": name, unit: temperature})


def stations(draw, points):
    names = draw.sample((COAST, "High Flat", "Long Valley"), min(points, draw.pick(1, 2, 3)))
    if len(names) == 1 and names != [COAST] and draw.chance(0.5):
        names = [None]
    unit = draw.pick("temperature_c", "temperature_f")
    return [Station(draw, name, unit) for name in names]


def loads(draw, point, station):
    size, gap = draw.pick(2, 30, 400), draw.spare_month(station.gap)
    growth = draw.pick(0, 0.02, 0.05, -0.03, -9 / len(draw.history))  # the last falls towards 0
    odds = {f"at_{whose}_peak_mw": draw.pick(0, 0.5, 1, 1) for whose in ("customer", "system")}
    for age, month in enumerate(draw.history):
        above = station.above[month]
        shape = 0.012 * max(0, -above) + 0.02 * max(0, above) + 0.05 * season(month, 11)
        peak = round(size * max(0, draw.gauss(1 + growth * age / 12 + shape, 0.04)), 2)
        row = {"point": point, "month": month_name(month), "peak_mw": peak}
        for name, chance in odds.items():
            row[name] = draw.maybe(round(peak * min(1, draw.uniform(0.6, 1.1)), 2), chance)
        if month != gap:
            yield row


def load_tables(draw, count):
    weather = stations(draw, count)
    customers = [f"{name} Light" for name in draw.sample(PLACES, min(len(PLACES), count // 2 + 1))]
    points, rows, resources = [], [], []
    for n in range(count):
        name, station = f"{draw.choice(PLACES)} Tap {n + 1}", weather[n % len(weather)]
        points.append(
            {
                "point": name,
                "customer": draw.maybe(draw.choice(customers), 0.85),
                "station": draw.maybe(station.name, 1 if len(weather) > 1 else 0.5),
                "nt": draw.pick(None, "yes", "no" if n else None),
                "utility_delivery": draw.pick(None, "no", "yes"),
            }
        )
        rows += loads(draw, name, station)
        if points[-1]["nt"] != "no":
            for miles in draw.sample((0, 12.5, 48, 74, 75, 76, 130), draw.pick(0, 1, 2, 3)):
                resource = {"customer": points[-1]["customer"] or name, "miles": miles}
                resource["resource"] = f"Mill {len(resources) + 1}"
                resources.append(resource | {month: draw.amount(0, 2) for month in MONTHS})
    return {
        "points": points,
        "loads": draw.pick(rows, draw.shuffled(rows)),
        "temperatures": [row for station in weather for row in station.rows],
        "stations": [{"station": s.name, "base_temperature": s.base} for s in weather if s.base],
        "network_resources": resources,
    }


def prices(draw, flows):
    """{month: (Mid-C, NP-15, SP-15)}. Spreads lie on both sides of the hourly rates."""
    level, by_month = draw.pick(2, 6, 12), {}
    past = range(draw.history[0] - draw.pick(0, 7), draw.pick(draw.history.stop, draw.start))
    for month in (*past, *range(draw.start, draw.start + 12 * (draw.years or 2))):
        mid_c = draw.gauss(32 - 8 * season(month, 4), 4)
        spread = draw.gauss(level + (flows.get(month, 180) - 180) / 25, 3)
        hubs = mid_c, mid_c + spread, mid_c + spread + draw.gauss(1, 2)
        by_month[month] = [round(price, 2) for price in hubs]
    return by_month


def sales_tables(draw):
    flows = {m: (180 + 70 * season(m, 5)) * draw.uniform(0.65, 1.35) for m in draw.flow_months}
    hubs = prices(draw, flows)
    level = draw.pick(10, 40, 400)  # aMW: the smaller two are often floored at 0
    blocks, northward = draw.pick(0, 0.8, 1, 1), draw.pick(0, 0.4, 1)  # odds of a figure
    new_rate_from, network, southern = draw.choice(draw.history), [], []

    def mwh(month, effect, scatter):
        return round(max(0, draw.gauss(level + effect, scatter)) * hours(month))

    for month in draw.history:
        wet, (mid_c, np15, sp15) = flows[month] - 180, hubs[month]
        own = mwh(month, 0.6 * wet, 25)
        others = mwh(month, 0.3 * wet + 4 * (np15 - mid_c) + 20 * season(month, 3), 30)
        row = {"month": month_name(month), "power_services_mwh": own, "other_customers_mwh": others}
        for name in ("block_1_mw_days", "block_2_mw_days"):
            row[name] = draw.maybe(floor((own + others) * draw.uniform(0, 0.45) / 24), blocks)
        network.append(row)
        rate = 3.5 if month < new_rate_from else 9.25
        row = {"month": month_name(month), "hourly_rate_usd_per_mwh": rate}
        for name, net in (("ac_mwh", np15 - mid_c - rate), ("dc_mwh", sp15 - mid_c - rate)):
            row[name] = mwh(month, 20 + 5 * net, max(2, 15 + 2.5 * net))
        for name, most in (("block_1_mw_days", 90), ("block_2_mw_days", 40), ("hourly_mwh", 9000)):
            row[f"northward_{name}"] = draw.maybe(draw.randint(0, most), northward)
        southern.append(row)
    columns = ("month", "mid_c_usd_per_mwh", "np15_usd_per_mwh", "sp15_usd_per_mwh")
    return {
        "flows": [{"month": month_name(m), "flow_cfs": round(1000 * flows[m])} for m in flows],
        "prices": [dict(zip(columns, (month_name(m), *hubs[m]), strict=True)) for m in hubs],
        "network_sales": network,
        "southern_sales": southern,
    }


def normal_years(draw, temperatures):
    """Often none. Either end may be open, and every station keeps each calendar month whole."""
    days = Counter((row["station"], month_in(row, "date")) for row in temperatures)
    whole = [(name, month) for (name, month), n in days.items() if n == len(days_of(month))]
    years = sorted({month // 12 for _, month in whole})

    def covered(first, last):
        return {(name, place(month)) for name, month in whole if first <= month // 12 <= last}

    everything = covered(years[0], years[-1])
    spans = [span for span in product(years, years) if covered(*span) == everything]
    first, last = draw.choice(spans)
    first, last = draw.pick((None, None), (None, None), (first, None), (None, last), (first, last))
    return {"normal_first_year": first, "normal_last_year": last}


def random_case(seed, points, months, games, years=None):
    """{file stem: rows}, with loads and both segments' sales over `months` months, at least 26."""
    draw = Draw(seed, months, years)
    tables = {"settings": as_settings(settings(draw, games))}
    tables |= load_tables(draw, points) | sales_tables(draw)
    tables["settings"] += as_settings(normal_years(draw, tables["temperatures"]))
    return {name: as_read(rows) for name, rows in tables.items() if rows}
