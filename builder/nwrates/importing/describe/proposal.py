"""Describes what a table holds, and adds the options that follow from that to the command."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from nwrates.errors import NwratesError
from nwrates.importing.choices import DATE_ORDERS, DUPLICATES, HOUR_25, STAMPS
from nwrates.importing.describe import layout
from nwrates.importing.describe.columns import Column, column_lines, columns_of
from nwrates.importing.describe.command import Command, choice_lines
from nwrates.importing.describe.layout import DEFAULT_NAME, Divider, ValueOptions, find_dividers
from nwrates.importing.describe.sample import READ, read_rows, sample_of, without_rows
from nwrates.importing.describe.sums import sum_command
from nwrates.importing.describe.trial import (
    Trial,
    clock_evidence,
    run_trial,
    side_shown,
    stamps_for_trial,
    try_request,
)
from nwrates.importing.problems import AMBIGUOUS_HOUR_25, ImportProblems
from nwrates.importing.read import green_button, headings
from nwrates.importing.read.body import BodyRow
from nwrates.importing.read.files import OpenedFile
from nwrates.importing.read.header import SourceHeader, is_number
from nwrates.importing.read.source import read_source
from nwrates.importing.read.source_table import SourceTable
from nwrates.importing.read.timestamps import HOUR_S, MINUTE_S
from nwrates.importing.request import ImportRequest
from nwrates.importing.time.by_day import ISOLATED_DAYS_ADVICE
from nwrates.importing.time.placing import may_end_at_midnight
from nwrates.importing.time.zones import TimeStamp
from nwrates.inputs.cells import Cell, has_digits
from nwrates.support import progress
from nwrates.support.wording import counted, some_of

_MAX_TRIALS, _ERRORS_SHOWN = 16, 3
_MAX_ROWS_RETRIED = 100_000  # over all the series for which the finished command is tried
_SAID_ALREADY = ("gap", "spike", "zero-reading period", "resolved duplicate", "merged duplicate")
_DUPLICATE = "conflicting duplicate"
_CROWDED = (
    "most timestamps appear in several rows. If a column has a meter number, pick one meter with "
    "--where COLUMN=VALUE, or add the meters with --sum-over COLUMN. If a column has the number of "
    "the hour or interval, add --hour COLUMN."
)


class Proposal:
    """A table's description, in `lines`. Creating it adds the options to `command`."""

    def __init__(self, file: OpenedFile, header: SourceHeader, command: Command) -> None:
        self._command, self._is_green_button = command, file.is_green_button
        header, rows = read_rows(file, header)
        columns = columns_of(header, [row.cells for row in rows])
        self._sets = layout.day_sets(columns)
        self._times = layout.time_columns(columns, is_wide=bool(self._sets))
        self._value_columns = layout.number_columns(columns)
        if not self._value_columns and not self._sets:
            raise NwratesError(f"{header.file_name}: found dates, but no column of numbers.")
        where = f"headings in row {header.row}" if any(header.cells) else "no headings"
        what = "Green Button data" if file.is_green_button else where
        self.lines = [f"{header.file_name}: {what}; {counted(len(rows), 'row')}"]
        if not file.is_green_button:
            self.lines += column_lines(columns, self._sets)

        progress.report("trying", READ)
        width = max(map(len, self._sets.values()), default=1)
        self._sample = sample_of(rows, self._times.date[0].position, width)
        if self._sample:
            header, rows = without_rows(header, rows, self._sample.rows), self._sample.rows
            self._say(
                "Sample",
                f"the file is large, so the findings and totals below are for {self._sample.days} "
                f"({counted(len(rows), 'row')}). The import checks every row, and may find more.",
            )
        self._header, self._file = header, replace(file, views=[header.view])
        self._works = False
        self._sum: tuple[str, Command] | None = None
        self._propose(columns, rows)

    def _propose(self, columns: Sequence[Column], rows: Sequence[BodyRow]) -> None:
        """Learn from a trial of each series, add the options, and try the finished command."""
        command, dated = self._command, _dated(rows, self._times.date[0])
        if len(self._file.series) > 1:
            by_series = columns[green_button.COLUMNS.index(green_button.SERIES)]
            dividers = [layout.divider_of(by_series, dated)]
        else:
            dividers = find_dividers(columns, self._times.all, dated)
        sources = self._sources(rows, dividers)
        request = self._add_time_options(*sources[0])
        trials = [
            run_trial(replace(request, columns=own.columns, where=own.where), source)
            for own, source in sources
        ]
        options = ValueOptions(columns, self._sets)
        if not self._is_green_button:
            options.add_column(command, trials[0].request.picks[0][1])
            never_falls = any(trial.never_falls for trial in trials)
            if words := options.add_unit(command, never_falls=never_falls):
                self._say("Unit", words)
        self._add_series(dividers, trials[0])
        progress.report("trying", (1 + READ) / 2)
        are_periods = trials[0].has_isolated_days and not trials[0].never_falls
        if are_periods and options.unit and options.unit.is_energy:
            self._say("Problem", ISOLATED_DAYS_ADVICE)
            return
        self._add_findings(trials, is_partial=bool(dividers) or len(self._value_columns) > 1)
        if all(trial.is_crowded and trial.problems.found[_DUPLICATE] for trial in trials):
            self._say("Problem", _CROWDED)
            return
        self._try_command(trials, max(1, _MAX_ROWS_RETRIED // len(rows)))
        if self._works and (proposed := sum_command(command, options, dividers)):
            self._try_sum(*proposed)

    def _try_sum(self, what: str, adding: Command) -> None:
        """Keep the command that adds the file's points, if it works."""
        tried = self._try(adding)
        if not tried.error:
            self._sum = what, adding
            filled = ", after filling gaps" if "gap" in tried.problems.warned else ""
            self._say("Sum", f"adding the {what} gives {tried.result}{filled}")
            for warning in tried.problems.warned.get("total", ()):
                self._say("Warning", warning.removeprefix(f"{self._header.file_name}: "))

    def command_lines(self) -> list[str]:
        """Return the choices and the commands to print. The command for one series is last."""
        lines = self._command.lines()
        if not self._works:
            lines[-2] = "This command does not work yet. Fix the problem above, then run:"
        if self._sum is None:
            return lines
        what, adding = self._sum
        return [
            *choice_lines([*self._command.choices, *adding.choices]),
            *("", f"To add the {what}, as for several delivery points, run:", adding.text()),
            *("", "Or, to import just one, run:", lines[-1]),
        ]

    def _try(self, command: Command, series: Trial | None = None) -> Trial:
        """Try the command, on another series if one is given, adding any choice that it needs."""
        while True:
            request = command.request()
            if series:
                columns = dict(zip(request.columns, series.request.columns.values(), strict=False))
                own = series.request
                request = replace(request, columns=columns, where=own.where, table=own.table)
            tried = try_request(request, self._file)
            if tried.problems.found["gap"] and not request.fill:
                _choose_gaps(command)
            elif tried.problems.found[_DUPLICATE] and not (request.duplicates or request.sum_over):
                _choose_duplicates(command)
            else:
                return tried

    def _try_command(self, trials: Sequence[Trial], most_series: int) -> None:
        """Try the finished command on the longest series and on those in doubt, and report."""
        others = sorted(trials[1:], key=lambda trial: not trial.has_errors)[: most_series - 1]
        tries = [self._try(self._command), *(self._try(self._command, each) for each in others)]
        self._works = not all(tried.error for tried in tries)
        first, name = tries[0], self._header.file_name
        if not first.error:
            guesses = ", ".join(self._command.guesses)
            chosen = f"with the choices {guesses}, " if guesses else ""
            self._say("Tried", f"{chosen}the command gives {first.result}")
            warned = [
                found for kind, found in first.problems.warned.items() if kind not in _SAID_ALREADY
            ]
            for found in warned[:_ERRORS_SHOWN]:
                self._say("Warning", found[0].removeprefix(name).lstrip(",: "))
        for failed in [tried for tried in tries if tried.error][:_ERRORS_SHOWN]:
            found = [*failed.problems.found["unreadable value"], failed.error]
            error = " ".join(found[0].removeprefix(name).lstrip(",: ").split("\n")[:3])
            self._say("Problem", f"{failed.series}: {error}" if failed.series else error)

    def _say(self, topic: str, words: str) -> None:
        self.lines.append(f"{topic + ':':<12}{words}")

    def _sources(
        self, rows: Sequence[BodyRow], dividers: Sequence[Divider]
    ) -> list[tuple[ImportRequest, SourceTable]]:
        """Return a request and rows for each of the longest series, using its fullest column."""
        by_series = defaultdict(list)
        for position, row in enumerate(_dated(rows, self._times.date[0])):
            by_series[tuple(divider.names[position] for divider in dividers)].append(row)
        times, sources = self._times, []
        for names in sorted(by_series, key=lambda names: -len(by_series[names]))[:_MAX_TRIALS]:
            request = ImportRequest(
                source=Path(),
                out=Path(),
                time=[column.pick for column in times.date],
                hour=times.hour.pick if times.hour else None,
                until=times.until.pick if times.until else None,
                across={DEFAULT_NAME: next(iter(self._sets))} if self._sets else {},
                columns={} if self._sets else {DEFAULT_NAME: self._fullest(by_series[names]).pick},
                where=[(divider.pick, name) for divider, name in zip(dividers, names, strict=True)],
            )
            header = _with_only(self._header, rows, by_series[names]) if dividers else self._header
            source = read_source(replace(request, where=()), header, ImportProblems())
            sources.append((request, source))
        return sources

    def _fullest(self, rows: Sequence[BodyRow]) -> Column:
        """Return the column with the most numbers in these rows; in a tie, the most varied."""
        sample = rows[:: max(1, len(rows) // 200)]

        def fullness(column: Column) -> tuple[int, int]:
            texts = (str(row.cells[column.position]) for row in sample)
            return sum(map(is_number, texts)), len(column.texts)

        return max(self._value_columns, key=fullness)

    def _add_time_options(self, request: ImportRequest, source: SourceTable) -> ImportRequest:
        """Add the time options, and return a request to try, with guesses for open choices."""
        times, command = self._times, self._command
        if times.date_choices:
            picks = [column.pick for column in times.date_choices]
            command.choose("--time", "DATE", picks, "the date column to use")
        for column in () if times.date_choices or self._is_green_button else times.date:
            command.add("--time", column.pick)
        for option, other in (("--hour", times.hour), ("--until", times.until)):
            if other:
                command.add(option, other.pick)

        stamps, is_order_ambiguous = stamps_for_trial(request, source)
        if is_order_ambiguous and self._sample and (order := self._sample.order):
            command.add("--date-order", order)  # only later rows show it
            request = replace(request, date_order=order)
            stamps, is_order_ambiguous = stamps_for_trial(request, source)
        if not stamps:
            raise NwratesError(
                f"{source.name}: the column {source.time_title} has no readable date or time."
            )
        first, last = min(stamps, key=TimeStamp.sort_key), max(stamps, key=TimeStamp.sort_key)
        clocks = {stamp.clock for stamp in stamps if not stamp.row.is_blank}
        ends = (_format_stamp(stamp, has_clock=len(clocks) > 1) for stamp in (first, last))
        span = " to ".join(ends) + ", in the file's own time zone" * (len(clocks) > 1)
        self._say("Span", (self._sample.span or f"from {first.day}") if self._sample else span)
        if is_order_ambiguous:
            command.choose("--date-order", "ORDER", DATE_ORDERS, "the order of day and month")
            request = replace(request, date_order="month-first")
        if len(clocks) <= 1 and all(clock.utc_offset_s is None for clock in clocks):
            if not first.clock.seconds and may_end_at_midnight(source, stamps):
                self._choose_side()
            return request
        return self._add_zone_and_side(request, source, stamps)

    def _add_zone_and_side(
        self, request: ImportRequest, source: SourceTable, stamps: Sequence[TimeStamp]
    ) -> ImportRequest:
        side = source.stamps or side_shown(stamps) or self._times.clock_column.side
        heading = f"{source.time_title} {source.clock_heading}"
        zone, assumed_side = headings.utc_zone_in(heading), side or STAMPS[0]
        if all(stamp.clock.utc_offset_s is not None for stamp in stamps):
            zone = None
            self._say("Zone", "each timestamp includes its UTC offset")
        elif zone:
            self._say("Zone", f"the heading says {zone}")
            self._command.add("--zone", zone)
        else:
            evidence = clock_evidence(request, source, stamps, [side] if side else STAMPS)
            self._say(
                "Zone",
                evidence.words.replace(
                    "the file has no", f"the {'sample' if self._sample else 'file'} has no"
                ),
            )
            stated_s = headings.offsets_in(heading)
            zones = sorted(
                evidence.zones, key=lambda zone: not set() < headings.offsets_in(zone) <= stated_s
            )
            self._command.choose("--zone", "ZONE", zones, "the file's time zone, such as")
            zone, assumed_side = zones[0], evidence.side or assumed_side
        if source.stamps:
            return replace(request, zone=zone)
        if side:
            self._command.add("--stamps", side)
        else:
            self._choose_side(assumed_side)
        return replace(request, zone=zone, stamps=assumed_side)

    def _choose_side(self, guess: str = STAMPS[0]) -> None:
        meaning = "whether the data is hour-beginning or hour-ending"
        self._command.choose("--stamps", "SIDE", STAMPS, meaning, guess=guess)

    def _add_series(self, dividers: Sequence[Divider], longest: Trial) -> None:
        for number, divider in enumerate(dividers, start=1):
            self._say("Series", f"{len(divider.choices)}, by {divider.title}")
            what = "SERIES" if len(dividers) == 1 else f"SERIES_{number}"
            meaning, start = f"which {divider.title}", f"{divider.pick}="
            guess = longest.request.where[number - 1][1]
            self._command.choose(
                "--where", what, divider.choices, meaning, start=start, guess=guess
            )

    def _add_findings(self, trials: Sequence[Trial], *, is_partial: bool) -> None:
        """Report what the trials found. `is_partial` says they skipped some series or columns."""
        command, done = self._command, [trial for trial in trials if not trial.error]
        intervals = {trial.interval: trial.series for trial in reversed(done)}
        if len(intervals) > 1:
            each = [f"{interval} ({series})" for interval, series in reversed(intervals.items())]
            self._say("Interval", some_of(each, 5, "; "))
        elif intervals:
            self._say("Interval", done[0].interval)
        tables = list(dict.fromkeys(trial.request.table for trial in done))
        if len(tables) > 1:
            command.choose(
                "--as", "TABLE", tables, "the output interval that suits the data you picked"
            )
        elif tables and tables != ["hourly"]:
            command.add("--as", tables[0])

        def most(kind: str) -> list[str]:
            return max((trial.problems.found[kind] for trial in trials), key=len)

        gaps, duplicates = most("gap"), most(_DUPLICATE)
        has_blanks = not self._sets and any(column.missing_count for column in self._value_columns)
        may_have_gaps = has_blanks and (is_partial or self._sample)
        up_to = "up to " if is_partial else ""
        if gaps:
            self._say("Gaps", f"{up_to}{len(gaps):,}; the first is {self._rows_of(gaps[0])}")
        elif done:
            self._say(
                "Gaps", "some values are missing, as listed above" if may_have_gaps else "none"
            )
        if gaps or may_have_gaps:
            _choose_gaps(command)
        if duplicates and not all(trial.is_crowded for trial in done):
            count, first = f"{up_to}{len(duplicates):,}", self._rows_of(duplicates[0])
            self._say("Duplicates", f"{count} with different values; the first is {first}")
            _choose_duplicates(command)
        if any(AMBIGUOUS_HOUR_25 in trial.problems.warned for trial in trials):
            meaning = (
                "whether HE25 is the repeated HE2 (1 to 2 a.m.), as at CAISO, or the last hour of "
                "the day"
            )
            command.choose("--hour-25", "HOUR", HOUR_25, meaning)
        warned = trials[0].problems.warned
        for kind, what in (("spike", "Spikes"), ("zero-reading period", "Zeros")):
            if found := warned.get(kind):
                self._say(what, f"{len(found):,}; the first is {self._rows_of(found[0])}")

    def _rows_of(self, message: str) -> str:
        """Return a message's rows without its Pacific times, which depend on a guessed zone."""
        rows = message.removeprefix(f"{self._header.file_name}, ")
        rows = re.split(r", \d{4}-\d\d-\d\d", rows)[0]
        return rows if rows.startswith(("after", "before")) else f"in {rows}"


def _choose_gaps(command: Command) -> None:
    treatments = ["--fill interpolate", "--fill previous", "--omit-gaps"]
    command.choose("", "GAPS", treatments, "what to do with gaps")


def _choose_duplicates(command: Command) -> None:
    command.choose("--duplicates", "RULE", DUPLICATES, "which duplicate row to keep")


def _dated(rows: Sequence[BodyRow], date: Column) -> list[BodyRow]:
    dated = [row for row in rows if has_digits(str(row.cells[date.position]))]
    return dated or list(rows)


def _with_only(
    header: SourceHeader, rows: Sequence[BodyRow], kept: Sequence[BodyRow]
) -> SourceHeader:
    """Return the header over only the kept rows, so that the file is not parsed again."""
    cells: list[list[Cell]] = [[]] * rows[-1].number
    for row in kept:
        cells[row.number - 1] = row.cells
    return replace(header, view=replace(header.view, rows=cells.__iter__))


def _format_stamp(stamp: TimeStamp, *, has_clock: bool) -> str:
    hours, seconds = divmod(stamp.clock.seconds, HOUR_S)
    return f"{stamp.day} {hours:02}:{seconds // MINUTE_S:02}" if has_clock else str(stamp.day)
