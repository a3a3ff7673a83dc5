"""The Budget inputs tab, and the four numbers a month that follow from it."""

from nwrates.models.shared.billing.sheets.number_formats import show_extra_decimals
from nwrates.models.shared.units import FLAG
from nwrates.models.utility_bill.inputs.budget_tables import BudgetMonth
from nwrates.models.utility_bill.inputs.tables import BudgetRates
from nwrates.models.utility_bill.sheets.context import HLH, Context
from nwrates.models.utility_bill.sheets.readings import Readings
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr


class BudgetInputs:
    def __init__(self, context: Context) -> None:
        remark = (
            "Type the first four columns, with losses. If you have only a month's energy and its "
            "peak, type the total energy and the HLH peak, and the ratios below give the rest."
        )
        self.typed = typed = context.add_monthly_sheet(
            BudgetMonth, "Budget loads", "Budgeted load", remark
        )
        typed.name_in_messages = "budgeted load"
        typed.finish(calculations=context.months.listing)

        line = context.start_settings("Budget settings", "Budget assumptions").line
        typical = "The default is an assumption, typical of three Northwest utilities."
        hlh_ratio = line(
            "hlh_ratio", "Average HLH load ÷ average load", f"Splits a total energy. {typical}"
        )
        peak_ratio = line(
            "system_peak_ratio",
            "Load at system peak ÷ HLH peak",
            f"Used where that load is blank. {typical}",
        )
        self.growth = line(
            "next_year_growth", "Growth into next year", "For the last table on Budget."
        )
        self.rate_set = line(
            "budget_rate_set",
            "Rate set that the budget assumed",
            "For transmission. If blank, it is the rate set on Settings.",
            context.rate_sets.choices,
        )
        remark = (
            "Optional. A blank rate is the one on Rates. Before you replace a rate there, copy it "
            "here: the budget then stays as adopted, and the variance shows what the rate changed."
        )
        title = "Power rates that the budget assumed"
        self.rates = context.add_monthly_sheet(BudgetRates, "Budget rates", title, remark)
        for rate in self.rates.columns.values():
            show_extra_decimals(self.rates.listing.sheet, rate)

        title = "The bill on the budgeted load, at the budget's rates"
        self.listing = context.add_monthly_listing("Budget bill", title)
        is_budgeted = f.flag(typed["hlh_peak_mw"].differs_from(""))
        self.is_budgeted = self.listing.column("Budgeted", is_budgeted, FLAG)

        def unless_typed(cell: Ref, estimate: Expr) -> Expr:
            return self.if_budgeted(f.IF(cell.equals(""), estimate, cell))

        hlh_share = hlh_ratio * context.hours[HLH] / context.months.hours
        self.readings = Readings(
            hlh_mwh=unless_typed(typed["hlh_mwh"], typed["load_mwh"] * hlh_share),
            llh_mwh=unless_typed(typed["llh_mwh"], typed["load_mwh"] * (1 - hlh_share)),
            hlh_peak_mw=self.if_budgeted(typed["hlh_peak_mw"]),
            at_system_peak_mw=unless_typed(
                typed["system_peak_mw"], typed["hlh_peak_mw"] * peak_ratio
            ),
        ).add_columns_to(self.listing)

    def if_budgeted(self, amount: Expr) -> Expr:
        formula = f.IF(self.is_budgeted > 0, amount, 0)
        return f.described(formula, "{0}, if the month is budgeted", amount)
