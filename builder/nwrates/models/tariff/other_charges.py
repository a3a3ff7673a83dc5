"""Advance funding, the Eastern Intertie, failure to comply, and interest."""

from nwrates.models.tariff import tables as t
from nwrates.models.tariff.layout import Layout, label_of
from nwrates.models.units import CENTS, DAYS, FINE_MW, KW_PER_MW, MONTHS_PER_YEAR, PER_MWH
from nwrates.sheets import functions as f
from nwrates.sheets.expressions import Constant


def advance_funding(layout: Layout) -> None:
    remark = "The month is that of the true-up."
    a = layout.typed_list(t.AdvanceFunding, "Advance funding", "Advance funding true-ups", remark)
    owed = a.listing.column(
        "Owed, or refunded", a["actual_cost_usd"] - a["advance_paid_usd"], CENTS, "III.B"
    )
    a.finish(unique=t.AdvanceFunding.key)
    label = label_of(a["facility"], ": advance funding true-up")
    layout.bill(
        "facilities",
        label,
        "AF-04 III.B",
        layout.in_month(a["month"], owed),
        "$ of cost",
        Constant(1),
        a.axis,
    )


def eastern_intertie(layout: Layout) -> None:
    for row in layout.case.rows(t.EasternIntertie):
        if (row.capacity_mw or 0) > (row.total_capacity_mw or 0):
            raise row.fault("capacity_mw", "at most total_capacity_mw")
    remark = (
        "Non-firm revenue is that of all users. Non-firm MWh are this customer's, under the IE "
        "rate."
    )
    e = layout.monthly_list(
        t.EasternIntertie,
        "Eastern Intertie",
        "Townsend-Garrison (TGT) and Eastern Intertie (IE)",
        remark,
    )
    column = e.listing.column
    cost = column(
        "Net monthly cost",
        e["annual_cost_usd"] / MONTHS_PER_YEAR - e["nonfirm_revenue_usd"],
        CENTS,
        "II.B",
    )
    mw = column(
        "Capacity less exchange credit",
        e["capacity_mw"] - e["investment_ratio"] * e["exchanged_mw"],
        FINE_MW,
        "III.E",
    )
    layout.book.check_none(
        "Eastern Intertie: the customer's capacity is within the total",
        f.count_where(e["capacity_mw"].cells > e["total_capacity_mw"].cells),
        "The total capacity requirement includes this customer's.",
    )
    price = f.share(cost, e["total_capacity_mw"] * KW_PER_MW)
    layout.bill(
        "eastern_intertie", "TGT intertie charge", "TGT-04 II.B", mw * KW_PER_MW, "kW", price
    )
    layout.bill_at("ie", "eastern_intertie", "Eastern Intertie, non-firm", e["nonfirm_mwh"], "MWh")


def failures_to_comply(layout: Layout) -> None:
    remark = "Energy not curtailed, shed or redispatched as ordered."
    c = layout.typed_list(t.FailureToComply, "Failures to comply", "Failures to comply", remark)
    rates = layout.rates
    index = f.greatest(
        c["mid_c_usd_per_mwh"], c["california_usd_per_mwh"] * rates["comply_counts_california"]
    )
    cost = f.share(c["cost_incurred_usd"] * rates["comply_counts_costs"], c["mwh"])
    highest = f.greatest(rates["comply_floor"], cost, index * rates["comply_index_multiple"])
    price = c.listing.column(
        "Penalty rate", f.unless_blank(c["date"], highest), PER_MWH, "GRSP II.B.1"
    )
    c.finish(unique=t.FailureToComply.key)
    mwh = layout.in_month(c["date"], f.if_(c.is_yes("force_majeure"), 0, c["mwh"]))
    layout.bill(
        "penalties", "Failure to comply", rates.section("comply_floor"), mwh, "MWh", price, c.axis
    )


def late_payments(layout: Layout) -> None:
    remark = "Simple interest at the annual rate given, billed in the month of payment."
    p = layout.typed_list(t.LatePayment, "Late payments", "Late payments", remark)
    days = p.listing.column("Days late", f.greatest(0, p["paid"] - p["due"]), DAYS, "GRSP I.D.2")
    p.finish(unique=t.LatePayment.key)
    rate = f.share(p["annual_rate"] * days, layout.rates["interest_days_per_year"])
    label = label_of(p["invoice"], ": interest")
    layout.bill(
        "other",
        label,
        "GRSP I.D.2",
        layout.in_month(p["paid"], p["amount_usd"]),
        "$ paid late",
        rate,
        p.axis,
    )
