"""Delivery points are added, whether they stand side by side or one below another."""

from datetime import datetime, timedelta
from pathlib import Path

import pytest

import nwrates
from tests.importing.support import (
    described,
    export,
    imported,
    numbers,
    refusal,
    run_proposed,
    total_mwh,
)

WHEN = "--zone pacific --stamps begin"
LONG = f"--time time --column mw=load --sum-over meter {WHEN}"
WIDE = f"--time time --column mw=A --add mw=B {WHEN}"
THREE = f"--time Interval {WHEN} --date-order month-first --unit mw=kWh"


def rows_of(name, loads, start="2023-06-15", minutes=60):
    first = datetime.fromisoformat(start)
    times = (first + timedelta(minutes=minutes * n) for n in range(len(loads)))
    return [
        f"{name},{time},{load}\n" for time, load in zip(times, loads, strict=True) if load != ""
    ]


def long(*meters, heading="meter,time,load"):
    return heading + "\n" + "".join(row for rows in meters for row in rows)


def wide(heading, *rows):
    return f"time,{heading}\n" + "".join(
        f"2023-06-15 {n:02}:00,{row}\n" for n, row in enumerate(rows)
    )


@pytest.mark.parametrize(
    ("name", "options", "option"),
    [
        ("three-points-wide.csv", "--column mw=Alder --add mw=Birch --add mw=Cedar", "--add"),
        ("three-points-long.csv", "--column mw=kWh --sum-over Meter", "--sum-over"),
    ],
)
def test_three_points_are_added_and_that_is_proposed(name, options, option):
    assert total_mwh(export(name), f"{THREE} {options}") == (804.565, "")
    description = described(export(name))
    added, alone = run_proposed(description, COLUMN="Birch Sub kWh", SERIES="Birch")
    assert (f" {option} " in description, "total 804.565 MWh" in added) == (True, True)
    assert ("is the sum of Alder" in added, "sum" in alone) == (True, False)


def test_from_python():
    Path("in.csv").write_text(wide("A,B,C", "1,2,4", "1,3,4"))
    when = {"time": "time", "zone": "pacific", "stamps": "begin", "force": True}
    for add, last in (("B", "4"), (["B", "C"], "8")):
        nwrates.import_table("in.csv", "o.csv", columns={"mw": "A"}, add={"mw": add}, **when)
        assert Path("o.csv").read_text().endswith(f",2,{last}\n")
    Path("in.csv").write_text(long(rows_of("A", [1, 2]), rows_of("B", [3, 4])))
    nwrates.import_table("in.csv", "o.csv", columns={"mw": "load"}, sum_over="meter", **when)
    assert Path("o.csv").read_text().endswith(",2,6\n")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (wide("A,B", "1,10", "5,", "3,30"), WIDE),
        (long(rows_of("A", [1, 5, 3]), rows_of("B", [10, "", 30])), LONG),
    ],
)
def test_a_point_that_lacks_an_interval_is_a_gap_and_is_filled_alone(content, options):
    assert "for mw (B)" in refusal(content, options)
    assert numbers(content, f"{options} --fill interpolate") == [11, 25, 33]
    assert numbers(content, f"{options} --omit-gaps --force") == [11, 33]


def test_a_point_that_starts_late_or_ends_early_is_a_gap():
    content = long(rows_of("A", [1, 1, 1, ""]), rows_of("B", ["", 2, 2, 2]))
    assert "2 gaps" in refusal(content, LONG)


@pytest.mark.parametrize("order", [list, sorted, lambda rows: sorted(rows, key=lambda r: r[2:])])
def test_each_meter_has_its_own_repeated_hour(order):
    hours = enumerate([0, 1, 1, 2], 1)
    rows = [f"{m},2023-11-05 0{h}:00,{n * k}\n" for n, h in hours for m, k in (("A", 1), ("B", 2))]
    assert numbers(long(order(rows)), LONG) == [3, 6, 9, 12]


def test_equal_meters_are_added_and_a_repeated_row_is_not():
    content = long(rows_of("A", [1, 2]), rows_of("B", [1, 2]), rows_of("b", [1]))
    assert numbers(content, LONG) == [2, 4]
    assert "mw (A) has the values 1, 7" in refusal(
        content + rows_of("A", [7])[0], f"{LONG} --force"
    )


def test_meters_with_different_intervals():
    content = long(rows_of("A", [250] * 8, minutes=15), rows_of("B", [2000, 3000]))
    rows, warnings = imported(content, f"{LONG} --unit mw=kWh")
    assert rows == ["2023-06-15,1,3", "2023-06-15,2,4"]
    assert "15 minutes for 'A', 60 minutes for 'B'" in warnings


def test_registers_roll_over_alone():
    content = long(rows_of("A", [9800, 9900, 0, 100]), rows_of("B", [10, 30, 50, 70]))
    assert numbers(content, f"{LONG} --unit mw=MWh-register") == [120] * 3


def test_days_across_sections_and_a_choice_of_meters():
    hours = ",".join(f"HE{n}" for n in range(1, 25))
    content = f"meter,day,{hours}\n" + "".join(
        f"M{n},2023-06-15{f',{n}' * 24}\n" for n in (1, 2, 4)
    )
    options = "--time day --across mw --zone pacific --sum-over meter"
    assert total_mwh(content, options) == (7 * 24, "")
    assert total_mwh(content, f"{options} --where meter=M1 --where meter=M4") == (5 * 24, "")
    sections = wide("load", 1, 2) + wide("load", 3, 4)
    assert total_mwh(sections, LONG.replace("meter", "section")) == (10, "")


def test_a_total_among_the_parts_is_warned_of_and_not_proposed():
    content = wide("A kW,B kW,System kW", "1,2,3", "2,2,4")
    assert "System kW looks like a total" in imported(content, f"{WIDE} --add mw=System")[1]
    assert "looks like a total" in described(content)
    content = long(rows_of("A", [1, 2]), rows_of("B", [3, 5]), rows_of("Total", [4, 7]))
    assert "Total looks like a total" in total_mwh(content, LONG)[1]
    assert "total 11," in run_proposed(described(content), SERIES="A")[0]


@pytest.mark.parametrize(
    "content",
    [
        wide("Delivered kWh,Received kWh", "1,2", "2,1"),
        wide("A kWh,A kW", "1,2", "2,1"),
        wide("Load MW,Forecast MW", "1,2", "2,1"),
        long(rows_of("A", [1, 2]), rows_of("B", [3, 5]), heading="Node,time,Price $/MWh"),
        long(rows_of("Del", [1, 2]), rows_of("Rec", [3, 5]), heading="Flow,time,kWh"),
    ],
)
def test_unlike_series_are_not_proposed_as_a_sum(content):
    assert "To add" not in described(content)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (wide("A,B", "1,2"), f"{WIDE} --add mw=#3", "expected each column once, found 'B' twice"),
        (wide("A kWh,B MWh", "1,2"), WIDE, "row 1, --add mw: expected a column in kWh, found 'B M"),
        (wide("A kWh,B kVArh", "1,2"), WIDE, "expected a column in kWh"),
        (wide("A,B", "1,2"), f"{WIDE} --add kw=B", "--add: expected one of mw, found 'kw'"),
        (wide("A,C", "1,2"), WIDE, "there is no column 'B'"),
        (wide("A,B", "1,2", "1,2x"), WIDE, "row 3, B: expected a number, found '2x'"),
        (wide("A,B", "1,2"), f"{WIDE} --sum-over time", "expected a column of names"),
        (long(rows_of("A", [1, 2]), rows_of("", [1])), LONG, "row 4, meter: expected a name"),
        (long(rows_of("A", [1, 2]), rows_of("B", ["", "", 1, 2])), LONG, "end before those of 'B'"),
    ],
)
def test_what_cannot_be_added(content, options, message):
    assert message in refusal(content, options)


def test_a_total_at_the_bottom_is_skipped():
    content = long(rows_of("A", [1, 2]), rows_of("B", [3, 4])) + "Total,,10\n"
    mwh, warnings = total_mwh(content, LONG)
    assert (mwh, "row 6: skipped" in warnings) == (10, True)


def test_a_sum_over_one_name_is_warned_of():
    assert "adds nothing" in imported(long(rows_of("A", [1, 2])), LONG)[1]
