"""Fills a blank workbook with a case that is given in files."""

from nwrates.analysis.whatif.edits import entries_of
from nwrates.inputs.folder import InputFolder
from nwrates.models.registry import every_model, model_named
from nwrates.workbook.input_keys import keyed_cells_of, with_date_as_text
from nwrates.workflows.model_sheets import keyed_inputs_on, sheets_of
from tests.support import SMALLER
from tests.support import model_of as model_of

BLANK_MODELS = tuple(model.name for model in every_model() if model.has_blank)
BLANK_WORKBOOKS = tuple(f"{model}-blank" for model in BLANK_MODELS)
# A user leaves the keys as they are, and with them the names on trm's I_ sheets.
_LEFT_ALONE = ("/key", "/customer", "/peak_customer")


def _blocks(model, inputs=None, blank=False, values=None):
    chosen = model_named(model)
    folder = InputFolder(chosen.templates, inputs, entries_of(values or {}, "--set"), blank=blank)
    return keyed_inputs_on(*sheets_of(chosen, folder)).blocks


def entries_for_blank(model, inputs, settings=None, blank_settings=None):
    """Each cell of the blank workbook that has to change, with its new value."""
    given, entries = _blocks(model, inputs, values=settings), []
    for key, block in _blocks(model, blank=True, values=blank_settings).items():
        if key not in given or (key.endswith(_LEFT_ALONE) and key != "customers/customer"):
            continue
        values = {(it.down, it.across): it.value for it in keyed_cells_of(given[key])}
        for cell in keyed_cells_of(block):
            value = values.pop((cell.down, cell.across), None)
            if value != cell.value:
                entries.append((cell, value))
        assert not any(values.values()), f"the blank workbook has no room for all of {key}"
    return entries


def example_for_blank(workbook):
    """Values by key. Of tariff's example it is the first month, compared with BP-18.

    Of utility-bill's it is the month that has an invoice.
    """
    model = model_of(workbook)
    settings = SMALLER.get(model, {}) | ({"compare_with": "bp18"} if model == "tariff" else {})
    return {
        cell.key: with_date_as_text(value, cell.block.built.area.unit)
        for cell, value in entries_for_blank(model, None, settings)
    }
