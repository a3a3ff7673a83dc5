"""The commands that work with input files: build, init, inputs and extract."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

import nwrates
from nwrates.api import DEFAULT_OUT
from nwrates.cli.arguments import PATH, once_each, one_of, parse_pair, quoted, with_home
from nwrates.cli.exit_status import FINE, FOUND_FAULT
from nwrates.cli.printing import complain, echo_json, echo_table, warn
from nwrates.models.registry import every_model, model_named
from nwrates.models.shared.links import models_by_link
from nwrates.support import progress
from nwrates.support.wording import unit_in_words

_MODEL_NAME = one_of(nwrates.MODELS)
_MODELS_EPILOG = f"Models: {', '.join(nwrates.MODELS)}."
# Keys and labels spell it in all these ways, and a search for one finds the others.
_O_AND_M = re.compile(r"o ?& ?m\b|_om_|operations?[- ](and|&)[- ]maintenance")
_inputs_option = click.option(
    "--inputs",
    type=PATH,
    metavar="DIR",
    help="The folder with your input files. Requires exactly one MODEL.",
)


_LINKS = models_by_link()
_LINK_OPTIONS: list[click.Parameter] = [
    click.Option(
        [link.option],
        type=PATH,
        metavar="FILE",
        help=(
            f"When building {' or '.join(models)}: take inputs from this {link.source_model} "
            "workbook."
        ),
    )
    for link, models in _LINKS.items()
]


@click.command(params=_LINK_OPTIONS, epilog=_MODELS_EPILOG)
@click.argument("models", nargs=-1, type=_MODEL_NAME, metavar="[MODEL]...")
@_inputs_option
@click.option(
    "--out",
    type=PATH,
    metavar="DIR",
    default=DEFAULT_OUT,
    show_default=True,
    help="The folder to write the workbooks to.",
)
@click.option("--force", is_flag=True, help="Overwrite a workbook that was edited or is read-only.")
@click.option("--blank", is_flag=True, help="Write MODEL-blank.xlsx, with no example data.")
@click.option(
    "--set",
    "values",
    multiple=True,
    metavar="KEY=VALUE",
    help=(
        "Set an input. KEY is the input's name, as listed by `nwrates inputs MODEL`. KEY+=5 adds "
        "5, KEY*=1.1 multiplies by 1.1, and KEY-=10% cuts an amount by 10% (or a percentage by 10 "
        "points). Can be used more than once."
    ),
)
def build(models: Sequence[str], **options: Any) -> None:
    """Build the workbook for each MODEL, or for all models."""
    from nwrates.workflows.build import build_workbook, save_builds

    for_one_model = {"inputs": "--inputs"}
    for_one_model |= {link.argument: link.option for link in _LINKS}
    for_one_model["values"] = "--set"
    for name, option in for_one_model.items():
        if options[name] and len(set(models)) != 1:
            raise click.UsageError(
                f"{option} needs exactly one model: nwrates build MODEL {option} ..."
            )
    options["values"] = once_each("--set", [_assignment(text) for text in options["values"]])
    links = {link.argument: path for link in _LINKS if (path := options.pop(link.argument))}
    models = models or [
        model.name for model in every_model() if model.has_blank or not options["blank"]
    ]
    builds = []
    for model in dict.fromkeys(models):
        with progress.bar(model):
            builds.append(build_workbook(model_named(model), links=links, **options))
    save_builds(builds, options["force"])
    for report, _ in builds:
        complain("Warning", *report.warnings)
        click.echo("\n  ".join([f"Wrote {report.path}", *report.headlines]))
        complain(str(report.path), *report.failed_checks)
    sys.exit(FOUND_FAULT if any(report.failed_checks for report, _ in builds) else FINE)


def _assignment(text: str) -> tuple[str, str]:
    """Split a --set option. KEY+=5 gives the value +=5; the * of costs/*=5 is part of the key."""
    key, value = parse_pair("--set", "KEY=VALUE", text)
    if key[-1] in "+-*" and not key.endswith("/*"):
        return key[:-1].strip(), f"{key[-1]}={value}"
    return key, value


@click.command(epilog=_MODELS_EPILOG)
@click.argument("model", type=_MODEL_NAME, metavar="MODEL")
@click.argument("folder", type=PATH, metavar="DIR")
@click.option("--blank", is_flag=True, help="Copy headings and default rates, but no example data.")
@click.option(
    "--after",
    type=PATH,
    metavar="FILE",
    help="For bp18: write the next rate case's inputs, rolled forward from this workbook.",
)
@click.option("--years", type=int, metavar="N", help="With --after: the years of the new case.")
def init(model: str, folder: Path, **options: Any) -> None:
    """Copy a model's input files for editing. Never overwrites."""
    _echo_written(model, folder, nwrates.init(model, folder, warn=warn, **options))


@click.command(epilog=_MODELS_EPILOG)
@click.argument("source", metavar="MODEL|FILE")
@click.argument("words", nargs=-1, metavar="[WORD]...")
@_inputs_option
@click.option("--all", "show_blank", is_flag=True, help="List blank cells too.")
@click.option("--json", "as_json", is_flag=True, help="Output JSON, for other programs.")
def inputs(
    source: str, words: Sequence[str], inputs: Path | None, show_blank: bool, as_json: bool
) -> None:
    """List input keys, with their values and cells.

    A key is the name by which commands refer to an input, such as costs/1/depreciation/network.

    If you give search words, only inputs with every WORD in their key, label or sheet are listed.
    """
    listed = nwrates.list_inputs(with_home(source), inputs=inputs, warn=warn)
    if not show_blank:
        listed = [cell for cell in listed if cell.value is not None]
    listed = [cell for cell in listed if _has_every_word(cell, words)]
    if as_json:
        echo_json(listed)
    elif listed:
        echo_table([_input_row(cell) for cell in listed])
    else:
        hint = "" if show_blank else " Add --all to include blank cells."
        click.echo(f"No input matches.{hint}", err=True)


def _has_every_word(cell: nwrates.Input, words: Sequence[str]) -> bool:
    text = f"{cell.key} {cell.label} {cell.sheet}".casefold()
    if _O_AND_M.search(text):
        text += " o&m, operations and maintenance, operations & maintenance"
    wanted = [word.casefold() for word in words]
    return all(("o&m" if _O_AND_M.fullmatch(word) else word) in text for word in wanted)


def _input_row(cell: nwrates.Input) -> list[object]:
    return [cell.key, cell.value, unit_in_words(cell.unit), f"{cell.sheet}!{cell.cell}", cell.label]


@click.command()
@click.argument("file", type=PATH)
@click.argument("folder", type=PATH, metavar="DIR")
@click.option("--force", is_flag=True, help="Overwrite input files that are already there.")
def extract(file: Path, folder: Path, force: bool) -> None:
    """Write a workbook's inputs to CSV files."""
    with progress.bar("extract"):
        extracted = nwrates.extract(file, folder, force=force)
    complain("Warning", *extracted.warnings)
    _echo_written(extracted.model, folder, extracted.paths)


def _echo_written(model: str, folder: Path, paths: Sequence[Path]) -> None:
    for path in paths:
        click.echo(f"Wrote {path}")
    click.echo(f"Edit the files, then run: nwrates build {model} --inputs {quoted(str(folder))}")
