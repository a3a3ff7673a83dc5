"""Lays out an exhibit: a first sheet that describes the cases, and a sheet for each long list."""

import io
from collections.abc import Iterator, Sequence
from itertools import groupby
from string import ascii_uppercase
from typing import Any, NamedTuple

from nwrates.analysis.diff.report.page import MAX_LABEL_LETTERS, Page, signed_code
from nwrates.analysis.exhibit.contents import Case, Exhibit, Row, Table
from nwrates.sheets.styles import FONT_POINTS, GRAY, SERIES_COLORS, Look
from nwrates.sheets.writer import checksum
from nwrates.sheets.writer.charts import styled
from nwrates.sheets.writer.package import CheckedWorkbook
from nwrates.support.wording import counted
from nwrates.workbook.labels import shortened
from nwrates.xlsx.addresses import cell_name
from nwrates.xlsx.number_formats import NumberFormat

_FIRST_SHEET, _CHANGES_SHEET = "Exhibit", "Changes"
_EXPLANATION = (
    "The values were copied from the cases, and do not update. Each change is from case A."
)
# All type is 10 points or more, and at these widths a page is shrunk to no less than 8 points.
_PORTRAIT_WIDTH, _LANDSCAPE_WIDTH = 124, 163
_PADDING = 5 / 7  # of a column, in units of width
_LABEL_WIDTHS, _LEAST_UNIT_WIDTH, _LEAST_NUMBER_WIDTH, _PERCENT_WIDTH = range(26, 47), 8, 9, 9
_CHANGE_HEADING, _CHANGE_HEADING_WIDTH = "Change from A", 16
_ROW_POINTS = 13.5
_MAX_CHANGES_SHOWN, _MAX_CHANGE_LETTERS = 5, 400
_MAX_BARS, _MAX_BAR_LETTERS = 12, 32  # half as many bars fit if a label is longer
_CHART_ROWS, _PIXELS_PER_WIDTH, _PIXELS_PER_ROW = 17, 7.2, 20
_FIRST_VALUE_COLUMN = 2
_PERCENT = signed_code(NumberFormat(places=2, is_percent=True), in_points=False)


class _Columns(NamedTuple):
    """A sheet's columns: label, unit, each case's value, each change, and each percent change."""

    widths: list[float]
    has_percents: bool
    is_stacked: bool  # the changes are a second table, under the values and in their columns

    @classmethod
    def fitted(cls, rows: Sequence[Row], cases: int) -> "_Columns":
        """Return as many of the columns for these rows as a landscape page has room for."""
        numbers = [(row, value) for row in rows for value in row.values if isinstance(value, float)]
        changes = [(row, change) for row in rows for change in row.changes if change]
        value_width, change_width = (
            max([_LEAST_NUMBER_WIDTH, *(len(row.shown.show(value)) + 2 for row, value in pairs)])
            for pairs in (numbers, changes)
        )
        unit_width = max([_LEAST_UNIT_WIDTH, *(len(row.unit) + 2 for row in rows)])
        stacked: list[float] = [unit_width, *[max(value_width, change_width)] * cases]
        change_width = max(change_width, _CHANGE_HEADING_WIDTH // (cases - 1))
        beside: list[float] = [unit_width, *[value_width] * cases, *[change_width] * (cases - 1)]
        with_percents = [*beside, *[_PERCENT_WIDTH + 2 * (cases == 2)] * (cases - 1)]
        widths = next(
            (
                widths
                for widths in (with_percents, beside)
                if _span([_LABEL_WIDTHS[0], *widths]) <= _LANDSCAPE_WIDTH
            ),
            stacked,
        )
        # A narrow table leaves its label column the rest of a portrait page.
        label_width = _PORTRAIT_WIDTH - _span([0, *widths])
        if label_width < _LABEL_WIDTHS[0]:
            room = _LANDSCAPE_WIDTH - _span([0, *widths])
            label_width = min(max(room, _LABEL_WIDTHS[0]), _LABEL_WIDTHS[-1])
        return cls([label_width, *widths], widths is with_percents, widths is stacked)

    def change_column(self, cases: int) -> int:
        """Return the column of the first case's change."""
        return _FIRST_VALUE_COLUMN + (1 if self.is_stacked else cases)


def _span(widths: Sequence[float]) -> float:
    return sum(widths) + _PADDING * len(widths)


def render_exhibit(exhibit: Exhibit) -> bytes:
    """Return the exhibit as the bytes of an .xlsx file."""
    output = io.BytesIO()
    with CheckedWorkbook(output, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": "Comparison of cases", "author": "nwrates"})
        workbook.set_custom_property(checksum.PROPERTY, checksum.PLACEHOLDER)
        add_exhibit(workbook, exhibit)
    return checksum.with_checksum(output.getvalue())


def add_exhibit(workbook: Any, exhibit: Exhibit) -> None:
    """Add the exhibit's sheets to a workbook."""
    by_sheet: dict[str, list[Table]] = {_FIRST_SHEET: []}
    for table in exhibit.tables:
        by_sheet.setdefault(table.plan.sheet or _FIRST_SHEET, []).append(table)
    chart, pages = None, []
    for name, tables in by_sheet.items():
        columns = _Columns.fitted(
            [row for table in tables for row in table.rows], len(exhibit.cases)
        )
        page = _new_page(workbook, name, columns.widths)
        pages.append(page)
        if name == _FIRST_SHEET:
            _describe_cases(page, exhibit)
        for table in tables:
            first_row = _write_table(page, columns, exhibit.cases, table, is_title=page.row == 0)
            if table.plan.is_charted and chart is None:
                first_change = name, first_row, columns.change_column(len(exhibit.cases))
                chart = _chart(workbook, first_change, exhibit.cases, table, pages[0])
        if len(tables) == 1 and not columns.is_stacked:
            page.sheet.repeat_rows(first_row - 2, first_row - 1)
            if name != _FIRST_SHEET:
                page.sheet.freeze_panes(first_row, 1)
    if chart is not None:
        _place_chart(pages[0], chart)
    for page in pages:
        page.keep_sections_together(is_landscape=_span(page.widths) > _PORTRAIT_WIDTH)
    if any(len(case.changes) > _MAX_CHANGES_SHOWN for case in exhibit.cases):
        _list_changes(_new_page(workbook, _CHANGES_SHEET, [_PORTRAIT_WIDTH - 1]), exhibit.cases)


def _new_page(workbook: Any, name: str, widths: Sequence[float]) -> Page:
    page = Page(workbook, name, widths)
    page.sheet.set_footer(f"&L&{FONT_POINTS}&F, &A&R&{FONT_POINTS}Page &P of &N")
    page.sheet.fit_to_pages(1, 0)
    if _span(widths) > _PORTRAIT_WIDTH:
        page.sheet.set_landscape()
    return page


def _titled(cases: Sequence[Case]) -> Iterator[tuple[str, Case]]:
    return (
        (f"{letter}: {case.name}", case)
        for letter, case in zip(ascii_uppercase, cases, strict=False)
    )


def _describe_cases(page: Page, exhibit: Exhibit) -> None:
    page.title("Comparison of cases")
    page.paragraph(_EXPLANATION, Look.WRAPPED_SUBTITLE)
    for notice in exhibit.notices:
        page.paragraph(notice, Look.NOTICE)
    for title, case in _titled(exhibit.cases):
        page.allow_page_break()
        page.next_row(4)
        page.paragraph(title, Look.BOLD_LABEL)
        if case.source:
            page.paragraph(case.source, Look.GRAY_LABEL)
        for alert in _alerts_of(case, exhibit.cases[0]):
            page.paragraph(alert, Look.NOTICE)
        for change in case.changes[:_MAX_CHANGES_SHOWN]:
            page.paragraph(shortened(change, _MAX_CHANGE_LETTERS))
        if (more := len(case.changes) - _MAX_CHANGES_SHOWN) > 0:
            page.paragraph(f"See the {_CHANGES_SHEET} sheet for {counted(more, 'more change')}.")
        elif not case.changes and case is not exhibit.cases[0]:
            page.paragraph("No input or formula differs from case A.")


def _alerts_of(case: Case, base: Case) -> Sequence[str]:
    """Return a case's alerts, without repeating a long list of the base case's."""
    if case is base or len(base.alerts) < 2 or not set(base.alerts) <= set(case.alerts):
        return case.alerts
    others = [alert for alert in case.alerts if alert not in base.alerts]
    return ["Every warning about case A applies to this case too.", *others]


def _list_changes(page: Page, cases: Sequence[Case]) -> None:
    page.title("All changes from case A")
    for title, case in _titled(cases):
        if case.changes:
            page.heading(title)
        for change in case.changes:
            page.paragraph(change, Look.RULED_TEXT)


def _write_table(
    page: Page, columns: _Columns, cases: Sequence[Case], table: Table, *, is_title: bool
) -> int:
    """Write a table under its heading, and return the first row that has its changes."""
    if is_title:
        page.title(table.plan.title)
    else:
        page.heading(table.plan.title)
    if remark := table.plan.remark.strip():
        page.paragraph(remark, Look.WRAPPED_SUBTITLE)
    letters = ascii_uppercase[1 : len(cases)]
    values = [("Value", title) for title, _ in _titled(cases)]
    changes = [(_CHANGE_HEADING, letter) for letter in letters]
    percents = [("% change", letter) for letter in letters] * columns.has_percents
    _write_headings(page, values if columns.is_stacked else [*values, *changes, *percents])
    first_row = page.row
    for row in table.rows:
        _write_labels(page, row)
        for column, value in enumerate(row.values, start=_FIRST_VALUE_COLUMN):
            page.value(column, "none" if value is None else value, row.shown.code, _look_of(row))
        if not columns.is_stacked:
            _write_changes(page, columns, row, page.row)
        page.next_row(_ROW_POINTS)
    if not columns.is_stacked:
        return first_row

    page.heading(f"{table.plan.title}: changes")
    _write_headings(page, [("", ""), *changes])
    first_change = page.row
    for values_row, row in enumerate(table.rows, start=first_row):
        _write_labels(page, row)
        page.text(_FIRST_VALUE_COLUMN, "", _look_of(row))
        _write_changes(page, columns, row, values_row)
        page.next_row(_ROW_POINTS)
    return first_change


def _write_headings(page: Page, headings: Sequence[tuple[str, str]]) -> None:
    """Write two rows: each column of numbers has a group's heading, and then its own."""
    column = 0
    for group, members in groupby(["", "", *(group for group, _ in headings)]):
        width = len(list(members))
        page.text(column, group, Look.HEADER_GROUP, columns=width)
        column += width
    page.next_row()
    page.headers(["", "Unit"], [title for _, title in headings])


def _look_of(row: Row) -> Look:
    return Look.BOLD_VALUE if row.is_total else Look.RULED_VALUE


def _write_labels(page: Page, row: Row) -> None:
    look = Look.BOLD_LABEL if row.is_total else Look.RULED_TEXT
    page.text(0, shortened(row.label, MAX_LABEL_LETTERS), look)
    page.text(1, row.unit, look)


def _write_changes(page: Page, columns: _Columns, row: Row, values_row: int) -> None:
    base, *cases = (
        cell_name(values_row + 1, _FIRST_VALUE_COLUMN + 1 + case) for case in range(len(row.values))
    )
    number, others = _look_of(row), len(cases)
    code = signed_code(row.shown.widened_to_distinguish(0.0, row.largest_change))
    for position, change in enumerate(row.changes):
        column = columns.change_column(len(row.values)) + position
        if change is None:
            page.text(column, "", number)
        else:
            page.formula(column, f"={cases[position]}-{base}", change, code, number)
        if not columns.has_percents:
            continue
        if change is not None and isinstance(start := row.values[0], float) and start:
            formula = f"={page.cell(column)}/ABS({base})"
            page.formula(column + others, formula, change / abs(start), _PERCENT, number)
        else:
            page.text(column + others, "", number)


def _chart(
    workbook: Any,
    first_change: tuple[str, int, int],
    cases: Sequence[Case],
    table: Table,
    page: Page,
) -> Any:
    """Return a chart of the changes in a table's first rows, or None if nothing changed there."""
    listed = [row for row in table.rows if not row.is_total]
    rows = listed[:_MAX_BARS]
    if table.plan.is_sorted_by_change:
        rows = [row for row in rows if row.largest_change]
    if any(len(row.label) > _MAX_BAR_LETTERS for row in rows):
        rows = rows[: _MAX_BARS // 2]
    sheet, first_row, first_column = first_change
    if not any(row.largest_change for row in rows):
        return None
    chart, last_row = workbook.add_chart({"type": "column"}), first_row + len(rows) - 1
    for position, (title, _) in enumerate(list(_titled(cases))[1:]):
        column = first_column + position
        chart.add_series(
            {
                "name": title.replace("!", ""),  # or it could be taken for a reference
                "categories": [sheet, first_row, 0, last_row, 0],
                "values": [sheet, first_row, column, last_row, column],
                "fill": {"color": SERIES_COLORS[position + 1]},
                "invert_if_negative": False,
                "gap": 60,
            }
        )
    which = "largest changes" if table.plan.is_sorted_by_change else "changes"
    if len(rows) < len(listed) and not table.plan.is_sorted_by_change:
        which += f" in the first {len(rows)} lines"
    size = sum(page.widths) * _PIXELS_PER_WIDTH, _CHART_ROWS * _PIXELS_PER_ROW - 2
    names, values = styled(chart, f"{table.plan.title}: {which} from A", rows[0].unit, *size)
    font = {"size": FONT_POINTS, "color": GRAY, "bold": False}
    chart.set_legend({"position": "bottom", "font": font})
    chart.set_x_axis(names | {"num_font": font})
    shown = (
        rows[0]
        .shown._replace(places=0)
        .widened_to_distinguish(0.0, max(row.largest_change for row in rows) / 20)
    )
    changes = [change or 0 for row in rows for change in row.changes]
    # Left alone, an axis may stop short of 0, which makes a small difference look large.
    values |= {"min": 0} if min(changes) >= 0 else {"max": 0} if max(changes) <= 0 else {}
    chart.set_y_axis(values | {"num_font": font, "name_font": font, "num_format": shown.code})
    return chart


def _place_chart(page: Page, chart: Any) -> None:
    page.next_row(8)
    page.allow_page_break()
    page.sheet.insert_chart(page.row, 0, chart, {"description": "The changes from case A"})
    for _ in range(_CHART_ROWS):
        page.next_row()
