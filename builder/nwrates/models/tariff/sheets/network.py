"""Network Integration service, and the delivery charges that share its peak hour."""

from nwrates.models.shared import transmission_charges as charges
from nwrates.models.shared import transmission_rules
from nwrates.models.shared.billing.inputs.tables import NetworkResource
from nwrates.models.shared.billing.sheets.bill_lines import label_of
from nwrates.models.shared.billing.sheets.months import OUTSIDE_PERIOD
from nwrates.models.shared.input_lists import InputList
from nwrates.models.shared.units import FINE_MW, FLAG, KW_PER_MW
from nwrates.models.tariff import rules
from nwrates.models.tariff.inputs.service_tables import DeliveryPeaks, NetworkLoad
from nwrates.models.tariff.sheets.checks import caution_unused
from nwrates.models.tariff.sheets.context import Context
from nwrates.models.tariff.sheets.remarks import finish_table
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.formula.guards import far_apart
from nwrates.sheets.units import percent

_CSL_RATIO = 50  # served and declared CSL that are further apart than this suggest a wrong unit
_PEAKS_REMARK = (
    "Enter load in the hour of BPA's Monthly Transmission Peak Load. For points without hourly "
    "meters, add up each point's monthly peak; the workbook applies the metering adjustment."
)


def add_network_service(context: Context) -> None:
    """Add the tables and the charges of NT service, if the case has any."""
    base_mw = _add_network_load(context) if context.case.has(NetworkLoad) else None
    if context.case.has(NetworkResource):
        _add_network_resources(context, base_mw)


def _add_network_load(context: Context) -> Ref:
    """Add the Network load table and its charges, and return each month's base billing factor."""
    remark = f"{_PEAKS_REMARK} CSL is customer-served load."
    title = "Network load (NT schedule)"
    nt = context.add_monthly_sheet(NetworkLoad, "Network load", title, remark)
    rates, column = context.rates, nt.listing.column

    load = _peak_load(context, nt["peak_mw"], nt["unmetered_peak_mw"])
    load = column("Network load", load, FINE_MW, "IV.D")
    csl = transmission_rules.counted_csl_mw(
        declared_mw=nt["declared_csl_mw"], is_deducted=rates["customer_served_load_counts"]
    )
    csl = column("Deductible CSL", csl, FINE_MW)
    meets_test = transmission_rules.meets_csl_test(
        csl_mw=csl,
        served_hlh_mwh=nt["actual_csl_hlh_mwh"],
        required_share=rates["customer_served_load_test"],
        heavy_hours=context.heavy_hours,
    )
    meets_test = column("CSL test is met", meets_test, FLAG, "III.A.2")
    increase = transmission_rules.nt_unauthorized_increase_mw(
        csl_mw=csl, served_at_peak_mw=nt["actual_csl_at_peak_mw"], waived=nt["waived"]
    )
    increase = column("Unauthorized increase", increase, FINE_MW, "GRSP II.G.2.b")
    base = transmission_rules.nt_base_factor_mw(
        load_mw=load, csl_mw=csl, meets_test=meets_test, increase_mw=increase
    )
    base = column("Base charge billing factor", base, FINE_MW, "III.A", bold=True)

    context.add_at_rate(charges.nt_base(base))
    context.add_at_rate(charges.nt_load_shaping(load))
    context.add_at_rate(charges.nt_unauthorized_increase(increase))
    context.add_at_rate(charges.scd_for_nt(base))
    context.add_at_rate(charges.reactive_supply_for_nt(base, context.settings.self_supply))
    _caution_csl(context, nt, csl, load)
    return base


def _peak_load(context: Context, metered_mw: Ref, unmetered_mw: Ref) -> Expr:
    factor = context.rates["metering_factor"]
    return transmission_rules.peak_load_mw(
        metered_mw=metered_mw, unmetered_mw=unmetered_mw, metering_factor=factor
    )


def _caution_csl(context: Context, nt: InputList, csl_mw: Ref, load_mw: Ref) -> None:
    served = ["declared_csl_mw", "actual_csl_hlh_mwh", "actual_csl_at_peak_mw"]
    counts = context.rates.sum_over_months("customer_served_load_counts")
    caution_unused(context, nt, served, "customer-served load", unless=counts)
    context.book.caution(
        f"{context.place_of(nt)}: declared customer-served load exceeds the network load",
        f.count_where(csl_mw.cells > load_mw.cells),
        "The base charge is then 0. Check that both loads are in MW.",
    )
    served_mwh = nt["actual_csl_hlh_mwh"].cells
    declared_mwh = csl_mw.cells * context.heavy_hours.cells
    context.book.caution(
        f"{context.place_of(nt)}: actual CSL in HLH differs from declared CSL × heavy load hours "
        f"by more than a factor of {_CSL_RATIO}",
        f.count_where(*far_apart(served_mwh, declared_mwh, _CSL_RATIO)),
        "Actual CSL decides whether declared CSL is deducted. Check that it is monthly MWh.",
    )


def _add_network_resources(context: Context, base_mw: Ref | None) -> None:
    """Add the Network resources table, and credit the resources that are near their load."""
    remark = "The NT short-distance discount is billed as a credit. The 2004 rates do not have it."
    title = "Network resources near the load"
    resources = context.add_list_sheet(NetworkResource, "Network resources", title, remark)
    rates, months, column = context.rates, context.months, resources.listing.column

    month = resources.date("month")
    month_rates = context.rates_on(resources, month)
    share = rules.distance_discount(month_rates, resources["miles"], "nt_distance_discount")
    share = column("Short-distance discount", share, percent(2))
    mw = column("Credited demand", resources["hlh_generation_mw"] * share, FINE_MW)
    context.add_line(
        "network_integration",
        label=label_of(resources["resource"], ": NT short-distance credit"),
        section=rates.section("nt_distance_discount"),
        factor=months.in_month_of(month, -mw * KW_PER_MW),
        unit="kW",
        price=rates["nt"],
        rate="nt",
        rows=resources.axis,
    )

    credited = f.sum_where(mw.cells, month.cells.equals(month))
    charged: Expr = Constant(0)
    if base_mw is not None:
        charged = f.sum_where(base_mw.cells, months.first_day.cells.equals(month))
    finish_table(
        resources,
        cautions={
            OUTSIDE_PERIOD: months.is_outside(month),
            "The month's credit exceeds the NT base charge": f.AND(mw > 0, credited > charged),
        },
    )
    discount = rates.sum_over_months("nt_distance_discount")
    caution_unused(
        context, resources, ["hlh_generation_mw"], "the short-distance credit", unless=discount
    )


def add_delivery(context: Context) -> None:
    """Add the Delivery table, and bill Utility and GTA delivery."""
    title = "Utility Delivery and General Transfer Agreement (GTA) delivery"
    peaks = context.add_monthly_sheet(DeliveryPeaks, "Delivery", title, _PEAKS_REMARK)
    column = peaks.listing.column

    load = _peak_load(context, peaks["utility_peak_mw"], peaks["utility_unmetered_peak_mw"])
    utility = transmission_rules.utility_delivery_factor_mw(
        load_mw=load, uft_credit_mw=peaks["uft_credit_mw"]
    )
    utility = column("Utility Delivery billing factor", utility, FINE_MW, "GRSP II.A.2", bold=True)
    gta = _peak_load(context, peaks["gta_peak_mw"], peaks["gta_unmetered_peak_mw"])
    gta = column("GTA delivery billing factor", gta, FINE_MW, "GRSP II.H.2", bold=True)

    context.add_at_rate(charges.utility_delivery(utility))
    context.add_at_rate(charges.gta_delivery(gta))
