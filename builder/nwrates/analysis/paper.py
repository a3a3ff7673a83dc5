"""Fits a report's sheets to US Letter, so that 9-point type prints at 7 points or more."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from nwrates.sheets.writer.fitting import ROW_POINTS

# The total column width that one page holds at the smallest scale.
PORTRAIT_WIDTH, LANDSCAPE_WIDTH = 122, 160
_PORTRAIT_POINTS, _LANDSCAPE_POINTS = 840, 600  # of rows, on a page of about that width


def keep_together(
    sheet: Any, starts: Sequence[int], heights: Mapping[int, float], *, is_landscape: bool = False
) -> None:
    """Break a sheet's pages between its sections, so that no table or chart is cut.

    `starts` has each section's first row, then the row after the last section. `heights` may
    leave out the rows of the default height.
    """
    breaks, used = [], 0.0
    for start, stop in pairwise([0, *starts]):
        points = sum(heights.get(row, ROW_POINTS) for row in range(start, stop))
        if used and used + points > (_LANDSCAPE_POINTS if is_landscape else _PORTRAIT_POINTS):
            breaks.append(start)
            used = 0
        used += points
    sheet.fit_to_pages(1, 0)
    sheet.set_h_pagebreaks(breaks)
