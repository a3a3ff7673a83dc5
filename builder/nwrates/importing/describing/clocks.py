"""What a file's times show of its zone, and of which end of an interval they mark."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from nwrates.importing.clock_changes import TimeStamp
from nwrates.importing.stamps import DAY_S, HOUR_S
from nwrates.support.pacific_time import hours_in


class ClockEvidence(NamedTuple):
    words: str
    zones: list[str]  # those to offer. The first is tried meanwhile.


_CHANGING = ["pacific", "mountain", "central", "eastern"]
_FIXED = ["PST", "MST", "CST", "EST", "UTC"]


def clock_evidence(stamps: Sequence[TimeStamp]) -> ClockEvidence:
    """From the number of rows on the days when North America's clocks change."""
    rows_on = Counter(stamp.day for stamp in stamps)
    figures_on = Counter(stamp.day for stamp in stamps if not stamp.row.is_nil)
    others = [day for day in rows_on if hours_in(day) == 24]
    # Where other days have no blanks or zeros, those on a day of change only hold a place.
    usual = _commonest([rows_on[it] for it in others])
    usual_figures = _commonest([figures_on[it] for it in others])
    if not others or (usual_figures and usual_figures % 24 == 0):
        rows_on, usual = figures_on, usual_figures
    usual = usual or 24
    changes = [day for day in sorted(rows_on) if hours_in(day) != 24]
    following = [day for day in changes if rows_on[day] * 24 == usual * hours_in(day)]
    unchanged = [day for day in changes if rows_on[day] == usual]
    if following:
        day = following[0]
        words = f"{day} has {hours_in(day)} hours, so its clocks change, as in a prevailing zone"
        return ClockEvidence(words, _CHANGING)
    if unchanged:
        words = f"{unchanged[0]} has 24 hours, so it seems to keep one offset all year"
        return ClockEvidence(words, _FIXED + _CHANGING)
    words = "it has no whole day on which the clocks change, so nothing shows its zone"
    return ClockEvidence(words, _CHANGING + _FIXED)


def side_shown(stamps: Sequence[TimeStamp]) -> str | None:
    """Only an interval's end can be 24:00, and only its beginning hour 0."""
    if any(DAY_S <= stamp.clock.seconds <= DAY_S + HOUR_S for stamp in stamps):
        return "end"
    if any(stamp.clock.is_hour_number and not stamp.clock.seconds for stamp in stamps):
        return "begin"
    return None


def _commonest(counts: list[int]) -> int:
    return Counter(counts).most_common(1)[0][0] if counts else 0
