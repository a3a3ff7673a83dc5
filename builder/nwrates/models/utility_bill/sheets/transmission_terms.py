"""The inputs that only some transmission customers have, and each month's values from them."""

from nwrates.models.shared import transmission_rules as rules
from nwrates.models.shared.billing.inputs.tables import NetworkResource
from nwrates.models.shared.billing.sheets.in_force import RatesInForce
from nwrates.models.shared.billing.sheets.months import OUTSIDE_PERIOD
from nwrates.models.shared.units import FINE_MW
from nwrates.models.utility_bill.inputs.meter_tables import GTA_DELIVERY, UTILITY_DELIVERY
from nwrates.models.utility_bill.inputs.tables import TOCA, Adjustments
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.models.utility_bill.sheets.meter import Meter
from nwrates.models.utility_bill.sheets.power_terms import PowerTerms
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import percent

_SPARE_RESOURCE_ROWS = 24  # two resources for a year


class TransmissionTerms:
    """The tables Adjustments and Network resources, and the shares that pay for delivery."""

    def __init__(self, context: Context, power: PowerTerms, meter: Meter) -> None:
        self._context = context
        settings, column = context.settings, context.months.listing.column
        remark = (
            "Optional. For points without hourly meters, add up each point's monthly peak; the "
            "workbook applies the metering adjustment. Their energy is not in the calculated bill."
        )
        title = "Points without hourly meters, and oversupply"
        self.adjustments = context.add_monthly_sheet(Adjustments, "Adjustments", title, remark)
        self.adjustments.finish()

        share = settings.delivery_share + meter.share_at_points(UTILITY_DELIVERY)
        self.utility_share = column("Share of peak at Utility Delivery points", share, percent(3))
        share = meter.share_at_points(GTA_DELIVERY)
        self.gta_share = column("Share of peak at GTA delivery points", share, percent(3))
        toca = f.IF(settings.modified_toca.equals(""), power.toca, settings.modified_toca)
        self.modified_toca = column("Modified TOCA", toca, TOCA, "Study section 7.2")
        self.credited_mw = self._add_network_resources()

    def _add_network_resources(self) -> Ref:
        """Add the Network resources table, and return each month's credited demand."""
        context, months = self._context, self._context.months
        remark = "Optional. Enter a row for each resource and month, for the short-distance credit."
        resources = context.add_list_sheet(
            NetworkResource,
            "Network resources",
            "Network resources near the load",
            remark,
            spare_rows=_SPARE_RESOURCE_ROWS,
        )
        self._resources, month = resources, resources.date("month")
        self._month_number = months.add_number_to(resources.listing, month)
        self._in_month = month.cells.equals(months.first_day)
        credited_mw = self.add_credited_mw(context.rates, months.listing)
        resources.finish(cautions={OUTSIDE_PERIOD: months.is_outside(month)})
        generation = f.sum_where(resources["hlh_generation_mw"].cells, self._in_month)
        self.resource_mw = months.listing.column(
            "Network resources near the load", generation, FINE_MW
        )
        return credited_mw

    def add_credited_mw(self, in_force: RatesInForce, monthly: Listing, whose: str = "") -> Ref:
        """Add each month's demand that earns the short-distance credit, under some rate sets."""
        resources, rates = self._resources, in_force.in_month(self._month_number)
        column, is_helper = resources.listing.column, bool(whose)
        share = rules.short_distance_discount(
            resources["miles"], rates["short_distance_miles"], rates["nt_distance_discount"]
        )
        share = f.unless_blank(resources["miles"], share)
        label = f"Short-distance discount{whose}"
        share = column(label, share, percent(2), "Study section 4.2", helper=is_helper)
        mw = resources["hlh_generation_mw"] * share
        mw = column(f"Credited demand{whose}", mw, FINE_MW, helper=is_helper)
        credited = f.sum_where(mw.cells, self._in_month)
        return monthly.column("Demand credited for short distance", credited, FINE_MW)
