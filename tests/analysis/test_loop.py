"""An edited rate study comes back, and the analyst finds out what was done to it."""

import csv
import io
import json

import pytest

import nwrates
from nwrates.engines.with_libreoffice import convert
from tests.documented import commands_in, run_in
from tests.support import ROOT, assert_refused, edited, needs_libreoffice, run

OM = "costs/1/operations-and-maintenance/network"
PEAK_HOURS = "southern_peak_hours_per_day"
PTP, UNROUNDED = "rate/ptp/long_term", "unrounded/ptp/long_term"
EDITS = {"Table 1!E8": 320_000, "Settings!C20": 16, "Table 11!F49": 1.25}


@pytest.fixture(scope="module")
def returned(built, tmp_path_factory):
    folder = tmp_path_factory.mktemp("returned")
    return convert(edited(built("bp18"), folder / "theirs.xlsx", EDITS), "xlsx", folder / "saved")


@needs_libreoffice
@pytest.mark.thorough
def test_the_whole_way(built, returned, tmp_path):
    finding, layout, *others = nwrates.check(returned)
    assert any("rounding" in it.message for it in others)
    assert "Table 11, Formulas in " in layout.message
    assert (finding.kind, finding.sheet, finding.cell) == ("formula typed over", "Table 11", "F49")
    assert 'line 45, Utility Delivery: expected =IF(I49="",H49,I49), found 1.25' in finding.message

    changes = nwrates.diff(built("bp18"), returned)
    assert [(it.kind, it.key, it.cell, it.new) for it in changes if it.kind != "result"] == [
        ("input", PEAK_HOURS, "C20", 16),
        ("input", OM, "E8", 320_000),
        ("formula", "", "F49", "1.25"),
    ]
    moved = {it.key: (it.old, it.new) for it in changes if it.kind == "result"}
    assert moved["rate/utility_delivery"] == (1.283, 1.25)
    assert moved[PTP][0] == 1.471 < moved[PTP][1]
    assert moved["rate/is/hourly"][0] == 9.56 > moved["rate/is/hourly"][1]
    assert "rate/tgt" not in moved

    outcome = run("extract", returned, tmp_path / "in")
    assert outcome.exit_code == 0
    assert "Table 11!F49: formula typed over" in outcome.stderr
    assert "rate/utility_delivery" in outcome.stderr
    sound = nwrates.build("bp18", inputs=tmp_path / "in", out=tmp_path)
    assert nwrates.check(sound.path) == []
    assert (sound.values[PTP], sound.values["rate/utility_delivery"]) == (moved[PTP][1], 1.283)
    again = [
        (it.key, it.new) for it in nwrates.diff(built("bp18"), sound.path) if it.kind != "result"
    ]
    assert again == [(PEAK_HOURS, 16), (OM, 320_000)]


@needs_libreoffice
@pytest.mark.thorough
def test_diff_as_a_table_json_and_csv(built, returned):
    table, as_json, as_csv = (
        run("diff", built("bp18"), returned, *it) for it in ([], ["--json"], ["--csv"])
    )
    assert {table.exit_code, as_json.exit_code, as_csv.exit_code} == {1}
    assert "303,091  ->  320,000  +16,909" in table.stdout
    assert "more; add --all to list them" in table.stdout
    objects, rows = json.loads(as_json.stdout), list(csv.DictReader(io.StringIO(as_csv.stdout)))
    assert [it["key"] for it in objects] == [it["key"] for it in rows]
    assert (objects[1]["old"], rows[1]["old"]) == (303091, "303091")
    assert rows[2]["old"].startswith("'=IF(")  # it must not run when the file is opened
    same = run("diff", returned, returned)
    assert (same.exit_code, same.stdout) == (0, "No differences.\n")
    assert_refused(run("diff", built("bp18"), built("rto-west")), "two workbooks of the same model")


@needs_libreoffice
@pytest.mark.thorough
def test_a_change_is_split_among_the_inputs(built, returned, tmp_path):
    def alone(address):
        path = edited(built("bp18"), tmp_path / "one.xlsx", {address: EDITS[address]})
        return nwrates.recalc(path).values[key] - split.old

    key = "total/proposed_revenue_kusd"
    split = nwrates.attribute(built("bp18"), returned, key)
    assert {it.key: it.amount for it in split.effects} == pytest.approx(
        {OM: alone("Table 1!E8"), PEAK_HOURS: alone("Settings!C20")}
    )
    assert split.new == pytest.approx(nwrates.recalc(returned).values[key])
    assert split.remainder == pytest.approx(alone("Table 11!F49"), abs=5)
    assert "remainder" in run("diff", built("bp18"), returned, "--attribute", key).stdout
    assert_refused(run("diff", built("bp18"), returned, "--attribute", "rate/ptp/longterm"), PTP)


def test_two_builds_with_lists_of_different_lengths_are_compared_by_name(built, tmp_path):
    nwrates.init("pnca", tmp_path / "in")
    parties = tmp_path / "in" / "parties.csv"
    parties.write_text(parties.read_text() + "A made-up newcomer\n")
    other = nwrates.build("pnca", inputs=tmp_path / "in", out=tmp_path).path
    assert [(it.kind, it.old, it.new) for it in nwrates.diff(built("pnca"), other)] == [
        ("input", None, "A made-up newcomer")
    ]


def leaves(node):
    return [leaf for term in node.terms for leaf in leaves(term)] or [node]


def test_explain_goes_down_to_the_inputs(built):
    tree, settled = nwrates.explain(built("bp18"), PTP, depth=2).terms
    assert (settled.kind, settled.key) == ("input", "settled_rates/ptp/long_term")
    assert (tree.sheet, tree.value, tree.source, tree.words) == (
        "Table 11",
        1.471,
        "line 26",
        "[Monthly ($/kW-month)], rounded to 3 decimals",
    )
    (monthly,) = tree.terms
    assert (monthly.value, monthly.terms, monthly.omitted) == (
        pytest.approx(1.471, abs=5e-4),
        (),
        1,
    )
    assert nwrates.explain(built("bp18"), f"'table 7'!${monthly.cell}", depth=0) == monthly
    deep = leaves(nwrates.explain(built("bp18"), PTP, depth=60))
    assert {(it.key, it.value) for it in deep if it.kind == "input"} > {(OM, 303091)}


def test_explain_shows_what_was_altered(built, tmp_path):
    path = edited(
        built("rto-west"),
        tmp_path / "e.xlsx",
        {"Summary!B72": "=B71/'Data 4'!B14/999", "Summary!B71": 5},
    )
    assert run("explain", path, "Summary!B72").stdout.splitlines()[1:] == [
        "  = [Company Load Cost, Net of LT, Avista]"
        "/[Test Determinants (12 CP load, MW), Avista]/999",
        "    Company Load Cost, Net of LT, Avista: $5  (Summary!B71; TYPED OVER)",
        "    Test Determinants (12 CP load, MW), Avista: 1,241 MW"
        "  (Data 4!B14; input load_mw/Avista)",
    ]
    assert (
        json.loads(run("explain", path, "Summary!B72", "--json").stdout)["kind"]
        == "changed formula"
    )
    assert_refused(run("explain", path, "Summary2!B72"), "Did you mean 'Summary'")
    assert_refused(run("explain", path, "B72"), "an address such as")


def test_explain_cites_the_section(built):
    tree = nwrates.explain(built("tariff"), "'Energy imbalance'!K20", depth=0)
    assert "2004-09-01/14" in tree.label
    assert tree.source == "§II.D.1.b"
    assert "[Rate in effect, Band 2 charge" in tree.words


@pytest.mark.thorough
def test_the_manuals_commands_run(tmp_path):
    page = (ROOT / "docs" / "analysis.md").read_text("utf-8")
    (tmp_path / "cases.csv").write_text(page.partition("```csv\n")[2].partition("```")[0])
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    commands = [f"{it} || test $? = 1" for it in commands_in("docs/analysis.md")]
    assert "Error" not in run_in(tmp_path, commands).stderr
