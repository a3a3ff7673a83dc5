"""How a model declares an input table: a class with a field for each column, and its `table`.

The reader, the cells with their validation and guards, extraction and the manual's column
reference all follow from that one declaration.
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from typing import Annotated, ClassVar, TypeVar

from pydantic import Field

from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import NotNegativeOrBlank, Row, column, require_unique
from nwrates.models.shared import extractors
from nwrates.models.shared.row_rules import RowRule, require_rules
from nwrates.support.pacific_time import FISCAL_MONTHS

MONTH_TITLES = [month.capitalize() for month in FISCAL_MONTHS]
USUAL_YEARS, MAX_YEARS = 2, 3  # in a rate period
OneToThree = Annotated[int, Field(ge=1, le=MAX_YEARS)]  # a number of years, or one of those years


class IfAbsent(Enum):
    """What it means when a user's folder lacks the file. The values are the manual's words."""

    EMPTY = "Optional."
    REFUSED = "Required."
    TEMPLATE = "If the file is left out, the values that `nwrates init` writes are used, not zeros."


@dataclass(frozen=True)
class InputTable:
    name: str  # of its file, and the start of its inputs' keys
    meaning: str
    if_absent: IfAbsent = IfAbsent.EMPTY
    needs_a_row: bool = False
    unique: tuple[str, ...] = ()  # no two rows may agree in all of these columns
    one_row_for: str = ""  # what those columns stand for in a message, if not their names
    rules: tuple[RowRule, ...] = ()
    extractor: extractors.Extractor = extractors.plain_list
    # For a table of named values, with one row for each in its `name` column:
    names: Collection[str] = ()
    # Those that take the template's row if they are left out. A value that a later release adds
    # belongs here, so that the folders saved before it stay valid.
    may_omit: Collection[str] = ()


class TableRow(Row):
    table: ClassVar[InputTable]


T = TypeVar("T", bound=TableRow)


def settings_table(if_absent: IfAbsent) -> InputTable:
    """Return the table declaration for the class whose fields are a model's settings."""
    meaning = "Each setting is a row, under the columns `name` and `value`."
    return InputTable("settings", meaning, if_absent, extractor=extractors.settings)


def read_table(
    folder: InputFolder,
    kind: type[T],
    *,
    required_because: str = "",
    is_waived: bool = False,
    history_ends_by: int | None = None,
) -> list[T]:
    """Read a table's rows, refusing any that break its declaration.

    `required_because` is for an optional table that this case needs, as in "to bill imbalance".
    `is_waived` is for a required table that this case can do without.
    `history_ends_by` is for a record of the past: no two-digit year is read as later.
    """
    table = kind.table
    if table.if_absent is IfAbsent.TEMPLATE:
        rows = folder.table(table.name, kind)
    elif folder.is_blank:
        return []
    else:
        if (table.if_absent is IfAbsent.REFUSED and not is_waived) or required_because:
            folder.require(table.name, required_because)
        rows = folder.optional(table.name, kind, history_ends_by=history_ends_by)
    if required_because or (table.needs_a_row and not is_waived and folder.has(table.name)):
        folder.require_a_row(table.name, rows)
    _require_unique_rows(rows, table)
    require_rules(rows, table.rules)
    return rows


def read_named_values(folder: InputFolder, kind: type[T]) -> dict[str, T]:
    table = kind.table
    return folder.rows_by_name(table.name, kind, table.names, may_omit=table.may_omit)


def _require_unique_rows(rows: list[T], table: InputTable) -> None:
    if not table.unique:
        return

    def identity(row: T) -> tuple[str, ...]:
        return tuple(str(getattr(row, name)).casefold() for name in table.unique)

    if rows:  # the error is shown in the first of these columns that the file has
        blamed = next(name for name in table.unique if rows[0].has_column(name))
        what = table.one_row_for or " and ".join(table.unique).replace("_", " ")
        require_unique(rows, blamed, identity, what)


class TwelveMonths(Row):
    """The columns of a table that has a value for each month of a fiscal year."""

    oct: NotNegativeOrBlank = column("The value for October")
    nov: NotNegativeOrBlank = column("The value for November")
    dec: NotNegativeOrBlank = column("The value for December")
    jan: NotNegativeOrBlank = column("The value for January")
    feb: NotNegativeOrBlank = column("The value for February")
    mar: NotNegativeOrBlank = column("The value for March")
    apr: NotNegativeOrBlank = column("The value for April")
    may: NotNegativeOrBlank = column("The value for May")
    jun: NotNegativeOrBlank = column("The value for June")
    jul: NotNegativeOrBlank = column("The value for July")
    aug: NotNegativeOrBlank = column("The value for August")
    sep: NotNegativeOrBlank = column("The value for September")

    @property
    def by_month(self) -> list[float | None]:
        """Return the values from October to September."""
        return [getattr(self, month) for month in FISCAL_MONTHS]
