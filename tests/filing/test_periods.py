"""One input's changes in several years or months are one line, and one bar."""

import pytest

import nwrates
from nwrates.analysis.diff.differences import Difference
from nwrates.analysis.diff.periods import as_one, by_input, label_of
from nwrates.reports import Change
from tests.analysis.excel_forms import Saved, formula
from tests.comparing.made_up import versions
from tests.comparing.test_report import rows_of
from tests.filing.test_exhibit import case, text_of
from tests.support import input_cells


def edit(key, label, old=1.0, new=2.0, *, is_fixed=True):
    change = Change("input", key, label, "Inputs", "B2", old, new)
    return Difference(change, is_in_fixed_list=is_fixed)


def contract(year, row, month):
    key, label = f"contracts/{year}/mw/{row}/{month}", f"MW (year {year}), PAC, {month}"
    return edit(key, label, is_fixed=False)


@pytest.mark.quick
@pytest.mark.parametrize(
    ("edits", "labels"),
    [
        (
            [edit(f"costs/{n}/other", f"Other (year {n}), network") for n in (1, 2)],
            ["Other, network (2 values)"],
        ),
        (
            [edit(f"contract/cdq_kw/2018-{n}", f"CDQ, 2018-{n}") for n in (10, 11)],
            ["CDQ (2 values)"],
        ),
        (
            [
                edit(f"trl/mwh/1/2011-{n}/{hours}", f"Load, Alder, 2011-{n}/{hours}")
                for hours in ("hlh", "llh")
                for n in (10, 11)
            ],
            ["Load, Alder, hlh (2 values)", "Load, Alder, llh (2 values)"],
        ),
        (
            [edit(f"load/load_mw/2018-09-01/{n}", f"Load, 2018-09-01/{n}") for n in (1, 2)],
            ["Load (2 values)"],
        ),
        ([contract(1, 5, "oct"), contract(2, 9, "oct")], ["MW, PAC, oct (2 values)"]),
        ([contract(1, 5, "oct"), contract(1, 5, "nov")], ["MW (year 1), PAC (2 values)"]),
    ],
)
def test_the_periods_of_one_input_are_joined(edits, labels):
    assert list(map(label_of, by_input(edits))) == labels


@pytest.mark.quick
@pytest.mark.parametrize(
    "edits",
    [
        [contract(1, 5, "oct"), contract(1, 6, "nov")],
        [edit(f"transactions/mwh/{n}", "Energy, Cascade", is_fixed=False) for n in (1, 2)],
        [edit(f"imbalance/{n}/mw/2004-09-01/1", "Scheduled, 2004-09-01/1") for n in (1, 2)],
        [edit(f"sales/1/{name}/oct", "Block 1 (year 1), oct") for name in ("network", "southern")],
    ],
)
def test_different_inputs_are_never_joined(edits):
    assert len(by_input(edits)) == 2


@pytest.mark.quick
@pytest.mark.parametrize(
    ("olds", "news", "shown"),
    [
        ((10.0, 20.0), (20.0, 30.0), (15, 25)),
        ((10.0, 10.0), (5.0, 15.0), (10, "various")),
        ((None, None), (5.0, 15.0), (None, 10)),
    ],
)
def test_joined_values_are_averaged_unless_that_would_hide_the_change(olds, news, shown):
    pairs = zip((1, 2), olds, news, strict=True)
    joined = as_one([edit(f"costs/{n}", f"Costs (year {n})", *values) for n, *values in pairs])
    assert (joined.change.old, joined.change.new) == shown


def budget(cost, credit):
    """Return a sheet with years across, in which two rows are called Other."""
    return {
        "Plan": {"A1": "Item", "B1": "FY 2018", "C1": "FY 2019"}
        | {"A2": "Other", "B2": cost, "C2": cost, "A3": "Fuel", "B3": 7, "C3": 7}
        | {"A4": "Other", "B4": credit, "C4": credit}
        | {"A5": "Total", "B5": ("=SUM(B2:C3)-SUM(B4:C4)", 2 * (cost + 7 - credit))}
    }


def test_anyones_years_are_one_line_and_one_bar_for_each_row(tmp_path):
    first, second = versions(tmp_path, budget(100, 10), budget(130, 15))
    nwrates.diff(first, second, out=tmp_path / "report.xlsx")
    rows = [
        row for row in rows_of(tmp_path / "report.xlsx", "Summary") if "Other (2 values)" in row
    ]
    assert [row[1] for row in rows] == ["Plan!B2 and 1 more", "Plan!B4 and 1 more"] * 2
    assert [row[2] for row in rows] == [60, -10, 100, 10]
    out = nwrates.exhibit(first, [second], tmp_path / "exhibit.xlsx").path
    assert "Plan!B2 and 1 more, Other (2 values): from 100 to 130" in text_of(out)
    assert len(nwrates.attribute(first, second, "Plan!B5").effects) == 4


@pytest.mark.parametrize(
    ("model", "keys", "result"),
    [
        ("bp18", ("costs/1/depreciation/network", "costs/2/depreciation/network"), "rate/nt"),
        ("utility-bill", ("power_rates/composite_usd/",), "all/total"),
        (
            "trm",
            ("system_capability/mwh/2011-10/hlh", "system_capability/mwh/2011-11/hlh"),
            "system_capability_amw",
        ),
    ],
)
@pytest.mark.thorough
def test_our_years_and_months_are_one_line_and_one_bar(built, model, keys, result, tmp_path):
    base = built(model)
    values = {it.key: it.value * 1.05 for it in input_cells(base) if it.key.startswith(keys)}
    other, report = case(base, tmp_path / "other.xlsx", values), tmp_path / "report.xlsx"
    nwrates.diff(base, other, out=report, results=[result])
    counted = f"{len(values)} values)"
    assert text_of(report, "Summary").count(counted) in (2, 3)  # a bar, a line, and the summary
    assert text_of(nwrates.exhibit(base, [other], tmp_path / "out.xlsx").path).count(counted) == 1
    effects = nwrates.attribute(base, other, result).effects
    assert {effect.key for effect in effects} == values.keys()


@pytest.mark.parametrize("model", ["rto-west"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_changed_formula_is_not_described_by_its_old_source(built, model, tmp_path):
    changed = Saved(built(model)).put({"Summary!B72": formula("B71/1000000", 9.577351)})
    other, old_words = changed.save(tmp_path / "other.xlsx"), "line 94"
    assert old_words in text_of(built(model), "Summary")
    node = nwrates.explain(other, "Summary!B72")
    assert node.kind == "changed formula"
    assert "§" not in node.source
    assert "divisor" not in node.words
    nwrates.diff(built(model), other, out=tmp_path / "report.xlsx")
    out = nwrates.exhibit(built(model), [other], tmp_path / "out.xlsx", results="Summary:B72").path
    assert "=B71/1000000" in text_of(out)
    assert "1 formula changed or typed over: Summary!B72" in text_of(out)
    for path, sheet in ((tmp_path / "report.xlsx", "Summary"), (out, "Exhibit")):
        assert old_words not in text_of(path, sheet)
