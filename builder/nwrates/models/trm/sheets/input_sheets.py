"""The input sheets for the system's capability and the customers' loads, and the update log."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from nwrates.inputs.rows import Row
from nwrates.models.shared.columns import column_spec
from nwrates.models.shared.input_checks import require_once_begun
from nwrates.models.shared.input_lists import input_list, listing_on
from nwrates.models.shared.input_tables import TableRow
from nwrates.models.shared.units import (
    AMW,
    FACTOR,
    FINE_MW,
    HOURS,
    KW_PER_MW,
    MONTHS_PER_YEAR,
    MWH,
    NUMBER,
)
from nwrates.models.shared.wide_lists import MONTH_WIDTH, keep_years_together
from nwrates.models.trm import rules
from nwrates.models.trm.extractors import PEAK_NAMES, TWELVE_MONTH_GRID, grid_line, grids_of
from nwrates.models.trm.inputs import tables
from nwrates.models.trm.inputs.customer_tables import FORECAST
from nwrates.models.trm.inputs.tables import SystemCapability
from nwrates.models.trm.notes import IN_WORDS, TO_FILL_IN
from nwrates.models.trm.sheets.context import Context
from nwrates.models.trm.sheets.hours import DIURNAL, start_a_page_each_year
from nwrates.sheets.blocks import Axis, Ref, Rows
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables import remarks
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import COUNT, DATE, MONTH, TEXT, percent
from nwrates.support.pacific_time import FISCAL_MONTHS

GridLines: TypeAlias = Sequence[Sequence[Row | None]]  # each line has a file's row for each month
_BLANK_OPENING_ROW = 1  # the position of that row in the list's ranges
_HOW_TO_ADD = (
    "Add a customer on Init first, then use the row here with the same key, such as “(new 1)”. "
    "Rows can be in any order."
)
_SPARE_LOG_ROWS = 25
_NARROW_WIDTH, _PERCENT_WIDTH = 8.5, 7  # so that twelve months share a page with Problem


class CustomerGrid:
    """An input sheet with a row for each customer, which is matched to Init by name or key."""

    def __init__(
        self,
        context: Context,
        kind: type[TableRow],
        name: str,
        title: str,
        remark: str = "",
        names_key: str = "customer",
    ) -> None:
        self._context, self._kind, self._title, init = context, kind, title, context.init
        sheet = context.book.sheet(name, Role.INPUT, title, remark)
        sheet.how_to_add, self._month_width = _HOW_TO_ADD, MONTH_WIDTH
        axis = Axis.numbered(f"row of {name}", len(init.keys), Rows.GROWING)
        self.listing = listing_on(sheet, axis, kind.table.name)
        self._names = self.listing.names("Customer", names_key, init.keys, width=24)

    def add_months(self, label: str, grid: str, lines: GridLines) -> Ref:
        """Add the input cells of one of the table's grids, across the rate period."""
        return add_monthly_grid(self._context, self.listing, label, self._kind, lines, grid=grid)

    def add_twelve_months(self, rows: Sequence[Row | None]) -> Ref:
        """Add input cells across the twelve months, whose values apply in every year."""
        spec = column_spec(self._kind, FISCAL_MONTHS[0])
        assert spec.bounds is not None
        values = [grid_line([row], FISCAL_MONTHS) for row in rows]
        across = self._context.hours.by_calendar_month
        self._month_width = _PERCENT_WIDTH if spec.unit.percent else _NARROW_WIDTH
        return self.listing.input_grid(
            self._title, TWELVE_MONTH_GRID, values, spec.unit, spec.bounds, across
        )

    def row_of(self, grid: Ref) -> Ref:
        assert grid.block.across is not None
        return grid.over(grid.block.across)

    def add_filled_count(self, *grids: Ref) -> Ref:
        count = f.COUNTA(*map(self.row_of, grids))
        return self.listing.column("Cells filled", count, COUNT, helper=True)

    def add_yearly_total(self, mwh: Ref) -> Ref:
        time, years = self._context.time, self._context.hours.by_year
        return self.listing.column("Annual total", time.annual_total(mwh), MWH, across=years)

    def match(self, *grids: Ref) -> None:
        """Add the last columns, which match each row of these grids to its customer on Init."""
        context, listing, customers = self._context, self.listing, self._context.named_customers
        name, entries = listing.sheet.name, [self.row_of(grid) for grid in grids]
        row_on_init = customers.owner_of(self._names, *entries, quick=True)
        owner = listing.column("Row on Init", row_on_init, NUMBER, helper=True)
        listing.column("Customer on Init", customers.name_in(owner), TEXT, width=24, helper=True)
        # This exceeds `owner` if two rows share it. Engines index SUMIFS, but not counts.
        sum_of_same_owner = f.SUMIFS(owner.cells, (owner.cells, owner))
        tests = {
            "The customer is not on Init": owner.equals(0),
            "The customer has two rows": sum_of_same_owner > owner,
        }
        is_spare = f.COUNTA(*entries).equals(0)
        problems = remarks.remark_column(listing, remarks.PROBLEM, tests, is_spare)
        context.book.check_none(
            f"{name}: each row with values must match one customer on Init",
            remarks.count_of(problems),
            remarks.first_of(problems, self._names, "See the Problem column on that sheet."),
        )
        keep_years_together(listing.sheet, self._month_width)
        self._position = customers.positions_in(
            owner, f"Position on {name}", if_absent=_BLANK_OPENING_ROW
        )
        context.has_inputs.append(self._position > _BLANK_OPENING_ROW)

    def by_customer(self, column: Ref) -> Ref:
        """Return, for each customer of Init, its cells on this sheet: blank if it has no row."""
        return column.located(self._position)


def add_monthly_grid(
    context: Context,
    listing: Listing,
    label: str,
    kind: type[TableRow],
    lines: GridLines,
    *,
    grid: str,
    titled: bool = True,
) -> Ref:
    """Add the input cells of one of `grids_of(kind)`, across the periods or the months."""
    hours, columns = context.hours, grids_of(kind)[grid]
    spec = column_spec(kind, columns[0])
    assert spec.bounds is not None
    values = [grid_line(months, columns) for months in lines]
    across = hours.by_period(spec.unit) if len(columns) == len(DIURNAL) else hours.by_month
    across = replace(across, titled=titled)
    return listing.input_grid(label, grid, values, spec.unit, spec.bounds, across)


@dataclass(frozen=True)
class Tier1System:
    """The Tier 1 system's capability, from the I_T1SC sheet."""

    shape_mwh: Ref  # by period
    capability_amw: Ref
    entered_mwh: Ref


class LoadInputs:
    """The input sheets, added in the source's order.

    Each attribute but `system` is looked up for the customers of Init.
    """

    def __init__(self, context: Context) -> None:
        self._context, case = context, context.case
        self._same_every_year = (
            "The same values apply in every year." if len(context.time.years) > 1 else ""
        )
        self._add_block_shapes()
        self._add_slice_ldd()
        self.system = _add_system_sheet(context)
        self._add_retail_load()
        self._add_peaks()
        nlsl = CustomerGrid(context, tables.NewLargeSingleLoad, "I_NLSL", "New Large Single Loads")
        self.nlsl_mwh, self.yearly_nlsl_mwh = _add_energy(nlsl, "NLSL", case.nlsl)
        self._add_cdq()
        self.super_peak_mw = self._add_twelve_month_sheet(
            tables.SuperPeakCredits, "I_SuperPeak", "Super Peak credits", case.super_peak
        )
        self._add_load_factors()
        existing = CustomerGrid(context, tables.ExistingResources, "ER", "Existing Resources")
        self.existing_mwh, self.yearly_existing_mwh = _add_energy(
            existing, "Existing Resources", case.existing_resources
        )
        self.irrigation_mwh = self._add_twelve_month_sheet(
            tables.IrrigationLoad, "I_Irrigation", "Irrigation load", case.irrigation
        )

    def _add_block_shapes(self) -> None:
        context, title = self._context, "Block shaping factors"
        remark = (
            "For Slice/Block customers only: each month's share of the annual Block. Leave a row "
            "blank for a flat Block. The Slice % is on Init."
        )
        grid = CustomerGrid(context, tables.BlockShape, "I_Slice", title, remark)
        factor = grid.add_twelve_months(context.case.block_shapes)
        total = grid.listing.column("Total", f.SUM(grid.row_of(factor)), percent(2))
        grid.match(factor)
        self.block_factor = grid.by_customer(factor)
        self.all_block_factors = context.named_customers.calculations.column(
            "Total of Block shaping factors", grid.by_customer(total), percent(2)
        )  # 0 for a flat Block

        tolerance = Constant(tables.SHAPE_TOLERANCE)
        too_low = f.count_where(total.cells > 0, total.cells < 1 - tolerance)
        too_high = f.count_where(total.cells > 1 + tolerance)
        context.book.check_none(
            "I_Slice: each customer's Block shaping factors must add up to 100%",
            too_low + too_high,
            "Correct the row whose Total is not 100%, or clear the row for a flat Block.",
        )

    def _add_slice_ldd(self) -> None:
        context, title = self._context, "LDD billing determinants for Slice/Block customers"
        remark = (
            "Enter the previous year's billing determinants, calculated as if the customer were "
            "Load Following, before applying the LDD. A blank is calculated from this rate "
            "period's data. Load shaping comes first; demand follows, with one column per month."
        )
        grid = CustomerGrid(context, tables.SliceAsLoadFollower, "I_SliceLDD", title, remark)
        shaping_mwh = grid.add_months("Load shaping", "mwh", context.case.slice_ldd)
        demand_mw = grid.add_months("Demand", "demand_mw", context.case.slice_ldd)
        filled = grid.add_filled_count(shaping_mwh, demand_mw)
        grid.match(shaping_mwh, demand_mw)
        self.slice_shaping_mwh = grid.by_customer(shaping_mwh)
        self.slice_demand_mw = grid.by_customer(demand_mw)
        self.slice_ldd_cells_filled = grid.by_customer(filled)

    def _add_retail_load(self) -> None:
        context = self._context
        grid = CustomerGrid(context, tables.RetailLoad, "I_TRL", "Total Retail Load")
        typed = grid.add_months("Total Retail Load", "mwh", context.case.retail_loads)
        yearly_mwh, filled_in_row = grid.add_yearly_total(typed), grid.add_filled_count(typed)
        grid.match(typed)
        self.retail_load_mwh = grid.by_customer(typed)
        self.yearly_retail_load_mwh = grid.by_customer(yearly_mwh)

        filled = grid.by_customer(filled_in_row)
        periods = f.COUNTA(context.hours.in_period.cells)
        faults = context.named_customers.calculations.column(
            "Missing or extra values on I_TRL",
            f.IF(context.init["customer"].equals(""), filled, periods - filled),
            COUNT,
        )
        context.book.check_none(
            "I_TRL: each customer must have a load in every month, and unused rows must be blank",
            f.SUM(faults.cells),
            "The Matching sheet shows which customer. Enter 0 for a month with no load.",
        )

    def _add_peaks(self) -> None:
        context, init = self._context, self._context.init
        title, remark = (
            "Customer System Peak forecast",
            "Used only if the source of CSP on Settings is “forecast”. Enter one HLH peak per "
            "month.",
        )
        grid = CustomerGrid(context, tables.RetailLoad, "I_CSP", title, remark, PEAK_NAMES)
        typed = grid.add_months("Peak", "peak_mw", context.case.retail_loads)
        filled = grid.add_filled_count(typed)
        grid.match(typed)
        self.peak_mw = grid.by_customer(typed)

        months = Constant(len(context.time.months))
        missing = context.named_customers.calculations.column(
            "Peaks missing on I_CSP",
            f.unless_blank(init["customer"], months - grid.by_customer(filled)),
            COUNT,
        )
        context.book.check_none(
            "I_CSP: each customer must have a peak in every month when forecast peaks are used",
            f.IF(init.peak_method.equals(FORECAST), f.SUM(missing.cells), 0),
            "Enter the missing peaks, or set the source of CSP to “load-factors” on Settings.",
        )

    def _add_cdq(self) -> None:
        context, kind = self._context, tables.ContractDemandQuantities
        title, across = "Contract Demand Quantities", context.hours.by_calendar_month
        grid = CustomerGrid(context, kind, "I_CDQ", title, self._same_every_year)
        cdq_kw = grid.add_twelve_months(context.case.cdq)
        cdq_mw = grid.listing.column("CDQ in MW", cdq_kw / KW_PER_MW, FINE_MW, across=across)
        grid.match(cdq_kw)
        self.cdq_mw = grid.by_customer(cdq_mw)

    def _add_load_factors(self) -> None:
        context, title = self._context, "HLH load factors"
        remark = "Average HLH load (aHLH) divided by peak load. A blank is treated as 100%."
        grid = CustomerGrid(context, tables.HlhLoadFactors, "I_CDQLoadfactors", title, remark)
        factor = grid.add_twelve_months(context.case.load_factors)
        grid.match(factor)
        self.entered_load_factor = grid.by_customer(factor)
        self.load_factor = context.named_customers.calculations.column(
            "Load factor used",
            rules.load_factor_used(self.entered_load_factor),
            factor.block.unit,
            across=context.hours.by_calendar_month,
        )
        context.book.check_none(
            "I_CDQLoadfactors: a load factor must not be 0",
            f.count_where(*tables.typed_as_zero(factor.cells)),
            "Enter the load factor, or clear the cell to use 100%.",
        )

    def _add_twelve_month_sheet(
        self, kind: type[TableRow], name: str, title: str, rows: Sequence[Row | None]
    ) -> Ref:
        grid = CustomerGrid(self._context, kind, name, title, self._same_every_year)
        typed = grid.add_twelve_months(rows)
        grid.match(typed)
        return grid.by_customer(typed)


def _add_energy(grid: CustomerGrid, label: str, lines: GridLines) -> tuple[Ref, Ref]:
    """Fill a sheet that has only energy. Return each customer's MWh by period and by year."""
    mwh = grid.add_months(label, "mwh", lines)
    yearly_mwh = grid.add_yearly_total(mwh)
    grid.match(mwh)
    return grid.by_customer(mwh), grid.by_customer(yearly_mwh)


def _add_system_sheet(context: Context) -> Tier1System:
    """Add I_T1SC: the Tier 1 system's capability, and its shape over the rate period."""
    years = len(context.time.years)
    basis = f"the {IN_WORDS[years]}-year average" if years > 1 else "the capability as entered"
    remark = f"The system shape is {basis}, with February adjusted in leap years."
    sheet = context.book.sheet("I_T1SC", Role.INPUT, "RHWM Tier 1 System Capability", remark)
    sheet.portrait = True
    listing = listing_on(sheet, context.time.periods, SystemCapability.table.name)
    start_a_page_each_year(listing)
    first_day = listing.column("Month", context.hours.first_day, MONTH, width=14)
    listing.column("Diurnal period", context.hours.diurnal, TEXT, width=8)
    columns = grids_of(SystemCapability)["mwh"]
    spec = column_spec(SystemCapability, columns[0], required=not context.case.is_blank)
    assert spec.bounds is not None
    values = grid_line(context.case.system, columns)
    entered_mwh = listing.inputs("Capability", "mwh", values, spec.unit, spec.bounds)

    # The leap day is taken out before the years are averaged, and put back after.
    leap_factor, has_leap_day = _add_leap_day_columns(context, listing, first_day)
    usual_mwh = listing.column(
        "Capability without leap day",
        f.IF(has_leap_day, entered_mwh / leap_factor, entered_mwh),
        MWH,
    )
    average_mwh = usual_mwh
    if years > 1:
        average = f.add_all(context.time.in_every_year(usual_mwh)) / Constant(years)
        average_mwh = listing.column(f"{IN_WORDS[years].capitalize()}-year average", average, MWH)
    shape_mwh = listing.column("System shape", average_mwh * leap_factor, MWH, bold=True)

    form = Form(sheet, listing.line - 1, label_columns=2, source_columns=4)
    capability = f.SUM(shape_mwh.cells) / f.SUM(context.hours.in_year.cells)
    capability = form.line("RT1SC, aMW", capability, AMW, bold=True)
    return Tier1System(shape_mwh, capability, entered_mwh)


def _add_leap_day_columns(context: Context, listing: Listing, first: Ref) -> tuple[Ref, Expr]:
    """Add and return each period's leap day factor, and whether its input includes a leap day.

    The factor is the period's hours over those that it has in a year with no leap day.
    """
    hours, calendar = context.hours, context.hours.calendar
    last = hours.last_day
    # Only a leap February has a day that the same month of another year lacks.
    a_year_before = f.EDATE(last, -MONTHS_PER_YEAR)
    and_back = f.EDATE(a_year_before, MONTHS_PER_YEAR)
    usual_last = listing.column(
        "Last day, without leap day",
        f.described(and_back, "{0}, but the 28th in February", last),
        DATE,
    )
    usual_hlh = listing.column(
        "HLH without leap day",
        calendar.heavy_hours_from(first, usual_last, context.init.holidays_are_light),
        HOURS,
    )
    usual_llh = calendar.hours_from(first, usual_last) - usual_hlh
    usual_hours = listing.column(
        "Hours without leap day", f.IF(hours.is_heavy, usual_hlh, usual_llh), HOURS
    )
    listing.sheet.mark_helpers(usual_last, usual_hlh)
    factor = listing.column("Leap day factor", hours.in_period / usual_hours, FACTOR)
    days_entered = f.value_or_default(context.init.february_days, last - first + 1)
    wording = "the entry includes February 29 (going by {0}, or by the calendar if that is blank)"
    has_leap_day = days_entered > usual_last - first + 1
    return factor, f.described(has_leap_day, wording, context.init.february_days)


def add_update_log_sheet(context: Context) -> None:
    book, entries = context.book, context.case.updates
    sheet = book.sheet(
        "Update log", Role.INPUT, "Update log", "Record your changes to the inputs here."
    )
    sheet.portrait = True
    log = input_list(book, sheet, tables.UpdateLogEntry, entries, spare_rows=_SPARE_LOG_ROWS)
    sheet.widths[log["change"].block.column] = 100
    log.finish()


def add_required_input_checks(context: Context, system: Tier1System) -> None:
    """Add a blank workbook's list of what to fill in, and the checks that it is filled in."""
    book, init, capability = context.book, context.init, system.entered_mwh.cells
    book.to_fill_in = TO_FILL_IN
    entries = f.COUNTA(init["customer"].cells, capability)
    remedy = "Enter the first fiscal year of the rate period."
    require_once_begun(book, init.typed_first_year, entries, remedy)
    book.check_none(
        "I_T1SC: the capability must be entered for every month, HLH and LLH",
        f.IF(entries > 0, f.COUNTBLANK(capability), 0),
        "Fill in each yellow cell in the Capability column.",
    )
