"""What each row of Tables 13 to 15 pays in a year, and the sum for each customer."""

from collections.abc import Iterable
from typing import NamedTuple

from nwrates.models.bp18.case import Case
from nwrates.models.bp18.context import Context
from nwrates.models.bp18.demands import DemandList, DemandLists
from nwrates.models.bp18.determinants import AllInRates
from nwrates.models.bp18.names import CURRENT, NOT_ITEMISED, PROPOSED, RATE_SETS
from nwrates.models.bp18.rate_design import RateDesign
from nwrates.models.shared.rate_period import YEARS
from nwrates.models.shared.units import MONTHS_PER_YEAR, NUMBER
from nwrates.sheets.blocks import Axis, Ref, Rows
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula import lookups
from nwrates.sheets.formula.expressions import Constant, Expr, Operation, as_expr
from nwrates.sheets.styles import Look
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import TEXT, Unit, percent

CUSTOMERS_SHOWN_KEY = "customer_impact/customer"

_SPARE_ROWS, _FOUND_ROWS = 10, 5
_WORKINGS_COLUMN = 12  # beyond the eight columns of figures, and Row
_FINE_KUSD = Unit("$000", 1)


class _RowCharges(NamedTuple):
    """Ranges down one list."""

    payers: Ref  # see `_payers`
    charges: Ref


def customer_impact(
    context: Context, demands: DemandLists, design: RateDesign, all_in: AllInRates
) -> None:
    remark = (
        "$000 a year, for the rows of Tables 13 to 15 that bear each name. Few are whole bills."
    )
    sheet = context.titled_sheet("Customer impact", remark)
    sheet.frozen_rows, sheet.frozen_columns, sheet.portrait = 5, 1, True
    sheet.how_to_add = "A new name appears at the foot; type it in a spare row to list it."
    names = _named_customers(context.case)
    axis = Axis.numbered("customer", len(names) + _SPARE_ROWS, Rows.GROWING)
    listed = Listing(sheet, axis, line=4, key="customer_impact")
    customer = listed.names("Customer", "customer", names, width=30)
    listed.caption("Customers above")

    lists_by_year = {
        year: {
            "ptp/long_term": demands.contracts[year],
            "nt": demands.system_peak[year],
            "utility_delivery": demands.delivery[year],
        }
        for year in YEARS
    }
    payers = {
        (year, rate): _payers(rows, customer)
        for year, lists in lists_by_year.items()
        for rate, rows in lists.items()
    }
    found = Listing(sheet, Axis.numbered("new name", _FOUND_ROWS), listed.next_line + 2)
    found.explained = False
    new_name = _new_names(found, list(payers.values()))
    found.caption("Named, but not shown above")

    for year, lists in lists_by_year.items():
        sheet.text(3, listed.next_column, f.join("FY ", context.fiscal_years[year]), Look.HEADING)
        paid: dict[str, tuple[Ref, Ref]] = {}
        for rate_set in RATE_SETS:
            rates = design.rates(rate_set)
            charges = [
                _RowCharges(payers[year, rate], _charges(rows, rates[rate], all_in, rate_set))
                for rate, rows in lists.items()
            ]
            label = f"At {rate_set} rates"
            # Its position in its own range, which starts with the opening row.
            position = listed.row_number + 1
            paid[rate_set] = (
                listed.column(label, f.unless_blank(customer, _sum(charges, position)), _FINE_KUSD),
                found.column(label, f.unless_blank(new_name, _sum(charges, new_name)), _FINE_KUSD),
            )
            _put_rest(listed, found, charges, *paid[rate_set])
        for listing, proposed, current in zip(
            (listed, found), paid[PROPOSED], paid[CURRENT], strict=True
        ):
            listing.column("Change", proposed - current, _FINE_KUSD, bold=True)
            listing.column("Percent change", f.change(proposed, current), percent(1))
    _caution_of_more(context, new_name)


def _payers(rows: DemandList, listed: Ref) -> Ref:
    """A new column: where Customer impact lists the row's customer, or else its name."""
    name = f.trimmed(rows.columns["customer"])
    position = lookups.first_where(listed.cells.equals(name))
    is_nobody = f.any_of(name.equals(""), name.equals(NOT_ITEMISED))
    payer = f.call("IF", is_nobody, 0, f.call("IF", f.is_number(position), position, name))
    payer = f.worded(
        payer, "the position of {0} in {1}; the name if it is not there", name, listed.cells
    )
    return rows.listing.column("On Customer impact", payer, NUMBER).cells


def _is_new(payers: Ref) -> Expr:
    return Operation(">", payers, Constant(""))  # only text compares so


def _other_names(payers: Ref, names: Iterable[Ref]) -> list[Expr]:
    return [_is_new(payers), *(Operation("<>", payers, name) for name in names)]


def _new_names(found: Listing, payers: list[Ref]) -> Ref:
    """Each row takes the first name that is neither listed nor in a row above it."""
    sheet = found.sheet
    names = found.ahead(0, "New name", TEXT)
    firsts = []
    for row, line in enumerate(range(found.first_line, found.next_line)):
        above = [names.pick(found.axis, earlier) for earlier in range(row)]
        so_far: Expr = as_expr("")
        for column, cells in enumerate(payers, start=_WORKINGS_COLUMN):
            position = lookups.first_where(*_other_names(cells, above))
            name = f.if_(f.is_number(position), f.text_of(lookups.item(cells, position)), "")
            if column > _WORKINGS_COLUMN:
                name = f.if_(so_far.equals(""), name, so_far)
            so_far = sheet.put(line, column, name, Look.FINE_PRINT, TEXT, "First new name so far")
        firsts.append(so_far)
    title = "Workings: the first new name, list by list"
    sheet.text(found.line, _WORKINGS_COLUMN, title, Look.CAPTION_LEFT, merged_columns=len(payers))
    return found.by_row("Not listed above", firsts, TEXT)


def _charges(rows: DemandList, base_rate: Ref, all_in: AllInRates, rate_set: str) -> Ref:
    """A new column of the list. Where it has products, the base rate is the one discounted."""
    rate: Expr = base_rate
    if rows.distance_discount is not None:
        undiscounted = all_in.of_product(rows.columns["product"], rate_set)
        rate = undiscounted - rows.distance_discount * base_rate
    label = f"Annual charge at {rate_set} rates"
    return rows.listing.column(label, rows.annual_mw * MONTHS_PER_YEAR * rate, _FINE_KUSD).cells


def _sum(lists: list[_RowCharges], payer: Expr) -> Expr:
    return f.added(f.sum_where(it.charges, Operation("=", it.payers, payer)) for it in lists)


def _put_rest(
    listed: Listing, found: Listing, lists: list[_RowCharges], by_listed: Ref, by_found: Ref
) -> None:
    named = f.added(f.sum_where(it.charges, it.payers > 0) for it in lists)  # text is above 0
    rest = f.rounded(named - listed.total(by_listed) - f.total(by_found.cells), 3)
    found.under(by_found, "not shown", rest)


def _caution_of_more(context: Context, new_names: Ref) -> None:
    (axis,) = new_names.axes
    context.book.caution(
        f"Customer impact: its {len(axis)} rows for new names are full, so others may be left out",
        f.flag(new_names[axis.members[-1]].differs_from("")),
        "Type those names in spare rows of its list.",
    )


def _named_customers(case: Case) -> list[str]:
    rows = (*case.delivery, *case.system_peak, *case.contracts)
    spellings = {row.customer.casefold(): row.customer for row in rows}
    spellings.pop(NOT_ITEMISED.casefold(), None)
    return [spellings[name] for name in sorted(spellings)]
