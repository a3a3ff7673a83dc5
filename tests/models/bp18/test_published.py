"""The published inputs against every printed value, in `formulas` and in formualizer."""

import pytest

from tests.documented import documented_counts, gap_counts
from tests.models.bp18.study import PRINTED, Study
from tests.stored import stored_sheets
from tests.support import DATA, calculated, cells_of, is_input, last_digit_gap, same_value


@pytest.fixture(scope="module")
def study(built):
    return Study(built("bp18"))


@pytest.fixture(
    scope="module", params=[pytest.param("formualizer", marks=pytest.mark.quick), "formulas"]
)
def value_of(request, built):
    if request.param == "formulas":
        return request.getfixturevalue("by_formulas")("bp18")
    return calculated(built("bp18"))


@pytest.fixture(scope="module")
def gaps(study, value_of):
    return {
        key: last_digit_gap(value_of(study.at(*key)), row["printed"])
        for key, row in PRINTED.items()
        if row["kind"] != "blank"
    }


def test_47_of_the_48_rates_match_as_printed(gaps):
    rates = {line: gap for (table, line, column), gap in gaps.items() if table + column == "11E"}
    assert len(rates) == 48
    assert {line: gap for line, gap in rates.items() if gap} == {"10": -1}


def test_every_value_lands_exactly_on_its_listed_gap(gaps):
    assert gaps == {key: int(PRINTED[key]["last_digit_gap"]) for key in gaps}


def test_the_counts_given_in_the_docs(gaps):
    rates = [gap for (table, _, column), gap in gaps.items() if table + column == "11E"]
    derived = [gap for key, gap in gaps.items() if PRINTED[key]["kind"] == "derived"]
    assert gap_counts(derived) == [2395, 2122, 216, 57]
    assert documented_counts("docs/agreement.md")[:2] == [gap_counts(rates), gap_counts(derived)]


def test_every_derived_value_is_a_formula_and_other_inputs_stand_where_printed(built, study):
    cells = cells_of(built("bp18"))
    kinds = {
        key: (row["kind"], cells[study.at(*key)])
        for key, row in PRINTED.items()
        if row["kind"] != "blank"
    }
    assert [
        key for key, (kind, c) in kinds.items() if kind == "derived" and c.data_type != "f"
    ] == []
    computed = {
        key[:2] for key, (kind, cell) in kinds.items() if kind == "input" and not is_input(cell)
    }
    from_lists = {("4", line) for line in ("6", "7", "10", "17", "25", "26", "29")} | {("9", "2")}
    assert computed == from_lists | {("5", "1"), ("10.1", "71")}


def test_the_transmission_credits_add_up_to_print(study, value_of):
    for table, line, printed in (
        ("16.1", 34, [14197, 10005, 9031, 5040, 4265, 4059]),
        ("16.1", 36, [19859, 14763, 9031, 5367, 4278, 4059]),
        ("16.2", 35, [5662, 4788, 0, 363, 63, 0]),
        ("16.2", 36, [19859, 14698, 8922, 5403, 4431, 4174]),
    ):
        assert [value_of(study.at(table, line, letter)) for letter in "BCDEFG"] == pytest.approx(
            printed, abs=1
        )


def test_the_published_sheet_explains_each_difference(value_of):
    rows = [(value_of(f"Published!F{row}"), value_of(f"Published!G{row}")) for row in range(8, 65)]
    assert {(status, bool(cause)) for status, cause in rows} == {
        ("Matches", False),
        ("Differs", True),
    }
    assert not any(str(cause).startswith("The difference is too large") for _, cause in rows)
    assert [status for status, _ in rows[:48]].count("Differs") == 1


@pytest.mark.parametrize(
    ("place", "source"),
    [
        ((6, 2, "B"), "Table 4, line 41 (O) + Table 4, line 42 (O)"),
        ((7, 12, "B"), "Table 4, line 52 (O)"),
        ((7, 21, "B"), "Line 8"),
        ((7, 24, "B"), "Line 17 × [weekday factor] × [Network hourly factor]"),
        (("10.1", 59, "B"), "Table 4, line 48 (O)"),
        ((11, 24, "C"), "Table 7, line 63 (F), rounded to 3 decimals"),
    ],
)
def test_sources_cite_the_lines_really_used(study, value_of, place, source):
    assert value_of(study.at(*place)) == source


def test_tables_1_to_12_keep_the_addresses_and_values_of_release_0_2_0(built):
    path = DATA / "released" / "format-6" / "bp18.xlsx"
    names = [f"Table {it}" for it in (*range(1, 10), 10.1, 10.2, 10.3, 11, 12)]
    released, today = stored_sheets(path, *names), stored_sheets(built("bp18"), *names)
    numbers = {
        (name, row, column): value
        for name in names
        for row, values in enumerate(released[name].rows)
        for column, value in enumerate(values)
        # Table 2's hidden count of duplicates has moved right, for the spare segment's column.
        if isinstance(value, int | float) and released[name].rows[3][column] != "Duplicates"
    }
    assert len(numbers) > 4000
    assert [
        (name, row + 1, column + 1)
        for (name, row, column), value in numbers.items()
        if not same_value(value, today[name].rows[row][column])
    ] == []
