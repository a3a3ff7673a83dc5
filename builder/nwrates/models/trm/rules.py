"""How BPA's Tiered Rate Methodology (TRM) allocates Tier 1, and what serves the load above it.

Each rule takes expressions and returns an expression, and knows no sheet or file. Item numbers are
those of the source document, BPA's description of its billing determinants model; a rule without
one comes from its account of the TOCA sheet. docs/glossary.md explains CHWM, NLSL and the other
terms. One customer's TOCA, billing determinants and charges are in shared/tiered_rate_rules.py.
"""

from nwrates.models.shared.tiered_rate_rules import reaches_threshold
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr

# The elections of item 16. Election 4 needs no name: like 0 and 5, it buys no Tier 2.
NO_CHWM = Constant(0)
_ALL_TIER_2 = Constant(1)
_FIXED_TIER_2 = Constant(2)
_FIXED_SELF_SUPPLY = Constant(3)
_SELF_SUPPLY_HOWEVER_SMALL = Constant(5)


def net_requirement_mwh(
    *, retail_load_mwh: Expr, nlsl_mwh: Expr, existing_mwh: Expr, self_supply_mwh: Expr
) -> Expr:
    """Return the load that BPA must serve, as the source's Validation sheet defines it."""
    return retail_load_mwh - nlsl_mwh - existing_mwh - self_supply_mwh


def rhwm_amw(*, chwm_amw: Expr, all_chwm_amw: Expr, capability_amw: Expr) -> Expr:
    """Return the rate period high water mark: the system's capability, prorated by CHWM."""
    return f.divide_or_zero(chwm_amw, all_chwm_amw) * capability_amw


def non_slice_toca(toca: Expr, slice_share: Expr) -> Expr:
    return toca - slice_share


def tier_1_share(*, entitlement_amw: Expr, retail_load_amw: Expr, nlsl_amw: Expr) -> Expr:
    """Return Tier 1's share of the load that qualifies for the residential exchange.

    The source does not define that load. Here it is the retail load less any NLSL.
    """
    return f.divide_or_zero(entitlement_amw, retail_load_amw - nlsl_amw)


def above_hwm_counts(*, above_hwm_amw: Expr, threshold_amw: Expr, election: Expr) -> Expr:
    """Return the condition that the 1 aMW rule (step 2) keeps the Above-RHWM load."""
    is_large_enough = reaches_threshold(above_hwm_amw, threshold_amw)
    return f.OR(is_large_enough, election.equals(_SELF_SUPPLY_HOWEVER_SMALL))


def takes_fixed_amount(election: Expr) -> Expr:
    return f.OR(election.equals(_FIXED_TIER_2), election.equals(_FIXED_SELF_SUPPLY))


def fixed_amount_amw(above_hwm_amw: Expr, elected_amw: Expr) -> Expr:
    """Return the fixed amount of election 2 or 3, capped at the Above-RHWM load."""
    return f.MIN(above_hwm_amw, elected_amw + 0)  # MIN would ignore a blank


def tier_2_amw(*, election: Expr, above_hwm_amw: Expr, fixed_amw: Expr) -> Expr:
    """Return the Above-RHWM load that BPA serves (items 16, 17). The customer serves the rest."""
    beyond_fixed = f.IF(election.equals(_FIXED_SELF_SUPPLY), above_hwm_amw - fixed_amw, 0)
    in_part = f.IF(election.equals(_FIXED_TIER_2), fixed_amw, beyond_fixed)
    return f.IF(election.equals(_ALL_TIER_2), above_hwm_amw, in_part)


def annual_block_mwh(*, entitlement_amw: Expr, year_hours: Expr, slice_mwh: Expr) -> Expr:
    """Return a Slice/Block customer's annual Block: its Tier 1 less its Slice (item 21)."""
    return entitlement_amw * year_hours - slice_mwh


def block_share_of_an_hour(
    *, month_factor: Expr, all_factors: Expr, month_hours: Expr, year_hours: Expr
) -> Expr:
    """Return the share of the annual Block that falls in one hour of a month (item 21).

    The monthly factors are scaled to exactly 100%. With no factors, the Block is flat.
    """
    return f.IF(all_factors > 0, month_factor / all_factors / month_hours, 1 / year_hours)


def load_factor_used(entered: Expr) -> Expr:
    """Return the load factor as entered, or 100% for a blank."""
    return f.IF(entered > 0, entered, 1)


def peak_from_load_factor_mw(average_hlh_mw: Expr, load_factor: Expr) -> Expr:
    """Return the customer system peak (item 10)."""
    return average_hlh_mw / load_factor


def diversified_peak_mw(diversity: Expr, members_peaks_mw: Expr) -> Expr:
    """Return the JOE's peak, which allows for its members not all peaking at once (item 26)."""
    return diversity * members_peaks_mw
