"""Keeps the rows that --where asks for, and says which of its values no row had."""

from collections.abc import Sequence
from itertools import chain

from nwrates.errors import NwratesError
from nwrates.importing.body import BodyRow
from nwrates.importing.header import SECTION, SourceHeader
from nwrates.importing.problems import ImportProblems
from nwrates.inputs.cells import cell_text, tidy
from nwrates.support.wording import some_of

_VALUES_SHOWN = 20
_SECTION = -1  # in place of a position


class WhereFilter:
    def __init__(self, where: Sequence[tuple[str, str]], header: SourceHeader) -> None:
        self._header = header
        # For each column's position, its texts by their lower case.
        self._wanted: dict[int, dict[str, str]] = {}
        self._twins: dict[int, list[int]] = {}  # other columns with the same heading
        for column, value in where:
            self._wanted.setdefault(self._position(column), {})[tidy(value).casefold()] = value
        self._seen: dict[int, dict[str, str]] = {position: {} for position in self._wanted}
        self._any_kept = False
        self.positions = [*self._wanted, *chain.from_iterable(self._twins.values())]

    def _position(self, column: str) -> int:
        header, found = self._header, self._header.matches(column)
        if column.casefold() == SECTION and not found:
            return _SECTION
        if len(found) > 1 and len({header.cells[at] for at in found}) == 1:
            self._twins[found[0]] = found[1:]
            return found[0]
        return header.position(column)

    def keeps(self, row: BodyRow) -> bool:
        is_kept = True
        for position, values in self._wanted.items():
            text = str(row.section) if position == _SECTION else cell_text(row.cells[position])
            if any(cell_text(row.cells[at]) != text for at in self._twins.get(position, ())):
                self._header.position(self._header.cells[position])  # it asks which is meant
            self._seen[position][text.casefold()] = text
            if text.casefold() not in values:
                is_kept = False
        if is_kept:
            self._any_kept = True
        return is_kept

    def _title(self, position: int) -> str:
        return SECTION if position == _SECTION else self._header.title(position)

    def report(self, problems: ImportProblems) -> None:
        """Once it has seen every row."""
        if not any(self._seen.values()):
            return
        file = self._header.reading.name
        if not self._any_kept:
            held = "; ".join(self._held_in(position) for position in self.positions)
            raise NwratesError(f"{file}: no row matches --where. The column {held}.")
        for position, values in self._wanted.items():
            title = self._title(position)
            for lower_case, value in values.items():
                if lower_case not in self._seen[position]:
                    problems.warn(f"{file}: no row has {value!r} in the column {title}.")

    def _held_in(self, position: int) -> str:
        texts = sorted(repr(text) for text in self._seen[position].values())
        return f"{self._title(position)} holds {some_of(texts, _VALUES_SHOWN)}"
