"""A range of one cell is passed as a plain value, which MATCH and SUMPRODUCT may refuse."""

import re

import pytest

import nwrates
from nwrates.xlsx.references import parse_reference
from nwrates.xlsx.tokens import Group, groups_in, parse_parts
from tests.support import formulas_of

ONE_CELL = re.compile(r"(?<![A-Z])([A-Z]+\d+):\1(?!\d)")


def is_unsafe(formula):
    """Return whether MATCH searches one computed value, or SUMPRODUCT multiplies two values."""
    if not ONE_CELL.search(formula := formula.replace("$", "")):
        return False
    return any(
        (call.name == "MATCH" and len(call.arguments[1]) > 1 and is_one_value(call.arguments[1]))
        or (call.name == "SUMPRODUCT" and call.arguments[1:] and is_one_value(call.arguments[1]))
        for call in groups_in(parse_parts(formula))
    )


def is_one_value(parts):
    return all(
        is_one_value(part.arguments[0]) if isinstance(part, Group) else ONE_CELL.search(part)
        for part in parts
        if (isinstance(part, str) and parse_reference(part) and ":" in part)
        or getattr(part, "opening", "") == "("
    )


def test_the_unsafe_forms_are_recognized():
    assert is_unsafe("=SUMPRODUCT(MATCH(1,(N$7:N$7=0)*1,0))")
    assert is_unsafe("=SUMPRODUCT((A7:A7=0)*1,B7:B7)")
    assert not is_unsafe("=MATCH(1,(N7:N77=0)*(A1:A1=0),0)+MATCH(1,A1:A1,0)")


@pytest.mark.parametrize("model", nwrates.MODELS)
@pytest.mark.thorough("tariff")
def test_no_model_has_one(built_small, model):
    assert [at for at, it in formulas_of(built_small(model)).items() if is_unsafe(it)] == []
