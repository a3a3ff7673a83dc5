"""The Scenarios tab: changes to the outlook, and what each does to the cost, by charge.

One table on Calculations holds the whole bill for every scenario and month. It holds each again
without its flat added load, to give that load's own cost.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from nwrates.models.shared import tiered_rate_rules as rules
from nwrates.models.shared.billing.sheets.invoice import PASS_THROUGH_GROUP
from nwrates.models.shared.billing.sheets.months import OUTSIDE_PERIOD
from nwrates.models.shared.input_lists import HEADER_LINE, InputList, listing_on
from nwrates.models.shared.transmission_rules import amount_usd
from nwrates.models.shared.units import (
    AMW,
    CENTS,
    FACTOR,
    FINE_MW,
    FINE_MWH,
    FLAG,
    MONTHS_PER_YEAR,
    MWH,
    PER_MWH,
    USD,
)
from nwrates.models.utility_bill.inputs.budget_tables import (
    LOAD_COLUMNS,
    LOAD_SHAPING,
    OWN_SUPPLY,
    SCENARIOS_IN_A_BLANK,
    Scenario,
    ScenarioLoad,
)
from nwrates.models.utility_bill.inputs.invoice_tables import POWER, TRANSMISSION
from nwrates.models.utility_bill.sheets.allocation import Allocation
from nwrates.models.utility_bill.sheets.budget.budget import Budget
from nwrates.models.utility_bill.sheets.checks import MAX_PEAK_TO_AVERAGE
from nwrates.models.utility_bill.sheets.context import (
    CENTS_PER_KWH,
    HLH,
    LLH,
    Context,
    cents_per_kwh,
)
from nwrates.models.utility_bill.sheets.lines import BillOnReadings
from nwrates.models.utility_bill.sheets.readings import ReadingCells, Readings
from nwrates.sheets.blocks import Axis, Mapped, Ref
from nwrates.sheets.book import TYPED_OVER, Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.formula.references import with_references
from nwrates.sheets.sheet import Chart
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Across, Listing
from nwrates.sheets.units import TEXT, Unit, percent

_WHOLE, _WITHOUT_LOAD = "The whole scenario", "Without its flat load"
_OWN_SUPPLY_LABEL = "Own supply"
_SPARE_LOAD_ROWS = 36
_CHART_ROWS = 11
_DOLLARS = replace(USD, dash_for_zero=True)
_LARGE_SINGLE_LOAD_AMW = 10  # Northwest Power Act, section 3(13)
_NOISE_PLACES, _CENTS_NOISE_PLACES = 6, 12


@dataclass
class _ScenarioMonths(Listing):
    """A list with a row for each scenario and month, whose formulas may read either's columns."""

    by_axis: dict[Axis, Mapped] = field(default_factory=dict)

    def column(
        self, label: str, formula: Expr | Callable[[Ref], Expr], unit: Unit, *rest: Any, **more: Any
    ) -> Ref:
        assert isinstance(formula, Expr)
        return super().column(label, with_references(formula, self._in_row), unit, *rest, **more)

    def _in_row(self, ref: Ref) -> Ref:
        for axis in ref.axes:
            ref = ref.pick(axis, self.by_axis.get(axis, axis))
        return ref


class Scenarios:
    def __init__(self, context: Context, budget: Budget, allocation: Allocation) -> None:
        self._context, self._budget, self._allocation = context, budget, allocation
        self._add_inputs()
        self._add_bills()
        self._add_results()
        self._add_tables_by_charge()
        self._add_cautions()

    def _add_inputs(self) -> None:
        context, months = self._context, self._context.months
        rows = context.case.rows(Scenario)
        self.axis = Axis.numbered("scenario", max(SCENARIOS_IN_A_BLANK, len(rows)))
        remark = (
            "Each scenario changes every month of the outlook on Budget. For solar, conservation "
            "or a battery, use the last table on this sheet."
        )
        sheet = context.book.sheet(
            "Scenario inputs", Role.INPUT, "What each scenario changes", remark
        )
        sheet.how_to_add = "Give each scenario a name. Type percentages with the % sign."
        self._typed = typed = InputList(context.book, listing_on(sheet, self.axis, "scenarios"))
        typed.add(Scenario, rows)
        context.filled_cells["Scenarios"] = typed.count_entries()
        self._names, self._added_from = typed["scenario"], typed.date("added_from")
        added, served_by = typed["added_load_mw"], typed["added_served_by"]
        self._is_own, price = served_by.equals(OWN_SUPPLY), typed["own_supply_usd_per_mwh"]
        is_later = months.first_day.cells >= self._added_from
        typed.finish(
            cautions={
                "None of its months is billed or budgeted": f.count_where(
                    is_later, *months.where_priced()
                ).equals(0),
                "Has a first month, but no added load": f.AND(
                    self._added_from > 0, added.equals(0)
                ),
                "Own supply has no price": f.AND(self._is_own, added > 0, price.equals("")),
                "The price is only for own-supply": f.AND(
                    price > 0, f.OR(served_by.differs_from(OWN_SUPPLY), added.equals(0))
                ),
            }
        )

        remark = "Optional. Enter a row for each scenario and month. A reduction is negative."
        self._loads = loads = context.add_list_sheet(
            ScenarioLoad,
            "Scenario loads",
            "Changes in load by month",
            remark,
            spare_rows=_SPARE_LOAD_ROWS,
            suggestions={"scenario": self._names},
        )
        month = loads.date("month")
        in_month = months.first_day.cells.equals(month)
        is_covered = f.sum_where(self._context.is_priced.cells, in_month) > 0
        loads.finish(
            {"No scenario has this name": typed.lacks("scenario", loads["scenario"])},
            cautions={
                OUTSIDE_PERIOD: months.is_outside(month),
                "That month is neither billed nor budgeted": f.flag(is_covered).equals(0),
            },
        )

    def _add_bills(self) -> None:
        context, budget, typed = self._context, self._budget, self._typed
        months, count = context.months, len(context.months.axis)
        places = [
            (version, scenario, month)
            for version in (_WHOLE, _WITHOUT_LOAD)
            for scenario in range(len(self.axis))
            for month in range(count)
        ]
        self._rows = rows = Axis.numbered("scenario month", len(places))
        sheet = context.book.sheet("Scenario bills", Role.CALCULATION, "The bill in each scenario")
        listing = _ScenarioMonths(sheet, rows, HEADER_LINE)
        listing.by_axis = {
            self.axis: Mapped(rows, [place[1] for place in places], wording="that scenario"),
            months.axis: Mapped(rows, [place[2] for place in places], wording="that month"),
        }
        column = listing.column
        name = column("Scenario", f.text_of(self._names), TEXT)
        version = listing.labels("Version", [place[0] for place in places], width=20)
        month_name = column("Month", f.text_of(months.name), TEXT)

        def if_covered(amount: Expr) -> Expr:
            wording = "{0}, if the month is billed or budgeted"
            return f.described(f.IF(context.is_priced > 0, amount, 0), wording, amount)

        has_load = f.AND(version.equals(_WHOLE), months.first_day >= self._added_from)
        added = if_covered(f.IF(has_load, typed["added_load_mw"] + 0, 0))
        added = column("Flat load added", added, FINE_MW)
        self._added_mwh = column("Its energy", rules.flat_block_mwh(added, months.hours), FINE_MWH)
        is_shaped = typed["added_served_by"].equals(LOAD_SHAPING)
        above = column("Of that, above the RHWM", f.IF(is_shaped, 0, added), AMW)
        fits = f.MIN(above, self._allocation.unused_rhwm_amw)
        self._fits_rhwm = column("Of that, what would fit in the RHWM", fits, AMW)
        self._tier_2_added = column("Of that, on Tier 2", f.IF(self._is_own, 0, above), AMW)
        self.readings = self._add_readings(listing, name, added, if_covered)

        self._caution_peaks(listing, name)

        base = budget.outlook_terms
        above_hwm_mwh = {
            period: column(
                f"Above-RHWM load, {period}",
                base.above_hwm_mwh[period] + rules.flat_block_mwh(above, hours),
                FINE_MWH,
            )
            for period, hours in context.hours.items()
        }
        tier_2 = column("Tier 2 purchase", base.contract["tier_2_amw"] + self._tier_2_added, AMW)
        ldd = f.IF(
            self._allocation.is_ldd_calculated > 0, self._allocation.ldd_with(above), base.ldd
        )
        factors = {
            part: column(
                f"{part} rates, multiplier", 1 + typed[f"{part.lower()}_rates_change"], FACTOR
            )
            for part in (POWER, TRANSMISSION)
        }
        terms = replace(
            base,
            applies=if_covered,
            ldd=column("Low density discount", ldd, percent(3)),
            contract={**base.contract, "tier_2_amw": tier_2},
            above_hwm_mwh=above_hwm_mwh,
            rate_factors=factors,
        )
        self._bill = BillOnReadings(context, terms, self.readings, listing)
        price = f.IF(self._is_own, typed["own_supply_usd_per_mwh"], 0)
        self._own_supply = column(_OWN_SUPPLY_LABEL, amount_usd(self._added_mwh, price), CENTS)
        self._cost = column("With own supply", self._bill.total + self._own_supply, CENTS)

        lacks_rate = f.AND(self._tier_2_added > 0, base.power_rates["tier_2_usd_per_mwh"].equals(0))

        def check_rows(claim: str, label: str, is_wrong: Expr, remedy: str) -> None:
            flags = column(label, f.flag(is_wrong), FLAG).cells
            scenario, month = (
                f.INDEX(each.cells, f.first_where(flags > 0)) for each in (name, month_name)
            )
            first = f.IFERROR(f.join("First in “", scenario, "”, ", month, ". "), "")
            context.book.check_none(claim, f.SUM(flags), f.join(first, remedy))

        check_rows(
            "Scenarios: a load that is added on Tier 2 needs a Tier 2 rate in each of its months",
            "Has no Tier 2 rate",
            lacks_rate,
            "Type the Tier 2 rate on Rates, or choose another way to serve the load.",
        )
        check_rows(
            "Scenarios: no change may take a month's energy or peak below 0",
            "Has a load below 0",
            f.MIN(*self.readings.columns) < 0,
            "Check that the changes in load by month are in MWh and MW, not kWh and kW.",
        )

    def _caution_peaks(self, listing: Listing, name: Ref) -> None:
        """Add the caution on a change in a peak that is out of scale, as one in kW would be."""
        context, readings = self._context, self.readings
        average_mw = listing.column("aHLH", readings.hlh_mwh / context.hours[HLH], FINE_MW)
        most_mw = average_mw.cells * Constant(MAX_PEAK_TO_AVERAGE)
        peaks = readings.hlh_peak_mw, readings.at_system_peak_mw
        is_wild = f.either(*(peak.cells > most_mw for peak in peaks))
        is_changed = f.either(*(change.cells > 0 for change in self._changes[2:]))
        first = f.INDEX(name.cells, f.first_where(is_wild, is_changed))
        context.book.cautions.append(
            Caution(
                f"Scenarios: a peak is raised to over {MAX_PEAK_TO_AVERAGE} times the average "
                "HLH load",
                f.flag(f.count_where(is_wild, is_changed) > 0),
                "Check that the changes in the peaks are in MW, not kW.",
                f.IFERROR(f.join("First in “", first, "”"), ""),
            )
        )

    def _add_readings(
        self, listing: Listing, name: Ref, added_mw: Ref, if_covered: Callable[[Expr], Expr]
    ) -> ReadingCells:
        """Add the outlook's four numbers, grown, with the month's changes and the flat load."""
        loads, hours, outlook = self._loads, self._context.hours, self._budget.outlook_readings
        in_row = (
            loads["scenario"].cells.equals(name),
            loads.date("month").cells.equals(self._context.months.first_day),
        )
        self._changes = [
            listing.column(
                loads[each].block.label,
                if_covered(f.unless_blank(name, f.sum_where(loads[each].cells, *in_row))),
                loads[each].block.unit,
            )
            for each in LOAD_COLUMNS
        ]
        flat = (
            *(rules.flat_block_mwh(added_mw, hours[period]) for period in (HLH, LLH)),
            added_mw,
            added_mw,
        )
        growth = 1 + self._typed["load_growth"]
        terms = zip(outlook.columns, self._changes, flat, strict=True)
        readings = Readings(*(base * growth + change + more for base, change, more in terms))
        return readings.add_columns_to(listing)

    def _sum(self, columns: Sequence[Ref], *, without_load: bool = False) -> Expr:
        """Return each scenario's sum, over its months, of columns of the scenarios' bills."""
        count = len(self._context.months.axis)
        start = len(self._rows) // 2 * without_load
        firsts = [start + number * count for number in range(len(self.axis))]
        wording = "that scenario without its flat load" if without_load else "that scenario"
        spans = Mapped(self.axis, firsts, [first + count - 1 for first in firsts], wording)
        return f.SUM(*(column.pick(self._rows, spans) for column in columns))

    def _add_results(self) -> None:
        context, budget, book = self._context, self._budget, self._context.book
        self._base_mwh = f.SUM(budget.outlook_readings.load_mwh.cells)
        base_usd = f.SUM(budget.outlook.cells)
        remark = f.join(
            *("From an outlook of ", f.dollars(base_usd), " for "),
            *(f.SUM(context.is_priced.cells), " months. The change includes own supply."),
        )
        sheet = book.sheet("Scenario results", Role.RESULT, "What each scenario costs", remark)
        listing = listing_on(sheet, self.axis)
        column = listing.column
        title = f.IF(self._names.equals(""), "(unused)", self._names)
        self._titles = column("Scenario", title, TEXT)
        base_bill = f.SUM(budget.outlook_before_pass_through.cells)
        change = f.ROUND(self._sum([self._cost]) - base_bill, CENTS.places)
        self._change = change = column("Change in cost", change, USD, bold=True)
        total = column("Total cost", base_usd + change, USD)
        self._load_mwh = load = column("Load", self._sum([self.readings.load_mwh]), MWH)
        cents = column("Average cost", cents_per_kwh(total, load), CENTS_PER_KWH)
        more = f.ROUND(cents - cents_per_kwh(base_usd, self._base_mwh), _CENTS_NOISE_PLACES)
        cents = column("Change in average cost", more, CENTS_PER_KWH, bold=True)
        added = column("Flat load added", self._sum([self._added_mwh]), MWH)
        own_cost = self._sum([self._cost]) - self._sum([self._cost], without_load=True)
        price = column(
            "Cost of the added load", f.divide_or_zero(own_cost, added), PER_MWH, bold=True
        )
        self._results = listing

        results = {"change": change, "cents_per_kwh_change": cents, "added_usd_per_mwh": price}
        named = [row.scenario for row in context.case.rows(Scenario)]
        for position, number in enumerate(self.axis.members):
            for key, values in results.items():
                label, value = values.block.label, values[number]
                book.result(f"scenario-{number}/{key}", f"{label}, scenario {number}", value)
                for name in named[position : position + 1]:
                    by_name = f.join(f"{label}, ", self._titles[number])
                    book.result(f"scenario/{name}/{key}", by_name, value, headline=key == "change")

    def _add_tables_by_charge(self) -> None:
        context, budget, book = self._context, self._budget, self._context.book
        groups = {
            key: name for key, name in context.plan.groups.items() if key != PASS_THROUGH_GROUP
        }
        labels = [*groups.values(), context.plan.groups[PASS_THROUGH_GROUP], _OWN_SUPPLY_LABEL]
        charges, across = Axis("charge", tuple(labels)), Across(self.axis, self._titles)

        def start(name: str, title: str) -> Listing:
            listing = listing_on(book.sheet(name, Role.RESULT, title), charges)
            listing.labels("Charge", labels, width=24)
            listing.caption("Total")
            return listing

        listing = start("Scenario dollars", "Change by charge, in dollars")
        outlook = [budget.outlook_by_charge[group] for group in context.plan.groups]
        base = listing.by_row("Outlook", [*outlook, Constant(0)], _DOLLARS)
        amounts = self._bill.columns_by_group()
        changes = [
            f.ROUND(self._sum(amounts[group]) - base[name], CENTS.places)
            for group, name in groups.items()
        ]
        changes += [Constant(0), self._sum([self._own_supply])]
        change = listing.by_row("Change", changes, _DOLLARS, across)
        listing.total(base)
        book.check_equal(
            "Scenarios: the changes by charge must add up to each scenario's change",
            f.SUM(listing.total(change).cells),
            f.SUM(self._change.cells),
            TYPED_OVER,
        )

        listing = start("Scenario cents", "Change by charge, in cents per kWh of each case's load")
        base_cents = listing.column("Outlook", cents_per_kwh(base, self._base_mwh), CENTS_PER_KWH)
        cents = f.ROUND(
            cents_per_kwh(base + change, self._load_mwh) - base_cents, _CENTS_NOISE_PLACES
        )
        listing.total(base_cents)
        listing.total(listing.column("Change", cents, CENTS_PER_KWH, across=across))

        def of_part(part: str) -> Expr:
            names = context.plan.parts[part]
            first = list(groups).index(names[0])
            return f.SUM(change.pick(charges, range(first, first + len(names))))

        results = self._results
        parts = {part: of_part(part) for part in (POWER, TRANSMISSION)}
        parts[_OWN_SUPPLY_LABEL] = change[_OWN_SUPPLY_LABEL]
        series = {
            name: results.column(f"Change in {name.lower()}", usd, USD)
            for name, usd in parts.items()
        }
        chart = Chart("Change in cost from the outlook", self._titles, series, USD, "stacked")
        results.sheet.chart(results.next_line + 1, chart, _CHART_ROWS, results.next_column - 1)

    def _add_cautions(self) -> None:
        context, covered, column = self._context, self._context.is_priced, self._results.column
        hours = f.SUMPRODUCT(covered.cells, context.months.hours.cells)

        def caution(subject: str, advice: str, *conditions: Expr) -> None:
            name = f.INDEX(self._titles.cells, f.first_where(*conditions))
            first = f.IFERROR(f.join("First in “", name, "”"), "")
            context.book.cautions.append(
                Caution(subject, f.count_where(*conditions), advice, first, is_lasting=True)
            )

        by_month = f.MAX(0, f.divide_or_zero(self._sum(self._changes[:2]), hours))
        added = f.ROUND(self._typed["added_load_mw"] + by_month, _NOISE_PLACES)
        caution(
            f"Scenarios: an added load of {_LARGE_SINGLE_LOAD_AMW} aMW or more may be a New Large "
            "Single Load",
            "If one facility adds that much within a year, the Northwest Power Act keeps it from "
            "Tier 1 and from any discount, and the rate used here may not be open to it. Ask BPA.",
            column("Added load", added, AMW, helper=True).cells >= Constant(_LARGE_SINGLE_LOAD_AMW),
        )
        tier_1 = f.divide_or_zero(self._sum(list(self._bill.tier_1_mwh.values())), hours)
        allocation = self._allocation
        caution(
            "Scenarios: your RHWM has room for some of a load that is priced as Above-RHWM load",
            "BPA would serve that part at Tier 1 rates, with a higher TOCA. To price it that way, "
            "add the load on Budget inputs and to the gross requirement instead.",
            column("Would fit", self._sum([self._fits_rhwm]), AMW, helper=True).cells > 0,
        )
        caution(
            "Scenarios: a scenario's load outruns the RHWM and the Above-RHWM amount",
            "The excess is priced here at the load shaping rates. BPA would move lasting growth to "
            "Tier 2 or your own supply: to price that, enter it as a flat load.",
            column("Tier 1 load", tier_1, AMW, helper=True).cells
            > allocation.rhwm_amw + allocation.threshold_amw,
            self._names.cells.differs_from(""),
            allocation.rhwm_amw > 0,
            f.SUM(covered.cells) >= MONTHS_PER_YEAR,
        )
