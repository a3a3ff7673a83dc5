"""The FY2027 budget of made_up_year.py's utility, and four scenarios. All of it is made up.

`made_up_budget()` gives the input tables, and `values_by_key` turns them into entries for the blank
workbook. The two RHWMs give that utility's TOCA to within its last digit, and the budgeted 23.6 aMW
gives its 1.4 aMW of Above-RHWM load. The data center is large enough to raise a caution.
"""

from tests import made_up_year as year
from tests.models.drawing import as_settings
from tests.models.utility_bill.meters import values_by_key as values_by_key
from tests.models.utility_bill.random_cases import as_text
from tests.reference.common import month_name

RHWM_SETTINGS = {"rhwm_amw": "22.2", "region_rhwm_amw": 7105}
ELIGIBLE_DISCOUNT = "0.05"
KEPT_WITHOUT_METERS = (
    *("customer", "made_up", "first_month", "months", "rates"),
    *("composite_usd", "non_slice_usd", "tier_2_usd_per_mwh"),
)
UTILITY_DELIVERY_SHARE = "0.3"
COLUMNS = ("hlh_mwh", "llh_mwh", "hlh_peak_mw", "system_peak_mw")
# From October to September.
LOAD = (
    (10_000, 6_100, 28, 27),
    (10_000, 7_600, 32, 31),
    (11_800, 8_100, 35, 33),
    (11_900, 8_800, 36, 35),
    (10_900, 7_000, 34, 33),
    (11_000, 6_800, 31, 30),
    (9_700, 6_000, 27, 26),
    (9_300, 6_600, 26, 24),
    (9_900, 6_000, 27, 26),
    (10_300, 6_700, 29, 26),
    (10_200, 6_600, 28, 26),
    (9_300, 6_100, 27, 25),
)
DATA_CENTER = {"added_load_mw": 15, "added_from": "2027-04"}
SCENARIOS = (
    {"scenario": "Rates up 9%", "power_rates_change": "0.09", "transmission_rates_change": "0.09"},
    {"scenario": "Data center, Tier 2", **DATA_CENTER, "added_served_by": "tier-2"},
    {"scenario": "Data center, own supply", **DATA_CENTER, "added_served_by": "own-supply"}
    | {"own_supply_usd_per_mwh": 55},
    {"scenario": "Battery"},
)
# A 2 MW battery charges at night, loses 15%, and catches only part of the system's peak.
BATTERY = dict(zip(COLUMNS, (-170, 200, -2, -1), strict=True))


def made_up_budget(months_billed=0, scenarios=SCENARIOS):
    """Return {file stem: rows of strings} for the budget, with the first months' bills if any.

    With no month billed, the RHWMs give the TOCA, the Above-RHWM load and the discount. Otherwise
    those are typed as made_up_year.py has them, so that its invoices still agree.
    """
    months = [{"month": month_name(month)} for month in year.MONTHS]
    if months_billed:
        tables, settings = year.made_up_year(months_billed), year.SETTINGS | RHWM_SETTINGS
    else:
        tables, settings = {}, {name: year.SETTINGS[name] for name in KEPT_WITHOUT_METERS}
        settings |= RHWM_SETTINGS | {"eligible_low_density_discount": ELIGIBLE_DISCOUNT}
        settings["utility_delivery_share"] = UTILITY_DELIVERY_SHARE
    has_battery = any(it["scenario"] == "Battery" for it in scenarios)
    tables |= year.rates_and_contract() | {
        "settings": as_settings(settings),
        "budget": [
            month | dict(zip(COLUMNS, load, strict=True))
            for month, load in zip(months, LOAD, strict=True)
        ],
        "scenarios": scenarios,
        "scenario_loads": [{"scenario": "Battery"} | it | BATTERY for it in months if has_battery],
    }
    return {name: as_text(rows) for name, rows in tables.items() if rows}
