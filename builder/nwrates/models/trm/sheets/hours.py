"""The years, months and periods of the rate period, and the Hours sheet.

A period is the heavy load hours (HLH) or the light load hours (LLH) of one month. They alternate,
and must stay in that order, because users paste rows from the workbooks of earlier releases.
"""

from nwrates.models.shared.calendar import Calendar
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.input_tables import MONTH_TITLES
from nwrates.models.shared.units import HOURS, NUMBER, OCTOBER
from nwrates.models.trm.sheets.init_sheet import InitSheet
from nwrates.sheets.blocks import Axis, Mapped, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Across, Listing
from nwrates.sheets.units import DATE, MONTH, TEXT, YEAR, Unit
from nwrates.support.pacific_time import FISCAL_MONTHS, rate_period_months

HLH, LLH = DIURNAL = ("HLH", "LLH")
_MONTHS = len(FISCAL_MONTHS)
_PERIODS_PER_YEAR = _MONTHS * len(DIURNAL)


class RatePeriodAxes:
    """The axes of time, and the lookups that take a value from one axis to another."""

    def __init__(self, first_fiscal_year: int, years: int, *, is_blank: bool) -> None:
        months = tuple(f"{month:%Y-%m}" for month in rate_period_months(first_fiscal_year, years))
        if is_blank:  # a blank workbook has no dates yet
            months = Axis.numbered("month", len(months)).members
        periods = [f"{month}/{part.lower()}" for month in months for part in DIURNAL]
        self.is_blank = is_blank
        self.years = Axis.numbered("year", years)
        self.months = Axis("month of the rate period", months)
        self.calendar_months = Axis("month", FISCAL_MONTHS)
        self.periods = Axis("period", tuple(periods))
        self._positions = range(len(periods))

    def in_its_year(self, annual: Ref) -> Ref:
        """Return, for each period, the value for its year."""
        years = [position // _PERIODS_PER_YEAR for position in self._positions]
        return annual.pick(self.years, Mapped(self.periods, years))

    def in_the_months_year(self, annual: Ref) -> Ref:
        """Return, for each month, the value for its year."""
        years = [position // _MONTHS for position in range(len(self.months))]
        return annual.pick(self.years, Mapped(self.months, years))

    def in_its_month(self, monthly: Ref) -> Ref:
        """Return, for each period, the value for its month of the rate period or of the year."""
        axis = self.months if self.months in monthly.axes else self.calendar_months
        months = [position // len(DIURNAL) % len(axis) for position in self._positions]
        return monthly.pick(axis, Mapped(self.periods, months))

    def in_every_year(self, by_period: Ref) -> list[Ref]:
        """Return, for each period, the value for the same period in year 1, year 2 and so on."""
        values = []
        for year, first in enumerate(self._positions[::_PERIODS_PER_YEAR], start=1):
            same = [first + position % _PERIODS_PER_YEAR for position in self._positions]
            in_year = Mapped(self.periods, same, wording=f"year {year}")
            values.append(by_period.pick(self.periods, in_year))
        return values

    def in_part_of_month(self, by_period: Ref, part: str, wording: str = "") -> Ref:
        """Return, for each month, the value for its HLH or its LLH period."""
        positions = self._positions[DIURNAL.index(part) :: len(DIURNAL)]
        return by_period.pick(self.periods, Mapped(self.months, positions, wording=wording))

    def over_the_year(self, by_period: Ref) -> Ref:
        """Return, for each year, the range of its periods."""
        firsts = self._positions[::_PERIODS_PER_YEAR]
        lasts = [first + _PERIODS_PER_YEAR - 1 for first in firsts]
        return by_period.pick(self.periods, Mapped(self.years, firsts, lasts, "that year"))

    def over_the_years_months(self, monthly: Ref) -> Ref:
        """Return, for each year, the range of its months."""
        firsts = range(0, len(self.months), _MONTHS)
        lasts = [first + _MONTHS - 1 for first in firsts]
        return monthly.pick(self.months, Mapped(self.years, firsts, lasts, "that year"))

    def annual_total(self, by_period: Ref) -> Expr:
        return f.SUM(self.over_the_year(by_period))


def start_a_page_each_year(periods: Listing) -> None:
    """Print each fiscal year of a list that runs down the periods on its own page."""
    second_year = periods.first_line + _PERIODS_PER_YEAR
    periods.sheet.page_breaks += range(second_year, periods.next_line, _PERIODS_PER_YEAR)


class HoursSheet:
    """The Hours and Calendar sheets, and the headings for grids that run across time."""

    def __init__(self, book: Book, axes: RatePeriodAxes, init: InitSheet) -> None:
        # A fiscal year starts in the calendar year before.
        first_calendar_year = init.first_year - 1
        self.calendar = Calendar(book, first_calendar_year, len(axes.years) + 1)
        sheet = book.sheet("Hours", Role.CALCULATION, "Hours by month and fiscal year")
        sheet.portrait = True
        periods = listing_on(sheet, axes.periods, opening_row=True)
        self.diurnal = periods.labels("Diurnal period", DIURNAL * len(axes.months), width=8)
        self.is_heavy = self.diurnal.equals(HLH)

        month_number = periods.column(
            "Month of the rate period",
            lambda own: own.previous + f.flag(self.is_heavy),
            NUMBER,
            width=8,
        )
        first = periods.column(
            "Month", f.DATE(first_calendar_year, OCTOBER + month_number - 1, 1), MONTH
        )
        last = periods.column("Last day", f.EDATE(first, 1) - 1, DATE)
        self.first_day, self.last_day = first, last
        self.in_month = periods.column(
            "Hours in the month", self.calendar.hours_from(first, last), HOURS
        )
        heavy = periods.column(
            "HLH in the month",
            self.calendar.heavy_hours_from(first, last, init.holidays_are_light),
            HOURS,
        )
        self.in_period = periods.column(
            "Hours in the diurnal period",
            f.IF(self.is_heavy, heavy, self.in_month - heavy),
            HOURS,
            bold=True,
        )

        years = Listing(
            sheet, axes.years, periods.line, next_column=periods.next_column + 1, opening_row=True
        )
        sheet.widths[periods.next_column] = 2
        fiscal_year = years.counting("Fiscal year", init.first_year, YEAR)
        name = f.join("FY ", fiscal_year)
        if axes.is_blank:  # until a year is typed, `init.first_year` is only a stand-in
            numbered = f.join("Year ", fiscal_year - first_calendar_year)
            name = f.IF(f.ISBLANK(init.typed_first_year), numbered, name)
        self.year_name = years.column("Year", name, TEXT, width=9)
        self.in_year = years.column(
            "Hours in the year", axes.annual_total(self.in_period), HOURS, bold=True
        )

        self.month_starts = axes.in_part_of_month(self.first_day, HLH)
        self.by_year = Across(axes.years, self.year_name, titled=True)
        self.by_month = Across(axes.months, self.month_starts, MONTH, titled=True)
        self.by_calendar_month = Across(axes.calendar_months, MONTH_TITLES, titled=True)
        self._axes = axes

    def by_period(self, unit: Unit) -> Across:
        """Return the headings of a grid across the periods: each month, over HLH or LLH."""
        captions = [f"{part} {unit.name}" for part in DIURNAL] * len(self._axes.months)
        return Across(self._axes.periods, self.first_day, MONTH, titled=True, captions=captions)
