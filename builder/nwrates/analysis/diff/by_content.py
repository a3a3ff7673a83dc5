"""Matches any two workbooks by what their cells hold, and compares their stored results."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias

from nwrates.analysis.diff.aligning.refinement import refine_alignment
from nwrates.analysis.diff.aligning.workbooks import Alignment, SheetPair, comparable_cells
from nwrates.analysis.diff.causes import unexplained_results
from nwrates.analysis.diff.definitions import definition_changes
from nwrates.analysis.diff.differences import (
    PRESENTATION,
    Difference,
    FormulaEdits,
    differ_as_arrays,
    differ_as_entered,
    formula_difference,
    group_formula_edits,
)
from nwrates.analysis.diff.layout_changes import layout_changes
from nwrates.analysis.diff.presentation import presentation_changes
from nwrates.errors import NwratesError, suggestion
from nwrates.reports import Change
from nwrates.support import progress
from nwrates.support.memory import gc_paused
from nwrates.support.wording import counted, some_of
from nwrates.workbook.labels import Headings, joined
from nwrates.workbook.precedents import Precedents
from nwrates.workbook.result_cells import place_named, repeats_live_result, result_places
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange, address_of, cell_name
from nwrates.xlsx.contents import CellPlace, Formula, RowColumn, value_of
from nwrates.xlsx.formula_terms import Terms, terms_of
from nwrates.xlsx.references import DELETED
from nwrates.xlsx.values import Value, same, same_to_digits, trimmed

_Origins: TypeAlias = dict[RowColumn, RowColumn]  # each cell's old position, by its new one

_MAX_HEADLINES, _MAX_NAMED = 10, 5
_FEW_DIGITS = 10  # all that Google Sheets saves of a result
_CALCULATION_SETTINGS = {
    "is_iterative": "iterative calculation",
    "rounds_as_displayed": "precision as displayed",
}


class _ChangedCells(NamedTuple):
    inputs: list[Difference]
    formulas: list[Difference]
    results: list[Difference]


class ContentMatcher:
    """Aligns the sheets, rows and columns, then compares each cell with its counterpart."""

    @gc_paused()
    def __init__(self, old: Workbook, new: Workbook) -> None:
        """Take two workbooks whose cells nothing else relies on, since they are cleaned."""
        self.old, self.new = old, new
        progress.report("reading", 0)
        self.old.clean_stored_values()
        progress.report("reading", 0.2)
        self.new.clean_stored_values()
        progress.report("aligning", 0.4)
        self.alignment = Alignment(self.old, self.new, comparable_cells)
        refine_alignment(self.alignment)
        self.warnings = [*self._supply_missing_results(), *self._comparison_warnings()]
        self._old_labels, self._new_labels = Headings(self.old), Headings(self.new)
        self._precedents = Precedents(self.new)
        self._cells_read = cache(self._precedents.cells_read)

    @cached_property
    @gc_paused()
    def edits(self) -> list[Difference]:
        typed, formulas, _ = self._changed_cells
        inputs = [edit for edit in typed if not repeats_live_result(self.new, edit.new_cells[0])]
        layout = layout_changes(self.alignment, self._cells_read)
        names = [edit for edit in self._definitions if edit.change.kind != PRESENTATION]
        return [*inputs, *formulas, *names, *layout]

    @cached_property
    def presentation(self) -> list[Difference]:
        names = [edit for edit in self._definitions if edit.change.kind == PRESENTATION]
        return [*presentation_changes(self.alignment, self.alignment.pairs), *names]

    @property
    def is_complete(self) -> bool:
        """Whether every result could be compared, and nothing differs that is only warned of."""
        unstored = map(_formulas_without_results, (self.old, self.new))
        return not any(unstored) and not any(self._settings_warnings())

    def unexplained(self) -> list[str]:
        """Return a warning if no edit reaches some of the changed results."""
        typed = self._changed_cells.inputs  # with the baselines, which formulas read too
        edits, results = [*typed, *self.edits], self.changed_results
        return unexplained_results(self.alignment, self._precedents, edits, results)

    @cached_property
    def _definitions(self) -> list[Difference]:
        return definition_changes(self.alignment)

    @cached_property
    def changed_results(self) -> list[Difference]:
        """The changed results: first those that have a key, then those that no formula reads."""
        results = [
            self._with_key(replace(result, is_unread=result.new_cells[0] not in self._cells_read()))
            for result in self._changed_cells.results
        ]
        return sorted(results, key=lambda result: (not result.change.key, not result.is_unread))

    @cached_property
    def named_results(self) -> dict[str, Difference]:
        return {result.name: result for result in self.changed_results}

    @cached_property
    def headlines(self) -> list[Difference]:
        """The largest changes, among the results with a key or else those that nothing reads."""

        def is_answer(result: Difference) -> bool:
            return bool(result.change.key) if self._keys else result.is_unread

        results = list(self.named_results.values())
        answers = list(filter(is_answer, results)) or results
        return sorted(answers, key=lambda result: -abs(result.amount or 0))[:_MAX_HEADLINES]

    def result_at(self, name: str) -> Difference:
        """Return one cell's old and new value, whether or not it changed."""
        return self._with_key(self._value_difference("result", *self.find_cell(name)))

    def result_from(self, old: CellPlace) -> Difference:
        """Return the same for a cell that is given by its place in the old workbook."""
        new = self.alignment.new_place(old)
        if new is None:
            raise NwratesError(f"{address_of(old)}: {self.new.path} has no matching cell.")
        return self._value_difference("result", old, new)

    def find_cell(self, name: str) -> tuple[CellPlace, CellPlace]:
        """Return the old and new place of a result key or an address.

        An address is read as in the new workbook, unless only the old has its sheet.
        """
        if (result := self.named_results.get(name)) and not result.change.key:
            return result.old_cells[0], result.new_cells[0]  # however odd its sheet's name
        sheet, row, column = place_named(self.new, name)
        old: CellPlace | None
        new: CellPlace | None
        if found := self.new.find_sheet(sheet):
            new = found, row, column
            old = self.alignment.old_place(new)
        elif found := self.old.find_sheet(sheet):
            old = found, row, column
            new = self.alignment.new_place(old)
        else:
            raise NwratesError(
                f"{self.new.path}: there is no sheet {sheet!r}.{suggestion(sheet, self.new.sheets)}"
            )
        if old is None or new is None:
            lacking = self.old if old is None else self.new
            raise NwratesError(f"{name}: {lacking.path} has no matching cell.")
        return old, new

    # Values.

    @cached_property
    @gc_paused()
    def _changed_cells(self) -> _ChangedCells:
        progress.report("comparing", 0.8)
        changed = _ChangedCells([], [], [])
        for pair in self.alignment.pairs:
            self._compare_sheet(pair, changed)
        return changed

    def _compare_sheet(self, pair: SheetPair, changed: _ChangedCells) -> None:
        old_sheet, new_sheet = self.old.sheets[pair.old], self.new.sheets[pair.new]
        old_cells, new_cells = old_sheet.cells, new_sheet.cells
        origins = {now: at for at, now in pair.grid.pairs(old_cells)}
        origins |= pair.grid.inverse.pairs(new_cells)
        edits: FormulaEdits = {}
        has_same_dates = self.old.settings.is_1904 == self.new.settings.is_1904
        is_in_place = self.alignment.is_unchanged
        for now, at in sorted(origins.items()):
            before, after = old_cells.get(at), new_cells.get(now)
            # Most cells are exactly as they were, and are passed over quickly.
            if has_same_dates and _is_identical(before, after):
                is_same = is_in_place or not isinstance(before, Formula)
                if is_same and _is_identical(old_sheet.stored.get(at), new_sheet.stored.get(now)):
                    continue
            old, new = (pair.old, *at), (pair.new, *now)
            was_calculated = self.old.is_calculated(*old)
            is_calculated = self.new.is_calculated(*new)
            # A cell that an array no longer fills was emptied by its formula, not by the user.
            is_typed = not is_calculated and not (was_calculated and after is None)
            if isinstance(before, Formula) or isinstance(after, Formula):
                if not self._is_same_formula(pair, at, now) or differ_as_entered(before, after):
                    edits[now] = before, after
            elif is_typed and self._values_differ(old, new, same_to_digits):
                changed.inputs.append(self._value_difference("input", old, new))
            elif was_calculated != is_calculated and not is_typed:
                # An array grew or shrank. That is a result, unless its formula is the edit.
                first = new_sheet.filled_from.get(now) or pair.grid.get(old_sheet.filled_from[at])
                if first not in edits and self._values_differ(old, new, same):
                    changed.results.append(self._value_difference("result", old, new))
            if was_calculated and is_calculated and self._results_differ(old, new):
                changed.results.append(self._value_difference("result", old, new))
        for cells in self._group_edits(pair, edits, origins):
            changed.formulas.append(self._formula_difference(pair, cells, edits, origins))

    def _values_differ(
        self, old: CellPlace, new: CellPlace, is_same: Callable[[Value, Value], bool]
    ) -> bool:
        if self.old.settings.is_1904 != self.new.settings.is_1904:
            before, after = self.old.readable_value(*old), self.new.readable_value(*new)
        else:
            before, after = self.old.stored_value(*old), self.new.stored_value(*new)
        # To Python, TRUE equals 1.
        return isinstance(before, bool) != isinstance(after, bool) or not is_same(before, after)

    def _results_differ(self, old: CellPlace, new: CellPlace) -> bool:
        """Return whether both files store a result for the cell, and the two differ."""
        before = self.old.sheets[old[0]].displayed(old[1:])
        after = self.new.sheets[new[0]].displayed(new[1:])
        if _is_identical(before, after) and self.old.settings.is_1904 == self.new.settings.is_1904:
            return False
        if isinstance(before, str) and isinstance(after, str):
            return trimmed(value_of(before)) != trimmed(value_of(after))
        if before is None or after is None or not self._values_differ(old, new, same):
            return False
        is_rounded = same_to_digits(value_of(before), value_of(after), _FEW_DIGITS)
        return not (is_rounded and self._either_stores_few_digits)

    @cached_property
    def _either_stores_few_digits(self) -> bool:
        return any(_most_digits_stored(side) == _FEW_DIGITS for side in (self.old, self.new))

    def _value_difference(self, kind: str, old: CellPlace, new: CellPlace) -> Difference:
        label = self._new_labels.of(*new) or self._old_labels.of(*old)
        before, after = self.old.readable_value(*old), self.new.readable_value(*new)
        change = Change(kind, "", label, new[0], cell_name(*new[1:]), before, after)
        shown = self.old.number_format(*old) if after is None else self.new.number_format(*new)
        return Difference(change, cell_format=shown, old_cells=(old,), new_cells=(new,))

    @cached_property
    def _keys(self) -> dict[CellPlace, str]:
        """The keys on the Results sheet, which a workbook of ours has even without its record."""
        return {place: key for key, place in result_places(self.new).items()}

    def _with_key(self, result: Difference) -> Difference:
        key = self._keys.get(result.new_cells[0])
        return replace(result, change=replace(result.change, key=key)) if key else result

    # Formulas.

    def _is_same_formula(self, pair: SheetPair, at: RowColumn, now: RowColumn) -> bool:
        old, new = self.old.terms[pair.old].get(at), self.new.terms[pair.new].get(now)
        if not old or not new:
            return False
        if old.pattern != new.pattern and "[" in old.pattern + new.pattern:
            old, new = (
                _with_tables_resolved(self.old, (pair.old, *at)),
                _with_tables_resolved(self.new, (pair.new, *now)),
            )
        return self.alignment.is_same_formula(pair, old, new)

    def _group_edits(
        self, pair: SheetPair, edits: FormulaEdits, origins: _Origins
    ) -> list[CellRange]:
        """Group edits as filled after the lines shifted, or before if that takes fewer ranges."""
        filled_after = group_formula_edits(pair.new, edits)
        if len(filled_after) < 2 or pair.grid.is_unchanged:
            return filled_after
        translated = dict(edits)
        for at, (old, new) in edits.items():
            if isinstance(new, Formula):
                translated[at] = old, self.alignment.translate_to_old(new, pair.new) or new
        return min(filled_after, group_formula_edits(pair.new, translated, origins), key=len)

    def _formula_difference(
        self, pair: SheetPair, cells: CellRange, edits: FormulaEdits, origins: _Origins
    ) -> Difference:
        labels, (sheet, top, left, bottom, right) = self._new_labels, cells
        rows = _span(labels.of_row(sheet, top, left), labels.of_row(sheet, bottom, right))
        columns = _span(labels.of_column(sheet, top, left), labels.of_column(sheet, top, right))
        old, new = edits[top, left]
        edit = formula_difference(cells, joined((rows, columns)), old, new)
        description, is_same_kind = edit.description, not differ_as_arrays(old, new)
        if is_same_kind and self._is_same_formula(pair, origins[top, left], (top, left)):
            description = "Only the $ anchors changed"
        elif is_same_kind and old == new:
            description = (
                "Formula is unchanged, but now points to different cells, because cells have moved"
            )
        old_cells = tuple((pair.old, *origins[place[1:]]) for place in edit.new_cells)
        return replace(edit, description=description, old_cells=old_cells)

    # Warnings.

    def _supply_missing_results(self) -> Iterator[str]:
        """Calculate a workbook that stores no results, and yield a warning that says so.

        If the other workbook has results, they show which formulas the engine gets wrong.
        """
        old, new, alignment = self.old, self.new, self.alignment
        sides = (old, new, alignment.old_place), (new, old, alignment.new_place)
        lacking = [workbook for workbook in (old, new) if workbook.lacks_results]
        for workbook, other, place_here in sides:
            if workbook in lacking:
                from nwrates.workbook.checked_engine import CheckedEngine, supply_results

                held = () if other in lacking else CheckedEngine(other).held
                yield supply_results(workbook, list(filter(None, map(place_here, held))))

    def _comparison_warnings(self) -> Iterator[str]:
        old, new = self.old, self.new
        for workbook in (old, new):
            yield from workbook.stored_value_warnings
            unstored = _formulas_without_results(workbook)
            if unstored and len(unstored) < sum(map(len, workbook.terms.values())):
                yield f"{workbook.path}: not compared (no saved value): {_listed(unstored)}."
        yield from self._settings_warnings()
        if broken := _formulas_with_new_ref_errors(self.alignment):
            yield f"{new.path}: a reference has become #REF! in {_listed(broken)}."

    def _settings_warnings(self) -> Iterator[str]:
        old, new = self.old, self.new
        if old.settings.is_1904 != new.settings.is_1904:
            yield "Only one workbook uses the 1904 date system. Dates are compared as shown."
        for setting, words in _CALCULATION_SETTINGS.items():
            if getattr(old.settings, setting) != getattr(new.settings, setting):
                yield f"Only one workbook is set to use {words}, which can change results."
        if old.settings.macros != new.settings.macros:
            yield "The workbooks' macros may differ. Macros are neither run nor compared."


def _is_identical(old: object, new: object) -> bool:
    return old == new and type(old) is type(new)


def _with_tables_resolved(workbook: Workbook, place: CellPlace) -> Terms:
    """Return a formula's terms with ranges for its tables, whose names and spelling may change."""
    sheet = workbook.sheets[place[0]]
    tables = replace(sheet.names, defined={})
    return terms_of(tables.resolve(str(sheet.cells[place[1:]]), place).formula)


def _most_digits_stored(workbook: Workbook) -> int:
    """Return the most significant digits of any stored result that is not a whole number."""
    return max(
        (
            len(Decimal(repr(value)).as_tuple().digits)
            for sheet in workbook.sheets.values()
            for value in sheet.stored.values()
            if isinstance(value, float) and not value.is_integer()
        ),
        default=0,
    )


def _span(first: str, last: str) -> str:
    return f"{first} to {last}" if first and last and first != last else first


def _formulas_without_results(workbook: Workbook) -> list[CellPlace]:
    return [
        (name, *at)
        for name, formulas in workbook.terms.items()
        for at in sorted(formulas.keys() - workbook.sheets[name].stored.keys())
    ]


def _formulas_with_new_ref_errors(alignment: Alignment) -> list[CellPlace]:
    return [
        (pair.new, *now)
        for pair in alignment.pairs
        for _, now, old, new in alignment.formula_pairs(pair)
        if new.reads.count(DELETED) > old.reads.count(DELETED)
    ]


def _listed(places: Sequence[CellPlace]) -> str:
    addresses = [address_of(place) for place in places]
    return f"{counted(len(places), 'formula')}: {some_of(addresses, _MAX_NAMED)}"
