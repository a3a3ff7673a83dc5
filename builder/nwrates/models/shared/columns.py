"""Turns a column's declaration into the label, unit, bounds and choices of its cells."""

from dataclasses import dataclass, replace
from datetime import date

from pydantic.fields import FieldInfo

from nwrates.inputs.rows import (
    MAY_BE_NONE,
    NO_LIMIT,
    Row,
    choices_of,
    holds,
    holds_days,
    holds_numbers,
    limits_of,
)
from nwrates.models.shared import plausible
from nwrates.models.shared.units import (
    AMW,
    CENTS,
    FINE_MWH,
    KVAR,
    KW,
    MILES,
    MW_DAYS,
    NUMBER,
    PER_MWH,
)
from nwrates.sheets.blocks import CellValue
from nwrates.sheets.units import (
    A_DATE,
    DATE,
    DATE_AND_TIME,
    DATE_OR_BLANK,
    MONTH,
    TEXT,
    YEAR,
    Bounds,
    PlausibleRange,
    Unit,
    percent,
    serial_of,
)

YES, NO = "yes", "no"
FILE_ONLY = "file only"  # marks the type of a column that no cell holds

_UNITS_BY_SUFFIX = {
    "_usd_per_mwh": PER_MWH,
    "_usd_per_kw": Unit("$/kW", 2),
    "_usd": CENTS,
    "_mwh": FINE_MWH,
    "_amw": AMW,
    "_mw_days": MW_DAYS,
    "_mw": Unit("MW", 2),
    "_kw": KW,
    "_kvar": KVAR,
    "_miles": MILES,
    "_cfs": Unit("cfs"),
}
_CAPITALIZED = (
    "CDQ CHWM CSL FPT FPT1 GTA HLH HWM ID IR JOE LDD LGR LLH NLSL POD POR RHWM RPSA STR TOCA UFT"
)
_CAPITALS = {word.lower(): word for word in (*_CAPITALIZED.split(), "California")}


@dataclass(frozen=True)
class ColumnSpec:
    label: str
    unit: Unit
    bounds: Bounds | None  # None for text
    choices: tuple[str, ...] = ()


def column_spec(kind: type[Row], name: str, *, required: bool = False) -> ColumnSpec:
    """Return how a column's cells look and what they accept. `required` ones may not be blank.

    The unit follows from the end of the column's name, unless its type is annotated with a `Unit`.
    """
    info = kind.model_fields[name]
    suffix = next((ending for ending in _UNITS_BY_SUFFIX if f"_{name}".endswith(ending)), "")
    label = info.title or _label_from(name.removesuffix(suffix))
    declared = next((mark for mark in info.metadata if isinstance(mark, Unit)), None)
    if holds(info, date):
        unit = declared or (DATE if holds_days(info) else MONTH)
        return ColumnSpec(label, unit, A_DATE if required else DATE_OR_BLANK)
    if not holds_numbers(info):
        return ColumnSpec(label, TEXT, None, (YES, NO) if holds(info, bool) else choices_of(info))
    limits = limits_of(info)
    bounds = Bounds(
        at_least=limits.get("ge"),
        above=limits.get("gt"),
        at_most=limits.get("le"),
        required=required,
        whole=holds(info, int),
        or_word=MAY_BE_NONE if MAY_BE_NONE in info.metadata else "",
    )
    unit = declared or _usual_unit(name, suffix, bounds)
    return ColumnSpec(label, unit, replace(bounds, plausible=_plausible_range(info, unit, bounds)))


def _plausible_range(info: FieldInfo, unit: Unit, bounds: Bounds) -> PlausibleRange | None:
    """Return the range that the column declares, or else the usual one for its unit."""
    declared = [mark for mark in info.metadata if isinstance(mark, PlausibleRange)]
    if declared or bounds.whole:
        return declared[-1] if declared else None
    usual = plausible.BY_UNIT.get(unit.name)
    if usual and bounds.at_least is not None and usual.low < bounds.at_least:
        return replace(usual, low=bounds.at_least)
    return usual


def must_be_filled(info: FieldInfo) -> bool:
    return info.is_required() and not holds(info, type(None))


def in_words(name: str) -> str:
    """Return the name of a file or column as words, with its abbreviations in capitals."""
    return " ".join(_CAPITALS.get(word, word) for word in name.split("_"))


def _label_from(name: str) -> str:
    label = in_words(name)
    return label[0].upper() + label[1:]


def _usual_unit(name: str, suffix: str, bounds: Bounds) -> Unit:
    if bounds.whole:
        return YEAR if name.endswith("year") else _UNITS_BY_SUFFIX.get(suffix, NUMBER)
    if bounds.at_most == 1:
        return percent(2)
    return _UNITS_BY_SUFFIX.get(suffix, replace(NUMBER, places=2))


def cell_value_of(value: object) -> CellValue:
    if isinstance(value, bool):
        return YES if value else None
    if isinstance(value, date):
        return serial_of(value)
    assert value is None or isinstance(value, str | int | float)
    return MAY_BE_NONE if value == NO_LIMIT else value


def cell_value_in(row: Row | None, name: str) -> CellValue:
    if row is None:  # a month or an hour that has no row in the file
        return None
    value = getattr(row, name)
    if isinstance(value, date) and (hours := row.hours_of(name)):
        if DATE_AND_TIME not in type(row).model_fields[name].metadata:
            hours %= 24  # where the day is what counts, 24:00 stays in the day that it ends
        return serial_of(value) + hours / 24
    return cell_value_of(value)
