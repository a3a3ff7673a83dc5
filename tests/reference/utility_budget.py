"""Reference calculation of a small utility's budget, outlook and scenarios.

Every month is priced by utility_bill.py. This is independent of the workbook's formulas and of its
builder's code.

From BPA's July 2010 description of its TRM model (the TOCA sheet) come these, for each fiscal year:
- The gross requirement is the total retail load less existing resources. New Large Single Loads,
  which the description also deducts, are not an input here.
- The TOCA is the lesser of the gross requirement and the RHWM, divided by the sum of all RHWMs.
- Above-RHWM load is the gross requirement's excess over the RHWM, and 0 if that is under 1 aMW.
- The applicable low density discount is the eligible discount times the gross requirement over the
  RHWM, a ratio that is never below 1. The 1 aMW threshold does not enter it.

The rest is taken from the model's specification, and so agreement is evidence for the formulas, not
for these interpretations:
- The ratios that complete a budget, its delivery shares and its pass-through charges.
- The outlook, the variance and its parts, and next year's load.
- Tier 2 serves the calculated Above-RHWM load (the description's election 1) unless told otherwise.
- Every scenario. The description has no load that starts within a year: it would spread the year's
  Above-RHWM energy over all twelve months (item 12), and give the year one discount. Here an added
  load raises both from its first month, by its full MW. It never raises the TOCA, even where the
  gross requirement is below the RHWM.

Arithmetic is exact, and the inputs must be valid.
"""

import copy
from dataclasses import dataclass, replace
from fractions import Fraction

from tests.reference.common import (
    days_of,
    fiscal_year,
    grouped,
    month_in,
    number,
    rows_in,
    text,
)
from tests.reference.utility_bill import (
    ONE,
    ZERO,
    Month,
    Usage,
    bill_for,
    charges,
    hours_of,
    is_heavy,
    months_in,
    pass_through_usd,
    to_the_cent,
    total_of,
    usage_on,
)

DETERMINANTS = ("hlh_mwh", "llh_mwh", "hlh_peak_mw", "system_peak_mw")
SHARES = ("utility_delivery_share", "gta_delivery_share")
# The rates that are in dollars. GTA delivery is on the power invoice, but in a transmission set.
POWER_RATES = (
    *("composite_usd", "non_slice_usd", "demand_usd_per_kw", "tier_2_usd_per_mwh"),
    *("load_shaping_hlh_usd_per_mwh", "load_shaping_llh_usd_per_mwh"),
    "irrigation_discount_usd_per_mwh",
)
TRANSMISSION_RATES = (
    *("nt", "nt_load_shaping", "scd/nt", "gsr/long_term", "regulation", "wecc", "peak"),
    *("spinning", "spinning_default", "supplemental", "supplemental_default", "utility_delivery"),
)
VARIANCES = ("variance", "load_variance", "rate_variance")
ONE_CENT_PER_KWH = 10  # in $/MWh


def heavy_and_light_hours(month):
    hours = hours_of(days_of(month))
    heavy = sum(map(is_heavy, hours))
    return heavy, len(hours) - heavy


def changed(month, **attributes):
    other = copy.copy(month)
    vars(other).update(attributes)
    return other


def row_for(tables, table, month):
    [row] = [it for it in rows_in(tables, table) if month_in(it) == month.number] or [{}]
    return row


def energy_of(usage):
    return usage.hlh_mwh + usage.llh_mwh


# The budgeted load


def billed_usage(month):
    return usage_on(month, month.main) if month.is_billed else None


def default_shares(month, billed):
    """Return the delivery shares of a month whose budget leaves them blank."""
    like = [billed[month.number]] if month.is_billed else list(filter(None, billed.values()))
    if not like:
        return dict(zip(SHARES, (month.setting("utility_delivery_share"), ZERO), strict=True))
    return {name: total_of(getattr(it, name) for it in like) / len(like) for name in SHARES}


def budgeted_usage(month, row, shares):
    if not any(text(row, column) for column in (*DETERMINANTS, "load_mwh")):
        return None
    heavy, light = heavy_and_light_hours(month.number)
    hlh_mwh, llh_mwh = number(row, "hlh_mwh"), number(row, "llh_mwh")
    if text(row, "load_mwh"):
        average_mw = number(row, "load_mwh") / (heavy + light)
        hlh_mwh = average_mw * month.setting("hlh_ratio", Fraction("1.08")) * heavy
        llh_mwh = number(row, "load_mwh") - hlh_mwh
    peak_mw = number(row, "hlh_peak_mw")
    ratio = month.setting("system_peak_ratio", Fraction("0.97"))
    return Usage(
        hlh_hours=heavy,
        llh_hours=light,
        hlh_mwh=hlh_mwh,
        llh_mwh=llh_mwh,
        hlh_peak_mw=peak_mw,
        system_peak_mw=number(row, "system_peak_mw", peak_mw * ratio),
        **{name: number(row, name, share) for name, share in shares.items()},
    )


# The high water mark


def is_typed(month, name):
    return bool(text(month.contract, name) or text(month.settings, name))


def gross_requirement_amw(months, budgeted):
    """Return the gross requirement of one fiscal year's months, or None if nothing gives it."""
    if text(months[0].settings, "gross_requirement_amw"):
        return months[0].setting("gross_requirement_amw")
    usages = [budgeted[month.number] for month in months]
    if len(months) < 12 or not all(usages):
        return None
    existing_mwh = total_of(
        number(month.contract, f"existing_{period}_mwh")
        for month in months
        for period in ("hlh", "llh")
    )
    hours = sum(usage.hlh_hours + usage.llh_hours for usage in usages)
    return max(ZERO, (total_of(map(energy_of, usages)) - existing_mwh) / hours)


def applicable_discount(month, gross_amw):
    adjustment = max(ONE, gross_amw / month.setting("rhwm_amw"))
    return month.setting("eligible_low_density_discount") * adjustment


def with_calculated_contract(month, gross_amw):
    """Return the month with the contract's blanks filled in from the RHWMs."""
    rhwm = month.setting("rhwm_amw")
    above = max(ZERO, gross_amw - rhwm)
    if above < month.setting("above_hwm_threshold_amw", ONE):
        above = ZERO
    calculated = {
        "toca": min(gross_amw, rhwm) / month.setting("region_rhwm_amw"),
        "above_hwm_amw": above,
        "tier_2_amw": ZERO if is_typed(month, "above_hwm_amw") else above,
        "low_density_discount": applicable_discount(month, gross_amw),
    }
    blanks = {name: value for name, value in calculated.items() if not is_typed(month, name)}
    return changed(month, contract=month.contract | blanks)


# The budget and the outlook


@dataclass(frozen=True)
class Priced:
    """A month's rates and contract, with a load and the pass-through charges."""

    month: Month
    usage: Usage
    other_usd: Fraction

    @property
    def calculated_usd(self):
        parts = charges(self.month, self.usage)
        return parts["power"] + parts["transmission"]

    @property
    def total_usd(self):
        return self.calculated_usd + self.other_usd


@dataclass(frozen=True)
class Plan:
    """A month's bill and budget, either of which may be None."""

    month: Month
    bill: Priced | None
    budget: Priced | None
    gross_amw_for_discount: Fraction | None  # None unless the discount is calculated

    @property
    def outlook(self):
        return self.bill or self.budget


def at_budget_rates(month, row):
    assumed = {name: row[name] for name in POWER_RATES if text(row, name)}
    choice = text(month.settings, "budget_rate_set") or text(month.settings, "rates")
    return changed(month, power_rates=month.power_rates | assumed, rates=month.rates_of(choice))


def plan_for(tables, month, billed, budgeted, gross_amw):
    has_rhwms = gross_amw is not None and all(
        text(month.settings, name) for name in ("rhwm_amw", "region_rhwm_amw")
    )
    calculates_discount = has_rhwms and not is_typed(month, "low_density_discount")
    if has_rhwms:
        month = with_calculated_contract(month, gross_amw)
    entered_usd = pass_through_usd(month)
    other_usd = to_the_cent(number(row_for(tables, "budget", month), "other_usd", entered_usd))
    assumed = row_for(tables, "budget_rates", month)
    return Plan(
        month=month,
        bill=billed and Priced(month, billed, entered_usd),
        budget=budgeted and Priced(at_budget_rates(month, assumed), budgeted, other_usd),
        gross_amw_for_discount=gross_amw if calculates_discount else None,
    )


def plans_in(tables):
    months = months_in(tables)
    billed = {month.number: billed_usage(month) for month in months}
    budgeted = {
        month.number: budgeted_usage(
            month, row_for(tables, "budget", month), default_shares(month, billed)
        )
        for month in months
    }
    years = grouped(months, lambda month: fiscal_year(month.number))
    gross_amw = {year: gross_requirement_amw(its, budgeted) for year, its in years.items()}
    return [
        plan_for(tables, it, billed[it.number], budgeted[it.number], gross_amw[year])
        for year, its in years.items()
        for it in its
    ]


def variances(plan):
    if not (plan.bill and plan.budget):
        return dict.fromkeys(VARIANCES, ZERO)
    billed_load_at_budget_rates = replace(plan.budget, usage=plan.bill.usage).calculated_usd
    return {
        "variance": plan.bill.total_usd - plan.budget.total_usd,
        "load_variance": billed_load_at_budget_rates - plan.budget.calculated_usd,
        "rate_variance": plan.bill.calculated_usd - billed_load_at_budget_rates,
    }


def summable_results(plan):
    priced = {"budget": plan.budget, "outlook": plan.outlook}
    return {key: it.total_usd if it else ZERO for key, it in priced.items()} | variances(plan)


def next_year(plan):
    if not plan.outlook:
        return dict.fromkeys(DETERMINANTS, ZERO)
    usage, factor = plan.outlook.usage, 1 + plan.month.setting("next_year_growth")
    heavy, light = heavy_and_light_hours(plan.month.number + 12)
    return {
        "hlh_mwh": usage.hlh_mwh * factor * heavy / usage.hlh_hours,
        "llh_mwh": usage.llh_mwh * factor * light / usage.llh_hours,
        "hlh_peak_mw": usage.hlh_peak_mw * factor,
        "system_peak_mw": usage.system_peak_mw * factor,
    }


def monthly_results(plan):
    names = {"toca": "toca", "above_hwm_amw": "above_hwm_amw"}
    names["applicable_ldd"] = "low_density_discount"
    contracted = {key: plan.month.contract_or_setting(name) for key, name in names.items()}
    return contracted | {f"next_year/{name}": value for name, value in next_year(plan).items()}


# Scenarios


def with_rate_changes(month, scenario):
    power = 1 + number(scenario, "power_rates_change")
    transmission = 1 + number(scenario, "transmission_rates_change")
    factors = dict.fromkeys(TRANSMISSION_RATES, transmission) | {"gta_delivery": power}
    figures = month.rates | {name: month.rates[name] * factor for name, factor in factors.items()}
    power_rates = {name: month.rate_or_setting(name) * power for name in POWER_RATES}
    return changed(month, power_rates=month.power_rates | power_rates, rates=figures)


def with_added_load(month, served_by, mw, gross_amw_for_discount):
    if served_by == "load-shaping":
        return month
    raised = ("above_hwm_amw", "tier_2_amw") if served_by == "tier-2" else ("above_hwm_amw",)
    contract = {name: month.contract_or_setting(name) + mw for name in raised}
    if gross_amw_for_discount is not None:
        contract["low_density_discount"] = applicable_discount(month, gross_amw_for_discount + mw)
    return changed(month, contract=month.contract | contract)


@dataclass(frozen=True)
class Outcome:
    usd: Fraction = ZERO
    mwh: Fraction = ZERO

    def __add__(self, other):
        return Outcome(self.usd + other.usd, self.mwh + other.mwh)

    @property
    def cents_per_kwh(self):
        return self.usd / self.mwh / ONE_CENT_PER_KWH if self.mwh else ZERO


def outcome_in(plan, scenario, load_changes):
    """Return the cost and the load of one month of the outlook in a scenario."""
    month, usage = plan.outlook.month, plan.outlook.usage
    has_begun = not text(scenario, "added_from") or month_in(scenario, "added_from") <= month.number
    flat_mw = number(scenario, "added_load_mw") if has_begun else ZERO
    flat = (flat_mw * usage.hlh_hours, flat_mw * usage.llh_hours, flat_mw, flat_mw)
    rows = [row for row in load_changes if month_in(row) == month.number]
    determinants = {
        name: getattr(usage, name) * (1 + number(scenario, "load_growth"))
        + total_of(number(row, name) for row in rows)
        + added
        for name, added in zip(DETERMINANTS, flat, strict=True)
    }
    served_by = text(scenario, "added_served_by") or "tier-2"
    month = with_rate_changes(month, scenario)
    month = with_added_load(month, served_by, flat_mw, plan.gross_amw_for_discount)
    priced = Priced(month, replace(usage, **determinants), plan.outlook.other_usd)
    own_mwh = flat_mw * (usage.hlh_hours + usage.llh_hours) if served_by == "own-supply" else ZERO
    own_usd = to_the_cent(own_mwh * number(scenario, "own_supply_usd_per_mwh"))
    return Outcome(priced.total_usd + own_usd, energy_of(priced.usage))


def outcome_of(plans, scenario, load_changes=()):
    outcomes = (outcome_in(plan, scenario, load_changes) for plan in plans if plan.outlook)
    return sum(outcomes, Outcome())


def scenario_results(tables, plans):
    base, results = outcome_of(plans, {}), {}
    for position, scenario in enumerate(rows_in(tables, "scenarios"), start=1):
        name = text(scenario, "scenario")
        rows = [row for row in rows_in(tables, "scenario_loads") if text(row, "scenario") == name]
        whole = outcome_of(plans, scenario, rows)
        without_flat = outcome_of(plans, scenario | {"added_load_mw": None}, rows)
        flat_usd, flat_mwh = whole.usd - without_flat.usd, whole.mwh - without_flat.mwh
        its = {
            "change": whole.usd - base.usd,
            "cents_per_kwh_change": whole.cents_per_kwh - base.cents_per_kwh,
            "added_usd_per_mwh": flat_usd / flat_mwh if flat_mwh else ZERO,
        }
        for prefix in (f"scenario/{name}", f"scenario-{position}"):
            results |= {f"{prefix}/{key}": value for key, value in its.items()}
    return results


def budget(tables):
    """Return {result key: value} for the bills, the budget and the scenarios."""
    plans = plans_in(tables)
    results = bill_for([plan.month for plan in plans]) | scenario_results(tables, plans)
    for plan in plans:
        summable = summable_results(plan)
        for key, value in (summable | monthly_results(plan)).items():
            results[f"{plan.month.name}/{key}"] = value
        for key, usd in summable.items():
            results[f"all/{key}"] = results.get(f"all/{key}", ZERO) + usd
    return results
