"""The `nwrates import` command."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from nwrates.cli.arguments import PATH, one_of, parse_number, parse_pair, parse_pairs
from nwrates.cli.printing import complain
from nwrates.errors import NwratesError
from nwrates.importing import import_table
from nwrates.importing.choices import DATE_ORDERS, DUPLICATES, FILLS, HOUR_25, PEAKS, STAMPS, TABLES
from nwrates.support import progress
from nwrates.support.wording import counted


@click.command(
    "import", short_help="Convert meter, price, weather or streamflow data to an input file."
)
@click.argument("file", type=PATH)
@click.argument("out", type=PATH, required=False)
@click.option(
    "--time",
    multiple=True,
    metavar="COLUMN",
    help=(
        "The column with the date, or date and time. Repeat the option for separate year, month "
        "and day columns. Hour and minute columns may follow. An Interval column that counts "
        "within the hour may replace the minute."
    ),
)
@click.option(
    "--hour",
    metavar="COLUMN",
    help="The column with the time, hour number or interval number, if separate from the date.",
)
@click.option(
    "--until",
    metavar="COLUMN",
    help=(
        "The end-date column, if each row covers several days. To limit the dates imported, use "
        "--from and --through instead. The end date is included, unless the next row begins on "
        "it."
    ),
)
@click.option(
    "--column",
    multiple=True,
    metavar="NAME=COLUMN",
    help="Import the file's COLUMN as the output column NAME, such as load_mw.",
)
@click.option(
    "--add",
    multiple=True,
    metavar="NAME=COLUMN",
    help="Add another column in the same unit to NAME, such as a second delivery point.",
)
@click.option(
    "--sum-over",
    multiple=True,
    metavar="COLUMN",
    help=(
        "Add the rows that differ only in this column, such as a meter's name. Use section to add "
        "tables that are one below another. Can be used more than once."
    ),
)
@click.option(
    "--across",
    metavar="NAME",
    help=(
        "For a file with one row per day and the hours or intervals across the top. NAME is the "
        "output column, such as load_mw. The file needs 24, 48, 96, 144 or 288 such columns, and "
        "may have an extra hour. NAME=kvarh picks one of several sets."
    ),
)
@click.option(
    "--unit",
    multiple=True,
    metavar="NAME=UNIT",
    help=(
        "The unit in your file: W, kW or MW; Wh, kWh or MWh per interval; or kWh-register for "
        "cumulative meter reads. Values are converted to average MW."
    ),
)
@click.option(
    "--constant",
    multiple=True,
    metavar="NAME=VALUE",
    help="Add a column with the same value in every row.",
)
@click.option(
    "--where",
    multiple=True,
    metavar="COLUMN=VALUE",
    help=(
        "Read only the rows with VALUE in COLUMN. Several values for one column are alternatives. "
        "section=2 reads the rows under the second copy of the headings."
    ),
)
@click.option(
    "--as",
    "table",
    type=one_of(TABLES),
    default="hourly",
    show_default=True,
    help=(
        "Write one row per hour, day or month. monthly-load gives each month's heavy and light "
        "load hour energy and its peak."
    ),
)
@click.option(
    "--peak",
    type=one_of(PEAKS),
    default="all",
    show_default=True,
    help="For monthly-load: take the peak over all hours or heavy load hours.",
)
@click.option(
    "--zone",
    metavar="ZONE",
    help=(
        "The file's time zone: pacific (follows daylight saving time), PST (standard time all "
        "year, even in summer), UTC, an offset such as UTC-8, or a name such as America/Boise. "
        "You can also use mountain, central or eastern. An offset in a timestamp takes "
        "precedence."
    ),
)
@click.option(
    "--stamps",
    type=one_of(STAMPS),
    help=(
        "Use end for hour-ending (or interval-ending) data, and begin for hour-beginning data. "
        "Not needed for days, time ranges, registers, numbered intervals or --across."
    ),
)
@click.option(
    "--hour-25",
    type=one_of(HOUR_25),
    help=(
        "On the day that daylight saving time ends: whether HE25 is the repeated HE2 (1 to 2 a.m.) "
        "or the last hour of the day."
    ),
)
@click.option("--from", "first_day", metavar="DAY", help="The first day to write, in Pacific time.")
@click.option(
    "--through", "last_day", metavar="DAY", help="The last day to write, in Pacific time."
)
@click.option(
    "--fill",
    type=one_of(FILLS),
    help=(
        "Fill gaps with the previous value, or by interpolation. Fills up to 7 days beyond the "
        "ends of the file."
    ),
)
@click.option("--omit-gaps", is_flag=True, help="Leave out each hour, day or month with a gap.")
@click.option(
    "--duplicates",
    type=one_of(DUPLICATES),
    help="Which value to keep when duplicate rows disagree. Use mean for their average.",
)
@click.option(
    "--scale", multiple=True, metavar="NAME=FACTOR", help="Multiply the values of NAME by FACTOR."
)
@click.option(
    "--valid",
    multiple=True,
    metavar="NAME=LOW:HIGH",
    help=(
        "Treat values outside this range as gaps. Write 5:100 for both limits, 5: for only a "
        "minimum, or :100 for only a maximum. The limits apply after --unit and --scale."
    ),
)
@click.option(
    "--spike",
    multiple=True,
    metavar="NAME=THRESHOLD",
    help=(
        "Replace every value that is more than THRESHOLD above or below both adjacent values with "
        "their average."
    ),
)
@click.option(
    "--date-order", type=one_of(DATE_ORDERS), help="How to read ambiguous dates such as 01/02/2017."
)
@click.option(
    "--holidays/--no-holidays",
    default=True,
    show_default=True,
    help="Whether NERC holidays are light load hours.",
)
@click.option(
    "--sheet", metavar="NAME", help="The sheet to read, if several sheets have the columns."
)
@click.option(
    "--member", metavar="NAME", help="The file to read, if a .zip contains several files."
)
@click.option(
    "--append",
    is_flag=True,
    help=(
        "Add rows to the existing output file. It must have the same columns, and none of the "
        "same times."
    ),
)
@click.option("--force", is_flag=True, help="Overwrite the output file if it exists.")
def import_file(
    file: Path,
    out: Path | None,
    column: Sequence[str],
    add: Sequence[str],
    constant: Sequence[str],
    where: Sequence[str],
    unit: Sequence[str],
    scale: Sequence[str],
    valid: Sequence[str],
    spike: Sequence[str],
    **options: Any,
) -> None:
    """Convert a meter, price, weather or streamflow FILE to OUT, a CSV input file for a model.

    With FILE alone, nwrates describes the file, suggests a command, and writes nothing.

    COLUMN is a column of your file: its heading, the start of its heading, or its position, such as
    "#1". NAME is a column of the output, and must be a heading that the model's input file uses
    (`nwrates init` writes samples). Options with an = can be used more than once.

    Gaps and conflicting duplicates stop the import unless you say how to treat them.

    \b
    nwrates import meter.csv load.csv --time Date --column load_mw=Load --zone pacific --stamps end
    """
    if out is None:
        _describe(file, options["member"], options["sheet"])
        return
    factors = parse_pairs("--scale", "NAME=FACTOR", scale)
    ranges = parse_pairs("--valid", "NAME=LOW:HIGH", valid)
    thresholds = parse_pairs("--spike", "NAME=THRESHOLD", spike)
    with progress.bar("import"):
        imported = import_table(
            file,
            out,
            columns=parse_pairs("--column", "NAME=COLUMN", column),
            constants=parse_pairs("--constant", "NAME=VALUE", constant),
            add=_lists("--add", "NAME=COLUMN", add),
            where=_lists("--where", "COLUMN=VALUE", where),
            unit=parse_pairs("--unit", "NAME=UNIT", unit),
            scale={name: parse_number(f"--scale {name}", text) for name, text in factors.items()},
            valid={name: _limits(f"--valid {name}", text) for name, text in ranges.items()},
            spike={
                name: parse_number(f"--spike {name}", text) for name, text in thresholds.items()
            },
            progress=partial(progress.report, ""),
            **options,
        )
    complain("Warning", *imported.warnings)
    rows = counted(imported.rows, "row")
    click.echo(f"{'Added' if options['append'] else 'Wrote'} {rows} to {imported.path}")
    for line in imported.summary:
        click.echo(f"  {line}")


def _describe(file: Path, member: str | None, sheet: str | None) -> None:
    from nwrates.importing.describe import describe_file

    context = click.get_current_context()
    others = context.params.keys() - {"file", "out", "member", "sheet"}
    if any(context.get_parameter_source(other) is ParameterSource.COMMANDLINE for other in others):
        raise NwratesError(
            "No output file was given. Add a name for the output .csv file after the name of your "
            "file. To see a description of your file instead, leave out the options."
        )
    with progress.bar("describe"):
        lines = describe_file(file, member, sheet)
    click.echo("\n".join(lines))


def _lists(option: str, form: str, texts: Sequence[str]) -> dict[str, list[str]]:
    """Return the values given for each key of an option that may repeat its keys."""
    values: dict[str, list[str]] = {}
    for text in texts:
        key, value = parse_pair(option, form, text)
        values.setdefault(key, []).append(value)
    return values


def _limits(option: str, text: str) -> tuple[float | None, float | None]:
    low, colon, high = text.partition(":")
    if not colon:
        raise NwratesError(
            f"{option}: expected a range such as 5:100, 5: (no maximum) or :100 (no minimum), "
            f"found {text!r}."
        )
    return parse_number(option, low) if low else None, parse_number(option, high) if high else None
