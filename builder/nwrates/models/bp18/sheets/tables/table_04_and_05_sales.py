"""Tables 4 and 5: the long-term and short-term sales forecasts, month by month (§2)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from nwrates.models.bp18 import rules
from nwrates.models.bp18.extractors import unitemized_sales_key
from nwrates.models.bp18.inputs.tables import MONTH_COLUMNS, ShortTermSales
from nwrates.models.bp18.names import FY
from nwrates.models.bp18.sheets.context import Context, add_footnote
from nwrates.models.bp18.sheets.line_numbers import EachYear, Lines, in_year
from nwrates.models.bp18.sheets.tables.table_13_to_15_demand import ALL_ROWS, DISCOUNT, DemandLists
from nwrates.models.shared import plausible
from nwrates.models.shared.input_tables import MONTH_TITLES
from nwrates.models.shared.units import DAYS, MONTHS_PER_YEAR, MW, MW_DAYS, MWH, OCTOBER
from nwrates.sheets.blocks import InputCells, Mapped, Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.tables.printed_table import Line, PrintedTable
from nwrates.sheets.units import NOT_NEGATIVE, Unit
from nwrates.support.pacific_time import FISCAL_MONTHS

_TABLE_4_LINES: Lines = (
    1,
    EachYear(range(2, 21)),
    *range(40, 51),
    "50a",
    *range(51, 55),
    "54a",
    55,
    56,
    EachYear(range(57, 61)),
    65,
    66,
    67,
    EachYear((68, 69)),
    72,
)
_DAYS_LINES: dict[int, Line] = {1: 1, 2: "1b", 3: "1c"}  # on Table 5, by year

_SHORT_TERM_LABELS = {
    "block_1": "Monthly/Weekly/Daily Block 1",
    "block_2": "Monthly/Weekly/Daily Block 2",
    "hourly": "Hourly",
}
_SEGMENT_TITLES = {"network": "Network", "southern-intertie": "Southern Intertie"}
_AT_SYSTEM_PEAK = "NT Coincident with Transmission Peak (CP)"
_AT_OWN_PEAK = "NT Coincident with Customer Peak (NCP)"
_SHORT_MONTH = Unit("month", date_format="mmm yy")


@dataclass(frozen=True)
class NtSales:
    """NT load at one kind of peak: the system's (CP) or each customer's own (NCP)."""

    before_discount: Ref
    net: Ref
    annual_peak: Ref

    @property
    def total(self) -> "NtSales":
        """Return the same lines' cells in the annual column, as `Ref.total` does for one line."""
        return NtSales(self.before_discount.total, self.net.total, self.annual_peak)


@dataclass(frozen=True)
class SalesByProduct:
    """A section of Table 4, in MW. Each line runs across the months."""

    fpt1: Ref
    fpt3: Ref
    ir: Ref
    ptp: Ref
    ptp_before_discount: Ref
    scd_exempt: Ref  # negative
    nt_cp: NtSales
    nt_ncp: NtSales
    network: Ref
    southern: Ref
    montana: Ref

    def annual(self) -> "SalesByProduct":
        """Return the same lines' cells in the annual column."""
        return SalesByProduct(**{name: line.total for name, line in vars(self).items()})

    @property
    def ptp_paying_scd(self) -> Expr:
        return self.ptp_before_discount + self.scd_exempt


_Pick: TypeAlias = Callable[[SalesByProduct], Ref]  # gives one line of a section


@dataclass(frozen=True)
class LongTermForecast:
    """Table 4. All but `monthly` are cells of its annual column."""

    years: dict[int, SalesByProduct]
    monthly: dict[int, SalesByProduct]
    average: SalesByProduct
    one_ncp_before_discount: Ref
    one_cp_before_discount: Ref
    typed: dict[int, dict[str, Ref]]  # by year: the products that have no rows on Table 13


class MonthlyTable:
    """The layout of Tables 4 and 5: a note in column (B), months from (C), and the year in (O)."""

    def __init__(
        self, context: Context, name: str, remark: str, titles: Sequence[str], label_width: int
    ) -> None:
        self.table = table = context.table(
            name, [*titles, *MONTH_TITLES, "Annual"], remark, widths=(label_width, 70)
        )
        self.months = table.column("C", MW, across=context.months)
        self.annual = table.column("O", MW)
        narrow_columns = range(table.column_at("B"), table.column_at("O") + 1)
        table.sheet.widths |= dict.fromkeys(narrow_columns, 8)
        table.sheet.widths[table.column_at("B")] = 9

    def line(
        self,
        line: Line,
        label: str,
        note: str,
        content: Expr | InputCells,
        unit: Unit = MW,
        *,
        bold: bool = False,
    ) -> Ref:
        """Add a line of twelve months. Its `total` is the average for MW, and otherwise the sum."""
        months = self.months.line(line, label, content, unit, bold=bold)
        annual = f.SUM(months.cells)
        if unit is MW:
            annual /= MONTHS_PER_YEAR
        months.block.total = self.annual.line(
            line, f"{label}, annual", annual, unit, bold=bold, cited=False
        )
        self.table.note(line, "B", note)
        return months

    def annual_line(self, line: Line, label: str, note: str, formula: Expr) -> Ref:
        """Add a line that has a value only in the annual column."""
        value = self.annual.line(line, label, formula)
        self.table.note(line, "B", note)
        return value


def add_table_4(context: Context, demands: DemandLists) -> LongTermForecast:
    """Add Table 4, long-term sales, from the totals of Tables 13 and 14."""
    remark = "MW. Column (O) is the simple average of the 12 months, except on annual peak lines."
    monthly = MonthlyTable(context, "Table 4", remark, ["Transmission Rate Schedule", "Basis"], 38)
    table = monthly.table
    context.plan(table, _TABLE_4_LINES)
    later_years = [in_year(2, year) for year in context.years[1:]]
    table.sheet.page_breaks += map(table.row_of, (*later_years, 40, 56))
    add_footnote(
        table,
        "m_cd = Monthly Contract Demand; m_cp = Monthly Coincidental Peak; a_cp = Annual "
        "Coincidental Peak; m_ncp = Monthly Non-Coincidental Peak; a_ncp = Annual Non-Coincidental "
        "Peak; SDD = Short-Distance Discount",
    )
    table.heading(1, "Network")
    table.heading(56, "Southern Intertie")
    table.heading(67, "Montana Intertie")
    years, typed = {}, {}
    for year in context.years:
        years[year], typed[year] = _add_long_term_year(context, monthly, demands, year)

    discounted = [(sales.ptp, sales.nt_cp.net, sales.nt_ncp.net) for sales in years.values()]
    context.book.check_none(
        "Table 4: a short-distance discount must not exceed the sales that it reduces",
        f.add_all(f.flag(f.MIN(*(mw.cells for mw in year)) < 0) for year in discounted),
        "Correct the discounts, or add the missing sales, on Tables 13 and 14.",
    )

    def peak_before_discount(line: str, loads: Sequence[NtSales]) -> Ref:
        peaks = (f.MAX(load.before_discount.cells) for load in loads)
        return monthly.annual.line(line, "Annual peak w/o SDD", f.average_of(peaks))

    sections = list(years.values())
    return LongTermForecast(
        years={year: sales.annual() for year, sales in years.items()},
        monthly=years,
        one_ncp_before_discount=peak_before_discount("54a", [each.nt_ncp for each in sections]),
        one_cp_before_discount=peak_before_discount("50a", [each.nt_cp for each in sections]),
        average=_add_long_term_averages(monthly, sections).annual(),
        typed=typed,
    )


def _add_long_term_year(
    context: Context, monthly: MonthlyTable, demands: DemandLists, year: int
) -> tuple[SalesByProduct, dict[str, Ref]]:
    """Add one year's lines. Return them, and the annual MW of each product that is typed here."""
    contracts, loads = demands.contracts[year].totals, demands.system_peak[year].totals
    typed: dict[str, Ref] = {}

    def add_line(line: int, label: str, note: str, content: Expr | InputCells) -> Ref:
        return monthly.line(in_year(line, year), label, note, content)

    def contract_line(line: int, label: str, product: str) -> Ref:
        if product in contracts:
            return add_line(line, label, "m_cd", contracts[product])
        months = add_line(line, label, "m_cd", _unitemized_inputs(context, year, product))
        typed[product] = months.total
        return months

    def nt_lines(top: int, title: str, peak: str, load: Ref) -> NtSales:
        monthly.table.heading(in_year(top, year), title)
        gross = add_line(top + 1, "Network Load Service", f"m_{peak}", load)
        label = "Network Transmission (NT) (Including SDD)"
        net = add_line(top + 2, label, f"m_{peak}", gross + nt_discount)
        line = in_year(top + 3, year)
        return NtSales(
            gross, net, monthly.annual_line(line, "Annual peak", f"a_{peak}", f.MAX(net.cells))
        )

    def subtotal(line: int, note: str, formula: Expr) -> Ref:
        return monthly.line(in_year(line, year), f"Subtotal {FY[year]}", note, formula, bold=True)

    for line in (2, 57, 68):
        monthly.table.heading(in_year(line, year), FY[year])
    fpt1 = contract_line(3, "Formula Power Transmission – 1 Year", "FPT-1")
    fpt3 = contract_line(4, "Formula Power Transmission – 3 Year", "FPT-3")
    ir = contract_line(5, "Integration of Resources (IR)", "IR")

    no_scd = contracts["PTP no SCD"]
    reserved = add_line(6, "PTP", "m_cd", contracts["PTP"] + no_scd)
    discount = add_line(7, "PTP SDD", "m_cd", contracts[DISCOUNT])
    ptp = add_line(8, "Point to Point (PTP)", "m_cd", reserved + discount)
    ptp_before_discount = add_line(9, "Point to Point (PTP) w/o SDD", "m_cd", reserved)
    scd_exempt = add_line(10, "PTP to Which SCD Charges Do Not Apply", "m_cd", -no_scd)

    nt_discount = add_line(11, "NT SDD Expectation", "m_cp", loads[DISCOUNT])
    nt_cp = nt_lines(12, _AT_SYSTEM_PEAK, "cp", loads["NT load"])
    nt_ncp = nt_lines(16, _AT_OWN_PEAK, "ncp", demands.customer_peak[year].totals[ALL_ROWS])
    network = subtotal(20, "", fpt1 + fpt3 + ir + ptp + nt_cp.before_discount)

    confirmed = contract_line(58, "IS Confirmed", "IS")
    expected = contract_line(59, "IS Expectation", "IS expected")
    southern = subtotal(60, "m_cd", confirmed + expected)
    montana = contract_line(69, "Montana Intertie (IM)", "IM")
    sales = SalesByProduct(
        fpt1=fpt1,
        fpt3=fpt3,
        ir=ir,
        ptp=ptp,
        ptp_before_discount=ptp_before_discount,
        scd_exempt=scd_exempt,
        nt_cp=nt_cp,
        nt_ncp=nt_ncp,
        network=network,
        southern=southern,
        montana=montana,
    )
    return sales, typed


def _unitemized_inputs(context: Context, year: int, product: str) -> InputCells:
    """Return the input cells for the total sales of a product that has no named customer.

    A total is never negative, although one row of Table 13 may be.
    """
    rows = [row for row in context.case.contracts if row.year == year and row.product == product]
    values = [sum(getattr(row, month) or 0 for row in rows) for month in MONTH_COLUMNS]
    bounds = replace(NOT_NEGATIVE, plausible=plausible.mw(1, 15_000))
    return InputCells(unitemized_sales_key(year, product), [values], bounds)


def _add_long_term_averages(
    monthly: MonthlyTable, years: Sequence[SalesByProduct]
) -> SalesByProduct:
    def average(
        line: int, pick: _Pick, label: str = "", basis: str = "m_cd", *, bold: bool = False
    ) -> Ref:
        label = label or pick(years[0]).block.label
        return monthly.line(line, label, basis, f.average_of(map(pick, years)), bold=bold)

    def nt_averages(
        top: int, title: str, peak: str, pick: Callable[[SalesByProduct], NtSales]
    ) -> NtSales:
        monthly.table.heading(top, title)
        gross = average(top + 1, lambda year: pick(year).before_discount, basis=f"m_{peak}")
        net = average(top + 2, lambda year: pick(year).net, basis=f"m_{peak}")
        highest = f.average_of(pick(year).annual_peak for year in years)
        highest = monthly.annual_line(top + 3, "Annual peak", f"a_{peak}", highest)
        return NtSales(gross, net, highest)

    def subtotal(line: int, label: str, pick: _Pick) -> Ref:
        return average(line, pick, label, bold=True)

    monthly.table.heading(40, "Network Average for Rate Period")
    monthly.table.heading(65, "Southern Intertie Average for Rate Period")
    return SalesByProduct(
        fpt1=average(41, lambda year: year.fpt1),
        fpt3=average(42, lambda year: year.fpt3),
        ir=average(43, lambda year: year.ir),
        ptp=average(44, lambda year: year.ptp, "Point to Point (PTP) with SDD"),
        ptp_before_discount=average(45, lambda year: year.ptp_before_discount),
        scd_exempt=average(46, lambda year: year.scd_exempt),
        nt_cp=nt_averages(47, _AT_SYSTEM_PEAK, "cp", lambda year: year.nt_cp),
        nt_ncp=nt_averages(51, _AT_OWN_PEAK, "ncp", lambda year: year.nt_ncp),
        network=subtotal(55, "Subtotal Network", lambda year: year.network),
        southern=subtotal(66, "Subtotal Southern Intertie (IS)", lambda year: year.southern),
        montana=subtotal(72, "Montana Intertie Average for Rate Period", lambda year: year.montana),
    )


@dataclass(frozen=True)
class SegmentShortTerm:
    billed: dict[int, dict[str, Ref]]  # MW-days and MWh, by year and term
    average_mw: dict[str, Ref]  # by term


@dataclass(frozen=True)
class ShortTermForecast:
    """The cells of Table 5 that other sheets use."""

    days_of_each_year: list[Ref]
    network: SegmentShortTerm
    southern: SegmentShortTerm


def add_table_5(context: Context) -> ShortTermForecast:
    """Add Table 5, short-term sales, with the calendar that counts the days of each month."""
    remark = "Column (O) is the total for days, MW-days and MWh, and the simple average for m_cd."
    monthly = MonthlyTable(context, "Table 5", remark, ["Short-term Product", "Units"], 29)
    table = monthly.table
    lines: Lines = (
        *(_DAYS_LINES[year] for year in context.years),
        2,
        EachYear(range(3, 11)),
        *range(19, 25),
        EachYear(range(25, 33)),
        *range(41, 46),
        "gap",
        "calendar",
        EachYear(["start"]),
    )
    context.plan(table, lines)
    table.sheet.page_breaks.append(table.row_of(24))
    add_footnote(
        table,
        "m_cd = Monthly Contract Demand (average MW): MW-days divided by days in the month, or MWh "
        "divided by hours in the month",
    )
    table.heading("calendar", "First day of each month")
    days = {}
    for year in context.years:
        starts = _add_month_starts(context, table, year)
        lengths = f.described(
            f.EDATE(starts, 1) - starts, "days from {0} to the next month", starts
        )
        label = f"Days in Month, {FY[year]}"
        days[year] = monthly.line(_DAYS_LINES[year], label, "days", lengths, DAYS)
    table.heading(2, "Network (PTP only short-term)")
    table.heading(24, "Southern Intertie")
    return ShortTermForecast(
        days_of_each_year=[days[year].total for year in context.years],
        network=_add_short_term_segment(context, monthly, 3, "network", days),
        southern=_add_short_term_segment(context, monthly, 25, "southern-intertie", days),
    )


def _add_month_starts(context: Context, table: PrintedTable, year: int) -> Ref:
    """Add a line with the first day of each month of a fiscal year."""
    line, months = in_year("start", year), context.months
    calendar_year = context.fiscal_years[year - 1]
    first_day = f.described(f.DATE(calendar_year, OCTOBER, 1), "October 1 of {0}", calendar_year)
    table.column("C", _SHORT_MONTH).line(line, FY[year], first_day)
    starts = table.column("C", _SHORT_MONTH, across=months).cells(line)
    starts.block.cited_as = "first day of the month"
    later = months.part(slice(1, None))
    month_before = starts.pick(months, Mapped(later, range(len(later)), wording="month before"))
    later_starts = table.column("D", _SHORT_MONTH, across=later)
    later_starts.line(line, FY[year], f.described(f.EDATE(month_before, 1), "one month later"))
    return starts


def _add_short_term_segment(
    context: Context, monthly: MonthlyTable, top: int, segment: str, days: dict[int, Ref]
) -> SegmentShortTerm:
    """Add a segment's short-term sales: each year as billed and in MW, then their average."""
    billed: dict[int, dict[str, Ref]] = {year: {} for year in context.years}
    mw: dict[int, dict[str, Ref]] = {year: {} for year in context.years}
    for year in context.years:
        monthly.table.heading(in_year(top, year), FY[year])
        for line, (term, label) in enumerate(_SHORT_TERM_LABELS.items(), start=top + 1):
            unit = MWH if term == "hourly" else MW_DAYS
            cells = _short_term_inputs(context, year, segment, product=term.replace("_", "-"))
            sold = monthly.line(in_year(line, year), label, unit.name, cells, unit)
            billed[year][term] = sold.total
            average_mw = rules.average_mw(term, sold, days[year])
            mw[year][term] = monthly.line(in_year(line + 3, year), label, "m_cd", average_mw)
        subtotal = monthly.months.sum(mw[year]["block_1"], mw[year]["hourly"])
        monthly.line(in_year(top + 7, year), f"Subtotal {FY[year]}", "m_cd", subtotal, bold=True)

    if len(context.years) > 1:
        totals = [f.SUM(*billed[year].values()) for year in context.years]
        context.book.caution(
            f"Table 5: the {_SEGMENT_TITLES[segment]} has short-term sales in only some years",
            f.flag(f.AND(f.MAX(*totals) > 0, f.MIN(*totals).equals(0))),
            "Rates are based on the average over the rate period. Enter the missing year's sales.",
        )

    monthly.table.heading(top + 16, "Rate Period")
    averages = {}
    for line, (term, label) in enumerate(_SHORT_TERM_LABELS.items(), start=top + 17):
        average = f.average_of(by_term[term] for by_term in mw.values())
        averages[term] = monthly.line(line, label, "m_cd", average)
    subtotal = monthly.months.sum(averages["block_1"], averages["hourly"])
    monthly.line(top + 20, "Subtotal Rate Period", "m_cd", subtotal, bold=True)
    return SegmentShortTerm(billed, {term: average.total for term, average in averages.items()})


def _short_term_inputs(context: Context, year: int, segment: str, product: str) -> InputCells:
    row = context.case.short_term.get((year, segment, product))
    values = [getattr(row, month) if row else None for month in FISCAL_MONTHS]
    key = f"{ShortTermSales.table.name}/{year}/{segment}/{product}"
    return InputCells(key, [values], ShortTermSales.bounds_of(product))


@dataclass(frozen=True)
class SalesForecast:
    """Tables 4 and 5, and the lists by customer that feed Table 4."""

    demands: DemandLists
    long_term: LongTermForecast
    short_term: ShortTermForecast
