"""Formulas that find typed cells which break their bounds, or hold implausible values.

A grid of over 32,767 cells gets its caution, but not the cell's address. If a paste leaves empty
text in a series, its values are compared with the sixth highest instead of with their neighbors.
"""

from typing import NamedTuple

from nwrates.sheets.blocks import InputCells, Ref, Rows
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr, Kind, Operation
from nwrates.sheets.units import Bounds, PlausibleRange

# formualizer cannot take the whole part of a range, so a guard tries each cell or each value.
_MOST_CELLS_TRIED, _MOST_VALUES_TRIED = 10, 8

# The value of this rank stands for a series' usual highs, so five wild ones cannot hide each other.
USUAL_HIGH_RANK = 6


def out_of_bounds(inputs: Ref, bounds: Bounds) -> Expr:
    """Count the typed cells that break their bounds, as pasted cells can."""
    cells = inputs.cells
    # Text compares above every number, so an upper limit catches it too.
    faults = [
        f.count_text(cells)
        if bounds.at_most is None
        else f.count_where(cells > Constant(bounds.at_most))
    ]
    if bounds.or_word:
        faults[0] -= f.flag(f.text_of(cells).equals(bounds.or_word))
    # A blank compares as 0.
    filled = [] if bounds.required or bounds.admits(0) else [cells.differs_from("")]
    if bounds.above is not None:
        faults.append(f.count_where(cells <= Constant(bounds.above), *filled))
    if bounds.at_least is not None:
        faults.append(f.count_where(cells < Constant(bounds.at_least), *filled))
    if bounds.required and bounds.admits(0):
        faults.append(f.COUNTBLANK(cells))
    if bounds.whole and (fractions := _fractions_in(inputs, bounds)) is not None:
        faults.append(fractions)
    return f.add_all(faults)


def is_within(cell: Ref, bounds: Bounds) -> Expr:
    """Return the condition that one required cell is within its bounds."""
    assert bounds.required
    assert bounds.at_least is not None
    assert bounds.at_most is not None
    tests = [cell >= Constant(bounds.at_least), cell <= Constant(bounds.at_most)]
    if bounds.whole:
        tests.append(cell.equals(f.INT(cell)))
    otherwise = f.flag(f.text_of(cell).equals(bounds.or_word)) if bounds.or_word else 0
    return f.IF(f.ISNUMBER(cell), f.flag(f.AND(*tests)), otherwise).equals(1)


def _fractions_in(inputs: Ref, bounds: Bounds) -> Expr | None:
    """Count the values that are not whole, or return None for a long list.

    A long list's Problem column tests each row instead.
    """
    if not inputs.axes:
        return f.flag(inputs.differs_from(f.INT(inputs)))
    if bounds.at_most is not None:
        wholes = range(int(bounds.at_least or 0), int(bounds.at_most) + 1)
        if len(wholes) <= _MOST_VALUES_TRIED:
            values = dict.fromkeys((0, *wholes))
            return f.count_where(*(inputs.cells.differs_from(Constant(n)) for n in values))
    (axis, *others) = inputs.axes
    if others or axis.is_numbered or len(axis) > _MOST_CELLS_TRIED:
        return None
    whole_parts = f.add_all(f.INT(inputs.at(axis, member)) for member in axis.members)
    return f.flag(f.SUM(inputs.cells).differs_from(whole_parts))


def not_among(cells: Ref, inputs: InputCells) -> Expr:
    """Count the cells that hold none of the allowed choices."""
    if any(choice.isdecimal() for choice in inputs.choices):  # it may arrive as a number
        return f.flag(f.AND(*(f.text_of(cells).differs_from(choice) for choice in inputs.choices)))
    return f.count_where(*(cells.differs_from(choice) for choice in inputs.choices))


class Suspects(NamedTuple):
    """Formulas for how many cells of a range look wrong, and for where the first one is."""

    how_many: Expr
    first: Expr  # its position in the range, counted from 1 along each row in turn


def outside(cells: Ref, plausible: PlausibleRange) -> Suspects:
    """Find the values, other than 0, that lie outside the plausible range."""
    low: Expr = Constant(plausible.low)
    high = Constant(plausible.high)
    if not cells.is_range:
        is_outside = f.AND(cells.differs_from(0), f.OR(cells < low, cells > high))
        return Suspects(f.IF(f.ISNUMBER(cells), f.flag(is_outside), 0), Constant(1))
    if plausible.highest_at_least is not None:
        floor = Constant(plausible.highest_at_least)
        low = f.IF(f.MAX(cells) < floor, floor, low)
    # COUNTIFS passes over text and blanks, which a comparison would take for large and for 0.
    count = _count(cells, "<", low, "<>0") + _count(cells, ">", high, "<>0")
    is_beyond = Operation("+", cells < low, cells > high)
    # Every number, and no text, sorts below "".
    return Suspects(count, _first(cells, is_beyond, cells.differs_from(0), cells < ""))


def spikes(cells: Ref, times: float) -> Suspects:
    """Find the values that are so many times the usual highs of their series."""
    rank = Constant(USUAL_HIGH_RANK)
    limit = f.LARGE(cells, rank) * Constant(times)
    count = f.IF(_count(cells, ">", Constant(0)) < rank, 0, _count(cells, ">", limit))
    return Suspects(count, _first(cells, cells > limit, cells < ""))


def jumps(before: Ref, after: Ref, times: float) -> Suspects:
    """Find the cells of `after` that are far from their neighbors in `before`, or of other sign.

    A step to or from 0 is no jump: service starts and ends.
    """
    is_jump = far_apart(before, after, times)
    if not after.is_range:
        return Suspects(f.flag(f.AND(*is_jump)), Constant(1))
    return Suspects(f.count_where(*is_jump), _first(after, *is_jump))


def cell_at(cells: Ref, position: Expr) -> Expr:
    """Return the cell at a position such as `Suspects.first` gives."""
    if not cells.is_range:
        return cells
    if not _is_grid(cells):
        return f.INDEX(cells, position)
    down, across = _offsets(cells, position)
    return f.INDEX(cells, down + 1, across + 1)


def address_at(cells: Ref, position: Expr) -> Expr:
    """Return the address of the cell that `cell_at` gives."""
    if not cells.is_range:
        return f.address_from(cells)
    top, left = (
        pick.start if isinstance(pick, range) else pick for pick in (cells.rows, cells.columns)
    )
    assert isinstance(top, int)
    down: Expr | None
    across: Expr | None
    if _is_grid(cells):
        down, across = _offsets(cells, position)
    else:
        down, across = (position - 1, None) if _lengths(cells)[0] > 1 else (None, position - 1)
    if cells.block.down is not None and cells.block.down.rows is Rows.GROWING_INSIDE:
        # Its first row may be deleted, and the heading above may not.
        top, down = top - 1, Constant(1) if down is None else down + 1
    return f.address_from(Ref(cells.block, top, left), down, across)


def _offsets(grid: Ref, position: Expr) -> tuple[Expr, Expr]:
    width = Constant(_lengths(grid)[1])
    return f.INT((position - 1) / width), f.MOD(position - 1, width)


def far_apart(first: Expr, second: Expr, times: float) -> list[Expr]:
    """Return the conditions that neither is 0, and they differ in sign or by that many times."""
    # Negative only if the ratio of the two lies between 1/times and times, whatever their sign.
    product = (second - first * Constant(times)) * (second * Constant(times) - first)
    return [product > 0, (first * second).differs_from(0)]


def _count(cells: Ref, comparison: str, limit: Expr, *more: str) -> Expr:
    criterion: Expr | str = f.join(comparison, limit)
    if isinstance(limit, Constant):
        criterion = f"{comparison}{limit.value:.15g}".upper()
        assert isinstance(limit.value, int | float)
        if (comparison == ">") == (limit.value > 0):  # 0 is on the other side
            more = ()
    return f.call("COUNTIFS", *(part for test in (criterion, *more) for part in (cells, test)))


def _first(cells: Ref, *conditions: Expr) -> Expr:
    if not _is_grid(cells):
        return f.first_where(*conditions)
    ones = conditions[0]
    for condition in conditions[1:]:
        ones = Operation("*", ones, condition)
    # MATCH takes no grid, so its rows are joined into one text of 0s and 1s.
    digits = f.call("TEXTJOIN", "", 0, ones, result=Kind.TEXT)
    return f.call("SUMPRODUCT", f.call("FIND", "1", digits))


def _lengths(cells: Ref) -> list[int]:
    return [len(pick) if isinstance(pick, range) else 1 for pick in (cells.rows, cells.columns)]


def _is_grid(cells: Ref) -> bool:
    return min(_lengths(cells)) > 1
