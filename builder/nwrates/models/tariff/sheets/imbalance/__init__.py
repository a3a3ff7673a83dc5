"""Energy and generation imbalance, hour by hour."""

from collections.abc import Sequence

from nwrates.models.shared.billing.sheets.hours import DatedHours, NumberedHours, caution_night_peak
from nwrates.models.shared.columns import YES
from nwrates.models.shared.input_lists import InputList
from nwrates.models.tariff.inputs.case import HourlyData
from nwrates.models.tariff.sheets import tabs
from nwrates.models.tariff.sheets.context import Context
from nwrates.models.tariff.sheets.imbalance.meters import (
    MeterSheet,
    add_deviations_sheet,
    add_resource_meters,
    load_meter,
)
from nwrates.models.tariff.sheets.imbalance.overview import add_overview_sheet
from nwrates.models.tariff.sheets.imbalance.prices import ImbalancePrices
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.guards import far_apart

# Below 4, so as to catch quarter-hour data that was taken for hourly.
_MAX_SCHEDULE_RATIO = 3


def add_imbalance(context: Context, data: HourlyData) -> None:
    """Add the hourly sheets, the charges and the checks of imbalance."""
    is_blank, months = context.case.is_blank, context.months
    hours = NumberedHours(months) if is_blank else DatedHours(months, context.case.period)
    prices = ImbalancePrices(context, hours, data)
    meters = []
    if data.load or is_blank:
        meters.append(add_deviations_sheet(context, prices, load_meter(data.load)))
        caution_night_peak(context.book, meters[0].typed["actual_mw"])
    if data.resources or is_blank:
        for meter in add_resource_meters(context, data.resources):
            meters.append(add_deviations_sheet(context, prices, meter))
    for meter_sheet in meters:
        _caution_schedule_unlike_meter(context, meter_sheet.typed)
    add_overview_sheet(context, prices, meters)
    if isinstance(hours, NumberedHours):
        _check_pasted_hours(context, hours, prices, meters)
    else:
        months.check_first_month_unchanged(context.book)


def _caution_schedule_unlike_meter(context: Context, typed: InputList) -> None:
    scheduled_mwh, actual_mwh = (f.SUM(typed[name].cells) for name in ("scheduled_mw", "actual_mw"))
    context.book.caution(
        f"{typed.listing.sheet.name}: scheduled and actual energy differ in sign, or by more than "
        f"a factor of {_MAX_SCHEDULE_RATIO}",
        f.flag(f.AND(*far_apart(scheduled_mwh, actual_mwh, _MAX_SCHEDULE_RATIO))),
        "Check that both columns are hourly average MW, with the same sign.",
    )


def _check_pasted_hours(
    context: Context, hours: NumberedHours, prices: ImbalancePrices, meters: Sequence[MeterSheet]
) -> None:
    """Add a blank workbook's checks that each pasted column has all the hours, or none."""
    entries = []
    for meter in meters:
        typed, name = meter.typed, meter.name
        count = typed.count_entries() + (0 if isinstance(name, str) else f.COUNTA(name))
        context.filled_cells[typed.listing.sheet.name] = count
        entries.append(typed.count_entries())
        if not isinstance(name, str):
            context.book.check_none(
                f"{typed.listing.sheet.name}: the resource must have a name",
                f.IF(name.equals(""), typed.count_entries(), 0),
                f"Enter its name and kind in the Generating resources table on {tabs.ANCILLARY}.",
            )
        columns = typed["scheduled_mw"], typed["actual_mw"]
        hours.check_every_hour(context.book, columns, is_used=count > 0)
    context.filled_cells["Prices"] = prices.typed.count_entries()
    is_used = f.add_all([*entries, prices.typed.count_entries()]) > 0
    hours.check_every_hour(context.book, [prices.price], is_used=is_used)
    context.book.caution(
        f"{tabs.ANCILLARY}, Spill days: a day after the end of the month is marked",
        f.count_where(prices.spill.cells.equals(YES), prices.day.cells > context.months.period_end),
        "The mark has no effect. Check the month on the Settings tab, or clear the mark.",
    )
