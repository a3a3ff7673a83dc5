"""The command line. Exit status: 0 fine, 1 a check failed, 2 unusable input or arguments."""

import io
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

import nwrates
from nwrates import progress
from nwrates.api import DEFAULT_OUT
from nwrates.engines import DEFAULT_ENGINE
from nwrates.importing.command import import_command

_FINE, _CHECK_FAILED, _UNUSABLE = 0, 1, 2
_FINDINGS_SHOWN_OF_A_KIND = 25

_PATH = click.Path(path_type=Path)
_MODEL = click.Choice(nwrates.MODELS, case_sensitive=False)
_engine_option = click.option(
    "--engine",
    type=click.Choice(nwrates.ENGINES, case_sensitive=False),
    default=DEFAULT_ENGINE,
    show_default=True,
    help="What recalculates the workbook.",
)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a name must not crash a narrow console
                stream.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except nwrates.NwratesError as error:
            _complain("Error", error)
            ctx.exit(_UNUSABLE)


def _complain(kind: str, message: object) -> None:
    click.echo(f"{kind}: {message}", err=True)


def _status_of(report: nwrates.Report) -> int:
    for failure in report.failed_checks:
        _complain(str(report.path), failure)
    return _CHECK_FAILED if report.failed_checks else _FINE


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(nwrates.__version__, prog_name="nwrates")
def main() -> None:
    """Live Excel workbooks for Pacific Northwest electricity ratemaking.

    Exit status: 0 fine, 1 a check failed, 2 unusable input or arguments.
    """


@main.command(epilog=f"Models: {', '.join(nwrates.MODELS)}.")
@click.argument("models", nargs=-1, type=_MODEL, metavar="[MODEL]...")
@click.option("--inputs", type=_PATH, metavar="DIR", help="Your input files, for one model.")
@click.option(
    "--out",
    type=_PATH,
    metavar="DIR",
    default=DEFAULT_OUT,
    show_default=True,
    help="Where to write.",
)
@click.option("--force", is_flag=True, help="Overwrite a workbook even if it has been edited.")
@click.option("--rates-from", type=_PATH, metavar="FILE", help="For tariff: a bp18 workbook.")
@click.option("--sales-from", type=_PATH, metavar="FILE", help="For bp18: a forecast workbook.")
def build(models: Sequence[str], **options: Any) -> None:
    """Build workbooks (all, unless some are named)."""
    for name in options.keys() - {"out", "force"}:
        if options[name] and len(set(models)) != 1:
            option = "--" + name.replace("_", "-")
            raise click.UsageError(
                f"{option} needs exactly one model: nwrates build MODEL {option} ..."
            )
    status = _FINE
    for model in dict.fromkeys(models or nwrates.MODELS):
        with progress.shown(model):
            report = nwrates.build(model, **options)
        for warning in report.warnings:
            _complain("Warning", warning)
        click.echo("\n  ".join([f"Wrote {report.path}", *report.headlines]))
        status = max(status, _status_of(report))
    sys.exit(status)


@main.command(epilog=f"Models: {', '.join(nwrates.MODELS)}.")
@click.argument("model", type=_MODEL, metavar="MODEL")
@click.argument("folder", type=_PATH, metavar="DIR")
def init(model: str, folder: Path) -> None:
    """Copy a model's input files for editing. Never overwrites."""
    for path in nwrates.init(model, folder):
        click.echo(f"Wrote {path}")
    click.echo(f"Edit them, then run: nwrates build {model} --inputs {folder}")


@main.command()
@click.argument("file", type=_PATH)
@_engine_option
@click.option("--json", "as_json", is_flag=True, help="Print only one object, key to value.")
def recalc(file: Path, engine: str, as_json: bool) -> None:
    """Recalculate a workbook and print its results."""
    report = nwrates.recalc(file, engine=engine)
    if as_json:
        click.echo(json.dumps(report.values, indent=2))
    else:
        width = max((len(result.key) for result in report.results), default=0)
        for result in report.results:
            value = result.value
            shown = f"{value:,.10g}" if isinstance(value, float) else str(value or "")
            click.echo(f"{result.key:<{width}}  {shown:>15}  {result.unit}")
    sys.exit(_status_of(report))


@main.command()
@click.argument("files", nargs=-1, required=True, type=_PATH, metavar="FILE...")
@_engine_option
@click.option("--all", "show_all", is_flag=True, help="List every finding, however many.")
def check(files: Sequence[Path], engine: str, show_all: bool) -> None:
    """Report failed checks, error cells and altered formulas."""
    status = _FINE
    for file in files:
        try:
            findings = nwrates.check(file, engine=engine)
        except nwrates.NwratesError as error:
            _complain("Error", error)
            status = _UNUSABLE
            continue
        count = len(findings)
        click.echo(f"{file}: {count} finding{'s' * (count > 1)}" if findings else f"{file}: OK")
        _list_findings(findings, count if show_all else _FINDINGS_SHOWN_OF_A_KIND)
        status = max(status, _CHECK_FAILED if findings else _FINE)
    sys.exit(status)


def _list_findings(findings: Sequence[nwrates.Finding], most_of_a_kind: int) -> None:
    for kind in dict.fromkeys(finding.kind for finding in findings):
        alike = [finding for finding in findings if finding.kind == kind]
        for finding in alike[:most_of_a_kind]:
            click.echo(f"  {finding}")
        if len(alike) > most_of_a_kind:
            click.echo(f"  ... and {len(alike) - most_of_a_kind} more; --all lists them")


main.add_command(import_command)
