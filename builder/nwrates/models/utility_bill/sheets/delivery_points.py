"""The delivery points: their loss factors, their coincident total, and which have readings."""

from collections.abc import Sequence

from nwrates.models.shared.input_lists import InputList, listing_on
from nwrates.models.shared.units import FINE_MW, FLAG
from nwrates.models.utility_bill.inputs.meter_tables import UTILITY_DELIVERY, DeliveryPoint
from nwrates.models.utility_bill.inputs.tables import DELIVERY_IS_GIVEN_ONCE
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import COUNT, Unit

MULTIPLIER = Unit("factor", 7)
_SUM = Unit("", 3)
_AGREEMENT_PLACES = 11  # of a ratio of two sums, each of up to 35,000 terms


class DeliveryPoints:
    """The Delivery points table on Settings, and the Points table on Calculations."""

    def __init__(self, context: Context) -> None:
        self._context, book = context, context.book
        listed = {row.point: row for row in context.case.rows(DeliveryPoint)}
        count = max([context.case.meter.points, *listed])
        self.axis = Axis.numbered("point", count)
        rows = [listed.get(number) for number in range(1, count + 1)]
        remark = (
            "Optional. A loss factor multiplies the readings: 1.02 adds 2%, and a blank is 1. "
            "Delivery charge is utility for Utility Delivery, or gta for GTA delivery."
        )
        sheet = book.sheet("Delivery points", Role.INPUT, "Delivery points", remark)
        listing = listing_on(sheet, self.axis, DeliveryPoint.table.name)
        self.titles = listing.labels("Column on Load", [f"Point {n}" for n in self.axis.members])
        typed = InputList(book, listing)
        typed.add(DeliveryPoint, rows, ["name", "delivery"])
        self.names, self.delivery = typed["name"], typed["delivery"]
        listing.key = ""  # the keys are loss_factor/1 and so on
        typed.add(DeliveryPoint, rows, ["loss_factor"])
        self.loss_factor = typed["loss_factor"]
        context.filled_cells["Delivery points"] = typed.count_entries()

        values = {
            "utility_delivery_share": context.settings.delivery_share,
            "utility_delivery_points": f.count_where(self.delivery.cells.equals(UTILITY_DELIVERY)),
        }
        book.check_none(
            f"Settings: {DELIVERY_IS_GIVEN_ONCE.problem}",
            f.flag(DELIVERY_IS_GIVEN_ONCE.is_broken(values)),
            "Clear the share under Optional settings, or the delivery charges of the points.",
        )

    def add_total(self, listing: Listing, columns: Sequence[Ref], form: Form, to_mw: Expr) -> Ref:
        """Add, beside the points' columns, their sum in MW with losses. Then count their readings.

        Only this column reads the readings row by row, so only it would follow cells that are cut.
        """
        first, sheet = columns[0].block, listing.sheet
        grid = sheet.region(
            first.line, first.column, first.unit, "Readings", down=listing.axis, across=self.axis
        )
        self.columns = grid.over(listing.axis)
        factor = f.IF(self.loss_factor.equals(""), 1, self.loss_factor) * to_mw
        label = "Each point: multiplier to MW with losses"
        self.factors = form.across(label, factor, MULTIPLIER, self.axis)
        total = f.SUMPRODUCT(grid.over(self.axis), self.factors.cells)
        total = listing.column("Load, with losses", total, FINE_MW)
        self._count_readings(total)
        self._context.filled_cells["Load"] = f.SUM(self.readings.cells)
        return total

    def _count_readings(self, total: Ref) -> None:
        book = self._context.book
        sheet = book.sheet("Points", Role.CALCULATION, "The readings of each delivery point")
        listing = listing_on(sheet, self.axis, opening_row=True)
        column, number = listing.column, listing.numbers("Point")
        self.readings = column("Readings", f.COUNT(self.columns), COUNT)
        is_in_use = f.flag(f.OR(number.equals(1), self.readings > 0))
        self.is_in_use = column("In use", is_in_use, FLAG)
        unbroken = f.call(
            "IFERROR", f.first_where(self.columns.equals("")) - 1, f.call("ROWS", self.columns)
        )
        wording = "the number of rows before the first blank in {0}"
        unbroken = f.described(unbroken, wording, self.columns)
        self.unbroken = column("Rows before the first blank", unbroken, COUNT)
        self.sums = column("Sum of its MW", f.SUM(self.columns) * self.factors, _SUM)

        # The weighted sums differ even if a move has only changed the order of the rows.
        weighted = f.SUMPRODUCT(self.columns, total.cells) * self.factors
        weighted = column("The same, weighted by the total load", weighted, _SUM)
        pairs = (self.sums, f.SUM(total.cells)), (weighted, f.SUMPRODUCT(total.cells, total.cells))
        differences = (
            f.ROUND((of_total + 1) / (f.SUM(part.cells) + 1) - 1, _AGREEMENT_PLACES)
            for part, of_total in pairs
        )
        book.check_none(
            "Load: each row's total must be that of its own readings",
            f.flag(f.OR(*(difference.differs_from(0) for difference in differences))),
            "Readings were cut or dragged. Undo the change: copy them instead, and clear the "
            "originals. Or fill “Load, with losses” down from its first row.",
        )
