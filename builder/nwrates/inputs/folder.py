"""A user's folder of input tables, with a model's default tables behind it."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from nwrates.errors import NwratesError, suggestion
from nwrates.inputs.dates import DateOrder
from nwrates.inputs.files import SUFFIXES
from nwrates.inputs.rows import (
    CaseSettings,
    Entry,
    R,
    Row,
    by_spelling_key,
    holds,
    holds_days,
    holds_numbers,
    parse_row,
    require_unique,
    spelling_key,
    warn_of_far_future_years,
)
from nwrates.inputs.table_reader import DateHints, ExpectedColumns, date_orders_in, read_entries
from nwrates.support import progress
from nwrates.support.wording import counted

S = TypeVar("S", bound=CaseSettings)

OVERRIDES = "overrides"  # any model's folder may have this table
_SETTINGS = "settings"
_SETTINGS_COLUMNS = ExpectedColumns(("name", "value"), numeric=("value",), monthly=("value",))
_OVERRIDES_COLUMNS = ExpectedColumns(("key", "value"), numeric=("value",), dated=("value",))
# Hidden files, and the lock files of open spreadsheets.
_IGNORED_PREFIXES = (".", "~$")
_default_rows: dict[tuple[Path, type[Row]], list[Any]] = {}


class _ExampleOverlap:
    """How much of a user's table is still the made-up example's."""

    def __init__(self, own: Sequence[Row], example: Sequence[Row]) -> None:
        contents = {tuple(vars(row).values()) for row in example}
        shared = sum(tuple(vars(row).values()) in contents for row in own)
        has_names = any(isinstance(value, str) and value for value in chain.from_iterable(contents))
        enough = 1 if has_names else len(example) / 2  # rows without names may match by chance
        self.is_example = 0 < shared == len(own)
        self.has_leftovers = shared > 0 and shared >= enough
        self.is_replaced = bool(own and example) and not self.has_leftovers


class Linked(NamedTuple):
    """The results of another model's workbook, which take the place of some inputs."""

    file_name: str
    results: Mapping[str, float]
    made_up: bool


class InputFolder:
    """The tables of one case, and the warnings raised while reading them."""

    def __init__(
        self, defaults: Path, own: Path | None, given: Sequence[Entry] = (), *, blank: bool = False
    ) -> None:
        """Open the user's folder `own`, or the example if that is None.

        Each entry in `given` is a new value for the input whose key is the entry's column. A
        `blank` folder has the default rates and rules, and none of the example's tables.
        """
        self.is_blank = blank
        self.left_blank: set[str] = set()  # the settings whose cells are to start empty
        self.parsed_settings: Row | None = None
        self.warnings: list[str] = []  # includes the cautions
        self.cautions: list[str] = []  # without the folder's path, as the workbook shows them
        self.linked: Linked | None = None
        # Called with a table's name and its number of rows, before the rows are checked.
        self.on_rows_found: Callable[[str, int], None] = lambda table, rows: None
        self._given = list(given)
        self._defaults = defaults
        self._is_example = own is None and not blank
        self._folder = own or defaults
        self._date_order: DateOrder | None = None
        self._overlaps: dict[str, _ExampleOverlap] = {}
        self._tables_read = {_SETTINGS, OVERRIDES}
        self._own = {} if own is None else self._own_files(own)
        warn_of_far_future_years(given, self.caution)

    def caution(self, message: str) -> None:
        """Warn, in the workbook too, of something that is not used or probably not meant."""
        self.warnings.append(message)
        for folder in (self._folder, self._defaults):
            message = message.replace(f"{folder}{os.sep}", "")
        self.cautions.append(message)

    def leave_out(self, rows: Sequence[Row], why: str) -> None:
        """Caution that these rows of one file are not in the workbook."""
        if rows:
            others = f" and {counted(len(rows) - 1, 'other row')}" if len(rows) > 1 else ""
            self.caution(f"{rows[0].place}{others}: not used; {why}.")

    def is_own(self, name: str) -> bool:
        """Return whether the user supplied this table."""
        return name in self._own

    def has(self, name: str) -> bool:
        """Return whether the case has this table. Example tables never mix into a user's case."""
        return self.is_own(name) or (self._is_example and self._default(name).exists())

    def holds_example(self, name: str) -> bool:
        """Return whether a table that has been read holds nothing but rows of the example."""
        return name in self._overlaps and self._overlaps[name].is_example

    def optional(self, name: str, kind: type[R], *, history_ends_by: int | None = None) -> list[R]:
        """Return a table's rows, or none if the case does not have the table.

        `history_ends_by` is for a record of the past: no two-digit year is read as later than it.
        """
        if not self.has(name):
            return []
        if self.is_own(name):
            rows = self._rows(self._own[name], kind, history_ends_by)
        else:
            rows = self.default_rows(name, kind)
        self._tables_read.add(name)
        example = self.default_rows(name, kind) if self.is_own(name) and rows else rows
        self._overlaps[name] = _ExampleOverlap(rows, example)
        return rows

    def case_settings(self, kind: type[S], if_blank: Mapping[str, str] | None = None) -> S:
        """Return the settings. Read them first: they may give the other files' date order.

        In a blank folder, `if_blank` has values for some of the settings that were not given.
        """
        entries = self._settings_in(self.path_of(_SETTINGS), kind) if self.has(_SETTINGS) else {}
        entries |= self._settings_by_key(kind)
        if self.is_blank and if_blank:
            self.left_blank = if_blank.keys() - entries.keys()
            entries |= {
                name: Entry(if_blank[name], "--blank", 0, name, ".") for name in self.left_blank
            }
        required = [name for name, field in kind.model_fields.items() if field.is_required()]
        if missing := [name for name in required if name not in entries]:
            self.require(_SETTINGS)
            self.require_rows(_SETTINGS, missing)
        self.parsed_settings = settings = parse_row(kind, entries)
        if settings.date_order != "as-shown":
            self._date_order = settings.date_order
        return settings

    def table(self, name: str, kind: type[R]) -> list[R]:
        """Return the rows of the user's table, or else of the published default."""
        rows = self._rows(self.path_of(name), kind)
        self._tables_read.add(name)
        return rows

    def default_rows(self, name: str, kind: type[R]) -> list[R]:
        """Return a default table's rows, read once per process. None has an ambiguous date."""
        key = self._default(name), kind
        if key not in _default_rows:
            _default_rows[key] = self._rows(*key)
        return list(_default_rows[key])

    def review(self) -> None:
        """Caution about unused tables and leftover example rows, once the model has read all."""
        for name, path in self._own.items():
            if name not in self._tables_read and self._has_rows(name):
                self.caution(f"{path}: not used, because none of your other inputs need it.")
        settings, tables = self.parsed_settings, self._overlaps
        made_up = isinstance(settings, CaseSettings) and settings.made_up
        if made_up and not any(table.is_replaced for table in tables.values()):
            return  # it is still the example, perhaps with a few values changed
        if left := sorted(self.path_of(name).name for name in tables if tables[name].has_leftovers):
            self.caution(
                f"Rows of sample data are still in {', '.join(left)}, and are included in "
                "the results. Delete the rows that are not yours."
            )

    def _has_rows(self, name: str) -> bool:
        headings = self._default(name).read_text("utf-8").partition("\n")[0].split(",")
        columns = ExpectedColumns(required=(), optional=headings)
        try:
            return bool(read_entries(self._own[name], columns, lambda _: None))
        except NwratesError:  # whatever it holds is not used either
            return True

    def require(self, name: str, because: str = "") -> None:
        if not self.has(name):
            required = f"It is required {because.strip()}".strip()
            raise NwratesError(f"{self._folder}: {name}.csv is missing. {required}.")

    def require_a_row(self, name: str, rows: Sequence[Row]) -> None:
        if not rows:
            raise NwratesError(f"{self.path_of(name)}: the file has no data rows.")

    def _rows(self, path: Path, kind: type[R], history_ends_by: int | None = None) -> list[R]:
        progress.report(f"reading {path.name}", 0.05)
        fields = kind.model_fields
        columns = ExpectedColumns(
            required=[column for column, field in fields.items() if field.is_required()],
            optional=[column for column, field in fields.items() if not field.is_required()],
            numeric=[column for column, field in fields.items() if holds_numbers(field)],
            dated=[column for column, field in fields.items() if holds_days(field)],
            monthly=[column for column, field in fields.items() if holds(field, date)],
        )
        entries = self._entries(path, columns, history_ends_by)
        for table in (name for name, own in self._own.items() if own == path):
            self.on_rows_found(table, len(entries))
        return [parse_row(kind, row) for row in entries]

    def _entries(
        self, path: Path, columns: ExpectedColumns, history_ends_by: int | None = None
    ) -> list[dict[str, Entry]]:
        hints = DateHints(self._date_order, lambda: self._folder_date_order, history_ends_by)
        return read_entries(path, columns, self.warnings.append, hints, self.caution)

    @cached_property
    def _folder_date_order(self) -> DateOrder | None:
        """Return the date order that the folder's files show, as one person saves all alike."""
        shown = {order for path in self._own.values() for order in date_orders_in(path)}
        return shown.pop() if len(shown) == 1 else None

    def rows_by_name(
        self, table: str, kind: type[R], names: Collection[str], *, may_omit: Collection[str] = ()
    ) -> dict[str, R]:
        """Read a table whose `name` column has each name once.

        A `may_omit` name takes the default table's row, or is left out if that has none either.
        """
        self._tables_read.add(table)
        by_name = self._named_rows(self.path_of(table), kind, names)
        if omitted := [name for name in may_omit if name not in by_name]:
            defaults = self._named_rows(self._default(table), kind, names)
            by_name |= {name: defaults[name] for name in omitted if name in defaults}
        missing = [name for name in names if name not in by_name and name not in may_omit]
        self.require_rows(table, missing)
        return {name: by_name[name] for name in names if name in by_name}

    def _named_rows(self, path: Path, kind: type[R], names: Collection[str]) -> dict[str, R]:
        known = by_spelling_key(names)
        rows, by_name = self._rows(path, kind), {}
        require_unique(rows, "name", lambda row: spelling_key(row.entry("name").text), "name")
        for row in rows:
            found = row.entry("name").text
            if spelling_key(found) not in known:
                raise row.fault(
                    "name",
                    f"one of the names in the {path.stem}.csv that `nwrates init` writes",
                    suggestion(found, names),
                )
            by_name[known[spelling_key(found)]] = row
        return by_name

    def require_rows(self, table: str, missing: Collection[str]) -> None:
        if missing:
            raise NwratesError(f"{self.path_of(table)}: there is no row for {'; '.join(missing)}.")

    def path_of(self, table: str) -> Path:
        return self._own.get(table, self._default(table))

    def settings(self, kind: type[R]) -> R:
        """Return the settings, keeping the default for each that the user's file leaves out."""
        entries = self._settings_in(self._default(_SETTINGS), kind)
        if self.is_own(_SETTINGS):
            entries |= self._settings_in(self._own[_SETTINGS], kind)
        self.parsed_settings = settings = parse_row(kind, entries | self._settings_by_key(kind))
        return settings

    def cell_entries(self) -> list[Entry]:
        """Return new values for single cells, keyed by `column`. Read the settings first."""
        entries = [*self._overrides, *self._given]
        return [
            entry._replace(date_order=self._date_order or entry.date_order) for entry in entries
        ]

    @cached_property
    def _overrides(self) -> list[Entry]:
        if not self.is_own(OVERRIDES):
            return []
        rows = self._entries(self._own[OVERRIDES], _OVERRIDES_COLUMNS)
        return [row["value"]._replace(column=row["key"].text) for row in rows]

    def _settings_by_key(self, kind: type[R]) -> dict[str, Entry]:
        """Take the settings out of overrides.csv and `--set`, which wins, and return them.

        A setting may shape the workbook, so it cannot wait to be typed into a cell.
        """
        known = by_spelling_key(kind.model_fields)
        taken: dict[str, Entry] = {}
        for entry in [*self._overrides, *self._given]:
            name = known.get(spelling_key(entry.column))
            if name is None or entry.text[1:2] == "=":  # such as +=, which needs the cell's value
                continue
            if name in taken and taken[name].file == entry.file and not entry.row:
                raise entry.fault(
                    "only one value for the setting", f" It is also given as {taken[name].column}."
                )
            taken[name] = entry
            # It also replaces an earlier change to the same setting.
            for other in list(self._overrides):
                is_same_setting = known.get(spelling_key(other.column)) == name
                if is_same_setting and (not entry.row or other.row <= entry.row):
                    self._overrides.remove(other)
            self._given = [other for other in self._given if other is not entry]
        return taken

    def _default(self, name: str) -> Path:
        return self._defaults / f"{name}.csv"

    def _settings_in(self, path: Path, kind: type[R]) -> dict[str, Entry]:
        known = by_spelling_key(kind.model_fields)
        entries: dict[str, Entry] = {}
        for row in self._entries(path, _SETTINGS_COLUMNS):
            name = known.get(spelling_key(row["name"].text))
            if name is None:
                advice = suggestion(row["name"].text, known.values())
                raise row["name"].fault("one of " + ", ".join(known.values()), advice)
            if name in entries:
                advice = f" This row duplicates row {entries[name].row}."
                raise row["name"].fault("one row for each setting", advice)
            entries[name] = row["value"]._replace(column=name)
        return entries

    def _own_files(self, folder: Path) -> dict[str, Path]:
        try:
            paths = sorted(folder.iterdir())
        except OSError as error:
            raise NwratesError(
                f"{folder}: cannot open the input folder ({error.strerror})."
            ) from error
        expected = sorted(path.name for path in self._defaults.glob("*.csv"))
        tables = by_spelling_key(Path(name).stem for name in expected)
        tables[OVERRIDES] = OVERRIDES
        own: dict[str, Path] = {}
        for path in paths:
            if path.name.startswith(_IGNORED_PREFIXES) or path.is_dir():
                continue
            table = tables.get(spelling_key(path.stem))
            if table is None or path.suffix.lower() not in SUFFIXES:
                advice = suggestion(path.name, expected)
                # A misnamed table would be missed in the results. A note or a workbook would not.
                could_be_table = path.suffix.lower() in (".csv", ".tsv") or bool(advice)
                say = self.caution if could_be_table else self.warnings.append
                say(f"{path}: not used, because the file name is not recognized.{advice}")
            elif own.setdefault(table, path) != path:
                raise NwratesError(
                    f"{own[table]} and {path} are the same table. Keep only one of the two files."
                )
        if not own:
            self.warnings.append(
                f"{folder}: the folder has none of the input files ({', '.join(expected)})."
            )
        return own
