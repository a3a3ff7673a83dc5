"""Seeded tariff inputs billed by date, under made-up rate sets that change within the period.

One billed month, the month of change, is the first of a user's set, and has data on which each of
the SCRIPTED rules tells. Over any four seeds in a row, each such rule is twice on and twice off in
that month. The imbalance rules need hourly data to tell.
"""

from tests.models.drawing import as_read, as_settings, cell
from tests.models.tariff.random_cases import (
    SCHEDULES,
    Draw,
    capacities,
    reservations,
    tables_around,
)
from tests.reference.common import (
    DAY,
    day_in,
    days_of,
    first_day,
    month_in,
    month_name,
    settings_in,
)
from tests.reference.tariff_rates import (
    BP18,
    BY_DATE,
    FPT_AVERAGES,
    SHIPPED,
    name_in_force,
    rate_sets,
)

MOST_ROWS = 8  # in a plain list, when one month is billed
# Each rule, and whether it is on in the month of change for seeds 0 to 3.
SCRIPTED = {
    "hourly_non_firm_as_scheduled": (1, 0, 0, 1),
    "load_reserve": (0, 0, 1, 1),
    "no_credit_at_negative_price": (1, 0, 1, 0),
    "spill_charge_at_negative_price": (1, 1, 0, 0),
    "solar_exempt": (0, 1, 1, 0),
    "interest_compounds": (0, 1, 0, 1),
    "gsr_is_added": (1, 1, 0, 0),
    "increase_by_the_hour": (1, 0, 1, 0),
}
# Unless a set gives these, adding GSR may change nothing: each is 0 in one shipped set or another.
GSR_RATES = ("gsr/long_term", *FPT_AVERAGES)
SWITCHES = (
    "customer_served_load_counts",
    "holidays_are_light",
    "comply_counts_costs",
    "comply_counts_california",
    "increase_firm_only",
    "oversupply",
)
# The least and the greatest figure, and its decimal places. Band 1's limits end where band 2's
# begin, and IR's transmission part stays below IR, whichever of a pair comes from the base set.
RANGES = {
    "ir": (1.5, 3, 3),
    "ir_transmission": (0.5, 1.2, 3),
    "gsr/long_term": (0.02, 0.3, 3),
    **dict.fromkeys(FPT_AVERAGES, (1.2, 2.4, 3)),
    "block_1_days": (1, 8, 0),
    "short_distance_miles": (40, 130, 0),
    "short_distance_discount": (0, 1, 2),
    "nt_distance_discount": (0, 1, 2),
    "metering_factor": (0.5, 1, 2),
    "customer_served_load_test": (0.2, 1, 2),
    "main_grid_mile_factor": (1, 2, 2),
    "hydro_reserve": (0, 0.08, 3),
    "non_hydro_reserve": (0, 0.08, 3),
    "load_reserve": (0.005, 0.04, 3),
    "band_1_share": (0, 0.03, 3),
    "band_2_share": (0.03, 0.12, 3),
    "band_1_mw": (0, 4, 1),
    "band_2_mw": (4, 20, 1),
    "band_2_charge": (1, 1.2, 2),
    "band_2_credit": (0.8, 1, 2),
    "band_3_charge": (1.2, 2, 2),
    "band_3_credit": (0, 0.8, 2),
    "intentional_multiple": (1, 3, 2),
    "intentional_floor": (0, 200, 0),
    "testing_days": (70, 110, 0),
    "reactive_deadband": (0.1, 0.4, 2),
    "comply_floor": (0, 600, 0),
    "comply_index_multiple": (1, 3, 2),
    "increase_multiple": (1, 4, 1),
    "increase_adder": (0, 300, 0),
    "increase_ceiling": (400, 1500, 0),
    "increase_without_cap": (100, 900, 0),
}


# Rate sets


def range_of(name):
    if name in RANGES:
        return RANGES[name]
    if name.endswith(("block_1", "block_2")):
        return 0.001, 0.1, 3
    if name.endswith("_distance"):
        return 0.02, 0.9, 4
    if name.endswith("hourly") or name.startswith(("fpt", "spinning", "supplemental", "derbs")):
        return 0.1, 15, 2
    return 0.01, 2.5, 3


def made_up_figure(draw, name):
    if name in SWITCHES:
        return draw.pick(0, 1)
    if name == "price_cap":
        return draw.pick("none", 250, 750, 2000)
    if name == "interest_days_per_year":
        return draw.pick(360, 365, 366)
    low, high, places = range_of(name)
    return round(draw.uniform(low, high), places or None)


def any_case(draw, name):
    return draw.pick(name, name, name.upper(), name.lower())


def set_row(name, base, first, last=None):
    months = {"first_month": month_name(first), "last_month": last and month_name(last)}
    return {"set": name, "based_on": base, **months}


def dated_sets(draw, seed, change):
    """One set that covers the whole period, an open-ended one based on it, and perhaps a short one.

    The first may start before a shipped set, which then takes its months. The short one may tie
    with either of the others, or end the open-ended one and leave later months to the first.
    """
    first = draw.months[0] - draw.pick(0, 1, 14, 30, 30)
    last = draw.months[-1] + draw.pick(0, 0, 7)
    rows = [
        set_row("Standing", list(SHIPPED)[seed % len(SHIPPED)], first, last),
        set_row("Revised", any_case(draw, "Standing"), change),
    ]
    if draw.chance(0.7):
        start = draw.pick(first, change, change + 1, draw.choice(draw.months))
        base = any_case(draw, draw.pick("Revised", *SHIPPED))
        rows.append(set_row("Interim", base, start, start + draw.pick(0, 1, 5)))
    return draw.shuffled(rows)


def own_figures(draw, seed, in_force):
    """A third or so of the figures, one left blank, and the SCRIPTED rules.

    Those follow their script in the set that is in force in the month of change, and do the
    opposite in any other. The set in force also has all the GSR_RATES.
    """
    names = [name for name in BP18 if name not in (*SCRIPTED, "first_fiscal_year")]
    blank, *given = draw.sample(names, len(BP18) // 3 - len(SCRIPTED) + 1)
    given += GSR_RATES if in_force else ()
    figures = {blank: None} | {name: made_up_figure(draw, name) for name in given}
    figures |= {name: int(script[seed % 4] == in_force) for name, script in SCRIPTED.items()}
    if figures["load_reserve"]:  # a share, where the others are switches
        figures["load_reserve"] = made_up_figure(draw, "load_reserve")
    if figures["gsr_is_added"]:  # the workbook requires these of such a set
        figures |= {name: figures.get(name) or "1.7" for name in FPT_AVERAGES}
    return figures


def own_rates(draw, seed, sets, change):
    in_force = name_in_force(rate_sets({"rate_sets": sets}), BY_DATE, change)
    for row in sets:
        for name, value in own_figures(draw, seed, row["set"].lower() == in_force).items():
            yield {"set": any_case(draw, row["set"]), "name": name, "value": value}


# Data on which the rules tell


def scheduled_non_firm(draw, month):
    """A day's reservation, of which less is scheduled than even the smallest could carry."""
    day = draw.choice(days_of(month))
    return {
        "id": "R-scheduled",
        "schedule": draw.choice(SCHEDULES),
        "service": "hourly",
        "non_firm": True,
        "start": day,
        "end": day,
        "scheduled_mwh": draw.amount(1, 130),
        **capacities(draw),
    }


def some_reservations(draw, change):
    rows = reservations(draw)
    if len(draw.months) == 1:
        # The first is long-term, which a request for secondary points needs.
        rows = [rows[0], *draw.sample(rows[1:], MOST_ROWS - 2)]
    return [*rows, scheduled_non_firm(draw, change)]


def late_payments(draw, seed, change):
    """Payments that span from zero to nine quarter ends, some due or paid as a quarter starts."""
    for n, quarters in enumerate((0, 0, 1, 9, *range(2 + seed % 2, 9, 2)), 1):
        days = days_of(change if quarters in (1, 9) else draw.choice(draw.months))
        paid = draw.pick(days[0], days[-1], draw.choice(days))
        quarter = (paid.year * 4 + (paid.month - 1) // 3 - quarters) * 3
        start, end = first_day(quarter), first_day(quarter + 3) - DAY
        due = draw.pick(start, end, start + draw.randrange(90) * DAY)
        yield {
            "invoice": f"Invoice {n}",
            "amount_usd": draw.amount(1000, 900_000, 2),
            "due": min(due, paid),
            "paid": paid,
            "annual_rate": draw.pick(0.0325, 0.04, 0.0825),
        }


def other_charges(draw, change):
    months = {"Meter rental": change, "Study fee": draw.month(), "Refund": draw.month()}
    for label, month in months.items():
        amount = draw.amount(1, 9000, 2) * (-1 if label == "Refund" else 1)
        yield {"month": month_name(month), "label": label, "amount_usd": amount}


def add_negative_prices(draw, seed, case, change):
    """Give each month whole days of negative prices, and spill days that are so wholly or in part.

    For two seeds in four, so many days are negative in the month of change that its means are too.
    """
    negative, mixed, spill = set(), set(), set()
    for month in draw.months:
        count = 24 if month == change and seed % 4 < 2 else 4
        some_hours, *whole = draw.sample(days_of(month), count)
        negative.update(whole)
        mixed.add(some_hours)
        spill |= {some_hours, whole[0]}
    for row in case["prices"]:
        if day_in(row) in negative:
            row["price_usd_per_mwh"] = cell(draw.amount(-90, -1, 2))
        elif day_in(row) in mixed:
            row["price_usd_per_mwh"] = cell(draw.pick(-0.01, 0, 0.01, draw.amount(-40, 40, 2)))
    spill.update(map(day_in, case["spill_days"]))
    case["spill_days"] = as_read([{"date": day} for day in sorted(spill)])


def shorten_lists(draw, case):
    """Cut the lists that can be long in a single month, keeping its own events before others."""
    for name in ("interruptions", "unauthorized_increases"):
        case[name].sort(key=lambda row: month_in(row, "date") not in draw.months)
        del case[name][MOST_ROWS:]
    for name in ("demands", "reactive_power"):
        case[name] = draw.shuffled(case[name])[:MOST_ROWS]


class DrawAcrossSets(Draw):
    def first_month(self, months):
        """From 2003 to 2030, often so that a shipped set starts or ends in the period."""
        shipped = self.choice(list(SHIPPED.values()))
        anywhere = self.randrange(2003 * 12, 2031 * 12)
        target = self.pick(shipped.first_month, shipped.last_month + 1, anywhere, anywhere)
        return max(2003 * 12, min(target - self.randrange(months), 2031 * 12 - months))


def random_case_across_sets(seed, months, hourly=True, first_month=None):
    """{file stem: rows}, billed by date and compared with one set.

    `first_month`, such as "2026-11", starts the period. With it, a single month has just one
    user's set, which is based on bp18 and has no last month.
    """
    first = month_in({"month": first_month}) if first_month else None
    draw = DrawAcrossSets(seed, months, first)
    change = draw.choice(draw.months[1:] or draw.months)
    kinds = ("solar", draw.pick("testing", "testing", "wind", "other")) if hourly else None
    case = tables_around(draw, seed, some_reservations(draw, change), kinds)

    if first_month and months == 1:
        sets = [set_row("Revised", "bp18", change)]
    else:
        sets = dated_sets(draw, seed, change)
    compared = draw.pick(*SHIPPED, *(row["set"] for row in sets if len(sets) > 1))
    settings = settings_in(case) | {"rates": BY_DATE, "compare_with": compared}
    tables = {
        "settings": as_settings(settings),
        "rate_sets": sets,
        "own_rates": own_rates(draw, seed, sets, change),
        "late_payments": late_payments(draw, seed, change),
        "other_charges": other_charges(draw, change),
    }
    case |= {name: as_read(list(rows)) for name, rows in tables.items()}
    for row in case["ancillary"]:
        if month_in(row) == change:  # a load for `load_reserve` to act on
            row["load_mwh"] = row["load_mwh"] or draw.randint(10_000, 300_000)
    if hourly:
        add_negative_prices(draw, seed, case, change)
    if months == 1:
        shorten_lists(draw, case)
    return case
