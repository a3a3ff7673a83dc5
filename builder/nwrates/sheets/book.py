"""A workbook under construction: a model's sheets, with its results, checks and notes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from nwrates.errors import NwratesError
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Chart, Sheet, Wording
from nwrates.sheets.styles import Role

TYPED_OVER = "See the Layout sheet for cells that were deleted, moved or typed over."
FROM_OUTSIDE = "Assumption (not in the source documents):"  # in Notes, before such a rule
MADE_UP = "This example is sample data. Its names and numbers are made up."


@dataclass(frozen=True)
class ListedResult:
    key: str
    label: str | Expr
    cell: Ref
    headline: bool


@dataclass(frozen=True)
class Check:
    claim: Wording
    found: Expr
    remedy: Wording
    is_difference: bool  # else a count of faults, which has to be exactly 0


@dataclass(frozen=True)
class Caution:
    """Inputs that are legal but probably not meant, or that have no effect."""

    subject: str
    count: Expr  # of the inputs to which it applies
    advice: str
    first: Expr | None = None  # text that names the first of them
    by_row: Ref | None = None  # a list's column of remarks
    row_sources: Sequence[str] = ()  # where each of that list's rows came from
    # In place of `first`: the position of the first of them, and what names it from there.
    position: Expr | None = None
    name_at: Callable[[Ref], Expr] | None = None
    is_lasting: bool = False  # may stand with right inputs, so it is listed last and hides no other


@dataclass(frozen=True)
class PublishedValue:
    """A result as the publication prints it. `cause` explains a known difference."""

    key: str
    printed: float
    places: int
    cause: str = ""
    rounding_limit: float = 0  # the largest difference that this cause can explain


@dataclass(frozen=True)
class Stack:
    """One tab that holds several sheets, one under another. See tables/stacking.py."""

    name: str
    role: Role
    title: str
    remark: str
    parts: tuple[str, ...]  # by the names under which they are made
    # A column serves every part, so none may have all the width that it asks for.
    widest_first_column: float = 46
    widest_column: float = 20
    most_parts_unlisted: int = 5  # a tab with more starts with a table of contents


@dataclass(frozen=True)
class CaseName:
    """A cell whose text starts every sheet's title, and the room to leave for it."""

    prefix: Ref
    letters: int


@dataclass(eq=False)
class Book:
    model: str
    title: str
    description: str
    publication: str
    how_to_use: tuple[str, ...]
    notice: str = ""
    case_name: CaseName | None = None
    to_fill_in: Mapping[str, str] = field(default_factory=dict)  # in a blank workbook, by sheet
    sheets: list[Sheet] = field(default_factory=list)
    results: dict[str, ListedResult] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    file_cautions: list[str] = field(default_factory=list)  # about what no cell holds
    notes: Mapping[str, str] = field(default_factory=dict)  # by where each applies
    printed: list[PublishedValue] = field(default_factory=list)
    cover_chart: Chart | None = None
    finding: Expr | None = None  # text about the results, such as an overbilling, for About
    facts: dict[str, str] = field(
        default_factory=dict
    )  # settings that no cell holds, for `extract`
    # For a growing list that other sheets read row by row: how many rows they have for it.
    room_for: dict[Axis, int] = field(default_factory=dict)
    # For a list of hours: the columns that give each row's date and hour ending.
    hours: dict[Axis, tuple[Ref, Ref]] = field(default_factory=dict)
    stacks: Sequence[Stack] = ()
    parts: dict[str, Sheet] = field(default_factory=dict)  # the sheets that are yet to be stacked

    def sheet(self, name: str, role: Role, title: str, remark: Wording = "") -> Sheet:
        """Add a sheet at the end, with its title on the first two rows."""
        sheet = Sheet(self.tab_of(name), role, f"{title}.")
        sheet.title(title, remark)
        self.sheets.append(sheet)
        if any(name in stack.parts for stack in self.stacks):
            self.parts[name] = sheet
        return sheet

    def tab_of(self, name: str) -> str:
        """Return the name of the tab on which a reader finds the sheet made under this name."""
        return next((stack.name for stack in self.stacks if name in stack.parts), name)

    def sheet_of(self, ref: Ref) -> Sheet:
        return next(sheet for sheet in self.sheets if sheet is ref.block.sheet)

    def order_sheets(self, *names: str) -> None:
        """Put these sheets first, in this order, and the rest as they were made."""
        rank = {name: position for position, name in enumerate(names)}
        self.sheets.sort(key=lambda sheet: rank.get(sheet.name, len(names)))

    def result(self, key: str, label: str | Expr, cell: Ref, *, headline: bool = False) -> None:
        if key in self.results:
            raise NwratesError(f"Two results would have the key {key!r}. Rename one of them.")
        self.results[key] = ListedResult(key, label, cell, headline)

    def check_equal(self, claim: Wording, left: Expr, right: Expr, remedy: Wording) -> None:
        self.check_zero(claim, left - right, remedy)

    def check_zero(self, claim: Wording, difference: Expr, remedy: Wording) -> None:
        self.checks.append(Check(claim, difference, remedy, is_difference=True))

    def check_none(self, claim: Wording, faults: Expr, remedy: Wording) -> None:
        self.checks.append(Check(claim, faults, remedy, is_difference=False))

    def caution(self, subject: str, count: Expr, advice: str) -> None:
        self.cautions.append(Caution(subject, count, advice))
