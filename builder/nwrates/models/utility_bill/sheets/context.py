"""What all the sheets share: the groups of the bill, and the cells of the settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from nwrates.models.shared.billing.sheets.bill_lines import BillPlan
from nwrates.models.shared.billing.sheets.context import Billing, BillingSettingCells, SettingLines
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.units import HOURS
from nwrates.models.utility_bill.inputs.case import Case
from nwrates.models.utility_bill.inputs.invoice_tables import POWER, TRANSMISSION
from nwrates.models.utility_bill.inputs.tables import SHARES_FIT_THE_LOAD
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import Book, Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.sheet import Wording
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import Unit

HLH, LLH = "HLH", "LLH"
HOLIDAYS_ARE_LIGHT = Constant(1)  # for power. No transmission line here depends on heavy hours.
PASS_THROUGH = "Pass-through charges"
CENTS_PER_KWH = Unit("¢/kWh", 3)

_USD_PER_MWH_IN_A_CENT = Constant(10)
_GROUPS_BY_PART = {
    POWER: {
        "composite": "Composite",
        "non_slice": "Non-Slice",
        "load_shaping": "Load shaping",
        "demand": "Demand",
        "tier_2": "Tier 2",
        "low_density_discount": "Low density discount",
        "irrigation_discount": "Irrigation discount",
        "gta_delivery": "GTA delivery",  # a Power Business Line charge (GRSP II.H)
    },
    TRANSMISSION: {
        "network_integration": "Network integration",
        "scd": "SCD",
        "gsr": "Reactive supply",
        "reserves": "Reserves",
        "wecc_and_peak": "WECC and Peak",
        "delivery": "Delivery",
        "oversupply": "Oversupply",
    },
    PASS_THROUGH: {"other": PASS_THROUGH},
}
_SEE_SUMMARY = "Summary shows the effect on the bill."
_PLAN = BillPlan(
    title="Power and transmission bill",
    groups={key: name for groups in _GROUPS_BY_PART.values() for key, name in groups.items()},
    parts={part: tuple(groups) for part, groups in _GROUPS_BY_PART.items()},
    pass_through_examples="true-ups, resource support services, surcharges, losses",
    rates_noun="transmission rates",
    factor_noun="Billing determinant",
    label_width=31,
    fills_by_month=True,
)


class MeterSettingCells(NamedTuple):
    interval_minutes: Ref
    unit: Ref
    time_marks: Ref
    clock: Ref


@dataclass(frozen=True)
class SettingCells(BillingSettingCells):
    toca: Ref
    low_density_discount: Ref
    delivery_share: Ref
    control_area_share: Ref
    hydro_share: Ref
    non_hydro_share: Ref
    meter_tolerance: Ref
    what_if_mw: Ref
    what_if_growth: Ref
    check_loss_factor: Ref
    modified_toca: Ref
    yearly: Mapping[str, Ref]  # by the name of the monthly column that each stands in for
    meter: MeterSettingCells | None  # None where the Load sheet holds hourly MW


class Context(Billing):
    """The shared billing sheets, with this model's plan and settings."""

    case: Case
    settings: SettingCells

    def __init__(self, book: Book, case: Case) -> None:
        super().__init__(book, case, _PLAN, partial(_add_settings_sheet, book, case))
        self.caution_unused_reserve_rate()
        months, column = self.months, self.months.listing.column
        heavy = self.calendar.heavy_hours_from(
            months.first_day, months.last_day, HOLIDAYS_ARE_LIGHT
        )
        heavy = column(HLH, heavy, HOURS)
        self.hours = {HLH: heavy, LLH: column(LLH, months.hours - heavy, HOURS)}

    def start_settings(self, name: str, title: str, remark: str = "") -> SettingLines:
        return _start_settings(self.book, self.case, name, title, remark)

    def add_monthly_listing(self, name: str, title: str, remark: Wording = "") -> Listing:
        """Add a sheet for calculated columns, with a row for each month."""
        sheet = self.book.sheet(name, Role.CALCULATION, title, remark)
        listing = listing_on(sheet, self.months.axis)
        listing.explained = False  # keeps the copied Month column off the Method sheet
        self.months.add_heading_to(listing)
        listing.explained = True
        return listing

    def caution_by_month(
        self, subject: str, advice: str, *conditions: Expr, is_lasting: bool = False
    ) -> None:
        """Add a caution that counts the months that meet all the conditions and names the first."""
        first = f.IFERROR(f.join("First in ", self.months.first_where(*conditions)), "")
        count = f.count_where(*conditions)
        self.book.cautions.append(Caution(subject, count, advice, first, is_lasting=is_lasting))


def cents_per_kwh(usd: Expr, mwh: Expr) -> Expr:
    return f.divide_or_zero(usd, mwh * _USD_PER_MWH_IN_A_CENT)


def _start_settings(
    book: Book, case: Case, name: str, title: str, remark: str = ""
) -> SettingLines:
    sheet = book.sheet(name, Role.INPUT, title, remark)
    sheet.widths = {1: 40, 2: 24}
    return SettingLines(Form(sheet, 3, source_columns=7), case.settings, case.folder)


def _add_settings_sheet(book: Book, case: Case, sets: Ref) -> SettingCells:
    start = partial(_start_settings, book, case)
    main = start("Settings", "Utility and billing period")
    optional = start("Optional settings", "Optional settings")
    remark = "A month's own rate, in the next table, takes the place of one of these."
    yearly_rates = start("Yearly power rates", "Power rates for the whole year", remark)
    line = optional.line
    cells = SettingCells(
        first_month=main.first_month(),
        toca=main.line(
            "toca",
            "TOCA",
            "Your Tier One Cost Allocator, with the % sign, as in 0.25%. Or give your RHWM below.",
        ),
        rate_set=main.rate_set(sets),
        low_density_discount=main.line(
            "low_density_discount",
            "Low density discount (LDD)",
            "Your applicable discount, if any, after the adjustment for Above-RHWM load.",
        ),
        yearly=_add_yearly_values(main, yearly_rates),
        customer=main.customer(),
        meter=None if case.meter.is_hourly_mw else _add_meter_settings(main),
        delivery_share=line(
            "utility_delivery_share",
            "Share of load at Utility Delivery points",
            "At BPA's system peak. Leave it blank if you mark those points under Delivery points. "
            "GRSP II.A.2",
        ),
        control_area_share=line(
            "control_area_share",
            "Share of load in BPA's control area",
            "Regulation, WECC and Peak Reliability are billed on this share. ACS II.C.2",
        ),
        hydro_share=line(
            "hydro_share",
            "Share of total load served by hydro in BPA's control area",
            "For operating reserves. The default of 100% is an assumption, so check it against an "
            "invoice. ACS II.E.2",
        ),
        non_hydro_share=line(
            "non_hydro_share",
            "Share of total load served by non-hydro in BPA's control area",
            "If blank, this is 100% minus the hydro share.",
        ),
        modified_toca=line(
            "modified_toca", "Modified TOCA", "For oversupply costs. If blank, your TOCA applies."
        ),
        reserve_rate=optional.reserve_rate(),
        self_supply=optional.self_supply(),
        invoice_tolerance=optional.invoice_tolerance(),
        meter_tolerance=line(
            "meter_tolerance",
            "Meter variance tolerance",
            "A day is flagged if the hourly differences between the billing and check meters, "
            "ignoring sign, add up to more than this share of the day's load.",
        ),
        check_loss_factor=line(
            "check_loss_factor",
            "Loss factor of the check meter",
            "A multiplier, as for a delivery point. If blank, it is 1.",
        ),
        what_if_mw=line("what_if_mw", "What-if: peak reduction (MW)", _SEE_SUMMARY),
        what_if_growth=line("what_if_growth", "What-if: load growth", _SEE_SUMMARY),
    )
    shares = {"hydro_share": cells.hydro_share, "non_hydro_share": cells.non_hydro_share}
    book.check_none(
        f"Settings: {SHARES_FIT_THE_LOAD.problem.lower()}",
        f.flag(SHARES_FIT_THE_LOAD.is_broken(shares)),
        "Lower one of the two shares, or clear the share for other generation.",
    )
    return cells


def _add_yearly_values(main: SettingLines, rates: SettingLines) -> dict[str, Ref]:
    per_point = "In $ per percentage point of TOCA per month."
    each_month = "For every month, unless the contract table below has another amount."
    lines = {
        "above_hwm_amw": (main, "Above-RHWM load, with Tier 2 (aMW)", each_month),
        "tier_2_amw": (main, "Tier 2 purchase (aMW)", each_month),
        "composite_usd": (rates, "Composite rate", per_point),
        "non_slice_usd": (rates, "Non-Slice rate", f"{per_point} It is usually negative."),
        "tier_2_usd_per_mwh": (rates, "Tier 2 rate", "In $/MWh, if you buy Tier 2 power."),
        "irrigation_discount_usd_per_mwh": (
            rates,
            "Irrigation discount",
            "In $/MWh, if you have irrigation load.",
        ),
    }
    return {name: form.line(name, label, remark) for name, (form, label, remark) in lines.items()}


def _add_meter_settings(main: SettingLines) -> MeterSettingCells:
    return MeterSettingCells(
        interval_minutes=main.line(
            "interval_minutes", "Meter interval (minutes)", "The time that each row of Load covers."
        ),
        unit=main.line(
            "meter_unit",
            "Meter unit",
            "kWh or MWh for an interval's energy; kW or MW for its average demand.",
        ),
        time_marks=main.line(
            "time_marks",
            "Timestamps mark the interval's",
            "Its end, its start, or only its date. With auto, the first two timestamps decide.",
        ),
        clock=main.line(
            "meter_clock",
            "Timestamps are in Pacific time",
            "Choose standard if the meter's clock ignores daylight saving time.",
        ),
    )
