"""The TOCA, Above-RHWM load and applicable discount of a utility that gives its RHWM instead."""

from collections.abc import Mapping

from nwrates.models.shared import tiered_rate_rules as rules
from nwrates.models.shared.units import AMW, FLAG
from nwrates.models.utility_bill.inputs.tables import RHWM_RULES, TOCA
from nwrates.models.utility_bill.sheets.budget.inputs import BudgetInputs
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.units import Unit, percent

_MONTHS_PER_YEAR = Constant(12)
_SECTION = "TRM model, TOCA"


class Allocation:
    """The RHWM settings, and the table of what applies in a month that has no value of its own."""

    def __init__(
        self, context: Context, contract: Mapping[str, Ref], budget: BudgetInputs | None
    ) -> None:
        self._context, settings = context, context.settings
        remark = (
            "Optional. With both RHWMs, the workbook calculates the TOCA, Above-RHWM load and "
            "discount that you leave blank above. Tier 2 then serves that load, unless you type "
            "another Tier 2 purchase."
        )
        line = context.start_settings("RHWM", "Rate period high water mark (RHWM)", remark).line
        self.rhwm_amw = line("rhwm_amw", "Your RHWM (aMW)", "From BPA's RHWM Process.")
        typed = {
            "rhwm_amw": self.rhwm_amw,
            "region_rhwm_amw": line(
                "region_rhwm_amw", "Sum of all RHWMs (aMW)", "Of all of BPA's customers."
            ),
            "gross_requirement_amw": line(
                "gross_requirement_amw",
                "Gross requirement (aMW)",
                "The year's forecast load less existing resources. If blank, it comes from a "
                "budget that has all twelve months of the fiscal year.",
            ),
            "eligible_low_density_discount": line(
                "eligible_low_density_discount",
                "Eligible low density discount",
                "Before the adjustment for Above-RHWM load.",
            ),
        }
        self.threshold_amw = line(
            "above_hwm_threshold_amw",
            "Least Above-RHWM load (aMW)",
            "A smaller amount stays in Tier 1, at the load shaping rates.",
        )
        for rule in RHWM_RULES:
            context.book.check_none(
                f"Settings: {rule.problem}",
                f.flag(rule.is_broken(typed)),
                "Correct the two RHWMs, or clear every cell of that table but the last.",
            )
        self.is_used = typed["region_rhwm_amw"] > 0
        self._eligible = typed["eligible_low_density_discount"]

        title = "The TOCA, Above-RHWM load and discount, as typed on Settings or calculated"
        self._listing = listing = context.add_monthly_listing("Allocation", title)
        gross = self._add_gross_requirement(typed["gross_requirement_amw"], contract, budget)
        self._gross_amw = gross
        unused = f.IF(self.is_used, f.MAX(0, self.rhwm_amw - gross), 0)
        self.unused_rhwm_amw = listing.column("Unused RHWM", unused, AMW)
        toca = rules.toca(
            rules.tier_1_entitlement_amw(gross, self.rhwm_amw), typed["region_rhwm_amw"]
        )
        above = rules.above_hwm_amw(gross, self.rhwm_amw)
        above = listing.column("Above-RHWM load before threshold", above, AMW, _SECTION)
        above = f.IF(rules.reaches_threshold(above, self.threshold_amw), above, 0)
        above = listing.column("Above-RHWM load, as calculated", above, AMW, _SECTION)
        is_typed = f.COUNT(settings.yearly["above_hwm_amw"], contract["above_hwm_amw"]) > 0

        def unless_typed(label: str, setting: Ref, calculated: Expr, unit: Unit) -> Ref:
            formula = f.IF(setting.equals(""), calculated, setting)
            return listing.column(label, formula, unit, _SECTION)

        yearly = settings.yearly
        self.values = {
            "toca": unless_typed("TOCA", settings.toca, toca, TOCA),
            "above_hwm_amw": unless_typed("Above-RHWM load", yearly["above_hwm_amw"], above, AMW),
            "tier_2_amw": unless_typed(
                "Tier 2 purchase", yearly["tier_2_amw"], f.IF(is_typed, 0, above), AMW
            ),
            "low_density_discount": unless_typed(
                "Applicable LDD", settings.low_density_discount, self.ldd_with(None), percent(3)
            ),
        }
        ldds = settings.low_density_discount, contract["low_density_discount"]
        is_calculated = f.flag(f.AND(self.is_used, f.COUNT(*ldds).equals(0)))
        self.is_ldd_calculated = listing.column("The LDD is calculated", is_calculated, FLAG)

    def ldd_with(self, added_amw: Expr | None) -> Expr:
        """Return the calculated discount, with any load that is added above the RHWM."""
        gross = self._gross_amw if added_amw is None else self._gross_amw + added_amw
        return rules.applicable_ldd(self._eligible, rules.ldd_adjustment(gross, self.rhwm_amw))

    def _add_gross_requirement(
        self, typed: Ref, contract: Mapping[str, Ref], budget: BudgetInputs | None
    ) -> Ref:
        """Add the gross requirement. It is a forecast, so billed load never moves it."""
        book, months, column = self._context.book, self._context.months, self._listing.column
        from_budget: Expr = Constant(0)
        if budget is not None:
            in_year = months.fiscal_year.cells.equals(months.fiscal_year)

            def average(label: str, *columns: Ref) -> Ref:
                mwh = f.add_all(f.sum_where(each.cells, in_year) for each in columns)
                return column(label, mwh / f.sum_where(months.hours.cells, in_year), AMW)

            existing = (contract[f"existing_{period}_mwh"] for period in ("hlh", "llh"))
            gross = rules.gross_requirement_amw(
                retail_load_amw=average("Fiscal year's budgeted load", budget.readings.load_mwh),
                nlsl_amw=Constant(0),
                existing_amw=average("Fiscal year's existing resources", *existing),
            )
            is_whole = f.sum_where(budget.is_budgeted.cells, in_year).equals(_MONTHS_PER_YEAR)
            from_budget = f.IF(is_whole, gross, 0)
        gross = f.IF(self.is_used, f.IF(typed.equals(""), from_budget, typed), 0)
        gross = column("Gross requirement", gross, AMW, _SECTION)
        is_unknown = gross.cells.equals(0), *months.where_priced()
        month = f.IFERROR(months.first_where(*is_unknown), "a month")
        book.check_none(
            "Settings: the sum of all RHWMs needs a gross requirement to go with it",
            f.IF(self.is_used, f.count_where(*is_unknown), 0),
            f.join("Type it, or budget all twelve months of the fiscal year of ", month, "."),
        )
        return gross
