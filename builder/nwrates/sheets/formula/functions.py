"""The worksheet functions that models may use, and the idioms built from them.

A function with Excel's name, in capitals, calls that function. The lookups (MATCH, SUMIFS and their
kin) see wildcards in text, so never give them a user's name: use `sum_where` or `first_where`. Give
no blank cell to a date function, because the engines disagree on day 0.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial, reduce
from operator import add

from nwrates.sheets.formula.expressions import (
    Call,
    Constant,
    Described,
    Expr,
    Kind,
    ModelError,
    Operand,
    Operation,
    as_expr,
    as_number,
)

# A name enters these lists only with a case in tests/sheets/test_functions.py, which runs it in
# all three engines.
RANGE_FUNCTIONS = frozenset(
    {"AVERAGE", "COUNTA", "COUNTBLANK", "MAX", "MIN", "SUM", "SUMPRODUCT"}
    | {"AVERAGEIFS", "COUNTIFS", "INDEX", "MATCH", "MAXIFS", "MINIFS", "SUMIFS"}
    | {"LARGE", "LINEST", "MEDIAN", "PERCENTILE", "STDEV"}
    | {"COLUMNS", "COUNT", "ISFORMULA", "ROWS", "TEXTJOIN"}
)
# These never get a range: formualizer does not apply them cell by cell inside SUMPRODUCT.
CELL_FUNCTIONS = frozenset(
    {"ABS", "AND", "IF", "INT", "ISBLANK", "ISNUMBER", "MOD", "NA", "OR", "ROUND", "SIGN"}
    | {"ADDRESS", "FIND", "FIXED", "ISERROR", "LOWER"}
    | {"DATE", "DAY", "EDATE", "MONTH", "WEEKDAY", "YEAR"}
    | {"COLUMN", "IFERROR", "MID", "PI", "POWER", "ROW", "SQRT", "SUBSTITUTE", "TRIM"}
)
ALLOWED_FUNCTIONS = RANGE_FUNCTIONS | CELL_FUNCTIONS

# More decimals than a quantity times a rate has, and too few to keep its floating-point error.
_FIRST_ROUNDING_PLACES = 8

_WORDS = {"SUMIFS": "sum", "AVERAGEIFS": "average", "MAXIFS": "maximum", "MINIFS": "minimum"}
_WITHOUT_DOLLAR_SIGNS = Constant(4)

_MONDAY_FIRST = Constant(2)
_MONTHS_PER_YEAR = Constant(12)
_MONTH_NAMES, _LETTERS = "JanFebMarAprMayJunJulAugSepOctNovDec", Constant(3)


def call(name: str, *arguments: Operand, result: Kind = Kind.NUMBER) -> Expr:
    """Return a call of any allowed worksheet function."""
    if name not in ALLOWED_FUNCTIONS:
        raise ModelError(f"{name} is not proven to agree in all three engines")
    terms = tuple(as_expr(argument) for argument in arguments)
    if name in CELL_FUNCTIONS and any(term.is_range for term in terms):
        raise ModelError(f"{name} takes single cells, not a range")
    return Call(name, terms, result)


def described(formula: Expr, wording: str, *terms: Expr) -> Expr:
    """Give a formula plainer wording for the Source column than its literal reading."""
    return Described(formula, wording, terms)


def IFERROR(words: Expr, if_error: str) -> Expr:
    """Return the words, or other words if they are an error. A number's error must show."""
    return call("IFERROR", words, if_error, result=Kind.TEXT)


def SUM(*cells: Expr) -> Expr:
    return call("SUM", *map(as_number, cells))


def add_all(terms: Iterable[Expr]) -> Expr:
    """Join the terms with plus signs. Unlike SUM, they give an error for text."""
    return reduce(add, terms)


def AVERAGE(*cells: Expr) -> Expr:
    """Return the average of formula cells. It would skip a blank input, not count it as 0."""
    return call("AVERAGE", *map(as_number, cells))


def average_of(terms: Iterable[Expr]) -> Expr:
    """Return the sum of the terms over their number. Unlike AVERAGE, it counts a blank as 0."""
    first, *others = terms
    return add_all([first, *others]) / Constant(len(others) + 1) if others else first


def MAX(*cells: Operand) -> Expr:
    return call("MAX", *map(as_number, cells))


def MIN(*cells: Operand) -> Expr:
    """Return the smallest value. Like MAX it skips a blank, so add 0 to an optional input."""
    return call("MIN", *map(as_number, cells))


def ABS(amount: Expr) -> Expr:
    return call("ABS", as_number(amount))


def IF(condition: Expr, then: Operand, otherwise: Operand) -> Expr:
    if condition.kind is not Kind.CONDITION:
        raise ModelError(f"IF needs a condition, not a {condition.kind.value}")
    shown = then if isinstance(otherwise, str) else otherwise  # a number may give way to text
    return call("IF", condition, then, otherwise, result=as_expr(shown).kind)


def AND(*conditions: Expr) -> Expr:
    return call("AND", *conditions, result=Kind.CONDITION)


def OR(*conditions: Expr) -> Expr:
    return call("OR", *conditions, result=Kind.CONDITION)


def either(*conditions: Expr) -> Expr:
    """Return the condition that any of these holds. Unlike OR, it works cell by cell on ranges."""
    return reduce(partial(Operation, "+"), conditions) > 0


def flag(condition: Expr) -> Expr:
    """Return 1 if the condition holds, and 0 if not."""
    return IF(condition, 1, 0)


def unless_blank(cell: Expr, formula: Expr) -> Expr:
    """Return the formula, or 0 or empty text if the cell is blank, as in a spare row."""
    nothing = "" if formula.kind is Kind.TEXT else 0
    return Described(IF(cell.equals(""), nothing, formula), "{0}", (formula,))


def SIGN(amount: Expr) -> Expr:
    return call("SIGN", amount)


def MOD(number: Expr, divisor: Expr) -> Expr:
    return call("MOD", number, divisor)


def ISBLANK(cell: Expr) -> Expr:
    return call("ISBLANK", cell, result=Kind.CONDITION)


def ISNUMBER(value: Expr) -> Expr:
    return call("ISNUMBER", value, result=Kind.CONDITION)


def join(*parts: Operand) -> Expr:
    return reduce(partial(Operation, "&"), map(as_expr, parts))


def dollars(amount: Expr) -> Expr:
    """Return text such as "$30,652.26"."""
    digits = call("FIXED", amount, Constant(2), result=Kind.TEXT)
    return described(join("$", digits), "{0} as text", amount)


def COUNT(*cells: Expr) -> Expr:
    return call("COUNT", *cells)


def COUNTA(*cells: Expr) -> Expr:
    return call("COUNTA", *cells)


def COUNTBLANK(cells: Expr) -> Expr:
    return call("COUNTBLANK", cells)


def count_where(*conditions: Expr) -> Expr:
    """Count the cells that meet every condition. Unlike COUNTIFS, it sees no wildcards."""
    formula = call("SUMPRODUCT", _ones_where(conditions))
    return Described(formula, f"number of entries where {_places(conditions)}", conditions)


def sum_where(amounts: Expr, *conditions: Expr) -> Expr:
    """Add the amounts that meet every condition. Unlike SUMIFS, it sees no wildcards."""
    formula = _sum_of_products(_ones_where(conditions), amounts)
    wording = f"sum of {{{len(conditions)}}} where {_places(conditions)}"
    return Described(formula, wording, (*conditions, amounts))


def SUMPRODUCT(first: Expr, second: Expr) -> Expr:
    return Described(_sum_of_products(first, second), "sum of {0} × {1}", (first, second))


def _sum_of_products(first: Expr, second: Expr) -> Expr:
    if first.has_several_cells or second.has_several_cells:
        return call("SUMPRODUCT", first, second)
    # One cell is passed as a value, and SUMPRODUCT may then give #VALUE! for a blank.
    return call("SUM", first) * call("SUM", second)


def _ones_where(conditions: Sequence[Expr]) -> Expr:
    # Multiplying by 1 is deliberate: `formulas` evaluates the usual double minus to 0.
    factors = conditions if len(conditions) > 1 else (*conditions, Constant(1))
    return reduce(partial(Operation, "*"), factors)


def _places(conditions: Sequence[Expr]) -> str:
    return " and ".join(f"{{{position}}}" for position in range(len(conditions)))


def switch(choice: Expr, cases: Mapping[str, Expr], otherwise: Operand | None = None) -> Expr:
    """Return the case that a cell names. An unknown name gives `otherwise`, or else an error."""
    kind = next(iter(cases.values())).kind
    formula = call("NA", result=kind) if otherwise is None else as_expr(otherwise)
    for name, case in reversed(list(cases.items())):
        formula = IF(choice.equals(name), case, formula)
    each = ", ".join(f"{{{position}}} for {name}" for position, name in enumerate(cases, start=1))
    return Described(formula, f"depending on {{0}}: {each}", (choice, *cases.values()))


def text_of(cell: Expr) -> Expr:
    """Return a copy of typed text. A plain reference would show an empty cell as 0."""
    return Described(join(cell, ""), "{0}", (cell,))


def TRIM(cell: Expr) -> Expr:
    return Described(call("TRIM", cell, result=Kind.TEXT), "{0} without extra spaces", (cell,))


def LOWER(text: Expr) -> Expr:
    return Described(call("LOWER", join(text, ""), result=Kind.TEXT), "{0}", (text,))


def without(text: Expr, parts: Iterable[str], wording: str = "spaces and punctuation") -> Expr:
    """Return the text with these characters or words removed."""
    formula = join(text, "")
    for part in parts:
        formula = call("SUBSTITUTE", formula, part, "", result=Kind.TEXT)
    return Described(formula, f"{{0}} without {wording}", (text,))


def contains(text: Expr, part: str) -> Expr:
    """Return the condition that the text contains `part`, in the same case."""
    formula = call("SUBSTITUTE", text, part, "", result=Kind.TEXT).differs_from(text)
    return Described(formula, f"{{0}} contains {part}", (text,))


def POWER(base: Expr, exponent: Expr) -> Expr:
    return Described(call("POWER", base, exponent), "({0}) to the power of {1}", (base, exponent))


def INT(number: Expr) -> Expr:
    return call("INT", number)


def count_text(cells: Expr) -> Expr:
    """Count the cells that hold text, even text that looks like a number."""
    # Any text sorts above "" and any number below it. ISTEXT over a range finds nothing in
    # formualizer, and COUNT takes "7" for a number in `formulas`.
    return count_where(Operation(">", cells, Constant("")))


def divide_or_zero(part: Expr, whole: Expr) -> Expr:
    """Return `part / whole`, or 0 where a whole of 0 rightly means that there is no share."""
    quotient = part / whole
    return Described(IF(whole.equals(0), 0, quotient), "{0} (0 if the divisor is 0)", (quotient,))


def value_or_default(entered: Expr, default: Expr) -> Expr:
    """Return what the user typed, even a zero, or the default while the cell is empty."""
    formula = IF(ISBLANK(entered), default, entered)
    return Described(formula, "{0} if entered, otherwise {1}", (entered, default))


def ROUND(amount: Expr, places: int) -> Expr:
    """Round half away from zero. See `round_twice` if the amount may involve a subtraction."""
    formula = call("ROUND", as_number(amount), Constant(places))
    return Described(formula, _rounded_to(places), (amount,))


def round_twice(amount: Expr, places: int) -> Expr:
    """Return ROUND(ROUND(amount,8),places), for a billed amount that may fall exactly on a half.

    Subtracting two close numbers leaves more floating-point error than ROUND overlooks, so a plain
    ROUND((1000.3-1000)*0.05,2) gives 0.01 instead of 0.02. docs/testing.md has the counts.
    """
    formula = ROUND(ROUND(amount, _FIRST_ROUNDING_PLACES), places)
    why = f"(after rounding to {_FIRST_ROUNDING_PLACES} decimals to remove floating-point error)"
    return Described(formula, f"{_rounded_to(places)} {why}", (amount,))


def _rounded_to(places: int) -> str:
    precision = {0: "a whole number", 1: "1 decimal"}.get(places, f"{places} decimals")
    return f"{{0}}, rounded to {precision}"


def relative_change(new: Expr, old: Expr) -> Expr:
    """Return the relative change, or "N/A" for a change from 0."""
    growth = new / old - 1
    from_nothing = call("IF", new.equals(0), 0, "N/A")
    return Described(IF(old.equals(0), from_nothing, growth), "{0}", (growth,))


def INDEX(cells: Expr, *positions: Operand) -> Expr:
    """Return the cell at a position counted from 1, or at a row and a column."""
    terms = [as_number(position) for position in positions]
    formula = call("INDEX", cells, *terms, result=cells.kind)
    return described(formula, "{0}", formula)


def MATCH(number: Expr, cells: Expr) -> Expr:
    return described(
        call("MATCH", as_number(number), cells, 0), "position of {0} in {1}", number, cells
    )


def last_at_most(number: Expr, rising: Expr) -> Expr:
    """Return the position of the last value, in a rising column, that is no more than `number`."""
    formula = call("MATCH", as_number(number), rising, 1)
    return described(formula, "position of the last {1} that is at most {0}", number, rising)


def address_from(corner: Expr, down: Expr | None = None, across: Expr | None = None) -> Expr:
    """Return the present address, such as "C12", of the cell so far below and right of a corner."""
    row, column = call("ROW", corner), call("COLUMN", corner)
    row = row if down is None else row + down
    column = column if across is None else column + across
    address = call("ADDRESS", row, column, _WITHOUT_DOLLAR_SIGNS, result=Kind.TEXT)
    return described(address, "an address counted from {0}", corner)


def LARGE(cells: Expr, rank: Expr) -> Expr:
    formula = call("LARGE", cells, rank)
    return described(formula, "{0}", formula)


def first_text_in(cells: Expr) -> Expr:
    """Return the position of the first cell with any text, or an error if there is none.

    Not for cells that hold numbers, which LibreOffice takes for text here.
    """
    return described(call("MATCH", "?*", cells, 0), "position of the first text in {0}", cells)


def first_where(condition: Expr, *others: Expr) -> Expr:
    """Return the position of the first cell that meets every condition, or else an error."""
    ones = Operation("*", condition, as_expr(1))
    for other in others:
        ones = Operation("*", ones, other)
    if ones.has_several_cells:
        # SUMPRODUCT has the range evaluated cell by cell, without an array formula.
        formula = call("SUMPRODUCT", call("MATCH", 1, ones, 0))
    else:  # one cell gives a plain number, in which MATCH may refuse to search
        formula = call("IF", call("SUM", ones) > 0, 1, call("NA"))
    return described(formula, "position of the first entry where {0}", condition)


def first_error_in(cells: Expr) -> Expr:
    """Return the position of the first error value in a row or column, or else an error."""
    # formualizer does not apply ISERROR to each cell, and Excel before 2021 does not apply IFERROR.
    forms = (
        Operation("*", Call("ISERROR", (cells,), Kind.CONDITION), as_expr(1)),
        Call("IFERROR", (Operation("*", cells, as_expr(0)), as_expr(1)), Kind.NUMBER),
    )
    formula = call("IFERROR", *(call("SUMPRODUCT", call("MATCH", 1, ones, 0)) for ones in forms))
    return described(formula, "position of the first error in {0}", cells)


def SUMIFS(amounts: Expr, *tests: tuple[Expr, Operand]) -> Expr:
    """Add the amounts that pass each test: a range, and a number or a criterion like ">0"."""
    return _conditional("SUMIFS", amounts, tests)


def COUNTIFS(cells: Expr, number: Expr) -> Expr:
    """Count the cells that hold a number. For text, which may have wildcards, see `count_where`."""
    formula = call("COUNTIFS", as_number(cells), as_number(number))
    return described(formula, "number of entries where {0}", Operation("=", cells, number))


def AVERAGEIFS(amounts: Expr, *tests: tuple[Expr, Operand]) -> Expr:
    return _conditional("AVERAGEIFS", amounts, tests)


def MAXIFS(amounts: Expr, *tests: tuple[Expr, Operand]) -> Expr:
    return _conditional("MAXIFS", amounts, tests)


def MINIFS(amounts: Expr, *tests: tuple[Expr, Operand]) -> Expr:
    return _conditional("MINIFS", amounts, tests)


def _conditional(name: str, amounts: Expr, tests: tuple[tuple[Expr, Operand], ...]) -> Expr:
    terms = [term for cells, wanted in tests for term in (as_number(cells), as_expr(wanted))]
    conditions = [_as_condition(cells, as_expr(wanted)) for cells, wanted in tests]
    wording = f"{_WORDS[name]} of {{{len(tests)}}} where {_places(conditions)}"
    return described(call(name, amounts, *terms), wording, *conditions, amounts)


def _as_condition(cells: Expr, criterion: Expr) -> Expr:
    """Return a criterion such as ">0" as the comparison that it stands for, to word it."""
    match criterion:
        case Operation("&", Constant(str(symbol)), value):
            return Operation(symbol, cells, value)
        case Constant(str(text)) if parts := re.fullmatch(r"([<>=]+)(-?[\d.]+)", text):
            return Operation(parts[1], cells, Constant(float(parts[2])))
    return Operation("=", cells, criterion)


def DATE(year: Operand, month: Operand, day: Operand) -> Expr:
    return call("DATE", year, month, day)


def EDATE(day: Expr, months: Operand) -> Expr:
    wording = "{0} plus 1 month" if isinstance(months, int) and months else "{0} plus {1} months"
    return described(call("EDATE", day, months), wording, day, as_expr(months))


def YEAR(day: Expr) -> Expr:
    return call("YEAR", day)


def MONTH(day: Expr) -> Expr:
    return call("MONTH", day)


def WEEKDAY(day: Expr) -> Expr:
    """Return the day of the week, from 1 for Monday to 7 for Sunday."""
    return described(call("WEEKDAY", day, _MONDAY_FIRST), "weekday of {0}", day)


def month_start(day: Expr) -> Expr:
    return described(DATE(YEAR(day), MONTH(day), 1), "the first day of the month of {0}", day)


def month_name(day: Expr) -> Expr:
    """Return text such as "Oct 2004". TEXT would need each language's own format codes."""
    start = (MONTH(day) - 1) * _LETTERS + 1
    name = call("MID", _MONTH_NAMES, start, _LETTERS, result=Kind.TEXT)
    return described(join(name, " ", YEAR(day)), "the name of the month of {0}", day)


def day_name(day: Expr) -> Expr:
    """Return text such as "10/31/2004"."""
    name = join(MONTH(day), "/", call("DAY", day), "/", YEAR(day))
    return described(name, "{0} as text", day)


def months_between(first: Expr, second: Expr) -> Expr:
    years, months = YEAR(second) - YEAR(first), MONTH(second) - MONTH(first)
    return described(years * _MONTHS_PER_YEAR + months, "months from {0} to {1}", first, second)


def linest_coefficient(known_y: Expr, known_x: Expr, place: Expr) -> Expr:
    """Return a least-squares coefficient, with no constant. `place` counts from the right.

    Only LINEST's first row is safe: `formulas` gives the standard errors in reverse order.
    """
    formula = call("INDEX", call("LINEST", known_y, known_x, 0), 1, place)
    return described(formula, "least-squares coefficient of {0} on {1}", known_y, known_x)


def MEDIAN(cells: Expr) -> Expr:
    return described(call("MEDIAN", cells), "median of {0}", cells)


def PERCENTILE(cells: Expr, level: Expr) -> Expr:
    return described(call("PERCENTILE", cells, level), "percentile {1} of {0}", cells, level)


def STDEV(cells: Expr) -> Expr:
    """Return the sample standard deviation."""
    return described(call("STDEV", cells), "standard deviation of {0}", cells)


def SQRT(number: Expr) -> Expr:
    return call("SQRT", number)


def PI() -> Expr:
    return described(call("PI"), "π")
