"""Table 12: revenue from the same sales at current and at proposed rates (§2.6)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from nwrates.models.bp18 import names, rules, segments
from nwrates.models.bp18.names import CURRENT, PROPOSED, RATE_SETS, SHORT_TERMS
from nwrates.models.bp18.sheets.context import DASHED_KUSD, ByYear, Context, lines_of_list
from nwrates.models.bp18.sheets.line_numbers import Added
from nwrates.models.bp18.sheets.rate_design import RateDesign, add_service_sales
from nwrates.models.bp18.sheets.tables.table_02_revenue_credits import credit_lines
from nwrates.models.bp18.sheets.tables.table_04_and_05_sales import SalesForecast, SegmentShortTerm
from nwrates.models.shared.units import KUSD
from nwrates.sheets.blocks import Axis, InputCells, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.tables.printed_table import Line, PrintedTable
from nwrates.sheets.units import percent
from nwrates.xlsx.addresses import column_letters

_SERVICE_LINES = {service: line for line, service in enumerate(names.GENERATION_SERVICES, start=42)}
_FIRST_CREDIT_LINE = 64
_MONTHLY_CHARGE_LINES: dict[str, Line] = dict(
    zip(
        (segments.UTILITY_DELIVERY, *(segment.key for segment in segments.ADDED_SEGMENTS)),
        lines_of_list([56], len(segments.ADDED_SEGMENTS) + 1),
        strict=True,
    )
)

_ANCILLARY_LABELS = {  # by the label of the line above
    "NT Base": "NT Ancillary Revenues",
    "PTP, Long-term": "PTP LT Ancillary Revenues",
    "PTP, Short-term": "PTP ST Ancillary Revenues",
    "IM, Long-term": "IM LT Ancillary Revenues",
    "IS, Long-term": "IS LT Ancillary Revenues",
    "IS, Short-term": "IS ST Ancillary Revenues",
}
_HEADINGS = {
    1: "Network Sales Revenues",
    22: "Intertie Sale Revenues",
    33: "Ancillary Revenues",
    55: "Delivery",
    57: "WECC",
    59: "Peak",
    63: "Other Revenues",
}


def _column_of(context: Context, rate_set: str, year: int | None = None) -> str:
    """Return the letter of a year's column at one set of rates, or else of their average."""
    group = len(context.years) + 1
    return column_letters(1 + RATE_SETS.index(rate_set) * group + (year or group))


@dataclass(frozen=True)
class RevenueBasis:
    """The sales, rates and other cells that every column of Table 12 uses."""

    context: Context
    table: PrintedTable
    sales: SalesForecast
    design: RateDesign
    transmission_shares: Mapping[str, Ref]  # of FPT and IR revenue, by set of rates
    service_sales: Mapping[tuple[str, int], Ref]  # by service and year


class RevenueLine(NamedTuple):
    """A line of Table 12, recorded so that its averages can be added later."""

    number: Line
    label: str
    bold: bool
    down: Axis | None = None


class ProductRevenue(NamedTuple):
    transmission: Ref
    ancillary: Ref


@dataclass(frozen=True)
class NetworkRevenue:
    fpt: Expr  # with the ancillary services that its rates include
    ir_ancillary: Expr
    nt: ProductRevenue
    ptp_long_term: ProductRevenue
    ptp_short_term: ProductRevenue
    transmission: Ref
    ancillary: Ref
    total: Ref


@dataclass(frozen=True)
class IntertieRevenue:
    montana: ProductRevenue
    southern_long_term: ProductRevenue
    southern_short_term: ProductRevenue
    ancillary: Ref
    total: Ref


class RevenueColumn:
    """One column of Table 12: a year's revenue at one set of rates."""

    def __init__(self, basis: RevenueBasis, rate_set: str, year: int) -> None:
        self.basis, self.rate_set, self.year = basis, rate_set, year
        self.column = basis.table.column(_column_of(basis.context, rate_set, year), DASHED_KUSD)
        self.rates = basis.design.rates(rate_set)
        self.sold = basis.sales.long_term.years[year]
        self.lines: list[RevenueLine] = []

        self.network = self._put_network()
        self.interties = self._put_interties()
        self.generation_inputs = self._put_ancillary_services()
        self._put_other_revenues(self._put_general_rates())

    def _put_network(self) -> NetworkRevenue:
        """Add lines 2 to 21."""
        sold, rates, shares = self.sold, self.rates, self.basis.transmission_shares
        fpt1, fpt3 = self._put_fpt()
        ir = self._line(4, "IR", rules.annual_revenue(sold.ir, rates["ir"]))
        fpt_and_ir = self.column.sum(fpt1, ir)
        design, share = self.basis.design, shares[self.rate_set]
        fpt3_share, ir_portion = share, ir * share
        if self.rate_set == PROPOSED:
            fpt3_share = design.fpt.fpt3_share
            ir_portion = rules.annual_revenue(sold.ir, design.ir_transmission_rate(share))
        fpt_portion = self._line(
            7, "FPT 1&3 Transmission Portion", fpt1 * share + fpt3 * fpt3_share
        )
        ir_portion = self._line(8, "IR Transmission Portion", ir_portion)

        nt = self._put_long_term(9, "NT Base", "nt", sold.nt_cp.net, sold.nt_cp.before_discount)
        self._subtotal(11, "Subtotal NT Sale Revenues", nt.transmission + nt.ancillary)
        long_term = self._put_long_term(
            12, "PTP, Long-term", "ptp/long_term", sold.ptp, sold.ptp_paying_scd
        )
        short_term = self._put_short_term(14, "PTP", self.basis.sales.short_term.network)
        all_ptp = self.column.sum(long_term.transmission, short_term.ancillary)
        self._subtotal(16, "Subtotal PTP Sale Revenues", all_ptp)

        transmission = fpt_portion + ir_portion
        ancillary = fpt_and_ir - fpt_portion - ir_portion
        for product in (nt, long_term, short_term):
            transmission += product.transmission
            ancillary += product.ancillary
        transmission = self._subtotal(17, "Subtotal Network Transmission Revenues", transmission)
        ancillary = self._subtotal(19, "Subtotal Network Ancillary Revenues", ancillary)
        total = self._subtotal(21, "Total Network Sale Revenues", transmission + ancillary)
        return NetworkRevenue(
            fpt1 + fpt3, ir - ir_portion, nt, long_term, short_term, transmission, ancillary, total
        )

    def _put_fpt(self) -> tuple[Ref, Ref]:
        """Add FPT-1 and FPT-3. At current rates their revenue may be a forecast of contracts."""
        context, design, sold = self.basis.context, self.basis.design, self.sold
        if self.rate_set == CURRENT:
            content: Expr | InputCells = context.annual_input("fpt3_revenue_kusd", self.year)
            if context.is_calculated("fpt3_revenue_kusd"):
                content = rules.annual_revenue(sold.fpt3, self.rates["fpt3/average"])
            forecast = self._put(RevenueLine(3, "FPT 3", bold=False), content, cite_current=True)
            fpt1_revenue = design.fpt.current.revenue_by_year[self.year] - forecast
            fpt3 = self.column.cells(forecast)
        else:
            settled = design.comparison.settled
            fpt3_rate = rules.settled_or(settled["fpt3/average"], design.fpt3_cost_based_rate)
            fpt3 = self._line(3, "FPT 3", rules.annual_revenue(sold.fpt3, fpt3_rate))
            fpt1_revenue = rules.settled_or(
                settled["fpt1/average"],
                otherwise=design.fpt.fpt1_revenue[self.year],
                if_settled=rules.annual_revenue(sold.fpt1, settled["fpt1/average"]),
            )
        return self._line(2, "FPT 1", fpt1_revenue, cite_current=True), fpt3

    def _put_interties(self) -> IntertieRevenue:
        """Add lines 23 to 32."""
        im_mw, is_mw = self.sold.montana, self.sold.southern
        montana = self._put_long_term(23, "IM, Long-term", "im/long_term", im_mw, im_mw)
        long_term = self._put_long_term(25, "IS, Long-term", "is/long_term", is_mw, is_mw)
        short_term = self._put_short_term(27, "IS", self.basis.sales.short_term.southern)
        southern = self.column.sum(long_term.transmission, short_term.ancillary)
        self._subtotal(29, "Subtotal IS Sale Revenues", southern)

        transmission = montana.transmission + long_term.transmission + short_term.transmission
        transmission = self._subtotal(30, "Subtotal Intertie Transmission Revenues", transmission)
        ancillary = montana.ancillary + long_term.ancillary + short_term.ancillary
        ancillary = self._subtotal(31, "Subtotal Intertie Ancillary Revenues", ancillary)
        total = self._subtotal(32, "Total Intertie Sale Revenues", transmission + ancillary)
        return IntertieRevenue(montana, long_term, short_term, ancillary, total)

    def _put_ancillary_services(self) -> Ref:
        """Add lines 34 to 54, and return the revenue from generation inputs: all but SCD's."""
        scd = self._put_scd()
        load = self.basis.design.area_load.average
        regulation = rules.energy_revenue(load, self.rates["regulation"])
        self._line(40, "Regulation and Frequency Response", regulation)
        verbs_and_derbs = self.column.sum(
            _SERVICE_LINES["verbs_30_60"], _SERVICE_LINES["derbs_dec"]
        )
        balancing = self._line(
            41, "Balancing Reserves (VERBS Wind, VERBS Solar, DERBS)", verbs_and_derbs
        )
        services = {}
        for service, label in names.GENERATION_SERVICES.items():
            revenue = self._service_revenue(service)
            line = _SERVICE_LINES[service]
            services[service] = self._line(line, label, revenue, cite_current=True)
        reserves_and_imbalance = self.column.sum(
            services["spinning"], services["generation_imbalance"]
        )
        total = self.column.sum(scd, balancing) + reserves_and_imbalance
        total = self._subtotal(53, "Total Ancillary Revenues", total)
        return self._line(54, "Subtotal less SCD", total - scd)

    def _put_scd(self) -> Ref:
        """Add lines 34 to 39, and return the total SCD revenue."""
        network, interties = self.network, self.interties
        long_term_sales = (network.ptp_long_term, interties.montana, interties.southern_long_term)
        short_term_sales = (network.ptp_short_term, interties.southern_short_term)
        long_term = f.add_all(product.ancillary for product in long_term_sales)
        short_term = f.add_all(product.ancillary for product in short_term_sales)
        long_term = self._line(34, "Long-term Scheduling, Control and Dispatch", long_term)
        self._line(35, "Short-term Scheduling, Control and Dispatch", short_term)
        nt = self._line(36, "NT Scheduling, Control and Dispatch", network.nt.ancillary)
        from_scd_rate = self._subtotal(37, "Subtotal SCD Rate", self.column.sum(long_term, nt))
        ancillary_share = 1 - self.basis.transmission_shares[self.rate_set]
        from_fpt_and_ir = network.fpt * ancillary_share + network.ir_ancillary
        from_fpt_and_ir = self._line(38, "FPT & IR SCD", from_fpt_and_ir)
        return self._subtotal(39, "Total SCD Revenue", from_scd_rate + from_fpt_and_ir)

    def _service_revenue(self, service: str) -> Expr | InputCells:
        if self.rate_set == CURRENT:
            return self.basis.context.annual_input(f"{service}_revenue_kusd", self.year)
        if service in names.IMBALANCES:  # these have no rate, so their revenue does not change
            at_current_rates = _column_of(self.basis.context, CURRENT, self.year)
            return self.basis.table.column(at_current_rates, KUSD).cells(_SERVICE_LINES[service])
        return self.basis.service_sales[service, self.year] * self.rates[service]

    def _put_general_rates(self) -> Ref:
        """Add lines 56 to 62, and return the revenue from all the general transmission rates."""
        design, rates = self.basis.design, self.rates
        area_mwh = design.area_load.years[self.year]
        self.monthly_charges = {}  # by segment
        for key, line in _MONTHLY_CHARGE_LINES.items():
            mw = design.monthly_charges[key].sales_mw.years[self.year]
            revenue = rules.annual_revenue(mw, rates[key])
            self.monthly_charges[key] = self._line(line, segments.SEGMENTS[key].label, revenue)
        self.wecc = self._line(58, "WECC Rate", rules.energy_revenue(area_mwh, rates["wecc"]))
        self.peak = self._line(60, "Peak Rate", rules.energy_revenue(area_mwh, rates["peak"]))
        general = self.network.total + self.interties.total + self.generation_inputs
        general = f.add_all([general, *self.monthly_charges.values(), self.wecc, self.peak])
        general = self._subtotal(61, "General Transmission Rates Subtotal", general)
        self._line(
            62, "Subtotal less Generation Input Ancillaries", general - self.generation_inputs
        )
        return general

    def _put_other_revenues(self, general_rates: Ref) -> None:
        """Add lines 64 to 95."""
        design = self.basis.design
        credits, adjusted = design.costs.credits, design.costs.adjusted.years[self.year]
        is_first_column = self.rate_set == CURRENT and self.year == 1
        if is_first_column:
            self.column.row_labels(_FIRST_CREDIT_LINE, f.text_of(credits.names), credits.axis)
        line = RevenueLine(_FIRST_CREDIT_LINE, "Revenue credit", bold=False, down=credits.axis)
        credited = self._put(line, credits.amounts[self.year], cite_current=True)
        integration = adjusted.total[segments.GENERATION_INTEGRATION]
        self.generation_integration = self._line(92, "Generation Integration BBL", integration)
        tgt = rules.annual_revenue(design.tgt_mw, self.rates["tgt"])
        self.tgt = self._line(93, "TGT Revenues", tgt)
        other = self._subtotal(94, "Other Revenues Subtotal", self.column.sum(credited, self.tgt))
        self.total = self._subtotal(95, "Total Revenue", general_rates + other)

    def _put_long_term(
        self, line: int, label: str, rate: str, mw: Expr, ancillary_mw: Expr
    ) -> ProductRevenue:
        """Add a product's revenue at the named rate, and the ancillary revenue that it brings."""
        ancillary_rate = rules.ancillary_rate(self.rates, "nt" if rate == "nt" else "long_term")
        transmission = rules.annual_revenue(mw, self.rates[rate])
        ancillary = rules.annual_revenue(ancillary_mw, ancillary_rate)
        return self._put_product(line, label, transmission, ancillary)

    def _put_short_term(self, line: int, schedule: str, sales: SegmentShortTerm) -> ProductRevenue:
        billed = sales.billed[self.year]
        own_rates = {term: self.rates[f"{schedule.lower()}/{term}"] for term in SHORT_TERMS}
        ancillary_rates = {term: rules.ancillary_rate(self.rates, term) for term in SHORT_TERMS}
        transmission = rules.short_term_revenue(billed, own_rates)
        ancillary = rules.short_term_revenue(billed, ancillary_rates)
        return self._put_product(line, f"{schedule}, Short-term", transmission, ancillary)

    def _put_product(self, line: int, label: str, revenue: Expr, ancillary: Expr) -> ProductRevenue:
        transmission = self._line(line, label, revenue)
        return ProductRevenue(
            transmission, self._line(line + 1, _ANCILLARY_LABELS[label], ancillary)
        )

    def _line(
        self, line: Line, label: str, content: Expr | InputCells, *, cite_current: bool = False
    ) -> Ref:
        """Add a line. Return its unlabeled cell, so that `explain` cites it by line and column."""
        self._put(RevenueLine(line, label, bold=False), content, cite_current)
        return self.column.cells(line)

    def _subtotal(self, line: int, label: str, formula: Expr) -> Ref:
        self._put(RevenueLine(line, label, bold=True), formula)
        return self.column.cells(line)

    def _put(
        self, line: RevenueLine, content: Expr | InputCells, cite_current: bool = False
    ) -> Ref:
        """Add and record a line. Source cites only year 1, and by default only proposed rates."""
        self.lines.append(line)
        cited = self.year == 1 and (self.rate_set == PROPOSED or cite_current)
        unit = KUSD if isinstance(content, InputCells) else DASHED_KUSD
        return self.column.line(
            line.number, line.label, content, unit, bold=line.bold, cited=cited, down=line.down
        )


class RevenueTable:
    """Table 12: a `RevenueColumn` for each year and set of rates, with averages and changes."""

    def __init__(
        self, context: Context, sales: SalesForecast, design: RateDesign, determinants: PrintedTable
    ) -> None:
        self._context = context
        self._credits = design.costs.credits.axis
        self._table = table = _start_table(context, self._credits)
        shares = {}
        for line, rate_set in ((5, PROPOSED), (6, CURRENT)):
            label = f"Transmission Ratio from Table 6 ({rate_set} rates)"
            share = design.fpt.transmission_shares[rate_set]
            shares[rate_set] = table.column("B", percent(1)).line(line, label, share)
        revenues = {}  # the columns fill in these cells later
        for service in names.RATED_SERVICES:
            line = _SERVICE_LINES[service]
            revenues[service] = ByYear(self._years(line, CURRENT), self.average(line, CURRENT))
        service_sales = add_service_sales(context, determinants, revenues, design.rates(CURRENT))
        basis = RevenueBasis(context, table, sales, design, shares, service_sales)
        columns = [
            RevenueColumn(basis, rate_set, year) for rate_set in RATE_SETS for year in context.years
        ]

        # Every column has the same lines, so callers name a line by its cell in the first one.
        self.named_lines = columns[0]
        for revenue_line in self.named_lines.lines:
            self._put_averages(revenue_line)
        network = self.named_lines.network
        self._put_percentages(18, network.transmission, network.total)
        self._put_percentages(20, network.ancillary, network.total)

    def average(self, line: int | Ref, rate_set: str) -> Ref:
        """Return a line's average at one set of rates."""
        return self._averages(rate_set).cells(line)

    def average_of_credits(self, rate_set: str) -> Expr:
        return f.SUM(self._averages(rate_set).cells(_FIRST_CREDIT_LINE, self._credits).cells)

    def _averages(self, rate_set: str) -> PrintedTable:
        return self._table.column(_column_of(self._context, rate_set), DASHED_KUSD)

    def _years(self, line: Line, rate_set: str, down: Axis | None = None) -> dict[int, Ref]:
        return {
            year: self._table.column(_column_of(self._context, rate_set, year), KUSD).cells(
                line, down
            )
            for year in self._context.years
        }

    def _put_averages(self, line: RevenueLine) -> None:
        def put(column: PrintedTable, what: str, formula: Expr) -> Ref:
            label = f"{line.label}, {what}"
            return column.line(
                line.number, label, formula, down=line.down, bold=line.bold, cited=False
            )

        averages = {}
        for rate_set in RATE_SETS:
            average = f.average_of(self._years(line.number, rate_set, line.down).values())
            averages[rate_set] = put(self._averages(rate_set), "average", average)
        change = f.relative_change(averages[PROPOSED], averages[CURRENT])
        put(
            self._table.column(self._averages(PROPOSED).value_column + 1, percent(1)),
            "change",
            change,
        )

    def _put_percentages(self, line: int, part: Ref, whole: Ref) -> None:
        for rate_set in RATE_SETS:
            share = f.divide_or_zero(self.average(part, rate_set), self.average(whole, rate_set))
            self._averages(rate_set).line(line, "Percent of total", share, percent(1))


def _start_table(context: Context, credits: Axis) -> PrintedTable:
    described = _column_of(context, PROPOSED, year=1)
    remark = f"$000. The Source column describes column ({described}), unless it names another."
    titles = ["Service"]
    for rates in ("Current Rates", "Proposed Rates"):
        titles += [f"{rates}, {title}" for title in (*context.year_titles, "Average")]
    titles.append("Percent Change")
    _, *added = _MONTHLY_CHARGE_LINES.values()
    lines = [*range(1, 57), *map(Added, added), *range(57, 64)]
    lines += [*credit_lines(_FIRST_CREDIT_LINE, credits), *range(92, 96)]
    table = context.table("Table 12", titles, remark, lines=lines, widths=(36, 140))
    table.sheet.portrait = True
    table.sheet.page_breaks += [table.row_of(33), table.row_of(63)]
    for line, title in _HEADINGS.items():
        table.heading(line, title)
    return table
