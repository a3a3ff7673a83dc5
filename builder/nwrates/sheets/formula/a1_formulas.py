"""Turns a block's expression into worksheet formulas. The `$` anchors follow from the axes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from nwrates.sheets.blocks import Axis, Block, CellValue, Labels, Located, Mapped, Pick, Ref
from nwrates.sheets.formula.expressions import Call, Described, Expr, ModelError
from nwrates.sheets.formula.notation import ATOM, Notation
from nwrates.sheets.formula.patterns import Pattern, Slot
from nwrates.xlsx.addresses import column_letters, sheet_prefix
from nwrates.xlsx.formula_limits import MAX_TEXT_LENGTH
from nwrates.xlsx.spelling import without_needless_quotes

# The file format marks those added since Excel 2007.
_NEWER_FUNCTIONS = ("ISFORMULA", "MAXIFS", "MINIFS", "TEXTJOIN")


def contents_of(block: Block) -> Iterator[tuple[int, int, CellValue]]:
    """Row, column, and the formula's text or the value."""
    content = block.content
    if isinstance(content, Expr):
        return pattern_of(block, content).fill(block.row, block.column, block.height, block.width)
    return block.place(content.resolved if isinstance(content, Labels) else content.values)


def saved_contents_of(block: Block) -> Iterator[tuple[int, int, CellValue]]:
    """Return what `contents_of` does, with sheet names quoted only where they must be."""
    if not isinstance(block.content, Expr):
        return contents_of(block)
    pattern = pattern_of(block, block.content)
    saved = replace(pattern, text=without_needless_quotes(pattern.text))
    return saved.fill(block.row, block.column, block.height, block.width)


def pattern_of(block: Block, expr: Expr) -> Pattern:
    """Return the block's formula pattern. It is cached, so call this once sheets are complete."""
    if block.pattern is None:
        block.pattern = _pattern_of(block, expr)
    return block.pattern


def first_formula_of(block: Block, expr: Expr) -> str:
    """Return any expression as it would be written in the block's first cell."""
    return _pattern_of(block, expr).first


def _pattern_of(block: Block, expr: Expr) -> Pattern:
    if expr.is_range:
        raise ModelError(f"{block.label!r} is a range: reduce it, with total() for example")
    notation = _Formula(block)
    text = notation.write(expr)
    return Pattern("=" + text, tuple(notation.slots))


def _escaped(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _quoted(text: str) -> str:
    """Return text as it stands in a formula: joined from pieces, if it is too long for one."""
    # Excel counts an emoji as two characters.
    step = MAX_TEXT_LENGTH if text.isascii() or max(text) <= "\uffff" else MAX_TEXT_LENGTH // 2
    pieces = [text[start : start + step] for start in range(0, len(text) or 1, step)]
    joined = "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)
    return joined if len(pieces) == 1 else f"({joined})"


class _Formula(Notation):
    def __init__(self, target: Block) -> None:
        self.target = target
        self.slots: list[Slot] = []
        self._still: dict[Ref, str] = {}  # those that need no slot; a formula often repeats one

    def constant(self, value: float | str) -> str:
        if isinstance(value, str):
            return _escaped(_quoted(value))
        return f"{value:.15g}".upper()

    def call(self, call: Call) -> tuple[str, int]:
        prefix = "_xlfn." if call.name in _NEWER_FUNCTIONS else ""
        return f"{prefix}{call.name}({','.join(map(self.write, call.arguments))})", ATOM

    def idiom(self, idiom: Described) -> tuple[str, int]:
        return self.ranked(idiom.formula)

    def reference(self, ref: Ref) -> str:
        if ref in self._still:
            return self._still[ref]
        slots_before = len(self.slots)
        text = self._reference(ref)
        if len(self.slots) == slots_before:
            self._still[ref] = text
        return text

    def _reference(self, ref: Ref) -> str:
        if isinstance(ref.rows, Located):
            if ref.is_range:
                raise ModelError(f"not every engine finds a whole row of {ref.block.label!r}")
            cells = self.reference(replace(ref, rows=ref.rows.axis.span))
            return f"INDEX({cells},{self.write(ref.rows.position)})"
        sheet = ref.block.sheet
        prefix = "" if sheet is self.target.sheet else _escaped(sheet_prefix(sheet.name))
        corners = [
            self._coordinate(ref, ref.columns, end, is_column=True)
            + self._coordinate(ref, ref.rows, end, is_column=False)
            for end in ((0, -1) if ref.is_range else (0,))
        ]
        return prefix + ":".join(corners)

    def _coordinate(self, ref: Ref, pick: Pick, end: int, *, is_column: bool) -> str:
        start = ref.block.column if is_column else ref.block.row
        filled_along = self.target.across if is_column else self.target.down
        axis, steps = _movement(pick, end)
        # Anchor whatever must not move when an analyst fills the formula along its block.
        anchor = "$" if filled_along is not None and axis is not filled_along else ""
        if axis is None:
            position = start + steps[0]
            return anchor + (column_letters(position) if is_column else str(position))
        if axis is not self.target.down and axis is not self.target.across:
            raise ModelError(
                f"{self.target.sheet.name}, {self.target.label!r} does not vary by {axis.name}, "
                f"but its term {ref.block.label!r} does"
            )
        moves_down = axis is self.target.down
        if not steps or _is_consecutive(steps):
            self.slots.append(Slot(is_column, start + (steps[0] if steps else 0), moves_down))
        elif isinstance(steps, range):
            self.slots.append(Slot(is_column, start + steps[0], moves_down, stride=steps.step))
        else:
            # A row copied from its neighbor reads what that one reads, as the hours of a day do.
            # An engine also parses such a run of formulas only once.
            if axis.grows or len(set(steps)) * 2 < len(steps):
                anchor = "$"
            self.slots.append(Slot(is_column, start, moves_down, tuple(steps)))
        return anchor + "{}"


def _movement(pick: Pick, end: int) -> tuple[Axis | None, Sequence[int]]:
    """Return the axis that one end of a reference moves with, if any, and its positions."""
    if isinstance(pick, Axis):
        return pick, range(len(pick))
    if isinstance(pick, Mapped):
        steps = pick.lasts if end and pick.lasts is not None else pick.firsts
        stays = len(steps) > 1 and min(steps) == max(steps)
        return None if stays else pick.axis, steps
    assert not isinstance(pick, Located)
    return None, [pick[end] if isinstance(pick, range) else pick]


def _is_consecutive(steps: Sequence[int]) -> bool:
    if isinstance(steps, range):
        return steps.step == 1
    return list(steps) == list(range(steps[0], steps[0] + len(steps)))
