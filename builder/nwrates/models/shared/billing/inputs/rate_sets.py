"""Reads the rate sets.

A full set (2004 or BP-18) has every rate, in a column of rates.csv. A derived set is based on
another set, and gives only the rates that differ. A linked rate study becomes a derived set, based
on BP-18.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from nwrates.errors import suggestion
from nwrates.inputs.folder import InputFolder, Linked
from nwrates.inputs.rows import Entry, Row, parse_row, require_unique, spelling_key
from nwrates.models.shared.billing.inputs.rate_definitions import (
    FISCAL_YEAR_NAMES,
    RATES,
    bounds_of,
)
from nwrates.models.shared.billing.inputs.tables import BY_DATE, OwnRate, RateSetRow, TariffRate
from nwrates.models.shared.input_tables import read_named_values, read_table
from nwrates.models.shared.transmission_rates import FPT_COMPONENTS, require_within

_MAX_SETS = 40
_MAX_SECTION_LENGTH = 100
BP18 = "bp18"


class FullSet(NamedTuple):
    """A set with a value for every rate, in a column of rates.csv."""

    title: str
    column: str
    values: dict[str, float]  # by the names of RATES, and in their order
    sections: dict[str, str]


class DerivedSet(NamedTuple):
    """A set that gives only the rates that differ from those of its base."""

    row: RateSetRow
    rates: dict[str, OwnRate]  # by the names of RATES
    is_shipped: bool


@dataclass(frozen=True)
class RateSets:
    names: tuple[str, ...]  # of the rates and rules that the model bills with
    full: Mapping[str, FullSet]  # by name
    derived: list[DerivedSet]  # each after its base
    study: RateSetRow | None = None  # the set of a linked study
    study_replaces_bp18: bool = False

    def name_in(self, row: Row, column: str) -> str:
        """Return the set that a setting names, or by-date, as the workbook spells it."""
        names = [*self.full, *(derived.row.set for derived in self.derived), BY_DATE]
        name = _match_name(names, row, column)
        return self.study.set if self.study and self.study_replaces_bp18 and name == BP18 else name

    def draws_on_study(self, name: str, months: Sequence[date]) -> bool:
        """Return whether a set is the study's or is based on it.

        For by-date, return whether any such set is the newest to cover one of the months.
        """
        assert self.study
        own = {row.set: row for row in self._user_sets()}
        if name == BY_DATE:
            in_effect = (_newest_covering(self._user_sets(), month) for month in months)
            return any(row and self.draws_on_study(row.set, months) for row in in_effect)
        return name == self.study.set or (
            name in own and self.draws_on_study(own[name].based_on, months)
        )

    def is_only_study_in(self, months: Sequence[date]) -> bool:
        """Return whether the study's set covers all these months, and no user's set covers any."""
        own = self._user_sets()
        return all([row for row in own if _covers(row, month)] == [self.study] for month in months)

    def _user_sets(self) -> list[RateSetRow]:
        return [derived.row for derived in self.derived if not derived.is_shipped]


def _covers(row: RateSetRow, month: date) -> bool:
    return row.first_month <= month <= (row.last_month or date.max)


def _newest_covering(rows: Sequence[RateSetRow], month: date) -> RateSetRow | None:
    """Return the set that by-date picks. Of two that begin together, that is the later listed."""
    covering = [row for row in reversed(rows) if _covers(row, month)]
    return max(covering, key=lambda row: row.first_month, default=None)


def read_rate_sets(
    folder: InputFolder, kind: type[TariffRate], chosen: Collection[str] = ()
) -> RateSets:
    """Read rates.csv, rate_sets.csv and own_rates.csv, and add the set of any linked study.

    The table of `kind` names the rates that the model uses. `chosen` are the sets that the settings
    name.
    """
    names, rows = tuple(kind.table.names), read_named_values(folder, kind)
    full, set_rows = _full_sets(rows), read_table(folder, RateSetRow)
    require_unique(set_rows, "set", lambda row: spelling_key(row.set), "set")
    study = folder.linked
    if study is None:
        return RateSets(names, full, _read_derived_sets(folder, set_rows, list(full), names))

    study_row = _study_set_row(study)
    key = spelling_key(study_row.set)
    # Unless the case calls the study's set by its own name, bp18 stands for it.
    replaces = key not in map(spelling_key, (*chosen, *(row.based_on for row in set_rows)))
    listed = [row for row in set_rows if spelling_key(row.set) == key]
    folder.leave_out(
        [row for row in listed if _base_and_dates(row) != _base_and_dates(study_row)],
        f"the base and dates of {study_row.set} come from your rate model, {study.file_name}",
    )
    set_rows = [
        row.model_copy(update={"based_on": study_row.set})
        if replaces and spelling_key(row.based_on) == BP18 and spelling_key(row.set) != "bp16"
        else row
        for row in set_rows
        if spelling_key(row.set) != key  # an extracted folder already lists the study's set
    ]
    derived = _read_derived_sets(folder, [study_row, *set_rows], list(full), names)
    study_set = next(rate_set for rate_set in derived if rate_set.row.set == study_row.set)
    rates = _study_rates(study, study_set.row, full[BP18])
    _caution_replaced(folder, study, rates, study_set, rows if replaces else {})
    study_set.rates.update(rates)
    return RateSets(names, full, derived, study_set.row, replaces)


def _base_and_dates(row: RateSetRow) -> tuple[str, date, date | None]:
    return spelling_key(row.based_on), row.first_month, row.last_month


def _match_name(names: list[str], row: Row, column: str, advice: str = "") -> str:
    """Return the name that a row's column matches, however it is spelled, or refuse the row."""
    found = getattr(row, column)
    for name in names:
        if spelling_key(name) == spelling_key(found):
            return name
    raise row.fault(column, "one of " + ", ".join(names), suggestion(found, names) or advice)


def _read_derived_sets(
    folder: InputFolder, user_rows: list[RateSetRow], full: list[str], wanted: Collection[str]
) -> list[DerivedSet]:
    """Return the shipped sets and the user's. A user's row replaces a shipped row of its name."""
    shipped = {row.set: row for row in folder.default_rows(RateSetRow.table.name, RateSetRow)}
    rows = {spelling_key(row.set): row for row in (*shipped.values(), *user_rows)}
    taken = {"", *map(spelling_key, (*full, BY_DATE))}
    for count, (key, row) in enumerate(rows.items(), start=1):
        if key in taken:
            raise row.fault("set", f"a name other than {', '.join(full)} and {BY_DATE}")
        if count > _MAX_SETS:
            raise row.fault("set", f"at most {_MAX_SETS} sets")
    ordered = _bases_first(list(rows.values()), full)
    rates = _read_own_rates(folder, [row.set for row in ordered], full, wanted)
    shipped_keys = set(map(spelling_key, shipped))
    return [
        DerivedSet(row, rates[row.set], spelling_key(row.set) in shipped_keys) for row in ordered
    ]


def _bases_first(rows: list[RateSetRow], full: list[str]) -> list[RateSetRow]:
    """Order the sets so that each follows its base, and spell each base as its own row does."""
    names = [*full, *(row.set for row in rows)]
    waiting = [
        row.model_copy(update={"based_on": _match_name(names, row, "based_on")}) for row in rows
    ]
    ordered: list[RateSetRow] = []
    while waiting:
        placed = {*full, *(row.set for row in ordered)}
        ready = next((row for row in waiting if row.based_on in placed), None)
        if ready is None:
            raise waiting[0].fault(
                "based_on",
                f"{', '.join(full)} or another of your sets that is not based on this one",
            )
        ordered.append(ready)
        waiting.remove(ready)
    return ordered


def _read_own_rates(
    folder: InputFolder, sets: list[str], full: list[str], wanted: Collection[str]
) -> dict[str, dict[str, OwnRate]]:
    """Return the rates that each derived set changes, by the set's name and the rate's."""
    user_rows = read_table(folder, OwnRate)
    require_unique(
        user_rows,
        "name",
        lambda row: (spelling_key(row.set), spelling_key(row.name)),
        "set and name",
    )
    names = {spelling_key(name): name for name in RATES}
    advice = f" List the set in rate_sets.csv. To change {' or '.join(full)}, edit rates.csv."
    by_set: dict[str, dict[str, OwnRate]] = {name: {} for name in sets}
    dates, unwanted = [], []
    for row in (*folder.default_rows(OwnRate.table.name, OwnRate), *user_rows):
        rates = by_set[_match_name(sets, row, "set", advice)]
        name = names.get(spelling_key(row.name))
        if name is None:
            raise row.fault("name", "one of the names in rates.csv", suggestion(row.name, RATES))
        if name in FISCAL_YEAR_NAMES:
            dates.append(row)
        elif name not in wanted:
            unwanted.append(row)
        else:
            require_within(row, "value", bounds_of(name))
            rates[name] = row
    folder.leave_out(dates, "a set's dates come from rate_sets.csv")
    folder.leave_out(unwanted, "no line of this bill uses that rate")
    return by_set


def _full_sets(rows: Mapping[str, TariffRate]) -> dict[str, FullSet]:
    for name, row in rows.items():
        require_within(row, "tr04", bounds_of(name))
        require_within(row, "bp18", bounds_of(name))
    full = {}
    for set_name, title, column in (("2004", "2004", "tr04"), (BP18, "BP-18", "bp18")):
        values = {name: getattr(row, column) for name, row in rows.items()}
        sections = {name: getattr(row, f"{column}_section") for name, row in rows.items()}
        full[set_name] = FullSet(title, column, values, sections)
    return full


def _entries(study: Linked, **cells: str | float) -> dict[str, Entry]:
    """Return values as the cells of a row, which errors attribute to the study's file."""
    return {name: Entry(cell, study.file_name, 0, name, ".") for name, cell in cells.items()}


def _study_set_row(study: Linked) -> RateSetRow:
    """Return the name and dates of a study's set, which follow from its fiscal years."""
    first = int(study.results["first_fiscal_year"])
    last = int(study.results.get("last_fiscal_year", first + 1))  # older studies have two years
    dates = {"first_month": f"{first - 1}-10", "last_month": f"{last}-09"}
    name = f"FY {first} study" if last == first else f"FY {first}-{last} study"
    return parse_row(RateSetRow, _entries(study, set=name, based_on=BP18, **dates))


def _study_rates(study: Linked, study_set: RateSetRow, bp18: FullSet) -> dict[str, OwnRate]:
    """Return the study's rates that the model bills with, each citing its line in that workbook."""
    results = study.results
    values = {name: results[f"rate/{name}"] for name in RATES if f"rate/{name}" in results}
    for part in FPT_COMPONENTS:  # a study has one FPT-3 rate for all its years
        values[f"fpt3_second_year/{part}"] = results[f"rate/fpt3/{part}"]
    values |= {
        "ir_transmission": results["rate/ptp/long_term"],
        "short_distance_miles": results["short_distance_miles"],
        "short_distance_discount": results["short_distance_discount"],
        "nt_distance_discount": results["short_distance_discount"],
        "gsr_is_added": 0.0,  # the study's IR and FPT rates already include GSR
    }
    rates = {}
    for name, value in values.items():
        if name not in bp18.values:
            continue
        section = f"{bp18.sections[name]} of {study.file_name}"[:_MAX_SECTION_LENGTH]
        cells = _entries(study, set=study_set.set, name=name, value=value, section=section)
        rates[name] = parse_row(OwnRate, cells)
    return rates


def _caution_replaced(
    folder: InputFolder,
    study: Linked,
    rates: Mapping[str, OwnRate],
    study_set: DerivedSet,
    bp18_rows: Mapping[str, TariffRate],
) -> None:
    """Warn about each of the user's own rates that a rate of the study replaces."""
    shipped = {row.name: row.bp18 for row in folder.default_rows(TariffRate.table.name, TariffRate)}
    changed = [
        row
        for name, row in bp18_rows.items()
        if name in rates and row.bp18 not in (shipped[name], rates[name].value)
    ]
    folder.leave_out(changed, f"the bp18 rates come from your rate model, {study.file_name}")
    typed = [
        row for name, row in study_set.rates.items() if row.value != rates.get(name, row).value
    ]
    folder.leave_out(
        typed, f"the rates of {study_set.row.set} come from your rate model, {study.file_name}"
    )
