"""How a sweep's results, inputs, scenarios and changes from base are labeled and shown."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from nwrates.analysis.whatif.scenarios import BASE, SweepRun
from nwrates.analysis.whatif.trials import Trials
from nwrates.sheets.standard import results_sheet
from nwrates.sheets.standard.results_sheet import CHANGED, FROM_ZERO
from nwrates.sheets.units import COUNT, DATE, MONTH, TEXT, YEAR, Unit, change_in
from nwrates.support.wording import with_unit
from nwrates.workbook.input_keys import KeyedCell
from nwrates.workbook.labels import Headings
from nwrates.xlsx.addresses import range_at
from nwrates.xlsx.number_formats import NumberFormat
from nwrates.xlsx.reader import read_sheets
from nwrates.xlsx.values import Value, same, without_noise

_MAX_PLACES, _MAX_EXTRA_PLACES = 6, 4
_NAMELESS_UNITS = (TEXT.name, COUNT.name, DATE.name, MONTH.name, YEAR.name)


class Heading(NamedTuple):
    key: str
    label: str
    unit: Unit

    @property
    def unit_name(self) -> str:
        """The unit's name, or "" where the number or its label says it already."""
        return "" if self.unit.percent or self.unit.name in _NAMELESS_UNITS else self.unit.name

    def show(self, value: float) -> tuple[str, str]:
        """Return a value as text, and the unit that follows it in a sentence."""
        unit_name = "" if self.unit_name == "fraction" else self.unit_name
        return with_unit(self.unit.show(value), unit_name)


class SweepHeadings:
    def __init__(self, sweep: SweepRun) -> None:
        self._sweep = sweep
        self.results = list(_result_headings(sweep))
        if not sweep.trials.workbook.is_ours:
            self.results = _with_unique_labels(self.results)
        self.inputs = _with_unique_labels(
            [_input_heading(sweep, key) for key in sweep.trials.cells]
        )
        self._labels = {heading.key: heading.label for heading in self.inputs}
        longest_first = sorted(self._labels, key=len, reverse=True)
        self._keys = re.compile("|".join(map(re.escape, longest_first)))

    def name_in_words(self, name: str, is_made_of_keys: bool) -> str:
        """Return a scenario's or group's name with labels for keys. A user's own name stays."""
        if not is_made_of_keys:
            return "Base" if name == BASE else name
        return self._keys.sub(lambda key: self._labels[key[0]], name)

    def with_span(self, group: str) -> str:
        """Return a group's name in words. For a single key, add how far it was varied."""
        words = self.name_in_words(group, is_made_of_keys=True)
        heading = next((found for found in self.inputs if found.key == group), None)
        if heading is None:
            return words
        pairs = zip(self._sweep.scenarios, self._sweep.groups, strict=True)
        tried = [
            scenario.inputs[group]
            for scenario, name in pairs
            if name == group and not scenario.problem
        ]
        ends = dict.fromkeys(
            heading.show(value)[0] if isinstance(value, float) else str(as_adjustment(value))
            for value in (tried[0], tried[-1])
        )
        unit_name = heading.show(tried[0])[1] if isinstance(tried[0], float) else ""
        return f"{words}: {' to '.join(ends)} {unit_name}".strip()


def as_adjustment(entry: Value) -> Value:
    """Return an entry such as *=1.05 as +5%, and any other entry unchanged."""
    if isinstance(entry, str) and entry.startswith("*="):
        with suppress(ValueError):
            return f"{(float(entry[2:]) - 1) * 100:+.10g}%"
    return entry


def _result_headings(sweep: SweepRun) -> Iterator[Heading]:
    shown = _labels_and_formats(sweep.trials)
    for key, name in sweep.trials.units.items():
        label, number_format = shown[key]
        values = [scenario.results.get(key) for scenario in sweep.scenarios]
        unit = _unit_shown_as(name, number_format) or _unit_for_results(name, values)
        yield Heading(key, label or key, unit)


def _labels_and_formats(trials: Trials) -> dict[str, tuple[str, NumberFormat]]:
    """Return each result's label and number format, by its key or address."""
    workbook, name, shown = trials.workbook, results_sheet.NAME, {}
    if workbook.is_ours:
        sheet = read_sheets(workbook.file, with_styles=True, only=[name])[name]  # which is quick
    for key, place in trials.result_places.items():
        on, row, column = place
        if workbook.is_ours and (on, column) == (name, results_sheet.VALUE_COLUMN):
            at = row, results_sheet.LABEL_COLUMN
            # A label may follow an input, and be stale or not stored.
            label = sheet.displayed(at) if workbook.is_as_built else workbook.values(name, *at)
            shown[key] = str(label or ""), workbook.settings.number_format_of(sheet, (row, column))
        else:
            shown[key] = Headings(workbook).of(*place), workbook.number_format(*place)
    return shown


def _unit_shown_as(name: str, shown: NumberFormat) -> Unit | None:
    """Return the unit that a number format shows, or None if it leaves the decimals open."""
    for unit in (DATE, MONTH, YEAR):
        if name == unit.name:
            return unit
    return None if shown.places is None else Unit(name, shown.places, percent=shown.is_percent)


def _unit_for_results(name: str, values: Sequence[Value]) -> Unit:
    """Return a unit that shows about six digits of the largest value, or fewer if exact."""
    numbers = [value for value in values if isinstance(value, float)]
    whole_digits = len(f"{max(map(abs, numbers), default=0):.0f}")
    return Unit(name, min(_exact_places(numbers), max(0, _MAX_PLACES - whole_digits)))


def _exact_places(numbers: Sequence[float]) -> int:
    """Return the decimal places needed to show all these numbers exactly, up to a limit."""
    texts = (f"{number:.{_MAX_PLACES}f}".rstrip("0") for number in set(numbers))
    return max((len(text.partition(".")[2]) for text in texts), default=0)


def _input_heading(sweep: SweepRun, key: str) -> Heading:
    cells = sweep.trials.cells[key]
    names = {cell.block.built.area.unit for cell in cells}
    values = [scenario.inputs.get(key) for scenario in sweep.scenarios]
    numbers = [value for value in (*values, cells[0].value) if isinstance(value, float)]
    name = names.pop() if len(names) == 1 else ""
    unit = Unit(name, _exact_places(numbers), grouped=name != YEAR.name)
    return Heading(key, _shared_label(sweep.trials, key, cells) or key, unit)


def _shared_label(trials: Trials, key: str, cells: Sequence[KeyedCell]) -> str:
    """Return what the cells' labels share, such as "Costs, depreciation" of every segment."""
    labels = [trials.label_of(cell).split(", ") for cell in cells]
    shared = [part for part in labels[0] if all(part in label for label in labels)]
    blocks = {cell.block.built.key for cell in cells}
    # The labels of a table's columns leave out its name, which the key has.
    if not range_at(key) and (len(blocks) > 1 or "/" in blocks.pop()):
        table = key.partition("/")[0].replace("_", " ").strip("* ")
        if table.casefold() not in " ".join(shared).casefold():
            shared.insert(0, table.capitalize())
    return ", ".join(shared)


def _with_unique_labels(headings: list[Heading]) -> list[Heading]:
    """Return the headings with the key added to any label that is repeated."""
    times = Counter(heading.label for heading in headings)
    return [
        heading._replace(label=f"{heading.label} ({heading.key})")
        if times[heading.label] > 1
        else heading
        for heading in headings
    ]


def change_from(value: Value, base: Value) -> Value:
    """Return a number's change from base. Any other value gives CHANGED, or None if it has not."""
    if isinstance(value, float) and isinstance(base, float):
        return 0.0 if same(value, base) else without_noise(value - base)
    return None if value is None or value == base else CHANGED


def share_of(change: Value, base: Value, unit: Unit) -> Value:
    """Return the change as a share of base. It has the change's sign, even if base is a credit."""
    if not isinstance(change, float) or not isinstance(base, float):
        return None
    if unit is YEAR or unit.date_format:
        return None
    if same(base, 0.0):
        return FROM_ZERO if change else 0.0
    return change / abs(base)


def unit_for_changes(unit: Unit, changes: Sequence[Value]) -> Unit:
    """Return the unit for changes, with enough places to show two digits of the largest."""
    unit = unit if unit.is_change else change_in(unit)
    greatest = max((abs(change) for change in changes if isinstance(change, float)), default=0)
    extra = 0
    while 0 < round(greatest * 10 ** (unit.decimals + extra), 6) < 10:
        extra += 1
    return replace(unit, places=unit.places + min(extra, _MAX_EXTRA_PLACES))
