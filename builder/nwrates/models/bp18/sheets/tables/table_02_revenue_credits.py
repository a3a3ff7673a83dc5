"""Table 2: the revenue credits, and how each is divided among the segments (§3.1)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from nwrates.models.bp18.inputs.tables import SHARE_TOLERANCE, RevenueCredit
from nwrates.models.bp18.names import FY, NET_PLANT_BASIS, PRIOR_YEAR, year_columns
from nwrates.models.bp18.segments import SEGMENTS_ON_TABLE_2
from nwrates.models.bp18.sheets.context import DASHED_KUSD, Context, ListedRows, lines_of_list
from nwrates.models.bp18.sheets.line_numbers import EachYear, Lines, in_year
from nwrates.models.shared.input_lists import listing_on
from nwrates.models.shared.units import FLAG, KUSD, NUMBER
from nwrates.sheets.blocks import Axis, Ref, Rows
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Look, Role
from nwrates.sheets.tables.listing import Across, Listing
from nwrates.sheets.tables.matching import KEY_LABEL, NamedRows, key_cells, keys_for
from nwrates.sheets.tables.printed_table import LETTERS_ROW, Line, PrintedTable, check_no_duplicates
from nwrates.sheets.units import COUNT, TEXT, percent

_PRINTED_CREDITS, _SPARE_ROWS = 28, 4
_KEY = RevenueCredit.table.name
_GROWTH = replace(percent(1), dash_for_zero=True)
_CREDITED_SEGMENTS = Axis("credited segment", tuple(each.key for each in SEGMENTS_ON_TABLE_2))
_SEGMENT_TITLES = [segment.label for segment in SEGMENTS_ON_TABLE_2]


@dataclass(frozen=True)
class SegmentedCredits:
    """The cells of Table 2 that other sheets use."""

    axis: Axis
    names: Ref
    amounts: dict[int, Ref]  # by year, down the credits
    by_segment: dict[int, Ref]  # by year, across the segments
    parts: dict[int, Ref]  # by year, down the credits and across the segments
    is_on_net_plant: Ref  # down the credits: 1 if that is the basis of its factors


class _Shares(NamedTuple):
    """Each credit's segmentation factors. All are 0 for a credit that has no line of factors."""

    by_segment: Ref  # across the segments
    total: Ref
    is_on_net_plant: Ref


class PlantFactors(NamedTuple):
    """Table 1's shares of net plant, and the condition that they replace the entered factors."""

    shares: Ref  # across the segments
    are_used: Expr


def credit_lines(first_line: int, credits: Axis) -> list[Line]:
    """Return the line numbers of a section that has a line for each credit."""
    return lines_of_list(range(first_line, first_line + _PRINTED_CREDITS), len(credits))


def add_table_2(context: Context, plant: PlantFactors) -> SegmentedCredits:
    """Add Table 2: the credits, their segmentation factors, and each year's amount by segment."""
    rows = context.case.credits
    axis = Axis.numbered("credit", max(_PRINTED_CREDITS, len(rows) + _SPARE_ROWS), Rows.SORTABLE)
    listed = ListedRows(RevenueCredit, rows, axis)
    table = _start_table(context, axis)

    credit_names = table.row_labels(1, listed.cells(f"{_KEY}/credit", ["credit"]), axis, "Credit")
    amounts = _add_amounts(context, table, listed)
    check_no_duplicates(context.book, table, credit_names, "Other credits with this name")

    table.header("factors", ["Credit Segmentation Factors", "Basis", "Total", *_SEGMENT_TITLES])
    shares = _add_shares(context, table, listed, credit_names, plant)
    _check_shares(context, shares, amounts)

    by_segment, parts = {}, {}
    credited = table.column("B", KUSD, across=_CREDITED_SEGMENTS)
    for year in context.years:
        first_line, subtotal_line = in_year(57, year), in_year(85, year)
        table.header(in_year("year", year), [f"{FY[year]} Revenue", *_SEGMENT_TITLES])
        table.row_labels(first_line, f.text_of(credit_names), axis)
        credit = amounts[year] * shares.by_segment
        parts[year] = credited.line(first_line, "Credit", credit, down=axis)
        subtotal = f.SUM(parts[year].over(axis))
        by_segment[year] = credited.line(subtotal_line, f"Subtotal {FY[year]}", subtotal, bold=True)
    return SegmentedCredits(axis, credit_names, amounts, by_segment, parts, shares.is_on_net_plant)


def _start_table(context: Context, credits: Axis) -> PrintedTable:
    remark = "$000. Average is over the rate period, and Growth is from column (B) to the average."
    titles = ["Transmission Revenue Credit", FY[PRIOR_YEAR], *context.year_titles]
    titles += ["Average", "Growth", KEY_LABEL]
    titles += [""] * (len(_SEGMENT_TITLES) + 3 - len(titles))  # the factors run further right
    lines: Lines = [
        *lines_of_list([*range(1, 22), "21b", *range(22, 28)], len(credits)),
        *(28, "gap", "factors", *credit_lines(29, credits)),
        EachYear(["gap above a year", "year", *credit_lines(57, credits), 85]),
    ]
    table = context.table("Table 2", titles, remark, lines=lines, widths=(34, 70))
    table.sheet.frozen_rows = LETTERS_ROW
    table.sheet.how_to_add = "Enter a new credit on a blank line and its factors after line 56."
    headers = ["factors", *(in_year("year", year) for year in context.years)]
    table.sheet.page_breaks += map(table.row_of, headers)
    return table


def _add_amounts(context: Context, table: PrintedTable, listed: ListedRows) -> dict[int, Ref]:
    """Add lines 1 to 28, and return the credits' amounts by year."""
    years = Axis("credit year", tuple(year_columns("{}_kusd", (PRIOR_YEAR, *context.years))))
    by_year = table.column("B", KUSD, across=years)
    averages = table.column(by_year.value_column + len(years), DASHED_KUSD)
    growths = table.column(averages.value_column + 1, _GROWTH)

    def compare_years(line: int, revenue: Ref, *, bold: bool) -> None:
        down = revenue.block.down
        average = context.average(lambda year: revenue[f"year_{year}_kusd"])
        average = averages.line(line, "Average", average, down=down, bold=bold, cited=False)
        growth = f.relative_change(average, revenue["prior_year_kusd"])
        growths.line(line, "Growth", growth, down=down, bold=bold, cited=False)

    cells = listed.cells(_KEY, years.members)
    amounts = by_year.line(1, "Revenue credits", cells, down=listed.axis)
    total = by_year.line(28, "Total", f.SUM(amounts.over(listed.axis)), bold=True)
    compare_years(1, amounts, bold=False)
    compare_years(28, total, bold=True)
    return {year: amounts[f"year_{year}_kusd"] for year in context.years}


def _add_shares(
    context: Context,
    table: PrintedTable,
    listed: ListedRows,
    credit_names: Ref,
    plant: PlantFactors,
) -> _Shares:
    """Add the lines of factors, and the sheet that finds each credit's line by name.

    The credits and the factors are separate lists, so a user may sort either one.
    """
    keys = keys_for([row.credit for row in context.case.credits], len(listed.axis))
    corner = table.row_of(1), table.column_at("E") + len(context.years)
    cells = key_cells(f"{_KEY}/key", keys)
    credit_keys = table.sheet.put(
        *corner, cells, Look.INPUT_FINE_PRINT, TEXT, KEY_LABEL, down=listed.axis
    )
    lines = Axis.numbered("line of factors", len(keys), Rows.SORTABLE)
    factor_names = table.row_labels(29, key_cells(f"{_KEY}/factors_of", keys), lines, "Credit")
    basis, typed, typed_total = _add_typed_factors(table, replace(listed, axis=lines))

    remark = "Finds each revenue credit's line of segmentation factors on Table 2, by name."
    sheet = context.book.sheet(
        "Credit lookup", Role.CALCULATION, "Revenue Credits Matched to Their Factors", remark
    )
    matching = listing_on(sheet, listed.axis, opening_row=True)
    credits = NamedRows(credit_names, credit_keys, matching)
    factor_lines = Listing(sheet, lines, matching.next_line + 2)
    name = factor_lines.column("Credit name in the factor table", f.text_of(factor_names), TEXT)
    owner = credits.owner_of(name, basis, typed.over(_CREDITED_SEGMENTS))
    owner = factor_lines.column("Row number in the credit list", owner, NUMBER)
    others = f.IF(owner > 0, f.count_where(owner.cells.equals(owner)) - 1, 0)
    others = f.described(others, "number of other lines that have the same {0}", owner)
    others = factor_lines.column("Other lines for the same credit", others, COUNT)
    context.book.check_none(
        "Table 2: a credit must have only one line of segmentation factors",
        f.SUM(others.cells),
        "Clear the extra line.",
    )
    context.book.caution(
        "Table 2: a line of segmentation factors does not match any credit's name",
        f.count_where(owner.cells.equals(0), typed_total.cells > 0),
        "These factors are not used. Correct the name, or clear the factors.",
    )

    position = credits.positions_in(owner, "Row number in the factor table", if_absent=0)

    def look_up(factors: Ref) -> Expr:
        return f.described(
            f.IF(position > 0, factors.located(position), 0),
            "this credit's entry in {0}",
            factors.cells,
        )

    is_net_plant = f.flag(f.TRIM(basis.located(position)).equals(NET_PLANT_BASIS))
    on_net_plant = f.IF(position > 0, is_net_plant, 0)
    on_net_plant = f.described(
        on_net_plant, f"1 if the credit's basis in {{0}} is {NET_PLANT_BASIS}", basis.cells
    )
    on_net_plant = matching.column("Basis is net plant", on_net_plant, FLAG, helper=True)
    from_table_1 = f.IF(plant.are_used, on_net_plant, 0)
    from_table_1 = matching.column(
        "Takes its factors from Table 1", from_table_1, FLAG, helper=True
    )
    from_table_1 = from_table_1.equals(1)
    total = f.IF(from_table_1, f.SUM(plant.shares.cells), look_up(typed_total))
    entered, by_plant = look_up(typed), plant.shares.on(_CREDITED_SEGMENTS)
    wording = "{0}, or {1} for net plant if Settings says so"
    shares = f.described(f.IF(from_table_1, by_plant, entered), wording, entered, by_plant)
    notice = f.IF(plant.are_used, "The net plant lines use Table 1, not these factors.", "")
    table.sheet.text(table.row_of("gap"), table.label_column, notice, Look.ALERT)
    total = matching.column("Total of the factors", total, percent(2), width=8)
    titles = Across(_CREDITED_SEGMENTS, [segment.title for segment in SEGMENTS_ON_TABLE_2])
    shares = matching.column("Factor in use", shares, percent(2), across=titles, width=8)
    sheet.widths |= dict.fromkeys((2, 3, 4), 9)  # so that it prints one page wide
    return _Shares(shares, total, on_net_plant)


def _add_typed_factors(table: PrintedTable, listed: ListedRows) -> tuple[Ref, Ref, Ref]:
    """Add the typed factors. Return each line's basis, its share by segment, and their total."""
    cells = listed.cells(f"{_KEY}/basis", ["basis"])
    basis = table.column("B", TEXT).line(29, "Basis", cells, down=listed.axis, cited=False)
    columns = [f"{segment}_share" for segment in _CREDITED_SEGMENTS.members]
    shares = table.column("D", percent(2), across=_CREDITED_SEGMENTS).line(
        29, "Segmentation factors", listed.cells(f"{_KEY}/share", columns), down=listed.axis
    )
    totals = table.column("C", replace(percent(2), dash_for_zero=True))
    total = totals.line(29, "Total", f.SUM(shares.over(_CREDITED_SEGMENTS)), down=listed.axis)
    return basis, shares, total


def _check_shares(context: Context, shares: _Shares, amounts: dict[int, Ref]) -> None:
    """Add the check that the factors of each credit that has revenue add up to 100%."""
    # Squares stand in for ABS, which cannot be applied to a range.
    gap, tolerance = shares.total.cells - 1, Constant(SHARE_TOLERANCE)
    has_revenue = f.add_all(amount.cells * amount.cells for amount in amounts.values()) > 0
    context.book.check_none(
        "Table 2: each credit's segmentation factors must add up to 100%",
        f.count_where(gap * gap > tolerance * tolerance, has_revenue),
        "Complete the segmentation factors on the line that has the credit's name.",
    )
