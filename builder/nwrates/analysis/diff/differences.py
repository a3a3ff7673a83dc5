"""The differences that a comparison finds, and how edited formulas are grouped into ranges."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

from nwrates.reports import Change
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import ArrayFormula, CellPlace, Formula, RowColumn, content_text
from nwrates.xlsx.formula_terms import anchors_of, terms_of
from nwrates.xlsx.number_formats import GENERAL_FORMAT, NumberFormat
from nwrates.xlsx.references import FormulaCopier
from nwrates.xlsx.values import same

FormulaEdits: TypeAlias = dict[RowColumn, tuple[object, object]]  # old and new content, by cell

PRESENTATION = "presentation"  # the kind of a change that moves no number
PRESENT = "present"  # a layout change's value for a sheet that is there
_MAX_TYPED_OVER_LISTED = 12  # more different values than this are reported as one paste
_FAR_CORNER = 500_000, 8_000  # a cell to which any formula can be copied without leaving the sheet


@dataclass(frozen=True)
class Difference:
    """A public `Change`, with what is needed to display it and to measure its effect."""

    change: Change
    description: str = ""  # such as "Formula typed over"
    cell_format: NumberFormat = GENERAL_FORMAT
    is_unread: bool = False  # a result that no formula reads
    is_in_fixed_list: bool = False  # an input in a list whose rows cannot be added or deleted
    old_cells: tuple[CellPlace, ...] = ()
    new_cells: tuple[CellPlace, ...] = ()

    @property
    def address(self) -> str:
        return "!".join(filter(None, (self.change.sheet, self.change.cell or self.change.key)))

    @property
    def name(self) -> str:
        """The key or address by which a user asks for it."""
        return self.change.key or self.address

    @property
    def title(self) -> str:
        return ": ".join(filter(None, (self.description, self.change.label)))

    @property
    def unit(self) -> str:
        """The unit to print, which is empty if the value itself shows it."""
        is_evident = self.cell_format.is_percent or self.change.unit in ("text", "date", "month")
        return "" if is_evident else self.change.unit

    @property
    def label_with_unit(self) -> str:
        label, unit = self.change.label, self.unit
        return f"{label} ({unit})" if unit and unit not in label else label

    @property
    def has_changed(self) -> bool:
        return not same(self.change.old, self.change.new)

    @property
    def numbers(self) -> list[float]:
        """The old and the new value, leaving out any that is not a number."""
        return [value for value in (self.change.old, self.change.new) if isinstance(value, float)]

    @property
    def amount(self) -> float | None:
        old, new = self.change.old, self.change.new
        return new - old if isinstance(old, float) and isinstance(new, float) else None

    @property
    def fraction(self) -> float | None:
        """The change over the old value's magnitude, so that an increase is always positive."""
        old, amount = self.change.old, self.amount
        return amount / abs(old) if amount is not None and isinstance(old, float) and old else None

    @property
    def display_format(self) -> NumberFormat:
        """The cell's format, with more decimals if an input has them or a change would not show."""
        numbers = self.numbers
        if self.change.kind == "input":
            return self.cell_format.widened_to_fit(numbers).telling_apart(numbers)
        if len(numbers) == 2 and self.has_changed:
            return self.cell_format.widened_to_distinguish(*numbers).telling_apart(numbers)
        return self.cell_format


def presentation_difference(aspect: str, sheet: str, cells: str, old: str, new: str) -> Difference:
    """Describe a change to an aspect such as "Comment". An empty setting is one that is absent."""
    return Difference(Change(PRESENTATION, "", aspect, sheet, cells, old or None, new or None))


def formula_difference(cells: CellRange, label: str, old: object, new: object) -> Difference:
    """Describe a range whose formulas were edited alike, given its first cell's two contents."""
    texts = [content_text(old), content_text(new)]
    if differ_as_arrays(old, new):  # in braces, as Excel shows it
        array = int(isinstance(new, ArrayFormula))
        texts[array] = f"{{{texts[array]}}}"
    return Difference(
        Change("formula", "", label, cells.sheet, cells.address, texts[0], texts[1]),
        _describe_edit(old, new),
        new_cells=tuple(product([cells.sheet], cells.rows, cells.columns)),
    )


def differ_as_arrays(old: object, new: object) -> bool:
    """Return whether both are formulas, and only one is an array formula."""
    return {type(old), type(new)} == {Formula, ArrayFormula}


def differ_as_entered(old: object, new: object) -> bool:
    """Return whether two formulas that read the same cells differ in $ signs, or as arrays."""
    if type(old) is not type(new):
        return True
    if old == new or "$" not in f"{old}{new}":
        return False
    pairs = zip(anchors_of(str(old)), anchors_of(str(new)), strict=False)
    return any(first and second and first != second for first, second in pairs)


def _describe_edit(old: object, new: object) -> str:
    if differ_as_arrays(old, new):
        return "Now an array formula" if type(old) is Formula else "No longer an array formula"
    if not isinstance(new, Formula):
        return "Formula cleared" if new is None else "Formula typed over"
    if not isinstance(old, Formula):
        return "Formula added" if old is None else "Value replaced by a formula"
    return "Formula changed"


def group_formula_edits(
    sheet: str, edits: FormulaEdits, written_at: Mapping[RowColumn, RowColumn] | None = None
) -> list[CellRange]:
    """Return the ranges of cells that were edited alike, as by a fill.

    `written_at` gives the cell that each formula's references are relative to, if not its own.
    """
    alike: dict[Hashable, set[RowColumn]] = defaultdict(set)
    for at, (old, new) in edits.items():
        formula = str(new if isinstance(new, Formula) else old)
        copier = FormulaCopier(formula, *(written_at[at] if written_at else at))
        alike[_describe_edit(old, new), terms_of(copier.copied_to(*_FAR_CORNER))].add(at)
    ranges = []
    for cells in alike.values():
        for block in rectangles(sheet, cells):
            places = list(product(block.rows, block.columns))
            typed = {edits[at][1] for at in places if not isinstance(edits[at][1], Formula)}
            if len(typed) > 1 and block.size <= _MAX_TYPED_OVER_LISTED:
                ranges += [CellRange.of_cell(sheet, *at) for at in places]
            else:
                ranges.append(block)
    return sorted(ranges)


def rectangles(sheet: str, cells: set[RowColumn]) -> Iterator[CellRange]:
    """Cover the cells with rectangles, growing each to the right and then down."""
    remaining = set(cells)
    for top, left in sorted(cells):
        if (top, left) not in remaining:
            continue
        bottom, right = top, left
        while (top, right + 1) in remaining:
            right += 1
        while all((bottom + 1, column) in remaining for column in range(left, right + 1)):
            bottom += 1
        block = CellRange(sheet, top, left, bottom, right)
        remaining.difference_update(product(block.rows, block.columns))
        yield block
