"""Tables 1 and 3: each segment's revenue requirement, before and after adjustments (§3.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from nwrates.models.bp18 import rules, segments
from nwrates.models.bp18.extractors import OTHER_COSTS, deduction_key
from nwrates.models.bp18.inputs.tables import LEAST_NET_PLANT, PLAUSIBLE_NET_PLANT, SegmentCosts
from nwrates.models.bp18.names import EXPENSE_LABELS, FY, NET_PLANT, RATE_PERIOD
from nwrates.models.bp18.segments import SEGMENTS
from nwrates.models.bp18.sheets.context import (
    DASHED_KUSD,
    ByYear,
    Context,
    add_footnote,
    lines_of_list,
)
from nwrates.models.bp18.sheets.line_numbers import Added, EachYear, in_year
from nwrates.models.bp18.sheets.settings import SettingCells
from nwrates.models.bp18.sheets.tables.table_02_revenue_credits import SegmentedCredits
from nwrates.models.shared import plausible
from nwrates.models.shared.columns import column_spec
from nwrates.models.shared.units import KUSD
from nwrates.sheets.blocks import Axis, CellValue, InputCells, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.tables.printed_table import Line, PrintedTable, Total, check_no_duplicates
from nwrates.sheets.units import Bounds, percent

_EXPENSES = Axis("item", tuple(EXPENSE_LABELS))
_SPARE_COST_LINES = 3
_SEGMENT_TITLES = [segment.label for segment in SEGMENTS.values()]
_NOT_POSITIVE = Bounds(at_most=0, plausible=plausible.kusd(-100_000, 0))


@dataclass(frozen=True)
class SegmentedRequirement:
    """A section of Table 1. Each line runs across the segments."""

    plant: Ref
    plant_share: Ref
    expenses: Ref  # down the items
    other_costs: Ref  # down the spare lines
    total: Ref


def add_table_1(context: Context) -> ByYear[SegmentedRequirement]:
    """Add Table 1: each segment's net plant and costs, in each year and on average."""
    items = context.case.other_costs()
    others = Axis.numbered("other cost", len(items) + _SPARE_COST_LINES)

    def section(top: int) -> list[Line]:
        added = lines_of_list([top + 7], len(others) + 1)[1:]
        return [*range(top, top + 8), *map(Added, added), top + 8]

    remark = "$000 per year. Column (B) is the total of the segments."
    titles, lines = ["", "Total", *_SEGMENT_TITLES], [EachYear(section(1)), *section(19)]
    table = context.table("Table 1", titles, remark, lines=lines, widths=(42, 44))
    table.sheet.how_to_add = "Do not insert, delete or sort rows. Enter a new cost from line 8a on."
    add_footnote(
        table,
        "Ancillary Service costs include Scheduling, System Control, and Dispatch (SCD) and "
        "generation inputs costs. Lettered lines are for other costs, and count in the totals.",
    )
    table = table.column("C", KUSD, across=context.segments, total_in="B")
    typed_names: list[list[CellValue]] = [[item] for item in items]
    typed_names += [[None]] * _SPARE_COST_LINES
    name_cells = InputCells(f"{SegmentCosts.table.name}/{OTHER_COSTS}/item", typed_names)
    other_names = table.row_labels("8a", name_cells, others, "Name of another cost")

    def add_section(
        top: int, year: int, title: str, contents: Sequence[Expr | InputCells]
    ) -> SegmentedRequirement:
        plant, expenses, other_costs = contents
        table.heading(in_year(top, year), title)
        base = table.line(in_year(top + 1, year), "FCRTS Investment Base (Net Plant)", plant)
        share = f.divide_or_zero(base, base.total)
        share = table.line(
            in_year(top + 2, year), "Percent of Total", share, percent(1), total=Total.NONE
        )
        line, added_line = in_year(top + 3, year), in_year(f"{top + 7}a", year)
        table.row_labels(line, list(EXPENSE_LABELS.values()), _EXPENSES)
        costs = table.line(line, "Costs", expenses, down=_EXPENSES)
        if added_line != "8a":
            table.row_labels(added_line, f.text_of(other_names), others)
        more = table.line(added_line, "Other costs", other_costs, DASHED_KUSD, down=others)
        label = "Total Transmission Revenue Requirement"
        total = f.SUM(costs.over(_EXPENSES), more.over(others))
        total = table.line(in_year(top + 8, year), label, total, bold=True)
        return SegmentedRequirement(base, share, costs, more, total)

    years = {
        year: add_section(1, year, FY[year], _cost_inputs(context, year)) for year in context.years
    }
    averages = (
        context.average(lambda year: years[year].plant),
        context.average(lambda year: years[year].expenses),
        context.average(lambda year: years[year].other_costs),
    )
    average = add_section(19, 1, "Annual Average for Rate Period", averages)
    check_no_duplicates(context.book, table, other_names, "Other costs with this name")
    return ByYear(years, average)


def _cost_inputs(context: Context, year: int) -> tuple[InputCells, InputCells, InputCells]:
    """Return a year's input cells for net plant, for the study's expenses, and for other costs."""
    columns = [f"{segment}_kusd" for segment in SEGMENTS]

    def amounts(item: str) -> list[CellValue]:
        row = context.case.costs.get((year, item.casefold()))
        return [getattr(row, name) if row else None for name in columns]

    key, bounds = f"{SegmentCosts.table.name}/{year}", column_spec(SegmentCosts, columns[0]).bounds
    assert bounds is not None
    plant_bounds = replace(bounds, at_least=LEAST_NET_PLANT, plausible=PLAUSIBLE_NET_PLANT)
    others = [*context.case.other_costs(), *[""] * _SPARE_COST_LINES]
    return (
        InputCells(f"{key}/{NET_PLANT}", [amounts(NET_PLANT)], plant_bounds),
        InputCells(key, [amounts(item) for item in _EXPENSES.members], bounds),
        InputCells(f"{key}/{OTHER_COSTS}", [amounts(item) for item in others], bounds),
    )


@dataclass(frozen=True)
class AdjustedRequirement:
    """A section of Table 3, in printed order. Lines run across the segments, credits negative."""

    unadjusted: Ref
    credits: Ref
    wecc: Ref
    peak: Ref
    im_revenue: Ref
    tgt_revenue: Ref
    federal_redispatch: Ref
    nonfederal_redispatch: Ref
    eastern_roll_in: Ref
    eastern_intertie: Ref
    industry_delivery: Ref
    delivery_roll_in: Ref
    total: Ref


def add_table_3(
    context: Context,
    settings: SettingCells,
    requirements: ByYear[SegmentedRequirement],
    credits: SegmentedCredits,
    im_revenue: Mapping[int, Expr],
    tgt_revenue: Expr,
) -> ByYear[AdjustedRequirement]:
    """Add Table 3: each segment's requirement, less its credits and what other rates recover."""
    remark = (
        "$000 per year. Enter WECC, Peak and redispatch costs as negative numbers, because they "
        "are removed here and recovered on Tables 10.2 and 7."
    )

    def section(top: int) -> list[Line]:
        eastern, delivery = Added(f"{top + 8}a"), Added(f"{top + 10}a")
        return [*range(top, top + 9), eastern, top + 9, top + 10, delivery, top + 11]

    titles, lines = ["", *_SEGMENT_TITLES], [EachYear(section(1)), *section(25)]
    table = context.table("Table 3", titles, remark, lines=lines, widths=(30, 45), value_width=10)
    add_footnote(
        table,
        "NT Redispatch Credit adjustments are for NT Redispatch costs that are 100% assignable to "
        "NT Service. The Eastern Intertie and Industry Delivery adjustments (cost less revenue) "
        "are segmented on Table 1 net plant percentages. The totals include the roll-ins.",
    )
    years, sections = {}, {}
    for year in context.years:
        lines_of_year = [in_year(line, year) for line in section(1)]
        sections[year] = _AdjustmentLines(context, table, lines_of_year, FY[year])
        years[year] = sections[year].add_year(
            year, settings, requirements.years[year], credits, im_revenue[year], tgt_revenue
        )

    is_two_years = len(context.years) == 2
    period = " and ".join(context.year_titles) if is_two_years else RATE_PERIOD
    average = _AdjustmentLines(context, table, section(25), f"Average {period}")
    for label in sections[1].by_label:
        average.every_segment(label, f.average_of(one.by_label[label] for one in sections.values()))
    total = average.total(f.average_of(year.total for year in years.values()))
    return ByYear(years, AdjustedRequirement(*[*average.by_label.values(), total]))


class _AdjustmentLines:
    """Adds the lines of a section of Table 3, one after another."""

    def __init__(
        self, context: Context, table: PrintedTable, lines: Sequence[Line], title: str
    ) -> None:
        self.context, self.segments = context, context.segments
        self.table = table.column("B", KUSD, across=context.segments)
        self.lines = iter(lines)
        self.by_label: dict[str, Ref] = {}  # the lines above the total
        table.heading(next(self.lines), title)

    def add_year(
        self,
        year: int,
        settings: SettingCells,
        requirement: SegmentedRequirement,
        credits: SegmentedCredits,
        im_revenue: Expr,
        tgt_revenue: Expr,
    ) -> AdjustedRequirement:
        def deduction(label: str, segment: str, name: str) -> Ref:
            amount = self.context.case.annual_value(name, year) or 0
            cell = InputCells(deduction_key(name, year), [[-amount]], _NOT_POSITIVE)
            return self._one_segment(label, segment, cell)

        eastern, plant = segments.EASTERN_INTERTIE, requirement.plant
        delivery = segments.UTILITY_DELIVERY
        credited = credits.by_segment[year].on(self.segments)
        return AdjustedRequirement(
            unadjusted=self.every_segment("Unadjusted Costs (Table 1)", requirement.total),
            credits=self.every_segment("Revenue Credits (Table 2)", -credited),
            wecc=deduction("WECC Costs", segments.ANCILLARY_SERVICES, "wecc_cost_kusd"),
            peak=deduction("Peak Costs", segments.ANCILLARY_SERVICES, "peak_cost_kusd"),
            im_revenue=self._one_segment("IM Tx Revenues", eastern, -im_revenue),
            tgt_revenue=self._one_segment("TGT Revenues", eastern, -tgt_revenue),
            federal_redispatch=deduction(
                "NT Federal Redispatch Credit", segments.NETWORK, "nt_federal_redispatch_kusd"
            ),
            nonfederal_redispatch=deduction(
                "NT Nonfederal Redispatch Credit", segments.NETWORK, "nt_nonfederal_redispatch_kusd"
            ),
            # IM revenue stays, because the IM rate is set on only the part that is not rolled in.
            eastern_roll_in=self._roll_in(
                eastern, settings.eastern_roll_in, but=[self.by_label["IM Tx Revenues"]]
            ),
            eastern_intertie=self._close("Eastern Intertie Adjustment", eastern, plant),
            industry_delivery=self._close(
                "Industry Delivery Adjustment",
                segments.DSI_DELIVERY,
                plant,
                closed_before=[eastern],
            ),
            delivery_roll_in=self._roll_in(delivery, settings.delivery_roll_in),
            total=self.total(self.table.sum_of(self.by_label.values()), f"Total, {FY[year]}"),
        )

    def every_segment(self, label: str, formula: Expr) -> Ref:
        self.by_label[label] = self.table.line(next(self.lines), label, formula)
        return self.by_label[label]

    def _one_segment(self, label: str, segment: str, content: Expr | InputCells) -> Ref:
        line = next(self.lines)
        self._column(segment).line(line, label, content)
        return self._with_zeros(line, label, but=[segment])

    def _roll_in(self, segment: str, fraction: Ref, but: Sequence[Ref] = ()) -> Ref:
        """Add a line that moves part of a segment's amounts on the lines above to the Network."""
        line, label = next(self.lines), f"{SEGMENTS[segment].title} Roll-in"
        column = self._column(segment)
        net_cost = column.sum_of(above for above in self.by_label.values() if above not in but)
        removed = column.line(line, label, -rules.rolled_in(net_cost, fraction))
        self._column(segments.NETWORK).line(line, label, -removed)
        return self._with_zeros(line, label, but=[segment, segments.NETWORK])

    def _with_zeros(self, line: Line, label: str, but: Sequence[str]) -> Ref:
        """Finish a line with 0 for the segments that have no amount, and return all its cells."""
        for others in self._runs_without(but):
            self._columns(others).line(line, label, Constant(0), cited=False)
        self.by_label[label] = self.table.cells(line)
        return self.by_label[label]

    def _close(
        self, label: str, segment: str, plant: Ref, closed_before: Sequence[str] = ()
    ) -> Ref:
        """Add a line that brings a segment to 0, and spreads its balance over those still open."""
        line, column, closed = next(self.lines), self._column(segment), [*closed_before, segment]
        closing = column.line(line, label, -column.sum_of(self.by_label.values()))
        open_plant: Expr = plant.total
        for closed_segment in closed:
            open_plant -= plant[closed_segment]
        for others in self._runs_without(closed):
            share = rules.share_of_closed_segment(closing, plant.on(others), open_plant)
            self._columns(others).line(line, label, share)
        return self._with_zeros(
            line, label, but=[key for key in SEGMENTS if key not in closed_before]
        )

    def total(self, formula: Expr, name: str = "") -> Ref:
        return self.table.line(next(self.lines), "Total", formula, bold=True, name=name)

    def _column(self, segment: str, across: Axis | None = None) -> PrintedTable:
        place = self.table.value_column + self.segments.positions[segment]
        return self.table.column(place, KUSD, across=across)

    def _columns(self, run: Axis) -> PrintedTable:
        return self._column(run.members[0], across=run)

    def _runs_without(self, left_out: Sequence[str]) -> list[Axis]:
        """Return the other segments, as an axis for each run of adjacent columns."""
        runs = groupby(self.segments.members, key=lambda segment: segment in left_out)
        return [
            Axis(self.segments.name, tuple(run)) for is_left_out, run in runs if not is_left_out
        ]
