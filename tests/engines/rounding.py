"""Seeded cases of ROUND, with their answers in exact arithmetic.

`python -m tests.engines.rounding` counts each engine's misses, for docs/testing.md.
"""

import tempfile
from fractions import Fraction
from pathlib import Path
from random import Random
from typing import NamedTuple

import openpyxl

from tests.reference_engine import calculated_by_formulas
from tests.second_opinions.tools import calculated_by_ironcalc
from tests.support import calculated

PLAIN, TWICE = "ROUND({x},{n})", "ROUND(ROUND({x},8),{n})"


class Case(NamedTuple):
    formula: str  # with {0}, {1} and so on for the cells of the inputs
    inputs: list[Fraction]
    exact: Fraction
    places: int
    form: str = PLAIN

    @property
    def is_half(self):
        return (self.exact * 10**self.places).denominator == 2

    @property
    def answer(self):
        scale = 10**self.places
        size = Fraction(int(abs(self.exact) * scale + Fraction(1, 2)), scale)
        return float(size if self.exact > 0 else -size)


def _number(random, digits, places):
    """Return a positive decimal with up to `digits` before its point."""
    return Fraction(random.randint(1, 10 ** (random.randint(1, digits) + places)), 10**places)


def typed(random):
    places = random.randint(0, 4)
    value = _number(random, 7, places + 1) * random.choice((1, -1))
    return Case("{0}", [value], value, places)


def kw_times_rate(random):
    mw, rate = _number(random, 3, 3), _number(random, 1, 3)
    return Case("{0}*1000*{1}", [mw, rate], mw * 1000 * rate, 2)


def mwh_times_price(random):
    mwh, price = _number(random, 5, 1) * random.choice((1, -1)), _number(random, 2, 2)
    return Case("{0}*{1}", [mwh, price], mwh * price, 2)


def large_amount(random):
    kw, rate = Fraction(random.randint(10**7, 10**9)), _number(random, 1, 3)
    return Case("{0}*{1}", [kw, rate], kw * rate, 2)


def rate_as_quotient(random):
    sales, rate = _number(random, 5, 0), _number(random, 1, 4)
    return Case("{0}/{1}/12", [rate * sales * 12, sales], rate, 3)


def rate_as_sum(random):
    first, second = _number(random, 1, 4), _number(random, 1, 3)
    return Case("{0}+{1}", [first, second], first + second, 3)


def rate_as_difference(random):
    rate, credit = _number(random, 1, 4), _number(random, 1, 3)
    return Case("{0}-{1}", [rate + credit, credit], rate, 3)


def difference_times_rate(random):
    """As in load shaping, where the quantity is a small difference of two large ones."""
    base, gap = _number(random, 5, 1), _number(random, 3, 1) * random.choice((1, -1))
    price = _number(random, 2, 2)
    return Case("({0}-{1})*{2}", [base + gap, base, price], gap * price, 2)


def sum_times_rate(random):
    days, price = [_number(random, 3, 1) for _ in range(31)], _number(random, 2, 2)
    return Case("SUM({1}:{31})*{0}", [price, *days], sum(days) * price, 2)


def cents(random):
    amounts = [_number(random, 8, 2) for _ in range(6)]
    return Case("SUM({0}:{4})-{5}", amounts, sum(amounts[:5]) - amounts[5], 2)


def just_under_half(random):
    value = _number(random, 6, 2) + Fraction(5, 1000) - Fraction(1, 10 ** random.randint(4, 7))
    return Case("{0}", [value], value, 2)


NEVER_HALVES = (cents, just_under_half)
KINDS = (
    *(typed, kw_times_rate, mwh_times_price, large_amount),
    *(rate_as_quotient, rate_as_sum, rate_as_difference, sum_times_rate, difference_times_rate),
    *NEVER_HALVES,
)


def cases_of(kind, count, form):
    """Return cases that fall exactly on a half, if this kind can."""
    random, cases = Random(kind.__name__), []
    while len(cases) < count:
        case = kind(random)
        if case.is_half or kind in NEVER_HALVES:
            cases.append(case._replace(form=form))
    return cases


def save(path, cases):
    """Write a case a row, with its rounded result in column A."""
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row, case in enumerate(cases, start=1):
        cells = [sheet.cell(row, n, float(value)) for n, value in enumerate(case.inputs, start=2)]
        amount = case.formula.format(*(cell.coordinate for cell in cells))
        sheet.cell(row, 1, "=" + case.form.format(x=amount, n=case.places))
    workbook.save(path)
    return path


ENGINES = {
    "libreoffice": lambda path: calculated(path, "libreoffice"),
    "ironcalc": calculated_by_ironcalc,
    "formualizer": calculated,
    "formulas": calculated_by_formulas,
}


def misses(cases, value_of):
    """Return the cases that an engine rounds to anything but the exact answer."""
    return [case for row, case in enumerate(cases, 1) if value_of(f"Sheet!A{row}") != case.answer]


def main(count=500):
    with tempfile.TemporaryDirectory() as folder:
        for form in (PLAIN, TWICE):
            by_kind = {kind.__name__: cases_of(kind, count, form) for kind in KINDS}
            cases = [case for some in by_kind.values() for case in some]
            path = save(Path(folder, "rounding.xlsx"), cases)
            missed = [set(map(id, misses(cases, run(path)))) for run in ENGINES.values()]
            print(f"\n{form.format(x='x', n='n'):24}", *(f"{name:>12}" for name in ENGINES))
            for name, some in by_kind.items():
                print(f"{name:24}", *(f"{len(ids & set(map(id, some))):12}" for ids in missed))


if __name__ == "__main__":
    main()
