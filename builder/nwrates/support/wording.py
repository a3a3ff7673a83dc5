"""Counts, lists and amounts, as messages word them."""

from collections.abc import Sequence
from pathlib import Path

DOLLARS, _THOUSANDS_OF_DOLLARS = "$", "$000"


def counted(count: int, thing: str) -> str:
    """Return text such as "1 row" or "1,200 rows"."""
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"


def unit_in_words(unit: str) -> str:
    """Return a unit as it reads after a number, where $000 would look like a second number."""
    return "thousand dollars" if unit == _THOUSANDS_OF_DOLLARS else unit


def with_unit(number: str, unit: str) -> tuple[str, str]:
    """Return a formatted number and the unit that follows it: "-$1,200" and "", or "5" and "MW"."""
    if unit != DOLLARS:
        return number, unit_in_words(unit)
    digits = number.lstrip("+-")
    return f"{number.removesuffix(digits)}${digits}", ""


def some_of(texts: Sequence[str], most: int, separator: str = ", ") -> str:
    """Join the first few texts, and say how many more there are."""
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return separator.join(texts[:most]) + more


def distinct_names(paths: Sequence[Path]) -> list[str]:
    """Return the files' names, with only as many of their folders as it takes to differ."""
    for depth in range(1, max(len(path.parts) for path in paths) + 1):
        names = ["/".join(path.parts[-depth:]) for path in paths]
        if len(set(names)) == len(set(paths)):
            break
    return names
