"""How the model's many tables are stacked on a few tabs, and the order of those tabs."""

from dataclasses import replace

from nwrates.models.shared.billing.sheets.number_formats import QUANTITY
from nwrates.models.utility_bill.notes import CONTRACTS_END
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import Book, Stack
from nwrates.sheets.styles import Look, Role

_STACKS = (
    Stack(
        "Summary",
        Role.RESULT,
        "Monthly summary",
        "Power and transmission totals, what-ifs, invoice differences, and charges by group.",
        ("By part", "What-ifs", "Summary"),
    ),
    Stack(
        "Peaks",
        Role.RESULT,
        "Load, peaks and meters",
        "Metered load, billing determinants, and any variance from a check meter.",
        ("Load chart", "Metered load", "Determinants", "Check meter", "Runs of days"),
    ),
    Stack(
        "Settings",
        Role.INPUT,
        "Settings and contract",
        "The first month, the TOCA or RHWM, and each billed month's system peak hour are required.",
        (
            *("Settings", "System peaks", "Contract", "Delivery points", "Optional settings"),
            "RHWM",
            *("Last year", "Adjustments", "Network resources"),
        ),
        widest_column=22,
    ),
    Stack(
        "Rates",
        Role.INPUT,
        "Power and transmission rates",
        "No power rates come with this workbook: type them from your own rate schedule.",
        ("Yearly power rates", "Power rates", "Rate sets", "Rates"),
    ),
    Stack(
        "Invoice",
        Role.INPUT,
        "Invoices",
        "Most invoices need only the first table. Below it are other lines, invoice numbers, "
        "quantities, rates, and one-time pass-through charges.",
        (
            *("Invoice amounts", "Invoice", "Invoice numbers"),
            *("Invoice quantities", "Invoice rates", "Other charges"),
        ),
        widest_column=36,
        most_parts_unlisted=6,
    ),
    Stack(
        "Calculations",
        Role.CALCULATION,
        "Calculations",
        "The tables behind the other sheets. Only the calendar has inputs.",
        (
            *("Quantities", "Rates applied", "Charges", "As metered"),
            *("Lower HLH peak", "Lower system peak", "More load", "On the check meter"),
            *(
                "Months",
                "Allocation",
                "Tier 1 load",
                "Meter",
                "Points",
                "Point peaks",
                "Calendar",
                "Rates in effect",
                "Rate set dates",
                "Complete rate sets",
                "Expired rates",
            ),
            *(
                "Selected month",
                "Bill rows",
                "Invoice entries",
                "Reconciliation rows",
                "Charge names",
                "Days",
                "Chart data",
            ),
        ),
        widest_column=26,
    ),
)
_BUDGET_STACKS = (
    Stack(
        "Budget",
        Role.RESULT,
        "Budget and outlook",
        CONTRACTS_END,
        (
            "Budget by month",
            "Budget to date",
            "Budget by charge",
            "Variance by charge",
            "Next year",
        ),
    ),
    Stack(
        "Scenarios",
        Role.RESULT,
        "Scenarios",
        CONTRACTS_END,
        (
            *("Scenario inputs", "Scenario results", "Scenario dollars", "Scenario cents"),
            "Scenario loads",
        ),
    ),
    Stack(
        "Budget inputs",
        Role.INPUT,
        "Budget inputs",
        "Optional. A budget needs no meter data. It uses the contract on Settings, and Rates.",
        ("Budget loads", "Budget settings", "Budget rates"),
    ),
)
_BUDGET_CALCULATIONS = (
    *("Budget bill", "At budget rates", "Outlook", "Scenario bills"),
    *("Actual by charge", "At budget rates by charge"),
    *("Budget's transmission rates", "Outlook's transmission rates"),
)
_RESULT_TABS = (
    *("Bill", "Reconciliation", "Dispute", "Board", "Budget", "Scenarios", "Summary", "Peaks"),
)
_INPUT_TABS = ("Settings", "Rates", "Load", "Invoice", "Budget inputs")
TAB_ORDER = (*_RESULT_TABS, *_INPUT_TABS)
BLANK_TAB_ORDER = (*_INPUT_TABS, *_RESULT_TABS)
TO_FILL_IN = {
    "Settings": (
        "1. Once: the first month, your TOCA, your contract amounts, and the meter's interval and "
        "unit. Each month: the system peak hour."
    ),
    "Rates": "2. Once: the year's power rates, and a rate set with the current transmission rates.",
    "Load": "3. Each month: paste the meter's readings under those of the month before.",
    "Invoice": "4. Each month: the amounts on the power and transmission invoices.",
    "Bill": "5. Read what you should owe. Reconciliation shows where an invoice differs.",
    "Budget inputs": (
        "6. Optional, and needs no meter data: four numbers a month. Then see Budget and Scenarios."
    ),
}

_FINDING_LINE = 3
_WIDTH_FOR_MILLIONS = 14
# The tables on a tab share its columns. These limits keep each tab's main inputs on one page.
_MAX_WIDTHS = {
    "Settings": {1: 35, 2: 22, **dict.fromkeys(range(4, 9), 13), 9: 11, 10: 11},
    "Rates": {1: 34, 2: 15, 3: 15, **dict.fromkeys(range(4, 11), 12)},
    "Invoice": {1: 36, 2: 30, **dict.fromkeys(range(3, 8), 15)},
    "Peaks": {**dict.fromkeys(range(2, 14), 11), 8: 13, 9: 13},
    "Board": dict.fromkeys(range(2, 15), 10),
    "Budget": {1: 20, **dict.fromkeys(range(2, 14), 11)},
    "Budget inputs": {1: 31, 2: 13, 3: 13, **dict.fromkeys(range(4, 10), 11)},
    "Scenarios": {1: 26, **dict.fromkeys(range(2, 12), 13)},
}


def stacks(has_budget: bool) -> tuple[Stack, ...]:
    if not has_budget:
        return _STACKS
    *others, calculations = _STACKS
    parts = (*calculations.parts, *_BUDGET_CALCULATIONS)
    return (*others, *_BUDGET_STACKS, replace(calculations, parts=parts))


def announce(book: Book, overbilling: Ref) -> None:
    """Put the sentence on an overbilling under the status, on About and on the sheets most read."""
    book.finding = overbilling
    for sheet in book.sheets:
        if sheet.name in ("Bill", "Reconciliation", "Summary", "Invoice"):
            sheet.text(_FINDING_LINE, 1, overbilling, Look.ALERT)


def set_column_widths(book: Book) -> None:
    """Narrow the stacked input tabs, and leave room for dollars in the millions elsewhere."""
    for sheet in book.sheets:
        for block in sheet.blocks if sheet.name != "Dispute" else ():
            if block.unit.name.startswith("$") or block.unit == QUANTITY:
                for column in range(block.column, block.column + block.width):
                    sheet.widths[column] = max(sheet.widths.get(column, 0), _WIDTH_FOR_MILLIONS)
        limits = _MAX_WIDTHS.get(sheet.name, {})
        for column in limits.keys() & sheet.widths.keys():
            sheet.widths[column] = min(sheet.widths[column], limits[column])
