"""What is written in each cell of a workbook, as opposed to what it calculates to."""

import warnings
from pathlib import Path
from typing import TypeAlias

import openpyxl

from nwrates.engines.values import Value, plain
from nwrates.engines.with_libreoffice import undated
from nwrates.errors import NwratesError


class Formula(str):
    """A formula, as opposed to text that begins with an equals sign."""

    __slots__ = ()


Cells: TypeAlias = dict[tuple[int, int], object]


def contents_of(path: Path, *, stored: bool = False) -> dict[str, Cells]:
    """With `stored`, each formula gives way to the result that was saved with it."""
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about features that only saving would lose
            workbook = openpyxl.load_workbook(file, read_only=True, data_only=stored)
            sheets = {}
            for sheet in workbook.worksheets:
                sheet.reset_dimensions()  # some programs understate a sheet's size
                sheets[sheet.title] = {
                    (cell.row, cell.column): (
                        Formula(getattr(cell.value, "text", cell.value))
                        if cell.data_type == "f"
                        else cell.value
                    )
                    for row in sheet.iter_rows()
                    for cell in row
                    if cell.value is not None
                }
            return sheets
    except Exception as error:  # openpyxl has no one exception for a damaged file
        raise NwratesError(f"{path}: not a readable .xlsx workbook ({error}).") from error


def written(content: object) -> str:
    if content is None:
        return "nothing"
    return content if isinstance(content, Formula) else repr(value_of(content)).removesuffix(".0")


def value_of(content: object) -> Value:
    return plain(undated(content))
