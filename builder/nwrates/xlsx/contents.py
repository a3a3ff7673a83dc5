"""What is written in each cell of a workbook, as opposed to what it calculates to."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias
from xml.etree.ElementTree import Element

from nwrates.xlsx.addresses import CellPlace as CellPlace
from nwrates.xlsx.addresses import RowColumn as RowColumn
from nwrates.xlsx.addresses import places_on as places_on
from nwrates.xlsx.values import CellError, Value, as_value

if TYPE_CHECKING:
    from nwrates.xlsx.names import Names


class Formula(str):
    """A formula, as opposed to text that begins with an equals sign."""

    __slots__ = ()


class ArrayFormula(Formula):
    """A formula that is marked to be calculated over whole ranges."""

    __slots__ = ()


CellContents: TypeAlias = dict[RowColumn, object]  # a Formula, a CellError or a constant

# LibreOffice may save these typed values as formulas.
CONSTANT_FORMULAS: dict[str, object] = {
    "=TRUE()": True,
    "=FALSE()": False,
    **{f"={code}": CellError(code) for code in ("#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!")},
}


@dataclass
class SavedSheet:
    """The cells of one worksheet, as a file holds them."""

    names: "Names"  # of the whole workbook
    cells: CellContents = field(default_factory=dict)
    stored: CellContents = field(default_factory=dict)  # the results that were saved with formulas
    filled_by: dict[RowColumn, str] = field(default_factory=dict)  # a spill, or a what-if table
    filled_from: dict[RowColumn, RowColumn] = field(default_factory=dict)  # the spill's first cell
    styles: dict[RowColumn, str | None] = field(default_factory=dict)  # by number, if asked for
    hidden_rows: set[int] = field(default_factory=set)
    is_filtered: bool = False  # whether a filter is in force on the sheet or on one of its tables
    markup: Element = field(default_factory=lambda: Element(""))  # its XML, without the cells

    def displayed(self, at: RowColumn) -> object:
        """Return what the program that saved the file showed, or None if it stored nothing."""
        content = self.cells.get(at)
        return self.stored.get(at) if isinstance(content, Formula) else content

    def calculated_cells(self) -> set[RowColumn]:
        """Return the cells that hold a formula, or that a spill or what-if table fills."""
        found = formulas_among(self.cells)
        found.update(self.filled_by)
        return found


def formulas_among(cells: CellContents) -> set[RowColumn]:
    return {at for at, content in cells.items() if isinstance(content, Formula)}


def content_text(content: object) -> str:
    """Return a cell's content as a message gives it."""
    if content is None:
        return "nothing"
    if isinstance(content, Formula):
        return str(content)  # plain text, which a CSV file then keeps from being run
    return repr(value_of(content)).removesuffix(".0")


def value_of(content: object) -> Value:
    """Convert a constant or a stored result to a Value."""
    return content if isinstance(content, CellError) else as_value(content)
