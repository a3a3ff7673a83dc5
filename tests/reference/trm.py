"""Reference calculation of the Tiered Rate Methodology's billing determinants and charges.

It is independent of the workbook's formulas and of its builder's code, and is written from BPA's
July 2010 description of its model.

It is not independent of the model's interpretations: it follows its Notes sheet wherever the
description is silent, the charges included, so agreement is evidence only for the formulas. These
it takes from the model, and did not reach on its own:
- The system shape is the mean MWh of the period's years, a leap February being averaged as 28 days.
- A JOE member's above-HWM load under the threshold counts only in the JOE's row and the total, and
  is served as that member elected.
- With `region_chwm_amw`, RHWMs are shares of the region's CHWM, and TOCAs of the system capability.
- A rate period may have one year or three, where the description has two. A later year's election,
  fixed amount, pool or Slice share is, if blank, the year before's.
- A month's charges are its own determinants at its own rates, and a twelfth of those on shares.

A year has 24 periods: October HLH, October LLH, November HLH and so on. Years are counted from 0.
"""

from math import fsum

from tests.reference.common import (
    days_of,
    grouped,
    hours_in,
    is_off_peak,
    month_in,
    number,
    rows_in,
    settings_in,
    text,
    yes,
)

KW = 1000  # per MW
PERCENT = 100  # annual rates are a month for 1% of TOCA
PERCENT_MONTHS = PERCENT * 12
HEAVY_HOURS_A_DAY = 16
YEARS = (0, 1)  # unless the setting `years` says otherwise
MONTH_COLUMNS = ("oct", "nov", "dec", "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep")
ENERGY_COLUMNS = ("hlh_mwh", "llh_mwh")
SHAPING_RATE_COLUMNS = ("load_shaping_hlh_usd_per_mwh", "load_shaping_llh_usd_per_mwh")
GRIDS = (
    *("AboveHWM", "TRL", "NLSL", "Existing", "Self-supply", "Tier2", "Tier2 STR", "Tier 2 LGR"),
    *("SystemShape", "SliceTake", "Tier1", "LoadShp", "IRD", "LDD"),
    *("CSP", "CDQ", "SuperPeak", "Demand", "LDD Demand"),
)
SUMMED = (
    *("rhwm_amw", "gross_amw", "above_hwm_amw", "toca", "non_slice_toca", "tier_2_amw"),
    "charges_usd",
)
TIER_2_RATES = {"Tier2 STR": "tier_2_str_usd_per_mwh", "Tier 2 LGR": "tier_2_lgr_usd_per_mwh"}
CUSTOMERS_ONLY = ("tier_1_share", "applicable_ldd")


def figure(row, column, default=0.0):
    value = number(row, column, None)
    return default if value is None else float(value)


def ratio(part, whole):
    return part / whole if whole > 0 else 0.0


# Periods


def year_of(period):
    return period // 24


def is_heavy(period):
    return period % 2 == 0


def in_year(values, year):
    return fsum(values[24 * year : 24 * year + 24])


def zeros(years=YEARS):
    return [0.0] * 24 * len(years)


def less(values, *deductions):
    return [value - sum(rest) for value, *rest in zip(values, *deductions, strict=True)]


def times(values, factors):
    return [value * factor for value, factor in zip(values, factors, strict=True)]


def scaled(values, by_year):
    return [value * by_year[year_of(p)] for p, value in enumerate(values)]


def heavy_only(values):
    return [value if is_heavy(p) else 0.0 for p, value in enumerate(values)]


def years_in(settings):
    return range(int(number(settings, "years", len(YEARS))))


def rate_period(settings):
    october = (int(number(settings, "first_fiscal_year")) - 1) * 12 + 9
    return range(october, october + 12 * len(years_in(settings)))


def period_hours(settings, february_days=None):
    holidays = yes(settings, "holidays_are_light", default=True)
    hours = []
    for month in rate_period(settings):
        days = days_of(month)[: february_days if month % 12 == 1 else None]
        heavy = HEAVY_HOURS_A_DAY * sum(not is_off_peak(day, holidays) for day in days)
        hours += [float(heavy), float(sum(map(hours_in, days)) - heavy)]
    return hours


class Case:
    """The inputs by period, and what all customers share."""

    def __init__(self, tables):
        self.tables = tables
        self.settings = settings_in(tables)
        self.years = years_in(self.settings)
        self.hours = period_hours(self.settings)
        self.periods = range(len(self.hours))
        self.by_customer = {}
        self.shape = system_shape(self)
        self.capability = fsum(self.shape) / fsum(self.hours)
        self.region_chwm = figure(self.settings, "region_chwm_amw")
        self.rhwms = rhwms(self)
        self.all_rhwms = self.capability if self.region_chwm else fsum(self.rhwms.values())
        self.shaping_rates = self.monthly("monthly_rates", columns=SHAPING_RATE_COLUMNS)
        self.demand_rates = self.monthly("monthly_rates", columns=("demand_usd_per_kw", None))

    def rows(self, table, customer=None):
        if customer is None:
            return rows_in(self.tables, table)
        if table not in self.by_customer:
            self.by_customer[table] = grouped(self.rows(table), name_of)
        return self.by_customer[table].get(name_of(customer), [])

    def monthly(self, table, customer=None, columns=ENERGY_COLUMNS, default=0.0):
        """From a row a month. `columns` are for HLH and LLH, and None stands for no column."""
        rows = {month_in(row): row for row in self.rows(table, customer)}
        months = rate_period(self.settings)
        return [figure(rows.get(m, {}), column, default) for m in months for column in columns]

    def seasonal(self, table, customer, default=0.0):
        """From the columns oct to sep: a month's figure is in both its periods, in every year."""
        row = next(iter(self.rows(table, customer)), {})
        return [figure(row, MONTH_COLUMNS[p // 2 % 12], default) for p in self.periods]

    def annual_rate(self, column, year):
        rows = {number(row, "year"): row for row in self.rows("annual_rates")}
        return figure(rows.get(year + 1, {}), column)

    def locked(self, customer, column, computed):
        return figure(customer, column, computed) if yes(self.settings, "rhwm_locked") else computed

    def amw(self, mwh, year):
        return in_year(mwh, year) / in_year(self.hours, year)

    def flat(self, amw_by_year):
        return scaled(self.hours, amw_by_year)

    def split_by_hours(self, month_mwh):
        month_hours = [sum(self.hours[p : p + 2]) for p in self.periods[::2]]
        return [month_mwh[p] * self.hours[p] / month_hours[p // 2] for p in self.periods]


def system_shape(case):
    """The years' mean MWh. A leap February is averaged as 28 days, then gains its day."""
    february_days = int(number(case.settings, "system_february_days")) or None
    typed_hours = period_hours(case.settings, february_days)
    common_hours = period_hours(case.settings, 28)
    typed = case.monthly("system_capability")
    mwh = [typed[p] * (common_hours[p] / typed_hours[p]) for p in case.periods]
    mean = [sum(mwh[p::24]) / len(case.years) for p in range(24)]
    return [mean[p % 24] * (case.hours[p] / common_hours[p]) for p in case.periods]


# Customers


def name_of(row):
    return text(row, "customer")


def has_preference(customer):
    return yes(customer, "preference", default=True)


def follows_load(customer):
    return text(customer, "product") == "load-following"


def column_for(customer, year, first, later):
    """The column that holds for a year: its own if filled in, or else the year before's."""
    if year == 0:
        return first
    own = later.format(year + 1)
    return own if text(customer, own) else column_for(customer, year - 1, first, later)


def slice_share(customer, year=0):
    column = column_for(customer, year, "slice_share", "slice_share_year_{}")
    return 0.0 if follows_load(customer) else figure(customer, column)


def elected(customer, year):
    """The election, fixed aMW and pool."""
    return (
        figure(customer, column_for(customer, year, "election", "election_year_{}")),
        figure(customer, column_for(customer, year, "fixed_amw", "fixed_year_{}_amw")),
        text(customer, column_for(customer, year, "tier_2_pool", "tier_2_pool_year_{}")) or "STR",
    )


# The TOCA sheet


def rhwms(case):
    customers = list(filter(has_preference, case.rows("customers")))
    all_chwms = case.region_chwm or fsum(figure(row, "chwm_amw") for row in customers)
    per_chwm = ratio(case.capability, all_chwms)
    return {
        name_of(row): case.locked(row, "locked_rhwm_amw", figure(row, "chwm_amw") * per_chwm)
        for row in customers
    }


def step_2(case, election, step_1):
    threshold = figure(case.settings, "above_hwm_threshold_amw", 1)
    return step_1 if election == 5 or round(step_1, 6) >= threshold else 0.0


def service(customer, year, above):
    """An above-HWM load, and what Tier 2 serves of it."""
    election, fixed, pool = elected(customer, year)
    tier_2 = {1: above, 2: min(above, fixed), 3: max(0.0, above - fixed)}.get(election, 0.0)
    return {
        "above_hwm_amw": above,
        "tier_2_amw": tier_2,
        "str_amw": tier_2 if pool == "STR" else 0.0,
        "lgr_amw": tier_2 if pool == "LGR" else 0.0,
    }


def toca_year(case, customer, loads, year):
    def locked(column, computed, applies=True):
        return case.locked(customer, column.format(year + 1), computed) if applies else computed

    trl, nlsl, existing = (case.amw(loads[sheet], year) for sheet in ("TRL", "NLSL", "Existing"))
    election, *_ = elected(customer, year)
    rhwm = case.rhwms[name_of(customer)]
    gross = locked("locked_gross_{}_amw", max(0.0, trl - nlsl - existing), follows_load(customer))
    tier_1 = min(gross, rhwm)
    toca = locked("locked_toca_{}", ratio(tier_1, case.all_rhwms), follows_load(customer))
    step_1 = locked("locked_above_hwm_{}_amw", max(0.0, gross - rhwm))
    above = step_2(case, election, step_1)
    tier_1_share = ratio(tier_1, trl - nlsl) if yes(customer, "rpsa") else 0.0
    return {
        "rhwm_amw": rhwm,
        "gross_amw": gross,
        "tier_1_amw": tier_1,
        **service(customer, year, above),
        "under_threshold_amw": step_1 - above,
        "toca": toca,
        "slice_share": slice_share(customer, year),
        "non_slice_toca": toca - slice_share(customer, year),
        "tier_1_share": locked("locked_tier_1_share_{}", tier_1_share),
        "applicable_ldd": figure(customer, "ldd_eligible") * max(1, ratio(gross, rhwm)),
    }


def paired(*years):
    """{name: its figure in each year}, from each year's {name: figure}."""
    return {name: tuple(year[name] for year in years) for name in years[0]}


def toca_sheet(case, customer, loads):
    return paired(*(toca_year(case, customer, loads, year) for year in case.years))


# Grids


def system_peak(case, customer, trl):
    if text(case.settings, "peak_method") == "forecast":
        return case.monthly("total_retail_load", customer, ("peak_mw", None))
    factors = case.seasonal("load_factors", customer, default=1.0)
    return heavy_only([trl[p] / case.hours[p] / factors[p] for p in case.periods])


def input_grids(case, customer):
    trl = case.monthly("total_retail_load", customer)
    return {
        "TRL": trl,
        "NLSL": case.monthly("nlsl", customer),
        "Existing": case.monthly("existing_resources", customer),
        "CSP": system_peak(case, customer, trl),
        "CDQ": heavy_only([kw / KW for kw in case.seasonal("cdq_kw", customer)]),
        "SuperPeak": heavy_only(case.seasonal("super_peak_mw", customer)),
        "IRD": case.split_by_hours(case.seasonal("irrigation_mwh", customer)),
    }


def above_hwm_grids(case, annual):
    above, tier_2 = case.flat(annual["above_hwm_amw"]), case.flat(annual["tier_2_amw"])
    return {
        "AboveHWM": above,
        "Self-supply": less(above, tier_2),
        "Tier2": tier_2,
        "Tier2 STR": case.flat(annual["str_amw"]),
        "Tier 2 LGR": case.flat(annual["lgr_amw"]),
    }


def annual_grids(case, annual):
    return above_hwm_grids(case, annual) | {
        "SystemShape": scaled(case.shape, annual["non_slice_toca"]),
        "SliceTake": scaled(case.shape, annual["slice_share"]),
    }


def following_tier_1(grids):
    return less(grids["TRL"], grids["NLSL"], grids["Existing"], grids["AboveHWM"])


def block(case, customer, annual, slice_take):
    amw = [annual["tier_1_amw"][year] - case.amw(slice_take, year) for year in case.years]
    factors = case.seasonal("block_shapes", customer)
    if not any(factors):
        return case.flat(amw)
    mwh = [amw[year] * in_year(case.hours, year) for year in case.years]
    return case.split_by_hours(scaled(factors, mwh))


def following_demand(case, grids, diversity=1):
    served = [following_tier_1(grids), grids["AboveHWM"], grids["Existing"]]
    if yes(case.settings, "demand_deducts_nlsl"):
        served.append(grids["NLSL"])
    average = [sum(mwh[p] for mwh in served) / case.hours[p] for p in case.periods]
    peak = [mw * diversity for mw in grids["CSP"]]
    excess = less(peak, average, grids["CDQ"], grids["SuperPeak"])
    return heavy_only([max(0.0, mw) for mw in excess])


def tier_1_grids(case, customer, annual, grids):
    if follows_load(customer):
        tier_1, demand = following_tier_1(grids), following_demand(case, grids)
    else:
        tier_1, demand = block(case, customer, annual, grids["SliceTake"]), zeros(case.years)
    if yes(customer, "joe_member"):
        return {"Tier1": tier_1, "LoadShp": zeros(case.years), "Demand": zeros(case.years)}
    return {"Tier1": tier_1, "LoadShp": less(tier_1, grids["SystemShape"]), "Demand": demand}


def unless_typed(case, customer, columns, computed):
    typed = case.monthly("slice_ldd", customer, columns, default=None)
    return [computed[p] if typed[p] is None else typed[p] for p in case.periods]


def ldd_grids(case, customer, annual, grids):
    shaping = less(following_tier_1(grids), scaled(case.shape, annual["toca"]))
    demand = following_demand(case, grids)
    if not follows_load(customer):
        shaping = unless_typed(case, customer, ENERGY_COLUMNS, shaping)
        demand = unless_typed(case, customer, ("demand_mw", None), demand)
    share = annual["applicable_ldd"]
    return {"LDD": scaled(shaping, share), "LDD Demand": scaled(demand, share)}


# Charges


def shaping_and_demand_usd(case, mwh, mw, year):
    shaping = in_year(times(mwh, case.shaping_rates), year)
    return shaping + KW * in_year(times(mw, case.demand_rates), year)


def tier_2_usd(case, grids, year):
    pools = TIER_2_RATES.items()
    return sum(case.annual_rate(rate, year) * in_year(grids[pool], year) for pool, rate in pools)


def charges(case, customer, annual, grids, year):
    def on_share(column, share):
        return case.annual_rate(column, year) * annual[share][year] * PERCENT_MONTHS

    gross = (
        on_share("composite_usd", "toca")
        + on_share("non_slice_usd", "non_slice_toca")
        + on_share("slice_usd", "slice_share")
        + shaping_and_demand_usd(case, grids["LoadShp"], grids["Demand"], year)
        + tier_2_usd(case, grids, year)
    )
    as_follower = on_share("composite_usd", "toca") + on_share("non_slice_usd", "toca")
    ldd = annual["applicable_ldd"][year] * as_follower
    ldd += shaping_and_demand_usd(case, grids["LDD"], grids["LDD Demand"], year)
    irrigation = figure(customer, "irrigation_discount_usd_per_mwh") * in_year(grids["IRD"], year)
    return gross - ldd - irrigation


# Rows: each is {sheet: a figure a period} and {name: a figure a year} in one dict


def empty_row(case):
    grids = {sheet: zeros(case.years) for sheet in GRIDS}
    return grids | dict.fromkeys(SUMMED, (0.0,) * len(case.years))


def customer_row(case, customer):
    if not has_preference(customer):
        return empty_row(case) | dict.fromkeys(CUSTOMERS_ONLY, (0.0,) * len(case.years))
    grids = input_grids(case, customer)
    annual = toca_sheet(case, customer, grids)
    grids |= annual_grids(case, annual)
    grids |= tier_1_grids(case, customer, annual, grids)
    grids |= ldd_grids(case, customer, annual, grids)
    usd = tuple(charges(case, customer, annual, grids, year) for year in case.years)
    return grids | annual | {"charges_usd": usd}


def summed(rows):
    def added(key):
        return map(fsum, zip(*(row[key] for row in rows), strict=True))

    grids = {sheet: list(added(sheet)) for sheet in GRIDS}
    return grids | {name: tuple(added(name)) for name in SUMMED}


def small_amount_row(case, member, row):
    """A member's above-HWM load under the threshold, which only the JOE takes out of Tier 1."""
    amounts = row["under_threshold_amw"]
    annual = paired(*(service(member, year, amounts[year]) for year in case.years))
    grids = above_hwm_grids(case, annual)
    grids["Tier1"] = less(zeros(case.years), grids["AboveHWM"])
    usd = tuple(tier_2_usd(case, grids, year) for year in case.years)
    return empty_row(case) | grids | annual | {"charges_usd": usd}


def pooled_row(case, parts):
    """The load shaping and demand that the JOE is billed on the sum of its parts."""
    sums = summed([empty_row(case), *parts])  # a JOE may have no members
    shaping = less(sums["Tier1"], sums["SystemShape"])
    demand = following_demand(case, sums, figure(case.settings, "joe_diversity", 0.9))
    usd = tuple(shaping_and_demand_usd(case, shaping, demand, year) for year in case.years)
    return empty_row(case) | {"LoadShp": shaping, "Demand": demand, "charges_usd": usd}


def joe_members(case):
    return [row for row in case.rows("customers") if yes(row, "joe_member") and has_preference(row)]


def all_rows(case):
    """{name: row} for each customer, then "JOE" and "total"."""
    rows = {name_of(customer): customer_row(case, customer) for customer in case.rows("customers")}
    members = joe_members(case)
    own = [rows[name_of(member)] for member in members]
    small = [small_amount_row(case, member, rows[name_of(member)]) for member in members]
    joe_only = [*small, pooled_row(case, own + small)]
    return rows | {"JOE": summed(own + joe_only), "total": summed([*rows.values(), *joe_only])}


def calculate(tables):
    """Every grid and annual figure, from {file stem: rows as csv.DictReader gives them}.

    The JOE's row is "JOE" whatever its name, and is all 0 if it has no members.
    """
    case = Case(tables)
    rows = all_rows(case)
    return {
        "hours": case.hours,
        "system_shape": case.shape,
        "system_capability_amw": case.capability,
        "grids": {sheet: {name: row[sheet] for name, row in rows.items()} for sheet in GRIDS},
        "annual": {
            name: {key: row[key] for key in (*SUMMED, *CUSTOMERS_ONLY) if key in row}
            for name, row in rows.items()
        },
    }


# Charges by month. Months are counted from 0, the period's first October.


def in_month(values, month):
    return fsum(values[2 * month : 2 * month + 2])


def month_on_share(case, column, share, month):
    return case.annual_rate(column, month // 12) * share * PERCENT


def month_before_discounts(case, row, month):
    year = month // 12
    toca, non_slice = row["toca"][year], row["non_slice_toca"][year]
    return {
        "composite": month_on_share(case, "composite_usd", toca, month),
        "non_slice": month_on_share(case, "non_slice_usd", non_slice, month),
        "slice": month_on_share(case, "slice_usd", toca - non_slice, month),
        "load_shaping": in_month(times(row["LoadShp"], case.shaping_rates), month),
        "demand": KW * in_month(times(row["Demand"], case.demand_rates), month),
        "tier_2": fsum(
            case.annual_rate(rate, year) * in_month(row[pool], month)
            for pool, rate in TIER_2_RATES.items()
        ),
    }


def month_ldd(case, row, month):
    share = row["applicable_ldd"][month // 12] * row["toca"][month // 12]
    return (
        month_on_share(case, "composite_usd", share, month)
        + month_on_share(case, "non_slice_usd", share, month)
        + in_month(times(row["LDD"], case.shaping_rates), month)
        + KW * in_month(times(row["LDD Demand"], case.demand_rates), month)
    )


def month_irrigation(customer, row, month):
    return figure(customer, "irrigation_discount_usd_per_mwh") * in_month(row["IRD"], month)


def monthly_charges(tables, customer):
    """For each month in order, {charge: dollars}, unrounded and with credits negative.

    `customer` is a customer's name, or the JOE's, for which "JOE" also serves.
    """
    case = Case(tables)
    rows = all_rows(case)
    # Each of the JOE's members earns the discounts at its own share and rate.
    if customer in ("JOE", text(case.settings, "joe_name")):
        billed, earners = rows["JOE"], joe_members(case)
    else:
        billed, earners = rows[customer], case.rows("customers", {"customer": customer})
    months = []
    for month in range(12 * len(case.years)):
        ldd = fsum(month_ldd(case, rows[name_of(one)], month) for one in earners)
        irrigation = fsum(month_irrigation(one, rows[name_of(one)], month) for one in earners)
        usd = month_before_discounts(case, billed, month)
        usd |= {"low_density_discount": -ldd, "irrigation_discount": -irrigation}
        months.append(usd | {"total": fsum(usd.values())})
    return months
