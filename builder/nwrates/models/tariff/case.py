"""The input tables, read and checked against one another."""

from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import R, Row, require_unique
from nwrates.models.tariff import tables as t
from nwrates.pacific import hours_in, month_after

M = TypeVar("M", bound=t.Monthly)

_FIRST_YEAR, _LAST_YEAR = 1990, 2170
# No two rows of a table may agree in all of these.
_KEYS = {
    "reservations": ("id",),
    "secondary_points": ("reservation", "month"),
    "interruptions": ("reservation", "date", "hours", "mw"),
    "unauthorized_increases": ("reservation", "date", "hour_ending"),
    "deferrals": ("id",),
    "network_resources": ("resource", "month"),
    "fpt": ("id",),
    "ir": ("id",),
    "facilities": ("id",),
    "demands": ("contract", "month"),
    "advance_funding": ("facility", "month"),
    "reserve_energy": ("reserve", "date", "hour_ending"),
    "balancing": ("resource", "service", "month"),
    "oversupply": ("date", "hour_ending"),
    "reactive_power": ("point", "month"),
    "failures_to_comply": ("date", "hour_ending"),
    "late_payments": ("invoice", "paid"),
    "resources": ("resource",),
    "spill_days": ("date",),
}


def key_of(table: str) -> tuple[str, ...]:
    return _KEYS.get(table, ("month",))


@dataclass(frozen=True)
class Case:
    inputs: InputFolder
    settings: t.Settings
    months: list[date]

    @property
    def end(self) -> date:
        """The day after the billing period."""
        return month_after(self.months[-1])

    def has(self, table: str) -> bool:
        return self.inputs.has(table)

    def rows(self, table: str, kind: type[R]) -> list[R]:
        rows, key = self.inputs.optional(table, kind), key_of(table)
        what = " and ".join(key).replace("_", " ")
        require_unique(
            rows, key[0], lambda row: tuple(str(getattr(row, it)).casefold() for it in key), what
        )
        for row in rows:
            if isinstance(row, t.Hourly | t.Increase):
                require_hour(row, "hour_ending", row.date)
        return rows

    def by_month(self, table: str, kind: type[M]) -> list[M | None]:
        rows = {row.month: row for row in self.rows(table, kind)}
        if rows:
            self.inputs.require_rows(table, [f"{it:%Y-%m}" for it in self.months if it not in rows])
        return [rows.get(month) for month in self.months]


def read_case(inputs: InputFolder) -> Case:
    settings = inputs.case_settings(t.Settings)
    if not _FIRST_YEAR <= settings.first_month.year <= _LAST_YEAR:
        raise settings.fault("first_month", f"a month from {_FIRST_YEAR} to {_LAST_YEAR}")
    months = [month_after(settings.first_month, later) for later in range(settings.months)]
    return Case(inputs, settings, months)


def require_hour(row: Row, field: str, day: date) -> None:
    if (getattr(row, field) or 0) > hours_in(day):
        raise row.fault(field, f"an hour from 1 to {hours_in(day)} on {day}")
