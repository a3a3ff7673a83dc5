"""Turns a meter, price, weather or flow file into an input table.

`request` checks the options and `run` calls the stages: `read` (the file's dated rows), `time`
(each row's place on a timeline), `series` (one value per slot), then `table` and `output`.
`describe` tries those stages on a file in order to propose a command.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from os import PathLike
from pathlib import Path
from typing import cast

__all__ = ["Imported", "import_table"]


@dataclass(frozen=True)
class Imported:
    """The result of an import: the file written, its warnings and a summary."""

    path: Path
    rows: int  # written by this call, without the header
    warnings: tuple[str, ...]
    summary: tuple[str, ...] = field(default=(), compare=False)  # its span, totals and extremes


def import_table(
    source: str | PathLike[str],
    out: str | PathLike[str],
    *,
    time: str | Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    add: Mapping[str, str | Sequence[str]] | None = None,
    sum_over: str | Sequence[str] = (),
    across: str | None = None,
    hour: str | None = None,
    until: str | None = None,
    constants: Mapping[str, str] | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    table: str = "hourly",
    peak: str = "all",
    zone: str | None = None,
    stamps: str | None = None,
    hour_25: str | None = None,
    first_day: date | str | None = None,
    last_day: date | str | None = None,
    fill: str | None = None,
    omit_gaps: bool = False,
    duplicates: str | None = None,
    unit: Mapping[str, str] | None = None,
    scale: Mapping[str, float] | None = None,
    valid: Mapping[str, tuple[float | None, float | None]] | None = None,
    spike: Mapping[str, float] | None = None,
    date_order: str | None = None,
    holidays: bool = True,
    sheet: str | None = None,
    member: str | None = None,
    append: bool = False,
    force: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Imported:
    """Write `out` as UTF-8 CSV, or raise NwratesError and write nothing.

    The keywords are the options of `nwrates import`; `table` is --as, and `first_day` and
    `last_day` are --from and --through. `progress` is called with the fraction done.
    """
    from nwrates.importing import request as options
    from nwrates.importing.run import run_import
    from nwrates.inputs.dates import DateOrder
    from nwrates.inputs.rows import Entry, warn_of_far_future_years

    request = options.ImportRequest(
        source=Path(source),
        out=Path(out),
        time=options.as_list(time),
        hour=hour,
        until=until,
        columns=columns or {},
        add=options.as_pairs(add or {}),
        sum_over=options.as_list(sum_over or ()),
        across=options.parse_across_option(across),
        constants={name: str(value) for name, value in (constants or {}).items()},
        where=options.as_pairs(where or {}),
        table=table,
        peak=peak,
        zone=zone,
        hour_25=hour_25,
        stamps=stamps,
        first_day=options.parse_day_option("--from", first_day),
        last_day=options.parse_day_option("--through", last_day),
        fill=fill,
        omit_gaps=omit_gaps,
        duplicates=duplicates,
        units=options.parse_unit_option(unit or {}),
        scale=scale or {},
        valid=valid or {},
        spike=spike or {},
        date_order=cast(DateOrder | None, date_order),
        holidays=holidays,
        sheet=sheet,
        member=member,
        append=append,
        force=force,
    )
    rows, warnings, summary = run_import(request, progress or (lambda done: None))
    limits = {"--from": first_day, "--through": last_day}
    entries = [Entry(str(day), option, 0, "", None) for option, day in limits.items() if day]
    warn_of_far_future_years(entries, warnings.append)
    return Imported(request.out, rows, tuple(warnings), tuple(summary))
