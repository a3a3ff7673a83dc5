"""The TOCA sheet: each customer's high water mark, share of Tier 1 and Above-RHWM load, by year."""

from nwrates.models.shared import tiered_rate_rules as tiered
from nwrates.models.shared.columns import NO
from nwrates.models.shared.units import AMW, FACTOR, FLAG, MWH, NUMBER
from nwrates.models.trm import rules
from nwrates.models.trm.inputs.customer_tables import LOAD_GROWTH_POOL, SLICE, TOCA_SHARE
from nwrates.models.trm.sheets.context import Context, CustomerQuantity
from nwrates.models.trm.sheets.input_sheets import LoadInputs
from nwrates.sheets.blocks import Labels, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.styles import CAUTIONING, Look, Role
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT, Unit, percent

_PARTIAL = "Partial"
_NOTICE = f"{_PARTIAL}: totals cover only the customers on Init, not the whole region."
_NOISE_PLACES = 6  # so that floating-point error cannot make a complete list look partial


class TocaSheet:
    """The TOCA sheet. Each step adds columns on the right, and keeps those that others read.

    A quantity named `joe_only` is too small to count for a member, but does count for the JOE.
    """

    def __init__(self, context: Context, inputs: LoadInputs) -> None:
        remark = (
            "The JOE's row is the sum of its members. Its Above-RHWM load and Tier 2 also include "
            "members' amounts below the threshold."
        )
        self.sheet = context.book.sheet("TOCA", Role.CALCULATION, "Tier 1 Cost Allocators", remark)
        self._context = context
        self._init = context.init
        self._listing = context.add_customer_listing(self.sheet)

        self._add_status()
        self._add_requirement(inputs)
        self._add_rhwm(inputs.system.capability_amw)
        self._add_above_hwm()
        self._add_allocators(inputs.system.capability_amw)
        self._add_tier_1_share()
        self._add_low_density_discount()
        self._add_tier_2()
        self._add_index()

    def _add_status(self) -> None:
        init, listing = self._init, self._listing
        listing.column("Entity ID", f.text_of(init["entity_id"]), TEXT, width=9)
        counts = f.AND(init["customer"].differs_from(""), init["preference"].differs_from(NO))
        # 1 or 0. Every input is multiplied by it, so that spare and non-preference rows are 0.
        self.counts = listing.column("Preference customer", f.flag(counts), FLAG)
        self._member = listing.ahead(1, "JOE member", FLAG)
        listing.column("Not a JOE member (NOTJOE)", self.counts - self._member, FLAG)
        listing.column("JOE member", self.counts * f.flag(init.is_joe_member), FLAG)
        self.chwm_amw = self._context.add_quantity(
            listing, "CHWM", init["chwm_amw"] * self.counts, AMW
        )

    def _add_requirement(self, inputs: LoadInputs) -> None:
        year_hours = self._context.hours.in_year
        self._retail_load_amw = self._add_annual_average("TRL", inputs.yearly_retail_load_mwh)
        self._nlsl_amw = self._add_annual_average("NLSL", inputs.yearly_nlsl_mwh)
        existing_amw = self._add_annual_average("Existing Resources", inputs.yearly_existing_mwh)
        self._add_yearly("Existing Resources, MWh", existing_amw * year_hours, MWH)

        gross = tiered.gross_requirement_amw(
            retail_load_amw=self._retail_load_amw,
            nlsl_amw=self._nlsl_amw,
            existing_amw=existing_amw,
        )
        locked = self._init.by_year("locked_gross_1_amw")
        self.gross_amw = self._add_yearly(
            "Gross Requirement", self._unless_locked(gross, locked, floats_for_slice=True), AMW
        )
        self._add_yearly("Gross Requirement, MWh", self.gross_amw.each * year_hours, MWH)

    def _add_rhwm(self, capability_amw: Ref) -> None:
        rhwm = rules.rhwm_amw(
            chwm_amw=self.chwm_amw.each,
            all_chwm_amw=f.value_or_default(self._init.region_chwm_amw, self.chwm_amw.total),
            capability_amw=capability_amw,
        )
        rhwm = self._unless_locked(rhwm, self._init["locked_rhwm_amw"])
        self.rhwm_amw = self._context.add_quantity(self._listing, "RHWM", rhwm, AMW)

    def _add_above_hwm(self) -> None:
        year_hours = self._context.hours.in_year
        self.election = self._add_unsummed("Election", self._init.in_force("election"), NUMBER)
        above = tiered.above_hwm_amw(self.gross_amw.each, self.rhwm_amw.each)
        locked = self._init.by_year("locked_above_hwm_1_amw")
        step_1 = self._add_yearly(
            "Above-RHWM load before threshold", self._unless_locked(above, locked), AMW
        ).each

        is_kept = rules.above_hwm_counts(
            above_hwm_amw=step_1, threshold_amw=self._init.threshold_amw, election=self.election
        )
        self.joe_only_above_hwm_amw = self._add_yearly(
            "JOE member's load below threshold", f.IF(is_kept, 0, self._member * step_1), AMW
        )
        joe_only = self.joe_only_above_hwm_amw.joe
        self.above_hwm_amw = self._add_yearly(
            "Above-RHWM load", f.IF(is_kept, step_1, 0), AMW, joe_adds=joe_only
        )
        self.above_hwm_mwh = self._add_yearly(
            "Above-RHWM load, MWh",
            self.above_hwm_amw.each * year_hours,
            MWH,
            joe_adds=joe_only * year_hours,
        )

    def _add_allocators(self, capability_amw: Ref) -> None:
        init = self._init
        entitlement = tiered.tier_1_entitlement_amw(self.gross_amw.each, self.rhwm_amw.each)
        self.entitlement_amw = self._add_yearly(
            "Lesser of Gross Requirement and RHWM", entitlement, AMW
        )

        # The RHWMs of a whole region add up to the system's capability.
        all_rhwm = f.IF(f.ISBLANK(init.region_chwm_amw), self.rhwm_amw.total, capability_amw)
        toca = tiered.toca(self.entitlement_amw.each, all_rhwm)
        locked = init.by_year("locked_toca_1")
        self.toca = self._add_yearly(
            "TOCA", self._unless_locked(toca, locked, floats_for_slice=True), TOCA_SHARE
        )
        slice_share = f.IF(init.is_slice, init.in_force("slice_share") * self.counts, 0)
        self.slice_share = self._add_yearly("Slice %", slice_share, TOCA_SHARE)
        non_slice = rules.non_slice_toca(self.toca.each, self.slice_share.each)
        self.non_slice_toca = self._add_yearly("Non-Slice TOCA", non_slice, TOCA_SHARE)
        average = f.AVERAGE(self.non_slice_toca.each.over(self._context.time.years))
        self._context.add_quantity(self._listing, "Avg Non-Slice TOCA", average, TOCA_SHARE)

    def _add_tier_1_share(self) -> None:
        share = rules.tier_1_share(
            entitlement_amw=self.entitlement_amw.each,
            retail_load_amw=self._retail_load_amw,
            nlsl_amw=self._nlsl_amw,
        )
        computed = f.IF(self._init.customers.is_yes("rpsa"), share, 0)
        locked = self._init.by_year("locked_tier_1_share_1")
        self.tier_1_share = self._add_unsummed(
            "T1 Percentage (for REP)", self._unless_locked(computed, locked), percent(2)
        )

    def _add_low_density_discount(self) -> None:
        factor = tiered.ldd_adjustment(self.gross_amw.each, self.rhwm_amw.each)
        adjustment = self._add_unsummed(
            "LDD adjustment (adjTRL/RHWM)", factor * self.counts, FACTOR
        )
        applicable = tiered.applicable_ldd(self._init["ldd_eligible"], adjustment)
        self.applicable_ldd = self._add_unsummed("Applicable LDD", applicable, percent(3))
        forgiven = tiered.forgiven_by_ldd(self.applicable_ldd, self.toca.each)
        self.forgiven_toca = self._add_yearly("TOCA × Applicable LDD", forgiven, TOCA_SHARE)

    def _add_tier_2(self) -> None:
        # A member's small amount is served as it has elected, but shows in the JOE's row.
        joe_only_load = self.joe_only_above_hwm_amw.each
        to_serve = self.above_hwm_amw.each + joe_only_load
        fixed = self._add_unsummed(
            "Fixed amount", rules.fixed_amount_amw(to_serve, self._init.in_force("fixed_amw")), AMW
        )
        elected = self._add_unsummed(
            "Elected Tier 2, including below threshold",
            rules.tier_2_amw(election=self.election, above_hwm_amw=to_serve, fixed_amw=fixed),
            AMW,
        )
        joe_only = self._add_yearly(
            "JOE member's Tier 2 below threshold", f.IF(joe_only_load > 0, elected, 0), AMW
        )
        self.joe_only_tier_2_amw = joe_only
        self.tier_2_amw = self._add_yearly(
            "Tier 2", elected - joe_only.each, AMW, joe_adds=joe_only.joe
        )

        pool = self._init.in_force("tier_2_pool")
        self.tier_2_pool = self._add_unsummed("Tier 2 pool", pool, TEXT, width=9)
        in_lgr = self.tier_2_pool.equals(LOAD_GROWTH_POOL)
        self.joe_only_lgr_amw = self._add_yearly(
            "JOE member's LGR below threshold", f.IF(in_lgr, joe_only.each, 0), AMW
        )

    def _add_index(self) -> None:
        """Number the rows for the Customer sheet. It cannot use MATCH, which sees wildcards."""
        listing, rows = self._listing, self._context.customers_and_joe
        self.names = listing.sheet.region(listing.first_line, 1, TEXT, "Customer", down=rows)
        with_joe = Listing(
            listing.sheet, rows, listing.line, next_column=listing.next_column, opening_row=True
        )
        self.row_numbers = with_joe.numbers()
        self.sheet.mark_helpers(self.row_numbers)

    def _add_yearly(
        self, label: str, formula: Expr, unit: Unit, *, joe_adds: Expr | None = None
    ) -> CustomerQuantity:
        across = self._context.hours.by_year
        return self._context.add_quantity(
            self._listing, label, formula, unit, across, joe_adds=joe_adds
        )

    def _add_unsummed(
        self, label: str, formula: Expr, unit: Unit, width: float | None = None
    ) -> Ref:
        """Add a column for each year, for a value that has no JOE's row and no total."""
        across = self._context.hours.by_year
        return self._listing.column(label, formula, unit, width=width, across=across)

    def _add_annual_average(self, label: str, yearly_mwh: Ref) -> Ref:
        average_amw = yearly_mwh * self.counts / self._context.hours.in_year
        return self._add_yearly(label, average_amw, AMW).each

    def _unless_locked(
        self, computed: Expr, locked: Ref, *, floats_for_slice: bool = False
    ) -> Expr:
        """Return the locked value where locks apply and one is typed, or else the computed one."""
        conditions = [self._init.is_locked, locked.differs_from("")]
        if floats_for_slice:
            conditions.append(self._init["product"].differs_from(SLICE))
        return f.IF(f.AND(*conditions), locked * self.counts, computed)


class Region:
    """Whether Init lists the whole region, shown on Settings, and the notices if it does not."""

    def __init__(self, context: Context, toca: TocaSheet) -> None:
        self._context = context
        region_amw = context.init.region_chwm_amw
        form = context.init.settings_form
        form.heading("Calculated")
        unlisted_amw = form.line(
            "CHWM of customers not on Init, aMW",
            f.unless_blank(region_amw, f.ROUND(region_amw - toca.chwm_amw.total, _NOISE_PLACES)),
            AMW,
            "The region's CHWM less the total on TOCA. If this is positive, totals are partial.",
        )
        self._is_partial = unlisted_amw > 0
        self.total_label = f.IF(self._is_partial, "Listed customers (partial)", "All customers")
        context.book.check_none(
            "Settings: the region's CHWM must be at least the total CHWM on Init",
            f.flag(unlisted_amw < 0),
            "Correct the region's CHWM, or clear it. The TOCA sheet shows the customers' total.",
        )

    def mark_totals(self) -> None:
        """Add the total's caption and the notice to every sheet that lists the customers."""
        for listing in self._context.listings_with_totals:
            caption = f.IF(self._is_partial, "Total (partial)", "Total")
            listing.caption(caption, lines_below=1)
            self.mark(listing.sheet)

    def mark(self, sheet: Sheet, consequence: str = "") -> None:
        """Start the sheet's subtitle with a notice, which shows while the list is partial."""
        subtitle = next(block for block in sheet.blocks if block.look is Look.SUBTITLE)
        assert isinstance(subtitle.content, Labels)
        notice = f.IF(self._is_partial, f"{_NOTICE} {consequence}".strip() + " ", "")
        sheet.set_subtitle(f.join(notice, str(subtitle.content.resolved[0][0])))
        sheet.highlight(subtitle.ref, _PARTIAL, CAUTIONING | {"bold": True})
