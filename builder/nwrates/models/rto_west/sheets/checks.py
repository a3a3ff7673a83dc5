"""The checks and cautions that span several sheets. They affect no result."""

from nwrates.models.rto_west.inputs.tables import NO_REQUIREMENT
from nwrates.models.rto_west.sheets.calculations import CostAllocations, RecoveryPool
from nwrates.models.rto_west.sheets.context import FOR_CHECKS, Context
from nwrates.models.rto_west.sheets.data import DataSheets
from nwrates.models.rto_west.sheets.summary import AfterRtoWest, BalanceTotals, BeforeRtoWest
from nwrates.models.shared.units import FLAG
from nwrates.sheets.blocks import Ref
from nwrates.sheets.book import TYPED_OVER, Book, Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.units import COUNT

# The published revenue requirements per kW span a factor of 7, and a slip in the unit gives 1,000.
_FAR_FACTOR = Constant(10)
# Below every published credit but NWPP's, and above any of them typed in thousands.
_LEAST_CREDIT_SHARE = Constant(0.0003)
_LEAST_SHARE_OF_TOTAL = Constant(0.001)


def check_balances(
    book: Book,
    before: BeforeRtoWest,
    after: AfterRtoWest,
    totals: BalanceTotals,
    pool: RecoveryPool,
) -> None:
    """Check that the Summary balances, and add the caution for a negative company rate."""
    book.check_equal(
        "Summary, line 100: the pre-RTO West and post-RTO West totals must be equal",
        totals.post,
        totals.pre,
        f"Fix any other failed check first. {TYPED_OVER}",
    )
    for term, lines in (("long-term", before.long_term), ("short-term", before.short_term)):
        claim = f"Summary: {term} payments must equal {term} receipts"
        book.check_zero(claim, lines.net_transfers, TYPED_OVER)
    book.check_zero(
        "Summary, line 67: the whole Replacement Revenue Pool must be allocated",
        pool.collected + after.pool_allocation.total,
        "The pool is allocated in proportion to short-term revenue and expired contracts. Enter "
        "those amounts, or clear Calc 2, line 4.",
    )
    book.caution(
        "Summary, line 72: a Company Rate is negative",
        f.count_where(after.access_charge.rate.cells < 0),
        "The utility's credits exceed its revenue requirement. Check that every amount is in "
        "dollars.",
    )


def check_utility_names(context: Context) -> None:
    """Check the utilities' names and headings. Call it last, when every sheet has its headings."""
    names = context.names
    faults = f.IF(names.equals(""), 1, f.count_where(names.cells.equals(names)) - 1)
    faults = f.described(
        faults, "number of other utilities on {0} with this name; 1 if the name is blank", names
    )
    context.book.check_none(
        "Data 1: every utility must have a unique name",
        context.data_1.line(28, "Name missing or repeated", faults, COUNT).total,
        "Give each utility a different name on Data 1.",
    )
    for sheet, changed in context.changed_headings.items():
        context.book.check_none(
            f"{sheet}: column headings must match the utilities on Data 1, in order",
            f.add_all(changed),
            "A heading was typed over. Restore the heading, and enter each amount in its own "
            "utility's column.",
        )


def check_loads(context: Context, data: DataSheets, expired: Ref) -> None:
    """Check that each utility has both load and a revenue requirement, or has nothing at all."""
    table, book = context.data_4, context.book
    gross, credits, transfers, load = data.gross, data.credits, data.transfers, data.load
    table.heading(17, FOR_CHECKS)

    amounts = [gross, credits.third_party, credits.total_lost, expired]
    amounts += [credits.long_term_merchant, credits.short_term_merchant]
    for payments in transfers.values():
        amounts += [payments.paid, payments.received]
    is_stranded = f.flag(f.AND(load.equals(0), f.SUM(*amounts) > 0))
    is_stranded = f.described(is_stranded, "1 if {0} is 0 but the utility has dollar amounts", load)
    stranded = table.line(18, "Dollar amounts but no load", is_stranded, FLAG)
    book.check_none(
        "Data 4, line 14: every utility with revenue or payments must have load",
        stranded.total,
        f.join(
            _first_name(context, stranded),
            " has no load. Enter it, or clear all the utility's amounts on Data 1, Data 2, Data 3 "
            "and Calc 3.",
        ),
    )

    is_missing = NO_REQUIREMENT.is_broken({"load_mw": load, "gross_revenue_requirement_usd": gross})
    is_missing = f.described(
        f.flag(is_missing), "1 if {0} is above 0 and {1} is blank", load, gross
    )
    missing = table.line(19, NO_REQUIREMENT.problem, is_missing, FLAG)
    book.check_none(
        "Data 1, line 24: every utility with load must have a revenue requirement",
        missing.total,
        f.join(
            _first_name(context, missing),
            f" has no revenue requirement. Enter the amount. {NO_REQUIREMENT.advice}",
        ),
    )
    book.check_none(
        "Data 4, line 14: at least one utility must have load",
        f.flag(load.total.equals(0)),
        "Enter the loads. The Grid Management Charge is allocated in proportion to load.",
    )


def _first_name(context: Context, flags: Ref) -> Expr:
    """Return a formula for the name of the first utility whose flag is 1."""
    name = f.INDEX(context.names.cells, f.MATCH(Constant(1), flags.cells))
    return f.IF(flags.total > 0, name, "A utility")


def compare_utility_inputs(
    context: Context, data: DataSheets, expired: Ref, before: BeforeRtoWest
) -> None:
    """Add the cautions about one utility's amounts. Each names the first utility that it finds."""

    def caution(subject: str, advice: str, *conditions: Expr) -> None:
        name = f.INDEX(context.names.cells, f.first_where(*conditions))
        context.book.cautions.append(Caution(subject, f.count_where(*conditions), advice, name))

    gross, load = data.gross.cells, data.load.cells
    credits, transfers = data.credits, data.transfers
    # Medians, so that the one wrong utility does not make the others look wrong.
    typical = load * f.call("MEDIAN", gross)
    own = gross * f.call("MEDIAN", load)
    caution(
        "Data 1 and Data 4: a utility's revenue requirement per kW is more than 10 times the "
        "median, or less than 10% of it",
        "Check that the revenue requirement is in dollars and the load is in MW.",
        (own - typical * _FAR_FACTOR) * (own * _FAR_FACTOR - typical) > 0,
        gross * load > 0,
    )
    for line, credit in (
        (10, credits.third_party),
        (21, credits.lost),
        (27, credits.long_term_merchant),
        (29, credits.short_term_merchant),
    ):
        caution(
            f"Data 2, line {line}: a credit is under 0.03% of the utility's revenue requirement",
            "Check that the credit is in dollars, not thousands of dollars.",
            credit.cells > 0,
            credit.cells < gross * _LEAST_CREDIT_SHARE,
        )
    long_term = (credits.third_party, credits.long_term_merchant, transfers["long-term"].received)
    caution(
        "Calc 3: a utility's expired contracts exceed all its long-term revenue",
        "Expired contracts are part of the long-term revenue on Data 2 and Data 3. Check the "
        "amounts, and that each is entered under the utility that loses the revenue.",
        expired.cells > f.add_all(revenue.cells for revenue in long_term),
    )
    # A slip in a short-term amount shows here, and in no company rate.
    caution(
        "Summary, line 45: a utility's credits and receipts exceed its costs",
        "Check the utility's amounts on Data 1, Data 2 and Data 3 for extra or missing zeros.",
        before.net.cost.cells < 0,
    )


def compare_settings(
    context: Context,
    before: BeforeRtoWest,
    pool: RecoveryPool,
    allocations: CostAllocations,
    exports: Ref,
) -> None:
    """Add the cautions about amounts that apply to all the utilities."""

    def caution(subject: str, advice: str, amount: Ref, low: Expr, high: Expr) -> None:
        is_odd = f.AND(amount > 0, f.OR(amount < low, amount > high))
        context.book.caution(subject, f.flag(is_odd), advice)

    gross, load, target = before.gross.total, before.load.total, pool.target.total
    caution(
        "Calc 1, line 7: the operating cost is over 100% or under 0.1% of the total revenue "
        "requirement",
        "Check that the operating cost and the revenue requirements on Data 1 are all in dollars.",
        allocations.operating_cost,
        gross * _LEAST_SHARE_OF_TOTAL,
        gross,
    )
    context.book.caution(
        "Data 2, line 34: the excess FTO revenue exceeds the operating cost",
        f.flag(allocations.net_operating_cost < 0),
        "The Grid Management Charge is therefore negative. Check the FTO revenue, and the "
        "operating cost on Calc 1, line 7.",
    )
    caution(
        "Calc 2, line 4: the pool is more than 10 times the Revenue Recovery Target, or less than "
        "10% of it",
        "Check that the amount is in dollars, or clear the cell to use the Data 5 total.",
        pool.override,
        target / _FAR_FACTOR,
        target * _FAR_FACTOR,
    )
    caution(
        "Access Fee, line 7: exports are more than 10 times the total load, or less than 0.1% of "
        "it",
        "Check that the exports and the loads on Data 4 are all in MW.",
        exports,
        load * _LEAST_SHARE_OF_TOTAL,
        load * _FAR_FACTOR,
    )
