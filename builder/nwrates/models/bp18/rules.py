"""The study's arithmetic, in the order of its sections. It knows no sheet or line.

Costs and revenues are in $000 and sales in MW, so a cost divided by sales is in $/kW.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from nwrates.models.shared.units import HOURS_PER_DAY, MONTHS_PER_YEAR, MWH_PER_GWH, USD_PER_KUSD
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.units import Unit

_GAP_PLACES = 6  # clears binary noise in a rate that stands exactly at a half

# By the names in RATE_SCHEDULES or GENERATION_INPUT_LINES, such as "ptp/long_term".
RatesByName: TypeAlias = dict[str, Ref]


@dataclass(frozen=True)
class TermFactors:
    """The factors that turn an annual rate into daily and hourly rates (§4.3)."""

    days: Ref  # in a year
    thousand_hours: Ref  # in a year
    weekday: Ref  # 7/5 as published
    hourly: Ref  # 24/16 as published, or 24/5 for the Southern Intertie (§5.1)


@dataclass(frozen=True)
class CostPool:
    """An annual cost, and the sales that share it."""

    cost: Ref
    sales_mw: Ref


# Sales and revenue (§2)


def average_mw(term: str, sold: Expr, days: Expr) -> Expr:
    """Return a month's short-term sales, in MW-days or MWh, as average MW (§2.2.2.2)."""
    return sold / days / HOURS_PER_DAY if term == "hourly" else sold / days


def annual_revenue(mw: Expr, rate: Expr) -> Expr:
    """Return a year's revenue from a rate in $/kW-month (§2.6)."""
    return mw * rate * MONTHS_PER_YEAR


def energy_revenue(mwh: Expr, rate: Expr) -> Expr:
    """Return the revenue from a rate in mills/kWh (§2.6)."""
    return mwh * rate / MWH_PER_GWH


def short_term_revenue(billed: Mapping[str, Expr], rates: Mapping[str, Expr]) -> Expr:
    """Return the revenue from both daily blocks and hourly service, each given by term (§2.6)."""
    daily = billed["block_1"] * rates["block_1"] + billed["block_2"] * rates["block_2"]
    return daily + energy_revenue(billed["hourly"], rates["hourly"])


# Adjustments (§3)


def share_of_closed_segment(adjustment: Expr, plant: Expr, open_plant: Expr) -> Expr:
    """Return a segment's part, by net plant, of another segment's balance (§3.2.1, §3.2.2).

    `adjustment` brings the other segment to 0. `open_plant` is that of all segments not yet closed.
    """
    return -adjustment * plant / open_plant


def rolled_in(net_cost: Expr, fraction: Expr) -> Expr:
    """Return the part of a segment's costs, net of credits and revenue, that the Network takes."""
    return fraction * net_cost


def not_rolled_in(net_cost: Expr, fraction: Expr) -> Expr:
    """Return the part of a segment's costs on which its own rates are still set."""
    return (1 - fraction) * net_cost


# Network rates (§4)


def allocation_share(sales_mw: Expr, total_mw: Expr) -> Expr:
    """Return a product's share of the Network's or of SCD's costs (§4.1, §6.1)."""
    return f.divide_or_zero(sales_mw, total_mw)


def pooled_rate(pool: CostPool) -> Expr:
    """Return the $/kW-year rate at which all sales pay alike (§5.1, §5.2.1, §5.2.3, §7.6.1)."""
    return f.divide_or_zero(pool.cost, pool.sales_mw)


def unit_cost(allocated: Ref, billed_mw: Ref, pool: CostPool) -> Expr:
    """Return a product's $/kW-year rate: its costs over its billing factor (§4.2 to §4.4, §6.1).

    The study has no product without sales. Here such a product takes the pooled rate.
    """
    own = allocated / billed_mw
    formula = f.IF(billed_mw.equals(0), pooled_rate(pool), own)
    return f.described(formula, "{0} (with no sales, {1})", own, pool.cost / pool.sales_mw)


def monthly_rate(annual_rate: Expr) -> Expr:
    """Return the $/kW-month rate for a $/kW-year rate (§4.2)."""
    return annual_rate / MONTHS_PER_YEAR


def weighted_block_1(value: Expr, factors: TermFactors) -> Expr:
    """Return a block 1 rate or its sales, raised so that weekdays recover a week's costs (§4.3)."""
    return value * factors.weekday


def weighted_hourly(value: Expr, factors: TermFactors) -> Expr:
    """Return an hourly rate or its sales, raised so that peak hours recover all costs (§4.3)."""
    return value * factors.weekday * factors.hourly


def rates_by_term(annual_rate: Expr, factors: TermFactors) -> dict[str, Expr]:
    """Return the monthly, daily and hourly rates that follow from an annual rate (§4.3)."""
    return {
        "long_term": monthly_rate(annual_rate),
        "block_1": weighted_block_1(annual_rate / factors.days, factors),
        "block_2": annual_rate / factors.days,
        "hourly": weighted_hourly(annual_rate / factors.thousand_hours, factors),
    }


def ir_rate(transmission_rate: Expr, rates: RatesByName) -> Expr:
    """Return the IR rate, which includes SCD and GSR at their published rates (§4.4)."""
    return transmission_rate + ancillary_rate(rates, "long_term")


def ptp_with_ancillaries(rates: RatesByName) -> Expr:
    """Return long-term PTP plus SCD and GSR, which IR pays and FPT-1 moves with (§4.4, §4.5)."""
    return rates["ptp/long_term"] + rates["scd/long_term"] + rates["gsr/long_term"]


def monthly_unit_cost(annual_cost: Expr, mw: Expr) -> Expr:
    """Return an annual amount in $/kW-month: the average FPT rate, or GSR's rate (§4.5, §6.2)."""
    return f.divide_or_zero(annual_cost / MONTHS_PER_YEAR, mw)


def fpt_revenue(fpt1_mw: Expr, fpt3_mw: Expr, rates: RatesByName) -> Expr:
    """Return FPT revenue at the average rates, in place of a forecast of the contracts (§4.5)."""
    return (fpt1_mw * rates["fpt1/average"] + fpt3_mw * rates["fpt3/average"]) * MONTHS_PER_YEAR


def fpt1_increase(proposed_all_in: Expr, current_all_in: Expr) -> Expr:
    """Return FPT-1's relative increase, which is that of PTP with ancillary services (§4.5)."""
    return f.divide_or_zero(proposed_all_in - current_all_in, current_all_in)


def fpt1_rate(current_rate: Expr, increase: Expr) -> Expr:
    """Return a proposed FPT-1 rate. Every component rises in the same proportion (§4.5)."""
    return current_rate * (1 + increase)


def transmission_share(ptp_rate: Expr, all_in_rate: Expr) -> Expr:
    """Return the share of FPT revenue that is credited to the Network. SCD gets the rest (§4.5)."""
    return f.divide_or_zero(ptp_rate, all_in_rate)


def sales_sharing_costs(billed_mw: Expr, share: Expr, total_mw: Expr) -> Expr:
    """Return the sales by which net costs are divided to give the rate of `unit_cost`."""
    sales = billed_mw / share
    formula = f.IF(billed_mw.equals(0), total_mw, sales)
    return f.described(formula, "{0} (with no sales, {1})", sales, total_mw)


def rate_solved_with_fpt1(costs: Expr, mw_months: Expr, k: Expr) -> Expr:
    """Return the root of rate × sales + k × rate = costs, which ends the circularity of §4.5.

    `k` is the FPT-1 revenue that each $/kW-month of the rate brings.
    """
    return f.divide_or_zero(costs, mw_months + k)


# Intertie, ancillary and other rates (§5 to §7)


def bpa_montana_cost(im_mw: Expr, agreement: CostPool) -> Expr:
    """Return BPA's share of the Montana agreement's costs, which sets the TGT rate (§5.2.2)."""
    return agreement.cost * allocation_share(im_mw, agreement.sales_mw)


def gsr_rates(long_term_rate: Ref, factors: TermFactors) -> dict[str, Expr]:
    """Return GSR's rate for each term. The study gives only the monthly rate (§6.2)."""
    by_term = rates_by_term(long_term_rate * MONTHS_PER_YEAR, factors)
    by_term["long_term"] = long_term_rate
    return {f"gsr/{term}": rate for term, rate in by_term.items()}


def ancillary_rate(rates: Mapping[str, Expr], term: str) -> Expr:
    """Return SCD plus GSR for a term, or for "nt", which has its own SCD rate but not GSR (§6)."""
    gsr_term = "long_term" if term == "nt" else term
    return rates[f"scd/{term}"] + rates[f"gsr/{gsr_term}"]


def reliability_rate(cost: Expr, load_mwh: Expr) -> Expr:
    """Return the WECC or Peak rate in mills/kWh (§7.1)."""
    return f.divide_or_zero(cost * USD_PER_KUSD, load_mwh)


# Not in the study: for settlements, for Customer impact, and for the checks


def settled_or(settled: Expr, otherwise: Expr, if_settled: Expr | None = None) -> Expr:
    """Return a settled rate, or an amount that follows from it. With no such rate, `otherwise`."""
    chosen = settled if if_settled is None else if_settled
    formula = f.IF(settled.equals(""), otherwise, chosen)
    return f.described(formula, "{0}, or {1} if the rate is settled", otherwise, chosen)


def product_rates(rates: RatesByName) -> dict[str, Expr]:
    """Return each product's $/kW-month with ancillary services, before any distance discount."""
    ancillary = ancillary_rate(rates, "long_term")
    ptp, southern = rates["ptp/long_term"], rates["is/long_term"] + ancillary
    return {
        "PTP": ptp + ancillary,
        "PTP no SCD": ptp,
        "PTP discount": ptp,
        "FPT-1": rates["fpt1/average"],
        "FPT-3": rates["fpt3/average"],
        "IR": rates["ir"],
        "IS": southern,
        "IS expected": southern,
        "IM": rates["im/long_term"] + ancillary,
        "NT load": rates["nt"] + rates["scd/nt"] + rates["gsr/long_term"],
        "NT discount": rates["nt"],
        "NT resource": Constant(0),
    }


def half_unit(unit: Unit) -> Expr:
    """Return the most that rounding to a unit's last place can move a rate."""
    return 1 / Constant(10**unit.places) / Constant(2)


def is_rounding(gap: Expr, limit: Expr) -> Expr:
    """Return the condition that a gap between two rates is within the limit of rounding."""
    return f.ROUND(f.ABS(gap) - limit, _GAP_PLACES) <= 0


def if_rounding(gap: Expr, limit: Expr) -> Expr:
    """Return the gap if rounding can explain it, and otherwise 0."""
    wording = "{0}, or 0 if that is more than rounding can explain"
    return f.described(f.IF(is_rounding(gap, limit), gap, 0), wording, gap)
