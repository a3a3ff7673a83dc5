"""Tries the import on one series without writing it, to see what it would need."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from nwrates.errors import NwratesError
from nwrates.importing.by_day import are_lone_days
from nwrates.importing.clock_changes import TimeStamp
from nwrates.importing.days import days_of
from nwrates.importing.header import SourceHeader
from nwrates.importing.placing import stamps_of, timeline_of
from nwrates.importing.problems import ImportProblems
from nwrates.importing.registers import never_falls
from nwrates.importing.request import ImportRequest
from nwrates.importing.run import figures_of
from nwrates.importing.source import read_source
from nwrates.importing.source_table import SourceTable
from nwrates.importing.stamps import MINUTE_S
from nwrates.importing.timeline import Timeline
from nwrates.importing.zones import zone_named

_LEAST_DAYS_A_MONTH = 28


@dataclass(frozen=True)
class Trial:
    problems: ImportProblems
    series: str  # its names, if the file has several
    stop: str = ""  # what kept it from going on, if anything
    interval: str = ""
    table: str = "hourly"
    never_falls: bool = False
    has_lone_days: bool = False
    is_crowded: bool = False  # most of its times have several rows


def source_of(request: ImportRequest, header: SourceHeader) -> SourceTable:
    return read_source(request, header, 0, ImportProblems(), lambda done: None)


def stamps_in(request: ImportRequest, source: SourceTable) -> tuple[list[TimeStamp], bool]:
    """And whether the order of day and month is open, in which case the month is put first."""
    problems = ImportProblems()
    days = days_of(request, source, problems)
    is_open = bool(problems.found["ambiguous date"])
    if is_open:
        days = days_of(replace(request, date_order="month-first"), source, problems)
    return stamps_of(request, source, days, problems), is_open


def trial_of(request: ImportRequest, source: SourceTable) -> Trial:
    problems, names = ImportProblems(), ", ".join(name for _, name in request.where)
    try:
        timeline = timeline_of(request, source, zone_named(request.zone or "UTC"), problems)
        interval, table = _interval_of(timeline)
        _, (series,) = figures_of(replace(request, table=table), source, timeline, problems)
    except NwratesError as fault:
        return Trial(problems, names, str(fault))
    if (
        problems.found["unusable cell"]
        and table == "hourly"
        and len(timeline.rows_at) < len(source.rows)
    ):
        interval = "irregular"
    values = [series.values[slot] for slot in sorted(series.values)]
    shared = sum(len(rows) > 1 for rows in timeline.rows_at.values())
    return Trial(
        problems,
        names,
        interval=interval,
        table=table,
        never_falls=never_falls(values, source.figure_headings[0]),
        has_lone_days=table == "daily"
        and are_lone_days(set(map(timeline.grid.day_of, timeline.rows_at))),
        is_crowded=shared > len(timeline.rows_at) / 2,
    )


def _interval_of(timeline: Timeline) -> tuple[str, str]:
    """In words, and the table that keeps all its detail."""
    slots: Sequence[int] = sorted(
        {len(timeline.slots_of(row, at)) for at, rows in timeline.rows_at.items() for row in rows}
    )
    if not timeline.grid.is_daily:
        minutes = (f"{count * timeline.grid.step_s // MINUTE_S:,}" for count in slots[:4])
        return f"{' or '.join(minutes)} minutes", "hourly"
    if len(slots) > 1 and slots[0] >= _LEAST_DAYS_A_MONTH:
        return "a month", "monthly"
    return ("a day" if slots == [1] else "one or more days"), "daily"
