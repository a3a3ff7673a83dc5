"""The commands that recalculate a workbook, and change nothing."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

import nwrates
from nwrates.cli.exit_status import FINE, FOUND_FAULT, UNUSABLE
from nwrates.cli.option_values import (
    PATH,
    one_of,
)
from nwrates.cli.printing import (
    all_option,
    by_kind,
    complain,
    echo_how_many_more,
    echo_json,
    echo_table,
    warn,
)
from nwrates.cli.shells import workbooks_named
from nwrates.engines import DEFAULT_ENGINE
from nwrates.support.wording import counted

_engine_option = click.option(
    "--engine",
    type=one_of(nwrates.ENGINES),
    default=DEFAULT_ENGINE,
    show_default=True,
    help="What recalculates the workbook.",
)


@click.command()
@click.argument("file", type=PATH)
@_engine_option
@click.option("--json", "as_json", is_flag=True, help="Print only one object, key to value.")
def recalc(file: Path, engine: str, as_json: bool) -> None:
    """Recalculate a workbook and print its results."""
    report = nwrates.recalc(file, engine=engine)
    if as_json:
        echo_json(report.values)
    else:
        echo_table([(result.key, result.value, result.unit) for result in report.results])
    complain("Warning", *report.warnings)
    complain(str(file), *report.failed_checks)
    sys.exit(FOUND_FAULT if report.failed_checks else FINE)


@click.command()
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@_engine_option
@all_option
def check(files: Sequence[Path], engine: str, show_all: bool) -> None:
    """Report altered formulas, failed checks, errors and stale results."""
    status = FINE
    for file in workbooks_named(files):
        try:
            findings = nwrates.check(file, engine=engine, warn=warn)
        except nwrates.NwratesError as error:
            complain("Error", error)
            status = UNUSABLE
            continue
        click.echo(f"{file}: {counted(len(findings), 'finding') if findings else 'OK'}")
        for listed, more in by_kind(findings, lambda it: it.kind, show_all):
            click.echo("\n".join(f"  {finding}" for finding in listed))
            echo_how_many_more(more)
        status = max(status, FOUND_FAULT if findings else FINE)
    sys.exit(status)
