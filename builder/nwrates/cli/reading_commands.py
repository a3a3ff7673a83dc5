"""The commands that read one workbook and change nothing: recalc, check and explain."""

import gc
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import click

import nwrates
from nwrates.api import DEFAULT_DEPTH
from nwrates.cli.arguments import PATH, one_of, workbooks_named
from nwrates.cli.exit_status import FINE, FOUND_FAULT, UNUSABLE
from nwrates.cli.printing import (
    all_option,
    complain,
    echo_by_kind,
    echo_json,
    echo_table,
    value_text,
    warn,
)
from nwrates.engines import DEFAULT_ENGINE
from nwrates.support.wording import counted, unit_in_words, with_unit

_engine_option = click.option(
    "--engine",
    type=one_of(nwrates.ENGINES),
    default=DEFAULT_ENGINE,
    show_default=True,
    help="The program that recalculates the workbook. Most users can keep the default.",
)


@click.command()
@click.argument("file", type=PATH)
@_engine_option
@click.option(
    "--json", "as_json", is_flag=True, help="Output the results as JSON, for other programs."
)
def recalc(file: Path, engine: str, as_json: bool) -> None:
    """Recalculate a workbook and list its results by key (name)."""
    report = nwrates.recalc(file, engine=engine)
    if as_json:
        echo_json(report.values)
    else:
        echo_table(
            [(result.key, result.value, unit_in_words(result.unit)) for result in report.results]
        )
    complain("Warning", *report.warnings)
    complain(str(file), *report.failed_checks)
    sys.exit(FOUND_FAULT if report.failed_checks else FINE)


@click.command()
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@_engine_option
@all_option
def check(files: Sequence[Path], engine: str, show_all: bool) -> None:
    """Find changed formulas, failed checks, errors and outdated values."""
    status = FINE
    for position, file in enumerate(workbooks_named(files)):
        if position:
            gc.collect()  # frees the last workbook, as the collector is off for this command
        try:
            findings = nwrates.check(file, engine=engine, warn=warn)
        except nwrates.NwratesError as error:
            complain("Error", error)
            status = UNUSABLE
            continue
        click.echo(f"{file}: {counted(len(findings), 'finding') if findings else 'OK'}")
        echo_by_kind(findings, lambda finding: finding.kind, _echo_findings, show_all)
        status = max(status, FOUND_FAULT if findings else FINE)
    sys.exit(status)


def _echo_findings(findings: Sequence[nwrates.Finding]) -> None:
    click.echo("\n".join(f"  {finding}" for finding in findings))


@click.command()
@click.argument("file", type=PATH)
@click.argument("cell")
@click.option(
    "--depth",
    default=DEFAULT_DEPTH,
    show_default=True,
    help="How many levels of precedents to show.",
)
@click.option(
    "--json", "as_json", is_flag=True, help="Output the trace as JSON, for other programs."
)
def explain(file: Path, cell: str, depth: int, as_json: bool) -> None:
    """Trace how a cell in any workbook is calculated.

    CELL is an address such as "Table 7:G57" or, in an nwrates workbook, a key (name) that
    `nwrates recalc` or `nwrates inputs` lists.
    """
    from nwrates.analysis.explain.tree import explanation_of

    tree, shown, warnings = explanation_of(file, cell, depth)
    complain("Warning", *warnings)
    if as_json:
        echo_json(tree)
    else:
        click.echo("\n".join(_tree_lines(tree, shown)))


def _tree_lines(node: nwrates.Explanation, shown: Mapping[tuple[str, str], str]) -> Iterator[str]:
    from nwrates.analysis.explain.tree import is_link

    yield _headline(node, shown)
    while node.terms and is_link(node):
        node = node.terms[0]
        yield f"  from {_headline(node, shown)}"
    if node.words:
        yield f"  = {node.words} ..." if node.omitted else f"  = {node.words}"
    for term in node.terms:
        yield from (f"    {line}" for line in _tree_lines(term, shown))
    if node.omitted and node.terms and not node.words:
        yield f"    ... and {node.omitted:,} more"


def _headline(node: nwrates.Explanation, shown: Mapping[tuple[str, str], str]) -> str:
    """Return a cell's label and value, then its address, source and any remark in brackets."""
    amount = ""
    if node.kind != "range":
        value = shown.get((node.sheet, node.cell)) or value_text(node.value) or "blank"
        has_no_unit = node.unit in ("text", "date", "month") or value.endswith("%")
        amount = value if has_no_unit else f"{value} {node.unit}".strip()
        if isinstance(node.value, float) and not has_no_unit:
            amount = " ".join(with_unit(value, node.unit)).strip()
    notes = [f"{node.sheet}!{node.cell}", node.source]
    if node.kind == "input":
        notes.append(f"input {node.key}".strip())
    elif node.kind in ("changed formula", "typed over"):
        notes.append(node.kind.upper())
    title = ": ".join(filter(None, (node.label, amount)))
    return f"{title}  ({'; '.join(filter(None, notes))})"
