"""What a workbook remembers of how it was built: its format, its inputs and its formulas.

The record travels in custom document properties, which spreadsheet programs keep on saving.
So a file can be audited against its own original formulas, whatever release built it.
Its layout is part of the workbook format: add fields only at the end, and with defaults.
"""

import base64
import json
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, replace
from typing import Any, NamedTuple

from nwrates.sheets.formula.patterns import Pattern, Slot
from nwrates.sheets.units import Bounds
from nwrates.support.version import FORMAT_VERSION, VERSION
from nwrates.xlsx.addresses import CellRange

STAMP_PROPERTY = "nwrates"
STAMP = re.compile(r"Built by nwrates \S+, model (?P<model>\S+), workbook format (?P<format>\d+)")

PART_PROPERTY = "nwrates record "
_PART_LENGTH = 255  # Excel's limit for one property
_MAX_UNPACKED_BYTES = 100_000_000
_LANDMARK_LENGTH = 40


class Area(NamedTuple):
    row: int
    column: int
    height: int
    width: int
    label: str
    unit: str
    down: int | None  # positions in the record's axes
    across: int | None

    @property
    def rows(self) -> range:
        return range(self.row, self.row + self.height)

    @property
    def columns(self) -> range:
        return range(self.column, self.column + self.width)

    def on_sheet(self, sheet: str) -> CellRange:
        return CellRange(sheet, self.row, self.column, self.rows[-1], self.columns[-1])


class FormulaArea(NamedTuple):
    area: Area
    pattern: Pattern
    wording: str
    section: str

    def cells(self) -> Iterator[tuple[int, int, str]]:
        return self.pattern.fill(*self.area[:4])


class InputArea(NamedTuple):
    area: Area
    key: str
    bounds: Bounds | None  # None for text
    choices: list[str]


class SheetRecord(NamedTuple):
    formulas: list[FormulaArea]
    inputs: list[InputArea]
    landmarks: dict[str, tuple[int, int]]  # labels that stand once, and so reveal moved cells
    line_numbers: dict[int, str]  # as printed, by row
    baselines: Sequence[Area] = ()  # constants that record a result, and are no inputs
    advice: Sequence[str] = ()  # its sentences on how to add rows

    @property
    def blocks(self) -> list[FormulaArea | InputArea]:
        """Return all the model's own cells. A baseline counts as an input that has no key."""
        keyless = (InputArea(area, "", None, []) for area in self.baselines)
        return [*self.formulas, *self.inputs, *keyless]


class BuildRecord(NamedTuple):
    sheets: dict[str, SheetRecord]
    axes: list[list[str] | int]  # the members, or how many if they are just numbered
    facts: dict[str, str]  # what the build was told that stands in no input cell
    headlines: list[str]  # result keys
    open_lists: list[int]  # the axes along which rows may come and go
    edged_lists: Sequence[int] = ()  # those of them that have an opening and a closing row
    sortable_lists: Sequence[int] = ()  # other axes, whose last rows may be spare
    guard_sheets: Sequence[str] = ()  # a model's sheets that only feed its cautions

    def members(self, axis: int | None) -> list[str]:
        members = [] if axis is None else self.axes[axis]
        return [str(n + 1) for n in range(members)] if isinstance(members, int) else members

    def is_numbered(self, axis: int | None) -> bool:
        return axis is not None and isinstance(self.axes[axis], int)


def stamp(model: str) -> str:
    return f"Built by nwrates {VERSION}, model {model}, workbook format {FORMAT_VERSION}"


def landmark(text: str) -> str:
    return text[:_LANDMARK_LENGTH]


def to_properties(record: BuildRecord) -> Iterator[tuple[str, str]]:
    text = json.dumps(record, separators=(",", ":"), default=_fields_of)
    packed = base64.b64encode(zlib.compress(text.encode(), 9)).decode()
    for number, start in enumerate(range(0, len(packed), _PART_LENGTH), start=1):
        yield f"{PART_PROPERTY}{number:05}", packed[start : start + _PART_LENGTH]


def _fields_of(part: Pattern | Bounds) -> tuple[Any, ...]:
    if isinstance(part, Pattern):
        return part.text, part.slots
    return astuple(replace(part, plausible=None))  # the Cautions sheet's formulas hold that


def from_properties(properties: Mapping[str, str]) -> BuildRecord | None:
    """Return the record in a file's properties, or None if it was removed or damaged."""
    names = sorted(name for name in properties if name.startswith(PART_PROPERTY))
    try:
        packed = base64.b64decode("".join(properties[name] for name in names))
        sheets, *rest = json.loads(zlib.decompressobj().decompress(packed, _MAX_UNPACKED_BYTES))
        return BuildRecord({name: _sheet(*sheet) for name, sheet in sheets.items()}, *rest)
    except (ValueError, zlib.error, AttributeError, TypeError):
        return None


def _sheet(
    formulas: Any,
    inputs: Any,
    landmarks: Any,
    line_numbers: Any,
    baselines: Any = (),
    advice: Any = (),
) -> SheetRecord:
    return SheetRecord(
        [
            FormulaArea(Area(*area), Pattern(text, tuple(Slot(*slot) for slot in slots)), *words)
            for area, (text, slots), *words in formulas
        ],
        [
            InputArea(Area(*area), key, bounds and Bounds(*bounds), choices)
            for area, key, bounds, choices in inputs
        ],
        {text: (row, column) for text, (row, column) in landmarks.items()},
        {int(row): line for row, line in line_numbers.items()},
        [Area(*area) for area in baselines],
        advice,
    )
