"""The fast engine. It computes the stored results."""

from pathlib import Path

import formualizer

from nwrates.engines.values import CellError, Value, Values, plain

_ERROR_CODES = {"Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?", "NImpl": "#NAME?"}


def recalculate(path: Path) -> Values:
    return recalculate_bytes(path.read_bytes())


def recalculate_bytes(xlsx: bytes) -> Values:
    # Not recalculate_xlsx_bytes, which refuses more than 100,000 formulas.
    workbook = formualizer.load_workbook_bytes(xlsx)
    workbook.set_temporal_egress("serial")
    workbook.evaluate_all()

    def value_at(sheet: str, row: int, column: int) -> Value:
        value = workbook.get_value(sheet, row, column)
        if type(value) is float:
            return value + 0.0
        if isinstance(value, dict):
            return CellError(_ERROR_CODES.get(value["kind"], f"#{value['kind'].upper()}!"))
        return plain(value)

    return value_at
