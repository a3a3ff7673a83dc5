"""Tables 4 and 5 of the BP-18 reference calculation: the sales forecasts (§2)."""

from math import fsum

from tests.reference.bp18_inputs import MONTHS, add, number, scale, with_mean

SHORT_TERM_PRODUCTS = ("block-1", "block-2", "hourly")
# Each line of Table 4 that is an average, and the first year's line that it averages.
AVERAGED = {41: 3, 42: 4, 43: 5, 44: 8, 45: 9, 46: 10, 66: 60, 72: 69}
AVERAGED.update({line + 35: line for line in (13, 14, 15, 17, 18, 19, 20)})


def annual_peak(row):
    return max(row[: len(MONTHS)])


def _network_sales(inputs, year):
    """One year of Table 4's Network sales, under the first year's line numbers."""

    def contracts(product):
        return inputs.total_mw("contracts", year, product=product)

    t = {3: contracts("FPT-1"), 4: contracts("FPT-3"), 5: contracts("IR")}
    t[6] = t[9] = add(contracts("PTP"), contracts("PTP no SCD"))
    t[7] = add(
        contracts("PTP discount"),
        inputs.discount_mw("contracts", year, "PTP"),
        inputs.discount_mw("contracts", year, "PTP no SCD"),
    )
    t[8] = add(t[6], t[7])
    t[10] = scale(contracts("PTP no SCD"), -1)
    t[11] = add(
        inputs.total_mw("nt_system_peak", year, product="NT discount"),
        inputs.discount_mw("nt_system_peak", year, "NT resource"),
    )
    t[13] = inputs.total_mw("nt_system_peak", year, product="NT load")
    t[17] = inputs.total_mw("nt_customer_peak", year)
    for line in (13, 17):
        t[line + 1] = add(t[line], t[11])
        t[line + 2] = [annual_peak(t[line + 1])]
    # The printed subtotals take PTP after its discount but NT before.
    t[20] = add(t[3], t[4], t[5], t[8], t[13])
    return t


def table_4(inputs):
    """Return the long-term sales. The last value of each line is its annual column."""
    t = {}
    for year in inputs.years:
        t.update({(year, line): row for line, row in _network_sales(inputs, year).items()})
        for line, product in ((58, "IS"), (59, "IS expected"), (69, "IM")):
            t[year, line] = inputs.total_mw("contracts", year, product=product)
        t[year, 60] = add(t[year, 58], t[year, 59])
    for line, source in AVERAGED.items():
        t[line] = inputs.average(t, source)
    return t


def _short_term_sales(inputs, year, segment):
    """Seven lines of Table 5: three products as sold, the same as average MW, and a subtotal."""
    sold, average_mw = [], []
    for product in SHORT_TERM_PRODUCTS:
        rows = inputs.rows("short_term_sales", year, segment=segment, product=product)
        amounts = [fsum(number(row.get(month)) for row in rows) for month in MONTHS]
        periods = scale(inputs.days[year], 24 if product == "hourly" else 1)
        sold.append([*amounts, fsum(amounts)])
        average_mw.append(with_mean([a / p for a, p in zip(amounts, periods, strict=True)]))
    return [*sold, *average_mw, add(*average_mw)]


def table_5(inputs):
    """Return the short-term sales. Line 1 has room for one year's days, so it shows the first."""
    t = {1: inputs.days[1]}
    for segment, first in (("network", 4), ("southern-intertie", 26)):
        for year in inputs.years:
            rows = _short_term_sales(inputs, year, segment)
            t.update({(year, line): row for line, row in enumerate(rows, first)})
        for line in range(first + 3, first + 7):
            t[line + 13] = inputs.average(t, line)
    return t
