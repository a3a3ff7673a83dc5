"""`diff` says "No differences" only when there are none, and gives every moved result a cause."""

import openpyxl
import pytest

import nwrates
from tests.comparing.made_up import findings, saved, study, versions
from tests.support import run


def warnings_of(*paths):
    warnings = []
    nwrates.diff(*paths, warn=warnings.append)
    return "\n".join(warnings)


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        (1002003004001, 1002003004002, "1,002,003,004,002"),
        (2_500_000_000, 2_500_000_000.01, "2,500,000,000.01"),
        (1e-10, 5e-10, "5e-10"),
        (0.999999999999999, 1, "0.999999999999999"),
    ],
)
def test_typed_values_are_compared_exactly(tmp_path, old, new, shown):
    outcome = run("diff", *versions(tmp_path, {"S": {"B1": old}}, {"S": {"B1": new}}))
    assert (outcome.exit_code, shown in outcome.stdout) == (1, True)


def test_digits_that_a_program_drops_are_no_difference(tmp_path):
    def sheets(typed, result):
        return {"S": {"A1": typed, "B1": 100, "C1": ("=B1/7", result)}}

    paths = versions(tmp_path, sheets(0.333333333333333, 14.28571429), sheets(1 / 3, 100 / 7))
    assert run("diff", *paths).stdout == "No differences.\n"
    paths = versions(tmp_path, sheets(1, 14.28571427), sheets(1, 100 / 7))
    assert len(findings(*paths, "result")) == 1


def test_an_array_formula_made_plain_is_the_cause(tmp_path):
    given = {"A1": 1, "A2": 2, "B1": 10, "B2": 20}
    array, plain = {"C1:C1": ("{=SUM(A1:A2*B1:B2)}", 50)}, {"C1": ("=SUM(A1:A2*B1:B2)", 10)}
    paths = versions(tmp_path, {"S": given | array}, {"S": given | plain})
    assert findings(*paths) == [("formula", "S!C1", "{=SUM(A1:A2*B1:B2)}", "=SUM(A1:A2*B1:B2)")]
    assert warnings_of(*paths) == ""


@pytest.mark.parametrize(
    ("formula", "advice"),
    [("=B1*2", "out of date"), ("=TODAY()", "TODAY"), ("=SUBTOTAL(109,B1:B2)", "hidden")],
)
def test_a_result_that_no_edit_reaches_gets_a_warning(tmp_path, formula, advice):
    first = study(rates={"D1": (formula, 80), "D2": ("=D1", 80)})
    second = study({"B3": 101, "B6": ("=SUM(B3:B5)", 181)}, {"D1": (formula, 9), "D2": ("=D1", 9)})
    warning = warnings_of(*versions(tmp_path, first, second))
    assert "No listed change explains 2 changed results: Rates!D1, Rates!D2." in warning
    assert advice in warning


def test_a_deleted_row_explains_the_results_that_it_moves(tmp_path):
    def sheets(names):
        rows = {f"{c}{n}": v for n, name in enumerate(names, 1) for c, v in (("A", name), ("B", 5))}
        return {"S": rows, "Out": {"A1": ("=SUM(S!B:B)", 5 * len(names))}}

    assert warnings_of(*versions(tmp_path, sheets("wxyz"), sheets("wxz"))) == ""


def blocks(*listed):
    cells = {"A1": "Full price", "A2": "Homes", "A3": "Shops"}
    cells |= {"B2": 50, "C2": 51, "B3": 40, "C3": 41}
    for top, (heading, formula, value) in zip((5, 9, 13), listed, strict=False):
        cells |= {f"A{top}": heading, f"A{top + 1}": "Homes", f"A{top + 2}": "Shops"}
        for step, column in ((1, "B"), (1, "C"), (2, "B"), (2, "C")):
            cells[f"{column}{top + step}"] = formula.format(f"{column}{1 + step}"), value
    return {"Rates": cells}


@pytest.mark.parametrize(
    "reworked",
    [
        [("Phase-out", "={}*0", 0), ("Discount", "={}/10", 5), ("Net price", "={}-45", 45)],
        [("Discount", "={}*0.9", 5), ("Net price", "={}-45", 45)],
    ],
    ids=["moved down", "headings swapped"],
)
def test_labels_outweigh_the_shape_of_formulas(tmp_path, reworked):
    first = blocks(("Net price", "={}*0.9", 45), ("Discount", "={}-45", 5))
    paths = versions(tmp_path, first, blocks(*reworked))
    assert findings(*paths, "input", "result") == []
    assert len(findings(*paths, "formula")) == 2


def unsaved(path, cells, hidden=()):
    workbook = openpyxl.Workbook()
    for address, content in cells.items():
        workbook.active[address] = content
    for row in hidden:
        workbook.active.row_dimensions[row].hidden = True
    workbook.save(path)
    return path


@pytest.mark.parametrize(
    ("formula", "reason"),
    [("=SUBTOTAL(109,A1:A3)", "a subtotal over hidden rows"), ("=B2*0.05", "a circular reference")],
)
def test_cells_that_cannot_be_calculated_are_named_and_not_compared(tmp_path, formula, reason):
    cells = {"A2": 20, "A3": 3, "B1": formula, "B2": "=B1+A1"}
    paths = [unsaved(tmp_path / f"{n}.xlsx", cells | {"A1": n}, hidden=[2]) for n in (1, 2)]
    outcome = run("diff", *paths)
    assert "Sheet!B1" in outcome.stderr
    assert f"nwrates cannot calculate {reason}" in outcome.stderr
    assert "No results changed in what could be compared." in outcome.stdout


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ('=LOOKUP("c",A1:B3,B1:B3)', 33),
        ('=LOOKUP("b",A1:B3)', 32),
        ("=SUBTOTAL(9,B1:B3)", 96),
        ("=SUBTOTAL(109,B1:B1)", 31),
    ],
)
def test_a_file_without_results_is_calculated_as_excel_would(tmp_path, formula, value):
    cells = {"A1": "a", "A2": "b", "A3": "c", "B1": 31, "B2": 32, "B3": 33, "D1": formula}
    path = unsaved(tmp_path / "a.xlsx", cells, hidden=[2])
    with pytest.warns(UserWarning, match="without formula results"):
        assert nwrates.explain(path, "Sheet:D1").value == value


def test_a_threshold_is_not_crossed_by_rounding_noise(tmp_path):
    def rate(wind, solar, value):
        formula = "=40*(1+B1+B2)+IF(B1+B2<=B3,0,10)"
        return {"Rate": {"B1": wind, "B2": solar, "B3": 0.3, "B6": (formula, value)}}

    paths = versions(tmp_path, rate(0.1, 0.1, 48), rate(0.05, 0.2, 50))
    steps = run("diff", *paths, "--attribute", "Rate:B6").stdout.splitlines()[1:4]
    assert [line.split()[1] for line in steps] == ["+4", "-2", "+0"]


def test_a_sheet_with_spaces_around_its_name_keeps_the_chart(tmp_path):
    def sheets(cost):
        return {"Out": {"B3": 7}, " Out ": {"B1": cost, "B3": ("=B1*2", cost * 2)}}

    paths = versions(tmp_path, sheets(100), sheets(200))
    nwrates.diff(*paths, out=tmp_path / "report.xlsx", warn=pytest.fail)
    assert "Chart data" in openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames
    only = saved(tmp_path / "c.xlsx", {" Out ": sheets(1)[" Out "]})
    assert nwrates.explain(only, "Out:B3").value == 2
