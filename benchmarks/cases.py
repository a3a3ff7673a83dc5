"""Made-up input folders of any size. Size 1 is the usual size for a real user."""

import csv
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from pathlib import Path
from random import Random

from nwrates.pacific import days_from, hours_in, month_after

Rows = Iterable[Sequence[object]]


def _write(folder: Path, table: str, header: str, rows: Rows) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / f"{table}.csv").open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def tariff(folder: Path, size: int) -> None:
    """A load metered hourly for `size` years."""
    random, first = Random(1), date(2004, 10, 1)
    days = days_from(first, month_after(first, 12 * size))
    hours = [(day, hour) for day in days for hour in range(1, hours_in(day) + 1)]
    settings = [("rates", 2004), ("first_month", "2004-10"), ("months", 12 * size)]
    _write(folder, "settings", "name value", settings)
    prices = [(*hour, round(random.gauss(40, 9), 2)) for hour in hours]
    _write(folder, "prices", "date hour_ending price_usd_per_mwh", prices)
    loads = [(*hour, 200, round(random.gauss(200, 9), 1)) for hour in hours]
    _write(folder, "energy_imbalance", "date hour_ending scheduled_mw actual_mw", loads)


CASES: dict[str, Callable[[Path, int], None]] = {"tariff": tariff}
