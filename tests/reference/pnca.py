"""Reference calculation of the PNCA interchange energy accounts.

It is independent of the workbook's formulas and of its builder's code, and is written from Record
of Decision PNCA-02-A-02.

It is not independent of the model's readings: where the record is silent it follows its Notes, as
on the order within a day, transfers, deliveries against a balance, a balance that predates interim
payments, and a cash-out after any later refill. Agreement is evidence for the formulas, not for
those readings.

Arithmetic is exact. A pair's account is positive when its second party owes its first.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

from tests.reference.common import (
    day_in,
    grouped,
    is_off_peak,
    month_in,
    number,
    rows_in,
    settings_in,
    text,
    yes,
)

JULY = 6  # months count from 0
REFILL_FOR_CASH_OUT = Fraction("0.98")
FORMER_RATE = Fraction("22.55")
ORDER_IN_A_DAY = {"initial": 0, "loan": 0, "transfer": 1, "return": 2, "loan-return": 2}


def pair_of(party, other_party):
    return tuple(sorted((party, other_party), key=str.casefold))


def sign_of(creditor, debtor):
    return 1 if pair_of(creditor, debtor)[0] == creditor else -1


def parties_in(row):
    return text(row, "from_party"), text(row, "to_party")


def energy(row):
    return number(row, "on_peak_mwh") + number(row, "off_peak_mwh")


def in_order(rows):
    # The sort is stable, so ties stay as in the file.
    return sorted(
        rows,
        key=lambda row: (day_in(row), number(row, "sequence"), ORDER_IN_A_DAY[text(row, "kind")]),
    )


def index_value(row, prices):
    """Formula 1. A price that is not used may be missing."""
    day = day_in(row)
    value = 0
    for hours in ("on_peak", "off_peak"):
        if mwh := number(row, f"{hours}_mwh"):
            column = f"{'off_peak' if is_off_peak(day) else hours}_usd_per_mwh"
            price = number(prices.get(day, {}), column, None)
            if price is None:
                raise ValueError(f"no {column} for {day}")
            value += mwh * price
    return value


def require_owed(row, owed):
    if energy(row) > max(0, owed):
        raise ValueError(f"{row} is more than the {float(owed)} MWh owed")


def still_unpaid(unpaid, balance):
    """Return what is left of a balance that predates interim payments, which can only shrink."""
    return min(unpaid, balance, key=abs) if unpaid * balance > 0 else 0


@dataclass
class Account:
    mwh: Fraction = 0
    usd: Fraction = 0
    loaned_mwh: Fraction = 0
    interim_paid_usd: Fraction = 0
    cashed_out_usd: Fraction = 0

    @property
    def unpaid_usd(self):
        return self.usd - self.interim_paid_usd


class Ledger:
    def __init__(self, tables):
        self.settings = settings_in(tables)
        self.prices = {day_in(row): row for row in rows_in(tables, "prices")}
        self.by_month = grouped(in_order(rows_in(tables, "transactions")), month_in_date)
        self.cash_outs = cash_out_months(tables, self.settings)
        self.monthly_from = first_interim_months(tables)
        self.accounts = defaultdict(Account)
        self.initial_mwh = self.initial_usd = 0

    def account(self, creditor, debtor):
        """The account, and its sign when the debtor owes."""
        return self.accounts[pair_of(creditor, debtor)], sign_of(creditor, debtor)

    def owe(self, creditor, debtor, mwh, usd):
        account, sign = self.account(creditor, debtor)
        account.mwh += sign * mwh
        account.usd += sign * usd

    def release(self, creditor, debtor, row):
        """Formulas 2 and 3: takes the row's energy off a debt, and gives its melded value."""
        account, sign = self.account(creditor, debtor)
        require_owed(row, sign * account.mwh)
        share = energy(row) / abs(account.mwh) if account.mwh else 0
        value = sign * account.usd * share
        # Scaling is far quicker than subtracting, once the fractions have grown long.
        account.mwh *= 1 - share
        account.usd *= 1 - share
        return value

    def post(self, row):
        (sender, receiver), mwh = parties_in(row), energy(row)
        match text(row, "kind"):
            case "initial":
                usd = index_value(row, self.prices)
                self.owe(sender, receiver, mwh, usd)
                self.initial_mwh += mwh
                self.initial_usd += usd
            case "return":
                self.release(receiver, sender, row)
            case "transfer":
                supplier = text(row, "supplier")
                self.owe(supplier, receiver, mwh, self.release(supplier, sender, row))
            case "loan":
                account, sign = self.account(sender, receiver)
                account.loaned_mwh += sign * mwh
            case "loan-return":
                account, sign = self.account(receiver, sender)
                require_owed(row, sign * account.loaned_mwh)
                account.loaned_mwh -= sign * mwh

    def pays_monthly(self, pair, month):
        return yes(self.settings, "all_pay_monthly") or month >= self.monthly_from.get(pair, inf)

    def trade(self, month):
        """The month's transactions, then its interim payments."""
        unpaid = {pair: account.unpaid_usd for pair, account in self.accounts.items()}
        for row in self.by_month.get(month, []):
            self.post(row)
        for pair, account in self.accounts.items():
            if self.pays_monthly(pair, month):
                left = still_unpaid(unpaid.get(pair, 0), account.usd)
                account.interim_paid_usd = account.usd - left

    def cash_out(self, month):
        if month in self.cash_outs:
            for pair, account in self.accounts.items():
                cashed_out = account.cashed_out_usd + account.unpaid_usd
                self.accounts[pair] = Account(cashed_out_usd=cashed_out)

    def run(self, before=inf):
        for month in sorted({*self.by_month, *self.cash_outs}):
            if month < before:
                self.trade(month)
                self.cash_out(month)


def month_in_date(row):
    return month_in(row, "date")


def cash_out_months(tables, settings):
    enough = number(settings, "refill_for_cash_out", REFILL_FOR_CASH_OUT)
    full = (row for row in rows_in(tables, "reservoirs") if number(row, "refill") >= enough)
    return {int(number(row, "year")) * 12 + JULY for row in full}


def first_interim_months(tables):
    by_pair = grouped(
        rows_in(tables, "interim_payments"),
        lambda row: pair_of(text(row, "party"), text(row, "other_party")),
    )
    return {pair: min(month_in(r, "first_month") for r in rows) for pair, rows in by_pair.items()}


def settle(tables):
    """{result key: figure} from {file stem: rows as csv.DictReader gives them}."""
    ledger = Ledger(tables)
    ledger.run()
    former_rate = number(ledger.settings, "former_rate_usd_per_mwh", FORMER_RATE)
    results = {
        "initial_mwh": ledger.initial_mwh,
        "initial_usd": ledger.initial_usd,
        "initial_at_former_rate_usd": ledger.initial_mwh * former_rate,
    }
    for (first, second), account in ledger.accounts.items():
        results |= {
            f"{first}/{second}/balance_mwh": account.mwh,
            f"{first}/{second}/balance_usd": account.usd,
            f"{first}/{second}/loaned_mwh": account.loaned_mwh,
            f"{first}/{second}/interim_paid_usd": account.interim_paid_usd,
            f"{first}/{second}/cashed_out_usd": account.cashed_out_usd,
        }
    return {key: float(value) for key, value in results.items()}


def statement(tables, party, other_party, month):
    """One pair's month (yyyy-mm), positive when `other_party` owes or pays `party`.

    Closing figures come before any cash-out at the month's end.
    """
    month = month_in({"month": month})
    pair, ledger = pair_of(party, other_party), Ledger(tables)
    ledger.run(before=month)
    opening = replace(ledger.accounts[pair])
    ledger.trade(month)
    closing = replace(ledger.accounts[pair])
    ledger.cash_out(month)
    figures = {
        "opening_mwh": opening.mwh,
        "opening_usd": opening.usd,
        "closing_mwh": closing.mwh,
        "closing_usd": closing.usd,
        "loaned_mwh": closing.loaned_mwh,
        "interim_usd": closing.interim_paid_usd - opening.interim_paid_usd,
        "cash_out_usd": ledger.accounts[pair].cashed_out_usd - closing.cashed_out_usd,
    }
    return {key: float(sign_of(party, other_party) * value) for key, value in figures.items()}
