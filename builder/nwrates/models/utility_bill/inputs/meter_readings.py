"""Reads load.csv into one row for each interval, and finds how many months it completes."""

from dataclasses import dataclass

from nwrates.inputs.folder import InputFolder
from nwrates.models.shared.billing.inputs.case import (
    BillingPeriod,
    Hour,
    hour_of,
    one_for_each_hour,
    require_hour,
)
from nwrates.models.shared.input_tables import read_table
from nwrates.models.utility_bill.extractors import INTERVALS_PER_HOUR
from nwrates.models.utility_bill.inputs.meter_tables import POINT_COLUMNS, MeteredLoad
from nwrates.models.utility_bill.inputs.tables import MONTHS_IN_A_BLANK, Settings


@dataclass(frozen=True)
class MeterReadings:
    rows: list[MeteredLoad | None]  # in order, from the period's first interval
    points: int  # how many delivery points the Load sheet needs
    months_billed: int
    is_hourly_mw: bool  # with no timestamps, so that each row of the Load sheet can be one hour


def read_meter(
    folder: InputFolder, period: BillingPeriod, settings: Settings, *, has_budget: bool
) -> MeterReadings:
    """Read the readings, and refuse a file that lacks any before its last."""
    rows = read_table(folder, MeteredLoad, is_waived=has_budget)
    per_hour = INTERVALS_PER_HOUR[settings.interval_minutes]
    is_hourly_mw = per_hour == 1 and settings.meter_unit == "MW"
    is_hourly_mw &= not folder.is_blank and not any(row.time for row in rows)
    if not is_hourly_mw and settings.months > MONTHS_IN_A_BLANK:
        advice = " For a longer period, convert the readings to hourly MW with `nwrates import`."
        wanted = f"at most {MONTHS_IN_A_BLANK}, unless load.csv is hourly MW with no timestamps"
        raise settings.fault("months", wanted, advice)

    period.leave_out(folder, [row for row in rows if not period.covers(row.date)])
    by_position = _by_position(rows, period, settings)
    if folder.is_blank or (has_budget and not by_position):
        return MeterReadings([], 1 if is_hourly_mw else len(POINT_COLUMNS), 0, is_hourly_mw)
    in_use = [name for name in POINT_COLUMNS[1:] if _is_in_use(name, by_position)]
    in_use.insert(0, POINT_COLUMNS[0])
    with_readings = (
        position
        for position, row in by_position.items()
        if any(getattr(row, name) is not None for name in in_use)
    )
    # A file with no reading in the period is refused for lacking them all.
    count = max(with_readings, default=len(period.hours) * per_hour - 1) + 1
    for interval in range(1, per_hour + 1):
        hours = period.hours[: len(range(interval - 1, count, per_hour))]
        _require_readings(
            [row for row in rows if row.interval == interval], hours, in_use, settings
        )

    first_lacking = period.hours[count // per_hour :][:1]
    billed = period.months.index(first_lacking[0][0].replace(day=1)) if first_lacking else None
    return MeterReadings(
        rows=[by_position.get(position) for position in range(max(by_position) + 1)],
        points=POINT_COLUMNS.index(in_use[-1]) + 1 if is_hourly_mw else len(POINT_COLUMNS),
        months_billed=settings.months if billed is None else billed,
        is_hourly_mw=is_hourly_mw,
    )


def _by_position(
    rows: list[MeteredLoad], period: BillingPeriod, settings: Settings
) -> dict[int, MeteredLoad]:
    """Return the period's rows by their position among its intervals, counted from 0."""
    minutes = settings.interval_minutes
    per_hour = INTERVALS_PER_HOUR[minutes]
    for row in rows:
        require_hour(row, "hour_ending", row.date)
        if row.interval > per_hour:
            raise row.fault("interval", f"at most {per_hour}, since interval_minutes is {minutes}")
    positions = {hour: position for position, hour in enumerate(period.hours)}
    return {
        positions[hour_of(row)] * per_hour + row.interval - 1: row
        for row in rows
        if period.covers(row.date)
    }


def _is_in_use(point: str, rows: dict[int, MeteredLoad]) -> bool:
    return any(getattr(row, point) is not None for row in rows.values())


def _require_readings(
    rows: list[MeteredLoad], hours: list[Hour], points: list[str], settings: Settings
) -> None:
    """Refuse the rows of one of the hour's intervals, unless each hour has every point."""
    minutes = settings.interval_minutes
    if not hours:
        return
    if not rows:
        raise settings.fault(
            "interval_minutes",
            "the length of the intervals in load.csv",
            " That file must number each hour's intervals in a column named interval.",
        )
    whose = "" if minutes == "60" else f" with interval {rows[0].interval}"
    for row in one_for_each_hour(rows, hours, whose):
        for name in points:
            if getattr(row, name) is None:
                raise row.fault(name, "a number of at least 0", " Enter 0 if no energy flowed.")
