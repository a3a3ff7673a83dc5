"""The Contract and Power rates sheets, and the monthly values that follow from them."""

from nwrates.models.shared import tiered_rate_rules as rules
from nwrates.models.shared.billing.sheets.number_formats import show_extra_decimals
from nwrates.models.shared.input_lists import InputList
from nwrates.models.shared.units import FINE_MWH
from nwrates.models.utility_bill.inputs.tables import (
    RATE_RULES,
    ContractMonth,
    PowerRates,
)
from nwrates.models.utility_bill.sheets.allocation import Allocation
from nwrates.models.utility_bill.sheets.budget.inputs import BudgetInputs
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f


class PowerTerms:
    """Everything that a month's power bill needs apart from the meter's readings."""

    def __init__(self, context: Context, budget: BudgetInputs | None) -> None:
        remark = (
            "A blank amount is the year's value above, or else 0. Above-RHWM load includes the "
            "Tier 2 purchase."
        )
        title = "Power contract amounts"
        contract = context.add_monthly_sheet(ContractMonth, "Contract", title, remark)
        remark = (
            "Leave a rate blank if the year's value above applies. RT1SC is for BPA's whole Tier 1 "
            "system, not your share."
        )
        title = "Power rates and Tier 1 system capability"
        if context.case.settings.made_up:
            title += " (sample data)"
        self.typed_rates = rates = context.add_monthly_sheet(
            PowerRates, "Power rates", title, remark
        )
        for name, typed in rates.columns.items():
            if "_usd" in name:
                show_extra_decimals(rates.listing.sheet, typed)

        months, settings = context.months, context.settings
        column = months.listing.column
        self.allocation = Allocation(context, contract.columns, budget)
        yearly_values = {**settings.yearly, **self.allocation.values}

        def in_effect(label: str, own: Ref, yearly: Ref) -> Ref:
            # Compare with "", because a paste may leave empty text in place of a blank.
            return column(label, f.IF(own.equals(""), yearly, own), own.block.unit)

        def with_yearly_values(typed: InputList) -> dict[str, Ref]:
            return typed.columns | {
                name: in_effect(own.block.label, own, yearly_values[name])
                for name, own in typed.columns.items()
                if name in settings.yearly
            }

        self.toca = in_effect("TOCA", contract["toca"], yearly_values["toca"])
        ldd = "low_density_discount"
        self.ldd = in_effect("Applicable LDD", contract[ldd], yearly_values[ldd])
        self.contract, self.rates = with_yearly_values(contract), with_yearly_values(rates)
        context.list_results("toca", self.toca, None)
        context.list_results("above_hwm_amw", self.contract["above_hwm_amw"], None)
        context.list_results("applicable_ldd", self.ldd, None)
        month = self.contract | rates.columns | {"is_priced": context.is_priced}
        month |= {f"yearly_{name}": cell for name, cell in settings.yearly.items()}
        problems = {rule.problem: rule.is_broken(month) for rule in RATE_RULES}
        rates.finish(problems, calculations=months.listing)
        self.above_hwm_mwh = {}
        for period, hours in context.hours.items():
            mwh = rules.flat_block_mwh(self.contract["above_hwm_amw"], hours)
            label = f"Above-RHWM load, {period}"
            self.above_hwm_mwh[period] = column(label, mwh, FINE_MWH, "TRM model 12")
