"""The penalty for exceeding a reservation, which the tariff calls an unauthorized increase."""

from typing import NamedTuple

from nwrates.models.shared.billing.sheets.bill_lines import label_of
from nwrates.models.shared.billing.sheets.in_force import RatesInMonth
from nwrates.models.shared.columns import YES
from nwrates.models.shared.input_lists import InputList
from nwrates.models.shared.units import DAYS, FINE_MW, FLAG, HOURS, KW_PER_MW, NUMBER, PER_MWH
from nwrates.models.tariff import rules
from nwrates.models.tariff.inputs.point_to_point_tables import UnauthorizedIncrease
from nwrates.models.tariff.sheets.checks import event_cautions, event_problems
from nwrates.models.tariff.sheets.context import Context
from nwrates.models.tariff.sheets.point_to_point.terms import (
    OUTSIDE_RESERVATION,
    PER_KW,
    TERM_LABELS,
    UNKNOWN_RESERVATION,
    ReservedService,
)
from nwrates.models.tariff.sheets.remarks import finish_table
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.units import TEXT, Unit

_RATE = Unit("rate", 3)
_MW_PLACES = 6  # two sums are tied if they differ by binary noise alone
_RATE_PLACES = 13
_DAY_WEIGHT = Constant(100)  # so that a day and an hour make one number


class _Excess(NamedTuple):
    """One hour's excess on one rate schedule, and the average rate of its reservations."""

    mw: Ref
    usd_per_kw: Ref


def add_unauthorized_increases(context: Context, reserved: ReservedService) -> None:
    """Add the table of increases, and bill each hour's excess or each month's greatest."""
    remark = (
        "Enter each hour in which you exceeded a reservation. Reservations under the same rate "
        "schedule are combined."
    )
    title = "Unauthorized increases"
    events = context.add_list_sheet(UnauthorizedIncrease, title, title, remark)
    name, column = events["reservation"], events.listing.column
    with events.listing.helper_columns():
        number, day = events.listing.numbers(), events.date("date")
    rates = context.rates_on(events, day)
    by_the_hour = column("Billed by the hour", rates["increase_by_the_hour"], FLAG, helper=True) > 0

    hour = column("Hour lookup key", day * _DAY_WEIGHT + events["hour_ending"], NUMBER, helper=True)
    non_firm = reserved.count_named(name, reserved.inputs["non_firm"].cells.equals(YES))
    exempt = column("Exempt as non-firm", non_firm * rates["increase_firm_only"], FLAG, helper=True)
    per_kw = _add_full_term_rate(reserved, events, rates)
    schedule = column("Schedule", reserved.schedule_of(name), TEXT, width=10, helper=True)
    same_schedule = schedule.cells.equals(schedule)
    excess = _add_hourly_excess(events, exempt, per_kw, (same_schedule, hour.cells.equals(hour)))

    month = f.unless_blank(events["date"], f.month_start(day))
    span = column("Billing period lookup key", f.IF(by_the_hour, hour, month), NUMBER, helper=True)
    billed_together = same_schedule, span.cells.equals(span)
    billed_mw = f.unless_blank(
        events["date"], _if_greatest(events, excess, number, billed_together)
    )
    billed_mw = column("Unauthorized increase billed", billed_mw, FINE_MW, bold=True)
    others = f.count_where(*billed_together, name.cells.differs_from(name))
    pooled = column(
        "Combined with other reservations",
        f.unless_blank(events["date"], f.flag(others > 0)),
        FLAG,
        helper=True,
    )

    price_cap = f.value_or_default(context.settings.price_cap, rates["price_cap"])
    price_cap = column("Price cap", price_cap, PER_MWH, helper=True)
    hourly_rate = rules.hourly_increase_usd_per_mwh(rates, price_cap)
    hourly_rate = column("Rate if billed by the hour", hourly_rate, PER_MWH)
    context.add_line(
        "penalties",
        label=label_of(name, f.IF(pooled > 0, " and others", ""), ": unauthorized increase"),
        section=context.rates.section("increase_by_the_hour"),
        rate="increase_adder",
        detail=f.IF(pooled > 0, "Several reservations, combined", ""),
        factor=context.months.in_month_of(day, f.IF(by_the_hour, billed_mw, billed_mw * KW_PER_MW)),
        unit=f.IF(by_the_hour, "MWh", "kW"),
        price=f.IF(by_the_hour, hourly_rate, rates["increase_multiple"] * excess.usd_per_kw),
        rows=events.axis,
    )

    first_day = reserved.value_of(name, reserved.times.first_day)
    last_day = reserved.value_of(name, reserved.times.last_day)
    within = f.unless_blank(events["date"], f.flag(f.AND(day >= first_day, day <= last_day)))
    within = column("Within the reservation's dates", within, FLAG, helper=True)
    finish_table(
        events,
        {
            UNKNOWN_RESERVATION: reserved.inputs.lacks("id", name),
            OUTSIDE_RESERVATION: within.equals(0),
            **event_problems(context, events),
        },
        cautions={
            **event_cautions(context, events),
            "Not billed, because the reservation is non-firm": exempt > 0,
        },
    )


def _add_full_term_rate(reserved: ReservedService, events: InputList, rates: RatesInMonth) -> Ref:
    """Add the columns of what a kW pays over the whole term of each row's reservation."""
    name, column, times = events["reservation"], events.listing.column, reserved.times
    positions = reserved.rate_positions
    rate = {
        term: column(
            f"Rate, {label}", rates.at(reserved.value_of(name, positions[term])), _RATE, helper=True
        )
        for term, label in TERM_LABELS.items()
    }
    days = reserved.value_of(name, times.last_day) - reserved.value_of(name, times.first_day) + 1
    days = column("Days reserved", f.unless_blank(name, days), DAYS, helper=True)
    hours = column(
        "Hours reserved (hourly service)", reserved.value_of(name, times.hours), HOURS, helper=True
    )
    is_long_term = reserved.count_named(name, reserved.inputs["service"].cells.equals("long-term"))
    per_kw = rules.full_term_usd_per_kw(
        rates, rate, is_long_term=is_long_term > 0, days=days, hours=hours
    )
    return column(
        "Rate for the term, up to one month's long-term rate", per_kw, PER_KW, "GRSP II.G.1"
    )


def _add_hourly_excess(
    events: InputList, exempt: Ref, usd_per_kw: Ref, same_hour: tuple[Expr, ...]
) -> _Excess:
    """Add columns for the greater of the hour's POR and POD sums, after waivers.

    Each kW in that sum pays the rate of the reservation on which it was taken.
    """
    column = events.listing.column

    def sum_at(side: str, typed_mw: Ref) -> _Excess:
        own_mw = f.IF(exempt > 0, 0, typed_mw * (1 - events["waived"]))
        own_mw = column(f"{side} excess after waiver", own_mw, FINE_MW, "GRSP II.G.3", helper=True)
        mw = f.sum_where(own_mw.cells, *same_hour)
        mw = column(f"Total {side} excess in the hour, after waiver", mw, FINE_MW, "GRSP II.G.2.a")
        rate = f.divide_or_zero(f.sum_where(own_mw.cells * usd_per_kw.cells, *same_hour), mw)
        return _Excess(mw, column(f"Average rate on {side} excess", rate, PER_KW, helper=True))

    por, pod = sum_at("POR", events["por_excess_mw"]), sum_at("POD", events["pod_excess_mw"])
    mw = f.IF(exempt > 0, 0, f.MAX(por.mw, pod.mw))
    is_tied = f.ROUND(por.mw - pod.mw, _MW_PLACES).equals(0)
    rate_of_greater = f.IF(por.mw > pod.mw, por.usd_per_kw, pod.usd_per_kw)
    rate = f.IF(is_tied, f.MAX(por.usd_per_kw, pod.usd_per_kw), rate_of_greater)
    rate = f.ROUND(rate, _RATE_PLACES)  # so that every program sees the same ties
    return _Excess(
        mw=column(
            "Greater of POR and POD excess", f.ROUND(mw, _MW_PLACES), FINE_MW, "GRSP II.G.2.a"
        ),
        usd_per_kw=column("Weighted average rate on the excess", rate, PER_KW, "GRSP II.G.1"),
    )


def _if_greatest(
    events: InputList, excess: _Excess, number: Ref, billed_together: tuple[Expr, ...]
) -> Expr:
    """Return the MW if this row is the one billed: the greatest, then costliest, then first."""
    mw, rate = excess
    tied = *billed_together, mw.cells.equals(mw)
    greater = f.count_where(*billed_together, mw.cells > mw)
    costlier = f.count_where(*tied, rate.cells > rate)
    earlier = f.count_where(*tied, rate.cells.equals(rate), number.cells < number)
    greater = events.listing.column("Rows with a greater excess", greater, NUMBER, helper=True)
    tied_ahead = events.listing.column(
        "Tied rows that take precedence", costlier + earlier, NUMBER, helper=True
    )
    return f.IF((greater + tied_ahead).equals(0), mw, 0)
