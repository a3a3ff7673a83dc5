"""The command line."""

from typing import Any

import click

import nwrates
from nwrates.cli import (
    audit_commands,
    diff_command,
    explain_command,
    file_commands,
    import_command,
    whatif_commands,
)
from nwrates.cli.exit_status import UNUSABLE
from nwrates.cli.printing import complain
from nwrates.cli.shells import write_utf8


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        write_utf8()
        return super().main(*args, **options)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except nwrates.NwratesError as error:
            complain("Error", error)
            ctx.exit(UNUSABLE)


@click.group(
    cls=_Commands,
    commands=[
        file_commands.build,
        file_commands.init,
        file_commands.inputs,
        file_commands.extract,
        audit_commands.recalc,
        audit_commands.check,
        diff_command.diff,
        explain_command.explain,
        whatif_commands.sweep,
        whatif_commands.solve,
        import_command.import_file,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(nwrates.__version__, prog_name="nwrates")
def main() -> None:
    """Live Excel workbooks for Pacific Northwest electricity ratemaking.

    Exit status: 0 fine; 1 a check failed, a difference was found or a target cannot be met;
    2 unusable input or arguments.
    """
