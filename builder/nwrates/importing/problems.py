"""Collects a file's errors and warnings, so that one message can report them all."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from nwrates.errors import NwratesError
from nwrates.support.wording import counted, some_of

_SHOWN_OF_A_KIND = 8
_ROWS_SHOWN = 4
AMBIGUOUS_HOUR_25 = "ambiguous hour-25 value"  # a kind of warning

# The heading of each kind, and what to do about it.
_ADVICE_BY_KIND = {
    "unreadable value": "",
    "ambiguous date": "Add --date-order month-first or --date-order day-first.",
    "conflicting duplicate": (
        "Choose the value to keep with --duplicates first, last or mean (the average). If the file "
        "has several meters or other series, pick one with --where COLUMN=VALUE, or add them with "
        "--sum-over COLUMN."
    ),
    "gap": (
        "Fill the gaps with --fill previous or --fill interpolate, skip them with --omit-gaps, "
        "or choose other days with --from and --through."
    ),
}


class ImportProblems:
    """The errors (`found`) and warnings (`warned`) of one import, grouped by kind."""

    def __init__(self) -> None:
        self.found: dict[str, list[str]] = {kind: [] for kind in _ADVICE_BY_KIND}
        self.warned: dict[str, list[str]] = {}
        self._advice: dict[str, str] = {}

    def warn(self, message: str, kind: str = "") -> None:
        """Add a warning. Give `kind` if there may be many, to end with "and 5 more gaps"."""
        if kind:
            self.warned.setdefault(kind, []).append(message)
        else:
            self.warned[message] = [message]

    @property
    def warnings(self) -> list[str]:
        """Return the warnings to show: the first few of each kind, and a count of the rest."""
        shown = []
        for kind, messages in self.warned.items():
            shown += messages[:_SHOWN_OF_A_KIND]
            if len(messages) > _SHOWN_OF_A_KIND:
                more = counted(len(messages) - _SHOWN_OF_A_KIND, f"more {kind}")
                shown.append(f"... and {more} ({len(messages):,} in all).")
        return shown

    def add(self, kind: str, message: object) -> None:
        """Add an error, which `stop_if_any` will raise along with the others."""
        self.found[kind].append(str(message))

    def advise_instead(self, kind: str, advice: str) -> None:
        """Replace the advice for a kind of error, where the usual fix would give a wrong table.

        The earliest stage to find a cause has the best advice, so its advice is kept.
        """
        self._advice.setdefault(kind, advice)

    def stop_if_any(self, file: str) -> None:
        lines = []
        for kind, found in self.found.items():
            if not found:
                continue
            lines.append(f"{counted(len(found), kind)}:")
            lines += [f"  {text.removeprefix(f'{file}, ')}" for text in found[:_SHOWN_OF_A_KIND]]
            if len(found) > _SHOWN_OF_A_KIND:
                lines.append(f"  ... and {len(found) - _SHOWN_OF_A_KIND:,} more")
            if advice := self._advice.get(kind, _ADVICE_BY_KIND[kind]):
                lines.append(f"  {advice}")
        if lines:
            raise NwratesError("\n".join([f"{file}: not imported; nothing was written.", *lines]))


def consecutive_runs(numbers: Iterable[int]) -> Iterator[range]:
    """Group ascending numbers into ranges of consecutive numbers."""
    for _, pairs in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        yield range(run[0], run[-1] + 1)


def name_rows(numbers: Iterable[int]) -> str:
    """Return row numbers as a message gives them, such as 'row 5' or 'rows 5-9, 12'."""
    rows = sorted(set(numbers))
    runs = consecutive_runs(rows)
    spans = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    noun = "rows" if len(rows) > 1 else "row"
    return f"{noun} {some_of(spans, _ROWS_SHOWN)}"
