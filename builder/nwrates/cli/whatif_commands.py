"""The commands that try other inputs on a workbook."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

import nwrates
from nwrates.api import DEFAULT_PERCENT
from nwrates.cli.arguments import PATH, parse_number, parse_numbers, parse_pair, parse_pairs
from nwrates.cli.exit_status import FINE, FOUND_FAULT
from nwrates.cli.printing import complain, echo_csv, echo_json, echo_table
from nwrates.support import progress
from nwrates.support.wording import counted

_FAILURES_SHOWN = 10


@click.command()
@click.argument("file", type=PATH)
@click.option(
    "--scenarios",
    type=PATH,
    metavar="TABLE",
    help=(
        "A file with one row per scenario: a `scenario` column for the name, and a column for each "
        "input key or address."
    ),
)
@click.option(
    "--range",
    "ranges",
    multiple=True,
    metavar="KEY=LOW:HIGH:STEPS",
    help=(
        "Try STEPS evenly spaced values from LOW to HIGH. Repeat the option to try every "
        "combination."
    ),
)
@click.option(
    "--vary",
    multiple=True,
    metavar="KEY",
    help=(
        "Try this input both lower and higher by --percent. KEY is the input's name, as listed by "
        "`nwrates inputs`, or an address such as Costs:B30. Can be used more than once."
    ),
)
@click.option(
    "--percent",
    default=DEFAULT_PERCENT,
    show_default=True,
    help=(
        "The percent change for --vary. It is relative: 10 changes an input of 5% to 4.5% and 5.5%."
    ),
)
@click.option(
    "--result",
    "results",
    multiple=True,
    metavar="KEY",
    help=(
        "A result to report, as listed by `nwrates recalc`, or an address such as Rates:B3. Can be "
        "used more than once.  [default: the headline results]"
    ),
)
@click.option(
    "--out",
    type=PATH,
    metavar="FILE",
    help="Write a .csv file, or an .xlsx file with tornado charts.  [default: display CSV]",
)
@click.option("--force", is_flag=True, help="Overwrite --out if it exists.")
def sweep(file: Path, ranges: Sequence[str], **options: Any) -> None:
    """Run what-if scenarios without changing the workbook."""
    texts = parse_pairs("--range", "KEY=LOW:HIGH:STEPS", ranges)
    stepped = {key: _ends_and_steps(key, text) for key, text in texts.items()}
    with progress.bar("sweep"):
        done = nwrates.sweep(file, ranges=stepped, **options)
    complain("Warning", *done.warnings)
    if done.path:
        others = counted(len(done.scenarios) - 1, "scenario")
        click.echo(f"Wrote the base case and {others} to {done.path}")
    else:
        from nwrates.analysis.whatif.scenarios import scenario_table

        echo_csv(scenario_table(done.scenarios))
    failures = [f"{each.name}: {each.problem}" for each in done.scenarios if each.problem]
    complain("Failed", *failures[:_FAILURES_SHOWN])
    if len(failures) > _FAILURES_SHOWN:
        complain("Failed", f"{len(failures) - _FAILURES_SHOWN:,} more; see the status column.")
    sys.exit(FOUND_FAULT if failures else FINE)


def _ends_and_steps(key: str, text: str) -> tuple[float, float, int]:
    low, high, steps = parse_numbers(f"--range {key}", "LOW:HIGH:STEPS", text)
    if not steps.is_integer():
        raise nwrates.NwratesError(
            f"--range {key}: expected a whole number of steps, found {steps}."
        )
    return low, high, int(steps)


@click.command()
@click.argument("file", type=PATH)
@click.option(
    "--vary",
    required=True,
    metavar="KEY",
    help=(
        "The input to solve for, as listed by `nwrates inputs`, or an address such as Costs:B30. "
        "If KEY matches several cells, they are scaled together."
    ),
)
@click.option(
    "--target",
    required=True,
    metavar="RESULT=VALUE",
    help="The result, as listed by `nwrates recalc` or by address, and its target value.",
)
@click.option("--between", metavar="LOW:HIGH", help="Search only this range of input values.")
@click.option("--json", "as_json", is_flag=True, help="Output JSON, for other programs.")
def solve(file: Path, vary: str, target: str, between: str | None, as_json: bool) -> None:
    """Find the input value that meets a target, like Goal Seek."""
    result, value = parse_pair("--target", "RESULT=VALUE", target)
    ends = None
    if between:
        low, high = parse_numbers("--between", "LOW:HIGH", between)
        ends = low, high
    target_value = parse_number("--target", value)
    with progress.bar("solve"):
        solution = nwrates.solve(file, vary, result, target_value, between=ends)
    if as_json:
        echo_json(solution)
    else:
        click.echo(
            solution.message if solution.found else f"{solution.message} The closest result is:"
        )
        echo_table([*solution.inputs.items(), (result, solution.result)], indent="  ")
    complain("Warning", *solution.warnings)
    if solution.problem:
        complain("With these inputs", solution.problem)
    sys.exit(FINE if solution.found and not solution.problem else FOUND_FAULT)
