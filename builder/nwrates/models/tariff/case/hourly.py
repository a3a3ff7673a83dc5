"""Reads the hourly files, and insists on every hour of the billing period, once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import require_listed, require_unique
from nwrates.models.shared.billing.hourly_rows import every_hour, hour_of
from nwrates.models.shared.billing.period import BillingPeriod, Hour
from nwrates.models.shared.billing.period_tables import BillingHourRow
from nwrates.models.shared.input_tables import read_table
from nwrates.models.tariff.tables.hourly import (
    GenerationHour,
    HourlyPrice,
    LoadHour,
    ResourceInTesting,
    SpillDay,
)

_USUAL_TESTING_DAYS = 90


class MeteredResource(NamedTuple):
    first_row: GenerationHour  # in the file, whose spelling of its name stands
    rows: list[GenerationHour]
    testing: ResourceInTesting | None


@dataclass(frozen=True)
class HourlyData:
    """Each list of rows is in the order of the hours."""

    days: list[date]
    load: list[LoadHour]  # empty if only resources are billed
    resources: list[MeteredResource]
    prices: list[HourlyPrice]
    spill_days: set[date]


def read_hourly(folder: InputFolder, period: BillingPeriod) -> HourlyData | None:
    if folder.is_blank:
        return HourlyData(days=[], load=[], resources=[], prices=[], spill_days=set())
    load = read_table(folder, LoadHour)
    generation = read_table(folder, GenerationHour)
    in_testing = read_table(folder, ResourceInTesting)
    by_resource = _by_resource(generation)
    names = [rows[0].resource for rows in by_resource]
    require_listed(in_testing, "resource", names, "generation_imbalance.csv")
    if not load and not generation:
        return None

    by_resource = _within_period(folder, by_resource, period)
    days, hours = period.days, period.hours
    load_by_hour = every_hour(load, hours) if load else []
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
        prices=every_hour(prices, hours),
        spill_days={row.date for row in spills},
    )


def _by_resource(generation: list[GenerationHour]) -> list[list[GenerationHour]]:
    by_name = defaultdict(list)
    for row in generation:
        by_name[row.resource.casefold()].append(row)
    return list(by_name.values())


def _within_period(
    folder: InputFolder, by_resource: list[list[GenerationHour]], period: BillingPeriod
) -> list[list[GenerationHour]]:
    """Without the rows outside it, nor the resources that have only such rows."""
    billed, idle = [], []
    for rows in by_resource:
        if within := [row for row in rows if period.covers(row.date)]:
            billed.append(within)
        else:
            idle.append(rows[0])
    if not billed:
        return by_resource  # the period is wrong, and the missing hours will say so
    for row in idle:
        file = row.entry("date").file
        folder.caution(f"{file}: {row.resource} has no row in the billing period.")
    return billed


def _resource_of(
    rows: list[GenerationHour], in_testing: list[ResourceInTesting], hours: list[Hour]
) -> MeteredResource:
    first = rows[0]
    for row in rows:
        if row.kind != first.kind:
            advice = " If its testing ends within the period, see testing_start."
            raise row.fault("kind", f"{first.kind}, as on row {first.entry('kind').row}", advice)
    whose = f" for {first.resource}"
    require_unique(rows, "hour_ending", hour_of, f"hour{whose}")
    name = first.resource.casefold()
    testing = next((row for row in in_testing if row.resource.casefold() == name), None)
    return MeteredResource(first, every_hour(rows, hours, whose), testing)


def _caution_endless_testing(folder: InputFolder, resource: MeteredResource, days: int) -> None:
    has_start = resource.testing is not None and resource.testing.testing_start is not None
    if resource.first_row.kind == "testing" and not has_start and days > _USUAL_TESTING_DAYS:
        folder.caution(
            f"{resource.first_row.resource} is exempt from band 3 for all {days} days. "
            "Give its testing_start in resources.csv to apply the limit."
        )
