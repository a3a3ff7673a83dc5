"""Words a formula by sheet and line, so that the Source column cannot disagree with it."""

from dataclasses import replace

from nwrates.sheets.blocks import Axis, Block, Ref
from nwrates.sheets.expressions import Call, Expr, Worded
from nwrates.sheets.notation import ATOM, COMPARISON, Notation

_SYMBOLS = {"*": "×", "-": "−", "<=": "≤", ">=": "≥", "<>": "≠"}
_WORDING = {
    "ABS": "|{0}|",
    "IF": "{1} if {0}, else {2}",
    "ISBLANK": "{0} is blank",
}


def source_of(block: Block, expr: Expr, row_in_block: int = 0) -> str:
    text = _Citation(block, row_in_block).write(expr)
    return text[:1].upper() + text[1:]


def place_of(ref: Ref) -> str:
    """Where cells stand, as seen from another sheet."""
    return f"{ref.block.sheet.name}, {_lines(ref)}"


def _lines(ref: Ref) -> str:
    block = ref.block
    first = block.sheet.number_of(block.line)
    if isinstance(ref.rows, int):
        return f"line {first + ref.rows}"
    span = ref.rows if isinstance(ref.rows, range) else range(block.height)
    if len(span) == 1:
        return f"line {first + span[0]}"
    return f"lines {first + span[0]}–{first + span[-1]}"


class _Citation(Notation):
    minus = "minus "

    def __init__(self, target: Block, row_in_block: int) -> None:
        self.target = target
        self.row_in_block = row_in_block

    def operator(self, symbol: str) -> str:
        return f" {_SYMBOLS.get(symbol, symbol)} "

    def constant(self, value: float | str) -> str:
        return f'"{value}"' if isinstance(value, str) else f"{value:,.15g}"

    def reference(self, ref: Ref) -> str:
        sheet = ref.block.sheet
        prefix = "" if sheet is self.target.sheet else f"{sheet.name}, "
        if ref.rows is self.target.down:
            ref = replace(ref, rows=self.row_in_block)
        turned = isinstance(ref.rows, Axis) and ref.rows is self.target.across
        return prefix + _lines(ref) + " total" * ref.block.is_total + ", transposed" * turned

    def call(self, call: Call) -> tuple[str, int]:
        terms = [self.write(argument) for argument in call.arguments]
        if call.name == "SUM":
            return "sum of " + " and ".join(terms), COMPARISON
        if call.name in _WORDING:
            return _WORDING[call.name].format(*terms), COMPARISON
        return f"{call.name}({'; '.join(terms)})", ATOM

    def idiom(self, idiom: Worded) -> tuple[str, int]:
        return idiom.wording.format(*map(self.write, idiom.terms)), COMPARISON
