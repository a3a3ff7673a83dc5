"""The fast engine. It computes the stored results, and keeps a workbook loaded for sweeps."""

import io
import os
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial

from nwrates.engines.excel_rules import register_functions
from nwrates.support.limits import MAX_WORKBOOK_BYTES
from nwrates.support.memory import address_allowances, allowances, require_room
from nwrates.xlsx.tokens import without_at_sign
from nwrates.xlsx.values import CellError, Value, ValueLookup, as_value

_ALLOCATOR_VARIABLE = "_RJEM_MALLOC_CONF"  # jemalloc's; Windows has another allocator


@contextmanager
def _returning_freed_memory() -> Iterator[None]:
    """Configure the engine's allocator, which reads its settings once, as it is imported.

    By default it keeps freed memory for ten seconds, which adds a fifth to the engine's peak.
    """
    if _ALLOCATOR_VARIABLE in os.environ:
        yield
        return
    os.environ[_ALLOCATOR_VARIABLE] = "dirty_decay_ms:100"
    try:
        yield
    finally:
        del os.environ[_ALLOCATOR_VARIABLE]


with _returning_freed_memory():
    import formualizer

_AMPLE_ROOM = 6  # times the estimate for one load: enough for two workbooks of the costliest kind
_SYNTAX_ERRORS = (formualizer.ParserError, formualizer.TokenizerError)
# The engine's own limits would refuse workbooks that nwrates builds.
_LIMITS = dict.fromkeys(
    ("max_input_bytes", "max_expanded_bytes", "max_part_bytes"), MAX_WORKBOOK_BYTES
)
_ERROR_CODES = {"Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?", "NImpl": "#NAME?"}
# Beyond the first 10 MB, formualizer 0.13 takes 4 to 10 times the XML of our examples, 2 times that
# of a sheet of numbers, and 16 times that of a sheet of 100,000 different formulas.
_BYTES_TO_START, _BYTES_PER_BYTE_OF_XML = 10e6, 6


def recalculate_bytes(xlsx: bytes) -> ValueLookup:
    # Not recalculate_xlsx_bytes, which refuses more than 100,000 formulas.
    return LoadedWorkbook(xlsx, threads=True).calculate()


def start_calculating(xlsx: bytes) -> Callable[[], ValueLookup]:
    """Calculate in another thread if memory is ample. Return the function that awaits the values.

    The engine lets Python run while it calculates, though not while it loads.
    """
    # Memory that a running calculation has yet to take looks free to the next test for room.
    ample = _AMPLE_ROOM * _bytes_to_load(xlsx)
    if any(limit.counts_addresses or limit.room < ample for limit in allowances()):
        return partial(recalculate_bytes, xlsx)
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(max_workers=1)
    calculation = pool.submit(LoadedWorkbook(xlsx, threads=True).calculate)
    pool.shutdown(wait=False)
    return calculation.result


@cache
def knows_function(name: str) -> bool:
    """Return whether the engine has a function of this name."""
    # It has no list of them, but only a function that it lacks gives #NAME? with no arguments.
    workbook = formualizer.Workbook()
    workbook.add_sheet("Trial")
    workbook.set_formula("Trial", 1, 1, f"={name}()")
    value = workbook.evaluate_cell("Trial", 1, 1)
    return not isinstance(value, dict) or _ERROR_CODES.get(value["kind"]) != "#NAME?"


def can_parse(formula: str) -> bool:
    try:
        formualizer.parse(formula)
    except _SYNTAX_ERRORS:
        return False
    return True


def normalize_formula(formula: str) -> str:
    """Return the formula without what differs between programs: spaces, case, quotes, anchors."""
    try:
        return formualizer.parse(without_at_sign(formula)).to_formula().replace("$", "")
    except _SYNTAX_ERRORS:
        return formula


def _bytes_to_load(xlsx: bytes) -> float:
    with zipfile.ZipFile(io.BytesIO(xlsx)) as archive:
        parts = archive.infolist()
    xml_bytes = sum(part.file_size for part in parts if "worksheets/" in part.filename)
    return _BYTES_TO_START + _BYTES_PER_BYTE_OF_XML * xml_bytes


def _require_room_to_load(xlsx: bytes) -> None:
    """Refuse a workbook that will not fit: the engine ends the process when memory runs out."""
    require_room(
        _bytes_to_load(xlsx),
        "Calculating the workbook needs about",
        "Close other programs, or use a computer with more memory.",
    )


class LoadedWorkbook:
    """A workbook in memory. After a change, only the formulas that depend on it are calculated."""

    def __init__(self, xlsx: bytes, *, threads: bool = False) -> None:
        """Load a file. `threads` speeds up one whole calculation, but not many small ones."""
        _require_room_to_load(xlsx)
        settings = formualizer.EvaluationConfig()
        # Each thread would reserve some 100 MB of addresses.
        settings.enable_parallel = threads and not address_allowances()

        def load(mode: formualizer.WorkbookMode) -> formualizer.Workbook:
            config = formualizer.WorkbookConfig(
                mode=mode, eval_config=settings, enable_changelog=False
            )
            return formualizer.Workbook.from_bytes(xlsx, config=config, load_limits=_LIMITS)

        try:
            self._workbook = load(formualizer.WorkbookMode.Interactive)
        except OSError:  # that leaner mode refuses a sheet with over 256 MiB of formulas
            self._workbook = load(formualizer.WorkbookMode.Ephemeral)
        self._workbook.set_temporal_egress("serial")
        register_functions(self._workbook)

    def calculate(self) -> ValueLookup:
        """Bring every formula up to date, and return the lookup of values."""
        self._workbook.evaluate_all()
        return self.value

    def value(self, sheet: str, row: int, column: int) -> Value:
        value = self._workbook.get_value(sheet, row, column)
        if type(value) is float:
            return value + 0.0
        if isinstance(value, dict):
            return CellError(_ERROR_CODES.get(value["kind"], f"#{value['kind'].upper()}!"))
        return as_value(value)

    def spills(self, address: str) -> bool:
        """Return whether the formula at an address such as 'Data 1'!B24 fills other cells too."""
        return self._workbook.inspect_cell(address).cell.spill is not None

    def set(self, sheet: str, row: int, column: int, value: Value) -> None:
        self._workbook.set_value(sheet, row, column, value)

    def formula(self, sheet: str, row: int, column: int) -> str | None:
        return self._workbook.get_formula(sheet, row, column)

    def set_formula(self, sheet: str, row: int, column: int, formula: str) -> None:
        self._workbook.set_formula(sheet, row, column, formula)
