"""Finds the cells that a conditional sum or a lookup picks out of its ranges.

Each answer is checked against the engine's value for the call, and is dropped if they differ.
"""

import operator
import re
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any, TypeAlias

from nwrates.analysis.explain.scratch import Scratch
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import CellPlace, places_on
from nwrates.xlsx.references import parse_reference
from nwrates.xlsx.tokens import Group, Part, text_of
from nwrates.xlsx.values import CellError, Value, agree, same_to_digits

Picks: TypeAlias = dict[int, list[CellPlace]]  # by the position of the argument that holds them
_Arguments: TypeAlias = Sequence[Sequence[Part]]

_TOTALS: dict[str, Callable[[list[float]], float]] = {
    "SUM": sum,
    "AVERAGE": fmean,
    "MAX": max,
    "MIN": min,
    "COUNT": len,
}
_CONDITIONAL = re.compile(f"({'|'.join(_TOTALS)})IFS?")
_ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_CRITERION = re.compile(r"(<>|[<>]?=?)(.*)", re.DOTALL)
_WILDCARDS = {"*": ".*", "?": "."}
PICKING = re.compile(rf"\b({_CONDITIONAL.pattern}|[VHX]?LOOKUP|X?MATCH|INDEX)\(", re.IGNORECASE)


class _UnknownError(Exception):
    """The cells cannot be told, as when an argument is a calculated array."""


class Picker:
    def __init__(self, scratch: Scratch) -> None:
        self._scratch, self._value = scratch, scratch.cells.value

    def picks_of(self, call: Group) -> Picks:
        """Return the cells that a call picks, or nothing if it picks none or they are not known."""
        try:
            if conditional := _CONDITIONAL.fullmatch(call.name):
                return self._conditional(call, conditional[1])
            if call.name == "INDEX":
                return {0: self._filled(self._range([call]))}
            return self._lookup(call) if call.name.endswith("LOOKUP") else {}
        except (_UnknownError, IndexError):  # the second if an argument is missing
            return {}

    def _conditional(self, call: Group, total: str) -> Picks:
        count = len(call.arguments)
        if total == "COUNT":
            amounts_at, tested = 0, range(0, count, 2)
        elif call.name.endswith("S"):
            amounts_at, tested = 0, range(1, count, 2)
        else:
            amounts_at, tested = 2 if count > 2 else 0, range(1)
        ranges = {at: self._range(call.arguments[at]) for at in (*tested, amounts_at)}
        shape, amounts = ranges[tested[0]], ranges[amounts_at]
        # SUMIF stretches the range that it adds to the size of the one that it tests.
        amounts = ranges[amounts_at] = amounts._replace(
            bottom=amounts.top + len(shape.rows) - 1, right=amounts.left + len(shape.columns) - 1
        )
        steps = [(row - amounts.top, n - amounts.left) for _, row, n in self._filled(amounts)]
        for at in tested:
            meets = _test_of(self._scratch.argument(call.arguments[at + 1]))
            steps = [step for step in steps if meets(self._value(*_cell(ranges[at], *step)))]
        picks = {at: [_cell(cells, *step) for step in steps] for at, cells in ranges.items()}
        values = (1.0 if total == "COUNT" else self._value(*place) for place in picks[amounts_at])
        numbers = [value for value in values if isinstance(value, float)]
        return self._checked(call, picks, float(_TOTALS[total](numbers)) if numbers else 0.0)

    def _lookup(self, call: Group) -> Picks:
        wanted, _, *others = call.arguments
        table = self._range(call.arguments[1])
        is_across = call.name == "HLOOKUP" or (
            call.name != "VLOOKUP" and len(table.columns) > len(table.rows)
        )
        keys = table._replace(bottom=table.top) if is_across else table._replace(right=table.left)
        search = f"MATCH({text_of(wanted)},{keys},1)"
        if call.name == "XLOOKUP":
            modes = "".join(f",{text_of(mode) or 0}" for mode in others[2:])
            search = f"_xlfn.XMATCH({text_of(wanted)},{keys}{modes})"
        elif call.name != "LOOKUP" and others[1:] and not self._is_true(others[1]):
            search = f"MATCH({text_of(wanted)},{keys},0)"
        position = self._whole_number([search])
        picks = {1: [nth_cell(keys, position)]}
        if call.name in ("XLOOKUP", "LOOKUP") and others:
            found = nth_cell(self._range(others[0]), position)
            picks[2] = [found]
        else:
            last = len(table.rows if is_across else table.columns)
            step = position - 1, (self._whole_number(others[0]) if others else last) - 1
            found = _cell(table, *(step[::-1] if is_across else step))
            picks[1].insert(0, found)
        return self._checked(call, picks, self._value(*found))

    def _checked(self, call: Group, picks: Picks, value: Value) -> Picks:
        return picks if agree(self._scratch.argument([call]) or 0.0, value or 0.0) else {}

    def _range(self, argument: Sequence[Part]) -> CellRange:
        """Return the cells of an argument that is a reference, or an INDEX into one."""
        part = argument[0] if len(argument) == 1 else ""
        if isinstance(part, str) and parse_reference(part):
            return self._scratch.ranges_in(part)[0]
        if not isinstance(part, Group) or part.name != "INDEX":
            raise _UnknownError
        cells = self._range(part.arguments[0])
        row, column, *_ = *(self._whole_number(each) for each in part.arguments[1:]), 0, 0
        if len(part.arguments) == 2 and len(cells.rows) == 1:
            row, column = 0, row
        rows = cells.rows[row - 1 : row] if row else cells.rows
        columns = cells.columns[column - 1 : column] if column else cells.columns
        return CellRange(cells.sheet, rows[0], columns[0], rows[-1], columns[-1])

    def _whole_number(self, argument: Sequence[Part]) -> int:
        value = self._scratch.argument(argument) if argument else 0.0
        if not isinstance(value, float) or value < 0:
            raise _UnknownError
        return int(value)

    def _is_true(self, argument: Sequence[Part]) -> bool:
        return bool(argument and self._scratch.argument(argument))

    def _filled(self, cells: CellRange) -> list[CellPlace]:
        if cells.size == 1:
            return [cells.first_cell]
        sheet = self._scratch.cells.workbook.sheets[cells.sheet]
        return places_on(cells.sheet, cells.among(sheet.cells))


def _cell(cells: CellRange, down: int, across: int) -> CellPlace:
    return cells.sheet, cells.top + down, cells.left + across


def nth_cell(line: CellRange, position: int) -> CellPlace:
    return _cell(line, 0, position - 1) if len(line.rows) == 1 else _cell(line, position - 1, 0)


def _test_of(criterion: Value) -> Callable[[Value], bool]:
    """Return the test that a criterion such as ">5" or "Trans*" makes of a cell's value."""
    if isinstance(criterion, CellError):
        raise _UnknownError
    sign: str = ""
    wanted: Any = 0.0 if criterion is None else criterion
    if isinstance(criterion, str) and (found := _CRITERION.fullmatch(criterion)):
        sign, wanted = found[1], _as_typed(found[2])
    if sign in _ORDERINGS:
        return lambda value: (
            type(value) is type(wanted)
            and _ORDERINGS[sign](value.casefold() if isinstance(value, str) else value, wanted)
        )
    if isinstance(wanted, str):
        pieces = re.findall("~[*?~]|.", wanted, re.DOTALL)
        like = re.compile("".join(_WILDCARDS.get(p) or re.escape(p[-1]) for p in pieces), re.DOTALL)

    def equals(value: Value) -> bool:
        if isinstance(wanted, str):
            return (
                bool(like.fullmatch(value.casefold()))
                if type(value) is str
                else not wanted and value is None
            )
        typed = _as_typed(value) if isinstance(value, str) and sign != "<>" else value
        return type(typed) is type(wanted) and same_to_digits(typed, wanted)

    return lambda value: equals(value) != (sign == "<>")


def _as_typed(text: str) -> Value:
    """Return the number or logical value that text stands for, or else the text in lower case."""
    if re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*", text):
        return float(text)
    return {"true": True, "false": False}.get(text.casefold(), text.casefold())
