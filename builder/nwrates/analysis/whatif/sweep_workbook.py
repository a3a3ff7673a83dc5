"""Writes a sweep's results as a workbook, with a tornado chart for each of its first results."""

import io
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_range

from nwrates.analysis.exhibit.contents import Exhibit
from nwrates.analysis.exhibit.sheets import add_exhibit
from nwrates.analysis.paper import LANDSCAPE_WIDTH, keep_together
from nwrates.analysis.whatif.scenarios import SweepRun
from nwrates.analysis.whatif.sweep_display import (
    Heading,
    SweepHeadings,
    as_adjustment,
    change_from,
    share_of,
    unit_for_changes,
)
from nwrates.errors import NwratesError
from nwrates.sheets.styles import FAILING, SERIES_COLORS, Look
from nwrates.sheets.units import PERCENT_CHANGE, TEXT, Unit
from nwrates.sheets.writer import checksum
from nwrates.sheets.writer.charts import styled
from nwrates.sheets.writer.ignored_errors import text_checks
from nwrates.sheets.writer.package import CheckedWorkbook
from nwrates.sheets.writer.printing import SMALLEST_SCALE_PERCENT, set_up_paper
from nwrates.sheets.writer.worksheet import Worksheet
from nwrates.support.wording import counted
from nwrates.workbook.input_keys import with_date_as_text
from nwrates.xlsx.values import Value, without_noise

_MAX_CHARTS, _MAX_BARS, _MAX_COLUMNS = 12, 20, 16_384
_MAX_BARS_ON_TABLE_PAGE = 10  # a longer chart may print on a page of its own
# Rows are counted from 0, as XlsxWriter does. On Scenarios: labels, keys, units, then the base.
_FIRST_ROW, _BASE_ROW = 3, 6
_NAME_WIDTH, _NUMBER_WIDTH, _INPUT_WIDTH, _KEY_WIDTH = 44, 12, 22, 26
_BAR_PIXELS, _FRAME_PIXELS, _CHART_PIXELS, _ROW_PIXELS = 30, 140, 870, 20
_LINE_POINTS = 13.5
_LEAST_FOR_WHOLE_AXIS = 100  # decimals would only crowd the axis


class _Column(NamedTuple):
    title: str
    values: Sequence[Value]
    unit: Unit = TEXT
    look: Look = Look.RULED_VALUE
    min_width: float = _NUMBER_WIDTH

    @property
    def width(self) -> float:
        numbers = [abs(value) for value in self.values if isinstance(value, float)]
        return max(self.min_width, len(self.unit.show(max(numbers, default=0))) + 3)


def as_workbook(sweep: SweepRun, exhibit: Exhibit | None) -> bytes:
    output = io.BytesIO()
    with CheckedWorkbook(output, {"in_memory": True}) as workbook:
        workbook.set_custom_property(checksum.PROPERTY, checksum.PLACEHOLDER)
        writer = _SweepWriter(workbook, sweep)
        writer.add_tornado_sheet()
        writer.add_scenarios_sheet()
        if exhibit:
            add_exhibit(workbook, exhibit)
    return checksum.with_checksum(output.getvalue())


class _SweepWriter:
    def __init__(self, workbook: Any, sweep: SweepRun) -> None:
        self._workbook, self._sweep, self._headings = workbook, sweep, SweepHeadings(sweep)
        self._styles: dict[tuple[Look, str], Any] = {}
        # Of the Tornado sheet: the rows at which a page may start, and the rows that are taller.
        self._section_starts: list[int] = []
        self._tornado_heights: dict[int, float] = {}

    def add_scenarios_sheet(self) -> None:
        """Add a row for each scenario, with its results, their changes and its inputs."""
        sweep, headings = self._sweep, self._headings
        sheet = self._add_sheet("Scenarios", "All scenarios")
        names = [
            headings.name_in_words(scenario.name, is_made_of_keys=scenario.name != group)
            for scenario, group in zip(sweep.scenarios, sweep.groups, strict=True)
        ]
        statuses = [scenario.problem or "ok" for scenario in sweep.scenarios]
        name_column = _text_column("", names)
        parts = [("Scenario", "", [name_column]), ("Status", "", [_text_column("", statuses)])]
        for result in headings.results:
            parts.append((result.label, result.key, self._result_columns(result)))
        for varied in headings.inputs:
            parts.append((f"Input: {varied.label}", varied.key, [self._input_column(varied)]))
        if sum(len(columns) for *_, columns in parts) > _MAX_COLUMNS:
            raise NwratesError(
                "--out: these scenarios need more columns than Excel allows. Use a .csv file."
            )
        left, page_width_used, breaks, label_lines, key_lines = 0, 0.0, [], 1, 1
        for label, key, columns in parts:
            widths = [column.width for column in columns]
            # A result's columns stay on one page.
            if left > 2 and page_width_used + sum(widths) > LANDSCAPE_WIDTH:
                breaks.append(left)
                page_width_used = name_column.width
            page_width_used += sum(widths)
            label_lines = max(label_lines, _line_count(label, sum(widths)))
            key_lines = max(key_lines, _line_count(key, sum(widths)))
            look = Look.HEADER_CENTER if key else Look.HEADER_LEFT
            self._write_across(sheet, _FIRST_ROW, left, len(columns), label, look)
            self._write_across(sheet, _FIRST_ROW + 1, left, len(columns), key, Look.CAPTION_CENTER)
            for column, width in zip(columns, widths, strict=True):
                self._write_column(sheet, _BASE_ROW - 1, left, column)
                sheet.set_column(left, left, width)
                left += 1
        sheet.set_row(_FIRST_ROW, label_lines * _LINE_POINTS + 4)
        sheet.set_row(_FIRST_ROW + 1, key_lines * _LINE_POINTS + 2)
        _fit_rows(sheet, _BASE_ROW, (names, _NAME_WIDTH), (statuses, _NAME_WIDTH))
        sheet.freeze_panes(_BASE_ROW, 1)
        sheet.set_landscape()
        sheet.repeat_rows(_FIRST_ROW, _BASE_ROW - 1)
        sheet.repeat_columns(0)
        sheet.set_print_scale(SMALLEST_SCALE_PERCENT)
        sheet.set_v_pagebreaks(breaks)
        failing = self._workbook.add_format(FAILING)
        rule = {"type": "cell", "criteria": "!=", "value": '"ok"', "format": failing}
        sheet.conditional_format(_BASE_ROW, 1, _BASE_ROW + len(names) - 1, 1, rule)

    def _result_columns(self, result: Heading) -> list[_Column]:
        values = [scenario.results.get(result.key) for scenario in self._sweep.scenarios]
        base = values[0]
        changes = [None, *(change_from(value, base) for value in values[1:])]
        shares = [share_of(change, base, result.unit) for change in changes]
        return [
            _Column(result.unit_name or "Value", list(map(without_noise, values)), result.unit),
            _Column("Change", changes, unit_for_changes(result.unit, changes)),
            _Column("% change", shares, unit_for_changes(PERCENT_CHANGE, shares)),
        ]

    def _input_column(self, heading: Heading) -> _Column:
        values = [scenario.inputs.get(heading.key) for scenario in self._sweep.scenarios]
        cells = self._sweep.trials.cells[heading.key]
        if len(cells) == 1:
            values[0] = with_date_as_text(cells[0].value, heading.unit.name)
        else:
            values = list(map(as_adjustment, values))
        cell_count = counted(len(cells), "cell") if len(cells) > 1 else ""
        title = ", ".join(filter(None, (heading.unit_name, cell_count)))
        return _Column(title, values, heading.unit, min_width=_INPUT_WIDTH)

    def add_tornado_sheet(self) -> None:
        """Add a table and a chart for each of the first results, showing what moves it most."""
        sheet = self._add_sheet("Tornado", "Sensitivity of each result")
        widths = _NAME_WIDTH, 15, 15, 11, 11, _KEY_WIDTH
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        if failing := sum(1 for scenario in self._sweep.scenarios if scenario.problem):
            notice = (
                f"Not charted: {counted(failing, 'failed scenario')}. See the Scenarios sheet for "
                "the reasons."
            )
            sheet.write_string(_FIRST_ROW - 1, 0, notice, self._style(Look.ALERT))
        row = _FIRST_ROW
        for result in self._headings.results[:_MAX_CHARTS]:
            base = self._sweep.scenarios[0].results[result.key]
            if isinstance(base, float):
                row += self._write_tornado(sheet, row, result, base)
                self._section_starts.append(row)
        sheet.print_area(0, 0, row - 1, len(widths) - 1)
        keep_together(sheet, self._section_starts, self._tornado_heights)

    def _write_tornado(self, sheet: Any, top: int, result: Heading, base: float) -> int:
        """Write one result's heading, table and chart, and return how many rows they take."""
        heading = f"{result.label}: {' '.join(result.show(base)).strip()} in the base case"
        sheet.write_string(top, 0, heading, self._style(Look.HEADING))
        sheet.write_string(top + 1, 0, result.key, self._style(Look.FINE_PRINT))
        bars = self._bars(result.key, base)
        if not bars:
            sheet.write_string(
                top + 2, 0, "No valid scenario changes this result.", self._style(Look.PLAIN)
            )
            return 4
        groups, falls, rises = zip(*bars, strict=True)
        named = {scenario.name for scenario in self._sweep.scenarios}
        names = [group if group in named else self._headings.with_span(group) for group in groups]
        fall_shares = [share_of(change, base, result.unit) for change in falls]
        rise_shares = [share_of(change, base, result.unit) for change in rises]
        unit = unit_for_changes(result.unit, [*falls, *rises])
        share_unit = unit_for_changes(PERCENT_CHANGE, fall_shares + rise_shares)
        keys = ["" if group in named else group for group in groups]
        self._tornado_heights |= _fit_rows(sheet, top + 3, (names, _NAME_WIDTH), (keys, _KEY_WIDTH))
        if len(bars) > _MAX_BARS_ON_TABLE_PAGE:
            self._section_starts.append(top + len(bars) + 4)
        columns = [
            _text_column("Input or scenario", names),
            _Column("Largest decrease", falls, unit),
            _Column("Largest increase", rises, unit),
            _Column("% decrease", fall_shares, share_unit),
            _Column("% increase", rise_shares, share_unit),
            _Column("Key" if any(keys) else "", keys, look=Look.SOURCE),
        ]
        for left, column in enumerate(columns):
            self._write_column(sheet, top + 2, left, column)
        height = _FRAME_PIXELS + _BAR_PIXELS * len(bars)
        is_large = max(*rises, -min(falls)) >= _LEAST_FOR_WHOLE_AXIS
        axis_unit = replace(unit, places=0) if is_large else unit
        chart = self._chart(result, axis_unit, top + 2, len(bars), height)
        # The offset keeps the chart's border off the previous page.
        options = {"description": result.label, "y_offset": 4}
        sheet.insert_chart(top + len(bars) + 4, 0, chart, options)
        return len(bars) + height // _ROW_PIXELS + 6

    def _bars(self, key: str, base: float) -> list[tuple[str, float, float]]:
        """Return each group's greatest fall and rise, the widest bar first."""
        changes = defaultdict(list)
        for scenario, group in zip(self._sweep.scenarios, self._sweep.groups, strict=True):
            change = change_from(scenario.results.get(key), base)
            if not scenario.problem and isinstance(change, float) and change:
                changes[group].append(change)
        bars = [
            (group, min(0.0, *amounts), max(0.0, *amounts)) for group, amounts in changes.items()
        ]
        return sorted(bars, key=lambda bar: bar[1] - bar[2])[:_MAX_BARS]

    def _chart(self, result: Heading, unit: Unit, header: int, bars: int, height: int) -> Any:
        chart = self._workbook.add_chart({"type": "bar"})
        for column in (1, 2):
            chart.add_series(
                {
                    "name": ["Tornado", header, column],
                    "categories": ["Tornado", header + 1, 0, header + bars, 0],
                    "values": ["Tornado", header + 1, column, header + bars, column],
                    "fill": {"color": SERIES_COLORS[column]},
                    "overlap": 100,
                    "gap": 40,
                }
            )
        title = f"Change from the base case: {result.label}"
        name_axis, value_axis = styled(chart, title, result.unit_name, _CHART_PIXELS, height)
        chart.set_y_axis(name_axis | {"reverse": True})
        chart.set_x_axis(value_axis | {"num_format": unit.number_format, "label_position": "high"})
        return chart

    def _add_sheet(self, name: str, title: str) -> Any:
        sheet = self._workbook.add_worksheet(name, Worksheet)
        remark = (
            f"Calculated from {self._sweep.trials.workbook.path.name}. The base case is that "
            "workbook as saved. These values do not update."
        )
        sheet.write_string(0, 0, title, self._style(Look.TITLE))
        sheet.write_string(1, 0, remark, self._style(Look.SUBTITLE))
        set_up_paper(sheet)
        return sheet

    def _write_across(
        self, sheet: Any, row: int, left: int, columns: int, text: str, look: Look
    ) -> None:
        if columns > 1:
            sheet.merge_range(row, left, row, left + columns - 1, "", self._style(look))
        sheet.write_string(row, left, text, self._style(look))

    def _write_column(self, sheet: Any, top: int, left: int, column: _Column) -> None:
        # A scenario may well be named 2019 or 5%.
        cells = xl_range(top, left, top + len(column.values), left)
        sheet.ignore(cells, text_checks([column.title, *column.values]))
        look = Look.HEADER_LEFT if column.unit is TEXT else Look.HEADER
        sheet.write_string(top, left, column.title, self._style(look))
        style = self._style(column.look, column.unit)
        for row, value in enumerate(column.values, start=top + 1):
            if isinstance(value, float):
                sheet.write_number(row, left, value, style)
            elif value:
                sheet.write_string(row, left, str(value), style)
            else:
                sheet.write_blank(row, left, None, style)

    def _style(self, look: Look, unit: Unit = TEXT) -> Any:
        key = look, unit.number_format
        if key not in self._styles:
            self._styles[key] = self._workbook.add_format(look.properties | {"num_format": key[1]})
        return self._styles[key]


def _text_column(title: str, texts: Sequence[str]) -> _Column:
    width = min(max(*map(len, texts), len("Scenario")) + 3, _NAME_WIDTH)
    return _Column(title, texts, TEXT, Look.RULED_TEXT, width)


def _fit_rows(sheet: Any, top: int, *columns: tuple[Sequence[str], float]) -> dict[int, float]:
    """Fit each row to its longest text, given each column's texts and width. Return the heights."""
    counts = [[_line_count(text, width) for text in texts] for texts, width in columns]
    heights = {}
    for row, lines in enumerate(zip(*counts, strict=True), start=top):
        if max(lines) > 1:
            heights[row] = max(lines) * _LINE_POINTS + 2
            sheet.set_row(row, heights[row])
    return heights


def _line_count(text: str, width: float) -> int:
    """Estimate the lines that a text wraps to, generously, since words wrap whole."""
    return int(len(text) * 1.15 // width) + 1
