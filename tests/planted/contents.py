"""What a saved workbook holds, as openpyxl reads it."""

import warnings
from collections import defaultdict
from contextlib import closing
from dataclasses import dataclass, field

import openpyxl
from openpyxl.worksheet.cell_range import CellRange

from tests.planted.formula_text import seen_from_line


@dataclass
class Sheet:
    """Each dictionary is by place: (row, column)."""

    name: str
    typed: dict = field(default_factory=dict)
    formulas: dict = field(default_factory=dict)
    stored: dict = field(default_factory=dict)
    joined: list = field(default_factory=list)  # the places of each merged range or array formula

    @property
    def filled(self):
        return self.typed.keys() | self.formulas.keys()

    def at(self, place):
        return self.formulas.get(place, self.typed.get(place))

    def last(self, axis):
        return max((place[axis] for place in self.filled), default=0)

    def is_joined(self, place):
        return any(place in places for places in self.joined)

    def lines(self, axis, ignoring=()):
        """The cells of each filled row or column, but for those in some lines that cross it."""
        lines = defaultdict(set)
        for place in self.filled:
            line, across = place[axis], place[1 - axis]
            if across in ignoring:
                continue
            if place in self.formulas:
                content = seen_from_line(self.formulas[place], self.name, axis, line)
            else:
                content = self.typed[place]
            lines[line].add((across, content))
        return dict(lines)


@dataclass
class Contents:
    sheets: dict
    names: dict  # what each defined name stands for


def contents_of(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of drawings and extensions, which do not matter here
        written = openpyxl.load_workbook(path, keep_links=False)
        with closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as shown:
            sheets = {it.title: _sheet(it, shown[it.title]) for it in written.worksheets}
    scopes = {"": written} | {it.title: it for it in written.worksheets}
    names = {
        (scope, name): defined.attr_text
        for scope, owner in scopes.items()
        for name, defined in owner.defined_names.items()
    }
    return Contents(sheets, names)


def _sheet(written, shown):
    sheet = Sheet(written.title, joined=[set(it.cells) for it in written.merged_cells.ranges])
    for place, cell in written._cells.items():  # iter_rows would make a cell of every blank
        if cell.data_type == "f" and not isinstance(cell.value, str):
            places = set(CellRange(cell.value.ref).cells)  # all but the first hold a result alone
            sheet.formulas |= dict.fromkeys(places, getattr(cell.value, "text", "=TABLE()"))
            sheet.joined.append(places)
        elif cell.data_type == "f":
            sheet.formulas[place] = cell.value
        elif cell.value not in (None, "") and place not in sheet.formulas:
            sheet.typed[place] = cell.value
    for row, values in enumerate(shown.iter_rows(values_only=True), 1):
        for column, value in enumerate(values, 1):
            if (row, column) in sheet.formulas:
                sheet.stored[row, column] = value
    return sheet
