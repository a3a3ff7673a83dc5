"""Reference calculation of a BPA transmission customer's monthly bill.

It is independent of the workbook's formulas, of its builder's code, and of its rates, which
tariff_rates.py copies from the 2004 rate schedules and the BP-18 study. A `rates` table is ignored,
and so are rows for bp16 in `rate_sets` and `own_rates`.

It is not independent of the model's readings: it follows its Notes sheet and docs/tariff.md, and so
agreement is evidence for the formulas, not for those readings. These it takes from the model, and
did not reach on its own:
- BP-18 bills unauthorized increases on firm service only, and its price cap is $1,000/MWh.
- Unauthorized increases are pooled by rate schedule. In a month's billing factor each kW pays the
  rate of its own reservation, and if sums tie for the greatest, the costliest is billed.
- Where GSR is added to FPT, it is scaled by the contract's rate over its schedule's average rate.
- Interest compounds as each calendar quarter begins. GRSP I.D.2 only cites the federal regulation.
- SCD and reactive supply make a bill line for each segment and term.
- A reservation is billed for each day or clock hour that it touches, and 00:00 touches no new day.
- BP-18 bills hourly non-firm service on its reserved capacity, not on what was scheduled.
- BP-16 has the rules of BP-18, and its solar pays one balancing rate however it is scheduled.
- How a user's set derives from its base, and which set is in force in a month.
- All that is billed in a month takes that month's set, even for a reservation or a debt that began
  under another. Only a reactive reading keeps the deadband of its own month.
- The rules that no shipped set turns on, and that neither document gives: light holidays, a reserve
  on load, the two rules for negative prices, and solar's exemption.
- What the compared total, the invoiced amount and the difference mean.

Arithmetic is exact. Each group of charges yields its bill lines for one month, unrounded, and
`bill` rounds them. Quantities are in MW and MWh, so a rate in mills/kWh needs no conversion.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, prod

from tests.reference.common import (
    day_in,
    days_of,
    first_day,
    fiscal_year,
    grouped,
    hours_in,
    instant_in,
    is_off_peak,
    midnight,
    month_in,
    month_name,
    number,
    settings_in,
    text,
    yes,
)
from tests.reference.tariff_rates import TERMS, name_in_force, rate_sets

KW = 1000  # per MW
RATCHET_MONTHS = 11
TIE_MW = Fraction("0.000001")  # sums of unauthorized increases this close are equal
# Each column of an FPT contract, and the rate that it pays.
FPT_COLUMNS = {
    "main_grid_airline_miles": "main_grid_distance",
    "main_grid_interconnection": "main_grid_interconnection",
    "main_grid_terminal": "main_grid_terminal",
    "main_grid_miscellaneous": "main_grid_miscellaneous",
    "secondary_miles": "secondary_distance",
    "secondary_transformation": "secondary_transformation",
    "secondary_intermediate": "secondary_intermediate",
    "secondary_interconnection": "secondary_interconnection",
}


def by_term(rates, service):
    """A service's rate for each term, in $ per MW."""
    return {term: rates[f"{service}/{term}"] * (1 if term == "hourly" else KW) for term in TERMS}


# Calendar


def is_heavy(day, hour_ending, holidays_are_light):
    # Clocks change on Sundays, so on every other day the hour's count is also its clock time.
    return not is_off_peak(day, holidays_are_light) and 7 <= hour_ending <= 22


def heavy_hours(month, holidays_are_light=False):
    days, hours = days_of(month), range(1, 25)
    return sum(is_heavy(day, hour, holidays_are_light) for day in days for hour in hours)


def overlap(first, second):
    """The length that two half-open spans share."""
    return max(0, min(first[1], second[1]) - max(first[0], second[0]))


class Case:
    """The inputs, under the rates that a setting names: `rates` or `compare_with`."""

    def __init__(self, tables, setting="rates"):
        self.tables = tables
        self.settings = settings_in(tables)
        self.self_supply = number(self.settings, "reactive_self_supply")
        first = month_in(self.settings, "first_month")
        self.months = range(first, first + int(number(self.settings, "months")))
        self.reservations = {text(row, "id"): row for row in self.rows("reservations")}
        self.by_month = {}
        sets, choice = rate_sets(tables), text(self.settings, setting)
        self.in_force = {month: sets[name_in_force(sets, choice, month)] for month in self.months}

    def rates(self, month):
        """The figures in force. A month outside the period takes the nearest billed month's."""
        return self.in_force[min(max(month, self.months[0]), self.months[-1])].figures

    def rows(self, table):
        return self.tables.get(table) or []

    def during(self, month, table, column="month"):
        if table not in self.by_month:
            self.by_month[table] = grouped(self.rows(table), lambda row: month_in(row, column))
        return self.by_month[table].get(month, [])


# Reservations


def capacity(row):
    return max(number(row, "por_mw"), number(row, "pod_mw"))


def distance_discount(rates, miles, greatest="short_distance_discount"):
    """The share taken off, which falls from its greatest at no distance to 0 at the limit."""
    limit = rates["short_distance_miles"]
    if miles is None or miles >= limit:
        return 0
    return rates[greatest] * (limit - miles) / limit


def day_span(reservation):
    """Every day that it touches. One that stops at 00:00 does not touch that day."""
    start, end = day_in(reservation, "start"), day_in(reservation, "end")
    touches_end = instant_in(reservation, "end") != midnight(end)
    return start.toordinal(), end.toordinal() + touches_end


def hour_span(reservation):
    """Every clock hour that it touches."""
    first, last = day_in(reservation, "start"), day_in(reservation, "end")
    start, end = instant_in(reservation, "start"), instant_in(reservation, "end")
    if start is None:
        start = midnight(first) + number(reservation, "start_hour_ending", 1) - 1
    if end is None:
        end = midnight(last) + number(reservation, "end_hour_ending", hours_in(last))
    return floor(start), ceil(end)


def hourly_mwh(rates, reservation, month):
    start, end = hour_span(reservation)
    hours = overlap((start, end), (midnight(first_day(month)), midnight(first_day(month + 1))))
    scheduled = number(reservation, "scheduled_mwh", None)
    as_scheduled = rates["hourly_non_firm_as_scheduled"] and yes(reservation, "non_firm")
    if as_scheduled and scheduled is not None:
        return scheduled * hours / (end - start)
    return capacity(reservation) * hours


def usage(rates, reservation, month):
    """{term: MW-months, MW-days or MWh} before any discount, which is what ACS II.A-B bill."""
    if text(reservation, "service") == "hourly":
        return {"hourly": hourly_mwh(rates, reservation, month)}
    mw = capacity(reservation)
    start, end = day_span(reservation)
    billed = first_day(month).toordinal(), first_day(month + 1).toordinal()
    days = overlap((start, end), billed)
    if text(reservation, "service") == "long-term":
        return {"long_term": mw * days / (billed[1] - billed[0])}
    early = overlap((start, min(end, start + rates["block_1_days"])), billed)
    return {"block_1": mw * early, "block_2": mw * (days - early)}


def long_term_share_paid(case, reservation, month):
    """PTP IV.G: what the distance discount leaves of the reserved capacity."""
    secondary = {text(row, "reservation") for row in case.during(month, "secondary_points")}
    mw = capacity(reservation)
    if text(reservation, "schedule") != "PTP" or text(reservation, "id") in secondary or not mw:
        return 1
    miles = number(reservation, "short_distance_miles", None)
    factor = 1 - distance_discount(case.rates(month), miles)
    por, pod = number(reservation, "por_mw"), number(reservation, "pod_mw")
    eligible = min(por, pod)
    return max(por * factor, eligible * factor + pod - eligible) / mw


def transmission_rates(rates, row):
    return by_term(rates, text(row, "schedule").lower())


def interruption_credit(case, rates, row):
    reservation = case.reservations[text(row, "reservation")]
    day = day_in(row)
    early = (day - day_in(reservation, "start")).days < rates["block_1_days"]
    rate = transmission_rates(rates, reservation)["block_1" if early else "block_2"]
    rate *= 1 - number(reservation, "discount")
    return rate * number(row, "mw", capacity(reservation)) * number(row, "hours") / hours_in(day)


def point_to_point(case, month):
    rates = case.rates(month)
    for reservation in case.reservations.values():
        if text(reservation, "service") == "long-term":
            paid = long_term_share_paid(case, reservation, month)
        else:
            paid = 1 - number(reservation, "discount")
        for term, quantity in usage(rates, reservation, month).items():
            yield quantity * paid * transmission_rates(rates, reservation)[term]
    for row in case.during(month, "interruptions", "date"):
        yield -interruption_credit(case, rates, row)


# Network integration


def metered(rates, row, prefix=""):
    unmetered = number(row, f"{prefix}unmetered_peak_mw")
    return number(row, f"{prefix}peak_mw") + rates["metering_factor"] * unmetered


def declared_csl_mw(rates, row):
    return number(row, "declared_csl_mw") if rates["customer_served_load_counts"] else 0


def nt_increase_mw(rates, row):
    shortfall = declared_csl_mw(rates, row) - number(row, "actual_csl_at_peak_mw")
    return max(0, shortfall) * (1 - number(row, "waived"))


def nt_base_mw(rates, row):
    declared = declared_csl_mw(rates, row)
    hours = heavy_hours(month_in(row), rates["holidays_are_light"])
    needed = rates["customer_served_load_test"] * declared * hours
    passes = number(row, "actual_csl_hlh_mwh") >= needed
    return max(0, metered(rates, row) - (declared if passes else nt_increase_mw(rates, row)))


def network_integration(case, month):
    rates = case.rates(month)
    for row in case.during(month, "network_load"):
        yield nt_base_mw(rates, row) * KW * rates["nt"]
        yield metered(rates, row) * KW * rates["nt_load_shaping"]
    for row in case.during(month, "network_resources"):
        discount = distance_discount(rates, number(row, "miles"), "nt_distance_discount")
        yield -number(row, "hlh_generation_mw") * KW * rates["nt"] * discount


# Contracts billed on a ratcheted demand


def ratchet(by_month, month):
    return max(by_month.get(earlier, 0) for earlier in range(month - RATCHET_MONTHS, month))


def billing_demand(case, contract, month):
    rows = {
        month_in(row): row
        for row in case.rows("demands")
        if text(row, "contract") == text(contract, "id")
    }
    highest = {at: number(row, "highest_mw") for at, row in rows.items()}
    relief = number(rows.get(month, {}), "ratchet_reduction_mw")
    ratcheted = ratchet(highest, month) - relief
    return max(number(contract, "demand_mw"), highest.get(month, 0), ratcheted)


def fpt_schedule(rates, contract, month):
    if text(contract, "schedule") == "FPT-1" or yes(contract, "elects_fpt1"):
        return "fpt1"
    return "fpt3" if fiscal_year(month) <= rates["first_fiscal_year"] else "fpt3_second_year"


def fpt(case, month):
    rates = case.rates(month)
    for contract in case.rows("fpt"):
        used = {part: number(contract, column) for column, part in FPT_COLUMNS.items()}
        used["main_grid_distance"] *= rates["main_grid_mile_factor"]
        schedule = fpt_schedule(rates, contract, month)
        annual = sum(used[part] * rates[f"{schedule}/{part}"] for part in used)
        charge = billing_demand(case, contract, month) * KW * annual / 12
        yield charge
        # Study 4.5: the average rate "is the denominator for the adjustment of the GSR rate".
        average = rates["fpt1/average" if schedule == "fpt1" else "fpt3/average"]
        if rates["gsr_is_added"] and average:
            yield charge * rates["gsr/long_term"] / average


def ir_rate(rates, contract):
    discount = distance_discount(rates, number(contract, "short_distance_miles", None))
    return rates["ir"] - rates["ir_transmission"] * discount


def ir(case, month):
    rates = case.rates(month)
    for contract in case.rows("ir"):
        demand, billed = number(contract, "demand_mw"), billing_demand(case, contract, month)
        yield demand * KW * ir_rate(rates, contract)
        yield (billed - demand) * KW * rates["ir"]  # the excess gets no discount
        if rates["gsr_is_added"]:
            yield billed * KW * rates["gsr/long_term"]
        yield -billed * case.self_supply * KW * rates["gsr/long_term"]


def facility_share(case, facility, month):
    total = number(facility, "total_demand_mw")
    if total:
        return billing_demand(case, facility, month) / total
    return number(facility, "share_of_use")


def facilities(case, month):
    for facility in case.rows("facilities"):
        yield number(facility, "annual_cost_usd") / 12 * facility_share(case, facility, month)
    for row in case.during(month, "advance_funding"):
        yield number(row, "actual_cost_usd") - number(row, "advance_paid_usd")


def eastern_intertie(case, month):
    for row in case.during(month, "eastern_intertie"):
        if total := number(row, "total_capacity_mw"):
            cost = number(row, "annual_cost_usd") / 12 - number(row, "nonfirm_revenue_usd")
            exchange_credit = number(row, "investment_ratio") * number(row, "exchanged_mw")
            yield cost * (number(row, "capacity_mw") - exchange_credit) / total
        yield number(row, "nonfirm_mwh") * case.rates(month)["ie"]


# Ancillary services


def required_service(case, month, service, nt_rate):
    """A line for each segment and term, then one for NT, at the rate of that name."""
    rates = case.rates(month)
    for segment in grouped(case.reservations.values(), lambda row: text(row, "schedule")).values():
        used = [usage(rates, reservation, month) for reservation in segment]
        for term, rate in by_term(rates, service).items():
            yield rate * sum(quantities.get(term, 0) for quantities in used)
    for row in case.during(month, "network_load"):
        yield nt_base_mw(rates, row) * KW * rates[nt_rate]


def scd(case, month):
    return required_service(case, month, "scd", "scd/nt")


def gsr(case, month):
    lines = required_service(case, month, "gsr", "gsr/long_term")
    return (line * (1 - case.self_supply) for line in lines)


def reserves(case, month):
    rates = case.rates(month)
    suffix = "_default" if text(case.settings, "reserve_rate") == "default" else ""
    spinning, supplemental = rates[f"spinning{suffix}"], rates[f"supplemental{suffix}"]
    for row in case.during(month, "ancillary"):
        required = rates["hydro_reserve"] * number(row, "hydro_mwh")
        required += rates["non_hydro_reserve"] * number(row, "non_hydro_mwh")
        required += rates["load_reserve"] * number(row, "load_mwh")
        yield number(row, "load_mwh") * rates["regulation"]
        yield required * spinning
        yield (required + number(row, "interruptible_imports_mwh")) * supplemental
    for row in case.during(month, "reserve_energy", "date"):
        if not yes(row, "returned"):
            yield number(row, "mwh") * number(row, "price_usd_per_mwh")
    for row in case.during(month, "balancing"):
        service = text(row, "service")
        # VERBS is in $/kW. DERBS is in mills/kW, which is $/MW.
        yield number(row, "mw") * rates[service] * (KW if service.startswith("verbs") else 1)


# Imbalance


def hour_in(row):
    return day_in(row), int(number(row, "hour_ending"))


class Market:
    """One month's prices and rates, and the spill days."""

    def __init__(self, case, month):
        self.rates = case.rates(month)
        rows = case.during(month, "prices", "date")
        self.price = {hour_in(row): number(row, "price_usd_per_mwh") for row in rows}
        self.spill_days = {day_in(row) for row in case.rows("spill_days")}
        self.mean = self.summary(lambda hour: self.is_heavy(*hour), lambda ps: sum(ps) / len(ps))
        self.high = self.summary(lambda hour: (hour[0], self.is_heavy(*hour)), max)
        self.low = self.summary(lambda hour: (hour[0], self.is_heavy(*hour)), min)
        self.day_high = self.summary(lambda hour: hour[0], max)

    def is_heavy(self, day, hour_ending):
        return is_heavy(day, hour_ending, self.rates["holidays_are_light"])

    def owed_at(self, price):
        """The price of a deviation that the customer owes for."""
        return max(0, price) if self.rates["no_credit_at_negative_price"] else price

    def drops_credit(self, day, hour_ending):
        charged = self.rates["spill_charge_at_negative_price"] and self.price[day, hour_ending] < 0
        return day in self.spill_days and not charged

    def summary(self, key, statistic):
        groups = grouped(self.price, key).items()
        return {name: statistic([self.price[hour] for hour in hours]) for name, hours in groups}


def bands(rates, size, scheduled, exempt):
    """A deviation's size, cut into the parts that fall in bands 1, 2 and 3."""
    first = min(size, max(rates["band_1_share"] * abs(scheduled), rates["band_1_mw"]))
    second = min(size, max(rates["band_2_share"] * abs(scheduled), rates["band_2_mw"]))
    return (first, size - first, 0) if exempt else (first, second - first, size - second)


def settle_hour(market, row, direction, exempt):
    """The MWh owed in band 1, and {bill line: dollars} for the rest.

    `direction` is 1 for a load and -1 for a generator.
    """
    rates = market.rates
    day, hour = hour_in(row)
    heavy, price = market.is_heavy(day, hour), market.price[day, hour]
    scheduled = number(row, "scheduled_mw")
    taken = direction * (number(row, "actual_mw") - scheduled)
    if yes(row, "intentional"):
        rate = max(rates["intentional_multiple"] * market.day_high[day], rates["intentional_floor"])
        return 0, {"intentional": max(0, taken) * rate}
    first, second, third = bands(rates, abs(taken), scheduled, exempt)
    if taken > 0:
        high = market.high[day, heavy]
        return first, {
            "band 2 charges": second * rates["band_2_charge"] * market.owed_at(price),
            "band 3 charges": third * rates["band_3_charge"] * market.owed_at(high),
        }
    if market.drops_credit(day, hour):
        return 0, {}
    return -first, {
        "band 2 credits": -second * rates["band_2_credit"] * price,
        "band 3 credits": -third * rates["band_3_credit"] * market.low[day, heavy],
    }


def imbalance_lines(market, rows, direction, is_exempt):
    balances, lines = defaultdict(int), defaultdict(int)
    for row in rows:
        mwh, settled = settle_hour(market, row, direction, is_exempt(row))
        balances[market.is_heavy(*hour_in(row))] += mwh
        for line, dollars in settled.items():
            lines[line] += dollars
    for heavy, mwh in balances.items():
        mean = market.mean[heavy]
        yield mwh * (market.owed_at(mean) if mwh > 0 else mean)
    yield from lines.values()


def energy_imbalance(case, month):
    rows = case.during(month, "energy_imbalance", "date")
    return imbalance_lines(Market(case, month), rows, 1, lambda row: False)


def exempt_from_band_3(case, row):
    rates = case.rates(month_in(row, "date"))
    if text(row, "kind") == "solar":
        return bool(rates["solar_exempt"])
    if text(row, "kind") != "testing":
        return text(row, "kind") == "wind"
    for resource in case.rows("resources"):
        if text(resource, "resource") == text(row, "resource") and text(resource, "testing_start"):
            days = (day_in(row) - day_in(resource, "testing_start")).days
            return 0 <= days < rates["testing_days"]
    return True


def generation_imbalance(case, month):
    market = Market(case, month)
    hours = case.during(month, "generation_imbalance", "date")
    for rows in grouped(hours, lambda row: text(row, "resource")).values():
        yield from imbalance_lines(market, rows, -1, lambda row: exempt_from_band_3(case, row))


# General provisions


def delivery(case, month):
    rates = case.rates(month)
    for row in case.during(month, "delivery"):
        utility = max(0, metered(rates, row, "utility_") - number(row, "uft_credit_mw"))
        yield utility * KW * rates["utility_delivery"]
        yield metered(rates, row, "gta_") * KW * rates["gta_delivery"]


def failure_to_comply(rates, row):
    california = number(row, "california_usd_per_mwh") if rates["comply_counts_california"] else 0
    cost = number(row, "cost_incurred_usd") if rates["comply_counts_costs"] else 0
    index = max(number(row, "mid_c_usd_per_mwh"), california)
    rate = max(rates["comply_floor"], rates["comply_index_multiple"] * index)
    return max(cost, number(row, "mwh") * rate)


def reactive_excess(case, row, column):
    if yes(row, "reverse_flow"):
        return 0
    deadband = case.rates(month_in(row))["reactive_deadband"]  # of the reading's own month
    return max(0, number(row, column) - deadband * number(row, "peak_kw"))


def power_factor(case, month):
    columns = {"lagging": "lagging_hlh_kvar", "leading": "leading_llh_kvar"}
    for rows in grouped(case.rows("reactive_power"), lambda row: text(row, "point")).values():
        for name, column in columns.items():
            excess = {month_in(row): reactive_excess(case, row, column) for row in rows}
            rate = case.rates(month)[f"power_factor/{name}"]
            yield rate * max(excess.get(month, 0), ratchet(excess, month))


def excess_by_side(rows):
    """Return one hour's PORs, then its PODs, each as a list of (row, MW after its waiver)."""
    return [
        [(row, number(row, column) * (1 - number(row, "waived"))) for row in rows]
        for column in ("por_excess_mw", "pod_excess_mw")
    ]


def increase_charge(rows, rate_of):
    """Return the charge for the greatest one-hour POR or POD sum, or the costliest of a tie."""
    sums = [
        (sum(mw for _, mw in side), sum(mw * rate_of(row) for row, mw in side))
        for hour in grouped(rows, hour_in).values()
        for side in excess_by_side(hour)
    ]
    greatest = max(mw for mw, _ in sums)
    return max(dollars for mw, dollars in sums if greatest - mw <= TIE_MW)


def whole_term_rate(rates, reservation):
    """$ per MW for the whole of a reservation, or for one month if it is long-term."""
    rate = transmission_rates(rates, reservation)
    if text(reservation, "service") == "long-term":
        return rate["long_term"]
    if text(reservation, "service") == "hourly":
        start, end = hour_span(reservation)
        return rate["hourly"] * (end - start)
    start, end = day_span(reservation)
    early = min(end - start, rates["block_1_days"])
    return rate["block_1"] * early + rate["block_2"] * (end - start - early)


def monthly_increase_rate(rates, reservation):
    one_month = transmission_rates(rates, reservation)["long_term"]
    return rates["increase_multiple"] * min(whole_term_rate(rates, reservation), one_month)


def hourly_increase_rate(rates, settings):
    name = "price_cap_usd_per_mwh"
    cap = None if text(settings, name) == "none" else number(settings, name, rates["price_cap"])
    if cap is None:
        return rates["increase_without_cap"]
    return min(rates["increase_adder"] + cap, rates["increase_ceiling"])


def unauthorized_increases(case, month):
    def reservation(row):
        return case.reservations[text(row, "reservation")]

    def rate_of(row):
        if rates["increase_by_the_hour"]:
            return hourly_increase_rate(rates, case.settings)
        return monthly_increase_rate(rates, reservation(row))

    def line_of(row):
        # GRSP II.G.2.a has a billing factor for each month, and study 7.8 has one for each hour.
        period = hour_in(row) if rates["increase_by_the_hour"] else month
        return text(reservation(row), "schedule"), period

    rates, rows = case.rates(month), case.during(month, "unauthorized_increases", "date")
    if rates["increase_firm_only"]:
        rows = [row for row in rows if not yes(reservation(row), "non_firm")]
    return [increase_charge(pool, rate_of) for pool in grouped(rows, line_of).values()]


def penalties(case, month):
    rates = case.rates(month)
    for row in case.during(month, "failures_to_comply", "date"):
        if not yes(row, "force_majeure"):
            yield failure_to_comply(rates, row)
    yield from power_factor(case, month)
    yield from unauthorized_increases(case, month)
    for row in case.during(month, "network_load"):
        yield nt_increase_mw(rates, row) * KW * rates["nt_unauthorized_increase"]


def oversupply(row):
    federal = number(row, "toca") * number(row, "federal_scheduled_mw")
    share = (number(row, "own_scheduled_mw") + federal) / number(row, "area_scheduled_mw")
    return number(row, "displacement_cost_usd") * share


def interest(rates, row):
    due, paid = day_in(row, "due"), day_in(row, "paid")
    if paid <= due:
        return 0
    cuts = []
    if rates["interest_compounds"]:
        months = range(month_in(row, "due") + 1, month_in(row, "paid") + 1)
        cuts = [first_day(month) for month in months if month % 3 == 0]  # January is 0
    daily = number(row, "annual_rate") / rates["interest_days_per_year"]
    growth = prod(1 + daily * (end - start).days for start, end in pairwise([due, *cuts, paid]))
    return number(row, "amount_usd") * (growth - 1)


def other(case, month):
    rates = case.rates(month)
    for row in case.rows("deferrals"):
        elapsed = month - month_in(row, "first_month")
        if 0 <= elapsed < number(row, "months_deferred") and elapsed % 12 == 0:
            yield capacity(row) * transmission_rates(rates, row)["long_term"]
    for row in case.during(month, "late_payments", "paid"):
        yield interest(rates, row)
    for row in case.during(month, "ancillary"):
        yield number(row, "load_mwh") * rates["wecc"]
        yield number(row, "load_mwh") * rates["peak"]
    if rates["oversupply"]:
        yield from map(oversupply, case.during(month, "oversupply", "date"))
    for row in case.during(month, "other_charges"):
        yield number(row, "amount_usd")


# Each function is named for its result key.
GROUPS = (
    point_to_point,
    network_integration,
    fpt,
    ir,
    facilities,
    eastern_intertie,
    scd,
    gsr,
    reserves,
    energy_imbalance,
    generation_imbalance,
    delivery,
    penalties,
    other,
)


def cents(dollars):
    """Rounded half away from zero, as a spreadsheet does and `round` does not."""
    size = int(abs(dollars) * 100 + Fraction(1, 2))
    return -size if dollars < 0 else size


def cents_by_group(case, month):
    amounts = {group.__name__: sum(map(cents, group(case, month))) for group in GROUPS}
    return amounts | {"total": sum(amounts.values())}


def against_invoice(case, month, total):
    """In cents. A month with no invoice has no difference."""
    rows = case.during(month, "invoice")
    invoiced = 100 * sum(number(row, "amount_usd") for row in rows)
    return {"invoiced": invoiced, "difference": invoiced - total if rows else 0}


def bill(tables):
    """{"yyyy-mm/key": dollars} from {file stem: rows as csv.DictReader gives them}."""
    case = Case(tables)
    compared = Case(tables, "compare_with") if text(case.settings, "compare_with") else None
    results = {}
    for month in case.months:
        amounts = cents_by_group(case, month)
        if compared:
            amounts["compared_total"] = cents_by_group(compared, month)["total"]
        if case.rows("invoice"):
            amounts |= against_invoice(case, month, amounts["total"])
        for key, amount in amounts.items():
            results[f"{month_name(month)}/{key}"] = float(amount / 100)
    return results
