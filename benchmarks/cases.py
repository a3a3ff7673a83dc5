"""Made-up input folders of any size. Size 1 is the usual size for a real user."""

import csv
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path
from random import Random

import nwrates
from nwrates.support.pacific_time import (
    FISCAL_MONTHS,
    days_from,
    hours_in,
    month_after,
    rate_period_months,
)

Rows = Iterable[Sequence[object]]
TRANSACTIONS = 5000  # in a ledger of the usual size


def _write(folder: Path, table: str, header: str, rows: Rows) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / f"{table}.csv").open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def _scaled(usual: int, size: float) -> int:
    return max(2, round(usual * size))


def tariff(folder: Path, size: float) -> None:
    """A load metered hourly for `size` years."""
    random, first, months = Random(1), date(2004, 10, 1), _scaled(12, size)
    days = days_from(first, month_after(first, months))
    hours = [(day, hour) for day in days for hour in range(1, hours_in(day) + 1)]
    settings = [("rates", 2004), ("first_month", "2004-10"), ("months", months)]
    _write(folder, "settings", "name value", settings)
    prices = [(*hour, round(random.gauss(40, 9), 2)) for hour in hours]
    _write(folder, "prices", "date hour_ending price_usd_per_mwh", prices)
    loads = [(*hour, 200, round(random.gauss(200, 9), 1)) for hour in hours]
    _write(folder, "energy_imbalance", "date hour_ending scheduled_mw actual_mw", loads)


def utility_bill(folder: Path, size: float) -> None:
    """Two meters for `size` years, up to the three that are its limit."""
    random, first, count = Random(1), date(2016, 10, 1), min(_scaled(12, size), 36)
    months = [month_after(first, n) for n in range(count)]
    days = days_from(first, month_after(first, count))
    hours = [(day, hour) for day in days for hour in range(1, hours_in(day) + 1)]
    settings = [("rates", "by-date"), ("first_month", first), ("months", count), ("toca", 0.004)]
    _write(folder, "settings", "name value", settings)
    loads = [(*hour, *(round(random.gauss(30, 3), 3) for _ in range(2))) for hour in hours]
    _write(folder, "load", "date hour_ending load_mw check_mw", loads)
    _write(folder, "system_peaks", "date hour_ending", [(month, 8) for month in months])
    header = (
        "month composite_usd non_slice_usd load_shaping_hlh_usd_per_mwh "
        "load_shaping_llh_usd_per_mwh demand_usd_per_kw system_hlh_mwh system_llh_mwh"
    )
    rates = [(month, 2_100_000, -300_000, 27, 22, 10, 3_000_000, 2_000_000) for month in months]
    _write(folder, "power_rates", header, rates)


def trm(folder: Path, size: float) -> None:
    """135 customers for each unit of size."""
    random, names = Random(1), [f"Utility {n}" for n in range(_scaled(135, size))]
    months = [f"{month:%Y-%m}" for month in rate_period_months(2012)]
    _write(folder, "settings", "name value", [("first_fiscal_year", 2012)])
    customers = [(name, "load-following", 50, 1 + n % 5) for n, name in enumerate(names)]
    _write(folder, "customers", "customer product chwm_amw election", customers)
    loads = [
        (name, month, random.randint(18_000, 26_000), random.randint(12_000, 18_000))
        for name in names
        for month in months
    ]
    _write(folder, "total_retail_load", "customer month hlh_mwh llh_mwh", loads)
    system = [(month, 21_000 * len(names), 15_000 * len(names)) for month in months]
    _write(folder, "system_capability", "month hlh_mwh llh_mwh", system)


def pnca(folder: Path, size: float) -> None:
    """5,000 transactions for each unit of size, among the agreement's 17 parties over 5 years."""
    random, count = Random(1), _scaled(TRANSACTIONS, size)
    days = list(days_from(date(2013, 8, 1), date(2018, 8, 1)))
    prices = [(day, random.randint(20, 60), random.randint(10, 30)) for day in days]
    _write(folder, "prices", "date on_peak_usd_per_mwh off_peak_usd_per_mwh", prices)
    rows = []
    for n in range(count // 2):
        day = days[n * 2 * len(days) // count]
        first, second = (f"Party {p}" for p in sorted(random.sample(range(17), 2)))
        rows += [
            (day, first, second, "initial", 100 + n, 50),
            (day, second, first, "return", n, 20),
        ]
    _write(folder, "transactions", "date from_party to_party kind on_peak_mwh off_peak_mwh", rows)


def forecast(folder: Path, size: float) -> None:
    """The example's history, with 3,500 games for each unit of size."""
    nwrates.init("forecast", folder)
    settings = [("first_fiscal_year", 2018), ("games", _scaled(3500, size))]
    _write(folder, "settings", "name value", settings)


def bp18(folder: Path, size: float) -> None:
    """1,500 PTP contracts a year for each unit of size, adding up to about the published total."""
    random, count = Random(1), _scaled(1500, size)
    rows = [
        (year, f"Customer {n % 150}", n, "PTP", *[round(random.uniform(0, 52_000 / count), 3)] * 12)
        for year in (1, 2)
        for n in range(count)
    ]
    rows += [
        (year, "Customer 0", product, product, *[mw] * 12)
        for year in (1, 2)
        for product, mw in (("FPT-1", 900), ("IS", 6000))
    ]
    months = " ".join(f"{month}_mw" for month in FISCAL_MONTHS)
    _write(folder, "contracts", f"year customer reference product {months}", rows)


def rto_west(folder: Path, size: float) -> None:
    """Ten utilities for each unit of size, each of which pays the next."""
    names = [f"Utility {n}" for n in range(_scaled(10, size))]
    header = (
        "utility gross_revenue_requirement_usd load_mw long_term_third_party_usd "
        "short_term_nwpp_usd short_term_lost_usd long_term_merchant_usd short_term_merchant_usd"
    )
    _write(folder, "utilities", header, [(name, 9e7, 3000, *[1e6] * 5) for name in names])
    transfers = [("long-term", *pair, 5e5) for pair in pairwise(names)]
    _write(folder, "transfers", "term paid_by received_by amount_usd", transfers)


# What size 1 is, and what writes a case of any size.
CASES: dict[str, tuple[str, Callable[[Path, float], None]]] = {
    "rto-west": ("10 utilities", rto_west),
    "bp18": ("1,500 contracts a year", bp18),
    "tariff": ("a year of hourly load", tariff),
    "utility-bill": ("a year of two meters", utility_bill),
    "trm": ("135 customers", trm),
    "pnca": ("5,000 transactions", pnca),
    "forecast": ("3,500 games", forecast),
}
