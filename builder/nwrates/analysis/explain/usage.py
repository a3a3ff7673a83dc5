"""Finds what a formula really used: the branches that it took, and the cells that it picked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from nwrates.analysis.explain.cells import CellDescriber
from nwrates.analysis.explain.picks import PICKING, Picker, nth_cell
from nwrates.analysis.explain.scratch import Scratch
from nwrates.workbook.recalculation.formula_scan import UnfollowableError, scan_cell
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import CellPlace, Formula
from nwrates.xlsx.formula_terms import replace_ranges
from nwrates.xlsx.references import TEXT_PATTERN
from nwrates.xlsx.tokens import Group, Part, parse_parts, text_of
from nwrates.xlsx.values import CellError, agree

_BRANCHING = re.compile(r"\b(IF|IFERROR|IFNA|CHOOSE)\(", re.IGNORECASE)
_OWN_POSITION = re.compile(rf"{TEXT_PATTERN}|\b(ROW|COLUMN)\(\)", re.IGNORECASE)


@dataclass
class Usage:
    """How one formula used its ranges. Nothing is claimed of a range that is in no field."""

    unused: set[CellRange] = field(default_factory=set)  # read only in branches not taken
    picked: dict[CellRange, list[CellPlace]] = field(default_factory=dict)
    whole: set[CellRange] = field(default_factory=set)  # read other than to pick cells from
    uncertain: set[CellRange] = field(default_factory=set)  # picked from, in a way not known

    def pick(self, read: CellRange, cells: Sequence[CellPlace]) -> None:
        self.picked[read] = [*dict.fromkeys((*self.picked.get(read, ()), *cells))]


class UsageFinder:
    def __init__(self, cells: CellDescriber) -> None:
        self._cells, self._scratch = cells, Scratch(cells)
        self._picker = Picker(self._scratch)

    def usage_of(self, place: CellPlace) -> Usage:
        """Return a cell's usage. It is known only if the engine gets the cell's own value."""
        name, sheets = place[0], self._cells.workbook.sheets
        content = sheets[name].cells.get(place[1:])
        picks = isinstance(content, Formula) and PICKING.search(content)
        if not picks and not (type(content) is Formula and _BRANCHING.search(content)):
            return Usage()
        unknown = Usage(uncertain=set(self._cells.ranges_read(place) if picks else ()))
        try:
            scanned = scan_cell(sheets, place)
        except UnfollowableError:
            return unknown
        formula = replace_ranges(
            scanned.formula, lambda read: None if read.sheet else str(read._replace(sheet=name))
        )
        own = {"ROW": str(place[1]), "COLUMN": str(place[2])}  # the scratch cell is elsewhere
        formula = _OWN_POSITION.sub(lambda found: own.get(str(found[1]).upper(), found[0]), formula)
        reads = self._scratch.ranges_in(formula)
        stretched = [] if scanned.functions & {"INDIRECT", "OFFSET"} else scanned.may_read
        if not self._scratch.load(
            [*reads, *self._scratch.ranges_in(",".join(map(str, stretched)))]
        ):
            return unknown
        if not agree(self._scratch.evaluate(formula[1:]), self._cells.value(*place)):
            return unknown
        usage = Usage()
        self._walk(parse_parts(formula), usage)
        usage.unused = set(reads) - usage.whole - usage.picked.keys()
        return usage

    def _walk(self, parts: Sequence[Part], usage: Usage, match: int = 0) -> None:
        """Note the ranges that these parts use, leaving out the branches not taken.

        `match` is the position that MATCH found, if the parts are the array that it searched.
        """
        for part in parts:
            if isinstance(part, str):
                for read in self._scratch.ranges_in(part):
                    if match and read.size > 1 and 1 in (len(read.rows), len(read.columns)):
                        usage.pick(read, [nth_cell(read, match)])
                    else:
                        usage.whole.add(read)
            elif PICKING.fullmatch(f"{part.name}("):
                self._walk_picking(part, usage)
            else:
                for argument in self._arguments_taken(part):
                    self._walk(argument, usage, 0 if part.name else match)

    def _walk_picking(
        self, call: Group, usage: Usage, cells: list[CellPlace] | None = None
    ) -> None:
        """Note what a call picks. `cells` are those that an outer call picks from its result."""
        picks = self._picker.picks_of(call) if cells is None else {0: cells}
        found = self._scratch.argument([call]) if call.name.endswith("MATCH") else None
        match = int(found) if isinstance(found, float) else 0
        for position, argument in enumerate(call.arguments):
            if position not in picks:
                self._walk(argument, usage, match if position == 1 else 0)
                if not picks and not match:
                    usage.uncertain.update(self._scratch.ranges_in(text_of(argument)))
            elif isinstance(argument[0], Group):  # an INDEX
                self._walk_picking(argument[0], usage, picks[position])
            else:
                usage.pick(self._scratch.ranges_in(argument[0])[0], picks[position])

    def _arguments_taken(self, call: Group) -> Sequence[Sequence[Part]]:
        """Return the arguments that a call evaluates: all of them, if that is not known."""
        if not _BRANCHING.fullmatch(f"{call.name}("):
            return call.arguments
        first, *others = call.arguments
        value = self._scratch.argument(first)
        if call.name == "IF" and isinstance(value, bool | float):
            return [first, *(others[:1] if value else others[1:])]
        if call.name == "CHOOSE" and isinstance(value, float):
            return [first, *others[int(value) - 1 : int(value)]]
        if call.name in ("IFERROR", "IFNA") and not isinstance(value, CellError):
            return [first]
        return call.arguments
