"""Each reservation's terms, which hold in every month: its capacity, its rates and its times."""

from dataclasses import dataclass
from typing import get_args

from nwrates.models.shared.input_lists import InputList
from nwrates.models.shared.units import FINE_MWH, FLAG, KW, KW_PER_MW
from nwrates.models.tariff.context import Context
from nwrates.models.tariff.point_to_point.times import ReservationTimes, times_of
from nwrates.models.tariff.tables.point_to_point import (
    Schedule,
    is_hourly,
    is_long_term,
    is_non_firm,
)
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import Unit

SCHEDULES: tuple[str, ...] = get_args(Schedule)
TERM_LABELS = {
    "long_term": "long-term",
    "block_1": "days 1–5",
    "block_2": "day 6 on",
    "hourly": "hourly",
}
KW_DAYS = Unit("kW-days")
PER_KW = Unit("$/kW", 4)
_RATE = Unit("rate", 3)


@dataclass(frozen=True)
class ReservedService:
    listed: InputList  # on Reservations
    workings: Listing  # further right, where the columns below stand
    by_the_day: Ref  # 1 or 0
    capacity_kw: Ref
    distance_discount_kw: Ref
    rates: dict[str, Ref]  # by term
    times: ReservationTimes
    mwh_each_hour: Ref
    whole_term_rate: Ref

    def figure_of(self, name: Ref, column: Ref) -> Expr:
        """For a row of another list, a figure of the reservation that it names."""
        return f.unless_blank(name, self.listed.find("id", name, column))

    def count_named(self, name: Ref, *conditions: Expr) -> Expr:
        """1 if the reservation of that name meets conditions on whole columns, else 0."""
        return f.count_where(self.listed["id"].cells.equals(name), *conditions)


def reserved_capacity_kw(por_mw: Expr, pod_mw: Expr) -> Expr:
    return f.greatest(por_mw, pod_mw) * KW_PER_MW


def earns_distance_discount(listed: InputList) -> Expr:
    return f.all_of(is_long_term(listed.columns), listed["schedule"].equals("PTP"))


def scheduled_rate(context: Context, schedule: Ref, term: str) -> Expr:
    rates = {name: context.rates[f"{name.lower()}/{term}"] for name in SCHEDULES}
    return f.switch(schedule, rates, otherwise=0)


def terms_of(context: Context, listed: InputList, workings: Listing) -> ReservedService:
    column = workings.column
    is_daily = f.all_of(*(listed["service"].differs_from(it) for it in ("", "long-term", "hourly")))
    by_the_day = column("Billed by the day", f.flag(is_daily), FLAG)
    kw = reserved_capacity_kw(listed["por_mw"], listed["pod_mw"])
    kw = column("Reserved capacity", kw, KW, "III.A")
    share = context.distance_discount(listed["short_distance_miles"])
    discount_kw = f.if_(earns_distance_discount(listed), share * listed["por_mw"] * KW_PER_MW, 0)
    discount_kw = column("Distance discount", discount_kw, KW, "IV.G")
    rates = {}
    for term, label in TERM_LABELS.items():
        rate = scheduled_rate(context, listed["schedule"], term)
        rates[term] = column(f"Rate, {label}", rate, _RATE, "II")

    times = times_of(context, listed, workings)
    scheduled_mwh = listed["scheduled_mwh"]
    as_scheduled = f.all_of(is_non_firm(listed.columns), scheduled_mwh.differs_from(""))
    each_hour = f.if_(as_scheduled, f.share(scheduled_mwh, times.hours), kw / KW_PER_MW)
    each_hour = column("Billed each hour", each_hour, FINE_MWH, "III.B")
    whole = _whole_term_rate(listed, rates, times, context.rates["block_1_days"])
    whole = column("Rate for its whole term, up to a month's", whole, PER_KW, "GRSP II.G.1")
    return ReservedService(
        listed=listed,
        workings=workings,
        by_the_day=by_the_day,
        capacity_kw=kw,
        distance_discount_kw=discount_kw,
        rates=rates,
        times=times,
        mwh_each_hour=each_hour,
        whole_term_rate=whole,
    )


def _whole_term_rate(
    listed: InputList, rates: dict[str, Ref], times: ReservationTimes, block_1_days: Expr
) -> Expr:
    """What a kW pays from start to end, but no more than a month of long-term service."""
    days = times.last_day - times.first_day + 1
    early_days = f.least(days, block_1_days)
    daily = rates["block_1"] * early_days + rates["block_2"] * (days - early_days)
    hourly = rates["hourly"] * times.hours / KW_PER_MW
    short_term = f.least(rates["long_term"], f.if_(is_hourly(listed.columns), hourly, daily))
    return f.if_(is_long_term(listed.columns), rates["long_term"], short_term)
