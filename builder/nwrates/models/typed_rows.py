"""Input cells made from a table's Row class, so that units and bounds are declared once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from pydantic.fields import FieldInfo

from nwrates.inputs.rows import Row, choices_of, holds, holds_days, holds_numbers, limits_of
from nwrates.models.units import AMW, CENTS, FINE_MWH, KVAR, KW, MILES, MW_DAYS, NUMBER, PER_MWH
from nwrates.sheets import functions as f
from nwrates.sheets.blocks import Axis, Entry, Ref, Typed
from nwrates.sheets.book import Book
from nwrates.sheets.expressions import Expr, as_expr
from nwrates.sheets.form import Form
from nwrates.sheets.listing import Listing
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import FAILING, Role
from nwrates.sheets.units import (
    A_DATE,
    DATE,
    DATE_OR_BLANK,
    MONTH,
    TEXT,
    YEAR,
    Bounds,
    Unit,
    percent,
    serial_of,
)

YES, NO = "yes", "no"
SPARE_ROWS = 5
HEADER_LINE = 4

_UNITS_BY_SUFFIX = {
    "_usd_per_mwh": PER_MWH,
    "_usd_per_kw": Unit("$/kW", 2),
    "_usd": CENTS,
    "_mwh": FINE_MWH,
    "_amw": AMW,
    "_mw_days": MW_DAYS,
    "_mw": Unit("MW", 2),
    "_kw": KW,
    "_kvar": KVAR,
    "_miles": MILES,
    "_cfs": Unit("cfs"),
}
_CAPITALISED = (
    "CDQ CHWM CSL FPT1 GTA HLH HWM ID JOE LDD LGR LLH NLSL POD POR RHWM RPSA STR TOCA UFT"
)
_CAPITALS = {word.lower(): word for word in (*_CAPITALISED.split(), "California")}


@dataclass(frozen=True)
class _Column:
    label: str
    unit: Unit
    bounds: Bounds | None
    choices: tuple[str, ...]


def _column(name: str, info: FieldInfo, required: bool) -> _Column:
    suffix = next((it for it in _UNITS_BY_SUFFIX if f"_{name}".endswith(it)), "")
    words = name.removesuffix(suffix).split("_")
    label = " ".join(_CAPITALS.get(word, word) for word in words)
    label = info.title or label[0].upper() + label[1:]
    if holds(info, date):
        return _Column(
            label, DATE if holds_days(info) else MONTH, A_DATE if required else DATE_OR_BLANK, ()
        )
    if not holds_numbers(info):
        return _Column(label, TEXT, None, (YES, NO) if holds(info, bool) else choices_of(info))
    limits = limits_of(info)
    is_whole = holds(info, int)
    unit = _UNITS_BY_SUFFIX.get(suffix, NUMBER if is_whole else replace(NUMBER, places=2))
    if is_whole and name.endswith("year"):
        unit = YEAR
    elif limits.get("le") == 1 and not is_whole:
        unit = percent(2)
    if required:
        bounds = Bounds(limits.get("ge"), limits.get("gt"), limits.get("le"), True, is_whole)
    else:  # a spare row is blank, and a blank compares as 0
        lowest = limits.get("ge", limits.get("gt"))
        bounds = Bounds(lowest and min(lowest, 0), None, limits.get("le"), False, is_whole)
    return _Column(label, unit, bounds, ())


def entry_of(value: object) -> Entry:
    if isinstance(value, bool):
        return YES if value else None
    if isinstance(value, date):
        return serial_of(value)
    assert value is None or isinstance(value, str | int | float)
    return value


def settings_form(book: Book, title: str = "Settings", value_width: float = 14) -> Form:
    sheet = book.sheet("Settings", Role.INPUT, title)
    sheet.widths, sheet.portrait = {1: 50, 2: value_width, 3: 58}, True
    return Form(sheet)


def setting(form: Form, settings: Row, name: str, label: str, remark: str = "") -> Ref:
    info, value = type(settings).model_fields[name], getattr(settings, name)
    column = _column(name, info, required=not holds(info, type(None)))
    entry = NO if value is False else entry_of(value)
    return form.line(
        label, Typed(name, [[entry]], column.bounds, column.choices), column.unit, remark
    )


def listing_on(sheet: Sheet, axis: Axis, key: str = "", *, opening_row: bool = False) -> Listing:
    """The usual place for a sheet's one list, with its headings and first column frozen."""
    sheet.frozen_rows, sheet.frozen_columns = HEADER_LINE + 1, 1
    return Listing(sheet, axis, HEADER_LINE, key, opening_row=opening_row)


@dataclass
class TypedRows:
    """A table's columns as inputs, by their names in the file. Calculated ones may follow."""

    book: Book
    listing: Listing
    columns: dict[str, Ref] = field(default_factory=dict)
    pick_lists: dict[str, Ref] = field(default_factory=dict)
    _required: list[Ref] = field(default_factory=list)

    @classmethod
    def with_spares(
        cls,
        book: Book,
        sheet: Sheet,
        table: str,
        kind: type[Row],
        rows: Sequence[Row],
        spare: int = SPARE_ROWS,
        pick_lists: dict[str, Ref] | None = None,
    ) -> "TypedRows":
        axis = Axis.numbered(f"row of {table}", len(rows) + spare)
        typed = cls(book, listing_on(sheet, axis, table, opening_row=True))
        typed.pick_lists = pick_lists or {}
        typed.add(kind, rows)
        return typed

    @property
    def axis(self) -> Axis:
        return self.listing.axis

    def __getitem__(self, name: str) -> Ref:
        return self.columns[name]

    def add(
        self,
        kind: type[Row],
        rows: Sequence[Row | None],
        names: Iterable[str] = (),
        *,
        full: bool = False,
    ) -> None:
        """In a `full` list there are no spare rows, so a required figure may never be blank."""
        for name in names or kind.model_fields:
            info = kind.model_fields[name]
            required = info.is_required() and not holds(info, type(None))
            column = _column(name, info, required and full)
            values = [None if row is None else entry_of(getattr(row, name)) for row in rows]
            if info.default is True:  # so a blank cannot stand for no
                values = [it or (NO if row else None) for row, it in zip(rows, values, strict=True)]
            if column.bounds is None:
                among = self.pick_lists.get(name)
                ref = self.listing.names(column.label, name, values, column.choices, 10, among)
            else:
                ref = self.listing.inputs(column.label, name, values, column.unit, column.bounds)
            self.columns[name] = ref
            self._required += [ref] * required

    def is_yes(self, name: str) -> Expr:
        return self[name].equals(YES)

    def times_listed(self, *names: str) -> Expr:
        """How many rows have this row's entries in all these columns."""
        return f.count_where(*(self[name].cells.equals(self[name]) for name in names))

    def find(self, key: str, wanted: Expr, column: Ref) -> Expr:
        """A figure from the row that has the wanted name, or 0."""
        formula = f.sum_where(column.cells, self[key].cells.equals(wanted))
        return f.worded(formula, "{0} of {1}", column.cells, wanted)

    def lacks(self, key: str, wanted: Expr) -> Expr:
        return f.count_where(self[key].cells.equals(wanted)).equals(0)

    def finish(
        self, problems: Mapping[str, Expr] | None = None, unique: Sequence[str] = ()
    ) -> None:
        """A last column that names what is wrong in each row, and a check that nothing is."""
        sheet, first = self.listing.sheet, next(iter(self.columns.values())).block
        across = Axis.numbered("input column", len(self.columns))
        row = sheet.region(first.line, first.column, TEXT, down=self.axis, across=across)
        blanks = f.any_of(*(cell.equals("") for cell in self._required))
        tests = {"Incomplete": blanks}
        if unique:
            tests["Listed twice"] = self.times_listed(*unique) > 1
        tests |= problems or {}
        verdict = as_expr("")
        for problem, found in reversed(tests.items()):
            verdict = f.if_(found, f"! {problem}", verdict)
        verdict = f.if_(f.count_filled(row.over(across)).equals(0), "", verdict)
        wording = "the first that applies: " + "; ".join(tests).lower()
        column = self.listing.column("Problem", f.worded(verdict, wording), TEXT, width=24)
        sheet.highlight(column, "!", FAILING)
        self.book.check_none(
            f"{sheet.name}: every row of {self.listing.key.replace('_', ' ')} is sound",
            f.count_where(column.cells.differs_from("")),
            "The Problem column there names the row and its fault.",
        )
