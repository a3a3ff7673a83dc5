"""The Budget tab: the budget, its variance from the bills, the outlook, and next year's inputs.

The budget is the bill itself, on other readings and rates. A third bill, on the billed load at the
budget's rates, splits the variance into load and rates.
"""

from collections.abc import Mapping
from dataclasses import replace

from nwrates.models.shared.billing.sheets.context import BudgetedRates
from nwrates.models.shared.billing.sheets.in_force import RatesInForce, add_in_force_sheet
from nwrates.models.shared.billing.sheets.invoice import PASS_THROUGH_GROUP
from nwrates.models.shared.billing.sheets.summary import Summary
from nwrates.models.shared.input_lists import InputList, listing_on
from nwrates.models.shared.units import (
    CENTS,
    FACTOR,
    FLAG,
    HOURS,
    MONTHS_PER_YEAR,
    NUMBER,
    USD,
)
from nwrates.models.utility_bill.inputs.budget_tables import LOAD_COLUMNS
from nwrates.models.utility_bill.inputs.invoice_tables import CHARGES_BY_INVOICE
from nwrates.models.utility_bill.sheets.budget.inputs import BudgetInputs
from nwrates.models.utility_bill.sheets.context import (
    CENTS_PER_KWH,
    HLH,
    HOLIDAYS_ARE_LIGHT,
    LLH,
    PASS_THROUGH,
    Context,
    cents_per_kwh,
)
from nwrates.models.utility_bill.sheets.invoice_grid import InvoiceGrid
from nwrates.models.utility_bill.sheets.lines import BillOnReadings
from nwrates.models.utility_bill.sheets.readings import Readings
from nwrates.models.utility_bill.sheets.transmission_terms import TransmissionTerms
from nwrates.sheets.blocks import Axis, Ref
from nwrates.sheets.book import TYPED_OVER
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import DATE, TEXT, percent

_DOLLARS = replace(USD, dash_for_zero=True)
_UTILITY_SHARE, _GTA_SHARE = "utility_delivery_share", "gta_delivery_share"


def pass_through_entered(context: Context, listed: InputList, grid: InvoiceGrid) -> Expr:
    """Return the pass-through charges that are entered for each month, billed or not."""
    in_month = listed.date("month").cells.equals(context.months.first_day)
    in_grid = (grid.rows_of(part, pass_through_only=True) for part in CHARGES_BY_INVOICE)
    rounded = f.ROUND(listed["amount_usd"], CENTS.places)  # as each line of a bill is
    rounded = listed.listing.column("Amount, to the cent", rounded, CENTS, helper=True)
    return f.sum_where(rounded.cells, in_month) + f.SUM(*in_grid)


def list_results_without_budget(context: Context, total_usd: Ref) -> None:
    """List the budget and the outlook of a workbook that has no budget sheets."""
    listing = context.months.listing
    for key, usd in (("budget", Constant(0)), ("outlook", total_usd)):
        column = listing.column(key.capitalize(), usd, CENTS)
        context.list_results(key, column, listing.total(column))


class Budget:
    """The budget's bills and tables. Scenarios start from its `outlook_terms` and readings."""

    def __init__(
        self,
        context: Context,
        inputs: BudgetInputs,
        transmission: TransmissionTerms,
        billed: BillOnReadings,
        summary: Summary,
        pass_through_usd: Expr,
    ) -> None:
        self._context, self.inputs, self._billed = context, inputs, billed
        self._is_billed = context.is_billed
        listing, rates = inputs.listing, self._add_transmission_rates()
        at_budget_rates = replace(
            billed.terms,
            power_rates=self._add_power_rates(),
            transmission_rates=rates,
            credited_mw=transmission.add_credited_mw(rates, listing, " in the budget"),
        )
        terms = replace(
            at_budget_rates,
            applies=inputs.if_budgeted,
            utility_share=self._add_share(billed.terms.utility_share, _UTILITY_SHARE),
            gta_share=self._add_share(billed.terms.gta_share, _GTA_SHARE),
        )
        self.bill = BillOnReadings(context, terms, inputs.readings, listing)
        typed = inputs.typed["other_usd"]
        other = f.ROUND(f.IF(typed.equals(""), pass_through_usd, typed), CENTS.places)
        self._pass_through = listing.column(PASS_THROUGH, inputs.if_budgeted(other), CENTS)

        title = "The bill on the billed load, at the budget's rates"
        listing = context.add_monthly_listing("At budget rates", title)
        listing.explained = False
        self._at_budget_rates = BillOnReadings(context, at_budget_rates, billed.readings, listing)
        self._is_compared = listing.column(
            "Billed and budgeted", self._is_billed * inputs.is_budgeted, FLAG
        )

        self._add_outlook()
        self._add_table_by_month(summary)
        self._add_tables_by_charge(summary)
        self._add_next_year()

    def _add_power_rates(self) -> dict[str, Ref]:
        actual, column = self._billed.terms.power_rates, self.inputs.listing.column
        return dict(actual) | {
            name: column(own.block.label, f.IF(own.equals(""), actual[name], own), own.block.unit)
            for name, own in self.inputs.rates.columns.items()
        }

    def _add_transmission_rates(self) -> RatesInForce:
        context, choice = self._context, self.inputs.rate_set
        is_chosen = f.AND(choice.differs_from(""), context.months.is_typed)
        chosen = context.set_by_date.add_choice(
            choice, "Budget's rate set", is_wanted=is_chosen, place="Budget inputs"
        )
        number = f.IF(is_chosen, chosen.number, context.sets_billed.number)
        self._set_number = context.months.listing.column("Rate set of the budget", number, NUMBER)
        return self._rates_of_sets(self._set_number, "Budget's transmission rates")

    def _rates_of_sets(self, number: Ref, name: str) -> RatesInForce:
        context = self._context
        sets, shown = context.rate_sets, context.shown.number
        return add_in_force_sheet(
            context.book, context.rates_by_set, sets, context.months, number, shown, name
        )

    def _add_share(self, actual: Ref, name: str) -> Ref:
        """Add one of the budget's delivery shares: as typed, or else as on the bills."""
        is_billed, typed = self._is_billed, self.inputs.typed[name]
        count = f.SUM(is_billed.cells)
        average = f.IF(count > 0, f.SUMPRODUCT(actual.cells, is_billed.cells) / count, actual)
        share = f.IF(typed.equals(""), f.IF(is_billed > 0, actual, average), typed)
        wording = "{0} if entered; otherwise {1} in that month, or its average if not billed"
        share = f.described(share, wording, typed, actual)
        return self.inputs.listing.column(typed.block.label, share, percent(3))

    def _add_outlook(self) -> None:
        """Add each month's readings and terms: those of its bill, or else of its budget."""
        context, billed, budget = self._context, self._billed, self.bill
        title = "Each month's load and rates: as billed, or else as budgeted"
        listing = context.add_monthly_listing("Outlook", title)

        def either(of_bill: Expr, of_budget: Expr) -> Expr:
            return f.IF(self._is_billed > 0, of_bill, of_budget)

        def column(of_bill: Expr, of_budget: Expr) -> Ref:
            assert isinstance(of_budget, Ref)
            block = of_budget.block
            return listing.column(block.label, either(of_bill, of_budget), block.unit)

        pairs = zip(billed.readings.columns, budget.readings.columns, strict=True)
        self.outlook_readings = Readings(*(either(*pair) for pair in pairs)).add_columns_to(listing)
        rates = {
            name: column(billed.terms.power_rates[name], budget.terms.power_rates[name])
            for name in self.inputs.rates.columns
        }
        number = column(context.sets_billed.number, self._set_number)
        self.outlook_terms = replace(
            billed.terms,
            power_rates={**billed.terms.power_rates, **rates},
            transmission_rates=self._rates_of_sets(number, "Outlook's transmission rates"),
            credited_mw=column(billed.terms.credited_mw, budget.terms.credited_mw),
            utility_share=column(billed.terms.utility_share, budget.terms.utility_share),
            gta_share=column(billed.terms.gta_share, budget.terms.gta_share),
        )
        self.outlook_before_pass_through = column(billed.total, budget.total)
        uses = {name: budget.uses_rate(name) for name in context.case.rate_sets.names}
        context.budgeted_rates = BudgetedRates(number, self.outlook_terms.transmission_rates, uses)

    def _add_table_by_month(self, summary: Summary) -> None:
        context, is_compared = self._context, self._is_compared
        covered = f.SUM(context.is_priced.cells)
        remark = f.join(
            "The outlook is the bill in a billed month, and otherwise the budget. It covers ",
            *(covered, " of ", f.call("ROWS", context.is_priced.cells), " months. "),
            "A positive variance is over budget.",
        )
        listing = context.add_monthly_listing(
            "Budget by month", "Budget and actual, by month", remark
        )
        listing.caption("All months")

        def result(key: str, label: str, usd: Expr, *, headline: bool = False) -> Ref:
            column = listing.column(label, f.ROUND(usd, CENTS.places), USD, bold=headline)
            is_headline = headline and context.case.shows_budget_results
            context.list_results(key, column, listing.total(column), headline=is_headline)
            return column

        def variance(key: str, label: str, new: Expr, old: Expr) -> Ref:
            return result(key, label, is_compared * (new - old))

        self.total = result("budget", "Budget", self.bill.total + self._pass_through, headline=True)
        actual = listing.column("Actual", summary.total, USD)
        listing.total(actual)
        middle = self._at_budget_rates.total
        self.variance = variance("variance", "Variance", actual, self.total)
        parts = [
            variance("load_variance", "Due to load", middle, self.bill.total),
            variance("rate_variance", "Due to rates", self._billed.total, middle),
        ]
        other = is_compared * (summary.by_group[PASS_THROUGH_GROUP] - self._pass_through)
        parts.append(listing.column("Due to pass-through", other, USD))
        listing.total(parts[-1])
        outlook = f.IF(self._is_billed > 0, actual, self.total)
        self.outlook = result("outlook", "Outlook", outlook, headline=True)
        for name, usd, mwh in (
            ("Budget", self.total, self.bill.readings.load_mwh),
            ("Outlook", self.outlook, self.outlook_readings.load_mwh),
        ):
            cents = listing.column(f"{name}, average cost", cents_per_kwh(usd, mwh), CENTS_PER_KWH)
            listing.under(cents, "all months", cents_per_kwh(f.SUM(usd.cells), f.SUM(mwh.cells)))
        number = f.MAX(1, self._set_number)
        title = f.IF(
            self.inputs.is_budgeted > 0, f.INDEX(context.rate_sets.titles.cells, number), ""
        )
        listing.column("Budget's rate set", title, TEXT)
        context.book.check_equal(
            "Budget: load, rates and pass-through charges must add up to the variance",
            f.SUM(*(part.cells for part in parts)),
            f.SUM(self.variance.cells),
            TYPED_OVER,
        )

    def _add_tables_by_charge(self, summary: Summary) -> None:
        context, months = self._context, self._context.months
        groups = context.plan.groups
        self.charges = Axis("charge", tuple(groups), titles=tuple(groups.values()))
        across = replace(months.across, titled=False)

        def start(name: str, title: str, remark: str = "") -> tuple[Listing, Ref]:
            listing = listing_on(context.book.sheet(name, Role.RESULT, title, remark), self.charges)
            listing.caption("Total")
            return listing, listing.labels("Charge", list(groups.values()), width=24)

        def grid(name: str, title: str, by_group: Mapping[str, Expr]) -> Ref:
            listing, _ = start(name, title)
            amounts = listing.by_row(title, [by_group[group] for group in groups], _DOLLARS, across)
            listing.total(amounts)
            return amounts

        other = {PASS_THROUGH_GROUP: self._pass_through}
        budget = grid("Budget by charge", "Budget by charge", self.bill.by_group() | other)
        actual = grid("Actual by charge", "Actual by charge", summary.by_group)
        form = Form(context.book.sheet_of(actual), actual.block.line + len(groups) + 2)
        compared = form.across("Billed and budgeted", self._is_compared, FLAG, months.axis).cells
        is_unbilled = form.across("Not billed", 1 - self._is_billed, FLAG, months.axis).cells
        title = "Billed load at the budget's rates, by charge"
        middle = grid("At budget rates by charge", title, self._at_budget_rates.by_group() | other)
        listing, _ = start("Variance by charge", "Variance by charge")
        listing.total(
            listing.column("Variance", self._is_compared * (actual - budget), USD, across=across)
        )

        remark = "The year to date covers the months that are both billed and budgeted."
        listing, name = start("Budget to date", "Budget and actual, by charge", remark)

        def column(label: str, usd: Expr, *, bold: bool = False) -> Ref:
            amounts = listing.column(label, usd, USD, bold=bold)
            listing.total(amounts)
            return amounts

        def to_date(by_month: Ref) -> Expr:
            return f.SUMPRODUCT(by_month.over(months.axis), compared)

        column("Budget", f.SUM(budget.over(months.axis)), bold=True)
        budgeted = column("Budget to date", to_date(budget))
        variance = column("Variance", column("Actual to date", to_date(actual)) - budgeted)
        load = column("Due to load", f.ROUND(to_date(middle) - budgeted, CENTS.places))
        column(
            "Due to rates",
            f.IF(name.equals(PASS_THROUGH), 0, f.ROUND(variance - load, CENTS.places)),
        )
        rest = f.SUMPRODUCT(budget.over(months.axis), is_unbilled)
        self.outlook_by_charge = column(
            "Outlook", f.SUM(actual.over(months.axis)) + rest, bold=True
        )
        context.book.check_equal(
            "Budget: the outlook by charge must equal the outlook by month",
            f.SUM(self.outlook_by_charge.cells),
            f.SUM(self.outlook.cells),
            TYPED_OVER,
        )

    def _add_next_year(self) -> None:
        """Add the outlook's numbers, grown, in the columns of the budget's inputs."""
        context, months, readings = self._context, self._context.months, self.outlook_readings
        first = f.EDATE(months.first_day, MONTHS_PER_YEAR)
        first = months.listing.column("First day, a year later", first, DATE)
        last = f.EDATE(first, 1) - 1
        last = months.listing.column("Last day, a year later", last, DATE)
        heavy = context.calendar.heavy_hours_from(first, last, HOLIDAYS_ARE_LIGHT)
        heavy = months.listing.column("HLH, a year later", heavy, HOURS)
        light = context.calendar.hours_from(first, last) - heavy
        light = months.listing.column("LLH, a year later", light, HOURS)

        remark = (
            "The outlook with the growth on Budget inputs, and adjusted for next year's calendar. "
            "Paste the first six columns of numbers, as values, into next year's Budget inputs."
        )
        title = "Next year's budget inputs"
        listing = listing_on(
            context.book.sheet("Next year", Role.RESULT, title, remark), months.axis
        )
        listing.column("Month", f.IF(months.is_typed, f.month_name(first), "No month"), TEXT)

        growth = 1 + self.inputs.growth
        scales = growth * heavy / context.hours[HLH], growth * light / context.hours[LLH]
        for name, now, scale in zip(
            LOAD_COLUMNS, readings.columns, (*scales, growth, growth), strict=True
        ):
            grown = listing.column(now.block.label, now * scale, now.block.unit)
            context.list_results(f"next_year/{name}", grown, None)
        terms = self.outlook_terms
        for name, share in ((_UTILITY_SHARE, terms.utility_share), (_GTA_SHARE, terms.gta_share)):
            label = self.inputs.typed[name].block.label
            listing.column(label, context.is_priced * share, percent(3))
        ratios = {
            "Average HLH load ÷ average load": f.divide_or_zero(
                readings.hlh_mwh / context.hours[HLH], readings.load_mwh / months.hours
            ),
            "Load at system peak ÷ HLH peak": f.divide_or_zero(
                readings.at_system_peak_mw, readings.hlh_peak_mw
            ),
        }
        for label, ratio in ratios.items():
            listing.column(label, ratio, FACTOR)
