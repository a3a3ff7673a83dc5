"""What every subject's sheet needs: the settings, the rates, the months and the bill's lines."""

from collections.abc import Mapping

from nwrates.models.shared.input_lists import SPARE_ROWS, InputList, input_list, listing_on
from nwrates.models.shared.input_tables import TableRow
from nwrates.models.shared.rules import short_distance_discount
from nwrates.models.shared.transmission_charges import RatedCharge
from nwrates.models.shared.units import HOURS
from nwrates.models.tariff.bill_lines import BillLines, LinePrice, worked_out_in
from nwrates.models.tariff.case import Case
from nwrates.models.tariff.in_force import RatesInForce, RatesOfAMonth, SetByDate, in_force_sheet
from nwrates.models.tariff.month_shown import KEY, month_shown
from nwrates.models.tariff.months_sheet import BillingMonths
from nwrates.models.tariff.rates_sheet import rates_sheets
from nwrates.models.tariff.sets_sheet import SetsSheets
from nwrates.models.tariff.settings_sheet import guard_settings, settings_sheet
from nwrates.models.tariff.tables.invoice import InvoiceLine
from nwrates.models.tariff.tables.services import BillingMonthRow
from nwrates.sheets.blocks import Axis, CellValue, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Listing


class Context:
    def __init__(self, book: Book, case: Case) -> None:
        self.book, self.case = book, case
        self.lines: list[BillLines] = []
        self.lists: dict[Axis, Listing] = {}  # where each growing list takes its next column
        self.entries: dict[str, Expr] = {}  # how many cells are filled, by sheet
        sets = SetsSheets(book, case.rate_sets)
        by_set = rates_sheets(book, case.rate_sets, sets)
        self.settings = settings = settings_sheet(book, case, sets.choices)
        self.months = months = BillingMonths(
            book, case.period, settings.first_month, is_blank=case.is_blank
        )
        self.calendar = months.calendar
        self.shown = month_shown(book, months, _month_picked(case))

        sets.add_dates(by_set.fiscal_years, months.period_end)
        self.set_by_date = SetByDate(book, sets, months)
        self.sets_billed = self.set_by_date.chosen_by(
            settings.rate_set, "Rate set", is_wanted=months.is_typed
        )
        self.rates = in_force_sheet(
            book, by_set, sets, months, self.sets_billed.number, self.shown.number
        )
        heavy_hours = self.calendar.heavy_hours_from(
            months.first_day, months.last_day, self.rates["holidays_are_light"]
        )
        self.heavy_hours = months.listing.column("HLH", heavy_hours, HOURS, "GRSP III.16")
        guard_settings(book, case, settings, self.rates, months)

    def subtitle(self, rates: Expr) -> Expr:
        customer = self.settings.customer
        whose = f.unless_blank(customer, f.join(customer, ". "))
        words = f.join(whose, "At ", rates, ". Credits are negative.")
        return f.if_(self.months.is_typed, words, "Type the month on Settings.")

    def list_sheet(
        self,
        kind: type[TableRow],
        name: str,
        title: str,
        remark: str = "",
        *,
        spare_rows: int = SPARE_ROWS,
        suggestions: Mapping[str, Ref] | None = None,
    ) -> InputList:
        """A new sheet with a table's rows, and spare ones."""
        sheet = self.book.sheet(name, Role.INPUT, title, remark)
        listed = input_list(
            self.book,
            sheet,
            kind,
            self.case.rows(kind),
            spare_rows=spare_rows,
            pick_lists=suggestions,
            pick_lists_bind=False,
        )
        self.lists[listed.axis] = listed.listing
        self.entries[name] = listed.count_entries()
        return listed

    def monthly_sheet(
        self, kind: type[BillingMonthRow], name: str, title: str, remark: str = ""
    ) -> InputList:
        """A new sheet with a row for each month. They are blank if the file has none."""
        sheet = self.book.sheet(name, Role.INPUT, title, remark)
        monthly = InputList(self.book, listing_on(sheet, self.months.axis, kind.table.name))
        self.months.add_heading_to(monthly.listing)
        rows = self.case.rows(kind)
        monthly.add(kind, rows, full=bool(rows))
        self.entries[name] = monthly.count_entries()
        return monthly

    def rates_on(self, events: InputList, day: Ref) -> RatesOfAMonth:
        """Those in force on each row's day. It adds a column."""
        return self.rates.in_month(self.months.add_number_to(events.listing, day))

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
        detail: str | Expr = "",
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
            detail=detail,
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


def distance_discount(
    rates: RatesInForce | RatesOfAMonth, miles: Ref, largest: str = "short_distance_discount"
) -> Expr:
    """`largest` names the discount at no distance. Blank miles earn none."""
    limit = rates["short_distance_miles"]
    return f.unless_blank(miles, short_distance_discount(miles, limit, rates[largest]))


def _month_picked(case: Case) -> CellValue:
    """Bill opens on the first month that has an invoice. Blank is the first of all."""
    if any(entry.column.casefold() == KEY for entry in case.folder.cell_entries()):
        return 1.0  # for += to count on from
    months = [row.month for row in case.rows(InvoiceLine) if case.period.covers(row.month)]
    first = min(months, default=case.period.start)
    return None if first == case.period.start else f"{first:%Y-%m}"
