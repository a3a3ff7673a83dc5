"""Reads the input tables, and checks them against one another and against the calendar."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import require_listed, require_unique
from nwrates.models.shared.billing.inputs.case import (
    BillingCase,
    BillingPeriod,
    Hour,
    RowsByKind,
    hour_of,
    one_for_each_hour,
    read_chosen_sets,
    read_settings,
    require_hour,
)
from nwrates.models.shared.billing.inputs.tables import (
    DEFAULT_TOLERANCE_USD,
    BillingHourRow,
    BillingMonthRow,
    InvoiceLine,
    TariffRate,
)
from nwrates.models.shared.input_tables import TableRow, read_table
from nwrates.models.tariff.inputs.contract_tables import (
    Facility,
    FptContract,
    IrContract,
    MeasuredDemand,
)
from nwrates.models.tariff.inputs.hourly_tables import (
    GenerationHour,
    HourlyPrice,
    LoadHour,
    ResourceInTesting,
    SpillDay,
)
from nwrates.models.tariff.inputs.point_to_point_tables import (
    Interruption,
    Reservation,
    SecondaryPoints,
    UnauthorizedIncrease,
)
from nwrates.models.tariff.inputs.service_tables import HourlyEvent
from nwrates.models.tariff.inputs.tables import LISTS, Settings
from nwrates.support.pacific_time import hours_in

_USUAL_TESTING_DAYS = 90

_ONE_DAY = timedelta(days=1)


class MeteredResource(NamedTuple):
    first_row: GenerationHour  # its first row in the file, which decides how its name is spelled
    rows: list[GenerationHour]
    testing: ResourceInTesting | None


@dataclass(frozen=True)
class HourlyData:
    """The inputs from which imbalance is billed. Each list of rows is in the order of the hours."""

    days: list[date]
    load: list[LoadHour]  # empty if only resources are billed
    resources: list[MeteredResource]
    prices: list[HourlyPrice]
    spill_days: set[date]


@dataclass(frozen=True)
class Case(BillingCase):
    settings: Settings
    hourly: HourlyData | None

    def has(self, kind: type[TableRow]) -> bool:
        """Return whether the folder has a table's file, even an empty one. A blank case has all."""
        return self.is_blank or self.folder.has(kind.table.name)


def read_case(folder: InputFolder) -> Case:
    """Read all the input tables, and refuse any that do not fit the period or one another."""
    settings = read_settings(folder, Settings)
    has_invoice = folder.is_blank or folder.has(InvoiceLine.table.name)
    if settings.invoice_tolerance_usd != DEFAULT_TOLERANCE_USD and not has_invoice:
        folder.caution("The invoice_tolerance_usd setting is not used: there is no invoice.csv.")
    period = BillingPeriod.starting(settings.first_month, settings.months)
    rate_sets, settings = read_chosen_sets(folder, TariffRate, settings, period, "compare_with")
    lists = {kind: _read_list(folder, kind, period) for kind in LISTS}

    _check_reservation_events(lists)
    _check_contracts(lists)
    return Case(folder, period, rate_sets, lists, settings, _read_hourly(folder, period))


def _read_list(folder: InputFolder, kind: type[TableRow], period: BillingPeriod) -> list[Any]:
    """Read a table, with the checks that its declaration cannot make without the calendar."""
    rows: list[Any] = read_table(folder, kind)
    if kind is Reservation:
        rows = [_with_days_of_service(folder, row) for row in rows]
        for row in rows:
            _require_times_in_order(row)
    if issubclass(kind, BillingMonthRow):
        return period.one_for_each_month(folder, rows)
    if issubclass(kind, HourlyEvent | UnauthorizedIncrease):
        for row in rows:
            require_hour(row, "hour_ending", row.date)
    return rows


def _check_contracts(lists: RowsByKind) -> None:
    """Require that no two contracts share an id, and that each demand names a contract."""
    contracts = [*lists[FptContract], *lists[IrContract], *lists[Facility]]
    require_unique(
        contracts,
        "id",
        lambda row: row.id.casefold(),
        "id among the FPT, IR and facility contracts",
    )
    ids = [row.id for row in contracts]
    require_listed(lists[MeasuredDemand], "contract", ids, "fpt.csv, ir.csv or facilities.csv")


def _read_hourly(folder: InputFolder, period: BillingPeriod) -> HourlyData | None:
    """Read the imbalance files, or return None if there is neither load nor generation."""
    if folder.is_blank:
        return HourlyData(days=[], load=[], resources=[], prices=[], spill_days=set())
    load = read_table(folder, LoadHour)
    generation = read_table(folder, GenerationHour)
    in_testing = read_table(folder, ResourceInTesting)
    by_name = defaultdict(list)
    for row in generation:
        by_name[row.resource.casefold()].append(row)
    by_resource = list(by_name.values())
    names = [rows[0].resource for rows in by_resource]
    require_listed(in_testing, "resource", names, "generation_imbalance.csv")
    if not load and not generation:
        return None

    by_resource = _within_period(folder, by_resource, period)
    days, hours = period.days, period.hours
    load_by_hour = one_for_each_hour(load, hours) if load else []
    resources = []
    for rows in by_resource:
        resource = _resource_of(rows, in_testing, hours)
        _caution_endless_testing(folder, resource, len(days))
        resources.append(resource)
    prices = read_table(folder, HourlyPrice, required_because="to bill imbalance")
    spills = read_table(folder, SpillDay)
    tables: list[Sequence[BillingHourRow | SpillDay]] = [load, generation, prices, spills]
    for table in tables:
        period.leave_out(folder, [row for row in table if not period.covers(row.date)])
    return HourlyData(
        days=days,
        load=load_by_hour,
        resources=resources,
        prices=one_for_each_hour(prices, hours),
        spill_days={row.date for row in spills},
    )


def _within_period(
    folder: InputFolder, by_resource: list[list[GenerationHour]], period: BillingPeriod
) -> list[list[GenerationHour]]:
    """Drop the rows outside the period, and the resources that have only such rows."""
    billed, unbilled = [], []
    for rows in by_resource:
        if within := [row for row in rows if period.covers(row.date)]:
            billed.append(within)
        else:
            unbilled.append(rows[0])
    if not billed:
        return by_resource  # the period is wrong, and the missing hours will say so
    for row in unbilled:
        file = row.entry("date").file
        folder.caution(f"{file}: {row.resource} has no row in the billing period.")
    return billed


def _resource_of(
    rows: list[GenerationHour], in_testing: list[ResourceInTesting], hours: list[Hour]
) -> MeteredResource:
    """Return one resource, after checking that it has one kind and every hour once."""
    first = rows[0]
    for row in rows:
        if row.kind != first.kind:
            advice = " If testing ends during the period, enter testing_start in resources.csv."
            raise row.fault("kind", f"{first.kind}, as on row {first.entry('kind').row}", advice)
    whose = f" for {first.resource}"
    require_unique(rows, "hour_ending", hour_of, f"hour{whose}")
    name = first.resource.casefold()
    testing = next((row for row in in_testing if row.resource.casefold() == name), None)
    return MeteredResource(first, one_for_each_hour(rows, hours, whose), testing)


def _caution_endless_testing(folder: InputFolder, resource: MeteredResource, days: int) -> None:
    """Warn if a resource in testing has no start date, and so is exempt for too long."""
    has_start = resource.testing is not None and resource.testing.testing_start is not None
    if resource.first_row.kind == "testing" and not has_start and days > _USUAL_TESTING_DAYS:
        folder.caution(
            f"{resource.first_row.resource} is exempt from band 3 for all {days} days. "
            "To end the exemption when testing ends, enter its testing_start in resources.csv."
        )


def _with_days_of_service(folder: InputFolder, row: Reservation) -> Reservation:
    """Move a start at 24:00 to the next day, and an end at midnight to the day before.

    A cell cannot tell 00:00 from no time.
    """
    if row.hours_of("start") == 24:
        row = row.model_copy(update={"start": row.start + _ONE_DAY})
    if row.hours_of("end") != 0 or row.end_hour_ending:
        return row
    if row.end == row.start and not row.hours_of("start"):
        folder.caution(
            f"{row.place} ({row.id}): the start and end are the same, so that whole day is billed."
        )
        return row
    if row.service in ("long-term", "monthly") and (row.end + _ONE_DAY).day == row.start.day:
        folder.caution(
            f"{row.place} ({row.id}): the reservation ends at 00:00 on {row.end}, so that day is "
            "not billed, and the term is one day short of a whole number of months. To bill that "
            "day too, leave out the time."
        )
    return row.model_copy(update={"end": row.end - _ONE_DAY})


def _require_times_in_order(row: Reservation) -> None:
    if row.end < row.start:
        raise row.fault("end", f"a day on or after the start, {row.start}")
    is_one_day = row.end == row.start
    started = (row.hours_of("start") or 0) % 24
    ended = (row.hours_of("end") or 0) % 24
    if is_one_day and 0 < ended <= started:
        raise row.fault("end", "a time after the start")
    require_hour(row, "start_hour_ending", row.start)
    require_hour(row, "end_hour_ending", row.end)
    if is_one_day and (row.start_hour_ending or 0) > (row.end_hour_ending or 25):
        raise row.fault("end_hour_ending", "an hour no earlier than start_hour_ending")


def _check_reservation_events(lists: RowsByKind) -> None:
    """Require that each event names a reservation, and fits its dates, service and capacity."""
    ids = [row.id for row in lists[Reservation]]
    by_id = {row.id.casefold(): row for row in lists[Reservation]}

    def require_within_dates(events: Sequence[Interruption | UnauthorizedIncrease]) -> None:
        require_listed(events, "reservation", ids, "reservations.csv")
        for event in events:
            reservation = by_id[event.reservation.casefold()]
            if not reservation.start <= event.date <= reservation.end:
                raise event.fault("date", f"a day from {reservation.start} to {reservation.end}")

    require_listed(lists[SecondaryPoints], "reservation", ids, "reservations.csv")
    require_within_dates(lists[Interruption])
    for cut in lists[Interruption]:
        reservation = by_id[cut.reservation.casefold()]
        if not reservation.non_firm or reservation.service == "hourly":
            raise cut.fault("reservation", "a non-firm daily, weekly or monthly reservation")
        if cut.hours > hours_in(cut.date):
            raise cut.fault("hours", f"at most the {hours_in(cut.date)} hours of that day")
        if (cut.mw or 0) > max(reservation.por_mw, reservation.pod_mw):
            raise cut.fault("mw", "at most the reserved capacity")
    require_within_dates(lists[UnauthorizedIncrease])
