"""Shows a number with the digits that its cell shows.

Only the decimals, the percent sign and dates are read. openpyxl can tell a date's code too, but
takes longer to import than a small workbook takes to read.
"""

import re
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Decimal, localcontext
from functools import cache
from typing import NamedTuple

from nwrates.xlsx.values import same

GENERAL = "General"
DAYS_TO_1904 = 1462  # from the usual first day to that of the 1904 date system
# The formats that a file gives by number alone.
BUILT_IN = {
    1: "0",
    2: "0.00",
    **dict.fromkeys((3, 5, 6, 37, 38, 41, 42), "#,##0"),
    **dict.fromkeys((4, 7, 8, 39, 40, 43, 44), "#,##0.00"),
    9: "0%",
    10: "0.00%",
    **dict.fromkeys((14, 15, 16, 22), "yyyy-mm-dd"),
    17: "mmm-yy",
}

_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_DIGITS = re.compile(r"[0#?,]*(?:\.(?P<decimals>[0#?]*))?")
_MOST_PLACES = 10


class NumberFormat(NamedTuple):
    """The parts of a number format that decide which digits are shown."""

    places: int | None  # None if the format does not fix them
    is_percent: bool = False
    is_grouped: bool = True
    is_date: bool = False

    def show(self, value: float, sign: str = "") -> str:
        """Format a number. Pass "+" as `sign` for a change, so that an increase has a sign too."""
        if self.places is None:
            is_year = value.is_integer() and 1900 <= value <= 2200 and not sign
            return f"{value:.0f}" if is_year else f"{value:{sign}z,.10g}"
        shown = Decimal(f"{value:.15g}") * (100 if self.is_percent else 1)
        with localcontext(rounding=ROUND_HALF_UP):  # as a spreadsheet rounds, and Python does not
            digits = f"{shown:{sign}z{',' * self.is_grouped}.{self.places}f}"
        return digits + "%" * self.is_percent + " pt" * bool(self.is_percent and sign)

    def widened_to_distinguish(self, old: float, new: float) -> "NumberFormat":
        """Add as many decimals as it takes to show that two numbers differ, and by how much."""
        if same(old, new):
            return self

        def shows_change(wider: NumberFormat) -> bool:
            return wider.show(old) != wider.show(new) and wider.show(new - old) != wider.show(0)

        return self._widened(shows_change)

    def widened_to_fit(self, values: Sequence[float]) -> "NumberFormat":
        """Add as many decimals as it takes to show these numbers exactly."""
        scale = 100 if self.is_percent else 1
        return self._widened(
            lambda wider: all(
                same(round(value * scale, wider.places), value * scale) for value in values
            )
        )

    def telling_apart(self, values: Sequence[float]) -> "NumberFormat":
        """Return this format or, if it shows different numbers alike, one with all their digits."""
        if len(set(map(self.show, values))) == len(set(values)):
            return self
        exponents = (Decimal(f"{value:.15g}").as_tuple().exponent for value in values)
        return NumberFormat(places=max(0, *(-int(exponent) for exponent in exponents)))

    def _widened(self, suits: Callable[["NumberFormat"], bool]) -> "NumberFormat":
        """Return the format with the fewest added decimals that suits, or else General."""
        if self.places is None:
            return self
        tries = (self._replace(places=places) for places in range(self.places, _MOST_PLACES + 1))
        return next(filter(suits, tries), GENERAL_FORMAT)

    @property
    def code(self) -> str:
        """Return a plain format code that shows these digits."""
        if self.places is None:
            return GENERAL
        decimals = "." + "0" * self.places if self.places else ""
        return ("#,##0" if self.is_grouped else "0") + decimals + "%" * self.is_percent


GENERAL_FORMAT = NumberFormat(places=None)


@cache
def number_format_of(number_format: str) -> NumberFormat:
    """Parse a format code such as #,##0.00. A code that is not understood counts as General."""
    code = _LITERALS.sub("", number_format).partition(";")[0].lower().replace("general", "")
    if re.search("[dy]|mmm", code):
        return NumberFormat(places=None, is_date=True)
    digits = next((found for found in _DIGITS.finditer(code) if found[0].strip(",.")), None)
    is_scaled = bool(digits and digits[0].endswith(","))  # in thousands
    if not digits or is_scaled or re.search("e[+-]|/|[hs]", code):
        return GENERAL_FORMAT
    return NumberFormat(len(digits["decimals"] or ""), "%" in code, "," in digits[0])
