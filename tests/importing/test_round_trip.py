"""A known load comes back the same, however it is written."""

import re
import shlex
from collections import defaultdict
from pathlib import Path

import pytest

from tests.importing import layouts
from tests.importing.layouts import HOUR, PACIFIC, draw, midnight, series, write
from tests.importing.support import invoke

CHOICE = re.compile(r"CHOOSE_\w+")
QUICK = range(300, 330)  # a short run of cases that happens to draw everything
FURTHER = [pytest.param(it, marks=pytest.mark.thorough) for it in range(800) if it not in QUICK]


def expected(intervals, table):
    """The mean load of each period, by the leading cells of its row."""
    parts = defaultdict(list)
    for start, end, mw in intervals:
        while start < end:
            step = min(HOUR, end - start)
            day = start.astimezone(PACIFIC).date()
            hour_ending = (start - midnight(day, PACIFIC)) // HOUR + 1
            keys = {"hourly": f"{day},{hour_ending}", "daily": str(day), "monthly": str(day)[:7]}
            parts[keys[table]].append((mw, step / HOUR))
            start += step
    return {
        key: sum(mw * hours for mw, hours in it) / sum(hours for _, hours in it)
        for key, it in parts.items()
    }


def assert_comes_back(drawn, arguments):
    result = invoke(arguments)
    context = f"{drawn}\n{shlex.join(arguments)}\n{result.stderr}"
    assert result.exit_code == 0, context
    table = arguments[arguments.index("--as") + 1] if "--as" in arguments else "hourly"
    rows = [it.rpartition(",") for it in Path(arguments[1]).read_text("utf-8").splitlines()[1:]]
    wanted = expected(series(drawn), table)
    assert [key for key, _, _ in rows] == list(wanted), context
    assert {key: float(mw) for key, _, mw in rows} == pytest.approx(wanted, rel=1e-9), context
    due = {
        "treated as a rollover": drawn.is_register,
        "the interval changes": len(set(drawn.minutes)) > 1,
        "order of these rows is assumed": drawn.order == "newest first" and drawn.change == "fall",
        "has a placeholder 0": drawn.placeholder == "0" and drawn.change == "spring",
    }
    for warning in result.stderr.splitlines():
        assert any(is_due and words in warning for words, is_due in due.items()), context


@pytest.mark.parametrize("case", [*QUICK, *FURTHER])
def test_the_documented_options(case):
    drawn = draw(case)
    name, options = write(drawn)
    if drawn.layout in layouts.CALENDAR:
        options += ["--as", ["hourly", "daily"][case % 2]]
    assert_comes_back(drawn, [name, "out.csv", *options])


@pytest.mark.parametrize("case", [*QUICK, *FURTHER])
def test_the_proposed_command(case):
    drawn = draw(case)
    name, _ = write(drawn)
    result = invoke([name])
    assert result.exit_code == 0, f"{drawn}\n{result.output}"
    assert [it.name for it in Path().iterdir()] == [name]
    command = result.stdout.strip().splitlines()[-1]
    assert command.startswith("nwrates import "), f"{drawn}\n{result.output}"

    answers = {
        "CHOOSE_ZONE": drawn.zone,
        "CHOOSE_SIDE": drawn.stamps,
        "CHOOSE_ORDER": "month-first",
        "CHOOSE_HOUR": drawn.hour_25,
        "CHOOSE_COLUMN": layouts.column(drawn),
        "CHOOSE_UNIT": drawn.unit,
    }
    # A file with nothing amiss has no true answer to a question about gaps or duplicates.
    unanswered = {it for it in CHOICE.findall(command) if not answers.get(it)}
    if drawn.layout == "two rows of headings" and drawn.placeholder == "":
        unanswered -= {
            "CHOOSE_GAPS"
        }  # of several columns only one is tried, so blanks are asked of
        command = command.replace("CHOOSE_GAPS", "")
    assert not unanswered, f"{drawn}\n{result.output}"
    words = shlex.split(command)[2:]
    arguments = [
        CHOICE.sub(lambda it: answers[it[0]], word) for word in words if word != "CHOOSE_UNIT"
    ]
    # Standing alone, CHOOSE_UNIT is the place of the whole option.
    if "CHOOSE_UNIT" in words or not (drawn.unit_in_heading or "--unit" in words):
        option = "--across" if "--across" in arguments else "--column"
        written = arguments[arguments.index(option) + 1].partition("=")[0]
        arguments += ["--unit", f"{written}={drawn.unit}"]
    assert_comes_back(drawn, arguments)


def test_everything_is_drawn_in_the_quick_run():
    cases = [draw(it) for it in QUICK]
    timed = [it for it in cases if it.layout not in layouts.CALENDAR]
    assert {it.layout for it in cases} == set(layouts.LAYOUTS)
    assert {it.unit for it in cases} == set(layouts.UNITS)
    assert {it.packing for it in cases} == set(layouts.PACKINGS)
    assert {it.zone for it in timed} == set(layouts.ZONES)
    assert {it.season for it in timed} == set(layouts.SEASONS)
    assert {it.minutes[0] for it in timed} == {5, 15, 30, 60}
    assert any(len(set(it.minutes)) > 1 for it in timed)

    spring = [it for it in cases if it.change == "spring"]
    fall = [it for it in cases if it.change == "fall"]
    assert {it.labeling for it in spring} >= set(layouts.LABELINGS) - {"called 25"}
    assert {it.labeling for it in fall} == set(layouts.LABELINGS)
    assert {it.placeholder for it in spring} == {None, "", "0"}
    assert {it.mark for it in fall} == {None, *layouts.MARKS}
    assert {it.order for it in fall} == set(layouts.ORDERS)
    assert {it.season for it in fall} == {"fall", "fall before 2007"}
