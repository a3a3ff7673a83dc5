"""Reference calculation of a small utility's monthly BPA bill, from one hourly meter.

The utility buys Load Following power and NT transmission. This is independent of the workbook's
formulas, of its builder's code, and of its rates, which tariff_rates.py copies from the documents.

From the documents come the load shaping and demand determinants (BPA's July 2010 description of its
TRM model, items 12-26) and the transmission billing factors (NT-04 III, ACS-04 II.A-C, E and F,
GRSP II.A, and sections 4.2 and 7.1 of the BP-18 study).

The rest is taken from the model's specification, and so agreement is evidence for the formulas, not
for these readings:
- Every power charge. The TRM description gives determinants, and no rates or dollars.
- NERC holidays are light for power. The description does not define HLH, and the 2004 transmission
  schedules, which do, make no exception for holidays.
- Demand is on the metered HLH peak, the earliest if several tie, and is never below 0.
- The low density discount is a share of the five Tier 1 lines as billed, after their rounding.
- The irrigation discount is its MWh times its rate.
- The generation that needs reserves is a fixed share of the load's energy. Shares also stand for
  the load in BPA's control area, the load at Utility Delivery points, and reactive self-supply.
- The reserve on load, which no shipped set charges, and which set is in force in a month.
- What makes a line, and that each is rounded to the cent, half away from zero.
- The what-ifs, the comparison of the two meters, and the difference from an invoice.

Arithmetic is exact. Quantities are in MW and MWh, so a rate in mills/kWh needs no conversion. The
meter must have every hour of the period.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

from tests.reference.common import (
    day_in,
    grouped,
    is_off_peak,
    month_in,
    month_name,
    number,
    rows_in,
    settings_in,
    text,
)
from tests.reference.tariff_rates import name_in_force, rate_sets

KW = 1000  # per MW
PERCENT = 100  # the customer rates are for 1% of TOCA
ZERO, ONE = Fraction(0), Fraction(1)
# Each result group, and the bill lines that it adds up.
POWER = {
    "composite": ("composite",),
    "non_slice": ("non_slice",),
    "load_shaping": ("load_shaping_hlh", "load_shaping_llh"),
    "demand": ("demand",),
    "tier_2": ("tier_2",),
    "low_density_discount": ("low_density_discount",),
    "irrigation_discount": ("irrigation_discount",),
}
TRANSMISSION = {
    "network_integration": ("nt_base", "nt_load_shaping"),
    "scd": ("scd",),
    "gsr": ("gsr",),
    "reserves": ("regulation", "spinning", "supplemental"),
    "wecc_and_peak": ("wecc", "peak"),
    "delivery": ("utility_delivery",),
}


def total_of(values):
    """A Fraction even when there is nothing to add."""
    return sum(values, ZERO)


def to_the_cent(dollars):
    """Rounded half away from zero, as a spreadsheet does and `round` does not."""
    cents = int(abs(dollars) * 100 + Fraction(1, 2))
    return Fraction(-cents if dollars < 0 else cents, 100)


def rounded(amounts):
    return {name: to_the_cent(dollars) for name, dollars in amounts.items()}


# The inputs


def hour_in(row):
    return day_in(row), int(number(row, "hour_ending"))


class Month:
    """One month's inputs. Rows for any other month are left out."""

    def __init__(self, tables, month):
        def rows(table, column="month"):
            return [row for row in rows_in(tables, table) if month_in(row, column) == month]

        self.name = month_name(month)
        self.settings = settings_in(tables)
        sets = rate_sets(tables)
        self.rates = sets[name_in_force(sets, text(self.settings, "rates"), month)].figures
        [self.power_rates] = rows("power_rates")
        [self.contract] = rows("contract") or [{}]
        [self.system_peak_hour] = map(hour_in, rows("system_peaks", "date"))
        self.other_charges = rows("other_charges")
        self.invoice = rows("invoice")
        # Each meter is {(date, hour ending): MW}. The second may lack any or all of the hours.
        load = rows("load", "date")
        self.main = {hour_in(row): number(row, "load_mw") for row in load}
        self.check = {
            hour_in(row): number(row, "check_mw") for row in load if text(row, "check_mw")
        }

    def setting(self, name, default=ZERO):
        return number(self.settings, name, default)

    def contract_or_setting(self, name):
        return number(self.contract, name, self.setting(name))


def months_in(tables):
    settings = settings_in(tables)
    first = month_in(settings, "first_month")
    return [Month(tables, first + n) for n in range(int(number(settings, "months")))]


# From the hours to the billing determinants


def is_heavy(hour):
    # Clocks change on Sundays, so on every other day the hour's count is also its clock time.
    day, hour_ending = hour
    return not is_off_peak(day) and 7 <= hour_ending <= 22


def hlh_peak_hour(meter):
    # Of equals `max` keeps the first, which after sorting is the earliest.
    return max(sorted(filter(is_heavy, meter)), key=meter.get)


@dataclass(frozen=True)
class Usage:
    """All that a bill needs to know of a month's hours."""

    hlh_hours: int
    llh_hours: int
    hlh_mwh: Fraction
    llh_mwh: Fraction
    hlh_peak_mw: Fraction
    system_peak_mw: Fraction


def usage_on(month, meter):
    heavy = [mw for hour, mw in meter.items() if is_heavy(hour)]
    light = [mw for hour, mw in meter.items() if not is_heavy(hour)]
    return Usage(
        hlh_hours=len(heavy),
        llh_hours=len(light),
        hlh_mwh=total_of(heavy),
        llh_mwh=total_of(light),
        hlh_peak_mw=max(heavy),
        system_peak_mw=meter[month.system_peak_hour],
    )


# Bill lines


def power_lines(month, usage):
    def rate(column):
        return number(month.power_rates, column)

    def contracted(column):
        return number(month.contract, column)

    toca = month.contract_or_setting("toca")

    def load_shaping(period, mwh, hours):
        tier_1 = mwh - contracted(f"existing_{period}_mwh") - contracted("above_hwm_amw") * hours
        system_shape = toca * number(month.power_rates, f"system_{period}_mwh")
        return (tier_1 - system_shape) * rate(f"load_shaping_{period}_usd_per_mwh")

    # Item 23 deducts Tier 1, above-HWM and existing energy, which together are the whole load.
    above_average = usage.hlh_peak_mw - usage.hlh_mwh / usage.hlh_hours
    demand_kw = (above_average - contracted("super_peak_mw")) * KW - contracted("cdq_kw")
    tier_1_lines = rounded(
        {
            "composite": toca * PERCENT * rate("composite_usd"),
            "non_slice": toca * PERCENT * rate("non_slice_usd"),
            "load_shaping_hlh": load_shaping("hlh", usage.hlh_mwh, usage.hlh_hours),
            "load_shaping_llh": load_shaping("llh", usage.llh_mwh, usage.llh_hours),
            "demand": max(ZERO, demand_kw) * rate("demand_usd_per_kw"),
        }
    )
    tier_2_mwh = contracted("tier_2_amw") * (usage.hlh_hours + usage.llh_hours)
    discount = month.contract_or_setting("low_density_discount")
    irrigation = contracted("irrigation_mwh") * rate("irrigation_discount_usd_per_mwh")
    return tier_1_lines | rounded(
        {
            "tier_2": tier_2_mwh * rate("tier_2_usd_per_mwh"),
            "low_density_discount": -discount * total_of(tier_1_lines.values()),
            "irrigation_discount": -irrigation,
        }
    )


def transmission_lines(month, usage):
    rates = month.rates
    kw = usage.system_peak_mw * KW
    mwh = usage.hlh_mwh + usage.llh_mwh
    in_area_mwh = mwh * month.setting("control_area_share", ONE)

    # Reserves follow the generation in the control area, wherever its load is (ACS-04 II.E).
    hydro = month.setting("hydro_share", ONE)
    non_hydro = month.setting("non_hydro_share", 1 - hydro)
    reserve_mwh = mwh * (hydro * rates["hydro_reserve"] + non_hydro * rates["non_hydro_reserve"])
    reserve_mwh += in_area_mwh * rates["load_reserve"]
    suffix = "_default" if text(month.settings, "reserve_rate") == "default" else ""

    delivered_kw = kw * month.setting("utility_delivery_share")
    return rounded(
        {
            "nt_base": kw * rates["nt"],
            "nt_load_shaping": kw * rates["nt_load_shaping"],
            "scd": kw * rates["scd/nt"],
            "gsr": kw * (1 - month.setting("reactive_self_supply")) * rates["gsr/long_term"],
            "regulation": in_area_mwh * rates["regulation"],
            "spinning": reserve_mwh * rates[f"spinning{suffix}"],
            "supplemental": reserve_mwh * rates[f"supplemental{suffix}"],
            "wecc": in_area_mwh * rates["wecc"],
            "peak": in_area_mwh * rates["peak"],
            "utility_delivery": delivered_kw * rates["utility_delivery"],
        }
    )


def lines_for(month, usage):
    return power_lines(month, usage) | transmission_lines(month, usage)


# Results


def charges(month, usage):
    billed = lines_for(month, usage)
    groups = {
        group: total_of(billed[name] for name in names)
        for group, names in (POWER | TRANSMISSION).items()
    }
    parts = {
        "power": total_of(groups[group] for group in POWER),
        "transmission": total_of(groups[group] for group in TRANSMISSION),
        "other": total_of(to_the_cent(number(row, "amount_usd")) for row in month.other_charges),
    }
    return groups | parts | {"total": total_of(parts.values())}


def what_ifs(month, usage):
    """{result key: the usage that the month is billed on again}."""
    less_mw = month.setting("what_if_mw", ONE)
    growth = month.setting("what_if_growth", Fraction("0.01"))
    grown = {hour: mw * (1 + growth) for hour, mw in month.main.items()}
    has_whole_second_meter = month.check.keys() == month.main.keys()
    return {
        "lower_hlh_peak": replace(usage, hlh_peak_mw=usage.hlh_peak_mw - less_mw),
        "lower_system_peak": replace(
            usage, system_peak_mw=max(ZERO, usage.system_peak_mw - less_mw)
        ),
        "more_load": usage_on(month, grown),
        "on_second_meter": usage_on(month, month.check) if has_whole_second_meter else usage,
    }


def parted_in(month):
    """The days on which the meters part, judged on the hours that both have."""
    tolerance = month.setting("meter_tolerance", Fraction("0.01"))
    days = []
    for day, hours in grouped(sorted(month.check), lambda hour: hour[0]).items():
        gap = total_of(abs(month.check[hour] - month.main[hour]) for hour in hours)
        if gap > tolerance * total_of(month.main[hour] for hour in hours):
            days.append(day)
    return days


def summable_results(month, usage):
    """The results that `all/` adds up over the months."""
    results = charges(month, usage)
    total = results["total"]
    for key, changed in what_ifs(month, usage).items():
        results[key] = charges(month, changed)["total"] - total
    invoiced = total_of(number(row, "amount_usd") for row in month.invoice)
    return results | {
        "invoiced": invoiced,
        "difference": invoiced - total if month.invoice else ZERO,
        "load_mwh": usage.hlh_mwh + usage.llh_mwh,
        "meter_difference_mwh": total_of(mw - month.main[hour] for hour, mw in month.check.items()),
        "days_meters_part": Fraction(len(parted_in(month))),
    }


def with_average_cost(results):
    mwh = results["load_mwh"]
    return results | {"usd_per_mwh": results["total"] / mwh if mwh else ZERO}


def bill(tables):
    """{result key: figure} from {file stem: rows as csv.DictReader gives them}."""
    by_prefix, sums = {}, {}
    for month in months_in(tables):
        usage = usage_on(month, month.main)
        results = summable_results(month, usage)
        sums = {key: sums.get(key, ZERO) + value for key, value in results.items()}
        by_prefix[month.name] = with_average_cost(results) | {
            "hlh_mwh": usage.hlh_mwh,
            "llh_mwh": usage.llh_mwh,
            "hlh_peak_mw": usage.hlh_peak_mw,
            "system_peak_mw": usage.system_peak_mw,
        }
    by_prefix["all"] = with_average_cost(sums)
    return {
        f"{prefix}/{key}": value
        for prefix, results in by_prefix.items()
        for key, value in results.items()
    }


def lines(tables):
    """{"yyyy-mm": {line: dollars}}, each rounded, with credits negative."""
    months = months_in(tables)
    return {month.name: lines_for(month, usage_on(month, month.main)) for month in months}


def hlh_peak_hours(tables):
    """{"yyyy-mm": (date, hour ending)}."""
    return {month.name: hlh_peak_hour(month.main) for month in months_in(tables)}


def days_parted(tables):
    """The dates on which the two meters part, in order."""
    return [day for month in months_in(tables) for day in parted_in(month)]
