"""The command line."""

import gc
import sys
from functools import partial
from typing import Any, NoReturn

import click

import nwrates
from nwrates.cli import (
    diff_command,
    file_commands,
    filing_commands,
    import_command,
    reading_commands,
    whatif_commands,
)
from nwrates.cli.arguments import write_utf8
from nwrates.cli.exit_status import UNUSABLE, run_as_process, system_failures_named
from nwrates.cli.printing import complain

# These keep nearly all that they read until they end, so a search for garbage only slows them.
_SHORT_COMMANDS = {"check", "diff", "extract"}


class _Commands(click.Group):
    def __call__(self, *args: Any, **options: Any) -> NoReturn:
        if _SHORT_COMMANDS.intersection(sys.argv[1:2]):
            gc.disable()
        run_as_process(partial(self.main, *args, **options))

    def main(self, *args: Any, **options: Any) -> Any:
        write_utf8()
        # Click would replace a key such as *rate* with the names of files that match it.
        options["windows_expand_args"] = False
        return super().main(*args, **options)

    @system_failures_named()  # --help and --version print from here
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, args)

    @system_failures_named()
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
        reading_commands.recalc,
        reading_commands.check,
        diff_command.diff,
        reading_commands.explain,
        whatif_commands.sweep,
        whatif_commands.solve,
        filing_commands.exhibit,
        filing_commands.workpaper,
        import_command.import_file,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(nwrates.__version__, prog_name="nwrates")
def main() -> None:
    """Excel workbooks, with working formulas, for Pacific Northwest electricity ratemaking.

    \b
    Exit status:
      0    Success
      1    A check failed, a difference was found, or a target cannot be met
      2    Invalid input or arguments, or the command could not finish
      130  Interrupted with Ctrl-C
    """
