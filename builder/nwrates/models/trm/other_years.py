"""Cautions about figures in the files that are for a time outside the rate period."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from nwrates.inputs.folder import InputFolder
from nwrates.models.trm.customer_tables import MAX_YEARS, PreferenceCustomer, columns_beyond
from nwrates.models.trm.tables import AnnualPowerRates, RowOfMonth
from nwrates.support.pacific_time import FISCAL_MONTHS, fiscal_year_of
from nwrates.support.wording import counted


def leave_out_other_months(
    folder: InputFolder, rows: Sequence[RowOfMonth], months: Sequence[date]
) -> None:
    others = [row for row in rows if row.month not in months]
    why = f"outside the rate period, {months[0]:%Y-%m} to {months[-1]:%Y-%m}"
    months_in = Counter(map(fiscal_year_of, {row.month for row in others}))
    if whole := sorted(year for year, count in months_in.items() if count == len(FISCAL_MONTHS)):
        why += (
            f". The file also has all of FY {', '.join(map(str, whole))}: the settings years "
            f"(1 to {MAX_YEARS}) and first_fiscal_year choose the period"
        )
    folder.leave_out(others, why)


def leave_out_later_rates(
    folder: InputFolder, rows: Sequence[AnnualPowerRates], years: int
) -> None:
    folder.leave_out([row for row in rows if row.year > years], _beyond(years))


def leave_out_later_columns(
    folder: InputFolder, customers: Sequence[PreferenceCustomer], years: int
) -> None:
    for name in columns_beyond(years):
        if rows := [row for row in customers if getattr(row, name) not in (None, "")]:
            others = f" and {counted(len(rows) - 1, 'other')}" if len(rows) > 1 else ""
            folder.caution(f"{rows[0].place}{others}, column {name}: not used; {_beyond(years)}.")


def _beyond(years: int) -> str:
    return f"beyond the rate period, since the setting years is {years}"
