"""Heavy-load-hour energy and peaks of a real year, against Bellawatt's rate engine.

The load is Grant PUD's hourly demand in 2017, from data/eia930/GCPD.csv (US EIA Form 930, compiled
by Ruggles, Farnham, Tong et al., CC BY 4.0), with made-up peaks planted in it. The engine is given
8,760 numbers and the dates of six holidays, and finds the months, weekdays and clock hours itself.

CI does not install the engine. Install it anywhere outside the repository:

    npm install --prefix ~/bellawatt --ignore-scripts @bellawatt/electric-rate-engine@3.0.1
    NODE_PATH=~/bellawatt/node_modules .venv/bin/pytest --thorough -k bellawatt
"""

import json
import os
import random
import shutil
import subprocess
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import nwrates
from tests.documented import PUBLIC_DATA, needs_public_data
from tests.support import read_rows

pytestmark = [pytest.mark.thorough, needs_public_data]

PACKAGE = "@bellawatt/electric-rate-engine"
TIME_ZONE = "America/Los_Angeles"
YEAR = 2017
# New Year's Day was a Sunday, and was observed on Monday.
HOLIDAYS = ("2017-01-02", "2017-05-29", "2017-07-04", "2017-09-04", "2017-11-23", "2017-12-25")
MONTHS = range(1, 13)
POINTS = ("load_mw", "point_2", "point_3", "point_4")
SCRIPT = """
const { LoadProfile } = require(process.argv[1]);
const { year, load, holidays } = JSON.parse(require("fs").readFileSync(0, "utf8"));
const profile = new LoadProfile(load, { year });
const heavy = profile.filterBy({
  daysOfWeek: [1, 2, 3, 4, 5, 6],
  hourStarts: Array.from({ length: 16 }, (_, n) => 6 + n),
  exceptForDays: holidays,
});
const hlh = heavy.sumByMonth();
console.log(JSON.stringify({
  hlh_mwh: hlh,
  llh_mwh: profile.sumByMonth().map((mwh, month) => mwh - hlh[month]),
  hlh_peak_mw: heavy.maxByMonth(),
}));
"""


def clock_at(instant):
    return instant.astimezone(ZoneInfo(TIME_ZONE)).replace(tzinfo=None)


def saturday_peak_mw(month):
    return 1000 + month


def planted_mw(start):
    """Return the peak that is planted in the hour that starts at this clock time, if any.

    All are above the real load. Only the lowest, on a Saturday, is in heavy load hours.
    """
    is_second_week, weekday = 8 <= start.day <= 14, f"{start:%a}"
    if start.date().isoformat() in HOLIDAYS and start.hour == 17:
        return 1300
    if is_second_week and weekday == "Sun" and start.hour == 17:
        return 1200
    if is_second_week and weekday == "Wed" and start.hour in (5, 22):
        return 1100
    if is_second_week and weekday == "Sat" and start.hour == (6, 21)[start.month % 2]:
        return saturday_peak_mw(start.month)
    return None


@pytest.fixture(scope="module")
def load():
    """Return {the hour's start in UTC: MW}. The file marks the end of each hour, in UTC."""
    hours = {}
    for row in read_rows(PUBLIC_DATA / "eia930" / "GCPD.csv"):
        start = datetime.fromisoformat(row["date_time"]).replace(tzinfo=UTC) - timedelta(hours=1)
        if clock_at(start).year == YEAR:
            hours[start] = planted_mw(clock_at(start)) or int(row["demand (MW)"])
    assert len(hours) == 8760
    return hours


@pytest.fixture(scope="module")
def by_the_engine(load):
    """Return a function that gives the engine's results for some holidays, by the blank's keys."""
    find = ["node", "-e", "require.resolve(process.argv[1])", PACKAGE]
    if not shutil.which("node") or subprocess.run(find, capture_output=True).returncode:
        pytest.skip(f"{PACKAGE} is not installed: see the top of test_bellawatt.py")

    def results(holidays):
        printed = subprocess.check_output(
            ["node", "-e", SCRIPT, PACKAGE],
            input=json.dumps({"year": YEAR, "load": list(load.values()), "holidays": holidays}),
            env=os.environ | {"TZ": TIME_ZONE},
            text=True,
        )
        found = json.loads(printed)
        return {f"month-{n}/{key}": found[key][n - 1] for key in found for n in MONTHS}

    return results


def meter_values(load):
    """Split each hour at random into whole kWh, for four quarter hours at each of four points."""
    dice, values = random.Random(YEAR), {}
    for hour, (start, mw) in enumerate(load.items()):
        parts = [round(mw * 1000 / 16 * dice.uniform(0.9, 1.1)) for _ in range(15)]
        parts.append(mw * 1000 - sum(parts))
        for quarter in range(1, 5):
            row = 4 * hour + quarter
            values[f"load/time/{row}"] = clock_at(start + timedelta(minutes=15 * quarter))
            values |= {f"load/{point}/{row}": parts.pop() for point in POINTS}
    return values


def made_up_inputs():
    """Return the other inputs that a bill requires. None of them affects the compared results."""
    values = {"first_month": date(YEAR, 1, 1), "interval_minutes": 15, "meter_unit": "kWh"}
    values |= {"toca": 0.08, "composite_usd": 2_100_000, "non_slice_usd": -300_000}
    rates = {"load_shaping_hlh_usd_per_mwh": 27, "load_shaping_llh_usd_per_mwh": 22}
    rates |= {"demand_usd_per_kw": 10, "system_hlh_mwh": 3_000_000, "system_llh_mwh": 2_000_000}
    for month in MONTHS:
        values |= {f"power_rates/{name}/{month}": value for name, value in rates.items()}
        values[f"system_peaks/date/{month}"] = date(YEAR, month, 20)
        values[f"system_peaks/hour_ending/{month}"] = 8
    return values


@pytest.fixture(scope="module")
def by_the_workbook(load, tmp_path_factory):
    values, folder = made_up_inputs() | meter_values(load), tmp_path_factory.mktemp("bellawatt")
    report = nwrates.build("utility-bill", blank=True, values=values, out=folder)
    assert report.failed_checks == ()
    return report.values


def test_every_months_energy_and_peak_agree(by_the_engine, by_the_workbook):
    wanted = by_the_engine(HOLIDAYS)
    assert len(wanted) == 36
    assert {key: by_the_workbook[key] for key in wanted} == pytest.approx(wanted, abs=1e-6, rel=0)
    assert [wanted[f"month-{n}/hlh_peak_mw"] for n in MONTHS] == list(map(saturday_peak_mw, MONTHS))


def test_a_missed_holiday_would_show(by_the_engine, by_the_workbook):
    wrong = by_the_engine(HOLIDAYS[1:])
    differing = {key for key, value in wrong.items() if abs(by_the_workbook[key] - value) > 1e-6}
    assert differing == {"month-1/hlh_mwh", "month-1/llh_mwh", "month-1/hlh_peak_mw"}
