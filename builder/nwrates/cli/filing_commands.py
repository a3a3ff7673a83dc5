"""The commands that write what a witness files with testimony: exhibit and workpaper."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

import nwrates
from nwrates.cli.arguments import PATH
from nwrates.cli.exit_status import FINE, FOUND_FAULT
from nwrates.cli.printing import complain
from nwrates.support import progress

_out_option = click.option(
    "--out", type=PATH, required=True, metavar="FILE", help="The .xlsx file to write."
)
_force_option = click.option("--force", is_flag=True, help="Overwrite --out if it exists.")


@click.command()
@click.argument("base", type=PATH)
@click.argument("cases", nargs=-1, required=True, type=PATH, metavar="CASE...")
@_out_option
@click.option(
    "--result",
    "results",
    multiple=True,
    metavar="KEY",
    help=(
        "Show this result in place of the usual tables. KEY is a name that `nwrates recalc` lists, "
        "with * as a wildcard, or an address in BASE (Sheet:Cell). Can be used more than once."
    ),
)
@_force_option
def exhibit(
    base: Path, cases: Sequence[Path], out: Path, results: Sequence[str], force: bool
) -> None:
    """Put several workbooks' results side by side, on printable pages."""
    with progress.bar("exhibit"):
        written = nwrates.exhibit(base, cases, out, results=results, force=force)
    complain("Warning", *written.warnings)
    click.echo(f"Wrote {out}")
    for path, case in zip((base, *cases), written.scenarios, strict=True):
        complain(str(path), *filter(None, [case.problem]))
    sys.exit(FOUND_FAULT if any(case.problem for case in written.scenarios) else FINE)


@click.command()
@click.argument("file", type=PATH)
@_out_option
@_force_option
def workpaper(file: Path, out: Path, force: bool) -> None:
    """Copy a workbook for filing, with live formulas but no edit guards."""
    with progress.bar("workpaper"):
        report = nwrates.workpaper(file, out, force=force)
    complain("Warning", *report.warnings)
    click.echo(f"Wrote {out}")
    complain(str(out), *report.failed_checks)
    sys.exit(FOUND_FAULT if report.failed_checks else FINE)
