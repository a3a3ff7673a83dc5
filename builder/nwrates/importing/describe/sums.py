"""Proposes a command that adds a file's delivery points, if its values seem to be such loads."""

import re
from collections.abc import Sequence

from nwrates.importing import units
from nwrates.importing.describe.columns import Column
from nwrates.importing.describe.command import Command
from nwrates.importing.describe.layout import Divider, ValueOptions
from nwrates.importing.read.header import SECTION
from nwrates.importing.read.headings import TOTAL, meter_columns, words_in

# Series that differ in these words are different measures of one load, and make no sum.
_MEASURE = re.compile(
    r"forecast\w*|schedule\w*|actual|estimated?|check|backup|del(ivered)?|rec(eived)?|net|gross"
    r"|(im|ex)ports?|in|out|forward|reverse|gen\w*|solar|max\w*|min(imum)?|peak|avg|average"
    r"|loss\w*|demand|register|[km]?var?h?|[km]?wh?|h|channel|direction|type|units?|uom"
)
_MAX_LISTED = 24


def sum_command(
    command: Command, values: ValueOptions, dividers: Sequence[Divider]
) -> tuple[str, Command] | None:
    """Return what can be added, in words, and the command that adds it; or None."""
    if all(units.is_price(column.heading) for column in values.columns):
        return None
    for divider in dividers:
        is_of_meters = bool(meter_columns([divider.title])) or divider.pick == SECTION
        names = _addable(divider.choices)
        if not names or _measures(divider.title) or not (is_of_meters or values.unit):
            continue
        adding = command.without("--where", f"{divider.pick}=")
        adding.add("--sum-over", divider.pick)
        if names != divider.choices:
            if len(names) > _MAX_LISTED:
                continue
            for name in names:
                adding.add("--where", f"{divider.pick}={name}")
        return f"{len(names):,} series", adding
    columns = _addable_columns(values)
    if not columns or dividers:
        return None
    adding = command.without("--column").without("--unit").without("", "CHOOSE_UNIT")
    for number, column in enumerate(columns):
        adding.add("--add" if number else "--column", f"load_mw={column.pick}")
    unit = values.unit_of(columns[0])
    suffix = units.REGISTER if values.are_registers else ""
    adding.add("--unit", f"load_mw={unit.name if unit else ''}{suffix}")
    return f"{len(columns)} columns", adding


def _addable_columns(values: ValueOptions) -> list[Column]:
    """Return the largest set of columns that share a unit of load and can be added."""
    by_unit: dict[str, dict[str, Column]] = {}
    for column in values.columns:
        unit = values.unit_of(column)
        if unit and 2 * column.missing_count < column.texts.total():
            by_unit.setdefault(unit.name, {})[column.heading] = column
    sets = [[each[name] for name in _addable(list(each))] for each in by_unit.values()]
    return max((each for each in sets if len(each) <= _MAX_LISTED), key=len, default=[])


def _addable(names: Sequence[str]) -> list[str]:
    """Return the names other than totals, if there are several and all measure the same thing."""
    parts = [name for name in names if not TOTAL.search(name)]
    return parts if len(parts) > 1 and len(set(map(_measures, parts))) == 1 else []


def _measures(name: str) -> frozenset[str]:
    return frozenset(filter(_MEASURE.fullmatch, words_in(name)))
