"""Units of power and energy: those that --unit names, and those that a heading shows."""

import re
from typing import NamedTuple

REGISTER = "-register"
_MEGA = {"W": 1e-6, "kW": 1e-3, "MW": 1.0}
_PREFIXES = {"": "", "k": "k", "kilo": "k", "m": "M", "mega": "M"}
_UNIT_WORDS = re.compile(
    r"(?<![a-z])(?:(?P<short>k|m|(?=wh)|(?<=[(\[])(?=w[)\]]))w"
    r"(?P<h>h(?:rs?)?|[- .·]h(?:rs?|ours?)?(?! ?\d| end| begin))?"
    r"|(?P<long>kilo|mega|)watts?(?P<hours>[- ]?hours?)?)(?![a-z])"
)
_PLACEHOLDER = re.compile(r"[\W_]*|#?n/?a|none|null", re.IGNORECASE)
_REACTIVE = re.compile(r"(?<![a-z])[km]var?h?(?![a-z])", re.IGNORECASE)
_PRICE_WORDS = re.compile(r"[$€£]|/ ?[km]wh|per[ _][km]wh|usd|price|cost|lmp|mills|cents")
_NOT_USD_PER_MWH = re.compile(r"[€£¢]|kw|mw(?! ?-?h)|cent(?!r)|mill|eur|gbp|cad\b")
_PER_MWH_OR_A_PRICE = re.compile(r"mw ?-?h|price|lmp")
# Such as 1000 kWh, MWh/h or MWh per day.
_QUALIFIED = re.compile(
    r"000'?s? ?[(\[]?[km]?w|x ?10|000'?s|hundred|thousand|million"
    r"|(?:wh?r?|hours?)\)? ?(?:/|per[ _])(?! ?interval)"
)
_REGISTER_WORDS = re.compile(
    r"regist|reading|meter read|cumul|running|index|dial"  # codespell:ignore regist
)


class LoadUnit(NamedTuple):
    """A unit of power or energy. A register is a meter's running total of energy."""

    name: str
    to_mega: float  # to MW, or to MWh
    is_energy: bool = False
    is_register: bool = False


UNITS = {
    unit.name: unit
    for name, to_mega in _MEGA.items()
    for unit in (
        LoadUnit(name, to_mega),
        LoadUnit(f"{name}h", to_mega, is_energy=True),
        LoadUnit(f"{name}h{REGISTER}", to_mega, is_energy=True, is_register=True),
    )
}


def parse_unit(text: str) -> LoadUnit | None:
    return next((unit for unit in UNITS.values() if unit.name.casefold() == text.casefold()), None)


def may_be_a_unit(text: str) -> bool:
    """Return whether a cell in a column of units has more than a placeholder, such as - or n/a."""
    return not _PLACEHOLDER.fullmatch(text)


def is_price(heading: str) -> bool:
    return bool(_PRICE_WORDS.search(heading.casefold()))


def may_be_usd_per_mwh(heading: str) -> bool:
    text = heading.casefold()
    is_a_price = is_price(text) and bool(_PER_MWH_OR_A_PRICE.search(text))
    return is_a_price and not is_price_in_other_unit(text)


def is_price_in_other_unit(heading: str) -> bool:
    """Return whether the heading is that of a price, but not one in dollars per MWh."""
    return is_price(heading) and bool(_NOT_USD_PER_MWH.search(heading.casefold()))


def names_a_register(heading: str) -> bool:
    return bool(_REGISTER_WORDS.search(heading.casefold()))


def has_a_qualified_unit(heading: str) -> bool:
    """Return whether the heading gives a multiple or a rate, such as 1000 kWh or MWh per day."""
    text = heading.casefold()
    return bool(_UNIT_WORDS.search(text) and _QUALIFIED.search(text) and not is_price(text))


def unit_named(heading: str) -> str | None:
    """Return the heading's unit of power or energy, which may be a reactive one such as kVArh."""
    if other := _REACTIVE.search(heading):
        return other[0].casefold()
    unit = unit_in_heading(heading)
    return unit.name if unit else None


def unit_in_heading(heading: str) -> LoadUnit | None:
    """Return the heading's unit, or None if it shows none, several, a multiple or a price."""
    if has_a_qualified_unit(heading):
        return None
    units = set()
    for found in _UNIT_WORDS.finditer(heading.casefold()):
        prefix = _PREFIXES[found["short"] or found["long"] or ""]
        units.add(UNITS[f"{prefix}W{'h' if found['h'] or found['hours'] else ''}"])
    return units.pop() if len(units) == 1 and not is_price(heading) else None
