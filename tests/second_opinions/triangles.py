"""Works out, cell by cell from a file's XML, where Excel would show a green triangle.

It shares no code with the kit, which reasons about whole blocks before anything is written.
"""

import re
from datetime import datetime
from itertools import product

from openpyxl.utils import column_index_from_string

from tests.second_opinions.reading import cells_in

_QUOTED = re.compile(r"(\"[^\"]*\"|'[^']*')")
_CELL = re.compile(r"(\$?)([A-Z]{1,3})(\$?)(\d+)")
_RANGE = re.compile(rf"(?:('(?:[^']|'')+'|\w+)!)?{_CELL.pattern}:{_CELL.pattern}")
_SHORT_DATES = (
    *("%m/%d/%y", "%m-%d-%y", "%m/%y", "%m-%y"),
    *("%b-%y", "%b %y", "%B %y", "%d-%b-%y", "%d %b %y", "%b %d, %y", "%B %d, %y"),
)


def flagged(package):
    """The sheet, row, column and check of every triangle, were none of them switched off."""
    numbers = {name: _numbers_on(sheet) for name, sheet in package.sheets.items()}
    found = set()
    for name, sheet in package.sheets.items():
        relative = {at: _r1c1(it.formula, *at) for at, it in sheet.cells.items() if it.formula}
        for at, cell in sheet.cells.items():
            checks = _checks_on_text(cell.value) if cell.type in ("s", "str") else []
            if cell.type == "e":
                checks.append("evalError")
            if cell.formula and _is_odd_one_out(relative, *at):
                checks.append("formula")
            if cell.formula and ":" in cell.formula and _omits(numbers, name, at, cell.formula):
                checks.append("formulaRange")
            if checks:
                found.update((name, *at, check) for check in checks)
        for rule in sheet.all("dataValidation"):
            listed = rule.findtext("{*}formula1")
            if rule.get("type") == "list" and listed.startswith('"'):  # what a pick would leave
                picks = listed.strip('"').split(",")
                checks = {check for pick in picks for check in _checks_on_text(pick)}
                cells = cells_in(rule.get("sqref")) if checks else []
                found.update((name, *at, check) for at in cells for check in checks)
    return found


def marks(package):
    """The sheet, range and checks of everything that the file switches off."""
    return [
        (name, area, set(entry.attrib) - {"sqref"})
        for name, sheet in package.sheets.items()
        for entry in sheet.all("ignoredError")
        for area in entry.get("sqref").split()
    ]


def shown(package, found):
    """Those of the triangles that are not switched off. The last mark on a cell counts."""
    off = {(name, *at): checks for name, area, checks in marks(package) for at in cells_in(area)}
    return sorted(it for it in found if it[3] not in off.get(it[:3], ()))


def needless(package, found):
    """The marks that cover no triangle."""
    return [
        (name, area, check)
        for name, area, checks in marks(package)
        for check in checks
        if not any((name, *at, check) in found for at in cells_in(area))
    ]


def _checks_on_text(text):
    if not text or len(text) > 30 or not re.search(r"\d\W*$", text):
        return []
    checks = []
    if _parses(float, re.sub(r"[$,%()]", "", text).replace("_", "?")):
        checks.append("numberStoredAsText")
    if re.search(r"[-/ ]\d\d\s*$", text) and any(
        _parses(datetime.strptime, text.strip(), form) for form in _SHORT_DATES
    ):
        checks.append("twoDigitTextYear")
    return checks


def _parses(parse, *arguments):
    try:
        parse(*arguments)
    except ValueError:
        return False
    return True


def _r1c1(formula, row, column):
    def written(match):
        fixed_column, letters, fixed_row, digits = match.groups()
        r, c = int(digits), column_index_from_string(letters)
        return (f"R{r}" if fixed_row else f"R[{r - row}]") + (
            f"C{c}" if fixed_column else f"C[{c - column}]"
        )

    pieces = _QUOTED.split(formula)
    pieces[::2] = [_CELL.sub(written, piece) for piece in pieces[::2]]
    return "".join(pieces)


def _is_odd_one_out(relative, row, column):
    for down, across in ((1, 0), (0, 1)):
        before = relative.get((row - down, column - across))
        if (
            before
            and before == relative.get((row + down, column + across)) != relative[row, column]
        ):
            return True
    return False


def _numbers_on(sheet):
    """With the empty inputs that ask for a number, and formulas that show one when those do."""
    numbers = {at for at, cell in sheet.cells.items() if isinstance(cell.value, float)}
    for rule in sheet.all("dataValidation"):
        if rule.get("type") != "list":
            numbers.update(cells_in(rule.get("sqref")))
    return numbers


def _omits(numbers, own_sheet, own_cell, formula):
    for sheet, *parts in _RANGE.findall(re.sub(r'"[^"]*"', "", formula)):
        left_fixed, left, top_fixed, top, right_fixed, right, bottom_fixed, bottom = parts
        rows = range(int(top), int(bottom) + 1)
        columns = range(column_index_from_string(left), column_index_from_string(right) + 1)
        outer_rows = [rows[0] - 1] * (not top_fixed) + [rows[-1] + 1] * (not bottom_fixed)
        outer_columns = [columns[0] - 1] * (not left_fixed) + [columns[-1] + 1] * (not right_fixed)
        beside = set()
        if len(rows) > 1 and outer_rows:
            beside.update(product(outer_rows, columns))
        if len(columns) > 1 and outer_columns:
            beside.update(product(rows, outer_columns))
        if not sheet:
            beside.discard(own_cell)
        if not beside.isdisjoint(numbers[sheet.strip("'").replace("''", "'") or own_sheet]):
            return True
    return False
