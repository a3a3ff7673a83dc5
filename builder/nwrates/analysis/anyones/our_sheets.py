"""What the standard sheets still say in a workbook of ours whose record has been removed."""

from nwrates.analysis.anyones.workbook import AnyWorkbook
from nwrates.analysis.saved.contents import CellPlace
from nwrates.sheets.standard import results_sheet as results

_AS_BUILT = "As built"


def result_places(workbook: AnyWorkbook) -> dict[str, CellPlace]:
    """By key. Empty for a workbook that is not ours."""
    sheet = workbook.sheets.get(results.NAME) if workbook.identity.model else None
    if sheet is None:
        return {}
    rows = sorted(row for row, column in sheet.cells if column == results.KEY_COLUMN)
    keys = {str(sheet.displayed((row, results.KEY_COLUMN))): row for row in rows}
    keys.pop(results.KEY_HEADER, None)
    return {key: (results.NAME, row, results.VALUE_COLUMN) for key, row in keys.items()}


def drop_figures_as_built(workbook: AnyWorkbook) -> None:
    """They would pass for inputs, and the changes beside them for results."""
    for name in workbook.sheets.keys() & {"About", results.NAME}:
        sheet = workbook.sheets[name]
        for top, left in [at for at, it in sheet.cells.items() if it == _AS_BUILT]:
            for row, column in list(sheet.cells):
                if row >= top and column >= left:
                    del sheet.cells[row, column]
                    sheet.stored.pop((row, column), None)
