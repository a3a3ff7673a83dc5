"""The Settings sheet, and the cautions about it."""

from dataclasses import dataclass

from nwrates.models.shared.input_lists import setting, settings_form
from nwrates.models.tariff.case import Case
from nwrates.models.tariff.in_force import RatesInForce
from nwrates.models.tariff.months_sheet import BillingMonths
from nwrates.models.tariff.tables.invoice import InvoiceLine
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.support.wording import counted


@dataclass(frozen=True)
class BillSettingCells:
    customer: Ref
    rate_set: Ref
    first_month: Ref
    self_supply: Ref
    reserve_rate: Ref
    price_cap: Ref
    compare_with: Ref | None
    invoice_tolerance: Ref | None


def settings_sheet(book: Book, case: Case, sets: Ref) -> BillSettingCells:
    """`sets` is what may be picked as a rate set."""
    form = settings_form(book, "Customer, rate set and billing period", value_width=32)
    settings = case.settings

    def line(name: str, label: str, remark: str = "", among: Ref | None = None) -> Ref:
        empty = name == "first_month" and name in case.folder.left_blank
        return setting(form, settings, name, label, remark, among=among, empty=empty)

    on_period = f"The period has {counted(settings.months, 'month')}. To change that, build again."
    if case.is_blank:
        on_period = "The month to bill. Type any day of it, such as 2026-11-01."
    on_cap = "$/MWh, for unauthorized increases. Blank: as on Rates. none: there is no cap."
    on_tolerance = "Dollars. A line that differs by no more than this agrees."
    compares = bool(settings.compare_with) or case.is_blank
    return BillSettingCells(
        customer=line("customer", "Customer"),
        rate_set=line("rates", "Rate set", "by-date takes the set in force in each month", sets),
        first_month=line("first_month", "Month" if case.is_blank else "First month", on_period),
        self_supply=line(
            "reactive_self_supply", "Reactive supply that is self-supplied", "ACS II.B.2.c; IR IV.G"
        ),
        reserve_rate=line(
            "reserve_rate", "Operating reserve rate", "BP-18 has a higher default rate"
        ),
        price_cap=line("price_cap_usd_per_mwh", "WECC price cap", on_cap),
        compare_with=line("compare_with", "Compare with", "A second set, for Comparison", sets)
        if compares
        else None,
        invoice_tolerance=line("invoice_tolerance_usd", "Tolerance on the invoice", on_tolerance)
        if case.has(InvoiceLine)
        else None,
    )


def guard_settings(
    book: Book, case: Case, settings: BillSettingCells, rates: RatesInForce, months: BillingMonths
) -> None:
    if not case.is_blank:
        book.caution(
            "Settings: the first month is not the one that the keys on Results name",
            months.have_moved,
            f"The keys still start at {months.axis.members[0]}, and each list by month keeps its "
            "figures. For other keys, build again.",
        )
    has_cap = settings.price_cap.differs_from("")
    book.caution(
        "Settings: a price cap, which the rate set in force does not use",
        f.flag(f.all_of(has_cap, rates.months_with("increase_by_the_hour").equals(0))),
        "Check the setting rates, or clear price_cap_usd_per_mwh.",
    )
    months_with_two = f.added(
        f.count_where(rates[name].cells.differs_from(rates[f"{name}_default"].cells))
        for name in ("spinning", "supplemental")
    )
    book.caution(
        "Settings: the default reserve rate, where the rate set in force has only one",
        f.flag(f.all_of(settings.reserve_rate.equals("default"), months_with_two.equals(0))),
        "Check the setting rates, or set reserve_rate to standard.",
    )
