"""Finds the cells that a workbook's INDIRECT formulas read, where no trial can change which."""

from collections.abc import Collection

from nwrates.workbook.checked_engine import CheckedEngine
from nwrates.workbook.precedents import Precedents
from nwrates.workbook.workbook import Workbook
from nwrates.xlsx.addresses import CellRange
from nwrates.xlsx.contents import CellPlace, Formula
from nwrates.xlsx.references import parse_reference, ranges_read_by
from nwrates.xlsx.tokens import groups_in, parse_parts, text_of

# These, too, may read cells that the formula does not name.
_READ_FARTHER = {"OFFSET", "SUMIF", "AVERAGEIF"}


class PrecedentsThroughIndirect(Precedents):
    """Precedents that do not assume INDIRECT reads every cell, if its address is fixed."""

    def __init__(
        self, workbook: Workbook, engine: CheckedEngine, inputs: Collection[CellPlace]
    ) -> None:
        """Work out each address that cannot depend on `inputs`, the cells that trials change."""
        super().__init__(workbook)
        self._targets: dict[CellPlace, list[CellRange]] = {}
        addresses = {
            place: found
            for sheet, formulas in workbook.terms.items()
            for at, terms in formulas.items()
            if "INDIRECT(" in terms.pattern
            and (place := (sheet, *at)) not in engine.held
            and (found := _addresses_in(str(engine.content(place))))
        }
        if not addresses:
            return
        changing: dict[str, set[tuple[int, int]]] = {sheet: set() for sheet in workbook.sheets}
        for sheet, row, column in self.dependents_of(inputs):
            changing[sheet].add((row, column))

        def is_fixed(address: Formula, sheet: str) -> bool:
            return not any(
                read.among(changing[workbook.find_sheet(read.sheet) or sheet])
                for read in ranges_read_by(address, sheet)
            )

        fixed = {
            place: formulas
            for place, formulas in addresses.items()
            if all(is_fixed(formula, place[0]) for formula in formulas)
        }
        texts: dict[CellPlace, list[str]] = {place: [] for place in fixed}
        for index in range(max(map(len, fixed.values()), default=0)):
            in_place = {place: each[index] for place, each in fixed.items() if index < len(each)}
            with engine.trying(in_place):
                for place in in_place:
                    texts[place].append(str(engine.value(place)))
        for place, found_texts in texts.items():
            ranges = [_range_in(workbook, text, place[0]) for text in found_texts]
            if all(ranges):
                self._targets[place] = list(filter(None, ranges))

    def ranges_possibly_read(self, place: CellPlace) -> list[CellRange]:
        if place in self._targets:
            return [*self.ranges_named(place), *self._targets[place]]
        return super().ranges_possibly_read(place)


def _addresses_in(formula: str) -> list[Formula]:
    """Return a formula for the address of each INDIRECT, or none unless all are of a plain kind."""
    groups = list(groups_in(parse_parts(formula)))
    calls = [group for group in groups if group.name == "INDIRECT"]
    is_nested = any(
        inner.name == "INDIRECT" for call in calls for inner in groups_in(call.arguments[0])
    )
    may_be_r1c1 = any(len(call.arguments) > 1 for call in calls)
    if is_nested or may_be_r1c1 or any(group.name in _READ_FARTHER for group in groups):
        return []
    addresses = [Formula(f"={text_of(call.arguments[0])}") for call in calls]
    # An address built from a range or an array constant may stand for several.
    is_single = all(
        "{" not in address and all(read.size == 1 for read in ranges_read_by(address, ""))
        for address in addresses
    )
    return addresses if is_single else []


def _range_in(workbook: Workbook, text: str, own_sheet: str) -> CellRange | None:
    reference = parse_reference(text)
    if reference is None or not reference.is_on_one_sheet:
        return None
    cells = reference.range_from(own_sheet)
    sheet = workbook.find_sheet(cells.sheet)
    return cells._replace(sheet=sheet) if sheet else None
