"""What a workbook remembers of how it was built: its format, its inputs and its formulas.

The record travels in custom document properties, which spreadsheet programs keep on saving.
So a file can be audited against its own original formulas, whatever release built it.
"""

import base64
import json
import re
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass

from nwrates.sheets.blocks import Axis, Block, Fixed, Typed
from nwrates.sheets.expressions import Expr
from nwrates.sheets.formula import pattern_of
from nwrates.sheets.patterns import Pattern, Slot
from nwrates.sheets.sheet import Sheet
from nwrates.version import FORMAT_VERSION, VERSION

STAMP_PROPERTY = "nwrates"
STAMP = re.compile(r"Built by nwrates \S+, model (?P<model>\S+), workbook format (?P<format>\d+)")

_PART_PROPERTY = "nwrates record "
_PART_LENGTH = 255  # Excel's limit for one property
_MAX_UNPACKED_BYTES = 100_000_000
_LANDMARK_LENGTH = 40
_MOST_LANDMARKS = 200  # from one block


@dataclass(frozen=True)
class Area:
    row: int
    column: int
    height: int
    width: int
    label: str


@dataclass(frozen=True)
class InputArea:
    area: Area
    key: str
    down: str | None  # axis names
    across: str | None


@dataclass(frozen=True)
class SheetRecord:
    formulas: list[tuple[Area, Pattern]]
    inputs: list[InputArea]
    landmarks: dict[str, tuple[int, int]]  # labels that stand once, and so reveal moved cells


@dataclass(frozen=True)
class Record:
    sheets: dict[str, SheetRecord]
    axes: dict[str, list[str]]  # the members of each axis that an input runs along


def stamp(model: str) -> str:
    return f"Built by nwrates {VERSION}, model {model}, workbook format {FORMAT_VERSION}"


def landmark(text: str) -> str:
    return text[:_LANDMARK_LENGTH]


def record_of(sheets: list[Sheet]) -> Record:
    axes = {
        axis.name: list(axis.members)
        for sheet in sheets
        for block in sheet.blocks
        if isinstance(block.content, Typed)
        for axis in block.ref.axes
    }
    return Record({sheet.name: _sheet_record(sheet) for sheet in sheets}, axes)


def to_properties(record: Record) -> Iterator[tuple[str, str]]:
    sheets = {
        name: {
            "formulas": [[*astuple(area), rule.text, rule.slots] for area, rule in sheet.formulas],
            "inputs": [[*astuple(it.area), it.key, it.down, it.across] for it in sheet.inputs],
            "landmarks": sheet.landmarks,
        }
        for name, sheet in record.sheets.items()
    }
    text = json.dumps({"sheets": sheets, "axes": record.axes}, separators=(",", ":"))
    packed = base64.b64encode(zlib.compress(text.encode(), 9)).decode()
    for number, start in enumerate(range(0, len(packed), _PART_LENGTH), start=1):
        yield f"{_PART_PROPERTY}{number:05}", packed[start : start + _PART_LENGTH]


def from_properties(properties: Mapping[str, str]) -> Record | None:
    """None if the record has been removed or damaged."""
    names = sorted(name for name in properties if name.startswith(_PART_PROPERTY))
    try:
        packed = base64.b64decode("".join(properties[name] for name in names))
        stored = json.loads(zlib.decompressobj().decompress(packed, _MAX_UNPACKED_BYTES))
        sheets = {
            name: SheetRecord(
                [
                    (Area(*area), Pattern(text, tuple(Slot(*slot) for slot in slots)))
                    for *area, text, slots in sheet["formulas"]
                ],
                [InputArea(Area(*entry[:5]), *entry[5:]) for entry in sheet["inputs"]],
                {text: (row, column) for text, (row, column) in sheet["landmarks"].items()},
            )
            for name, sheet in stored["sheets"].items()
        }
        return Record(sheets, stored["axes"])
    except (ValueError, zlib.error, KeyError, TypeError):
        return None


def _area(block: Block) -> Area:
    return Area(block.row, block.column, block.height, block.width, block.label)


def _name(axis: Axis | None) -> str | None:
    return None if axis is None else axis.name


def _sheet_record(sheet: Sheet) -> SheetRecord:
    formulas, inputs, labels = [], [], []
    for block in sheet.blocks:
        content = block.content
        if isinstance(content, Expr):
            formulas.append((_area(block), pattern_of(block, content)))
        elif isinstance(content, Fixed):
            labels += [
                (landmark(text), (row, column))
                for row, column, text in block.place(content.resolved[:_MOST_LANDMARKS])
                if text and isinstance(text, str)
            ]
        else:
            axes = _name(block.down), _name(block.across)
            inputs.append(InputArea(_area(block), content.key, *axes))
    times = Counter(text for text, _ in labels)
    return SheetRecord(formulas, inputs, {text: at for text, at in labels if times[text] == 1})
