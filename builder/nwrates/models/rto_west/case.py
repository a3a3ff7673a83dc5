"""The input tables, read and checked against one another."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from nwrates.errors import suggestion
from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import (
    Fraction,
    Name,
    NotNegative,
    NotNegativeOrBlank,
    Positive,
    Row,
    refuse_totals,
    require_unique,
)

Term = Literal["long-term", "short-term"]
ItemisedFigure = Literal["gross-revenue-requirement", "long-term-third-party", "short-term-nwpp"]

# The transfer tables grow with the square of this.
MAX_UTILITIES = 300


class Utility(Row):
    utility: Name
    gross_revenue_requirement_usd: NotNegative
    load_mw: Positive
    long_term_third_party_usd: NotNegativeOrBlank
    short_term_nwpp_usd: NotNegativeOrBlank
    short_term_lost_usd: NotNegativeOrBlank
    long_term_merchant_usd: NotNegativeOrBlank
    short_term_merchant_usd: NotNegativeOrBlank


class Transfer(Row):
    term: Term
    paid_by: Name
    received_by: Name
    amount_usd: NotNegative


class ExpiredContract(Row):
    contract: Name
    utility: Name
    amount_usd: NotNegative


class BreakdownItem(Row):
    figure: ItemisedFigure
    item: Name
    utility: Name
    amount_usd: float


class Settings(Row):
    operating_cost_usd: NotNegative
    excess_fto_revenue_usd: NotNegativeOrBlank
    pto_share_of_gmc: Fraction
    carry_over_usd: float | None
    pool_collected_usd: NotNegativeOrBlank
    export_mw: NotNegative


# A row's name, then its amount for each utility that has one.
Amounts = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Case:
    utilities: list[Utility]
    transfers: dict[Term, Amounts]  # by receiver, then payer
    expired_contracts: Amounts
    breakdowns: dict[ItemisedFigure, Amounts]
    settings: Settings

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(row.utility for row in self.utilities)


class _Directory:
    """Looks a utility up whatever its letter case."""

    def __init__(self, utilities: list[Utility]) -> None:
        self._file = utilities[0].entry("utility").file
        self._names = {row.utility.casefold(): row.utility for row in utilities}

    def name_in(self, row: Row, field: str, advice: str = "") -> str:
        found = row.entry(field).text
        if found.casefold() not in self._names:
            advice = advice or suggestion(found, self._names.values())
            raise row.fault(field, f"a utility listed in {self._file}", advice)
        return self._names[found.casefold()]


def read_case(inputs: InputFolder) -> Case:
    utilities = _utilities(inputs)
    directory = _Directory(utilities)

    contracts = inputs.table("expired_contracts", ExpiredContract)
    items = inputs.table("breakdowns", BreakdownItem)
    return Case(
        utilities,
        _transfers(inputs, directory),
        _by_name_and_utility(contracts, "contract", directory),
        {
            figure: _by_name_and_utility(
                [row for row in items if row.figure == figure], "item", directory
            )
            for figure in get_args(ItemisedFigure)
        },
        inputs.settings(Settings),
    )


def _utilities(inputs: InputFolder) -> list[Utility]:
    utilities = inputs.table("utilities", Utility, at_least_one=True)
    if len(utilities) > MAX_UTILITIES:
        raise utilities[MAX_UTILITIES].fault("utility", f"at most {MAX_UTILITIES} utilities")
    require_unique(utilities, "utility", lambda row: row.utility.casefold(), "utility")
    refuse_totals(utilities, "utility")
    return utilities


def _transfers(inputs: InputFolder, directory: _Directory) -> dict[Term, Amounts]:
    advice = (
        ""
        if inputs.is_own("transfers")
        else " These are the published transfers. Add your own transfers.csv, "
        "with only its header row if there are none."
    )
    rows = inputs.table("transfers", Transfer)
    transfers: dict[Term, Amounts] = {term: {} for term in get_args(Term)}
    for row in rows:
        payer = directory.name_in(row, "paid_by", advice)
        receiver = directory.name_in(row, "received_by", advice)
        if payer == receiver and row.amount_usd:
            where = " A utility's own use goes in the merchant columns of utilities.csv."
            raise row.fault("received_by", "a utility other than the payer", where)
        transfers[row.term].setdefault(receiver, {})[payer] = row.amount_usd
    require_unique(
        rows,
        "received_by",
        lambda row: (row.term, row.paid_by.casefold(), row.received_by.casefold()),
        "term, payer and receiver",
    )
    return transfers


def _by_name_and_utility(
    rows: Sequence[ExpiredContract | BreakdownItem], name_field: str, directory: _Directory
) -> Amounts:
    def name_key(row: Row) -> str:
        return row.entry(name_field).text.casefold()

    require_unique(
        rows,
        name_field,
        lambda row: (name_key(row), row.utility.casefold()),
        f"{name_field} and utility",
    )
    spellings: dict[str, str] = {}
    amounts: Amounts = {}
    for row in rows:
        name = spellings.setdefault(name_key(row), row.entry(name_field).text)
        amounts.setdefault(name, {})[directory.name_in(row, "utility")] = row.amount_usd
    return amounts
