"""The Bill sheet: one month's lines, without those of no amount."""

from typing import NamedTuple

from nwrates.models.shared.units import CENTS, NUMBER
from nwrates.models.tariff.charges import ChargeGrids, positions_on_bill
from nwrates.models.tariff.context import Context
from nwrates.sheets.blocks import InputCells, Ref
from nwrates.sheets.book import TYPED_OVER
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula import lookups
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.units import MONTH, TEXT, Bounds

_WHAT_IF = "What-if: these rates were not in effect"
_AMOUNT = "= Amount, $"
_NO_SOURCE = " "


class _BillColumn(NamedTuple):
    title: str
    source: Ref  # all the lines, of which it shows some
    width: float

    @property
    def is_text(self) -> bool:
        return self.source.block.unit is TEXT


def bill_sheet(context: Context, grids: ChargeGrids, monthly_totals: Ref) -> None:
    sheet = context.book.sheet("Bill", Role.RESULT, "Transmission bill", subtitle(context))
    sheet.portrait = True
    form = Form(sheet, source_columns=4)
    month_number = _month_shown(context, form)
    position = positions_on_bill(context, grids, month_number)
    amounts = _itemise(sheet, form.next_line + 2, grids, position, month_number)

    due = f.rounded(f.total(amounts.cells), CENTS.places)
    due = form.line("Amount due, $", due, CENTS, _NO_SOURCE, bold=True)
    claim = "Bill: its lines add up to that month's total on Summary"
    on_summary = lookups.item(monthly_totals.cells, month_number)
    context.book.check_equal(claim, due, on_summary, TYPED_OVER)


def subtitle(context: Context) -> Expr:
    customer = context.settings.customer
    whose = f.unless_blank(customer, f.join(customer, ". "))
    rates = f.if_(context.settings.is_2004, "2004", "BP-18")
    return f.join(whose, "At ", rates, " rates. Credits are negative.")


def _month_shown(context: Context, form: Form) -> Ref:
    """Gives its number within the period."""
    months, count = context.months, len(context.months.axis)
    cell = InputCells("month_shown", [[1]], Bounds(1, at_most=count, required=True, whole=True))
    remark = f"Type a number from 1 to {count}"
    number = form.line("Month of the period to show", cell, NUMBER, remark)
    month = lookups.item(months.first_day.cells, number)
    form.line("Billing month", month, MONTH, _NO_SOURCE, bold=True)
    what_if = f.if_(lookups.item(months.what_if.cells, number) > 0, _WHAT_IF, "")
    form.sheet.text(form.next_line, 1, what_if, Look.ALERT)
    form.next_line += 1
    return number


def _itemise(sheet: Sheet, line: int, grids: ChargeGrids, position: Ref, month_number: Ref) -> Ref:
    """The lines, from `line` down and under their headings. Gives their amounts."""
    columns = [
        _BillColumn("Charge", grids.labels, 46),
        _BillColumn("Billing factor", grids.factors, 15),
        _BillColumn("Unit", grids.units, 11),
        _BillColumn("× $ each", grids.prices, 11),
        _BillColumn(_AMOUNT, grids.amounts, 15),
        _BillColumn("Section", grids.sections, 26),
    ]
    figures = [column.title for column in columns if not column.is_text]
    sheet.headers(line - 1, [column.title for column in columns], figures)
    sheet.frozen_rows = line - 1
    shown = {}
    for number, column in enumerate(columns, start=1):
        if column.is_text:
            look, value = Look.PLAIN, lookups.item(column.source.cells, position)
        else:
            look, value = Look.FIGURE, lookups.item(column.source.cells, position, month_number)
        formula, unit = f.if_(position > 0, value, ""), column.source.block.unit
        shown[column.title] = sheet.put(
            line, number, formula, look, unit, column.title, down=grids.lines
        )
        sheet.widths[number] = column.width
    return shown[_AMOUNT]
