"""A utility keeps one workbook all year: the blank, filled month by month in LibreOffice."""

from collections import defaultdict
from datetime import date

import pytest
from openpyxl.utils import coordinate_to_tuple
from openpyxl.utils.datetime import to_excel

import nwrates
from tests.as_used.office import needs_uno
from tests.as_used.trial import copy_without_print_titles
from tests.made_up_year import DISPUTED_MONTH, MONTHS, made_up_year
from tests.models.utility_bill.cases import MODEL
from tests.models.utility_bill.meters import entries_in, numbered
from tests.reference import utility_bill as reference
from tests.reference.common import month_name
from tests.support import SHORT_BLANK

pytestmark = needs_uno

MOST_TYPED = 24  # in a later month whose invoices agree
# A dispute adds the two invoices' numbers and dates, and two lines' quantities and rates.
TYPED_FOR_THE_DISPUTE = 8


def entries_by_month(tables):
    """Return {month's number: {key: value}}, in the order in which an analyst would have them.

    The first month also takes the year's values and last year's totals. An invoice's number and
    date are entered only to dispute it. A month's rates and CDQ are entered with that month.
    """
    tables = tables | {
        "invoice_numbers": [it for it in tables["invoice_numbers"] if it["month"] == DISPUTED_MONTH]
    }
    by_month = defaultdict(dict)
    for month, key, value in entries_in(tables):
        by_month[1 if month is None or key.startswith("last_year/") else month][key] = value
    return dict(sorted(by_month.items()))


def steps_for(entries, cells):
    """Return the steps that paste each of the meter's columns, and those that type the rest."""
    columns, typed = defaultdict(dict), []
    for key, value in entries.items():
        sheet, (row, column) = cells[key].sheet, coordinate_to_tuple(cells[key].cell)
        entered = to_excel(value) if isinstance(value, date) else value
        if key.startswith("load/"):
            columns[sheet, column][row] = entered
        else:
            typed.append((sheet, "type", row, column, entered))
    pasted = [
        (sheet, "paste", min(rows), column, list(rows.values()))
        for (sheet, column), rows in columns.items()
    ]
    return pasted, typed


def assert_same_bills(values, wanted):
    assert (values["checks/failing"], values["checks/cautions"]) == (0, 0)
    assert {key: values[key] for key in wanted} == pytest.approx(wanted, abs=0.001, rel=0)


@pytest.mark.parametrize("months", [2, 12])  # the clocks go back in the second month
@pytest.mark.thorough
def test_the_blank_is_filled_month_by_month(office, built, months, tmp_path):
    blank = built(f"{MODEL}-blank" if months == 12 else SHORT_BLANK)
    cells = {it.key: it for it in nwrates.list_inputs(blank)}
    path, year = tmp_path / "month-0.xlsx", made_up_year(months=months)
    copy_without_print_titles(blank, path)

    for month, entries in entries_by_month(year).items():
        pasted, typed = steps_for(entries, cells)
        saved = tmp_path / f"month-{month}.xlsx"
        seen = office.edit(path, [*pasted, *typed], save_as=saved, look_at="About")
        wanted = reference.bill(made_up_year(month, months))
        assert seen.is_green, seen.status
        assert seen.results["all/months_billed"] == month
        assert_same_bills(seen.results, numbered(wanted, year))
        assert len(pasted) == 5  # the times, three points and the check meter
        if month > 1:
            is_disputed = month_name(MONTHS[month - 1]) == DISPUTED_MONTH
            assert len(typed) <= MOST_TYPED + TYPED_FOR_THE_DISPUTE * is_disputed
        path = saved

    assert nwrates.extract(path, tmp_path / "files").warnings == ()
    rebuilt = nwrates.build(MODEL, inputs=tmp_path / "files", out=tmp_path / "rebuilt")
    assert rebuilt.values["all/months_billed"] == months
    assert_same_bills(rebuilt.values, wanted)
