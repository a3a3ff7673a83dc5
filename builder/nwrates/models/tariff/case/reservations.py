"""Checks the reservations' times, and the rows of other files that name a reservation."""

from collections.abc import Sequence
from datetime import timedelta

from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import Row, require_listed
from nwrates.models.shared.billing.period import require_hour
from nwrates.models.tariff.tables.point_to_point import (
    Interruption,
    Reservation,
    UnauthorizedIncrease,
)
from nwrates.support.pacific_time import hours_in

_ONE_DAY = timedelta(days=1)


def with_checked_times(folder: InputFolder, rows: list[Reservation]) -> list[Reservation]:
    """The same rows, with `start` and `end` as their first and last days."""
    rows = [_with_last_day(folder, _with_first_day(row)) for row in rows]
    for row in rows:
        _require_times_in_order(row)
    return rows


def _with_first_day(row: Reservation) -> Reservation:
    if row.hours_of("start") == 24:
        return row.model_copy(update={"start": row.start + _ONE_DAY})
    return row


def _with_last_day(folder: InputFolder, row: Reservation) -> Reservation:
    """An end at midnight closes the day before. A cell cannot say that, so it gets that day."""
    if row.hours_of("end") != 0 or row.end_hour_ending:
        return row
    if row.end == row.start and not row.hours_of("start"):
        folder.caution(f"{row.place} ({row.id}): it ends as it starts; billed as that whole day.")
        return row
    if row.service in ("long-term", "monthly") and (row.end + _ONE_DAY).day == row.start.day:
        folder.caution(
            f"{row.place} ({row.id}): it ends as {row.end} begins, a day short of whole months. "
            "To bill that day, leave out the time."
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
        raise row.fault("end_hour_ending", "an hour no earlier than the first")


def require_known(rows: Sequence[Row], reserved: list[Reservation]) -> None:
    require_listed(rows, "reservation", [row.id for row in reserved], "reservations.csv")


def require_within_dates(
    events: Sequence[Interruption | UnauthorizedIncrease], reserved: list[Reservation]
) -> None:
    require_known(events, reserved)
    by_id = _by_id(reserved)
    for event in events:
        reservation = by_id[event.reservation.casefold()]
        if not reservation.start <= event.date <= reservation.end:
            raise event.fault("date", f"a day from {reservation.start} to {reservation.end}")


def check_interruptions(cuts: list[Interruption], reserved: list[Reservation]) -> None:
    require_within_dates(cuts, reserved)
    by_id = _by_id(reserved)
    for cut in cuts:
        reservation = by_id[cut.reservation.casefold()]
        if not reservation.non_firm or reservation.service == "hourly":
            raise cut.fault("reservation", "non-firm daily, weekly or monthly service")
        if cut.hours > hours_in(cut.date):
            raise cut.fault("hours", f"at most the {hours_in(cut.date)} hours of that day")
        if (cut.mw or 0) > max(reservation.por_mw, reservation.pod_mw):
            raise cut.fault("mw", "at most the reserved capacity")


def _by_id(reserved: list[Reservation]) -> dict[str, Reservation]:
    return {row.id.casefold(): row for row in reserved}
