"""The bill's lines, from a meter's readings. What-ifs, budgets and scenarios use the same code."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from nwrates.models.shared import tiered_rate_rules as power
from nwrates.models.shared import transmission_charges as charges
from nwrates.models.shared import transmission_rules as transmission
from nwrates.models.shared.billing.sheets.bill_lines import BillLines
from nwrates.models.shared.billing.sheets.in_force import RatesInForce
from nwrates.models.shared.billing.sheets.number_formats import CHARGE
from nwrates.models.shared.units import CENTS, FINE_MW, FINE_MWH, KW_PER_MW
from nwrates.models.utility_bill.sheets.context import HLH, LLH, Context
from nwrates.models.utility_bill.sheets.meter import Meter, PeakHour
from nwrates.models.utility_bill.sheets.power_terms import PowerTerms
from nwrates.models.utility_bill.sheets.readings import ReadingCells
from nwrates.models.utility_bill.sheets.transmission_terms import TransmissionTerms
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT

_PERCENT = Constant(100)
_SHARES_OF_DOLLARS = ("low_density_discount", "oversupply")  # which no change in rates moves
_PER_POINT = "The rate is in $ per percentage point per month"


@dataclass(frozen=True, kw_only=True)
class Terms:
    """Everything that a month's bill needs apart from the meter's readings."""

    applies: Callable[[Expr], Expr]  # gives an amount in the months that count, and otherwise 0
    toca: Ref
    ldd: Ref
    contract: Mapping[str, Ref]
    above_hwm_mwh: Mapping[str, Ref]
    power_rates: Mapping[str, Ref]
    transmission_rates: RatesInForce
    utility_share: Ref
    gta_share: Ref
    adjustments: Mapping[str, Ref]
    credited_mw: Ref
    modified_toca: Ref
    rate_factors: Mapping[str, Ref] = field(default_factory=dict)  # a scenario's, by part

    @classmethod
    def as_billed(cls, context: Context, power: PowerTerms, others: TransmissionTerms) -> "Terms":
        return cls(
            applies=context.months.if_billed,
            toca=power.toca,
            ldd=power.ldd,
            contract=power.contract,
            above_hwm_mwh=power.above_hwm_mwh,
            power_rates=power.rates,
            transmission_rates=context.rates,
            utility_share=others.utility_share,
            gta_share=others.gta_share,
            adjustments=others.adjustments.columns,
            credited_mw=others.credited_mw,
            modified_toca=others.modified_toca,
        )


class BillOnReadings:
    """The bill for one set of meter readings. Its lines are named as in invoice_amounts.csv.

    It adds each line's amount to a listing, and the billing determinants to that one or another.
    """

    def __init__(
        self,
        context: Context,
        terms: Terms,
        readings: ReadingCells,
        amounts: Listing,
        determinants: Listing | None = None,
    ) -> None:
        self._context, self.terms, self.readings = context, terms, readings
        self._add_determinant, self.amounts = (determinants or amounts).column, amounts
        self.lines: dict[str, BillLines] = {}
        self._amount_of: dict[str, Ref] = {}
        self.tier_1_mwh: dict[str, Ref] = {}
        self.system_shaped_mwh: dict[str, Ref] = {}

        self._add_toca_charges()
        self._add_load_shaping(HLH, readings.hlh_mwh)
        self._add_load_shaping(LLH, readings.llh_mwh)
        self._add_demand()
        tier_1_usd = amounts.column("Tier 1 charges", self._sum_so_far(), CENTS, bold=True)
        self._add_tier_2_and_discounts(tier_1_usd)
        self._add_transmission()
        self._add_delivery()
        self._add_oversupply()
        self.total = amounts.column("Power and transmission", self._sum_so_far(), CENTS, bold=True)

    def columns_by_group(self) -> dict[str, list[Ref]]:
        columns = defaultdict(list)
        for name, line in self.lines.items():
            columns[line.group].append(self._amount_of[name])
        return columns

    def by_group(self) -> dict[str, Expr]:
        return {group: f.SUM(*columns) for group, columns in self.columns_by_group().items()}

    def uses_rate(self, rate: str) -> Expr:
        """Return 1 in a month that has a charge at this transmission rate, and otherwise 0."""
        for name, line in self.lines.items():
            has_amount = self._amount_of[name].differs_from(0)
            if isinstance(line.rate, str) and line.rate == rate:
                return f.flag(has_amount)
            if isinstance(line.rate, Expr) and rate.startswith(name):  # a reserve has two rates
                return f.flag(f.AND(has_amount, line.rate.equals(rate)))
        return Constant(0)

    def _at_rate(self, charge: charges.RatedCharge) -> BillLines:
        return self._context.lines_at_rate(charge, rates=self.terms.transmission_rates)

    def _add(self, name: str, line: BillLines) -> None:
        """Keep a line under a name, and add the column of its amount."""
        assert isinstance(line.label, str)
        assert isinstance(line.price, Expr)
        self.lines[name] = line
        price, factor = (
            line.price,
            self.terms.rate_factors.get(self._context.plan.part_of(line.group)),
        )
        if factor is not None and line.group not in _SHARES_OF_DOLLARS:
            price *= factor
        amount = transmission.amount_usd(line.factor, price)
        self._amount_of[name] = self.amounts.column(line.label, amount, CHARGE)

    def _sum_so_far(self) -> Expr:
        formula = f.ROUND(f.SUM(*self._amount_of.values()), CENTS.places)
        return f.described(formula, "the sum of the lines to its left")

    def _add_toca_charges(self) -> None:
        for group, label in (("composite", "Composite charge"), ("non_slice", "Non-Slice charge")):
            line = BillLines(
                group=group,
                label=label,
                section="TRM model, TOCA",
                factor=self.terms.applies(power.toca_points(self.terms.toca)),
                unit="TOCA (%)",
                price=self.terms.power_rates[f"{group}_usd"],
            )
            self._add(group, line)

    def _add_load_shaping(self, period: str, load_mwh: Ref) -> None:
        terms, column, key = self.terms, self._add_determinant, period.lower()
        tier_1 = power.tier_1_load_mwh(
            retail_load_mwh=load_mwh,
            nlsl_mwh=Constant(0),
            existing_mwh=terms.contract[f"existing_{key}_mwh"],
            above_hwm_mwh=terms.above_hwm_mwh[period],
        )
        tier_1 = column(
            f"Tier 1 load, {period}", self.terms.applies(tier_1), FINE_MWH, "TRM model 21"
        )
        shaped = power.system_shaped_load_mwh(terms.toca, terms.power_rates[f"system_{key}_mwh"])
        shaped = self.terms.applies(shaped)
        shaped = column(f"System shaped load, {period}", shaped, FINE_MWH, "TRM model 20")
        shaping = power.load_shaping_determinant_mwh(tier_1, shaped)
        shaping = column(f"Load shaping, {period}", shaping, FINE_MWH, "TRM model 22", bold=True)
        self.tier_1_mwh[period], self.system_shaped_mwh[period] = tier_1, shaped
        line = BillLines(
            group="load_shaping",
            label=f"Load shaping, {period}",
            section="TRM model 20–22",
            factor=shaping,
            unit="MWh",
            price=terms.power_rates[f"load_shaping_{key}_usd_per_mwh"],
        )
        self._add(f"load_shaping_{key}", line)

    def _add_demand(self) -> None:
        terms, contract = self.terms, self.terms.contract
        demand = power.demand_determinant_mw(
            peak_mw=self.readings.hlh_peak_mw,
            hlh_mwh=power.energy_under_peak_mwh(
                tier_1_mwh=self.tier_1_mwh[HLH],
                above_hwm_mwh=terms.above_hwm_mwh[HLH],
                existing_mwh=contract["existing_hlh_mwh"],
            ),
            hlh_hours=self._context.hours[HLH],
            cdq_mw=contract["cdq_kw"] / KW_PER_MW,
            super_peak_mw=contract["super_peak_mw"],
        )
        demand = self._add_determinant("Demand", demand, FINE_MW, "TRM model 23", bold=True)
        line = BillLines(
            group="demand",
            label="Demand charge",
            section="TRM model 23–26",
            factor=demand * KW_PER_MW,
            unit="kW demand",
            price=terms.power_rates["demand_usd_per_kw"],
        )
        self._add("demand", line)

    def _add_tier_2_and_discounts(self, tier_1_usd: Ref) -> None:
        terms = self.terms
        tier_2_mwh = power.flat_block_mwh(terms.contract["tier_2_amw"], self._context.months.hours)
        tier_2 = BillLines(
            group="tier_2",
            label="Tier 2 charge",
            section="TRM model 17",
            factor=self.terms.applies(tier_2_mwh),
            unit="MWh",
            price=terms.power_rates["tier_2_usd_per_mwh"],
        )
        low_density = BillLines(
            group="low_density_discount",
            label="Low density discount",
            section="TRM model 27",
            factor=tier_1_usd,
            unit="$ of Tier 1",
            price=-terms.ldd,
        )
        irrigation = BillLines(
            group="irrigation_discount",
            label="Irrigation discount",
            section="TRM model 1",
            factor=self.terms.applies(terms.contract["irrigation_mwh"]),
            unit="MWh",
            price=-terms.power_rates["irrigation_discount_usd_per_mwh"],
        )
        for line in (tier_2, low_density, irrigation):
            self._add(line.group, line)

    def _add_transmission(self) -> None:
        context, column = self._context, self._add_determinant
        settings, rates = context.settings, self.terms.transmission_rates
        load_mwh = self.readings.load_mwh
        peak_mw = self._at_peak(self.readings.at_system_peak_mw, "unmetered_peak_mw")
        self.network_mw = peak_mw = column("Network load", peak_mw, FINE_MW, "NT III.A; IV.D")
        in_area = load_mwh * settings.control_area_share
        in_area = column("Load in BPA's control area", in_area, FINE_MWH, "ACS II.C.2")
        non_hydro_share = f.value_or_default(settings.non_hydro_share, 1 - settings.hydro_share)
        # With no interruptible imports, the supplemental requirement is the same.
        reserve = transmission.spinning_requirement_mwh(
            hydro_mwh=load_mwh * settings.hydro_share,
            hydro_share=rates["hydro_reserve"],
            non_hydro_mwh=load_mwh * non_hydro_share,
            non_hydro_share=rates["non_hydro_reserve"],
            load_mwh=in_area,
            load_share=rates["load_reserve"],
        )
        reserve = column(
            "Operating reserve requirement (each type)", reserve, FINE_MWH, "ACS II.E–F"
        )
        credited_mw = self.terms.applies(self.terms.credited_mw)
        credit = self._at_rate(charges.nt_base(-credited_mw))
        self._add("nt", self._at_rate(charges.nt_base(peak_mw)))
        section = rates.section("nt_distance_discount")
        credit = replace(credit, label="NT short-distance credit", section=section)
        self._add("nt_short_distance", credit)
        for charge in (
            charges.nt_load_shaping(peak_mw),
            charges.scd_for_nt(peak_mw),
            charges.reactive_supply_for_nt(peak_mw, settings.self_supply),
            charges.regulation(in_area),
            *(charges.operating_reserve(name, reserve) for name in charges.RESERVES),
            # In this model the group "other" is only for pass-through charges.
            replace(charges.wecc(in_area), group="wecc_and_peak"),
            replace(charges.peak_reliability(in_area), group="wecc_and_peak"),
        ):
            self._add(charge.rate.partition("/")[0], self._at_rate(charge))

    def _add_delivery(self) -> None:
        terms, peak_mw = self.terms, self.readings.at_system_peak_mw
        utility = self._at_peak(peak_mw * terms.utility_share, "utility_unmetered_peak_mw")
        utility = self._add_determinant("Utility Delivery load", utility, FINE_MW, "GRSP II.A.2")
        gta = self._at_peak(peak_mw * terms.gta_share, "gta_unmetered_peak_mw")
        gta = self._add_determinant("GTA delivery load", gta, FINE_MW, "GRSP II.H.2")
        for charge in (
            charges.utility_delivery(utility),
            replace(charges.gta_delivery(gta), group="gta_delivery"),
        ):
            self._add(charge.rate, self._at_rate(charge))

    def _at_peak(self, metered_mw: Expr, unmetered: str) -> Expr:
        """Return a load at the system's peak, with the metering adjustment of other points."""
        load_mw = transmission.peak_load_mw(
            metered_mw=metered_mw,
            unmetered_mw=self.terms.adjustments[unmetered],
            metering_factor=self.terms.transmission_rates["metering_factor"],
        )
        return self.terms.applies(load_mw)

    def _add_oversupply(self) -> None:
        terms, rates = self.terms, self.terms.transmission_rates
        line = BillLines(
            group="oversupply",
            label="Oversupply",
            section=rates.section("oversupply"),
            factor=self.terms.applies(
                terms.adjustments["oversupply_cost_usd"] * rates["oversupply"]
            ),
            unit="$ of cost",
            price=terms.modified_toca,
        )
        self._add(line.group, line)


def lines_with_details(
    context: Context, meter: Meter, billed: BillOnReadings
) -> dict[str, BillLines]:
    """Return the bill's lines, with the text that explains the main billing determinants."""
    readings, contract, settings = meter.readings, billed.terms.contract, context.settings

    def when(peak: PeakHour) -> Expr:
        return f.IF(
            peak.day > 0,
            f.join("day ", peak.day - context.months.first_day + 1, ", HE ", peak.hour_ending),
            "no hour yet",
        )

    def mw(value: Expr) -> Expr:
        return f.ROUND(value, FINE_MW.places)

    average_mw, super_peak_mw = readings.hlh_mwh / context.hours[HLH], contract["super_peak_mw"]
    by_month = {
        "demand": f.join(
            *(mw(readings.hlh_peak_mw), " MW (", when(meter.hlh_peak), ")"),
            *(" − aHLH ", mw(average_mw), f.IF(super_peak_mw > 0, " − credits ", " − CDQ ")),
            mw(contract["cdq_kw"] / KW_PER_MW + super_peak_mw),
        ),
        "nt": f.join(
            *("Load at the system peak (", when(meter.system_peak), ")"),
            f.IF(billed.network_mw > readings.at_system_peak_mw, " + unmetered", ""),
        ),
    }
    for period, tier_1 in billed.tier_1_mwh.items():
        shaped = billed.system_shaped_mwh[period]
        by_month[f"load_shaping_{period.lower()}"] = f.join(
            "Tier 1 load ", f.ROUND(tier_1, 2), " − system shaped load ", f.ROUND(shaped, 2), " MWh"
        )
    details: dict[str, str | Expr] = dict.fromkeys(("composite", "non_slice"), _PER_POINT)
    for name, words in by_month.items():
        words = f.described(words, "how the billing determinant is derived, as text for Bill")
        label = f"Detail: {billed.lines[name].label}"
        details[name] = context.shown.of(billed.amounts.column(label, words, TEXT, width=30))
    hydro_percent = f.ROUND(settings.hydro_share * _PERCENT, 2)
    details["spinning"] = f.join("Assumes hydro serves ", hydro_percent, "% of the load")
    details["oversupply"] = "The region's cost × your Modified TOCA"
    return {
        name: replace(line, detail=details.get(name, "")) for name, line in billed.lines.items()
    }
