"""Chooses edits of cells. Each function gives None if its choice does not suit the sheet."""

import datetime
from functools import partial

from openpyxl.formula.translate import Translator

from tests.planted.formula_text import (
    COLUMNS,
    ROWS,
    address,
    corners_of,
    ending_at,
    sheet_of,
    tokens_of,
)
from tests.planted.truth import CellEdit

_OPERATORS = {"+": "-", "-": "+", "*": "/", "/": "*"}
_FUNCTIONS = {
    "SUM(": "MAX(",
    "MAX(": "MIN(",
    "MIN(": "MAX(",
    "AVERAGE(": "SUM(",
    "ROUND(": "ROUNDUP(",
    "SUMIF(": "AVERAGEIF(",
    "AND(": "OR(",
}


def is_figure(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def another(value, random):
    if isinstance(value, datetime.datetime):
        return value + datetime.timedelta(random.randint(1, 20))
    if isinstance(value, str):
        return random.choice([f"{value} (revised)", f"Item {random.randint(100, 999)}"])
    near = round(value * random.uniform(1.05, 1.5) + 0.01, 3)
    return random.choice([it for it in (near, near, value + 1, 0) if it != value])


def _step(place, axis, by):
    return (place[0] + by, place[1]) if axis == ROWS else (place[0], place[1] + by)


def _any(places, random):
    return random.choice(sorted(places)) if places else None


def _has_company(sheet, place):
    """Its row and its column both hold something else."""
    others = sheet.filled - {place}
    return all(any(it[axis] == place[axis] for it in others) for axis in (ROWS, COLUMNS))


def _gap(sheet, random):
    beside = _any(sheet.filled, random)
    place = _step(beside, random.choice([ROWS, COLUMNS]), 1)
    return place if sheet.at(place) is None and _has_company(sheet, place) else None


def value_changed(kind, sheet, book, random):
    place = _any(sheet.typed, random)
    value = sheet.typed.get(place)
    if is_figure(value) or isinstance(value, str | datetime.datetime):
        return CellEdit(kind, sheet.name, {place: another(value, random)})
    return None


def values_pasted(kind, sheet, book, random):
    """A run of figures, in a line that keeps some other cell."""
    start, axis = _any(sheet.typed, random), random.choice([ROWS, COLUMNS])
    new = {}
    for by in range(random.randint(3, 12) if start else 0):
        if not is_figure(value := sheet.typed.get(place := _step(start, axis, by))):
            break
        new[place] = another(value, random)
    if len(new) > 1 and any(it[1 - axis] == start[1 - axis] for it in sheet.filled - new.keys()):
        return CellEdit(kind, sheet.name, new)
    return None


def value_cleared(kind, sheet, book, random):
    place = _any(sheet.typed, random)
    return (
        CellEdit(kind, sheet.name, {place: None}) if place and _has_company(sheet, place) else None
    )


def value_added(kind, sheet, book, random):
    place, value = _gap(sheet, random), random.choice([0, 17.5, 4200, "to be confirmed"])
    return place and CellEdit(kind, sheet.name, {place: value})


def formula_typed_over(kind, sheet, book, random):
    """Half the time with the figure that it showed, so that no result gives it away."""
    place = _any(sheet.formulas, random)
    if not is_figure(shown := sheet.stored.get(place)):
        return None
    return CellEdit(kind, sheet.name, {place: random.choice([shown, another(shown, random)])})


def formula_cleared(kind, sheet, book, random):
    place = _any(sheet.formulas, random)
    return (
        CellEdit(kind, sheet.name, {place: None}) if place and _has_company(sheet, place) else None
    )


def formula_added(kind, sheet, book, random):
    place = random.choice([_gap(sheet, random), _any(sheet.typed, random)])
    source = _any([it for it, value in sheet.typed.items() if is_figure(value)], random)
    if place and source and place != source:
        return CellEdit(kind, sheet.name, {place: f"={address(source)}*1.5"})
    return None


def _constant(token, random):
    if token.kind == "number":
        return str(int(float(token.text)) + random.randint(1, 3))
    return None


def _operator(token, random):
    return _OPERATORS.get(token.text)


def _function(token, random):
    return _FUNCTIONS.get(token.text)


def _reference(token, random):
    if token.kind != "reference" or len(corners := corners_of(token.text)) > 1:
        return None
    goal = _step(corners[0], random.choice([ROWS, COLUMNS]), random.choice([-2, -1, 1, 2]))
    return ending_at(token.text, goal) if min(goal) > 0 else None


def _range(token, random):
    if token.kind != "reference" or len(corners := corners_of(token.text)) < 2:
        return None
    start, end = corners
    axes = [axis for axis in (ROWS, COLUMNS) if None not in end and end[axis] - start[axis] > 1]
    return ending_at(token.text, _step(end, random.choice(axes), -1)) if axes else None


def formula_changed(changes, is_filled, kind, sheet, book, random):
    place = _any(sheet.formulas, random)
    old = sheet.formulas.get(place)
    if not old or any(mark in old for mark in ("{", "[", "_xl", "#REF!")):
        return None
    tokens, change = tokens_of(old), random.choice(changes)
    options = [(at, text) for at, it in enumerate(tokens) if (text := change(it, random))]
    if not options:
        return None
    at, text = random.choice(options)
    changed = "".join(text if index == at else it.text for index, it in enumerate(tokens))
    places = _filled_from(sheet, place, random) if is_filled else [place]
    new = {it: Translator(changed, address(place)).translate_formula(address(it)) for it in places}
    relies_on = []
    if tokens[at].kind == "reference":
        target = sheet_of(text, sheet.name)
        for it in places:
            was, now = (
                corners_of(tokens_of(f)[at].text)[-1] for f in (sheet.formulas[it], new[it])
            )
            if (target, now) == (sheet.name, it) or book.sheets[target].at(now) is None:
                return None
            relies_on += [(target, was), (target, now)]
    return CellEdit(kind, sheet.name, new, tuple(relies_on)) if len(new) > is_filled else None


def _filled_from(sheet, start, random):
    """The cells to the right, or below, that hold the same formula filled."""
    axis, places = random.choice([ROWS, COLUMNS]), [start]
    filling = Translator(sheet.formulas[start], address(start))
    for by in range(1, random.choice([4, 12, 100])):
        place = _step(start, axis, by)
        if sheet.formulas.get(place) != filling.translate_formula(address(place)):
            break
        places.append(place)
    return places


_ANY_CHANGE = [_constant, _operator, _function, _reference, _range]
CELL_EDITS = {
    "value changed": value_changed,
    "values pasted over a range": values_pasted,
    "value cleared": value_cleared,
    "value added": value_added,
    "formula: constant changed": partial(formula_changed, [_constant], False),
    "formula: operator changed": partial(formula_changed, [_operator], False),
    "formula: function changed": partial(formula_changed, [_function], False),
    "formula: reference pointed elsewhere": partial(formula_changed, [_reference], False),
    "formula: range shortened": partial(formula_changed, [_range], False),
    "formula changed and filled": partial(formula_changed, _ANY_CHANGE, True),
    "formula typed over": formula_typed_over,
    "formula cleared": formula_cleared,
    "formula added": formula_added,
}
