"""Chooses each month's rate set, and adds the Rates in effect sheet with that set's rates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from nwrates.models.shared.billing.inputs.rate_definitions import RATES
from nwrates.models.shared.billing.sheets.months import BillingMonths
from nwrates.models.shared.billing.sheets.rates import (
    RATE_VALUE,
    RatesBySet,
    RateSetSheets,
    is_by_date,
    set_key_of,
)
from nwrates.models.shared.input_checks import place_of_table
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.units import FLAG, NUMBER
from nwrates.sheets.blocks import Axis, Mapped, Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.units import DATE, TEXT, YEAR


class ChosenSets(NamedTuple):
    """The columns of Months that say which rate set each month has."""

    number: Ref  # 0 if there is none
    title: Ref
    is_what_if: Ref  # 1 if the month is outside the set's dates


@dataclass(frozen=True)
class RatesInForce:
    """The ranges of the Rates in effect sheet. `rates[name]` is that rate across the months."""

    values: Ref
    sections: Ref  # of the month that Bill shows
    names: Ref
    months: Axis
    first_fiscal_year: Ref

    def __getitem__(self, name: str) -> Ref:
        return self.values[name]

    def section(self, name: str) -> Ref:
        """Return the section that the bill cites for a rate, in the month shown."""
        return self.sections[name]

    def section_of_several(self, names: Sequence[str]) -> Expr:
        """Return the first section of some adjacent rates, plus "and others" if any differ."""
        (axis,) = self.sections.axes
        rows = range(axis.positions[names[0]], axis.positions[names[-1]] + 1)
        first = self.section(names[0])
        others = f.count_where(self.sections.pick(axis, rows).differs_from(first))
        return f.join(first, f.IF(others > 0, " and others", ""))

    def by_month_of(self, month: Mapped) -> "RatesInForce":
        """Return the rates for each hour or day, given the month that each is in."""
        return replace(self, values=self.values.pick(self.months, month))

    def in_month(self, number: Expr) -> "RatesInMonth":
        """Return the rates of the period's month with this number, counting from 1."""
        return RatesInMonth(self, number)

    def position_of(self, name: Expr) -> Expr:
        """Return the row of a rate whose name is a formula, or 0 if there is no such rate."""
        is_named = self.names.cells.equals(name)
        position = f.IF(f.count_where(is_named) > 0, f.first_where(is_named), 0)
        return f.described(position, "the position of the rate named {0} in Rates in effect", name)

    def at(self, position: Expr) -> Expr:
        """Return the rate in the row that `position_of` found, across the months."""
        rates = self.values.over(*self.names.axes)
        return f.IF(position > 0, f.INDEX(rates, position), 0)

    def section_at(self, position: Expr) -> Expr:
        return f.IF(position > 0, f.INDEX(self.sections.cells, position), "")

    def name_at(self, position: Expr) -> Expr:
        return f.IF(position > 0, f.INDEX(self.names.cells, position), "")

    def sum_over_months(self, *names: str) -> Expr:
        """Return a sum that is above 0 if any of these rates is above 0 in any month."""
        return f.SUM(*(self[name].cells for name in names))


@dataclass(frozen=True)
class RatesInMonth:
    """The rates of one month, which may differ for each row of a list. `number` counts from 1."""

    rates: RatesInForce
    number: Expr

    def __getitem__(self, name: str) -> Expr:
        rate = f.INDEX(self.rates[name].cells, self.number)
        return f.described(rate, "{0} in its month", self.rates[name].cells)

    def at(self, position: Expr) -> Expr:
        return f.IF(position > 0, f.INDEX(self.rates.values.cells, position, self.number), 0)


class SetByDate:
    """Finds each month's set by date: of the sets that cover the month, the one that began last."""

    def __init__(self, book: Book, sets: RateSetSheets, months: BillingMonths) -> None:
        self._book, self._sets, self._months = book, sets, months
        first_days, column = sets.first_day.cells, months.listing.column
        has_not_ended = sets.last_day.cells, f.join(">=", months.first_day)
        began = f.MAXIFS(first_days, (first_days, f.join("<=", months.first_day)), has_not_ended)
        began = column("Start date of the newest rate set in effect", began, DATE)
        number = f.MAXIFS(sets.numbers.cells, (first_days, began), has_not_ended)
        self._number = column("Number of the rate set in effect", number, NUMBER)
        ties = f.count_where(first_days.equals(began), sets.last_day.cells >= months.first_day)
        self._ties = column("Rate sets with that start date", ties, NUMBER)

    def add_choice(
        self, choice: Ref, label: str, *, is_wanted: Expr, place: str = "Settings"
    ) -> ChosenSets:
        """Add the columns of each month's set, as chosen by a setting that names a set or by-date.

        While `is_wanted` holds, a check fails if any month has no set.
        """
        sets, months, column = self._sets, self._months, self._months.listing.column
        key = column(f"{label}: lookup name", set_key_of(choice), TEXT)
        named = column(f"{label}: set number, if chosen by name", sets.number_of(key), NUMBER)
        number = f.IF(is_wanted, f.IF(is_by_date(key), self._number, named), 0)
        number = column(f"{label}: set number used", number, NUMBER)
        by_date = is_by_date(set_key_of(choice))

        has_no_set = number.cells.equals(0), *months.where_priced()
        month = months.first_where(*has_no_set)
        table = place_of_table(self._book, "Rate sets")
        uncovered = f.join(
            f.IFERROR(f.join("No rate set covers ", month, ". "), ""),
            f"Add one to {table}, or choose a set by name.",
        )
        self._book.check_none(
            f"{place}, {label}: every month must have a rate set",
            f.IF(is_wanted, f.count_where(*has_no_set), 0),
            f.IF(
                f.AND(by_date, months.is_typed),
                uncovered,
                "Pick by-date, 2004, bp18 or a set of your own.",
            ),
        )
        self._book.caution(
            f"{place}, {label}: two rate sets in effect have the same first month",
            f.IF(f.AND(is_wanted, by_date), f.count_where(self._ties.cells > 1), 0),
            "The set listed later applies. Change one set's dates, or choose a set by name.",
        )

        def of_set(by_set: Ref) -> Expr:
            return f.INDEX(by_set.cells, number)

        day = months.first_day
        outside = f.OR(day < of_set(sets.first_day), day > of_set(sets.last_day))
        return ChosenSets(
            number=number,
            title=column(label, f.IF(number > 0, of_set(sets.titles), "none"), TEXT),
            is_what_if=column(
                f"{label}: used outside its dates", f.IF(number > 0, f.flag(outside), 0), FLAG
            ),
        )


def add_in_force_sheet(
    book: Book,
    by_set: RatesBySet,
    sets: RateSetSheets,
    months: BillingMonths,
    number: Ref,
    shown: Ref,
    name: str = "Rates in effect",
) -> RatesInForce:
    """Add the Rates in effect sheet. `number` is each month's set; `shown` is Bill's month."""
    remark = "The Months table names each month's rate set. A month with no set fails a check."
    sheet = book.sheet(name, Role.CALCULATION, "The rates for each month", remark)
    listing = listing_on(sheet, by_set.axis)
    listing.labels("Rate or rule", [RATES[rate].label for rate in by_set.axis.members], width=52)
    names = listing.labels("Name in input files", by_set.axis.members, width=42)

    set_shown = f.INDEX(number.cells, shown)
    section = f.IF(set_shown > 0, f.INDEX(by_set.sections.over(sets.axis), set_shown), "")
    sections = listing.column("Source, for the month on Bill", section, TEXT, width=30)
    value = f.IF(number > 0, f.INDEX(by_set.values.over(sets.axis), number), 0)
    values = listing.column("Rate in effect", value, RATE_VALUE, across=months.across)
    year = f.IF(number > 0, f.INDEX(sets.first_fiscal_year.cells, number), 0)
    year = months.listing.column("First fiscal year of the rate set", year, YEAR)
    return RatesInForce(values, sections, names, months.axis, year)
