"""What every workbook looks like on paper."""

import functools
import re
import zlib

import pytest
from openpyxl.utils import range_boundaries

import nwrates
from docs.render import pages_of, printed
from tests.second_opinions.reading import opened
from tests.support import BUDGETED, SHORT_BLANK, calculated, edited, needs_libreoffice

BLANKS = ("tariff-blank", "utility-bill-blank", "trm-blank", "pnca-blank")
every_workbook = pytest.mark.parametrize("model", [*nwrates.MODELS, *BLANKS, BUDGETED])

# A reader takes these in across one page.
ONE_PAGE_WIDE = {
    *("About", "Checks", "Cautions", "Notes", "Results", "Settings", "Summary"),
    *("Bill", "Reconciliation", "Statement", "Customer", "Revenue test", "Customer impact"),
    *("Dispute", "Board"),
}
CALIBRI_DIGIT_EMS = 1038 / 2048  # a unit of column width is one such digit at 11 points


def print_areas(package):
    names = package.workbook.iterfind(".//{*}definedName[@name='_xlnm.Print_Area']")
    sheets = list(package.sheets)
    return {sheets[int(name.get("localSheetId"))]: name.text for name in names}


def last_printed_column(area):
    return range_boundaries(re.findall(r"\$[A-Z]+\$\d+:\$[A-Z]+\$\d+", area)[-1])[2]


def columns_of(sheet):
    return {
        number: column
        for column in sheet.all("col")
        for number in range(int(column.get("min")), int(column.get("max")) + 1)
    }


def scale_of(sheet, area):
    """Work out from the page setup how far a spreadsheet program shrinks the sheet."""
    (setup,), (margins,) = sheet.all("pageSetup"), sheet.all("pageMargins")
    if not is_one_page_wide(sheet):
        return int(setup.get("scale", 100)) / 100
    inches = 11 if setup.get("orientation") == "landscape" else 8.5
    inches -= float(margins.get("left")) + float(margins.get("right"))
    columns = columns_of(sheet)
    digits = sum(float(columns[n].get("width")) for n in range(1, last_printed_column(area) + 1))
    return min(1, inches * 72 / (digits * CALIBRI_DIGIT_EMS * 11))


def is_one_page_wide(sheet):
    return any(setup.get("fitToPage") == "1" for setup in sheet.all("pageSetUpPr"))


@every_workbook
@pytest.mark.thorough("utility-bill-blank")
def test_the_page_setup_prints_every_sheet_on_us_letter_at_7_points_or_more(built, model):
    package = opened(built(model))
    fonts = [float(size.get("val")) for size in package.styles.iterfind("{*}fonts//{*}sz")]
    areas = print_areas(package)
    sheets = package.sheets.values()
    points = {sheet.name: min(fonts) * scale_of(sheet, areas[sheet.name]) for sheet in sheets}
    assert {name: size for name, size in points.items() if size < 7} == {}
    assert {sheet.all("pageSetup")[0].get("paperSize") for sheet in sheets} == {"1"}
    assert {sheet.name for sheet in sheets if not is_one_page_wide(sheet)} & ONE_PAGE_WIDE == set()


@needs_libreoffice
@every_workbook
@pytest.mark.thorough("tariff", "trm", "forecast", "pnca", "utility-bill-blank", "trm-blank")
@pytest.mark.thorough(BUDGETED, "tariff-blank", "pnca-blank")
@pytest.mark.thorough("utility-bill")
def test_libreoffice_prints_no_type_under_7_points_and_no_number_as_hashes(built, model, tmp_path):
    pdf = printed(built(model), tmp_path)
    streams = re.findall(rb"stream\n(x.*?)\nendstream", pdf.read_bytes(), re.DOTALL)
    drawn = b"".join(map(zlib.decompress, streams))
    assert min(map(float, re.findall(rb"/F\d+ ([\d.]+) Tf", drawn))) >= 7
    pages = pages_of(pdf)
    assert {page.sheet for page in pages} == set(opened(built(model)).sheets)
    assert {tuple(sorted(page.size_inches)) for page in pages} == {(8.5, 11)}
    assert [page.sheet for page in pages if "###" in page.text] == []


@every_workbook
@pytest.mark.thorough("utility-bill-blank")
def test_every_input_prints_and_is_in_view_and_no_helper_is(built, model):
    package, inputs = opened(built(model)), nwrates.list_inputs(built(model))
    last = {name: last_printed_column(area) for name, area in print_areas(package).items()}
    for name, sheet in package.sheets.items():
        hidden = {n: column for n, column in columns_of(sheet).items() if column.get("hidden")}
        assert all(n > last[name] and column.get("outlineLevel") for n, column in hidden.items())
    column_of = functools.cache(lambda cell: range_boundaries(cell)[0])
    assert [each.key for each in inputs if column_of(each.cell) > last[each.sheet]] == []


@pytest.mark.parametrize("model", ["tariff", "utility-bill"])
def test_the_bills_print_area_ends_at_its_total_however_many_lines_it_has(built, model, tmp_path):
    """Excel calculates a print area as it does a cell, so the area's formula is tried in one."""
    last_rows = []
    for name in (model, SHORT_BLANK if model == "utility-bill" else f"{model}-blank"):
        area = print_areas(opened(built(name)))["Bill"]
        probe = {"Notes!Z1": f"=ROWS({area})"}
        value_of = calculated(edited(built(name), tmp_path / f"{name}.xlsx", probe))
        last_rows.append(int(value_of("Notes!Z1")))
        assert not value_of(f"Bill!A{last_rows[-1] + 1}")
        if name == model:
            assert value_of(f"Bill!A{last_rows[-1]}").startswith("Total")
    assert last_rows[0] > last_rows[1] + 10
