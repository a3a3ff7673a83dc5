"""Reads each row's time, and places the rows by day or by shorter interval."""

import re
from collections.abc import Sequence
from datetime import date, timedelta, tzinfo

from nwrates.importing.by_day import timeline_by_day
from nwrates.importing.by_interval import timeline_by_interval
from nwrates.importing.clock_changes import TimeStamp
from nwrates.importing.days import days_of
from nwrates.importing.problems import ImportProblems
from nwrates.importing.request import ImportRequest
from nwrates.importing.source_table import SourceTable
from nwrates.importing.stamps import DAY_S, HOUR_S, MINUTE_S, ClockTime, clock_named
from nwrates.importing.timeline import Timeline
from nwrates.inputs.dates import readings_of_day

_MIDNIGHT = ClockTime(0)
NAMES_AN_END = re.compile(r"(?<![a-z])end|ending|endtime|\bhe\b|\bto\b|through")
_MILITARY = re.compile(r"\d{3,4}", re.ASCII)


def timeline_of(
    request: ImportRequest, source: SourceTable, zone: tzinfo, problems: ImportProblems
) -> Timeline:
    days = days_of(request, source, problems)
    stamps = stamps_of(request, source, days, problems)
    problems.stop_if_any(source.name)
    timed = next((stamp.row for stamp in stamps if stamp.clock.seconds), None)
    if timed and request.until:
        raise source.entry(timed).fault("a day without a time, as --until is given")
    is_one_interval = request.stamps and len(days) == 1 and source.rows[0].clock
    has_exact_ranges = any(it.row.end and it.clock.utc_offset_s is not None for it in stamps[:1])
    daily_clock = _clock_of_daily_rows(request, stamps)
    if (timed or source.has_hours_apart or is_one_interval or has_exact_ranges) and not daily_clock:
        return timeline_by_interval(request, source, stamps, days, zone, problems)

    is_ending = request.stamps == "end"
    if daily_clock:
        stamps = [stamp for stamp in stamps if stamp.clock == daily_clock]
        is_ending = daily_clock.seconds >= DAY_S - MINUTE_S
        if not is_ending:
            problems.warn(f"{source.name}: has one time a day, whose figure stands for the day.")
    elif may_end_at_midnight(source, stamps) and not request.has_register:
        if is_ending:
            stamps = [stamp._replace(day=stamp.day - timedelta(1)) for stamp in stamps]
        elif not request.stamps:
            problems.warn(
                f"{source.name}: each 00:00 under {source.time_title} is taken to begin its day. "
                "If it ends the day before, give --stamps end."
            )
    elif request.zone or (request.stamps and not request.has_register):
        problems.warn(f"{source.name}: has no times of day; --zone and --stamps are not used.")
    return timeline_by_day(request, source, stamps, days, problems, is_ending=is_ending)


def stamps_of(
    request: ImportRequest, source: SourceTable, days: dict[str, date], problems: ImportProblems
) -> list[TimeStamp]:
    """Of the rows whose day and time can be read."""
    has_hours = source.has_hours_apart
    is_military = has_hours and any(_MILITARY.fullmatch(row.second_cell) for row in source.rows)
    stamps = []
    for row in source.rows:
        clock = clock_named(row.clock) if row.clock else _MIDNIGHT
        in_hour_column = bool(has_hours and clock and not clock.seconds)
        if in_hour_column and row.across:
            clock = row.across.ends
        elif in_hour_column:
            text = row.second_cell
            clock = clock_named(text.zfill(4) if is_military and text else text)
        elif has_hours:
            clock = None
        if clock and row.day in days:
            if clock.is_rounded and clock.seconds == DAY_S:  # 23:59:59.999 is the next day's start
                next_day = days[row.day] + timedelta(1)
                stamps.append(TimeStamp(row, next_day, ClockTime(0, clock.utc_offset_s)))
            else:
                stamps.append(TimeStamp(row, days[row.day], clock))
        elif not clock and any(map(request.covers, readings_of_day(row.day).values())):
            if in_hour_column:
                wanted = "a time of day such as 13:05, or an hour from 0 to 25"
            elif has_hours:
                option = "--across" if row.across else "--hour"
                wanted = f"a day without a time, as {option} is given"
            else:
                wanted = "a time of day such as 13:05"
            problems.add("unusable cell", source.entry(row, second=in_hour_column).fault(wanted))
    return stamps


def may_end_at_midnight(source: SourceTable, stamps: Sequence[TimeStamp]) -> bool:
    """Days stamped 00:00 under a heading such as Interval End. A month's last is not in doubt."""
    is_an_end = bool(NAMES_AN_END.search(source.time_title.casefold())) and not source.second_title
    are_midnights = all(it.row.clock and not it.row.end for it in stamps)
    return is_an_end and are_midnights and any((it.day + timedelta(1)).day > 1 for it in stamps)


def _clock_of_daily_rows(request: ImportRequest, stamps: Sequence[TimeStamp]) -> ClockTime | None:
    """The time, such as 23:59, at which a daily figure is stamped. Other rows must be blank."""
    clock, days = None, set()
    for stamp in stamps:
        if not stamp.row.is_blank:
            if stamp.row.end or stamp.row.across or (clock and stamp.clock != clock):
                return None
            clock = stamp.clock
            days.add(stamp.day)
    if clock is None or not clock.seconds or clock.utc_offset_s is not None:
        return None
    if clock.seconds % HOUR_S and clock.seconds >= DAY_S - MINUTE_S:
        return clock
    # One who treats gaps may want just these hours, such as each day's peak.
    return clock if len(days) > 2 and not request.treats_gaps else None
