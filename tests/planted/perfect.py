"""The findings of a faultless `diff`, made from the truth, with which to test the scorer."""

from openpyxl.utils import get_column_letter

from nwrates import Change
from tests.planted.formula_text import ROWS, address
from tests.planted.scoring import moved_results
from tests.planted.truth import ADDED, DELETED, INSERTED, REMOVED, CellEdit, LineEdit, SheetEdit


def finding(kind, sheet, cell, old, new):
    return Change(kind, "", "", sheet, cell, old, new, "")


def perfect_findings(case):
    truth, results = case.truth, moved_results(case.first, case.second, case.truth)
    return [
        *(it for edit in truth.of_type(CellEdit) for it in _of_cells(edit, case)),
        *(_of_lines(edit, truth) for edit in truth.of_type(LineEdit)),
        *(_of_sheet(edit) for edit in truth.of_type(SheetEdit)),
        *(finding("result", *cell, *values) for cell, values in results.items()),
    ]


def _of_cells(edit, case):
    earlier, later = (
        case.first.sheets[edit.sheet],
        case.second.sheets[case.truth.name_of(edit.sheet)],
    )
    runs = []
    for old, new in case.truth.surviving(edit.sheet, edit.new).items():
        if old not in earlier.formulas and new not in later.formulas:
            yield finding("input", later.name, address(new), earlier.at(old), later.at(new))
        elif runs and sum(new) - sum(runs[-1][-1]) == 1:
            runs[-1][-1] = new
        else:
            runs.append([old, new, new])
    for old, start, end in runs:
        cells = address(start) if start == end else f"{address(start)}:{address(end)}"
        texts = ("nothing" if it is None else str(it) for it in (earlier.at(old), later.at(start)))
        yield finding("formula", later.name, cells, *texts)


def _of_lines(edit, truth):
    def lines_from(start):
        name = str if edit.axis == ROWS else get_column_letter
        return f"{name(start)}:{name(start + edit.count - 1)}"

    sheet, was = truth.name_of(edit.sheet), lines_from(edit.start)
    if edit.action == INSERTED:
        now = lines_from(edit.start + truth.offset_of(edit))
        return finding("layout", sheet, now, None, edit.action)
    if edit.action == DELETED:
        return finding("layout", sheet, was, was, edit.action)
    now = lines_from(truth.line_of(edit.sheet, edit.axis, edit.start))
    return finding("layout", sheet, now, was, edit.action)


def _of_sheet(edit):
    if edit.kind == ADDED:
        return finding("layout", edit.sheet, "", None, "present")
    if edit.kind == REMOVED:
        return finding("layout", edit.sheet, "", "present", None)
    return finding("layout", edit.new_name, "", edit.sheet, f"renamed from {edit.sheet}")
