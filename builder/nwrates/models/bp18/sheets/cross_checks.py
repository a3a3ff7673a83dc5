"""The Cross-checks sheet, and the cautions that compare one input with another.

Nothing here feeds a result. The cautions are listed so that a cause comes before its effects.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, TypeAlias

from nwrates.models.bp18 import names, rules, segments
from nwrates.models.bp18.extractors import annual_key, deduction_key
from nwrates.models.bp18.rules import RatesByName
from nwrates.models.bp18.sheets.context import Context
from nwrates.models.bp18.sheets.rate_design import CostsToRecover, RateDesign
from nwrates.models.bp18.sheets.settings import SettingCells
from nwrates.models.bp18.sheets.tables.table_04_and_05_sales import SalesForecast
from nwrates.models.bp18.sheets.tables.table_11_rates import RateComparison
from nwrates.models.bp18.sheets.tables.table_13_to_15_demand import ALL_ROWS
from nwrates.models.shared.transmission_rates import FPT_COMPONENTS
from nwrates.sheets.blocks import Axis, InputCells, Lettering, Ref
from nwrates.sheets.book import Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.citation import place_of
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.units import COUNT, TEXT, Unit

# The conditions that together make a pair of amounts wrong.
_PairTest: TypeAlias = Callable[[Expr, Expr], Sequence[Expr]]

_AMOUNT = Unit("amount", 3)
_REMARK = "Each count should be 0. A line that compares many pairs shows the first mismatch."

_ONE_PERCENT = Constant(0.01)
_LARGEST_SURPLUS = Constant(0.05)  # of the whole revenue requirement; 0.5% as published
# A month typed 1,000 times too large holds over 11 twelfths of its row, but not quite all of it.
_SPIKE_FROM, _SPIKE_TO = Constant(11), Constant(11.9999)

_COST_ITEMS = {
    "operations-and-maintenance": "O&M",
    "depreciation": "depreciation",
    "net-interest": "net interest",
}
_ANNUAL_LABELS = {
    "wecc_cost_kusd": "Table 3, WECC costs",
    "peak_cost_kusd": "Table 3, Peak costs",
    "nt_federal_redispatch_kusd": "Table 3, NT federal redispatch",
    "fpt_revenue_kusd": "Table 6, FPT revenues",
    "scd_direct_om_kusd": "Table 10.1, direct O&M",
    "scd_overheads_kusd": "Table 10.1, O&M overheads",
    "balancing_area_load_mwh": "Table 10.2, billing factor",
}


class _Comparison(NamedTuple):
    """Two amounts, or two ranges of the same length, and how to test them."""

    label: str
    amount: Expr
    other: Expr
    is_wrong: _PairTest


def _ratio_outside(low: Expr, high: Expr, *, allow_zero: bool) -> _PairTest:
    """Return a test of one amount over another that never divides. Opposite signs fail it.

    With `allow_zero`, either amount may be 0, as when a contract starts or ends.
    """

    def is_wrong(amount: Expr, other: Expr) -> list[Expr]:
        is_outside = (amount - other * low) * (amount - other * high) > 0
        return [is_outside, (amount * other).differs_from(0)] if allow_zero else [is_outside]

    return is_wrong


def _differs_by(limit: Expr) -> _PairTest:
    """Return a test that two single amounts are further apart than a limit."""
    return lambda amount, other: [f.ABS(amount - other) > limit]


class _CrossChecks:
    """The Cross-checks sheet: a section for each caution, and a line for each comparison."""

    def __init__(self, context: Context) -> None:
        self._book, self._line = context.book, 0
        titles = ["Comparison", "Mismatches", "Amount", "Compared with", "Finding"]
        self._table = table = context.table(
            "Cross-checks", titles, _REMARK, widths=(50, 70), lettering=Lettering.NONE
        )
        table.sheet.is_guard = True
        table.sheet.widths |= {table.column_at(letter): 15 for letter in "CD"}
        table.sheet.widths[table.column_at("E")] = 56
        self._found, self._findings = table.column("B", COUNT), table.column("E", TEXT)

    def caution(self, subject: str, advice: str, pairs: Iterable[_Comparison]) -> None:
        """Add a caution that gives its first finding."""
        self._table.heading(self._next_line(), f"Test for the caution “{subject}”")
        counts = [self._compare(pair) for pair in pairs]
        findings = self._findings.run(counts[0], counts[-1])
        named = f.INDEX(findings, f.first_text_in(findings))
        count = self._found.sum(counts[0], counts[-1])
        self._book.cautions.append(Caution(subject, count, advice, named))

    def _compare(self, comparison: _Comparison) -> Ref:
        """Add a comparison's line, and return its count of pairs that are wrong."""
        label, amount, other, is_wrong = comparison
        line = self._next_line()
        columns = {self._table.column_at("C"): amount, self._table.column_at("D"): other}
        if amount.is_range:
            conditions = is_wrong(amount, other)
            count = f.described(f.count_where(*conditions), "{0} vs. {1}", amount, other)
            found = self._found.line(line, label, count)
            for column, cells in columns.items():
                first = f.INDEX(cells, f.first_where(*conditions)) + 0  # a blank is 0
                columns[column] = f.IF(found.equals(0), "", first)
        shown = [
            self._table.column(column, _AMOUNT).line(line, label, value, cited=False)
            for column, value in columns.items()
        ]
        if not amount.is_range:
            count = f.described(f.flag(f.AND(*is_wrong(*shown))), "{0} vs. {1}", amount, other)
            found = self._found.line(line, label, count)
        one, another = (f.ROUND(cell, _AMOUNT.places) for cell in shown)
        finding = f.join(f"{label}: ", one, " vs. ", another)
        self._findings.line(line, label, f.IF(found.equals(0), "", finding), cited=False)
        return found

    def _next_line(self) -> int:
        self._line += 1
        self._table.plan(self._line)
        return self._line


# A 30% change to one year passes both. The second is for amounts that may start, end or jump.
_STEADY = _ratio_outside(Constant(0.5), Constant(2), allow_zero=False)
_ONE_FIFTH, _FIVE_TIMES = Constant(0.2), Constant(5)
_VOLATILE = _ratio_outside(_ONE_FIFTH, _FIVE_TIMES, allow_zero=True)
_FPT_MATCH = _ratio_outside(Constant(0.95), Constant(1.05), allow_zero=False)  # 1.015 as published
# The published costs are from 2.5% to 81% of their segment's net plant.
_COST_ON_PLANT = _ratio_outside(Constant(0.002), Constant(2), allow_zero=True)
_NET_REVENUE_ON_PLANT = _ratio_outside(Constant(-0.1), Constant(0.1), allow_zero=True)


def add_cautions(
    context: Context,
    settings: SettingCells,
    sales: SalesForecast,
    design: RateDesign,
    generation_surplus: Ref,
) -> None:
    """Lay out Cross-checks, and add every caution that compares inputs."""
    sheet, costs = _CrossChecks(context), design.costs
    _add_spike_cautions(context, sales)
    if len(context.years) > 1:
        sheet.caution(
            "An amount differs too much between two years, or changes sign",
            "Check both years for a wrong unit, a wrong sign or an empty cell. The limit is a "
            "factor of 2 for the main costs and sales, and 5 for credits, small items and "
            "short-term sales.",
            _year_to_year(context, costs, sales),
        )
    sheet.caution(
        "Table 1: a cost is too large or too small for its segment's net plant",
        "Check that the cost and the net plant are in thousands of dollars, and check the sign. "
        "O&M, depreciation and interest should each be 0.2% to 200% of net plant, and planned net "
        "revenues within ±10%.",
        _costs_on_plant(costs),
    )
    at_system_peak, at_own_peak = sales.long_term.average.nt_cp, sales.long_term.average.nt_ncp
    loads = (at_system_peak.before_discount, at_own_peak.before_discount)
    sheet.caution(
        "NT load at the system peak is more than twice, or less than half, the load at the "
        "customers' peaks",
        "Check that both tables are in MW, and cover the same customers.",
        [_Comparison("Tables 14.1 and 14.2", *loads, _STEADY)],
    )
    if not context.is_calculated("fpt_revenue_kusd"):
        sheet.caution(
            "Table 6: FPT revenue does not match FPT sales at current rates",
            "The yearly revenue at current rates is an input. It does not update when FPT sales or "
            "the current average FPT rates on Table 11 change. Update the revenue too, or the "
            "proposed average FPT-1 rate will be wrong.",
            [_fpt_revenue(sales, design)],
        )
    sheet.caution(
        "Eastern Intertie or DSI Delivery revenue is more than twice the segment's costs, or less "
        "than half",
        "Table 3 spreads the difference over the other segments. To roll the Eastern Intertie "
        "into the Network, leave its costs on Table 1 and use the roll-in on Settings. To roll in "
        "DSI Delivery, change the DSI Delivery Charge's factors on Table 2.",
        _contract_revenues(costs, settings),
    )
    sheet.caution(
        "Table 2: the net plant factors do not match the net plant on Table 1",
        f"The factors are inputs. Choose “{names.FROM_TABLE_1}” on Settings (study §3.1), or "
        f"change the factors or the basis on the lines whose basis is “{names.NET_PLANT_BASIS}”.",
        _net_plant_credits(context, costs),
    )
    _add_ancillary_cost_caution(context, costs, generation_surplus)
    sheet.caution(
        "A proposed rate is more than 5 times the current rate, or less than one-fifth",
        "Check the current rate's unit, and then the costs and sales behind the proposed rate.",
        _proposed_and_current_rates(design, settings),
    )
    sheet.caution(
        "A settled rate is more than 5 times the cost-based rate, or less than one-fifth",
        "Check the unit of the settled rate on Table 11. If the rate is not settled, leave the "
        "cell blank: 0 makes the service free.",
        _settled_and_cost_based_rates(design.comparison),
    )
    _add_fpt_settlement_caution(context, design.comparison)


def _typed_numbers(context: Context, sheet: str) -> dict[str, Ref]:
    """Return a sheet's blocks of numeric inputs by key."""
    return {
        block.content.key: block.ref
        for block in context.sheets[sheet].blocks
        if isinstance(block.content, InputCells) and block.content.bounds
    }


def _spanning(*cells: Ref) -> Ref:
    """Return the smallest range that holds these single cells."""
    lines, columns = [cell.block.line for cell in cells], [cell.block.column for cell in cells]
    down = Axis.numbered("line", max(lines) - min(lines) + 1)
    across = Axis.numbered("column", max(columns) - min(columns) + 1)
    top_left = min(cells, key=lambda cell: (cell.block.line, cell.block.column))
    return top_left.block.spanning("", down, across).cells


def _add_spike_cautions(context: Context, sales: SalesForecast) -> None:
    """Add a caution for each list that has a month that looks as if it were typed in kW."""
    demands = sales.demands
    for lists in (demands.contracts, demands.system_peak, demands.customer_peak, demands.delivery):
        spikes = []
        for listed in lists.values():
            mw, average = listed.monthly_mw.cells, listed.annual_mw.cells
            spikes.append((mw, (mw - average * _SPIKE_FROM) * (mw - average * _SPIKE_TO) < 0))
        tables = " or ".join(dict.fromkeys(listed.listing.sheet.name for listed in lists.values()))
        count = f.add_all(f.count_where(is_spike) for _, is_spike in spikes)
        amount = f.add_all(f.sum_where(mw, is_spike) for mw, is_spike in spikes)
        context.book.cautions.append(
            Caution(
                f"{tables}: one month is more than 11 times the other months in its row combined",
                count,
                "Check that the value is in MW, not kW.",
                f.join("These months add up to ", amount, " MW"),
            )
        )


def _year_to_year(
    context: Context, costs: CostsToRecover, sales: SalesForecast
) -> Iterator[_Comparison]:
    """Yield comparisons of each year's costs and sales with the next year's."""
    for years in pairwise(context.years):
        which = ", years {} and {}".format(*years) if len(context.years) > 2 else ""
        for pair in (
            *_costs_by_year(context, costs, years),
            *_sales_by_year(context, sales, years),
        ):
            yield pair._replace(label=pair.label + which)


def _costs_by_year(
    context: Context, costs: CostsToRecover, years: Sequence[int]
) -> Iterator[_Comparison]:
    """Yield comparisons of each cost and credit with the same one in another year."""
    first, second = (costs.requirements.years[year] for year in years)
    lines = {"net plant": (first.plant, second.plant)}
    for item, label in _COST_ITEMS.items():
        lines[label] = first.expenses[item], second.expenses[item]
    for label, (one, other) in lines.items():
        yield _Comparison(f"Table 1, {label}", one.cells, other.cells, _STEADY)
    one, other = (year.expenses["acquisition-and-ancillary"].cells for year in (first, second))
    yield _Comparison("Table 1, acquisition", one, other, _VOLATILE)
    # Planned net revenues may change sign, so only their effect on the total can be tested.
    yield _Comparison("Table 1, total", first.total.cells, second.total.cells, _STEADY)

    one, other = (costs.credits.amounts[year].cells for year in years)
    yield _Comparison("Table 2, a credit", one, other, _VOLATILE)
    # One credit may start or end, but a year with none was probably left empty.
    is_far = _ratio_outside(_ONE_FIFTH, _FIVE_TIMES, allow_zero=False)
    yield _Comparison("Table 2, total", f.SUM(one), f.SUM(other), is_far)
    for added in segments.ADDED_SEGMENTS:
        typed = _typed_numbers(context, "Table 9")
        one, other = (typed[annual_key(added.sales_name, year)] for year in years)
        yield _Comparison(f"Table 9, {added.title} sales", one, other, _STEADY)
    for name, label in _ANNUAL_LABELS.items():
        if context.is_calculated(name):
            continue
        typed = _typed_numbers(context, label.partition(",")[0])
        key = annual_key if annual_key(name, 1) in typed else deduction_key
        one, other = (typed[key(name, year)] for year in years)
        yield _Comparison(label, one, other, _VOLATILE if key is deduction_key else _STEADY)
    typed = _typed_numbers(context, "Table 12")
    revenues = [f"{service}_revenue_kusd" for service in names.RATED_SERVICES]
    one, other = (
        _spanning(*(typed[annual_key(name, year)] for name in revenues)) for year in years
    )
    one.block.may_be_resized = other.block.may_be_resized = True
    yield _Comparison("Table 12, lines 42–50", one, other, _VOLATILE)


def _sales_by_year(
    context: Context, sales: SalesForecast, years: Sequence[int]
) -> Iterator[_Comparison]:
    """Yield comparisons of each month's sales with the same month of another year."""
    first, second = (sales.long_term.monthly[year] for year in years)
    delivery = [sales.demands.delivery[year].totals[ALL_ROWS] for year in years]
    steady = {
        "Table 4, PTP": (first.ptp, second.ptp),
        "Table 4, NT at the system peak": (first.nt_cp.net, second.nt_cp.net),
        "Table 4, NT at the customers' peaks": (first.nt_ncp.net, second.nt_ncp.net),
        "Table 4, Network subtotal": (first.network, second.network),
        "Table 4, Southern Intertie": (first.southern, second.southern),
        "Table 15, total": (delivery[0], delivery[1]),
    }
    for label, (one, other) in steady.items():
        yield _Comparison(label, one.cells, other.cells, _STEADY)
    volatile = {
        "Table 4, FPT-1": (first.fpt1, second.fpt1),
        "Table 4, Montana Intertie": (first.montana, second.montana),
    }
    short_term = _typed_numbers(context, "Table 5")
    for key, one in short_term.items():
        table, year, segment, product = key.split("/")
        if int(year) == years[0]:
            label = f"Table 5, {segment.title()} {product}".replace("-", " ")
            volatile[label] = one, short_term[f"{table}/{years[1]}/{segment}/{product}"]
    for label, (one, other) in volatile.items():
        yield _Comparison(label, one.cells, other.cells, _VOLATILE)


def _costs_on_plant(costs: CostsToRecover) -> Iterator[_Comparison]:
    """Yield comparisons of costs with net plant, which find a slip made in both years."""
    average = costs.requirements.average
    plant = average.plant.cells
    for item, label in _COST_ITEMS.items():
        cost = average.expenses[item].cells
        yield _Comparison(f"Average {label} and net plant", cost, plant, _COST_ON_PLANT)
    planned = average.expenses["planned-net-revenues"].cells
    label = "Average planned net revenues and net plant"
    yield _Comparison(label, planned, plant, _NET_REVENUE_ON_PLANT)


def _fpt_revenue(sales: SalesForecast, design: RateDesign) -> _Comparison:
    """Compare the typed FPT revenue with FPT sales at the current rates."""
    sold, rates = sales.long_term.average, design.comparison.current
    priced = rules.fpt_revenue(sold.fpt1, sold.fpt3, rates)
    typed = f.average_of(design.fpt.current.revenue_by_year.values())
    return _Comparison("Entered revenue and sales × rates ($000)", typed, priced, _FPT_MATCH)


def _contract_revenues(costs: CostsToRecover, settings: SettingCells) -> Iterator[_Comparison]:
    """Compare revenue with costs in the two segments whose revenue is set by contract."""
    adjusted, eastern = costs.adjusted.average, segments.EASTERN_INTERTIE
    revenues = {
        eastern: -(adjusted.tgt_revenue[eastern] + adjusted.im_revenue[eastern]),
        segments.DSI_DELIVERY: -adjusted.credits[segments.DSI_DELIVERY],
    }
    for segment, revenue in revenues.items():
        amounts: list[Expr] = [revenue, costs.requirements.average.total[segment]]
        if segment == eastern:
            amounts = [rules.not_rolled_in(amount, settings.eastern_roll_in) for amount in amounts]
        label = f"{segments.SEGMENTS[segment].title} revenue and costs ($000)"
        yield _Comparison(label, amounts[0], amounts[1], _STEADY)


def _net_plant_credits(context: Context, costs: CostsToRecover) -> Iterator[_Comparison]:
    """Compare each segment's net plant credits with its share by Table 1, to 1% of its costs.

    Ancillary Services is left out. The study gives it 16.58% on 2.9% of the plant, and shares the
    rest among the other segments as Table 1 does.
    """
    credits, average = costs.credits, costs.requirements.average
    ancillary, on_plant = segments.ANCILLARY_SERVICES, credits.is_on_net_plant.cells

    def credited(by_year: list[Expr]) -> Expr:
        return f.SUMPRODUCT(on_plant, f.average_of(by_year))

    years = context.years

    shared = credited([credits.amounts[year].cells for year in years])
    shared -= credited([credits.parts[year][ancillary].cells for year in years])
    plant = average.plant.total - average.plant[ancillary]
    for segment, declared in segments.SEGMENTS.items():
        if segment != ancillary:
            by_factors = credited([credits.parts[year][segment].cells for year in years])
            by_factors = f.described(by_factors, "the segment's net plant credits on Table 2")
            by_plant = shared * f.divide_or_zero(average.plant[segment], plant)
            by_plant = f.described(by_plant, "these segments' credits, allocated by net plant")
            is_apart = _differs_by(f.ABS(average.total[segment]) * _ONE_PERCENT)
            label = f"{declared.title} credits, by the entered factors and by net plant ($000)"
            yield _Comparison(label, by_factors, by_plant, is_apart)


def _add_ancillary_cost_caution(context: Context, costs: CostsToRecover, surplus: Ref) -> None:
    """Add the caution that Table 1's ancillary costs, which set no rate, do not match revenue."""
    requirement = costs.requirements.average.total.total
    is_short = surplus < -requirement * _ONE_PERCENT
    is_over = surplus > requirement * _LARGEST_SURPLUS
    millions = f.ROUND(f.ABS(surplus) / Constant(1000), 1)
    outcome = f.IF(surplus < 0, "not recovered", "over-recovered")
    context.book.cautions.append(
        Caution(
            "Revenue test: the ancillary rates do not match Table 1's ancillary costs",
            f.flag(f.OR(is_short, is_over)),
            "Table 1's ancillary O&M and acquisition costs do not affect any rate. When you change "
            "them, also change SCD's O&M on Table 10.1, lines 2 and 3, or the generation inputs "
            "rates on Table 10.3.",
            f.join("$", millions, " million a year is ", outcome),
        )
    )


def _rate_ranges(run: Sequence[str], *columns: RatesByName) -> Iterator[Ref]:
    """Yield each column's range from the first of these rates through the last."""
    for rates in columns:
        cells = _spanning(*(rates[name] for name in run))
        cells.block.may_be_resized = True
        yield cells


def _proposed_and_current_rates(
    design: RateDesign, settings: SettingCells
) -> Iterator[_Comparison]:
    """Yield comparisons of runs of cost-based rates. A roll-in may lower a rate by any amount."""
    roll_ins = dict.fromkeys(("im", "ie"), settings.eastern_roll_in)
    roll_ins[segments.UTILITY_DELIVERY] = settings.delivery_roll_in
    table_11 = design.comparison
    for roll_in, run in groupby(
        table_11.full_labels, lambda name: roll_ins.get(name.split("/")[0])
    ):
        new, old = _rate_ranges(list(run), table_11.cost_based, table_11.current)
        lowest = _ONE_FIFTH if roll_in is None else rules.not_rolled_in(_ONE_FIFTH, roll_in)
        is_wrong = _ratio_outside(lowest, _FIVE_TIMES, allow_zero=True)
        yield _Comparison(f"{place_of(new)}, proposed and current", new, old, is_wrong)
    current, proposed = (design.generation_inputs[rate_set] for rate_set in names.RATE_SETS)
    new, old = _rate_ranges(list(proposed), proposed, current)
    yield _Comparison("Table 10.3, proposed and current", new, old, _VOLATILE)


def _settled_and_cost_based_rates(table_11: RateComparison) -> Iterator[_Comparison]:
    """Yield comparisons of runs of settled rates. Either rate at 0 is a mismatch, unless both."""
    is_outside = _ratio_outside(_ONE_FIFTH, _FIVE_TIMES, allow_zero=False)

    def is_wrong(settled: Expr, at_cost: Expr) -> list[Expr]:
        return [*is_outside(settled, at_cost), settled.differs_from("")]

    for is_entered, run in groupby(table_11.full_labels, lambda name: name in names.CURRENT_RATES):
        if is_entered:
            settled, at_cost = _rate_ranges(list(run), table_11.settled, table_11.cost_based)
            label = f"{place_of(settled)}, settled and cost-based"
            yield _Comparison(label, settled, at_cost, is_wrong)


def _add_fpt_settlement_caution(context: Context, table_11: RateComparison) -> None:
    """Add the caution that revenue and bills would rest on different FPT settlements."""
    mismatches = []
    for schedule in ("fpt1", "fpt3"):
        (parts,) = _rate_ranges([f"{schedule}/{part}" for part in FPT_COMPONENTS], table_11.settled)
        has_average = f.COUNT(table_11.settled[f"{schedule}/average"])
        mismatches.append(f.flag(f.SIGN(f.COUNT(parts)).differs_from(has_average)))
    context.book.caution(
        "Table 11: an FPT schedule has settled components or a settled average rate, but not both",
        f.add_all(mismatches),
        "Revenue and customer charges use only the average rate, and linked bills use only the "
        "components. Enter both.",
    )
