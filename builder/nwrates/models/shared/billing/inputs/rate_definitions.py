"""The rates and rules that a rate set has: the name, label, unit and bounds of each."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from nwrates.inputs.rows import MAY_BE_NONE
from nwrates.models.shared import plausible
from nwrates.models.shared.transmission_rates import (
    FPT_COMPONENTS,
    GENERATION_INPUT_LINES,
    MOST_MILES,
    TERMS,
    rate_bounds,
)
from nwrates.sheets.blocks import Axis
from nwrates.sheets.units import A_YEAR, FRACTION, Bounds

_MONTHLY, _DAILY, _MILLS, _SHARE = "$/kW-month", "$/kW-day", "mills/kWh", "fraction"
_SWITCH, _MULTIPLE = "1 or 0", "multiple"


class RateDefinition(NamedTuple):
    label: str
    unit: str

    @property
    def is_price(self) -> bool:
        return self.unit.startswith(("$", "mills"))


def _by_term(schedule: str) -> dict[str, RateDefinition]:
    title = "Reactive supply (GSR)" if schedule == "gsr" else schedule.upper()
    return {
        f"{schedule}/long_term": RateDefinition(f"{title}: long-term", _MONTHLY),
        f"{schedule}/block_1": RateDefinition(f"{title}: {TERMS['block_1'].lower()}", _DAILY),
        f"{schedule}/block_2": RateDefinition(f"{title}: {TERMS['block_2'].lower()}", _DAILY),
        f"{schedule}/hourly": RateDefinition(f"{title}: hourly", _MILLS),
    }


def _by_fpt_component(name: str, title: str) -> dict[str, RateDefinition]:
    return {
        f"{name}/{part}": RateDefinition(f"{title}: {component.label}", component.unit.name)
        for part, component in FPT_COMPONENTS.items()
    }


def _generation_inputs(*names: str) -> dict[str, RateDefinition]:
    lines = {name: GENERATION_INPUT_LINES[name] for name in names}
    return {name: RateDefinition(line.label, line.unit.name) for name, line in lines.items()}


DISCOUNTED_IR = "ir, discounted"
# These are first in RATES, and only full sets have them.
FISCAL_YEAR_NAMES = ("first_fiscal_year", "last_fiscal_year")
RATES = {
    "first_fiscal_year": RateDefinition("First fiscal year in effect", "year"),
    "last_fiscal_year": RateDefinition("Last fiscal year in effect", "year"),
    **_by_term("ptp"),
    **_by_term("is"),
    **_by_term("im"),
    **_by_term("scd"),
    **_by_term("gsr"),
    "scd/nt": RateDefinition("SCD: NT", _MONTHLY),
    "nt": RateDefinition("NT: base", _MONTHLY),
    "nt_load_shaping": RateDefinition("NT: load shaping", _MONTHLY),
    "ir": RateDefinition("IR: base rate", _MONTHLY),
    "ir_transmission": RateDefinition(
        "IR: portion subject to the short-distance discount", _MONTHLY
    ),
    **_by_fpt_component("fpt1", "FPT-1"),
    **_by_fpt_component("fpt3", "FPT-3, first year"),
    **_by_fpt_component("fpt3_second_year", "FPT-3, second year"),
    "ie": RateDefinition("Eastern Intertie, non-firm", _MILLS),
    "utility_delivery": RateDefinition("Utility Delivery", _MONTHLY),
    "gta_delivery": RateDefinition("GTA delivery", _MONTHLY),
    **_generation_inputs("regulation", "spinning"),
    "spinning_default": RateDefinition("Spinning reserves, Default Rate", _MILLS),
    **_generation_inputs("supplemental"),
    "supplemental_default": RateDefinition("Supplemental reserves, Default Rate", _MILLS),
    "wecc": RateDefinition("WECC", _MILLS),
    "peak": RateDefinition("Peak Reliability", _MILLS),
    "verbs_30_60": RateDefinition("VERBS 30/60", _MONTHLY),
    "verbs_30_15": RateDefinition("VERBS 30/15", _MONTHLY),
    "verbs_csgi": RateDefinition("VERBS CSGI", _MONTHLY),
    "verbs_uncommitted": RateDefinition("VERBS uncommitted", _MONTHLY),
    "verbs_solar": RateDefinition("VERBS solar", _MONTHLY),
    "verbs_solar_15_minute": RateDefinition("VERBS solar 15 minute", _MONTHLY),
    "derbs_inc": RateDefinition("DERBS inc", "mills/kW"),
    "derbs_dec": RateDefinition("DERBS dec", "mills/kW"),
    "power_factor/lagging": RateDefinition("Power factor: lagging, in HLH", "$/kVAr-month"),
    "power_factor/leading": RateDefinition("Power factor: leading, in LLH", "$/kVAr-month"),
    "nt_unauthorized_increase": RateDefinition("Unauthorized increase: NT", _MONTHLY),
    "block_1_days": RateDefinition("Days billed at the block 1 rate", "days"),
    "short_distance_miles": RateDefinition("Short-distance discounts apply below", "miles"),
    "short_distance_discount": RateDefinition(
        "Maximum short-distance discount, PTP and IR", _SHARE
    ),
    "nt_distance_discount": RateDefinition("Maximum short-distance discount, NT", _SHARE),
    "metering_factor": RateDefinition(
        "Share of peak billed at points without hourly meters", _SHARE
    ),
    "customer_served_load_counts": RateDefinition(
        "Customer-served load (CSL) is deducted", _SWITCH
    ),
    "customer_served_load_test": RateDefinition(
        "CSL test: minimum HLH average ÷ declared CSL", _SHARE
    ),
    "main_grid_mile_factor": RateDefinition("Main Grid miles per airline mile", _MULTIPLE),
    "hydro_reserve": RateDefinition("Reserve (each type) on hydro", _SHARE),
    "non_hydro_reserve": RateDefinition("Reserve (each type) on non-hydro", _SHARE),
    "holidays_are_light": RateDefinition("NERC holidays are LLH", _SWITCH),
    "band_1_share": RateDefinition("Band 1 upper limit: share of the schedule", _SHARE),
    "band_1_mw": RateDefinition("Band 1 upper limit: MW, if greater than the share", "MW"),
    "band_2_share": RateDefinition("Band 2 upper limit: share of the schedule", _SHARE),
    "band_2_mw": RateDefinition("Band 2 upper limit: MW, if greater than the share", "MW"),
    "band_2_charge": RateDefinition("Band 2 charge: multiple of the hourly price", _MULTIPLE),
    "band_2_credit": RateDefinition("Band 2 credit: multiple of the hourly price", _MULTIPLE),
    "band_3_charge": RateDefinition(
        "Band 3 charge: multiple of the day's HLH or LLH high", _MULTIPLE
    ),
    "band_3_credit": RateDefinition(
        "Band 3 credit: multiple of the day's HLH or LLH low", _MULTIPLE
    ),
    "intentional_multiple": RateDefinition(
        "Intentional deviation: multiple of the whole day's high", _MULTIPLE
    ),
    "intentional_floor": RateDefinition("Intentional deviation: minimum price", _MILLS),
    "testing_days": RateDefinition("Testing period that is exempt from band 3", "days"),
    "reactive_deadband": RateDefinition("Reactive deadband, share of peak kW", _SHARE),
    "comply_floor": RateDefinition("Failure to comply: minimum price", _MILLS),
    "comply_index_multiple": RateDefinition(
        "Failure to comply: multiple of the price index", _MULTIPLE
    ),
    "comply_counts_costs": RateDefinition(
        "Failure to comply: costs incurred are included", _SWITCH
    ),
    "comply_counts_california": RateDefinition(
        "Failure to comply: the California price is included", _SWITCH
    ),
    "increase_by_the_hour": RateDefinition("Unauthorized increase: every hour is billed", _SWITCH),
    "increase_firm_only": RateDefinition("Unauthorized increase: on firm service only", _SWITCH),
    "increase_multiple": RateDefinition(
        "Unauthorized increase, highest hour: multiple of rate", _MULTIPLE
    ),
    "price_cap": RateDefinition("Unauthorized increase, every hour: WECC cap, or none", _MILLS),
    "increase_adder": RateDefinition("Unauthorized increase, every hour: adder to the cap", _MILLS),
    "increase_ceiling": RateDefinition("Unauthorized increase, every hour: maximum rate", _MILLS),
    "increase_without_cap": RateDefinition(
        "Unauthorized increase, every hour: rate if no cap", _MILLS
    ),
    "oversupply": RateDefinition("Oversupply costs are billed", _SWITCH),
    "interest_days_per_year": RateDefinition("Days per year for interest", "days"),
    "interest_compounds": RateDefinition("Interest is compounded quarterly", _SWITCH),
    "hourly_non_firm_as_scheduled": RateDefinition(
        "Hourly non-firm is billed as scheduled, not as reserved", _SWITCH
    ),
    "load_reserve": RateDefinition("Reserve (each type) on load", _SHARE),
    "no_credit_at_negative_price": RateDefinition(
        "Positive deviations: a negative price counts as $0", _SWITCH
    ),
    "spill_charge_at_negative_price": RateDefinition(
        "Spill-day negative deviations pay at a negative price", _SWITCH
    ),
    "solar_exempt": RateDefinition("Solar is exempt from band 3", _SWITCH),
    "fpt1/average": RateDefinition("FPT-1: average rate, for the GSR adjustment", _MONTHLY),
    "fpt3/average": RateDefinition("FPT-3: average rate, for the GSR adjustment", _MONTHLY),
    "gsr_is_added": RateDefinition("GSR is added to the IR and FPT rates", _SWITCH),
}

_BOUNDS_BY_UNIT = {
    "year": A_YEAR,
    "days": Bounds(0, at_most=366, required=True, whole=True),
    "miles": Bounds(0, at_most=MOST_MILES, required=True, plausible=plausible.MILES),
    "MW": Bounds(0, at_most=1000, required=True, plausible=plausible.mw(0.1, 100)),
    _SHARE: replace(FRACTION, plausible=plausible.SHARE),
    _SWITCH: Bounds(0, at_most=1, required=True, whole=True),
    _MULTIPLE: Bounds(0, at_most=10, required=True, plausible=plausible.number(0.1, 10)),
}
_PENALTY = replace(rate_bounds(_MILLS), plausible=plausible.PENALTY_RATE)
_SMALL_SHARE = replace(FRACTION, plausible=plausible.share(0.002, 0.2))
_BOUNDS_BY_NAME = {
    "price_cap": replace(_PENALTY, or_word=MAY_BE_NONE),
    "interest_days_per_year": Bounds(360, at_most=366, required=True),
    **dict.fromkeys(("intentional_floor", "comply_floor", "increase_adder"), _PENALTY),
    **dict.fromkeys(("increase_ceiling", "increase_without_cap"), _PENALTY),
    **dict.fromkeys(("hydro_reserve", "non_hydro_reserve", "load_reserve"), _SMALL_SHARE),
}


def rate_axis(name: str, names: Sequence[str]) -> Axis:
    """Return an axis of these rates, which a source cites by their labels."""
    return Axis(name, tuple(names), titles=tuple(RATES[rate].label for rate in names))


def family_of(name: str) -> str:
    """Return the name under which a line bills this rate together with others."""
    schedule, _, part = name.partition("/")
    if part in FPT_COMPONENTS:
        return schedule.removesuffix("_second_year")
    return DISCOUNTED_IR if name in ("ir", "ir_transmission") else name


def bounds_of(name: str) -> Bounds:
    """Return the values that a rate may have: its own bounds, or else those of its unit."""
    unit = RATES[name].unit
    return _BOUNDS_BY_NAME.get(name) or _BOUNDS_BY_UNIT.get(unit) or rate_bounds(unit)
