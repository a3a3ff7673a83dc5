"""Table 11: every rate, current and proposed. A proposed rate is cost-based, or else settled."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from nwrates.models.bp18 import rules
from nwrates.models.bp18.inputs.tables import CurrentRate, SettledRate
from nwrates.models.bp18.names import (
    CURRENT_PERIOD,
    CURRENT_RATES,
    RATE_PERIOD,
    RATE_SCHEDULES,
    RATE_UNITS,
)
from nwrates.models.bp18.rules import RatesByName
from nwrates.models.bp18.segments import ADDED_SEGMENTS
from nwrates.models.bp18.sheets.context import Context
from nwrates.models.bp18.sheets.tables.table_06_fpt import FptTable
from nwrates.models.shared.transmission_rates import FPT_COMPONENTS
from nwrates.models.shared.units import PER_KW_MONTH
from nwrates.sheets.blocks import Axis, InputCells, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.formula.guards import out_of_bounds
from nwrates.sheets.units import NOT_NEGATIVE, TEXT, percent

# The printed headings that are not just the schedule's name and its suffix, such as PTP-18.
_HEADINGS = {
    "FPT-1": "FPT.1-{suffix}",
    "FPT-3": "FPT.3-{suffix}",
    "Utility Delivery": "UD-{suffix}",
    "Power factor penalty": "Power Factor Penalty Charge",
    "WECC charge": "WECC Charge",
    "Peak charge": "Peak Charge",
    "SCD for NT": "SCD-{suffix}",
    "SCD for PTP": "For PTP customers",
    **{segment.label: segment.label for segment in ADDED_SEGMENTS},
}


class RateComparison:
    """Table 11. It starts with the current rates, and takes each proposed rate once derived."""

    def __init__(self, context: Context) -> None:
        remark = (
            "The proposed rate (E) is the cost-based rate (G), unless you enter a settled or "
            "capped rate in (H). Source describes (G). Only IR follows another rate's settlement."
        )
        titles = [
            "Rate",
            "Units",
            f"{CURRENT_PERIOD} Rates",
            f"{RATE_PERIOD} Rates",
            "Percent Change",
            "Cost-Based Rate",
            "Settled Rate",
            "Settled Less Cost-Based",
        ]
        lines = range(1, len(RATE_SCHEDULES) + len(RATE_UNITS) + 1)
        self.table = table = context.table(
            "Table 11", titles, remark, lines=lines, source_at="C", widths=(28, 28), value_width=9
        )
        table.sheet.widths[table.column_at("B")] = 12
        table.sheet.portrait, table.sheet.last_printed_column = True, table.column_at("H")
        table.sheet.page_breaks.append(table.row_of(25))
        table.footnote("M-G = Main Grid; S-S = Secondary System")
        self.current: RatesByName = {}
        self.cost_based: RatesByName = {}
        self.settled: RatesByName = {}  # blank where there is no settlement
        self.settled_change: RatesByName = {}  # the settled rate less the cost-based rate, or 0
        self.proposed: RatesByName = {}
        self._case = context.case
        self.full_labels: dict[str, str] = {}  # with the schedule, for use away from its heading
        self._lines: dict[str, int] = {}

        # Each heading is followed by its rates, so the printed line numbers follow from the order.
        line_numbers = count(1)
        for schedule, rates in RATE_SCHEDULES.items():
            table.heading(next(line_numbers), _HEADINGS.get(schedule, schedule + "-{suffix}"))
            for name, (label, unit) in rates.items():
                self._lines[name] = next(line_numbers)
                spelled_out = label.replace("M-G", "Main Grid").replace("S-S", "Secondary System")
                self.full_labels[name] = (
                    f"{schedule}: {spelled_out}" if len(rates) > 1 else schedule
                )
                table.note(self._lines[name], "B", unit.name)
                if name in CURRENT_RATES:
                    self.current[name] = self._current_rate(context, name, label)
        ir = rules.ptp_with_ancillaries(self.current)
        self.current["ir"] = table.column("D", PER_KW_MONTH).line(self._lines["ir"], "Demand", ir)
        # One guard covers the column, in place of a line on Checks for each of its cells.
        down = Axis.numbered("line", table.row_of(lines[-1]) - table.row_of(lines[0]) + 1)
        whole_column = table.column("H", PER_KW_MONTH).cells(lines[0], down).over(down)
        whole_column.block.may_be_resized = True
        context.book.check_none(
            "Table 11, column (H): each settled rate must be a valid entry",
            out_of_bounds(whole_column, NOT_NEGATIVE),
            f"{NOT_NEGATIVE.instruction()}.",
        )
        units = table.column("B", TEXT).cells(lines[0], down).over(down)  # a heading has none
        units.block.may_be_resized = True
        context.book.check_none(
            "Table 11, column (H): a settled rate must not be on a heading's line",
            f.count_where(whole_column.differs_from(""), units.equals("")),
            "It is not used there. Clear it, and type it in the yellow cell beside the rate.",
        )

    def publish(self, unrounded: Mapping[str, Expr]) -> None:
        """Add cost-based rates, each rounded to the decimal places of its unit."""
        for name, rate in unrounded.items():
            self._propose(name, f.ROUND(rate, RATE_UNITS[name].places))

    def publish_remaining(self, ir_transmission: Ref, fpt: FptTable) -> None:
        """Add IR and FPT-1, which follow from the published rates. The rest stay as they are."""
        transmission = f.ROUND(ir_transmission, PER_KW_MONTH.places)
        ir = f.ROUND(rules.ir_rate(transmission, self.cost_based), PER_KW_MONTH.places)
        parts = rules.ptp_with_ancillaries(self.proposed)
        settled = (self.settled[f"{schedule}/long_term"] for schedule in ("ptp", "scd", "gsr"))
        is_at_cost = f.COUNT(*settled).equals(0)
        self._propose("ir", ir, settled=f.IF(is_at_cost, "", parts))

        for component in FPT_COMPONENTS:
            name = f"fpt1/{component}"
            self.publish({name: rules.fpt1_rate(self.current[name], fpt.increase)})
        self.publish({"fpt1/average": fpt.unit_cost})
        for part in (*FPT_COMPONENTS, "average"):
            frozen, adjusted = self.current[f"fpt3/{part}"], self.cost_based[f"fpt1/{part}"]
            self._propose(f"fpt3/{part}", f.IF(fpt.is_fpt3_frozen, frozen, adjusted))

        for name, rate in self.current.items():
            if name not in self.proposed:
                self._propose(name, rate)

    def _current_rate(self, context: Context, name: str, label: str) -> Ref:
        row, bounds = context.case.current_rates.get(name), CurrentRate.bounds_of(name)
        cell = InputCells(f"{CurrentRate.table.name}/{name}", [[row.value if row else 0]], bounds)
        return self.table.column("D", RATE_UNITS[name]).line(
            self._lines[name],
            label,
            cell,
            name=f"{self.full_labels[name]} (current rate)",
            cited=False,
        )

    def _propose(self, name: str, at_cost: Expr, settled: Expr | None = None) -> None:
        """Add a rate's columns (E) to (I). Its settled rate is an input, unless one is given."""
        line, label = self._lines[name], self.full_labels[name]

        def put(letter: str, what: str, content: Expr | InputCells) -> Ref:
            column = self.table.column(letter, RATE_UNITS[name])
            return column.line(line, label + what, content, bold=letter == "E", cited=letter == "G")

        key, typed = f"{SettledRate.table.name}/{name}", self._case.settled_rates.get(name)
        cell = InputCells(key, [[typed]], NOT_NEGATIVE, guarded=False)
        self.cost_based[name] = at_cost = put("G", ", cost-based", at_cost)
        self.settled[name] = settled = put(
            "H", " (settled rate)", cell if settled is None else settled
        )
        self.proposed[name] = rate = put("E", "", rules.settled_or(settled, at_cost))
        difference = f.unless_blank(settled, settled - at_cost)
        self.settled_change[name] = self.table.column(
            "I", replace(RATE_UNITS[name], dash_for_zero=True)
        ).line(line, f"{label}, settled less cost-based", difference, cited=False)
        change = f.relative_change(rate, self.current[name])
        self.table.column("F", percent(1)).line(line, f"{label}, change", change, cited=False)
