"""Table 10.1: Scheduling, System Control and Dispatch, and Generation Supplied Reactive (§6)."""

from collections.abc import Sequence
from itertools import count

from nwrates.models.bp18 import rules
from nwrates.models.bp18.names import RATE_PERIOD, TERM_LABELS
from nwrates.models.bp18.rules import CostPool, RatesByName
from nwrates.models.bp18.segments import ANCILLARY_SERVICES
from nwrates.models.bp18.sheets.context import ByYear, Context, add_monthly_rate, add_term_rates
from nwrates.models.bp18.sheets.line_numbers import Added, Lines
from nwrates.models.bp18.sheets.settings import SettingCells
from nwrates.models.bp18.sheets.tables.table_01_and_03_costs import (
    AdjustedRequirement,
    SegmentedRequirement,
)
from nwrates.models.bp18.sheets.tables.table_04_and_05_sales import LongTermForecast
from nwrates.models.bp18.sheets.tables.table_06_fpt import PtpAllocation
from nwrates.models.bp18.sheets.tables.table_07_and_08_rates import IntertieTable, NetworkTable
from nwrates.models.shared.units import KUSD, MW, PER_KW_MONTH, PER_KW_YEAR
from nwrates.sheets.blocks import InputCells, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.tables.printed_table import Line
from nwrates.sheets.units import percent

_GSR = "Generation Supplied Reactive"


class ScdTable:
    """Table 10.1, in steps: Table 6 needs its costs, sales and GSR rate, then feeds its rates."""

    def __init__(self, context: Context, settings: SettingCells) -> None:
        remark = "Average is over the yearly columns, on lines that have them."
        cost_titles = [f"{title} ($000/yr)" for title in (*context.year_titles, "Average")]
        titles = [RATE_PERIOD, *cost_titles, "Sales (MW)", "Percentage", "Rates", "Units"]
        lines: Lines = (*range(1, 8), Added("7a"), *range(8, 72))
        self.table = table = context.table(
            "Table 10.1",
            titles,
            remark,
            lines=lines,
            source_at="B",
            widths=(36, 38),
            value_width=10,
        )
        table.sheet.page_breaks += map(table.row_of, (27, 55))
        self.context, self.factors = context, settings.scd_factors
        self.nt_allocation = settings.scd_allocation
        columns = count(table.column_at("C"))
        self.year_columns = [table.column(next(columns), KUSD) for _ in context.years]
        self.costs, self.mw = table.column(next(columns), KUSD), table.column(next(columns), MW)
        self.shares = table.column(next(columns), percent(2))
        self.rates, self.units_column = table.column(next(columns), PER_KW_YEAR), next(columns)

    @property
    def ptp_allocation(self) -> PtpAllocation:
        share = self.shares.cells(47)  # filled with the rates
        return PtpAllocation(self.scd_cost, share, self.billed_mw["PTP"], self.total_mw)

    def put_costs(
        self, requirements: ByYear[SegmentedRequirement], adjusted: ByYear[AdjustedRequirement]
    ) -> None:
        """Add SCD's costs and adjustments on lines 1 to 14, and GSR's cost on line 71."""

        def input_line(line: int, label: str, name: str) -> Ref:
            cells = [self.context.annual_input(name, year) for year in self.context.years]
            return self._cost_line(line, label, cells)

        def segment_line(line: int, label: str, by_year: Sequence[Ref]) -> Ref:
            return self._cost_line(line, label, [costs[ANCILLARY_SERVICES] for costs in by_year])

        def sum_line(line: int, label: str, lines: Sequence[Line], *, bold: bool = False) -> Ref:
            sums = [column.sum_of(lines) for column in self.year_columns]
            return self._cost_line(line, label, sums, bold=bold)

        expenses = [requirements.years[year].expenses for year in self.context.years]
        self.table.heading(1, "Scheduling, System Control & Dispatch")
        input_line(2, "Direct O&M", "scd_direct_om_kusd")
        input_line(3, "O&M Overheads", "scd_overheads_kusd")
        sum_line(4, "Total O&M", (2, 3))
        segment_line(5, "Depreciation", [year["depreciation"] for year in expenses])
        segment_line(6, "Financing costs", [year["net-interest"] for year in expenses])
        segment_line(7, "Planned net revenue", [year["planned-net-revenues"] for year in expenses])
        others = [year.other_costs[ANCILLARY_SERVICES] for year in requirements.years.values()]
        self._cost_line("7a", "Other costs", [f.SUM(costs.cells) for costs in others])
        sum_line(8, "Total segmented SCD", (*range(4, 8), "7a"), bold=True)

        years = [adjusted.years[year] for year in self.context.years]
        segment_line(9, "Revenue Credits", [year.credits for year in years])
        segment_line(10, "WECC Costs", [year.wecc for year in years])
        segment_line(11, "Peak Costs", [year.peak for year in years])
        segment_line(12, "Eastern Intertie Adjustment", [year.eastern_intertie for year in years])
        segment_line(13, "Industry Delivery Adjustment", [year.industry_delivery for year in years])
        self.scd_cost = sum_line(14, "Subtotal SCD Costs", range(8, 14), bold=True)
        self.gsr_cost = input_line(71, _GSR, "gsr_cost_kusd")

    def _cost_line(
        self, line: Line, label: str, by_year: Sequence[Expr | InputCells], *, bold: bool = False
    ) -> Ref:
        """Add a line that has a cost for each year, and return their average."""
        years = [
            column.line(line, label, content, bold=bold)
            for column, content in zip(self.year_columns, by_year, strict=True)
        ]
        average = f.average_of(years)
        return self.costs.line(line, f"{label}, average", average, bold=bold, cited=False)

    def put_sales(
        self, sales: LongTermForecast, network: NetworkTable, interties: IntertieTable
    ) -> None:
        """Add the sales on which SCD's costs are allocated, and those on which it is billed."""
        mw, factors, sold = self.mw, self.factors, sales.average
        measures = {
            "12 NCP": sold.nt_ncp.before_discount,
            "12 CP": sold.nt_cp.before_discount,
            "1 NCP": sales.one_ncp_before_discount,
            "1 CP": sales.one_cp_before_discount,
        }
        mw.heading(17, "Sales Used for Cost Allocation")
        ir = mw.line(18, "IR contract demand", sold.ir)
        ptp = mw.line(19, "PTP contract demand w/o SDD", sold.ptp_paying_scd)
        chosen_load = f.switch(self.nt_allocation, measures)
        nt = mw.line(20, "Network Load Service (measure selected on Settings)", chosen_load)
        southern = mw.line(21, "Southern Intertie", sold.southern)
        mw.line(22, "Montana Intertie", sold.montana)
        weighted = rules.weighted_hourly(network.unweighted_hourly_mw, factors)
        mw.line(23, "Network Short-term", network.daily_mw + weighted)
        mw.line(24, "Intertie Daily (Blocks 1 & 2)", interties.daily_mw)
        weighted = rules.weighted_hourly(interties.unweighted_hourly_mw, factors)
        hourly = mw.line(25, "Intertie Hourly", weighted)
        self.total_mw = mw.line(26, "Total Sales, SCD", mw.sum(ir, hourly), bold=True)

        mw.heading(27, "Sales allocation percentages")
        all_ptp = ptp + mw.sum(southern, hourly)
        self.allocation_mw = {
            "IR": mw.line(28, "IR sales", ir),
            "PTP": mw.line(31, "PTP (Network + Interties) sales", all_ptp),
            "NT": mw.line(34, "NT sales", nt),
        }
        self.billed_mw = {
            "IR": mw.line(42, "IR Billing factor", self.allocation_mw["IR"]),
            "PTP": mw.line(49, "PTP Billing factor", self.allocation_mw["PTP"]),
            "NT": mw.line(59, "NT Billing factor", sold.nt_cp.before_discount),
        }

    def put_gsr_rate(self) -> Ref:
        """Add and return the unrounded monthly GSR rate (§6.2)."""
        billed = f.add_all(self.billed_mw.values())
        mw = self.mw.line(71, _GSR, f.IF(self.gsr_cost.equals(0), 0, billed))
        self.table.note(71, self.units_column, PER_KW_MONTH.name)
        return self.rates.line(71, _GSR, rules.monthly_unit_cost(self.gsr_cost, mw), PER_KW_MONTH)

    def put_scd_rates(self, fpt_revenue: Ref) -> RatesByName:
        """Add the allocation of SCD's costs, and return the unrounded rates (§6.1)."""
        fpt = self.costs.line(15, "FPT revenue for SCD", fpt_revenue)
        net_cost = self.costs.line(16, "Net SCD Costs", self.scd_cost - fpt, bold=True)
        self.table.heading(37, "Application of Revenue Requirements to Sales Products")
        ir_annual = self._put_annual_rate("IR", net_cost, share_line=29, top=38)
        ptp_annual = self._put_annual_rate("PTP", net_cost, share_line=32, top=45)
        nt_annual = self._put_annual_rate("NT", net_cost, share_line=35, top=55)
        add_monthly_rate(self.rates, 44, ir_annual, "IR monthly rate")
        ptp = add_term_rates(self.rates, 51, "scd", ptp_annual, self.factors, "PTP monthly rate")
        nt = add_monthly_rate(self.rates, 61, nt_annual, "NT monthly rate")

        self.table.heading(62, "Rates")
        self.table.heading(63, "For NT customers")
        self.table.heading(65, "For PTP customers")
        self._repeat_rate(66, "Annual", ptp_annual)
        rates = {}
        labels = TERM_LABELS | {"long_term": "Monthly"}
        for line, (term, label) in enumerate(labels.items(), start=67):
            rates[f"scd/{term}"] = self._repeat_rate(line, label, ptp[f"scd/{term}"])
        rates["scd/nt"] = self._repeat_rate(64, "Monthly", nt)
        return rates

    def _put_annual_rate(self, product: str, net_cost: Ref, share_line: int, top: int) -> Ref:
        total_mw = self.mw.line(share_line, "Total cost allocation sales", self.total_mw)
        share = rules.allocation_share(self.allocation_mw[product], total_mw)
        share = self.shares.line(share_line + 1, f"{product} percentage", share)
        self.table.heading(top, f"{product} rate calculation")
        costs = self.costs.line(top + 1, "Net SCD Costs", net_cost)
        share = self.shares.line(top + 2, f"{product} cost allocation percentage", share)
        allocated = self.costs.line(top + 3, f"Allocated {product} costs", costs * share)
        pool = CostPool(net_cost, self.total_mw)
        rate = rules.unit_cost(allocated, self.billed_mw[product], pool)
        return self.rates.line(top + 5, f"{product} annual rate ($/kW-year)", rate)

    def _repeat_rate(self, line: int, label: str, rate: Ref) -> Ref:
        self.table.note(line, self.units_column, rate.block.unit.name)
        return self.rates.line(line, label, rate, rate.block.unit)
