"""How a model groups its results for an exhibit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ResultTable:
    """Some of a model's results, as a table of an exhibit. In a key, * stands for anything."""

    title: str
    keys: tuple[str, ...]
    but: tuple[str, ...] = ()
    totals: tuple[str, ...] = ()  # they come last, and are not sorted or charted
    sheet: str = ""  # if not the first
    remark: str = ""
    is_charted: bool = False
    is_sorted_by_change: bool = False
