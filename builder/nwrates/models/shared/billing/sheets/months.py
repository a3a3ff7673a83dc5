"""The Months sheet, with each billing month's days and hours, and the choice of month on Bill."""

from dataclasses import dataclass

from nwrates.models.shared.billing.inputs.case import BillingPeriod
from nwrates.models.shared.calendar import Calendar
from nwrates.models.shared.input_checks import STAND_IN_YEAR, check_month_cell
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.transmission_rules import fiscal_year_of
from nwrates.models.shared.units import DAYS, FLAG, HOURS, HOURS_PER_DAY, NUMBER
from nwrates.sheets.blocks import Axis, CellValue, InputCells, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Across, Listing
from nwrates.sheets.units import DATE, MONTH, TEXT, YEAR, serial_of

OUTSIDE_PERIOD = "Outside the billing period"

NO_MONTH = "Type the billing month on Settings."

MONTH_SHOWN_KEY = "month_shown"
NO_SOURCE = " "
_TWO_DIGITS = Constant(10)
_BILLED, _PRICED = "Billed", "Billed or budgeted"


class BillingMonths:
    """The Months sheet, which has a row for each month of the period.

    A blank workbook's months are numbered and not named, since the user has yet to type the first.
    """

    def __init__(
        self, book: Book, period: BillingPeriod, month_setting: Ref, *, is_blank: bool
    ) -> None:
        self._start = period.start
        self.is_typed = month_setting.differs_from("")
        check_month_cell(book, "Settings", month_setting)
        first_month = f.month_start(month_setting)
        if is_blank:
            self.axis = Axis.numbered("month", len(period.months))
            placeholder = f.DATE(Constant(STAND_IN_YEAR), 1, 1)
            first_month = f.IF(self.is_typed, first_month, placeholder)
        else:
            self.axis = Axis("month", tuple(f"{month:%Y-%m}" for month in period.months))
        sheet = book.sheet("Months", Role.CALCULATION, "The billing months")
        self.listing = listing_on(sheet, self.axis, opening_row=True)
        column = self.listing.column

        self.number = self.listing.numbers("Month number")
        first = f.EDATE(first_month, self.number - 1)
        first = f.described(first, "the first day of each month, starting with {0}", month_setting)
        self.first_day = first = column("First day", first, DATE)
        self.last_day = last = column("Last day", f.EDATE(first, 1) - 1, DATE)
        self.name = column("Name", f.IF(self.is_typed, f.month_name(first), "No month"), TEXT)
        self.period_start = first[self.axis.members[0]]
        self.period_end = last[self.axis.members[-1]]
        start_when_built = Constant(serial_of(period.start))
        self.first_month_changed = f.flag(self.period_start.differs_from(start_when_built))
        self.heading, self.heading_unit = (self.name, TEXT) if is_blank else (first, MONTH)
        self.across = Across(self.axis, self.heading, self.heading_unit, titled=True)

        # The calendar has years to spare, for reservations that reach beyond the period.
        years = period.months[-1].year - period.start.year + 4
        self.calendar = calendar = Calendar(book, f.YEAR(self.period_start) - 1, years)
        self.days = column("Days", last - first + 1, DAYS)
        self.hours = column("Hours", calendar.hours_from(first, last), HOURS)
        change = calendar.clock_change_from(first, last)
        self.clock_change = column("Date of DST change", change, DATE)
        self.hours_gained = column("DST adjustment", self.hours - self.days * HOURS_PER_DAY, HOURS)
        self.fiscal_year = column("Fiscal year", fiscal_year_of(first), YEAR)
        self.is_billed: Ref | None = None  # None if every month is
        self._is_priced: Ref | None = None  # billed, or budgeted

    def reserve_billed_columns(self) -> tuple[Ref, Ref]:
        """Return the flags of the months that are billed, and of those that need rates.

        Other sheets read them before the load is laid out. `bill_where` fills them in.
        """
        self._reserved = self.listing.further_right(0)
        self.is_billed = self.listing.ahead(0, _BILLED, FLAG)
        self._is_priced = self.listing.ahead(1, _PRICED, FLAG)
        self.listing.next_column += 2
        return self.is_billed, self._is_priced

    def bill_where(self, condition: Expr, is_budgeted: Expr | None) -> None:
        is_billed = self._reserved.column(_BILLED, f.flag(condition), FLAG)
        is_priced = is_billed if is_budgeted is None else f.MAX(is_billed, is_budgeted)
        self._reserved.column(_PRICED, is_priced, FLAG)

    def if_billed(self, amount: Expr) -> Expr:
        """Return the amount, or 0 in a month that is not billed yet."""
        if self.is_billed is None:
            return amount
        formula = f.IF(self.is_billed > 0, amount, 0)
        return f.described(formula, "{0}, if the month is billed", amount)

    def where_billed(self) -> list[Expr]:
        """Return the conditions, if any, that limit a count over the months to those billed."""
        return [] if self.is_billed is None else [self.is_billed.cells > 0]

    def where_priced(self) -> list[Expr]:
        """Return the same for the months that need rates: those billed or budgeted."""
        return [] if self._is_priced is None else [self._is_priced.cells > 0]

    def first_where(self, *conditions: Expr) -> Expr:
        """Return the name of the first month that meets the conditions, or else an error."""
        return f.INDEX(self.name.cells, f.first_where(*conditions))

    def check_first_month_unchanged(self, book: Book) -> None:
        """Add a check that the first month has not been changed, since the rows cannot follow."""
        book.check_none(
            "Settings: the first month must match the dates of the hourly rows",
            self.first_month_changed,
            f"Change the first month back to {self._start:%B %Y}. For another month, start from "
            "the blank workbook.",
        )

    def add_heading_to(self, listing: Listing) -> Ref:
        """Add the Month column that starts a list with a row for each month."""
        return listing.column("Month", self.heading, self.heading_unit)

    def in_month_of(self, day: Expr, amount: Expr) -> Expr:
        """Return the amount in the month of `day`, and 0 in the others. `day` must have no time."""
        formula = f.IF(f.AND(day >= self.first_day, day <= self.last_day), amount, 0)
        return f.described(formula, "{0}, in the month of {1}", amount, day)

    def add_number_to(self, listing: Listing, day: Ref) -> Ref:
        """Add a column with the number of the month that has `day`, or of the nearest month."""
        number = f.MAX(1, f.count_where(self.first_day.cells <= day))
        wording = "the number of the billing month that includes {0}, or of the nearest month"
        is_helper = listing.sheet.role is not Role.CALCULATION
        number = f.described(number, wording, day)
        return listing.column("Month number", number, NUMBER, helper=is_helper)

    def is_outside(self, day: Expr) -> Expr:
        return f.OR(day < self.period_start, day > self.period_end)


@dataclass(frozen=True)
class MonthShown:
    """The month that the user has picked on Bill."""

    form: Form  # on Bill
    calculations: Form  # on Bill rows
    number: Ref  # within the period
    first_day: Ref
    name: Ref
    months: Axis

    def of(self, by_month: Ref) -> Expr:
        """Return this month's value from a monthly column, or from each row of a monthly grid."""
        return f.INDEX(by_month.over(self.months), self.number)


def start_bill_sheet(
    book: Book, title: str, months: BillingMonths, picked: CellValue
) -> MonthShown:
    """Start the sheets Bill and Bill rows, with the cell in which the user picks a month."""
    sheet = book.sheet("Bill", Role.RESULT, title)
    form = Form(sheet, source_columns=5)
    cell = InputCells(MONTH_SHOWN_KEY, [[picked]], among=months.name)
    if_blank = "the first month" if months.is_billed is None else "the latest month billed"
    choice = form.line("Month to show", cell, TEXT, f"Pick a month. Blank shows {if_blank}.")

    day, month = months.first_day, f.MONTH(months.first_day)
    as_in_files = f.join(f.YEAR(day), f.IF(month < _TWO_DIGITS, "-0", "-"), month)
    spellings = months.name, as_in_files, f.text_of(months.number), f.text_of(day)
    is_picked = f.OR(*(f.text_of(choice).equals(spelling) for spelling in spellings))
    is_picked = f.described(f.flag(is_picked), "1 if {0} names this month", choice)
    is_picked = months.listing.column("Selected on Bill", is_picked, FLAG)
    book.check_none(
        "Bill: the month to show must be in the billing period",
        f.flag(f.AND(choice.differs_from(""), f.SUM(is_picked.cells).equals(0))),
        "Pick a month from the cell's list, or clear the cell.",
    )

    rows_sheet = book.sheet("Bill rows", Role.CALCULATION, "What each row of Bill shows")
    rows_sheet.widths[1] = 30
    calculations = Form(rows_sheet, source_columns=4)
    number = f.SUMPRODUCT(is_picked.cells, months.number.cells)
    if months.is_billed is not None:
        number = f.IF(choice.equals(""), f.SUM(months.is_billed.cells), number)
    number = calculations.line("Number of the month on Bill", f.MAX(1, number), NUMBER)
    first_day = calculations.line(
        "First day of that month", f.INDEX(day.cells, number), day.block.unit
    )
    name = form.line("Billing month", f.INDEX(months.name.cells, number), TEXT, NO_SOURCE)
    name.block.look = Look.BOLD_VALUE
    return MonthShown(form, calculations, number, first_day, name, months.axis)
