"""What every sheet of a bill needs: the settings, the rates, the months and the bill's lines."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from nwrates.inputs.folder import InputFolder
from nwrates.models.shared.billing.inputs.case import BillingCase
from nwrates.models.shared.billing.inputs.tables import BillingSettings, InvoiceLine
from nwrates.models.shared.billing.sheets.bill_lines import (
    BillLines,
    BillPlan,
    LinePrice,
    move_into_columns,
)
from nwrates.models.shared.billing.sheets.in_force import (
    RatesInForce,
    SetByDate,
    add_in_force_sheet,
)
from nwrates.models.shared.billing.sheets.months import (
    MONTH_SHOWN_KEY,
    NO_MONTH,
    BillingMonths,
    start_bill_sheet,
)
from nwrates.models.shared.billing.sheets.rates import RateSetSheets, add_rates_sheets
from nwrates.models.shared.input_checks import require_once_begun
from nwrates.models.shared.input_lists import SPARE_ROWS, InputList, input_list, listing_on, setting
from nwrates.models.shared.input_tables import TableRow
from nwrates.models.shared.transmission_charges import RESERVES, RatedCharge, default_rate_of
from nwrates.models.shared.transmission_rules import chosen_reserve_rate
from nwrates.sheets.blocks import Axis, CellValue, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.support.wording import counted


@dataclass(frozen=True)
class BillingSettingCells:
    customer: Ref
    rate_set: Ref
    first_month: Ref
    self_supply: Ref
    reserve_rate: Ref
    invoice_tolerance: Ref | None


@dataclass(frozen=True)
class SettingLines:
    """Adds the common settings to a form, a line at a time, in the order that a model chooses."""

    form: Form
    settings: BillingSettings
    folder: InputFolder

    def line(self, name: str, label: str, remark: str = "", among: Ref | None = None) -> Ref:
        """Add the line of any setting, by its name in settings.csv."""
        return setting(self.form, self.settings, name, label, remark, among=among)

    def required_line(self, name: str, label: str, remark: str) -> Ref:
        """Add the line of a required setting that a blank workbook leaves empty."""
        empty = name in self.folder.left_blank
        return setting(self.form, self.settings, name, label, remark, empty=empty)

    def customer(self) -> Ref:
        return self.line("customer", "Customer", "The name to show on the bill.")

    def rate_set(self, choices: Ref) -> Ref:
        remark = (
            "The transmission rates to use. With by-date, each month automatically uses the rates "
            "then in effect."
        )
        return self.line("rates", "Rate set", remark, choices)

    def first_month(self) -> Ref:
        if self.folder.is_blank and self.settings.months > 1:
            remark = f"The first of {self.settings.months}. Type its first day, such as 10/1/2026."
            return self.required_line("first_month", "First month", remark)
        if self.folder.is_blank:
            remark = "The month to bill. Type its first day, such as 11/1/2026."
            return self.required_line("first_month", "Month", remark)
        months = counted(self.settings.months, "month")
        remark = f"This workbook covers {months}. That number cannot be changed in Excel."
        return self.line("first_month", "First month", remark)

    def self_supply(self) -> Ref:
        label = "Share of reactive supply self-supplied"
        return self.line("reactive_self_supply", label, "ACS II.B.2.c; IR IV.G")

    def reserve_rate(self) -> Ref:
        remark = "Leave at standard unless BPA bills you its higher Default Rate (Table 11)."
        return self.line("reserve_rate", "Operating reserve rate", remark)

    def invoice_tolerance(self) -> Ref:
        remark = "An invoice line agrees if it is within this amount of the calculated charge."
        return self.line("invoice_tolerance_usd", "Invoice tolerance", remark)


class BudgetedRates(NamedTuple):
    """The transmission rates of a period whose later months are budgeted and not billed."""

    set_number: Ref
    rates: RatesInForce
    uses: Mapping[str, Expr]  # by the rate's name: above 0 if a month's budget has a charge at it


class Billing:
    """The sheets that every bill starts with, and the lines that a model adds to the bill."""

    def __init__(
        self,
        book: Book,
        case: BillingCase,
        plan: BillPlan,
        settings_sheet: Callable[[Ref], BillingSettingCells],
    ) -> None:
        """Add the sheets for the rate sets, the settings and the months.

        `settings_sheet` adds the model's Settings sheet, given the range of rate sets to pick from.
        """
        self.book, self.case, self.plan = book, case, plan
        self.lines: list[BillLines] = []
        self.lists: dict[Axis, Listing] = {}  # where each growing list takes its next column
        self.filled_cells: dict[str, Expr] = {}  # how many cells are filled, by sheet
        self.budgeted_rates: BudgetedRates | None = None
        self.rate_sets = sets = RateSetSheets(book, case.rate_sets)
        self.rates_by_set = by_set = add_rates_sheets(book, case.rate_sets, sets)
        self.settings = settings = settings_sheet(sets.choices)
        self.months = months = BillingMonths(
            book, case.period, settings.first_month, is_blank=case.is_blank
        )
        self.calendar = months.calendar
        if plan.fills_by_month:
            self.is_billed, self.is_priced = months.reserve_billed_columns()
        self.shown = start_bill_sheet(book, plan.title, months, _initial_month(case))

        sets.add_dates(by_set.fiscal_years, months.period_end)
        self.set_by_date = SetByDate(book, sets, months)
        self.sets_billed = self.set_by_date.add_choice(
            settings.rate_set, "Rate set", is_wanted=months.is_typed
        )
        self.rates = add_in_force_sheet(
            book, by_set, sets, months, self.sets_billed.number, self.shown.number
        )

    def subtitle(self, rates: Expr) -> Expr:
        """Return a subtitle that names the customer and the rates, or else asks for the month."""
        customer = self.settings.customer
        whose = f.unless_blank(customer, f.join(customer, ". "))
        words = f.join(whose, "At ", rates, ". Credits are in parentheses.")
        return f.IF(self.months.is_typed, words, NO_MONTH)

    def add_list_sheet(
        self,
        kind: type[TableRow],
        name: str,
        title: str,
        remark: str = "",
        *,
        spare_rows: int = SPARE_ROWS,
        suggestions: Mapping[str, Ref] | None = None,
    ) -> InputList:
        """Add an input sheet with a table's rows and some spare rows."""
        sheet = self.book.sheet(name, Role.INPUT, title, remark)
        inputs = input_list(
            self.book,
            sheet,
            kind,
            self.case.rows(kind),
            spare_rows=spare_rows,
            pick_lists=suggestions,
            pick_lists_bind=False,
        )
        self.lists[inputs.axis] = inputs.listing
        self.filled_cells[name] = inputs.count_entries()
        return inputs

    def add_monthly_sheet(
        self, kind: type[TableRow], name: str, title: str, remark: str = ""
    ) -> InputList:
        """Add an input sheet with a row for each month. The rows are blank if the file has none."""
        sheet = self.book.sheet(name, Role.INPUT, title, remark)
        monthly = InputList(self.book, listing_on(sheet, self.months.axis, kind.table.name))
        self.months.add_heading_to(monthly.listing)
        rows = self.case.rows(kind)
        monthly.add(kind, rows, full=bool(rows) and not self.plan.fills_by_month)
        self.filled_cells[name] = monthly.count_entries()
        return monthly

    def add_line(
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
        rate: str | Expr = "",
    ) -> None:
        """Add a line to the bill, or a line for each of a list's `rows`. See `BillLines`."""
        lines = BillLines(
            group=group,
            label=label,
            section=section,
            factor=factor,
            unit=unit,
            price=price,
            rows=rows,
            detail=detail,
            rate=rate,
        )
        self.add_lines(lines)

    def add_lines(self, lines: BillLines) -> None:
        if (rows := lines.rows) is not None:
            number = sum(other.rows is rows for other in self.lines) + 1
            lines = move_into_columns(self.lists[rows], lines, self.months.across, number)
        self.lines.append(lines)

    def add_at_rate(self, charge: RatedCharge, rows: Axis | None = None) -> None:
        """Add a charge that is priced at one rate of the rate set."""
        self.add_lines(self.lines_at_rate(charge, rows))

    def lines_at_rate(
        self, charge: RatedCharge, rows: Axis | None = None, *, rates: RatesInForce | None = None
    ) -> BillLines:
        """Return a charge's lines at the rate in force. The settings choose a reserve's rate."""
        rates = rates or self.rates
        price: Expr = rates[charge.rate]
        section: Expr = rates.section(charge.rate)
        rate: str | Expr = charge.rate
        if charge.rate in RESERVES:
            choice, other = self.settings.reserve_rate, default_rate_of(charge.rate)
            price = chosen_reserve_rate(choice, standard=price, default=rates[other])
            cited = rates.section(other)
            section = chosen_reserve_rate(choice, standard=section, default=cited)
            rate = chosen_reserve_rate(
                choice, standard=Constant(charge.rate), default=Constant(other)
            )
        return BillLines(
            rate=rate,
            group=charge.group,
            label=charge.label,
            section=section,
            factor=charge.factor,
            unit=charge.unit,
            price=price,
            rows=rows,
        )

    def list_results(
        self, key: str, by_month: Ref, all_months: Ref | None, *, headline: bool = False
    ) -> None:
        """List a value on Results: for the whole period if given, and for each month."""
        label = by_month.block.label
        if all_months is not None:
            self.book.result(f"all/{key}", label, all_months, headline=headline)
        if self.case.is_blank and not self.plan.fills_by_month:
            return
        for position, month in enumerate(self.months.axis.members):
            name = self.months.axis.title_of(position)
            self.book.result(f"{name.replace(' ', '-')}/{key}", f"{label}, {name}", by_month[month])

    def check_month_is_typed(self, filled_cells: Expr) -> None:
        """Add a blank workbook's check that the month is typed once any other input is."""
        remedy = "Type the month's first day. Nothing is billed until you do."
        require_once_begun(self.book, self.settings.first_month, filled_cells, remedy)

    def caution_unused_reserve_rate(self) -> None:
        """Add a caution for choosing the default reserve rate when it equals the standard rate."""
        months_with_two = f.add_all(
            f.count_where(
                self.rates[name].cells.differs_from(self.rates[default_rate_of(name)].cells)
            )
            for name in RESERVES
        )
        is_default = self.settings.reserve_rate.equals("default")
        self.book.caution(
            "Settings: the Default Rate for reserves is chosen, but it equals the standard rate",
            f.flag(f.AND(is_default, months_with_two.equals(0))),
            "Check the rate set, or change the operating reserve rate to standard.",
        )


def _initial_month(case: BillingCase) -> CellValue:
    """Return the first month with an invoice, for Bill to open on, or None if there is none."""
    if any(entry.column.casefold() == MONTH_SHOWN_KEY for entry in case.folder.cell_entries()):
        return 1.0  # a number, so that `--set month_shown+=1` has something to add to
    months = [row.month for row in case.rows(InvoiceLine) if case.period.covers(row.month)]
    return f"{min(months):%b %Y}" if months and len(case.period.months) > 1 else None
