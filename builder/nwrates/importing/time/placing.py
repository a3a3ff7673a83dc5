"""Parses each row's date and time, and decides whether to place the rows by day or by interval."""

import math
import re
from collections.abc import Sequence
from datetime import date, timedelta, tzinfo

from nwrates.errors import NwratesError
from nwrates.importing.problems import ImportProblems
from nwrates.importing.read.headings import side_in
from nwrates.importing.read.source_table import SourceTable
from nwrates.importing.read.timestamps import DAY_S, HOUR_S, MINUTE_S, ClockTime, parse_clock
from nwrates.importing.request import ImportRequest
from nwrates.importing.time.by_day import place_by_day
from nwrates.importing.time.by_interval import place_by_interval
from nwrates.importing.time.timeline import TimeGrid, Timeline, combined
from nwrates.importing.time.zones import TimeStamp
from nwrates.inputs import dates
from nwrates.support.wording import some_of

_MIDNIGHT = ClockTime(0)
_HHMM = re.compile(r"\d{3,4}", re.ASCII)


def place_points(
    request: ImportRequest, source: SourceTable, zone: tzinfo, problems: ImportProblems
) -> list[tuple[SourceTable, Timeline]]:
    """Return the rows of each point that --sum-over adds, or else all rows, on one grid.

    Each point is placed alone, since it has its own interval and its own repeated hour.
    """
    days, points = parse_days(request, source, problems), source.points()
    timelines = [_place_rows(request, point, days, zone, problems) for point in points]
    if request.sum_over:
        problems.stop_if_any(source.name)
        _check_points(request, source.name, points, timelines, problems)
    grid = TimeGrid(math.gcd(*(timeline.grid.step_s for timeline in timelines)))
    return [(point, combined([own], grid)) for point, own in zip(points, timelines, strict=True)]


def _check_points(
    request: ImportRequest,
    file: str,
    points: Sequence[SourceTable],
    timelines: Sequence[Timeline],
    problems: ImportProblems,
) -> None:
    """Report points that differ in their intervals, or that have no time in common."""
    place = f"{file}, {', '.join(request.sum_over)}"
    if len(points) == 1:
        problems.warn(f"{place}: every row has {points[0].point!r}, so --sum-over adds nothing.")
    spans = {}  # of each point, in seconds
    steps: dict[int, str] = {}
    for point, timeline in zip(points, timelines, strict=True):
        step_s, slots = timeline.grid.step_s, timeline.rows_at
        steps.setdefault(step_s, point.point)
        if slots:
            spans[point.point] = range(min(slots) * step_s, (max(slots) + 1) * step_s)
    if len(steps) > 1:
        each = [
            f"{'days' if step_s == DAY_S else f'{step_s // MINUTE_S} minutes'} for {name!r}"
            for step_s, name in steps.items()
        ]
        message = f"{place}: expected one interval, found {some_of(each, 4)}."
        if DAY_S in steps:
            raise NwratesError(f"{message} Leave out the daily rows with --where.")
        problems.warn(f"{message} If rows are missing instead, add the rows with blank values.")
    first = min(spans, key=lambda name: spans[name].stop, default="")
    for name, span in spans.items():
        if span.start >= spans[first].stop:
            raise NwratesError(
                f"{place}: the rows of {first!r} end before those of {name!r} begin, so they "
                "cannot be added. If they are one meter, or one replaced the other, give both the "
                "same name or leave out --sum-over. Otherwise, import each period in turn, with "
                "--where and --append."
            )


def _place_rows(
    request: ImportRequest,
    source: SourceTable,
    days: dict[str, date],
    zone: tzinfo,
    problems: ImportProblems,
) -> Timeline:
    """Return the rows' timeline: of intervals if they have times of day, else of days."""
    stamps = parse_stamps(request, source, days, problems)
    problems.stop_if_any(source.name)
    timed = next((stamp.row for stamp in stamps if stamp.clock.seconds), None)
    if timed and request.until:
        raise source.entry(timed).fault("a date without a time (because of --until)")
    is_one_interval = request.stamps and len(days) == 1 and source.rows[0].clock
    has_exact_ranges = any(
        row.end and clock.utc_offset_s is not None for row, _, clock in stamps[:1]
    )
    daily_clock = _clock_of_daily_rows(request, stamps)
    has_times = timed or source.has_separate_hours or is_one_interval or has_exact_ranges
    if has_times and not daily_clock:
        return place_by_interval(request, source, stamps, days, zone, problems)

    is_ending = request.stamps == "end"
    if daily_clock:
        stamps = [stamp for stamp in stamps if stamp.clock == daily_clock]
        is_ending = daily_clock.seconds >= DAY_S - MINUTE_S
        if not is_ending:
            problems.warn(
                f"{source.name}: the file has one timestamp per day, so each value is used for the "
                "whole day."
            )
    elif may_end_at_midnight(source, stamps) and not request.has_register:
        if is_ending:
            stamps = [stamp._replace(day=stamp.day - timedelta(1)) for stamp in stamps]
        elif not request.stamps:
            problems.warn(
                f"{source.name}: each 00:00 in the column {source.time_title} is treated as the "
                "start of that day. If 00:00 marks the end of the previous day, add --stamps end."
            )
    elif request.zone or (request.stamps and not request.has_register):
        problems.warn(
            f"{source.name}: the file has no times of day, so --zone and --stamps are ignored."
        )
    return place_by_day(request, source, stamps, days, problems, is_ending=is_ending)


def parse_stamps(
    request: ImportRequest, source: SourceTable, days: dict[str, date], problems: ImportProblems
) -> list[TimeStamp]:
    """Return a stamp for each row whose day and time can be parsed, and report bad times."""
    has_hours = source.has_separate_hours
    is_hhmm = has_hours and any(_HHMM.fullmatch(row.hour_or_end_cell) for row in source.rows)
    stamps = []
    for row in source.rows:
        clock = parse_clock(row.clock) if row.clock else _MIDNIGHT
        in_hour_column = bool(has_hours and clock and not clock.seconds)
        if in_hour_column and row.across:
            clock = row.across.ends
        elif in_hour_column and source.numbered:
            clock = source.numbered.get(row.hour_or_end_cell)
        elif in_hour_column:
            text = row.hour_or_end_cell
            clock = parse_clock(text.zfill(4) if is_hhmm and text else text)
        elif has_hours:
            clock = None
        if clock and row.day in days:
            if clock.is_rounded and clock.seconds == DAY_S:  # 23:59:59.999 is the next day's start
                next_day = days[row.day] + timedelta(1)
                stamps.append(TimeStamp(row, next_day, ClockTime(0, clock.utc_offset_s)))
            else:
                stamps.append(TimeStamp(row, days[row.day], clock))
        elif not clock and any(map(request.covers, dates.parse_day(row.day).values())):
            if in_hour_column and source.numbered:
                expected = "the number of an interval"
            elif in_hour_column:
                expected = "a time of day such as 13:05, or an hour from 0 to 25"
            elif has_hours:
                option = "--across" if row.across else "--hour"
                expected = f"a date without a time (because of {option})"
            else:
                expected = "a time of day such as 13:05"
            problems.add(
                "unreadable value", source.entry(row, second=in_hour_column).fault(expected)
            )
    return stamps


def may_end_at_midnight(source: SourceTable, stamps: Sequence[TimeStamp]) -> bool:
    """Return whether days are stamped 00:00 under a heading such as Interval End.

    Stamps that are all on the last day of a month are not ambiguous.
    """
    is_an_end = side_in(source.time_title) == "end" and not source.hour_or_end_title
    are_midnights = all(stamp.row.clock and not stamp.row.end for stamp in stamps)
    are_month_ends = all(dates.is_month_end(stamp.day) for stamp in stamps)
    return is_an_end and are_midnights and not are_month_ends


def _clock_of_daily_rows(request: ImportRequest, stamps: Sequence[TimeStamp]) -> ClockTime | None:
    """Return the one time, such as 23:59, at which every nonblank row is stamped, if daily."""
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
    # A user who gives --fill or --omit-gaps may want just these hours, such as each day's peak.
    return clock if len(days) > 2 and not request.treats_gaps else None


def parse_days(
    request: ImportRequest, source: SourceTable, problems: ImportProblems
) -> dict[str, date]:
    """Return the day for each date's text, under one order of day and month for the whole file."""
    # Each date's text and row, and whether it stands in the --until column.
    date_cells = [(row.day, row, False) for row in source.rows]
    if request.until:
        date_cells += [(row.last_day, row, True) for row in source.rows]
    else:
        date_cells += [(row.last_day, row, False) for row in source.rows if row.end]
    texts = dict.fromkeys(text for text, _, _ in date_cells)
    century_end = _century_end(set(texts), source, problems)
    found = {text: dates.parse_day(text, century_end) for text in texts}
    # If the file shows both orders, the first unambiguous date decides.
    shown = filter(None, (dates.order_shown([text]) for text in texts))
    order = request.date_order or next(shown, None)
    days = {}
    for text, parsed in found.items():
        if day := dates.day_in_order(parsed, order):
            days[text] = day
    for text, row, second in date_cells:
        if text in days:
            continue
        # Ignore a row that is outside the days asked for under either date order.
        possible_days = [*found[text].values(), *found[row.day].values()]
        if not any(map(request.covers, possible_days)):
            continue
        entry = source.entry(row, second=second)
        if found[text] and not order:
            either = f" It could mean {' or '.join(map(str, found[text].values()))}."
            problems.add("ambiguous date", entry.fault("an unambiguous date", either))
        elif found[text]:
            problems.add(
                "unreadable value", entry.fault(f"a {order} date like the rest of the file")
            )
        else:
            problems.add("unreadable value", entry.fault("a date such as 2017-10-31"))
    return days


def _century_end(days: set[str], source: SourceTable, problems: ImportProblems) -> int:
    """Return the latest year that two digits stand for, with a warning if it is in the future."""
    last = dates.century_end_of(days)
    if last > dates.this_year() and any(dates.short_year_in(day) is not None for day in days):
        problems.warn(
            f"{source.name}: the years have two digits, and the last year is read as {last}. If "
            f"you mean {last - 100}, write the years with four digits."
        )
    return last
