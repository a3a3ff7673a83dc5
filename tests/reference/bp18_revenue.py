"""Table 12 of the BP-18 reference calculation, and each customer's charges (§2.6)."""

from collections import defaultdict
from math import fsum

from tests.reference.bp18_costs import CREDIT_LINES
from tests.reference.bp18_inputs import GENERATION, change, divide, monthly_mw, number, with_mean
from tests.reference.bp18_rates import GENERATION_INPUT_LINES, current_fpt_revenue, with_settlements

# Table 12 lines 42 to 50.
RESERVE_SERVICES = (
    "verbs_30_60",
    "verbs_30_15",
    "verbs_uncommitted",
    "verbs_csgi",
    "verbs_solar",
    "derbs_inc",
    "derbs_dec",
    "spinning",
    "supplemental",
)


def _ancillary_rate(rates, term="long_term"):
    # NT has its own SCD rate but pays the ordinary long-term GSR rate.
    return rates[f"scd/{term}"] + rates["gsr/long_term" if term == "nt" else f"gsr/{term}"]


def _short_term_revenue(t5, year, first, rates, family):
    """Transmission revenue and ancillary revenue on three lines of Table 5."""
    # MWh times mills/kWh is dollars, not thousands.
    sold = {"block_1": t5[year, first][-1], "block_2": t5[year, first + 1][-1]}
    sold["hourly"] = t5[year, first + 2][-1] / 1000
    return (
        fsum(amount * rates[f"{family}/{term}"] for term, amount in sold.items()),
        fsum(amount * _ancillary_rate(rates, term) for term, amount in sold.items()),
    )


def _current_bundled_revenue(inputs, t, year, rates):
    """Return lines 2 to 8 and 38 at current rates: FPT and IR, whose rates include SCD and GSR."""
    share = t["6"][20, "E"]
    fpt, fpt3 = current_fpt_revenue(inputs, t["4"], rates, year)
    r = {2: fpt - fpt3, 3: fpt3, 4: t["4"][year, 5][-1] * 12 * rates["ir"]}
    return r | {7: fpt * share, 8: r[4] * share, 38: (fpt + r[4]) * (1 - share)}


def _proposed_bundled_revenue(inputs, t, year, cost_based, settled):
    """Return lines 2 to 8 and 38 at proposed rates."""
    t6, rates = t["6"], with_settlements(cost_based, settled)
    fpt1_mw_months, fpt3_mw_months, ir_mw_months = (
        t["4"][year, line][-1] * 12 for line in (3, 4, 5)
    )
    share = t6[15, "E"]
    if inputs.fpt3_is_frozen:
        fpt3_rate, fpt3_share = cost_based["fpt3/average"], t6[20, "E"]
    else:
        fpt3_rate, fpt3_share = t6[12, "F"], share
    r = {
        2: fpt1_mw_months * settled.get("fpt1/average", t6[12, "F"]),
        3: fpt3_mw_months * settled.get("fpt3/average", fpt3_rate),
        4: ir_mw_months * rates["ir"],
    }
    r[7] = r[2] * share + r[3] * fpt3_share
    ptp_change = rates["ptp/long_term"] - cost_based["ptp/long_term"]
    r[8] = ir_mw_months * (cost_based["ir"] * share + ptp_change)
    # As printed, a frozen FPT-3 is split at this period's share here, unlike on line 7.
    r[38] = (r[2] + r[3]) * (1 - share) + r[4] - r[8]
    return r


def _sales_revenue(t, year, rates, bundled):
    """Return Table 12 lines 2 to 39 for one year, given the lines of FPT and IR."""

    def mw_months(line):
        return t["4"][year, line][-1] * 12

    r = dict(bundled)
    r[9] = mw_months(14) * rates["nt"]
    r[10] = mw_months(13) * _ancillary_rate(rates, "nt")
    r[11] = r[9] + r[10]
    r[12] = mw_months(8) * rates["ptp/long_term"]
    r[13] = (mw_months(9) + mw_months(10)) * _ancillary_rate(rates)
    r[14], r[15] = _short_term_revenue(t["5"], year, 4, rates, "ptp")
    r[16] = r[12] + r[13] + r[14] + r[15]
    r[17] = r[7] + r[8] + r[9] + r[12] + r[14]
    r[19] = r[2] + r[3] + r[4] - r[7] - r[8] + r[10] + r[13] + r[15]
    r[21] = r[17] + r[19]

    r[23] = mw_months(69) * rates["im/long_term"]
    r[24] = mw_months(69) * _ancillary_rate(rates)
    r[25] = mw_months(60) * rates["is/long_term"]
    r[26] = mw_months(60) * _ancillary_rate(rates)
    r[27], r[28] = _short_term_revenue(t["5"], year, 26, rates, "is")
    r[29] = r[25] + r[26] + r[27] + r[28]
    r[30] = r[23] + r[25] + r[27]
    r[31] = r[24] + r[26] + r[28]
    r[32] = r[30] + r[31]

    r[34] = r[13] + r[24] + r[26]
    r[35] = r[15] + r[28]
    r[36] = r[10]
    r[37] = r[34] + r[35] + r[36]
    r[39] = r[37] + r[38]
    return r


def _generation_input_revenue(inputs, t, year, proposed):
    """Table 12 lines 40 to 52 and their subtotal, line 54."""
    annual, rates = inputs.annual[year], t["10.3"]
    # The study uses the rate period's average load in every year.
    r = {40: t["10.2"][4, "E"] * rates[2, "D" if proposed else "C"] / 1000}
    for line, service in enumerate(RESERVE_SERVICES, 42):
        r[line] = annual[f"{service}_revenue_kusd"]
        if proposed:  # no billing determinants are printed, so current revenue implies them
            source = GENERATION_INPUT_LINES[service]
            r[line] = divide(r[line], rates[source, "C"]) * rates[source, "D"]
    r[41] = fsum(r[line] for line in range(42, 49))
    r[51] = annual["energy_imbalance_revenue_kusd"]
    r[52] = annual["generation_imbalance_revenue_kusd"]
    r[54] = fsum(r[line] for line in (40, 41, 49, 50, 51, 52))
    return r


def _revenue(inputs, t, year, rates, bundled, proposed):
    """Return one column of Table 12."""
    r = _sales_revenue(t, year, rates, bundled)
    r.update(_generation_input_revenue(inputs, t, year, proposed))
    annual = inputs.annual[year]
    r[53] = r[39] + r[54]
    r[56] = t["9"][(year, 2), "E"] * rates["utility_delivery"] * 12
    r["spare segment"] = annual["spare_segment_sales_mw"] * rates["spare_segment"] * 12
    r[58] = annual["balancing_area_load_mwh"] * rates["wecc"] / 1000
    r[60] = annual["balancing_area_load_mwh"] * rates["peak"] / 1000
    r[61] = fsum(r[line] for line in (21, 32, 54, 56, "spare segment", 58, 60))
    r[62] = r[61] - r[54]
    for line, source in enumerate(CREDIT_LINES, 64):
        if source in t["2"]:
            r[line] = t["2"][source][year]
    r["credits"] = t["2"][28][year]
    r[92] = t["3"][year, 12][GENERATION]
    r[93] = inputs.setting("tgt_sales_mw") * rates["tgt"] * 12
    r[94] = r["credits"] + r[92] + r[93]
    r[95] = r[61] + r[94]
    return r


def _by_line(years):
    return {line: with_mean([year[line] for year in years]) for line in years[0]}


def current_revenue(inputs, t, rates):
    """Return {line of Table 12: each year's revenue and the average} at current rates."""
    years = []
    for year in inputs.years:
        bundled = _current_bundled_revenue(inputs, t, year, rates)
        years.append(_revenue(inputs, t, year, rates, bundled, proposed=False))
    return _by_line(years)


def proposed_revenue(inputs, t, cost_based, settled):
    """Return {line of Table 12: each year's revenue and the average} at proposed rates."""
    years, rates = [], with_settlements(cost_based, settled)
    for year in inputs.years:
        bundled = _proposed_bundled_revenue(inputs, t, year, cost_based, settled)
        years.append(_revenue(inputs, t, year, rates, bundled, proposed=True))
    return _by_line(years)


def table_12(t6, before, after):
    rows = {5: [t6[15, "E"]], 6: [t6[20, "E"]]}
    for line, old in before.items():
        rows[line] = [*old, *after[line], change(old[-1], after[line][-1])]
    for line in (17, 19):
        rows[line + 1] = [divide(revenue[line][-1], revenue[21][-1]) for revenue in (before, after)]
    return rows


def _monthly_rate(product, discount, rates):
    """The $/kW-month a row pays. The discount never reduces ancillary charges (§2.4)."""
    ptp, ancillary = rates["ptp/long_term"], _ancillary_rate(rates)
    return {
        "FPT-1": rates["fpt1/average"],
        "FPT-3": rates["fpt3/average"],
        "IR": rates["ir"],
        "PTP": ptp * (1 - discount) + ancillary,
        "PTP no SCD": ptp * (1 - discount),
        "PTP discount": ptp,
        "IS": rates["is/long_term"] + ancillary,
        "IS expected": rates["is/long_term"] + ancillary,
        "IM": rates["im/long_term"] + ancillary,
        "NT load": rates["nt"] + _ancillary_rate(rates, "nt"),
        "NT discount": rates["nt"],
        "NT resource": -discount * rates["nt"],  # generation earns a credit and adds no load
        "utility_delivery": rates["utility_delivery"],
    }[product]


def charges_by_customer(inputs, rates):
    """Return {customer: each year's charges} at one set of rates."""
    charges = defaultdict(lambda: [0.0] * len(inputs.years))
    for table in ("contracts", "nt_system_peak", "utility_delivery"):
        for row in inputs.rows(table):
            product = table if table == "utility_delivery" else row["product"]
            rate = _monthly_rate(product, inputs.discount(row), rates)
            charges[row["customer"]][int(number(row["year"])) - 1] += fsum(monthly_mw(row)) * rate
    return dict(charges)
