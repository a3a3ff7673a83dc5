"""The declarations of the input tables, one class for each CSV file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import create_model, field_validator

from nwrates.inputs.rows import (
    FractionOrBlank,
    Name,
    NotNegative,
    NotNegativeOrBlank,
    Year,
    by_spelling_key,
    column,
    spelling_key,
)
from nwrates.models.bp18 import extractors, names
from nwrates.models.bp18.input_groups import INPUT_GROUPS
from nwrates.models.bp18.inputs.settings import Settings
from nwrates.models.bp18.names import ContractProduct, LoadProduct
from nwrates.models.bp18.segments import ADDED_SEGMENTS, SEGMENTS
from nwrates.models.shared import plausible
from nwrates.models.shared.input_tables import (
    IfAbsent,
    InputTable,
    OneToThree,
    TableRow,
    TwelveMonths,
)
from nwrates.models.shared.row_rules import Columns, RowRule
from nwrates.models.shared.transmission_rates import (
    GENERATION_INPUT_LINES,
    rate_bounds,
)
from nwrates.models.shared.units import FINE_MW, KUSD, MW, MW_DAYS
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.units import Bounds, Unit
from nwrates.support.pacific_time import FISCAL_MONTHS

MONTH_COLUMNS = tuple(f"{month}_mw" for month in FISCAL_MONTHS)
# The columns of Tables 13 to 15 that describe a row, and enter no formula.
NOTE_COLUMNS = ("printed_line", "customer_id", "contract", "reference", "product_group", "type")
_ANY_MONTH = plausible.mw(-5000, 50_000)

# The printed net plant factors add up to 99.99%.
SHARE_TOLERANCE = 0.0005
LEAST_NET_PLANT = 0

KusdOrBlank = Annotated[float | None, KUSD]

PLAUSIBLE_NET_PLANT = plausible.kusd(100, 50_000_000)
_CreditShare = Annotated[FractionOrBlank, plausible.share(0.0001, 1)]
_CreditKusdOrBlank = Annotated[KusdOrBlank, plausible.kusd(-2000, 200_000)]


T = TypeVar("T", bound=TableRow)


def _with_segment_columns(
    suffix: str, annotation: object, meaning: str
) -> Callable[[type[T]], type[T]]:
    """Give a table a column for each segment. A file may leave out those of added segments."""

    def add_columns(kind: type[T]) -> type[T]:
        fields: dict[str, Any] = {
            f"{key}{suffix}": (
                annotation,
                column(f"{meaning} {segment.title}", None if segment.is_added else ...),
            )
            for key, segment in SEGMENTS.items()
        }
        return create_model(kind.__name__, __base__=kind, **fields)

    return add_columns


def _net_plant_rule(name: str) -> RowRule:
    least = Constant(LEAST_NET_PLANT)
    return RowRule(
        "Negative net plant",
        lambda row: f.AND(row["item"].equals(names.NET_PLANT), row[name] < least),
        column=name,
        wanted=f"a number of at least {LEAST_NET_PLANT}",
    )


@_with_segment_columns("_kusd", KusdOrBlank, "For the segment:")
class SegmentCosts(TableRow):
    table = InputTable(
        "costs",
        "Table 1: each segment's net plant and annual costs. Each year needs the six items "
        "of the template.",
        IfAbsent.TEMPLATE,
        unique=("item", "year"),
        one_row_for="year and item",
        rules=tuple(_net_plant_rule(f"{segment}_kusd") for segment in SEGMENTS),
        extractor=extractors.read_costs,
    )

    year: OneToThree = column("The year of the rate period")
    item: Name = column(
        f"The line of Table 1: {', '.join(names.COST_ITEMS)}, or the name of a further cost"
    )

    @field_validator("item")
    @classmethod
    def _spelled_as_in_template(cls, item: str) -> str:
        return by_spelling_key(names.COST_ITEMS).get(spelling_key(item), item)


@_with_segment_columns("_share", _CreditShare, "Credited to the segment:")
class RevenueCredit(TableRow):
    table = InputTable(
        "revenue_credits",
        "Table 2: any number of revenue credits. If a credit has revenue in the rate period, "
        "its shares must add up to 100%.",
        IfAbsent.TEMPLATE,
        unique=("credit",),
        extractor=extractors.read_revenue_credits,
    )

    credit: Name = column("The name of the credit")
    prior_year_kusd: _CreditKusdOrBlank = column(
        "Revenue in the year before the rate period, for comparison", None
    )
    year_1_kusd: _CreditKusdOrBlank = column("Revenue in the first year")
    year_2_kusd: _CreditKusdOrBlank = column("Revenue in the second year, if any", None)
    year_3_kusd: _CreditKusdOrBlank = column("Revenue in the third year, if any", None)
    basis: Name = column(
        "The basis for the shares. For `net plant`, see the setting `net_plant_factors`.", ""
    )


# A name that is added to one of the next three tables also goes in its `may_omit`.


class AnnualValue(TableRow):
    table = InputTable(
        "annual_figures",
        "Costs, revenues and loads that have one value a year. Keep every row of the template, "
        "and do not change the names. Leave an FPT revenue blank in every year to have it "
        "calculated from sales and current rates. Add `spare_segment_sales_mw` for the spare "
        "segment's average monthly sales.",
        IfAbsent.TEMPLATE,
        names=names.ANNUAL_VALUES,
        may_omit=names.ADDED_SALES,
        extractor=extractors.read_annual_values,
    )

    name: Name = column("The name, as in the template. The unit is at the end of the name.")
    year_1: NotNegativeOrBlank = column("In the first year")
    year_2: NotNegativeOrBlank = column("In the second year, if any", None)
    year_3: NotNegativeOrBlank = column("In the third year, if any", None)

    @staticmethod
    def bounds_of(name: str) -> Bounds:
        if name.endswith("_mwh"):
            return Bounds(0, plausible=plausible.mwh(1_000_000, 500_000_000))
        if name.endswith("_mw"):
            return Bounds(0, plausible=plausible.mw(1, 15_000))
        if name.startswith(("fpt_", "scd_")):
            return Bounds(0, plausible=plausible.kusd(200, 500_000))
        return Bounds(0, plausible=plausible.kusd(0, 200_000))


class CurrentRate(TableRow):
    table = InputTable(
        "current_rates",
        "Table 11: the rates in effect before the rate period. Keep every row of the template, "
        "and do not change the names. Add `spare_segment` if that segment has a rate.",
        IfAbsent.TEMPLATE,
        names=names.CURRENT_RATES,
        may_omit=tuple(segment.key for segment in ADDED_SEGMENTS),
        extractor=extractors.NamedValues("{table}/{name}"),
    )

    name: Name = column("The rate's name, as in the template")
    value: NotNegative = column("The rate, in the unit that the template shows")

    @staticmethod
    def bounds_of(name: str) -> Bounds:
        return rate_bounds(names.RATE_UNITS[name].name)


class SettledRate(TableRow):
    table = InputTable(
        "settled_rates",
        "Table 11: rates that are agreed or capped, and replace the cost-based rates.",
        extractor=extractors.read_settled_rates,
    )

    name: Name = column("The rate's name, as in `current_rates.csv`")
    value: NotNegativeOrBlank = column("The rate, in the unit that `current_rates.csv` shows")


class GenerationInputRate(TableRow):
    table = InputTable(
        "generation_input_rates",
        "Table 10.3: rates set by settlement, in the units that the template shows. Keep every "
        "row of the template, and do not change the names.",
        IfAbsent.TEMPLATE,
        names=tuple(GENERATION_INPUT_LINES),
        extractor=extractors.read_generation_input_rates,
    )

    name: Name = column(
        "The rate's name, as in the template. `verbs_30_60/regulation` is a component of "
        "`verbs_30_60`."
    )
    current: NotNegativeOrBlank = column(
        "The current rate. If a rate has components, enter either them or their total."
    )
    proposed: NotNegativeOrBlank = column("The proposed rate. Leave it blank for a component.")

    @staticmethod
    def bounds_of(name: str) -> Bounds:
        _, _, unit = GENERATION_INPUT_LINES[name]
        return rate_bounds(unit.name, required=False)

    @staticmethod
    def components_of(name: str) -> list[str]:
        """Return the names of the components that add up to a rate, if it has any."""
        return [other for other in GENERATION_INPUT_LINES if other.startswith(f"{name}/")]

    @staticmethod
    def is_component(name: str) -> bool:
        return "/" in name


class ShortTermSales(TwelveMonths, TableRow):
    table = InputTable(
        "short_term_sales",
        "Table 5: each month's short-term sales.",
        IfAbsent.TEMPLATE,
        unique=("product", "year", "segment"),
        one_row_for="year, segment and product",
        extractor=extractors.read_short_term_sales,
    )

    year: OneToThree = column("The year of the rate period")
    segment: Literal["network", "southern-intertie"] = column(
        "The segment on which the service is sold"
    )
    product: Literal["block-1", "block-2", "hourly"] = column(
        "The two daily blocks are sold in MW-days, and hourly service in MWh"
    )

    @staticmethod
    def bounds_of(product: str) -> Bounds:
        if product == "hourly":
            return Bounds(0, plausible=plausible.mwh(1000, 10_000_000))
        return Bounds(0, plausible=plausible.BY_UNIT[MW_DAYS.name])


@dataclass(frozen=True)
class ProductRules:
    """Which products of a demand list may have a distance, and which must be negative.

    Each test returns the conditions that together make a row wrong. The same conditions refuse a
    file's row and count a sheet's rows on Checks.
    """

    discount: str  # the product whose rows hold a discount entered in MW
    distance_allowed_for: tuple[str, ...]
    distance_required_for: str = ""

    def misplaced_distance(self, row: Columns) -> list[Expr]:
        others = [row["product"].differs_from(product) for product in self.distance_allowed_for]
        return [row["miles"].differs_from(""), *others]

    def missing_distance(self, row: Columns) -> list[Expr]:
        return [row["miles"].equals(""), row["product"].equals(self.distance_required_for)]

    def positive_discount(self, row: Columns, mw: Expr) -> list[Expr]:
        return [row["product"].equals(self.discount), mw > 0]

    def row_rules(self) -> tuple[RowRule, ...]:
        """Return the tests as rules for an input file."""
        rules = [
            RowRule(
                "A distance is entered for a product that earns no discount",
                lambda row: f.AND(*self.misplaced_distance(row)),
                column="miles",
                wanted="a blank",
                advice=f"A distance applies only to {' or '.join(self.distance_allowed_for)}.",
            )
        ]
        if self.distance_required_for:
            missing = RowRule(
                "A resource has no distance",
                lambda row: f.AND(*self.missing_distance(row)),
                column="product",
                wanted=f"a distance in the miles column for an {self.distance_required_for}",
            )
            rules.append(missing)
        return (*rules, *map(self._discount_rule, MONTH_COLUMNS))

    def _discount_rule(self, month: str) -> RowRule:
        return RowRule(
            "A discount must be entered as a negative number",
            lambda row: f.AND(*self.positive_discount(row, row[month])),
            column=month,
            wanted="a number of at most 0",
            advice="Enter a discount as a negative number.",
        )


class MonthlyDemand(TableRow):
    """A row of Tables 13 to 15. A month may be negative, for a recall or a discount."""

    mw_unit: ClassVar[Unit] = FINE_MW
    product_rules: ClassVar[ProductRules | None] = None

    year: OneToThree = column("The year of the rate period")
    customer: Name = column(
        f"The customer's name, or `{names.NOT_ITEMIZED}` for the part of a published total that "
        "is not listed by customer",
        label="Company",
    )
    customer_id: Name = column("BPA's customer number, for reference only", "", label="Cust ID")
    reference: Name = column(
        "The reservation number (AREF) or delivery point, which is required if two rows are "
        f"otherwise identical. If the customer's name is truncated, enter `{names.CUT_SHORT}` "
        "here to have the workbook say so.",
        "",
    )
    printed_line: Name = column(
        "The line in the published study, for reference only", "", label="Line"
    )
    oct_mw: float | None = column("In October", plausible=_ANY_MONTH)  # applies to every month
    nov_mw: float | None = column("In November")
    dec_mw: float | None = column("In December")
    jan_mw: float | None = column("In January")
    feb_mw: float | None = column("In February")
    mar_mw: float | None = column("In March")
    apr_mw: float | None = column("In April")
    may_mw: float | None = column("In May")
    jun_mw: float | None = column("In June")
    jul_mw: float | None = column("In July")
    aug_mw: float | None = column("In August")
    sep_mw: float | None = column("In September")

    @field_validator("customer")
    @classmethod
    def _in_current_spelling(cls, customer: str) -> str:
        return names.NOT_ITEMIZED if names.is_not_itemized(customer) else customer

    @property
    def monthly_mw(self) -> list[float | None]:
        return [getattr(self, month) for month in MONTH_COLUMNS]


class ContractDemand(MonthlyDemand):
    mw_unit = MW
    product_rules = ProductRules("PTP discount", distance_allowed_for=("PTP", "PTP no SCD"))
    table = InputTable(
        "contracts",
        "Table 13: long-term reservations and contract demand.",
        IfAbsent.TEMPLATE,
        rules=product_rules.row_rules(),
        extractor=extractors.read_contracts,
    )

    product: ContractProduct = column("The product that is sold", label="Revenue product")
    contract: Name = column("The contract number, for reference only", "")
    product_group: Name = column("Confirmed or Speculation, for reference only", "")
    type: Name = column(
        "The type of reservation, such as Original or Renewal, for reference only", ""
    )
    miles: NotNegativeOrBlank = column(
        "For PTP: the circuit distance that earns a short-distance discount", None, label="Distance"
    )


class SystemPeakLoad(MonthlyDemand):
    product_rules = ProductRules(
        "NT discount", distance_allowed_for=("NT resource",), distance_required_for="NT resource"
    )
    table = InputTable(
        "nt_system_peak",
        "Table 14.1: NT load at the transmission system's monthly peak, and its discounts.",
        IfAbsent.TEMPLATE,
        rules=product_rules.row_rules(),
        extractor=extractors.read_demands,
    )

    product: LoadProduct = column("Whether the row is a load, a discount or a resource")
    miles: NotNegativeOrBlank = column(
        "For an NT resource: the circuit distance that earns its discount", None, label="Distance"
    )


class LoadWithoutProducts(MonthlyDemand):
    """A row of a list that has no recalls or discounts, so that no month is negative."""

    oct_mw: NotNegativeOrBlank = column("In October")
    nov_mw: NotNegativeOrBlank = column("In November")
    dec_mw: NotNegativeOrBlank = column("In December")
    jan_mw: NotNegativeOrBlank = column("In January")
    feb_mw: NotNegativeOrBlank = column("In February")
    mar_mw: NotNegativeOrBlank = column("In March")
    apr_mw: NotNegativeOrBlank = column("In April")
    may_mw: NotNegativeOrBlank = column("In May")
    jun_mw: NotNegativeOrBlank = column("In June")
    jul_mw: NotNegativeOrBlank = column("In July")
    aug_mw: NotNegativeOrBlank = column("In August")
    sep_mw: NotNegativeOrBlank = column("In September")


class CustomerPeakLoad(LoadWithoutProducts):
    table = InputTable(
        "nt_customer_peak",
        "Table 14.2: NT load at each customer's own monthly peak.",
        IfAbsent.TEMPLATE,
        extractor=extractors.read_demands,
    )


class UtilityDeliveryLoad(LoadWithoutProducts):
    table = InputTable(
        "utility_delivery",
        "Table 15: the load that pays the Utility Delivery rate.",
        IfAbsent.TEMPLATE,
        extractor=extractors.read_demands,
    )


class TransmissionCredit(TableRow):
    table = InputTable(
        "transmission_credits",
        "Tables 16.1 and 16.2: transmission credits and interest. They do not affect any rate.",
        IfAbsent.TEMPLATE,
        unique=("request", "rates"),
        one_row_for="request",
        extractor=extractors.read_transmission_credits,
    )

    rates: Literal["current", "proposed"] = column(
        "The transmission rates assumed: current for Table 16.1, or proposed for Table 16.2"
    )
    project: Literal["network", "coi"] = column(
        "The subtotal that includes this request: Network, or California-Oregon Intertie (COI)"
    )
    request: Name = column("The name of the interconnection or COI upgrade request")
    credit_prior_year_kusd: KusdOrBlank = column("Credit in the year before the rate period")
    credit_year_1_kusd: KusdOrBlank = column("Credit in the first year")
    credit_year_2_kusd: KusdOrBlank = column("Credit in the second year, if any", None)
    credit_year_3_kusd: KusdOrBlank = column("Credit in the third year, if any", None)
    interest_prior_year_kusd: KusdOrBlank = column("Interest in the year before the rate period")
    interest_year_1_kusd: KusdOrBlank = column("Interest in the first year")
    interest_year_2_kusd: KusdOrBlank = column("Interest in the second year, if any", None)
    interest_year_3_kusd: KusdOrBlank = column("Interest in the third year, if any", None)


class CarriedValues(TableRow):
    table = InputTable(
        "carried_values",
        "The totals by which the workbook recognizes values from an earlier case. `init --after` "
        "writes this file. Change only `reviewed`.",
        IfAbsent.TEMPLATE,
        names=tuple(INPUT_GROUPS),
        may_omit=tuple(INPUT_GROUPS),
        extractor=extractors.read_carried_values,
    )

    name: Name = column("A group of inputs, as in the template")
    reviewed: bool = column("Enter yes if the carried values are right for this case", False)
    first_fiscal_year: Year = column("The first fiscal year of the case that the values are for")
    total: float = column("The sum of the values in that case's last year")
    earlier_total: float | None = column("Their sum in the year before, if also carried", None)


TABLES = (
    Settings,
    SegmentCosts,
    RevenueCredit,
    AnnualValue,
    CurrentRate,
    SettledRate,
    GenerationInputRate,
    ShortTermSales,
    ContractDemand,
    SystemPeakLoad,
    CustomerPeakLoad,
    UtilityDeliveryLoad,
    TransmissionCredit,
    CarriedValues,
)
