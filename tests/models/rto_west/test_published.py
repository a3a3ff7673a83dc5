"""The published inputs against every published value, in `formulas` and in formualizer."""

import pytest

import nwrates
from tests.documented import documented_counts, gap_counts
from tests.support import DATA, calculated, cells_of, edited, last_digit_gap, read_rows

PRINTED = {f"{row['sheet']}!{row['cell']}": row for row in read_rows(DATA / "rto-west-printed.csv")}
RATE_LINES = ("24", "46", "61", "72", "90", "91")


@pytest.fixture(
    scope="module", params=[pytest.param("formualizer", marks=pytest.mark.quick), "formulas"]
)
def value_of(request, built):
    if request.param == "formulas":
        return request.getfixturevalue("by_formulas")("rto-west")
    return calculated(built("rto-west"))


@pytest.fixture(scope="module")
def gaps(value_of):
    return {
        at: last_digit_gap(value_of(at), row["printed"])
        for at, row in PRINTED.items()
        if row["kind"] != "blank"
    }


def test_all_66_rates_match_as_displayed(gaps):
    rates = [gap for at, gap in gaps.items() if at.startswith("Summary!") and at[9:] in RATE_LINES]
    assert rates == [0] * 66


def test_every_value_lands_exactly_on_its_listed_gap(gaps):
    assert gaps == {at: int(PRINTED[at]["last_digit_gap"]) for at in gaps}


def test_the_counts_given_in_the_docs(gaps):
    rates = [gap for at, gap in gaps.items() if at.startswith("Summary!") and at[9:] in RATE_LINES]
    derived = [gap for at, gap in gaps.items() if PRINTED[at]["kind"] == "derived"]
    assert gap_counts(derived) == [886, 806, 34, 46]
    assert documented_counts("docs/agreement.md")[2:] == [gap_counts(rates), gap_counts(derived)]


def test_every_derived_value_is_a_formula(built):
    cells = cells_of(built("rto-west"))
    derived = [at for at, row in PRINTED.items() if row["kind"] == "derived"]
    assert [at for at in derived if cells[at].data_type != "f"] == []


def test_the_access_fee_follows_section_f23(value_of):
    assert value_of("Access Fee!B9") == pytest.approx(1_590_697_413 / (45_658 + 4_500) / 1000)


def test_the_hidden_decimals_of_one_load_explain_the_gmc_gaps(built, tmp_path):
    path = edited(built("rto-west"), tmp_path / "load.xlsx", {"Data 4!H14": 7688.733})
    value_of = calculated(path)
    cells = [f"Summary!{column}77" for column in "BCDEFGHIJKL"]
    assert [last_digit_gap(value_of(at), PRINTED[at]["printed"]) for at in cells] == [0] * 11


def test_the_published_sheet_quotes_the_filing_and_explains_each_difference(built, value_of):
    cells = cells_of(built("rto-west"))
    rows = range(8, 113)
    for row in rows:
        at = cells[f"Published!D{row}"].value[1:].replace("'", "")
        printed = PRINTED[at]
        assert last_digit_gap(value_of(f"Published!C{row}"), printed["printed"]) == 0
        gap = int(printed["last_digit_gap"])
        assert value_of(f"Published!E{row}") == gap
        assert value_of(f"Published!F{row}") == ("Differs" if gap else "Matches")
        assert bool(value_of(f"Published!G{row}")) == bool(gap)
        assert not str(value_of(f"Published!G{row}")).startswith("The difference is too large")
    assert value_of("Published!B4") + value_of("Published!B5") == len(rows)


def test_new_inputs_show_on_published_but_fail_no_check(built, value_of, tmp_path):
    path = edited(built("rto-west"), tmp_path / "load.xlsx", {"Data 4!B14": 2000})
    assert calculated(path)("Published!B5") > value_of("Published!B5")
    assert nwrates.check(path) == []


@pytest.mark.parametrize(
    ("cell", "source"),
    [
        ("Summary!M8", "Negative of Data 2, line 10; §F.2"),
        ("Summary!M72", "Line 71 / line 94 / 1,000; §F.21"),
        ("Summary!M94", "Data 4, line 14; §F.27"),
        ("Calc 1!M17", "Calc 2, line 6"),
        ("Calc 2!M6", "Line 4 if entered, otherwise Data 5, line 41 total; §H"),
    ],
)
def test_sources_cite_the_lines_really_used(value_of, cell, source):
    assert value_of(cell) == source


def test_published_blames_rounding_only_for_what_rounding_can_explain(built, tmp_path):
    """Half a MW of PacifiCorp's load moves Avista's charge by 3,485,879 × 0.5 / 45,658, or $38."""
    assert cells_of(built("rto-west"))["Published!D85"].value == "=Summary!B77"
    for load_mw, cause in ((7689.2, "PacifiCorp's load"), (7689.3, "The difference is too large")):
        path = edited(built("rto-west"), tmp_path / "load.xlsx", {"Data 4!H14": load_mw})
        assert calculated(path)("Published!G85").startswith(cause)
