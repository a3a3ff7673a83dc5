"""A user's folder of input tables, laid over a model's defaults."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from nwrates import progress
from nwrates.errors import NwratesError, suggestion
from nwrates.inputs.dates import Order
from nwrates.inputs.files import SUFFIXES
from nwrates.inputs.rows import (
    CaseSettings,
    Entry,
    R,
    Row,
    holds_days,
    holds_numbers,
    parse_row,
    require_unique,
    spelling_key,
)
from nwrates.inputs.tables import Columns, read_entries

S = TypeVar("S", bound=CaseSettings)

OVERRIDES = "overrides"  # any model's folder may have this table
_SETTINGS = "settings"
_SETTINGS_COLUMNS = Columns(required=("name", "value"), optional=(), numeric=("value",))
_OVERRIDES_COLUMNS = Columns(required=("key", "value"), optional=(), numeric=("value",))
# Hidden files, and the lock files of open spreadsheets.
_IGNORED_PREFIXES = (".", "~$")


class Linked(NamedTuple):
    """The results of another model's workbook, which take the place of some inputs."""

    file_name: str
    results: Mapping[str, float]
    made_up: bool


class InputFolder:
    def __init__(self, defaults: Path, own: Path | None, given: Sequence[Entry] = ()) -> None:
        """Each of `given` has a new value for the input whose key is its column."""
        self.given = list(given)  # those that are settings leave it as they are read
        self.settings_read: Row | None = None
        self.warnings: list[str] = []
        self.linked: Linked | None = None
        self._defaults = defaults
        self._is_example = own is None
        self._folder = own or defaults
        self._date_order: Order | None = None
        self._own = {} if own is None else self._own_files(own)

    def is_own(self, name: str) -> bool:
        """Whether the user supplied this table."""
        return name in self._own

    def has(self, name: str) -> bool:
        """Whether the case has this table. An example's tables never mix into a user's case."""
        return self.is_own(name) or (self._is_example and self._default(name).exists())

    def optional(self, name: str, kind: type[R]) -> list[R]:
        return self.table(name, kind) if self.has(name) else []

    def required(
        self, name: str, kind: type[R], because: str = "", *, may_be_empty: bool = False
    ) -> list[R]:
        self._require(name, because)
        return self.table(name, kind, at_least_one=not may_be_empty)

    def case_settings(self, kind: type[S]) -> S:
        """Read these first: they may say how the other files spell their dates."""
        entries = self._settings_in(self.path_of(_SETTINGS), kind) if self.has(_SETTINGS) else {}
        entries |= self._given_settings(kind)
        required = [name for name, field in kind.model_fields.items() if field.is_required()]
        if missing := [name for name in required if name not in entries]:
            self._require(_SETTINGS)
            self.require_rows(_SETTINGS, missing)
        self.settings_read = settings = parse_row(kind, entries)
        if settings.date_order != "as-shown":
            self._date_order = settings.date_order
        return settings

    def table(self, name: str, kind: type[R], *, at_least_one: bool = False) -> list[R]:
        return self._rows(self.path_of(name), kind, at_least_one)

    def _require(self, name: str, because: str = "") -> None:
        if not self.has(name):
            raise NwratesError(f"{self._folder}: found no {name}.csv; it is required{because}.")

    def _rows(self, path: Path, kind: type[R], at_least_one: bool = False) -> list[R]:
        progress.report(f"reading {path.name}", 0.05)
        fields = kind.model_fields
        columns = Columns(
            required=[column for column, field in fields.items() if field.is_required()],
            optional=[column for column, field in fields.items() if not field.is_required()],
            numeric=[column for column, field in fields.items() if holds_numbers(field)],
            dated=[column for column, field in fields.items() if holds_days(field)],
        )
        entries = read_entries(path, columns, self.warnings.append, self._date_order)
        if at_least_one and not entries:
            raise NwratesError(f"{path}: found no rows under the header; wanted at least one.")
        return [parse_row(kind, row) for row in entries]

    def rows_by_name(
        self, table: str, kind: type[R], names: Collection[str], *, over_defaults: bool = False
    ) -> dict[str, R]:
        """A table with one row for each of these names, in its `name` column."""
        known = {spelling_key(name): name for name in names}
        by_name = {}
        for path in dict.fromkeys([self._default(table)] * over_defaults + [self.path_of(table)]):
            rows = self._rows(path, kind)
            require_unique(rows, "name", lambda row: spelling_key(row.entry("name").text), "name")
            for row in rows:
                found = row.entry("name").text
                if spelling_key(found) not in known:
                    raise row.fault("name", "one of the template's names", suggestion(found, names))
                by_name[known[spelling_key(found)]] = row
        self.require_rows(table, [name for name in names if name not in by_name])
        return by_name

    def require_rows(self, table: str, missing: Collection[str]) -> None:
        if missing:
            raise NwratesError(f"{self.path_of(table)}: found no row for {'; '.join(missing)}.")

    def path_of(self, table: str) -> Path:
        return self._own.get(table, self._default(table))

    def settings(self, kind: type[R]) -> R:
        """A setting that the user's file leaves out keeps its default."""
        entries = self._settings_in(self._default(_SETTINGS), kind)
        if self.is_own(_SETTINGS):
            entries |= self._settings_in(self._own[_SETTINGS], kind)
        self.settings_read = settings = parse_row(kind, entries | self._given_settings(kind))
        return settings

    def overrides(self) -> list[Entry]:
        """New values for single inputs, each with its key as its column."""
        if not self.is_own(OVERRIDES):
            return []
        rows = read_entries(self._own[OVERRIDES], _OVERRIDES_COLUMNS, self.warnings.append)
        return [row["value"]._replace(column=row["key"].text) for row in rows]

    def _given_settings(self, kind: type[R]) -> dict[str, Entry]:
        """A setting may shape the workbook, so it cannot wait to be typed into a cell."""
        taken = {
            entry.column: entry
            for entry in self.given
            if entry.column in kind.model_fields and entry.text[1:2] != "="
        }
        self.given = [
            entry for entry in self.given if entry.column not in taken or entry.text[1:2] == "="
        ]
        return taken

    def _default(self, name: str) -> Path:
        return self._defaults / f"{name}.csv"

    def _settings_in(self, path: Path, kind: type[R]) -> dict[str, Entry]:
        known = {spelling_key(name): name for name in kind.model_fields}
        entries: dict[str, Entry] = {}
        for row in read_entries(path, _SETTINGS_COLUMNS, self.warnings.append):
            name = known.get(spelling_key(row["name"].text))
            if name is None:
                advice = suggestion(row["name"].text, known.values())
                raise row["name"].fault("one of " + ", ".join(known.values()), advice)
            if name in entries:
                advice = f" This row duplicates row {entries[name].row}."
                raise row["name"].fault("one row for each setting", advice)
            entries[name] = row["value"]._replace(column=f"value of {name}")
        return entries

    def _own_files(self, folder: Path) -> dict[str, Path]:
        try:
            paths = sorted(folder.iterdir())
        except OSError as error:
            raise NwratesError(f"{folder}: not a folder of inputs ({error.strerror}).") from error
        expected = sorted(path.name for path in self._defaults.glob("*.csv"))
        tables = {spelling_key(Path(name).stem): Path(name).stem for name in expected}
        tables[OVERRIDES] = OVERRIDES
        own: dict[str, Path] = {}
        for path in paths:
            if path.name.startswith(_IGNORED_PREFIXES) or path.is_dir():
                continue
            table = tables.get(spelling_key(path.stem))
            if table is None or path.suffix.lower() not in SUFFIXES:
                advice = suggestion(path.name, expected)
                self.warnings.append(f"{path}: the file is not recognised.{advice}")
            elif own.setdefault(table, path) != path:
                raise NwratesError(f"{own[table]} and {path} are the same table; keep one.")
        if not own:
            self.warnings.append(f"{folder}: holds none of {', '.join(expected)}.")
        return own
