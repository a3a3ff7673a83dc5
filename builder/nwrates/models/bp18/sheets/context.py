"""What the sheets share: their order, the rate period, and lines that several tables have."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from nwrates.inputs.rows import Row
from nwrates.models.bp18 import rules
from nwrates.models.bp18.extractors import annual_key
from nwrates.models.bp18.inputs.case import Case
from nwrates.models.bp18.inputs.settings import Settings
from nwrates.models.bp18.inputs.tables import AnnualValue
from nwrates.models.bp18.names import (
    CURRENT_PERIOD,
    FY,
    ORDINALS,
    PRIOR_YEAR,
    RATE_PERIOD,
    TERM_UNITS,
    YEAR_WORDS,
)
from nwrates.models.bp18.rules import RatesByName, TermFactors
from nwrates.models.bp18.segments import SEGMENTS, SPARE_SEGMENT
from nwrates.models.bp18.sheets.line_numbers import Lines, plan_lines
from nwrates.models.shared.columns import column_spec, must_be_filled
from nwrates.models.shared.units import KUSD, PER_KW_MONTH
from nwrates.sheets.blocks import Axis, CellValue, InputCells, Lettering, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Kind
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.printed_table import LETTERS_ROW, Line, PrintedTable, as_displayed
from nwrates.sheets.units import TEXT, YEAR
from nwrates.support.pacific_time import FISCAL_MONTHS
from nwrates.xlsx.addresses import column_letters

T = TypeVar("T")

NO_SALES = "Make sure that the segment has sales, and that no formula was typed over."

_RESULT, _CALCULATION, _INPUT = Role.RESULT, Role.CALCULATION, Role.INPUT
_CREDITS = "Transmission Credit Projects, Credits, and Interest"
_SHEETS = {
    "Rates": (_RESULT, "Main Rates, Current and Proposed"),
    "Revenue test": (_RESULT, "Revenue vs. Revenue Requirement, by Segment"),
    "Customer impact": (_RESULT, "Annual Charges by Customer"),
    "Settings": (_INPUT, "Rate Period, Allocation Options and Factors"),
    "Carried values": (_INPUT, "Inputs Left from an Earlier Case"),
    "Table 1": (_INPUT, "Transmission Revenue Requirements"),
    "Table 2": (_INPUT, "Revenue Credits"),
    "Table 3": (_CALCULATION, "Segmented Revenue Requirement Adjustments"),
    "Table 4": (_INPUT, "Long-term Transmission Sales"),
    "Table 5": (_INPUT, "Short-term Transmission Sales"),
    "Table 6": (_CALCULATION, "Calculation of Formula Power Transmission Rates"),
    "Table 7": (_CALCULATION, "Calculation of PTP, IR, and NT Rates"),
    "Table 8": (_CALCULATION, "Calculation of Intertie Rates"),
    "Table 9": (_CALCULATION, "Calculation of Utility Delivery Rate"),
    "Table 10.1": (_CALCULATION, "Calculation of Ancillary Service Rates"),
    "Table 10.2": (_CALCULATION, "Calculation of WECC/Peak Charge"),
    "Table 10.3": (_INPUT, "Summary of Current and Proposed Generation Inputs Rates"),
    "Table 11": (_RESULT, "Summary of Current and Proposed Rates"),
    "Table 12": (_RESULT, "Revenue at Current and Proposed Rates"),
    **{
        f"Table 13.{year}": (_INPUT, f"Long-Term Transmission Demand, {ordinal} Year")
        for year, ordinal in ORDINALS.items()
    },
    "Table 14.1": (_INPUT, "NT Load Forecast at Transmission System Peak"),
    "Table 14.2": (_INPUT, "NT Load Forecast at Customer Peak"),
    "Table 15": (_INPUT, "Utility Delivery Forecast"),
    "Table 16.1": (_INPUT, f"{_CREDITS} at Current Rates"),
    "Table 16.2": (_INPUT, f"{_CREDITS} at Proposed Final Rates"),
    "FPT solution": (_CALCULATION, "Algebraic Solution for the PTP and SCD Rates Used in Table 6"),
    "Billing factors": (
        _CALCULATION,
        "Further Billing Factors and Combined Rates",
    ),
    "Reconciliation": (
        _CALCULATION,
        "Why Revenue Differs from the Revenue Requirement, by Product",
    ),
    "Cross-checks": (_CALCULATION, "Comparisons of Inputs, for the Cautions Sheet"),
}
# The study's titles that name fiscal years. The contents on About use the plain titles above.
_TITLES_WITH_YEARS = {
    "Table 11": f"Summary of {CURRENT_PERIOD} and {RATE_PERIOD} Rates",
    "Table 12": f"Revenue at {CURRENT_PERIOD} and {RATE_PERIOD} Rates",
    **{f"Table 13.{year}": f"{{year {year}}} Long-Term Transmission Demand" for year in ORDINALS},
}
_TERM_LABELS = {
    "long_term": "Monthly",
    "block_1": "Daily block 1",
    "block_2": "Daily block 2",
    "hourly": "Hourly",
}
_LATER_YEAR_LINES: tuple[Line, ...] = (3, "3a")  # on Settings
_LABEL_COLUMN = 2  # the line numbers stand before it
_WIDEST_PORTRAIT = 125

DASHED_KUSD = replace(KUSD, dash_for_zero=True)


@dataclass(frozen=True)
class ByYear(Generic[T]):
    """A line or a section of a table, for each year of the rate period and on average."""

    years: dict[int, T]
    average: T


class Context:
    """The workbook being built, its case, and the axes and fiscal years that every sheet uses.

    It creates the sheets empty, so that the order of the tabs does not depend on the order in which
    they are filled.
    """

    def __init__(self, book: Book, case: Case) -> None:
        self.book, self.case = book, case
        self.years = case.years
        self.segments = Axis("segment", tuple(SEGMENTS))
        self.months = Axis("month", FISCAL_MONTHS)
        unused = [f"Table 13.{year}" for year in ORDINALS if year not in self.years]
        self.sheets = {
            name: Sheet(name, role, f"{title}.")
            for name, (role, title) in _SHEETS.items()
            if name not in unused
        }
        book.sheets += self.sheets.values()
        self._live_words: dict[str, Ref] = {}

        # Settings is started here, because other tables show its years and names in their labels.
        later_years = _LATER_YEAR_LINES[: len(self.years) - 1]
        table = self.table(
            "Settings",
            ["Setting", "Value"],
            "The number of years is fixed when the workbook is built.",
            lines=[1, 2, *later_years, 4, "4a", "4b", *range(5, 41)],
            widths=(54, 42),
            lettering=Lettering.NONE,
        )
        table.sheet.widths[table.column_at("B")] = 24
        self.settings_table = table = table.column("B", YEAR)
        table.heading(1, "Rate period")
        first = self.setting_line(table, 2, "first_fiscal_year")
        prior = table.line(4, "Fiscal year before the rate period", first - 1)
        self.fiscal_years = {PRIOR_YEAR: prior, 1: first}
        for year, line in enumerate(later_years, start=2):
            label = f"{ORDINALS[year]} fiscal year"
            self.fiscal_years[year] = table.line(line, label, self.fiscal_years[year - 1] + 1)
        self._live_words |= {YEAR_WORDS[year]: cell for year, cell in self.fiscal_years.items()}
        self._add_words_for_labels(table)

    def _add_words_for_labels(self, table: PrintedTable) -> None:
        first, last = self.fiscal_years[1], self.fiscal_years[self.years[-1]]
        prior = self.fiscal_years[PRIOR_YEAR]
        digits = f.call("MID", f.join(first, ""), Constant(3), Constant(2), result=Kind.TEXT)
        digits = f.described(digits, "the last two digits of {0}", first)
        suffix = table.line("4b", "Suffix of the rate schedules on Table 11", digits, TEXT)

        table.heading(33, "Names in titles and headings")
        current_years = self.setting_line(table, 36, "current_years")
        start = first - f.value_or_default(current_years, Constant(len(self.years)))
        start = table.line("4a", "First fiscal year of the current rates", start)
        period = f.join("FY ", first) if last is first else f.join("FY ", first, "–", last)
        current = f.IF(start.equals(prior), f.join("FY ", prior), f.join("FY ", start, "–", prior))
        period = f.described(period, "the first and last fiscal years")
        current = f.described(current, "{0} through {1}", start, prior)
        self.rate_period = table.line(37, "Rate period", period, TEXT)
        spare, typed = SEGMENTS[SPARE_SEGMENT], self.setting_line(table, 39, "spare_segment_name")
        name = f.IF(typed.equals(""), spare.title, f.text_of(typed))
        self._live_words |= {
            "suffix": suffix,
            RATE_PERIOD.strip("{}"): self.rate_period,
            CURRENT_PERIOD.strip("{}"): table.line(38, "Current period", current, TEXT),
            spare.title: table.line(40, "Name shown for the spare segment", name, TEXT),
        }

    @property
    def year_titles(self) -> list[str]:
        return [FY[year] for year in self.years]

    def average(self, of_year: Callable[[int], Expr]) -> Expr:
        """Return the average over the years of the rate period."""
        return f.average_of(map(of_year, self.years))

    def displayed(self, label: str) -> str | Expr:
        """Return a label, as a formula if it has words in braces that follow Settings."""
        return as_displayed(label, self._live_words)

    def titled_sheet(self, name: str, remark: str = "") -> Sheet:
        sheet = self.sheets[name]
        title = _TITLES_WITH_YEARS.get(name) or sheet.purpose.removesuffix(".")
        title = f"{name}. {title}" if name.startswith("Table") else title
        sheet.title(self.displayed(title), remark)
        sheet.title_letters = len(re.sub(r"[{}]", "", title))
        return sheet

    def plan(self, table: PrintedTable, lines: Lines) -> None:
        """Give a table all its lines. See `plan_lines`."""
        plan_lines(table, lines, self.years, keep_addresses=self.case.settings.is_study_period)

    def table(
        self,
        name: str,
        titles: Sequence[str],
        remark: str = "",
        *,
        lines: Lines = (),
        source_at: str = "",
        widths: tuple[int, int],
        value_width: int = 11,
        lettering: Lettering = Lettering.ALWAYS,
    ) -> PrintedTable:
        """Start a sheet's table, with a title for each column from (A) on but for the Source.

        If `lines` are not given, `plan` adds them later. Source is the last column,
        unless `source_at` gives its letter. `widths` are those of the label column and of Source.
        """
        sheet = self.titled_sheet(name, remark)
        label_width, source_width = widths
        last_letter = column_letters(len(titles) + 1 if source_at else len(titles))
        source_letter = source_at or column_letters(len(titles) + 1)
        table = PrintedTable(sheet, _LABEL_COLUMN, source_letter, self._live_words)
        value_columns = range(table.column_at("B"), table.column_at(last_letter) + 1)
        sheet.widths = {1: 5, _LABEL_COLUMN: label_width}
        sheet.widths |= dict.fromkeys(value_columns, value_width)
        sheet.widths[table.source_column] = source_width
        sheet.frozen_rows, sheet.frozen_columns = LETTERS_ROW + 1, _LABEL_COLUMN
        sheet.portrait = sum(sheet.widths.values()) <= _WIDEST_PORTRAIT
        if lettering is not Lettering.NONE:
            table.show_letters(last_letter, lettering)
        table.plan("header")
        table.header("header", titles)
        self.plan(table, lines)
        return table

    def rate_table(
        self,
        name: str,
        titles: Sequence[str],
        lines: Lines,
        widths: tuple[int, int],
        source_at: str = "B",
    ) -> PrintedTable:
        """Start one of Tables 6 to 9 or 10.2, which print the Source before the values."""
        lettering = Lettering.FROM_OTHER_SHEETS
        return self.table(
            name, titles, lines=lines, source_at=source_at, widths=widths, lettering=lettering
        )

    def annual_input(self, name: str, year: int) -> InputCells:
        """Return the input cell for one year of a row of annual_figures.csv."""
        bounds = AnnualValue.bounds_of(name)
        return InputCells(annual_key(name, year), [[self.case.annual_value(name, year)]], bounds)

    def is_calculated(self, name: str) -> bool:
        """Return whether annual_figures.csv leaves an FPT revenue blank, for a formula to fill."""
        return self.case.annual_value(name, 1) is None

    def setting_line(self, table: PrintedTable, line: Line, name: str) -> Ref:
        """Add a setting's input cell to a table, with its declared label, unit and bounds."""
        spec = column_spec(Settings, name, required=must_be_filled(Settings.model_fields[name]))
        value = getattr(self.case.settings, name)
        cell = InputCells(name, [[None if value == "" else value]], spec.bounds, spec.choices)
        return table.line(line, spec.label, cell, spec.unit)


def add_footnote(table: PrintedTable, text: str) -> None:
    """Add a footnote that stops short of a last Source column, which may not print."""
    table.footnote(text)
    if table.source_column == max(table.sheet.widths):
        table.sheet.blocks[-1].merged_columns -= 1


def add_monthly_rate(
    rates: PrintedTable, line: int, annual_rate: Ref, label: str = "Monthly"
) -> Ref:
    monthly = rules.monthly_rate(annual_rate)
    return rates.line(line, f"{label} ($/kW-month)", monthly, PER_KW_MONTH, bold=True)


def add_term_rates(
    rates: PrintedTable,
    first_line: int,
    schedule: str,
    annual_rate: Ref,
    factors: TermFactors,
    monthly_label: str = "Monthly",
) -> RatesByName:
    """Add the four lines of a schedule's monthly, daily and hourly rates."""
    labels = _TERM_LABELS | {"long_term": monthly_label}
    formulas = rules.rates_by_term(annual_rate, factors)
    lines = {}
    for line, (term, unit) in enumerate(TERM_UNITS.items(), start=first_line):
        label = f"{labels[term]} ({unit.name})"
        lines[f"{schedule}/{term}"] = rates.line(line, label, formulas[term], unit, bold=True)
    return lines


def lines_of_list(printed: Sequence[Line], length: int) -> list[Line]:
    """Return a list's line numbers. Extra rows are 27a, 27b and so on, so later lines stay put."""
    added = range(1, length - len(printed) + 1)
    return [*printed, *(f"{printed[-1]}{column_letters(number).lower()}" for number in added)]


@dataclass(frozen=True)
class ListedRows:
    """An input file's rows, and the axis that holds them and the spare rows after them."""

    kind: type[Row]
    rows: Sequence[Row]
    axis: Axis

    def cells(self, key: str, columns: Sequence[str]) -> InputCells:
        """Return the input cells of adjacent columns, which all take the first one's bounds."""
        values: list[list[CellValue]] = [[None] * len(columns) for _ in self.axis.members]
        for position, row in enumerate(self.rows):
            values[position] = [getattr(row, name) for name in columns]
        return InputCells(key, values, column_spec(self.kind, columns[0]).bounds)
