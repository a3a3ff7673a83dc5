"""The Rates summary and its chart, the entries on Results, and the Customer lookup sheet."""

from nwrates.models.bp18.names import (
    NOT_ITEMIZED,
    PROPOSED,
    RATE_PERIOD,
    RATE_SETS,
    RATE_UNITS,
    RELEASED_NOT_ITEMIZED,
)
from nwrates.models.bp18.sheets.context import Context
from nwrates.models.bp18.sheets.customer_impact import (
    ALL_CUSTOMERS,
    FINE_KUSD,
    Impact,
    has_no_spare_names,
)
from nwrates.models.bp18.sheets.rate_design import RateDesign
from nwrates.models.bp18.sheets.settings import SettingCells
from nwrates.models.bp18.sheets.tables.table_11_rates import RateComparison
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.transmission_rates import GENERATION_INPUT_LINES
from nwrates.models.shared.units import NUMBER, PER_KW_MONTH
from nwrates.sheets.blocks import Axis, Lettering, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr, Operand
from nwrates.sheets.sheet import Chart
from nwrates.sheets.standard.result_tables import ResultTable
from nwrates.sheets.styles import Role
from nwrates.sheets.units import TEXT, percent

_MONTHLY = {
    "ptp/long_term": "PTP",
    "nt": "NT",
    "ir": "IR",
    "fpt1/average": "FPT-1, average",
    "is/long_term": "Southern Intertie",
    "im/long_term": "Montana Intertie",
    "tgt": "Townsend-Garrison",
    "utility_delivery": "Utility Delivery",
    "scd/long_term": "SCD for PTP",
    "scd/nt": "SCD for NT",
}
_HOURLY = {
    "ptp/hourly": "PTP, hourly",
    "is/hourly": "Southern Intertie, hourly",
    "im/hourly": "Montana Intertie, hourly",
    "ie": "Eastern Intertie, hourly",
    "scd/hourly": "SCD, hourly",
}
_SHOWN = _MONTHLY | _HOURLY
_HEADLINES = {*_MONTHLY, "is/hourly"}
EXHIBIT = (
    ResultTable(
        "Annual revenue by segment",
        ("*/proposed_revenue_kusd",),
        totals=("total/proposed_revenue_kusd", "total/requirement_kusd", "settlement/*"),
    ),
    ResultTable(
        "Proposed rates",
        ("rate/*",),
        but=("rate/fpt*/main_grid_*", "rate/fpt*/secondary_*"),
        sheet="Rates",
        remark="FPT rates are shown by their averages.",
    ),
    ResultTable(
        "Annual charges by customer",
        ("customer/*/proposed_kusd",),
        totals=(f"customer/{RELEASED_NOT_ITEMIZED}/proposed_kusd", "all_customers/proposed_kusd"),
        sheet="Customers",
        remark=(
            "Largest change first. Charges are for the long-term service in each customer's own "
            "rows on Tables 13 to 15, and may not be its whole bill. “Partial data” means that "
            "a year of its rows is missing. With the BP-18 inputs, do not cite these amounts as "
            "bill impacts: our copy of those tables is incomplete."
        ),
        is_charted=True,
        is_sorted_by_change=True,
    ),
)


def add_rate_summary(context: Context, rates: RateComparison) -> None:
    """Add the Rates sheet: the main rates of Table 11, and their chart."""
    titles = ["Rate", "Units", "Current", RATE_PERIOD, "Change", "Cost-based, if settled"]
    table = context.table(
        "Rates", titles, "Table 11 lists all the rates.", widths=(30, 30), lettering=Lettering.NONE
    )
    table.plan(range(1, len(_SHOWN) + 1), "gap", "chart")
    current, proposed = table.column("C", PER_KW_MONTH), table.column("D", PER_KW_MONTH)
    changes = table.column("E", percent(1))
    for line, (name, label) in enumerate(_SHOWN.items(), start=1):
        unit = RATE_UNITS[name]
        table.note(line, "B", unit.name)
        old = current.line(line, label, rates.current[name], unit, cited=False)
        new = proposed.line(line, label, rates.proposed[name], unit, bold=True)
        changes.line(line, f"{label}, change", f.relative_change(new, old), cited=False)
        at_cost = f.IF(rates.settled[name].equals(""), "", rates.cost_based[name])
        table.column("F", unit).line(line, f"{label}, cost-based", at_cost, cited=False)

    all_proposed = proposed.cells(1, down=Axis("rate shown", tuple(_SHOWN)))
    context.book.caution(
        "Rates: a proposed rate is negative",
        f.count_where(all_proposed.cells < 0),
        "The segment's credits exceed its costs. Check that both are in thousands of dollars.",
    )

    charted = Axis("charted rate", tuple(_MONTHLY))
    labels = table.column("A", TEXT).cells(1, charted)
    series = {"Current": current.cells(1, charted), "Proposed": proposed.cells(1, charted)}
    chart = Chart("Long-term rates", labels, series, PER_KW_MONTH)
    table.sheet.chart(table.row_of("chart"), chart, rows=20, columns=table.source_column)
    context.book.cover_chart = chart


def list_results(context: Context, settings: SettingCells, design: RateDesign) -> None:
    """Add to Results the proposed rates, rounded and unrounded, and the settings for bills."""
    book, rates = context.book, design.comparison
    other_rates = [name for name in rates.full_labels if name not in _MONTHLY]
    for name in (*_MONTHLY, *other_rates):
        label = context.displayed(_SHOWN.get(name, rates.full_labels[name]))
        book.result(f"rate/{name}", label, rates.proposed[name], headline=name in _HEADLINES)
    for name, rate in design.generation_inputs[PROPOSED].items():
        _, label, _ = GENERATION_INPUT_LINES[name]
        book.result(f"rate/{name}", f"DERBS: {label}" if name.startswith("derbs") else label, rate)
    for name, rate in design.unrounded.items():
        label = "IR, transmission portion" if name == "ir" else rates.full_labels[name]
        book.result(f"unrounded/{name}", context.displayed(f"{label}, unrounded"), rate)
    book.result("first_fiscal_year", "First fiscal year", context.fiscal_years[1])
    book.result("last_fiscal_year", "Last fiscal year", context.fiscal_years[context.years[-1]])
    book.result(
        "short_distance_miles", "Short-distance discount: distance limit", settings.distance_limit
    )
    book.result(
        "short_distance_discount", "Maximum short-distance discount", settings.largest_discount
    )


def list_customer_results(context: Context, impact: Impact) -> None:
    """Add each customer's annual charges to Results."""

    def add_results(key: str, name: str | Expr, charges: dict[str, Ref]) -> None:
        for rate_set, cell in charges.items():
            words = f": annual charges at {rate_set} rates"
            label = name + words if isinstance(name, str) else f.join(name, words)
            context.book.result(f"{key}/{rate_set}_kusd", label, cell)

    totals = {rate_set: impact.average[rate_set].total for rate_set in RATE_SETS}
    add_results("all_customers", ALL_CUSTOMERS, totals)
    not_itemized = {rate_set: impact.average[rate_set].not_itemized for rate_set in RATE_SETS}
    add_results(f"customer/{RELEASED_NOT_ITEMIZED}", NOT_ITEMIZED, not_itemized)
    if names := context.case.named_customers():
        labels, charges = _add_lookup_sheet(context, impact, names)
        cut_short = context.case.names_cut_short()
        for name, row in zip(names, labels.axes[0].members, strict=True):
            label = f.join(labels[row], " (name truncated)") if name in cut_short else labels[row]
            cells = {rate_set: column[row] for rate_set, column in charges.items()}
            add_results(f"customer/{name}", label, cells)


def _add_lookup_sheet(
    context: Context, impact: Impact, names: list[str]
) -> tuple[Ref, dict[str, Ref]]:
    """Add the Customer lookup sheet. Return each customer's label, and its charges by rate set.

    A result's key holds the customer's name as it was at build time. This sheet looks that name up
    on Customer impact, so no sort, renaming or new row can put another customer's charges under the
    key.
    """
    remark = "Looks up each customer's charges on Customer impact, for the Results sheet."
    sheet = context.book.sheet(
        "Customer lookup", Role.CALCULATION, "Customer Charges for the Results Sheet", remark
    )
    sheet.portrait = True
    listing = listing_on(sheet, Axis.numbered("key", len(names)))
    width = min(40, max(24, *map(len, names)))
    key = listing.labels("Customer name on Results", names, width)

    position = f.first_where(impact.through_both_lists(impact.listed_names).equals(key))
    position = f.described(f.call("IFERROR", position, 0), "{0}", position)
    position = listing.column("Row number on Customer impact", position, NUMBER)

    def look_up(column: Ref, if_absent: Operand) -> Expr:
        return f.IF(position > 0, f.INDEX(impact.through_both_lists(column), position), if_absent)

    mark = f.text_of(look_up(impact.listed_coverage, ""))
    mark = listing.column("Data coverage", mark, TEXT)
    marked = f.IF(mark.equals(""), key, f.join(key, " (", mark, ")"))
    labels = listing.column("Customer", marked, TEXT, width=width + 8)

    # A name in neither place has no rows, unless there was no room to show it.
    if_absent = f.call("IF", has_no_spare_names(impact.unlisted_names), "not listed", 0)
    listing.caption("Total of customers above")
    listing.caption("Customers that you added", lines_below=1)
    listing.caption("Shown for a name that is not found", lines_below=2)
    if_absent = listing.under(position, "if not found", if_absent, lines_below=2)
    charges = {}
    for rate_set, average in impact.average.items():
        label, amount = f"At {rate_set} rates", look_up(average.listed, if_absent)
        charges[rate_set] = column = listing.column(label, amount, FINE_KUSD)
        no_key = f.ROUND(average.total - average.not_itemized - listing.total(column), 3)
        listing.under(column, "added customers", no_key, lines_below=1)
    return labels, charges
