"""Places rows that have times of day, inferring the interval's length from their spacing.

The most common spacing is the interval. Four consecutive rows at another spacing are a change of
interval, unless they are a lapse of under a day. A time within a sixth of an interval goes to the
nearest step, and readings at 53 minutes past belong to the hour in which they fall.

A blank or 0 for an hour that the day lacks is left out. The repeated hour is identified by a mark,
or else by the order of the rows, with a warning unless they run oldest first. If the earlier hours
have the same mark, it means daylight time. Hour 25 gets a warning unless a mark, its place after
hour 2, or a spring day numbered in order shows what it means.
"""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import groupby, pairwise
from statistics import median, mode
from typing import TypeAlias

from nwrates.errors import NwratesError
from nwrates.importing.problems import AMBIGUOUS_HOUR_25, ImportProblems, name_rows
from nwrates.importing.read import headings, timestamps
from nwrates.importing.read.header import is_number
from nwrates.importing.read.source_table import SourceTable
from nwrates.importing.read.timestamps import DAY_S, HOUR_S, MINUTE_S
from nwrates.importing.request import MAX_INTERVALS, ImportRequest
from nwrates.importing.time.timeline import TimeGrid, Timeline
from nwrates.importing.time.zones import Instants, TimeStamp, length_of_day_s
from nwrates.inputs.dates import parse_day
from nwrates.support.pacific_time import hours_in
from nwrates.support.wording import counted

_USUAL_STEPS_S = tuple(minutes * MINUTE_S for minutes in (5, 10, 15, 20, 30, 60))
_MIN_RUN_OF_NEW_STEP = 4  # spacings in a row. Fewer are taken for gaps.
_MAX_DRIFT, _CLOCK_ERROR = 1 / 6, 1 / 20  # of a step

# Each stamp with its instant, or with None if its day has no such time.
_Timed: TypeAlias = Sequence[tuple[TimeStamp, int | None]]

_FIXED_ZONE_ADVICE = "If the file uses standard time all year, use a zone such as --zone PST."


def spacings_of(instants: Sequence[int]) -> list[int]:
    return [later - earlier for earlier, later in pairwise(instants)]


def most_common_step_s(file: str, instants: Sequence[int]) -> int:
    """Return the most common spacing, so that missing rows are gaps and not longer intervals."""
    spacings = spacings_of(instants)
    times = Counter(spacings)
    usual_s = min(times, key=lambda spacing: (-times[spacing], spacing), default=HOUR_S)
    if usual_s % _USUAL_STEPS_S[0] and HOUR_S % usual_s:  # the meter's clock may drift
        middle = median(spacings)
        for step_s in _USUAL_STEPS_S:
            if abs(middle - step_s) <= step_s * _MAX_DRIFT:
                return step_s
    step_s = math.gcd(usual_s, HOUR_S)
    if step_s % MINUTE_S:
        raise NwratesError(
            f"{file}: expected intervals of whole minutes, found rows {usual_s:,} seconds apart."
        )
    return step_s


def snap_to_steps(instants: Sequence[int], step_s: int, *, ending: bool) -> dict[int, int]:
    """Map each instant that is slightly off a step, such as 53 minutes past, to its step."""
    off_step = [instant for instant in instants if instant % step_s]
    if not off_step:
        return {}
    usual_s = mode(instant % step_s for instant in instants)
    # Times that are always late in an interval, by more than clock error, belong to that interval.
    is_within = not ending and step_s * _CLOCK_ERROR < step_s - usual_s <= step_s * _MAX_DRIFT
    moves, taken = {}, set(instants)
    for instant in off_step:
        nearest = round(instant / step_s) * step_s
        if abs(instant - nearest) <= step_s * _MAX_DRIFT:
            to = nearest - step_s if is_within else nearest
            if is_within or to not in taken:  # otherwise it is an extra reading
                moves[instant] = to
    return moves


def lengths_by_spacing(
    instants: Sequence[int], *, ending: bool, allow_hours: bool, allow_days: bool
) -> dict[int, int]:
    """Return each instant's length in seconds, or {} if all have one step of an hour or less.

    `allow_hours` and `allow_days` say whether an interval may be several hours, or a day.
    """
    spacings = spacings_of(instants)
    steady: list[int | None] = []  # for each spacing, the step of the run that it is in
    for step_s, run in groupby(spacings, key=_round_to_day):
        count = len(list(run))
        is_long = step_s > HOUR_S and step_s % HOUR_S == 0 and step_s <= DAY_S
        may_be = is_long if step_s > HOUR_S else HOUR_S % step_s == 0 and step_s % MINUTE_S == 0
        may_be &= not is_long or (allow_days if step_s == DAY_S else allow_hours)
        is_steady = count >= _MIN_RUN_OF_NEW_STEP or (is_long and count == len(spacings) > 1)
        steady += [step_s if may_be and is_steady else None] * count
    steady = _without_dropouts(steady)
    steps_s = set(filter(None, steady))
    if len(steps_s) < 2 and max(steps_s, default=0) <= HOUR_S:
        return {}
    before, after = _forward_fill(steady), _forward_fill(steady[::-1])[::-1]
    lengths = []
    for spacing, *around in zip(spacings, before, after, strict=True):
        near = [step_s for step_s in around if step_s]
        lengths.append(spacing if _round_to_day(spacing) in near else min(*near, spacing))
    first, last = _round_to_day(lengths[0]), _round_to_day(lengths[-1])
    lengths = [first, *lengths] if ending else [*lengths, last]
    return dict(zip(instants, lengths, strict=True))


def _without_dropouts(steady: list[int | None]) -> list[int | None]:
    """Clear a few hours of a longer step between shorter steps: those are missing rows."""
    runs = [(step_s, len(list(run))) for step_s, run in groupby(steady)]
    steps_s = [step_s for step_s, _ in runs]
    before, after = _forward_fill([None, *steps_s]), _forward_fill([*steps_s, None][::-1])[::-1]
    kept: list[int | None] = []
    for (step_s, count), earlier_s, later_s in zip(runs, before, after[1:], strict=False):
        is_between = step_s and earlier_s and later_s and step_s > max(earlier_s, later_s)
        is_dropout = is_between and step_s and step_s * count < DAY_S - HOUR_S
        kept += [None if is_dropout else step_s] * count
    return kept


def _round_to_day(spacing_s: int) -> int:
    """Treat a spacing of 23 or 25 hours as a day."""
    return DAY_S if spacing_s in (DAY_S - HOUR_S, DAY_S + HOUR_S) else spacing_s


def _forward_fill(steps_s: Sequence[int | None]) -> list[int | None]:
    """Replace each None with the step before it."""
    carried: list[int | None] = []
    for step_s in steps_s:
        carried.append(step_s or (carried[-1] if carried else None))
    return carried


def place_by_interval(
    request: ImportRequest,
    source: SourceTable,
    stamps: list[TimeStamp],
    days: dict[str, date],
    zone: tzinfo,
    problems: ImportProblems,
) -> Timeline:
    """Return a timeline of slots of an hour or less, and report the rows that fit no slot."""
    ending = _stamps_mark_ends(request, source, stamps, problems)
    if is_newest_first := _is_newest_first(stamps):
        stamps = stamps[::-1]  # so that the repeated hour comes in its true order
    _refuse_late_midnights(source, stamps)
    found = Instants(
        stamps, zone, ending=ending, hour_25=request.hour_25, were_reversed=is_newest_first
    )
    _report_clock_changes(request, source, stamps, found, problems)
    if request.zone:
        _warn_of_another_zone(source, stamps, zone, problems)
    timed = [
        (stamp, instant)
        for position, (stamp, instant) in enumerate(zip(stamps, found.seconds, strict=True))
        if position not in found.placeholders
    ]

    # A stamp that ends its interval lies one second, or one slot, beyond it.
    seconds = TimeGrid(1)
    start = seconds.first_slot(request.first_day) if request.first_day else -math.inf
    end = seconds.first_slot(request.last_day + timedelta(1)) if request.last_day else math.inf
    known = sorted({instant for _, instant in timed if instant is not None})
    inside = [instant for instant in known if start <= instant - ending < end]
    lengths_s = _lengths_stated(timed, days, zone) or lengths_by_spacing(
        known,
        ending=ending,
        allow_hours=request.has_energy,
        allow_days=request.has_energy or not request.treats_gaps,
    )
    if lengths_s:
        step_s, moves = _step_of_lengths(source.name, lengths_s), {}
    else:
        step_s = most_common_step_s(source.name, inside if len(inside) > 1 else known)
        moves = snap_to_steps(known, step_s, ending=ending)

    if not source.stamps:
        _warn_of_length_changes(source, timed, lengths_s, problems)
    if source.other_end_title and not (source.stamps or request.has_register):
        spaced_s = {moves.get(instant, instant): step_s for instant in known} | lengths_s
        moved = [(stamp, moves.get(at, at)) for stamp, at in timed if at is not None]
        if shorter_s := _shorter_lengths(source, moved, spaced_s, problems, ending=ending):
            lengths_s = spaced_s | shorter_s
            step_s = _step_of_lengths(source.name, lengths_s)

    timeline = Timeline(TimeGrid(step_s), {}, ending)
    for stamp, instant in timed:
        instant = moves.get(instant, instant) if instant is not None else None
        if instant is not None and instant % step_s == 0:
            count = lengths_s.get(instant, step_s) // step_s
            first = instant // step_s - count * ending
            timeline.place(stamp.row, range(first, first + count))
            continue
        if instant is None:
            is_wanted = request.covers(stamp.day)
            side = "end" if ending else "start"
            expected = f"an interval {side} time that exists on {stamp.day} in {zone}"
            advice = " Check --zone." if source.stamps else " Check --zone and --stamps."
        else:
            is_wanted = start <= instant - ending < end
            expected = f"a time that fits the file's {step_s // MINUTE_S}-minute intervals"
            advice = " If this is a different kind of row, filter it out with --where."
        if is_wanted and not stamp.row.is_blank:
            entry = source.entry(stamp.row, second=source.has_separate_hours)
            problems.add("unreadable value", entry.fault(expected, advice))
    _warn_of_snapped_times(source.name, timed, moves, timeline, problems)
    return timeline


def _shorter_lengths(
    source: SourceTable,
    timed: Sequence[tuple[TimeStamp, int]],
    spaced_s: dict[int, int],
    problems: ImportProblems,
    *,
    ending: bool,
) -> dict[int, int]:
    """Return the lengths that a column such as End gives, where they fall short of the spacing."""
    shorter_s, rows = {}, []
    for (row, day, clock), instant in timed:
        other_day, other_clock = timestamps.split_stamp(row.other_end)
        other = timestamps.parse_clock(other_clock or row.other_end)
        if other_clock:  # a far date ends the report, and a bare number may be a meter's reading
            is_own = any(abs((end - day).days) <= 1 for end in parse_day(other_day).values())
        else:
            is_own = not is_number(row.other_end) or is_number(row.hour_or_end_cell)
        if other is None or row.is_blank or not is_own:
            continue
        length_s = (other.seconds - clock.seconds) * (-1 if ending else 1) % DAY_S
        if length_s % HOUR_S and length_s > HOUR_S and hours_in(day) != 24:
            length_s %= HOUR_S  # across a change of the clocks
        minutes = math.ceil(length_s / MINUTE_S)
        minutes += minutes % 5 == 4  # an end may be the interval's last minute
        most_s = min(spaced_s[instant] * (1 - _MAX_DRIFT), DAY_S - 2 * HOUR_S)
        is_clock_change = not length_s % HOUR_S and hours_in(day) != 24
        if 0 < minutes * MINUTE_S <= most_s and not is_clock_change:
            shorter_s[instant] = minutes * MINUTE_S
            rows.append(row.number)
    if rows:
        first = next(iter(shorter_s))
        cause = (
            f"the column {source.other_end_title} makes the intervals shorter than the spacing of "
            f"the rows: {shorter_s[first] // MINUTE_S:,} of {spaced_s[first] // MINUTE_S:,} "
            f"minutes in row {rows[0]}. The rest of the time is a gap."
        )
        problems.warn(f"{source.name}, {name_rows(rows)}: {cause}")
        remedy = (
            "Get the missing rows, or add --fill or --omit-gaps. Delete the column if it is wrong."
        )
        problems.advise_instead("gap", f"In {name_rows(rows)}, {cause} {remedy}")
    return shorter_s


def _stamps_mark_ends(
    request: ImportRequest,
    source: SourceTable,
    stamps: Sequence[TimeStamp],
    problems: ImportProblems,
) -> bool:
    """Return whether times mark the ends of intervals. Raise if --zone or --stamps is needed.

    Neither is ever guessed. A register is read at an instant, so it needs no --stamps.
    """
    needs = []
    if not request.zone and any(stamp.clock.utc_offset_s is None for stamp in stamps):
        needs.append(
            "--zone (pacific if the file follows daylight saving time, PST for standard time all "
            "year, or UTC)"
        )
    registers = [unit for unit in request.units.values() if unit.is_register]
    are_registers = len(registers) == len(request.names)
    if not (request.stamps or source.stamps or are_registers):
        needs.append(
            "--stamps end (for hour-ending data) or --stamps begin (for hour-beginning data)"
        )
    if needs:
        raise NwratesError(
            f"{source.name}: the file has times of day, so add {' and '.join(needs)}."
        )
    if source.stamps == "begin" and request.stamps == "end":
        problems.warn(
            f"{source.name}: the file gives the start and end of each interval, so --stamps is "
            "ignored."
        )
    side = headings.side_in(source.clock_heading)
    if side and side != request.stamps and not (source.stamps or are_registers):
        problems.warn(
            f"{source.name}: the heading {source.clock_heading!r} says that each time "
            f"{side}s its interval, but --stamps says {request.stamps}. The import follows "
            f"--stamps. If the heading is right, use --stamps {side}."
        )
    if are_registers and not (source.stamps or request.stamps):
        return any(stamp.clock.seconds >= DAY_S for stamp in stamps)
    return (source.stamps or request.stamps) == "end"


def _is_newest_first(stamps: Sequence[TimeStamp]) -> bool:
    steps_back = sum(above > below for above, below in pairwise(map(TimeStamp.sort_key, stamps)))
    return steps_back > len(stamps) / 2


def _refuse_late_midnights(source: SourceTable, stamps: Sequence[TimeStamp]) -> None:
    """Raise if 24:00 is written as 00:00 of the same date, which would move it back a day."""
    late = [
        stamp.row
        for before, stamp in pairwise(stamps)
        if not stamp.clock.seconds
        and before.day == stamp.day
        and before.clock.seconds >= DAY_S - HOUR_S
    ]
    if late and len(late) == sum(not stamp.clock.seconds for stamp in stamps):
        advice = " This midnight row follows 23:00 on the same date."
        raise source.entry(late[0]).fault("24:00, or 00:00 with the next day's date", advice)


def _warn_of_another_zone(
    source: SourceTable, stamps: Sequence[TimeStamp], zone: tzinfo, problems: ImportProblems
) -> None:
    """Warn if the heading of the times, or a column such as Time Zone, disagrees with --zone.

    With times in UTC, such a column describes some other column, and is ignored.
    """
    if stated := headings.offsets_in(f"{source.time_title} {source.clock_heading}"):
        for day in sorted({day for _, day, clock in stamps if clock.utc_offset_s is None}):
            used = datetime.combine(day, time(12), zone).utcoffset()
            if used is not None and used.total_seconds() not in stated:
                is_own = headings.offsets_in(source.clock_heading)
                problems.warn(
                    f"{source.name}: the heading "
                    f"{source.clock_heading if is_own else source.time_title!r} names a time zone, "
                    f"but --zone has a different UTC offset on {day}. The import follows --zone. "
                    "If the heading is right, change --zone."
                )
                break
    first_rows = {(day, row.flag): row for row, day, _ in reversed(stamps) if row.flag}
    for (day, flag), row in reversed(first_rows.items()):
        stated_s = timestamps.parse_offset(flag)
        used = datetime.combine(day, time(12), zone).utcoffset()
        is_comparable = stated_s is not None and length_of_day_s(day, zone) == DAY_S
        if is_comparable and used and used.total_seconds() != stated_s:
            problems.warn(
                f"{source.name}, row {row.number}: the row says {flag.upper()}, but --zone has a "
                f"different UTC offset on {day}. The import follows --zone. If the row is right, "
                "change --zone."
            )
            return


def _lengths_stated(timed: _Timed, days: dict[str, date], zone: tzinfo) -> dict[int, int]:
    """Return each range's length in seconds, keyed by its start.

    Around a clock change, a range without UTC offsets may be off by an hour.
    """
    lengths_s, uncertain_s = {}, {}
    for (row, day, clock), instant in timed:
        if not row.end or instant is None:
            continue
        is_dated = timestamps.is_stamp(row.end)
        end_text = (timestamps.split_stamp(row.end)[1] or "0:00") if is_dated else row.end
        end = timestamps.parse_clock(end_text)
        length_s = (days.get(row.last_day, day) - day).days * DAY_S - clock.seconds
        length_s += end.seconds if end else 0
        # An end may be the interval's last second, or its last minute.
        short_s = -length_s % (5 * MINUTE_S)
        if short_s in (1, MINUTE_S):
            length_s += short_s
        if end and clock.utc_offset_s is not None and end.utc_offset_s is not None:
            length_s += clock.utc_offset_s - end.utc_offset_s
        elif length_of_day_s(day, zone) != DAY_S and clock.seconds <= 3 * HOUR_S:
            uncertain_s[instant] = length_s % HOUR_S or HOUR_S
            continue
        if length_s <= 0 and not is_dated:
            length_s += DAY_S  # 23:00 to 00:00
        if length_s > 0:
            lengths_s[instant] = length_s
    if lengths_s:
        usual_s = mode(lengths_s.values())
        lengths_s |= uncertain_s if usual_s <= HOUR_S else dict.fromkeys(uncertain_s, usual_s)
    return lengths_s


def _step_of_lengths(file: str, lengths_s: dict[int, int]) -> int:
    """Return the longest step that divides an hour and every interval."""
    step_s = math.gcd(HOUR_S, *set(lengths_s.values()))
    if step_s % MINUTE_S:
        raise NwratesError(f"{file}: some intervals are not a whole number of minutes.")
    if sum(lengths_s.values()) // step_s > MAX_INTERVALS:
        raise NwratesError(f"{file}: the rows cover more than {MAX_INTERVALS:,} intervals.")
    return step_s


def _report_clock_changes(
    request: ImportRequest,
    source: SourceTable,
    stamps: Sequence[TimeStamp],
    found: Instants,
    problems: ImportProblems,
) -> None:
    for stamp, meaning in found.ambiguous_hour_25:
        if request.covers(stamp.day):
            taken = "the day's last hour" if meaning == "last" else "the repeated hour"
            problems.warn(
                f"{source.name}, row {stamp.row.number}: hour 25 of {stamp.day} is read as "
                f"{taken}, but the file is ambiguous. Add --hour-25 repeated if HE25 is the "
                "repeated HE2 (1 to 2 a.m.), as at CAISO, or --hour-25 last if the hours are "
                "numbered in order.",
                AMBIGUOUS_HOUR_25,
            )
    repeats = [stamp.row.number for stamp in found.ambiguous_repeats if request.covers(stamp.day)]
    if repeats:
        problems.warn(
            f"{source.name}, {name_rows(repeats)}: the rows do not run oldest first, and the "
            "repeated hour is not marked, so the order of these rows is assumed: row "
            f"{repeats[0]} is in the first of the two hours. To settle it, add * to the times of "
            "the second hour."
        )
    placeholders = (stamps[position] for position in found.placeholders)
    zeros = [
        stamp.row.number
        for stamp in placeholders
        if not (stamp.row.is_blank or stamp.row.across or stamp.clock.is_marked)
        and stamp.clock.seconds < DAY_S
        and request.covers(stamp.day)
    ]
    if zeros:
        problems.warn(
            f"{source.name}, {name_rows(zeros)}: the hour that is skipped when daylight saving "
            f"time starts has a placeholder 0, which was left out. {_FIXED_ZONE_ADVICE}"
        )
    if found.doubles_a_spring_hour:
        problems.advise_instead(
            "conflicting duplicate",
            f"The day on which daylight saving time starts has values for 24 hours. "
            f"{_FIXED_ZONE_ADVICE} Otherwise, clear the value for the skipped hour.",
        )


def _warn_of_snapped_times(
    file: str, timed: _Timed, moves: dict[int, int], timeline: Timeline, problems: ImportProblems
) -> None:
    moved = [(stamp.row, moves[instant]) for stamp, instant in timed if instant in moves]
    if moved:
        row, instant = moved[0]
        slot = instant // timeline.grid.step_s - timeline.is_ending
        problems.warn(
            f"{file}: {counted(len(moved), 'timestamp')} slightly off the file's "
            f"{timeline.grid.step_s // MINUTE_S}-minute intervals. The first, in row {row.number}, "
            f"is treated as {timeline.grid.name_span(range(slot, slot + 1))}."
        )


def _warn_of_length_changes(
    source: SourceTable, timed: _Timed, lengths_s: dict[int, int], problems: ImportProblems
) -> None:
    row_at = {instant: stamp.row for stamp, instant in timed} if lengths_s else {}
    for (_, before_s), (instant, length_s) in pairwise(lengths_s.items()):
        if before_s != length_s and min(before_s, length_s) < DAY_S - HOUR_S:
            problems.warn(
                f"{source.name}, row {row_at[instant].number}: the interval changes from "
                f"{before_s // MINUTE_S:,} to {length_s // MINUTE_S:,} minutes. If rows are "
                "missing instead, add the rows with blank values.",
                "change",
            )
