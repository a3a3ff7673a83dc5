"""Tables 16.1 and 16.2: transmission credits and interest (§2.6.1). They do not affect any rate."""

from nwrates.models.bp18.inputs.tables import TransmissionCredit
from nwrates.models.bp18.names import CURRENT, FY, PRIOR_YEAR, PROPOSED, year_columns
from nwrates.models.bp18.sheets.context import Context, ListedRows, lines_of_list
from nwrates.models.shared.units import KUSD
from nwrates.sheets.blocks import Axis, Ref, Rows
from nwrates.sheets.book import Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.styles import Look
from nwrates.sheets.tables.printed_table import PrintedTable, check_no_duplicates

_NETWORK_LINES, _COI_LINES = range(2, 24), range(24, 34)
_SPARE_ROWS = 2
_RATE_TOLERANCE_PERCENT = 20  # the table itself notes any difference, which a what-if would cause


def add_tables_16(context: Context, proposed_ptp_rate: Ref) -> None:
    _add_table(context, "Table 16.1", CURRENT)
    _compare_ptp_rates(context, _add_table(context, "Table 16.2", PROPOSED), proposed_ptp_rate)


def _compare_ptp_rates(context: Context, table: PrintedTable, proposed: Ref) -> None:
    """Say so if the proposed rate is not the one behind Table 16.2, which cannot be recalculated.

    A credit follows the rate until the customer's balance is used up, which the study omits.
    """
    table.plan("gap", "assumed rate", "notice")
    assumed = context.setting_line(table.column("B", KUSD), "assumed rate", "credits_ptp_rate")
    rates = f.join("This table assumes a PTP rate of ", assumed, ", but ", proposed, " is proposed")
    notice = f.IF(f.OR(assumed.equals(""), assumed.equals(proposed)), "", f.join(rates, "."))
    table.sheet.text(table.row_of("notice"), table.label_column, notice, Look.ALERT)
    is_far = f.ABS(proposed - assumed) > assumed * Constant(_RATE_TOLERANCE_PERCENT / 100)
    context.book.cautions.append(
        Caution(
            f"Table 16.2: the proposed PTP rate is over {_RATE_TOLERANCE_PERCENT}% from the rate "
            "that the credits assume",
            f.flag(f.AND(assumed > 0, is_far)),
            "The credits are inputs, and affect no rate. Update them and the assumed rate at the "
            "bottom of Table 16.2, or clear that rate if you do not use the table.",
            first=rates,
            is_lasting=True,
        )
    )


def _add_table(context: Context, name: str, rate_set: str) -> PrintedTable:
    remark = "$000. The sales forecast already includes these amounts; they affect no rate."
    years = (PRIOR_YEAR, *context.years)
    credit_titles = [f"{FY[year]} Forecasted Credit" for year in years]
    interest_titles = [f"{FY[year]} Forecasted Interest" for year in years]
    titles = ["Request", *credit_titles, *interest_titles]
    table = context.table(name, titles, remark, widths=(20, 18))
    table.sheet.last_printed_column = table.source_column - 1  # so that it fits one portrait page
    columns = year_columns("credit_{}_kusd", years) + year_columns("interest_{}_kusd", years)
    across = Axis("credit amount", tuple(columns))
    amounts = table.column("B", KUSD, across=across)

    def add_requests(project: str, printed: range) -> tuple[Ref, Expr]:
        """Add a project's requests. Return their names, and the formula for their total."""
        all_rows = context.case.transmission_credits
        rows = [row for row in all_rows if row.rates == rate_set and row.project == project]
        length = max(len(printed), len(rows) + _SPARE_ROWS)
        axis = Axis.numbered(f"{rate_set} {project} request", length, Rows.GROWING_INSIDE)
        listed = ListedRows(TransmissionCredit, rows, axis)
        key = f"{TransmissionCredit.table.name}/{rate_set}/{project}"
        table.plan(lines_of_list(printed, length))
        typed_names = listed.cells(f"{key}/request", ["request"])
        names = table.row_labels(printed[0], typed_names, axis, "Request")
        cells = listed.cells(key, across.members)
        values = amounts.line(printed[0], "Credits and interest", cells, down=axis)
        return names, f.SUM(values.over(axis))

    network_names, network_total = add_requests("network", _NETWORK_LINES)
    coi_names, coi_total = add_requests("coi", _COI_LINES)
    table.plan(range(34, 37))
    network = amounts.line(34, "Total Network", network_total)
    coi = amounts.line(35, "Total COI", coi_total)
    amounts.line(36, "Total", network + coi, bold=True)

    check_no_duplicates(
        context.book, table, network_names, "Other requests with this name", coi_names
    )
    return table
