"""The options of an import, parsed and checked before the file is read."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from nwrates.errors import NwratesError, suggestion
from nwrates.importing.choices import DATE_ORDERS, DUPLICATES, FILLS, HOUR_25, PEAKS, STAMPS, TABLES
from nwrates.importing.units import UNITS, LoadUnit, parse_unit
from nwrates.inputs.cells import spelled_number
from nwrates.inputs.dates import DateOrder, day_in_order, is_month_end, parse_day
from nwrates.inputs.rows import LARGEST, spelling_key

MAX_INTERVALS = 2_000_000
DATE_COLUMNS, MAX_TIME_COLUMNS = 3, 5

_LOAD_COLUMNS = ("hlh_mwh", "llh_mwh", "peak_mw")
_TIME_COLUMNS = {"hourly": ("date", "hour_ending"), "daily": ("date",)}
_NAME = re.compile(r"[^\W\d_]\w{0,99}")


@dataclass(frozen=True, kw_only=True)
class ImportRequest:
    """The options of `import_table`. Creating one raises NwratesError if they are invalid."""

    source: Path
    out: Path
    time: Sequence[str] = ()  # one column, or those over which a date and time are split
    hour: str | None = None
    until: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    add: Sequence[tuple[str, str]] = ()  # a name, and a further column to add to it
    sum_over: Sequence[str] = ()
    across: Mapping[str, str] = field(default_factory=dict)  # {name: its set of columns}
    constants: Mapping[str, str] = field(default_factory=dict)
    where: Sequence[tuple[str, str]] = ()
    table: str = "hourly"
    peak: str = "all"
    zone: str | None = None
    stamps: str | None = None
    hour_25: str | None = None
    first_day: date | None = None
    last_day: date | None = None
    fill: str | None = None
    omit_gaps: bool = False
    duplicates: str | None = None
    units: Mapping[str, LoadUnit] = field(default_factory=dict)
    scale: Mapping[str, float] = field(default_factory=dict)
    valid: Mapping[str, tuple[float | None, float | None]] = field(default_factory=dict)
    spike: Mapping[str, float] = field(default_factory=dict)
    date_order: DateOrder | None = None
    holidays: bool = True
    sheet: str | None = None
    member: str | None = None
    append: bool = False
    force: bool = False

    def __post_init__(self) -> None:
        _check_choices(self)
        _check_names(self)
        _check_value_options(self)
        _check_days(self)

    @property
    def names(self) -> list[str]:
        """Return the value columns' output names. Green Button data has none until opened."""
        return [*self.columns, *self.across]

    @property
    def picks(self) -> list[tuple[str, str]]:
        """Return the output name and the file's column, or set of columns, of each value read."""
        return [*self.columns.items(), *self.across.items(), *self.add]

    @property
    def has_energy(self) -> bool:
        return any(unit.is_energy for unit in self.units.values())

    @property
    def has_register(self) -> bool:
        return any(unit.is_register for unit in self.units.values())

    @property
    def treats_gaps(self) -> bool:
        return bool(self.fill or self.omit_gaps)

    @property
    def is_monthly(self) -> bool:
        return self.table not in _TIME_COLUMNS

    @property
    def identifying_columns(self) -> list[str]:
        """Return the output columns that identify a row: the constants, then the time."""
        return [*self.constants, *_TIME_COLUMNS.get(self.table, ["month"])]

    @property
    def out_columns(self) -> list[str]:
        value_columns = _LOAD_COLUMNS if self.table == "monthly-load" else self.names
        return [*self.identifying_columns, *value_columns]

    def wants_mw(self, name: str) -> bool:
        """Return whether the output column of this name is a load in MW."""
        return name.casefold().split("_")[-1] == "mw" or self.table == "monthly-load"

    def covers(self, day: date) -> bool:
        """Return whether the day is within --from and --through."""
        return (self.first_day or day) <= day <= (self.last_day or day)


def parse_day_option(option: str, day: date | str | None) -> date | None:
    if day is None:
        return None
    parsed = day_in_order(parse_day(str(day)), None)
    if parsed is None:
        raise _option_error(option, str(day), "a day such as 2017-10-31")
    return parsed


def as_list(given: str | Sequence[str]) -> list[str]:
    """Return the values of an option that may be repeated."""
    return list(map(str, given if isinstance(given, list | tuple | set) else [given]))


def as_pairs(given: Mapping[str, str | Sequence[str]]) -> list[tuple[str, str]]:
    """Return a pair for each value of each key, as --where and --add take them."""
    return [(key, value) for key, values in given.items() for value in as_list(values)]


def parse_across_option(across: str | None) -> dict[str, str]:
    """Parse NAME or NAME=SET into {name: set}, where the set may be empty."""
    if across is None:
        return {}
    name, _, start = across.partition("=")
    return {name.strip(): start.strip()}


def parse_unit_option(units: Mapping[str, str]) -> dict[str, LoadUnit]:
    given = {}
    for name, text in units.items():
        if (unit := parse_unit(text)) is None:
            expected = f"one of {', '.join(UNITS)}"
            raise _option_error(f"--unit {name}", text, expected, suggestion(text, UNITS))
        given[name] = unit
    return given


def _option_error(option: str, found: object, expected: str, advice: str = "") -> NwratesError:
    return NwratesError(f"{option}: expected {expected}, found {found!r}.{advice}")


def _require_choice(option: str, found: str | None, choices: Sequence[str]) -> None:
    if found is not None and found not in choices:
        expected = f"one of {', '.join(choices)}"
        raise _option_error(option, found, expected, suggestion(found, choices))


def _check_choices(request: ImportRequest) -> None:
    _require_choice("--date-order", request.date_order, DATE_ORDERS)
    _require_choice("--as", request.table, TABLES)
    _require_choice("--stamps", request.stamps, STAMPS)
    _require_choice("--fill", request.fill, FILLS)
    _require_choice("--duplicates", request.duplicates, DUPLICATES)
    _require_choice("--hour-25", request.hour_25, HOUR_25)
    _require_choice("--peak", request.peak, PEAKS)
    if request.peak != "all" and request.table != "monthly-load":
        raise NwratesError("--peak applies only to --as monthly-load.")
    if request.fill and request.omit_gaps:
        raise NwratesError("Use --fill or --omit-gaps, not both.")
    if request.append and request.force:
        raise NwratesError("Use --append or --force, not both.")
    if request.hour and request.until:
        raise NwratesError(
            "Use --hour (the hour column) or --until (the end-date column), not both."
        )
    if request.across and (request.columns or request.add or request.hour or request.until):
        raise NwratesError("--across cannot be used with --column, --add, --hour or --until.")
    if len(request.time) > MAX_TIME_COLUMNS:
        raise NwratesError("Use --time at most five times: year, month, day, hour and minute.")
    if len(request.time) > DATE_COLUMNS and (request.hour or request.until or request.across):
        raise NwratesError(
            "When --time is used four or five times, the fourth column is the hour. Leave out "
            "--hour, --until and --across."
        )


def _check_names(request: ImportRequest) -> None:
    if request.table == "monthly-load" and len(request.columns) > 1:
        raise NwratesError("--as monthly-load takes exactly one --column, a load in MW.")
    named = {
        "--column": request.columns,
        "--across": request.across,
        "--constant": request.constants,
    }
    for option, names in named.items():
        for name in names:
            if not _NAME.fullmatch(name):
                expected = (
                    "a name of letters, digits and underscores, such as load_mw, before the ="
                )
                raise _option_error(option, name, expected)
    spellings = [spelling_key(name) for name in request.out_columns]
    for name, spelling in zip(request.out_columns, spellings, strict=True):
        if spellings.count(spelling) > 1:
            raise NwratesError(f"The table would have the column {name} twice. Use another name.")
    for name, value in request.constants.items():
        if not (value.strip() and len(value) <= 100 and value.isprintable()):
            raise _option_error(f"--constant {name}", value, "1 to 100 characters, on one line")
        if value.strip()[0] in "=+-@" and not spelled_number(value).by_decimal_mark:
            expected = "text that does not start with =, +, - or @"
            raise _option_error(
                f"--constant {name}", value, expected, " Excel would read it as a formula."
            )


def _check_value_options(request: ImportRequest) -> None:
    by_column: dict[str, Iterable[str]] = {
        "--add": dict(request.add),
        "--unit": request.units,
        "--scale": request.scale,
        "--valid": request.valid,
        "--spike": request.spike,
    }
    for option, names in by_column.items():
        for name in names if request.names else ():
            _require_choice(option, name, request.names)
    for name, factor in request.scale.items():
        if not 0 < abs(factor) < LARGEST:
            expected = "a factor other than 0, of at most 15 digits"
            raise _option_error(f"--scale {name}", factor, expected)
    for name, step in request.spike.items():
        if not step > 0:
            raise _option_error(f"--spike {name}", step, "a threshold above 0")
    for name, (low, high) in request.valid.items():
        least = -LARGEST if low is None else low
        most = LARGEST if high is None else high
        if not least <= most:
            raise _option_error(f"--valid {name}", f"{low}:{high}", "LOW no greater than HIGH")


def _check_days(request: ImportRequest) -> None:
    first, last = request.first_day, request.last_day
    if first and last and first > last:
        raise _option_error("--through", str(last), f"a day no earlier than --from {first}")
    if request.is_monthly and first and first.day != 1:
        raise _option_error("--from", str(first), "the first day of a month, for a monthly table")
    if request.is_monthly and last and not is_month_end(last):
        raise _option_error("--through", str(last), "the last day of a month, for a monthly table")
