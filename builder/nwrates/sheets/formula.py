"""Turns a block's expression into worksheet formulas. The `$` anchors follow from the axes."""

from nwrates.sheets.addresses import column_letters, sheet_prefix
from nwrates.sheets.blocks import Axis, Block, Pick, Ref
from nwrates.sheets.expressions import Call, Expr, ModelError, Worded
from nwrates.sheets.notation import ATOM, Notation
from nwrates.sheets.patterns import Pattern, Slot


def pattern_of(block: Block, expr: Expr) -> Pattern:
    if expr.is_range:
        raise ModelError(f"{block.label!r} is a range: reduce it, with total() for example")
    notation = _Formula(block)
    text = notation.write(expr)
    return Pattern("=" + text, tuple(notation.slots))


def _escaped(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


class _Formula(Notation):
    def __init__(self, target: Block) -> None:
        self.target = target
        self.slots: list[Slot] = []

    def constant(self, value: float | str) -> str:
        if isinstance(value, str):
            return '"' + _escaped(value.replace('"', '""')) + '"'
        return f"{value:.15g}".upper()

    def call(self, call: Call) -> tuple[str, int]:
        return f"{call.name}({','.join(map(self.write, call.arguments))})", ATOM

    def idiom(self, idiom: Worded) -> tuple[str, int]:
        return self.ranked(idiom.formula)

    def reference(self, ref: Ref) -> str:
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
        # Anchor whatever must not move when an analyst fills the formula along its block.
        anchor = "$" if filled_along is not None and pick is not filled_along else ""
        if not isinstance(pick, Axis):
            position = start + (pick[end] if isinstance(pick, range) else pick)
            return anchor + (column_letters(position) if is_column else str(position))
        if pick is not self.target.down and pick is not self.target.across:
            raise ModelError(
                f"{self.target.sheet.name}, {self.target.label!r} does not vary by {pick.name}, "
                f"but its term {ref.block.label!r} does"
            )
        self.slots.append(Slot(is_column, start, moves_down=pick is self.target.down))
        return anchor + "{}"
