"""`explain` shows the cells that a conditional sum or a lookup really used."""

import pytest

import nwrates
from tests.comparing.made_up import saved

COSTS = {"A1": "Account", "B1": "Function", "C1": "Cost", "E1": 518}
for row in range(2, 22):
    function = "Transmission" if row in (19, 21) else "Generation"
    COSTS |= {f"A{row}": 498 + row, f"B{row}": function, f"C{row}": 998 + row}


def explained(tmp_path, formula, value):
    path = saved(
        tmp_path / "a.xlsx",
        {"Costs": COSTS | {"G1": (formula, value)}},
        names={"Cost": "=Costs!$C$2:$C$21"},
    )
    return nwrates.explain(path, "Costs:G1")


@pytest.mark.parametrize(
    ("formula", "value", "used"),
    [
        ('=SUMIFS(C2:C21,B2:B21,"Transmission")', 2036, "C19 C21 B19 B21"),
        ('=SUMIFS(Cost,B2:B21,"trans*",A2:A21,">"&E1)', 1019, "B21 A21 E1 C21"),
        ('=SUMIF(B:B,"<>Generation",C:C)', 2036, "B1 B19 B21 C19 C21 C1"),
        ("=SUMIF(A2:A21,E1,C2)", 1018, "A20 E1 C20"),
        ('=SUMIF(C2:C21,">=1018")', 2037, "C20 C21"),
        ('=SUMIF(B2:B21,"Other",C2:C21)+1', 1, ""),
        ('=AVERAGEIF(B2:B21,"T?ansmission",C2:C21)', 1018, "B19 B21 C19 C21"),
        ('=COUNTIF(A2:A21,"517")', 1, "A19"),
        ('=_xlfn.MAXIFS(C2:C21,A2:A21,"<502")', 1001, "C2 C3 A2 A3"),
        ("=VLOOKUP(E1,A2:C21,3,FALSE)*2", 2036, "E1 C20 A20"),
        ("=VLOOKUP(517.5,A2:C21,3)*2", 2034, "C19 A19"),
        ('=HLOOKUP("Cost",A1:C21,20,0)+1', 1019, "C20 C1"),
        ("=LOOKUP(E1,A2:A21,C2:C21)+1", 1019, "E1 A20 C20"),
        ('=_xlfn.XLOOKUP("Transmission",B2:B21,C2:C21,0,0,-1)+1', 1020, "B21 C21"),
        ("=INDEX(C2:C21,MATCH(E1,A2:A21,0))+1", 1019, "C20 E1 A20"),
        ('=INDEX(C2:C21,MATCH(1,(B2:B21<>"Generation")*(A2:A21>E1),0))', 1019, "C21 B21 A21 E1"),
        ("=SUMIF(A2:A21,500+ROW()+COLUMN(),C2:C21)", 1008, "A10 C10"),
        ('=SUMIF(B2:B21,"Transmission",INDEX(A2:C21,0,3))', 2036, "B19 B21 C19 C21"),
    ],
)
def test_only_the_cells_used_are_shown(tmp_path, formula, value, used):
    terms = explained(tmp_path, formula, value).terms
    cells = [cell for term in terms for cell in (term.terms if term.kind == "range" else [term])]
    assert sorted(cell.cell for cell in cells) == sorted(used.split())


def test_a_range_that_is_also_used_whole_shows_its_matches_first(tmp_path):
    costs = explained(tmp_path, '=SUMIF(B2:B21,"T*",C2:C21)/SUM(C2:C21)', 2036 / 20190).terms[1]
    assert (costs.label, [term.cell for term in costs.terms[:3]]) == (
        "20 nonzero cells",
        ["C19", "C21", "C2"],
    )


def test_matches_are_not_claimed_for_a_value_that_they_do_not_give(tmp_path):
    costs = explained(tmp_path, '=SUMIFS(C2:C21,B2:B21,"Transmission")', 5).terms[0]
    assert (costs.label, costs.source) == ("20 nonzero cells", "the matching cells are not known")
