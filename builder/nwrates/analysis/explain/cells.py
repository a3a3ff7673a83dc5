"""Finds and describes the cells of any workbook, one at a time.

A workbook with a build record is recalculated, and the record supplies its keys, labels and
wording. Any other goes by its stored values, and a cell is labeled by the headings near it.
"""

from dataclasses import replace

from nwrates.analysis.check.findings import warnings_for
from nwrates.analysis.explain.record_wording import RecordWording
from nwrates.errors import NwratesError, suggestion
from nwrates.reports import Explanation
from nwrates.workbook.checked_engine import supply_results
from nwrates.workbook.labels import Headings, shortened
from nwrates.workbook.precedents import Precedents
from nwrates.workbook.result_cells import place_named
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange, cell_name
from nwrates.xlsx.contents import CellPlace, Formula
from nwrates.xlsx.formula_terms import replace_ranges

_LONGEST_NAME = 40
_CALCULATED_REFERENCES = ("INDIRECT(", "OFFSET(")


class CellDescriber:
    """What `explain` says of each cell. `value` looks up the value that it shows."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self._headings, self._precedents = (
            Headings(workbook),
            Precedents(workbook, for_few_cells=True),
        )
        self._record: RecordWording | None = None
        if workbook.can_use_record:
            workbook.read_cells()
            self.value = workbook.values
            self.warnings = (*warnings_for(workbook), *workbook.warnings)
            self._record = RecordWording(workbook)
        else:
            workbook.clean_stored_values()
            supplied = [supply_results(workbook)] if workbook.lacks_results else []
            self.value = workbook.stored_value
            self.warnings = (*supplied, *workbook.stored_value_warnings)

    def find(self, wanted: str) -> CellPlace:
        """Return the cell that a key or an address names."""
        workbook = self.workbook
        place = self._record.find(wanted) if self._record else place_named(workbook, wanted)
        name, row, column = place
        sheet = workbook.find_sheet(name)
        if sheet is None:
            raise NwratesError(
                f"{workbook.path}: there is no sheet {name!r}.{suggestion(name, workbook.sheets)}"
            )
        return sheet, row, column

    def describe(self, place: CellPlace) -> Explanation:
        """Return the cell's node of the tree, without its terms."""
        sheet, row, column = place
        content = self.workbook.contents[sheet].get((row, column))
        formula = str(content) if isinstance(content, Formula) else ""
        node = Explanation(
            kind="formula" if formula else "value",
            sheet=sheet,
            cell=cell_name(row, column),
            label="",
            value=self.value(*place),
            formula=formula,
        )
        return self._record.annotate(node, place) if self._record else self._annotate(node, place)

    def ranges_read(self, place: CellPlace) -> list[CellRange]:
        """Return the terms of the cell's formula, in the order in which its words name them."""
        if self._record:
            return self._record.ranges_in_order(place)
        return list(dict.fromkeys(self._precedents.ranges_named(place)))

    def _annotate(self, node: Explanation, place: CellPlace) -> Explanation:
        """Add what the sheet itself says of a cell. With no record, any typed value is an input."""
        name, row, column = place
        sheet = self.workbook.sheets[name]
        formula, remarks = node.formula, []
        if first := sheet.filled_from.get((row, column)):
            formula = str(sheet.cells.get(first, ""))
            remarks.append(f"{sheet.filled_by[first]}, from {cell_name(*first)}")
        if any(function in formula.upper() for function in _CALCULATED_REFERENCES):
            remarks.append("also refers to other cells indirectly")
        if formula and sheet.displayed((row, column)) is None:
            remarks.append("result unknown")
        words = replace_ranges(formula, lambda read: self._term_name(read, name))
        constant_kind = "input" if (row, column) in sheet.cells else "value"
        return replace(
            node,
            kind="formula" if formula else constant_kind,
            label=self._headings.of(*place),
            value=self.workbook.readable_value(*place),
            formula=formula,
            words=words.removeprefix("="),
            source="; ".join(remarks),
        )

    def _term_name(self, read: CellRange, own_sheet: str) -> str | None:
        """Return a cell's heading with its address, since two terms may share a heading."""
        name = self.workbook.find_sheet(read.sheet) if read.sheet else own_sheet
        if name is None or read.size > 1:
            return None
        label = self._headings.of_row(name, read.top, read.left)
        label = label or self._headings.of_column(name, read.top, read.left)
        address = f"{name}!{read.address}" if read.sheet else read.address
        return f"[{shortened(label, _LONGEST_NAME)}: {address}]" if label else None
