"""The same work without nwrates. Run with two paths, it times bare XlsxWriter on a workbook."""

import contextlib
import io
import sys
import time
from pathlib import Path

import openpyxl
import xlsxwriter


def formulas_scenarios_per_second(path: Path, sheet: str, cell: str, scenarios: int = 3) -> float:
    import formulas

    with contextlib.redirect_stderr(io.StringIO()):
        model = formulas.ExcelModel().loads(str(path)).finish()
    name = f"'[{path.name}]{sheet.upper()}'!{cell}"
    if name not in model.calculate():
        raise LookupError(name)
    start = time.perf_counter()
    for step in range(scenarios):
        model.calculate(inputs={name: 300_000 + step})
    return scenarios / (time.perf_counter() - start)


def bare_write(source: Path, target: Path) -> tuple[int, float]:
    """The cells that are not empty, and the seconds to write them with no styles or results."""
    sheets = {
        sheet.title: [
            (cell.row - 1, cell.column - 1, cell.value)
            for row in sheet.iter_rows()
            for cell in row
            if cell.value is not None
        ]
        for sheet in openpyxl.load_workbook(source, read_only=True)
    }
    start = time.perf_counter()
    with xlsxwriter.Workbook(target) as workbook:
        for name, cells in sheets.items():
            worksheet = workbook.add_worksheet(name)
            for cell in cells:
                worksheet.write(*cell)
    return sum(map(len, sheets.values())), time.perf_counter() - start


if __name__ == "__main__":
    print(*bare_write(*map(Path, sys.argv[1:3])))
