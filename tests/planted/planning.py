"""Puts edits together so that each leaves a trace, and none undoes or disguises another."""

from itertools import combinations

from tests.planted.blocks import BLOCK_EDITS
from tests.planted.cell_edits import CELL_EDITS
from tests.planted.formula_text import COLUMNS, ROWS
from tests.planted.layout_edits import LAYOUT_EDITS
from tests.planted.truth import (
    DELETED,
    INSERTED,
    MOVED,
    REMOVED,
    CellEdit,
    LineEdit,
    SheetEdit,
    Truth,
)

EDITS = CELL_EDITS | LAYOUT_EDITS
_TRIES = 200


def plan(book, kinds, random):
    """Most edits go to one sheet, where they get in one another's way."""
    sheets = [sheet for sheet in book.sheets.values() if len(sheet.filled) >= 10]
    favorite, truth = random.choice(sheets), Truth()
    for kind in kinds:
        stays = random.random() < 0.7
        for tried in range(_TRIES):
            sheet = favorite if stays and tried < 20 else random.choice(sheets)
            if kind in BLOCK_EDITS:
                edits = BLOCK_EDITS[kind](kind, book, random)
            else:
                edits = [EDITS[kind](kind, sheet, book, random)]
            if all(edits) and _is_clear(book, Truth([*truth.edits, *edits])):
                truth.edits += edits
                break
    return truth


def reordered(lines, edit):
    """The contents of a sheet's filled lines, by number, after a deletion or a move."""
    gone = edit.lines if edit.action == DELETED else ()
    return {at + edit.shift_of(at): cells for at, cells in lines.items() if at not in gone}


def _is_clear(book, truth):
    return (
        _sheets_are_clear(book, truth)
        and all(_cells_are_clear(book, truth, edit) for edit in truth.of_type(CellEdit))
        and all(_lines_are_clear(book, truth, edit) for edit in truth.of_type(LineEdit))
    )


def _sheets_are_clear(book, truth):
    edits = truth.of_type(SheetEdit)
    names = [name for it in edits for name in (it.sheet, it.new_name) if name]
    removed = {it.sheet for it in edits if it.kind == REMOVED}
    needed = {it.sheet for it in truth.edits if not isinstance(it, SheetEdit)}
    needed |= {sheet for it in truth.of_type(CellEdit) for sheet, _ in it.relies_on}
    is_most_left = len(removed) < len(book.sheets) / 2
    return len(names) == len(set(names)) and not removed & needed and is_most_left


def _cells_are_clear(book, truth, edit):
    others = [it for it in truth.of_type(CellEdit) if it is not edit and it.sheet == edit.sheet]
    taken = {place for other in others for place in other.new}
    needed = [*((edit.sheet, place) for place in edit.new), *edit.relies_on]
    moves = [it for it in truth.of_type(LineEdit) if it.action == MOVED]
    return (
        not taken & edit.new.keys()
        and not any(map(book.sheets[edit.sheet].is_joined, edit.new))
        and all(truth.place_of(sheet, place) for sheet, place in needed)
        and not any(
            move.sheet == sheet and place[move.axis] in move.lines
            for move in moves
            for sheet, place in edit.relies_on
        )
    )


def _lines_are_clear(book, truth, edit):
    sheet, axis = book.sheets[edit.sheet], edit.axis
    crossing = truth.deleted(edit.sheet, COLUMNS if axis == ROWS else ROWS)
    lines = sheet.lines(axis, ignoring=crossing)
    edited = {
        place[axis] for it in truth.of_type(CellEdit) if it.sheet == edit.sheet for place in it.new
    }
    together = truth.line_edits(edit.sheet, axis)
    return (
        len(lines) > 2 * len(truth.deleted(edit.sheet, axis))
        and edit.copy_of not in edited
        and _leaves_a_trace(edit, lines, crossing)
        and not _splits_joined_cells(edit, sheet)
        and all(_are_apart(*pair, lines) for pair in combinations(together, 2))
    )


def _leaves_a_trace(edit, lines, crossing):
    last = max(lines)
    if edit.action == INSERTED:
        if edit.typed:
            fewest = 2 if edit.start > last else 1
            return edit.start <= last + 1 and len(edit.typed[0].keys() - crossing) >= fewest
        return edit.start <= last
    if edit.action == DELETED:
        return edit.lines[-1] < last or all(len(lines.get(it, ())) >= 2 for it in edit.lines)
    passed = set(edit.span) - set(edit.lines)
    return (
        edit.span[-1] <= last
        and ({edit.start, edit.lines[-1]} <= lines.keys() or edit.kind in BLOCK_EDITS)
        and bool(passed & lines.keys())
        and reordered(lines, edit) != lines
    )


def _splits_joined_cells(edit, sheet):
    """LibreOffice refuses to cut through merged cells and array formulas."""
    cuts = {edit.start, edit.before} | (set() if edit.action == INSERTED else {edit.lines.stop})
    cuts |= {edit.copy_of, edit.copy_of + 1} if edit.copy_of else set()
    if edit.action == DELETED:
        cuts |= set(edit.lines)
    extents = [{place[edit.axis] for place in places} for places in sheet.joined]
    return any({cut - 1, cut} <= extent for cut in cuts for extent in extents)


def _are_apart(one, other, lines):
    """Two unlike filled lines lie between them, and they do not amount to a blank line's move."""
    earlier, later = sorted((one, other), key=lambda edit: edit.span.start)
    between = range(earlier.span.stop, later.span.start)
    adds_a_blank = any(it.action == INSERTED and not it.typed for it in (one, other))
    takes_a_blank = any(
        it.action == DELETED and set(it.lines) - lines.keys() for it in (one, other)
    )
    unlike = {frozenset(lines[line]) for line in between if line in lines}
    return len(unlike) >= 2 and not (adds_a_blank and takes_a_blank)
