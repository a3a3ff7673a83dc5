"""The months in which a reservation forfeits its short-distance discount."""

from nwrates.models.shared.billing.months_sheet import OUTSIDE
from nwrates.models.tariff.context import Context
from nwrates.models.tariff.point_to_point.terms import ReservedService
from nwrates.models.tariff.tables.point_to_point import SecondaryPoints
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr


def uses_secondary_points(context: Context, reserved: ReservedService) -> Expr:
    """Lays out their sheet, and gives the condition for each reservation and month."""
    title = "Months in which secondary points were requested"
    remark = "A reservation loses its short-distance discount for such a month."
    requests = context.list_sheet(SecondaryPoints, "Secondary points", title, remark)
    months, name, month = context.months, requests["reservation"], requests.date("month")

    has_miles = reserved.listed["short_distance_miles"].cells.differs_from("")
    requests.finish(
        {"Unknown reservation": reserved.listed.lacks("id", name)},
        cautions={
            OUTSIDE: months.is_outside(month),
            "It has no distance discount to lose": reserved.count_named(name, has_miles).equals(0),
        },
    )
    uses = f.count_where(
        name.cells.equals(reserved.listed["id"]),
        month.cells >= months.first_day,
        month.cells <= months.last_day,
    )
    return uses > 0
