"""Tables 1 to 3 of the BP-18 reference calculation: each segment's revenue requirement (§3)."""

from math import fsum

from tests.reference.bp18_inputs import (
    ANCILLARY,
    DSI,
    EASTERN,
    NETWORK,
    SEGMENTS,
    UTILITY,
    add,
    change,
    divide,
    mean,
    number,
    rounded,
    scale,
    sum_rows,
)

# Table 1 lines 4 to 8.
COST_ITEMS = (
    "operations-and-maintenance",
    "acquisition-and-ancillary",
    "depreciation",
    "net-interest",
    "planned-net-revenues",
)
# Table 2 prints two lines 21.
CREDIT_LINES = (*range(1, 22), "21b", *range(22, 28))


def _segment_costs(rows):
    costs = [[number(row.get(f"{segment}_kusd")) for segment in SEGMENTS] for row in rows]
    return sum_rows(costs, len(SEGMENTS))


def _shares_of(plant):
    return [divide(value, fsum(plant)) for value in plant]


def table_1(inputs):
    """Return the revenue requirements, with one value for each segment."""
    t = {}
    for year in inputs.years:
        plant = _segment_costs(inputs.rows("costs", year, item="net-plant"))
        costs = [_segment_costs(inputs.rows("costs", year, item=item)) for item in COST_ITEMS]
        further = _segment_costs(
            row
            for row in inputs.rows("costs", year)
            if row["item"] not in ("net-plant", *COST_ITEMS)
        )
        rows = [plant, _shares_of(plant), *costs, add(*costs, further)]
        t.update({(year, line): row for line, row in enumerate(rows, 2)})
        t[year, "further costs"] = further
    for line in (2, *range(4, 10)):
        t[line + 18] = inputs.average(t, line)
    t[21] = _shares_of(t[20])
    return t


def _credit_amounts(inputs, credit):
    columns = ["prior_year_kusd", *(f"year_{year}_kusd" for year in inputs.years)]
    return [number(credit.get(column)) for column in columns]


def _credit_shares(inputs, credit, t1):
    is_from_table_1 = inputs.settings.get("net_plant_factors") == "From Table 1"
    if is_from_table_1 and credit.get("basis") == "net plant":
        return t1[21]
    # Used as given, although the printed "net plant" shares sum to 99.99%.
    return [number(credit.get(f"{segment}_share")) for segment in SEGMENTS]


def _credit_summary(prior, *years):
    return [prior, *years, mean(years), change(prior, mean(years))]


def table_2(inputs, t1):
    """Return the revenue credits. Those after the 28th have no printed line but count in totals."""
    credits = inputs.rows("revenue_credits")
    amounts = [_credit_amounts(inputs, credit) for credit in credits]
    shares = [_credit_shares(inputs, credit, t1) for credit in credits]
    t = {line: _credit_summary(*row) for line, row in zip(CREDIT_LINES, amounts, strict=False)}
    t[28] = _credit_summary(*sum_rows(amounts, 1 + len(inputs.years)))
    t.update(enumerate(shares[: len(CREDIT_LINES)], 29))
    for year in inputs.years:
        split = [scale(share, row[year]) for share, row in zip(shares, amounts, strict=True)]
        t.update({(year, line): row for line, row in enumerate(split[: len(CREDIT_LINES)], 57)})
        t[year, 85] = sum_rows(split, len(SEGMENTS))
    return t


def _credit_to(segment, amount):
    return [-amount if index == segment else 0.0 for index in range(len(SEGMENTS))]


def _clear_segment(rows, segment, plant, closed=()):
    """Move a segment's balance to those still open, by net plant (§3.2.1, §3.2.2)."""
    balance = add(*rows)[segment]
    base = [0.0 if index in (segment, *closed) else value for index, value in enumerate(plant)]
    spread = [balance * divide(value, fsum(base)) for value in base]
    return add(spread, _credit_to(segment, balance))


def _roll_in(rows, segment, fraction):
    """Move a fraction of a segment's balance to the Network."""
    amount = fraction * add(*rows)[segment]
    return add(_credit_to(segment, amount), _credit_to(NETWORK, -amount))


def _adjustments(inputs, year, t1, t2, t4, t8):
    """Return one year of Table 3, under the first year's line numbers."""
    annual, plant = inputs.annual[year], t1[year, 2]
    im_rate, tgt_rate = rounded(t8[39, "E"], 3), rounded(t8[29, "E"], 3)
    t = {
        2: t1[year, 9],
        3: scale(t2[year, 85], -1),
        4: _credit_to(ANCILLARY, annual["wecc_cost_kusd"]),
        5: _credit_to(ANCILLARY, annual["peak_cost_kusd"]),
        6: _credit_to(EASTERN, t4[year, 69][-1] * im_rate * 12),
        7: _credit_to(EASTERN, inputs.setting("tgt_sales_mw") * tgt_rate * 12),
        8: _credit_to(NETWORK, annual["nt_federal_redispatch_kusd"]),
        9: _credit_to(NETWORK, annual["nt_nonfederal_redispatch_kusd"]),
    }
    # IM revenue is left out, because the roll-in has already reduced the IM rate.
    t["eastern roll-in"] = _roll_in(
        [t[2], t[3], t[7]], EASTERN, inputs.setting("roll_in_eastern_intertie")
    )
    t[10] = _clear_segment(t.values(), EASTERN, plant)
    t[11] = _clear_segment(t.values(), DSI, plant, closed=[EASTERN])
    t["delivery roll-in"] = _roll_in(
        t.values(), UTILITY, inputs.setting("roll_in_utility_delivery")
    )
    t[12] = add(*t.values())
    return t


def table_3(inputs, t1, t2, t4, t8):
    """Return the adjusted revenue requirements. IM and TGT revenue is at cost-based rates."""
    t = {
        (year, line): row
        for year in inputs.years
        for line, row in _adjustments(inputs, year, t1, t2, t4, t8).items()
    }
    for line in range(2, 13):
        t[line + 24] = inputs.average(t, line)
    return t
