"""The Reconciliation sheet: why a segment's revenue differs from its requirement, by product."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from nwrates.models.bp18 import rules
from nwrates.models.bp18.names import PROPOSED, RATE_UNITS, SHORT_TERMS, TERM_LABELS
from nwrates.models.bp18.rules import TermFactors
from nwrates.models.bp18.sheets.context import DASHED_KUSD, Context
from nwrates.models.bp18.sheets.rate_design import RateDesign
from nwrates.models.bp18.sheets.tables.table_04_and_05_sales import SalesForecast, SegmentShortTerm
from nwrates.models.shared.units import MONTHS_PER_YEAR, MWH_PER_GWH
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.tables.printed_table import PrintedTable
from nwrates.sheets.units import Unit

_RATES_IN_IR = Constant(3)  # transmission, SCD and GSR, each rounded before they are added

_QUANTITY, _RATE = Unit("quantity"), Unit("rate", 5)
_REMARK = (
    "Revenue is in $000. (G) = (C) × (E). (H) or (I) = (C) × ((F) − (E)); that amount goes in (L) "
    "instead if the two rates differ by more than (K). (J) = ((D) − (C)) × (F). (N) = (D) × (M)."
)
_TITLES = (
    "Product",
    "Units",
    "Sales used to set the rate",
    "Sales billed",
    "Unrounded rate",
    "Rate billed, before any settlement",
    "Revenue at unrounded rates",
    "Due to rounding",
    "Due to the frozen FPT-3 rate",
    "Due to unequal month lengths",
    "Largest possible rounding difference",
    "Unexplained",
    "Settled rate less cost-based rate",
    "Due to settled rates",
)


@dataclass(frozen=True, kw_only=True)
class PricedProduct:
    """A line of Reconciliation. Its units are such that quantity × rate is in $000."""

    label: str
    units: str = "MW-months"
    quantity: Expr  # the quantity on which the rate was set
    billed_quantity: Expr | None = None  # the quantity that Table 12 bills, if that differs
    exact_rate: Expr
    billed_rate: Expr  # before any settlement
    settled_change: Expr  # what a settlement adds to that rate
    rounding_limit: Expr | None  # the most that rounding can move the rate; None if it is frozen


class ProductPricing:
    """Lists each segment's products, with their unrounded and their published rates."""

    def __init__(self, sales: SalesForecast, design: RateDesign, factors: TermFactors) -> None:
        self.sold, self.short_term = sales.long_term.average, sales.short_term
        self.design, self.factors = design, factors
        gsr = rules.gsr_rates(design.unrounded["gsr/long_term"], factors)
        self.exact: dict[str, Expr] = {**design.unrounded, **gsr}
        self.changes: dict[str, Expr] = dict(design.comparison.settled_change)
        # From the proposed rates, so that a formula changed there is unexplained, not a settlement.
        proposed = design.comparison.proposed
        self.billed = {name: proposed[name] - change for name, change in self.changes.items()}
        self.limits = {name: rules.half_unit(unit) for name, unit in RATE_UNITS.items()}
        gsr_is_rounded = f.SIGN(design.unrounded["gsr/long_term"])  # a rate of 0 is exact
        for term in (*TERM_LABELS, "nt"):
            self.limits[f"ancillary/{term}"] = self.limits[f"scd/{term}"] * (1 + gsr_is_rounded)
            self.exact[f"ancillary/{term}"] = rules.ancillary_rate(self.exact, term)
            self.billed[f"ancillary/{term}"] = rules.ancillary_rate(self.billed, term)
            self.changes[f"ancillary/{term}"] = rules.ancillary_rate(self.changes, term)

    def network(self) -> list[PricedProduct]:
        fpt = self.design.fpt
        shares = fpt.transmission_shares[PROPOSED], fpt.fpt3_share
        return [
            *self._fpt_and_ir(*shares, self.exact["ir"], self.changes["ptp/long_term"]),
            self._monthly("NT", self.sold.nt_cp.net, "nt"),
            self._monthly("PTP, long-term", self.sold.ptp, "ptp/long_term"),
            *self._short_term("ptp", self.short_term.network),
        ]

    def southern_intertie(self) -> list[PricedProduct]:
        return [
            self._monthly("Long-term", self.sold.southern, "is/long_term"),
            *self._short_term("is", self.short_term.southern),
        ]

    def monthly_charge(self, segment: str) -> list[PricedProduct]:
        """Return the one product of a segment on Table 9."""
        sales_mw = self.design.monthly_charges[segment].sales_mw.average
        return [self._monthly("Demand", sales_mw, segment)]

    def eastern_settlement(self) -> Expr:
        """Return what settled IM and TGT rates add to the Eastern Intertie's revenue."""
        montana = rules.annual_revenue(self.sold.montana, self.changes["im/long_term"])
        return montana + rules.annual_revenue(self.design.tgt_mw, self.changes["tgt"])

    def scd_and_gsr(self) -> list[PricedProduct]:
        sold, fpt = self.sold, self.design.fpt
        shares = 1 - fpt.transmission_shares[PROPOSED], 1 - fpt.fpt3_share
        long_term_mw = sold.ptp_paying_scd + sold.southern + sold.montana
        exact_ir = self.exact["ancillary/long_term"]
        return [
            *self._fpt_and_ir(*shares, exact_ir, self.changes["ancillary/long_term"]),
            self._monthly("NT", sold.nt_cp.before_discount, "ancillary/nt"),
            self._monthly("PTP, IS and IM, long-term", long_term_mw, "ancillary/long_term"),
            *self._short_term("ancillary", self.short_term.network, self.short_term.southern),
        ]

    def on_area_load(self, rate: str) -> list[PricedProduct]:
        """Return the one product of a rate that is billed on balancing area load: WECC or Peak."""
        return [self._priced("Load", self.design.area_load.average / MWH_PER_GWH, "GWh", rate)]

    def _monthly(self, label: str, mw: Expr, rate: str) -> PricedProduct:
        return self._priced(label, mw * MONTHS_PER_YEAR, "MW-months", rate)

    def _priced(self, label: str, quantity: Expr, units: str, rate: str) -> PricedProduct:
        return PricedProduct(
            label=label,
            units=units,
            quantity=quantity,
            exact_rate=self.exact[rate],
            billed_rate=self.billed[rate],
            settled_change=self.changes[rate],
            rounding_limit=self.limits[rate],
        )

    def _short_term(self, schedule: str, *sales: SegmentShortTerm) -> list[PricedProduct]:
        products = []
        for term in SHORT_TERMS:
            mw = f.add_all(segment.average_mw[term] for segment in sales)
            billed = f.add_all(
                f.average_of(year[term] for year in segment.billed.values()) for segment in sales
            )
            quantity, units = mw * self.factors.days, "MW-days"
            if term == "hourly":
                quantity, units = mw * self.factors.thousand_hours, "GWh"
                billed /= MWH_PER_GWH
            product = self._priced(TERM_LABELS[term], quantity, units, f"{schedule}/{term}")
            products.append(replace(product, billed_quantity=billed))
        return products

    def _fpt_and_ir(
        self, proposed_share: Expr, fpt3_share: Expr, exact_ir: Expr, ir_change: Expr
    ) -> list[PricedProduct]:
        """Return one segment's share of FPT and IR, whose rates include ancillary services."""
        fpt, settled = self.design.fpt, self.design.comparison.settled
        fpt1_settled, fpt3_settled = settled["fpt1/average"], settled["fpt3/average"]
        fpt3_rate = self.design.fpt3_cost_based_rate
        fpt1 = PricedProduct(
            label="FPT-1",
            quantity=self.sold.fpt1 * MONTHS_PER_YEAR,
            exact_rate=fpt.unit_cost * proposed_share,
            billed_rate=fpt.unit_cost * proposed_share,
            settled_change=f.unless_blank(
                fpt1_settled, (fpt1_settled - fpt.unit_cost) * proposed_share
            ),
            rounding_limit=Constant(0),
        )
        fpt3 = PricedProduct(
            label="FPT-3",
            quantity=self.sold.fpt3 * MONTHS_PER_YEAR,
            exact_rate=fpt.fpt3_unit_cost * fpt3_share,
            billed_rate=fpt3_rate * fpt3_share,
            settled_change=f.unless_blank(fpt3_settled, (fpt3_settled - fpt3_rate) * fpt3_share),
            rounding_limit=None,
        )
        ir = PricedProduct(
            label="IR",
            quantity=self.sold.ir * MONTHS_PER_YEAR,
            exact_rate=exact_ir,
            billed_rate=self.billed["ir"] * proposed_share,
            settled_change=ir_change,
            rounding_limit=self.limits["ir"] * _RATES_IN_IR,
        )
        return [fpt1, fpt3, ir]


@dataclass(frozen=True)
class SurplusCauses:
    """A segment's totals on Reconciliation: its revenue at unrounded rates, and what changes it."""

    unrounded_revenue: Ref
    rounding: Ref
    frozen_rate: Ref
    month_lengths: Ref
    settlement: Ref


class ReconciliationTable:
    """The Reconciliation sheet, which has a section for each segment."""

    def __init__(self, context: Context) -> None:
        self.table = table = context.table(
            "Reconciliation", _TITLES, _REMARK, widths=(26, 130), value_width=9
        )
        self.quantities = table.column("C", _QUANTITY)
        self.billed_quantities = table.column("D", _QUANTITY)
        self.exact_rates = table.column("E", _RATE)
        self.billed_rates = table.column("F", _RATE)
        self.unrounded_revenue = table.column("G", DASHED_KUSD)
        self.rounding = table.column("H", DASHED_KUSD)
        self.frozen_rate = table.column("I", DASHED_KUSD)
        self.month_lengths = table.column("J", DASHED_KUSD)
        self.rounding_limits = table.column("K", _RATE)
        self.unexplained = table.column("L", DASHED_KUSD)
        self.settled_changes = table.column("M", replace(_RATE, dash_for_zero=True))
        self.settlement = table.column("N", DASHED_KUSD)
        self._book, self._next_line = context.book, 1

    def check_rounding(self) -> None:
        """Add the check that rounding explains each billed rate. Call it after the last segment."""
        self._book.check_none(
            "Reconciliation: each proposed rate must equal its calculated rate, apart from "
            "rounding",
            f.count_where(self.unexplained.run(1, self._next_line - 1).differs_from(0)),
            "A proposed rate on Table 11, or a formula behind it, was changed. Column (L) of "
            "Reconciliation shows the product and the revenue. Restore the formula, and enter any "
            "settled rate in column (H) of Table 11.",
        )

    def put_segment(self, label: str, products: Sequence[PricedProduct]) -> SurplusCauses:
        """Add a segment's heading, a line for each of its products, and its totals."""
        title_line = self._next_line
        product_lines = range(title_line + 1, title_line + 1 + len(products))
        total_line = product_lines.stop
        self._next_line = total_line + 1
        self.table.plan(title_line, product_lines, total_line)
        self.table.heading(title_line, label)
        for line, product in zip(product_lines, products, strict=True):
            self._put_product(line, product)

        def total_of(column: PrintedTable) -> Ref:
            total = column.sum(product_lines[0], product_lines[-1])
            if len(products) == 1:
                total = f.described(total, "{0}", column.cells(product_lines[0]))
            return column.line(total_line, f"Total, {label}", total, bold=True)

        return SurplusCauses(
            unrounded_revenue=total_of(self.unrounded_revenue),
            rounding=total_of(self.rounding),
            frozen_rate=total_of(self.frozen_rate),
            month_lengths=total_of(self.month_lengths),
            settlement=total_of(self.settlement),
        )

    def _put_product(self, line: int, product: PricedProduct) -> None:
        label = product.label
        self.table.note(line, "B", product.units)
        quantity = self.quantities.line(line, label, product.quantity)
        if product.billed_quantity is None:
            billed = self.billed_quantities.line(line, label, quantity, cited=False)
        else:
            billed = self.billed_quantities.line(line, label, product.billed_quantity)
        exact_rate = self.exact_rates.line(line, label, product.exact_rate)
        billed_rate = self.billed_rates.line(line, label, product.billed_rate)
        self.unrounded_revenue.line(line, label, quantity * exact_rate, cited=False)
        gap = billed_rate - exact_rate
        if product.rounding_limit is None:
            self.frozen_rate.line(line, label, quantity * gap, cited=False)
        else:
            limit = self.rounding_limits.line(line, label, product.rounding_limit, cited=False)
            is_within = rules.is_rounding(gap, limit)
            self.rounding.line(line, label, f.IF(is_within, quantity * gap, 0), cited=False)
            self.unexplained.line(line, label, f.IF(is_within, 0, quantity * gap), cited=False)
        self.month_lengths.line(line, label, (billed - quantity) * billed_rate, cited=False)
        change = self.settled_changes.line(line, label, product.settled_change, cited=False)
        self.settlement.line(line, label, billed * change, cited=False)
