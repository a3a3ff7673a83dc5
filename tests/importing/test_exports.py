"""The habits of utilities' exports give the right table, or else a message."""

import re
from itertools import accumulate

import pytest

from nwrates.importing.describe import sample
from tests.importing.support import (
    EXPORTS,
    HOURLY,
    described,
    export,
    imported,
    meter,
    numbers,
    refusal,
    run_proposed,
    total_mwh,
)

WHEN = "--zone pacific --stamps begin"
USAGE = f"--time Time --column mw=Usage --unit mw=kWh {WHEN}"
IN_KWH = f"{HOURLY} --unit mw=kWh"
LOADS = [1000 + n * 37 % 101 for n in range(48)]


def loads_with(changes):
    return meter("2023-06-15", [changes.get(n, load) for n, load in enumerate(LOADS)])


def test_error_codes_are_named_and_the_advice_removes_them():
    warnings = total_mwh(export("error-codes.csv"), USAGE)[1]
    assert "rows 11-12, 193: found 999999 for mw" in warnings
    advice = re.findall(r"--valid \S+", warnings)[0]
    assert max(numbers(None, f"{USAGE} {advice} --fill previous --force")) < 30


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({0: -9999, 1: -9999}, "rows 2-3: found -9999"),
        (dict.fromkeys(range(20, 48), 32767), "rows 22-49: found 32767"),
        ({7: 4321, 8: 4567}, "rows 9-10: found 4321, 4567"),
        ({47: 5000}, "row 49: found 5000"),
        (dict.fromkeys(range(8), 1e7), "rows 2-9: found 10000000"),
        ({7: 999, 8: 999}, ""),
        (dict.fromkeys(range(8), 4000), ""),
    ],
)
def test_wild_loads_wherever_they_stand(changes, found):
    warnings = total_mwh(loads_with(changes), IN_KWH)[1]
    assert found in warnings if found else not warnings


def test_among_prices_only_a_code_is_wild():
    options = HOURLY.replace("mw=", "price=")
    assert total_mwh(loads_with({7: 9000, 8: 9500}), options)[1] == ""
    assert "found -999 " in total_mwh(loads_with({7: -999, 8: -999}), options)[1]


def test_a_heading_that_contradicts_an_option():
    assert "'Time (UTC)' names a time zone" in total_mwh(export("heading-says-utc.csv"), USAGE)[1]
    assert "use --stamps end" in total_mwh(export("heading-says-end.csv"), USAGE)[1]


@pytest.mark.parametrize(
    ("heading", "wrong", "right"),
    [
        ("datetime_utc", "--zone pacific", "--zone UTC"),
        ("Time (PST)", "--zone pacific", "--zone PST"),
        ("Time PST/PDT", "--zone UTC", "--zone pacific"),
        ("datetime_ept", "--zone pacific", "--zone eastern"),
        ("Pacific Standard Time", "--zone pacific", "--zone UTC-8"),
        ("Time (converted to UTC)", "--zone PST", "--zone UTC"),
        ("IntervalEnd", "--stamps begin", "--stamps end"),
        ("HOURENDING", "--stamps begin", "--stamps end"),
        ("STARTTIME", "--stamps end", "--stamps begin"),
    ],
)
def test_other_such_headings(heading, wrong, right):
    content = meter("2023-06-15", [5, 4, 5]).replace("time", heading)
    options = f"--time #1 --column mw=load {WHEN}"
    assert f"the heading {heading!r}" in total_mwh(content, f"{options} {wrong}")[1]
    assert total_mwh(content, f"{options} {right}")[1] == ""


def test_dates_above_the_header():
    description = described(export("dates-above-header.csv"))
    assert "headings in row 6" in description
    assert "total 24 MWh" in run_proposed(description)[0]


@pytest.mark.parametrize(
    "titles",
    [
        "From,6/15/2023\nTo,6/16/2023\n",
        "Start,End\n6/15/2023,6/16/2023\n6/17/2023,6/18/2023\n\n",
        "Read,6/15/2023,Meter,7\nPrinted,6/16/2023,Page,1\n",
    ],
)
def test_other_dated_titles(titles):
    description = described(titles + meter("2023-06-15", [5, 4, 5, 4]))
    assert f"headings in row {titles.count(chr(10)) + 1}; 4 rows" in description
    assert "total 18," in run_proposed(description)[0]


def test_each_column_has_its_own_column_of_units():
    content = export("dash-in-unit-column.csv")
    assert total_mwh(content, f"--time #1 --column mw=Quarter --unit mw=kWh {WHEN}") == (24, "")
    (done,) = run_proposed(described(content), COLUMN="Quarter use", GAPS="--omit-gaps")
    assert "total 24 MWh" in done
    for heading, row in (("A,Unit,B,Unit", "1,kW,2,MW"), ("Unit,A,Unit,B", "kW,1,MW,2")):
        content = meter("2023-06-15", [row] * 2).replace("load", heading)
        assert "says kW" in total_mwh(content, HOURLY.replace("load", "A"))[1]
        assert total_mwh(content, HOURLY.replace("load", "B"))[1] == ""


def test_ranges_of_a_day_between_titles():
    options = "--time Period --column mw=Usage --unit mw=kWh --where section=1"
    assert total_mwh(export("day-long-range.csv"), options) == (72, "")


def test_the_order_of_the_repeated_hours_is_assumed_when_the_newest_is_first():
    content = export("newest-first.csv")
    rows, warnings = imported(content, USAGE)
    assert "rows 48-49" in warnings
    assert "order of these rows is assumed: row 49 is in the first" in warnings
    marked = content.replace(b"01:00,1216", b"01:00*,1216")
    assert imported(marked, f"{USAGE} --force") == (rows, "")


def test_a_web_page_saved_as_xls():
    assert total_mwh(export("html-table.xls"), USAGE, "in.xls") == (89.971, "")
    page = (
        "<!DOCTYPE html><style>td{}</style><TABLE><tr><td colspan=3>Report</table><table>"
        "<tr><th>Day<th>Hour<br>Ending<th>MW<tr><td rowspan=2>6/15/2023<td>1<td><b>1,200</b>&nbsp;"
        "<tr><td>2<td>1,300</table>"
    )
    options = "--time Day --hour 'Hour Ending' --column mw=MW --zone pacific --stamps end"
    assert total_mwh(page.encode("utf-16"), options, "in.xls") == (2500, "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<html><p>Sign in</p></html>", "a web page with none"),
        ("<table><tr><td colspan=99999999>", "row 1: expected a colspan"),
        ('<?xml version="1.0"?>\n<Workbook><Table/></Workbook>', "XML Spreadsheet 2003"),
    ],
)
def test_other_files_called_xls_are_named(content, message):
    assert message in refusal(content, USAGE, "in.xls")


@pytest.mark.parametrize(("start", "months"), [(0, 6), (20_000, 12), (5_000_000, 3)])
def test_a_monthly_register_given_as_plain_energy(start, months):
    def content(values):
        return "month,kWh\n" + "".join(f"2023-{n:02},{kwh}\n" for n, kwh in enumerate(values, 1))

    used = [900, 950, 990, 1100, 1200, 700, 800, 820, 760, 900, 990, 1200][:months]
    options = "--time month --column mw=kWh --unit mw=kWh --as monthly --force"
    assert "kWh-register" in imported(content(start + n for n in accumulate(used)), options)[1]
    assert imported(content(used), options)[1] == ""


def with_ends(heading, row, hours=range(4)):
    return f"{heading},load\n" + "".join(f"{row.format(h=h, n=h + 1)},250\n" for h in hours)


@pytest.mark.parametrize(
    ("heading", "row", "options"),
    [
        ("Start,End", "2023-06-15 {h}:00,2023-06-15 {h}:15", "--time Start --stamps begin"),
        ("Start,End", "2023-06-15 {h}:45,2023-06-15 {n}:00", "--time End --stamps end"),
        (
            "DATE,START TIME,END TIME",
            "2023-06-15,{h}:00,{h}:14",
            "--time DATE --hour START --stamps begin",
        ),
    ],
)
def test_an_end_column_shorter_than_the_spacing_leaves_gaps(heading, row, options):
    options += " --zone pacific --column mw=load --unit mw=kWh"
    content = with_ends(heading, row)
    assert "shorter than the spacing of the rows: 15 of 60 minutes" in refusal(content, options)
    assert set(numbers(content, f"{options} --fill previous")) == {1}


@pytest.mark.parametrize("end", ["{h}:59", "{h}:59:59", "{n}:00", "2023-06-30 1:20", "0{h}15"])
def test_an_end_column_that_agrees_or_is_something_else(end):
    end = f"2023-06-15 {end}" if end.startswith("{") else end
    content = with_ends("Start,End", f"2023-06-15 {{h}}:00,{end}")
    assert total_mwh(content, IN_KWH.replace("time time", "time Start")) == (1, "")


@pytest.mark.parametrize(
    ("row", "is_short"),
    [
        ("2023-0{h}-01,2023-0{h}-15", True),
        ("2023-0{h}-01,2023-0{n}-01", False),
        ("2023-06-0{h} 00:00,2023-06-0{h} 06:00", True),
        ("2023-06-0{h} 00:00,2023-06-0{h} 23:59", False),
    ],
)
def test_an_end_column_beside_days_or_months(row, is_short):
    content = with_ends("Start,End", row, range(1, 4))
    warnings = total_mwh(content, "--time Start --column mw=load --unit mw=kWh")[1]
    assert ("gives a shorter period" in warnings) == is_short


def test_two_meters_joined_end_to_end():
    content = meter("2023-06-15", [f"{100 + n % 2},{7001 + n // 3}" for n in range(6)])
    content = content.replace("load", "load,Meter Number")
    found = "Meter Number: expected one meter, found '7001' from row 2, '7002' from row 5"
    assert found in total_mwh(content, HOURLY)[1]
    assert "expected one meter" in described(content)
    assert total_mwh(content, f"{HOURLY} --where Meter=7001 --where Meter=7002")[1] == ""
    first, second = meter("2023-06-15", [5, 4]), meter("2023-06-15 02:00", [5, 4])
    assert "'Meter 2' from row 7" in total_mwh(f"Meter,1\n{first}Meter,2\n{second}", HOURLY)[1]
    assert total_mwh(f"Page,1\n{first}Page,2\n{second}", HOURLY)[1] == ""


def test_two_registers_joined_end_to_end():
    options = f"{HOURLY} --unit mw=MWh-register"
    named = meter("2023-06-15", ["10,A", "11,A", "12,A", "15,B", "16,B", "17,B"])
    mwh, warnings = total_mwh(named.replace("load", "load,meter"), f"{options} --omit-gaps")
    assert (mwh, "row 5: the register is that of another meter" in warnings) == (4, True)
    readings = meter("2023-06-15", [f"{n},{n}" for n in range(4)]).replace("load", "load,meter")
    assert total_mwh(readings, options) == (3, "")
    unnamed = meter("2023-06-15", [10, 11, 12, 500, 501, 502])
    assert "a jump in the register" in total_mwh(unnamed, options)[1]


def numbered(days, heading="Interval", first=1):
    rows = (
        f"{day},{n + first},{n // (count // hours) + 1}\n"
        for day, count, hours in days
        for n in range(count)
    )
    return f"Date,{heading},MW\n" + "".join(rows)


@pytest.mark.parametrize(("count", "first"), [(48, 1), (96, 1), (96, 0), (288, 1)])
def test_numbered_intervals(count, first):
    content = numbered([("2023-06-15", count, 24), ("2023-06-16", count, 24)], "Period", first)
    options = "--time Date --hour Period --column mw=MW --zone pacific"
    assert numbers(content, options) == [*range(1, 25)] * 2
    assert "total 600 MWh" in run_proposed(described(content))[0]


@pytest.mark.parametrize(("day", "hours"), [("2023-03-12", 23), ("2023-11-05", 25)])
def test_numbered_intervals_when_the_clocks_change(day, hours):
    options = "--time Date --hour Interval --column mw=MW --zone pacific"
    assert numbers(numbered([(day, hours * 4, hours)]), options) == [*range(1, hours + 1)]


def test_an_interval_that_the_day_lacks_is_refused():
    options = "--time Date --hour Interval --column mw=MW --zone pacific"
    content = numbered([("2023-06-15", 96, 24)])
    assert "row 98, Interval: expected" in refusal(f"{content}2023-06-15,97,5\n", options)
    assert "expected" in refusal("".join(content.splitlines(keepends=True)[:41]), options)


def test_intervals_numbered_within_their_hours():
    hours = enumerate([1, 2, 2, *range(3, 25)], 1)
    rows = (f"2023-11-05,{h},{k},{'NY'[n == 3]},{n}\n" for n, h in hours for k in (1, 2, 3, 4))
    (done,) = run_proposed(described("Date,Hour,Interval,DSTFlag,MW\n" + "".join(rows)))
    assert "total 325 MWh" in done
    options = "--time Date --time Hour --time Interval --column mw=MW --zone pacific"
    assert numbers(None, options) == [*range(1, 26)]


@pytest.mark.parametrize(
    "name", sorted(path.name for path in EXPORTS.iterdir() if "gas" not in path.name)
)
def test_each_description_says_that_its_command_was_tried(name):
    description = described(export(name), name)
    assert ("\nTried: " in description, "Problem" in description) == (True, False)


def test_a_command_that_fails_is_not_offered_as_one_that_works():
    description = described(meter("2023-06-15", [5, 4, 6, 3, 7, 2, "5x"]))
    assert "row 8, load: expected a number, found '5x'" in description
    assert ("Tried" in description, "does not work yet" in description) == (False, True)


@pytest.mark.parametrize("step", [1, -1])
def test_a_large_file_is_tried_on_a_sample(monkeypatch, step):
    monkeypatch.setattr(sample, "_MAX_TRIED_WHOLE", 100)
    monkeypatch.setattr(sample, "_SAMPLED", 90)
    rows = [f"{m},6/{d}/2023 {h}:00,1000\n" for m in "AB" for d in range(1, 15) for h in range(24)]
    description = described("Meter,Time,kWh\n" + "".join(rows[::step]))
    assert "672 rows" in description
    assert "are for 2023-06-01 to 2023-06-02 (96 rows)" in description
    assert "2023-06-01 to 2023-06-14" in description
    assert "total 672 MWh" in run_proposed(description, SERIES="A")[0]
    fall = described("Meter,Time,kWh\n" + "".join(rows[::step]).replace(",6/", ",11/"))
    assert "2023-11-05 has 24 hours" in fall
