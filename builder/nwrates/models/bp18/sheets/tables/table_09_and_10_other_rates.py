"""Tables 9, 10.2 and 10.3: Utility Delivery, WECC and Peak, and the generation inputs rates."""

from collections.abc import Mapping
from typing import NamedTuple

from nwrates.models.bp18 import rules, segments
from nwrates.models.bp18.inputs.tables import GenerationInputRate
from nwrates.models.bp18.names import CURRENT, CURRENT_PERIOD, FY, PROPOSED, RATE_PERIOD
from nwrates.models.bp18.rules import CostPool, RatesByName
from nwrates.models.bp18.sheets.context import ByYear, Context
from nwrates.models.bp18.sheets.line_numbers import EachYear, Lines, in_year
from nwrates.models.bp18.sheets.tables.table_01_and_03_costs import AdjustedRequirement
from nwrates.models.bp18.sheets.tables.table_13_to_15_demand import ALL_ROWS, DemandLists
from nwrates.models.shared.transmission_rates import GENERATION_INPUT_LINES
from nwrates.models.shared.units import KUSD, MILLS_PER_KWH, MW, MWH, PER_KW_MONTH, PER_KW_YEAR
from nwrates.sheets.blocks import InputCells, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Look
from nwrates.sheets.tables.printed_table import Line
from nwrates.sheets.units import Unit, percent

_GENERATION_INPUT_HEADINGS = {
    1: "RFR-{suffix}",
    3: "VERBS-{suffix}",
    4: "Rate For Wind Committed to 30/60 Scheduling",
    9: "Rate For Wind Committed to 40/15 Scheduling",
    14: "Rate For Wind Committed to 30/15 Scheduling",
    19: "Rate For Wind Committed to Self-Supply (CSGI)",
    21: "Rate For Wind With Uncommitted Scheduling",
    26: "Rate For Solar",
    32: "DERBS-{suffix}",
    35: "OR-{suffix}",
}


class _UnitCostTable:
    """The layout of Tables 9 and 10.2, which give each line's unit in column (B)."""

    def __init__(self, context: Context, name: str, charge: str, lines: Lines) -> None:
        titles = [f"{charge}, {RATE_PERIOD}", "Units", "Costs", "Sales", "Rates"]
        self.table = context.rate_table(name, titles, lines, widths=(32, 36), source_at="C")

    def cost_line(self, line: int, label: str, cost: Expr) -> Ref:
        self.table.note(line, "B", KUSD.name)
        return self.table.column("D", KUSD).line(line, label, cost)

    def sales_lines(
        self, first_line: int, sold: Mapping[int, Expr | InputCells], unit: Unit, average_unit: Unit
    ) -> ByYear[Ref]:
        """Add a line for each year's billing factor, and one for their average."""
        sales, years = self.table.column("E", unit), {}
        for year, content in sold.items():
            sales.note(in_year(first_line, year), "B", unit.name)
            years[year] = sales.line(
                in_year(first_line, year), f"{FY[year]} Billing Factor", content
            )
        average_line, average = first_line + 2, f.average_of(years.values())
        sales.note(average_line, "B", average_unit.name)
        average = sales.line(average_line, "Average over Rate Period", average, average_unit)
        return ByYear(years, average)

    def rate_line(self, line: int, label: str, rate: Expr, unit: Unit) -> Ref:
        self.table.note(line, "B", unit.name)
        return self.table.column("F", unit).line(line, label, rate, bold=True)


class MonthlyCharge(NamedTuple):
    """A segment that has one monthly rate: its section of Table 9."""

    requirement: Ref
    sales_mw: ByYear[Ref]
    unrounded_rate: Ref


def add_table_9(
    context: Context, adjusted: AdjustedRequirement, demands: DemandLists
) -> dict[str, MonthlyCharge]:
    """Add Table 9, for Utility Delivery (§7.6.1) and each added segment. Return them by key."""
    tops = {segments.UTILITY_DELIVERY: 1}
    tops |= {added.key: 8 + 7 * place for place, added in enumerate(segments.ADDED_SEGMENTS)}
    lines: list[Line | EachYear] = []
    for top in tops.values():
        heading = [top - 1] if lines else []
        lines += [*heading, top, EachYear([top + 1]), *range(top + 3, top + 6)]
    table = _UnitCostTable(context, "Table 9", "Utility Delivery Charge (Full Recovery)", lines)

    charges = {}
    for key, top in tops.items():
        segment, sold = segments.SEGMENTS[key], dict[int, Expr | InputCells]()
        for year in context.years:
            if segment.is_added:
                sold[year] = context.annual_input(segment.sales_name, year)
            else:
                sold[year] = demands.delivery[year].totals[ALL_ROWS].total
        if segment.is_added:
            table.table.heading(top - 1, segment.label)
        cost = table.cost_line(top, "Annual Costs", adjusted.total[key])
        sales = table.sales_lines(top + 1, sold, MW, average_unit=Unit("MW", 1))
        rate = rules.pooled_rate(CostPool(cost, sales.average))
        annual = table.rate_line(top + 4, "Annual Rate", rate, PER_KW_YEAR)
        monthly = table.rate_line(top + 5, "Monthly Rate", rules.monthly_rate(annual), PER_KW_MONTH)
        charges[key] = MonthlyCharge(cost, sales, monthly)
    return charges


def add_table_10_2(
    context: Context, adjusted: AdjustedRequirement
) -> tuple[RatesByName, ByYear[Ref]]:
    """Add Table 10.2. Return the unrounded WECC and Peak rates, and their load (§7.1)."""
    lines: Lines = (1, EachYear([2]), *range(4, 8), EachYear([8]), 10, 11)
    table = _UnitCostTable(context, "Table 10.2", "WECC Charge", lines)

    def hourly_rate(top: int, charge: str, deducted: Ref, load: ByYear[Ref]) -> Ref:
        cost = table.cost_line(
            top, f"{charge} Annual Costs", -deducted[segments.ANCILLARY_SERVICES]
        )
        rate = rules.reliability_rate(cost, load.average)
        return table.rate_line(top + 4, f"{charge} Hourly Rate", rate, MILLS_PER_KWH)

    table.table.heading(6, "Peak Charge")
    cells = {year: context.annual_input("balancing_area_load_mwh", year) for year in context.years}
    load = table.sales_lines(2, cells, MWH, average_unit=MWH)
    load_again = table.sales_lines(8, load.years, MWH, average_unit=MWH)
    wecc = hourly_rate(1, "WECC", adjusted.wecc, load)
    peak = hourly_rate(7, "Peak", adjusted.peak, load_again)
    return {"wecc": wecc, "peak": peak}, load


def add_table_10_3(context: Context) -> dict[str, RatesByName]:
    """Add Table 10.3, and return its current and proposed rates.

    The generation inputs rates were settled, so they are inputs and not derived (§6).
    """
    remark = "These rates were set by settlement, so they are inputs."
    titles = ["Rate", "Units", f"{CURRENT_PERIOD} Rates", f"{RATE_PERIOD} Rates", "Percent Change"]
    table = context.table("Table 10.3", titles, remark, lines=range(1, 40), widths=(44, 26))
    table.footnote(
        "RFR = Regulation and Frequency Response; VERBS = Variable Energy Resources Balancing "
        "Service; DERBS = Dispatchable Energy Resource Balancing Service; OR = Operating Reserves"
    )
    for line, title in _GENERATION_INPUT_HEADINGS.items():
        table.heading(line, title)

    current: RatesByName = {}
    proposed: RatesByName = {}
    for name, (line, label, unit) in GENERATION_INPUT_LINES.items():
        old_rates, new_rates = table.column("C", unit), table.column("D", unit)
        table.note(line, "B", unit.name)
        components = GenerationInputRate.components_of(name)
        if _is_entered_as_a_total(context, name) and GenerationInputRate.is_component(name):
            table.heading(line, label, Look.LABEL)
        elif components and not _is_entered_as_a_total(context, name):
            total = old_rates.sum(current[components[0]], current[components[-1]])
            current[name] = old_rates.line(line, label, total)
        else:
            current[name] = old_rates.line(line, label, _rate_input(context, name, CURRENT))
        if GenerationInputRate.is_component(name):
            continue
        proposed[name] = new_rates.line(line, label, _rate_input(context, name, PROPOSED))
        change = f.relative_change(proposed[name], current[name])
        shown = f.described(f.IF(f.ISBLANK(proposed[name]), "N/A", change), "{0}", change)
        table.column("E", percent(1)).line(line, f"{label}, change", shown, cited=False)
    return {CURRENT: current, PROPOSED: proposed}


def _is_entered_as_a_total(context: Context, name: str) -> bool:
    """Return whether a current rate, or the one that it is part of, has no components."""
    return context.case.generation_inputs[name.partition("/")[0]].current is not None


def _rate_input(context: Context, name: str, rate_set: str) -> InputCells:
    rate = getattr(context.case.generation_inputs[name], rate_set)
    key = f"{GenerationInputRate.table.name}/{name}/{rate_set}"
    return InputCells(key, [[rate]], GenerationInputRate.bounds_of(name))
