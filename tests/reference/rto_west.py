"""Reference calculation of the RTO West pricing model (Attachment E2, March 29, 2002).

Written from the filing alone and sharing no code with the workbook builder, so that agreement
between the two is evidence. Section numbers refer to the filing's narrative. Nothing is rounded.
"""

from dataclasses import dataclass
from math import fsum

KW_PER_MW = 1000


@dataclass
class Case:
    """Model inputs. Revenues are positive here; the Summary negates them as credits."""

    gross_revenue_requirement_usd: list[float]  # one per utility, any number of utilities
    load_mw: list[float]
    long_term_third_party_usd: list[float]  # Data 2 line 10
    short_term_nwpp_usd: list[float]  # Data 2 line 18
    short_term_lost_usd: list[float]  # Data 2 line 21
    long_term_merchant_usd: list[float]  # Data 2 line 27
    short_term_merchant_usd: list[float]  # Data 2 line 29
    long_term_transfers_usd: list[list[float]]  # [receiver][payer], as Data 3 prints it
    short_term_transfers_usd: list[list[float]]  # [receiver][payer]
    expired_contracts_usd: list[list[float]]  # [contract][utility], may be empty
    operating_cost_usd: float
    excess_fto_revenue_usd: float
    pto_share_of_gmc: float
    carry_over_usd: float
    pool_collected_usd: float | None  # None: the Data 5 total
    export_mw: float


def _with_total(values: list[float]) -> list[float]:
    return [*values, fsum(values)]


def _add(*lines: list[float]) -> list[float]:
    return [fsum(column) for column in zip(*lines, strict=True)]


def _scale(line: list[float], factor: float) -> list[float]:
    return [value * factor for value in line]


def _negate(line: list[float]) -> list[float]:
    return _scale(line, -1)


def _column_sums(rows: list[list[float]], width: int) -> list[float]:
    # The row of zeros keeps the width when there are no rows.
    return _add([0.0] * width, *rows)


def _row_sums(rows: list[list[float]]) -> list[float]:
    return [fsum(row) for row in rows]


def _share(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


def _shares(line: list[float], whole: float) -> list[float]:
    return [_share(value, whole) for value in line]


def _usd_per_kw_year(cost_usd: list[float], load_mw: list[float]) -> list[float]:
    # Unlike a share, a rate on no load has no sensible value, so zero load raises.
    return [usd / (mw * KW_PER_MW) for usd, mw in zip(cost_usd, load_mw, strict=True)]


def calculate(case: Case) -> dict:
    """Return the model's figures, with the printed signs.

    A (sheet, line) key holds one value per utility and then the total column, which for a rate
    is total cost over total load. A string key holds a single figure.
    """
    count = len(case.gross_revenue_requirement_usd)
    load = _with_total(case.load_mw)
    third_party = _with_total(case.long_term_third_party_usd)
    nwpp = _with_total(case.short_term_nwpp_usd)
    lost = _with_total(case.short_term_lost_usd)
    expired = _with_total(_column_sums(case.expired_contracts_usd, count))

    # §L: payers run across Data 3 and receivers run down it.
    long_term_paid = _with_total(_column_sums(case.long_term_transfers_usd, count))
    long_term_received = _with_total(_row_sums(case.long_term_transfers_usd))
    short_term_paid = _with_total(_column_sums(case.short_term_transfers_usd, count))
    short_term_received = _with_total(_row_sums(case.short_term_transfers_usd))

    # §N, Data 5 line 41. Merchant revenue stays outside the pool (§F.24).
    short_term_revenue = _add(short_term_received, lost, nwpp)
    short_term_total = short_term_revenue[-1]
    pool = short_term_total if case.pool_collected_usd is None else case.pool_collected_usd

    # §H. §K would also count long-term third-party revenue in the target, but the printed
    # Calc 2 does not, and Summary line 8 already credits it.
    target = _add(short_term_revenue, expired)
    target_share = _shares(target, target[-1])
    pool_allocation = _scale(target_share, pool)

    # §G.1
    net_operating_cost = case.operating_cost_usd - case.excess_fto_revenue_usd
    gmc = _scale(_shares(load, load[-1]), net_operating_cost * case.pto_share_of_gmc)
    gmc_paid_by_others = net_operating_cost * (1 - case.pto_share_of_gmc)

    # §G.2: the base includes non-PTO payers, so the PTO shares sum to less than one.
    pool_paid = _scale(_shares(short_term_paid, short_term_total), pool)
    # No formula is given. The remainder accounts for the whole pool even when the base is zero.
    pool_paid_by_others = pool - pool_paid[-1]

    line = {4: _with_total(case.gross_revenue_requirement_usd), 94: load}

    # §F.2 to §F.8, with the credit signs of footnote 1.
    line[8] = _negate(third_party)
    line[10] = _negate(_with_total(case.long_term_merchant_usd))
    line[14] = long_term_paid
    line[16] = _negate(long_term_received)
    line[19] = _add(line[8], line[10], line[14], line[16])
    line[23] = _add(line[4], line[19])
    line[24] = _usd_per_kw_year(line[23], load)

    # §F.9 to §F.16
    line[28] = _negate(nwpp)
    line[30] = _negate(lost)
    line[32] = _negate(_with_total(case.short_term_merchant_usd))
    line[36] = short_term_paid
    line[38] = _negate(short_term_received)
    line[41] = _add(line[28], line[30], line[32], line[36], line[38])
    line[45] = _add(line[4], line[19], line[41])
    line[46] = _usd_per_kw_year(line[45], load)

    # §F.17 to §F.21. An expired contract adds cost (§I).
    line[60] = list(line[23])
    line[61] = list(line[24])
    line[64] = expired
    line[67] = _negate(pool_allocation)
    line[71] = _add(line[60], line[64], line[67])
    line[72] = _usd_per_kw_year(line[71], load)

    # §F.22 to §F.26
    line[77] = list(gmc)
    line[80] = list(pool_paid)
    line[83] = list(line[32])
    line[89] = _add(line[71], line[77], line[80], line[83])
    line[90] = _usd_per_kw_year(line[89], load)
    line[91] = _add(line[90], _negate(line[46]))

    # Summary lines 96 to 100. The printed Pre side has no term for expired contracts and
    # balances only because the example has none.
    pre = [line[45][-1], case.operating_cost_usd, lost[-1], nwpp[-1], expired[-1]]
    post = [line[89][-1], pool_paid_by_others, gmc_paid_by_others, case.excess_fto_revenue_usd]

    # Calc 1 line 26 prints its numerator without a source; it equals Data 2 lines 10 + 18 + 21.
    non_pto_revenue = third_party[-1] + nwpp[-1] + lost[-1]
    gross_total = line[4][-1]

    return {
        **{("Summary", number): line[number] for number in sorted(line)},
        ("Calc 1", 13): gmc,
        ("Calc 1", 18): pool_paid,
        ("Calc 2", 10): pool_allocation,
        ("Calc 2", 12): target_share,
        ("Calc 2", 20): target,
        "balance_pre_usd": fsum(pre),
        "balance_post_usd": fsum(post),
        # §H: the carry-over informs the backstop test and is never allocated.
        "backstop_total_usd": pool + case.carry_over_usd,
        "pool_paid_by_others_usd": pool_paid_by_others,
        "non_pto_historical_share": _share(non_pto_revenue, gross_total),
        # §F.23
        "access_fee_usd_per_kw_year": gross_total / ((load[-1] + case.export_mw) * KW_PER_MW),
    }
