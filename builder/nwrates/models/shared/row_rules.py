"""Rules that a row of inputs must obey. Each is declared once, for both files and cells.

A rule's condition is an expression. A workbook gets the expression as a formula, and this module
evaluates the same expression on the rows of a file.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

from nwrates.errors import NwratesError
from nwrates.inputs.rows import Row
from nwrates.models.shared.columns import cell_value_in, column_spec
from nwrates.sheets.blocks import CellValue
from nwrates.sheets.formula.expressions import (
    Call,
    Constant,
    Described,
    Expr,
    Kind,
    ModelError,
    Negation,
    Operation,
)
from nwrates.sheets.units import TEXT

Columns: TypeAlias = Mapping[str, Expr]  # a row's cells, by their names in the file


@dataclass(frozen=True)
class RowRule:
    """A condition on one row. A file that breaks it is refused, and a workbook marks the row."""

    problem: str  # the text in the workbook's Problem column
    is_broken: Callable[[Columns], Expr]
    column: str | tuple[str, ...]  # the column that a refusal names: of several, the first filled
    # What that column should hold. Both texts may quote values, as in "at most {total_mw}".
    wanted: str
    advice: str = ""

    def require(self, row: Row, **outside: float | str) -> None:
        """Refuse a file's row if it breaks the rule.

        Use this for a rule that also reads values from `outside` the row, such as a setting or a
        running balance. The sheet passes `is_broken` its own cells under the same names.
        """
        constants = {name: Constant(value) for name, value in outside.items()}
        if _evaluator(self.is_broken({**_file_columns(type(row)), **constants}))(row):
            raise self.refusal(row, **outside)

    def refusal(self, row: Row, **outside: float | str) -> NwratesError:
        """Return the error that names the file, row and column at fault."""
        names = (self.column,) if isinstance(self.column, str) else self.column
        blamed = next((name for name in names if getattr(row, name)), names[0])
        advice = f" {self.advice}" if self.advice else ""
        values = vars(row) | outside
        return row.fault(blamed, self.wanted.format_map(values), advice.format_map(values))


def require_rules(rows: Sequence[Row], rules: Sequence[RowRule]) -> None:
    """Refuse the first row of a file that breaks one of the rules."""
    if not rows or not rules:
        return
    columns = _file_columns(type(rows[0]))
    tests = [(rule, _evaluator(rule.is_broken(columns))) for rule in rules]
    for row in rows:
        for rule, is_broken_by in tests:
            if is_broken_by(row):
                raise rule.refusal(row)


def is_true(condition: Expr) -> bool:
    """Evaluate a condition whose terms are all constants, so that a file can be tested by it."""
    return bool(_evaluator(condition)(None))


@cache
def _file_columns(kind: type[Row]) -> Columns:
    return {
        name: _FileColumn(name, column_spec(kind, name).unit is TEXT) for name in kind.model_fields
    }


@dataclass(frozen=True, eq=False)
class _FileColumn(Expr):
    """A column of a file, which stands where the workbook's formula has a cell."""

    name: str
    is_text: bool

    @property
    def kind(self) -> Kind:
        return Kind.TEXT if self.is_text else Kind.NUMBER


def _is_number(value: CellValue) -> bool:
    return isinstance(value, int | float)


def _maximum(*values: float | None) -> float:
    return max((value for value in values if value is not None), default=0)


_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_FUNCTIONS: dict[str, Callable[..., CellValue]] = {
    "AND": lambda *conditions: all(conditions),
    "OR": lambda *conditions: any(conditions),
    "IF": lambda condition, then, otherwise: then if condition else otherwise,
    "ISBLANK": lambda value: value is None,
    "ISNUMBER": _is_number,
    "MAX": _maximum,
    "INT": lambda value: math.floor(value or 0),
    "ROUND": round,  # for floating-point error only: Python rounds an exact half to even
    "LOWER": str.lower,
    "SUBSTITUTE": str.replace,
}


def _evaluator(expr: Expr) -> Callable[[Row | None], Any]:
    """Return a function that evaluates this on a row as a spreadsheet would. None is a blank.

    This is only for validating inputs. Python never computes a result.
    """
    match expr:
        case _FileColumn(name):
            return lambda row: None if (value := cell_value_in(row, name)) == "" else value
        case Constant(value):
            return lambda row: value
        case Described(formula):
            return _evaluator(formula)
        case Negation(operand):
            positive = _evaluator(operand)
            return lambda row: -(positive(row) or 0)
        case Operation(symbol, left, right):
            apply, first, second = _operator(symbol), _evaluator(left), _evaluator(right)
            return lambda row: apply(first(row), second(row))
        case Call(name, arguments) if name in _FUNCTIONS:
            function, parts = _FUNCTIONS[name], [_evaluator(argument) for argument in arguments]
            return lambda row: function(*[part(row) for part in parts])
    raise ModelError(f"a row rule cannot be tried on a file if it has {expr!r}")


def _operator(symbol: str) -> Callable[[Any, Any], Any]:
    if symbol == "&":
        return lambda left, right: f"{left or ''}{right or ''}"
    if calculate := _ARITHMETIC.get(symbol):
        return lambda left, right: calculate(left or 0, right or 0)
    if compare := _COMPARISONS.get(symbol):
        return lambda left, right: compare(_sort_key(left, right), _sort_key(right, left))
    raise ModelError(f"a row rule cannot be tried on a file if it has {symbol!r}")


def _sort_key(value: CellValue, other: CellValue) -> tuple[int, float | str]:
    """Return the key by which a spreadsheet compares `value` with `other`.

    Text sorts above numbers and ignores case. A blank is "" beside text, and otherwise 0.
    """
    if value is None:
        value = "" if isinstance(other, str) else 0
    return (1, value.casefold()) if isinstance(value, str) else (0, value)
