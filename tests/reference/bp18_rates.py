"""Tables 6 to 11 of the BP-18 reference calculation: the rates (§4 to §7)."""

from math import fsum

from tests.reference.bp18_inputs import (
    ANCILLARY,
    EASTERN,
    NETWORK,
    SOUTHERN,
    SPARE,
    UTILITY,
    add,
    by_column,
    change,
    column_of,
    divide,
    mean,
    named,
    put,
    rounded,
)
from tests.reference.bp18_sales import annual_peak

TERM_PLACES = {"long_term": 3, "block_1": 3, "block_2": 3, "hourly": 2}
FPT_COMPONENT_PLACES = {
    "main_grid_distance": 4,
    "main_grid_miscellaneous": 2,
    "main_grid_terminal": 2,
    "main_grid_interconnection": 2,
    "secondary_transformation": 2,
    "secondary_interconnection": 2,
    "secondary_intermediate": 2,
    "secondary_distance": 4,
}

# Table 11: the line of each rate, and the first line of each family of rates.
RATE_LINES = {
    "ir": 22,
    "nt": 24,
    "tgt": 41,
    "ie": 43,
    "utility_delivery": 45,
    "power_factor/lagging": 47,
    "power_factor/leading": 48,
    "wecc": 50,
    "peak": 52,
    "scd/nt": 54,
}
FPT_FIRST_LINES = {"fpt1": 2, "fpt3": 12}
TERM_FIRST_LINES = {"ptp": 26, "is": 31, "im": 36, "scd": 56, "gsr": 61}

# Table 10.3. Where a VERBS rate has components, they take the three lines above it.
VERBS_COMPONENTS = ("regulation", "following", "imbalance")
VERBS_TOTAL_LINES = {
    "verbs_30_60": 8,
    "verbs_40_15": 13,
    "verbs_30_15": 18,
    "verbs_uncommitted": 25,
    "verbs_solar": 30,
}
GENERATION_INPUT_LINES = {
    **VERBS_TOTAL_LINES,
    "regulation": 2,
    "verbs_csgi": 20,
    "verbs_solar_15_minute": 31,
    "derbs_inc": 33,
    "derbs_dec": 34,
    "spinning": 36,
    "spinning_default": 37,
    "supplemental": 38,
    "supplemental_default": 39,
}

# The decimals of each rate that the study derives from costs. TGT is printed to two, but billed
# at three.
PLACES = {
    **dict.fromkeys(("ir", "nt", "scd/nt", "tgt", "utility_delivery", "spare_segment"), 3),
    **dict.fromkeys(("ie", "wecc", "peak"), 2),
    **{
        f"{family}/{term}": places
        for family in TERM_FIRST_LINES
        for term, places in TERM_PLACES.items()
    },
}
IR_PARTS = ("ptp/long_term", "scd/long_term", "gsr/long_term")  # §4.4


def current_fpt_revenue(inputs, t4, current, year):
    """Return a year's revenue at current rates from all FPT, and from FPT-3 alone."""
    fpt1 = t4[year, 3][-1] * current["fpt1/average"] * 12
    fpt3 = t4[year, 4][-1] * current["fpt3/average"] * 12
    return [
        from_sales if inputs.is_blank_in_all_years(name) else inputs.annual[year][name]
        for name, from_sales in (("fpt_revenue_kusd", fpt1 + fpt3), ("fpt3_revenue_kusd", fpt3))
    ]


def _table_6_current(inputs, t4, current):
    """The lines of Table 6 that do not depend on the new rates."""
    t = {(2, "C"): t4[41][-1] + t4[42][-1]}  # the study cites line 41 but prints the sum
    revenue = [current_fpt_revenue(inputs, t4, current, year)[0] for year in inputs.years]
    inputs.put_years(t, 3, "D", revenue)
    t[6, "F"] = divide(t[5, "D"], t[2, "C"]) / 12
    t[7, "F"] = current["ir"]
    t[20, "E"] = divide(current["ptp/long_term"], t[7, "F"])
    return t


def _solve_ptp_and_scd(inputs, t3, t4, t6, t7, t10):
    """Solve the circle from the PTP and SCD rates through FPT revenue and back.

    FPT-1 revenue is proportional to the sum of the PTP, SCD and GSR rates and is split in their
    ratio, so each pool's credit is linear in its own rate. Iterating on rounded rates instead
    can alternate between two answers forever. FPT-3 counts as FPT-1 unless it is frozen.
    """
    frozen_mw = t4[42][-1] if inputs.fpt3_is_frozen else 0.0
    fpt1_per_unit_rate = divide(t6[6, "F"] * 12 * (t6[2, "C"] - frozen_mw), t6[7, "F"])
    fpt3 = t6[6, "F"] * 12 * frozen_mw
    network_cost = t3[36][NETWORK] - fpt3 * t6[20, "E"]
    scd_cost = t10[14, "E"] - fpt3 * (1 - t6[20, "E"]) - fpt1_per_unit_rate * t10[71, "H"]
    return (
        divide(network_cost, 12 * t7[25, "D"] + fpt1_per_unit_rate),
        divide(scd_cost, 12 * t10[26, "F"] + fpt1_per_unit_rate),
    )


def _table_6_proposed(inputs, t, t4, ptp, scd, gsr):
    """Complete Table 6 from the three rounded rates (§4.5)."""
    t[10, "F"] = ptp + scd + gsr
    t[11, "E"] = divide(t[10, "F"] - t[7, "F"], t[7, "F"])
    t[12, "F"] = t[6, "F"] * (1 + t[11, "E"])
    t[13, "D"] = t[2, "C"] * t[12, "F"] * 12
    t[14, "F"] = ptp
    t[15, "E"] = divide(ptp, t[10, "F"])
    t[16, "D"] = t[15, "E"] * t[13, "D"]
    t[17, "E"] = 1 - t[15, "E"]
    t[18, "D"] = t[13, "D"] - t[16, "D"]
    t[19, "D"] = t[13, "D"] * divide(gsr, t[10, "F"])  # a memo: line 18 already holds it
    frozen = t[6, "F"], t[20, "E"]
    fpt3_rate, fpt3_share = frozen if inputs.fpt3_is_frozen else (t[12, "F"], t[15, "E"])
    for year in inputs.years:
        fpt1 = t4[year, 3][-1] * t[12, "F"] * 12
        fpt3 = t4[year, 4][-1] * fpt3_rate * 12
        network = [fpt1 * t[15, "E"], fpt3 * fpt3_share]
        ancillary = [fpt1 - network[0], fpt3 - network[1]]
        for first, parts in ((21, [fpt1, fpt3]), (27, network), (34, ancillary)):
            for line, value in enumerate([*parts, fsum(parts)], first):
                t[(year, line), "D"] = value
    for line, source in ((33, 29), (40, 36)):
        t[line, "D"] = mean([t[(year, source), "D"] for year in inputs.years])


def _table_7_sales(inputs, t4, t5):
    """Table 7 lines 6 to 35: Network sales and each product's share of them (§4.1)."""
    t = {}
    put(t, "D", 6, [t4[line][-1] for line in (43, 45, 44, 48, 49, 50, 52, 53, 54)])
    put(t, "D", 15, [t5[line][-1] for line in (20, 21, 22)])
    nt_line = {"12 NCP": 13, "12 CP": 10, "1 NCP": 14, "1 CP": 11}[inputs.settings["nt_allocation"]]
    t[19, "D"] = t[27, "D"] = t[6, "D"]
    t[20, "D"] = t[33, "D"] = t[nt_line, "D"]
    t[21, "D"] = t[8, "D"]  # the study cites line 7 but prints line 8
    t[22, "D"] = t[15, "D"] * inputs.weekday_factor
    t[23, "D"] = t[16, "D"]
    t[24, "D"] = t[17, "D"] * inputs.network_hourly_factor
    t[25, "D"] = fsum(column_of(t, "D", 19, 24))
    t[30, "D"] = fsum(column_of(t, "D", 21, 24))
    for line in (27, 30, 33):
        t[line + 1, "D"] = t[25, "D"]
        t[line + 2, "E"] = divide(t[line, "D"], t[25, "D"])
    return t


def _annual_rate(cost, sales_mw, pool_rate):
    # A product that nobody buys still needs a rate.
    return cost / sales_mw if sales_mw else pool_rate


def _table_7_rates(inputs, t, t3, t6):
    """Complete Table 7: the IR, PTP and NT rates (§4.2 to §4.4)."""
    net_cost = t3[36][NETWORK] - t6[33, "D"]
    pool_rate = divide(net_cost, t[25, "D"])
    put(t, "C", 2, [t3[36][NETWORK], t6[33, "D"], net_cost])
    for first, share in ((38, 29), (45, 32), (55, 35)):
        t[first, "C"] = net_cost
        t[first + 1, "E"] = t[share, "E"]
        t[first + 2, "C"] = net_cost * t[share, "E"]
    put(t, "C", 58, [-t3[32][NETWORK], -t3[33][NETWORK]])
    t[60, "C"] = fsum(column_of(t, "C", 57, 59))
    for cost, sales in ((40, 27), (47, 30), (60, 10)):
        t[cost + 1, "D"] = t[sales, "D"]
        annual = _annual_rate(t[cost, "C"], t[sales, "D"], pool_rate)
        put(t, "F", cost + 2, [annual, annual / 12])
    put(t, "F", 50, inputs.term_rates(t[49, "F"], inputs.network_hourly_factor))
    t[65, "C"] = (t[9, "D"] - t[10, "D"]) * t[62, "F"]
    t[66, "C"] = (t[7, "D"] - t[8, "D"]) * t[49, "F"]
    t[67, "C"] = t[65, "C"] + t[66, "C"]


def _table_8_southern(inputs, t3, t4, t5):
    """Table 8 lines 2 to 19: the IS rates (§5.1)."""
    t = {(2, "C"): t3[36][SOUTHERN]}
    sales = [t4[66][-1], t5[42][-1], t5[43][-1], t5[44][-1]]
    weights = [1, inputs.weekday_factor, 1, inputs.southern_hourly_factor]
    weighted = [mw * weight for mw, weight in zip(sales, weights, strict=True)]
    put(t, "D", 4, sales)
    put(t, "D", 9, [*weighted, fsum(weighted)])
    t[15, "E"] = divide(t[2, "C"], t[13, "D"])
    put(t, "E", 16, inputs.term_rates(t[15, "E"], inputs.southern_hourly_factor))
    return t


def table_8_eastern(inputs, t1, t2, t4):
    """Table 8 lines 22 to 52: the TGT, IM and IE rates (§5.2), which Table 3 needs."""
    t = {(22, "C"): inputs.setting("montana_agreement_cost_kusd")}
    # The study cites T4.71, the second year; the costs are averages, so line 72 is read.
    im_mw, tgt_mw = t4[72][-1], inputs.setting("tgt_sales_mw")
    for first in (23, 35, 49):
        put(t, "D", first, [im_mw, tgt_mw, im_mw + tgt_mw])
    t[27, "C"] = t[22, "C"] * divide(im_mw, t[25, "D"])
    t[28, "E"] = _annual_rate(t[27, "C"], im_mw, divide(t[22, "C"], t[25, "D"]))
    t[29, "E"] = t[28, "E"] / 12
    cost, credits = t1[27][EASTERN], -inputs.average(t2, 85)[EASTERN]
    for first in (32, 46):
        put(t, "C", first, [cost, credits, cost + credits])
    not_rolled_in = 1 - inputs.setting("roll_in_eastern_intertie")
    t[38, "E"] = divide(t[34, "C"] * not_rolled_in, t[37, "D"])
    put(t, "E", 39, inputs.term_rates(t[38, "E"], inputs.eastern_hourly_factor))
    t[43, "C"] = im_mw * t[38, "E"]
    # The study cites line 46, before credits, but its printed rate needs line 48.
    annual = divide(t[48, "C"] * not_rolled_in, t[51, "D"])
    t[52, "E"] = inputs.term_rates(annual, inputs.eastern_hourly_factor)[-1]
    return t


def _table_9(inputs, t3):
    """The Utility Delivery rate (§7.6.1)."""
    t = {(1, "D"): t3[36][UTILITY]}
    sales = [inputs.total_mw("utility_delivery", year)[-1] for year in inputs.years]
    inputs.put_years(t, 2, "E", sales)
    t[5, "F"] = divide(t[1, "D"], t[4, "E"])
    t[6, "F"] = t[5, "F"] / 12
    return t


def _table_10_1_costs(inputs, t1, t3):
    """Table 10.1 lines 2 to 14, and the GSR cost. A year's column is the year's number."""

    def ancillary(table, line):
        return [table[year, line][ANCILLARY] for year in inputs.years]

    years = {2: inputs.each_year("scd_direct_om_kusd"), 3: inputs.each_year("scd_overheads_kusd")}
    years[4] = add(years[2], years[3])
    for line, source in ((5, 6), (6, 7), (7, 8)):
        years[line] = ancillary(t1, source)
    years[8] = add(*(years[line] for line in range(4, 8)), ancillary(t1, "further costs"))
    for line, source in ((9, 3), (10, 4), (11, 5), (12, 10), (13, 11)):
        years[line] = ancillary(t3, source)
    years[14] = add(*(years[line] for line in range(8, 14)))
    years[71] = inputs.each_year("gsr_cost_kusd")
    rows = {line: [*row, mean(row)] for line, row in years.items()}
    return by_column(rows, lambda line: [*inputs.years, "E"])


def _scd_nt_mw(inputs, t4):
    """NT's allocation measure before the discount, which SCD does not give (§2.4)."""
    method = inputs.settings["scd_nt_allocation"]
    if method == "As Network":
        method = inputs.settings["nt_allocation"]
    return {
        "12 NCP": t4[52][-1],
        "12 CP": t4[48][-1],
        "1 NCP": mean([annual_peak(t4[year, 17]) for year in inputs.years]),
        "1 CP": mean([annual_peak(t4[year, 13]) for year in inputs.years]),
    }[method]


def _table_10_1_sales(inputs, t, t4, t7, t8):
    """Add lines 18 to 36, NT's billing factor and the GSR rate to Table 10.1."""
    sales = [
        t4[43][-1],
        t4[45][-1] + t4[46][-1],  # the study cites line 45 alone but prints it less exempt MW
        _scd_nt_mw(inputs, t4),
        t4[66][-1],
        t4[72][-1],
        t7[22, "D"] + t7[23, "D"] + t7[17, "D"] * inputs.scd_hourly_factor,
        t8[10, "D"] + t8[11, "D"],
        t8[7, "D"] * inputs.scd_hourly_factor,  # SCD has a single hourly rate
    ]
    put(t, "F", 18, [*sales, fsum(sales)])
    t[28, "F"] = t[18, "F"]
    t[31, "F"] = fsum([t[19, "F"], *column_of(t, "F", 21, 25)])
    t[34, "F"] = t[20, "F"]
    for line in (28, 31, 34):
        t[line + 1, "F"] = t[26, "F"]
        t[line + 2, "G"] = divide(t[line, "F"], t[26, "F"])
    t[59, "F"] = t4[48][-1]  # the study cites line 20 but bills the coincident peak (§6.1)
    billed_mw = t[28, "F"] + t[31, "F"] + t[59, "F"]
    t[71, "F"] = billed_mw if t[71, "E"] else 0.0
    t[71, "H"] = divide(t[71, "E"], billed_mw) / 12


def _table_10_1_rates(inputs, t, t6):
    """Complete Table 10.1: the SCD rates (§6.1)."""
    net_cost = t[14, "E"] - t6[40, "D"]
    pool_rate = divide(net_cost, t[26, "F"])
    put(t, "E", 15, [t6[40, "D"], net_cost])
    t[42, "F"], t[49, "F"] = t[28, "F"], t[31, "F"]
    for first, share in ((39, 30), (46, 33), (56, 36)):
        t[first, "E"] = net_cost
        t[first + 1, "G"] = t[share, "G"]
        t[first + 2, "E"] = net_cost * t[share, "G"]
        annual = _annual_rate(t[first + 2, "E"], t[first + 3, "F"], pool_rate)
        put(t, "H", first + 4, [annual, annual / 12])
    put(t, "H", 51, inputs.term_rates(t[50, "H"], inputs.scd_hourly_factor))
    t[64, "H"] = t[61, "H"]
    put(t, "H", 66, column_of(t, "H", 50, 54))


def _table_10_2(inputs, t3):
    """The WECC and Peak rates (§7.1)."""
    t = {}
    for first, source in ((1, 28), (7, 29)):
        t[first, "D"] = -t3[source][ANCILLARY]
        inputs.put_years(t, first + 1, "E", inputs.each_year("balancing_area_load_mwh"))
        t[first + 4, "F"] = divide(t[first, "D"] * 1000, t[first + 3, "E"])
    return t


def _table_10_3(inputs):
    """Generation input rates, which a settlement fixed outside the study."""
    rows = inputs.rows("generation_input_rates")
    current, proposed = named(rows, "current"), named(rows, "proposed")
    t = {}
    for name, line in VERBS_TOTAL_LINES.items():
        components = [f"{name}/{component}" for component in VERBS_COMPONENTS]
        # A total is entered only when its components are blank.
        current[name] += fsum(current[component] for component in components)
        put(t, "C", line - 3, [current[component] for component in components])
    for name, line in GENERATION_INPUT_LINES.items():
        t[line, "C"], t[line, "D"] = current[name], proposed[name]
        t[line, "E"] = change(current[name], proposed[name])
    # The 40/15 rate ends and the 15-minute solar rate begins, so each has one side only.
    del t[13, "D"], t[13, "E"], t[31, "C"], t[31, "E"]
    return t


def rate_tables(inputs, t, current):
    """Return Tables 6 to 10.3, given Tables 1 to 5 and the Eastern Intertie's part of Table 8."""
    t1, t3, t4, t5 = (t[table] for table in "1345")
    t8 = t["8"] | _table_8_southern(inputs, t3, t4, t5)

    # Tables 6, 7 and 10.1 depend on each other, so each is built in two parts around the solve.
    t6 = _table_6_current(inputs, t4, current)
    t7 = _table_7_sales(inputs, t4, t5)
    t10_1 = _table_10_1_costs(inputs, t1, t3)
    _table_10_1_sales(inputs, t10_1, t4, t7, t8)
    ptp, scd = _solve_ptp_and_scd(inputs, t3, t4, t6, t7, t10_1)
    _table_6_proposed(inputs, t6, t4, rounded(ptp, 3), rounded(scd, 3), rounded(t10_1[71, "H"], 3))
    _table_7_rates(inputs, t7, t3, t6)
    _table_10_1_rates(inputs, t10_1, t6)
    return {
        "6": t6,
        "7": t7,
        "8": t8,
        "9": _table_9(inputs, t3),
        "10.1": t10_1,
        "10.2": _table_10_2(inputs, t3),
        "10.3": _table_10_3(inputs),
    }


def current_rates(inputs):
    rates = named(inputs.rows("current_rates"), "value")
    rates["ir"] = fsum(rates[name] for name in IR_PARTS)
    return rates


def unrounded_rates(inputs, t):
    """Return the rates of `PLACES` before rounding. "ir" is IR's transmission part alone."""
    spare_mw = mean(inputs.each_year("spare_segment_sales_mw"))
    rates = {
        "ir": t["7"][43, "F"],
        "nt": t["7"][63, "F"],
        "tgt": t["8"][29, "E"],
        "ie": t["8"][52, "E"],
        "utility_delivery": t["9"][6, "F"],
        "spare_segment": divide(t["3"][36][SPARE], spare_mw) / 12,
        "wecc": t["10.2"][5, "F"],
        "peak": t["10.2"][11, "F"],
        "scd/nt": t["10.1"][64, "H"],
    }
    families = {
        "ptp": column_of(t["7"], "F", 50, 53),
        "is": column_of(t["8"], "E", 16, 19),
        "im": column_of(t["8"], "E", 39, 42),
        "scd": column_of(t["10.1"], "H", 67, 70),
        "gsr": inputs.term_rates(t["10.1"][71, "H"] * 12, inputs.scd_hourly_factor),
    }
    for family, values in families.items():
        rates.update(zip((f"{family}/{term}" for term in TERM_PLACES), values, strict=True))
    return rates


def cost_based_rates(inputs, t, current):
    """Return the rates as they are published when none is settled, by name."""
    # Starting from the current rates leaves FPT-3 (§4.5) and the power factor charge unchanged.
    rates = current.copy()
    rates.update(
        {name: rounded(rate, PLACES[name]) for name, rate in unrounded_rates(inputs, t).items()}
    )
    rates["ir"] = rounded(rates["ir"] + rates["scd/long_term"] + rates["gsr/long_term"], 3)
    fpt1 = {
        component: rounded(current[f"fpt1/{component}"] * (1 + t["6"][11, "E"]), places)
        for component, places in FPT_COMPONENT_PLACES.items()
    }
    fpt1["average"] = rounded(t["6"][12, "F"], 3)
    for family in ("fpt1",) if inputs.fpt3_is_frozen else ("fpt1", "fpt3"):
        rates.update({f"{family}/{name}": rate for name, rate in fpt1.items()})
    return rates


def with_settlements(cost_based, settled):
    """Return the proposed rates. IR is the only rate that follows a settled rate."""
    rates = cost_based | settled
    rates["ir"] += fsum(rates[name] - cost_based[name] for name in IR_PARTS)
    return rates


def table_11(current, proposed):
    lines = dict(RATE_LINES)
    fpt_rates = [*FPT_COMPONENT_PLACES, "average"]
    for first_lines, members in ((FPT_FIRST_LINES, fpt_rates), (TERM_FIRST_LINES, TERM_PLACES)):
        for family, first in first_lines.items():
            lines.update({f"{family}/{name}": line for line, name in enumerate(members, first)})
    rows = {
        line: [current[name], proposed[name], change(current[name], proposed[name])]
        for name, line in lines.items()
    }
    return by_column(rows, lambda line: "DEF")
