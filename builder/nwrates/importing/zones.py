"""Time zones by name, and the instant of a clock time in one."""

from datetime import date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

from nwrates.errors import NwratesError, suggestion
from nwrates.importing.stamps import DAY_S, offset_named
from nwrates.support import pacific_time

_PREVAILING = {
    "pacific": pacific_time.ZONE,
    "mountain": "America/Denver",
    "central": "America/Chicago",
    "eastern": "America/New_York",
}


def zone_named(name: str) -> tzinfo:
    spelling = name.strip().casefold()
    if (offset_s := offset_named(spelling)) is not None:
        return timezone(timedelta(seconds=offset_s))
    if spelling in _PREVAILING:
        return ZoneInfo(_PREVAILING[spelling])
    known = _PREVAILING | {zone.casefold(): zone for zone in available_timezones()}
    if spelling not in known:
        raise NwratesError(
            f"--zone: found {name!r}; wanted pacific, UTC, an offset such as UTC-8, or a name "
            f"such as America/Boise.{suggestion(name, known.values())}"
        )
    return ZoneInfo(known[spelling])


def instant_of(day: date, seconds: int, zone: tzinfo, fold: int = 0) -> int:
    moment = datetime.combine(day, time(), zone) + timedelta(seconds=seconds)
    return round(moment.replace(fold=fold).timestamp())


def both_instants(day: date, seconds: int, zone: tzinfo) -> tuple[int, int]:
    """They differ for a time that happens twice, and are reversed for one that is skipped."""
    return instant_of(day, seconds, zone, fold=0), instant_of(day, seconds, zone, fold=1)


def length_of_day_s(day: date, zone: tzinfo) -> int:
    return instant_of(day, DAY_S, zone) - instant_of(day, 0, zone)
