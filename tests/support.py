"""Handles workbooks as a user's script would: through openpyxl and the command line."""

import csv
import functools
import io
import os
import re
from datetime import datetime, time
from pathlib import Path
from types import MappingProxyType

import openpyxl
import pytest
from click.testing import CliRunner
from openpyxl.utils import coordinate_to_tuple, get_column_letter
from openpyxl.utils.datetime import to_excel

from nwrates import ENGINES, NwratesError, build, list_inputs, recalc
from nwrates.cli import main
from nwrates.engines import recalculate
from nwrates.engines.with_libreoffice import find_program
from nwrates.sheets.standard import layout_sheet
from nwrates.xlsx.values import CellError
from tests.editing import edited as edited

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
GUARD = re.compile(r"Type (a number|a whole number|a date|one of)")
OF_A_PLAUSIBLE_RANGE = re.compile(
    r" is outside (-?\d|its plausible)|-fold from the |th highest value"
)
LAYOUT = layout_sheet.CLAIM
PUBLISHED_MODELS = ("rto-west", "bp18")
SMALLER = {
    "forecast": {"games": 10},
    "tariff": {"months": 1},
    "utility-bill": {"first_month": "2018-11", "months": 1},
}
# Two more workbooks that `built` gives, each of two months, in utility-bill's interval layout.
BUDGETED, SHORT_BLANK = "utility-bill-budgeted", "utility-bill-short-blank"
INPUT_FILL = "FFFFF9DB"


def _libreoffice_is_missing():
    try:
        find_program()
    except NwratesError:
        return True
    return False


# In CI these tests run regardless, and so fail if it is missing.
needs_libreoffice = pytest.mark.skipif(
    _libreoffice_is_missing() and not os.environ.get("CI"), reason="LibreOffice is not installed"
)
EVERY_ENGINE = [
    pytest.param(name, marks=[needs_libreoffice] * (name == "libreoffice")) for name in ENGINES
]


def model_of(workbook):
    """Return the model of a workbook that is named like "tariff" or "tariff-blank"."""
    return re.sub("(-short)?-blank$|-budgeted$", "", workbook)


def run(*arguments):
    return CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)


def assert_refused(outcome, *fragments):
    assert outcome.exit_code == 2, outcome.output
    assert outcome.stderr.count("Error:") == 1
    for fragment in fragments:
        assert fragment in outcome.stderr


def calculated(path, engine="formualizer"):
    """Gives the value of a cell named like "Summary!B72"."""
    values = _calculated(Path(path), Path(path).read_bytes(), engine)

    def value_of(address):
        sheet, cell = address.split("!")
        return values(sheet, *coordinate_to_tuple(cell))

    return value_of


def recalculated(path):
    """What `nwrates.recalc` gives, for a file that many tests read."""
    return _recalculated(Path(path), Path(path).read_bytes())


def input_cells(path):
    """What `nwrates.list_inputs` gives, for a file that many tests read."""
    return _input_cells(Path(path), Path(path).read_bytes())


def loaded(path, data_only=False):
    """The workbook in openpyxl. Other tests are given the same object, so only read it."""
    return _loaded(Path(path).read_bytes(), data_only)


def cells_of(path, data_only=False):
    return _cells_of(loaded(path, data_only))


def formulas_of(path):
    return _formulas_of(loaded(path))


# Each of these is remembered by the file's content, so that a file written again is read again.


@functools.lru_cache(maxsize=8)
def _calculated(path, content, engine):
    return recalculate(path, engine, content)


@functools.lru_cache(maxsize=64)
def _recalculated(path, _content):
    return recalc(path)


@functools.lru_cache(maxsize=8)
def _input_cells(path, _content):
    return tuple(list_inputs(path))


@functools.lru_cache(maxsize=12)
def _loaded(content, data_only):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=data_only)


@functools.lru_cache(maxsize=4)
def _cells_of(workbook):
    return MappingProxyType(
        {
            f"{sheet.title}!{cell.coordinate}": cell
            for sheet in workbook
            for row in sheet.iter_rows()
            for cell in row
        }
    )


@functools.lru_cache(maxsize=4)
def _formulas_of(workbook):
    cells = _cells_of(workbook)
    return MappingProxyType({at: it.value for at, it in cells.items() if it.data_type == "f"})


def is_input(cell):
    return cell.fill.fgColor.rgb == INPUT_FILL


def same_value(first, second, tolerance=1e-11):
    if first == second:
        return True
    first, second = (
        to_excel(it) if isinstance(it, datetime | time) else it for it in (first, second)
    )
    if isinstance(first, int | float) and isinstance(second, int | float):
        # The absolute part is the noise left where sums of billions cancel.
        absolute = 1e-5 if abs(first) < 1e-5 else max(1e-9, tolerance)
        return first == pytest.approx(second, rel=tolerance, abs=absolute)
    return (first or None) == (second or None) and (first == 0) == (second == 0)


def disagreements(addresses, first, second, tolerance=1e-11):
    return [
        f"{at}: {first(at)!r} against {second(at)!r}"
        for at in addresses
        if not same_value(first(at), second(at), tolerance)
    ]


def read_rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def last_digit_gap(value, printed):
    """How many units of the last printed digit separate a value, as displayed, from print."""
    digits = printed.strip("()%").replace(",", "")
    scale = 10 ** len(digits.partition(".")[2])
    wanted = round(float(digits) * scale) * (-1 if printed.startswith("(") else 1)
    scaled = round(value * scale * (100 if "%" in printed else 1), 6)
    shown = int(abs(scaled) + 0.5) * (-1 if scaled < 0 else 1)
    return shown - wanted


def tables_in(folder):
    return {path.stem: read_rows(path) for path in sorted(Path(folder).glob("*.csv"))}


def write_tables(folder, tables):
    for name, rows in tables.items():
        columns = list({column: None for row in rows for column in row})
        body = [[row.get(column) for column in columns] for row in rows]
        if rows:
            write_rows(folder / f"{name}.csv", [columns, *body])
    return folder


def errors_in(path, value_of):
    return [at for at in formulas_of(path) if isinstance(value_of(at), CellError)]


def subject_of(finding):
    """Return a check's claim or a caution's subject, without its count and its advice."""
    return re.split(
        r" \((?:[\d,]+ (?:problem|instance)|off by|the check)|(?<!vs)(?<!misc)\. ", finding.message
    )[0]


def failing(path):
    """The claims of the checks that fail."""
    return [subject_of(finding) for finding in recalculated(path).failed_checks]


def status_on(sheet, value_of):
    """The last text in its first row."""
    texts = (value_of(f"{sheet}!{get_column_letter(column)}1") for column in range(26, 0, -1))
    return next(filter(None, texts))


def cautioned(path):
    """The subjects of a model's own cautions that are raised."""
    raised = recalculated(path).cautions
    return _without_those_of_ranges(map(subject_of, raised))


def cautions_of(path):
    """The subjects of a model's own cautions. tests/slips/ raises those of plausible ranges."""
    rows = openpyxl.load_workbook(path, read_only=True)["Cautions"].iter_rows(7, values_only=True)
    return _without_those_of_ranges(subject for subject, *_ in rows)


def _without_those_of_ranges(subjects):
    return {subject for subject in subjects if not OF_A_PLAUSIBLE_RANGE.search(subject)}


def built_case(name, tmp_path, **options):
    """One of the small cases that went wrong, named like "tariff/scd-lumped"."""
    return build(name.partition("/")[0], inputs=DATA / "cases" / name, out=tmp_path, **options)


def assert_one_caution(report, *fragments):
    assert report.failed_checks == ()
    assert report.values["checks/cautions"] == len(report.cautions) == 1
    assert report.warnings
    for fragment in fragments:
        assert fragment in report.warnings[0]


def identities_of(path):
    """The claims of a model's own checks. Other tests fail Layout and the guards on inputs."""
    rows = loaded(path)["Checks"].iter_rows(8, values_only=True)
    return {claim for claim, _, _, remedy in rows if not GUARD.match(remedy)} - {LAYOUT}


class Lists:
    """Finds the cells of a workbook's lists by sheet, heading and row of the list."""

    def __init__(self, path):
        self.workbook = loaded(path)

    def at(self, sheet, heading, position=0, nth=0):
        cells = self.workbook[sheet]
        rows = cells.iter_rows(max_row=min(60, cells.max_row))  # any more would add to the sheet
        heads = [c for row in rows for c in row if c.value == heading and c.font.b]
        head = sorted(heads, key=lambda it: it.row == 3)[nth]  # row 3 names groups of columns
        first = head.row + 2 + (not cells.cell(head.row + 2, head.column).has_style)
        return f"{sheet}!{head.column_letter}{first + position}"

    def row(self, sheet, position, values):
        return {self.at(sheet, heading, position): value for heading, value in values.items()}

    def beside(self, sheet, label):
        row = next(cell.row for cell in self.workbook[sheet]["A"] if cell.value == label)
        return f"{sheet}!B{row}"


def assert_fault(model, tmp_path, table, row, change, message):
    """A model's templates, with one row changed or left out, are refused with nothing written."""
    tables = tables_in(ROOT / "templates" / model)
    tables[table][row : row + 1] = [tables[table][row] | change] if change else []
    folder, out = write_tables(tmp_path / "in", tables), tmp_path / "out"
    assert_refused(run("build", model, "--inputs", folder, "--out", out), f"{table}.csv", message)
    assert not out.exists()
