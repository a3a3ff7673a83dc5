"""Reads the rate sets. A linked rate study replaces those BP-18 figures that it computes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from nwrates.errors import suggestion
from nwrates.inputs.folder import InputFolder, Linked
from nwrates.inputs.rows import Row, require_unique, spelling_key
from nwrates.models.shared.billing.rate_tables import BY_DATE, OwnRate, RateSetRow, TariffRate
from nwrates.models.shared.billing.rates import DATES, RATES, bounds_of
from nwrates.models.shared.input_tables import read_named_figures, read_table
from nwrates.models.shared.rate_bounds import require_within
from nwrates.models.shared.rate_names import FPT_COMPONENTS
from nwrates.support.pacific_time import fiscal_year_of

_MOST_SETS = 40


class WholeSet(NamedTuple):
    """A set with a figure for every rate, in a column of rates.csv."""

    title: str
    column: str
    figures: dict[str, float]  # by the names of RATES, and in their order
    sections: dict[str, str]


class BasedSet(NamedTuple):
    """A set that gives only what differs from another."""

    row: RateSetRow
    rates: dict[str, OwnRate]  # by the names of RATES
    is_shipped: bool


@dataclass(frozen=True)
class RateSets:
    names: tuple[str, ...]  # of the rates and rules that the model bills with
    whole: Mapping[str, WholeSet]  # by name
    based: list[BasedSet]  # each after its base

    def name_in(self, row: Row, column: str) -> str:
        """The set that a setting names, or by-date, as the workbook spells it."""
        names = [*self.whole, *(it.row.set for it in self.based), BY_DATE]
        return _one_of(names, row, column)

    def takes_bp18s_rates(self, name: str, months: Sequence[date]) -> bool:
        """Whether it is that set or a user's own that rests on it; or, by date, may give one."""
        own = {it.row.set: it.row for it in self.based if not it.is_shipped}
        if name in own:
            return self.takes_bp18s_rates(own[name].based_on, months)
        if name != BY_DATE:
            return name == "bp18"
        first_year, last_year = (int(self.whole["bp18"].figures[it]) for it in DATES)
        begun = [it for it, row in own.items() if row.first_month <= months[-1]]
        return any(first_year <= fiscal_year_of(it) <= last_year for it in months) or any(
            self.takes_bp18s_rates(it, months) for it in begun
        )


def read_rate_sets(folder: InputFolder, kind: type[TariffRate]) -> RateSets:
    """The table of `kind` names the rates that are wanted."""
    names, whole = tuple(kind.table.names), _read_whole_sets(folder, kind)
    return RateSets(names, whole, _read_based_sets(folder, list(whole), names))


def _one_of(names: list[str], row: Row, column: str, advice: str = "") -> str:
    found = getattr(row, column)
    for name in names:
        if spelling_key(name) == spelling_key(found):
            return name
    raise row.fault(column, "one of " + ", ".join(names), suggestion(found, names) or advice)


def _read_based_sets(
    folder: InputFolder, whole: list[str], wanted: Collection[str]
) -> list[BasedSet]:
    """The user's rows are laid over the shipped ones."""
    listed = read_table(folder, RateSetRow)
    require_unique(listed, "set", lambda row: spelling_key(row.set), "set")
    shipped = {it.set: it for it in folder.default_rows(RateSetRow.table.name, RateSetRow)}
    rows = {spelling_key(row.set): row for row in (*shipped.values(), *listed)}
    taken = {"", *map(spelling_key, (*whole, BY_DATE))}
    for count, (key, row) in enumerate(rows.items(), start=1):
        if key in taken:
            raise row.fault("set", f"a name other than {', '.join(whole)} and {BY_DATE}")
        if count > _MOST_SETS:
            raise row.fault("set", f"at most {_MOST_SETS} sets")
    ordered = _bases_first(list(rows.values()), whole)
    rates = _read_own_rates(folder, [row.set for row in ordered], whole, wanted)
    shipped_keys = set(map(spelling_key, shipped))
    return [BasedSet(it, rates[it.set], spelling_key(it.set) in shipped_keys) for it in ordered]


def _bases_first(rows: list[RateSetRow], whole: list[str]) -> list[RateSetRow]:
    """Otherwise in the order given, and with each base spelt as it is listed."""
    names = [*whole, *(row.set for row in rows)]
    waiting = [it.model_copy(update={"based_on": _one_of(names, it, "based_on")}) for it in rows]
    ordered: list[RateSetRow] = []
    while waiting:
        placed = {*whole, *(row.set for row in ordered)}
        ready = next((row for row in waiting if row.based_on in placed), None)
        if ready is None:
            raise waiting[0].fault("based_on", f"a set that leads back to {' or '.join(whole)}")
        ordered.append(ready)
        waiting.remove(ready)
    return ordered


def _read_own_rates(
    folder: InputFolder, sets: list[str], whole: list[str], wanted: Collection[str]
) -> dict[str, dict[str, OwnRate]]:
    listed = read_table(folder, OwnRate)
    require_unique(
        listed, "name", lambda row: (spelling_key(row.set), spelling_key(row.name)), "set and name"
    )
    names = {spelling_key(name): name for name in RATES}
    advice = f" List it in rate_sets.csv; {' and '.join(whole)} are changed in rates.csv."
    by_set: dict[str, dict[str, OwnRate]] = {name: {} for name in sets}
    dates, unwanted = [], []
    for row in (*folder.default_rows(OwnRate.table.name, OwnRate), *listed):
        rates, name = by_set[_one_of(sets, row, "set", advice)], names.get(spelling_key(row.name))
        if name is None:
            raise row.fault("name", "one of the names in rates.csv", suggestion(row.name, RATES))
        if name in DATES:
            dates.append(row)
        elif name not in wanted:
            unwanted.append(row)
        else:
            require_within(row, "value", bounds_of(name))
            rates[name] = row
    folder.leave_out(dates, "a set's dates are those in rate_sets.csv")
    folder.leave_out(unwanted, "no line of this bill has that rate")
    return by_set


def _read_whole_sets(folder: InputFolder, kind: type[TariffRate]) -> dict[str, WholeSet]:
    rows = read_named_figures(folder, kind)
    for name, row in rows.items():
        require_within(row, "tr04", bounds_of(name))
        require_within(row, "bp18", bounds_of(name))
    tr04, bp18 = _set_in(rows, "2004", "tr04"), _set_in(rows, "BP-18", "bp18")
    if study := folder.linked:
        figures = _figures_of(study.results)
        _caution_replaced(folder, rows, study, figures)
        for name, figure in figures.items():
            bp18.figures[name] = figure
            bp18.sections[name] += f" of {study.file_name}"
    return {"2004": tr04, "bp18": bp18}


def _set_in(rows: Mapping[str, TariffRate], title: str, column: str) -> WholeSet:
    figures = {name: getattr(row, column) for name, row in rows.items()}
    sections = {name: getattr(row, f"{column}_section") for name, row in rows.items()}
    return WholeSet(title, column, figures, sections)


def _figures_of(results: Mapping[str, float]) -> dict[str, float]:
    figures = {name: results[f"rate/{name}"] for name in RATES if f"rate/{name}" in results}
    for part in FPT_COMPONENTS:
        figures[f"fpt3_second_year/{part}"] = figures[f"fpt3/{part}"]
    return figures | {
        "first_fiscal_year": results["first_fiscal_year"],
        "last_fiscal_year": results["first_fiscal_year"] + 1,
        "ir_transmission": figures["ptp/long_term"],
        "short_distance_miles": results["short_distance_miles"],
        "short_distance_discount": results["short_distance_discount"],
        "nt_distance_discount": results["short_distance_discount"],
    }


def _caution_replaced(
    folder: InputFolder, rows: Mapping[str, TariffRate], study: Linked, figures: Mapping[str, float]
) -> None:
    """Name the figures of the user's own that the study's take the place of."""
    shipped = {row.name: row.bp18 for row in folder.default_rows(TariffRate.table.name, TariffRate)}
    own = [rows[name] for name in figures if rows[name].bp18 not in (shipped[name], figures[name])]
    folder.leave_out(own, f"the bp18 rates are those of {study.file_name}")
