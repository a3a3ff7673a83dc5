"""What a block writes in each of its cells."""

from collections.abc import Iterator

from nwrates.sheets.blocks import Block, Entry, Fixed
from nwrates.sheets.expressions import Expr
from nwrates.sheets.formula import pattern_of


def cells_of(block: Block) -> Iterator[tuple[int, int, Entry]]:
    """Row, column, and the formula's text or the value."""
    content = block.content
    if isinstance(content, Expr):
        return pattern_of(block, content).fill(block.row, block.column, block.height, block.width)
    return block.place(content.resolved if isinstance(content, Fixed) else content.values)
