"""Column widths and row heights that fit what the cells show."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from nwrates.sheets.blocks import Block
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import Look

ROW_POINTS = 15
_LINE_POINTS = 13
_TITLE_POINTS = 24
_GAP_POINTS = 12  # the least that keeps a row number legible
_LONG_GAP_ROWS, _LONG_GAP_POINTS = 8, 2
_DEFAULT_WIDTH = 9
_SPARE_DIGITS = 2  # so that an edit which lengthens a figure does not show ####
_LONGEST_WORD = 24


class Fitting:
    """Sees each block's values, then gives the sizes for the whole sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self.widths: dict[int, float] = defaultdict(lambda: _DEFAULT_WIDTH, sheet.widths)
        self._heights: dict[int, float] = {}
        self._wrapping: list[tuple[Block, int, int, str]] = []

    def see(self, block: Block, cells: Iterable[tuple[int, int, object]]) -> None:
        wraps = "text_wrap" in block.look.value
        height = _TITLE_POINTS if block.look is Look.TITLE else ROW_POINTS
        largest: dict[int, float] = defaultdict(float)
        for row, column, value in cells:
            self._heights[row] = max(height, self._heights.get(row, 0))
            if isinstance(value, int | float) and block.look is not Look.LINE_NUMBER:
                largest[column] = max(largest[column], abs(value))
            elif isinstance(value, str) and wraps:
                self._wrapping.append((block, row, column, value))
                if block.across is not None:
                    longest = max(map(len, value.split()), default=0)
                    self._widen(column, min(longest, _LONGEST_WORD) + _SPARE_DIGITS)
        for column, value in largest.items():
            self._widen(column, len(block.unit.show(value)) + _SPARE_DIGITS)

    def reserve(self, rows: range) -> None:
        self._heights.update(dict.fromkeys(rows, ROW_POINTS))

    def heights(self) -> dict[int, float]:
        """Every row down to the last in use. Empty rows close up, as spacers."""
        heights = dict(self._heights)
        for above, below in pairwise(sorted({0, *self._heights})):
            gap = range(above + 1, below)
            points = _LONG_GAP_POINTS if len(gap) > _LONG_GAP_ROWS else _GAP_POINTS
            heights.update(dict.fromkeys(gap, points))
        for block, row, column, text in self._wrapping:
            width = sum(self.widths[column + step] for step in range(block.merged_columns))
            letters = int((width - 1) * _letters_per_digit(block.look))
            if len(text) > letters:
                lines = len(textwrap.wrap(text, max(1, letters)))
                heights[row] = max(heights[row], lines * _LINE_POINTS + 4)
        return heights

    def _widen(self, column: int, width: float) -> None:
        self.widths[column] = max(self.widths[column], width)


def _letters_per_digit(look: Look) -> float:
    """Widths are measured in 11-point digits; ordinary text is smaller and narrower."""
    properties = look.properties
    return float((11 if "bold" in properties else 12) / properties["font_size"])
