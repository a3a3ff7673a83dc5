"""What changed between two workbooks, and how much each changed input moved a result."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias

from nwrates.analysis.audit.strays import strays_in
from nwrates.analysis.cell_labels import CellLabels
from nwrates.analysis.opened_workbook import OpenedWorkbook
from nwrates.analysis.saved.contents import CellPlace, content_text
from nwrates.analysis.saved.formula_changes import Alteration
from nwrates.analysis.saved.input_keys import KeyedCell, KeyedInputs
from nwrates.analysis.saved.references import meaning_of
from nwrates.analysis.whatif.edits import CellEdit
from nwrates.analysis.whatif.trials import TrialRunner
from nwrates.engines.values import Value, same
from nwrates.errors import NwratesError
from nwrates.reports import Attribution, Change, Effect
from nwrates.sheets.addresses import cell_name
from nwrates.sheets.tables.matching import KEY_LABEL, is_spare_key
from nwrates.support import progress

CellPair: TypeAlias = tuple[KeyedCell | None, KeyedCell | None]  # in the first and second workbook

_MOST_SINGLE_EFFECTS = 50  # beyond this many changed cells, each block is one effect


class WorkbookComparison:
    def __init__(self, first: Path, second: Path) -> None:
        self._old, self._new = old, new = OpenedWorkbook(first), OpenedWorkbook(second)
        if old.identity.model != new.identity.model:
            raise NwratesError(
                f"{first} is a {old.identity.model} workbook and {second} a {new.identity.model} "
                "one; wanted two of the same model."
            )
        # By position a renamed row is one change; by name an inserted row is. Take the shorter.
        by_position = _changed(_by_position(old.inputs), _by_position(new.inputs))
        by_name = _changed(_by_name(old.inputs), _by_name(new.inputs))
        self._pairs = min(by_position, by_name, key=len)

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys((*self._old.warnings, *self._new.warnings)))

    def changes(self) -> list[Change]:
        formulas = [*self._altered_formulas(), *self._formulas_as_built()]
        return [*self._inputs(), *formulas, *self._layout(), *self._results()]

    def attribution(self, key: str) -> Attribution:
        """Each effect is that of changing one input alone, starting from the first workbook."""
        trials = TrialRunner(self._old, [key])
        before, after = trials.base[key], self._new.report.values.get(key)
        if not isinstance(before, float) or not isinstance(after, float):
            raise NwratesError(
                f"--attribute {key}: found {before!r} and {after!r}; wanted two figures."
            )
        groups = self._edits_by_effect()
        effects = []
        for done, ((input_key, label), edits) in enumerate(groups.items()):
            progress.report("attributing", done / len(groups))
            # An input that works only with others, such as half a new row, may give an error.
            moved = trials.run(edits).results[key]
            amount = moved - before if isinstance(moved, float) else 0.0
            effects.append(Effect(input_key, label, amount))
        effects.sort(key=lambda effect: -abs(effect.amount))
        return Attribution(key, before, after, tuple(effects))

    def _edits_by_effect(self) -> dict[tuple[str, str], list[CellEdit]]:
        """Under the key and label of a single input or, if many have changed, of its block."""
        by_block = len(self._pairs) > _MOST_SINGLE_EFFECTS
        groups: dict[tuple[str, str], list[CellEdit]] = defaultdict(list)
        for old, new in self._pairs:
            if not old:
                continue
            if by_block:
                key, label = old.block.built.key, old.block.built.area.label
            else:
                key, label = old.key, self._old.inputs.described(old).label
            groups[key, label].append((old, new.value if new else None))
        return groups

    def _inputs(self) -> Iterator[Change]:
        for old_cell, new_cell in self._pairs:
            old = self._old.inputs.described(old_cell) if old_cell else None
            new = self._new.inputs.described(new_cell) if new_cell else None
            # A row that has been cleared has its name only in the first workbook.
            named = new if new and (new.value is not None or not old) else old
            assert named
            yield Change(
                kind="input",
                key=named.key,
                label=named.label,
                sheet=named.sheet,
                cell=named.cell,
                old=old.value if old else None,
                new=new.value if new else None,
                unit=named.unit,
            )

    def _altered_formulas(self) -> Iterator[Change]:
        old, new = _alterations(self._old), _alterations(self._new)
        for place, altered in (old | new).items():
            before = content_text(old[place].found) if place in old else altered.expected
            after = content_text(new[place].found) if place in new else altered.expected
            if meaning_of(before) == meaning_of(after) or not altered.at:
                continue
            opened = self._new if place in new else self._old
            yield Change(
                kind="formula",
                key="",
                label=CellLabels(opened).of(*place, with_line=True),
                sheet=opened.audit.placements[altered.sheet].sheet,
                cell=cell_name(*altered.at),
                old=before,
                new=after,
            )

    def _formulas_as_built(self) -> Iterator[Change]:
        """Two builds, or two releases, may have written a line differently."""
        old_lines, new_lines = _built_lines(self._old), _built_lines(self._new)
        for (sheet, label), new in new_lines.items():
            old = old_lines.get((sheet, label))
            if old and old.wording != new.wording:
                yield Change(
                    kind="formula",
                    key="",
                    label=f"{label}, as built",
                    sheet=sheet,
                    cell=new.cell,
                    old=old.wording,
                    new=new.wording,
                )

    def _layout(self) -> Iterator[Change]:
        old, new = _layout_remarks(self._old), _layout_remarks(self._new)
        for sheet, cell in old | new:
            before, after = old.get((sheet, cell)), new.get((sheet, cell))
            if before != after:
                yield Change(
                    kind="layout", key="", label="", sheet=sheet, cell=cell, old=before, new=after
                )

    def _results(self) -> Iterator[Change]:
        old, new = self._old.report, self._new.report
        before, after = old.values, new.values
        results = {result.key: result for result in (*old.results, *new.results)}
        for key, result in results.items():
            if not same(before.get(key), after.get(key)):
                yield Change(
                    kind="result",
                    key=key,
                    label=result.label,
                    sheet="",
                    cell="",
                    old=before.get(key),
                    new=after.get(key),
                    unit=result.unit,
                )


def _by_position(inputs: KeyedInputs) -> dict[object, KeyedCell]:
    return {cell.key: cell for cell in inputs.cells()}


def _by_name(inputs: KeyedInputs) -> dict[object, KeyedCell]:
    """Rows that share a name are told apart by their order."""
    times: Counter[str] = Counter()
    cells: dict[object, KeyedCell] = {}
    for cell in inputs.cells():
        key = inputs.named_key(cell)
        times[key] += 1
        cells[key, times[key]] = cell
    return cells


def _changed(before: dict[object, KeyedCell], after: dict[object, KeyedCell]) -> list[CellPair]:
    pairs = []
    for key in before | after:
        old, new = before.get(key), after.get(key)
        if not same(_entry(old), _entry(new)) and not _is_key_of_an_added_row(old, new):
            pairs.append((old, new))
    return pairs


def _entry(cell: KeyedCell | None) -> Value:
    return None if cell is None or is_spare_key(cell.value) else cell.value


def _is_key_of_an_added_row(*sides: KeyedCell | None) -> bool:
    """It only repeats the row's name."""
    is_key = any(it and it.block.built.area.label == KEY_LABEL for it in sides)
    return is_key and any(it is None or is_spare_key(it.value) for it in sides)


def _alterations(opened: OpenedWorkbook) -> dict[CellPlace, Alteration]:
    """By their places as built."""
    return {(altered.sheet, *altered.built_at): altered for altered in opened.audit.alterations}


class _BuiltLine(NamedTuple):
    wording: str  # its formula in words
    cell: str  # its first


def _built_lines(opened: OpenedWorkbook) -> dict[tuple[str, str], _BuiltLine]:
    """By sheet and label, for the labels that stand once."""
    lines = {}
    for name, sheet in opened.record.sheets.items():
        times = Counter(block.area.label for block in sheet.formulas)
        for block in sheet.formulas:
            area = block.area
            if times[area.label] == 1:
                first_cell = cell_name(area.row, area.column)
                lines[name, area.label] = _BuiltLine(block.wording, first_cell)
    return lines


def _layout_remarks(opened: OpenedWorkbook) -> dict[tuple[str, str], str]:
    """By sheet and cell. The cell is empty for a remark on a whole sheet."""
    audit = opened.audit
    built_names = {placement.sheet: name for name, placement in audit.placements.items()}
    remarks = {}
    for name in opened.identity.sheet_names:
        remarks[built_names.get(name, name), ""] = "present"
    for name, change in audit.moves.items():
        remarks[name, ""] = change
    for name, why in audit.lost.items():
        remarks[name, ""] = f"{why}; its formulas were not compared"
    for stray in strays_in(opened):
        remarks[stray.sheet, stray.cell] = stray.message
    return remarks
