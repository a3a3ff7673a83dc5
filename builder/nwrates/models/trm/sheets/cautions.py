"""Problems and cautions: first those about one customer, then those about the whole case."""

from dataclasses import dataclass

from nwrates.models.shared.input_checks import unless_example
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.input_tables import TableRow
from nwrates.models.shared.units import FLAG
from nwrates.models.shared.wide_lists import keep_years_together
from nwrates.models.trm import rules
from nwrates.models.trm.inputs.customer_tables import (
    FORECAST,
    LOAD_FACTORS,
    NAMED_LIKE_THE_JOE,
    PreferenceCustomer,
)
from nwrates.models.trm.inputs.tables import HlhLoadFactors, NewLargeSingleLoad, RetailLoad
from nwrates.models.trm.sheets.charges import RamRates
from nwrates.models.trm.sheets.context import Context
from nwrates.models.trm.sheets.determinants import DeterminantSheets, PeriodSheet
from nwrates.models.trm.sheets.hours import HLH
from nwrates.models.trm.sheets.input_sheets import LoadInputs
from nwrates.models.trm.sheets.toca import TocaSheet
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import COUNT, TEXT

_TOLERANCE_MWH = Constant(1)  # so that floating-point error raises no caution

# High water marks were set to allocate the system, so a region's total is near its capability.
_MIN_SHARE_OF_SYSTEM = Constant(0.75)
_TYPE_THE_RATE = (
    "A blank rate is treated as 0. Enter the rate, or enter 0 if that is what you mean."
)


def review_customers(
    context: Context, inputs: LoadInputs, toca: TocaSheet, determinants: DeterminantSheets
) -> None:
    """Add the Review sheet, and Init's Problem and Caution columns, which read it."""
    init = context.init
    remark = "Calculations for the Problem and Caution columns of Init."
    title = "Review of each customer's inputs"
    sheet = context.book.sheet("Review", Role.CALCULATION, title, remark)
    calculations = listing_on(sheet, context.customers)
    calculations.column("Customer", f.text_of(init["customer"]), TEXT, width=28)
    review = _CustomerReview(context, inputs, toca, determinants, calculations)

    names = {"customer": init["customer"], "joe_name": init.joe_name}
    problems = {
        NAMED_LIKE_THE_JOE.problem: NAMED_LIKE_THE_JOE.is_broken(names),
        **init.customers.declared_problems(),
        "The Slice % is greater than the TOCA": f.MIN(
            toca.non_slice_toca.each.over(context.time.years)
        )
        < 0,
    }
    cautions = {
        "Tier 1 load is negative": review.has_negative_tier_1(),
        "Irrigation load exceeds purchases": review.irrigates_beyond_purchases(),
    }
    review.warn_of_nlsl_in_demand()
    cautions |= {
        "A peak is below the average HLH load": review.has_peak_below_average(),
        "Election is 0 (no CHWM), but CHWM is not 0": review.has_chwm_under_election_0(),
        **review.fixed_amount_cautions(),
        "I_Slice and I_SliceLDD are for Slice/Block only": review.has_slice_only_inputs(),
        "Slice/Block cannot lock requirement or TOCA": review.has_locks_that_slice_ignores(),
        "Enter the Irrigation Rate Discount, $/MWh": review.irrigates_without_a_rate(),
        "Entity ID is a fraction. Is it the LDD?": review.has_fraction_as_entity_id(),
    }
    init.customers.finish(problems, cautions=cautions, calculations=calculations)
    keep_years_together(sheet)


@dataclass(frozen=True)
class _CustomerReview:
    """Conditions on each customer. Each method adds any columns that it needs to Review."""

    context: Context
    inputs: LoadInputs
    toca: TocaSheet
    sheets: DeterminantSheets
    calculations: Listing

    def has_fraction_as_entity_id(self) -> Expr:
        """Catch columns pasted from release 0.2.0, in which the LDD came right after Slice %."""
        number = f.call("SUM", self.context.init["entity_id"])  # 0 for text
        return f.AND(number > 0, number < 1)

    def has_negative_tier_1(self) -> Expr:
        annual_mwh = self.sheets.tier_1.annual.each.over(self.context.time.years)
        years = f.described(
            f.count_where(annual_mwh + _TOLERANCE_MWH < 0),
            "number of years in which {0} is more than {1} MWh below 0",
            annual_mwh,
            _TOLERANCE_MWH,
        )
        return self.calculations.column("Years with negative Tier 1 load", years, COUNT) > 0

    def irrigates_beyond_purchases(self) -> Expr:
        sheets, periods = self.sheets, self.context.time.periods
        bought_mwh = (
            sheets.tier_1.each.over(periods)
            + sheets.slice_take.each.over(periods)
            + sheets.tier_2.each.over(periods)
        )
        irrigation_mwh = sheets.irrigation.each.over(periods)
        count = f.count_where(irrigation_mwh > bought_mwh + _TOLERANCE_MWH, irrigation_mwh > 0)
        label = "HLH/LLH periods with irrigation above purchases"
        return self.calculations.column(label, count, COUNT) > 0

    def warn_of_nlsl_in_demand(self) -> None:
        """Add one caution for the whole case, because the fix is a setting."""
        context, init = self.context, self.context.init
        with_nlsl = f.count_where(self.sheets.nlsl.each.over(context.time.periods) > 0)
        paying = self.calculations.column(
            "HLH/LLH periods with NLSL in demand",
            f.IF(init.deducts_nlsl, 0, with_nlsl * f.flag(init.follows_load)),
            COUNT,
        )
        customers = f.count_where(paying.cells > 0)
        table = NewLargeSingleLoad.table.name
        context.book.caution(
            "I_NLSL: billed demand includes an NLSL, because “Subtract average NLSL from demand” "
            "is set to no",
            unless_example(context.case.folder, table, [self.inputs.nlsl_mwh.block.ref], customers),
            "The Review sheet shows which customer. To subtract the NLSL's average HLH load, "
            "change that setting to yes (demand_deducts_nlsl in settings.csv).",
        )

    def has_peak_below_average(self) -> Expr:
        """Return the condition that a peak is below its average HLH load. The flags go on CSP."""
        time, hours, peak = self.context.time, self.context.hours, self.sheets.peak
        load_mwh, peak_mw, hlh_hours = (
            time.in_part_of_month(by_period, HLH, HLH)
            for by_period in (self.sheets.retail_load.each, peak.each, hours.in_period)
        )
        is_below = f.flag(load_mwh - peak_mw * hlh_hours > _TOLERANCE_MWH)
        flags = peak.listing.column(
            "Peak is below aHLH", is_below, FLAG, across=hours.by_month, helper=True
        )
        months = f.SUM(flags.over(time.months))
        return self.calculations.column("Months with the peak below aHLH", months, COUNT) > 0

    def has_chwm_under_election_0(self) -> Expr:
        lowest_election = f.MIN(self.toca.election.over(self.context.time.years))
        return f.AND(lowest_election.equals(rules.NO_CHWM), self.toca.chwm_amw.each > 0)

    def fixed_amount_cautions(self) -> dict[str, Expr]:
        init, years = self.context.init, self.context.time.years
        by_year = self.context.hours.by_year
        fixed_amw = init.by_year("fixed_amw")
        elects_one = f.flag(rules.takes_fixed_amount(self.toca.election))
        elects = self.calculations.column("Elects a fixed amount", elects_one, FLAG, across=by_year)
        is_blank = init.is_blank_so_far("fixed_amw")
        lacks = self.calculations.column(
            "Fixed amount is missing", f.IF(is_blank, elects, 0), FLAG, across=by_year
        )
        return {
            "Fixed amount is unused without election 2 or 3": f.AND(
                f.SUM(fixed_amw.over(years)) > 0, f.SUM(elects.over(years)).equals(0)
            ),
            "Enter a fixed amount for election 2 or 3": f.SUM(lacks.over(years)) > 0,
        }

    def has_slice_only_inputs(self) -> Expr:
        count = self.inputs.all_block_factors + self.inputs.slice_ldd_cells_filled
        entries = self.calculations.column("Slice-only inputs entered", count, COUNT)
        return f.AND(self.context.init.follows_load, entries > 0)

    def has_locks_that_slice_ignores(self) -> Expr:
        init, years = self.context.init, self.context.time.years
        gross_locks = f.COUNTA(init.by_year("locked_gross_1_amw").over(years))
        toca_locks = f.COUNTA(init.by_year("locked_toca_1").over(years))
        return f.AND(init.is_slice, gross_locks + toca_locks > 0)

    def irrigates_without_a_rate(self) -> Expr:
        irrigation_mwh = f.SUM(self.sheets.irrigation.annual.each.over(self.context.time.years))
        rate = self.context.init["irrigation_discount_usd_per_mwh"]
        return f.AND(irrigation_mwh > 0, rate.equals(""))


def add_cautions(
    context: Context,
    inputs: LoadInputs,
    toca: TocaSheet,
    determinants: DeterminantSheets,
    rates: RamRates,
) -> None:
    """Add the cautions about the case as a whole."""
    listed_amw = f.MIN(toca.chwm_amw.total, toca.rhwm_amw.total)
    region_amw = f.value_or_default(context.init.region_chwm_amw, listed_amw)
    context.book.caution(
        "Init: the high water marks total less than 75% of RT1SC, so the list cannot be the whole "
        "region",
        f.flag(region_amw < inputs.system.capability_amw * _MIN_SHARE_OF_SYSTEM),
        "The TOCAs are probably far too high. Enter “Total regional CHWM” on Settings "
        "(region_chwm_amw in settings.csv).",
    )
    _warn_of_unused_inputs(context, inputs)
    _warn_of_changed_first_year(context)
    _warn_of_blank_rates(context, determinants, rates)
    _warn_of_inputs_without_a_customer(context)


def _warn_of_unused_inputs(context: Context, inputs: LoadInputs) -> None:
    """Warn of inputs that a setting turns off, unless they are still the example's."""
    init = context.init

    def count_unused(kind: type[TableRow], refs: list[Ref], used_if: Expr) -> Expr:
        count = f.IF(used_if, 0, f.COUNTA(*(ref.cells for ref in refs)))
        return unless_example(context.case.folder, kind.table.name, refs, count)

    locks = [ref for name, ref in init.customers.columns.items() if name.startswith("locked_")]
    context.book.caution(
        "Init: locked values are entered but not used, because “RHWM Process is complete” is set "
        "to no",
        count_unused(PreferenceCustomer, locks, init.is_locked),
        "Change that setting to yes (rhwm_locked in settings.csv), or clear the locked values.",
    )
    for subject, kind, cells, method in (
        ("I_CSP: peaks", RetailLoad, inputs.peak_mw, FORECAST),
        (
            "I_CDQLoadfactors: load factors",
            HlhLoadFactors,
            inputs.entered_load_factor,
            LOAD_FACTORS,
        ),
    ):
        context.book.caution(
            f"{subject} are entered but not used, because the source of CSP is not “{method}”",
            count_unused(kind, [cells.block.ref], init.peak_method.equals(method)),
            f"Set “Source of Customer System Peak” to “{method}” (peak_method in settings.csv), "
            "or clear these values.",
        )


def _warn_of_changed_first_year(context: Context) -> None:
    if context.case.is_blank:
        return
    built_for = context.case.settings.first_fiscal_year
    context.book.caution(
        "Settings: the first fiscal year no longer matches the years shown on Results",
        f.flag(context.init.first_year.differs_from(Constant(built_for))),
        f"The labels and keys on Results still start at FY {built_for}, but the values are for "
        "the years on Settings. The loads have not moved. To update the labels, see “Making a new "
        "copy” on Notes.",
    )


def _warn_of_blank_rates(context: Context, sheets: DeterminantSheets, rates: RamRates) -> None:
    monthly = [rates.load_shaping_usd_per_mwh, rates.demand_usd_per_kw, rates.market_usd_per_mwh]
    subjects = {
        "RAM Rates: a rate is blank for some years but not all": list(
            rates.annual.columns.values()
        ),
        "RAM Rates or RAM Market Prices: a rate is blank for some months but not all": monthly,
    }
    for subject, group in subjects.items():
        gaps = [_any_filled(rate) * f.COUNTBLANK(rate.cells) for rate in group]
        context.book.caution(subject, f.add_all(gaps), _TYPE_THE_RATE)

    def unpriced(bought: PeriodSheet, rate_column: str) -> Expr:
        has_no_rate = f.COUNTA(rates.annual[rate_column].cells).equals(0)
        return f.flag(f.AND(has_no_rate, f.SUM(bought.annual.total.cells) > 0))

    short_term = unpriced(sheets.tier_2_short_term, "tier_2_str_usd_per_mwh")
    load_growth = unpriced(sheets.tier_2_load_growth, "tier_2_lgr_usd_per_mwh")
    context.book.caution(
        "RAM Rates: a customer buys Tier 2 from a pool whose rate is blank",
        _any_filled(rates.annual["composite_usd"]) * (short_term + load_growth),
        _TYPE_THE_RATE,
    )


def _any_filled(rate: Ref) -> Expr:
    """Return 1 if any of the rate's cells is filled in, or else 0."""
    return f.SIGN(f.COUNTA(rate.cells))


def _warn_of_inputs_without_a_customer(context: Context) -> None:
    """Add the caution about inputs for a spare row of Init. On I_TRL, a check fails too."""
    is_ownerless = f.AND(context.init["customer"].equals(""), f.OR(*context.has_inputs))
    ownerless = context.named_customers.calculations.column(
        "Has inputs but no name", f.flag(is_ownerless), COUNT
    )
    context.book.caution(
        "Input sheets: values are entered under a key that has no customer name on Init",
        f.SUM(ownerless.cells),
        "These values are not used. Enter the customer's name in the row of Init with that key.",
    )
