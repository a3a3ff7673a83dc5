"""Stamps, zones and the days when the clocks change."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.importing.support import DAILY, HOURLY, imported, meter, numbers, refusal

SPRING, FALL = "2018-03-11", "2018-11-04"
NUMBERED = "--time day --hour hour --column mw=load --zone pacific"


@pytest.mark.parametrize(
    "stamp",
    [
        "2018-01-13 13:00",
        "01/13/18 1:00:00 PM",
        "Sat, 13 Jan 2018 1 p.m.",
        "13.01.2018 13.00",
        "2018-01-13 12:59:59.999",
        "2018-01-13T21:00:00Z",
        "2018-01-13T14:00-07:00",
        "2018-01-13 16:00 EST",
        "20180113T21Z",
        "201801131300",
        "13JAN2018:13:00:00",
        "43113.5416667",
    ],
)
def test_spellings_of_one_in_the_afternoon(stamp):
    assert imported(f'time,load\n"{stamp}",5\n', HOURLY) == (["2018-01-13,14,5"], "")


@pytest.mark.parametrize("hour", ["24", "24.0", "HE 24", "24:00", "2400"])
def test_spellings_of_the_last_hour(hour):
    rows, _ = imported(f"day,hour,load\n2018-01-13,{hour},5\n", f"{NUMBERED} --stamps end")
    assert rows == ["2018-01-13,24,5"]


@pytest.mark.parametrize(
    ("zone", "stamps", "hour_ending"),
    [
        ("pacific", "begin", 13),
        ("pacific", "end", 12),
        ("PST", "end", 13),
        ("UTC-8", "end", 13),
        ("utc", "end", 5),
        ("america/boise", "end", 11),
    ],
)
def test_noon_in_july(zone, stamps, hour_ending):
    options = f"--time time --column mw=load --zone {zone} --stamps {stamps}"
    assert imported(meter("2018-07-13 12:00", [5]), options)[0] == [f"2018-07-13,{hour_ending},5"]


def test_zone_and_stamps_are_never_guessed():
    options = "--time time --column mw=load"
    message = refusal(meter("2018-07-13 12:00", [5]), options)
    assert "--zone" in message
    assert "--stamps" in message
    with_offset = meter("2018-07-13 12:00+00:00", [5])
    assert "--zone" not in refusal(with_offset, options)
    assert imported(with_offset, f"{options} --stamps end")[0] == ["2018-07-13,5,5"]


@pytest.mark.parametrize("spelling", ["{}", "{}:00"])
@pytest.mark.parametrize(
    ("day", "stamps", "hours"),
    [
        (SPRING, "begin", [0, 1, *range(3, 24)]),
        (SPRING, "end", [1, 2, *range(4, 25)]),
        (SPRING, "end", [1, *range(3, 25)]),
        (FALL, "begin", [0, 1, *range(1, 24)]),
        (FALL, "end", [1, 2, *range(2, 25)]),
        (FALL, "end", [1, *range(1, 25)]),
    ],
)
def test_clock_hours_on_days_of_change(day, stamps, hours, spelling):
    lines = [f"{day},{spelling.format(hour)},{n}" for n, hour in enumerate(hours, start=1)]
    rows, warnings = imported("\n".join(["day,hour,load", *lines]), f"{NUMBERED} --stamps {stamps}")
    assert (rows, warnings) == ([f"{day},{n},{n}" for n in range(1, len(hours) + 1)], "")


@pytest.mark.parametrize(
    ("day", "hours"),
    [
        (SPRING, range(1, 24)),
        (FALL, range(1, 26)),
        (FALL, [1, 2, 25, *range(3, 25)]),
        (FALL, [1, 2, "2*", *range(3, 25)]),
    ],
)
def test_numbered_hours_on_days_of_change(day, hours):
    lines = [f"{day},{hour},{n}" for n, hour in enumerate(hours, start=1)]
    rows, _ = imported("\n".join(["day,hour,load", *lines]), f"{NUMBERED} --stamps end")
    assert rows == [f"{day},{n},{n}" for n in range(1, len(hours) + 1)]


def test_a_blank_row_for_the_skipped_hour_is_no_gap():
    assert numbers(meter(SPRING, [1, 2, "", 3]), HOURLY) == [1, 2, 3]


def test_an_absent_repeated_hour_is_a_gap():
    assert "01:00 to 02:00 PST: found no row" in refusal(meter(FALL, range(24)), HOURLY)


@settings(max_examples=60)
@given(
    day=st.sampled_from([date(2018, 3, 11), date(2018, 11, 4), date(2004, 10, 31)]),
    minutes=st.sampled_from([5, 15, 30, 60]),
    zone=st.sampled_from(["America/Los_Angeles", "America/Denver", "UTC"]),
    stamps=st.sampled_from(["begin", "end"]),
    newest_first=st.booleans(),
)
def test_unmarked_clock_times_keep_every_hour_in_order(day, minutes, zone, stamps, newest_first):
    start = datetime(*day.timetuple()[:3], tzinfo=ZoneInfo("America/Los_Angeles")).astimezone(UTC)
    lines = []
    for minute in range(-120, 6 * 60, minutes):
        moment = start + timedelta(minutes=minute + minutes * (stamps == "end"))
        lines.append(f"{moment.astimezone(ZoneInfo(zone)):%Y-%m-%d %H:%M},{minute // 60 + 1}")
    content = "\n".join(["time,load", *(reversed(lines) if newest_first else lines)])
    options = f"--time time --column mw=load --zone {zone} --stamps {stamps} --force"
    rows, warnings = imported(content, options)
    assert rows[2:] == [f"{day},{n},{n}" for n in range(1, 7)]
    is_assumed = newest_first and day.month > 3 and zone != "UTC"
    assert "order of these rows is assumed" in warnings if is_assumed else not warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            meter(SPRING, [1, 2, 3, 4]),
            "row 4, time: expected an interval start time that exists on 2018-03-11 in "
            "America/Los_Angeles, found '2018-03-11 02:00:00'",
        ),
        (
            meter("2018-01-13", [1, 2, 3, 4]) + "2018-01-13 03:20,1",
            "the file's 60-minute intervals",
        ),
        ("time,load\n2018-01-13 23:00,1\n2018-01-13 24:00,1", "an interval start time that exists"),
        ("time,load\n2018-01-13 23:00,1\n2018-01-13 00:00,1", "00:00 with the next day's date"),
        ("time,load\n2018-01-13 13:61,1", "expected a time of day"),
        ("time,load\n2018-01-13 13:00:00,1\n2018-01-13 13:00:04,1", "4 seconds apart"),
    ],
)
def test_impossible_times(content, message):
    assert message in refusal(content, HOURLY)


def test_hour_25_on_an_ordinary_day():
    content = "day,hour,load\n2018-01-13,24,1\n2018-01-13,25,1"
    assert "row 3, hour: expected an interval end time that exists" in refusal(
        content, f"{NUMBERED} --stamps end"
    )


def test_ambiguous_dates_need_an_order():
    content = "day,price\n01/02/2018,1\n02/02/2018,2\n03/02/2018,3\n"
    message = refusal(content, DAILY)
    assert "2 ambiguous dates" in message
    assert "row 4, day: expected an unambiguous date, found '03/02/2018'" in message
    assert imported(content, f"{DAILY} --date-order day-first")[0][2] == "2018-02-03,3"


def test_one_date_shows_the_order_for_the_whole_file():
    content = "day,price\n12/01/2018,1\n13/01/2018,2\n"
    assert imported(content, DAILY)[0] == ["2018-01-12,1", "2018-01-13,2"]
    assert "expected a day-first date" in refusal(content + "01/14/2018,3", f"{DAILY} --force")


def test_a_file_of_days_has_no_use_for_a_zone():
    rows, warnings = imported("day,price\n2018-01-13,1\n", f"{DAILY} --zone UTC --stamps end")
    assert rows == ["2018-01-13,1"]
    assert "--zone and --stamps are ignored" in warnings


def test_a_lone_midnight_is_an_hour_and_not_a_day():
    assert imported(meter("2018-01-13", [5]), HOURLY) == (["2018-01-13,1,5"], "")


@pytest.mark.parametrize(("years_ahead", "years_back"), [(-30, 0), (30, 100), (3, 0)])
def test_two_digit_years_are_past_unless_they_could_be_forward_prices(years_ahead, years_back):
    year = date.today().year + years_ahead
    rows, warnings = imported(f"day,price\n1/13/{year % 100:02},10\n", DAILY)
    assert rows == [f"{year - years_back}-01-13,10"]
    assert ("the years have two digits" in warnings) == (years_ahead == 3)
