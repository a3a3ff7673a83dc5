"""What can happen to a reservation: interruption, unauthorized increase and deferral."""

from collections.abc import Sequence

from nwrates.inputs.rows import require_listed
from nwrates.models.tariff import tables as t
from nwrates.models.tariff.layout import Layout, label_of
from nwrates.models.tariff.reservations import KW_DAYS, Reservations, scheduled_rate
from nwrates.models.units import FINE_MW, FLAG, KW, KW_PER_MW, MONTHS_PER_YEAR, NUMBER, PER_KW_DAY
from nwrates.pacific import hours_in
from nwrates.sheets import dates
from nwrates.sheets import functions as f
from nwrates.sheets.blocks import Ref
from nwrates.sheets.expressions import Expr
from nwrates.sheets.units import MONTH, Unit

_PER_KW = Unit("$/kW", 4)


def interruptions(layout: Layout, reserved: Reservations) -> None:
    rows = layout.case.rows(t.Interruption)
    for row, reservation in zip(rows, _reservations_of(rows, reserved), strict=True):
        if not reservation.non_firm or reservation.service == "hourly":
            raise row.fault("reservation", "non-firm daily, weekly or monthly service")
        if row.hours > hours_in(row.date):
            raise row.fault("hours", f"at most the {hours_in(row.date)} hours of that day")
        if (row.mw or 0) > max(reservation.por_mw, reservation.pod_mw):
            raise row.fault("mw", "at most the reserved capacity")

    remark = (
        "For daily, weekly and monthly non-firm service. Leave the MW blank if all of it was "
        "interrupted."
    )
    i = layout.typed_list(t.Interruption, "Interruptions", "Interruptions", remark)
    r, column = reserved.typed, i.listing.column

    def its(figure: Ref) -> Expr:
        return f.unless_blank(i["reservation"], r.find("id", i["reservation"], figure))

    capacity = column("Reserved", its(reserved.capacity_kw), KW)
    day = column(
        "Day of the reservation", f.unless_blank(i["date"], i["date"] - its(r["start"]) + 1), NUMBER
    )
    kw = f.if_(f.is_blank(i["mw"]), capacity, i["mw"] * KW_PER_MW)
    hours_that_day = layout.calendar.hours_on(i["date"])
    lost = column("Service lost", kw * i["hours"] / hours_that_day, Unit(KW_DAYS.name, 1), "IV.D")
    rate = f.if_(
        day <= layout.rates["block_1_days"],
        its(reserved.rates["block_1"]),
        its(reserved.rates["block_2"]),
    )
    rate = column("Rate paid", rate * (1 - its(r["discount"])), Unit(PER_KW_DAY.name, 5))
    eligible = f.count_where(
        r["id"].cells.equals(i["reservation"]),
        r["non_firm"].cells.equals("yes"),
        reserved.by_the_day.cells > 0,
    )
    i.finish(
        {
            "No such non-firm reservation": eligible.equals(0),
            "Outside its dates": f.any_of(
                day < 1, i["date"] > r.find("id", i["reservation"], r["end"])
            ),
            "More than was reserved": lost > capacity,
        }
    )
    label = label_of(i["reservation"], ": interruption credit")
    layout.bill(
        "point_to_point",
        label,
        "PTP-04 IV.D",
        layout.in_month(i["date"], -lost),
        KW_DAYS.name,
        rate,
        i.axis,
    )


def unauthorized_increases(layout: Layout, reserved: Reservations) -> None:
    rows = layout.case.rows(t.Increase)
    _reservations_of(rows, reserved)
    remark = "One row for each hour in which a reservation was exceeded, summed over its points."
    u = layout.typed_list(t.Increase, "Increases", "Unauthorized increases", remark)
    r, rates, column = reserved.typed, layout.rates, u.listing.column

    def its(figure: Ref) -> Expr:
        return r.find("id", u["reservation"], figure)

    number = u.listing.numbers()
    month = column("Month", f.unless_blank(u["date"], dates.month_start(u["date"])), MONTH)
    excess = f.greatest(0, u["por_excess_mw"], u["pod_excess_mw"]) * (1 - u["waived"])
    non_firm = f.count_where(
        r["id"].cells.equals(u["reservation"]), r["non_firm"].cells.equals("yes")
    )
    excess = f.if_(non_firm * rates["increase_firm_only"] > 0, 0, excess)
    excess = column("Excess that counts", excess, FINE_MW, "GRSP II.G.2–3")
    alike = u["reservation"].cells.equals(u["reservation"]), month.cells.equals(month)
    ahead = f.count_where(*alike, excess.cells > excess) + f.count_where(
        *alike, excess.cells.equals(excess), number.cells < number
    )
    highest = column(
        "The month's highest", f.unless_blank(u["date"], f.flag(ahead.equals(0))), FLAG
    )
    per_kw = column(
        "Rate for the reservation",
        f.unless_blank(u["reservation"], its(reserved.whole_term_rate)),
        _PER_KW,
    )
    u.finish(
        {
            "Unknown reservation": r.lacks("id", u["reservation"]),
            "Outside its dates": f.any_of(u["date"] < its(r["start"]), u["date"] > its(r["end"])),
        },
        unique=t.Increase.key,
    )

    hourly = rates["increase_by_the_hour"] > 0
    capped = f.least(rates["increase_adder"] + layout.price_cap, rates["increase_ceiling"])
    layout.bill(
        "penalties",
        label_of(u["reservation"], ": unauthorized increase"),
        rates.section("increase_by_the_hour"),
        layout.in_month(u["date"], f.if_(hourly, excess, highest * excess * KW_PER_MW)),
        f.if_(hourly, "MWh", "kW"),
        f.if_(
            hourly,
            f.if_(f.is_blank(layout.price_cap), rates["increase_without_cap"], capped),
            rates["increase_multiple"] * per_kw,
        ),
        u.axis,
    )


def deferrals(layout: Layout) -> None:
    remark = (
        "A month's long-term charge is due in the first month, and on each anniversary within "
        "the deferral."
    )
    d = layout.typed_list(t.Deferral, "Deferrals", "Deferred long-term service", remark)
    since = dates.months_between(d["first_month"], layout.first_day)
    since = d.listing.column(
        "Months since", f.unless_blank(d["first_month"], since), NUMBER, across=layout.across
    )
    d.finish(unique=["id"])
    due = f.all_of(
        since >= 0, since < d["months_deferred"], f.remainder(since, MONTHS_PER_YEAR).equals(0)
    )
    kw = f.if_(due, f.greatest(d["por_mw"], d["pod_mw"]) * KW_PER_MW, 0)
    label = label_of(d["id"], ": reservation fee")
    layout.bill(
        "other",
        label,
        "GRSP II.E",
        kw,
        "kW",
        scheduled_rate(layout, d["schedule"], "long_term"),
        d.axis,
    )


def _reservations_of(
    rows: Sequence[t.Interruption | t.Increase], reserved: Reservations
) -> list[t.Reservation]:
    require_listed(rows, "reservation", [row.id for row in reserved.rows], "reservations.csv")
    by_id = {row.id.casefold(): row for row in reserved.rows}
    found = [by_id[row.reservation.casefold()] for row in rows]
    for row, reservation in zip(rows, found, strict=True):
        if not reservation.start <= row.date <= reservation.end:
            raise row.fault("date", f"a day from {reservation.start} to {reservation.end}")
    return found
