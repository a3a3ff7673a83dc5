"""Runs the stages of an import in order."""

from collections.abc import Callable, Sequence

from nwrates.errors import NwratesError
from nwrates.importing.output import require_writable, write_table
from nwrates.importing.problems import ImportProblems
from nwrates.importing.read import green_button
from nwrates.importing.read.files import OpenedFile, open_file
from nwrates.importing.read.header import find_header
from nwrates.importing.read.source import read_source
from nwrates.importing.read.source_table import SourceTable
from nwrates.importing.request import MAX_INTERVALS, ImportRequest
from nwrates.importing.series.gaps import treat_gaps
from nwrates.importing.series.plausibility import replace_spikes, warn_of_implausible_values
from nwrates.importing.series.registers import take_differences
from nwrates.importing.series.sums import sum_of
from nwrates.importing.series.values import TimeSeries, decimal_mark_of, empty_series, read_values
from nwrates.importing.table import OutputPeriod, format_row, output_periods, summarize, table_rows
from nwrates.importing.time.placing import place_points
from nwrates.importing.time.timeline import Timeline, combined
from nwrates.importing.time.zones import parse_zone
from nwrates.support.memory import gc_paused

# The share of the work done after each step, roughly.
_READ, _PLACED, _VALUED = 0.6, 0.75, 0.9


@gc_paused()
def run_import(
    request: ImportRequest, progress: Callable[[float], None]
) -> tuple[int, list[str], list[str]]:
    """Write the table, and return the number of rows written, the warnings and the summary."""
    parse_zone(request.zone)  # first, so that a bad name is reported before any reading
    require_writable(request)
    problems = ImportProblems()
    file = open_file(request.source, request.member, request.sheet, problems)
    request = with_required_options(request, file, problems)
    rows, summary = compute_table(request, file, problems, progress)
    write_table(request, rows)
    progress(1)
    return len(rows), problems.warnings, summary


def compute_table(
    request: ImportRequest,
    file: OpenedFile,
    problems: ImportProblems,
    progress: Callable[[float], None],
) -> tuple[list[list[str]], list[str]]:
    """Return the table's rows and its summary, or raise an error that lists the problems."""
    header = find_header(request, file)
    source = read_source(request, header, problems, file.lines, lambda done: progress(done * _READ))
    points = place_points(request, source, parse_zone(request.zone), problems)
    progress(_PLACED)
    periods, all_series = compute_series(request, source, points, problems)
    progress(_VALUED)
    problems.stop_if_any(source.name)
    rows = list(table_rows(request, periods, all_series))
    if not rows:
        raise NwratesError(f"{source.name}: every row would have a gap, so nothing was written.")
    if request.table == "monthly-load" and all_series[0].timeline.grid.is_daily:
        problems.warn(
            f"{source.name}: the file has one load per day, so the load is treated as flat within "
            "each day, and peak_mw is the highest daily load."
        )
    return [format_row(request, row) for row in rows], list(summarize(request, rows, all_series))


def compute_series(
    request: ImportRequest,
    source: SourceTable,
    points: Sequence[tuple[SourceTable, Timeline]],
    problems: ImportProblems,
) -> tuple[list[OutputPeriod], list[TimeSeries]]:
    """Return the table's periods and each column's values. Bad values are left in `problems`."""
    whole = combined([timeline for _, timeline in points], points[0][1].grid)
    periods = output_periods(request, whole, source.name, problems)
    wanted = range(periods[0].slots.start, periods[-1].slots.stop)
    if len(points) > 1 and len(points) * len(wanted) > 2 * MAX_INTERVALS:
        raise NwratesError(
            f"{source.name}: {len(points):,} series of {len(wanted):,} intervals are too many to "
            "add. Check --sum-over, or add --from and --through."
        )
    mark = decimal_mark_of(source, problems)
    parts: dict[str, list[TimeSeries]] = {name: [] for name in request.names}
    for point, timeline in points:
        all_series = empty_series(request, point, timeline, mark)
        read_values(request, all_series, wanted, problems)
        for series in all_series:
            if series.is_register:
                take_differences(series, wanted, problems)
            if max_jump := request.spike.get(series.name):
                replace_spikes(series, max_jump, wanted, problems)
            warn_of_implausible_values(request, series, wanted, problems)
            parts[series.name].append(series)
        treat_gaps(request, all_series, wanted, problems)
    return periods, [sum_of(each, wanted, problems) for each in parts.values()]


def with_required_options(
    request: ImportRequest, file: OpenedFile, problems: ImportProblems
) -> ImportRequest:
    """Require the time and value options, or fill them in for Green Button data."""
    if file.is_green_button:
        return green_button.completed_request(request, file.name, file.series, problems)
    if not request.time or not request.names:
        raise NwratesError(
            "The import needs --time COLUMN, and either --column NAME=COLUMN or --across NAME. "
            "For a suggested command, run `nwrates import FILE` with no options."
        )
    return request
