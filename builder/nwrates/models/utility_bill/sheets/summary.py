"""This model's own tables on Summary: power and transmission by month, and the what-ifs."""

from dataclasses import replace

from nwrates.models.shared.billing.sheets.summary import Summary
from nwrates.models.shared.units import CENTS, HOURS, MWH, PER_MWH
from nwrates.models.utility_bill.inputs.invoice_tables import POWER, TRANSMISSION
from nwrates.models.utility_bill.sheets.context import PASS_THROUGH, Context
from nwrates.models.utility_bill.sheets.lines import BillOnReadings
from nwrates.models.utility_bill.sheets.meter import Meter
from nwrates.models.utility_bill.sheets.readings import Readings
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import TYPED_OVER
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr

_PERCENT = Constant(100)
_NOISE_PLACES = 6


def add_totals_by_part(
    context: Context, summary: Summary, meter: Meter, billed: BillOnReadings
) -> dict[str, Ref]:
    """Add the table of each month's power and transmission, and return each part's dollars."""
    remark = context.subtitle(Constant("the rates shown on Rates"))
    listing = context.add_monthly_listing("By part", "Power and transmission", remark)
    listing.caption("All months")
    usd: dict[str, Ref] = {}
    for part, groups in context.plan.parts.items():
        in_part = f.ROUND(f.SUM(*(summary.by_group[group] for group in groups)), CENTS.places)
        in_part = f.described(in_part, "the sum of its groups of charges, below")
        usd[part] = listing.column(part, in_part, CENTS)
    by_month = dict(usd)
    usd["Total"] = listing.column("Total", summary.total, CENTS, bold=True)
    totals = {name: listing.total(column) for name, column in usd.items()}
    for part in (POWER, TRANSMISSION):
        context.list_results(part.lower(), usd[part], totals[part], headline=True)

    load = listing.column("Load", meter.readings.load_mwh, MWH)
    all_load = listing.total(load)
    for name in (POWER, TRANSMISSION, "Total"):
        label = "Average cost" if name == "Total" else f"Average {name.lower()} cost"
        price = listing.column(label, f.divide_or_zero(usd[name], load), PER_MWH)
        overall = listing.under(price, "all months", f.divide_or_zero(totals[name], all_load))
    context.list_results("usd_per_mwh", price, overall, headline=True)

    context.book.check_equal(
        "Summary: the what-ifs must start from the same total as the bill",
        f.SUM(billed.total.cells),
        totals["Total"] - totals[PASS_THROUGH],
        TYPED_OVER,
    )
    return by_month


def add_alternative_bill(
    context: Context, billed: BillOnReadings, name: str, readings: Readings
) -> Expr:
    """Add a sheet that recalculates the bill on other readings, and return each month's change."""
    remark = "Only the meter readings differ from the “As metered” bill."
    listing = context.add_monthly_listing(name, "The bill, recalculated", remark)
    cells = readings.add_columns_to(listing)
    listing.explained = False
    other = BillOnReadings(context, billed.terms, cells, listing)
    change = f.ROUND(other.total - billed.total, CENTS.places)
    return f.described(change, f"the “{name}” total on Calculations, less the “As metered” total")


def add_what_ifs(context: Context, meter: Meter, billed: BillOnReadings) -> None:
    """Add the table of what a lower peak, or more load, would have changed."""
    step_mw, growth = context.settings.what_if_mw, context.settings.what_if_growth
    remark = f.join(
        *(
            "The change in the bill if your load at a peak were ",
            step_mw,
            " MW lower with the same energy, ",
        ),
        "or with ",
        *(f.ROUND(growth * _PERCENT, 4), "% more load in every hour."),
    )
    listing = context.add_monthly_listing("What-ifs", "What-ifs", remark)
    listing.caption("All months")
    metered = meter.readings
    as_metered = Readings(
        metered.hlh_mwh, metered.llh_mwh, metered.hlh_peak_mw, metered.at_system_peak_mw
    )

    def add_what_if(key: str, name: str, label: str, readings: Readings) -> tuple[Expr, Expr]:
        change = add_alternative_bill(context, billed, name, readings)
        change = listing.column(f"Bill change: {label}", change, CENTS, bold=True)
        all_months = listing.total(change)
        context.list_results(key, change, all_months)
        return change, all_months

    lower = metered.hlh_peak_mw - step_mw
    add_what_if(
        "lower_hlh_peak", "Lower HLH peak", "lower HLH peak", replace(as_metered, hlh_peak_mw=lower)
    )
    load, is_heavy = meter.hours.in_month(meter.load), meter.hours.in_month(meter.sheet.is_heavy)
    limit = f.MAX(0, f.ROUND(lower, _NOISE_PLACES))
    above = f.count_where(load > limit, is_heavy.equals(1), *meter.hours.month_conditions())
    above = context.months.if_billed(above)
    listing.total(listing.column("Hours to shave for that peak", above, HOURS))

    lower = f.MAX(0, metered.at_system_peak_mw - step_mw)
    add_what_if(
        "lower_system_peak",
        "Lower system peak",
        "lower load at BPA's peak",
        replace(as_metered, at_system_peak_mw=lower),
    )

    grown = Readings(
        hlh_mwh=metered.hlh_mwh * (1 + growth),
        llh_mwh=metered.llh_mwh * (1 + growth),
        hlh_peak_mw=metered.hlh_peak_mw * (1 + growth),
        at_system_peak_mw=metered.at_system_peak_mw * (1 + growth),
    )
    change, all_months = add_what_if("more_load", "More load", "load growth", grown)
    price = f.divide_or_zero(change, metered.load_mwh * growth)
    price = listing.column("Cost per added MWh", price, PER_MWH)
    added_mwh = f.SUM(metered.load_mwh.cells) * growth
    listing.under(price, "all months", f.divide_or_zero(all_months, added_mwh))
