"""The Revenue test sheet: revenue against the requirement, and the causes of each surplus."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from nwrates.models.bp18 import segments
from nwrates.models.bp18.names import CURRENT, PROPOSED, RATE_SETS
from nwrates.models.bp18.sheets.context import DASHED_KUSD, NO_SALES, Context, add_footnote
from nwrates.models.bp18.sheets.rate_design import RateDesign
from nwrates.models.bp18.sheets.reconciliation import (
    PricedProduct,
    ProductPricing,
    ReconciliationTable,
)
from nwrates.models.bp18.sheets.tables.table_12_revenue import RevenueColumn, RevenueTable
from nwrates.models.shared.units import KUSD
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import TYPED_OVER
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr

_NOT_SET, _SETTLED = "Due to generation inputs and unassigned credits", "Due to settled rates"
_TITLES = (
    "Segment",
    "Revenue requirement",
    "Revenue at current rates",
    "Surplus or deficiency",
    "Revenue at proposed rates",
    "Surplus or deficiency",
    "Due to rounding the rates",
    "Due to the frozen FPT-3 rate",
    "Due to unequal month lengths",
    _NOT_SET,
    _SETTLED,
    "Unexplained",
)
_FOOTNOTE = (
    "Column (I): short-term rates are set on the simple average of monthly MW, but billed on each "
    "month's actual days and hours. Column (J): the generation inputs rates were set by "
    "settlement, not derived from this revenue requirement. Also, if a credit's factors add up to "
    "99.99%, then 0.01% of it is assigned to no segment. Column (K): the revenue gained or given "
    "up by the settled rates on Table 11. No other rate makes up for it."
)
_TOTAL_KEY, _CREDITS_KEY = "total", "revenue_credits"
_NOISE_PLACES = 4  # so that binary noise shows as a dash


@dataclass(frozen=True, kw_only=True)
class _Segment:
    """A line of the revenue test: a requirement, and the revenue that should recover it."""

    key: str
    label: str
    requirement: Expr
    revenue_lines: Sequence[Ref]  # of Table 12
    products: Sequence[PricedProduct] = ()  # none if its rates are not set on its requirement
    settlement: Expr | None = None  # without products: what settled rates add to its revenue


def add_revenue_test(
    context: Context, design: RateDesign, revenue: RevenueTable, products: ProductPricing
) -> dict[str, Ref]:
    """Add Revenue test and Reconciliation. Return each line's proposed surplus, by its key."""
    listed = _list_segments(design, revenue.named_lines, products)
    credits_line, total_line = len(listed) + 1, len(listed) + 2
    table = _RevenueTestTable(context, revenue, total_line)
    for line, segment in enumerate(listed, start=1):
        table.put_segment(line, segment)
    table.put_credits(credits_line, -f.SUM(design.costs.adjusted.average.credits.cells))
    table.put_total(total_line)
    table.put_shortfall(total_line)
    table.reconciliation.check_rounding()

    remedy = f"Fix any other failed check first. {TYPED_OVER}"
    all_segments = design.costs.requirements.average.total.total
    context.book.check_equal(
        "Revenue test: the revenue requirements must add up to Table 1 plus any GSR cost",
        table.requirements.cells(total_line),
        all_segments + design.scd.gsr_cost,
        remedy,
    )
    context.book.check_equal(
        "Revenue test: the revenues must add up to the total on Table 12",
        table.revenues[PROPOSED].cells(total_line),
        revenue.average(revenue.named_lines.total, PROPOSED),
        remedy,
    )
    return table.proposed_surpluses


def _list_segments(
    design: RateDesign, revenue: RevenueColumn, products: ProductPricing
) -> list[_Segment]:
    """Return the segments, starting with those whose rates are set on their requirement."""
    adjusted, interties = design.costs.adjusted.average, revenue.interties
    southern = (interties.southern_long_term, interties.southern_short_term)
    eastern = segments.EASTERN_INTERTIE
    return [
        _Segment(
            key="network",
            label="Network",
            requirement=design.network_requirement,
            revenue_lines=[revenue.network.transmission],
            products=products.network(),
        ),
        _Segment(
            key="southern_intertie",
            label="Southern Intertie",
            requirement=design.southern_requirement,
            revenue_lines=[product.transmission for product in southern],
            products=products.southern_intertie(),
        ),
        *(
            _Segment(
                key=key,
                label=segments.SEGMENTS[key].label,
                requirement=charge.requirement,
                revenue_lines=[revenue.monthly_charges[key]],
                products=products.monthly_charge(key),
            )
            for key, charge in design.monthly_charges.items()
        ),
        _Segment(
            key="scd_and_gsr",
            label="SCD and GSR",
            requirement=design.scd.scd_cost + design.scd.gsr_cost,
            revenue_lines=[revenue.network.ancillary, interties.ancillary],
            products=products.scd_and_gsr(),
        ),
        _Segment(
            key="wecc",
            label="WECC",
            requirement=-adjusted.wecc[segments.ANCILLARY_SERVICES],
            revenue_lines=[revenue.wecc],
            products=products.on_area_load("wecc"),
        ),
        _Segment(
            key="peak",
            label="Peak Reliability",
            requirement=-adjusted.peak[segments.ANCILLARY_SERVICES],
            revenue_lines=[revenue.peak],
            products=products.on_area_load("peak"),
        ),
        # The revenue of the rest is set by contract, at cost or by settlement.
        _Segment(
            key="eastern_intertie",
            label="Eastern Intertie (IM and TGT)",
            requirement=-(adjusted.im_revenue[eastern] + adjusted.tgt_revenue[eastern]),
            revenue_lines=[interties.montana.transmission, revenue.tgt],
            settlement=products.eastern_settlement(),
        ),
        _Segment(
            key="generation_integration",
            label="Generation Integration",
            requirement=adjusted.total[segments.GENERATION_INTEGRATION],
            revenue_lines=[revenue.generation_integration],
        ),
        _Segment(
            key="generation_inputs",
            label="Generation inputs",
            requirement=adjusted.total[segments.ANCILLARY_SERVICES] - design.scd.scd_cost,
            revenue_lines=[revenue.generation_inputs],
        ),
    ]


class _RevenueTestTable:
    def __init__(self, context: Context, revenue: RevenueTable, last_line: int) -> None:
        remark = (
            "$000 per year, averaged over the rate period. A deficiency is in parentheses. "
            "Columns (G) to (L) add up to column (F)."
        )
        lines = [*range(1, last_line + 1), "gap", last_line + 1]
        table = context.table("Revenue test", _TITLES, remark, lines=lines, widths=(28, 130))
        self.displayed = context.displayed
        add_footnote(table, _FOOTNOTE)
        self.book, self.revenue, self.reconciliation = (
            context.book,
            revenue,
            ReconciliationTable(context),
        )
        self.requirements = table.column("B", KUSD)
        self.revenues = {CURRENT: table.column("C", KUSD), PROPOSED: table.column("E", KUSD)}
        self.surpluses = {
            CURRENT: table.column("D", DASHED_KUSD),
            PROPOSED: table.column("F", DASHED_KUSD),
        }
        self.rounding = table.column("G", DASHED_KUSD)
        self.frozen_rate = table.column("H", DASHED_KUSD)
        self.month_lengths = table.column("I", DASHED_KUSD)
        self.not_set = table.column("J", DASHED_KUSD)
        self.settlement = table.column("K", DASHED_KUSD)
        self.unexplained = table.column("L", DASHED_KUSD)
        self.proposed_surpluses: dict[str, Ref] = {}

    def put_segment(self, line: int, segment: _Segment) -> None:
        earned = {}
        for rate_set in RATE_SETS:
            averages = [self.revenue.average(cell, rate_set) for cell in segment.revenue_lines]
            earned[rate_set] = f.add_all(averages)
        surplus = self._compare(line, segment.key, segment.label, segment.requirement, earned)
        if segment.products:
            self._explain(line, segment, surplus)
            return
        rest: Expr = surplus
        if segment.settlement is not None:
            rest -= self.settlement.line(line, _SETTLED, segment.settlement, cited=False)
            rest = f.ROUND(rest, _NOISE_PLACES)
        self.not_set.line(line, _NOT_SET, rest, cited=False)

    def put_credits(self, line: int, credited: Expr) -> None:
        earned = {rate_set: self.revenue.average_of_credits(rate_set) for rate_set in RATE_SETS}
        surplus = self._compare(line, _CREDITS_KEY, "Revenue credits", credited, earned)
        self.not_set.line(line, _NOT_SET, surplus, cited=False)

    def put_total(self, line: int) -> None:
        above = 1, line - 1
        earned = {rate_set: column.sum(*above) for rate_set, column in self.revenues.items()}
        self._compare(line, _TOTAL_KEY, "Total", self.requirements.sum(*above), earned)
        causes = (
            self.rounding,
            self.frozen_rate,
            self.month_lengths,
            self.not_set,
            self.settlement,
        )
        for cause in (*causes, self.unexplained):
            cause.line(line, "Total for this cause", cause.sum(*above), bold=True, cited=False)

    def put_shortfall(self, total_line: int) -> None:
        """Add the line, the result and the words on About that give a settlement's shortfall."""
        label, given_up = "Revenue given up by settled rates", 0 - self.settlement.cells(total_line)
        shortfall = self.settlement.line(total_line + 1, label, given_up, bold=True)
        self.book.result("settlement/shortfall_kusd", label, shortfall)
        millions = f.ROUND(f.ABS(shortfall) / Constant(1000), 3)
        effect = f.IF(shortfall > 0, label, "Revenue added by settled rates")
        words = f.join(effect, ": $", millions, " million a year. See Revenue test.")
        self.book.finding = f.IF(shortfall.equals(0), "", words)

    def _compare(
        self, line: int, key: str, label: str, needed: Expr, earned: Mapping[str, Expr]
    ) -> Ref:
        """Add a line's requirement, revenues and surpluses. Return the proposed surplus."""
        is_total = key == _TOTAL_KEY
        requirement = self.requirements.line(line, label, needed, bold=is_total)
        needed_for = "amount credited to segments" if key == _CREDITS_KEY else "revenue requirement"
        result_label = f"{label}: {needed_for}"
        self.book.result(
            f"{key}/requirement_kusd", self.displayed(result_label), requirement, headline=is_total
        )
        surpluses = {}
        for rate_set in RATE_SETS:
            result_label = f"{label}: revenue at {rate_set} rates"
            revenue = self.revenues[rate_set].line(
                line, result_label, earned[rate_set], bold=is_total, cited=rate_set == PROPOSED
            )
            surpluses[rate_set] = self.surpluses[rate_set].line(
                line,
                f"{label}: surplus or deficiency",
                revenue - requirement,
                bold=True,
                cited=False,
            )
            result_key = f"{key}/{rate_set}_revenue_kusd"
            self.book.result(result_key, self.displayed(result_label), revenue, headline=is_total)
        self.proposed_surpluses[key] = surpluses[PROPOSED]
        return surpluses[PROPOSED]

    def _explain(self, line: int, segment: _Segment, surplus: Ref) -> None:
        """Add the causes of a segment's surplus, and check that they explain all of it."""
        causes = self.reconciliation.put_segment(segment.label, segment.products)
        label = f"{segment.label}: cause of the surplus or deficiency"
        self.rounding.line(line, label, causes.rounding, cited=False)
        self.frozen_rate.line(line, label, causes.frozen_rate, cited=False)
        self.month_lengths.line(line, label, causes.month_lengths, cited=False)
        self.settlement.line(line, label, causes.settlement, cited=False)

        label, unrounded = f"{segment.label}: revenue at unrounded rates", causes.unrounded_revenue
        self.book.result(f"{segment.key}/unrounded_revenue_kusd", self.displayed(label), unrounded)
        name = segment.label.strip("{}")  # a check keeps its name when the segment is renamed
        requirement = self.requirements.cells(line)
        self.book.check_equal(
            f"{name}: revenue at unrounded rates must equal the revenue requirement",
            unrounded,
            requirement,
            NO_SALES,
        )
        columns = (self.rounding, self.frozen_rate, self.month_lengths, self.settlement)
        explained = f.add_all(column.cells(line) for column in columns)
        claim = f"{name}: Revenue test must explain the whole surplus or deficiency"
        rest = f.ROUND(surplus - explained, _NOISE_PLACES)
        rest = self.unexplained.line(line, f"{segment.label}: unexplained", rest, cited=False)
        self.book.check_zero(claim, rest, NO_SALES)
