"""The plausible ranges that the models share, with advice on the likely mistake for each unit.

These are not BPA's rules. Each range is wide enough for any real value that we know of, and is
there to catch a wrong unit or sign.
"""

from dataclasses import replace

from nwrates.sheets.units import PlausibleRange

# No real quantity moves so far from one month to the next, and a kW-for-MW mistake moves further.
MONTHLY_STEP = 200
# A load that moves so far within an hour has had an outage, or a bad reading.
HOURLY_STEP = 2.5


def mw(low: float, high: float) -> PlausibleRange:
    """Return a range for MW or aMW."""
    return PlausibleRange(
        low, high, "Check that the value is in MW, not kW or GW.", step=MONTHLY_STEP
    )


def kw(low: float, high: float) -> PlausibleRange:
    """Return a range for kW or kVAr."""
    return PlausibleRange(
        low, high, "Check that the value is in kW, not MW or W.", step=MONTHLY_STEP
    )


def mwh(low: float, high: float) -> PlausibleRange:
    """Return a range for MWh."""
    return PlausibleRange(
        low, high, "Check that the value is in MWh, not kWh or GWh.", step=MONTHLY_STEP
    )


def with_floor_on_highest(usual: PlausibleRange, highest_at_least: float) -> PlausibleRange:
    """Return a range that allows a small value, but not a table whose highest one is small."""
    return replace(usual, highest_at_least=highest_at_least)


def usd(low: float, high: float) -> PlausibleRange:
    """Return a range for dollars."""
    advice = "Check the sign, and that the value is in dollars, not thousands."
    return PlausibleRange(low, high, advice)


def kusd(low: float, high: float) -> PlausibleRange:
    """Return a range for thousands of dollars."""
    advice = "Check the sign, and that the value is in thousands of dollars ($000)."
    return PlausibleRange(low, high, advice)


def share(low: float, high: float) -> PlausibleRange:
    """Return a range for a fraction."""
    return PlausibleRange(low, high, "Check the decimal point, and type the % sign, as in 5.5%.")


def number(low: float, high: float) -> PlausibleRange:
    """Return a range for a count, a ratio or anything else that has no typical mistake."""
    return PlausibleRange(low, high, "Check the unit and the decimal point.")


def rate(low: float, high: float, unit: str, other_unit: str) -> PlausibleRange:
    """Return a range for a rate, which is often quoted in `other_unit` too."""
    advice = f"Check the sign, and that the rate is in {unit}, not {other_unit}."
    return PlausibleRange(low, high, advice)


# From a small point of delivery to the whole of BPA's area.
LOAD_MW = mw(0.001, 15_000)
LOAD_MWH = mwh(1, 10_000_000)  # in a month
PART_OF_A_LOAD = mw(0.05, 1000)
CONTRACT_MW = mw(0.5, 5000)
MILES = number(0.2, 1500)
SHARE = share(0.002, 1)
TOCA = share(0.000005, 1)
LOW_DENSITY_DISCOUNT = share(0.002, 0.2)

HOURLY_LOAD = replace(
    LOAD_MW,
    advice="Check that the value is in MW, not kW, and is not a meter error code.",
    step=HOURLY_STEP,
)
# A generator starts and stops at any hour, but its capacity holds it near its other highs.
HOURLY_GENERATION = replace(
    HOURLY_LOAD, low=-1000, high=7000, highest_at_least=0.5, step=None, spike=1.5
)

POWER_RATE = rate(1, 1000, "$/MWh", "$/kWh")
MARKET_PRICE = replace(POWER_RATE, low=-500, high=5000, highest_at_least=5)
DEMAND_RATE = rate(0.5, 50, "$/kW", "$/MW")
_PER_PERCENTAGE_POINT = "$ per percentage point per month"
COMPOSITE_RATE = PlausibleRange(
    10_000, 20_000_000, f"Check that the value is in {_PER_PERCENTAGE_POINT}."
)
NON_SLICE_RATE = PlausibleRange(
    -5_000_000,
    -1000,
    f"This rate is usually a credit, so check its minus sign. It is in {_PER_PERCENTAGE_POINT}.",
)
SYSTEM_MWH = mwh(20_000, 50_000_000)  # of the Tier 1 system, in a month's HLH or LLH

BY_RATE_UNIT = {
    "$/kW-day": rate(0.0005, 1, "$/kW-day", "$/MW-day"),
    "$/kW-month": rate(0.01, 20, "$/kW-month", "$/MW-month"),
    "$/kVAr-month": rate(0.01, 20, "$/kVAr-month", "$/MVAr-month"),
    "$/kW-mile-year": rate(0.005, 10, "$/kW-mile-year", "$/MW-mile-year"),
    "$/kW-year": rate(0.05, 100, "$/kW-year", "$/MW-year"),
    "mills/kW": rate(0.1, 200, "mills/kW", "$/kW"),
    "mills/kWh": rate(0.02, 40, "mills/kWh ($/MWh)", "$/kWh"),
}
PENALTY_RATE = rate(10, 5000, "mills/kWh ($/MWh)", "$/kWh")

# For a column that declares no range of its own.
BY_UNIT = {
    "MW": LOAD_MW,
    "aMW": LOAD_MW,
    "MWh": LOAD_MWH,
    "MW-days": replace(number(1, 500_000), step=MONTHLY_STEP),
    "kW": kw(1, 5_000_000),
    "kVAr": with_floor_on_highest(kw(0, 1_000_000), 50),
    "miles": MILES,
    "fraction": SHARE,
    "$": usd(-100_000_000, 100_000_000),
    "$000": kusd(-50_000, 1_000_000),
    "$/MWh": POWER_RATE,
    "$/kW": DEMAND_RATE,
}
