"""Lists the changes to what formulas refer to by name: defined names, tables and spans of sheets.

Each change has as its cells the formulas that use it, so it can be traced and tried like any edit.
"""

from collections.abc import Iterator
from functools import cached_property

from nwrates.analysis.diff.aligning.workbooks import Alignment
from nwrates.analysis.diff.differences import Difference, presentation_difference
from nwrates.reports import Change
from nwrates.workbook.precedents import Precedents
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.contents import CellPlace
from nwrates.xlsx.formula_terms import terms_of
from nwrates.xlsx.names import DefinedName, NameKey, Names

_NAME, _TABLE = "name", "table"


class _Side:
    """One workbook's definitions, and the formulas that use each."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.names = next((sheet.names for sheet in workbook.sheets.values()), Names())
        self.definitions = {
            key: (_NAME, name)
            for key, name in self.names.defined.items()
            if not name.name.startswith("_xl")  # the program's own, such as a print area
        } | {
            ("", key): (_TABLE, DefinedName("", table.name, str(table.cells)))
            for key, table in self.names.tables.items()
        }

    @cached_property
    def users(self) -> dict[NameKey, list[CellPlace]]:
        return Precedents(self.workbook).users_of_names()


def definition_changes(alignment: Alignment) -> list[Difference]:
    """Return the changes. An addition that alters no existing formula is one of presentation."""
    comparer = _Comparer(alignment)
    return [*comparer.names_and_tables(), *comparer.spans()]


class _Comparer:
    def __init__(self, alignment: Alignment) -> None:
        self._alignment = alignment
        self._old, self._new = _Side(alignment.old), _Side(alignment.new)

    def names_and_tables(self) -> Iterator[Difference]:
        for old_key, new_key in self._paired_keys():
            old, new = self._old.definitions.get(old_key), self._new.definitions.get(new_key)
            home = self._alignment.by_old.get(old_key[0])
            meanings = [terms_of(found[1].meaning) for found in (old, new) if found]
            if old and new and self._alignment.is_same_formula(home, *meanings):
                continue
            noun, (sheet, name, _) = new or self._old.definitions[old_key]
            users = self._users(old_key, new_key)
            is_visible = noun == _TABLE or any(
                (found[1].sheet, found[1].name) in side.workbook.settings.names
                for side, found in ((self._old, old), (self._new, new))
                if found
            )
            if not users and not is_visible:  # add-ins keep their settings in hidden names
                continue
            before, after = (f"={found[1].meaning}" if found else "" for found in (old, new))
            is_alike = before.casefold() == after.casefold() or terms_of(before) == terms_of(after)
            if not users and "[" in before and is_alike:
                continue  # LibreOffice renumbers the links that only such leftover names use
            sheet, verb = home.new if home else "", "changed" if old else "added"
            description = f"{noun.capitalize()} {verb if new else 'removed'}"
            if any(map(self._is_unedited, users)) or (old and noun == _NAME):
                label, texts = f"The {noun} {name}", (before or "nothing", after or "nothing")
                yield _edit(Change("formula", name, label, sheet, "", *texts), description, users)
            else:
                yield presentation_difference(f"{description}: {name}", sheet, "", before, after)

    def spans(self) -> Iterator[Difference]:
        """Yield each span such as Jan:Dec that a sheet was moved into or out of."""
        old_names, new_names, pairs = self._old.names, self._new.names, self._alignment.pairs
        renamed = {pair.old: pair.new for pair in pairs}
        if [renamed[name] for name in old_names.sheets if name in renamed] == [*renamed.values()]:
            return
        for key in [key for key in self._old.users if ":" in key[1]]:
            ends = [self._alignment.by_old.get(end) for end in key[1].split(":")]
            span = ":".join(end.new if end else "" for end in ends)
            was, now = old_names.sheets_in(key[1]), new_names.sheets_in(span)
            kept = {renamed[name] for name in was if name in renamed}
            if now and kept != set(now).intersection(renamed.values()):
                texts = ", ".join(was), ", ".join(now)
                change = Change("formula", span, f"The sheets {span}", "", "", *texts)
                users = self._users(key, ("", span.casefold()))
                yield _edit(change, "Sheets moved into or out of a 3-D reference", users)

    def _paired_keys(self) -> list[tuple[NameKey, NameKey]]:
        """Return each definition's key in both workbooks, unless its sheet is in only one."""
        sheets = {key: pair.new.casefold() for key, pair in self._alignment.by_old.items()}
        sheets[""] = ""
        origins = {new: old for old, new in sheets.items()}
        keys = [(old, name) for old, name in self._old.definitions if old in sheets]
        keys += [(origins[new], name) for new, name in self._new.definitions if new in origins]
        return [((old, name), (sheets[old], name)) for old, name in dict.fromkeys(keys)]

    def _users(self, old_key: NameKey, new_key: NameKey) -> list[tuple[CellPlace, CellPlace]]:
        """Return both places of each cell that is a formula in both, and uses it in either."""
        alignment = self._alignment
        pairs: set[tuple[CellPlace | None, CellPlace | None]]
        pairs = {(old, alignment.new_place(old)) for old in self._old.users.get(old_key, ())}
        pairs |= {(alignment.old_place(new), new) for new in self._new.users.get(new_key, ())}
        return sorted(
            (old, new)
            for old, new in pairs
            if old and old[1:] in alignment.old.terms[old[0]]
            if new and new[1:] in alignment.new.terms[new[0]]
        )

    def _is_unedited(self, places: tuple[CellPlace, CellPlace]) -> bool:
        (old, new), alignment = places, self._alignment
        terms = alignment.old.terms[old[0]][old[1:]], alignment.new.terms[new[0]][new[1:]]
        return terms[0].pattern == terms[1].pattern


def _edit(change: Change, description: str, users: list[tuple[CellPlace, CellPlace]]) -> Difference:
    olds, news = tuple(old for old, _ in users), tuple(new for _, new in users)
    return Difference(change, description, old_cells=olds, new_cells=news)
