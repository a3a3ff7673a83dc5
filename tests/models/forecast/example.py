"""The known process behind the made-up example. To rewrite its templates, run this module."""

import math
from datetime import date
from random import Random

from nwrates.support.pacific_time import FISCAL_MONTHS, days_from, month_after
from tests.support import ROOT, write_tables

FIRST, START = date(2008, 10, 1), date(2017, 10, 1)
HISTORY = [month_after(FIRST, n) for n in range(91)]  # to April 2016, as in the study
# Mean, seasonal swing and daily scatter, in °F. The coast never reaches its base.
STATIONS = {"Sagebrush Field": (52, 20, 6), "Fog Point": (50, 6, 2)}
BASES = {"Sagebrush Field": 60, "Fog Point": 65}
POINTS = {
    # customer, station, takes delivery, MW, noise, slopes
    "Juniper Bench": ("Larkspur Power", "Sagebrush Field", False, 40, 1, (0.02, 0.03, 0.6)),
    "Coyote Draw": ("Larkspur Power", "Sagebrush Field", True, 12, 0.4, (0.006, 0.012, 0.1)),
    "Driftwood Spit": ("Sea Stack Electric", "Fog Point", True, 110, 3, (0.09, 0, -0.8)),
    "Rest of the system": ("Made-up others", "Sagebrush Field", False, 6000, 90, (2.4, 1.6, 45)),
}
# aMW for each kcfs or $/MWh; the spread's is in $/MWh for each kcfs.
SLOPES = {
    "power_services": {"flow": 2.0},
    "other_customers": {"flow": 2.5, "spread": 8},
    "spread": {"flow": 0.06},
    "ac": {"net_spread": 2.2},
    "dc": {"net_spread": 1.2},
} | {
    f"load/{name}": dict(zip(("hdd", "cdd", "trend"), point[-1], strict=True))
    for name, point in POINTS.items()
}
MEAN_KCFS = (105, 120, 140, 160, 165, 175, 220, 310, 320, 205, 145, 100)


def wave(day, peak_day):
    return math.cos(2 * math.pi * (day.timetuple().tm_yday - peak_day) / 365.25)


def weather_and_loads(random):
    days = list(days_from(FIRST, month_after(HISTORY[-1])))
    weather = {
        name: {
            day: round(mean + swing * wave(day, 203) + random.gauss(0, scatter), 1) for day in days
        }
        for name, (mean, swing, scatter) in STATIONS.items()
    }
    loads = []
    for name, (_, station, _, mw, noise, (heating, cooling, trend)) in POINTS.items():
        for month in HISTORY:
            excess = [
                weather[station][it] - BASES[station] for it in days_from(month, month_after(month))
            ]
            years = month.year - START.year + (month.month - START.month) / 12
            peak = mw * (1 + 0.04 * wave(month, 350)) + trend * years + random.gauss(0, noise)
            peak += sum(cooling * it if it > 0 else -heating * it for it in excess)
            share = (
                1 if name in ("Driftwood Spit", "Rest of the system") else random.uniform(0.9, 1)
            )
            loads.append(
                {"point": name, "month": f"{month:%Y-%m}", "peak_mw": round(peak, 3)}
                | {"at_customer_peak_mw": round(peak * share, 3)}
                | {"at_system_peak_mw": round(peak * share * random.uniform(0.8, 0.9), 3)}
            )
    temperatures = [
        {"date": day, "station": name, "temperature_f": degrees}
        for name, by_day in weather.items()
        for day, degrees in by_day.items()
    ]
    return {"temperatures": temperatures, "loads": loads}


def markets_and_sales(random):
    kcfs = {}
    for year in range(1986, 2016):
        wetness = random.lognormvariate(0, 0.18)
        for n, mean in enumerate(MEAN_KCFS):
            kcfs[month_after(date(year, 10, 1), n)] = round(
                mean * wetness * random.gauss(1, 0.1), 1
            )
    flows = [{"month": f"{it:%Y-%m}", "flow_cfs": round(1000 * flow)} for it, flow in kcfs.items()]
    tables = {"flows": flows, "prices": [], "network_sales": [], "southern_sales": []}
    for month in [*HISTORY, *(month_after(START, n) for n in range(36))]:
        key, hours = {"month": f"{month:%Y-%m}"}, 24 * (month_after(month) - month).days
        flow = kcfs.get(month, MEAN_KCFS[(month.month + 2) % 12])
        north = round(1 + SLOPES["spread"]["flow"] * flow + random.gauss(0, 3 * (month < START)), 2)
        north = round(
            north - 1.5 * (month >= month_after(START, 12)), 2
        )  # the forward spread narrows
        south, mid_c = round(north + random.gauss(2, 1), 2), round(28 + 6 * wave(month, 330), 2)
        tables["prices"].append(
            key
            | {"mid_c_usd_per_mwh": mid_c, "np15_usd_per_mwh": round(mid_c + north, 2)}
            | {"sp15_usd_per_mwh": round(mid_c + south, 2)}
        )
        if month >= START:
            continue
        power = 60 + SLOPES["power_services"]["flow"] * flow + random.gauss(0, 45)
        slopes = SLOPES["other_customers"]
        others = 40 + 60 * wave(month, 170) + slopes["flow"] * flow + slopes["spread"] * north
        power, others = (round(it * hours) for it in (power, others + random.gauss(0, 60)))
        in_blocks = (power + others) / 24 * min(0.8, flow / 400)
        tables["network_sales"].append(
            key
            | {"power_services_mwh": power, "other_customers_mwh": others}
            | {"block_1_mw_days": round(0.3 * in_blocks), "block_2_mw_days": round(0.7 * in_blocks)}
        )
        rate = 3.5 if month.year < 2012 else 3.7
        sold = {}
        for line, spread, amw in (("ac", north, 35), ("dc", south, 18)):
            slope, net = SLOPES[line]["net_spread"], spread - rate
            sold[f"{line}_mwh"] = round(
                hours * (amw + slope * net + random.gauss(0, amw / 12 + slope * max(net, 0) / 5))
            )
        winter = month.month in (12, 1, 2, 3)
        tables["southern_sales"].append(
            key
            | sold
            | {"hourly_rate_usd_per_mwh": rate}
            | {f"northward_block_{n}_mw_days": winter * random.randint(200, 600) for n in (1, 2)}
            | {"northward_hourly_mwh": random.randint(2000, 9000)}
        )
    return tables


def example():
    random = Random(18)
    settings = {"first_fiscal_year": 2018, "games": 300, "seed": 1, "made_up": "yes"}
    resources = [
        ("Larkspur Power", "Rimrock Falls", 30, 14),
        ("Made-up others", "Made-up dams", 25, 170),
    ]
    return {
        "settings": [{"name": name, "value": value} for name, value in settings.items()],
        "stations": [{"station": name, "base_temperature": base} for name, base in BASES.items()],
        "points": [
            {"point": name, "customer": customer, "station": station, "nt": "yes"}
            | {"utility_delivery": "yes" if delivered else "no"}
            for name, (customer, station, delivered, *_) in POINTS.items()
        ],
        "network_resources": [
            {"customer": customer, "resource": name, "miles": miles}
            | {
                it: round(mw * flow / 180, 1)
                for it, flow in zip(FISCAL_MONTHS, MEAN_KCFS, strict=True)
            }
            for customer, name, miles, mw in resources
        ],
        **weather_and_loads(random),
        **markets_and_sales(random),
    }


if __name__ == "__main__":
    write_tables(ROOT / "templates" / "forecast", example())
