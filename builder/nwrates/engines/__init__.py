"""Three ways to recalculate a workbook from its own formulas, behind one interface.

docs/kit.md lists the differences between engines that a model has to allow for. The kit and the
adapters handle others, each with a comment. These remain:

- `formulas` leaves double spaces inside a text that it TRIMs, so such a name shows as a new one on
  bp18's Customer impact.
- Gnumeric, which is not one of our engines, differs on INDEX of one row or cell, on TEXTJOIN, and
  on MINIFS with no match. It cannot calculate a bill.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path

from nwrates.errors import NwratesError, is_out_of_memory
from nwrates.xlsx.values import ValueLookup

ENGINES = ("formualizer", "formulas", "libreoffice")
DEFAULT_ENGINE = ENGINES[0]


def recalculate(
    path: Path, engine: str = DEFAULT_ENGINE, content: bytes | None = None
) -> ValueLookup:
    """Return every cell's value. Stored results are ignored, and the file is not changed.

    `content` is a workbook to calculate in place of the file.
    """
    if engine not in ENGINES:
        raise NwratesError(f"Unknown engine {engine!r}. Choose from {', '.join(ENGINES)}.")
    # Imported on demand: `formulas` alone takes longer to load than a whole build.
    adapter = import_module(f"{__name__}.with_{engine}")
    with failures_named(path, engine), warnings.catch_warnings():
        # Two adapters load the file with openpyxl, which drops a print area that is a formula.
        warnings.filterwarnings("ignore", "Print area cannot be set")
        values: ValueLookup = adapter.recalculate_bytes(content or path.read_bytes())
    return values


def start_recalculating(
    path: Path, engine: str = DEFAULT_ENGINE, content: bytes | None = None
) -> ValueLookup:
    """Like `recalculate`, but let the default engine work while the caller does something else.

    The first lookup waits for it, and raises any failure.
    """
    if engine != DEFAULT_ENGINE:
        return recalculate(path, engine, content)
    from nwrates.engines.with_formualizer import start_calculating

    with failures_named(path):
        finish = start_calculating(content or path.read_bytes())

    @cache
    def finished() -> ValueLookup:
        with failures_named(path):
            return finish()

    return lambda sheet, row, column: finished()(sheet, row, column)


@contextmanager
def failures_named(path: Path, engine: str = DEFAULT_ENGINE) -> Iterator[None]:
    """Turn whatever an engine raises into an NwratesError that names the file."""
    try:
        yield
    except NwratesError:
        raise
    except Exception as error:  # each library has its own ways to reject a damaged file
        if is_out_of_memory(error):
            raise
        raise NwratesError(
            f"{path}: {engine} could not recalculate the workbook ({error})."
        ) from error
