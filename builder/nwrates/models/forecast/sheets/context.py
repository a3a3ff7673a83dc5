"""What every part of the forecast shares: the settings, the months, and the monthly histories."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property

from nwrates.models.forecast import rules
from nwrates.models.forecast.inputs.tables import FIRST_YEAR, HistoryRow, Settings
from nwrates.models.shared.input_checks import check_month_cell
from nwrates.models.shared.input_lists import InputList, listing_on, setting, settings_form
from nwrates.models.shared.input_tables import MONTH_TITLES
from nwrates.models.shared.units import HOURS, MONTHS_PER_YEAR, NUMBER, OCTOBER
from nwrates.sheets.blocks import Axis, InputCells, Mapped, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Across, Listing
from nwrates.sheets.units import A_DATE, MONTH, YEAR, Unit, serial_of
from nwrates.support.pacific_time import FISCAL_MONTHS, months_through
from nwrates.support.wording import counted

MODEL_FIT = "Model fit"
_A_PAST_MONTH = replace(A_DATE, at_least=serial_of(date(FIRST_YEAR, 1, 1)))


class Context:
    """The settings, the Months sheet, and the two sheets that every fit adds to.

    A value varies by month of the rate period (`period`) or by calendar month (`seasons`).
    """

    def __init__(self, book: Book, settings: Settings) -> None:
        self.book, self.settings = book, settings
        self.years = range(1, settings.years + 1)
        self.form = settings_form(book)
        self.first_year = self.setting("first_fiscal_year", "First fiscal year")
        first_day = f.DATE(self.first_year - 1, OCTOBER, 1)
        remark = "The October that begins the first fiscal year (October 2017 for FY 2018)"
        self.start = self.form.line("First month of the rate period", first_day, MONTH, remark)
        self.last_year = self.form.line(
            "Last fiscal year",
            self.first_year + Constant(settings.years) - 1,
            YEAR,
            f"The rate period is {counted(settings.years, 'year')} long. To change its length, see "
            "“Making a new copy” on Notes.",
        )
        self.form.heading("Optional settings")
        self.backtest_months = self.setting(
            "backtest_months",
            "Months held out for the back-test",
            "The most recent months, set aside to test each regression.",
        )
        self.min_nonzero_months = self.setting(
            "least_nonzero_months",
            "Minimum nonzero months to include a variable",
            "A variable with fewer is excluded from its regression.",
        )

        members = tuple(f"{year}/{month}" for year in self.years for month in FISCAL_MONTHS)
        self.period = Axis("month", members)
        self.seasons = Axis("calendar month", FISCAL_MONTHS)

        title = "Monthly values for the rate period"
        sheet = book.sheet("Months", Role.CALCULATION, title)
        sheet.portrait = True
        self.months = listing = listing_on(sheet, self.period, opening_row=True)
        self.month = listing.months(self.start)
        self.season = listing.column("Fiscal month", rules.season_of(self.month), NUMBER)
        self.hours = listing.column("Hours", rules.hours_in(self.month), HOURS)
        self.trend = listing.column("Trend", self.trend_of(self.month), Unit("years", 2))

        self.season_number = self.by_calendar_month(self.season)
        self.by_season = Across(self.seasons, MONTH_TITLES, titled=True)
        self.by_month = Across(self.period, self.month, MONTH, titled=True)

    def setting(self, name: str, label: str, remark: str = "") -> Ref:
        """Add a setting's line to the Settings sheet, and return its cell."""
        return setting(self.form, self.settings, name, label, remark)

    def trend_of(self, month: Expr) -> Expr:
        """Return the years from the start of the rate period to a month."""
        return f.months_between(self.start, month) / MONTHS_PER_YEAR

    def in_its_month(self, by_season: Ref) -> Ref:
        """Return, for each month of the rate period, the value for its calendar month."""
        return by_season.pick(self.seasons, Mapped(self.period, [*range(12)] * len(self.years)))

    def by_calendar_month(self, by_month: Ref) -> Ref:
        """Return, for each calendar month, a monthly value that is the same in every year."""
        return by_month.pick(self.period, Mapped(self.seasons, range(12)))

    def over_year(self, by_month: Ref, year: int) -> Ref:
        """Return the range of the twelve months of one year, counting from 1."""
        return by_month.pick(self.period, range(12 * (year - 1), 12 * year))

    def add_month_list(self, sheet: Sheet, line: int | None = None) -> Listing:
        """Start a list on the sheet, with a row for each month of the rate period."""
        listing = Listing(sheet, self.period, line) if line else listing_on(sheet, self.period)
        listing.column("Month", self.month, MONTH)
        return listing

    @cached_property
    def regressions(self) -> Form:
        remark = (
            "The data that LINEST reads. An unused month is a row of zeros, which does not affect "
            "the coefficients. A 1 in an “Excluded?” row holds that variable's coefficient at 0."
        )
        sheet = self.book.sheet(
            "Regressions", Role.CALCULATION, "Regression data and LINEST output", remark
        )
        return Form(sheet, next_line=3, label_columns=3, source_columns=8)

    @cached_property
    def fits(self) -> Form:
        remark = "A coefficient is the change in the series for one unit of its variable."
        sheet = self.book.sheet(MODEL_FIT, Role.RESULT, "Regression results and back-tests", remark)
        sheet.widths = {1: 44, 3: 15, 6: 22}
        sheet.portrait = True
        return Form(sheet, next_line=3, source_columns=4)


class MonthlyHistory:
    """A sheet with a row for each month, from the first on file to the end of the rate period."""

    def __init__(self, context: Context, sheet: Sheet, key: str, on_file: Collection[date]) -> None:
        """Start the list of months. `key` is the prefix of its inputs' keys."""
        self._book, self.sheet = context.book, sheet
        first, last = min(on_file), max(*on_file, context.settings.rate_period[-1])
        self.months = months_through(first, last)
        self.axis = Axis(f"month of {key}", tuple(f"{month:%Y-%m}" for month in self.months))
        self.listing = listing_on(sheet, self.axis, key, opening_row=True)
        self.column = self.listing.column

        first_month = Form(sheet, next_line=3, source_columns=5).line(
            "First month",
            InputCells(f"{key}/first_month", [[serial_of(first)]], _A_PAST_MONTH),
            MONTH,
            "Changing this month does not move the data below.",
        )
        check_month_cell(self._book, sheet.name, first_month)
        self.month = self.listing.months(f.month_start(first_month))
        self.season = self.column("Fiscal month", rules.season_of(self.month), NUMBER, helper=True)

    def add_inputs(self, kind: type[HistoryRow], rows: Mapping[date, HistoryRow]) -> InputList:
        inputs = InputList(self._book, self.listing)
        inputs.add(kind, [rows.get(month) for month in self.months])
        return inputs

    def at(self, column: Ref, month: Expr) -> Expr:
        """Return a column's value in a month, or 0 if the list lacks that month."""
        formula = f.SUMIFS(column.cells, (self.month.cells, month))
        return f.described(formula, "{0} in {1}", column.cells, month)

    def in_season(self, column: Ref, season: Expr) -> Expr:
        """Return a column's sum over one calendar month of every year."""
        formula = f.SUMIFS(column.cells, (self.season.cells, season))
        return f.described(formula, "that calendar month's sum of {0}", column.cells)

    def average_in_season(self, column: Ref, counts: Ref, season: Expr) -> Expr:
        """Return a calendar month's average where `counts` is 1. The column must be 0 elsewhere."""
        formula = f.divide_or_zero(self.in_season(column, season), self.in_season(counts, season))
        return f.described(formula, "that calendar month's average of {0}", column.cells)
