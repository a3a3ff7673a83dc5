"""The order in which Tables 1 to 3 and 6 to 11 are added, and the Billing factors sheet.

That sheet has the billing factors and combined rates that the study does not print.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from nwrates.models.bp18 import rules, segments
from nwrates.models.bp18.names import CURRENT, FY, PROPOSED, RATED_SERVICES
from nwrates.models.bp18.rules import RatesByName
from nwrates.models.bp18.sheets.context import DASHED_KUSD, ByYear, Context
from nwrates.models.bp18.sheets.settings import SettingCells
from nwrates.models.bp18.sheets.tables.table_01_and_03_costs import (
    AdjustedRequirement,
    SegmentedRequirement,
    add_table_1,
    add_table_3,
)
from nwrates.models.bp18.sheets.tables.table_02_revenue_credits import (
    PlantFactors,
    SegmentedCredits,
    add_table_2,
)
from nwrates.models.bp18.sheets.tables.table_04_and_05_sales import SalesForecast
from nwrates.models.bp18.sheets.tables.table_06_fpt import CostsBeforeFpt, FptTable
from nwrates.models.bp18.sheets.tables.table_07_and_08_rates import IntertieTable, NetworkTable
from nwrates.models.bp18.sheets.tables.table_09_and_10_other_rates import (
    MonthlyCharge,
    add_table_9,
    add_table_10_2,
    add_table_10_3,
)
from nwrates.models.bp18.sheets.tables.table_10_1_scd import ScdTable
from nwrates.models.bp18.sheets.tables.table_11_rates import RateComparison
from nwrates.models.shared.units import MONTHS_PER_YEAR, MW, PER_KW_MONTH
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.tables.printed_table import PrintedTable
from nwrates.sheets.units import TEXT, Unit

# The unit of $000 of revenue divided by a rate, by the rate's unit.
_SALES_UNITS = {"$/kW-month": "MW-months", "mills/kW": "GW", "mills/kWh": "GWh"}


@dataclass(frozen=True)
class CostsToRecover:
    """Tables 1 to 3, and the eastern rates that Table 3 depends on."""

    requirements: ByYear[SegmentedRequirement]
    credits: SegmentedCredits
    adjusted: ByYear[AdjustedRequirement]
    eastern_rates: RatesByName  # unrounded. Their revenue is among the adjustments.


@dataclass(frozen=True)
class RateDesign:
    """The costs, loads and rates that the revenue and customer sheets use."""

    costs: CostsToRecover
    fpt: FptTable
    scd: ScdTable
    tgt_mw: Ref
    network_requirement: Expr  # as Table 7 has it
    southern_requirement: Ref  # as Table 8 has it
    monthly_charges: dict[str, MonthlyCharge]  # by segment
    area_load: ByYear[Ref]
    unrounded: RatesByName
    comparison: RateComparison
    generation_inputs: dict[str, RatesByName]  # Table 10.3, current and proposed

    def rates(self, rate_set: str) -> RatesByName:
        """Return every current or every proposed rate, as it is billed."""
        published = {CURRENT: self.comparison.current, PROPOSED: self.comparison.proposed}
        return published[rate_set] | self.generation_inputs[rate_set]

    @property
    def fpt3_cost_based_rate(self) -> Expr:
        """Return the average FPT-3 rate at which Table 12 bills, unless it is settled."""
        frozen = self.comparison.cost_based["fpt3/average"]
        return f.IF(self.fpt.is_fpt3_frozen, frozen, self.fpt.unit_cost)

    def ir_transmission_rate(self, transmission_share: Expr) -> Expr:
        """Return the Network's part of the proposed IR rate. It bears only PTP's settlement."""
        ir, change = self.comparison.proposed["ir"], self.comparison.settled_change
        return (ir - change["ir"]) * transmission_share + change["ptp/long_term"]


def design_rates(context: Context, settings: SettingCells, sales: SalesForecast) -> RateDesign:
    """Add the tables that lead from costs and sales to the proposed rates."""
    comparison = RateComparison(context)
    interties = IntertieTable(context, settings, sales)
    costs = _add_costs(context, settings, sales, interties, comparison)
    adjusted = costs.adjusted.average

    # FPT revenue is credited to the Network and to SCD, so it comes before their rates.
    network = NetworkTable(context, settings, sales)
    scd = ScdTable(context, settings)
    scd.put_costs(costs.requirements, costs.adjusted)
    scd.put_sales(sales.long_term, network, interties)
    before_fpt = CostsBeforeFpt(network.ptp_allocation, scd.ptp_allocation, scd.put_gsr_rate())
    fpt = FptTable(
        context, sales.long_term, comparison.current, before_fpt, settings.is_fpt3_frozen
    )

    monthly_charges = add_table_9(context, adjusted, sales.demands)
    reliability_rates, area_load = add_table_10_2(context, adjusted)
    derived = {
        **network.put_rates(adjusted, fpt.network_revenue),
        **interties.put_southern_rates(adjusted.total[segments.SOUTHERN_INTERTIE]),
        **scd.put_scd_rates(fpt.scd_revenue),
        **reliability_rates,
        **{key: charge.unrounded_rate for key, charge in monthly_charges.items()},
    }
    comparison.publish({name: rate for name, rate in derived.items() if name != "ir"})
    comparison.publish(rules.gsr_rates(before_fpt.gsr_rate, settings.scd_factors))
    comparison.publish_remaining(ir_transmission=derived["ir"], fpt=fpt)
    fpt.closed_form.verify(derived, comparison.cost_based)

    return RateDesign(
        costs=costs,
        fpt=fpt,
        scd=scd,
        tgt_mw=interties.tgt_mw,
        network_requirement=network.requirement,
        southern_requirement=interties.southern_requirement,
        monthly_charges=monthly_charges,
        area_load=area_load,
        unrounded=derived | costs.eastern_rates | {"gsr/long_term": before_fpt.gsr_rate},
        comparison=comparison,
        generation_inputs=add_table_10_3(context),
    )


def _add_costs(
    context: Context,
    settings: SettingCells,
    sales: SalesForecast,
    interties: IntertieTable,
    comparison: RateComparison,
) -> CostsToRecover:
    """Add Tables 1 to 3, and the eastern rates, whose shortfall falls on the other segments."""
    requirements = add_table_1(context)
    plant = PlantFactors(requirements.average.plant_share, settings.takes_factors_from_table_1)
    credits = add_table_2(context, plant)
    eastern_rates = interties.put_eastern_rates(
        requirement=requirements.average.total[segments.EASTERN_INTERTIE],
        credits=context.average(lambda year: credits.by_segment[year][segments.EASTERN_INTERTIE]),
    )
    comparison.publish(eastern_rates)
    im_rate, tgt_rate = comparison.cost_based["im/long_term"], comparison.cost_based["tgt"]
    sold = sales.long_term.years
    im_revenue = {year: rules.annual_revenue(sold[year].montana, im_rate) for year in sold}
    tgt_revenue = rules.annual_revenue(interties.tgt_mw, tgt_rate)
    adjusted = add_table_3(context, settings, requirements, credits, im_revenue, tgt_revenue)
    return CostsToRecover(requirements, credits, adjusted, eastern_rates)


@dataclass(frozen=True)
class AllInRates:
    """What a MW of each product pays a month, with the ancillary services that it must buy."""

    products: Ref  # a range
    by_rate_set: dict[str, Ref]  # ranges down the products
    mw_on_table_4: dict[int, Ref]  # by year, ranges down the products: sales with no named customer

    def on_table_4(self, year: int, rate_set: str) -> Expr:
        """Return a year's charges for the sales that are entered directly on Table 4."""
        return f.SUMPRODUCT(self.mw_on_table_4[year], self.by_rate_set[rate_set]) * MONTHS_PER_YEAR


def start_determinants(context: Context) -> PrintedTable:
    """Start the sheet, under the titles of its first section."""
    corner = "Sales (current revenue / current rate)"
    titles = [corner, *context.year_titles, "", "Revenue without a current rate", "Units"]
    return context.table("Billing factors", titles, widths=(40, 60))


def add_service_sales(
    context: Context,
    table: PrintedTable,
    revenues: Mapping[str, ByYear[Ref]],
    current_rates: RatesByName,
) -> dict[tuple[str, int], Ref]:
    """Add and return each generation input's sales by year: its revenue over its current rate."""
    table.plan(range(1, len(RATED_SERVICES) + 1))
    sales, unpriced = {}, table.column(table.column_at("C") + len(context.years), DASHED_KUSD)
    for line, (service, label) in enumerate(RATED_SERVICES.items(), start=1):
        revenue, rate = revenues[service], current_rates[service]
        unit = Unit(_SALES_UNITS[rate.block.unit.name], 1)
        table.note(line, unpriced.value_column + 1, unit.name)
        for place, year in enumerate(context.years, start=table.column_at("B")):
            sold = f.divide_or_zero(revenue.years[year], rate)
            column = table.column(place, unit)
            sales[service, year] = column.line(line, label, sold, cited=year == 1)
        with_no_rate = f.IF(rate.equals(0), revenue.average, 0)
        unpriced.line(line, "Revenue without a current rate", with_no_rate, cited=False)
    context.book.check_zero(
        "Table 12, lines 42–50: each service with revenue must have a current rate",
        unpriced.sum(1, len(RATED_SERVICES)),
        "Enter the current rate on Table 10.3. The service's sales are derived from that rate.",
    )
    return sales


def add_all_in_rates(table: PrintedTable, design: RateDesign, sales: SalesForecast) -> AllInRates:
    """Add each product's all-in rates, and any sales of it that are entered on Table 4."""
    products = rules.product_rates(design.rates(CURRENT))
    lines = range(10, 10 + len(products))
    table.plan("gap", "products", lines)
    years = sales.long_term.years
    titles = ["Rate including ancillary services ($/kW-month)", "Current", "Proposed"]
    table.header("products", [*titles, *(f"MW entered on Table 4, {FY[year]}" for year in years)])
    by_rate_set, mw_on_table_4 = {}, {}
    for rate_set, letter in ((CURRENT, "B"), (PROPOSED, "C")):
        column = table.column(letter, PER_KW_MONTH)
        rates = rules.product_rates(design.rates(rate_set))
        for line, (product, rate) in zip(lines, rates.items(), strict=True):
            column.line(line, product, rate)
        by_rate_set[rate_set] = column.run(lines[0], lines[-1])
    for place, year in enumerate(years, start=table.column_at("D")):
        column, entered = table.column(place, MW), sales.long_term.typed[year]
        for line, product in zip(lines, products, strict=True):
            mw = entered.get(product, Constant(0))
            column.line(line, f"{product}, MW on Table 4", mw, cited=product in entered)
        mw_on_table_4[year] = column.run(lines[0], lines[-1])
    return AllInRates(table.column("A", TEXT).run(lines[0], lines[-1]), by_rate_set, mw_on_table_4)
