"""The steps by which LibreOffice makes the edits: cells, then rows, then columns, then sheets."""

import datetime

from openpyxl.utils.datetime import to_excel

from tests.planted.formula_text import COLUMNS, ROWS, for_libreoffice
from tests.planted.truth import ADDED, DELETED, MOVED, RENAMED, CellEdit, LineEdit, SheetEdit

_LAST_ROW = 1_048_576
_LAST_COLUMN = 400  # beyond every workbook here; a cut of all 16,384 takes LibreOffice seconds


def steps_of(truth):
    steps = []
    for edit in truth.of_type(CellEdit):
        steps += [(edit.sheet, *_entry(place, value)) for place, value in edit.new.items()]
    # From the far end, so that no edit changes the numbers of the lines of the next.
    for edit in sorted(truth.of_type(LineEdit), key=lambda it: (it.axis, -it.start)):
        steps += [(edit.sheet, *step) for step in _line_steps(edit, truth)]
    for edit in sorted(truth.of_type(SheetEdit), key=lambda it: it.kind != ADDED):
        steps += _sheet_steps(edit)
    return steps


def _entry(place, value):
    if value is None:
        return "clear", (*place, *place)
    if isinstance(value, str) and value.startswith("="):
        return "formula", *place, for_libreoffice(value)
    return "type", *place, to_excel(value) if isinstance(value, datetime.datetime) else value


def _line_steps(edit, truth):
    noun = "row" if edit.axis == ROWS else "column"

    def place(line, across=1):
        return (line, across) if edit.axis == ROWS else (across, line)

    def whole(first, last):
        return *place(first), *place(last, _LAST_COLUMN if edit.axis == ROWS else _LAST_ROW)

    def after_inserting(line, at):
        return line + edit.count if line >= at else line

    if edit.action == DELETED:
        yield from [(f"delete_{noun}", edit.start)] * edit.count
    elif edit.action == MOVED:
        start = after_inserting(edit.start, edit.before)
        yield from [(f"insert_{noun}", edit.before)] * edit.count
        yield "cut", whole(start, start + edit.count - 1), *place(edit.before)
        yield from [(f"delete_{noun}", start)] * edit.count
    else:
        yield from [(f"insert_{noun}", edit.start)] * edit.count
        for line, values in zip(edit.lines, edit.typed, strict=False):
            if edit.copy_of:
                source = after_inserting(edit.copy_of, edit.start)
                yield "copy", whole(source, source), *place(line)
            for across, value in values.items():
                now = truth.line_of(edit.sheet, ROWS, across) if edit.axis == COLUMNS else across
                if now:
                    yield _entry(place(line, now), value)


def _sheet_steps(edit):
    if edit.kind == RENAMED:
        return [(edit.sheet, "rename", edit.new_name)]
    if edit.kind != ADDED:
        return [(None, "remove_sheet", edit.sheet)]
    entries = [
        (edit.sheet, *_entry((row, column), value))
        for row, values in enumerate(edit.rows, 1)
        for column, value in enumerate(values, 1)
    ]
    return [(None, "add_sheet", edit.sheet, edit.position), *entries]
