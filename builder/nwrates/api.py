"""The public functions. Each imports its machinery when called, to keep start-up quick."""

from os import PathLike
from pathlib import Path

from nwrates.engines import DEFAULT_ENGINE
from nwrates.errors import NwratesError
from nwrates.models import templates_of
from nwrates.reports import Finding, Report

DEFAULT_OUT = "generated"


def build(
    model: str,
    *,
    inputs: str | PathLike[str] | None = None,
    out: str | PathLike[str] = DEFAULT_OUT,
    force: bool = False,
    rates_from: str | PathLike[str] | None = None,
    sales_from: str | PathLike[str] | None = None,
) -> Report:
    """Write `<out>/<model>.xlsx` and `<out>/key-cells/<model>.csv`.

    A workbook that has been saved since it was built is replaced only with `force`.
    """
    from nwrates.building import build_workbook

    given = {"rates-from": rates_from, "sales-from": sales_from}
    links = {option: Path(source) for option, source in given.items() if source is not None}
    return build_workbook(model, None if inputs is None else Path(inputs), Path(out), force, links)


def init(model: str, folder: str | PathLike[str]) -> list[Path]:
    """Copy a model's templates into a folder, unless any of them is there already."""
    from nwrates.saving import write_atomically

    copies = {Path(folder, path.name): path for path in sorted(templates_of(model).glob("*.csv"))}
    if taken := [copy.name for copy in copies if copy.exists() or copy.is_symlink()]:
        raise NwratesError(f"{folder} already holds {', '.join(taken)}. Nothing was copied.")
    write_atomically({copy: template.read_bytes() for copy, template in copies.items()})
    return list(copies)


def recalc(path: str | PathLike[str], *, engine: str = DEFAULT_ENGINE) -> Report:
    """Recalculate a workbook from its own formulas. The file is not changed."""
    from nwrates.analysis.recalc import recalculated, report_of
    from nwrates.analysis.workbook import identify

    workbook = identify(Path(path))
    return report_of(workbook.path, workbook.model, recalculated(workbook, engine))


def check(path: str | PathLike[str], *, engine: str = DEFAULT_ENGINE) -> list[Finding]:
    """Failed checks, error cells, and formulas typed over or changed. Empty if all is well."""
    from nwrates.analysis.check import findings_in

    return findings_in(Path(path), engine)
