"""Seeded, made-up but valid utility-bill inputs, with peaks in the hours most easily mistaken."""

from fractions import Fraction

from tests.models.drawing import Dice, as_settings
from tests.models.utility_bill.meters import timestamp
from tests.reference.common import (
    DAY,
    days_of,
    first_day,
    fiscal_year,
    grouped,
    hours_in,
    month_in,
    month_name,
    nerc_holidays,
    number,
    rows_in,
    settings_in,
    text,
)
from tests.reference.tariff_rates import BY_DATE, SHIPPED
from tests.reference.utility_bill import (
    CHARGES,
    POINTS,
    POWER,
    TRANSMISSION,
    Line,
    bill,
    hour_in,
    hours_of,
    is_heavy,
    lines,
)
from tests.reference.utility_budget import DETERMINANTS, heavy_and_light_hours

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
# The same for the rates that only `random_year` draws.
FURTHER_RATES = {
    "gta_delivery": (0.7, 1.5, 3),
    "short_distance_miles": (50, 100, 0),
    "nt_distance_discount": (0.2, 0.5, 2),
    "metering_factor": (0.7, 0.9, 2),
    "oversupply": (0, 1, 0),
}
# The values that may be given once for the year, and the table in which a month may differ.
YEARS_VALUES = {
    "composite_usd": "power_rates",
    "non_slice_usd": "power_rates",
    "tier_2_usd_per_mwh": "power_rates",
    "irrigation_discount_usd_per_mwh": "power_rates",
    "above_hwm_amw": "contract",
    "tier_2_amw": "contract",
}
CONTRACT_COLUMNS = (
    *("cdq_kw", "super_peak_mw", "above_hwm_amw", "tier_2_amw", "existing_hlh_mwh"),
    *("existing_llh_mwh", "irrigation_mwh", "toca", "low_density_discount"),
)
POINT_NAMES = ("Alder Gap", "Burdock", "Cinder Butte", "Dunlin", "Elk Wallow", "Fescue Flat")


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
    columns = draw.some(CONTRACT_COLUMNS, 0.85)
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


# A year as it comes: intervals, delivery points, adjustments and the invoice grid


def delivery_points(draw, points):
    for point in draw.shuffled(draw.some(points, 0.9)):
        yield {
            "point": point,
            "name": draw.maybe(f"{POINT_NAMES[point - 1]} (made up)"),
            "loss_factor": draw.maybe(draw.figure(1, 1.04, 4), 0.8),
            "delivery": draw.pick(None, "utility", "gta"),
        }


def readings(draw, tables, values, points):
    """Yield the hourly load again, split unevenly among the points and the intervals."""
    minutes, unit = values["interval_minutes"] or 60, values["meter_unit"] or "MW"
    per_hour = 60 // minutes
    per_mw = {"kWh": 1000 / per_hour, "MWh": 1 / per_hour, "kW": 1000, "MW": 1}[unit]
    places = 1 if unit.startswith("k") else 4
    sizes = {point: draw.uniform(1, 4) for point in points}
    factors = {row["point"]: float(row["loss_factor"] or 1) for row in tables["delivery_points"]}
    check_factor = float(values["check_loss_factor"] or 1)
    marks = values["time_marks"] or draw.pick(None, "end", "start")
    clock = values["meter_clock"] or "prevailing"
    gaps = draw.pick(0, 0, 0.002)  # the share of the check meter's intervals that are missing

    for hourly in tables["load"]:
        hour, mw = hour_in(hourly), float(hourly["load_mw"])
        check_mw = text(hourly, "check_mw")
        for interval in range(1, per_hour + 1):
            row = hour_row(hour) | ({"interval": interval} if per_hour > 1 else {})
            if marks:
                row["time"] = timestamp(hour, interval, minutes, marks, clock)
            # Each point has its own peak, so that a sum of peaks differs from the peak of the sum.
            weights = {point: size * draw.uniform(0.8, 1.2) for point, size in sizes.items()}
            scale = per_mw * draw.uniform(0.97, 1.03)
            for point, weight in weights.items():
                share = weight / sum(weights.values()) / factors.get(point, 1)
                row[POINTS[point]] = f"{mw * share * scale:.{places}f}"
            if check_mw and not draw.chance(gaps):
                row["check_mw"] = f"{float(check_mw) / check_factor * scale:.{places}f}"
            yield row


def give_values_for_the_year(draw, tables, values):
    """Move some values to the settings. A month may still have its own, which may be 0."""
    for name in draw.some(YEARS_VALUES, 0.7):
        rows = rows_in(tables, YEARS_VALUES[name])
        given = [row[name] for row in rows if text(row, name)]
        values[name] = draw.choice(given) if given else None
        for row in rows:
            row[name] = draw.pick(None, None, row.get(name), "0") if given else None
    # A purchase for the whole year needs a rate in every month.
    if values.get("tier_2_amw") and not values.get("tier_2_usd_per_mwh"):
        values["tier_2_usd_per_mwh"] = draw.figure(30, 80, 2)


def network_resources(draw):
    names = draw.some(("Made-up Falls", "Made-up Landfill", "Made-up Ridge"), 0.6)
    # 0 miles is a direct connection, and 75 is the first distance with no credit.
    miles = {it: draw.pick("0", "75", "110", *[draw.figure(1, 74, 1)] * 3) for it in names}
    for month in draw.months:
        for name in draw.some(names, 0.8):
            row = {"month": month_name(month), "resource": name, "miles": miles[name]}
            yield row | {"hlh_generation_mw": draw.figure(0.02 * draw.amw, 0.15 * draw.amw)}


def adjustments(draw):
    for month in draw.some(draw.months, 0.7):
        row = {"month": month_name(month)}
        if draw.chance(0.7):
            mw = draw.uniform(0.02, 0.1) * draw.amw
            row["unmetered_peak_mw"] = f"{mw:.3f}"
            row["utility_unmetered_peak_mw"] = draw.maybe(draw.figure(0.1 * mw, 0.45 * mw))
            row["gta_unmetered_peak_mw"] = draw.maybe(draw.figure(0.1 * mw, 0.45 * mw))
        yield row | {"oversupply_cost_usd": draw.maybe(draw.figure(20_000, 3_000_000, 2))}


def invoice_row(month, charge, line, in_full=False):
    """Return a line's row of invoice_amounts.csv, with its quantity and rate if `in_full`."""
    row = {"month": month, "charge": charge, "amount_usd": f"{float(line.amount):.2f}"}
    details = {"quantity": round(float(line.quantity), 5), "rate": float(line.rate)}
    return row | details if in_full else row


def invoice_amounts(draw, billed):
    """Yield either invoice or both for some months, with a line wrong or left off now and then."""
    for month, calculated in billed.items():
        for part in draw.some(CHARGES, 0.7):
            for charge in draw.some(CHARGES[part], 0.95):
                quantity, rate = calculated[charge]
                quantity *= draw.pick(*[1] * 9, Fraction("1.04"))
                rate *= draw.pick(*[1] * 9, Fraction("0.9"))
                if Line(quantity, rate).amount:
                    yield invoice_row(month, charge, Line(quantity, rate), draw.chance(0.4))
            for position in draw.some((1, 2, 3), 0.3):
                row = {"month": month, "charge": f"{part}_pass_through_{position}"}
                yield row | {"amount_usd": draw.figure(-2000, 5000, 2)}


def invoice_beside_the_grid(draw, tables):
    """Yield rows of invoice.csv that add to a charge of the grid, or name another charge."""
    for row in tables["invoice_amounts"]:
        if row["charge"] in ("demand", "scd") and draw.chance(0.3):
            amount = draw.figure(1, 90, 2)
            yield {"month": row["month"], "charge": row["charge"], "amount_usd": amount}
    for row in draw.some(tables["other_charges"], 0.5):
        amount = f"{float(row['amount_usd']):.2f}"
        yield {"month": row["month"], "charge": row["label"], "amount_usd": amount}


def stop_early(draw, tables):
    """End the load with a month or within one. Later months may keep their other rows."""
    last = draw.choice(draw.months[1:])
    whole = sum(month_in(row, "date") < last for row in tables["load"])
    in_last = sum(month_in(row, "date") == last for row in tables["load"])
    del tables["load"][whole + draw.pick(0, 0, 1, draw.randrange(in_last), in_last - 1) :]
    for name in draw.some(("power_rates", "contract", "system_peaks", "adjustments"), 0.6):
        column = "date" if name == "system_peaks" else "month"
        tables[name] = [row for row in tables[name] if month_in(row, column) < last]


def random_year(seed, first_month, months):
    """Return the utility of `random_case` with the further inputs of a year, of up to 12 months."""
    tables = random_case(seed, first_month, months)
    draw = Draw(seed, first_month, months)  # the same size of utility
    draw.seed(f"year {seed}")
    for name in ("load", "system_peaks", "power_rates", "contract", "other_charges"):
        column = "date" if name in ("load", "system_peaks") else "month"
        tables[name] = [it for it in rows_in(tables, name) if month_in(it, column) in draw.months]
    values = settings_in(tables) | {
        "interval_minutes": draw.pick(None, 60, 30, 30, 15, 15),
        "meter_unit": draw.pick(None, "MW", "kW", "kW", "MWh", "MWh", "kWh", "kWh"),
        "time_marks": draw.pick(None, None, "end", "start", "date"),
        "meter_clock": draw.pick(None, "prevailing", "standard"),
        "check_loss_factor": draw.maybe(draw.figure(1, 1.04, 4)),
        "modified_toca": draw.maybe(f"{float(draw.toca) * 1.03:.7f}", 0.5),
    }
    points = range(1, draw.pick(1, 2, 3, 4, 6) + 1)
    tables["delivery_points"] = list(delivery_points(draw, points))
    if any(row["delivery"] == "utility" for row in tables["delivery_points"]):
        values["utility_delivery_share"] = None
    tables["load"] = list(readings(draw, tables, values, points))
    give_values_for_the_year(draw, tables, values)
    tables["settings"] = as_settings(values)
    for row in rows_in(tables, "rate_sets"):
        for name in draw.some(FURTHER_RATES, 0.5):
            value = draw.figure(*FURTHER_RATES[name])
            tables["own_rates"].append({"set": row["set"], "name": name, "value": value})
    tables["network_resources"] = list(network_resources(draw))
    tables["adjustments"] = list(adjustments(draw))
    tables["invoice_amounts"] = list(invoice_amounts(draw, lines(tables)))
    tables["invoice"] = list(invoice_beside_the_grid(draw, tables))
    if months > 1 and draw.chance(0.5):
        stop_early(draw, tables)
    return {name: as_text(rows) for name, rows in tables.items() if rows}


# A budget, the high water mark and scenarios

# The least and the greatest power rate that a budget assumes.
BUDGET_RATES = {
    "composite_usd": (1_800_000, 2_300_000),
    "non_slice_usd": (-400_000, -150_000),
    "load_shaping_hlh_usd_per_mwh": (8, 60),
    "load_shaping_llh_usd_per_mwh": (8, 60),
    "demand_usd_per_kw": (5, 13),
    "tier_2_usd_per_mwh": (30, 80),
    "irrigation_discount_usd_per_mwh": (9, 13),
}
METERED = ("load", "system_peaks", "invoice", "invoice_amounts")


def complete_the_period(draw, tables, values):
    """Give every month the rates that a budget or a scenario may need, and some a contract."""
    contracted = {month: {"month": month_name(month)} for month in draw.months}
    contracted |= {month_in(row): row for row in rows_in(tables, "contract")}
    has_rates = {month_in(row) for row in tables["power_rates"]}
    for month in sorted(set(draw.months) - has_rates):
        if draw.chance(0.8):
            contracted[month] = contract_row(draw, month, draw.some(CONTRACT_COLUMNS))
        flat = dict.fromkeys(hours_of(days_of(month)), draw.amw)
        tables["power_rates"].append(power_rates_row(draw, month, flat, contracted[month]))
    tables["contract"] = list(contracted.values())
    for name in ("tier_2_usd_per_mwh", "irrigation_discount_usd_per_mwh"):
        values[name] = values.get(name) or draw.figure(*BUDGET_RATES[name], 2)
    # A load that is added on Tier 2 fails a check in a month whose Tier 2 rate is 0.
    for row in tables["power_rates"]:
        if text(row, "tier_2_usd_per_mwh") == "0":
            row["tier_2_usd_per_mwh"] = None
    if "rate_sets" in tables:
        tables["rate_sets"][0]["last_month"] = month_name(draw.months[-1])
    for name, drawn in (
        ("adjustments", adjustments),
        ("network_resources", network_resources),
        ("other_charges", other_charges),
    ):
        tables[name] = rows_in(tables, name)
        taken = {*has_rates, *map(month_in, tables[name])}
        tables[name] += [row for row in drawn(draw) if month_in(row) not in taken]


def budget_row(draw, month):
    heavy, light = heavy_and_light_hours(month)
    amw = draw.amw * draw.uniform(0.85, 1.15)
    row = {"month": month_name(month), "hlh_peak_mw": draw.figure(1.2 * amw, 1.5 * amw)}
    if draw.chance(0.3):
        row["load_mwh"] = f"{amw * (heavy + light):.0f}"
    else:
        row["hlh_mwh"] = draw.figure(amw * heavy, 1.15 * amw * heavy, draw.pick(0, 3))
        row["llh_mwh"] = draw.figure(0.8 * amw * light, amw * light, draw.pick(0, 3))
    return row | {
        "system_peak_mw": draw.maybe(draw.figure(0.9 * amw, 1.3 * amw)),
        "utility_delivery_share": draw.pick(None, None, None, "0", draw.figure(0.05, 0.5)),
        "gta_delivery_share": draw.pick(None, None, None, "0", draw.figure(0.05, 0.45)),
        "other_usd": draw.pick(None, None, None, "0", draw.figure(-2000, 9000, 2)),
    }


def budget_rates_row(draw, month):
    rates = {name: draw.figure(*BUDGET_RATES[name], 2) for name in draw.some(BUDGET_RATES, 0.5)}
    return {"month": month_name(month)} | rates


def add_high_water_marks(draw, tables, values):
    """Add both RHWMs, and clear most of what they can give."""
    rhwm = round(draw.amw * draw.uniform(0.6, 1.1), 3)
    values["rhwm_amw"], values["region_rhwm_amw"] = rhwm, draw.figure(6800, 7300)
    values["eligible_low_density_discount"] = draw.pick(None, "0.05", "0.07", "0.035")
    values["above_hwm_threshold_amw"] = draw.pick(None, None, "0", "2.5")
    budgeted = grouped(tables["budget"], lambda row: fiscal_year(month_in(row)))
    if any(len(budgeted[fiscal_year(month)]) < 12 for month in draw.months) or draw.chance(0.2):
        # Under the RHWM, under the threshold, exactly at it, and over it.
        excess = draw.pick(-0.1 * rhwm, 0.6, 1, 2.5, 0.2 * rhwm, 0.4 * rhwm)
        values["gross_requirement_amw"] = f"{rhwm + excess:.3f}"
    for name in ("toca", "above_hwm_amw", "tier_2_amw", "low_density_discount"):
        if draw.chance(0.8):
            values[name] = None
        for row in draw.some(tables["contract"], 0.7):
            row[name] = None


def scenario_row(draw, name):
    row = {
        "scenario": name,
        "power_rates_change": draw.maybe(draw.figure(-0.1, 0.2), 0.5),
        "transmission_rates_change": draw.maybe(draw.figure(-0.1, 0.3), 0.5),
        "load_growth": draw.maybe(draw.figure(-0.1, 0.15), 0.5),
    }
    if draw.chance(0.75):
        row["added_load_mw"] = draw.pick("0.4", "15", draw.figure(0.5, 9))
        row["added_from"] = draw.maybe(month_name(draw.pick(draw.months[0] - 2, *draw.months)), 0.7)
        row["added_served_by"] = draw.pick(None, "tier-2", "own-supply", "load-shaping")
        if row["added_served_by"] == "own-supply":
            row["own_supply_usd_per_mwh"] = draw.figure(35, 90, 2)
    return row


def scenario_loads(draw, scenarios):
    """Yield at most 30 rows, which the blank has room for. A month may have several."""
    limits = (30 * draw.amw, 20 * draw.amw, 0.08 * draw.amw, 0.08 * draw.amw)
    named = [row["scenario"] for row in draw.some(scenarios, 0.6)]
    for _ in range(min(30, len(draw.months) * len(named))):
        row = {"scenario": draw.choice(named), "month": month_name(draw.choice(draw.months))}
        for name, limit in zip(DETERMINANTS, limits, strict=True):
            row[name] = draw.maybe(draw.figure(-limit, limit), 1 if name == "hlh_mwh" else 0.7)
        yield row


def random_budget(seed, first_month, months, metered=0, has_rhwm=False, scenarios=4):
    """Return the utility of `random_year` with a budget, and meter data for its first months.

    The meter data may stop early, and the budget may skip months unless the RHWM needs them all.
    """
    # A period of over a year takes only hourly MW.
    tables = (random_year if months <= 12 else random_case)(seed, first_month, max(1, metered))
    draw = Draw(seed, first_month, months)  # the same size of utility
    draw.seed(f"budget {seed}")
    last_metered = draw.months[0] + metered - 1
    for name in ("load", "system_peaks"):
        tables[name] = [row for row in tables[name] if month_in(row, "date") <= last_metered]
    if not metered:
        tables = {name: rows for name, rows in tables.items() if name not in METERED}
    values = settings_in(tables) | {
        "months": months,
        "hlh_ratio": draw.maybe(draw.figure(1, 1.15, 2), 0.5),
        "system_peak_ratio": draw.maybe(draw.figure(0.8, 1, 2), 0.5),
        "next_year_growth": draw.maybe(draw.figure(-0.02, 0.06)),
        "budget_rate_set": draw.pick(None, None, *SHIPPED),
    }
    complete_the_period(draw, tables, values)
    is_whole = draw.chance(0.5) or (has_rhwm and months % 12 == 0)
    budgeted = draw.months if is_whole else draw.some(draw.months, 0.7) or draw.months[-1:]
    tables["budget"] = draw.shuffled([budget_row(draw, month) for month in budgeted])
    tables["budget_rates"] = [budget_rates_row(draw, month) for month in draw.some(budgeted, 0.6)]
    if has_rhwm:
        add_high_water_marks(draw, tables, values)
    tables["scenarios"] = [scenario_row(draw, f"Case {n}") for n in range(1, scenarios + 1)]
    tables["scenario_loads"] = list(scenario_loads(draw, tables["scenarios"]))
    tables["settings"] = as_settings({name: value for name, value in values.items() if value})
    return {name: as_text(rows) for name, rows in tables.items() if rows}
