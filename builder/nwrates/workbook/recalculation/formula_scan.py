"""Finds what a user's formula reads, and whether an engine can be trusted to follow it.

This goes by the formula's text. Its result would not tell, because IFERROR hides a failure.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product, repeat
from typing import NamedTuple

from nwrates.engines.with_formualizer import can_parse, knows_function
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import CellPlace, Formula, SavedSheet
from nwrates.xlsx.references import (
    REF_ERROR,
    Reference,
    parse_reference,
    ranges_read_by,
    replace_references,
)
from nwrates.xlsx.tokens import (
    Group,
    Kind,
    Part,
    Token,
    groups_in,
    parse_parts,
    tokenize,
    without_at_sign,
)

ANY_SHEET = "*"  # which no sheet may be called
SKIPS_HIDDEN_ROWS = ("SUBTOTAL", "AGGREGATE")

_MAY_SKIP_ANY_HIDDEN = re.compile(r"SUBTOTAL\((?!\s*\d\d?\s*,)|AGGREGATE\((?![^,]*,[0246]?,)", re.I)
# These answer by chance, or by what only the spreadsheet program knows.
_RANDOM_FUNCTIONS = {"RAND", "RANDBETWEEN", "RANDARRAY"}
_BEYOND_ENGINES = {*_RANDOM_FUNCTIONS, "CELL", "INFO", "SHEET", "SHEETS", "FORMULATEXT"}
# The position of each function's first criterion. Every second argument after it is another.
_FIRST_CRITERION = {
    **dict.fromkeys(("SUMIF", "AVERAGEIF", "COUNTIF", "COUNTIFS"), 1),
    **dict.fromkeys(("SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"), 2),
}
# How the Layout sheet counts the formulas in a range.
_FORMULA_COUNT = re.compile(
    r"SUMPRODUCT\((?:_xlfn\.)?ISFORMULA\(((?:'(?:[^']|'')*')?[^()']*)\)\*1\)", re.IGNORECASE
)


class ScannedFormula(NamedTuple):
    formula: str  # as an engine should get it, with each name replaced by what it stands for
    ranges: list[CellRange]
    functions: set[str]
    may_read: list[CellRange]  # where OFFSET, INDIRECT and the like might lead


class UnfollowableError(Exception):
    """An engine cannot follow the formula. The message names the obstacle, such as "a table"."""


def scan_cell(sheets: Mapping[str, SavedSheet], place: CellPlace) -> ScannedFormula:
    """Scan a calculated cell, or raise UnfollowableError."""
    name, at = place[0], place[1:]
    sheet = sheets[name]
    if at in sheet.filled_by:
        raise UnfollowableError(sheet.filled_by[at])
    formula = str(sheet.cells[at])
    # Copies of a filled formula differ only in their addresses, so one scan does for them all.
    functions = _functions_if_followable(replace_references(formula, _sample_of))
    if functions is None or not can_parse(text := without_at_sign(formula)):
        scanned = _scan_tokens(sheet.names.resolve(formula, place).formula, name)
    else:
        ranges = ranges_read_by(formula, name)
        scanned = ScannedFormula(text, ranges, set(functions), _may_read(functions, ranges))
    if not scanned.functions.isdisjoint(SKIPS_HIDDEN_ROWS):
        _refuse_hidden_rows(scanned, sheets)
    return scanned


def _refuse_hidden_rows(scanned: ScannedFormula, sheets: Mapping[str, SavedSheet]) -> None:
    """Raise if a total may leave out rows, since an engine's copy has none hidden."""
    skips_only_filtered = not _MAY_SKIP_ANY_HIDDEN.search(scanned.formula)
    for name, sheet in sheets.items():
        if sheet.is_filtered or not skips_only_filtered:
            for read in scanned.ranges:
                if read.sheet.casefold() == name.casefold() and any(
                    read.top <= row <= read.bottom for row in sheet.hidden_rows
                ):
                    raise UnfollowableError("a subtotal over hidden rows")


def with_formulas_counted(formula: str, own_sheet: str, sheets: Mapping[str, SavedSheet]) -> str:
    """Return the formula with each of the Layout sheet's counts replaced by its number.

    formualizer's ISFORMULA is always false, and an engine's copy has values for some formulas.
    """

    def count(found: re.Match[str]) -> str:
        reference = parse_reference(found[1])
        cell_range = reference.range_from(own_sheet) if reference else None
        if cell_range is None or cell_range.sheet not in sheets:
            return found[0]
        cells = sheets[cell_range.sheet].cells
        if cell_range.size > len(cells):
            contents = map(cells.get, cell_range.among(cells))
        else:
            contents = map(cells.get, product(cell_range.rows, cell_range.columns))
        return str(sum(map(isinstance, contents, repeat(Formula))))

    return _FORMULA_COUNT.sub(count, formula) if "ISFORMULA" in formula else formula


def _sample_of(reference: Reference) -> str:
    """Return a stand-in for a reference, so that like formulas share one cached scan."""
    if not reference.is_on_one_sheet:
        return "[1]S!A1"  # which is unfollowable, so that the formula gets a scan of its own
    return "S!A1:A2" if ":" in reference.address else "S!A1"


@lru_cache(maxsize=5000)
def _functions_if_followable(formula: str) -> set[str] | None:
    """Return a formula's functions, or None if it has an obstacle or uses a defined name."""
    try:
        return _scan_tokens(formula, "S").functions
    except UnfollowableError:
        return None


def _scan_tokens(formula: str, sheet: str) -> ScannedFormula:
    scanner = _Scanner(sheet)
    text = "=" + without_at_sign(scanner.scan(formula))
    if scanner.picks_from_a_range:
        raise UnfollowableError("the @ operator on a range (as in @A1:A9)")
    if "ISFORMULA" in scanner.functions and "ISFORMULA(" in _FORMULA_COUNT.sub("", text).upper():
        raise UnfollowableError("the function ISFORMULA")
    if not can_parse(text):
        raise UnfollowableError("a formula with this syntax")
    if scanner.functions & _FIRST_CRITERION.keys() and _has_several_criteria(text):
        raise UnfollowableError("a range or array of criteria (as in SUMIF(A:A,D1:D2,B:B))")
    ranges, functions = scanner.ranges, scanner.functions
    return ScannedFormula(text, ranges, functions, _may_read(functions, ranges))


def _may_read(functions: set[str], ranges: Sequence[CellRange]) -> list[CellRange]:
    """Return the cells that a formula might read besides those that it names."""
    if "INDIRECT" in functions:
        return [CellRange.of_sheet(ANY_SHEET)]
    if "OFFSET" in functions:
        return [CellRange.of_sheet(read.sheet) for read in ranges]
    if functions & {"SUMIF", "AVERAGEIF"} and ranges:
        # They stretch the range that they add to the size of the one that they test.
        down = max(read.bottom - read.top for read in ranges)
        across = max(read.right - read.left for read in ranges)
        return [read._replace(bottom=read.top + down, right=read.left + across) for read in ranges]
    return []


def _has_several_criteria(formula: str) -> bool:
    """Return whether SUMIF or its kin has a range or an array as a criterion.

    Excel then gives a result for each criterion, and formualizer gives 0.
    """
    return any(
        _is_several_values(part)
        for call in groups_in(parse_parts(formula))
        if call.name in _FIRST_CRITERION
        for criterion in call.arguments[_FIRST_CRITERION[call.name] :: 2]
        for part in criterion
    )


def _is_several_values(part: Part) -> bool:
    if isinstance(part, Group):
        is_in_parentheses = part.opening == "(" and any(map(_is_several_values, part.arguments[0]))
        return part.opening == "{" or is_in_parentheses
    reference = parse_reference(part)
    return reference is not None and reference.cells.size > 1


class _Scanner:
    """Collects the ranges and functions of one formula, whose names have been resolved."""

    def __init__(self, sheet: str) -> None:
        self._sheet = sheet
        self.ranges: list[CellRange] = []
        self.functions: set[str] = set()
        self.picks_from_a_range = False

    def scan(self, formula: str) -> str:
        """Return the text after the equals sign, as an engine should get it."""
        parts = []
        open_brackets: list[Token] = []
        for token in tokenize(formula):
            text = token.text
            if token.kind in (Kind.REFERENCE, Kind.NAME):
                text = self._add_operand(text)
                if ":" in text and open_brackets and open_brackets[-1].function == "SINGLE":
                    self.picks_from_a_range = True
            elif token.kind is Kind.OPEN:
                open_brackets.append(token)
                if token.function:
                    self._add_function(token.function)
            elif token.kind is Kind.CLOSE:
                del open_brackets[-1:]
            else:
                _refuse_range_operator(token, open_brackets)
            parts.append(text)
        return "".join(parts)

    def _add_function(self, name: str) -> None:
        if name == "ANCHORARRAY":
            raise UnfollowableError("a spilled range or array formula")
        if name in _BEYOND_ENGINES or not (name == "SINGLE" or knows_function(name)):
            raise UnfollowableError(f"the function {name}")
        self.functions.add(name)

    def _add_operand(self, text: str) -> str:
        """Record the range that a reference reads, and return its text for the engine."""
        if "[" in text:
            raise UnfollowableError("a link to another workbook" if _is_link(text) else "a table")
        reference = parse_reference(text)
        if reference is None:
            if text.casefold().startswith("_xlpm."):  # a variable of LET
                return text
            raise UnfollowableError(f"the name {text}")
        if reference.is_deleted:
            if ":" in reference.address and not reference.corners:  # such as A1:#REF!
                raise UnfollowableError("a range whose end is calculated (as in A1:INDEX(...))")
            return REF_ERROR  # the engine cannot parse #REF!A1
        if not reference.is_on_one_sheet:
            raise UnfollowableError("a 3-D reference (as in Jan:Dec!A1)")
        self.ranges.append(reference.range_from(self._sheet))
        return text


def _refuse_range_operator(token: Token, open_brackets: Sequence[Token]) -> None:
    text = token.text
    if text == "#":
        raise UnfollowableError("a spilled range or array formula")
    if text == "," and (not open_brackets or open_brackets[-1].text == "("):
        raise UnfollowableError("a union of ranges (as in (A1:A5,C1:C5))")
    if text.isspace() and token.kind is Kind.OPERATOR:
        raise UnfollowableError("an intersection of ranges (a space between two ranges)")
    if text == ":":
        raise UnfollowableError("a range whose end is calculated (as in A1:INDEX(...))")


def _is_link(text: str) -> bool:
    """Return whether text is like [1]Costs!A1, '[1]Their costs'!A1 or [1]!Costs[a]."""
    before_sheet_mark, mark, _ = text.partition("!")
    return bool(mark) and text.startswith(("[", "'")) and "[" in before_sheet_mark
