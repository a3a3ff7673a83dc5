"""Gathers edits, where there are too many to try and to read one by one."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from nwrates.analysis.compare.differences import Difference
from nwrates.analysis.saved.cell_range import CellRange
from nwrates.analysis.saved.contents import CellPlace
from nwrates.support.wording import counted

MOST_SINGLE_EFFECTS = 50
_MOST_GROUPS = 200

_Edit: TypeAlias = tuple[Difference, Mapping[CellPlace, object]]  # with what it types, and where


class EditGroup(NamedTuple):
    key: str
    label: str
    contents: Mapping[CellPlace, object]


def grouped(edits: Sequence[_Edit]) -> list[EditGroup]:
    """Singly; or by rows or by columns, whichever are fewer on a sheet; or by sheets."""
    if len(edits) <= MOST_SINGLE_EFFECTS:
        return [_group([edit]) for edit in edits]
    sheets = _gathered(edits, lambda place: place[0])
    lines = []
    for on_sheet in sheets:
        rows = _gathered(on_sheet, lambda place: place[1])
        columns = _gathered(on_sheet, lambda place: place[2])
        lines += rows if len(rows) <= len(columns) else columns
    return [_group(members) for members in (lines if len(lines) <= _MOST_GROUPS else sheets)]


def _gathered(edits: Sequence[_Edit], by: Callable[[CellPlace], Hashable]) -> list[list[_Edit]]:
    groups = defaultdict(list)
    for edit in edits:
        groups[by(edit[0].new_cells[0])].append(edit)
    return list(groups.values())


def _group(members: Sequence[_Edit]) -> EditGroup:
    contents = {place: it for _, cells in members for place, it in cells.items()}
    first = members[0][0]
    if len(members) == 1:
        return EditGroup(first.place, first.title, contents)
    sheets, rows, columns = zip(*(it for edit, _ in members for it in edit.new_cells), strict=True)
    span = CellRange(sheets[0], min(rows), min(columns), max(rows), max(columns))
    labels = [edit.change.label.split(", ") for edit, _ in members]
    shared = ", ".join(part for part in labels[0] if all(part in label for label in labels))
    label = f"{shared or span.sheet} ({counted(len(members), 'change')})"
    return EditGroup(f"{span.sheet}!{span.address}", label, contents)
