"""Insists that an hourly file has every hour of the billing period."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import TypeVar

from nwrates.errors import NwratesError
from nwrates.models.shared.billing.period import Hour, require_hour
from nwrates.models.shared.billing.period_tables import BillingHourRow
from nwrates.support.pacific_time import hours_in
from nwrates.support.wording import counted, some_of

H = TypeVar("H", bound=BillingHourRow)

_GAPS_SHOWN = 8


def hour_of(row: BillingHourRow) -> Hour:
    return row.date, row.hour_ending


def every_hour(rows: Sequence[H], hours: list[Hour], whose: str = "") -> list[H]:
    for row in rows:
        require_hour(row, "hour_ending", row.date)
    by_hour = {hour_of(row): row for row in rows}
    if missing := [hour for hour in hours if hour not in by_hour]:
        file = rows[0].entry("date").file
        gaps = [_gap_in_words(run, by_hour) for run in _runs_of(missing)]
        raise NwratesError(
            f"{file}: found no row{whose} for {counted(len(missing), 'hour')} of the "
            f"billing period: {some_of(gaps, _GAPS_SHOWN, '; ')}. Add them, with zeros if nothing "
            "flowed, or fill the gaps with `nwrates import --fill`."
        )
    return [by_hour[hour] for hour in hours]


def _runs_of(hours: list[Hour]) -> list[list[Hour]]:
    runs: list[list[Hour]] = []
    for hour in hours:
        if runs and runs[-1][-1] == _hour_before(hour):
            runs[-1].append(hour)
        else:
            runs.append([hour])
    return runs


def _gap_in_words(run: list[Hour], found: Mapping[Hour, BillingHourRow]) -> str:
    (first_day, first_hour), (last_day, last_hour) = run[0], run[-1]
    text = f"{first_day} hour {first_hour}"
    if len(run) > 1:
        text += f" to {last_day} hour {last_hour}"
    if before := found.get(_hour_before(run[0])):
        text += f" (after row {before.entry('date').row})"
    return text


def _hour_before(hour: Hour) -> Hour:
    day, number = hour
    if number > 1:
        return day, number - 1
    yesterday = day - timedelta(days=1)
    return yesterday, hours_in(yesterday)
