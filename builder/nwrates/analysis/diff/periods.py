"""Joins the changes to one input in several years or months, for a report to show as one."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import fsum

from nwrates.analysis.diff.differences import Difference
from nwrates.support.wording import counted
from nwrates.xlsx.references import parse_reference
from nwrates.xlsx.values import Value, same

_MONTH = (
    "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_YEAR = r"(?:FY ?)?(?:19|20|21)\d\d"
_DATE = rf"{_YEAR}(?:-\d\d){{0,2}}"
# A whole part of a label or a key that only names a period.
_PERIOD = re.compile(
    rf"(?:(?P<amount>\w+)[ _])?year[ _]\d(?:[ _]kusd)?|{_DATE}"
    rf"|{_MONTH}(?:[ -]\d\d(?:\d\d)?)?|month[ -]\d+",
    re.IGNORECASE,
)
# As in 2011-10/hlh, or 2018-09-01/14 for an hour.
_LEADING_DATE = re.compile(rf"^{_DATE}/(?:\d+$)?")
_YEAR_IN_WORDS = re.compile(r" ?\(year \d\)|,? (?:FY )?year \d")
_AVERAGE_DIGITS = 5
_POSITION = re.compile(r"no\. \d+")


def without_period(label: str) -> str:
    """Return a label less its year or month, such as "Costs, network" of "Costs, network, 2019"."""
    return ", ".join(filter(None, map(_part_without_period, label.split(", "))))


def _part_without_period(part: str) -> str:
    if period := _PERIOD.fullmatch(part):
        return period["amount"] or ""
    return _LEADING_DATE.sub("", _YEAR_IN_WORDS.sub("", part))


def by_input(edits: Iterable[Difference]) -> list[list[Difference]]:
    """Group the edits that differ only in their year or month. Any other edit stands alone."""
    groups: dict[Hashable, list[Difference]] = defaultdict(list)
    for position, edit in enumerate(edits):
        groups[_input_of(edit) or position].append(edit)
    return [part for group in groups.values() for part in _by_entry(group)]


def _input_of(edit: Difference) -> Hashable | None:
    """Return what an input has in common with the same input in another period."""
    change = edit.change
    parts = [_shared_part(edit, part) for part in change.label.split(", ")]
    label = tuple(filter(None, parts))
    if change.kind != "input" or not label:
        return None
    if not change.key:  # in anyone's workbook, the periods run along one row or one column
        cell = parse_reference(change.cell)
        if not cell or ", ".join(label) == change.label:
            return None
        line = ("column", cell.cells.left) if parts[-1] else ("row", cell.cells.top)
        return change.sheet, label, line

    def is_period(before: str, part: str) -> bool:
        if not part.isdecimal():
            return bool(_PERIOD.fullmatch(part))
        is_named = re.search(rf"\b(year|no\.) {part}\b", change.label)
        return bool(is_named or _PERIOD.fullmatch(before) or _PERIOD.fullmatch(part))

    key = change.key.split("/")
    if (row := _position_of_row(edit)) is not None:
        del key[row]  # each year's list numbers its rows differently
    return label, *(part for before, part in pairwise(["", *key]) if not is_period(before, part))


def _position_of_row(edit: Difference) -> int | None:
    """Return which part of an input's key is the number of its row in an open list."""
    parts = [] if edit.is_in_fixed_list else edit.change.key.split("/")
    return max((n for n, part in enumerate(parts) if part.isdecimal()), default=None)


def _by_entry(group: list[Difference]) -> list[list[Difference]]:
    """Split a group by row if it has two rows of one list, such as a customer's two contracts."""
    rows: dict[tuple[str, ...], list[Difference]] = defaultdict(list)
    for edit in group:
        row = _position_of_row(edit)
        rows[() if row is None else tuple(edit.change.key.split("/")[: row + 1])].append(edit)
    lists = {row[:-1] for row in rows}
    return [group] if len(lists) == len(rows) else list(rows.values())


def _shared_part(edit: Difference, part: str) -> str:
    # A fixed list's rows may be years or days that are known only by their numbers.
    return "" if edit.is_in_fixed_list and _POSITION.fullmatch(part) else _part_without_period(part)


def _shared_label(group: Sequence[Difference]) -> str:
    """Return the label less the periods that differ. A year that all share is still named."""
    first, *others = (edit.change.label.split(", ") for edit in group)
    parts = (
        part if all(part in other for other in others) else _shared_part(group[0], part)
        for part in first
    )
    return ", ".join(filter(None, parts))


def label_of(group: Sequence[Difference]) -> str:
    """Return the label of a group of `by_input`."""
    if len(group) == 1:
        return group[0].change.label
    return f"{_shared_label(group)} ({counted(len(group), 'value')})"


def as_one(group: Sequence[Difference]) -> Difference:
    """Return a group of `by_input` as one change, with averages where its values differ."""
    first, *others = group
    if not others:
        return first
    olds, news = [edit.change.old for edit in group], [edit.change.new for edit in group]
    label = label_of(group)
    are_numbers = all(isinstance(value, float | None) for value in (*olds, *news))
    if are_numbers and not (_are_alike(olds) and _are_alike(news)):
        before, after = _average(olds), _average(news)
        if before != after:  # changes that offset must not read as no change
            label = f"{_shared_label(group)} (average of {len(group):,} values)"
            olds, news = [before], [after]
    old, new = (values[0] if _are_alike(values) else "various" for values in (olds, news))
    cell = f"{first.change.cell} and {len(others):,} more"
    return replace(first, change=replace(first.change, label=label, cell=cell, old=old, new=new))


def _are_alike(values: Sequence[Value]) -> bool:
    return all(same(value, values[0]) for value in values)


def _average(values: Sequence[Value]) -> float | None:
    """Return the average, rounded to read like an input. Blanks count as 0, unless all are."""
    if all(value is None for value in values):
        return None
    average = fsum(value if isinstance(value, float) else 0 for value in values) / len(values)
    whole_digits = len(f"{abs(average):.0f}")
    return float(f"{average:.{max(whole_digits, _AVERAGE_DIGITS)}g}")
