"""Gathers what is wrong with a file, so that one message can tell all of it."""

from collections.abc import Iterable, Iterator

from nwrates.errors import NwratesError
from nwrates.support.wording import counted, some_of

_SHOWN_OF_A_KIND = 8
_ROWS_SHOWN = 4
HOUR_25 = "doubtful autumn day"  # a kind of warning

# The heading of each kind, and what to do about it.
_ADVICE_BY_KIND = {
    "unusable cell": "",
    "ambiguous date": "Give --date-order month-first or --date-order day-first.",
    "conflicting duplicate": (
        "Choose with --duplicates first, last or mean; "
        "or, if the file holds several series, pick one with --where."
    ),
    "gap": (
        "Fill with --fill previous or --fill interpolate, leave out with --omit-gaps, "
        "or choose other days with --from and --through."
    ),
}


class ImportProblems:
    def __init__(self) -> None:
        self.found: dict[str, list[str]] = {kind: [] for kind in _ADVICE_BY_KIND}
        self.warned: dict[str, list[str]] = {}  # by kind
        self._advice = dict(_ADVICE_BY_KIND)

    def warn(self, message: str, kind: str = "") -> None:
        """`kind` is for one that may come many times, as in "and 5 more gaps"."""
        if kind:
            self.warned.setdefault(kind, []).append(message)
        else:
            self.warned[message] = [message]

    @property
    def warnings(self) -> list[str]:
        shown = []
        for kind, messages in self.warned.items():
            shown += messages[:_SHOWN_OF_A_KIND]
            if len(messages) > _SHOWN_OF_A_KIND:
                more = counted(len(messages) - _SHOWN_OF_A_KIND, f"more {kind}")
                shown.append(f"... and {more} ({len(messages):,} in all).")
        return shown

    def add(self, kind: str, message: object) -> None:
        self.found[kind].append(str(message))

    def advise_instead(self, kind: str, advice: str) -> None:
        """Where the usual remedy would give a wrong table."""
        self._advice[kind] = advice

    def stop_if_any(self, file: str) -> None:
        lines = []
        for kind, found in self.found.items():
            if not found:
                continue
            lines.append(f"{counted(len(found), kind)}:")
            lines += [f"  {text.removeprefix(f'{file}, ')}" for text in found[:_SHOWN_OF_A_KIND]]
            if len(found) > _SHOWN_OF_A_KIND:
                lines.append(f"  ... and {len(found) - _SHOWN_OF_A_KIND:,} more")
            if self._advice[kind]:
                lines.append(f"  {self._advice[kind]}")
        if lines:
            raise NwratesError("\n".join([f"{file}: not imported; nothing was written.", *lines]))


def runs_in(numbers: Iterable[int]) -> Iterator[range]:
    """Rising numbers, as ranges of consecutive ones."""
    start = stop = None
    for number in numbers:
        if number != stop:
            if start is not None and stop is not None:
                yield range(start, stop)
            start = number
        stop = number + 1
    if start is not None and stop is not None:
        yield range(start, stop)


def rows_named(numbers: Iterable[int]) -> str:
    """Such as 'row 5' or 'rows 5-9, 12'."""
    rows = sorted(set(numbers))
    runs = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs_in(rows)]
    noun = "rows" if len(rows) > 1 else "row"
    return f"{noun} {some_of(runs, _ROWS_SHOWN)}"
