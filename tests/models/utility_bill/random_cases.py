"""Seeded, made-up but valid utility-bill inputs, with peaks in the hours most easily mistaken."""

from fractions import Fraction

from tests.models.drawing import Dice, as_settings
from tests.reference.common import (
    DAY,
    days_of,
    first_day,
    hours_in,
    month_in,
    month_name,
    nerc_holidays,
    number,
)
from tests.reference.tariff_rates import BY_DATE, SHIPPED
from tests.reference.utility_bill import POWER, TRANSMISSION, bill, is_heavy

SYSTEM_AMW = 7000
# Load as a share of its mean, with a morning and an evening peak. The last is for autumn's hour 25.
DAILY_SHAPE = (
    *(0.80, 0.76, 0.75, 0.76, 0.82, 0.95, 1.12, 1.20, 1.16, 1.10, 1.05, 1.02),
    *(1.00, 0.98, 0.98, 1.02, 1.10, 1.20, 1.22, 1.17, 1.10, 1.02, 0.92, 0.84, 0.81),
)
# The least and the greatest figure in a made-up rate set, and its decimal places.
OWN_RATES = {
    "nt": (1, 3, 3),
    "nt_load_shaping": (0, 0.6, 3),
    "scd/nt": (0.1, 0.5, 3),
    "gsr/long_term": (0, 0.1, 3),
    "regulation": (0.1, 0.6, 2),
    "spinning": (7, 12, 2),
    "spinning_default": (12, 16, 2),
    "supplemental": (6, 11, 2),
    "supplemental_default": (11, 15, 2),
    "wecc": (0, 0.09, 2),
    "peak": (0, 0.09, 2),
    "utility_delivery": (0.8, 2, 3),
    "hydro_reserve": (0.01, 0.04, 3),
    "non_hydro_reserve": (0.01, 0.05, 3),
    "load_reserve": (0.005, 0.03, 3),
}


class Draw(Dice):
    """Random values, and the period and the size of utility that they are drawn for."""

    def __init__(self, seed, first_month, months):
        super().__init__(seed)
        first = month_in({"month": first_month})
        self.months = range(first, first + months)
        # These limits keep every hour, spikes included, between 2 and 200 MW.
        self.amw = self.pick(self.uniform(4, 12), self.uniform(12, 100))
        self.toca = f"{self.amw * 0.8 / SYSTEM_AMW:.7f}"

    def figure(self, low, high, places=3):
        return f"{self.uniform(low, high):.{places}f}"

    def some(self, names, probability=0.75):
        return [name for name in names if self.chance(probability)]


def hours_of(days):
    return [(day, hour) for day in days for hour in range(1, hours_in(day) + 1)]


def hour_row(hour):
    return {"date": hour[0], "hour_ending": hour[1]}


def as_text(rows):
    """Every row with every column, as a CSV file has them."""
    columns = dict.fromkeys(column for row in rows for column in row)
    return [
        {column: "" if row.get(column) is None else str(row[column]) for column in columns}
        for row in rows
    ]


def settings(draw):
    hydro = draw.pick("", "0", "1", draw.figure(0.3, 0.95, 2), draw.figure(0.3, 0.95, 2))
    rest = 1 - Fraction(hydro or 1)
    optional = {
        "low_density_discount": draw.pick("", "0", "0.07", draw.figure(0.005, 0.08, 5)),
        "reactive_self_supply": draw.pick("", "0", "0.375", "1"),
        "reserve_rate": draw.pick("", "standard", "default", "default"),
        "utility_delivery_share": draw.pick("", "0", "1", draw.figure(0.1, 0.9)),
        "control_area_share": draw.pick("", "0", "1", *[draw.figure(0.1, 0.9)] * 2),
        "what_if_mw": draw.pick("", "0.25", "2.5", "15"),  # 15 is more than some whole loads
        "what_if_growth": draw.pick("", "0.005", "0.03", "0.1"),
        "meter_tolerance": draw.pick("", "0.002", "0.005", "0.05"),
    }
    values = {
        "made_up": "yes",
        "first_month": month_name(draw.months[0]),
        "months": len(draw.months),
        "toca": draw.toca,
        "rates": draw.pick(*SHIPPED, BY_DATE, BY_DATE),
        **{name: optional[name] for name in draw.some(optional, 0.85)},
    }
    # Drawn together, because an absent hydro_share is 1 and leaves no room for the other.
    if draw.chance(0.85):
        values["hydro_share"] = hydro
        values["non_hydro_share"] = draw.pick(None, "", "0", f"{float(rest / 2):.3f}")
    return values


# The meters


def light_hours_that_look_heavy(draw, month):
    """One on a Sunday, one just before and one just after HLH, and one on each holiday."""
    days = days_of(month)
    sunday = draw.choice([day for day in days if day.isoweekday() == 7])
    working_day = draw.choice([day for day in days if is_heavy((day, 12))])
    holidays = [(day, 18) for day in days if day in nerc_holidays(day.year)]
    return [(sunday, 18), (working_day, 6), (working_day, 23), *holidays * 2]


def main_meter(draw, month):
    """{(date, hour ending): MW}."""
    level = draw.amw * draw.uniform(0.85, 1.15)
    meter = {
        hour: round(level * DAILY_SHAPE[hour[1] - 1] * draw.uniform(0.95, 1.05), 3)
        for hour in hours_of(days_of(month))
    }
    heavy = list(filter(is_heavy, meter))
    if draw.chance(0.4):
        edges = [hour for hour in heavy if hour[1] in (7, 22)]
        meter[draw.pick(heavy[0], heavy[-1], draw.choice(edges))] = round(level * 1.4, 3)
    peak = max(meter[hour] for hour in heavy)
    if draw.chance(0.4):
        # The light hour among them ties too, and must not be taken for the peak.
        for hour in [*draw.sample(heavy, 2), (first_day(month), 3)]:
            meter[hour] = peak
    if draw.chance(0.6):
        meter[draw.choice(light_hours_that_look_heavy(draw, month))] = round(level * 1.6, 3)
    return meter


def second_meter(draw, month, main, extent):
    """It agrees with the main meter to a few parts in a thousand, but for a faulty run of days."""
    days = days_of(month)
    start = draw.randrange(len(days))
    faulty = days[start : start + draw.randint(1, 5)] if draw.chance(0.7) else []
    # The last fault errs both ways, and so nearly cancels in a day's sum.
    errors = draw.pick((0.92,), (1.015,), (1.06,), (0.96, 1.04))
    meter = {}
    for hour, mw in main.items():
        error = errors[hour[1] % len(errors)] if hour[0] in faulty else draw.uniform(0.997, 1.004)
        meter[hour] = round(mw * error, 3)
    if extent == "partial":
        hours, cut = list(main), draw.randrange(1, len(main))
        for hour in draw.pick([], [hours[cut]], hours[:cut], hours[cut:], hours):
            del meter[hour]
    return meter


def load_rows(draw, meters):
    extent = draw.pick("whole", "whole", "partial", "partial", "blank", "absent")
    for month, main in meters.items():
        check = second_meter(draw, month, main, extent) if extent in ("whole", "partial") else {}
        for hour, mw in main.items():
            row = hour_row(hour) | {"load_mw": f"{mw:.3f}"}
            if extent != "absent":
                row["check_mw"] = f"{check[hour]:.3f}" if hour in check else None
            yield row


def system_peak(draw, month):
    hours = hours_of(days_of(month))
    for day in days_of(month):
        if hours_in(day) != 24 and draw.chance(0.5):
            # Mostly the day's last hour, 23 or 25, which a count of 24 a day would get wrong.
            return hour_row(draw.pick(*[(day, hours_in(day))] * 3, (day, 3)))
    return hour_row(draw.pick(hours[0], hours[-1], draw.choice(hours), draw.choice(hours)))


# Power


def contract_row(draw, month, columns):
    amw = draw.amw
    above = draw.figure(0.02 * amw, 0.15 * amw)
    row = {
        # The peak is 0.1 to 0.4 of `amw` above the HLH mean, so the largest CDQ leaves no demand.
        "cdq_kw": draw.pick(*[draw.figure(0, 100 * amw, 0)] * 3, f"{600 * amw:.0f}"),
        "super_peak_mw": draw.figure(0, 0.04 * amw),
        "above_hwm_amw": above,
        "tier_2_amw": draw.pick("0", above, draw.figure(0, float(above))),
        "existing_hlh_mwh": draw.figure(0, 50 * amw),
        "existing_llh_mwh": draw.figure(0, 30 * amw),
        "irrigation_mwh": draw.figure(0, 100 * amw),
        "toca": draw.maybe(f"{float(draw.toca) * draw.uniform(0.8, 1.25):.7f}"),
        "low_density_discount": draw.pick(None, "0", draw.figure(0.005, 0.08, 5)),
    }
    row = {column: draw.maybe(row[column], 0.85) for column in columns}
    if row.get("tier_2_amw") and not row.get("above_hwm_amw"):
        row["tier_2_amw"] = None
    return {"month": month_name(month), **row}


def contract(draw):
    """{month: row}, or no rows at all. Some months have no figures."""
    columns = draw.some(
        (
            *("cdq_kw", "super_peak_mw", "above_hwm_amw", "tier_2_amw", "existing_hlh_mwh"),
            *("existing_llh_mwh", "irrigation_mwh", "toca", "low_density_discount"),
        ),
        0.85,
    )
    if draw.chance(0.15):
        return {}
    rows = {month: {"month": month_name(month)} for month in draw.months}
    return rows | {it: contract_row(draw, it, columns) for it in draw.some(draw.months, 0.9)}


def power_rates_row(draw, month, meter, contracted):
    row = {
        "month": month_name(month),
        "composite_usd": draw.figure(1_800_000, 2_300_000, 0),
        "non_slice_usd": draw.figure(*draw.pick(*[(-400_000, -150_000)] * 3, (0, 50_000)), 0),
        "demand_usd_per_kw": draw.figure(5, 13, 2),
    }
    for period, heavy in (("hlh", True), ("llh", False)):
        loads = [mw for hour, mw in meter.items() if is_heavy(hour) == heavy]
        others = number(contracted, f"existing_{period}_mwh")
        others += number(contracted, "above_hwm_amw") * len(loads)
        # The system at which there would be no load shaping. Either side of it gives either sign.
        even = (sum(loads) - others) / float(draw.toca)
        row[f"system_{period}_mwh"] = draw.figure(0.7 * even, 1.35 * even, 0)
        row[f"load_shaping_{period}_usd_per_mwh"] = draw.figure(8, 60, 2)
    if number(contracted, "tier_2_amw") or draw.chance(0.3):
        row["tier_2_usd_per_mwh"] = draw.figure(30, 80, 2)
    if number(contracted, "irrigation_mwh") or draw.chance(0.3):
        row["irrigation_discount_usd_per_mwh"] = draw.figure(9, 13, 2)
    return row


# Transmission rates, free lines and the invoice


def own_sets(draw):
    """One set that covers the whole period, and one that takes over from it part of the way."""
    first, last = draw.months[0], draw.months[-1]
    sets = [
        {
            "set": "Standing",
            "based_on": draw.pick(*SHIPPED),
            "first_month": month_name(first - draw.pick(0, 0, 5)),
            "last_month": month_name(last + draw.pick(0, 7)),
        }
    ]
    if last > first:
        change = draw.choice(draw.months[1:])
        sets.append(
            {
                "set": "Revised",
                "based_on": draw.pick("Standing", "Standing", *SHIPPED),
                "first_month": month_name(change),
                "last_month": draw.pick(None, month_name(change), month_name(last)),
            }
        )
    rates = [
        {"set": row["set"], "name": name, "value": draw.figure(*OWN_RATES[name])}
        for row in sets
        for name in OWN_RATES
        if name == "nt" or draw.chance(0.6)
    ]
    return {"rate_sets": sets, "own_rates": rates}


def other_charges(draw):
    for month in draw.some(draw.months, 0.5):
        for label in draw.some(("Meter rental", "Study fee", "Refund"), 0.6):
            low, high = (-5000, -1) if label == "Refund" else (1, 5000)
            amount = draw.figure(low, high, draw.pick(2, 3))  # a third place needs rounding
            yield {"month": month_name(month), "label": label, "amount_usd": amount}


def invoice(draw, results):
    """What was computed for some months, now and then with one charge wrong or left off."""
    for month in map(month_name, draw.some(draw.months, 0.5)):
        amounts = {group: results[f"{month}/{group}"] for group in (*POWER, *TRANSMISSION, "other")}
        if draw.chance(0.5):
            amounts[draw.pick("composite", "demand", "scd")] += draw.amount(1, 900, 2)
        if draw.chance(0.2):
            del amounts["reserves"]
        for group, amount in amounts.items():
            if amount:
                yield {"month": month, "charge": group, "amount_usd": f"{float(amount):.2f}"}


def add_rows_outside_the_period(draw, tables):
    before, after = draw.months[0] - 1, draw.months[-1] + 1
    # Higher than any billed hour, so that counting one would show.
    for hour in hours_of([first_day(before + 1) - DAY, first_day(after)]):
        tables["load"].append(hour_row(hour) | {"load_mw": f"{draw.amw * 1.95:.3f}"})
    tables["load"].sort(key=lambda row: (row["date"], row["hour_ending"]))
    tables["system_peaks"].append(hour_row((first_day(after), 8)))
    for name in ("power_rates", "contract", "other_charges"):
        if tables[name]:
            tables[name].append(tables[name][0] | {"month": month_name(before)})


def random_case(seed, first_month, months):
    """{file stem: rows of strings} for a period that starts in a month such as "2024-02"."""
    draw = Draw(seed, first_month, months)
    values = settings(draw)
    meters = {month: main_meter(draw, month) for month in draw.months}
    contracted = contract(draw)
    tables = {
        "settings": as_settings(values),
        "load": list(load_rows(draw, meters)),
        "system_peaks": [system_peak(draw, month) for month in draw.months],
        "power_rates": [
            power_rates_row(draw, month, meters[month], contracted.get(month, {}))
            for month in draw.months
        ],
        "contract": list(contracted.values()),
        "other_charges": list(other_charges(draw)),
    }
    if values["rates"] == BY_DATE:
        tables |= own_sets(draw)
    if draw.chance(0.25):
        add_rows_outside_the_period(draw, tables)
    tables["invoice"] = list(invoice(draw, bill(tables)))
    return {name: as_text(rows) for name, rows in tables.items() if rows}
