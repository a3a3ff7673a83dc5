"""Which columns give the time, and which the figures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from nwrates.errors import NwratesError
from nwrates.importing.across import DayColumn, days_across, main_set
from nwrates.importing.describing.columns import Column, Kind
from nwrates.importing.stamps import offset_named
from nwrates.importing.units import LoadUnit, has_a_qualified_unit, may_be_usd_per_mwh

_OF_A_LOAD = re.compile(r"load|demand|usage|consumption")
_FROM_UTC = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z])( ?[-+] ?\d[\d:]*)?")
_TAKEN = ("", "date", "month", "hour ending")  # the table has such columns of its own


@dataclass(frozen=True)
class TimeColumns:
    date: list[Column]  # one, or its parts
    hour: Column | None = None
    until: Column | None = None
    rivals: Sequence[Column] = ()  # if any, the user has to choose among these dates

    @property
    def all(self) -> list[Column]:
        return [*self.date, *filter(None, (self.hour, self.until))]

    @property
    def of_the_clock(self) -> Column:
        return self.hour or self.date[-1]


def time_columns(columns: Sequence[Column], *, is_wide: bool) -> TimeColumns:
    dates = [it for it in columns if it.kind is Kind.DATE]
    dates = [it for it in dates if len(it.sample) > 1] or dates  # not a date of printing
    clocks = [] if is_wide else [it for it in columns if it.kind is Kind.CLOCK]
    hour = next((it for it in clocks if it.side == "begin"), next(iter(clocks), None))
    parts = {it.part: it for it in columns if it.kind is Kind.PART}
    if not dates and {"year", "month"} <= parts.keys():
        date = [parts[name] for name in ("year", "month", "day") if name in parts]
        if hour and "minute" in parts:
            return TimeColumns([*date, hour, parts["minute"]])
        return TimeColumns(date, hour)
    if not dates:
        raise NwratesError(
            f"{columns[0].header.reading.name}: found no column of dates; wanted one such as "
            "2017-10-31, with or without a time."
        )
    if timed := [it for it in dates if it.has_clocks and not is_wide]:
        # They name the same intervals, and one that says where it stands needs the least told.
        timed.sort(key=lambda it: (not zone_in_heading(it), it.side is None))
        return TimeColumns(timed[:1])
    if len(dates) == 1 and hour and "minute" in parts:
        return TimeColumns([*dates, hour, parts["minute"]])
    starts, ends = ([it for it in dates if it.side == side] for side in ("begin", "end"))
    if len(starts) == len(ends) == 1:
        return TimeColumns(starts, hour, None if hour or is_wide else ends[0])
    return TimeColumns(dates[:1], hour, rivals=dates if len(dates) > 1 else ())


def zone_in_heading(column: Column) -> str | None:
    """UTC, or an offset from it."""
    found = _FROM_UTC.search(column.title.casefold().replace("−", "-"))
    zone = f"UTC{found[1] or ''}".replace(" ", "") if found else ""
    return zone if offset_named(zone.casefold()) is not None else None


def day_sets(columns: Sequence[Column]) -> dict[str, list[DayColumn]]:
    """Those among which the user has to choose, or else the only one."""
    days = days_across(columns[0].header.cells)
    main = main_set(days)
    return days if main is None else {main: days[main]}


def name_for(column: Column, unit: LoadUnit | None) -> str:
    """One that the models use, if the heading shows which."""
    if may_be_usd_per_mwh(column.heading):
        return "price_usd_per_mwh"
    if unit and (unit.name != "MW" or _OF_A_LOAD.search(column.words)):
        return "load_mw"
    if column.words in _TAKEN or has_a_qualified_unit(column.heading):
        return "value"
    return "_".join(column.words.split()[:3])
