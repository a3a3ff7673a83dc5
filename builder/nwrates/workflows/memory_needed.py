"""Refuses a case that will not fit in memory, before the long work starts.

When formualizer runs out it ends the whole process, so that cannot be caught afterwards.

To fit a model's `Size`, build two sizes from benchmarks/cases.py, and take the peak memory less
what is held after `sheets_of`. Give `least_kb_per_row` only for a table of which every row is laid
out. These are the fits on Linux, with formualizer 0.13:

    Case                          Formulas  Other cells  Measured MB  Estimated MB
    trm, 135 customers             196,000       64,000          114           100
    trm, 540 customers             749,000      236,000          350           338
    tariff, a year                 179,000       62,000          105            93
    bp18, 3,000 contracts a year    50,000      116,000           39            46
    pnca, 5,000 transactions       197,000       48,000          195           197
    pnca, 10,000 transactions      368,000       83,000          362           354
    forecast, 3,500 games          469,000      263,000          316           299
    forecast, 7,000 games          874,000      505,000          521           546
"""

from collections.abc import Iterator
from contextlib import contextmanager

from nwrates.errors import NwratesError
from nwrates.models.shared.model import Model
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet
from nwrates.support.memory import require_room

# What calculating and writing add to a process that has laid its sheets out.
_BYTES_TO_START = 15e6
_BYTES_PER_CONSTANT = 100


def require_room_for_rows(model: Model, table: str, rows: int) -> None:
    """Refuse, as a table is read, a case that is far too large to lay out."""
    if kilobytes := model.size.least_kb_per_row.get(table):
        needed = rows * kilobytes * 1000
        require_room(needed, f"{model.name}: this case needs at least", _remedy(model))


def require_room_for_sheets(model: Model, sheets: list[Sheet]) -> None:
    needed, per_formula = _BYTES_TO_START, model.size.bytes_per_formula
    for sheet in sheets:
        for block in sheet.blocks:
            each = per_formula if isinstance(block.content, Expr) else _BYTES_PER_CONSTANT
            needed += each * block.height * block.width
    require_room(needed, f"{model.name}: this case needs about", _remedy(model))


@contextmanager
def running_out_explained(model: Model) -> Iterator[None]:
    """Turn a MemoryError in Python's own share of the work into advice."""
    try:
        yield
    except MemoryError as error:
        error.__traceback__ = None  # its frames hold the memory
        raise NwratesError(f"{model.name}: this case ran out of memory. {_remedy(model)}") from None


def _remedy(model: Model) -> str:
    return f"Reduce {model.size.to_reduce}, or build on a computer with more memory."
