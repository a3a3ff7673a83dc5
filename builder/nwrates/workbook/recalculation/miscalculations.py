"""Finds the user's formulas that the engine accepts, but calculates differently from Excel.

The sign is a result other than the stored one. But a stored result may simply be out of date, so a
formula counts only if the engine fails on it, or it has a function that may be at fault.

Such a formula keeps its stored value, with a warning. So does one whose comparison depends on
floating-point rounding. Any other difference is taken for a stale result, and the calculated value
is used. All this needs stored values, and covers the workbook as saved, not each scenario.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import TypeAlias

from nwrates.engines.excel_rules import with_excel_rules
from nwrates.engines.with_formualizer import LoadedWorkbook
from nwrates.sheets.formula.functions import ALLOWED_FUNCTIONS
from nwrates.workbook.recalculation.dependencies import Dependencies
from nwrates.workbook.recalculation.formula_scan import ScannedFormula
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import CellPlace, RowColumn, SavedSheet, content_text, value_of
from nwrates.xlsx.tokens import tokenize
from nwrates.xlsx.values import CellError, Value, ValueLookup, agree

# Calculates the workbook with other formulas in some cells, which the engine gets as they are.
CalculateWith: TypeAlias = Callable[[Mapping[CellPlace, str]], ValueLookup]

_ERROR_CATCHERS = {"IFERROR", "IFNA"}
_TRUSTED = {*ALLOWED_FUNCTIONS, *_ERROR_CATCHERS, "SUMIF", "VLOOKUP", "HLOOKUP", "TODAY", "NOW"}
_TRUSTED.remove("TEXTJOIN")  # the engines write numbers differently; Layout only compares them
_ERRORS_OF_DATA = ("#DIV/0!", "#N/A")  # any other may be the engine's own


def differs_from_stored(sheet: SavedSheet, at: RowColumn, fresh: Value) -> bool:
    """Return whether the cell has a stored result that differs from `fresh`."""
    return at in sheet.stored and not agree_or_both_fail(value_of(sheet.stored[at]), fresh)


def agree_or_both_fail(first: Value, second: Value) -> bool:
    return agree(first, second) or (isinstance(first, CellError) and isinstance(second, CellError))


def miscalculated(
    loaded: LoadedWorkbook,
    sheets: Mapping[str, SavedSheet],
    dependencies: Dependencies,
    calculate_with: CalculateWith,
    *,
    effects_too: bool,
) -> dict[CellPlace, str]:
    """Return the user's formulas that the engine gets wrong, with the reason for each.

    A formula that only inherits a difference counts only if `effects_too`.
    """
    formulas = dependencies.users_formulas()
    spills = [place for place in formulas if loaded.spills(str(CellRange.of_cell(*place)))]
    if spills:
        return dict.fromkeys(spills, "a spilled range or array formula")

    def is_different(sheet: str, row: int, column: int) -> bool:
        if (sheet, row, column) in dependencies.stuck:
            return False
        return differs_from_stored(sheets[sheet], (row, column), loaded.value(sheet, row, column))

    @cache
    def holds_difference(cell_range: CellRange) -> bool:
        with_results = cell_range.among(sheets[cell_range.sheet].stored)
        return any(is_different(cell_range.sheet, *at) for at in with_results)

    def inherits_difference(scanned: ScannedFormula) -> bool:
        return any(holds_difference(read) for read in dependencies.located(scanned.ranges))

    suspects = {
        place: scanned
        for place, scanned in formulas.items()
        if is_different(*place) and (effects_too or not inherits_difference(scanned))
    }
    hiding = hidden_errors(suspects, calculate_with)
    noisy = results_without_noise(formulas, calculate_with, loaded.value) if suspects else {}
    reasons = {}
    for place, scanned in suspects.items():
        fresh = loaded.value(*place)
        if scanned.functions - _TRUSTED or _may_be_engines_error(fresh) or place in hiding:
            reasons[place] = f"the formula (the calculation engine returns {content_text(fresh)})"
        elif place in noisy and not differs_from_stored(sheets[place[0]], place[1:], noisy[place]):
            reasons[place] = "a comparison that depends on floating-point rounding"
    return reasons


def results_without_noise(
    formulas: Mapping[CellPlace, ScannedFormula], calculate_with: CalculateWith, values: ValueLookup
) -> dict[CellPlace, Value]:
    """Return the results that depart from `values` when comparisons ignore rounding noise.

    In IF(a-b=0,...), for example, LibreOffice takes a remainder of 1E-16 for 0.
    """
    tolerant = {
        place: text
        for place, scanned in formulas.items()
        if (text := with_excel_rules(scanned.formula, ignore_noise=True))
        != with_excel_rules(scanned.formula)
    }
    if not tolerant:
        return {}
    others = calculate_with(tolerant)
    return {
        place: others(*place)
        for place in tolerant
        if not agree_or_both_fail(others(*place), values(*place))
    }


def hidden_errors(
    formulas: Mapping[CellPlace, ScannedFormula], calculate_with: CalculateWith
) -> dict[CellPlace, Value]:
    """Return the errors that IFERROR or IFNA hides and that may be the engine's own."""
    uncaught = {
        place: with_excel_rules(_without_catchers(scanned.formula))
        for place, scanned in formulas.items()
        if scanned.functions & _ERROR_CATCHERS
    }
    if not uncaught:
        return {}
    values = calculate_with(uncaught)
    results = {place: values(*place) for place in uncaught}
    return {place: value for place, value in results.items() if _may_be_engines_error(value)}


def _without_catchers(formula: str) -> str:
    """Turn IFERROR(a,b) into CHOOSE(1,a,b), which gives a even if that is an error."""
    parts = [
        "CHOOSE(1," if token.function in _ERROR_CATCHERS else token.text
        for token in tokenize(formula)
    ]
    return "=" + "".join(parts)


def _may_be_engines_error(value: Value) -> bool:
    return isinstance(value, CellError) and value not in _ERRORS_OF_DATA
