"""Reference calculation of BPA's BP-18 Transmission Rates Study, Tables 1 to 12.

It is independent of the workbook's formulas and of its builder's code, and is written from the
study. It takes two interpretations from the model. Table 8's IM sales are the rate period's
average, Table 4 line 72, where the study cites the second year, line 71. A GSR cost is in addition
to Table 1's costs. Agreement is no evidence for either, nor for the rules of a new rate case that
the study lacks, such as roll-ins and settled rates: the model and this calculation follow the same
description of those rules. Both take their published inputs from templates/bp18.

Section numbers refer to the study, and "T6.12" is Table 6, line 12.
Money is in $000, so MW times $/kW needs no conversion. Only published rates are rounded.

Tables 1 to 5 and 12 are held as {line: row of values}, the others as {(line, column): value}.
A line is the study's line number, or a name if the study has no such line. A line that each year
repeats is (year, the first year's line), so the same code serves one, two or three years.
"""

from math import fsum

from tests.reference import bp18_rates as rates
from tests.reference import bp18_revenue as revenue
from tests.reference.bp18_costs import table_1, table_2, table_3
from tests.reference.bp18_inputs import (
    ANCILLARY,
    EASTERN,
    GENERATION,
    NETWORK,
    SOUTHERN,
    SPARE,
    UTILITY,
    Inputs,
    mean,
    named,
)
from tests.reference.bp18_printed import printed_cells
from tests.reference.bp18_sales import table_4, table_5

UNNAMED = "Customers not itemized"
UNNAMED_IN_KEYS = "Customers not itemised"  # codespell:ignore itemised
# The lines of Table 12 that make up each part's revenue.
REVENUE_LINES = {
    "network": [17],
    "southern_intertie": [25, 27],
    "utility_delivery": [56],
    "spare_segment": ["spare segment"],
    "scd_and_gsr": [19, 31],
    "wecc": [58],
    "peak": [60],
    "eastern_intertie": [23, 93],
    "generation_integration": [92],
    "generation_inputs": [54],
    "revenue_credits": ["credits"],
    "total": [95],
}


class _RateCase:
    """Every table by its printed number, and the rates and revenue that they lead to."""

    def __init__(self, tables):
        self.inputs = inputs = Inputs(tables)
        self.t = t = {"1": table_1(inputs), "4": table_4(inputs), "5": table_5(inputs)}
        t["2"] = table_2(inputs, t["1"])
        t["8"] = rates.table_8_eastern(inputs, t["1"], t["2"], t["4"])
        t["3"] = table_3(inputs, t["1"], t["2"], t["4"], t["8"])
        self.current = rates.current_rates(inputs)
        t.update(rates.rate_tables(inputs, t, self.current))

        settled = dict(named(inputs.rows("settled_rates"), "value"))
        cost_based = rates.cost_based_rates(inputs, t, self.current)
        self.proposed = rates.with_settlements(cost_based, settled)
        self.current_revenue = revenue.current_revenue(inputs, t, self.current)
        self.cost_based_revenue = revenue.proposed_revenue(inputs, t, cost_based, settled={})
        self.proposed_revenue = revenue.proposed_revenue(inputs, t, cost_based, settled)
        t["11"] = rates.table_11(self.current, self.proposed)
        t["12"] = revenue.table_12(t["6"], self.current_revenue, self.proposed_revenue)


def calculate(tables):
    """Return {(table, line, column): value} with the printed signs and percentages as fractions.

    `tables` maps each input file's stem to its rows. A cell printed as a dash holds its number,
    and a percent change from zero to anything else is None.
    """
    case = _RateCase(tables)
    if len(case.inputs.years) != 2:
        raise ValueError("The study's lines and columns hold two years. Use results() instead.")
    return printed_cells(case.t)


def customer_charges(tables):
    """Return {customer: (year 1 current, year 1 proposed, year 2 current, and so on)}."""
    case = _RateCase(tables)
    current = revenue.charges_by_customer(case.inputs, case.current)
    proposed = revenue.charges_by_customer(case.inputs, case.proposed)
    return {
        customer: tuple(
            kusd for year in zip(years, proposed[customer], strict=True) for kusd in year
        )
        for customer, years in current.items()
    }


def _rate_results(case):
    generation_inputs = named(case.inputs.rows("generation_input_rates"), "proposed")
    proposed = case.proposed | {
        name: generation_inputs[name] for name in rates.GENERATION_INPUT_LINES
    }
    unrounded = rates.unrounded_rates(case.inputs, case.t)
    for term in ("block_1", "block_2", "hourly"):  # Table 10.1 has only the long-term GSR rate
        del unrounded[f"gsr/{term}"]
    return {
        **{f"rate/{name}": rate for name, rate in proposed.items()},
        **{f"unrounded/{name}": rate for name, rate in unrounded.items()},
    }


def _requirements(t):
    """Return the average annual costs that each source of revenue must recover."""
    t3 = t["3"]
    scd, gsr = t["10.1"][14, "E"], t["10.1"][71, "E"]
    return {
        # Table 3 takes redispatch out of the Network's costs, but the NT rate recovers it.
        "network": t3[36][NETWORK] - t3[32][NETWORK] - t3[33][NETWORK],
        "southern_intertie": t3[36][SOUTHERN],
        "utility_delivery": t3[36][UTILITY],
        "spare_segment": t3[36][SPARE],
        "scd_and_gsr": scd + gsr,
        "wecc": -t3[28][ANCILLARY],
        "peak": -t3[29][ANCILLARY],
        "eastern_intertie": -t3[30][EASTERN] - t3[31][EASTERN],
        "generation_integration": t3[36][GENERATION],
        "generation_inputs": t3[36][ANCILLARY] - scd,
        "revenue_credits": -fsum(t3[27]),
        "total": fsum(t["1"][27]) + gsr,
    }


def _revenue_results(case):
    found = {f"{part}/requirement_kusd": kusd for part, kusd in _requirements(case.t).items()}
    for rate_set, rows in (("current", case.current_revenue), ("proposed", case.proposed_revenue)):
        for part, lines in REVENUE_LINES.items():
            found[f"{part}/{rate_set}_revenue_kusd"] = fsum(rows[line][-1] for line in lines)
    shortfall = case.cost_based_revenue[95][-1] - case.proposed_revenue[95][-1]
    return found | {"settlement/shortfall_kusd": shortfall}


def _customer_results(case):
    found = {}
    for rate_set, rates_by_name in (("current", case.current), ("proposed", case.proposed)):
        charges = revenue.charges_by_customer(case.inputs, rates_by_name)
        charges[UNNAMED_IN_KEYS] = charges.pop(UNNAMED, [0.0])
        found |= {
            f"customer/{name}/{rate_set}_kusd": mean(years) for name, years in charges.items()
        }
        found[f"all_customers/{rate_set}_kusd"] = fsum(map(mean, charges.values()))
    return found


def results(tables):
    """Return {result key: value} for the rates, the revenue test and the customers' charges."""
    case = _RateCase(tables)
    return _rate_results(case) | _revenue_results(case) | _customer_results(case)
