"""The `nwrates diff` command."""

import dataclasses
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import nwrates
from nwrates.cli.arguments import PATH
from nwrates.cli.exit_status import FINE, FOUND_FAULT
from nwrates.cli.printing import (
    NumberText,
    all_option,
    complain,
    echo_by_kind,
    echo_csv,
    echo_json,
    echo_table,
    value_text,
)
from nwrates.reports import REMAINDER_LABEL
from nwrates.support import progress
from nwrates.support.wording import DOLLARS, counted, some_of, unit_in_words, with_unit
from nwrates.xlsx.values import same

if TYPE_CHECKING:
    from nwrates.analysis.diff.differences import Difference
    from nwrates.workflows.diff import DiffOutcome

_HEADINGS = {"input": "Inputs", "formula": "Formulas", "layout": "Layout", "result": "Results"}
_MAX_VALUE_LETTERS, _MAX_RANGES = 40, 2
_NOISE_FRACTION, _MIN_FRACTION_SHOWN = 1e-11, 5e-5


@click.command()
@click.argument("first", type=PATH, metavar="A")
@click.argument("second", type=PATH, metavar="B")
@click.option(
    "--attribute",
    metavar="RESULT",
    help=(
        "Break down the difference in this result by edit. RESULT is an address (Sheet!Cell) or a "
        "key that `nwrates recalc` lists."
    ),
)
@click.option(
    "--result",
    "results",
    multiple=True,
    metavar="RESULT",
    help="List only these results. Use * as a wildcard. Can be used more than once.",
)
@click.option(
    "--out", type=PATH, metavar="REPORT.xlsx", help="Also write the comparison as an Excel report."
)
@click.option("--force", is_flag=True, help="Overwrite --out if it exists.")
@click.option("--json", "form", flag_value="json", help="Output JSON, for other programs.")
@click.option("--csv", "form", flag_value="csv", help="Output CSV.")
@all_option
def diff(first: Path, second: Path, form: str | None, show_all: bool, **options: Any) -> None:
    """Compare the inputs, formulas and results of any two workbooks."""
    from nwrates.workflows.diff import run_diff

    with progress.bar("diff"):
        compared = run_diff(first, second, **options)
    complain("Warning", *compared.warnings)
    differences, split = compared.differences, compared.attribution
    if not split or not compared.attributed:
        _echo_differences(compared, form, show_all, is_narrowed=bool(options["results"]))
    elif form == "json":
        echo_json(dataclasses.asdict(split) | {"remainder": split.remainder})
    elif form == "csv":
        _echo_steps_as_csv(split)
    else:
        _echo_steps(split, compared.attributed)
    if options["out"]:
        click.echo(f"Wrote {options['out']}", err=form is not None)
    is_different = (split.effects or not same(split.old, split.new)) if split else differences
    sys.exit(FOUND_FAULT if is_different else FINE)


def _echo_differences(
    compared: "DiffOutcome", form: str | None, show_all: bool, *, is_narrowed: bool
) -> None:
    differences, presentation = compared.differences, compared.presentation
    changes = [edit.change for edit in (*differences, *(presentation if show_all else ()))]
    if form == "json":
        echo_json(changes)
    elif form == "csv":
        headings = [field.name for field in dataclasses.fields(nwrates.Change)]
        echo_csv([headings, *map(dataclasses.astuple, changes)])
    else:
        echo_by_kind(differences, _heading_of, _echo_one_kind, show_all)
        _echo_presentation(presentation, show_all)
        ending = "." if compared.is_complete else " in what could be compared. See the warnings."
        if not differences and not presentation:
            click.echo(f"No differences{ending}")
        elif not differences and not is_narrowed:
            click.echo(f"No inputs, formulas or results changed{ending}")
        elif not is_narrowed and differences[-1].change.kind != "result":
            click.echo(f"No results changed{ending}")


def _echo_presentation(differences: Sequence["Difference"], show_all: bool) -> None:
    """Print a line for each aspect of each sheet or, with `show_all`, for each change in full."""

    def shown(setting: object) -> str:
        text = " ".join(str(setting or "none").split())
        return text if show_all else _shortened(text)

    alike = defaultdict(list)
    for index, change in enumerate(difference.change for difference in differences):
        alike[change.sheet, change.label, index if show_all else 0].append(change)
    rows = []
    for first, *others in alike.values():
        ranges = [cells for change in (first, *others) for cells in change.cell.split(",")]
        listed = some_of(ranges, len(ranges) if show_all else _MAX_RANGES)
        text = f"{first.label}: {shown(first.old)} -> {shown(first.new)}"
        more = f", and {counted(len(others), 'other change')}" if others else ""
        rows.append(("!".join(filter(None, (first.sheet, listed))) or "Workbook", text + more))

    def echo_rows(listed: Sequence[tuple[str, str]]) -> None:
        click.echo("Presentation")
        echo_table(listed, indent="  ")

    echo_by_kind(rows, lambda _: "", echo_rows, show_all)


def _shortened(text: str) -> str:
    return text if len(text) <= _MAX_VALUE_LETTERS else text[: _MAX_VALUE_LETTERS - 1] + "…"


def _heading_of(difference: "Difference") -> str:
    if difference.is_unread:
        return "Final results (no formula uses them)"
    return _HEADINGS[difference.change.kind]


def _echo_one_kind(differences: Sequence["Difference"]) -> None:
    click.echo(_heading_of(differences[0]))
    kind = differences[0].change.kind
    if kind == "formula":
        for edit in differences:
            click.echo(f"  {edit.address}  {edit.title}")
            click.echo(f"    A: {edit.change.old}\n    B: {edit.change.new}")
    elif kind == "layout":
        echo_table([(edit.address, edit.title) for edit in differences], indent="  ")
    else:
        echo_table(list(map(_row_of_values, differences)), indent="  ")


def _row_of_values(difference: "Difference") -> list[object]:
    change, number_format = difference.change, difference.display_format

    def number(value: float, sign: str = "") -> str:
        return NumberText(with_unit(number_format.show(value, sign), difference.unit)[0])

    def shown(value: object) -> str:
        if isinstance(value, float):
            return number(value)
        if value is None:
            return "blank" if change.kind == "input" else "none"
        text = " ".join(value_text(value).split())
        if type(value) is str and (text != value or float in map(type, (change.old, change.new))):
            text = repr(value)  # else both sides might look the same
        return _shortened(text)

    place = difference.name if change.kind == "result" else difference.address
    values = shown(change.old), "->", shown(change.new)
    amount = difference.amount
    signed = "" if amount is None else number(amount, "+")
    unit = "" if difference.unit == DOLLARS else unit_in_words(difference.unit)
    return [place, *values, signed, _percent(difference.fraction), unit, change.label]


def _percent(fraction: float | None) -> str:
    if fraction is None or abs(fraction) < _NOISE_FRACTION:
        return ""
    return NumberText(f"{fraction:+,.2%}" if abs(fraction) >= _MIN_FRACTION_SHOWN else "<0.01%")


def _echo_steps_as_csv(split: nwrates.Attribution) -> None:
    rows = [
        (split.key, split.old, "In A"),
        *((effect.key, effect.amount, effect.label) for effect in split.effects),
        ("remainder", split.remainder, REMAINDER_LABEL),
        (split.key, split.new, "In B"),
    ]
    # Adding zero clears the sign of -0.0.
    rounded = [(key, round(amount, 12) + 0.0, label) for key, amount, label in rows]
    echo_csv([("key", "amount", "label"), *rounded])


def _echo_steps(split: nwrates.Attribution, result: "Difference") -> None:
    """Print the result in A, each effect and the remainder, and the result in B."""
    from nwrates.analysis.diff.attribution import nonzero_effects

    effects = nonzero_effects(split)
    steps = [(effect.key, effect.amount, effect.label) for effect in effects]
    is_noise = same(split.new - split.remainder, split.new)
    steps.append(("remainder", 0.0 if is_noise else split.remainder, REMAINDER_LABEL))
    largest = max(abs(amount) for _, amount, _ in steps)
    number_format = result.display_format.widened_to_distinguish(0.0, largest / 100)

    def shown(amount: float, sign: str = "") -> str:
        return NumberText(number_format.show(amount, sign))

    def share(amount: float) -> str:
        return _percent(amount / abs(split.old)) if split.old else ""

    name = ", ".join(filter(None, (result.change.label, unit_in_words(result.unit))))
    echo_table(
        [
            (split.key, shown(split.old), "", f"In A: {name}" if name else "In A"),
            *((key, shown(amount, "+"), share(amount), label) for key, amount, label in steps),
            (split.key, shown(split.new), share(split.new - split.old), "In B"),
        ]
    )
    if idle := len(split.effects) - len(effects):
        click.echo(
            f"{counted(idle, 'other change')} had no effect individually. Any combined effect is "
            "in the remainder."
        )
