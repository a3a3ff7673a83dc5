"""One fiscal year of a small utility, for `utility-bill`. Every name and number in it is made up.

`made_up_year()` gives the input tables, and `values_by_key` turns them into entries for the blank
workbook. Both of each month's invoices agree with the reference, except in December. There the
demand charge is invoiced on Christmas morning's peak, which is in light load hours, and the low
density discount follows it. NT is invoiced at a wrong rate.
"""

import functools
import math
import random
from datetime import date
from fractions import Fraction

from tests.models.drawing import as_settings
from tests.models.utility_bill.meters import timestamp
from tests.models.utility_bill.meters import values_by_key as values_by_key
from tests.models.utility_bill.random_cases import as_text, invoice_row
from tests.reference import utility_bill as reference
from tests.reference.common import (
    days_of,
    first_day,
    hours_in,
    is_off_peak,
    month_in,
    month_name,
)

FIRST_MONTH = "2026-10"
DISPUTED_MONTH = "2026-12"
HOLIDAY = date(2026, 12, 25)
WRONG_NT_RATE = Fraction("2.132")  # two digits of 2.123 have changed places
MONTHS = range(month_in({"month": FIRST_MONTH}), month_in({"month": FIRST_MONTH}) + 12)

SETTINGS = {
    "customer": "Larkspur Flat PUD (made up)",
    "made_up": "yes",
    "first_month": FIRST_MONTH,
    "months": 12,
    "rates": "by-date",
    "toca": "0.0031246",
    "low_density_discount": "0.055",
    "interval_minutes": 15,
    "meter_unit": "kWh",
    "time_marks": "end",
    "check_loss_factor": "1.012",
    "composite_usd": 2_140_000,
    "non_slice_usd": -352_000,
    "tier_2_usd_per_mwh": "61.40",
    "above_hwm_amw": "1.4",
    "tier_2_amw": "1.4",
}
POINTS = (
    {"point": 1, "name": "Larkspur", "loss_factor": "1.0085"},
    {"point": 2, "name": "Tansy Creek", "loss_factor": "1.0142", "delivery": "utility"},
    {"point": 3, "name": "Quarry Road", "loss_factor": "1.021"},
)
TRANSMISSION_RATES = {
    "nt": "2.123",
    "scd/nt": "0.412",
    "utility_delivery": "1.655",
    "regulation": "0.44",
    "spinning": "11.05",
    "supplemental": "7.22",
    "wecc": "0.04",
    "peak": "0.04",
}
# From October to September.
HLH_RATES = (46.2, 41.85, 59.4, 51.15, 48.9, 36.3, 22.75, 19.1, 20.45, 52.8, 66.35, 55.6)
LLH_RATES = (33.7, 32.4, 49.85, 38.2, 40.65, 33.1, 20.9, 15.25, 11.8, 35.45, 46.7, 42.15)
DEMAND_RATES = (10.15, 9.2, 13.05, 11.25, 10.75, 7.95, 5, 4.2, 4.5, 11.6, 14.55, 12.2)
SYSTEM_AMW = (6050, 7250, 7500, 7400, 7150, 7050, 6500, 8100, 8200, 7150, 6750, 6200)
CDQ_KW = (2300, 2900, 3100, 3300, 3000, 2600, 2200, 1500, 1400, 1600, 1700, 1500)
# The day and the hour ending. None is on a Sunday or a holiday.
SYSTEM_PEAKS = (
    *((28, 8), (30, 8), (17, 8), (13, 8), (4, 8), (2, 8)),
    *((6, 8), (27, 18), (29, 18), (27, 18), (11, 18), (2, 18)),
)
WORDINGS = {
    "composite": "Tier 1 Composite Customer Charge",
    "demand": "Tier 1 Demand",
    "nt": "NT Service Charge",
    "scd": "NT SCD Long-Term Firm",
}
# The load of homes and shops as a share of the day's average, at each hour from midnight.
HEATING_DAY = (
    *(0.84, 0.81, 0.80, 0.81, 0.85, 0.95, 1.11, 1.22, 1.19, 1.12, 1.06, 1.02),
    *(0.99, 0.96, 0.95, 0.97, 1.03, 1.12, 1.15, 1.13, 1.09, 1.03, 0.95, 0.88),
)
COOLING_DAY = (
    *(0.83, 0.78, 0.75, 0.74, 0.75, 0.80, 0.88, 0.96, 1.01, 1.04, 1.07, 1.09),
    *(1.11, 1.13, 1.15, 1.17, 1.19, 1.21, 1.19, 1.15, 1.10, 1.05, 0.98, 0.90),
)


def shape_at(shape, clock_hours):
    hour, part = int(clock_hours), clock_hours % 1
    return shape[hour % 24] * (1 - part) + shape[(hour + 1) % 24] * part


def kw_at_each_point(day, clock_hours, weather):
    """Return the load of a town, of farms that pump in summer, and of a quarry."""
    winter = math.cos((day - date(2027, 1, 10)).days / 365 * math.tau)  # -1 in July
    heating = min(1, max(0, 0.75 + winter))
    shape = heating * shape_at(HEATING_DAY, clock_hours)
    shape += (1 - heating) * shape_at(COOLING_DAY, clock_hours)
    homes = shape * weather * (1 + 0.2 * winter + 0.08 * (2 * winter**2 - 1))
    is_working = day.weekday() < 5 and not is_off_peak(day) and 6 <= clock_hours < 17
    return 14_200 * homes, 5_900 * homes + 2_400 * max(0, -winter), 2_900 if is_working else 2_100


@functools.cache
def load_in(month):
    """Return the month's rows of load.csv. They are shared, so copy them before any change."""
    dice, rows, weather = random.Random(month), [], 1
    factors = [float(point["loss_factor"]) for point in POINTS]
    for day in days_of(month):
        weather = 1 + 0.7 * (weather - 1) + dice.uniform(-0.045, 0.045)
        for hour in reference.hours_of([day]):
            # A cold spell comes and goes over the days around the holiday.
            days_away = (day - HOLIDAY).days + (hour[1] - 9) / 24
            cold = 1 + 0.24 * math.exp(-((days_away / 0.6) ** 2))
            clock_hour = hour[1] - 1 + (24 - hours_in(day)) * (hour[1] > 2)
            for interval in range(1, 5):
                loads = kw_at_each_point(day, clock_hour + (interval - 1) / 4, weather * cold)
                kwh = [round(kw / 4 * dice.uniform(0.985, 1.015)) for kw in loads]
                with_losses = sum(it * factor for it, factor in zip(kwh, factors, strict=True))
                check = with_losses / float(SETTINGS["check_loss_factor"])
                row = {"date": day, "hour_ending": hour[1], "interval": interval}
                row["time"] = timestamp(hour, interval, 15)
                row |= dict(zip(reference.POINTS.values(), kwh, strict=False))
                rows.append(row | {"check_mw": round(check * dice.uniform(0.998, 1.003))})
    return as_text(rows)


def power_rates(n, month):
    hours = reference.hours_of(days_of(month))
    heavy = sum(map(reference.is_heavy, hours))
    return {
        "month": month_name(month),
        "load_shaping_hlh_usd_per_mwh": HLH_RATES[n],
        "load_shaping_llh_usd_per_mwh": LLH_RATES[n],
        "demand_usd_per_kw": DEMAND_RATES[n],
        "system_hlh_mwh": round(SYSTEM_AMW[n] * 1.08 * heavy),
        "system_llh_mwh": round(SYSTEM_AMW[n] * 0.9 * (len(hours) - heavy)),
    }


def with_planted_errors(lines, month):
    """Return the disputed month's lines as they are invoiced."""
    highest_mw = max(month.main.values())
    assert highest_mw == max(mw for (day, _), mw in month.main.items() if day == HOLIDAY)
    extra_kw = (highest_mw - month.main[reference.hlh_peak_hour(month.main)]) * reference.KW
    demand, discount = lines["demand"], lines["low_density_discount"]
    overbilled = demand._replace(quantity=round(demand.quantity + extra_kw))
    tier_1_usd = discount.quantity + overbilled.amount - demand.amount
    return lines | {
        "demand": overbilled,
        "low_density_discount": discount._replace(quantity=tier_1_usd),
        "nt": lines["nt"]._replace(rate=WRONG_NT_RATE),
    }


def invoice_amounts(month):
    """Yield the amounts, with the quantities and rates of only the two lines that are disputed."""
    lines = reference.lines_for(month, reference.usage_on(month, month.main))
    is_disputed = month.name == DISPUTED_MONTH
    for charge, line in (with_planted_errors(lines, month) if is_disputed else lines).items():
        if line.amount:
            yield invoice_row(month.name, charge, line, is_disputed and charge in ("demand", "nt"))


def invoice_numbers(month):
    code, issued = month_name(month).replace("-", "")[2:], first_day(month + 1)
    return {
        "month": month_name(month),
        "power_number": f"PWR-{code}-0417",
        "power_date": issued.replace(day=9),
        "transmission_number": f"TRN-{code}-0417",
        "transmission_date": issued.replace(day=12),
    }


def rates_and_contract():
    """Return the tables that are known before the year begins."""
    by_month = list(enumerate(MONTHS))
    return {
        "rate_sets": [{"set": "FY2027", "based_on": "bp18", "first_month": FIRST_MONTH}],
        "own_rates": [
            {"set": "FY2027", "name": name, "value": value}
            for name, value in TRANSMISSION_RATES.items()
        ],
        "power_rates": [power_rates(n, month) for n, month in by_month],
        "contract": [{"month": month_name(month), "cdq_kw": CDQ_KW[n]} for n, month in by_month],
    }


@functools.cache
def whole_year():
    tables = {
        "settings": as_settings(SETTINGS),
        "delivery_points": POINTS,
        **rates_and_contract(),
        "invoice_wording": [{"charge": it, "wording": words} for it, words in WORDINGS.items()],
        "system_peaks": [
            {"date": first_day(month).replace(day=day), "hour_ending": hour}
            for month, (day, hour) in zip(MONTHS, SYSTEM_PEAKS, strict=True)
        ],
        "invoice_numbers": [invoice_numbers(month) for month in MONTHS],
        "invoice_amounts": [],
        "last_year": [],
        "load": [row for month in MONTHS for row in load_in(month)],
    }
    dice = random.Random(FIRST_MONTH)
    for month in reference.months_in(tables):
        tables["invoice_amounts"] += invoice_amounts(month)
        usage = reference.usage_on(month, month.main)
        load_then = dice.uniform(0.94, 1.03)
        usd = reference.charges(month, usage)["total"] * load_then * dice.uniform(0.93, 0.98)
        mwh = (usage.hlh_mwh + usage.llh_mwh) * load_then
        row = {"month": month.name, "total_usd": f"{usd:.2f}", "load_mwh": round(mwh)}
        tables["last_year"].append(row)
    return {name: as_text(rows) for name, rows in tables.items()}


def made_up_year(months_billed=12, months=12):
    """Return {file stem: rows of strings} for a period of `months`, of which some are billed.

    Later months have only last year's totals.
    """
    tables = {}
    for name, rows in whole_year().items():
        column = next((it for it in ("month", "date") if it in rows[0]), None)
        kept = MONTHS[: months if name == "last_year" else min(months, months_billed)]
        tables[name] = [dict(row) for row in rows if not column or month_in(row, column) in kept]
    tables["settings"] = as_text(as_settings(SETTINGS | {"months": months}))
    return {name: rows for name, rows in tables.items() if rows}
