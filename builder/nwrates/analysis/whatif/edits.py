"""Parses new values for inputs, as `--set`, overrides.csv and scenarios give them.

A change such as +=196 needs a cell that is not blank. +=10% is refused where it could mean either a
tenth more or ten points, as on a multiple or under a key that names both kinds of cell. Every new
value must lie within its cell's bounds.
"""

import operator
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import TypeAlias

from nwrates.errors import NwratesError
from nwrates.inputs.cells import spelled_number
from nwrates.inputs.dates import parse_month, split_day_and_hours
from nwrates.inputs.rows import Entry, choice_in, day_in, number_in
from nwrates.sheets.units import TEXT, percent, serial_of
from nwrates.sheets.writer.build_record import InputArea
from nwrates.workbook.input_keys import KeyedCell, KeyedInputs
from nwrates.workbook.labels import looks_like_a_number
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.values import Value

NewValue: TypeAlias = float | str | bool | date | None
CellEdit: TypeAlias = tuple[KeyedCell, Value]

_OPERATORS = {"+=": operator.add, "-=": operator.sub, "*=": operator.mul}
_FRACTION = percent(0).name
_LARGE_MULTIPLE = 10  # of a percentage's old value
# The units of a cell that may hold a ratio, so that 10% more could also be read as ten points.
_RATIO_UNITS = ("", "multiple", "factor", TEXT.name)


def entries_of(values: Mapping[str, NewValue], origin: str) -> list[Entry]:
    """Return arguments as if they were the cells of a file, with each key as the column."""

    def cell(value: NewValue) -> str | float:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return float(value) if isinstance(value, int | float) else str(value or "").strip()

    return [
        Entry(cell(value), file=origin, row=0, column=key, decimal_mark=".")
        for key, value in values.items()
    ]


def cells_with_key(
    inputs: KeyedInputs, key: str, place: str, settings: Sequence[str] = ()
) -> list[KeyedCell]:
    """Return the input cells that a key names, or raise an error that suggests similar keys."""
    if cells := inputs.select(key):
        return cells
    nearest = " or ".join(map(repr, inputs.nearest(key, settings)))
    advice = f" Did you mean {nearest}?" if nearest else ""
    raise NwratesError(
        f"{place}: no input is named {key!r}.{advice} Run `nwrates inputs` to list the inputs."
    )


def edits_of(entries: Iterable[tuple[Entry, list[KeyedCell]]]) -> list[CellEdit]:
    """Return each cell's new value. Entries apply in turn, so a later one builds on an earlier."""
    edits: dict[CellPlace, CellEdit] = {}
    for entry, cells in entries:
        _require_one_meaning(entry, cells)
        for cell in cells:
            old = edits[cell.place][1] if cell.place in edits else cell.value
            new_value = _new_value if cell.block.is_recorded else _value_as_typed
            edits[cell.place] = cell, new_value(entry, cell.block.built, old)
    return list(edits.values())


def whole_percent_warning(entry: Entry, cells: Sequence[KeyedCell]) -> str | None:
    """Return a warning if a percentage with no declared bounds gets 3, where 3% is likelier."""
    if "%" in entry.text or entry.text.startswith("*="):
        return None
    for cell in cells:
        built, old = cell.block.built, cell.value
        if cell.block.is_recorded or not _holds_fractions(built):
            continue
        try:
            new = _value_as_typed(entry, built, old)
        except NwratesError:  # its scenario reports it
            continue
        usual = abs(old) if isinstance(old, float) else 0
        if isinstance(new, float) and abs(new) >= 1 and abs(new) > usual * _LARGE_MULTIPLE:
            return (
                f"{entry.column} is a percentage, and {entry.text} makes it {new * 100:,.10g}%. "
                "Enter a percentage as a fraction, such as 0.03 for 3%."
            )
    return None


def _adds_a_percentage(entry: Entry) -> bool:
    return entry.text[:2] in ("+=", "-=") and "%" in entry.text


def _holds_fractions(built: InputArea) -> bool:
    return built.area.unit == _FRACTION or (built.bounds is not None and built.bounds.at_most == 1)


def _require_one_meaning(entry: Entry, cells: Sequence[KeyedCell]) -> None:
    """Refuse +=10% on mixed cells: it adds a tenth to an amount, but ten points to a fraction."""
    if not _adds_a_percentage(entry):
        return
    by_kind = {_holds_fractions(cell.block.built): cell for cell in reversed(cells)}
    if len(by_kind) > 1:
        raise entry.fault(
            "a key that matches only amounts or only percentages",
            f" This key matches both amounts ({by_kind[False].key}) and percentages "
            f"({by_kind[True].key}). Change them separately.",
        )


def _new_value(entry: Entry, built: InputArea, old: Value) -> Value:
    """Return the value that an entry gives a cell, or raise if the cell's bounds refuse it."""
    bounds, text = built.bounds, entry.text
    if bounds is None:
        if isinstance(old, float) and text[:2] in _OPERATORS:  # it takes a name or a number
            return _adjusted_number(entry, built, old)
        return _new_text(entry, built.choices)
    if not text and not bounds.required:
        return None
    if bounds.or_word and text.casefold() == bounds.or_word:
        return bounds.or_word
    advice = ""
    if text[:2] in _OPERATORS:
        number = _adjusted_number(entry, built, old)
        advice = f" The new value would be {number:,.10g}."
    elif bounds.is_date:
        number = _date_serial(entry)
    else:
        number = number_in(entry, str(bounds), is_fraction=bounds.at_most == 1)
    if not bounds.admits(number) or (bounds.whole and not number.is_integer()):
        raise entry.fault(str(bounds), advice)
    return number


def _value_as_typed(entry: Entry, built: InputArea, old: Value) -> Value:
    """Return the value for a cell that has no declared bounds, going by what it holds now."""
    if isinstance(old, bool):
        return choice_in(entry, ("TRUE", "FALSE", "yes", "no")) in ("TRUE", "yes")
    if entry.text[:2] in _OPERATORS:
        return _adjusted_number(entry, built, old)
    is_number = isinstance(entry.cell, float) or spelled_number(entry.text).by_decimal_mark
    if is_number and not (isinstance(old, str) and looks_like_a_number(old)):  # such as a code
        return number_in(entry, "a number", is_fraction=True)
    return _new_value(entry, built, old)


def _new_text(entry: Entry, choices: Sequence[str]) -> str | None:
    """Return the entry's text. It may be blank if that is a choice, or there are no choices."""
    if choices and (entry.text or "" not in choices):
        return choice_in(entry, [choice for choice in choices if choice])
    return entry.text or None


def _adjusted_number(entry: Entry, built: InputArea, old: Value) -> float:
    """Return the old value as adjusted by an entry such as +=5, +=10% or *=1.1."""
    sign, amount = entry.text[:2], entry.text[2:].strip()
    if not isinstance(old, float):  # a blank may stand for a default, and not for 0
        held = "is blank" if old is None else f"contains the text {old!r}"
        raise entry.fault("a plain number", f" The cell {held}.")
    if built.bounds and built.bounds.is_date and (sign == "*=" or "%" in amount):
        raise entry.fault("a date, or += or -= a number of days")
    operand = number_in(entry._replace(cell=amount), "a number", is_fraction=True)
    if _adds_a_percentage(entry) and not _holds_fractions(built):
        factor = _OPERATORS[sign](1, operand)
        if built.area.unit in _RATIO_UNITS:
            raise entry.fault(
                f"*={factor:.12g} to scale the value, or {sign}{operand:.12g} to change it by "
                "percentage points",
                " For this input, a percentage could mean either.",
            )
        sign, operand = "*=", factor
    return float(f"{_OPERATORS[sign](old, operand):.15g}")


def _date_serial(entry: Entry) -> float:
    day = day_in(entry, may_have_time=True) or parse_month(entry.text)
    if not day:
        raise entry.fault("a date such as 2004-10-31")
    _, hours = split_day_and_hours(entry.text)
    return serial_of(day) + (hours or 0) % 24 / 24
