"""Takes the results of one model's workbook as inputs of another model."""

from collections.abc import Mapping
from pathlib import Path

from nwrates.analysis.check.findings import warnings_for
from nwrates.errors import NwratesError
from nwrates.inputs.folder import InputFolder, Linked
from nwrates.models.shared.extractors import SETTING_FACT
from nwrates.models.shared.links import Link, models_by_link
from nwrates.models.shared.model import Model
from nwrates.sheets.writer.build_record import from_properties
from nwrates.workbook.results import says_made_up
from nwrates.workbook.workbook import Workbook


def linked_results(model: Model, argument: str, source: Path, folder: InputFolder) -> Linked:
    link = _link_of(model, argument)
    opened = Workbook(source)
    values = results_to_build_on(opened, link.option, link.source_model)
    # Its results may no longer be the model's, so the new workbook has to say so too.
    for warning in warnings_for(opened):
        folder.caution(warning.replace(str(source), source.name, 1))
    folder.warnings += opened.report.warnings
    return Linked(source.name, values, _is_made_up(opened))


def results_to_build_on(opened: Workbook, option: str, model_name: str) -> Mapping[str, float]:
    """Return the numeric results of the workbook that an option names, if it passes its checks."""
    source = opened.path
    if opened.model != model_name:
        raise NwratesError(
            f"{source}: {option} expected a {model_name} workbook, found a {opened.model} workbook."
        )
    report = opened.report
    if report.failed_checks:
        raise NwratesError(f"{source}: fix this workbook first. {report.failed_checks[0]}")
    values = {key: value for key, value in report.values.items() if isinstance(value, float)}
    return _LinkedValues(source, values)


def _link_of(model: Model, argument: str) -> Link:
    if model.link and model.link.argument == argument:
        return model.link
    for link, models in models_by_link().items():
        if link.argument == argument:
            usage = f"nwrates build {models[0]} {link.option} FILE"
            raise NwratesError(f"{link.option} applies only to {' and '.join(models)}: {usage}")
    raise TypeError(f"build() got an unexpected keyword argument {argument!r}")


def _is_made_up(workbook: Workbook) -> bool:
    record = from_properties(workbook.identity.properties)
    if record and (fact := record.facts.get(f"{SETTING_FACT}made_up")):
        return fact == "yes"
    # A format 1 study, or a file stripped of its properties, says so only in its notice.
    return "About" in workbook.identity.sheet_names and says_made_up(workbook.values)


class _LinkedValues(dict[str, float]):
    def __init__(self, source: Path, values: Mapping[str, float]) -> None:
        super().__init__(values)
        self._source = source

    def __missing__(self, key: str) -> float:
        raise NwratesError(f"{self._source}: the Results sheet has no number for {key}.")
