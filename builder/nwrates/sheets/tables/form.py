"""A form: one value on each line, with its label on the left and its source on the right."""

from dataclasses import dataclass
from functools import partial

from nwrates.sheets.blocks import Axis, InputCells, Ref, value_look
from nwrates.sheets.formula.citation import source_text
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet, Wording
from nwrates.sheets.styles import Look
from nwrates.sheets.units import Unit


@dataclass
class Form:
    sheet: Sheet
    next_line: int = 4
    label_columns: int = 1
    source_columns: int = 1

    def heading(self, text: Wording) -> None:
        self.sheet.text(self.next_line + 1, 1, text, Look.HEADING)
        self.next_line += 2

    def across(self, label: str, formula: Expr, unit: Unit, axis: Axis) -> Ref:
        """Add a line with a value for each member of an axis. Its source goes on Method."""
        sheet, line = self.sheet, self.next_line
        sheet.text(line, 1, label)
        ref = sheet.put(line, self.label_columns + 1, formula, Look.VALUE, unit, label, across=axis)
        ref.block.cited_as = label
        sheet.explain(ref)
        self.next_line += 1
        return ref

    def line(
        self,
        label: str,
        content: Expr | InputCells,
        unit: Unit,
        remark: str | Expr = "",
        *,
        bold: bool = False,
    ) -> Ref:
        """Add a line, which sources cite by its label. A remark replaces the line's own source."""
        sheet, line, column = self.sheet, self.next_line, self.label_columns + 1
        look = value_look(content, bold)
        ref = sheet.put(line, column, content, look, unit, label)
        ref.block.cited_as = label
        label_look = Look.BOLD_LABEL if bold else Look.LABEL
        sheet.text(line, 1, label, label_look, merged_columns=self.label_columns)
        source = remark if isinstance(remark, Expr) or remark else partial(source_text, ref)
        sheet.text(line, column + 1, source, Look.SOURCE, merged_columns=self.source_columns)
        self.next_line += 1
        return ref
