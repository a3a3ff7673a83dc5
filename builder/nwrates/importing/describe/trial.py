"""Tries the import without writing anything, to learn a file's interval, zone and problems."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from statistics import mode
from typing import NamedTuple

from nwrates.errors import NwratesError
from nwrates.importing.problems import ImportProblems
from nwrates.importing.read.files import OpenedFile
from nwrates.importing.read.source_table import SourceTable
from nwrates.importing.read.timestamps import DAY_S, HOUR_S, MINUTE_S, parse_offset
from nwrates.importing.request import ImportRequest
from nwrates.importing.run import compute_series, compute_table, with_required_options
from nwrates.importing.series.registers import never_falls
from nwrates.importing.time.by_day import are_isolated_days
from nwrates.importing.time.by_interval import place_by_interval
from nwrates.importing.time.placing import parse_days, parse_stamps, place_points
from nwrates.importing.time.timeline import Timeline
from nwrates.importing.time.zones import TimeStamp, parse_zone
from nwrates.support.pacific_time import hours_in
from nwrates.support.wording import counted

_MIN_DAYS_A_MONTH = 28


@dataclass(frozen=True)
class Trial:
    """What a trial import of one series found."""

    problems: ImportProblems
    request: ImportRequest
    error: str = ""  # the error that stopped the trial, if any
    interval: str = ""
    never_falls: bool = False
    has_isolated_days: bool = False
    is_crowded: bool = False  # most of its times have several rows
    result: str = ""  # the table's size and total, if it was computed

    @property
    def has_errors(self) -> bool:
        return bool(self.error or self.problems.found["unreadable value"])

    @property
    def series(self) -> str:
        """Return the series' names, if the file has several."""
        return ", ".join(name for _, name in self.request.where)


def try_request(request: ImportRequest, file: OpenedFile) -> Trial:
    """Return the outcome of the whole import, short of writing its table."""
    problems = ImportProblems()
    try:
        completed = with_required_options(request, file, problems)
        rows, summary = compute_table(completed, file, problems, lambda done: None)
    except NwratesError as error:
        return Trial(problems, request, str(error))
    total = summary[1].partition(": ")[2].partition(";")[0]
    return Trial(problems, request, result=f"{counted(len(rows), 'row')}, {total}")


def stamps_for_trial(request: ImportRequest, source: SourceTable) -> tuple[list[TimeStamp], bool]:
    """Return the stamps, and whether the date order is ambiguous and was taken as month-first."""
    problems = ImportProblems()
    days = parse_days(request, source, problems)
    is_ambiguous = bool(problems.found["ambiguous date"])
    if is_ambiguous:
        days = parse_days(replace(request, date_order="month-first"), source, problems)
    return parse_stamps(request, source, days, problems), is_ambiguous


def run_trial(request: ImportRequest, source: SourceTable) -> Trial:
    """Return what one series shows of its interval and values, before its unit is known."""
    problems = ImportProblems()
    try:
        points = place_points(request, source, parse_zone(request.zone), problems)
        timeline = points[0][1]
        interval, table = _interval_of(timeline)
        request = replace(request, table=table)
        _, (series,) = compute_series(request, source, points, problems)
    except NwratesError as error:
        return Trial(problems, request, str(error))
    has_unplaced_rows = len(timeline.rows_at) < len(source.rows)
    if problems.found["unreadable value"] and table == "hourly" and has_unplaced_rows:
        interval = "irregular"
    shared = sum(len(rows) > 1 for rows in timeline.rows_at.values())
    days = set(map(timeline.grid.day_of, timeline.rows_at)) if table == "daily" else set()
    return Trial(
        problems,
        request,
        interval=interval,
        never_falls=never_falls(series, sorted(series.values)),
        has_isolated_days=are_isolated_days(days),
        is_crowded=shared > len(timeline.rows_at) / 2,
    )


def _interval_of(timeline: Timeline) -> tuple[str, str]:
    """Return the interval in words, and the kind of table that keeps all its detail."""
    slots = sorted(
        {len(timeline.slots_of(row, at)) for at, rows in timeline.rows_at.items() for row in rows}
    )
    if not timeline.grid.is_daily:
        minutes = (f"{count * timeline.grid.step_s // MINUTE_S:,}" for count in slots[:4])
        return f"{' or '.join(minutes)} minutes", "hourly"
    if len(slots) > 1 and slots[0] >= _MIN_DAYS_A_MONTH:
        return "a month", "monthly"
    return ("a day" if slots == [1] else "one or more days"), "daily"


class ClockEvidence(NamedTuple):
    """What a file's times show about its zone."""

    words: str
    zones: list[str]  # the choices to offer; trials use the first
    side: str | None = None  # the --stamps with which the first zone fits


_CHANGING = ["pacific", "mountain", "central", "eastern"]
_FIXED = ["PST", "MST", "CST", "EST", "UTC"]
_DAYS_TRIED = 4


def clock_evidence(
    request: ImportRequest, source: SourceTable, stamps: Sequence[TimeStamp], sides: Sequence[str]
) -> ClockEvidence:
    """Judge from the days when clocks change whether the file's zone is prevailing or fixed."""
    evidence = _by_trial(request, source, stamps, sides) or _by_count(stamps)
    flags = dict.fromkeys(stamp.row.flag for stamp in stamps)
    if stated := [flag.upper() for flag in flags if parse_offset(flag) is not None]:
        return evidence._replace(words=f"{evidence.words}; the rows say {' or '.join(stated)}")
    return evidence


def _changing(day: date, side: str | None = None) -> ClockEvidence:
    words = (
        f"{day} has {hours_in(day)} hours, so the file follows daylight saving time (prevailing "
        "time)"
    )
    return ClockEvidence(words, _CHANGING, side)


def _fixed(day: date, side: str | None = None) -> ClockEvidence:
    words = f"{day} has 24 hours, so the file seems to ignore daylight saving time"
    return ClockEvidence(words, _FIXED + _CHANGING, side)


def _by_trial(
    request: ImportRequest, source: SourceTable, stamps: Sequence[TimeStamp], sides: Sequence[str]
) -> ClockEvidence | None:
    """Judge by the first day of change that only one kind of zone fits."""
    changes = sorted(day for day in {stamp.day for stamp in stamps} if hours_in(day) != 24)
    for day in changes[:_DAYS_TRIED]:
        near = [stamp for stamp in stamps if abs((stamp.day - day).days) <= 1]
        changing = [side for side in sides if _fits(request, source, near, _CHANGING[0], side)]
        fixed = [side for side in sides if _fits(request, source, near, _FIXED[0], side)]
        if bool(changing) != bool(fixed):
            return _changing(day, changing[0]) if changing else _fixed(day, fixed[0])
    return None


def _fits(
    request: ImportRequest, source: SourceTable, stamps: list[TimeStamp], zone: str, side: str
) -> bool:
    """Return whether this --zone and --stamps place the stamps without a gap or a duplicate."""
    problems, days = ImportProblems(), {stamp.row.day: stamp.day for stamp in stamps}
    request = replace(request, zone=zone, stamps=side)
    try:
        timeline = place_by_interval(request, source, stamps, days, parse_zone(zone), problems)
    except NwratesError:
        return False
    filled = {at: sum(not row.is_blank for row in rows) for at, rows in timeline.rows_at.items()}
    slots = [slot for slot, count in filled.items() if count]
    if not slots or problems.found["unreadable value"]:
        return False
    return all(filled.get(slot) == 1 for slot in range(min(slots), max(slots) + 1))


def _by_count(stamps: Sequence[TimeStamp]) -> ClockEvidence:
    """Judge by the number of rows on the days when North America's clocks change."""
    rows_on = Counter(stamp.day for stamp in stamps)
    values_on = Counter(stamp.day for stamp in stamps if not stamp.row.is_blank_or_zero)
    others = [day for day in rows_on if hours_in(day) == 24]
    # Where other days have no blanks or zeros, those on a day of change only hold a place.
    usual = mode([rows_on[day] for day in others] or [0])
    usual_values = mode([values_on[day] for day in others] or [0])
    if not others or (usual_values and usual_values % 24 == 0):
        rows_on, usual = values_on, usual_values
    usual = usual or 24
    changes = [day for day in sorted(rows_on) if hours_in(day) != 24]
    following = [day for day in changes if rows_on[day] * 24 == usual * hours_in(day)]
    unchanged = [day for day in changes if rows_on[day] == usual]
    if following:
        return _changing(following[0])
    if unchanged:
        return _fixed(unchanged[0])
    words = "unknown, because the file has no full day on which daylight saving time starts or ends"
    return ClockEvidence(words, _CHANGING + _FIXED)


def side_shown(stamps: Sequence[TimeStamp]) -> str | None:
    """Return "end" if the file has 24:00, or "begin" if it has an hour 0; else None."""
    if any(DAY_S <= stamp.clock.seconds <= DAY_S + HOUR_S for stamp in stamps):
        return "end"
    if any(stamp.clock.is_hour_number and not stamp.clock.seconds for stamp in stamps):
        return "begin"
    return None
