"""The value of a cell, as every engine and reader gives it, and ways to compare two values."""

import math
from collections.abc import Callable
from typing import TypeAlias


class CellError(str):
    """An error value such as #DIV/0!, as opposed to text that happens to look like one."""

    __slots__ = ()


# Every number is a float. An empty cell and empty text are both None.
Value: TypeAlias = float | bool | str | CellError | None

# Called with a sheet name, a row and a column, both counted from 1.
ValueLookup: TypeAlias = Callable[[str, int, int], Value]


def as_value(value: object) -> Value:
    """Convert a library's own number, text or blank to a Value."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return float(value) + 0.0  # adding zero clears the sign of -0.0
    return str(value) or None


def same(first: Value, second: Value) -> bool:
    """Return whether two values are equal, apart from the digits that saving a file drops."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-11, abs_tol=1e-9)
    return first == second


def same_to_digits(first: Value, second: Value, digits: int = 15) -> bool:
    """Return whether one value could be the other, saved with this many significant digits.

    The default is all that can be typed in a cell, so two typed numbers must be equal.
    """
    if first == second or not (isinstance(first, float) and isinstance(second, float)):
        return first == second
    exponent = int(f"{min(abs(first), abs(second)):.15e}".partition("e")[2])
    # Over half of the last digit, since the longer number may itself have been rounded.
    return bool(first and second) and abs(first - second) < 0.7 * 10.0 ** (exponent + 1 - digits)


def without_noise(value: Value) -> Value:
    """Round off the binary noise that differs between engines and processors."""
    return float(f"{round(value, 9):.12g}") if isinstance(value, float) else value


def agree(first: Value, second: Value) -> bool:
    """Return whether two values are as close as two engines' results can be expected to be.

    This is looser than `same`, to allow for regressions and for sums of billions that cancel.
    """
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-7, abs_tol=2e-5)
    return first == second


def trimmed(result: Value) -> Value:
    """Strip the spaces around text, as LibreOffice does to a result that it merely loads."""
    return (result.strip() or None) if type(result) is str else result
