"""Energy and generation imbalance, hour by hour."""

from nwrates.models.shared.billing.hours import DatedHours, NumberedHours
from nwrates.models.tariff.case.hourly import HourlyData
from nwrates.models.tariff.context import Context
from nwrates.models.tariff.imbalance.deviations import deviations_sheet
from nwrates.models.tariff.imbalance.meters import load_meter, resource_meters
from nwrates.models.tariff.imbalance.overview import overview_sheet
from nwrates.models.tariff.imbalance.pasted_hours import check_pasted_hours
from nwrates.models.tariff.imbalance.prices import ImbalancePrices


def imbalance(context: Context, data: HourlyData) -> None:
    is_blank, months = context.case.is_blank, context.months
    hours = NumberedHours(months) if is_blank else DatedHours(months, context.case.period)
    prices = ImbalancePrices(context, hours, data)
    meters = []
    if data.load or is_blank:
        meters.append(deviations_sheet(context, prices, load_meter(data.load)))
    if data.resources or is_blank:
        for meter in resource_meters(context, data.resources):
            meters.append(deviations_sheet(context, prices, meter))
    overview_sheet(context, prices, meters)
    if isinstance(hours, NumberedHours):
        check_pasted_hours(context, hours, prices, meters)
    else:
        hours.require_months_as_built(context.book)
