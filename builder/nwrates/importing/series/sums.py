"""Adds delivery points, once each has been read, checked and filled as a series of its own."""

from collections.abc import Sequence
from dataclasses import replace
from math import fsum, isclose

from nwrates.importing.problems import ImportProblems
from nwrates.importing.read.headings import TOTAL
from nwrates.importing.series.values import TimeSeries

_ROUNDING = 0.002  # the share by which a printed total may differ from the sum of its parts


def sum_of(parts: Sequence[TimeSeries], wanted: range, problems: ImportProblems) -> TimeSeries:
    """Return the parts' sum, which has no value in a slot where any part has none."""
    if len(parts) == 1:
        return parts[0]
    sums = {
        slot: fsum(part.values[slot] for part in parts)
        for slot in wanted
        if all(slot in part.values for part in parts)
    }
    are_all_totals = all(TOTAL.search(part.part) for part in parts)
    # Loads in fixed shares, such as 1, 2 and 3 MW, may add up by chance.
    has_own_shapes = len(parts) > 2 and any(
        len({round(part.values[slot] / total, 2) for slot, total in sums.items() if total}) > 1
        for part in parts[:2]
    )
    for part in parts:
        is_named_a_total = TOTAL.search(part.part) and not are_all_totals
        is_half = has_own_shapes and all(
            isclose(2 * part.values[slot], total, rel_tol=_ROUNDING) for slot, total in sums.items()
        )
        if is_named_a_total or is_half:
            problems.warn(
                f"{part.source.name}: {part.part} looks like a total of other values that are "
                f"added to {part.name}. If so, leave it out, or those values are counted twice.",
                "total",
            )
    return replace(parts[0], values=sums, parts=[part.part for part in parts])
