"""What a customer is billed on under BPA's Tiered Rate Methodology, and what that costs.

Each rule turns expressions into an expression, and knows no sheet or file. Item numbers are those
of BPA's "TRM Billing Determinants Model Documentation and Description" of 15 July 2010. It gives
the determinants, but not how the rates apply to them: the charges are our interpretation.

A period is the heavy load hours (HLH) or the light load hours (LLH) of one month. Credits are
negative.
"""

from nwrates.models.shared.units import KW_PER_MW
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr

PERCENTAGE_POINTS = Constant(100)
_NOISE_PLACES = 6  # so that floating-point error cannot put a load of exactly 1 aMW under it

# A customer's share of Tier 1, from the source's account of the TOCA sheet


def gross_requirement_amw(*, retail_load_amw: Expr, nlsl_amw: Expr, existing_amw: Expr) -> Expr:
    """Return the load that Tier 1 and Tier 2 could serve. The floor of 0 is not in the source."""
    return f.MAX(0, retail_load_amw - nlsl_amw - existing_amw)


def tier_1_entitlement_amw(gross_amw: Expr, rhwm_amw: Expr) -> Expr:
    return f.MIN(gross_amw, rhwm_amw)


def toca(entitlement_amw: Expr, all_rhwm_amw: Expr) -> Expr:
    """Return the Tier 1 cost allocator, as a fraction."""
    return f.divide_or_zero(entitlement_amw, all_rhwm_amw)


def ldd_adjustment(gross_amw: Expr, rhwm_amw: Expr) -> Expr:
    """Return the factor that makes up for the discount that Above-RHWM load does not get.

    It applies whoever serves that load.
    """
    return f.MAX(1, f.divide_or_zero(gross_amw, rhwm_amw))


def applicable_ldd(eligible_ldd: Expr, adjustment: Expr) -> Expr:
    return eligible_ldd * adjustment


def above_hwm_amw(gross_amw: Expr, rhwm_amw: Expr) -> Expr:
    """Return the Above-RHWM load before the 1 aMW rule (the source's step 1)."""
    return f.MAX(0, gross_amw - rhwm_amw)


def reaches_threshold(above_hwm_amw: Expr, threshold_amw: Expr) -> Expr:
    """Return the condition that the load is large enough for the 1 aMW rule (step 2)."""
    return f.ROUND(above_hwm_amw, _NOISE_PLACES) >= threshold_amw


# Billing determinants


def flat_block_mwh(amw: Expr, hours: Expr) -> Expr:
    """Return a period's energy in a flat block, such as Tier 2 or self-supply (items 12, 16)."""
    return amw * hours


def tier_1_load_mwh(
    *, retail_load_mwh: Expr, nlsl_mwh: Expr, existing_mwh: Expr, above_hwm_mwh: Expr
) -> Expr:
    """Return what a Load Following customer buys at Tier 1 in a period (item 21)."""
    return retail_load_mwh - nlsl_mwh - existing_mwh - above_hwm_mwh


def system_shaped_load_mwh(share: Expr, system_mwh: Expr) -> Expr:
    """Return a customer's share of the Tier 1 system's output in a period (item 20).

    For load shaping it is the non-Slice TOCA, which is all of a Load Following customer's TOCA.
    """
    return share * system_mwh


def load_shaping_determinant_mwh(tier_1_mwh: Expr, system_shaped_mwh: Expr) -> Expr:
    """Return Tier 1 load less system shaped load, which may be negative (item 22)."""
    return tier_1_mwh - system_shaped_mwh


def energy_under_peak_mwh(*, tier_1_mwh: Expr, above_hwm_mwh: Expr, existing_mwh: Expr) -> Expr:
    """Return the HLH energy whose average is subtracted from the peak (item 23).

    Demand is paid on Tier 1 only, but the peak is that of the whole retail load. As printed, a new
    large single load is not among these terms, and so stays in the demand.
    """
    return tier_1_mwh + above_hwm_mwh + existing_mwh


def demand_determinant_mw(
    *, peak_mw: Expr, hlh_mwh: Expr, hlh_hours: Expr, cdq_mw: Expr, super_peak_mw: Expr
) -> Expr:
    """Return the month's peak, less average HLH load, CDQ and Super Peak credit (item 23).

    `hlh_mwh` is `energy_under_peak_mwh`. The source has no floor; here it is never below 0.
    """
    return f.MAX(0, peak_mw - hlh_mwh / hlh_hours - cdq_mw - super_peak_mw)


# Charges


def toca_points(share: Expr) -> Expr:
    """Return a share in percentage points, the unit of the composite and Slice rates."""
    return share * PERCENTAGE_POINTS


def toca_charge_usd(share: Expr, usd_per_point: Expr) -> Expr:
    """Return a month's composite, non-Slice or Slice charge.

    `share` is a fraction: the TOCA, the non-Slice TOCA or the Slice share, in that order.
    """
    return toca_points(share) * usd_per_point


def load_shaping_charge_usd(determinant_mwh: Expr, usd_per_mwh: Expr) -> Expr:
    """Return the load shaping charge of one period, or the sum over two ranges of periods."""
    return _priced(determinant_mwh, usd_per_mwh)


def demand_rate_usd_per_mw(usd_per_kw: Expr) -> Expr:
    """Convert the published demand rate per kW to the determinant's unit, MW."""
    return usd_per_kw * KW_PER_MW


def demand_charge_usd(determinant_mw: Expr, usd_per_mw: Expr) -> Expr:
    """Return the demand charge of one month, or the sum over two ranges of months."""
    return _priced(determinant_mw, usd_per_mw)


def tier_2_charge_usd(tier_2_mwh: Expr, usd_per_mwh: Expr) -> Expr:
    """Return the charge for Tier 2 energy at its pool's rate (items 17 to 19)."""
    return _priced(tier_2_mwh, usd_per_mwh)


def _priced(quantity: Expr, rate: Expr) -> Expr:
    if quantity.is_range and rate.is_range:
        return f.SUMPRODUCT(quantity, rate)
    return quantity * rate


# Discounts


def forgiven_by_ldd(applicable_ldd: Expr, amount: Expr) -> Expr:
    """Return the part of a Tier 1 determinant or charge that the low density discount removes."""
    return applicable_ldd * amount


def low_density_discount_usd(
    *, on_toca_usd: Expr, on_load_shaping_usd: Expr, on_demand_usd: Expr
) -> Expr:
    """Return the low density discount, which applies to Tier 1 and not to Tier 2 (item 27).

    Each term is `forgiven_by_ldd` of a charge, or else the charge on a forgiven determinant.
    `on_toca_usd` covers the composite and the non-Slice charge.
    """
    return -(on_toca_usd + (on_load_shaping_usd + on_demand_usd))


def irrigation_discount_usd(irrigation_mwh: Expr, usd_per_mwh: Expr) -> Expr:
    """Return the irrigation discount. The source lists only its two inputs (item 1)."""
    return -irrigation_mwh * usd_per_mwh
