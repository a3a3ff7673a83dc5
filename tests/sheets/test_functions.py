"""The proof behind the list of allowed functions: worked cases in all three engines."""

import re
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from random import Random

import pytest

from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Kind, ModelError
from nwrates.sheets.integrity import checks
from tests.sheets.kit import formula, new_sheet, numbers, save
from tests.support import EVERY_ENGINE, calculated, formulas_of


def only(cell):
    """Return a range of that one cell, as a one-month bill has."""
    return replace(cell, columns=range(cell.columns, cell.columns + 1))


def worked_cases(sheet):
    plain = numbers(sheet, 1, [5, 0, -2.5, None])
    mixed = numbers(sheet, 2, [5, "abc", "-7", None, "ABC", "a*", 0])
    keys = numbers(sheet, 3, [1, 2, 2, 7])
    gaps = numbers(sheet, 4, [None, None, "abc", "x"])
    words = formula(sheet, 5, f.IF(f.ISBLANK(gaps), "", gaps), across=gaps.axes[0])
    quotients = formula(sheet, 6, 1 / plain, across=plain.axes[0])
    sunday = Constant(43856)  # 26 January 2020
    five, zero, negative, blank = (plain[str(n)] for n in (1, 2, 3, 4))
    return [
        (f.SUM(plain.cells), 2.5),
        (f.SUM(plain.cells, five), 7.5),
        (f.ABS(negative), 2.5),
        (f.IF(five > 0, "yes", "no"), "yes"),
        (f.IF(blank.equals(0), 1, 0), 1),
        (f.IF(f.ISBLANK(blank), 1, 0), 1),
        (f.IF(f.ISBLANK(zero), 1, 0), 0),
        (f.IF(f.ISNUMBER(five / zero), 1, 0), 0),
        (f.IF(f.ISNUMBER(zero), 1, 0), 1),
        (f.COUNTA(mixed.cells), 6),
        # Not `mixed`: some engines count text such as "-7". In a model, such text fails a guard.
        (f.COUNT(plain.cells, gaps.cells), 3),
        (f.COUNT(words.cells), 0),
        (f.COUNT(five, zero, blank, mixed["2"]), 2),
        (f.COUNT(*(f.INDEX(mixed.cells, Constant(n)) for n in (1, 2, 4, 7))), 2),
        (f.dollars(five * Constant(246_913.578)), "$1,234,567.89"),
        (f.dollars(five / Constant(40)), "$0.13"),
        (f.dollars(five), "$5.00"),
        (f.dollars(blank), "$0.00"),
        (f.last_at_most(Constant(1), keys.cells), 1),
        (f.last_at_most(Constant(7), keys.cells), 4),  # on two equal values, `formulas` differs
        (f.last_at_most(five, keys.cells), 3),
        (f.last_at_most(Constant(9), keys.cells), 4),
        (f.last_at_most(zero, keys.cells), "#N/A"),
        (f.COUNTBLANK(mixed.cells), 1),
        (f.COUNTBLANK(blank), 1),
        (f.count_text(mixed.cells), 4),
        (f.count_text(plain.cells), 0),
        (f.count_text(mixed["3"]), 1),
        (f.count_text(blank), 0),
        (f.count_where(mixed.cells < 0), 0),
        (f.count_where(mixed.cells <= 0), 2),
        (f.count_where(mixed.cells > 1), 5),
        (f.count_where(mixed.cells.equals(mixed["2"])), 2),
        (f.count_where(mixed.cells.equals(mixed["6"])), 1),
        (f.count_where(plain.cells < 1, plain.cells.differs_from(0)), 1),
        (f.divide_or_zero(five, negative), -2),
        (f.divide_or_zero(five, zero), 0),
        (f.value_or_default(zero, five), 0),
        (f.value_or_default(blank, five), 5),
        (f.join("FY ", five + 1, ' "{x}"'), 'FY 6 "{x}"'),
        (f.AVERAGE(five, negative), 1.25),
        (f.average_of([five, blank]), 2.5),
        (f.MAX(plain.cells), 5),
        (f.MAX(blank, negative), -2.5),
        (f.MIN(plain.cells, 1), -2.5),
        (f.INT(negative), -3),
        (f.count_where(plain.cells.equals("")), 1),
        (f.count_where(plain.cells.differs_from("")), 3),
        (f.sum_where(plain.cells, plain.cells < 1), -2.5),
        (f.sum_where(mixed.cells, mixed.cells.differs_from(mixed["3"])), 5),
        (f.SUMPRODUCT(plain.cells, plain.cells), 31.25),
        (f.SUMPRODUCT(only(five), only(negative)), -12.5),
        (f.SUMPRODUCT(only(five), only(blank)), 0),
        (f.sum_where(only(five), only(zero).equals(0)), 5),
        (f.sum_where(only(five), only(zero) > 0), 0),
        (f.sum_where(only(blank), only(zero).equals(0)), 0),
        (f.sum_where(only(mixed["2"]), only(zero).equals(0)), 0),
        (f.first_where(only(zero).equals(0), only(five) > 0), 1),
        (f.first_where(only(five).equals(0)), "#N/A"),
        (f.flag(f.join('"{é}' * 150).equals(f.join('"{é}' * 60, '"{é}' * 90))), 1),
        (f.switch(f.join("b"), {"a": five, "B": negative}), -2.5),
        (f.switch(f.join("c"), {"a": five, "B": negative}), "#N/A"),
        (f.text_of(blank), None),
        (f.relative_change(five, negative), -3),
        (f.relative_change(five, zero), "N/A"),
        (f.relative_change(zero, zero), 0),
        (f.DATE(Constant(2020), Constant(14), 1), 44228),
        (f.EDATE(f.DATE(Constant(2020), 1, Constant(31)), 1), 43890),
        (f.YEAR(sunday) + f.MONTH(sunday), 2021),
        (f.WEEKDAY(sunday), 7),
        (f.month_start(sunday), 43831),
        (f.months_between(Constant(43830), sunday), 1),
        (f.flag(f.AND(five > 0, f.OR(zero > 0, blank.equals("")))), 1),
        (f.flag(f.AND(five > 0, zero.equals(""))), 0),
        (f.unless_blank(blank, five), 0),
        (f.unless_blank(zero, five), 5),
        (f.SIGN(negative), -1),
        (f.MOD(-five, Constant(7)), 2),
        (f.first_text_in(words.cells), 3),
        (f.first_where(keys.cells > 1, keys.cells < Constant(3)), 2),
        (f.call("ROW", keys["1"]), 3),
        (f.call("COLUMN", keys["2"]), 2),
        (f.call("ROWS", keys.cells) + f.call("COLUMNS", keys.cells), 5),
        (checks.count_numbers(plain.cells, gaps.cells), 3),
        (checks.count_formulas(plain.cells), 0),  # sheets/integrity has the traps of counting
        (f.flag(checks.cells_match_range([five, zero, negative, blank], plain.cells)), 1),
        (f.flag(checks.cells_match_range([five, negative, zero, blank], plain.cells)), 0),
        (f.flag(checks.false_on_error(five / zero > 0)), 0),
        (f.TRIM(f.join(" two words ")), "two words"),
        (f.without(f.join("a-b c–d"), " -–"), "abcd"),
        (f.without(five, "-"), "5"),
        (
            f.without(f.LOWER(f.join("Sub\u2011Total\u00a0A")), ("\u2011", "\u00a0", "sub")),
            "totala",
        ),
        (f.flag(f.contains(f.join("a total"), "total")), 1),
        (f.flag(f.contains(f.join("a total"), "due")), 0),
        (f.POWER(five, Constant(3)) + f.POWER(five, zero), 126),
        (f.month_name(sunday), "Jan 2020"),
        (f.day_name(sunday), "1/26/2020"),
        (f.address_from(keys["1"], across=Constant(1)), "B3"),
        (f.call("COUNTIFS", plain.cells, "<9", plain.cells, "<>0"), 2),
        (f.call("FIND", "b", mixed["2"]), 2),
        (f.flag(f.call("ISERROR", five / zero, result=Kind.CONDITION)), 1),
        (f.first_error_in(quotients.cells), 2),
        (f.LARGE(keys.cells, Constant(3)), 2),
        (f.IFERROR(f.join(five / zero), "none"), "none"),
        (f.call("MID", mixed["2"], Constant(2), Constant(9), result=Kind.TEXT), "bc"),
        (f.INDEX(plain.cells, f.MATCH(Constant(2), keys.cells)), 0),
        (f.INDEX(mixed.cells, 1, Constant(2)), "abc"),
        (f.SUMIFS(plain.cells, (keys.cells, Constant(2)), (plain.cells, "<0")), -2.5),
        (f.AVERAGEIFS(plain.cells, (keys.cells, Constant(2))), -1.25),
        (f.MAXIFS(plain.cells, (plain.cells, "<0")), -2.5),
        (f.MAXIFS(plain.cells, (keys.cells, 0)), 0),
        (f.MINIFS(plain.cells, (keys.cells, 1)), 5),
        (f.ROUND(f.linest_coefficient(keys.cells, keys.cells, Constant(1)), 6), 1),
        (f.MEDIAN(keys.cells), 2),
        (f.PERCENTILE(keys.cells, Constant(0.75)), 3.25),
        (f.ROUND(f.STDEV(keys.cells), 4), 2.708),  # the root of 22 / 3
        (f.ROUND(f.SQRT(f.PI()), 4), 1.7725),
        (f.ROUND(negative, 0), -3),
        (f.ROUND(Constant(1.005), 2), 1.01),
        (f.ROUND(Constant(0.285), 2), 0.29),
        (f.ROUND(Constant(1.4714999), 3), 1.471),
        (f.ROUND(Constant(1.4705), 3), 1.471),
        (f.ROUND(Constant(-2.675), 2), -2.68),
        (f.ROUND(blank, 2), 0),
        (f.ROUND(five / zero, 2), "#DIV/0!"),
        (f.round_twice((Constant(1000.3) - Constant(1000)) * Constant(0.05), 2), 0.02),
    ]


def trial_of(tmp_path, cases_on):
    sheet = new_sheet()
    cases = cases_on(sheet)
    for line, (expr, _) in enumerate(cases, start=10):
        formula(sheet, line, expr)
    wanted = {f"Trial!A{line}": value for line, (_, value) in enumerate(cases, start=10)}
    return save(tmp_path / "trial.xlsx", sheet), wanted


def halves(sheet):
    random = Random(1)
    cases = []
    for _ in range(150):
        places = random.randint(0, 4)
        half = Decimal(random.randint(-(10**7), 10**7) * 10 + 5).scaleb(-places - 1)
        wanted = half.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
        cases.append((f.ROUND(Constant(float(half)), places), float(wanted)))
    return cases


@pytest.mark.parametrize("engine", EVERY_ENGINE)
@pytest.mark.parametrize("cases_on", [worked_cases, halves])
@pytest.mark.quick("formualizer")
def test_each_engine_gives_the_worked_value(tmp_path, engine, cases_on):
    path, wanted = trial_of(tmp_path, cases_on)
    value_of, written = calculated(path, engine), formulas_of(path)
    assert {written[at]: value_of(at) for at in wanted} == {
        written[at]: value for at, value in wanted.items()
    }


def test_every_allowed_function_has_a_worked_case(tmp_path):
    path, _ = trial_of(tmp_path, worked_cases)
    called = set(re.findall(r"([A-Z][A-Z.]*)\(", " ".join(formulas_of(path).values())))
    assert called == f.ALLOWED_FUNCTIONS


def test_rounding_is_written_as_an_analyst_would_write_it(tmp_path):
    sheet = new_sheet()
    rate = numbers(sheet, 1, [1.4705])["1"]
    formula(sheet, 2, f.ROUND(rate, 3))
    formula(sheet, 3, f.round_twice(rate, 2))
    written = formulas_of(save(tmp_path / "trial.xlsx", sheet)).values()
    assert [text.replace("$", "") for text in written] == ["=ROUND(A1,3)", "=ROUND(ROUND(A1,8),2)"]


def test_an_unproven_function_is_refused():
    with pytest.raises(ModelError, match="OFFSET"):
        f.call("OFFSET", 1)


def test_a_cell_function_is_refused_a_range():
    with pytest.raises(ModelError, match="single cells"):
        f.ABS(numbers(new_sheet(), 1, [1, 2]).cells)
