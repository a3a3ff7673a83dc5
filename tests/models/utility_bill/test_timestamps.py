"""Pasted timestamps against the calendar. The first reading is on row 7 of Load."""

from datetime import date, datetime, timedelta

import pytest

from tests.models.utility_bill.cases import with_inputs
from tests.models.utility_bill.meters import timestamp
from tests.reference.utility_bill import hours_of
from tests.support import SHORT_BLANK, calculated, status_on

FALL, SPRING = date(2018, 11, 1), date(2019, 3, 1)  # clocks change on November 4 and March 10
GREEN = "All checks pass"


def pasted(first_day, days, minutes=60, marks="end", clock="prevailing"):
    hours = hours_of([first_day + timedelta(days=n) for n in range(days)])
    return [
        datetime.fromisoformat(timestamp(hour, interval + 1, minutes, marks, clock))
        for hour in hours
        for interval in range(60 // minutes)
    ]


def evenly(first_day, days, minutes=60):
    """Return the timestamps of a meter whose every day has 24 hours."""
    start, step = datetime.combine(first_day, datetime.min.time()), timedelta(minutes=minutes)
    return [start + step * (n + 1) for n in range(days * 24 * 60 // minutes)]


def replacing(times, position, *others):
    return [*times[: position - 1], *others, *times[position:]]


@pytest.fixture
def status_with(built, tmp_path):
    def status(first_month, times, **settings):
        typed = {"first_month": first_month, "rates": "bp18", "toca": 0.001} | settings
        typed |= {f"load/time/{n}": time for n, time in enumerate(times, start=1)}
        return status_on("Load", calculated(with_inputs(built(SHORT_BLANK), typed, tmp_path)))

    return status


RIGHT = {
    "fall": (FALL, pasted(FALL, 5, 15), {"interval_minutes": 15}),
    "spring": (SPRING, pasted(SPRING, 11), {}),
    "fall, ending at the old time": (
        FALL,
        replacing(pasted(FALL, 5), 74, datetime(2018, 11, 4, 2)),
        {},
    ),
    "spring, ending at the old time": (
        SPRING,
        replacing(pasted(SPRING, 11), 218, datetime(2019, 3, 10, 2)),
        {},
    ),
    "fall, on standard time": (
        FALL,
        pasted(FALL, 5, clock="standard"),
        {"meter_clock": "standard"},
    ),
    "spring, on standard time": (SPRING, evenly(SPRING, 11), {"meter_clock": "standard"}),
    "starts": (FALL, pasted(FALL, 5, 30, "start"), {"interval_minutes": 30, "time_marks": "start"}),
    "dates alone": (FALL, pasted(FALL, 5, marks="date"), {}),
    "23:59 for midnight": (FALL, replacing(pasted(FALL, 2), 24, datetime(2018, 11, 1, 23, 59)), {}),
}


@pytest.mark.parametrize("case", RIGHT)
@pytest.mark.thorough(case=list(RIGHT)[1:])
def test_right_timestamps_pass(status_with, case):
    first_month, times, settings = RIGHT[case]
    assert status_with(first_month, times, **settings) == GREEN


WRONG = {
    "shifted": (FALL, pasted(FALL, 2)[1:], {}, 7),
    "missing": (FALL, replacing(pasted(FALL, 2, 15), 100), {"interval_minutes": 15}, 106),
    "stale": (FALL, pasted(date(2018, 10, 1), 2), {}, 7),
    "no hour repeated in fall": (FALL, evenly(FALL, 5, 15), {"interval_minutes": 15}, 303),
    "no hour skipped in spring": (SPRING, evenly(SPRING, 11), {}, 225),
    "stale in the second month": (FALL, [*pasted(FALL, 30), *pasted(FALL, 1)], {}, 728),
    "repeated": (FALL, replacing(pasted(FALL, 2), 9, *pasted(FALL, 1)[7:9]), {}, 15),
    "another interval": (FALL, pasted(FALL, 1, 15), {}, 7),
    "prevailing, called standard": (SPRING, pasted(SPRING, 11), {"meter_clock": "standard"}, 224),
    "starts, called ends": (FALL, pasted(FALL, 2, marks="start"), {"time_marks": "end"}, 7),
    "a day with an hour too few": (FALL, replacing(pasted(FALL, 5, marks="date"), 97), {}, 103),
}


@pytest.mark.parametrize("case", WRONG)
@pytest.mark.thorough(case=list(WRONG)[5:])
def test_the_first_wrong_timestamp_is_named_by_its_row(status_with, case):
    first_month, times, settings, row = WRONG[case]
    status = status_with(first_month, times, **settings)
    assert "Load: each timestamp must match the calendar" in status
    assert f"Row {row} has another time" in status


@pytest.mark.thorough
def test_a_timestamp_that_is_text_is_not_passed_over(status_with):
    status = status_with(FALL, replacing(pasted(FALL, 1), 3, "11/01/2018 03:00"))
    assert status.startswith("Check failed: “Load, column B (Timestamp) must have valid entries”")
