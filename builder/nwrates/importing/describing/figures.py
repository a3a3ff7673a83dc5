"""The options that name a table's figures and their unit."""

from collections.abc import Mapping, Sequence

from nwrates.importing.across import DayColumn
from nwrates.importing.describing.columns import Column
from nwrates.importing.describing.command import Command
from nwrates.importing.describing.layout import name_for
from nwrates.importing.units import (
    REGISTER,
    LoadUnit,
    has_a_qualified_unit,
    is_of_a_price,
    unit_named,
)
from nwrates.importing.used_columns import unit_column

ANY_NAME = "value"
_MOST_NAMED, _LONGEST_PICK = 12, 48


class Figures:
    def __init__(
        self,
        columns: Sequence[Column],
        figures: Sequence[Column],
        sets: Mapping[str, list[DayColumn]],
    ) -> None:
        self._sets = sets
        self._figures = [columns[day[0].position] for day in sets.values()] if sets else figures
        at = unit_column(columns[0].header)
        texts = [] if at is None else list(filter(None, columns[at].texts))
        # Those in a column of units, with None for any such as kVArh.
        self._listed = set(map(unit_named, texts)) if any(map(unit_named, texts)) else set()
        units = set(map(self._unit_of, self._figures))
        self.unit = units.pop() if len(units) == 1 else None
        names = {name_for(it, self._unit_of(it)) for it in self._figures}
        self._name = names.pop() if len(names) == 1 and (self.unit or not sets) else ANY_NAME

    def _unit_of(self, column: Column) -> LoadUnit | None:
        if column.unit or len(self._listed) != 1 or is_of_a_price(column.heading):
            return column.unit
        return next(iter(self._listed))

    def add_column(self, command: Command) -> None:
        figures, start = self._figures, f"{self._name}="
        if len(self._sets) > 1:
            command.choose("--across", "SET", list(self._sets), "the columns", start=start)
        elif self._sets:
            command.add("--across", self._name)
        elif len(figures) == 1:
            command.add("--column", start + figures[0].pick)
        else:
            varied_first = sorted(figures, key=lambda it: len(it.texts) == 1)
            picks = [_short_pick(it) for it in varied_first] if len(figures) <= _MOST_NAMED else []
            meaning = "the heading or number of a column of figures"
            command.choose("--column", "COLUMN", picks, meaning, start=start)

    def add_unit(self, command: Command, *, never_falls: bool) -> str | None:
        """Gives what is to be said of it."""
        unit, name = self.unit, self._name
        if all(is_of_a_price(it.heading) for it in self._figures):
            return None
        if never_falls and (unit or len(self._figures) == 1):
            totals = [unit.name] if unit and unit.is_energy else ["kWh", "MWh", "Wh"]
            others = [unit.name] if unit else [*totals, "kW", "MW"]
            choices = [*(it + REGISTER for it in totals), *others]
            command.choose("--unit", "UNIT", choices, "what they are", start=f"{name}=")
            return "the figures never fall, as a meter's running total does not"
        if unit:
            if unit.name != "MW":
                command.add("--unit", f"{name}={unit.name}")
            return (
                f"its {'heading' if self._figures[0].unit else 'column of units'} says {unit.name}"
            )
        if any(has_a_qualified_unit(it.heading) for it in self._figures):
            found = "a heading gives a multiple of a unit, or a rate, which may need --scale too"
        elif len(self._listed) > 1:
            found = "it differs by row"
        elif self._listed:
            found = "a column gives one, which may not be that of every figure"
        elif any(it and it.name != "MW" for it in map(self._unit_of, self._figures)):
            found = "it differs by column, as above"
        else:
            return f"not certain. A load that is not in MW needs --unit {name}=UNIT."
        choices = [f"--unit {name}=UNIT", "nothing, to keep the figures as they are"]
        command.choose("", "UNIT", choices, "for a column of load or energy, to have it in MW")
        return found


def _short_pick(column: Column) -> str:
    return column.pick if len(column.pick) <= _LONGEST_PICK else f"#{column.position + 1}"
