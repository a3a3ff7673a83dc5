"""Joins the changes to one input in several years or months, for a report to show as one."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from statistics import fmean

from nwrates.analysis.diff.differences import Difference
from nwrates.support.wording import counted
from nwrates.xlsx.values import Value, same

_MONTH = (
    "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_YEAR = r"(?:FY ?)?(?:19|20|21)\d\d"
# A whole part of a label or a key that only names a period.
_PERIOD = re.compile(
    rf"(?:(?P<amount>\w+)[ _])?year[ _]\d(?:[ _]kusd)?|{_YEAR}(?:-\d\d){{0,2}}"
    rf"|{_MONTH}(?:[ -]\d\d(?:\d\d)?)?|month[ -]\d+",
    re.IGNORECASE,
)
_YEAR_IN_WORDS = re.compile(r" ?\(year \d\)|,? (?:FY )?year \d")
_AVERAGE_DIGITS = 5
_POSITION = re.compile(r"no\. \d+")


def without_period(label: str) -> str:
    """Return a label less its year or month, such as "Costs, network" of "Costs, network, 2019"."""
    parts = []
    for part in label.split(", "):
        period = _PERIOD.fullmatch(part)
        parts.append(period["amount"] if period else _YEAR_IN_WORDS.sub("", part))
    return ", ".join(filter(None, parts))


def by_input(edits: Iterable[Difference]) -> list[list[Difference]]:
    """Group the edits that differ only in their year or month. Any other edit stands alone."""
    groups: dict[Hashable, list[Difference]] = defaultdict(list)
    for position, edit in enumerate(edits):
        groups[_input_of(edit) or position].append(edit)
    return list(groups.values())


def _input_of(edit: Difference) -> Hashable | None:
    """Return what an input has in common with the same input in another period."""
    change, label = edit.change, _shared_label(edit)
    if change.kind != "input" or not label:
        return None
    if not change.key:  # in anyone's workbook, only the headings can tell
        return (change.sheet, label) if label != change.label else None
    parts = change.key.split("/")
    return label, *(part for part in parts if not part.isdecimal() and not _PERIOD.fullmatch(part))


def _shared_label(edit: Difference) -> str:
    label = without_period(edit.change.label)
    if edit.is_in_fixed_list:  # whose rows are months or hours, known only by their numbers
        label = ", ".join(part for part in label.split(", ") if not _POSITION.fullmatch(part))
    return label


def label_of(group: Sequence[Difference]) -> str:
    """Return the label of a group of `by_input`."""
    if len(group) == 1:
        return group[0].change.label
    return f"{_shared_label(group[0])} ({counted(len(group), 'value')})"


def as_one(group: Sequence[Difference]) -> Difference:
    """Return a group of `by_input` as one change, with averages where its values differ."""
    first, *others = group
    if not others:
        return first
    olds, news = [edit.change.old for edit in group], [edit.change.new for edit in group]
    label = label_of(group)
    are_numbers = all(isinstance(value, float | None) for value in (*olds, *news))
    if are_numbers and not (_are_alike(olds) and _are_alike(news)):
        label = f"{_shared_label(first)} (average of {len(group):,} values)"
        olds, news = [_average(olds)], [_average(news)]
    old, new = (values[0] if _are_alike(values) else "various" for values in (olds, news))
    cell = f"{first.change.cell} and {len(others):,} more"
    return replace(first, change=replace(first.change, label=label, cell=cell, old=old, new=new))


def _are_alike(values: Sequence[Value]) -> bool:
    return all(same(value, values[0]) for value in values)


def _average(values: Sequence[Value]) -> float:
    """Return the average, counting a blank as 0, rounded so that it reads like an input."""
    average = fmean(value if isinstance(value, float) else 0 for value in values)
    whole_digits = len(f"{abs(average):.0f}")
    return float(f"{average:.{max(whole_digits, _AVERAGE_DIGITS)}g}")
