"""Table 7, the IR, PTP and NT rates (§4.1 to §4.4), and Table 8, the interties' rates."""

from nwrates.models.bp18 import rules
from nwrates.models.bp18.names import RATE_PERIOD
from nwrates.models.bp18.rules import CostPool, RatesByName
from nwrates.models.bp18.segments import NETWORK
from nwrates.models.bp18.sheets.context import Context, add_monthly_rate, add_term_rates
from nwrates.models.bp18.sheets.settings import SettingCells
from nwrates.models.bp18.sheets.tables.table_01_and_03_costs import AdjustedRequirement
from nwrates.models.bp18.sheets.tables.table_04_and_05_sales import SalesForecast
from nwrates.models.bp18.sheets.tables.table_06_fpt import PtpAllocation
from nwrates.models.shared.units import KUSD, MILLS_PER_KWH, MW, PER_KW_YEAR
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.units import percent

_BILLED_ON = {
    "IR": "IR contract demand",
    "PTP": "PTP contract demand",
    "NT": "NT 12 CP average peak load",
}


class NetworkTable:
    """Table 7. Creating it adds only the sales, which Table 6 needs before costs can be shared."""

    def __init__(self, context: Context, settings: SettingCells, sales: SalesForecast) -> None:
        titles = [RATE_PERIOD, "Costs ($000/yr)", "Sales (aMW)", "Percentage", "Rates"]
        self.table = table = context.rate_table("Table 7", titles, range(1, 68), widths=(42, 31))
        table.sheet.page_breaks.append(table.row_of(36))
        self.factors = settings.network_factors
        self.costs, self.mw = table.column("C", KUSD), table.column("D", MW)
        self.shares, self.rates = table.column("E", percent(2)), table.column("F", PER_KW_YEAR)
        self._put_sales(sales, settings.nt_allocation)
        # These lines are filled later. FPT solution reads them, so that an edit to one reaches it.
        self.ptp_allocation = PtpAllocation(
            self.costs.cells(2), self.shares.cells(46), self.mw.cells(48), self.total_mw
        )

    def _put_sales(self, sales: SalesForecast, nt_allocation: Ref) -> None:
        """Add lines 5 to 25: sales, and the weighted sales on which costs are allocated."""
        mw, factors = self.mw, self.factors
        sold, short_term = sales.long_term.average, sales.short_term.network.average_mw
        cp, ncp = sold.nt_cp, sold.nt_ncp
        mw.heading(5, "Network sales (IR, PTP, NT)")
        self.ir = mw.line(6, "Integration of Resources (IR)", sold.ir)
        self.ptp_gross = mw.line(7, "Point to point (PTP) w/o SDD", sold.ptp_before_discount)
        self.ptp = mw.line(8, "Point to point (PTP) with SDD", sold.ptp)
        self.nt_gross = mw.line(
            9, "Network Integration w/o SDD (12 CP average peak)", cp.before_discount
        )
        self.nt_billed = mw.line(10, "Network Integration with SDD (12 CP average peak)", cp.net)
        one_cp = mw.line(11, "Annual peak (1 CP)", cp.annual_peak)
        mw.line(12, "Network Integration w/o SDD (12 NCP average peak)", ncp.before_discount)
        twelve_ncp = mw.line(13, "Network Integration with SDD (12 NCP average peak)", ncp.net)
        one_ncp = mw.line(14, "Annual Noncoincidental Peak (1 NCP)", ncp.annual_peak)
        block_1 = mw.line(15, "Daily block 1 (day 1 through 5)", short_term["block_1"])
        block_2 = mw.line(16, "Daily block 2 (day 6 and beyond)", short_term["block_2"])
        hourly = self.unweighted_hourly_mw = mw.line(17, "Hourly", short_term["hourly"])

        mw.heading(18, "Sales used for cost allocation")
        measures = {"12 NCP": twelve_ncp, "12 CP": self.nt_billed, "1 NCP": one_ncp, "1 CP": one_cp}
        ir = mw.line(19, "IR Contracts", self.ir)
        self.nt = mw.line(
            20, "NT load (measure selected on Settings)", f.switch(nt_allocation, measures)
        )
        mw.line(21, "PTP Contracts (with SDD)", self.ptp)
        block_1 = mw.line(
            22, "Daily block 1 (day 1 through 5)", rules.weighted_block_1(block_1, factors)
        )
        self.daily_mw = block_1 + mw.line(23, "Daily block 2 (day 6 and beyond)", block_2)
        hourly = mw.line(24, "Hourly", rules.weighted_hourly(hourly, factors))
        self.short_term_mw = mw.sum(block_1, hourly)
        self.total_mw = mw.line(
            25,
            "Total cost allocation sales – Reserved capacity contracts",
            mw.sum(ir, hourly),
            bold=True,
        )

    def put_rates(self, adjusted: AdjustedRequirement, fpt_revenue: Ref) -> RatesByName:
        """Add the costs and their allocation, and return the unrounded rates."""
        table, costs = self.table, self.costs
        table.heading(1, "Network costs")
        gross = costs.line(2, "Segmented Network costs", adjusted.total[NETWORK])
        fpt = costs.line(3, "Less: FPT transmission revenues", fpt_revenue)
        pool = CostPool(costs.line(4, "Net costs", gross - fpt, bold=True), self.total_mw)

        table.heading(26, "Sales allocation percentages")
        table.heading(36, "Application of Revenue Requirements to Products")
        ir_mw, ir_share = self._put_share(27, "IR", "IR contract demand", self.ir)
        ir_costs = self._put_allocated_costs(37, "IR", ir_share, pool)
        all_ptp = self.ptp + self.short_term_mw
        ptp_mw, ptp_share = self._put_share(30, "PTP", "PTP contract demand", all_ptp)
        ptp_costs = self._put_allocated_costs(44, "PTP", ptp_share, pool)
        _, nt_share = self._put_share(33, "NT", "NT Load", self.nt)
        nt_allocated = self._put_allocated_costs(54, "NT", nt_share, pool)

        ir_rate = self._put_annual_rate(41, "IR", ir_costs, ir_mw, pool)
        ptp_rate = self._put_annual_rate(48, "PTP", ptp_costs, ptp_mw, pool)
        federal_redispatch = costs.line(
            58, "NT federal redispatch costs", -adjusted.federal_redispatch[NETWORK]
        )
        nonfederal_redispatch = costs.line(
            59, "NT non-federal redispatch costs", -adjusted.nonfederal_redispatch[NETWORK]
        )
        self.requirement = gross + federal_redispatch + nonfederal_redispatch
        nt_costs = costs.line(60, "Total NT costs", costs.sum(nt_allocated, nonfederal_redispatch))
        nt_rate = self._put_annual_rate(61, "NT", nt_costs, self.nt_billed, pool)

        table.heading(64, "Short distance discount (SDD) forecast")
        nt_discount, ptp_discount = self.nt_gross - self.nt_billed, self.ptp_gross - self.ptp
        nt_credit = costs.line(65, "NT reduction (credit) from SDD", nt_discount * nt_rate)
        ptp_credit = costs.line(66, "PTP reduction (credit) from SDD", ptp_discount * ptp_rate)
        costs.line(67, "Total SDD credit", nt_credit + ptp_credit, bold=True)
        return {
            "ir": add_monthly_rate(self.rates, 43, ir_rate),
            "nt": add_monthly_rate(self.rates, 63, nt_rate),
            **add_term_rates(self.rates, 50, "ptp", ptp_rate, self.factors),
        }

    def _put_share(self, line: int, product: str, label: str, demand: Expr) -> tuple[Ref, Ref]:
        """Add and return a product's sales and its share of the total."""
        sales = self.mw.line(line, label, demand)
        total = self.mw.line(line + 1, "Total cost allocation sales", self.total_mw)
        share = rules.allocation_share(sales, total)
        return sales, self.shares.line(line + 2, f"{product} Percentage", share)

    def _put_allocated_costs(self, top: int, product: str, share: Ref, pool: CostPool) -> Ref:
        self.table.heading(top, f"{product} rate calculation")
        costs = self.costs.line(top + 1, "Total segment costs", pool.cost)
        share = self.shares.line(top + 2, f"{product} cost allocation percentage", share)
        return self.costs.line(top + 3, f"Allocated {product} costs", costs * share)

    def _put_annual_rate(
        self, line: int, product: str, costs: Ref, billed: Ref, pool: CostPool
    ) -> Ref:
        billed = self.mw.line(line, f"{product} Billing Factor (= {_BILLED_ON[product]})", billed)
        label = f"{product} annual rate ($/kW-year)"
        return self.rates.line(line + 1, label, rules.unit_cost(costs, billed, pool))


class IntertieTable:
    """Table 8, in two steps: the eastern rates feed Table 3, which feeds the southern rates."""

    def __init__(self, context: Context, settings: SettingCells, sales: SalesForecast) -> None:
        titles = [RATE_PERIOD, "Costs ($000/yr)", "Sales (aMW)", "Rates"]
        self.table = table = context.rate_table("Table 8", titles, range(1, 53), widths=(40, 44))
        self.settings, self.montana_mw = settings, sales.long_term.average.montana
        self.costs, self.mw = table.column("C", KUSD), table.column("D", MW)
        self.rates = table.column("E", PER_KW_YEAR)
        self._put_southern_sales(sales)

        table.heading(21, "TGT Rate Calculation")
        self.agreed_cost = context.setting_line(self.costs, 22, "montana_agreement_cost_kusd")
        self.tgt_mw = context.setting_line(self.mw, 24, "tgt_sales_mw")

    def _put_southern_sales(self, sales: SalesForecast) -> None:
        mw, factors = self.mw, self.settings.southern_factors
        short_term = sales.short_term.southern.average_mw
        mw.heading(3, "Southern Intertie Sales")
        long_term = mw.line(4, "Long-term agreements", sales.long_term.average.southern)
        block_1 = mw.line(5, "Short-term daily block 1", short_term["block_1"])
        block_2 = mw.line(6, "Short-term daily block 2", short_term["block_2"])
        self.unweighted_hourly_mw = mw.line(7, "Hourly", short_term["hourly"])

        mw.heading(8, "Sales used for cost allocation")
        long_term = mw.line(9, "Long-term agreements", long_term)
        block_1 = mw.line(
            10, "Daily block 1 (day 1 through 5)", rules.weighted_block_1(block_1, factors)
        )
        block_2 = mw.line(11, "Daily block 2 (day 6 and beyond)", block_2)
        hourly = mw.line(12, "Hourly", rules.weighted_hourly(self.unweighted_hourly_mw, factors))
        self.daily_mw = block_1 + block_2
        total = mw.sum(long_term, hourly)
        self.southern_mw = mw.line(13, "Total cost allocation sales", total, bold=True)

    def put_southern_rates(self, requirement: Ref) -> RatesByName:
        """Add and return the unrounded IS rates (§5.1)."""
        self.table.heading(1, "Intertie Costs")
        cost = self.southern_requirement = self.costs.line(2, "Rate Development Costs", requirement)
        self.table.heading(14, "IS rate calculation")
        pool = CostPool(cost, self.southern_mw)
        annual = self.rates.line(15, "Annual ($/kW-year)", rules.pooled_rate(pool))
        return add_term_rates(self.rates, 16, "is", annual, self.settings.southern_factors)

    def put_eastern_rates(self, requirement: Ref, credits: Expr) -> RatesByName:
        """Add and return the unrounded TGT, IM and IE rates (§5.2)."""
        tgt = self._put_tgt_rate()

        self.table.heading(31, "IM rate calculation")
        pool, im_mw = self._put_eastern_pool(32, requirement, credits)
        annual = self.rates.line(38, "Annual ($/kW-year)", rules.pooled_rate(pool))
        montana = add_term_rates(self.rates, 39, "im", annual, self.settings.eastern_factors)
        self.costs.line(43, "IM Revenue", im_mw * annual)

        self.table.heading(45, "IE Rate Calculation")
        pool, _ = self._put_eastern_pool(46, requirement, credits)
        hourly = rules.rates_by_term(rules.pooled_rate(pool), self.settings.eastern_factors)[
            "hourly"
        ]
        eastern = self.rates.line(52, "Hourly rate (mills/kWh)", hourly, MILLS_PER_KWH, bold=True)
        return {"tgt": tgt, "ie": eastern, **montana}

    def _put_tgt_rate(self) -> Ref:
        im_mw = self.mw.line(23, "IM Sales", self.montana_mw)
        total_mw = self.mw.line(25, "Total Sales", im_mw + self.tgt_mw)
        pool = CostPool(self.agreed_cost, total_mw)
        bpa_cost = rules.bpa_montana_cost(im_mw, pool)
        bpa_cost = self.costs.line(27, "BPA Annual Share of Costs", bpa_cost)
        annual = self.rates.line(28, "Annual ($/kW-year)", rules.unit_cost(bpa_cost, im_mw, pool))
        return add_monthly_rate(self.rates, 29, annual)

    def _put_eastern_pool(self, line: int, requirement: Ref, credits: Expr) -> tuple[CostPool, Ref]:
        """Add the six lines that the study prints for both IM and IE. Return the IM sales too."""
        gross = self.costs.line(line, "Segmented Eastern Intertie Costs", requirement)
        less = self.costs.line(line + 1, "Eastern Intertie Revenue Credits", -credits)
        net = rules.not_rolled_in(gross + less, self.settings.eastern_roll_in)
        net = self.costs.line(line + 2, "Adjusted Segmented Eastern Intertie Costs", net)
        im_mw = self.mw.line(line + 3, "IM Sales", self.montana_mw)
        tgt_mw = self.mw.line(line + 4, "TGT Sales", self.tgt_mw)
        return CostPool(net, self.mw.line(line + 5, "Total Sales", im_mw + tgt_mw)), im_mw
