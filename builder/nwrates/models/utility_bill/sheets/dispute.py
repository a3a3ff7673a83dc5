"""The Dispute sheet: one page on the lines that differ in the month on Bill, with the evidence."""

from dataclasses import replace

from nwrates.models.shared.billing.sheets.bill import LinesShown
from nwrates.models.shared.billing.sheets.months import NO_MONTH, NO_SOURCE
from nwrates.models.shared.billing.sheets.number_formats import (
    CHARGE,
    format_prices,
    format_quantities,
)
from nwrates.models.shared.billing.sheets.reconciliation import AGREES
from nwrates.models.shared.units import CENTS, FINE_MW, NUMBER
from nwrates.models.utility_bill.inputs.invoice_tables import CHARGES_BY_INVOICE
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.models.utility_bill.sheets.invoices import ReconciledInvoices
from nwrates.models.utility_bill.sheets.meter import Meter
from nwrates.sheets.blocks import Axis, InputCells, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.sheet import Chart, Sheet
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import DATE, TEXT

INVOICE_CHOICE_KEY = "dispute_invoice"

_BOTH = "Both"
_LINES_SHOWN = 7
_COLUMNS, _CHART_ROWS = 10, 12
_NOTE_LINES = 2
_WIDTHS = (36, 15, 14, 13, 21, 11, 12, 12, 13, 13)


def add_dispute_sheet(
    context: Context, invoices: ReconciledInvoices, lines: LinesShown, meter: Meter, chart: Chart
) -> None:
    customer = context.settings.customer
    remark = f.join(f.unless_blank(customer, f.join(customer, ". ")), context.shown.name)
    remark = f.IF(context.months.is_typed, f.join(remark, ", the month picked on Bill."), NO_MONTH)
    sheet = context.book.sheet("Dispute", Role.RESULT, "Billing dispute", remark)
    sheet.is_handed_out = True
    form = Form(sheet, 3, source_columns=_COLUMNS - 2)
    choices = (_BOTH, *CHARGES_BY_INVOICE)
    cell = InputCells(INVOICE_CHOICE_KEY, [[_BOTH]], choices=choices)
    choice = form.line("Invoice disputed", cell, TEXT, NO_SOURCE)
    sheet.text(form.next_line, 1, "Number and date")
    sheet.text(form.next_line, 2, f.join(*_invoice_numbers(context, invoices, choice)), Look.PLAIN)
    form.next_line += 1

    so_far, amount = _number_disputed_rows(invoices, lines, choice)
    net = f.ROUND(f.SUM(amount.cells), CENTS.places)
    remark = f.IF(net < 0, "Nothing: these lines were underbilled, on balance.", NO_SOURCE)
    form.line("Amount claimed", f.MAX(0, net), CENTS, remark, bold=True)
    sheet.text(form.next_line, 1, "Note")
    note = InputCells("dispute_note", [[None]])
    note_cell = sheet.put(form.next_line, 2, note, Look.INPUT_LABEL, TEXT, "Note")
    note_cell.block.merged_columns = _COLUMNS - 1
    sheet.least_text_lines[form.next_line] = _NOTE_LINES

    line = _add_disputed_lines(sheet, form.next_line + 2, invoices, so_far, net)
    line = _add_evidence(context, sheet, line + 1, meter)
    sheet.chart(line + 1, chart, _CHART_ROWS, _COLUMNS)
    sheet.widths, sheet.spare_digits = dict(enumerate(_WIDTHS, start=1)), 0


def _invoice_numbers(context: Context, invoices: ReconciledInvoices, choice: Ref) -> list[Expr]:
    """Return text such as "Power invoice 1234, dated 12/5/2026. " for each invoice disputed."""
    texts = []
    for part in CHARGES_BY_INVOICE:
        number, day = (
            context.shown.of(invoices.numbers[f"{part.lower()}_{name}"])
            for name in ("number", "date")
        )
        number = f.IF(
            f.text_of(number).equals(""), "(type its number on Invoice)", f.text_of(number)
        )
        dated = f.IF(f.ISNUMBER(day), f.join(", dated ", f.day_name(day)), "")
        text = f.join(f"{part} invoice ", number, dated, ". ")
        text = context.shown.calculations.line(
            f"{part} invoice, in words", f.described(text, "its number and date"), TEXT
        )
        texts.append(f.IF(f.OR(choice.equals(_BOTH), choice.equals(part)), text, ""))
    return texts


def _number_disputed_rows(
    invoices: ReconciledInvoices, lines: LinesShown, choice: Ref
) -> tuple[Ref, Ref]:
    """Add the columns that count Reconciliation's disputed rows, and give their differences."""
    rows = invoices.sheet.rows
    column = rows.ranking.column
    of_line = f.IF(rows.bill_line > 0, f.INDEX(lines.part.cells, rows.bill_line), "")
    part = f.IF(rows.entry > 0, f.INDEX(invoices.part_of_entry.cells, rows.entry), of_line)
    part = column("Bill section", part, TEXT)
    is_chosen = f.OR(choice.equals(_BOTH), choice.equals(part))
    is_disputed = f.AND(rows.cause.differs_from(""), rows.cause.differs_from(AGREES), is_chosen)
    so_far = column("Disputed lines so far", lambda own: own.previous + f.flag(is_disputed), NUMBER)
    return so_far, column("Disputed", f.IF(is_disputed, rows.difference, 0), CHARGE)


def _add_disputed_lines(
    sheet: Sheet, line: int, invoices: ReconciledInvoices, so_far: Ref, net: Expr
) -> int:
    """Add the table of the largest disputed lines, and return the line after it."""
    rows, count = invoices.sheet.rows, f.MAX(so_far.cells)
    axis = Axis.numbered("disputed line", _LINES_SHOWN)
    listing = Listing(sheet, axis, line, explained=False)
    position = listing.ahead(_COLUMNS, "Row of Reconciliation", NUMBER)

    def column(of_rows: Ref) -> Ref:
        value = f.IF(position > 0, f.INDEX(of_rows.cells, position), "")
        return listing.column(of_rows.block.label, value, of_rows.block.unit)

    *_, difference = map(column, (rows.label, rows.invoiced, rows.computed, rows.difference))
    _, units = map(column, (rows.cause, rows.unit))
    for quantity in rows.quantities:
        format_quantities(sheet, column(quantity), units)
    for price in rows.prices:
        format_prices(sheet, column(price), units)
    number = listing.row_number
    found = f.IF(number > count, 0, f.MATCH(number, so_far.cells))
    listing.column("Row of Reconciliation", found, NUMBER, helper=True)

    more = count - f.call("ROWS", difference.cells)
    words = f.join("Total, with ", more, " more on Reconciliation")
    listing.caption(f.IF(more > 0, words, f.IF(count > 0, "Total", "No line is disputed")))
    listing.under(difference, "total", net)
    return listing.next_line + 1


def _add_evidence(context: Context, sheet: Sheet, line: int, meter: Meter) -> int:
    """Add the table of the month's three peak hours, and return the line after it."""
    shown, readings, hours, months = context.shown.of, meter.readings, meter.hours, context.months
    load = hours.in_month(meter.load)
    highest = f.MAXIFS(load, (load, ">0"), *hours.month_criteria())
    highest = months.listing.column("Highest load", months.if_billed(highest), FINE_MW)
    peaks = {
        "HLH peak": (meter.hlh_peak, readings.hlh_peak_mw),
        "Highest hour of the month": (
            meter.add_peak_hour(months.listing, "Highest load", highest),
            highest,
        ),
        "Load at BPA's system peak": (meter.system_peak, readings.at_system_peak_mw),
    }
    listing = Listing(sheet, Axis("peak", tuple(peaks)), line, explained=False)
    listing.labels("Peak hours, as metered", list(peaks))
    day = replace(DATE, dash_for_zero=True)
    listing.by_row("Day", [shown(hour.day) for hour, _ in peaks.values()], day)
    listing.by_row("Hour ending", [shown(hour.hour_ending) for hour, _ in peaks.values()], NUMBER)
    listing.by_row("Load", [shown(mw) for _, mw in peaks.values()], FINE_MW)
    is_light = shown(highest) > shown(readings.hlh_peak_mw)
    meanings = [
        Constant("Sets the demand charge"),
        f.IF(is_light, "In light load hours, so it does not set the demand charge", "The same"),
        Constant("Sets the NT, SCD and delivery charges"),
    ]
    listing.by_row("Effect on the bill", meanings, TEXT)
    return listing.next_line
