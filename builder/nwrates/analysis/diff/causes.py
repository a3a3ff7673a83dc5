"""Finds the results that changed although no listed edit reaches them."""

import re
from collections.abc import Sequence

from nwrates.analysis.diff.aligning.workbooks import Alignment
from nwrates.analysis.diff.differences import Difference
from nwrates.support.wording import counted, some_of
from nwrates.workbook.precedents import Precedents
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import CellPlace

_MAX_NAMED = 5
_READS_ITS_POSITION = re.compile(r"\b(ROW|COLUMN|CELL|SHEETS?)\(")
_LIKELY_CAUSES = {
    r"\b(SUBTOTAL|AGGREGATE)\(": "Rows that a subtotal leaves out may have been hidden or shown.",
    r"\b(TODAY|NOW|RAND\w*|CELL|INFO)\(": "A function such as TODAY or RAND changes by itself.",
    r"\[\d+\]": "A linked workbook may have changed.",
}
_OUT_OF_DATE = (
    "The saved values in one workbook may be out of date, or two programs may calculate them "
    "differently. Recalculate both workbooks in Excel and save them."
)


def unexplained_results(
    alignment: Alignment,
    precedents: Precedents,
    edits: Sequence[Difference],
    results: Sequence[Difference],
) -> list[str]:
    """Return a warning if no edit reaches some of the results. `precedents` are B's."""
    moved = {result.new_cells[0]: result for result in results}
    if not moved:
        return []
    edited = {place for edit in edits for place in edit.new_cells}
    # Nearly every change passes through cells that changed too, and those are quick to search.
    left = moved.keys() - precedents.dependents_of(edited, among=moved)
    if left:
        before = Precedents(alignment.old)
        edited.update(
            place
            for place in left
            if _reads_layout_change(alignment, before, moved[place].old_cells[0], is_old=True)
            or _reads_layout_change(alignment, precedents, place, is_old=False)
        )
        left -= precedents.dependents_of(edited, among=left)
    if left:
        left -= precedents.dependents_of(edited)
    if not left:
        return []

    def is_inherited(place: CellPlace) -> bool:
        reads = precedents.ranges_named(place)
        return any(read.size == 1 and read.first_cell in left for read in reads)

    places = sorted((place for place in moved if place in left), key=is_inherited)
    formulas = " ".join(
        str(alignment.new.contents[place[0]].get(place[1:])) + precedents.pattern_of(place)
        for place in places
    )
    causes = [cause for pattern, cause in _LIKELY_CAUSES.items() if re.search(pattern, formulas)]
    return [no_cause_warning([moved[place] for place in places], " ".join(causes) or _OUT_OF_DATE)]


def no_cause_warning(results: Sequence[Difference], advice: str) -> str:
    names = some_of([result.name for result in results], _MAX_NAMED)
    return f"No listed change explains {counted(len(results), 'changed result')}: {names}. {advice}"


def _reads_layout_change(
    alignment: Alignment, precedents: Precedents, place: CellPlace, *, is_old: bool
) -> bool:
    """Return whether a formula reads a sheet or a line that the other workbook has elsewhere."""
    pairs = alignment.by_old if is_old else alignment.by_new
    reads, pattern = precedents.ranges_possibly_read(place), precedents.pattern_of(place)
    depends_on_position = _READS_ITS_POSITION.search(pattern) or "INDIRECT(" in pattern
    if depends_on_position:
        reads = [CellRange.of_sheet(sheet) for sheet in {place[0], *(r.sheet for r in reads)}]
    for read in reads:
        pair = pairs.get(read.sheet.casefold())
        if pair is None or (depends_on_position and pair.old != pair.new):
            return True
        grid = pair.grid if is_old else pair.grid.inverse
        for lines, span in zip(grid, (read.rows, read.columns), strict=True):
            if any(
                g.old and g.old.start < span.stop and span.start < g.old.stop for g in lines.gaps()
            ):
                return True
    return False
