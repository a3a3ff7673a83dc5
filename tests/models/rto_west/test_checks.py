"""Every check can fail. test_conventions.py covers the guards, and as_used/ covers Layout."""

import re

import pytest

import nwrates
from tests.support import EVERY_ENGINE, LAYOUT, calculated, cells_of, edited, status_on

NO_SHORT_TERM = {
    f"{sheet}!{column}{row}": 0
    for sheet, rows in (("Data 3", range(28, 38)), ("Data 2", (18, 21)))
    for row in rows
    for column in "BCDEFGHIJK"
}
MISTAKES = [
    (
        "Data 1, line 24: the optional detail must add up",
        {"Data 1!B6": 20_973_578, "Data 1!C6": 392_693_435},
    ),
    ("Data 2, line 10: the optional detail must add up", {"Data 2!B8": 0}),
    ("Data 2, line 18: the optional detail must add up", {"Data 2!K17": 5}),
    ("Summary, line 100: the pre-RTO West and post-RTO West totals", {"Summary!C77": 0}),
    ("Summary: long-term payments must equal", {"Data 3!B20": 0}),
    ("Summary: short-term payments must equal", {"Data 3!D41": 0}),
    ("Summary, line 67: the whole Replacement Revenue Pool", NO_SHORT_TERM | {"Calc 2!L4": 1e6}),
    (
        "Data 1, lines 6–22: a name must not be listed twice",
        {"Data 1!A6": "O&M", "Data 1!A22": "o&m"},
    ),
    (
        "Data 2, lines 8–9: a name must not be listed twice",
        {"Data 2!A8": "Fir", "Data 2!A9": "Fir"},
    ),
    (
        "Data 2, lines 16–17: a name must not be listed twice",
        {"Data 2!A16": "Fir", "Data 2!A17": "Fir"},
    ),
    (
        "Calc 3, lines 6–14: a name must not be listed twice",
        {"Calc 3!A6": "007", "Calc 3!A14": "007"},
    ),
    ("Data 3: a utility must not pay itself for long-term", {"Data 3!K18": 5}),
    ("Data 3: a utility must not pay itself for short-term", {"Data 3!C29": 5}),
    ("Data 3: the long-term row names must match", {"Data 3!A12": "Unknown Power"}),
    ("Data 3: the short-term row names must match", {"Data 3!A37": "BPA"}),
    ("Data 1: every utility must have a unique name", {"Data 1!C4": "avista"}),
    ("Data 1: every utility must have a unique name", {"Data 1!K4": None}),
    ("Calc 3: column headings", {"Calc 3!K5": "Unknown Power"}),
    ("Data 2: column headings", {"Data 2!K14": "Unknown Power"}),
    ("Data 3: column headings", {"Data 3!K7": "Unknown Power"}),
    ("Data 4: column headings", {"Data 4!B12": "BPA", "Data 4!D12": "Avista"}),
    ("Data 4, line 14: every utility with revenue", {"Data 4!B14": 0}),
    ("Data 4, line 14: at least one", {f"Data 4!{column}14": 0 for column in "BCDEFGHIJK"}),
    ("Data 4, line 14", {"Data 4!K14": -1577}),
    ("Data 4, line 14", {"Data 4!E14": None}),
    ("Data 1, line 24: every utility with load", {"Data 1!E24": None}),
    ("Data 3, lines 9–18 (Long-term", {"Data 3!D9": -5}),
    ("Calc 1, line 10", {"Calc 1!L10": 95}),
]


def failed_claims(path, engine="formualizer"):
    return [finding.message for finding in nwrates.recalc(path, engine=engine).failed_checks]


@pytest.mark.parametrize(("claim", "edits"), MISTAKES, ids=[claim for claim, _ in MISTAKES])
def test_a_mistake_turns_its_check_red(built, tmp_path, claim, edits):
    path = edited(built("rto-west"), tmp_path / "mistake.xlsx", edits)
    failed = failed_claims(path)
    assert any(message.startswith(claim) for message in failed)
    value_of = calculated(path)
    own = [it for it in failed if not it.startswith(LAYOUT)]  # a bare engine sees none typed over
    assert f"Failing: {len(own)}" in [value_of(f"About!A{row}") for row in range(1, 15)]
    quoted = re.match("Check failed: “(.+?)”\\. ", status_on("Data 4", value_of))
    assert own[0].startswith(f"{quoted[1]} (")


def test_no_check_lacks_a_mistake(built):
    cells = cells_of(built("rto-west"))
    claims = [
        cells[at.replace("!D", "!A")].value
        for at, cell in cells.items()
        if at.startswith("Checks!D") and cell.row > 8 and not cell.value.startswith("Type ")
    ]
    assert len(claims) > 10
    assert [c for c in claims if not c.startswith(tuple(claim for claim, _ in MISTAKES))] == []


@pytest.mark.parametrize("engine", EVERY_ENGINE)
@pytest.mark.thorough("formulas")
def test_each_engine_sees_the_usual_mistakes(built, tmp_path, engine):
    edits = {
        "Data 4!B14": 0,
        "Data 2!C21": "2134329",  # text that only looks like a number
        "Data 3!D9": "about 7 million",
        "Data 3!A30": "Unknown Power",
        "Calc 3!A6": "Made-up contract",
        "Calc 3!A7": "Made-up contract",
    }
    failed = "\n".join(failed_claims(edited(built("rto-west"), tmp_path / "m.xlsx", edits), engine))
    for claim in (
        "Data 4, line 14",
        "Data 2, line 21",
        "lines 9–18",
        "short-term row names",
        "twice",
    ):
        assert claim in failed


def test_no_short_term_revenue_at_all_is_no_mistake(built, tmp_path):
    assert nwrates.check(edited(built("rto-west"), tmp_path / "none.xlsx", NO_SHORT_TERM)) == []
