"""What a build record adds to an explanation: keys, labels, units, sources and wording."""

import math
import re
from dataclasses import replace

from nwrates.errors import NwratesError, suggestion
from nwrates.reports import Explanation
from nwrates.sheets.standard import results_sheet
from nwrates.sheets.writer.build_record import FormulaArea, InputArea
from nwrates.workbook.input_keys import with_date_as_text
from nwrates.workbook.labels import CellLabels
from nwrates.workbook.precedents import Precedents
from nwrates.workbook.results import result_rows
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange, place_at
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.references import ranges_read_by, reworded

# The record's words for a range that runs over several lines, and so has no label of its own.
_UNNAMED = re.compile(r"\[cells? on (?P<sheet>[^\],]+)[^\]]*\]")


class RecordWording:
    """The record's words for a workbook's cells, which are given where they stand now."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._labels = CellLabels(workbook)
        self._precedents = Precedents(workbook, for_few_cells=True)
        audit = workbook.audit
        self._built_names = {
            placement.sheet: name
            for name, placement in audit.placements.items()
            if name not in audit.lost
        }
        self._altered = {(altered.sheet, *altered.built_at) for altered in audit.alterations}
        self._keys = {cell.place: cell.key for cell in workbook.named_inputs.cells()}

    def find(self, wanted: str) -> CellPlace:
        """Return the cell for a result key, input key or address. Its sheet may not exist."""
        workbook = self._workbook
        rows = result_rows(workbook.path, workbook.values)
        if wanted in rows:
            return self._source_of_result(rows[wanted])
        place = place_at(wanted)
        # A key may look like an address with a colon.
        if place and ("!" in wanted or not workbook.named_inputs.select(wanted)):
            return place
        cells = workbook.named_inputs.select(wanted)
        if len(cells) == 1:
            return cells[0].place
        raise NwratesError(
            f"{workbook.path}: expected the name of a result or input, or an address "
            f'such as "Table 7:G57", found {wanted!r}.{suggestion(wanted, rows)}'
        )

    def annotate(self, node: Explanation, place: CellPlace) -> Explanation:
        """Add what the record says of a cell. Even a user's own formula gets labeled terms."""
        words = reworded(node.formula, node.sheet, self._term_name).removeprefix("=")
        key = self._keys.get(place, "")
        node = replace(node, kind="input" if key else node.kind, words=words, key=key)
        built, block = self._built_place(*place), self._block(place)
        if not built or not block:
            return node
        built_sheet, built_row, _ = built
        sources = [self._labels.line(built_sheet, built_row)]
        if isinstance(block, FormulaArea) and built in self._altered:
            node = replace(node, kind="changed formula" if node.formula else "typed over")
        elif isinstance(block, FormulaArea):
            node = replace(node, words=self._with_ranges_named(block.wording, place))
            sources.append(block.section)
        return replace(
            node,
            label=self._labels.of(*built),
            value=with_date_as_text(node.value, block.area.unit),
            unit=block.area.unit,
            source="; ".join(filter(None, sources)),
        )

    def ranges_in_order(self, place: CellPlace) -> list[CellRange]:
        """Return the ranges that a cell reads, in the order in which its wording names them."""
        ranges, block = self._ranges_read(place), self._block(place)
        if not isinstance(block, FormulaArea) or self._built_place(*place) in self._altered:
            return ranges
        words = self._with_ranges_named(block.wording, place)
        return sorted(ranges, key=lambda read: self._first_mention(read, words))

    def _first_mention(self, read: CellRange, words: str) -> float:
        """Return the position at which the words first name a range, or infinity."""
        name = re.escape(self._range_name(read))
        found = re.search(rf"\[{name}\]", words) or re.search(rf"\[{name}, ", words)
        return found.start() if found else math.inf

    def _ranges_read(self, place: CellPlace) -> list[CellRange]:
        return list(dict.fromkeys(self._precedents.ranges_named(place)))

    def _with_ranges_named(self, wording: str, place: CellPlace) -> str:
        """Return the wording with a name for each unnamed range, if they can be matched up."""
        unnamed = _UNNAMED.findall(wording)
        if not unnamed:
            return wording
        reads = self._ranges_read(place)
        spans = [read for read in reads if self._first_mention(read, wording) == math.inf]
        if len(spans) == 1:
            spans *= len(unnamed)
        if len(spans) != len(unnamed):
            return wording
        remaining = iter(spans)
        return _UNNAMED.sub(lambda _: f"[{self._range_name(next(remaining))}]", wording)

    def _range_name(self, read: CellRange) -> str:
        """Return the label of the range's block, or the labels of its first and last blocks."""
        ends = self._block(read.first_cell), self._block((read.sheet, read.bottom, read.right))
        labels = dict.fromkeys(block.area.label for block in ends if block and block.area.label)
        return " … ".join(labels) or f"{read.sheet}!{read.address}"

    def _term_name(self, read: CellRange) -> str:
        """Return a single cell's label in brackets, or else the range's address."""
        built = self._built_place(*read.first_cell) if read.size == 1 else None
        label = self._labels.of(*built) if built else ""
        return f"[{label}]" if label else str(read)

    def _source_of_result(self, row: int) -> CellPlace:
        """Return the cell that a row of Results only repeats, or else that row's own value cell."""
        contents = self._workbook.contents
        formula = str(contents[results_sheet.NAME].get((row, results_sheet.VALUE_COLUMN)))
        ranges = ranges_read_by(formula, results_sheet.NAME)
        has_nothing_else = reworded(formula, results_sheet.NAME, lambda _: "") == "="
        if len(ranges) == 1 and has_nothing_else and ranges[0].sheet in contents:
            return ranges[0].first_cell
        return results_sheet.NAME, row, results_sheet.VALUE_COLUMN

    def _block(self, place: CellPlace) -> FormulaArea | InputArea | None:
        built = self._built_place(*place)
        return self._workbook.block_at(*built) if built else None

    def _built_place(self, sheet: str, row: int, column: int) -> CellPlace | None:
        """Return where a cell stood when it was built, or None if the record cannot tell."""
        built_name = self._built_names.get(sheet)
        if built_name is None:
            return None
        placement = self._workbook.audit.placements[built_name]
        built_row = placement.rows.inverse.of(row)
        built_column = placement.columns.inverse.of(column)
        return (built_name, built_row, built_column) if built_row and built_column else None
