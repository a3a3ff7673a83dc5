"""No file is written with a formula beyond Excel's published limits."""

import io

import pytest

import nwrates
from nwrates.models.tariff.sheets.imbalance import overview
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant
from nwrates.sheets.writer.package import CheckedWorkbook
from nwrates.sheets.writer.worksheet import Worksheet
from nwrates.xlsx import formula_limits
from nwrates.xlsx.formula_limits import LIMITS, require_within_excel_limits, size_of
from tests.second_opinions.writing import finished
from tests.sheets.kit import formula, new_sheet, numbers
from tests.stored import stored_sheets
from tests.support import SMALLER, assert_refused, calculated, run

# Each limit, with a formula of any size by that measure.
SIZED = {
    "characters,": (8192, lambda n: "=" + "1" * (n - 1)),
    "arguments": (255, lambda n: f"=IF(1,SUM({','.join(['(1)'] * n)}),2)"),
    "characters in one text": (255, lambda n: '="""' + "x" * (n - 1) + '"&"y"'),
    "levels": (64, lambda n: "=" + "ABS((" * n + "1" + "))" * n),
}
TOO_LONG = "=A1" + "+A1" * 3000


@pytest.mark.parametrize("measure", SIZED)
def test_a_formula_may_reach_each_limit_but_not_exceed_it(measure):
    limit, sized = SIZED[measure]
    require_within_excel_limits(sized(limit), "A1")
    with pytest.raises(nwrates.NwratesError, match=f"{limit + 1:,} {measure}"):
        require_within_excel_limits(sized(limit + 1), "A1")


def test_punctuation_in_texts_names_and_arrays_is_not_counted():
    assert size_of("""=SUM('a,(b'!A1,"c,d)",{1,2,3})""")[1:] == (3, 4, 1)


def test_the_writer_refuses_every_kind_of_formula():
    workbook = CheckedWorkbook(io.BytesIO(), {"in_memory": True})
    sheet, cell = workbook.add_worksheet("S", Worksheet), (1, 1, 1, 1)
    with pytest.raises(nwrates.NwratesError, match="S!B2 would need a formula with 9,003"):
        sheet.write_formula(1, 1, TOO_LONG)
    with pytest.raises(nwrates.NwratesError, match="validation of S!B2"):
        sheet.data_validation(*cell, {"validate": "custom", "value": TOO_LONG})
    with pytest.raises(nwrates.NwratesError, match="299 characters in one text"):
        sheet.data_validation(*cell, {"validate": "list", "source": ["ab"] * 100})
    with pytest.raises(nwrates.NwratesError, match="color rule of S!B2"):
        sheet.conditional_format(*cell, {"type": "formula", "criteria": TOO_LONG})
    with pytest.raises(nwrates.NwratesError, match="The name total"):
        workbook.define_name("total", TOO_LONG)
    workbook.close()


def test_a_block_of_formulas_is_refused_too(tmp_path):
    sheet = new_sheet()
    formula(sheet, 2, f.SUM(*[numbers(sheet, 1, [1])["1"]] * 256))
    with pytest.raises(nwrates.NwratesError, match=r"Trial!A2 .* 256 arguments"):
        finished(tmp_path / "a.xlsx", sheet)


def test_a_refused_build_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(formula_limits, "LIMITS", LIMITS._replace(arguments=5))
    assert_refused(run("build", "rto-west", "--out", tmp_path / "out"), "Excel allows 5")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("text", ['"{a}' * 200, "\N{ELECTRIC PLUG}" * 200], ids=["quotes", "emoji"])
def test_a_long_text_is_joined_from_pieces(tmp_path, text):
    sheet = new_sheet()
    formula(sheet, 1, Constant(text))
    assert calculated(finished(tmp_path / "a.xlsx", sheet))("Trial!A1") == text


@pytest.mark.parametrize("model", ["tariff"])
@pytest.mark.thorough
def test_imbalance_is_the_same_when_meters_are_added_by_subtotals(
    built_small, model, tmp_path, monkeypatch
):
    monkeypatch.setattr(overview, "_MOST_TERMS", 2)  # the example has only three meters
    report = nwrates.build(model, out=tmp_path, values=SMALLER[model])
    plain, subtotaled = (
        stored_sheets(path, "Imbalance summary", "Prices")
        for path in (built_small(model), report.path)
    )
    assert report.failed_checks == ()
    assert subtotaled["Prices"].column("Deviation, subtotal 4")
    assert subtotaled["Prices"].column("Cost, subtotal 1")
    for heading in ("Net deviation", "Cost", "Charges", "Credits"):
        expected = plain["Imbalance summary"].column(heading)
        assert any(expected)
        assert subtotaled["Imbalance summary"].column(heading) == pytest.approx(expected)
