"""The slips that cannot be told from true values. docs/slips.md describes them for users."""

from fnmatch import fnmatchcase

ANY, TOO_SMALL, TOO_SMALL_OR_SIGN = None, {"÷1,000"}, {"÷1,000", "sign"}

# A pass-through charge may be of any size, or a credit. An invoice moves only the invoiced total
# and the difference, which Reconciliation explains.
_IN_ANY_BILL = {"other_charges/*": ANY, "invoice/*": ANY}

LISTED = {
    "utility-bill": {
        **_IN_ANY_BILL,
        "invoice_amounts/*": ANY,
        "load/*": TOO_SMALL,  # one point may have a short outage
        "adjustments/oversupply_cost_usd": TOO_SMALL,  # a month's cost may be very small
    },
    "tariff": {
        **_IN_ANY_BILL,
        "prices/*": TOO_SMALL_OR_SIGN,  # one hour's price may be near 0, or negative
        "generation_imbalance/*": TOO_SMALL_OR_SIGN,  # a plant may stop, or draw station service
        "ancillary/hydro_mwh": TOO_SMALL,  # a customer may have only a very small plant
        "ancillary/non_hydro_mwh": TOO_SMALL,
        "reactive_power/lagging_hlh_kvar": TOO_SMALL,  # a point may have almost none in a month
        "late_payments/amount_usd": TOO_SMALL,  # a late payment may be of any size
    },
    # The published amounts run from $18 to $43 million.
    "rto-west": {"*_transfer_usd": TOO_SMALL, "short_term_nwpp_usd": TOO_SMALL},
    "bp18": {"revenue_credits": TOO_SMALL},  # one credit may be small in all its years
    "trm": {"existing_resources/mwh": TOO_SMALL},  # a customer may have only a very small resource
    "forecast": {"draws/water-year": TOO_SMALL},  # any number from 0 to 1 is a valid draw
}


def is_listed(model, slip):
    return any(
        fnmatchcase(slip.key, pattern) and (names is ANY or slip.name in names)
        for pattern, names in LISTED.get(model, {}).items()
    )
