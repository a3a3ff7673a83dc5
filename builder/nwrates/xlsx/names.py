"""Replaces a formula's defined names, tables and 3-D references with the cells that they mean."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from nwrates.xlsx.addresses import LAST_COLUMN, LAST_ROW, CellPlace, CellRange, sheet_prefix
from nwrates.xlsx.references import Reference, parse_reference, replace_references
from nwrates.xlsx.tokens import Kind, tokenize

# A sheet, or "" for the whole workbook, and a name, a table or a span of sheets. In lower case.
NameKey: TypeAlias = tuple[str, str]

_DEEPEST_NAME = 20
_TABLE_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]", re.DOTALL)
# The functions to which a 3-D reference is the same as one argument for each sheet.
_TAKES_MANY = re.compile(r"SUM(SQ)?|PRODUCT|MEDIAN|AND|OR|(AVERAGE|COUNT|MAX|MIN)A?|(STDEV|VAR).*")


class Table(NamedTuple):
    name: str
    cells: CellRange  # with its header and totals
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int

    def part(self, selector: str, row: int) -> CellRange | None:
        """Return the cells that text such as [[#This Row],[MWh]] selects, or None if none."""
        sheet, top, left, bottom, right = self.cells
        data = range(top + self.header_rows, bottom - self.totals_rows + 1)
        parts = {
            "#all": self.cells.rows,
            "#data": data,
            "#headers": range(top, data.start),
            "#totals": range(data.stop, bottom + 1),
            "#this row": range(row, row + (row in data)),
        }
        selector = re.sub(r"^\[@\[?(.*?)\]?\]$", r"[#This Row],[\1]", selector)
        items = [_plain(item) for item in _TABLE_ITEM.findall(selector) if item]
        rows = [parts[item] for item in items if item in parts] or [data]
        wanted = [re.sub("'(.)", r"\1", item) for item in items if item not in parts]
        columns = {_plain(name): column for column, name in enumerate(self.columns, left)}
        if not all(rows) or not columns.keys() >= set(wanted):
            return None
        ends = [columns[name] for name in wanted] or [left, right]
        top, bottom = min(span[0] for span in rows), max(span[-1] for span in rows)
        return CellRange(sheet, top, min(ends), bottom, max(ends))


class DefinedName(NamedTuple):
    sheet: str  # empty if it belongs to the whole workbook
    name: str
    meaning: str  # a formula without its equals sign


@dataclass
class Resolved:
    """A formula in plain references. What could not be resolved is left as it was written."""

    formula: str = ""
    used: set[NameKey] = field(default_factory=set)
    depends_on_cell: bool = False  # whether it would resolve differently elsewhere on the sheet


@dataclass(frozen=True)
class Names:
    """What a workbook's formulas can refer to other than by address."""

    defined: Mapping[NameKey, DefinedName] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)  # by name in lower case
    sheets: Sequence[str] = ()  # in order

    def resolve(self, formula: str, place: CellPlace) -> Resolved:
        """Return the formula of the cell at `place`, with all that it names spelled out."""
        found = Resolved()
        found.formula = "=" + self._expand(formula, place, [place[0].casefold()], "", found)
        return found

    def sheets_in(self, span: str) -> Sequence[str]:
        """Return the sheets of a span such as Jan:Dec, or none if an end is not in the workbook."""
        order = [name.casefold() for name in self.sheets]
        ends = span.casefold().split(":")
        if not set(ends) <= set(order):
            return []
        return self.sheets[min(map(order.index, ends)) : max(map(order.index, ends)) + 1]

    def _expand(
        self, formula: str, place: CellPlace, scopes: list[str], function: str, found: Resolved
    ) -> str:
        """Return the text after the equals sign.

        `scopes` has the sheet of the cell, and then that of each name that led to this formula.
        """
        parts, calls = [], [function]
        for token in tokenize(formula):
            text = token.text
            if token.kind is Kind.OPEN:
                calls.append(token.function)
                if key := self._key_of(text[:-1], scopes[-1]):  # a LAMBDA
                    found.used.add(key)
            elif token.kind is Kind.CLOSE and len(calls) > 1:
                calls.pop()
            elif token.kind in (Kind.REFERENCE, Kind.NAME):
                if reference := parse_reference(text):
                    text = self._on_each_sheet(reference, calls[-1], found) or text
                elif (key := self._key_of(text, scopes[-1])) and len(scopes) <= _DEEPEST_NAME:
                    found.used.add(key)
                    meaning = _seen_from(self.defined[key].meaning, place, found)
                    text = self._expand(meaning, place, [*scopes, key[0]], calls[-1], found)
                    text = text if len(tokenize(meaning)) == 1 else f"({text})"
                else:
                    text = self._part_of_table(text, place, found) or text
            parts.append(text)
        return "".join(parts)

    def _key_of(self, text: str, scope: str) -> NameKey | None:
        """Return the name that text such as Rate or Bill!Rate means. A sheet's own comes first."""
        sheet, _, name = text.casefold().rpartition("!")
        if sheet.startswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        if "[" in sheet and sheet != "[0]":  # in another workbook
            return None
        keys = (sheet or scope, name), ("", name)
        return next((key for key in keys if key in self.defined), None)

    def _on_each_sheet(self, reference: Reference, function: str, found: Resolved) -> str:
        span = reference.cells.sheet
        if ":" not in span or not (sheets := self.sheets_in(span)):
            return ""
        found.used.add(("", span.casefold()))
        listed = ",".join(sheet_prefix(sheet) + reference.address for sheet in sheets)
        return listed if _TAKES_MANY.fullmatch(function) else ""

    def _part_of_table(self, text: str, place: CellPlace, found: Resolved) -> str:
        name, bracket, selector = text.partition("[")
        table = self.tables.get(name.casefold())
        if not name:  # inside a table, its name may be left out
            cell = CellRange.of_cell(*place)
            table = next((each for each in self.tables.values() if each.cells.overlaps(cell)), None)
        if table is None or "!" in selector.rpartition("]")[2]:
            return ""
        found.used.add(("", table.name.casefold()))
        found.depends_on_cell |= not name or "@" in selector or "#this row" in selector.casefold()
        return str(table.part(bracket + selector, place[1]) or "")


def _seen_from(meaning: str, place: CellPlace, found: Resolved) -> str:
    """Move a name's references without $ anchors, which a file gives as seen from cell A1."""

    def move(reference: Reference) -> str | None:
        ends = []
        for corner in reference.corners:
            down = 0 if corner.row_anchor or not corner.row else place[1] - 1
            across = 0 if corner.column_anchor or not corner.column else place[2] - 1
            found.depends_on_cell |= corner.moved_to(1, 1).count("$") < sum(map(bool, corner[:2]))
            row = ((corner.row or 1) + down - 1) % LAST_ROW + 1
            ends.append(corner.moved_to(row, ((corner.column or 1) + across - 1) % LAST_COLUMN + 1))
        return reference.prefix + ":".join(ends) if ends else None

    return replace_references(meaning, move)


def _plain(name: str) -> str:
    return " ".join(name.split()).casefold()
