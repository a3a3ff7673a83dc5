"""Reads the dated rows of the user's file, keeping only the columns and rows asked for."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from nwrates.errors import NwratesError
from nwrates.importing.problems import ImportProblems, name_rows
from nwrates.importing.read import timestamps
from nwrates.importing.read.across import intervals_of_hours, numbered_intervals
from nwrates.importing.read.body import (
    BodyRow,
    UsedColumns,
    WhereFilter,
    body_rows,
    with_merged_dates,
)
from nwrates.importing.read.files import require_row_limit
from nwrates.importing.read.header import SECTION, SourceHeader, is_number, two_row_header
from nwrates.importing.read.headings import TOTAL
from nwrates.importing.read.source_table import SourceRow, SourceTable
from nwrates.importing.read.timestamps import DAY_S, HOUR_S
from nwrates.importing.request import MAX_INTERVALS, ImportRequest
from nwrates.importing.units import may_be_a_unit, parse_unit, unit_in_heading
from nwrates.inputs.cells import ERROR_VALUE, Cell, cell_text, filled_texts, has_digits
from nwrates.inputs.dates import parse_day
from nwrates.inputs.rows import Entry
from nwrates.support.wording import some_of

_ROWS_BETWEEN_REPORTS = 5_000
_COMMENT = re.compile(f"(?!{ERROR_VALUE.pattern}|#{{3,}}$)#")  # ### is a date too wide to show
_LABEL = re.compile(r"[^\W\d]\D*")
_LAST_REPEATED_S = 2 * HOUR_S  # 02:00, the last clock time that repeats in the fall


def read_source(
    request: ImportRequest,
    header: SourceHeader,
    problems: ImportProblems,
    lines: int = 0,
    progress: Callable[[float], None] = lambda done: None,
) -> SourceTable:
    """Return the file's dated rows. `lines` is 0 if they have not been counted yet."""
    name = header.file_name
    lines = lines or sum(1 for _ in header.view.rows())
    require_row_limit(name, lines)
    columns = UsedColumns(request, header)
    _warn_of_headings_above(header, columns, problems)
    _warn_of_wrapped_day(header, columns, problems)

    rows, merged = [], set()
    # For each column of values, the first cell with each text in its column of units.
    units: list[dict[str, Entry]] = [{} for _ in columns.units]
    with_units = [(n, at) for n, at in enumerate(columns.units) if at is not None]
    for body_row in _rows_wanted(request, header, columns, problems):
        number, _, cells, _, is_merged = body_row
        if number % _ROWS_BETWEEN_REPORTS == 0:
            progress(min(number / lines, 1))
        row = columns.row_of(body_row)
        if not parse_day(row.day):
            if _COMMENT.match(cell_text(cells[0])):
                continue
            _refuse_new_order(header, number, cells)
        for n, at in with_units:
            unit = body_row.text(at)
            is_new = unit.casefold() not in units[n] and may_be_a_unit(unit)
            if is_new and has_digits(row.day):
                units[n][unit.casefold()] = Entry(unit, name, number, header.title(at), None)
        rows.append(row)
        if is_merged:
            merged.add(number)

    time_title = ", ".join(map(header.title, columns.date))
    if len({row.meter for row in rows}) > max(2, len(rows) / 2) and not request.sum_over:
        rows = [row._replace(meter="") for row in rows]  # a column Meter may hold readings
    rows = _with_ranges_split(rows, columns)
    rows = _with_standard_dates(request, rows, f"{name}, {time_title}")
    firsts = columns.values[:1] if columns.across else columns.values
    hours = {row.hour_or_end_cell for row in rows} if columns.clock else set()
    numbered = intervals_of_hours(hours) if len(columns.clock) > 1 else numbered_intervals(hours)
    has_ranges = any(row.end for row in rows)
    source = SourceTable(
        view=header.view,
        rows=[row for row in rows if parse_day(row.day)],
        time_title=time_title,
        hour_or_end_title=", ".join(map(header.title, columns.second)),
        value_titles=list(map(header.title, firsts)),
        value_headings=list(map(header.heading, firsts)),
        has_separate_hours=bool(columns.clock or columns.across),
        stamps="end" if columns.across or numbered else "begin" if has_ranges else None,
        clock_heading=header.heading(columns.timed),
        other_end_title="" if columns.other_end is None else header.title(columns.other_end),
        numbered=numbered,
    )
    undated = [row for row in rows if not parse_day(row.day)]
    _report_undated(source, undated, problems)
    _report_lost_dates(source, merged, problems)
    for row in source.rows if request.sum_over else ():
        if not row.point and not row.is_blank:
            entry = Entry("", name, row.number, header.title(columns.points[0]), None)
            problems.add("unreadable value", entry.fault("a name (because of --sum-over)"))
    if request.sum_over:
        source = replace(source, rows=[row for row in source.rows if row.point])
    problems.stop_if_any(name)
    if not source.rows:
        raise NwratesError(f"{name}: found no dates in the column {source.time_title}.")
    _refuse_unit_change(source, undated)
    source = _with_listed_units(request, source, [list(each.values()) for each in units], problems)
    _warn_of_several_meters(request, header, columns, source, problems)
    return _unpivot(source, columns) if columns.across else source


def _warn_of_headings_above(
    header: SourceHeader, columns: UsedColumns, problems: ImportProblems
) -> None:
    """Warn if a chosen heading is merged over several columns, since only the first is read."""
    joined = two_row_header(header)
    if joined is None or columns.across:
        return
    for at in columns.values:
        is_merged = not any(header.cells[at + 1 : at + 2]) and any(header.under[at + 1 : at + 2])
        if is_merged:
            problems.warn(
                f"{header.file_name}, row {header.row}: several columns have the heading "
                f"{header.title(at)}, and {joined.title(at)!r} is used. To use a different column, "
                "give its two headings together, the same way."
            )


def _warn_of_wrapped_day(
    header: SourceHeader, columns: UsedColumns, problems: ImportProblems
) -> None:
    """Warn if a day's columns run past midnight, as a gas day's do from morning to morning."""
    in_day = [column for column in columns.across if column.ends.seconds <= DAY_S]
    if in_day and in_day[-1].ends.seconds < in_day[0].ends.seconds < DAY_S:
        problems.warn(
            f"{header.file_name}, row {header.row}: the day's columns run from "
            f"{in_day[0].title} past midnight to {in_day[-1].title}. Every column is assigned to "
            "the row's date, which is wrong if the last columns belong to the next day."
        )


def _rows_wanted(
    request: ImportRequest, header: SourceHeader, columns: UsedColumns, problems: ImportProblems
) -> Iterator[BodyRow]:
    where = WhereFilter(request.where, header)
    # Not the header's length: a note far to its right would make every row that long.
    length = max([columns.last, *where.positions]) + 1
    width = max(columns.table_width, length)
    rows = body_rows(header, length)
    if columns.clock or len(columns.date) > 1:
        rows = with_merged_dates(rows, columns)
    for row in rows:
        # A stray cell alone in its row is reported, whatever --where says.
        is_filtered = request.where and any(cell != "" for cell in row.cells[:width])
        if not is_filtered or where.keeps(row):
            yield row
    where.report(problems)


def _with_ranges_split(rows: list[SourceRow], columns: UsedColumns) -> list[SourceRow]:
    """Replace each range of time with its start, and keep its end in `end`."""
    if columns.clock:
        texts = dict.fromkeys(row.hour_or_end_cell for row in rows)
        ranges = timestamps.split_ranges(texts, dated=False)
        return [
            row._replace(hour_or_end_cell=ends[0], end=ends[1])
            if (ends := ranges.get(row.hour_or_end_cell))
            else row
            for row in rows
        ]
    ranges = timestamps.split_ranges(dict.fromkeys(row.stamp for row in rows), dated=True)
    return [
        _with_stamp(row, ends[0])._replace(end=ends[1]) if (ends := ranges.get(row.stamp)) else row
        for row in rows
    ]


def _with_standard_dates(
    request: ImportRequest, rows: list[SourceRow], place: str
) -> list[SourceRow]:
    texts = dict.fromkeys(row.day for row in rows)
    usual = timestamps.standard_spellings(texts, request.date_order is not None, place)
    return [
        _with_stamp(row, f"{usual[row.day]} {row.clock}".strip()) if row.day in usual else row
        for row in rows
    ]


def _with_stamp(row: SourceRow, stamp: str) -> SourceRow:
    """Return the row with a new day and clock. Messages still show the cell as the file has it."""
    day, clock = timestamps.split_stamp(stamp)
    return row._replace(day=day, clock=clock)


def _report_lost_dates(source: SourceTable, merged: set[int], problems: ImportProblems) -> None:
    """Report times that start again under one merged date: the next day's date was left out."""
    seen: set[tuple[str, str]] = set()
    is_reported = False
    for row in source.rows if merged else ():
        if row.number not in merged:
            seen, is_reported = set(), False
        time = row.point, row.hour_or_end_cell or row.stamp
        clock = timestamps.parse_clock(row.hour_or_end_cell or row.clock)
        may_repeat = clock is not None and HOUR_S <= clock.seconds <= _LAST_REPEATED_S
        if time in seen and not may_repeat and not is_reported:
            advice = (
                " The times start over at this row. If the rows below are for another meter, pick "
                "one meter with --where COLUMN=VALUE."
            )
            error = source.entry(row._replace(stamp="")).fault("a date", advice)
            problems.add("unreadable value", error)
            is_reported = True
        seen.add(time)


def _unpivot(source: SourceTable, columns: UsedColumns) -> SourceTable:
    """Turn a table with a day across each row into a table with a row for each interval."""
    if len(source.rows) * len(columns.across) > MAX_INTERVALS:
        raise NwratesError(f"{source.name}: the file has more than {MAX_INTERVALS:,} intervals.")
    rows = [
        row._replace(value_cells=[cell], across=column)
        for row in source.rows
        for cell, column in zip(row.value_cells, columns.across, strict=True)
    ]
    return replace(source, rows=rows)


def _refuse_new_order(header: SourceHeader, number: int, cells: Sequence[Cell]) -> None:
    """Raise if the row is the header in another order, as when two exports are pasted together."""
    titles = [title for title in header.cells if title]
    texts = filled_texts(cells)
    if titles != texts and sorted(titles) == sorted(texts):
        raise NwratesError(
            f"{header.file_name}, row {number}: the headings are repeated, with the columns in a "
            "different order. Split the file there, and import the second part with --append."
        )


def _report_undated(
    source: SourceTable, undated: Sequence[SourceRow], problems: ImportProblems
) -> None:
    """Report values that lack a date. Units under the header, notes and totals are harmless."""
    first, last = (source.rows[0].number, source.rows[-1].number) if source.rows else (0, 0)
    skipped, strays = [], []
    for row in undated:
        has_value = any(is_number(cell_text(cell)) for cell in row.value_cells)
        is_labeled = _LABEL.fullmatch(row.stamp) or TOTAL.search(f"{row.point} {row.meter}")
        is_total = 0 < last < row.number and is_labeled
        if has_value and not is_total:
            expected = "a date such as 2017-10-31, with or without a time"
            problems.add("unreadable value", source.entry(row).fault(expected))
        elif row.stray:
            strays.append(row.stray)
        elif row.number > first:
            skipped.append(row.number)
    if skipped:
        problems.warn(f"{source.name}, {name_rows(skipped)}: skipped, because there is no date.")
    if strays:
        rows = name_rows(stray.row for stray in strays)
        problems.warn(
            f"{source.name}, {rows}: skipped, because there is no date. "
            f"Row {strays[0].row} has {strays[0].text[:60]!r} in the column {strays[0].column}."
        )


def _with_listed_units(
    request: ImportRequest, source: SourceTable, units: list[list[Entry]], problems: ImportProblems
) -> SourceTable:
    """Add the unit from a column of units to each heading, or report that it varies.

    For each column of values, `units` has the first cell with each text in its column of units.
    """
    headings = list(source.value_headings)
    for at, cells in enumerate(units):
        if not any(parse_unit(cell.text) for cell in cells):
            continue  # "Unit" may mean a generating unit
        if len(cells) == 1:
            headings[at] += "" if unit_in_heading(headings[at]) else f" ({cells[0].text})"
            continue
        found = some_of([f"{cell.text!r} from row {cell.row}" for cell in cells], 4)
        message = (
            f"{source.name}, {cells[0].column}: expected one unit, found {found}. Import the rows "
            "of each unit separately, with --where and --append."
        )
        if request.units or request.sum_over:
            raise NwratesError(message)
        problems.warn(message)
    return replace(source, value_headings=headings)


def _warn_of_several_meters(
    request: ImportRequest,
    header: SourceHeader,
    columns: UsedColumns,
    source: SourceTable,
    problems: ImportProblems,
) -> None:
    """Warn if one series is made of several meters' rows, unless --where lists the meters."""
    picks = [pick for pick, _ in request.where]
    listed = [header.matches(pick) for pick in picks if picks.count(pick) > 1]
    if any(not found or found[0] in columns.meters for found in listed):
        return
    for point in source.points():
        firsts = {row.meter.casefold(): row for row in reversed(point.rows) if row.meter}
        rows = sorted(firsts.values(), key=lambda row: row.number)
        if len(rows) > 1:
            found = some_of([f"{row.meter!r} from row {row.number}" for row in rows], 4)
            column = ", ".join(map(header.title, columns.meters)) or SECTION
            problems.warn(
                f"{source.name}, {column}: expected one meter, found {found}. Their rows are "
                "joined into one series, which is right only if one meter replaced another. To "
                "read one meter, add --where COLUMN=VALUE.",
                "change of meter",
            )


def _refuse_unit_change(source: SourceTable, undated: Sequence[SourceRow]) -> None:
    """Raise if a later section's heading gives a different unit from the first header's."""
    for row in undated:
        if source.rows[0].number < row.number < source.rows[-1].number:
            for cell, heading in zip(row.value_cells, source.value_headings, strict=False):
                before, after = unit_in_heading(heading), unit_in_heading(cell_text(cell))
                if before and after and before != after:
                    raise NwratesError(
                        f"{source.name}, row {row.number}: found the heading {cell!r}, but the "
                        f"values above it are in {before.name}. Split the file there, and import "
                        "the second part with --append."
                    )
