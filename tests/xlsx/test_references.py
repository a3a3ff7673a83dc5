"""Every scanner of formulas finds the same references."""

import pytest

from nwrates.workbook.recalculation.formula_scan import UnfollowableError, scan_cell
from nwrates.xlsx.addresses import LAST_COLUMN, LAST_ROW, CellRange
from nwrates.xlsx.contents import SavedSheet
from nwrates.xlsx.formula_terms import terms_of
from nwrates.xlsx.names import Names
from nwrates.xlsx.references import FormulaCopier, parse_reference, ranges_read_by, reworded
from nwrates.xlsx.tokens import Kind, tokenize

pytestmark = pytest.mark.quick


def scanned(formula):
    return scan_cell({"": SavedSheet(Names(), {(1, 1): formula})}, ("", 1, 1))


@pytest.mark.parametrize(
    ("formula", "corners"),
    [
        ("=SUM(A:A)+B2", [(1, 1, LAST_ROW, 1), (2, 2, 2, 2)]),
        ("=SUM($3:4)", [(3, 1, 4, LAST_COLUMN)]),
        ('=LOG10(C9:$B$2)&"A1"&1E5', [(2, 2, 9, 3)]),
    ],
)
def test_every_scanner_finds_the_same_ranges(formula, corners):
    expected = [CellRange("", *each) for each in corners]
    operands = [token.text for token in tokenize(formula) if token.kind is Kind.REFERENCE]
    assert ranges_read_by(formula, "") == expected
    assert list(terms_of(formula).reads) == expected
    assert scanned(formula).ranges == expected
    assert [parse_reference(text).cells for text in operands] == expected


def test_a_whole_column_is_reworded_and_copied_like_any_range():
    assert reworded("=SUM(A:A)+B2", "S", str) == "=SUM('S'!A:A)+'S'!B2"
    assert FormulaCopier("=SUM(A:A)+B2", 1, 3).copied_to(2, 4) == "=SUM(B:B)+C3"


@pytest.mark.parametrize(
    "text", ["ZZZ1", "A0", "T[A1]", "'Q1 A1'!rate", "[1]S!A1", "Jan:Mar!A1", "#REF!A1", "S!#REF!"]
)
def test_names_links_and_deleted_cells_are_no_ranges_of_the_workbook(text):
    assert ranges_read_by(f"={text}+'Bob''s'!B2", "S") == [CellRange.of_cell("Bob's", 2, 2)]


def test_tokens_tell_signs_from_operators_and_lose_no_text():
    formula = """=-A1% - IF(rate<>-1E-5,"a""+",'b+c'!A1:B2 B:B)&{1,-2;#N/A,TRUE}"""
    tokens = tokenize(formula)
    assert "=" + "".join(token.text for token in tokens) == formula
    assert [text for kind, text in tokens if kind is Kind.OPERATOR] == ["-", "<>", " ", "&"]
    assert [text for kind, text in tokens if kind is Kind.NAME] == ["rate"]


@pytest.mark.parametrize(
    ("formula", "obstacle"),
    [
        ("=A1:INDEX(B:B,2)", "a range whose end is calculated"),
        ("=SUM(A1:B2 B1:C3)", "an intersection of ranges"),
        ("=SUM((A1,B1))", "a union of ranges"),
        ("=SUM(Jan:Mar!A1)", "a 3-D reference"),
        ("=[1]!Costs[a]", "a link to another workbook"),
        ("=SUM(A1", "a formula with this syntax"),
    ],
)
def test_a_scan_names_what_an_engine_cannot_follow(formula, obstacle):
    with pytest.raises(UnfollowableError, match=obstacle):
        scanned(formula)
