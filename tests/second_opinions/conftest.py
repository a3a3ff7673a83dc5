import functools

import pytest

import nwrates
from tests.blanks import BLANK_WORKBOOKS
from tests.support import BUDGETED, ROOT, tables_in, write_tables

# Text that a spreadsheet would take for a number or a date.
AWKWARD_NAMES = ("007", "Oct-56", "1e3", "(5%)")


@pytest.fixture(scope="session")
def written(built, tmp_path_factory):
    """Gives the path of a model's workbook, a sweep's, or one with awkward names."""

    @functools.cache
    def path_of(kind):
        if kind in (*nwrates.MODELS, *BLANK_WORKBOOKS, BUDGETED):
            return built(kind)
        return {"tornado": _tornado, "awkward": _awkward}[kind](
            built, tmp_path_factory.mktemp(kind)
        )

    return path_of


def _tornado(built, folder):
    scenarios = {name: {"export_mw": 100.0 * n} for n, name in enumerate(AWKWARD_NAMES, start=1)}
    scenarios["refused"] = {"export_mw": -1.0}
    nwrates.sweep(built("rto-west"), scenarios=scenarios, out=folder / "tornado.xlsx")
    return folder / "tornado.xlsx"


def _awkward(_, folder):
    tables = tables_in(ROOT / "templates" / "pnca")
    names = dict(zip((row["party"] for row in tables["parties"]), AWKWARD_NAMES, strict=False))
    renamed = {
        table: [{column: names.get(text, text) for column, text in row.items()} for row in rows]
        for table, rows in tables.items()
    }
    return nwrates.build("pnca", inputs=write_tables(folder / "in", renamed), out=folder).path
