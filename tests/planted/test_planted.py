"""`diff` finds every edit that LibreOffice plants in a workbook with no record, and no others."""

import functools

import pytest

import nwrates
from tests.as_used.office import Office, needs_uno
from tests.documented import needs_public_data
from tests.planted.blocks import BLOCK_EDITS
from tests.planted.cases import BLOCKS, MADE_UP, OURS, Cases
from tests.planted.contents import Contents, Sheet
from tests.planted.formula_text import ROWS
from tests.planted.perfect import finding, perfect_findings
from tests.planted.planning import EDITS
from tests.planted.scoring import FALSE, FOUND, MISSED, score
from tests.planted.truth import DELETED, MOVED, LineEdit, Truth

SHARES = 5  # every kind of edit is in one of this many cases


@pytest.fixture(scope="module")
def case_of(tmp_path_factory):
    with Office() as office:
        yield functools.cache(Cases(office, tmp_path_factory.mktemp("planted")).case)


def sample(case_of, share):
    kinds = tuple(EDITS)[share::SHARES]
    case = case_of(MADE_UP, share, kinds)
    assert tuple(edit.kind for edit in case.truth.edits) == kinds
    return case


def assert_faultless(case):
    findings = nwrates.diff(*case.paths, warn=lambda _: None)
    faults = case.score(findings).faults
    assert not faults, case.account(findings, faults)


def faults_in(scored):
    return {verdict for _, verdict in scored.counts} - {FOUND}


@needs_uno
@pytest.mark.parametrize("share", range(SHARES))
def test_every_kind_of_edit_is_found(case_of, share):
    assert_faultless(sample(case_of, share))


@needs_uno
@pytest.mark.thorough(seed=range(1, 6))
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", BLOCK_EDITS)
def test_rows_stay_with_their_headings_when_blocks_change(case_of, kind, seed):
    case = case_of(BLOCKS, seed, (kind,))
    assert case.truth.edits
    assert_faultless(case)


@needs_uno
@pytest.mark.thorough
def test_edits_are_found_in_a_workbook_of_ours_without_its_record(case_of):
    kinds = ("value changed", "formula changed and filled", "rows inserted, copied", "rows moved")
    assert_faultless(case_of("rto-west", 0, (*kinds, "sheet renamed")))


UNDECIDABLE = {
    20: "LibreOffice leaves no #REF! to show which of a schedule's like rows was deleted"
}


@needs_uno
@pytest.mark.thorough
@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(it, marks=pytest.mark.xfail(it in UNDECIDABLE, reason=UNDECIDABLE.get(it, "")))
        for it in range(10, 50)
    ],
)
def test_further_made_up_workbooks(case_of, seed):
    assert_faultless(case_of(MADE_UP, seed))


@needs_uno
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("source", OURS)
@pytest.mark.thorough
def test_further_workbooks_of_ours(case_of, source, seed):
    assert_faultless(case_of(source, seed))


@needs_uno
@needs_public_data
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("source", ["bpa-net-revenue-2024", "method-m-before"])
@pytest.mark.thorough
def test_public_workbooks(case_of, source, seed):
    assert_faultless(case_of(source, seed))


@needs_uno
@pytest.mark.parametrize("share", range(SHARES))
def test_the_scorer_notices_a_finding_dropped_or_added(case_of, share):
    case = sample(case_of, share)
    perfect = perfect_findings(case)
    assert case.score(perfect).faults == []
    one_of_each = {(it.kind, it.new if it.kind == "layout" else ""): it for it in perfect}
    for chosen in one_of_each.values():
        assert faults_in(case.score([it for it in perfect if it is not chosen])) == {MISSED}
    sheet = next(iter(case.second.sheets))
    for invented in (
        finding("input", sheet, "Z99", 1.0, 2.0),
        finding("formula", sheet, "Z99", "=1", "=2"),
        finding("layout", sheet, "Y:Y", "Y:Y", "column Y deleted"),
        finding("result", sheet, "Z99", 1.0, 2.0),
    ):
        assert faults_in(case.score([*perfect, invented])) == {FALSE}


@pytest.mark.parametrize(
    ("edit", "after", "right", "wrong"),
    [
        ((DELETED, 2, 1), "abcd", [("2:2", "2:2"), ("3:3", "3:3")], [("4:4", "4:4")]),
        ((MOVED, 5, 1, 2), "adbbc", [("5:5", "2:2"), ("2:4", "3:5")], [("5:5", "3:3")]),
    ],
)
def test_the_scorer_accepts_only_descriptions_with_the_same_effect(edit, after, right, wrong):
    def listing(labels):
        typed = {(row, 1): label for row, label in enumerate(labels, 1)}
        return Contents({"List": Sheet("List", typed)}, {})

    def faults(old, cell):
        findings = [finding("layout", "List", cell, old, f"rows {edit[0]}")]
        truth = Truth([LineEdit("rows", "List", ROWS, *edit)])
        return faults_in(score(listing("abbcd"), listing(after), truth, findings))

    assert all(faults(*it) == set() for it in right)
    assert all(faults(*it) == {MISSED, FALSE} for it in wrong)
