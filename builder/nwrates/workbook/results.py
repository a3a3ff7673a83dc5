"""Reads the Results, Checks and Cautions sheets of a recalculated workbook."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import count
from pathlib import Path

from nwrates.errors import NwratesError
from nwrates.reports import Finding, Report, Result
from nwrates.sheets.standard import cautions_sheet as cautions
from nwrates.sheets.standard import checks_sheet as checks
from nwrates.sheets.standard import results_sheet as results
from nwrates.support.wording import counted
from nwrates.xlsx.addresses import cell_name
from nwrates.xlsx.values import Value, ValueLookup

# A list ends after this many empty rows, so that a few inserted ones hide nothing.
_LONGEST_GAP = 200
# About's notice of made-up data.
_MADE_UP_NOTICE = re.compile(r"sample data|are made up\.")

FormulaLookup = Callable[[str, int, int], object]  # by sheet, row and column


def report_of(
    path: Path,
    model: str,
    values: ValueLookup,
    cautions_sheet: str = cautions.NAME,
    formula_at: FormulaLookup = lambda *_: None,
) -> Report:
    """Read the report. `cautions_sheet` is the present name of the Cautions sheet.

    `formula_at` lets a failed check's message say whether it found a count or a difference.
    """
    listed = tuple(_results(path, values))
    raised = tuple(raised_cautions(values, cautions_sheet, caution_rows(values, cautions_sheet)))
    return Report(
        path=path,
        model=model,
        results=listed,
        failed_checks=tuple(failed_checks(values, check_rows(path, values), formula_at)),
        warnings=tuple(f"{path}: {caution}" for caution in raised),
        cautions=raised,
    )


def says_made_up(values: ValueLookup) -> bool:
    """Return whether the About sheet has the notice that the data are made up."""
    texts = (str(values("About", row, 1)) for row in range(1, _LONGEST_GAP))
    return any(map(_MADE_UP_NOTICE.search, texts))


def check_rows(path: Path, values: ValueLookup) -> list[int]:
    return _rows_under(path, values, checks.NAME, checks.STATUS_COLUMN, checks.STATUS_HEADER)


def failed_checks(
    values: ValueLookup, rows: Iterable[int], formula_at: FormulaLookup
) -> Iterator[Finding]:
    for row in rows:
        if values(checks.NAME, row, checks.STATUS_COLUMN) == checks.PASSED:
            continue
        claim = values(checks.NAME, row, checks.CLAIM_COLUMN)
        found = values(checks.NAME, row, checks.FOUND_COLUMN)
        remedy = values(checks.NAME, row, checks.REMEDY_COLUMN)
        status = formula_at(checks.NAME, row, checks.STATUS_COLUMN)
        message = f"{claim} ({_found_in_words(found, status)}). {remedy}"
        yield Finding("failed check", checks.NAME, cell_name(row, checks.STATUS_COLUMN), message)


def caution_rows(values: ValueLookup, sheet: str) -> list[int]:
    """Return the rows of the cautions. A format 1 workbook may lack the sheet, and has none."""
    return list(_filled_rows(values, sheet, cautions.STATUS_COLUMN, last_filled=0))


def raised_cautions(values: ValueLookup, sheet: str, rows: Iterable[int]) -> Iterator[Finding]:
    for row in rows:
        if values(sheet, row, cautions.STATUS_COLUMN) != cautions.RAISED:
            continue
        subject = values(sheet, row, cautions.SUBJECT_COLUMN)
        found = values(sheet, row, cautions.FOUND_COLUMN)
        first = values(sheet, row, cautions.FIRST_COLUMN)
        advice = values(sheet, row, cautions.ADVICE_COLUMN)
        if advice in cautions.FILE_ADVICE_WORDINGS:
            message = str(subject)
        else:
            example = f"{first}. " if first else ""
            how_many = (
                f" ({found:,.0f} instances)" if isinstance(found, float) and found > 1 else ""
            )
            message = f"{subject}{how_many}. {example}{advice}"
        yield Finding("caution", sheet, cell_name(row, cautions.STATUS_COLUMN), message)


def _found_in_words(found: Value, status_formula: object) -> str:
    """Word a check's Found cell. Only the status formula tells a difference from a count."""
    if not isinstance(found, float):
        return f"the check's result is {'blank' if found is None else found}"
    formula = str(status_formula).replace(" ", "")
    if "ABS(" in formula:
        return f"off by {abs(found):,.10g}"
    if "=0," in formula and found > 0 and found.is_integer():
        return counted(int(found), "problem")
    return f"the check's result is {found:,.10g}"


def result_rows(path: Path, values: ValueLookup) -> dict[str, int]:
    """Return the row of each result on the Results sheet, by key."""
    rows = _rows_under(path, values, results.NAME, results.KEY_COLUMN, results.KEY_HEADER)
    return {str(values(results.NAME, row, results.KEY_COLUMN)): row for row in rows}


def names_like(pattern: str, names: Collection[str]) -> list[str]:
    """Return the names that match a pattern, in which * stands for anything."""
    if pattern in names or "*" not in pattern:
        return [pattern] if pattern in names else []
    like = re.compile(".*".join(map(re.escape, pattern.split("*"))), re.IGNORECASE)
    return list(filter(like.fullmatch, names))


def _results(path: Path, values: ValueLookup) -> Iterator[Result]:
    for key, row in result_rows(path, values).items():
        unit = str(values(results.NAME, row, results.UNIT_COLUMN) or "")
        label = str(values(results.NAME, row, results.LABEL_COLUMN) or "")
        yield Result(key, values(results.NAME, row, results.VALUE_COLUMN), unit, label)


def _rows_under(path: Path, values: ValueLookup, sheet: str, column: int, header: str) -> list[int]:
    """Return the filled rows below a column's header. Raise if the header is gone."""
    headers = (row for row in range(1, _LONGEST_GAP) if values(sheet, row, column) == header)
    last_filled = next(headers, None)
    if last_filled is None:
        raise NwratesError(
            f"{path}: the {sheet} sheet no longer has its {header} heading in column {column}."
        )
    return list(_filled_rows(values, sheet, column, last_filled))


def _filled_rows(values: ValueLookup, sheet: str, column: int, last_filled: int) -> Iterator[int]:
    for row in count(last_filled + 1):
        if values(sheet, row, column) is not None:
            last_filled = row
            yield row
        elif row - last_filled > _LONGEST_GAP:
            return
