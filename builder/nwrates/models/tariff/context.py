"""What every subject's sheet needs: the settings, the rates, the months and the bill's lines."""

from nwrates.models.shared.calendar import Calendar
from nwrates.models.shared.input_lists import InputList, input_list, listing_on
from nwrates.models.shared.input_tables import TableRow
from nwrates.models.shared.rules import short_distance_discount
from nwrates.models.shared.transmission_charges import RatedCharge
from nwrates.models.tariff.bill_lines import BillLines, LinePrice, worked_out_in
from nwrates.models.tariff.case import Case
from nwrates.models.tariff.months_sheet import BillingMonths
from nwrates.models.tariff.rates_sheet import rates_sheet
from nwrates.models.tariff.settings_sheet import guard_settings, settings_sheet
from nwrates.models.tariff.tables.services import BillingMonthRow
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import dates
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import MONTH


class Context:
    def __init__(self, book: Book, case: Case) -> None:
        self.book, self.case = book, case
        self.lines: list[BillLines] = []
        self.lists: dict[Axis, Listing] = {}  # where each growing list takes its next column
        self.settings = settings_sheet(book, case.settings)
        self.rates = rates_sheet(book, case.rate_sets, self.settings.rate_set)
        # The calendar has years to spare, for reservations that reach beyond the period.
        years = case.period.months[-1].year - case.period.start.year + 4
        first_year = dates.year_of(self.settings.first_month) - 1
        self.calendar = Calendar(book, first_year, years, self.rates["holidays_are_light"])
        self.months = BillingMonths(
            book, case.period, self.settings.first_month, self.calendar, self.rates
        )
        guard_settings(book, self.settings, self.rates, self.months)

    def list_sheet(
        self, kind: type[TableRow], name: str, title: str, remark: str = ""
    ) -> InputList:
        """A new sheet with a table's rows, and spare ones."""
        sheet = self.book.sheet(name, Role.INPUT, title, remark)
        listed = input_list(self.book, sheet, kind, self.case.rows(kind))
        self.lists[listed.axis] = listed.listing
        return listed

    def monthly_sheet(
        self, kind: type[BillingMonthRow], name: str, title: str, remark: str = ""
    ) -> InputList:
        """A new sheet with a row for each month. They are blank if the file has none."""
        sheet = self.book.sheet(name, Role.INPUT, title, remark)
        monthly = InputList(self.book, listing_on(sheet, self.months.axis, kind.table.name))
        monthly.listing.column("Month", self.months.first_day, MONTH)
        rows = self.case.rows(kind)
        monthly.add(kind, rows, full=bool(rows))
        return monthly

    def bill(
        self,
        group: str,
        *,
        label: str | Expr,
        section: str | Expr,
        factor: Expr,
        unit: str | Expr,
        price: LinePrice,
        rows: Axis | None = None,
    ) -> None:
        """A line of the bill, or one for each of a list's `rows`."""
        lines = BillLines(
            group=group,
            label=label,
            section=section,
            factor=factor,
            unit=unit,
            price=price,
            rows=rows,
        )
        if rows is not None:
            earlier = sum(other.rows is rows for other in self.lines)
            lines = worked_out_in(self.lists[rows], lines, self.months.across, number=earlier + 1)
        self.lines.append(lines)

    def bill_at_rate(self, charge: RatedCharge, rows: Axis | None = None) -> None:
        """The same, where the price and the section are those of one rate in force."""
        self.bill(
            charge.group,
            label=charge.label,
            section=self.rates.section(charge.rate),
            factor=charge.factor,
            unit=charge.unit,
            price=self.rates[charge.rate],
            rows=rows,
        )

    def distance_discount(self, miles: Ref, largest: str = "short_distance_discount") -> Expr:
        """`largest` names the discount at no distance. Blank miles earn none."""
        limit = self.rates["short_distance_miles"]
        return f.unless_blank(miles, short_distance_discount(miles, limit, self.rates[largest]))
