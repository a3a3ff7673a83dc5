"""Reference calculation of a small utility's monthly BPA bills, from its meter readings.

The utility buys Load Following power and NT transmission. This is independent of the workbook's
formulas, of its builder's code, and of its rates, which tariff_rates.py copies from the documents.

From the documents come the load shaping and demand determinants (BPA's July 2010 description of its
TRM model, items 12-26) and the transmission billing factors (NT-04 III, ACS-04 II.A-C, E and F,
and sections 4.2 and 7.1 of the BP-18 study). So do the delivery charges (GRSP II.A and II.H), the
metering adjustment (those two and NT-04 IV.D), the short-distance credit (study 4.2), which SCD and
GSR do not get, and the use of a Modified TOCA for oversupply (study 7.2).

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
- Loss factors, which also apply to the load on which delivery is billed.
- NT-04 IV.D adds the peaks "at all Points of Delivery". That is read as all those without an hourly
  meter. They add to the load at the system's peak, and to no energy or power determinant.
- GTA delivery is on all of a point's load, where GRSP II.H.2 says the Federal power delivered.
- Power Services' share of the oversupply cost is an input. The study finds it hour by hour.
- What makes a line, and that each is rounded to the cent, half away from zero.
- Which months are billed, the what-ifs, the comparison of meters, and the invoice differences.

Arithmetic is exact. A rate in mills/kWh is also one in $/MWh. The inputs must be valid: timestamps
are not read, and a row of invoice.csv whose name is not known here is never a part's invoice.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from tests.reference.common import (
    day_in,
    days_of,
    grouped,
    hours_in,
    is_off_peak,
    month_in,
    month_name,
    number,
    rows_in,
    settings_in,
    text,
)
from tests.reference.tariff_rates import BY_DATE, name_in_force, rate_sets

KW = 1000  # per MW
PERCENT = 100  # the customer rates are for 1% of TOCA
ZERO, ONE = Fraction(0), Fraction(1)
# The column of load.csv for each delivery point.
POINTS = {1: "load_mw"} | {point: f"point_{point}" for point in range(2, 7)}
# Each result group, and the bill lines that it adds up.
POWER = {
    "composite": ("composite",),
    "non_slice": ("non_slice",),
    "load_shaping": ("load_shaping_hlh", "load_shaping_llh"),
    "demand": ("demand",),
    "tier_2": ("tier_2",),
    "low_density_discount": ("low_density_discount",),
    "irrigation_discount": ("irrigation_discount",),
    "gta_delivery": ("gta_delivery",),
}
TRANSMISSION = {
    "network_integration": ("nt", "nt_short_distance", "nt_load_shaping"),
    "scd": ("scd",),
    "gsr": ("gsr",),
    "reserves": ("regulation", "spinning", "supplemental"),
    "wecc_and_peak": ("wecc", "peak"),
    "delivery": ("utility_delivery",),
    "oversupply": ("oversupply",),
}
PARTS = {"power": POWER, "transmission": TRANSMISSION}
# The lines of each invoice, by the `charge` names of invoice_amounts.csv.
CHARGES = {
    part: tuple(name for names in groups.values() for name in names)
    for part, groups in PARTS.items()
}
# The results that `all/` adds up, and those for which it takes the highest month.
SUMMED = (
    *(*POWER, *TRANSMISSION, *PARTS, "other", "total", "months_billed"),
    *("lower_hlh_peak", "lower_system_peak", "more_load", "on_second_meter"),
    *("invoiced", "difference", "power_difference", "transmission_difference"),
    *("hlh_mwh", "llh_mwh", "load_mwh", "meter_difference_mwh", "days_meters_part"),
)
HIGHEST = ("hlh_peak_mw", "system_peak_mw")
# In invoice.csv a line may also go by its name on the bill. These are the ones that tests use.
NAMES_ON_THE_BILL = {
    "power": ("composite charge", "non-slice charge", "demand charge", "tier 2 charge"),
    "transmission": ("nt base charge", "utility delivery"),
}


def total_of(values):
    """A Fraction even when there is nothing to add."""
    return sum(values, ZERO)


def to_the_cent(dollars):
    """Rounded half away from zero, as a spreadsheet does and `round` does not."""
    cents = int(abs(dollars) * 100 + Fraction(1, 2))
    return Fraction(-cents if dollars < 0 else cents, 100)


class Line(NamedTuple):
    """A line of the bill, in kW, MWh, percentage points of TOCA or dollars.

    A discount or a credit has a negative rate.
    """

    quantity: Fraction
    rate: Fraction

    @property
    def amount(self):
        return to_the_cent(self.quantity * self.rate)


# The inputs


def hour_in(row):
    return day_in(row), int(number(row, "hour_ending"))


def hours_of(days):
    return [(day, hour) for day in days for hour in range(1, hours_in(day) + 1)]


def intervals_per_hour(settings):
    return 60 // int(number(settings, "interval_minutes", 60))


def hourly_mw(rows, column, settings):
    """Return {(date, hour ending): average MW} for the hours that have all their readings."""
    intervals, unit = intervals_per_hour(settings), text(settings, "meter_unit") or "MW"
    # An hour's energy is the sum of its intervals, and its demand is their average.
    divisor = {"kWh": KW, "MWh": 1, "kW": KW * intervals, "MW": intervals}[unit]
    return {
        hour: total_of(number(row, column) for row in read) / divisor
        for hour, read in grouped([row for row in rows if text(row, column)], hour_in).items()
        if len(read) == intervals
    }


class Month:
    """One month's inputs. Rows for any other month are left out."""

    def __init__(self, tables, month, load, points_in_use):
        def rows(table, column="month"):
            return [row for row in rows_in(tables, table) if month_in(row, column) == month]

        self.number, self.name = month, month_name(month)
        self.settings = settings_in(tables)
        self.rate_sets = rate_sets(tables)
        [self.power_rates] = rows("power_rates") or [{}]
        [self.contract] = rows("contract") or [{}]
        [self.adjustments] = rows("adjustments") or [{}]
        self.resources = rows("network_resources")
        self.other_charges = rows("other_charges")
        self.invoice = rows("invoice")
        self.invoice_amounts = [row for row in rows("invoice_amounts") if text(row, "amount_usd")]

        self.points = {int(number(row, "point")): row for row in rows_in(tables, "delivery_points")}
        # Each meter is {(date, hour ending): MW}, with losses.
        self.meters = {
            point: self.with_losses(
                load, POINTS[point], number(self.points.get(point, {}), "loss_factor", ONE)
            )
            for point in points_in_use
        }
        hours = hours_of(days_of(month))
        self.is_billed = bool(self.meters) and all(
            len(meter) == len(hours) for meter in self.meters.values()
        )
        if not self.is_billed:
            return
        self.main = {it: total_of(meter[it] for meter in self.meters.values()) for it in hours}
        # It may lack any or all of the hours.
        self.check = self.with_losses(load, "check_mw", self.setting("check_loss_factor", ONE))
        [self.system_peak_hour] = map(hour_in, rows("system_peaks", "date"))

    def rates_of(self, choice):
        """Return the transmission rates of a set, or with `by-date` those of the set in force."""
        return self.rate_sets[name_in_force(self.rate_sets, choice or BY_DATE, self.number)].figures

    @cached_property
    def rates(self):
        """A month that is never priced may have none."""
        return self.rates_of(text(self.settings, "rates"))

    def with_losses(self, load, column, factor):
        return {hour: mw * factor for hour, mw in hourly_mw(load, column, self.settings).items()}

    def setting(self, name, default=ZERO):
        return number(self.settings, name, default)

    def contract_or_setting(self, name):
        return number(self.contract, name, self.setting(name))

    def rate_or_setting(self, name):
        return number(self.power_rates, name, self.setting(name))

    def share_of_peak(self, delivery):
        """Return the share of the metered load at the system's peak that pays a delivery charge."""
        if delivery == "utility" and self.setting("utility_delivery_share"):
            return self.setting("utility_delivery_share")
        paying = total_of(
            meter[self.system_peak_hour]
            for point, meter in self.meters.items()
            if text(self.points.get(point, {}), "delivery") == delivery
        )
        return paying / self.main[self.system_peak_hour] if paying else ZERO

    def pass_through(self, part):
        """Return the rows of one invoice's grid that are billed as they are invoiced."""
        prefix = f"{part}_pass_through_"
        return [row for row in self.invoice_amounts if text(row, "charge").startswith(prefix)]


def months_in(tables):
    settings = settings_in(tables)
    first = month_in(settings, "first_month")
    period = range(first, first + int(number(settings, "months")))
    load = grouped(rows_in(tables, "load"), lambda row: month_in(row, "date"))
    in_use = [
        point
        for point, column in POINTS.items()
        if any(text(row, column) for month in period for row in load[month])
    ]
    return [Month(tables, month, load[month], in_use) for month in period]


def billed_months_in(tables):
    return [month for month in months_in(tables) if month.is_billed]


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
    # Of the load at the system's peak.
    utility_delivery_share: Fraction
    gta_delivery_share: Fraction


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
        utility_delivery_share=month.share_of_peak("utility"),
        gta_delivery_share=month.share_of_peak("gta"),
    )


# Bill lines


def peak_kw(month, usage, delivery=None):
    """Return the billing factor at the system's peak, of all points or of one kind of delivery."""
    prefix = f"{delivery}_" if delivery else ""
    share = getattr(usage, f"{prefix}delivery_share") if delivery else ONE
    unmetered_mw = number(month.adjustments, f"{prefix}unmetered_peak_mw")
    return (usage.system_peak_mw * share + unmetered_mw * month.rates["metering_factor"]) * KW


def power_lines(month, usage):
    rate, contracted = month.rate_or_setting, month.contract_or_setting
    toca = contracted("toca")

    def load_shaping(period, mwh, hours):
        tier_1 = mwh - contracted(f"existing_{period}_mwh") - contracted("above_hwm_amw") * hours
        system_shape = toca * number(month.power_rates, f"system_{period}_mwh")
        return Line(tier_1 - system_shape, rate(f"load_shaping_{period}_usd_per_mwh"))

    # Item 23 deducts Tier 1, above-HWM and existing energy, which together are the whole load.
    above_average = usage.hlh_peak_mw - usage.hlh_mwh / usage.hlh_hours
    demand_kw = (above_average - contracted("super_peak_mw")) * KW - contracted("cdq_kw")
    tier_1_lines = {
        "composite": Line(toca * PERCENT, rate("composite_usd")),
        "non_slice": Line(toca * PERCENT, rate("non_slice_usd")),
        "load_shaping_hlh": load_shaping("hlh", usage.hlh_mwh, usage.hlh_hours),
        "load_shaping_llh": load_shaping("llh", usage.llh_mwh, usage.llh_hours),
        "demand": Line(max(ZERO, demand_kw), rate("demand_usd_per_kw")),
    }
    tier_1_usd = total_of(line.amount for line in tier_1_lines.values())
    tier_2_mwh = contracted("tier_2_amw") * (usage.hlh_hours + usage.llh_hours)
    return tier_1_lines | {
        "tier_2": Line(tier_2_mwh, rate("tier_2_usd_per_mwh")),
        "low_density_discount": Line(tier_1_usd, -contracted("low_density_discount")),
        "irrigation_discount": Line(
            contracted("irrigation_mwh"), -rate("irrigation_discount_usd_per_mwh")
        ),
        "gta_delivery": Line(peak_kw(month, usage, "gta"), month.rates["gta_delivery"]),
    }


def short_distance_kw(month):
    """Return the kW that study 4.2 credits at the NT rate, for all resources together."""
    limit, discount = month.rates["short_distance_miles"], month.rates["nt_distance_discount"]
    return total_of(
        number(row, "hlh_generation_mw") * KW * (limit - number(row, "miles")) / limit * discount
        for row in month.resources
        if number(row, "miles") < limit
    )


def transmission_lines(month, usage):
    rates = month.rates
    kw = peak_kw(month, usage)
    mwh = usage.hlh_mwh + usage.llh_mwh
    in_area_mwh = mwh * month.setting("control_area_share", ONE)

    # Reserves follow the generation in the control area, wherever its load is (ACS-04 II.E).
    hydro = month.setting("hydro_share", ONE)
    non_hydro = month.setting("non_hydro_share", 1 - hydro)
    reserve_mwh = mwh * (hydro * rates["hydro_reserve"] + non_hydro * rates["non_hydro_reserve"])
    reserve_mwh += in_area_mwh * rates["load_reserve"]
    suffix = "_default" if text(month.settings, "reserve_rate") == "default" else ""

    oversupply_usd = number(month.adjustments, "oversupply_cost_usd") * rates["oversupply"]
    modified_toca = month.setting("modified_toca", month.contract_or_setting("toca"))
    return {
        "nt": Line(kw, rates["nt"]),
        "nt_short_distance": Line(short_distance_kw(month), -rates["nt"]),
        "nt_load_shaping": Line(kw, rates["nt_load_shaping"]),
        "scd": Line(kw, rates["scd/nt"]),
        "gsr": Line(kw * (1 - month.setting("reactive_self_supply")), rates["gsr/long_term"]),
        "regulation": Line(in_area_mwh, rates["regulation"]),
        "spinning": Line(reserve_mwh, rates[f"spinning{suffix}"]),
        "supplemental": Line(reserve_mwh, rates[f"supplemental{suffix}"]),
        "wecc": Line(in_area_mwh, rates["wecc"]),
        "peak": Line(in_area_mwh, rates["peak"]),
        "utility_delivery": Line(peak_kw(month, usage, "utility"), rates["utility_delivery"]),
        "oversupply": Line(oversupply_usd, modified_toca),
    }


def lines_for(month, usage):
    return power_lines(month, usage) | transmission_lines(month, usage)


# Results


def as_invoiced(rows):
    return total_of(number(row, "amount_usd") for row in rows)


def as_billed(rows):
    return total_of(to_the_cent(number(row, "amount_usd")) for row in rows)


def pass_through_usd(month):
    in_the_grid = total_of(as_billed(month.pass_through(part)) for part in PARTS)
    return as_billed(month.other_charges) + in_the_grid


def charges(month, usage):
    billed = lines_for(month, usage)
    groups = {
        group: total_of(billed[name].amount for name in names)
        for group, names in (POWER | TRANSMISSION).items()
    }
    parts = {part: total_of(groups[group] for group in PARTS[part]) for part in PARTS}
    parts["other"] = pass_through_usd(month)
    return groups | parts | {"total": total_of(parts.values())}


def plain(name):
    return "".join(filter(str.isalnum, name.lower()))


def invoice_lines(month, part):
    """Return the rows, in the grid or in invoice.csv, that name a calculated charge of one part."""
    names = {plain(it) for it in (part, *PARTS[part], *CHARGES[part], *NAMES_ON_THE_BILL[part])}
    rows = (*month.invoice_amounts, *month.invoice)
    return [row for row in rows if plain(text(row, "charge")) in names]


def invoice_results(month, calculated):
    results = {"invoiced": as_invoiced([*month.invoice_amounts, *month.invoice])}
    entered = [part for part in PARTS if invoice_lines(month, part)]
    for part in PARTS:
        passed = month.pass_through(part)
        invoiced = as_invoiced([*invoice_lines(month, part), *passed])
        difference = invoiced - calculated[part] - as_billed(passed)
        results[f"{part}_difference"] = difference if part in entered else ZERO

    # Until both invoices are in, a pass-through charge that no row names may be on the other one.
    named = {plain(text(row, "charge")) for row in month.invoice}
    takes_all = len(entered) == len(PARTS) or named & {"other", "passthroughcharges"}
    others = [it for it in month.other_charges if takes_all or plain(text(it, "label")) in named]
    compared = total_of(calculated[part] for part in entered) + as_billed(others)
    compared += total_of(as_billed(month.pass_through(part)) for part in PARTS)
    return results | {"difference": results["invoiced"] - compared}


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
    calculated = charges(month, usage)
    changes = {
        key: charges(month, changed)["total"] - calculated["total"]
        for key, changed in what_ifs(month, usage).items()
    }
    return {
        **calculated,
        **changes,
        **invoice_results(month, calculated),
        "months_billed": ONE,
        "hlh_mwh": usage.hlh_mwh,
        "llh_mwh": usage.llh_mwh,
        "load_mwh": usage.hlh_mwh + usage.llh_mwh,
        "meter_difference_mwh": total_of(mw - month.main[hour] for hour, mw in month.check.items()),
        "days_meters_part": Fraction(len(parted_in(month))),
    }


def results_of(month):
    if not month.is_billed:
        return dict.fromkeys((*SUMMED, *HIGHEST), ZERO)
    usage = usage_on(month, month.main)
    return summable_results(month, usage) | {key: getattr(usage, key) for key in HIGHEST}


def with_average_cost(results):
    mwh = results["load_mwh"]
    return results | {"usd_per_mwh": results["total"] / mwh if mwh else ZERO}


def bill(tables):
    """{result key: figure} from {file stem: rows as csv.DictReader gives them}."""
    return bill_for(months_in(tables))


def bill_for(months):
    by_month = {month.name: results_of(month) for month in months}
    overall = {key: total_of(it[key] for it in by_month.values()) for key in SUMMED}
    overall |= {key: max(it[key] for it in by_month.values()) for key in HIGHEST}
    return {
        f"{prefix}/{key}": value
        for prefix, results in (by_month | {"all": overall}).items()
        for key, value in with_average_cost(results).items()
    }


def lines(tables):
    """Return {"yyyy-mm": {charge: Line}} for the billed months, with the lines that come to 0."""
    months = billed_months_in(tables)
    return {month.name: lines_for(month, usage_on(month, month.main)) for month in months}


def hlh_peak_hours(tables):
    """{"yyyy-mm": (date, hour ending)}."""
    return {month.name: hlh_peak_hour(month.main) for month in billed_months_in(tables)}


def days_parted(tables):
    """The dates on which the two meters part, in order."""
    return [day for month in billed_months_in(tables) for day in parted_in(month)]
