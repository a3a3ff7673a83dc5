"""Table 6, the Formula Power Transmission rates (§4.5), and the FPT solution sheet.

The study is circular: FPT-1 moves with the PTP and SCD rates, and FPT revenue is credited against
the costs that set those rates. FPT-1 revenue is k × (PTP + SCD + GSR), so each rate is the root of
one linear equation, which FPT solution solves without iteration.
"""

from dataclasses import dataclass

from nwrates.models.bp18 import rules
from nwrates.models.bp18.names import CURRENT, FY, PROPOSED, RATE_PERIOD
from nwrates.models.bp18.rules import RatesByName
from nwrates.models.bp18.sheets.context import NO_SALES, Context
from nwrates.models.bp18.sheets.line_numbers import Added, EachYear, Lines, in_year
from nwrates.models.bp18.sheets.tables.table_04_and_05_sales import LongTermForecast, SalesByProduct
from nwrates.models.shared.units import KUSD, MONTHS_PER_YEAR, MW, PER_KW_MONTH
from nwrates.sheets.blocks import InputCells, Lettering, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Look
from nwrates.sheets.units import Unit, percent

_REVENUE = "fpt_revenue_kusd"
_EXACT_RATE = Unit("$/kW-month", 6)
_RESIDUAL = Unit("$000", 6)
_MW_MONTHS = Unit("MW-months")

# Table 6 has three runs of lines: all revenue, then the Network's portion, then SCD's.
_NETWORK_LINES_BELOW, _SCD_LINES_BELOW = 6, 13
_LINES: Lines = (
    1,
    2,
    EachYear([3]),
    *range(5, 21),
    Added("20a"),
    Added("20b"),
    EachYear(range(21, 24)),
    EachYear(range(27, 30)),
    33,
    EachYear(range(34, 37)),
    40,
)


@dataclass(frozen=True)
class FptAtCurrentRates:
    """The lines of Table 6 that depend only on current rates."""

    revenue_by_year: dict[int, Ref]
    sales_mw: Ref
    unit_cost: Ref
    ptp_with_ancillaries: Ref
    transmission_share: Ref


@dataclass(frozen=True)
class PtpAllocation:
    """The lines of Table 7 or 10.1 that give its PTP rate, apart from FPT revenue."""

    cost: Ref
    share: Ref
    billed_mw: Ref
    total_mw: Ref


@dataclass(frozen=True)
class CostsBeforeFpt:
    """The two pools to which FPT revenue is credited, and the GSR rate, which it does not move."""

    network: PtpAllocation
    scd: PtpAllocation
    gsr_rate: Ref


class FptTable:
    """Table 6. Creating it also adds the FPT solution sheet."""

    def __init__(
        self,
        context: Context,
        sales: LongTermForecast,
        current_rates: RatesByName,
        costs: CostsBeforeFpt,
        is_fpt3_frozen: Expr,
    ) -> None:
        self.is_fpt3_frozen = is_fpt3_frozen
        titles = ["Sales (MW)", "Revenues ($000/yr)", "Percent", "Network Rates ($/kW-mo)"]
        self.table = table = context.rate_table("Table 6", ["", *titles], _LINES, widths=(42, 31))
        table.sheet.page_breaks.append(table.row_of(27))
        if not context.is_calculated(_REVENUE):
            table.footnote(
                "The yearly revenues at current rates are based on a forecast of the FPT contracts "
                "that are active in the rate period."
            )
        self.mw, self.revenues = table.column("C", MW), table.column("D", KUSD)
        self.shares, self.rates = table.column("E", percent(1)), table.column("F", PER_KW_MONTH)

        self.current = self._put_current(context, sales, current_rates)
        self.closed_form = ClosedForm(context, sales.average, self.current, costs, is_fpt3_frozen)
        self._put_proposed()
        self._put_years(sales)

    def _put_current(
        self, context: Context, sales: LongTermForecast, rates: RatesByName
    ) -> FptAtCurrentRates:
        """Add lines 1 to 7 and line 20: FPT at current rates."""
        self.table.heading(1, "Transmission revenues from current rates")
        mw = self.mw.line(
            2, "Formula Power Transmission (FPT) sales", sales.average.fpt1 + sales.average.fpt3
        )
        by_year = {}
        for year, sold in sales.years.items():
            content: Expr | InputCells = context.annual_input(_REVENUE, year)
            if context.is_calculated(_REVENUE):
                content = rules.fpt_revenue(sold.fpt1, sold.fpt3, rates)
            by_year[year] = self.revenues.line(
                in_year(3, year), f"{FY[year]} FPT Revenues", content
            )
        revenue = self.revenues.line(5, "Average FPT revenues", f.average_of(by_year.values()))
        unit_cost = self.rates.line(6, "Current unit cost", rules.monthly_unit_cost(revenue, mw))
        label = "Current PTP/IR rate plus Ancillary Services"
        all_in = self.rates.line(7, label, rules.ptp_with_ancillaries(rates))
        label = "Transmission percent of FPT3 Revenues (current rates)"
        share = rules.transmission_share(rates["ptp/long_term"], all_in)
        share = self.shares.line(20, label, share)

        has_no_revenue = revenue.equals(0)
        context.book.check_none(
            "Table 6: FPT must have both sales and revenue, or neither",
            f.IF(mw.equals(0), f.IF(has_no_revenue, 0, 1), f.IF(has_no_revenue, 1, 0)),
            "Enter the current average FPT rates on Table 11."
            if context.is_calculated(_REVENUE)
            else "FPT revenue at current rates is an input. Update it when FPT sales change.",
        )
        return FptAtCurrentRates(by_year, mw, unit_cost, all_in, share)

    def _put_proposed(self) -> None:
        """Add lines 8 to 19: FPT at the rates that FPT solution solves for."""
        revenues, shares, rates = self.revenues, self.shares, self.rates
        current, solved = self.current, self.closed_form
        self.table.heading(8, "Transmission revenues")
        is_frozen, table = self.is_fpt3_frozen, self.table
        assumption = f.IF(is_frozen, "Assuming FPT3 rate stays constant", "Adjusting FPT3 as FPT1")
        table.sheet.text(table.row_of(9), table.label_column, assumption, Look.HEADING)
        label = f"{RATE_PERIOD} PTP/IR rate plus Ancillary Services"
        all_in = rates.line(10, label, solved.ptp_rounded + solved.scd_rounded + solved.gsr_rounded)
        before = current.ptp_with_ancillaries
        self.increase = shares.line(
            11, "Rate increase (PTP/IR rate + Ancillary)", rules.fpt1_increase(all_in, before)
        )
        raised = rules.fpt1_rate(current.unit_cost, self.increase)
        self.unit_cost = rates.line(12, "Unit cost", raised, bold=True)
        revenue = rules.annual_revenue(current.sales_mw, self.unit_cost)
        revenue = revenues.line(13, "FPT revenues", revenue)
        ptp = rates.line(14, "PTP/IR rate", solved.ptp_rounded)
        share = rules.transmission_share(ptp, all_in)
        share = shares.line(15, "Transmission percent of total", share)
        transmission = revenues.line(16, "Network transmission", share * revenue)
        shares.line(17, "Ancillary service percent of total", 1 - share)
        revenues.line(18, "FPT portion of Scheduling Control & Dispatch", revenue - transmission)
        gsr_share = f.divide_or_zero(solved.gsr_rounded, all_in)
        revenues.line(
            19,
            "FPT portion of Generation Supplied Reactive (included in line 18)",
            revenue * gsr_share,
        )
        self.transmission_shares = {CURRENT: current.transmission_share, PROPOSED: share}
        fpt3_rate = f.IF(is_frozen, current.unit_cost, self.unit_cost)
        self.fpt3_unit_cost = rates.line("20a", "FPT3 unit cost", fpt3_rate)
        fpt3_share = f.IF(is_frozen, current.transmission_share, share)
        self.fpt3_share = shares.line("20b", "Transmission percent of FPT3 Revenues", fpt3_share)

    def _put_years(self, sales: LongTermForecast) -> None:
        """Add lines 21 to 40: each year's revenue, and the Network's and SCD's portions of it."""
        revenues = self.revenues
        self.fpt1_revenue: dict[int, Ref] = {}
        network, scd = [], []
        for year, sold in sales.years.items():
            fpt1 = rules.annual_revenue(sold.fpt1, self.unit_cost)
            fpt3 = rules.annual_revenue(sold.fpt3, self.fpt3_unit_cost)
            share = self.transmission_shares[PROPOSED]
            fpt1, fpt1_network, fpt1_scd = self._put_split(21, "FPT1", year, fpt1, share)
            fpt3, fpt3_network, fpt3_scd = self._put_split(22, "FPT3", year, fpt3, self.fpt3_share)
            self.fpt1_revenue[year] = fpt1
            revenues.line(in_year(23, year), f"Total {FY[year]} Revenues", revenues.sum(fpt1, fpt3))
            label = f"Total Network transmission portion of {FY[year]} FPT Revenue"
            total = revenues.sum(fpt1_network, fpt3_network)
            network.append(revenues.line(in_year(29, year), label, total))
            label = f"Total SCD portion of {FY[year]} FPT Revenue"
            scd.append(revenues.line(in_year(36, year), label, revenues.sum(fpt1_scd, fpt3_scd)))
        label = "Average Annual Network Transmission Revenues"
        self.network_revenue = revenues.line(33, label, f.average_of(network), bold=True)
        label = "Average Annual SCD Revenues"
        self.scd_revenue = revenues.line(40, label, f.average_of(scd), bold=True)

    def _put_split(
        self, line: int, product: str, year: int, revenue: Expr, transmission_share: Ref
    ) -> tuple[Ref, Ref, Ref]:
        """Add and return a year's revenue, the Network's portion of it, and SCD's portion."""
        revenues, portion = self.revenues, f"portion of {FY[year]} {product} Revenue"
        whole = revenues.line(in_year(line, year), f"{product} Revenues, {FY[year]}", revenue)
        network = revenues.line(
            in_year(line + _NETWORK_LINES_BELOW, year),
            f"Network transmission {portion}",
            transmission_share * whole,
        )
        scd = revenues.line(
            in_year(line + _SCD_LINES_BELOW, year), f"SCD {portion}", whole - network
        )
        return whole, network, scd


class ClosedForm:
    """The FPT solution sheet. Table 6 uses its three rates, rounded as they are published."""

    def __init__(
        self,
        context: Context,
        sales: SalesByProduct,
        current: FptAtCurrentRates,
        costs: CostsBeforeFpt,
        is_fpt3_frozen: Expr,
    ) -> None:
        self.book = context.book
        remark = (
            "Table 6 and the PTP and SCD rates depend on each other. This sheet solves for both."
        )
        titles, lines = ["", "Value"], range(1, 22)
        table = context.table(
            "FPT solution", titles, remark, lines=lines, widths=(58, 46), lettering=Lettering.NONE
        )
        self.table = table = table.column("B", _EXACT_RATE)

        table.heading(1, "FPT revenue")
        adjusted_mw = f.IF(is_fpt3_frozen, sales.fpt1, sales.fpt1 + sales.fpt3)
        fpt1 = f.divide_or_zero(
            adjusted_mw * MONTHS_PER_YEAR * current.unit_cost, current.ptp_with_ancillaries
        )
        self.k = table.line(
            2,
            "k = revenue of FPT that is not frozen ($000) per $1/kW-month of rate",
            fpt1,
            _MW_MONTHS,
        )
        fpt3 = f.IF(is_fpt3_frozen, sales.fpt3 * MONTHS_PER_YEAR * current.unit_cost, 0)
        fpt3 = table.line(3, "FPT-3 revenue at its frozen rate ($000)", fpt3, KUSD)
        self.gsr = table.line(4, "GSR rate", costs.gsr_rate)

        table.heading(5, "PTP rate = remaining Network costs / (sales + k)")
        costs_left = costs.network.cost - fpt3 * current.transmission_share
        costs_left = table.line(
            6, "Network costs less their share of FPT-3 revenue ($000)", costs_left, KUSD
        )
        self.network_sales = self._sales_line(7, costs.network)
        root = rules.rate_solved_with_fpt1(costs_left, self.network_sales, self.k)
        self.ptp = table.line(8, "PTP rate", root, bold=True)

        table.heading(9, "SCD rate = remaining SCD costs / (sales + k)")
        costs_left = costs.scd.cost - fpt3 * (1 - current.transmission_share) - self.k * self.gsr
        costs_left = table.line(
            10,
            "SCD costs less their share of FPT-3 revenue, and less FPT-1 revenue for GSR ($000)",
            costs_left,
            KUSD,
        )
        self.scd_sales = self._sales_line(11, costs.scd)
        root = rules.rate_solved_with_fpt1(costs_left, self.scd_sales, self.k)
        self.scd = table.line(12, "SCD rate", root, bold=True)

        table.heading(13, "Rates used in Table 6, rounded as published")
        self.ptp_rounded = self._rounded_line(14, "PTP rate", self.ptp)
        self.scd_rounded = self._rounded_line(15, "SCD rate", self.scd)
        self.gsr_rounded = self._rounded_line(16, "GSR rate", self.gsr)

    def verify(self, unrounded: RatesByName, proposed: RatesByName) -> None:
        """Check that Tables 7 and 10.1 give the solved rates, but for the effect of rounding."""
        self.table.heading(17, "Proof: the solution compared with Tables 7, 10.1 and 11")
        gap = (unrounded["ptp/long_term"] - self.ptp) * self.network_sales
        limit = rules.half_unit(PER_KW_MONTH)
        rounding = rules.if_rounding(self.ptp_rounded - self.ptp, limit)
        departure = proposed["ptp/long_term"] - self.ptp_rounded
        self._residual_lines(18, "PTP", "Table 7", gap + self.k * rounding, departure)

        gap = (unrounded["scd/long_term"] - self.scd) * self.scd_sales
        rounding = rules.if_rounding(self.scd_rounded - self.scd, limit)
        rounding += rules.if_rounding(self.gsr_rounded - self.gsr, limit)
        departure = proposed["scd/long_term"] - self.scd_rounded
        self._residual_lines(20, "SCD", "Table 10.1", gap + self.k * rounding, departure)

    def _residual_lines(
        self, line: int, rate: str, table: str, unexplained: Expr, departure: Expr
    ) -> None:
        label = f"{rate}: revenue difference not explained by rounding ($000)"
        self.book.check_zero(
            f"FPT solution: the {rate} rate used in Table 6 must agree with {table}",
            self.table.line(line, label, f.ROUND(unexplained, _RESIDUAL.places), _RESIDUAL),
            NO_SALES,
        )
        label = f"{rate}: Table 11 rate less the rate used in Table 6 (0.001 at most; see Notes)"
        self._rounded_line(line + 1, label, departure)

    def _sales_line(self, line: int, ptp: PtpAllocation) -> Ref:
        mw = rules.sales_sharing_costs(ptp.billed_mw, ptp.share, ptp.total_mw)
        mw_months = mw * MONTHS_PER_YEAR
        return self.table.line(line, "Sales (MW-months)", mw_months, _MW_MONTHS)

    def _rounded_line(self, line: int, label: str, rate: Expr) -> Ref:
        return self.table.line(line, label, f.ROUND(rate, PER_KW_MONTH.places), PER_KW_MONTH)
