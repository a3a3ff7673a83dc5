"""Builds the proposed command line, with placeholders for choices that only the user can make."""

import os
import re
import shlex
from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from pathlib import Path
from typing import NamedTuple, cast

from nwrates.importing.request import ImportRequest, parse_across_option, parse_unit_option
from nwrates.inputs.dates import DateOrder
from nwrates.support.wording import some_of

_CHOICES_SHOWN = 24
_NEEDS_NO_QUOTES = re.compile(r"[\w.,:/=+@-]+")
_IS_SAFE_IN_DOUBLE_QUOTES = re.compile(r"[^\"$`\\!%]*")


class _Option(NamedTuple):
    name: str  # empty if the choices are themselves options
    value: str
    choice: str = ""  # the line that explains its CHOOSE_ word
    guess: str = ""  # what a trial puts in place of that word


class Command:
    """The options of a proposed command, which can be printed, and tried as a request."""

    def __init__(self, source: Path) -> None:
        self._source = f"./{source}" if str(source).startswith("-") else str(source)
        self._options: list[_Option] = []

    def add(self, option: str, value: str) -> None:
        self._options.append(_Option(option, value))

    def choose(
        self,
        option: str,
        what: str,
        choices: Sequence[str],
        meaning: str,
        *,
        start: str = "",
        guess: str | None = None,
    ) -> None:
        """Add a CHOOSE_ placeholder, preceded by `start`, such as NAME=.

        With no `option`, the choices are themselves options. Trials use `guess`, or the first.
        """
        word = f"CHOOSE_{what}"
        among = f": {some_of(choices, _CHOICES_SHOWN, ' | ')}" if choices else ""
        guess = choices[0] if guess is None else guess
        self._options.append(_Option(option, start + word, f"  {word}, {meaning}{among}", guess))

    def without(self, option: str, start: str = "") -> "Command":
        """Return a copy that lacks the option, where its value starts with `start`."""
        other = copy(self)
        other._options = [
            each
            for each in self._options
            if each.name != option or not each.value.startswith(start)
        ]
        return other

    @property
    def choices(self) -> list[str]:
        """Return a line for each CHOOSE_ word."""
        return [option.choice for option in self._options if option.choice]

    @property
    def guesses(self) -> list[str]:
        return [option.guess.removeprefix("--") for option in self._options if option.guess]

    def request(self) -> ImportRequest:
        """Return the request that the command makes, with a guess for each CHOOSE_ word."""
        given: dict[str, list[str]] = defaultdict(list)
        for name, value, choice, guess in self._options:
            if not name:
                name, _, value = guess.partition(" ")
            elif choice:
                value = value.rpartition("CHOOSE_")[0] + guess
            given[name].append(value)
        one = {name: values[-1] for name, values in given.items()}

        def pairs(option: str) -> list[tuple[str, str]]:
            return [value.partition("=")[::2] for value in given[option]]

        return ImportRequest(
            source=Path(self._source),
            out=Path(),
            time=given["--time"],
            hour=one.get("--hour"),
            until=one.get("--until"),
            columns=dict(pairs("--column")),
            add=pairs("--add"),
            sum_over=given["--sum-over"],
            across=parse_across_option(one.get("--across")),
            where=pairs("--where"),
            units=parse_unit_option(dict(pairs("--unit"))),
            table=one.get("--as", "hourly"),
            zone=one.get("--zone"),
            stamps=one.get("--stamps"),
            hour_25=one.get("--hour-25"),
            fill=one.get("--fill"),
            duplicates=one.get("--duplicates"),
            date_order=cast(DateOrder | None, one.get("--date-order")),
        )

    def text(self, *, writes: bool = True) -> str:
        """Return the command line. `writes` adds an output file's name."""
        words = ["nwrates", "import", self._source, *([_free_name()] if writes else [])]
        words += [word for option in self._options for word in option[:2] if word]
        return " ".join(map(quoted, words))

    def lines(self, *, writes: bool = True) -> list[str]:
        """Return the choices and the command to print."""
        run = "Then run:" if self.choices else "Run:"
        return [*choice_lines(self.choices), "", run, self.text(writes=writes)]


def choice_lines(choices: Sequence[str]) -> list[str]:
    heading = "nwrates needs a few more details. Replace each CHOOSE_ word with your choice:"
    return ["", heading, *dict.fromkeys(choices)] if choices else []


def quoted(word: str) -> str:
    """Quote a word for the shell, in double quotes if possible, since those work in Windows."""
    if _NEEDS_NO_QUOTES.fullmatch(word):
        return word
    if _IS_SAFE_IN_DOUBLE_QUOTES.fullmatch(word) or (os.name == "nt" and '"' not in word):
        return f'"{word}"'
    return shlex.quote(word)


def _free_name() -> str:
    name, number = "imported.csv", 1
    while os.path.exists(name):
        number += 1
        name = f"imported-{number}.csv"
    return name
